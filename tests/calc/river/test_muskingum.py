import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError
from calc.river.muskingum import Muskingum
from tests.support.reference import reference


def test_the_example_of_chow_maidment_and_mays():
    """Applied Hydrology's, with K = 2.3 h and x = 0.15. It starts 8 cfs below steady flow, which fades by C3."""
    inflow = [93, 137, 208, 320, 442, 546, 630, 678, 691, 675, 634, 571, 477, 390, 329, 247, 184, 134, 108, 90]
    printed = [85, 91, 114, 159, 233, 324, 420, 509, 578, 623, 642, 635, 603, 546, 479, 413, 341, 274, 215, 170]
    outflow = Muskingum(2.3, 0.15).route(Hydrograph(np.arange(20), inflow))
    assert outflow - 8 * 0.5927 ** np.arange(20) == pytest.approx(printed, abs=0.6)


@given(st.floats(0.2, 12), st.floats(0, 0.5), st.lists(st.floats(1, 900), min_size=2, max_size=9))
def test_water_is_conserved_and_arrives_one_travel_time_later(hours, weighting, flows):
    inflow, time = np.pad(flows, (1, 400)), np.arange(len(flows) + 401)
    outflow = Muskingum(max(hours, 1), weighting, int(hours) + 1).route(Hydrograph(time, inflow))
    assert outflow.sum() == pytest.approx(inflow.sum())
    assert (outflow - inflow) @ time / inflow.sum() == pytest.approx(max(hours, 1))


def test_the_peak_of_a_linear_reservoir_and_of_a_pure_lag():
    pulse = Hydrograph([0, 0.001, 10, 10.001, 40], [0, 100, 100, 0, 0])
    assert Muskingum(8, 0).peak(pulse) == pytest.approx(100 * (1 - np.exp(-10 / 8)), rel=2e-3)
    assert Muskingum(7, 0.5).peak(Hydrograph([0, 5, 12, 40], [0, 100, 0, 0])) == pytest.approx(100, rel=2e-3)


def test_a_step_longer_than_the_reach_allows_sets_off_no_swings():
    outflow = Muskingum(1).route(Hydrograph([0, 24, 48, 72, 96], [0, 240, 240, 0, 0]))
    assert outflow == pytest.approx([0, 230, 240, 10, 0], abs=1e-6)


def test_a_negative_outflow_is_refused_with_its_remedy():
    flood = Hydrograph(np.arange(5), [0, 100, 50, 0, 0])
    with pytest.raises(InputError, match="Use 6 subreaches"):
        Muskingum(10, 0.3).route(flood)
    assert Muskingum(10, 0.3, 6).route(flood).min() == 0


def test_too_few_rows_get_more_and_give_the_closed_form():
    # A linear reservoir peaks where it meets the falling limb.
    _, outflow = Muskingum(6, 0).route_converged(Hydrograph([0, 12, 24, 36], [0, 900, 0, 0]))
    assert outflow.max() == pytest.approx(900 - 75 * 6 * np.log(2 - np.exp(-2)), rel=1e-3)


def test_hec_hms_and_the_textbook_keep_their_rows():
    book = reference("spillways/muskingum_textbook.csv")
    flood = Hydrograph(np.arange(len(book)), book.iloc[:, 1])
    assert Muskingum(2.3, 0.15).route_converged(flood)[1].tolist() == Muskingum(2.3, 0.15).route(flood).tolist()
    inflow = reference("spillways/inflow.csv")
    [(hours, weighting, subreaches, peak, *_)] = reference("spillways/hms_muskingum.csv").itertuples(index=False)
    time, outflow = Muskingum(hours, weighting, subreaches).route_converged(
        Hydrograph(inflow.minute / 60, inflow.inflow_m3s)
    )
    assert (time.size, outflow.max()) == (len(inflow), pytest.approx(peak, abs=1e-5))
