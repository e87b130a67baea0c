"""How firm a verdict is, the floods that it sums up, and the remedies that it offers."""

import numpy as np
import openpyxl
import pytest

import calc
from calc.joint.uncertainty import plausible_regressions
from calc.levels.lattice import lattice_for
from calc.levels.peak_volume import PeakVolumeMethod
from calc.reservoir.case import Case
from calc.reservoir.site import Site
from tests.addin.studies.test_dam_safety import SPAIN, rise, study
from tests.benchmarks.verdict import RIVERS, verdicts
from tests.snapshots import dams
from tests.support.reference import reference_path
from tests.support.workbooks import findings_of, riada, said

EMPTY = {"admissible_level": 9, "start_level": 0}
PAIRS = dams.FLOODS["peak-volume"][1] | dams.DAMS["weir"]


def outcome(findings):
    summary = findings.tables["verdict_summary"]
    return summary["result"][0], summary["confidence"][0]


@pytest.mark.parametrize(
    ("limit", "expected", "opening"),
    [
        (123, ("pass", "firm"), "The dam meets"),
        (
            117,
            ("pass", "uncertain"),
            "The data are not sufficient to establish whether the dam meets its flood criteria. On the best estimate, "
            "the dam complies.",
        ),
        (112, ("fail", "firm"), "The dam does not meet"),
    ],
)
def test_the_headline_says_one_of_three_things(tmp_path, limit, expected, opening):
    findings = study(tmp_path, {"admissible_level": limit, "replicates": 200, "method": "recommended"}, PAIRS)
    headline = str(findings.verdicts[0])
    assert outcome(findings) == expected
    assert headline.startswith(opening)
    assert ("30 years of record" in headline) == ("historical floods" in headline) == (expected[1] == "uncertain")
    assert [findings.tables[key].columns[-1].key for key in ("verdict", "verdict_summary")] == ["confidence"] * 2


def test_a_typed_model_is_firm_only_with_its_record_length(tmp_path):
    assert outcome(study(tmp_path, EMPTY)) == ("pass", "uncertain")
    assert outcome(study(tmp_path, EMPTY | {"record_length": 50, "replicates": 100})) == ("pass", "firm")


@pytest.mark.parametrize(("settings", "confidence"), [({}, "uncertain"), ({"peak_factor": 1.2}, "firm")])
def test_daily_means_give_no_firm_pass(tmp_path, settings, confidence):
    inputs = dams.FLOODS["flow-duration"][1] | dams.DAMS["weir"]
    settings = settings | {"admissible_level": 123, "design_return_period": 50, "flood_days": 4, "replicates": 100}
    assert outcome(study(tmp_path, settings, inputs)) == ("pass", confidence)


@pytest.mark.parametrize(("last", "confidence"), [(0, "firm"), (90, "uncertain")])
def test_a_given_flood_that_is_cut_off_gives_no_firm_pass(tmp_path, last, confidence):
    given = {
        "criteria": [("check", "flood", "limit"), ("Largest", "F", 9)],
        "check_floods": [("time", "F"), (0, 0), (10, 100), (20, last)],
    }
    findings = study(tmp_path, EMPTY, **given)
    assert outcome(findings) == ("pass", confidence)
    assert "not on a frequency analysis" in said(findings.verdicts)


def test_the_expected_level_has_the_mean_probability_of_the_alternatives():
    """Against the lattice, which weighs each alternative by itself."""
    best = calc.regression_model(calc.GEV(300, 100, -0.1), calc.VolumeModel(0, 0.9, 0.15), 30)
    peaks = [calc.GEV(300, 100, shape) for shape in np.linspace(-0.25, 0.05, 200)]
    others, shapes = plausible_regressions(best, peaks, None, 25, 1), [calc.Shape("gamma", calc.gamma_shape())]
    case = Case.of(calc.with_outlets(calc.StorageCurve([0, 60], [0, 900]), [calc.Weir(0, 20, 2.0)]))
    [level] = PeakVolumeMethod(best, shapes, others, statistic="expected").levels(case, np.array([1000.0]))
    lattice = lattice_for([best, *others], 1e-7, 1)
    exceedance = lattice.exceedance(lattice.route(Site(case, shapes)).level > level)
    assert np.mean([exceedance(model) for model in range(1, 201)]) == pytest.approx(1e-3, rel=0.08)


def test_the_summary_gives_each_flood_beside_the_approved_one(tmp_path):
    approved = [("return_period", "peak_inflow", "level"), (500, 150, 1.9)]
    findings = study(tmp_path, EMPTY, return_periods=[100, 10], approved_floods=approved)
    summary = findings.tables["flood_summary"]
    rises = [rise(years) for years in (100, 10, 500, 1000)]
    assert [column.key for column in summary.columns][:5] == [
        "return_period",
        "peak_inflow",
        "volume",
        "peak_outflow",
        "level",
    ]
    assert summary["return_period"] == [100, 10, 500, 1000, 500]
    assert summary["level"] == pytest.approx([*rises, 1.9], abs=0.002)
    assert summary["peak_inflow"] == pytest.approx([*np.multiply(rises, 100), 150], rel=0.002)
    assert summary["volume"][:4] == pytest.approx(np.multiply(rises, 10), rel=0.002)
    assert f"{100 * rise(500) / 150:.2f} times the 150" in said(findings.verdicts)


def test_a_remedy_out_of_reach_is_not_feasible_and_comes_last(tmp_path):
    settings = {"normal_level": 111, "admissible_level": 111.5, "crest_level": 112, "replicates": 100}
    findings = study(
        tmp_path,
        settings,
        PAIRS | dams.DAMS["gates"] | {"weirs": [(118, 1, 2.0)]},
    )
    remedies = findings.tables["remedies"]
    is_feasible = [needed is not None for needed in remedies["needed"]]
    assert is_feasible == sorted(is_feasible, reverse=True) and not all(is_feasible)
    assert [" is not " not in str(text) for text in remedies["description"]] == is_feasible
    assert "The dam is overtopped even without waves" in said(findings.verdicts[:1])


def test_stuck_gates_are_first_returned_to_service(tmp_path):
    settings = {"normal_level": 111, "admissible_level": 116.5, "gates_out": 1, "replicates": 100}
    inputs = dams.FLOODS["peak-volume"][1] | dams.DAMS["gates"]
    remedies = study(tmp_path, settings, inputs).tables["remedies"]
    assert (remedies["remedy"][0], remedies["needed"][0]) == ("repair", 0)
    repaired = study(tmp_path, settings | {"gates_out": 0}, inputs).tables["verdict"]
    assert repaired["margin"] == pytest.approx(remedies["margin"][:1])


def test_a_remedy_without_the_waves_is_not_said_to_make_the_dam_pass(tmp_path):
    findings = study(tmp_path, SPAIN | {"crest_level": 2})
    assert outcome(findings)[0] == "fail"
    assert "make the dam comply" not in said(findings.verdicts)
    assert "may not be enough, since the waves" in said(findings.verdicts)


def test_a_disbelieved_fit_gets_no_remedies_and_blocks_only_what_it_could_change(tmp_path):
    peaks = calc.GEV(200, 50, -0.75).quantile(31 / np.arange(1, 31)).round()
    inputs = PAIRS | {"peaks": peaks, "volumes": peaks * np.resize([0.07, 0.09], 30)}
    hopeless, doubtful = (
        study(tmp_path, {"admissible_level": limit, "replicates": 100}, inputs) for limit in (112, 123.9)
    )
    assert (hopeless.is_blocked, doubtful.is_blocked) == (False, True)
    assert "remedies" not in hopeless.tables | doubtful.tables
    assert outcome(doubtful) == ("fail", "uncertain")
    followed = study(tmp_path, {"admissible_level": 123.9, "replicates": 100, "method": "recommended"}, inputs)
    assert f"of {followed.tables['verdict']['level'][0]:.2f} m, and passes" in said(doubtful.warnings)


def test_history_is_never_dropped_from_a_daily_record(tmp_path):
    history = {
        "intervals": [("year", "lower", "upper"), (1950, 900, 900)],
        "thresholds": [("start_year", "end_year", "lower"), (1900, 2012, 800)],
    }
    inputs, settings = (
        dams.FLOODS["flow-duration"][1] | dams.DAMS["weir"],
        {"admissible_level": 123, "flood_days": 4, "replicates": 100},
    )
    chosen, forced = (
        study(tmp_path, settings | more, inputs | history) for more in ({}, {"adopted_method": "flow-duration"})
    )
    assert chosen.tables["verdict_summary"]["method"] == ["peak-volume"]
    assert "12 annual peak flows" in said(chosen.verdicts)
    assert "cannot use intervals, thresholds" in str(forced.verdicts[0]) and forced.is_blocked


@pytest.mark.parametrize("settings", [{"method": "recommended"}, {"level_statistic": "expected"}])
def test_another_distribution_typed_back_gives_the_level_of_the_sensitivity(tmp_path, settings):
    settings = settings | {"admissible_level": 123, "replicates": 200}
    tried = study(tmp_path, settings, PAIRS).tables["sensitivity"]
    level = tried["level"][[str(change) for change in tried["change"]].index("Gumbel")]
    assert study(tmp_path, settings | {"distribution": "gumbel"}, PAIRS).tables["verdict"]["level"] == pytest.approx(
        [level], abs=0.005
    )


def test_a_record_with_too_light_a_tail_gives_no_firm_pass():
    assert outcome(findings_of(reference_path("wrong_verdicts/light-tail.xlsx"))) == ("pass", "uncertain")


def real_dam(tmp_path, folder, settings, *names, **files):
    openpyxl.Workbook().save(book := tmp_path / "a.xlsx")
    links = [
        f"{name}={reference_path(f'{folder}/{file}.csv')}"
        for name, file in (dict(zip(names, names, strict=True)) | files).items()
    ]
    assert riada("link", book, *settings.split(), "replicates=200", *links).exit_code == 0
    return findings_of(book, "dam-safety")


@pytest.mark.parametrize("more", ["", "method=recommended", "peak_factor=1.8 distribution=gumbel"])
def test_sau_gives_no_firm_pass_from_seven_years(tmp_path, more):
    settings = (
        "criteria=spain-2021 category=A dam_type=concrete normal_level=422.2 crest_level=426.5 wave_freeboard=0.8"
    )
    findings = real_dam(tmp_path, "real_dams/sau", f"{settings} {more}", "daily_flows", "outlets", "reservoir")
    assert outcome(findings)[1] == "uncertain"
    assert "7 years of record" in said(findings.verdicts[:1])


def test_john_martin_is_not_blocked_and_lies_near_the_published_level(tmp_path):
    """RMC's published curve gives 3,872.5 ft at 10,000 years, with seven shapes and the observed starting levels."""
    settings = "units=US critical_duration=2 admissible_level=3871.8 design_return_period=10000 method=recommended"
    findings = real_dam(
        tmp_path, "john_martin_dam", settings, "reservoir", daily_flows="daily_inflow", shape="hydrograph_may1955"
    )
    assert not findings.is_blocked
    assert findings.tables["verdict"]["level"] == pytest.approx([3872.5], abs=2)


@pytest.mark.slow
def test_folsoms_floods_rise_with_their_return_period_to_near_its_probable_maximum(tmp_path):
    """That is about 900,000 cfs, and the wettest year brought 6.4 million acre-ft."""
    settings = "units=US normal_level=466 admissible_level=477.5 design_return_period=10000 peak_factor=1.4"
    names = "daily_flows", "level_record", "outlets", "reservoir", "shape"
    floods = real_dam(tmp_path, "real_dams/folsom", f"{settings} method=recommended", *names).tables["flood_summary"]
    assert np.all(np.diff(floods["peak_inflow"]) > 0)
    assert floods["peak_inflow"][-1] == pytest.approx(900_000, rel=0.25)
    assert 1e6 < floods["volume"][-1] < 6.4e6


@pytest.mark.slow
@pytest.mark.parametrize(("capacity", "least", "most"), [(0.85, 0, 10), (2.5, 50, 100)])
def test_short_dams_seldom_pass_firmly_and_ample_ones_mostly_do(capacity, least, most):
    """Of 100 records, since 20 cannot tell a half from a third."""
    assert least <= verdicts(RIVERS["GEV, shape -0.08"], capacity, 100, "recommended")["pass", "firm"] <= most
