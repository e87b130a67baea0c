"""The storm that governs a dam, and the curve number with which storms agree with a gauge."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from calc.arrays import Floats, floats
from calc.messages import Text
from calc.rain.design import Storm, StormModel, Trials, try_storms
from calc.rain.losses import CURVE_NUMBERS, CurveNumber
from calc.rain.response import TypedHydrograph
from calc.reservoir.case import Case
from calc.reservoir.routing import Routing


@dataclass(frozen=True, eq=False)
class GoverningStorm:
    """Of all durations, for one size. ``years`` is None for the probable maximum.

    ``finer_peak`` is its peak inflow at a step that suits the basin, where the step that was used is longer.
    """

    years: float | None
    trials: Trials
    storm: Storm
    finer_peak: float = math.nan
    routing: Routing | None = None

    @property
    def level(self) -> float:
        return float(self.trials.kept(self.trials.level)[0])

    @property
    def name(self) -> Text:
        return Text("the {years}-year flood", years=self.years) if self.years else Text("the probable maximum flood")

    def routed(self, case: Case | None) -> "GoverningStorm":
        is_known = case is not None and math.isfinite(self.level)
        return replace(self, routing=case.route(self.storm.hydrograph)) if case and is_known else self


def storms_on(case: Case | None, model: StormModel, sizes: Floats) -> Trials:
    """From the median start, if there is a dam."""
    return try_storms(model, sizes, case.dam, case.median_start) if case else try_storms(model, sizes)


def governing_storm(model: StormModel, size: float, case: Case | None, years: float | None) -> GoverningStorm:
    """Of the storms of one size, that whose duration raises the reservoir highest; with no dam, that of highest peak.

    Parameters
    ----------
    size
        As ``RainFrequency.sizes`` gives it: a daily depth in mm or inches, or Gumbel's variate for a table of depths.
    years
        Its return period; None for the probable maximum.

    Examples
    --------
    In closed form, the longest storm governs a reservoir with no outlet: 100 mm in 24 h on 1,000 km², with no losses,
    raise 100 km² by 1 m.

    >>> from calc import Reservoir
    >>> from calc.rain.depths import DurationCurve, ScaledRain
    >>> from calc.rain.design import Basin
    >>> from calc.rain.response import ScsHydrograph
    >>> rain = ScaledRain(DurationCurve(floats([1, 24]), floats([0.4, 1])))
    >>> model = StormModel(Basin(1000, CurveNumber(0), ScsHydrograph(lag=6)), rain, step=1)
    >>> found = governing_storm(model, 100, Case.of(Reservoir([0, 20], [0, 2000], [0, 0]), 0), years=None)
    >>> float(found.storm.duration), round(found.level, 3)
    (24.0, 1.0)
    """
    trials, response = storms_on(case, model, floats([size])), model.basin.response
    storm = trials.storm(0)
    if model.step <= response.fine_step or isinstance(response, TypedHydrograph):
        return GoverningStorm(years, trials, storm)
    finer = replace(model, step=response.fine_step).storm(size, storm.duration)
    return GoverningStorm(years, trials, storm, finer.hydrograph.peak)


def highest_peaks(model: StormModel, sizes: Floats) -> Floats:
    """Of any duration."""
    return try_storms(model, sizes).peak.max(axis=1)


def reconciling_number(model: StormModel, sizes: Floats, gauged: Floats) -> float:
    """The curve number CN with which the highest peaks have the gauge's geometric mean; NaN if none from 30 to 100 has.

        Σ ln(Q(CN)/Q(gauge)) = 0

    Parameters
    ----------
    sizes, gauged
        For the same return periods, the storms' sizes and the gauge's peaks, in m³/s or cfs; above 0.
    """

    def excess(number: float) -> float:
        peaks = highest_peaks(model.with_loss(CurveNumber.of(number, model.basin.units)), sizes)
        return float(np.log(np.maximum(peaks, 1e-30) / gauged).mean())

    least, most = CURVE_NUMBERS
    return scipy.optimize.brentq(excess, least, most, xtol=0.01) if excess(least) < 0 < excess(most) else math.nan
