"""Historical floods, low outliers and a regional skew, in any study that fits an annual record."""

from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import history
from addin.inputs.tables import scalars
from addin.model.quantities import FLOW, STATISTIC
from addin.studies.models import priors, shared
from calc.arrays import Floats
from calc.frequency.bayes.fitting import BAYES, fit_with_priors, is_bayes
from calc.frequency.bayes.priors import RECOMMENDED, Priors
from calc.frequency.fitted import Fit
from calc.frequency.fitting import fit
from calc.frequency.historical.fitting import HistoricalFit, History, fit_with_history
from calc.frequency.historical.record import Intervals, Thresholds
from calc.messages import Text, renaming

INTERVALS = Input(
    "intervals",
    Text("Historical floods"),
    Text(
        "Floods that are not in the gauged record. Enter a known flow as both bounds. A blank upper flow means that "
        "the flood was at least the lower one."
    ),
    history.intervals,
    history.INTERVAL_FIELDS,
)
THRESHOLDS = Input(
    "thresholds",
    Text("Perception thresholds"),
    Text(
        "Periods in which any flood above the threshold would have been recorded, so that the years with no listed "
        "flood stayed below it."
    ),
    history.thresholds,
    history.THRESHOLD_FIELDS,
)
LOW_OUTLIER_THRESHOLD = Setting(
    "low_outlier_threshold",
    Text("Low outlier threshold"),
    Text(
        "Smaller peaks are treated only as lying below this flow. By default, the method ema finds it with the "
        "multiple Grubbs-Beck test; 0 turns the test off."
    ),
    scalars.number,
    quantity=FLOW,
)
REGIONAL_SKEW = Setting(
    "regional_skew",
    Text("Regional skew"),
    Text(
        "The regional skew of the logarithms of the flows, which is weighted with the station skew. It applies only to "
        "lp3, fitted by ema, bayes or recommended."
    ),
    scalars.number,
    quantity=STATISTIC,
)
REGIONAL_SKEW_MSE = Setting(
    "regional_skew_mse",
    Text("Mean square error of the regional skew"),
    Text("The square of the standard error of the regional skew."),
    scalars.number,
    quantity=STATISTIC,
)
SKEW_INPUTS = (REGIONAL_SKEW, REGIONAL_SKEW_MSE)
HISTORY_INPUTS = (LOW_OUTLIER_THRESHOLD, *SKEW_INPUTS, INTERVALS, THRESHOLDS, *priors.INPUTS)


def fit_record(
    inputs: Inputs,
    values: Floats,
    record: Input[Floats] = shared.PEAKS,
    usual: str = "gev",
    years: Floats | None = None,
) -> Fit:
    """Fit ``values``, which come from ``record``, with any of ``HISTORY_INPUTS``; with none, it is the plain fit.

    ``bootstrap.plausible_models`` takes either kind, and honours the history. ``years`` are those of values that come
    from a daily record.
    """
    distribution, method = inputs.get(shared.DISTRIBUTION), inputs.get(shared.METHOD)
    if method in ("ema", BAYES, RECOMMENDED) or inputs.has_any(*HISTORY_INPUTS):
        return historical_fit(inputs, values, record, usual, years)
    with inputs.locating(record), renaming(sample=record.name):
        return fit(values, distribution or usual, method, cyclone_years=inputs.get(shared.CYCLONE_YEARS))


def historical_fit(
    inputs: Inputs,
    values: Floats,
    record: Input[Floats] = shared.PEAKS,
    usual: str = "gev",
    years: Floats | None = None,
) -> HistoricalFit:
    """``usual`` is the family of a fit by Bayes, where neither the settings nor the priors name one."""
    known = History(
        inputs.get(INTERVALS) or Intervals(),
        inputs.get(THRESHOLDS) or Thresholds(),
        inputs.get(LOW_OUTLIER_THRESHOLD),
        inputs.get(REGIONAL_SKEW),
        inputs.get(REGIONAL_SKEW_MSE),
    )
    distribution, method = inputs.get(shared.DISTRIBUTION), inputs.get(shared.METHOD)
    assumed, years = priors.priors_of(inputs), _years_of(inputs, values, record) if years is None else years
    with inputs.locating(record), renaming(sample=record.name):
        if not is_bayes(method, assumed):
            return fit_with_history(values, distribution, method, known, years)
        is_implied = assumed.prior_shape is not None or known.regional_skew is not None or method == RECOMMENDED
        return fit_with_priors(values, distribution or (None if is_implied else usual), assumed, known, years, method)


def priors_with_skew(inputs: Inputs) -> Priors:
    """For a study that takes no history, where a regional skew serves only as a prior of the method bayes."""
    assumed = priors.priors_of(inputs)
    if not is_bayes(inputs.get(shared.METHOD), assumed):
        return assumed
    return replace(assumed, regional_skew=inputs.get(REGIONAL_SKEW), regional_skew_mse=inputs.get(REGIONAL_SKEW_MSE))


def _years_of(inputs: Inputs, values: Floats, record: Input[Floats]) -> Floats | None:
    """Values that are not the record's own rows, as from a daily record, have no years."""
    if record not in inputs or not np.array_equal(inputs[record], values):
        return None
    return history.known_years(history.years_in(inputs.table(record)))


def is_of_gauged_peaks(fitted: Fit | None) -> bool:
    """Whether a fit rests on the gauged peaks as they stand: a plain one, or the recommended with nothing censored."""
    if not isinstance(fitted, HistoricalFit):
        return True
    return fitted.method == RECOMMENDED and fitted.size == fitted.gauged_years and not fitted.low_threshold


def unused_notes(inputs: Inputs, fitted: Fit | None) -> list[Text]:
    unused = [wanted.title for wanted in HISTORY_INPUTS if wanted in inputs and fitted is None]
    return [
        Text(
            "The distribution was specified rather than fitted, so the following inputs were not used: {names}.",
            names=unused,
        )
    ] * bool(unused)


def gauged_years(fitted: Fit) -> int:
    return fitted.gauged_years if isinstance(fitted, HistoricalFit) else fitted.size


def span_of(fitted: Fit) -> Text:
    gauged = Text("{count} years of record", count=gauged_years(fitted))
    more = fitted.size - gauged_years(fitted)
    return (
        Text("{gauged} years of record and {count} of historical information", gauged=gauged_years(fitted), count=more)
        if more > 0
        else gauged
    )
