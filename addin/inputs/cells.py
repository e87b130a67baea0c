"""One cell as a number, a date or text."""

import math
from datetime import date, datetime, timedelta

from addin.inputs.grid import NOT_CALCULATED, Cell, CellError, is_blank
from calc.messages import InputError


def refuse_error(cell: Cell) -> None:
    if cell == NOT_CALCULATED:
        raise InputError("The formula here has no saved value. Open the workbook, let it calculate, and save it.")
    if isinstance(cell, CellError):
        raise InputError("The cell holds the error {code}. Correct it first.", code=cell.code)


def as_number(cell: Cell) -> float:
    refuse_error(cell)
    if is_blank(cell):
        raise InputError("The cell is blank, and a number is needed.")
    if isinstance(cell, float) and math.isfinite(cell):
        return cell
    raise InputError("A number is needed; got “{value}”.", value=str(cell))


def as_text(cell: Cell) -> str:
    refuse_error(cell)
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def as_date(cell: Cell, from_1904: bool = False) -> date:
    refuse_error(cell)
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    if isinstance(cell, float) and 61 <= cell < 200_000:
        return date(1904, 1, 1) + timedelta(cell) if from_1904 else date(1899, 12, 30) + timedelta(cell)
    try:
        return date.fromisoformat(as_text(cell))
    except ValueError:
        raise InputError("A date is needed; got “{value}”.", value=as_text(cell)) from None
