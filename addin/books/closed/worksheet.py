"""One worksheet's XML: its formulas, what obstructs writing, and writing values."""

import re
from bisect import bisect
from collections.abc import Iterator
from datetime import date
from functools import cached_property

from lxml import etree

from addin.books.area import Area, cell_address, column_index
from addin.books.book import Formula, Obstacle, Write
from addin.books.closed.package import MAIN, Element, Package, check_depth, damaged, too_many_cells
from addin.books.plan import Content
from addin.model.grid import CellError
from addin.model.limits import MOST_CELLS

ELEMENT_ORDER = [
    "sheetPr",
    "dimension",
    "sheetViews",
    "sheetFormatPr",
    "cols",
    "sheetData",
    "sheetCalcPr",
    "sheetProtection",
    "protectedRanges",
    "scenarios",
    "autoFilter",
    "sortState",
    "dataConsolidate",
    "customSheetViews",
    "mergeCells",
    "phoneticPr",
    "conditionalFormatting",
    "dataValidations",
    "hyperlinks",
    "printOptions",
    "pageMargins",
    "pageSetup",
    "headerFooter",
    "rowBreaks",
    "colBreaks",
    "customProperties",
    "cellWatches",
    "ignoredErrors",
    "smartTags",
    "drawing",
    "legacyDrawing",
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "webPublishItems",
    "tableParts",
    "extLst",
]
_FORMULA_TAG = re.compile(rb"f(?<=[<:]f)[ >/]")  # The rare letter comes first, so that the search is quick.
_MERGE = re.compile(rb"""[<:]mergeCell\s[^>]*?\bref\s*=\s*["']([^"']*)""")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


class Worksheet:
    """With ``has_placeholders``, the 0 that a formula was saved with is no result."""

    def __init__(self, package: Package, name: str, part: str, *, has_placeholders: bool = False) -> None:
        self.package, self.name, self.part, self._has_placeholders = package, name, part, has_placeholders
        self._is_within_limits = False

    def check_limits(self) -> None:
        """On the bytes, since parsing a sheet that is too large would take minutes and gigabytes."""
        if not self._is_within_limits:
            content = self.package.parts[self.part]
            if content.count(b"</c>") + content.count(b":c>") > MOST_CELLS:
                raise too_many_cells(self.name)
            check_depth(self.part, content)
            self._is_within_limits = True

    def area(self, reference: str | None) -> Area:
        if not (found := Area.parse(f"x!{reference}")):
            raise damaged(f"{self.name}: {reference}")
        return Area(self.name, found.top, found.left, found.bottom, found.right)

    @cached_property
    def _rows(self) -> dict[int, Element]:
        rows, index = {}, -1
        for row in self.package.xml(self.part).iterfind(f"{MAIN}sheetData/{MAIN}row"):
            index = int(row.get("r", index + 2)) - 1
            rows[index] = row
        return rows

    def _cells(self, row: int) -> dict[int, Element]:
        cells, index = {}, -1
        for cell in self._rows[row].iterchildren(MAIN + "c") if row in self._rows else ():
            index = column_index(cell.get("r").rstrip("0123456789")) if cell.get("r") else index + 1
            cells[index] = cell
        return cells

    @cached_property
    def formulas(self) -> list[Formula]:
        if not _FORMULA_TAG.search(self.package.parts[self.part]):
            return []
        found = []
        for row, element in self._rows.items():
            for column, cell in self._cells(row).items() if element.find(f"*/{MAIN}f") is not None else ():
                if (formula := cell.find(MAIN + "f")) is None or formula.text == "#N/A":
                    continue
                cell_area = Area(self.name, row, column, row, column)
                filled = self.area(formula.get("ref")) if formula.get("ref") else cell_area
                value = cell.find(MAIN + "v")
                has_value = value is not None and (bool(value.text) or cell.get("t") == "str")
                has_value = has_value and not (self._has_placeholders and value.text == "0" and not cell.get("t"))
                area = cell_area if formula.get("t") == "shared" else filled
                found.append(Formula(area, filled, formula.text or "", has_value or cell.get("t") == "inlineStr"))
        return found

    @property
    def has_constant_formulas(self) -> bool:
        """LibreOffice saves a cell that holds #N/A as a formula. It counts as the value that it is."""
        return b">#N/A</f>" in self.package.parts[self.part]

    @cached_property
    def merged(self) -> list[Area]:
        """From the bytes after the cells, so that a long record is not parsed again."""
        content = self.package.parts[self.part]
        return [self.area(ref.decode()) for ref in _MERGE.findall(content, max(0, content.rfind(b"sheetData")))]

    def obstacles(self, area: Area) -> Iterator[Obstacle]:
        root = self.package.xml(self.part)
        yield from (Obstacle(formula.area, "formula") for formula in self.formulas if area.overlap(formula.area))
        yield from (Obstacle(merged, "merged") for merged in filter(area.overlap, self.merged))
        if (protection := root.find(MAIN + "sheetProtection")) is not None and is_on(protection.get("sheet")):
            yield Obstacle(area, "protected")

    def write(self, write: Write) -> None:
        root = self.package.edit(self.part)
        for row, contents in enumerate(write.rows, write.area.top):
            cells = self._cells(row)
            for column, content in enumerate(contents, write.area.left):
                if column not in cells:
                    if content is None:
                        continue
                    cells[column] = self._new_cell(row, column, cells)
                _set_content(cells[column], content)
        if (dimension := root.find(MAIN + "dimension")) is not None:
            old, new = self.area(dimension.get("ref")), write.area
            top, left = min(old.top, new.top), min(old.left, new.left)
            dimension.set("ref", Area("", top, left, max(old.bottom, new.bottom), max(old.right, new.right)).address)

    def forget_results(self, area: Area) -> None:
        """Drop saved results of formulas, so that nothing shows them as current."""
        self.package.edit(self.part)
        for row in range(area.top, area.bottom + 1):
            for column, cell in self._cells(row).items():
                if area.left <= column <= area.right:
                    cell[:] = cell.findall(MAIN + "f")
                    for attribute in ("t", "vm"):
                        cell.attrib.pop(attribute, None)

    def _new_cell(self, row: int, column: int, cells: dict[int, Element]) -> Element:
        if row not in self._rows:
            self._add_row(row)
        element = self._rows[row]
        element.attrib.pop("spans", None)
        for index, cell in cells.items():
            cell.set("r", cell_address(row, index))  # An implied address would shift.
        cell = etree.Element(MAIN + "c", r=cell_address(row, column))
        if style := element.get("s") if is_on(element.get("customFormat")) else self._column_style(column):
            cell.set("s", style)
        element.insert(bisect(sorted(cells), column), cell)
        return cell

    def _add_row(self, row: int) -> None:
        data = self.package.xml(self.part).find(MAIN + "sheetData")
        element = etree.Element(MAIN + "row", r=str(row + 1))
        if row - 1 in self._rows:
            self._rows[row - 1].addnext(element)
        else:
            for index, other in self._rows.items():
                other.set("r", str(index + 1))
            data.insert(sum(index < row for index in self._rows), element)
        self._rows[row] = element

    def _column_style(self, column: int) -> str | None:
        for columns in self.package.xml(self.part).iterfind(f"{MAIN}cols/{MAIN}col"):
            if int(columns.get("min")) <= column + 1 <= int(columns.get("max")):
                return columns.get("style")
        return None


def _set_content(cell: Element, content: Content) -> None:
    del cell[:]
    for attribute in ("t", "vm", "cm"):
        cell.attrib.pop(attribute, None)
    if content is None:
        return
    if isinstance(content, str | date):
        cell.set("t", "inlineStr")
        text = etree.SubElement(etree.SubElement(cell, MAIN + "is"), MAIN + "t")
        text.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
        text.text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(content))
        return
    if isinstance(content, CellError | bool):
        cell.set("t", "b" if isinstance(content, bool) else "e")
    etree.SubElement(cell, MAIN + "v").text = str(int(content) if isinstance(content, bool) else content)
