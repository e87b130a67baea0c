"""The study ``rainfall``."""

import numpy as np

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings
from addin.studies.models import rainfall, start, statistic
from addin.studies.rainfall import results
from addin.studies.rainfall.analysis import Analysis, analyse
from addin.studies.sections import dam_items, items
from addin.studies.sections.rain import storm_data, storm_method, worked_storm
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    storms, dam, rational = analysis.storms, analysis.dam, analysis.rational
    floods = [flood for flood in (analysis.design, analysis.maximum) if flood]
    findings = (
        results.purpose(analysis)
        + Findings(warnings=storms.notes)
        + storm_method.section(inputs, storms, rational, has_dam=dam is not None)
        + (results.start_section(dam) if dam else Findings())
        + storm_data.section(inputs, storms, analysis.daily_limits)
        + results.floods_section(inputs, analysis)
        + results.levels_section(inputs, analysis)
        + results.maximum_section(inputs, analysis)
        + Findings(verdicts=results.uncertainty_verdicts(analysis))
        + storm_data.rational_section(rational)
        + Findings(warnings=rational.notes if rational else ())
        + results.gauge_section(inputs, analysis)
        + Findings(verdicts=results.recommendations(inputs, analysis))
        + Findings(worked=worked_storm.storm_by_hand(inputs, storms, floods[0], analysis.case))
    )
    if dam is None:
        return findings
    highest = max(np.nan_to_num(flood.level, posinf=dam.dam.top) for flood in floods)
    return (
        findings
        + dam_items.description(inputs, dam.dam)
        + Findings(data=items.reservoir_items(dam.dam))
        + dam_items.section(dam, highest)
    )


STUDY = Study(
    name=rainfall.METHOD.name,
    title=Text("Floods from rainfall"),
    summary=Text(
        "Design floods, reservoir levels and the probable maximum flood, from rainfall, for a catchment with no flow "
        "record."
    ),
    rank=45,
    inputs=rainfall.METHOD.inputs,
    needs=rainfall.METHOD.needs,
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=(*start.INPUTS, *statistic.INPUTS),
    gathers=True,
)
