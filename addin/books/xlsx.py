"""Draw sheet plans as a new workbook."""

import io
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

from addin.books.area import Area
from addin.books.plan import CHART_NAME, WIDE_ZOOM, Content, PlannedAxis, PlannedChart, PlannedSeries, SheetPlan, Style
from addin.model.grid import CellError

FIRST_EXCEL_DATE = date(1904, 1, 2)  # The first that both date systems hold.
_PIXELS_PER_POINT = 4 / 3
_DASHES = {"solid": "solid", "dash": "dash", "dot": "square_dot"}
_GRID = {"visible": True, "line": {"color": "#E2E2E2", "width": 0.5}}


def workbook_of(
    plans: Sequence[SheetPlan], names: Mapping[str, str] | None = None, *, dates_from_1904: bool = False
) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "date_1904": dates_from_1904}) as workbook:
        # Recalculating on load would turn the saved results into #NAME? where the add-in is absent.
        workbook.calc_on_load = False
        workbook.set_calc_mode("auto", calc_id=191029)
        workbook.set_properties({"created": datetime(2026, 1, 1)})
        format_of = cache(lambda style: workbook.add_format(_format(style)))
        for plan in plans:
            sheet = workbook.add_worksheet(plan.name)
            _lay_out(sheet, plan)
            _fill(sheet, plan, format_of)
            for number, chart in enumerate(plan.charts, 1):
                drawn = _chart(workbook.add_chart({"type": "scatter", "name": f"{CHART_NAME} {number}"}), chart, plan)
                sheet.insert_chart(chart.row, chart.column, drawn, {"description": chart.title})
        for name, refers_to in (names or {}).items():
            workbook.define_name(name, f"={refers_to}")
    return buffer.getvalue()


def _format(style: Style) -> dict[str, Any]:
    properties: dict[str, Any] = {
        "font_size": style.size,
        "bold": style.bold,
        "italic": style.italic,
        "font_color": style.colour,
        "text_wrap": style.wrap,
        "num_format": style.number_format,
        "valign": "vcenter",
        "indent": style.indent,
    }
    if style.align:
        properties["align"] = style.align
    if style.fill:
        properties["bg_color"] = style.fill
    if style.rule:
        side = "border" if style.boxed else "bottom"
        properties |= {side: 1, f"{side}_color": style.rule}
    return properties


def _lay_out(sheet: Any, plan: SheetPlan) -> None:
    sheet.hide_gridlines(2)
    for column, width in plan.widths.items():
        sheet.set_column(column, column, width)
    for row, height in plan.heights.items():
        sheet.set_row(row, height)
    sheet.set_paper(9)
    sheet.set_margins(left=0.6, right=0.5, top=0.6, bottom=0.75)
    if plan.column_breaks:
        sheet.set_landscape()
        sheet.set_print_scale(WIDE_ZOOM)
        sheet.set_v_pagebreaks(plan.column_breaks)
    else:
        sheet.fit_to_pages(1, 0)
    sheet.set_footer(f"&L&8 {plan.footer.replace('&', '&&')}&R&8 &P / &N")
    if plan.printed:
        sheet.print_area(0, 0, *plan.printed)
    if plan.title_rows:
        sheet.repeat_rows(0, plan.title_rows - 1)
    if plan.frozen_rows:
        sheet.freeze_panes(plan.frozen_rows, 0)
    if plan.page_breaks:
        sheet.set_h_pagebreaks(plan.page_breaks)
    for rule in plan.validations:
        allowed: dict[str, Any] = {"validate": "list", "source": list(rule.options)}
        if not rule.options:
            kind = "integer" if rule.is_whole else "decimal"
            allowed = {"validate": kind, "criteria": "between", "minimum": rule.least, "maximum": rule.most}
        warning = {"error_type": "warning", "error_title": "Riada", "error_message": rule.message[:255]}
        sheet.data_validation(rule.top, rule.left, rule.bottom, rule.right, allowed | warning)


def _fill(sheet: Any, plan: SheetPlan, format_of: Callable[[Style], Any]) -> None:
    for cell in plan.cells:
        if cell.span > 1:
            sheet.merge_range(cell.row, cell.column, cell.row, cell.column + cell.span - 1, "", format_of(cell.style))
        _write(sheet, cell.row, cell.column, cell.content, format_of(cell.style))
    for formula in plan.formulas:
        row, column, corner = formula.row, formula.column, formula.results[0][0]
        saved = corner.code if isinstance(corner, CellError) else corner
        style = format_of(formula.styles[0][0])
        if not formula.is_array:
            sheet.write_formula(row, column, formula.formula, style, saved)
            continue
        last = row + len(formula.results) - 1, column + len(formula.results[0]) - 1
        sheet.write_dynamic_array_formula(row, column, *last, formula.formula, style, saved)
        for down, (results, styles) in enumerate(zip(formula.results, formula.styles, strict=True)):
            for across, (result, result_style) in enumerate(zip(results, styles, strict=True)):
                if down or across:
                    _write(sheet, row + down, column + across, result, format_of(result_style))


def _write(sheet: Any, row: int, column: int, content: Content, style: Any) -> None:
    if content is None or content == "":
        sheet.write_blank(row, column, None, style)
    elif isinstance(content, bool):
        sheet.write_boolean(row, column, content, style)
    elif isinstance(content, int | float):
        sheet.write_number(row, column, content, style)
    elif isinstance(content, date) and content.toordinal() >= FIRST_EXCEL_DATE.toordinal():
        sheet.write_datetime(row, column, content, style)
    else:
        text = str(content)
        # XlsxWriter would take this for ready-made XML.
        is_like_rich_text = text.startswith("<r>") and text.endswith("</r>")
        sheet.write_string(row, column, text + "\u200b" * is_like_rich_text, style)


def _literal(text: str) -> str:
    """XlsxWriter takes a name that looks like a reference for one."""
    return "\u200b" + text.replace("!", "!\u200b") if "!" in text or text.startswith("=") else text


def _chart(chart: Any, planned: PlannedChart, plan: SheetPlan) -> Any:
    for series in planned.series:
        chart.add_series(_series(series, plan.name))
    chart.set_title({"name": _literal(planned.title), "name_font": {"size": 11}, "overlay": False})
    chart.set_x_axis(_axis(planned.x))
    chart.set_y_axis(_axis(planned.y))
    if planned.right:
        chart.set_y2_axis(
            _axis(planned.right)
            | {"major_gridlines": {"visible": False}, "label_position": "next_to", "crossing": None}
        )
    unlisted = [index for index, series in enumerate(planned.series) if not series.in_legend]
    if len(planned.series) - len(unlisted) > 1:
        chart.set_legend({"position": "bottom", "font": {"size": 9}, "delete_series": unlisted or None})
    else:
        chart.set_legend({"none": True})
    chart.show_hidden_data()  # The head of a results sheet hides its spare rows, and points stand beside them.
    chart.set_chartarea({"border": {"color": "#D0D0D0"}})
    chart.set_size({"width": planned.width * _PIXELS_PER_POINT, "height": planned.height * _PIXELS_PER_POINT})
    return chart


def _axis(axis: PlannedAxis) -> dict[str, Any]:
    return {
        "name": _literal(axis.title),
        "name_font": {"size": 9, "bold": False},
        "num_font": {"size": 9},
        "num_format": axis.number_format,
        "log_base": 10 if axis.logarithmic else None,
        "min": axis.least,
        "max": axis.most,
        "crossing": "min",
        "label_position": "low",
        "major_gridlines": _GRID if axis.has_grid else {"visible": False},
        "major_tick_mark": "outside" if axis.has_grid else "none",
        "line": {"color": "#808080"},
    }


def _series(series: PlannedSeries, sheet: str) -> dict[str, Any]:
    x = Area(series.sheet or sheet, series.row, series.column, series.row + series.count - 1, series.column)
    paint = {"color": series.colour}
    return {
        "name": _literal(series.name),
        "categories": f"={x.reference}",
        "values": f"={x.cell(0, series.apart).sized(series.count, 1).reference}",
        "y2_axis": series.on_right,
        "data_labels": series.label
        and {"series_name": True, "position": series.label, "font": {"size": 9, "color": series.colour}},
        "line": paint | {"width": series.line_width, "dash_type": _DASHES[series.line]}
        if series.line
        else {"none": True},
        "marker": {"type": "circle", "size": series.marker_size, "fill": paint, "border": {"none": True}}
        if series.marker_size
        else {"type": "none"},
    }
