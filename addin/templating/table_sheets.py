"""The tables that a template offers, and their sheets, with a chart beside each curve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, Literal

from addin.books.area import Area
from addin.books.plan import PlannedAxis, PlannedCell, PlannedChart, PlannedSeries, SheetPlan
from addin.declaring.example import is_annual
from addin.declaring.inputs import Input
from addin.inputs.tables.fields import Field
from addin.model.quantities import YEAR
from addin.model.wording import Locale
from addin.outputs.sheets import look
from addin.outputs.sheets.charts import PALETTE
from addin.studies.models.shared import PEAKS, SITES, VOLUMES
from addin.templating import limits
from addin.templating.sheets import Rows, Sheets
from calc.messages import Text

_YEAR = Field("year", Text("Year"), YEAR, "text")
_ABSCISSAS = ("year", "month", "date", "time", "level", "outflow", "return_period", "station")
_HEADER_ROW = 3
_COLUMN_WIDTH, _NAME_WIDTH, _LONE_WIDTH, _GAP_WIDTH, _CHART_WIDTH = 11.5, 19, 22, 2, 50
_SCREEN_WIDTH, _WIDE_PAGE_WIDTH = 146, 195
_UPRIGHT_PAGE_WIDTH = 132  # A sheet so wide is reduced enough for 60 years to print on one page.
_CHART_ROWS, _SPARE_ROWS, _BLANK_ROWS = 14, 6, 20
# Names reach well past the marked cells, so that a long record can be pasted whole.
_NAMED_ROWS, _NAMED_DAYS, _CHARTED_DAYS = 2000, 100_000, 40_000
_HEADER = replace(look.HEADER, rule="#6F86A5", boxed=True)  # The lines part headings that fill their columns.
_UNIT = replace(_HEADER, bold=False, size=9, wrap=False)
_YEAR_OF_DATE = '[<367]"";yyyy'  # An empty chart numbers its axis from 0, which as a date is in 1899.


@dataclass(frozen=True)
class OfferedColumn:
    title: Text | str
    field: Field
    values: Sequence[Any] = ()


@dataclass
class OfferedTable:
    """``holds`` gives each input's columns."""

    title: Text
    help: Text
    columns: list[OfferedColumn]
    holds: dict[Input[Any], range]
    is_optional: bool = False

    @property
    def is_daily(self) -> bool:
        return any(column.field.kind == "date" for column in self.columns)

    @property
    def is_monthly(self) -> bool:
        return {"year", "month"} <= {column.field.key for column in self.columns}

    @property
    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip_longest(*(column.values for column in self.columns)))

    @property
    def curves(self) -> list[tuple[int, list[int]]]:
        """For each chart, the column that leads and those drawn against it."""
        fields = [column.field for column in self.columns]
        lead = next((i for i, field in enumerate(fields[:2]) if field.key in _ABSCISSAS), None)
        if lead is None or fields[0].kind == "text" != fields[lead].kind:
            return []
        drawn = [i for i, field in enumerate(fields) if i > lead and field.kind == "number" and field.quantity.si]
        if fields[lead] is _YEAR:
            return [(lead, [index]) for index in drawn]
        is_by_year = fields[lead].key == "year"  # Such as months by year, or old floods: no curve.
        return [(lead, [i for i in drawn if fields[i] is fields[drawn[0]]])] if drawn and not is_by_year else []


def offered_tables(wanted: Sequence[Input[Any]], example: Mapping[str, Rows]) -> list[OfferedTable]:
    """Volumes and sites go row by row with the peaks, and so share their table and its years."""
    tables = {declared: _table_of(declared, example.get(declared.name)) for declared in wanted}
    if PEAKS in tables and (joining := [declared for declared in (VOLUMES, SITES) if declared in tables]):
        record = tables[PEAKS]
        for declared in joining:
            record.holds[declared] = range(len(record.columns), len(record.columns) + 1)
            record.columns.append(tables.pop(declared).columns[-1])
        record.title = Text("Annual floods")
        record.help = Text("Enter a row for each year, with its peak flow and the volume of that flood.")
        if SITES in joining:
            record.help = Text("{help} The site is needed only to pool the records of several sites.", help=record.help)
    return list(tables.values())


def _table_of(wanted: Input[Any], example: Rows | None) -> OfferedTable:
    fields = [_YEAR, *wanted.fields] if is_annual(wanted) else list(wanted.fields)
    keys, *rows = example or [[field.key for field in fields]]
    by_key: dict[Any, Field] = {field.key: field for field in fields}
    columns = [
        OfferedColumn(
            by_key[key].title if key in by_key else key, by_key.get(key, fields[-1]), [row[i] for row in rows]
        )
        for i, key in enumerate(keys)
    ]
    if wanted.spare_columns:
        columns += [OfferedColumn("", fields[-1])] * (len(fields) + wanted.spare_columns - len(columns))
    else:
        columns += [OfferedColumn(field.title, field) for field in fields if field.key not in keys]
    columns.sort(key=lambda column: column.field is not _YEAR)
    return OfferedTable(wanted.title, wanted.help, columns, {wanted: range(len(columns))})


def needed_sheets(sheets: Sheets, tables: Sequence[OfferedTable]) -> list[SheetPlan]:
    """A sheet to each curve. A table that is no curve joins the one before, if both fit a screen."""
    groups: list[list[OfferedTable]] = []
    for table in tables:
        last = groups[-1] if groups else []
        if last and not table.curves and not last[0].is_daily and sum(map(_width, [*last, table])) <= _SCREEN_WIDTH:
            last.append(table)
        else:
            groups.append([table])
    plans = [sheets.new(group[0].title) for group in groups]
    for plan, group in zip(plans, groups, strict=True):
        _lay_out(sheets, plan, group, _BLANK_ROWS)
    return plans


def optional_sheet(sheets: Sheets, tables: Sequence[OfferedTable]) -> list[tuple[Text, Area]]:
    """Returns where each table starts."""
    if not tables:
        return []
    corners = _lay_out(sheets, sheets.new(Text("Optional")), tables, _CHART_ROWS)
    return [(table.title, corner) for table, corner in zip(tables, corners, strict=True)]


def _holds_names(column: OfferedColumn) -> bool:
    return column.field.kind == "text" and column.field.key not in ("year", "month")


def _column_widths(table: OfferedTable) -> list[float]:
    first, *others = table.columns
    if not others:
        return [_LONE_WIDTH]
    return [_NAME_WIDTH if _holds_names(first) else _COLUMN_WIDTH, *[_COLUMN_WIDTH] * len(others)]


def _width(table: OfferedTable) -> float:
    return sum(width + 0.7 for width in _column_widths(table)) + _GAP_WIDTH + (_CHART_WIDTH + 1) * bool(table.curves)


def _lay_out(sheets: Sheets, plan: SheetPlan, tables: Sequence[OfferedTable], blank_rows: int) -> list[Area]:
    plan.title_rows = _HEADER_ROW + 1
    is_cut = any(table.is_daily or table.is_monthly or len(table.rows) > 2 * look.FIRST_ROWS for table in tables)
    corners, left, used = [], 0, 0.0
    chart_width = _CHART_WIDTH + max(0, _UPRIGHT_PAGE_WIDTH - sum(map(_width, tables)))
    for table in tables:
        if used and used + _width(table) > _WIDE_PAGE_WIDTH:
            plan.column_breaks.append(left)
            used = 0
        used += _width(table)
        corners.append(Area(plan.name, 0, left, 0, left))
        widths = [*_column_widths(table), *[1, chart_width] * bool(table.curves), _GAP_WIDTH]
        plan.widths |= dict(enumerate(widths, left))
        cells = _table(sheets, plan, left, table, blank_rows)
        plan.charts += _charts(table, cells, chart_width, sheets.locale)
        left += len(widths)
    if used > _SCREEN_WIDTH and not plan.column_breaks:
        plan.column_breaks.append(left)
    if is_cut:
        look.print_first_rows(plan, _HEADER_ROW, left - 1, sheets.locale)
    return corners


def _table(sheets: Sheets, plan: SheetPlan, left: int, table: OfferedTable, blank_rows: int) -> Area:
    """Returns the cells under its header."""
    width = len(table.columns)
    span = width + 2 * bool(table.curves)
    title = Text("{title} (optional)", title=table.title) if table.is_optional else table.title
    sheets.paragraph(plan, 0, title, replace(look.HEADING, wrap=True), left, span)
    sheets.paragraph(plan, 1, table.help, look.NOTE, left, span)
    rows = [
        [
            sheets.content(cell, is_label=column.field.key == "type")
            for cell, column in zip(row, table.columns, strict=True)
        ]
        for row in table.rows
    ]
    marked: Rows = [*rows, *[[None] * width] * (_SPARE_ROWS if rows else blank_rows)]
    named = max(_NAMED_DAYS if table.is_daily else _NAMED_ROWS, 2 * len(rows))
    cells = Area(plan.name, _HEADER_ROW + 1, left, _HEADER_ROW + named, left + width - 1)
    for offset, column in enumerate(table.columns):
        is_text = _holds_names(column)
        style = replace(look.INPUT, align="left", indent=1) if is_text else replace(look.INPUT, align="right")
        header = replace(_HEADER, align=style.align, indent=style.indent)
        # The unit stays outside the name: as a formula's saved result it could be stale, and convert the column.
        unit = replace(_UNIT, align=style.align)
        sheets.by_units(plan, _HEADER_ROW - 1, left + offset, column.field.quantity.unit, unit)
        sheets.paragraph(plan, _HEADER_ROW, column.title, header, left + offset, 1)
        if column.field.kind == "date":
            style = replace(style, number_format=sheets.locale.date_format)
        plan.cells += [PlannedCell(r, left + offset, row[offset], style) for r, row in enumerate(marked, cells.top)]
        plan.validations += limits.of_column(column.field, cells.cell(0, offset).sized(named, 1), sheets.locale)
    whole: Rows = [[sheets.locale.say(column.title) for column in table.columns], *rows]
    for wanted, held in table.holds.items():
        area = Area(plan.name, _HEADER_ROW, left + held.start, cells.bottom, left + held.stop - 1)
        sheets.name(wanted, area, [row[held.start : held.stop] for row in whole])
    return cells


def _charts(table: OfferedTable, cells: Area, width: float, locale: Locale) -> Iterator[PlannedChart]:
    """They take in the blank rows too, and so follow what is pasted."""
    count = min(cells.height, _CHARTED_DAYS)
    for number, (lead, drawn) in enumerate(table.curves):
        first, second = table.columns[lead], table.columns[drawn[0]]
        is_turned = first.field.key == "level"  # Levels go up the page.
        line: Literal["solid"] | None = None if first.field.key in ("year", "station") else "solid"
        series = []
        for colour, index in zip(PALETTE, drawn, strict=False):
            x, y = (index, lead) if is_turned else (lead, index)
            look_of = colour, line, 0.75 if table.is_daily else 1.25, 0 if table.is_daily else 4
            series.append(PlannedSeries("", cells.top, cells.left + x, count, *look_of, apart=y - x))
        x_axis, y_axis = (_axis(column, locale) for column in ((second, first) if is_turned else (first, second)))
        size = look.points_across(width) - 2, (_CHART_ROWS - 0.5) * look.ROW_HEIGHT
        title = locale.say(second.field.title if len(table.curves) > 1 else next(iter(table.holds)).title)
        row = cells.top + number * _CHART_ROWS
        yield PlannedChart(title, row, cells.right + 2, *size, x_axis, y_axis, None, series)


def _axis(column: OfferedColumn, locale: Locale) -> PlannedAxis:
    field = column.field
    number_format = _YEAR_OF_DATE if field.kind == "date" else "General"
    return PlannedAxis(locale.say(field.title), number_format, field.key == "return_period", None, None)
