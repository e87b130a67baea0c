"""The look that templates and result sheets share, and how much room text takes."""

import textwrap
from dataclasses import replace
from datetime import date
from functools import cache

from addin.books.plan import Content, SheetPlan, Style
from addin.model.quantities import Precision
from addin.model.wording import Locale
from calc.messages import Text

INK = "#1F3A5F"
ROW_HEIGHT = 15.0
_TALLEST_ROW = 409.0
_COMMA_AND_SPACE = "[$-40C]"
FIRST_ROWS = 36  # Of a long record; they fit a page, even on its side.

BODY = Style(wrap=True, align="left")
TITLE = Style(size=16, bold=True, colour=INK, align="left")
HEADING = Style(size=12, bold=True, colour=INK, rule=INK, align="left")
CAPTION = Style(bold=True, colour=INK, wrap=True, align="left")
NOTE = Style(size=9, italic=True, colour="#555555", wrap=True, align="left")
WARNING = Style(wrap=True, colour="#7A3E00", fill="#FFF4E0", align="left")
HEADER = Style(bold=True, colour="#FFFFFF", fill=INK, align="center", wrap=True)
CELL = Style(rule="#D9D9D9", align="right", indent=1)
TEXT_CELL = replace(CELL, align="left", wrap=True, indent=0)
INPUT = Style(colour="#0B3CC1", fill="#FFFBE6", rule="#D9CFA0", boxed=True)


@cache
def _formatted(style: Style, number_format: str) -> Style:
    """A number is padded in place of an indent, which LibreOffice applies to only some numbers of a column."""
    return replace(style, number_format=number_format + "_)_)" * style.indent, indent=0)


def marked(number_format: str, decimal_mark: str) -> str:
    """LibreOffice takes the marks from a locale in the format; Excel always uses the computer's own."""
    return _COMMA_AND_SPACE + number_format if decimal_mark == "," else number_format


def showing(style: Style, content: Content, precision: Precision, locale: Locale) -> Style:
    """The style with the number format that this content needs."""
    if isinstance(content, date):
        return _formatted(style, locale.date_format)
    if isinstance(content, int | float):
        return _formatted(style, marked(precision.number_format, locale.decimal_mark))
    return style


def height_of(text: str, width: float, style: Style) -> float:
    """Points that wrapped text needs in so many characters of column; merged cells never fit themselves."""
    letters = max(1, int((width - 1.5 * style.indent) * (11.2 if style.bold else 12) / style.size) - 1)
    lines = sum(1 if len(line) <= letters else len(textwrap.wrap(line, letters)) or 1 for line in text.split("\n"))
    return min(_TALLEST_ROW, max(ROW_HEIGHT, lines * style.size * 1.3 + (2 if lines == 1 else 4)))


def in_rows(text: str, width: float) -> list[str]:
    """A paragraph in parts, if it is too long for the tallest row."""
    most = int(width * _TALLEST_ROW / ROW_HEIGHT * 0.8)
    return [text] if len(text) <= most else textwrap.wrap(text, most)


def print_first_rows(plan: SheetPlan, header_row: int, last_column: int, locale: Locale) -> None:
    """A long record would take pages on end. The footer says that it is cut."""
    plan.printed = header_row + FIRST_ROWS, last_column
    note = locale.say(Text("Only the first {count} rows are printed.", count=FIRST_ROWS))
    plan.footer = " · ".join(filter(None, (plan.footer, note)))


def points_across(width: float) -> float:
    """Of a column so many characters wide."""
    return int(width * 7 + 5) * 0.75
