"""The reader of depths of rain by duration and return period."""

import re
from dataclasses import replace

import numpy as np

from addin.inputs.kinds.rain import DEPTH, DURATION, RATE, SCALED, as_depths, millimetres_in
from addin.inputs.kinds.series import RETURN_PERIOD
from addin.inputs.tables.cells import quoted
from addin.inputs.tables.fields import dimension_named, names_flow, side_key
from addin.inputs.tables.layout import filled_lines
from addin.inputs.tables.scalars import check_return_periods
from addin.inputs.tables.table import read_table
from addin.inputs.tables.unit_names import RAIN_UNITS, split_header
from addin.model.grid import Cell, Grid, Reading, Rearranged, is_blank
from addin.model.wording import normalise
from calc.messages import InputError
from calc.rain.depths import DepthTable

DEPTH_FIELDS = (replace(DURATION, required=False), RETURN_PERIOD, DEPTH)
_PERIOD_HEADER = re.compile(r"\D*?(\d{1,3}(?:[ ,.]\d{3})+|\d+(?:[.,]\d+)?)\D*")
_SPELLED_DURATION = re.compile(r"(\d+(?:[.,]\d+)?)[ -]?([^\W\d]+):?")
_HOURS_IN = {"min": 1 / 60, "h": 1.0, "d": 24.0}


def depth_table(grid: Grid, reading: Reading) -> DepthTable:
    """A row for each depth, or a column for each return period. With no durations, the depths are daily."""
    table = read_table(_as_listing(grid), reading, DEPTH_FIELDS)
    try:
        check_return_periods(periods := table[RETURN_PERIOD.key])
    except InputError as error:
        raise error.about(None, column=RETURN_PERIOD.key) from None
    hours = table[DURATION.key] if DURATION.key in table else np.full(len(table), 24.0)
    return replace(
        DepthTable.of(hours, periods, as_depths(table, DEPTH.key, reading)), is_daily=DURATION.key not in table
    )


def _period_in(cell: Cell) -> float | None:
    """Of a header such as 100, “T = 100” or “1,000 years (in)”."""
    if not isinstance(cell, str) or not (found := _PERIOD_HEADER.fullmatch(cell)):
        return cell if isinstance(cell, float) else None
    if re.search(r"(?i)%|\d[ -]?(h|hr|hours?|horas?|min|d|days?)\b|^p_?24$", cell.strip()):
        return None
    is_grouped = re.fullmatch(r"\d{1,3}([ ,.]\d{3})+", found[1])
    return float(re.sub(r"\D", "", found[1]) if is_grouped else found[1].replace(",", "."))


def _as_listing(grid: Grid) -> Grid:
    """A table with durations down its side and return periods across its top, as one row for each depth."""
    filled = filled_lines(grid.rows)
    for top in filled:
        corner, *columns = (p for p, cell in enumerate(grid.rows[top]) if not is_blank(cell))
        heading = grid.rows[top]
        columns = [column for column in columns if not side_key(quoted(heading[column]))]
        is_corner = isinstance(heading[corner], str) and dimension_named(quoted(heading[corner])) == "time"
        if is_corner and columns and all(_period_in(heading[column]) for column in columns):
            break
    else:
        return grid
    named = [cell for line in grid.rows[: top + 1] for cell in line if isinstance(cell, str)]
    units = {millimetres_in(text) for text in named} - {None}
    if len(units) > 1:
        raise InputError("The table names several units of rain. Keep to one.")
    doubtful = (t for t in named if RATE.search(normalise(t)) or SCALED.search(normalise(t)) or names_flow(t))
    header = next(doubtful, None) or next((f"depth ({n})" for n, size in RAIN_UNITS.items() if size in units), "depth")
    sources = [(line, column) for line in filled if line > top for column in columns]
    unit = split_header(quoted(heading[corner]))[1]
    rows: list[list[Cell]] = [[f"duration ({unit})" if unit else "duration", "return_period", header]]
    rows += [
        [_hours(grid.rows[line][corner], unit), _period_in(heading[column]), grid.rows[line][column]]
        for line, column in sources
    ]

    def source(row: int, position: int) -> tuple[int, int]:
        line, column = sources[row - 1] if row else (top, columns[0])
        return ((line, corner), (top, column), (line, column))[position]

    return Grid(rows, Rearranged(grid.origin, source))


def _hours(cell: Cell, column_unit: str | None) -> Cell:
    """“15-min” or “2 days” as a number, unless the column has a unit of its own."""
    if column_unit or not isinstance(cell, str) or not (found := _SPELLED_DURATION.fullmatch(cell.strip())):
        return cell
    size = next((size for unit, size in _HOURS_IN.items() if normalise(found[2]).startswith(unit)), None)
    return float(found[1].replace(",", ".")) * size if size else cell
