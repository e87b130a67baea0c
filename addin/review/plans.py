"""A review's sheets as sheet plans: their names, addresses, looks, charts and pages."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from addin.books.area import column_letters, quoted_sheet
from addin.books.plan import PlannedAxis, PlannedCell, PlannedChart, PlannedFormula, PlannedSeries, SheetPlan
from addin.model.grid import CellError
from addin.model.quantities import NUMBER, Precision
from addin.model.wording import Locale
from addin.outputs.sheets import look
from addin.outputs.sheets.charts import PALETTE
from addin.review.layout import COLUMNS, DIFFERENCE, Entry, Figure, Role, Section, Sheet, finer
from addin.review.terms import Term
from calc.messages import Text

_WIDTH, _CHART_ROWS = 12, 17
_LONGEST_PRINTED = 400
"""A last table of more rows is printed in part, as a listing is."""
_PAGE_SHAPE = 1.42
"""The height of A4 within its margins over the width, less a reserve."""
_LONGEST_NAME = 27  # Of Excel's 31 letters, with room for a number.
_REFERENCE = re.compile(r"⟦(\d+) (\d+) (\d+) (\d)(?: (\d+))?⟧")
_STYLES = {
    Role.TITLE: replace(look.TITLE, wrap=True),
    Role.HEADING: look.HEADING,
    Role.PROSE: look.BODY,
    Role.NOTE: look.NOTE,
    Role.VERDICT: replace(look.CAPTION, size=12, fill="#E8EEF6"),
    Role.CONCLUSION: look.CAPTION,
    Role.HEADER: look.HEADER,
    Role.LABEL: replace(look.TEXT_CELL, indent=1),
    Role.DATUM: replace(look.INPUT, align="right", indent=1),
    Role.GIVEN: replace(look.INPUT, colour="#5B2C83", fill="#EFE6F7", rule="#C9B6DC", align="right", indent=1),
    Role.FORMULA: look.CELL,
    Role.RESULT: replace(look.CELL, bold=True),
    Role.RIADA: replace(look.CELL, colour="#555555", fill="#F2F2F2"),
    Role.AGREEMENT: replace(look.CELL, align="center", indent=0),
}


def names_of(sheets: Sequence[Sheet], locale: Locale) -> dict[Sheet, str]:
    """Those that share a name are numbered."""
    names = [locale.say(sheet.name)[:_LONGEST_NAME].strip() for sheet in sheets]
    totals, seen = Counter(names), Counter[str]()
    numbered = {}
    for sheet, name in zip(sheets, names, strict=True):
        seen[name] += 1
        numbered[sheet] = f"{name} {seen[name]}" if totals[name] > 1 else name
    return numbered


class Planner:
    def __init__(self, names: Mapping[Sheet, str], locale: Locale, footer: str) -> None:
        self._names, self._locale, self._footer = names, locale, footer
        self._places: dict[int, tuple[Sheet, int]] = {}
        for sheet in names:
            top = 2
            for section in sheet.sections:
                self._places[section.number] = sheet, top
                top += _rows_of(section) + 1

    def plan(self, sheet: Sheet) -> SheetPlan:
        plan = SheetPlan(self._names[sheet], footer=f"{self._footer} · {self._names[sheet]}")
        self._write(plan, sheet, 0, Entry(0, 0, sheet.title, Role.TITLE, span=COLUMNS), None)
        for section in sheet.sections:
            top = self._top(section)
            for entry, precision in _with_precisions(section.entries):
                self._write(plan, sheet, top, entry, precision)
            if section.figure:
                plan.charts.append(self._chart(section.figure, top + section.height))
        width = max(entry.column + entry.span for section in sheet.sections for entry in section.entries)
        plan.widths = dict.fromkeys(range(max(width, COLUMNS)), _WIDTH)
        last = sheet.sections[-1]
        bottom = self._top(last) + _rows_of(last) - 1
        right = max(width, COLUMNS) - 1 if sheet.is_listing else COLUMNS - 1
        plan.printed = bottom, right
        if sheet.is_listing or last.height > _LONGEST_PRINTED:
            header = self._top(last) + max(entry.row for entry in last.entries if entry.role is Role.HEADER)
            plan.frozen_rows = (header + 1) * sheet.is_listing
            if bottom > header + look.FIRST_ROWS:
                look.print_first_rows(plan, header, right, self._locale)
        if not sheet.is_listing:
            plan.page_breaks = [row for row in self._page_breaks(sheet, plan) if row < plan.printed[0]]
        return plan

    def _top(self, section: Section) -> int:
        return self._places[section.number][1]

    def _write(self, plan: SheetPlan, sheet: Sheet, top: int, entry: Entry, precision: Precision | None) -> None:
        row, content, style = top + entry.row, entry.content, _STYLES[entry.role]
        if isinstance(content, Text):
            content = self._locale.say(content)
        value = content.value if isinstance(content, Term) else content
        if entry.role is Role.AGREEMENT:
            yes, no = (self._locale.say(word) for word in (Text("yes"), Text("no")))
            style = replace(style, number_format=f'"{yes}";;[Red]"{no.upper()}"')
        elif isinstance(value, str) and style.wrap:
            needed = look.height_of(value, entry.span * _WIDTH, style)
            plan.heights[row] = max(plan.heights.get(row, 0), needed * (1 + (entry.role is Role.VERDICT)))
        elif isinstance(value, str) and entry.role is not Role.HEADING and not isinstance(content, Term):
            style = replace(style, align="center", indent=0)
        elif precision and precision.scientific:  # LibreOffice would take a padding for digits of the exponent.
            style = replace(style, number_format=look.marked(precision.number_format, self._locale.decimal_mark))
        elif precision and not style.wrap and entry.role is not Role.HEADING:
            style = look.showing(style, 0, precision, self._locale)
        if not isinstance(content, Term):
            plan.cells.append(PlannedCell(row, entry.column, content, style, entry.span))
            return
        if entry.span > 1:
            plan.cells.append(PlannedCell(row, entry.column, None, style, entry.span))
        saved = CellError("#N/A") if isinstance(value, float) and math.isnan(value) else value
        formula = "=" + _REFERENCE.sub(lambda found: self._address(found, sheet), content.text)
        plan.formulas.append(PlannedFormula(row, entry.column, formula, [[saved]], [[style]], is_array=False))

    def _address(self, found: re.Match[str], origin: Sheet) -> str:
        number, row, column, is_fixed, last = found.groups()
        (sheet, top), sign = self._places[int(number)], "$" * int(is_fixed)
        letters = sign + column_letters(int(column)) + sign
        address = f"{letters}{top + int(row) + 1}" + (f":{letters}{top + int(last) + 1}" if last else "")
        return address if sheet is origin else f"{quoted_sheet(self._names[sheet])}!{address}"

    def _chart(self, figure: Figure, row: int) -> PlannedChart:
        say = self._locale.say
        series = [
            PlannedSeries(
                say(line.name),
                self._top(line.x.table.section) + line.x.table.top + 1,
                line.x.index,
                len(line.x),
                colour,
                None if line.is_points else "dash" if line.on_right else "solid",
                1.5,
                marker_size=5 * line.is_points,
                on_right=line.on_right,
                in_legend=True,
                apart=line.y.index - line.x.index,
                sheet=self._names[line.x.table.section.sheet],
            )
            for line, colour in zip(figure.lines, PALETTE, strict=False)
        ]
        x = PlannedAxis(say(figure.x), "General", figure.is_logarithmic, None, None)
        y, right = (PlannedAxis(say(title or ""), "General", False, None, None) for title in (figure.y, figure.right))
        size = COLUMNS * look.points_across(_WIDTH) - 6, (_CHART_ROWS - 1) * look.ROW_HEIGHT
        return PlannedChart(say(figure.title), row, 0, *size, x, y, right if figure.right else None, series)

    def _page_breaks(self, sheet: Sheet, plan: SheetPlan) -> Iterator[int]:
        """Before a section that a page would cut."""
        page, used = COLUMNS * look.points_across(_WIDTH) * _PAGE_SHAPE, 3 * look.ROW_HEIGHT
        for section in sheet.sections:
            top = self._top(section)
            height = sum(plan.heights.get(row, look.ROW_HEIGHT) for row in range(top, top + _rows_of(section) + 1))
            if used + height > page and (height <= page or used > 0.8 * page):
                used = 0
                yield top
            used = (used + height) % page


def _rows_of(section: Section) -> int:
    return section.height + _CHART_ROWS * bool(section.figure)


def _with_precisions(entries: Sequence[Entry]) -> Iterator[tuple[Entry, Precision | None]]:
    """With decimals to spare, since the values will change. None shows a number as it was typed."""
    groups = defaultdict(list)
    for index, entry in enumerate(entries):
        groups[-1 - index if entry.group is None else entry.group].append(entry)
    for group in groups.values():
        values = [entry.content.value if isinstance(entry.content, Term) else entry.content for entry in group]
        quantity = group[0].quantity
        if quantity is DIFFERENCE:
            yield group[0], Precision(1, scientific=True)
        elif group[0].role is Role.DATUM and (quantity.wide or group[0].group is None):
            yield from ((entry, None) for entry in group)
        elif quantity.decimals is None and not any(values):
            yield from ((entry, Precision(3)) for entry in group)
        else:
            quantity = replace(quantity, wide=False) if quantity is NUMBER else quantity
            yield from zip(group, finer(quantity).precisions(values), strict=True)
