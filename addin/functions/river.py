"""The river below the dam: routing, water profiles, exceedance and damage."""

import numpy as np

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import like, worksheet_function
from addin.inputs.kinds import hydrographs, series
from addin.inputs.tables import scalars
from addin.studies.downstream_risk import analysis
from calc.arrays import Floats, normalised, paired
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.river.damage import checked_probabilities, expected_damage
from calc.river.exceedance import exceedance_between
from calc.river.muskingum import Muskingum
from calc.river.profile import Valley
from calc.river.sections import river_sections
from calc.units import Units

_GROUND = ((0, 8), (200, 3), (210, 0), (250, 0), (260, 3), (460, 8))
_VALLEY = {
    "cross_sections": like(
        analysis.CROSS_SECTIONS,
        [["distance", "station", "level"], *([x, s, 100 + z - x / 1000] for x in (0, 500, 1000) for s, z in _GROUND)],
    ),
    "reach": like(analysis.REACH, [[x, 200, 260, 0.03, 0.06] for x in (0, 500, 1000)]),
    "river_slope": like(analysis.RIVER_SLOPE),
    "downstream_level": like(analysis.DOWNSTREAM_LEVEL),
}


@worksheet_function(
    Text("Routes a hydrograph along a river by the Muskingum method. Returns time, inflow and outflow."),
    hydrograph=Argument(
        hydrographs.hydrograph,
        Text("The hydrograph, in two columns: time in hours, at equal intervals, and flow."),
        [["time", "flow"], *([6 * k, flow] for k, flow in enumerate((50, 400, 900, 700, 350, 150, 50, 50)))],
    ),
    travel_time=Argument(
        analysis.TRAVEL_TIME.read, Text("The travel time through the reach (Muskingum's K), in hours."), 8
    ),
    weighting=like(analysis.WEIGHTING),
    subreaches=like(analysis.SUBREACHES),
)
def flood_muskingum(
    hydrograph: Hydrograph, travel_time: float, weighting: float = Muskingum.weighting, subreaches: int = 1
) -> Columns:
    time, outflow = Muskingum(travel_time, weighting, subreaches).route_converged(hydrograph)
    return Columns(time=time, inflow=np.interp(time, hydrograph.time, hydrograph.flow), outflow=outflow)


@worksheet_function(
    Text(
        "Computes a steady water surface profile by the standard step method. It flags sections at critical depth, and "
        "sections where the water rises above the surveyed ground."
    ),
    flow=Argument(scalars.positive_number, Text("The steady flow in the river."), 800),
    **_VALLEY,
)
def flood_profile(
    flow: float,
    cross_sections: dict[str, Floats],
    reach: dict[str, Floats],
    river_slope: float | None = None,
    downstream_level: float | None = None,
    units: Units = Units.SI,
) -> Columns:
    profiles = Valley(river_sections(cross_sections, reach), units, river_slope, downstream_level).profiles(flow)
    keys = ("level", "energy", "velocity", "flooded_width", "critical", "overtopped", "too_far_apart")
    return Columns(distance=profiles.distance, **{key: getattr(profiles, key)[0] for key in keys})


@worksheet_function(
    Text(
        "Returns the area that each flow floods outside the river banks, in hectares or acres, with the warnings of "
        "its profile."
    ),
    flow=Argument(
        series.column_of(hydrographs.FLOW_FIELD), Text("The steady flows, in a row or a column."), [[200], [800]]
    ),
    **_VALLEY,
)
def flood_flooded_area(
    flow: Floats,
    cross_sections: dict[str, Floats],
    reach: dict[str, Floats],
    river_slope: float | None = None,
    downstream_level: float | None = None,
    units: Units = Units.SI,
) -> Columns:
    profiles = Valley(river_sections(cross_sections, reach), units, river_slope, downstream_level).profiles(flow)
    return Columns(
        outflow=flow,
        flooded_area=profiles.flooded_area,
        critical=profiles.critical.any(axis=1),
        overtopped=profiles.overtopped.any(axis=1),
        too_far_apart=profiles.too_far_apart.any(axis=1),
    )


@worksheet_function(
    Text(
        "Returns the annual exceedance probability of an outflow or a level, by interpolating between routed floods on "
        "Gumbel paper. A value outside their range gives #N/A."
    ),
    value=Argument(series.numbers, Text("The outflow or level. Give one value, or a row or column of values."), 500),
    return_periods=Argument(
        series.return_periods, Text("The return period of each routed flood."), [[5], [10], [20], [50]]
    ),
    quantiles=Argument(
        series.numbers, Text("The maximum outflow or level of each routed flood."), [[106], [340], [618], [928]]
    ),
)
def flood_exceedance(value: Floats, return_periods: Floats, quantiles: Floats) -> Floats:
    return exceedance_between(value, return_periods, quantiles)


@worksheet_function(
    Text(
        "Returns the total exceedance probability. It weights the probability found from each initial level by the "
        "probability of that level."
    ),
    probabilities=Argument(
        series.numbers, Text("The exceedance probability found from each initial level."), [[0.01], [0.02], [0.05]]
    ),
    weights=Argument(
        series.numbers,
        Text("The probability of each initial level, adding up to 1, or the number of times that each was observed."),
        [[5], [3], [2]],
    ),
)
def flood_total_probability(probabilities: Floats, weights: Floats) -> float:
    paired(probabilities, weights, "weights")
    return float(checked_probabilities(probabilities) @ normalised(weights, "weights"))


@worksheet_function(
    Text(
        "Returns the expected annual damage: the area under the curve of cost against exceedance probability, by the "
        "trapezoidal rule between the given rows."
    ),
    probabilities=Argument(
        series.numbers,
        Text("The annual exceedance probabilities (1/T), in any order."),
        [[0.2], [0.05], [0.01], [0.001]],
    ),
    costs=Argument(series.numbers, Text("The cost of the damage at each probability."), [[0], [40], [90], [140]]),
)
def flood_expected_damage(probabilities: Floats, costs: Floats) -> float:
    return expected_damage(probabilities, costs)
