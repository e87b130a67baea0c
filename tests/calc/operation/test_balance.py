import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.messages import InputError
from calc.operation import balance
from calc.units import Units
from tests.support.daily_records import river_record
from tests.support.reference import reference

DAY = np.datetime64("2020-01-01")


def inflows(dates, storage, release, at_end=False):
    periods = balance.periods_of(np.array(dates, "datetime64[D]"), at_end)
    return balance.balance_inflows(periods, np.array(storage, float), np.array(release, float), Units.SI)


@pytest.mark.parametrize(
    ("at_end", "expected"), [(False, [15, 2, np.nan, 3, np.nan]), (True, [np.nan, 22, -9, np.nan, 9])]
)
def test_inflow_is_the_change_in_storage_plus_the_release_and_spans_no_missing_row(at_end, expected):
    found = inflows(DAY + np.array([0, 1, 2, 4, 5]), [50, 50.864, 50, 70, 70], [5, 12, 1, 3, 9], at_end)
    assert found == pytest.approx(expected, nan_ok=True)


@given(st.lists(st.booleans(), min_size=6, max_size=40), st.integers(0, 99))
def test_water_is_conserved_however_the_rule_changes_from_row_to_row(at_end, seed):
    at_end = np.array([False, *at_end, True])
    inflow, release = np.random.default_rng(seed).gamma(2, 20, (2, at_end.size))
    at_midnights = 1000 + np.append(0, np.cumsum(inflow - release)) * 0.0864
    found = inflows(DAY + np.arange(at_end.size), at_midnights[np.arange(at_end.size) + at_end], release, at_end)
    assert found.sum() == pytest.approx(inflow.sum())
    switches = np.flatnonzero(~at_end[:-1] & at_end[1:])
    assert np.delete(found, [*switches, *switches + 1]) == pytest.approx(np.delete(inflow, [*switches, *switches + 1]))


@pytest.mark.parametrize(
    "dates", [["2021-01-01", "2021-02-01", "2021-03-01"], ["2021-01-31", "2021-02-28", "2021-03-31"]]
)
def test_a_month_read_at_its_end_has_its_own_length_whichever_day_dates_it(dates):
    assert inflows(dates, [0, 28 * 0.0864, 90 * 0.0864], [0, 0, 0], True)[1:] == pytest.approx([1, 2])


def test_negative_inflows_are_cured_as_negflo_cures_them():
    days = reference("inflows/negatives.csv")
    raw = days.raw_cfs.to_numpy(float)
    assert balance.carried_forward(raw) == pytest.approx(days.carried_forward_cfs.to_numpy(), abs=5.1e-4)
    assert balance.scaled(raw) == pytest.approx(days.scaled_cfs.to_numpy(), abs=5.1e-4)


@pytest.mark.parametrize("cure", [balance.carried_forward, balance.scaled])
@given(st.lists(st.integers(-50, 100) | st.just(np.nan), min_size=1, max_size=40))
def test_a_cure_adds_no_water_even_where_the_record_ends_in_deficit(cure, values):
    raw, days = np.array(values, float), 28.0 + np.arange(len(values)) % 4
    if np.nansum(raw * days) < 0:
        with pytest.raises(InputError, match="total inflow is negative"):
            cure(raw, days)
        return
    cured = cure(raw, days)
    assert np.nansum(cured * days) == pytest.approx(np.nansum(raw * days), abs=1e-8)
    assert np.array_equal(cured >= 0, ~np.isnan(raw))


def test_the_scatter_of_a_flooding_river_is_the_noise_of_its_readings():
    day = np.arange(4000)
    river = 40 + 20 * np.sin(day / 58) + 900 * np.exp(-(((day % 400 - 200) / 2) ** 2))
    errors = np.random.default_rng(1).normal(0, 0.2, day.size + 1)
    found = balance.scatter(river + np.diff(errors) / 0.0864)
    assert found == pytest.approx(balance.reading_noise(0.2, 1, Units.SI), rel=0.07)


@pytest.mark.parametrize("error", [300, -300])
def test_a_wrong_storage_is_found_in_a_real_river_that_has_none(error):
    flow = river_record("esla").flow.copy()
    assert not balance.wrong_readings(flow, balance.scatter(flow)).size
    flow[[1000, 1001]] += [error, -error]
    assert balance.wrong_readings(flow, balance.scatter(flow)).tolist() == [1000]
