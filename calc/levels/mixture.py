"""The level of a return period, where a flood finds the reservoir in one of several states."""

import numpy as np

from calc.arrays import Floats, floats
from calc.return_periods import gumbel_exceedance, gumbel_variate

_LEAST_VARIATE, VARIATE_STEP, _VARIATES_BEYOND = -2.0, 0.4, 7.0
_HALVINGS = 45


def variates_to(longest: float) -> Floats:
    """Gumbel variates, from a flood of every year to well beyond this return period."""
    return np.arange(_LEAST_VARIATE, max(float(gumbel_variate(longest)), 0) + _VARIATES_BEYOND, VARIATE_STEP)


def exceeded_with(probabilities: Floats, variates: Floats, curves: Floats, weights: Floats) -> Floats:
    """``curves`` has each state's levels at the ``variates``. By bisection, since gates put steps in a curve."""
    low, high = (np.full(probabilities.size, end) for end in (curves.min(), curves.max()))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        needed = floats([np.interp(middle, curve, variates, left=-5, right=50) for curve in curves])
        is_low = weights @ gumbel_exceedance(needed) > probabilities
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return low
