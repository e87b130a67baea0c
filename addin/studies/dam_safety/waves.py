"""The wind, and the freeboard that its waves take."""

import math

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import HOURS, LEVEL, Quantity
from addin.model.wording import Label
from calc.arrays import Floats, not_negative
from calc.messages import InputError, Text, renaming
from calc.reservoir.waves import RUNUP_FORMULAS, Allowance, wave_allowance

SPEED = Quantity("m/s", "mph", "speed", digits=3)
DISTANCE = Quantity("km", "mi", "distance", digits=3)
DEGREES = Quantity("°", dimension="angle", decimals=0)
_RADIAL_FIELDS = (Field("bearing", Text("Bearing"), DEGREES), Field("fetch", Text("Fetch"), DISTANCE))


def _radials(grid: Grid, reading: Reading) -> tuple[Floats, Floats]:
    table = read_table(grid, reading, _RADIAL_FIELDS)
    return table["bearing"], table["fetch"]


WIND_SPEED = Setting(
    "wind_speed",
    Text("Wind speed"),
    Text("Sustained, over the water at 10 m, in m/s or mph. A wind measured on land is lower."),
    scalars.positive_number,
    quantity=SPEED,
)
FETCH = Setting(
    "fetch",
    Text("Fetch"),
    Text("The open water over which the wind blows towards the dam, in km or miles."),
    scalars.positive_number,
    quantity=DISTANCE,
)
DEPTH = Setting(
    "mean_depth",
    Text("Mean depth"),
    Text("The mean depth of the water along the fetch."),
    scalars.positive_number,
    quantity=LEVEL,
)
SLOPE = Setting(
    "upstream_slope",
    Text("Upstream slope"),
    Text("The horizontal run for a unit rise, from 1 to 7: type 3 for a face of 1:3."),
    scalars.positive_number,
)
ROUGHNESS = Setting(
    "roughness",
    Text("Roughness factor"),
    Text("TAW's γf: 1 for a smooth face, the default, and down to about 0.5 for rock."),
    scalars.positive_number,
    default=1.0,
)
WAVE_FREEBOARD = Setting(
    "wave_freeboard",
    Text("Freeboard for waves"),
    Text("Set-up plus run-up from your own study, in place of the wind. A steep face needs it."),
    lambda grid, reading: float(not_negative(scalars.number(grid, reading))),
    quantity=LEVEL,
)
WIND_DURATION = Setting(
    "wind_duration",
    Text("Duration of the wind"),
    Text("With radial fetches: a short wind raises lower waves. By default, it lasts as long as they grow."),
    scalars.positive_number,
    quantity=HOURS,
)
WIND_DIRECTION = Setting(
    "wind_direction",
    Text("Wind direction"),
    Text("With radial fetches: the bearing from which it blows."),
    scalars.number,
    quantity=DEGREES,
)
RUNUP_FORMULA = Setting(
    "runup_formula",
    Text("Run-up formula"),
    Text("taw (passed by 2 % of the waves; the default) or riprap (the highest wave, by ACES)."),
    scalars.Choice(RUNUP_FORMULAS),
    default="taw",
)
RADIAL_FETCHES = Input(
    "radial_fetches",
    Text("Radial fetches"),
    Text("In place of the fetch, for a narrow reservoir: the distance to the shore along each bearing, clockwise."),
    _radials,
    _RADIAL_FIELDS,
)
FINER = (WIND_DURATION, WIND_DIRECTION, RUNUP_FORMULA, RADIAL_FETCHES)
ALL = (WIND_SPEED, FETCH, DEPTH, SLOPE, ROUGHNESS, WAVE_FREEBOARD, *FINER)


def allowance_of(inputs: Inputs) -> Allowance:
    if WAVE_FREEBOARD in inputs:
        return Allowance(inputs[WAVE_FREEBOARD])
    inputs.only_one(FETCH, RADIAL_FETCHES)
    idle = [setting.name for setting in (WIND_DURATION, WIND_DIRECTION) if setting in inputs]
    if idle and RADIAL_FETCHES not in inputs:
        raise InputError("{name} goes with radial_fetches. Clear it, or give those.", name=idle[0]).about(idle[0])
    needed = (WIND_SPEED, WIND_DIRECTION if RADIAL_FETCHES in inputs else FETCH, DEPTH, SLOPE)
    if lacking := [Label(setting.name) for setting in needed if setting not in inputs]:
        return Allowance(math.nan, lacks=Text("For the waves, give {names}, or else wave_freeboard.", names=lacking))
    fetch = FETCH if FETCH in inputs else RADIAL_FETCHES
    try:
        with renaming(depth=DEPTH.name, fetch=fetch.name, wave_period=SLOPE.name, slope=SLOPE.name):
            return wave_allowance(
                inputs[WIND_SPEED],
                inputs.get(FETCH) or inputs[RADIAL_FETCHES],
                inputs[DEPTH],
                inputs[SLOPE],
                inputs.units,
                hours=inputs.get(WIND_DURATION),
                wind_direction=inputs.get(WIND_DIRECTION) or 0,
                roughness=inputs[ROUGHNESS],
                formula=inputs[RUNUP_FORMULA],
            )
    except InputError as error:
        if error.argument not in (SLOPE.name, ROUGHNESS.name):
            raise
        raise InputError("{reason} Outside that range, type wave_freeboard.", reason=error.text).about(
            error.argument
        ) from None
