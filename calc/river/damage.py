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
    """The mean damage of a year: the area under cost against annual exceedance probability, by trapezoids.

        E = Σ (p(i) - p(i + 1))·(C(i) + C(i + 1))/2

    Nothing is added beyond the first and last rows.

    Parameters
    ----------
    probabilities
        p, of exceedance, from 0 to 1; two different ones or more, in any order.
    costs
        C, 0 or more, in any one currency, which the result shares.

    References
    ----------
    Huerta-Loera and Domínguez-Mora (2016), Metodología para la estimación del riesgo aguas abajo de una presa en
    función de las políticas de operación a largo plazo, tables 6 to 8.

    Examples
    --------
    The paper gives 6.62 million pesos at Cerro Prieto, as the area under its drawn curve. Trapezoids over the rows of
    its tables, added by hand, give 6.66.

    >>> chances = [0.15507, 0.07762, 0.04076, 0.02054, 0.00955, 0.00488, 0.00232, 0.00097, 0.00039, 0.0001]
    >>> costs = [0, 37.54, 59.94, 79.57, 94.25, 106.92, 118.9, 129.89, 140.05, 150.03]
    >>> round(expected_damage(chances, costs), 2)
    6.66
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
            "The rarest flood has a lower cost than the most frequent one. Check that the probabilities are exceedance "
            "probabilities, 1/T."
        ).about("costs", order[0], order[-1])
    return float(np.trapezoid(cost, chance))
