"""What the rainfall study reports: its floods, the levels that they reach, and a gauge beside them."""

import math

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW, LEVEL, VOLUME
from addin.model.report import Chart, Column, Findings, Series, fact, under
from addin.studies.models import plausibility, rainfall, shared
from addin.studies.models.start import DamModel
from addin.studies.rainfall.analysis import Analysis, Gauge
from addin.studies.sections import items, level_items
from addin.studies.sections.rain import storm_data, storm_floods, storm_method
from calc.messages import Text, in_a_row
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


_GAUGE = Topic(Chapter.FLOODS, 60, Text("Check against the flow record"))


def purpose(analysis: Analysis) -> Findings:
    if analysis.design and analysis.maximum:
        aim = Text("This annex determines the design floods and the probable maximum flood of the catchment.")
    elif analysis.design:
        aim = Text("This annex determines the design floods of the catchment.")
    else:
        aim = Text("This annex determines the probable maximum flood of the catchment.")
    way = Text(
        "Flows are derived from rainfall: design storms are built, their losses are subtracted, and the runoff is "
        "transformed into a flood hydrograph with a unit hydrograph."
    )
    routed = Text("Each flood is then routed through the reservoir, to find the highest level and the peak outflow.")
    return items.purpose(aim, way, *[routed] * bool(analysis.dam))


def start_section(dam: DamModel) -> Findings:
    values = {"level": dam.case.median_start, "unit": LEVEL.unit(dam.dam.units)}
    if dam.case.levels.size == 1:
        said = Text("The initial reservoir level is {level:.2f} {unit} for every flood.", **values)
    elif dam.case.months:  # Their own section says where a single flood starts.
        return level_items.start_section(dam)
    else:
        said = Text(
            "The design storms are routed from the median of the possible initial levels, {level:.2f} {unit}.", **values
        )
    return level_items.start_section(dam) + Findings(method=[said]).about(outline.ROUTING)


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
    intro = Text(
        "{exhibit} gives, for each return period, the duration and the rainfall of the critical storm, and the flood "
        "that it produces."
    )
    table = OUTPUTS.table("rain_floods", columns, notes, intro=intro)
    aimed = inputs.changed({shared.DESIGN_RETURN_PERIOD: flood.years})
    return (
        Findings(results=[table], outputs=[OUTPUTS.table("storm_trials", tried)]).about(outline.FLOODS)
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
    intro = Text("{exhibit} summarises the probable maximum flood and the storm that produces it.")
    facts = OUTPUTS.facts(
        "probable_maximum_flood", columns, [Text("The probable maximum flood has no return period.")], intro=intro
    )
    findings = Findings(results=[facts]).about(outline.FLOODS) + _storm(inputs, flood, analysis.case)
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
        percent = 100 * inputs[shared.CONFIDENCE]
        columns += [
            Column("lower", Text("Design storm, lower {percent} % limit", percent=percent), curves.limits[0], LEVEL),
            Column("upper", Text("Design storm, upper {percent} % limit", percent=percent), curves.limits[1], LEVEL),
        ]
        notes.append(
            Text(
                "The confidence limits reflect the sampling uncertainty of the rainfall record, and not the "
                "uncertainty of the catchment's parameters."
            )
        )
    series = [
        Series(names[0], periods.charted, curves.plain[periods.in_chart]),
        Series(names[1], periods.charted, curves.joint[periods.in_chart], "dashed"),
        *([items.observed_series(curves.observed)] if curves.observed.size else []),
        *level_items.limit_lines(inputs, periods.charted),
    ]
    table_intro = Text(
        "{exhibit} compares the reservoir level of each return period by the design storm method and by the joint "
        "probability analysis."
    )
    chart_intro = Text("{exhibit} shows the frequency curve of the reservoir level by both methods.")
    chart = Chart(OUTPUTS["rain_levels"], items.PERIOD_AXIS, items.LEVEL_AXIS, series, intro=chart_intro)
    table = OUTPUTS.table("rain_levels", columns, notes, intro=table_intro)
    verdict = _joint_verdict(inputs, periods.design, curves.joint[periods.in_verdict])
    findings = Findings(
        [verdict],
        curves.notes,
        results=under(storm_method.JOINT_PROBABILITY, [table, chart]),
    )
    return storm_method.variation_section(inputs, analysis.storms, curves.variation) + findings


def uncertainty_verdicts(analysis: Analysis) -> list[Text]:
    """To follow all the levels, since it qualifies them."""
    if not (curves := analysis.levels):
        return []
    said = level_items.statistic_in_words(curves.method)
    if analysis.maximum and curves.method.statistic != "best_fit":
        return [in_a_row([said, Text("That allowance does not apply to the probable maximum flood.")])]
    return [said]


def _joint_verdict(inputs: Inputs, years: float, level: float) -> Text:
    if math.isinf(level):
        return Text(
            "In the joint probability analysis, the {years}-year level lies above the reservoir table.", years=years
        )
    said = Text(
        "A joint probability analysis, which also allows for the variability of the storm pattern and of the initial "
        "conditions, gives a {years}-year level of {level:.2f} {unit}.",
        years=years,
        level=level,
        unit=LEVEL.unit(inputs.units),
    )
    return in_a_row([said, *_margins(inputs, level)])


def _margins(inputs: Inputs, level: float) -> list[Text]:
    margins = level_items.level_with_margins(inputs, level)[1:]
    return [Text("This level is {margins}.", margins=margins)] if margins else []


def _storm(inputs: Inputs, flood: GoverningStorm, case: Case | None) -> Findings:
    inflow, units = flood.storm.hydrograph, inputs.units
    values = {
        "hours": flood.storm.duration,
        "peak": inflow.peak,
        "unit": FLOW.unit(units),
        "volume": inflow.volume(units),
        "volume_unit": VOLUME.unit(units),
    }
    if flood.years:
        name = items.period_label(flood.years)
        said = [
            Text(
                "The {years}-year design flood, produced by a storm of {hours} h, has a peak of {peak:.4g} {unit} and "
                "a volume of {volume:.3g} {volume_unit}.",
                years=flood.years,
                **values,
            )
        ]
    else:
        name = Text("Probable maximum flood")
        said = [
            Text(
                "The probable maximum flood, produced by a storm of {hours} h, has a peak of {peak:.4g} {unit} and a "
                "volume of {volume:.3g} {volume_unit}.",
                **values,
            )
        ]
    warnings = storm_floods.storm_notes(inputs, flood, case)
    if math.isinf(flood.level):
        said.append(Text("It raises the water above the last level of the reservoir table."))
        warnings.append(items.named(name, level_items.EXTEND_TABLE))
    elif case:
        rise = Text(
            "It raises the reservoir from {start:.2f} {unit} to {level:.2f} {unit}.",
            start=case.median_start,
            level=flood.level,
            unit=LEVEL.unit(units),
        )
        said += [rise, *_margins(inputs, flood.level)]
    return Findings([in_a_row(said)], warnings, results=storm_floods.hydrograph_items(flood))


def recommendations(inputs: Inputs, analysis: Analysis) -> list[Text]:
    said, design = [], analysis.design
    limit = min((inputs[setting] for setting, _ in level_items.LIMITS if setting in inputs), default=math.inf)
    if design and limit < design.level < math.inf:
        said.append(
            Text(
                "The design flood raises the reservoir above the level allowed. A larger spillway capacity or a lower "
                "initial level should be studied."
            )
        )
    if design and not analysis.gauge:
        said.append(
            Text(
                "The rainfall-runoff model has not been checked against measured flows in this study. Its results "
                "should be compared with the floods recorded at the site or in similar catchments."
            )
        )
    return list(map(items.recommendation, said))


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
    intro = Text(
        "{exhibit} compares the peak flows derived from rainfall with those of a distribution fitted to the {count} "
        "annual peaks of the flow record.",
        count=gauge.record.size,
    )
    table = OUTPUTS.table("gauge_comparison", columns, intro=intro)
    shown = Text("{exhibit} shows the same comparison, together with the observed peaks.")
    findings = Findings(
        warnings=[items.named(shared.PEAKS.title, note) for note in fit.notes],
        checks=[table, Chart(table.title, items.PERIOD_AXIS, items.PEAK_AXIS, series, intro=shown)],
    ).about(_GAUGE)
    return findings if math.isnan(gauge.ratio) else findings + _agreement(gauge)


def _agreement(gauge: Gauge) -> Findings:
    said = Text(
        "For return periods of {least} to {most} years, the peak flows derived from rainfall are on average "
        "{ratio:.2f} times those of the flow record. {remedy}",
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
