"""The worst flood on each isoline, and how far that design rule is from the level's own return period."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL, VOLUME, YEARS
from addin.model.report import Chart, Column, Findings, Item, Series, Table
from addin.studies.bivariate.analysis import JOINT_PERIOD, Analysis
from addin.studies.bivariate.isolines import DEFINITIONS, KINDS
from addin.studies.models import plausibility, shared
from addin.studies.sections import dam_items, items, level_items, level_verdicts, references, worked_flood
from calc.arrays import Floats
from calc.joint.fitting import MODELS
from calc.messages import Text, in_a_row
from calc.reservoir.routing import Routing
from calc.reservoir.site import Site
from calc.studies.bivariate import DesignRule, WorstFlood

OUTPUTS = items.Outputs(
    worst_floods=Text("Critical flood on each isoline"),
    worst_hydrograph=Text("Routed hydrograph of the critical design flood"),
    worst_by_model=Text("Critical flood under each joint model"),
)
_FEWEST_ROWS = 30
_SCALING = Text(
    "Each flood hydrograph is obtained from a reference shape, by scaling its flows to the peak and stretching its "
    "time to give the volume."
)
_METHOD: tuple[Item, ...] = (
    worked_flood.LEVEL_POOL,
    worked_flood.CONTINUITY,
    Text(
        "The floods along each isoline are routed, and the one that raises the reservoir highest is called the "
        "critical flood. The level that it reaches does not in general have the return period of the isoline. The "
        "actual return period of that level is obtained by integrating the joint distribution over all the floods that "
        "exceed it."
    ),
)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    if not (routed := analysis.routed):
        return Findings()
    kind, periods, rules, site = inputs[JOINT_PERIOD], shared.return_periods_of(inputs), routed.rules, routed.site
    years = inputs[shared.DESIGN_RETURN_PERIOD]
    results = _design_rule(periods, rules, site)
    if routed.design:
        results += _hydrograph(rules[years].worst, routed.design, site, years)
    models = Column("model", Text("Joint model"), [MODELS[fit.name] for fit in analysis.joint.ranking.fits])
    intro = Text(
        "{exhibit} shows how the critical {years}-year flood depends on the choice of joint model.", years=years
    )
    verdicts = [*_verdicts(inputs, kind, rules[years])] if routed.design else []
    findings = Findings(
        verdicts=[*verdicts, *(_advice(inputs, rules[years]) if verdicts else ())],
        warnings=[*_warnings(kind, rules, site), *plausibility.failures_left_out(routed.dam.dam)],
        results=[*results, OUTPUTS.table("worst_by_model", [models, *_flood_columns(routed.by_model)], intro=intro)],
        opening=[DEFINITIONS[kind], *verdicts[1:], results[0]],
    )
    return (
        level_items.with_rounded_periods(findings).about(outline.LEVELS)
        + (_compliance(inputs, rules[years]) if verdicts else Findings())
        + dam_items.description(inputs, routed.dam.dam)
        + Findings(method=[_SCALING, *routed.shapes.account]).about(outline.SHAPES)
        + Findings(method=_METHOD).about(outline.ROUTING)
        + Findings(method=level_items.site_items(site))
        + level_items.start_section(routed.dam, is_weighed=False)
        + dam_items.section(routed.dam, rules[years].worst.level if years in rules else -math.inf)
        + Findings(references=[references.CHOW])
    )


def _compliance(inputs: Inputs, rule: DesignRule) -> Findings:
    years = inputs[shared.DESIGN_RETURN_PERIOD]
    levels: dict[Text | str, float] = {
        Text("Critical flood of the {years}-year isoline", years=years): rule.worst.level,
        Text("Level with a return period of {years} years", years=years): rule.true_level,
    }
    intro = Text("{exhibit} applies this criterion to both definitions of the design level.")
    return level_verdicts.compliance(inputs, Text("Case"), levels, intro)


def _advice(inputs: Inputs, rule: DesignRule) -> list[Text]:
    """The design rule is unsafe where its level is exceeded more often than its return period says."""
    said = Text(
        "It is recommended to design for the level that has a return period of {years} years, since the critical "
        "flood of the isoline underestimates that level.",
        years=inputs[shared.DESIGN_RETURN_PERIOD],
    )
    is_low = round(rule.worst.level, 2) < round(rule.true_level, 2)
    return [*[items.recommendation(said)] * is_low, *level_verdicts.advice(inputs, rule.true_level)]


def _flood_columns(floods: Sequence[WorstFlood | None]) -> list[Column]:
    return [
        items.peak_column(flood and flood.peak for flood in floods),
        items.volume_column(flood and flood.volume for flood in floods),
        items.highest_level_column(flood and flood.level for flood in floods),
        items.highest_outflow_column(flood and flood.outflow for flood in floods),
    ]


def _design_rule(periods: Floats, rules: Mapping[float, DesignRule], site: Site) -> list[Item]:
    rows = [rules.get(years) for years in periods.tolist()]
    columns = [
        items.period_column(periods),
        *_flood_columns([rule.worst if rule else None for rule in rows]),
        Column(
            "true_return_period",
            Text("Actual return period of that level"),
            [r and r.true_return_period for r in rows],
            YEARS,
        ),
        Column("true_level", Text("Level with the stated return period"), [r and r.true_level for r in rows], LEVEL),
    ]
    if len(site.shapes) > 1:
        columns.append(Column("shape", Text("Critical shape"), [rule and rule.worst.shape.name for rule in rows]))
    series = [
        Series(Text("Level reached by the critical flood"), list(rules), [rule.worst.level for rule in rules.values()]),
        Series(
            Text("Level with the stated return period"),
            list(rules),
            [rule.true_level for rule in rules.values()],
            "dashed",
        ),
    ]
    title = Text("Level of the critical flood and frequency curve of the level")
    intro = Text(
        "{exhibit} gives the critical flood of each isoline. An isoline joins the floods of equal joint return period, "
        "and its critical flood is the one that raises the reservoir highest. The next-to-last column shows how often "
        "the level reached by that flood is actually exceeded. The last column gives the level that is exceeded, on "
        "average, once in the stated return period."
    )
    drawn = Text(
        "{exhibit} compares the level of each critical flood with the frequency curve of the level. Where the critical "
        "flood lies below the curve, a design based on the isoline is less safe than its return period suggests."
    )
    return [
        OUTPUTS.table("worst_floods", columns, intro=intro),
        Chart(title, items.PERIOD_AXIS, items.LEVEL_AXIS, series, intro=drawn),
    ]


def _warnings(kind: str, rules: Mapping[float, DesignRule], site: Site) -> Iterator[Text]:
    if above := [years for years, rule in rules.items() if np.isinf([rule.worst.level, rule.true_level]).any()]:
        yield Text(
            "For T = {periods} years, a level lies above the reservoir table, which ends at {top:.2f} {unit}, and "
            "cannot be given. Extend the table upwards.",
            unit=LEVEL.unit(site.reservoir.units),
            periods=above,
            top=site.reservoir.top,
        )
    if kind != "and" and (cut := [years for years, rule in rules.items() if rule.worst.is_at_end]):
        yield Text(
            "For T = {periods} years, the critical flood lies at one end of the isoline. The {kind} isoline extends "
            "indefinitely, so the level of that flood depends on where the line is cut off. Judge the level by its "
            "actual return period.",
            periods=cut,
            kind=KINDS[kind],
        )


def _verdicts(inputs: Inputs, kind: str, rule: DesignRule) -> Iterator[Text]:
    years, worst = inputs[shared.DESIGN_RETURN_PERIOD], rule.worst
    unit = LEVEL.unit(inputs.units)
    critical = Text(
        "Of the floods with a joint {kind} return period of {years} years, the most severe for the dam has a peak "
        "flow of {peak:.4g} {flow_unit} and a volume of {volume:.4g} {volume_unit}. It raises the reservoir to "
        "{level:.2f} {unit}.",
        years=years,
        kind=KINDS[kind],
        peak=worst.peak,
        flow_unit=FLOW.unit(inputs.units),
        volume=worst.volume,
        volume_unit=VOLUME.unit(inputs.units),
        level=worst.level,
        unit=unit,
    )
    yield in_a_row([critical, *level_verdicts.margins_in_words(inputs, worst.level)])
    if math.isfinite(rule.true_return_period + rule.true_level):
        actual = Text(
            "The joint return period of a flood's peak and volume is not the return period of the reservoir level "
            "that the flood produces. The level of {reached:.2f} {unit} has a return period of {period}. The "
            "{years}-year reservoir level is {level:.2f} {unit}.",
            reached=worst.level,
            period=level_items.period_in_words(rule.true_return_period),
            years=years,
            level=rule.true_level,
            unit=unit,
        )
        yield in_a_row([actual, *level_verdicts.margins_in_words(inputs, rule.true_level)])


def _hydrograph(worst: WorstFlood, routing: Routing, site: Site, years: float) -> list[Item]:
    flood = worst.shape.hydrograph.scaled(worst.peak, worst.volume, site.reservoir.units)
    # The hydrograph's own times keep its volume; the two crests are added to them.
    rows = np.union1d(np.searchsorted(routing.time, flood.time), [routing.level.argmax(), routing.outflow.argmax()])
    rows = np.arange(routing.time.size) if rows.size < _FEWEST_ROWS else rows
    columns = [
        items.time_column(routing.time[rows]),
        items.inflow_column(routing.inflow[rows]),
        items.outflow_column(routing.outflow[rows]),
        items.level_column(routing.level[rows]),
        Column("storage", Text("Storage"), routing.storage[rows], VOLUME),
    ]
    title = Text("Routed hydrograph of the critical {years}-year flood", years=years)
    charts = dam_items.routing_items(site.reservoir, routing, title) or [items.routing_chart(title, routing)]
    intro = Text("{exhibit} shows the routing of the critical {years}-year flood.", years=years)
    charts = [replace(chart, intro=intro) for chart in charts if isinstance(chart, Chart)]
    return [*charts, Table("worst_hydrograph", title, columns, in_annex=False)]
