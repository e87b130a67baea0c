"""Steady subcritical water profiles by the standard step, and the land that they flood."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats, positive
from calc.messages import InputError
from calc.river.sections import Hydraulics, Section
from calc.units import Units

# Trial depths as shares of the deepest, 0.5 % apart. Between them the energy balance is taken as linear.
_DEPTHS = 1.005 ** np.arange(-2300.0, 1)
_LAND_UNIT = {Units.SI: 10_000.0, Units.US: 43_560.0}  # A hectare in m², an acre in ft².
_MOST_CONVEYANCE_RATIO = 2.0
_STEEPEST = 0.1  # The method takes depth as vertical.


@dataclass(frozen=True, eq=False)
class Profiles:
    """By flow and section, from the dam downstream. ``flooded_width`` is the water surface outside the banks."""

    sections: Sequence[Section]
    units: Units
    flow: Floats
    level: Floats
    energy: Floats
    velocity: Floats
    conveyance: Floats
    width: Floats
    flooded_width: Floats
    critical: np.ndarray

    @property
    def distance(self) -> Floats:
        return np.array([section.distance for section in self.sections])

    @property
    def bed(self) -> Floats:
        return np.array([section.bed for section in self.sections])

    @property
    def overtopped(self) -> np.ndarray:
        return self.level > [section.lower_end for section in self.sections]

    @property
    def too_far_apart(self) -> np.ndarray:
        """Where the conveyance changes so much before the next section that a mean friction slope is doubtful."""
        change = np.abs(np.diff(np.log(self.conveyance), append=np.log(self.conveyance[:, -1:])))
        return change > np.log(_MOST_CONVEYANCE_RATIO)

    @property
    def flooded_area(self) -> Floats:
        """For each flow, in hectares or acres."""
        return floats(np.trapezoid(self.flooded_width, self.distance)) / _LAND_UNIT[self.units]


@dataclass(frozen=True, eq=False)
class Valley:
    """Steady subcritical flow by the standard step. With a velocity head h, from section 1 up to section 2,

        z₂ + h₂ = z₁ + h₁ + L·(2·Q/(K₁ + K₂))² + C·|h₂ - h₁|

    L is their distance, K the conveyance of a ``Section``, and C its coefficient of contraction or expansion.

    Parameters
    ----------
    sections
        Two or more, from the dam downstream; in m or ft, for flows in m³/s or cfs.
    slope
        The last section has normal depth for it; above 0, and up to 0.1. By default, it is the bed's between the last
        two sections.
    downstream_level
        The level at the last section, where it is given alone or is higher.

    References
    ----------
    US Army Corps of Engineers, HEC-RAS Hydraulic Reference Manual, chapter 2.

    Examples
    --------
    A closed form: a uniform channel keeps its normal depth. This one has K = 400 at 2 m, so it carries 400·√0.0004.

    >>> station, level = floats([0, 0, 4, 4]), floats([3, 0, 0, 3])
    >>> sections = [Section(x, station, level - 0.0004 * x, 0, 4, 0.02, 0.05) for x in (0, 500, 1000)]
    >>> profiles = Valley(sections).profiles(8)
    >>> (profiles.level - profiles.bed).round(3).tolist()
    [[2.0, 2.0, 2.0]]
    """

    sections: Sequence[Section]
    units: Units = Units.SI
    slope: float | None = None
    downstream_level: float | None = None

    def __post_init__(self) -> None:
        if len(self.sections) < 2:
            raise InputError("A water surface profile needs at least two cross-sections.").about("cross_sections")
        if self.downstream_level is None and self.slope is None:
            object.__setattr__(self, "slope", _bed_slope(*self.sections[-2:]))
        if self.slope is not None and not 0 < self.slope <= _STEEPEST:
            raise InputError(
                "The slope is the fall divided by the length, and must be above 0 and at most {most}; got {value}.",
                most=_STEEPEST,
                value=self.slope,
            ).about("river_slope")
        if self.downstream_level is not None and self.downstream_level <= self.sections[-1].bed:
            raise InputError(
                "The downstream level must lie above the last section's bed, at {bed}.", bed=self.sections[-1].bed
            ).about("downstream_level")

    def profiles(self, flows: ArrayLike) -> Profiles:
        """From the last section upstream, with the friction slope of the mean conveyance.

        Where no subcritical level balances the energy, the profile takes critical depth.
        """
        flow, sections = np.atleast_1d(positive(flows, "flow")), self.sections
        solved = [_solve(sections[-1], flow, self.units, _Boundary(self.slope, self.downstream_level))]
        for section, following in zip(sections[-2::-1], sections[:0:-1], strict=True):
            solved.append(_solve(section, flow, self.units, _Step(section, following, solved[-1])))
        columns = {key: np.column_stack([state[key] for state in reversed(solved)]) for key in solved[0]}
        return Profiles(sections, self.units, flow, **columns)


def _bed_slope(upper: Section, lower: Section) -> float:
    if upper.bed <= lower.bed:
        raise InputError(
            "The bed does not fall between the last two cross-sections, so give river_slope or downstream_level."
        ).about("cross_sections")
    return (upper.bed - lower.bed) / (lower.distance - upper.distance)


@dataclass(frozen=True)
class _Boundary:
    slope: float | None
    level: float | None

    def surplus(self, water: Floats, flow: Floats, table: Hydraulics) -> Floats:
        surplus = np.full((flow.size, water.size), np.inf)
        if self.slope is not None:
            surplus = table.conveyance * np.sqrt(self.slope) / flow - 1
        return surplus if self.level is None else np.minimum(surplus, water - self.level)


@dataclass(frozen=True)
class _Step:
    section: Section
    following: Section
    below: dict[str, Floats]

    def surplus(self, water: Floats, flow: Floats, table: Hydraulics) -> Floats:
        """The energy at each trial level, less what the next section and the losses on the way call for."""
        level, energy, conveyance = (self.below[key][:, None] for key in ("level", "energy", "conveyance"))
        head = table.head_factor * flow**2
        friction = (self.following.distance - self.section.distance) * (2 * flow / (table.conveyance + conveyance)) ** 2
        gain = energy - level - head
        eddies = np.where(gain > 0, self.section.contraction, -self.section.expansion) * gain
        return water + head - friction - eddies - energy


def _solve(section: Section, flow: Floats, units: Units, condition: _Boundary | _Step) -> dict[str, Floats]:
    """The highest level at which the surplus is zero, or else the level of least energy."""
    deepest = max(float(np.ptp(section.level)), 1 / units.metres)
    while True:
        water = np.union1d(section.bed + deepest * _DEPTHS, section.level[section.level > section.bed])
        table = section.hydraulics(water, units)
        energy = water + table.head_factor * flow[:, None] ** 2
        surplus, least = condition.surplus(water, flow[:, None], table), energy.argmin(axis=1)
        if surplus[:, -1].min() > 0 and least.max() < water.size - 1:
            break
        deepest *= 2
        if deepest * units.metres > 1e5:
            raise InputError(
                "No water level was found that conveys a flow of {flow} at the cross-section at distance {distance}. "
                "Check the units.",
                flow=flow.max(),
                distance=section.distance,
            ).about("cross_sections")
    rows, trials = np.arange(flow.size), np.arange(water.size)
    last_short = np.where(surplus <= 0, trials, -1).max(axis=1)
    critical = last_short < least
    lower, upper = surplus[rows, last_short], surplus[rows, last_short + 1]
    position = np.where(critical, least, last_short + lower / np.where(critical, 1, lower - upper))
    level = np.interp(position, trials, water)
    area, conveyance, head_factor, width, flooded_width = (np.interp(position, trials, column) for column in table)
    return {
        "level": level,
        "energy": level + head_factor * flow**2,
        "velocity": flow / area,
        "conveyance": conveyance,
        "width": width,
        "flooded_width": flooded_width,
        "critical": critical,
    }
