"""What is peculiar to a workbook in Excel: drawing, and taking a failed run back."""

import dataclasses
from collections import Counter
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from addin.books import plan as plans
from addin.books.area import Area
from addin.books.book import Changes, Write
from addin.books.plan import PlannedAxis, PlannedCell, PlannedChart, PlannedFormula, PlannedSeries, SheetPlan, Style
from addin.books.xlsx import workbook_of
from addin.model.grid import CellError
from addin.running.project import Project
from addin.studies import all_studies
from calc.messages import InputError
from tests.support.excel.charts import chart_as_drawn, charts_in_file, ranges_of
from tests.support.excel.recorded import breaks_of, charts_of, page_of
from tests.support.workbooks import own_workbook

STYLE = Style(9, True, True, "#112233", "#445566", "#778899", False, "right", True, "#,##0.00", 1)
SERIES = PlannedSeries("=Name", 4, 5, 2, "#1F4E8C", "dash", 1.5, 0, False, True)
CLOUD = PlannedSeries("Cloud", 4, 7, 2, "#B9C2CC", None, 0, 2, True, True, "below", -1)
AXIS = PlannedAxis("T", "#,##0.0", True, 1, 1000, has_grid=False)
CHART = PlannedChart(
    "Title", 6, 0, 400, 300, AXIS, PlannedAxis("h", "General", False, None, None), dataclasses.replace(AXIS, title="Q"),
    [CLOUD, SERIES, dataclasses.replace(SERIES, name="Edge", in_legend=False)],
)  # fmt: skip
PLAN = SheetPlan(
    "Plan",
    [
        PlannedCell(0, 0, "Heading", STYLE, 3),
        PlannedCell(1, 0, 1.5, dataclasses.replace(STYLE, boxed=True)),
        PlannedCell(2, 0, date(1965, 6, 18), Style(number_format="yyyy-mm-dd")),
        PlannedCell(3, 0, date(1850, 1, 1)),
    ],
    [PlannedFormula(1, 1, "=1+1", [[2]], [[STYLE]], is_array=False)],
    [plans.Validation(4, 0, 5, 0, "Choose", ["a", "b"]), plans.Validation(4, 1, 5, 1, "Month", (), 1, 12, True)],
    [CHART],
    {0: 20},
    dict.fromkeys(range(7), 30),
    (30, 3),
    2,
    [12],
    "A & B",
    [2],
)


def drawn_by(live, path, plan):
    live.open(own_workbook(path)).apply(Changes(sheets=[plan]))
    return live.excel.sheet(plan.name).api.target


def near(value):
    return pytest.approx(value, rel=1e-14) if isinstance(value, float) else value


def test_cells_look_as_they_do_in_a_file(live, tmp_path):
    def looks(path):
        sheet = openpyxl.load_workbook(path)["Plan"]
        cells = [sheet[address] for address in ("A1", "A2", "A3", "A4", "B2")]
        return {
            "values": [(c.value, c.number_format.replace("\\", "")) for c in cells],
            "fonts": [(c.font.sz, c.font.b, c.font.i, c.font.color.rgb) for c in cells[:2]],
            "fills": [(c.fill.fgColor.rgb, c.border.bottom.color.rgb, c.border.left.style) for c in cells[:2]],
            "alignment": [(a.horizontal, a.vertical, a.wrap_text, a.indent) for a in (c.alignment for c in cells)],
            "merged": list(map(str, sheet.merged_cells.ranges)),
            "sizes": (round(sheet.column_dimensions["A"].width, 1), sheet.row_dimensions[1].height),
            "rules": [
                (str(v.sqref), v.type, v.formula1, v.formula2, v.errorStyle, v.error)
                for v in sheet.data_validations.dataValidation
            ],
            "grid": sheet.sheet_view.showGridLines,
        }

    drawn_by(live, tmp_path / "live.xlsx", PLAN)
    (tmp_path / "file.xlsx").write_bytes(workbook_of([PLAN]))
    assert looks(live.saved()) == looks(tmp_path / "file.xlsx")


def test_charts_and_pages_are_set_as_planned(live, tmp_path):
    sheet = drawn_by(live, tmp_path / "a.xlsx", PLAN)
    [frame] = charts_of(sheet).items
    chart = frame["chart"]
    line, _, cloud = chart["seriescollection"].items
    assert (frame["name"], frame["place"]) == ("Riada chart 1", (0, 180, 400, 300))
    assert (line["name"], line["format"]["line"]["forecolor"]["rgb"]) == ("\u200b=Name", 0x8C4E1F)
    assert ranges_of(line) == ("$F$5:$F$6", "$G$5:$G$6")
    assert (cloud["axisgroup"], cloud["markersize"], cloud["charttype"]) == (2, 2, -4169)
    assert ranges_of(cloud) == ("$H$5:$H$6", "$G$5:$G$6")
    assert [cloud["datalabels"][key] for key in ("showseriesname", "showvalue", "position")] == [True, False, 1]
    x = chart["axes", 1, 1]
    assert (x["hasmajorgridlines"], chart["axes", 2, 1]["hasmajorgridlines"]) == (False, True)
    assert (x["scaletype"], x["minimumscale"], x["maximumscale"]) == (-4133, 1, 1000)
    assert x["ticklabels"]["numberformatlocal"] == "#.##0,0"  # The stand-in is a Spanish Excel.
    assert "minimumscale" not in chart["axes", 2, 1].held
    assert [key for key in chart["legend"].held if isinstance(key, tuple)] == [("legendentries", 2)]
    page = page_of(sheet)
    assert (page["printarea"], page["printtitlerows"], page["leftfooter"]) == ("A1:D31", "$1:$2", "&8 A && B")
    assert [page_break["place"][0].Address() for page_break in breaks_of(sheet).items] == ["$C$1", "$A$13"]


@pytest.mark.parametrize("shown", [[], [dataclasses.replace(SERIES, row=1)]], ids=["alone", "after another"])
def test_a_series_in_hidden_rows_gets_its_own_label(live, tmp_path, shown):
    chart = dataclasses.replace(CHART, series=[*shown, CLOUD])
    sheet = drawn_by(
        live, tmp_path / "a.xlsx", dataclasses.replace(PLAN, charts=[chart], heights=PLAN.heights | {4: 0, 5: 0})
    )
    [frame] = charts_of(sheet).items
    plotted = frame["chart"]["seriescollection"].vba_items()
    assert [series["name"] for series in plotted if "datalabels" in series.held] == ["Cloud"]
    assert len(plotted) == len(chart.series)


def test_no_field_of_a_plan_is_ignored(live, tmp_path, monkeypatch):
    kinds = [
        kind for kind in vars(plans).values() if dataclasses.is_dataclass(kind) and kind.__module__ == plans.__name__
    ]
    read = set()
    for kind in kinds:
        monkeypatch.setattr(kind, "__hash__", object.__hash__)  # Or grouping by style would read every field.
        monkeypatch.setattr(
            kind,
            "__getattribute__",
            lambda self, name: read.add((type(self), name)) or object.__getattribute__(self, name),
        )
    drawn_by(live, tmp_path / "a.xlsx", PLAN)
    # The reviewer's workbook is always written as a file, and nothing else sets these two.
    of_review = {(PlannedSeries, "sheet"), (SheetPlan, "frozen_rows")}
    assert {(kind, field.name) for kind in kinds for field in dataclasses.fields(kind)} - read == of_review


def test_a_study_gives_the_same_tables_and_charts_as_in_a_file(live, closed, tmp_path):
    inputs = {
        "settings": {"study": "transposition", "known_flood": 3000, "area": 1000},
        "outputs": {next(iter(all_studies()["transposition"].outputs)): "B2"},
        "target_sites": [("site", "area"), ("Dam", 250), ("Bridge", 1600)],
    }
    for name, kind in (("live", live), ("closed", closed)):
        Project(kind.open(own_workbook(tmp_path / f"{name}.xlsx", **inputs))).run()
    (names, cells), (file_names, file_cells) = live.state(), closed.state()
    assert cells == {
        sheet: {at: near(value) for at, value in sheet_cells.items()} for sheet, sheet_cells in file_cells.items()
    }
    assert names.keys() == file_names.keys()
    charts = charts_of(live.excel.sheet("Riada transposition").api.target).items
    assert list(map(chart_as_drawn, charts)) == charts_in_file(openpyxl.load_workbook(closed.path).worksheets[-1]) != []


def test_whichever_step_fails_the_workbook_and_excel_are_left_as_they_were(live, tmp_path):
    book = live.open(own_workbook(tmp_path / "a.xlsx", peaks=[1, 2], volumes=[3, 4]))
    out, excel = Area("Out", 0, 0, 0, 2), live.excel
    book.apply(Changes([Write(out, [["=old", 1.0, CellError("#N/A")]])], [PLAN]))
    changes = Changes(
        [Write(out, [[2.0, CellError("#N/A"), None]])],
        [dataclasses.replace(PLAN, cells=[PlannedCell(0, 1, "new", STYLE, 2)]), SheetPlan("Second", PLAN.cells)],
        {"riada_peaks": "Out!$A$1", "riada_volumes": None, "_riada.new": "1"},
    )

    def state():
        sheet, app = excel.sheet("Plan"), excel.app
        settings = app.calculation, app.screen_updating, app.enable_events, app.display_alerts
        look = sheet["A1"].merge_area.address, sheet["A1"].row_height, sheet["A2"].color
        return (
            live.state(),
            list(charts_of(sheet.api.target).items),
            look,
            settings,
            app.books.active.sheets.active.name,
        )

    before = state()
    for action, nth in [("errors", 1), ("copy_cells", 1), ("style", 1), ("axis", 2), ("add_sheet", 2), ("define", 2)]:
        seen = Counter()
        excel.refuses = lambda step, seen=seen, wanted=(action, nth): (
            seen.update(step[:1]) or (step[0], seen[step[0]]) == wanted
        )
        with pytest.raises(InputError, match="Excel refused"):
            book.apply(changes)
        assert state() == before, action
    excel.refuses = lambda step: step[0] == "page"
    book.apply(changes)
    assert live.cells("Plan")["B1"] == "new"
    assert [frame["name"] for frame in charts_of(excel.sheet("Plan").api.target).items] == ["Riada chart 1"]
    assert "printer" in str(book.notes[0])


def test_the_stand_in_rejects_what_xlwings_or_excel_does_not_offer(live, tmp_path):
    sheet = drawn_by(live, tmp_path / "a.xlsx", PLAN)
    with pytest.raises(AttributeError):
        _ = live.excel.sheet("Plan").range("A1").values
    with pytest.raises(Exception, match="no member named Valu"):
        _ = live.excel.sheet("Plan").range("A1").api.Valu
    with pytest.raises(AssertionError, match="Logarithmic"):
        charts_of(sheet).items[0]["chart"]["axes", 1, 1].vba_set("Logarithmic", True)


@pytest.fixture
def filtered(live, tmp_path):
    """A1:C6 hold a list, of which a filter hides rows 3 and 5."""
    live.open(own_workbook(tmp_path / "a.xlsx"))
    sheet = live.excel.sheet("Out")
    sheet["A1"].value = [["kept", "b", "c"], *([row % 2, row, "old"] for row in range(1, 6))]
    sheet.api.Range("A1:C6").AutoFilter(1, "1")
    return sheet


FLOODS = Changes([Write(Area("Out", 1, 2, 5, 2), [[10.0], [20.0], [30.0], [40.0], [50.0]])])


def test_a_filtered_sheet_is_refused(live, filtered):
    for changes in (FLOODS, Changes(sheets=[SheetPlan("Out", PLAN.cells)])):
        with pytest.raises(InputError, match="This sheet is filtered"):
            live.book.apply(changes)
    assert filtered["C2:C6"].value == ["old"] * 5
    filtered.api.ShowAllData()
    live.book.apply(FLOODS)
    assert filtered["C2:C6"].value == [10, 20, 30, 40, 50]


def test_a_write_that_goes_astray_for_an_unforeseen_cause_is_caught_and_taken_back(live, filtered, monkeypatch):
    monkeypatch.setattr(type(live.book), "_refuse_filters", lambda *_: None)
    before = filtered["A1:C6"].value
    with pytest.raises(InputError, match="Out!B3: Excel did not keep"):
        live.book.apply(Changes([Write(Area("Out", 1, 1, 5, 1), FLOODS.writes[0].rows)]))
    assert filtered["A1:C6"].value == before


@pytest.mark.parametrize(("beside", "apart"), [("C2", "D2"), ("A4", "A5")])
def test_a_result_that_a_table_would_swallow_is_refused(live, tmp_path, beside, apart):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        workbook.add_worksheet("Out").add_table("A1:B3", {"name": "Record", "data": [[1, 2], [3, 4]]})
    book = live.open(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=f"Out!{beside}: Excel would add this result to the table Record"):
        book.apply(Changes([Write(Area.parse(f"Out!{beside}"), [[5.0]])]))
    book.apply(Changes([Write(Area.parse(f"Out!{apart}"), [[5.0]])]))
    assert (book.tables()[0].area.address, live.cells("Out")[apart]) == ("A1:B3", 5)


def test_a_sheet_with_a_filtered_table_is_refused(live, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        workbook.add_worksheet("Out").add_table("H1:I9", {"name": "Filtered"})  # The stand-in goes by this name.
    with pytest.raises(InputError, match="This sheet is filtered"):
        live.open(tmp_path / "a.xlsx").apply(FLOODS)
