"""The generalised extreme value distribution, and Gumbel's as its limit."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from calc.arrays import Floats
from calc.frequency.shaped import Shaped, Unshaped, off_zero, unless_infinite
from calc.messages import Text


@dataclass(frozen=True)
class GEV(Shaped):
    """Q = location + scale/shape·(1 - (-ln F)^shape). Hosking's sign: a negative shape is the heavy tail."""

    name = "gev"
    title = Text("Generalised extreme value (GEV)")
    lmoment_shapes = (-0.9999, 12)
    moment_shapes = (-0.3333, 4)

    @staticmethod
    def _variate_exceedance(variate: Floats) -> Floats:
        return -np.expm1(-np.exp(-variate))

    @staticmethod
    def _variate_exceeded_with(probability: Floats) -> Floats:
        return -np.log(-np.log1p(-probability))

    @staticmethod
    def _variate_log_density(variate: Floats) -> Floats:
        return -variate - np.exp(-variate)

    @staticmethod
    def _power_mean(shape: Floats) -> Floats:
        return unless_infinite(shape, scipy.special.gamma(1 + shape))

    @staticmethod
    def _l_scale(shape: Floats) -> Floats:
        return -np.expm1(-shape * math.log(2)) * scipy.special.gamma(1 + shape) / shape

    @staticmethod
    def l_skewness(shape: Floats) -> Floats:
        shape = off_zero(shape, 1e-100)
        return 2 * np.expm1(-shape * math.log(3)) / np.expm1(-shape * math.log(2)) - 3


@dataclass(frozen=True)
class Gumbel(Unshaped):
    """Q = location - scale·ln(-ln F)."""

    name = "gumbel"
    title = Text("Gumbel")
    parent = GEV
    variate_moments = (np.euler_gamma, math.pi / math.sqrt(6), math.log(2))
