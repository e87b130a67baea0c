"""Flow-duration-frequency curves: a distribution for the largest mean flow of each number of days."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.floods.blocks import implied_daily_flows
from calc.frequency.bayes.fitting import BayesFit, is_bayes, mode_like
from calc.frequency.bayes.priors import RECOMMENDED, Priors
from calc.frequency.families.two_populations import DoubleGumbel
from calc.frequency.fitted import Fit, is_degenerate
from calc.frequency.fitting import FAMILIES, fit
from calc.frequency.goodness import standard_error_of_fit
from calc.messages import InputError
from calc.work import Progress, unwatched

Fault = Literal["negative", "crossing", "rising"]


class Candidate(NamedTuple):
    fit: Fit
    standard_error: float
    is_degenerate: bool = False


@dataclass(frozen=True, eq=False)
class DurationCurves:
    """``candidates`` has, for 1, 2, 3... days, each family that could be fitted; the one in use comes first."""

    candidates: Sequence[Sequence[Candidate]]

    @property
    def chosen(self) -> list[Candidate]:
        return [ranked[0] for ranked in self.candidates]

    def quantiles(self, return_periods: ArrayLike) -> Floats:
        """Mean flows, with a row for each return period and a column for each duration."""
        return np.column_stack([best.fit.distribution.quantile(return_periods) for best in self.chosen])

    @property
    def best_for_all(self) -> str | None:
        """The sound family whose standard errors, each over the least of its duration, add up to the least."""
        ratios: dict[str, list[float]] = {}
        for ranked in self.candidates:
            least = max(ranked[0].standard_error, 1e-300)
            for fitted, error, is_unsound in ranked:
                if not is_unsound:
                    ratios.setdefault(fitted.distribution.name, []).append(error / least)
        totals = {name: sum(terms) for name, terms in ratios.items() if len(terms) == len(self.candidates)}
        return min(totals, key=totals.__getitem__, default=None)


@dataclass(frozen=True)
class FitChoices:
    """Without a ``distribution``, each duration takes its best. ``cyclone_years`` is for the double Gumbels."""

    distribution: str | None = None
    method: str | None = None
    cyclone_years: int | None = None
    priors: Priors = field(default_factory=Priors)

    @property
    def families(self) -> list[str]:
        if self.distribution:
            return [self.distribution]
        return [self.priors.usual_family] if is_bayes(self.method, self.priors) else list(FAMILIES)


def _ranked(sample: Floats, choices: FitChoices) -> list[Candidate]:
    found, errors = [], []
    for name in choices.families:
        cyclones = choices.cyclone_years if issubclass(FAMILIES[name], DoubleGumbel) else None
        try:
            fitted = fit(sample, name, choices.method, cyclone_years=cyclones, priors=choices.priors)
        except InputError as error:
            if error.argument == "cyclone_years":
                raise
            errors.append(error)
        else:
            # A fit that calls an observed flood impossible is no candidate, however closely it follows the rest.
            if choices.distribution or fitted.distribution.exceedance(sample.max()) > 0:
                misfit = standard_error_of_fit(sample, fitted.distribution)
                found.append(Candidate(fitted, misfit, is_degenerate(fitted, sample)))
    if not found:
        raise errors[0]
    return sorted(found, key=lambda candidate: (candidate.is_degenerate, candidate.standard_error))


def _after(daily: Fit, sample: Floats, choices: FitChoices) -> list[Candidate]:
    """The recommended fit chooses its family once, since curves of two families would cross."""
    if not (isinstance(daily, BayesFit) and daily.method == RECOMMENDED):
        return _ranked(sample, choices)
    fitted = mode_like(daily, sample)
    return [Candidate(fitted, standard_error_of_fit(sample, fitted.distribution), is_degenerate(fitted, sample))]


@memoized
def fit_durations(maxima: Floats, choices: FitChoices, progress: Progress = unwatched) -> DurationCurves:
    """For each duration, the distributions ranked by their standard error of fit, with degenerate ones last.

        error = √(Σ(x - x̂)²/(years - parameters))

    Parameters
    ----------
    maxima
        The largest mean flows x, in any one unit, with a row for each year and a column for each of 1, 2, 3... days.
    choices
        By default every family is tried.

    References
    ----------
    Carrizosa, Arganis and Domínguez, Actualización de avenidas de diseño de la presa Luis L. León, equation 2, whose
    denominator is misprinted.

    Examples
    --------
    The paper prints no record. In closed form, Gumbel's 100-year flow by moments is the mean plus 3.137 deviations.

    >>> maxima = np.outer(np.arange(1.0, 21), [10, 8])
    >>> flows = fit_durations(maxima, FitChoices("gumbel", "moments")).quantiles([100])[0]
    >>> ((flows - maxima.mean(axis=0)) / maxima.std(axis=0, ddof=1)).round(3).tolist()
    [3.137, 3.137]
    """
    candidates: list[list[Candidate]] = []
    for days, sample in enumerate(maxima.T, 1):
        try:
            candidates.append(_ranked(sample, choices) if days == 1 else _after(candidates[0][0].fit, sample, choices))
        except InputError as error:
            if error.argument in ("method", "cyclone_years", "distribution", "prior_shape"):
                raise
            raise InputError(
                "No distribution can be fitted to the annual maxima of the {days}-day mean flow. {reason}",
                days=days,
                reason=error.text,
            ).about("daily_flows") from None
        progress(days / maxima.shape[1])
    return DurationCurves(candidates)


def faults(mean_flows: ArrayLike) -> list[Fault | None]:
    """The gravest inconsistency at each duration of one return period's curve.

    The implied daily flow is ``negative``; or the mean flow exceeds a shorter duration's, so that their
    frequency curves are ``crossing``; or the daily flow is ``rising`` above that of the duration before.
    """
    means = floats(mean_flows)
    daily = implied_daily_flows(means)
    rounding = 1e-9 * np.abs(means).max()
    is_crossing = means > np.minimum.accumulate(means) + rounding
    is_rising = np.diff(np.maximum(daily, 0), prepend=np.inf) > rounding
    return [
        "negative" if flow < -rounding else "crossing" if crossing else "rising" if rising else None
        for flow, crossing, rising in zip(daily, is_crossing, is_rising, strict=True)
    ]
