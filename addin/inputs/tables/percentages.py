"""A percentage, typed or formatted, is a share of one. Only a ratio takes it; any other reader refuses it as text."""

from collections.abc import Sequence
from dataclasses import replace

from addin.inputs.tables.cells import as_number, is_percentage, quoted
from addin.model.grid import Cell, Grid, Reading
from addin.model.quantities import Quantity
from calc.messages import InputError


def as_share(cell: Cell, decimal_mark: str | None = None) -> Cell:
    """Any other cell stays as it is."""
    return float(f"{as_number(str(cell).strip()[:-1], decimal_mark) / 100:.15g}") if is_percentage(cell) else cell


def with_shares(grid: Grid, reading: Reading) -> Grid:
    """For a table in which only the proportions count."""
    return replace(grid, rows=[[as_share(cell, reading.decimal_mark) for cell in row] for row in grid.rows])


def shares_in(cells: Sequence[Cell], quantity: Quantity, reading: Reading, factor: float = 1.0) -> Sequence[Cell]:
    """A column's cells. The ``factor`` that its header will apply is taken out of a percentage, which needs none."""
    if not quantity.is_ratio or not (rows := [row for row, cell in enumerate(cells) if is_percentage(cell)]):
        return cells
    for row, cell in enumerate(cells):
        if isinstance(cell, float) and cell * factor > 1:
            raise InputError(
                "This column mixes percentages, such as {percentage}, with plain numbers, such as {number}. Keep to "
                "one form.",
                percentage=quoted(cells[rows[0]]),
                number=cell,
            ).about(None, row)
    shares = list(cells)
    for row in rows:
        shares[row] = as_number(as_share(cells[row], reading.decimal_mark)) / factor
    return shares
