"""How a basin spreads its runoff over time: concentration times and unit hydrographs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from calc.arrays import Floats, not_negative
from calc.floods.hydrograph import scs_shape
from calc.messages import Formula, InputError, Text
from calc.rain.depths import NORMA
from calc.rain.storms import HDS2, block_ends, even_step
from calc.units import Units

LAG_SHARE = 0.6
"""Of the concentration time."""
_COARSEST = 0.29  # Of the lag, as HEC-HMS advises: the rising limb then has four steps.
_FINE = 0.02  # Of the lag: no shorter step then changes a peak by 1 %.
_ROUND_MINUTES = (0.1, 0.2, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 6, 10, 15, 20, 30, 60)
_CLARK_KEPT = 0.995
_STEEPEST = 0.5
_HMS = "US Army Corps of Engineers (2008). Hydrologic Modeling System HEC-HMS: Applications Guide."


class _Concentration(NamedTuple):
    """``hours`` takes the channel's length in km, and its slope."""

    title: Text
    hours: Callable[[float, float], float]
    equation: str
    source: str


_CONCENTRATIONS = {
    "temez": _Concentration(
        Text("Témez's formula (Norma 5.2-IC)"),
        lambda length, slope: 0.3 * length**0.76 * slope**-0.19,
        r"t_{c} = 0.3\,L^{0.76}\,J^{-0.19}",
        NORMA,
    ),
    "kirpich": _Concentration(
        Text("Kirpich's formula (1940)"),
        lambda length, slope: 0.0195 * (1000 * length) ** 0.77 * slope**-0.385 / 60,
        r"t_{c} = \frac{0.0195}{60}\left(1000\,L\right)^{0.77} J^{-0.385}",
        "Kirpich, Z. P. (1940). Time of concentration of small agricultural watersheds. Civil Engineering, 10(6), 362.",
    ),
}
CONCENTRATION_FORMULAS = tuple(_CONCENTRATIONS)


def concentration_time(length: float, slope: float, formula: str = "temez", units: Units = Units.SI) -> float:
    """The hours that runoff takes from the far end of a basin, with L in km:

        temez      tc = 0.3·L^0.76·J^-0.19
        kirpich    tc = 0.0195·(1000·L)^0.77·J^-0.385/60

    Parameters
    ----------
    length
        L, of the main channel, in km or miles; above 0.
    slope
        J, its fall over its length; above 0, and up to 0.5.
    formula
        Témez's holds for over 0.25 h. Kirpich's comes from small farmed basins.

    References
    ----------
    Ministerio de Fomento (2016), Norma 5.2-IC, Drenaje superficial.
    Kirpich (1940), Time of concentration of small agricultural watersheds.

    Examples
    --------
    No worked answer was found. By hand, Témez's formula gives 0.3·10^1.14 = 4.14 h for 10 km at 1 %. Kirpich's in
    feet, 0.0078·L^0.77·J^-0.385, gives 34 minutes for a mile at 1 %.

    >>> round(concentration_time(10, 0.01), 2), round(60 * concentration_time(1, 0.01, "kirpich", Units.US))
    (4.14, 34)
    """
    if slope > _STEEPEST:
        raise InputError(
            "Give the slope as the fall divided by the length, such as 0.02 for 2 %; got {value}.", value=slope
        ).about("channel_slope")
    return _CONCENTRATIONS[formula].hours(length * math.sqrt(units.square_kilometres), slope)


def concentration_formula(length: float, slope: float, formula: str, units: Units) -> Formula:
    """What ``concentration_time`` uses for the same arguments."""
    law, kilometres = _CONCENTRATIONS[formula], length * math.sqrt(units.square_kilometres)
    words = Text(
        "The time of concentration tc is estimated with {source}. For a main channel of length L = {length:.4g} km and "
        "mean slope J = {slope}, the formula gives tc = {hours:.4g} h.",
        source=law.title,
        length=kilometres,
        slope=slope,
        hours=law.hours(kilometres, slope),
    )
    return Formula(formula, words, (law.equation,), law.source)


def usual_concentration_time(area: float, units: Units = Units.SI) -> float:
    """The hours that a basin of this area usually takes, as a rough check: Témez's formula, at a slope of 2 %, for

        L = 1.4·A^0.6 (Hack's law)

    Hack's coefficient is for miles. It is used here with km, which makes L a tenth longer.

    Parameters
    ----------
    area
        A, in km² or mi²; above 0.

    References
    ----------
    Hack (1957), Studies of longitudinal stream profiles in Virginia and Maryland, USGS Professional Paper 294-B.

    Examples
    --------
    By hand, 32 km² have a channel of 1.4·8 = 11.2 km.

    >>> math.isclose(usual_concentration_time(32), concentration_time(11.2, 0.02))
    True
    """
    return concentration_time(1.4 * (area * units.square_kilometres) ** 0.6, 0.02)


class UnitHydrograph(ABC):
    lag: float

    @abstractmethod
    def _ordinates(self, step: float) -> Floats:
        """In any scale, from the end of the block of runoff on."""

    @abstractmethod
    def formula(self, step: float, units: Units, **scaled: object) -> Formula:
        """``scaled`` tells its ``peak`` for one ``unit`` of runoff, in the unit ``flow``."""

    @property
    def fine_step(self) -> float:
        return max((minutes / 60 for minutes in _ROUND_MINUTES if minutes / 60 <= _FINE * self.lag), default=1 / 600)

    @property
    def usual_step(self) -> float:
        return self.fine_step

    def check_step(self, step: float) -> None:
        if step > _COARSEST * self.lag * (1 + 1e-9):
            raise InputError(
                "A time step of {step:.4g} h is too coarse for a lag of {lag:.4g} h, and would underestimate the peak "
                "flow. Use {most:.3g} h or less.",
                step=step,
                lag=self.lag,
                most=_COARSEST * self.lag,
            ).about("step")

    def shares(self, step: float) -> Floats:
        """At each step from the start of a block of runoff. They begin and end with 0, and add up to 1."""
        self.check_step(step)
        ordinates = np.trim_zeros(self._ordinates(step), "b")
        return np.concatenate([[0], ordinates / ordinates.sum(), [0]])


@dataclass(frozen=True)
class ScsHydrograph(UnitHydrograph):
    """The SCS's unit hydrograph: ``scs_shape``, stretched to its time to peak and scaled to one unit of runoff.

        tp = Δt/2 + lag      qp ≈ 0.208·A/tp, in m³/s for each mm, with A in km²

    Parameters
    ----------
    lag
        In hours: 0.6 of the concentration time. The step Δt may be up to 0.29 of it.

    References
    ----------
    Federal Highway Administration (2002), Highway Hydrology (HDS-2), chapter 6.

    Examples
    --------
    Its table 6.11, for 1.2 km² and tp = 0.893 h, gives 0.087, 0.23, 0.28 and 0.078 m³/s at 0.4, 0.7, 1 and 2 times tp.

    >>> step = 0.0893
    >>> flows = ScsHydrograph(lag=0.893 - step / 2).shares(step) * 1200 / (3600 * step)
    >>> flows[[4, 20]].round(3).tolist(), flows[[7, 10]].round(2).tolist()
    ([0.087, 0.078], [0.23, 0.28])
    """

    lag: float

    def time_to_peak(self, step: float) -> float:
        return step / 2 + self.lag

    def _ordinates(self, step: float) -> Floats:
        shape, rise = scs_shape(), self.time_to_peak(step)
        return np.interp(block_ends(shape.duration * rise, step) / rise, shape.time, shape.flow)

    def formula(self, step: float, units: Units, **scaled: object) -> Formula:
        words = Text(
            "Runoff is transformed into flow with the SCS dimensionless unit hydrograph (FHWA, 2002, table 6.10), "
            "whose time to peak is tp = {hours:.4g} h. Its ordinates U are scaled to a volume of exactly 1 {unit} of "
            "runoff over the catchment area A, which gives a peak Up = {peak:.4g} {flow}.",
            hours=self.time_to_peak(step),
            **scaled,
        )
        equation = (
            rf"t_{{p}} = \frac{{\Delta t}}{{2}} + {LAG_SHARE}\,t_{{c}} \qquad U_{{p}} \approx "
            rf"\frac{{{0.208 if units is Units.SI else 484}\,A}}{{t_{{p}}}}"
        )
        return Formula("SCS", words, (equation,), HDS2)


@dataclass(frozen=True)
class ClarkHydrograph(UnitHydrograph):
    """Clark's unit hydrograph, as HEC-HMS has it. The gains i of the draining area a pass through a linear reservoir.

        a = 1.414·(t/tc)^1.5 up to tc/2, and 1 - 1.414·(1 - t/tc)^1.5 after it
        o(n) = c·i(n) + (1 - c)·o(n - 1)      c = Δt/(R + Δt/2)

    The outflows o are averaged in pairs, cut at 99.5 % of their volume, and scaled to one unit of runoff.

    Parameters
    ----------
    lag
        In hours: 0.6 of the concentration time tc. The step Δt may be up to 0.29 of it.
    storage
        R, in hours; at least Δt/2.

    References
    ----------
    Clark (1945), Storage and the unit hydrograph.
    US Army Corps of Engineers (2008), HEC-HMS Applications Guide, chapter 6.

    Examples
    --------
    By hand, for Δt = tc/8 = 2·R the reservoir holds nothing back. The shares at 1 h and 2 h are then a(1)/2 and
    a(2)/2, which are 1/32 and √8/32.

    >>> (32 * ClarkHydrograph(lag=0.6 * 8, storage=0.5).shares(step=1)[1:3]).round(2).tolist()
    [1.0, 2.83]

    In closed form, the recession falls by (2·R - Δt)/(2·R + Δt) at each step.

    >>> tail = ClarkHydrograph(lag=0.6 * 8, storage=4.5).shares(step=1)[10:12]
    >>> round(float(tail[1] / tail[0]), 9)
    0.8
    """

    lag: float
    storage: float

    def check_step(self, step: float) -> None:
        super().check_step(step)
        if step > 2 * self.storage:
            raise InputError(
                "Clark's storage coefficient must be at least half the step of {step:.4g} h.", step=step
            ).about("storage_coefficient")

    def _ordinates(self, step: float) -> Floats:
        concentration = self.lag / LAG_SHARE
        time = np.minimum(block_ends(concentration + 6 * self.storage + 3 * step, step) / concentration, 1)
        inflow = np.diff(np.where(time <= 0.5, 1.414 * time**1.5, 1 - 1.414 * (1 - time) ** 1.5), prepend=0)
        gain = step / (self.storage + step / 2)
        outflow = np.array([*accumulate(inflow.tolist(), lambda out, new: out + gain * (new - out), initial=0.0)])
        means = (outflow[1:] + outflow[:-1]) / 2
        return means[: np.searchsorted(means.cumsum(), _CLARK_KEPT) + 1]

    def formula(self, step: float, units: Units, **scaled: object) -> Formula:
        words = Text(
            "Runoff is transformed into flow with Clark's unit hydrograph, as in HEC-HMS. The fraction a of the "
            "catchment that contributes by time t follows the time-area curve below up to tc/2, and is symmetrical "
            "thereafter. Its increments i are routed through a linear reservoir with a storage coefficient R = {hours} "
            "h, and the ordinates U are the means of consecutive outflows o. The unit hydrograph is truncated at 99.5 "
            "% of its volume and scaled to 1 {unit} of runoff, which gives a peak of {peak:.4g} {flow}.",
            hours=self.storage,
            **scaled,
        )
        equation = (
            r"a = 1.414\left(\frac{t}{t_{c}}\right)^{1.5} \qquad o_{n} = c\,i_{n} + \left(1 - c\right) o_{n-1} "
            r"\qquad c = \frac{\Delta t}{R + \Delta t / 2}"
        )
        return Formula("Clark", words, (equation,), _HMS)


class TypedHydrograph(UnitHydrograph):
    """The flow from one unit of runoff that falls during its first step."""

    def __init__(self, time: Floats, flow: Floats) -> None:
        not_negative(flow, column="flow")
        if time[0] > 0:
            time, flow = np.append(0, time), np.append(0, flow)
        if time[0] < 0 or flow[0] > 0 or not flow.any():
            raise InputError(
                "A unit hydrograph must start with zero flow at time 0, and have a positive flow at some later time."
            ).about(None, 0)
        self.step, self.flow = even_step(time), flow
        self.lag = float(time[flow.argmax()]) - self.step / 2

    @property
    def usual_step(self) -> float:
        return self.step

    def check_step(self, step: float) -> None:
        if abs(step / self.step - 1) > 1e-3:
            raise InputError(
                "The time step must be that of the unit hydrograph, {step:.4g} h. Clear this setting.", step=self.step
            ).about("step")

    def _ordinates(self, step: float) -> Floats:
        return self.flow[1:]

    def formula(self, step: float, units: Units, **scaled: object) -> Formula:
        words = Text(
            "Runoff is transformed into flow with the unit hydrograph specified for the catchment. Its ordinates U are "
            "scaled to a volume of exactly 1 {unit} of runoff, which gives a peak of {peak:.4g} {flow}.",
            **scaled,
        )
        return Formula("typed unit hydrograph", words)
