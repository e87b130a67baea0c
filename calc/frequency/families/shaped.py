"""Hosking's three-parameter form, which bends a standard variate y: Q = location + scale·(1 - exp(-shape·y))/shape."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.frequency.likelihood import most_likely
from calc.frequency.lmoments import sample_lmoments, sample_moments
from calc.messages import Text
from calc.solving import inverse

HOSKING_SIGN = Text(
    "The shape parameter follows Hosking's sign convention, in which a negative value means a heavy upper tail."
)
SHAPED_EQUATION = r"Q = u + \frac{\alpha}{k}\left(1 - %s\right)"
"""A family fills in its own exp(-k·y)."""


def off_zero(shape: ArrayLike, least: float = 1e-8) -> Floats:
    """Stands in for a shape so near zero that a formula would be 0/0."""
    return np.where(np.abs(shape) < least, least, shape)


@dataclass(frozen=True)
class Shaped(Distribution):
    """Hosking's form of a family. A subclass describes its standard variate y, and gets the three estimators.

        Q = u + α·(1 - exp(-k·y))/k,  and Q = u + α·y for k = 0

    With g(k) the mean of exp(-k·y), the mean flow is u + α·(1 - g(k))/k. The L-skewness, or the skew, depends on k
    alone and is solved for it; α then follows from l2, or the deviation, and u from the mean. The subclasses hold the
    sources and examples.
    """

    location: float
    scale: float
    shape: float

    convention: ClassVar[Text] = HOSKING_SIGN
    lmoment_shapes: ClassVar[tuple[float, float]]
    """The shapes that have L-moments, as far as they are searched."""
    moment_shapes: ClassVar[tuple[float, float]]

    @staticmethod
    @abstractmethod
    def _variate_exceedance(variate: Floats) -> Floats: ...

    @staticmethod
    @abstractmethod
    def _variate_exceeded_with(probability: Floats) -> Floats: ...

    @staticmethod
    @abstractmethod
    def _variate_log_density(variate: Floats) -> Floats: ...

    @staticmethod
    @abstractmethod
    def _power_mean(shape: Floats) -> Floats:
        """The mean of exp(-shape·y)."""

    @staticmethod
    @abstractmethod
    def _l_scale(shape: Floats) -> Floats:
        """The second L-moment, for a scale of 1."""

    @staticmethod
    @abstractmethod
    def l_skewness(shape: Floats) -> Floats: ...

    def _variate(self, flow: ArrayLike) -> Floats:
        shape = self.shape + (self.shape == 0) * 1e-100
        with np.errstate(divide="ignore"):
            return np.log1p(np.maximum((self.location - floats(flow)) * (shape / self.scale), -1)) / -shape

    def _flow(self, variate: Floats) -> Floats:
        shape = self.shape + (self.shape == 0) * 1e-100
        with np.errstate(over="ignore"):
            return self.location - self.scale / shape * np.expm1(-shape * variate)

    def exceedance(self, flow: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self._variate_exceedance(self._variate(flow))

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        return self._flow(self._variate_exceeded_with(floats(probability)))

    def log_density(self, flow: ArrayLike) -> Floats:
        variate = self._variate(flow)
        with np.errstate(over="ignore", invalid="ignore"):
            density = self._variate_log_density(variate) + self.shape * variate - np.log(self.scale)
        return np.where(np.isfinite(variate), density, -np.inf)

    @property
    def mean(self) -> float:
        standard = float(self._standard_mean(off_zero(self.shape)))
        return self.location + self.scale * standard

    @classmethod
    def _standard_mean(cls, shape: Floats) -> Floats:
        return (1 - cls._power_mean(shape)) / shape

    @classmethod
    def _deviation_and_skew(cls, shape: Floats) -> Floats:
        def exact(k: Floats) -> Floats:
            first, second, third = (cls._power_mean(order * k) for order in (1, 2, 3))
            spread = np.sqrt(second - first**2)
            return floats([spread / np.abs(k), -np.sign(k) * (third - 3 * first * second + 2 * first**3) / spread**3])

        # Near zero the terms cancel, and a straight line across is more exact.
        edges = floats([-1e-3, 1e-3])
        across = [np.interp(shape, edges, values) for values in exact(edges)]
        return np.where(np.abs(shape) < edges[1], across, exact(off_zero(shape, edges[1])))

    @classmethod
    def _skew(cls, shape: Floats) -> Floats:
        return np.arcsinh(cls._deviation_and_skew(shape)[1])

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        return {"lmoments": cls._by_lmoments, "moments": cls._by_moments, "ml": cls._by_likelihood}

    @classmethod
    def from_lmoments(cls, mean: Any, l_scale: Any, l_skewness: Any) -> Self:
        return cls._with_shape(mean, l_scale, inverse(cls.l_skewness, l_skewness, *cls.lmoment_shapes))

    @classmethod
    def _with_shape(cls, mean: Floats, l_scale: Floats, shape: Floats) -> Self:
        scale = l_scale / cls._l_scale(off_zero(shape))
        return cls.of(mean - scale * cls._standard_mean(off_zero(shape)), scale, shape)

    @classmethod
    def _by_lmoments(cls, samples: Floats) -> Self:
        return cls.from_lmoments(*sample_lmoments(samples.T, 3))

    @classmethod
    def _by_moments(cls, samples: Floats) -> Self:
        mean, deviation, skew = sample_moments(samples)
        shape = inverse(cls._skew, np.arcsinh(skew), *cls.moment_shapes)
        scale = deviation / cls._deviation_and_skew(shape)[0]
        return cls.of(mean - scale * cls._standard_mean(off_zero(shape)), scale, shape)

    @classmethod
    def _by_likelihood(cls, samples: Floats) -> Self:
        """From the L-moment fit; where that excludes a value, from a shape of zero, which excludes none."""
        mean, l_scale, l_skewness = sample_lmoments(samples.T, 3)
        return most_likely(
            samples, cls.from_lmoments(mean, l_scale, l_skewness), cls._with_shape(mean, l_scale, np.zeros_like(mean))
        )


@dataclass(frozen=True)
class Unshaped(Distribution):
    """The member of a ``Shaped`` family whose shape is zero: Q = location + scale·y."""

    location: float
    scale: float

    parent: ClassVar[type[Shaped]]
    variate_moments: ClassVar[tuple[float, float, float]]
    """The mean, deviation and second L-moment of y."""

    def exceedance(self, flow: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self.parent._variate_exceedance((floats(flow) - self.location) / self.scale)

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        return self.location + self.scale * self.parent._variate_exceeded_with(floats(probability))

    def log_density(self, flow: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self.parent._variate_log_density((floats(flow) - self.location) / self.scale) - np.log(self.scale)

    @property
    def mean(self) -> float:
        return self.location + self.scale * self.variate_moments[0]

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        return {"lmoments": cls._by_lmoments, "moments": cls.by_moments, "ml": cls._by_likelihood}

    @classmethod
    def from_lmoments(cls, mean: Any, l_scale: Any, l_skewness: Any = None) -> Self:
        return cls._with_scale(mean, l_scale / cls.variate_moments[2])

    @classmethod
    def _with_scale(cls, mean: Floats, scale: Floats) -> Self:
        return cls.of(mean - cls.variate_moments[0] * scale, scale)

    @classmethod
    def _by_lmoments(cls, samples: Floats) -> Self:
        return cls.from_lmoments(*sample_lmoments(samples.T, 2))

    @classmethod
    def by_moments(cls, samples: Floats) -> Self:
        return cls._with_scale(samples.mean(axis=0), samples.std(axis=0, ddof=1) / cls.variate_moments[1])

    @classmethod
    def _by_likelihood(cls, samples: Floats) -> Self:
        return most_likely(samples, cls._by_lmoments(samples), cls.by_moments(samples))


def unless_infinite(shape: Floats, power_mean: Floats) -> Floats:
    """The tails that fall as a power have no mean from a shape of -1 on."""
    return np.where(shape > -1, power_mean, math.inf)
