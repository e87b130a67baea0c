"""Route once, and weigh the same floods anew for each set of parameters.

Routing does not depend on how likely a flood is. So floods are routed in narrow bins of size, and any
distribution's frequency curve is the sum, over the bins, of its probability for the bin times the share of the
bin's floods that exceed a value.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.arrays import Floats, floats
from calc.frequency.distribution import Distribution
from calc.reservoir.plateaus import just_above, known
from calc.reservoir.site import Site
from calc.work import Progress, in_threads, unwatched

BINS = 400
_GRID_POINTS = 1200
_BINS_TO_A_BLOCK = 20
_COMMONEST = 0.999


def size_edges(models: Sequence[Distribution], rarest: float, bins: int, largest: float = np.inf) -> Floats:
    """Bin edges in geometric progression, spanning the floods of all the models."""
    ends = floats([model.exceeded_with([_COMMONEST, rarest]) for model in models])
    high = min(ends[:, 1].max(), largest)
    # Zero years, or a distribution that runs below zero, would leave no logarithm.
    return np.geomspace(np.clip(ends[:, 0].min(), 1e-5 * min(ends[0, 1], high), high / 2), high, bins + 1)


def bin_probabilities(models: Sequence[Distribution], edges: Floats) -> Floats:
    """A row for each model. The first and the last bin take the tails."""
    exceedance = floats([model.exceedance(edges[1:-1]) for model in models])
    return np.maximum(-np.diff(exceedance, prepend=1, append=0), 0)


def values_exceeded_with(probabilities: Floats, grid: Floats, exceedance: Floats) -> Floats:
    """Read off a curve given on a rising grid. Infinite beyond its end, which is the top of the table."""
    rarity = -np.log(np.maximum(exceedance, 1e-300))
    return np.interp(-np.log(probabilities), rarity, grid, right=np.inf)


class BinnedValues:
    """The highest level, or outflow, of floods routed in bins: a row of ``values`` for each bin."""

    def __init__(self, values: Floats, limit: float, named: Sequence[float] = ()) -> None:
        self._values = known(values, limit)
        inside = np.sort(self._values[np.isfinite(self._values)])
        marks = inside[np.linspace(0, inside.size - 1, _GRID_POINTS).astype(int)] if inside.size else floats([])
        plateaus = marks[1:][np.diff(marks) == 0]  # The curve steps there, so it needs a point on either side.
        self.grid = np.unique([*marks, *(plateaus - 1e-9 * np.maximum(np.abs(plateaus), 1)), *named, limit])

    @property
    def above_table(self) -> int:
        return int(np.isinf(self._values).sum())

    def shares(self, events: int | None = None) -> Floats:
        """For each bin and each value of the grid, the share that exceeds it among the bin's first events."""
        ordered = np.sort(self._values[:, :events], axis=1)
        lifted = just_above(self.grid)
        return 1 - floats([row.searchsorted(lifted, side="right") for row in ordered]) / ordered.shape[1]


@dataclass(frozen=True, eq=False)
class RoutedBins:
    edges: Floats
    level: Floats
    outflow: Floats


def route_in_bins(
    site: Site, models: Sequence[Distribution], rarest: float, events: int, seed: int, progress: Progress = unwatched
) -> RoutedBins:
    """The site's shapes times sizes that cover every model to ``rarest``, with as many events in each bin."""
    edges = size_edges(models, rarest, BINS)
    # No bin is spent on floods so large that every one of them passes the top of the table.
    passes = np.all(
        [r.route_scaled(edges, 1, site.start_levels[0]).level > site.reservoir.top for r in site.routers], 0
    )
    if passes.any():
        edges = size_edges(models, rarest, BINS, 1.05 * edges[passes.argmax()])
    per_bin = -(-events // BINS)

    def run(start: int) -> Floats:
        generator = np.random.default_rng([seed, start])
        lower = edges[:-1][start : start + _BINS_TO_A_BLOCK, None]
        sizes = lower * (edges[1] / edges[0]) ** generator.random((lower.size, per_bin))
        return floats(site.scale_at_random(sizes.ravel(), generator)).reshape(2, *sizes.shape)

    level, outflow = np.concatenate(in_threads(run, range(0, BINS, _BINS_TO_A_BLOCK), progress), axis=1)
    return RoutedBins(edges, level, outflow)
