"""A worksheet function, declared once: its wrappers, help, reference entry and self-test come from here."""

import hashlib
import inspect
import math
import textwrap
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from addin.inputs.tables.annual import year_labels
from addin.inputs.tables.table import InputTable, UnfilledError
from addin.model.grid import FAILURE, Cell, CellError, Given, Grid, Reader, Reading, is_blank, locating
from addin.model.wording import default_locale
from calc.messages import InputError, Text

NOT_AVAILABLE = "#N/A"
MOST_RESULT_ROWS = 65_535  # More may not cross from Python into Excel.
_LONGEST_TEXT = 255  # Excel may refuse a whole array for one longer text.
_CACHED_CALLS = 256
# COM hands over an error that xlwings has no name for, such as #SPILL!, as one of these integers.
_COM_ERRORS = range(-2146826288, -2146826200)

Result = float | str | list[list[float | str]]


@dataclass(frozen=True)
class Argument:
    """``example`` is a value or rows, for the reference and the self-test; None leaves the argument out.

    Of one that ``is_shown``, a cell that is formatted as a percentage comes as that text, and not as its number.
    """

    read: Reader[Any]
    help: Text
    example: Any = None
    is_shown: bool = False

    def showing(self, example: Any) -> "Argument":
        return replace(self, example=example)


class Columns(dict[str, Any]):
    """A result that is a table: a header of these keys, then their values."""


class Function:
    """Takes what a sheet or a program passes, and returns a scalar, rows, or ``FAILURE`` and the reason.

    The calculation gets typed values, and returns one of:

    - a number or text;
    - a 1-D array, laid out as the first range among the arguments is; a scalar if one cell came first;
    - ``Columns``, turned likewise;
    - a dict, shown as a two-column block, where a tuple of values repeats its label.

    NaN and infinity become ``#N/A``. An argument named ``units`` governs how the others are read.
    """

    def __init__(self, calculate: Callable[..., Any], summary: Text, arguments: dict[str, Argument]) -> None:
        parameters = inspect.signature(calculate).parameters
        self.name = calculate.__name__.upper()
        self.summary = summary
        self.arguments = {name: arguments[name] for name in parameters}
        self.defaults = {name: p.default for name, p in parameters.items() if p.default is not p.empty}
        self.signature = inspect.Signature(
            [
                p.replace(annotation=p.empty, default=None if name in self.defaults else p.empty)
                for name, p in parameters.items()
            ]
        )
        self._calculate = calculate
        self._cache: OrderedDict[bytes, Result] = OrderedDict()

    @property
    def example(self) -> dict[str, Any]:
        return {name: argument.example for name, argument in self.arguments.items() if argument.example is not None}

    def __call__(self, *args: Any, **kwargs: Any) -> Result:
        locale = default_locale()
        passed = self.signature.bind_partial(*args, **kwargs).arguments
        try:
            grids = {name: _grid(passed.get(name), name) for name in self.arguments}
            key = hashlib.blake2b(repr((locale, [grid.rows for grid in grids.values()])).encode()).digest()
            if key not in self._cache:
                self._cache[key] = self._evaluate(grids)
                if len(self._cache) > _CACHED_CALLS:
                    self._cache.popitem(last=False)
        except InputError as error:
            return FAILURE + locale.say(error.message)
        except ArithmeticError:
            return FAILURE + locale.say(Text("These values are too large or too small to calculate with."))
        self._cache.move_to_end(key)
        result = self._cache[key]
        return [list(row) for row in result] if isinstance(result, list) else result

    def _evaluate(self, grids: dict[str, Grid]) -> Result:
        values: dict[str, Any] = {}
        readings: dict[str, Reading] = {}
        for name in sorted(grids, key=lambda name: name != "units"):
            readings[name] = Reading(values.get("units", self.defaults.get("units")))
            with locating(grids[name], readings[name]):
                if not grids[name].is_blank:
                    with suppress(*[UnfilledError] * (name in self.defaults)):
                        values[name] = self.arguments[name].read(grids[name], readings[name])
                elif name not in self.defaults:
                    raise InputError("This argument is needed, but it is blank.")
        _check_rows_pair_up(grids, values)
        _check_years_pair_up(readings, values)
        try:
            result = self._calculate(**values)
        except InputError as error:
            if error.argument in grids:
                readings[error.argument].locate(error, grids[error.argument])
            raise
        ranges = [name for name, grid in grids.items() if len(grid.rows) * len(grid.rows[0]) > 1]
        horizontal = bool(ranges) and readings[ranges[0]].horizontal
        return _laid_out(result, horizontal, is_one_cell=next(iter(grids)) not in ranges)


def as_cell(value: Any) -> Cell:
    """A value from COM, LibreOffice or Python as a cell."""
    if type(value) is float or value is None:
        return None if value != value else value
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[s]").item()
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, int) and value in _COM_ERRORS:
        return CellError("#ERROR")
    if isinstance(value, Real | Decimal):
        return as_cell(float(value))
    if isinstance(value, date | CellError):
        return value
    text = str(value)
    if text.startswith(FAILURE):
        return CellError(FAILURE.strip())
    is_error = text.startswith("#") and (text == NOT_AVAILABLE or (text.isupper() and text[-1] in "!?"))
    return CellError(text) if is_error else text


def _check_rows_pair_up(grids: dict[str, Grid], values: dict[str, Any]) -> None:
    """Two like ranges with as many values would pair different rows if only one of them began with a blank."""
    seen: dict[tuple[int, int], tuple[str, int]] = {}
    for name, value in values.items():
        rows = grids[name].rows
        if min(len(rows), len(rows[0])) == 1 and isinstance(value, np.ndarray | list) and len(value) > 1:
            cells = [cell for row in rows for cell in row]
            last = max(index for index, cell in enumerate(cells) if not is_blank(cell))
            blanks = sum(map(is_blank, cells[:last]))
            other, other_blanks = seen.setdefault((len(cells), len(value)), (name, blanks))
            if blanks != other_blanks:
                raise InputError(
                    "{first} and {second} begin on different rows, so they would be paired wrongly. "
                    "Select only the rows that have both.",
                    first=other,
                    second=name,
                )


def _check_years_pair_up(readings: dict[str, Reading], values: dict[str, Any]) -> None:
    """Columns pair row by row, so two that come with their years must list the same ones."""
    dated = [
        (name, table)
        for name, value in values.items()
        if isinstance(value, np.ndarray) and isinstance(table := readings[name].located, InputTable) and "year" in table
    ]
    for (first, frame), (second, table) in pairwise(dated):
        for row, (wanted, year) in enumerate(zip(year_labels(frame), year_labels(table), strict=False)):
            if wanted and year and wanted != year and ("-" in wanted) == ("-" in year):
                raise InputError(
                    "{first} has {wanted} where {second} has {year}, so they would be paired wrongly. List the same "
                    "years in both.",
                    first=first,
                    second=second,
                    wanted=wanted,
                    year=year,
                ).at(table.place(row, "year"))


def _grid(value: Any, name: str) -> Grid:
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, dict):
        value = list(value.items())
    if not _is_sequence(value):
        return Grid.of(as_cell(value), name)
    rows = [row if _is_sequence(row) else [row] for row in value] if any(map(_is_sequence, value)) else [value]
    width = max(1, *map(len, rows))
    cells = [[*map(as_cell, row), *[None] * (width - len(row))] for row in rows]
    return Grid(cells, Given(name, single=len(cells) == width == 1))


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _laid_out(result: Any, horizontal: bool, is_one_cell: bool) -> Result:
    rows: list[Any]
    if isinstance(result, Columns):
        rows = [list(result), *zip(*result.values(), strict=True)]
    elif isinstance(result, dict):
        return [
            [label, piece]
            for label, values in result.items()
            for value in (values if isinstance(values, tuple) else [values])
            for piece in _in_pieces(_shown(value))
        ]
    elif not _is_sequence(result):
        return _shown(result)
    elif is_one_cell and len(result) == 1:
        return _shown(result[0])
    else:
        rows = [[value] for value in result]
    if len(rows) > MOST_RESULT_ROWS:
        raise InputError(
            "The result would have {count} rows, and a formula can return at most {most}.",
            count=len(rows),
            most=MOST_RESULT_ROWS,
        )
    return [list(map(_shown, row)) for row in (zip(*rows, strict=True) if horizontal else rows)]


def _in_pieces(value: Any) -> list[Any]:
    is_long = isinstance(value, str) and len(value) > _LONGEST_TEXT
    return textwrap.wrap(value, _LONGEST_TEXT) if is_long else [value]


def _shown(value: Any) -> Any:
    if isinstance(value, Text):
        return default_locale().say(value)
    if isinstance(value, date | np.datetime64):
        return str(np.array(value, dtype="datetime64[D]"))  # Excel has no date before 1900.
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str):
        return str(value)
    return float(value) if value is not None and math.isfinite(value) else NOT_AVAILABLE
