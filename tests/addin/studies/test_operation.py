import numpy as np
import pytest

from addin.studies.models.months import stage_names
from calc.messages import InputError
from calc.operation.stages import Calendar
from tests.support.workbooks import findings_of, own_workbook, said

DAYS = np.arange("2000-10-01", "2007-10-02", dtype="datetime64[D]")
FLOWS = np.random.default_rng(4).gamma(2, 5, DAYS.size).round(2)
DAILY = list(zip(DAYS.tolist(), FLOWS, strict=True))
PLAN = [("month", "demand"), *((month, 20) for month in range(1, 13))]
SETTINGS = {"normal_level": 120, "season_start": 1, "season_end": 3}


def run(tmp_path, settings=(), **inputs):
    inputs = {"reservoir": [(100, 0), (125, 250)], "monthly_plan": PLAN, "daily_flows": DAILY[:-1]} | inputs
    given = {name: rows for name, rows in inputs.items() if rows is not None}
    return findings_of(own_workbook(tmp_path / "dam.xlsx", SETTINGS | dict(settings), **given), "operation")


def test_storage_and_releases_give_the_same_study_as_the_inflows_behind_them(tmp_path):
    storage = 100 + np.append(0, np.cumsum(FLOWS - 10) * 0.0864)[:-1]
    record = list(zip(DAYS.tolist(), storage, [10] * DAYS.size, strict=True))
    direct, derived = run(tmp_path).tables, run(tmp_path, daily_flows=None, storage_record=record).tables
    assert direct["operation_summary"]["inflow"] == [pytest.approx(FLOWS[:-1].sum() * 0.0864 / 7)]
    assert derived["operation_record"]["level"] == pytest.approx(direct["operation_record"]["level"])
    assert derived["operation_record"]["observed_level"][0] == pytest.approx(100 + storage[:31].mean() / 10)
    assert direct["operation_summary"]["energy"] == [None]
    assert sum(direct["season_levels"]["count"]) == 7 * 3


def test_a_plan_may_lie_in_rows_and_give_evaporation_in_another_unit(tmp_path):
    plan = [("month", *range(1, 13)), ("demand", *[1] * 12), ("Evaporation (cm)", *[10] * 12)]
    findings = run(tmp_path, monthly_plan=plan)
    assert findings.tables["operation_summary"]["evaporation"] == [pytest.approx(1.2 * 10)]
    assert "converted to mm" in said(findings.warnings)


def test_groups_of_months_are_stages(tmp_path):
    plan = [("month", "demand", "group"), *((m + 1, 20, "wet" if m < 3 or m > 10 else "dry") for m in range(12))]
    stages = run(tmp_path, monthly_plan=plan).tables["operation_stages"]
    assert list(map(str, stages["stage"])) == ["Apr–Nov", "Dec–Mar"]
    assert stages["release"] == pytest.approx([160, 80])
    assert str(stage_names(Calendar.fortnights(2))[1]) == "Feb II"


MONTHS = [(2001 + k // 12, k % 12 + 1, 30) for k in range(84)]


def test_a_yearbook_grid_gives_the_volume_of_each_month(tmp_path):
    header = ["Año", "Oct", "Nov", "Dic", "Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Sep"]
    grid = [header, *([f"{year}-{year + 1}", *range(20, 32)] for year in range(2001, 2007))]
    stages = run(tmp_path, daily_flows=None, monthly_inflows=grid).tables["operation_stages"]
    assert stages["inflow"] == pytest.approx(range(20, 32))


@pytest.mark.parametrize(
    ("settings", "inputs", "message"),
    [
        ({"normal_level": 130}, {}, "settings!C3: Level 130 lies outside"),
        ({"minimum_level": 121}, {}, "settings!C3: There is no storage"),
        ({"tailwater_level": 90}, {}, "needs the setting turbine_flow"),
        ({"tailwater_level": 90, "turbine_flow": 9, "efficiency": 90}, {}, "settings!C8: A number from 0.01 to 1"),
        ({}, {"monthly_plan": None}, "nothing to optimise"),
        ({}, {"monthly_plan": PLAN[:-1]}, "monthly_plan!B3:C14: The table needs one row for each of the twelve"),
        ({}, {"monthly_plan": [("month", "irrigation"), *PLAN[1:]]}, "irrigation do not tell which column is which"),
        ({}, {"monthly_plan": [PLAN[0], *PLAN[:1:-1], (1, -2)]}, "monthly_plan!C15: The value cannot be negative"),
        (
            {},
            {"monthly_plan": [(*PLAN[0], "guide_level"), *((*row, 99 if row[0] == 4 else None) for row in PLAN[1:])]},
            "monthly_plan!D7: The guide level 99",
        ),
        ({}, {"daily_flows": DAILY[:1200]}, "daily_flows!B3:C1202: An operating policy needs 5 complete years"),
        ({"stages": "fortnights"}, {"monthly_inflows": MONTHS}, "settings!C6: The inflow is given only every 30 days"),
        ({}, {"monthly_inflows": [*MONTHS, MONTHS[-1]]}, "monthly_inflows!C87: Dates must increase"),
    ],
)
def test_bad_input_names_its_cell(tmp_path, settings, inputs, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, settings, **inputs)
