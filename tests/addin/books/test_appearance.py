"""Cells are read as they are shown: percentages, merged cells, and formulas that nothing has calculated."""

import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter

from addin.books.area import Area
from addin.books.closed import ClosedBook
from addin.inputs.opening import annual_series, read_grid
from addin.model.grid import NOT_CALCULATED
from addin.running.links import Links, all_inputs
from addin.running.project import Project
from addin.studies import all_studies
from calc.messages import InputError
from tests.support.workbooks import findings_of, own_workbook, riada

PEAKS = [1200, 1400, 1500, 1700, 1900, 2100, 2300, 2600, 3100, 4200, 1800, 950]
RECORD = [["Year", "Peak (m3/s)"], *([1990 + i, peak] for i, peak in enumerate(PEAKS))]
CHECKS = ["check", "flood", "gates_out", "limit"]


def dressed(path, sheet, formats=None, merged=()):
    book = openpyxl.load_workbook(path)
    for address, code in (formats or {}).items():
        for row in book[sheet][address if ":" in address else f"{address}:{address}"]:
            for cell in row:
                cell.number_format = code
    for address in merged:
        book[sheet].merge_cells(address)
    book.save(path)
    return path


def sheet_of(tmp_path, name, rows, formats=None, merged=()):
    """The rows stand from B3."""
    given = {name: dict(rows) if name == "settings" else rows}
    return dressed(own_workbook(tmp_path / "a.xlsx", **given), name, formats, merged)


def value_of(book, name):
    study = replace(all_studies()["transposition"], inputs=[all_inputs()[name]], needs=())
    return Project(book).inputs(study).values[name]


def converted(path, suffix):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed.")
    folder, profile = path.parent / "out", f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{suffix}"


def test_a_percentage_is_read_as_it_is_shown_and_unrounded(either, tmp_path):
    shown = [
        (1, "0%", "100%"),
        (0.07, "0.00%", "7%"),
        (0.01234, "0%", "1.2340%"),
        (1e-7, "0.0%", "0.00001%"),
        (-0.2, "0.0\\ %;[Red]-0.0\\ %", "-20%"),
        (25, '0" %"', "25%"),
        (25, "0\\%", "25%"),
        (0.5, "[<1]0%;0", "50%"),
        (2, "[<1]0%;0", 2),
        (3, "0_%", 3),
        (4, '0" at 5 %"', 4),
        ("words", "0%", "words"),
    ]
    formats = {f"B{row}": code for row, (_, code, _) in enumerate(shown, 3)}
    book = either.open(sheet_of(tmp_path, "peaks", [value for value, _, _ in shown], formats))
    assert [cell for (cell,) in Links(book).grid("peaks").rows] == [text for _, _, text in shown]
    assert book.values(Area.parse("peaks!B3")) == [[1]]  # A result is still compared by its number.


@pytest.mark.parametrize(
    ("label", "share"),
    [
        ("confidence", 0.95),
        ("gate_failure_probability", 0.015),
        ("gates_out_share", 1),
        ("channel_slope", 0.03),
        ("channel_slope (%)", 0.03),
        ("peak_factor", 1.35),
        ("efficiency", 0.85),
        ("areal_reduction", 0.9),
    ],
)
def test_a_ratio_may_be_a_percentage(tmp_path, label, share):
    book = ClosedBook(sheet_of(tmp_path, "settings", [[label, share]], {"C3": "0.0%"}))
    assert value_of(book, label.split()[0]) == share


@pytest.mark.parametrize("name", ["normal_level", "design_return_period", "first_month", "area", "wind_speed"])
def test_a_measure_or_a_count_may_not(tmp_path, name):
    with pytest.raises(InputError, match="settings!C3: A number is needed; got the percentage 200%"):
        value_of(ClosedBook(sheet_of(tmp_path, "settings", [[name, 2]], {"C3": "0%"})), name)


@pytest.mark.parametrize(
    ("name", "rows", "cells"),
    [
        ("gate_schedule", [["level", "opening"], [100, 0.5], [101, 1]], "C4"),
        ("outlets", [["type", "crest_level", "number", "width"], ["weir", 100, 1, 20]], "D4"),
        ("criteria", [CHECKS, ["A", 100, 0, 0.9]], "E4"),
        ("criteria", [CHECKS, ["A", 0.01, 0, 640]], "C4"),
        ("peaks", RECORD, "C6"),
        ("check_floods", [["time", "PMF"], [0, 0], [1, 1], [2, 0]], "C5"),
    ],
)
def test_nor_may_a_column_of_them(tmp_path, name, rows, cells):
    with pytest.raises(InputError, match=f"{name}!{cells}: .* got the percentage"):
        value_of(ClosedBook(sheet_of(tmp_path, name, rows, {cells: "0%"})), name)


@pytest.mark.parametrize(
    ("name", "rows", "cells"),
    [
        ("return_periods", [0.1, 0.01, 0.002], "B3:B5"),
        ("shape", [["time", "flow"], [0, 0], [1, 1], [2, 0.4], [3, 0]], "C4:C7"),
        ("storm_pattern", [["time", "fallen"], [0, 0], [0.5, 0.7], [1, 1]], "B4:C6"),
        ("start_levels", [["level", "weight"], [100, 0.3], [101, 0.7]], "C4:C5"),
        ("land_uses", [["area", "curve_number"], [0.3, 60], [0.7, 80]], "B4:B5"),
        ("climate_scenarios", [["scenario", "peak_change", "volume_change"], ["Wet", 1.2, 1.1]], "C4:D4"),
        ("flood_table", [["AEP", "Flow"], [0.5, 100], [0.1, 200], [0.01, 350], [0.002, 500]], "B4:B7"),
    ],
)
def test_a_column_of_shares_means_the_same_in_either_format(tmp_path, name, rows, cells):
    plain = value_of(ClosedBook(sheet_of(tmp_path, name, rows)), name)
    shown = value_of(ClosedBook(sheet_of(tmp_path, name, rows, {cells: "0.0%"})), name)
    assert repr(shown) == repr(plain) if name != "flood_table" else shown.years.tolist() == [2, 10, 100, 500]


def test_a_header_in_percent_does_not_scale_a_percentage_again(tmp_path):
    rows = [["AEP (%)", "Flow"], [0.5, 100], [0.1, 200], [0.01, 350], [0.002, 500]]
    table = value_of(ClosedBook(sheet_of(tmp_path, "flood_table", rows, {"B4:B7": "0.0%"})), "flood_table")
    assert table.years.tolist() == [2, 10, 100, 500]


@pytest.mark.parametrize("cells", ["B4:B7", "C3:F3"], ids=["down", "across"])
def test_percentages_of_non_exceedance_are_not_taken_for_their_opposite(tmp_path, cells):
    rows = [["Probability", "Flow"], [0.5, 100], [0.9, 200], [0.99, 350], [0.998, 500]]
    path = sheet_of(tmp_path, "flood_table", rows if cells == "B4:B7" else zip(*rows, strict=True), {cells: "0.0%"})
    with pytest.raises(InputError, match="non-exceedance"):
        value_of(ClosedBook(path), "flood_table")


def test_shares_of_a_hundred_and_of_one_are_not_mixed(tmp_path):
    path = sheet_of(tmp_path, "land_uses", [["area", "curve_number"], [30, 60], [0.7, 80]], {"B5": "0%"})
    with pytest.raises(InputError, match=r"B5: .* got the percentage 70%"):
        value_of(ClosedBook(path), "land_uses")


def test_a_setting_of_100_percent_shuts_every_gate(tmp_path):
    def level(gates_out, code="General"):
        inputs = {
            "settings": {"gates_out": gates_out, "start_level": 100, "normal_level": 100},
            "reservoir": [["level", "storage"], [90, 0], [120, 300]],
            "outlets": [
                ["type", "crest_level", "number", "width", "weir_coefficient", "gate_coefficient"],
                ["sluice_gate", 95, 3, 5, 2, 0.6],
            ],
            "weirs": [[108, 50, 2]],
            "check_floods": [["time", "Flood"], [0, 0], [10, 1000], [20, 0]],
        }
        path = dressed(own_workbook(tmp_path / "a.xlsx", **inputs), "settings", {"C3": code})
        return max(next(iter(findings_of(path, "routing").tables.values()))["level"])

    # With no outflow, 36 hm³ raise 10 km² by 3.6 m.
    assert level(1, "0%") == pytest.approx(103.6, abs=1e-3)
    assert level(0.5, "0%") == level(2) > level(1)


def test_a_merged_value_holds_for_each_check_and_a_title_or_header_does_not(either, tmp_path):
    rows = [["Criteria"], [*CHECKS, "clause"], [], ["A", "PMF", 0, "crest_level"], ["B", "SDF"], ["C", 100, 1, 640]]
    merged = ["B3:F3", *(f"{column}4:{column}5" for column in "BCDEF"), "D6:D7", "E6:E7"]
    checks = value_of(either.open(sheet_of(tmp_path, "criteria", rows, merged=merged)), "criteria")
    assert [(row.check, row.gates_out, row.limit) for row in checks] == [
        ("A", 0, "crest_level"),
        ("B", 0, "crest_level"),
        ("C", 1, 640),
    ]


def test_so_it_does_where_the_checks_run_across(tmp_path):
    rows = [["check", "A", "B"], ["flood", 100, 1000], ["limit", 640]]
    checks = value_of(ClosedBook(sheet_of(tmp_path, "criteria", rows, merged=["C5:D5"])), "criteria")
    assert [row.limit for row in checks] == [640, 640]


def test_one_number_is_not_the_value_of_two_fields(tmp_path):
    rows = [["check", "flood", "gates_out", "limit"], ["A", 100, 1], ["B", 1000, 0, 640]]
    with pytest.raises(InputError, match="criteria!E4: This cell is merged"):
        value_of(ClosedBook(sheet_of(tmp_path, "criteria", rows, merged=["D4:E4"])), "criteria")


def test_a_merged_cell_is_read_wherever_it_is_linked_and_its_hidden_values_are_not(either, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        (sheet := book.add_worksheet("S")).merge_range("A1:B2", 640, book.add_format())
        sheet.write("B2", 7)
        book.define_name("riada_normal_level", "=S!$A$1:$B$2")
        book.define_name("riada_crest_level", "=S!$B$2")
    book = either.open(path)
    assert value_of(book, "normal_level") == value_of(book, "crest_level") == 640


@pytest.mark.parametrize(
    ("rows", "merged", "cell"),
    [(RECORD, "C6:C7", "C7"), (PEAKS, "B5:B6", "B6"), (list(zip(*RECORD, strict=True)), "E4:F4", "F4")],
    ids=["down", "alone", "across"],
)
def test_a_merged_flow_is_not_several_years(either, tmp_path, rows, merged, cell):
    with pytest.raises(InputError, match=f"peaks!{cell}: This cell is merged"):
        value_of(either.open(sheet_of(tmp_path, "peaks", rows, merged=[merged])), "peaks")


def test_merges_that_only_lay_a_record_out_change_nothing(tmp_path):
    rows = [["Gauge 7"], ["Year", "Peak (m3/s)"], *(line for row in RECORD[1:] for line in (row, [])), ["Source: ours"]]
    rows[1].append(None)
    tall = [f"{left}{row}:{right}{row + 1}" for row in range(5, 29, 2) for left, right in ("BB", "CD")]
    path = sheet_of(tmp_path, "peaks", rows, merged=["B3:D3", "C4:D4", *tall, "B29:D29"])
    assert annual_series(path).values.tolist() == PEAKS


def test_a_merged_year_or_station_names_each_of_its_rows(tmp_path):
    rows = [["Station", "Year", "Month", "Flow"], *(["A", 1990 + k // 12, k % 12 + 1, 5 + k] for k in range(24))]
    path = sheet_of(tmp_path, "peaks", rows, merged=["B4:B27", "C4:C15", "C16:C27"])
    assert [list(row[1:]) for row in read_grid(path)[0].rows][2:] == rows


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_so_are_the_files_that_libreoffice_saves(tmp_path, suffix):
    rows = [["Record"], ["Year", "Peak", "Error"], [1990, 10, 0.25], [1991, 20, 25], [1992, 30], [1993, 40]]
    path = sheet_of(tmp_path, "peaks", rows, {"D5": "0%", "D6": '0"%"'}, ["B3:D3", "C7:C8"])
    cells = [list(row[1:]) for row in read_grid(converted(path, suffix))[0].rows][2:]
    assert cells[0] == ["Record", None, None]
    assert [row[2] for row in cells[2:4]] == ["25%", "25%"]
    assert list(map(str, cells[-1][:2])) == ["1993.0", "#MERGED"]


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_a_placeholder_is_no_result(tmp_path, mode):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        book.set_calc_mode(mode)
        (sheet := book.add_worksheet("S")).write_column("A1", ["Peak", *PEAKS, "=A2*2"])
        sheet.write_array_formula("C1:C2", "{=A2:A3}")
        sheet.write_formula("C3", "=A2", None, 1200)
        sheet.write("C4", 0)
    assert ClosedBook(path).values(Area.parse("S!C1:C4")) == [[NOT_CALCULATED]] * 2 + [[1200], [0]]
    assert "S!A14: The formula here has no saved value" in riada("fit", path, "--column", "A").stderr


def test_a_zero_that_was_calculated_is_one_even_after_riada_asks_for_a_recalculation(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([5, "=A1-5", "=riada_area*2"])
    book.save(path := tmp_path / "a.xlsx")
    riada("link", path := converted(path, "xlsx"), "area=3")
    assert ClosedBook(path).values(Area.parse("Sheet!B1:C1")) == [[0, NOT_CALCULATED]]
