"""The study of rain, from a workbook: Bonanza Dam, the forms of its inputs, and the dam's safety."""

import math

import numpy as np
import pytest

from calc.messages import InputError
from calc.units import ACRE_FOOT, FOOT, Units
from tests.support.reference import reference
from tests.support.workbooks import findings_of, own_workbook, riada, said

RAIN = [42, 55, 38, 71, 49, 63, 35, 88, 52, 46, 58, 104, 40, 67, 51]
BASIN = {"area": 18, "concentration_time": 3, "curve_number": 72, "intensity_ratio": 10, "bands": "no"}
DAM = {"reservoir": [("level", "storage"), (0, 0), (10, 1), (20, 4)], "weirs": [(10, 20, 2)]}
TABLE = [("Duration (h)", 10, 100, 1000), (0.5, 20, 30, 40), (6, 50, 75, 100), (24, 70, 105, 140)]
TYPED = {"intensity_ratio": None, "rainfall": None}


def study(tmp_path, **changes):
    given = {key: own for key, own in (BASIN | {"rainfall": RAIN} | changes).items() if own is not None}
    inputs = {key: own for key, own in given.items() if isinstance(own, list)}
    return findings_of(own_workbook(tmp_path / "a.xlsx", {key: given[key] for key in given.keys() - inputs}, **inputs))


def test_bonanza_dam_goes_from_its_rain_to_the_level_of_hec_hms(tmp_path):
    depths, losses = reference("rainfall/bonanza_depths.csv"), reference("rainfall/bonanza_areal_reduction.csv")
    rows = sorted([*map(tuple, depths.to_numpy()), (0.5, 0.49 * 2.1 + 0.51 * 0.81)])
    hours = [row[0] for row in rows]
    factors = 1 - np.exp(np.interp(np.log(hours), np.log(losses.hours), np.log(losses.b))) * (1 - math.exp(-0.6))
    settings = {"units": "US", "area": 39.7, "concentration_time": 2, "storage_coefficient": 4.6, "constant_loss": 0.2}
    book = own_workbook(
        tmp_path / "a.xlsx",
        settings | {"storm_step": 0.25},
        pmp_depths=[tuple(depths.columns), *rows],
        areal_reduction=[("duration", "factor"), *zip(hours, factors, strict=True)],
        reservoir=[("level", "storage"), *reference("rainfall/bonanza_reservoir.csv").to_numpy()],
        weirs=[(4184, 175, 3.2), (4186, 300, 3.2)],
    )
    tables, expected = findings_of(book).tables, reference("rainfall/bonanza_expected.csv").iloc[0]
    flood, listing = tables["probable_maximum_flood"], tables["pmf_hydrograph"]
    assert flood["runoff"] == [pytest.approx(expected.runoff_in, abs=0.005)]
    assert flood["peak"] == [pytest.approx(expected.peak_inflow_cfs, abs=0.1)]
    assert flood["outflow"] == [pytest.approx(expected.peak_outflow_cfs, rel=2e-4)]
    assert flood["level"] == [pytest.approx(expected.peak_level_ft, abs=0.05)]
    assert listing["time"][np.argmax(listing["inflow"])] == expected.peak_inflow_hour
    assert listing["time"][np.argmax(listing["outflow"])] == pytest.approx(expected.peak_outflow_hour, abs=0.25)


def test_units_change_no_conclusion(tmp_path):
    metric = study(tmp_path, **DAM, hershfield_k=15).tables
    tables = study(
        tmp_path,
        units="US",
        area=18 / Units.US.square_kilometres,
        hershfield_k=15,
        rainfall=["Rain (mm)", *RAIN],
        reservoir=[(level / FOOT, held * 1e6 / ACRE_FOOT) for level, held in DAM["reservoir"][1:]],
        weirs=[(10 / FOOT, 20 / FOOT, 2 / FOOT**0.5)],
    ).tables
    for key, column, factor in (
        ("rain_floods", "peak", FOOT**3),
        ("rain_floods", "runoff", 25.4),
        ("rain_levels", "joint_level", FOOT),
        ("probable_maximum_flood", "level", FOOT),
        ("rational_peaks", "rational", FOOT**3),
    ):
        assert np.multiply(tables[key][column], factor) == pytest.approx(metric[key][column], rel=1e-4)
        assert metric[key][column] == sorted(metric[key][column])


def test_a_table_of_depths_reads_alike_in_every_form(tmp_path):
    listed = [(row[0], years, depth) for row in TABLE[1:] for years, depth in zip(TABLE[0][1:], row[1:], strict=True)]
    atlas = [("Duration", "10-yr (in)", "100-yr (in)", "1,000-yr (in)")]
    atlas += [
        (label, *np.divide(row[1:], 25.4)) for label, row in zip(("30-min", "6-hr", "1 day"), TABLE[1:], strict=True)
    ]
    for form in (TABLE, [("duration", "return_period", "depth"), *listed[::-1]], atlas):
        floods = study(tmp_path, **TYPED, rain_depths=form).tables["rain_floods"]
        assert (floods["return_period"], floods["rain"]) == ([10, 100, 1000], pytest.approx([70, 105, 140]))


def test_typed_daily_depths_follow_the_normas_law(tmp_path):
    floods = study(tmp_path, rainfall=None, rain_depths=[("T", "Pd (mm)"), (10, 80), (500, 150)], storm_durations=[1])
    assert floods.tables["rain_floods"]["rain"] == pytest.approx(
        np.array([80, 150]) * 10 / 24 * (1 - math.log10(18) / 15)
    )


def test_land_uses_and_thresholds_are_weighted_by_area(tmp_path):
    uses = [("land_use", "area", "CN"), ("wood", 12, 60), ("crops", 6, 84)]
    assert study(tmp_path, curve_number=None, land_uses=uses).tables["basin"]["curve_number"] == [pytest.approx(68)]
    uses = [("uso", "superficie", "P0 (mm)"), ("bosque", 75, 20), ("cultivo", 25, 12)]
    basin = study(tmp_path, curve_number=None, land_uses=uses, threshold_factor=1.5).tables["basin"]
    assert basin["runoff_threshold"] == [pytest.approx(27)]


def test_a_typed_unit_hydrograph_and_pattern_give_the_convolution(tmp_path):
    floods = study(
        tmp_path,
        **TYPED,
        rain_depths=[("duration", "return_period", "depth"), (2, 100, 30)],
        storm_pattern=[("time", "mine"), (0, 0), (1, 10), (2, 30)],
        unit_hydrograph=[("time", "flow (m3/s/mm)"), (0, 0), (1, 1), (2, 3), (3, 1), (4, 0)],
        concentration_time=None,
        curve_number=100,
        base_flow=2,
    ).tables["rain_floods"]
    assert floods["peak"] == [pytest.approx(10 * 1 + 20 * 3 + 2)]


def test_the_longest_storm_is_a_decision_only_while_it_still_adds_much(tmp_path):
    assert "A longer storm may be more severe" in said(study(tmp_path, **DAM, storm_durations=[2, 4]).warnings)
    (note,) = study(tmp_path, **DAM).warnings
    assert "the critical duration is the longest one analysed, 72 h" in str(note)
    assert note.rank.name == "NOTE"
    pond = {"reservoir": [("level", "storage", "outflow"), (0, 0, 0), (20, 20, 0)], "start_level": 1}
    assert "rainfall beyond the first 24 h" in said(study(tmp_path, **pond).warnings)
    assert "modelled as a single unit" in said(study(tmp_path, area=400, concentration_time=10).warnings)


def test_a_gauge_gives_the_curve_number_that_reconciles_it(tmp_path):
    peaks = [15, 26, 12, 38, 22, 30, 10, 52, 25, 19, 29, 70, 13, 35, 23]
    (number,) = study(tmp_path, peaks=peaks).tables["reconciled_curve_number"]["curve_number"]
    table = study(tmp_path, peaks=peaks, curve_number=number, return_periods=[5, 10, 25, 50, 100]).tables
    assert np.prod(np.divide(table["gauge_comparison"]["peak"], table["gauge_comparison"]["gauged"])) == pytest.approx(
        1, abs=0.005
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"curve_number": 25}, r"settings!C\d+: A curve number must lie from 30 to 100"),
        ({"curve_number": None, "land_uses": [("area", "CN"), (9, 70), (9, 105)]}, "land_uses!C5: A curve number"),
        ({"curve_number": None, "runoff_threshold": 150}, r"settings!C\d+: A threshold of 150"),
        ({"runoff_threshold": 20}, "not both"),
        ({"storm_step": 1}, r"settings!C\d+: A time step of 1 h is too coarse"),
        ({"storm_durations": [24, 500]}, "storm_durations!B4: The rainfall is known for"),
        ({"intensity_ratio": None}, "must be converted to other durations"),
        ({"rainfall": ["Peak (m3/s)", *RAIN]}, "rainfall!B3: .* names a flow"),
        ({"rainfall": ["Caudal", *RAIN]}, "names a flow"),
        ({"rainfall": ["Lluvia (décimas de mm)", *RAIN]}, "is not mm or inches"),
        ({"rainfall": [*RAIN, 0]}, "rainfall!B18: 0 mm cannot be"),
        ({"rainfall": RAIN, "units": "US"}, "88 in cannot be"),
        ({"peaks": ["Rain (in)", *RAIN[1:]]}, "peaks!B3: .* names rain"),
        ({"peaks": RAIN}, "linked as rainfall and as peak flows"),
        ({"initial_loss (in)": 1, "constant_loss": 2, "curve_number": None}, "gives the unit in"),
        ({"channel_length (m)": 7500, "channel_slope": 0.02, "concentration_time": None}, "gives the unit m"),
        ({"channel_length": 7, "channel_slope": 2, "concentration_time": None}, "0.02 for 2 %"),
        ({"unit_hydrograph": [(0, 0), (1, 10), (2, 40), (3, 0)], "concentration_time": None}, "is 10 mm of runoff"),
        ({"storm_pattern": [("time", "a"), (0, 0), (0.5, 7), (1, 3)]}, "storm_pattern!C6: .* cannot decrease"),
        ({**TYPED, "rain_depths": [*TABLE[:3], (24, 70, 74, 140)]}, "rain_depths!D6: A longer storm"),
        ({**TYPED, "rain_depths": [*TABLE[:3], (24, 70, 105, 104)]}, "rain_depths!E6: The rainfall cannot decrease"),
        ({**TYPED, "rain_depths": [TABLE[0], *TABLE[2:]]}, "Add shorter durations"),
        ({**TYPED, "rain_depths": TABLE, "design_return_period": 5000}, "given for 10 to 1000 years"),
        ({**TYPED, "pmp_depths": [(1, 100), (6, 300), (24, 250)]}, "pmp_depths!C5: A longer storm"),
    ],
)
def test_bad_input_is_refused_by_its_cell(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, **changes)


def test_a_file_of_rain_is_imported_as_rain_and_never_as_peaks(tmp_path):
    book, file = own_workbook(tmp_path / "a.xlsx", BASIN), tmp_path / "rain.csv"
    file.write_text("year,rain_in\n" + "".join(f"{1990 + row},{own / 25.4}\n" for row, own in enumerate(RAIN)))
    assert "names rain" in riada("link", book, f"peaks={file}").output
    assert "seems to be rain" in riada("fit", file).output
    assert riada("link", book, f"rainfall={file}").exit_code == 0
    imported = findings_of(book).tables["rain_floods"]["peak"]
    assert imported == pytest.approx(study(tmp_path).tables["rain_floods"]["peak"])


POND = {"reservoir": [("level", "storage", "outflow"), (0, 0, 0), (20, 20, 0)], "curve_number": 100, "start_level": 1}
PMF = [("check", "flood", "limit"), ("Probable maximum", "PMF", 9)]
FLOWS = {
    "peak_model": [("distribution", "gumbel"), ("location", 100), ("scale", 20)],
    "volume_model": [("intercept", 0), ("slope", 1), ("sigma", 0), ("mean_peak", 100), ("mean_volume", 1)],
    "shape": ["triangular"],
}


def test_rain_alone_gives_a_verdict_its_sensitivity_and_its_remedies(tmp_path):
    """The pond keeps all the rain, 18 mm of level for each mm."""
    rain = {**TYPED, "rain_depths": TABLE, "study": "dam-safety", "design_return_period": 100}
    tables = study(tmp_path, **POND, **rain, admissible_level=2.5).tables
    assert tables["verdict"]["level"] == [pytest.approx(1 + 0.018 * 105)]
    assert tables["verdict_summary"]["method"] == ["rainfall"]
    needed = dict(zip(tables["remedies"]["remedy"], tables["remedies"]["needed"], strict=True))
    assert (needed["normal_level"], needed["limit"]) == pytest.approx((0.6, 2.9))
    trials = dict(zip(map(str, tables["sensitivity"]["change"]), tables["sensitivity"]["level"], strict=True))
    threshold = 5080 / 95 - 50.8
    assert trials["95.0"] == pytest.approx(1 + 0.018 * (105 - threshold) ** 2 / (105 + 4 * threshold))
    assert "Distribution" not in said(tables["sensitivity"]["assumption"])


def test_the_chance_of_failing_is_a_tenth_at_the_levels_upper_limit(tmp_path):
    common = {**DAM, "bands": "yes", "confidence": 0.8, "design_return_period": 100, "return_periods": [100]}
    (upper,) = study(tmp_path, **common).tables["rain_levels"]["upper"]
    verdict = study(tmp_path, **common, study="dam-safety", admissible_level=upper).tables["verdict"]
    assert verdict["chance_of_failing"] == [pytest.approx(0.1, abs=0.005)]


@pytest.mark.parametrize("others", [{}, FLOWS])
def test_the_probable_maximum_flood_is_a_check_beside_any_method(tmp_path, others):
    findings = study(tmp_path, **POND | TYPED | others, pmp_depths=[(1, 100), (6, 300), (24, 500)], criteria=PMF)
    assert findings.tables["verdict"]["level"] == [pytest.approx(1 + 0.018 * 500)]
    assert findings.tables["verdict"]["result"] == ["fail"]
    assert "probable maximum precipitation of each duration is specified" in said(findings.method)
    assert "The critical storm lasts 24 h" in said(findings.worked)


def test_a_return_period_or_a_maximum_that_the_rain_does_not_give_is_not_checked(tmp_path):
    rows = [*PMF, ("Rare", 10_000, 19), ("Usual", 100, 19)]
    findings = study(tmp_path, **POND | TYPED, rain_depths=TABLE, criteria=rows)
    assert findings.tables["verdict"]["result"] == ["not checked", "not checked", "pass"]
    assert "Give hershfield_k" in said(findings.warnings)
    assert "given for 10 to 1000 years" in said(findings.warnings)


def test_rain_stands_beside_a_flow_method(tmp_path):
    tables = study(tmp_path, **DAM | FLOWS, study="dam-safety", admissible_level=19).tables
    alone = study(tmp_path, **DAM, return_periods=[1000]).tables["rain_floods"]["level"]
    assert tables["method_levels"]["method"] == ["peak-volume", "rainfall"]
    assert tables["method_levels"]["level"][1:] == pytest.approx(alone)


def test_a_workbook_with_no_rain_is_not_taken_for_this_study(tmp_path):
    book = own_workbook(tmp_path / "a.xlsx", {"area": 18, "confidence": 0.9, "crest_level": 20}, peaks=RAIN)
    assert "flood_frequency" in findings_of(book).tables


def test_rain_is_fitted_by_bayes_too_and_takes_no_prior_of_the_flows(tmp_path):
    likeliest = study(tmp_path, distribution="gumbel", method="ml").tables["rain_quantiles"]["rain"]
    own = {"rain_distribution": "gumbel", "rain_method": "bayes", "distribution": "lp3", "regional_skew": 0.3}
    assert study(tmp_path, **own, study="rainfall").tables["rain_quantiles"]["rain"] == pytest.approx(
        likeliest, rel=0.03
    )
    assert "GEV" in said(study(tmp_path, method="bayes", bands="yes").tables["rain_fit"]["distribution"])
