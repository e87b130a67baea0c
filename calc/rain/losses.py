"""The part of the rain that runs off."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, floats
from calc.messages import Formula, InputError, Text
from calc.units import Units

CURVE_NUMBERS = (30, 100)
_NEH = "Natural Resources Conservation Service (2004). National Engineering Handbook, part 630, chapter 10."


def check_curve_numbers(numbers: ArrayLike) -> None:
    values, (least, most) = floats(numbers), CURVE_NUMBERS
    if (row := first(~((values >= least) & (values <= most)))) is not None:
        raise InputError("A curve number must lie from 30 to 100; got {value:.4g}.", value=values.flat[row]).about(
            "curve_number", row, column="curve_number"
        )


@dataclass(frozen=True)
class CurveNumber:
    """The SCS's runoff E from the rain P fallen since the storm began. Nothing runs off until P passes P0.

        E = (P - P0)²/(P + 4·P0)      P0 = S/5 = 5080/CN - 50.8, in mm

    Parameters
    ----------
    threshold
        P0, in mm or inches; 0 or more. ``of`` takes the curve number CN, from 30 to 100, in its place.

    References
    ----------
    Natural Resources Conservation Service (2004), National Engineering Handbook, part 630, chapter 10.

    Examples
    --------
    The handbook's example 10-2 gives 0.65, 1.82 and 3.01 inches from 4.3, on dry, average and wet soil.

    >>> [round(float(CurveNumber.of(number, Units.US).runoff(4.3)), 2) for number in (55, 74, 88)]
    [0.65, 1.82, 3.01]
    """

    threshold: float
    units: Units = Units.SI

    @classmethod
    def of(cls, number: float, units: Units = Units.SI) -> "CurveNumber":
        check_curve_numbers(number)
        return cls(max(5080 / number - 50.8, 0) / units.millimetres, units)

    @property
    def number(self) -> float:
        return 5080 / (self.threshold * self.units.millimetres + 50.8)

    def runoff(self, fallen: ArrayLike) -> Floats:
        """Of all the rain since the storm began."""
        over = np.maximum(floats(fallen) - self.threshold, 0)
        return over * over / np.maximum(over + 5 * self.threshold, 1e-300)

    def excess(self, blocks: Floats, step: float) -> Floats:
        return np.maximum(np.diff(self.runoff(blocks.cumsum(axis=-1)), prepend=0), 0)

    def drier(self, factor: float) -> Self:
        return replace(self, threshold=self.threshold * factor)

    def formula(self, unit: Text | str, rate_unit: Text | str) -> Formula:
        words = Text(
            "Losses are computed by the curve number method (NRCS, 2004), which gives the cumulative runoff E from the "
            "cumulative rainfall P. There is no runoff until P exceeds the runoff threshold P0 = {threshold:.4g} "
            "{unit}, which corresponds to a curve number CN = {number:.1f}. The runoff e of each block of the "
            "hyetograph is the increase in E during that block.",
            threshold=self.threshold,
            unit=unit,
            number=self.number,
        )
        equation = (
            r"E = \frac{\left(P - P_{0}\right)^{2}}{P + 4\,P_{0}} \qquad "
            rf"P_{{0}} = \frac{{{5080 / self.units.millimetres:g}}}{{CN}} - {50.8 / self.units.millimetres:g}"
        )
        return Formula("curve number", words, (equation,), _NEH)


@dataclass(frozen=True)
class ConstantLoss:
    """An initial loss, and then a constant one. Once the first is filled, a block p of Δt hours has a runoff of

        e = max(p - f·Δt, 0)

    Parameters
    ----------
    initial
        In mm or inches; 0 or more. Nothing runs off until it has fallen.
    rate
        f, in the same unit, each hour; 0 or more.

    References
    ----------
    US Army Corps of Engineers (2000), HEC-HMS Technical Reference Manual: the initial and constant-rate loss.

    Examples
    --------
    By hand: the initial loss is filled halfway through the second hour, whose other half loses 1 mm of its 5.

    >>> ConstantLoss(initial=15, rate=2).excess(floats([10, 10, 10, 1]), step=1).tolist()
    [0.0, 4.0, 8.0, 0.0]
    """

    initial: float
    rate: float

    def excess(self, blocks: Floats, step: float) -> Floats:
        left = np.diff(np.maximum(blocks.cumsum(axis=-1) - self.initial, 0), prepend=0)
        # In the block that fills the initial loss, the rate acts only for the time that remains.
        return left * np.maximum(1 - self.rate * step / np.maximum(blocks, 1e-30), 0)

    def drier(self, factor: float) -> Self:
        return replace(self, initial=self.initial * factor)

    def formula(self, unit: Text | str, rate_unit: Text | str) -> Formula:
        words = Text(
            "Losses are represented by an initial loss of {initial} {unit}, followed by a constant loss rate of {rate} "
            "{rate_unit}. The remaining rainfall of each block of the hyetograph is its runoff e.",
            initial=self.initial,
            unit=unit,
            rate=self.rate,
            rate_unit=rate_unit,
        )
        return Formula("constant loss", words)


Loss = CurveNumber | ConstantLoss
