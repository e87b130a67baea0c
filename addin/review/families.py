"""Each distribution's quantile and probability as formulas, with the parameters of ``calc.frequency.families``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from addin.review.terms import (
    ABS,
    EXP,
    GAMMADIST,
    GAMMAINV,
    IF,
    LN,
    LOG10,
    MAX,
    MIN,
    NORMSDIST,
    NORMSINV,
    SQRT,
    Term,
    term_of,
)

SLIGHT_SKEW = 0.01
"""Below it the gamma functions lose digits, and Cornish and Fisher's series around the normal stands in."""


@dataclass(frozen=True)
class Family:
    """Each function takes the parameters last. ``flow`` is at a probability of exceedance, and ``below`` is F.

    One with no inverse has ``bounds``, between which every quantile is sought.
    """

    below: Callable[..., Term]
    flow: Callable[..., Term] | None = None
    bounds: Callable[..., Sequence[Term]] | None = None


@dataclass(frozen=True)
class _Variate:
    """A standard variate y: F at y, and y at a probability of exceedance."""

    below: Callable[[Term], Term]
    exceeded_with: Callable[[Term], Term]

    def plain(self) -> Family:
        return Family(lambda x, u, a: self.below((x - u) / a), lambda p, u, a: u + a * self.exceeded_with(p))

    def shaped(self) -> Family:
        """Hosking's form, Q = u + α (1 - exp(-k y)) / k."""

        def below(x: Term, u: Term, a: Term, k: Term) -> Term:
            inside = 1 - k * (x - u) / a
            return IF(inside > 0, self.below(IF(k.equals(0), (x - u) / a, -LN(inside) / k)), IF(k > 0, 1, 0))

        def flow(p: Term, u: Term, a: Term, k: Term) -> Term:
            y = self.exceeded_with(p)
            return u + a * IF(k.equals(0), y, (1 - EXP(-k * y)) / k)

        return Family(below, flow)


_GUMBEL = _Variate(lambda y: EXP(-EXP(-y)), lambda p: -LN(-LN(1 - p)))
_LOGISTIC = _Variate(lambda y: 1 / (1 + EXP(-y)), lambda p: LN((1 - p) / p))
_EXPONENTIAL = _Variate(lambda y: 1 - EXP(-MAX(y, 0)), lambda p: -LN(p))
_NORMAL = _Variate(NORMSDIST, lambda p: -NORMSINV(p))


def _pearson_below(x: Term, mean: Term, deviation: Term, g: Term) -> Term:
    factor = (x - mean) / deviation
    score = factor - g * (factor**2 - 1) / 6 + g**2 * (7 * factor**3 - factor) / 144
    inner = GAMMADIST(MAX(2 / g * (factor + 2 / g), 0), 4 / g**2)
    return IF(ABS(g) < SLIGHT_SKEW, NORMSDIST(score), IF(g > 0, inner, 1 - inner))


def _pearson_flow(p: Term, mean: Term, deviation: Term, g: Term) -> Term:
    z = NORMSINV(1 - p)
    slight = z + g * (z**2 - 1) / 6 + g**2 * (z**3 - 7 * z) / 144
    return mean + deviation * IF(ABS(g) < SLIGHT_SKEW, slight, GAMMAINV(IF(g > 0, 1 - p, p), 4 / g**2) * g / 2 - 2 / g)


def _of_logarithms(family: Family) -> Family:
    flow = family.flow
    assert flow
    return Family(
        lambda x, *parameters: IF(x > 0, family.below(LOG10(x), *parameters), 0),
        lambda p, *parameters: 10 ** flow(p, *parameters),
    )


def _two_populations(joined: Callable[..., Term]) -> Family:
    """``joined`` gives F from the two Gumbel probabilities, and the share of ordinary years if there is one."""

    def below(x: Term, *parameters: Term) -> Term:
        *share, u1, a1, u2, a2 = parameters
        # Far below a narrow population, EXP would overflow.
        return joined(*(_GUMBEL.below(MAX((x - u) / a, -6)) for u, a in ((u1, a1), (u2, a2))), *share)

    def bounds(*parameters: Term) -> Sequence[Term]:
        u1, a1, u2, a2 = parameters[-4:]
        return MIN(u1 - 4 * a1, u2 - 4 * a2), MAX(u1 + 40 * a1, u2 + 40 * a2)

    return Family(below, bounds=bounds)


def etmax_below(root: Term, shape: Term) -> Term:
    """F of SQRT-ETmax, at the root of the value over the scale."""
    return EXP(-shape * (1 + root) * EXP(-root))


_PEARSON = Family(_pearson_below, _pearson_flow)
FAMILIES = {
    "gev": _GUMBEL.shaped(),
    "gumbel": _GUMBEL.plain(),
    "glo": _LOGISTIC.shaped(),
    "gpa": _EXPONENTIAL.shaped(),
    "exponential": _EXPONENTIAL.plain(),
    "normal": _NORMAL.plain(),
    "lognormal": _of_logarithms(_NORMAL.plain()),
    "lognormal3": _NORMAL.shaped(),
    "pearson3": _PEARSON,
    "lp3": _of_logarithms(_PEARSON),
    "gamma": Family(lambda x, a, k: GAMMADIST(x / a, k), lambda p, a, k: a * GAMMAINV(1 - p, k)),
    "weibull": Family(
        lambda x, u, a, k: 1 - EXP(-((MAX(x - u, 0) / a) ** k)), lambda p, u, a, k: u + a * (-LN(p)) ** (1 / k)
    ),
    "sqrt_etmax": Family(
        lambda x, a, k: etmax_below(SQRT(x / a), k), bounds=lambda a, k: (term_of(0), a * (LN(k) + 50) ** 2)
    ),
    "double_gumbel": _two_populations(lambda first, second, p: p * first + (1 - p) * second),
    "double_gumbel_product": _two_populations(lambda first, second, p: first * (p + (1 - p) * second)),
    "tcev": _two_populations(lambda first, second: first * second),
}
