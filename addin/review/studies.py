"""What each study's analysis gives a review."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from addin.declaring.inputs import Inputs
from addin.review import methods
from addin.review.excesses import excess_sheet
from addin.review.floods import listed_flood
from addin.review.freeboard import freeboard_sheet
from addin.review.layout import Words
from addin.review.methods import Flood, Reaching, labels_of, peaks_of, years_of
from addin.review.review import Review
from addin.review.terms import Term
from addin.review.volumes import fitted_regression
from addin.review.waves import waves_sheet
from addin.studies.bivariate import analysis as bivariate
from addin.studies.dam_safety import analysis as dam_safety
from addin.studies.downstream_risk import analysis as downstream_risk
from addin.studies.flow_duration import analysis as flow_duration
from addin.studies.frequency import analysis as frequency
from addin.studies.historical import analysis as historical
from addin.studies.models import shared
from addin.studies.models.given_floods import CHECK_FLOODS
from addin.studies.peak_volume import analysis as peak_volume
from addin.studies.peaks_over_threshold import analysis as peaks_over_threshold
from addin.studies.rainfall import analysis as rainfall
from addin.studies.regional import analysis as regional
from addin.studies.routing import analysis as routing
from addin.studies.stage_frequency import analysis as stage_frequency
from calc.arrays import Floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.reservoir.case import Case
from calc.safety.checks import CheckResult


def _periods(inputs: Inputs) -> Floats:
    return np.union1d(shared.return_periods_of(inputs), inputs[shared.DESIGN_RETURN_PERIOD])


def _design_name(years: float, policy: Words | None = None) -> Text:
    name = Text("design flood of {years} years", years=years)
    return Text("{flood}, {policy}", flood=name, policy=policy) if policy else name


def _route_level(review: Review, inputs: Inputs, reaching: Reaching, case: Case, level: float) -> None:
    years = inputs[shared.DESIGN_RETURN_PERIOD]
    if flood := reaching(case, level, years):
        review.route(inputs, case.dam, Text("flood that reaches the {years}-year level", years=years), *flood)
    else:
        review.omissions.append(
            Text(
                "No flood is routed, because the {years}-year level lies above the reservoir table or no higher than "
                "the initial level.",
                years=years,
            )
        )


def _frequency(review: Review, inputs: Inputs, analysis: frequency.Analysis) -> None:
    fit, record = analysis.result.fit, analysis.record
    variable = peaks_of(fit.distribution, fit, record.peaks, labels_of(record.years))
    review.curve(replace(variable, positions=analysis.study.plotted_positions), _periods(inputs))


def _historical(review: Review, inputs: Inputs, analysis: historical.Analysis) -> None:
    fit, read = analysis.fitted, analysis.peaks.inputs
    peaks = read[shared.PEAKS]
    review.curve(peaks_of(fit.distribution, fit, peaks, years_of(read, shared.PEAKS, peaks)), _periods(inputs))


def _over_threshold(review: Review, inputs: Inputs, analysis: peaks_over_threshold.Analysis) -> None:
    sheet = review.sheet(Text("Peak flows"), Text("Peaks over a threshold"))
    excess_sheet(sheet, analysis.result, _periods(inputs), review.locale)


def _regional(review: Review, inputs: Inputs, analysis: regional.Analysis) -> None:
    if analysis.model:
        review.curve(replace(peaks_of(analysis.model, None, None), is_derived=True), _periods(inputs))
    if analysis.volumes:
        fit = analysis.volumes[0]
        fitted_regression(review.sheet(*methods.REGRESSION), methods.pairs_of(inputs, None), fit, fit.model, None)


def _routing(review: Review, inputs: Inputs, analysis: routing.Analysis) -> None:
    for name, passage in analysis.passages.items():
        source = partial(listed_flood, flood=inputs[CHECK_FLOODS][name])
        review.route(inputs, analysis.dam.case.dam, name, source, passage.steps)


def _peak_volume(review: Review, inputs: Inputs, analysis: peak_volume.Analysis) -> None:
    reaching = methods.method_sheets(review, inputs, analysis.floods, _periods(inputs))
    level = float(analysis.result.integrated.level.quantile(inputs[shared.DESIGN_RETURN_PERIOD]))
    _route_level(review, inputs, reaching, analysis.dam.case, level)


def _stage_frequency(review: Review, inputs: Inputs, analysis: stage_frequency.Analysis) -> None:
    periods = analysis.periods
    reaching = methods.method_sheets(review, inputs, analysis.floods, np.union1d(periods.listed, periods.design))
    _route_level(review, inputs, reaching, analysis.dam.case, analysis.result.level.values.best[periods.in_verdict])


def _flow_duration(review: Review, inputs: Inputs, analysis: flow_duration.Analysis) -> None:
    years = inputs[shared.DESIGN_RETURN_PERIOD]
    source = methods.duration_curves(review, analysis.floods, _periods(inputs))
    for name, spillway in analysis.spillways.items():
        flood = source(years, analysis.floods.method.typical_flood(spillway.case, years))
        title = _design_name(years, name if len(analysis.spillways) > 1 else None)
        review.route(inputs, spillway.case.dam, title, flood, analysis.routed[name][years])
    if not analysis.spillways:
        review.flood(
            _design_name(years), source(years, analysis.blocks[years].hydrograph), analysis.blocks[years].hydrograph
        )


def _downstream_risk(review: Review, inputs: Inputs, analysis: downstream_risk.Analysis) -> None:
    floods, years = analysis.floods, inputs[shared.DESIGN_RETURN_PERIOD]
    years = years if years in floods.floods else max(floods.floods)
    flood = floods.floods[years]
    source = (
        methods.duration_curves(review, floods.fitted, _periods(inputs))(years, flood)
        if floods.fitted
        else partial(listed_flood, flood=flood)
    )
    for name, spillway in analysis.spillways.items():
        title = _design_name(years, name if len(analysis.spillways) > 1 else None)
        review.route(inputs, spillway.case.dam, title, source, spillway.case.route(flood))


def _bivariate(review: Review, inputs: Inputs, analysis: bivariate.Analysis) -> None:
    joint, routed, years = analysis.joint.fit, analysis.routed, inputs[shared.DESIGN_RETURN_PERIOD]
    labels = years_of(inputs, shared.PEAKS, joint.pairs.peaks)
    peaks = review.curve(
        peaks_of(joint.peak_fit.distribution, joint.peak_fit, joint.pairs.peaks, labels), _periods(inputs)
    )
    volumes = review.curve(methods.volumes_of(joint.volume_fit, joint.pairs.volumes, labels), _periods(inputs))
    if routed and routed.design:
        flood = methods.scaled_flood(routed.rules[years].worst.shape.hydrograph, routed.design, peaks, volumes)
        review.route(inputs, routed.dam.case.dam, _design_name(years), *flood)
    elif routed:
        review.omissions.append(
            Text("No flood is routed, because the study has no design flood within the reservoir table.")
        )


def _rainfall(review: Review, inputs: Inputs, analysis: rainfall.Analysis) -> None:
    methods.rain_curve(review, analysis.storms.known, _periods(inputs))
    if analysis.gauge:
        fit, peaks = analysis.gauge.fit, analysis.gauge.record
        review.curve(peaks_of(fit.distribution, fit, peaks, years_of(inputs, shared.PEAKS, peaks)), _periods(inputs))
    for storm in (analysis.design, analysis.maximum):
        if storm and analysis.dam:
            review.route(
                inputs, analysis.dam.case.dam, storm.name, *methods.storm_flood(storm.storm.hydrograph, storm.routing)
            )


def _dam_safety(review: Review, inputs: Inputs, analysis: dam_safety.Analysis) -> None:
    adopted, base = analysis.adopted, analysis.dam.case
    checked = [outcome.check.return_period for outcome in analysis.outcomes if outcome.check.return_period]
    periods = np.union1d(shared.return_periods_of(inputs), checked)
    reaching = methods.method_sheets(review, adopted.inputs, adopted.floods, periods)

    def flood_of(outcome: CheckResult, case: Case) -> Flood | None:
        check = outcome.check
        if storm := analysis.storms.get(outcome):
            return methods.storm_flood(storm.storm.hydrograph, case.route(storm.storm.hydrograph))
        if isinstance(check.flood, Hydrograph):
            return partial(listed_flood, flood=check.flood), case.route(check.flood)
        return reaching(case, outcome.level, check.return_period) if check.return_period else None

    def routed(outcome: CheckResult) -> tuple[Term | None, float]:
        case = outcome.check.case(base) if math.isfinite(outcome.level) else None
        if not (case and (flood := flood_of(outcome, case)) and flood[1]):
            return None, math.nan
        return review.route(inputs, case.dam, outcome.check.name, *flood), float(flood[1].level.max())

    works, checks = review.works(inputs, base.dam), []
    for row, outcome in zip(analysis.rows, analysis.outcomes, strict=True):
        if math.isinf(outcome.level):
            review.leaves_table(outcome.check.name)
        key = outcome.check.flood, outcome.check.start, outcome.check.gates_out, outcome.level
        checks.append((row, outcome, *review.once(key, partial(routed, outcome))))
    waves: Term | float = analysis.allowance.height if any(row.waves is True for row in analysis.rows) else math.nan
    if analysis.allowance.waves:
        waves = waves_sheet(review.sheet(Text("Waves"), Text("Wind waves")), inputs, analysis.allowance)
    sheet = review.sheet(Text("Compliance"), Text("Freeboard and compliance"))
    freeboard_sheet(sheet, checks, works.levels, waves, review.locale)


REVIEWERS: dict[str, Callable[[Review, Inputs, Any], None]] = {
    "frequency": _frequency,
    "historical": _historical,
    "peaks-over-threshold": _over_threshold,
    "regional": _regional,
    "routing": _routing,
    "peak-volume": _peak_volume,
    "stage-frequency": _stage_frequency,
    "flow-duration": _flow_duration,
    "downstream-risk": _downstream_risk,
    "bivariate": _bivariate,
    "rainfall": _rainfall,
    "dam-safety": _dam_safety,
}
