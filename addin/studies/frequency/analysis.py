"""What the frequency study reads and computes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import trends
from addin.inputs.kinds.history import years_in
from addin.inputs.tables import scalars
from addin.inputs.tables.annual import year_labels
from addin.model.quantities import FLOW, NUMBER, YEARS, Quantity
from addin.studies.models import daily_record, history, priors, shared
from addin.studies.models.daily_record import AnnualPeaks
from calc.arrays import Floats, floats
from calc.frequency.positions import OFFSETS
from calc.frequency.trend import TrendFit, fit_trend
from calc.messages import Text, renaming
from calc.studies.frequency import FrequencyInputs, FrequencyResult, frequency
from calc.work import Progress

POSITIONS = Setting(
    "positions",
    Text("Plotting positions"),
    Text(
        "The plotting position formula. By default, Gringorten's is used for the plot and Weibull's for the errors of "
        "fit."
    ),
    scalars.Choice(OFFSETS),
)
DESIGN_LIFE = Setting(
    "design_life",
    Text("Design life"),
    Text("The service life of the works, over which the risk of exceedance is computed."),
    scalars.positive_number,
    default=FrequencyInputs.design_life,
    quantity=YEARS,
)
TREND = Setting(
    "trend",
    Text("Trend"),
    Text("Adds a second fit with a trend. Enter location, or location_and_scale, to say which parameters vary."),
    trends.trend_kind,
    is_rare=True,
)
COVARIATE = Input(
    "covariate",
    Text("Covariate"),
    Text("The year and value of the variable on which the floods depend. By default, the trend is in time."),
    trends.covariate,
    trends.COVARIATE_FIELDS,
    is_rare=True,
)
TREND_AT = Setting(
    "trend_at",
    Text("Point of the trend"),
    Text(
        "The year for which the floods are wanted and in which the design life starts, or the value of the covariate. "
        "By default, the last in the record."
    ),
    scalars.number,
    quantity=replace(NUMBER, grouped=False),
    is_rare=True,
)
BEYOND_RECORD = Setting(
    "beyond_record",
    Text("Trend beyond the record"),
    Text("hold (the default) keeps the trend at its last value, and extend extrapolates it."),
    trends.beyond_record,
    is_rare=True,
)
TREND_INPUTS = (TREND, COVARIATE, TREND_AT, BEYOND_RECORD)

ALL = (
    shared.PEAKS,
    shared.RETURN_PERIODS,
    shared.DISTRIBUTION,
    shared.METHOD,
    shared.CYCLONE_YEARS,
    shared.DESIGN_RETURN_PERIOD,
    DESIGN_LIFE,
    shared.CONFIDENCE,
    POSITIONS,
    shared.REPLICATES,
    shared.SEED,
    shared.AREA,
    *priors.INPUTS,
    *history.SKEW_INPUTS,
    *TREND_INPUTS,
    *daily_record.PEAK_INPUTS,
)


@dataclass(frozen=True, eq=False)
class Record:
    """Peaks in order of time. ``years`` is None unless each peak has its own; ``flow`` is the peaks' quantity."""

    peaks: Floats
    years: Floats | None
    flow: Quantity

    @property
    def times(self) -> Floats:
        return floats(np.arange(1, self.peaks.size + 1)) if self.years is None else self.years

    @property
    def time_title(self) -> Text:
        return Text("Position in the record") if self.years is None else Text("Year")

    def when(self, row: int) -> Text:
        return Text("value {number}", number=row + 1) if self.years is None else Text("{year}", year=self.years[row])


def record_of(peaks: Floats, labels: Sequence[str], flow: Quantity) -> Record:
    """``labels`` are such as 1965 or 1965-66. Unless each peak has a year of its own, the order stays."""
    years = [int(label[:4]) for label in labels if label]
    if len(set(years)) < peaks.size:
        return Record(peaks, None, flow)
    order = np.argsort(years)
    return Record(peaks[order], floats(years)[order], flow)


@dataclass(frozen=True, eq=False)
class Trend:
    """At the study's return periods and then the design one: the floods where ``asked``, and those of the design life.

    ``at`` is the point of the trend that stands for ``asked``, and ``last`` the end of the design life.
    """

    fitted: TrendFit
    asked: float
    at: float
    last: float
    periods: Floats
    limits: tuple[Floats, Floats]
    life_floods: Floats | None
    notes: Sequence[Text]


@dataclass(frozen=True, eq=False)
class Analysis:
    peaks: AnnualPeaks
    record: Record
    study: FrequencyInputs
    result: FrequencyResult
    trend: Trend | None = None


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    inputs = (peaks := daily_record.peaks_of(inputs)).inputs
    table, assumed = inputs.table(shared.PEAKS), history.priors_with_skew(inputs)
    record = record_of(inputs[shared.PEAKS], year_labels(table), FLOW)
    study = FrequencyInputs(
        peaks=record.peaks,
        return_periods=shared.return_periods_of(inputs),
        years=record.years,
        distribution=inputs.get(shared.DISTRIBUTION) or assumed.usual_family,
        method=inputs.get(shared.METHOD),
        cyclone_years=inputs.get(shared.CYCLONE_YEARS),
        positions=inputs.get(POSITIONS),
        confidence=inputs[shared.CONFIDENCE],
        replicates=inputs[shared.REPLICATES],
        design_life=inputs[DESIGN_LIFE],
        seed=inputs[shared.SEED],
        priors=assumed,
    )
    with inputs.locating(shared.PEAKS):
        result, years = frequency(study, progress), None if record.years is None else np.sort(years_in(table))
        trend = _trend(inputs, study, years) if inputs.has_any(*TREND_INPUTS) else None
    return Analysis(peaks, record, study, result, trend)


def _trend(inputs: Inputs, study: FrequencyInputs, years: Floats | None) -> Trend:
    """``years`` are those by which a covariate is listed, in the record's order."""
    kind, is_in_time = inputs.get(TREND) or "location", COVARIATE not in inputs
    along = trends.covariate_for(years, inputs.get(COVARIATE), shared.PEAKS.name)
    with renaming(sample=shared.PEAKS.name):
        fitted = fit_trend(study.peaks, along, study.distribution, kind, is_in_time=is_in_time)
    trend, beyond = fitted.model, inputs.get(BEYOND_RECORD) or "hold"
    asked = inputs[TREND_AT] if TREND_AT in inputs else float(along[-1])
    at = float(trend.reached(asked, beyond))
    periods = np.append(study.return_periods, inputs[shared.DESIGN_RETURN_PERIOD])
    last = asked + (math.ceil(study.design_life) - 1) * is_in_time
    life_floods = trend.life_floods(periods, asked, study.design_life, beyond) if is_in_time else None
    notes = [*fitted.notes, *filter(None, [trend.beyond_note(asked, last, beyond)])]
    limits = fitted.posterior_at(at).limits(periods, study.confidence)
    return Trend(fitted, asked, at, last, periods, limits, life_floods, notes)
