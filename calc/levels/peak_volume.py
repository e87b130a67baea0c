"""Levels from the joint distribution of peak and volume."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import scipy
from numpy.typing import NDArray

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.floods.hydrograph import Hydrograph, Shape
from calc.frequency.distribution import Distribution
from calc.frequency.expected import expected_curve
from calc.joint.bivariate import JointModel, PeakFirst, WithPeaks
from calc.joint.regression import RegressionModel, VolumeModel
from calc.levels.bands import Bands, bands
from calc.levels.integral import IntegratedCurves, Integrator
from calc.levels.lattice import lattice_for
from calc.levels.method import LevelMethod, RoutedFlood, Scaling
from calc.levels.qv_curves import qv_curve
from calc.reservoir.case import Case
from calc.reservoir.router import Router
from calc.reservoir.site import Site
from calc.reservoir.storage import just_above
from calc.work import Progress, in_threads, unwatched


@dataclass(frozen=True)
class _Scaled:
    model: JointModel
    scaling: Scaling

    def events(self, peak_scores: Floats, volume_scores: Floats) -> tuple[Floats, Floats]:
        peaks, volumes = self.model.events(peak_scores, volume_scores)
        return peaks * self.scaling.peak, volumes * self.scaling.volume


@dataclass(frozen=True, eq=False)
class _ExpectedRegression:
    """Volumes about the mean of the alternatives' lines, with their own scatter and that of the lines."""

    peak: Distribution
    line: VolumeModel
    covariance: Floats
    variance: float

    def events(self, peak_scores: Floats, volume_scores: Floats) -> tuple[Floats, Floats]:
        peaks, (intercept, both, _, slope) = np.maximum(self.peak.at_score(peak_scores), 0), self.covariance.flat
        x = np.log10(np.maximum(peaks / cast("float", self.line.mean_peak), 1e-9))
        deviation = np.sqrt(self.variance + intercept + 2 * both * x + slope * x**2)
        return peaks, self.line.volumes(peaks, volume_scores * deviation)


def expected_model(best: PeakFirst, alternatives: Sequence[PeakFirst]) -> PeakFirst:
    """One model whose probabilities are close to the mean of the alternatives'. A copula stays the ``best`` one's."""
    peak = expected_curve([model.peak for model in alternatives])
    if isinstance(best, WithPeaks):
        volume = expected_curve([cast("WithPeaks", model).model.volume for model in alternatives])
        return WithPeaks(replace(best.model, volume=volume), peak)
    lines = [cast("RegressionModel", model).volume for model in alternatives]
    intercepts, slopes, sigmas = floats([(line.intercept, line.slope, line.sigma) for line in lines]).T
    mean = replace(lines[0], intercept=intercepts.mean(), slope=slopes.mean(), sigma=1.0)
    return _ExpectedRegression(peak, mean, np.cov(intercepts, slopes), float(np.mean(sigmas**2)))


@dataclass(frozen=True, eq=False)
class PeakVolumeMethod(LevelMethod):
    """A level's probability is that of all the pairs of peak Q and volume V that pass it.

        1/T(z) = Σ w·∬ f(Q, V) dQ dV, over the pairs whose routed level exceeds z

    The sum runs over the shapes, starting levels and sets of failed gates, each with its probability w.

    Parameters
    ----------
    model
        The joint density f, in m³/s and hm³ or in cfs and acre-ft, as the dam is.
    shapes
        Each is scaled to every pair.
    alternatives, seed
        The equally likely models that the record leaves open, and the seed of the floods that are weighed for them.
    has_bands
        Without it, the alternatives serve only the expected curve.

    References
    ----------
    Jiménez Álvarez and Mediero, Tratamiento conjunto del caudal y el volumen para la estimación de hidrogramas de
    diseño de presas, sections 3 and 5.

    Examples
    --------
    The paper's dam B, with the inputs that it only draws reconstructed. Its table 4 has 3.51, 5.15 and 6.83 m from
    10,000 random floods; an independent solution by Runge-Kutta and quadrature gives 3.550, 5.188 and 6.785 m.

    >>> import calc
    >>> volume = calc.VolumeModel(-0.0221, 0.9054, 0.1717, mean_volume=170)
    >>> model = calc.regression_model(calc.GEV(610, 250, -0.04), volume)
    >>> dam = calc.with_outlets(calc.StorageCurve([0, 20], [0, 820]), [calc.Weir(0, 45, 2.0)])
    >>> method = PeakVolumeMethod(model, [calc.Shape("gamma", calc.gamma_shape())])
    >>> np.allclose(method.levels(Case.of(dam), floats([10, 100, 1000])), [3.550, 5.188, 6.785], atol=0.01)
    True
    """

    model: PeakFirst
    shapes: Sequence[Shape]
    alternatives: Sequence[PeakFirst] = ()
    seed: int = 1
    has_bands: bool = True

    @property
    def possible_sizes(self) -> Sequence[Distribution]:
        return [model.peak for model in self.alternatives]

    @cached_property
    def judged(self) -> PeakFirst:
        """The model of its ``statistic``."""
        return expected_model(self.model, self.alternatives) if self.statistic == "expected" else self.model

    @property
    def _leading_shape(self) -> Shape:
        return max(self.shapes, key=lambda shape: shape.weight)

    @cached_property
    def _integrator(self) -> Integrator:
        return Integrator(_Scaled(self.judged, self.scaling))

    def curves(self, case: Case, progress: Progress = unwatched) -> IntegratedCurves:
        return self._integrator.curves(Site(case, self.shapes), progress)

    def levels(self, case: Case, return_periods: Floats) -> Floats:
        return self.curves(case).level.quantile(return_periods)

    def exceedance(self, case: Case, level: float) -> float:
        return self.curves(case).level.exceedance(level)

    def bands(self, case: Case, return_periods: Floats, *design: Any) -> Bands | None:
        """``design`` is what ``bands`` takes of the admissible level, the weir and the progress."""
        if not (self.alternatives and self.has_bands):
            return None
        return bands([self.model, *self.alternatives], Site(case, self.shapes), return_periods, self.seed, *design)

    def limits(self, case: Case, return_periods: Floats) -> Floats | None:
        return found.level if (found := self.bands(case, return_periods)) else None

    @memoized
    def lies_above(self, case: Case, level: float, return_period: float) -> NDArray[np.bool_]:
        if not self.alternatives:
            return super().lies_above(case, level, return_period)
        lattice = lattice_for([self.model, *self.alternatives], 1e-3 / return_period, self.seed)
        passes = lattice.route(Site(case, self.shapes)).level > just_above(level)
        exceedances = in_threads(lattice.exceedance(passes), range(1, len(self.alternatives) + 1))
        return floats(exceedances) > 1 / return_period

    def typical_flood(self, case: Case, return_period: float) -> Hydrograph | None:
        """The peak of this return period, with its median volume."""
        [peak], [volume] = self.judged.events(-scipy.special.ndtri(floats([1 / return_period])), np.zeros(1))
        return (
            self._leading_shape.hydrograph.scaled(peak, volume, case.dam.units) if 0 < peak * volume < np.inf else None
        )

    def flood_reaching(self, case: Case, level: float, return_period: float) -> RoutedFlood | None:
        """The likeliest pair that does, in the likeliest shape."""
        shape = self._leading_shape
        if not (curve := qv_curve(level, self.judged, Router(shape.hydrograph, case.dam), case.median_start)):
            return None
        flood = shape.hydrograph.scaled(curve.peaks[curve.likeliest], curve.volumes[curve.likeliest], case.dam.units)
        return RoutedFlood(routing, shape) if (routing := case.route(flood)) else None
