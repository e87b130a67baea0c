"""The flood of each return period, each given flood, and those that were approved before."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from addin.declaring.inputs import Input
from addin.inputs.tables.fields import Field
from addin.inputs.tables.headed import headed_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import FLOW, LEVEL, VOLUME, YEARS
from calc.arrays import Floats, positive
from calc.floods.hydrograph import Hydrograph
from calc.levels.method import LevelMethod
from calc.messages import Text
from calc.reservoir.case import Case
from calc.reservoir.routing import Routing
from calc.safety.checks import CheckResult

FIELDS = tuple(
    Field(key, title, quantity, required=False, gaps=True)
    for key, title, quantity in (
        ("return_period", Text("Return period"), YEARS),
        ("peak_inflow", Text("Peak inflow"), FLOW),
        ("volume", Text("Volume"), VOLUME),
        ("peak_outflow", Text("Peak outflow"), FLOW),
        ("level", Text("Level"), LEVEL),
    )
)


class Flood(NamedTuple):
    """NaN where a value is not known."""

    return_period: float
    peak_inflow: float
    volume: float
    peak_outflow: float
    level: float
    name: Text | str = ""
    is_by_month: bool = False


def _approved(grid: Grid, reading: Reading) -> list[Flood]:
    table = headed_table(grid, reading, FIELDS)
    columns = [table[field.key] if field.key in table else np.full(len(table), np.nan) for field in FIELDS]
    for field, column in zip(FIELDS[:-1], columns, strict=False):
        positive(np.nan_to_num(column, nan=1.0), column=field.key)
    return [Flood._make([*row, Text("Previously approved"), False]) for row in np.transpose(columns).tolist()]


APPROVED_FLOODS = Input(
    "approved_floods",
    Text("Approved floods"),
    Text("A row for each flood of the last approved study, with what is known of it. They stand beside the new ones."),
    _approved,
    FIELDS,
)


def floods_of(method: LevelMethod, case: Case, periods: Floats) -> Iterator[Flood]:
    for years, level in zip(periods.tolist(), method.levels(case, periods).tolist(), strict=True):
        if not method.lacks(years):
            inflow = method.representative_flood(case, level, years)
            yield _flood(years, inflow, case.route(inflow) if inflow else None, level, case)


def given_floods(outcomes: Sequence[CheckResult], base: Case) -> Iterator[Flood]:
    for outcome in outcomes:
        if isinstance(flood := outcome.check.flood, Hydrograph) and outcome.check.can_route:
            case = outcome.check.case(base)
            yield _flood(math.nan, flood, case.route(flood), outcome.level, case)._replace(name=outcome.check.name)


def _flood(years: float, inflow: Hydrograph | None, routing: Routing | None, level: float, case: Case) -> Flood:
    peak, volume = (inflow.peak, inflow.volume(case.dam.units)) if inflow else (math.nan, math.nan)
    outflow = float(routing.outflow.max()) if routing else math.nan
    is_mixed = case.levels.size > 1 and math.isfinite(level + years + peak)
    if is_mixed and routing:  # One initial level does not lead to the level of them all.
        released = min(float(case.parts()[0].dam.outflow_at(level)), peak)
        # A flood that rises further releases more than the outlets can at this level.
        outflow = released if routing.level.max() > level else max(outflow, released)
    return Flood(years, peak, volume, outflow, level, is_by_month=is_mixed and case.months is not None)
