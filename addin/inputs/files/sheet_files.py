"""One sheet of an xlsx, xlsm, xls or ods file, as it is shown, with its error cells kept as errors."""

import io
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from lxml import etree

from addin.books.appearance import Appearance, as_shown
from addin.books.area import LAST_COLUMN, LAST_ROW, Area
from addin.books.closed import BookInMemory
from addin.books.closed.package import Package, as_transitional, damaged, is_strict, too_many_cells, unpack
from addin.books.references import read_shown
from addin.inputs.tables.merges import unmerged
from addin.model.grid import NOT_CALCULATED, Cell, CellError, Grid
from addin.model.limits import MOST_CELLS
from addin.model.wording import normalise
from calc.messages import InputError, Text

_OLE_SIGNATURE = bytes.fromhex("d0cf11e0")
Sheets = dict[str, Callable[[], Grid]]
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text")
)
_ERROR_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLE_SIGNATURE))


def read_sheet(path: Path, content: bytes, wanted: str | None) -> Grid:
    """The sheet of that name or number; by default, the only one with anything but words on it."""
    if content.startswith(_OLE_SIGNATURE):
        sheets = _old_excel(content)
    else:
        sheets = _open_document(content) if b"opendocument.spreadsheet" in content[:200] else _excel(path, content)
    if wanted is not None:
        numbered = {str(number): name for number, name in enumerate(sheets, 1)}
        named = numbered | {normalise(name): name for name in sheets} | {name: name for name in sheets}
        if not (name := named.get(wanted) or named.get(normalise(wanted))):
            raise InputError(
                "There is no sheet “{sheet}”. The sheets are: {sheets}.", sheet=wanted, sheets=list(sheets)
            )
        return unmerged(sheets[name]())
    filled = {name: grid for name, read in sheets.items() if not (grid := read()).is_blank}
    numeric = {name: grid for name, grid in filled.items() if any(float in map(type, row) for row in grid.rows)}
    if len(candidates := numeric or filled) > 1:
        raise InputError("Several sheets hold data: {sheets}. Choose one with --sheet.", sheets=list(candidates))
    if not candidates:
        raise InputError("The file holds no table.")
    return unmerged(next(iter(candidates.values())))


def _excel(path: Path, content: bytes) -> Sheets:
    parts = unpack(content)
    book = BookInMemory(content, path.name, as_transitional(parts) if is_strict(parts) else parts)

    def read(name: str) -> Grid:
        try:
            return read_shown(book, book.used_area(name) or Area(name, 0, 0, 0, 0))
        except InputError as error:
            if error.text != Text("{sheet} is not a sheet of cells. Choose an ordinary worksheet.", sheet=name):
                raise
            return _grid(name, {}, Appearance())  # A chart.

    return {name: partial(read, name) for name in book.sheet_names()}


def _grid(name: str, cells: dict[tuple[int, int], Cell], appearance: Appearance, from_1904: bool = False) -> Grid:
    area = Area(name, 0, 0, max((r for r, _ in cells), default=0), max((c for _, c in cells), default=0))
    _check_size(area.height * area.width, name)
    grid = Grid([[cells.get((r, c)) for c in range(area.width)] for r in range(area.height)], area, from_1904)
    return as_shown(grid, area, appearance, lambda _: None)  # Nothing is stored outside a whole sheet.


def _check_size(count: int, sheet: str) -> None:
    if count > MOST_CELLS:
        raise too_many_cells(sheet)


def _old_excel(content: bytes) -> Sheets:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        unpack(content)  # It refuses, and says why.

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return CellError(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 1:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_DATE:
            return "{}:{:02}".format(*divmod(round(cell.value * 1440), 60))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def reader(sheet: Any) -> Callable[[], Grid]:
        name = sheet.name
        cells = {(r, c): cell for r in range(sheet.nrows) for c, cell in enumerate(sheet.row(r)) if cell.value != ""}
        merged = [Area(name, top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
        formats = [(Area(name, *at, *at), code) for at, cell in cells.items() if (code := percents.get(cell.xf_index))]
        values = {place: value(cell) for place, cell in cells.items()}
        return partial(_grid, name, values, Appearance(merged, formats), bool(book.datemode))

    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)
        codes = {key: found.format_str for key, found in book.format_map.items() if "%" in (found.format_str or "")}
        percents = {index: codes.get(style.format_key) for index, style in enumerate(book.xf_list)}
        return {sheet.name: reader(sheet) for sheet in book.sheets()}
    except Exception as error:  # xlrd raises any kind for a malformed file.
        raise damaged(error) from error


def _open_document(content: bytes) -> Sheets:
    def read(table: Any) -> Grid:
        try:
            return _document_grid(table)
        except InputError:
            raise
        except (ValueError, TypeError) as error:
            raise damaged(error) from error

    tables = Package(content).xml("content.xml").iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    return {table.get(_TABLE + "name", ""): partial(read, table) for table in tables}


def _document_grid(table: Any) -> Grid:
    name, cells, merged, formats = table.get(_TABLE + "name", ""), {}, [], []
    for place, value, cell in _document_cells(table):
        cells[place] = value
        spans = [int(cell.get(f"{_TABLE}number-{lines}-spanned", 1)) for lines in ("rows", "columns")]
        if max(spans) > 1:
            merged.append(Area(name, *place, *place).sized(*spans))
        if cell.get(_OFFICE + "value-type") == "percentage":
            formats.append((Area(name, *place, *place), "0%"))
        elif (cell.findtext(_TEXT + "p") or "").endswith("%"):
            formats.append((Area(name, *place, *place), '0"%"'))
    return _grid(name, cells, Appearance(merged, formats))


def _document_cells(table: Any) -> Iterator[tuple[tuple[int, int], Cell, Any]]:
    """Runs of like rows and cells are stored once, with a count (OpenDocument 1.2, 9.1)."""
    top = count = 0
    for row in table.iter(_TABLE + "table-row"):
        height, left = max(1, int(row.get(_TABLE + "number-rows-repeated", 1))), 0
        for cell in row.iterchildren(_TABLE + "table-cell", _TABLE + "covered-table-cell"):
            width = max(1, int(cell.get(_TABLE + "number-columns-repeated", 1)))
            if (value := _document_value(cell)) is not None:
                is_outside = top + height > LAST_ROW + 1 or left + width > LAST_COLUMN + 1
                _check_size(count := count + height * width + is_outside * MOST_CELLS, table.get(_TABLE + "name"))
                yield from (((top + r, left + c), value, cell) for r in range(height) for c in range(width))
            left += width
        top += height


def _document_value(cell: Any) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    if kind in ("float", "percentage", "currency") and cell.get(_ERROR_TYPE) != "error":
        return float(cell.get(_OFFICE + "value"))
    if kind == "date":
        return datetime.fromisoformat(cell.get(_OFFICE + "date-value")).replace(tzinfo=None)
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    for space in cell.iter(_TEXT + "s"):
        space.text = " "
    text = "\n".join(etree.tostring(p, method="text", encoding=str) for p in cell.iterchildren(_TEXT + "p"))
    if cell.get(_ERROR_TYPE) == "error":
        return CellError(text)
    is_uncalculated = kind is None and not len(cell) and cell.get(_TABLE + "formula")
    return NOT_CALCULATED if is_uncalculated else text or None
