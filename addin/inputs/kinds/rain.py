"""Readers of rain: a record, values by duration, patterns and hyetographs."""

import re
from collections.abc import Callable
from dataclasses import replace

from addin.inputs.kinds.hydrographs import TIME_FIELD
from addin.inputs.kinds.series import not_years
from addin.inputs.tables.annual import check_one_a_year, has_many_a_year, read_annual
from addin.inputs.tables.fields import Field, dimension_named, names_flow, side_key
from addin.inputs.tables.percentages import with_shares
from addin.inputs.tables.table import InputTable, read_table
from addin.inputs.tables.unit_names import RAIN_UNITS, converted_note, dimension_of, split_header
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
RATE = re.compile(r"intensi|(^|_)(mm|cm|in|inch(es)?|pulg\w*)_(p[eo]r_)?(h|hr|hour|hora|min)(_|$)")
SCALED = re.compile(r"tenth|hundredth|decima|centesima|(^|_)(0_0?1|1_100?|x_?100?)_?(mm|in)")
_CUMULATIVE = re.compile(r"cumul|(^|_)a?cum(_|$)")


def millimetres_in(text: str) -> float | None:
    """The size of the unit of rain that a header names. “In” is one only at the end, or in brackets."""
    words = normalise(re.sub(r"(?i)[(\[]\s*in\.?\s*[)\]]|\bin/", " inches ", text)).replace("l_m2", "mm").split("_")
    return next((RAIN_UNITS[w] for w in reversed(words) if w in RAIN_UNITS and (w != "in" or w == words[-1])), None)


def as_depths(table: InputTable, key: str, reading: Reading) -> Floats:
    """A column in the workbook's unit of rain. Its header, or else a title above it, may name another."""
    position = table.positions[key]
    header, lines = table.headers[position], (table.grid.transposed() if table.horizontal else table.grid).rows
    above = lines[: int(table.records[0])]
    titles = [c for line in above for c in line if isinstance(c, str) and c not in table.headers.values()]
    size = millimetres_in(header)
    spoken = [header] if size else [header, *titles]
    unit, wanted = split_header(header)[1], RAIN.unit(reading.system)
    error = None
    if flow := next((t for t in spoken if names_flow(t) or dimension_named(t) in ("flow", "volume")), None):
        error = InputError("“{header}” names a flow or a volume, and depths of rain are needed here.", header=flow)
    elif RATE.search(normalise(header)):
        error = InputError("“{header}” names an intensity. Give depths, in {unit}.", header=header, unit=wanted)
    elif SCALED.search(normalise(" ".join(spoken))) or (not size and dimension_of(unit) not in (None, "time")):
        error = InputError(
            "The unit of “{header}” is not mm or inches. Convert the values to {unit}, and say so there.",
            header=header,
            unit=wanted,
        )
    if error:
        raise error.at(table.place(0, key) if not above else _header_place(table, position, len(above) - 1))
    size = size or next(filter(None, map(millimetres_in, titles)), None)
    if size in (None, reading.system.millimetres):
        return table[key]
    reading.notes.append(converted_note(header, wanted))
    table.columns[key] = table[key] * (size or 1) / reading.system.millimetres
    return table[key]


def _header_place(table: InputTable, position: int, line: int) -> Text | str:
    return table.grid.origin.place(*((position, line) if table.horizontal else (line, position)))


def annual_rain(grid: Grid, reading: Reading) -> Floats:
    """The wettest day of each year, with NaN for a missing one."""
    table = read_annual(grid, reading, DAILY_RAIN)
    depths = not_years(as_depths(table, DAILY_RAIN.key, reading))
    dated = (position for position, header in table.headers.items() if side_key(header) in ("year", "date"))
    if any(has_many_a_year(table.cells(position)) for position in dated):
        raise InputError("There are several values in each year. Give only each year's wettest day.")
    check_one_a_year(table, DAILY_RAIN.key)
    if (row := first((depths == 0) | (depths * reading.system.millimetres > _WETTEST_DAY))) is not None:
        raise InputError(
            "{value} {unit} cannot be a year's wettest day. Check the unit or, if the year is missing, clear it.",
            value=depths[row],
            unit=RAIN.unit(reading.system),
        ).about(None, row, column=DAILY_RAIN.key)
    return depths


def depths(grid: Grid, reading: Reading) -> Floats:
    return not_negative(as_depths(read_table(grid, reading, [DEPTH]), DEPTH.key, reading))


def by_duration(field: Field) -> Callable[[Grid, Reading], DurationCurve]:
    def read(grid: Grid, reading: Reading) -> DurationCurve:
        table = read_table(grid, reading, (DURATION, field))
        values = as_depths(table, field.key, reading) if field is DEPTH else table[field.key]
        table.positions["value"] = table.positions[field.key]
        return DurationCurve(table[DURATION.key], values)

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
    as_depths(table, DEPTH.key, reading)
    if len(table) > 1 and table["time"][0] == table[DEPTH.key][0] == 0:
        table = table.select(slice(1, None), reading)
    return Hyetograph(table["time"], table[DEPTH.key])
