"""The functions of the river and of operation, against the tables of Huerta-Loera and Domínguez-Mora."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import udfs
from addin.functions import all_functions
from tests.support.reference import published


@pytest.mark.parametrize(("column", "expected"), [("p_variable_level", 6.663), ("p_full_reservoir", 10.376)])
def test_expected_damage_at_cerro_prieto(column, expected):
    table = published("huerta_damage.csv")
    for rows in (table, table.sample(frac=1, random_state=1)):
        assert udfs.FLOOD_EXPECTED_DAMAGE(rows[column], rows.cost_million_pesos) == pytest.approx(expected, abs=5e-4)


def test_exceedance_from_262_m():
    floods, table = published("huerta_routed_floods.csv"), published("huerta_damage.csv")
    found = udfs.FLOOD_EXCEEDANCE(table.outflow_m3s, floods.return_period_years, floods.peak_outflow_m3s)
    assert np.ravel(found) == pytest.approx(table.p_from_262m, rel=0.06)
    assert udfs.FLOOD_EXCEEDANCE(2600, floods.return_period_years, floods.peak_outflow_m3s) == "#N/A"


def test_counts_are_normalised_as_in_the_papers_table_5():
    counts = published("huerta_start_levels.csv")["count"]
    assert udfs.FLOOD_TOTAL_PROBABILITY([1e-4] + [0] * 7, counts) == pytest.approx(0.0000137, abs=5e-8)
    assert "add up to 0.8" in udfs.FLOOD_TOTAL_PROBABILITY([0.1, 0.2], [0.3, 0.5])


def test_damage_that_starts_late_never_dips_below_zero():
    assert udfs.FLOOD_EXPECTED_DAMAGE([0.5, 0.1, 0.02, 0.001], [0, 0, 0, 100]) == pytest.approx(0.019 * 50)


@given(st.lists(st.floats(0, 1e6), min_size=4, max_size=4).map(sorted))
def test_expected_damage_lies_between_its_least_and_greatest_cost(costs):
    found = udfs.FLOOD_EXPECTED_DAMAGE([0.5, 0.1, 0.02, 0], costs)
    assert costs[0] / 2 - 1e-6 <= found <= costs[-1] / 2 + 1e-6


@pytest.mark.parametrize(
    ("probabilities", "costs", "words"),
    [
        ([0.5, 0.1, 0.01, 0.1], [0, 5, 9, 7], ["row 2", "row 4", "two costs, 5 and 7"]),
        ([0.5, 10, 100], [0, 5, 9], ["row 2", "enter 1/T"]),
        ([0.5, 0.9, 0.99], [0, 5, 9], ["exceedance probabilities"]),
        ([0.5, 0.1], [0, -5], ["costs, row 2", "negative"]),
        ([0.5, 0.1, 0.01], [0, 5], ["pair up"]),
        ([0.5], [5], ["two different"]),
    ],
)
def test_a_bad_damage_curve_is_refused(probabilities, costs, words):
    answer = udfs.FLOOD_EXPECTED_DAMAGE([[p] for p in probabilities], [[cost] for cost in costs])
    assert answer.startswith("#FLOOD! ")
    assert [word for word in words if word not in answer] == []


def valley(**changes):
    example = all_functions()["FLOOD_PROFILE"].example
    rows = {name: [list(row) for row in example[name]] for name in ("cross_sections", "reach")}
    for name, (row, column, value) in changes.items():
        rows[name][row][column] = value
    return rows


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cross_sections": (9, 1, 100)}, "cross_sections, row 10, column 2: Offsets must run"),
        ({"cross_sections": (9, 0, 200)}, "cross_sections, row 10, column 1: List the cross-sections"),
        ({"reach": (1, 3, 30)}, "reach, row 2, column 4: Manning's n"),
        ({"reach": (2, 2, 900)}, "reach, row 3, column 2: The banks"),
        ({"reach": (2, 0, 900)}, "reach, row 3, column 1: No cross-section"),
    ],
)
def test_a_bad_valley_names_its_cell(change, words):
    assert words in udfs.FLOOD_PROFILE(800, **valley(**change))


def test_distances_in_kilometres_are_converted():
    rows = valley(cross_sections=(0, 0, "Distance (km)"))
    for row in rows["cross_sections"][1:]:
        row[0] /= 1000
    assert udfs.FLOOD_FLOODED_AREA(800, **rows) == udfs.FLOOD_FLOODED_AREA(800, **valley())


def test_inflow_from_storage_in_us_units():
    record = [["2020-03-01", 1000, 50], ["2020-03-02", 1198.347, 0]]
    assert udfs.FLOOD_INFLOW(record, "US")[1] == ["2020-03-01", pytest.approx(150, abs=1e-3)]


def test_with_a_linear_penalty_and_no_plant_the_policy_is_to_meet_the_demand():
    example = all_functions()["FLOOD_RELEASE_POLICY"].example
    plan = [["Mes", "Demanda"], *([month, 20 + month] for month in (10, 11, 12, *range(1, 10)))]
    header, *rows = udfs.FLOOD_RELEASE_POLICY(example["monthly_inflows"], example["reservoir"], 120, monthly_plan=plan)
    assert header[:3] == ["level", "storage", "stage_1"]
    assert np.array(rows)[:, 2:] == pytest.approx(np.tile(np.arange(21, 33), (51, 1)))
