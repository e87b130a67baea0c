"""A reservoir's inflow: day by day, totalled by step, and as a histogram for each stage."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, floats, not_negative
from calc.floods.daily import Days, Whole, water_year
from calc.messages import InputError
from calc.operation.stages import Calendar
from calc.units import Units

INFLOW_CLASSES = 25
LEAST_COVERAGE = 0.9
FEWEST_YEARS = 5


class DailyInflow(NamedTuple):
    """A mean flow for every day, NaN where it is unknown. It was measured over ``interval`` days at a time."""

    first_day: np.datetime64
    flow: Floats
    interval: float = 1.0

    @property
    def dates(self) -> Days:
        return self.first_day + np.arange(self.flow.size)


def check_in_order(dates: Days, argument: str, column: str) -> None:
    if (row := first(np.diff(dates).astype(int) <= 0)) is not None:
        raise InputError(
            "Dates must increase from row to row, but {later} follows {earlier}.",
            later=str(dates[row + 1]),
            earlier=str(dates[row]),
        ).about(argument, row + 1, column=column)


def from_periods(starts: Days, days: Floats, inflows: Floats) -> DailyInflow:
    """Each flow holds for so many whole days from its start."""
    firsts, lengths = (starts - starts[0]).astype(int), days.astype(int)
    flow = np.full(firsts[-1] + lengths[-1], np.nan)
    for day, length, inflow in zip(firsts, lengths, inflows, strict=True):
        flow[day : day + length] = inflow
    return DailyInflow(starts[0], flow, float(np.median(days)))


def from_months(months: Days, volumes: Floats, units: Units) -> DailyInflow:
    """``months`` are ``datetime64[M]``. Each volume is spread evenly over its days."""
    check_in_order(months, "monthly_inflows", "month")
    not_negative(np.nan_to_num(volumes), "monthly_inflows", "volume")
    edges = np.arange(months[0], months[-1] + 2).astype("datetime64[D]")
    days, every = np.diff(edges).astype(int), np.full(edges.size - 1, np.nan)
    every[(months - months[0]).astype(int)] = volumes
    return DailyInflow(edges[0], np.repeat(every / (24 * days * units.flow_hour), days), float(days.mean()))


def step_means(dates: Days, values: Floats, edges: Days) -> tuple[Floats, Floats]:
    """By year and step, the mean of the values that fall in it, or NaN, and their number."""
    known = np.flatnonzero(~np.isnan(values))
    known = known[dates[known].argsort(kind="stable")]
    rows = np.searchsorted(dates[known], edges)
    totals, counts = np.diff(np.append(0, values[known].cumsum())[rows]), floats(np.diff(rows))
    return np.divide(totals, counts, out=np.full(counts.shape, np.nan), where=counts > 0), counts


@dataclass(frozen=True, eq=False)
class StepInflows:
    """``volumes`` by year and step."""

    years: Whole
    edges: Days
    volumes: Floats
    years_left_out: Whole
    days_filled: int


def step_inflows(inflow: DailyInflow, calendar: Calendar, units: Units) -> StepInflows:
    """The years whose every step has nine days in ten. A missing day takes the mean of its step."""
    dates = inflow.dates
    first_year, last_year = water_year(dates[[0, -1]], calendar.first_month)
    years = np.arange(first_year, last_year + 1)
    edges = calendar.edges(years)
    days = np.diff(edges).astype(float)
    means, counts = step_means(dates, inflow.flow, edges)
    kept = np.all(counts >= LEAST_COVERAGE * days, axis=1)
    if kept.sum() < FEWEST_YEARS:
        raise InputError(
            "An operating policy needs {fewest} complete years of inflow or more; the record has {count}.",
            fewest=FEWEST_YEARS,
            count=int(kept.sum()),
        ).about("inflow")
    volumes = (means * days)[kept] * 24 * units.flow_hour
    filled = int((days - counts)[kept].sum())
    if volumes.max() <= 0:
        raise InputError("All the inflows of the record are zero.").about("inflow")
    return StepInflows(years[kept], edges[kept], np.maximum(volumes, 0), years[~kept], filled)


def smoothed_histogram(sample: ArrayLike, classes: int = INFLOW_CLASSES) -> tuple[Floats, Floats]:
    """Volumes and their probabilities, which add up to 1 and keep the sample's mean.

    Inflows are skewed, so their square roots are smoothed, by a normal kernel of Silverman's width:

        h = 0.9·min(deviation, interquartile range/1.34)·n^(-1/5)

    Parameters
    ----------
    sample
        n volumes of 0 or more, in any one unit, which the result shares.
    classes
        2 or more, evenly spaced in the square root, from 2·h under the sample to 2·h over it.

    References
    ----------
    Silverman (1986), Density Estimation for Statistics and Data Analysis, equation 3.31.

    Examples
    --------
    By hand, the roots 3 to 7 have h = 0.9·(2/1.34)·5^-0.2 = 0.9736, so the classes run from 1.053 to 8.947: a ratio
    of 8.5.

    >>> volumes, probabilities = smoothed_histogram([9, 16, 25, 36, 49])
    >>> round(float(np.sqrt(volumes[-1] / volumes[0])), 1), round(float(volumes @ probabilities), 9)
    (8.5, 27.0)
    """
    volumes = floats(sample)
    roots = np.sqrt(volumes)
    if np.ptp(roots) <= 1e-6 * roots.max():
        return floats([volumes.mean()]), np.ones(1)
    deviation, quartile_spread = roots.std(ddof=1), np.ptp(np.percentile(roots, [25, 75])) / 1.34
    width = 0.9 * min(deviation, max(quartile_spread, deviation / 100)) * roots.size**-0.2
    nodes = np.linspace(max(roots.min() - 2 * width, 0), roots.max() + 2 * width, classes)
    below = scipy.special.ndtr(((nodes[:-1] + nodes[1:])[:, None] / 2 - roots) / width).mean(axis=1)
    probabilities = np.diff(below, prepend=0, append=1)
    return nodes**2 * volumes.mean() / (probabilities @ nodes**2), probabilities
