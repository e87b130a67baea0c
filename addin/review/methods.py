"""Each method's frequency curves, and the flood by which it reaches a level."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.inputs.tables.annual import year_labels
from addin.model.quantities import FLOW, RAIN, VOLUME
from addin.review import floods as inflows
from addin.review.floods import Durations, Source
from addin.review.frequency import Curve, Variable
from addin.review.records import rows_among
from addin.review.review import Review
from addin.review.volumes import Pairs, Regression, fitted_regression, typed_regression
from addin.studies.models import pooled, shared, stage_frequency
from addin.studies.models.floods import Floods
from addin.studies.models.flow_duration import DurationFloods
from addin.studies.models.peak_volume import PeakVolumeFloods
from addin.studies.models.rain import KnownRain
from addin.studies.models.rainfall import RainFloods
from addin.studies.models.stage_frequency import MeanFlowFloods
from calc.arrays import Floats, floats
from calc.floods.annual import annual_maxima
from calc.floods.hydrograph import Hydrograph
from calc.frequency.distribution import Distribution
from calc.frequency.fitted import Fit
from calc.joint.regression import RegressionModel
from calc.messages import Text
from calc.reservoir.case import Case
from calc.reservoir.routing import Routing

Flood = tuple[Source, Routing | None]
Reaching = Callable[[Case, float, float], Flood | None]
"""From a case, a level and its return period. None where no single flood stands for the level."""
REGRESSION = Text("Regression"), Text("Regression of volume on peak")


def years_of(inputs: Inputs, record: Input[Floats], sample: Floats | None) -> list[str]:
    """The labels of the rows from which a sample came, if they can be told."""
    if sample is None or record not in inputs or record.name not in inputs.sources:
        return []
    labels, rows = year_labels(inputs.table(record)), rows_among(sample, inputs[record])
    return [labels[row] for row in rows] if rows and any(labels) else []


def labels_of(years: np.ndarray | None) -> list[str]:
    return [] if years is None else [f"{year:.0f}" for year in years]


def peaks_of(model: Distribution, fit: Fit | None, sample: Floats | None, years: Sequence[str] = ()) -> Variable:
    return Variable(Text("Peak flows"), Text("Peak flow"), FLOW, model, fit, sample, years)


def volumes_of(fit: Fit, sample: Floats, years: Sequence[str] = ()) -> Variable:
    return Variable(Text("Volumes"), Text("Volume"), VOLUME, fit.distribution, fit, sample, years)


def pairs_of(inputs: Inputs, site: str | None) -> Pairs:
    """Every year with both a peak and a volume, at every site."""
    aligned = inputs.aligned(shared.PEAKS, shared.VOLUMES)
    peaks, volumes, sites = aligned[shared.PEAKS], aligned[shared.VOLUMES], np.array(inputs[shared.SITES])
    is_pair = ~np.isnan(peaks + volumes)
    years = np.array(year_labels(aligned.table(shared.PEAKS)))[is_pair].tolist()
    return Pairs(peaks[is_pair], volumes[is_pair], years if any(years) else [], sites[is_pair].tolist(), site)


def rain_curve(review: Review, known: KnownRain, periods: Floats) -> None:
    if known.fit:
        years = known.years if any(known.years) else []
        title = Text("Daily rain")
        review.curve(Variable(title, title, RAIN, known.fit.distribution, known.fit, known.record, years), periods)


def storm_flood(flood: Hydrograph, routing: Routing | None) -> Flood:
    return partial(inflows.listed_flood, flood=flood, is_of_rain=True), routing


def scaled_flood(shape: Hydrograph, routing: Routing, peaks: Curve | None, volumes: Regression | Curve | None) -> Flood:
    flood = Hydrograph(routing.time, routing.inflow)
    return partial(inflows.scaled_flood, shape=shape, flood=flood, peaks=peaks, volumes=volumes), routing


def method_sheets(review: Review, inputs: Inputs, floods: Floods, periods: Floats) -> Reaching:
    """Writes the method's curves."""
    if isinstance(floods, PeakVolumeFloods):
        return _peak_volume(review, inputs, floods, periods)
    if isinstance(floods, MeanFlowFloods):
        return _stage_frequency(review, inputs, floods, periods)
    if isinstance(floods, DurationFloods):
        return _flow_duration(review, floods, periods)
    if isinstance(floods, RainFloods):
        rain_curve(review, floods.storms.known, periods)
    return lambda case, level, years: None


def _peak_volume(review: Review, inputs: Inputs, floods: PeakVolumeFloods, periods: Floats) -> Reaching:
    record, model = floods.record, floods.method.model
    all_years, years = (
        labels_of(record.daily.annual.years) if record.daily else years_of(inputs, shared.PEAKS, sample)
        for sample in (record.all_peaks, record.peaks)
    )
    peaks = review.curve(peaks_of(floods.distribution, floods.fit, record.all_peaks, all_years), periods)
    volumes: Regression | Curve | None = None
    if floods.copula:
        joint = floods.copula.fit
        volumes = review.curve(volumes_of(joint.volume_fit, joint.pairs.volumes), periods)
    elif isinstance(model, RegressionModel):
        fit, line = record.fit, model.volume

        def regression() -> Regression:
            if fit is None or record.peaks is None or record.volumes is None:
                return typed_regression(review.sheet(*REGRESSION), line)
            is_pooled = fit.used.size > record.peaks.size
            pairs = (
                pairs_of(inputs, pooled.sites_of(inputs)[1])
                if is_pooled
                else Pairs(record.peaks, record.volumes, years)
            )
            return fitted_regression(review.sheet(*REGRESSION), pairs, fit, line, peaks.record if peaks else None)

        volumes = review.once((line, peaks), regression)

    def reaching(case: Case, level: float, return_period: float) -> Flood | None:
        flood = floods.method.flood_reaching(case, level, return_period) if case.rises_to(level) else None
        return scaled_flood(flood.shape.hydrograph, flood.routing, peaks, volumes) if flood and flood.shape else None

    return reaching


def _mean_flows(
    days: float, model: Distribution, fit: Fit | None, sample: Floats | None, years: Sequence[str]
) -> Variable:
    name, title = Text("{days}-day flows", days=days), Text("Mean flow over {days} days", days=days)
    return Variable(name, title, FLOW, model, fit, sample, years)


def _stage_frequency(review: Review, inputs: Inputs, floods: MeanFlowFloods, periods: Floats) -> Reaching:
    days, years = inputs[stage_frequency.CRITICAL_DURATION], years_of(inputs, stage_frequency.MEAN_FLOWS, floods.sample)
    if floods.record and stage_frequency.MEAN_FLOWS not in inputs:
        is_known = ~np.isnan(annual_maxima(floods.record.years, round(days))[:, 0])
        years = labels_of(floods.record.years.years[is_known])
    sizes = review.curve(_mean_flows(days, floods.distribution, floods.fit, floods.sample, years), periods)

    def reaching(case: Case, level: float, return_period: float) -> Flood | None:
        flood = floods.method.flood_reaching(case, level, return_period) if case.rises_to(level) else None
        if not (flood and flood.shape):
            return None
        return partial(inflows.sized_flood, shape=flood.shape.hydrograph, size=flood.size, sizes=sizes), flood.routing

    return reaching


def duration_curves(review: Review, floods: DurationFloods, periods: Floats) -> Callable[[float, Hydrograph], Source]:
    """Gives the source of a design flood, from its return period and the hydrograph that Riada adopted."""
    fitted, peaks = floods.fitted, None
    years = labels_of(fitted.inputs.years.years[fitted.is_used])
    curves = [
        review.curve(_mean_flows(days, best.fit.distribution, best.fit, sample, years), periods)
        for days, (best, sample) in enumerate(zip(fitted.curves.chosen, fitted.maxima.T, strict=True), 1)
    ]
    if fitted.peak_fit:
        peaks = review.curve(peaks_of(fitted.peak_fit.distribution, fitted.peak_fit, fitted.inputs.peaks), periods)
    durations = Durations([curve for curve in curves if curve], peaks, fitted.inputs.peak_factor)

    def source(return_period: float, adopted: Hydrograph) -> Source:
        [blocks] = fitted.floods(floats([return_period]))
        if None in curves or not blocks.hydrograph.peak:
            return partial(inflows.listed_flood, flood=adopted)
        scale = adopted.peak / blocks.hydrograph.peak
        return partial(inflows.block_flood, durations=durations, years=return_period, flood=blocks, scale=scale)

    return source


def _flow_duration(review: Review, floods: DurationFloods, periods: Floats) -> Reaching:
    source = duration_curves(review, floods, periods)

    def reaching(case: Case, level: float, return_period: float) -> Flood:
        flood = floods.method.typical_flood(case, return_period)
        return source(return_period, flood), case.route(flood)

    return reaching
