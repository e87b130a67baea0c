"""Flow against time, shapes that scale to any peak and volume, and the usual synthetic ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, paired, positive
from calc.messages import InputError, Text
from calc.units import Units


def check_rising_times(time: Floats, argument: str | None = None) -> None:
    if (row := first(np.diff(time) <= 0)) is not None:
        raise InputError(
            "Time must increase from row to row, but {later} follows {earlier}.", later=time[row + 1], earlier=time[row]
        ).about(argument, row + 1, column="time")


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
        check_rising_times(self.time, "hydrograph")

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
            raise InputError("Every flow of this hydrograph shape is zero. Give at least one flow above zero.").about(
                "shape"
            )

    def factors(self, peaks: ArrayLike, volumes: ArrayLike, units: Units) -> tuple[Floats, Floats]:
        """What flows and times must be multiplied by to give each peak and volume; zeros for no flood."""
        self.check_has_flow()
        flow_factor, ratio = np.broadcast_arrays(floats(peaks) / self.peak, floats(volumes) / self.volume(units))
        return flow_factor, np.divide(ratio, flow_factor, out=np.zeros(ratio.shape), where=flow_factor > 0)

    def scaled(self, peak: float, volume: float, units: Units = Units.SI) -> "Hydrograph":
        """This shape with its flows scaled to the peak Q, and then its time stretched to the volume V.

            q' = q·Q/Q₀      t' = t·(V/V₀)/(Q/Q₀)

        Parameters
        ----------
        peak, volume
            In m³/s and hm³, or in cfs and acre-ft; above 0. Q₀ and V₀ are the shape's own.

        References
        ----------
        Jiménez Álvarez and Mediero, Tratamiento conjunto del caudal y el volumen para la estimación de hidrogramas de
        diseño de presas.

        Examples
        --------
        A closed form: a triangle of 500 m³/s and 18 hm³ lasts 2·V/Q = 20 h.

        >>> round(triangular_shape().scaled(500, 18).duration, 9)
        20.0
        """
        flow_factor, time_factor = self.factors(positive(peak, "peak"), positive(volume, "volume"), units)
        return Hydrograph((self.time - self.time[0]) * time_factor, self.flow * flow_factor)


@dataclass(frozen=True)
class Shape:
    """One of the shapes that floods take at a site, and its probability. A synthetic one has no real times."""

    name: Text | str
    hydrograph: Hydrograph
    weight: float = 1.0
    is_synthetic: bool = False


# The dimensionless unit hydrograph of the US Soil Conservation Service (NEH part 630, chapter 16).
_SCS_TIME = np.concatenate([np.arange(21) / 10, np.arange(22, 41, 2) / 10, [4.5, 5.0]])
_SCS_FLOW = (
    *(0, 0.03, 0.1, 0.19, 0.31, 0.47, 0.66, 0.82, 0.93, 0.99, 1, 0.99, 0.93, 0.86, 0.78, 0.68, 0.56),
    *(0.46, 0.39, 0.33, 0.28, 0.207, 0.147, 0.107, 0.077, 0.055, 0.04, 0.029, 0.021, 0.015, 0.011, 0.005, 0),
)


def gamma_shape(exponent: float = 3.7) -> Hydrograph:
    """A flood that peaks at 1 at time 1, drawn to x = 6 or on until the flow is a ten-thousandth of the peak.

        q = (x·e^(1 - x))^m

    Parameters
    ----------
    exponent
        m, from 0.2 to 100. At 3.7 the shape is close to the SCS's.

    References
    ----------
    Natural Resources Conservation Service, National Engineering Handbook, part 630, chapter 16.

    Examples
    --------
    In closed form, its area is e^m·Γ(m + 1)/m^(m + 1), which is e²/4 = 1.847 for m = 2.

    >>> round(gamma_shape(2).flow_hours, 3)
    1.847
    """
    if not 0.2 <= exponent <= 100:
        raise InputError(
            "The exponent of the gamma hydrograph must lie between 0.2 and 100, but it is {value}.", value=exponent
        )
    end = 6
    while (end * np.exp(1 - end)) ** exponent > 1e-4:
        end += 1
    time = np.arange(20 * end + 1) / 20
    return Hydrograph(time, (time * np.exp(1 - time)) ** exponent)


def triangular_shape(recession: float = 1.67) -> Hydrograph:
    """A triangle that rises to 1 at time 1, and falls for ``recession`` times as long. The default is the SCS's.

    Parameters
    ----------
    recession
        Above 0.

    References
    ----------
    Federal Highway Administration (2002), Highway Hydrology (HDS-2), chapter 6.

    Examples
    --------
    The SCS's peak from 1 mm over 1 km², which is 1,000 m³, is 0.208 m³/s over the time to peak in hours.

    >>> round(1000 / 3600 / triangular_shape().flow_hours, 3)
    0.208
    """
    return Hydrograph(floats([0, 1, 1 + float(positive(recession))]), floats([0, 1, 0]))


def scs_shape() -> Hydrograph:
    """The SCS's dimensionless unit hydrograph: q/qp against t/tp, from its table.

    References
    ----------
    Federal Highway Administration (2002), Highway Hydrology (HDS-2), table 6.10.

    Examples
    --------
    The SCS's peak from 1 mm over 1 km², which is 1,000 m³, is 0.208 m³/s over the time to peak in hours.

    >>> round(1000 / 3600 / scs_shape().flow_hours, 3)
    0.208
    """
    return Hydrograph(_SCS_TIME, floats(_SCS_FLOW))
