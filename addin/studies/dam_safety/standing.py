"""Which doubts about the floods block the conclusion: only those that could change it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

from addin.declaring.inputs import Input
from addin.model.quantities import LEVEL
from addin.model.wording import Label
from addin.studies.dam_safety.comparison import Refits
from addin.studies.dam_safety.methods import Built
from addin.studies.models import plausibility
from calc.floods.hydrograph import Hydrograph
from calc.messages import Rank, Text, in_a_row
from calc.reservoir.case import Case
from calc.safety.checks import CheckResult, governing, judge, overall


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a result is tested against. ``others`` are the other methods, and ``unread`` what the adopted one
    cannot take.
    """

    adopted: Built
    recommended: Built
    restrained: Built
    refits: Refits | None
    others: Sequence[Built]
    base: Case
    unread: Sequence[Input[Any]]

    @property
    def unit(self) -> Text | str:
        return LEVEL.unit(self.base.dam.units)


@dataclass(frozen=True, eq=False)
class Standing:
    """The adopted floods' warnings and further ones, ranked by whether the doubt could change the conclusion.

    Floods that are not ``believed`` get no remedies, even where the conclusion stands.
    """

    notes: Sequence[Text]
    is_believed: bool

    @property
    def is_blocked(self) -> bool:
        return _blocks(self.notes)


def standing_of(outcomes: Sequence[CheckResult], evidence: Evidence, further: Sequence[Text]) -> Standing:
    """``further`` are warnings on the inputs, which no other fit could lift."""
    base, recommended = evidence.base, evidence.recommended
    notes = _flood_notes(evidence.adopted, outcomes, base)
    others = [*further, *_unread_notes(evidence), *_failure_notes(outcomes, evidence)]
    others += [note for outcome in outcomes for note in filling_notes(outcome, base)]
    if not (_blocks(notes) and any(outcome.check.return_period for outcome in outcomes)):
        return Standing([*map(_unblocked, notes), *others], is_believed=True)
    again = judge([outcome.check for outcome in outcomes], recommended.floods.method, base)
    if (
        (worst := governing(again))
        and math.isfinite(worst.level)
        and not _blocks(_flood_notes(recommended, again, base))
    ):
        values = {"name": worst.check.name, "level": worst.level, "unit": evidence.unit}
        advice = (
            Text(
                "With method set to recommended and no distribution named, the check “{name}” gives a level of "
                "{level:.2f} {unit}, and fails.",
                **values,
            )
            if worst.result == "fail"
            else Text(
                "With method set to recommended and no distribution named, the check “{name}” gives a level of "
                "{level:.2f} {unit}, and passes.",
                **values,
            )
        )
        is_same = [outcome.result for outcome in again] == [outcome.result for outcome in outcomes]
        gravest = next(note for note in notes if note.rank is Rank.BLOCKS)
        notes = [in_a_row([note, advice]).blocking() if note is gravest and worst.is_judged else note for note in notes]
        notes = list(map(_unblocked, notes)) if is_same else notes
    return Standing([*notes, *others], is_believed=False)


def _flood_notes(built: Built, outcomes: Sequence[CheckResult], base: Case) -> list[Text]:
    """Its own, and those on its flood of the rarest level that is checked."""
    routed = [outcome for outcome in outcomes if outcome.check.return_period and not math.isnan(outcome.level)]
    if not (rarest := max(routed, key=lambda outcome: outcome.check.return_period or 0, default=None)):
        return [*built.floods.notes]
    method, case, years = built.floods.method, rarest.check.case(base), cast("float", rarest.check.return_period)
    flood = method.representative_flood(case, rarest.level, years)
    return [*built.floods.notes, *(plausibility.volume_notes(built.inputs, flood, years) if flood else ())]


def filling_notes(outcome: CheckResult, base: Case) -> list[Text]:
    check = outcome.check
    routing = check.case(base).route(check.flood) if isinstance(check.flood, Hydrograph) and check.can_route else None
    return plausibility.filling_notes(check.name, routing) if routing else []


def _blocks(notes: Sequence[Text]) -> bool:
    return any(note.rank is Rank.BLOCKS for note in notes)


def _unread_notes(evidence: Evidence) -> list[Text]:
    names = [Label(wanted.name) for wanted in evidence.unread]
    note = Text(
        "The adopted method cannot use {names}, although that information could change the floods. Set adopted_method "
        "to peak-volume, or clear those inputs.",
        names=names,
    )
    return [note.blocking()] * bool(names)


def _unblocked(note: Text) -> Text:
    return note.ranked(max(note.rank, Rank.DECISION))


def _failure_notes(outcomes: Sequence[CheckResult], evidence: Evidence) -> list[Text]:
    """Gates that fail by chance cannot change a failure, or a pass that holds with all of them shut."""
    method, dam = evidence.adopted.floods.method, evidence.base.dam
    checks = [outcome.check for outcome in outcomes if outcome.check.return_period and outcome.is_judged]
    if method.weighs_failures or not (checks and (notes := plausibility.failures_left_out(dam))):
        return []
    shut = replace(evidence.base, dam=dam.with_gates_out(dam.gate_count))
    could_change = overall(outcomes) != "fail" and overall(judge(checks, method, shut)) != "pass"
    return notes if could_change else list(map(_unblocked, notes))
