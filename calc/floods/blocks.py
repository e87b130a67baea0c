"""A design flood of daily blocks, from the mean flows of 1, 2, 3... days: the UNAM method."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError

_STEP_HOURS = 1e-6  # A hydrograph's times must increase, so a block's side cannot be quite upright.
_NARROWEST_PEAK_HOURS = 6


def implied_daily_flows(mean_flows: ArrayLike) -> Floats:
    """q_k = k·Q_k - (k-1)·Q_(k-1) along the last axis. Inconsistent curves make it negative, or rising."""
    means = floats(mean_flows)
    return np.diff(means * np.arange(1, means.shape[-1] + 1), prepend=0)


def alternating_order(days: int) -> np.ndarray:
    """The duration, from 0, that each day of the flood stands for: first in the middle, then after, then before."""
    durations = np.arange(days)
    return np.concatenate([durations[2::2][::-1], [0], durations[1::2]])


@dataclass(frozen=True, eq=False)
class BlockFlood:
    """``mean_flows`` are for 1, 2, 3... days. ``peak_factor`` is the instantaneous peak over the 1-day flow."""

    mean_flows: Floats
    peak_factor: float = 1.0

    def __post_init__(self) -> None:
        finite(self.mean_flows, "mean_flows")
        check_peak_factor(self.peak_factor)

    @property
    def daily_flows(self) -> Floats:
        """By duration, and never negative: where a volume is less than a shorter duration's, the larger stands."""
        volumes = np.maximum(self.mean_flows, 0) * np.arange(1, self.mean_flows.size + 1)
        return np.diff(np.maximum.accumulate(volumes), prepend=0)

    @property
    def blocks(self) -> Floats:
        """The daily flows in the order of time."""
        return self.daily_flows[alternating_order(self.mean_flows.size)]

    @property
    def largest_means(self) -> Floats:
        """Of the flood itself over 1, 2, 3... days. They equal ``mean_flows`` if the whole curve is consistent."""
        totals = np.append(0, self.blocks.cumsum())
        return floats([(totals[days:] - totals[:-days]).max() / days for days in range(1, totals.size)])

    @property
    def hydrograph(self) -> Hydrograph:
        """The blocks by their corners, from hour 0. Every day keeps its volume, the day of the peak too."""
        blocks = self.blocks
        time = (24.0 * np.arange(blocks.size)[:, None] + [_STEP_HOURS, 24 - _STEP_HOURS]).ravel()
        time[[0, -1]] = 0, 24 * blocks.size
        flow = np.repeat(blocks, 2)
        middle = (blocks.size - 1) // 2
        if self.peak_factor > 1 and blocks[middle] > 0:
            width, base = self._triangle()
            flow[2 * middle : 2 * middle + 2] = base
            corners = [(-width / 2, base), (0, blocks[middle] * self.peak_factor), (width / 2, base)]
            hours, flows = np.transpose([corner for corner in corners if abs(corner[0]) < 12 - 2 * _STEP_HOURS])
            time = np.insert(time, 2 * middle + 1, 24 * middle + 12 + hours)
            flow = np.insert(flow, 2 * middle + 1, flows)
        return Hydrograph(time, flow)

    def _triangle(self) -> tuple[float, float]:
        """The hours that the peak lasts, and the flow that it rises from: the next day's, as nearly as can be."""
        highest, following = np.append(self.daily_flows, 0)[:2]
        peak = highest * self.peak_factor
        width = 48 * (highest - following) / (peak - following) if following < highest else 0
        width = float(np.clip(width, min(_NARROWEST_PEAK_HOURS, 48 / self.peak_factor), 24))
        return width, max((48 * highest - width * peak) / (48 - width), 0)


def check_peak_factor(factor: float) -> None:
    if not 1 <= factor <= 100:
        raise InputError(
            "The peak factor is the instantaneous peak over the daily flow, from 1 to 100; got {value}.", value=factor
        ).about("peak_factor")
