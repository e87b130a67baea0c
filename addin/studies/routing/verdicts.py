"""What the routing study concludes, and what it warns of."""

import math
from collections.abc import Iterator

from addin.declaring.inputs import Inputs
from addin.model.quantities import FLOW, LEVEL
from addin.model.report import Findings
from addin.studies.models import plausibility, shared, start
from addin.studies.routing.analysis import Analysis
from addin.studies.sections import items, level_items, level_verdicts
from calc.messages import Text, in_a_row
from calc.studies.routing import Passage

_MOST_VERDICTS = 5


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    """The flood of the highest level is the headline."""
    passages, highest = analysis.passages, analysis.highest
    others = [name for name in passages if name != highest] * (len(passages) <= _MOST_VERDICTS)
    said = [_outcome(inputs, name, passages[name]) for name in (highest, *others)]
    if len(passages) > _MOST_VERDICTS:
        said += _counts(inputs, analysis)
    start_level = level_verdicts.initial_level(analysis.dam)
    advice = level_verdicts.advice(inputs, passages[highest].level.value)
    intro = Text("{exhibit} applies this criterion to each flood.")
    levels: dict[Text | str, float] = {name: passage.level.value for name, passage in passages.items()}
    checked = level_verdicts.compliance(inputs, Text("Flood"), levels, intro)
    return checked + Findings([*said, *advice], [*_warnings(analysis)], opening=[in_a_row([*said[1:], start_level])])


def _outcome(inputs: Inputs, name: str, passage: Passage) -> Text:
    crest, level, unit = inputs.get(shared.CREST_LEVEL), passage.level.value, LEVEL.unit(inputs.units)
    if math.isinf(level):
        said = Text("The flood “{name}” rises above the reservoir table, so its level is not known.", name=name)
    else:
        reaches = Text(
            "The flood “{name}” raises the reservoir to {level:.2f} {unit}.", name=name, level=level, unit=unit
        )
        flows = Text(
            "The peak inflow is {inflow:.4g} {unit}. The outflow reaches its peak of {outflow:.4g} {unit} at hour "
            "{hour:.1f} of the hydrograph.",
            inflow=passage.inflow.value,
            outflow=passage.outflow.value,
            hour=passage.outflow.time,
            unit=FLOW.unit(inputs.units),
        )
        said = in_a_row([reaches, *level_verdicts.margins_in_words(inputs, level), flows])
    is_overtopped = level_verdicts.exceeds(inputs, level, crest)
    return in_a_row([*[Text("The dam is overtopped.")] * is_overtopped, said])


def _counts(inputs: Inputs, analysis: Analysis) -> Iterator[Text]:
    def above(limit: float | None) -> list[str]:
        passages = analysis.passages.items()
        return [name for name, passage in passages if level_verdicts.exceeds(inputs, passage.level.value, limit)]

    if names := above(inputs.get(shared.ADMISSIBLE_LEVEL)):
        yield Text("The following floods exceed the admissible level: {names}.", names=names)
    if names := above(inputs.get(shared.CREST_LEVEL)):
        yield Text("The following floods overtop the dam: {names}.", names=names)


def _warnings(analysis: Analysis) -> Iterator[Text]:
    model = analysis.dam
    if above := [name for name, passage in analysis.passages.items() if not passage.steps]:
        yield items.named(above, level_items.EXTEND_TABLE)
    for name, passage in analysis.passages.items():
        yield from plausibility.filling_notes(name, passage.steps) if passage.steps else ()
    if model.start.source == "no_outflow":
        yield start.assumed_start(model.case)
    if model.dam.failures():
        yield Text(
            "The routing of a given flood cannot allow for gate_failure_probability, which was ignored. To route the "
            "flood with gates out of service, give gates_out."
        )
