"""A date and a time that are spread over several columns, as one column."""

from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from addin.inputs.tables import dates
from addin.inputs.tables.cells import as_number
from addin.inputs.tables.choosing import chosen_column, value_header
from addin.inputs.tables.clocks import at_times, times_of_day
from addin.inputs.tables.columns import each, moment_column
from addin.inputs.tables.fields import Field, date_part, dimension_named
from addin.inputs.tables.layout import listed
from addin.inputs.tables.survey import Columns, wide_table
from addin.model.grid import Cell, Grid, Reading
from calc.messages import InputError, Text


class Stamps(NamedTuple):
    """A cell for each record, and the columns that it was made from."""

    cells: list[Cell]
    positions: list[int]


def stamps_of(columns: Columns, reading: Reading) -> Stamps | None:
    found = Stamps(columns.cells(columns.date), [columns.date]) if columns.date is not None else _from_parts(columns)
    if found is None or not columns.clock or _is_elapsed(columns.cells(columns.clock[0]), found.cells):
        return found
    position = found.positions[0]
    try:
        days = moment_column(found.cells, columns.grid.dates_from_1904, reading.date_order)
        times = times_of_day(columns.cells(position := columns.clock[0]))
        for position in columns.clock[1:]:
            minutes = each(columns.cells(position), as_number)
            times = [
                time + timedelta(minutes=min(abs(minute), 60)) for time, minute in zip(times, minutes, strict=True)
            ]
    except InputError as error:
        raise error.at(columns.grid.origin.place(columns.layout.filled[error.rows[0]], position)) from None
    return Stamps(at_times(days, times), [*found.positions, *columns.clock])


def _from_parts(columns: Columns) -> Stamps | None:
    """Year, month and perhaps day. Anything less regular is left to the reader of calendars."""
    parts = {date_part(header): position for position, header in reversed(columns.headers.items())}
    if not parts.keys() >= {"year", "month"}:
        return None
    positions = [parts[part] for part in ("year", "month", "day") if part in parts]
    try:
        numbers = [[_whole(cell) for cell in columns.cells(position)] for position in positions]
        numbers += [[1] * len(numbers[0])] * ("day" not in parts)
        return Stamps(list(map(date, *numbers)), positions) if min(numbers[0]) >= 1000 else None
    except (ValueError, OverflowError):
        return None


def _whole(cell: Cell) -> int:
    if isinstance(cell, str):
        return int(cell) if cell.strip().isdigit() else dates.month_named(cell) or 0
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    raise ValueError


def _is_elapsed(times: list[Cell], days: list[Cell]) -> bool:
    """Numbers that only rise count from the start; within one day they may be 100, 200... or fractions of it."""
    numbers = [time for time in times if isinstance(time, float)]
    if len(numbers) < len(times) or not all(earlier < later for earlier, later in pairwise(numbers)):
        return False
    is_military = numbers[-1] >= 100 and all(number % 100 < 60 for number in numbers)
    return len(set(days)) > 1 or not (is_military or numbers[-1] <= 1)


def dated_columns(columns: Columns, field: Field, reading: Reading, beside: Field) -> Grid | None:
    """Date and time in one column, the chosen values, any column headed as ``beside``, and their codes."""
    if (stamps := stamps_of(columns, reading)) is None:
        return None
    kept = [p for p, header in columns.headers.items() if beside.is_titled(header)]
    chosen = chosen_column(columns, field, reading, kept)
    if not reading.column and (unused := [columns.headers[p] for p in columns.of_values if p not in (chosen, *kept)]):
        reading.notes.append(Text("These columns were not used: {headers}.", headers=listed(unused)))
    headers = {p: columns.headers[p] for p in (*kept, *columns.beside("code", "flag")) if p != chosen}
    headers = {stamps.positions[0]: "date", chosen: value_header(columns, chosen, field, reading)} | headers
    return columns.listing(headers, reading, stamps.cells)


def timed(grid: Grid, reading: Reading) -> Grid:
    """A hydrograph's table with one column of time, and none that numbers its rows or gives their codes."""
    if (columns := wide_table(grid)) is None:
        return grid
    stamps, spare = stamps_of(columns, reading), columns.beside("order", "code", "flag")
    elapsed = columns.clock or [p for p, header in columns.headers.items() if dimension_named(header) == "time"]
    if elapsed and (stamps is None or (elapsed[0] not in stamps.positions)):
        spare += stamps.positions if stamps else []
        stamps = Stamps(columns.cells(elapsed[0]), elapsed[:1])
    if stamps is None or (len(stamps.positions) == 1 and not spare):
        return grid
    first = stamps.positions[0]
    others = [p for p in columns.headers if p not in (*spare, *stamps.positions, *columns.beside("date"))]
    headers = {first: columns.headers[first] if len(stamps.positions) == 1 else "time"}
    headers |= {p: columns.layout.header(p, "flow", reading.comments) for p in others}
    return columns.listing(headers, reading, stamps.cells)
