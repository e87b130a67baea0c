"""The sampling uncertainty of a fit with history: limits of its flows, and the distributions that it leaves open."""

from contextlib import suppress

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.frequency.families.logarithmic import LogPearson3
from calc.frequency.historical import ema, ema_errors
from calc.frequency.historical.fitting import HistoricalFit, check_measured
from calc.frequency.historical.likelihood import SHAPE_LIMIT, log_likelihood
from calc.frequency.likelihood import evolved
from calc.messages import InputError
from calc.return_periods import exceedance_of
from calc.work import Progress, unwatched

_MOST_FAILED_SHARE = 0.1
_CORRECTIONS = 2
_CHAIN_STEPS, _FEWEST_CHAINS = 150, 100


def bulletin_limits(fit: HistoricalFit, periods: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """Bulletin 17C's lower and upper flows, for a fit by expected moments.

    On a short record a limit can turn back towards the median. As in PeakFQ it is then held level, here along
    a fixed grid, so that it does not depend on which other periods are asked for.
    """
    asked = np.atleast_1d(exceedance_of(periods))
    exceedance, rows = np.unique(np.r_[asked, scipy.special.ndtr(np.linspace(-6, 4, 101))], return_inverse=True)
    limits = ema_errors.confidence_limits(
        fit.record,
        floats(fit.distribution.values),
        exceedance,
        confidence,
        fit.history.regional_skew_mse,
        as_complete=fit.low_test is not None and fit.low_test.count > 0,
    )
    rare, common = np.hsplit(floats(limits), [np.searchsorted(exceedance, 0.5)])
    levelled = np.hstack([np.maximum.accumulate(rare[:, ::-1], axis=1)[:, ::-1], np.minimum.accumulate(common, axis=1)])
    lower, upper = levelled[:, rows[: asked.size]]
    return lower, upper


def plausible_stack(fit: HistoricalFit, count: int, seed: int = 1, progress: Progress = unwatched) -> Distribution:
    """Distributions whose percentiles are confidence limits for whatever is computed from them.

    A fit by expected moments takes the implicit bootstrap of ``bootstrap.plausible_models``. A fit by likelihood is
    sampled by differential evolution: for d parameters, a chain at x tries a move along the difference of two others,

        x' = x + 1.7/√d·(x1 - x2),  accepted with probability L(x')/L(x)

    Parameters
    ----------
    fit
        In any one unit.
    count
        How many distributions are wanted.

    References
    ----------
    ter Braak (2006), A Markov chain Monte Carlo version of the genetic algorithm Differential Evolution.
    Guerrier, Dupuis-Lozeron, Ma and Victoria-Feser (2019), Simulation-based bias correction methods for complex models.

    Examples
    --------
    Against the mean scale over a grid of SciPy's likelihoods, flat in the location and the logarithm of the scale.

    >>> from calc.frequency.historical.fitting import fit_with_history
    >>> peaks = floats([120, 140, 150, 170, 190, 210, 230, 260, 310, 420])
    >>> location, scale = np.meshgrid(np.linspace(0, 400, 81), np.geomspace(20, 400, 81))
    >>> likelihood = scipy.stats.gumbel_r.pdf(peaks[:, None, None], location, scale).prod(axis=0)
    >>> stack = plausible_stack(fit_with_history(peaks, "gumbel"), 2000)
    >>> np.allclose(stack.scale.mean(), np.average(scale, weights=likelihood), rtol=0.02)
    True
    """
    draw = _implicit_bootstrap if fit.method == "ema" else _metropolis_draws
    return fit.distribution.of(*draw(fit, count, np.random.default_rng(seed), progress))


def _implicit_bootstrap(fit: HistoricalFit, count: int, generator: np.random.Generator, progress: Progress) -> Floats:
    """Refits to records drawn under the same thresholds, each corrected until it gives the fit back.

    Plain refits fall short of rare floods. So, as in ``bootstrap``, each replicate stands for the river whose
    record, from the same random numbers, would have given the observed fit; two corrections come near enough
    to it. A drawn record that has no fit is replaced, as the real one is known to have one.
    """
    record, error = fit.record, fit.history.regional_skew_mse or 0.0
    mean, deviation, skew = fit.distribution.values
    regional_years = record.length * fit.station_skew_mse / error if fit.station_skew_mse else 0.0

    def refit(model: Distribution, replicate: int) -> Floats:
        stream = np.random.default_rng(replicate)
        regional_skew = model.parameters["skew"] + stream.normal(0, error**0.5)
        drawn = record.simulated(model, stream)
        check_measured(drawn)
        return ema.expected_moments(drawn, regional_skew, regional_years)

    def matched(replicate: int) -> Floats:
        trial = floats([mean, deviation, skew])
        for _ in range(_CORRECTIONS):
            found = refit(LogPearson3(*trial), replicate)
            stretch = deviation / found[1]
            trial = floats([mean + (trial[0] - found[0]) * stretch, trial[1] * stretch, trial[2] + skew - found[2]])
        return trial

    models = []
    for replicate in generator.integers(2**62, size=int(count * (1 + _MOST_FAILED_SHARE)) + 5):
        with suppress(InputError):
            models.append(matched(int(replicate)))
        progress(len(models) / count)
        if len(models) == count:
            return floats(models).T
    raise InputError(
        "More than a tenth of the records simulated from this fit could not be refitted, so its uncertainty cannot be "
        "estimated. Lower the thresholds, or use gumbel."
    ).about("method")


def _metropolis_draws(fit: HistoricalFit, count: int, generator: np.random.Generator, progress: Progress) -> Floats:
    """Draws from the likelihood, under flat priors on location, log scale and shape. Each chain gives its last."""
    record, best, chains = fit.record, floats(fit.distribution.values), max(count, _FEWEST_CHAINS)

    def parameters(points: Floats) -> Floats:
        return floats([best[0] + best[1] * points[0], best[1] * np.exp(points[1]), *(best[2:, None] + points[2:])])

    def log_density(points: Floats) -> Floats:
        values = parameters(points)
        densities = log_likelihood(record, fit.distribution.of(*values))
        return np.where((abs(values[2:]) < SHAPE_LIMIT).all(axis=0), np.nan_to_num(densities, nan=-np.inf), -np.inf)

    *_, points = evolved(log_density, generator.normal(0, 0.02, (best.size, chains)), _CHAIN_STEPS, generator, progress)
    return parameters(points)[:, :count]
