"""From a cell through the add-in's VBA, xlwings's COM server and its decorators, and back."""

import math
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyopenvba.interpreter._values import VBAErrorValue

import udfs
from addin.declaring.function import Argument, Function
from addin.excel.self_test import as_rows
from addin.functions import all_functions
from addin.inputs.tables import scalars
from addin.model.grid import FAILURE
from calc.messages import Text
from tests.support.excel import Excel
from tests.support.excel.com import ERROR_BASE, OMITTED, ComTime, windows

NOT_AVAILABLE, VALUE, SPILL = (ERROR_BASE + number for number in (2042, 2015, 2045))
RESERVOIR = [[0, 0, 0], [10, 36, 1000]]  # Linear, with a constant of 10 h.


def gumbel(years):
    return 600 - 200 * math.log(-math.log(1 - 1 / years))


@pytest.fixture
def excel():
    excel = Excel()
    excel.model.add_workbook()
    excel.cells = excel.app.books.active.sheets[0].range
    return excel


def through_com(name, *arguments):
    return windows().server.CallUDF("udfs", name, arguments)


def as_com(value):
    def cell(content):
        is_date = isinstance(content, date)
        return ComTime(*content.timetuple()[:6]) if is_date else float(content) if type(content) is int else content

    return tuple(tuple(map(cell, row)) for row in as_rows(value))


@pytest.mark.parametrize("name", all_functions())
def test_every_function_takes_what_com_hands_over(name):
    function = all_functions()[name]
    expected = as_rows(function(**function.example))
    ranges = [as_com(function.example[key]) if key in function.example else None for key in function.arguments]
    with_blank_rows = [
        rows and (*rows, *[(None,) * len(rows[0])] * 3) if rows and len(rows) > 1 else rows for rows in ranges
    ]
    scalars_or_omitted = [
        OMITTED if rows is None else rows[0][0] if len(rows) == len(rows[0]) == 1 else rows for rows in ranges
    ]
    for arguments in (ranges, with_blank_rows, scalars_or_omitted):
        assert as_rows(through_com(name, *arguments)) == expected
    for error in (NOT_AVAILABLE, SPILL):
        assert through_com(name, error, *ranges[1:]).startswith(FAILURE + next(iter(function.arguments)))


@pytest.mark.parametrize("name", all_functions())
def test_every_wrapper_gives_pythons_answer(excel, name):
    function, arguments = all_functions()[name], []
    for index, key in enumerate(function.arguments):
        if key not in function.example:
            arguments.append(...)
            continue
        rows = as_com(function.example[key])
        arguments.append(excel.cells((1, 1 + 30 * index)).resize(len(rows), len(rows[0])))
        arguments[-1].raw_value = rows
    expected = [[NOT_AVAILABLE if c == "#N/A" else c for c in row] for row in as_rows(function(**function.example))]
    assert as_rows(excel.calculate(excel.cells("A900"), name, *arguments)) == expected


@given(st.lists(st.floats(1.01, 1e5), min_size=2, max_size=6, unique=True).map(sorted))
def test_a_row_gives_a_row_and_a_column_a_column_of_rising_quantiles(years):
    row = through_com("FLOOD_GEV_QUANTILE", (tuple(years),), 600.0, 200.0, 0.0)
    assert row == pytest.approx(list(map(gumbel, years)), rel=1e-9)
    assert row == sorted(row)
    assert through_com("FLOOD_GEV_QUANTILE", tuple((period,) for period in years), 600.0, 200.0, 0.0) == [
        [q] for q in row
    ]


def test_a_whole_column_and_an_array_constant_are_taken(excel):
    excel.cells("A1").value = [[10], [100]]
    here = excel.cells("C1")
    column = excel.calculate(here, "FLOOD_GEV_QUANTILE", excel.cells("A:A"), 600.0, 200.0, 0.0)
    assert [flow for (flow,) in column] == pytest.approx([gumbel(10), gumbel(100)])
    assert excel.calculate(here, "FLOOD_GEV_QUANTILE", [10.0, 100.0], 600.0, 200.0, 0.0) == pytest.approx(
        sum(column, ())
    )


def test_nested_calls_and_long_ranges_with_blank_rows(excel):
    excel.cells("A1").value = [["level", "storage", "outflow"], *RESERVOIR]
    excel.cells("E1").value = [[0, 100], [10, 100]]
    excel.cells("Z50").value = "far below"
    here = excel.cells("H1")
    table = excel.calculate(here, "FLOOD_RESERVOIR", excel.cells("A1:C2000"), excel.cells("J1:L2000"))
    routed = excel.calculate(here, "FLOOD_ROUTE", excel.cells("E1:F100000"), table, ..., excel.cells("M1"), 0.05)
    assert routed[-1][2] == pytest.approx(100 * (1 - 1 / math.e), rel=1e-5)


@pytest.mark.parametrize(("number_format", "hours"), [("[h]:mm", 12), ("h:mm;@", 12), ("General", 0.5)])
def test_the_format_tells_six_hours_from_a_quarter_of_one(excel, number_format, hours):
    excel.cells("A1").value = [["time", "flow"], [0, 100], [0.25, 100], [0.5, 100]]
    excel.cells("A2:A4").number_format = number_format
    excel.cells("D1").value = RESERVOIR
    routed = excel.calculate(excel.cells("H1"), "FLOOD_ROUTE", excel.cells("A1:B4"), excel.cells("D1:F3"))
    assert (routed[-1][0], routed[-1][2]) == pytest.approx((hours, 100 * (1 - math.exp(-hours / 10))), rel=5e-3)


@pytest.mark.parametrize(
    ("number", "number_format", "open_gates"), [(1, "General", 3), (1, "0%", 0), (0.5, "0.0%", 2), (50, '0" %"', 2)]
)
def test_a_percentage_of_the_gates_is_a_share_of_them(excel, number, number_format, open_gates):
    excel.cells("A1").value = [["level", "storage"], [100, 0], [104, 30]]
    headers = ["type", "crest_level", "number", "width", "weir_coefficient"]
    excel.cells("D1").value = [headers, ["radial_gate", 100, 4, 5, 2], ["weir", 100, 1, 5, 2]]
    excel.cells("J1").value = [["gates_out", number], ["normal_level", 100]]
    excel.cells("K1").number_format = number_format
    ranges = [excel.cells("A1:B3"), ..., ..., ..., excel.cells("D1:H3"), excel.cells("J1:K2")]
    table = excel.calculate(excel.cells("M1"), "FLOOD_RESERVOIR", *ranges)
    assert table[-1][2] == pytest.approx((open_gates + 1) * 2 * 5 * 4**1.5)


def test_a_percentage_is_refused_as_an_opening_and_stays_a_number_elsewhere(excel):
    excel.cells("A1").value = [["level", "storage"], [100, 0], [104, 30]]
    headers = ["type", "crest_level", "width", "weir_coefficient", "gate_coefficient", "opening"]
    excel.cells("D1").value = [headers, ["sluice_gate", 100, 5, 2, 0.6, 1]]
    excel.cells("H2:I2").number_format = "0%"
    call = ("FLOOD_RESERVOIR", excel.cells("A1:B3"), ..., ..., ..., excel.cells("D1:I2"))
    assert "got the percentage 100%" in failing(excel, call)
    assert excel.calculate(
        excel.cells("M1"), "FLOOD_GEV_QUANTILE", 10.0, 600.0, excel.cells("I2"), 0.0
    ) == pytest.approx(600 - math.log(-math.log(0.9)))


def test_a_date_arrives_as_a_date_and_not_as_its_serial_number(excel):
    excel.cells("A1").value = datetime(2020, 1, 2)
    assert excel.calculate(excel.cells("B1"), "FLOOD_GEV_QUANTILE", excel.cells("A1"), 600.0, 200.0, 0.0) == VALUE


def failing(excel, *calls):
    """Calculate the calls for one cell, each taking the last one's result for ``None``, and ask why."""
    cell, result = excel.cells("D4"), None
    cell.formula = "=#VALUE!"
    for name, *arguments in calls:
        result = excel.calculate(
            cell, name, *(VBAErrorValue(2015) if argument is None else argument for argument in arguments)
        )
        assert result == VALUE
    return excel.calculate(excel.cells("E4"), "FLOOD_WHY", cell)


def test_bad_input_is_an_error_value_whose_reason_is_kept(excel):
    assert failing(excel, ("FLOOD_GEV_QUANTILE", 0.5, 600.0, 200.0, 0.0)).startswith("return_period: 0.5 ")
    assert failing(excel, ("FLOOD_GEV_QUANTILE", 10.0, 600.0, ..., 0.0)).startswith("scale: This argument is needed")
    assert "one range" in failing(excel, ("FLOOD_FIT", excel.cells("A1:A5,B1:B5")))
    excel.cells("D4").select()
    assert "one range" in excel.press("explain")
    assert excel.calculate(excel.cells("E4"), "FLOOD_WHY", excel.cells("A1")) == ""


def test_the_inner_calls_reason_is_the_one_given(excel):
    reason = failing(excel, ("FLOOD_FIT", [1.0, 2.0, 4.0, 9.0], "gevv"), ("FLOOD_QUANTILE", 100.0, None))
    assert reason.startswith("distribution: “gevv”")


def test_why_from_python():
    assert udfs.FLOOD_WHY(udfs.FLOOD_GEV_QUANTILE(0.5, 1, 1, 0)).startswith("return_period: ")
    assert udfs.FLOOD_WHY(5.0) == ""


def test_a_repeated_call_is_not_calculated_again_and_long_notes_are_split():
    calls = []

    def flood_trial(value):
        calls.append(value)
        return {"note": "word " * 100}

    function = Function(flood_trial, Text("Help"), {"value": Argument(scalars.number, Text("Help"))})
    rows = function(1)
    assert function([[1.0]]) == function(2) == rows
    assert calls == [1, 2]
    assert [(label, len(text) <= 255) for label, text in rows] == [("note", True)] * 2
    assert " ".join(text for _, text in rows).split() == ["word"] * 100


def test_a_cell_formatted_as_currency_keeps_all_its_decimals(excel):
    excel.cells("A1").value = [[10.00004], [100.00004]]
    excel.cells("A1:A2").number_format = "$#,##0.00"
    expected = [pytest.approx(gumbel(years), rel=1e-12) for years in (10.00004, 100.00004)]
    single, both = (excel.cells(address) for address in ("A1", "A1:A2"))
    assert excel.calculate(excel.cells("C1"), "FLOOD_GEV_QUANTILE", single, 600.0, 200.0, 0.0) == expected[0]
    assert list(sum(excel.calculate(excel.cells("C1"), "FLOOD_GEV_QUANTILE", both, 600.0, 200.0, 0.0), ())) == expected


def test_a_python_that_cannot_start_fails_once_with_its_cause_until_a_button_tries_again(excel):
    excel.logged = "ImportError: DLL load failed"
    for _ in range(3):
        assert failing(excel, ("FLOOD_GEV_QUANTILE", 10.0, 600.0, 200.0, 0.0)).endswith(excel.logged)
    assert excel.starts == 1
    assert excel.press("run").endswith(f"{excel.logged}\n\nOpen that page now?")
    excel.logged = ""
    excel.press("cancel")
    flood = excel.calculate(excel.cells("A1"), "FLOOD_GEV_QUANTILE", 10.0, 600.0, 200.0, 0.0)
    assert flood == pytest.approx(gumbel(10))


def test_equal_peaks_in_different_cells_get_their_own_draws(excel):
    model = [["region", 81], ["mean_peak", 500], ["mean_volume", 170]]
    excel.cells("A1").value, excel.cells("D1").value = [[500], [500]], model
    found = [
        excel.calculate(excel.cells("B1"), "FLOOD_VOLUME_SAMPLE", excel.cells(peaks), excel.cells("D1:E3"))
        for peaks in ("A1", "A2", "A1:A2")
    ]
    assert found[:2] == [udfs.FLOOD_VOLUME_SAMPLE(500, model, 1, row + 1 / 16384) for row in (1, 2)]
    assert as_rows(found[2]) == udfs.FLOOD_VOLUME_SAMPLE([[500], [500]], model)
