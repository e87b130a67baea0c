"""The study ``flow-duration``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model import outline
from addin.model.quantities import FLOW, VOLUME
from addin.model.report import Findings
from addin.studies.flow_duration import policies, results
from addin.studies.flow_duration.analysis import Analysis, analyse
from addin.studies.models import flow_duration, shared, start, statistic
from addin.studies.sections import (
    daily_items,
    duration_items,
    items,
    level_verdicts,
)
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    periods, design = shared.return_periods_of(inputs), inputs[shared.DESIGN_RETURN_PERIOD]
    result, flood = analysis.floods.fitted, analysis.blocks[design].hydrograph
    verdict = Text(
        "The {years}-year design flood has a peak flow of {peak:.4g} {flow_unit} and a volume of {volume:.4g} "
        "{volume_unit} in {days} days. It is derived from {count} years of daily flows.",
        count=len(result.maxima),
        years=design,
        peak=flood.peak,
        flow_unit=FLOW.unit(inputs.units),
        volume=flood.volume(inputs.units),
        volume_unit=VOLUME.unit(inputs.units),
        days=result.inputs.longest_duration,
    )
    floods = results.floods_section(analysis.blocks, periods, inputs.units).about(outline.FLOODS)
    pairs = Findings(warnings=analysis.pairs.notes, results=[daily_items.pairs_table(analysis.pairs, "annual_pairs")])
    return (
        _purpose(inputs, analysis)
        + Findings([verdict], analysis.floods.notes)
        + duration_items.section(inputs, analysis.floods, "daily_screening")
        + (policies.section(inputs, analysis, periods) if analysis.spillways else Findings())
        + floods
        + results.curves_section(result, analysis.blocks, periods).about(outline.MEAN_FLOWS)
        + pairs.about(outline.RECORD)
        + results.fits_section(result, max(analysis.blocks), inputs.units).about(outline.MEAN_FLOWS)
        + results.years_section(result).about(outline.RECORD)
    )


def _purpose(inputs: Inputs, analysis: Analysis) -> Findings:
    said = [
        Text(
            "This annex derives the design floods of the dam from the record of daily flows, for a design return "
            "period of {years} years. The frequency of the mean flow is analysed for each duration from 1 to {days} "
            "days, and the results are combined into one hydrograph for each return period.",
            years=inputs[shared.DESIGN_RETURN_PERIOD],
            days=analysis.floods.fitted.inputs.longest_duration,
        )
    ]
    if len(analysis.spillways) > 1:
        said.append(
            Text(
                "The floods are then routed through the reservoir under {count} spillway policies, in order to "
                "compare them.",
                count=len(analysis.spillways),
            )
        )
    elif analysis.spillways:
        said.append(Text("The floods are then routed through the reservoir to obtain the maximum levels and outflows."))
    return items.purpose(
        *said, *[level_verdicts.CHECKED] * bool(analysis.spillways and shared.ADMISSIBLE_LEVEL in inputs)
    )


STUDY = Study(
    name=flow_duration.METHOD.name,
    title=Text("Design floods from daily flows"),
    summary=Text("Flow-duration-frequency curves, their design floods, and the levels under each spillway policy."),
    rank=70,
    inputs=flow_duration.METHOD.inputs,
    needs=flow_duration.METHOD.needs,
    outputs=policies.OUTPUTS
    | results.OUTPUTS
    | {"annual_pairs": daily_items.PAIRS, "daily_screening": daily_items.SCREENING},
    analyse=analyse,
    report=report,
    implied=(*start.INPUTS, *statistic.INPUTS),
)
