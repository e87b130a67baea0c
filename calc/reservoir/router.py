"""Route many floods of one shape, keeping only the highest level and outflow of each."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.floods.hydrograph import Hydrograph
from calc.reservoir.kernel_table import KernelTable
from calc.reservoir.storage import Reservoir

_STEPS_ACROSS_FLOOD = 40  # Across volume ÷ peak. The highest level is then within about 1e-4 of the rise.
_MOST_BASE_STEPS = 20_000
_RESOLUTIONS = 5


class Highest(NamedTuple):
    """Above the table, both hold made-up values that only keep the events in order: see ``plateaus.known``."""

    level: Floats
    outflow: Floats


class Router:
    """By default the step is chosen for each event. ``own_step`` is plain modified Puls on an even shape."""

    def __init__(self, shape: Hydrograph, reservoir: Reservoir, *, own_step: bool = False) -> None:
        shape.check_has_flow()
        self.shape, self.reservoir = shape, reservoir
        self._damped = not own_step
        self._table = KernelTable.of(reservoir, floored=True)
        self._bends = self._table.bends
        counts = [shape.time.size - 1] if own_step else [_base_steps(shape) << k for k in range(_RESOLUTIONS)]
        means = [np.append(_step_means(shape, count), 0) for count in counts]
        self._means = np.concatenate(means)
        self._rungs = np.cumsum([0, *map(len, means)])
        self._roughness = [float(np.abs(np.diff(np.pad(means[0], 1), order)).max() / shape.peak) for order in (1, 2)]
        self._ceilings = np.concatenate([np.maximum.accumulate(mean[::-1])[::-1] for mean in means])
        if np.any(np.diff(reservoir.outflow) < 0):
            self._ceilings[:] = np.inf  # Past a dip, the outflow can still rise while the level falls.

    def route(self, peaks: ArrayLike, volumes: ArrayLike, start_level: ArrayLike) -> Highest:
        """The shape scaled to each peak and stretched to each volume. Arguments broadcast."""
        return self.route_scaled(*self.shape.factors(peaks, volumes, self.reservoir.units), start_level)

    def route_scaled(self, flow_factor: ArrayLike, time_factor: ArrayLike, start_level: ArrayLike) -> Highest:
        """The shape with its flows and its times multiplied."""
        from calc.reservoir.kernel import route_peaks

        reservoir = self.reservoir
        size = np.broadcast(flow_factor, time_factor, start_level).shape
        scales, durations, held, released = (
            np.array(np.broadcast_to(values, size), dtype=float, order="C").ravel()
            for values in (
                flow_factor,
                np.multiply(time_factor, self.shape.duration),
                np.interp(floats(start_level), self._table.level, self._table.storage),
                reservoir.outflow_at(start_level),
            )
        )
        route_peaks(
            self._means, self._ceilings, self._rungs, self.shape.peak, *self._roughness,
            scales, durations, *self._bends, held, released, self._damped,
        )  # fmt: skip
        level = np.interp(held, self._table.storage, self._table.level)
        above = np.flatnonzero(level > reservoir.top)
        excess = (level[above] - reservoir.top) / np.ptp(reservoir.level)
        released[above] = reservoir.most_outflow + excess * max(reservoir.most_outflow, 1)
        return Highest(level.reshape(size), released.reshape(size))


def _base_steps(shape: Hydrograph) -> int:
    """Enough steps for the flood's width, and a whole number of them in each of an even shape's own."""
    needed = _STEPS_ACROSS_FLOOD * shape.duration * shape.peak / shape.flow_hours
    steepest = np.abs(np.diff(shape.flow) / np.diff(shape.time)).max()
    needed = min(max(needed, shape.duration * steepest / shape.peak), _MOST_BASE_STEPS)
    own = shape.time.size - 1
    if np.allclose(np.diff(shape.time), shape.duration / own):
        return own * math.ceil(needed / own)
    return max(math.ceil(needed), own)


def _step_means(shape: Hydrograph, steps: int) -> Floats:
    """Exact means, so that the volume is kept whatever the step."""
    volumes = np.diff(shape.flow_hours_until(np.linspace(shape.time[0], shape.time[-1], steps + 1)))
    return np.maximum(volumes, 0) * steps / shape.duration
