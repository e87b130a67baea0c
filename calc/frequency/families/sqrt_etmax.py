"""The square-root exponential type distribution of the maximum (Etoh, Murota and Nakanishi, 1987)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.frequency.likelihood import most_likely
from calc.frequency.lmoments import sample_lmoments
from calc.messages import Text
from calc.solving import inverse

_LOG_SHAPES = (-3, 200)


@dataclass(frozen=True)
class SqrtEtMax(Distribution):
    """SQRT-ETmax, where F is the probability of non-exceedance. The value is zero with probability exp(-k).

        F = exp(-k·(1 + s)·exp(-s)),  s = √(Q/θ)

    The coefficient of variation, and the L-CV, depend on k alone and are solved for it; θ follows from the mean.

    Parameters
    ----------
    scale
        θ, in the unit of flow or rain; above 0. The usual α is 1/θ.
    shape
        k, above 0.

    References
    ----------
    Etoh, Murota and Nakanishi (1987), SQRT-exponential type distribution of maximum.

    Examples
    --------
    For a coefficient of variation of 0.4, Spain's table (Ministerio de Fomento, Máximas lluvias diarias en la España
    peninsular) puts the 100-year rain at 2.403 times the mean. Exact moments agree with that table within 0.5 %.

    >>> sample = 1 + 0.4 * np.array([[-1], [1]]) / np.sqrt(2)
    >>> model = SqrtEtMax.estimators()["moments"](sample).member(0)
    >>> np.allclose(model.quantile(100), 2.403, rtol=0.005)
    True
    """

    scale: float
    shape: float

    name = "sqrt_etmax"
    title = Text("SQRT-ETmax")
    equation = r"F = \exp\left(-k\left(1 + \sqrt{Q/\theta}\right)\exp\left(-\sqrt{Q/\theta}\right)\right)"
    symbols = Distribution.symbols | {"scale": "θ"}  # In its literature, α is the inverse of the scale.
    positive_parameters = ("scale", "shape")
    convention = Text(
        "The shape is k and the scale is θ. Some publications give instead the inverse of the scale, α = 1/θ."
    )

    def _root_and_rate(self, flow: ArrayLike) -> tuple[Floats, Floats]:
        root = np.sqrt(np.clip(floats(flow) / self.scale, 0, 1e300))
        return root, self.shape * np.exp(-root) * (1 + root)

    def exceedance(self, flow: ArrayLike) -> Floats:
        return np.where(floats(flow) < 0, 1, -np.expm1(-self._root_and_rate(flow)[1]))

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            excess = np.maximum(np.log(self.shape) - np.log(-np.log1p(-floats(probability))), 0)
            root = excess + np.log1p(excess + np.sqrt(2 * excess))
            for _ in range(3):  # Newton's method on s - ln(1 + s) = excess, from within 1 %.
                root = root - (root - np.log1p(root) - excess) * (1 + root) / np.maximum(root, 1e-300)
        return self.scale * np.where(np.isinf(excess), np.inf, root) ** 2

    def log_density(self, flow: ArrayLike) -> Floats:
        root, rate = self._root_and_rate(flow)
        return np.where(floats(flow) < 0, -np.inf, np.log(self.shape / (2 * self.scale)) - root - rate)

    @property
    def mean(self) -> float:
        return self.scale * float(_moments(np.log(self.shape))[0])

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        def matching(relation: Callable[[Floats], Floats], spread: Floats, samples: Floats) -> Any:
            mean = samples.mean(axis=0)
            log_shape = inverse(relation, np.log(spread / mean), *_LOG_SHAPES)
            return cls.of(mean / _moments(log_shape)[0], np.exp(log_shape))

        def by_lmoments(samples: Floats) -> Any:
            return matching(_log_l_variation, sample_lmoments(samples.T, 2)[1], samples)

        return {
            "lmoments": by_lmoments,
            "moments": lambda samples: matching(_log_variation, samples.std(axis=0, ddof=1), samples),
            "ml": lambda samples: most_likely(samples, by_lmoments(samples)),
        }


@cache
def _nodes() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(96)
    return (nodes + 1) / 2, weights / 2


def _moments(log_shape: Floats) -> tuple[Floats, Floats, Floats]:
    """Mean, deviation and second L-moment for a scale of 1, by quadrature over s where F is neither 0 nor 1."""
    nodes, weights = _nodes()
    logarithm = floats(log_shape)[..., None]
    start = np.maximum(logarithm + np.log1p(np.maximum(logarithm, 0)) - 5, 0)
    root = start + 42 * nodes
    exceedance = -np.expm1(-(1 + root) * np.exp(logarithm - root))
    area = 42 * weights * 2 * root * exceedance
    above = area.sum(axis=-1)
    variance = (2 * (root**2 - start**2) * area).sum(axis=-1) - above**2
    return start[..., 0] ** 2 + above, np.sqrt(variance), (area * (1 - exceedance)).sum(axis=-1)


def _log_variation(log_shape: Floats) -> Floats:
    mean, deviation, _ = _moments(log_shape)
    return np.log(deviation / mean)


def _log_l_variation(log_shape: Floats) -> Floats:
    mean, _, l_scale = _moments(log_shape)
    return np.log(l_scale / mean)
