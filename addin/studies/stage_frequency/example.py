"""A synthetic flood-control reservoir."""

from datetime import date, timedelta

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import LEVEL
from addin.studies.examples import quick_checks
from addin.studies.models.dam import FINER_NAMES
from calc.messages import Text

_PERIODS = quick_checks.periods()
_MEAN_FLOW = quick_checks.quantile(
    Text("Mean flow, from the given curve"), _PERIODS, Named("mean_flow_model"), is_plotted=False
)
_MEAN_LEVEL = Call("AVERAGE", Call("INDEX", Named("level_record"), 0, 2))
_START = Call("IF", Call("COUNT", Named("start_level")), Named("start_level"), _MEAN_LEVEL)
_HOURS = np.arange(0, 145, 6)
_DAYS = np.arange(0, 3653, 15)
_GENERATOR = np.random.default_rng(1)
# Full in spring and drawn down by autumn, with wet and dry years.
_LEVELS = (
    611 + 4 * np.cos(2 * np.pi * (_DAYS - 130) / 365.25) + np.interp(_DAYS, _DAYS[::20], _GENERATOR.normal(0, 1.5, 13))
)


def _wave(peak_hour: float, peak: float) -> np.ndarray:
    return peak * (_HOURS / peak_hour * np.exp(1 - _HOURS / peak_hour)) ** 5


EXAMPLE = Example(
    description=Text(
        "Example: a fictitious reservoir, with synthetic floods and levels. Replace them with your own data."
    ),
    settings={
        "dam": Text("Synthetic dam"),
        "critical_duration": 2,
        "admissible_level": 628,
        "crest_level": 631,
        "design_return_period": 10_000,
        "record_length": 90,
        "events": 100_000,
        "seed": 1,
    },
    inputs={
        "mean_flow_model": [("distribution", "lp3"), ("mean", 2.4), ("deviation", 0.25), ("skew", -0.1)],
        "flood_season": [("month", "weight"), *enumerate((9, 8, 6, 4, 2, 0, 0, 0, 1, 3, 7, 10), 1)],
        "named_levels": [("level_name", "level"), (Text("Spillway crest"), 620)],
        "reservoir": [
            ("level", "storage", "outflow"),
            *((600 + h, round(6 * h + 0.25 * h * h), 20 if h else 0) for h in range(0, 37, 3)),
        ],
        "weirs": [("crest", "length", "coefficient"), (620, 40, 2.1)],
        "shape": [
            ("time", Text("One peak"), Text("Two peaks")),
            *zip(_HOURS, _wave(30, 900).round(), (_wave(18, 600) + _wave(54, 450)).round(), strict=True),
        ],
        "level_record": [
            ("date", "level"),
            *(
                (date(2011, 1, 1) + timedelta(int(day)), level)
                for day, level in zip(_DAYS, _LEVELS.round(2), strict=True)
            ),
        ],
    },
    left_out=(
        *FINER_NAMES,
        "cyclone_years",
        "low_outlier_threshold",
        "regional_skew",
        "regional_skew_mse",
        "intervals",
        "thresholds",
    ),
    optional=("flood_season", "named_levels", "level_record"),
    formulas=[
        Step(Text("Initial level (as given, or else the mean observed level)"), _START, LEVEL),
        _PERIODS,
        _MEAN_FLOW,
        *quick_checks.routed(
            Call("FLOOD_SCALED_HYDROGRAPH", quick_checks.FIRST_SHAPE, _MEAN_FLOW.item, Named("critical_duration")),
            _START,
        ),
        quick_checks.ADMISSIBLE,
    ],
    check=Text(
        "The first hydrograph shape is scaled to the mean flow of each return period, and routed from a single initial "
        "level. The study also samples the season, the initial level and the uncertainty of the flow curve."
    ),
)
