"""A percentage, typed or formatted, is a share of one. Only a ratio takes it; any other reader refuses it as text."""

from collections.abc import Sequence
from dataclasses import replace

from addin.inputs.tables.cells import as_number, is_percentage
from addin.model.grid import Cell, Grid, Reading
from addin.model.quantities import Quantity


def as_share(cell: Cell, decimal_mark: str | None = None) -> Cell:
    """Any other cell stays as it is."""
    return float(f"{as_number(str(cell).strip()[:-1], decimal_mark) / 100:.15g}") if is_percentage(cell) else cell


def with_shares(grid: Grid, reading: Reading) -> Grid:
    """For a table in which only the proportions count."""
    return replace(grid, rows=[[as_share(cell, reading.decimal_mark) for cell in row] for row in grid.rows])


def shares_in(cells: Sequence[Cell], quantity: Quantity, reading: Reading, factor: float = 1.0) -> Sequence[Cell]:
    """A column's cells. The ``factor`` that its header will apply is taken out of a percentage, which needs none.

    Beside a plain 30, which may be out of a hundred, 20% is left as it is, to be refused.
    """
    if not quantity.is_ratio or any(isinstance(cell, float) and cell * factor > 1 for cell in cells):
        return cells
    mark = reading.decimal_mark
    return [as_number(as_share(cell, mark)) / factor if is_percentage(cell) else cell for cell in cells]
