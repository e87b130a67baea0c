"""The operation study: the best release policy, and the record simulated under it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from calc.arrays import Floats, first, floats
from calc.messages import InputError
from calc.operation.inflows import DailyInflow, StepInflows, smoothed_histogram, step_inflows
from calc.operation.level_histogram import LEVEL_CLASSES, LevelHistogram, Season, level_histogram
from calc.operation.policy import Penalties, Plant, Policy, Stage, optimise, surface_areas
from calc.operation.stages import Calendar, MonthlyPlan
from calc.reservoir.storage import StorageCurve
from calc.work import Progress, unwatched

STATES, RELEASE_OPTIONS = 51, 21
DEMAND_PRIORITY = 10
"""Unless told otherwise, a deficit costs this many times the energy that the same water gives at full head."""


@dataclass(frozen=True, eq=False)
class OperationInputs:
    """``season_level`` is a further guide level, for the flood season."""

    inflow: DailyInflow
    curve: StorageCurve
    normal_level: float
    minimum_level: float | None = None
    plant: Plant | None = None
    plan: MonthlyPlan = field(default_factory=MonthlyPlan)
    calendar: Calendar = field(default_factory=Calendar.months)
    season: Season = field(default_factory=Season)
    season_level: float | None = None
    spill_penalty: float = 0.0
    deficit_penalty: float | None = None
    deficit_exponent: float = 1.0
    states: int = STATES
    release_options: int = RELEASE_OPTIONS
    level_classes: int = LEVEL_CLASSES


@dataclass(frozen=True, eq=False)
class Simulation:
    """By year and step. ``storage`` is at the step's end, ``level`` is at its mean storage, and energy is in GWh."""

    first_storage: float
    inflow: Floats
    release: Floats
    spill: Floats
    evaporation: Floats
    storage: Floats
    level: Floats
    demand: Floats
    deficit: Floats
    energy: Floats

    def annual(self, key: str) -> float:
        return float(getattr(self, key).sum(axis=1).mean())

    @property
    def time_reliability(self) -> float:
        """The share of the steps with a demand in which it is met."""
        return float(np.mean(self.deficit[self.demand > 0] == 0)) if self.demand.any() else np.nan

    @property
    def volume_reliability(self) -> float:
        """The share of the volume demanded that is supplied."""
        return float(1 - self.deficit.sum() / self.demand.sum()) if self.demand.any() else np.nan

    @property
    def imbalance(self) -> float:
        """Water unaccounted for, as a share of the inflow."""
        gained = self.storage[-1, -1] - self.first_storage
        return float(((self.inflow - self.release - self.spill - self.evaporation).sum() - gained) / self.inflow.sum())


@dataclass(frozen=True, eq=False)
class OperationResult:
    inflows: StepInflows
    stages: list[Stage]
    penalties: Penalties
    policy: Policy
    simulation: Simulation
    season_levels: LevelHistogram

    @property
    def simulated_benefit(self) -> float:
        """The mean of a year's energy less penalties."""
        run, penalties = self.simulation, self.penalties
        shortfall = np.divide(run.deficit, run.demand, out=np.zeros(run.deficit.shape), where=run.demand > 0)
        costs = penalties.spill * run.spill + penalties.deficit * run.demand * shortfall**penalties.exponent
        return float((run.energy - costs).sum(axis=1).mean())


class _Steps(NamedTuple):
    """What each step of the year asks and allows, as volumes; ``evaporation`` is a depth."""

    demand: Floats
    least: Floats
    most: Floats
    turbine: Floats
    evaporation: Floats
    ceiling: Floats


def operation(study: OperationInputs, progress: Progress = unwatched) -> OperationResult:
    """The policy of ``optimise``, the record simulated under it, and the levels of its flood season."""
    calendar = study.calendar
    storages = _states(study)
    steps = _steps(study, storages)
    inflows = step_inflows(study.inflow, calendar, study.curve.units)
    stages = [_stage(study, steps, inflows, calendar.stage_of_step == index) for index in range(calendar.stages)]
    penalties = Penalties(study.spill_penalty, _deficit_penalty(study, storages[-1]), study.deficit_exponent)
    policy = optimise(study.curve, storages, stages, study.plant, penalties, progress)
    simulation = _simulate(study, steps, inflows.volumes, policy)
    in_season = simulation.level[:, study.season.holds(calendar.month_of_step)]
    return OperationResult(
        inflows, stages, penalties, policy, simulation, level_histogram(in_season, study.level_classes)
    )


def _states(study: OperationInputs) -> Floats:
    curve, plant = study.curve, study.plant
    full = curve.within(study.normal_level, "normal_level")
    lowest = curve.level[0] if study.minimum_level is None else curve.within(study.minimum_level, "minimum_level")
    if curve.storage_at(full) <= curve.storage_at(lowest):
        raise InputError(
            "There is no storage between the minimum level, {lowest}, and the normal level, {full}. Check both levels.",
            lowest=float(lowest),
            full=float(full),
        ).about("normal_level")
    if plant and plant.tailwater_level >= full:
        raise InputError("The tailwater level must lie below the normal level, {full}.", full=float(full)).about(
            "tailwater_level"
        )
    if not (plant or study.plan.demand.any()):
        raise InputError("There is nothing to optimise. Give a demand or a plant.").about("plant")
    return np.linspace(curve.storage_at(lowest), curve.storage_at(full), study.states)


def _steps(study: OperationInputs, storages: Floats) -> _Steps:
    calendar, plan, curve = study.calendar, study.plan, study.curve
    demand, least, most = (plan.totals(key, calendar) for key in ("demand", "min_release", "max_release"))
    turbine = (study.plant.flow if study.plant else 0) * 24 * calendar.days * curve.units.flow_hour
    most = np.where(np.isnan(most), np.max([demand, least, turbine], axis=0), most)

    lowest = curve.level[0] if study.minimum_level is None else study.minimum_level
    if (row := first((plan.guide_level < lowest) | (plan.guide_level > study.normal_level))) is not None:
        raise _outside_live_storage(plan.guide_level[row], study).about("plan", row, column="guide_level")
    guide = np.repeat(np.fmin(plan.guide_level, study.normal_level), 24 // plan.guide_level.size)
    guide = guide[calendar.halves].min(axis=1)
    if study.season_level is not None:
        if not lowest <= study.season_level <= study.normal_level:
            raise _outside_live_storage(study.season_level, study).about("season_level")
        guide = np.where(study.season.holds(calendar.month_of_step), np.minimum(guide, study.season_level), guide)
    # A guide level holds from the first day of its step, so the step before must end under it too.
    ceiling = np.minimum(curve.storage_at(np.minimum(guide, np.roll(guide, -1))), storages[-1])
    return _Steps(demand, least, most, turbine, plan.totals("evaporation", calendar), ceiling)


def _outside_live_storage(level: float, study: OperationInputs) -> InputError:
    return InputError(
        "The guide level {level} must lie between the minimum level and the normal level, {full}.",
        level=level,
        full=study.normal_level,
    )


def _stage(study: OperationInputs, steps: _Steps, inflows: StepInflows, in_stage: np.ndarray) -> Stage:
    demand, least, most, turbine, evaporation, _ = (float(column[in_stage].sum()) for column in steps)
    regular = np.linspace(least, most, study.release_options)
    targets = np.unique(np.clip([*regular, demand, turbine], least, most))
    histogram = smoothed_histogram(inflows.volumes[:, in_stage].sum(axis=1))
    return Stage(*histogram, targets, float(steps.ceiling[in_stage].min()), demand, turbine, evaporation)


def _deficit_penalty(study: OperationInputs, full: float) -> float:
    if study.deficit_penalty is not None:
        return study.deficit_penalty
    return DEMAND_PRIORITY * float(study.plant.energy_yield(study.curve, full)) if study.plant else 1.0


def _simulate(study: OperationInputs, steps: _Steps, inflow: Floats, policy: Policy) -> Simulation:
    from calc.operation.policy_kernel import operate

    calendar, curve = study.calendar, study.curve
    # A stage's release is shared between its steps so that each reaches its limits and its demand with the rest.
    marks = floats([steps.least, np.clip(steps.demand, steps.least, steps.most), steps.most])
    totals = calendar.by_stage(marks)
    targets = floats(
        [np.interp(policy.releases[s], totals[:, s], marks[:, step]) for step, s in enumerate(calendar.stage_of_step)]
    )
    release, spill, evaporation, storage = operate(
        inflow, calendar.stage_of_step, steps.evaporation, steps.ceiling, policy.storages, targets,
        *surface_areas(curve), float(curve.storage[0]),
    )  # fmt: skip
    start = float(steps.ceiling[-1])
    mean_storage = (np.append(start, storage)[:-1].reshape(storage.shape) + storage) / 2
    yields = study.plant.energy_yield(curve, mean_storage) if study.plant else 0
    demand = np.broadcast_to(steps.demand, inflow.shape)
    deficit = np.where(release < demand * (1 - 1e-9), demand - release, 0)
    energy = np.minimum(release, steps.turbine) * yields
    level = np.minimum(curve.level_at(mean_storage), study.normal_level)  # Rounding alone can pass it.
    return Simulation(start, inflow, release, spill, evaporation, storage, level, demand, deficit, energy)
