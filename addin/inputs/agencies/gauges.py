"""What the formats of rain gauges share: traces, gap marks, tenths, and values that are no day's rain."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from addin.inputs.agencies.format import Series
from addin.inputs.tables.cells import as_number
from addin.inputs.tables.numerals import MISSING_NUMBERS, is_missing_mark
from addin.model.grid import Cell, Grid, is_blank
from calc.messages import InputError, Text

ACCUMULATED = Text("Totals of several days")
FAILED = Text("Values that failed the agency's checks")


def in_depths(
    series: Series, grid: Grid, *, traces: Collection[Cell] = (), gaps: Collection[Cell] = (), tenths: bool = False
) -> Series:
    """With a number or None for each value. ``traces`` and ``gaps`` are the format's own marks, in lower case."""

    def depth(cell: Cell) -> float | None:
        mark = cell.strip().lower() if isinstance(cell, str) else cell
        if mark in traces:
            return 0.0
        if is_blank(cell) or mark in gaps or (isinstance(cell, str) and is_missing_mark(cell)):
            return None
        number = as_number(cell)
        return 0.0 if number in traces else None if number in MISSING_NUMBERS else number / (10 if tenths else 1)

    cells, known = series.columns["value"], {}
    for cell in dict.fromkeys(cells):
        try:
            known[cell] = depth(cell)
        except InputError as error:
            raise error.at(grid.origin.place(*series.sources[cells.index(cell)])) from None
    return replace(series, columns=series.columns | {"value": [known[cell] for cell in cells]})


def leaving_out(series: Series, grid: Grid, what: Text, flags: Iterable[bool]) -> Series:
    """Flagged depths become gaps. The largest is named, since it may have been its year's wettest day."""
    depths = series.columns["value"]
    flagged = {
        row: depth
        for row, (depth, flag) in enumerate(zip(depths, flags, strict=True))
        if flag and isinstance(depth, float)
    }
    if not flagged:
        return series
    largest = max(flagged, key=flagged.__getitem__)
    note = Text(
        "{what} ({count}) were treated as missing. The largest is {depth} {unit}, at {place}; check that none of them "
        "is the wettest day of its year.",
        what=what,
        count=len(flagged),
        depth=flagged[largest],
        unit=series.unit,
        place=grid.origin.place(*series.sources[largest]),
    )
    kept = [None if row in flagged else depth for row, depth in enumerate(depths)]
    return replace(series, columns=series.columns | {"value": kept}, notes=[*series.notes, note])
