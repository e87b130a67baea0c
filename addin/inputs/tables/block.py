"""A block of labels and values, such as a model or the settings."""

from collections.abc import Iterable
from dataclasses import dataclass

from addin.inputs.tables.cells import as_text
from addin.inputs.tables.scalars import number
from addin.inputs.tables.unit_names import check_label_unit, sign_in, split_header
from addin.model.grid import Grid, Place, Reader, Reading, T, is_blank, locating
from addin.model.quantities import Quantity
from addin.model.wording import choose, match_label
from calc.messages import InputError

_HEADERS = ("parameter", "setting", "label", "model")


@dataclass(frozen=True)
class Block:
    """Each label's value cell. A row with a blank value stands apart, among the ``blanks``."""

    cells: dict[str, Grid]
    units: dict[str, str | None]
    grid: Grid
    reading: Reading
    blanks: dict[str, Grid]

    def __contains__(self, key: str) -> bool:
        return key in self.cells

    def read(self, key: str, reader: Reader[T], quantity: Quantity | None = None) -> T:
        if key not in self.cells:
            raise InputError("The block needs a row for {name}.", name=key).at(self.grid.origin.whole)
        reading = Reading(self.reading.units, self.reading.decimal_mark, self.reading.date_order)
        reading.is_ratio = bool(quantity and quantity.is_ratio)
        with locating(self.cells[key], reading):
            check_label_unit(self.units[key], reading.units, quantity)
            return reader(self.cells[key], reading)

    def number(self, key: str) -> float:
        return self.read(key, number)

    def place_of(self, error: InputError) -> Place:
        return self.cells.get(error.argument or "", self.grid).origin.whole


def read_block(grid: Grid, reading: Reading, keys: Iterable[str], ignored: Iterable[str] = ()) -> Block:
    """Two columns or two rows, in any order. A label that is not known is refused, since it may be a slip."""
    keys, ignored = list(keys), list(ignored)
    cells: dict[str, Grid] = {}
    units: dict[str, str | None] = {}
    blanks: dict[str, Grid] = {}
    for index, (label_cell, value) in enumerate(_pairs(grid, keys + ignored)):
        with locating(label_cell, Reading()):
            label = as_text(label_cell.rows[0][0])
            if value.is_blank and (offered := match_label(label, keys)):
                blanks[offered] = value
            if value.is_blank or (index == 0 and match_label(label, _HEADERS)):
                continue
            if not label:
                raise InputError("This value has no label.")
            bare, unit = (label, sign_in(label)) if match_label(label, keys + ignored) else split_header(label)
            if match_label(bare, ignored):
                continue
            key = choose(bare, keys)
            if key in cells:
                raise InputError("{name} is given twice. Keep one.", name=key)
            cells[key], units[key] = value, unit
    reading.located = Block(cells, units, grid, reading, blanks)
    return reading.located


def _pairs(grid: Grid, keys: list[str]) -> list[tuple[Grid, Grid]]:
    rows = [r for r, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    columns = [c for c in range(len(grid.rows[0]) if rows else 0) if any(not is_blank(grid.rows[r][c]) for r in rows)]
    if not rows:
        return []
    if len(columns) == 1 and isinstance(grid.rows[rows[0]][columns[0]], str) and len(grid.rows[0]) > columns[0] + 1:
        return []
    if len(rows) == 2 and len(columns) > 1:
        # In a square, a value may happen to be a label too, such as a site called “dam”.
        beside, below = (
            isinstance(cell, str) and match_label(cell, keys)
            for cell in (grid.rows[rows[0]][columns[1]], grid.rows[rows[1]][columns[0]])
        )
        if len(columns) > 2 or (beside and not below):
            return [(grid.cell(rows[0], c), grid.cell(rows[1], c)) for c in columns]
    if len(columns) != 2:
        raise InputError("A block has two columns, labels and values; this has {count}.", count=len(columns)).at(
            grid.origin.whole
        )
    return [(grid.cell(r, columns[0]), grid.cell(r, columns[1])) for r in rows]
