"""What a defined name refers to: cells, a table, or a constant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from addin.books.appearance import as_shown
from addin.books.area import Area, quoted_sheet
from addin.books.book import Book
from addin.model.grid import Cell, Grid, Merge
from addin.model.limits import MOST_CELLS
from calc.messages import InputError

_TABLE = re.compile(r"([\w.\\]+)(?:\[(.*)\])?")
_PART = re.compile(r"(?:'[^']*'|[^,'])+")
_SPILL = re.compile(r"(?:_xlfn\.)?ANCHORARRAY\((.*)\)|(.*)#")


def constant_in(refers_to: str) -> Cell:
    if text := re.fullmatch(r'"((?:[^"]|"")*)"', refers_to):
        return text[1].replace('""', '"')
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", refers_to):
        return float(refers_to)
    return {"TRUE": True, "FALSE": False}.get(refers_to)


def constant_of(text: str) -> str:
    """The ``refers_to`` that holds this number or text."""
    return text if isinstance(constant_in(text), float) else text_constant(text)


def text_constant(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def area_in(book: Book, refers_to: str) -> Area:
    if "#REF!" in refers_to:
        raise InputError("The cells that this name referred to were deleted. Link it again.")
    if area := Area.parse(refers_to):
        sheets = {name.casefold(): name for name in book.sheet_names()}
        if area.sheet.casefold() not in sheets:
            raise InputError(
                "There is no sheet “{sheet}”. The sheets are: {sheets}.",
                sheet=area.sheet,
                sheets=book.sheet_names(),
            )
        return replace(area, sheet=sheets[area.sheet.casefold()])
    if (spill := _SPILL.fullmatch(refers_to)) and Area.parse(spill[1] or spill[2] or ""):
        corner = area_in(book, spill[1] or spill[2])
        return next((found.area for found in book.obstacles(corner) if found.kind == "formula"), corner)
    if (table := _TABLE.fullmatch(refers_to)) and (area := _table_area(book, table[1], table[2] or "")):
        return area
    raise InputError(
        "{reference} is not one range of cells in this workbook. Give it as Sheet!B5:B70, or as Table[Column].",
        reference=refers_to,
    )


def parts_in(book: Book, refers_to: str) -> list[Area]:
    """One range, or several that make one table: columns of the same rows, or single cells. They share a sheet."""
    first, *others = _PART.findall(refers_to) or [refers_to]
    if not others or not Area.parse(first):
        return [area_in(book, refers_to)]
    sheet = first.rpartition("!")[0]
    parts = [area_in(book, part if "!" in part else f"{sheet}!{part.strip()}") for part in (first, *others)]
    are_cells = all(part.height == part.width == 1 for part in parts)
    if len({(part.sheet, are_cells or (part.top, part.bottom)) for part in parts}) > 1:
        raise InputError(
            "{reference} cannot be read as one table. Its ranges must cover the same rows of one sheet, or be single "
            "cells.",
            reference=refers_to,
        )
    return parts


def reference_to(parts: Sequence[Area]) -> str:
    return ",".join(part.reference for part in parts)


@dataclass(frozen=True)
class _Joined:
    cells: Sequence[tuple[Area, int]]
    whole: str

    def place(self, row: int, column: int) -> str:
        part, offset = self.cells[column]
        return part.place(row, offset)


def read_parts(book: Book, parts: Sequence[Area]) -> Grid:
    """As they are shown, side by side in their order."""
    grids = [read_shown(book, part) for part in parts]
    if len(grids) == 1:
        return grids[0]
    height = max(len(grid.rows) for grid in grids)
    padded = [[*grid.rows, *[[None] * len(grid.rows[0])] * (height - len(grid.rows))] for grid in grids]
    columns = [(part, offset) for part, grid in zip(parts, grids, strict=True) for offset in range(len(grid.rows[0]))]
    rows = [[cell for piece in pieces for cell in piece] for pieces in zip(*padded, strict=True)]
    starts = accumulate((len(grid.rows[0]) for grid in grids), initial=0)
    merges = [
        Merge(merge.rows, range(start + merge.columns.start, start + merge.columns.stop))
        for start, grid in zip(starts, grids, strict=False)
        for merge in grid.merges
    ]
    return Grid(rows, _Joined(columns, typed_form(parts)), book.dates_from_1904, merges)


def typed_form(parts: Sequence[Area]) -> str:
    """As “riada link” takes them."""
    sheet = parts[0].sheet if parts[0].sheet.isidentifier() else quoted_sheet(parts[0].sheet)
    return f"{sheet}!" + ",".join(part.address for part in parts)


def read_area(book: Book, area: Area) -> Grid:
    """As far as the sheet is used, so that a whole column costs no more than its values."""
    used = area.overlap(book.used_area(area.sheet))
    if used is None:
        return Grid([[None]], area)
    # A blank row or column is kept, since it tells a block with no values from a row or column of them.
    used = used.sized(min(area.height, used.height + 1), min(area.width, used.width + 1))
    if used.height * used.width > MOST_CELLS:
        raise InputError(
            "{area} spans more than the limit of {most} cells. Select a smaller range.", area=str(area), most=MOST_CELLS
        )
    return Grid(book.values(used), area, book.dates_from_1904)


def read_shown(book: Book, area: Area) -> Grid:
    """As the engineer sees the cells, which is how an input is read."""
    grid = read_area(book, area)
    area = area.sized(len(grid.rows), len(grid.rows[0]))
    return as_shown(grid, area, book.appearance(area), lambda cell: read_shown(book, cell).rows[0][0])


def _table_area(book: Book, name: str, selector: str) -> Area | None:
    """With the header, which tells the columns apart and may name their units."""
    table = next((table for table in book.tables() if table.name.casefold() == name.casefold()), None)
    if table is None:
        return None
    items = re.findall(r"\[((?:'.|[^\]])*)\]", selector) if selector.startswith("[") else [selector]
    wanted = [re.sub("'(.)", r"\1", item).casefold() for item in items if item not in ("", "#All", "#Data")]
    columns = [column.casefold() for column in table.columns]
    if not set(wanted) <= set(columns):
        return None
    offsets = [columns.index(column) for column in wanted] or [0, len(columns) - 1]
    return replace(table.area, left=table.area.left + min(offsets), right=table.area.left + max(offsets))
