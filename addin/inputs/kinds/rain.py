"""Readers of rain: a record, values by duration, patterns and hyetographs."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from addin.inputs.kinds.hydrographs import TIME_FIELD
from addin.inputs.kinds.maxima import check_is_rain
from addin.inputs.kinds.series import AnnualRecord
from addin.inputs.tables.annual import check_one_a_year
from addin.inputs.tables.choosing import names_lesser
from addin.inputs.tables.fields import Field, names_highest
from addin.inputs.tables.percentages import with_shares
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import HOURS, RAIN
from addin.model.wording import normalise
from calc.arrays import Floats, first, not_negative, positive
from calc.messages import InputError, Rank, Text
from calc.rain.depths import DurationCurve
from calc.rain.storms import Hyetograph, Pattern

DAILY_RAIN = Field("rainfall", Text("Daily rain"), RAIN)
DEPTH = Field("depth", Text("Rain"), RAIN)
DURATION = Field("duration", Text("Duration"), HOURS)
FALLEN = Field("fallen", Text("Rain so far"))
_WETTEST_DAY = 1900  # In mm; the world's record is 1,825.
_WETTEST_USUAL_DAY = 700  # In mm; above the wettest day of a usual year at Cherrapunji.
_RARE_USUAL_DAY = 250  # In mm; few gauges have it, but a year's total and tenths of a mm often do.
_LEAST_USUAL_TOTAL = 120  # In mm; under a header that speaks of months or years, more is taken for their total.
# As in “5-day”, but not the hour of the reading, as in “09 h” or “7-7 h”.
_SPAN = re.compile(r"(?<![\d.,:])(?<!\d-)([1-9]\d{0,2})[ _-]?(min|h|d)(?:ut\w+|rs?|ours?|oras?|ays?|[ií]as?)?(?![a-z])")
_MINUTES_IN = {"min": 1, "h": 60, "d": 1440}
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
        check_is_rain(header := table.header(DAILY_RAIN.key))
        is_longer = _may_be_longer(header)
        most = _LEAST_USUAL_TOTAL if is_longer else _WETTEST_USUAL_DAY
        if names_lesser(header) or usual * reading.system.millimetres > most:
            raise InputError(
                "“{header}” seems to hold totals or means, usually of {value:.0f} {unit}. Give the wettest day of each "
                "year, or the rain of each day.",
                header=header or DAILY_RAIN.title,
                value=usual,
                unit=unit,
            )
        if is_longer or usual * reading.system.millimetres > _RARE_USUAL_DAY:
            note = Text(
                "“{header}” was taken as each year's wettest day, usually of {value:.0f} {unit}. Check that it is not "
                "the rain of a longer time, or in a smaller unit.",
                header=header or DAILY_RAIN.title,
                value=usual,
                unit=unit,
            )
            reading.notes.append(note.ranked(Rank.DECISION))
        return depths


def _may_be_longer(header: str) -> bool:
    """Whether it speaks of months or years, and not of a day. One that states another duration is refused."""
    label = normalise(header)
    spans = [int(count) * _MINUTES_IN[unit] for count, unit in _SPAN.findall(header.lower())]
    if len(spans) == 1 and spans != [_MINUTES_IN["d"]] and not re.search("daily|diari", label):
        raise InputError(
            "“{header}” is the rain of another duration than a day. Give each year's wettest day, or give depths by "
            "duration and return period as rain_depths.",
            header=header,
        )
    longer = "month|mensual" if names_highest(header) else "month|mensual|ann?ual|yearly"
    return bool(re.search(longer, label)) and not re.search(r"daily|diari|(^|_)(day|dia)(_|$)|24", label)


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
