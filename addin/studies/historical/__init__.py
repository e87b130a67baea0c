"""The study ``historical``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings
from addin.studies.historical import results
from addin.studies.historical.analysis import ALL, Analysis, analyse
from addin.studies.models import daily_record, shared
from addin.studies.sections import daily_items
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    return daily_items.peaks_section(analysis.peaks) + results.section(inputs, analysis)


STUDY = Study(
    name="historical",
    title=Text("Flood frequency with historical floods"),
    summary=Text(
        "Fits the gauged record together with historical floods, perception thresholds and low outliers, by Bulletin "
        "17C or maximum likelihood."
    ),
    rank=25,
    inputs=ALL,
    needs=[(shared.PEAKS, shared.DAILY_FLOWS)],
    stand_ins=(*daily_record.PEAK_INPUTS, shared.AREA),
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
)
