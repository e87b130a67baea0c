"""Synthetic hydrograph shapes, with a peak of 1 at time 1."""

import numpy as np

from calc.arrays import floats, positive
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError

# The dimensionless unit hydrograph of the US Soil Conservation Service (NEH part 630, chapter 16).
_SCS_TIME = np.concatenate([np.arange(21) / 10, np.arange(22, 41, 2) / 10, [4.5, 5.0]])
_SCS_FLOW = (
    *(0, 0.03, 0.1, 0.19, 0.31, 0.47, 0.66, 0.82, 0.93, 0.99, 1, 0.99, 0.93, 0.86, 0.78, 0.68, 0.56),
    *(0.46, 0.39, 0.33, 0.28, 0.207, 0.147, 0.107, 0.077, 0.055, 0.04, 0.029, 0.021, 0.015, 0.011, 0.005, 0),
)


def gamma_shape(exponent: float = 3.7) -> Hydrograph:
    """(x·e^(1-x))^exponent, to x = 6 or on until the flow is a ten-thousandth of the peak."""
    if not 0.2 <= exponent <= 100:
        raise InputError("The gamma exponent must lie between 0.2 and 100; got {value}.", value=exponent)
    end = 6
    while (end * np.exp(1 - end)) ** exponent > 1e-4:
        end += 1
    time = np.arange(20 * end + 1) / 20
    return Hydrograph(time, (time * np.exp(1 - time)) ** exponent)


def triangular_shape(recession: float = 1.67) -> Hydrograph:
    """A triangle that falls for ``recession`` times as long as it rises."""
    return Hydrograph(floats([0, 1, 1 + float(positive(recession))]), floats([0, 1, 0]))


def scs_shape() -> Hydrograph:
    return Hydrograph(_SCS_TIME, floats(_SCS_FLOW))
