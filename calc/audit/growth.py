"""How flows grow with the return period, whatever their distribution: steadily, not at all, or too fast."""

import numpy as np

from calc.arrays import Floats
from calc.audit.table import Finding, FloodTable, rounding_steps
from calc.messages import Text
from calc.return_periods import gumbel_exceeded_with
from calc.solving import Indices

IMPOSSIBLE_TAIL, HEAVY_TAIL = 0.9, 0.7
"""Exponents b of Q ∝ T^b. At 1 the mean annual flood is infinite."""
_TAIL_FROM = 10  # Years. Below it, the floods of a dry basin may rise from almost nothing.
_KINK = 2.0
_HIDDEN_STEPS = 8  # Of the rounding: a curve that is flattening may fall this short of its earlier slope.
_FLAT, _FLAT_SPAN, _FLAT_BY = 0.01, 10, 100  # Under 1 % in a tenfold T, from 100 years or sooner.


def is_steady(years: Floats, flows: Floats) -> bool:
    """Whether positive flows rise with no kink: on Gumbel paper no slope is twice its neighbour, or half of it.

    Each row may pass with flows or with their logarithms, and has the benefit of the rounding.
    """
    years, rows = np.unique(years, return_index=True)
    flows, runs = flows[rows], np.diff(gumbel_exceeded_with(1 / years))
    half = rounding_steps(flows, flows) / 2
    high, low = flows + half, flows - half
    least, most = (low[1:] - high[:-1]) / runs, (high[1:] - low[:-1]) / runs
    log_least = np.log(low[1:] / high[:-1]) / runs
    log_most = np.log(high[1:] / low[:-1]) / runs
    steepens = (least[1:] > _KINK * most[:-1]) & (log_least[1:] > _KINK * log_most[:-1])
    flattens = (least[:-1] > _KINK * most[1:]) & (log_least[:-1] > _KINK * log_most[1:])
    return bool((np.diff(flows) >= 0).all() and not (steepens | flattens).any())


def plateau(table: FloodTable) -> list[int]:
    """The longest run of rows over which the flow stops growing, where rounding cannot be the cause."""
    rows = _distinct_rows(table)
    years, flows = table.years[rows], table.columns["flow"][rows]
    if rows.size < 3:
        return []
    steps, variates = rounding_steps(flows, flows), gumbel_exceeded_with(1 / years)
    slopes, runs = np.diff(flows) / np.diff(variates), []
    for first in range(rows.size - 1):
        last = _last_within(flows, first, _FLAT * flows[first] - steps[first])
        if last - first > 1 and years[first] <= _FLAT_BY and years[last] >= _FLAT_SPAN * years[first]:
            runs.append(rows[first : last + 1])
        last = _last_within(flows, first, 0)
        beside = [slopes[joint] for joint in (first - 1, last) if 0 <= joint < slopes.size]
        if min(beside, default=0) * (variates[last] - variates[first]) > _HIDDEN_STEPS * steps[first]:
            runs.append(rows[first : last + 1])
    return max(runs, key=len, default=rows[:0]).tolist()


def plateau_finding(table: FloodTable, rows: list[int]) -> Finding:
    reason = Text(
        "The flow does not increase from this row to T = {years} years, although a rarer flood should be larger. Look "
        "for a capped or copied value, or a fit that has reached its upper bound.",
        years=table.years[rows[-1]],
    )
    return table.finding("plateau", rows[0], reason)


def tail_exponent(table: FloodTable, slipped: set[int]) -> tuple[float, list[int]]:
    """The lesser b of Q ∝ T^b in the last two intervals, and their rows. One slip, or one jump, does not raise it."""
    rows = [row for row in _distinct_rows(table).tolist() if row not in slipped][-3:]
    if len(rows) < 3 or table.years[rows[1]] < _TAIL_FROM:
        return 0, rows
    flows = table.columns["flow"]
    half = rounding_steps(flows[rows], flows[flows > 0]) / 2
    rises = np.log((flows[rows] - half)[1:] / (flows[rows] + half)[:-1])
    return float((rises / np.diff(np.log(table.years[rows]))).min()), rows


def tail_growth(table: FloodTable, rows: list[int]) -> Text:
    years, flows = table.years[rows], table.columns["flow"][rows]
    return Text(
        "From T = {years} years on, the flow is multiplied by {times:.2g} each time that the return period doubles.",
        years=years[0],
        times=(flows[-1] / flows[0]) ** (1 / np.log2(years[-1] / years[0])),
    )


def tail_finding(table: FloodTable, rows: list[int]) -> Finding:
    reason = Text(
        "{growth} This tail is too heavy for a river: with a factor of 2, the mean annual flood would be infinite. "
        "Check the fit and its shape parameter.",
        growth=tail_growth(table, rows),
    )
    return table.finding("tail", rows[-1], reason)


def _distinct_rows(table: FloodTable) -> Indices:
    """Those with some flow, one for each return period, from the shortest."""
    rows = np.flatnonzero(table.columns["flow"] > 0)
    return rows[np.unique(table.years[rows], return_index=True)[1]]


def _last_within(flows: Floats, first: int, margin: float) -> int:
    outside = np.abs(flows[first + 1 :] - flows[first]) > margin
    return first + int(np.argmax(np.r_[outside, True]))
