"""The functions of rain, as a sheet calls them."""

import numpy as np
import pytest

import udfs
from tests.support.reference import reference

STORM = [["time", "depth"], [0.5, 8], [1, 14], [1.5, 45], [2, 12]]


def test_the_excess_is_the_handbooks_in_either_unit():
    assert udfs.FLOOD_RAINFALL_EXCESS(92, 80) == pytest.approx(44.0, abs=0.05)
    assert udfs.FLOOD_RAINFALL_EXCESS(4.3, 74, "US") == pytest.approx(1.82, abs=0.005)
    assert udfs.FLOOD_RAINFALL_EXCESS([["Rain (in)"], [4.3]], 74) == [[pytest.approx(1.82 * 25.4, abs=0.13)]]
    assert udfs.FLOOD_RAINFALL_EXCESS(0, 100) == 0


def test_a_runoff_holds_its_excess_and_routes():
    flood = udfs.FLOOD_RUNOFF(STORM, 18, 2, 80)
    time, flow = np.transpose(flood[1:])
    assert (flood[0], time[0]) == (["time", "flow"], 0)
    assert np.trapezoid(flow, time) * 3600 == pytest.approx(18e3 * (79 - 12.7) ** 2 / (79 + 50.8))
    routed = udfs.FLOOD_ROUTE(flood, [["level", "storage", "outflow"], [0, 0, 0], [10, 5, 100]])
    assert 0 < max(row[2] for row in routed[1:]) < flow.max()
    assert udfs.FLOOD_RUNOFF([STORM[0], [0, 0], *STORM[1:]], 18, 2, 80) == flood


def test_one_inch_peaks_at_484_times_the_area_over_the_time_to_peak():
    flood = udfs.FLOOD_RUNOFF([[0.2, 1]], 10, 0.9, 100, "US")
    assert max(flood[1:], key=lambda row: row[1]) == pytest.approx([1, 4840], rel=0.003)


@pytest.mark.parametrize("seed", range(6))
def test_blocks_of_a_fiftieth_of_the_lag_or_less_give_the_same_peak(seed):
    chance = np.random.default_rng(seed)
    lag, depths, number = chance.uniform(0.3, 8), chance.gamma(1, 25, 1 + 3 * seed), chance.uniform(70, 98)

    def peak(parts):
        blocks = np.repeat(depths / parts, parts)
        storm = np.column_stack([0.29 * lag / parts * np.arange(1, blocks.size + 1), blocks])
        return max(flow for _, flow in udfs.FLOOD_RUNOFF(storm, 18, lag, number)[1:])

    assert [peak(15), peak(20), peak(50)] == pytest.approx([peak(100)] * 3, rel=0.01)


def test_a_storm_has_baltimores_blocks():
    table = reference("rainfall/alternating_blocks.csv").query("return_period == 50")
    storm = udfs.FLOOD_STORM(np.column_stack([table.hour, table.hour * table.idf_intensity_mm_h]), 6, 1)
    assert [depth for _, depth in storm[:0:-1]] == pytest.approx(list(table.storm_block_mm))


def test_the_norma_agrees_with_a_public_calculation_for_the_guiniguada():
    """27 km falling 1,891 m, and I1/Id = 8: tc = 6.09 h; over 65 km², KA = 0.879; 281 m³/s with C = 0.75."""
    hours = udfs.FLOOD_CONCENTRATION_TIME(27, 1891 / 27_000)
    assert hours == pytest.approx(6.09, abs=0.005)
    reduced, point = (udfs.FLOOD_STORM(142.63, 1, 1, 8, area)[1][1] for area in (65, None))
    assert reduced / point == pytest.approx(0.879, abs=0.0005)
    # With CN = 100, C is 1; on 1 km², KA is 1.
    assert udfs.FLOOD_RATIONAL(142.63, 1, hours, 100, 8) * 0.75 * 65 * 0.879 == pytest.approx(281, abs=0.5)


def test_the_runoff_coefficient_has_its_closed_form():
    coefficient = udfs.FLOOD_RATIONAL(120, 1, 2, 70, 10) / udfs.FLOOD_RATIONAL(120, 1, 2, 100, 10)
    x = 120 / (5080 / 70 - 50.8)
    assert coefficient == pytest.approx(1 - (12 / (x + 11)) ** 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((STORM, 18, 2, 29), "curve_number: A curve number must lie from 30 to 100"),
        ((STORM, 18, 2, 101), "curve_number: A curve number must lie from 30 to 100"),
        ((STORM, 18, 1, 80), "hyetograph: A time step of 0.5 h is too coarse"),
        (([*STORM, [3, 5]], 18, 2, 80), "row 6, column 1: The times must increase in equal steps"),
        (([*STORM, [2.5, -1]], 18, 2, 80), "row 6, column 2: The value cannot be negative"),
        (([["time", "flow"], *STORM[1:]], 18, 2, 80), "names a flow"),
        (([["time", "rain (m3/s)"], *STORM[1:]], 18, 2, 80), "names a flow"),
        (([["time", "rain (mm/h)"], *STORM[1:]], 18, 2, 80), "names an intensity"),
        (([["time", "rain (ft)"], *STORM[1:]], 18, 2, 80), "is not mm or inches"),
        (([["time", "cumulative rain"], *STORM[1:]], 18, 2, 80), "running total"),
    ],
)
def test_bad_input_is_refused_by_its_cell(arguments, message):
    assert message in udfs.FLOOD_RUNOFF(*arguments)


@pytest.mark.parametrize("header", ["depth", "rain", "Precipitación (mm)", "rain (in)", "P (in)"])
def test_a_hyetograph_is_not_routed_as_a_hydrograph(header):
    routed = udfs.FLOOD_ROUTE([["time", header], *STORM[1:]], [[0, 0, 0], [10, 5, 100]])
    assert routed.startswith("#FLOOD! hydrograph")
