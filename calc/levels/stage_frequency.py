"""Levels from a volume-frequency curve, with the uncertainty of its parameters, after RMC-RFA."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.floods.hydrograph import Hydrograph, Shape
from calc.floods.scaling import unit_flood
from calc.frequency.distribution import Distribution
from calc.frequency.expected import expected_curve
from calc.levels.method import LevelMethod, RoutedFlood, Scaling
from calc.levels.qv_curves import factor_reaching
from calc.levels.reweighting import (
    BINS,
    RAREST_SIZE,
    BinnedValues,
    RoutedBins,
    bin_probabilities,
    route_in_bins,
    size_edges,
    values_exceeded_with,
)
from calc.messages import InputError
from calc.reservoir.case import Case
from calc.reservoir.site import Site
from calc.return_periods import exceedance_of
from calc.uncertainty import LEVEL_CONFIDENCE, Estimates, has_limits
from calc.work import Progress, in_threads, part, unwatched

_SETS_TO_A_BLOCK = 500
_CONVERGENCE_SHARES = (1 / 8, 1 / 4, 1 / 2, 1)
_COARSE_EVENTS = 20_000


@dataclass(frozen=True, eq=False)
class StageCurves:
    """``values`` by return period, infinite where the table's top decides, and ``exceedance`` by named value.

    ``error`` is the sampling error of the best values. ``convergence`` repeats ``values`` from an eighth, a
    quarter, half and all of the events and the alternatives.
    """

    values: Estimates
    error: Floats
    exceedance: Estimates
    convergence: list[tuple[int, int, Estimates]]


@dataclass(frozen=True, eq=False)
class StageFrequencyResult:
    site: Site
    events: int
    above_table: int
    level: StageCurves
    outflow: StageCurves


def unit_shapes(shapes: Sequence[Shape], hours: float, step: float | None, routing_hours: float) -> list[Shape]:
    """Each with a largest mean flow of 1 over so many hours."""
    if any(shape.is_synthetic for shape in shapes):
        raise InputError(
            "This study scales the flows of each hydrograph shape and keeps its duration. Give the shape's real times, "
            "in hours."
        ).about("shape")
    return [replace(shape, hydrograph=unit_flood(shape.hydrograph, hours, step, routing_hours)) for shape in shapes]


@dataclass(frozen=True, eq=False)
class StageMethod(LevelMethod):
    """Floods are routed in narrow bins of size, each with a shape, a starting level and failed gates drawn for it.

        P(level > z) = Σ P(bin)·(the share of the bin's floods that pass z)

    The expected curve is the mean of that probability over the alternatives.

    Parameters
    ----------
    model, alternatives
        The largest mean flow over the critical duration, in m³/s or cfs: the best fit, and equally likely others.
    shapes
        Each with a mean flow of 1 over that duration, as ``unit_shapes`` gives them.
    own_step
        Whether floods are routed by plain modified Puls, at the shapes' own step.
    events, rarest
        So many floods are routed, up to the size whose annual exceedance probability is ``rarest``.
    is_guarded
        Without it, alternatives that are too few for confidence limits still give percentiles.
    has_bands
        Without it, the alternatives serve only the expected curve.

    References
    ----------
    US Army Corps of Engineers, Risk Management Center, rfaR 0.5.1 (the R port of RMC-RFA).

    Examples
    --------
    The published case, John Martin Dam, needs its records, and is among the tests. In closed form, a flood that lasts
    just the critical 100 h raises 100 km² with no outlet by 0.0036 m for each m³/s of its mean, which at 100 years is
    600 + 100·4.600.

    >>> import calc
    >>> sealed = calc.Reservoir([0, 20], [0, 2000], [0, 0])
    >>> shapes = [Shape("triangle", calc.Hydrograph([0, 50, 100], [0, 2, 0]))]
    >>> method = StageMethod(calc.Gumbel(600, 100), shapes, events=20_000)
    >>> method.levels(Case.of(sealed, 0), floats([100])).round(2).tolist()
    [3.82]
    """

    model: Distribution
    shapes: Sequence[Shape]
    alternatives: Sequence[Distribution] = ()
    own_step: bool = False
    events: int = 400_000
    seed: int = 1
    rarest: float = RAREST_SIZE
    is_guarded: bool = True
    has_bands: bool = True

    @property
    def is_expected(self) -> bool:
        """Whether its levels are those of the expected curve, and not of the best fit."""
        return self.statistic == "expected"

    @property
    def possible_sizes(self) -> Sequence[Distribution]:
        return self.alternatives

    @property
    def has_limits(self) -> bool:
        return self.has_bands and (has_limits(len(self.alternatives), LEVEL_CONFIDENCE) or not self.is_guarded)

    @cached_property
    def _edges(self) -> Floats:
        return size_edges([self.model, *self.alternatives], self.rarest, BINS)

    @cached_property
    def _weights(self) -> Floats:
        models = [self.model, *self.alternatives]
        blocks = [models[start : start + _SETS_TO_A_BLOCK] for start in range(0, len(models), _SETS_TO_A_BLOCK)]
        return np.vstack(in_threads(lambda block: bin_probabilities(block, self._edges), blocks))

    def _site(self, case: Case) -> Site:
        shapes = [replace(shape, hydrograph=self.scaling.applied_to(shape.hydrograph)) for shape in self.shapes]
        return Site(case, shapes, own_step=self.own_step)

    def _routed(self, site: Site, events: int, progress: Progress = unwatched) -> tuple[RoutedBins, Floats]:
        """The floods by bin, and a row of the bins' probabilities for the model and then each alternative."""
        routed = route_in_bins(site, self._edges, events, self.seed, progress)
        last = routed.edges.size - 2  # It takes the tail, of floods that all pass the top of the table.
        return routed, np.column_stack([self._weights[:, :last], self._weights[:, last:].sum(axis=1)])

    def curves(
        self, case: Case, return_periods: Floats, named_levels: Sequence[float] = (), progress: Progress = unwatched
    ) -> StageFrequencyResult:
        site, probabilities = self._site(case), exceedance_of(return_periods)
        routed, weights = self._routed(site, self.events, part(progress, 0, 0.6))
        named, per_bin = case.dam.within(floats(named_levels), "named_levels").tolist(), routed.level.shape[1]
        level = BinnedValues(routed.level, case.dam.top, named)
        outflow = BinnedValues(routed.outflow, case.dam.most_outflow)
        return StageFrequencyResult(
            site,
            routed.level.size,
            level.above_table,
            _curves(level, per_bin, weights, probabilities, named, self.has_limits, part(progress, 0.7, 0.85)),
            _curves(outflow, per_bin, weights, probabilities, [], self.has_limits, part(progress, 0.85, 1)),
        )

    @memoized
    def _levels(self, case: Case, return_periods: Floats, events: int) -> Floats:
        routed, weights = self._routed(self._site(case), events)
        binned, judged = BinnedValues(routed.level, case.dam.top), weights[1:] if self.is_expected else weights[:1]
        return values_exceeded_with(exceedance_of(return_periods), binned.grid, judged.mean(axis=0) @ binned.shares())

    def levels(self, case: Case, return_periods: Floats) -> Floats:
        return self._levels(case, return_periods, self.events)

    def rough_level(self, case: Case, return_period: float) -> float:
        return float(self._levels(case, floats([return_period]), min(self.events, _COARSE_EVENTS))[0])

    def limits(self, case: Case, return_periods: Floats) -> Floats | None:
        if not (self.alternatives and self.has_limits):
            return None
        levels = self.curves(case, return_periods).level.values
        return floats([levels.lower, levels.upper])

    def lies_above(self, case: Case, level: float, return_period: float) -> NDArray[np.bool_]:
        if not self.alternatives:
            return super().lies_above(case, level, return_period)
        return self._exceedances(case, level)[1:] > 1 / return_period

    def exceedance(self, case: Case, level: float) -> float:
        each = self._exceedances(case, level)
        return float(each[1:].mean() if self.is_expected else each[0])

    def _exceedances(self, case: Case, level: float) -> Floats:
        """By the model, and then by each alternative."""
        routed, weights = self._routed(self._site(case), min(self.events, 4 * _COARSE_EVENTS))
        binned = BinnedValues(routed.level, case.dam.top, [level])
        return weights @ binned.shares()[:, np.searchsorted(binned.grid, level)]

    def typical_flood(self, case: Case, return_period: float) -> Hydrograph | None:
        size = float((expected_curve(self.alternatives) if self.is_expected else self.model).quantile(return_period))
        shape = max(self.shapes, key=lambda shape: shape.weight)
        return Scaling(size, size).applied_to(shape.hydrograph) if 0 < size < np.inf else None

    def flood_reaching(self, case: Case, level: float, return_period: float) -> RoutedFlood | None:
        """The likeliest shape, at the size that does when it is routed finely, as it is shown."""
        site, start = replace(self, own_step=False)._site(case), case.median_start
        if not start < level <= case.dam.top:
            return None
        shape, size = site.shapes[site.leading_shape], factor_reaching(level, site.routers[site.leading_shape], start)
        routing = None if math.isnan(size) else case.route(Scaling(size, size).applied_to(shape.hydrograph))
        return RoutedFlood(routing, shape, size) if routing else None


@memoized
def _curves(
    binned: BinnedValues,
    per_bin: int,
    weights: Floats,
    probabilities: Floats,
    named: Sequence[float],
    with_limits: bool,
    progress: Progress,
) -> StageCurves:
    """The first row of ``weights`` is the best model's."""
    grid, shares, at_named = binned.grid, binned.shares(), np.searchsorted(binned.grid, named)
    best, others, estimates = weights[0], weights[1:], partial(Estimates.of, with_limits=with_limits)

    def read(curve: Floats) -> Floats:
        return values_exceeded_with(probabilities, grid, curve)

    each_values, each_exceedance = np.empty((len(others), probabilities.size)), np.empty((len(others), len(named)))
    for start in range(0, len(others), _SETS_TO_A_BLOCK):
        block = slice(start, start + _SETS_TO_A_BLOCK)
        curves = others[block] @ shares
        each_values[block], each_exceedance[block] = read(curves), curves[:, at_named]
        progress(start / len(others))

    convergence = []
    for share in _CONVERGENCE_SHARES:
        events, sets = int(np.ceil(share * per_bin)), int(np.ceil(share * len(others)))
        fewer = shares if share == 1 else binned.shares(events)
        expected = read(others[:sets].mean(axis=0) @ fewer) if sets else None
        convergence.append((events * len(best), sets, estimates(read(best @ fewer), expected, each_values[:sets])))

    curve = best @ shares
    error = np.sqrt(best**2 @ (shares * (1 - shares)) / per_bin)
    with np.errstate(invalid="ignore"):
        value_error = (read(np.minimum.accumulate(curve + error)) - read(np.minimum.accumulate(curve - error))) / 2
    expected = each_exceedance.mean(axis=0) if len(others) else None
    return StageCurves(
        convergence[-1][2], value_error, estimates(curve[at_named], expected, each_exceedance), convergence
    )
