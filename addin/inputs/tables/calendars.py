"""The grids of yearbooks, and dates spread over columns, as a plain list of dates and values."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date

import numpy as np

from addin.inputs.tables import dates
from addin.inputs.tables.cells import as_moment, as_text, quoted
from addin.inputs.tables.columns import number_column
from addin.inputs.tables.fields import (
    Field,
    check_subject,
    date_part,
    dimension_named,
    names_flow,
    names_level,
    side_key,
)
from addin.inputs.tables.layout import Kind, Line, filled_lines, find_layout, is_summary, kind_of, left_out_note, listed
from addin.inputs.tables.unit_names import split_header, unit_in
from addin.model.grid import Cell, Grid, Reading, Rearranged, is_blank
from addin.model.limits import MOST_TITLE_ROWS
from addin.model.wording import normalise
from calc.messages import InputError, Text

_PARTS = ("year", "month", "day")
_DATE_HEADERS = ("date", "fecha", "data", "month", "mes")
_NUMBERED = re.compile(r"(\D*)(\d\d?)(\D*)", re.ASCII)
_YEAR_IN_TITLE = re.compile(r"(?<![\d.,])([12]\d{3})(\s*[-/–]\s*(?:\d{4}|\d\d))?(?![\d.,]\d|\d)")


@dataclass(frozen=True)
class _Heading:
    """The columns that hold parts of the date; and either the month or day that heads each other one, or one value."""

    parts: dict[str, int]
    across: str | None
    values: dict[int, int]
    prefix: str = ""


@dataclass(frozen=True)
class _Entry:
    day: date
    year: str
    row: int
    column: int


def unfolded(grid: Grid, reading: Reading, field: Field) -> Grid | None:
    """Two columns, date and value; None for a grid that is no calendar. A month's value is dated on its first day."""
    if not (found := _entries(grid, reading, field)):
        return None
    header, entries = found
    entries.sort(key=lambda entry: entry.day)
    return _listing(grid, ["date", header], [entry.day for entry in entries], entries)


def highest_of_years(grid: Grid, reading: Reading, field: Field) -> Grid | None:
    """From a grid with a row for each year and a column for each month: two columns, year and highest value."""
    top = _first_heading(grid, field, reading.column) if len(grid.rows[0]) > 12 else None
    if top is None or top[1].across != "month" or set(top[1].parts) != {"year"}:
        return None
    header, entries = _entries(grid, reading, field) or ("", [])
    try:
        values = number_column([grid.rows[entry.row][entry.column] for entry in entries], reading.decimal_mark, True)
    except InputError as error:
        raise error.at(grid.origin.place(entries[error.rows[0]].row, entries[error.rows[0]].column)) from None
    years: dict[int, list[int]] = {}
    for index, entry in enumerate(entries):
        years.setdefault(entry.row, []).append(index)
    reading.notes.append(Text("Each year's value is the highest of its months, which must themselves be maxima."))
    if partial := [entries[rows[0]].year for rows in years.values() if 0 < np.isnan(values[rows]).sum() < len(rows)]:
        reading.notes.append(Text("These years lack some months, and were kept: {years}.", years=listed(partial)))
    highest = [entries[rows[int(np.nan_to_num(values[rows], nan=-np.inf).argmax())]] for rows in years.values()]
    return _listing(grid, ["year", header], [entry.year for entry in highest], highest)


def _listing(grid: Grid, header: list[Cell], labels: list[Cell], entries: list[_Entry]) -> Grid:
    rows: list[list[Cell]] = [
        header,
        *([label, grid.rows[e.row][e.column]] for label, e in zip(labels, entries, strict=True)),
    ]
    sources = [(entry.row, entry.column) for entry in (entries[0], *entries)]
    return Grid(rows, Rearranged(grid.origin, lambda row, _: sources[row]), grid.dates_from_1904)


def is_grid(grid: Grid, reading: Reading, field: Field) -> bool:
    """Whether months or days head its columns."""
    top = _first_heading(grid, field, reading.column) if len(grid.rows[0]) > 12 else None
    return top is not None and top[1].across is not None


def _day_columns(line: Line, field: Field, column: str | None) -> tuple[str, dict[int, int]] | None:
    """The headers that differ only by a day from 1 to 31, such as D1 or FLOW1, and their prefix."""
    series: dict[tuple[str, ...], dict[int, int]] = {}
    for position, cell in enumerate(line if len(line) > 31 else ()):
        if found := _NUMBERED.fullmatch(quoted(cell)):
            series.setdefault((found[1].strip(" _"), found[3]), {})[position] = int(found[2])
    whole = {" ".join(name).strip(): days for name, days in series.items() if list(days.values()) == list(range(1, 32))}
    names = [name for name in whole if not side_key(name) or len(whole) == 1]
    for suits in (
        lambda name: normalise(name) == normalise(column or "?"),
        names_level if field.quantity.dimension == "length" else names_flow,
    ):
        names = list(filter(suits, names)) or names
    if len(names) > 1:
        raise InputError("There are several daily series: {names}. Keep one, or choose it with --column.", names=names)
    return (names[0], whole[names[0]]) if names else None


def _heading(line: Line, field: Field, column: str | None = None) -> _Heading | None:
    words = {p: cell for p, cell in enumerate(line) if kind_of(cell) is Kind.TEXT and isinstance(cell, str)}
    if not words:
        return None
    parts = {part: p for p, cell in reversed(words.items()) if (part := date_part(cell))}
    months = {p: month for p, cell in words.items() if (month := dates.month_named(cell))}
    if len(months) == len(set(months.values())) == 12:
        label = min(months) - 1
        return _Heading(parts or {"year or day": label}, "month", months) if label >= 0 else None
    dated = [p for p, cell in words.items() if normalise(cell) in _DATE_HEADERS]
    is_parted = "year" in parts and "month" in parts
    if (is_parted or dated) and (days := _day_columns(line, field, column)):
        return _Heading({n: parts[n] for n in _PARTS[:2]} if is_parted else {"date": dated[0]}, "day", days[1], days[0])
    if not is_parted:
        return None
    others = [p for p in words if p not in parts.values() and not side_key(words[p])]
    if any(side_key(cell) == "date" and p not in parts.values() for p, cell in words.items()):
        return None
    if column:
        named = [p for p in words if normalise(column) in (normalise(words[p]), split_header(words[p])[0])]
        return _Heading(parts, None, {named[0]: 0}) if named else None
    candidates = [p for p in others if field.is_headed(split_header(words[p])[0])]
    candidates = candidates or [p for p in others if dimension_named(words[p]) == field.quantity.dimension] or others
    return _Heading(parts, None, {candidates[0]: 0}) if len(candidates) == 1 else None


def _first_heading(grid: Grid, field: Field, column: str | None = None) -> tuple[int, _Heading] | None:
    if len(grid.rows[0]) >= len(_PARTS):
        for row in filled_lines(grid.rows[:MOST_TITLE_ROWS]):
            if heading := _heading(grid.rows[row], field, column):
                return row, heading
    return None


def _entries(grid: Grid, reading: Reading, field: Field) -> tuple[str, list[_Entry]] | None:
    """The header of the values, and each one's date. A grid of days may repeat for each year, under a title with it."""
    if not (top := _first_heading(grid, field, reading.column)):
        return None
    entries: list[_Entry] = []
    year: Cell = None
    heading, units, left_out = None, set(), []
    above: list[int] = []
    for row in filled_lines(grid.rows):
        line = grid.rows[row]
        label = next(cell for cell in line if not is_blank(cell))
        if row >= top[0] and not isinstance(label, float) and (found := _heading(line, field, reading.column)):
            heading, year = _settled(found, grid, row), _year_in(grid, [*above, row])
            units |= _units_in(grid, [*above, row], found, field)
            above = []
        elif heading is None or not _is_record(line, heading):
            above.append(row)
            if heading and any(kind_of(line[p]) is Kind.VALUE for p in heading.values) and not _year_in(grid, [row]):
                if kind_of(label) is not Kind.TEXT:
                    raise InputError("This row has values, but no date.").at(grid.origin.place(row, 0))
                left_out.append(row)
        else:
            units |= _units_in(grid, above, heading, field)
            above = []
            year = line[heading.parts["year"]] or year if "year" in heading.parts else year
            entries += _dated(grid, row, heading, year, reading.date_order)
    if not entries:
        raise InputError("There is a header, but no values under it.").at(grid.origin.whole)
    if len(units) > 1:
        raise InputError("The titles name several units: {units}. Keep one.", units=sorted(units)).at(grid.origin.whole)
    if left_out:
        reading.notes.append(left_out_note(grid, left_out))
    if not top[1].across:
        layout = find_layout(grid.rows, lambda header: bool(side_key(header)))
        return layout.header(min(top[1].values), field.quantity.dimension, reading.comments), entries
    titles = [cell for line in grid.rows[: top[0]] for cell in line if isinstance(cell, str)]
    header = top[1].prefix if names_level(top[1].prefix) or names_flow(top[1].prefix) else field.key
    check_subject(top[1].prefix, titles, field.quantity.dimension)
    return f"{header} ({units.pop()})" if units else header, entries


def _settled(heading: _Heading, grid: Grid, row: int) -> _Heading:
    """A first column with no telling header holds days if it starts at 1."""
    if (position := heading.parts.get("year or day")) is None:
        return heading
    below = (quoted(line[position]) for line in grid.rows[row + 1 : row + 6] if kind_of(line[position]) is Kind.VALUE)
    return _Heading({"day" if next(below, "").lstrip("0") == "1" else "year": position}, heading.across, heading.values)


def _is_record(line: Line, heading: _Heading) -> bool:
    cell = line[
        heading.parts["date"] if "date" in heading.parts else heading.parts[max(heading.parts, key=_PARTS.index)]
    ]
    if "year" not in heading.parts and _YEAR_IN_TITLE.fullmatch(quoted(cell)):
        return False
    return kind_of(cell) is Kind.VALUE or (isinstance(cell, str) and bool(dates.month_named(cell)))


def _year_in(grid: Grid, rows: list[int]) -> str | None:
    """The year that the nearest title names, if it names just one."""
    for row in reversed(rows):
        cells = [cell for cell in grid.rows[row] if not is_blank(cell)]
        is_title = sum(kind_of(cell) is Kind.VALUE for cell in cells) < 4 and not is_summary(cells[0])
        if is_title and (years := {found[0] for cell in cells for found in _YEAR_IN_TITLE.finditer(as_text(cell))}):
            return years.pop() if len(years) == 1 else None
    return None


def _units_in(grid: Grid, rows: list[int], heading: _Heading, field: Field) -> set[str]:
    """A grid's titles may also give the basin's area or the gauge's height, which are not its unit."""
    titles = [cell for row in rows for cell in grid.rows[row] if isinstance(cell, str) and heading.across]
    dimensions = ["rain"] if field.quantity.dimension == "rain" else ["flow", "volume"]
    return {unit for title in titles for dimension in dimensions if (unit := unit_in(title, dimension))}


def _dated(grid: Grid, row: int, heading: _Heading, year: Cell, date_order: str | None) -> list[_Entry]:
    line, row_parts = grid.rows[row], {}
    if (position := heading.parts.get("date")) is not None:
        month = _month_in(grid, row, position, date_order)
        year, row_parts["month"] = float(month.year), month.month

    def part(name: str, cell: Cell, least: int, most: int) -> int:
        text = quoted(cell)
        value = int(text) if text.isascii() and text.isdigit() else name == "month" and dates.month_named(text)
        if not value or not least <= value <= most:
            raise InputError("“{value}” is not a valid year, month or day here.", value=text).at(
                grid.origin.place(row, heading.parts.get(name, 0))
            )
        return value

    if year is None:
        raise InputError("These days have no year. Give it in a title above them, or in a column headed “year”.").at(
            grid.origin.place(row, min(heading.parts.values()))
        )
    order = list(heading.values.values())
    end = dates.water_year(quoted(year))
    if (heading.across == "month" and (end is None) != (order[0] == 1)) or (end and heading.across != "month"):
        raise InputError(
            "“{value}” does not tell the year of each month. Write 1965 where the months run from January, "
            "and 1965-66 where they run across two years.",
            value=quoted(year),
        ).at(grid.origin.place(row, heading.parts.get("year", 0)))
    last = end or part("year", year, dates.FIRST_YEAR, dates.LAST_YEAR)
    row_parts |= {
        n: part(n, line[heading.parts[n]], 1, most) for n, most in (("month", 12), ("day", 31)) if n in heading.parts
    }
    entries = []
    for column, number in heading.values.items():
        parts = {"day": 1} | row_parts | {heading.across or "": number}
        calendar_year = last - bool(end and parts["month"] >= order[0])
        if parts["day"] <= monthrange(calendar_year, parts["month"])[1]:
            entries.append(_Entry(date(calendar_year, parts["month"], parts["day"]), as_text(year), row, column))
        elif not _is_filler(line[column]):
            raise InputError("There is no day {day} in this month, yet it has a value.", day=parts["day"]).at(
                grid.origin.place(row, column)
            )
    return entries


def _month_in(grid: Grid, row: int, position: int, order: str | None) -> date:
    """A month's row is dated on its first day, which settles the order of 01/09/2011."""
    cell = grid.rows[row][position]
    firsts = [day for day in dates.meanings(cell).values() if day.day == 1] if isinstance(cell, str) else []
    try:
        return firsts[0] if firsts else as_moment(cell, grid.dates_from_1904, order)
    except InputError as error:
        raise error.at(grid.origin.place(row, position)) from None


def _is_filler(cell: Cell) -> bool:
    """What a yearbook puts on 31 April."""
    return (
        kind_of(cell) in (Kind.BLANK, Kind.MISSING)
        or (isinstance(cell, float) and cell <= 0)
        or quoted(cell)[:3] == "-99"
    )
