from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose

import udfs
from addin.studies.flow_duration.example import EXAMPLE
from calc.messages import InputError
from tests.support.daily_records import quiet_river, river, rows_of
from tests.support.workbooks import findings_of, own_workbook, riada, said

RECORD = list(EXAMPLE.inputs["daily_flows"][: 1 + 3653])
STORAGE = [("level", "storage"), (100, 0), (110, 1000), (130, 3000)]
POLICIES = [("level", "closed", "open"), (100, 0, 0), (104, 0, 0), (130, 0, 2600)]


def run(tmp_path, settings=(), **inputs):
    settings = {"distribution": "gumbel", "flood_days": 5} | dict(settings)
    return findings_of(
        own_workbook(tmp_path / "book.xlsx", settings, **{"daily_flows": RECORD} | inputs), "flow-duration"
    )


@pytest.mark.parametrize(("name", "complete"), [("esla", 47), ("moose", 78), ("orestimba", 93), ("john_martin", 112)])
def test_both_studies_run_on_a_real_record(tmp_path, name, complete):
    dates, flows = river(name)
    size = float(np.nanmax(flows))  # Units do not matter here, so the reservoir is sized to the river.
    book = own_workbook(
        tmp_path / "book.xlsx",
        {"flood_days": 3, "replicates": 100},
        daily_flows=rows_of(dates, flows),
        reservoir=[(0, 0, 0), (100, 100 * size, 1000 * size)],
        shape=["gamma"],
        return_periods=[10, 100, 1000],
    )
    floods = findings_of(book, "flow-duration").tables
    assert len(floods["duration_maxima"]["year"]) == complete
    assert min(floods["block_ordinates"]["flow"]) >= 0
    assert (np.diff(floods["policy_comparison"]["level"]) > 0).all()
    joint = findings_of(book, "bivariate").tables
    assert joint["dependence"]["years"] == [complete]
    assert_allclose(joint["likeliest_pairs"]["and"], [10, 100, 1000], rtol=1e-6)
    assert (np.diff(joint["worst_floods"]["level"]) > 0).all()
    assert (np.array(joint["worst_floods"]["true_return_period"]) < [10.1, 101, 1010]).all()


def test_a_closed_spillway_stores_the_whole_flood_and_margins_follow(tmp_path):
    settings = {"start_level": 104, "admissible_level": 109, "crest_level": 120, "peak_factor": 1.5}
    findings = run(tmp_path, settings, reservoir=STORAGE, policies=POLICIES, return_periods=[1000, 10])
    floods, routed = findings.tables["block_floods"], findings.tables["policy_comparison"]
    assert routed["policy"] == ["closed", "open"] * 2
    assert_allclose(floods["peak"], 1.5 * np.array(floods["daily_flow"]))
    levels = 104 + np.array(floods["volume"]) / 100
    assert_allclose(routed["level"][::2], levels)
    assert_allclose(routed["margin"][::2], 109 - levels)
    assert_allclose(routed["freeboard"][::2], 120 - levels)
    assert f"The admissible level is exceeded by {levels[0] - 109:.2f} m" in said(findings.verdicts)
    assert "closed: for T = 10, 1000 years the reservoir is still rising" in said(findings.warnings)


def test_a_policy_replaces_the_reservoirs_own_outlets(tmp_path):
    weirs = [(104, 50, 2)]
    routed = run(tmp_path, {"start_level": 104}, reservoir=STORAGE, weirs=weirs, policies=POLICIES).tables
    assert list(map(str, routed["policy_comparison"]["policy"][:3])) == ["Own outlets", "closed", "open"]
    own, closed = routed["policy_comparison"]["outflow"][:2]
    assert (own, closed) == (pytest.approx(100 * (routed["policy_comparison"]["level"][0] - 104) ** 1.5, 1e-3), 0)


def test_annual_peaks_set_the_instantaneous_peak(tmp_path):
    daily = run(tmp_path).tables["duration_maxima"]["flow_1"]
    floods = run(tmp_path, peaks=[1.4 * flow for flow in daily]).tables["block_floods"]
    assert_allclose(floods["peak"], np.multiply(floods["daily_flow"], 1.4))


def test_a_flood_above_the_table_gets_no_number(tmp_path):
    findings = run(tmp_path, reservoir=[(0, 0, 0), (1, 1, 10)], return_periods=[100])
    assert findings.tables["policy_comparison"]["level"] == [None]
    assert "Extend that table upwards" in said(findings.warnings)


def test_us_units_give_the_same_levels(tmp_path):
    foot, acre_foot = 0.3048, 43_560 * 0.3048**3 / 1e6
    table = np.array([(0, 0, 0), (5, 200, 900), (20, 900, 6000)])
    si = run(tmp_path, reservoir=table.tolist())
    record = [(day, flow / foot**3) for day, flow in RECORD[1:]]
    us = run(tmp_path, {"units": "US"}, reservoir=(table / [foot, acre_foot, foot**3]).tolist(), daily_flows=record)
    assert_allclose(np.multiply(us.tables["policy_comparison"]["level"], foot), si.tables["policy_comparison"]["level"])


def test_screening_names_the_cells_and_short_years_are_listed(tmp_path):
    record = rows_of(*quiet_river())
    record[400] = (record[400][0], -5)
    record[800] = (record[800][0], 500)
    findings = run(tmp_path, daily_flows=record)
    warnings = said(findings.warnings)
    assert "negative flows on 2001-02-04 (daily_flows!C403)" in warnings
    assert "highest flow of the year is an isolated spike on 2002-03-11" in warnings
    assert findings.tables["incomplete_years"]["year"] == [2000, 2010]
    assert findings.tables["incomplete_years"]["missing_days"] == [92, 273]


@pytest.mark.parametrize(
    ("settings", "inputs", "message"),
    [
        ({"peak_factor": 0.8}, {}, r"settings!C5.*between 1 and 100, but it is 0.8"),
        ({}, {"daily_flows": RECORD[:800]}, r"daily_flows!.*has 2 complete years"),
        ({}, {"policies": POLICIES}, "riada_reservoir"),
        ({"start_level": 90}, {"reservoir": STORAGE, "policies": POLICIES}, r"settings!C5.*Level 90 lies outside"),
        ({}, {"reservoir": STORAGE, "policies": [("level", "a"), (0, 0), (9, 50)]}, r"policies!.*datum"),
    ],
)
def test_bad_input_names_its_cell(tmp_path, settings, inputs, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, settings, **inputs)


def test_the_annual_pairs_can_be_linked_as_another_studys_record(tmp_path):
    outputs = {"annual_pairs.peak": "A1:A10", "annual_pairs.volume": "B1:B10"}
    book = own_workbook(
        tmp_path / "book.xlsx", {"flood_days": 2, "volume_days": 9, "replicates": 100}, outputs, daily_flows=RECORD
    )
    direct = findings_of(book, "bivariate").tables["joint_record"]
    assert riada("run", book, "--study", "flow-duration").exit_code == 0
    assert riada("link", book, "peaks=Out!A1:A10", "volumes=Out!B1:B10").exit_code == 0
    linked = findings_of(book, "bivariate")
    assert "daily mean flows" not in said(linked.warnings)
    assert_allclose(linked.tables["joint_record"]["and"], direct["and"])


def test_the_functions_chain_to_the_studys_level(tmp_path):
    reservoir = [(0, 0, 0), (5, 200, 900), (20, 900, 6000)]
    means = [[row[1]] for row in udfs.FLOOD_DURATION_CURVE(100, RECORD, 5, "gumbel")[1:]]
    routed = udfs.FLOOD_ROUTE(udfs.FLOOD_BLOCKS(means, 1.3), reservoir, step=1)
    study = run(tmp_path, {"peak_factor": 1.3}, reservoir=reservoir, return_periods=[100])
    assert max(row[3] for row in routed[1:]) == pytest.approx(study.tables["policy_comparison"]["level"][0], abs=0.002)


def test_the_functions_on_a_small_record():
    record = [["date", "flow"], [date(2001, 3, 1), 10], [date(2001, 3, 2), 40], [date(2001, 3, 3), 30]]
    assert udfs.FLOOD_ANNUAL_MAXIMA(record, [1, 2, 4], 1, 365)[1] == [2001, 40, 35, "#N/A", 362]
    assert udfs.FLOOD_ANNUAL_MAXIMA(record)[1] == [2001, "#N/A", 362]
    assert udfs.FLOOD_ANNUAL_PAIRS(record, 3, 1, 365)[1] == [2001, 40, pytest.approx(80 * 0.0864), 3, "2001-03-02"]
    record.append([date(2001, 3, 2), 45])
    assert udfs.FLOOD_DAILY_SCREENING(record)[1:] == [["conflict", "2001-03-02", 1, 45]]
    assert "row 3, column 2, daily_flows, row 5" in udfs.FLOOD_ANNUAL_MAXIMA(record)
    assert udfs.FLOOD_BLOCKS([[100], [40]]).startswith("#FLOOD! mean_flows, row 2")
