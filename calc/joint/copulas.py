"""Copulas of one parameter.

They take normal scores a and b, where u = Φ(a) and v = Φ(b): a probability near 1 would lose its tail to rounding.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import scipy

from calc.arrays import Floats, floats
from calc.messages import InputError, Text
from calc.solving import falls_to


def _above(score: Floats) -> Floats:
    return scipy.special.ndtr(-score)


def _minus_log(score: Floats) -> Floats:
    """-ln Φ(score)."""
    return -scipy.special.log_ndtr(score)


def _log_expm1(x: Floats) -> Floats:
    return x + np.log(-np.expm1(-x))


@dataclass(frozen=True)
class Copula(ABC):
    """``limits`` bound the parameter where Kendall's tau is about ±0.98, or where the family ends."""

    theta: float

    name: ClassVar[str]
    title: ClassVar[Text]
    equation: ClassVar[str]
    """In LaTeX, as an annex prints it."""
    limits: ClassVar[tuple[float, float]]

    def __post_init__(self) -> None:
        if not self.limits[0] <= self.theta <= self.limits[1]:
            raise InputError(
                "The parameter of the {family} must lie between {low:.4g} and {high:.4g}, but it is {value:.4g}.",
                family=self.title,
                low=self.limits[0],
                high=self.limits[1],
                value=self.theta,
            ).about("theta")

    @classmethod
    @abstractmethod
    def with_tau(cls, tau: float) -> Self:
        """The member of the family that has this Kendall's tau."""

    @abstractmethod
    def neither(self, a: Floats, b: Floats) -> Floats:
        """C(u, v), the probability that neither is exceeded."""

    @abstractmethod
    def log_density(self, a: Floats, b: Floats) -> Floats: ...

    @abstractmethod
    def second_score(self, a: Floats, deviate: Floats) -> Floats:
        """The b whose probability, given a, is Φ(deviate)."""

    @abstractmethod
    def kendall(self, either: Floats) -> Floats:
        """1 - K(1 - either): the probability of a pair beyond the line on which ``either`` is constant."""

    def both(self, a: Floats, b: Floats) -> Floats:
        """The probability that both are exceeded; here, for a family whose two tails are alike."""
        return self.neither(-a, -b)

    def either(self, a: Floats, b: Floats) -> Floats:
        return _above(a) + _above(b) - self.both(a, b)

    @property
    def tail_dependence(self) -> float:
        """The chance that an extremely rare peak comes with as rare a volume."""
        return 0.0


class _AsymmetricCopula(Copula):
    """One whose upper tail must come from -ln C."""

    @abstractmethod
    def _exponent(self, x: Floats, y: Floats) -> Floats:
        """-ln C, from -ln u and -ln v."""

    def neither(self, a: Floats, b: Floats) -> Floats:
        return np.exp(-self._exponent(_minus_log(a), _minus_log(b)))

    def either(self, a: Floats, b: Floats) -> Floats:
        return -np.expm1(-self._exponent(_minus_log(a), _minus_log(b)))

    def both(self, a: Floats, b: Floats) -> Floats:
        return np.clip(_above(a) + _above(b) - self.either(a, b), 0, np.minimum(_above(a), _above(b)))


class GumbelCopula(_AsymmetricCopula):
    """Gumbel and Hougaard's copula, which joins the upper tails. τ is Kendall's tau, and K his function.

        C(u, v) = exp(-((-ln u)^θ + (-ln v)^θ)^(1/θ))
        τ = 1 - 1/θ,  K(t) = t - t·ln t/θ,  tail dependence = 2 - 2^(1/θ)

    Parameters
    ----------
    theta
        θ, from 1, which is independence, to 50.

    References
    ----------
    Nelsen (2006), An Introduction to Copulas.

    Examples
    --------
    In closed form, τ = 0.5 gives θ = 2, and at the two medians C = 0.5^√2.

    >>> copula = GumbelCopula.with_tau(0.5)
    >>> print(f"{copula.theta:.3f} {copula.neither(floats(0), floats(0)):.4f}")
    2.000 0.3752
    """

    name = "gumbel"
    title = Text("Gumbel copula")
    equation = r"C(u,v) = \exp\left(-\left[(-\ln u)^{\theta} + (-\ln v)^{\theta}\right]^{1/\theta}\right)"
    limits = (1, 50)

    @classmethod
    def with_tau(cls, tau: float) -> Self:
        return cls(1 / (1 - tau))

    def _exponent(self, x: Floats, y: Floats) -> Floats:
        most = np.maximum(x, y)
        return most * (1 + (np.minimum(x, y) / np.clip(most, 1e-300, 1e300)) ** self.theta) ** (1 / self.theta)

    def log_density(self, a: Floats, b: Floats) -> Floats:
        x, y = _minus_log(a), _minus_log(b)
        s = self._exponent(x, y)
        return x + y - s + (self.theta - 1) * (np.log(x / s) + np.log(y / s)) + np.log1p((self.theta - 1) / s)

    def second_score(self, a: Floats, deviate: Floats) -> Floats:
        # With d = ln(-ln C / x), solve x·(e^d - 1) + (θ - 1)·d = -ln Φ(deviate). It is convex in d,
        # so Newton's steps from above never overshoot.
        x, target, excess = _minus_log(a), _minus_log(deviate), self.theta - 1
        d = np.minimum(np.log1p(target / x), target / (x + excess))
        for _ in range(100):
            grown = x * np.expm1(d)
            step = (grown + excess * d - target) / (grown + x + excess)
            d = d - step
            if np.all(step <= 1e-13 * d):
                break
        return scipy.special.ndtri_exp(-x * np.exp(_log_expm1(self.theta * d) / self.theta))

    def kendall(self, either: Floats) -> Floats:
        return either + scipy.special.xlog1py(1 - either, -either) / self.theta

    @property
    def tail_dependence(self) -> float:
        return 2 - 2 ** (1 / self.theta)


class ClaytonCopula(_AsymmetricCopula):
    """Clayton's copula, which joins the lower tails. τ is Kendall's tau, and K his function.

        C(u, v) = (u^-θ + v^-θ - 1)^(-1/θ)
        τ = θ/(θ + 2),  K(t) = t + t·(1 - t^θ)/θ

    Parameters
    ----------
    theta
        θ, from just above 0, which is independence, to 100.

    References
    ----------
    Nelsen (2006), An Introduction to Copulas.

    Examples
    --------
    In closed form, τ = 0.5 gives θ = 2, and at the two medians C = 1/√7.

    >>> copula = ClaytonCopula.with_tau(0.5)
    >>> print(f"{copula.theta:.3f} {copula.neither(floats(0), floats(0)):.4f}")
    2.000 0.3780
    """

    name = "clayton"
    title = Text("Clayton copula")
    equation = r"C(u,v) = \left(u^{-\theta} + v^{-\theta} - 1\right)^{-1/\theta}"
    limits = (1e-6, 100)

    @classmethod
    def with_tau(cls, tau: float) -> Self:
        return cls(2 * tau / (1 - tau))

    def _exponent(self, x: Floats, y: Floats) -> Floats:
        return np.logaddexp(self.theta * x, _log_expm1(self.theta * y)) / self.theta

    def log_density(self, a: Floats, b: Floats) -> Floats:
        x, y = _minus_log(a), _minus_log(b)
        return math.log1p(self.theta) + (1 + self.theta) * (x + y) - (1 + 2 * self.theta) * self._exponent(x, y)

    def second_score(self, a: Floats, deviate: Floats) -> Floats:
        power = self.theta * _minus_log(a) + _log_expm1(_minus_log(deviate) * self.theta / (1 + self.theta))
        return scipy.special.ndtri_exp(-np.logaddexp(0, power) / self.theta)

    def kendall(self, either: Floats) -> Floats:
        return either + (1 - either) * np.expm1(scipy.special.xlog1py(self.theta, -either)) / self.theta


class FrankCopula(Copula):
    """Frank's copula, which joins neither tail. τ is Kendall's tau, and D1 the first Debye function.

        C(u, v) = -1/θ·ln(1 + (exp(-θ·u) - 1)·(exp(-θ·v) - 1)/(exp(-θ) - 1))
        τ = 1 - 4·(1 - D1(θ))/θ,  which is θ/9 - θ³/900 near 0

    Parameters
    ----------
    theta
        θ, from -200 to 200; 0 is independence.

    References
    ----------
    Nelsen (2006), An Introduction to Copulas.

    Examples
    --------
    For τ = 0.5, statsmodels gives θ = 5.736, and C = 0.3888 at the two medians.

    >>> copula = FrankCopula.with_tau(0.5)
    >>> print(f"{copula.theta:.3f} {copula.neither(floats(0), floats(0)):.4f}")
    5.736 0.3888
    """

    name = "frank"
    title = Text("Frank copula")
    equation = (
        r"C(u,v) = -\frac{1}{\theta}\ln\left(1 + \frac{(e^{-\theta u} - 1)(e^{-\theta v} - 1)}{e^{-\theta} - 1}\right)"
    )
    limits = (-200, 200)

    @property
    def _theta(self) -> float:
        """Zero is independence, which the formulas reach only as a limit."""
        return self.theta or 1e-12

    @classmethod
    def with_tau(cls, tau: float) -> Self:
        def tau_of(theta: float) -> float:
            if theta < 0.01:
                return theta / 9 - theta**3 / 900
            rest = -math.expm1(-theta)
            debye = (math.pi**2 / 6 + theta * math.log(rest) - scipy.special.spence(rest)) / theta
            return 1 - 4 * (1 - debye) / theta

        return cls(math.copysign(scipy.optimize.brentq(lambda theta: tau_of(theta) - abs(tau), 0, 1e6), tau))

    def _growth(self, a: Floats, b: Floats) -> Floats:
        """e^(-θ·C), as a sum of terms of one sign."""
        theta, u, v = self._theta, _above(-a), _above(-b)
        terms = np.exp(-theta * u) * np.expm1(-theta * v) + np.exp(-theta * v) * np.expm1(-theta * _above(b))
        return terms / math.expm1(-theta)

    def neither(self, a: Floats, b: Floats) -> Floats:
        theta = self._theta
        change = np.expm1(-theta * _above(-a)) * np.expm1(-theta * _above(-b)) / math.expm1(-theta)
        return -np.where(change > -0.5, np.log1p(np.maximum(change, -0.5)), np.log(self._growth(a, b))) / theta

    def log_density(self, a: Floats, b: Floats) -> Floats:
        theta = self._theta
        constant = math.log(-theta / math.expm1(-theta))
        return constant - theta * (_above(-a) + _above(-b)) - 2 * np.log(self._growth(a, b))

    def second_score(self, a: Floats, deviate: Floats) -> Floats:
        theta = abs(self._theta)

        def probability(a: Floats, deviate: Floats) -> Floats:
            rest = _above(deviate) * np.exp(-theta * _above(-a)) + _above(-deviate) * math.exp(-theta)
            return np.log1p(-math.expm1(-theta) * _above(-deviate) / rest) / theta

        a = a * math.copysign(1, self._theta)
        below, above = probability(a, deviate), probability(-a, -deviate)
        return np.sign(above - below) * scipy.special.ndtri(np.minimum(below, above))

    def kendall(self, either: Floats) -> Floats:
        theta, level = self._theta, 1 - either
        gap = np.exp(-theta * level) * np.expm1(-theta * either) / math.expm1(-theta)
        log_ratio = np.where(
            gap < 0.5,
            np.log1p(-np.minimum(gap, 0.5)),
            np.log(np.maximum(np.expm1(-theta * level) / math.expm1(-theta), 1e-300)),
        )
        return either + np.expm1(theta * level) * log_ratio / theta


class GaussianCopula(Copula):
    """The copula of the bivariate normal distribution Φθ, which joins neither tail. τ is Kendall's tau.

        C(u, v) = Φθ(Φ⁻¹(u), Φ⁻¹(v)),  τ = 2/π·arcsin θ

    Parameters
    ----------
    theta
        θ, the correlation of the scores; from -0.9996 to 0.9996.

    References
    ----------
    Genest and Favre (2007), Everything you always wanted to know about copula modeling but were afraid to ask.
    Owen (1956), Tables for computing bivariate normal probabilities.

    Examples
    --------
    In closed form, τ = 0.5 gives θ = 1/√2, and at the two medians C = (1 + τ)/4.

    >>> copula = GaussianCopula.with_tau(0.5)
    >>> print(f"{copula.theta:.4f} {copula.neither(floats(0), floats(0)):.4f}")
    0.7071 0.3750
    """

    name = "gaussian"
    title = Text("Gaussian copula")
    equation = r"C(u,v) = \Phi_{\theta}\left(\Phi^{-1}(u), \Phi^{-1}(v)\right)"
    limits = (-0.9996, 0.9996)

    @classmethod
    def with_tau(cls, tau: float) -> Self:
        return cls(math.sin(math.pi * tau / 2))

    @property
    def _scatter(self) -> float:
        return math.sqrt(1 - self.theta**2)

    def neither(self, a: Floats, b: Floats) -> Floats:
        """By Owen's T function, which needs scores other than zero."""
        a, b = np.where(a == 0, 1e-100, a), np.where(b == 0, 1e-100, b)
        halves = [
            _above(-x) / 2 - scipy.special.owens_t(x, (y / x - self.theta) / self._scatter) for x, y in ((a, b), (b, a))
        ]
        return np.clip(halves[0] + halves[1] - (a * b < 0) / 2, 0, _above(-np.minimum(a, b)))

    def log_density(self, a: Floats, b: Floats) -> Floats:
        return (b**2 - ((b - self.theta * a) / self._scatter) ** 2) / 2 - math.log(self._scatter)

    def second_score(self, a: Floats, deviate: Floats) -> Floats:
        return self.theta * a + self._scatter * deviate

    def kendall(self, either: Floats) -> Floats:
        """No closed form exists. The scores' sum and difference are independent, so integrate over the difference."""
        nodes, weights = np.polynomial.legendre.leggauss(32)
        root = (nodes + 1) * 1.4  # Of the difference: the integrand changes fastest near zero.
        along, across = math.sqrt((1 + self.theta) / 2), math.sqrt((1 - self.theta) / 2) * root**2
        middle = falls_to(lambda m: self.either(m + across, m - across), floats(either)[..., None], -20, 20)
        density = np.exp(-(root**4) / 2) * root * weights
        return _above(middle / along) @ density / density.sum()


COPULAS: dict[str, type[Copula]] = {
    family.name: family for family in (GumbelCopula, ClaytonCopula, FrankCopula, GaussianCopula)
}
