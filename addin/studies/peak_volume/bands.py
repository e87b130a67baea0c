"""Confidence bands of the peak-volume study, and whether the peak alone would do."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW, LENGTH, LEVEL, YEARS
from addin.model.report import Column, Findings, Table, fact
from addin.studies.peak_volume.analysis import Analysis
from addin.studies.sections import items, level_items, level_verdicts
from calc.messages import Text, in_a_row
from calc.return_periods import LONGEST_RETURN_PERIOD, return_period_of

OUTPUTS = items.Outputs(
    level_bands=Text("Confidence limits (90 %) of level and outflow"),
    safety_bands=Text("Confidence limits (90 %) of the design values"),
)
LIMITS = Topic(Chapter.ROUTING, 30, Text("Uncertainty of the results"))


def section(analysis: Analysis) -> Findings:
    study, found = analysis.study, analysis.bands
    if found is None:
        return Findings()
    count, units = study.return_periods.size, study.reservoir.units
    columns = [
        items.period_column(study.return_periods),
        Column("level_lower", Text("Level, lower"), found.level[0, :count], LEVEL),
        Column("level_upper", Text("Level, upper"), found.level[1, :count], LEVEL),
        Column("outflow_lower", Text("Outflow, lower"), found.outflow[0, :count], FLOW),
        Column("outflow_upper", Text("Outflow, upper"), found.outflow[1, :count], FLOW),
        Column("peak_lower", Text("Peak, lower"), found.peak[0, :count], FLOW),
        Column("peak_upper", Text("Peak, upper"), found.peak[1, :count], FLOW),
    ]
    note = Text(
        "A limit is not given if it does not apply, lies above the reservoir table or is beyond the range that was "
        "examined."
    )
    lower, upper = found.level[:, count]
    periods = (
        [math.nan] * 2 if found.admissible_exceedance is None else return_period_of(found.admissible_exceedance[::-1])
    )
    periods = [period if period <= LONGEST_RETURN_PERIOD else math.inf for period in periods]
    lengths = [None] * 2 if found.required_length is None else found.required_length
    facts = [
        fact("design_level_lower", Text("Design level, lower"), lower, LEVEL),
        fact("design_level_upper", Text("Design level, upper"), upper, LEVEL),
        fact("return_period_lower", Text("Return period of the admissible level, lower"), periods[0], YEARS),
        fact("return_period_upper", Text("Return period of the admissible level, upper"), periods[1], YEARS),
        fact("required_length_lower", Text("Weir length, lower"), lengths[0], LENGTH),
        fact("required_length_upper", Text("Weir length, upper"), lengths[1], LENGTH),
    ]
    notes = [note] if np.isinf(found.level[:, :count]).any() else []
    design = Text(
        "The calculation is repeated with each of those distributions. {exhibit} gives the resulting confidence limits "
        "for the design return period."
    )
    every = Text(
        "{exhibit} gives the limits for each return period. They reflect the limited length of the record, and do not "
        "include errors in the data or in the choice of model."
    )
    verdicts = [*_verdicts(study.design_return_period, lower, upper, periods, LEVEL.unit(units))]
    level, admissible = analysis.result.integrated.level.quantile(study.design_return_period), study.admissible_level
    advice = [level_verdicts.NARROW_THE_LIMITS] * bool(admissible is not None and level <= admissible < upper)
    tables = [
        OUTPUTS.facts("safety_bands", facts, [note] * any(row.values == [None] for row in facts), intro=design),
        Table(None, OUTPUTS["level_bands"], columns[:5], notes, intro=every),
    ]
    doubt = [Text("The upper confidence limit of the level exceeds the admissible level.")] * len(advice)
    opening = [in_a_row([*verdicts[:1], *doubt, *verdicts[1:]])] if verdicts else []
    whole = OUTPUTS.table("level_bands", columns, notes)  # Pages have the limits of the peaks in their own table.
    return Findings([*verdicts, *advice], results=tables, opening=opening, outputs=[whole]).about(LIMITS)


def _verdicts(years: float, lower: float, upper: float, periods: Sequence[float], unit: Text | str) -> Iterator[Text]:
    """From the limits of the design level, and those of the admissible level's return period."""
    yield from level_verdicts.limits_in_words(years, lower, upper, unit)
    shortest, longest = map(level_items.period_in_words, periods)
    if math.isfinite(periods[0]) and shortest != longest:
        yield Text(
            "For the return period of the admissible level, the lower confidence limit is {shortest} and the upper "
            "one is {longest}.",
            shortest=shortest,
            longest=longest,
        )


def screening(analysis: Analysis) -> list[Text]:
    """Whether the attenuation is so small, beside the uncertainty of the peak, that the volume could be ignored."""
    study, years = analysis.study, analysis.study.design_return_period
    peak = float(analysis.floods.distribution.quantile(years))
    outflow = float(analysis.result.integrated.outflow.quantile(years))
    if not (analysis.bands and math.isfinite(outflow) and peak > 0):
        return []
    lower_peak = analysis.bands.peak[0, study.return_periods.size]
    attenuation, doubt = 100 * (1 - outflow / peak), 100 * (1 - lower_peak / peak)
    if attenuation < doubt:
        said = Text(
            "Jiménez Álvarez and Mediero recommend taking the flood volume into account when the attenuation exceeds "
            "the uncertainty of the peak flow. Here the attenuation is {attenuation:.0f} %, and the lower confidence "
            "limit of the peak is {doubt:.0f} % below its estimate, so the design could be based on the peak flow "
            "alone.",
            attenuation=attenuation,
            doubt=doubt,
        )
    else:
        said = Text(
            "Jiménez Álvarez and Mediero recommend taking the flood volume into account when the attenuation exceeds "
            "the uncertainty of the peak flow. Here the attenuation is {attenuation:.0f} %, and the lower confidence "
            "limit of the peak is {doubt:.0f} % below its estimate, so the design must take the flood volume into "
            "account.",
            attenuation=attenuation,
            doubt=doubt,
        )
    return [said]
