"""The multiple Grubbs-Beck test for low outliers (Cohn and others, 2013; Bulletin 17C, appendix 6)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, not_negative
from calc.messages import InputError

FEWEST_TESTED = 10
_OUTWARD_LEVEL, _INWARD_LEVEL = 0.005, 0.10
_NODES = 64
_ZERO = 1e-88  # Stands for a zero, which has no logarithm.
_NEARLY_NORMAL = 20  # Degrees of freedom.


@dataclass(frozen=True, eq=False)
class LowOutliers:
    """The lower half of a sample, rising, with each value's test. The first ``count`` values are low outliers.

    ``threshold`` is the smallest value that is kept, or 0 where all are.
    """

    flows: Floats
    statistics: Floats
    p_values: Floats
    count: int
    threshold: float


def multiple_grubbs_beck(sample: ArrayLike) -> LowOutliers:
    """The test for low outliers, on the logarithms x in rising order.

        ω(r) = (x(r) - mean of the larger values)/(their deviation),  for each rank r up to the median

    The outliers reach the highest rank whose p-value is under 0.5 %, or run from the smallest value while the p-values
    are under 10 %, whichever is more. Zeros are always low outliers.

    Above 20 degrees of freedom the p-values take a normal approximation of the noncentral t, as the Bulletin's programs
    do. The R package MGBT does not: for ω = -3.561143 at the second of 58 values it gives 0.0010, and this 0.0011.

    Parameters
    ----------
    sample
        At least 10 annual peaks, in any one unit.

    References
    ----------
    Cohn and others (2013), A generalized Grubbs-Beck test statistic for detecting multiple potentially influential low
    outliers in flood series.
    England and others (2019), Guidelines for Determining Flood Flow Frequency: Bulletin 17C, appendix 6.

    Examples
    --------
    Bulletin 17B's 10 % limit for the smallest of 10 values is 2.036 deviations of the whole sample below its mean,
    which is ω = -3.0524.

    >>> logarithms = np.r_[-3.0524, scipy.stats.zscore(np.arange(9), ddof=1)]
    >>> print(f"{scipy.stats.zscore(logarithms, ddof=1)[0]:.3f}")
    -2.036
    >>> print(f"{multiple_grubbs_beck(np.exp(logarithms)).p_values[0]:.2f}")
    0.10
    """
    ordered = np.sort(not_negative(sample, "sample"))
    size, zeros = ordered.size, np.count_nonzero(ordered == 0)
    if size < FEWEST_TESTED or ordered[-1] == ordered[size // 2]:
        raise InputError(
            "The test for low outliers needs at least {fewest} peaks, and the larger half of them must not all be "
            "equal. Give low_outlier_threshold instead; a value of 0 keeps every peak above zero.",
            fewest=FEWEST_TESTED,
        ).about("sample")
    logs = np.log(np.maximum(ordered / ordered[-1], _ZERO))
    ranks = np.arange(1, size // 2 + 1)
    statistics = np.array([(logs[rank - 1] - logs[rank:].mean()) / logs[rank:].std(ddof=1) for rank in ranks])
    p_values = _p_values(size, ranks, statistics)
    outward = np.flatnonzero(p_values < _OUTWARD_LEVEL).max(initial=-1) + 1
    inward = np.cumprod(p_values < _INWARD_LEVEL).sum()
    threshold = float(ordered[found]) if (found := max(outward, inward, zeros)) else 0.0
    return LowOutliers(ordered[: size // 2], statistics, p_values, int((ordered < threshold).sum()), threshold)


def _p_values(size: int, ranks: np.ndarray, statistics: Floats) -> Floats:
    """The chance of so low a statistic in a normal sample, averaged over where the value of that rank may fall.

    Given that value, the larger ones are a truncated normal sample. Their variance is taken as gamma, and
    the part of their mean that is independent of it as normal, which makes the statistic a noncentral t.
    """
    special = scipy.special
    scores, weights = special.roots_hermitenorm(_NODES)
    scores, weights = scores[abs(scores) < 6], weights[abs(scores) < 6]
    rank, larger = ranks[:, None], size - ranks[:, None]
    cut = special.ndtri(special.betaincinv(rank, larger + 1, special.ndtr(scores)))
    mean = np.exp(-(cut**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(-cut)
    excess = cut - mean
    variance = 1 + mean * excess
    third = mean * (excess**2 - variance)
    fourth = 3 * variance + mean * (excess**3 - third)

    variance_of_variance = (fourth - variance**2) / larger + 2 * variance**2 / (larger * (larger - 1))
    half_freedom = variance**2 / variance_of_variance
    deviation = np.sqrt(variance / half_freedom) * special.poch(half_freedom, 0.5)
    covariance = third / np.sqrt(larger * (larger - 1)) / (2 * deviation)
    slope = covariance / (variance - deviation**2)
    # In the far tail of a very short sample the approximation leaves the mean no scatter of its own.
    scatter = np.sqrt(np.maximum(variance / larger - slope * covariance, 1e-6))
    limit = -np.sqrt(variance) * (statistics[:, None] + slope) / scatter
    freedom, centre = 2 * half_freedom, (mean - slope * deviation - cut) / scatter
    # Bulletin 17C's programs use this normal approximation, and it decides the Bulletin's second example.
    chance = special.ndtr((centre - limit * (1 - 1 / (4 * freedom))) / np.sqrt(1 + limit**2 / (2 * freedom)))
    few = freedom <= _NEARLY_NORMAL
    chance[few] = scipy.stats.nct.sf(limit[few], freedom[few], centre[few])
    return chance @ weights / weights.sum()
