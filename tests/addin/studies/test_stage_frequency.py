"""The stage-frequency study, against RMC-RFA and its R port on John Martin Dam."""

from datetime import date, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import udfs
from calc.floods.hydrograph import Hydrograph, Shape
from calc.floods.scaling import unit_flood
from calc.frequency.families.logarithmic import LogPearson3
from calc.reservoir.router import Router
from calc.reservoir.start import decide_start
from calc.reservoir.storage import Reservoir
from calc.studies.stage_frequency import StageFrequencyInputs, stage_frequency
from tests.support.daily_records import by_water_year
from tests.support.dams import john_martin, john_martin_shape, john_martin_stage_inputs
from tests.support.reference import reference
from tests.support.workbooks import findings_of, own_workbook, riada, said

TOP = 3899.8
TRIANGLE = Hydrograph([0, 12, 48], [0, 1, 0])
SMALL = {
    "mean_flow_model": [("distribution", "lp3"), ("mean", 2), ("deviation", 0.2), ("skew", 0)],
    "shape": [(0, 0), (12, 1), (48, 0)],
    "reservoir": [(0, 0, 0), (1, 1, 0), (200, 200, 0)],
    "return_periods": [10, 1000, 1e8],
}
SMALL_SETTINGS = {"study": "stage-frequency", "critical_duration": 2, "start_level": 0, "events": 40_000}


def test_routed_peaks_match_the_r_port():
    table = reference("john_martin_dam/rfar_routed_peaks.csv")
    reservoir = john_martin()
    rows = np.column_stack([reservoir.level, reservoir.storage, reservoir.outflow])
    for case in table.itertuples():
        shape = john_martin_shape(case.hydrograph)
        level, outflow = Router(unit_flood(shape, 48, 1, 240), reservoir, own_step=True).route_scaled(
            case.mean_2day_cfs, 1, case.start_stage_ft
        )
        assert (level, outflow) == (
            pytest.approx(case.peak_stage_ft, abs=1e-6),
            pytest.approx(case.peak_outflow_cfs, abs=1e-3),
        )
        flood = udfs.FLOOD_SCALED_HYDROGRAPH(np.column_stack([shape.time, shape.flow]), case.mean_2day_cfs, 2, 1, 10)
        routed = udfs.FLOOD_ROUTE(flood, rows, case.start_stage_ft, "US", 1)[1:]
        assert (len(routed), max(row[3] for row in routed)) == (
            case.ordinates,
            pytest.approx(case.peak_stage_ft, abs=1e-6),
        )


def test_the_largest_mean_of_a_triangle_is_exact():
    # A window of w cuts a triangle of base b where both ends flow alike, which leaves a mean of 1 - w/2b.
    assert unit_flood(TRIANGLE, 24).peak == pytest.approx(1 / (1 - 24 / 96))
    assert unit_flood(TRIANGLE, 96).peak == pytest.approx(4)


@pytest.fixture(scope="module")
def john_martin_findings(tmp_path_factory):
    settings, inputs = john_martin_stage_inputs()
    periods = 1 / np.geomspace(0.98, 1e-8, 240)
    book = own_workbook(tmp_path_factory.mktemp("jmd") / "jmd.xlsx", settings, return_periods=periods, **inputs)
    return findings_of(book)


def our_levels(findings, column, probabilities):
    """Capped at the table's top, as the other programs' are."""
    table = findings.tables["stage_frequency"]
    levels = [TOP if level is None else level for level in table[column]]
    return np.interp(stats.norm.isf(probabilities), stats.norm.isf(1 / np.array(table["return_period"])), levels)


@pytest.mark.parametrize(("ours", "theirs"), [("level", "median"), ("level_expected", "expected")])
def test_the_curves_lie_within_the_scatter_of_the_r_port(john_martin_findings, ours, theirs):
    table = reference("john_martin_dam/rfar_stage_frequency.csv").query("aep <= 0.9")
    seeds = table[[f"{theirs}_seed1_ft", f"{theirs}_seed2_ft"]].to_numpy()
    offsets = our_levels(john_martin_findings, ours, table.aep) - seeds.mean(axis=1)
    scatter = np.diff(seeds).std() / 2**0.5
    assert np.sqrt(np.mean(offsets**2)) == pytest.approx(0, abs=1.5 * scatter)


# The worst offsets that the data's README gives for this method, by band of probability.
WORST_OFFSETS = {"Median": [3.3, 1.0, 0.5, 1.1, 0.5, 0.1], "Expected": [2.9, 1.0, 1.4, 2.8, 2.2, 0.1]}


@pytest.mark.parametrize(("ours", "theirs"), [("level", "Median"), ("level_expected", "Expected")])
def test_the_curves_match_rmc_rfa_within_the_known_offsets(john_martin_findings, ours, theirs):
    table = reference(f"john_martin_dam/rmcrfa_{theirs.lower()}.csv")
    allowed = np.array(WORST_OFFSETS[theirs])[np.digitize(table.AEP, [1e-2, 1e-3, 1e-4, 1e-5, 1e-6])]
    assert np.all(np.abs(our_levels(john_martin_findings, ours, table.AEP) - table[theirs]) <= allowed)


def test_an_effective_record_length_gives_the_band_of_rmc_rfa(tmp_path):
    """That program's band is narrower than the posterior sample's, and follows from the listed 600 years."""
    table = reference("john_martin_dam/rmcrfa_full.csv")
    settings, inputs = john_martin_stage_inputs()
    del inputs["posterior"]
    settings |= {"record_length": 600, "method": "moments"}
    findings = findings_of(own_workbook(tmp_path / "jmd.xlsx", settings, return_periods=1 / table.AEP, **inputs))
    for bound in ("Lower", "Median", "Upper"):
        assert_allclose(our_levels(findings, f"level_{bound.lower()}", table.AEP), table[bound], atol=2)


def test_what_the_top_of_the_table_decides_is_marked(john_martin_findings):
    table = john_martin_findings.tables["stage_frequency"]
    assert (table["level"][-1], str(table["above_table"][-1]), str(table["above_table"][0])) == (None, "yes", "no")
    assert "lie above the reservoir table, which ends at 3899.80 ft" in said(john_martin_findings.warnings)


def test_reweighting_equals_brute_force():
    reservoir = Reservoir([0, 5, 6, 40], [0, 20, 25, 300], [0, 0, 150, 4000])
    shapes = [Shape("one", TRIANGLE, 0.7), Shape("two", Hydrograph([0, 6, 20, 40, 72], [0, 1, 0.2, 0.9, 0]), 0.3)]
    models = [LogPearson3(2, 0.2, 0), LogPearson3(2.1, 0.3, -0.4), LogPearson3(1.9, 0.25, 0.6)]
    starts, levels = (np.array([1.0, 5]), np.array([0.4, 0.6])), [5.5, 7, 9]
    study = StageFrequencyInputs(
        models[0], models, 24, shapes, reservoir, starts, np.array([10.0]), levels, events=200_000
    )
    result = stage_frequency(study)
    generator, counted = np.random.default_rng(3), []
    for model in models:
        highest = result.site.scale_at_random(model.sample(200_000, generator), generator).level
        counted.append((highest[:, None] > levels).mean(axis=0))
    exceedance = result.level.exceedance
    for ours, theirs in [
        (exceedance.best, counted[0]),
        (exceedance.expected, np.mean(counted, 0)),
        (exceedance.upper, np.max(counted, 0)),
    ]:
        assert np.all(np.abs(ours - theirs) < 4 * np.sqrt(theirs / 200_000) + 0.005 * theirs)


def test_a_closed_reservoir_stores_the_quantile_down_to_one_in_a_hundred_million(tmp_path):
    table = findings_of(own_workbook(tmp_path / "dam.xlsx", SMALL_SETTINGS, **SMALL)).tables["stage_frequency"]
    volumes = 10 ** (2 + 0.2 * stats.norm.isf([0.1, 1e-3, 1e-8])) * 48 * 0.0036
    assert table["level"] == [pytest.approx(volumes[0], rel=2e-3), pytest.approx(volumes[1], rel=2e-3), None]
    taller = SMALL | {"reservoir": [(0, 0, 0), (500, 500, 0), (501, 501, 0)]}
    table = findings_of(own_workbook(tmp_path / "dam.xlsx", SMALL_SETTINGS, **taller)).tables["stage_frequency"]
    assert_allclose(table["level"], volumes, rtol=2e-3)


def test_a_record_length_widens_the_curve_as_students_t_does(tmp_path):
    inputs = SMALL | {
        "mean_flow_model": [("distribution", "normal"), ("mean", 100), ("deviation", 10)],
        "return_periods": [100],
    }
    book = own_workbook(
        tmp_path / "dam.xlsx", SMALL_SETTINGS | {"record_length": 20, "method": "moments", "replicates": 5000}, **inputs
    )
    expected = (100 + 10 * stats.t.isf(0.01, 19) * (1 + 1 / 20) ** 0.5) * 48 * 0.0036
    assert findings_of(book).tables["stage_frequency"]["level_expected"] == [pytest.approx(expected, rel=4e-3)]


def test_the_season_weighs_months_and_not_their_days():
    dates = np.array(["2000-01-01", "2000-01-02", "2001-01-01", "2000-06-01", "2000-07-01"], "datetime64[D]")
    pond = Reservoir([0, 5], [0, 1], [0, 1])
    start = decide_start(pond, record=(dates, np.arange(5.0)), season=np.bincount([0, 5], [0.3, 0.7], 12))
    assert (start.levels.tolist(), start.weights.tolist()) == ([0, 1, 2, 3], pytest.approx([0.1, 0.1, 0.1, 0.7]))


def test_a_daily_record_gives_the_curve_and_the_season(tmp_path):
    settings, inputs = john_martin_stage_inputs(sets=0)
    daily = reference("john_martin_dam/daily_inflow.csv", parse_dates=["date"]).query("date >= '1994-10-01'")
    inputs = {key: inputs[key] for key in ("level_record", "shape", "reservoir")}
    inputs["daily_flows"] = list(zip(daily.date.dt.date, daily.flow_cfs, strict=True))
    settings |= {"method": "moments", "events": 20_000, "bands": "no"}
    fit = findings_of(own_workbook(tmp_path / "jmd.xlsx", settings, **inputs)).tables["mean_flow_fit"]
    maxima = by_water_year(daily.flow_cfs, daily.date).apply(lambda year: year.rolling(2).mean().max())
    assert (fit["n"], fit["mean"]) == ([30], [pytest.approx(np.log10(maxima).mean())])


JANUARY = [(date(2000, 1, 1) + timedelta(day), 5) for day in range(9)]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"level_record": [*JANUARY, (date(2000, 1, 20), 500)]}, "level_record!"),
        ({"level_record": JANUARY}, "Floods come in month 2"),
        ({"level_record": JANUARY, "flood_season": [("month", "weight"), (1, 0.5), (2, 0.2)]}, "add up to 0.7"),
        ({"posterior": [(2, 0.2, 0), (2, -0.2, 0), (2, 0.2, 0), (2, 0.2, 0), (2, 0.2, 0)]}, "posterior!C4"),
        ({"return_periods": [10, 1e9]}, "return_periods!B4"),
        ({"shape": ["gamma"]}, "real times, in hours"),
    ],
)
def test_bad_input_is_named(tmp_path, changes, reason):
    settings = {key: value for key, value in SMALL_SETTINGS.items() if key != "start_level"}
    result = riada("run", own_workbook(tmp_path / "dam.xlsx", settings, **SMALL | changes))
    assert (result.exit_code, reason in result.stderr) == (2, True), result.stderr


def test_a_bounded_tail_is_resolved_up_to_its_bound(tmp_path):
    model = [("distribution", "gev"), ("location", 610), ("scale", 250), ("shape", 0.35)]
    inputs = SMALL | {"mean_flow_model": model, "reservoir": [(0, 0, 0), (500, 500, 0), (501, 501, 0)]}
    table = findings_of(own_workbook(tmp_path / "dam.xlsx", SMALL_SETTINGS, **inputs)).tables["stage_frequency"]
    assert_allclose(table["level"], stats.genextreme.isf([0.1, 1e-3, 1e-8], 0.35, 610, 250) * 48 * 0.0036, rtol=5e-4)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"critical_duration (h)": 48}, "the unit h, but"),
        ({"critical_duration": 2, "step": 24}, "too long to conserve the volume"),
    ],
)
def test_a_duration_or_step_that_would_mislead_is_refused(tmp_path, settings, reason):
    shape = [(0, 0), (12, 50), (24, 100), (36, 50), (48, 0)]
    book = own_workbook(tmp_path / "dam.xlsx", settings, **SMALL | {"shape": shape})
    assert reason in riada("run", book, "--study", "stage-frequency").stderr
