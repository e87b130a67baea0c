"""The dam in cells: its levels, storage curve and outlets on one sheet, and the rating that they give on another."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields

import numpy as np

from addin.inputs.kinds.outlets import OUTLET_FIELDS
from addin.model.quantities import COUNT, FLOW, LEVEL, VOLUME
from addin.review.layout import Column, Role, Section, Sheet, Words
from addin.review.terms import MAX, MEDIAN, MIN, SQRT, Term, interpolated, term_of, total
from calc.messages import Text, in_a_row
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import Outlet, Rating, Weir, all_outlets
from calc.reservoir.storage import Reservoir
from calc.reservoir.structures import Gate, Orifice, RadialGate, Structure
from calc.units import GRAVITY

Flow = Callable[[Term, bool], Term]
"""An outlet's flow at a level, or just below it if the outflow jumps there."""
_SUPPORTED = ("weir", "ogee", "sluice_gate", "radial_gate", "orifice", "dam_crest")


@dataclass(frozen=True, eq=False)
class Works:
    """``flows`` and ``names`` are those of ``all_outlets``. ``levels`` are the limits that the study names."""

    level: Column
    storage: Column
    names: list[Words]
    flows: list[Flow | None]
    counts: dict[int, Term]
    levels: Mapping[str, Term]


@dataclass(frozen=True, eq=False)
class RatingTable:
    """The rows that a flood is routed through. ``shut`` is the outflow with the gates closed."""

    dam: Dam
    level: Column
    storage: Column
    outflow: Column
    shut: Column
    highest: Column

    @property
    def has_jumps(self) -> bool:
        return bool((np.diff(self.storage.all.value) == 0)[np.diff(self.outflow.all.value) != 0].any())


def works_sheet(sheet: Sheet, dam: Dam, limits: Mapping[str, tuple[Text, float]]) -> Works:
    section = sheet.section(Text("Levels")) if limits else None
    levels = {name: section.datum(title, value, LEVEL) for name, (title, value) in limits.items() if section}
    names: list[Words] = [dam.name_of(place) for place in range(len(dam.outlets))]
    described = [_outlet(sheet.section(name), outlet) for name, outlet in zip(names, dam.outlets, strict=True)]
    flows, counts = (
        [flow for flow, _ in described],
        {place: n for place, (_, n) in enumerate(described) if n is not None},
    )
    table = sheet.section(Text("Reservoir")).table(dam.curve.level.size)
    level = table.column(Text("Level"), LEVEL, dam.curve.level, Role.DATUM)
    storage = table.column(Text("Storage"), VOLUME, dam.curve.storage, Role.DATUM)
    if isinstance(dam.curve, Reservoir):
        names.append(Text("Outflow of the reservoir table"))
        flows.append(_tabulated(level, table.column(Text("Outflow"), FLOW, dam.curve.outflow, Role.DATUM)))
    sheet.recomputed.append(Text("Nothing: this sheet holds inputs."))
    return Works(level, storage, names, flows, counts, levels)


def _outlet(section: Section, outlet: Outlet) -> tuple[Flow | None, Term | None]:
    """Its flow, unless its equation is not written here, and the cell with its number of bays."""
    if isinstance(outlet, Rating):
        table = section.table(outlet.level.size)
        level = table.column(Text("Level"), LEVEL, outlet.level, Role.DATUM)
        return _tabulated(level, table.column(Text("Outflow"), FLOW, outlet.outflow, Role.DATUM)), None
    if isinstance(outlet, Weir):
        section.say(Text("The flow is Q = C L H^1.5, where H is the head over the crest."))
        crest = section.datum(Text("Crest level"), outlet.crest, LEVEL)
        length = section.datum(Text("Length"), outlet.length, LEVEL)
        coefficient = section.datum(Text("Weir coefficient"), outlet.coefficient)
        return (lambda level, _: coefficient * length * MAX(level - crest, 0) ** 1.5), None
    if not isinstance(outlet, Structure) or outlet.type not in _SUPPORTED:
        section.say(Text("Its flow at each level is a given value in the rating."))
        return None, None
    section.say(in_a_row(_equations(outlet)))
    # A gate whose lip clears the water is a free crest.
    idle = ("name", *(outlet.throttling if isinstance(outlet, Gate) and not outlet.opening else ()))
    described = {field.key: field for field in OUTLET_FIELDS}
    cells = {
        key: section.datum(described[key].title, value, described[key].quantity)
        for key in (field.name for field in fields(outlet))
        if key not in idle and (value := getattr(outlet, key)) is not None
    }
    gravity = term_of(GRAVITY) if section.sheet.units.metres == 1 else term_of(GRAVITY) / section.sheet.units.metres
    return (lambda level, _: _structure_flow(outlet, cells, level, SQRT(2 * gravity))), cells["number"]


def _equations(outlet: Structure) -> list[Text]:
    if isinstance(outlet, Orifice):
        return [Text("The flow is Q = Cg A √(2 g H), where H is the head over the orifice or the tailwater.")]
    sentences = [Text("The flow is Q = C L H^1.5, where H is the head over the crest.")]
    if isinstance(outlet, Gate):
        sentences.insert(0, Text("These gates are taken fully open, and the rating applies their rule."))
    if outlet.design_head:
        sentences.append(Text("The coefficient C is multiplied by (H / Hd)^0.12, where Hd is the design head."))
    if outlet.pier_coefficient or outlet.abutment_coefficient:
        sentences.append(Text("The piers and abutments shorten L by 2 (N Kp + Ka) H."))
    if isinstance(outlet, Gate) and outlet.opening:
        sentences.append(
            Text("Under a gate with opening B and trunnion height T, Q = Cg √(2 g) L T^0.16 B^0.72 H^0.62.")
            if isinstance(outlet, RadialGate)
            else Text("Under a gate with opening B, Q = Cg L B √(2 g H).")
        )
        sentences.append(
            Text("The flow passes linearly from the first equation to this one as H rises from B to 1.25 B.")
        )
    return sentences


def _structure_flow(outlet: Structure, cells: Mapping[str, Term], level: Term, root_of_2g: Term) -> Term:
    """The equations of ``calc.reservoir.structures``, with every gate fully open."""
    sill = MAX(cells["crest_level"], cells["tailwater_level"]) if "tailwater_level" in cells else cells["crest_level"]
    head, number = MAX(level - sill, 0), cells["number"]
    if isinstance(outlet, Orifice):
        area = cells["area"] if "area" in cells else cells["width"] * cells["opening"]
        return number * cells["gate_coefficient"] * area * root_of_2g * SQRT(head)
    length = net = number * cells["width"]
    coefficient, free_head = cells["weir_coefficient"], head
    if outlet.pier_coefficient or outlet.abutment_coefficient:
        piers = [cells.get("piers", number - 1) * cells["pier_coefficient"]] if "pier_coefficient" in cells else []
        contraction = 2 * total([*piers, *(cell for key, cell in cells.items() if key == "abutment_coefficient")])
        if outlet.opening and contraction.value:  # Far above the lip, the contractions would choke the free flow.
            power = 1.62 if outlet.design_head else 1.5
            free_head = MIN(head, term_of(power) / (power + 1) * length / contraction)
        net = length - contraction * free_head
    if "design_head" in cells:
        coefficient = coefficient * (free_head / cells["design_head"]) ** 0.12
    free = coefficient * net * free_head**1.5
    if "opening" not in cells:
        return free
    gap = cells["opening"]
    law = gap * SQRT(head)
    if isinstance(outlet, RadialGate):
        law = cells["trunnion_height"] ** 0.16 * gap**0.72 * head**0.62
    share = MEDIAN(0, (head / gap - 1) / 0.25, 1)
    return (1 - share) * free + share * cells["gate_coefficient"] * length * root_of_2g * law


def _tabulated(levels: Column, flows: Column) -> Flow:
    def flow(level: Term, is_below: bool) -> Term:
        listed = levels.all.value
        if level.value < listed[0] or (is_below and level.value == listed[0]):
            return term_of(0)
        if (rows := np.flatnonzero(listed == level.value)).size:
            return flows[rows[0 if is_below else -1]]
        return interpolated(level, levels.all, flows.all)

    return flow


def rating_sheet(sheet: Sheet, works: Works, dam: Dam) -> RatingTable:
    """At the levels at which Riada tabulates the dam, so that both interpolate alike."""
    section = sheet.section(
        None,
        Text(
            "The routing interpolates between these rows. A level appears twice where the outflow jumps, as where "
            "the gates open."
        ),
    )
    outlets = all_outlets(dam.curve, dam.outlets)
    places = [place for place, outlet in enumerate(outlets) if isinstance(outlet, Gate)]
    shares = {}
    for place, gate, working in zip(places, dam.gates, dam.working, strict=True):
        title = Text("Gates out of service: {name}", name=works.names[place])
        if place in works.counts:
            shares[place] = 1 - section.datum(title, gate.number - working, COUNT) / works.counts[place]
    most = dam.rule.max_release if dam.is_ruled and not dam.rule.schedule else None
    limit = section.datum(Text("Greatest release in a flood"), most, FLOW) if most else None
    # Water that drains to the first level is held there, as by a jump in the outflow.
    rows = np.r_[[0] * int(dam.outflow[0] > 0), np.arange(dam.level.size)].astype(int)
    is_floor = np.arange(rows.size) < rows.size - dam.level.size
    is_below = np.append(np.diff(dam.level[rows]) == 0, False)
    table = section.table(rows.size)
    level = table.column(Text("Level"), LEVEL, dam.level[rows], Role.GIVEN)
    of_storage = _tabulated(works.level, works.storage)
    storage = table.column(Text("Storage"), VOLUME, (of_storage(cell, False) for cell in level))
    columns = []
    for place, (outlet, name, flow) in enumerate(zip(outlets, works.names, works.flows, strict=True)):
        columns.append(column := table.column(name, FLOW))
        for cell, below, floor in zip(level, is_below.tolist(), is_floor, strict=True):
            if floor:
                column.append(0)
            elif flow:
                column.append(flow(cell, below) * shares[place] if place in shares else flow(cell, below))
            else:
                column.append(outlet.flows_around(np.array([cell.value]), dam.units)[int(not below), 0], Role.GIVEN)
    is_gated = [
        outlet.is_gated or outlet in dam.gated_tables or _is_gated_curve(dam, place)
        for place, outlet in enumerate(outlets)
    ]

    def added(title: Text, chosen: list[Column], role: Role = Role.FORMULA) -> Column:
        return table.column(title, FLOW, (total([column[row] for column in chosen]) for row in range(rows.size)), role)

    if dam.is_ruled:
        shut = added(
            Text("Gates closed"), [column for column, gated in zip(columns, is_gated, strict=True) if not gated]
        )
        capacity = added(Text("Gates open"), columns)
        if dam.rule.schedule:
            asked = table.column(Text("Gate schedule"), FLOW, dam.outflow[rows] * ~is_floor, Role.GIVEN)
            sheet.given.append(Text("The release that the gate schedule asks for at each level."))
            ruled = list(map(MEDIAN, shut, asked, capacity))
        else:
            ruled = [_held(dam, *row, limit) for row in zip(dam.level[rows], is_below, shut, capacity, strict=True)]
        outflow = table.column(Text("Outflow"), FLOW, ruled, Role.RESULT)
    else:
        shut = outflow = added(Text("Outflow"), columns, Role.RESULT)
    table.compare(outflow, dam.outflow[rows] * ~is_floor)
    highest = outflow
    if (np.diff(outflow.all.value) < 0).any():
        highest = table.column(Text("Highest outflow so far"), FLOW)
        for cell in outflow:
            highest.append(MAX(highest[-1], cell) if len(highest) else cell)
    sheet.recomputed.append(Text("The storage and the flow of each outlet at each level."))
    sheet.given.append(
        Text("The levels of the rows, among them those at which any gates open.")
        if dam.is_ruled
        else Text("The levels of the rows.")
    )
    return RatingTable(dam, level, storage, outflow, shut, highest)


def _is_gated_curve(dam: Dam, place: int) -> bool:
    """Whether this is the outflow of the reservoir table, and that stands for gates."""
    return place == len(dam.outlets) and any(table not in dam.outlets for table in dam.gated_tables)


def _held(dam: Dam, level: float, is_below: bool, shut: Term, capacity: Term, limit: Term | None) -> Term:
    """Gates stay closed up to the level that they hold, and keep to any limit up to the surcharge level."""

    def is_past(mark: float | None) -> bool:
        return mark is not None and (level > mark or (level == mark and not is_below))

    if is_past(dam.rule.surcharge_level):
        return capacity
    if not is_past(dam.held_level):
        return shut
    return capacity if limit is None else MEDIAN(shut, limit, capacity)
