"""Readers of rain: a record, values by duration, patterns and hyetographs."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from addin.inputs.kinds.hydrographs import TIME_FIELD
from addin.inputs.kinds.series import AnnualRecord
from addin.inputs.tables.annual import check_one_a_year
from addin.inputs.tables.choosing import names_lesser
from addin.inputs.tables.fields import Field
from addin.inputs.tables.percentages import with_shares
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import HOURS, RAIN
from addin.model.wording import normalise
from calc.arrays import Floats, first, not_negative, positive
from calc.messages import InputError, Text
from calc.rain.depths import DurationCurve
from calc.rain.storms import Hyetograph, Pattern

DAILY_RAIN = Field("rainfall", Text("Daily rain"), RAIN)
DEPTH = Field("depth", Text("Rain"), RAIN)
DURATION = Field("duration", Text("Duration"), HOURS)
FALLEN = Field("fallen", Text("Rain so far"))
_WETTEST_DAY = 1900  # In mm; the world's record is 1,825.
_WETTEST_USUAL_DAY = 700  # In mm; above the wettest day of a usual year at Cherrapunji.
_CUMULATIVE = re.compile(r"cumul|(^|_)a?cum(_|$)")


class _AnnualRain(AnnualRecord):
    """The wettest day of each year, with NaN for a missing one. A daily or monthly record gives it too."""

    def __call__(self, grid: Grid, reading: Reading) -> Floats:
        depths = super().__call__(grid, reading)
        check_one_a_year(table := reading.located, DAILY_RAIN.key)
        millimetres, unit = depths * reading.system.millimetres, RAIN.unit(reading.system)
        if (row := first((millimetres == 0) | (millimetres > _WETTEST_DAY))) is not None:
            raise InputError(
                "{value} {unit} cannot be a year's wettest day. Check the unit or, if the year is missing, clear it.",
                value=depths[row],
                unit=unit,
            ).about(None, row, column=DAILY_RAIN.key)
        usual = np.median(known) if (known := depths[~np.isnan(depths)]).size else 0
        if (
            names_lesser(header := table.header(DAILY_RAIN.key))
            or usual * reading.system.millimetres > _WETTEST_USUAL_DAY
        ):
            raise InputError(
                "“{header}” seems to hold totals or means, usually of {value:.0f} {unit}. Give the wettest day of each "
                "year, or the rain of each day.",
                header=header or DAILY_RAIN.title,
                value=usual,
                unit=unit,
            )
        return depths


annual_rain = _AnnualRain(DAILY_RAIN)


def depths(grid: Grid, reading: Reading) -> Floats:
    return not_negative(read_table(grid, reading, [DEPTH])[DEPTH.key])


def by_duration(field: Field) -> Callable[[Grid, Reading], DurationCurve]:
    def read(grid: Grid, reading: Reading) -> DurationCurve:
        table = read_table(grid, reading, (DURATION, field))
        table.positions["value"] = table.positions[field.key]
        return DurationCurve(table[DURATION.key], table[field.key])

    return read


def durations(grid: Grid, reading: Reading) -> Floats:
    return positive(read_table(grid, reading, [DURATION])[DURATION.key])


def patterns(grid: Grid, reading: Reading) -> list[Pattern]:
    grid = with_shares(grid, reading)
    table = read_table(grid, reading, [replace(TIME_FIELD, title=Text("Share of time"))], FALLEN, unbroken=True)
    return [Pattern(name, table["time"], fallen) for name, fallen in table.extras.items()]


def hyetograph(grid: Grid, reading: Reading) -> Hyetograph:
    table = read_table(grid, reading, (TIME_FIELD, DEPTH), unbroken=True)
    if _CUMULATIVE.search(normalise(header := table.header(DEPTH.key))):
        raise InputError("“{header}” is a running total. Give the depth of each block.", header=header)
    if len(table) > 1 and table["time"][0] == table[DEPTH.key][0] == 0:
        table = table.select(slice(1, None), reading)
    return Hyetograph(table["time"], table[DEPTH.key])
