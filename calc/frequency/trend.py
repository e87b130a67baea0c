"""Floods that change with the year, or with another covariate (Coles, 2001, chapter 6): the model, its fit and test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, paired
from calc.frequency.bayes.posterior import Posterior
from calc.frequency.bayes.sampling import Sampler
from calc.frequency.distribution import Distribution
from calc.frequency.families.gev import GEV, Gumbel
from calc.frequency.fitted import TRY_ANOTHER, fit_notes
from calc.frequency.fitting import flowing_years
from calc.frequency.historical.likelihood import SHAPE_LIMIT
from calc.frequency.screening import SIGNIFICANCE
from calc.messages import InputError, Span, Text
from calc.return_periods import exceedance_of
from calc.solving import by_differences, minimise

BEYOND_RECORD = ("hold", "extend")
_LONGEST_LIFE = 1000
TRENDS = ("location", "location_and_scale")
TREND_FAMILIES: dict[str, type[Distribution]] = {"gev": GEV, "gumbel": Gumbel}
_FEWEST_YEARS = 20


@dataclass(frozen=True)
class Trend:
    """A distribution whose location u and scale α follow a covariate t.

        u(t) = u + b·(t - t0),  α(t) = α·exp(c·(t - t0))

    Parameters
    ----------
    base
        The distribution at t0. It and the slopes may be stacks.
    location_slope, log_scale_slope
        b, in the unit of flow per unit of t, and c, per unit of t.
    lowest, highest
        The range of the record's covariate; t0 is the lowest.

    References
    ----------
    Coles (2001), An Introduction to Statistical Modeling of Extreme Values, chapter 6.

    Examples
    --------
    The book's sea levels at Fremantle have u = 1.38 + 0.00203·(year - 1896) m, which is 1.569 m in 1989.

    >>> from calc import GEV
    >>> print(f"{Trend(GEV(1.38, 0.124, 0.125), 0.00203, 0, 1896, 1989).at(1989).location:.3f}")
    1.569
    """

    base: Distribution
    location_slope: Any
    log_scale_slope: Any
    lowest: float
    highest: float
    is_in_time: bool = True

    def reached(self, covariate: ArrayLike, beyond_record: str | None) -> Floats:
        """The values that count: past the record the trend is held level or extended, but only as asked."""
        values = floats(covariate)
        inside = values.clip(self.lowest, self.highest)
        if beyond_record is None and (row := first(np.ravel(inside != values))) is not None:
            raise InputError(
                "{value} lies outside the record, which runs from {lowest} to {highest}. Set beyond_record to hold, to "
                "keep the trend at its last value, or to extend, to extrapolate it.",
                value=values.flat[row],
                lowest=self.lowest,
                highest=self.highest,
            ).about("trend_at")
        values = inside if beyond_record == "hold" else values
        with np.errstate(over="ignore"):
            location, scale = self.at(values.reshape(-1)).values[:2]
        if np.any((location <= 0) | (scale > 1e3 * self.base.values[1]) | (scale < 1e-3 * self.base.values[1])):
            raise InputError(
                "When it is extrapolated this far, the trend gives impossible flows. Set beyond_record to hold."
            ).about("trend_at")
        return values

    def beyond_note(self, least: float, most: float, beyond_record: str | None) -> Text | None:
        """What to say of a result for covariates from ``least`` to ``most``."""
        if self.lowest <= least and most <= self.highest:
            return None
        record = Span(self.lowest, self.highest)
        if beyond_record == "hold":
            return Text(
                "The trend is not extrapolated: outside the range of the record, {record}, it is held at its value at "
                "the nearer end.",
                record=record,
            ).as_note()
        return Text(
            "The trend is extrapolated to {reach}, outside the range of the record, {record}. The data cannot show "
            "that it will continue.",
            reach=most if most > self.highest else least,
            record=record,
        )

    def at(self, covariate: Any) -> Distribution:
        (location, scale, *shape), run = self.base.values, covariate - self.lowest
        return self.base.of(location + self.location_slope * run, scale * np.exp(self.log_scale_slope * run), *shape)

    def life_floods(self, return_periods: ArrayLike, start: float, life: float, beyond_record: str | None) -> Floats:
        """The flows Q that run the same risk over a design life as floods of these periods with no trend.

            Π F(Q, year) = (1 - 1/T)^L,  over the L years from ``start``

        Parameters
        ----------
        return_periods
            T, in years; above 1.
        start, life
            The first year, and L, up to 1000 years. A part of a year counts in proportion.
        beyond_record
            One of ``BEYOND_RECORD``, or None to refuse years outside the record.

        References
        ----------
        Rootzén and Katz (2013), Design Life Level: quantifying risk in a changing climate.

        Examples
        --------
        In closed form, Gumbel years with one scale act as a single Gumbel at α·ln(mean of exp(u/α)).

        >>> from calc import Gumbel
        >>> location = 100 * np.log(np.exp((500 + 2 * np.arange(50)) / 100).mean())
        >>> flood = Trend(Gumbel(500, 100), 2, 0, 1960, 2020).life_floods(100, 1960, 50, None)
        >>> np.allclose(flood, scipy.stats.gumbel_r.isf(0.01, location, 100))
        True
        """
        if life > _LONGEST_LIFE:
            raise InputError("With a trend, the design life can be at most {most} years.", most=_LONGEST_LIFE).about(
                "design_life"
            )
        elapsed = np.arange(math.ceil(life))
        years, shares = self.at(self.reached(start + elapsed, beyond_record)), np.minimum(life - elapsed, 1) / life

        def flow_of(chance: float) -> float:
            def excess(flow: float) -> float:
                return float(shares @ np.log1p(-np.minimum(years.exceedance(flow), 1 - 1e-16))) - math.log1p(-chance)

            floods = years.exceeded_with(chance)
            margin = 1e-6 * np.abs(floods).max()
            return float(
                scipy.optimize.brentq(excess, floods.min() - margin, floods.max() + margin, xtol=margin * 1e-6)
            )

        return floats([flow_of(chance) for chance in exceedance_of(return_periods).ravel()])


class Regression:
    """The likelihood of values whose location, and log scale, are linear in some terms.

    A point holds the location and log scale at the terms' means, any shape, and then the slopes, all standardised.
    """

    def __init__(
        self, values: Floats, family: type[Distribution], location: Sequence[Floats], log_scale: Sequence[Floats]
    ) -> None:
        self.family, self.size, self._moving = family, len(family.labels()), len(location)
        self.origin, self.unit = float(np.median(values)), float(np.abs(values - np.median(values)).mean())
        self._values = (values[:, None] - self.origin) / self.unit
        self._terms = floats([(term - term.mean()) / term.std() for term in (*location, *log_scale)])
        self._terms = self._terms.reshape(-1, values.size).T

    def log_likelihood(self, points: Floats) -> Floats:
        flat = points.reshape(len(points), -1)
        shapes, slopes, split = flat[2 : self.size], flat[self.size :], self._moving
        location = flat[0] + self._terms[:, :split] @ slopes[:split]
        scale = np.exp(flat[1] + self._terms[:, split:] @ slopes[split:])
        totals = self.family.of(location, scale, *shapes).log_density(self._values).sum(axis=0)
        totals = np.where((np.abs(shapes) < SHAPE_LIMIT).all(axis=0), totals, -np.inf)
        return (totals - self._values.size * np.log(self.unit)).reshape(points.shape[1:])

    @cached_property
    def maximum(self) -> tuple[Floats, Floats]:
        """The likeliest point, and its covariance."""
        count = self._values.size
        expand = by_differences(lambda points, _: -self.log_likelihood(points) / count - np.log(self.unit))
        starts = np.zeros((3, self.size + self._terms.shape[1]))
        starts[1, 0], starts[2, 1] = -0.5, 0.7
        points, costs = minimise(expand, starts)
        if np.isfinite(costs.min()):
            best = points[costs.argmin()]
            curvature = count * expand(best[None], np.zeros(1, np.intp))[2][0]
            if np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).min() > 0:
                return best, np.linalg.inv(curvature)
        raise InputError(
            "With a trend, the likelihood of this record has no maximum. Use gumbel, or a trend in location alone."
        ).about("trend")

    @property
    def highest(self) -> float:
        return float(self.log_likelihood(self.maximum[0][:, None])[0])


@dataclass(frozen=True, eq=False)
class TrendFit:
    values: Floats
    covariate: Floats
    regression: Regression
    deviance: float
    is_in_time: bool

    def _trend(self, point: Floats) -> Trend:
        regression, covariate = self.regression, self.covariate
        slopes, run = point[regression.size :] / covariate.std(), covariate.min() - covariate.mean()
        rise, growth = regression.unit * slopes[0], slopes[1] if len(slopes) > 1 else 0.0
        location, scale = (
            regression.origin + regression.unit * point[0] + rise * run,
            regression.unit * np.exp(point[1] + growth * run),
        )
        base = regression.family.of(location, scale, *point[2 : regression.size])
        return Trend(base, rise, growth, float(covariate.min()), float(covariate.max()), self.is_in_time)

    @property
    def model(self) -> Trend:
        return self._trend(self.regression.maximum[0])

    @property
    def slopes(self) -> int:
        return self.regression.maximum[0].size - self.regression.size

    def _parameters(self, point: Floats) -> dict[str, float]:
        trend = self._trend(point)
        slopes = [("location_slope", trend.location_slope), ("log_scale_slope", trend.log_scale_slope)]
        return trend.base.parameters | {name: float(value) for name, value in slopes[: self.slopes]}

    @property
    def parameters(self) -> dict[str, float]:
        return self._parameters(self.regression.maximum[0])

    @property
    def standard_errors(self) -> dict[str, float]:
        point, covariance = self.regression.maximum
        step, estimates = 1e-6, floats(list(self.parameters.values()))
        changes = (
            floats([list(self._parameters(point + step * axis).values()) for axis in np.eye(point.size)]) - estimates
        )
        return dict(zip(self.parameters, np.sqrt(np.diag(changes.T @ covariance @ changes)) / step, strict=True))

    @property
    def p_value(self) -> float:
        return float(scipy.special.chdtrc(self.slopes, self.deviance))

    @property
    def notes(self) -> list[Text]:
        """The usual warnings are of the record as it would be at the trend's high end."""
        trend = self.model
        end, yearly = trend.at(trend.highest), trend.at(self.covariate)
        moved = end.values[0] + (self.values - yearly.values[0]) * end.values[1] / yearly.values[1]
        notes = [
            Text("The fit with a trend has this limitation. {note}", note=note)
            for note in fit_notes(end, np.sort(moved), remedy=TRY_ANOTHER)
        ]
        if self.p_value >= SIGNIFICANCE:
            notes.append(
                Text(
                    "The trend is not statistically significant (p = {p:.2g}), so it may be due to sampling "
                    "variability alone.",
                    p=self.p_value,
                ).as_note()
            )
        return notes

    def posterior_at(self, covariate: float) -> Posterior:
        """The distributions that the record leaves open there, under flat priors."""
        point, covariance = self.regression.maximum
        draws = Sampler(self.regression.log_likelihood, point, floats(np.linalg.cholesky(covariance))).adapted().draws()
        return Posterior(self._trend(draws.points).at(covariate), draws.weights, draws.batches)


def fit_trend(
    sample: ArrayLike,
    covariate: ArrayLike,
    distribution: str = "gev",
    trend: str = "location",
    *,
    is_in_time: bool = True,
) -> TrendFit:
    """Fit a ``Trend`` by maximum likelihood, and test it against no trend.

        deviance = 2·(ln L with the trend - ln L without)

    With no trend, the deviance is chi-square with a degree of freedom for each slope.

    Parameters
    ----------
    sample, covariate
        At least 20 annual maxima above zero, and the year or other covariate of each; in any units.
    distribution, trend
        One of ``TREND_FAMILIES``, and one of ``TRENDS``.

    References
    ----------
    Coles (2001), An Introduction to Statistical Modeling of Extreme Values, chapter 6.

    Examples
    --------
    Against SciPy's density and search.

    >>> law, years = scipy.stats.gumbel_r, np.arange(30)
    >>> peaks = law.rvs(300 + 4 * years, 60, random_state=1)
    >>> def cost(point):
    ...     return law.nnlf((0, point[2]), peaks - point[0] - point[1] * years)
    >>> best = scipy.optimize.minimize(cost, [300, 4, 60], method="Nelder-Mead")
    >>> fitted = fit_trend(peaks, years, "gumbel")
    >>> expected = best.x[1], 2 * (law.nnlf(law.fit(peaks), peaks) - best.fun)
    >>> np.allclose([fitted.model.location_slope, fitted.deviance], expected, rtol=1e-4)
    True
    """
    values, along = not_negative(sample, "sample").ravel(), finite(covariate, "covariate").ravel()
    paired(values, along, "covariate")
    if distribution not in TREND_FAMILIES:
        raise InputError("A trend can be fitted only with the distribution gev or gumbel.").about("distribution")
    if (row := first(values == 0)) is not None:
        raise InputError("A trend cannot be fitted to a record with years of no flow.").about("sample", row)
    flowing_years(values, _FEWEST_YEARS)
    if np.ptp(along) == 0:
        raise InputError("The covariate has the same value in every year, so no trend can be fitted to it.").about(
            "covariate"
        )
    family = TREND_FAMILIES[distribution]
    moving = Regression(values, family, [along], [along] if trend == "location_and_scale" else [])
    # The deviance is twice the gain in log-likelihood.
    return TrendFit(
        values, along, moving, max(2 * (moving.highest - Regression(values, family, [], []).highest), 0), is_in_time
    )
