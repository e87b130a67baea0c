"""The joint model of peak and volume, fitted and tested."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.kinds import joint_models, peak_models
from addin.studies.models import history, shared
from calc.arrays import Floats
from calc.frequency.bayes.fitting import BayesFit, is_bayes
from calc.joint.fitting import BEST, MODELS, JointChoices, JointFit, Ranking, flood_pairs, rank_models
from calc.joint.goodness import GOOD_CORRELATION, ProbabilityPlot, bootstrap_p_value, probability_plot
from calc.messages import Text
from calc.work import Progress, unwatched

COPULA = Setting(
    "copula",
    Text("Copula"),
    Text(
        "The model of dependence between peak and volume: the copula gumbel, clayton, frank, gaussian or best; or the "
        "model logistic or normal."
    ),
    joint_models.model_name,
)
COPULA_METHOD = Setting(
    "copula_method",
    Text("Fitting method of the copula"),
    Text("How the copula's parameter is estimated: tau (from Kendall's tau, the default) or pseudo_likelihood."),
    joint_models.copula_method_name,
)
VOLUME_DISTRIBUTION = Setting(
    "volume_distribution",
    Text("Distribution of volumes"),
    Text("The distribution to be fitted to the volumes. By default, it is the same as for the peaks."),
    peak_models.distribution_name,
)
COPULA_INPUTS = (COPULA, COPULA_METHOD, VOLUME_DISTRIBUTION)


@dataclass(frozen=True, eq=False)
class JointFloods:
    """``plots`` are those of the ranked fits; ``p_value`` tests the chosen one, from so many ``replicates``."""

    ranking: Ranking
    is_best: bool
    years: int
    plots: Sequence[ProbabilityPlot]
    p_value: float
    replicates: int
    notes: Sequence[Text] = ()

    @property
    def fit(self) -> JointFit:
        return self.ranking.chosen

    @property
    def plot(self) -> ProbabilityPlot:
        return next(plot for fit, plot in zip(self.ranking.fits, self.plots, strict=True) if fit is self.fit)


def fit_joint(
    inputs: Inputs, peaks: Floats, volumes: Floats, progress: Progress = unwatched, *, is_own_study: bool = True
) -> JointFloods:
    """Another study fits the peaks itself, and warns of them."""
    assumed = history.priors_with_skew(inputs)
    choices = JointChoices(
        copula=inputs.get(COPULA) or BEST,
        distribution=inputs.get(shared.DISTRIBUTION) or assumed.usual_family,
        volume_distribution=inputs.get(VOLUME_DISTRIBUTION),
        method=inputs.get(shared.METHOD),
        copula_method=inputs.get(COPULA_METHOD) or "tau",
        cyclone_years=inputs.get(shared.CYCLONE_YEARS),
        priors=assumed,
    )
    with inputs.locating(shared.PEAKS, shared.VOLUMES):
        ranking = rank_models(flood_pairs(peaks, volumes), choices)
    fit, plots = ranking.chosen, [probability_plot(fit.model, fit.pairs) for fit in ranking.fits]
    test = bootstrap_p_value(fit, inputs[shared.SEED], inputs[shared.REPLICATES], progress)
    joint = JointFloods(ranking, choices.copula == BEST, peaks.size, plots, *test)
    is_idle = is_own_study and not isinstance(fit.peak_fit, BayesFit) and is_bayes(choices.method, assumed)
    notes = [
        *[
            Text(
                "The prior information was not used, because this joint model fixes its own distributions of peak and "
                "volume."
            )
        ]
        * is_idle,
        *_test_notes(joint.plot, joint.p_value),
        *fit.notes[0 if is_own_study else len(fit.peak_fit.notes) :],
        *_fit_notes(fit, peaks.size),
    ]
    return replace(joint, notes=notes)


def _test_notes(plot: ProbabilityPlot, p_value: float) -> Iterator[Text]:
    if not plot.is_accepted(p_value):
        yield Text(
            "The joint Kolmogorov-Smirnov test rejects the model at the 5 % significance level. Try other "
            "distributions "
            "for the peaks and volumes, or another copula."
        )
    if math.isnan(p_value):
        yield Text(
            "The joint test has no p-value, because the model could be refitted to too few of the simulated records."
        )
    if plot.correlation < GOOD_CORRELATION:
        yield Text(
            "The correlation between the observed and modelled joint probabilities is {value:.3f}, whereas a good fit "
            "gives more than {good}.",
            value=plot.correlation,
            good=GOOD_CORRELATION,
        )


def _fit_notes(fit: JointFit, years: int) -> Iterator[Text]:
    pairs = fit.pairs
    if pairs.flood_share < 1:
        yield Text(
            "There was no flood in {count} of the {years} years. The joint model is fitted to the years with a flood, "
            "and its return periods allow for the years without one.",
            count=years - pairs.peaks.size,
            years=years,
        )
    if outside := np.count_nonzero(np.isinf(fit.model.log_density(pairs.peaks, pairs.volumes))):
        yield Text(
            "The fitted distributions give a probability of zero to {count} of the observed floods, whose peak or "
            "volume lies beyond their bounds. Try another distribution.",
            count=outside,
        )
    if pairs.tau < 0:
        yield Text(
            "In this record the volumes decrease as the peak flows increase, which is unusual. Check that the peak and "
            "the volume in each row belong to the same year."
        )
    elif fit.model.copula.tail_dependence == 0:
        yield Text(
            "The adopted model ({model}) treats extreme peaks and extreme volumes as independent, which a short record "
            "cannot confirm. Compare it with the Gumbel copula, which keeps them dependent and usually gives higher "
            "levels.",
            model=MODELS[fit.name],
        )
