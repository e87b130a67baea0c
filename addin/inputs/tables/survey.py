"""A table before anything is known of what it is for: its columns, and its one station, quantity and unit."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from itertools import pairwise

from addin.books.area import column_index, column_letters
from addin.inputs.tables import dates, numerals
from addin.inputs.tables.cells import quoted
from addin.inputs.tables.clocks import is_clock, is_military
from addin.inputs.tables.fields import (
    Field,
    check_subject,
    dimension_named,
    names_level,
    side_key,
    subject_of,
)
from addin.inputs.tables.layout import Kind, filled_lines, find_layout, kind_of, left_out_note, listed
from addin.inputs.tables.unit_names import dimension_of, split_header
from addin.model.grid import ByColumns, Cell, CellError, Grid, Reading, Rearranged, column_at, is_blank
from addin.model.limits import MOST_COLUMNS
from addin.model.wording import normalise
from calc.messages import InputError, Text

_SAMPLED = 40
_HEADING_LINES = 30
_HOUR = re.compile(r"time|hora|hours?|hr|hh|hh_?mm(_ss)?|heure|time_of_day|tiempo")
_MINUTE = re.compile(r"minut[eo]s?|mi|mn")


class NoTableError(InputError):
    """No row holds a record."""


class Columns:
    """A table before anything is known of what it is for. One in a single row or two is stood upright."""

    def __init__(self, grid: Grid) -> None:
        filled = filled_lines(grid.rows)
        counts = [[kind_of(cell) for cell in grid.rows[index]].count(Kind.VALUE) for index in filled[:4]]
        if 0 < len(filled) <= 3 and counts[0] > 3:
            grid = grid.transposed()
        self.grid = grid
        self.layout = find_layout(grid.rows, lambda header: bool(side_key(header) or dimension_named(header)))
        if not self.layout.filled:
            raise NoTableError("The file holds no table.")
        headed = [header for header in self.layout.headers if header]
        record = [kind_of(cell) is Kind.VALUE for cell in grid.rows[self.layout.filled[0]]]
        if len(headed) == 1 < sum(record) and self.layout.headers[record.index(True)] and not side_key(headed[0]):
            # One text over the first of several columns is the table's title, not that column's header.
            self.layout = replace(self.layout, headers=[""] * len(record), titles=[*self.layout.titles, *headed])
        self.headers = {
            position: header
            for position, header in enumerate(self.layout.headers)
            if header or not all(map(is_blank, self.cells(position)))
        }

    def cells(self, position: int) -> list[Cell]:
        return column_at(self.grid.rows, position, self.layout.filled)

    def sample(self, position: int) -> list[Cell]:
        """Filled cells from all along a column."""
        filled = self.layout.filled
        cells = (self.grid.rows[index][position] for index in filled[:: len(filled) // _SAMPLED + 1])
        return [cell for cell in cells if not is_blank(cell)]

    def distinct(self, position: int) -> list[str]:
        """What a column of names holds, other than its own header repeated."""
        texts = dict.fromkeys(quoted(cell) for cell in dict.fromkeys(self.cells(position)))
        return [text for text in texts if text and text != self.headers[position]]

    @cached_property
    def date(self) -> int | None:
        """The column of dates: by its header, or else by what it holds."""
        holding = [p for p, header in self.headers.items() if _are_dates(self.sample(p), header)]
        timed = [p for p in holding if _HOUR.fullmatch(split_header(self.headers[p])[0])]
        headed = self.beside("date")
        if self.beside("year") and self.beside("month"):  # There, “día” is the day of the month.
            headed = [p for p in headed if p in holding]
        return next(iter([*timed, *(p for p in headed if p in holding), *holding, *headed]), None)

    @cached_property
    def clock(self) -> list[int]:
        """The column of the time of day, and then that of its minutes if they stand apart."""
        labels = {p: split_header(header) for p, header in self.headers.items() if p != self.date}
        hours = [p for p in labels if (cells := self.sample(p)) and all(map(is_clock, cells))]
        hours += [p for p in labels if p - 1 == self.date and any(map(is_military, self.sample(p)))]
        hours += [p for p, (label, unit) in labels.items() if _HOUR.fullmatch(label) and unit in (None, label, "h")]
        hours += [p for p, (label, unit) in labels.items() if _HOUR.fullmatch(label) and not dimension_of(unit)]
        minutes = [
            p for p, (label, _) in labels.items() if _MINUTE.fullmatch(label) or (label, p - 1) == ("min", *hours[:1])
        ]
        return [*hours[:1], *minutes[:1]] if hours else []

    def beside(self, *keys: str) -> list[int]:
        return [position for position, header in self.headers.items() if side_key(header) in keys]

    @cached_property
    def counting(self) -> int | None:
        """The first column, if under any header it holds years in order, dates, or 1, 2, 3..."""
        position, *others = self.headers
        cells = self.cells(position)
        if not others or dimension_named(self.headers[position]) or len(cells) < 2:
            return None
        if side_key(self.headers[position]) == "site" or position == self.date:
            return None
        numbers = [cell for cell in cells if isinstance(cell, float)]
        if 2 * len(numbers) < len(cells):
            return position if not any(map(_is_number, set(cells))) else None
        steps = [later - earlier for earlier, later in pairwise(numbers)]
        are_years = all(1000 <= n <= 2200 and n.is_integer() for n in numbers) and not min(steps, default=0) < 0 < max(
            steps
        )
        return position if are_years or set(steps) == {1} else None

    @cached_property
    def of_values(self) -> list[int]:
        return [
            position
            for position, header in self.headers.items()
            if not side_key(header)
            and position not in (self.counting, self.date, *self.clock)
            and (any(map(_is_number, self.sample(position))) or any(map(_is_number, set(self.cells(position)))))
        ]

    def named(self, column: str) -> int:
        """By header, letter or number."""
        wanted = normalise(column)
        for spelled in (normalise, lambda header: split_header(header)[0]):
            found = [position for position, header in self.headers.items() if wanted and spelled(header) == wanted]
            if len(found) == 1:
                return found[0]
            if found:
                raise self.which(found)
        if (position := position_named(column)) is not None and position in self.headers:
            return position
        raise no_column(column, self._titles())

    def which(self, positions: list[int]) -> InputError:
        return which_column(self._titles(positions))

    def _titles(self, positions: list[int] | None = None) -> list[str]:
        return listed([f"{column_letters(p)} {quoted(self.headers[p])}".strip() for p in positions or self.headers])

    def keeping(self, positions: list[int]) -> Grid:
        """These columns under all the titles, which may give their units."""
        grid = self.grid.take(range(len(self.grid.rows)), positions)
        rows = list(grid.rows)
        for index in range(self.layout.header_line or 0):
            title = " ".join(cell for cell in self.grid.rows[index] if isinstance(cell, str))
            rows[index] = [title or None, *[None] * (len(positions) - 1)]
        return replace(grid, rows=rows)

    def of_rows(self, rows: Sequence[int]) -> Grid:
        """The headings, and only these records."""
        return self.grid.take([*range(self.layout.body.start), *rows], range(len(self.grid.rows[0])))

    def listing(self, headers: dict[int, str], reading: Reading, first: list[Cell] | None = None) -> Grid:
        """Some columns under these headers, with no titles or totals. ``first`` replaces the first one's cells."""
        layout, positions = self.layout, list(headers)
        # Titles and totals have their labels in the first column, which the choice might leave behind.
        if left_out := [*layout.aside, *layout.footer]:
            reading.notes.append(left_out_note(self.grid, left_out))
        body = range(layout.filled[0], layout.body.stop)
        columns = [column_at(self.grid.rows, position, body) for position in positions]
        if first is not None:
            is_unbroken = len(first) == len(body)
            columns[0] = first if is_unbroken else list(map(dict(zip(layout.filled, first, strict=True)).get, body))
        sources = [body.start if layout.header_line is None else layout.header_line, *body]
        origin = Rearranged(self.grid.origin, lambda row, column: (sources[row], positions[column]))
        rows = ByColumns([[header, *cells] for header, cells in zip(headers.values(), columns, strict=True)])
        return Grid(rows if isinstance(self.grid.rows, ByColumns) else list(rows), origin, self.grid.dates_from_1904)


def wide_table(grid: Grid) -> Columns | None:
    """None where there is nothing to choose among."""
    try:
        return columns if len(grid.rows[0]) > 2 and len((columns := Columns(grid)).headers) > 2 else None
    except NoTableError:
        return None


def position_named(column: str) -> int | None:
    """By its letter or number."""
    if not (wanted := normalise(column)).isascii() or not wanted.isalnum() or len(wanted) > 3:
        return None
    return int(wanted) - 1 if wanted.isdigit() else column_index(wanted)


def no_column(name: str, columns: list[str]) -> InputError:
    return InputError("There is no column “{name}”. The columns are: {columns}.", name=name, columns=columns)


def which_column(columns: list[str]) -> InputError:
    return InputError(
        "Several columns could hold the values: {columns}. Choose one with --column, or link only that one.",
        columns=columns,
    )


def no_station(name: str, cells: Sequence[Cell]) -> InputError:
    return InputError(
        "There is no station {name}. The stations are: {stations}.", name=name, stations=stations_in(cells)
    )


def is_station(cell: Cell, name: str) -> bool:
    """Its number matches with or without leading zeros, and the USGS's prefix."""
    found, wanted = (normalise(text).removeprefix("usgs_").lstrip("0") for text in (quoted(cell), name))
    return found == wanted


def _are_dates(cells: list[Cell], header: str) -> bool:
    """Numbers such as 196503 are dates only if all are, and their header names nothing else."""

    def is_date(cell: Cell) -> bool:
        if isinstance(cell, date):
            return not is_clock(cell)
        return bool(dates.meanings(quoted(cell), whole_months=True))

    if all(map(_is_number, cells)):
        is_free = side_key(header) in (None, "date", "month", "year") and not dimension_named(header)
        return is_free and len(set(cells)) > 1 and all(map(is_date, cells))
    return 2 * sum(map(is_date, cells)) > len(cells) and not all(dates.water_year(quoted(cell)) for cell in cells)


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float | CellError) or (isinstance(cell, str) and bool(numerals.meanings(cell)))


def at_station(grid: Grid, station: str) -> Grid:
    """The headings, and the rows of one station."""
    columns = Columns(grid)
    positions = _station_columns(columns) or [p for p, header in columns.headers.items() if normalise(header) == "id"]
    if not positions:
        raise InputError("The file has no column headed “station”. Leave out --station.")
    rows = []
    for position in positions:
        cells = columns.cells(position)
        matching = {cell for cell in set(cells) if is_station(cell, station)}
        if matching and (blank := next((row for row, cell in enumerate(cells) if is_blank(cell)), None)) is not None:
            raise InputError("The cell is blank, and a name is needed.").at(
                columns.grid.origin.place(columns.layout.filled[blank], position)
            )
        rows += [index for index, cell in zip(columns.layout.filled, cells, strict=True) if cell in matching]
    if not rows:
        raise no_station(station, columns.cells(positions[0]))
    return columns.of_rows(sorted(set(rows)))


def _station_columns(columns: Columns) -> list[int]:
    """A column headed “ID” names stations if its entries repeat, and otherwise numbers the rows."""
    identifiers = [p for p, header in columns.headers.items() if normalise(header) == "id"]
    return columns.beside("site") + [
        p for p in identifiers if 2 * len(columns.distinct(p)) <= len(columns.layout.filled)
    ]


def of_one_series(grid: Grid, field: Field | None, reading: Reading, may_pool: bool) -> Grid:
    """Any table, once its columns of stations, quantities and units have been honoured."""
    heads = (cell for line in grid.rows[:_HEADING_LINES] for cell in line[:MOST_COLUMNS] if isinstance(cell, str))
    if (
        field
        and any(side_key(cell) in ("site", "parameter", "unit") for cell in heads)
        and (columns := wide_table(grid))
    ):
        return one_series(columns, field, reading, may_pool=may_pool).grid
    return grid


def one_series(columns: Columns, field: Field, reading: Reading, *, may_pool: bool = False) -> Columns:
    """Honours columns that give each row's station, quantity and unit. Only a study's sites ``may_pool`` stations."""
    for position in _station_columns(columns):
        stations = columns.distinct(position)
        if not may_pool:
            refuse_several_stations(stations)
        reading.taken.station = reading.taken.station or next(iter(stations), "")
    for position in columns.beside("parameter"):
        columns = _of_one_quantity(columns, position, field, reading)
    for position in columns.beside("unit"):
        if len(units := columns.distinct(position)) > 1:
            raise _mixed(columns.headers[position], units)
        # It speaks for the nearest values, which usually stand on its left.
        nearest = min(columns.of_values, key=lambda other: abs(other - position + 0.25), default=None)
        if units and nearest is not None and (line := columns.layout.header_line) is not None:
            heading = list(columns.grid.rows[line])
            heading[nearest] = f"{quoted(heading[nearest]).removesuffix(f' ({units[0]})')} ({units[0]})"
            rows = [*columns.grid.rows[:line], heading, *columns.grid.rows[line + 1 :]]
            columns = Columns(replace(columns.grid, rows=rows))
    return columns


def _of_one_quantity(columns: Columns, position: int, field: Field, reading: Reading) -> Columns:
    kinds, header = columns.distinct(position), columns.headers[position]
    dimension = field.quantity.dimension
    if chosen := [kind for kind in kinds if reading.column and normalise(kind) == normalise(reading.column)]:
        reading.column = None
    elif len(kinds) > 1 and len(chosen := [kind for kind in kinds if subject_of(kind) == (dimension or "flow")]) != 1:
        raise _mixed(header, kinds)
    if kind := next(iter(chosen or kinds), None):
        check_subject(kind, (), dimension or ("flow" if names_level(kind) and not chosen else None))
    if len(kinds) < 2:
        return columns
    reading.notes.append(Text("Only the rows whose “{header}” is “{value}” were read.", header=header, value=kind))
    cells = zip(columns.layout.filled, columns.cells(position), strict=True)
    return Columns(columns.of_rows([index for index, cell in cells if quoted(cell) == kind]))


def _mixed(header: str, kinds: list[str]) -> InputError:
    return InputError(
        "The rows are of several kinds: “{header}” has {kinds}. Keep one kind; in a file, --column may name it.",
        header=header,
        kinds=listed(kinds),
    )


def stations_in(cells: Sequence[Cell]) -> list[str]:
    return listed(list(dict.fromkeys(quoted(cell) for cell in dict.fromkeys(cells) if not is_blank(cell))))


def refuse_several_stations(cells: Sequence[Cell]) -> None:
    if len(stations := stations_in(cells)) > 1:
        raise InputError(
            "There are several stations: {stations}. Keep one; for a file, give --station.", stations=stations
        )
