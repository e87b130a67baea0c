"""Blocks of values, read and written through xlwings."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from addin.books.area import Area
from addin.books.live.helper import Helper
from addin.books.plan import Content
from addin.model.grid import Cell, CellError
from calc.messages import InputError

if TYPE_CHECKING:
    import xlwings as xw

Key = TypeVar("Key", bound=Hashable)

# The numbers of VBA's CVErr. COM hands them over with _COM_ERROR added.
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
_NUMBERS = {code: number for number, code in _ERRORS.items()}
_COM_ERROR = -2146828288
_LONGEST_ADDRESS = 255


def read(sheet: "xw.Sheet", area: Area) -> list[list[Cell]]:
    block = sheet.range(area.address)
    rows = _as_rows(block.raw_value)
    if any(isinstance(value, Decimal) for row in rows for value in row):  # Currency, rounded to four places.
        rows = [
            [exact if isinstance(value, Decimal) else value for value, exact in zip(*pair, strict=True)]
            for pair in zip(rows, _as_rows(block.api.Value2), strict=True)
        ]
    return [list(map(_cell, row)) for row in rows]


def stored(sheet: "xw.Sheet", area: Area) -> list[list[Cell]]:
    """Whatever their format: a date is its number."""
    return [list(map(_cell, row)) for row in _as_rows(sheet.range(area.address).api.Value2)]


def astray(sheet: "xw.Sheet", area: Area, rows: Sequence[Sequence[Content]]) -> Iterator[tuple[Area, Content]]:
    """Each cell that does not hold what ``rows`` has for it, and what that is."""
    for r, pair in enumerate(zip(rows, stored(sheet, area), strict=True)):
        for c, (wanted, found) in enumerate(zip(*pair, strict=True)):
            if not _is_same(wanted, found):
                yield area.cell(r, c), wanted


def read_back(sheet: "xw.Sheet", area: Area, rows: Sequence[Sequence[Content]]) -> None:
    """Excel may alter or misplace what it is given, and report no error."""
    for cell, _ in astray(sheet, area, rows):
        raise InputError(
            "Excel did not keep the values that Riada wrote here, so the run was undone. Check for a filter, cells "
            "formatted as Text, or the option “Set precision as displayed”, and run again."
        ).at(str(cell))


def write(sheet: "xw.Sheet", helper: Helper, area: Area, rows: Sequence[Sequence[Content]]) -> None:
    """The apostrophe stops Excel from taking text for a formula, number, date or error."""
    sheet.range(area.address).value = [
        [
            None if isinstance(cell, CellError) or cell == "" else f"'{cell}" if isinstance(cell, str) else cell
            for cell in row
        ]
        for row in rows
    ]
    errors = [
        (cell.code, area.cell(r, c))
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
        if isinstance(cell, CellError)
    ]
    for code, addresses in gathered(errors):
        helper("errors", addresses, _NUMBERS.get(code, _NUMBERS["#VALUE!"]))


def gathered(cells: Iterable[tuple[Key, Area]]) -> Iterator[tuple[Key, str]]:
    """For each key, its areas in as few lists of addresses as Excel takes, since each call to Excel is slow."""
    runs: dict[Key, list[Area]] = defaultdict(list)
    for key, area in sorted(cells, key=lambda pair: (pair[1].left, pair[1].right, pair[1].top)):
        blocks = runs[key]
        if blocks and (blocks[-1].left, blocks[-1].right, blocks[-1].bottom + 1) == (area.left, area.right, area.top):
            blocks[-1] = blocks[-1].sized(blocks[-1].height + area.height, area.width)
        else:
            blocks.append(area)
    for key, areas in runs.items():
        addresses = ""
        for area in areas:
            if len(addresses) + len(area.address) > _LONGEST_ADDRESS:
                yield key, addresses[:-1]
                addresses = ""
            addresses += area.address + ","
        yield key, addresses[:-1]


def _is_same(wanted: Content, found: Cell) -> bool:
    if isinstance(wanted, CellError):
        return isinstance(found, CellError)
    if isinstance(wanted, int | float) and isinstance(found, float):
        return math.isclose(wanted, found, rel_tol=1e-14, abs_tol=1e-307)  # Excel's digits, and its least number.
    return found == (None if wanted == "" else wanted)


def _as_rows(raw: Any) -> Sequence[Sequence[Any]]:
    return raw if isinstance(raw, tuple | list) else [[raw]]


def _cell(value: Any) -> Cell:
    if isinstance(value, date):
        return datetime.combine(value.date(), value.time()) if isinstance(value, datetime) else value
    if type(value) is int:
        return (
            CellError(_ERRORS.get(value - _COM_ERROR, "#ERROR"))
            if value - _COM_ERROR in range(2000, 2100)
            else float(value)
        )
    return None if value == "" else value
