"""The margin of the bivariate normal model: flows that are normal after Box and Cox's power transform."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats, positive
from calc.frequency.distribution import Distribution
from calc.messages import InputError, Text

_WIDEST_POWER = 10


@dataclass(frozen=True)
class BoxCox(Distribution):
    """((Q/median)^power - 1)/power is normal, with a mean of 0 and a deviation of ``scale``.

    Dividing by the median changes no probability, and keeps the parameters' digits in any unit. A negative
    power gives infinite flows beyond some return period.
    """

    median: float
    scale: float
    power: float

    name = "box_cox"
    title = Text("Normal after Box-Cox")
    positive_parameters = ("median", "scale")

    def _score(self, flow: ArrayLike) -> Floats:
        return scipy.special.boxcox(np.maximum(floats(flow), 0) / self.median, self.power) / self.scale

    def exceedance(self, flow: ArrayLike) -> Floats:
        return scipy.special.ndtr(-self._score(flow))

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        transformed = -self.scale * scipy.special.ndtri(floats(probability))
        beyond = 0 if self.power > 0 else np.inf
        ratio = np.where(self.power * transformed > -1, scipy.special.inv_boxcox(transformed, self.power), beyond)
        return self.median * ratio

    def log_density(self, flow: ArrayLike) -> Floats:
        ratio = floats(flow) / self.median
        with np.errstate(divide="ignore", invalid="ignore"):
            density = (self.power - 1) * np.log(ratio) - self._score(flow) ** 2 / 2
        return np.where(ratio > 0, density - math.log(self.median * self.scale * math.sqrt(2 * math.pi)), -np.inf)

    @property
    def mean(self) -> float:
        if self.power < 0:
            return math.inf
        scores, weights = np.polynomial.hermite_e.hermegauss(64)
        return float(self.at_score(scores) @ weights / weights.sum())

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        return {"moments": cls._by_moments}

    @classmethod
    def _by_moments(cls, sample: Floats) -> Self:
        """The power has the greatest likelihood: with a geometric mean of 1, that is the least variance."""
        centre = math.exp(np.log(positive(sample, "sample")).mean())
        ratios = sample / centre
        power = scipy.optimize.minimize_scalar(
            lambda power: np.log(scipy.special.boxcox(ratios, power).var()),
            bounds=(-_WIDEST_POWER, _WIDEST_POWER),
            options={"xatol": 1e-8},
        ).x
        if abs(power) > _WIDEST_POWER - 1e-3:
            raise InputError("No Box-Cox power makes these values normal. Use a copula.").about("sample")
        median = centre * scipy.special.inv_boxcox(scipy.special.boxcox(ratios, power).mean(), power)
        return cls(float(median), float(scipy.special.boxcox(sample / median, power).std(ddof=1)), float(power))
