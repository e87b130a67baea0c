"""The study ``bivariate``."""

import numpy as np

from addin.inputs import joint_models
from addin.quantities import FLOW, VOLUME
from addin.report import Findings
from addin.studies import daily_record, shared
from addin.studies.bivariate import isolines, model, worst
from addin.study import Inputs, Setting, Study
from calc.arrays import Floats
from calc.joint.fitting import MODELS
from calc.joint.isolines import isoline
from calc.messages import InputError, Text, renaming
from calc.reservoir.site import Site
from calc.return_periods import check_reach
from calc.studies.bivariate import design_rules
from calc.work import Progress, part

JOINT_PERIOD = Setting(
    "joint_period",
    Text("Joint return period"),
    Text("and (both exceeded; the default), or (either), or kendall."),
    joint_models.isoline_kind,
    default="and",
)
_REFERENCE = "Campos Aranda, D. F. (2021). Tipos de obras hidráulicas y sus crecientes de diseño."


def _pairs(given: Inputs, findings: Findings) -> tuple[Floats, Floats]:
    if shared.PEAKS in given and shared.VOLUMES in given:
        peaks, volumes = given.complete_years(shared.PEAKS, shared.VOLUMES)
        return peaks, volumes
    if shared.PEAKS in given or shared.VOLUMES in given:
        findings.warnings.append(
            Text("Annual peaks and volumes are used only together, so both were taken from the daily record.")
        )
    return daily_record.pairs_of(given, findings)


def _described(given: Inputs, peaks: Floats, volumes: Floats) -> Text:
    return Text(
        "The record has {count} annual pairs, with peaks of {least_peak:.4g} to {most_peak:.4g} {flow_unit} and "
        "volumes of {least_volume:.4g} to {most_volume:.4g} {volume_unit}.",
        count=peaks.size,
        least_peak=peaks.min(),
        most_peak=peaks.max(),
        flow_unit=FLOW.unit(given.units),
        least_volume=volumes.min(),
        most_volume=volumes.max(),
        volume_unit=VOLUME.unit(given.units),
    )


def _site(given: Inputs) -> Site | None:
    """A shape alone, which another study may use, asks for no routing."""
    if not any(wanted in given for wanted in shared.RESERVOIR_INPUTS):
        return None
    reservoir = shared.reservoir_of(given)
    return Site(reservoir, shared.shapes_of(given), reservoir.starting_level(given.get(shared.START_LEVEL)))


def run(given: Inputs, progress: Progress) -> Findings:
    findings = Findings(references=[_REFERENCE])
    site, kind = _site(given), given[JOINT_PERIOD]
    peaks, volumes = _pairs(given, findings)
    is_listed = shared.PEAKS in given and shared.VOLUMES in given
    with renaming(**({} if is_listed else dict.fromkeys(("peaks", "volumes"), shared.DAILY_FLOWS.name))):
        ranking = model.fit_joint(given, findings, peaks, volumes, part(progress, 0, 0.7))
    fit = ranking.chosen
    findings.data.insert(0, _described(given, peaks, volumes))
    periods, design = shared.return_periods_of(given), given[shared.DESIGN_RETURN_PERIOD]
    for source, years in ((shared.RETURN_PERIODS, periods), (shared.DESIGN_RETURN_PERIOD, design)):
        with renaming(return_period=source.name):
            check_reach(years)
    wanted = np.union1d(periods, design).tolist()
    lines = {years: line for years in wanted if (line := isoline(fit.model, years, kind))}
    if lacking := [years for years in wanted if years not in lines]:
        reason = Text(
            "T = {periods} has no isoline: floods are rarer than that, or the model's values are negative or infinite.",
            periods=lacking,
        )
        if not lines:
            raise InputError("{reason}", reason=reason).about(shared.RETURN_PERIODS.name)
        findings.warnings.append(reason)
    rules = design_rules(fit.model, lines, site, part(progress, 0.7, 1)) if site else {}
    isolines.report(findings, fit, kind, periods, lines, rules, site)
    if site:
        # What the reservoir does is the answer, so it comes before the isolines.
        about_isolines, findings.results = findings.results, []
        worst.report(findings, given, ranking, kind, periods, rules, site)
        findings.results += about_isolines
    if design in lines:
        peak, volume = lines[design].likeliest
        findings.verdicts.append(
            Text(
                "{model}: the most likely pair on the {years}-year {kind} isoline is {peak:.4g} {flow_unit} and "
                "{volume:.4g} {volume_unit}.",
                model=MODELS[fit.name],
                years=design,
                kind=isolines.KINDS[kind],
                peak=peak,
                flow_unit=FLOW.unit(given.units),
                volume=volume,
                volume_unit=VOLUME.unit(given.units),
            )
        )
    return findings


STUDY = Study(
    name="bivariate",
    title=Text("Joint return periods of peak and volume"),
    summary=Text("Bivariate models, their isolines, the worst flood on each, and the true return period of its level."),
    rank=60,
    inputs=(
        shared.ADMISSIBLE_LEVEL,
        shared.CREST_LEVEL,
        shared.DESIGN_RETURN_PERIOD,
        shared.START_LEVEL,
        JOINT_PERIOD,
        shared.DISTRIBUTION,
        shared.METHOD,
        *model.COPULA_INPUTS,
        shared.CYCLONE_YEARS,
        shared.REPLICATES,
        shared.SEED,
        shared.PEAKS,
        shared.VOLUMES,
        shared.RETURN_PERIODS,
        *shared.RESERVOIR_INPUTS,
        shared.SHAPE,
        shared.SHAPE_WEIGHTS,
        *daily_record.PAIR_INPUTS,
    ),
    needs=[(shared.PEAKS, shared.DAILY_FLOWS), (shared.VOLUMES, shared.DAILY_FLOWS)],
    outputs=worst.OUTPUTS | isolines.OUTPUTS | model.OUTPUTS,
    run=run,
)
