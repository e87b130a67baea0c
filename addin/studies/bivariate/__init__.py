"""The study ``bivariate``."""

from dataclasses import replace

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.quantities import FLOW, VOLUME
from addin.model.report import Findings
from addin.studies.bivariate import isolines, worst
from addin.studies.bivariate.analysis import ALL, Analysis, analyse
from addin.studies.models import shared, start
from addin.studies.sections import (
    daily_items,
    items,
    joint_items,
    record_items,
)
from calc.messages import Text, in_a_row

_REFERENCE = "Campos Aranda, D. F. (2021). Tipos de obras hidráulicas y sus crecientes de diseño."


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    # What the reservoir does is the answer, so it is shown before the isolines, which the method takes first.
    lines, routed = isolines.section(inputs, analysis), worst.section(inputs, analysis)
    return (
        _purpose(inputs, analysis)
        + Findings(warnings=analysis.notes, references=[_REFERENCE])
        + daily_items.pairs_section(inputs, analysis.daily)
        + _record(inputs, analysis)
        + joint_items.section(inputs, analysis.joint, is_own_study=True)
        + Findings(method=lines.method)
        + routed
        + replace(lines, method=())
    )


def _purpose(inputs: Inputs, analysis: Analysis) -> Findings:
    aim = Text(
        "This annex determines the combinations of peak flow and volume that have a joint return period of {years} "
        "years, from a joint distribution fitted to the annual floods.",
        years=inputs[shared.DESIGN_RETURN_PERIOD],
    )
    routed = Text(
        "Those floods are routed through the reservoir to find the one that raises it highest, and the return period "
        "of the resulting level is then calculated."
    )
    return items.purpose(aim, *[routed] * bool(analysis.routed))


def _record(inputs: Inputs, analysis: Analysis) -> Findings:
    peaks, volumes, years = analysis.peaks, analysis.volumes, analysis.years
    ranges = Text(
        "The volumes of the same floods range from {least:.4g} to {most:.4g} {unit}.",
        least=volumes.min(),
        most=volumes.max(),
        unit=VOLUME.unit(inputs.units),
    )
    said = in_a_row([record_items.description(peaks, years, FLOW.unit(inputs.units)), ranges])
    charts = [] if analysis.daily else record_items.charts(peaks, years, items.PEAK_AXIS)
    return Findings(data=[said, *charts]) + record_items.quality_section(analysis.screening)


STUDY = Study(
    name="bivariate",
    title=Text("Joint return periods of peak and volume"),
    summary=Text(
        "The floods of equal joint return period, the most severe of them for the dam, and the return period of its "
        "level."
    ),
    rank=60,
    inputs=ALL,
    needs=[(shared.PEAKS, shared.DAILY_FLOWS), (shared.VOLUMES, shared.DAILY_FLOWS)],
    outputs=worst.OUTPUTS | isolines.OUTPUTS | joint_items.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=start.INPUTS,
)
