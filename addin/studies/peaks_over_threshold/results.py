"""What the peaks-over-threshold study reports."""

from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, DATE, DAYS, FLOW, PROBABILITY, STATISTIC
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, fact, under
from addin.studies.models import plausibility, shared
from addin.studies.peaks_over_threshold.analysis import DAILY_THRESHOLD, FLOODS_PER_YEAR, SEPARATION_DAYS, Analysis
from addin.studies.sections import items
from addin.studies.sections.design_peaks import (
    DESIGN_PEAKS,
    QUANTILES,
    DesignPeaks,
    extrapolation_advice,
    frequency_chart_intro,
)
from calc.floods.independent_peaks import TROUGH_SHARE
from calc.frequency.families.shaped import Shaped
from calc.frequency.fitting import FAMILIES, METHODS
from calc.frequency.positions import plotting_positions
from calc.messages import Text, in_a_row
from calc.studies.peaks_over_threshold import OverThreshold

_REFERENCE = (
    "Lang, M., Ouarda, T. B. M. J. and Bobée, B. (1999). Towards operational guidelines for over-threshold "
    "modeling. Journal of Hydrology, 225, 103-117."
)
OUTPUTS = items.Outputs(
    pot_quantiles=DESIGN_PEAKS,
    pot_model=Text("Distribution of annual peaks"),
    pot_fit=Text("Number and size of the floods over the threshold"),
    pot_thresholds=Text("Results for other thresholds"),
    pot_peaks=Text("Independent peaks over the threshold"),
)
_SELECTION = Topic(Chapter.DATA, 45, Text("Selection of independent floods"))
_SENSITIVITY = Topic(Chapter.FREQUENCY, 48, Text("Sensitivity to the threshold"))


def purpose() -> Findings:
    return items.purpose(
        Text(
            "This annex estimates the peak flows of the river for a range of return periods, with their confidence "
            "limits."
        ),
        Text(
            "It applies the peaks-over-threshold method (Lang and others, 1999) to a record of daily flows. This "
            "method uses every independent flood above a threshold, rather than only the largest of each year, and so "
            "draws more information from the record."
        ),
    )


def peaks_section(inputs: Inputs, analysis: Analysis) -> Findings:
    model, floods = analysis.result.model, analysis.result.floods
    fitted, periods, maxima = analysis.fit, analysis.periods, analysis.maxima
    peaks = DesignPeaks(inputs, periods, model.annual.quantile(periods.all), *analysis.limits)
    rates = (1 - plotting_positions(floods.flows)) * model.rate
    is_wet = maxima > 0
    series = [
        *peaks.series(fitted.distribution.title),
        Series(Text("Peaks over the threshold"), -1 / np.expm1(-rates), floods.flows, "points", colour=1),
        Series(Text("Annual maxima"), 1 / (1 - plotting_positions(maxima)[is_wet]), maxima[is_wet], "points", colour=2),
    ]
    doubts = plausibility.flood_notes(inputs, peaks.flows[periods.in_verdict], floods.flows)
    dates = Column("date", Text("Date"), floods.dates, DATE)
    chart = replace(items.peaks_chart(series, "log"), intro=frequency_chart_intro(inputs[shared.CONFIDENCE]))
    equivalent = Text(
        "This model of the floods over the threshold implies a distribution of the annual peaks, whose parameters are "
        "given in {exhibit}."
    )
    listing = OUTPUTS.table(
        "pot_peaks", [dates, items.year_column(floods.years), items.peak_column(floods.flows)], in_annex=False
    )
    results: list[Item] = [
        replace(OUTPUTS.table("pot_quantiles", peaks.columns, intro=peaks.intro), topic=QUANTILES),
        replace(chart, topic=QUANTILES),
        replace(OUTPUTS.model("pot_model", fitted, FLOW, is_derived=True), intro=equivalent),
        replace(listing, topic=_SELECTION),
    ]
    verdicts = [peaks.verdict, *extrapolation_advice(periods.design, floods.record_years.size)]
    return Findings(verdicts, [*peaks.warnings_below(model.threshold), *doubts], results=results)


def fit_section(inputs: Inputs, analysis: Analysis) -> Findings:
    result, (index, p_value) = analysis.result, analysis.dispersion
    model, floods, factor = result.model, result.floods, result.inputs.peak_factor
    verdict = Text(
        "The estimate is based on the {count} independent floods that exceed a daily flow of {threshold:.4g} {unit} "
        "in {years} years of record.",
        count=floods.flows.size,
        threshold=model.threshold / factor,
        unit=FLOW.unit(inputs.units),
        years=floods.record_years.size,
    )
    facts = [
        fact("flow_threshold", DAILY_THRESHOLD, model.threshold / factor, FLOW),
        fact("peak_threshold", Text("Threshold of peak flow"), model.threshold, FLOW),
        fact("separation_days", SEPARATION_DAYS.title, result.inputs.separation_days, DAYS),
        fact("floods", Text("Floods"), floods.flows.size, COUNT),
        fact("floods_per_year", FLOODS_PER_YEAR.title, model.rate, STATISTIC),
        fact("scale", Text("Scale of the excesses"), model.scale, FLOW),
        fact("shape", Text("Shape of the excesses"), model.shape, STATISTIC),
        fact("dispersion", Text("Dispersion index (variance ÷ mean of the annual number of floods)"), index, STATISTIC),
        fact("dispersion_p_value", Text("p-value of the dispersion index"), p_value, PROBABILITY),
    ]
    clustered = Text(
        "The annual number of floods does not follow a Poisson distribution (dispersion index {index:.2f}, p = "
        "{p:.2g}). This mainly affects return periods below 10 years. Try a longer separation between floods or a "
        "higher threshold.",
        index=index,
        p=p_value,
    )
    intro = Text(
        "{exhibit} gives the fitted values. The dispersion index is the variance of the annual number of floods "
        "divided by its mean. It is close to 1 for a Poisson process, and a p-value below 0.05 rejects that "
        "assumption."
    )
    accepted = Text("The Poisson assumption is accepted for this record (p = {p:.2g}).", p=p_value)
    fitted = OUTPUTS.facts("pot_fit", facts, [Shaped.convention], intro=intro)
    printed = items.retitled(fitted, scale=Text("Scale parameter, α"), shape=Text("Shape parameter, k"))
    checks: list[Item] = [
        replace(fitted, annex_form=printed),
        *[accepted] * int(p_value >= 0.05),
    ]
    return Findings([verdict], [clustered] if p_value < 0.05 else [], checks=checks)


def thresholds_section(inputs: Inputs, analysis: Analysis) -> Findings:
    result, trials, design = analysis.result, analysis.trials, analysis.periods.design
    thresholds = [trial.threshold / result.inputs.peak_factor for trial in trials]
    flows = [float(trial.annual.quantile(design)) for trial in trials]
    excesses = [result.independent.above(trial.threshold).flows.mean() - trial.threshold for trial in trials]
    title = Text("{years}-year peak", years=design)
    columns = [
        Column("flow_threshold", DAILY_THRESHOLD, thresholds, FLOW),
        Column(
            "floods_per_year", FLOODS_PER_YEAR.title, [trial.rate for trial in trials], replace(STATISTIC, decimals=2)
        ),
        Column("mean_excess", Text("Mean excess"), excesses, FLOW),
        Column("shape", Text("Shape parameter, k"), [trial.shape for trial in trials], STATISTIC),
        Column("flow", title, flows, FLOW),
    ]
    note = Text(
        "The threshold is high enough if, above it, the shape parameter is stable and the mean excess varies linearly."
    )
    series = [
        Series(title, thresholds, flows),
        Series(Text("Mean excess"), thresholds, excesses, "dashed", on_right=True),
    ]
    axes = Axis(DAILY_THRESHOLD, FLOW), items.PEAK_AXIS
    drawn = Text(
        "{exhibit} shows how the estimate varies with the threshold. It also shows the mean excess, which is the "
        "average amount by which the peak flows exceed the threshold of peak flow."
    )
    chart = Chart(Text("Sensitivity to the threshold"), *axes, series, Axis(Text("Mean excess"), FLOW), intro=drawn)
    listed = Text(
        "The choice of threshold is a matter of judgement, so the fit was repeated with other thresholds, as "
        "{exhibit} shows. The {years}-year peak flow then ranges from {least:.4g} to {most:.4g} {unit}.",
        years=design,
        least=min(flows, default=np.nan),
        most=max(flows, default=np.nan),
        unit=FLOW.unit(inputs.units),
    )
    spread = Text(
        "Over the thresholds that were tried, the {years}-year peak flow ranges from {least:.4g} to {most:.4g} {unit}.",
        **listed.values,
    )
    checks: list[Item] = [OUTPUTS.table("pot_thresholds", columns, [note], intro=listed), chart]
    return Findings([spread] * (len(flows) > 1), checks=checks).about(_SENSITIVITY)


def method_section(result: OverThreshold, replicates: int) -> Findings:
    choices = result.inputs
    independence = Text(
        "A peak of the daily record is treated as an independent flood if it meets two conditions. It must be at "
        "least {days} days from any larger peak, and the flow between the two peaks must fall below {percent} % of "
        "the smaller peak.",
        days=choices.separation_days,
        percent=100 * TROUGH_SHARE,
    )
    scaled = Text(
        "The daily flows and the threshold are multiplied by a peak factor of {factor} to convert them to "
        "instantaneous peaks.",
        factor=choices.peak_factor,
    )
    limits = Text(
        "The confidence limits are obtained from {count} simulated records of the same length as the observed one.",
        count=replicates,
    )
    return Findings(
        references=[_REFERENCE],
        method=[
            *under(_SELECTION, [in_a_row([independence, *[scaled] * (choices.peak_factor != 1)])]),
            Text(
                "Floods are assumed to exceed the threshold u as a Poisson process, at a mean rate of λ per year. The "
                "{family} distribution is fitted to their excesses over the threshold by {method}. Its scale "
                "parameter is α, and its shape parameter k is zero for exponential excesses. A peak flow Q is related "
                "to its return period T by:",
                family=FAMILIES[choices.distribution].title,
                method=METHODS[choices.method],
            ),
            Equation(result.model.equation),
            *under(QUANTILES, [limits]),
        ],
    )
