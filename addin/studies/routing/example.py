"""An invented dam with a free weir, and two synthetic floods."""

import numpy as np

from addin.declaring.example import Call, Example, Named, Step, Typed
from addin.model.quantities import LEVEL
from addin.studies.examples import quick_checks
from addin.studies.models import dam, shared, start
from calc.messages import Text

_HOURS = np.arange(0, 49, 2)
_SHAPE = (_HOURS / 10 * np.exp(1 - _HOURS / 10)) ** 3.7
_FLOWS = [(10 + (peak - 10) * _SHAPE).round().tolist() for peak in (520, 780)]
_FIRST_FLOOD = Call(":", Call("INDEX", Named("check_floods"), 0, 1), Call("INDEX", Named("check_floods"), 0, 2))
_LOWERED = Step(Text("Drawdown before the flood"), Typed([0, 1, 2, 3, 4, 5]), LEVEL)
_FROM = Call("-", quick_checks.START, _LOWERED.item)
_START = Step(Text("Initial level"), _FROM, LEVEL)

EXAMPLE = Example(
    description=Text(
        "Example: a fictitious dam with a free weir, and two synthetic floods. Replace them with your own data."
    ),
    settings={"dam": Text("Synthetic dam"), "start_level": 320, "admissible_level": 323, "crest_level": 325},
    inputs={
        "check_floods": [("time", "T = 1000", "T = 10000"), *zip(_HOURS.tolist(), *_FLOWS, strict=True)],
        "reservoir": [("level", "storage"), *((300 + h, round(0.2 * h + 0.04 * h * h, 2)) for h in range(0, 29, 2))],
        "weirs": [("crest", "length", "coefficient"), (320, 60, 2.1)],
    },
    left_out=(*dam.FINER_NAMES, shared.START_LEVELS.name, shared.LEVEL_RECORD.name, start.FLOOD_SEASON.name),
    formulas=[_LOWERED, _START, *quick_checks.routed(_FIRST_FLOOD, _FROM), quick_checks.ADMISSIBLE],
    check=Text(
        "The first flood is routed from the initial level and from lower levels. Any gates hold the normal level until "
        "they are fully open. The study routes every flood, and applies the gate rule."
    ),
)
