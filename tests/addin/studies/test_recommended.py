"""The method ``recommended`` in formulas, studies and templates."""

import shutil

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import udfs
from addin.books.closed import ClosedBook
from addin.model.report import Equation
from addin.running.project import Project
from calc.frequency import comparison
from tests.support.reference import reference_path
from tests.support.rivers import TUNED_ON, records
from tests.support.workbooks import findings_of, own_workbook, riada, said, template_of

[PEAKS] = records(TUNED_ON["GEV, shape -0.1"], 40, 1)
[ARID] = records(TUNED_ON["arid log-Pearson III, skew 0.4"], 60, 1)
DATED = [("year", "peak"), *enumerate(PEAKS.tolist(), 1981)]
HISTORY = {"intervals": [(1920, 1500, 1900)], "thresholds": [(1880, 1980, 1400)]}
# No outlet, and volumes of a tenth of the peak: the level is a hundredth of the peak.
POND = {
    "volume_model": [("intercept", 0), ("slope", 1), ("sigma", 0), ("mean_peak", 100), ("mean_volume", 10)],
    "shape": ["triangular"],
    "reservoir": [("level", "storage", "outflow"), (0, 0, 0), (500, 5000, 0)],
}


@pytest.fixture(autouse=True)
def _short_tests(monkeypatch):
    monkeypatch.setattr(comparison, "TEST_REPLICATES", 19)


def from_template(tmp_path, study, *links):
    (path := tmp_path / "a.xlsx").write_bytes(template_of(study))
    assert riada("link", path, *links).exit_code == 0
    return findings_of(path)


def assert_states_its_choice(findings):
    method = said(findings.method)
    assert "distribution is adopted because" in said(findings.warnings)
    assert "distribution is adopted because" in method
    assert "Martins and Stedinger (2000)" in method
    assert any("0.302" in step.latex for step in findings.method if isinstance(step, Equation))
    assert "Bulletin 17B" in said(findings.references)


@pytest.mark.parametrize(("peaks", "family"), [(PEAKS, "gev"), (ARID, "lp3")], ids=["usual", "arid"])
def test_formulas_and_the_study_give_one_flood(tmp_path, peaks, family):
    block = udfs.FLOOD_FIT(peaks, None, "recomendado")
    assert (dict(block)["distribution"], dict(block)["method"]) == (family, "recommended")
    _, (_, flow, lower, upper, note) = udfs.FLOOD_LIMITS(1000, peaks[:, None], None, "recommended")
    assert udfs.FLOOD_QUANTILE(1000, block) == approx(flow)
    assert "is adopted because" in note
    book = own_workbook(tmp_path / "a.xlsx", {"method": "recommended"}, peaks=peaks, return_periods=[1000])
    findings = findings_of(book, "frequency")
    assert [findings.tables["flood_frequency"][key][0] for key in ("flow", "lower", "upper")] == approx(
        [flow, lower, upper]
    )
    assert_states_its_choice(findings)


def test_the_gauged_peaks_are_still_tested_against_the_fit(tmp_path):
    book = own_workbook(tmp_path / "a.xlsx", {"method": "recommended", "start_level": 0}, peaks=PEAKS, **POND)
    block = dict(udfs.FLOOD_FIT(PEAKS, None, "recommended"))
    expected = stats.kstest(PEAKS, "genextreme", (block["shape"], block["location"], block["scale"])).statistic
    assert findings_of(book, "peak-volume").tables["peak_test"]["statistic"] == approx([expected])


def test_history_and_a_prior_flood_go_with_it_through_the_dam(tmp_path):
    prior = {"prior_return_period": 500, "prior_flow": 1700, "prior_deviation": 300}
    block = udfs.FLOOD_FIT(DATED, None, "recommended", options=list(prior.items()), **HISTORY)
    flow, settings = udfs.FLOOD_QUANTILE(1000, block), prior | {"method": "recommended", "start_level": 0}
    book = own_workbook(tmp_path / "a.xlsx", settings | {"admissible_level": 20}, peaks=DATED, **HISTORY, **POND)
    floods = findings_of(book, "historical").tables["historical_quantiles"]
    row = list(floods["return_period"]).index(1000)
    assert floods["flow"][row] == approx(flow)
    findings = findings_of(book, "peak-volume")
    assert findings.tables["safety"]["design_level"] == approx([flow / 100], rel=0.005)
    limits = findings.tables["safety_bands"]
    assert np.r_[limits["design_level_lower"], limits["design_level_upper"]] == approx(
        [floods["lower"][row] / 100, floods["upper"][row] / 100], rel=0.02
    )
    assert_states_its_choice(findings)


@pytest.mark.parametrize(
    ("study", "links"),
    [
        ("bivariate", ["replicates=100"]),
        ("flow-duration", ["method=recommended", "distribution=gev"]),
        pytest.param("downstream-risk", ["method=recommended", "distribution=gev"], marks=pytest.mark.slow),
        pytest.param("rainfall", ["method=recommended"], marks=pytest.mark.slow),
        pytest.param("dam-safety", ["adopted_method=stage-frequency"], marks=pytest.mark.slow),
    ],
)
def test_each_study_says_what_it_chose(tmp_path, study, links):
    assert_states_its_choice(from_template(tmp_path, study, *links))


@pytest.mark.parametrize(
    ("studies", "method"),
    [
        ("dam-safety", "recommended"),
        ("peak-volume,frequency,transposition", "recommended"),
        ("frequency,historical", None),
        ("rainfall", None),
    ],
)
def test_a_blank_template_names_it_if_all_of_its_studies_would(tmp_path, studies, method):
    riada("new", studies, book := tmp_path / "a.xlsx", "--blank")
    cell = Project(ClosedBook(book)).links.settings().cells.get("method")
    assert (cell and cell.rows[0][0]) == method


def test_too_light_a_tail_is_warned_of(tmp_path):
    shutil.copyfile(reference_path("wrong_verdicts/light-tail.xlsx"), book := tmp_path / "a.xlsx")
    assert "underestimated. It is equivalent to a GEV shape of 0.27" in said(findings_of(book).warnings)
