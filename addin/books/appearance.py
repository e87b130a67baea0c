"""What cells show beyond their stored values: percentages, and merged cells."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

from addin.books.area import Area
from addin.model.grid import Cell, Grid, Merge

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=])(-?\d*\.?\d+)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


@dataclass(frozen=True)
class Appearance:
    """``merged`` are whole areas. ``percent_formats`` are the number formats that hold the sign %, with their cells."""

    merged: Sequence[Area] = ()
    percent_formats: Sequence[tuple[Area, str]] = ()


def as_shown(grid: Grid, area: Area, appearance: Appearance, value_at: Callable[[Area], Cell]) -> Grid:
    """A percentage becomes the text that it shows, unrounded. A merged value stands in the first of its cells here.

    ``grid`` holds the stored values of ``area``. ``value_at`` gives one that is shown here and stored outside.
    """
    if not (appearance.merged or appearance.percent_formats):
        return grid
    rows, merges = [list(row) for row in grid.rows], []

    def within(cells: Area) -> Merge:
        common = area.overlap(cells)
        if not common:
            return Merge(range(0), range(0))
        top, left = common.top - area.top, common.left - area.left
        return Merge(range(top, top + common.height), range(left, left + common.width))

    for cells, code in appearance.percent_formats:
        for row, column in product(*within(cells)):
            if isinstance(number := rows[row][column], float):
                rows[row][column] = _under_format(number, code)
    for merged in filter(area.overlap, appearance.merged):
        merge, corner = within(merged), merged.cell(0, 0)
        top, left = merge.rows[0], merge.columns[0]
        value = rows[top][left] if area.overlap(corner) else value_at(corner)
        for row, column in product(*merge):
            rows[row][column] = None  # A covered cell may keep a value that nobody sees.
        rows[top][left] = value
        merges.append(merge)
    return replace(grid, rows=rows, merges=merges)


def _under_format(number: float, code: str) -> Cell:
    """A bare % shows the number times 100, and a quoted one shows it as it is (ECMA-376, part 1, 18.8.31)."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    tokens = next((section for section in sections if _applies(section, number)), [])
    if not any(token.strip('"\\ \u00a0') == "%" for token in tokens):
        return number
    percent = number * 100 if "%" in tokens else number
    figures = format(Decimal(f"{percent:.15g}"), "f")
    # Three decimals could be taken for thousands.
    return figures + "0" * (len(figures.partition(".")[2]) == 3) + "%"


def _applies(section: Sequence[str], number: float) -> bool:
    conditions = filter(None, map(_CONDITION.fullmatch, section))
    return all(_COMPARISONS[found[1]](number, float(found[2])) for found in conditions)
