"""The saved values of a workbook's cells. openpyxl would take five times as long, so it only tells dates."""

import io
import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import cache, cached_property

from lxml import etree

from addin.books.area import column_index
from addin.books.closed.package import MAIN, Element, Package, damaged, too_many_cells
from addin.model.grid import Cell, CellError
from addin.model.limits import MOST_CELLS
from calc.messages import InputError

Cells = dict[tuple[int, int], Cell]
_CELL, _VALUE, _TEXT, _RUN = (MAIN + tag for tag in "cvtr")
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_PLAIN_FORMAT = re.compile(r"General|[#0,.%E+ -]*")
_FIRST_DATE_FORMAT = 14
_PERCENT_FORMATS = {9: "0%", 10: "0.00%"}  # Those that are built in.
_FALSE_LEAP_DAY = 60
_column_of = cache(column_index)


class SavedValues:
    def __init__(self, package: Package, workbook: str, *, dates_from_1904: bool) -> None:
        self._package, self._workbook, self._from_1904 = package, workbook, dates_from_1904
        self._sheets: dict[str, Cells] = {}
        self._percent_formats: dict[str, dict[tuple[int, int], str]] = {}
        self._calendar = cache(self._calendar_of)

    def of(self, sheet: str, part: str) -> Cells:
        """The cells that hold something, by row and column."""
        if sheet not in self._sheets:
            try:
                self._sheets[sheet] = self._read(sheet, part)
            except InputError:
                raise
            except (etree.XMLSyntaxError, ValueError, TypeError, LookupError) as error:
                raise damaged(f"{sheet}: {error}") from error
        return self._sheets[sheet]

    def percent_formats(self, sheet: str, part: str) -> dict[tuple[int, int], str]:
        """The number format of each filled cell in which it holds the sign %."""
        self.of(sheet, part)
        return self._percent_formats[sheet]

    def _read(self, sheet: str, part: str) -> Cells:
        cells: Cells = {}
        styles, percent_formats = self._percent_styles, self._percent_formats.setdefault(sheet, {})
        row, content = -1, io.BytesIO(self._package.parts[part])
        for _, element in etree.iterparse(content, tag=MAIN + "row", resolve_entities=False):
            row, column = int(float(element.get("r", row + 2))) - 1, -1
            for cell in element.iterchildren(_CELL):
                address = cell.get("r")
                column = _column_of(address.rstrip("0123456789")) if address else column + 1
                if len(cell) and (value := self._value(cell)) is not None:
                    cells[row, column] = value
                    if styles and (code := styles.get(cell.get("s", "0"))):
                        percent_formats[row, column] = code
            if len(cells) > MOST_CELLS:
                raise too_many_cells(sheet)
            element.clear()
        return cells

    def _value(self, cell: Element) -> Cell:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return None if (inline := cell.find(MAIN + "is")) is None else _text_of(inline)
        if not (text := first.text if (first := cell[0]).tag == _VALUE else cell.findtext(_VALUE)):
            return None
        if kind == "n":
            calendar = self._calendar(cell.get("s", "0"))
            return calendar(float(text)) if calendar else float(text)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "d":
            from openpyxl.utils.datetime import from_ISO8601

            return _date_or_text(from_ISO8601(text))
        return bool(int(text)) if kind == "b" else CellError(text) if kind == "e" else _unescaped(text)

    def _elements(self, kind: str, path: str) -> list[Element]:
        parts = self._package.parts_of_kind(self._workbook, kind)
        return [found for part in parts for found in self._package.xml(part).iterfind(path)]

    @cached_property
    def _strings(self) -> list[str]:
        return list(map(_text_of, self._elements("sharedStrings", MAIN + "si")))

    @cached_property
    def _formats(self) -> tuple[dict[str, int], dict[int, str]]:
        """Each style's number format, and the codes of those that are not built in."""
        styles = self._elements("styles", f"{MAIN}cellXfs/{MAIN}xf")
        formats = self._elements("styles", f"{MAIN}numFmts/{MAIN}numFmt")
        return (
            {str(index): int(style.get("numFmtId", 0)) for index, style in enumerate(styles)},
            {int(custom.get("numFmtId")): custom.get("formatCode", "") for custom in formats},
        )

    @cached_property
    def _percent_styles(self) -> dict[str, str]:
        codes = _PERCENT_FORMATS | self._formats[1]
        return {style: codes[number] for style, number in self._formats[0].items() if "%" in codes.get(number, "")}

    def _calendar_of(self, style: str) -> Callable[[float], Cell] | None:
        """What turns a number of this style into its date or time; None for a style of numbers."""
        number = self._formats[0].get(style, 0)
        code = self._formats[1].get(number)
        if number < _FIRST_DATE_FORMAT if code is None else _PLAIN_FORMAT.fullmatch(code):
            return None
        from openpyxl.styles.numbers import builtin_format_code, is_date_format, is_timedelta_format
        from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel

        code = code or builtin_format_code(number)
        epoch = CALENDAR_MAC_1904 if self._from_1904 else CALENDAR_WINDOWS_1900
        is_elapsed = is_timedelta_format(code)

        def moment(serial: float) -> Cell:
            try:
                if serial > _FALSE_LEAP_DAY and serial.is_integer() and not is_elapsed:  # A long record's, quickly.
                    return epoch + timedelta(serial)
                return _date_or_text(from_excel(serial, epoch, is_elapsed))
            except (OverflowError, ValueError):
                return CellError("#VALUE!")

        return moment if is_date_format(code) else None


def _date_or_text(moment: object) -> Cell:
    """A time with no date is given as it is written, such as 7:15:00."""
    return moment if isinstance(moment, date) else str(moment)


def _text_of(string: Element) -> str:
    """Its runs, without their phonetic guides."""
    pieces = (child if child.tag == _TEXT else child.find(_TEXT) for child in string.iterchildren(_TEXT, _RUN))
    return _unescaped("".join(piece.text or "" for piece in pieces if piece is not None))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
