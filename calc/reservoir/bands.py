"""How the uncertainty of the peak and volume models carries over to levels and to the length of a weir.

One lattice of floods, wide enough for every alternative model, is routed once and weighed for each.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.arrays import Floats, exceedance_of, floats
from calc.joint.regression import RegressionModel
from calc.reservoir.reweighting import bin_probabilities, size_edges
from calc.reservoir.router import Highest, known
from calc.reservoir.site import Site
from calc.reservoir.sizing import WeirTrials
from calc.work import Progress, in_threads, unwatched

_PEAK_BINS, _VOLUMES_TO_A_BIN = 320, 80
_VOLUME_REACH = 6.0
_LENGTH_FACTORS = 2.0 ** np.array([-6, -4, -3, -2, -1.33, -0.67, 0, 0.67, 1.33, 2, 3, 4, 6])
PERCENTILES = (5, 95)


@dataclass(frozen=True, eq=False)
class Bands:
    """Each has a first axis for the lower and the upper limit. Infinity is above the table, or beyond any length."""

    peak: Floats
    level: Floats
    outflow: Floats
    admissible_exceedance: Floats | None
    required_length: Floats | None


class FloodLattice:
    """Peaks in narrow bins, each with evenly spaced log volumes; both are shifted at random within their cells."""

    def __init__(self, models: Sequence[RegressionModel], rarest: float, seed: int) -> None:
        self._seed = seed
        generator = np.random.default_rng([seed, 0])
        edges = size_edges([model.peak for model in models], rarest, _PEAK_BINS)
        self._peak_weights = bin_probabilities([model.peak for model in models], edges)
        peaks = edges[:-1] * (edges[1] / edges[0]) ** 0.5
        self._medians = np.log([model.volume.volumes(peaks) for model in models])
        # With no scatter at all there would be no density to weigh by.
        self._sigmas = np.log(10) * np.maximum([model.volume.sigma for model in models], 1e-3)
        low = (self._medians - _VOLUME_REACH * self._sigmas[:, None]).min(axis=0)
        high = (self._medians + _VOLUME_REACH * self._sigmas[:, None]).max(axis=0)
        steps = (np.arange(_VOLUMES_TO_A_BIN) + generator.random((_PEAK_BINS, 1))) / _VOLUMES_TO_A_BIN
        self._log_volumes = low[:, None] + (high - low)[:, None] * steps
        shifts = (edges[1] / edges[0]) ** generator.uniform(-0.5, 0.5, steps.shape)
        self._floods = (
            (peaks[:, None] * shifts).ravel(),
            (np.exp(self._log_volumes) * shifts ** models[0].volume.slope).ravel(),
        )

    def route(self, site: Site) -> Highest:
        """Each flood keeps its shape and starting level from one site to the next."""
        return site.route_at_random(*self._floods, np.random.default_rng([self._seed, 1]))

    def weights(self, model: int) -> Floats:
        squares = ((self._log_volumes - self._medians[model][:, None]) / self._sigmas[model]) ** 2
        density = np.exp((squares.min(axis=1, keepdims=True) - squares) / 2)
        return (density * (self._peak_weights[model] / density.sum(axis=1))[:, None]).ravel()


def bands(
    models: Sequence[RegressionModel],
    site: Site,
    return_periods: Floats,
    seed: int,
    admissible: float | None = None,
    sizing: tuple[WeirTrials, float, float] | None = None,
    progress: Progress = unwatched,
) -> Bands:
    """``models`` are equally likely. ``sizing`` is the weir, a length near the answer, and the design return period."""
    probabilities = exceedance_of(return_periods)
    lattice = FloodLattice(models, probabilities.min() / 1000, seed)
    highest = lattice.route(site)
    orders = [values.argsort()[::-1] for values in highest]
    falling = [values[order] for values, order in zip(highest, orders, strict=True)]
    lengths = sizing[1] * _LENGTH_FACTORS if sizing else floats([])
    tried = (
        in_threads(lambda length: lattice.route(sizing[0].site_with(length)).level, lengths.tolist()) if sizing else []
    )
    level = np.inf if admissible is None else admissible + 1e-11 * abs(admissible)
    exceeds = (floats([highest.level, *tried]) > level).astype(float)

    def weigh(model: int) -> tuple[Floats, Floats]:
        weights = lattice.weights(model)
        values = [np.interp(probabilities, weights[o].cumsum(), v) for o, v in zip(orders, falling, strict=True)]
        return floats([models[model].peak.exceeded_with(probabilities), *values]), exceeds @ weights

    values, exceedance = map(floats, zip(*in_threads(weigh, range(len(models)), progress), strict=True))
    peak, levels, outflows = _limits(values).swapaxes(0, 1)
    needed = [_length_for(1 / sizing[2], lengths, row[1:]) for row in exceedance] if sizing else None
    return Bands(
        peak,
        known(levels, site.reservoir.top),
        known(outflows, site.reservoir.most_outflow),
        None if admissible is None else _limits(exceedance[:, 0]),
        None if needed is None else _limits(floats(needed)),
    )


def _limits(values: Floats) -> Floats:
    return np.percentile(values, PERCENTILES, axis=0, method="inverted_cdf")


def _length_for(probability: float, lengths: Floats, exceedance: Floats) -> float:
    rarity = -np.log(np.maximum(exceedance, 1e-300))
    return float(np.exp(np.interp(-np.log(probability), rarity, np.log(lengths), left=-np.inf, right=np.inf)))
