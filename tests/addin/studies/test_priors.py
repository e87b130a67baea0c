"""Priors and trends in formulas and workbooks, and the posterior through the dam."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import udfs
from addin.model.grid import FAILURE
from addin.model.report import Chart
from calc.frequency import comparison
from calc.frequency.families.gev import GEV
from calc.messages import InputError
from tests.support.reference import reference
from tests.support.workbooks import findings_of, own_workbook, said

RAINFALL = {"prior_return_period": 500, "prior_flow": 480, "prior_deviation": 80, "prior_scale": "flat_in_scale"}
KAMP_CASE_6 = {"flow": [269, 604], "lower": [216, 411], "upper": [317, 768]}
KAMP_CASE_7 = {"flow": [254, 529], "lower": [207, 362], "upper": [299, 684]}
# No outlet, and volumes of a tenth of the peak: the level is a hundredth of the peak.
POND = {
    "volume_model": [("intercept", 0), ("slope", 1), ("sigma", 0), ("mean_peak", 100), ("mean_volume", 10)],
    "shape": ["triangular"],
    "reservoir": [("level", "storage", "outflow"), (0, 0, 0), (50, 500, 0)],
}


@pytest.fixture(autouse=True)
def _short_tests(monkeypatch):
    monkeypatch.setattr(comparison, "TEST_REPLICATES", 19)


def rows_of(name, last=9999):
    return [row for row in reference(name).to_numpy().tolist() if row[0] <= last]


def kamp(last=2005):
    return [("year", "peak"), *rows_of("bayesian/kamp_peaks.csv", last)]


def kamp_history():
    return {"intervals": rows_of("bayesian/kamp_historical.csv"), "thresholds": [(1600, 1950, 300)]}


def run(tmp_path, study, settings, **inputs):
    return findings_of(own_workbook(tmp_path / "a.xlsx", settings, **inputs), study)


def test_formulas_give_the_kamp_and_a_block_that_reads_back():
    known = {"options": list(RAINFALL.items()), **kamp_history()}
    block = udfs.FLOOD_FIT(kamp(2001), "gev", "bayes", **known)
    assert udfs.FLOOD_QUANTILE(1000, block) == approx(529, rel=0.005)
    assert "is used for the location, the scale, the shape" in " ".join(str(row[1]) for row in block)
    header, *rows = udfs.FLOOD_POSTERIOR([[100], [1000]], kamp(2001), **known)
    for key, published in KAMP_CASE_7.items():
        assert [row[header.index(key)] for row in rows] == approx(published, rel=0.01)
    refused = udfs.FLOOD_FIT(kamp(), options=list((RAINFALL | {"prior_flow": 13, "prior_deviation": 2}).items()))
    assert refused.startswith(f"{FAILURE}options")
    assert "incompatible with the record" in refused


@pytest.mark.parametrize(
    ("study", "table", "case"),
    [("frequency", "flood_frequency", KAMP_CASE_6), ("historical", "historical_quantiles", KAMP_CASE_7)],
)
def test_a_prior_asks_for_bayes_and_is_drawn_beside_the_record(tmp_path, study, table, case):
    inputs = {"peaks": kamp()} if study == "frequency" else {"peaks": kamp(2001), **kamp_history()}
    findings = run(tmp_path, study, RAINFALL, return_periods=[100, 1000], **inputs)
    for key, published in case.items():
        assert findings.tables[table][key] == approx(published, rel=0.01)
    assert "predictive" in said(findings.verdicts)
    drawn = [{str(one.name) for one in item.series} for item in findings.items if isinstance(item, Chart)]
    assert {"Prior", "Record alone", "Posterior"} in drawn


def test_the_posterior_gives_the_bands_of_the_level_and_the_chance_of_failing(tmp_path):
    settings, inputs = (
        RAINFALL | {"admissible_level": 6.84, "start_level": 0},
        {"peaks": kamp(2001), **kamp_history(), **POND},
    )
    limits = run(tmp_path, "peak-volume", settings, **inputs).tables["safety_bands"]
    assert limits["design_level_lower"] + limits["design_level_upper"] == approx([3.62, 6.84], rel=0.015)
    findings = run(tmp_path, "dam-safety", settings, **inputs)
    assert findings.tables["verdict"]["level"] == approx([5.29], rel=0.005)
    assert findings.tables["verdict"]["chance_of_failing"] == approx([0.05], abs=0.01)
    assert "Priors" in said(findings.tables["sensitivity"]["assumption"])


def test_the_regional_shape_is_the_regional_studys_and_leaves_out_the_dams_site(tmp_path):
    others = GEV(100, 40, -0.2).sample(240, np.random.default_rng(1))
    own = GEV(50, 15, 0).sample(30, np.random.default_rng(2))
    region = {"peaks": [*others, *own], "sites": [*np.repeat(list("abcdef"), 40).tolist(), *["dam"] * 30]}
    prior = run(tmp_path, "regional", {"site": "dam"}, **region).tables["regional_prior"]
    typed = {key: prior[key][0] for key in ("prior_shape", "prior_shape_deviation")}
    assert typed["prior_shape"] == approx(-0.2, abs=2 * typed["prior_shape_deviation"])
    pooled = run(tmp_path, "historical", {"site": "dam", "prior_shape": "regional"}, **region)
    alone = run(tmp_path, "historical", typed, peaks=own)
    assert pooled.tables["historical_quantiles"]["upper"] == approx(alone.tables["historical_quantiles"]["upper"])
    with pytest.raises(InputError, match="two other sites"):
        run(tmp_path, "historical", {"prior_shape": "regional"}, peaks=own)


def test_a_bivariate_margin_takes_the_priors(tmp_path):
    peaks = np.array(kamp()[1:])[:, 1]
    volumes = peaks / 10 * np.random.default_rng(1).lognormal(0, 0.3, peaks.size)
    findings = run(tmp_path, "bivariate", RAINFALL | {"replicates": 100}, peaks=peaks, volumes=volumes)
    assert findings.tables["peak_margin"]["shape"] == approx([-0.333], abs=0.002)


def test_dry_years_are_censored(tmp_path):
    peaks = [0, 0, 0, *np.array(kamp()[1:])[:, 1]]
    model = run(tmp_path, "frequency", {"method": "bayes"}, peaks=peaks).tables["fitted_model"]["value"]
    record = stats.CensoredData(uncensored=peaks[3:], left=[min(peaks[3:])] * 3)
    shape, location, scale = stats.genextreme.fit(record, -0.2, loc=40, scale=20)
    assert model[1:4] == approx([location, scale, shape], rel=1e-3)


def test_fremantles_trend_in_formulas_and_a_workbook(tmp_path):
    record = rows_of("trends/fremantle.csv")
    peaks, index = [row[:2] for row in record], [("year", "covariate"), *(row[::2] for row in record)]
    coles = stats.genextreme(0.1253, 1.3802 + 0.002032 * (2000 - 1896), 0.1243)
    block = udfs.FLOOD_TREND(peaks)
    _, (_, flow, note) = udfs.FLOOD_TREND_QUANTILE(100, block, 2000, "extend")
    assert (flow, "extrapolated to 2000" in note) == (approx(coles.isf(0.01), abs=1e-3), True)
    assert "outside the record" in udfs.FLOOD_TREND_QUANTILE(100, block, 2000)
    assert dict(udfs.FLOOD_TREND_DESIGN(0.01, block, 2000, 1, "extend"))["flow"] == approx(flow)
    assert dict(udfs.FLOOD_TREND(peaks, covariate=index))["log_likelihood"] == approx(47.2, abs=0.05)
    assert "lacks 1 of the record's years, starting with 1897" in udfs.FLOOD_TREND(peaks, covariate=index[2:])
    assert "year of every peak" in udfs.FLOOD_TREND([row[1] for row in peaks])

    inputs = {"peaks": [("year", "peak"), *peaks[::-1]], "return_periods": [100]}
    findings = run(tmp_path, "frequency", {"trend_at": 2000, "beyond_record": "extend"}, **inputs)
    assert findings.tables["trend_floods"]["flow"] == approx([flow])
    assert "extrapolated to 2049" in said(findings.warnings)
    held = run(tmp_path, "frequency", {"trend": "location"}, **inputs).tables["trend_floods"]
    assert held["life_flow"] == approx(held["flow"]) == [approx(flow - 11 * 0.002032, abs=1e-4)]
    fit = run(tmp_path, "frequency", {}, covariate=index, **inputs).tables["trend_fit"]
    assert dict(zip(map(str, fit["parameter"]), fit["value"], strict=True))["log_likelihood"] == approx(47.2, abs=0.05)
