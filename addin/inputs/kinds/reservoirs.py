"""Readers of reservoir tables, outlets and starting levels."""

import re
from dataclasses import replace

import numpy as np

from addin.inputs.tables.fields import Field
from addin.inputs.tables.meanings import TOTAL
from addin.inputs.tables.table import InputTable, read_table
from addin.inputs.tables.unit_names import split_header, system_of
from addin.model.grid import Grid, Place, Reading
from addin.model.quantities import FLOW, LENGTH, LEVEL, PROBABILITY, VOLUME, Quantity
from calc.arrays import Floats, normalised
from calc.messages import InputError, Text
from calc.reservoir.outlets import Rating, Weir
from calc.reservoir.storage import Reservoir, StorageCurve

LEVEL_FIELD = Field("level", Text("Level"), LEVEL)
STORAGE_FIELD = Field("storage", Text("Storage"), VOLUME)
OUTFLOW_FIELD = Field("outflow", Text("Outflow"), FLOW)
RESERVOIR_FIELDS = (LEVEL_FIELD, STORAGE_FIELD, replace(OUTFLOW_FIELD, required=False))
_WEIR_COEFFICIENTS = (1.3, 2.4)  # In m½/s: from a rough broad crest to an ogee above its design head.
WEIR_COEFFICIENT = Quantity("m½/s", "ft½/s", decimals=2)
WEIR_FIELDS = (
    Field("crest", Text("Crest level"), LEVEL),
    Field("length", Text("Length"), LENGTH),
    Field("coefficient", Text("Coefficient"), WEIR_COEFFICIENT),
)
START_LEVEL_FIELDS = (LEVEL_FIELD, Field("weight", Text("Probability or count"), PROBABILITY, required=False))


def bottom_up(table: InputTable, reading: Reading) -> InputTable:
    """A table of levels, turned over if it is listed from the top down."""
    return table.select(slice(None, None, -1), reading) if table["level"][0] > table["level"][-1] else table


def storage_curve(grid: Grid, reading: Reading) -> StorageCurve:
    """Level and storage; a ``Reservoir`` if there is outflow too."""
    table = bottom_up(read_table(grid, reading, RESERVOIR_FIELDS), reading)
    if "outflow" in table:
        return Reservoir(table["level"], table["storage"], table["outflow"], reading.system)
    return StorageCurve(table["level"], table["storage"], reading.system)


def reservoir(grid: Grid, reading: Reading) -> Reservoir:
    table = bottom_up(read_table(grid, reading, (LEVEL_FIELD, STORAGE_FIELD, OUTFLOW_FIELD)), reading)
    return Reservoir(table["level"], table["storage"], table["outflow"], reading.system)


def weirs(grid: Grid, reading: Reading) -> list[Weir]:
    table = read_table(grid, reading, WEIR_FIELDS)
    check_weir_units(table, "length", reading)
    found = []
    for row in range(len(table)):
        try:
            found.append(Weir(*(float(table[field.key][row]) for field in WEIR_FIELDS)))
        except InputError as error:
            raise error.at(table.place(row, error.column)) from None
        note_coefficient(found[-1].coefficient, table.place(row, "coefficient"), reading)
    return found


def check_weir_units(table: InputTable, key: str, reading: Reading) -> None:
    if key in table and system_of(split_header(table.header(key))[1]) not in (None, reading.system):
        raise InputError(
            "A weir's coefficient depends on the unit of length, so it is not converted. Give the weir in {unit}.",
            unit=LENGTH.unit(reading.system),
        )


def note_coefficient(coefficient: float, place: Place, reading: Reading) -> None:
    least, most = (bound / reading.system.metres**0.5 for bound in _WEIR_COEFFICIENTS)
    if not least <= coefficient <= most:
        reading.notes.append(
            Text(
                "{place}: a weir coefficient of {value} is unusual in {units} units ({least:.2g} to {most:.2g}).",
                place=place,
                value=coefficient,
                units=reading.system.value,
                least=least,
                most=most,
            )
        )


def ratings(grid: Grid, reading: Reading) -> dict[str, Rating]:
    """Level, then a column of outflow for each rating, under its name. A column may start late or end early."""
    table = bottom_up(read_table(grid, reading, [LEVEL_FIELD], replace(OUTFLOW_FIELD, gaps=True)), reading)
    found = {}
    for name in table.extras:
        rows = filled_span(table, name, reading)
        try:
            found[name] = Rating(rows["level"], rows.extras[name], name)
        except InputError as error:
            raise error.about(None, column=name if error.column == "outflow" else None) from None
    reading.located = table
    return found


def outlet_ratings(grid: Grid, reading: Reading) -> dict[str, Rating]:
    """Ratings that will be added up, so that a column of their total must not be among them."""
    found, columns = ratings(grid, reading), reading.located.extras
    whole = np.nansum(list(columns.values()), axis=0)
    for name in (name for name in found if len(found) > 1 and TOTAL.search(split_header(name)[0])):
        if np.allclose(2 * np.nan_to_num(columns[name]), whole, rtol=0.02, atol=0.002 * whole.max()):
            reading.notes.append(Text("“{header}” is the sum of the other columns, and was left out.", header=name))
            return {other: rating for other, rating in found.items() if other != name}
        if not re.sub(r"total|out(flow)?|discharge|flow|caudal|gasto|salida|descarga|q|_", "", split_header(name)[0]):
            raise InputError(
                "The columns are added up, but “{header}” is a total, and not their sum. Keep either it or the others.",
                header=name,
            )
    return found


def filled_span(table: InputTable, name: str, reading: Reading) -> InputTable:
    """The rows from an extra column's first value to its last, which must have no gap."""
    filled = np.flatnonzero(~np.isnan(table.extras[name]))
    if not filled.size:
        raise InputError("The column “{name}” has no values.", name=name)
    if (gaps := np.flatnonzero(np.diff(filled) > 1)).size:
        raise InputError("The cell is blank, and a number is needed.").at(table.place(filled[gaps[0]] + 1, name))
    return table.select(filled, reading)


def start_levels(grid: Grid, reading: Reading) -> tuple[Floats, Floats]:
    """Levels and their probabilities, from a histogram; levels alone are equally likely."""
    is_line = min(len(grid.rows), len(grid.rows[0])) == 1 and len(grid.rows[0]) != 2
    table = read_table(grid, reading, START_LEVEL_FIELDS[: 1 if is_line else 2])
    weights = table["weight"] if "weight" in table else np.ones(len(table))
    return table["level"], normalised(weights, column="weight")
