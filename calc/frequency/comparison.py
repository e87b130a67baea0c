"""Every distribution by every method, ranked by how closely it follows a record."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, not_negative
from calc.cache import memoized
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.bootstrap import refits
from calc.frequency.distribution import Distribution
from calc.frequency.families.two_populations import DoubleGumbel
from calc.frequency.families.zeros import flowing_part
from calc.frequency.fitted import Fit, is_degenerate
from calc.frequency.fitting import FAMILIES, fit, flowing_years
from calc.frequency.goodness import distances, flow_errors, standard_error_of_fit
from calc.frequency.regional.growth import CANDIDATES
from calc.messages import InputError, Text
from calc.work import Progress, unwatched

TEST_REPLICATES = 199
_MOST_DRAWS = 8  # Times the replicates.
MEASURES = ("standard_error", "mean_absolute_error", "ks", "ks_p_value", "ad", "ad_p_value", "aic")


@dataclass(frozen=True)
class Candidate:
    """One row of the comparison. A fit that failed has no numbers, and its cause among the ``notes``."""

    distribution: str
    method: str
    notes: tuple[Text, ...]
    fit: Fit | None = None
    standard_error: float = math.nan
    mean_absolute_error: float = math.nan
    ks: float = math.nan
    ks_p_value: float = math.nan
    ad: float = math.nan
    ad_p_value: float = math.nan
    aic: float = math.nan
    is_degenerate: bool = False


@memoized
def compare(
    sample: ArrayLike,
    *,
    cyclone_years: int | None = None,
    positions: str = "weibull",
    seed: int = 1,
    progress: Progress = unwatched,
) -> list[Candidate]:
    """The smallest standard error of fit first; then the degenerate fits, and last those that failed."""
    values = not_negative(sample, "sample")
    flowing_years(values)
    trials = [
        (name, method, cyclone_years if issubclass(family, DoubleGumbel) else None)
        for name, family in FAMILIES.items()
        for method in family.estimators()
        if not (issubclass(family, DoubleGumbel) and method == "moments" and cyclone_years is None)
    ]
    candidates: list[Candidate] = []
    for name, method, cyclones in trials:
        try:
            candidates.append(assess(values, fit(values, name, method, cyclone_years=cyclones), positions, seed))
        except InputError as error:
            if error.argument == "cyclone_years":
                raise
            candidates.append(Candidate(name, method, (error.text,)))
        progress(len(candidates) / len(trials))
    return sorted(candidates, key=lambda row: (not row.fit, row.is_degenerate, row.standard_error if row.fit else 0))


@memoized
def assess(sample: Floats, fitted: Fit, positions: str = "weibull", seed: int = 1) -> Candidate:
    """The measures of a fit with m parameters. One that excludes an observed value has no A² and no AIC.

        AIC = 2m - 2·Σ ln f(x)
        p = (1 + r)/(1 + B)

    Of B samples drawn from the fit and fitted again, r have a D, or an A², as large as the record's. Those two tests
    are of the years with flow.

    Parameters
    ----------
    sample, fitted
        The annual maxima, in any one unit, and their fit.
    positions
        For the errors of fit: a key of ``positions.OFFSETS``.

    References
    ----------
    Akaike (1974), A new look at the statistical model identification.
    Davison and Hinkley (1997), Bootstrap Methods and their Application.

    Examples
    --------
    In closed form, the likeliest normal distribution has AIC = 4 + n·(ln(2π·σ²) + 1); here σ² = 2.

    >>> sample = np.array([11.0, 12, 13, 14, 15])
    >>> print(f"{assess(sample, fit(sample, 'normal', 'ml')).aic:.3f}")
    21.655
    """
    model = fitted.distribution
    if isinstance(fitted, BayesFit) and fitted.low_threshold:  # Its dry years are censored, which the tests are not.
        return Candidate(model.name, fitted.method, fitted.notes, fitted)
    observed = distances(np.sort(sample[sample > 0]), flowing_part(model))
    log_likelihood, notes = float(model.log_density(sample).sum()), fitted.notes
    is_possible = math.isfinite(log_likelihood)
    simulated = _simulated_distances(fitted, seed, with_ad=is_possible)
    p_values = [(1 + (drawn >= seen).sum()) / (1 + drawn.size) for drawn, seen in zip(simulated, observed, strict=True)]
    if (count := min(drawn.size for drawn in simulated[: 1 + is_possible])) < 0.9 * TEST_REPLICATES:
        notes += (Text("The p-values are based on the {count} bootstrap samples that could be refitted.", count=count),)
    return Candidate(
        model.name,
        fitted.method,
        notes,
        fitted,
        standard_error_of_fit(sample, model, positions),
        float(np.abs(flow_errors(sample, model, positions)).mean()),
        float(observed[0]),
        float(p_values[0]),
        float(observed[1]) if is_possible else math.nan,
        float(p_values[1]) if is_possible else math.nan,
        2 * len(model.parameters) - 2 * log_likelihood if is_possible else math.nan,
        is_degenerate(fitted, sample),
    )


def _simulated_distances(fitted: Fit, seed: int, *, with_ad: bool) -> tuple[Floats, Floats]:
    """D and A² of refitted samples. Like the record, a sample has an A² only if its fit excludes none of its values."""

    def drawn(count: int) -> tuple[Floats, Floats]:
        ks, ad = [], []
        for samples, stack in refits(fitted, count, seed):
            found = distances(samples, stack)
            with np.errstate(all="ignore"):
                is_possible = np.isfinite(stack.log_density(samples[[0, -1]]).sum(axis=0))
            ks.append(found[0, stack.valid])
            ad.append(found[1, stack.valid & is_possible])
        return np.concatenate(ks), np.concatenate(ad)

    ks, ad = drawn(TEST_REPLICATES)
    if with_ad and ad.size < 0.9 * ks.size:
        wanted = min(1.2 * ks.size / max(ad.size, 1), _MOST_DRAWS) * TEST_REPLICATES
        ad = drawn(int(wanted))[1][:TEST_REPLICATES]
    return ks, ad


def model_lmoments(model: Distribution) -> Floats:
    """l1, l2, t3 and t4 by quadrature, where P(r) is the Legendre polynomial of degree r.

        l(r + 1) = ∫ Q(F)·P(r)(2F - 1) dF,  t(r) = l(r)/l2

    Parameters
    ----------
    model
        A distribution with a finite mean, or a stack; the result has a column for each member.

    References
    ----------
    Hosking and Wallis (1997), Regional Frequency Analysis, appendix.

    Examples
    --------
    The book's values for the standard Gumbel distribution.

    >>> from calc import Gumbel
    >>> model_lmoments(Gumbel(0, 1)).ravel().round(4).tolist()
    [0.5772, 0.6931, 0.1699, 0.1504]
    """
    scores = np.linspace(-8, 16, 481)
    weights = np.exp(-(scores**2) / 2)
    polynomials = np.polynomial.legendre.legvander(2 * scipy.special.ndtr(scores) - 1, 3).T
    moments = polynomials * weights / weights.sum() @ model.at_score(scores[:, None])
    moments[2:] /= moments[1]
    return moments


def kurtosis_curves(l_skewness: Floats) -> dict[type[Distribution], Floats]:
    """The curves of the L-moment ratio diagram."""
    ones = np.ones_like(l_skewness)
    return {family: model_lmoments(family.from_lmoments(ones, ones, l_skewness))[3] for family in CANDIDATES.values()}
