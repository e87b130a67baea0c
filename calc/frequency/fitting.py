"""Fit any family by any of its methods."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, not_negative
from calc.frequency.bayes.fitting import BAYES, BayesFit, fit_with_priors, is_bayes
from calc.frequency.bayes.priors import RECOMMENDED, Priors
from calc.frequency.distribution import Distribution
from calc.frequency.families.generalised import Exponential, GeneralisedLogistic, GeneralisedPareto, LogNormal3
from calc.frequency.families.gev import GEV, Gumbel
from calc.frequency.families.logarithmic import LogNormal, LogPearson3
from calc.frequency.families.pearson import Gamma, Normal, Pearson3
from calc.frequency.families.sqrt_etmax import SqrtEtMax
from calc.frequency.families.two_populations import TCEV, DoubleGumbel, DoubleGumbelProduct, TwoPopulations
from calc.frequency.families.weibull import Weibull
from calc.frequency.families.zeros import WithZeros, flowing_part
from calc.frequency.fitted import FEWEST_VALUES, Fit, TwoPopulationFit, fit_notes
from calc.frequency.historical.fitting import HistoricalFit, fit_with_history
from calc.frequency.lmoments import sample_lmoments, sample_moments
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
    BAYES: Text("Bayesian inference"),
    RECOMMENDED: Text("Bayesian inference with the recommended priors"),
}


def fit(
    sample: ArrayLike,
    distribution: str = "gev",
    method: str | None = None,
    *,
    cyclone_years: int | None = None,
    priors: Priors | None = None,
) -> Fit:
    """Fit annual maxima. Each family's docstring gives the equations that its estimators solve.

    Parameters
    ----------
    sample
        At least 5 annual maxima above zero, in any one unit. Zeros are dry years.
    distribution
        A key of ``FAMILIES``.
    method
        A key of ``METHODS``; by default, the family's first.
    cyclone_years
        For the double Gumbel: how many of the largest values were cyclones, from 2 to half of them.
    priors
        What else is known of the river. Any prior asks for the method bayes.

    References
    ----------
    Rao and Hamed (2000), Flood Frequency Analysis.

    Examples
    --------
    Campos Aranda (2021, equations 8 and 9) fits Gumbel's by moments with α = 0.7797·s and u = mean - 0.5772·α. Here the
    mean is 300 and s = 158.11.

    >>> np.round(fit([100, 200, 300, 400, 500], "gumbel", "moments").distribution.values, 1).tolist()
    [228.8, 123.3]
    """
    values = not_negative(sample, "sample").ravel()
    if distribution not in FAMILIES:
        raise InputError(
            "“{label}” is not known here. Use one of: {keys}.", label=distribution, keys=[*FAMILIES]
        ).about("distribution")
    if is_bayes(method, priors or Priors()):
        check_cyclone_years(FAMILIES[distribution], cyclone_years)
        return fit_with_priors(values, distribution, priors, method=method)
    if method == "ema" and cyclone_years is None:
        return fit_with_history(values, distribution, method)
    family = FAMILIES[distribution]
    method = method or next(iter(family.estimators()))
    estimate = estimator(family, method, cyclone_years)
    flowing = flowing_years(values, max(FEWEST_VALUES, 2 * len(family.labels()) - 1))
    if cyclone_years is not None and not 2 <= cyclone_years <= flowing.size // 2:
        raise InputError(
            "The number of cyclone years must be from 2 to {most}, which is half of the years with flow; got {value}.",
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
    if isinstance(fitted, TwoPopulations):
        return TwoPopulationFit(model, method, values.size, notes, cyclone_years, zero_years=zeros, flowing=flowing)
    return Fit(model, method, values.size, notes, cyclone_years, zero_years=zeros)


def estimator(
    family: type[Distribution], method: str, cyclone_years: int | None = None
) -> Callable[[Floats], Distribution]:
    """What turns samples without zeros, one to a column, into a stack of fits."""
    check_cyclone_years(family, cyclone_years)
    estimators = family.estimators(cyclone_years) if issubclass(family, DoubleGumbel) else family.estimators()
    if method not in estimators:
        raise InputError(
            "{family} cannot be fitted by {method}. Use one of: {methods}.",
            family=family.title,
            method=method,
            methods=list(estimators),
        ).about("method")
    return estimators[method]


def check_cyclone_years(family: type[Distribution], cyclone_years: int | None) -> None:
    if cyclone_years is not None and not issubclass(family, DoubleGumbel):
        raise InputError("Only the double Gumbel takes a number of cyclone years.").about("cyclone_years")


def refitter(fitted: Fit) -> Callable[[Floats], Distribution]:
    """What repeats a fit on samples without zeros, one to a column."""
    if isinstance(fitted, BayesFit) and fitted.record.is_exact.all():
        return fitted.modes_of
    if isinstance(fitted, HistoricalFit):
        raise InputError(
            "Bootstrap limits are not available for a fit by {method}. Run the study “historical” to obtain its "
            "confidence limits.",
            method=METHODS[fitted.method],
        ).about("method")
    return estimator(type(flowing_part(fitted.distribution)), fitted.method, fitted.cyclone_years)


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
            "{count} of the {size} years with flow have the same value, {value}, so there is too little spread to fit "
            "a distribution.",
            count=int(np.count_nonzero(flowing == flowing[1])),
            size=flowing.size,
            value=flowing[1],
        ).about("sample")
    return flowing


def _failure(family: type[Distribution], method: str, flowing: Floats) -> InputError:
    if method in ("ml", "least_squares"):
        return InputError(
            "The fit of the {family} distribution by {method} does not converge, because there is no optimum within "
            "the valid range of the parameters. Use another method or distribution.",
            family=family.title,
            method=METHODS[method],
        )
    if issubclass(family, DoubleGumbel):
        return InputError(
            "Either the cyclone years or the other years all have the same flow. Change the number of cyclone years."
        )
    mean, deviation, skew = sample_moments(flowing)
    return InputError(
        "The {family} distribution cannot reproduce the {method} of this record (coefficient of variation "
        "{variation:.3g}, skew {skew:.3g}, L-skewness {l_skewness:.3g}). Use another distribution.",
        family=family.title,
        method=METHODS[method],
        variation=float(deviation / mean),
        skew=float(skew),
        l_skewness=sample_lmoments(flowing, 3)[2],
    )
