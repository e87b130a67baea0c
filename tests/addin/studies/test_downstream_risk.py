import json

import numpy as np
import pandas as pd
import pytest

from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError
from calc.reservoir.routing import route_finely
from calc.reservoir.storage import Reservoir
from calc.units import FOOT, Units
from tests.support.reference import published, reference
from tests.support.workbooks import findings_of, own_workbook, riada, said

FLOODS = [("time", "T = 2", 10, "100 years", "T=1,000"), (0, 0, 0, 0, 0), (12, 200, 900, 1500, 2200), (36, 0, 0, 0, 0)]
TYPED = {
    "inflow_floods": FLOODS,
    "reservoir": [(0, 0), (30, 300)],
    "weirs": [(10, 50, 2)],
    "start_levels": [(6, 3), (10, 1)],
    "damages": [(300, 0), (3000, 90)],
}


def run(tmp_path, settings=(), **inputs):
    given = {name: rows for name, rows in (TYPED | inputs).items() if rows is not None}
    settings = {"admissible_level": 15, "crest_level": 15.5} | dict(settings)
    return findings_of(own_workbook(tmp_path / "dam.xlsx", settings, **given), "downstream-risk")


def test_the_papers_damage_with_a_full_reservoir(tmp_path):
    """Steady floods through a tiny pond give the paper's outflows at the paper's probabilities."""
    table = published("huerta_damage.csv")
    flows = table.outflow_m3s.tolist()
    findings = run(
        tmp_path,
        {"unit_cost": 0.09},
        inflow_floods=[("time", *(f"T = {1 / p:.2f}" for p in table.p_full_reservoir)), (0, *flows), (48, *flows)],
        reservoir=[(0, 0, 0), (20, 1, 5000)],
        weirs=None,
        start_levels=[0],
        damages=None,
        flooded_areas=list(zip(flows, table.flooded_ha, strict=True)),
    )
    curve, expected = findings.tables["damage_curve"], findings.tables["expected_damage"]
    assert curve["cost"] == pytest.approx(table.cost_million_pesos, abs=0.006)
    assert curve["probability_full"][:-1] == pytest.approx(table.p_full_reservoir[:-1], rel=1e-3)
    assert expected["tail_full"] == [pytest.approx(0.015, abs=5e-4)]
    # Between rows the study follows the Gumbel variate, which sags under the trapezoids' 10.376.
    assert expected["damage_full"][0] - 0.015 == pytest.approx(10.376, rel=0.035)


def test_typed_floods_and_levels(tmp_path):
    findings = run(tmp_path)
    tables = findings.tables
    conditional = pd.DataFrame({c.key: c.values for c in tables["conditional_outflows"].columns})
    total = (conditional.weight * conditional.probability).groupby(conditional.outflow).sum()
    assert tables["outflow_exceedance"]["probability"] == pytest.approx(total.tolist())
    assert tables["design_by_start"]["weight"] == [0.75, 0.25, None]
    assert tables["routed_floods"]["return_period"][:4] == [2, 10, 100, 1000]
    levels, passes = tables["routed_floods"]["level"], tables["routed_floods"]["passes"]
    assert [("crest" in str(words)) for words in passes] == [level > 15.5 for level in levels]
    assert 0 < tables["expected_damage"]["damage"][0] < tables["expected_damage"]["damage_full"][0]
    assert "does not include the consequences of a dam failure" in said(findings.warnings)


def test_a_design_flood_that_is_not_typed_lies_between_its_neighbours(tmp_path):
    findings = run(tmp_path, {"design_return_period": 500})
    guide = findings.tables["guide_curve"]
    assert guide["return_period"] == [2, 10, 100, 500, 1000]
    assert guide["level"][2] > guide["level"][3] > guide["level"][4]
    assert "interpolated between the two nearest" in said(findings.warnings)


def test_units_change_no_conclusion(tmp_path):
    floods = [FLOODS[0], *((hours, *np.divide(flows, FOOT**3)) for hours, *flows in FLOODS[1:])]
    customary = run(
        tmp_path,
        {"units": "US", "admissible_level": 15 / FOOT, "crest_level": 15.5 / FOOT, "travel_time": 5},
        inflow_floods=floods,
        reservoir=[("level (m)", "storage (hm3)"), *TYPED["reservoir"]],
        weirs=[(10 / FOOT, 50 / FOOT, 2 / FOOT**0.5)],
        start_levels=[("level (m)", "weight"), *TYPED["start_levels"]],
        damages=[("outflow (m3/s)", "cost"), *TYPED["damages"]],
    ).tables
    metric = run(tmp_path, {"travel_time": 5}).tables
    for key, column in (("expected_damage", "damage"), ("limit_exceedance", "probability_upper")):
        assert customary[key][column] == pytest.approx(metric[key][column], rel=1e-4)


@pytest.mark.parametrize(
    ("inputs", "warning"),
    [
        ({"reservoir": [(0, 0), (15.2, 152)]}, "the water can rise above 15.2"),
        ({"damages": [(300, 0), (900, 20)]}, "ends at 900"),
        (
            {
                "cross_sections": [(x, *point) for x in (0, 100) for point in ((0, 2), (50, -x / 100), (99, 2))],
                "reach": [(x, 40, 60, 0.03, 0.05) for x in (0, 100)],
            },
            "rises above an end of some cross-sections",
        ),
    ],
)
def test_a_table_that_ends_too_soon_gives_a_lower_bound_and_says_so(tmp_path, inputs, warning):
    findings = run(tmp_path, **inputs)
    assert warning in said(findings.warnings)
    assert "damage is a lower bound" in said(findings.verdicts)
    assert (None in findings.tables["routed_floods"]["level"]) == ("reservoir" in inputs)


def test_damage_from_the_most_frequent_flood_is_pointed_out(tmp_path):
    warnings = said(run(tmp_path, damages=[(100, 10), (3000, 90)]).warnings)
    assert "of 2 years, already causes damage" in warnings
    assert "The first area or cost of the table, at 100 m³/s, is not zero" in warnings


def test_areas_in_another_unit_are_converted(tmp_path):
    areas = [("outflow", "Area (1000 m2)"), (300, 0), (3000, 900)]
    by_area = run(tmp_path, {"unit_cost": 1}, damages=None, flooded_areas=areas).tables["expected_damage"]
    assert by_area["damage"] == pytest.approx(run(tmp_path).tables["expected_damage"]["damage"])


def test_spillway_policies_stand_side_by_side(tmp_path):
    policies = [("level", "Open", "Held"), (10, 0, 0), (11, 600, 300), (30, 3000, 300)]
    comparison = run(tmp_path, weirs=None, policies=policies).tables["risk_comparison"]
    assert list(map(str, comparison["policy"])) == ["Typed levels / Open", "Typed levels / Held"]
    assert comparison["damage"][0] > comparison["damage"][1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("settings", "inputs", "message"),
    [
        ({}, {"start_levels": [(6, 0.5), (10, 0.3)]}, "start_levels!B3:C4: The probabilities add up to 0.8"),
        ({}, {"start_levels": [(6, 1), (31, 1)]}, "start_levels!B4: Level 31 lies outside"),
        ({}, {"start_levels": None}, "needs initial levels"),
        ({"start_level": 40}, {}, "settings!C5: Level 40 lies outside"),
        ({"start_level": 5}, {"weirs": None, "policies": [("level", "A"), (4, 0), (8, 99)]}, "policies!B3:C5: A: the"),
        ({"unit_cost": 5}, {}, "either unit_cost or damages"),
        ({"travel_time": 5, "weighting": 0.7}, {}, "settings!C6: The Muskingum weighting"),
        ({}, {"damages": [(300, 0), (300, 5)]}, "damages!B3, damages!B4: Outflow must increase"),
        ({}, {"inflow_floods": [("time", 2, "big", 100, 1000), *FLOODS[1:]]}, "inflow_floods!D4: Head each flood"),
        ({}, {"inflow_floods": [("time", 2, 100, 10, 1000), *FLOODS[1:]]}, "100 years has a lower peak"),
    ],
)
def test_bad_input_names_its_cell(tmp_path, settings, inputs, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, settings, **inputs)


def test_floods_and_policy_from_storage_and_releases(tmp_path):
    days = np.arange("1990-10-01", "2005-10-02", dtype="datetime64[D]").tolist()
    flows = np.random.default_rng(2).gamma(0.6, 150, len(days)).round(1)
    record = list(zip(days, 5000 + np.append(0, np.cumsum(flows - 90) * 0.0864)[:-1], [90] * len(days), strict=True))
    settings = {
        "normal_level": 10,
        "tailwater_level": -20,
        "turbine_flow": 120,
        "distribution": "gumbel",
        "flood_days": 3,
    }
    chained = {"inflow_floods": None, "start_levels": None, "return_periods": [2, 10, 100]}
    derived = run(tmp_path, settings, **chained, storage_record=record).tables["risk_comparison"]
    direct = run(tmp_path, settings, **chained, daily_flows=list(zip(days[:-1], flows, strict=False))).tables
    for column in ("energy", "damage"):
        assert derived[column] == pytest.approx(direct["risk_comparison"][column])


def test_the_damage_does_not_depend_on_which_floods_are_listed(tmp_path):
    days = np.arange("1990-10-01", "2002-10-01", dtype="datetime64[D]").tolist()
    record = list(zip(days, np.random.default_rng(5).lognormal(3, 1.1, len(days)).round(1), strict=True))
    settings = {"distribution": "gev", "flood_days": 2, "peak_factor": 1.5}
    few, many = (
        run(tmp_path, settings, inflow_floods=None, daily_flows=record, return_periods=periods).tables
        for periods in ([2, 1000], [2, 3, 5, 10, 20, 50, 100, 300, 1000])
    )
    assert 0 < few["expected_damage"]["damage"][0] == pytest.approx(many["expected_damage"]["damage"][0], rel=0.005)


def dated(name):
    table = reference(f"john_martin_dam/{name}.csv", parse_dates=["date"])
    return list(zip(table.date.dt.date, table.iloc[:, 1], strict=True))


def test_the_whole_chain_at_john_martin_dam(tmp_path):
    """The record and the reservoir are real; the plant, the demand and the valley are invented."""
    table = reference("john_martin_dam/reservoir.csv").to_numpy()
    ground = ((-9000, 60), (-4000, 14), (-120, 7), (-90, 0), (90, 0), (120, 7), (4000, 14), (9000, 60))
    distances = range(0, 50_001, 2500)
    book = own_workbook(
        tmp_path / "john martin.xlsx",
        {
            **{"units": "US", "normal_level": 3851.8, "minimum_level": 3795, "admissible_level": 3880.8},
            **{"season_start": 5, "season_end": 8, "tailwater_level": 3760, "turbine_flow": 900},
            **{"distribution": "gev", "flood_days": 8, "unit_cost": 2, "level_classes": 8},
            "study": "downstream-risk, flow-duration",
        },
        reservoir=table.tolist(),
        daily_flows=[(str(day), flow) for day, flow in dated("daily_inflow")],
        level_record=dated("daily_stage"),
        monthly_plan=[("month", "demand"), *((month, 25_000 * (3 < month < 10)) for month in range(1, 13))],
        operating_policies=[("policy", "guide_level"), ("Free", None), ("Drawn down", 3830)],
        cross_sections=[(x, offset, 3750 + height - 0.0012 * x) for x in distances for offset, height in ground],
        reach=[(x, -120, 120, 0.03, 0.06) for x in distances],
    )
    done = riada("run", book, "--json")
    assert done.exit_code == 0, done.output
    found = [table for study in json.loads(done.stdout)["studies"] for table in study["tables"].items()]
    tables = {key: pd.DataFrame(rows) for key, rows in found if isinstance(rows, list)}
    free, drawn, observed = tables["risk_comparison"].itertuples()
    assert free.energy > drawn.energy > 0
    assert free.damage_full > free.damage > drawn.damage > 0
    stages = reference("john_martin_dam/daily_stage.csv", parse_dates=["date"])
    assert observed.mean_level == pytest.approx(stages.stage_ft[stages.date.dt.month.between(5, 8)].mean())
    assert free.damage == pytest.approx(2 * free.flooded_area)
    for _, own in tables["routed_floods"].groupby(["policy", "start_level"]):
        assert own.sort_values("return_period").level.is_monotonic_increasing
    assert tables["outflow_exceedance"].probability_upper.is_monotonic_decreasing

    ordinates = tables["block_ordinates"].query("return_period == 1000")
    flood = Hydrograph(ordinates.time, ordinates.flow)
    routing = route_finely(flood, Reservoir(*table.T, Units.US), 3851.8)
    assert tables["design_by_start"].level.iloc[-1] == pytest.approx(routing.level.max(), abs=0.01)
    assert tables["design_by_start"].outflow.iloc[-1] == pytest.approx(routing.outflow.max(), rel=0.01)
