"""Fit any family by any of its methods."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, not_negative
from calc.frequency.distribution import Distribution
from calc.frequency.generalised import Exponential, GeneralisedLogistic, GeneralisedPareto, LogNormal3
from calc.frequency.gev import GEV, Gumbel
from calc.frequency.lmoments import sample_lmoments, sample_moments
from calc.frequency.logarithmic import LogNormal, LogPearson3
from calc.frequency.pearson import Gamma, Normal, Pearson3
from calc.frequency.sqrt_etmax import SqrtEtMax
from calc.frequency.two_populations import TCEV, DoubleGumbel, DoubleGumbelProduct
from calc.frequency.weibull import Weibull
from calc.frequency.zeros import WithZeros
from calc.messages import InputError, Text

_ALL: tuple[type[Distribution], ...] = (
    *(GEV, Gumbel, Normal, LogNormal, LogNormal3, Exponential, Gamma, Pearson3, LogPearson3),
    *(GeneralisedLogistic, GeneralisedPareto, Weibull, DoubleGumbel, DoubleGumbelProduct, SqrtEtMax, TCEV),
)
FAMILIES = {family.name: family for family in _ALL}
METHODS = {
    "lmoments": Text("L-moments"),
    "moments": Text("moments"),
    "ml": Text("maximum likelihood"),
    "least_squares": Text("least squares"),
    "ema": Text("expected moments (Bulletin 17C)"),
}
FEWEST_VALUES = 5
_SHORT_RECORD = 10
_SURPRISE = 0.01
"""A fit is doubted if fewer records than this would hold a flood as large as the largest observed."""
_NOTABLE_NEGATIVE_SHARE = 0.05


@dataclass(frozen=True)
class Fit:
    """A distribution with how it was obtained. ``notes`` are warnings for whoever uses it."""

    distribution: Distribution
    method: str
    size: int
    notes: tuple[Text, ...] = ()
    cyclone_years: int | None = None
    zero_years: int = field(default=0, kw_only=True)


def fit(
    sample: ArrayLike, distribution: str = "gev", method: str | None = None, *, cyclone_years: int | None = None
) -> Fit:
    """Fit annual maxima, by the family's first method unless another is named. Zeros are dry years."""
    values = not_negative(sample, "sample").ravel()
    if distribution not in FAMILIES:
        raise InputError(
            "“{label}” is not known here. Use one of: {keys}.", label=distribution, keys=[*FAMILIES]
        ).about("distribution")
    if method == "ema" and cyclone_years is None:
        from calc.frequency.historical.fitting import fit_with_history  # It builds on this module.

        return fit_with_history(values, distribution, method)
    family = FAMILIES[distribution]
    method = method or next(iter(family.estimators()))
    estimate = estimator(family, method, cyclone_years)
    flowing = flowing_years(values, max(FEWEST_VALUES, 2 * len(family.labels()) - 1))
    if cyclone_years is not None and not 2 <= cyclone_years <= flowing.size // 2:
        raise InputError(
            "The cyclone years must number from 2 to {most}, half of the years with flow; got {value}.",
            most=flowing.size // 2,
            value=cyclone_years,
        ).about("cyclone_years")
    with np.errstate(all="ignore"):
        stack = estimate(flowing[:, None])
    if not stack.valid[0]:
        raise _failure(family, method, flowing).about("sample")
    fitted, zeros = stack.member(0), values.size - flowing.size
    notes = tuple(fit_notes(fitted, flowing, zeros))
    model = WithZeros(fitted, zeros / values.size) if zeros else fitted
    return Fit(model, method, values.size, notes, cyclone_years, zero_years=zeros)


def estimator(
    family: type[Distribution], method: str, cyclone_years: int | None = None
) -> Callable[[Floats], Distribution]:
    """What turns samples without zeros, one to a column, into a stack of fits."""
    if cyclone_years is not None and not issubclass(family, DoubleGumbel):
        raise InputError("Only the double Gumbel takes a number of cyclone years.").about("cyclone_years")
    estimators = family.estimators(cyclone_years) if issubclass(family, DoubleGumbel) else family.estimators()
    if method not in estimators:
        raise InputError(
            "{family} cannot be fitted by {method}. Use one of: {methods}.",
            family=family.title,
            method=method,
            methods=list(estimators),
        ).about("method")
    return estimators[method]


def flowing_years(values: Floats, fewest: int = FEWEST_VALUES) -> Floats:
    """The values above zero, in rising order, if they are enough for a fit."""
    flowing = np.sort(values[values > 0])
    if flowing.size < min(fewest, values.size):
        raise InputError(
            "{zeros} of the {count} values are zero, which leaves {left} to fit. "
            "A fit needs at least {fewest} years with flow.",
            zeros=values.size - flowing.size,
            count=values.size,
            left=flowing.size,
            fewest=fewest,
        ).about("sample")
    if flowing.size < fewest:
        raise InputError(
            "The record is too short: the fit needs at least {fewest} values, and has {count}.",
            fewest=fewest,
            count=flowing.size,
        ).about("sample")
    if not 1e-30 < flowing[-1] < 1e30:
        raise InputError("{value} cannot be a flow. If it marks a missing year, clear it.", value=flowing[-1]).about(
            "sample", int(values.argmax())
        )
    if flowing[0] == flowing[-2] or flowing[1] == flowing[-1]:
        raise InputError(
            "{count} of the {size} years with flow have the same value, {value}: there is no spread to fit.",
            count=int(np.count_nonzero(flowing == flowing[1])),
            size=flowing.size,
            value=flowing[1],
        ).about("sample")
    return flowing


def _failure(family: type[Distribution], method: str, flowing: Floats) -> InputError:
    if method in ("ml", "least_squares"):
        return InputError(
            "{family} by {method} does not converge: this record has no best fit inside the parameters' range. "
            "Use another method or distribution.",
            family=family.title,
            method=METHODS[method],
        )
    if issubclass(family, DoubleGumbel):
        return InputError("The cyclone years, or the others, all have the same flow. Change their number.")
    mean, deviation, skew = sample_moments(flowing)
    return InputError(
        "No {family} has this record's {method} (variation {variation:.3g}, skew {skew:.3g}, L-skewness "
        "{l_skewness:.3g}). Use another distribution.",
        family=family.title,
        method=METHODS[method],
        variation=float(deviation / mean),
        skew=float(skew),
        l_skewness=sample_lmoments(flowing, 3)[2],
    )


def fit_notes(fitted: Distribution, flowing: Floats, zeros: int = 0, years: int | None = None) -> list[Text]:
    """Warnings about a fit to these floods, in rising order; ``years`` is the time they span, if longer."""
    notes = fitted.cautions(flowing)
    if math.isinf(fitted.mean):
        notes.append(Text("The fitted tail is so heavy that the mean is infinite: do not trust its rare floods."))
    below_zero, lowest_exceeded, highest_exceeded = fitted.exceedance([0, flowing[0], flowing[-1]])
    if highest_exceeded == 0 and (top := fitted.support[1]) < flowing[-1]:
        notes.append(
            Text(
                "The fit has an upper bound of {bound:.5g}, below the observed {value}: do not use it for design.",
                bound=top,
                value=flowing[-1],
            )
        )
    elif highest_exceeded * (years or flowing.size) < _SURPRISE:
        notes.append(
            Text(
                "The fit makes the observed {value} rarer than once in {years} years: it may understate rare floods.",
                value=flowing[-1],
                years=10 ** math.floor(-math.log10(max(highest_exceeded, 1e-9))),
            )
        )
    if lowest_exceeded == 1 and (bottom := fitted.support[0]) > flowing[0]:
        notes.append(
            Text(
                "The fit has a lower bound of {bound:.5g}, which excludes {count} of the observed values.",
                bound=bottom,
                count=int(np.count_nonzero(flowing < bottom)),
            )
        )
    if 1 - below_zero > _NOTABLE_NEGATIVE_SHARE and fitted.support[0] < 0:
        notes.append(
            Text(
                "The fit gives a negative flow in {share:.0f} % of the years: it does not describe the small floods.",
                share=100 * (1 - below_zero),
            )
        )
    if zeros:
        notes.append(
            Text(
                "Years of zero flow: {zeros}. The other {count} are fitted, and their probabilities reduced to match.",
                zeros=zeros,
                count=flowing.size,
            )
        )
    if flowing.size < _SHORT_RECORD:
        notes.append(Text("Only {count} years are fitted: the result is very uncertain.", count=flowing.size))
    return notes
