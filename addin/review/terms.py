"""Spreadsheet formulas that know their own value, so that each is saved with its true result.

Arithmetic on a ``Term`` writes the formula and computes it at once. NaN stands for a spreadsheet's error, and within a
range for a cell with no number. Every function here is in Excel 2010, on the Mac, on the web and in LibreOffice.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import scipy

from addin.model.report import NO_NUMBER

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)


class Term:
    """``value`` is a number, a text, None for an empty cell, or an array for a range."""

    __slots__ = ("binding", "text", "value")
    __array_ufunc__ = None  # A NumPy number on the left leaves the operation to the term.

    def __init__(self, text: str, value: Any, binding: int = _ATOM) -> None:
        self.text, self.value, self.binding = text, value, binding

    @property
    def number(self) -> Any:
        return math.nan if isinstance(self.value, str) else 0.0 if self.value is None else self.value

    def within(self, binding: int) -> str:
        """As an operand that must bind at least so tightly."""
        return self.text if self.binding >= binding else f"({self.text})"

    def __bool__(self) -> bool:
        raise TypeError("A formula chooses with IF, so that the choice follows the cells.")

    def __neg__(self) -> "Term":
        # A spreadsheet reads -a^b as (-a)^b.
        return Term("-" + self.within(_ATOM), -self.number, _PRODUCT)

    def __add__(self, other: "Operand") -> "Term":
        return _operation(self, "+", other)

    def __radd__(self, other: float) -> "Term":
        return _operation(other, "+", self)

    def __sub__(self, other: "Operand") -> "Term":
        return _operation(self, "-", other)

    def __rsub__(self, other: float) -> "Term":
        return _operation(other, "-", self)

    def __mul__(self, other: "Operand") -> "Term":
        return _operation(self, "*", other)

    def __rmul__(self, other: float) -> "Term":
        return _operation(other, "*", self)

    def __truediv__(self, other: "Operand") -> "Term":
        return _operation(self, "/", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _operation(other, "/", self)

    def __pow__(self, other: "Operand") -> "Term":
        return _operation(self, "^", other)

    def __rpow__(self, other: float) -> "Term":
        return _operation(other, "^", self)

    def __lt__(self, other: "Operand") -> "Term":
        return _operation(self, "<", other)

    def __le__(self, other: "Operand") -> "Term":
        return _operation(self, "<=", other)

    def __gt__(self, other: "Operand") -> "Term":
        return _operation(self, ">", other)

    def __ge__(self, other: "Operand") -> "Term":
        return _operation(self, ">=", other)

    def equals(self, other: "Operand") -> "Term":
        return _operation(self, "=", other)


Operand = Term | float


def term_of(operand: Operand | str) -> Term:
    if isinstance(operand, Term):
        return operand
    if isinstance(operand, str):
        return Term('"' + operand.replace('"', '""') + '"', operand)
    text = f"{operand:.15G}"
    return Term(text, float(text), _ATOM if operand >= 0 else _SUM)


def _computed(compute: Callable[..., Any], *values: Any) -> Any:
    try:
        value = compute(*values)
    except (ArithmeticError, ValueError, IndexError):
        return math.nan
    return value if isinstance(value, np.ndarray) else float(value) if math.isfinite(value) else math.nan


def _comparing(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda left, right: compare(left, right) + 0 * (left + right)  # An error stays one.


_OPERATIONS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "+": (_SUM, operator.add),
    "-": (_SUM, operator.sub),
    "*": (_PRODUCT, operator.mul),
    "/": (_PRODUCT, operator.truediv),
    "^": (_POWER, lambda base, power: base**power if isinstance(base, np.ndarray) else math.pow(base, power)),
    "<": (_COMPARISON, _comparing(operator.lt)),
    "<=": (_COMPARISON, _comparing(operator.le)),
    ">": (_COMPARISON, _comparing(operator.gt)),
    ">=": (_COMPARISON, _comparing(operator.ge)),
    "=": (_COMPARISON, _comparing(operator.eq)),
}


def _operation(first: Operand, sign: str, second: Operand) -> Term:
    (binding, compute), left, right = _OPERATIONS[sign], term_of(first), term_of(second)
    text = left.within(binding + (binding == _POWER)) + sign + right.within(binding + 1)
    return Term(text, _computed(compute, left.number, right.number), binding)


def _call(name: str, *arguments: Term) -> str:
    return f"{name}({','.join(argument.text for argument in arguments)})"


def _function(name: str, compute: Callable[..., Any], last: str = "") -> Callable[..., Term]:
    """``last`` are arguments that never change."""

    def call(*operands: Operand) -> Term:
        terms = list(map(term_of, operands))
        text = _call(name, *terms, *[Term(last, None)] * bool(last))
        return Term(text, _computed(compute, *(term.number for term in terms)))

    return call


def _statistic(name: str, compute: Callable[[Any], Any]) -> Callable[..., Term]:
    """Of numbers and ranges. It passes over the cells of a range that hold no number."""

    def of_all(*values: Any) -> Any:
        numbers: list[float] = []
        for value in values:
            numbers += value[~np.isnan(value)].tolist() if isinstance(value, np.ndarray) else [value]
        return math.nan if any(map(math.isnan, numbers)) else compute(numbers)

    return _function(name, of_all)


def _regression(name: str, compute: Callable[[Any, Any, Any], Any]) -> Callable[..., Term]:
    def of_pairs(y: Any, x: Any) -> Any:
        is_pair = ~np.isnan(x + y)
        return compute(scipy.stats.linregress(x[is_pair], y[is_pair]), x[is_pair], y[is_pair])

    return _function(name, of_pairs)


def IF(condition: Term, then: Operand | str, otherwise: Operand | str) -> Term:
    first, second = term_of(then), term_of(otherwise)
    value = math.nan if math.isnan(condition.number) else first.value if condition.number else second.value
    return Term(_call("IF", condition, first, second), value)


def IFERROR(term: Term, otherwise: Operand) -> Term:
    fallback = term_of(otherwise)
    return Term(_call("IFERROR", term, fallback), fallback.value if math.isnan(term.number) else term.value)


def ISNUMBER(cell: Term) -> Term:
    return Term(_call("ISNUMBER", cell), float(cell.value is not None and not math.isnan(cell.number)))


def COUNT_POSITIVE(cells: Term) -> Term:
    return Term(_call("COUNTIF", cells, term_of(">0")), float((cells.value > 0).sum()))


def AVERAGE_PAIRED(cells: Term, partners: Term, *group: Term) -> Term:
    """Of the cells whose partner is a number. ``group`` is a range of keys, and the key of the rows that count."""
    counts = (partners.value >= 0) & (group[0].value == group[1].value if group else True)
    text = _call("AVERAGEIFS", cells, partners, term_of(">=0"), *group)
    return Term(text, float(np.nanmean(cells.value[counts])))


def where(condition: Term, term: Operand) -> Term:
    """A dash in the rows to which it does not apply."""
    return IF(condition, term, NO_NUMBER)


def total(terms: list[Term]) -> Term:
    return reduce(operator.add, terms) if terms else term_of(0)


def _elementwise(compute: Callable[[float], float]) -> Callable[[Any], Any]:
    return lambda x: np.array(list(map(compute, x))) if isinstance(x, np.ndarray) else compute(x)


def _row_of(value: float, cells: Any) -> float:
    return math.nan if math.isnan(value) else int(np.searchsorted(cells, value, side="right")) or math.nan


PI, NA = Term("PI()", math.pi), Term("NA()", math.nan)
ABS, SQRT, SIGN = _function("ABS", abs), _function("SQRT", math.sqrt), _function("SIGN", np.sign)
EXP, LN, LOG10 = _function("EXP", _elementwise(math.exp)), _function("LN", math.log), _function("LOG10", math.log10)
SIN, COS, RADIANS = _function("SIN", math.sin), _function("COS", math.cos), _function("RADIANS", math.radians)
SINH, ASINH, TANH = _function("SINH", math.sinh), _function("ASINH", math.asinh), _function("TANH", math.tanh)
GAMMALN = _function("GAMMALN", lambda x: math.lgamma(x) if x > 0 else math.nan)
NORMSDIST = _function("NORMSDIST", lambda z: scipy.special.ndtr(z))
NORMSINV = _function("NORMSINV", lambda p: scipy.special.ndtri(p))
GAMMADIST = _function("GAMMADIST", lambda x, shape: scipy.special.gammainc(shape, x), "1,TRUE")
GAMMAINV = _function("GAMMAINV", lambda p, shape: scipy.special.gammaincinv(shape, p), "1")
BETADIST = _function("BETADIST", lambda x, a, b: scipy.special.betainc(a, b, x))
MIN, MAX, SUM = _statistic("MIN", min), _statistic("MAX", max), _statistic("SUM", math.fsum)
COUNT, AVERAGE = _statistic("COUNT", len), _statistic("AVERAGE", np.mean)
MEDIAN = _statistic("MEDIAN", np.median)
STDEV = _statistic("STDEV", lambda x: np.std(x, ddof=1))
SKEW = _statistic("SKEW", lambda x: scipy.stats.skew(x, bias=False))
SUMPRODUCT = _function("SUMPRODUCT", np.sum)
LARGE = _function("LARGE", lambda cells, rank: -np.sort(-cells)[int(rank) - 1])
INDEX = _function("INDEX", lambda cells, row: cells[int(row) - 1])
MATCH = _function("MATCH", _row_of, "1")
SLOPE = _regression("SLOPE", lambda line, x, y: line.slope)
INTERCEPT = _regression("INTERCEPT", lambda line, x, y: line.intercept)
RSQ = _regression("RSQ", lambda line, x, y: line.rvalue**2)
STEYX = _regression("STEYX", lambda line, x, y: np.std(y - line.slope * x, ddof=2))


def gamma(x: Term) -> Term:
    """Excel 2010 has no GAMMA."""
    return EXP(GAMMALN(x))


def row_in(rising: Term, value: Term) -> Term:
    """The row of a rising range from which to interpolate."""
    return MIN(MATCH(value, rising), rising.value.size - 1)


def share_in(rising: Term, row: Term, value: Term) -> Term:
    """How far the value lies from that row to the next."""
    return (value - INDEX(rising, row)) / (INDEX(rising, row + 1) - INDEX(rising, row))


def between(cells: Term, row: Term, share: Term) -> Term:
    return INDEX(cells, row) + share * (INDEX(cells, row + 1) - INDEX(cells, row))


def interpolated(value: Term, rising: Term, cells: Term) -> Term:
    row = row_in(rising, value)
    return between(cells, row, share_in(rising, row, value))
