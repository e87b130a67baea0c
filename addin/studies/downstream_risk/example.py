"""The whole chain: the synthetic river and invented reservoir of the other examples, above an invented valley."""

from addin.declaring.example import Call, Example, Named, Step, Typed
from addin.inputs.kinds.river import LAND
from addin.model.quantities import FLOW
from addin.studies.examples import synthetic
from addin.studies.models.dam import FINER_NAMES
from calc.messages import Text

_DISTANCES = range(0, 10_001, 1000)
_FLOWS = Typed([250, 500, 1000, 1500, 2000])
_VALLEY = map(Named, ("cross_sections", "reach", "river_slope", "downstream_level", "units"))


def _ground(distance: int) -> list[tuple[int, int, float]]:
    """A channel 80 m wide and 3.5 m deep, in a plain that widens downstream."""
    plain, bed = 400 + distance // 20, 66 - distance / 1000
    half = ((25, 0), (40, 3.5), (plain, 7), (plain + 100, 14))
    points = [*((-offset, height) for offset, height in half[::-1]), *half]
    return [(distance, offset, bed + height) for offset, height in points]


EXAMPLE = Example(
    description=Text(
        "Example: 30 years of synthetic daily flows, and a fictitious reservoir and valley, with costs in thousands. "
        "One run gives the design floods, three operating policies, the water profiles and the damage. You may replace "
        "any step with your own floods, initial levels, flooded areas or damages."
    ),
    settings=synthetic.OPERATION
    | {
        "admissible_level": 144.5,
        "crest_level": 147,
        "design_return_period": 1000,
        "unit_cost": 8,
        "distribution": "gumbel",
        "flood_days": 10,
        "peak_factor": 1.35,
        "level_classes": 10,
    },
    inputs={
        "reservoir": synthetic.RESERVOIR,
        "weirs": [("crest", "length", "coefficient"), (140, 130, 2.0)],
        "return_periods": [["return_period"], *([t] for t in (1.1, 2, 5, 10, 25, 100, 500, 1000, 10_000))],
        "operating_policies": [
            ("policy", "guide_level"),
            (Text("No guide level"), None),
            (Text("Guide at 136"), 136),
            (Text("Guide at 132"), 132),
        ],
        "monthly_plan": synthetic.MONTHLY_PLAN,
        "daily_flows": synthetic.DAILY_FLOWS,
        "cross_sections": [("distance", "station", "level"), *(point for x in _DISTANCES for point in _ground(x))],
        "reach": [
            ("distance", "left_bank", "right_bank", "channel_roughness", "bank_roughness"),
            *((distance, -40, 40, 0.032, 0.06) for distance in _DISTANCES),
        ],
    },
    left_out=(
        *FINER_NAMES,
        *("policies", "monthly_inflows", "storage_record", "cyclone_years"),
        *("spill_penalty", "deficit_penalty", "deficit_exponent", "stages", "states", "release_options"),
    ),
    optional=("operating_policies", "monthly_plan"),
    formulas=[
        Step(Text("Flow"), _FLOWS, FLOW),
        Step(
            Text("Flooded area"),
            Call("INDEX", Call("FLOOD_FLOODED_AREA", _FLOWS, *_VALLEY), 2, 2),
            LAND,
            is_plotted=True,
        ),
    ],
    check=Text("The table gives the area that each steady flow inundates, computed from the cross sections."),
)
