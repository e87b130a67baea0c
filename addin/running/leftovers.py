"""Which numbers of a table are still an example's, as against those that happen to equal them.

A match weighs as many significant digits as its distinct numbers have: 500 proves little, and 512.7 a good deal.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import product
from numbers import Real
from typing import Any

import numpy as np

from calc.arrays import Floats

Rows = Sequence[Sequence[Any]]
_MOST_ITEMS = 3  # A longer table is a series.
_WHOLE_ROW, _PART = 3, 6
"""The digits that tell: of a row that is the same throughout, and of some cells of a row or a column."""


def digits_in(numbers: Iterable[float]) -> int:
    return sum(len(f"{abs(number):.11e}".partition("e")[0].replace(".", "").rstrip("0")) for number in set(numbers))


def leftover_cells(rows: Rows, example: Rows, least_digits: int = 0) -> set[tuple[int, int]]:
    """By row and column of ``rows``, whose columns may be in another order than the example's."""
    (places, typed), (_, shown) = _records(rows), _records(example)
    if not places or not len(shown):
        return set()
    matches = _of_items(typed, shown) if len(shown) <= _MOST_ITEMS else _of_series(typed, shown)
    cells = {cell for match in matches for cell in match}
    return {(places[r], c) for r, c in cells} if digits_in(typed[cell] for cell in cells) >= least_digits else set()


def _records(rows: Rows) -> tuple[list[int], Floats]:
    """The rows that hold numbers or dates, with NaN for any other cell."""

    def number(cell: Any) -> float:
        return cell.toordinal() if isinstance(cell, date) else float(cell) if isinstance(cell, Real) else np.nan

    width = max(map(len, rows))
    table = np.array([[*map(number, row), *[np.nan] * (width - len(row))] for row in rows], dtype=float)
    places = np.flatnonzero(~np.isnan(table).all(axis=1))
    return places.tolist(), table[places]


def _equal(typed: Floats, shown: Floats) -> np.ndarray:
    return np.isclose(typed, shown, rtol=1e-12, atol=0)


def _common(row: Floats, example: Floats) -> tuple[list[int], bool]:
    """The columns of a row that hold numbers of the example's, and whether they hold them all."""
    equal = _equal(row[:, None], example[~np.isnan(example)])
    return np.flatnonzero(equal.any(axis=1)).tolist(), bool(equal.any(axis=0).all())


def _of_items(typed: Floats, shown: Floats) -> Iterator[list[tuple[int, int]]]:
    """An outlet or the like may stand on any row."""
    for index, row in enumerate(typed):
        for example in shown:
            columns, is_whole = _common(row, example)
            if digits_in(row[columns]) >= (_WHOLE_ROW if is_whole else _PART):
                yield [(index, column) for column in columns]


def _of_series(typed: Floats, shown: Floats) -> Iterator[list[tuple[int, int]]]:
    """Pasting leaves an end of the example, or a column. Rows may have been added or deleted above or below it."""
    measured = [column for column in range(shown.shape[1]) if not _is_key(shown, column)]
    has_key = len(measured) < shown.shape[1]
    starts = np.flatnonzero(_equal(shown[:, measured[-1:], None], typed[0]).any(axis=(1, 2)))
    for shift in {0, len(shown) - len(typed), *starts[:_MOST_ITEMS]}:
        rows = np.arange(max(0, -shift), min(len(typed), len(shown) - shift))
        is_in_line, cells = shift in (0, len(shown) - len(typed)), []
        for column, other in product(range(typed.shape[1]), measured):
            equal = _equal(typed[rows, column], shown[rows + shift, other])
            at_ends = np.logical_and.accumulate(equal) | np.logical_and.accumulate(equal[::-1])[::-1]
            left = rows[equal if 2 * equal.sum() > len(rows) else at_ends & is_in_line]
            cells += [(row, column) for row in left.tolist()] if typed[left, column].any() else []
        numbers = {typed[cell] for cell in cells} - {0}
        if digits_in(numbers) + len(numbers) > _PART:  # Their order counts for a digit each.
            yield cells
    for row, example in ((0, shown[0]), (len(shown) - 1, shown[-1]), (len(typed) - 1, shown[-1])):
        if row < len(typed):
            columns, is_whole = _common(typed[row], example)
            values = example[measured]
            if is_whole and digits_in(values[~np.isnan(values)]) + has_key >= _WHOLE_ROW:
                yield [(row, column) for column in columns]


def _is_key(table: Floats, column: int) -> bool:
    """Years, months, times and round levels are anybody's: they come first, or mostly go in one round step."""
    values = table[~np.isnan(table[:, column]), column]
    if len(values) < 2 or (column == 0 and table.shape[1] > 1):
        return True
    [(step, count)] = Counter(np.diff(values).tolist()).most_common(1)
    return step.is_integer() and digits_in([step]) <= 1 and 2 * count > len(values)
