"""No impossible flood: the days of the volume, shapes from the record, and the tests of every design flood."""

import csv
from datetime import date

import numpy as np
import pandas as pd
import pytest

from addin.books.closed import ClosedBook
from addin.running.project import Project
from addin.studies import all_studies
from addin.studies.dam_safety.methods import adopted_and_others
from addin.studies.models import daily_pairs, plausibility, shapes
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError, Rank
from calc.reservoir.case import Case
from calc.reservoir.storage import Reservoir
from tests.support.daily_records import quiet_river, river, rows_of, seasonal_river
from tests.support.reference import reference, reference_path
from tests.support.workbooks import findings_of, own_workbook, said

DATES, FLOWS = seasonal_river()
RIVER = {"daily_flows": rows_of(DATES, FLOWS)}
DAM = {"reservoir": [(0, 0), (60, 1200)], "weirs": [(5, 50, 2)], "return_periods": [100, 1000]}
QUICK = {"distribution": "gumbel", "bands": "no", "events": 10_000, "replicates": 100, "flood_days": 5}
FOLSOM = {"units": "US", "normal_level": 466, "admissible_level": 477.5, "design_return_period": 10_000}
FOLSOM |= {"peak_factor": 1.4, "bands": "no", "events": 1000}


@pytest.fixture
def run(tmp_path):
    def findings(study, settings=(), **inputs):
        return findings_of(own_workbook(tmp_path / "a.xlsx", QUICK | dict(settings), **inputs), study)

    return findings


@pytest.fixture
def read(tmp_path):
    def inputs_of(settings=(), study="dam-safety", **inputs):
        path = own_workbook(tmp_path / "a.xlsx", dict(settings), **inputs)
        return Project(ClosedBook(path)).inputs(all_studies()[study])

    return inputs_of


def real_dam(name, *inputs):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return date.fromisoformat(text) if text[:1].isdigit() and text.count("-") == 2 else text or None

    def rows(key):
        lines = reference_path(f"real_dams/{name}/{key}.csv").read_text(encoding="utf-8").splitlines()
        return [list(map(cell, row)) for row in csv.reader(lines)]

    return {key: rows(key) for key in ("daily_flows", "outlets", "reservoir", *inputs)}


def flood_of(volume, hours=100):
    return Hydrograph([0, hours / 2, hours], [0, 2 * volume / hours / 0.0036, 0])


def test_volumes_that_run_into_seasons_are_taken_over_the_reservoirs_duration_in_every_study(run):
    found = run("flow-duration", **RIVER, **DAM)
    [days] = set(found.tables["annual_pairs"]["days"])
    by_year = pd.Series(FLOWS).groupby((DATES.astype("datetime64[M]") + 3).astype("datetime64[Y]"))
    largest = by_year.apply(lambda flows: flows.rolling(int(days)).sum().max()) * 0.0864
    assert found.tables["annual_pairs"]["volume"] == pytest.approx(largest.tolist())
    for findings in (found, *(run(study, **RIVER, **DAM, shape=["gamma"]) for study in ("peak-volume", "bivariate"))):
        assert f"taken over {days:.0f} days" in said(findings.warnings)


def test_a_typed_duration_wins_and_with_no_dam_the_seasons_are_warned_of(read):
    typed = daily_pairs.pairs_of(read({"volume_days": 2}, **RIVER, **DAM))
    assert set(typed.annual.days) == {2}
    assert "season" not in said(typed.notes)
    separated = daily_pairs.pairs_of(read(study="bivariate", **RIVER))
    assert separated.annual.days.max() > 60
    assert [
        note.rank for note in separated.notes if "Give the duration of the design floods in volume_days" in str(note)
    ] == [Rank.DECISION]


def test_the_duration_does_not_depend_on_the_criteria_or_the_state_of_the_dam(read):
    gated = {
        "reservoir": [(0, 0), (60, 1200)],
        "outlets": [("type", "crest_level", "number", "width", "weir_coefficient"), ("radial_gate", 5, 3, 10, 2)],
    }
    changes = [{}, {"design_return_period": 10, "admissible_level": 12}, {"gates_out": 3}, {"start_level": 1}]
    pairs = [daily_pairs.pairs_of(read({"normal_level": 9} | change, **RIVER, **gated)) for change in changes]
    assert len({days for each in pairs for days in each.annual.days}) == 1


def test_folsom_gives_a_believable_flood(tmp_path):
    """Its published probable maximum flood is about 900,000 cfs, and its wettest year brought 6.4 million acre-ft."""
    book = own_workbook(tmp_path / "a.xlsx", FOLSOM | {"method": "recommended"}, **real_dam("folsom", "shape"))
    findings = findings_of(book, "peak-volume")
    pairs = findings.tables["design_pairs"]
    assert 0.6e6 < pairs["peak"][-2] < 1.2e6
    assert 1.5e6 < pairs["volume"][-2] < 4.5e6
    assert "wettest year" not in said(findings.warnings)


def test_folsoms_flood_of_whole_seasons_would_be_blocked(read):
    inputs = read(FOLSOM, **real_dam("folsom"))
    [note] = plausibility.volume_notes(inputs, Hydrograph([0, 200, 628], [0, 1.58e6, 0]), 10_000)
    assert note.rank is Rank.BLOCKS
    assert "of 41000000 acre-ft. That is 6.4 times the total inflow of the wettest year on record" in str(note)
    assert "acre-ft in 1983)" in str(note)


def test_john_martins_own_design_flood_passes_its_wettest_year_and_is_only_noted(read):
    inputs = read({"units": "US"}, daily_flows=rows_of(*river("john_martin")), reservoir=[(0, 0, 0), (1, 1, 1)])
    flood = Hydrograph(*reference("john_martin_dam/hydrograph_sdf.csv").to_numpy().T)
    assert [note.rank for note in plausibility.volume_notes(inputs, flood, 10_000)] == [Rank.NOTE]


@pytest.mark.parametrize(
    ("years", "ranks"), [(0.95, []), (1.05, [Rank.DECISION]), (2.9, [Rank.DECISION]), (3.1, [Rank.BLOCKS])]
)
def test_a_flood_is_held_against_the_wettest_year(read, years, ranks):
    inputs = read(daily_flows=rows_of(*quiet_river()), **DAM)
    notes = plausibility.volume_notes(inputs, flood_of(years * 11 * 366 * 0.0864), 1000)
    assert [note.rank for note in notes] == ranks


def test_a_flood_is_held_against_the_annual_volumes_and_the_basin(read):
    inputs = read(volumes=[10, 20, 50, 30, 15], **DAM)
    assert plausibility.volume_notes(inputs, flood_of(490), 1000) == []
    assert "11 times the largest flood volume" in said(plausibility.volume_notes(inputs, flood_of(550), 1000))
    inputs = read({"area": 100}, **DAM)  # 422·100^0.475 is 3,761 mm, or 376 hm³.
    assert plausibility.volume_notes(inputs, flood_of(370), 1000) == []
    assert [note.rank for note in plausibility.volume_notes(inputs, flood_of(380), 1000)] == [Rank.BLOCKS]


@pytest.mark.parametrize("top", [600, 6], ids=["within the table", "above it"])
@pytest.mark.parametrize("study", ["peak-volume", "stage-frequency", "downstream-risk"])
def test_each_study_tests_its_design_flood(run, study, top):
    absurd = [("distribution", "gumbel"), ("location", 40_000), ("scale", 10_000)]
    typed = {"peak_model": absurd, "mean_flow_model": absurd, "start_levels": [(5, 1)]}
    typed["volume_model"] = [("intercept", 0), ("slope", 1), ("sigma", 0.1), ("mean_volume", 15_000)]
    typed["inflow_floods"] = [("time", "T = 100", "T = 1000"), (0, 0, 0), (50, 100, 99_000), (150, 0, 0)]
    dam = DAM | {"reservoir": [(0, 0), (top, 200 * top)]}
    findings = run(study, {"critical_duration": 3}, **RIVER, **dam, **typed)
    assert findings.is_blocked
    assert "wettest year" in said(findings.warnings)


def test_a_sound_record_raises_no_alarm_and_its_shapes_give_the_level_of_typed_ones(run):
    """The river's storms have the shape x·e^(1 - x), so the two sets of shapes describe the same floods."""
    hours = np.arange(0, 217, 12)
    typed = [("time", "flow"), *zip(hours, hours * np.exp(-hours / 24), strict=True)]
    for study, output, key in [
        ("peak-volume", "level_frequency", "level_exact"),
        ("stage-frequency", "stage_frequency", "level"),
    ]:
        observed, given = (
            run(study, {"critical_duration": 2}, **RIVER, **DAM, **shape) for shape in ({}, {"shape": typed})
        )
        assert f"which peaked on {DATES[FLOWS.argmax()]}, " in said(observed.warnings)
        assert "largest floods in the daily record" in said(observed.method)
        assert "largest floods in the daily record" not in said([*given.warnings, *given.method])
        assert "wettest" not in said(observed.warnings)
        levels = [findings.tables[output][key][-1] for findings in (observed, given)]
        assert levels[0] - 5 == pytest.approx(levels[1] - 5, rel=0.1)


def test_shapes_from_the_record_reach_the_instantaneous_peak(read):
    sharp = shapes.shapes_of(read({"peak_factor": 1.5}, **RIVER, **DAM), 2)
    assert max(shape.hydrograph.peak for shape in sharp.listed) == pytest.approx(1.5 * FLOWS.max())
    assert "flatten" not in said(sharp.notes)
    assert "flatten" in said(shapes.shapes_of(read(**RIVER, **DAM), 2).notes)


def test_weights_need_typed_shapes_and_a_dry_record_has_none(run):
    with pytest.raises(InputError, match=r"shape_weights!B3.*only together with shape"):
        run("peak-volume", **RIVER, **DAM, shape_weights=[1, 2])
    with pytest.raises(InputError, match=r"daily_flows!B3.*none of its complete years contains a whole flood"):
        run("bivariate", daily_flows=rows_of(DATES[:800], 0 * FLOWS[:800]), **DAM)


def test_a_daily_record_alone_keeps_flow_duration_and_is_compared_with_the_others(read):
    def order(settings, **inputs):
        adopted, others = adopted_and_others(read({"critical_duration": 2} | settings, **RIVER, **DAM, **inputs))
        return [method.name for method in (adopted, *others)]

    assert order({}) == ["flow-duration", "peak-volume", "stage-frequency"]
    assert order({}, shape=["gamma"])[0] == order({"adopted_method": "peak-volume"})[0] == "peak-volume"


@pytest.mark.parametrize("name", ["shape", "check_floods", "inflow_floods"])
def test_a_typed_flood_that_is_cut_off_needs_a_decision(read, name):
    rows = [("time", "Q10", "Q100"), (0, 0, 0), (10, 50, 100), (20, 5, 60)]
    inputs = read(study="downstream-risk" if name == "inflow_floods" else "dam-safety", **DAM, **{name: rows})
    [note] = inputs.notes
    assert note.as_note().rank is Rank.DECISION
    assert "“Q100” is cut off before it recedes: it ends at hour 20 with 60 %" in str(note)


def test_a_reservoir_that_still_rises_at_the_end_of_a_flood_is_warned_of():
    case = Case.of(Reservoir([0, 10], [0, 1000], [0, 100]))
    assert "still rising" in said(plausibility.filling_notes("PMF", case.route(Hydrograph([0, 9, 20], [0, 900, 150]))))
    assert plausibility.filling_notes("PMF", case.route(Hydrograph([0, 9, 20], [0, 900, 0]))) == []


def test_a_return_period_with_no_flood_is_no_refusal(run):
    """Two years in three are dry, so the 2-year flood has no flow."""
    flows = FLOWS * ((DATES.astype("datetime64[M]") + 3).astype("datetime64[Y]").astype(int) % 3 == 0)
    inputs = DAM | {"daily_flows": rows_of(DATES, flows), "return_periods": [1.1, 2, 1000]}
    assert run("dam-safety", {"admissible_level": 50}, **inputs).tables["verdict"]["result"] == ["pass"]
    assert run("flow-duration", **inputs).tables["policy_comparison"]["level"][0] == 5
    assert run("downstream-risk", {"admissible_level": 50}, **inputs, start_levels=[(5, 1)]).verdicts


def test_sau_with_a_gumbel_distribution_has_a_verdict(run):
    settings = {"peak_factor": 1.8, "normal_level": 422.2, "admissible_level": 426.5, "area": 1522}
    findings = run("dam-safety", settings, **real_dam("sau"), shape=["gamma"])
    assert 422.2 < findings.tables["verdict"]["level"][0] < 432
    assert "leaves out" not in said(findings.warnings)


@pytest.mark.parametrize("depth", [150, 6000])
def test_the_rainfall_study_holds_its_flood_against_the_worlds_greatest_rain(run, depth):
    settings = {"area": 50, "curve_number": 90, "concentration_time": 3, "intensity_ratio": 10}
    findings = run("rainfall", settings, rain_depths=[(100, 0.8 * depth), (1000, depth)], return_periods=[100, 1000])
    assert ("world's greatest rainfalls" in said(findings.warnings)) is (depth > 2000)
