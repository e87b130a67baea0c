"""A report as a sheet that prints as it stands."""

from collections.abc import Iterable, Sequence

from addin.report import NO_NUMBER, Chart, Column, Facts, Item, Report, Table, Value, with_unit
from addin.sheets import look
from addin.sheets.charts import ChartPlanner
from addin.sheets.plan import Content, PlannedCell, SheetPlan, Style
from addin.wording import Voice
from calc import __version__
from calc.messages import Text
from calc.units import Units

COLUMNS, COLUMN_WIDTH = 8, 12.5
_PAGE_HEIGHT = 760.0  # Points of A4 between the margins, at the scale that fits the columns across.
_CHART_ROWS = 20

Line = Sequence[tuple[Content, Style, int]]
"""The cells of one row: content, style and span."""


def results_sheet(report: Report, name: str) -> SheetPlan:
    page = Page(name, report.study_title, report.subtitle, report.units, report.voice)
    findings = report.findings
    page.section(Text("Conclusions"), findings.verdicts)
    page.section(Text("Warnings"), findings.warnings, look.WARNING)
    page.section(Text("Results"), findings.results)
    page.section(Text("Checks"), findings.checks)
    page.section(Text("Record of the run"), [report.record])
    return page.finished()


class Page:
    """Flows items down a sheet, and breaks the pages between them."""

    def __init__(self, name: str, title: Text, subtitle: Text | str, units: Units, voice: Voice) -> None:
        self._plan = SheetPlan(name, title_rows=2, footer=f"Riada {__version__}")
        self._plan.widths = dict.fromkeys(range(COLUMNS), COLUMN_WIDTH)
        self._units, self._voice = units, voice
        self._charts = ChartPlanner(self._plan, COLUMNS + 2, units, voice)
        self._row, self._filled, self._title_height = 0, 0.0, 0.0
        self._heading: list[Line] = []
        self._place([self._across(title, look.TITLE), self._across(subtitle, look.BODY)])
        self._title_height = self._filled
        notice = Text("Each run rewrites this sheet. The charts' points are below; they are not printed.")
        self._plan.cells.append(PlannedCell(0, COLUMNS + 2, voice.say(notice), Style(size=9, italic=True)))

    def section(self, title: Text, items: Sequence[Item], style: Style = look.BODY) -> None:
        self._heading = [[], self._across(title, look.HEADING)]
        for item in items:
            if isinstance(item, Text):
                self._place([self._across(item, style)])
            elif isinstance(item, Facts):
                self._table(item, self._facts(item))
            elif isinstance(item, Table):
                for columns in _pieces(item.columns, self._spans(item.columns)):
                    self._table(item, self._listing(columns), is_last=columns[-1] is item.columns[-1])
            elif isinstance(item, Chart):
                self._chart(item)

    def finished(self) -> SheetPlan:
        self._plan.printed = self._row - 1, COLUMNS - 1
        return self._plan

    def _across(self, text: Text | str, style: Style) -> Line:
        return [(self._voice.say(text), style, COLUMNS)]

    def _shown(self, value: Value) -> Content:
        return NO_NUMBER if value is None else self._voice.say(value) if isinstance(value, Text) else value

    def _table(self, table: Table, lines: list[Line], *, is_last: bool = True) -> None:
        notes = [self._across(note, look.NOTE) for note in table.notes if is_last]
        self._place([[], self._across(table.title, look.CAPTION), *lines, *notes])

    def _facts(self, facts: Facts) -> list[Line]:
        lines: list[Line] = []
        for column in facts.columns:
            content = self._shown(column.values[0])
            label = (self._voice.say(column.title), look.TEXT_CELL, 4)
            if isinstance(content, str) and len(content) > 2 * COLUMN_WIDTH:
                lines.append([label, (content, look.TEXT_CELL, 4)])
                continue
            value = (content, look.showing(look.CELL, content, column.precisions[0]), 2)
            unit = self._voice.say(column.quantity.unit(self._units))
            lines.append([label, value, (f" {unit}" if unit else None, look.TEXT_CELL, 2)])
        return lines

    def _spans(self, columns: Sequence[Column]) -> list[int]:
        """Long text takes up to three columns of the grid, or more where they are spare."""
        lengths = [
            max((len(self._voice.say(v)) for v in c.values if isinstance(v, Text | str)), default=0) for c in columns
        ]
        spans = [min(3, 1 + length // 30) for length in lengths]
        while sum(spans) < COLUMNS:
            crowding, index = max(
                (length / span, i) for i, (length, span) in enumerate(zip(lengths, spans, strict=True))
            )
            if crowding <= COLUMN_WIDTH:
                break
            spans[index] += 1
        return spans

    def _listing(self, columns: Sequence[Column]) -> list[Line]:
        cells = []
        for column, span in zip(columns, self._spans(columns), strict=True):
            is_text = all(isinstance(value, Text | str | None) for value in column.values) and any(column.values)
            own = [(self._voice.say(with_unit(column.title, column.quantity, self._units)), look.HEADER, span)]
            own += [
                (content, look.TEXT_CELL if is_text else look.showing(look.CELL, content, precision), span)  # type: ignore[misc]
                for content, precision in zip(map(self._shown, column.values), column.precisions, strict=True)
            ]
            cells.append(own)
        return list(zip(*cells, strict=True))

    def _chart(self, chart: Chart) -> None:
        row = self._row + len(self._heading) + 1
        width, height = COLUMNS * look.points_across(COLUMN_WIDTH) - 3, _CHART_ROWS * look.ROW_HEIGHT - 3
        if self._charts.add(chart, row, width, height):
            self._place([[]] * (_CHART_ROWS + 1))

    def _place(self, lines: Sequence[Line]) -> None:
        """On one page if they fit on one."""
        lines, self._heading = [*self._heading, *lines], []
        heights = [max(map(_height, line), default=look.ROW_HEIGHT) for line in lines]
        fits_a_page = self._title_height + sum(heights) <= _PAGE_HEIGHT
        if self._filled + sum(heights if fits_a_page else heights[:8]) > _PAGE_HEIGHT:
            self._break_page()
        for line, height in zip(lines, heights, strict=True):
            if self._filled + height > _PAGE_HEIGHT:
                self._break_page()
            column = 0
            for content, style, span in line:
                self._plan.cells.append(PlannedCell(self._row, column, content, style, span))
                column += span
            # Not 15 exactly, which XlsxWriter would leave to the workbook's own default.
            self._plan.heights[self._row] = height + 0.01
            self._row += 1
            self._filled += height

    def _break_page(self) -> None:
        self._plan.page_breaks.append(self._row)
        self._filled = self._title_height


def _height(cell: tuple[Content, Style, int]) -> float:
    content, style, span = cell
    is_wrapped = isinstance(content, str) and style.wrap
    return look.height_of(str(content) if is_wrapped else "", span * (COLUMN_WIDTH + 0.7), style)


def _pieces(columns: Sequence[Column], spans: Sequence[int]) -> Iterable[list[Column]]:
    """A wide table in pieces that fit the page, each led by its first column."""
    piece, used = [columns[0]], spans[0]
    for column, span in zip(columns[1:], spans[1:], strict=True):
        if used + span > COLUMNS:
            yield piece
            piece, used = [columns[0]], spans[0]
        piece.append(column)
        used += span
    yield piece
