"""The study ``stage-frequency``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings, Item
from addin.studies.models import plausibility, shared, stage_frequency, start, statistic
from addin.studies.sections import (
    dam_items,
    items,
    level_items,
    level_verdicts,
    stage_items,
    worked_flood,
)
from addin.studies.stage_frequency import results
from addin.studies.stage_frequency.analysis import Analysis, analyse
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    floods, result, periods = analysis.floods, analysis.result, analysis.periods
    hours, best = 24 * inputs[stage_frequency.CRITICAL_DURATION], result.level.values.best[periods.in_verdict]
    followed = analysis.followed.routing if analysis.followed else None
    short = [shape.name for shape in floods.shapes.listed if shape.hydrograph.duration < hours]
    raised = Text(
        "The following hydrograph shapes are shorter than the critical duration, so scaling them to the mean flow "
        "exaggerates their peaks: {names}.",
        names=short,
    )
    return (
        _purpose(inputs, analysis)
        + dam_items.description(inputs, analysis.dam.dam)
        + stage_items.section(inputs, floods, periods.longest)
        + Findings(warnings=floods.notes)
        + level_items.start_section(analysis.dam)
        + results.section(inputs, analysis)
        + Findings(
            warnings=plausibility.design_notes(inputs, floods.method, analysis.dam.case, followed, periods.design)
        )
        + Findings(warnings=[raised] * bool(short), method=level_items.site_items(result.site))
        + dam_items.section(analysis.dam, best)
        + Findings(worked=_worked(analysis, best))
    )


def _purpose(inputs: Inputs, analysis: Analysis) -> Findings:
    aim = Text(
        "This annex determines the frequency curves of the maximum reservoir level and outflow, and their values for "
        "the design return period of {years} years.",
        years=analysis.periods.design,
    )
    approach = Text(
        "Floods are generated from the frequency distribution of the {days}-day mean inflow, and routed through the "
        "reservoir.",
        days=inputs[stage_frequency.CRITICAL_DURATION],
    )
    return items.purpose(aim, approach, *[level_verdicts.CHECKED] * (shared.ADMISSIBLE_LEVEL in inputs))


def _worked(analysis: Analysis, level: float) -> list[Item]:
    if not (flood := analysis.followed):
        return []
    floods, dam = analysis.floods, analysis.dam.dam
    caution = Text(
        "This example uses the best estimate of the parameters. Its level therefore differs from the design level, "
        "which is taken from the expected curve."
    )
    said = stage_items.flood_in_words(floods.distribution, flood, level, analysis.periods.design, dam.units)
    return [*[caution] * floods.method.is_expected, said, *worked_flood.routing_items(flood.routing, dam)]


STUDY = Study(
    name=stage_frequency.METHOD.name,
    title=Text("Stage frequency with uncertainty"),
    summary=Text(
        "The frequency of reservoir levels, up to 100 million years and with confidence limits, from a "
        "volume-frequency curve."
    ),
    rank=75,
    inputs=stage_frequency.METHOD.inputs,
    needs=stage_frequency.METHOD.needs,
    outputs=results.OUTPUTS | stage_items.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=(*start.INPUTS, *statistic.INPUTS),
)
