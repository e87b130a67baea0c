"""Moments of a standard Pearson III variate (mean 0, deviation 1) that is known to lie in an interval."""

import math

import numpy as np
import scipy

from calc.arrays import Floats

_FAR = 1e3  # Stands for an infinite bound.
_NEARLY_NORMAL = 1e-5
_IMPOSSIBLE = 1e-200


def truncated_moments(lower: Floats, upper: Floats, skew: float, order: int) -> tuple[Floats, Floats]:
    """The chance of each interval, and the conditional moments from order 1 up, one to a row.

    The density f obeys ((1 + skew·z/2)·f)' = -z·f, so each moment follows from the two before it. That
    stays exact as the skew nears zero, where a sum of gamma moments cancels. An interval that the
    distribution cannot reach stands at its nearer end.
    """
    bounds = np.clip([lower, upper], -_FAR, _FAR)
    below, above, edge = _tails(bounds, skew)
    chance = np.where(bounds[0] > 0, above[0] - above[1], below[1] - below[0])
    is_possible = chance > _IMPOSSIBLE
    edge = edge / np.where(is_possible, chance, 1)
    moments = [np.zeros(chance.shape), np.ones(chance.shape)]
    for power in range(order):
        moments.append(edge[0] - edge[1] + power * (moments[-2] + skew / 2 * moments[-1]))
        edge = edge * bounds
    nearest = np.clip(0, *bounds) ** np.arange(1, order + 1)[:, None]
    return chance, np.where(is_possible, moments[2:], nearest)


def _tails(scores: Floats, skew: float) -> tuple[Floats, Floats, Floats]:
    """P(Z < z), P(Z > z) and (1 + skew·z/2)·f(z)."""
    special = scipy.special
    if abs(skew) < _NEARLY_NORMAL:
        return special.ndtr(scores), special.ndtr(-scores), np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
    shape, offset = 4 / skew**2, np.maximum(skew * scores / 2, -1)
    near, far = special.gammainc(shape, shape * (1 + offset)), special.gammaincc(shape, shape * (1 + offset))
    # Stirling's series takes over where the logarithm of the gamma function would cancel.
    constant = (
        (shape - 0.5) * math.log(shape) - shape - math.lgamma(shape)
        if shape < 1e3
        else -math.log(2 * math.pi) / 2 - 1 / (12 * shape)
    )
    edge = np.exp(special.xlog1py(shape, offset) - shape * offset + constant)
    return (near, far, edge) if skew > 0 else (far, near, edge)
