"""A grid as typed columns: in rows or columns, with or without titles, a header, notes and blanks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from addin.inputs.tables.cells import as_number, quoted
from addin.inputs.tables.clocks import clock_hours
from addin.inputs.tables.columns import date_column, first_open, measured_column, text_column
from addin.inputs.tables.dates import month_named
from addin.inputs.tables.fields import Assignment, Field, assign, check_subject, dimension_named, side_key
from addin.inputs.tables.layout import (
    MOST_LISTED,
    Kind,
    Layout,
    described_in,
    filled_lines,
    find_layout,
    kind_of,
    left_out_note,
    listed,
    opening_of,
)
from addin.inputs.tables.numerals import DOUBTFUL, MARKS
from addin.inputs.tables.survey import of_one_series
from addin.inputs.tables.unit_names import split_header, unit_named
from addin.model.grid import Cell, Grid, Place, Reading, column_at, is_blank
from addin.model.limits import MOST_COLUMNS
from calc.messages import InputError, Rank, Text, at_place

__all__ = ["Field", "InputTable", "UnfilledError", "left_out_note", "listed", "read_table"]


class UnfilledError(InputError):
    """Only the header that a template offers: an optional input like this was not given."""


@dataclass(frozen=True)
class InputTable:
    """``columns`` by field key, ``extras`` by their own headers. Dates are ``datetime64[D]``.

    ``records`` are the grid's lines that were read, and ``headers`` those of its filled columns, by position.
    """

    columns: dict[str, np.ndarray]
    extras: dict[str, np.ndarray]
    grid: Grid
    horizontal: bool
    records: np.ndarray
    positions: dict[str, int]
    headers: dict[int, str]
    is_paired: bool = False

    def __getitem__(self, key: str) -> np.ndarray:
        return self.columns[key]

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def __len__(self) -> int:
        return len(self.records)

    def select(self, rows: Any, reading: Reading) -> "InputTable":
        """Some of the rows, or all in another order. Later errors still name the right cells."""
        reading.located = replace(
            self,
            columns={key: column[rows] for key, column in self.columns.items()},
            extras={key: column[rows] for key, column in self.extras.items()},
            records=self.records[rows],
        )
        return reading.located

    def header(self, key: str) -> str:
        return self.headers[self.positions[key]]

    def cells(self, position: int) -> list[Cell]:
        """A column as it stands in the grid, whether it was read or not."""
        rows, records = self.grid.rows, self.records.tolist()
        return [rows[position][record] for record in records] if self.horizontal else column_at(rows, position, records)

    def place(self, row: int, key: str | None = None) -> Place:
        position = self.positions.get(key or "", next(iter(self.positions.values())))
        record = int(self.records[row])
        return self.grid.origin.place(position, record) if self.horizontal else self.grid.origin.place(record, position)

    def place_of(self, error: InputError) -> Place:
        places = [self.place(row, error.column) for row in error.rows if row < len(self)]
        return Text("{places}", places=places) if places else self.grid.origin.whole


def read_table(
    grid: Grid,
    reading: Reading,
    fields: Sequence[Field],
    extra: Field | None = None,
    unbroken: bool = False,
    may_pool: bool = False,
) -> InputTable:
    """Columns go to ``fields`` by header, or else in order. ``extra`` describes any number of further ones.

    A blank row inside a table of several columns is passed over with a note, unless it must be ``unbroken``.
    It is of one station, unless it ``may_pool`` several.
    """
    with at_place(grid.origin.whole):
        return _TableReader(grid, reading, fields, extra, may_pool).read(unbroken)


class _TableReader:
    def __init__(
        self, grid: Grid, reading: Reading, fields: Sequence[Field], extra: Field | None, may_pool: bool
    ) -> None:
        self.horizontal = _is_horizontal(grid, fields, extra)
        if not self.horizontal and not {field.key for field in fields} & {"site", "station", "name"}:
            grid = of_one_series(grid, next((f for f in reversed(fields) if f.required), extra), reading, may_pool)
        self.grid, self.reading, self.fields, self.extra = grid, reading, fields, extra
        self.upright = grid.transposed() if self.horizontal else grid
        self.lines = self.upright.rows

    def read(self, unbroken: bool) -> InputTable:
        if self.grid.is_blank:
            raise InputError("The cells are empty.")
        has_values = self.extra is not None or any(field.kind != "text" for field in self.fields)
        layout = find_layout(self.lines, self._knows, has_values)
        if not any(layout.headers) and (described := described_in(self.reading.comments, len(layout.headers))):
            layout = replace(layout, headers=described)
        if not layout.filled:
            self._refuse_unfilled(layout)
        filled = self._columns(layout.filled)
        headers = {p: layout.headers[p] for p, cells in enumerate(filled) if not all(map(is_blank, cells))}
        if len(headers) > MOST_COLUMNS:
            raise InputError("The table has more than the limit of {most} columns.", most=MOST_COLUMNS)
        self._refuse_empty_columns(layout, headers)
        worded = [p for p in headers if not {Kind.VALUE, Kind.MISSING} & _first_kinds(filled[p])]
        assignment = assign(headers, worded, self.fields, self.extra, partial(self._place, layout.header_line or 0))
        self._account_for(layout, headers, assignment)
        self.records = self._records(layout, unbroken or len(headers) == 1)
        if len(self.records) > len(layout.filled):
            filled = self._columns(self.records)

        positions, extras = assignment.positions, {}
        for field in self.fields:
            if field.key in positions:
                headers[positions[field.key]] = self._checked_header(layout, positions[field.key], field)
        columns = {
            field.key: self._column(filled[positions[field.key]], positions[field.key], headers, field)
            for field in self.fields
            if field.key in positions
        }
        for count, position in enumerate(assignment.further, 1):
            assert self.extra is not None
            name = headers[position] or str(count)
            name = f"{name} ({count})" if name in positions else name
            extras[name], positions[name] = self._column(filled[position], position, headers, self.extra), position
        self.reading.horizontal = self.horizontal
        self.reading.located = InputTable(
            columns, extras, self.grid, self.horizontal, _as_array(self.records), positions, headers
        )
        return self.reading.located

    def _columns(self, records: Sequence[int]) -> list[list[Cell]]:
        return [column_at(self.lines, position, records) for position in range(len(self.lines[0]))]

    def _checked_header(self, layout: Layout, position: int, field: Field) -> str:
        dimension = field.quantity.dimension
        header = layout.header(position, dimension, self.reading.comments)
        with at_place(self._place(layout.header_line or 0, position)):
            check_subject(header, layout.titles if len(self.fields) < 3 else (), dimension)
        return header

    def _knows(self, header: str) -> bool:
        if (
            len(self.lines[0]) == 1
            and self.fields[0].kind == "number"
            and not unit_named(header)
            and dimension_named(header)
        ):
            return True  # So that a stray word under it is not taken for the header.
        return any(field.is_headed(split_header(header)[0]) for field in self.fields)

    def _place(self, line: int, position: int = 0) -> Place:
        return self.upright.origin.place(line, position)

    def _refuse_unfilled(self, layout: Layout) -> None:
        if any(map(self._knows, layout.headers)):
            raise UnfilledError("There is a header, but no values under it.")
        raise InputError(
            "A number is needed; got “{value}”.", value=opening_of(self.upright, layout.header_line or 0)[1]
        )

    def _refuse_empty_columns(self, layout: Layout, headers: dict[int, str]) -> None:
        """No other column may stand in for one that is headed and empty."""
        for field in self.fields:
            headed = [p for p, header in enumerate(layout.headers) if field.is_headed(split_header(header)[0])]
            if field.required and headed and not any(position in headers for position in headed):
                raise InputError("The column “{name}” has no values.", name=layout.headers[headed[0]]).at(
                    self._place(layout.filled[0], headed[0])
                )

    def _account_for(self, layout: Layout, headers: dict[int, str], assignment: Assignment) -> None:
        """Tell of whatever might have been meant as data."""
        doubtful = [*layout.aside, *layout.footer]
        if layout.header_line is not None and len(headers) == 1 and self._may_be_a_value(*headers.values()):
            doubtful.insert(0, layout.header_line)
        if self.grid.is_argument:
            for line in doubtful:
                if line == layout.header_line or Kind.VALUE in map(kind_of, self.lines[line]):
                    place, value = opening_of(self.upright, line)
                    raise InputError(
                        "“{value}” is neither a header nor part of the table. Correct it, or leave it out.",
                        value=value,
                    ).at(place)
            return
        notes = self.reading.notes
        if doubtful:
            notes.append(left_out_note(self.upright, doubtful))
        if unused := [headers[p] for p in assignment.unused if headers[p] and not side_key(headers[p])]:
            notes.append(Text("These columns were not used: {headers}.", headers=listed(unused)))
        for position, field in assignment.by_order.items():
            if headers[position] and field.kind == "number" and sum(f.kind == "number" for f in self.fields) > 1:
                notes.append(
                    Text("The column “{header}” was read as {title}.", header=headers[position], title=field.title)
                )

    def _may_be_a_value(self, header: str) -> bool:
        """Such as “approx. 1200” or “E1200”, over a lone column."""
        label = split_header(header)[0]
        is_named = any(field.is_headed(word) for field in self.fields for word in label.split("_"))
        return not is_named and bool(re.search(r"\d", label)) and len(label.split("_")) <= 3

    def _records(self, layout: Layout, unbroken: bool) -> Sequence[int]:
        if all(field.gaps for field in self.fields) and not self.extra:
            return layout.body  # Blank rows keep their places, leading ones too, since records pair up row by row.
        span = range(layout.filled[0], layout.body.stop)
        if unbroken or self.grid.is_argument or len(span) == len(layout.filled):
            return span
        places = listed([self._place(line) for line in sorted(set(span) - set(layout.filled))[: MOST_LISTED + 1]])
        count = len(span) - len(layout.filled)
        self.reading.notes.append(Text("Blank rows were skipped ({count}): {places}.", count=count, places=places))
        return layout.filled

    def _column(self, cells: Sequence[Cell], position: int, headers: dict[int, str], field: Field) -> np.ndarray:
        try:
            if field.kind == "date":
                return date_column(cells, self.grid.dates_from_1904, self.reading.date_order)
            if field.kind == "text":
                return text_column(cells, field.gaps)
            is_time = field.quantity.dimension == "time"
            if is_time and (hours := clock_hours(cells, headers[position], self.reading)) is not None:
                return hours
            values = measured_column(cells, headers[position], field, self.reading, field is self.extra)
        except InputError as error:
            lines = [self.records[row] for row in error.rows] or [max(self.records[0] - 1, 0)]
            raise error.at(Text("{places}", places=[self._place(line, position) for line in lines])) from None
        if field.required and field is not self.extra and np.isnan(values).all():
            raise InputError("The column “{name}” has no values.", name=headers[position] or field.title).at(
                self._place(self.records[0], position)
            )
        if not self.grid.is_argument:
            self._note_doubts(cells, values, position, field)
        return values

    def _note_doubts(self, cells: Sequence[Cell], values: np.ndarray, position: int, field: Field) -> None:
        if self.reading.decimal_mark and (row := first_open(cells)) is not None:
            note = Text(
                "{place}: following the setting decimal_mark, “{value}” was read as {number:.12g}. Similar values "
                "were read in the same way.",
                place=self._place(self.records[row], position),
                value=quoted(cells[row]),
                number=as_number(cells[row], self.reading.decimal_mark),
            )
            self.reading.notes.append(note)
        marked = [row for row, cell in enumerate(cells) if cell in MARKS] if field.gaps and MARKS & set(cells) else []
        for is_gap in (True, False):
            rows = [row for row in marked if np.isnan(values[row]) == is_gap and (is_gap or cells[row] in DOUBTFUL)]
            if not (places := listed([self._place(self.records[row], position) for row in rows[: MOST_LISTED + 1]])):
                continue
            self.reading.notes.append(
                Text(
                    "{value} lies far beyond the other values, and was read as a code for missing data: {places}.",
                    value=quoted(cells[rows[0]]),
                    places=places,
                ).ranked(Rank.DECISION)
                if is_gap
                else Text(
                    "A number made up of nines was used as a real value: {places}. If it is a code for missing data, "
                    "clear it.",
                    places=places,
                )
            )


def _as_array(records: Sequence[int]) -> np.ndarray:
    return np.arange(records.start, records.stop) if isinstance(records, range) else np.array(records)


def _first_kinds(cells: Sequence[Cell]) -> set[Kind]:
    """The kinds of cell in a column, down to its first value."""
    kinds = set()
    for kind in map(kind_of, cells[:1] if kind_of(cells[0]) is Kind.VALUE else dict.fromkeys(cells)):
        kinds.add(kind)
        if kind is Kind.VALUE:
            break
    return kinds - {Kind.MISSING} if Kind.TEXT in kinds else kinds


def _is_horizontal(grid: Grid, fields: Sequence[Field], extra: Field | None) -> bool:
    if len(grid.rows[0]) == 1:
        return False
    filled = filled_lines(grid.rows)
    if not filled or len(filled) > (MOST_COLUMNS if extra else len(fields) + 3):
        return False
    rows = [grid.rows[index] for index in filled]
    columns = [column for column in zip(*rows, strict=True) if not all(map(is_blank, column))]
    height, width = len(rows), len(columns)
    if len(fields) == 1 and not extra and height == 1:
        return width > 1
    if Kind.VALUE not in map(kind_of, rows[0]):  # Words are a header, unless they are the months themselves.
        return fields[0].key == "month" and sum(bool(month_named(str(cell))) for cell in rows[0]) > 1
    if all(kind_of(cell) is Kind.TEXT for cell in columns[0]):
        labels = [split_header(str(cell))[0] for cell in columns[0]]
        known = sum(any(field.is_headed(label) for field in fields) for label in labels)
        if fields[0].kind == "number" or known >= min(2, len(fields)):
            return True
    fewest = sum(field.required for field in fields) + bool(extra and extra.required)
    if extra:
        heads = [column[0] for column in columns]
        return width > height >= fewest and kind_of(heads[0]) is Kind.VALUE and len(set(heads)) == width
    return fewest <= height <= len(fields) and not fewest <= width <= len(fields)
