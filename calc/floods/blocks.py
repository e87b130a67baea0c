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
    """The daily flows whose running means are these. Inconsistent curves make them negative, or rising.

        q(k) = k·Q(k) - (k - 1)·Q(k - 1)

    Parameters
    ----------
    mean_flows
        Q for 1, 2, 3... days along the last axis, in any one unit, which the result shares.

    References
    ----------
    Carrizosa, Arganis and Domínguez, Actualización de avenidas de diseño de la presa Luis L. León, equation 3.

    Examples
    --------
    By hand: 100, 80 and 60 have running means of 100, 90 and 80.

    >>> implied_daily_flows([100, 90, 80]).tolist()
    [100.0, 80.0, 60.0]
    """
    means = floats(mean_flows)
    return np.diff(means * np.arange(1, means.shape[-1] + 1), prepend=0)


def alternating_order(days: int) -> np.ndarray:
    """The duration, from 0, that each day of the flood stands for: first in the middle, then after, then before."""
    durations = np.arange(days)
    return np.concatenate([durations[2::2][::-1], [0], durations[1::2]])


@dataclass(frozen=True, eq=False)
class BlockFlood:
    """The design flood of UNAM's Instituto de Ingeniería: the ``implied_daily_flows``, in alternating blocks.

    q(1) stands in the middle, q(2) after it, q(3) before it, and so on. A triangle that rises to f·q(1) then reshapes
    the middle day, and keeps its volume.

    Parameters
    ----------
    mean_flows
        Of one return period, for 1, 2, 3... days; in any one unit, which the flood shares.
    peak_factor
        f, the instantaneous peak over the 1-day flow; from 1 to 100.

    References
    ----------
    Carrizosa, Arganis and Domínguez, Actualización de avenidas de diseño de la presa Luis L. León, section 2.1.

    Examples
    --------
    The paper raises a daily flow of 4,388 m³/s by 1.347, to 5,910 with the fraction dropped. It only draws the means
    of the other durations, so those here are made up.

    >>> flood = BlockFlood(floats([4388, 3700, 3100]), peak_factor=1.347)
    >>> flood.blocks.tolist(), int(flood.hydrograph.peak)
    ([1900.0, 4388.0, 3012.0], 5910)
    """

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
            "The peak factor, which is the instantaneous peak divided by the daily mean flow, must lie between 1 and "
            "100, but it is {value}.",
            value=factor,
        ).about("peak_factor")
