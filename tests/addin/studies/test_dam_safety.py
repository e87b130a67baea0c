"""The verdict, against dam B's reference solution, the decree's table and RMC-RFA."""

import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from addin.books.closed import ClosedBook
from addin.model.wording import Locale, PrintedLocale
from addin.portfolio.job import Job, Options, run_job
from addin.portfolio.summary import ranking
from addin.running.project import Project
from addin.studies import all_studies
from calc.floods.hydrograph import Hydrograph
from calc.levels.flow_duration import DesignFloodMethod
from calc.levels.method import Scaling
from calc.messages import InputError, Text
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.storage import Reservoir
from calc.safety.regulations import REGULATIONS
from calc.safety.remedies import flood_season
from calc.units import ACRE_FOOT, FOOT
from tests.support.dams import DAM_B_INPUTS, john_martin_stage_inputs
from tests.support.reference import published, reference, reference_path
from tests.support.reports import annex_of, printed_pages
from tests.support.workbooks import findings_of, own_workbook, riada, said

SPAIN = {"criteria": "spain-2021", "category": "B", "dam_type": "embankment", "normal_level": 0, "crest_level": 9}
# A pond with no outlet, where a flood of V hm³ raises the level by V/10; volumes are 0.1 of Gumbel peaks.
POND = {
    "peak_model": [("distribution", "gumbel"), ("location", 100), ("scale", 20)],
    "volume_model": [("intercept", 0), ("slope", 1), ("sigma", 0), ("mean_peak", 100), ("mean_volume", 10)],
    "shape": ["triangular"],
    "reservoir": [("level", "storage", "outflow"), (0, 0, 0), (20, 200, 0)],
}


def rise(years):
    return (100 - 20 * math.log(-math.log(1 - 1 / years))) / 100


def study(tmp_path, settings, inputs=POND, **more):
    return findings_of(own_workbook(tmp_path / "a.xlsx", {"study": "dam-safety", **settings}, **inputs | more))


@pytest.mark.parametrize("limit", [{"crest_level": 109}, {"crest_level": -91}, {"admissible_level": 108}])
def test_a_limit_in_another_datum_is_refused(tmp_path, limit):
    with pytest.raises(InputError, match=r"settings!C\d+: Level .* Check its datum"):
        study(tmp_path, SPAIN | limit)


def test_two_limits_that_are_passed_make_one_remedy_and_not_two(tmp_path):
    findings = study(tmp_path, SPAIN | {"admissible_level": 1.5, "crest_level": 2.5, "wave_freeboard": 1})
    together = said(findings.verdicts[-1:]).partition("would have to be raised together.")[2]
    assert "from 2.50" in together
    assert "from 1.50" in together


def test_the_directors_page_holds_four_checks_every_remedy_and_a_blocking_warning(tmp_path):
    settings = SPAIN | {"normal_level": 1104, "admissible_level": 1104.6, "crest_level": 1105.6, "wave_freeboard": 1}
    inputs = {
        "peaks": [110, 95, 140, 88, 123, 101, 160, 92, 131, 106, 99, 118],
        "volumes": [11, 9, 15, 9, 12, 11, 15, 8, 14, 10, 10, 11],
        "shape": ["triangular"],
        "reservoir": [("level", "storage"), (1090, 0), (1110, 200)],
        "outlets": [
            ("type", "crest_level", "number", "width", "weir_coefficient", "gate_coefficient"),
            ("sluice_gate", 1102, 2, 4, 2, 0.6),
        ],
    }
    book = own_workbook(tmp_path / "a.xlsx", settings | {"replicates": 100, "country": "spain"}, **inputs)
    project = Project(ClosedBook(book))
    report = project.report(all_studies()["dam-safety"])
    assert report.findings.tables["verdict"].length == 4
    assert np.isfinite(np.array(report.findings.tables["remedies"]["margin"], float)).sum() >= 3
    blocking = Text("A warning that blocks the conclusion. " * 5).blocking()
    report = replace(report, findings=report.findings.settled([blocking]))
    for locale, last in ((Locale(), "must be settled"), (Locale("es", ",", "spain"), "deben resolverse")):
        (tmp_path / "a.docx").write_bytes(annex_of(replace(report, locale=locale)).finished({}))
        page = " ".join(printed_pages(tmp_path / "a.docx")[1].split())
        assert last in page
        assert " ".join(PrintedLocale.of(locale).say(report.findings.verdicts[-1]).split())[-25:] in page


def test_the_return_periods_are_the_decrees():
    table = reference("criteria/spain_return_periods.csv")
    spain, dam = REGULATIONS["spain-2021"], Dam(Reservoir([0, 20], [0, 200], [0, 0]))
    assert spain.categories == table.iloc[:, 0].tolist()
    for category, design, *extremes in table.to_numpy():
        for kind, extreme in zip(("concrete", "embankment"), extremes, strict=True):
            assert [row.flood for row in spain.criteria(dam, category, kind, False)] == [design, extreme]


def test_dam_b_has_its_reference_level_and_the_weir_that_it_needs(tmp_path):
    levels = published("jimenez_dam_b_spillways.csv").set_index("length_m").reference_return_period_years
    tables = study(
        tmp_path, {"admissible_level": 7.146, "design_return_period": levels[40]}, DAM_B_INPUTS, weirs=[(0, 35, 2.0)]
    ).tables
    assert tables["verdict"]["result"] == ["fail"]
    remedies = dict(zip(tables["remedies"]["remedy"], tables["remedies"]["needed"], strict=True))
    assert remedies["length"] == pytest.approx(40, abs=0.51)
    assert remedies["normal_level"] is None


@pytest.mark.parametrize(("kind", "extreme", "waves"), [("embankment", 5000, 1.5), ("concrete", 1000, 0)])
def test_the_spanish_checks_start_at_the_normal_level_and_count_waves_by_the_type(tmp_path, kind, extreme, waves):
    findings = study(tmp_path, SPAIN | {"dam_type": kind, "normal_level": 5, "wave_freeboard": 1.5, "start_level": 1})
    verdict = findings.tables["verdict"]
    assert verdict["return_period"] == [500, extreme]
    assert verdict["margin"] == pytest.approx([9 - 5 - rise(500) - 1.5, 9 - 5 - rise(extreme) - waves], abs=0.003)
    assert verdict["result"] == ["pass", "fail" if waves else "pass"]
    assert "For an existing dam it is a frame of reference" in said(findings.verdicts)
    if waves:
        needed = dict(zip(findings.tables["remedies"]["remedy"], findings.tables["remedies"]["needed"], strict=True))
        shortfall = math.ceil((5 + rise(extreme) + 1.5 - 9) / 0.05) * 0.05
        assert (needed["normal_level"], needed["limit"]) == pytest.approx((5 - shortfall, 9 + shortfall))
        assert min(findings.tables["remedies"]["margin"]) >= 0


@pytest.mark.parametrize(
    ("left_out", "supply"),
    [
        ("normal_level", "normal_level"),
        ("crest_level", "crest_level"),
        ("category", "category"),
        ("wave_freeboard", "wind_speed"),
    ],
)
def test_a_missing_input_is_never_a_pass(tmp_path, left_out, supply):
    settings = SPAIN | {"wave_freeboard": 1}
    findings = study(tmp_path, {name: value for name, value in settings.items() if name != left_out})
    assert findings.tables["verdict"]["result"] == ["not checked"] * 2
    assert supply in str(findings.tables["verdict"]["supply"][0])
    assert "No verdict can be given" in str(findings.verdicts[0])


OWN = [
    ("Check", "Flood", "Starting level", "Gates out", "Limit", "Waves", "Clause"),
    ("PMF", "pmf", 3, None, "crest_level", 0.5, "Owner 4.2"),
    ("Rare", 200, "normal_level", None, 2, "no", None),
    ("Told", 50, None, None, None, None, None),
    ("Gates", 50, None, "25 %", 9, None, None),
    ("Other", "sdf", None, None, 9, None, None),
]


def test_a_table_of_the_engineers_own_criteria(tmp_path):
    floods = [("time", "PMF"), (0, 0), (10, 1000), (20, 0)]
    verdict = study(tmp_path, {"normal_level": 0, "crest_level": 9}, criteria=OWN, check_floods=floods).tables[
        "verdict"
    ]
    assert verdict["result"] == ["pass", "fail", "reported", "not checked", "not checked"]
    assert verdict["level"][:3] == pytest.approx([3 + 3.6, rise(200), rise(50)], abs=0.003)
    assert (verdict["margin"][0], verdict["clause"][0]) == (pytest.approx(1.9, abs=0.001), "Owner 4.2")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("A", 0.01, 0, 0, 5, "no", ""), "criteria!C4: 0.01 looks like a probability"),
        (("A", 100, 50, 0, 5, "no", ""), "criteria!B4: .*50"),
        (("A", 100, 0, 1.5, 5, "no", ""), "criteria!E4: Give gates out"),
        (("A", 100, 0, 0, "top", "no", ""), "criteria!F4: “top” is not known"),
    ],
)
def test_a_bad_criterion_is_refused_by_its_cell(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, {}, criteria=[OWN[0], row])


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_built_in_criteria_can_be_copied_and_linked(tmp_path, language):
    settings = SPAIN | {"study": "dam-safety", "wave_freeboard": 1, "language": language}
    book = own_workbook(tmp_path / "a.xlsx", settings, {"applied_criteria": "A1"}, **POND)
    before = json.loads(riada("run", book, "--json").stdout)["studies"][0]["tables"]["verdict"]
    copied = list(openpyxl.load_workbook(book)["Out"].values)
    del settings["criteria"]
    after = study(tmp_path, settings, criteria=copied).tables["verdict"]
    assert after["margin"] == [row["margin"] for row in before]


def test_the_chance_of_failing_is_a_half_at_the_median_and_the_assumptions_move_the_level(tmp_path):
    normal = POND | {"peak_model": [("distribution", "normal"), ("mean", 100), ("deviation", 20)]}
    scenarios = [("scenario", "peak_change", "volume_change"), ("Wet", 1.1, 1.3)]
    settings = {"admissible_level": 2 + 1, "design_return_period": 2, "start_level": 2, "record_length": 40}
    tables = study(tmp_path, settings, normal, climate_scenarios=scenarios).tables
    assert tables["verdict"]["chance_of_failing"] == pytest.approx([0.5], abs=0.06)
    changes = dict(zip(map(str, tables["sensitivity"]["change"]), tables["sensitivity"]["difference"], strict=True))
    assert (changes["Wet"], changes["Gamma"], changes["2.25 m"]) == pytest.approx((0.3, 0, 0.25), abs=0.003)


def test_a_lower_level_in_the_flood_season_alone(tmp_path):
    season = [("month", "weight"), *((month, 30 if month in (12, 1, 2) else 1) for month in range(1, 13))]
    settings = {"admissible_level": 6.8, "design_return_period": 100, "normal_level": 5}
    remedies = study(tmp_path, settings, flood_season=season).tables["remedies"]
    row = remedies["remedy"].index("seasonal_level")

    def exceedance(start):
        return -math.expm1(-math.exp(-(100 * (6.8 - start) - 100) / 20))

    level = remedies["needed"][row]
    assert (
        90 / 99 * exceedance(level) + 9 / 99 * exceedance(5)
        <= 0.01
        < 90 / 99 * exceedance(level + 0.05) + 9 / 99 * exceedance(5)
    )
    assert "(Dec–Feb)" in str(remedies["description"][row])
    assert flood_season(np.ones(12), 0.9)[1] == 11


def test_units_change_no_conclusion(tmp_path):
    wind = {"wind_speed": 25, "fetch": 4, "mean_depth": 12, "upstream_slope": 3, "normal_level": 4, "crest_level": 9}
    factors = {"wind_speed": 0.44704, "fetch": 1.609344, "upstream_slope": 1}
    metric = study(tmp_path, SPAIN | wind).tables["verdict"]
    flow, volume = FOOT**-3, 1e6 / ACRE_FOOT
    customary = study(
        tmp_path,
        SPAIN | {"units": "US"} | {name: value / factors.get(name, FOOT) for name, value in wind.items()},
        peak_model=[("distribution", "gumbel"), ("location", 100 * flow), ("scale", 20 * flow)],
        volume_model=[*POND["volume_model"][:3], ("mean_peak", 100 * flow), ("mean_volume", 10 * volume)],
        reservoir=[(0, 0, 0), (20 / FOOT, 200 * volume, 0)],
    ).tables["verdict"]
    assert customary["result"] == metric["result"]
    assert np.multiply(customary["margin"], FOOT) == pytest.approx(metric["margin"], abs=1e-4)


def test_a_scaled_design_flood_carries_its_scaled_volume():
    method = DesignFloodMethod(lambda periods: [Hydrograph([0, 10, 20], [0, years, 0]) for years in periods])
    case = Case(Dam(Reservoir([0, 20], [0, 200], [0, 0])), np.array([1.0]))
    assert method.scaled(Scaling(1.1, 1.5)).levels(case, np.array([100.0])) == pytest.approx([1 + 1.5 * 0.36])


def test_john_martin_gets_one_verdict_few_warnings_and_an_account_of_the_spread(tmp_path):
    book = tmp_path / "jm.xlsx"
    openpyxl.Workbook().save(book)
    files = {"daily_flows": "daily_inflow", "reservoir": "reservoir", "shape": "hydrograph_may1955"}
    links = [f"{name}={reference_path(f'john_martin_dam/{file}.csv')}" for name, file in files.items()]
    settings = ["critical_duration=2", "admissible_level=3871.8", "crest_level=3880", "design_return_period=10000"]
    assert riada("link", book, "units=US", *links, *settings, "replicates=100", "events=40000").exit_code == 0
    findings = findings_of(book, "dam-safety")
    assert findings.tables["verdict"]["result"] == ["fail"]
    assert len(findings.warnings) <= 8
    assert str(findings.verdicts[0]).startswith("The dam does not meet")  # As it does not by the recommended fit.
    assert "The fitted tail is too heavy" in said(findings.warnings)
    assert findings.tables["method_levels"]["method"] == ["peak-volume", "stage-frequency", "flow-duration"]
    assert "As a cross-check, the stage-frequency method gives" in said(findings.verdicts)


def test_with_the_published_inputs_stage_frequency_reproduces_rmc_rfa(tmp_path):
    settings, inputs = john_martin_stage_inputs(sets=1000)
    settings |= {"study": "dam-safety", "adopted_method": "stage-frequency", "events": 100_000}
    verdict = study(tmp_path, settings | {"admissible_level": 3880, "design_return_period": 10_000}, inputs).tables[
        "verdict"
    ]
    expected = reference("john_martin_dam/rmcrfa_expected.csv").set_index("AEP").Expected[1e-4]
    # The R port's expected curve lies 0.3 to 1.0 ft under the program's here: see the data's README.
    assert verdict["level"] == pytest.approx([expected], abs=1.0)
    assert 0.05 < verdict["chance_of_failing"][0] < 0.5  # Its median is 3873.5, and its upper limit 3886.1.


def test_a_portfolio_ranks_by_the_verdict(tmp_path):
    for name, crest in (("safe", 9), ("short", 2.9), ("shorter", 2.5), ("unknown", None)):
        settings = SPAIN | {"study": "dam-safety", "wave_freeboard": 1, "crest_level": crest}
        own_workbook(tmp_path / f"{name}.xlsx", settings, **POND)
    outcomes = {path.stem: run_job(Job(path.name, path.read_bytes(), Options())) for path in tmp_path.glob("*.xlsx")}
    ranked = [(one.book, one.verdict) for one in ranking(outcomes)]
    assert ranked == [("shorter", "fail"), ("short", "fail"), ("unknown", "not checked"), ("safe", "pass")]
