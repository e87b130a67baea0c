"""The study ``peak-volume``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model import outline
from addin.model.report import Findings
from addin.studies.models import peak_volume, shared, start, statistic
from addin.studies.peak_volume import bands, design_floods, results
from addin.studies.peak_volume.analysis import Analysis, analyse
from addin.studies.sections import (
    dam_items,
    items,
    level_items,
    level_verdicts,
    peak_volume_items,
)
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    floods, study, result = analysis.floods, analysis.study, analysis.result
    longest, design = max(study.return_periods.max(), study.design_return_period), study.design_return_period
    return level_items.with_rounded_periods(
        _purpose(analysis)
        + dam_items.description(inputs, analysis.dam.dam)
        + peak_volume_items.section(inputs, floods)
        + Findings(warnings=floods.notes)
        + Findings(method=floods.account).about(bands.LIMITS)
        + Findings(method=level_items.site_items(result.site))
        + level_items.start_section(analysis.dam)
        + results.section(inputs, analysis)
        + bands.section(analysis)
        + design_floods.section(inputs, analysis)
        + Findings(bands.screening(analysis))
        + Findings([level_items.statistic_in_words(floods.method)])
        + dam_items.section(analysis.dam, float(result.integrated.level.quantile(design)), keyed=True)
        + peak_volume_items.tests_section(floods, analysis.tests, longest)
        + peak_volume_items.peaks_table(inputs, floods)
        + Findings(warnings=floods.fit.notes if floods.fit else ()).about(outline.PEAKS)
        + Findings(warnings=analysis.tests.notes)
        + Findings(opening=[design_floods.summary(analysis)])
    )


def _purpose(analysis: Analysis) -> Findings:
    aim = Text(
        "This annex determines the design floods of the dam, and the maximum reservoir level and outflow for a return "
        "period of {years} years.",
        years=analysis.study.design_return_period,
    )
    approach = Text(
        "The level that a flood reaches depends on both its peak flow and its volume. The two are therefore modelled "
        "jointly. Floods covering the whole range of peaks and volumes are routed through the reservoir, and the "
        "return period of each level follows from how often it is exceeded."
    )
    return items.purpose(aim, approach, *[level_verdicts.CHECKED] * (analysis.study.admissible_level is not None))


STUDY = Study(
    name=peak_volume.METHOD.name,
    title=Text("Reservoir levels from peak and volume"),
    summary=Text("Return periods of the highest level and outflow, design hydrographs, and the spillway length."),
    rank=10,
    inputs=peak_volume.METHOD.inputs,
    needs=peak_volume.METHOD.needs,
    outputs=results.OUTPUTS | design_floods.OUTPUTS | bands.OUTPUTS | dam_items.OUTPUTS | peak_volume_items.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=(*start.INPUTS, *statistic.INPUTS),
    stand_ins=[shared.AREA],
)
