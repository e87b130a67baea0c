"""``riada run``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from addin.terminal import (
    JsonOption,
    LanguageOption,
    language_of,
    plain_failures,
    print_json,
    print_report,
    progress_bar,
)
from calc.messages import Text


def register(app: typer.Typer) -> None:
    app.command()(run)


def run(
    book: Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook.")],
    study: Annotated[list[str] | None, typer.Option(help="The study to run; by default, the workbook's own.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Save to this file, not in place.")] = None,
    as_json: JsonOption = False,
    language: LanguageOption = None,
) -> None:
    """Run a workbook's studies and write the results into it, keeping a backup."""
    run_one(book, study or (), output, language, as_json=as_json)


def run_one(book: Path, studies: Sequence[str], output: Path | None, language: str | None, *, as_json: bool) -> None:
    from addin.books.closed import ClosedBook
    from addin.project import Project

    with plain_failures(book) as subject:
        subject.book = workbook = ClosedBook(book, output)
        workbook.check_writable()
        with progress_bar(book.name) as progress:
            reports = Project(workbook, language_of(language)).run(studies, progress)
    if as_json:
        print_json({"book": str(workbook.target), "studies": [report.as_json() for report in reports]})
        return
    for report in reports:
        print_report(report)
    print(reports[0].voice.say(Text("Results written to {file}.", file=str(workbook.target))))
