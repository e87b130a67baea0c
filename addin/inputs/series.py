"""Readers of one row or column of values."""

from dataclasses import dataclass, replace

import numpy as np

from addin.inputs.grid import Grid, Reader, Reading
from addin.inputs.table import Field, read_table
from addin.quantities import DATE, FLOW, VOLUME, YEAR, YEARS
from calc.arrays import Floats, exceedance_of, not_negative
from calc.messages import Text

RETURN_PERIOD = Field("return_period", Text("Return period"), YEARS)
PEAK = Field("peak", Text("Peak flow"), FLOW)
FLOOD_VOLUME = Field("volume", Text("Volume"), VOLUME)
DAY = Field("date", Text("Date"), DATE, "date")
_YEAR = Field("year", Text("Year"), YEAR, "text", required=False, gaps=True)


def column_of(field: Field) -> Reader[Floats]:
    """Numbers with no gap among them."""
    return lambda grid, reading: read_table(grid, reading, [field])[field.key]


numbers = column_of(Field("value", Text("Value")))


def names(grid: Grid, reading: Reading) -> list[str]:
    return read_table(grid, reading, [Field("site", Text("Site"), kind="text")])["site"].tolist()


def return_periods(grid: Grid, reading: Reading) -> Floats:
    years = read_table(grid, reading, [RETURN_PERIOD])["return_period"]
    exceedance_of(years)
    return years


def annual_record(field: Field) -> Reader[Floats]:
    """One value a year, with NaN for a missing one; a column of years may come first.

    Gaps keep their rows, leading ones too, because two records pair up row by row.
    """

    def read(grid: Grid, reading: Reading) -> Floats:
        is_line = min(len(grid.rows), len(grid.rows[0])) == 1
        table = read_table(grid, reading, [*([] if is_line else [_YEAR]), replace(field, gaps=True)])
        not_negative(np.nan_to_num(table[field.key]), column=field.key)
        return table[field.key]

    return read


@dataclass(frozen=True, eq=False)
class DatedValues:
    """As they were listed: not sorted, perhaps with repeated or absent dates, and NaN for a missing value."""

    dates: np.ndarray
    values: Floats


def dated_values(field: Field) -> Reader[DatedValues]:
    def read(grid: Grid, reading: Reading) -> DatedValues:
        table = read_table(grid, reading, [DAY, replace(field, gaps=True)])
        return DatedValues(table["date"], table[field.key])

    return read
