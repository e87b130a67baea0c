"""Fitting a distribution to a record, alone or with its historical floods and low outliers."""

from typing import Any

import numpy as np

from addin.declaring.function import Argument, Columns
from addin.functions import records
from addin.functions.arguments import EXAMPLE_PEAKS, in_one_cell, worksheet_function
from addin.inputs.kinds import history, peak_models, priors
from addin.inputs.kinds.history import DatedSample, FitOptions
from calc.arrays import Floats
from calc.frequency.bayes.fitting import BAYES, BayesFit, fit_with_priors, is_bayes
from calc.frequency.bootstrap import confidence_limits
from calc.frequency.fitted import Fit
from calc.frequency.fitting import fit
from calc.frequency.historical.fitting import fit_with_history
from calc.frequency.historical.low_outliers import multiple_grubbs_beck
from calc.frequency.historical.record import Intervals, Thresholds, assemble, threshold_exceedances
from calc.messages import InputError, Text, renaming

SAMPLE = Argument(
    records.dated_sample(),
    Text("The annual maxima, in a row or a column. You may include a column of years before them."),
    EXAMPLE_PEAKS,
)
DISTRIBUTION = Argument(
    peak_models.distribution_name,
    Text(
        "The distribution, such as gev, gumbel, lp3 or sqrt_etmax. The default is gev, or lp3 if you give historical "
        "floods or the method ema."
    ),
)
METHOD = Argument(
    peak_models.method_name,
    Text(
        "The fitting method: lmoments (usually the default), moments, ml (maximum likelihood), least_squares, ema "
        "(Bulletin 17C, for lp3), bayes (with your priors) or recommended (with Riada's priors on the tail)."
    ),
)
INTERVALS = Argument(
    history.intervals,
    Text(
        "The historical floods, in three columns: year, lower flow and upper flow. Enter a known flow in both columns. "
        "For “at least”, leave the upper flow blank."
    ),
)
THRESHOLDS = Argument(
    history.thresholds,
    Text(
        "The perception thresholds, in three columns: first year, last year, and the flow above which any flood of "
        "that period would have been recorded."
    ),
)
OPTIONS = Argument(
    history.fit_options,
    Text(
        "A two-column block with any of cyclone_years, low_outlier_threshold, regional_skew, regional_skew_mse, "
        "prior_shape, prior_shape_deviation, prior_return_period, prior_flow, prior_deviation and prior_scale."
    ),
)
_DATED = SAMPLE.showing([[year, flow] for year, [flow] in enumerate(EXAMPLE_PEAKS, 2011)])
_FLOODS = INTERVALS.showing([["year", "lower", "upper"], [1962, 5200, 6400], [1987, 4800, 4800]])
_PERIODS = THRESHOLDS.showing([["first_year", "last_year", "threshold"], [1950, 2010, 4500]])


def _fitted(
    sample: DatedSample,
    distribution: str | None,
    method: str | None,
    intervals: Intervals | None,
    thresholds: Thresholds | None,
    options: FitOptions | None,
    *,
    is_historical: bool = False,
) -> Fit:
    options = options or FitOptions()
    known = options.history_with(intervals, thresholds)
    with renaming(
        **dict.fromkeys(("cyclone_years", "low_outlier_threshold", "regional_skew", *priors.READERS), "options")
    ):
        by_bayes = is_bayes(method, options.priors)
        if known.is_empty and method != "ema" and not is_historical and not by_bayes:
            return fit(sample.values, distribution or "gev", method, cyclone_years=options.cyclone_years)
        if options.cyclone_years is not None:
            raise InputError("Only the double Gumbel takes a number of cyclone years.").about("cyclone_years")
        if by_bayes:
            return fit_with_priors(sample.values, distribution, options.priors, known, sample.years, method)
        return fit_with_history(sample.values, distribution, method, known, sample.years)


@worksheet_function(
    Text(
        "Fits a distribution to annual maxima. Returns a two-column block of its parameters, which other functions "
        "take as their model."
    ),
    sample=SAMPLE,
    distribution=DISTRIBUTION.showing("gev"),
    method=METHOD,
    intervals=INTERVALS,
    thresholds=THRESHOLDS,
    options=OPTIONS,
)
def flood_fit(
    sample: DatedSample,
    distribution: str | None = None,
    method: str | None = None,
    intervals: Intervals | None = None,
    thresholds: Thresholds | None = None,
    options: FitOptions | None = None,
) -> dict[str, Any]:
    fitted = _fitted(sample, distribution, method, intervals, thresholds, options)
    return peak_models.peak_model_block(fitted) | (
        {"prior": fitted.assumptions} if isinstance(fitted, BayesFit) else {}
    )


@worksheet_function(
    Text(
        "Returns the flow of each return period from a Bayesian fit: the posterior mode, the credible limits, the "
        "predictive flow and the numerical error of the limits."
    ),
    sample=SAMPLE,
    distribution=Argument(
        peak_models.distribution_name, Text("The distribution: gev (the default), gumbel or lp3."), "gev"
    ),
    intervals=INTERVALS,
    thresholds=THRESHOLDS,
    options=OPTIONS.showing([["prior_shape", -0.15], ["prior_shape_deviation", 0.1]]),
)
def flood_posterior(
    return_period: Floats,
    sample: DatedSample,
    distribution: str | None = None,
    intervals: Intervals | None = None,
    thresholds: Thresholds | None = None,
    options: FitOptions | None = None,
    confidence: float = 0.9,
) -> Columns:
    fitted = _fitted(sample, distribution, BAYES, intervals, thresholds, options)
    assert isinstance(fitted, BayesFit)
    lower, upper = confidence_limits(fitted, return_period, confidence)
    return Columns(
        return_period=return_period,
        flow=fitted.distribution.quantile(return_period),
        lower=lower,
        upper=upper,
        predictive=fitted.posterior.predictive(return_period),
        numerical_error=[fitted.posterior.numerical_error(years, confidence) for years in return_period.tolist()],
        note=[in_one_cell((*fitted.notes, fitted.assumptions)), *[""] * (lower.size - 1)],
    )


@worksheet_function(
    Text(
        "Returns the flow of each return period and its confidence limits, from a gauged record and historical floods. "
        "It uses Bulletin 17C for lp3, and likelihood for the other distributions."
    ),
    sample=_DATED,
    distribution=Argument(peak_models.distribution_name, Text("The distribution: lp3 (the default), gev or gumbel.")),
    intervals=_FLOODS,
    thresholds=_PERIODS,
    options=OPTIONS,
)
def flood_historical_limits(
    return_period: Floats,
    sample: DatedSample,
    distribution: str = "lp3",
    intervals: Intervals | None = None,
    thresholds: Thresholds | None = None,
    options: FitOptions | None = None,
    confidence: float = 0.9,
    seed: int = 1,
) -> Columns:
    fitted = _fitted(sample, distribution, None, intervals, thresholds, options, is_historical=True)
    lower, upper = confidence_limits(fitted, return_period, confidence, seed=seed)
    flow = fitted.distribution.quantile(return_period)
    return Columns(return_period=return_period, flow=flow, lower=lower, upper=upper)


@worksheet_function(
    Text(
        "Returns the plotting position and the empirical return period of each gauged or historical flood, from the "
        "largest down, by the method of Hirsch and Stedinger."
    ),
    sample=_DATED,
    intervals=_FLOODS,
    thresholds=_PERIODS,
)
def flood_historical_positions(
    sample: DatedSample, intervals: Intervals | None = None, thresholds: Thresholds | None = None
) -> Columns:
    record = assemble(sample.values, sample.years, intervals or Intervals(), thresholds or Thresholds())[0]
    exceedance = threshold_exceedances(record)
    rows = exceedance.argsort()[: record.is_flood.sum()]
    return Columns(
        year=record.year[rows],
        flow=record.central[rows],
        probability=exceedance[rows],
        return_period=1 / exceedance[rows],
    )


@worksheet_function(
    Text(
        "Looks for low outliers in the lower half of a record with the multiple Grubbs-Beck test. Returns each flow, "
        "its statistic, its p-value and whether it is an outlier."
    ),
    sample=SAMPLE.showing([[150], *EXAMPLE_PEAKS]),
)
def flood_low_outliers(sample: DatedSample) -> Columns:
    test = multiple_grubbs_beck(sample.values)
    is_low = np.arange(test.flows.size) < test.count
    return Columns(flow=test.flows, statistic=test.statistics, p_value=test.p_values, low_outlier=is_low)
