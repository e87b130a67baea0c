"""Plotting positions under perception thresholds (Hirsch and Stedinger, 1987; Bulletin 17C, appendix 5)."""

import numpy as np

from calc.arrays import Floats
from calc.frequency.historical.record import Record
from calc.frequency.positions import position_of_rank


def threshold_exceedances(record: Record, formula: str = "weibull") -> Floats:
    """The exceedance probability of each row's flood; NaN for years that only stayed below something.

    Working down the thresholds, the floods between two of them share out the probability that their
    number suggests, among the years in which they would have been seen.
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
