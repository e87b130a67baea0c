"""The reservoir under each spillway policy, and the design floods routed through it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL, VOLUME
from addin.model.report import Chart, Column, Findings, Item, Series, Table
from addin.studies.flow_duration.analysis import Analysis
from addin.studies.models import plausibility, shared
from addin.studies.models.dam import OWN_OUTLETS, Name
from addin.studies.models.start import DamModel
from addin.studies.sections import dam_items, items, level_items, level_verdicts, references, worked_flood
from calc.arrays import Floats, floats
from calc.floods.blocks import BlockFlood
from calc.messages import Text, in_a_row
from calc.reservoir.routing import Routing
from calc.reservoir.storage import just_above

OUTPUTS = items.Outputs(policy_comparison=Text("Maximum levels and outflows by spillway policy"))


def section(inputs: Inputs, analysis: Analysis, periods: Floats) -> Findings:
    design, routed, spillways = inputs[shared.DESIGN_RETURN_PERIOD], analysis.routed, analysis.spillways
    starts = {name: spillway.case.median_start for name, spillway in spillways.items()}
    verdicts = [_verdict(inputs, name, routed[name][design], spillways[name].dam.top) for name in routed]
    verdicts += [
        Text(
            "That flood starts from the highest monthly level. With each month weighted by its share of the floods, "
            "the {years}-year level for “{name}” is {level:.2f} {unit}.",
            years=design,
            name=name,
            level=level,
            unit=LEVEL.unit(inputs.units),
        )
        for name, level in analysis.by_month.items()
        if np.isfinite(level)
    ]
    highest = _highest([routings[design] for routings in routed.values()], "level")
    levels = dict(zip(routed, np.where(np.isnan(highest), np.inf, highest).tolist(), strict=True))
    intro = Text("{exhibit} applies this criterion to the {years}-year flood.", years=design)
    first, name = next(iter(spillways.values())), next(iter(spillways))
    findings = Findings(
        verdicts=[*verdicts, level_items.statistic_in_words(analysis.floods.method), *_advice(inputs, levels)],
        warnings=[warning for name in routed for warning in _warnings(name, spillways[name], routed[name])],
        results=[_comparison(inputs, routed, starts, periods), *_charts(inputs, routed, analysis.blocks[design])],
        opening=verdicts,
    ).about(outline.LEVELS)
    findings += level_verdicts.compliance(inputs, Text("Policy"), levels, intro)
    method: list[Item] = [worked_flood.LEVEL_POOL, worked_flood.CONTINUITY]
    method += [level_verdicts.initial_level(first)] * (len(set(starts.values())) == 1 and first.start.levels.size == 1)
    findings += Findings(method=method, references=[references.CHOW]).about(
        outline.ROUTING
    ) + level_items.start_section(first, is_weighed=False)
    findings += dam_items.description(inputs, first.dam) if len(spillways) == 1 else Findings()
    findings += Findings(data=[*_data(inputs, spillways)], method=dam_items.gated_policies(spillways)).about(
        outline.OUTLETS
    )
    if OWN_OUTLETS in spillways:
        findings += _own_outlets(inputs, spillways[OWN_OUTLETS], routed[OWN_OUTLETS][design]).about(outline.LEVELS)
    if not (routing := routed[name][design]):
        return findings
    said = (
        Text("The routing of the {years}-year flood is set out below, so that it can be checked by hand.", years=design)
        if name == OWN_OUTLETS
        else Text(
            "The routing of the {years}-year flood under the policy “{name}” is set out below, so that it can be "
            "checked by hand.",
            years=design,
            name=name,
        )
    )
    return findings + Findings(worked=[said, *worked_flood.routing_items(routing, first.dam, inputs[shared.RESERVOIR])])


def _advice(inputs: Inputs, levels: Mapping[Name, float]) -> list[Text]:
    years, admissible = inputs[shared.DESIGN_RETURN_PERIOD], inputs.get(shared.ADMISSIBLE_LEVEL)
    within = [name for name, level in levels.items() if admissible is not None and level <= just_above(admissible)]
    if len(within) in (0, len(levels)):
        return level_verdicts.advice(inputs, min(levels.values()))
    said = Text(
        "The spillway policy adopted should keep the {years}-year flood within the admissible level. That condition "
        "is met by {names}.",
        years=years,
        names=[Text("“{name}”", name=name) for name in within],
    )
    return [items.recommendation(said)]


def _warnings(name: Name, spillway: DamModel, routings: Mapping[float, Routing | None]) -> Iterator[Text]:
    yield from spillway.notes
    if above := [years for years, routing in routings.items() if routing is None]:
        yield Text(
            "{name}: for T = {periods} years the reservoir rises above {top:.2f} {unit}, where the reservoir table or "
            "the policy ends, so no level is given. Extend that table upwards.",
            unit=LEVEL.unit(spillway.dam.units),
            name=name,
            periods=above,
            top=spillway.dam.top,
        )
    if filling := [years for years, flood in routings.items() if flood and flood.level[-1] > flood.level[:-1].max()]:
        yield Text(
            "{name}: for T = {periods} years the reservoir is still rising when the flood ends, so the maximum level "
            "is underestimated. Increase flood_days.",
            name=name,
            periods=filling,
        )


def _data(inputs: Inputs, spillways: Mapping[Name, DamModel]) -> Iterator[Item]:
    yield from items.reservoir_items(inputs[shared.RESERVOIR])
    outflows = [Series(name, spillway.dam.level, spillway.dam.outflow) for name, spillway in spillways.items()]
    intro = (
        Text("A spillway policy sets the total outflow at each reservoir level. {exhibit} shows the policies studied.")
        if shared.POLICIES in inputs
        else Text("{exhibit} shows the total outflow at each reservoir level.")
    )
    yield Chart(Text("Outflow against reservoir level"), items.LEVEL_AXIS, items.FLOW_AXIS, outflows, intro=intro)
    for name, rule in (inputs.get(shared.POLICIES) or {}).items():
        columns = [items.level_column(rule.level), items.outflow_column(rule.outflow)]
        intro = Text("{exhibit} gives the outflow at each level under the policy “{name}”.", name=name)
        yield Table(None, Text("Outflow under the policy “{name}”", name=name), columns, intro=intro)


def _own_outlets(inputs: Inputs, model: DamModel, routing: Routing | None) -> Findings:
    title = Text("Gate operation during the {years}-year flood", years=inputs[shared.DESIGN_RETURN_PERIOD])
    return (
        Findings(results=dam_items.routing_items(model.dam, routing, title))
        + dam_items.section(model, routing.level.max() if routing else model.dam.top)
        + Findings(warnings=plausibility.failures_left_out(model.dam))
    )


def _verdict(inputs: Inputs, name: Name, routing: Routing | None, top: float) -> Text:
    years, unit = inputs[shared.DESIGN_RETURN_PERIOD], LEVEL.unit(inputs.units)
    if routing is None:
        said = Text(
            "The {years}-year flood raises the reservoir above {top:.2f} {unit}, where its table ends.",
            years=years,
            top=top,
            unit=unit,
        )
        return items.named(name, said) if shared.POLICIES in inputs else said
    level = routing.level.max()
    values = {
        "years": years,
        "outflow": routing.outflow.max(),
        "flow_unit": FLOW.unit(inputs.units),
        "level": level,
        "unit": unit,
    }
    said = (
        Text(
            "With the dam's own outlets, the {years}-year flood gives a maximum outflow of {outflow:.4g} {flow_unit} "
            "and a maximum level of {level:.2f} {unit}.",
            **values,
        )
        if name == OWN_OUTLETS
        else Text(
            "Under the policy “{name}”, the {years}-year flood gives a maximum outflow of {outflow:.4g} {flow_unit} "
            "and a maximum level of {level:.2f} {unit}.",
            name=name,
            **values,
        )
    )
    return in_a_row([said, *level_verdicts.margins_in_words(inputs, level)])


def _highest(routings: Sequence[Routing | None], column: str) -> Floats:
    return floats([np.nan if routing is None else getattr(routing, column).max() for routing in routings])


def _comparison(
    inputs: Inputs, routed: Mapping[Name, Mapping[float, Routing | None]], starts: Mapping[Name, float], periods: Floats
) -> Table:
    rows = [(years, name) for years in periods.tolist() for name in routed]
    routings = [routed[name][years] for years, name in rows]
    levels = _highest(routings, "level")
    columns = [
        items.period_column([years for years, _ in rows]),
        Column("policy", Text("Policy"), [name for _, name in rows]),
        Column("start_level", Text("Initial level"), [starts[name] for _, name in rows], LEVEL),
        items.highest_level_column(levels),
        items.highest_outflow_column(_highest(routings, "outflow")),
        Column("storage", Text("Maximum storage"), _highest(routings, "storage"), VOLUME),
    ]
    for key, title, setting in (
        ("margin", Text("Margin to the admissible level"), shared.ADMISSIBLE_LEVEL),
        ("freeboard", Text("Freeboard to the dam crest"), shared.CREST_LEVEL),
    ):
        if setting in inputs:
            columns.append(Column(key, title, inputs[setting] - levels, LEVEL))
    intro = Text("{exhibit} gives the maximum level, outflow and storage that each design flood produces.")
    return OUTPUTS.table("policy_comparison", columns, intro=intro)


def _charts(inputs: Inputs, routed: Mapping[Name, Mapping[float, Routing | None]], flood: BlockFlood) -> list[Chart]:
    years, inflow = inputs[shared.DESIGN_RETURN_PERIOD], flood.hydrograph
    flows = [Series(Text("Inflow"), inflow.time, inflow.flow, colour=0)]
    levels = []
    for colour, (name, routings) in enumerate(routed.items(), 1):
        if routing := routings[years]:
            flows.append(Series(name, routing.time, routing.outflow, "dashed", colour=colour))
            levels.append(Series(name, routing.time, routing.level, colour=colour))
    if not levels:
        return []
    levels += level_items.limit_lines(inputs, inflow.time)
    return [
        Chart(
            Text("Inflow and outflow of the {years}-year flood", years=years),
            items.TIME_AXIS,
            items.FLOW_AXIS,
            flows,
            intro=Text(
                "{exhibit} compares the inflow of the {years}-year flood with the outflow from the reservoir.",
                years=years,
            ),
        ),
        Chart(
            Text("Reservoir level during the {years}-year flood", years=years),
            items.TIME_AXIS,
            items.LEVEL_AXIS,
            levels,
            intro=Text("{exhibit} shows how the reservoir level changes over the same time."),
        ),
    ]
