"""What the downstream-risk study reads and computes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import river
from addin.inputs.tables import scalars
from addin.model.quantities import FRACTION, HOURS, LEVEL
from addin.studies.downstream_risk import chain
from addin.studies.downstream_risk.chain import INFLOW_FLOODS, OPERATING_POLICIES, DesignFloods, Starts
from addin.studies.models import shared, start
from addin.studies.models.dam import POLICY_INPUTS, Name, spillways_of
from addin.studies.models.flow_duration import FLOOD_INPUTS
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from addin.studies.models.operation import INFLOWS, OPERATION_INPUTS
from addin.studies.models.start import DamModel
from calc.messages import InputError, Text
from calc.reservoir.routing import Routing
from calc.river.muskingum import Muskingum
from calc.river.profile import Valley
from calc.river.sections import river_sections
from calc.studies.downstream_risk import RiskInputs, RiskResult, downstream_risk
from calc.work import Progress, part

CROSS_SECTIONS = Input(
    "cross_sections",
    Text("Cross-sections"),
    Text(
        "The ground points of each cross-section, from left to right. All the points of a section have the same "
        "distance downstream of the dam."
    ),
    river.cross_sections,
    river.POINT_FIELDS,
)
REACH = Input(
    "reach",
    Text("Banks and roughness"),
    Text("A row for each cross-section: the offsets of its banks, Manning's n, and any loss coefficients."),
    river.reach,
    river.REACH_FIELDS,
)
FLOODED_AREAS = Input(
    "flooded_areas",
    Text("Flooded areas"),
    Text("An alternative to cross-sections: the area flooded by each outflow."),
    river.flooded_areas,
    river.AREA_FIELDS,
)
DAMAGES = Input(
    "damages",
    Text("Damages"),
    Text("An alternative to a unit cost: the cost of the damage caused by each outflow."),
    river.damages,
    river.DAMAGE_FIELDS,
)
UNIT_COST = Setting(
    "unit_cost",
    Text("Unit cost"),
    Text("The damage per flooded hectare, or per acre in US units. The results are in the same currency."),
    scalars.positive_number,
)
RIVER_SLOPE = Setting(
    "river_slope",
    Text("River slope"),
    Text(
        "The slope that sets the normal depth at the last cross-section. By default, the slope of the bed between the "
        "last two."
    ),
    scalars.positive_number,
    quantity=FRACTION,
)
DOWNSTREAM_LEVEL = Setting(
    "downstream_level",
    Text("Downstream level"),
    Text(
        "A known water level at the last cross-section. If a slope is also given, the higher of the two levels is used."
    ),
    scalars.number,
    quantity=LEVEL,
)
TRAVEL_TIME = Setting(
    "travel_time",
    Text("Travel time"),
    Text("Muskingum's K, from the dam to the land at risk. By default, the outflow arrives without attenuation."),
    scalars.positive_number,
    quantity=HOURS,
)
WEIGHTING = Setting(
    "weighting", Text("Muskingum weighting"), Text("Muskingum's x, from 0 to 0.5. By default, 0.2."), scalars.number
)
SUBREACHES = Setting(
    "subreaches",
    Text("Subreaches"),
    Text("The number of equal subreaches among which the travel time is divided. By default, 1."),
    scalars.whole_number(1, 1000),
)

ALL: tuple[Input[Any], ...] = (
    shared.ADMISSIBLE_LEVEL,
    shared.CREST_LEVEL,
    shared.DESIGN_RETURN_PERIOD,
    shared.START_LEVEL,
    UNIT_COST,
    RIVER_SLOPE,
    DOWNSTREAM_LEVEL,
    TRAVEL_TIME,
    WEIGHTING,
    SUBREACHES,
    shared.DAILY_FLOWS,
    shared.PEAKS,
    shared.RETURN_PERIODS,
    shared.LEVEL_RECORD,
    shared.START_LEVELS,
    INFLOW_FLOODS,
    *POLICY_INPUTS,
    OPERATING_POLICIES,
    *OPERATION_INPUTS,
    *FLOOD_INPUTS,
    CROSS_SECTIONS,
    FLOODED_AREAS,
    DAMAGES,
    REACH,
)
FLOOD_SOURCES = (INFLOW_FLOODS, *INFLOWS[1:])


def _channel(inputs: Inputs) -> Muskingum | None:
    if not inputs.has_any(TRAVEL_TIME, WEIGHTING, SUBREACHES):
        return None
    weighting = inputs.values.get(WEIGHTING.name, Muskingum.weighting)
    return Muskingum(inputs[TRAVEL_TIME], weighting, inputs.get(SUBREACHES) or 1)


def _valley(inputs: Inputs) -> Valley | None:
    inputs.only_one(FLOODED_AREAS, CROSS_SECTIONS)
    inputs.only_one(UNIT_COST, DAMAGES)
    if UNIT_COST in inputs and not inputs.has_any(FLOODED_AREAS, CROSS_SECTIONS):
        raise InputError("A unit cost needs riada_flooded_areas or riada_cross_sections.").about(UNIT_COST.name)
    if CROSS_SECTIONS not in inputs:
        return None
    sections = river_sections(inputs[CROSS_SECTIONS], inputs[REACH])
    return Valley(sections, inputs.units, inputs.get(RIVER_SLOPE), inputs.get(DOWNSTREAM_LEVEL))


@dataclass(frozen=True, eq=False)
class Analysis:
    """``gated`` is the design flood from the full reservoir, if the dam's own outlets have gates."""

    spillways: Mapping[Name, DamModel]
    floods: DesignFloods
    starts: Starts
    study: RiskInputs
    result: RiskResult
    gated: Routing | None


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    dams, channel, valley = spillways_of(inputs), _channel(inputs), _valley(inputs)
    floods, starts = chain.floods_of(inputs, part(progress, 0, 0.4)), chain.starts_of(inputs, part(progress, 0.4, 0.6))
    full = inputs.changed(
        {shared.START_LEVELS: None, shared.LEVEL_RECORD: None, MONTHLY_LEVELS: None}
    )  # Each histogram stands beside it.
    spillways = {name: start.dam_model(full, spillway) for name, spillway in dams.items()}
    study = RiskInputs(
        floods=floods.floods,
        reservoirs=dams,
        starts=starts.histograms,
        full_levels={name: spillway.case.median_start for name, spillway in spillways.items()},
        admissible_level=inputs.get(shared.ADMISSIBLE_LEVEL),
        channel=channel,
        valley=valley,
        areas=inputs.get(FLOODED_AREAS),
        costs=inputs.get(DAMAGES),
        unit_cost=inputs.get(UNIT_COST),
        floods_between=floods.between,
    )
    result, first = downstream_risk(study, part(progress, 0.6, 1)), next(iter(spillways.values()))
    design = floods.floods.get(inputs[shared.DESIGN_RETURN_PERIOD])
    gated = first.case.route(design) if design and first.dam.gates else None
    return Analysis(spillways, floods, starts, study, result, gated)
