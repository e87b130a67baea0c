"""How a storm's rain is laid out in time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from calc.arrays import Floats, first, not_negative
from calc.floods.hydrograph import check_rising_times
from calc.messages import Formula, InputError, Text

HDS2 = "Federal Highway Administration (2002). Highway Hydrology. Hydraulic Design Series 2, FHWA-NHI-02-001."
MOST_BLOCKS = 100_000
Depths = Callable[[Floats], Floats]
"""The depth for each duration, along the last axis."""


def block_ends(duration: float, step: float) -> Floats:
    """The last block may be cut short."""
    if (count := max(math.ceil(duration / step - 1e-6), 1)) > MOST_BLOCKS:
        raise InputError(
            "A step of {step} hours makes more than {most} steps. Give a longer one.", step=step, most=MOST_BLOCKS
        ).about("step")
    return np.minimum(step * np.arange(1, count + 1), duration)


@dataclass(frozen=True)
class AlternatingBlocks:
    """A storm that holds every shorter storm of the same rarity, around its peak. From the depth P of each duration,

        p(j) = P(j·Δt) - P((j - 1)·Δt)

    The first block is the peak, and the others stand by turns before and after it, as in HEC-HMS.

    Parameters
    ----------
    peak_position
        The share of the storm that passes before the peak; between 0 and 1.

    References
    ----------
    Federal Highway Administration (2002), Highway Hydrology (HDS-2), table 6.6.

    Examples
    --------
    That table puts the second block after the peak, so its 50-year storm at Baltimore, in mm, is this one backwards.

    >>> intensities = np.array([76.2, 44.5, 33, 26.7, 22.6, 19.6])
    >>> AlternatingBlocks().blocks(lambda hours: hours * intensities, duration=6, step=1)[::-1].round(1).tolist()
    [6.2, 10.0, 76.2, 12.8, 7.8, 4.6]
    """

    peak_position: float = 0.5

    def __post_init__(self) -> None:
        if not 0 < self.peak_position < 1:
            raise InputError(
                "Give the position of the peak as a fraction of the storm's duration, between 0 and 1; got {value}.",
                value=self.peak_position,
            ).about("peak_position")

    def blocks(self, depths: Depths, duration: float, step: float) -> Floats:
        increments = np.maximum(np.diff(depths(block_ends(duration, step)), prepend=0), 0)
        after = np.arange(count := increments.shape[-1]) - math.floor(count * self.peak_position)
        turn = np.where(after < 0, (-after - 0.25) / self.peak_position, after / (1 - self.peak_position))
        return increments[..., turn.argsort(kind="stable").argsort()]

    def formula(self, step: float) -> Formula:
        words = Text(
            "The hyetographs are built by the alternating block method (FHWA, 2002), with a time step Δt = "
            "{minutes:.4g} min. The depth of block j is the difference between the rainfalls of durations j·Δt and (j "
            "− 1)·Δt. The most intense block is placed at {percent:.0f} % of the storm's duration, and the others "
            "alternately before and after it. Each storm therefore contains all the shorter ones, and is at least as "
            "severe as they are.",
            minutes=60 * step,
            percent=100 * self.peak_position,
        )
        return Formula("alternating blocks", words, source=HDS2)


@dataclass(frozen=True, eq=False)
class Pattern:
    """The rain fallen by each time, in any units. It is stretched to a storm's duration and depth."""

    name: str
    time: Floats
    fallen: Floats

    def __post_init__(self) -> None:
        not_negative(self.time, column="time")
        not_negative(self.fallen, column=self.name)
        check_rising_times(self.time)
        if (row := first(np.diff(self.fallen) < 0)) is not None:
            raise InputError(
                "A storm pattern gives cumulative rainfall, which cannot decrease, but {later} follows {earlier}.",
                later=self.fallen[row + 1],
                earlier=self.fallen[row],
            ).about(None, row + 1, column=self.name)
        if self.time[0] > 0 or self.fallen[0] > 0 or self.fallen[-1] == 0:
            raise InputError("A storm pattern gives cumulative rainfall, so it must start with zero at time 0.").about(
                None, 0, column=self.name
            )

    def blocks(self, depths: Depths, duration: float, step: float) -> Floats:
        shares = np.interp(block_ends(duration, step) / duration, self.time / self.time[-1], self.fallen)
        return depths(np.array([duration])) * np.diff(shares / self.fallen[-1], prepend=0)

    def formula(self, step: float) -> Formula:
        words = Text(
            "The rainfall of each storm is distributed in time by the specified pattern “{name}”, scaled to the "
            "storm's duration, with a time step Δt = {minutes:.4g} min.",
            name=self.name,
            minutes=60 * step,
        )
        return Formula("typed pattern", words)


Layout = AlternatingBlocks | Pattern


@dataclass(frozen=True, eq=False)
class Hyetograph:
    """Blocks of rain of one length, each with the time at which it ends."""

    time: Floats
    depth: Floats

    def __post_init__(self) -> None:
        not_negative(self.depth, "hyetograph", "depth")
        even_step(self.time, "hyetograph")

    @property
    def step(self) -> float:
        return even_step(self.time, "hyetograph")


def even_step(time: Floats, argument: str | None = None) -> float:
    """Times may be rounded, as 0.17, 0.33 and 0.5 are."""
    steps = np.diff(time) if time.size > 1 else time
    usual = float(np.median(steps))
    if (row := first((steps <= 0) | (np.abs(steps - usual) > 0.15 * usual))) is not None:
        raise InputError(
            "The times must increase in equal steps, but this step is {step} hours.", step=steps[row]
        ).about(argument, min(row + 1, time.size - 1), column="time")
    return float(steps.mean())
