"""What is known of a river's floods before its record is seen."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar

import numpy as np
import scipy

from calc.arrays import Floats, floats, positive
from calc.frequency.distribution import Distribution
from calc.frequency.families.logarithmic import LogPearson3
from calc.frequency.families.pearson import frequency_factor
from calc.messages import InputError, Text, in_a_row

MARTINS_STEDINGER, RECOMMENDED = "martins_stedinger", "recommended"
SCALE_PRIORS = ("flat_in_logarithm", "flat_in_scale")
SHAPE_RANGES = {"gev": (-2.0, 1.0), "lp3": (-2.0, 2.0)}
"""Past a GEV shape of 1, or a skew of ±2, the density is infinite at the distribution's bound."""
_SHORTEST_PERIOD = 5
_NARROWEST = 1e-3  # Of a shape, or as a share of a flow.


@lru_cache(maxsize=256)
def _factors_by_skew(exceedance: float) -> Callable[[Floats], Floats]:
    skews = np.linspace(*SHAPE_RANGES["lp3"], 201)
    return scipy.interpolate.CubicSpline(skews, frequency_factor(exceedance, skews))


def floods_of(stack: Distribution, exceedance: float) -> Floats:
    """Each member's flood. Pearson's frequency factors are costly, so they come from a table of the skew."""
    if not isinstance(stack, LogPearson3):
        return stack.exceeded_with(exceedance)
    with np.errstate(over="ignore"):
        return 10 ** (stack.log_mean + stack.deviation * _factors_by_skew(exceedance)(floats(stack.skew)))


@dataclass(frozen=True)
class Belief(ABC):
    """The prior of one quantity: normal, unless a subclass says otherwise. ``argument`` is where it was given."""

    mean: float
    deviation: float

    argument: ClassVar[str]

    @property
    @abstractmethod
    def title(self) -> Text: ...

    @abstractmethod
    def values_in(self, stack: Distribution) -> Floats: ...

    @property
    def statement(self) -> Text:
        return Text(
            "The prior of {name} is normal, with a mean of {mean:.4g} and a standard deviation of {deviation:.3g}.",
            name=self.title,
            mean=self.mean,
            deviation=self.deviation,
        )

    def log_density(self, values: Floats) -> Floats:
        return -(((values - self.mean) / self.deviation) ** 2) / 2

    def log_prior(self, stack: Distribution) -> Floats:
        return self.log_density(self.values_in(stack))

    def below(self, values: Floats) -> Floats:
        return scipy.special.ndtr((values - self.mean) / self.deviation)

    def percentiles(self, probabilities: Floats) -> Floats:
        return self.mean + self.deviation * scipy.special.ndtri(probabilities)


class ShapeBelief(Belief):
    argument = "prior_shape"

    @property
    def title(self) -> Text:
        return Text("the shape parameter")

    def values_in(self, stack: Distribution) -> Floats:
        return floats(stack.values[2])


class SkewBelief(ShapeBelief):
    argument = "regional_skew"

    @property
    def title(self) -> Text:
        return Text("the skew")


@dataclass(frozen=True)
class GeophysicalBelief(ShapeBelief):
    """The geophysical prior of the GEV's shape k: a beta distribution from -0.5 to 0.5.

        prior(k) ∝ (0.5 + k)^(6 - 1)·(0.5 - k)^(9 - 1)

    Parameters
    ----------
    mean, deviation
        Those of this distribution, in Hosking's sign. They describe it, and are not to be set.

    References
    ----------
    Martins and Stedinger (2000), Generalized maximum-likelihood generalized extreme-value quantile estimators for
    hydrologic data.

    Examples
    --------
    The paper's prior has a mean of -0.10 and a deviation of 0.122.

    >>> shapes = np.linspace(-0.5, 0.5, 1001)
    >>> weights = np.exp(GeophysicalBelief().log_density(shapes))
    >>> print(f"{np.average(shapes, weights=weights):.2f} {np.cov(shapes, aweights=weights, ddof=0) ** 0.5:.3f}")
    -0.10 0.122
    """

    mean: float = -0.1
    deviation: float = 0.015**0.5

    exponents: ClassVar[tuple[float, float]] = (6, 9)
    least: ClassVar[float] = -0.5
    width: ClassVar[float] = 1.0

    @property
    def statement(self) -> Text:
        return Text(
            "The prior of the shape parameter is that of Martins and Stedinger (2000), which ranges from −0.5 to 0.5 "
            "with a mean of −0.1."
        )

    def log_density(self, values: Floats) -> Floats:
        share, (left, right) = np.clip((values - self.least) / self.width, 0, 1), self.exponents
        return scipy.special.xlogy(left - 1, share) + scipy.special.xlog1py(right - 1, -share)

    def below(self, values: Floats) -> Floats:
        return scipy.special.betainc(*self.exponents, np.clip((values - self.least) / self.width, 0, 1))

    def percentiles(self, probabilities: Floats) -> Floats:
        return self.least + self.width * scipy.special.betaincinv(*self.exponents, probabilities)


@dataclass(frozen=True)
class RiverShapeBelief(GeophysicalBelief):
    """The prior of the recommended fit. It has Martins and Stedinger's mean and nearly their deviation, but a flatter
    top, which lets a heavy tail show, and nearer ends, which keep one wild flood from deciding it.

        prior(k) ∝ (0.4 + k)·(0.2 - k)
    """

    deviation: float = 0.018**0.5
    exponents, least, width = (2, 2), -0.4, 0.6

    @property
    def statement(self) -> Text:
        return Text("The prior of the shape parameter is parabolic between −0.4 and 0.2, with a mean of −0.1.")


class RiverSkewBelief(SkewBelief):
    """A normal prior of the skew that also keeps the tail within ``RiverShapeBelief``'s, whatever the deviation.

    With k the shape of the GEV whose rare floods grow as fast, the prior is multiplied, for k under -0.32, by

        1 - ((k + 0.32)/0.08)²,  which is 0 from k = -0.4 on
    """

    @property
    def statement(self) -> Text:
        limit = Text(
            "This prior is reduced for tails heavier than that of a GEV with a shape of −0.32, and is zero beyond a "
            "shape of −0.4."
        )
        return in_a_row([super().statement, limit])

    def log_prior(self, stack: Distribution) -> Floats:
        common, rare, rarest = (floods_of(stack, exceedance) for exceedance in (1e-2, 1e-3, 1e-4))
        with np.errstate(all="ignore"):
            excess = np.nan_to_num((np.log10((rarest - rare) / (rare - common)) - 0.32) / 0.08)
            return super().log_prior(stack) + np.log1p(-(np.clip(excess, 0, 1) ** 2))


@dataclass(frozen=True)
class FloodBelief(Belief):
    """A normal prior of the T-year flood Q(T, θ) that the parameters θ imply, multiplied in with no Jacobian.

        ln prior(θ) = -((Q(T, θ) - mean)/deviation)²/2

    Parameters
    ----------
    mean, deviation
        In the unit of flow; above 0.
    return_period
        T, in years; at least 5.

    References
    ----------
    Viglione, Merz, Salinas and Blöschl (2013), Flood frequency hydrology: 3. A Bayesian analysis.

    Examples
    --------
    In closed form, this Gumbel's 100-year flood, 100 + 100 × 4.6001, lies one deviation above the mean.

    >>> from calc import Gumbel
    >>> print(f"{log_prior([FloodBelief(480, 80, 100)], Gumbel(100, 100)):.2f}")
    -0.50
    """

    return_period: float

    argument = "prior_flow"

    @property
    def title(self) -> Text:
        return Text("the {years}-year flood", years=self.return_period)

    def values_in(self, stack: Distribution) -> Floats:
        return floods_of(stack, 1 / self.return_period)


@dataclass(frozen=True)
class Priors:
    """As the engineer gives them. ``prior_shape`` is a GEV shape, ``MARTINS_STEDINGER`` or ``RECOMMENDED``.

    A regional skew may come here or with a ``History``.
    """

    prior_shape: float | str | None = None
    prior_shape_deviation: float | None = None
    prior_return_period: float | None = None
    prior_flow: float | None = None
    prior_deviation: float | None = None
    prior_scale: str | None = None
    regional_skew: float | None = None
    regional_skew_mse: float | None = None

    def __post_init__(self) -> None:
        self._check_shape()
        self._check_flood()

    def _check_shape(self) -> None:
        shape, deviation = self.prior_shape, self.prior_shape_deviation
        if isinstance(shape, str | None):
            if deviation is not None:
                raise InputError("This deviation can be used only when prior_shape is a number.").about(
                    "prior_shape_deviation"
                )
            if shape not in (None, MARTINS_STEDINGER, RECOMMENDED):
                raise InputError("Enter the shape and deviation that the study “regional” gives.").about("prior_shape")
        elif deviation is None:
            raise InputError("Give prior_shape_deviation too: the standard error of this shape.").about("prior_shape")
        elif abs(shape) >= 1:
            raise InputError(
                "A GEV shape lies between -1 and 1, and is negative for a heavy tail; got {value}.", value=shape
            ).about("prior_shape")
        elif deviation < _NARROWEST:
            raise _too_narrow(_NARROWEST, deviation).about("prior_shape_deviation")

    def _check_flood(self) -> None:
        parts = {name: getattr(self, name) for name in ("prior_return_period", "prior_flow", "prior_deviation")}
        if not (supplied := [name for name, value in parts.items() if value is not None]):
            return
        if len(supplied) < len(parts):
            raise InputError("These values must be given together: {names}.", names=list(parts)).about(supplied[0])
        years, flow, deviation = (float(positive(value, name)) for name, value in parts.items())
        if years < _SHORTEST_PERIOD:
            raise InputError(
                "The return period of a prior flood must be at least {least} years; got {value}.",
                least=_SHORTEST_PERIOD,
                value=years,
            ).about("prior_return_period")
        if deviation < _NARROWEST * flow:
            raise _too_narrow(_NARROWEST * flow, deviation).about("prior_deviation")

    @property
    def is_empty(self) -> bool:
        return self == Priors()

    @property
    def is_flat_in_scale(self) -> bool:
        return self.prior_scale == "flat_in_scale"

    @property
    def usual_family(self) -> str:
        return "gev" if self.regional_skew is None else "lp3"

    def without_flood(self) -> "Priors":
        return replace(self, prior_return_period=None, prior_flow=None, prior_deviation=None)

    def beliefs(self, distribution: str) -> list[Belief]:
        found: list[Belief] = []
        if self.prior_shape is not None and distribution != "gev":
            raise InputError("A prior shape applies only to the GEV. For lp3, give regional_skew.").about("prior_shape")
        if isinstance(self.prior_shape, str):
            found.append(RiverShapeBelief() if self.prior_shape == RECOMMENDED else GeophysicalBelief())
        elif self.prior_shape is not None and self.prior_shape_deviation:
            found.append(ShapeBelief(self.prior_shape, self.prior_shape_deviation))
        if self.prior_flow and self.prior_deviation and self.prior_return_period:
            found.append(FloodBelief(self.prior_flow, self.prior_deviation, self.prior_return_period))
        return found


def _too_narrow(least: float, value: float) -> InputError:
    return InputError(
        "The deviation must be at least {least:.3g}, in the same unit as the prior value; got {value}.",
        least=least,
        value=value,
    )


def log_prior(beliefs: Sequence[Belief], stack: Distribution) -> Floats:
    """Up to a constant, and without the flat parts."""
    return floats(sum(belief.log_prior(stack) for belief in beliefs))
