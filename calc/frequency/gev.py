"""The generalised extreme value distribution, and Gumbel's as its limit."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.frequency.lmoments import sample_lmoments
from calc.messages import Text


@dataclass(frozen=True)
class GEV(Distribution):
    """Q = location + scale/shape·(1 - (-ln F)^shape). Hosking's sign: a negative shape is the heavy tail."""

    location: float
    scale: float
    shape: float

    name = "gev"
    title = Text("Generalised extreme value (GEV)")

    def _reduced(self, flow: ArrayLike) -> Floats:
        standard = (floats(flow) - self.location) / self.scale
        if self.shape == 0:
            return standard
        with np.errstate(divide="ignore"):
            return -np.log1p(np.maximum(-self.shape * standard, -1)) / self.shape

    def exceedance(self, flow: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return -np.expm1(-np.exp(-self._reduced(flow)))

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        reduced = -np.log(-np.log1p(-floats(probability)))
        if self.shape != 0:
            reduced = -np.expm1(-self.shape * reduced) / self.shape
        return self.location + self.scale * reduced

    def log_density(self, flow: ArrayLike) -> Floats:
        reduced = self._reduced(flow)
        with np.errstate(over="ignore", invalid="ignore"):
            density = -math.log(self.scale) - (1 - self.shape) * reduced - np.exp(-reduced)
        return np.where(np.isfinite(reduced), density, -np.inf)

    @property
    def mean(self) -> float:
        if self.shape <= -1:
            return math.inf
        offset = np.euler_gamma if abs(self.shape) < 1e-8 else (1 - math.gamma(1 + self.shape)) / self.shape
        return self.location + self.scale * offset

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        return {"lmoments": cls._by_lmoments}

    @classmethod
    def _by_lmoments(cls, sample: Floats) -> Self:
        mean, spread, skew = sample_lmoments(sample, 3)
        shape = scipy.optimize.brentq(lambda k: 2 * (1 - 3.0**-k) / (1 - 2.0**-k) - 3 - skew, -0.9999, 50)
        scale = spread * shape / (math.gamma(1 + shape) * (1 - 2.0**-shape))
        return cls(mean - cls(0, scale, shape).mean, scale, shape)


@dataclass(frozen=True)
class Gumbel(Distribution):
    """Q = location - scale·ln(-ln F)."""

    location: float
    scale: float

    name = "gumbel"
    title = Text("Gumbel")

    @property
    def _as_gev(self) -> GEV:
        return GEV(self.location, self.scale, 0.0)

    def exceedance(self, flow: ArrayLike) -> Floats:
        return self._as_gev.exceedance(flow)

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        return self._as_gev.exceeded_with(probability)

    def log_density(self, flow: ArrayLike) -> Floats:
        return self._as_gev.log_density(flow)

    @property
    def mean(self) -> float:
        return self._as_gev.mean

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        return {"lmoments": cls._by_lmoments, "moments": cls._by_moments}

    @classmethod
    def _by_lmoments(cls, sample: Floats) -> Self:
        mean, spread = sample_lmoments(sample, 2)
        scale = spread / math.log(2)
        return cls(mean - np.euler_gamma * scale, scale)

    @classmethod
    def _by_moments(cls, sample: Floats) -> Self:
        scale = sample.std(ddof=1) * math.sqrt(6) / math.pi
        return cls(sample.mean() - np.euler_gamma * scale, scale)
