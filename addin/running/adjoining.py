"""What a link leaves out beside its range: data, as when a year was added after linking, or a unit in a label."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from addin.books.area import LAST_COLUMN, LAST_ROW, Area, bounds
from addin.books.dependents import formulas_using
from addin.books.references import read_area, typed_form
from addin.declaring.inputs import Input, Setting
from addin.inputs.tables.layout import is_summary
from addin.inputs.tables.meanings import is_derived, meaning_of
from addin.inputs.tables.numerals import is_missing_mark, meanings
from addin.inputs.tables.unit_names import check_label_unit, is_system_unit, is_unit_of, split_header
from addin.model.grid import NOT_CALCULATED, Cell, CellError, Grid, is_blank
from addin.model.quantities import DAYS, Quantity
from addin.model.wording import match_label
from addin.running.links import PREFIX, SETTINGS, Links, all_inputs
from addin.running.stored import WROTE, stored_area
from calc.messages import InputError, Text, at_place
from calc.units import Units

_MOST_BLANKS = 3


def adjoining_notes(links: Links, wanted: Sequence[Input[Any]]) -> Iterator[Text]:
    """For each range that leaves data out: where it is, and the link that takes it in."""
    settings = [name for name, declared in all_inputs().items() if declared.takes_value]
    blocks = {SETTINGS: settings} | {declared.name: declared.labels for declared in wanted if declared.labels}
    tables = {declared.name: declared for declared in wanted if declared.fields}
    for name in filter(links.__contains__, [*blocks, *tables]):
        if not (parts := links.parts(name)):
            continue
        area, *beside = parts
        if area.overlap(links.book.used_area(area.sheet)) is None or (beside and area.height == 1):
            continue
        edges = _Edges(links, area)
        found = edges.labelled(blocks[name]) if name in blocks else edges.data(tables[name], is_whole=not beside)
        if found:
            whole = bounds([area, *found])
            extended = [whole, *(replace(part, top=whole.top, bottom=whole.bottom) for part in beside)]
            note = Text(
                "There are more data next to {name}, at {place}, and they were not used. If they belong to it, extend "
                "the link: select {area} and press Link selection, or use “riada link” with {link}.",
                name=PREFIX + name,
                place=list(map(str, found)),
                area=",".join(part.address for part in extended),
                link=f'"{name}={typed_form(extended)}"',
            )
            yield note.blocking() if name in tables and tables[name].is_binding else note


def _is_value(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(meanings(cell.removesuffix("%"))) or (
            cell[:1].isdigit() and sum(map(str.isdigit, cell)) >= 4 and len(cell) < 20
        )
    return isinstance(cell, float | date) or cell is NOT_CALCULATED


def _is_gap(cell: Cell) -> bool:
    is_error = isinstance(cell, CellError) and cell is not NOT_CALCULATED
    return is_blank(cell) or is_error or (isinstance(cell, str) and is_missing_mark(cell))


def _fields_in(cells: Sequence[Cell], wanted: Input[Any]) -> set[str]:
    """The keys of those that the cells head."""
    headers = {cell for cell in cells if isinstance(cell, str)}
    return {field.key for field in wanted.fields if any(map(field.is_titled, headers))}


def _is_record(cells: Sequence[Cell], table: Sequence[Sequence[Cell]], has_names: bool, *, is_next: bool) -> bool:
    """Whether a line could be one more of the table's, however many words it has, and is no title, note or total.

    The one that ``is_next`` under the table needs less to show it than one above the table, or after a gap.
    """
    label, *others = (cell for cell in cells if not _is_gap(cell))
    is_remark = is_summary(label) or str(label).rstrip().endswith(":")
    if is_remark and not (has_names and len(others) > 1):  # A check may well be called “Maximum”.
        return False
    values = sum(map(_is_value, cells))
    if not has_names:
        return _is_value(label) or values >= (1 if is_next else 2)
    is_alike = any(a == b and not _is_gap(a) for line in table[1:] for a, b in zip(cells, line, strict=False))
    return bool(values or (others and (is_next or is_alike)) or (is_next and len(cells) == 1))


class _Edges:
    def __init__(self, links: Links, area: Area) -> None:
        self._book, self._area = links.book, area
        self._used = links.book.used_area(area.sheet)
        written = (stored_area(links, WROTE + key) for key in links.stored_under(WROTE))
        self._linked = [other for other in (*links.areas(), *written) if other and other != area]

    def labelled(self, labels: Sequence[str]) -> list[Area]:
        """Rows under or over a block that give another of its values."""
        if self._area.width != 2:
            return []
        found = []
        for step in (-1, 1):
            for line, (label, value) in self._lines(step, across=False):
                if isinstance(label, str) and match_label(label, labels):
                    found += [line] * (not is_blank(value))
                else:
                    break
        return found

    def data(self, wanted: Input[Any], *, is_whole: bool) -> list[Area]:
        area = self._area
        rows = read_area(self._book, area).rows
        columns = list(zip(*rows, strict=True))
        down_the_side, along_the_top = (len(_fields_in(line, wanted)) for line in (columns[0], rows[0]))
        across = down_the_side > max(1, along_the_top) or (
            area.height == 1 < area.width
            if len(wanted.fields) == 1
            else area.width > len(wanted.fields) + wanted.spare_columns + 2 > area.height
        )
        lines = columns if across else rows
        has_header = not any(map(_is_value, lines[0]))
        if area.height == area.width == 1 and has_header:
            return []
        has_names = any(field.kind == "text" for field in wanted.fields)
        found = [self._following(step, across, has_names, lines) for step in ((1,) if has_header else (-1, 1))]
        if is_whole and not across:
            found.append(self._another_column(wanted, lines[0]))
        return list(filter(None, found))

    def _following(self, step: int, across: bool, has_names: bool, table: Sequence[Sequence[Cell]]) -> Area | None:
        taken: list[Area] = []
        blanks = 0
        for line, cells in self._lines(step, across):
            is_heading = has_names and len(cells) > 1 and not _is_value(cells[0]) and all(map(is_blank, cells[1:]))
            if is_heading or all(map(_is_gap, cells)):
                if (blanks := blanks + (is_heading or all(map(is_blank, cells)))) > (_MOST_BLANKS if step > 0 else 0):
                    break
                continue
            if not _is_record(cells, table, has_names, is_next=step > 0 and not blanks) or (
                not taken and self._is_summary(line, across, has_names)
            ):
                break
            taken.append(line)
            blanks = 0
        if not taken:
            return None
        first, last = taken[:: step if len(taken) > 1 else 1][0], taken[::step][-1]
        return replace(first, bottom=last.bottom, right=last.right)

    def _is_summary(self, line: Area, across: bool, has_names: bool) -> bool:
        """Such as a mean: a formula over the range itself, or a number with a word before it."""
        beside = self._area.height > 1 and not across and line.left > 0
        if beside and not has_names:
            label, last = (
                self._book.values(Area(line.sheet, row, line.left - 1, row, line.left - 1))[0][0]
                for row in (line.top, self._area.bottom)
            )
            if isinstance(label, str) and not _is_value(label) and not _is_gap(label) and not isinstance(last, str):
                return True
        if not any(found.kind == "formula" for found in self._book.obstacles(line)):
            return False
        return any(
            formula.filled.overlap(line) and common.height * common.width > 2
            for formula, used in formulas_using(self._book, self._area)
            if (common := used.overlap(self._area))
        )

    def _another_column(self, wanted: Input[Any], header: Sequence[Cell]) -> Area | None:
        """One that is headed as a field which the link lacks, or one more of a field that may repeat."""
        for line, cells in self._lines(1, across=True):
            if (linked := _fields_in(header, wanted)) and _fields_in(cells[:1], wanted) - linked:
                return None if all(map(is_blank, cells[1:])) else line
            if not wanted.spare_columns:
                return None
            is_helper = isinstance(cells[0], str) and is_derived(cells[0]) and not meaning_of(cells[0])
            return line if 2 * sum(map(_is_value, cells)) > len(cells) and not is_helper else None
        return None

    def _lines(self, step: int, across: bool) -> Iterator[tuple[Area, Sequence[Cell]]]:
        """The rows, or columns, that go away from the range, as far as any other linked cells."""
        area, used = self._area, self._used
        assert used is not None
        if across:
            start, end = (area.right + 1, used.right) if step > 0 else (0, area.left - 1)
            strip = Area(area.sheet, area.top, start, min(area.bottom, used.bottom), min(end, LAST_COLUMN))
        else:
            start, end = (area.bottom + 1, used.bottom) if step > 0 else (0, area.top - 1)
            strip = Area(area.sheet, start, area.left, min(end, LAST_ROW), area.right)
        if strip.height <= 0 or strip.width <= 0:
            return
        rows = self._book.values(strip)
        lines = list(zip(*rows, strict=True)) if across else rows
        for offset in range(len(lines))[::step]:
            line = (
                strip.cell(0, offset).sized(strip.height, 1) if across else strip.cell(offset, 0).sized(1, strip.width)
            )
            if any(map(line.overlap, self._linked)):
                return
            yield line, lines[offset]


def check_units_beside(links: Links, wanted: Input[Any], grid: Grid, units: Units) -> None:
    """Such a cell may belong to something else, so it converts nothing: where it disagrees, the engineer decides."""
    if wanted.name not in links or not (parts := links.parts(wanted.name)) or grid.is_blank:
        return
    are_cells = all(part.height == part.width == 1 for part in parts)
    if isinstance(wanted, Setting):
        if are_cells and (wanted.quantity.dimension or wanted.quantity is DAYS):
            _check_label(links, parts[0], wanted.quantity, units)
    elif are_cells and len(parts) > 1:
        for part, field in zip(parts, wanted.fields, strict=False):
            _check_label(links, part, field.quantity, units)
    elif not any(isinstance(cell, str) and cell[:1].isalpha() for cell in grid.rows[0]):
        for part in (part for part in parts if part.top and part.height > 1):
            _check_header(links, part, wanted, units)


def _unit_in(cell: Cell, quantity: Quantity) -> str | None:
    """A unit of this quantity, in brackets or as the last word."""
    if not isinstance(cell, str) or is_blank(cell):
        return None
    last = cell.split()[-1]
    named = (
        split_header(text)[1] for text in (cell, f"({last})")[: 1 + ("/" in last or len(last) > 2 or last == cell)]
    )
    return next((unit for unit in reversed(list(named)) if is_unit_of(unit, quantity)), None)


def _check_label(links: Links, area: Area, quantity: Quantity, units: Units) -> None:
    """The label stands to the left. To the right there may be a unit alone."""
    for column in (area.left - 1, area.right + 1):
        if 0 <= column <= LAST_COLUMN:
            place = Area(area.sheet, area.top, column, area.top, column)
            cell = links.book.values(place)[0][0]
            if (unit := _unit_in(cell, quantity)) and (column < area.left or len(str(cell).split()) == 1):
                with at_place(str(place)):
                    check_label_unit(unit, units, quantity)


def _check_header(links: Links, area: Area, wanted: Input[Any], units: Units) -> None:
    above = Area(area.sheet, area.top - 1, area.left, area.top - 1, area.right)
    for column, cell in enumerate(links.book.values(above)[0]):
        suited = [
            field.quantity for field in wanted.fields if field.kind == "number" and _unit_in(cell, field.quantity)
        ]
        if suited and not any(is_system_unit(_unit_in(cell, quantity), quantity, units) for quantity in suited):
            raise InputError(
                "The header “{header}” is outside the link, so its values would be taken in {unit}. Link {area} to "
                "have them converted, or correct the header or the setting units.",
                header=cell,
                unit=suited[0].unit(units),
                area=replace(area, top=above.top).address,
            ).at(str(above.cell(0, column)))
