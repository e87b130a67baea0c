"""A river's cross-section, and what it conveys at each water level."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from calc.arrays import Floats, first, not_negative, positive
from calc.messages import InputError
from calc.units import GRAVITY, Units


class Hydraulics(NamedTuple):
    """By water level. The velocity head is ``head_factor`` times the square of the flow."""

    area: Floats
    conveyance: Floats
    head_factor: Floats
    width: Floats
    flooded_width: Floats


@dataclass(frozen=True, eq=False)
class Section:
    """A cross-section, whose channel and two banks each convey by Manning's formula. In metres,

        K = Σ A·R^(2/3)/n      Q = K·√(friction slope)      α·V²/(2·g) = Q²·Σ(K³/A²)/(ΣK)³/(2·g)

    Parameters
    ----------
    distance
        Downstream of the dam, in m or ft, like the other lengths.
    station, level
        Three ground points or more, from left to right.
    left_bank, right_bank
        The stations between which the channel lies.
    channel_roughness, bank_roughness
        Manning's n; above 0, and up to 1.
    contraction, expansion
        The loss coefficients between this section and the next one downstream; from 0 to 1.

    References
    ----------
    US Army Corps of Engineers, HEC-RAS Hydraulic Reference Manual, chapter 2.

    Examples
    --------
    By hand: a rectangle 4 m wide and 2 m deep has A = 8 and R = 1, so n = 0.02 gives K = 400.

    >>> section = Section(0, np.array([0.0, 0, 4, 4]), np.array([3.0, 0, 0, 3]), 0, 4, 0.02, 0.05)
    >>> section.hydraulics(np.array([2.0]), Units.SI).conveyance.round(6).tolist()
    [400.0]
    """

    distance: float
    station: Floats
    level: Floats
    left_bank: float
    right_bank: float
    channel_roughness: float
    bank_roughness: float
    contraction: float = 0.0
    expansion: float = 0.0

    def __post_init__(self) -> None:
        if (row := first(np.diff(self.station) < 0)) is not None:
            raise InputError(
                "Offsets must run from left to right, but {later} follows {earlier}.",
                later=self.station[row + 1],
                earlier=self.station[row],
            ).about("cross_sections", row + 1, column="station")
        if self.station.size < 3 or self.station[0] == self.station[-1]:
            raise InputError("A cross-section needs at least three points, and a width greater than zero.").about(
                "cross_sections", 0
            )
        if not self.station[0] <= self.left_bank < self.right_bank <= self.station[-1]:
            raise InputError(
                "The banks, at {left} and {right}, must lie in that order between offsets {first} and {last}.",
                left=self.left_bank,
                right=self.right_bank,
                first=self.station[0],
                last=self.station[-1],
            ).about("reach", column="left_bank")
        for key in ("channel_roughness", "bank_roughness"):
            if positive(getattr(self, key), "reach", key) > 1:
                raise InputError(
                    "Manning's n is needed, such as 0.035; got {value}. For Strickler's k, enter 1/k.",
                    value=getattr(self, key),
                ).about("reach", column=key)
        for key in ("contraction", "expansion"):
            if not_negative(getattr(self, key), "reach", key) > 1:
                raise InputError("A loss coefficient cannot exceed 1.").about("reach", column=key)

    @property
    def bed(self) -> float:
        return float(self.level.min())

    @property
    def lower_end(self) -> float:
        return float(min(self.level[0], self.level[-1]))

    def hydraulics(self, water: Floats, units: Units) -> Hydraulics:
        """At levels above the bed. Water above an end of the section meets an upright wall there."""
        station, level = self.station, self.level
        for bank in {self.left_bank, self.right_bank} - set(station):
            row = np.searchsorted(station, bank)
            station, level = np.insert(station, row, bank), np.insert(level, row, np.interp(bank, station, level))
        wall = max(water.max(), level.max())
        station, level = np.r_[station[0], station, station[-1]], np.r_[wall, level, wall]

        run, rise = np.diff(station), np.abs(np.diff(level))
        depth = np.maximum(water[:, None] - np.minimum(level[:-1], level[1:]), 0)
        wet = np.minimum(np.divide(depth, rise, out=np.sign(depth), where=rise > 0), 1)
        middle = station[:-1] + run / 2
        left, right = middle < self.left_bank, middle > self.right_bank
        parts = np.column_stack([left, ~(left | right), right]).astype(float)
        area = (wet * run * (depth - wet * rise / 2)) @ parts
        perimeter, width = (wet * np.hypot(run, rise)) @ parts, (wet * run) @ parts

        roughness = np.array([self.bank_roughness, self.channel_roughness, self.bank_roughness])
        radius = np.divide(area, perimeter, out=np.zeros(area.shape), where=area > 0)
        speed = radius ** (2 / 3) / roughness / units.metres ** (1 / 3)
        conveyance = np.maximum((area * speed).sum(axis=1), 1e-30)
        head_factor = (area * speed**3).sum(axis=1) / conveyance**3 / (2 * GRAVITY / units.metres)
        head_factor[~area.any(axis=1)] = 1e30  # A slot of no width carries nothing.
        return Hydraulics(area.sum(axis=1), conveyance, head_factor, width.sum(axis=1), width[:, 0] + width[:, 2])


def river_sections(points: Mapping[str, Floats], reach: Mapping[str, Floats]) -> list[Section]:
    """From columns of distance, station and level, and a row of the other ``Section`` fields for each distance."""
    distance = points["distance"]
    if (row := first(np.diff(distance) < 0)) is not None:
        raise InputError(
            "List the cross-sections from the dam downstream, with growing distances; {later} follows {earlier}.",
            later=distance[row + 1],
            earlier=distance[row],
        ).about("cross_sections", row + 1, column="distance")
    if (row := first(~np.isin(reach["distance"], distance))) is not None:
        raise InputError("No cross-section lies at distance {distance}.", distance=reach["distance"][row]).about(
            "reach", row, column="distance"
        )
    sections = []
    for rows in np.split(np.arange(distance.size), np.flatnonzero(np.diff(distance)) + 1):
        matches = np.flatnonzero(reach["distance"] == distance[rows[0]])
        if matches.size != 1:
            raise InputError(
                "The cross-section at distance {distance} needs one row of banks and roughness; it has {count}.",
                distance=distance[rows[0]],
                count=matches.size,
            ).about("reach", *matches, column="distance")
        try:
            fields = {key: float(column[matches[0]]) for key, column in reach.items()}
            sections.append(Section(station=points["station"][rows], level=points["level"][rows], **fields))
        except InputError as error:
            raise error.about(
                error.argument, *(matches if error.argument == "reach" else rows[list(error.rows)])
            ) from None
    if sections[-1].bed > sections[0].bed:
        raise InputError(
            "The bed rises from the first cross-section to the last. Distances must be measured downstream, "
            "unlike the river stations of HEC-RAS."
        ).about("cross_sections")
    return sections
