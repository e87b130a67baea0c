"""``riada link``."""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from addin.commands.common import file_options
from addin.commands.common.terminal import plain_failures
from addin.model.wording import Locale, default_locale
from calc.messages import InputError, Text, plain_number

if TYPE_CHECKING:
    from addin.books.book import Book, Changes

_FILE_NAME = re.compile(r"[^!\[]*([/\\][^!\[]*|\.(csv|tsv|txt|dat|prn|rdb|am|xls[xm]?|ods))", re.IGNORECASE)


def link(
    book: Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook.")],
    links: Annotated[
        list[str] | None,
        typer.Argument(
            help="peaks=Datos!B5:B70 names cells, peaks=peaks.csv imports a file into a new sheet, "
            "units=US gives a setting, peaks= unlinks. With none, the links are listed, or else proposed."
        ),
    ] = None,
    column: file_options.ColumnOption = None,
    sheet: file_options.SheetOption = None,
    station: file_options.StationOption = None,
    decimal_mark: file_options.DecimalMarkOption = None,
    date_order: file_options.DateOrderOption = None,
    encoding: file_options.EncodingOption = None,
    auto: Annotated[bool, typer.Option("--auto", help="Find the inputs and the empty tables, and link them.")] = False,
) -> None:
    """Name the cells of an existing workbook as a study's inputs and outputs, or import a file as an input."""
    from addin.books.closed import ClosedBook
    from addin.inputs.opening import FileOptions
    from addin.running.importing import plan_import
    from addin.running.links import link_changes
    from addin.running.project import Project

    options = FileOptions(sheet, station, decimal_mark, date_order, encoding)
    with plain_failures(book) as subject:
        subject.book = workbook = ClosedBook(book)
        pairs = list(map(_split, links or ()))
        files = [pair for pair in pairs if _is_file(*pair)]
        if not files and (column or options != FileOptions()):
            raise InputError("These options are for importing a file, such as peaks=peaks.csv.")
        if column and len(files) > 1:
            raise InputError("--column applies to a single file. Import the files one at a time.")
        before, locale = _links_of(workbook), _locale_of(workbook)
        if not (pairs or auto):
            _print(before.items())
            if not before:
                _print_proposal(workbook, locale)
            return
        settled = _with_settings(workbook, [pair for pair in pairs if pair not in files])
        changes = (
            _found(workbook, pairs, files, _locale_of(settled))
            if auto
            else link_changes(workbook, [p for p in pairs if p not in files])
        )
        notes = [n for key, path in files for n in plan_import(settled, changes, key, Path(path), column, options)]
        workbook.apply(changes)
        for note in notes:
            print(Project(workbook).locale.say(note))
        after = _links_of(workbook)
        _print((write.area, write.rows[0][0]) for write in changes.writes)
        _print(() if auto else (pair for pair in after.items() if pair not in before.items()))
        for name in before.keys() - after.keys():
            print(locale.say(Text("{name} was unlinked.", name=name)))


def _with_settings(book: "Book", pairs: list[tuple[str, str]]) -> "Book":
    """As it will read once these are given, so that language or first_month holds for a file that comes with it."""
    from addin.books.book import after
    from addin.declaring.inputs import Setting
    from addin.running.links import all_inputs, key_of, link_changes

    settings = [pair for pair in pairs if pair[1] and isinstance(all_inputs().get(key_of(pair[0])), Setting)]
    if not settings:
        return book
    changes = link_changes(book, [pair for pair in pairs if pair in settings or not pair[1]])
    return after(book, changes.writes, changes.names)


def _links_of(book: "Book") -> dict[str, str]:
    from addin.running.links import FORMAT_NAME, PREFIX

    names = (name for name in book.names() if name.name.casefold().startswith(PREFIX) and name.name != FORMAT_NAME)
    return {name.name: name.refers_to for name in names}


def _locale_of(book: "Book") -> Locale:
    """Even a workbook with a broken link can be listed and mended."""
    from addin.running.project import Project

    try:
        return Project(book).locale
    except InputError:
        return default_locale()


def _print(pairs: Iterable[tuple[object, object]]) -> None:
    for name, value in pairs:
        print(f"{name} = {plain_number(value, 15) if isinstance(value, float) else value}")


def _print_proposal(book: "Book", locale: Locale) -> None:
    from addin.running.finding.proposal import NOTHING_FOUND, propose

    proposal = propose(book)
    said = [*proposal.lines, *(line for question in proposal.questions for line in question.lines)]
    if proposal.links or proposal.questions:
        said = [
            Text("No cells of this workbook are linked to Riada yet. These inputs and results were found:"),
            *said,
            Text("To link them, repeat the command with --auto."),
        ]
    for line in said if proposal.links or proposal.questions else [*said, NOTHING_FOUND]:
        print(locale.say(line))


def _found(book: "Book", pairs: list[tuple[str, str]], files: list[tuple[str, str]], locale: Locale) -> "Changes":
    """On a terminal its questions are asked. Elsewhere they end the command, with the answers to choose from."""
    from addin.running.finding.proposal import Question, changes_for, settled

    def ask(question: Question) -> str:
        lines = "\n".join(map(locale.say, question.lines))
        if not sys.stdin.isatty():
            raise InputError("Nothing was linked. Add one of these answers to the command.\n{lines}", lines=lines)
        return input(f"{lines}\n> ")

    proposal, answered = settled(book, pairs, ask)
    changes = changes_for(book, proposal, [pair for pair in answered if pair not in files], locale)
    where = Text(
        "The settings, such as the fitting method, are on the sheet “{name}”. Check them, and then use “riada run”.",
        name=changes.sheets[0].name,
    )
    for line in (*proposal.lines, where):
        print(locale.say(line))
    return changes


def _split(pair: str) -> tuple[str, str]:
    name, equals, target = pair.partition("=")
    if not equals:
        raise InputError(
            "“{pair}” is not a link. Write a name, an equals sign and the cells, such as peaks=Datos!B5:B70.", pair=pair
        )
    return name.strip(), target.strip().removeprefix("=")


def _is_file(label: str, target: str) -> bool:
    """A setting's value may look like a file's name, and stays a value."""
    from addin.declaring.inputs import Setting
    from addin.running.links import all_inputs, key_of

    if not target:
        return False
    if isinstance(wanted := all_inputs().get(key_of(label)), Setting) and not wanted.fields:
        return False
    return bool(_FILE_NAME.fullmatch(target)) or os.path.isfile(target)  # noqa: PTH113 - Path's raises on a long name.
