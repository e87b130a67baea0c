"""The study ``dam-safety``."""

import math
from dataclasses import replace

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model import outline
from addin.model.report import Findings
from addin.studies.dam_safety import criteria, method, narrative, remedies, rules_report, spread, summary, verdict
from addin.studies.dam_safety.analysis import ALL, Analysis, analyse
from addin.studies.models import shared, start
from addin.studies.sections import dam_items, items, level_items
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    outcomes, adopted, dam = analysis.outcomes, analysis.adopted, analysis.dam
    regulation = criteria.regulation_of(inputs)
    judged = verdict.section(inputs, outcomes, analysis.rows, adopted, dam.case)
    remedied, compared = remedies.section(inputs, outcomes, analysis.remedies), spread.section(inputs, analysis)
    summarised = summary.section(inputs, analysis.floods, outcomes)
    grounds, cures = (
        [narrative.grounds(inputs, analysis), *summarised.verdicts, *compared.verdicts],
        narrative.cures(analysis, remedied),
    )
    ruled = rules_report.section(inputs, dam, analysis.operating_rules)
    shapes = adopted.floods.shapes.listed
    highest = max((outcome.level for outcome in outcomes if math.isfinite(outcome.level)), default=dam.dam.level[0])
    rule_notes, sources = (regulation.notes(dam.dam), [regulation.reference]) if regulation else ([], [])
    stated = [*(regulation.stated(analysis.rows) if regulation else ()), *narrative.classification(inputs)]
    return (
        Findings([*judged.verdicts, *grounds, *ruled.verdicts, *cures], analysis.standing.notes)
        + Findings(opening=[*summarised.opening, judged.opening[0], *cures, *judged.opening[1:]])
        + narrative.purpose(inputs, analysis)
        + Findings(method=[*stated, *method.how_checked(analysis)]).about(outline.CRITERIA)
        + Findings(method=narrative.advice(analysis), worked=method.worked_items(inputs, analysis))
        + dam_items.description(inputs, dam.dam)
        + method.floods_section(adopted)
        + Findings(method=[narrative.initial_level(inputs, analysis)]).about(outline.ROUTING)
        + _start_section(inputs, analysis)
        + replace(judged + summarised + remedied + compared + ruled, verdicts=(), opening=())
        + method.storms_section(inputs, analysis)
        + Findings(data=items.reservoir_items(dam.dam), method=[items.shapes_chart(shapes)] if shapes else [])
        + dam_items.section(dam, highest)
        + Findings(warnings=rule_notes, references=sources)
        + method.waves_section(inputs, analysis.allowance, is_used=any(row.waves is True for row in analysis.rows))
    )


def _start_section(inputs: Inputs, analysis: Analysis) -> Findings:
    model = analysis.dam
    free = [outcome.check for outcome in analysis.outcomes if outcome.check.start is None]
    if model.case.months:
        return level_items.start_section(model, is_weighed=any(o.check.return_period for o in analysis.outcomes))
    if free:
        is_weighed = analysis.adopted.floods.method.weighs_starts and any(check.return_period for check in free)
        notes = [start.assumed_start(model.case)] * (model.start.source == "no_outflow")
        return level_items.start_section(model, is_weighed=is_weighed) + Findings(warnings=notes)
    overruled = Text(
        "The criteria set the initial level of every check, so the observed or specified levels were not used."
    )
    return Findings(warnings=[overruled.as_note()] * (model.start.source in ("typed", "record"))).about(outline.ROUTING)


STUDY = Study(
    name="dam-safety",
    title=Text("Safety of the dam against floods"),
    summary=Text("Checks the dam against its flood criteria, and finds the measures that would make it comply."),
    rank=5,
    inputs=ALL,
    needs=[(shared.RESERVOIR,)],
    outputs=verdict.OUTPUTS | remedies.OUTPUTS | spread.OUTPUTS | summary.OUTPUTS | rules_report.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=start.INPUTS,
    gathers=True,
)
