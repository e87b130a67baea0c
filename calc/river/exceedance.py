"""How often a routed outflow or level is exceeded: from each starting level, and from all of them together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, paired
from calc.messages import InputError
from calc.return_periods import gumbel_exceedance, gumbel_variate

_QUADRATURE_STEPS = 4000


def _interpolated(value: Floats, variates: Floats, quantiles: Floats) -> Floats:
    """Quantiles that repeat are exceeded only after the last of them. Outside, the nearest end."""
    return gumbel_exceedance(np.interp(value, quantiles, variates))


def exceedance_between(value: ArrayLike, return_periods: ArrayLike, quantiles: ArrayLike) -> Floats:
    """The annual exceedance probability p of a value, on straight lines between quantiles on Gumbel paper.

        y = -ln(-ln(1 - 1/T))      p = 1 - exp(-exp(-y))

    Parameters
    ----------
    value, quantiles
        In any one unit. Outside the quantiles, the result is NaN.
    return_periods
        T of each quantile, in years; greater than 1.

    References
    ----------
    Huerta-Loera and Domínguez-Mora (2016), Metodología para la estimación del riesgo aguas abajo de una presa en
    función de las políticas de operación a largo plazo.

    Examples
    --------
    From the outflows of its table 4, the paper reads off a graph that 1,000 m³/s is passed with a probability of 0.016.

    >>> round(float(exceedance_between(1000, [50, 100], [927.55, 1145.30])), 3)
    0.016
    """
    variates, known, wanted = gumbel_variate(return_periods), finite(quantiles, "quantiles"), finite(value, "value")
    paired(variates, known, "quantiles")
    order = np.argsort(variates, kind="stable")
    variates, known = variates[order], known[order]
    if (row := first((np.diff(variates) == 0) | (np.diff(known) < 0))) is not None:
        raise InputError(
            "Each return period needs exactly one value, and the values cannot decrease as the return period increases."
        ).about("quantiles", order[row], order[row + 1])
    return np.where((wanted < known[0]) | (wanted > known[-1]), np.nan, _interpolated(wanted, variates, known))


@dataclass(frozen=True, eq=False)
class RoutedCurves:
    """The highest outflow or level, by starting level and rising return period.

    From each starting level, a value is exceeded as in ``exceedance_between``. Nothing is extrapolated: a flood more
    frequent than the first counts as none, and one rarer than the last as the last. So the mean of a year's cost is

        E = (1 - p(first))·C(at rest) + ∫ C dp + p(last)·C(last)

    Parameters
    ----------
    return_periods
        In years; greater than 1.
    highest, at_rest
        In any one unit. ``at_rest`` is the value with no flood.
    above_table
        Where ``highest`` is only a lower bound.
    failed
        The curves with gates that fail by chance, each with its probability. They enter ``exceedance`` and
        ``expectation``.

    References
    ----------
    Huerta-Loera and Domínguez-Mora (2016), Metodología para la estimación del riesgo aguas abajo de una presa en
    función de las políticas de operación a largo plazo.

    Examples
    --------
    By hand: if every flood from that of 10 years on releases 500, and each unit costs 2, a year costs 100.

    >>> curves = RoutedCurves(floats([10, 100]), floats([[500, 500]]), floats([0]), np.zeros((1, 2), bool))
    >>> curves.expectation(lambda flow: 2 * flow).round(6).tolist()
    [100.0]
    """

    return_periods: Floats
    highest: Floats
    at_rest: Floats
    above_table: np.ndarray
    failed: Sequence[tuple["RoutedCurves", float]] = ()

    @property
    def states(self) -> list[tuple["RoutedCurves", float]]:
        return [(self, 1 - sum(chance for _, chance in self.failed)), *self.failed]

    @property
    def within_table(self) -> Floats:
        """NaN above the table."""
        return np.where(self.above_table, np.nan, self.highest)

    def only(self, periods: Floats) -> "RoutedCurves":
        """Those of some of the floods."""
        kept = np.isin(self.return_periods, periods)
        return RoutedCurves(periods, self.highest[:, kept], self.at_rest, self.above_table[:, kept])

    @property
    def _rising(self) -> Floats:
        return np.maximum.accumulate(self.highest, axis=1)

    def exceedance(self, values: ArrayLike) -> tuple[Floats, Floats]:
        """By starting level and value: the probability, and the most that the floods left out could make it."""
        least, most = np.sum([chance * floats(state._exceedance(values)) for state, chance in self.states], axis=0)
        return least, most

    def _exceedance(self, values: ArrayLike) -> tuple[Floats, Floats]:
        value, variates = np.atleast_1d(floats(values)), gumbel_variate(self.return_periods)
        least, most = [], []
        for rising, at_rest, above in zip(self._rising, self.at_rest, self.above_table, strict=True):
            # Rounding must not split a plateau of the gates' rule, nor put a value on it below it.
            nudged = value + 1e-9 * np.abs(value)
            chance = np.where(nudged < at_rest, 1, _interpolated(nudged, variates, rising))
            least.append(np.where(value >= rising[-1] - 1e-9 * np.abs(value), 0, chance))
            within = rising[: first(above)]
            bound = _interpolated(nudged, variates[: within.size], within) if within.size else 1
            most.append(np.where(nudged < rising[0], 1, bound))
        return floats(least), floats(most)

    def expectation(self, cost: Callable[[Floats], Floats]) -> Floats:
        """By starting level, the mean of a year's cost: the area under cost against exceedance."""
        return np.sum([chance * state._expectation(cost) for state, chance in self.states], axis=0)

    def _expectation(self, cost: Callable[[Floats], Floats]) -> Floats:
        variates = gumbel_variate(self.return_periods)
        fine = np.union1d(variates, np.linspace(variates[0], variates[-1], _QUADRATURE_STEPS))
        chance = gumbel_exceedance(fine)
        costs = floats([cost(np.interp(fine, variates, rising)) for rising in self._rising])
        return (1 - chance[0]) * cost(self.at_rest) - np.trapezoid(costs, chance) + chance[-1] * costs[:, -1]
