"""Studies on a reservoir's log, against the same studies on the inflows behind it."""

import numpy as np
import pytest

from addin.studies import all_studies
from addin.studies.models import shared
from calc.messages import InputError, Rank
from tests.support.workbooks import findings_of, own_workbook, said

DAYS = np.arange("2000-10-01", "2012-10-02", dtype="datetime64[D]")
_RANDOM = np.random.default_rng(3)
_STORMS = _RANDOM.gamma(2, 60, DAYS.size) * (_RANDOM.random(DAYS.size) < 0.01)
FLOWS = 8 + np.convolve(_STORMS, [0.3, 1, 0.7, 0.4, 0.2, 0.1])[: DAYS.size]
RELEASES = np.convolve(FLOWS, np.full(20, 0.05))[: DAYS.size]
MIDNIGHTS = 100 + np.append(0, np.cumsum(FLOWS - RELEASES)) * 0.0864
MAXIMA = [
    FLOWS[(np.datetime64(f"{y}-10") <= DAYS) & (np.datetime64(f"{y + 1}-10") > DAYS)].max() for y in range(2000, 2012)
]
CURVE = [("level", "storage"), (105, 50), (140, 400)]


def table(**columns):
    return [("date", *columns), *zip(DAYS.tolist(), *columns.values(), strict=True)]


def run(tmp_path, log, settings=(), study="flow-duration", **inputs):
    settings = {"distribution": "gumbel", "flood_days": 3} | dict(settings)
    return findings_of(own_workbook(tmp_path / "dam.xlsx", settings, storage_record=log, **inputs), study)


def maxima(findings):
    return findings.tables["annual_pairs"]["peak"]


def decisions(findings):
    return said(warning for warning in findings.warnings if warning.rank is Rank.DECISION)


def test_every_study_that_reads_daily_flows_reads_a_log():
    for study in all_studies().values():
        assert (shared.DAILY_FLOWS in study.inputs) == (shared.STORAGE_RECORD in study.inputs)
        assert (shared.DAILY_FLOWS in study.inputs) == (shared.STORAGE_READ_AT in study.inputs)


@pytest.mark.parametrize("study", ["frequency", "peaks-over-threshold", "flow-duration", "bivariate"])
def test_a_log_of_levels_gives_the_study_of_the_inflows_behind_it(tmp_path, study):
    settings = {"distribution": "gumbel"} if study == "frequency" else {}
    inputs = {"reservoir": [("level", "storage", "outflow"), (105, 50, 0), (140, 400, 900)]}
    direct = findings_of(
        own_workbook(tmp_path / "a.xlsx", settings, daily_flows=table(flow=FLOWS)[:-1], **inputs), study
    )
    log = table(level=100 + MIDNIGHTS[:-1] / 10, release=RELEASES)
    derived = findings_of(own_workbook(tmp_path / "b.xlsx", settings, storage_record=log, **inputs), study)
    assert str(derived.verdicts[0]) == str(direct.verdicts[0])
    assert "The random error of a single derived inflow" in said(derived.data)


def test_the_annex_calls_the_time_of_reading_an_assumption_only_where_it_is_one(tmp_path):
    columns, assumed = {"storage": MIDNIGHTS[:-1], "release": RELEASES}, "it is assumed to be the start"
    assert assumed in said(run(tmp_path, table(**columns)).data)
    assert assumed not in said(run(tmp_path, table(**columns), {"storage_read_at": "start"}).data)
    assert assumed not in said(run(tmp_path, table(**columns, read_at=["start"] * DAYS.size)).data)
    assert assumed not in said(run(tmp_path, table(**columns, inflow=FLOWS)).data)


def test_the_setting_says_when_storage_was_read_and_without_it_the_study_says_what_is_at_stake(tmp_path):
    release = np.where(np.roll(FLOWS, 1) > 60, 2.2, 0.6) * RELEASES  # Gates that open the day after a flood.
    release *= FLOWS.sum() / release.sum()
    log = table(storage=900 + np.cumsum(FLOWS - release) * 0.0864, release=release)
    stated = run(tmp_path, log, {"storage_read_at": "end"})
    assert maxima(stated) == pytest.approx(MAXIMA)
    assert "storage_read_at" not in said(stated.warnings)
    assert "the annual maxima would change by" in decisions(run(tmp_path, log))


def test_a_published_inflow_is_tested_against_both_rules(tmp_path):
    log = table(storage=MIDNIGHTS[1:], release=RELEASES, inflow=FLOWS)
    found = run(tmp_path, log)
    assert maxima(found) == pytest.approx(MAXIMA)
    assert "show that the storage was read at the end" in said(found.warnings)
    assert f"the balance reproduces {DAYS.size - 1} within" in said(found.data)
    assert "only if the storage was read at the other end" in decisions(
        run(tmp_path, log, {"storage_read_at": "start"})
    )


@pytest.mark.parametrize("error", [60, -60])
def test_a_wrong_reading_is_named_and_is_no_flood(tmp_path, error):
    storage = MIDNIGHTS[:-1].copy()
    storage[1000] += error
    found = run(tmp_path, table(storage=storage, release=RELEASES))
    assert maxima(found) == pytest.approx(MAXIMA)
    assert f"a similar drop below zero: {DAYS[1000]} (storage_record!C1004)" in decisions(found)


def test_noise_is_stated_and_its_negative_inflows_add_no_water(tmp_path):
    storage = MIDNIGHTS[:-1] + np.pad(np.random.default_rng(1).normal(0, 0.61, DAYS.size - 2), 1)
    plan = [("month", "demand"), *((month, 20) for month in range(1, 13))]
    settings = {"normal_level": 130, "storage_read_at": "start"}
    log = table(storage=storage, release=RELEASES)
    found = run(tmp_path, log, settings, "operation", reservoir=CURVE, monthly_plan=plan)
    assert found.tables["operation_summary"]["inflow"] == [pytest.approx(FLOWS[:-1].sum() * 0.0864 / 12)]
    noise = float(said(found.data).split("deviation of about ")[1].split()[0])
    assert noise == pytest.approx(2**0.5 * 0.61 / 0.0864, rel=0.15)
    assert "The balance gives a negative inflow in" in said(found.data)


def test_readings_finer_than_a_day_become_daily_means(tmp_path):
    times = np.arange(DAYS[0], DAYS[-1] + 1, np.timedelta64(12, "h")).astype("datetime64[s]").tolist()
    storage = np.interp(
        np.arange(len(times)) / 2, np.arange(DAYS.size + 1), 900 + np.append(0, np.cumsum(FLOWS - 9)) * 0.0864
    )
    log = [("date", "storage", "release"), *zip(times, storage, [9] * len(times), strict=True)]
    assert maxima(run(tmp_path, log)) == pytest.approx(MAXIMA)


def test_several_releases_are_added_and_the_engineer_is_told(tmp_path):
    found = run(tmp_path, table(storage=MIDNIGHTS[:-1], spill=RELEASES / 4, turbines=RELEASES * 3 / 4))
    assert maxima(found) == pytest.approx(MAXIMA)
    assert "were added up: spill, turbines" in decisions(found)


def test_a_level_under_the_table_is_a_missing_day_and_one_over_it_is_refused(tmp_path):
    level = 100 + MIDNIGHTS[:-1] / 10
    level[1000] = 104
    found = run(tmp_path, table(level=level, release=RELEASES), study="frequency", reservoir=CURVE)
    assert f"treated as missing: {DAYS[1000]} (storage_record!C1004)" in said(found.warnings)
    level[1000] = 141
    with pytest.raises(InputError, match="storage_record!C1004: Level 141 lies outside"):
        run(tmp_path, table(level=level, release=RELEASES), study="frequency", reservoir=CURVE)


def test_daily_flows_come_first_and_a_monthly_log_is_no_daily_record(tmp_path):
    log = table(storage=MIDNIGHTS[:-1], release=2 * RELEASES)
    found = run(tmp_path, log, daily_flows=table(flow=FLOWS))
    assert maxima(found) == pytest.approx(MAXIMA)
    assert "instead, clear the daily flows" in said(found.warnings)
    with pytest.raises(InputError, match="riada_storage_record with a row for each day"):
        run(tmp_path, log[::30])


def test_a_drought_under_the_reservoir_table_stops_no_run_but_another_datum_does(tmp_path):
    dam = [("level", "storage", "outflow"), (105, 50, 0), (112, 120, 0), (140, 400, 900)]

    def highest(levels):
        book = own_workbook(
            tmp_path / "dam.xlsx", daily_flows=table(flow=FLOWS), level_record=table(level=levels), reservoir=dam
        )
        return findings_of(book, "flow-duration")

    levels = np.full(DAYS.size, 110.0)
    levels[700] = 105
    at_bottom = highest(levels)
    levels[700] = 103.2
    found = highest(levels)
    assert said(found.verdicts) == said(at_bottom.verdicts)
    assert f"down to 103.2 on {DAYS[700]}" in said(found.warnings)
    with pytest.raises(InputError, match="lies outside the reservoir table"):
        highest(levels - 6)


def test_a_date_with_two_storages_is_missing(tmp_path):
    log = table(storage=MIDNIGHTS[:-1], release=RELEASES)
    found = run(tmp_path, [*log, (log[1001][0], 999, log[1001][2])])
    assert maxima(found) == pytest.approx(MAXIMA)
    assert "count as missing (1): storage_record!B1004" in decisions(found)


def test_negative_inflows_that_the_other_rule_removes_need_a_decision(tmp_path):
    release = np.where(np.arange(DAYS.size) % 7 == 0, 3.5, 0.6) * FLOWS.mean()  # Turbines that run one day a week.
    at_end = 900 + np.cumsum(FLOWS - release) * 0.0864
    negative = np.sum(np.diff(at_end) / 0.0864 + release[:-1] < -0.01)
    found = decisions(run(tmp_path, table(storage=at_end, release=release)))
    assert f"{negative} inflows are negative, against 0 if" in found
    assert "suggests that it was read at the end" not in decisions(
        run(tmp_path, table(storage=MIDNIGHTS[:-1], release=RELEASES))
    )
