"""The peaks of the separate floods in a daily record."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from calc.arrays import Floats
from calc.floods.annual import RecordYears
from calc.floods.daily import Days, Whole
from calc.units import Units

TROUGH_SHARE = 0.75
USUAL_SEPARATION_DAYS = 7


@dataclass(frozen=True, eq=False)
class Peaks:
    """In order of time. ``years`` are the water years of the peaks, and ``record_years`` all that were searched."""

    dates: Days
    flows: Floats
    years: Whole
    record_years: Whole

    def above(self, threshold: float) -> "Peaks":
        kept = self.flows > threshold
        return Peaks(self.dates[kept], self.flows[kept], self.years[kept], self.record_years)

    @property
    def rate(self) -> float:
        return self.flows.size / self.record_years.size

    @property
    def yearly_counts(self) -> Whole:
        return np.bincount(np.searchsorted(self.record_years, self.years), minlength=self.record_years.size)


def separation_for(area: float, units: Units = Units.SI) -> int:
    """The US Water Resources Council's rule: five days, plus the natural logarithm of the area in square miles."""
    return math.ceil(5 + max(math.log(area * units.square_kilometres / Units.US.square_kilometres), 0))


def independent_peaks(years: RecordYears, separation_days: int = USUAL_SEPARATION_DAYS) -> Peaks:
    """The peaks of the complete years that stand apart from every larger one.

    Between the two, the flow must fall below three quarters of the smaller, and ``separation_days`` must
    pass. No threshold takes part, so the peaks over a higher one are always among those over a lower.
    """
    record = years.record
    days, is_known = np.arange(record.flow.size), ~np.isnan(record.flow)
    # A gap is bridged, so that it does not cut one flood in two.
    flow = np.pad(np.interp(days, days[is_known], record.flow[is_known]), 1)
    is_known = np.pad(is_known, 1)
    # Ranks settle ties, in favour of the earlier day.
    ranks = np.empty(flow.size)
    ranks[np.lexsort((-np.arange(flow.size), is_known, flow))] = np.arange(1, flow.size + 1)
    tops = scipy.signal.find_peaks(ranks)[0]
    _, before, after = scipy.signal.peak_prominences(ranks, tops)
    tops = tops[(np.maximum(flow[before], flow[after]) < TROUGH_SHARE * flow[tops]) & is_known[tops]]
    standing = np.zeros(flow.size)
    standing[tops] = ranks[tops]
    found = scipy.signal.find_peaks(standing, distance=separation_days)[0] - 1
    dates = record.first_day + found
    rows = np.searchsorted(years.starts, dates, side="right") - 1
    used = years.is_complete[rows]
    return Peaks(dates[used], record.flow[found[used]], years.years[rows[used]], years.years[years.is_complete])
