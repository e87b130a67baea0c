"""Floods of the return periods between those of some design floods."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, exceedance_of
from calc.floods.hydrograph import Hydrograph

_STEPS = 1000


def gumbel_variate(return_period: ArrayLike) -> Floats:
    return -np.log(-np.log1p(-exceedance_of(return_period)))


def gumbel_exceedance(variate: Floats) -> Floats:
    return -np.expm1(-np.exp(-variate))


def periods_filled_in(periods: Floats, step: float) -> Floats:
    """Rising return periods, with others between them at most ``step`` apart in the Gumbel variate."""
    variates = gumbel_variate(periods)
    added = [np.linspace(low, high, math.ceil((high - low) / step) + 1)[1:-1] for low, high in pairwise(variates)]
    return np.union1d(periods, 1 / gumbel_exceedance(np.concatenate(added)))


def flood_between(floods: Mapping[float, Hydrograph], years: float) -> Hydrograph:
    """Its two neighbours with their peaks at one time, blended in proportion to the Gumbel variate.

    Peak and volume are then both linear in that variate.
    """
    periods = max(known for known in floods if known < years), min(known for known in floods if known > years)
    share = float(np.interp(gumbel_variate(years), gumbel_variate(periods), [0, 1]))
    pair = [floods[known] for known in periods]
    times = [flood.time - _time_of_peak(flood) for flood in pair]
    start, end = min(own[0] for own in times), max(own[-1] for own in times)
    step = (end - start) / _STEPS
    time = np.clip(step * np.arange(np.ceil(start / step - 1e-9), np.floor(end / step + 1e-9) + 1), start, end)
    smaller, larger = (np.interp(time, own, flood.flow, 0, 0) for own, flood in zip(times, pair, strict=True))
    return Hydrograph(time - time[0], smaller + share * (larger - smaller))


def _time_of_peak(flood: Hydrograph) -> float:
    """The middle of the first, if it is flat."""
    start = int(flood.flow.argmax())
    rows = np.append(flood.flow[start:] == flood.peak, False).argmin()
    return float(flood.time[start] + flood.time[start + rows - 1]) / 2
