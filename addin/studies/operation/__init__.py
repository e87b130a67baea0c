"""The study ``operation``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings
from addin.studies.models import shared
from addin.studies.models.operation import INFLOWS, OPERATION_INPUTS
from addin.studies.operation import results
from addin.studies.operation.analysis import Analysis, analyse
from addin.studies.sections import items, operation_items
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    terms, result = analysis.model.terms, analysis.result
    return (
        results.purpose(terms)
        + operation_items.inflow_section(inputs, analysis.model, result)
        + results.section(terms, result, analysis.observed)
        + Findings(warnings=analysis.notes, data=items.reservoir_items(terms.curve))
        + operation_items.section(terms, result)
        + results.checks_section(terms, result)
    )


STUDY = Study(
    name="operation",
    title=Text("Operating policy"),
    summary=Text(
        "The releases that maximise energy and minimise supply deficits, and the reservoir levels that result."
    ),
    rank=80,
    inputs=OPERATION_INPUTS,
    needs=[INFLOWS, (shared.RESERVOIR,), (shared.NORMAL_LEVEL,)],
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
)
