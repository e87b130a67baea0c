"""A synthetic river with a rainy season, and an invented reservoir."""

from addin.declaring.example import Call, Example, Named, Step, Typed
from addin.model.quantities import DAYS, FLOW
from addin.studies.examples import quick_checks, synthetic
from addin.studies.models.dam import FINER_NAMES
from calc.messages import Text

_DURATIONS = Typed([1, 2, 3, 5, 10])
_CURVE = Call(
    "FLOOD_DURATION_CURVE",
    Named("design_return_period"),
    Named("daily_flows"),
    _DURATIONS,
    "gumbel",
    "moments",
    *quick_checks.YEARS_OF_DAYS,
)

EXAMPLE = Example(
    description=Text(
        "Example: 30 years of synthetic daily flows and a fictitious reservoir, with a free spillway and two policies "
        "for a gated one. Clear the distribution to use the best fit for each duration."
    ),
    settings={
        "dam": Text("Synthetic example"),
        "admissible_level": 112,
        "crest_level": 114,
        "design_return_period": 1000,
        "start_level": 104,
        "distribution": "gumbel",
        "flood_days": 10,
        "peak_factor": 1.35,
    },
    inputs={
        "return_periods": [["return_period"], [10], [100], [1000], [10_000]],
        "reservoir": [("level", "storage"), *((100 + h, 200 + 30 * h + h * h) for h in range(0, 17, 2))],
        "policies": [
            ("level", Text("Free"), Text("Gated, in steps"), Text("Gated, held at 900")),
            (104, 0, 0, 0),
            (105, 100, 100, 100),
            (106, 283, 283, 283),
            (107, 520, 400, 520),
            (108, 800, 400, 800),
            (109, 1118, 800, 900),
            (110, 1470, 800, 900),
            (111, 1852, 1852, 900),
            (112, 2263, 2263, 900),
            (114, 3162, 3162, 3162),
            (116, 4157, 4157, 4157),
        ],
        "daily_flows": synthetic.DAILY_FLOWS,
    },
    left_out=FINER_NAMES,
    formulas=[
        Step(Text("Duration"), _DURATIONS, DAYS),
        Step(Text("Mean flow"), Call("INDEX", _CURVE, Call("+", _DURATIONS, 1), 2), FLOW, is_plotted=True),
    ],
    check=Text(
        "The table gives the mean flow of the design flood over each duration, from a Gumbel distribution fitted by "
        "moments. The flow must decrease as the duration increases."
    ),
)
