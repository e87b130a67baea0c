"""Muskingum routing: a reach stores K·(x·inflow + (1 - x)·outflow)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from calc.arrays import Floats, divided, first, positive
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError

_MOST_STEPS = 2_000_000
_SAMPLES_OF_A_FLOOD = 2000
_FINE_ROWS = 400
_KEPT_ERROR = 0.01  # Of the peak outflow. Textbook examples, which must keep their rows, miss it by less.


@dataclass(frozen=True)
class Muskingum:
    """Routing along a reach that stores K·(x·I + (1 - x)·O). For each subreach, with k = K/subreaches,

        O₂ = ((Δt - 2·k·x)·I₂ + (Δt + 2·k·x)·I₁ + (2·k·(1 - x) - Δt)·O₁)/(2·k·(1 - x) + Δt)

    No coefficient is negative while Δt lies from 2·k·x to 2·k·(1 - x).

    Parameters
    ----------
    travel_time
        K, in hours; above 0.
    weighting
        x, from 0 to 0.5.
    subreaches
        1 or more.

    References
    ----------
    Chow, Maidment and Mays (1988), Applied Hydrology, section 8.4.

    Examples
    --------
    Its example 8.4.1 gives 623, 642 and 635 cfs at hours 10 to 12. By then it hardly matters that the book starts
    from an outflow of 85, and this from steady flow.

    >>> inflow = Hydrograph(range(1, 13), [93, 137, 208, 320, 442, 546, 630, 678, 691, 675, 634, 571])
    >>> Muskingum(travel_time=2.3, weighting=0.15).route(inflow)[9:].round().tolist()
    [623.0, 642.0, 635.0]
    """

    travel_time: float
    weighting: float = 0.2
    subreaches: int = 1

    def __post_init__(self) -> None:
        positive(self.travel_time, "travel_time")
        if not 0 <= self.weighting <= 0.5:
            raise InputError(
                "The Muskingum weighting must lie between 0 and 0.5; got {value}.", value=self.weighting
            ).about("weighting")

    @property
    def _steps(self) -> tuple[float, float]:
        """The shortest and longest time steps with no negative coefficient."""
        twice = 2 * self.travel_time / self.subreaches
        return twice * self.weighting, twice * (1 - self.weighting)

    def route(self, hydrograph: Hydrograph) -> Floats:
        """The outflow at the hydrograph's own times, from steady flow. A step that is too long is divided."""
        time, (shortest, longest) = hydrograph.time, self._steps
        step = hydrograph.duration / (time.size - 1)
        if (row := first(np.abs(np.diff(time) - (time[1] - time[0])) > 0.02 * step)) is not None:
            raise InputError(
                "Muskingum routing needs even time steps, but the step changes at hour {time}.", time=time[row]
            ).about("hydrograph", row + 1, column="time")
        parts = math.ceil(step / longest - 1e-9)
        self._check_size(parts * time.size)
        inflow = divided(hydrograph.flow, parts)
        outflow = self._filtered(inflow, step / parts)[::parts]
        if outflow.min() < -1e-9 * hydrograph.peak:
            raise InputError(
                "The routed outflow becomes negative, because the time step is less than 2·K·x. Use {count} "
                "subreaches, or a smaller weighting.",
                count=math.ceil(shortest * self.subreaches / step),
            ).about("subreaches")
        return np.maximum(outflow, 0)

    def route_converged(self, hydrograph: Hydrograph) -> tuple[Floats, Floats]:
        """Times and outflows: those of ``route``, unless the hydrograph's times are too few to show the outflow."""
        outflow = self.route(hydrograph)
        if hydrograph.time[1] - hydrograph.time[0] <= self._steps[0] or hydrograph.time.size > _SAMPLES_OF_A_FLOOD:
            return hydrograph.time, outflow
        time, fine = self._finely(hydrograph)
        error, allowed = np.abs(np.interp(hydrograph.time, time, fine) - outflow).max(), _KEPT_ERROR * fine.max()
        if abs(outflow.max() - fine.max()) <= allowed and error <= 5 * allowed:
            return hydrograph.time, outflow
        shown = divided(hydrograph.time, math.ceil(_FINE_ROWS / (hydrograph.time.size - 1)))
        return shown, np.interp(shown, time, fine)

    def peak(self, hydrograph: Hydrograph) -> float:
        """The highest outflow within the hydrograph's time."""
        return float(self._finely(hydrograph)[1].max())

    def _finely(self, hydrograph: Hydrograph) -> tuple[Floats, Floats]:
        """At the shortest step that keeps the coefficients positive.

        That step may be long, so the routing is repeated with its times shifted, lest it miss the peak.
        """
        fine = hydrograph.duration / _SAMPLES_OF_A_FLOOD
        step = float(np.clip(fine, *self._steps))
        self._check_size(hydrograph.duration / step)
        shifts = np.linspace(-step, 0, math.ceil(step / fine), endpoint=False)
        time = hydrograph.time[0] + shifts[:, None] + step * np.arange(math.ceil(hydrograph.duration / step) + 2)
        outflow = self._filtered(np.interp(time, hydrograph.time, hydrograph.flow), step)
        is_kept = hydrograph.time[-1] + fine >= time.T
        return time.T[is_kept], outflow.T[is_kept]

    def _check_size(self, steps: float) -> None:
        if steps > _MOST_STEPS:
            raise InputError(
                "A travel time of {hours} hours is too short to change this flood.", hours=self.travel_time
            ).about("travel_time")

    def _filtered(self, flow: Floats, step: float) -> Floats:
        shortest, longest = self._steps
        steady = flow[..., :1]
        change = flow - steady
        for _ in range(self.subreaches):
            change = scipy.signal.lfilter([step - shortest, step + shortest], [longest + step, step - longest], change)
        return steady + change
