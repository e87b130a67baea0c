"""One flood followed through the reservoir, with every number that a reviewer needs to check it by hand."""

from collections.abc import Iterator

import numpy as np

from addin.model.quantities import FLOW, VOLUME, Quantity
from addin.model.report import Column, Equation, Item, Table
from addin.studies.sections import dam_items, items
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import Crest, all_outlets
from calc.reservoir.routing import Routing
from calc.reservoir.storage import StorageCurve

CONTINUITY = Equation(r"S_{i+1} - S_{i} = \frac{\Delta t}{2}\left(I_{i} + I_{i+1} - O_{i} - O_{i+1}\right)")
LEVEL_POOL = Text(
    "Floods are routed through the reservoir by the level-pool method (Chow, Maidment and Mays, 1988). In each time "
    "step Δt, the change in storage S equals the inflow I less the outflow O:"
)
_MOST_STEPS, _FIRST_SHARE = 14, 0.05


def routing_items(routing: Routing, dam: Dam, typed: StorageCurve | None = None) -> list[Item]:
    """From the start to the highest level. ``typed`` is the table that the annex prints, if not the dam's own."""
    top, units = int(routing.level.argmax()), dam.units
    if top == 0:
        return [Text("The outlets discharge the whole inflow of this flood as it arrives, so the level does not rise.")]
    inflow, outflow = (Hydrograph(routing.time, np.maximum(q, 0)) for q in (routing.inflow, routing.outflow))
    so_far, (start, end) = inflow.flow_hours_until(routing.time[: top + 1]), routing.time[[0, top]]
    # A long storm may take most of its time to bring the first of its water, and one row then covers that.
    wet = float(np.floor(np.interp(_FIRST_SHARE * so_far[-1], so_far, routing.time[: top + 1])))
    time = np.union1d([start], items.round_levels(wet if wet > (start + end) / 2 else start, end, _MOST_STEPS))
    entered = np.diff(inflow.flow_hours_until(time)) * units.flow_hour
    # Between the rows that are kept, the balance knows the storage better than a straight line does.
    storage = routing.storage[0] + (inflow.flow_hours_until(time) - outflow.flow_hours_until(time)) * units.flow_hour
    storage[-1] = routing.storage[top]
    level = np.concatenate([routing.level[:1], dam.level_at(storage[1:-1]), [routing.level[top]]])
    volume = Quantity(VOLUME.si, VOLUME.us, decimals=max(0, 4 - int(np.log10(np.ptp(storage) + entered.max()) + 1)))
    columns = [
        items.time_column(time),
        items.inflow_column(np.interp(time, routing.time, routing.inflow)),
        items.outflow_column(np.interp(time, routing.time, routing.outflow)),
        Column("entered", Text("Volume in"), [0, *entered], volume),
        Column("left", Text("Volume out"), [0, *(entered - np.diff(storage))], volume),
        Column("storage", Text("Storage"), storage, volume),
        items.level_column(level),
    ]
    note = Text(
        "Each storage equals the previous one, plus the volume in, less the volume out. A flow of 1 {flow_unit} for "
        "one hour amounts to {factor:.5g} {volume_unit}. The volumes were summed over much shorter time steps, so "
        "averaging the flows of two rows reproduces them only approximately.",
        flow_unit=FLOW.unit(units),
        factor=units.flow_hour,
        volume_unit=VOLUME.unit(units),
    )
    return [
        Table(
            None,
            Text("Water balance up to the maximum level"),
            columns,
            [note],
            intro=Text("{exhibit} follows the water balance from the start of the flood to the maximum level."),
        ),
        *_level_from_storage(typed or dam.curve, float(storage[-1]), float(level[-1])),
        *_outflow_from_level(dam, float(level[-1]), float(routing.outflow[top])),
        items.routing_chart(Text("Routing of the flood through the reservoir"), routing),
    ]


def _level_from_storage(curve: StorageCurve, storage: float, level: float) -> list[Item]:
    row = int(np.clip(np.searchsorted(curve.storage, storage), 1, curve.storage.size - 1))
    (low, high), (less, more) = curve.level[row - 1 : row + 1], curve.storage[row - 1 : row + 1]
    return [
        Text("The maximum level H is interpolated from the final storage, between two rows of the capacity table:"),
        Equation(
            rf"H = {_exact(low)} + {_exact(high - low)} \times \frac{{{_exact(storage, 6)} - {_exact(less)}}}"
            rf"{{{_exact(more)} - {_exact(less)}}} = {level:.2f}"
        ),
    ]


def _exact(value: float, digits: int = 8) -> str:
    shown = np.format_float_positional(value, digits, fractional=False, trim="-")
    return f"({shown})" if value < 0 else shown


def _outflow_from_level(dam: Dam, level: float, outflow: float) -> Iterator[Item]:
    unit, capacity = FLOW.unit(dam.units), 0.0
    for place, outlet in enumerate(all_outlets(dam.curve, dam.outlets) if dam.outlets else []):
        if not (flow := float(outlet.flows_around(np.array([level]), dam.units)[1][0])):
            continue
        capacity += flow
        if place == len(dam.outlets):
            yield Text(
                "At that level, the outflow table of the reservoir gives a further {flow:.4g} {unit}.",
                flow=flow,
                unit=unit,
            )
            continue
        yield Text(
            "At that level, the capacity of “{name}” is {flow:.4g} {unit}.",
            name=dam.name_of(place),
            flow=flow,
            unit=unit,
        )
        if isinstance(outlet, Crest) and np.isclose(
            outlet.coefficient * outlet.length * (level - outlet.crest) ** 1.5, flow
        ):
            head = rf"\left({_exact(round(level, 3))} - {_exact(outlet.crest)}\right)"
            product = rf"{_exact(outlet.coefficient)} \times {_exact(outlet.length)} \times {head}^{{1.5}}"
            yield Equation(f"Q = {product} = {_exact(flow, 4)}")
    yield from dam_items.stuck_gates(dam)
    yield Text("The outflow at the maximum level is {flow:.4g} {unit}.", flow=outflow, unit=unit)
    if f"{capacity:.4g}" != f"{outflow:.4g}" and np.isclose(capacity, outflow, rtol=1e-3, atol=0):
        yield Text(
            "The two figures differ in their last digit because the routing interpolates the outflow between closely "
            "spaced levels."
        )
