"""Flow against time, and shapes that scale to any peak and volume."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, paired, positive
from calc.messages import InputError, Text
from calc.units import Units


@dataclass(frozen=True, eq=False)
class Hydrograph:
    """Flows at times in hours, joined by straight lines."""

    time: Floats
    flow: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", finite(self.time, "hydrograph", "time"))
        object.__setattr__(self, "flow", not_negative(self.flow, "hydrograph", "flow"))
        paired(self.time, self.flow, "hydrograph")
        if self.time.size < 2:
            raise InputError("A hydrograph needs at least two rows of time and flow.").about("hydrograph")
        if (row := first(np.diff(self.time) <= 0)) is not None:
            raise InputError(
                "Time must increase from row to row, but {later} follows {earlier}.",
                later=self.time[row + 1],
                earlier=self.time[row],
            ).about("hydrograph", row + 1, column="time")

    @property
    def peak(self) -> float:
        return float(self.flow.max())

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0])

    @property
    def flow_hours(self) -> float:
        """The area under the curve."""
        return float(np.trapezoid(self.flow, self.time))

    def volume(self, units: Units = Units.SI) -> float:
        return self.flow_hours * units.flow_hour

    def flow_hours_until(self, time: ArrayLike) -> Floats:
        """The exact area under the curve up to each time."""
        until = np.clip(floats(time), self.time[0], self.time[-1])
        totals = np.append(0, np.cumsum(np.diff(self.time) * (self.flow[1:] + self.flow[:-1]) / 2))
        row = np.searchsorted(self.time, until, side="right") - 1
        return totals[row] + (until - self.time[row]) * (self.flow[row] + np.interp(until, self.time, self.flow)) / 2

    def check_has_flow(self) -> None:
        if self.peak == 0:
            raise InputError("A hydrograph shape needs some flow; all of this one is zero.").about("shape")

    def factors(self, peaks: ArrayLike, volumes: ArrayLike, units: Units) -> tuple[Floats, Floats]:
        """What flows and times must be multiplied by to give each peak and volume; zeros for no flood."""
        self.check_has_flow()
        flow_factor, ratio = np.broadcast_arrays(floats(peaks) / self.peak, floats(volumes) / self.volume(units))
        return flow_factor, np.divide(ratio, flow_factor, out=np.zeros(ratio.shape), where=flow_factor > 0)

    def scaled(self, peak: float, volume: float, units: Units = Units.SI) -> "Hydrograph":
        """This shape with its flows scaled to the peak, and then its time stretched to the volume."""
        flow_factor, time_factor = self.factors(positive(peak, "peak"), positive(volume, "volume"), units)
        return Hydrograph((self.time - self.time[0]) * time_factor, self.flow * flow_factor)


@dataclass(frozen=True)
class Shape:
    """One of the shapes that floods take at a site, and its probability. A synthetic one has no real times."""

    name: Text | str
    hydrograph: Hydrograph
    weight: float = 1.0
    is_synthetic: bool = False
