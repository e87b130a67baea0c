"""A table of design floods, what can be wrong with it, and what its digits tell of rounding and mistyping."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum

import numpy as np

from calc.arrays import Floats, floats
from calc.messages import Text
from calc.units import FOOT, Units

_UNIT_RATIOS = {
    FOOT**-3: Text("the flow may be in cfs, not m³/s"),
    FOOT**3: Text("the flow may be in m³/s, not cfs"),
    1000.0: Text("the flow may be in l/s, or its decimal mark may be wrong"),
    0.001: Text("the flow may be in thousands, or its thousands separator may have been read as a decimal mark"),
}
_FEWEST_DIGITS = 2


class Role(Enum):
    """What a column of flows is. Only an estimate of the river's floods need follow a distribution."""

    ESTIMATE = "estimate"
    LOWER = "lower_limit"
    UPPER = "upper_limit"
    OUTFLOW = "outflow"


@dataclass(frozen=True, eq=False)
class FloodTable:
    """One curve of a printed table: ``columns`` has ``flow``, and perhaps ``volume`` and ``level``, with gaps.

    They are as printed, since their rounding matters; ``factors`` turn them into ``units``, and ``printed_units``
    name the unit where it is another. ``source_rows`` are the printed table's rows that this curve fills, and ``part``
    its label where several tables stand one under another.
    """

    years: Floats
    columns: dict[str, Floats]
    units: Units = Units.SI
    factors: dict[str, float] = field(default_factory=dict)
    role: Role = Role.ESTIMATE
    headers: dict[str, str] = field(default_factory=dict)
    printed_units: dict[str, str] = field(default_factory=dict)
    part: str = ""
    source_rows: Sequence[int] = ()

    @property
    def rows(self) -> Sequence[int]:
        return self.source_rows or range(self.years.size)

    @property
    def header(self) -> str:
        return self.header_of("flow")

    def header_of(self, column: str) -> str:
        return ": ".join(filter(None, (self.part, self.headers.get(column, column))))

    def factor(self, column: str = "flow") -> float:
        return self.factors.get(column, 1.0)

    def converted(self, column: str = "flow") -> Floats:
        return self.columns[column] * self.factor(column)

    def rising(self, column: str = "flow") -> np.ndarray:
        """The rows that have a value, from the shortest return period."""
        rows = np.argsort(self.years, kind="stable")
        return rows[~np.isnan(self.columns[column][rows])]

    def finding(self, check: str, row: int, reason: Text, column: str = "flow", expected: float = np.nan) -> "Finding":
        value = self.years[row] if column == "return_period" else self.columns[column][row]
        return Finding(check, int(row), column, float(self.years[row]), float(value), expected, reason)


@dataclass(frozen=True)
class Finding:
    """``value`` and ``expected`` are in the table's own unit, as are the numbers in ``reason``."""

    check: str
    row: int
    column: str
    years: float
    value: float
    expected: float
    reason: Text


def unit_mix_up(ratio: float, within: float) -> Text | None:
    """What would make a flow ``ratio`` times what it should be, give or take a factor of ``within``."""
    return next((cause for known, cause in _UNIT_RATIOS.items() if 1 / within < ratio / known < within), None)


def _decimal(value: float) -> Decimal:
    """To 12 digits, which drops the noise of binary arithmetic."""
    return Decimal(f"{abs(value):.12g}").normalize()


def _last_place(value: float) -> int:
    return int(_decimal(value).as_tuple().exponent)


def rounding_steps(values: Floats, witnesses: Floats) -> Floats:
    """The coarsest step to which each value can have been rounded, judging by ``witnesses``; none may be zero.

    Reports round to a fixed step (0.1, 1, 5, 10, 25, 50...) or to so many significant digits.
    """
    place = min(map(_last_place, witnesses))
    whole = [int(_decimal(value).scaleb(-place)) for value in witnesses]
    multiple = next(m for m in (25, 5, 1) if not any(number % m for number in whole))
    digits = max(_FEWEST_DIGITS, *(len(_decimal(value).as_tuple().digits) for value in witnesses))
    leading = floats([_decimal(value).adjusted() for value in values])
    return np.maximum(multiple * 10.0**place, 10 ** (leading + 1 - digits))


def period_roundings(years: Floats) -> Floats:
    """How far each return period may be from the true one: 1.11 stands for 1/0.9, but 100 is exact."""
    return floats(
        [0 if _last_place(t) >= 0 or t in (1.25, 1.5) else 0.5 * 10.0 ** min(_last_place(t), -2) for t in years]
    )


def meant_values(value: float) -> list[float]:
    """Those of which ``value`` is a plain slip: two digits swapped, one doubled, or the decimal mark moved."""
    digits, _, fraction = f"{_decimal(value):f}".partition(".")
    digits += fraction
    swapped = [digits[:i] + digits[i + 1] + digits[i] + digits[i + 2 :] for i in range(len(digits) - 1)]
    undoubled = [digits[:i] + digits[i + 1 :] for i in range(len(digits) - 1) if digits[i] == digits[i + 1]]
    meant = {Decimal(text).scaleb(-len(fraction)) for text in swapped + undoubled}
    meant |= {_decimal(value).scaleb(shift) for shift in (-3, -2, -1, 1, 2, 3)}
    return sorted(map(float, meant - {_decimal(value), Decimal(0)}))
