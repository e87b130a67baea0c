"""A workbook as an office keeps it goes to its results with two commands."""

import json
import shutil
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

from addin.books.closed import ClosedBook
from addin.running.finding.proposal import propose, settled
from addin.running.project import Project
from addin.studies import all_studies
from addin.studies.models import shared
from calc.messages import InputError
from tests.support.reference import reference_path
from tests.support.workbooks import findings_of, riada, said, template_of

PEAKS = [310, 120, 455, 208, 177, 640, 290, 151, 380, 233, 199, 512]
RECORD = [(1990 + row, peak) for row, peak in enumerate(PEAKS)]
CURVE = [(100, 0), (104, 8), (108, 24), (112, 50), (120, 130)]


def workbook(tmp_path, **blocks):
    """Each block of rows starts at the cell that it is named by, on the sheet Data."""
    book = openpyxl.Workbook()
    book.active.title = "Data"
    for corner, rows in blocks.items():
        first = book.active[corner]
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                book.active.cell(first.row + row, first.column + column, cell)
    book.save(path := tmp_path / "a.xlsx")
    return path


def found(path):
    proposal = propose(ClosedBook(path))
    return {link.key: link.target.removeprefix("Data!") for link in proposal.links}, proposal


def run(path, *more):
    linked = riada("link", path, "--auto", *more)
    assert linked.exit_code == 0, linked.output
    result = riada("run", path, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def inputs_of(path, study):
    return Project(ClosedBook(path)).inputs(all_studies()[study])


def column(path, sheet, address):
    return [cell.value for row in openpyxl.load_workbook(path)[sheet][address] for cell in row]


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        ({"B2": [["Gauge 12"], [], ["Water year", "Peak flow (m3/s)"], *RECORD, ["Total", 3675]]}, "B4:C16"),
        ({"A1": [["Año", "Qi", "log Q", "(Q-Qm)^2"], [None, "m³/s"], *([*row, 2.1, 9] for row in RECORD)]}, "A1:B14"),
        ({"A1": [["Year", "Mean flow (cfs)", "Max flow (cfs)"], *([y, 9, q] for y, q in RECORD)]}, "A1:A13,C1:C13"),
        ({"A1": [["Caudal máximo anual (m3/s)"], *([peak] for peak in PEAKS)]}, "A1:A13"),
        ({"A1": [["Year", *(year for year, _ in RECORD)], ["Peak (m3/s)", *PEAKS]]}, "A1:M2"),
        ({"A1": [["Year", "Q"], *sorted(RECORD, key=lambda row: row[1])], "D1": [["Year", "Q"], *RECORD]}, "D1:E13"),
        ({"A1": [["Year", "Q", "Level", "Storage"], *RECORD], "C2": CURVE}, "A1:B13"),
        ({"A1": [["Año", "Q medio diario", "Q instantáneo"], *([y, 9, q] for y, q in RECORD)]}, "A1:A13,C1:C13"),
        ({"A1": [["Date", "Discharge"], *([date(year, 3, 1), peak] for year, peak in RECORD)]}, "A1:B13"),
    ],
)
def test_a_record_is_found_and_read_whole(tmp_path, blocks, expected):
    links, proposal = found(path := workbook(tmp_path, **blocks))
    assert (links["peaks"], proposal.questions) == (expected, [])
    assert riada("link", path, "--auto").exit_code == 0
    assert inputs_of(path, "frequency")[shared.PEAKS].tolist() == PEAKS


def test_a_daily_record_and_its_levels_are_found(tmp_path):
    days = [[date(2001, 1, 1) + timedelta(day), 5 + day % 7, 105] for day in range(800)]
    blocks = {"A1": [["Fecha", "Entrada (m3/s)", "Cota (m)"], *days], "F1": [["Cota (m)", "Volumen (hm3)"], *CURVE]}
    links, _ = found(workbook(tmp_path, **blocks))
    assert links == {"daily_flows": "A1:B801", "level_record": "A1:A801,C1:C801", "reservoir": "F1:G6"}


def test_two_readings_are_a_question_and_nothing_is_linked_until_it_is_answered(tmp_path):
    rows = [["Year", "Upper gauge (m3/s)", "Lower gauge (m3/s)"], *([year, peak, 2 * peak] for year, peak in RECORD)]
    before = (path := workbook(tmp_path, A1=rows)).read_bytes()
    refused = riada("link", path, "--auto")
    assert (refused.exit_code, path.read_bytes()) == (2, before)
    assert '2. "peaks=Data!A1:A13,C1:C13"' in refused.output
    assert settled(ClosedBook(path), (), lambda question: "2")[1] == [("peaks", "Data!A1:A13,C1:C13")]
    run(path, "peaks=Data!A1:A13,C1:C13")
    assert inputs_of(path, "frequency")[shared.PEAKS].mean() == 2 * np.mean(PEAKS)


def test_a_weir_is_put_together_from_its_labels_and_never_added_to_an_outflow_column(tmp_path):
    labels = [["Weir coefficient", 2.0], ["Spillway length", 20, "m"], ["Crest elevation (m)", None, 108]]
    links, _ = found(workbook(tmp_path, A1=[["Elevation (m)", "Storage (hm3)"], *CURVE], E1=labels))
    assert links["weirs"] == "G3,F2,F1"
    table = [["Elevation (m)", "Storage (hm3)", "Outflow (m3/s)"], *([*row, row[1]] for row in CURVE)]
    links, proposal = found(workbook(tmp_path, A1=table, E1=labels))
    assert "weirs" not in links
    assert "already gives the dam's outflow" in said(proposal.notes)


FLOOD = [(0, 0), (1, 50), (2, 20), (3, 0)]
DAM = [["Level (m)", "Storage (hm3)", "Outflow (m3/s)"], *([*row, row[1]] for row in CURVE)]


def test_a_merged_header_speaks_for_each_of_its_columns(tmp_path):
    head = [["Level (m)", "Storage (hm3)", "Outflow (m3/s)"], [None, None, "Orifice", "Spillway", "Total"]]
    floods = [["Time (h)", "Q100", "T=1000", "PMF"], *([time, flow, 2 * flow, 3 * flow] for time, flow in FLOOD)]
    book = openpyxl.load_workbook(
        path := workbook(tmp_path, A1=[*head, *([*row, 1, 2, 3] for row in CURVE)], H1=floods)
    )
    book.active.merge_cells("C1:E1")
    book.save(path)
    assert found(path)[0] == {"reservoir": "A1:A7,B1:B7,E1:E7", "check_floods": "H1:K5"}


@pytest.mark.parametrize(
    ("blocks", "key", "reason"),
    [
        (
            {"A1": DAM, "F1": [["Inflow, with time in minutes"], ["Time", "Inflow"], *FLOOD]},
            "check_floods",
            "is in minutes",
        ),
        ({"A1": [["Curva (en miles de m³)"], ["Cota", "Volumen"], *CURVE]}, "reservoir", "is in miles de m3"),
        (
            {"A1": [["Year", "Q"], *RECORD[:6]], "C1": [["Year", "Q"], *RECORD[6:]]},
            "peaks",
            "one record in several blocks",
        ),
        (
            {"A1": [["Sill level", 108], ["Weir length", 20], ["Discharge coefficient", 0.62]]},
            "weirs",
            "0.62 is unusual",
        ),
        ({"A1": [["Precipitación máxima en 24 h (mm)"], ["Año", "Máximo"], *RECORD]}, "peaks", ""),
        ({"A1": [["Crest length", 300], [], ["Sill level", 108], ["Discharge coefficient", 2]]}, "weirs", ""),
    ],
)
def test_what_would_be_misread_is_not_linked(tmp_path, blocks, key, reason):
    links, proposal = found(workbook(tmp_path, **blocks))
    assert key not in links
    assert reason in said(proposal.notes)


@pytest.mark.parametrize("rows", [[[None, "T = 10", "T = 100"], ["Q (m³/s)"]], [["Site", "Q10", "Q100"], ["Dam"]]])
def test_return_periods_may_be_labels(tmp_path, rows):
    run(path := workbook(tmp_path, A1=[["Year", "Peak (m3/s)"], *RECORD], E1=rows))
    floods = findings_of(path).tables["flood_frequency"]
    assert (floods["return_period"], column(path, "Data", "F2:G2")) == ([10, 100], pytest.approx(floods["flow"]))


def test_a_column_that_names_a_distribution_gets_that_one(tmp_path):
    blocks = {"A1": [["Year", "Peak (m3/s)"], *RECORD], "E1": [["T", "Q Gumbel", "Log-Pearson III"], [10], [100]]}
    path = workbook(tmp_path, **blocks)
    assert "distribution=lp3" in riada("link", path, "--auto").output
    run(path, "distribution=lp3")
    assert [cell is not None for cell in column(path, "Data", "F2:G2")] == [False, True]


def test_a_cell_or_a_result_in_another_unit_is_left_with_its_reason(tmp_path):
    blocks = {
        "A1": [["Year", "Peak (m3/s)"], *RECORD],
        "D1": [["T", "Q (L/s)"], [10], [100]],
        "G1": [["Basin area (ha)", 900]],
    }
    links, proposal = found(workbook(tmp_path, **blocks))
    assert list(links) == ["peaks"]
    assert "Data!E2:E3 is left empty" in said(proposal.notes) and "Data!H1 looks like area" in said(proposal.notes)


def test_a_link_in_parts_names_its_own_cells_and_tells_of_data_under_it(tmp_path):
    rows = [["Year", "Stage", "Peak"], *([year, 2, peak] for year, peak in RECORD)]
    assert riada("link", path := workbook(tmp_path, A1=rows), "peaks=Data!A1:A12,C1:C12").exit_code == 0
    assert '"peaks=Data!A1:A13,C1:C13"' in said(findings_of(path, "frequency").warnings)
    rows[4][2] = "12o"
    riada("link", path := workbook(tmp_path, A1=rows), "peaks=Data!A1:A13,C1:C13")
    with pytest.raises(InputError, match="Data!C5"):
        findings_of(path, "frequency")
    assert "must cover the same rows" in riada("link", path, "peaks=Data!A1:A13,C2:C13").output


def test_a_link_prints_only_what_it_changed(tmp_path):
    path = workbook(tmp_path, A1=[["Year", "Peak"], *RECORD])
    riada("link", path, "peaks=Data!A1:B13", "seed=4")
    assert riada("link", path, "units=US", "seed=").output == 'riada_units = "US"\nriada_seed was unlinked.\n'


@pytest.mark.parametrize("way", ["link", "cell"])
def test_one_word_is_a_shape_in_the_template(tmp_path, way):
    (path := tmp_path / "a.xlsx").write_bytes(template_of("peak-volume"))
    if way == "link":
        assert riada("link", path, "shape=gamma 3.7").exit_code == 0
    else:
        book = openpyxl.load_workbook(path)
        [(sheet, address)] = book.defined_names["riada_shape"].destinations
        _, first, *_ = rows = book[sheet][address]
        for cell in (cell for row in rows[1:] for cell in row):
            cell.value = None
        first[0].value = "gamma 3.7"
        book.save(path)
    [shape] = inputs_of(path, "peak-volume")[shared.SHAPE]
    assert (shape.name, shape.is_synthetic) == ("gamma 3.7", True)


def office_workbook(name, tmp_path):
    """The right readings are in the README of the reference data's office workbooks."""
    return shutil.copyfile(reference_path(f"office_workbooks/{name}.xlsx"), tmp_path / f"{name}.xlsx")


def test_a_record_with_a_sorted_copy_fills_both_of_its_tables(tmp_path):
    run(path := office_workbook("record-and-sorted-copy", tmp_path))
    inputs, tables = inputs_of(path, "frequency"), findings_of(path, "frequency").tables
    assert (inputs[shared.PEAKS].size, inputs[shared.PEAKS].mean()) == (34, pytest.approx(2599.4, abs=0.05))
    assert (inputs.units.value, column(path, "Riada settings", "A5:B5")) == ("US", ["method", "recommended"])
    assert column(path, "Fit", "H5:H8") == pytest.approx(tables["flood_frequency"]["flow"])
    assert column(path, "Fit", "D5:D38") == pytest.approx(sorted(tables["ranked_record"]["fitted_peak"]))


def test_a_workbook_with_no_units_says_which_were_assumed_until_they_are_set(tmp_path):
    run(path := office_workbook("no-units", tmp_path))
    assert inputs_of(path, "frequency")[shared.PEAKS].mean() == pytest.approx(43_204.4, abs=0.05)
    assert "SI was assumed" in str(findings_of(path).verdicts[0])
    riada("link", path, "units=US")
    assert "assumed" not in str(findings_of(path).verdicts[0])


def test_a_spanish_annex_fills_its_summary_across(tmp_path):
    run(path := office_workbook("anejo", tmp_path), "shape=gamma")
    inputs, levels = inputs_of(path, "peak-volume"), findings_of(path).tables["level_frequency"]
    assert (inputs[shared.VOLUMES].size, inputs[shared.PEAKS].mean()) == (38, pytest.approx(198.88, abs=0.005))
    assert [(weir.crest, weir.length) for weir in inputs[shared.WEIRS]] == [(810, 28)]
    assert column(path, "Resumen", "C3:F4") == pytest.approx([*levels["peak"], *levels["level_exact"]])


def test_a_routing_sheet_gets_its_outflows(tmp_path):
    run(path := office_workbook("routing-sheet", tmp_path))
    routed = findings_of(path).tables["routed_floods"]
    assert (routed["peak_outflow"], routed["level"]) == (
        pytest.approx([300.7], abs=0.3),
        pytest.approx([435.35], abs=0.01),
    )
    assert max(column(path, "Routing", "F27:F51")) == pytest.approx(300.7, rel=0.02)
