"""What every study that routes says of the dam's outlets and gates."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.outlets import OUTLET_FIELDS
from addin.inputs.kinds.reservoirs import WEIR_FIELDS
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL, PROBABILITY, VOLUME, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, Table, with_unit
from addin.model.wording import Label
from addin.studies.models import shared
from addin.studies.models.dam import OWN_OUTLETS, Name
from addin.studies.models.monthly_levels import follows_months
from addin.studies.models.start import DamModel
from addin.studies.sections import items
from calc.arrays import Floats
from calc.messages import Text, in_a_row
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import WEIR_EQUATION, Rating, Weir
from calc.reservoir.routing import Routing
from calc.reservoir.storage import Reservoir, interpolate_from_below
from calc.reservoir.structures import TYPES, Structure

OUTPUTS = {
    "outlet_ratings": Text("Discharge capacity of the outlets"),
    "gate_operation": Text("Gate openings by level"),
    "gate_routing": Text("Routing of the design flood through the gates"),
}
_EXACT = Quantity(digits=7, wide=True)
_OPENING = Text("Gate opening")
_SYMBOLS = {
    "H": Text("H is the head over the crest of the outlet"),
    "L": Text("L is the net length"),
    r"H\^\{1\.5": Text("C is the weir coefficient"),
    r"C_\{g": Text("Cg is the discharge coefficient of the gate"),
    "B": Text("B is the gate opening"),
    r"T\^": Text("T is the height of the trunnion"),
    "A": Text("A is the area of the orifice"),
    r"H_\{d": Text("Hd is the design head"),
    "K_": Text("Kp and Ka are the contraction coefficients of the N piers and of the abutments"),
}
_REFERENCE = "US Army Corps of Engineers, Hydrologic Engineering Center. HEC-HMS technical reference manual."


def description(inputs: Inputs, dam: Dam) -> Findings:
    """The dam's main levels, with its storage and its discharge capacity at each."""
    known = {shared.NORMAL_LEVEL.title: dam.normal_level}
    known |= {
        setting.title: inputs.values.get(setting.name) for setting in (shared.ADMISSIBLE_LEVEL, shared.CREST_LEVEL)
    }
    if not (levels := {name: level for name, level in known.items() if level is not None}):
        return Findings()
    at = np.array(list(levels.values()))
    inside = np.where((at >= dam.level[0]) & (at <= dam.top), 1, np.nan)
    columns = [
        Column("name", Text("Reference level"), levels),
        items.level_column(at),
        Column("storage", Text("Storage"), inside * np.interp(at, dam.level, dam.storage), VOLUME),
        Column("capacity", Text("Discharge capacity"), inside * np.interp(at, dam.level, dam.capacity), FLOW),
    ]
    intro = Text(
        "{exhibit} gives the reference levels of the dam, with the storage and the discharge capacity at each."
    )
    return Findings(data=[Table(None, Text("Reference levels"), columns, intro=intro)]).about(outline.RESERVOIR)


def section(model: DamModel, highest: float, *, keyed: bool = False) -> Findings:
    """``highest`` is the level up to which the results rest on the outlets' equations.

    An output's key belongs to one study, so only one may have its tables ``keyed``.
    """
    dam = model.dam
    findings = Findings(
        warnings=[*model.notes, *dam.range_notes(highest)],
        data=[*_outlet_tables(dam)],
        method=[*_method(dam, is_by_month=model.case.months is not None)],
    )
    if not dam.structures:
        return findings.about(outline.OUTLETS)
    findings += _ratings(dam, "outlet_ratings" if keyed else None)
    results = []
    if dam.is_ruled and any(dam.working):
        operation = _operation(dam, "gate_operation" if keyed else None)
        results += [operation] if keyed or operation.in_annex else []
    if dam.failure and dam.gates:
        results.append(_failures(dam))
    findings += Findings(verdicts=stuck_gates(dam), results=results, references=[_REFERENCE])
    return findings.about(outline.OUTLETS)


def gated_policies(spillways: Mapping[Name, DamModel]) -> list[Text]:
    names = [name for name, spillway in spillways.items() if spillway.dam.gated_tables and name != OWN_OUTLETS]
    said = Text(
        "The following policies have a discharge at the normal level, and are therefore taken to describe gates: "
        "{names}. The gates stay closed below that level, and their release never exceeds the highest inflow reached "
        "so far.",
        names=names,
    )
    return [said] * bool(names)


def stuck_gates(dam: Dam) -> list[Text]:
    said = Text("In every flood, {out} of the {count} gates cannot be opened.", out=dam.stuck, count=dam.gate_count)
    return [said] if dam.stuck else []


def _outlet_tables(dam: Dam) -> Iterator[Table]:
    if weirs := [outlet for outlet in dam.outlets if isinstance(outlet, Weir)]:
        yield Table(
            None,
            Text("Weirs") if len(weirs) > 1 else Text("Ungated spillway"),
            items.field_columns(WEIR_FIELDS, weirs),
            intro=Text("{exhibit} gives the dimensions of the ungated spillway."),
        )
    for place, outlet in enumerate(dam.outlets):
        if isinstance(outlet, Rating):
            columns = [
                items.typed_column("level", Text("Level"), outlet.level, LEVEL),
                items.typed_column("outflow", Text("Outflow"), outlet.outflow, FLOW),
            ]
            yield Table(
                None,
                Text("Rating: {name}", name=dam.name_of(place)),
                columns,
                intro=Text("{exhibit} gives the rating curve of the outlet “{name}”.", name=dam.name_of(place)),
            )
    if dam.structures:
        yield _geometry(dam)


def routing_items(reservoir: Dam, routing: Routing | None, title: Text, *, keyed: bool = False) -> list[Item]:
    """Inflow, outflow, level and opening through time, as a chart and a listing; nothing for a dam with no gates."""
    if not (routing and reservoir.gates):
        return []
    opening = reservoir.opening_for(routing.level, routing.outflow)
    sill = min(gate.crest_level for gate in reservoir.gates)
    series = [
        *items.flow_series(routing),
        Series(Text("Level"), routing.time, routing.level - sill, "dashed", on_right=True),
        Series(_OPENING, routing.time, opening, "dashed", on_right=True),
    ]
    columns = [
        items.time_column(routing.time),
        items.inflow_column(routing.inflow),
        items.outflow_column(routing.outflow),
        items.level_column(routing.level),
        Column("opening", _OPENING, opening, LEVEL),
    ]
    right = Axis(Text("Height over the sill at {sill:.2f}", sill=sill), LEVEL)
    chart = Chart(
        title,
        items.TIME_AXIS,
        items.FLOW_AXIS,
        series,
        right,
        intro=Text(
            "{exhibit} shows the inflow, the outflow, the reservoir level and the gate opening during the flood."
        ),
    )
    return [chart, Table("gate_routing", title, columns, in_annex=False)] if keyed else [chart]


def _geometry(dam: Dam) -> Table:
    """A column for each outlet, since there are more properties than outlets."""
    fields = [f for f in OUTLET_FIELDS[:-1] if any(getattr(outlet, f.key) is not None for outlet in dam.structures)]
    titles = [with_unit(field.title, field.quantity, dam.units) for field in fields]
    columns = [
        Column(
            str(place), dam.name_of(place), [Label(outlet.type), *(getattr(outlet, f.key) for f in fields[1:])], _EXACT
        )
        for place, outlet in enumerate(dam.outlets)
        if isinstance(outlet, Structure)
    ]
    intro = Text("{exhibit} gives the dimensions and the discharge coefficients of the outlets.")
    return Table(
        None,
        Text("Characteristics of the outlets"),
        [Column("property", Text("Parameter"), titles), *columns],
        intro=intro,
    )


def _method(dam: Dam, *, is_by_month: bool) -> Iterator[Item]:
    if any(isinstance(outlet, Weir) for outlet in dam.outlets):
        yield Text(
            "The discharge Q over an ungated weir depends on its length L, its coefficient C and the head H over its "
            "crest:"
        )
        yield Equation(WEIR_EQUATION)
    if dam.outlets and isinstance(dam.curve, Reservoir) and dam.curve.outflow.any():
        yield Text("The outflow listed in the capacity table is added to the discharge of the outlets described here.")
    if is_by_month and follows_months(dam):
        yield Text(
            "The operation of the gates is described below for a level of {level:.2f} {unit}. In a flood that starts "
            "from a monthly level, the gates work to that monthly level instead.",
            level=dam.held_level,
            unit=LEVEL.unit(dam.units),
        )
    if dam.gated_tables:
        yield Text(
            "The outflow table has a discharge at the normal level of {level:.2f} {unit}, so it is taken to describe "
            "gates. The gates stay closed below that level, and their release never exceeds the highest inflow reached "
            "so far.",
            level=dam.normal_level,
            unit=LEVEL.unit(dam.units),
        )
    if not dam.structures:
        return
    structures = sorted(dam.structures, key=lambda structure: list(TYPES).index(structure.type))
    equations = dict.fromkeys(latex for structure in structures for latex in structure.equations)
    symbols = [meaning for symbol, meaning in _SYMBOLS.items() if re.search(symbol, " ".join(equations))]
    yield Text(
        "The discharge Q of the outlets is calculated with the equations of HEC-HMS, neglecting the velocity of "
        "approach:"
    )
    yield from map(Equation, equations)
    yield Text("Here {symbols}.", symbols=symbols)
    if dam.gates:
        yield Text(
            "While the head H is less than the opening B, the gate is clear of the water and the weir equation "
            "applies. The gate equation applies once H exceeds 1.25·B, and the discharge is interpolated between the "
            "two cases. Flow over a closed gate is not considered."
        )
        yield in_a_row(list(rule_in_words(dam)))
    if dam.gates and dam.rule.kind == "giron":
        yield Equation(r"\frac{dO}{dt} = \frac{\left(I - O\right)^{2}}{S_{s} - S}")


def rule_in_words(dam: Dam) -> Iterator[Text]:
    rule, level, unit, height = dam.rule, dam.held_level, FLOW.unit(dam.units), LEVEL.unit(dam.units)
    if rule.kind == "fixed":
        yield Text("The gates keep a fixed opening throughout the flood.")
        return
    if rule.kind == "hold":
        yield Text(
            "The gates are operated to hold the reservoir at {level:.2f} {unit} by releasing the inflow, until they "
            "are fully open.",
            level=level,
            unit=height,
        )
    elif rule.kind == "giron":
        yield Text(
            "Above {level:.2f} {unit} the gates follow Girón's rule. The outflow O rises at a rate equal to the square "
            "of the difference between the inflow I and the outflow, divided by the storage Ss − S that remains below "
            "{top:.2f} {unit}. As the flood recedes, the outflow is maintained until the reservoir is back at "
            "{level:.2f} {unit}.",
            level=level,
            top=rule.surcharge_level,
            unit=height,
        )
    else:
        yield Text("The gates follow the specified operating schedule.")
    if not rule.drawdown:
        yield Text("The release never exceeds the highest inflow reached so far.")
    if rule.max_release:
        yield Text("The gates limit the outflow to {flow} {unit}.", flow=rule.max_release, unit=unit)
    if rule.surcharge_level is not None and (rule.max_release or rule.schedule):
        yield Text("Above {level:.2f} {unit} the gates may open fully.", level=rule.surcharge_level, unit=height)
    if rule.max_release_rise:
        yield Text("The release rises by at most {flow} {unit} in an hour.", flow=rule.max_release_rise, unit=unit)


def _ratings(dam: Dam, key: str | None) -> Findings:
    level = np.unique(dam.level)
    level = level[max(int(np.argmax(np.interp(level, dam.level, dam.capacity) > 0)) - 1, 0) :]
    listed = items.round_levels(level[0], level[-1])
    named = [(dam.name_of(place), outlet) for place, outlet in enumerate(dam.outlets)]
    if isinstance(dam.curve, Reservoir):
        named.append((Text("Reservoir table"), Rating(dam.curve.level, dam.curve.outflow)))
    flows, drawn = ([outlet.flows_around(at, dam.units)[1] for _, outlet in named] for at in (listed, level))
    total = Text("All outlets")
    columns = [
        items.level_column(listed),
        Column("outflow", total, np.sum(flows, axis=0), FLOW),
        *(Column(f"outlet_{n}", name, flows[n - 1], FLOW) for n, (name, _) in enumerate(named, 1)),
    ]
    series = [Series(name, level, flow, "dashed") for (name, _), flow in zip(named, drawn, strict=True)]
    series = [Series(total, level, np.sum(drawn, axis=0)), *series[: len(series) * (len(series) > 1)]]
    notes = [Text("All the gates are fully open and in service.")] * bool(dam.gates)
    title = OUTPUTS["outlet_ratings"]
    table = Table(
        key, title, columns, notes, intro=Text("{exhibit} gives the resulting discharge capacity at each level.")
    )
    if len(named) == 1:  # Its column would repeat the total, and the reservoir's own chart shows it.
        shown = [columns[0], Column("outflow", Text("Discharge capacity"), columns[1].values, FLOW)]
        return Findings(results=[replace(table, key=None, columns=shown)], outputs=[table] if key else [])
    intro = Text("{exhibit} shows how much each outlet contributes to that capacity.")
    return Findings(results=[table, Chart(title, items.LEVEL_AXIS, items.FLOW_AXIS, series, intro=intro)])


def _operation(dam: Dam, key: str | None) -> Table:
    level, release = _operating_points(dam)
    columns = [
        items.level_column(level),
        Column("release", Text("Total release"), release, FLOW),
        Column("opening", _OPENING, opening := dam.opening_for(level, release), LEVEL),
    ]
    if dam.rule.kind == "giron":
        left = np.maximum(dam.storage_at(dam.rule.surcharge_level or 0) - dam.storage_at(level), 0)
        columns.append(Column("storage_left", Text("Storage left"), left, VOLUME))
    notes = [
        Text(
            "Where a level is repeated, the gates hold that level by opening further as the inflow grows. For a gate "
            "that is clear of the water, the opening shown is the depth of water over its sill."
        )
    ]
    if np.isnan(opening).any():
        notes.append(
            Text("To calculate partial openings, give gate_coefficient and, for a radial gate, trunnion_height.")
        )
    intro = Text(
        "{exhibit} gives the maximum outflow at each level under these operating rules, and the gate opening that "
        "produces it."
    )
    return Table(key, OUTPUTS["gate_operation"], columns, notes, bool(np.isnan(opening).mean() < 0.25), intro=intro)


def _operating_points(dam: Dam) -> tuple[Floats, Floats]:
    """Round levels and those of the rule, with round releases wherever the gates open at one level."""
    lowest = dam.level[max(int(np.argmax(dam.outflow > dam.shut)) - 1, 0)]
    marks = [*dam.level[1:][np.diff(dam.level) == 0], *(dam.rule.schedule.level if dam.rule.schedule else ())]
    if dam.rule.kind == "giron":
        marks += list(items.round_levels(lowest, dam.rule.surcharge_level or 0, 10))
    levels = np.union1d(items.round_levels(lowest, dam.top, 12), [mark for mark in marks if mark >= lowest])
    rows = []
    for level in levels:
        below, above = interpolate_from_below(level, dam.level, dam.outflow), np.interp(level, dam.level, dam.outflow)
        releases = items.round_levels(float(below), float(above), 12) if above > below * (1 + 1e-9) else [above]
        rows += [(level, release) for release in releases]
    level, release = np.transpose(rows)
    return level, release


def _failures(dam: Dam) -> Table:
    assert dam.failure
    chances = np.zeros(dam.gate_count + 1)
    for working, chance in dam.failure.states(dam.working).items():
        chances[dam.gate_count - sum(working)] += chance
    columns = [
        Column("gates_out", Text("Gates out of service"), np.flatnonzero(chances)),
        Column("probability", Text("Probability"), chances[chances > 0], PROBABILITY),
    ]
    note = Text("The frequency curves allow for these failures, but the routing of a single flood does not.")
    intro = Text("{exhibit} gives the probability of each number of gates failing to open in a flood.")
    return Table(None, Text("Probability of gate failures"), columns, [note], intro=intro)
