"""The study ``frequency`` in an engineer's own workbook, and ``riada fit`` on a file."""

import json

import numpy as np
import pytest

import udfs
from calc.frequency import comparison
from tests.support.annual_maxima import TEN_PEAKS, series
from tests.support.reference import reference, reference_path
from tests.support.workbooks import cells, findings_of, own_workbook, riada, said


@pytest.fixture(autouse=True)
def _short_tests(monkeypatch):
    monkeypatch.setattr(comparison, "TEST_REPLICATES", 24)


def lmom_floods(distribution, *periods):
    rows = reference("annual_maxima/ref_quantiles.csv").set_index(["series", "distribution", "method"])
    return [rows.loc[("moose", distribution, "lmom"), f"T{years}"] for years in periods]


def test_a_spanish_workbook_gets_its_floods_and_a_model_that_reads_back(tmp_path):
    settings = {"idioma": "es", "unidades": "US", "distribución": "Log-Pearson III", "vida útil": 30}
    outputs = {"flood_frequency": "A1", "fitted_model": "J1"}
    book = own_workbook(tmp_path / "b.xlsx", settings, outputs, peaks=series("moose"), return_periods=[100, 10])
    assert riada("run", book).exit_code == 0
    _, _, flow, lower, upper, risk = np.array(cells(book, "Out", "A2:F3")).T
    assert flow == pytest.approx(lmom_floods("lp3", 100, 10), rel=2e-5)
    assert ((lower < flow) & (flow < upper)).all()
    assert risk == pytest.approx([100 * (1 - 0.99**30), 100 * (1 - 0.9**30)])
    block = cells(book, "Out", "J1:K10")
    assert block[2][0] == "media"
    assert udfs.FLOOD_QUANTILE(100, block) == pytest.approx(flow[0])


def test_a_flawed_record_is_screened_in_order_of_its_years(tmp_path):
    peaks = series("moose") * np.where(np.arange(68) < 30, 1, 0.3)
    peaks[[3, 50]] = 90_000, 0
    rows = [("year", "peak"), *reversed(list(enumerate(peaks, 1947)))]
    findings = findings_of(own_workbook(tmp_path / "b.xlsx", {"distribution": "normal"}, peaks=rows), "frequency")
    for warning in (
        "starting with 1977",
        "trend, of -",
        "90000 m³/s (1950)",
        "was zero in 1 of",
        "rejects the adopted",
    ):
        assert warning in said(findings.warnings)
    assert findings.tables["ranked_record"]["year"][0] == 1950
    assert len(findings.tables["fit_comparison"]["rank"]) == 45


@pytest.mark.parametrize(
    ("settings", "peaks", "words"),
    [
        ({}, [0] * 7 + [90], ["peaks!B3", "7 of the 8 values are zero"]),
        ({}, [*TEN_PEAKS, -5], ["peaks!B13", "-5"]),
        ({"confidence": 90}, TEN_PEAKS, ["settings!C3", "such as 0.9"]),
        ({"cyclone_years": 8}, TEN_PEAKS, ["settings!C3", "from 2 to 5"]),
        ({"method": "least_squares"}, TEN_PEAKS, ["settings!C3", "lmoments, moments, ml"]),
        ({"method": "ema"}, TEN_PEAKS, ["settings!C3", "historical"]),
    ],
)
def test_bad_input_names_its_cell_and_leaves_the_workbook(settings, peaks, words, tmp_path):
    book = own_workbook(tmp_path / "b.xlsx", settings, peaks=peaks)
    before, run = book.read_bytes(), riada("run", book, "--study", "frequency")
    assert run.exit_code == 2
    assert [word for word in words if word not in run.stderr] == []
    assert book.read_bytes() == before


def test_fit_gives_lmoms_floods_as_json():
    run = riada("fit", reference_path("annual_maxima/moose.csv"), "--distribution", "gno", "--json")
    result = json.loads(run.stdout)
    floods = {row["return_period"]: row["flow"] for row in result["tables"]["flood_frequency"]}
    assert [floods[100], floods[10_000]] == pytest.approx(lmom_floods("gno", 100, 10_000), rel=1e-5)
    assert (result["model"]["distribution"], result["model"]["n"], result["units"]) == ("lognormal3", 68, "US")
    assert "fit_comparison" not in result["tables"]


def test_fit_prints_its_answer_and_the_comparison_on_request(tmp_path):
    (file := tmp_path / "peaks.txt").write_text("\n".join(map(str, TEN_PEAKS)))
    output = riada("fit", file, "--method", "ml").stdout
    for words in ("6,492", "maximum likelihood", "in order of size"):
        assert words in output
    assert len(output.splitlines()) <= 60
    assert "AIC" in riada("fit", file, "--all").stdout
    assert "m³/s" not in output


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("year,flow\n1990,5\n1991,-7\n1992,9\n1993,4\n1994,8\n", [], ["line 3", "-7"]),
        ("0\n" * 7 + "90\n", [], ["7 of the 8 values are zero"]),
        ("5\n7\n9\n4\n8\n", ["--distribution", "gambel"], ["gambel", "gumbel"]),
        ("5\n7\n9\n4\n8\n", ["--cyclone-years", "2", "--distribution", "gev"], ["Only the double Gumbel"]),
    ],
)
def test_fit_refuses_bad_input_in_one_message(text, options, words, tmp_path):
    (file := tmp_path / "peaks.csv").write_text(text)
    run = riada("fit", file, *options)
    assert run.exit_code == 2
    assert [word for word in ["peaks.csv", *words] if word not in run.stderr] == []


@pytest.mark.parametrize("study", ["frequency", "regional"])
def test_a_flood_above_the_envelope_of_its_area_is_doubted(tmp_path, study):
    peaks, settings = np.r_[TEN_PEAKS, np.add(TEN_PEAKS, 300)], {"area": 100, "site": "A", "replicates": 100}
    for factor, is_doubted in ((1, True), (0.1, False)):
        book = own_workbook(tmp_path / "b.xlsx", settings, peaks=factor * peaks, sites=["A"] * 10 + ["B"] * 10)
        assert ("highest envelope" in said(findings_of(book, study).warnings)) == is_doubted
