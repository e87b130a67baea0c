"""Readers of one row or column of values."""

import re
from dataclasses import dataclass, replace

import numpy as np

from addin.inputs.kinds import maxima
from addin.inputs.kinds.dated import DAY, DatedRecord, DatedValues
from addin.inputs.tables.annual import PEAK, read_annual, without_total
from addin.inputs.tables.fields import Field
from addin.inputs.tables.percentages import as_share
from addin.inputs.tables.scalars import check_return_periods
from addin.inputs.tables.table import read_table
from addin.model.grid import Cell, Grid, Reader, Reading
from addin.model.quantities import VOLUME, YEARS
from calc.arrays import Floats
from calc.messages import InputError, Text

__all__ = ["DAY", "PEAK", "DatedRecord", "DatedValues"]
RETURN_PERIOD = Field("return_period", Text("Return period"), YEARS)
FLOOD_VOLUME = Field("volume", Text("Volume"), VOLUME)
_PERIOD_LABEL = re.compile(r"(Tr?|Q)?\s*[=_-]?\s*(\d[\d.,]*)[-\s]*(años|years?|yrs?)?", re.IGNORECASE)
_VALUE = Field("value", Text("Value"))


def column_of(field: Field) -> Reader[Floats]:
    """Numbers with no gap among them."""
    return lambda grid, reading: read_table(grid, reading, [field])[field.key]


numbers = column_of(_VALUE)


def sample(grid: Grid, reading: Reading) -> Floats:
    """Numbers to be fitted, among which a total would pass for the largest flood."""
    return not_years(without_total(read_table(grid, reading, [_VALUE]), _VALUE.key, reading)[_VALUE.key])


def not_years(values: Floats) -> Floats:
    known = values[~np.isnan(values)]
    are_year_like = known.size >= 5 and np.all((known % 1 == 0) & (known > 1500) & (known < 2200))
    if are_year_like and np.mean(np.abs(np.diff(known)) == 1) > 0.7:
        raise InputError(
            "These look like years ({first} to {last}), not flows. Put the flows in these cells, or link their column.",
            first=int(known[0]),
            last=int(known[-1]),
        )
    return values


def names(grid: Grid, reading: Reading) -> list[str]:
    return read_table(grid, reading, [Field("site", Text("Site"), kind="text")])["site"].tolist()


def period_in(cell: Cell) -> str | None:
    """The number in a label such as ``T = 100``, ``Q100`` or ``100 años``."""
    found = _PERIOD_LABEL.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return found[2] if found and (found[1] or found[3]) else None


def return_periods(grid: Grid, reading: Reading) -> Floats:
    grid = replace(grid, rows=[[period_in(cell) or as_share(cell) for cell in row] for row in grid.rows])
    table = read_table(grid, reading, [RETURN_PERIOD])
    return as_return_periods(table[RETURN_PERIOD.key], table.header(RETURN_PERIOD.key), grid, reading)


def as_return_periods(values: Floats, header: str, grid: Grid, reading: Reading) -> Floats:
    """A whole column of exceedance probabilities is converted, where a note can say so."""
    if "%" in header:
        raise InputError("“{header}” holds percentages. Give return periods in years.", header=header)
    if not grid.is_argument and np.all((values > 1e-300) & (values < 1)):
        if np.median(values) > 0.5:
            raise InputError("These look like probabilities of non-exceedance. Give return periods in years.")
        reading.notes.append(
            Text(
                "The return periods were given as probabilities of exceedance: {value} was read as {years} years.",
                value=values[-1],
                years=1 / values[-1],
            )
        )
        return 1 / values
    check_return_periods(values)
    return values


@dataclass(frozen=True)
class AnnualRecord:
    """Reads one value a year, with NaN for a missing one; a column of years may come first.

    Gaps keep their rows, leading ones too, because two records pair up row by row.
    """

    field: Field

    def __call__(self, grid: Grid, reading: Reading) -> Floats:
        return not_years(read_annual(maxima.in_cells(grid, reading, self.field), reading, self.field)[self.field.key])


annual_record = AnnualRecord
dated_values = DatedRecord
