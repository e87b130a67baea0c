"""Fit the GEV, Gumbel or log-Pearson III by Bayes' theorem."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats, not_negative
from calc.cache import memoized
from calc.frequency import likelihood
from calc.frequency.bayes.posterior import Posterior
from calc.frequency.bayes.priors import (
    RECOMMENDED,
    SHAPE_RANGES,
    Belief,
    FloodBelief,
    Priors,
    RiverShapeBelief,
    RiverSkewBelief,
    ShapeBelief,
    SkewBelief,
    floods_of,
    log_prior,
)
from calc.frequency.bayes.sampling import Sampler, effective_size
from calc.frequency.distribution import Distribution
from calc.frequency.families.gev import GEV, Gumbel
from calc.frequency.families.logarithmic import LogPearson3
from calc.frequency.fitted import TRY_RECOMMENDED, Fit, fit_notes
from calc.frequency.historical.fitting import HistoricalFit, History, censored_record
from calc.frequency.historical.likelihood import log_likelihood
from calc.frequency.historical.record import Record
from calc.messages import InputError, Text, in_a_row

BAYES = "bayes"
BAYES_FAMILIES: dict[str, type[Distribution]] = {family.name: family for family in (GEV, Gumbel, LogPearson3)}
CONFLICT, _EXCLUSION = 0.05, 1e-4
CHECKED_PERIOD = 1000
_FEWEST_DRAWS = 500
USUAL_SKEW = SkewBelief(0.0, 0.302**0.5)
"""Bulletin 17B's mean square error for a skew that is known only from its national map."""
PREFERENCE = 0.5  # For the GEV, in the logarithm of the posterior.
_NOTABLE_ERROR = 0.02
_CHECK_PRIOR = Text(
    "Check the record and any prior information, and add historical floods or a regional estimate if possible."
)


@dataclass(frozen=True, kw_only=True)
class BayesFit(HistoricalFit):
    """The distribution is the posterior's mode.

    ``alone`` is the posterior of the record without the ``beliefs``, unless it is too short to have one. ``choice``
    is what the recommended fit chose, and why.
    """

    priors: Priors
    beliefs: tuple[Belief, ...]
    posterior: Posterior = field(repr=False)
    alone: Posterior | None = field(repr=False)
    numerical_error: float
    choice: Text | None = None

    @property
    def descriptions(self) -> dict[str, float]:
        precision = {"effective_draws": round(self.posterior.effective_draws), "numerical_error": self.numerical_error}
        return (super().descriptions if self.low_threshold else {}) | precision

    @property
    def assumptions(self) -> Text:
        location, scale = (
            (Text("the mean"), Text("the standard deviation"))
            if self.distribution.name == "lp3"
            else (Text("the location"), Text("the scale"))
        )
        flat = [location, scale if self.priors.is_flat_in_scale else Text("the logarithm of {name}", name=scale)]
        ends = SHAPE_RANGES.get(self.distribution.name)
        if ends and all(isinstance(belief, FloodBelief) for belief in self.beliefs):
            shape = Text("the skew") if self.distribution.name == "lp3" else Text("the shape parameter")
            flat.append(Text("{name} from {least} to {most}", name=shape, least=ends[0], most=ends[1]))
        said = [belief.statement for belief in self.beliefs]
        return in_a_row([*said, Text("A uniform prior, which favours no value, is used for {names}.", names=flat)])

    def modes_of(self, samples: Floats) -> Distribution:
        """Under the same priors, for samples drawn from this fit, one to a column."""
        start = self.distribution.of(*(np.full(samples.shape[1], value) for value in self.distribution.values))
        return likelihood.most_likely(samples, start, log_prior=partial(log_prior, self.beliefs))


@memoized
def fit_with_priors(
    sample: ArrayLike,
    distribution: str | None = None,
    priors: Priors | None = None,
    history: History | None = None,
    years: ArrayLike | None = None,
    method: str | None = None,
) -> BayesFit:
    """Fit by Bayes' theorem. The distribution returned is the mode of the posterior of the parameters θ.

        posterior(θ) ∝ L(θ)·prior(θ)

    L is the likelihood of ``historical.likelihood``. The prior is the product of the beliefs. It is otherwise flat in
    the location, in the shape within ``SHAPE_RANGES``, and in the scale or its logarithm.

    Parameters
    ----------
    sample, years
        At least 5 gauged peaks, in any one unit, and their years.
    distribution
        One of ``BAYES_FAMILIES``. By default the GEV, or with a regional skew lp3.
    method
        ``RECOMMENDED`` restrains a tail of which the priors say nothing, as ``_recommended`` describes.
    priors, history
        Their flows are in the sample's unit.

    References
    ----------
    Viglione, Merz, Salinas and Blöschl (2013), Flood frequency hydrology: 3. A Bayesian analysis.

    Examples
    --------
    Against SciPy's densities and search, with a normal prior of the 500-year flood.

    >>> from scipy import optimize, stats
    >>> peaks = [120, 140, 150, 170, 190, 210, 230, 260, 310, 420]
    >>> def cost(point):
    ...     flood = stats.gumbel_r.isf(1 / 500, *point)
    ...     return -stats.gumbel_r.logpdf(peaks, *point).sum() - stats.norm.logpdf(flood, 700, 80)
    >>> priors = Priors(prior_return_period=500, prior_flow=700, prior_deviation=80)
    >>> expected = optimize.minimize(cost, [180, 70], method="Nelder-Mead").x
    >>> np.allclose(fit_with_priors(peaks, "gumbel", priors).distribution.values, expected, rtol=1e-4)
    True
    """
    priors, history, peaks = priors or Priors(), history or History(), not_negative(sample, "sample").ravel()
    if (priors.regional_skew, priors.regional_skew_mse) != (None, None):
        history = replace(history, regional_skew=priors.regional_skew, regional_skew_mse=priors.regional_skew_mse)
    name = distribution or ("gev" if history.regional_skew is None else "lp3")
    if name not in BAYES_FAMILIES:
        raise InputError(
            "The method {method} can fit only these distributions: {names}. Clear the distribution, or choose another "
            "method.",
            method=method or BAYES,
            names=list(BAYES_FAMILIES),
        ).about("distribution")
    beliefs = priors.beliefs(name)
    if history.regional_skew is not None and history.regional_skew_mse is not None:
        if name != "lp3":
            raise InputError("A regional skew applies only to lp3. For the GEV, give prior_shape.").about(
                "regional_skew"
            )
        beliefs.insert(0, SkewBelief(history.regional_skew, history.regional_skew_mse**0.5))
    observed, threshold, _, notes = censored_record(peaks, years, history)
    record = observed.censored_below(threshold)
    problem, typed = _Problem(record, BAYES_FAMILIES[name], priors.is_flat_in_scale, beliefs), list(beliefs)
    choice = None
    if method == RECOMMENDED:
        problem, choice = _recommended(problem)
        notes.append(choice.as_note())
    alone = None
    # Too short a record has no posterior of its own, and so contradicts nothing.
    with suppress(InputError) if method == RECOMMENDED and problem.beliefs else nullcontext():
        alone = problem.under(problem.family, []).posterior()
    for belief in problem.beliefs:
        is_typed = belief in typed and not isinstance(belief, RiverShapeBelief)
        notes += _conflict(alone, belief, is_typed) if alone else []
    posterior = alone if alone and not problem.beliefs else problem.posterior()
    model = problem.mode()
    floods = np.sort(record.lower[record.is_flood])
    notes += fit_notes(
        model, floods, years=record.length, remedy=_CHECK_PRIOR if problem.has_tail_prior else TRY_RECOMMENDED
    )
    if (error := posterior.numerical_error(CHECKED_PERIOD, 0.9)) > _NOTABLE_ERROR:
        notes.append(
            Text(
                "The confidence limits of the {years}-year flood have a numerical error of {percent:.1f} %.",
                years=CHECKED_PERIOD,
                percent=100 * error,
            ).as_note()
        )
    return BayesFit(
        model,
        method or BAYES,
        record.length,
        tuple(notes),
        history=history,
        observed=observed,
        gauged_years=peaks.size,
        low_threshold=threshold,
        low_test=None,
        priors=priors,
        beliefs=tuple(problem.beliefs),
        posterior=posterior,
        alone=alone,
        numerical_error=error,
        choice=choice,
    )


def is_bayes(method: str | None, priors: Priors) -> bool:
    """A prior asks for the method, and is refused beside another."""
    if not priors.is_empty and method not in (None, BAYES, RECOMMENDED):
        raise InputError(
            "Prior information can be used only with the method bayes or recommended, not with {method}. Change the "
            "method, or clear the priors.",
            method=method,
        ).about("method")
    return method in (BAYES, RECOMMENDED) or not priors.is_empty


def _recommended(problem: "_Problem") -> tuple["_Problem", Text]:
    """The GEV under ``RiverShapeBelief`` or, where the record prefers it, log-Pearson III under ``USUAL_SKEW``.

        S = max over θ of [ln L(θ) + ln(prior(θ) / its highest value)];  lp3 is chosen if S(lp3) > S(GEV) + 0.5

    Neither prior alone serves every river: the first is too light for an arid one, and the second is loose on the rest.
    The pair, and the preference for the GEV, were chosen by simulation, as docs/validation.md reports. The GEV is
    every caller's default, so it leaves the choice open; another family, or a prior of the tail, is kept.
    """
    if problem.family is Gumbel:
        return problem, Text(
            "The Gumbel distribution is adopted as specified. It has no shape parameter, so its tail needs no prior."
        )
    if problem.has_tail_prior:
        return problem, Text("The distribution and the prior information on its tail are adopted as specified.")
    logarithmic = problem.under(LogPearson3, [RiverSkewBelief(USUAL_SKEW.mean, USUAL_SKEW.deviation), *problem.beliefs])
    if problem.family is LogPearson3:
        return logarithmic, Text(
            "The log-Pearson III distribution is adopted as specified, with a prior that draws its skew towards 0."
        )
    extreme = problem.under(GEV, [RiverShapeBelief(), *problem.beliefs])
    if problem.under(LogPearson3, [USUAL_SKEW, *problem.beliefs]).support() > extreme.support() + PREFERENCE:
        return logarithmic, Text(
            "The log-Pearson III distribution is adopted because it describes the record better than a GEV with a "
            "shape typical of rivers. A prior draws its skew towards 0."
        )
    return extreme, Text(
        "The GEV distribution is adopted because log-Pearson III does not describe the record clearly better. The GEV "
        "shape parameter is kept within the range typical of rivers."
    )


def mode_like(fitted: BayesFit, sample: Floats) -> Fit:
    """The mode for another sample of the same river, in the same family and under the same priors."""
    observed, threshold, _, notes = censored_record(sample, None, History())
    family, is_flat = type(fitted.distribution), fitted.priors.is_flat_in_scale
    model = _Problem(observed.censored_below(threshold), family, is_flat, fitted.beliefs).mode()
    notes += fit_notes(model, np.sort(sample[sample > 0]), remedy=_CHECK_PRIOR)
    return Fit(model, fitted.method, sample.size, tuple(notes))


def _conflict(alone: Posterior, belief: Belief, is_typed: bool) -> list[Text]:
    if (agreement := alone.agreement_with(belief)) >= CONFLICT:
        return []
    tails = floats([0.05, 0.95])
    prior, from_record = belief.percentiles(tails), alone.percentiles_of(belief, tails)
    gap = Text(
        "The 90 % interval of {name} is {a:.3g} to {b:.3g} according to the prior, and {c:.3g} to {d:.3g} according to "
        "the record.",
        name=belief.title,
        **dict(zip("abcd", (*prior, *from_record), strict=True)),
    )
    if not is_typed:
        note = Text(
            "The upper tail of this record is unusual for a river. {gap} The adopted fit lies between the two. "
            "Historical floods or a regional estimate would show which is nearer the truth.",
            gap=gap,
        )
        return [note]
    if agreement < _EXCLUSION:
        raise InputError(
            "The prior is incompatible with the record. {gap} Check the unit and sign of the prior, increase its "
            "deviation, or try another distribution.",
            gap=gap,
        ).about(belief.argument)
    note = Text(
        "The prior and the record conflict (p = {p:.2g}). {gap} The result is a compromise that neither supports, so "
        "find out which of them is wrong before using it.",
        p=agreement,
        gap=gap,
    )
    return [note]


class _Problem:
    """The posterior in coordinates that no unit changes: location, the logarithm of a spread, and any shape.

    With a prior flood, the spread is that flood's height above the location, so that a narrow prior is a flat slab
    and not a curved sheet. Otherwise it is the scale. Either way the Jacobian is 1.
    """

    def __init__(
        self, record: Record, family: type[Distribution], is_flat_in_scale: bool, beliefs: Sequence[Belief]
    ) -> None:
        self._record, self.family, self._is_flat_in_scale, self.beliefs = record, family, is_flat_in_scale, beliefs
        self._flood = next((belief for belief in beliefs if isinstance(belief, FloodBelief)), None)
        floods = record.central[record.is_flood]
        floods = np.log10(floods) if family is LogPearson3 else floods
        self._origin = float(np.median(floods))
        self._unit = float(np.median(np.abs(floods - self._origin)) or floods.std())

    @cached_property
    def _sampler(self) -> Sampler:
        size = len(self.family.labels())
        return Sampler(self._log_density, np.zeros(size), np.diag([1, 0.7, 0.3][:size])).adapted()

    @property
    def has_tail_prior(self) -> bool:
        return any(isinstance(belief, ShapeBelief) for belief in self.beliefs)

    def under(self, family: type[Distribution], beliefs: Sequence[Belief]) -> "_Problem":
        return _Problem(self._record, family, self._is_flat_in_scale, beliefs)

    def support(self) -> float:
        """The logarithm of the posterior at its mode, with each prior's highest density taken as 1."""
        try:
            mode = self.mode()
        except InputError:
            return -np.inf
        peaks = sum(belief.log_density(floats(belief.mean)) for belief in self.beliefs)
        return float(self._log_posterior(mode.of(*floats(mode.values)[:, None]))[0] - peaks)

    def _stack(self, points: Floats) -> Distribution:
        scale, shapes = self._unit * np.exp(points[1]), points[2:]
        if self._flood:
            ends = SHAPE_RANGES.get(self.family.name, (0, 0))
            standard = self.family.of(0, np.ones(scale.size), *np.clip(shapes, *ends))
            height = floods_of(standard, 1 / self._flood.return_period)
            usual = np.log(self._flood.return_period)
            scale = scale * usual / (np.log10(height) if self.family is LogPearson3 else height)
        return self.family.of(self._origin + self._unit * points[0], scale, *shapes)

    def _log_posterior(self, stack: Distribution) -> Floats:
        logarithms = log_likelihood(self._record, stack) + log_prior(self.beliefs, stack)
        if ends := SHAPE_RANGES.get(self.family.name):
            return np.where((stack.values[2] > ends[0]) & (stack.values[2] < ends[1]), logarithms, -np.inf)
        return logarithms

    def _log_density(self, points: Floats) -> Floats:
        stack = self._stack(points)
        return self._log_posterior(stack) + (np.log(stack.values[1]) if self._is_flat_in_scale else 0)

    def posterior(self) -> Posterior:
        draws = self._sampler.draws()
        if not draws.weights.size or effective_size(draws.weights) < _FEWEST_DRAWS:
            raise InputError(
                "The posterior distribution cannot be computed precisely, because the record is too short or fits this "
                "distribution too poorly. Use another distribution, or set low_outlier_threshold."
            ).about("sample")
        return Posterior(self._stack(draws.points), draws.weights, draws.batches)

    def mode(self) -> Distribution:
        """In the parameters in which the prior is flat, so that with no belief it is the likeliest fit."""
        sampler = self._sampler
        mode = Sampler(lambda points: self._log_posterior(self._stack(points)), sampler.centre, sampler.axes).mode()
        if mode is None:
            raise InputError(
                "The posterior has no mode, because its density keeps rising until the bound of the distribution "
                "reaches an observed value. Give prior_shape or regional_skew, or use gumbel."
            ).about("sample")
        return self._stack(mode[:, None]).member(0)
