"""In which months floods come, and in which the large ones do."""

from dataclasses import dataclass

import numpy as np
import scipy

from calc.arrays import Floats
from calc.floods.daily import month_of
from calc.floods.independent_peaks import Peaks

FLOODS_A_YEAR = 3
_SLOPE_DEVIATION = 0.5  # Of the prior on a and b, which keeps a few floods from deciding them.
_PHASES = 2 * np.pi * (np.arange(12) + 0.5) / 12
_HARMONICS = np.column_stack([np.cos(_PHASES), np.sin(_PHASES)])


@dataclass(frozen=True, eq=False)
class FloodSeasons:
    """By month from January: its share of all floods, and of ``rare`` ones. ``floods`` are the evidence, if any."""

    frequency: Floats
    rare: Floats
    floods: Peaks | None = None

    @classmethod
    def of_one_size(cls, frequency: Floats) -> "FloodSeasons":
        return cls(frequency, frequency)


def flood_seasons(peaks: Peaks, frequency: Floats | None = None) -> FloodSeasons:
    """The month of a flood given its rarity, by a multinomial logistic regression on the largest three floods a year.

        P(month m | x) ∝ exp(c(m) + x·(a·cos φ(m) + b·sin φ(m)))

    x = -ln(rank/(N + 1)) is the rarity of one of those N floods, and φ the month's angle in the year. c gives each
    month its frequency, and a and b make the floods of one season larger. Rare floods take the shares of the largest on
    record, since nothing is known of the season of larger ones. Only the month is modelled, so the annual distribution
    stays as it was fitted.

    Parameters
    ----------
    peaks
        The separate floods of a daily record, in any unit.
    frequency
        The share of the floods in each month, if it is known better than the record tells.

    References
    ----------
    McCullagh and Nelder (1989), Generalized Linear Models, chapter 5, for the regression. Its use here is Riada's own.

    Examples
    --------
    By hand: if floods of every size come alike in January and in July, each month has half of the rare ones.

    >>> dates = np.arange("2000-01", "2020-01", 6, "datetime64[M]").astype("datetime64[D]")
    >>> years = np.repeat(np.arange(2000, 2020), 2)
    >>> flood_seasons(Peaks(dates, years - 1990.0, years, years[::2])).rare[[0, 3, 6]].round(3).tolist()
    [0.5, 0.0, 0.5]
    """
    count = FLOODS_A_YEAR * peaks.record_years.size
    floods = peaks.above(np.sort(peaks.flows)[-count - 1]) if peaks.flows.size > count else peaks
    months, size = month_of(floods.dates), floods.flows.size
    rarity = -np.log(scipy.stats.rankdata(-floods.flows) / (size + 1))
    counts, largest = np.bincount(months, minlength=12), np.log(size + 1) - rarity.mean()
    rarity, seen = rarity - rarity.mean(), counts > 0

    def logits(values: Floats, x: Floats) -> Floats:
        return np.where(seen, values[:12] + np.outer(x, _HARMONICS @ values[12:]), -np.inf)

    def misfit(values: Floats) -> float:
        fitted = scipy.special.log_softmax(logits(values, rarity), axis=1)[np.arange(size), months]
        return float(values[12:] @ values[12:] / (2 * _SLOPE_DEVIATION**2) - fitted.sum())

    best = scipy.optimize.minimize(misfit, np.r_[np.log(np.maximum(counts, 1)), 0, 0]).x
    if frequency is None:
        return FloodSeasons(counts / size, scipy.special.softmax(logits(best, np.array([largest]))[0]), floods)
    rare = frequency * np.exp(largest * _HARMONICS @ best[12:])
    return FloodSeasons(frequency, rare / rare.sum(), floods)
