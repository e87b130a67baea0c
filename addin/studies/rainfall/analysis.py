"""What the rainfall study computes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.studies.models import dam, history, plausibility, rain, rainfall, shared, start
from addin.studies.models.rainfall import RationalCheck, Storms
from addin.studies.models.start import DamModel
from calc.arrays import Floats, floats
from calc.frequency.fitted import Fit
from calc.levels.rainfall import RainMethod, Variation
from calc.messages import Text
from calc.rain.depths import RainFrequency
from calc.rain.design import StormModel, Trials
from calc.rain.governing import GoverningStorm, governing_storm, highest_peaks, reconciling_number, storms_on
from calc.rain.losses import CurveNumber
from calc.reservoir.case import Case
from calc.return_periods import DesignPeriods
from calc.work import Progress

_MATCHED_PERIODS = (5, 10, 25, 50, 100)


@dataclass(frozen=True, eq=False)
class LevelCurves:
    """At ``periods.all``, by the design storm and with all causes varying. The ``limits`` are at the listed ones."""

    method: RainMethod
    periods: DesignPeriods
    plain: Floats
    joint: Floats
    variation: Variation
    limits: Floats | None
    observed: Floats
    notes: Sequence[Text]


@dataclass(frozen=True, eq=False)
class Gauge:
    """The storms' peaks at the ``charted`` return periods, as ``modelled`` and with the reconciling ``number``.

    ``ratio`` is theirs to the gauge's over the ``matched`` return periods; NaN if the gauge has no flood there.
    """

    record: Floats
    fit: Fit
    charted: Floats
    modelled: Floats
    matched: Floats
    ratio: float = math.nan
    number: float = math.nan
    reconciled: Floats | None = None


@dataclass(frozen=True, eq=False)
class Analysis:
    """``trials`` are the storms of the listed return periods. What has a return period needs the rain's frequency."""

    storms: Storms
    dam: DamModel | None
    daily_limits: Floats | None
    maximum: GoverningStorm | None
    trials: Trials | None = None
    design: GoverningStorm | None = None
    levels: LevelCurves | None = None
    rational: RationalCheck | None = None
    gauge: Gauge | None = None
    maximum_notes: Sequence[Text] = ()

    @property
    def case(self) -> Case | None:
        return self.dam.case if self.dam else None


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    storms = rainfall.storms_of(inputs)
    found = start.dam_model(inputs, dam.dam_of(inputs)) if dam.has_dam(inputs) else None
    case, model, frequency = found.case if found else None, storms.model, storms.known.frequency
    size = storms.known.maximum_size
    maximum = governing_storm(storms.maximum, size, case, None).routed(case) if storms.maximum else None
    analysis = Analysis(storms, found, rainfall.daily_limits(inputs, storms), maximum)
    progress(0.2)
    if not (model and frequency):
        return analysis
    periods = DesignPeriods.of(*rainfall.periods_of(inputs, storms), charted=30)
    trials = storms_on(case, model, frequency.sizes(periods.listed))
    design = governing_storm(model, frequency.sizes(periods.design)[0], case, periods.design).routed(case)
    progress(0.4)
    levels = _levels(inputs, storms, case, periods) if case else None
    progress(0.8)
    rational = rainfall.rational_check(inputs, storms)
    gauge = _gauge(inputs, model, frequency, periods) if shared.PEAKS in inputs else None
    if maximum:
        analysis = replace(analysis, maximum_notes=[*_maximum_notes(maximum, model, frequency, periods.longest)])
    return replace(analysis, trials=trials, design=design, levels=levels, rational=rational, gauge=gauge)


def _maximum_notes(flood: GoverningStorm, model: StormModel, frequency: RainFrequency, years: float) -> Iterator[Text]:
    hours = floats([flood.storm.duration]).clip(*model.rain.span)
    if model.depths(hours, frequency.sizes(years)) > flood.trials.model.depths(hours, flood.trials.sizes):
        yield Text(
            "The {years}-year rainfall exceeds the probable maximum precipitation. The two estimates are inconsistent, "
            "so review both.",
            years=years,
        )


def _levels(inputs: Inputs, storms: Storms, case: Case, periods: DesignPeriods) -> LevelCurves | None:
    method = rainfall.method_of(inputs, storms)
    if not (isinstance(method, RainMethod) and (variation := method.varied().variation)):
        return None
    one_start = Case(case.dam.with_gates_out(case.dam.stuck), floats([case.median_start]))
    plain = replace(method, variation=None, confidence=inputs[shared.CONFIDENCE])
    joint = method.varied().levels(case, np.r_[periods.all, plausibility.COMPARED_PERIODS])
    observed = start.observed_levels(inputs)
    compared = np.nan_to_num(joint[periods.all.size :], nan=np.inf, posinf=np.inf)
    is_full = case.levels.size == 1 or bool(np.isinf(compared).any())
    notes = plausibility.level_notes(compared, observed, inputs.units, starts_full=is_full)
    limits = plain.limits(case, periods.listed)
    return LevelCurves(
        method,
        periods,
        plain.levels(one_start, periods.all),
        joint[: periods.all.size],
        variation,
        limits,
        observed,
        notes,
    )


def _gauge(inputs: Inputs, model: StormModel, frequency: RainFrequency, periods: DesignPeriods) -> Gauge:
    fitting, (least, most) = rain.fitting_inputs(inputs.complete_years(shared.PEAKS), shared.PEAKS), frequency.reach
    fit = history.fit_record(fitting, record := fitting[shared.PEAKS])
    charted = np.union1d(periods.charted[(periods.charted >= least) & (periods.charted <= most)], periods.listed)
    matched = np.unique(floats(_MATCHED_PERIODS).clip(least, most))
    gauge = Gauge(record, fit, charted, highest_peaks(model, frequency.sizes(charted)), matched)
    sizes, wanted = frequency.sizes(matched), fit.distribution.quantile(matched)
    if wanted.min() <= 0:
        return gauge
    gauge = replace(gauge, ratio=float(np.prod(highest_peaks(model, sizes) / wanted) ** (1 / matched.size)))
    if math.isnan(number := reconciling_number(model, sizes, wanted)):
        return gauge
    reconciled = highest_peaks(model.with_loss(CurveNumber.of(number, inputs.units)), frequency.sizes(charted))
    return replace(gauge, number=number, reconciled=reconciled)
