"""The sampling uncertainty of a fit, by seeded parametric bootstrap."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats
from calc.cache import memoized
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.bayes.posterior import Posterior
from calc.frequency.distribution import Distribution
from calc.frequency.families.two_populations import TwoPopulations
from calc.frequency.families.zeros import WithZeros, flowing_part
from calc.frequency.fitted import Fit
from calc.frequency.fitting import refitter
from calc.frequency.historical.fitting import HistoricalFit
from calc.frequency.historical.uncertainty import bulletin_limits, plausible_stack
from calc.frequency.likelihood import LOCATIONS, SCALES, row_of_scale
from calc.frequency.two_population_draws import posterior_draws
from calc.messages import InputError, Text
from calc.return_periods import exceedance_of
from calc.uncertainty import PERCENTILE_OF_FLOWS, confidence_level, limits
from calc.work import Progress, unwatched

_VALUES_AT_ONCE = 12_000
_SHAPE_TOLERANCE = 2e-4
_SHAPE_STEPS = 14
Estimator = Callable[[Floats], Distribution]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Distributions that the record leaves equally plausible. Show its ``notes`` with whatever it gives.

    Those drawn from a ``posterior`` take their limits of flows from the whole of it.
    """

    stack: Distribution
    size: int
    notes: tuple[Text, ...] = ()
    posterior: Posterior | None = None

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Distribution]:
        return map(self.stack.member, range(self.size))

    def quantiles(self, return_periods: ArrayLike) -> Floats:
        """A row for each distribution, and a column for each return period."""
        return self.stack.exceeded_with(exceedance_of(return_periods).reshape(-1, 1)).T

    def limits(self, return_periods: ArrayLike, confidence: float = 0.9) -> tuple[Floats, Floats]:
        if self.posterior:
            return self.posterior.limits(return_periods, confidence_level(confidence))
        lower, upper = limits(np.minimum(self.quantiles(return_periods), 1e300), confidence, PERCENTILE_OF_FLOWS)
        return lower, upper


def refits(fit: Fit, replicates: int, seed: int = 1) -> Iterator[tuple[Floats, Distribution]]:
    """The plain bootstrap of the years with flow, in blocks: samples in columns, and the stack fitted to them."""
    model, estimate = _model_and_estimator(fit)
    for scores in _score_blocks(fit, replicates, seed):
        samples = model.at_score(scores)
        yield samples, estimate(samples)


@memoized
def plausible_models(fit: Fit, replicates: int = 1000, seed: int = 1, progress: Progress = unwatched) -> Ensemble:
    """Distributions whose percentiles are confidence limits for a flow, a level or any other result.

    Percentiles of plain refits fall short of rare floods far more often than they claim. So, in the implicit bootstrap,
    each set of random numbers z gives the parameters θ whose sample would have given the observed fit:

        estimate(sample(θ, z)) = observed estimate

    The share of dry years is drawn from Jeffreys' posterior, Beta(dry + 1/2, others + 1/2).

    Parameters
    ----------
    fit
        In any one unit. A fit with priors takes its posterior instead, one with history ``plausible_stack``, and
        one of two populations mostly ``posterior_draws``.
    replicates
        How many sets of random numbers are drawn.

    References
    ----------
    Guerrier, Dupuis-Lozeron, Ma and Victoria-Feser (2019), Simulation-based bias correction methods for complex models.

    Examples
    --------
    In closed form, the limits of a normal distribution's median are Student's: mean ± t·s/√n.

    >>> from calc import fit
    >>> sample = [100, 110, 120, 130, 140]
    >>> limits = plausible_models(fit(sample, "normal", "moments"), 100_000).limits(2, 0.9)
    >>> np.allclose(np.ravel(limits), scipy.stats.t.interval(0.9, 4, 120, scipy.stats.sem(sample)), atol=0.5)
    True
    """
    if isinstance(fit, BayesFit):
        return Ensemble(fit.posterior.equally_likely(replicates), replicates, posterior=fit.posterior)
    if isinstance(fit, HistoricalFit):
        return Ensemble(plausible_stack(fit, replicates, seed, progress), replicates)
    model, estimate = _model_and_estimator(fit)
    blocks, notes, unmatched = [], [], 0
    if isinstance(model, TwoPopulations):
        # A fifth are refits, so that the limits also hold an estimate that the likelihood does not favour.
        scores = np.hstack(list(_score_blocks(fit, refitted := max(replicates // 5, 1), seed)))
        drawn = posterior_draws(fit, replicates - refitted, generator := np.random.default_rng([seed, 2]), progress)
        together = np.hstack([_reflected_bootstrap(model, _refit(estimate, model, scores)), drawn])
        blocks.append(generator.permutation(together, axis=1))
    else:
        for scores in _score_blocks(fit, replicates, seed):
            values, missed = _implicit_bootstrap(model, estimate, scores)
            blocks.append(values)
            unmatched += missed
            progress(sum(block.shape[1] for block in blocks) / replicates)
    stack = model.of(*np.hstack(blocks))
    size = int(stack.valid.sum())
    if size < replicates / 2:
        raise InputError(
            "Only {count} of the {replicates} bootstrap samples could be refitted, which is too few for confidence "
            "limits. Use another method or distribution.",
            count=size,
            replicates=replicates,
        ).about("method")
    if size < replicates or unmatched > replicates / 100:
        notes.append(
            Text(
                "Of the {replicates} bootstrap samples, {failed} could not be refitted and were left out, and "
                "{unmatched} were fitted only approximately. The confidence limits are less reliable the larger these "
                "numbers are.",
                replicates=replicates,
                failed=replicates - size,
                unmatched=unmatched,
            )
        )
    stack = stack.member(stack.valid)
    if fit.zero_years:  # Jeffreys' interval for a proportion.
        dry = np.random.default_rng([seed, 1]).beta(fit.zero_years + 0.5, fit.size - fit.zero_years + 0.5, size)
        stack = WithZeros.of(stack, dry)
    return Ensemble(stack, size, tuple(notes))


def confidence_limits(
    fit: Fit, return_periods: ArrayLike, confidence: float = 0.9, replicates: int = 1000, seed: int = 1
) -> tuple[Floats, Floats]:
    """The lower and upper flows. Whoever can show a warning should take them from ``plausible_models``."""
    if isinstance(fit, HistoricalFit) and fit.method == "ema":
        return bulletin_limits(fit, return_periods, confidence_level(confidence))
    return plausible_models(fit, replicates, seed).limits(return_periods, confidence)


def _model_and_estimator(fit: Fit) -> tuple[Distribution, Estimator]:
    return flowing_part(fit.distribution), np.errstate(all="ignore")(refitter(fit))


def _score_blocks(fit: Fit, replicates: int, seed: int) -> Iterator[Floats]:
    size, generator = fit.size - fit.zero_years, np.random.default_rng(seed)
    block = max(1, _VALUES_AT_ONCE // size)
    for done in range(0, replicates, block):
        yield np.sort(generator.standard_normal((min(block, replicates - done), size))).T


def _implicit_bootstrap(model: Distribution, estimate: Estimator, scores: Floats) -> tuple[Floats, int]:
    """The parameters for which each column of scores gives ``model`` back, and for how many that is approximate.

    Only a shape, which comes last, needs a search: every estimator follows a change of location and scale.
    """
    labels, observed = model.labels(), np.array(model.values)
    values, refitted = np.repeat(observed[:, None], scores.shape[1], axis=1), _refit(estimate, model, scores)
    unmatched = 0
    if labels[-1] not in SCALES:
        unmatched = _match_shapes(model, estimate, scores, values[-1], refitted)
    scale = row_of_scale(labels)
    stretch = observed[scale] / refitted[scale]
    values[scale] *= stretch
    if labels[0] in LOCATIONS:
        values[0] -= (refitted[0] - observed[0]) * stretch
    return values, unmatched


def _reflected_bootstrap(model: Distribution, refitted: Floats) -> Floats:
    """Two populations have no exact implicit bootstrap. Mirroring every second refit in the fit covers its bias."""
    for label, observed, values in zip(model.labels(), model.values, refitted[:, 1::2], strict=True):
        if label == "p":
            values[:] = scipy.special.expit(2 * scipy.special.logit(observed) - scipy.special.logit(values))
        else:
            values[:] = observed**2 / values if label in model.positive_parameters else 2 * observed - values
    return refitted


def _refit(estimate: Estimator, model: Distribution, scores: Floats) -> Floats:
    with np.errstate(all="ignore"):
        stack = estimate(model.at_score(scores))
        return np.where(stack.valid, stack.values, np.nan)


def _match_shapes(model: Distribution, estimate: Estimator, scores: Floats, shapes: Floats, refitted: Floats) -> int:
    """The secant method. It leaves the nearest match in ``shapes`` and its fit in ``refitted``."""
    is_positive = model.labels()[-1] in model.positive_parameters
    to_axis, from_axis = (np.log, np.exp) if is_positive else (np.positive, np.positive)
    target, longest = to_axis(model.values[-1]), 0.3 if "shape" in model.labels() and not is_positive else 1.0
    point, miss = to_axis(shapes), to_axis(refitted[-1]) - target
    # A sample that has no fit may have one for a milder shape: zero, or the Weibull shape of a symmetric sample.
    step = np.where(np.isnan(miss), ((1.0 if is_positive else 0.0) - target) / 2, -miss)
    for _ in range(_SHAPE_STEPS):
        left = np.flatnonzero(~(np.abs(miss) < _SHAPE_TOLERANCE) & (np.abs(step) > _SHAPE_TOLERANCE / 10))
        if not left.size:
            break
        move = np.clip(step[left], -longest, longest)
        trial = point[left] + move
        fixed = (np.full(left.size, value) for value in model.values[:-1])
        result = _refit(estimate, model.of(*fixed, from_axis(trial)), scores[:, left])
        new_miss = to_axis(result[-1]) - target
        better = np.abs(new_miss) < np.nan_to_num(np.abs(miss[left]), nan=np.inf)
        slope = np.maximum(np.nan_to_num((new_miss - miss[left]) / move, nan=1), 0.02)
        step[left] = np.where(better, -new_miss / slope, np.where(np.isnan(miss[left]), 0, move / 3))
        kept = left[better]
        point[kept], miss[kept], refitted[:, kept] = trial[better], new_miss[better], result[:, better]
    shapes[:] = from_axis(point)
    return int(np.count_nonzero(np.abs(miss) > 50 * _SHAPE_TOLERANCE))
