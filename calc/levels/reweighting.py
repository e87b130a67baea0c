"""Route once, and weigh the same floods anew for each set of parameters.

Routing does not depend on how likely a flood is. So floods are routed in narrow bins of size, and any
distribution's frequency curve is the sum, over the bins, of its probability for the bin times the share of the
bin's floods that exceed a value.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.frequency.distribution import Distribution
from calc.frequency.expected import floods_of_each, of_each
from calc.messages import InputError
from calc.reservoir.site import Site
from calc.reservoir.storage import infinite_above, just_above
from calc.work import Progress, in_threads, unwatched

BINS = 400
RAREST_SIZE = 1e-10
_GRID_POINTS = 1200
_BINS_TO_A_BLOCK = 20
_COMMONEST = 0.999


@memoized
def size_edges(models: Sequence[Distribution], rarest: float, bins: int) -> Floats:
    """At most so many bins, narrow wherever the first model or the others put their floods.

    Half of the edges are the first model's quantiles, evenly spaced in the normal deviate. The rest follow the
    low and the high fringe of the others, and then reach on to the heaviest tail among them.
    """
    scores = np.linspace(scipy.special.ndtri(1 - _COMMONEST), -scipy.special.ndtri(rarest), (bins - 20) // 4)
    sampled = models[:: 1 + len(models) // 100]
    fringes = np.percentile([model.at_score(scores) for model in sampled], [3, 97], axis=0, method="inverted_cdf")
    best = models[0].at_score(np.linspace(scores[0], scores[-1], (4 if len(models) == 1 else 2) * scores.size))
    edges = np.concatenate([best, *fringes[: 2 * (len(models) > 1)]])
    if not np.any(edges > 0):
        raise InputError("The distribution gives no flow above zero. Check its parameters.")
    least, most = edges[edges > 0].min(), edges.max()
    heaviest = min(max(most, floods_of_each(models, floats([rarest])).max()), 1e30 * most)
    # The lowest bins hold the years of next to no flood.
    return np.unique(
        [*least * floats([1e-6, 1e-4, 0.01, 0.1, 0.3, 0.6]), *edges[edges > 0], *np.geomspace(most, heaviest, 15)]
    )


@memoized
def bin_probabilities(models: Sequence[Distribution], edges: Floats) -> Floats:
    """A row for each model. The first and the last bin take the tails."""
    exceedance = of_each(models, lambda model: model.exceedance(edges[1:-1, None]))
    return np.maximum(-np.diff(exceedance, prepend=1, append=0), 0)


def values_exceeded_with(probabilities: Floats, grid: Floats, exceedance: Floats) -> Floats:
    """Read off a curve on a rising grid, or off one in each row. Infinite beyond the end, the top of the table."""
    starts = np.arange(0, exceedance.size, grid.size).reshape(*exceedance.shape[:-1], 1)
    flat, low = exceedance.ravel(), starts.repeat(probabilities.size, -1)
    high = low + grid.size - 1
    for _ in range(grid.size.bit_length()):  # Bisection spares the logarithms of whole curves.
        middle = (low + high) // 2
        is_reached = flat[middle] >= probabilities
        low, high = np.where(is_reached, middle, low), np.where(is_reached, high, middle)
    before, after = (np.log(np.maximum(flat[end], 1e-300)) for end in (low, high))
    share = np.clip((before - np.log(probabilities)) / np.maximum(before - after, 1e-300), 0, 1)
    below, above = grid[low - starts], grid[high - starts]
    values = np.where(exceedance[..., -1:] == probabilities, grid[-1], below + share * (above - below))
    return np.where(exceedance[..., -1:] > probabilities, np.inf, values).round(12) + 0.0


class BinnedValues:
    """The highest level, or outflow, of floods routed in bins: a row of ``values`` for each bin."""

    def __init__(self, values: Floats, limit: float, named: Sequence[float] = ()) -> None:
        self._values = infinite_above(values, limit)
        inside = np.sort(self._values[np.isfinite(self._values)])
        marks = inside[np.linspace(0, inside.size - 1, _GRID_POINTS).astype(int)] if inside.size else floats([])
        plateaus = marks[1:][np.diff(marks) == 0]  # The curve steps there, so it needs a point on either side.
        self.grid = np.unique([*marks, *(plateaus - 3 * (just_above(plateaus) - plateaus) - 1e-30), *named, limit])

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


@memoized
def route_in_bins(site: Site, edges: Floats, events: int, seed: int, progress: Progress = unwatched) -> RoutedBins:
    """The site's shapes times sizes between ``edges``, with as many events in each bin."""
    # No bin is spent on floods so large that every one of them passes the top of the table.
    passes = np.all(
        [
            router.route_scaled(edges, 1, site.start_levels[0]).level > site.reservoir.top
            for router in site.lowest_routers
        ],
        0,
    )
    if passes.any():
        edges = edges[: max(passes.argmax() + 2, 3)]
    bins, growth = edges.size - 1, edges[1:] / edges[:-1]
    per_bin = -(-events // bins)

    def run(start: int) -> Floats:
        generator = np.random.default_rng([seed, start])
        block = slice(start, min(start + _BINS_TO_A_BLOCK, bins))
        sizes = edges[block, None] * growth[block, None] ** generator.random((block.stop - start, per_bin))
        return floats(site.scale_at_random(sizes.ravel(), generator)).reshape(2, *sizes.shape)

    level, outflow = np.concatenate(in_threads(run, range(0, bins, _BINS_TO_A_BLOCK), progress), axis=1)
    return RoutedBins(edges, level, outflow)
