"""What a known format is: a signature, and rules that turn its records into series."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal

from addin.inputs.files.text_files import is_error_text
from addin.inputs.tables import dates
from addin.inputs.tables.cells import as_text, quoted
from addin.model.grid import ByColumns, Cell, Grid, Place, Rearranged, column_at, is_blank
from addin.model.wording import normalise
from calc.messages import InputError, Text

Step = Literal["year", "month", "day"]
"""One value a year, the highest of each month, or dated readings of a day or less."""


@dataclass(frozen=True)
class Series:
    """One quantity at one station. ``label`` says what it is, and so where it may be taken without being asked for:

    ``peak`` (instantaneous), ``daily peak`` (the highest daily mean), ``flow``, ``level``, ``storage``, ``rain``
    (each day's depth) or ``rain peak`` (the wettest day of a month or year). Any other is read only if --column names
    it. ``columns`` has ``year`` or ``date``, ``value``, and perhaps ``code`` and ``flag``.
    """

    name: str
    label: str
    unit: str
    step: Step
    columns: dict[str, list[Cell]]
    sources: list[tuple[int, int]]
    aliases: tuple[str, ...] = ()
    station: str = ""
    notes: Sequence[Text] = ()

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.name

    def grid(self, source: Grid, beside: Sequence["Series"] = ()) -> Grid:
        """As a plain table, whose header names the unit, and whose cells keep their places in ``source``."""
        columns: dict[str, list[Cell]] = {key: self.columns[key] for key in ("year", "date") if key in self.columns}
        columns |= {
            series.header if len(beside) < 2 or series.is_alone(beside) else series.titled: series.columns["value"]
            for series in beside or [self]
        }
        columns |= {key: self.columns[key] for key in ("code", "flag") if key in self.columns and not beside}
        origin = Rearranged(source.origin, lambda row, _: self.sources[max(row - 1, 0)])
        return Grid(ByColumns([[header, *cells] for header, cells in columns.items()]), origin, source.dates_from_1904)

    def is_alone(self, among: Sequence["Series"]) -> bool:
        return sum(other.header == self.header for other in among) == 1

    @property
    def titled(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class Records:
    """The ``rows`` of a grid under a format's ``heading``. A column goes by its normalised header, or its position."""

    grid: Grid
    heading: int
    rows: Sequence[int]
    fixed_headers: Sequence[str] | None = field(default=None, repr=False)

    @cached_property
    def headers(self) -> Sequence[str]:
        return self.fixed_headers or [quoted(cell) for cell in self.grid.rows[self.heading]]

    @cached_property
    def names(self) -> list[str]:
        return list(map(normalise, self.headers))

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def first_of(self, *names: str) -> str | None:
        return next((name for name in names if name in self.names), None)

    def position(self, column: str | int) -> int:
        if isinstance(column, str) and column not in self.names:
            raise InputError("The column “{name}” is missing.", name=column).at(self.grid.origin.place(self.heading, 0))
        return column if isinstance(column, int) else self.names.index(column)

    def cells(self, column: str | int | None) -> list[Cell]:
        """Blanks, for None."""
        if column is None:
            return [None] * len(self.rows)
        return column_at(self.grid.rows, self.position(column), self.rows)

    def texts(self, column: str | int | None) -> list[str]:
        cells = self.cells(column)
        known = {cell: quoted(cell) for cell in set(cells)}
        return list(map(known.__getitem__, cells))

    def place(self, index: int, column: str | int = 0) -> Place:
        return self.grid.origin.place(self.rows[index], self.position(column))

    def wholes(self, column: str | int, least: int, most: int) -> list[int]:
        texts = self.texts(column)
        for index, text in enumerate(texts):
            if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
                raise _unfitting(text).at(self.place(index, column))
        return list(map(int, texts))

    def days(self, year: str | int, month: str | int, day: str | int) -> list[Cell]:
        parts = self.wholes(year, dates.FIRST_YEAR, dates.LAST_YEAR), self.wholes(month, 1, 12), self.wholes(day, 1, 31)
        found: list[Cell] = []
        for index, year_month_day in enumerate(zip(*parts, strict=True)):
            try:
                found.append(date(*year_month_day))
            except ValueError:
                raise _unfitting(str(year_month_day[2])).at(self.place(index, day)) from None
        return found

    def where(self, keep: Iterable[bool]) -> "Records":
        return replace(self, rows=[row for row, kept in zip(self.rows, keep, strict=True) if kept])

    def by(self, *columns: str | None) -> dict[tuple[str, ...], "Records"]:
        """The records of each kind."""
        if all(len(set(self.cells(column))) == 1 for column in columns):
            return {tuple(replace(self, rows=self.rows[:1]).texts(column)[0] for column in columns): self}
        rows: dict[tuple[str, ...], list[int]] = {}
        for row, kind in zip(self.rows, zip(*map(self.texts, columns), strict=True), strict=True):
            rows.setdefault(kind, []).append(row)
        return {kind: replace(self, rows=kind_rows) for kind, kind_rows in rows.items()}

    @property
    def titles(self) -> list[str]:
        """What stands above the heading."""
        return [" ".join(map(quoted, line)).strip() for line in self.grid.rows[: self.heading]]

    def stated(self, pattern: str) -> str:
        """The first group of a pattern, in the first title that has it."""
        return next((found[1] for title in self.titles if (found := re.search(pattern, title))), "")

    def series(
        self, column: str | int, label: str, unit: str, step: Step, kind: str = "", /, **columns: list[Cell]
    ) -> Series:
        """``kind`` names it, where the column holds other series too."""
        position = self.position(column)
        header = self.headers[position]
        columns = {"value": self.cells(position)} | columns
        if "code" in columns and not any(columns["code"]) and step != "year":
            del columns["code"]
        sources = [(row, position) for row in self.rows]
        return Series(f"{header}, {kind}" if kind else header, label, unit, step, columns, sources, (header, kind))

    def day_series(self, prefix: str, label: str, unit: str, months: Sequence[date]) -> Series:
        """From a row for each of the ``months``, with a column for each day: FLOW1, or Vazao01."""
        pattern = re.compile(rf"{prefix}(\d\d?)")
        days = {int(found[1]): p for p, name in enumerate(self.names) if (found := pattern.fullmatch(name))}
        listed: list[Cell] = []
        sources = []
        for row, month in zip(self.rows, months, strict=True):
            for day, position in days.items():
                try:
                    listed.append(month.replace(day=day))
                except ValueError:  # The agencies fill 31 April with a blank or a zero.
                    continue
                sources.append((row, position))
        values = [None if is_blank(cell := self.grid.rows[row][position]) else cell for row, position in sources]
        name = f"{self.headers[min(days.values())]}…{self.headers[max(days.values())]}"
        aliases = (prefix, self.headers[min(days.values())])
        return Series(name, label, unit, "day", {"date": listed, "value": values}, sources, aliases)


def _unfitting(text: str) -> InputError:
    return InputError("“{value}” is not a valid year, month or day here.", value=text)


def is_comment(line: Sequence[Cell]) -> bool:
    return isinstance(line[0], str) and line[0].startswith("#") and not is_error_text(line[0])


def without_marks(cells: list[Cell], *marks: float) -> list[Cell]:
    """With a format's own marks for a missing value blanked."""
    return [None if cell in marks else cell for cell in cells]


def line_text(line: Sequence[Cell]) -> str:
    return ",".join(map(as_text, line)).rstrip(",")


Signature = Callable[[Sequence[str], Sequence[Cell], Sequence[Cell]], bool]
"""Whether a row opens the format: given its normalised texts, its cells, and those of the next row."""


def headed(*alternatives: str) -> Signature:
    """A header that has all the names of any one alternative, in any order."""
    wanted = [set(names.split()) for names in alternatives]
    return lambda names, *_: any(signature.issubset(names) for signature in wanted)


@dataclass(frozen=True)
class Format:
    """Without ``series`` its table is read as any other is. ``station`` lists the columns that may name one.

    A format ``has_header`` unless its signature is that of its first record. One that ``mixes_kinds`` says on each
    row what it holds. One that ``is_bare`` has nothing above its first record. One that ``is_ragged`` has lines that
    make no one table, although it has no series.
    """

    title: Text | str
    signature: Signature
    series: Callable[[Records], list[Series]] | None = None
    station: Sequence[str] = ()
    date_order: str | None = None
    has_header: bool = True
    mixes_kinds: bool = False
    is_bare: bool = False
    is_ragged: bool = False
