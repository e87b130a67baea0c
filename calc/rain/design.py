"""Design storms of many durations on a basin, and the one that raises a reservoir highest."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc.arrays import Floats, first, floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import Formula, InputError, Text
from calc.rain.depths import DurationCurve, Rain
from calc.rain.losses import Loss
from calc.rain.response import LAG_SHARE, UnitHydrograph
from calc.rain.storms import MOST_BLOCKS, AlternatingBlocks, Hyetograph, Layout
from calc.reservoir.dam import Dam
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.storage import infinite_above, just_below
from calc.units import Units


@dataclass(frozen=True, eq=False)
class Basin:
    """A lumped basin. Its flow is the sum of the unit hydrograph U's responses to each block of runoff e.

        Q(n) = base flow + Σ e(j)·U(n - j + 1)

    Parameters
    ----------
    area
        In km² or mi²; above 0. Rain is then in mm or inches.
    base_flow
        In m³/s or cfs; 0 or more.

    References
    ----------
    Chow, Maidment and Mays (1988), Applied Hydrology.

    Examples
    --------
    By hand: 3.6 km² turn 1 mm into 1 m³/s for an hour, which this unit hydrograph shares out as 3/4 and 1/4.

    >>> from calc.rain.losses import ConstantLoss
    >>> from calc.rain.response import TypedHydrograph
    >>> basin = Basin(3.6, ConstantLoss(0, 0), TypedHydrograph(floats([0, 1, 2, 3]), floats([0, 0.75, 0.25, 0])))
    >>> basin.hydrograph(Hyetograph(time=floats([1, 2]), depth=floats([8, 4]))).flow.round(9).tolist()
    [0.0, 6.0, 5.0, 1.0, 0.0]
    """

    area: float
    loss: Loss
    response: UnitHydrograph
    base_flow: float = 0.0
    units: Units = Units.SI

    @property
    def unit_volume(self) -> float:
        """Of one mm, or one inch, over the basin."""
        return 1000 * self.units.millimetres * self.area * self.units.square_kilometres / self.units.cubic_metres

    def unit_flows(self, step: float) -> Floats:
        """The unit hydrograph, from the start of its block."""
        return self.response.shares(step) * self.unit_volume / self.units.flow_hour / step

    def flows(self, excess: Floats, unit_flows: Floats) -> Floats:
        """At each step from the start of the storm."""
        return np.convolve(excess, unit_flows) + self.base_flow

    def flow_formulas(self, step: float, rain_unit: Text | str, flow_unit: Text | str) -> tuple[Formula, Formula]:
        """Those of ``unit_flows`` and of ``flows``."""
        if self.base_flow:
            words = Text(
                "The flood hydrograph is obtained by convolution. The flow I at time step n is the sum, over the "
                "blocks j, of each block's runoff e multiplied by the corresponding ordinate of the unit hydrograph "
                "U, plus a base flow Qb = {base} {flow}.",
                base=self.base_flow,
                flow=flow_unit,
            )
            equation = r"I_{n} = Q_{b} + \sum_{j} e_{j}\,U_{n-j+1}"
        else:
            words = Text(
                "The flood hydrograph is obtained by convolution. The flow I at time step n is the sum, over the "
                "blocks j, of each block's runoff e multiplied by the corresponding ordinate of the unit hydrograph U. "
                "No base flow is added."
            )
            equation = r"I_{n} = \sum_{j} e_{j}\,U_{n-j+1}"
        return (
            self.response.formula(step, self.units, peak=self.unit_flows(step).max(), unit=rain_unit, flow=flow_unit),
            Formula("convolution", words, (equation,)),
        )

    def hydrograph(self, storm: Hyetograph) -> Hydrograph:
        step = storm.step
        flows = self.flows(self.loss.excess(storm.depth, step), self.unit_flows(step))
        start = storm.time[0] - step
        return Hydrograph(start * (abs(start) > 0.1 * step) + step * np.arange(flows.size), flows)


_USUAL_HOURS = (0.25, 0.5, 1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 72, 96, 120, 168, 240)


@dataclass(frozen=True, eq=False)
class Storm:
    """One storm, from its rain to its flood."""

    duration: float
    step: float
    rain: Floats
    excess: Floats
    hydrograph: Hydrograph


@dataclass(frozen=True, eq=False)
class StormModel:
    """``areal`` turns a point depth into the basin's. Without ``typed_durations``, the usual ones are tried."""

    basin: Basin
    rain: Rain
    step: float
    areal: float | DurationCurve = 1.0
    layout: Layout = AlternatingBlocks()  # noqa: RUF009 - It is frozen.
    typed_durations: Floats | None = None

    def __post_init__(self) -> None:
        self.basin.response.check_step(self.step)
        (shortest, longest), concentration = self.rain.span, self.basin.response.lag / LAG_SHARE
        if isinstance(self.layout, AlternatingBlocks) and (shortest > concentration or shortest == longest):
            raise InputError(
                "The shortest duration for which rainfall is given is {shortest:.4g} h, which is too long for a "
                "catchment that responds in {hours:.3g} h. Add shorter durations, or give a storm pattern.",
                shortest=shortest,
                hours=concentration,
            ).about("rain")
        typed = floats([]) if self.typed_durations is None else self.typed_durations
        if (row := first((typed < shortest * (1 - 1e-9)) | (typed > longest * (1 + 1e-9)))) is not None:
            raise InputError(
                "The rainfall is known for durations of {shortest:.4g} to {longest:.4g} h, so a storm of {hours} h "
                "cannot be built.",
                shortest=shortest,
                longest=longest,
                hours=typed[row],
            ).about("storm_durations", row)

    @cached_property
    def durations(self) -> Floats:
        """In rising order."""
        if self.typed_durations is not None:
            return np.unique(self.typed_durations)
        shortest, longest = self.rain.span
        # A table is followed for up to ten days; a formula, for three days or twice the concentration time.
        days = 10 if shortest else max(3, math.ceil(self.basin.response.lag / LAG_SHARE / 12))
        last = min(longest, max(24 * min(days, MOST_BLOCKS * self.step // 24), shortest, 24))
        least = max(shortest, self.basin.response.lag, self.step)
        return floats([*(hours for hours in _USUAL_HOURS if least <= hours < last), last])

    @cached_property
    def unit_flows(self) -> Floats:
        return self.basin.unit_flows(self.step)

    def with_loss(self, loss: Loss) -> "StormModel":
        return replace(self, basin=replace(self.basin, loss=loss))

    def areal_factors(self, hours: Floats) -> Floats:
        """Outside its table, a factor keeps the nearest value."""
        if isinstance(self.areal, DurationCurve):
            return self.areal(np.clip(hours, *self.areal.span))
        return np.full(hours.size, self.areal)

    def depths(self, hours: Floats, sizes: Floats) -> Floats:
        """Over the basin: a row for each size."""
        return self.rain.depths(hours, sizes) * self.areal_factors(hours)

    def _blocks(self, sizes: Floats, duration: float) -> tuple[Floats, Floats]:
        rain = self.layout.blocks(lambda hours: self.depths(hours, sizes), duration, self.step)
        return rain, self.basin.loss.excess(rain, self.step)

    def storm(self, size: float, duration: float) -> Storm:
        (rain,), (excess,) = self._blocks(floats([size]), duration)
        flows = self.basin.flows(excess, self.unit_flows)
        return Storm(duration, self.step, rain, excess, Hydrograph(floats(self.step * np.arange(flows.size)), flows))

    def floods(self, sizes: Floats) -> FloodSet:
        """All the sizes of the first duration, then those of the next."""
        excesses = (excess for duration in self.durations for excess in self._blocks(sizes, duration)[1])
        parts = math.ceil(self.step / self.basin.response.fine_step - 1e-9)
        return FloodSet(self.step, [self.basin.flows(excess, self.unit_flows) for excess in excesses], parts)


@dataclass(frozen=True, eq=False)
class Trials:
    """A row for each size and a column for each duration. With no dam, levels and outflows are NaN.

    ``governing`` is each row's column of highest level, and then of highest outflow; with no dam, of highest peak.
    """

    model: StormModel
    sizes: Floats
    peak: Floats
    level: Floats
    outflow: Floats
    governing: np.ndarray

    def kept(self, values: Floats) -> Floats:
        return values[np.arange(self.sizes.size), self.governing]

    def storm(self, row: int) -> Storm:
        return self.model.storm(self.sizes[row], self.model.durations[self.governing[row]])


def try_storms(model: StormModel, sizes: Floats, dam: Dam | None = None, start: float | None = None) -> Trials:
    floods = model.floods(sizes)
    peak = floods.peaks.reshape(-1, sizes.size).T
    if dam is None:
        return Trials(model, sizes, peak, peak * np.nan, peak * np.nan, _first_highest(peak))
    highest = floods.highest(dam, floats([dam.starting_level(start)]))
    level, outflow = (values.reshape(-1, sizes.size).T for values in highest)
    is_highest = level >= floats([[just_below(row.max())] for row in level])
    governing, level = _first_highest(np.where(is_highest, outflow, -1)), infinite_above(level, dam.top)
    return Trials(model, sizes, peak, level, np.where(np.isinf(level), np.inf, outflow), governing)


def _first_highest(values: Floats) -> np.ndarray:
    return (values >= values.max(axis=1, keepdims=True) * (1 - 1e-9)).argmax(axis=1)
