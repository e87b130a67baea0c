"""A sample's moments, and its unbiased L-moments (Hosking, 1990)."""

from functools import lru_cache
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats


@lru_cache(64)
def _weights(size: int, count: int) -> Floats:
    weights = np.ones((count, size))
    for order in range(1, count):
        weights[order] = weights[order - 1] * (np.arange(size) - order + 1) / (size - order)
    legendre = [[(-1) ** (r + k) * comb(r, k) * comb(r + k, k) for k in range(count)] for r in range(count)]
    return (legendre @ weights).T / size


def sample_lmoments(sample: ArrayLike, count: int = 4) -> Floats:
    """l1, l2 and then the ratios t3, t4... of the last axis, stacked along the first."""
    ordered = np.sort(floats(sample), axis=-1)
    moments = np.moveaxis(ordered @ _weights(ordered.shape[-1], count), -1, 0)
    moments[2:] /= moments[1:2]
    return moments


def sample_moments(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """Mean, deviation and skew of each column, with the usual corrections for sample size."""
    size, mean, deviation = len(samples), samples.mean(axis=0), samples.std(axis=0, ddof=1)
    standard = (samples - mean) / deviation
    return mean, deviation, (standard * standard * standard).sum(axis=0) * size / ((size - 1) * (size - 2))
