"""A synthetic table with one slip, and the synthetic record behind it."""

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import COUNT, FLOW
from addin.studies.examples import quick_checks
from calc.frequency.families.gev import GEV
from calc.frequency.fitting import fit
from calc.messages import Text

_PEAKS = GEV(610, 250, -0.1).sample(45, np.random.default_rng(4)).round()
_YEARS = (2, 5, 10, 25, 50, 100, 500, 1000)
_FLOWS = dict(zip(_YEARS, fit(_PEAKS).distribution.quantile(_YEARS).round().astype(int).tolist(), strict=True))
_DIGITS = str(_FLOWS[50])
_FLOWS[50] = int(_DIGITS[0] + _DIGITS[2] + _DIGITS[1] + _DIGITS[3])
_PERIODS = quick_checks.periods(*_YEARS)
_CHECK = Call("FLOOD_CHECK", Named("flood_table"), None, None, None, Named("units"))

EXAMPLE = Example(
    description=Text(
        "Example: a synthetic record and a flood table fitted to it, in which two digits of the 50-year flood have "
        "been swapped. The record, the area and the author's distribution are optional, so clear any that you do not "
        "have."
    ),
    settings={"area": 1500},
    inputs={
        "flood_table": [("return_period", "flow"), *_FLOWS.items()],
        "peaks": [("year", "peak"), *enumerate(_PEAKS, 1979)],
    },
    optional=("peaks",),
    formulas=[
        Step(Text("Findings from the table alone, without the record"), Call("INDEX", _CHECK, 1, 2), COUNT),
        _PERIODS,
        Step(Text("In the table"), Call("VLOOKUP", _PERIODS.item, Named("flood_table"), 2, 0), FLOW, is_plotted=True),
        quick_checks.quantile(Text("Peak flow, fitted to the record"), _PERIODS, Call("FLOOD_FIT", Named("peaks"))),
    ],
    check=Text(
        "The floods of the table are compared with a GEV distribution fitted to the record. A mistyped value shows as "
        "a kink in the curve."
    ),
    left_out=("peak_factor", "first_month", "missing_days", "daily_flows"),
)
