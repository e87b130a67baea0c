"""What the studies of reservoir levels conclude and recommend alike."""

import math
from collections.abc import Iterator, Mapping

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL
from addin.model.report import Column, Findings, Table
from addin.studies.models import shared
from addin.studies.models.start import DamModel
from addin.studies.sections import items, level_items
from calc.messages import Text, in_a_row
from calc.reservoir.storage import just_above

SUMMARY = Text("Floods, levels and outflows by return period")
LEVEL_CURVE = Text("Frequency of the maximum level")
OUTFLOW_CURVE = Text("Frequency of the maximum outflow")
CHECKED = Text("The results are compared with the admissible level of the reservoir.")
NARROW_THE_LIMITS = items.recommendation(
    Text(
        "The design level is within the admissible level, but its upper confidence limit is not. It is recommended to "
        "reduce this uncertainty with historical floods or regional data before relying on the margin."
    )
)


def design_verdict(inputs: Inputs, level: float, outflow: float) -> Text:
    years = inputs[shared.DESIGN_RETURN_PERIOD]
    if not math.isfinite(level):
        return level_items.above_table_verdict(years)
    said = Text(
        "For a return period of {years} years, the maximum reservoir level is {level:.2f} {unit} and the maximum "
        "outflow is {outflow:.4g} {flow_unit}.",
        years=years,
        level=level,
        unit=LEVEL.unit(inputs.units),
        outflow=outflow,
        flow_unit=FLOW.unit(inputs.units),
    )
    return in_a_row([said, *margins_in_words(inputs, level)])


def margins_in_words(inputs: Inputs, level: float) -> Iterator[Text]:
    """To follow a sentence that states the level."""
    unit, admissible, crest = (
        LEVEL.unit(inputs.units),
        inputs.get(shared.ADMISSIBLE_LEVEL),
        inputs.get(shared.CREST_LEVEL),
    )
    if admissible is not None and level > just_above(admissible):
        yield Text("The admissible level is exceeded by {margin:.2f} {unit}.", margin=level - admissible, unit=unit)
    elif admissible is not None:
        yield Text(
            "The water stays {margin:.2f} {unit} below the admissible level.", margin=abs(admissible - level), unit=unit
        )
    if crest is not None and level > just_above(crest):
        yield Text("The water rises {margin:.2f} {unit} above the dam crest.", margin=level - crest, unit=unit)
    elif crest is not None:
        yield Text("The freeboard to the dam crest is {margin:.2f} {unit}.", margin=abs(crest - level), unit=unit)


def limits_in_words(years: float, lower: float, upper: float, unit: Text | str) -> Iterator[Text]:
    values = {"years": years, "lower": lower, "unit": unit}
    if math.isfinite(lower) and math.isfinite(upper):
        yield Text(
            "The 90 % confidence limits of the {years}-year level are {lower:.2f} and {upper:.2f} {unit}.",
            upper=upper,
            **values,
        )
    elif math.isfinite(lower):
        yield Text(
            "The lower 90 % confidence limit of the {years}-year level is {lower:.2f} {unit}, and the upper one lies "
            "above the reservoir table.",
            **values,
        )


def initial_level(model: DamModel) -> Text:
    level, unit = model.case.median_start, LEVEL.unit(model.dam.units)
    return Text("The initial reservoir level is {level:.2f} {unit} for every flood.", level=level, unit=unit)


def safety_intro(admissible: float | None) -> Text:
    if admissible is None:
        return Text("{exhibit} gives the results for the design return period.")
    return Text(
        "The dam complies if the design level does not exceed the admissible level. {exhibit} compares the two levels."
    )


def exceeds(inputs: Inputs, level: float, limit: float | None) -> bool:
    """Of an infinite level, it is known only that it exceeds the top of the reservoir table."""
    if limit is None:
        return False
    return bool(limit <= inputs[shared.RESERVOIR].top if math.isinf(level) else level > just_above(limit))


def compliance(inputs: Inputs, title: Text, levels: Mapping[Text | str, float], intro: Text) -> Findings:
    """Each named level against the admissible one, for an annex."""
    if (admissible := inputs.get(shared.ADMISSIBLE_LEVEL)) is None:
        return Findings()
    outcomes = [
        Text("does not comply")
        if exceeds(inputs, level, admissible)
        else Text("complies")
        if math.isfinite(level)
        else None
        for level in levels.values()
    ]
    columns = [
        Column("name", title, levels),
        items.highest_level_column(levels.values()),
        Column("admissible", shared.ADMISSIBLE_LEVEL.title, [admissible] * len(levels), LEVEL),
        Column("margin", Text("Margin"), [admissible - level for level in levels.values()], LEVEL),
        Column("outcome", Text("Result"), outcomes),
    ]
    criterion = Text("The criterion is that the maximum still-water level must not exceed the admissible level.")
    notes = [level_items.DASH_NOTE] * any(map(math.isinf, levels.values()))
    table = Table(None, Text("Check against the admissible level"), columns, notes, intro=intro)
    return Findings(method=[criterion, table]).about(outline.CHECKS)


def advice(inputs: Inputs, level: float) -> list[Text]:
    limits = inputs.get(shared.ADMISSIBLE_LEVEL), inputs.get(shared.CREST_LEVEL)
    said = Text(
        "It is recommended to study measures that lower the maximum level, such as a larger spillway or a lower "
        "reservoir level in the flood season."
    )
    return [items.recommendation(said)] * any(exceeds(inputs, level, limit) for limit in limits)
