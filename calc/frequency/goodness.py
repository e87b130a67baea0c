"""Tests of how well a distribution describes a sample."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite
from calc.frequency.distribution import Distribution
from calc.frequency.positions import position_of_rank
from calc.messages import InputError


@dataclass(frozen=True)
class KolmogorovSmirnov:
    statistic: float
    critical: float
    p_value: float

    @property
    def accepted(self) -> bool:
        return self.statistic <= self.critical


def kolmogorov_smirnov(sample: ArrayLike, distribution: Distribution, alpha: float = 0.05) -> KolmogorovSmirnov:
    """The exact test for a distribution given beforehand; lenient where it was fitted to this sample."""
    if not 0 < alpha < 1:
        raise InputError("The significance level must lie between 0 and 1; got {value}.", value=alpha).about("alpha")
    model = distribution.non_exceedance(np.sort(finite(sample, "sample")))
    steps = np.arange(model.size + 1) / model.size
    statistic = float(max((steps[1:] - model).max(), (model - steps[:-1]).max()))
    law = scipy.stats.kstwo(model.size)
    return KolmogorovSmirnov(statistic, float(law.isf(alpha)), float(law.sf(statistic)))


def flow_errors(sample: ArrayLike, distribution: Distribution, positions: str = "weibull") -> Floats:
    """Each value, in rising order, less the model's flow at its plotting position."""
    ordered = np.sort(finite(sample, "sample"))
    return ordered - distribution.exceeded_with(
        1 - position_of_rank(np.arange(ordered.size) + 1, ordered.size, positions)
    )


def standard_error_of_fit(sample: ArrayLike, distribution: Distribution, positions: str = "weibull") -> float:
    """sqrt(Σ(x - x̂)²/(years - parameters)), in the unit of flow."""
    errors = flow_errors(sample, distribution, positions)
    return float(np.sqrt((errors**2).sum() / (errors.size - len(distribution.parameters))))
