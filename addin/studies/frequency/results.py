"""The adopted fit of the frequency study: its floods, their limits, its plot and its method."""

from collections.abc import Iterator

import numpy as np

from addin.model import outline
from addin.model.quantities import PERCENT, PROBABILITY, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, Table, under
from addin.studies.sections import fit_items, items, posterior_items
from addin.studies.sections.design_peaks import QUANTILES, RECORD_LENGTHS, frequency_chart_intro
from calc.arrays import floats
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.families.two_populations import TwoPopulations
from calc.frequency.families.zeros import flowing_part
from calc.frequency.positions import plotting_positions
from calc.frequency.screening import SIGNIFICANCE
from calc.messages import Text
from calc.return_periods import smooth_periods
from calc.studies.frequency import FrequencyInputs, FrequencyResult, design_life_risk

OUTPUTS = items.Outputs(flood_frequency=Text("Floods by return period"), fitted_model=Text("Adopted distribution"))
_GUERRIER = (
    "Guerrier, S., Dupuis-Lozeron, E., Ma, Y. and Victoria-Feser, M.-P. (2019). Simulation-based bias correction "
    "methods for complex models. Journal of the American Statistical Association, 114(525), 146-157."
)
_REFERENCES = (
    *fit_items.REFERENCES,
    "Pettitt, A. N. (1979). A non-parametric approach to the change-point problem. Applied Statistics, 28(2), 126-135.",
    "Grubbs, F. E. and Beck, G. (1972). Extension of sample sizes and percentage points for significance tests of "
    "outlying observations. Technometrics, 14(4), 847-854.",
)


def section(
    study: FrequencyInputs, result: FrequencyResult, years: float, flow: Quantity, unit: Text | str
) -> Findings:
    floods: list[Item] = [_floods(study, result, flow), _plot(study, result, flow)]
    findings = Findings(
        verdicts=_verdicts(study, result, years, flow, unit),
        warnings=[
            *(items.with_units(note, fit_items.FLOW_GAPS, unit) for note in result.fit.notes),
            *result.ensemble.notes,
            *_warnings(study, result),
        ],
        results=[*under(QUANTILES, floods), OUTPUTS.model("fitted_model", result.fit, flow)],
        method=_method(study, result, years, unit),
        references=_REFERENCES,
    ).about(outline.PEAKS)
    if isinstance(result.fit, BayesFit):
        return posterior_items.section(result.fit, flow) + findings
    return findings + _limits(study, result).about(outline.UNCERTAINTY)


def _warnings(study: FrequencyInputs, result: FrequencyResult) -> Iterator[Text]:
    if (p_value := np.fmin(result.assessment.ks_p_value, result.assessment.ad_p_value)) < SIGNIFICANCE:
        yield Text(
            "A goodness-of-fit test rejects the adopted distribution at the 5 % level (p = {p:.3f}). Consider another "
            "distribution.",
            p=p_value,
        )
    if (negative := study.return_periods[result.flows < 0]).size:
        yield Text(
            "The fit gives a negative flow for T = {years} years, and must not be used for such short return periods.",
            years=negative.tolist(),
        )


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
            "The {years}-year daily rainfall is {flow}, with {percent} % confidence limits of {lower:.4g} and {upper}.",
            **figures,
        )
        if flow.dimension == "rain"
        else Text(
            "The {years}-year flood is {flow}, with {percent} % confidence limits of {lower:.4g} and {upper}.",
            **figures,
        ),
        Text(
            "This estimate is based on the {family} distribution, fitted to {count} years of record by {method}.",
            family=model.title,
            method=posterior_items.method_of(result.fit),
            count=result.fit.size,
        ),
        Text(
            "The probability that the {years}-year value is exceeded at least once in {life} years is {risk:.3g} %.",
            years=years,
            life=study.design_life,
            risk=100 * design_life_risk(periods, study.design_life)[0],
        ),
        *([posterior_items.predictive_verdict(result.fit, years, unit)] if isinstance(result.fit, BayesFit) else []),
    ]


def _floods(study: FrequencyInputs, result: FrequencyResult, flow: Quantity) -> Table:
    reach = RECORD_LENGTHS * study.peaks.size
    columns = [
        items.period_column(study.return_periods),
        Column("probability", Text("Annual exceedance probability"), 1 / study.return_periods, PROBABILITY),
        Column("flow", Text("Daily rain") if flow.dimension == "rain" else Text("Peak flow"), result.flows, flow),
        *items.limit_columns(result.lower, result.upper, study.confidence, flow),
        Column("risk", Text("Risk in {life} years", life=study.design_life), 100 * result.risks, PERCENT),
    ]
    if isinstance(result.fit, BayesFit):
        columns.append(posterior_items.predictive_column(result.fit, study.return_periods, flow))
    notes = [
        Text(
            "The confidence limits reflect only the sampling error of the record. They do not cover the choice of "
            "distribution or errors of measurement."
        )
    ]
    if study.return_periods.max() > reach:
        notes.append(
            Text(
                "Return periods above {years} years are more than {times} times the length of the record, and their "
                "values depend mainly on the distribution chosen.",
                years=reach,
                times=RECORD_LENGTHS,
            )
        )
    intro = Text(
        "{exhibit} gives the peak flow for each return period, with its {percent} % confidence limits and the risk "
        "that it is exceeded at least once in {life} years.",
        percent=100 * study.confidence,
        life=study.design_life,
    )
    return OUTPUTS.table("flood_frequency", columns, notes, intro=intro)


def observed_series(study: FrequencyInputs, colour: int | None = None) -> Series:
    years, name = 1 / (1 - plotting_positions(study.peaks, study.plotted_positions)), study.plotted_positions.title()
    return Series(Text("Observed ({name})", name=name), years, study.peaks, "points", colour=colour)


def _plot(study: FrequencyInputs, result: FrequencyResult, flow: Quantity) -> Chart:
    model, peaks = result.fit.distribution, study.peaks
    years = smooth_periods(max(study.return_periods.max(), 2 * peaks.size))
    lower, upper = result.ensemble.limits(years, study.confidence)
    series = [
        Series(
            Text("{percent} % confidence interval", percent=100 * study.confidence),
            years,
            lower,
            "band",
            upper,
            colour=0,
        ),
        Series(model.title, years, model.quantile(years), colour=0),
        observed_series(study, colour=1),
    ]
    if isinstance(result.fit, BayesFit):
        series += posterior_items.series(result.fit, years, study.confidence)
    # A heavy tail's upper limit would press the whole record against a linear axis.
    is_wide = (upper[-1] > 8 * peaks.max() or isinstance(result.fit, BayesFit)) and min(lower[0], peaks.min()) > 0
    axis = Axis(Text("Peak flow"), flow, "log" if is_wide else "linear")
    return Chart(
        Text("Fitted frequency curve and observations"),
        items.PERIOD_AXIS,
        axis,
        series,
        intro=frequency_chart_intro(study.confidence),
    )


def _method(study: FrequencyInputs, result: FrequencyResult, years: float, unit: Text | str) -> list[Item]:
    risk: list[Item] = [
        Text(
            "The risk R is the probability that the flood of return period T is exceeded at least once in a design "
            "life of N years:"
        ),
        Equation(r"R = 1 - \left(1 - \frac{1}{T}\right)^{N}"),
    ]
    return [
        *fit_items.distribution_items(result.fit.distribution, result.fit, study.peaks, years, unit),
        *under(QUANTILES, risk),
    ]


def _limits(study: FrequencyInputs, result: FrequencyResult) -> Findings:
    if isinstance(flowing_part(result.fit.distribution), TwoPopulations):
        mixed = Text(
            "The confidence limits are percentiles of the flows given by {count} sets of parameters that are "
            "consistent with the record. Four fifths of the sets are drawn from the likelihood of the record, with "
            "weakly informative priors, and the rest are fitted to simulated records.",
            count=study.replicates,
        )
        return Findings(method=[mixed])
    corrected = Text(
        "The confidence limits are obtained by a bias-corrected parametric bootstrap (Guerrier and others, 2019). In "
        "each of {count} simulations, the parameters are found for which the simulated record would give the adopted "
        "fit. The limits are percentiles of the flows given by those parameters.",
        count=study.replicates,
    )
    return Findings(method=[corrected], references=[_GUERRIER])
