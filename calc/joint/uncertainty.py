"""The joint models that a record of peaks and volumes leaves equally plausible."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from calc.arrays import Floats
from calc.cache import memoized
from calc.frequency.bootstrap import plausible_models
from calc.frequency.distribution import Distribution
from calc.frequency.positions import position_of_rank
from calc.joint.bivariate import JointModel, WithPeaks
from calc.joint.fitting import JointFit
from calc.joint.regression import RegressionModel, plausible_volume_models
from calc.messages import InputError, Text

_RANKED_PERIOD = 100


@memoized
def plausible_joint_models(
    fit: JointFit, peaks: Sequence[Distribution], seed: int
) -> tuple[list[WithPeaks], list[Text]]:
    """A parametric bootstrap of the joint model: one model for each refit to a simulated record; and the warnings.

    Each margin keeps its own alternatives. A record with too high peaks has too high volumes as well, so they are
    paired in the order of the refits' 100-year values. The refits also give the copulas.

    Parameters
    ----------
    fit
        The records are drawn from it, as long as its own. At least half of them must have a fit.
    peaks
        Equally likely distributions of peaks, in the fit's unit.

    References
    ----------
    Davison and Hinkley (1997), Bootstrap Methods and their Application, for the bootstrap. The pairing is Riada's.
    """
    refits = [refit for refit, _ in fit.refits(len(peaks), np.random.default_rng([seed, 3]))]
    if len(refits) < len(peaks) / 2:
        raise InputError(
            "The joint model could be refitted to too few of the records simulated from it. Choose other distributions "
            "for the peaks and volumes."
        )
    if fit.name == "normal":
        volumes = [refit.volume for refit in refits]
        notes = [
            Text(
                "Because the volumes follow a Box-Cox model, the confidence limits are approximate, and the "
                "upper limit "
                "may be too low."
            )
        ]
    else:
        ensemble = plausible_models(fit.volume_fit, len(peaks), seed)
        volumes = list(ensemble)
        notes = [Text("{name}: {reason}", name=Text("Volume"), reason=note) for note in ensemble.notes]
    ordered = zip(
        refits,
        _in_order_of([refit.peak for refit in refits], peaks),
        _in_order_of([refit.volume for refit in refits], volumes),
        strict=True,
    )
    return [
        WithPeaks(replace(fit.model, volume=volume, copula=refit.copula), peak) for refit, peak, volume in ordered
    ], notes


def _in_order_of(pattern: Sequence[Distribution], models: Sequence[Distribution]) -> list[Distribution]:
    """For each of the pattern, the model whose rare flood has the same place among its own."""
    rising = sorted(models, key=lambda model: float(model.quantile(_RANKED_PERIOD)))
    ranks = scipy.stats.rankdata([float(model.quantile(_RANKED_PERIOD)) for model in pattern], "ordinal")
    return [rising[int((rank - 0.5) / len(pattern) * len(rising))] for rank in ranks]


def plausible_regressions(
    model: RegressionModel, peaks: Sequence[Distribution], observed: Floats | None, pairs: int, seed: int
) -> list[RegressionModel]:
    """Each of these distributions of peaks, with a regression that a fit to so many pairs leaves open.

    With no ``observed`` peaks, those that the model expects of so long a record stand in.
    """
    if observed is None:
        observed = model.peak.exceeded_with(position_of_rank(np.arange(1, pairs + 1), pairs))
    volumes = plausible_volume_models(model.volume, observed, pairs, len(peaks), np.random.default_rng([seed, 2]))
    return list(map(RegressionModel, peaks, volumes))


def random_floods(model: JointModel, count: int, seed: int) -> tuple[Floats, Floats]:
    """Peaks and volumes."""
    return model.events(*np.random.default_rng(seed).standard_normal((2, count)))
