"""Tables are SciPy's quantiles, or published ones."""

import json
import re

import numpy as np
import pytest
from scipy import stats

import udfs
from addin.model.grid import Given, Grid
from addin.studies.table_check import check_grid
from calc.units import FOOT
from tests.support.reference import reference, reference_path
from tests.support.workbooks import findings_of, own_workbook, riada, said

YEARS = np.array([2, 5, 10, 25, 50, 100, 500, 1000.0])
GEV = stats.genextreme(-0.12, 610, 250)
FLOWS = GEV.isf(1 / YEARS).round()
BLOCK = [["distribution", "gev"], ["location", 610], ["scale", 250], ["shape", -0.12]]
RECORD = GEV.isf(np.arange(0.5, 60) / 60).round(1)


def changed(values, row, value):
    return np.where(np.arange(len(values)) == row, value, values)


def written(path, header, *columns):
    lines = (",".join(f"{value:.10g}" for value in row) for row in zip(*columns, strict=True))
    path.write_text("\n".join([header, *lines]), encoding="utf-8")
    return path


@pytest.fixture
def check(tmp_path):
    """The findings as (check, return period, expected), and the whole report."""

    def run(*columns, years=YEARS, header="T,flow", options=()):
        run = riada("check", written(tmp_path / "table.csv", header, years, *columns), "--json", *options)
        report = json.loads(run.stdout)
        found = report["tables"].get("table_findings", [])
        assert run.exit_code == (1 if found else 0)
        return [(row["check"], row["return_period"], row["expected"]) for row in found], report

    return run


def test_a_sound_table_is_clean_and_gives_its_parameters(check):
    found, report = check(FLOWS)
    model = report["tables"]["table_model"]
    assert found == []
    assert "GEV" in model["distribution"]
    assert [model["location"], model["scale"]] == pytest.approx([610, 250], abs=1)
    assert model["shape"] == pytest.approx(-0.12, abs=0.001)


def test_the_tables_of_bulletin_17c_are_clean_log_pearson_tables():
    for _, table in reference("bulletin17c/published_quantiles.csv").groupby("site"):
        block = dict(udfs.FLOOD_CHECK(np.column_stack([1 / table["aep"], table["flow_cfs"]])))
        assert (block["findings"], block["distribution"]) == (0, "lp3")


def test_a_double_gumbel_table_of_another_program_is_clean():
    table = reference("mexico/datos2014_62_double_gumbel_quantiles.csv")
    assert dict(udfs.FLOOD_CHECK(table.iloc[:, [0, -1]].round(1)))["findings"] == 0


@pytest.mark.parametrize(("row", "typed"), [(0, 740), (3, 1855), (5, 214.5), (7, 32990)])
def test_a_slip_is_named_with_the_value_expected(check, row, typed):
    found, report = check(changed(FLOWS, row, typed))
    assert [finding for finding in found if finding[0] != "order"] == [
        ("slip", YEARS[row], pytest.approx(FLOWS[row], abs=1))
    ]
    assert f"The flow for T = {YEARS[row]:g} years is given as {typed}" in said(report["verdicts"])
    assert f"line {row + 2}, column 2)" in said(report["verdicts"])


def test_two_slips_are_both_found(check):
    found, _ = check(changed(changed(FLOWS, 2, 1156), 5, 2415))
    assert found == [("slip", 10, pytest.approx(FLOWS[2], abs=1)), ("slip", 100, pytest.approx(FLOWS[5], abs=1))]


def test_order_and_duplicates(check):
    rows = [0, 2, 1, 3, 4, 5, 5, 6]
    assert check(FLOWS[rows], years=YEARS[rows])[0] == [("order", 5, None), ("duplicate", 100, None)]
    assert check(FLOWS[::-1], years=YEARS[::-1])[0] == []
    assert "in reverse order" in said(check(FLOWS[::-1])[1]["verdicts"])
    assert check([100] * 8)[0] == [("order", 1000, None)]


def test_rows_in_another_unit(check):
    assert ("units", 50, FLOWS[4]) in check(changed(FLOWS, 4, round(FLOWS[4] / FOOT**3)))[0]
    assert check(np.where(YEARS > 25, (FLOWS / FOOT**3).round(), FLOWS))[0] == [("units", 50, None)]


def test_a_smooth_table_of_no_distribution_is_clean_and_a_jagged_one_is_not(check):
    found, report = check((FLOWS * (1 + 0.006 * (-1) ** np.arange(8))).round())
    assert found == []
    assert "within 1 %" in said(report["verdicts"])
    assert [name for name, *_ in check([100, 300, 310, 900, 910, 2500, 2510, 9000])[0]] == ["distribution"]


def test_a_river_with_dry_years(check):
    flows = [0 if years == 2 else stats.gumbel_r(80, 60).isf(1 / years / 0.45).round(1) for years in YEARS]
    found, report = check(flows)
    assert found == []
    assert report["tables"]["table_model"]["zero_probability"] == pytest.approx(0.55, abs=0.02)


def test_the_record_shows_a_reversed_sign_a_wrong_unit_and_a_table_outside_its_band(check, tmp_path):
    record = ["--peaks", written(tmp_path / "record.csv", "peak", RECORD)]
    found, report = check(FLOWS, options=record)
    assert found == []
    assert report["tables"]["table_rows"][-1]["record_lengths"] == pytest.approx(1000 / 60)
    reversed_sign = stats.genextreme(0.12, 610, 250).isf(1 / YEARS).round()
    assert check(reversed_sign, options=record)[0][0] == ("shape_sign", 1000, pytest.approx(FLOWS[-1], rel=0.03))
    assert [name for name, *_ in check((GEV.isf(1 / YEARS) / FOOT**3).round(), options=record)[0]] == ["units"]
    assert check(GEV.isf(1 / YEARS).round() + 400, options=record)[0][0][:2] == ("band", 2)


def test_a_record_in_cfs_is_converted_for_a_table_in_si(check, tmp_path):
    record = written(tmp_path / "record.csv", "peak (cfs)", RECORD / FOOT**3)
    assert check(FLOWS, options=["--peaks", record])[0] == []


def test_lmoms_table_of_a_real_record_is_clean_against_that_record(check):
    table = reference("annual_maxima/ref_quantiles.csv").query("series == 'moose' and distribution == 'gev'").iloc[0]
    flows = table.filter(regex=r"^T\d").astype(float)
    record = ["--peaks", reference_path("annual_maxima/moose.csv"), "--units", "US"]
    assert check(flows.round(), years=[float(name[1:]) for name in flows.index], options=record)[0] == []


def test_the_stated_model():
    def findings(model):
        block = udfs.FLOOD_CHECK(np.column_stack([YEARS, FLOWS]), model=model)
        return said(value for label, value in block if label == "finding")

    assert findings(BLOCK) == ""
    assert "sign of the shape parameter, 0.12, is reversed" in findings([*BLOCK[:3], ["shape", 0.12]])
    assert "T = 1000 years, flow 3299. The stated model gives 2337." in findings(
        [["distribution", "gumbel"], *BLOCK[1:3]]
    )


def test_the_area_against_the_envelope(check):
    assert check(FLOWS, options=["--area", 1000])[0] == []
    assert check(FLOWS, options=["--area", 100])[0] == [("envelope", 50, None)]  # 1,821 m³/s in the paper.


def test_volumes_and_levels(check):
    volumes, levels = (FLOWS**0.9 / 2.3).round(), (280 + FLOWS / 500).round(2)
    header = "T,flow,volume,level"
    assert check(FLOWS, volumes, levels, header=header)[0] == []
    found, _ = check(FLOWS, changed(volumes, 7, 2 * volumes[7]), changed(levels, 0, 28.14), header=header)
    assert found == [("slip", 1000, pytest.approx(volumes[7], rel=0.04)), ("slip", 2, None)]
    assert [name for name, *_ in check(FLOWS, volumes * 1e6, header="T,flow,volume")[0]] == ["units"]


def test_every_column_is_checked_unless_one_is_chosen(check):
    columns, header = (1 / YEARS, FLOWS, changed(FLOWS, 3, 1558)), "T,p,Best,Other"
    found, report = check(*columns, header=header)
    assert found == [("slip", 25, FLOWS[3])]
    assert report["tables"]["table_findings"][0]["header"] == "Other"
    assert re.search(r"In “Other”, the flow for T = 25 years [^(]*\([^)]*line 5, column 4\)", said(report["verdicts"]))
    assert check(*columns, header=header, options=["--column", "other"])[0] == found
    found, report = check(*columns, header=header, options=["--column", "best"])
    assert found == []
    assert "not checked: Other" in said(report["warnings"])


def test_a_unit_in_the_header_changes_no_finding(check):
    slipped = changed(FLOWS, 3, 1855)
    found = [check(slipped, header="T,flow (cfs)", options=units)[0] for units in ([], ["--units", "SI"])]
    assert found[0] == [pytest.approx(finding) for finding in found[1]] != []


def test_a_workbook_and_a_selection_name_the_cell(tmp_path):
    rows = [["T", "flow"], *np.column_stack([YEARS, changed(FLOWS, 3, 1855)]).tolist()]
    book = own_workbook(tmp_path / "book.xlsx", flood_table=rows)
    assert re.search(r"T = 25 years [^(]*\([^)]*flood_table!C7\)", said(findings_of(book).verdicts))
    run = riada("check", book)
    assert (run.exit_code, "flood_table!C7" in run.stdout) == (1, True)
    assert re.search(
        r"T = 25 years [^(]*\(cells, row 5, column 2\)", said(check_grid(Grid(rows, Given("cells"))).verdicts)
    )


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        ("T,flow\n2,100\n0.5,200\n10,300\n", [], "line 3"),
        ("T,flow\n2,100\n5,\n10,300\n", [], "line 3"),
        ("T,flow\n2,100\n5,2OO\n10,300\n", [], "line 3"),
        ("T,flow\n2,100\n5,1e300\n10,300\n", [], "line 3"),
        ("T,flow\n2,0\n5,0\n10,0\n", [], "No flow in the table"),
        ("T,volume\n2,100\n5,200\n10,300\n", [], "no column of flows"),
        ("T,flow\n2,100\n5,200\n10,300\n", ["--area", -4], "--area"),
        ("T,flow\n2,100\n5,200\n10,300\n", ["--peaks", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_input_exits_with_2(tmp_path, text, options, reason):
    (tmp_path / "table.csv").write_text(text)
    run = riada("check", tmp_path / "table.csv", *options)
    assert run.exit_code == 2
    assert reason in run.stderr
