"""The verdict's tables, and the dam's section with its levels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import COUNT, LEVEL, YEARS, Quantity
from addin.model.report import Axis, Chart, Column, Facts, Findings, Item, Series, Table, fact, under
from addin.model.wording import Label
from addin.studies.dam_safety import criteria, given, headline
from addin.studies.dam_safety.methods import Built
from addin.studies.models import shared
from addin.studies.models.statistic import LEVEL_STATISTIC
from addin.studies.sections import items, level_items
from calc.messages import Text, in_a_row
from calc.reservoir.case import Case
from calc.safety.checks import CheckResult, governing, overall, overall_confidence
from calc.safety.regulations import Criterion

OUTPUTS = items.Outputs(
    verdict=Text("Results of the checks"),
    verdict_summary=Text("The verdict in one row"),
    applied_criteria=Text("Criteria applied"),
    wave_allowance=Text("Waves"),
)
RESULTS = {
    "pass": Text("Complies"),
    "fail": Text("Does not comply"),
    "not checked": Text("Not checked"),
    "reported": Text("No limit applies"),
}
_RESTRAINED = Text("Probability of non-compliance, by the recommended fit")
_NOT_MET = Text("Probability of non-compliance")
_CHANCE = Quantity("%", decimals=0)


def section(
    inputs: Inputs, outcomes: Sequence[CheckResult], rows: Sequence[Criterion], adopted: Built, base: Case
) -> Findings:
    checks = [outcome.check for outcome in outcomes]
    chances = np.array([outcome.chance_of_failing for outcome in outcomes])
    restrained = np.array([outcome.restrained_chance for outcome in outcomes])
    columns = [
        Column("check", Text("Check"), [check.name for check in checks]),
        items.period_column([check.return_period for check in checks]),
        items.level_column([outcome.level for outcome in outcomes]),
        Column("limit", Text("Limit"), [check.limit for check in checks], LEVEL),
        Column("margin", Text("Margin"), [outcome.margin for outcome in outcomes], LEVEL),
        Column("result", Text("Result"), [outcome.result for outcome in outcomes]),
        Column("clause", Text("Clause"), [check.clause for check in checks]),
        Column("chance_of_failing", _NOT_MET, chances),
        Column("waves", Text("Waves"), [check.waves if check.has_limit else None for check in checks], LEVEL),
        Column("supply", Text("What to supply"), [in_a_row(lacks) if lacks else "" for lacks in map(_lacks, outcomes)]),
        Column("restrained_chance", _RESTRAINED, restrained),
        Column("confidence", Text("Confidence"), [outcome.confidence for outcome in outcomes]),
    ]
    has_waves, has_chances = any(check.waves for check in checks), np.isfinite(restrained).any()
    has_both = not np.allclose(chances, restrained, equal_nan=True)
    in_percent = Column("chance", _NOT_MET, 100 * chances, _CHANCE)
    deciding = Column("restrained_chance", _RESTRAINED, 100 * restrained, _CHANCE) if has_both else in_percent
    worded = Column("result", Text("Result"), list(map(_result_in_words, outcomes)))
    shown = [*columns[:3], *[columns[8]] * has_waves, *columns[3:5], worded, *[deciding] * bool(has_chances)]
    notes = [Text("The margin is the limit minus the level and the waves, calculated before rounding.")] * has_waves
    if has_chances:
        notes.append(
            Text(
                "The probability of non-compliance reflects the uncertainty of the floods. It is not the probability "
                "that the dam fails."
            )
        )
    intro = Text(
        "{exhibit} compares the maximum level of each check with its limit. A negative margin means that the limit is "
        "exceeded."
    )
    trust = Text(
        "{exhibit} gives the probability of non-compliance twice: by the adopted fit, and by the recommended fit, "
        "which limits the tail of the distribution to what is usual in rivers. The second decides whether a result is "
        "conclusive."
    )
    both = Table(None, _NOT_MET, [columns[0], in_percent, deciding], intro=trust)
    results: list[Item] = [Table(None, OUTPUTS["verdict"], shown, notes, intro=intro), *_sketch(inputs, outcomes, base)]
    return Findings(
        verdicts=headline.sentences(inputs, outcomes),
        warnings=[*_warnings(outcomes)],
        results=under(outline.CHECKS, [*results, *[both] * bool(has_both and np.isfinite(chances).any())]),
        checks=under(outline.CRITERIA, [_criteria_table(rows)]),
        opening=results,
        outputs=[OUTPUTS.table("verdict", columns), _summary(outcomes, adopted)],
    )


def _result_in_words(outcome: CheckResult) -> Text:
    if not outcome.is_judged:
        return RESULTS[outcome.result]
    confidence = Text("conclusive") if outcome.confidence == "firm" else Text("inconclusive")
    return Text("{result} ({confidence})", result=RESULTS[outcome.result], confidence=confidence)


def _lacks(outcome: CheckResult) -> list[Text]:
    return [*outcome.check.lacks, *[level_items.EXTEND_TABLE] * math.isinf(outcome.level)]


def _warnings(outcomes: Sequence[CheckResult]) -> Iterator[Text]:
    """Each thing that is lacking, once, with the checks that lack it."""
    for reason in dict.fromkeys(reason for outcome in outcomes for reason in _lacks(outcome)):
        yield items.named([outcome.check.name for outcome in outcomes if reason in _lacks(outcome)], reason)


def _summary(outcomes: Sequence[CheckResult], adopted: Built) -> Facts:
    worst = governing(outcomes)
    facts = [
        fact("result", Text("Result"), overall(outcomes)),
        fact("check", Text("Governing check"), worst and worst.check.name),
        fact("return_period", Text("Return period"), worst and worst.check.return_period, YEARS),
        fact("level", Text("Level"), worst and worst.level, LEVEL),
        fact("limit", Text("Limit"), worst and worst.check.limit, LEVEL),
        fact("margin", Text("Margin"), worst and worst.margin, LEVEL),
        fact("chance_of_failing", _NOT_MET, worst and worst.chance_of_failing),
        fact("failed", Text("Checks that fail"), sum(outcome.result == "fail" for outcome in outcomes), COUNT),
        fact("method", Text("Adopted method"), adopted.kind.name),
        fact(
            "level_statistic",
            LEVEL_STATISTIC.title,
            None if adopted.kind is given.METHOD else adopted.floods.method.statistic,
        ),
        fact("restrained_chance", _RESTRAINED, worst and worst.restrained_chance),
        fact("confidence", Text("Confidence"), overall_confidence(outcomes)),
    ]
    return OUTPUTS.facts("verdict_summary", facts)


def _criteria_table(rows: Sequence[Criterion]) -> Table:
    """It reads back as ``riada_criteria``."""

    def cell(key: str, value: object) -> object:
        if isinstance(value, str) and key in ("start_level", "limit"):
            return Label(value)
        return "" if value is None else value

    columns = [Column(f.key, f.title, [cell(f.key, getattr(row, f.key)) for row in rows]) for f in criteria.FIELDS]
    notes = [Text("In the column “Flood”, the numbers are return periods in years.")] * any(
        isinstance(row.flood, float) for row in rows
    )
    if any(0 < (row.gates_out or 0) < 1 for row in rows):
        notes.append(
            Text("In the column “Gates out”, a value below 1 is the fraction of the gates that is out of service.")
        )
    return OUTPUTS.table("applied_criteria", columns, notes, intro=Text("{exhibit} lists the checks that were made."))


def _sketch(inputs: Inputs, outcomes: Sequence[CheckResult], base: Case) -> list[Chart]:
    """The top of the dam, in a sketch, with the water of each check against it."""
    found = [outcome for outcome in outcomes if math.isfinite(outcome.level)]
    limits = [outcome.check.limit for outcome in outcomes if outcome.check.limit is not None]
    if not found or not (limits or shared.CREST_LEVEL in inputs):
        return []
    crest = inputs.values.get(shared.CREST_LEVEL.name, max(limits, default=0))
    start = found[0].check.case(base).median_start
    reached = [outcome.level + np.nan_to_num(outcome.check.waves) for outcome in found]
    highest = max(crest, *reached)
    foot = min(start, crest) - 0.3 * (height := max(highest - min(start, crest), 1))
    lean = 0.1 if inputs.get(criteria.DAM_TYPE) == "concrete" else 1.0

    def face(level: float) -> float:
        return -lean * max(crest - level, 0) / height

    def label(name: Text | str, level: float) -> Text:
        return Text("{name}: {level:.2f}", name=name, level=level)

    def line(name: Text | str, level: float, colour: int | None = None) -> Series:
        return Series(label(name, level), [-2.6, face(level)], [level, level], colour=colour)

    top = shared.CREST_LEVEL.title if shared.CREST_LEVEL in inputs else Text("Limit")
    body = [face(foot), 0, 0.3, 0.3 + max(lean, 0.5) * (crest - foot) / height], [foot, crest, crest, foot]
    water = [-2.6, -2.6, face(start), face(foot)], [foot, start, start, foot]
    series = [
        Series(label(top, crest), *body, "shape", colour=7),
        Series(label(Text("Initial level"), start), *water, "shape", colour=5),
    ]
    drawn = set()
    for colour, outcome in enumerate(found):
        check, level = outcome.check, outcome.level
        name = items.period_label(check.return_period) if check.return_period else check.name
        if check.gates_out:
            name = Text("{name}, gates out", name=name)
        if level not in drawn:
            series.append(line(name, level, colour))
        if check.waves > 0:
            with_waves = line(Text("{name}, with waves", name=name), level + check.waves, colour)
            series.append(replace(with_waves, style="dashed"))
        drawn.add(level)
    if shared.ADMISSIBLE_LEVEL in inputs and inputs[shared.ADMISSIBLE_LEVEL] != crest:
        series.append(replace(line(shared.ADMISSIBLE_LEVEL.title, inputs[shared.ADMISSIBLE_LEVEL]), style="reference"))
    title = Text("Flood levels at the top of the dam (not to scale)")
    return [
        Chart(
            title,
            Axis("", scale="unmarked"),
            items.LEVEL_AXIS,
            series,
            intro=Text("{exhibit} compares the flood levels with the top of the dam."),
        )
    ]
