"""What each assumption, changed alone, does to the level of a check."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from calc.arrays import floats
from calc.levels.method import LevelMethod, Scaling, Variant
from calc.messages import Text
from calc.reservoir.case import Case
from calc.safety.checks import CheckResult


class Trial(NamedTuple):
    assumption: Text
    change: Text | str
    level: float


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """``ranges`` holds the lowest and highest level under each assumption, the widest first, as ``trials`` are."""

    trials: Sequence[Trial]
    ranges: dict[Text, tuple[float, float]]
    reversing: Sequence[Text]
    """The assumptions that alone can turn a pass into a failure, or a failure into a pass."""


def sensitivity(
    judged: CheckResult,
    base: Case,
    method: LevelMethod,
    scenarios: Sequence[tuple[str, Scaling]],
    refits: Iterable[Variant],
    unit: Text | str,
) -> Sensitivity:
    """Each trial is a difference from the judged level, found in the same rough way on both sides."""
    years, case = judged.check.return_period, judged.check.case(base)
    assert years
    offset = judged.level - method.rough_level(case, years)
    variants = [*method.variants(), *(Variant(Text("Climate"), name, method.scaled(by)) for name, by in scenarios)]
    trials = [
        *(Trial(*what, method.rough_level(other, years) + offset) for what, other in _cases(judged, base, unit)),
        *tried(judged, base, method, [*variants, *refits]),
    ]
    ranges: dict[Text, tuple[float, float]] = {}
    for assumption, _, level in trials:
        low, high = ranges.get(assumption, (judged.level, judged.level))
        ranges[assumption] = min(low, level), max(high, level)
    ranges = dict(sorted(ranges.items(), key=lambda pair: pair[1][0] - pair[1][1]))
    trials.sort(key=lambda trial: list(ranges).index(trial.assumption))
    reversing = dict.fromkeys(trial.assumption for trial in trials if judged.is_reversed_by(trial.level))
    return Sensitivity(trials, ranges, list(reversing))


def tried(judged: CheckResult, base: Case, reference: LevelMethod, variants: Iterable[Variant]) -> Iterator[Trial]:
    """The judged level, moved by as much as each variant's differs from the reference's."""
    years, case = judged.check.return_period, judged.check.case(base)
    assert years
    offset = judged.level - reference.rough_level(case, years)
    for assumption, change, method in variants:
        yield Trial(assumption, change, method.rough_level(case, years) + (offset if math.isfinite(offset) else 0))


def _cases(judged: CheckResult, base: Case, unit: Text | str) -> Iterator[tuple[tuple[Text, Text], Case]]:
    """Other starting levels, and one gate more or none out of service."""
    case, starting = judged.check.case(base), Text("Starting level")
    dam, start = case.dam, case.median_start
    if base.levels.size > 1 and case.levels.size == 1:
        yield (
            (starting, Text("Observed or specified levels")),
            replace(base, dam=replace(judged.check, start=None).case(base).dam),
        )
    if case.levels.size > 1:
        all_year = case.all_year_dam
        full = float(case.start_quantiles(0.99)) if all_year.normal_level is None else all_year.normal_level
        yield (starting, Text("Always {level:.2f} {unit}", level=full, unit=unit)), Case(all_year, floats([full]))
    else:
        ceiling = np.clip(np.fmin(judged.check.highest_allowed, judged.level), start, dam.top)
        held, allowed = dam.storage_at(start), dam.storage_at(ceiling)
        for share in (-0.25, 0.25):
            if (other := float(dam.level_at(max(held + share * (allowed - held), dam.storage[0])))) != start:
                yield (starting, Text("{level:.2f} {unit}", level=other, unit=unit)), Case(dam, floats([other]))
    for out in sorted({0, min(dam.stuck + 1, dam.gate_count)} - {dam.stuck}):
        change = Text("{out} of {count} out of service", out=out, count=dam.gate_count)
        yield (Text("Gates"), change), replace(case, dam=replace(dam, gates_out=out, share_out=0.0))
