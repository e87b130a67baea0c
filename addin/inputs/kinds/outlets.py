"""Readers of outlets by their geometry, and of a schedule for their gates."""

import math
from typing import Any

import numpy as np

from addin.inputs.kinds.reservoirs import LEVEL_FIELD, WEIR_COEFFICIENT, bottom_up, check_weir_units, note_coefficient
from addin.inputs.tables.fields import Field
from addin.inputs.tables.headed import headed_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import COUNT, FLOW, LEVEL, Quantity
from addin.model.wording import choose
from calc.arrays import first
from calc.messages import InputError, Text
from calc.reservoir.gates import Schedule
from calc.reservoir.structures import TYPES, Structure

_TALLEST_GATE = 40.0  # In m, well above any that has been built.


def _optional(key: str, title: Text, quantity: Quantity, most: float = math.inf) -> Field:
    return Field(key, title, quantity, required=False, gaps=True, most=most)


_RATIO = Quantity(digits=3, wide=True)
OPENING_FIELD = _optional("opening", Text("Opening"), LEVEL, _TALLEST_GATE)
RELEASE_FIELD = _optional("release", Text("Total release"), FLOW)
OUTLET_FIELDS = (
    Field("type", Text("Type"), kind="text"),
    Field("crest_level", Text("Crest level"), LEVEL),
    _optional("number", Text("Number"), COUNT),
    _optional("width", Text("Width of each"), LEVEL),
    _optional("weir_coefficient", Text("Weir coefficient"), WEIR_COEFFICIENT),
    OPENING_FIELD,
    _optional("gate_coefficient", Text("Gate coefficient"), _RATIO),
    _optional("trunnion_height", Text("Trunnion height"), LEVEL, _TALLEST_GATE),
    _optional("design_head", Text("Design head"), LEVEL, _TALLEST_GATE),
    _optional("piers", Text("Piers"), COUNT),
    _optional("pier_coefficient", Text("Pier coefficient"), _RATIO),
    _optional("abutment_coefficient", Text("Abutment coefficient"), _RATIO),
    _optional("area", Text("Area of each"), Quantity("m²", "ft²", "surface", decimals=2)),
    _optional("tailwater_level", Text("Tailwater level"), LEVEL),
    Field("name", Text("Name"), kind="text", required=False, gaps=True),
)
SCHEDULE_FIELDS = (LEVEL_FIELD, OPENING_FIELD, RELEASE_FIELD)


def outlets(grid: Grid, reading: Reading) -> list[Structure]:
    table = headed_table(grid, reading, OUTLET_FIELDS)
    check_weir_units(table, "width", reading)
    found: list[Structure] = []
    for row in range(len(table)):
        values: dict[str, Any] = {key: column[row].item() for key, column in table.columns.items()}
        values = {key: value for key, value in values.items() if value == value}
        values |= {key: int(values[key]) for key in ("number", "piers") if values.get(key, 0.5).is_integer()}
        try:
            found.append(TYPES[choose(values.pop("type"), TYPES)](**values))
        except InputError as error:
            raise error.at(table.place(row, error.column or "type")) from None
        if coefficient := found[-1].weir_coefficient:
            note_coefficient(coefficient, table.place(row, "weir_coefficient"), reading)
    return found


def schedule(grid: Grid, reading: Reading) -> Schedule:
    table = bottom_up(headed_table(grid, reading, SCHEDULE_FIELDS), reading)
    keys = [key for key in ("opening", "release") if key in table]
    if len(keys) != 1:
        raise InputError("A schedule gives either openings or releases. Fill one of the two columns.")
    if (row := first(np.isnan(table[keys[0]]))) is not None:
        raise InputError("The cell is blank, and a number is needed.").at(table.place(row, keys[0]))
    return Schedule(table["level"], table[keys[0]], keys[0])
