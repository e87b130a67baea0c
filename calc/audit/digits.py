"""What the digits of printed numbers tell: how they were rounded, and how they may have been mistyped."""

from decimal import Decimal

import numpy as np

from calc.arrays import Floats, floats

_FEWEST_DIGITS = 2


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
