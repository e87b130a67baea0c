"""What the historical study reports."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, PERCENT, PROBABILITY, STATISTIC, YEAR, YEARS
from addin.model.report import Axis, Chart, Column, Findings, Item, Series, Table, under
from addin.studies.historical.analysis import Analysis
from addin.studies.models import plausibility, shared
from addin.studies.sections import fit_items, history_items, items, posterior_items, record_items
from addin.studies.sections.design_peaks import (
    DESIGN_PEAKS,
    QUANTILES,
    DesignPeaks,
    extrapolation_advice,
    frequency_chart_intro,
)
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.historical.fitting import HistoricalFit
from calc.frequency.historical.low_outliers import LowOutliers
from calc.frequency.historical.record import threshold_exceedances
from calc.messages import Text

OUTPUTS = items.Outputs(
    historical_quantiles=DESIGN_PEAKS,
    historical_model=Text("Distribution fitted with the historical information"),
    historical_positions=Text("Floods and their plotting positions"),
    low_outlier_test=Text("Multiple Grubbs-Beck test"),
)
_HIRSCH = (
    "Hirsch, R. M. and Stedinger, J. R. (1987). Plotting positions for historical floods and their precision. "
    "Water Resources Research, 23(4), 715-727."
)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    fitted, periods = analysis.fitted, analysis.periods
    design = DesignPeaks(inputs, periods, fitted.distribution.quantile(periods.all), *analysis.limits)
    basis = Text(
        "This estimate is based on the {family} distribution, fitted by {method}.",
        family=fitted.distribution.title,
        method=posterior_items.method_of(fitted),
    )
    verdicts, columns, notes = [design.verdict, basis], design.columns, []
    series = [*design.series(fitted.distribution.title), *history_items.flood_series(fitted)]
    if isinstance(fitted, BayesFit):
        verdicts.append(posterior_items.predictive_verdict(fitted, periods.design, FLOW.unit(inputs.units)))
        series += posterior_items.series(fitted, periods.charted, inputs[shared.CONFIDENCE])
    if (gauged := analysis.gauged) is not None:
        change = 100 * (design.flows / gauged - 1)
        columns += [
            Column("gauged_flow", Text("From the gauged peaks alone"), gauged[periods.in_table], FLOW),
            Column("change", Text("Change"), change[periods.in_table], PERCENT),
        ]
        lengthened = Text(
            "The historical information extends the record from {gauged} to {years} years. Without it, the "
            "{period}-year peak flow would be {flow}.",
            period=periods.design,
            gauged=fitted.gauged_years,
            years=fitted.size,
            flow=items.amount(gauged[periods.in_verdict], FLOW.unit(inputs.units)),
        )
        verdicts.append(lengthened)
        notes.append(
            Text(
                "The change is measured from the fit to the gauged peaks alone, and shows the effect of the historical "
                "information."
            )
        )
    if isinstance(fitted, BayesFit):
        columns.append(posterior_items.predictive_column(fitted, periods.listed))
    doubts = plausibility.flood_notes(inputs, design.flows[periods.in_verdict], fitted.observed.lower)
    chart = replace(items.peaks_chart(series, "log"), intro=frequency_chart_intro(inputs[shared.CONFIDENCE]))
    floods: list[Item] = [OUTPUTS.table("historical_quantiles", columns, notes, intro=design.intro), chart]
    remarks = [items.with_units(note, fit_items.FLOW_GAPS, FLOW.unit(inputs.units)) for note in fitted.notes]
    findings = Findings(
        verdicts=[*verdicts, *extrapolation_advice(periods.design, fitted.size)],
        warnings=[*remarks, *design.warnings_below(fitted.low_threshold), *doubts],
        results=[*under(QUANTILES, floods), OUTPUTS.model("historical_model", fitted, FLOW)],
        checks=[*([_low_outlier_table(fitted.low_test)] if fitted.low_test else []), _positions_table(fitted)],
        method=[*_method(inputs, fitted)],
        references=[_HIRSCH],
    )
    gauged_peaks, years = fitted.observed.lower[: fitted.gauged_years], fitted.observed.year[: fitted.gauged_years]
    labels = [] if np.isnan(years).any() else [f"{year:.0f}" for year in years]
    described = Findings(
        data=under(outline.RECORD, [record_items.description(gauged_peaks, labels, FLOW.unit(inputs.units))])
    )
    chronology = Findings(data=[_chronology(fitted)] if labels else []).about(
        outline.HISTORY if fitted.size > fitted.gauged_years else outline.RECORD
    )
    return (_purpose(fitted) + described + findings + history_items.section(fitted) + chronology).about(outline.PEAKS)


def _purpose(fitted: HistoricalFit) -> Findings:
    aim = Text(
        "This annex estimates the peak flows of the river for a range of return periods, with their confidence limits."
    )
    data = (
        Text(
            "The {count} gauged annual peaks are analysed together with information on historical floods, which "
            "improves the estimate of rare floods.",
            count=fitted.gauged_years,
        )
        if fitted.size > fitted.gauged_years
        else Text("The analysis uses {count} gauged annual peaks, and no historical floods.", count=fitted.gauged_years)
    )
    return items.purpose(aim, data)


def _low_outlier_table(test: LowOutliers) -> Table:
    columns = [
        items.peak_column(test.flows),
        Column("statistic", Text("Statistic"), test.statistics, STATISTIC),
        Column("p_value", Text("p-value"), test.p_values, replace(STATISTIC, decimals=4)),
        Column("low_outlier", Text("Low outlier"), np.arange(test.flows.size) < test.count),
    ]
    intro = (
        Text(
            "{exhibit} gives the result of the test for the smaller half of the gauged peaks. It identifies {count} "
            "of them as low outliers.",
            count=test.count,
        )
        if test.count
        else Text(
            "{exhibit} gives the result of the test for the smaller half of the gauged peaks. None of them is a low "
            "outlier."
        )
    )
    return replace(OUTPUTS.table("low_outlier_test", columns, intro=intro), topic=outline.QUALITY)


def _positions_table(fitted: HistoricalFit) -> Table:
    record, exceedance = fitted.observed, threshold_exceedances(fitted.observed)
    rows = exceedance.argsort()[: record.is_flood.sum()]
    model = fitted.distribution.exceeded_with(exceedance[rows])
    columns = [
        items.year_column(record.year[rows]),
        Column("lower", Text("Lower flow"), record.lower[rows], FLOW),
        Column("upper", Text("Upper flow"), record.upper[rows], FLOW),
        Column("probability", Text("Annual exceedance probability"), exceedance[rows], PROBABILITY),
        Column("return_period", Text("Return period"), 1 / exceedance[rows], replace(YEARS, wide=False, decimals=1)),
        Column("fitted_peak", Text("Fitted peak"), np.where(fitted.is_low[rows], np.nan, model), FLOW),
    ]
    intro = Text(
        "Each flood is assigned an empirical exceedance probability by the method of Hirsch and Stedinger (1987), "
        "which allows for perception thresholds and reduces to Weibull's formula where there are none. {exhibit} lists "
        "these plotting positions, with the flow that the fitted distribution gives for each."
    )
    return OUTPUTS.table("historical_positions", columns, intro=intro)


def _chronology(fitted: HistoricalFit) -> Chart:
    record, periods = fitted.observed, fitted.history.thresholds
    gauged, historical = slice(fitted.gauged_years), np.flatnonzero(record.is_flood)[fitted.gauged_years :]
    series = [Series(Text("Gauged peaks"), record.year[gauged], record.lower[gauged], "points", colour=1)]
    if historical.size:
        flows = record.central[historical]
        series.append(Series(Text("Historical floods"), record.year[historical], flows, "points", colour=2))
        series += history_items.range_series(fitted, record.year)
    if periods.threshold.size:
        years = np.column_stack([periods.first_year - 0.5, periods.last_year + 0.5, periods.last_year + 0.5])
        levels = np.outer(periods.threshold, [1, 1, np.nan])
        series.append(Series(Text("Perception thresholds"), years.ravel(), levels.ravel(), "dashed", colour=0))
    intro = Text("{exhibit} shows all the information used in the fit, year by year.")
    return Chart(Text("Chronology of the floods"), Axis(Text("Year"), YEAR), items.PEAK_AXIS, series, intro=intro)


def _method(inputs: Inputs, fitted: HistoricalFit) -> Iterator[Item]:
    years, unit = inputs[shared.DESIGN_RETURN_PERIOD], FLOW.unit(inputs.units)
    yield from fit_items.distribution_items(fitted.distribution, fitted, None, years, unit)
    yield from under(outline.UNCERTAINTY, _limits(inputs, fitted))


def _limits(inputs: Inputs, fitted: HistoricalFit) -> Iterator[Text]:
    """A posterior's limits are stated with it."""
    if fitted.method == "ema":
        yield Text(
            "The confidence limits are computed as in Bulletin 17C, from the sampling covariance of the mean, standard "
            "deviation and skew."
        )
    elif fitted.method == "ml":
        yield Text(
            "The confidence limits are percentiles of the flows given by {count} sets of parameters, which are drawn "
            "at random according to their likelihood.",
            count=inputs[shared.REPLICATES],
        )
