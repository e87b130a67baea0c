"""The reader of depths of rain by duration and return period."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.inputs import agencies
from addin.inputs.agencies import bom, noaa
from addin.inputs.agencies.format import Format
from addin.inputs.kinds.rain import DEPTH, DURATION
from addin.inputs.kinds.series import RETURN_PERIOD
from addin.inputs.tables.cells import as_number, quoted
from addin.inputs.tables.fields import dimension_named, names_flow, side_key
from addin.inputs.tables.layout import filled_lines
from addin.inputs.tables.scalars import check_return_periods
from addin.inputs.tables.table import read_table
from addin.inputs.tables.unit_names import RAIN_UNITS, names_intensity, rain_unit_in, split_header
from addin.model.grid import Cell, Grid, Reading, Rearranged, is_blank
from addin.model.limits import MOST_TITLE_ROWS
from addin.model.wording import normalise
from calc.messages import InputError, Text
from calc.rain.depths import DepthTable
from calc.return_periods import annual_return_period

DEPTH_FIELDS = (replace(DURATION, required=False), RETURN_PERIOD, DEPTH)
_PERIOD_HEADER = re.compile(r"\D*?(\d{1,3}(?:[ ,.]\d{3})+|\d+(?:[.,]\d+)?)\D*")
_ONE_IN = re.compile(r"\D*1 ?(?:/|in|en) ?(\d[\d ,.]*\d|\d)\D*")
_DURATION_HEADER = re.compile(r"\d[ -]?(h|hr|hours?|horas?|min|d|days?)\b|^p_?24$")
_SPELLED_DURATION = re.compile(r"(\d+(?:[.,]\d+)?)[ -]?([^\W\d]+):?")
_HOURS_IN = {"min": 1 / 60, "h": 1.0, "d": 24.0}
_ATLAS_TITLE = re.compile(r"(?i)precipitation frequency estimates|design rainfall")
_MOST_ROUNDING = 0.02
_FROM_PROBABILITIES = Text("Each annual probability of exceedance p was taken as the return period 1/p.").as_note()
_FROM_INTERVALS = Text(
    "Partial-duration intervals Tp, or exceedances a year 1/Tp, were converted to annual return periods by "
    "T = 1/(1 − exp(−1/Tp)): 1 year becomes 1.58, and 100 become 100.5."
).as_note()


def depth_table(grid: Grid, reading: Reading) -> DepthTable:
    """A row for each depth, or a column for each return period. With no durations, the depths are daily."""
    table = read_table(_as_listing(grid, reading), reading, DEPTH_FIELDS)
    try:
        check_return_periods(periods := table[RETURN_PERIOD.key])
    except InputError as error:
        raise error.about(None, column=RETURN_PERIOD.key) from None
    hours = table[DURATION.key] if DURATION.key in table else np.full(len(table), 24.0)
    return replace(DepthTable.of(hours, periods, table[DEPTH.key]), is_daily=DURATION.key not in table)


@dataclass(frozen=True)
class _Heading:
    """Its row, the column of durations, and the annual return period of each other column."""

    row: int
    durations: int
    periods: dict[int, float]
    notes: list[Text]


def _as_listing(grid: Grid, reading: Reading) -> Grid:
    """A table with durations down its side and return periods across its top, as one row for each depth."""
    known, start = agencies.recognised(grid.rows) or (None, 0)
    atlas = known if known in (noaa.ATLAS, bom.IFD) else None
    filled = filled_lines(grid.rows)
    headings = (_heading(grid, row, atlas) for row in ([start] if atlas else filled))
    if not (heading := next(filter(None, headings), None)):
        return grid
    reading.notes += heading.notes
    top, corner = heading.row, heading.durations
    lines, titles = [line for line in filled if line > top], _texts(grid.rows[: top + 1])
    unit = None if atlas else split_header(quoted(grid.rows[top][corner]))[1]
    if atlas:  # Its other titles name places, which could pass for units.
        lines, titles = _estimates(grid, heading, lines, reading), list(filter(_ATLAS_TITLE.search, titles))
    hours = {line: _hours(grid.rows[line][corner], unit) for line in lines}
    depths = {(line, column): grid.rows[line][column] for line in lines for column in heading.periods}
    if atlas and any(names_intensity(title) for title in titles):
        depths = _from_intensities(grid, depths, hours, reading)
        titles = [re.sub(r"(?i)intensity|/h\w*", "", title) for title in titles]
    header, sources = _depth_header(titles), list(depths)
    if atlas:
        reading.taken.format, reading.taken.unit = atlas.title, header.partition("(")[2][:-1]
        reading.notes += _doubts(titles, reading.taken.unit)
    rows: list[list[Cell]] = [
        [f"duration ({unit})" if unit else "duration (h)" if atlas else "duration", "return_period", header]
    ]
    rows += [[hours[line], heading.periods[column], depth] for (line, column), depth in depths.items()]

    def source(row: int, position: int) -> tuple[int, int]:
        line, column = sources[row - 1] if row else (top, min(heading.periods))
        return ((line, corner), (top, column), (line, column))[position]

    return Grid(rows, Rearranged(grid.origin, source))


def _texts(lines: Sequence[Sequence[Cell]]) -> list[str]:
    return [cell for line in lines for cell in line if isinstance(cell, str)]


def _heading(grid: Grid, row: int, atlas: Format | None) -> _Heading | None:
    """Atlas 14 gives recurrence intervals for its partial-duration series, and probabilities for annual maxima."""
    line = grid.rows[row]
    corner, *columns = (position for position, cell in enumerate(line) if not is_blank(cell))
    if not atlas and not (isinstance(line[corner], str) and dimension_named(quoted(line[corner])) == "time"):
        return None
    columns = [c for c in columns if not side_key(quoted(line[c])) and normalise(quoted(line[c])) != "duration_in_min"]
    said = normalise(" ".join(_texts(grid.rows[max(0, row - MOST_TITLE_ROWS) : row + 1])))
    is_partial = "partial_duration" in said or ("duration_for_ari" in said and "annual_maximum" not in said)
    # A spreadsheet keeps 1% as 0.01.
    are_shares = not is_partial and all(0 < cell < 1 for c in columns if isinstance(cell := line[c], float))
    headers = [f"{100 * cell:f}%" if are_shares and isinstance(cell := line[c], float) else line[c] for c in columns]
    periods = [period for header in headers if (period := _period_in(header, is_partial))]
    if not columns or len(periods) < len(columns):
        return None
    notes = [note for note in dict.fromkeys(note for _, note in periods) if note]
    return _Heading(row, corner, {column: years for column, (years, _) in zip(columns, periods, strict=True)}, notes)


def _period_in(cell: Cell, is_partial: bool) -> tuple[float, Text | None] | None:
    """The annual return period, and how it was converted, of a header such as 100, “T = 100”, “1,000 years (in)”,
    “1%”, “1 in 100” or “0.2EY” (exceedances a year)."""
    text = quoted(cell).lower()
    one_in = _ONE_IN.fullmatch(text)
    if isinstance(cell, float):
        number = cell
    elif (found := one_in or _PERIOD_HEADER.fullmatch(text)) and not _DURATION_HEADER.search(text):
        is_grouped = re.fullmatch(r"[1-9]\d{0,2}([ ,.]\d{3})+", found[1])
        number = float(re.sub(r"\D", "", found[1]) if is_grouped else found[1].replace(",", "."))
    else:
        return None
    if number <= 0:
        return None
    if one_in or "%" in text:
        return number if one_in else 100 / number, _FROM_PROBABILITIES
    if re.search(r"\d ?ey\b", text):
        return float(annual_return_period(1 / number)), _FROM_INTERVALS
    return (float(annual_return_period(number)), _FROM_INTERVALS) if is_partial else (number, None)


def _hours(cell: Cell, column_unit: str | None) -> Cell:
    """“15-min” or “2 days” as a number, unless the column has a unit of its own."""
    if column_unit or not isinstance(cell, str) or not (found := _SPELLED_DURATION.fullmatch(cell.strip())):
        return cell
    size = next((size for unit, size in _HOURS_IN.items() if normalise(found[2]).startswith(unit)), None)
    return float(found[1].replace(",", ".")) * size if size else cell


def _depth_header(titles: list[str]) -> str:
    """With the unit that the titles name; or else the title that makes it no depth, to be refused."""
    units = {RAIN_UNITS.get(rain_unit_in(text) or "") for text in titles} - {None}
    if len(units) > 1:
        raise InputError("The table names several units of rain. Keep to one.")
    doubtful = (t for t in titles if names_intensity(t) or rain_unit_in(t) not in (None, *RAIN_UNITS) or names_flow(t))
    return next(doubtful, None) or next((f"depth ({n})" for n, size in RAIN_UNITS.items() if size in units), "depth")


def _estimates(grid: Grid, heading: _Heading, lines: list[int], reading: Reading) -> list[int]:
    """The rows of an atlas's first table, without the remarks under it or the tables of its confidence bounds."""
    corner = grid.rows[heading.row][heading.durations]
    if end := next((line for line in lines if grid.rows[line][heading.durations] == corner), None):
        note = Text(
            "Only the first table was read. Those from {place} on, such as confidence bounds, were left out.",
            place=grid.origin.place(end, heading.durations),
        )
        reading.notes.append(note.as_note())
    return [
        line
        for line in lines
        if line < (end or len(grid.rows))
        and (
            quoted(grid.rows[line][heading.durations])[:1].isdigit()
            or not all(is_blank(grid.rows[line][c]) for c in heading.periods)
        )
    ]


def _from_intensities(
    grid: Grid, intensities: dict[tuple[int, int], Cell], hours: dict[int, Cell], reading: Reading
) -> dict[tuple[int, int], Cell]:
    """Each times its duration. Those of long storms are printed with too few digits to give a depth."""
    rates, depths = {}, {}
    for (line, column), cell in intensities.items():
        try:
            rates[line, column] = as_number(cell, reading.decimal_mark)
            depths[line, column] = rates[line, column] * as_number(hours[line])
        except InputError as error:
            raise error.at(grid.origin.place(line, column if (line, column) not in rates else 0)) from None
    decimals = next((n for n in range(6) if all(round(rate, n) == rate for rate in rates.values())), 6)
    coarse = {line for (line, _), rate in rates.items() if 0.5 * 10**-decimals > _MOST_ROUNDING * rate}
    reading.notes.append(Text("Each intensity was multiplied by its duration, to give a depth.").as_note())
    if coarse:
        note = Text(
            "The intensities for {hours} h and longer were left out, because their rounding error exceeds {share} %. "
            "To use those durations, download the table of depths.",
            hours=hours[min(coarse)],
            share=100 * _MOST_ROUNDING,
        )
        reading.notes.append(note)
    return {(line, column): depth for (line, column), depth in depths.items() if not coarse or line < min(coarse)}


def _doubts(titles: list[str], unit: str) -> list[Text]:
    bound = Text("These depths are a confidence bound, and not the estimates themselves.")
    bare = Text("The title that names the table's unit is missing. Depths in the workbook's unit are assumed.")
    return [bound] * any("bound" in title.lower() for title in titles) + [bare] * (not unit)
