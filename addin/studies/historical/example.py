"""A synthetic river with forty gauged years, two nearly dry ones among them, and a chronicle of older floods."""

import numpy as np

from addin.declaring.example import Call, Example, Named
from addin.studies.examples import quick_checks
from calc.frequency.families.logarithmic import LogPearson3
from calc.messages import Text

_PEAKS = LogPearson3(2.7, 0.24, 0.1).sample(40, np.random.default_rng(4)).round()
_PEAKS[[9, 20]] = 18, 41
_PERIODS = quick_checks.periods()
_HISTORY = (Named("peaks"), "lp3", "ema", Named("intervals"), Named("thresholds"))

EXAMPLE = Example(
    description=Text(
        "Example: 40 synthetic gauged years, two of them very dry, and four fictitious historical floods from a "
        "chronicle that records every large flood since 1820. Clear the regional skew to use only the station skew."
    ),
    settings={
        "dam": Text("Synthetic example"),
        "distribution": "lp3",
        "design_return_period": 1000,
        "regional_skew": 0.1,
        "regional_skew_mse": 0.14,
    },
    inputs={
        "peaks": [("year", "peak"), *zip(range(1985, 2025), _PEAKS, strict=True)],
        "intervals": [
            ("year", "lower", "upper"),
            (1864, 2400, 3300),
            (1907, 2000, 2500),
            (1936, 1650, 1900),
            (1962, 1780, 1780),
        ],
        "thresholds": [("first_year", "last_year", "threshold"), (1820, 1919, 2000), (1920, 1984, 1500)],
        "return_periods": [["return_period"], *([years] for years in (2, 5, 10, 25, 50, 100, 500, 1000, 10_000))],
    },
    formulas=[
        _PERIODS,
        quick_checks.quantile(Text("With the historical floods"), _PERIODS, Call("FLOOD_FIT", *_HISTORY)),
        quick_checks.quantile(Text("Gauged years alone"), _PERIODS, Call("FLOOD_FIT", *_HISTORY[:3])),
    ],
    check=Text(
        "The table compares the Bulletin 17C fit with and without the historical floods. Both fits use the station "
        "skew."
    ),
    left_out=("peak_factor", "first_month", "missing_days", "daily_flows"),
)
