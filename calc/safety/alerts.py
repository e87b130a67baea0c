"""How fast a flood passes an alert level, and how long it then takes to the crest."""

import math
from typing import NamedTuple

import numpy as np

from calc.reservoir.dam import Dam
from calc.reservoir.routing import Routing


class Passing(NamedTuple):
    """In hours, and in m or ft an hour. NaN where the flood does not get so high."""

    time: float
    rise: float
    time_to_crest: float
    time_at_steady_flows: float


def passing(routing: Routing, dam: Dam, level: float, crest: float | None) -> Passing:
    """When the flood first reaches the level, its fastest rise through it, and the time from there to the crest.

    If the inflow I and the outflow O stayed as they are at that moment, the time would be that to fill the storage
    left:

        t = (S(crest) - S(level))/(I - O)

    Examples
    --------
    By hand: 100 m³/s into a sealed lake of 3.6 km² raise it by 0.1 m an hour.

    >>> from calc import Hydrograph, Reservoir
    >>> from calc.reservoir.case import Case
    >>> case = Case.of(Reservoir([0, 10], [0, 36], [0, 0]), 0)
    >>> np.round(passing(case.route(Hydrograph([0, 50], [100, 100])), case.dam, 1, 4), 6).tolist()
    [10.0, 0.1, 30.0, 30.0]
    """
    time, water = routing.time, routing.level

    def crossings(mark: float) -> np.ndarray:
        return np.flatnonzero((water[:-1] <= mark) & (water[1:] > mark))

    def first_time(mark: float) -> float:
        row = next(iter(crossings(mark)), None)
        return math.nan if row is None else float(np.interp(mark, water[row : row + 2], time[row : row + 2]))

    if not (rows := crossings(level)).size:
        return Passing(*[math.nan] * 4)
    reached, rise = first_time(level), float((np.diff(water)[rows] / np.diff(time)[rows]).max())
    if crest is None or not level <= crest <= dam.top:
        return Passing(reached, rise, math.nan, math.nan)
    filling = np.diff(routing.storage)[rows[0]] / np.diff(time)[rows[0]]
    return Passing(
        reached, rise, first_time(crest) - reached, float(dam.storage_at(crest) - dam.storage_at(level)) / filling
    )
