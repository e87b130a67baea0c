"""An invented reservoir with a power plant and an irrigation demand, on the synthetic river."""

from collections import defaultdict

from addin.declaring.example import Call, Example, Named, Step, Typed
from addin.model.quantities import COUNT, VOLUME
from addin.studies.examples import synthetic
from calc.messages import Text


def _monthly_inflows() -> list[tuple[int, int, float]]:
    volumes: dict[tuple[int, int], float] = defaultdict(float)
    for day, flow in synthetic.DAILY_FLOWS[1:]:
        volumes[day.year, day.month] += flow * 0.0864
    return [(*month, round(volume, 1)) for month, volume in volumes.items()]


_MONTHS = Typed(range(1, 13))
_COLUMNS = [Call("INDEX", Named("monthly_inflows"), 0, column) for column in (2, 3)]
_POLICY = Call(
    "FLOOD_RELEASE_POLICY",
    *map(Named, ("monthly_inflows", "reservoir", "normal_level", "minimum_level", "monthly_plan")),
    *map(Named, ("tailwater_level", "turbine_flow", "units")),
)

EXAMPLE = Example(
    description=Text(
        "Example: 30 years of synthetic inflows to a fictitious reservoir with a power plant and a summer demand. You "
        "may give monthly inflows, daily flows, or a record of storage and releases. If the reservoir is only for "
        "water supply, clear the settings of the power plant."
    ),
    settings=synthetic.OPERATION,
    inputs={
        "reservoir": synthetic.RESERVOIR,
        "monthly_plan": synthetic.MONTHLY_PLAN,
        "monthly_inflows": [("year", "month", "volume"), *_monthly_inflows()],
    },
    optional=("monthly_plan",),
    formulas=[
        Step(Text("Month"), _MONTHS, COUNT),
        Step(Text("Mean inflow"), Call("AVERAGEIF", _COLUMNS[0], _MONTHS, _COLUMNS[1]), VOLUME, is_plotted=True),
        Step(Text("Demand"), Call("VLOOKUP", _MONTHS, Named("monthly_plan"), 2, 0), VOLUME, is_plotted=True),
        Step(
            Text("Largest release of the policy"),
            Call("MAX", Call("INDEX", _POLICY, 0, Call("+", _MONTHS, 2))),
            VOLUME,
            is_plotted=True,
        ),
    ],
    check=Text(
        "The table gives the water balance of an average year, month by month. The reservoir must supply the demand "
        "that the inflow does not cover."
    ),
)
