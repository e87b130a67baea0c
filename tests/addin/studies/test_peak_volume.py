"""The peak-volume study, from a workbook back into it."""

import json

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from calc.units import ACRE_FOOT, FOOT
from tests.support.dams import DAM_B_INPUTS, DAM_B_MODEL, john_martin_inputs
from tests.support.reference import published, reference
from tests.support.workbooks import cells, findings_of, own_workbook, riada, said

FEW = {"events": 2000}
PERIODS = {"return_periods": [10, 100]}


@pytest.fixture
def study(tmp_path):
    """Dam B, with some inputs replaced; None takes one away."""

    def run(settings=FEW, **changes):
        inputs = {name: rows for name, rows in (DAM_B_INPUTS | PERIODS | changes).items() if rows is not None}
        return findings_of(own_workbook(tmp_path / "dam.xlsx", settings, **inputs), "peak-volume")

    return run


def record(years, seed=1):
    peaks, volumes = DAM_B_MODEL.events(*np.random.default_rng(seed).standard_normal((2, years)))
    return {"peaks": peaks, "volumes": volumes, "peak_model": None, "volume_model": None}


def test_typed_models_reproduce_dam_b(tmp_path):
    asked = {"return_periods": [2, 5, 10, 25, 100, 500, 1000, 10_000], "trial_lengths": [35, 40, 45, 55]}
    book = own_workbook(tmp_path / "dam.xlsx", {"admissible_level": 7.146, "events": 100_000}, **DAM_B_INPUTS | asked)
    tables = json.loads(riada("run", book, "--json").stdout)["studies"][0]["tables"]
    levels = published("jimenez_dam_b_levels.csv").set_index("return_period_years").reference_level_m
    for row in tables["level_frequency"]:
        assert row["level_exact"] == pytest.approx(levels[row["return_period"]], abs=0.003)
        assert (row["level"], row["outflow"]) == (row["level_exact"], row["outflow_exact"])
        assert row["level_sampled"] == pytest.approx(levels[row["return_period"]], abs=3.5 * row["level_error"])
    spillways = published("jimenez_dam_b_spillways.csv")
    periods = [row["return_period"] for row in tables["spillway_trials"]]
    assert_allclose(periods, spillways.reference_return_period_years, rtol=0.005)
    assert tables["safety"]["required_length"] == pytest.approx(40, abs=0.05)
    assert tables["safety"]["freeboard"] == pytest.approx(7.146 - levels[1000], abs=0.003)
    assert_allclose(
        *np.transpose([(row["level"], levels[row["return_period"]]) for row in tables["design_pairs"]]), atol=0.004
    )


def test_john_martin_from_112_years_of_daily_inflow(tmp_path):
    settings, inputs = john_martin_inputs()
    outputs = {"level_frequency": "B3", "qv_curves": "M3", "volume_fit.n": "A1"}
    book = own_workbook(
        tmp_path / "jmd.xlsx", settings | {"events": 50_000}, outputs, return_periods=[2, 10, 100, 1000], **inputs
    )
    assert riada("run", book).exit_code == 0
    assert cells(book, "Out", "A1") == [[112]]
    assert cells(book, "Out", "M3:O3") == [["return_period", "peak", "volume"]]
    header, *rows = cells(book, "Out", "B3:K7")
    table = dict(zip(header, np.array(rows, float).T, strict=True))
    assert header[:3] == ["return_period", "level", "outflow"]
    assert np.all(np.abs(table["level_sampled"] - table["level_exact"]) < 3.5 * table["level_error"] + 0.01)

    # Up to the flood pool's top only 500 cfs leave, so the median flood is all but stored whole.
    reservoir = reference("john_martin_dam/reservoir.csv")
    stored = np.interp(table["level"][0], reservoir.stage_ft, reservoir.stor_acft) - 129_736.8
    assert stored == pytest.approx(np.median(inputs["volumes"][1:]), rel=0.3)
    assert len(openpyxl.load_workbook(book)["Riada peak-volume"]._charts) >= 7


def test_units_change_no_conclusion(study):
    si = study(FEW | {"admissible_level": 7.146}).tables
    us = study(
        FEW | {"admissible_level": 7.146 / FOOT, "units": "US"},
        peak_model=[("distribution", "gev"), ("location", 610 / FOOT**3), ("scale", 250 / FOOT**3), ("shape", -0.04)],
        volume_model=[("region", 81), ("mean_volume", 170e6 / ACRE_FOOT)],
        reservoir=[(0, 0), (20 / FOOT, 820e6 / ACRE_FOOT)],
        weirs=[(0, 45 / FOOT, 2 / FOOT**0.5)],
    ).tables
    assert_allclose(np.multiply(us["level_frequency"]["level"], FOOT), si["level_frequency"]["level"], rtol=1e-6)
    assert_allclose(us["safety"]["return_period"], si["safety"]["return_period"], rtol=1e-6)
    assert us["governing"]["governs"] == si["governing"]["governs"]


def test_the_q_v_curves_stand_side_by_side_too(study):
    tables = study(return_periods=[100, 1000]).tables
    listed, wide = tables["qv_curves"], tables["qv_by_period"]
    assert [column.key for column in wide.columns] == ["peak", "volume_100", "volume_1000"]
    for years, peak, volume in zip(listed["return_period"], listed["peak"], listed["volume"], strict=True):
        assert wide[f"volume_{years:.0f}"][wide["peak"].index(peak)] == pytest.approx(volume)


def test_a_place_that_was_made_for_the_released_columns_still_takes_them(tmp_path):
    outputs = {"level_frequency": "B3:I5", "peak_fit": "J3"}
    book = own_workbook(tmp_path / "a.xlsx", {"events": 2000}, outputs, **DAM_B_INPUTS | {"return_periods": [10, 100]})
    assert riada("run", book).exit_code == 0
    assert cells(book, "Out", "I3:J3") == [["peak", "distribution"]]


def test_too_few_events_are_reported(study):
    findings = study(return_periods=[100, 1000])
    assert "no value for T = 1000 years because 2000 floods are too few" in said(findings.warnings).replace(",", "")
    assert findings.tables["level_frequency"]["level_sampled"][1] is None


def test_events_above_the_table_give_no_number(study):
    findings = study({"events": 20_000}, reservoir=[(0, 0), (6, 246)], return_periods=[100, 1000])
    table = findings.tables["level_frequency"]
    assert [table[key][1] for key in ("level", "outflow", "level_exact", "outflow_exact")] == [None] * 4
    assert table["level_exact"][0] == pytest.approx(5.188, abs=0.003)
    assert "counted as exceeding every level in the table" in said(findings.warnings)
    assert "lies above the reservoir table" in said(findings.verdicts)


def test_a_million_years_are_sampled_by_strata_unasked(study):
    table = study({}, return_periods=[1e6]).tables["level_frequency"]
    assert table["level_sampled"][0] == pytest.approx(11.769, abs=3.5 * table["level_error"][0])
    assert table["level_error"][0] == pytest.approx(0.025, abs=0.02)


def test_a_long_record_gives_dam_b_back(study):
    findings = study(FEW | {"bands": "no"}, **record(4000))
    assert_allclose(findings.tables["level_frequency"]["level_exact"], [3.550, 5.188], rtol=0.03)
    assert findings.tables["volume_fit"]["slope"] == [pytest.approx(0.9054, abs=0.04)]
    assert "level_bands" not in findings.tables


def test_typed_models_take_precedence_and_say_so(study):
    findings = study(peaks=record(30)["peaks"] * 3)
    assert findings.tables["level_frequency"]["level_exact"][1] == pytest.approx(5.188, abs=0.003)
    assert "specified distribution of peak flows was used" in said(findings.warnings)
    assert "rejects the distribution of peak flows" in said(findings.warnings)


def test_a_pooled_region_lends_its_regression_to_the_named_site(study):
    own, other = record(30), record(1500, seed=2)
    inputs = own | {key: [*own[key], *40 * other[key]] for key in ("peaks", "volumes")}
    sites = ["Dam"] * 30 + ["Other"] * 1500
    tables = study(FEW | {"site": "dam", "bands": "no"}, sites=sites, **inputs).tables
    assert (tables["peak_fit"]["n"], tables["volume_fit"]["n"]) == ([30], [1530])
    assert tables["volume_fit"]["mean_volume"] == [pytest.approx(own["volumes"].mean())]


def test_a_random_starting_level_mixes_the_probabilities(study):
    settings = FEW | {"admissible_level": 7}
    singly = [study(settings | {"start_level": level}).tables["safety"]["probability"][0] for level in (0, 3)]
    mixed = study(settings, start_levels=[("level", "count"), (0, 3), (3, 1)]).tables["safety"]["probability"][0]
    assert mixed == pytest.approx(0.75 * singly[0] + 0.25 * singly[1])


def test_a_copula_can_take_the_place_of_the_regression(study):
    inputs = record(300)
    findings = study(FEW | {"copula": "gaussian", "volume_distribution": "lognormal"}, **inputs)
    assert "volume_fit" not in findings.tables
    assert_allclose(findings.tables["level_frequency"]["level_exact"], [3.550, 5.188], rtol=0.08)


def test_the_bands_of_a_normal_peak_through_a_pond_are_the_exact_limits(study):
    """With no storage the outflow is the peak, whose limits follow the noncentral t distribution."""
    years, normal = 40, stats.norm.isf(0.01)
    findings = study(
        FEW
        | {
            "record_length": years,
            "replicates": 4000,
            "method": "moments",
            "admissible_level": 4,
            "design_return_period": 100,
        },
        peak_model=[("distribution", "normal"), ("mean", 600), ("deviation", 100)],
        reservoir=[(0, 0), (20, 0.01)],
    )
    exact = 600 + 100 * stats.nct.ppf([0.05, 0.95], years - 1, normal * years**0.5) / years**0.5
    bands, design = findings.tables["level_bands"], findings.tables["safety_bands"]
    assert_allclose([bands["outflow_lower"][1], bands["outflow_upper"][1]], exact, rtol=0.01)
    assert_allclose(design["required_length_lower"] + design["required_length_upper"], exact / (2 * 4**1.5), rtol=0.03)
    assert "based on the peak flow alone" in said(findings.verdicts)


@pytest.mark.parametrize(
    ("settings", "changes", "reason"),
    [
        ({}, {"shape": None}, "needs riada_shape"),
        ({}, {"weirs": [("crest (ft)", "length (ft)", "coefficient"), (0, 147.6, 3.62)]}, "Give the weir in m"),
        ({}, {"volume_model": [("region", 81), ("mean_volume (acre-ft)", 137_821)]}, "volume_model!C4: The label"),
        ({}, record(20) | {"peaks": range(1990, 2010)}, "peaks!B3:B22: These look like years"),
        ({}, {"weirs": None}, "reservoir!B3:C5: The reservoir has no outflow"),
        ({}, {"volume_model": [("region", 81)]}, "needs a row for mean_volume"),
        ({}, {"volume_model": [("region", 80), ("mean_volume", 1)]}, "volume_model!C3: “80” is not known"),
        ({}, {"weirs": [(0, 45, 2), (1, -5, 2)]}, "weirs!C4: The value must be above zero"),
        ({"admissible_level": 25}, {}, "settings!C3: Level 25 lies outside"),
        ({"start_level": -1}, {}, "settings!C3: Level -1 lies outside"),
        ({"evnts": 5}, {}, "settings!B3: “evnts” is not known here. Did you mean events"),
        ({}, record(20) | {"volumes": [5.0] * 19}, "volumes!B3:B21"),
    ],
)
def test_bad_input_names_its_cell_and_writes_nothing(tmp_path, settings, changes, reason):
    inputs = {name: rows for name, rows in (DAM_B_INPUTS | changes).items() if rows is not None}
    before = (book := own_workbook(tmp_path / "dam.xlsx", settings, **inputs)).read_bytes()
    result = riada("run", book, "--study", "peak-volume")
    assert (result.exit_code, book.read_bytes()) == (2, before)
    assert result.stderr.startswith(f"{book}: ")
    assert reason in result.stderr


def test_the_peak_fit_follows_bulletin_17c_when_asked(study):
    peaks = reference("annual_maxima/moose.csv").peak_cfs.to_numpy(float)
    findings = study(FEW | {"distribution": "lp3", "method": "ema", "bands": "no"}, peaks=peaks, peak_model=None)
    assert findings.tables["peak_fit"]["skew"] == [pytest.approx(0.3966, abs=1e-3)]
    assert "Bulletin 17C" in said(findings.references)


def test_a_daily_record_stands_in_for_the_annual_pairs(study):
    daily = reference("daily_flows/esla_riano_daily.csv", parse_dates=[0]).iloc[: 20 * 365 + 5]
    dates, flows = daily.iloc[:, 0], daily.iloc[:, 1]
    inputs = {"peak_model": None, "volume_model": None, "daily_flows": list(zip(dates.dt.date, flows, strict=True))}
    fitted = study(FEW | {"bands": "no"}, **inputs).tables["record_fit"]
    assert fitted["peak"] == sorted(flows.groupby(dates.dt.year + (dates.dt.month >= 10)).max(), reverse=True)


@pytest.mark.parametrize(("shape", "years"), [(-0.45, 30), (-0.2, 12), (0.3, 20)])
def test_the_bands_hold_their_estimate_however_wild_the_tail(study, shape, years):
    model = [("distribution", "gev"), ("location", 610), ("scale", 250), ("shape", shape)]
    settings = FEW | {"record_length": years, "replicates": 300}
    tables = study(settings, peak_model=model, reservoir=[(0, 0), (300, 12_300)], return_periods=[2, 10]).tables
    estimate, bands = np.array(tables["level_frequency"]["level_exact"]), tables["level_bands"]
    assert_allclose(bands["level_lower"] / estimate, 0.8, atol=0.17)
    assert_allclose(bands["level_upper"] / estimate, 1.75, atol=0.72)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"volume_model": [("region", 81), ("mean_volume", 170e6)], "weirs": [(0, 45e3, 2)]}, "volumes are in hm³"),
        ({"weirs": [(0, 45, 3.9)]}, "weirs!D3: a weir coefficient of 3.9 is unusual in SI"),
        (record(15), "only 15 years"),
    ],
)
def test_likely_slips_are_warned_of(study, changes, warning):
    assert warning in said(study(FEW | {"bands": "no"}, **changes).warnings)


def test_a_template_takes_settings_by_link_and_tells_what_is_left_of_its_example(tmp_path):
    riada("new", "peak-volume", book := tmp_path / "dam.xlsx")
    assert riada("link", book, "events=2000", "admissible_level=8").exit_code == 0
    findings = findings_of(book)
    assert findings.tables["safety"]["admissible_level"] == [8]
    assert "still in: Annual peaks, Annual volumes, Reservoir, Weirs" in said(findings.verdicts[:1])
    workbook = openpyxl.load_workbook(book)
    workbook["Reservoir"]["B6"] = 80
    workbook.save(book)
    assert "Annual volumes, Reservoir (Reservoir!A5:B5, Reservoir!A7:B15), Weirs" in said(findings_of(book).warnings)


def test_a_double_gumbel_takes_its_cyclone_years(study):
    peaks = reference("mexico/datos2014_62.csv").iloc[:, -1].to_numpy(float)
    settings = FEW | {"distribution": "double_gumbel", "method": "moments", "cyclone_years": 2, "bands": "no"}
    ours = study(settings, peaks=peaks, peak_model=None).tables["level_frequency"]["peak"]
    theirs = dict(reference("mexico/datos2014_62_double_gumbel_quantiles.csv").to_numpy().tolist())
    assert_allclose(ours, [theirs[10], theirs[100]], rtol=1e-4)


@pytest.mark.parametrize(("distribution", "method"), [("lp3", "moments"), ("gev", "ml")])
def test_the_volume_line_passes_through_its_own_data_whatever_the_mean_of_the_distribution(
    tmp_path, distribution, method
):
    peaks = np.round(100 * np.random.default_rng(3).pareto(2.2, 40) + 50)
    volumes = 0.02 * peaks**1.2 * np.resize([1.1, 1 / 1.1], 40)
    book = own_workbook(
        tmp_path / "a.xlsx",
        {"distribution": distribution, "method": method, "bands": "no", "events": 1000, "study": "peak-volume"},
        peaks=peaks,
        volumes=volumes,
        shape=["triangular"],
        return_periods=[10],
        reservoir=[[0, 0, 0], [100, 5000, 20000]],
    )
    line = {column.key: column.values[0] for column in findings_of(book).tables["volume_fit"].columns}
    fitted = line["mean_volume"] * 10 ** line["intercept"] * (peaks / line["mean_peak"]) ** line["slope"]
    assert np.log(fitted) == pytest.approx(np.polyval(np.polyfit(np.log(peaks), np.log(volumes), 1), np.log(peaks)))
