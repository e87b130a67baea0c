"""What a model of peak and volume offers, and their joint distribution with the return periods of a pair."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.joint.copulas import Copula
from calc.messages import InputError
from calc.return_periods import return_period_of

ISOLINE_KINDS = ("and", "or", "kendall")
PERIOD_KINDS = (*ISOLINE_KINDS, "volume_given_peak", "peak_given_volume")
_WIDEST_SCORE = 20
_LEAST_PROBABILITY = 1e-12  # Rounding decides a joint probability below this.
_BEYOND_ANY_TABLE = 1e6  # Times the 10-year value. It stands for an infinite one, which cannot be routed.


class JointModel(Protocol):
    def events(self, peak_scores: Floats, volume_scores: Floats) -> tuple[Floats, Floats]:
        """Peaks and volumes from two independent standard normal deviates, of any one shape.

        The first sets the peak and the second the volume given that peak (Rosenblatt's transform).
        """
        ...


class PeakFirst(JointModel, Protocol):
    """One that has its own distribution of annual peaks."""

    @property
    def peak(self) -> Distribution: ...


def score_of(margin: Distribution, values: ArrayLike) -> Floats:
    return np.clip(-scipy.special.ndtri(margin.exceedance(values)), -_WIDEST_SCORE, _WIDEST_SCORE)


@dataclass(frozen=True)
class BivariateModel:
    """The margins and the copula describe the years with a flood, which are ``flood_share`` of all years."""

    peak: Distribution
    volume: Distribution
    copula: Copula
    flood_share: float = 1.0

    def __post_init__(self) -> None:
        if not 0 < self.flood_share <= 1:
            raise InputError(
                "The fraction of years with a flood must be above 0 and at most 1, but it is {value}.",
                value=self.flood_share,
            ).about("flood_share")

    def scores(self, peaks: ArrayLike, volumes: ArrayLike) -> tuple[Floats, Floats]:
        return score_of(self.peak, peaks), score_of(self.volume, volumes)

    def pairs(self, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        return self.peak.at_score(a), self.volume.at_score(b)

    def non_exceedance(self, peaks: ArrayLike, volumes: ArrayLike) -> Floats:
        """F(Q, V), over all years."""
        return 1 - self.flood_share * (1 - self.copula.neither(*self.scores(peaks, volumes)))

    def log_density(self, peaks: ArrayLike, volumes: ArrayLike) -> Floats:
        """In a year with a flood."""
        margins = self.peak.log_density(peaks) + self.volume.log_density(volumes)
        return margins + self.copula.log_density(*self.scores(peaks, volumes))

    def return_period(self, peaks: ArrayLike, volumes: ArrayLike, kind: str = "and") -> Floats:
        """The joint return period in years, where u and v are the margins' probabilities of non-exceedance.

            and:  T = 1/(s·(1 - u - v + C(u, v)))
            or:  T = 1/(s·(1 - C(u, v)))
            kendall:  T = 1/(s·(1 - K(C(u, v))))

        s is the share of years with a flood, C the copula and K its Kendall function. ``volume_given_peak`` is (1 -
        u)/(1 - u - v + C), and so counts floods above the peak instead of years.

        Parameters
        ----------
        peaks, volumes
            In the units of the margins.
        kind
            One of ``PERIOD_KINDS``.

        References
        ----------
        Shiau (2003), Return period of bivariate distributed extreme hydrological events.
        Salvadori, De Michele and Durante (2011), On the return period and design in a multivariate framework.

        Examples
        --------
        In closed form, two 100-year values under a Gumbel copula with θ = 2 have C = 0.99^√2.

        >>> from calc import Gumbel
        >>> from calc.joint.copulas import GumbelCopula
        >>> model = BivariateModel(Gumbel(600, 200), Gumbel(60, 20), GumbelCopula(2))
        >>> pair = model.peak.quantile(100), model.volume.quantile(100)
        >>> {kind: round(float(model.return_period(*pair, kind)), 1) for kind in ISOLINE_KINDS}
        {'and': 169.9, 'or': 70.9, 'kendall': 140.7}
        """
        a, b = self.scores(peaks, volumes)
        probability = self.copula.either(a, b) if kind in ("or", "kendall") else self.copula.both(a, b)
        if kind == "kendall":
            probability = self.copula.kendall(np.minimum(probability, 1))
        probability = np.where(probability > _LEAST_PROBABILITY, probability, 0)
        if kind in ISOLINE_KINDS:
            return return_period_of(self.flood_share * probability)
        return return_period_of(probability / scipy.special.ndtr(-(a if kind == "volume_given_peak" else b)))

    def events(self, peak_scores: Floats, volume_scores: Floats) -> tuple[Floats, Floats]:
        """As ``JointModel`` asks. A dry year is a pair of zeros, and what a margin puts under zero is zero."""
        a, has_flood = floats(peak_scores), np.True_
        if self.flood_share < 1:
            log_exceedance = scipy.special.log_ndtr(-a) - np.log(self.flood_share)
            a, has_flood = -scipy.special.ndtri_exp(np.minimum(log_exceedance, -1e-30)), log_exceedance < 0
        peaks, volumes = (
            np.clip(margin.at_score(score), 0, _BEYOND_ANY_TABLE * margin.quantile(10)) * has_flood
            for margin, score in ((self.peak, a), (self.volume, self.copula.second_score(a, floats(volume_scores))))
        )
        return peaks, volumes


@dataclass(frozen=True)
class WithPeaks:
    """A model's volumes and dependence, under another distribution of annual peaks."""

    model: BivariateModel
    peak: Distribution

    def events(self, peak_scores: Floats, volume_scores: Floats) -> tuple[Floats, Floats]:
        return np.maximum(self.peak.at_score(peak_scores), 0), self.model.events(peak_scores, volume_scores)[1]
