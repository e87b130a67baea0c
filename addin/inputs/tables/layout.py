"""Where a table lies among its titles, header, units, notes and totals."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from addin.inputs.tables import dates, numerals
from addin.inputs.tables.cells import as_text, quoted
from addin.inputs.tables.unit_names import dimension_of, split_header, unit_in, unit_named
from addin.model.grid import ByColumns, Cell, CellError, Grid, Place, is_blank
from addin.model.limits import MOST_TITLE_ROWS
from addin.model.wording import normalise
from calc.messages import InputError, Text

MOST_LISTED = 12
Line = Sequence[Cell]
Kind = Enum("Kind", "BLANK MISSING VALUE TEXT")

# A letter may stand for the digit that it resembles, as in “l200”.
_STARTS_AS_NUMBER = re.compile(r"[-+<>≤≥~≈=*(\[−–$'.,\s]*[lIOoSB]?[.,]?\d")
_FIGURES = re.compile(r"\d[-\d.,:/ ]*")
_DURATION_FIRST = re.compile(r"\d{1,4}[-_ ]?(d|days?|d[ií]as?|h|hr|hours?|horas?|yr|years?|años?)\b", re.I)
_WORD = re.compile(r"[^\W\d_]{3,}")
_RULE = re.compile(r"[-=_+ ]{4,}|```")
_SUMMARY = re.compile(
    r"(grand_|valor_|caudal_|gasto_)?(total(es|s)?|suma?|subtotal|mean|average|avg|medi[ao]|promedio|mediana?"
    r"|m(ax|in)(im(um|o|a))?|std(ev|_dev)?|(standard_)?deviation|desv\w*|varian(ce|za)|skew\w*|asimetria|cv|count|n)"
    r"(_general|_anual|_annual)?"
)


def kind_of(cell: Cell) -> Kind:
    """A mistyped number, such as ``12o0``, is a value: it must be refused, not passed over as a header."""
    if not isinstance(cell, str):
        return Kind.BLANK if cell is None else Kind.VALUE
    if not (text := cell.strip()):
        return Kind.BLANK
    if _FIGURES.fullmatch(text):
        return Kind.VALUE
    if _STARTS_AS_NUMBER.match(text):
        is_words = len(_WORD.findall(text)) > 1 and not dates.meanings(text)
        return Kind.TEXT if is_words or _DURATION_FIRST.match(text) or unit_named(text) else Kind.VALUE
    if numerals.is_missing_mark(text):
        return Kind.MISSING
    return Kind.VALUE if text[-1].isdigit() and dates.meanings(text, whole_months=True) else Kind.TEXT


def filled_lines(lines: Sequence[Line]) -> Sequence[int]:
    if isinstance(lines, ByColumns) and any(map(all, lines.columns)):
        return range(len(lines))
    return [index for index, line in enumerate(lines) if type(line[-1]) is float or not all(map(is_blank, line))]


def is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(split_header(cell)[0]))


@dataclass(frozen=True)
class Layout:
    """Lines are counted from 0. ``body`` runs from under the headings to the last record, blank lines included.

    ``headers`` has a text for every position. ``aside`` holds the titles that have a value in them, and ``footer`` the
    notes and totals.
    """

    header_line: int | None
    headers: list[str]
    body: range
    filled: Sequence[int]
    aside: list[int]
    footer: Sequence[int]
    titles: list[str]

    def header(self, position: int, dimension: str | None, comments: Sequence[str] = ()) -> str:
        """With the unit that the titles name, if it has none of its own.

        A title gives a length or a time only as in “levels in feet”: any other is more often the gauge's altitude.
        """
        header, titles = self.headers[position], [*self.titles, *comments]
        if dimension in ("length", "time"):
            titles = [title for title in titles if re.fullmatch(r"[^\d(\[]*\b(in|en) [^\d(\[]*", title, re.I)]
        units = {unit for title in titles if (unit := unit_in(title, dimension))}
        is_told = unit_in(header, dimension) or (dimension != "rain" and dimension_of(split_header(header)[1]))
        return f"{header} ({units.pop()})".strip() if len(units) == 1 and not is_told else header


_MOST_SEARCHED = MOST_TITLE_ROWS + 2  # The titles, the header and a record.


def find_layout(lines: Sequence[Line], knows: Callable[[str], bool], has_values: bool = True) -> Layout:
    """``knows`` tells a header that is expected. Without ``has_values`` the table is all text, so no other is one."""
    filled = filled_lines(lines)
    headers = [""] * len(lines[0])
    columns = _value_columns(lines, filled) if has_values else []
    if has_values and not columns and _is_under_too_many_titles(lines, filled):
        raise InputError(
            "The table has more than the limit of {most} rows of titles above it. Remove them, or link only the table.",
            most=MOST_TITLE_ROWS,
        )
    header_line = _header_line(lines, filled, columns, knows, has_values)
    start = 0
    if header_line is not None:
        headers = ["" if isinstance(cell, CellError) else as_text(cell) for cell in lines[header_line]]
        start = header_line + 1
        while start < len(lines) and _continues_header(lines[start], columns):
            are_units = _is_units(lines[start])
            headers = [_joined(header, cell, are_units) for header, cell in zip(headers, lines[start], strict=True)]
            start += 1
    above = [index for index in filled[:MOST_TITLE_ROWS] if index < start]
    below = filled[len(above) :]
    count = len(below) - (_footer_size(lines, below, columns) if columns else 0)
    aside = [i for i in above if i < (header_line or 0) and Kind.VALUE in map(kind_of, lines[i])]
    body = range(start, below[count - 1] + 1 if count else start)
    titles = [cell for i in above if i < (header_line or 0) for cell in lines[i] if isinstance(cell, str)]
    return Layout(header_line, headers, body, below[:count], aside, below[count:], titles)


def _is_under_too_many_titles(lines: Sequence[Line], filled: Sequence[int]) -> bool:
    return all(Kind.TEXT in map(kind_of, lines[index]) for index in filled[:MOST_TITLE_ROWS]) and any(
        Kind.VALUE in map(kind_of, lines[index]) for index in filled[MOST_TITLE_ROWS:]
    )


def _value_columns(lines: Sequence[Line], filled: Sequence[int]) -> list[int]:
    """The positions that hold numbers or dates, judged well below the titles."""
    sample: list[list[Kind]] = []
    for index in filled[:_MOST_SEARCHED]:
        if Kind.VALUE in (kinds := list(map(kind_of, lines[index]))):
            sample.append(kinds)
            if len(sample) == 24:
                break
    full = max((kinds.count(Kind.VALUE) for kinds in sample), default=0)
    sample = [kinds for kinds in sample if 2 * kinds.count(Kind.VALUE) > full]
    columns = enumerate(zip(*sample, strict=True))
    return [position for position, kinds in columns if kinds.count(Kind.VALUE) >= max(1, kinds.count(Kind.TEXT))]


def _header_line(
    lines: Sequence[Line], filled: Sequence[int], columns: list[int], knows: Callable[[str], bool], has_values: bool
) -> int | None:
    """Of the lines above the first full record, the one that heads most columns, and then the best known."""
    ranked: list[tuple[bool, int, float, int]] = []
    for index in filled[: _MOST_SEARCHED if has_values else 1]:
        line, kinds = lines[index], list(map(kind_of, lines[index]))
        seen = [kinds[position] for position in columns]
        if Kind.TEXT not in seen and Kind.VALUE in seen and len(seen) - seen.count(Kind.BLANK) >= min(2, len(seen)):
            break
        known = sum(knows(str(cell)) for cell, kind in zip(line, kinds, strict=True) if kind is Kind.TEXT)
        if known or (has_values and Kind.TEXT in kinds and Kind.VALUE not in kinds):
            headed = len(seen) - seen.count(Kind.BLANK)
            # Units head the columns themselves, where only a title stands over them.
            is_label = (
                known > 0
                or not _is_units(line)
                or index - 1 not in (rank[3] for rank in ranked if rank[1] > 1 or headed < 2)
            )
            ranked.append((is_label, headed, known - seen.count(Kind.VALUE) / 1000, index))
    if ranked and not columns:
        return max(ranked, key=lambda rank: (rank[2], -rank[3]))[3]
    return max(ranked)[3] if ranked else None


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(unit_named(cell) or re.fullmatch(r"\s*[(\[][^\d].*[)\]]\s*", cell))


def _is_units(line: Line) -> bool:
    return any(map(_is_unit, line)) and all(_is_unit(cell) or kind_of(cell) is not Kind.VALUE for cell in line)


def _continues_header(line: Line, columns: list[int]) -> bool:
    if all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in line) or _is_units(line):
        return True
    seen = [kind_of(line[position]) for position in columns]
    return len(seen) > 1 and Kind.VALUE not in seen and seen[-1] is not Kind.BLANK


def _joined(header: str, cell: Cell, is_unit: bool) -> str:
    if kind_of(cell) is not Kind.TEXT and not _is_unit(cell):
        return header
    text = str(cell).strip()
    return f"{header} ({text})" if (is_unit or unit_named(text)) and text[0] not in "([" else f"{header} {text}".strip()


def _is_sentence(text: str) -> bool:
    """Not one stray word, nor a hedged number such as “about 1200”."""
    words = normalise(text).split("_")
    return len(words) > (3 if any(word.isdigit() for word in words) else 1)


def _footer_size(lines: Sequence[Line], below: Sequence[int], columns: list[int]) -> int:
    """How many of the last lines are notes or totals. One stray word right under the values is neither."""
    size = 0
    for count, index in enumerate(reversed(below[1:]), 1):
        line = lines[index]
        label = next(cell for cell in line if not is_blank(cell))
        seen = [kind_of(line[position]) for position in columns]
        if isinstance(label, str) and _RULE.fullmatch(label) and Kind.VALUE not in seen:
            size = count
            continue
        is_record = Kind.TEXT not in seen and set(seen) != {Kind.BLANK}
        if kind_of(label) is not Kind.TEXT or (is_record and not is_summary(label)):
            break
        is_set_apart = index - below[-count - 1] > 1 or ":" in str(label)
        is_prose = Kind.VALUE not in seen and (len(line) > 1 or _is_sentence(str(label)))
        if is_summary(label) or is_set_apart or is_prose:
            size = count
    return size


def listed(items: Sequence[Any]) -> list[Any]:
    """The first few, for a note that gives their count."""
    return [*items[:MOST_LISTED], *["…"] * (len(items) > MOST_LISTED)]


def left_out_note(grid: Grid, rows: Sequence[int]) -> Text:
    openings = [opening_of(grid, row) for row in rows[: MOST_LISTED + 1]]
    places = [Text("{place} “{value}”", place=place, value=value) for place, value in openings]
    return Text("These cells were read as titles, notes or totals, and not as data: {places}.", places=listed(places))


def opening_of(grid: Grid, row: int) -> tuple[Place, str]:
    """The first thing in a row."""
    column = next(column for column, cell in enumerate(grid.rows[row]) if not is_blank(cell))
    return grid.origin.place(row, column), quoted(grid.rows[row][column])


def described_in(comments: Sequence[str], width: int) -> list[str]:
    """The headers of a table that has none, where a comment gives each of its columns a unit."""
    described = [comment for comment in comments if dimension_of(split_header(comment)[1])]
    return described if len(described) == width > 1 else []
