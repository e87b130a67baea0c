"""One dam has one answer: however it is typed, in whichever study, and never a better one for being worse."""

import numpy as np
import pytest

from calc.messages import InputError
from tests.snapshots import dams
from tests.support.reference import reference_path
from tests.support.workbooks import findings_of, own_workbook, said

LEVELS = {
    "peak-volume": ("level_frequency", "level_exact"),
    "stage-frequency": ("stage_safety", "design_level"),
    "flow-duration": ("policy_comparison", "level"),
    "rainfall": ("rain_levels", "joint_level"),
    "bivariate": ("worst_floods", "level"),
    "downstream-risk": ("design_by_start", "level"),
    "dam-safety": ("adopted_levels", "level"),
}
METHODS = list(LEVELS)[:4]


def run(tmp_path, study, settings, inputs, floods_of=None):
    more_settings, floods = dams.FLOODS[floods_of or study]
    common = dams.COMMON | {"level_statistic": "best_fit"}
    book = own_workbook(
        tmp_path / "a.xlsx", common | more_settings | settings, return_periods=[10, 500], **floods | inputs
    )
    return findings_of(book, study)


def level(tmp_path, study, settings, inputs, floods_of=None):
    table, column = LEVELS[study]
    return run(tmp_path, study, settings, inputs, floods_of).tables[table][column][-1]


def random_dam(seed):
    """Its normal level, and three descriptions of its gates."""
    generator = np.random.default_rng(seed)
    sill, width, count = 104 + generator.integers(4), generator.uniform(3, 6), int(generator.integers(2, 5))
    normal, rises = sill + generator.uniform(1, 4), np.arange(0, 30, 0.25)
    storage = generator.uniform(0.3, 1) * rises + generator.uniform(0.05, 0.2) * rises**2
    outflow = 2.0 * count * width * np.maximum(100 + rises - sill, 0) ** 1.5
    curve = [("level", "storage"), *zip(100 + rises, storage, strict=True)]
    gates = [("type", "crest_level", "number", "width", "weir_coefficient"), ("radial_gate", sill, count, width, 2.0)]
    return normal, [
        {"reservoir": curve, "outlets": gates},
        {"reservoir": curve, "ratings": [("level", "outflow"), *zip(100 + rises, outflow, strict=True)]},
        {"reservoir": [("level", "storage", "outflow"), *zip(100 + rises, storage, outflow, strict=True)]},
    ]


@pytest.mark.parametrize(("seed", "study"), list(enumerate(LEVELS)))
def test_equivalent_descriptions_of_a_random_dam_give_one_level(tmp_path, seed, study):
    normal, descriptions = random_dam(seed)
    start = {"start_levels": [("level", "weight"), (normal - 2, 1), (normal, 2)]}
    start = start if seed % 2 or study == "downstream-risk" else {}
    first, *others = (level(tmp_path, study, {"normal_level": normal}, dam | start) for dam in descriptions)
    assert first > normal
    assert others == pytest.approx([first, first], abs=0.01)


@pytest.mark.parametrize(("seed", "method"), list(enumerate(METHODS, 10)))
def test_no_worsening_of_a_random_dam_lowers_its_level(tmp_path, seed, method):
    normal, (dam, *_) = random_dam(seed)
    larger = {"climate_scenarios": [("scenario", "peak_change", "volume_change"), ("wetter", 1.2, 1.2)]}
    criteria = {"criteria": [("check", "flood", "gates_out"), ("all", 100, 0), ("one out", 100, 1)]}
    found = [
        run(
            tmp_path,
            "dam-safety",
            {"adopted_method": method, "normal_level": normal} | worse,
            dam | criteria | larger,
            method,
        ).tables
        for worse in ({"start_level": normal - 2}, {}, {"gates_out": 1})
    ]
    lower, usual, stuck = (np.nan_to_num(np.array(tables["verdict"]["level"], float), nan=999) for tables in found)
    assert np.all(lower <= usual + 0.005)
    assert usual[0] < usual[1] < stuck[1]
    assert stuck[0] == pytest.approx(usual[1])
    sensitivity = found[1]["sensitivity"]
    assert sensitivity["difference"][sensitivity["change"].index("wetter")] > 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("starting", ["normal_level", "level_record, flood_season and normal_level"])
def test_a_study_starts_where_dam_safety_does(tmp_path, method, starting):
    settings, inputs = dams.STARTS[starting]
    inputs = inputs | dams.DAMS["rating"]
    alone = level(tmp_path, method, settings, inputs)
    criteria = {"criteria": [("check", "flood"), ("design", 500)]}
    assert level(
        tmp_path, "dam-safety", settings | {"adopted_method": method}, inputs | criteria, method
    ) == pytest.approx(alone, abs=0.005)
    assert alone > level(tmp_path, method, {"start_level": 101}, dams.DAMS["rating"])


def test_a_table_drains_the_reservoir_only_if_asked_or_with_a_warning(tmp_path):
    normal, (*_, dam) = random_dam(1)
    held = run(tmp_path, "peak-volume", {"normal_level": normal}, dam)
    drawn, unknown = (
        run(tmp_path, "peak-volume", settings, dam)
        for settings in ({"normal_level": normal, "drawdown": "yes"}, {"start_level": normal})
    )
    levels = [findings.tables["safety"]["design_level"][0] for findings in (held, drawn, unknown)]
    assert levels[0] > levels[1] == pytest.approx(levels[2])
    assert ["falls before the flood" in said(findings.warnings) for findings in (held, drawn, unknown)] == [
        False,
        False,
        True,
    ]


@pytest.mark.parametrize("method", METHODS)
def test_bands_move_no_level_and_the_expected_curve_lies_above_the_best_fit(tmp_path, method):
    def found(statistic, bands):
        return level(tmp_path, method, {"level_statistic": statistic, "bands": bands}, dams.DAMS["weir"])

    best, expected = found("best_fit", "yes"), found("expected", "yes")
    assert best < expected
    assert [found("best_fit", "no"), found("expected", "no")] == pytest.approx([best, expected], abs=0.005)
    assert found(None, "no") == pytest.approx(expected if method == "stage-frequency" else best, abs=0.005)


def test_the_expected_curve_of_a_typed_model_needs_its_record_length(tmp_path):
    model = {"peak_model": [("distribution", "gumbel"), ("location", 300), ("scale", 100)]}
    with pytest.raises(InputError, match=r"settings!C\d+: The expected curve needs"):
        run(tmp_path, "peak-volume", {"level_statistic": "expected"}, dams.DAMS["weir"] | model)


@pytest.mark.parametrize(
    ("study", "limit", "is_blocked"),
    [
        ("flow-duration", 113, True),
        ("bivariate", 113, True),
        ("dam-safety", 115, True),
        ("dam-safety", 111.01, False),
        ("dam-safety", 123.9, False),
    ],
)
def test_single_floods_block_a_conclusion_that_failing_gates_could_change(tmp_path, study, limit, is_blocked):
    settings = {
        "normal_level": 111,
        "gate_failure_probability": 0.1,
        "admissible_level": limit,
        "adopted_method": "flow-duration",
    }
    findings = run(tmp_path, study, settings, dams.DAMS["gates"] | dams.DAMS["weir"] | {"weirs": [(113, 25, 2.0)]})
    assert "cannot allow for gate_failure_probability" in said(findings.warnings)
    assert findings.is_blocked == is_blocked


def wrong_verdict(name, study="dam-safety"):
    return findings_of(reference_path(f"wrong_verdicts/{name}.xlsx"), study)


def test_gates_typed_as_an_outflow_column_fail_as_they_do_by_their_geometry():
    column, geometry = (
        wrong_verdict(f"gates-as-{name}").tables["verdict_summary"] for name in ("outflow-column", "outlets")
    )
    assert column["result"] == geometry["result"] == ["fail"]
    assert column["level"] == pytest.approx(geometry["level"], abs=0.01)


@pytest.mark.parametrize(("name", "right", "within"), [("bands-off", 650.01, 0.01), ("rain-period", 641.06, 0.03)])
def test_the_level_is_that_of_the_reference(name, right, within):
    """The right levels are in the README of the reference data's wrong verdicts."""
    summary = wrong_verdict(name).tables["verdict_summary"]
    assert (summary["result"], summary["level"]) == (["fail"], pytest.approx([right], abs=within))


def test_a_record_of_levels_gives_both_studies_one_level():
    assert wrong_verdict("two-studies", "peak-volume").tables["safety"]["design_level"] == pytest.approx(
        [642.11], abs=0.01
    )


def test_a_check_does_not_repair_stuck_gates():
    findings = wrong_verdict("two-gates-stuck")
    assert findings.tables["verdict"]["result"] == ["fail"]
    assert "The dam is overtopped" in said(findings.verdicts[:1])


def test_a_cell_that_shows_100_percent_puts_all_the_gates_out():
    findings = wrong_verdict("percent-cell")
    assert findings.tables["verdict"]["result"] == ["fail"]
    assert "The dam is overtopped" in said(findings.verdicts[:1])


def test_a_merged_limit_holds_for_both_of_its_checks():
    verdict = wrong_verdict("merged-limit").tables["verdict"]
    assert (verdict["result"], verdict["margin"][1]) == (["pass", "fail"], pytest.approx(-0.61, abs=0.01))


def test_a_check_under_the_link_blocks_the_pass():
    findings = wrong_verdict("row-under-the-link")
    assert str(findings.verdicts[0]).startswith(
        "NOT FIT TO SIGN. There are more data next to riada_criteria, at Criteria!A6:F6"
    )
    assert findings.tables["verdict"]["confidence"] != ["firm"]


def test_a_table_that_ends_at_the_normal_level_is_refused():
    with pytest.raises(InputError, match=r"!.*Extend it upwards"):
        wrong_verdict("table-ends-at-normal-level")
