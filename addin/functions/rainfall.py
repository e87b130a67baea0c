"""Floods from rainfall."""

import numpy as np

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import like, worksheet_function
from addin.inputs.kinds import rain as kinds
from addin.inputs.tables import scalars
from addin.model.grid import Grid, Reading, is_blank
from addin.studies.models import basin, rain
from addin.studies.models.rainfall import PEAK_POSITION
from calc.arrays import Floats
from calc.messages import InputError, Text, renaming
from calc.rain.depths import DurationCurve, Law, SpanishLaw, hershfield, spanish_areal_factor
from calc.rain.design import Basin
from calc.rain.losses import CurveNumber
from calc.rain.rational import LARGEST_AREA, SHORTEST_CONCENTRATION, rational
from calc.rain.response import ScsHydrograph, concentration_time
from calc.rain.storms import AlternatingBlocks, Hyetograph
from calc.units import Units


def _daily_or_curve(grid: Grid, reading: Reading) -> float | DurationCurve:
    if sum(not is_blank(cell) for row in grid.rows for cell in row) == 1:
        return scalars.positive_number(grid, reading)
    return kinds.by_duration(kinds.DEPTH)(grid, reading)


@worksheet_function(
    Text("Returns the runoff depth from a storm's total rainfall, by the curve number method."),
    rainfall=Argument(
        kinds.depths,
        Text("The storm's total rainfall, in mm or inches. Give one value, or a row or column of values."),
        92,
    ),
)
def flood_rainfall_excess(rainfall: Floats, curve_number: float, units: Units = Units.SI) -> Floats:
    return CurveNumber.of(curve_number, units).runoff(rainfall)


@worksheet_function(
    Text(
        "Turns a storm into a flood hydrograph, with curve number losses and the SCS unit hydrograph. Returns time and "
        "flow."
    ),
    hyetograph=Argument(
        kinds.hyetograph,
        Text(
            "The hyetograph, in two columns: the hour at which each block ends, at equal intervals, and its rainfall "
            "in mm or inches."
        ),
        [["time", "depth"], [0.5, 8], [1, 14], [1.5, 45], [2, 12]],
    ),
    lag=like(basin.LAG, 2),
)
def flood_runoff(
    hyetograph: Hyetograph, area: float, lag: float, curve_number: float, units: Units = Units.SI
) -> Columns:
    basin = Basin(area, CurveNumber.of(curve_number, units), ScsHydrograph(lag), units=units)
    with renaming(step="hyetograph"):
        return Columns(vars(basin.hydrograph(hyetograph)))


@worksheet_function(
    Text(
        "Builds a design hyetograph by the alternating block method, ready for FLOOD_RUNOFF. Returns the time at which "
        "each block ends, and its rainfall."
    ),
    rainfall=Argument(
        _daily_or_curve,
        Text(
            "Either the daily rainfall, which also needs intensity_ratio, or a table in two columns: duration and "
            "rainfall depth."
        ),
        120,
    ),
    duration=Argument(scalars.positive_number, Text("The duration of the storm, in hours."), 3),
    step=Argument(scalars.positive_number, Text("The duration of each block, in hours."), 0.5),
    area=Argument(
        scalars.positive_number,
        Text(
            "The basin area. If you give it, the rainfall is multiplied by the areal reduction factor of Norma 5.2-IC."
        ),
    ),
    peak_position=like(PEAK_POSITION),
)
def flood_storm(
    rainfall: float | DurationCurve,
    duration: float,
    step: float,
    intensity_ratio: float | None = None,
    area: float | None = None,
    units: Units = Units.SI,
    peak_position: float = 0.5,
) -> Columns:
    if isinstance(rainfall, DurationCurve) == (intensity_ratio is not None):
        raise InputError("Give a daily depth with intensity_ratio, or depths by duration without it.").about("rainfall")
    law: Law = rainfall if isinstance(rainfall, DurationCurve) else SpanishLaw(intensity_ratio or 0)
    size = (1 if isinstance(rainfall, DurationCurve) else rainfall) * (spanish_areal_factor(area, units) if area else 1)
    shortest, longest = law.span
    for name, hours in (("step", step), ("duration", duration)):
        if not shortest * 0.999 <= hours <= longest * 1.001:
            raise InputError(
                "The rainfall is known for durations of {shortest:.4g} to {longest:.4g} h, so a storm of {hours} h "
                "cannot be built.",
                shortest=shortest,
                longest=longest,
                hours=hours,
            ).about(name)
    blocks = AlternatingBlocks(peak_position).blocks(lambda hours: size * law(hours), duration, step)
    return Columns(time=step * np.arange(1, blocks.size + 1), depth=blocks)


@worksheet_function(
    Text("Returns the time of concentration of a basin, in hours. The basin's lag is 0.6 times this time."),
    channel_length=like(basin.CHANNEL_LENGTH, 7.5),
    channel_slope=like(basin.CHANNEL_SLOPE, 0.03),
    formula=like(basin.FORMULA),
)
def flood_concentration_time(
    channel_length: float, channel_slope: float, formula: str = "temez", units: Units = Units.SI
) -> float:
    return concentration_time(channel_length, channel_slope, formula, units)


@worksheet_function(
    Text("Returns the peak flow by the rational method of Norma 5.2-IC, for a basin smaller than 50 km²."),
    rainfall=Argument(
        kinds.depths,
        Text("The daily point rainfall, in mm or inches. Give one value, or a row or column of values."),
        120,
    ),
    concentration_time=Argument(
        scalars.positive_number, Text("The time of concentration in hours, which must be greater than 0.25."), 2.7
    ),
)
def flood_rational(
    rainfall: Floats,
    area: float,
    concentration_time: float,
    curve_number: float,
    intensity_ratio: float,
    units: Units = Units.SI,
) -> Floats:
    is_large = area * units.square_kilometres >= LARGEST_AREA
    if is_large or concentration_time <= SHORTEST_CONCENTRATION:
        raise InputError(
            "The rational method is for basins under 50 km², with a concentration time over 0.25 h."
        ).about("area" if is_large else "concentration_time")
    daily, loss = rainfall * spanish_areal_factor(area, units), CurveNumber.of(curve_number, units)
    return rational(daily, SpanishLaw(intensity_ratio), loss, area, concentration_time).peak


@worksheet_function(
    Text(
        "Returns the probable maximum precipitation by Hershfield's method: the mean of the annual maxima plus K "
        "standard deviations."
    ),
    rainfall=Argument(
        rain.RECORD.read,
        Text("The wettest day of each year, in mm or inches."),
        [[depth] for depth in (42, 55, 38, 71, 49, 63, 35, 88, 52, 46)],
    ),
    hershfield_k=Argument(scalars.positive_number, Text("Hershfield's frequency factor K. The default is 15.")),
)
def flood_pmp(rainfall: Floats, hershfield_k: float = 15, units: Units = Units.SI) -> float:
    return hershfield(rainfall, hershfield_k)
