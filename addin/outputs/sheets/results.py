"""A report as a sheet that prints as it stands."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, takewhile

from addin.books.plan import Content, PlannedCell, SheetPlan, Style
from addin.model.report import Chart, Facts, Item, Report, Table
from addin.model.wording import Locale, PrintedLocale
from addin.outputs.sheets import look
from addin.outputs.sheets.charts import ChartPlanner
from addin.outputs.sheets.tables import COLUMN_WIDTH, Line, TableLines, roomy_width, side_by_side
from calc import __version__
from calc.messages import Text
from calc.units import Units

HEAD_ROWS = 24
"""Title, conclusions and warnings always take so many rows, so that no result moves when they change."""
_LEAST_COLUMNS, _MOST_COLUMNS = 8, 10
_PAGE_SHAPE = 1.52  # Height over width of A4 between the margins, given that columns print wider than they show.
_LEAST_CHART_ROWS, _MOST_CHART_ROWS = 16, 22
_LOWEST_CHART_ROW, _TALLEST_CHART_ROW = 12, 21
_PIXEL = 0.75  # In points. A spreadsheet rounds the height of a row to it.
_LEAST_ROWS_APART = 5  # Of a table, on either side of a page break.
_MOST_ROWS_UNBROKEN, _LEAST_ROWS_LISTED = 18, 25
_MOST_ROWS_PRINTED = 100  # Of a listing.


def results_sheet(report: Report, name: str) -> SheetPlan:
    findings = report.findings
    tables = [item for item in (*findings.results, *findings.checks) if isinstance(item, Table)]
    widths = [len(table.columns) for table in tables if not isinstance(table, Facts)]
    widths += [roomy_width(table, report.locale) for table in tables if not isinstance(table, Facts)]
    widths += [2 * len(table.columns) + 1 for table in tables if _is_listing(table)]  # Two side by side.
    columns = max([_LEAST_COLUMNS, *(width for width in widths if width <= _MOST_COLUMNS)])
    page = Page(name, report.study_title, report.subtitle, report.units, report.locale, columns)
    later_verdicts, later_warnings = page.head(findings.verdicts, findings.ranked_warnings)
    results = [item for item in findings.results if not _is_listing(item)]
    main = list(takewhile(_is_short, results))
    if charts := [index for index, item in enumerate(main) if isinstance(item, Chart)]:
        main = main[: charts[0] + 1]
    page.main(Text("Results"), sorted(main, key=lambda item: not isinstance(item, Facts)))
    page.section(Text("Results") if not main else None, results[len(main) :])
    page.section(Text("Checks"), [item for item in findings.checks if not _is_listing(item)])
    page.section(Text("Record of the run"), [report.exact_record])
    listings = list(filter(_is_listing, tables))
    page.section(Text("Listings"), [table for table in listings if table.length <= _MOST_ROWS_PRINTED])
    page.section(Text("{title} (continued)", title=Text("Conclusions")), later_verdicts)
    page.section(Text("{title} (continued)", title=Text("Warnings")), later_warnings, look.WARNING)
    page.unprinted([table for table in listings if table.length > _MOST_ROWS_PRINTED])
    return page.finished()


def _is_short(item: Item) -> bool:
    return not isinstance(item, Table) or item.length < _LEAST_ROWS_LISTED


def _is_listing(item: Item) -> bool:
    return isinstance(item, Table) and not item.in_annex and item.length >= _LEAST_ROWS_LISTED


class Page:
    """Flows items down a sheet of so many equal columns, and breaks the pages."""

    def __init__(
        self, name: str, title: Text, subtitle: Text | str, units: Units, locale: Locale, columns: int = _LEAST_COLUMNS
    ) -> None:
        self._plan = SheetPlan(name, title_rows=2, footer=f"Riada {__version__}")
        self._plan.widths = dict.fromkeys(range(columns), COLUMN_WIDTH)
        self._columns, self._locale = columns, PrintedLocale.of(locale)
        self._width = columns * look.points_across(COLUMN_WIDTH)
        self._tables = TableLines(columns, units, self._locale)
        self._charts = ChartPlanner(self._plan, columns + 2, units, self._locale)
        self._row, self._room = 0, _PAGE_SHAPE * self._width
        self._heading: list[Line] = []
        self._is_rigid = False
        self._place([self._across(title, look.TITLE), self._across(subtitle, look.BODY)])
        self._whole_page = self._room
        notice = Text("Each run rewrites this sheet. The data of the charts are below, and are not printed.")
        self._plan.cells.append(PlannedCell(0, columns + 2, locale.say(notice), Style(size=9, italic=True)))

    def head(self, verdicts: Sequence[Text], warnings: Sequence[Text]) -> tuple[Sequence[Text], Sequence[Text]]:
        """Fills the rows up to ``HEAD_ROWS``, and hides those left over. Returns the lines that found no room."""
        verdicts = self._some(Text("Conclusions"), verdicts, look.BODY, HEAD_ROWS - min(len(warnings) + 2, 11))
        warnings = self._some(Text("Warnings"), warnings, look.WARNING, HEAD_ROWS)
        self._plan.heights |= dict.fromkeys(range(self._row, HEAD_ROWS), 0)
        self._row = HEAD_ROWS
        return verdicts, warnings

    def _some(self, title: Text, texts: Sequence[Text], style: Style, end: int) -> Sequence[Text]:
        room = end - self._row - 2
        sizes = accumulate(len(look.in_rows(self._locale.say(text), self._columns * COLUMN_WIDTH)) for text in texts)
        fitting = [size for size in sizes if size <= room]
        count = len(texts) if len(fitting) == len(texts) else sum(size < room for size in fitting)
        more = Text("This list continues after the record of the run, with {count} more.", count=len(texts) - count)
        self.section(title, [*texts[:count], *[more] * (count < len(texts))], style)
        return texts[count:]

    def main(self, title: Text, items: Sequence[Item]) -> None:
        """Items that take the same rows however much of the page is left. What follows starts a page."""
        self._is_rigid = True
        self.section(title, items)
        self._is_rigid = False
        self._break_page()

    def section(self, title: Text | None, items: Sequence[Item], style: Style = look.BODY) -> None:
        self._heading = [[], self._across(title, look.HEADING)] if title else []
        for index, item in enumerate(items):
            if isinstance(item, Text):
                self._paragraph(item, style)
            elif isinstance(item, Facts):
                self._table(item, [], self._tables.facts(item))
            elif isinstance(item, Table) and not item.length:
                self._paragraph(item.absence, style, [[]])
            elif isinstance(item, Table):
                pieces = list(self._tables.pieces(item))
                for piece in pieces:
                    shown = item if piece is pieces[-1] else replace(item, notes=())
                    self._table(shown, piece[0], piece[1:], is_continued=piece is not pieces[0])
            elif isinstance(item, Chart):
                self._chart(item, len(list(takewhile(lambda next_: isinstance(next_, Chart), items[index:]))))

    def unprinted(self, tables: Sequence[Table]) -> None:
        """Ends the print area with a note that names these tables, and puts each below it in one piece."""
        if not tables:
            return
        note = Text(
            "The following tables are too long to print. They are in the workbook, below the print area of this "
            "sheet: {titles}.",
            titles=[Text("“{title}”", title=table.title) for table in tables],
        )
        self._heading = []
        self._paragraph(note, look.NOTE, [[]])
        self._plan.printed = self._row - 1, self._columns - 1
        self._is_rigid, self._room = True, self._whole_page
        self.section(None, tables)

    def finished(self) -> SheetPlan:
        last, _ = self._plan.printed = self._plan.printed or (self._row - 1, self._columns - 1)
        self._plan.page_breaks = [row for row in dict.fromkeys(self._plan.page_breaks) if row <= last]
        return self._plan

    def _across(self, text: Text | str, style: Style) -> Line:
        return [(self._locale.say(text), style, self._columns)]

    def _paragraph(self, text: Text, style: Style, gap: Sequence[Line] = ()) -> None:
        self._heading += gap
        parts = look.in_rows(self._locale.say(text), self._columns * COLUMN_WIDTH)
        for line in (self._across(part, style) for part in parts):
            if _height([*self._heading, line]) > self._room:
                self._break_page()
            self._place([line])

    def _table(self, table: Table, header: Line, rows: Sequence[Line], *, is_continued: bool = False) -> None:
        """Each page's part has the caption and the header."""
        foot = [self._across(note, look.NOTE) for note in table.notes]
        is_long = _is_listing(table) or table.length >= 2 * _LEAST_ROWS_LISTED
        folds = (self._columns + 1) // (sum(span for _, _, span in header) + 1) if is_long else 1
        heights = [_height([row]) for row in rows]
        if folds > 1:
            heights = [max(heights)] * len(rows)
        start, foot_height = 0, _height(foot)
        while True:
            caption = Text("{title} (continued)", title=table.title) if is_continued or start else table.title
            head: list[Line] = [[], self._across(caption, look.CAPTION)]
            room = self._room - _height([*self._heading, *head, *([header] if header else [])])
            left, count = len(rows) - start, _fitting(heights, start, room, folds)
            is_whole = _fitting(heights, start, room - foot_height, folds) == left and room >= foot_height
            if not is_whole:
                count = 0 if self._is_rigid else min(count, left - _LEAST_ROWS_APART)
                is_stranded = count < _LEAST_ROWS_APART * folds or len(rows) <= _MOST_ROWS_UNBROKEN
                if is_stranded and self._room < self._whole_page:
                    self._break_page()
                    continue
                count = left if self._is_rigid else max(count, 1)
            part = rows[start : start + count]
            self._place([*head, *(side_by_side(header, part, folds) if header else part)])
            start += count
            if start >= len(rows):
                break
            self._break_page()
        self._place(foot)

    def _chart(self, chart: Chart, in_a_row: int) -> None:
        """It shares what is left of the page with the charts that follow it."""
        least = _LEAST_CHART_ROWS * self._columns // _LEAST_COLUMNS  # A wider page is a taller one too.
        least += sum(bool(series.name) for series in chart.series) // 5
        least += 7 * chart.label_lines  # The names need room between the lines.
        lowest = _LOWEST_CHART_ROW if self._is_rigid else look.ROW_HEIGHT
        is_on_new_page = (self._room - _height(self._heading)) // lowest <= least
        room = (self._whole_page if is_on_new_page else self._room) - _height(self._heading)
        if self._is_rigid:  # The rows cannot change in number, so they change in height.
            rows, row_height = least, min(_TALLEST_CHART_ROW, room / (least + 1) // _PIXEL * _PIXEL)
        else:
            free, row_height = int(room // look.ROW_HEIGHT), look.ROW_HEIGHT
            rows = min(max(least, _MOST_CHART_ROWS), free // max(1, min(in_a_row, free // least)))
        top = self._row + len(self._heading) + 1
        if self._charts.add(chart, top, self._width - 3, (rows - 1) * row_height - 3):
            if is_on_new_page:
                self._break_page()
            self._place([[]] * rows)
            self._plan.heights |= dict.fromkeys(range(top, self._row), row_height + 0.01)

    def _place(self, lines: Sequence[Line]) -> None:
        lines, self._heading = [*self._heading, *lines], []
        for line in lines:
            column, height = 0, _height([line])
            for content, style, span in line:
                self._plan.cells.append(PlannedCell(self._row, column, content, style, span))
                column += span
            # Not 15 exactly, which XlsxWriter would leave to the workbook's own default.
            self._plan.heights[self._row] = height + 0.01
            self._row += 1
            self._room -= height

    def _break_page(self) -> None:
        self._plan.page_breaks.append(self._row)
        self._room = self._whole_page


def _fitting(heights: Sequence[float], start: int, room: float, folds: int) -> int:
    """How many rows from ``start`` fit the room, in so many folds."""
    end = start
    while end < len(heights) and heights[end] <= room:
        room -= heights[end]
        end += 1
    return min((end - start) * folds, len(heights) - start)


def _height(lines: Sequence[Line]) -> float:
    return sum(max(map(_cell_height, line), default=look.ROW_HEIGHT) for line in lines)


def _cell_height(cell: tuple[Content, Style, int]) -> float:
    content, style, span = cell
    if not isinstance(content, str):
        return look.ROW_HEIGHT
    return look.height_of(content if style.wrap else "", span * (COLUMN_WIDTH + 0.7), style)
