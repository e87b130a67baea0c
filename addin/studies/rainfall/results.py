"""What the rainfall study reports: its floods, the levels that they reach, and a gauge beside them."""

import math

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.quantities import FLOW, LEVEL
from addin.model.report import Chart, Column, Findings, Series, fact
from addin.studies.models import plausibility, rainfall, shared
from addin.studies.rainfall.analysis import Analysis, Gauge
from addin.studies.sections import items, level_items
from addin.studies.sections.rain import storm_data, storm_floods, storm_method
from calc.messages import Text
from calc.rain.governing import GoverningStorm
from calc.reservoir.case import Case

OUTPUTS = items.Outputs(
    rain_floods=Text("Critical storm and flood of each return period"),
    storm_trials=Text("All the storms analysed"),
    rain_levels=Text("Reservoir level by return period"),
    storm_hydrograph=Text("The design flood"),
    probable_maximum_flood=Text("The probable maximum flood"),
    pmf_hydrograph=Text("Hydrograph of the probable maximum flood"),
    **storm_data.OUTPUTS,
    rational_peaks=storm_data.RATIONAL_PEAKS,
    gauge_comparison=Text("Peak flows from rainfall and from the flow record"),
    reconciled_curve_number=Text("Curve number calibrated to the flow record"),
)


def floods_section(inputs: Inputs, analysis: Analysis) -> Findings:
    if not ((trials := analysis.trials) and (flood := analysis.design)):
        return Findings()
    periods, model = rainfall.periods_of(inputs, analysis.storms)[0], trials.model
    notes = [level_items.DASH_NOTE] * bool(np.isinf(trials.kept(trials.level)).any())
    columns = [items.period_column(periods), *storm_floods.storm_columns([trials], inputs)]
    tried = [
        items.period_column(periods.repeat(model.durations.size)),
        storm_data.duration_column(np.tile(model.durations, periods.size)),
        *storm_floods.peak_columns(trials.peak.ravel(), trials.outflow.ravel(), trials.level.ravel()),
    ]
    aimed = inputs.changed({shared.DESIGN_RETURN_PERIOD: flood.years})
    return (
        Findings(results=[OUTPUTS.table("rain_floods", columns, notes)], outputs=[OUTPUTS.table("storm_trials", tried)])
        + _storm(inputs, flood, analysis.case)
        + Findings(results=[storm_floods.duration_table(flood, analysis.case)])
        + Findings(warnings=plausibility.flood_notes(aimed, flood.storm.hydrograph.peak, None))
        + Findings(
            warnings=plausibility.volume_notes(inputs, flood.storm.hydrograph, aimed[shared.DESIGN_RETURN_PERIOD])
        )
    )


def maximum_section(inputs: Inputs, analysis: Analysis) -> Findings:
    if not (flood := analysis.maximum):
        return Findings()
    columns = storm_floods.storm_columns([flood.trials], inputs)
    facts = OUTPUTS.facts("probable_maximum_flood", columns, [Text("The probable maximum flood has no return period.")])
    findings = Findings(results=[facts]) + _storm(inputs, flood, analysis.case)
    if not analysis.design:
        return findings + Findings(results=[storm_floods.duration_table(flood, analysis.case)])
    return findings + Findings(warnings=analysis.maximum_notes)


def levels_section(inputs: Inputs, analysis: Analysis) -> Findings:
    if not (curves := analysis.levels):
        return Findings()
    periods, names = curves.periods, (Text("Design storm"), Text("Joint probability"))
    columns = [
        items.period_column(periods.listed),
        Column("level", names[0], curves.plain[periods.in_table], LEVEL),
        Column("joint_level", names[1], curves.joint[periods.in_table], LEVEL),
    ]
    notes = []
    if curves.limits is not None:
        columns += items.limit_columns(curves.limits[0], curves.limits[1], inputs[shared.CONFIDENCE], LEVEL)
        notes.append(
            Text(
                "The confidence limits refer to the level of the design storm. They reflect the sampling uncertainty "
                "of the rainfall record, and not the uncertainty of the catchment's parameters."
            )
        )
    series = [
        Series(names[0], periods.charted, curves.plain[periods.in_chart]),
        Series(names[1], periods.charted, curves.joint[periods.in_chart], "dashed"),
        *([items.observed_series(curves.observed)] if curves.observed.size else []),
        *level_items.limit_lines(inputs, periods.charted),
    ]
    verdict = Text(
        "With the storm's pattern, the soil's wetness and the starting level varying too, the {years}-year "
        "level is {level}.",
        years=periods.design,
        level=_level(inputs, curves.joint[periods.in_verdict]),
    )
    chart = Chart(OUTPUTS["rain_levels"], items.PERIOD_AXIS, items.LEVEL_AXIS, series)
    findings = Findings(
        [verdict, level_items.statistic_in_words(curves.method)],
        curves.notes,
        results=[OUTPUTS.table("rain_levels", columns, notes), chart],
    )
    return storm_method.variation_section(inputs, analysis.storms, curves.variation) + findings


def _level(inputs: Inputs, level: float) -> list[Text]:
    return [level_items.ABOVE_TABLE] if math.isinf(level) else level_items.level_with_margins(inputs, level)


def _storm(inputs: Inputs, flood: GoverningStorm, case: Case | None) -> Findings:
    storm = flood.storm
    values = {"hours": storm.duration, "peak": storm.hydrograph.peak, "unit": FLOW.unit(inputs.units)}
    name = items.period_label(flood.years) if flood.years else Text("Probable maximum flood")
    if case:
        verdict = Text(
            "{name}: the worst storm lasts {hours} h, peaks at {peak:.4g} {unit}, and takes the reservoir to {level}.",
            name=name,
            level=_level(inputs, flood.level),
            **values,
        )
    else:
        verdict = Text(
            "{name}: the highest peak, {peak:.4g} {unit}, comes from a storm of {hours} h.", name=name, **values
        )
    warnings = storm_floods.storm_notes(inputs, flood, case)
    if math.isinf(flood.level):
        warnings.append(items.named(name, level_items.EXTEND_TABLE))
    return Findings([verdict], warnings, results=storm_floods.hydrograph_items(flood))


def gauge_section(inputs: Inputs, analysis: Analysis) -> Findings:
    if not (gauge := analysis.gauge):
        return Findings()
    periods, fit, charted = rainfall.periods_of(inputs, analysis.storms)[0], gauge.fit, gauge.charted
    peaks, gauged = gauge.modelled[np.searchsorted(charted, periods)], fit.distribution.quantile(periods)
    names = Text("From rainfall"), Text("From the flow record ({family})", family=fit.distribution.title)
    series = [Series(names[0], charted, gauge.modelled), Series(names[1], charted, fit.distribution.quantile(charted))]
    columns = [
        items.period_column(periods),
        Column("peak", names[0], peaks, FLOW),
        Column("gauged", names[1], gauged, FLOW),
    ]
    if gauge.reconciled is not None:
        name = Text("With a curve number of {number:.1f}", number=gauge.number)
        series.append(Series(name, charted, gauge.reconciled, "dashed"))
    series.append(items.observed_series(gauge.record))
    table = OUTPUTS.table("gauge_comparison", columns)
    findings = Findings(
        warnings=[items.named(shared.PEAKS.title, note) for note in fit.notes],
        checks=[table, Chart(table.title, items.PERIOD_AXIS, items.PEAK_AXIS, series)],
    )
    return findings if math.isnan(gauge.ratio) else findings + _agreement(gauge)


def _agreement(gauge: Gauge) -> Findings:
    said = Text(
        "From {least} to {most} years, the peaks from the rain are {ratio:.2f} times the gauge's. {remedy}",
        least=gauge.matched[0],
        most=gauge.matched[-1],
        ratio=gauge.ratio,
        remedy=Text("No curve number between 30 and 100 would bring the two into agreement.")
        if math.isnan(gauge.number)
        else Text(
            "A curve number of {number:.1f} would bring the two into agreement, but it has not been applied.",
            number=gauge.number,
        ),
    )
    facts = [
        fact("curve_number", Text("Curve number"), gauge.number, storm_data.CURVE_NUMBER),
        fact("ratio", Text("Ratio"), gauge.ratio, storm_data.RATIO),
    ]
    outputs = [OUTPUTS.facts("reconciled_curve_number", facts)]
    is_near = 1 / rainfall.FAR_APART < gauge.ratio < rainfall.FAR_APART
    return Findings(verdicts=[said], outputs=outputs) if is_near else Findings(warnings=[said], outputs=outputs)
