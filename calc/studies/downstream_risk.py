"""The downstream-risk study: every flood from every starting level, and the damage to be expected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.floods.between import at_even_steps, flood_between, periods_between
from calc.floods.hydrograph import Hydrograph
from calc.levels.sizing import guide_level
from calc.messages import InputError, Text
from calc.reservoir.router import Router
from calc.reservoir.routing import route_within_table
from calc.reservoir.storage import Reservoir, infinite_above
from calc.return_periods import gumbel_variate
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

    A full level is by default the highest with no outflow. Area comes from ``areas`` or the ``valley``, and
    cost from ``costs`` or the area times ``unit_cost``. Without ``floods_between``, blends of the design floods
    fill the gaps between them.
    """

    floods: Mapping[float, Hydrograph]
    reservoirs: Mapping[Text | str, Reservoir]
    starts: Mapping[Text | str, StartLevels]
    full_levels: Mapping[Text | str, float] = field(default_factory=dict)
    admissible_level: float | None = None
    channel: Muskingum | None = None
    valley: Valley | None = None
    areas: FlowCurve | None = None
    costs: FlowCurve | None = None
    unit_cost: float | None = None
    floods_between: Mapping[float, Hydrograph] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Scenario:
    """One spillway policy with one histogram. The last starting level is the full reservoir.

    ``weights`` has a row for each assumption: the histogram, and then a full reservoir. ``river`` is the flow
    that does the damage: the outflow, after the channel if there is one. The curves hold many floods between
    the design floods; ``return_periods`` and ``guide_levels`` are those of the design floods alone.
    """

    spillway: Text | str
    operation: Text | str
    reservoir: Reservoir
    return_periods: Floats
    start_levels: Floats
    weights: Floats
    level: RoutedCurves
    outflow: RoutedCurves
    river: RoutedCurves
    guide_levels: Floats | None = None

    def total(self, curves: RoutedCurves, values: Floats | float) -> tuple[Floats, Floats]:
        """By assumption and value, the total probability of exceedance, and the most that it could be."""
        least, most = curves.exceedance(values)
        return self.weights @ least, self.weights @ most

    def expected(self, curve: FlowCurve | None) -> Floats:
        """By assumption, the mean of a year's area or cost."""
        return self.weights @ self.river.expectation(curve.at) if curve else np.full(2, np.nan)


@dataclass(frozen=True, eq=False)
class RiskResult:
    outcomes: list[Scenario]
    profiles: Profiles | None
    areas: FlowCurve | None
    costs: FlowCurve | None

    def is_lower_bound(self, outcome: Scenario) -> bool:
        """Whether floods outrun the reservoir table, the table of costs, or the ends of a cross-section."""
        states = [curves for curves, _ in outcome.river.states]
        highest = max(curves.highest.max() for curves in states)
        return bool(
            any(curves.above_table.any() for curves in states)
            or (self.costs and highest > self.costs.flow[-1] * (1 + 1e-9))
            or (self.profiles and self.profiles.overtopped[self.profiles.flow <= highest].any())
        )


def downstream_risk(study: RiskInputs, progress: Progress = unwatched) -> RiskResult:
    """Route every flood from every starting level h, and weigh what it does by that level's probability.

        P(outflow > Q) = Σ P(outflow > Q | h)·P(h)

    The level and the cost are summed in the same way. ``RoutedCurves`` gives each term, and ``expected_damage`` has the
    paper's own figures.

    Parameters
    ----------
    study
        In m, m³/s and hm³, or in ft, cfs and acre-ft. Floods are by return period, in years. Each histogram's
        probabilities add up to 1, and its levels lie within every reservoir table.

    References
    ----------
    Huerta-Loera and Domínguez-Mora (2016), Metodología para la estimación del riesgo aguas abajo de una presa en
    función de las políticas de operación a largo plazo.

    Examples
    --------
    The paper does not print its hydrographs. In closed form, let the floods of 10, 100 and 1,000 years raise 100 km²
    with no outlet by 1.8, 3.6 and 5.4 m. From 0 or 1.8 m, equally likely, 3.6 m has a probability of (0.01 + 0.1)/2.

    >>> sealed = Reservoir([0, 20], [0, 2000], [0, 0])
    >>> floods = {10.0**n: Hydrograph([0, 50, 100], [0, 1000 * n, 0]) for n in (1, 2, 3)}
    >>> starts = {"usual": StartLevels(floats([0, 1.8]), floats([0.5, 0.5]))}
    >>> [scenario] = downstream_risk(RiskInputs(floods, {"shut": sealed}, starts, {"shut": 1.8})).outcomes
    >>> scenario.total(scenario.level, 3.6)[0].round(4).tolist()  # By the histogram, and then from a full reservoir.
    [[0.055], [0.1]]
    """
    result, admissible = _unguided(replace(study, admissible_level=None), progress), study.admissible_level
    guides = {
        spillway: _guide_levels(study.floods, reservoir, admissible)
        for spillway, reservoir in study.reservoirs.items()
        if admissible is not None and admissible <= reservoir.top
    }
    guided = [replace(scenario, guide_levels=guides.get(scenario.spillway)) for scenario in result.outcomes]
    return replace(result, outcomes=guided)


@memoized
def _guide_levels(floods: Mapping[float, Hydrograph], reservoir: Reservoir, admissible: float) -> Floats:
    return floats([guide_level(Router(floods[years], reservoir), admissible) for years in sorted(floods)])


@memoized
def _unguided(study: RiskInputs, progress: Progress) -> RiskResult:
    """All but the guide levels, which alone depend on the admissible level."""
    periods = floats(sorted(study.floods))
    between = {years: at_even_steps(flood) for years, flood in study.floods_between.items()} or {
        years: flood_between(study.floods, years) for years in periods_between(periods).tolist()
    }
    floods = dict(sorted({**between, **study.floods}.items()))
    outcomes = []
    for spillway, reservoir in study.reservoirs.items():
        routers = {years: Router(flood, reservoir) for years, flood in floods.items()}
        failed = [
            (state, {years: Router(flood, state) for years, flood in floods.items()}, chance)
            for state, chance in reservoir.failures()
        ]
        full = reservoir.starting_level(study.full_levels.get(spillway))
        for operation, start in study.starts.items():
            starts = np.append(start.levels, full)
            if starts.max() > reservoir.top or starts.min() < reservoir.level[0]:
                raise InputError(
                    "{name}: the outflow is given for levels from {bottom} to {top}, but the initial levels range from "
                    "{lowest:.2f} to {highest:.2f}. Extend the table of outflows to cover them.",
                    name=spillway, bottom=reservoir.level[0], top=reservoir.top,
                    lowest=starts.min(), highest=starts.max(),
                ).about("policies")  # fmt: skip
            weights = floats([np.append(start.probabilities, 0), np.arange(starts.size) == starts.size - 1])
            others = [(_routed(by_period, study, state, starts), chance) for state, by_period, chance in failed]
            level, outflow, river = (
                replace(curves, failed=[(routed[kind], chance) for routed, chance in others])
                for kind, curves in enumerate(_routed(routers, study, reservoir, starts))
            )
            outcomes.append(Scenario(spillway, operation, reservoir, periods, starts, weights, level, outflow, river))
            progress(len(outcomes) / len(study.reservoirs) / len(study.starts))

    profiles, areas, costs = None, study.areas, study.costs
    if study.valley:
        profiles = study.valley.profiles(_flows_spanning(outcomes))
        areas = FlowCurve(profiles.flow, profiles.flooded_area)
    if areas and study.unit_cost is not None:
        costs = FlowCurve(areas.flow, areas.value * study.unit_cost)
    return RiskResult(outcomes, profiles, areas, costs)


def _routed(
    routers: Mapping[float, Router], study: RiskInputs, reservoir: Reservoir, starts: Floats
) -> tuple[RoutedCurves, RoutedCurves, RoutedCurves]:
    """Of the level, the outflow and the river."""
    periods = floats(list(routers))
    levels, outflows = np.transpose([router.route_scaled(1, 1, starts) for router in routers.values()], (1, 2, 0))
    above = np.isinf(infinite_above(levels, reservoir.top))
    level = RoutedCurves(periods, np.minimum(levels, reservoir.top), starts, above)
    outflow = RoutedCurves(
        periods, np.minimum(outflows, reservoir.most_outflow), reservoir.resting_outflow(starts), above
    )
    return level, outflow, _flattened(outflow, study, reservoir, starts)


def _flattened(outflow: RoutedCurves, study: RiskInputs, reservoir: Reservoir, starts: Floats) -> RoutedCurves:
    """The peaks after the channel. The share that it leaves changes slowly, so only the design floods are routed."""
    if study.channel is None:
        return outflow
    periods = floats(sorted(study.floods))
    shares = np.ones(outflow.highest.shape)
    for row, start in enumerate(starts):
        left = floats([_share_left(study.floods[years], reservoir, start, study.channel) for years in periods])
        if (found := ~np.isnan(left)).any():
            shares[row] = np.interp(gumbel_variate(outflow.return_periods), gumbel_variate(periods[found]), left[found])
    return replace(outflow, highest=np.maximum(outflow.highest * shares, outflow.at_rest[:, None]))


def _share_left(flood: Hydrograph, reservoir: Reservoir, start: float, channel: Muskingum) -> float:
    """NaN with no outflow, or above the table. Dry hours follow the flood, so that its peak has time to arrive."""
    after = flood.time[-1] + floats([1e-6, 1 + 3 * channel.travel_time])
    longer = Hydrograph(np.append(flood.time, after), np.append(flood.flow, [0, 0]))
    if not (routing := route_within_table(longer, reservoir, start)):
        return np.nan
    released = Hydrograph(routing.time, routing.outflow)
    return channel.peak(released) / released.peak if released.peak else np.nan


def _flows_spanning(outcomes: Sequence[Scenario]) -> Floats:
    flows = np.concatenate([curves.highest.ravel() for outcome in outcomes for curves, _ in outcome.river.states])
    highest = flows.max() or 1.0
    lowest = np.clip(flows[flows > 0].min(initial=highest), highest / _WIDEST_FLOW_RANGE, highest / 10)
    return np.geomspace(lowest, highest, _PROFILE_FLOWS)
