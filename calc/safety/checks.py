"""Whether a dam passes its checks against floods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from calc.arrays import floats
from calc.floods.hydrograph import Hydrograph
from calc.levels.method import LevelMethod
from calc.messages import Text
from calc.reservoir.case import Case
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.storage import infinite_above, just_above

Result = Literal["pass", "fail", "not checked", "reported"]
Confidence = Literal["firm", "uncertain"]


class Doubt(NamedTuple):
    """Why a result may be wrong, and what would settle it."""

    reason: Text
    advice: Text | None = None


@dataclass(frozen=True, eq=False)
class Check:
    """``flood`` is a return period of the level, a hydrograph, or floods of which the worst counts.

    ``waves`` is what they add; NaN if not known.
    ``start`` overrules the dam's own starting levels. ``gates_out`` adds to its own failures; under 1, it is a share.
    ``lacks`` says what to supply. A check with it is not made, but for still water that fails without the waves.
    """

    name: Text | str
    clause: Text | str
    flood: float | Hydrograph | FloodSet | None
    limit: float | None
    waves: float = 0.0
    start: float | None = None
    gates_out: float | None = None
    lacks: Sequence[Text] = ()
    can_route: bool = True
    has_limit: bool = True

    @property
    def return_period(self) -> float | None:
        return self.flood if isinstance(self.flood, int | float) else None

    @property
    def highest_allowed(self) -> float:
        """For still water."""
        return math.nan if self.limit is None else self.limit - (0 if math.isnan(self.waves) else self.waves)

    def case(self, base: Case) -> Case:
        dam, out = base.dam if self.start is None else base.all_year_dam, self.gates_out
        if out:
            dam = dam.with_more_gates_out(share=out) if out < 1 else dam.with_more_gates_out(int(out))
        return replace(base, dam=dam) if self.start is None else Case.starting_at(dam, self.start)

    def level(self, method: LevelMethod, case: Case, *, roughly: bool = False) -> float:
        if isinstance(self.flood, Hydrograph):
            return case.highest_level(self.flood)
        if isinstance(self.flood, FloodSet):
            return float(
                infinite_above(self.flood.highest(case.dam, floats([case.median_start])).level.max(), case.dam.top)
            )
        assert self.flood is not None
        return method.rough_level(case, self.flood) if roughly else float(method.levels(case, floats([self.flood]))[0])


@dataclass(frozen=True, eq=False)
class CheckResult:
    """``level`` is NaN if it was not found, and infinite above the reservoir table.

    ``chance_of_failing`` is by the adopted fit, and ``restrained_chance`` by one whose tail is restrained. ``doubts``
    are the reasons why the opposite result cannot be ruled out.
    """

    check: Check
    level: float
    result: Result
    chance_of_failing: float = math.nan
    restrained_chance: float = math.nan
    doubts: Sequence[Doubt] = ()

    @property
    def is_judged(self) -> bool:
        return self.result in ("pass", "fail")

    @property
    def margin(self) -> float:
        return self.check.highest_allowed - self.level if self.is_judged else math.nan

    @property
    def confidence(self) -> Confidence | None:
        if not self.check.has_limit:
            return None
        return "firm" if self.is_judged and not self.doubts else "uncertain"

    def is_reversed_by(self, level: float) -> bool:
        return (level > just_above(self.check.highest_allowed)) == (self.result == "pass")


def judge(checks: Sequence[Check], method: LevelMethod, base: Case) -> list[CheckResult]:
    """Each check's level, and whether it passes. It does if its margin is not negative:

        margin = limit - waves - level

    Parameters
    ----------
    checks
        Their levels and waves are in m or ft, as the dam is.
    method
        It gives the level of a return period.
    base
        The dam and its starting levels, which a check may overrule.

    References
    ----------
    Real Decreto 264/2021, normas técnicas de seguridad para las presas y sus embalses, Annex II, 7.3 and 7.4.

    Examples
    --------
    In closed form, 180 hm³ raise 100 km² with no outlet from 5 m to 6.8 m. Waves of 1 m then pass a crest at 7.5 m.

    >>> import calc
    >>> sealed = calc.Reservoir([0, 20], [0, 2000], [0, 0])
    >>> from calc.levels.flow_duration import DesignFloodMethod
    >>> method = DesignFloodMethod(lambda periods: [Hydrograph([0, 50, 100], [0, 1000, 0])])
    >>> [outcome] = judge([Check("Design", "7.3", 1000, limit=7.5, waves=1)], method, Case.of(sealed, 5))
    >>> outcome.result, round(outcome.margin, 3)
    ('fail', -0.3)
    """
    levels: dict[tuple[object, ...], float] = {}
    outcomes = []
    for asked in checks:
        lacking = method.lacks(asked.return_period) if asked.return_period else None
        check = replace(asked, lacks=[*asked.lacks, lacking], can_route=False) if lacking else asked
        if not check.can_route or check.flood is None:
            outcomes.append(CheckResult(check, math.nan, "not checked"))
            continue
        case, key = check.case(base), (check.flood, check.start, check.gates_out)
        level = levels[key] = levels[key] if key in levels else check.level(method, case)
        outcomes.append(CheckResult(check, level, _result(check, level, base.dam.top)))
    return outcomes


def _result(check: Check, level: float, top: float) -> Result:
    if not check.has_limit:
        return "reported" if math.isfinite(level) else "not checked"
    if check.limit is None or (math.isinf(level) and check.highest_allowed > top):
        return "not checked"
    if level > just_above(check.highest_allowed):
        return "fail"
    return "not checked" if check.lacks else "pass"


def overall(outcomes: Sequence[CheckResult]) -> Result:
    """Checks for which the rule sets no limit do not count."""
    results = {outcome.result for outcome in outcomes if outcome.check.has_limit}
    return "fail" if "fail" in results else "pass" if results == {"pass"} else "not checked"


def overall_confidence(outcomes: Sequence[CheckResult]) -> Confidence:
    """One firm failure settles that the dam fails. It passes firmly only if every check does."""
    worst = deciding(outcomes)
    return "firm" if worst and worst.confidence == "firm" and overall(outcomes) != "not checked" else "uncertain"


def governing(outcomes: Sequence[CheckResult]) -> CheckResult | None:
    """The check with the least margin, or else the highest level that was found."""
    if judged := [outcome for outcome in outcomes if outcome.is_judged]:
        return min(judged, key=lambda outcome: outcome.margin)
    found = [outcome for outcome in outcomes if not math.isnan(outcome.level)]
    return max(found, key=lambda outcome: outcome.level, default=None)


def deciding(outcomes: Sequence[CheckResult]) -> CheckResult | None:
    """The governing one among the firm failures or, if none fails, among the doubtful passes; or else among all."""
    kind = ("fail", "firm") if overall(outcomes) == "fail" else ("pass", "uncertain")
    return governing([outcome for outcome in outcomes if (outcome.result, outcome.confidence) == kind] or outcomes)
