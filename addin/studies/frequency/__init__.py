"""The study ``frequency``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings
from addin.model.wording import Locale
from addin.studies.frequency import comparison, record, results, trend
from addin.studies.frequency.analysis import ALL, Analysis, Record, analyse
from addin.studies.models import daily_record, history, plausibility, shared
from addin.studies.models.daily_record import AnnualPeaks
from addin.studies.sections import daily_items, items
from addin.studies.sections.design_peaks import extrapolation_advice
from calc.messages import Text
from calc.studies.frequency import FrequencyInputs, frequency
from calc.units import Units
from calc.work import Progress


def findings_of(
    peaks: Record, study: FrequencyInputs, design_period: float, units: Units, progress: Progress
) -> Findings:
    """For ``riada fit``, which has no workbook."""
    inputs = Inputs(units, Locale(), {shared.DESIGN_RETURN_PERIOD.name: design_period})
    return report(inputs, Analysis(AnnualPeaks(inputs), peaks, study, frequency(study, progress)))


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    study, result, peaks = analysis.study, analysis.result, analysis.record
    years, unit = inputs[shared.DESIGN_RETURN_PERIOD], peaks.flow.unit(inputs.units)
    flood = float(result.fit.distribution.quantile(years))
    return (
        _purpose(analysis)
        + daily_items.peaks_section(analysis.peaks)
        + results.section(study, result, years, peaks.flow, unit)
        + Findings(warnings=plausibility.flood_notes(inputs, flood, peaks.peaks, unit))
        + record.section(peaks, study, result, unit)
        + (comparison.section(study, result, years, peaks.flow, unit) if result.comparison else Findings())
        + (trend.section(inputs, analysis.trend, study) if analysis.trend else Findings())
        + Findings(verdicts=[] if peaks.flow.dimension == "rain" else extrapolation_advice(years, study.peaks.size))
    )


def _purpose(analysis: Analysis) -> Findings:
    aim = Text(
        "This annex estimates the peak flows of the river for a range of return periods, from a record of {count} "
        "annual maxima. The record is first tested for the assumptions of a frequency analysis. A probability "
        "distribution is then fitted to it, and the flows are given with their confidence limits.",
        count=analysis.study.peaks.size,
    )
    compared = Text(
        "Other distributions are fitted for comparison, to show how much the result depends on that choice."
    )
    with_trend = Text("A further fit examines the effect of a trend in the floods.")
    return items.purpose(aim, *[compared] * bool(analysis.result.comparison), *[with_trend] * bool(analysis.trend))


STUDY = Study(
    name="frequency",
    title=Text("Flood frequency"),
    summary=Text(
        "Estimates the floods by return period, with confidence limits, after testing the record and comparing "
        "distributions."
    ),
    rank=20,
    inputs=ALL,
    needs=[(shared.PEAKS, shared.DAILY_FLOWS)],
    stand_ins=(*daily_record.PEAK_INPUTS, shared.AREA, *history.SKEW_INPUTS),
    outputs=results.OUTPUTS | comparison.OUTPUTS | record.OUTPUTS | trend.OUTPUTS,
    analyse=analyse,
    report=report,
)
