"""``riada link``."""

from pathlib import Path
from typing import Annotated

import typer

from addin.terminal import plain_failures
from calc.messages import InputError


def register(app: typer.Typer) -> None:
    app.command()(link)


def link(
    book: Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook.")],
    links: Annotated[
        list[str] | None,
        typer.Argument(
            help="peaks=Datos!B5:B70 names cells, units=US gives a setting, peaks= unlinks. None lists them."
        ),
    ] = None,
) -> None:
    """Name the cells of an existing workbook as a study's inputs and outputs."""
    from addin.books.closed import ClosedBook
    from addin.books.links import FORMAT_NAME, PREFIX, link_changes

    with plain_failures(book) as subject:
        subject.book = workbook = ClosedBook(book)
        if links:
            workbook.apply(link_changes(workbook, map(_split, links)))
        for name in workbook.names():
            if name.name.casefold().startswith(PREFIX) and name.name != FORMAT_NAME:
                print(f"{name.name} = {name.refers_to}")


def _split(pair: str) -> tuple[str, str]:
    name, equals, target = pair.partition("=")
    if not equals:
        raise InputError("“{pair}” should be a name, = and cells, such as peaks=Datos!B5:B70.", pair=pair)
    return name.strip(), target.strip().removeprefix("=")
