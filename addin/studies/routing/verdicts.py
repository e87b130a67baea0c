"""What the routing study concludes, and what it warns of."""

import math
from collections.abc import Iterator

from addin.declaring.inputs import Inputs
from addin.model.quantities import FLOW, LEVEL
from addin.model.report import Findings
from addin.studies.models import plausibility, shared, start
from addin.studies.routing.analysis import Analysis
from addin.studies.sections import items, level_items
from calc.messages import Text, in_a_row
from calc.reservoir.storage import just_above
from calc.studies.routing import Passage

_MOST_VERDICTS = 5


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    """The flood of the highest level is the headline."""
    passages, highest = analysis.passages, analysis.highest
    others = [name for name in passages if name != highest] * (len(passages) <= _MOST_VERDICTS)
    said = [_outcome(inputs, name, passages[name]) for name in (highest, *others)]
    if len(passages) > _MOST_VERDICTS:
        said += _counts(inputs, analysis)
    return Findings([*said, _start(inputs, analysis)], warnings=[*_warnings(analysis)])


def _outcome(inputs: Inputs, name: str, passage: Passage) -> Text:
    crest, level, unit = inputs.get(shared.CREST_LEVEL), passage.level.value, LEVEL.unit(inputs.units)
    if math.isinf(level):
        said = Text("The flood “{name}” rises above the reservoir table, so its level is not known.", name=name)
    else:
        said = Text(
            "The flood “{name}” raises the reservoir to {level}. Its peak inflow is {inflow:.4g} {unit}, and its peak "
            "outflow {outflow:.4g} {unit}, at hour {hour:.1f}.",
            name=name,
            level=level_items.level_with_margins(inputs, level),
            inflow=passage.inflow.value,
            outflow=passage.outflow.value,
            hour=passage.outflow.time,
            unit=FLOW.unit(inputs.units),
        )
    if crest is None or not _passes(inputs, passage, crest):
        return said
    if math.isinf(level):
        return in_a_row([Text("The dam is overtopped."), said])
    overtopped = Text(
        "The dam is overtopped: the water stands {depth:.2f} {unit} over its crest.", depth=level - crest, unit=unit
    )
    return in_a_row([overtopped, said])


def _passes(inputs: Inputs, passage: Passage, limit: float) -> bool:
    """Of a flood that leaves the reservoir table, it is known only that it passes the top of that."""
    if math.isinf(passage.level.value):
        return bool(limit <= inputs[shared.RESERVOIR].top)
    return bool(passage.level.value > just_above(limit))


def _counts(inputs: Inputs, analysis: Analysis) -> Iterator[Text]:
    for setting, limit in level_items.LIMITS:
        if setting in inputs and (
            names := [name for name, passage in analysis.passages.items() if _passes(inputs, passage, inputs[setting])]
        ):
            yield Text("These floods rise above {limit}: {names}.", limit=limit, names=names)


def _start(inputs: Inputs, analysis: Analysis) -> Text:
    level = analysis.dam.case.median_start
    return Text(
        "The initial reservoir level is {level:.2f} {unit} for every flood.", level=level, unit=LEVEL.unit(inputs.units)
    )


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
            "A given flood is routed without gate_failure_probability. To route it with gates shut, give gates_out."
        )
