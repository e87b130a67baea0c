"""The study ``downstream-risk``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings, topic_of
from addin.studies.downstream_risk import comparison, damage, limits, method, routed
from addin.studies.downstream_risk.analysis import ALL, FLOOD_SOURCES, Analysis, analyse
from addin.studies.models import shared, start
from addin.studies.sections import duration_items, references
from calc.messages import Text, in_a_row


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    floods, result = analysis.floods, analysis.result
    findings = (
        method.purpose(result)
        + Findings(warnings=[*floods.notes, *analysis.starts.notes], references=[references.HUERTA_AND_DOMINGUEZ])
        + (duration_items.section(inputs, floods.fitted) if floods.fitted else Findings())
        + method.starts_section(inputs, analysis)
        + comparison.section(inputs, result, analysis.starts)
        + damage.section(inputs, result)
        + routed.section(inputs, analysis)
        + method.section(inputs, analysis.study, result)
    )
    others = [verdict for verdict in findings.verdicts[1:] if not topic_of(verdict)]
    tables = [findings.tables["risk_comparison"], method.floods_table(inputs, analysis.study)]
    return findings + Findings(opening=[*([in_a_row(others)] if others else []), *tables])


STUDY = Study(
    name="downstream-risk",
    title=Text("Risk downstream of the dam"),
    summary=Text(
        "Outflows, flooded area and expected annual damage downstream, allowing for the reservoir levels that result "
        "from its operation."
    ),
    rank=90,
    inputs=ALL,
    needs=[FLOOD_SOURCES, (shared.RESERVOIR,)],
    outputs=comparison.OUTPUTS | damage.OUTPUTS | routed.OUTPUTS | limits.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=start.INPUTS,
)
