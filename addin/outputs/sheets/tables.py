"""A report's tables as lines of cells on a sheet's grid."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

from addin.books.plan import Content, Style
from addin.model.report import NO_NUMBER, Column, Facts, Table, Value, title_of, with_unit
from addin.model.wording import Locale, as_read
from addin.outputs.sheets import look
from calc.messages import Text
from calc.units import Units

COLUMN_WIDTH = 12.5
_LETTERS = 13  # That fit a column, whose width counts digits of a larger font.
_SET_OFF = replace(look.TEXT_CELL, indent=1)

Line = Sequence[tuple[Content, Style, int]]
"""The cells of one row: content, style and span."""


class TableLines:
    def __init__(self, columns: int, units: Units, locale: Locale) -> None:
        self._columns, self._units, self._locale = columns, units, locale

    def facts(self, facts: Facts) -> list[Line]:
        lines: list[Line] = []
        for column in facts.columns:
            content = self._content(column.values[0])
            span = 3 if isinstance(content, str) and len(content) > 2 * _LETTERS else 2
            label = (title_of(column, self._locale), look.TEXT_CELL, 6 - span)
            style = look.showing(look.CELL, content, column.precisions[0], self._locale)
            value = (content, replace(style, wrap=True) if isinstance(content, str) else style, span)
            unit = "" if column.values[0] is None else self._locale.say(column.quantity.unit(self._units))
            lines.append([label, value, (unit or None, _SET_OFF, self._columns - 6)])
        return lines

    def pieces(self, table: Table) -> Iterator[list[Line]]:
        """Header and rows. A wide table comes in pieces that fit the page, each with its leading columns."""
        spanned = [(column, self._least_span(column)) for column in table.columns]
        leading = table.leading if 2 * sum(span for _, span in spanned[: table.leading]) <= self._columns else 1
        first, others = spanned[:leading], spanned[leading:]
        room = self._columns - sum(span for _, span in first)
        needed = sum(span for _, span in others)
        share = ceil(needed / max(1, ceil(needed / room)))
        piece, used = [*first], 0
        for column, span in others:
            if used >= share or used + span > room:
                yield self._lines(piece)
                piece, used = [*first], 0
            piece.append((column, span))
            used += span
        yield self._lines(piece)

    def _content(self, value: Value) -> Content:
        return NO_NUMBER if value is None else as_read(value, self._locale) if isinstance(value, Text) else value

    def _least_span(self, column: Column) -> int:
        """Text can wrap, but a number that does not fit shows as ####."""
        numbers = [(abs(v), v, i) for i, v in enumerate(column.values) if isinstance(v, int | float)]
        if numbers:
            _, largest, index = max(numbers)
            if len(column.precisions[index].show(largest)) >= _LETTERS:
                return 2
        header = with_unit(column.title, column.quantity, self._units)
        texts = (as_read(v, self._locale) for v in (header, *column.values) if isinstance(v, Text | str))
        has_long_word = max(map(len, re.split(r"[\s-]", " ".join(texts)))) > _LETTERS
        return min(3, max(1 + has_long_word, 1 + _letters(column, self._locale) // 40))

    def _lines(self, piece: Sequence[tuple[Column, int]]) -> list[Line]:
        spans, letters = [span for _, span in piece], [_letters(column, self._locale) + 2 for column, _ in piece]
        while sum(spans) < self._columns:
            crowding, index = max((count / span, i) for i, (count, span) in enumerate(zip(letters, spans, strict=True)))
            if crowding <= _LETTERS:
                break
            spans[index] += 1
        indents = [0, *(1 if before.is_text else 2 for before, _ in piece[:-1])]  # Text keeps clear of a number.
        strips = [self._strip(c, span, indent) for (c, _), span, indent in zip(piece, spans, indents, strict=True)]
        return list(zip(*strips, strict=True))

    def _strip(self, column: Column, span: int, indent: int) -> list[tuple[Content, Style, int]]:
        contents = list(map(self._content, column.values))
        if column.is_text:
            style = replace(look.TEXT_CELL, indent=indent)
            styles = [style] * len(contents)
        else:
            style = look.CELL
            styles = [
                look.showing(style, *shown, self._locale) for shown in zip(contents, column.precisions, strict=True)
            ]
        title = self._locale.say(with_unit(column.title, column.quantity, self._units))
        header = replace(look.HEADER, align=style.align, indent=style.indent)
        return [(title, header, span), *((c, cell_style, span) for c, cell_style in zip(contents, styles, strict=True))]


def _letters(column: Column, locale: Locale) -> int:
    return max((len(as_read(value, locale)) for value in column.values if isinstance(value, Text | str)), default=0)


def roomy_width(table: Table, locale: Locale) -> int:
    """Columns of the grid that would let each long name take two."""
    return sum(1 + (_letters(column, locale) > _LETTERS) for column in table.columns)


def side_by_side(header: Line, rows: Sequence[Line], folds: int) -> list[Line]:
    """The rows down one copy of the header and then down the next, with an empty column between."""
    depth, gap = ceil(len(rows) / folds) or 1, (None, Style(), 1)
    across = [
        [header] * (ceil(len(rows) / depth) or 1),
        *(rows[start::depth] for start in range(min(depth, len(rows)))),
    ]
    return [[cell for part in parts for cell in (*part, gap)][:-1] for parts in across]
