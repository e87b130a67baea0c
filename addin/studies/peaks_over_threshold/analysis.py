"""What the peaks-over-threshold study reads and computes."""

from collections.abc import Sequence
from dataclasses import dataclass

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.tables import scalars
from addin.model.quantities import DAYS, FLOW
from addin.studies.models import daily_record, shared
from addin.studies.models.daily_record import ScreenedRecord
from calc.arrays import Floats
from calc.floods.annual import LONGEST_DURATION, annual_maxima
from calc.floods.independent_peaks import USUAL_SEPARATION_DAYS, separation_for
from calc.frequency.excesses import EXCESS_FAMILIES, EXCESS_METHODS, ExcessModel
from calc.frequency.fitted import Fit
from calc.messages import InputError, Text
from calc.return_periods import DesignPeriods
from calc.studies.peaks_over_threshold import (
    USUAL_FLOODS_PER_YEAR,
    OverThreshold,
    OverThresholdInputs,
    peaks_over_threshold,
)
from calc.work import Progress

DAILY_THRESHOLD = Text("Threshold of daily flow")
FLOW_THRESHOLD = Setting(
    "flow_threshold",
    DAILY_THRESHOLD,
    Text("The daily mean flow that a flood must exceed. By default, it is set by floods_per_year."),
    scalars.positive_number,
    quantity=FLOW,
)
FLOODS_PER_YEAR = Setting(
    "floods_per_year",
    Text("Floods a year"),
    Text("An alternative to the threshold: the number of floods to keep in an average year. The default is 2."),
    scalars.positive_number,
)
SEPARATION_DAYS = Setting(
    "separation_days",
    Text("Separation between floods"),
    Text(
        "The minimum number of days between two independent floods. The default is 7 or, if the catchment area is "
        "given, 5 + ln(area in mi²)."
    ),
    scalars.whole_number(1, LONGEST_DURATION),
    quantity=DAYS,
)
EXCESS_DISTRIBUTION = Setting(
    "excess_distribution",
    Text("Distribution of the excesses"),
    Text("gpa (generalised Pareto; the default) or exponential."),
    scalars.Choice(EXCESS_FAMILIES),
    default="gpa",
)
EXCESS_METHOD = Setting(
    "excess_method",
    Text("Fitting method"),
    Text("lmoments (the default), moments or ml."),
    scalars.Choice(EXCESS_METHODS),
    default="lmoments",
)

ALL = (
    FLOW_THRESHOLD,
    FLOODS_PER_YEAR,
    SEPARATION_DAYS,
    shared.AREA,
    EXCESS_DISTRIBUTION,
    EXCESS_METHOD,
    daily_record.PEAK_FACTOR,
    shared.DESIGN_RETURN_PERIOD,
    shared.CONFIDENCE,
    shared.REPLICATES,
    shared.SEED,
    *daily_record.RECORD_INPUTS,
    shared.RETURN_PERIODS,
)


@dataclass(frozen=True, eq=False)
class Analysis:
    """``fit`` is of the annual peaks, with its ``limits`` at ``periods.all``; ``trials`` are at other thresholds."""

    record: ScreenedRecord
    result: OverThreshold
    fit: Fit
    periods: DesignPeriods
    limits: tuple[Floats, Floats]
    maxima: Floats
    dispersion: tuple[float, float]
    trials: Sequence[ExcessModel]
    notes: Sequence[Text]


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    if FLOW_THRESHOLD in inputs and FLOODS_PER_YEAR in inputs:
        raise InputError("Give either flow_threshold or floods_per_year, not both.").about(FLOODS_PER_YEAR.name)
    record = daily_record.record_of(inputs)
    by_area = separation_for(inputs[shared.AREA], inputs.units) if shared.AREA in inputs else USUAL_SEPARATION_DAYS
    result = peaks_over_threshold(
        OverThresholdInputs(
            years=record.years,
            threshold=inputs.get(FLOW_THRESHOLD),
            floods_per_year=inputs.get(FLOODS_PER_YEAR) or USUAL_FLOODS_PER_YEAR,
            separation_days=inputs.get(SEPARATION_DAYS) or by_area,
            distribution=inputs[EXCESS_DISTRIBUTION],
            method=inputs[EXCESS_METHOD],
            peak_factor=inputs.values.get(daily_record.PEAK_FACTOR.name, 1.0),
        )
    )
    fit = result.model.annual_fit(result.floods.flows, result.floods.record_years.size, result.inputs.method)
    periods = shared.design_periods(inputs, fit.size)
    ensemble = result.plausible_models(inputs[shared.REPLICATES], inputs[shared.SEED], progress)
    limits = ensemble.limits(periods.all, inputs[shared.CONFIDENCE])
    maxima = annual_maxima(record.years, 1)[record.years.is_complete, 0] * result.inputs.peak_factor
    notes = [*record.notes, *daily_record.daily_peak_notes(inputs), *fit.notes, *ensemble.notes]
    return Analysis(record, result, fit, periods, limits, maxima, result.dispersion, result.trials(), notes)
