"""What would make the dam pass."""

import math
from collections.abc import Sequence
from typing import Any

from addin.declaring.inputs import Inputs
from addin.model.outline import Chapter, Topic
from addin.model.quantities import LENGTH, LEVEL, Quantity
from addin.model.report import Column, Findings, Table
from addin.studies.models import shared
from addin.studies.models.months import season_name
from addin.studies.sections import items
from calc.messages import Text, in_a_row
from calc.operation.level_histogram import Season
from calc.safety.checks import CheckResult
from calc.safety.remedies import Remedy

OUTPUTS = items.Outputs(remedies=Text("Corrective measures"))
_TOPIC = Topic(Chapter.COMPLIANCE, 50, OUTPUTS["remedies"])
_VALUE = Quantity(digits=7, wide=True)


def are_complete(outcomes: Sequence[CheckResult]) -> bool:
    """Whether every check with a limit was made in full, so that a remedy for them all makes the dam pass."""
    return all(outcome.is_judged and not outcome.check.lacks for outcome in outcomes if outcome.check.has_limit)


def section(inputs: Inputs, outcomes: Sequence[CheckResult], remedies: Sequence[Remedy]) -> Findings:
    """Its verdicts are a sentence for each remedy that is enough."""
    if not remedies:
        return Findings()
    partial = [Text("This may not be enough, since the waves or some of the checks could not be calculated.")]
    sentences = [
        in_a_row([_in_words(inputs, remedy), *partial * (remedy.is_feasible and not are_complete(outcomes))])
        for remedy in remedies
    ]
    margins = Column("margin", Text("Smallest resulting margin"), [remedy.margin for remedy in remedies], LEVEL)
    columns = [
        Column("remedy", Text("Corrective measure"), [remedy.kind for remedy in remedies]),
        Column("present", Text("Now"), [remedy.present for remedy in remedies], _VALUE),
        Column("needed", Text("Needed"), [remedy.needed for remedy in remedies], _VALUE),
        margins,
        Column("description", Text("Corrective measure"), sentences),
    ]
    notes = [
        Text(
            "Each measure is the minimum that complies on the best estimate. A conclusive result would require a "
            "larger margin."
        )
    ]
    if len({outcome.check.limit for outcome in outcomes if outcome.result == "fail"}) > 1:
        notes.append(Text("Raising a limit corrects only the checks that use that limit."))
    intro = Text(
        "{exhibit} lists the corrective measures that were studied. Each was tested on its own, by repeating the "
        "checks with the measure in place."
    )
    shown = Column(margins.key, margins.title, ["" if value is None else value for value in margins.values], LEVEL)
    return Findings(
        _sufficient(remedies, sentences),
        results=[Table(None, OUTPUTS["remedies"], [columns[-1], shown], notes, intro=intro, topic=_TOPIC)],
        outputs=[OUTPUTS.table("remedies", columns)],
    )


def _sufficient(remedies: Sequence[Remedy], sentences: Sequence[Text]) -> list[Text]:
    """Where several limits are passed, only raising them all is a remedy."""
    pairs = [(remedy, sentence) for remedy, sentence in zip(remedies, sentences, strict=True) if remedy.is_feasible]
    if (count := sum(remedy.kind == "limit" for remedy in remedies)) == 1:
        return [sentence for _, sentence in pairs]
    enough = [sentence for remedy, sentence in pairs if remedy.kind != "limit"]
    if not (limits := [sentence for remedy, sentence in pairs if remedy.kind == "limit"]) or len(limits) < count:
        return enough
    return [*enough, in_a_row([Text("The following limits would have to be raised together."), *limits])]


def _in_words(inputs: Inputs, remedy: Remedy) -> Text:
    unit = LENGTH.unit(inputs.units)
    values: dict[str, Any] = {"present": remedy.present, "needed": remedy.needed, "unit": unit, **remedy.about}
    if remedy.kind == "repair":
        return (
            Text("Return the stuck gates to service.")
            if remedy.is_feasible
            else Text("Returning the stuck gates to service is not enough.")
        )
    if not remedy.is_feasible:
        values["most"] = remedy.farthest
        return {
            "normal_level": Text(
                "Lowering the reservoir is not sufficient, even with an initial level as low as {most:.2f} {unit}.",
                **values,
            ),
            "gates": Text("Adding gates is not feasible: even {most:.0f} would be too few.", **values),
            "limit": Text(
                "Raising the limit is not feasible: even {most:.2f} {unit} cannot be shown to be enough.", **values
            ),
            "length": Text(
                "Lengthening the weir is not feasible: even {most:.0f} {unit} would be too short.", **values
            ),
            "new_weir": Text("Adding a weir is not feasible: even {most:.0f} {unit} would be too short.", **values),
        }[remedy.kind]
    if remedy.kind == "length":
        return Text("Lengthen the weir “{name}” from {present:.1f} to {needed:.1f} {unit}.", **values)
    if remedy.kind == "gates":
        return Text(
            "Increase the number of gates of “{name}” from {present} to {needed}, all of the same size.", **values
        )
    if remedy.kind == "new_weir":
        return Text(
            "Add an ungated weir {needed:.0f} {unit} long, with its crest at {crest:.2f} {unit} and a coefficient of "
            "{coefficient}.",
            **values,
        )
    if remedy.kind == "limit":
        return _raised(inputs, remedy, values)
    if remedy.kind == "normal_level" and remedy.about.get("is_by_month"):
        return Text(
            "Lower to {needed:.2f} {unit} every monthly level that is higher, and keep the others as they are.",
            **values,
        )
    if remedy.kind == "normal_level":
        return Text(
            "Keep the reservoir at or below {needed:.2f} {unit} all year, in place of {present:.2f} {unit}.", **values
        )
    values["season"] = season_name(Season(values["first"], values["last"]))
    return Text(
        "Keep the reservoir at or below {needed:.2f} {unit} during the flood season ({season}), in which "
        "{percent:.0f} % of the floods occur.",
        **values,
    )


def _raised(inputs: Inputs, remedy: Remedy, values: dict[str, Any]) -> Text:
    crest = inputs.values.get(shared.CREST_LEVEL.name, math.inf)
    if remedy.present == crest:
        return Text("Raise the dam crest from {present:.2f} to {needed:.2f} {unit}.", **values)
    raised = (
        Text("Raise the admissible level from {present:.2f} to {needed:.2f} {unit}.", **values)
        if remedy.present == inputs.get(shared.ADMISSIBLE_LEVEL)
        else Text("Raise the limit from {present:.2f} to {needed:.2f} {unit}.", **values)
    )
    too = Text("The dam crest would have to be raised with it.")
    return in_a_row([raised, too]) if remedy.present < crest < remedy.needed else raised
