"""Times of day and elapsed times, in the forms that spreadsheets, loggers and HEC's programs write."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from addin.inputs.tables import dates
from addin.inputs.tables.cells import as_number, as_text, quoted
from addin.inputs.tables.columns import each, moment_column
from addin.inputs.tables.fields import side_key
from addin.inputs.tables.unit_names import dimension_of, split_header
from addin.model.grid import Cell, Reading, is_blank
from calc.arrays import Floats, first
from calc.messages import InputError, Text

_LEAST_SERIAL = 10_000  # In 1927; as hours, more than a year.
_DURATION = re.compile(
    r"(?:(\d{1,4}) days?, )?(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?:\s*([ap])\.?\s?m\.?)?", re.ASCII | re.I
)
_MILITARY = re.compile(r"0\d[0-5]\d", re.ASCII)
_FIRST_REAL_DATE = datetime(1900, 3, 1)


def clock_hours(cells: Sequence[Cell], header: str, reading: Reading) -> Floats | None:
    """Hours, if the column holds times such as ``36:30``, or dates and times, which count from the first."""
    if is_clock(cells[0]) and not isinstance(cells[0], datetime):
        return _durations(cells)
    if any(is_military(cell) for cell in cells):
        return _from_military(np.array(each(cells, as_number)))
    is_serial = isinstance(cells[0], float) and _LEAST_SERIAL < cells[0] < 200_000
    if is_serial and side_key(header) != "date":
        raise InputError("These times look like dates. Head them “date”, or count hours from 0.").about(None, 0)
    if (
        is_serial
        or isinstance(cells[0], date)
        or (isinstance(cells[0], str) and dates.meanings(cells[0]) and not cells[0].isdigit())
    ):
        seconds = seconds_of(moment_column(cells, False, reading.date_order))
        return np.round(seconds - seconds[0]) / 3600
    if not dimension_of(split_header(header)[1]) and _are_day_fractions(cells):
        reading.notes.append(Text("The times are fractions of a day, as h:mm cells hold them, and were read as such."))
        return np.round(np.array(cells, dtype=float) * 1440) / 60
    return None


def is_clock(cell: Cell) -> bool:
    """Such as ``7:15``; or a cell of a time alone, which some programs date at the start of their calendar."""
    if isinstance(cell, datetime):
        return datetime(1899, 12, 30) <= cell < _FIRST_REAL_DATE
    return isinstance(cell, str) and bool(_DURATION.fullmatch(cell.strip()))


def is_military(cell: Cell) -> bool:
    """Such as ``0715``."""
    return isinstance(cell, str) and bool(_MILITARY.fullmatch(cell))


def seconds_of(moments: Sequence[Any]) -> Floats:
    """Since the start of the calendar."""
    days = np.fromiter(map(date.toordinal, moments), float, len(moments))
    return 86_400 * days + seconds_of_day(moments)


def seconds_of_day(moments: Sequence[Any]) -> Floats:
    return np.array(
        [
            3600 * moment.hour + 60 * moment.minute + moment.second + moment.microsecond / 1e6
            if type(moment) is not date
            else 0.0
            for moment in moments
        ]
    )


def times_of_day(cells: Sequence[Cell]) -> list[timedelta]:
    """From ``7:15``, ``0715``, the hour alone or a fraction of a day; the column decides which. A blank is midnight."""
    distinct = [cell for cell in dict.fromkeys(cells) if not is_blank(cell)]
    try:
        if any(map(is_clock, distinct)):
            hours = _durations(distinct)
        else:
            hours = np.array(each(distinct, as_number))
            if any(is_military(cell) for cell in distinct) or (hours > 24).any():
                hours = _from_military(hours)
            elif (hours <= 1).all() and (hours % 1 > 0).any():
                hours = 24 * hours
        if (row := first(~((hours >= 0) & (hours < 24 + 1e-6)))) is not None:
            raise _no_time(distinct[row]).about(None, row)
    except InputError as error:
        raise error.about(None, cells.index(distinct[error.rows[0]])) from None
    known = dict(zip(distinct, map(dates.time_of_day, hours.tolist()), strict=True))
    midnight = timedelta()
    return [known.get(cell, midnight) for cell in cells]


def at_times(days: Sequence[Any], times: Sequence[timedelta]) -> list[Cell]:
    return [datetime(day.year, day.month, day.day) + time for day, time in zip(days, times, strict=True)]


def _from_military(numbers: Floats) -> Floats:
    if (row := first((numbers % 100 >= 60) | (numbers % 1 > 0))) is not None:
        raise _no_time(float(numbers[row])).about(None, row)
    return numbers // 100 + numbers % 100 / 60


def _durations(cells: Sequence[Cell]) -> Floats:
    def hours(cell: Cell) -> float:
        if isinstance(cell, datetime) and is_clock(cell):
            # A saved workbook's day 1 is 1 January 1900; before it, only the time of day means anything.
            return max((cell - datetime(1899, 12, 31)).days, 0) * 24 + seconds_of_day([cell])[0] / 3600
        if not (found := _DURATION.fullmatch(as_text(cell))):
            raise _no_time(cell)
        days, whole, minutes, seconds = (float(part or 0) for part in found.groups()[:4])
        if found[5]:
            whole = whole % 12 + 12 * (found[5].lower() == "p")
        return days * 24 + whole + minutes / 60 + round(seconds) / 3600

    return np.array(each(cells, hours))


def _no_time(cell: Cell) -> InputError:
    return InputError("A time such as 7:15 is needed, like the others; got “{value}”.", value=quoted(cell))


def _are_day_fractions(cells: Sequence[Cell]) -> bool:
    """A formula gets an ``h:mm`` cell as a bare number. As days these are whole minutes; as hours, no round figure."""
    if set(map(type, cells)) != {float} or not (np.abs(values := np.array(cells, dtype=float)) <= 31).all():
        return False

    def are_whole(scale: float, slack: float) -> bool:
        return bool((np.abs(values * scale - np.round(values * scale)) < slack).all())

    # Sixteenths and the like are halved steps of hours, not clock times.
    return are_whole(1440, 1e-4) and not any(are_whole(scale, 1e-4) for scale in (60, 160))
