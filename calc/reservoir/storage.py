"""A reservoir as tables: storage, and outflow, against level."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, paired
from calc.messages import InputError, Text
from calc.units import Units


def check_rising_levels(level: Floats, argument: str) -> None:
    """A level may repeat, to mark a jump in outflow, but never fall."""
    if level.size < 2 or level[0] == level[-1]:
        raise InputError("The table needs at least two different levels.").about(argument)
    if (row := first(np.diff(level) < 0)) is not None:
        raise InputError(
            "Levels must be in order, but {later} comes next to {earlier}.",
            later=level[row + 1],
            earlier=level[row],
        ).about(argument, row + 1, column="level")


def interpolate_from_below(x: ArrayLike, knots: Floats, values: Floats) -> Floats:
    """Linear interpolation that takes the first value where a knot repeats."""
    return np.interp(-floats(x), -knots[::-1], values[::-1])


@dataclass(frozen=True, eq=False)
class StorageCurve:
    """Storage against level, from the bottom up and linear between rows."""

    level: Floats
    storage: Floats
    units: Units = Units.SI

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", finite(self.level, "reservoir", "level"))
        object.__setattr__(self, "storage", not_negative(self.storage, "reservoir", "storage"))
        paired(self.level, self.storage, "reservoir")
        check_rising_levels(self.level, "reservoir")
        rise, gain = np.diff(self.level), np.diff(self.storage)
        if (row := first(gain < 0)) is not None:
            raise InputError(
                "Storage falls from {lower} to {upper} as the level rises to {level}. Correct the table.",
                lower=self.storage[row],
                upper=self.storage[row + 1],
                level=self.level[row + 1],
            ).about("reservoir", row + 1, column="storage")
        if (row := first((rise == 0) & (gain > 0))) is not None:
            raise InputError("Level {level} has two different storages.", level=self.level[row]).about(
                "reservoir", row, row + 1, column="storage"
            )
        if not gain.any():
            raise InputError("Storage must grow with level, but it is the same in every row.").about("reservoir")

    @property
    def top(self) -> float:
        return float(self.level[-1])

    def within(self, level: ArrayLike, argument: str = "level") -> Floats:
        """The levels, refused unless the table covers them."""
        levels = finite(floats(level), argument)
        if (row := first((levels < self.level[0]) | (levels > self.top))) is not None:
            raise InputError(
                "Level {level} lies outside the reservoir table, which runs from {bottom} to {top}.",
                level=levels.flat[row],
                bottom=self.level[0],
                top=self.top,
            ).about(argument, row)
        return levels

    def storage_at(self, level: ArrayLike) -> Floats:
        return np.interp(self.within(level), self.level, self.storage)

    def level_at(self, storage: ArrayLike) -> Floats:
        """Infinite above the table."""
        return np.interp(floats(storage), self.storage, self.level, right=np.inf)


@dataclass(frozen=True, eq=False, init=False)
class Reservoir(StorageCurve):
    """Level, storage and outflow. Outflow may stay flat, dip, or jump where a level is repeated."""

    outflow: Floats = None  # type: ignore[assignment]

    def __init__(self, level: ArrayLike, storage: ArrayLike, outflow: ArrayLike, units: Units = Units.SI) -> None:
        super().__init__(level, storage, units)  # type: ignore[arg-type]
        object.__setattr__(self, "outflow", not_negative(outflow, "reservoir", "outflow"))
        paired(self.level, self.outflow, "reservoir")

    @property
    def most_outflow(self) -> float:
        return float(self.outflow.max())

    @property
    def notes(self) -> tuple[Text, ...]:
        """What a study must say about this table."""
        if self.outflow[0] == 0 or self.storage[0] == 0:
            return ()
        return (
            Text(
                "The reservoir table begins at level {level}, where the outflow is already {outflow}. The reservoir is "
                "not allowed to fall below that level, which is on the safe side. Extend the table to lower levels.",
                level=self.level[0],
                outflow=self.outflow[0],
            ),
        )

    def outflow_at(self, level: ArrayLike) -> Floats:
        """At a jump, the outflow just below it."""
        return interpolate_from_below(self.within(level), self.level, self.outflow)

    def resting_outflow(self, level: ArrayLike) -> Floats:
        """With no flood."""
        return self.outflow_at(level)

    def failures(self) -> "list[tuple[Reservoir, float]]":
        """The reservoir with each set of gates that may fail by chance, and its probability."""
        return []

    def starting_level(self, level: float | None = None) -> float:
        """The given level, checked, or else the highest level with no outflow."""
        if level is not None:
            return float(self.within(level, "start_level"))
        closed = self.level[self.outflow == 0]
        if not closed.size:
            raise InputError("Every level in the table has some outflow, so give start_level.").about("reservoir")
        return float(closed[-1])


# Gates hold a level or an outflow at exactly one value. Rounding must not put such a plateau above or below itself.
_ROUNDING = 1e-11
Values = TypeVar("Values", float, Floats)


def just_above(value: Values) -> Values:
    return value + _ROUNDING * abs(value)


def just_below(value: float) -> float:
    return value - _ROUNDING * abs(value)


def infinite_above(values: ArrayLike, limit: float) -> Floats:
    """Levels or outflows, with infinity for those that lie past the table's ``limit``."""
    return np.where(np.asarray(values) > just_above(limit), np.inf, values)
