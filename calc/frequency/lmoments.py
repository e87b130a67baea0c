"""Unbiased sample L-moments (Hosking, 1990)."""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats


def sample_lmoments(sample: ArrayLike, count: int = 4) -> Floats:
    """l1, l2 and then the ratios t3, t4... of the last axis, stacked along the first."""
    ordered = np.sort(floats(sample), axis=-1)
    size = ordered.shape[-1]
    weights = np.ones((count, size))
    for order in range(1, count):
        weights[order] = weights[order - 1] * (np.arange(size) - order + 1) / (size - order)
    legendre = [[(-1) ** (r + k) * comb(r, k) * comb(r + k, k) for k in range(count)] for r in range(count)]
    moments = np.moveaxis(ordered @ (legendre @ weights).T / size, -1, 0)
    moments[2:] /= moments[1:2]
    return moments
