"""Result sheets print as they stand."""

import io
from itertools import pairwise

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from addin.books.xlsx import workbook_of
from addin.model.quantities import FLOW, LEVEL, YEAR, Precision
from addin.model.report import Axis, Chart, Column, Series, Table
from addin.model.wording import Locale, PrintedLocale
from addin.outputs.sheets.results import results_sheet
from calc.messages import Text
from tests.support.reports import AWKWARD_NAMES, printed_pages, report_of
from tests.support.workbooks import parts_of

CHART = Chart(Text("Chart"), Axis("x"), Axis("y"), [Series("a", [1, 2], [3, 4])])


def table_of(number, width, length, in_annex=True):
    """Every cell differs, and tells its table and column."""
    starts = {f"h{number}.{c}": 100_000 * number + 1000 * c for c in range(width)}
    columns = [Column(name, name, range(start, start + length), YEAR) for name, start in starts.items()]
    return Table(None, Text("Table"), columns, [Text("Note")], in_annex)


@given(st.lists(st.none() | st.tuples(st.integers(1, 20), st.integers(0, 130), st.booleans()), max_size=6))
def test_every_number_stands_under_its_header_on_its_page_and_no_chart_covers_a_cell(shapes):
    items = [table_of(number, *shape) if shape else CHART for number, shape in enumerate(shapes)]
    plan = results_sheet(report_of(results=items), "Sheet")
    last_row, last_column = plan.printed
    printed = [cell for cell in plan.cells if cell.column <= last_column and cell.content is not None]
    assert all(cell.column + cell.span <= last_column + 1 for cell in printed)
    found = set()
    for top, bottom in pairwise([0, *plan.page_breaks, last_row + 1]):
        assert 0 < sum(plan.heights[row] for row in range(top, bottom)) <= 1.53 * 69 * (last_column + 1)
        headers = {}
        for cell in (cell for cell in printed if top <= cell.row < bottom):
            if isinstance(cell.content, int):
                assert headers[cell.column] == f"h{cell.content // 100_000}.{cell.content // 1000 % 100}"
                found.add(cell.content)
            else:
                headers[cell.column] = cell.content
    tables = [item for item in items if item is not CHART]
    below = {cell.content for cell in printed if cell.row > last_row and isinstance(cell.content, int)}
    long = {v for t in tables if not t.in_annex and t.length > 100 for column in t.columns for v in column.values}
    assert below == long
    assert found == {v for table in tables for column in table.columns for v in column.values} - long
    assert len(plan.charts) == shapes.count(None)
    for chart in plan.charts:
        rows = range(chart.row, chart.row + int(chart.height // plan.heights[chart.row]) + 1)
        assert not any(cell.row in rows for cell in printed)
        assert not any(row in rows[1:] for row in plan.page_breaks)


def test_libreoffice_prints_the_planned_pages_with_no_number_clipped(tmp_path):
    large = Table(
        None, Text("Large"), [Column("a", "A", [-98_765_432_109.5, 1234.5], LEVEL), Column("b", "B", [1e15, 1e-9])]
    )
    items = [large, CHART, table_of(1, 8, 120), CHART, CHART, CHART, table_of(2, 2, 300, False)]
    plan = results_sheet(report_of(Locale("es", ","), results=items), "Sheet")
    (tmp_path / "a.xlsx").write_bytes(workbook_of([plan]))
    pages = printed_pages(tmp_path / "a.xlsx")
    assert len(pages) == len(plan.page_breaks) + 1
    assert all("Dam" in page and "#" not in page for page in pages)
    assert "-98765432109,50" in "".join(pages[0].split())


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_users_text_stays_text_in_cells(name):
    report = report_of(dam=name, results=[Table(None, Text("Names"), [Column("name", name, [name])])])
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_of([results_sheet(report, "Sheet")]))).active
    assert [cell.data_type for cell in sheet["A"] if cell.value == name] == ["s"] * 3


@pytest.mark.parametrize(
    ("locale", "expected"),
    [
        (("en", "."), "1,000 and 10,000 / 1,590 / 1,234.50 / 1987 / v1.2000"),
        (("es", "."), "1 000 y 10 000 / 1 590 / 1 234.50 / 1987 / v1.2000"),
        (("es", ","), "1 000 y 10 000 / 1 590 / 1 234,50 / 1987 / v1.2000"),
    ],
)
def test_printed_sentences_group_thousands_but_not_calendar_years(locale, expected):
    text = Text(
        "{t} / {q:.4g} / {h:.2f} / {y} / {name}", t=[1000.0, 10_000], q=1590.2, h=1234.5, y=1987, name="v1.2000"
    )
    assert PrintedLocale(*locale).say(text).replace("\xa0", " ") == expected


@given(st.floats(-1e10, 1e10), st.sampled_from([".", ","]))
def test_a_shown_number_reads_back_to_its_last_digit(value, mark):
    (precision,) = FLOW.precisions([value])
    read = float(precision.show(value, mark, "es").replace("\xa0", "").replace(",", "."))
    assert read == pytest.approx(value, rel=5.1e-3 if precision.scientific else 5.1e-4, abs=1e-300)
    assert Precision(0).show(2.5) == "3"


def points_of(plan, series):
    cells = {(cell.row, cell.column): cell.content for cell in plan.cells}
    return [
        (cells[row, series.column], cells[row, series.column + 1])
        for row in range(series.row, series.row + series.count)
    ]


def test_gumbels_distribution_is_straight_on_the_paper_and_its_return_periods_are_marked():
    years = np.array([1.1, 2, 10, 100, 10_000])
    flows = 600 - 250 * np.log(-np.log(1 - 1 / years))
    paper = Chart(Text("Chart"), Axis("T", scale="return_period"), Axis("Q", FLOW), [Series("Gumbel", years, flows)])
    plan = results_sheet(report_of(results=[paper]), "Sheet")
    [chart] = plan.charts
    x, y = np.transpose(points_of(plan, chart.series[-1]))
    assert y == pytest.approx(600 + 250 * x, abs=1e-3)
    marks = {line.name: points_of(plan, line)[0][0] for line in chart.series if line.label}
    assert [marks[label] for label in ("2", "100", "10,000")] == pytest.approx([0.3665, 4.6001, 9.2103], abs=1e-4)
    assert chart.y.most < 1.25 * flows.max()


def test_a_logarithmic_axis_is_fitted_to_its_points_and_hidden_rows_are_plotted():
    chart = Chart(Text("Chart"), Axis("x"), Axis("Q", FLOW, "log"), [Series("a", [1, 2], [230, 12_400])])
    plan = results_sheet(report_of(results=[chart]), "Sheet")
    assert (plan.charts[0].y.least, plan.charts[0].y.most) == pytest.approx((200, 20_020))
    assert b'plotVisOnly val="1"' not in parts_of(io.BytesIO(workbook_of([plan])))["xl/charts/chart1.xml"]


def test_of_lines_too_close_for_their_names_one_is_named_beside_it_and_the_rest_in_the_legend():
    lines = [Series(f"T = {n}", [1, 2], [top, 1]) for n, top in enumerate((5, 9.9, 10))]
    chart = Chart(Text("Chart"), Axis("x"), Axis("y"), lines, label_lines=True)
    series = results_sheet(report_of(results=[chart]), "Sheet").charts[0].series
    assert sorted(line.name for line in series if line.label) == ["T = 0", "T = 2"]
    assert [line.name for line in series if line.in_legend] == ["T = 1"]
