"""Levels from one design flood to a return period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.arrays import Floats, floats
from calc.floods.hydrograph import Hydrograph
from calc.frequency.distribution import Distribution
from calc.frequency.expected import expected_curve, floods_of_each, of_each
from calc.levels.method import LevelMethod, RoutedFlood, Scaling
from calc.levels.mixture import exceeded_with, variates_to
from calc.levels.qv_curves import factor_reaching
from calc.reservoir.case import Case
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.router import Router
from calc.reservoir.routing import Routing
from calc.reservoir.storage import just_above
from calc.return_periods import exceedance_of, gumbel_exceedance

_VARIATES = variates_to(1e5)
_STEPS = 4000


@dataclass(frozen=True, eq=False)
class DesignFloodMethod(LevelMethod):
    """The level that a flood reaches from the median start is given that flood's return period.

    Parameters
    ----------
    floods
        Gives a hydrograph for each return period, in hours and in the dam's unit of flow.
    daily, alternatives
        The distribution of the 1-day flow, and equally likely others. The flood of an alternative, or of the expected
        curve, is the best fit's times the ratio of their 1-day flows.

    References
    ----------
    Carrizosa, Arganis and Domínguez, Actualización de avenidas de diseño de la presa Luis L. León.

    Examples
    --------
    In closed form, a flood of 180 hm³ raises 100 km² with no outlet by 1.8 m.

    >>> import calc
    >>> sealed = calc.Reservoir([0, 20], [0, 2000], [0, 0])
    >>> method = DesignFloodMethod(lambda periods: [Hydrograph([0, 50, 100], [0, 1000, 0])])
    >>> method.levels(Case.of(sealed, 5), floats([100])).round(3).tolist()
    [6.8]
    """

    weighs_starts = False
    floods: Callable[[Floats], Sequence[Hydrograph]]
    daily: Distribution | None = None
    alternatives: Sequence[Distribution] = ()

    @property
    def possible_sizes(self) -> Sequence[Distribution]:
        return self.alternatives

    def _factors(self, models: Sequence[Distribution], return_periods: Floats) -> Floats:
        """A row for each model."""
        assert self.daily
        best, others = self.daily.quantile(return_periods), floods_of_each(models, exceedance_of(return_periods))
        return np.divide(others, best, out=np.ones(others.shape), where=(best > 0) & (others > 0))

    def _scaled(self, return_periods: Floats) -> list[Hydrograph]:
        floods = list(map(self.scaling.applied_to, self.floods(return_periods)))
        if self.statistic == "best_fit":
            return floods
        [factors] = self._factors([expected_curve(self.alternatives)], return_periods)
        return [Scaling(factor, factor).applied_to(flood) for factor, flood in zip(factors, floods, strict=True)]

    def typical_flood(self, case: Case, return_period: float) -> Hydrograph:
        return self._scaled(floats([return_period]))[0]

    def lies_above(self, case: Case, level: float, return_period: float) -> NDArray[np.bool_]:
        if not self.alternatives:
            return super().lies_above(case, level, return_period)
        if case.months and self.daily:
            best, parts = replace(self, statistic="best_fit"), case.parts()
            flows = self.daily.exceeded_with(np.minimum([best.exceedance(part, level) for part in parts], 1 - 1e-9))
            return (
                of_each(self.alternatives, lambda model: model.exceedance(flows[:, None])) @ case.weights
                > 1 / return_period
            )
        flood = replace(self, statistic="best_fit").typical_flood(case, return_period)
        needed = factor_reaching(just_above(level), Router(flood, case.dam), case.median_start)
        return (self._factors(self.alternatives, floats([return_period]))[:, 0] > needed) | (level < case.median_start)

    def levels(self, case: Case, return_periods: Floats) -> Floats:
        if not (case.months and case.levels.size > 1):
            return floats(list(map(case.highest_level, self._scaled(return_periods))))
        curves, top = np.vstack([self._curve(part) for part in case.parts()]), case.dam.top
        levels = exceeded_with(1 / return_periods, _VARIATES, curves, case.weights)
        return np.where(levels < top, levels, np.inf)

    def exceedance(self, case: Case, level: float) -> float:
        parts = case.parts() if case.months else [case]
        needed = floats([np.interp(just_above(level), self._curve(part), _VARIATES, left=-5) for part in parts])
        return float(gumbel_exceedance(needed) @ case.weights) if case.months else float(gumbel_exceedance(needed)[0])

    @cached_property
    def _ladder(self) -> FloodSet:
        """The flood of each of the variates, at even steps that keep its volume."""
        floods = self._scaled(1 / gumbel_exceedance(_VARIATES))
        step = max(flood.duration for flood in floods) / _STEPS
        edges = step * (np.arange(_STEPS + 2) - 0.5)
        flows = [np.diff(f.flow_hours_until(np.clip(f.time[0] + edges, f.time[0], f.time[-1]))) / step for f in floods]
        return FloodSet(step, [np.r_[2 * flow[0], flow[1:]] for flow in flows])

    def _curve(self, case: Case) -> Floats:
        """The level of each of those floods, from the case's one start."""
        return np.maximum.accumulate(self._ladder.highest(case.dam, floats([case.median_start])).level[:, 0])

    def routings(self, case: Case, return_periods: Floats) -> list[Routing | None]:
        """None for a flood that rises above the reservoir table."""
        return list(map(case.route, self._scaled(return_periods)))

    def flood_reaching(self, case: Case, level: float, return_period: float) -> RoutedFlood | None:
        if case.months:  # The level is that of all the months, so the highest needs a lesser flood to reach it.
            return_period = max(1 / self.exceedance(case.parts()[-1], level), 1.01)
        [routing] = self.routings(case, floats([return_period]))
        return RoutedFlood(routing) if routing else None
