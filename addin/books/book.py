"""What Riada needs from a workbook, whether it is closed on disk or open in Excel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, Protocol, cast

from addin.books.appearance import Appearance
from addin.books.area import Area
from addin.books.plan import Content, SheetPlan
from addin.model.grid import Cell


@dataclass(frozen=True)
class DefinedName:
    """``refers_to`` is an English A1 formula without its ``=``. ``sheet`` is the scope, if it has one."""

    name: str
    refers_to: str
    sheet: str | None = None


@dataclass(frozen=True)
class ExcelTable:
    """``area`` takes in the header row, if there is one, but not the totals row."""

    name: str
    area: Area
    columns: Sequence[str]
    has_header: bool = True


@dataclass(frozen=True)
class Obstacle:
    """Cells that cannot take a value. ``formula`` includes a whole array or spill."""

    area: Area
    kind: Literal["formula", "merged", "protected"]


@dataclass(frozen=True)
class Formula:
    """``area`` is the cell, or the whole of an array; ``filled`` also spans the followers of a shared one."""

    area: Area
    filled: Area
    text: str
    has_value: bool


@dataclass(frozen=True)
class Write:
    """Values for all of ``area``, under the formats that are there. None empties a cell; text stays text."""

    area: Area
    rows: Sequence[Sequence[Content]]


@dataclass
class Changes:
    """``writes`` apply in order. Each of ``sheets`` is added, or replaces all that the sheet of its name holds.

    ``names`` have workbook scope, and replace any of the same name in any scope; None deletes one.
    Those that start with an underscore are hidden.
    """

    writes: list[Write] = field(default_factory=list)
    sheets: list[SheetPlan] = field(default_factory=list)
    names: dict[str, str | None] = field(default_factory=dict)


class Book(Protocol):
    @property
    def label(self) -> str:
        """The workbook's name, for messages."""

    @property
    def dates_from_1904(self) -> bool: ...

    def sheet_names(self) -> list[str]: ...

    def names(self) -> list[DefinedName]: ...

    def tables(self) -> list[ExcelTable]: ...

    def used_area(self, sheet: str) -> Area | None:
        """From A1 to at least the last cell that holds anything."""

    def values(self, area: Area) -> list[list[Cell]]:
        """The whole rectangle. A formula gives its result."""

    def appearance(self, area: Area) -> Appearance:
        """Of the cells that touch the area."""

    def obstacles(self, area: Area) -> list[Obstacle]:
        """Those that touch the area."""

    def formulas(self) -> list[Formula]:
        """Those of every sheet, in English."""

    def apply(self, changes: Changes) -> None:
        """All of them or, on any failure, none."""


class _Pending:
    def __init__(self, book: Book, writes: Sequence[Write], names: Mapping[str, str | None]) -> None:
        self._book, self._writes, self._names = book, writes, names

    def __getattr__(self, name: str) -> Any:
        return getattr(self._book, name)

    def names(self) -> list[DefinedName]:
        replaced = {name.casefold() for name in self._names}
        kept = [name for name in self._book.names() if name.name.casefold() not in replaced]
        return kept + [DefinedName(name, refers_to) for name, refers_to in self._names.items() if refers_to]

    def used_area(self, sheet: str) -> Area | None:
        areas = [self._book.used_area(sheet), *(write.area for write in self._writes if write.area.sheet == sheet)]
        corners = [(area.bottom, area.right) for area in areas if area]
        return Area(sheet, 0, 0, *map(max, zip(*corners, strict=True))) if corners else None

    def values(self, area: Area) -> list[list[Cell]]:
        rows = [list(row) for row in self._book.values(area)]
        for write in self._writes:
            if common := area.overlap(write.area):
                for row in range(common.top, common.bottom + 1):
                    for column in range(common.left, common.right + 1):
                        content = write.rows[row - write.area.top][column - write.area.left]
                        rows[row - area.top][column - area.left] = _as_read(content)
        return rows


def _as_read(content: Any) -> Cell:
    return float(content) if type(content) is int else str(content) if isinstance(content, date) else content


def after(book: Book, writes: Sequence[Write], names: Mapping[str, str | None] | None = None) -> Book:
    """The workbook as it will read once these are written; for reading only. Formulas keep their old results."""
    return cast(Book, _Pending(book, writes, names or {})) if writes or names else book
