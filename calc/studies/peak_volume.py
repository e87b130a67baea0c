"""Return periods of reservoir levels from peak and volume together (Jiménez Álvarez and Mediero)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from calc.arrays import Floats, finite, finite_columns, floats, positive
from calc.floods.hydrograph import Shape
from calc.joint.bivariate import JointModel, PeakFirst
from calc.levels.integral import IntegratedCurves
from calc.levels.peak_volume import PeakVolumeMethod
from calc.levels.qv_curves import QVCurve, qv_curve, qv_curves
from calc.levels.simulation import Simulation, simulate
from calc.levels.sizing import OutletTrials
from calc.messages import renaming
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import Outlet
from calc.reservoir.routing import Routing
from calc.reservoir.site import Site
from calc.reservoir.storage import StorageCurve
from calc.work import Progress, part, unwatched

_USUAL_TRIALS = (0.5, 0.75, 1, 1.25, 1.5, 2)


@dataclass(frozen=True, eq=False)
class PeakVolumeInputs:
    """``start_levels`` are levels and their probabilities. ``reservoir`` may be a ``Dam``, with its own outlets.

    ``sized_outlet`` is a place among all the outlets; by default, that of the first weir, or else of the first gates.
    ``monthly_levels``, in place of ``start_levels``, are the twelve levels that the gates hold and their shares of
    floods.
    """

    model: JointModel
    shapes: Sequence[Shape]
    reservoir: StorageCurve
    return_periods: Floats
    outlets: Sequence[Outlet] = ()
    start_levels: tuple[Floats, Floats] | None = None
    admissible_level: float | None = None
    design_return_period: float = 1000.0
    trial_lengths: Floats | None = None
    events: int = 100_000
    stratified: bool = False
    seed: int = 1
    sized_outlet: int | None = None
    monthly_levels: tuple[Floats, Floats] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", finite(self.return_periods, "return_periods"))
        if self.start_levels is not None:
            object.__setattr__(self, "start_levels", finite_columns(self.start_levels, "start_levels"))


@dataclass(frozen=True, eq=False)
class DesignFlood:
    return_period: float
    peak: float
    volume: float
    routing: Routing


@dataclass(frozen=True, eq=False)
class Sizing:
    """For each trial length, or number of gates, the admissible level's return period and the design flood's level."""

    trials: OutletTrials
    lengths: Floats
    return_periods: Floats
    design_levels: Floats
    required_length: float


@dataclass(frozen=True, eq=False)
class PeakVolumeResult:
    """Q-V curves and design floods are by return period, for the leading shape and the median starting level."""

    site: Site
    simulation: Simulation
    integrated: IntegratedCurves
    qv_curves: dict[float, QVCurve]
    design_curves_by_shape: list[QVCurve | None]
    sizing: Sizing | None
    design_floods: list[DesignFlood] = field(default_factory=list)


def peak_volume(inputs: PeakVolumeInputs, progress: Progress = unwatched) -> PeakVolumeResult:
    """The frequency of level and outflow, the Q-V curves with their design floods, and the size of the spillway.

    The equations are those of ``PeakVolumeMethod``, ``simulate`` and ``volumes_reaching``.

    Parameters
    ----------
    inputs
        In m, m³/s and hm³, or in ft, cfs and acre-ft. Return periods are in years, and greater than 1.

    References
    ----------
    Jiménez Álvarez and Mediero, Tratamiento conjunto del caudal y el volumen para la estimación de hidrogramas de
    diseño de presas, section 5.

    Examples
    --------
    For the paper's dam B, reconstructed as in ``PeakVolumeMethod``, table 5 gives the admissible level 1,700 years with
    45 m of weir, and 1,000 years with 40 m.

    >>> import calc
    >>> volume = calc.VolumeModel(-0.0221, 0.9054, 0.1717, mean_volume=170)
    >>> model = calc.regression_model(calc.GEV(610, 250, -0.04), volume)
    >>> shapes = [Shape("gamma", calc.gamma_shape())]
    >>> curve, weirs = StorageCurve([0, 20], [0, 820]), [calc.Weir(0, 45, 2.0)]
    >>> result = peak_volume(PeakVolumeInputs(model, shapes, curve, [100], weirs, admissible_level=7.146))
    >>> round(result.integrated.level.return_period(7.146), -2), round(result.sizing.required_length)
    (1700.0, 40)
    """
    dam = Dam.of(inputs.reservoir, inputs.outlets)
    case = (
        Case.by_month(dam, *inputs.monthly_levels)
        if inputs.monthly_levels
        else Case.of(dam, *(inputs.start_levels or ()))
    )
    method, site = PeakVolumeMethod(cast("PeakFirst", inputs.model), inputs.shapes), Site(case, inputs.shapes)
    if inputs.admissible_level is not None:
        case.dam.within(inputs.admissible_level, "admissible_level")
    integrated = method.curves(case, part(progress, 0, 0.1))
    with renaming(return_period="design_return_period"):
        design_level = float(integrated.level.quantile(inputs.design_return_period))
    with renaming(return_period="return_periods"):
        levels = dict(
            zip(inputs.return_periods.tolist(), integrated.level.quantile(inputs.return_periods), strict=True)
        )
    levels[inputs.design_return_period] = design_level

    stratified_to = max(levels) if inputs.stratified else None
    simulation = simulate(inputs.model, site, inputs.events, inputs.seed, stratified_to, part(progress, 0.1, 0.8))
    leading, start = site.routers[site.leading_shape], site.median_start
    periods = sorted(levels)
    found = qv_curves([levels[years] for years in periods], inputs.model, leading, start)
    curves = {years: curve for years, curve in zip(periods, found, strict=True) if curve}
    return PeakVolumeResult(
        site,
        simulation,
        integrated,
        curves,
        [qv_curve(design_level, inputs.model, router, start) for router in site.routers if len(site.routers) > 1],
        _sizing(inputs, method, site, part(progress, 0.8, 1)),
        [flood for years, curve in curves.items() for flood in _design_floods(years, curve, site)],
    )


def _design_floods(years: float, curve: QVCurve, site: Site) -> list[DesignFlood]:
    """The most likely pair, between a longer, lower flood and a shorter, higher one."""
    shape, reservoir = site.shapes[site.leading_shape].hydrograph, site.reservoir
    floods = []
    for index in np.unique(np.clip(curve.likeliest + np.array([-3, 0, 3]), 0, curve.peaks.size - 1)):
        peak, volume = float(curve.peaks[index]), float(curve.volumes[index])
        # Only a level within rounding of the top can pass it here.
        if routing := site.case.route(shape.scaled(peak, volume, reservoir.units)):
            floods.append(DesignFlood(years, peak, volume, routing))
    return floods


def _sizing(inputs: PeakVolumeInputs, method: PeakVolumeMethod, site: Site, progress: Progress) -> Sizing | None:
    admissible, dam = inputs.admissible_level, site.reservoir
    if not dam.sizable or admissible is None:
        return None
    trials = OutletTrials(site, next(iter(dam.sizable)) if inputs.sized_outlet is None else inputs.sized_outlet)
    if trials.counts_gates:
        lengths = np.arange(max(trials.present - 2, 1), trials.present + 4, dtype=float)
    elif inputs.trial_lengths is None:
        lengths = trials.present * floats(_USUAL_TRIALS)
    else:
        lengths = positive(inputs.trial_lengths, "trial_lengths")
    periods, design_levels = np.empty((2, lengths.size))
    for row, length in enumerate(lengths):
        curve = method.curves(trials.case_with(length)).level
        periods[row], design_levels[row] = (
            curve.return_period(admissible),
            curve.quantile(inputs.design_return_period),
        )
        progress((row + 1) / lengths.size / 2)

    def exceedance_at(trial: Case) -> float:
        progress(0.75)
        return method.curves(trial).level.exceedance(admissible)

    needed = trials.required(exceedance_at, 1 / inputs.design_return_period)
    return Sizing(trials, lengths, periods, design_levels, needed)
