"""A dam as a flood finds it: the one description that every method and study routes through."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.floods.hydrograph import Hydrograph
from calc.reservoir.dam import Dam
from calc.reservoir.router import Router
from calc.reservoir.routing import Routing, route_within_table
from calc.reservoir.storage import Reservoir, infinite_above, just_above

_COARSE_STARTS = 6


@dataclass(frozen=True, eq=False)
class Months:
    """From January: the level that the gates hold, and the share of the floods. ``normal_level`` is the dam's own."""

    levels: Floats
    shares: Floats
    normal_level: float | None


@dataclass(frozen=True, eq=False)
class Case:
    """The dam, with its rule and its gates out of service, and the starting levels with their weights.

    Parameters
    ----------
    levels
        In m or ft, within the reservoir table.
    weights
        Not negative, and in any scale.
    months
        If the starting levels are those of the months, the gates hold each, and ``dam`` holds the highest.

    References
    ----------
    Huerta-Loera and Domínguez-Mora (2016), Metodología para la estimación del riesgo aguas abajo de una presa en
    función de las políticas de operación a largo plazo.

    Examples
    --------
    The paper counts 168 starting levels at Cerro Prieto. By hand, 73 of them lie under 271 m and 75 over it.

    >>> levels, counts = [262, 265, 268, 271, 274, 277, 280, 282.5], [23, 27, 23, 20, 31, 23, 7, 14]
    >>> Case.of(Reservoir([260, 288], [0, 500], [0, 2500]), levels, counts).median_start
    271.0
    """

    dam: Dam
    levels: Floats
    weights: Floats = field(default_factory=lambda: np.ones(1))
    months: Months | None = None

    @classmethod
    def of(cls, reservoir: Reservoir, levels: ArrayLike | None = None, weights: ArrayLike = 1.0) -> "Case":
        """Without ``levels``, floods start at the reservoir's own."""
        starts = reservoir.within(reservoir.starting_level() if levels is None else levels, "start_levels").ravel()
        return cls(Dam.of(reservoir), starts, np.ones(starts.size) * floats(weights))

    @classmethod
    def starting_at(cls, dam: Dam, level: float) -> "Case":
        return cls(dam.with_start_level(level), dam.within([level], "start_level"))

    @classmethod
    def by_month(cls, dam: Dam, levels: Floats, shares: Floats) -> "Case":
        """A flood finds the level of its month, with that month's share of the floods as its probability."""
        has_floods = shares > 0
        held = dam.with_normal_level(float(levels[has_floods].max()))
        return cls(held, levels[has_floods], shares[has_floods], Months(levels, shares, dam.normal_level)).distinct()

    @property
    def all_year_dam(self) -> Dam:
        """With its gates at the normal level, whatever the month."""
        if self.months is None:
            return self.dam
        normal = self.months.normal_level
        return self.dam.with_normal_level(float(self.months.levels.max()) if normal is None else normal)

    def parts(self) -> list["Case"]:
        """Cases that have one dam each, and together the same starting levels and weights."""
        if self.months is None:
            return [self]
        pairs = zip(self.levels.tolist(), self.weights.tolist(), strict=True)
        return [Case(self.dam.with_normal_level(level), floats([level]), floats([weight])) for level, weight in pairs]

    @property
    def median_start(self) -> float:
        """Where a single flood starts. It may come in any month, so of monthly levels it takes the highest."""
        if self.months:
            return float(self.levels.max())
        order = self.levels.argsort()
        return float(self.levels[order][np.searchsorted(self.weights[order].cumsum(), self.weights.sum() / 2)])

    def rises_to(self, level: float) -> bool:
        """Whether it lies above the median start, and within the table."""
        return just_above(self.median_start) < level <= self.dam.top

    def start_quantiles(self, shares: ArrayLike) -> Floats:
        return np.quantile(self.levels, floats(shares), weights=self.weights, method="inverted_cdf")

    def distinct(self) -> "Case":
        """Each starting level once, in rising order, with its probability."""
        levels, index = np.unique(self.levels, return_inverse=True)
        weights = np.bincount(index, self.weights)
        return replace(self, levels=levels, weights=floats(weights / weights.sum()))

    def coarser(self) -> "Case":
        """With few starting levels, which keep the mean and both ends."""
        if self.levels.size <= _COARSE_STARTS:
            return self
        return self._shared_among(np.unique(self.start_quantiles([0, 0.3, 0.6, 0.85, 0.96, 1])))

    def fewer_starts(self, most: int, even: int) -> "Case":
        """Of a ``distinct`` case, at most so many, which keep the mean.

        So many lie at ``even`` steps of level and the rest of probability, so that no crowd or stray is missed.
        """
        if self.levels.size <= most:
            return self
        quantiles = self.levels[np.searchsorted(self.weights.cumsum(), np.linspace(0.01, 0.99, most - even))]
        return self._shared_among(np.union1d(quantiles, np.linspace(self.levels[0], self.levels[-1], even)))

    def _shared_among(self, nodes: Floats) -> "Case":
        """Each level's weight goes to the nodes on either side of it, the nearer taking more."""
        weights = [np.interp(self.levels, nodes, hat) @ self.weights for hat in np.eye(nodes.size)]
        return replace(self, levels=nodes, weights=floats(weights))

    @memoized
    def highest_level(self, flood: Hydrograph) -> float:
        """From the median start; infinite above the table."""
        return float(
            infinite_above(Router(flood, self.dam).route_scaled(1, 1, [self.median_start]).level, self.dam.top)[0]
        )

    def route(self, flood: Hydrograph) -> Routing | None:
        """Step by step, from the median start; None above the table."""
        return route_within_table(flood, self.dam, self.median_start)
