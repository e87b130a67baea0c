"""The downstream-risk study: every flood from every starting level, and the damage to be expected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from calc.arrays import Floats, floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.reservoir.guide_level import guide_level
from calc.reservoir.router import Router, known
from calc.reservoir.routing import AboveTableError, route_finely
from calc.reservoir.storage import Reservoir
from calc.river.damage import FlowCurve
from calc.river.exceedance import RoutedCurves
from calc.river.muskingum import Muskingum
from calc.river.profile import Profiles, Valley
from calc.work import Progress, unwatched

_PROFILE_FLOWS = 150
_WIDEST_FLOW_RANGE = 1e4


class StartLevels(NamedTuple):
    levels: Floats
    probabilities: Floats


@dataclass(frozen=True, eq=False)
class RiskInputs:
    """Every spillway policy in ``reservoirs`` is tried with every histogram in ``starts``.

    ``full_level`` is by default the highest with no outflow. Area comes from ``areas`` or the ``valley``, and
    cost from ``costs`` or the area times ``unit_cost``.
    """

    floods: Mapping[float, Hydrograph]
    reservoirs: Mapping[Text | str, Reservoir]
    starts: Mapping[Text | str, StartLevels]
    full_level: float | None = None
    admissible_level: float | None = None
    channel: Muskingum | None = None
    valley: Valley | None = None
    areas: FlowCurve | None = None
    costs: FlowCurve | None = None
    unit_cost: float | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    """One spillway policy with one histogram. The last starting level is the full reservoir.

    ``weights`` has a row for each assumption: the histogram, and then a full reservoir. ``river`` is the flow
    that does the damage: the outflow, after the channel if there is one. ``guide_levels`` is by return period.
    """

    spillway: Text | str
    operation: Text | str
    reservoir: Reservoir
    start_levels: Floats
    weights: Floats
    level: RoutedCurves
    outflow: RoutedCurves
    river: RoutedCurves
    guide_levels: Floats | None

    def total(self, curves: RoutedCurves, values: Floats | float) -> tuple[Floats, Floats]:
        """By assumption and value, the total probability of exceedance, and the most that it could be."""
        least, most = curves.exceedance(values)
        return self.weights @ least, self.weights @ most

    def expected(self, curve: FlowCurve | None) -> Floats:
        """By assumption, the mean of a year's area or cost."""
        return self.weights @ self.river.expectation(curve.at) if curve else np.full(2, np.nan)

    def is_lower_bound(self, curve: FlowCurve) -> bool:
        return bool(self.river.above_table.any() or self.river.highest.max() > curve.flow[-1] * (1 + 1e-9))


@dataclass(frozen=True, eq=False)
class RiskResult:
    outcomes: list[Outcome]
    profiles: Profiles | None
    areas: FlowCurve | None
    costs: FlowCurve | None


def downstream_risk(study: RiskInputs, progress: Progress = unwatched) -> RiskResult:
    periods = floats(sorted(study.floods))
    outcomes = []
    for spillway, reservoir in study.reservoirs.items():
        routers = [Router(study.floods[years], reservoir) for years in periods]
        guide = None
        if study.admissible_level is not None and study.admissible_level <= reservoir.top:
            guide = floats([guide_level(router, study.admissible_level) for router in routers])
        for operation, start in study.starts.items():
            levels = np.append(
                reservoir.within(start.levels, "start_levels"), reservoir.starting_level(study.full_level)
            )
            weights = floats([np.append(start.probabilities, 0), np.arange(levels.size) == levels.size - 1])
            curves = _routed(routers, periods, levels, study.channel)
            outcomes.append(Outcome(spillway, operation, reservoir, levels, weights, *curves, guide))
            progress(len(outcomes) / len(study.reservoirs) / len(study.starts))

    profiles, areas, costs = None, study.areas, study.costs
    if study.valley:
        profiles = study.valley.profiles(_flows_spanning(outcomes))
        areas = FlowCurve(profiles.flow, profiles.flooded_area)
    if areas and study.unit_cost is not None:
        costs = FlowCurve(areas.flow, areas.value * study.unit_cost)
    return RiskResult(outcomes, profiles, areas, costs)


def _routed(
    routers: Sequence[Router], periods: Floats, starts: Floats, channel: Muskingum | None
) -> tuple[RoutedCurves, RoutedCurves, RoutedCurves]:
    reservoir = routers[0].reservoir
    levels, outflows = np.transpose([router.route_scaled(1, 1, starts) for router in routers], (1, 2, 0))
    above, at_rest = np.isinf(known(levels, reservoir.top)), reservoir.outflow_at(starts)
    level = RoutedCurves(periods, np.minimum(levels, reservoir.top), starts, above)
    outflow = RoutedCurves(periods, np.minimum(outflows, reservoir.most_outflow), at_rest, above)
    if channel is None:
        return level, outflow, outflow
    peaks = floats([[_peak_downstream(router, start, channel) for router in routers] for start in starts])
    return level, outflow, RoutedCurves(periods, np.nan_to_num(peaks), at_rest, np.isnan(peaks))


def _peak_downstream(router: Router, start: float, channel: Muskingum) -> float:
    """NaN above the table. The flood is followed by dry hours, so that its peak has time to arrive."""
    flood = router.shape
    after = flood.time[-1] + floats([1e-6, 3 * channel.travel_time])
    longer = Hydrograph(np.append(flood.time, after), np.append(flood.flow, [0, 0]))
    try:
        routing = route_finely(longer, router.reservoir, start)
    except AboveTableError:
        return np.nan
    return channel.peak(Hydrograph(routing.time, routing.outflow))


def _flows_spanning(outcomes: Sequence[Outcome]) -> Floats:
    flows = np.concatenate([outcome.river.highest.ravel() for outcome in outcomes])
    highest = flows.max() or 1.0
    lowest = np.clip(flows[flows > 0].min(initial=highest), highest / _WIDEST_FLOW_RANGE, highest / 10)
    return np.geomspace(lowest, highest, _PROFILE_FLOWS)
