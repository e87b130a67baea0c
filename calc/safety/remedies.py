"""What would make a dam pass its checks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from calc.arrays import Floats
from calc.levels.method import LevelMethod
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import Weir
from calc.safety.checks import Check, CheckResult

_NEW_WEIR_COEFFICIENT = 2.0
_SEASON_SHARES, _LONGEST_SEASON = (0.9, 0.97, 0.99, 1.0), 9
# What is still feasible, in metres where it has a unit. Beyond it, an engineer would look to another means.
_SHORT_WEIR, _LONG_WEIR = 100, 300
_HIGHEST_RAISING = 5
_SMALL_DRAWDOWN, _DRAWDOWN_PER_SHORTFALL, _MOST_STORAGE_LOST = 2, 10, 1 / 2


@dataclass(frozen=True, eq=False)
class Remedy:
    """``needed`` is NaN if nothing up to the ``farthest`` feasible value is enough.

    ``margin`` is the least of all checks, routed again with it.
    """

    kind: Literal["repair", "length", "gates", "new_weir", "normal_level", "seasonal_level", "limit"]
    present: float
    farthest: float
    needed: float
    margin: float
    about: dict[str, object] = field(default_factory=dict)

    @property
    def is_feasible(self) -> bool:
        return not math.isnan(self.needed)

    @property
    def effort(self) -> float:
        """The share of the feasible change that it takes."""
        return (self.needed - self.present) / (self.farthest - self.present) if self.is_feasible else math.inf


Change = Callable[[Check, float], Case]
"""The case of a check, with something of the dam changed to a value."""


class Remedies:
    """Each is sought with the method's rough levels, and then routed in full and raised until it holds.

    Levels move in steps of 0.05 m or 0.1 ft, a weir in steps of 0.5 m or ft, and a new weir in whole ones. That weir
    has a coefficient of 2.0 m^0.5/s, or 3.6 ft^0.5/s.

    The search ends at what is feasible: half as many gates again, or two more; a weir four times as long, but from
    100 to 300 m, or else twice as long; a new one of 300 m; a limit 5 m higher; and a reservoir lowered by 2 m, or ten
    times the shortfall, that keeps half of its storage.

    Parameters
    ----------
    outcomes
        What ``judge`` found with this ``method`` and ``base``; at least one has failed.

    Examples
    --------
    In closed form, 180 hm³ raise 100 km² with no outlet by 1.8 m. To stay under 6.52 m they must start under 4.72 m.

    >>> import calc
    >>> sealed = calc.Reservoir([0, 20], [0, 2000], [0, 0])
    >>> from calc.levels.flow_duration import DesignFloodMethod
    >>> from calc.safety.checks import judge
    >>> method = DesignFloodMethod(lambda periods: [calc.Hydrograph([0, 50, 100], [0, 1000, 0])])
    >>> case = Case.of(sealed, 5)
    >>> remedy = Remedies(judge([Check("Design", "", 1000, limit=6.52)], method, case), method, case).normal_level()
    >>> remedy.needed, round(remedy.margin, 3)
    (4.7, 0.02)
    """

    def __init__(self, outcomes: Sequence[CheckResult], method: LevelMethod, base: Case) -> None:
        self._judged = [outcome.check for outcome in outcomes if outcome.is_judged]
        self._failed = [outcome for outcome in outcomes if outcome.result == "fail"]
        self._method, self._base, self._dam = method, base, base.dam
        self._metre = 1 / base.dam.units.metres
        self._level_step = 0.05 if self._metre == 1 else 0.1

    def outlet(self, place: int | None) -> Remedy | None:
        """A longer weir or more gates; with neither to size, a new weir at the normal level."""
        dam = self._dam
        if place is None:
            if dam.normal_level is None:
                return None
            crest, coefficient = dam.normal_level, round(_NEW_WEIR_COEFFICIENT * math.sqrt(self._metre), 1)
            added = self._with_dam(lambda length: Dam.of(dam, [Weir(crest, length, coefficient)]))
            found = self._search(added, 1, longest := _LONG_WEIR * self._metre, 1, growing=True)
            return Remedy("new_weir", 0, longest, *found, {"crest": crest, "coefficient": coefficient})
        present, about = dam.sizable[place].size, dict[str, object](name=dam.name_of(place))
        resized = self._with_dam(lambda size: dam.with_size(place, size))
        if dam.outlets[place].is_gated:
            most = present + max(2, present // 2)
            return Remedy("gates", present, most, *self._search(resized, present, most, 1, growing=True), about)
        longest = max(2 * present, min(4 * present, _LONG_WEIR * self._metre), _SHORT_WEIR * self._metre)
        return Remedy("length", present, longest, *self._search(resized, present, longest, 0.5, growing=True), about)

    def repair(self) -> Remedy | None:
        """The gates that are stuck in every flood, back in service."""
        if not (stuck := self._dam.stuck):
            return None
        repaired = self._with_dam(lambda _: replace(self._dam, gates_out=0, share_out=0.0))
        margin = self._margin(repaired, 0, self._judged, roughly=False)
        return Remedy("repair", stuck, -math.inf, *((0, margin) if margin >= -1e-9 else (math.nan, math.nan)))

    def normal_level(self) -> Remedy:
        dam, present = self._dam, self._highest_start()
        shortfall = -min(outcome.margin for outcome in self._failed)
        lowest = max(
            present - max(_SMALL_DRAWDOWN * self._metre, _DRAWDOWN_PER_SHORTFALL * shortfall),
            float(dam.level_at((1 - _MOST_STORAGE_LOST) * dam.storage_at(present))),
        )

        def lowered(check: Check, level: float) -> Case:
            case = check.case(self._base)
            held = case.dam.held_level
            dam = case.dam.with_normal_level(level) if held is not None and level < held else case.dam
            return replace(case, dam=dam, levels=np.minimum(case.levels, level))

        remedy = Remedy("normal_level", present, lowest, *self._search(lowered, present, lowest, self._level_step))
        is_by_month = any(check.case(self._base).months for check in self._judged)
        return replace(remedy, about={"is_by_month": is_by_month})

    def seasonal_level(self, all_year: Remedy, month_weights: Floats) -> Remedy | None:
        """The shortest season in which that same level is enough. Floods are taken to be as large in any month."""
        if any(check.return_period is None for check in self._judged) or not self._method.weighs_starts:
            return None
        for share in _SEASON_SHARES if all_year.is_feasible and not self._base.months else ():
            first, months, held = flood_season(month_weights, share)
            if months > _LONGEST_SEASON:
                break

            def lowered(check: Check, level: float, held: float = held) -> Case:
                case = check.case(self._base).coarser()
                levels = np.append(np.minimum(case.levels, level), case.levels)
                return Case(case.dam, levels, np.append(held * case.weights, (1 - held) * case.weights))

            is_whole = held > 1 - 1e-9
            margin = (
                all_year.margin if is_whole else self._margin(lowered, all_year.needed, self._judged, roughly=False)
            )
            if margin >= -1e-9:
                about = dict[str, object](first=first, last=(first + months - 2) % 12 + 1, percent=100 * held)
                return replace(all_year, kind="seasonal_level", margin=margin, about=about)
        return None

    def limits(self) -> list[Remedy]:
        """Each limit that is passed, raised. A raised crest no longer lets water over it."""
        outlets = [outlet for outlet in self._dam.outlets if not outlet.is_dam_crest]
        is_overflown = len(outlets) < len(self._dam.outlets)
        base = replace(self._base, dam=replace(self._dam, outlets=outlets)) if is_overflown else self._base
        found, most = [], _HIGHEST_RAISING * self._metre
        for limit in dict.fromkeys(outcome.check.limit for outcome in self._failed):
            assert limit is not None
            shortfall = max(
                (outcome.check.level(self._method, outcome.check.case(base)) if is_overflown else outcome.level)
                - outcome.check.highest_allowed
                for outcome in self._failed
                if outcome.check.limit == limit
            )
            rise = math.ceil(shortfall / self._level_step) * self._level_step if shortfall <= most else math.nan
            found.append(Remedy("limit", limit, limit + most, limit + rise, rise - shortfall))
        return found

    def _highest_start(self) -> float:
        return max(float(outcome.check.case(self._base).levels.max()) for outcome in self._failed)

    def _with_dam(self, dam_with: Callable[[float], Dam]) -> Change:
        return lambda check, size: check.case(replace(self._base, dam=dam_with(size)))

    def _margin(self, change: Change, value: float, checks: Sequence[Check], *, roughly: bool) -> float:
        return min(
            check.highest_allowed - check.level(self._method, change(check, value), roughly=roughly) for check in checks
        )

    def _search(
        self, change: Change, start: float, end: float, step: float, *, growing: bool = False
    ) -> tuple[float, float]:
        """The first whole step from ``start`` towards ``end`` at which every check passes, and its margin."""
        first, last = (
            (math.floor(start / step), math.floor(end / step))
            if growing
            else (math.ceil(start / step), math.ceil(end / step))
        )
        direction, failed = (1 if growing else -1), [outcome.check for outcome in self._failed]

        def margin(steps: int) -> float:
            return self._margin(change, (first + direction * steps) * step, failed, roughly=True)

        reach = abs(last - first)
        steps = _first_passing(margin, reach, max(1, first // 2 if growing else round(self._metre / step)))
        for extra in (0, 1, 2, 4, 8, 16) if steps else ():
            value = (first + direction * min(steps + extra, reach)) * step
            if (held := self._margin(change, value, self._judged, roughly=False)) >= -1e-9:
                return round(value, 9), held
        return math.nan, math.nan


def _first_passing(margin: Callable[[int], float], reach: int, guess: int) -> int:
    """The least count from 1 to ``reach`` whose margin is not negative, or 0. The margin rises with the count."""
    low, below, high = 0, -math.inf, min(guess, reach)
    while reach and (above := margin(high)) < 0 and high < reach:
        low, below, high = high, above, min(4 * high, reach)
    if not reach or above < 0:
        return 0
    is_bisecting = False
    while high - low > 1:
        # Interpolating is quick on a smooth margin, and bisecting in turn keeps a plateau from stalling it.
        share = 0.5 if is_bisecting or math.isinf(below) else below / (below - above)
        middle, width = min(max(low + math.ceil(share * (high - low)), low + 1), high - 1), high - low
        if (found := margin(middle)) < 0:
            low, below = middle, found
        else:
            high, above = middle, found
        is_bisecting = not is_bisecting and high - low > 0.75 * width
    return high


def flood_season(month_weights: Floats, share: float) -> tuple[int, int, float]:
    """The fewest months in a row that hold this share of the floods: the first, how many, and what they hold."""
    totals = np.cumsum(np.tile(month_weights / month_weights.sum(), 2))
    for months in range(1, 13):
        held = totals[months - 1 : months + 11] - np.append(0, totals[:11])
        if held.max() >= share - 1e-12:
            break
    return int(held.argmax()) + 1, months, min(float(held.max()), 1.0)
