"""Fit a joint distribution to annual pairs of peak and volume."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, not_negative, paired
from calc.cache import memoized
from calc.frequency.bayes.fitting import BAYES, is_bayes
from calc.frequency.bayes.priors import Priors
from calc.frequency.distribution import Distribution
from calc.frequency.families.two_populations import DoubleGumbel
from calc.frequency.fitted import FEWEST_VALUES, Fit
from calc.frequency.fitting import FAMILIES, estimator, fit, refitter
from calc.joint.bivariate import BivariateModel, score_of
from calc.joint.box_cox import BoxCox
from calc.joint.copulas import COPULAS, Copula, GaussianCopula, GumbelCopula
from calc.messages import InputError, Text, renaming

MODELS = {name: family.title for name, family in COPULAS.items()} | {
    "logistic": Text("Gumbel logistic model"),
    "normal": Text("Bivariate normal after Box-Cox"),
}
BEST = "best"
COPULA_METHODS = {"tau": Text("Kendall's tau"), "pseudo_likelihood": Text("pseudo-likelihood")}
_STRONGEST_TAU = 0.98


class Dependence(NamedTuple):
    kendall_tau: float
    spearman_rho: float
    pearson_r: float


@dataclass(frozen=True, eq=False)
class FloodPairs:
    """The years with a flood, which are ``flood_share`` of all."""

    peaks: Floats
    volumes: Floats
    flood_share: float = 1.0

    @property
    def tau(self) -> float:
        """Kendall's tau-b, which allows for ties."""
        return float(scipy.stats.kendalltau(self.peaks, self.volumes, method="asymptotic").statistic)

    @property
    def rank_scores(self) -> Floats:
        """The normal scores of rank/(n + 1), with a row for peaks and one for volumes."""
        return scipy.special.ndtri(scipy.stats.rankdata([self.peaks, self.volumes], axis=1) / (self.peaks.size + 1))

    @property
    def dependence(self) -> Dependence:
        spearman = scipy.stats.spearmanr(self.peaks, self.volumes).statistic
        return Dependence(self.tau, float(spearman), float(np.corrcoef(self.peaks, self.volumes)[0, 1]))


def flood_pairs(peaks: ArrayLike, volumes: ArrayLike) -> FloodPairs:
    """A year whose peak and volume are both zero had no flood."""
    x, y = not_negative(peaks, "peaks"), not_negative(volumes, "volumes")
    paired(x, y, "volumes")
    if (row := first((x == 0) != (y == 0))) is not None:
        raise InputError(
            "One year has a peak flow of {peak} and a volume of {volume}. In a year without a flood both must be zero, "
            "and otherwise neither may be.",
            peak=x[row],
            volume=y[row],
        ).about("volumes", row)
    pairs = FloodPairs(x[x > 0], y[x > 0], np.count_nonzero(x) / max(x.size, 1))
    for argument, values in (("peaks", pairs.peaks), ("volumes", pairs.volumes)):
        if values.size < FEWEST_VALUES or np.ptp(values) == 0:
            raise InputError(
                "A joint model needs at least {fewest} years with a flood, and their values must not all be equal.",
                fewest=FEWEST_VALUES,
            ).about(argument)
    if abs(tau := pairs.tau) > _STRONGEST_TAU:
        raise InputError(
            "The volume is almost entirely determined by the peak flow (Kendall's tau is {tau:.3f}), so a joint model "
            "cannot be fitted. Analyse the peaks alone, or measure the volume over more days.",
            tau=tau,
        ).about("volumes")
    return pairs


@dataclass(frozen=True)
class JointChoices:
    """The margins and methods are for a copula: the logistic and normal models have their own.

    Volumes of the peaks' family share their prior shape or skew. In another family they take its usual fit.
    """

    copula: str = BEST
    distribution: str = "gev"
    volume_distribution: str | None = None
    method: str | None = None
    copula_method: str = "tau"
    cyclone_years: int | None = None
    priors: Priors = field(default_factory=Priors)


@dataclass(frozen=True, eq=False)
class JointFit:
    """``name`` is one of ``MODELS``. ``copula_method`` is None where the correlation sets the parameter."""

    name: str
    model: BivariateModel
    pairs: FloodPairs
    peak_fit: Fit
    volume_fit: Fit
    copula_method: str | None

    @property
    def pseudo_log_likelihood(self) -> float:
        return float(self.model.copula.log_density(*self.pairs.rank_scores).sum())

    @property
    def notes(self) -> tuple[Text, ...]:
        margins = ((Text("Peak flow"), self.peak_fit), (Text("Volume"), self.volume_fit))
        return tuple(
            Text("{name}: {reason}", name=name, reason=note) for name, margin in margins for note in margin.notes
        )

    def refits(self, count: int, generator: np.random.Generator) -> Iterator[tuple[BivariateModel, FloodPairs]]:
        """The same fit of so many simulated records, negative values and all. Skips those whose margins fail."""
        a, deviate = generator.standard_normal((2, self.pairs.peaks.size, count))
        peaks, volumes = self.model.pairs(a, self.model.copula.second_score(a, deviate))
        with np.errstate(all="ignore"):
            stacks = [
                refitter(margin)(np.sort(samples, axis=0))
                for margin, samples in ((self.peak_fit, peaks), (self.volume_fit, volumes))
            ]
        for column in np.flatnonzero(stacks[0].valid & stacks[1].valid):
            pairs = FloodPairs(peaks[:, column], volumes[:, column])
            peak, volume = (stack.member(column) for stack in stacks)
            try:
                copula = _copula(self.name, self.copula_method, pairs, peak, volume)
            except InputError:  # Chance took the dependence out of the family's range, so its nearest end stands in.
                family = type(self.model.copula)
                copula = family(family.limits[pairs.tau > 0.5])
            yield BivariateModel(peak, volume, copula), pairs


def _copula(name: str, method: str | None, pairs: FloodPairs, peak: Distribution, volume: Distribution) -> Copula:
    if name == "normal":
        return GaussianCopula(float(np.corrcoef(score_of(peak, pairs.peaks), score_of(volume, pairs.volumes))[0, 1]))
    if name == "logistic":
        return GumbelCopula(1 / math.sqrt(max(1 - np.corrcoef(pairs.peaks, pairs.volumes)[0, 1], 1e-12)))
    family = COPULAS[name]
    by_tau = family.with_tau(min(pairs.tau, 1 - 1e-12))
    if method == "tau":
        return by_tau
    scores = pairs.rank_scores
    found = scipy.optimize.minimize_scalar(
        lambda theta: -family(theta).log_density(*scores).sum(), bounds=family.limits, options={"xatol": 1e-7}
    )
    return family(float(found.x))


def _box_cox(sample: Floats) -> Fit:
    stack = estimator(BoxCox, "moments")(sample[:, None])
    if not stack.valid[0]:
        raise InputError(
            "No Box-Cox transformation makes these values normally distributed. Use a copula instead."
        ).about("sample")
    margin = stack.member(0)
    notes = []
    if (unbounded := float(margin.exceedance(np.inf))) > 1e-9:
        notes.append(
            Text(
                "The exponent of the Box-Cox transformation is negative, so the quantiles are infinite for return "
                "periods over {years:.3g} years, and too high for much shorter ones. A copula is preferable.",
                years=1 / unbounded,
            )
        )
    return Fit(margin, "moments", sample.size, tuple(notes))


def _margins(name: str, pairs: FloodPairs, choices: JointChoices) -> list[Fit]:
    fits = []
    for argument, sample, family in (
        ("peaks", pairs.peaks, choices.distribution),
        ("volumes", pairs.volumes, choices.volume_distribution or choices.distribution),
    ):
        with renaming(sample=argument):
            if name == "normal":
                fits.append(_box_cox(sample))
            elif name == "logistic":
                fits.append(fit(sample, "gumbel", "moments"))
            elif is_bayes(choices.method, choices.priors):
                if argument == "peaks":
                    fits.append(fit(sample, family, choices.method or BAYES, priors=choices.priors))
                elif family == choices.distribution:
                    fits.append(fit(sample, family, choices.method or BAYES, priors=choices.priors.without_flood()))
                else:
                    fits.append(fit(sample, family))
            else:
                if choices.method:
                    estimator(FAMILIES[family], choices.method)  # Refuses a method that the bootstrap cannot repeat.
                cyclones = choices.cyclone_years if issubclass(FAMILIES[family], DoubleGumbel) else None
                fits.append(fit(sample, family, choices.method, cyclone_years=cyclones))
    return fits


def _fit(name: str, pairs: FloodPairs, margins: list[Fit], choices: JointChoices) -> JointFit:
    peak, volume = (margin.distribution for margin in margins)
    method = choices.copula_method if name in COPULAS else None
    model = BivariateModel(peak, volume, _copula(name, method, pairs, peak, volume), pairs.flood_share)
    return JointFit(name, model, pairs, margins[0], margins[1], method)


@dataclass(frozen=True, eq=False)
class Ranking:
    """``fits`` holds the copulas from the greatest pseudo-likelihood down, then the logistic and normal models."""

    chosen: JointFit
    fits: list[JointFit]
    refused: dict[str, Text]


@memoized
def rank_models(pairs: FloodPairs, choices: JointChoices) -> Ranking:
    """Fit every joint model, and rank the copulas, of density c, by their pseudo-likelihood.

        ln L = Σ ln c(R/(n + 1), S/(n + 1)),  for the ranks R of the peaks and S of the volumes

    A copula's θ maximises this, or gives it the pairs' Kendall's tau. The logistic model joins Gumbel margins, fitted
    by moments, with a Gumbel copula of θ = 1/√(1 - r), for Pearson's r. The normal model joins Box-Cox margins with a
    Gaussian copula, whose θ is the correlation of their scores.

    Parameters
    ----------
    pairs
        At least 5, in any units.
    choices
        The margins, the methods, and the model to adopt.

    References
    ----------
    Genest and Favre (2007), Everything you always wanted to know about copula modeling but were afraid to ask.
    Campos Aranda (2021), Tipos de obras hidráulicas y sus crecientes de diseño, equations 2 to 10.

    Examples
    --------
    Anscombe's (1973) first set of pairs has r = 0.816, so the logistic model has θ = 2.33.

    >>> x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5]
    >>> y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68]
    >>> print(f"{rank_models(flood_pairs(x, y), JointChoices('logistic')).chosen.model.copula.theta:.2f}")
    2.33
    """
    margins = _margins(BEST, pairs, choices)
    fits, refused = {}, {}
    for name in MODELS:
        try:
            fits[name] = _fit(name, pairs, margins if name in COPULAS else _margins(name, pairs, choices), choices)
        except InputError as error:
            refused[name] = error.text
    if choices.copula in refused:
        raise InputError(
            "The {model} cannot describe these peaks and volumes, whose Kendall's tau is {tau:.2f}. {reason} Choose "
            "another copula.",
            model=MODELS[choices.copula],
            tau=pairs.tau,
            reason=refused[choices.copula],
        ).about("copula")
    ranked = sorted(fits.values(), key=lambda joint: (joint.name not in COPULAS, -joint.pseudo_log_likelihood))
    return Ranking(fits.get(choices.copula, ranked[0]), ranked, refused)
