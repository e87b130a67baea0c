"""A record of dated values, from any layout; readings finer than a day become daily means."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from addin.inputs import agencies
from addin.inputs.tables.annual import note_codes
from addin.inputs.tables.calendars import is_grid, unfolded
from addin.inputs.tables.clocks import seconds_of_day
from addin.inputs.tables.columns import moment_column
from addin.inputs.tables.fields import Field, names_flow
from addin.inputs.tables.layout import listed
from addin.inputs.tables.releases import check_not_releases
from addin.inputs.tables.stamps import dated_columns
from addin.inputs.tables.survey import Columns, one_series, wide_table
from addin.inputs.tables.table import InputTable, read_table
from addin.inputs.tables.unit_names import dimension_of, split_header, written
from addin.model.grid import Cell, Grid, Reader, Reading
from addin.model.limits import MOST_TITLE_ROWS
from addin.model.quantities import DATE
from calc.arrays import Floats
from calc.floods.daily import daily_means
from calc.messages import InputError, Text

DAY = Field("date", Text("Date"), DATE, "date")
HIGHEST = Field("highest_reading", Text("Highest reading"), required=False, gaps=True)
_MOST_CONFLICTS = 30
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class DatedValues:
    """As they were listed: not sorted, perhaps with repeated or absent dates, and NaN for a missing value.

    Where the values are means of finer readings, ``highest`` has each day's highest.
    """

    dates: np.ndarray
    values: Floats
    highest: Floats | None = None


@dataclass(frozen=True)
class Listed(Generic[T]):
    """A reader of several columns. An import copies its ``listing``: the plain table that it takes from a file."""

    listing: Reader[Grid]
    read: Reader[T]

    def __call__(self, grid: Grid, reading: Reading) -> T:
        return self.read(grid, reading)


@dataclass(frozen=True)
class DatedRecord:
    """Reads a known format; or date, time and value in any columns; or a yearbook's grid."""

    field: Field

    def __call__(self, grid: Grid, reading: Reading) -> DatedValues:
        if series := agencies.offered(grid, reading):
            return self.of_listing(
                agencies.chosen(series, [self.field.key], reading, is_dated=True).grid(grid), reading
            )
        return self.of_listing(self.listing(grid, reading), reading)

    def listing(self, grid: Grid, reading: Reading) -> Grid:
        """A table in no known format, cut down to its dates, values and codes."""
        if columns := Columns(grid) if reading.column else wide_table(grid):
            columns = one_series(columns, self.field, reading)
            if is_grid(grid := columns.grid, reading, self.field):
                return unfolded(grid, reading, self.field) or grid
            if found := dated_columns(columns, self.field, reading, HIGHEST):
                return found
        return unfolded(grid, reading, self.field) or grid

    def of_listing(self, grid: Grid, reading: Reading) -> DatedValues:
        key, fields = self.field.key, [DAY, replace(self.field, gaps=True)]
        if any(isinstance(cell, str) and HIGHEST.is_titled(cell) for cell in grid.rows[0]):
            fields.append(replace(HIGHEST, quantity=self.field.quantity))
        per_day = _per_day(grid) if self.field.quantity.dimension == "flow" else None
        table = read_table(per_day or grid, reading, fields)
        check_not_releases(table, key)
        note_codes(table, reading)
        days = table["date"]
        steps = np.diff(np.sort(days.astype(int), kind="stable"))
        if per_day:
            if steps.size and np.median(steps) != 1:
                raise InputError("These flows are volumes, but not of one day each. Convert them to mean flows.")
            reading.notes.append(Text("The flows are given as volumes, and each was read as the volume of one day."))
        if steps.all():
            return DatedValues(days, table[key], table.columns.get(HIGHEST.key))
        moments = moment_column(table.cells(table.positions["date"]), grid.dates_from_1904, reading.date_order)
        seconds = seconds_of_day(moments)
        _refuse_two_series(days.astype(float) * 86_400 + seconds, table, key)
        if np.unique(days.astype(float) * 86_400 + seconds).size == np.count_nonzero(steps) + 1:
            return DatedValues(days, table[key], table.columns.get(HIGHEST.key))
        return _from_readings(table, seconds, key, reading)


def _per_day(grid: Grid) -> Grid | None:
    """With a header such as “Flow (ML)” as “Flow (ML/day)”; None if it has none."""

    def rewritten(cell: Cell) -> Cell:
        if not isinstance(cell, str) or not names_flow(cell) or dimension_of(split_header(cell)[1]) != "volume":
            return cell
        label, unit = split_header(cell)
        return f"{label} ({written(unit)}/day)" if dimension_of(f"{unit}_day") == "flow" else cell

    for index, line in enumerate(grid.rows[:MOST_TITLE_ROWS]):
        if (heading := list(map(rewritten, line))) != list(line):
            return replace(grid, rows=[*grid.rows[:index], heading, *grid.rows[index + 1 :]])
    return None


def _refuse_two_series(moments: Floats, table: InputTable, key: str) -> None:
    """A few dates with two values are slips, which the screening reports. Many are two stations or quantities."""
    order = moments.argsort(kind="stable")
    conflicts = np.flatnonzero((np.diff(moments[order]) == 0) & (np.abs(np.diff(table[key][order])) > 0))
    if conflicts.size > max(_MOST_CONFLICTS, moments.size / 10):
        raise InputError(
            "{count} dates are listed again with another value, which suggests two stations or two quantities. Keep "
            "one series or, if there are several readings a day, give their times.",
            count=conflicts.size,
        ).about(None, *order[conflicts[0] : conflicts[0] + 2], column=key)


def _from_readings(table: InputTable, seconds: Floats, key: str, reading: Reading) -> DatedValues:
    found = daily_means(table["date"], seconds, table[key], may_be_negative=key != "flow")
    reading.notes.append(
        Text(
            "The record has several readings a day (usually {count}). Each day's value is their mean over time.",
            count=found.usual_count,
        )
    )
    if found.sparse_days.size:
        note = Text(
            "Days with fewer than half the usual readings ({count}) were kept, although a peak may have been missed "
            "on them: {dates}.",
            count=found.sparse_days.size,
            dates=listed(found.sparse_days.astype(str).tolist()),
        )
        reading.notes.append(note)
    table.select(found.rows, reading)
    return DatedValues(table["date"][found.rows], found.means, found.highest)
