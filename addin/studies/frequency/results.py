"""The adopted fit of the frequency study: its floods, their limits, its plot and its method."""

from collections.abc import Iterator

import numpy as np

from addin.model.quantities import PERCENT, PROBABILITY, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, Table
from addin.studies.sections import fit_items, items, posterior_items
from calc.arrays import floats
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.comparison import TEST_REPLICATES
from calc.frequency.families.two_populations import TwoPopulations
from calc.frequency.families.zeros import flowing_part
from calc.frequency.fitting import METHODS
from calc.frequency.positions import OFFSETS, plotting_positions
from calc.frequency.screening import SIGNIFICANCE
from calc.messages import Text
from calc.return_periods import smooth_periods
from calc.studies.frequency import FrequencyInputs, FrequencyResult, design_life_risk

OUTPUTS = items.Outputs(flood_frequency=Text("Floods by return period"), fitted_model=Text("Adopted distribution"))
_REFERENCES = (
    *fit_items.REFERENCES,
    "Guerrier, S., Dupuis-Lozeron, E., Ma, Y. and Victoria-Feser, M.-P. (2019). Simulation-based bias correction "
    "methods for complex models. Journal of the American Statistical Association, 114(525), 146-157.",
    "Pettitt, A. N. (1979). A non-parametric approach to the change-point problem. Applied Statistics, 28(2), 126-135.",
    "Grubbs, F. E. and Beck, G. (1972). Extension of sample sizes and percentage points for significance tests of "
    "outlying observations. Technometrics, 14(4), 847-854.",
)
_RECORD_LENGTHS = 4
"""A return period of more record lengths than this is called an extrapolation."""


def section(
    study: FrequencyInputs, result: FrequencyResult, years: float, flow: Quantity, unit: Text | str
) -> Findings:
    findings = Findings(
        verdicts=_verdicts(study, result, years, flow, unit),
        warnings=[*result.fit.notes, *result.ensemble.notes, *_warnings(study, result)],
        results=[_floods(study, result, flow), _plot(study, result, flow), OUTPUTS.model("fitted_model", result.fit)],
        method=_method(study, result, years, unit),
        references=_REFERENCES,
    )
    return posterior_items.section(result.fit, flow) + findings if isinstance(result.fit, BayesFit) else findings


def _warnings(study: FrequencyInputs, result: FrequencyResult) -> Iterator[Text]:
    if (p_value := np.fmin(result.assessment.ks_p_value, result.assessment.ad_p_value)) < SIGNIFICANCE:
        yield Text("A test of fit rejects the adopted distribution at 5 % (p = {p:.3f}). Consider another.", p=p_value)
    if (negative := study.return_periods[result.flows < 0]).size:
        yield Text("The fit gives a negative flow for T = {years}: do not use it there.", years=negative.tolist())


def _verdicts(
    study: FrequencyInputs, result: FrequencyResult, years: float, flow: Quantity, unit: Text | str
) -> list[Text]:
    model, periods = result.fit.distribution, floats([years])
    (lower,), (upper,) = result.ensemble.limits(periods, study.confidence)
    figures = {
        "years": years,
        "flow": items.amount(float(model.quantile(years)), unit),
        "lower": lower,
        "upper": items.amount(upper, unit),
        "percent": 100 * study.confidence,
    }
    return [
        Text(
            "Adopted: {family}, by {method}, on {count} years of record.",
            family=model.title,
            method=METHODS[result.fit.method],
            count=result.fit.size,
        ),
        Text(
            "The {years}-year daily rainfall is {flow}, with {percent} % confidence limits of {lower:.4g} and {upper}.",
            **figures,
        )
        if flow.dimension == "rain"
        else Text(
            "The {years}-year flood is {flow}, and between {lower:.4g} and {upper} with {percent} % confidence.",
            **figures,
        ),
        Text(
            "The risk that it is exceeded within {life} years is {risk:.3g} %.",
            life=study.design_life,
            risk=100 * design_life_risk(periods, study.design_life)[0],
        ),
        *([posterior_items.predictive_verdict(result.fit, years, unit)] if isinstance(result.fit, BayesFit) else []),
    ]


def _floods(study: FrequencyInputs, result: FrequencyResult, flow: Quantity) -> Table:
    reach = _RECORD_LENGTHS * study.peaks.size
    columns = [
        items.period_column(study.return_periods),
        Column("probability", Text("Annual exceedance probability"), 1 / study.return_periods, PROBABILITY),
        Column("flow", Text("Daily rain") if flow.dimension == "rain" else Text("Flow"), result.flows, flow),
        *items.limit_columns(result.lower, result.upper, study.confidence, flow),
        Column("risk", Text("Risk in {life} years", life=study.design_life), 100 * result.risks, PERCENT),
    ]
    if isinstance(result.fit, BayesFit):
        columns.append(posterior_items.predictive_column(result.fit, study.return_periods, flow))
    notes = [Text("The limits cover the chance in the record, not the choice of distribution or errors of gauging.")]
    if study.return_periods.max() > reach:
        notes.append(
            Text(
                "Beyond {years} years, {times} times the record, a flood depends mostly on the distribution chosen.",
                years=reach,
                times=_RECORD_LENGTHS,
            )
        )
    return OUTPUTS.table("flood_frequency", columns, notes)


def observed_series(study: FrequencyInputs, colour: int | None = None) -> Series:
    years, name = 1 / (1 - plotting_positions(study.peaks, study.plotted_positions)), study.plotted_positions.title()
    return Series(Text("Observed ({name})", name=name), years, study.peaks, "points", colour=colour)


def _plot(study: FrequencyInputs, result: FrequencyResult, flow: Quantity) -> Chart:
    model, peaks = result.fit.distribution, study.peaks
    years = smooth_periods(max(study.return_periods.max(), 2 * peaks.size))
    lower, upper = result.ensemble.limits(years, study.confidence)
    series = [
        Series(Text("{percent} % confidence", percent=100 * study.confidence), years, lower, "band", upper, colour=0),
        Series(model.title, years, model.quantile(years), colour=0),
        observed_series(study, colour=1),
    ]
    if isinstance(result.fit, BayesFit):
        series += posterior_items.series(result.fit, years, study.confidence)
    # A heavy tail's upper limit would press the whole record against a linear axis.
    is_wide = (upper[-1] > 8 * peaks.max() or not study.priors.is_empty) and min(lower[0], peaks.min()) > 0
    axis = Axis(Text("Peak flow"), flow, "log" if is_wide else "linear")
    return Chart(Text("Probability plot"), items.PERIOD_AXIS, axis, series)


def _method(study: FrequencyInputs, result: FrequencyResult, years: float, unit: Text | str) -> list[Item]:
    model = result.fit.distribution
    return [
        Text(
            "The record is first tested for independence, trend, a change point and, in its logarithms, outliers. "
            "No value is removed."
        ),
        *fit_items.distribution_items(model, result.fit, study.peaks, years, unit),
        *(posterior_items.METHOD if isinstance(result.fit, BayesFit) else ()),
        Text(
            "Of n values, the one of rank i from the smallest is plotted at this probability, with a = {offset}.",
            offset=OFFSETS[study.plotted_positions],
        ),
        Equation(r"F_{i} = \frac{i - a}{n + 1 - 2a}"),
        Text(
            "Fits are ranked by their standard error, for m parameters; one whose rare floods cannot be believed "
            "comes after the others. The p-values of their tests come from {count} samples drawn from each fit and "
            "fitted again, since the usual tables are lenient with parameters taken from the same record.",
            count=TEST_REPLICATES,
        ),
        Equation(r"SE = \sqrt{\frac{\sum \left(Q_{i} - \hat{Q}_{i}\right)^{2}}{n - m}}"),
        *([] if isinstance(result.fit, BayesFit) else [_limits(study, result)]),
        Text("The risk R is the probability that a flood is exceeded at least once in a design life of L years."),
        Equation(r"R = 1 - \left(1 - \frac{1}{T}\right)^{L}"),
    ]


def _limits(study: FrequencyInputs, result: FrequencyResult) -> Text:
    if isinstance(flowing_part(result.fit.distribution), TwoPopulations):
        return Text(
            "The confidence limits are percentiles of {count} distributions. Four fifths are drawn from the likelihood "
            "of the record, under broad priors, and the rest are fits to simulated records.",
            count=study.replicates,
        )
    return Text(
        "The confidence limits come from {count} sets of random numbers. For each, the distribution is found whose "
        "simulated record would give the adopted fit; the limits are percentiles of those distributions' floods.",
        count=study.replicates,
    )
