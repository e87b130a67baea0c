"""What each year of a daily record gives: its largest n-day flows, and the peak and volume of its flood."""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, floats
from calc.floods.daily import DailyRecord, Days, Whole, month_of, water_year, year_start
from calc.frequency.fitted import FEWEST_VALUES
from calc.messages import InputError
from calc.units import Units

LONGEST_DURATION = 365
FEWEST_RATIOS = 3
USUAL_MISSING_DAYS = 15
FLOOD_DAYS_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class RecordYears:
    """Every year that the record touches, as a row of 366 flows with NaN where there is none."""

    record: DailyRecord
    years: Whole
    starts: Days
    flow: Floats
    missing_days: Whole
    is_complete: np.ndarray

    @property
    def peak_dates(self) -> Days:
        return self.peaks(of_readings=False)[0]

    def peaks(self, of_readings: bool = True) -> tuple[Days, Floats]:
        """The day and size of each year's highest reading, if the record has finer ones; or else of its highest day."""
        flow = self.flow
        if of_readings and self.record.highest is not None:
            flow = record_years(replace(self.record, flow=self.record.highest), int(month_of(self.starts)[0]) + 1).flow
        peaks = np.where(self.is_complete, np.fmax.reduce(flow, axis=1), np.nan)
        return self.starts + np.nan_to_num(flow, nan=-1).argmax(axis=1), peaks


def record_years(record: DailyRecord, first_month: int = 10, missing_days: int = USUAL_MISSING_DAYS) -> RecordYears:
    """A year is complete if it lacks ``missing_days`` at most, counting those before or after the record."""
    earliest, latest = water_year(record.first_day + np.array([0, record.flow.size - 1]), first_month)
    edges = year_start(np.arange(earliest, latest + 2), first_month)
    lengths = np.diff(edges).astype(np.int64)
    lead = int((record.first_day - edges[0]).astype(np.int64))
    padded = np.pad(record.flow, (lead, lengths.sum() - lead - record.flow.size), constant_values=np.nan)
    flow = np.full((lengths.size, 366), np.nan)
    flow[np.arange(366) < lengths[:, None]] = padded
    missing = lengths - np.isfinite(flow).sum(axis=1)
    is_complete = missing <= np.minimum(missing_days, lengths - 1)
    return RecordYears(record, np.arange(earliest, latest + 1), edges[:-1], flow, missing, is_complete)


def check_enough_years(count: int) -> None:
    if count < FEWEST_VALUES:
        raise InputError(
            "The daily record has {count} complete years, and at least {fewest} are needed. Give a longer record, or "
            "raise missing_days so that years with longer gaps are accepted.",
            count=count,
            fewest=FEWEST_VALUES,
        ).about("daily_flows")


def whole_days(durations: ArrayLike, argument: str = "durations") -> Whole:
    days = np.atleast_1d(floats(durations))
    if (row := first(~((days >= 1) & (days <= LONGEST_DURATION) & (days == np.round(days))))) is not None:
        raise InputError(
            "The duration must be a whole number of days from 1 to {most}, but it is {value}.",
            most=LONGEST_DURATION,
            value=days[row],
        ).about(argument, row)
    return days.astype(np.int64)


def annual_maxima(years: RecordYears, durations: ArrayLike) -> Floats:
    """The largest mean flow of each year (rows) over each number of days (columns).

        Q(n) = max over i of (q(i) + ... + q(i + n - 1))/n

    A window lies inside its year and spans no gap. The result is NaN in an incomplete year, or if no window fits.

    Parameters
    ----------
    years
        Daily flows q in any one unit, which the result shares.
    durations
        n, in whole days from 1 to 365.

    References
    ----------
    Carrizosa, Arganis and Domínguez, Actualización de avenidas de diseño de la presa Luis L. León, equation 1.

    Examples
    --------
    By hand, for a dry year with one flood of 30, 90 and 60:

    >>> from calc.floods.daily import daily_record
    >>> record = daily_record(np.datetime64("2001-01-01") + np.arange(365), np.pad([30, 90, 60], 181))
    >>> annual_maxima(record_years(record, first_month=1), [1, 2, 3, 4]).tolist()
    [[90.0, 75.0, 60.0, 45.0]]
    """
    days = whole_days(durations)
    maxima = np.empty((years.years.size, days.size))
    totals = np.zeros(years.flow.shape)
    for count in range(1, days.max() + 1):
        windows = totals[:, : 367 - count]
        windows += years.flow[:, count - 1 :]
        if count in days:
            maxima[:, days == count] = np.fmax.reduce(windows, axis=1)[:, None] / count
    maxima[~years.is_complete] = np.nan
    return maxima


def binomial_test(
    maxima: Floats, quantiles: Floats, return_periods: Floats, *, only_too_many: bool = False
) -> tuple[Whole, Floats]:
    """How many annual maxima pass each quantile, and the chance of so many or so few if the quantile is right.

    The count K of N independent years is binomial, and the chance is the smaller of P(K ≥ k) and P(K ≤ k):

        P(K = k) = C(N, k)·(1/T)^k·(1 - 1/T)^(N - k)

    A maximum that equals the quantile counts in the quantile's favour on both sides.

    Parameters
    ----------
    maxima, quantiles
        In any one unit.
    return_periods
        T of each quantile, in years; greater than 1.
    only_too_many
        The chance is P(K ≥ k) alone, for quantiles that are meant to lie above the record.

    References
    ----------
    The exact binomial test, on one side, as in ``scipy.stats.binomtest``.

    Examples
    --------
    A closed form: five years in five pass the 2-year level with a chance of 1/2⁵, and none the 10-year one with 0.9⁵.

    >>> counts, chances = binomial_test(floats([3, 4, 5, 6, 7]), floats([2, 8]), floats([2, 10]))
    >>> counts.tolist(), chances.round(5).tolist()
    ([5, 0], [0.03125, 0.59049])
    """
    counts, chances = (maxima[:, None] > quantiles).sum(axis=0), 1 / return_periods
    too_many = scipy.special.bdtrc(counts - 1, maxima.size, chances)
    too_few = scipy.special.bdtr((maxima[:, None] >= quantiles).sum(axis=0), maxima.size, chances)
    return counts, too_many if only_too_many else np.minimum(too_many, too_few)


@dataclass(frozen=True, eq=False)
class AnnualPairs:
    """A row for every year, with NaN where it has no pair. The peak is as in ``RecordYears.peaks``."""

    years: Whole
    dates: Days
    peaks: Floats
    volumes: Floats
    days: Floats


def flood_threshold(record: DailyRecord) -> float:
    """Above it the river is in flood. It is one for all years: tied to each peak, it would cut big floods short."""
    return float(np.nanquantile(record.flow, 1 - FLOOD_DAYS_SHARE))


def annual_pairs(
    years: RecordYears, volume_days: int | None = None, units: Units = Units.SI, of_readings: bool = True
) -> AnnualPairs:
    """The volume is the year's largest in ``volume_days`` days; or else that of the flood around the peak.

    A flood that runs into a gap, or off the record, has no known volume. Base flow is included.
    """
    dates, peaks = years.peaks(of_readings)
    if volume_days is None:
        threshold = flood_threshold(years.record)
        totals, days = np.full((2, peaks.size), np.nan)
        for row in np.flatnonzero(years.is_complete):
            peak_day = int((dates[row] - years.record.first_day).astype(np.int64))
            totals[row], days[row] = _event(years.record.flow, peak_day, threshold)
    else:
        totals = annual_maxima(years, whole_days(volume_days, "volume_days"))[:, 0] * volume_days
        days = np.where(np.isnan(totals), np.nan, volume_days)
    is_known = ~np.isnan(totals)
    dates[~is_known | (peaks == 0)] = np.datetime64("NaT")
    return AnnualPairs(years.years, dates, np.where(is_known, peaks, np.nan), totals * 24 * units.flow_hour, days)


def _event(flow: Floats, peak_day: int, threshold: float) -> tuple[float, float]:
    """The sum and the number of the daily flows above the threshold, around the peak."""
    if flow[peak_day] == 0:
        return 0, 0
    sides = []
    for side in (flow[:peak_day][::-1][:366], flow[peak_day + 1 :][:366]):
        end = first(~(side > threshold))
        if end is None or np.isnan(side[end]):
            return np.nan, np.nan
        sides.append(side[:end])
    event = np.concatenate([*sides, [flow[peak_day]]])
    return event.sum(), event.size


def peak_ratios(peaks: Floats, daily_maxima: Floats) -> Floats:
    """Of each year that has both. A peak under its year's highest daily mean is impossible, and gives none."""
    has_both = (daily_maxima > 0) & (peaks >= daily_maxima)
    return peaks[has_both] / daily_maxima[has_both]
