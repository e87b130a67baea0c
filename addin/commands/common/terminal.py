"""What commands print: reports, progress, help, and one plain message for a failure."""

import json
import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from addin.model.warning_ranking import under_rank
from addin.model.wording import LANGUAGES, Locale, choose, default_locale
from calc.messages import InputError, Text
from calc.work import Progress

if TYPE_CHECKING:
    from addin.books.book import Book
    from addin.model.report import Report, Table
    from calc.units import Units

BAD_INPUT, INTERRUPTED = 2, 130
LanguageOption = Annotated[str | None, typer.Option("--language", help="en or es.")]
RunBookArgument = Annotated[Path, typer.Argument(help="A workbook whose studies have been run.")]
StudiesOption = Annotated[list[str] | None, typer.Option(help="A study to include; by default, all that were run.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]


def language_of(option: str | None) -> str | None:
    return choose(option, LANGUAGES) if option else None


def locale_of(option: str | None) -> Locale:
    return Locale(language_of(option) or default_locale().language)


@dataclass
class Subject:
    """What a command is working on. Once ``book`` is set, failures are told in its language."""

    label: str
    book: "Book | None" = None


@contextmanager
def plain_failures(path: Path | str = "") -> Iterator[Subject]:
    """Bad input ends the command with one message, which names the file, and never with a traceback."""
    subject = Subject(str(path))
    try:
        yield subject
    except InputError as error:
        from addin.running.project import explain

        print(explain(error, subject.book, subject.label), file=sys.stderr)
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        print(default_locale().say(Text("Interrupted. No file was left half written.")), file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar on a terminal; in a log, a line for each tenth once the work has proved long."""
    if not sys.stderr.isatty():
        yield _LoggedProgress(label)
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(escape(label), total=1)
        yield lambda fraction: bar.update(task, completed=fraction)


class _LoggedProgress:
    def __init__(self, label: str) -> None:
        self._label, self._started, self._tenths = label, time.monotonic(), 0

    def __call__(self, fraction: float) -> None:
        if int(fraction * 10) > self._tenths and time.monotonic() - self._started > 10:
            self._tenths = int(fraction * 10)
            print(f"{self._label}: {self._tenths * 10} %", file=sys.stderr, flush=True)


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_report(report: "Report") -> None:
    """Conclusions, warnings and the main table."""
    from addin.model.report import Facts, Table
    from addin.model.wording import PrintedLocale

    locale, findings = PrintedLocale.of(report.locale), report.findings
    print(locale.say(report.study_title))
    for verdict in findings.verdicts:
        print(f"  {locale.say(verdict)}")
    tables = [item for item in findings.results if isinstance(item, Table) and not isinstance(item, Facts)]
    for table in tables[:1]:
        print_table(table, report.units, locale)
    print_warnings(findings.warnings, locale)


def print_warnings(warnings: Sequence[Text], locale: Locale) -> None:
    for warning in warnings:
        print(locale.say(under_rank(warning)))


def print_table(table: "Table", units: "Units", locale: Locale) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text as Literal

    from addin.model.report import Facts, with_unit

    grid = Grid(box=box.SIMPLE_HEAD, show_header=not isinstance(table, Facts))
    titles = [Literal(locale.say(with_unit(column.title, column.quantity, units))) for column in table.columns]
    cells = [list(map(Literal, column.shown(locale))) for column in table.columns]
    if isinstance(table, Facts):
        rows: Any = [(title, shown[0]) for title, shown in zip(titles, cells, strict=True)]
    else:
        rows = zip(*cells, strict=True)
        for title, shown in zip(titles, cells, strict=True):
            widest = max(*map(len, shown), *map(len, title.plain.split()), 0)
            grid.add_column(title, justify="right", overflow="fold", max_width=max(widest, 9))
    for row in rows:
        grid.add_row(*row)
    Console(width=None if sys.stdout.isatty() else 140).print(grid)


def _in_plain_words(term: str) -> str:
    """Typer names the Python type of each value. An argument's own name says enough."""

    def plain(found: re.Match[str]) -> str:
        kind = "PATH" if "path" in found[0].lower() else "TEXT" if "str" in found[0] else "NUMBER"
        return f" {kind}" * term.startswith("-")

    return re.sub(r" <[^>]*>", plain, term)


class PlainCommand(TyperCommand):
    """Its help is without the names of Python's types."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        write = formatter.write_dl
        formatter.write_dl = lambda rows: write([(_in_plain_words(term), text) for term, text in rows])
        super().format_help(ctx, formatter)
