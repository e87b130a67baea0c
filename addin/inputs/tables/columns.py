"""A column of cells as an array. The whole column decides what one cell alone leaves open.

An error is ``about`` the row at fault.
"""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any

import numpy as np

from addin.inputs.tables import dates, numerals
from addin.inputs.tables.cells import as_moment, as_number, as_text, quoted
from addin.inputs.tables.fields import Field
from addin.inputs.tables.percentages import shares_in
from addin.inputs.tables.unit_names import conversion, converted_note, factor_of
from addin.model.grid import Cell, Reading, is_blank
from calc.arrays import Floats, first
from calc.messages import InputError

_FEWEST_TO_TELL_A_MARK = 5
_EPOCH = date(1970, 1, 1).toordinal()


def number_column(cells: Sequence[Cell], decimal_mark: str | None, gaps: bool) -> Floats:
    """With ``gaps``, a blank or a missing-value mark is NaN."""
    if set(map(type, cells)) != {float} or not np.isfinite(values := np.array(cells, dtype=float)).all():
        mark = _settled(cells, numerals.meanings, _mixed_marks) or decimal_mark

        def number(cell: Cell) -> float:
            if gaps and (is_blank(cell) or cell in ("m", "M")):  # Elsewhere that letter is a unit.
                return np.nan
            if isinstance(cell, str) and cell.strip() and numerals.is_missing_mark(cell):
                return numerals.MISSING_NUMBERS[0]
            return as_number(cell, mark)

        values = np.array([cell if type(cell) is float and cell - cell == 0 else None for cell in cells], dtype=float)
        others = np.flatnonzero(np.isnan(values))
        values[others] = each(cells, number, others.tolist())
    if (row := first(missing := _are_marks(values))) is not None:
        if not gaps:
            raise InputError(
                "“{value}” marks a missing value, and none may be missing here. Fill it in, or leave its row out.",
                value=quoted(cells[row]),
            ).about(None, row)
        values[missing] = np.nan
    return values


def _are_marks(values: Floats) -> np.ndarray:
    missing = np.isin(values, numerals.MISSING_NUMBERS) if (values < 0).any() else np.zeros(values.size, bool)
    marked = np.isin(values, list(numerals.MARKS))
    others = np.abs(values[~marked & ~missing & ~np.isnan(values)])
    if not marked.any() or others.size < _FEWEST_TO_TELL_A_MARK:
        return missing
    # A table that runs up to 999 or 9999, as one of return periods may, has it last.
    return missing | (marked & (np.abs(values) > 2 * others.max()) & (np.diff(values) < 0).any())


def first_open(cells: Sequence[Cell]) -> int | None:
    """The first row whose number depends on a decimal mark that the column does not prove."""
    found = {row: numerals.meanings(cell) for row, cell in enumerate(cells) if isinstance(cell, str)}
    if any(len(meanings) == 1 for meanings in found.values()):
        return None
    return next((row for row, meanings in found.items() if len(set(meanings.values())) > 1), None)


def date_column(cells: Sequence[Cell], from_1904: bool, order: str | None) -> np.ndarray:
    moments = moment_column(cells, from_1904, order)
    return (np.fromiter(map(date.toordinal, moments), int, len(moments)) - _EPOCH).astype("datetime64[D]")


def moment_column(cells: Sequence[Cell], from_1904: bool, order: str | None) -> Sequence[Any]:
    """Dates, with their times where they have any."""
    return cells if set(map(type, cells)) <= {date, datetime} else _moments(cells, from_1904, order)


def text_column(cells: Sequence[Cell], gaps: bool) -> np.ndarray:
    def text(cell: Cell) -> str:
        if is_blank(cell) and not gaps:
            raise InputError("The cell is blank, and a name is needed.")
        if len(found := as_text(cell)) > 1000:  # An array gives every text the room of the longest.
            return quoted(cell)
        return found

    return np.array(each(cells, text), dtype=str)


def _moments(cells: Sequence[Cell], from_1904: bool, order: str | None) -> list[datetime]:
    if all(isinstance(cell, float) and 1500 <= cell <= dates.LAST_YEAR for cell in cells):
        raise InputError("Dates are needed, but these look like years.").about(None, 0)
    shown = _settled(cells, dates.meanings, _mixed_orders)
    if shown:
        _refuse_half_converted(cells)
    return each(cells, lambda cell: as_moment(cell, from_1904, shown or order))


def _refuse_half_converted(cells: Sequence[Cell]) -> None:
    """A spreadsheet that expects the other order turns days 1 to 12 into wrong dates, and leaves the rest as text."""
    converted = {row: cell for row, cell in enumerate(cells) if isinstance(cell, date)}
    swappable = [row for row, cell in converted.items() if cell.day != cell.month]
    if swappable and all(cell.day <= 12 for cell in converted.values()):
        raise InputError(
            "Only days 1 to 12 are dates here, and the rest are text, so the spreadsheet may have swapped day and "
            "month. Import the original file with “riada link”."
        ).about(None, swappable[0])


def _mixed_marks(first: str, other: str) -> InputError:
    return InputError("“{one}” and “{other}” use different decimal marks. Keep to one.", one=first, other=other)


def _mixed_orders(first: str, other: str) -> InputError:
    return InputError("“{one}” and “{other}” have day and month in different orders.", one=first, other=other)


def _settled(
    cells: Sequence[Cell], meanings: Callable[[str], dict[str, Any]], mixed: Callable[[str, str], InputError]
) -> str | None:
    """The notation that the column's text proves, if any."""
    proofs: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and len(found := meanings(cell)) == 1:
            proofs.setdefault(next(iter(found)), row)
    if len(proofs) > 1:
        raise mixed(*(quoted(cells[row]) for row in proofs.values())).about(None, *proofs.values())
    return next(iter(proofs), None)


def each(cells: Sequence[Cell], read: Callable[[Cell], Any], rows: Sequence[int] | None = None) -> list[Any]:
    values, row = [], 0
    try:
        for row in range(len(cells)) if rows is None else rows:
            values.append(read(cells[row]))
    except InputError as error:
        raise error.about(None, row) from None
    return values


def measured_column(
    cells: Sequence[Cell], header: str, field: Field, reading: Reading, is_name: bool = False
) -> Floats:
    """Numbers in the field's own unit, whichever the header names."""
    factor = factor_of(header, field.quantity, reading.units, is_name=is_name)
    unit = field.quantity.unit(reading.system)
    if field.quantity.dimension == "rain":
        cells = [0.0 if isinstance(cell, str) and numerals.is_trace(cell) else cell for cell in cells]
    values = number_column(shares_in(cells, field.quantity, reading, factor), reading.decimal_mark, field.gaps)
    if abs(factor - 1) > 1e-12:
        reading.notes.append(converted_note(header, unit))
        with np.errstate(over="ignore"):
            values = values * factor
    most = field.most * conversion(str(field.quantity.si), field.quantity, reading.system) if field.most < np.inf else 0
    if most and (row := first(values > most)) is not None:
        raise InputError(
            "{value} {unit} is not plausible here, since real values do not exceed {most:.0f} {unit}. Check the unit, "
            "and that the value is not a level or a percentage.",
            value=values[row],
            unit=unit,
            most=most,
        ).about(None, row)
    return values
