"""The synthetic river of the flow-duration example."""

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import COUNT, FLOW
from addin.studies.examples import quick_checks, synthetic
from calc.messages import Text

_DAYS, _PERIODS = Named("daily_flows"), quick_checks.periods(2, 10, 100, 1000)
_FLOODS = Call("FLOOD_POT_PEAKS", _DAYS, Named("flow_threshold"), Named("separation_days"), *quick_checks.YEARS_OF_DAYS)
_PEAKS = Call("INDEX", _FLOODS, 0, 3)
_MAXIMA = Call("FLOOD_ANNUAL_MAXIMA", _DAYS, 1, *quick_checks.YEARS_OF_DAYS)
_YEARS = Step(Text("Years of record"), Call("COUNT", Call("INDEX", _MAXIMA, 0, 2)), COUNT)
_ANNUAL = Call("FLOOD_DURATION_CURVE", _PERIODS.item, _DAYS, 1, "gumbel", None, *quick_checks.YEARS_OF_DAYS)

EXAMPLE = Example(
    description=Text(
        "Example: 30 years of synthetic daily flows. If you clear the threshold, Riada chooses one that gives two "
        "floods a year on average. The results show how much that choice matters."
    ),
    settings={
        "dam": Text("Synthetic example"),
        "flow_threshold": 550,
        "peak_factor": 1.35,
        "design_return_period": 1000,
    },
    inputs={
        "daily_flows": synthetic.DAILY_FLOWS,
        "return_periods": [["return_period"], *([years] for years in (2, 5, 10, 25, 50, 100, 500, 1000, 10_000))],
    },
    formulas=[
        Step(Text("Independent peaks over the threshold"), Call("COUNT", _PEAKS), COUNT),
        _YEARS,
        _PERIODS,
        quick_checks.quantile(
            Text("Over the threshold"), _PERIODS, Call("FLOOD_POT_FIT", _PEAKS, Named("flow_threshold"), _YEARS.item)
        ),
        Step(Text("Annual maxima, by Gumbel"), Call("INDEX", _ANNUAL, 2, 2), FLOW, is_plotted=True),
    ],
    check=Text(
        "The table compares the fit to the peaks over the threshold with a fit to the annual maxima. Both give daily "
        "mean flows, without the peak factor."
    ),
)
