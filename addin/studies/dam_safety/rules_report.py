"""The flood chapter of the operating rules, as the annex and the result sheet give it."""

import math
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, FLOW, LEVEL, VOLUME, Quantity
from addin.model.report import Chart, Column, Findings, Heading, Item, Series, Table
from addin.studies.dam_safety import rules, verdict
from addin.studies.dam_safety.rules import Rules
from addin.studies.models import shared
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from addin.studies.models.start import DamModel
from addin.studies.sections import items, level_items, season_items
from calc.floods.daily import month_of
from calc.messages import Text, in_a_row
from calc.safety.alerts import Passing
from calc.safety.checks import governing
from calc.safety.guard_levels import GuardLevels

OUTPUTS = items.Outputs(
    guard_levels=Text("Monthly guard levels"),
    monthly_verdict=Text("Checks from the monthly levels"),
    alerts=Text("Passage of the design floods through the alert levels"),
    drawdown_curve=Text("Drawdown of the reservoir"),
)
_TOPIC = Topic(Chapter.COMPLIANCE, 60, Text("Operating rules for floods"))
_RISE = Quantity("m/h", "ft/h", decimals=2)
_TIME = Quantity("h", decimals=1)
_DAYS_FROM = 72  # In hours.


def section(inputs: Inputs, model: DamModel, found: Rules | None) -> Findings:
    if found is None:
        return Findings()
    parts = _by_month(inputs, found) + _guard(inputs, model, found) + _alerts(inputs, found) + _drawdown(inputs, found)
    return parts.about(_TOPIC)


def _by_month(inputs: Inputs, found: Rules) -> Findings:
    if not (outcomes := found.by_month):
        return Findings()
    columns = [
        Column("check", Text("Check"), [outcome.check.name for outcome in outcomes]),
        items.period_column([outcome.check.return_period for outcome in outcomes]),
        items.level_column([outcome.level for outcome in outcomes]),
        Column("limit", Text("Limit"), [outcome.check.limit for outcome in outcomes], LEVEL),
        Column("margin", Text("Margin"), [outcome.margin for outcome in outcomes], LEVEL),
    ]
    worded = Column("result", Text("Result"), [verdict.RESULTS[outcome.result] for outcome in outcomes])
    intro = Text(
        "The criteria require the floods to start at the normal level, and the verdict follows them. {exhibit} gives "
        "the same checks with the floods starting at the monthly levels."
    )
    said = []
    if (worst := governing(outcomes)) and math.isfinite(worst.margin):
        values = {
            "name": worst.check.name,
            "level": worst.level,
            "margin": abs(worst.margin),
            "unit": LEVEL.unit(inputs.units),
        }
        said.append(
            Text(
                "From the monthly levels in place of the normal level, the check “{name}” gives {level:.2f} {unit}, "
                "and is met by {margin:.2f} {unit}.",
                **values,
            )
            if worst.result == "pass"
            else Text(
                "From the monthly levels in place of the normal level, the check “{name}” gives {level:.2f} {unit}, "
                "and still fails by {margin:.2f} {unit}.",
                **values,
            )
        )
    coded = Column("result", Text("Result"), [outcome.result for outcome in outcomes])
    return Findings(
        said,
        results=[
            Heading(MONTHLY_LEVELS.title),
            Table(None, OUTPUTS["monthly_verdict"], [*columns, worded], intro=intro),
        ],
        outputs=[OUTPUTS.table("monthly_verdict", [*columns, coded])],
    )


def _guard(inputs: Inputs, model: DamModel, found: Rules) -> Findings:
    warnings = []
    if found.unaided:
        warnings.append(
            Text(
                "These checks fail from an initial level of their own, which no guard level changes: {names}.",
                names=found.unaided,
            )
        )
    guard = found.guard
    columns = [
        items.level_column(guard.levels if guard else [None] * 12),
        Column("storage_given_up", Text("Storage given up"), guard.given_up if guard else [None] * 12, VOLUME),
    ]
    output = OUTPUTS.table("guard_levels", [Column("month", Text("Month"), range(1, 13), COUNT), *columns])
    if guard is None:
        none = Text("No guard levels were derived, since no check could be made from the normal level.")
        return Findings(warnings=[*warnings, none], outputs=[output])
    how = [
        Text(
            "A guard level is the highest level at which the reservoir may be held in a month. The levels sought are "
            "those that give up the least storage over the year while the dam meets its criteria, on the best "
            "estimate."
        ),
        Text(
            "The twelve months share the annual probability that a criterion allows; giving each month the full return "
            "period would make the annual risk many times too high."
        ),
    ]
    if rules.HARMLESS_FLOW in inputs:
        how.append(
            Text(
                "In addition, the outflow may exceed {flow} {unit} only with a return period of {years} years or more.",
                flow=inputs[rules.HARMLESS_FLOW],
                unit=FLOW.unit(inputs.units),
                years=inputs[rules.HARMLESS_PERIOD],
            )
        )
    said = _guard_in_words(inputs, guard)
    results: list[Item] = [Heading(OUTPUTS["guard_levels"]), in_a_row(how)]
    if guard.is_feasible and guard.is_needed:
        seasons = Findings() if model.seasons else season_items.seasons_section(found.seasons)
        intro = Text(
            "{exhibit} gives the resulting level of each month, and the storage given up below the normal level. A "
            "month with no floods has no restriction."
        )
        table = Table(None, output.title, [season_items.month_column(), *columns], intro=intro)
        results += [*seasons.method, *seasons.checks, table, _guard_chart(inputs, model, guard)]
        warnings += seasons.warnings
        if guard.levels.min() < found.drawdown.lowest:
            warnings.append(
                Text(
                    "The lowest guard level is {level:.2f} {unit}, but the outlets that were described cannot lower "
                    "the reservoir below {lowest:.2f} {unit}. Confirm that a bottom outlet or an intake can reach and "
                    "hold the guard levels.",
                    level=guard.levels.min(),
                    lowest=found.drawdown.lowest,
                    unit=LEVEL.unit(inputs.units),
                )
            )
    return Findings([said], warnings, results=[*results, said], outputs=[output])


def _guard_in_words(inputs: Inputs, guard: GuardLevels) -> Text:
    unit = LEVEL.unit(inputs.units)
    if not guard.is_feasible:
        return Text("No guard level is enough: the requirements are not met even with the reservoir empty.")
    if not guard.is_needed:
        return Text(
            "No guard level is needed: the requirements are met with the reservoir at {level:.2f} {unit} all year.",
            level=guard.full,
            unit=unit,
        )
    return Text(
        "The requirements are just met if the reservoir is held below {full:.2f} {unit} in {count} of the twelve "
        "months. The lowest guard level is {level:.2f} {unit}, and the mean storage given up over the year is "
        "{volume:.4g} {volume_unit}.",
        full=guard.full,
        count=int((guard.levels < guard.full).sum()),
        level=guard.levels.min(),
        unit=unit,
        volume=guard.given_up.mean(),
        volume_unit=VOLUME.unit(inputs.units),
    )


def _guard_chart(inputs: Inputs, model: DamModel, guard: GuardLevels) -> Chart:
    series = [season_items.steps(Text("Guard level"), guard.levels, 0)]
    if months := model.case.months:
        series.append(replace(season_items.steps(MONTHLY_LEVELS.title, months.levels, 1), style="dashed"))
    series.append(items.reference_line(shared.NORMAL_LEVEL.title, [0.5, 12.5], guard.full))
    intro = Text("{exhibit} shows the guard levels through the year.")
    if record := inputs.get(shared.LEVEL_RECORD):
        by_month = [record.values[(month_of(record.dates) == m) & ~np.isnan(record.values)] for m in range(12)]
        low, median, high = np.transpose([np.quantile(v, [0, 0.5, 1]) if v.size else [np.nan] * 3 for v in by_month])
        series.insert(0, Series(Text("Range of the observed levels"), np.arange(1, 13), low, "band", high, 5))
        series.append(Series(Text("Median observed level"), np.arange(1, 13), median, "points", colour=2))
        intro = Text(
            "{exhibit} compares the guard levels with the levels at which the reservoir has actually been kept."
        )
    return Chart(OUTPUTS["guard_levels"], season_items.MONTH_AXIS, items.LEVEL_AXIS, series, intro=intro)


def _alerts(inputs: Inputs, found: Rules) -> Findings:
    if not (alerts := found.alerts):
        return Findings()
    never = Passing(*[math.nan] * 4)
    rows = [(alert, *flood) for alert in alerts for flood in alert.floods.items() or [("", never)]]
    named = Column("name", Text("Name"), [alert.name for alert, *_ in rows])
    level = items.level_column([alert.level for alert, *_ in rows])
    years = [
        float(f"{alert.return_period:.3g}") if not alert.return_period > level_items.RAREST_QUOTED else math.inf
        for alert, *_ in rows
    ]
    columns = [
        Column("flood", Text("Flood"), [name for _, name, _ in rows]),
        Column("rise", Text("Fastest rise"), [flood.rise for *_, flood in rows], _RISE),
        Column("time_to_crest", Text("Time to the crest"), [flood.time_to_crest for *_, flood in rows], _TIME),
        Column(
            "time_at_steady_flows",
            Text("Time to the crest at steady flows"),
            [flood.time_at_steady_flows for *_, flood in rows],
            _TIME,
        ),
    ]
    periods = [
        level_items.period_in_words(alert.return_period)
        if alert.return_period > 1
        else Text("every year")
        if alert.return_period == 1
        else None
        for alert in alerts
    ]
    listed = [
        items.level_column([alert.level for alert in alerts]),
        *[Column("name", Text("Name"), [alert.name for alert in alerts])] * any(named.values),
        Column("return_period", Text("Return period"), periods),
    ]
    results: list[Item] = [
        Heading(rules.ALERT_LEVELS.title),
        Table(
            None,
            rules.ALERT_LEVELS.title,
            listed,
            intro=Text(
                "{exhibit} gives the return period with which the reservoir exceeds each alert level of the emergency "
                "plan."
            ),
        ),
    ]
    if passed := [row for row, (*_, flood) in enumerate(rows) if not math.isnan(flood.rise)]:
        intro = Text(
            "{exhibit} gives the rate at which the flood of each check rises through each alert level that it reaches, "
            "and the time then left to the dam crest."
        )
        note = Text(
            "The time at steady flows is the storage left below the crest, divided by the excess of the inflow over "
            "the outflow at that moment. A flood that never reaches the crest has only this time."
        )
        shown = [Column(c.key, c.title, [c.values[row] for row in passed], c.quantity) for c in (level, *columns)]
        results.append(Table(None, OUTPUTS["alerts"], shown, [note], intro=intro))
    lacking = Text("Give crest_level, to find the time left from each alert level to the crest.")
    return Findings(
        warnings=[lacking] * (shared.CREST_LEVEL not in inputs),
        results=results,
        outputs=[OUTPUTS.table("alerts", [level, items.period_column(years), *columns, named])],
    )


def _drawdown(inputs: Inputs, found: Rules) -> Findings:
    (hours, level, inflow, lowest), unit = found.drawdown, LEVEL.unit(inputs.units)
    output = OUTPUTS.table("drawdown_curve", [items.time_column(hours), items.level_column(level)], in_annex=False)
    values = {"start": level[0], "unit": unit, "inflow": inflow, "flow_unit": FLOW.unit(inputs.units)}
    if level.size == 1:
        said = Text(
            "The outlets that were described cannot lower the reservoir below {start:.2f} {unit} against an inflow of "
            "{inflow} {flow_unit}.",
            **values,
        )
        return Findings(results=[Heading(output.title), said], outputs=[output])
    time = (
        Text("{count:.3g} hours", count=hours[-1])
        if hours[-1] < _DAYS_FROM
        else Text("{count:.3g} days", count=hours[-1] / 24)
    )
    said = Text(
        "With the outlets fully open and a steady inflow of {inflow} {flow_unit}, lowering the reservoir from "
        "{start:.2f} to {end:.2f} {unit} takes {time}. The outlets cannot lower it below {lowest:.2f} {unit}.",
        end=level[-1],
        time=time,
        lowest=lowest,
        **values,
    )
    intro = Text("{exhibit} shows how the level falls with time.")
    chart = Chart(output.title, items.TIME_AXIS, items.LEVEL_AXIS, [Series(Text("Level"), hours, level)], intro=intro)
    return Findings(results=[Heading(output.title), said, chart, output])
