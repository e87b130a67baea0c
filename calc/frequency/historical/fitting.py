"""Fit a gauged record together with what else is known of the river's floods."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats, not_negative, positive
from calc.frequency.distribution import Distribution
from calc.frequency.families.logarithmic import LogPearson3
from calc.frequency.fitted import FEWEST_VALUES, Fit, fit_notes
from calc.frequency.historical import ema, ema_errors
from calc.frequency.historical.likelihood import most_likely
from calc.frequency.historical.low_outliers import LowOutliers, multiple_grubbs_beck
from calc.frequency.historical.record import Intervals, Record, Thresholds, assemble
from calc.messages import InputError, Text, in_a_row

HISTORICAL_METHODS = {"lp3": "ema", "gev": "ml", "gumbel": "ml"}
_LARGEST_REGIONAL_SKEW = 3
_NOTABLE_SKEW_GAP = 0.5


@dataclass(frozen=True, eq=False)
class History:
    """What is known beside the gauged peaks.

    Without a ``low_outlier_threshold``, the expected moments take it from the multiple Grubbs-Beck test.
    """

    intervals: Intervals = field(default_factory=Intervals)
    thresholds: Thresholds = field(default_factory=Thresholds)
    low_outlier_threshold: float | None = None
    regional_skew: float | None = None
    regional_skew_mse: float | None = None

    def __post_init__(self) -> None:
        not_negative(self.low_outlier_threshold or 0, "low_outlier_threshold")
        if (self.regional_skew is None) != (self.regional_skew_mse is None):
            raise InputError("Give regional_skew together with regional_skew_mse, its mean square error.").about(
                "regional_skew_mse" if self.regional_skew is None else "regional_skew"
            )
        if self.regional_skew is not None and self.regional_skew_mse is not None:
            positive(self.regional_skew_mse, "regional_skew_mse")
            if not ema.LOWEST_SKEW <= self.regional_skew <= _LARGEST_REGIONAL_SKEW:
                raise InputError(
                    "The regional skew refers to the logarithms of the flows, and must be from {least} to {most}; got "
                    "{value}.",
                    least=ema.LOWEST_SKEW,
                    most=_LARGEST_REGIONAL_SKEW,
                    value=self.regional_skew,
                ).about("regional_skew")

    @property
    def is_empty(self) -> bool:
        has_rows = self.intervals.year.size or self.thresholds.threshold.size
        return not has_rows and self.low_outlier_threshold is None and self.regional_skew is None


@dataclass(frozen=True, kw_only=True)
class HistoricalFit(Fit):
    """``size`` counts every year, gauged or not. ``observed`` is the record before its low outliers are censored."""

    history: History
    observed: Record
    gauged_years: int
    low_threshold: float
    low_test: LowOutliers | None
    station_skew: float | None = None
    station_skew_mse: float | None = None

    @property
    def record(self) -> Record:
        return self.observed.censored_below(self.low_threshold)

    @property
    def is_low(self) -> np.ndarray:
        return self.observed.is_flood & (self.observed.upper < self.low_threshold)

    @property
    def descriptions(self) -> dict[str, float]:
        """What a model block adds about this fit."""
        rows = {"low_outliers": int(self.is_low.sum()), "low_outlier_threshold": self.low_threshold}
        is_weighted = self.station_skew is not None and self.history.regional_skew is not None
        return rows | ({"station_skew": self.station_skew or 0.0} if is_weighted else {})


def fit_with_history(
    sample: ArrayLike,
    distribution: str | None = None,
    method: str | None = None,
    history: History | None = None,
    years: ArrayLike | None = None,
) -> HistoricalFit:
    """lp3 by expected moments, which is the default, or gev or gumbel by likelihood.

    With lp3, a regional skew G is weighted with the station's, γ, by their mean square errors:

        skew = (MSE(G)·γ + MSE(γ)·G)/(MSE(G) + MSE(γ))

    Parameters
    ----------
    sample, years
        At least 5 gauged peaks, in any one unit, and their years.
    distribution, method
        A pair of ``HISTORICAL_METHODS``.
    history
        Floods and thresholds in the same unit, and any regional skew.

    References
    ----------
    England and others (2019), Guidelines for Determining Flood Flow Frequency: Bulletin 17C, appendix 10.

    Examples
    --------
    In the Bulletin's first example, 68 years with a skew of 0.3966, and a regional skew of 0.44 with a mean square
    error of 0.078, give 0.421. This sample has the same length and skew.

    >>> from scipy import optimize, stats
    >>> z = stats.norm.ppf(np.arange(1, 69) / 69)
    >>> bend = optimize.brentq(lambda c: stats.skew(z + c * z**2, bias=False) - 0.3966, 0, 0.2)
    >>> history = History(regional_skew=0.44, regional_skew_mse=0.078)
    >>> print(f"{fit_with_history(np.exp(z + bend * z**2), history=history).distribution.skew:.3f}")
    0.421
    """
    history, peaks = history or History(), not_negative(sample, "sample").ravel()
    distribution = distribution or ("gev" if method == "ml" else "lp3")
    if distribution not in HISTORICAL_METHODS or method not in (None, HISTORICAL_METHODS[distribution]):
        raise InputError(
            "This combination of distribution and method cannot use historical floods or low outliers. Choose lp3 with "
            "ema, gev or gumbel with ml, or any of the three with bayes."
        ).about("method" if distribution in HISTORICAL_METHODS else "distribution")
    method = HISTORICAL_METHODS[distribution]
    if history.regional_skew is not None and method != "ema":
        raise InputError("A regional skew applies only to lp3, by ema or bayes.").about("regional_skew")
    observed, threshold, test, notes = censored_record(peaks, years, history, with_test=method == "ema")
    record = observed.censored_below(threshold)
    station_skew = station_error = None
    model: Distribution
    if method == "ema":
        model, station_skew, station_error = _by_expected_moments(
            record, history, test is not None and test.count > 0, notes
        )
    else:
        model = most_likely(record, distribution)
    notes += fit_notes(model, np.sort(record.lower[record.is_flood]), years=record.length)
    return HistoricalFit(
        model,
        method,
        record.length,
        tuple(notes),
        history=history,
        observed=observed,
        gauged_years=peaks.size,
        low_threshold=threshold,
        low_test=test,
        station_skew=station_skew,
        station_skew_mse=station_error,
    )


def censored_record(
    peaks: Floats, years: ArrayLike | None, history: History, *, with_test: bool = False
) -> tuple[Record, float, LowOutliers | None, list[Text]]:
    """The record as observed, the threshold of its low outliers, the test that found it, and what to say of them."""
    check_measured(assemble(peaks, None, Intervals(), Thresholds())[0])
    observed, notes = assemble(peaks, None if years is None else floats(years), history.intervals, history.thresholds)

    test = multiple_grubbs_beck(peaks) if with_test and history.low_outlier_threshold is None else None
    threshold = test.threshold if test else history.low_outlier_threshold or 0.0
    if threshold == 0 and (peaks == 0).any():
        threshold = float(peaks[peaks > 0].min())
    check_measured(observed.censored_below(threshold), "sample" if test else "low_outlier_threshold")
    if low := int((peaks < threshold).sum()):
        censored = Text(
            "The record has low outliers in {count} of its years. The fit uses only the fact that their peaks are "
            "below {threshold}, and does not describe flows smaller than that.",
            count=low,
            threshold=threshold,
        )
        zeros = int((peaks == 0).sum())
        dry = Text("The flow was zero in {count} of those years.", count=zeros)
        notes.append((in_a_row([censored, dry]) if zeros else censored).as_note())
    return observed, threshold, test, notes


def _by_expected_moments(
    record: Record, history: History, as_complete: bool, notes: list[Text]
) -> tuple[LogPearson3, float, float | None]:
    """The model, the station's own skew and, where it is weighted, that skew's mean square error."""
    moments = ema.expected_moments(record)
    station_skew, error = float(moments[2]), None
    if history.regional_skew is not None and history.regional_skew_mse is not None:
        error = ema_errors.skew_error(record, moments, as_complete=as_complete)
        moments = ema.expected_moments(record, history.regional_skew, record.length * error / history.regional_skew_mse)
        if abs(station_skew - history.regional_skew) > _NOTABLE_SKEW_GAP:
            notes.append(
                Text(
                    "The station skew, {station:.2f}, differs from the regional skew by more than 0.5. Check that the "
                    "region is representative of this catchment.",
                    station=station_skew,
                )
            )
    if moments[2] <= ema.LOWEST_SKEW:
        notes.append(
            Text("The skew is limited to {skew}, the lowest value that the method allows.", skew=ema.LOWEST_SKEW)
        )
    return LogPearson3(*moments), station_skew, error


def check_measured(record: Record, argument: str = "sample") -> None:
    measured = record.lower[record.is_exact & (record.lower > 0)]
    if measured.size < FEWEST_VALUES or np.ptp(measured) == 0:
        raise InputError(
            "The fit needs at least {fewest} measured floods that are not all equal and that exceed both zero and any "
            "low outlier threshold. The record has {count}.",
            fewest=FEWEST_VALUES,
            count=measured.size,
        ).about(argument)
