"""Flooded area or cost against flow, and the expected annual damage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, floats, not_negative, paired
from calc.messages import InputError


@dataclass(frozen=True, eq=False)
class FlowCurve:
    """An area or a cost against flow: straight between rows, and from nothing at no flow.

    Past the last row it keeps the last value, which is then a lower bound: whoever uses it must say so.
    """

    flow: Floats
    value: Floats

    def __post_init__(self) -> None:
        not_negative(self.flow, column="outflow")
        if (row := first(np.diff(self.flow) <= 0)) is not None:
            raise InputError(
                "Outflow must increase from row to row, but {later} follows {earlier}.",
                later=self.flow[row + 1],
                earlier=self.flow[row],
            ).about(None, row, row + 1, column="outflow")

    def at(self, flow: ArrayLike) -> Floats:
        return np.interp(floats(flow), np.append(0, self.flow), np.append(0, self.value))


def checked_probabilities(probabilities: ArrayLike) -> Floats:
    chance = not_negative(probabilities, "probabilities")
    if (row := first(chance > 1)) is not None:
        raise InputError(
            "A probability cannot exceed 1; got {value}. For a return period T, enter 1/T.", value=chance[row]
        ).about("probabilities", row)
    return chance


def expected_damage(probabilities: ArrayLike, costs: ArrayLike) -> float:
    """The area under cost against annual exceedance probability, by trapezoids between rows in any order.

    Nothing is added beyond the first and last rows.
    """
    chance, cost = checked_probabilities(probabilities), not_negative(costs, "costs")
    paired(chance, cost, "costs")
    order = np.argsort(chance, kind="stable")
    chance, cost = chance[order], cost[order]
    if (row := first((np.diff(chance) == 0) & (np.diff(cost) != 0))) is not None:
        raise InputError(
            "The probability {probability} has two costs, {one} and {other}. Keep one.",
            probability=chance[row],
            one=cost[row],
            other=cost[row + 1],
        ).about("probabilities", order[row], order[row + 1])
    if chance[0] == chance[-1]:
        raise InputError("At least two different probabilities are needed.").about("probabilities")
    if cost[0] < cost[-1]:
        raise InputError(
            "The rarest flood costs less than the most frequent. Give the probabilities of exceedance, 1/T."
        ).about("costs", order[0], order[-1])
    return float(np.trapezoid(cost, chance))
