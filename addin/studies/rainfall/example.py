"""An invented small dam with a free weir, and a synthetic rain gauge."""

from typing import Any

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import FLOW, HOURS, LEVEL, RAIN
from addin.studies.examples import quick_checks
from addin.studies.models import rainfall
from calc.frequency.families.sqrt_etmax import SqrtEtMax
from calc.messages import Text
from calc.rain.response import LAG_SHARE

_YEARS = range(1994, 2024)
_RAIN = SqrtEtMax(0.85, 300).exceeded_with(np.random.default_rng(4).random(len(_YEARS))).round(1)
_PERIODS, _UNITS = quick_checks.periods(2, 10, 100, 500, 10_000), quick_checks.UNITS
_CHANNEL = map(Named, ("channel_length", "channel_slope", "concentration_formula", "units"))
_HOURS = Step(Text("Time of concentration"), Call("FLOOD_CONCENTRATION_TIME", *_CHANNEL), HOURS)
_LAG = Step(Text("Lag"), Call("*", LAG_SHARE, _HOURS.item), HOURS)
_FIT = Call("FLOOD_FIT", Named("rainfall"), "sqrt_etmax")
_DAILY = Step(Text("Daily rain"), Call("FLOOD_QUANTILE", _PERIODS.item, _FIT), RAIN)
_STORM = Call(
    "FLOOD_STORM", _DAILY.item, 24, Call("*", 0.1, _LAG.item), Named("intensity_ratio"), Named("area"), _UNITS
)
_FLOOD = Call("FLOOD_RUNOFF", _STORM, Named("area"), _LAG.item, Named("curve_number"), _UNITS)

_SETTINGS = {
    "dam": Text("Synthetic dam"),
    "design_return_period": 500,
    "crest_level": 423.5,
    "intensity_ratio": 10,
    "hershfield_k": 15,
    "area": 18,
    "channel_length": 7.5,
    "channel_slope": 0.03,
    "curve_number": 72,
}
_INPUTS: dict[str, list[Any]] = {
    "rainfall": [("year", "rainfall"), *zip(_YEARS, _RAIN, strict=True)],
    "reservoir": [("level", "storage"), *((400 + h, round(0.01 * h + 0.004 * h * h, 2)) for h in range(0, 29, 4))],
    "weirs": [("crest", "length", "coefficient"), (420, 25, 2.0)],
}
_OFFERED = {
    *("admissible_level", "distribution", "method", "areal_reduction", "concentration_time", "runoff_threshold"),
    *(
        "threshold_factor",
        "base_flow",
        "outlets",
        "normal_level",
        "start_level",
        "return_periods",
        "rain_depths",
        "land_uses",
        "peaks",
    ),
}

EXAMPLE = Example(
    description=Text(
        "Example: a small fictitious dam, and a synthetic rainfall record. Replace them with your own data."
    ),
    settings=_SETTINGS,
    inputs=_INPUTS,
    left_out=[wanted.name for wanted in rainfall.METHOD.inputs if wanted.name not in {*_SETTINGS, *_INPUTS, *_OFFERED}],
    formulas=[
        _HOURS,
        _LAG,
        _PERIODS,
        _DAILY,
        Step(Text("Peak inflow"), Call("MAX", Call("INDEX", _FLOOD, 0, 2)), FLOW),
        *quick_checks.routed(_FLOOD),
        Step(Text("Dam crest level"), Named("crest_level"), LEVEL, is_plotted=True),
    ],
    check=Text(
        "This check routes one 24-hour storm for each return period. Its depth comes from the SQRT-ETmax distribution, "
        "its runoff from the curve number, and its lag from the main channel. The study tries many durations, with a "
        "shorter time step."
    ),
)
