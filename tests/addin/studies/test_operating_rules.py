"""Monthly levels, guard levels, alert levels and drawdown, against closed forms, EPA SWMM and simulated years."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
import scipy

import udfs
from addin.books.closed import ClosedBook
from addin.running.project import Project
from addin.studies.dam_safety import STUDY, methods
from addin.studies.models.dam import dam_of
from calc.floods.annual import record_years
from calc.floods.daily import daily_record
from calc.floods.independent_peaks import independent_peaks
from calc.floods.seasons import flood_seasons
from calc.messages import InputError
from calc.reservoir.case import Case
from calc.safety.checks import Check
from calc.safety.guard_levels import guard_levels
from tests.addin.studies.test_dam_safety import POND
from tests.snapshots import dams
from tests.support.reference import reference
from tests.support.workbooks import cells, findings_of, own_workbook, riada, said

# In the pond, a Gumbel peak Q raises the level by Q/100.
SHARES = np.array([0.3, 0.25, 0.15, 0.05, 0, 0, 0, 0, 0, 0.01, 0.04, 0.2])
SEASON = [("month", "weight"), *enumerate(SHARES, 1)]
FULL = {"normal_level": 8, "admissible_level": 9.5, "design_return_period": 1000, "bands": "no"}
ASKED = FULL | {"operating_rules": "yes"}


def study(tmp_path, settings, inputs=POND, name="dam-safety", **more):
    return findings_of(own_workbook(tmp_path / "a.xlsx", {"study": name, **settings}, **inputs | more))


def by_month(levels, key="level"):
    return [("month", key), *enumerate(levels, 1)]


def pond_exceedance(levels, limit):
    return SHARES @ scipy.stats.gumbel_r(100, 20).sf(100 * (limit - np.asarray(levels)))


def test_a_flood_finds_the_level_of_its_month(tmp_path):
    levels = np.array([7, 7, 7.2, 7.6, 8, 8, 8, 8, 8, 8, 7.5, 7])
    expected = scipy.optimize.brentq(lambda z: pond_exceedance(levels, z) - 1e-3, 8, 12)
    for typed in (by_month(levels), by_month(10 * levels, "storage")):
        found = study(tmp_path, FULL, monthly_levels=typed, flood_season=SEASON).tables["verdict"]
        assert found["level"] == pytest.approx([expected], abs=0.003)
    alone = study(tmp_path, FULL, name="peak-volume", monthly_levels=by_month(levels), flood_season=SEASON)
    assert alone.tables["safety"]["design_level"] == pytest.approx([expected], abs=0.003)


def method_of(tmp_path, name):
    """With a dam whose gates are small enough for the month's level to matter."""
    settings, inputs = dams.FLOODS[name]
    gates = dams.DAMS["gates"] | {"outlets": [dams.DAMS["gates"]["outlets"][0], ("radial_gate", 108, 1, 4, 2.0)]}
    settings = dams.COMMON | settings | {"normal_level": 114, "admissible_level": 123, "adopted_method": name}
    given = Project(ClosedBook(own_workbook(tmp_path / "m.xlsx", settings, **inputs | gates))).inputs(STUDY)
    return methods.build(methods.adopted_and_others(given)[0], given).floods.method, dam_of(given)


@pytest.mark.parametrize("name", ["peak-volume", "stage-frequency", "flow-duration", "rainfall"])
def test_every_method_weighs_the_months_and_its_guard_levels_just_pass(tmp_path, name):
    (method, dam), years = method_of(tmp_path, name), np.array([50.0])

    def level(monthly):
        return method.levels(Case.by_month(dam, np.array(monthly, float), SHARES), years)[0]

    low, high = (
        method.levels(Case(dam.with_normal_level(held), np.array([held])), years)[0] for held in (109.0, 114.0)
    )
    assert level([109] * 4 + [114] * 5 + [109] * 3) == pytest.approx(low, abs=0.02)
    assert level([114 - 1e-6] * 2 + [114] * 10) == pytest.approx(high, abs=0.03)
    assert low + 0.05 < level([109] * 2 + [114] * 10) < high - 0.05
    limit = (low + 2 * high) / 3
    guard = guard_levels([Check("Design", "", 50.0, limit)], method, dam, 114.0, SHARES).levels
    assert guard[0] < guard[3] <= guard[5] == 114
    assert limit - level(guard) == pytest.approx(0.01, abs=0.01)


def test_guard_levels_give_up_the_least_storage_and_just_pass(tmp_path):
    findings = study(tmp_path, ASKED, flood_season=SEASON)
    guard = findings.tables["guard_levels"]
    best = scipy.optimize.minimize(
        lambda levels: -levels.sum(),
        np.full(12, 7.0),
        bounds=[(0, 8)] * 12,
        constraints={"type": "ineq", "fun": lambda levels: math.log(1e-3 / pond_exceedance(levels, 9.5))},
    ).x
    assert guard["month"] == list(range(1, 13))
    assert guard["level"] == pytest.approx(best, abs=0.02)
    assert guard["level"][4:9] == [8] * 5
    assert guard["storage_given_up"] == pytest.approx(10 * (8 - np.array(guard["level"])))
    assert "equally large in every month" in said(
        item.intro.template for item in findings.results if getattr(item, "intro", 0)
    )
    typed = [("month", "level", "storage_given_up"), *zip(*(column.values for column in guard.columns), strict=True)]
    again = study(tmp_path, FULL, monthly_levels=typed, flood_season=SEASON).tables["verdict"]
    assert (again["result"], again["margin"]) == (["pass"], [pytest.approx(0.01, abs=0.01)])


@pytest.mark.parametrize(
    ("limit", "words", "level"), [(11, "No guard level is needed", 8), (2, "reservoir empty", None)]
)
def test_it_says_when_none_is_needed_and_when_none_is_enough(tmp_path, limit, words, level):
    findings = study(tmp_path, ASKED | {"admissible_level": limit}, flood_season=SEASON)
    assert words in said(findings.verdicts)
    assert findings.tables["guard_levels"]["level"][0] == level


@pytest.mark.parametrize(("crest", "is_warned"), [(8, True), (0, False)])
def test_a_guard_level_below_every_outlet_is_pointed_out(tmp_path, crest, is_warned):
    pond = {
        "reservoir": [("level", "storage"), (0, 0), (20, 20)],
        "outlets": [("type", "crest_level", "number", "width", "weir_coefficient"), ("radial_gate", crest, 1, 0.1, 2)],
        "check_floods": [("time", "F"), (0, 0), (5, 200), (10, 0), (12, 0)],
    }
    found = study(tmp_path, FULL | {"operating_rules": "yes", "admissible_level": 10}, pond)
    assert 6 < min(found.tables["guard_levels"]["level"]) < 7  # The flood of 3.6 hm³ raises the pond by nearly 3.6 m.
    assert ("cannot lower the reservoir below 8.00 m" in said(found.warnings)) is is_warned
    assert ("bottom outlet" in said(found.warnings)) is is_warned


def test_the_decree_starts_at_the_normal_level_and_the_monthly_result_stands_beside_it(tmp_path):
    spain = {"criteria": "spain-2021", "category": "C", "dam_type": "concrete", "wave_freeboard": 0}
    settings = spain | {"normal_level": 8, "crest_level": 10, "bands": "no"}
    tables = study(tmp_path, settings, monthly_levels=by_month([7] * 12), flood_season=SEASON).tables
    rises = scipy.stats.gumbel_r(1, 0.2).isf([1 / 100, 1 / 500])
    assert tables["verdict"]["level"] == pytest.approx(8 + rises, abs=0.003)
    assert tables["monthly_verdict"]["level"] == pytest.approx(7 + rises, abs=0.003)
    assert (tables["verdict"]["result"][1], tables["monthly_verdict"]["result"][1]) == ("fail", "pass")


def test_guard_levels_match_swmm(tmp_path):
    inflow, depths = reference("spillways/inflow.csv"), np.arange(0, 25.01, 0.1)
    curve = [("level", "storage"), *zip(190 + depths, 0.2 * depths + 0.05 * depths**2, strict=True)]
    for row in reference("inflows/guard_levels.csv").query("question == 'highest_start'").itertuples():
        flood = [("time", "Given"), *zip(inflow.minute / 60, row.flood_scale * inflow.inflow_m3s, strict=True)]
        weirs = [("crest", "length", "coefficient"), (row.crest_m, row.length_m, row.coefficient)]
        settings = {"normal_level": row.crest_m, "admissible_level": row.target_level_m, "operating_rules": "yes"}
        guard = study(tmp_path, settings, {"reservoir": curve, "weirs": weirs, "check_floods": flood}).tables[
            "guard_levels"
        ]
        # They are rounded down to a centimetre.
        assert guard["level"] == pytest.approx([row.start_level_m - 0.005] * 12, abs=0.007)


def test_the_guard_level_of_a_linear_reservoir(tmp_path):
    # With K = 10 h, 100 m³/s for 5 h take the level from h to 10 + (h - 10)·exp(-0.5).
    inputs = {
        "reservoir": [("level", "storage", "outflow"), (0, 0, 0), (20, 7.2, 200)],
        "check_floods": [("time", "Block"), (0, 100), (5, 100), (5.001, 0), (9, 0)],
    }
    settings = {"normal_level": 8, "admissible_level": 6, "drawdown": "yes", "operating_rules": "yes"}
    guard = study(tmp_path, settings, inputs).tables["guard_levels"]
    assert guard["level"] == pytest.approx([10 - 4 * math.exp(0.5) - 0.005] * 12, abs=0.007)


def test_a_harmless_release_is_kept_at_its_return_period(tmp_path):
    # Nothing leaves under level 9, and a trickle above it, so the release is harmless until the water gets there.
    inputs = POND | {"reservoir": [("level", "storage", "outflow"), (0, 0, 0), (9, 90, 0), (20, 200, 1e-3)]}
    settings = FULL | {"admissible_level": 19, "harmless_flow": 1e-9, "harmless_return_period": 50}
    guard = study(tmp_path, settings, inputs, flood_season=SEASON).tables["guard_levels"]
    assert pond_exceedance(guard["level"], 9) == pytest.approx(0.0195, abs=0.0005)


def seasonal_floods(generator, years):
    """Two floods a month, whose mean size is 100 in mid-January and 25 in mid-July."""
    scale = 50 * 2 ** np.cos(2 * np.pi * np.arange(12) / 12)
    return generator.exponential(scale[:, None], (years, 12, 2))


def test_the_seasons_of_a_record_agree_with_a_simulation_of_years(tmp_path):
    generator, years = np.random.default_rng(4), 150
    days = np.arange("1901-01-01", "2051-01-01", dtype="datetime64[D]")
    months = np.arange("1901-01", "2051-01", dtype="datetime64[M]").astype("datetime64[D]")
    records = np.ones((12, days.size))
    for record in records:
        record[(months - days[0]).astype(int)[:, None] + [4, 19]] += seasonal_floods(generator, years).reshape(-1, 2)
    found = [flood_seasons(independent_peaks(record_years(daily_record(days, record), 1))) for record in records]
    flows, seasons = records[0], found[0]
    simulated = seasonal_floods(generator, 400_000).max(axis=2)
    annual = simulated.max(axis=1)
    true_shares = np.bincount(simulated[annual > np.quantile(annual, 1 - 1 / years)].argmax(axis=1), minlength=12)
    # One record misses a month's share by up to 0.1 or so, by chance. Their mean shows any bias.
    assert np.mean([each.rare for each in found], axis=0) == pytest.approx(true_shares / true_shares.sum(), abs=0.05)
    assert seasons.rare[0] > 1.3 * seasons.frequency[0]
    # The annual curve stays as it was fitted: here, the Gumbel distribution of the simulated tail.
    location, scale = np.polyfit(-np.log(-np.log([0.99, 0.9995])), np.quantile(annual, [0.99, 0.9995]), 1)[::-1]
    inputs = POND | {
        "peak_model": [("distribution", "gumbel"), ("location", location), ("scale", scale)],
        "reservoir": [("level", "storage", "outflow"), (0, 0, 0), (40, 400, 0)],
        "daily_flows": [
            ("date", "flow"),
            *zip((date(1901, 1, 1) + timedelta(day) for day in range(days.size)), flows, strict=True),
        ],
    }
    settings = ASKED | {"normal_level": 12, "admissible_level": 18, "design_return_period": 500, "first_month": 1}
    guard = np.array(
        study(tmp_path, settings | {"adopted_method": "peak-volume"}, inputs).tables["guard_levels"]["level"]
    )
    assert 1 / np.mean((guard + simulated / 100).max(axis=1) > 18) == pytest.approx(500, rel=0.2)


def test_alert_levels_have_a_return_period_a_rise_and_a_time_to_the_crest(tmp_path):
    alerts = [("name", "level"), ("Watch", 9), ("Warn", 10)]
    criteria = [("check", "flood", "limit"), ("Design", 1000, 19), ("Steady", "Steady", 19)]
    steady = [("time", "Steady"), (0, 250), (40, 250), (41, 0), (50, 0)]
    settings = {"normal_level": 8, "crest_level": 11, "bands": "no"}
    found = study(tmp_path, settings, alert_levels=alerts, criteria=criteria, check_floods=steady).tables["alerts"]
    assert found["return_period"][::2] == pytest.approx(1 / scipy.stats.gumbel_r(1, 0.2).sf([1, 2]), rel=0.01)
    # 250 m³/s raise a lake of 10 km² by 0.09 m an hour.
    assert found["rise"][1::2] == pytest.approx([0.09, 0.09])
    assert found["time_to_crest"] == [None, pytest.approx(2 / 0.09), None, pytest.approx(1 / 0.09)]
    assert found["time_at_steady_flows"][0] == pytest.approx(2 / found["rise"][0])


LINEAR = [["level", "storage", "outflow"], [0, 0, 0], [5, 1.8, 50], [20, 7.2, 200]]


def test_the_drawdown_of_a_linear_reservoir(tmp_path):
    assert udfs.FLOOD_DRAWDOWN(LINEAR, 10, 3, 20) == pytest.approx(10 * math.log(80 / 10))
    assert udfs.FLOOD_DRAWDOWN(LINEAR, 10, 10) == 0
    feet = [["level (m)", "storage (hm3)", "outflow (m3/s)"], *LINEAR[1:]]
    assert udfs.FLOOD_DRAWDOWN(feet, 10 / 0.3048, 3 / 0.3048, 20 / 0.3048**3, "US") == pytest.approx(10 * math.log(8))
    assert "only approaches 2.00" in udfs.FLOOD_DRAWDOWN(LINEAR, 10, 2, 20)
    assert "lies above the initial level" in udfs.FLOOD_DRAWDOWN(LINEAR, 3, 10)
    settings = FULL | {"admissible_level": 19, "normal_level": 10, "drawdown_inflow": 20}
    curve = study(tmp_path, settings, reservoir=LINEAR).tables["drawdown_curve"]
    assert curve["level"] == pytest.approx(2 + 8 * np.exp(-np.array(curve["time"]) / 10))


def test_a_weir_drains_as_its_closed_form_says():
    table = udfs.FLOOD_RESERVOIR([[0, 0], [10, 10]], [[4, 20, 2]])
    hours = 2 * 1e6 / (2 * 20) * (1**-0.5 - 5**-0.5) / 3600
    assert udfs.FLOOD_DRAWDOWN(table, 9, 5) == pytest.approx(hours, rel=1e-3)
    assert "cannot lower the reservoir to 3" in udfs.FLOOD_DRAWDOWN(table, 9, 3)


def test_they_stay_out_of_the_way_until_an_output_is_linked(tmp_path):
    assert "guard_levels" not in study(tmp_path, FULL, flood_season=SEASON).tables
    book = own_workbook(tmp_path / "b.xlsx", FULL, {"guard_levels.level": "A1:A12"}, **POND, flood_season=SEASON)
    assert riada("run", book).exit_code == 0
    assert cells(book, "Out", "A6") == [[8]]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"monthly_levels": by_month([7] * 13)}, "monthly_levels!B16: A month is needed"),
        ({"monthly_levels": [*by_month([7] * 11), ("Nov", 7)]}, "monthly_levels!B14: .* is given twice"),
        ({"monthly_levels": by_month([7] * 11)}, "missing: Dec"),
        ({"monthly_levels": by_month([7, 70] * 6)}, "monthly_levels!C5: 70 must lie within"),
        ({"monthly_levels": by_month([7, None] * 6)}, "monthly_levels!C5: The cell is blank"),
        ({"alert_levels": [9, 90]}, "alert_levels!B4: Level 90 lies outside"),
    ],
)
def test_bad_months_and_levels_are_refused_by_their_cell(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, FULL, **more)


LOWERED = [7, 7, 7.2, 7.6, 8, 8, 8, 8, 8, 7.8, 7.5, 7]
NOT_DERIVED = FULL | {"operating_rules": "no"}
GATED_POND = POND | {
    "reservoir": [("level", "storage"), (0, 0), (20, 200)],
    "outlets": [("type", "crest_level", "number", "width", "weir_coefficient"), ("radial_gate", 5, 2, 4, 2.0)],
    "flood_season": SEASON,
    "monthly_levels": by_month(LOWERED),
}
ENGLISH = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SPANISH = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"]


@pytest.mark.parametrize(
    "typed",
    [
        [ENGLISH, LOWERED],
        [["month", *ENGLISH], ["level", *LOWERED]],
        [["Mes", *SPANISH], ["Volumen (hm³)", *(10 * level for level in LOWERED)]],
        [[None, *ENGLISH], ["Storage", *(10 * level for level in LOWERED)]],
    ],
)
def test_named_months_may_run_across_a_row(tmp_path, typed):
    expected = scipy.optimize.brentq(lambda z: pond_exceedance(LOWERED, z) - 1e-3, 8, 12)
    season = [["month", *ENGLISH], ["weight", *SHARES]]
    found = study(tmp_path, NOT_DERIVED | {"admissible_level": 10}, monthly_levels=typed, flood_season=season)
    assert found.tables["verdict"]["level"] == pytest.approx([expected], abs=0.003)


def test_the_summary_and_the_remedy_are_true_of_the_monthly_levels(tmp_path):
    found = study(tmp_path, NOT_DERIVED | {"admissible_level": 8.3}, GATED_POND)
    floods = found.tables["flood_summary"]
    # The gates are fully open at each of these levels, and pass C·L·H^1.5.
    assert floods["peak_outflow"] == pytest.approx(16 * (np.array(floods["level"]) - 5) ** 1.5, rel=0.002)
    measures = said(found.tables["remedies"]["description"])
    assert "every monthly level that is higher" in measures
    assert "all year" not in measures


@pytest.mark.parametrize(("rule", "follows"), [("hold", True), ("fixed", False)])
def test_the_annex_says_whether_the_gates_follow_the_months(tmp_path, rule, follows):
    text = said(study(tmp_path, NOT_DERIVED | {"gate_rule": rule}, GATED_POND).method)
    assert ("the gates work to that monthly level instead" in text) == follows
    assert "gates hold that level" not in text


def test_a_monthly_level_above_the_normal_one_is_pointed_out(tmp_path):
    found = study(tmp_path, NOT_DERIVED | {"admissible_level": 12}, monthly_levels=by_month([7, 8.7, *LOWERED[2:]]))
    assert "above the normal level of 8.00 m, and were used as given: Feb." in said(found.warnings)


GIVEN = {name: GATED_POND[name] for name in ("reservoir", "outlets", "flood_season", "monthly_levels")} | {
    "check_floods": [("time", "F"), (0, 0), (20, 240), (55, 0), (80, 0)]
}
STORMS = {name: rows for name, rows in GIVEN.items() if name != "check_floods"} | {
    "rain_depths": [
        ("duration", "return_period", "depth"),
        *((hours, years, k * hours**0.4) for hours in (1, 24) for years, k in ((2, 20), (10000, 76))),
    ],
    "storm_durations": ["duration", 6, 24],
}
BASIN = {"area": 100, "concentration_time": 5, "curve_number": 75, "events": 4000}


def test_alert_levels_have_no_return_period_with_given_floods_alone(tmp_path):
    alerts = study(tmp_path, FULL, GIVEN, alert_levels=[8.1]).tables["alerts"]
    assert alerts["return_period"][0] is None
    assert 0 < alerts["rise"][0] < 240 * 3600 / 1e7  # Slower than with no outflow at the peak.


def test_design_storms_are_not_said_to_start_from_the_median_month(tmp_path):
    text = said(study(tmp_path, FULL | BASIN, STORMS, "rainfall").method)
    assert "from the highest level of those months, 7.80 m" in text
    assert "median of the possible initial levels" not in text


@pytest.mark.parametrize(("name", "settings", "inputs"), [("routing", {}, GIVEN), ("rainfall", FULL | BASIN, STORMS)])
def test_the_reviewer_s_gates_hold_the_monthly_level(tmp_path, name, settings, inputs):
    book = own_workbook(tmp_path / "r.xlsx", {"study": name, "normal_level": 8} | settings, **inputs)
    assert riada("run", book).exit_code == 0
    assert "results agree with Riada's" in riada("review", book).output
