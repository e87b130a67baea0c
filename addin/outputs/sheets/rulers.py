"""The scale of a native chart's axis, fitted to its points.

A spreadsheet has no probability paper, and numbers a logarithmic axis only at each tenfold. So those axes show no
numbers of their own, and come with the marks that the chart must draw.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from addin.books.plan import PlannedAxis
from addin.model.quantities import Quantity
from addin.model.report import Axis, with_unit
from addin.model.wording import Locale
from addin.outputs.sheets.look import marked
from calc.arrays import Floats
from calc.return_periods import gumbel_exceeded_with, gumbel_variate
from calc.units import Units

_SHORT_PERIODS = (1.01, 1.1, 1.5, 2, 5, 10, 25, 50)
_MOST_DECADES_MARKED = 3


@dataclass(frozen=True)
class Ruler:
    """``marks`` are the places along the axis, by their labels."""

    axis: PlannedAxis
    marks: dict[str, float] = field(default_factory=dict)

    def share(self, value: float) -> float:
        """How far along the axis it lies, from 0 to 1."""
        places = np.array([self.axis.least, self.axis.most, value], float)
        least, most, position = np.log(places) if self.axis.logarithmic else places
        return float((position - least) / (most - least))


def positions(values: Any, axis: Axis) -> Floats:
    """Where values lie along an axis; NaN for those that have no place on it."""
    if axis.scale == "date":  # As years with a fraction, since Excel has no date before 1900.
        return 1970 + np.asarray(values, dtype="datetime64[D]").astype(float) / 365.2425
    numbers = np.asarray(values, dtype=float)
    floor = {"log": 0, "return_period": 1}.get(axis.scale, -np.inf)
    numbers = np.where(np.isfinite(numbers) & (numbers > floor), numbers, np.nan)
    # Gumbel's reduced variate, against which his distribution is a straight line.
    return gumbel_exceeded_with(1 / numbers) if axis.scale == "return_period" else numbers


def periods_between(low: float, high: float) -> dict[float, float]:
    """Round return periods and their places on probability paper: the powers of ten, and others that have room."""
    chosen: dict[float, float] = {}
    for years in (*(10.0**power for power in range(1, 13)), 2, 5, 50, 500, 5000, *_SHORT_PERIODS, 200):
        place = float(gumbel_variate(years))
        if low <= place <= high and all(abs(place - other) > (high - low) / 13 for other in chosen.values()):
            chosen[years] = place
    return dict(sorted(chosen.items()))


def ruler_of(
    axis: Axis,
    values: list[Floats],
    units: Units,
    locale: Locale,
    margin: float = 0,
    *,
    is_marked_by_excel: bool = False,
) -> Ruler:
    """``values`` are positions. ``margin`` leaves room for labels above a linear axis's highest."""
    title = locale.say(with_unit(axis.title, axis.quantity, units))
    least, most = float(np.nanmin(np.concatenate(values))), float(np.nanmax(np.concatenate(values)))
    marks: dict[float, float] = {}
    if axis.scale == "return_period":
        low, high = math.floor(4 * least - 0.5) / 4, math.ceil(4 * most + 0.5) / 4
        planned, marks = PlannedAxis(title, "General", False, low, high), periods_between(low, high)
    elif axis.scale != "log":
        planned = _linear(title, axis, least, most + margin * (most - least))
    elif is_marked_by_excel or most > least * 10**_MOST_DECADES_MARKED:
        planned = _decades(title, least, most)
    else:
        marks = {step: step for step in _steps_around(least, most)}
        # LibreOffice may drop the label of a mark that lies on the very edge.
        planned = PlannedAxis(title, "General", True, min(marks), max(marks) * 1.001)
    if not marks:
        shown = ";;;" if axis.scale == "unmarked" else marked(planned.number_format, locale.decimal_mark)
        return Ruler(replace(planned, number_format=shown, has_grid=axis.scale != "unmarked"))
    precisions = Quantity(digits=9, wide=True).precisions(marks)
    labels = [
        precision.show(mark, locale.decimal_mark, locale.language)
        for mark, precision in zip(marks, precisions, strict=True)
    ]
    room = '"' + "\u2007" * (max(map(len, labels)) + 1) + '"'  # Blank numbers keep the title clear of the labels.
    return Ruler(
        replace(planned, number_format=f"{room};{room}", has_grid=False), dict(zip(labels, marks.values(), strict=True))
    )


def _steps_around(least: float, most: float) -> list[float]:
    powers = range(math.floor(math.log10(least)) - 1, math.ceil(math.log10(most)) + 2)
    steps = [float(f"{digit}e{power}") for power in powers for digit in (1, 2, 5)]
    first = max(index for index, step in enumerate(steps) if step <= least)
    return steps[first : 1 + max(first + 1, min(index for index, step in enumerate(steps) if step >= most))]


def _decades(title: str, least: float, most: float) -> PlannedAxis:
    low, high = math.floor(math.log10(least) + 1e-9), math.ceil(math.log10(most) - 1e-9)
    number_format = "#,##0" if low >= 0 else "General" if low > -5 else "0E+00"
    return PlannedAxis(title, number_format, True, 10.0**low, 10.0 ** max(high, low + 1))


def _linear(title: str, axis: Axis, least: float, most: float) -> PlannedAxis:
    if least == most:
        least, most = least - (abs(least) / 10 or 1), most + (abs(most) / 10 or 1)
    rough = (most - least) / 8
    power = 10 ** math.floor(math.log10(rough))
    step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= rough)
    least = 0 if 0 < least < 0.2 * most else least
    is_grouped = most >= 1000 and step >= 2 and axis.quantity.grouped and axis.scale != "date"
    low, high = (round(bound(value / step) * step, 12) for bound, value in ((math.floor, least), (math.ceil, most)))
    number_format = "#,##0" if is_grouped else "General"
    if low < 0 < high and step < 1:  # Or the sum of the steps may show 0 as 1.1E-16.
        number_format = "0." + "0" * -math.floor(math.log10(step)) + "#"
    return PlannedAxis(title, number_format, False, low, high)
