"""How much rain falls in a given time, at a point and over a basin."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, floats, positive
from calc.frequency.distribution import Distribution
from calc.messages import Formula, InputError, Text
from calc.return_periods import gumbel_exceedance, gumbel_variate
from calc.units import Units

NORMA = (
    "Ministerio de Fomento (2016). Norma 5.2-IC, Drenaje superficial, de la Instrucción de Carreteras. Orden "
    "FOM/298/2016, BOE-A-2016-2405."
)
_HERSHFIELD = (
    "Hershfield, D. M. (1961). Estimating the probable maximum precipitation. Journal of the Hydraulics Division, "
    "87(5), 99-116."
)
_FA_BASE, _FA_SLOPE = 3.5287, 2.5287


def _along(x: ArrayLike, known_x: Floats, known_y: Floats) -> Floats:
    """Straight lines between the known points, which run along the last axis; the end ones go on."""
    if known_x.size == 1:
        return known_y[..., np.zeros(np.shape(x), int)]
    left = np.clip(np.searchsorted(known_x, x) - 1, 0, known_x.size - 2)
    share = (floats(x) - known_x[left]) / np.diff(known_x)[left]
    return known_y[..., left] * (1 - share) + known_y[..., left + 1] * share


def _by_duration(hours: ArrayLike, known_hours: Floats, values: Floats) -> Floats:
    return np.exp(_along(np.log(hours), np.log(known_hours), np.log(values)))


@dataclass(frozen=True, eq=False)
class DurationCurve:
    """Values that do not fall with duration, joined by straight lines in logarithms."""

    hours: Floats
    values: Floats

    def __post_init__(self) -> None:
        positive(self.hours, column="duration")
        positive(self.values, column="value")
        if (row := first(np.diff(self.hours) <= 0)) is not None:
            raise InputError(
                "The durations must increase from row to row, but {later} follows {earlier}.",
                later=self.hours[row + 1],
                earlier=self.hours[row],
            ).about(None, row + 1, column="duration")
        if (row := first(np.diff(self.values) < 0)) is not None:
            raise falling_with_duration(self.values[row + 1], self.values[row]).about(None, row + 1, column="value")

    @property
    def span(self) -> tuple[float, float]:
        return float(self.hours[0]), float(self.hours[-1])

    def __call__(self, hours: ArrayLike) -> Floats:
        return _by_duration(hours, self.hours, self.values)


def falling_with_duration(later: float, earlier: float) -> InputError:
    return InputError(
        "A longer storm cannot have less rainfall than a shorter one, but {later} follows {earlier}. Give total "
        "depths, not intensities.",
        later=later,
        earlier=earlier,
    )


@dataclass(frozen=True)
class SpanishLaw:
    """Spain's intensity law. Called with t hours, it gives their depth over the daily depth, Fa·t/24.

        Fa = I(t)/Id = (I1/Id)^(3.5287 - 2.5287·t^0.1)

    Parameters
    ----------
    ratio
        I1/Id, the hourly intensity over the daily one; from 4 to 15. Spain's map has 8 to 12.

    References
    ----------
    Ministerio de Fomento (2016), Norma 5.2-IC, Drenaje superficial.

    Examples
    --------
    No worked answer was found. By its definition, the law gives I1/Id at one hour, and 1 at 28 hours.

    >>> SpanishLaw(11).intensity_factor([1, 28]).round(2).tolist()
    [11.0, 1.0]
    """

    ratio: float

    def __post_init__(self) -> None:
        if not 4 <= self.ratio <= 15:
            raise InputError(
                "The intensity ratio I1/Id must lie between 4 and 15, but it is {value}. It is the intensity in one "
                "hour divided by the mean daily intensity, and ranges from 8 to 12 in Spain.",
                value=self.ratio,
            ).about("intensity_ratio")

    @property
    def span(self) -> tuple[float, float]:
        """Past its end, the formula's depth falls."""
        return 0.0, (10 / (_FA_SLOPE * math.log(self.ratio))) ** 10

    def intensity_factor(self, hours: ArrayLike) -> Floats:
        return self.ratio ** (_FA_BASE - _FA_SLOPE * floats(hours) ** 0.1)

    def __call__(self, hours: ArrayLike) -> Floats:
        return self.intensity_factor(hours) * floats(hours) / 24

    def formulas(self, longest: float) -> Iterator[Formula]:
        words = Text(
            "The point rainfall Pt of a storm of t hours is obtained from the daily rainfall Pd by the "
            "intensity-duration law of Norma 5.2-IC. The intensity factor Fa depends on the ratio of the hourly to "
            "the mean daily intensity, for which I1/Id = {ratio} is adopted. A gauge read at a fixed hour each day "
            "tends to underestimate the largest 24-hour rainfall. No separate correction is made for this, because "
            "the law already gives a 24-hour rainfall of {day:.2f} times the daily value. The standard's alternative "
            "factor Fb, which requires a recording gauge, is not applied.",
            ratio=self.ratio,
            day=float(self(24)),
        )
        factor = rf"F_{{a}} = \left(\frac{{I_{{1}}}}{{I_{{d}}}}\right)^{{{_FA_BASE} - {_FA_SLOPE}\,t^{{0.1}}}}"
        yield Formula("intensity law", words, (r"P_{t} = \frac{P_{d}}{24}\,F_{a}\,t \qquad " + factor,), NORMA)
        if longest > 24:
            words = Text(
                "For storms longer than 24 h the law is extrapolated, and it may underestimate the rainfall that falls "
                "over several days."
            )
            yield Formula("extrapolated law", words)


Law = DurationCurve | SpanishLaw


class Rain(ABC):
    """Point depths by duration, for storms of any ``size``: a number that rises with their rarity."""

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The shortest and the longest duration that are known."""

    @abstractmethod
    def depths(self, hours: Floats, sizes: Floats) -> Floats:
        """A row for each size."""

    def formulas(self, longest: float) -> Iterator[Formula]:
        """How the depths follow from the duration, for storms of up to so many hours."""
        words = Text(
            "The rainfall of each storm duration is interpolated in the given table, linearly in the logarithms of "
            "duration and depth. Below the shortest duration of the table, its first segment is extended."
        )
        yield Formula("table of depths", words)


@dataclass(frozen=True, eq=False)
class ScaledRain(Rain):
    """Its size multiplies its law. With ratios to the daily depth, the size is that depth."""

    law: Law

    def formulas(self, longest: float) -> Iterator[Formula]:
        return self.law.formulas(longest) if isinstance(self.law, SpanishLaw) else super().formulas(longest)

    @property
    def span(self) -> tuple[float, float]:
        return self.law.span

    def depths(self, hours: Floats, sizes: Floats) -> Floats:
        return np.outer(sizes, self.law(hours))


@dataclass(frozen=True, eq=False)
class DepthTable(Rain):
    """``values`` has a row for each duration and a column for each return period. Its size is Gumbel's variate."""

    hours: Floats
    periods: Floats
    values: Floats
    is_daily: bool = False

    @classmethod
    def of(cls, hours: Floats, periods: Floats, depths: Floats) -> "DepthTable":
        """From a row for each pair of duration and return period, in any order."""
        positive(hours, column="duration")
        positive(depths, column="depth")
        (durations, row), (years, column) = (np.unique(key, return_inverse=True) for key in (hours, periods))
        source = np.full((durations.size, years.size), -1)
        source[row, column] = np.arange(depths.size)
        if (twice := first(source[row, column] != np.arange(depths.size))) is not None:
            raise InputError(
                "This combination of duration and return period is given twice. Delete one of the two."
            ).about(None, twice, source[row, column][twice], column="depth")
        if (source < 0).any():
            lacking = np.argwhere(source < 0)[0]
            raise InputError(
                "There is no depth for {hours} h and {years} years. Give every duration for every return period.",
                hours=durations[lacking[0]],
                years=years[lacking[1]],
            )
        values = depths[source]
        if (at := first(np.diff(values, axis=0) < 0)) is not None:
            error = falling_with_duration(values[1:].flat[at], values[:-1].flat[at])
            raise error.about(None, source[1:].flat[at], column="depth")
        if (at := first(np.diff(values) < 0)) is not None:
            raise InputError(
                "The rainfall cannot decrease as the return period increases, but {later} follows {earlier}.",
                later=values[:, 1:].flat[at],
                earlier=values[:, :-1].flat[at],
            ).about(None, source[:, 1:].flat[at], column="depth")
        return cls(durations, years, values)

    @property
    def span(self) -> tuple[float, float]:
        return float(self.hours[0]), float(self.hours[-1])

    def tabulated(self, variates: Floats) -> Floats:
        """A row for each variate. Carried past the table's periods, depths stay positive and in order."""
        depths = _along(variates, gumbel_variate(self.periods), self.values).T
        return np.maximum.accumulate(np.maximum(depths, 1e-9), axis=1)

    def depths(self, hours: Floats, sizes: Floats) -> Floats:
        return _by_duration(hours, self.hours, self.tabulated(sizes))


@dataclass(frozen=True, eq=False)
class RainFrequency:
    """The size of each return period: by a distribution of daily depths, or else by a table.

    ``alternatives`` are equally likely distributions, which the record leaves open.
    """

    source: Distribution | DepthTable
    law: Law | None = None
    alternatives: Sequence[Distribution] = ()

    @property
    def rain(self) -> Rain:
        if self.law:
            return ScaledRain(self.law)
        assert isinstance(self.source, DepthTable)
        return self.source

    @property
    def reach(self) -> tuple[float, float]:
        """The return periods that are known."""
        if isinstance(self.source, Distribution):
            return 1.0, math.inf
        return float(self.source.periods[0]), float(self.source.periods[-1])

    def sizes_at(self, variates: Floats) -> Floats:
        """By Gumbel's variate. A table is carried on in straight lines."""
        if isinstance(self.source, Distribution):
            return np.maximum(self.source.exceeded_with(gumbel_exceedance(variates)), 0)
        return self.source.tabulated(variates)[:, 0] if self.law else variates

    def sizes(self, return_periods: ArrayLike) -> Floats:
        years, (least, most) = np.atleast_1d(floats(return_periods)), self.reach
        if (row := first((years < least * (1 - 1e-9)) | (years > most * (1 + 1e-9)))) is not None:
            raise InputError(
                "The rainfall is given for {least} to {most} years, but a return period of {years} years is required. "
                "Add that return period to the table of depths.",
                least=least,
                most=most,
                years=years[row],
            ).about("rain_depths")
        return self.sizes_at(gumbel_variate(years))

    def possible_sizes(self, return_periods: ArrayLike) -> Floats:
        """A row for each alternative."""
        return np.maximum([model.quantile(return_periods) for model in self.alternatives], 0)


def spanish_areal_factor(area: float, units: Units = Units.SI) -> float:
    """The rain over a basin, as a share of that at a point.

        KA = 1 - log₁₀(A)/15, with A in km², and 1 under 1 km²

    Parameters
    ----------
    area
        In km² or mi²; above 0.

    References
    ----------
    Ministerio de Fomento (2016), Norma 5.2-IC, Drenaje superficial.

    Examples
    --------
    No worked answer was found. By hand, 1,000 km² give 1 - 3/15.

    >>> spanish_areal_factor(1000), spanish_areal_factor(0.5)
    (0.8, 1.0)
    """
    return 1 - max(math.log10(area * units.square_kilometres), 0) / 15


def spanish_areal_formula(factor: float) -> Formula:
    words = Text(
        "The point rainfall is converted to the mean over the catchment with the areal reduction factor of Norma "
        "5.2-IC, KA = {factor:.4f}. It follows from the catchment area A in km², and is 1 for areas under 1 km².",
        factor=factor,
    )
    return Formula("areal factor", words, (r"K_{A} = 1 - \frac{\log_{10} A}{15}",), NORMA)


def hershfield(maxima: Floats, factor: float) -> float:
    """The probable maximum precipitation, with none of the WMO's adjustments.

        PMP = mean + K·s, the deviation s being on n - 1

    Parameters
    ----------
    maxima
        Two or more annual maxima of rain, in any one unit, which the result shares.
    factor
        K, usually 15. It must take the result past the largest of them.

    References
    ----------
    Hershfield (1961), Estimating the probable maximum precipitation.

    Examples
    --------
    Martin and Jalbert's PMP.jl gives 265.86 mm at Montréal. These values have its record's mean and deviation.

    >>> round(hershfield(44.9417 + 14.7278 * floats([-1, 0, 1]), 15), 2)
    265.86
    """
    if maxima.size < 2:
        raise InputError("Hershfield's method needs a record of several years.").about("rainfall")
    if (depth := float(maxima.mean() + factor * maxima.std(ddof=1))) <= maxima.max():
        raise InputError(
            "With K = {factor}, the probable maximum precipitation is {depth:.4g}, which does not exceed the largest "
            "observed value, {value}. The usual value of K is 15.",
            factor=factor,
            depth=depth,
            value=maxima.max(),
        ).about("hershfield_k")
    return depth


def hershfield_formula(maxima: Floats, factor: float, unit: Text | str) -> Formula:
    words = Text(
        "The daily probable maximum precipitation (PMP) is estimated by the statistical method of Hershfield (1961), "
        "from the mean m and the standard deviation s of the annual maxima. With a frequency factor K = {factor}, it "
        "is {depth:.4g} {unit}. It is not adjusted for the length of the record or for outliers, and is converted to "
        "other durations in the same way as any daily rainfall.",
        depth=hershfield(maxima, factor),
        unit=unit,
        factor=factor,
    )
    equation = rf"PMP = m + K\,s = {maxima.mean():.2f} + {factor:g} \times {maxima.std(ddof=1):.3f}"
    return Formula("Hershfield", words, (equation,), _HERSHFIELD)
