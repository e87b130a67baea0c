"""Lowering a reservoir through its outlets."""

import numpy as np

from calc.arrays import Floats, not_negative
from calc.messages import InputError
from calc.reservoir.dam import Dam
from calc.reservoir.storage import Reservoir, interpolate_from_below


def _capacity(reservoir: Reservoir) -> Floats:
    return reservoir.capacity if isinstance(reservoir, Dam) else reservoir.outflow


def lowest_reached(reservoir: Reservoir, start: float, inflow: float) -> float:
    """The level towards which the reservoir falls, where its outlets pass just the inflow; or the table's first."""
    level, capacity = reservoir.level, _capacity(reservoir)
    if not (held := np.flatnonzero((capacity <= inflow) & (level <= start))).size:
        return float(level[0])
    row = held[-1]
    if row + 1 == level.size or capacity[row + 1] <= inflow:
        return start
    return min(float(np.interp(inflow, capacity[row : row + 2], level[row : row + 2])), start)


def drawdown_hours(reservoir: Reservoir, start: float, ends: Floats, inflow: float = 0.0) -> Floats:
    """The time in which the outlets, fully open, lower the reservoir to each level against a steady inflow I.

    Between two rows of the table the outflow O is linear in the storage S, so dS/dt = I - O has an exact solution:

        t = (S₁ - S₂)/(O₁ - O₂)·ln((O₁ - I)/(O₂ - I))

    Parameters
    ----------
    start, ends
        In m or ft, within the table. No end lies above the start.
    inflow
        In m³/s or cfs; not negative.

    References
    ----------
    Chow, Maidment and Mays (1988), Applied Hydrology, section 8.5, for the linear reservoir.

    Examples
    --------
    A closed form: a linear reservoir with a time constant of 10 hours loses half its storage in 10·ln 2 hours.

    >>> drawdown_hours(Reservoir([0, 10], [0, 3.6], [0, 100]), 10, np.array([5.0])).round(3).tolist()
    [6.931]
    """
    not_negative(inflow, "inflow")
    reservoir.within(start, "start_level")
    lowest = float(reservoir.within(ends, "end_level").min())
    if ends.max() > start:
        raise InputError(
            "The final level, {end}, lies above the initial level, {start}. A drawdown lowers the reservoir.",
            end=ends.max(),
            start=start,
        ).about("end_level")
    passed = reservoir.level[(reservoir.level > lowest) & (reservoir.level < start)]
    level, capacity = np.unique([start, *ends, *passed])[::-1], _capacity(reservoir)
    upper = interpolate_from_below(level[:-1], reservoir.level, capacity) - inflow
    lower = np.interp(level[1:], reservoir.level, capacity) - inflow
    if (np.minimum(upper, lower) <= 0).any():
        raise InputError(
            "The outlets cannot lower the reservoir to {end}. With an inflow of {inflow}, it only approaches "
            "{level:.2f}. Choose a higher final level.",
            end=lowest,
            inflow=inflow,
            level=lowest_reached(reservoir, start, inflow),
        ).about("end_level")
    growth = upper / lower - 1
    logarithm = np.divide(np.log1p(growth), growth, out=np.ones(growth.size), where=np.abs(growth) > 1e-12)
    hours = -np.diff(reservoir.storage_at(level)) / (lower * reservoir.units.flow_hour) * logarithm
    return np.interp(-ends, -level, np.r_[0, hours.cumsum()])
