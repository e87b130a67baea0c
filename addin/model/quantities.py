"""Kinds of number: their units in both systems, and how finely they are shown."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from calc.messages import Text
from calc.units import Units


def group_mark(decimal_mark: str, language: str) -> str:
    """Between thousands. In Spanish it is always a space, since half its readers would take 1,590 for 1.59."""
    return "," if (decimal_mark, language) == (".", "en") else "\u00a0"


@dataclass(frozen=True)
class Precision:
    """One way to show a number, the same in a cell and in a document."""

    decimals: int
    scientific: bool = False
    grouped: bool = True

    @property
    def number_format(self) -> str:
        fraction = "." + "0" * self.decimals if self.decimals else ""
        return f"0{fraction}E+00" if self.scientific else ("#,##0" if self.grouped else "0") + fraction

    def show(self, value: float, decimal_mark: str = ".", language: str = "en") -> str:
        if self.scientific:
            return f"{value:.{self.decimals}E}".replace(".", decimal_mark)
        # Spreadsheets round halves away from zero.
        shown = f"{value * (1 + 1e-14):z{',' if self.grouped else ''}.{self.decimals}f}"
        return shown.translate({ord(","): group_mark(decimal_mark, language), ord("."): decimal_mark})


@dataclass(frozen=True)
class Quantity:
    """Shown with fixed ``decimals``, or else to ``digits`` significant digits.

    A column shares the decimals of its typical value unless it is ``wide``, spanning orders of
    magnitude. ``dimension`` lets a reader convert a unit that a header names.
    """

    si: Text | str = ""
    us: Text | str | None = None
    dimension: str | None = None
    decimals: int | None = None
    digits: int = 4
    wide: bool = False
    grouped: bool = True

    @property
    def is_ratio(self) -> bool:
        """Whether it has no unit and counts nothing, so that it may be given as a percentage."""
        return not self.si and self.dimension in (None, "fraction") and self.decimals != 0

    def unit(self, units: Units) -> Text | str:
        return self.us if units is Units.US and self.us is not None else self.si

    def precisions(self, values: Iterable[object]) -> list[Precision]:
        """One for each value of a column."""
        sizes = [abs(v) if isinstance(v, int | float) and math.isfinite(v) else 0 for v in values]
        if self.wide:
            return [self._precision(size) for size in sizes]
        present = sorted(size for size in sizes if size)
        return [self._precision(present[len(present) * 3 // 4] if present else 0)] * len(sizes)

    def _precision(self, size: float) -> Precision:
        if size >= 1e11 or (self.decimals is None and 0 < size < 0.9995e-6):
            return Precision(min(self.digits - 1, 2), scientific=True)
        if self.decimals is not None or size == 0:
            return Precision(self.decimals or 0, grouped=self.grouped)
        decimals = max(0, self.digits - 1 - math.floor(math.log10(size * (1 + 1e-9))))
        while self.wide and decimals and math.isclose(round(size, decimals - 1), size, rel_tol=1e-9):
            decimals -= 1
        return Precision(decimals, grouped=self.grouped)


NUMBER = Quantity(wide=True)
COUNT = Quantity(decimals=0)
STATISTIC = Quantity(decimals=3)
PROBABILITY = Quantity(digits=3, wide=True)
FRACTION = Quantity(dimension="fraction", wide=True)
PERCENT = Quantity("%", decimals=1)
YEAR = Quantity(decimals=0, grouped=False)
DATE = Quantity()
YEARS = Quantity(Text("years"), digits=3, wide=True)
DAYS = Quantity(Text("days"), digits=3, wide=True)
HOURS = Quantity("h", dimension="time")
FLOW = Quantity("m³/s", "cfs", "flow")
VOLUME = Quantity("hm³", "acre-ft", "volume")
LEVEL = Quantity("m", "ft", "length", decimals=2)
LENGTH = Quantity("m", "ft", "length", decimals=1)
BASIN_AREA = Quantity("km²", "mi²", "area")
RAIN = Quantity("mm", "in", "rain")
RAIN_RATE = Quantity("mm/h", "in/h", "rain_rate", digits=3)
