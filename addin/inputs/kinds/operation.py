"""Readers of a reservoir's inflows and of the terms on which it is operated."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from addin.inputs import agencies
from addin.inputs.kinds.dated import DAY, Listed
from addin.inputs.tables.calendars import unfolded
from addin.inputs.tables.dates import month_named
from addin.inputs.tables.fields import Field
from addin.inputs.tables.headed import check_headed, converted
from addin.inputs.tables.releases import check_not_releases, releases_error
from addin.inputs.tables.survey import Columns
from addin.inputs.tables.table import InputTable, read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import LEVEL, VOLUME, YEAR, Quantity
from calc.arrays import first, not_negative
from calc.floods.daily import Whole
from calc.messages import InputError, Text
from calc.operation.inflows import DailyInflow, from_months
from calc.operation.stages import MonthlyPlan
from calc.units import FOOT, Units

PENALTY = Quantity("GWh/hm³", "GWh/acre-ft", "penalty", wide=True)
MONTH_FIELD = Field("month", Text("Month"), kind="text")
_EVAPORATION = Field("evaporation", Text("Evaporation"), Quantity("mm", "in"), required=False)
_GUIDE_LEVEL = Field("guide_level", Text("Guide level"), LEVEL, required=False, gaps=True)
MONTHLY_INFLOW_FIELDS = (
    Field("year", Text("Year"), YEAR),
    MONTH_FIELD,
    Field("volume", Text("Volume"), VOLUME, gaps=True),
)
PLAN_FIELDS = (
    MONTH_FIELD,
    Field("demand", Text("Demand"), VOLUME, required=False),
    Field("min_release", Text("Least release"), VOLUME, required=False),
    Field("max_release", Text("Greatest release"), VOLUME, required=False, gaps=True),
    _EVAPORATION,
    _GUIDE_LEVEL,
    Field("group", Text("Group of months"), kind="text", required=False, gaps=True),
)
VARIANT_FIELDS = (
    Field("policy", Text("Policy"), kind="text"),
    _GUIDE_LEVEL,
    Field("spill_penalty", Text("Spill penalty"), PENALTY, required=False, gaps=True),
    Field("deficit_penalty", Text("Deficit penalty"), PENALTY, required=False, gaps=True),
)
_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in inches": FOOT / 12, "ft": FOOT}


def months_of(table: InputTable) -> Whole:
    months = np.array([int(name[:9]) if name.isdecimal() else month_named(name) or 0 for name in table["month"]])
    if (row := first((months < 1) | (months > 12))) is not None:
        raise InputError("A month is needed, by name or from 1 to 12; got “{value}”.", value=table["month"][row]).about(
            None, row, column="month"
        )
    return months


def _monthly_listing(grid: Grid, reading: Reading) -> Grid:
    """Year, month and volume, of a known format; or the columns that --column lists."""
    if series := agencies.offered(grid, reading):
        volumes = agencies.chosen([held for held in series if held.step == "month"] or series, ["runoff"], reading)
        if volumes.label == "outflow":
            raise releases_error(volumes.name)
        listing = replace(volumes, label="volume").grid(grid)
        table = read_table(listing, replace(reading, notes=[]), [DAY, MONTHLY_INFLOW_FIELDS[-1]])
        days, cells = table["date"].tolist(), table.cells(table.positions["volume"])
        rows = [[float(day.year), float(day.month), cell] for day, cell in zip(days, cells, strict=True)]
        return replace(listing, rows=[["year", "month", f"volume ({volumes.unit})"], *rows])
    if not reading.column:
        return grid
    columns, names, reading.column = Columns(grid), reading.column.split(","), None
    return columns.keeping(list(dict.fromkeys([*columns.beside("year", "month"), *map(columns.named, names)])))


def _monthly_inflows(grid: Grid, reading: Reading) -> DailyInflow:
    """Columns of year, month and volume; or a yearbook's grid, with a column for each month."""
    grid = _monthly_listing(grid, reading)
    volume = MONTHLY_INFLOW_FIELDS[-1]
    if len(grid.rows[0]) > 12 and (listed := unfolded(grid, reading, volume)):
        table = read_table(listed, reading, [DAY, volume])
        return from_months(table["date"].astype("datetime64[M]"), table["volume"], reading.system)
    table = read_table(grid, reading, MONTHLY_INFLOW_FIELDS)
    check_not_releases(table, volume.key)
    years = table["year"]
    if (row := first((years % 1 != 0) | (years < 1) | (years > 9999))) is not None:
        raise InputError("A calendar year is needed; got {value}.", value=years[row]).about(None, row, column="year")
    months = ((years.astype(int) - 1970) * 12 + months_of(table) - 1).astype("datetime64[M]")
    return from_months(months, table["volume"], reading.system)


monthly_inflows = Listed(_monthly_listing, _monthly_inflows)


def monthly_plan(grid: Grid, reading: Reading) -> MonthlyPlan:
    """Twelve rows from any month on, or each month twice for its fortnights."""
    table = read_table(grid, reading, PLAN_FIELDS)
    check_headed(table, PLAN_FIELDS)
    months = months_of(table)
    if np.bincount(months, minlength=13)[1:].tolist() not in ([1] * 12, [2] * 12):
        raise InputError(
            "The table needs one row for each of the twelve months, or two rows for each if it is by fortnights."
        )
    table = table.select(months.argsort(kind="stable"), reading)
    columns = {field.key: table[field.key] for field in PLAN_FIELDS[1:-1] if field.key in table}
    if "evaporation" in table:
        depths = not_negative(converted(table, _EVAPORATION, reading, _METRES), column="evaporation")
        columns["evaporation"] = depths / (1000 if reading.system is Units.SI else 12)
    return MonthlyPlan(**columns, group=table["group"][:: len(table) // 12].tolist() if "group" in table else ())


class Variant(NamedTuple):
    """An operating policy to compare, by what it changes; None keeps the setting."""

    guide_level: float | None = None
    spill_penalty: float | None = None
    deficit_penalty: float | None = None


def variants(grid: Grid, reading: Reading) -> dict[str, Variant]:
    table = read_table(grid, reading, VARIANT_FIELDS)
    check_headed(table, VARIANT_FIELDS)
    names = table["policy"].tolist()
    if (row := first([name in names[:row] for row, name in enumerate(names)])) is not None:
        raise InputError("Two policies are named “{name}”.", name=names[row]).about(None, names.index(names[row]), row)
    for key in table.columns.keys() & {"spill_penalty", "deficit_penalty"}:
        not_negative(np.nan_to_num(table[key]), column=key)
    keys = [key for key in Variant._fields if key in table]
    return {
        name: Variant(**{key: float(table[key][row]) for key in keys if not np.isnan(table[key][row])})
        for row, name in enumerate(names)
    }
