import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.operation.inflows import DailyInflow, smoothed_histogram, step_inflows
from calc.operation.level_histogram import Season, observed_histogram
from calc.operation.stages import Calendar
from calc.units import Units
from tests.support.reference import reference


def test_fortnightly_volumes_equal_those_of_pandas():
    record = reference("daily_flows/esla_riano_daily.csv")
    dates, flows = pd.to_datetime(record.iloc[:, 0]).dt, record.iloc[:, 1]
    found = step_inflows(DailyInflow(np.datetime64("1964-10-01"), flows.to_numpy()), Calendar.fortnights(), Units.SI)
    expected = flows.groupby([dates.year, dates.month, dates.day > 15]).sum() * 0.0864
    assert found.volumes.ravel() == pytest.approx(expected.to_numpy(), abs=1e-8)
    assert found.years.tolist() == list(range(1965, 2012))


def test_a_short_gap_is_filled_and_a_long_one_leaves_its_year_out():
    flow = np.full(365 * 7 + 1, 10.0)
    flow[[40, 41]], flow[400:410] = np.nan, np.nan
    found = step_inflows(DailyInflow(np.datetime64("2001-01-01"), flow), Calendar.months(1), Units.SI)
    assert (found.years_left_out.tolist(), found.days_filled) == ([2002], 2)
    assert found.volumes[0, 1] == pytest.approx(28 * 0.864)


def test_the_papers_six_groups_of_months():
    calendar = Calendar.groups("111122234566", first_month=12)
    assert calendar.first_month == 11
    assert calendar.by_stage(calendar.days).tolist() == [61, 120.25, 92, 31, 30, 31]


@given(st.lists(st.floats(0, 1e6).map(lambda volume: round(volume, 3)), min_size=5, max_size=60))
def test_a_smoothed_histogram_adds_up_to_one_and_keeps_the_mean(sample):
    volumes, probabilities = smoothed_histogram(sample)
    assert min(volumes.min(), probabilities.min()) >= -1e-15
    assert probabilities.sum() == pytest.approx(1)
    assert volumes @ probabilities == pytest.approx(np.mean(sample))


def test_a_smoothed_histogram_has_the_spread_of_its_population():
    volumes, probabilities = smoothed_histogram(np.random.default_rng(1).gamma(4, 10, 5000))
    assert np.sqrt(probabilities @ (volumes - 40) ** 2) == pytest.approx(20, rel=0.04)


def test_a_season_runs_through_the_new_year():
    dates = np.arange("2001-01", "2002-01", dtype="datetime64[M]").astype("datetime64[D]")
    histogram = observed_histogram(dates, np.arange(1.0, 13), Season(11, 3), classes=2)
    assert (histogram.level.tolist(), histogram.probability.tolist()) == ([2, 11.5], [0.6, 0.4])
