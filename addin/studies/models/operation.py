"""The terms of a reservoir's operation, and what to heed in the policy that they give."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting, missing
from addin.inputs.kinds import operation
from addin.inputs.tables import scalars
from addin.model.grid import Grid, Reader, Reading
from addin.model.quantities import COUNT, FLOW, LEVEL
from addin.studies.models import daily_record, log_notes, shared, storage_log
from addin.studies.models.daily_record import ScreenedRecord
from addin.studies.models.months import stage_names
from calc.floods.daily import water_year
from calc.messages import InputError, Text, renaming
from calc.operation.inflows import DailyInflow
from calc.operation.level_histogram import LEVEL_CLASSES, Season
from calc.operation.policy import Plant
from calc.operation.stages import Calendar, MonthlyPlan
from calc.studies.operation import RELEASE_OPTIONS, STATES, OperationInputs, OperationResult


def _number_between(least: float, most: float) -> Reader[float]:
    def read(grid: Grid, reading: Reading) -> float:
        value = scalars.number(grid, reading)
        if not least <= value <= most:
            raise InputError(
                "A number from {least} to {most} is needed; got {value}.", least=least, most=most, value=value
            )
        return value

    return read


MINIMUM_LEVEL = Setting(
    "minimum_level",
    Text("Minimum level"),
    Text("No water is released below this level. By default, the lowest level of the reservoir table."),
    scalars.number,
    quantity=LEVEL,
)
TAILWATER_LEVEL = Setting(
    "tailwater_level",
    Text("Tailwater level"),
    Text("The water level below the turbines, plus the head losses. Leave it blank if there is no power plant."),
    scalars.number,
    quantity=LEVEL,
)
TURBINE_FLOW = Setting(
    "turbine_flow",
    Text("Turbine flow"),
    Text("The maximum flow through the power plant."),
    scalars.positive_number,
    quantity=FLOW,
)
EFFICIENCY = Setting(
    "efficiency",
    Text("Efficiency"),
    Text("The overall efficiency of the power plant, as a fraction of 1. By default, 0.9."),
    _number_between(0.01, 1),
)
SPILL_PENALTY = Setting(
    "spill_penalty",
    Text("Spill penalty"),
    Text("The energy that is worth giving up to avoid one unit of spill. By default, 0."),
    _number_between(0, 1e9),
    default=0.0,
    quantity=operation.PENALTY,
)
DEFICIT_PENALTY = Setting(
    "deficit_penalty",
    Text("Deficit penalty"),
    Text(
        "The energy that is worth giving up to avoid one unit of deficit. By default, ten times the energy of that "
        "water at full head, or 1 if there is no power plant."
    ),
    _number_between(0, 1e9),
    quantity=operation.PENALTY,
)
DEFICIT_EXPONENT = Setting(
    "deficit_exponent",
    Text("Deficit exponent"),
    Text(
        "With 1, the default, the penalty is proportional to the deficit. With 2, several small deficits are preferred "
        "to one large one."
    ),
    _number_between(1, 5),
    default=1.0,
)
STAGES = Setting(
    "stages",
    Text("Stages"),
    Text("months or fortnights. By default, months, or the groups of the monthly plan."),
    scalars.Choice(("months", "fortnights")),
)
STATE_COUNT = Setting(
    "states",
    Text("States"),
    Text("The number of storages considered, from the minimum level to the normal level inclusive. By default, 51."),
    scalars.whole_number(2, 2001),
    default=STATES,
    quantity=COUNT,
)
RELEASE_COUNT = Setting(
    "release_options",
    Text("Releases tried"),
    Text(
        "The number of releases considered between the least and the greatest, in addition to the demand and the "
        "turbines' capacity. By default, 21."
    ),
    scalars.whole_number(2, 201),
    default=RELEASE_OPTIONS,
    quantity=COUNT,
)
SEASON_START = Setting(
    "season_start",
    Text("First month of the flood season"),
    Text("The flood season's first month, from 1 to 12."),
    scalars.whole_number(1, 12),
)
SEASON_END = Setting(
    "season_end",
    Text("Last month of the flood season"),
    Text("The last month of the flood season, from 1 to 12. If neither month is given, the whole year is used."),
    scalars.whole_number(1, 12),
)
CLASS_COUNT = Setting(
    "level_classes",
    Text("Classes of level"),
    Text("The number of classes in the histogram of flood-season levels. By default, 20."),
    scalars.whole_number(1, 100),
    default=LEVEL_CLASSES,
    quantity=COUNT,
)
MONTHLY_PLAN = Input(
    "monthly_plan",
    Text("Monthly plan"),
    Text(
        "Give one row for each month. All the other columns are optional. Consecutive months in the same group form "
        "one stage."
    ),
    operation.monthly_plan,
    operation.PLAN_FIELDS,
)
MONTHLY_INFLOWS = Input(
    "monthly_inflows",
    Text("Monthly inflows"),
    Text("The calendar year, the month and the inflow volume of that month."),
    operation.monthly_inflows,
    operation.MONTHLY_INFLOW_FIELDS,
)

INFLOWS = (MONTHLY_INFLOWS, shared.DAILY_FLOWS, shared.STORAGE_RECORD)
"""In order of precedence."""
OPERATION_INPUTS = (
    shared.NORMAL_LEVEL,
    MINIMUM_LEVEL,
    SEASON_START,
    SEASON_END,
    TAILWATER_LEVEL,
    TURBINE_FLOW,
    EFFICIENCY,
    SPILL_PENALTY,
    DEFICIT_PENALTY,
    DEFICIT_EXPONENT,
    STAGES,
    STATE_COUNT,
    RELEASE_COUNT,
    CLASS_COUNT,
    shared.FIRST_MONTH,
    daily_record.MISSING_DAYS,
    shared.RESERVOIR,
    shared.LEVEL_RECORD,
    MONTHLY_PLAN,
    *INFLOWS,
)


@dataclass(frozen=True, eq=False)
class OperationModel:
    """The inflow may come from a daily ``record``, or from the reservoir's ``log``."""

    terms: OperationInputs
    record: ScreenedRecord | None
    log: storage_log.LogInflows | None
    notes: Sequence[Text]


def season_of(inputs: Inputs) -> Season:
    return Season(inputs[SEASON_START], inputs[SEASON_END]) if inputs.has_any(SEASON_START, SEASON_END) else Season()


def season_notes(inputs: Inputs) -> list[Text]:
    note = Text(
        "No flood season is specified, so the levels of the whole year are used. To use those of the flood season, set "
        "season_start and season_end."
    )
    return [note] * (not inputs.has_any(SEASON_START, SEASON_END))


def inflow_source(inputs: Inputs) -> Input[Any]:
    if not (sources := _inflow_sources(inputs)):
        raise missing(INFLOWS)
    return sources[0]


def _inflow_sources(inputs: Inputs) -> list[Input[Any]]:
    derived = [shared.DAILY_FLOWS] * isinstance(inputs.get(shared.DAILY_FLOWS), storage_log.DerivedFlows)
    return [source for source in INFLOWS if source in inputs and source not in derived]


@contextmanager
def input_names(inflow: Input[Any]) -> Iterator[None]:
    """Pass the calculation's errors on under the names of the inputs."""
    try:
        with renaming(inflow=inflow.name, plan=MONTHLY_PLAN.name):
            yield
    except InputError as error:
        if error.argument != "plant":
            raise
        raise InputError(
            "There is nothing to optimise. Give a demand in riada_monthly_plan, or tailwater_level and turbine_flow."
        ) from None


def model_of(inputs: Inputs) -> OperationModel:
    plant = None
    if inputs.has_any(TAILWATER_LEVEL, TURBINE_FLOW, EFFICIENCY):
        plant = Plant(inputs[TAILWATER_LEVEL], inputs[TURBINE_FLOW], inputs.get(EFFICIENCY) or Plant.efficiency)
    record = daily_record.record_of(inputs) if (source := inflow_source(inputs)) is shared.DAILY_FLOWS else None
    log = storage_log.inflows_of(inputs) if source is shared.STORAGE_RECORD else None
    plan, inflow = inputs.get(MONTHLY_PLAN) or MonthlyPlan(), log.by_day if log else _inflow(inputs, record)
    calendar = _calendar(inputs, plan)
    if inflow.interval > 1.25 * calendar.days.mean():
        raise InputError(
            "The inflow is given only every {days:.0f} days, which is longer than a stage. Use longer stages, or more "
            "frequent data.",
            days=inflow.interval,
        ).about(STAGES.name if STAGES in inputs else source.name)
    terms = OperationInputs(
        inflow=inflow,
        curve=inputs[shared.RESERVOIR],
        normal_level=inputs[shared.NORMAL_LEVEL],
        minimum_level=inputs.get(MINIMUM_LEVEL),
        plant=plant,
        plan=plan,
        calendar=calendar,
        season=season_of(inputs),
        spill_penalty=inputs[SPILL_PENALTY],
        deficit_penalty=inputs.get(DEFICIT_PENALTY),
        deficit_exponent=inputs[DEFICIT_EXPONENT],
        states=inputs[STATE_COUNT],
        release_options=inputs[RELEASE_COUNT],
        level_classes=inputs[CLASS_COUNT],
    )
    several = Text("Several records of inflow are given. The operating policy uses riada_{name}.", name=source.name)
    notes = [several] * (source is MONTHLY_INFLOWS and len(_inflow_sources(inputs)) > 1)
    notes += record.notes if record else log_notes.notes_on(inputs, log) if log else ()
    return OperationModel(terms, record, log, [*notes, *season_notes(inputs)])


def _calendar(inputs: Inputs, plan: MonthlyPlan) -> Calendar:
    first_month = inputs[shared.FIRST_MONTH]
    if plan.group and STAGES in inputs:
        raise InputError("The monthly plan has groups of months. Clear them, or this setting.").about(STAGES.name)
    if plan.group:
        return Calendar.groups(plan.group, first_month)
    return Calendar.fortnights(first_month) if inputs.get(STAGES) == "fortnights" else Calendar.months(first_month)


def _inflow(inputs: Inputs, record: ScreenedRecord | None) -> DailyInflow:
    if record is None:
        return inputs[MONTHLY_INFLOWS]
    years = record.years
    is_used = np.isin(water_year(years.record.dates, inputs[shared.FIRST_MONTH]), years.years[years.is_complete])
    return DailyInflow(years.record.first_day, np.where(is_used, years.record.flow, np.nan))


def policy_notes(study: OperationInputs, result: OperationResult) -> Iterator[Text]:
    inflows = result.inflows
    if not result.policy.converged:
        yield Text(
            "The optimisation did not converge in {years} annual cycles, so the operating policy may not be optimal. "
            "Check the units of inflow and storage, or use fewer states.",
            years=result.policy.years,
        )
    if inflows.years_left_out.size:
        yield Text(
            "The following years lack inflow data for part of the year, and are left out of the operation study: "
            "{years}. The simulation carries the storage unchanged across them.",
            years=inflows.years_left_out.tolist(),
        )
    if inflows.days_filled:
        yield Text(
            "The days with no data ({count}) have been filled with the mean inflow of their month or fortnight.",
            count=inflows.days_filled,
        )
    stages = zip(stage_names(study.calendar), result.stages, strict=True)
    if short := [name for name, stage in stages if stage.demand > stage.targets.max() * (1 + 1e-9)]:
        yield Text(
            "In {stages}, the demand exceeds the greatest release allowed, so it cannot be met in full.", stages=short
        )
