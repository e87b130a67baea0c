"""``riada review``."""

from pathlib import Path
from typing import Annotated

import typer

from addin.commands.common.terminal import (
    LanguageOption,
    RunBookArgument,
    StudiesOption,
    language_of,
    plain_failures,
    progress_bar,
)


def review(
    book: RunBookArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .xlsx; by default, the workbook's name with -review added.")
    ] = None,
    study: StudiesOption = None,
    language: LanguageOption = None,
) -> None:
    """Write a workbook in which a reviewer can recompute the results without Riada."""
    from addin.books.closed import ClosedBook
    from addin.review.writing import review_path, write_review

    with plain_failures(book) as subject:
        subject.book = workbook = ClosedBook(book)
        with progress_bar(book.name) as progress:
            message = write_review(
                workbook,
                output or review_path(book),
                language=language_of(language),
                studies=study or (),
                progress=progress,
            )
    print(message)
