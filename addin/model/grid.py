"""A rectangle of cells, wherever it came from, that can name the place of each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple, Protocol, TypeVar

from calc.messages import InputError, Text
from calc.units import Units


@dataclass(frozen=True)
class CellError:
    """An error value such as ``#N/A``. It is never a blank."""

    code: str

    def __str__(self) -> str:
        return self.code


NOT_CALCULATED = CellError("#NOT CALCULATED")
MERGED = CellError("#MERGED")
"""Stands where a merged number covers a further record, to which it cannot be told to belong."""
Cell = float | str | bool | datetime | date | CellError | None
Place = Text | str


class Origin(Protocol):
    def place(self, row: int, column: int) -> Place:
        """One cell, counted from 0 within the grid."""
        ...

    @property
    def whole(self) -> Place: ...


@dataclass(frozen=True)
class Given:
    """The origin of an argument or option, which has a name but no address."""

    whole: str
    single: bool = False

    def place(self, row: int, column: int) -> Place:
        if self.single:
            return self.whole
        return Text("{name}, row {row}, column {column}", name=self.whole, row=row + 1, column=column + 1)


@dataclass(frozen=True)
class _Part:
    origin: Origin
    row: int
    column: int

    def place(self, row: int, column: int) -> Place:
        return self.origin.place(self.row + row, self.column + column)

    @property
    def whole(self) -> Place:
        return self.place(0, 0)


@dataclass(frozen=True)
class Rearranged:
    """The origin of cells that were moved: ``source`` gives each one's row and column in ``origin``."""

    origin: Origin
    source: Callable[[int, int], tuple[int, int]]

    def place(self, row: int, column: int) -> Place:
        return self.origin.place(*self.source(row, column))

    @property
    def whole(self) -> Place:
        return self.origin.whole


class ByColumns(Sequence[Any]):
    """Rows that are kept as columns, in which a long record is read many times faster. No cell is mere spaces."""

    def __init__(self, columns: Sequence[list[Any]]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        return zip(*self.columns, strict=True)

    def __getitem__(self, index: Any) -> Any:
        cells = [column[index] for column in self.columns]
        return ByColumns(cells) if isinstance(index, slice) else cells


def column_at(lines: Sequence[Sequence[Cell]], position: int, rows: Sequence[int] | None = None) -> list[Cell]:
    """One column's cells in these rows, or in all."""
    if not isinstance(lines, ByColumns):
        return [line[position] for line in lines] if rows is None else [lines[row][position] for row in rows]
    column = lines.columns[position]
    if isinstance(rows, range) and rows.step == 1:
        return column[rows.start : rows.stop]
    return column if rows is None else [column[row] for row in rows]


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclass(frozen=True)
class Grid:
    """Rows are equally long. Numbers are floats, and a blank is ``None``.

    ``merges`` are those of a sheet as it was read, until ``unmerged`` settles them.
    """

    rows: Sequence[Sequence[Cell]]
    origin: Origin
    dates_from_1904: bool = False
    merges: Sequence[Merge] = ()

    @classmethod
    def of(cls, value: Cell, name: str) -> "Grid":
        return cls([[value]], Given(name, single=True))

    @property
    def is_blank(self) -> bool:
        return all(is_blank(cell) for row in self.rows for cell in row)

    @property
    def is_argument(self) -> bool:
        """A worksheet function has no place for a note, so what would need one is refused there."""
        origin = self.origin
        while isinstance(origin, _Part | Rearranged):
            origin = origin.origin
        return isinstance(origin, Given)

    def take(self, rows: Sequence[int], columns: Sequence[int]) -> "Grid":
        """Some rows and columns, in any order. They keep their places."""
        cells = list(zip(*(column_at(self.rows, column, rows) for column in columns), strict=True))
        return Grid(cells, Rearranged(self.origin, lambda r, c: (rows[r], columns[c])), self.dates_from_1904)

    def transposed(self) -> "Grid":
        cells = list(zip(*self.rows, strict=True))
        return Grid(cells, Rearranged(self.origin, lambda r, c: (c, r)), self.dates_from_1904)

    def cell(self, row: int, column: int) -> "Grid":
        return Grid([[self.rows[row][column]]], _Part(self.origin, row, column), self.dates_from_1904)

    def columns(self, start: int, end: int) -> "Grid":
        return Grid([row[start:end] for row in self.rows], _Part(self.origin, 0, start), self.dates_from_1904)


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


class Located(Protocol):
    def place_of(self, error: InputError) -> Place: ...


@dataclass(frozen=True)
class Years:
    """How a daily or monthly record is cut into years."""

    first_month: int = 10
    missing_days: int = 15


@dataclass
class Taken:
    """What was read, of all that a table offered. Each is empty if the table does not say."""

    format: Text | str = ""
    station: str = ""
    column: str = ""
    unit: str = ""


@dataclass
class Reading:
    """What one input is read under, and what reading it finds.

    With ``units`` None, values stay in whatever unit they have. A reader adds to ``notes`` whatever it
    left out or converted, and sets ``located`` so that an error about a row can name its cell. ``column`` and
    ``station`` are the user's choice in a file, and ``comments`` the lines of it that are no part of its table.
    """

    units: Units | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    notes: list[Text] = field(default_factory=list)
    located: Any = None
    horizontal: bool = False
    column: str | None = None
    station: str | None = None
    comments: Sequence[str] = ()
    taken: Taken = field(default_factory=Taken)
    is_ratio: bool = False  # Whether a single value may be a percentage.
    years: Years = field(default_factory=Years)

    @property
    def system(self) -> Units:
        return self.units or Units.SI

    def locate(self, error: InputError, grid: Grid) -> InputError:
        located: Located | None = self.located
        return error.at(located.place_of(error) if located else grid.origin.whole)


T = TypeVar("T")
Reader = Callable[[Grid, Reading], T]


@contextmanager
def locating(grid: Grid, reading: Reading) -> Iterator[None]:
    """Give a place in this grid to any error that lacks one."""
    try:
        yield
    except InputError as error:
        reading.locate(error, grid)
        raise


FAILURE = "#FLOOD! "
