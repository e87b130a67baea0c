"""The study ``peaks-over-threshold``."""

from dataclasses import replace

import numpy as np

from addin.inputs import scalars
from addin.quantities import COUNT, DATE, DAYS, FLOW, PROBABILITY, STATISTIC, YEAR
from addin.report import Axis, Chart, Column, Equation, Facts, Findings, Series, Table, fact
from addin.studies import daily_record, items, shared
from addin.studies.design_peaks import DESIGN_PEAKS, DesignPeaks, DesignPeriods
from addin.study import Inputs, Setting, Study
from calc.floods.annual import LONGEST_DURATION, annual_maxima
from calc.floods.independent_peaks import TROUGH_SHARE, USUAL_SEPARATION_DAYS, separation_for
from calc.frequency.excesses import EXCESS_FAMILIES, EXCESS_METHODS
from calc.frequency.fitting import FAMILIES, METHODS
from calc.frequency.positions import plotting_positions
from calc.frequency.shaped import Shaped
from calc.messages import InputError, Text
from calc.studies.peaks_over_threshold import (
    USUAL_FLOODS_PER_YEAR,
    OverThreshold,
    OverThresholdInputs,
    peaks_over_threshold,
)
from calc.work import Progress

_DAILY_THRESHOLD = Text("Threshold of daily flow")
FLOW_THRESHOLD = Setting(
    "flow_threshold",
    _DAILY_THRESHOLD,
    Text("The daily mean flow that a flood must pass. By default, floods_per_year sets it."),
    scalars.positive_number,
    quantity=FLOW,
)
FLOODS_PER_YEAR = Setting(
    "floods_per_year",
    Text("Floods a year"),
    Text("In place of a threshold: how many floods to keep in an average year. By default, 2."),
    scalars.positive_number,
)
SEPARATION_DAYS = Setting(
    "separation_days",
    Text("Separation between floods"),
    Text("The fewest days between two floods. By default 7, or with a basin area, 5 + ln(area in mi²)."),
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
OUTPUTS = {
    "pot_quantiles": DESIGN_PEAKS,
    "pot_model": Text("Distribution of annual peaks"),
    "pot_fit": Text("Floods over the threshold: number and size"),
    "pot_thresholds": Text("The fit at other thresholds"),
    "pot_peaks": Text("Independent peaks over the threshold"),
}
_REFERENCE = (
    "Lang, M., Ouarda, T. B. M. J. and Bobée, B. (1999). Towards operational guidelines for over-threshold "
    "modeling. Journal of Hydrology, 225, 103-117."
)


def run(given: Inputs, progress: Progress) -> Findings:
    if FLOW_THRESHOLD in given and FLOODS_PER_YEAR in given:
        raise InputError("Give either flow_threshold or floods_per_year, not both.").about(FLOODS_PER_YEAR.name)
    findings = Findings(references=[_REFERENCE])
    by_area = separation_for(given[shared.AREA], given.units) if shared.AREA in given else USUAL_SEPARATION_DAYS
    result = peaks_over_threshold(
        OverThresholdInputs(
            daily_record.years_of(given, findings),
            given.get(FLOW_THRESHOLD),
            given.get(FLOODS_PER_YEAR) or USUAL_FLOODS_PER_YEAR,
            given.get(SEPARATION_DAYS) or by_area,
            given[EXCESS_DISTRIBUTION],
            given[EXCESS_METHOD],
            given.values.get(daily_record.PEAK_FACTOR.name, 1.0),
        )
    )
    daily_record.warn_of_daily_peaks(given, findings)
    _report_peaks(findings, result, given, progress)
    _report_fit(findings, result, given)
    _report_thresholds(findings, result, given[shared.DESIGN_RETURN_PERIOD])
    _state_method(findings, result, given[shared.REPLICATES])
    return findings


def _report_peaks(findings: Findings, result: OverThreshold, given: Inputs, progress: Progress) -> None:
    model, floods, inputs = result.model, result.floods, result.inputs
    fitted = model.annual_fit(floods.flows, floods.record_years.size, inputs.method)
    periods = DesignPeriods(given, fitted.size)
    ensemble = result.plausible_models(given[shared.REPLICATES], given[shared.SEED], progress)
    limits = ensemble.limits(periods.all, given[shared.CONFIDENCE])
    peaks = DesignPeaks(periods, model.annual.quantile(periods.all), *limits)
    findings.verdicts.append(peaks.verdict)
    findings.warnings += [*fitted.notes, *ensemble.notes, *peaks.warnings_below(model.threshold)]
    rates = (1 - plotting_positions(floods.flows)) * model.rate
    maxima = annual_maxima(inputs.years, 1)[inputs.years.is_complete, 0] * inputs.peak_factor
    is_wet = maxima > 0
    series = [
        *peaks.series(fitted.distribution.title),
        Series(Text("Peaks over the threshold"), -1 / np.expm1(-rates), floods.flows, "points", colour=1),
        Series(Text("Annual maxima"), 1 / (1 - plotting_positions(maxima)[is_wet]), maxima[is_wet], "points", colour=2),
    ]
    findings.results += [
        Table("pot_quantiles", OUTPUTS["pot_quantiles"], peaks.columns),
        Chart(Text("Frequency of annual peaks"), items.PERIOD_AXIS, replace(items.PEAK_AXIS, scale="log"), series),
        items.model_table("pot_model", OUTPUTS["pot_model"], fitted),
    ]
    columns = [
        Column("date", Text("Date"), floods.dates, DATE),
        Column("year", Text("Year"), floods.years, YEAR),
        Column("peak", Text("Peak flow"), floods.flows, FLOW),
    ]
    findings.results.append(Table("pot_peaks", OUTPUTS["pot_peaks"], columns, in_annex=False))


def _report_fit(findings: Findings, result: OverThreshold, given: Inputs) -> None:
    model, floods, (index, p_value) = result.model, result.floods, result.dispersion
    factor = result.inputs.peak_factor
    findings.verdicts.append(
        Text(
            "{count} independent floods pass a daily flow of {threshold:.4g} {unit} in {years} years.",
            count=floods.flows.size,
            threshold=model.threshold / factor,
            unit=FLOW.unit(given.units),
            years=floods.record_years.size,
        )
    )
    facts = [
        fact("flow_threshold", _DAILY_THRESHOLD, model.threshold / factor, FLOW),
        fact("peak_threshold", Text("Threshold times the peak factor"), model.threshold, FLOW),
        fact("separation_days", SEPARATION_DAYS.title, result.inputs.separation_days, DAYS),
        fact("floods", Text("Floods"), floods.flows.size, COUNT),
        fact("floods_per_year", FLOODS_PER_YEAR.title, model.rate, STATISTIC),
        fact("scale", Text("Scale of the excesses"), model.scale, FLOW),
        fact("shape", Text("Shape of the excesses"), model.shape, STATISTIC),
        fact("dispersion", Text("Variance ÷ mean of the yearly counts"), index, STATISTIC),
        fact("dispersion_p_value", Text("p-value"), p_value, PROBABILITY),
    ]
    findings.checks.append(Facts("pot_fit", OUTPUTS["pot_fit"], facts, [Shaped.convention]))
    if p_value < 0.05:
        findings.warnings.append(
            Text(
                "The yearly number of floods is not Poisson's (variance ÷ mean = {index:.2f}, p = {p:.2g}). That "
                "mostly affects return periods under 10 years; try a longer separation or a higher threshold.",
                index=index,
                p=p_value,
            )
        )


def _report_thresholds(findings: Findings, result: OverThreshold, design: float) -> None:
    trials = result.trials()
    thresholds = [trial.threshold / result.inputs.peak_factor for trial in trials]
    flows = [float(trial.annual.quantile(design)) for trial in trials]
    excesses = [result.independent.above(trial.threshold).flows.mean() - trial.threshold for trial in trials]
    title = Text("{years}-year peak", years=design)
    columns = [
        Column("flow_threshold", _DAILY_THRESHOLD, thresholds, FLOW),
        Column("floods_per_year", FLOODS_PER_YEAR.title, [trial.rate for trial in trials], STATISTIC),
        Column("mean_excess", Text("Mean excess"), excesses, FLOW),
        Column("shape", Text("Shape of the excesses"), [trial.shape for trial in trials], STATISTIC),
        Column("flow", title, flows, FLOW),
    ]
    note = Text("Above a sound threshold the shape holds steady, and the mean excess runs in a straight line.")
    series = [
        Series(title, thresholds, flows),
        Series(Text("Mean excess"), thresholds, excesses, "dashed", on_right=True),
    ]
    axes = Axis(_DAILY_THRESHOLD, FLOW), items.PEAK_AXIS
    findings.checks += [
        Table("pot_thresholds", OUTPUTS["pot_thresholds"], columns, [note]),
        Chart(Text("Sensitivity to the threshold"), *axes, series, Axis(Text("Mean excess"), FLOW)),
    ]


def _state_method(findings: Findings, result: OverThreshold, replicates: int) -> None:
    inputs = result.inputs
    findings.method += [
        Text(
            "A peak is a separate flood if at least {days} days lie between it and every larger one, and the flow "
            "between them falls below {percent} % of it. Flows and the threshold are multiplied by {factor}.",
            days=inputs.separation_days,
            percent=100 * TROUGH_SHARE,
            factor=inputs.peak_factor,
        ),
        Text(
            "Floods pass the threshold u at random, λ times a year. Their excesses follow this distribution, with "
            "scale α and shape k: {family}, by {method}. The annual return period T of a flow Q is then:",
            family=FAMILIES[inputs.distribution].title,
            method=METHODS[inputs.method],
        ),
        Equation(r"1 - \frac{1}{T} = \exp\left[-\lambda\left(1 - k\,\frac{Q - u}{\alpha}\right)^{1/k}\right]"),
        Text("The confidence limits come from {count} simulated records of the same length.", count=replicates),
    ]


STUDY = Study(
    name="peaks-over-threshold",
    title=Text("Flood frequency from peaks over a threshold"),
    summary=Text("Annual return periods from every independent flood in a daily record."),
    rank=72,
    inputs=(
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
    ),
    needs=[(shared.DAILY_FLOWS,)],
    outputs=OUTPUTS,
    run=run,
)
