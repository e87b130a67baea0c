"""The margin of the bivariate normal model: flows that are normal after Box and Cox's power transform."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.messages import Text
from calc.solving import falls_to

_WIDEST_POWER = 10


@dataclass(frozen=True)
class BoxCox(Distribution):
    """Flows that are normal after a power transform, where F is the probability of non-exceedance.

        ((Q/median)^λ - 1)/λ = scale·Φ⁻¹(F)

    Dividing by the median changes no probability, and keeps the parameters' digits in any unit.

    Parameters
    ----------
    median
        In the unit of flow; above 0.
    scale, power
        The deviation of the transformed flows, above 0; and λ. A negative λ gives infinite flows beyond some return
        period.

    References
    ----------
    Box and Cox (1964), An analysis of transformations.

    Examples
    --------
    Against SciPy's likeliest power.

    >>> peaks = floats([90, 140, 170, 190, 210, 230, 260, 310, 420])
    >>> model = BoxCox.estimators()["moments"](peaks[:, None])
    >>> np.allclose(model.power, scipy.stats.boxcox(peaks)[1], atol=1e-4)
    True
    """

    median: float
    scale: float
    power: float

    name = "box_cox"
    title = Text("Normal after Box-Cox")
    equation = ""  # The joint model states its margins in words.
    positive_parameters = ("median", "scale")
    convention = Text(
        "The transformed variable ((Q/median)^power - 1)/power follows a normal distribution with a mean of 0 and a "
        "standard deviation equal to the scale."
    )

    def _score(self, flow: ArrayLike) -> Floats:
        return scipy.special.boxcox(np.maximum(floats(flow), 0) / self.median, self.power) / self.scale

    def exceedance(self, flow: ArrayLike) -> Floats:
        return scipy.special.ndtr(-self._score(flow))

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        transformed = -self.scale * scipy.special.ndtri(floats(probability))
        beyond = np.where(self.power > 0, 0, np.inf)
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
    def _by_moments(cls, samples: Floats) -> Self:
        """The power has the greatest likelihood: with a geometric mean of 1, that is the least variance."""
        centre = np.exp(np.log(samples).mean(axis=0))

        def variance(power: Floats) -> Floats:
            return scipy.special.boxcox(samples / centre, power).var(axis=0)

        widest = np.full(centre.shape, _WIDEST_POWER)
        power = falls_to(lambda power: variance(power - 1e-4) - variance(power + 1e-4), 0, -widest, widest)
        power[np.abs(power) > _WIDEST_POWER - 1e-3] = np.nan
        median = centre * scipy.special.inv_boxcox(scipy.special.boxcox(samples / centre, power).mean(axis=0), power)
        return cls.of(median, scipy.special.boxcox(samples / median, power).std(axis=0, ddof=1), power)
