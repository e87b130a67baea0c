"""Return periods, exceedance probabilities, and the Gumbel variate that spaces them on probability paper."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats
from calc.messages import InputError

LONGEST_RETURN_PERIOD = 1e9


def exceedance_of(return_period: ArrayLike) -> Floats:
    """Annual exceedance probability 1/T."""
    years = finite(floats(return_period), "return_period")
    if (row := first(years <= 1)) is not None:
        raise InputError(
            "A return period must exceed 1 year; got {value}. For an exceedance probability p, enter 1/p.",
            value=years.flat[row],
        ).about("return_period", row)
    return 1 / years


def return_period_of(exceedance: ArrayLike) -> Floats:
    """1/p, and infinity for what never happens."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / floats(exceedance)


def annual_return_period(interval: ArrayLike) -> Floats:
    """The return period of annual maxima, from the mean interval between exceedances in a partial-duration series.

        T = 1 / (1 - exp(-1/Tp))

    Parameters
    ----------
    interval
        Tp, in years; above 0. It is the inverse of the exceedances per year, which follow Poisson's law.

    References
    ----------
    Langbein, W. B. (1949). Annual floods and the partial-duration flood series. Transactions, American Geophysical
    Union, 30(6), 879-881.

    Examples
    --------
    Australia's design rainfalls equate one exceedance a year with an annual probability of 63.2 %.

    >>> print(f"{100 / annual_return_period(1):.1f}")
    63.2
    """
    return -1 / np.expm1(-1 / floats(interval))


def check_reach(return_period: ArrayLike, most: float = LONGEST_RETURN_PERIOD, argument: str = "return_period") -> None:
    years = floats(return_period)
    if (row := first(years > most * (1 + 1e-9))) is not None:
        raise InputError(
            "Return periods can be up to {most} years; got {value}.", most=most, value=years.flat[row]
        ).about(argument, row)


def gumbel_variate(return_period: ArrayLike) -> Floats:
    """Gumbel's reduced variate, on which his distribution is a straight line.

        y = -ln(-ln(1 - 1/T))

    Parameters
    ----------
    return_period
        T, in years; above 1.

    References
    ----------
    Gumbel (1958), Statistics of Extremes.

    Examples
    --------
    In closed form, -ln(-ln 0.99) = 4.6001.

    >>> print(f"{gumbel_variate(100):.4f}")
    4.6001
    """
    return gumbel_exceeded_with(exceedance_of(return_period))


def gumbel_exceeded_with(probability: Floats) -> Floats:
    return -np.log(-np.log1p(-probability))


def gumbel_exceedance(variate: Floats) -> Floats:
    return -np.expm1(-np.exp(-variate))


def smooth_periods(longest: float, count: int = 60) -> Floats:
    """Return periods from about 1 year, evenly spaced on probability paper."""
    reduced = np.linspace(gumbel_variate(1.05), gumbel_variate(longest), count)
    return np.minimum(1 / gumbel_exceedance(reduced), longest)


@dataclass(frozen=True, eq=False)
class DesignPeriods:
    """The return periods of a table, a verdict and a chart, end to end in ``all``, so that one call serves them."""

    listed: Floats
    design: float
    charted: Floats

    @classmethod
    def of(cls, listed: Floats, design: float, record_years: float = 1, charted: int = 60) -> "DesignPeriods":
        return cls(listed, design, smooth_periods(max(listed.max(), design, 2 * record_years), charted))

    @property
    def longest(self) -> float:
        return max(self.listed.max(), self.design)

    @property
    def all(self) -> Floats:
        return np.r_[self.listed, self.design, self.charted]

    @property
    def in_table(self) -> slice:
        return slice(self.listed.size)

    @property
    def in_verdict(self) -> int:
        return self.listed.size

    @property
    def in_chart(self) -> slice:
        return slice(self.listed.size + 1, None)
