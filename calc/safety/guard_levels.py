"""The highest monthly levels at which a dam meets its checks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from calc.arrays import Floats, first, floats
from calc.levels.method import LevelMethod
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.safety.checks import Check

_NODES = np.array([0, 0.3, 0.55, 0.72, 0.85, 0.94, 1])  # Shares of the storage, closest where a guard level usually is.
_STEP = 0.01  # In m or ft.
_MOST_TRIALS, _HALVINGS = 6, 50
_JUST_PASSES = 0.02  # In metres.
_NEVER = 1e-12


@dataclass(frozen=True)
class HarmlessRelease:
    """The outflow that may be exceeded only with this return period."""

    flow: float
    return_period: float


@dataclass(frozen=True, eq=False)
class GuardLevels:
    """From January. ``levels`` are NaN in the months with floods if even an empty reservoir fails.

    ``margin`` is the least of the checks with them, and ``release_period`` that of the harmless release.
    """

    levels: Floats
    full: float
    given_up: Floats
    margin: float
    release_period: float

    @property
    def is_feasible(self) -> bool:
        return not np.isnan(self.levels).any()

    @property
    def is_needed(self) -> bool:
        return not (self.levels == self.full).all()


@dataclass(frozen=True, eq=False)
class _Demand:
    """An annual probability that may not be exceeded, and its value with the reservoir at one level all year."""

    allowed: float
    probability: Callable[[float], float]


def guard_levels(
    checks: Sequence[Check],
    method: LevelMethod,
    dam: Dam,
    full: float,
    shares: Floats,
    harmless: HarmlessRelease | None = None,
) -> GuardLevels:
    """The levels L, none above ``full``, that give up the least storage S over the year and meet every check.

        minimise Σ (S(full) - S(L(m))),  while  Σ w(m)·G(L(m)) ≤ 1/T  for each check

    w is a month's share of the floods, and G(L) the annual probability of failing the check with the reservoir held at
    L all year. So the months share the probability 1/T. A given flood may come in any month that has floods, and caps
    the level of each. G is interpolated between a few levels; the result is then routed in full, and moved until it
    just passes.

    Parameters
    ----------
    checks
        Each with a limit, and with no starting level of its own.
    shares
        w, from January.

    References
    ----------
    Real Decreto 264/2021, Annex III, 19, asks for these levels and gives no method. This one is Riada's own.

    Examples
    --------
    By hand: a sealed lake of 1 km² must store a flood of 1.8 hm³ under level 10, so it starts at 8.2 in January, the
    one month with floods.

    >>> from calc import Hydrograph, Reservoir
    >>> check = Check("Given", "", Hydrograph([0, 5, 10], [0, 100, 0]), limit=10)
    >>> guard_levels([check], None, Dam(Reservoir([0, 20], [0, 20], [0, 0])), 9, np.eye(12)[0]).levels[:2].tolist()
    [8.2, 9.0]
    """

    def held(level: float) -> Case:
        return Case(dam.with_normal_level(level), floats([level]))

    def outcome(levels: Floats) -> GuardLevels:
        given_up = dam.storage_at(full) - np.interp(levels, dam.level, dam.storage)
        if np.isnan(levels).any():
            return GuardLevels(levels, full, given_up, math.nan, math.nan)
        case = Case.by_month(dam, levels, shares)
        margins = [check.highest_allowed - check.level(method, check.case(case)) for check in checks]
        released = (
            sum(w * release(level) for level, w in zip(case.levels, case.weights, strict=True)) if harmless else 0
        )
        return GuardLevels(levels, full, given_up, min(margins, default=math.inf), 1 / max(released, _NEVER))

    def passes(found: GuardLevels) -> bool:
        return found.margin >= -1e-9 and (not harmless or found.release_period >= harmless.return_period)

    def of_check(check: Check) -> _Demand:
        allowed = min(check.highest_allowed, dam.top)
        return _Demand(
            1 / (check.return_period or 1), cache(lambda level: method.exceedance(check.case(held(level)), allowed))
        )

    @cache
    def release(level: float) -> float:
        return _release_probability(method, held(level), harmless.flow if harmless else math.inf)

    if passes(unrestricted := outcome(np.full(12, full))):
        return unrestricted
    given = [check for check in checks if not check.return_period]
    ceiling = _highest_passing(
        lambda level: all(
            check.level(method, check.case(held(level))) <= check.highest_allowed + 1e-9 for check in given
        ),
        float(dam.level[0]),
        full,
    )
    demands = [of_check(check) for check in checks if check.return_period]
    demands += [_Demand(1 / harmless.return_period, release)] if harmless else []
    hopeless = outcome(np.where(shares > 0, np.nan, full))
    if math.isnan(ceiling) or any(demand.probability(float(dam.level[0])) > demand.allowed for demand in demands):
        return hopeless
    if not demands:
        return outcome(np.where(shares > 0, ceiling, full))
    nodes = {
        float(dam.level[0]),
        ceiling,
        *dam.level_at(dam.storage[0] + _NODES[1:-1] * (dam.storage_at(ceiling) - dam.storage[0])).tolist(),
    }
    # The tightest factor on the allowed probabilities that failed, and the loosest that passed.
    best, factor, failed, passed = hopeless, 1.0, math.inf, 0.0
    for trial in range(_MOST_TRIALS + 2):
        levels = np.where(shares > 0, _cheapest(demands, factor, dam, np.array(sorted(nodes)), shares), full)
        if trial < 2:  # G is made exact where the answer lies.
            nodes |= {level for level in _ends_and_middle(levels[shares > 0]) if _is_apart(level, nodes)}
            continue
        if passes(found := outcome(levels)):
            best, passed = found, factor
            is_tight = harmless and found.release_period < 1.03 * harmless.return_period
            if found.margin * dam.units.metres < _JUST_PASSES or is_tight or (levels[shares > 0] == ceiling).all():
                break
        else:
            failed = factor
        leap = 1 + 0.01 * 3 ** (trial - 2)
        factor = (
            math.sqrt(failed * passed) if passed and failed < math.inf else factor * leap if passed else factor / leap
        )
    return best if best.is_feasible else max(hopeless, outcome(np.where(shares > 0, dam.level[0], full)), key=passes)


def _ends_and_middle(levels: Floats) -> list[float]:
    return np.quantile(np.unique(levels), [0, 0.5, 1], method="nearest").tolist()


def _is_apart(level: float, nodes: set[float]) -> bool:
    return min(abs(level - node) for node in nodes) > 5 * _STEP


def _highest_passing(passes: Callable[[float], bool], lowest: float, highest: float) -> float:
    """In whole steps; NaN if not even the lowest does."""
    if passes(highest):
        return highest
    low, high = math.ceil(lowest / _STEP), math.ceil(highest / _STEP)
    if not passes(max(low * _STEP, lowest)):
        return math.nan
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if passes(middle * _STEP) else (low, middle)
    return round(low * _STEP, 9)


def _release_probability(method: LevelMethod, case: Case, flow: float) -> float:
    """That of the level at which the outflow exceeds this flow.

    Gates that hold a level are first limited to that flow, so that the water rises just when they would release more.
    """
    dam = case.dam
    if (row := first(dam.outflow > flow)) is None:
        return method.exceedance(case, dam.top)
    if dam.resting_outflow(case.median_start) > flow:
        return 1.0
    rows = slice(max(row - 1, 0), row + 1)
    level = max(float(np.interp(flow, dam.outflow[rows], dam.level[rows])), case.median_start)
    if dam.is_ruled and level == case.median_start:
        case = replace(case, dam=replace(dam, rule=replace(dam.rule, max_release=flow)))
    return method.exceedance(case, level)


def _cheapest(demands: Sequence[_Demand], factor: float, dam: Dam, nodes: Floats, shares: Floats) -> Floats:
    """By Lagrange's multipliers: at a price on each probability, every month chooses its own level."""
    if nodes.size == 1:
        return np.full(12, nodes[0])
    levels = np.union1d(np.round(np.arange(math.ceil(nodes[0] / _STEP), nodes[-1] / _STEP) * _STEP, 9), nodes[[0, -1]])
    storage = dam.storage_at(levels)
    known = np.log(
        np.maximum.accumulate([[max(d.probability(node), _NEVER) for node in nodes.tolist()] for d in demands], axis=1)
    )
    curves = np.exp(scipy.interpolate.PchipInterpolator(nodes, known, axis=1)(levels))
    loads = curves / (factor * floats([demand.allowed for demand in demands]))[:, None]
    loss = (storage[-1] - storage) / np.ptp(storage)

    def used(rows: np.ndarray) -> Floats:
        return loads[:, rows] @ shares

    def chosen(prices: Floats) -> np.ndarray:
        return (loss + np.outer(shares, prices @ loads)).argmin(axis=1)

    def least_price(is_enough: Callable[[float], bool]) -> tuple[float, float]:
        low, high = -25.0, 25.0
        for _ in range(_HALVINGS):
            low, high = (low, middle) if is_enough(math.exp(middle := (low + high) / 2)) else (middle, high)
        return math.exp(low), math.exp(high)

    def priced(prices: Floats, row: int) -> Floats:
        """With the least price on one probability that keeps it within bounds."""
        unit = np.eye(len(demands))[row]
        others = prices * (1 - unit)
        return others + unit * least_price(lambda price: bool(used(chosen(others + price * unit))[row] <= 1))[1]

    prices = np.zeros(len(demands))
    for row in [*range(len(demands))] * (1 if len(demands) == 1 else 4):
        prices = priced(prices, row)
    over, under = (
        chosen(scale * prices) for scale in least_price(lambda scale: used(chosen(scale * prices)).max() <= 1)
    )
    # Where a month's choice jumps with the price, the levels between take up the slack.
    between = (np.floor(under + share * (over - under)).astype(int) for share in np.linspace(1, 0, 2000))
    return levels[next((rows for rows in between if used(rows).max() <= 1), under)]
