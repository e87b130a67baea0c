import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import udfs
from calc.floods.transposition import FloodCurve
from calc.units import Units
from tests.support.reference import published
from tests.support.workbooks import findings_of, own_workbook, riada, said

areas = st.floats(100, 5000)


def test_the_papers_envelopes_and_their_fitted_curves():
    rows = list(published("fernandez_envelopes.csv").itertuples())
    for row in rows:
        envelope = udfs.FLOOD_ENVELOPE(row.area_km2, row.region) / row.area_km2
        assert envelope == pytest.approx(row.envelope_m3s_km2, rel=0.002)
        formula = FloodCurve(row.beta, row.n).flood(row.area_km2) / row.area_km2
        # The paper's last value is 0.7 % off its own formula.
        assert formula == pytest.approx(row.formula_m3s_km2, rel=0.008 if row is rows[-1] else 0.002)


def test_a_flood_on_one_of_the_papers_two_curves_gives_back_its_n():
    for row in published("fernandez_envelopes.csv").query("region != 'spain'").itertuples():
        fitted = dict(udfs.FLOOD_TRANSPOSE_FIT(row.formula_m3s_km2 * row.area_km2, row.area_km2))
        assert fitted["n"] == pytest.approx(row.n, abs=0.01)
        assert fitted["beta"] == pytest.approx(row.beta, rel=0.005)


def test_the_worked_example():
    assert dict(udfs.FLOOD_TRANSPOSE_FIT(3000, 1000))["n"] == pytest.approx(12.02, abs=0.005)
    assert udfs.FLOOD_TRANSPOSE(3000, 1000, 400) == pytest.approx(1839, abs=0.5)


def test_a_given_n_follows_the_transfer_formula_for_a_row_of_sites():
    expected = [3000 * (area / 1000) ** (1 - np.log10(1000 * area) / 14) for area in (100, 2000)]
    assert udfs.FLOOD_TRANSPOSE(3000, 1000, [[100, 2000]], 14) == [pytest.approx(expected)]


@given(areas, areas, st.floats(1, 6))
def test_moving_a_flood_and_moving_it_back_changes_nothing(area, target, specific):
    moved = udfs.FLOOD_TRANSPOSE(specific * area, area, target)
    assert udfs.FLOOD_TRANSPOSE(moved, target, area) == pytest.approx(specific * area)
    assert (moved - specific * area) * (target - area) >= -1e-6


def test_a_header_in_square_miles_is_converted():
    assert udfs.FLOOD_TRANSPOSE(3000, 1000, [["area (mi2)"], [400 / 2.589988]]) == pytest.approx(1839, abs=0.5)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: udfs.FLOOD_TRANSPOSE(3000, 1000, [[400], [-5]]), "target_area, row 2"),
        (lambda: udfs.FLOOD_TRANSPOSE(3, 1000, 400), "No value of the parameter n gives"),
        (lambda: udfs.FLOOD_TRANSPOSE(3000, 1000, 400, 0), "n must be at least 1"),
        (lambda: udfs.FLOOD_TRANSPOSE([1, 2], 10, [4, 5, 6]), "pair up"),
        (lambda: udfs.FLOOD_ENVELOPE(90_000, "Europa mediterránea"), "catchments of 10 to 10000 km²"),
    ],
)
def test_bad_arguments_are_explained(call, reason):
    assert reason in call()


def test_the_study_gives_the_same_floods_and_warnings_in_us_units(tmp_path):
    found = {}
    for units in Units:
        flow, area = units.cubic_metres_per_second, units.square_kilometres
        settings = {"known_flood": 3000 / flow, "area": 1000 / area, "units": units.value}
        sites = [("Dam", 400 / area), ("Brook", 20 / area)]
        found[units] = findings_of(own_workbook(tmp_path / f"{units.value}.xlsx", settings, target_sites=sites))
        tables = found[units].tables
        assert tables["transposed_floods"]["flood"][0] * flow == pytest.approx(1839, abs=0.5)
        assert tables["fixed_exponents"]["exponent_50"][0] * flow == pytest.approx(3000 * 0.4**0.5)
        assert tables["envelopes"]["spain"][1] is None
    assert found[Units.SI].warnings == found[Units.US].warnings
    assert "outside that range, to 20 km²" in said(found[Units.SI].warnings)


def test_a_flood_in_the_wrong_unit_is_warned_of(tmp_path):
    book = own_workbook(tmp_path / "book.xlsx", {"known_flood": 106_000, "area": 1000}, target_sites=[400, 4000])
    warnings = said(findings_of(book).warnings)
    assert "outside the range of the method, which is 10 to 14.5" in warnings
    assert "exceeds the highest envelope" in warnings


def test_a_bad_area_names_its_cell(tmp_path):
    sites = [("site", "area"), ("A", 400), ("B", 0)]
    run = riada("run", own_workbook(tmp_path / "book.xlsx", {"known_flood": 3000, "area": 1000}, target_sites=sites))
    assert run.exit_code == 2
    assert "target_sites!C5" in run.output
