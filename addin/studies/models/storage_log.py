"""The inflows that a reservoir's own log gives, in any study."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.inputs.kinds.dated import DatedValues
from addin.inputs.kinds.storage_log import Amounts, StorageLog
from addin.model.grid import Reading
from addin.studies.models import shared
from calc.arrays import Floats, floats
from calc.floods.daily import Whole
from calc.messages import InputError
from calc.operation import balance
from calc.operation.balance import Periods
from calc.operation.inflows import DailyInflow, from_periods
from calc.reservoir.storage import StorageCurve
from calc.units import Units

_FEWEST_TO_TELL = 3  # Rows that only one rule meets.


class Agreement(NamedTuple):
    """How many of the log's own inflows the balance meets: as it was made, by the other rule, and by both."""

    total: int
    met: int
    met_otherwise: int
    met_by_both: int

    def favours_the_other(self, times: float) -> bool:
        only_otherwise = self.met_otherwise - self.met_by_both
        return only_otherwise >= _FEWEST_TO_TELL and only_otherwise > times * (self.met - self.met_by_both)


@dataclass(frozen=True, eq=False)
class LogInflows:
    """``raw`` is the balance of each row, and ``otherwise`` that with storage read at the other end of its period.

    ``published`` are the log's own inflows. ``rounding`` is the noise that the last digit of the readings gives.
    """

    source: StorageLog
    periods: Periods
    raw: Floats
    otherwise: Floats
    published: Floats | None
    rounding: float
    has_evaporation: bool

    @cached_property
    def agreement(self) -> Agreement | None:
        if self.published is None or not (total := int(np.sum(~np.isnan(self.published + self.raw)))):
            return None
        met, otherwise = (balance.closes(inflow, self.published) for inflow in (self.raw, self.otherwise))
        return Agreement(total, int(met.sum()), int(otherwise.sum()), int(np.sum(met & otherwise)))

    @cached_property
    def noise(self) -> float:
        """Over weeks, the river's own changes would pass for scatter."""
        return max(self.rounding, balance.scatter(self.raw) if self.periods.usual_days <= 1 else 0)

    @cached_property
    def pairs(self) -> Whole:
        """The first row of each spike and dip."""
        return balance.wrong_readings(self.raw, self.noise) if self.periods.usual_days <= 1 else np.zeros(0, int)

    @cached_property
    def impossible_pairs(self) -> Whole:
        """A dip under zero cannot be the river's."""
        return self.pairs[np.minimum(self.raw[self.pairs], self.raw[self.pairs + 1]) < 0]

    @cached_property
    def evened(self) -> Floats:
        return balance.evened(self.raw, self.periods.days, self.impossible_pairs)

    @cached_property
    def rows(self) -> Whole:
        """The row that stands for each of the ``flows``."""
        return self.averaged(self.raw)[0]

    @cached_property
    def flows(self) -> Floats:
        """What studies use: none is negative, and none is for less than a day."""
        return balance.carried_forward(self.averaged(self.evened)[1], self.days)

    @property
    def reading_key(self) -> str:
        return "level" if self.source.storage is None else "storage"

    @property
    def starts(self) -> np.ndarray:
        return self.periods.starts[self.rows].astype("datetime64[D]")

    @property
    def days(self) -> Floats:
        return np.ones(self.rows.size) if self.periods.are_instants else self.periods.days

    @property
    def by_day(self) -> DailyInflow:
        known = np.flatnonzero(~np.isnan(self.flows))
        return from_periods(self.starts[known], self.days[known], self.flows[known])

    def averaged(self, inflow: Floats) -> tuple[Whole, Floats]:
        """Rows and their inflows, with readings finer than a day as daily means."""
        if self.periods.are_instants:
            return balance.daily_inflows(self.periods, inflow)
        return np.arange(inflow.size), inflow


@dataclass(frozen=True, eq=False, kw_only=True)
class DerivedFlows(DatedValues):
    """A daily record that stands for a log."""

    log: LogInflows


def derive(log: StorageLog, units: Units, read_at: str | None, curve: StorageCurve | None) -> LogInflows:
    """When a storage was read is told by its row; or else by ``read_at``; or else by the log's own inflows."""
    found = _balanced(log, np.where(log.read_at == "", read_at or "start", log.read_at) == "end", units, curve)
    if is_unstated(log, read_at) and found.agreement and found.agreement.favours_the_other(2):
        return _balanced(log, np.ones(log.dates.size, bool), units, curve)
    return found


def is_unstated(log: StorageLog, read_at: str | None) -> bool:
    return read_at is None and bool(np.all(log.read_at == ""))


def is_start_assumed(log: LogInflows, read_at: str | None) -> bool:
    """Whether some row is taken as read at the start with no word from the log, the setting or the log's inflows."""
    is_confirmed = log.agreement and 2 * log.agreement.met > log.agreement.total
    return read_at is None and not is_confirmed and bool(np.any((log.source.read_at == "") & ~log.periods.at_end))


def _balanced(log: StorageLog, at_end: np.ndarray, units: Units, curve: StorageCurve | None) -> LogInflows:
    storage, rounding = _storages(log, curve)
    evaporation = log.evaporation if curve or (log.evaporation and log.evaporation.dimension != "depth") else None

    def as_flow(amounts: Amounts, periods: Periods) -> Floats:
        if amounts.dimension == "flow":
            return (amounts.values + np.roll(amounts.values, -1)) / 2 if periods.are_instants else amounts.values
        area = _areas(curve, storage) if curve and amounts.dimension == "depth" else 1
        return amounts.values * area / (24 * periods.days * units.flow_hour)

    def inflows(periods: Periods) -> Floats:
        releases = floats([as_flow(release, periods) for release in log.releases])
        # Of several outlets, one that is shut is often left blank.
        outflow = np.where(np.isnan(releases).all(axis=0), np.nan, np.nansum(releases, axis=0))
        lost = np.nan_to_num(as_flow(evaporation, periods)) if evaporation else 0
        # Rounded, so that equal days stay equal and a dry one is not negative.
        return balance.balance_inflows(periods, storage, outflow + lost, units).round(8)

    periods = balance.periods_of(log.dates, at_end)
    return LogInflows(
        log,
        periods,
        inflows(periods),
        inflows(balance.periods_of(log.dates, ~at_end)),
        as_flow(log.inflow, periods) if log.inflow else None,
        balance.reading_noise(rounding / 12**0.5, periods.usual_days, units),
        evaporation is not None,
    )


def _storages(log: StorageLog, curve: StorageCurve | None) -> tuple[Floats, float]:
    """And the storage of the finest step between readings. A level under the table has none."""
    if log.storage is not None:
        return log.storage, _finest_step(log.storage)
    assert log.level is not None
    if curve is None:
        raise InputError(
            "This log gives levels and no storages, so it needs the reservoir's table of level and storage."
        ).about(shared.STORAGE_RECORD.name)
    is_covered = log.level >= curve.level[0]
    try:
        curve.within(np.where(is_covered | (is_covered.sum() < 2), np.nan_to_num(log.level, nan=curve.top), curve.top))
    except InputError as error:
        raise error.about(shared.STORAGE_RECORD.name, *error.rows, column="level") from None
    storage = np.where(is_covered, np.interp(log.level, curve.level, curve.storage), np.nan)
    return storage, _finest_step(log.level) * float(np.sqrt(np.mean(_areas(curve, storage[is_covered]) ** 2)))


def _finest_step(readings: Floats) -> float:
    steps = np.diff(np.unique(readings[~np.isnan(readings)]))
    return float(steps.min()) if steps.size else 0.0


def _areas(curve: StorageCurve, storage: Floats) -> Floats:
    """Of the lake, as storage for each unit of level."""
    rising = np.flatnonzero(np.diff(curve.storage) > 0)
    slopes = np.diff(curve.storage)[rising] / np.diff(curve.level)[rising]
    return slopes[np.maximum(np.searchsorted(curve.storage[rising], storage) - 1, 0)]


def also_needed(inputs: Inputs) -> list[Input[Any]]:
    """The reservoir table, where this log needs it and the study does not read it."""
    log = inputs[shared.STORAGE_RECORD]
    needs_table = log.storage is None or bool(log.evaporation and log.evaporation.dimension == "depth")
    return [shared.RESERVOIR] * (needs_table and shared.RESERVOIR not in inputs)


def inflows_of(inputs: Inputs) -> LogInflows:
    if isinstance(flows := inputs.get(shared.DAILY_FLOWS), DerivedFlows):
        return flows.log
    read_at, curve = inputs.get(shared.STORAGE_READ_AT), inputs.get(shared.RESERVOIR)
    with inputs.locating(shared.STORAGE_RECORD):
        log = derive(inputs[shared.STORAGE_RECORD], inputs.units, read_at, curve)
        if np.isnan(log.raw).all() or np.isnan(log.flows).all():
            error = InputError(
                "No inflow can be derived from this log. Each inflow needs two consecutive storages and the release "
                "between them."
            )
            raise error.about(shared.STORAGE_RECORD.name)
    return log


def with_inflows(inputs: Inputs) -> Inputs:
    """With no daily record, a daily log stands in for it, row for row, so that screening names the right cells."""
    dates = np.unique(inputs[shared.STORAGE_RECORD].dates.astype("datetime64[D]"))
    if shared.DAILY_FLOWS in inputs or (dates.size > 1 and np.median(np.diff(dates).astype(int)) > 1):
        return inputs
    log, (grid, source) = inflows_of(inputs), inputs.sources[shared.STORAGE_RECORD.name]
    known = np.flatnonzero(~np.isnan(log.flows))
    kept, table, reading = slice(known[0], known[-1] + 1), source.located, Reading(inputs.units)
    positions = table.positions | {"flow": table.positions[log.reading_key]}
    replace(table, positions=positions).select(log.rows[kept], reading)
    return inputs.adding(shared.DAILY_FLOWS, DerivedFlows(log.starts[kept], log.flows[kept], log=log), grid, reading)
