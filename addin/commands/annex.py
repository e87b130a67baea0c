"""``riada annex``."""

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


def annex(
    book: RunBookArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .docx or .pdf; by default, the workbook's name as .docx.")
    ] = None,
    template: Annotated[Path | None, typer.Option(help="A .docx with your firm's styles, headers and logo.")] = None,
    study: StudiesOption = None,
    language: LanguageOption = None,
) -> None:
    """Write the hydrology annex of a workbook, in Word or PDF."""
    from addin.books.closed import ClosedBook
    from addin.running.annexing import annex_path, write_annex

    with plain_failures(book) as subject:
        subject.book = workbook = ClosedBook(book)
        with progress_bar(book.name) as progress:
            written = write_annex(
                workbook,
                output or annex_path(book),
                template=template,
                language=language_of(language),
                studies=study or (),
                progress=progress,
            )
    print(written.message)
