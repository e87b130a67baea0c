"""The results sheet, which each run rewrites: whose its cells are, and the formulas that point at them.

Each row ends in a hidden cell with a short digest of every cell that Riada put in it.
"""

import base64
import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from addin.books.area import LAST_COLUMN, LAST_ROW, Area
from addin.books.dependents import formulas_using
from addin.books.plan import PlannedCell, SheetPlan
from addin.books.references import constant_in, read_area
from addin.model.grid import Cell, is_blank
from addin.model.report import Facts, Report, title_of
from addin.outputs.sheets import look
from addin.outputs.sheets.results import HEAD_ROWS
from addin.running.links import Links
from addin.running.stored import COUNT
from calc.messages import InputError

WARNING_SIGN = "⚠"
"""It starts the title of a sheet that is out of date."""
_CHECKSUM_MARK = "riada:"
_LOOKS_UP = re.compile(r"LOOKUP\(|MATCH\(")


def _digest(content: object) -> str:
    if isinstance(content, int | float):
        content = f"{float(f'{content:.15g}'):z.8g}"  # Any spreadsheet keeps 15 digits.
    text = content.isoformat()[:10] if isinstance(content, date) else str(content)
    letters = "".join(filter(str.isprintable, "".join(text.split())))
    return base64.b32encode(hashlib.sha256(letters.encode(errors="replace")).digest()[:5]).decode()[:4]


def add_checksums(plan: SheetPlan) -> None:
    rows = defaultdict(list)
    for cell in plan.cells:
        if cell.content not in (None, ""):
            rows[cell.row].append(_digest(cell.content))
    column = plan.extent[1] + 1
    plan.cells += [PlannedCell(row, column, _CHECKSUM_MARK + "".join(digests)) for row, digests in rows.items()]
    plan.widths[column] = 0


class WrittenSheet:
    def __init__(self, links: Links, area: Area, study_key: str) -> None:
        self._links, self._area, self._key = links, area, study_key
        self.whole = Area(area.sheet, 0, 0, LAST_ROW, LAST_COLUMN)
        self._rows = read_area(links.book, self.whole).rows

    def foreign_place(self) -> str | None:
        """The first cell that the engineer has typed or linked; or the sheet, if it is too old to tell which."""
        for area in self._links.areas():
            if area.sheet == self._area.sheet:
                return str(area)
        return self.typed_place()

    def typed_place(self) -> str | None:
        filled = [(r, c) for r, row in enumerate(self._rows) for c, cell in enumerate(row) if not is_blank(cell)]
        if any(map(_is_checksum, (self._rows[r][c] for r, c in filled))):
            return next((self.whole.place(r, c) for r, row in enumerate(self._rows) for c in _strangers(row, r)), None)
        # A sheet from the first release records only its extent and how many cells it has.
        if strays := [self.whole.place(r, c) for r, c in filled if not self.whole.cell(r, c).overlap(self._area)]:
            return strays[0]
        written = constant_in(self._links.stored(f"{COUNT}sheet.{self._key}") or "")
        return self._area.sheet if isinstance(written, float) and len(filled) > written else None

    def check_formulas(self, plan: SheetPlan, report: Report) -> None:
        """Refuse to put something else in a cell that a formula uses. One that looks up its row is safe."""
        cells = {(cell.row, cell.column): cell for cell in plan.cells}
        extent = Area(plan.name, 0, 0, max(plan.extent[0], len(self._rows)), plan.extent[1])
        for formula, used in formulas_using(self._links.book, self.whole):
            if _LOOKS_UP.search(formula.text) or not (common := used.overlap(extent)):
                continue
            for row in range(common.top, common.bottom + 1):
                for column in range(common.left, common.right + 1):
                    if not self._keeps_meaning(cells, row, column):
                        raise InputError(
                            "This formula uses {cell}, but this run would put a different result in that cell. "
                            "Nothing was written. Link a cell of your own to the output that you need, such as "
                            "{output}, and refer to that cell in the formula.",
                            cell=self.whole.place(row, column),
                            output=_output_named(self._at(row, 0), report),
                        ).at(str(formula.area))

    def _at(self, row: int, column: int) -> Cell:
        return self._rows[row][column] if row < len(self._rows) and column < len(self._rows[0]) else None

    def _keeps_meaning(self, cells: dict[tuple[int, int], PlannedCell], row: int, column: int) -> bool:
        old, new = self._at(row, column), cells[row, column].content if (row, column) in cells else None
        if (is_blank(old) and new in (None, "")) or _is_checksum(old):
            return True
        if row < HEAD_ROWS:
            return not isinstance(old, float)
        labels = list(_labels(cells, row, column)) or [PlannedCell(row, column, new)]
        return not is_blank(old) and all(_digest(self._at(c.row, c.column)) == _digest(c.content) for c in labels)


def _is_checksum(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(_CHECKSUM_MARK)


def _strangers(row: Sequence[Cell], index: int) -> Iterator[int]:
    stored = "".join(str(cell).removeprefix(_CHECKSUM_MARK) for cell in row if _is_checksum(cell))
    written = [stored[start : start + 4] for start in range(0, len(stored), 4)]
    for column, cell in enumerate(row):
        if is_blank(cell) or _is_checksum(cell) or (index == column == 0 and str(cell).startswith(WARNING_SIGN)):
            continue
        if (digest := _digest(cell)) in written:
            written.remove(digest)
        else:
            yield column


def _labels(cells: dict[tuple[int, int], PlannedCell], row: int, column: int) -> Iterator[PlannedCell]:
    """What tells a table's cell apart: its caption, its header and the first cell of its row."""
    top = row
    while (top, 0) in cells and cells[top, 0].style != look.CAPTION:
        top -= 1
    if (top, 0) not in cells or top == row or column >= cells[top, 0].span:
        return
    yield cells[top, 0]
    if (header := cells.get((top + 1, column))) and header.style.fill == look.HEADER.fill:
        yield header
    if column:
        yield cells[row, 0]


def _output_named(label: Cell, report: Report) -> str:
    """The value with this label, or else the main table."""
    tables = report.findings.tables
    facts = [(key, column) for key, table in tables.items() if isinstance(table, Facts) for column in table.columns]
    named = (f"{key}.{column.key}" for key, column in facts if title_of(column, report.locale) == label)
    return next(named, next(iter(tables), ""))
