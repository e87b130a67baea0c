"""The tables, charts and method of the routing study."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW, HOURS, LEVEL, PERCENT, VOLUME, Quantity
from addin.model.report import Chart, Column, Findings, Item, Series, Table, under
from addin.studies.models import shared
from addin.studies.models.given_floods import CHECK_FLOODS
from addin.studies.routing.analysis import Analysis
from addin.studies.sections import dam_items, items, level_items, level_verdicts, references, worked_flood
from calc.messages import Text
from calc.studies.routing import Passage

OUTPUTS = items.Outputs(
    routed_floods=Text("Floods, maximum levels and outflows"),
    routed_hydrographs=Text("Routed hydrographs"),
    water_balance=Text("Water balance of each flood"),
)
_MOST_CHARTED, _MOST_PRINTED = 6, 300
_HOUR = replace(HOURS, decimals=1)
_BALANCE = Topic(Chapter.ROUTING, 40, Text("Check of the water balance"))
_METHOD: list[Item] = [
    worked_flood.LEVEL_POOL,
    worked_flood.CONTINUITY,
    Text(
        "The inflow is interpolated linearly between the given times, and the reservoir table between its levels. The "
        "time step is short enough that reducing it would not change the results. A maximum may fall between two of "
        "the given times, so a hand calculation at those times alone may differ slightly. The levels are still-water "
        "levels, with no allowance for waves."
    ),
]


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    passages, dam, highest = analysis.passages, analysis.dam.dam, analysis.highest
    floods, shown = _floods(inputs, analysis)
    worked: list[Item] = []
    gates: list[Item] = []
    if steps := passages[highest].steps:
        opening = Text(
            "The routing of the flood “{name}” is set out below, so that it can be checked by hand.", name=highest
        )
        worked = [opening, *(item for item in worked_flood.routing_items(steps, dam) if not isinstance(item, Chart))]
        gates = dam_items.routing_items(dam, steps, Text("Gate operation during the flood “{name}”", name=highest))
    return Findings(
        data=under(outline.FLOODS, _inflows(inputs, analysis)),
        results=under(outline.LEVELS, [shown, *_charts(inputs, analysis), *gates, _hydrographs(passages)]),
        checks=[_balance(passages)],
        method=under(outline.ROUTING, [*_METHOD, level_verdicts.initial_level(analysis.dam)]),
        opening=[shown],
        worked=worked,
        outputs=[floods],
        references=[references.CHOW],
    )


def _inflows(inputs: Inputs, analysis: Analysis) -> list[Item]:
    passages = analysis.passages.values()
    columns = [
        Column("flood", Text("Flood"), analysis.passages),
        items.peak_column([passage.inflow.value for passage in passages]),
        Column("peak_time", Text("Time of the peak inflow"), [passage.inflow.time for passage in passages], _HOUR),
        items.volume_column([passage.balance.entered for passage in passages]),
        Column("duration", Text("Duration"), [flood.duration for flood in inputs[CHECK_FLOODS].values()], _HOUR),
    ]
    intro = Text("{exhibit} gives the main characteristics of the given inflow hydrographs.")
    return [Table(None, Text("Inflow hydrographs"), columns, intro=intro)]


def _floods(inputs: Inputs, analysis: Analysis) -> tuple[Table, Table]:
    """The output, which always has every column, and the narrower table that pages show."""
    passages = analysis.passages.values()
    levels = np.array([passage.level.value for passage in passages])
    main = [
        Column("flood", Text("Flood"), analysis.passages),
        Column("peak_inflow", Text("Peak inflow"), [passage.inflow.value for passage in passages], FLOW),
        items.volume_column([passage.balance.entered for passage in passages]),
        Column("peak_outflow", Text("Peak outflow"), [passage.outflow.value for passage in passages], FLOW),
        items.highest_level_column(levels),
        Column("peak_time", Text("Time of the peak outflow"), [passage.outflow.time for passage in passages], _HOUR),
    ]
    margins = {
        limit: Column(key, title, inputs.values.get(limit.name, np.nan) - levels, LEVEL)
        for limit, key, title in (
            (shared.ADMISSIBLE_LEVEL, "admissible_margin", Text("Margin to the admissible level")),
            (shared.CREST_LEVEL, "crest_margin", Text("Freeboard to the dam crest")),
        )
    }
    further = [
        Column("attenuation", Text("Attenuation"), [100 * passage.attenuation for passage in passages], PERCENT),
        Column("inflow_time", Text("Time of the peak inflow"), [passage.inflow.time for passage in passages], _HOUR),
        Column("level_time", Text("Time of the highest level"), [passage.level.time for passage in passages], _HOUR),
        Column("start_level", Text("Initial level"), [analysis.dam.case.median_start] * len(passages), LEVEL),
    ]
    shown = [*main, *(column for limit, column in margins.items() if limit in inputs), further[0]]
    notes = [
        Text("The attenuation is the reduction from peak inflow to peak outflow, as a percentage of the peak inflow.")
    ]
    notes += [level_items.DASH_NOTE] * bool(np.isinf(levels).any())
    output = OUTPUTS.table("routed_floods", [*main, *margins.values(), *further])
    intro = Text("{exhibit} gives the peak and volume of each flood, and the outflow and level that it produces.")
    return output, Table(None, output.title, shown, notes, intro=intro)


def _hydrographs(passages: Mapping[str, Passage]) -> Table:
    def joined(key: str) -> np.ndarray:
        return np.concatenate([getattr(passage.listed, key) for passage in passages.values()])

    columns = [
        items.typed_column("time", Text("Time"), joined("time"), HOURS),
        items.inflow_column(joined("inflow")),
        items.outflow_column(joined("outflow")),
        items.level_column(joined("level")),
        Column("storage", Text("Storage"), joined("storage"), VOLUME),
        Column("flood", Text("Flood"), [name for name, passage in passages.items() for _ in passage.listed.time]),
    ]
    note = Text("The maxima may fall between two of these times.")
    intro = Text("{exhibit} lists the inflow, outflow, level and storage at each given time.")
    return OUTPUTS.table(
        "routed_hydrographs", columns, [note], in_annex=len(columns[0].values) <= _MOST_PRINTED, intro=intro
    )


def _balance(passages: Mapping[str, Passage]) -> Table:
    balances = [passage.balance for passage in passages.values()]
    volume = replace(VOLUME, decimals=max(0, 4 - int(np.floor(np.log10(max(b.entered for b in balances))))))
    columns = [
        Column("flood", Text("Flood"), passages),
        Column("entered", Text("Volume in"), [balance.entered for balance in balances], volume),
        Column("released", Text("Volume out"), [balance.released for balance in balances], volume),
        Column("stored", Text("Change in storage"), [balance.stored for balance in balances], volume),
        Column("error", Text("Imbalance"), [100 * balance.error for balance in balances], Quantity("%", decimals=2)),
    ]
    note = Text(
        "The imbalance is the volume in, less the volume out, less the change in storage. It is given as a percentage "
        "of the volume in or the volume out, whichever is larger."
    )
    intro = Text("{exhibit} checks that the calculation conserves water over the whole of each flood.")
    return replace(OUTPUTS.table("water_balance", columns, [note], intro=intro), topic=_BALANCE)


def _charts(inputs: Inputs, analysis: Analysis) -> Iterator[Chart]:
    """Of many floods, those of the highest levels."""
    passages = analysis.passages
    highest = sorted(passages, key=lambda name: -passages[name].level.value)[:_MOST_CHARTED]
    charted = {name: passage.steps or passage.listed for name, passage in passages.items() if name in highest}
    flows, levels = [], []
    for colour, (name, routing) in enumerate(charted.items()):
        inflow, outflow = items.flow_series(routing)
        if len(passages) > 1:
            inflow = replace(inflow, name=items.named(name, Text("inflow")), colour=colour, style="dashed")
            outflow = replace(outflow, name=items.named(name, Text("outflow")), colour=colour)
        flows += [inflow, outflow] if passages[name].steps else [inflow]
        levels += [Series(name, routing.time, routing.level, colour=colour)] if passages[name].steps else []
    intro = (
        Text("{exhibit} compares the inflow and outflow hydrographs.")
        if len(charted) == len(passages)
        else Text(
            "{exhibit} compares the inflow and outflow hydrographs of the {count} floods that reach the highest "
            "levels.",
            count=len(charted),
        )
    )
    yield Chart(Text("Inflow and outflow"), items.TIME_AXIS, items.FLOW_AXIS, flows, intro=intro)
    if levels:
        limits = level_items.limit_lines(inputs, np.concatenate([series.x for series in levels]))
        intro = Text("{exhibit} shows how the reservoir level changes over the same time.")
        yield Chart(Text("Reservoir level"), items.TIME_AXIS, items.LEVEL_AXIS, [*levels, *limits], intro=intro)
