"""A record in which a year's flood may be known exactly, as an interval, or only as below a threshold."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, positive
from calc.frequency.distribution import Distribution
from calc.frequency.positions import position_of_rank
from calc.messages import InputError, Text


def _none() -> Floats:
    return np.empty(0)


def whole_years(values: ArrayLike, argument: str | None = None, column: str | None = None) -> Floats:
    years = finite(values, argument, column)
    if (row := first((years != np.round(years)) | (abs(years) > 1e6))) is not None:
        raise InputError("{value} is not a year.", value=years[row]).about(argument, row, column=column)
    return years


def distinct_years(values: ArrayLike, argument: str | None = None) -> Floats:
    years = whole_years(values, argument, "year")
    repeated = np.ones(years.size, dtype=bool)
    repeated[np.unique(years, return_index=True)[1]] = False
    if (row := first(repeated)) is not None:
        raise InputError(
            "The year {year} has two floods. Keep the larger, or number the years as water years.", year=years[row]
        ).about(argument, row, column="year")
    return years


@dataclass(frozen=True, eq=False)
class Intervals:
    """Floods outside the gauged series. Equal bounds are an exact flow; ``upper`` may be infinite."""

    year: Floats = field(default_factory=_none)
    lower: Floats = field(default_factory=_none)
    upper: Floats = field(default_factory=_none)

    def __post_init__(self) -> None:
        distinct_years(self.year, "intervals")
        not_negative(self.lower, "intervals", "lower")
        if (row := first(~(self.upper >= self.lower) | (self.upper == 0))) is not None:
            raise InputError(
                "The upper flow, {upper}, must be above zero and no less than the lower flow, {lower}.",
                upper=self.upper[row],
                lower=self.lower[row],
            ).about("intervals", row, column="upper")
        if (row := first((self.lower == 0) & np.isinf(self.upper))) is not None:
            raise InputError("A historical flood needs a lower flow, an upper flow, or both.").about("intervals", row)


@dataclass(frozen=True, eq=False)
class Thresholds:
    """Periods, both ends included, in which a year with no listed flood stayed below the threshold."""

    first_year: Floats = field(default_factory=_none)
    last_year: Floats = field(default_factory=_none)
    threshold: Floats = field(default_factory=_none)

    def __post_init__(self) -> None:
        start = whole_years(self.first_year, "thresholds", "first_year")
        end = whole_years(self.last_year, "thresholds", "last_year")
        positive(self.threshold, "thresholds", "threshold")
        if (row := first(end < start)) is not None:
            raise InputError(
                "The period ends in {end}, before it starts in {start}.", end=end[row], start=start[row]
            ).about("thresholds", row, column="last_year")
        order = start.argsort()
        if (index := first(start[order][1:] <= end[order][:-1])) is not None:
            raise InputError(
                "Two periods share the year {year}. A year can have only one threshold.", year=start[order[index + 1]]
            ).about("thresholds", *order[index : index + 2], column="first_year")


@dataclass(frozen=True, eq=False)
class Record:
    """Each row stands for ``count`` years, whose floods lay between ``lower`` and ``upper``.

    ``perception`` is the least flow that would have been measured in those years. ``year`` is NaN where
    it is not known, and for the quiet years of a period.
    """

    lower: Floats
    upper: Floats
    count: Floats
    perception: Floats
    year: Floats

    @property
    def length(self) -> int:
        return int(self.count.sum())

    @property
    def is_exact(self) -> np.ndarray:
        return self.lower == self.upper

    @property
    def is_flood(self) -> np.ndarray:
        """Whether a row says more than that its years stayed below something."""
        return (self.lower > 0) | self.is_exact

    @property
    def central(self) -> Floats:
        """One flow for each flood, to rank and draw it: the geometric mean of its bounds, or the lower one."""
        is_range = np.isfinite(self.upper) & ~self.is_exact
        return np.where(is_range, np.sqrt(self.lower * np.where(is_range, self.upper, 0)), self.lower)

    def censored_below(self, threshold: float) -> "Record":
        """With every flood under the threshold known only to be under it."""
        is_low = self.upper < threshold
        return replace(
            self,
            lower=np.where(is_low, 0, self.lower),
            upper=np.where(is_low, threshold, self.upper),
            perception=np.maximum(self.perception, threshold),
        )

    def exposure(self) -> tuple[Floats, Floats, Floats]:
        """Each perception threshold, its years, and the share of its floods that have no upper bound."""
        levels, group = np.unique(self.perception, return_inverse=True)
        years, floods, unbounded = (
            floats(np.bincount(group, self.count * counted)) for counted in (1, self.is_flood, np.isinf(self.upper))
        )
        return levels, years, unbounded / np.maximum(floods, 1)

    def simulated(self, model: Distribution, generator: np.random.Generator) -> "Record":
        """What the same observers would have recorded of other floods; those with two bounds come out exact."""
        rows = []
        for level, years, unbounded in zip(*self.exposure(), strict=True):
            chance = float(model.exceedance(level)) if level > 0 else 1.0
            draws = generator.uniform(1e-15, 1, (2, int(years)))
            rarity, lots = draws[:, draws[0] < chance]
            flows, seen = np.maximum(model.exceeded_with(rarity), level), rarity.size
            is_open = lots < (unbounded if level > 0 else 0)
            lower, upper = np.where(is_open, level, flows), np.where(is_open, np.inf, flows)
            rows.append(_rows(lower, upper, 1, level, np.nan))
            if seen < years:
                rows.append(_rows(0, level, years - seen, level, np.nan))
        return Record(*np.hstack(rows))


def _rows(*columns: ArrayLike) -> Floats:
    return floats(np.broadcast_arrays(*map(np.atleast_1d, columns)))


def assemble(
    peaks: Floats, years: Floats | None, intervals: Intervals, thresholds: Thresholds
) -> tuple[Record, list[Text]]:
    """The gauged peaks come first, in their order. Without their years, no period is taken to hold any of them."""
    gauged_years = np.full(peaks.size, np.nan) if years is None else years
    if years is not None and (intervals.year.size or thresholds.threshold.size):
        distinct_years(years, "sample")
    if (row := first(np.isin(intervals.year, gauged_years))) is not None:
        raise InputError(
            "The year {year} is listed both as a historical flood and as a gauged peak. Remove one of the two.",
            year=intervals.year[row],
        ).about("intervals", row, column="year")
    gauged = _rows(peaks, peaks, 1, 0, gauged_years)
    upper_if_quiet = np.where(intervals.lower == 0, intervals.upper, 0)
    historical = _rows(intervals.lower, intervals.upper, 1, upper_if_quiet, intervals.year)
    is_placed = (intervals.lower == 0) | (intervals.year >= gauged_years.min() - 1) & (
        intervals.year <= gauged_years.max() + 1
    )
    quiet, notes = [], []
    for start, end, level in zip(thresholds.first_year, thresholds.last_year, thresholds.threshold, strict=True):
        measured, recalled = ((listed >= start) & (listed <= end) for listed in (gauged_years, intervals.year))
        # A gauge that caught a smaller flood was not bound by the threshold.
        gauged[3, measured] = level if (peaks[measured] >= level).all() else 0
        floods = recalled & (intervals.lower > 0)
        historical[3, floods] = np.minimum(level, intervals.lower[floods])
        is_placed |= recalled
        if unlisted := end - start + 1 - measured.sum() - recalled.sum():
            quiet.append(_rows(0, level, unlisted, level, np.nan))
        if (small := floods & (intervals.upper < level)).any():
            notes.append(
                Text(
                    "The floods of {years} are below the perception threshold of their period. If every flood of that "
                    "size would have been recorded, lower the threshold.",
                    years=list(intervals.year[small]),
                )
            )
    if not is_placed.all():
        notes.append(
            Text(
                "The floods of {years} are outside every period with a perception threshold, so they are treated as "
                "ordinary gauged years. If they were recorded because of their size, this overestimates the floods; "
                "add a threshold for their period.",
                years=list(intervals.year[~is_placed]),
            )
        )
    if np.isinf(intervals.upper).any():
        notes.append(
            Text(
                "The floods of {years} have no upper bound, so they are taken to have reached at least their lower "
                "flow. If a flow is known, give it as both bounds.",
                years=list(intervals.year[np.isinf(intervals.upper)]),
            )
        )
    if years is None and thresholds.threshold.size:
        notes.append(
            Text(
                "The gauged peaks have no years, so they are assumed to lie outside the periods with a perception "
                "threshold. Put a column of years before the peaks."
            )
        )
    return Record(*np.hstack([gauged, historical, *quiet])), notes


def threshold_exceedances(record: Record, formula: str = "weibull") -> Floats:
    """The exceedance probability of each row's flood; NaN for years that only stayed below something.

        p(j) = p(j + 1) + (1 - p(j + 1))·A/(A + B)

    Working down the thresholds, p(j) is the probability of passing threshold j. A floods lie between it and the next
    higher one, and B years are known to be below it. The A floods share out the step by their plotting positions.

    Parameters
    ----------
    record
        In any one unit.
    formula
        A key of ``positions.OFFSETS``.

    References
    ----------
    Hirsch and Stedinger (1987), Plotting positions for historical floods and their precision.

    Examples
    --------
    In closed form, one flood over 100 in 50 years gives p = 0.02, and stands at half of it. The one gauged peak stands
    midway between 0.02 and 1.

    >>> record = Record(*floats([[150, 60, 0], [150, 60, 100], [1, 1, 48], [100, 0, 100], [np.nan] * 3]))
    >>> threshold_exceedances(record).round(4).tolist()
    [0.01, 0.51, nan]
    """
    flows, is_flood = record.central, record.is_flood
    exceedances = np.full(flows.size, np.nan)
    ceiling, above = np.inf, 0.0
    for level in np.unique(record.perception)[::-1]:
        rows = np.flatnonzero(is_flood & (flows >= level) & (flows < ceiling))
        smaller = record.count[np.where(is_flood, flows < level, record.upper <= level)].sum()
        if rows.size:
            share = (1 - above) * rows.size / (rows.size + smaller)
            rising = rows[flows[rows].argsort(kind="stable")]
            exceedances[rising] = above + share * position_of_rank(np.arange(rows.size, 0, -1), rows.size, formula)
            above += share
        ceiling = level
    return exceedances
