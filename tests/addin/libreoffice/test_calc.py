"""The functions in a real LibreOffice Calc, headless."""

import os
import subprocess
from datetime import datetime, timedelta

import openpyxl
import pytest

import udfs
from addin.excel.self_test import CALLS, PASSED, SUMMARY, self_test
from addin.excel.why import all_help
from addin.libreoffice.basic import without_omitted
from addin.libreoffice.calc import opened_in_calc
from addin.model.grid import CellError
from addin.model.wording import Locale
from addin.studies import all_studies
from addin.system.places import find_programs
from addin.templating.template import template
from calc.messages import InputError
from tests.support.reference import absent
from tests.support.workbooks import riada


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    try:
        find_programs()
    except InputError as error:
        absent(str(error))
    folder = tmp_path_factory.mktemp("calc")
    (folder / "self-test.xlsx").write_bytes(self_test(Locale()))
    return folder


@pytest.fixture(scope="module")
def calc(folder):
    with opened_in_calc(folder / "self-test.xlsx") as calc:
        yield calc


def opening(calc, path, content):
    path.write_bytes(content)
    calc.open(path)


@pytest.fixture
def enter(calc, tmp_path):
    openpyxl.Workbook().save(tmp_path / "empty.xlsx")
    calc.open(tmp_path / "empty.xlsx")
    return lambda address, typed: calc.enter("Sheet", address, typed)


@pytest.mark.slow
def test_the_self_test_covers_every_function_passes_and_can_fail(calc, tmp_path):
    opening(calc, tmp_path / "a.xlsx", self_test(Locale()))
    assert PASSED not in [
        cell.value for cell in openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)[SUMMARY]["B"]
    ]
    results = {label: result for label, result in calc.values(SUMMARY, "A5:B500") if label}
    assert results == dict.fromkeys([*all_help(), "All of them", "Bad input gives an error value"], PASSED)
    row = [cells[0] for cells in calc.values(CALLS, "A1:A20000")].index("FLOOD_GEV_QUANTILE: scale") + 2
    for scale in ("251", "-1"):
        calc.enter(CALLS, f"A{row}", scale)
        failed = [label for label, result in calc.values(SUMMARY, "A5:B500") if label and result != PASSED]
        assert failed == ["All of them", "FLOOD_GEV_QUANTILE"]


@pytest.mark.slow
@pytest.mark.parametrize("study", all_studies())
def test_a_template_recalculates_to_pythons_values(calc, tmp_path, study):
    opening(calc, tmp_path / "a.xlsx", template(all_studies()[study]))
    workbook = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)
    sheet = workbook.worksheets[-1]
    found = calc.values(sheet.title, f"A1:{sheet.dimensions.partition(':')[2]}")
    for saved, calculated in zip(sheet.values, found, strict=False):
        expected = [CellError(cell) if cell == "#N/A" and cell not in calculated else cell for cell in saved]
        near = [pytest.approx(float(cell), rel=1e-8) if isinstance(cell, int | float) else cell for cell in expected]
        assert calculated == near[: len(calculated)]
    assert len(found) > 4


def test_the_template_follows_an_input_and_shows_an_error_for_a_bad_one(calc, tmp_path):
    opening(calc, tmp_path / "a.xlsx", template(all_studies()["peak-volume"]))
    [[peak, _, _, level]] = calc.values("Quick check", "B8:E8")
    calc.enter("Reservoir", "H5", "30")  # The weir's length.
    [[same_peak, _, outflow, higher_level]] = calc.values("Quick check", "B8:E8")
    assert (same_peak, outflow) == pytest.approx((peak, 2 * 30 * higher_level**1.5), rel=1e-3)
    assert higher_level > level
    calc.enter("Annual floods", "B5", "-300")
    assert [type(cell) for cell in calc.values("Quick check", "B8:E8")[0][::3]] == [CellError] * 2
    assert "-300" in calc.enter("Quick check", "H1", "=FLOOD_WHY(B8)")


def test_errors_are_real_and_the_inner_calls_reason_is_given(enter):
    assert isinstance(enter("A1", '=FLOOD_QUANTILE(100;FLOOD_FIT({1;2;4;9};"gevv"))'), CellError)
    assert isinstance(enter("A2", '=IF(A1>0;"OK")'), CellError)
    assert enter("A3", "=FLOOD_WHY(A1)").startswith("distribution: “gevv”")
    enter("B1", "=1/0")
    enter("B2", "=FLOOD_GEV_QUANTILE(B1;600;200;0)")
    assert "#DIV/0!" in enter("B3", "=FLOOD_WHY(B2)")
    assert enter("C1", "=DATE(2020;1;2)") == datetime(2020, 1, 2)
    assert isinstance(enter("C2", "=FLOOD_GEV_QUANTILE(C1;600;200;0)"), CellError)


def test_a_time_of_day_is_not_taken_for_a_share_of_an_hour(calc, tmp_path):
    book = openpyxl.Workbook()
    for hours in (0, 6, 12):
        book.active.append([timedelta(hours=hours), 100])
    book.save(tmp_path / "times.xlsx")
    calc.open(tmp_path / "times.xlsx")
    assert calc.enter("Sheet", "D1", "=MAX(INDEX(FLOOD_ROUTE(A1:B3;{0;0;0|10;36;1000});0;1))") == 12


def test_a_hundred_per_cent_of_the_gates_is_all_of_them(calc, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["type", "crest_level", "number", "width", "weir_coefficient", None, "gates_out", 1])
    book.active.append(["radial_gate", 100, 4, 5, 2, None, "normal_level", 100])
    book.active.append(["weir", 100, 1, 5, 2])
    book.active["H1"].number_format = "0%"
    book.save(tmp_path / "gates.xlsx")
    calc.open(tmp_path / "gates.xlsx")
    formula = '=MAX(INDEX(FLOOD_RESERVOIR({100;0|104;30};"";"";"";A1:E3;G1:H2);0;3))'
    assert calc.enter("Sheet", "J1", formula) == pytest.approx(2 * 5 * 4**1.5)
    assert calc.enter("Sheet", "J2", "=FLOOD_GEV_QUANTILE(2;0;H1;0)") == pytest.approx(0.366513)  # −ln(ln 2)


def test_an_omitted_argument_is_never_taken_for_zero(enter):
    hydrograph, reservoir = [[0, 0], [5, 100], [10, 0]], [[-1, 0, 0], [2, 5, 0], [9, 40, 900]]
    call = 'INDEX(FLOOD_ROUTE({{0;0|5;100|10;0}};{{-1;0;0|2;5;0|9;40;900}};{};"SI");2;4)'
    assert udfs.FLOOD_ROUTE(hydrograph, reservoir)[1][3] == 2  # The highest level with no outflow.
    assert enter("A1", "=" + call.format("")) == 2
    assert isinstance(enter("A2", "=" + call.format("0")), CellError)
    assert 'Type ""' in enter("A3", "=FLOOD_WHY(A2)")
    assert enter("A1", "=" + call.format('""')) == 2
    assert enter("A2", "=" + call.format("0.0")) == 0


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (['{=F(G(1;2);;"a;)")}', "=F(1;$Data.$A$1;3)", "=F(1;5;3)"], None),
        (["=F(1;A1-1;3)", '="F(1;;3)"'], 0),
    ],
)
def test_formulas_tell_what_was_omitted(formulas, expected):
    assert without_omitted("F", "abc", [1, 0.0, 3], formulas) == [1, expected, 3]


@pytest.mark.skipif(os.name == "nt", reason="lists processes with ps")
def test_nothing_is_left_behind_by_an_interruption_in_mid_calculation(folder, tmp_path, monkeypatch):
    def processes():
        return subprocess.run(["ps", "axww"], capture_output=True, text=True).stdout.count(str(tmp_path))

    def interrupt(*call):
        assert processes() > 0
        raise KeyboardInterrupt

    monkeypatch.setenv("TMPDIR", str(tmp_path))
    openpyxl.Workbook().save(tmp_path / "a.xlsx")
    with pytest.raises(KeyboardInterrupt), opened_in_calc(tmp_path / "a.xlsx") as calc:
        monkeypatch.setattr(calc, "_answer", interrupt)
        calc.enter("Sheet", "A1", "=ISERROR(FLOOD_FIT(1))+ISERROR(FLOOD_FIT(2))+ISERROR(FLOOD_FIT(3))")
    assert processes() == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]


def test_a_missing_workbook_is_told_plainly(tmp_path):
    run = riada("open", tmp_path / "absent.xlsx")
    assert run.exit_code == 2
    assert "absent.xlsx: There is no such file" in run.stderr


def test_equal_peaks_in_different_cells_get_the_draws_that_excel_gives(enter):
    model = [["region", 81], ["mean_peak", 500], ["mean_volume", 170]]
    for row, (label, value) in enumerate(model, 1):
        for column, typed in zip("ADE", (500, label, value), strict=True):
            enter(f"{column}{row}", str(typed))
    found = [enter(f"B{row}", f"=FLOOD_VOLUME_SAMPLE(A{row};D1:E3)") for row in (1, 2)]
    assert found == pytest.approx([udfs.FLOOD_VOLUME_SAMPLE(500, model, 1, row + 1 / 16384) for row in (1, 2)])
    assert enter("B3", "=FLOOD_VOLUME_SAMPLE(A3;D1:E3;1;7)") == pytest.approx(
        udfs.FLOOD_VOLUME_SAMPLE(500, model, 1, 7)
    )
    column = udfs.FLOOD_VOLUME_SAMPLE([500] * 3, model)[0]
    assert enter("B4", "=SUM(FLOOD_VOLUME_SAMPLE(A1:A3;D1:E3))") == pytest.approx(sum(column))
