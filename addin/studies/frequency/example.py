"""A synthetic record of annual peaks."""

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import PROBABILITY
from addin.studies.examples import quick_checks
from calc.frequency.families.gev import GEV
from calc.messages import Text

_PEAKS = GEV(610, 250, -0.1).sample(55, np.random.default_rng(5)).round()
_PERIODS = quick_checks.periods()

EXAMPLE = Example(
    description=Text(
        "Example: 55 synthetic annual peaks, drawn from a GEV distribution. Replace them with your own record."
    ),
    settings={"dam": Text("Synthetic river"), "method": "recommended", "design_return_period": 1000, "design_life": 50},
    inputs={
        "peaks": [("year", "peak"), *enumerate(_PEAKS.tolist(), 1969)],
        "return_periods": [["return_period"], *([years] for years in (2, 5, 10, 25, 50, 100, 500, 1000, 10_000))],
    },
    formulas=[
        _PERIODS,
        quick_checks.quantile(Text("Peak flow, fitted to the record"), _PERIODS, quick_checks.PEAK_FIT),
        quick_checks.quantile(
            Text("Gumbel, by moments"), _PERIODS, Call("FLOOD_FIT", Named("peaks"), "gumbel", "moments")
        ),
        Step(
            Text("Probability of exceedance in the design life"),
            Call("FLOOD_RISK", _PERIODS.item, Named("design_life")),
            PROBABILITY,
        ),
    ],
    check=Text(
        "The table compares the chosen distribution with a Gumbel distribution fitted by moments, which is easy to "
        "check by hand."
    ),
    left_out=("regional_skew", "regional_skew_mse"),
    earlier={"distribution": [["gev"]]},
)
