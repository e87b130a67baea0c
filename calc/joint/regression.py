"""Volume given peak, by a regression of logarithms (Jiménez Álvarez and Mediero, CEDEX)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, labels, not_negative, paired, positive
from calc.frequency.distribution import Distribution
from calc.messages import InputError, Text

# Intercept, slope and sigma of the paper's five regions.
REGIONS = {
    12: (-0.0230, 0.7973, 0.1690),
    31: (-0.0418, 1.1079, 0.1858),
    32: (-0.0444, 1.0650, 0.2019),
    33: (-0.0382, 0.9905, 0.1959),
    81: (-0.0221, 0.9054, 0.1717),
}
FEWEST_PAIRS = 4


@dataclass(frozen=True)
class VolumeModel:
    """The volume V of a flood, given its peak Q and a standard normal deviate z.

        log₁₀(V/mean_volume) = a + b·log₁₀(Q/mean_peak) + σ·z

    Parameters
    ----------
    intercept, slope, sigma
        a, b and σ, without unit; σ is not negative.
    mean_peak, mean_volume
        The site's mean annual maxima, in the units of Q and V; above 0.

    References
    ----------
    Jiménez Álvarez and Mediero, Tratamiento conjunto del caudal y el volumen para la estimación de hidrogramas de
    diseño de presas, tables 1 and 3.

    Examples
    --------
    The paper's dam B has v = 10^-0.0221·q^0.9054, which is 1.780 at twice the mean peak.

    >>> print(f"{VolumeModel(*REGIONS[81], mean_peak=1, mean_volume=1).volumes(2):.3f}")
    1.780
    """

    intercept: float
    slope: float
    sigma: float
    mean_peak: float | None = None
    mean_volume: float | None = None

    def __post_init__(self) -> None:
        finite(self.intercept, "intercept")
        finite(self.slope, "slope")
        not_negative(self.sigma, "sigma")
        for name in ("mean_peak", "mean_volume"):
            if getattr(self, name) is not None:
                positive(getattr(self, name), name)

    def volumes(self, peaks: ArrayLike, scores: ArrayLike = 0.0) -> Floats:
        """The volume so many deviations from the median for each peak; none for a year without flood."""
        if self.mean_peak is None or self.mean_volume is None:
            missing = "mean_peak" if self.mean_peak is None else "mean_volume"
            raise InputError("The volume model needs a row for {name}.", name=missing).about("volume_model")
        ratio = floats(peaks) / self.mean_peak
        logarithm = self.slope * np.log(np.where(ratio > 0, ratio, 1))
        logarithm = logarithm + math.log(10) * (self.intercept + self.sigma * floats(scores))
        return np.where(ratio > 0, self.mean_volume * np.exp(logarithm), 0)

    def sample(self, peaks: ArrayLike, seed: int) -> Floats:
        values = not_negative(floats(peaks), "peaks")
        return self.volumes(values, np.random.default_rng(seed).standard_normal(values.shape))


@dataclass(frozen=True, eq=False)
class VolumeFit:
    """``residuals`` are in log10, one for each pair that ``used`` marks."""

    model: VolumeModel
    residuals: Floats
    used: np.ndarray
    r_squared: float
    notes: tuple[Text, ...]

    @property
    def normality(self) -> tuple[float, float]:
        """Shapiro and Wilk's W and its p-value; NaN for a perfect fit."""
        if self.model.sigma < 1e-12:
            return math.nan, math.nan
        test = scipy.stats.shapiro(self.residuals)
        return float(test.statistic), float(test.pvalue)


def fit_volumes(peaks: ArrayLike, volumes: ArrayLike, sites: Sequence[str] | None = None) -> VolumeFit:
    """Fit a ``VolumeModel`` by least squares of y = log₁₀(V/mean V) on x = log₁₀(Q/mean Q).

        b = Cov(x, y)/Var(x),  a = mean y - b·mean x,  σ² = Σ(y - a - b·x)²/(n - 2)

    Parameters
    ----------
    peaks, volumes
        At least 4 years with a flood, each in any one unit.
    sites
        The site of each pair, to pool them with each site scaled by its own means. A model pooled from several sites
        has no means: they belong to the site where it is used.

    References
    ----------
    Jiménez Álvarez and Mediero, Tratamiento conjunto del caudal y el volumen para la estimación de hidrogramas de
    diseño de presas.

    Examples
    --------
    Anscombe's (1973) first set of pairs, taken as logarithms, has a slope of 0.500, R² = 0.667 and a residual sum of
    squares of 13.75 on 9 degrees of freedom, so σ = 1.24.

    >>> x = np.array([10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5])
    >>> y = np.array([8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68])
    >>> fit = fit_volumes(10.0**x, 10**y)
    >>> print(f"{fit.model.slope:.3f} {fit.r_squared:.3f} {fit.model.sigma:.2f}")
    0.500 0.667 1.24
    """
    flows, sizes = not_negative(peaks, "peaks"), not_negative(volumes, "volumes")
    paired(flows, sizes, "volumes")
    names, site = np.unique(np.zeros(flows.size) if sites is None else labels(sites, "sites"), return_inverse=True)
    paired(flows, site.astype(float), "sites")
    if (row := first((flows == 0) & (sizes > 0))) is not None:
        raise InputError("A year with a peak flow of zero cannot have a volume of {value}.", value=sizes[row]).about(
            "volumes", row
        )
    used = sizes > 0
    counts = np.bincount(site, used, names.size)
    if used.sum() < FEWEST_PAIRS or counts.min() < 2:
        raise InputError(
            "The volume regression needs at least {fewest} years with a flood, and two at each site.",
            fewest=FEWEST_PAIRS,
        ).about("volumes")
    mean_peak, mean_volume = (np.bincount(site, values) / np.bincount(site) for values in (flows, sizes))
    x, y = np.log10((flows / mean_peak[site])[used]), np.log10((sizes / mean_volume[site])[used])
    if np.ptp(x) == 0:
        raise InputError("The peak flows are all equal, so no regression of volume on peak can be fitted.").about(
            "peaks"
        )
    slope = float(np.cov(x, y)[0, 1] / x.var(ddof=1))
    intercept = float(y.mean() - slope * x.mean())
    residuals = y - intercept - slope * x
    sigma = math.sqrt(residuals @ residuals / (x.size - 2))
    means = (float(mean_peak[0]), float(mean_volume[0])) if names.size == 1 else (None, None)
    notes = []
    if not used.all():
        notes.append(
            Text(
                "The volume is zero in {count} years. Those years count towards the mean peak and volume, but are left "
                "out of the logarithmic regression.",
                count=int((~used).sum()),
            )
        )
    r_squared = 1 - residuals.var() / y.var() if np.ptp(y) else math.nan
    return VolumeFit(VolumeModel(intercept, slope, sigma, *means), residuals, used, r_squared, tuple(notes))


@dataclass(frozen=True)
class RegressionModel:
    """A ``JointModel``: a distribution of peaks, and volumes given the peak."""

    peak: Distribution
    volume: VolumeModel

    def events(self, peak_scores: Floats, volume_scores: Floats) -> tuple[Floats, Floats]:
        peaks = np.maximum(self.peak.at_score(peak_scores), 0)
        return peaks, self.volume.volumes(peaks, volume_scores)


def regression_model(peak: Distribution, volume: VolumeModel, mean_volume: float | None = None) -> RegressionModel:
    """Means that the volume model lacks come from the peak distribution and from ``mean_volume``."""
    if volume.mean_peak is None and not 0 < peak.mean < math.inf:
        raise InputError(
            "The mean of the distribution of peak flows is {mean}, which the volume regression cannot use. Give "
            "mean_peak in the volume model.",
            mean=peak.mean,
        ).about("volume_model")
    mean_volume = volume.mean_volume or mean_volume
    if mean_volume is None:
        raise InputError("The volume model needs a row for {name}.", name="mean_volume").about("volume_model")
    return RegressionModel(peak, replace(volume, mean_peak=volume.mean_peak or peak.mean, mean_volume=mean_volume))


def plausible_volume_models(
    model: VolumeModel, peaks: Floats, pairs: int, count: int, generator: np.random.Generator
) -> list[VolumeModel]:
    """Draws from the exact confidence distribution of a regression on n pairs, where each z is standard normal.

        σ' = σ·√((n - 2)/χ²(n - 2)),  b' = b + σ'·z1/√(n·Var(x)),  a' = a + σ'·z2/√m - (b' - b)·mean x

    Parameters
    ----------
    model
        The fit, with its ``mean_peak``.
    peaks
        The site's own m peaks, which give x = log₁₀(Q/mean Q) and alone tell how high its volumes lie.
    pairs, count
        n, which is above m for a pooled region; and the number of draws.

    References
    ----------
    Gelman and others (2013), Bayesian Data Analysis.

    Examples
    --------
    In closed form, the slope over its standard error is Student's t.

    >>> peaks = np.geomspace(10, 1000, 12)
    >>> models = plausible_volume_models(VolumeModel(0, 1, 0.2, 100), peaks, 12, 4000, np.random.default_rng(1))
    >>> t = (np.quantile([model.slope for model in models], 0.95) - 1) / 0.2 * np.sqrt(12 * np.log10(peaks).var())
    >>> np.allclose(t, scipy.stats.t.ppf(0.95, 10), rtol=0.06)
    True
    """
    assert model.mean_peak is not None
    x = np.log10(peaks[peaks > 0] / model.mean_peak)
    sigmas = model.sigma * np.sqrt((pairs - 2) / generator.chisquare(pairs - 2, count))
    tilts = sigmas * generator.standard_normal(count) / np.sqrt(pairs * x.var())
    lifts = sigmas * generator.standard_normal(count) / np.sqrt(x.size) - tilts * x.mean()
    return [
        replace(model, intercept=model.intercept + lift, slope=model.slope + tilt, sigma=sigma)
        for lift, tilt, sigma in zip(lifts.tolist(), tilts.tolist(), sigmas.tolist(), strict=True)
    ]


@dataclass(frozen=True, eq=False)
class PooledSite:
    """``at_site`` is the site's regression alone, if it has one; ``bias`` and ``scatter`` are of its pooled residuals.

    ``p_value`` tests that the site has the slope of the others. Scaling by its own means leaves it no
    intercept of its own to test.
    """

    site: str
    mean_peak: float
    mean_volume: float
    peak_ratios: Floats
    volume_ratios: Floats
    at_site: VolumeFit | None
    bias: float
    scatter: float
    p_value: float

    @property
    def summary(self) -> dict[str, str | float]:
        fit = self.at_site
        line = {key: getattr(fit.model, key) if fit else math.nan for key in ("intercept", "slope", "sigma")}
        return {
            "site": self.site,
            "n": self.peak_ratios.size,
            "mean_peak": self.mean_peak,
            "mean_volume": self.mean_volume,
            **line,
            "r_squared": fit.r_squared if fit else math.nan,
            "bias": self.bias,
            "scatter": self.scatter,
            "p_value": self.p_value,
        }


def pooled_sites(peaks: ArrayLike, volumes: ArrayLike, sites: Sequence[str]) -> tuple[VolumeFit, list[PooledSite]]:
    """The pooled regression, and for each site the test that its slope b1 is that of the others, b2.

        F = (b1 - b2)²/(s²·(1/Sxx1 + 1/Sxx2)),  with 1 and n - 4 degrees of freedom

    s² is the residual variance about the two lines, and Sxx each group's sum of squares of log₁₀(Q/mean Q) about its
    mean.

    Parameters
    ----------
    peaks, volumes, sites
        The n pairs, as in ``fit_volumes``, and the site of each.

    References
    ----------
    Zar (2010), Biostatistical Analysis, on comparing two slopes.

    Examples
    --------
    Against SciPy's regressions of two sites with the same peaks, where F is the square of a t.

    >>> x, y = floats([1, 2, 3, 4, 5]), floats([[1.1, 1.9, 3.2, 3.9, 5], [1, 2.4, 3.3, 4.9, 5.8]])
    >>> a, b = (scipy.stats.linregress(x, row) for row in y)
    >>> t = abs(a.slope - b.slope) / np.hypot(a.stderr, b.stderr)
    >>> site = pooled_sites(10 ** np.r_[x, x], 10 ** y.ravel(), list("AAAAABBBBB"))[1][0]
    >>> np.allclose(site.p_value, 2 * scipy.stats.t.sf(t, 6))
    True
    """
    pooled = fit_volumes(peaks, volumes, sites)
    flows, sizes, listed = floats(peaks), floats(volumes), np.array(sites)

    site_of = np.unique(listed, return_inverse=True)[1]
    logs = np.log10((flows / (np.bincount(site_of, flows) / np.bincount(site_of))[site_of])[pooled.used])

    def alone(rows: np.ndarray) -> VolumeFit | None:
        floods = rows & pooled.used
        varies = any(np.ptp(flows[floods & (listed == name)]) for name in set(listed[floods]))
        is_enough = floods.sum() >= FEWEST_PAIRS and varies
        return fit_volumes(flows[rows], sizes[rows], listed[rows].tolist()) if is_enough else None

    def diagnosed(name: str) -> PooledSite:
        rows = listed == name
        at_site, residuals = alone(rows), pooled.residuals[rows[pooled.used]]
        mean_peak, mean_volume = float(flows[rows].mean()), float(sizes[rows].mean())
        return PooledSite(
            site=name,
            mean_peak=mean_peak,
            mean_volume=mean_volume,
            peak_ratios=flows[rows & pooled.used] / mean_peak,
            volume_ratios=sizes[rows & pooled.used] / mean_volume,
            at_site=at_site,
            bias=float(residuals.mean()),
            scatter=math.sqrt(residuals @ residuals / residuals.size),
            p_value=_same_slope(at_site, alone(~rows), [logs[group[pooled.used]] for group in (rows, ~rows)]),
        )

    return pooled, [diagnosed(name) for name in dict.fromkeys(sites)]


def _same_slope(at_site: VolumeFit | None, others: VolumeFit | None, log_peaks: list[Floats]) -> float:
    if at_site is None or others is None:
        return math.nan
    residuals = np.r_[at_site.residuals, others.residuals]
    freedom = residuals.size - 4
    variance = residuals @ residuals / freedom * sum(1 / (logs.size * logs.var()) for logs in log_peaks)
    if variance < 1e-20:
        return math.nan
    return float(scipy.special.fdtrc(1, freedom, (at_site.model.slope - others.model.slope) ** 2 / variance))
