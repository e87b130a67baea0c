"""Ordinary and extraordinary floods, each a Gumbel distribution: the double Gumbel in both forms, and TCEV."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution, impossible_parameter
from calc.frequency.families import two_population_search as search
from calc.frequency.families.gev import Gumbel
from calc.messages import InputError, Text
from calc.return_periods import gumbel_exceeded_with

_WORTH_A_TABLE = 5000
_EACH_GUMBEL = r",\qquad G_{i} = \exp\left(-\exp\left(-\frac{Q - u_{i}}{\alpha_{i}}\right)\right)"


@dataclass(frozen=True)
class TwoPopulations(Distribution):
    """F = p·G1 + (1 - p)·G2 as a mixture, or G1·(p + (1 - p)·G2) as a product. TCEV is the product with p = 0."""

    is_product: ClassVar[bool]
    positive_parameters = ("scale1", "scale2")
    symbols: ClassVar = {"location1": "u₁", "scale1": "α₁", "location2": "u₂", "scale2": "α₂"}

    @property
    @abstractmethod
    def _all_parameters(self) -> tuple[Any, ...]:
        """p, and the location and scale of each population."""

    def exceedance(self, flow: ArrayLike) -> Floats:
        return search.evaluate(self.is_product, self._all_parameters, floats(flow))[1]

    def log_density(self, flow: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(search.evaluate(self.is_product, self._all_parameters, floats(flow))[2])

    def _variate(self, parameters: Any, flow: Floats) -> tuple[Floats, Floats]:
        """The Gumbel variate -ln(-ln F), exact in both tails, and its slope."""
        below, above, density = search.evaluate(self.is_product, parameters, flow)
        rate = np.where(above < 0.5, -np.log1p(-above), -np.log(below))
        return -np.log(rate), density / (below * rate)

    def _bracket(self, parameters: Any, variate: Floats) -> tuple[Floats, Floats]:
        _, location1, scale1, location2, scale2 = parameters
        first, second = location1 + scale1 * variate, location2 + scale2 * variate
        return (first if self.is_product else np.minimum(first, second)), np.maximum(first + scale1, second + scale2)

    def exceeded_with(self, probability: ArrayLike) -> Floats:
        """Newton's method on the Gumbel variate, kept inside a bracket because F is flat between the populations."""
        with np.errstate(all="ignore"):
            variate, *columns = np.broadcast_arrays(gumbel_exceeded_with(floats(probability)), *self._all_parameters)
            flows, is_stack = variate.flatten(), np.ndim(self._all_parameters[1]) > 0
            left = np.flatnonzero(np.isfinite(flows))
            wanted = flows[left]
            parameters = [column.ravel()[left] for column in columns] if is_stack else self._all_parameters
            low, high = self._bracket(parameters, wanted)
            flow = (low + high) / 2
            if not is_stack and left.size > _WORTH_A_TABLE:
                table = np.linspace(low.min(), high.max(), _WORTH_A_TABLE)
                flow = np.clip(np.interp(wanted, self._variate(parameters, table)[0], table), low, high)
                flow = np.where(np.isnan(flow), low, flow)
            last = high - low
            while left.size:
                reached, slope = self._variate(parameters, flow)
                short = reached < wanted
                low, high = np.where(short, flow, low), np.where(short, high, flow)
                newton = flow + (wanted - reached) / slope
                trusted = (newton >= low) & (newton <= high) & (np.abs(newton - flow) <= 0.7 * last)
                moved = np.where(trusted, newton, (low + high) / 2)
                last, flows[left] = np.abs(moved - flow), moved
                going = last > np.where(trusted, 1e-7, 1e-13) * np.minimum(
                    parameters[2], parameters[4]
                ) + 1e-15 * np.abs(flow)
                left, wanted, flow, low, high, last = (a[going] for a in (left, wanted, moved, low, high, last))
                parameters = [column[going] for column in parameters] if is_stack else parameters
        return flows.reshape(variate.shape)

    @property
    def mean(self) -> float:
        p, location1, scale1, location2, scale2 = self._all_parameters
        first, second = Gumbel(location1, scale1), Gumbel(location2, scale2)
        if not self.is_product:
            return p * first.mean + (1 - p) * second.mean
        # The mean of the larger of two, over the narrower one, on which the other's effect is smooth.
        narrow, wide = (first, second) if scale1 < scale2 else (second, first)
        variate = np.linspace(-4, 40, 441)
        flows = narrow.location + narrow.scale * variate
        gain = wide.scale * _entire_exponential_integral((wide.location - flows) / wide.scale)
        return p * first.mean + (1 - p) * float(np.average(flows + gain, weights=np.exp(-variate - np.exp(-variate))))

    def cautions(self, sample: Floats) -> list[Text]:
        _, _, scale1, _, scale2 = self._all_parameters
        if not search.is_at_limit(floats(sample), scale1, scale2):
            return []
        return [
            Text(
                "A scale parameter reached the limit of its search range, which means that the record does not define "
                "both populations. Compare the result with other fits."
            )
        ]


def _entire_exponential_integral(logarithm: Floats) -> Floats:
    """Ein(t) from ln t: by how many scales a Gumbel variable exceeds, on average, the flow where -ln F = t."""
    t = np.exp(np.clip(logarithm, -30, 30))
    return scipy.special.exp1(t) + np.maximum(logarithm, -30) + np.euler_gamma


@dataclass(frozen=True)
class DoubleGumbel(TwoPopulations):
    """The mixture of ordinary and cyclonic years, where F is the probability of non-exceedance.

        F = p·G1 + (1 - p)·G2,  Gi = exp(-exp(-(Q - ui)/αi))

    Parameters
    ----------
    p
        The share of the years with no cyclone, from 0 to 1.
    location1, scale1, location2, scale2
        u and α of the ordinary years and of the cyclonic ones, in the unit of flow; each α is above 0.

    References
    ----------
    González Villarreal (1970), Contribución al análisis de frecuencias de valores extremos de los gastos máximos en un
    río.

    Examples
    --------
    Against the equation, with SciPy's Gumbel distribution.

    >>> g1, g2 = scipy.stats.gumbel_r.cdf(1500, [800, 2000], [300, 600])
    >>> np.allclose(DoubleGumbel(0.9, 800, 300, 2000, 600).non_exceedance(1500), 0.9 * g1 + 0.1 * g2)
    True
    """

    p: float
    location1: float
    scale1: float
    location2: float
    scale2: float

    name = "double_gumbel"
    title = Text("Double Gumbel (mixture)")
    equation = r"F = p\,G_{1} + \left(1 - p\right)G_{2}" + _EACH_GUMBEL
    convention = Text("F = p·G1 + (1 - p)·G2, where G2 is the Gumbel distribution of the cyclone years.")
    is_product = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.ndim(self.p) == 0 and not 0 <= self.p <= 1:
            raise impossible_parameter("p", self.p)

    @property
    def _all_parameters(self) -> tuple[Any, ...]:
        return self.values

    @classmethod
    def estimators(cls, cyclone_years: int | None = None) -> Mapping[str, Callable[[Floats], Self]]:
        """The cyclone years are the largest values. Their number fixes p, and the method of moments needs it."""

        def share(samples: Floats) -> float | None:
            return None if cyclone_years is None else 1 - cyclone_years / len(samples)

        def by_moments(samples: Floats) -> Any:
            if cyclone_years is None:
                raise InputError(
                    "The double Gumbel by moments needs the number of cyclone years. Give cyclone_years, "
                    "or use least_squares."
                ).about("method")
            return cls.of(*search.split_moments(np.sort(samples, axis=0), cyclone_years))

        return {
            "least_squares": lambda samples: cls.of(*search.least_squares(cls.is_product, samples, share(samples))),
            "moments": by_moments,
            "ml": lambda samples: cls.of(*search.most_likely(cls.is_product, samples, share(samples))),
        }


@dataclass(frozen=True)
class DoubleGumbelProduct(DoubleGumbel):
    """Every year has an ordinary flood, and a share 1 - p of them a cyclone too.

        F = G1·(p + (1 - p)·G2)

    Parameters
    ----------
    p, location1, scale1, location2, scale2
        As in ``DoubleGumbel``.

    References
    ----------
    González Villarreal (1970), Contribución al análisis de frecuencias de valores extremos de los gastos máximos en un
    río.

    Examples
    --------
    Against the equation, with SciPy's Gumbel distribution.

    >>> g1, g2 = scipy.stats.gumbel_r.cdf(1500, [800, 2000], [300, 600])
    >>> np.allclose(DoubleGumbelProduct(0.9, 800, 300, 2000, 600).non_exceedance(1500), g1 * (0.9 + 0.1 * g2))
    True
    """

    name = "double_gumbel_product"
    title = Text("Double Gumbel (product)")
    equation = r"F = G_{1}\left(p + \left(1 - p\right)G_{2}\right)" + _EACH_GUMBEL
    convention = Text("F = G1·(p + (1 - p)·G2), where G2 is the Gumbel distribution of the cyclone years.")
    is_product = True


@dataclass(frozen=True)
class TCEV(TwoPopulations):
    """The two-component extreme value distribution: the larger of two Gumbel floods.

        F = exp(-Λ1·exp(-Q/α1) - Λ2·exp(-Q/α2)),  Λi = exp(ui/αi)

    Parameters
    ----------
    location1, scale1, location2, scale2
        u and α of the ordinary component and of the outlying one, in the unit of flow; each α is above 0.

    References
    ----------
    Rossi, Fiorentino and Versace (1984), Two-component extreme value distribution for flood frequency analysis.

    Examples
    --------
    In closed form, F(1000) = exp(-exp(-1) - exp(-2)) = 0.6046.

    >>> print(f"{TCEV(800, 200, -800, 900).non_exceedance(1000):.4f}")
    0.6046
    """

    location1: float
    scale1: float
    location2: float
    scale2: float

    name = "tcev"
    title = Text("Two-component extreme value (TCEV)")
    equation = r"F = G_{1}\,G_{2}" + _EACH_GUMBEL
    convention = Text(
        "F = G1·G2, two Gumbel distributions. In Rossi's notation, θ = scale and Λ = exp(location/scale)."
    )
    is_product = True

    @property
    def _all_parameters(self) -> tuple[Any, ...]:
        return (0.0, *self.values)

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        return {
            "ml": lambda samples: cls.of(*search.most_likely(True, samples, 0.0)[1:]),
            "least_squares": lambda samples: cls.of(*search.least_squares(True, samples, 0.0)[1:]),
        }
