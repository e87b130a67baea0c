"""Readers of a basin: its land uses and its unit hydrograph."""

from dataclasses import dataclass

from addin.inputs.kinds.hydrographs import TIME_FIELD
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.inputs.tables.headed import headed_table
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import RAIN
from calc.arrays import Floats, not_negative, positive
from calc.messages import InputError, Text
from calc.rain.losses import check_curve_numbers
from calc.rain.response import TypedHydrograph

LAND_USE_FIELDS = (
    Field("land_use", Text("Land use"), kind="text", required=False),
    Field("area", Text("Area or share")),
    Field("curve_number", Text("Curve number"), required=False),
    Field("runoff_threshold", Text("Runoff threshold"), RAIN, required=False),
)
UNIT_HYDROGRAPH_FIELDS = (TIME_FIELD, Field("flow", Text("Flow per unit of runoff")))


@dataclass(frozen=True, eq=False)
class LandUses:
    """``field`` tells whether ``values`` are curve numbers or thresholds."""

    names: list[str]
    areas: Floats
    field: Field
    values: Floats

    @property
    def mean(self) -> float:
        return float(self.areas @ self.values / self.areas.sum())


def curve_number(grid: Grid, reading: Reading) -> float:
    check_curve_numbers(number := scalars.number(grid, reading))
    return number


def land_uses(grid: Grid, reading: Reading) -> LandUses:
    table = headed_table(grid, reading, LAND_USE_FIELDS)
    filled = [field for field in LAND_USE_FIELDS[2:] if field.key in table]
    if len(filled) != 1:
        raise InputError("Fill one of the columns curve_number and runoff_threshold.")
    if (key := filled[0].key) == "curve_number":
        check_curve_numbers(table[key])
    else:
        not_negative(table[key], column=key)
    names = table["land_use"].tolist() if "land_use" in table else [str(row + 1) for row in range(len(table))]
    return LandUses(names, positive(table["area"], column="area"), filled[0], table[key])


def unit_hydrograph(grid: Grid, reading: Reading) -> TypedHydrograph:
    table = read_table(grid, reading, UNIT_HYDROGRAPH_FIELDS, unbroken=True)
    return TypedHydrograph(table["time"], table["flow"])
