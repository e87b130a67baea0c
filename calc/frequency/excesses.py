"""Floods over a threshold: a Poisson number each year, with generalised Pareto excesses."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, positive
from calc.frequency.distribution import Distribution
from calc.frequency.families.gev import GEV, Gumbel
from calc.frequency.fitted import TRY_ANOTHER, Fit, fit_notes
from calc.frequency.lmoments import sample_lmoments
from calc.messages import InputError

EXCESS_FAMILIES = ("gpa", "exponential")
EXCESS_METHODS = ("lmoments", "moments", "ml")
FEWEST_EXCESSES = 10


@dataclass(frozen=True)
class ExcessModel:
    """A Poisson number of floods a year over a threshold, with generalised Pareto excesses.

        Q = q0 + α/k·(1 - (r/λ)^k),  for the flow that r floods pass in an average year
        F = exp(-r),  for the probability that a year's largest flood does not

    Parameters
    ----------
    threshold, scale
        q0 and α, in the unit of flow; α is above 0.
    rate
        λ, the floods a year over the threshold; above 0.
    shape
        k, in Hosking's sign; 0 is the exponential.

    References
    ----------
    Lang, Ouarda and Bobée (1999), Towards operational guidelines for over-threshold modeling.

    Examples
    --------
    Against SciPy's generalised Pareto distribution, whose shape has the other sign.

    >>> rate = 2.4 * scipy.stats.genpareto.sf(330, 0.2, 100, 60)
    >>> np.allclose(ExcessModel(100, 2.4, 60, -0.2).annual.non_exceedance(330), np.exp(-rate))
    True
    """

    threshold: float
    rate: float
    scale: float
    shape: float

    @property
    def equation(self) -> str:
        """Of the annual return period, in LaTeX."""
        share = (
            r"\left(1 - k\,\frac{Q - u}{\alpha}\right)^{1/k}"
            if self.shape
            else r"\exp\left(-\frac{Q - u}{\alpha}\right)"
        )
        return rf"1 - \frac{{1}}{{T}} = \exp\left[-\lambda{share}\right]"

    def flow_at_rate(self, rate: ArrayLike) -> Floats:
        """The flow that so many floods pass in an average year."""
        rarity = np.log(self.rate / floats(rate))
        return self.threshold + self.scale * rarity * scipy.special.exprel(-self.shape * rarity)

    @property
    def annual(self) -> Distribution:
        """The year's largest flood is exactly a GEV of the same shape above the threshold; below, it extends it."""
        location, scale = float(self.flow_at_rate(1)), self.scale * self.rate**-self.shape
        return GEV(location, scale, self.shape) if self.shape else Gumbel(location, scale)

    def annual_fit(self, peaks: Floats, years: float, method: str) -> Fit:
        """The annual distribution as a fit, with what its user must know."""
        return Fit(
            self.annual,
            method,
            round(years),
            tuple(fit_notes(self.annual, np.sort(peaks), years=math.ceil(years), remedy=TRY_ANOTHER)),
        )


def fit_excesses(
    peaks: ArrayLike, threshold: float, years: float, distribution: str = "gpa", method: str = "lmoments"
) -> ExcessModel:
    """Fit the excesses over a threshold, whose mean is m, deviation s and second L-moment l2.

        k = m/l2 - 2 by L-moments,  k = (m²/s² - 1)/2 by moments,  α = (1 + k)·m,  λ = n/years

    Parameters
    ----------
    peaks, threshold
        All the n independent floods over the threshold, at least 10; and the threshold, in the same unit.
    years
        The length of the record; above 0.
    distribution, method
        One of ``EXCESS_FAMILIES``, and one of ``EXCESS_METHODS``.

    References
    ----------
    Hosking and Wallis (1987), Parameter and quantile estimation for the generalized Pareto distribution.
    Grimshaw (1993), Computing maximum likelihood estimates for the generalized Pareto distribution.

    Examples
    --------
    In closed form, excesses of 10, 20... 100 have m = 55 and l2 = 55/3, so k = 1 and α = 110.

    >>> model = fit_excesses(range(110, 210, 10), 100, years=5)
    >>> print(f"{model.rate:.3f} {model.shape:.3f} {model.scale:.3f}")
    2.000 1.000 110.000
    """
    flows = finite(peaks, "peaks")
    not_negative(threshold, "flow_threshold")
    if (row := first(flows < threshold)) is not None:
        raise InputError(
            "The peak {value} is below the threshold, {threshold}.", value=flows[row], threshold=threshold
        ).about("peaks", row)
    if flows.size < FEWEST_EXCESSES or np.ptp(flows) == 0:
        raise InputError(
            "{count} floods exceed the threshold of {threshold}, and a fit needs at least {fewest} that are not all "
            "equal. Lower the threshold.",
            count=flows.size,
            threshold=threshold,
            fewest=FEWEST_EXCESSES,
        ).about("flow_threshold")
    excesses = flows - threshold
    mean = float(excesses.mean())
    if distribution == "exponential":
        scale, shape = mean, 0.0
    elif method == "ml":
        scale, shape = _most_likely(excesses)
    else:
        spread = sample_lmoments(excesses, 2)[1]
        shape = float(mean / spread - 2 if method == "lmoments" else (mean**2 / excesses.var(ddof=1) - 1) / 2)
        scale = (1 + shape) * mean
    return ExcessModel(threshold, flows.size / float(positive(years, "years")), scale, shape)


def dispersion_index(counts: ArrayLike) -> tuple[float, float]:
    """The index of dispersion, which is 1 for Poisson's law, and its two-sided p-value.

        I = variance/mean,  where (n - 1)·I is chi-square with n - 1 degrees of freedom

    Parameters
    ----------
    counts
        The floods over the threshold in each of n years; n is at least 2.

    References
    ----------
    Cunnane (1979), A note on the Poisson assumption in partial duration series models.

    Examples
    --------
    In closed form, chi-square with 2 degrees of freedom exceeds 4 with probability exp(-2).

    >>> np.allclose(dispersion_index([0, 2, 4]), [2, 2 * np.exp(-2)])
    True
    """
    yearly = floats(counts)
    index, freedom = float(yearly.var(ddof=1) / yearly.mean()), yearly.size - 1
    below = float(scipy.special.chdtr(freedom, freedom * index))
    return index, 2 * min(below, 1 - below)


def _most_likely(excesses: Floats) -> tuple[float, float]:
    """Given shape/scale, both follow (Grimshaw, 1993). The likelihood is unbounded, so a local maximum is sought."""
    largest = excesses.max()

    def parameters(position: float) -> tuple[float, float]:
        ratio = -math.expm1(-position) / largest
        shape = -float(np.log1p(-ratio * excesses).mean())
        return (shape / ratio if ratio else float(excesses.mean())), shape

    def cost(position: float) -> float:
        scale, shape = parameters(position)
        return math.log(scale) - shape

    positions = np.linspace(-12, 8, 40)
    costs = np.array([cost(position) for position in positions])
    dips = 1 + np.flatnonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:]))
    if not dips.size:
        raise InputError("The likelihood of these excesses has no maximum. Use lmoments.").about("excess_method")
    best = dips[costs[dips].argmin()]
    return parameters(scipy.optimize.minimize_scalar(cost, tuple(positions[best - 1 : best + 2])).x)
