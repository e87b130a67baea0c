"""What the flood chapter of the operating rules reads and computes: guard levels, alert levels and drawdown."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds.reservoirs import LEVEL_FIELD
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import FLOW, LEVEL, YEARS
from addin.studies.models import shared, start
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from addin.studies.models.start import DamModel
from calc.arrays import Floats, floats, not_negative
from calc.floods.hydrograph import Hydrograph
from calc.floods.seasons import FloodSeasons
from calc.levels.method import LevelMethod
from calc.messages import InputError, Text, renaming
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.drawdown import drawdown_hours, lowest_reached
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.routing import Routing
from calc.safety.alerts import Passing, passing
from calc.safety.checks import Check, CheckResult, judge
from calc.safety.guard_levels import GuardLevels, HarmlessRelease, guard_levels
from calc.safety.regulations import Criterion

_ALERT_FIELDS = (Field("name", Text("Name"), kind="text", required=False, gaps=True), LEVEL_FIELD)
_DRAWDOWN_ROWS = 20


def _alert_levels(grid: Grid, reading: Reading) -> list[tuple[str, float]]:
    is_line = min(len(grid.rows), len(grid.rows[0])) == 1 and not any(
        isinstance(row[0], str) for row in grid.rows[:1] if len(row) == 2
    )
    table = read_table(grid, reading, _ALERT_FIELDS[is_line:])
    names = table["name"].tolist() if "name" in table else [""] * len(table)
    return list(zip(names, table["level"].tolist(), strict=True))


OPERATING_RULES = Setting(
    "operating_rules",
    Text("Operating rules"),
    Text(
        "Type yes to derive monthly guard levels and the drawdown curve. It is assumed if one of their inputs or "
        "outputs is linked."
    ),
    scalars.yes_or_no,
    is_rare=True,
    asked_by=("guard_levels", "drawdown_curve"),
)
HARMLESS_FLOW = Setting(
    "harmless_flow",
    Text("Harmless flow"),
    Text(
        "The greatest release that does no harm downstream. The guard levels keep the outflow below it, up to "
        "harmless_return_period."
    ),
    scalars.positive_number,
    quantity=FLOW,
    is_rare=True,
)
HARMLESS_PERIOD = Setting(
    "harmless_return_period",
    Text("Return period of the harmless flow"),
    Text("The return period with which the outflow may exceed harmless_flow."),
    scalars.return_period,
    quantity=YEARS,
    is_rare=True,
)
DRAWDOWN_INFLOW = Setting(
    "drawdown_inflow",
    Text("Inflow during the drawdown"),
    Text("The steady inflow against which the reservoir is lowered. By default, there is none."),
    lambda grid, reading: float(not_negative(scalars.number(grid, reading))),
    quantity=FLOW,
    is_rare=True,
)
DRAWDOWN_LEVEL = Setting(
    "drawdown_level",
    Text("Final level of the drawdown"),
    Text("The level to which the reservoir is lowered. By default, nearly as far as the outlets can lower it."),
    scalars.number,
    quantity=LEVEL,
    is_rare=True,
)
ALERT_LEVELS = Input(
    "alert_levels",
    Text("Alert levels"),
    Text("The reservoir levels at which the emergency plan takes action, each perhaps after its name."),
    _alert_levels,
    _ALERT_FIELDS,
    is_rare=True,
)
INPUTS: tuple[Input[Any], ...] = (
    OPERATING_RULES,
    HARMLESS_FLOW,
    HARMLESS_PERIOD,
    DRAWDOWN_INFLOW,
    DRAWDOWN_LEVEL,
    ALERT_LEVELS,
)


class Alert(NamedTuple):
    """``return_period`` is NaN if it is not known. ``floods`` are by the name of their check."""

    name: str
    level: float
    return_period: float
    floods: Mapping[Text | str, Passing]


class Drawdown(NamedTuple):
    """``lowest`` is the level towards which the reservoir falls."""

    hours: Floats
    level: Floats
    inflow: float
    lowest: float


@dataclass(frozen=True, eq=False)
class Rules:
    """``by_month`` are the checks that start at the normal level, made again from the monthly levels.

    ``unaided`` are those that fail from an initial level of their own, which no guard level changes.
    """

    seasons: FloodSeasons
    by_month: Sequence[CheckResult]
    guard: GuardLevels | None
    unaided: Sequence[Text | str]
    alerts: Sequence[Alert]
    drawdown: Drawdown


def rules_of(
    inputs: Inputs, model: DamModel, method: LevelMethod, rows: Sequence[Criterion], outcomes: Sequence[CheckResult]
) -> Rules | None:
    """None unless they are asked for."""
    if not inputs.values.get(OPERATING_RULES.name, inputs.has_any(MONTHLY_LEVELS, *INPUTS)):
        return None
    inputs.only_with(HARMLESS_FLOW, HARMLESS_PERIOD)
    inputs.only_with(HARMLESS_PERIOD, HARMLESS_FLOW)
    dam, seasons = model.dam, model.seasons or start.seasons_of(inputs)
    full = float(model.case.levels.max()) if dam.normal_level is None else dam.normal_level
    freed, aided = list[Check](), list[Check]()
    unaided = list[Text | str]()
    for row, outcome in zip(rows, outcomes, strict=True):
        check, is_from_normal = replace(outcome.check, start=None), row.start_level == shared.NORMAL_LEVEL.name
        if is_from_normal:
            freed.append(check)
        if outcome.is_judged and (is_from_normal or row.start_level is None):
            aided.append(check)
        elif outcome.is_judged and outcome.result == "fail":
            unaided.append(check.name)
    harmless = _harmless(inputs, method)
    return Rules(
        seasons,
        judge(freed, method, model.case) if model.case.months else [],
        guard_levels(aided, method, dam, full, seasons.rare, harmless) if aided or harmless else None,
        unaided,
        list(_alerts(inputs, model.case, method, outcomes)),
        _drawdown(inputs, dam, full),
    )


def _harmless(inputs: Inputs, method: LevelMethod) -> HarmlessRelease | None:
    if HARMLESS_FLOW not in inputs:
        return None
    if lacking := method.lacks(inputs[HARMLESS_PERIOD]):
        raise InputError("{reason}", reason=lacking).about(HARMLESS_PERIOD.name)
    return HarmlessRelease(inputs[HARMLESS_FLOW], inputs[HARMLESS_PERIOD])


def _alerts(inputs: Inputs, base: Case, method: LevelMethod, outcomes: Sequence[CheckResult]) -> Iterator[Alert]:
    if ALERT_LEVELS not in inputs:
        return
    crest, levels = inputs.values.get(shared.CREST_LEVEL.name), floats([level for _, level in inputs[ALERT_LEVELS]])
    try:
        base.dam.within(levels)
    except InputError as error:
        raise error.about(ALERT_LEVELS.name, column="level") from None
    routed = {o.check.name: routing for o in outcomes if (routing := _design_flood(o, base, method))}
    held = float(base.months.levels.max() if base.months else base.levels.min())
    for name, level in inputs[ALERT_LEVELS]:
        years = 1.0 if level < held else 1 / max(method.exceedance(base, level), 1e-12)
        is_known = level < held or not method.lacks(1.05 * years)
        floods = {check: passing(routing, base.dam, level, crest) for check, routing in routed.items()}
        yield Alert(name, level, years if is_known else math.nan, floods)


def _design_flood(outcome: CheckResult, base: Case, method: LevelMethod) -> Routing | None:
    """One that reaches the level of the check; of several storms, the one that raises it most."""
    check, case = outcome.check, outcome.check.case(base)
    if not (check.can_route and math.isfinite(outcome.level)):
        return None
    if years := check.return_period:
        flood = method.flood_reaching(case, outcome.level, years) if case.rises_to(outcome.level) else None
        return flood.routing if flood else None
    if isinstance(floods := check.flood, FloodSet):
        flow = floods.flows[int(floods.highest(case.dam, floats([case.median_start])).level.argmax())]
        return case.route(Hydrograph(floats(floods.step * np.arange(flow.size)), flow))
    return case.route(check.flood) if isinstance(check.flood, Hydrograph) else None


def _drawdown(inputs: Inputs, dam: Dam, full: float) -> Drawdown:
    inflow = inputs.values.get(DRAWDOWN_INFLOW.name, 0.0)
    lowest = lowest_reached(dam, full, inflow)
    # The last of the way would take for ever, as the outflow dwindles to the inflow.
    end = inputs.values.get(DRAWDOWN_LEVEL.name, lowest + (full - lowest) / _DRAWDOWN_ROWS)
    levels = np.unique(np.linspace(end, full, _DRAWDOWN_ROWS))[::-1]
    with renaming(end_level=DRAWDOWN_LEVEL.name):
        hours = drawdown_hours(dam, full, levels, inflow) if levels.size > 1 else np.zeros(1)
    return Drawdown(hours, levels, inflow, lowest)
