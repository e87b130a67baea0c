"""The parameters from a record's statistics, for every fit that has a closed form or needs a few Newton steps.

The relations are those of Hosking and Wallis (1997, appendix) for L-moments, and of Rao and Hamed (2000) for moments.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from addin.review.families import SLIGHT_SKEW, etmax_below
from addin.review.layout import ORDINAL, RATIO, Section, Sheet, Tolerance
from addin.review.terms import (
    ABS,
    ASINH,
    BETADIST,
    EXP,
    GAMMALN,
    IF,
    LN,
    MAX,
    MEDIAN,
    NA,
    NORMSDIST,
    PI,
    SIGN,
    SIN,
    SINH,
    SQRT,
    SUMPRODUCT,
    Operand,
    Term,
    gamma,
    term_of,
)
from calc.messages import Text

_NUDGE, _SOLVED = 1e-4, 1e-6
_NODES, _ROOT_RANGE = 96, 42


@dataclass(frozen=True)
class Statistics:
    """Of the values that are fitted, which for some families are logarithms."""

    count: Term
    least: Term
    mean: Term
    deviation: Term
    skew: Term
    l_scale: Term
    l_skewness: Term


@dataclass(frozen=True)
class Working:
    """Where an estimator writes its steps. ``sheet`` takes a long table, at its end."""

    section: Section
    sheet: Sheet

    def shape(self, term: Term) -> Term:
        return self.section.step(Text("Shape, from its closed form"), term)

    def solve(
        self,
        unknown: Text,
        statistic: Text,
        relation: Callable[[Term], Term],
        target: Term,
        start: Operand,
        steps: int = 5,
        bounds: tuple[float, float] | None = None,
    ) -> Term:
        """By Newton's method. No step goes more than half way to a bound."""
        self.section.say(
            Text(
                "Newton's method finds the value with which the distribution has the same statistic as the record. "
                "The slope comes from a second value, {nudge} larger. If the steps do not converge, the parameters "
                "show #N/A.",
                nudge=_NUDGE,
            )
        )
        table = self.section.table(steps + 1)
        table.column(Text("Iteration"), ORDINAL, range(steps + 1))
        estimates, found = table.column(unknown), table.column(statistic)
        nudged, wanted = table.column(Text("At the second value")), table.column(Text("Of the record"))
        following = term_of(start)
        for _ in range(steps + 1):
            x = estimates.append(following)
            value, beside, aim = found.append(relation(x)), nudged.append(relation(x + _NUDGE)), wanted.append(target)
            following = x - (value - aim) * _NUDGE / (beside - value)
            if bounds:
                following = MEDIAN((x + bounds[0]) / 2, following, (x + bounds[1]) / 2)
        return self.section.step(Text("Solution"), IF(ABS(value - aim) < _SOLVED * MAX(1, ABS(aim)), x, NA))


Estimator = Callable[[Statistics, Working], Sequence[Term]]
_SHAPE, _SKEW, _L_SKEWNESS = Text("Shape"), Text("Skew"), Text("L-skewness")


def _bent(mean: Term, scale: Term, k: Term, power_mean: Term) -> Sequence[Term]:
    """Hosking's form, from the mean of exp(-k y)."""
    return mean - scale * (1 - power_mean) / k, scale, k


def _gev_by_lmoments(record: Statistics, working: Working) -> Sequence[Term]:
    c = 2 / (3 + record.l_skewness) - LN(2) / LN(3)
    start = 7.859 * c + 2.9554 * c**2
    k = working.solve(_SHAPE, _L_SKEWNESS, lambda k: 2 * (1 - 3**-k) / (1 - 2**-k) - 3, record.l_skewness, start, 3)
    return _bent(record.mean, record.l_scale * k / ((1 - 2**-k) * gamma(1 + k)), k, gamma(1 + k))


def _logistic_mean(k: Term) -> Term:
    return k * PI / SIN(k * PI)


def _glo_by_lmoments(record: Statistics, working: Working) -> Sequence[Term]:
    k = working.shape(-record.l_skewness)
    return _bent(record.mean, record.l_scale / _logistic_mean(k), k, _logistic_mean(k))


def _gpa_by_lmoments(record: Statistics, working: Working) -> Sequence[Term]:
    k = working.shape((1 - 3 * record.l_skewness) / (1 + record.l_skewness))
    return record.mean - (2 + k) * record.l_scale, (1 + k) * (2 + k) * record.l_scale, k


def _lognormal3_by_lmoments(record: Statistics, working: Working) -> Sequence[Term]:
    """The shape is Hosking's rational approximation, since its exact relation needs Owen's T function."""
    t = record.l_skewness
    above = 2.0466534 - 3.6544371 * t**2 + 1.8396733 * t**4 - 0.20360244 * t**6
    k = working.shape(-t * above / (1 - 2.0182173 * t**2 + 1.2420401 * t**4 - 0.21741801 * t**6))
    scale = record.l_scale * k / (EXP(k**2 / 2) * (2 * NORMSDIST(k / SQRT(2)) - 1))
    return _bent(record.mean, scale, k, EXP(k**2 / 2))


def _with_moments(record: Statistics, k: Term, power_mean: Callable[[Term], Term]) -> Sequence[Term]:
    scale = record.deviation * ABS(k) / SQRT(power_mean(2 * k) - power_mean(k) ** 2)
    return _bent(record.mean, scale, k, power_mean(k))


def _lognormal3_by_moments(record: Statistics, working: Working) -> Sequence[Term]:
    k = working.shape(-SIGN(record.skew) * SQRT(LN(1 + (2 * SINH(ASINH(record.skew / 2) / 3)) ** 2)))
    return _with_moments(record, k, lambda k: EXP(k**2 / 2))


def _by_moments(power_mean: Callable[[Term], Term], largest_shape: float) -> Estimator:
    def skew(k: Term) -> Term:
        first, second, third = power_mean(k), power_mean(2 * k), power_mean(3 * k)
        return -SIGN(k) * (third - 3 * first * second + 2 * first**3) / (second - first**2) ** 1.5

    def estimate(record: Statistics, working: Working) -> Sequence[Term]:
        k = working.solve(_SHAPE, _SKEW, skew, record.skew, -0.1, 10, (-0.3333, largest_shape))
        return _with_moments(record, k, power_mean)

    return estimate


_gev_by_moments = _by_moments(lambda k: gamma(1 + k), 4)


def _weibull(of_gev: Estimator, record: Statistics, working: Working) -> Sequence[Term]:
    working.section.say(Text("The Weibull distribution is fitted as the GEV distribution of the negated values."))
    turned = replace(record, mean=-record.mean, skew=-record.skew, l_skewness=-record.l_skewness)
    location, scale, k = of_gev(turned, working)
    return -location - scale / k, scale / k, 1 / k


def _pearson_by_lmoments(record: Statistics, working: Working) -> Sequence[Term]:
    def l_skewness(g: Term) -> Term:
        shape = 4 / MAX(ABS(g), SLIGHT_SKEW) ** 2
        return (6 * BETADIST(term_of(1) / 3, shape, 2 * shape) - 3) * g * SQRT(shape) / 2

    g = working.solve(_SKEW, _L_SKEWNESS, l_skewness, record.l_skewness, 6 * record.l_skewness)
    shape = 4 / MAX(ABS(g), SLIGHT_SKEW / 10) ** 2
    return record.mean, record.l_scale * SQRT(PI * shape) * EXP(GAMMALN(shape) - GAMMALN(shape + 0.5)), g


def _gamma_by_lmoments(record: Statistics, working: Working) -> Sequence[Term]:
    def l_variation(k: Term) -> Term:
        return EXP(GAMMALN(k + 0.5) - GAMMALN(k + 1)) / SQRT(PI)

    ratio = record.l_scale / record.mean
    k = working.solve(_SHAPE, Text("L-CV"), l_variation, ratio, (1 - ratio**2) / (PI * ratio**2))
    return record.mean / k, k


def _etmax(record: Statistics, working: Working, *, by_moments: bool) -> Sequence[Term]:
    """Its moments are integrals over the root s of the value, taken by Gauss and Legendre's rule."""
    ratio = (record.deviation if by_moments else record.l_scale) / record.mean
    # The root is nearly a Gumbel variate, which gives its mode.
    mode = MAX((2 * math.pi / math.sqrt(6) if by_moments else 2 * math.log(2)) / ratio - 0.58, 0.5)
    section = working.sheet.section(
        Text("Quadrature"),
        Text(
            "The moments of SQRT-ETmax have no closed form. They are integrals over s, the square root of the value "
            "over the scale, and are summed at these Gauss-Legendre points."
        ),
    )
    first = section.step(Text("Value of s below which the probability is nil"), MAX(mode - 6, 0))
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    table = section.table(_NODES)
    points = table.column(Text("Point, from 0 to 1"), contents=(nodes + 1) / 2)
    shares = table.column(Text("Weight"), contents=weights / 2)
    roots = table.column("s", contents=(first + _ROOT_RANGE * point for point in points))
    areas = table.column(
        "2 s ds", contents=(2 * root * share * _ROOT_RANGE for root, share in zip(roots, shares, strict=True))
    )

    def integral(factor: Term, logarithm: Term) -> Term:
        return SUMPRODUCT(factor * (1 - etmax_below(roots.all, EXP(logarithm))))

    def mean(logarithm: Term) -> Term:
        return first**2 + integral(areas.all, logarithm)

    def variation(logarithm: Term) -> Term:
        if by_moments:
            return SQRT((first**4 + integral(2 * roots.all**2 * areas.all, logarithm)) / mean(logarithm) ** 2 - 1)
        return integral(areas.all * etmax_below(roots.all, EXP(logarithm)), logarithm) / mean(logarithm)

    name = Text("Coefficient of variation") if by_moments else Text("L-CV")
    logarithm = working.solve(Text("Logarithm of the shape"), name, variation, ratio, mode - LN(1 + mode), 6)
    return record.mean / mean(logarithm), EXP(logarithm)


def _gumbel(mean: Term, scale: Term) -> Sequence[Term]:
    return mean - np.euler_gamma * scale, scale


_NORMAL: dict[str, Estimator] = {
    "lmoments": lambda record, _: (record.mean, SQRT(PI) * record.l_scale),
    "moments": lambda record, _: (record.mean, record.deviation),
    "ml": lambda record, _: (record.mean, record.deviation * SQRT(1 - 1 / record.count)),
}
_PEARSON: dict[str, Estimator] = {
    "lmoments": _pearson_by_lmoments,
    "moments": lambda record, _: (record.mean, record.deviation, record.skew),
}
ESTIMATORS: dict[str, dict[str, Estimator]] = {
    "gev": {"lmoments": _gev_by_lmoments, "moments": _gev_by_moments},
    "gumbel": {
        "lmoments": lambda record, _: _gumbel(record.mean, record.l_scale / LN(2)),
        "moments": lambda record, _: _gumbel(record.mean, record.deviation * SQRT(6) / PI),
    },
    "glo": {"lmoments": _glo_by_lmoments, "moments": _by_moments(_logistic_mean, 0.3332)},
    "gpa": {"lmoments": _gpa_by_lmoments, "moments": _by_moments(lambda k: 1 / (1 + k), 30)},
    "exponential": {
        "lmoments": lambda record, _: (record.mean - 2 * record.l_scale, 2 * record.l_scale),
        "moments": lambda record, _: (record.mean - record.deviation, record.deviation),
        "ml": lambda record, _: (record.least, record.mean - record.least),
    },
    "normal": _NORMAL,
    "lognormal": _NORMAL,
    "lognormal3": {"lmoments": _lognormal3_by_lmoments, "moments": _lognormal3_by_moments},
    "pearson3": _PEARSON,
    "lp3": _PEARSON,
    "gamma": {
        "lmoments": _gamma_by_lmoments,
        "moments": lambda record, _: (record.deviation**2 / record.mean, (record.mean / record.deviation) ** 2),
    },
    "weibull": {"lmoments": partial(_weibull, _gev_by_lmoments), "moments": partial(_weibull, _gev_by_moments)},
    "sqrt_etmax": {"lmoments": partial(_etmax, by_moments=False), "moments": partial(_etmax, by_moments=True)},
}


def tolerance_of(estimator: Estimator | None) -> Tolerance:
    """For its parameters and all that follows from them."""
    return Tolerance(1e-4, 1e-5) if estimator is _lognormal3_by_lmoments else RATIO
