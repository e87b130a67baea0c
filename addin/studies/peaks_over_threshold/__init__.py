"""The study ``peaks-over-threshold``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model import outline
from addin.model.report import Findings
from addin.studies.models import shared
from addin.studies.peaks_over_threshold import results
from addin.studies.peaks_over_threshold.analysis import ALL, Analysis, analyse
from addin.studies.sections import daily_items
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    return (
        results.purpose()
        + Findings(warnings=analysis.notes)
        + daily_items.record_section(inputs, analysis.record)
        + results.peaks_section(inputs, analysis)
        + results.fit_section(inputs, analysis)
        + results.thresholds_section(inputs, analysis)
        + results.method_section(analysis.result, inputs[shared.REPLICATES])
    ).about(outline.PEAKS)


STUDY = Study(
    name="peaks-over-threshold",
    title=Text("Flood frequency from peaks over a threshold"),
    summary=Text("Estimates the floods by annual return period from all the independent floods in a daily record."),
    rank=72,
    inputs=ALL,
    needs=[(shared.DAILY_FLOWS,)],
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
)
