"""The curves, fits and design floods that the flow-duration study reports."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from addin.model.quantities import COUNT, DAYS, FLOW, STATISTIC
from addin.model.report import Axis, Chart, Column, Findings, Item, Series, Table
from addin.model.wording import Label
from addin.studies.models.flow_duration import FAULTS
from addin.studies.sections import items
from calc.arrays import Floats
from calc.floods.blocks import BlockFlood, implied_daily_flows
from calc.floods.flow_duration import faults
from calc.frequency.distribution import Distribution
from calc.frequency.fitting import METHODS
from calc.frequency.positions import plotting_positions
from calc.messages import Text
from calc.return_periods import smooth_periods
from calc.studies.flow_duration import FlowDuration
from calc.units import Units

OUTPUTS = items.Outputs(
    block_floods=Text("Design floods"),
    block_ordinates=Text("Ordinates of the design floods"),
    duration_curves=Text("Flow-duration-frequency curves"),
    duration_fits=Text("Distribution fitted to each duration"),
    duration_maxima=Text("Largest mean flows of each year"),
    incomplete_years=Text("Years left out"),
)
_DURATION = Text("Duration")
_MOST_LINES = 6


def _some(count: int) -> list[int]:
    """As many indices as a chart has room for, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, _MOST_LINES).round().astype(int)).tolist()


def _sample_durations(result: FlowDuration) -> list[int]:
    """The columns of the shortest, a middling and the longest."""
    return (np.unique(np.geomspace(1, result.inputs.longest_duration, 3).round().astype(int)) - 1).tolist()


def floods_section(floods: Mapping[float, BlockFlood], periods: Floats, units: Units) -> Findings:
    listed = [floods[years] for years in periods.tolist()]
    shapes = [flood.hydrograph for flood in listed]
    columns = [
        items.period_column(periods),
        Column("daily_flow", Text("1-day flow"), [flood.daily_flows[0] for flood in listed], FLOW),
        Column("peak_factor", Text("Peak factor"), [flood.peak_factor for flood in listed], STATISTIC),
        items.peak_column([shape.peak for shape in shapes]),
        items.volume_column([shape.volume(units) for shape in shapes]),
    ]
    ordinates = [
        items.period_column(np.repeat(periods, [shape.time.size for shape in shapes])),
        items.time_column(np.concatenate([shape.time for shape in shapes])),
        items.flow_column(np.concatenate([shape.flow for shape in shapes])),
    ]
    shown = np.sort(list(floods))[_some(len(floods))].tolist()
    series = [Series(items.period_label(t), floods[t].hydrograph.time, floods[t].hydrograph.flow) for t in shown]
    note = Text("The peak factor is the peak flow divided by the 1-day flow.")
    intro = Text("{exhibit} gives the peak flow and the volume of the design flood for each return period.")
    drawn = Text("{exhibit} shows the design hydrographs, labelled with their return period T in years.")
    table = OUTPUTS.table("block_floods", columns, [note], intro=intro)
    return Findings(
        results=[
            table,
            Chart(Text("Design hydrographs"), items.TIME_AXIS, items.FLOW_AXIS, series, intro=drawn),
            OUTPUTS.table("block_ordinates", ordinates, in_annex=False),
        ],
        opening=[table],
    )


def curves_section(result: FlowDuration, blocks: Mapping[float, BlockFlood], periods: Floats) -> Findings:
    quantiles, floods = result.curves.quantiles(periods), [blocks[years] for years in periods.tolist()]
    days = np.arange(1, quantiles.shape[1] + 1)
    found = [fault for curve in quantiles for fault in faults(curve)]
    columns = [
        items.period_column(np.repeat(periods, days.size)),
        Column("days", _DURATION, np.tile(days, periods.size), DAYS),
        Column("mean_flow", Text("Mean flow"), quantiles.ravel(), FLOW),
        Column("implied_flow", Text("Implied daily flow"), implied_daily_flows(quantiles).ravel(), FLOW),
        Column("flow", Text("Daily flow used"), np.ravel([flood.daily_flows for flood in floods]), FLOW),
        Column("flood_mean", Text("Largest mean in the flood"), np.ravel([f.largest_means for f in floods]), FLOW),
        Column("check", Text("Consistency"), [FAULTS[fault] if fault else Text("consistent") for fault in found]),
    ]
    shown = periods.argsort()[_some(periods.size)]
    by_period = [Column(f"flow_{row}", items.period_label(periods[row]), quantiles[row], FLOW) for row in shown]
    series = [Series(items.period_label(periods[row]), days, quantiles[row]) for row in shown]
    intro = Text("{exhibit} gives the resulting mean flow for each duration and each return period T, in years.")
    drawn = Text("{exhibit} plots those mean flows against the duration.")
    return Findings(
        results=[
            Table(
                None, Text("Mean flow by duration"), [Column("days", _DURATION, days, DAYS), *by_period], intro=intro
            ),
            Chart(
                OUTPUTS["duration_curves"], Axis(_DURATION, DAYS), Axis(Text("Mean flow"), FLOW), series, intro=drawn
            ),
            OUTPUTS.table("duration_curves", columns, in_annex=False),
        ]
    )


def _flow_title(days: int) -> Text:
    return Text("1-day flow") if days == 1 else Text("{days}-day flow", days=days)


def _parameters(model: Distribution, units: Units) -> Text:
    described = [
        Text("{name} {value:.5g} {unit}", name=Label(name), value=value, unit=FLOW.unit(units))
        if items.has_unit(model, name)
        else Text("{name} {value:.5g}", name=Label(name), value=value)
        for name, value in model.parameters.items()
    ]
    return Text("{values}", values=described)


def fits_section(result: FlowDuration, longest: float, units: Units) -> Findings:
    ranked, chosen = result.curves.candidates, result.curves.chosen
    models = [best.fit.distribution for best in chosen]
    parameters = [_parameters(model, units) for model in models]
    columns = [
        Column("days", _DURATION, range(1, len(chosen) + 1), DAYS),
        Column("distribution", Text("Distribution"), [model.title for model in models]),
        Column("method", Text("Fitting method"), [METHODS[best.fit.method] for best in chosen]),
        Column("parameters", Text("Parameters"), parameters),
        Column("standard_error", Text("Standard error of fit"), [best.standard_error for best in chosen], FLOW),
    ]
    if all(len(fits) > 1 for fits in ranked):
        columns += [
            Column(
                "next_distribution", Text("Next best distribution"), [fits[1].fit.distribution.title for fits in ranked]
            ),
            Column(
                "next_standard_error",
                Text("Standard error of the next best"),
                [fits[1].standard_error for fits in ranked],
                FLOW,
            ),
        ]
    notes = list(dict.fromkeys(model.convention for model in models if model.convention))
    intro = Text(
        "{exhibit} gives the distribution adopted for each duration, with its parameters and its standard error of fit."
    )
    checks: list[Item] = [OUTPUTS.table("duration_fits", columns, notes, intro=intro)]

    periods = smooth_periods(max(longest, 2 * len(result.maxima)))
    series = []
    for colour, index in enumerate(_sample_durations(result)):
        sample, name = result.maxima[:, index], _flow_title(index + 1)
        series += [
            Series(name, periods, models[index].quantile(periods), colour=colour),
            Series("", 1 / (1 - plotting_positions(sample, "weibull")), sample, "points", colour=colour),
        ]
    title = Text("Fitted distributions and observed maxima")
    intro = Text(
        "{exhibit} compares the fitted distributions (lines) with the observed maxima (points, at their Weibull "
        "plotting positions)."
    )
    checks.append(Chart(title, items.PERIOD_AXIS, Axis(Text("Mean flow"), FLOW), series, intro=intro))
    if result.peak_fit:
        title = Text("Distribution of annual peaks")
        facts = items.distribution_facts(None, title, result.peak_fit.distribution, result.peak_fit, FLOW)
        intro = Text("{exhibit} gives the distribution fitted to the instantaneous annual peaks.")
        checks.append(replace(facts, intro=intro))
    return Findings(checks=checks)


def years_section(result: FlowDuration) -> Findings:
    years = result.inputs.years

    def listing(rows: np.ndarray) -> list[Column]:
        return [
            items.year_column(years.years[rows]),
            Column("missing_days", Text("Missing days"), years.missing_days[rows], COUNT),
        ]

    maxima = [Column(f"flow_{days}", _flow_title(days), column, FLOW) for days, column in enumerate(result.maxima.T, 1)]
    some = [maxima[index] for index in _sample_durations(result)]
    used, left_out = listing(result.is_used), listing(~result.is_used)
    intro = Text("{exhibit} lists the largest mean flows of each year for representative durations.")
    gaps = Text("{exhibit} lists the years that were left out because of gaps in the record.")
    return Findings(
        data=[Table(None, Text("Annual maxima of the mean flow"), [*used, *some], intro=intro)],
        checks=[
            OUTPUTS.table("incomplete_years", left_out, in_annex=not result.is_used.all(), intro=gaps),
            OUTPUTS.table("duration_maxima", [*used, *maxima], in_annex=False),
        ],
    )
