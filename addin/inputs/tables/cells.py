"""One cell as a number, a date or text."""

import math
import re
from datetime import date, datetime, timedelta

from addin.inputs.tables import dates, numerals
from addin.model.grid import MERGED, NOT_CALCULATED, Cell, CellError, is_blank
from calc.messages import InputError

SHORT_YEAR = re.compile(r"(\d{1,2}[-/. ]\w{1,10}|[^\W\d]{3,10})[-/. ]\d\d\b")


def refuse_error(cell: Cell) -> None:
    if isinstance(cell, CellError):
        if cell == NOT_CALCULATED:
            raise InputError(
                "The formula here has no saved value. Open the workbook, let it calculate (in LibreOffice, press "
                "Ctrl+Shift+F9), and save it."
            )
        if cell == MERGED:
            raise InputError(
                "This cell is merged with another, so one number stands for several. Unmerge them, and give each its "
                "own value or leave it blank."
            )
        raise InputError("The cell holds the error {code}. Correct it first.", code=cell.code)


def is_percentage(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.rstrip().endswith("%") and bool(numerals.meanings(cell.rstrip()[:-1]))


def as_number(cell: Cell, decimal_mark: str | None = None) -> float:
    """``decimal_mark`` settles text that has two meanings."""
    if isinstance(cell, float) and math.isfinite(cell):
        return cell
    refuse_error(cell)
    if is_blank(cell):
        raise InputError("The cell is blank, and a number is needed.")
    found = numerals.meanings(cell) if isinstance(cell, str) else {}
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if decimal_mark in found:
        return found[decimal_mark]
    if found:
        raise InputError(
            "“{value}” may be {small:.12g} or {large:.12g}. Enter it as a number, or say whether the decimal mark "
            "is a point or a comma: --decimal-mark for a file, the setting decimal_mark in a study.",
            value=quoted(cell),
            small=min(found.values(), key=abs),
            large=max(found.values(), key=abs),
        )
    if is_percentage(cell):
        raise InputError(
            "A number is needed; got the percentage {value}. Give the number itself, in a cell that is not formatted "
            "as a percentage.",
            value=quoted(cell),
        )
    raise InputError("A number is needed; got “{value}”.", value=quoted(cell))


def as_text(cell: Cell) -> str:
    refuse_error(cell)
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def quoted(cell: Cell) -> str:
    """Short enough for a message."""
    text = " ".join((str(cell) if isinstance(cell, CellError) else as_text(cell)).split())
    return text if len(text) <= 60 else text[:59] + "…"


def as_moment(cell: Cell, from_1904: bool = False, order: str | None = None) -> datetime:
    """``order`` settles text that has two meanings."""
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    if is_blank(cell):
        raise InputError("The cell is blank, and a date is needed.")
    text = as_text(cell)
    serial = float(text) if re.fullmatch(r"[0-9]{5}", text) else cell
    # Excel counts a 29 February 1900 that never was, so its earlier serials are a day out.
    if isinstance(serial, float) and (0 if from_1904 else 61) <= serial < 180_000:
        return (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(
            seconds=round(serial * 86400)
        )
    found = dates.meanings(text, whole_months=True)
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if order in found:
        return found[order]
    if found:
        raise InputError(
            "“{value}” may have the day or the month first. Say dmy or mdy: --date-order for a file, "
            "the setting date_order in a study.",
            value=text,
        )
    if SHORT_YEAR.fullmatch(text):
        raise InputError("The century of the date “{value}” is unclear. Write the year in full.", value=text)
    raise InputError("A date is needed; got “{value}”.", value=quoted(cell))
