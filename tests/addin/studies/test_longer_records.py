"""The historical, regional and over-threshold studies and functions, from cells to results."""

import numpy as np
import pytest
from pytest import approx

import udfs
from addin.declaring.inputs import Inputs
from addin.model.grid import FAILURE, Given, Grid, Reading
from addin.model.wording import Locale
from addin.studies.models import history, pooled, shared
from addin.studies.peaks_over_threshold import example as peaks_over_threshold
from addin.studies.regional import example as regional
from calc.messages import InputError
from calc.units import Units
from tests.support.bulletin17c import site_tables
from tests.support.reference import reference
from tests.support.workbooks import cells, findings_of, own_workbook, riada, said

PEAKS = [[year, flow] for year, flow in enumerate([310, 520, 280, 760, 430, 390, 910, 350, 600, 480, 330, 670], 2001)]
PERIOD = [[1900, 2000, 1500]]


def arkansas():
    gauged, floods, periods = (table.tolist() for table in site_tables("arkansas_pueblo"))
    return {"peaks": [["year", "peak"], *gauged], "intervals": floods, "thresholds": periods}


def parameters(block):
    return [dict(block)[key] for key in ("mean", "deviation", "skew")]


def published(site):
    rows = reference("bulletin17c/published_parameters.csv").query("site == @site")
    return approx(rows[["mean_log10", "sd_log10", "skew"]].iloc[0].tolist(), abs=1e-5)


def test_flood_fit_takes_a_plain_sample_with_zeros():
    block = udfs.FLOOD_FIT(site_tables("orestimba")[0][:, 1].tolist(), "lp3", "ema")
    assert parameters(block) == published("orestimba")
    assert (dict(block)["low_outliers"], dict(block)["low_outlier_threshold"]) == (30, 782)
    assert udfs.FLOOD_QUANTILE(100, block) == approx(13_820, rel=5e-4)


def test_flood_fit_takes_history_and_options():
    peaks, floods, periods = arkansas().values()
    assert parameters(udfs.FLOOD_FIT(peaks, "lp3", "ema", floods, periods)) == published("arkansas_pueblo")
    gauged, _, periods = site_tables("back_creek")
    block = udfs.FLOOD_FIT(gauged.tolist(), None, None, None, periods.tolist(), [["Umbral de atípicos bajos", 2000]])
    assert parameters(block) == published("back_creek")


def test_flood_fit_takes_cyclone_years():
    flows = reference("mexico/datos2014_62.csv").iloc[:, -1].tolist()
    block = dict(udfs.FLOOD_FIT(flows, "double_gumbel", "moments", options=[["cyclone_years", 2]]))
    assert approx(60 / 62) in block.values()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"intervals": [[1950, 900, 800]]}, "intervals, row 1, column 3: The upper flow, 800"),
        (
            {"intervals": [[1950, 900, 950], [2003, 800, 900]]},
            "intervals, row 2, column 1: The year 2003 is listed both",
        ),
        ({"intervals": [[1950.5, 900, 950]]}, "intervals, row 1, column 1: 1950.5 is not a year"),
        ({"thresholds": [[1950, 1940, 900]]}, "thresholds, row 1, column 2: The period ends in 1940"),
        ({"thresholds": [[1900, 1950, 900], [1950, 1990, 700]]}, "row 2, column 1: Two periods share the year 1950"),
        ({"thresholds": PERIOD, "method": "lmoments"}, "method: This combination"),
        ({"distribution": "gev", "method": "ema"}, "method: This combination"),
        ({"options": [["regional_skew", 0.1]]}, "options, row 1, column 2: Give regional_skew together"),
        ({"options": [["low_outlier_threshold", 700]]}, "options: The fit needs at least 5 measured floods"),
        ({"options": [["cyclone_years", 2]], "thresholds": PERIOD}, "options: Only the double Gumbel"),
        ({"sample": PEAKS[:8], "method": "ema"}, "sample: The test for low outliers needs at least 10 peaks"),
        ({"sample": [*PEAKS, [2012, 50]], "thresholds": PERIOD}, "row 13, column 2: These values are of the same"),
    ],
)
def test_bad_history_names_its_cell(arguments, words):
    result = udfs.FLOOD_FIT(**{"sample": PEAKS} | arguments)
    assert result.startswith(FAILURE)
    assert words in result


@pytest.mark.parametrize(
    ("sample", "floods", "periods", "words"),
    [
        (PEAKS, [[1950, 1800, 1900]], None, "1950 are outside every period"),
        (PEAKS, [[1950, 1800, 1900], [1960, 1600, None]], PERIOD, "1960 have no upper bound"),
        (PEAKS, [[1950, 1000, 1100]], PERIOD, "1950 are below the perception threshold"),
        ([[flow] for _, flow in PEAKS], None, PERIOD, "The gauged peaks have no years"),
    ],
)
def test_doubtful_history_is_noted(sample, floods, periods, words):
    assert words in str(udfs.FLOOD_FIT(sample, "lp3", "ema", floods, periods))


def test_another_study_gets_the_years_of_its_own_site():
    given = Inputs(Units.SI, Locale())
    tables = {
        shared.PEAKS: [["year", "peak"], *PEAKS, *([y, 2 * q] for y, q in PEAKS)],
        shared.SITES: [["A"]] * 12 + [["B"]] * 12,
    }
    for wanted, rows in (tables | {history.THRESHOLDS: [[1991, 2012, 2000]]}).items():
        grid = Grid([[cell if isinstance(cell, str) else float(cell) for cell in row] for row in rows], Given("x"))
        given = given.adding(wanted, wanted.read(grid, reading := Reading()), grid, reading)
    given = pooled.own_site(given.changed({shared.SITE: "B"}))
    assert history.fit_record(given, given[shared.PEAKS]).size == 22
    assert history.fit_record(given.changed({history.THRESHOLDS: None}), given[shared.PEAKS]).method == "lmoments"


@pytest.mark.parametrize(
    ("study", "language", "settings", "inputs"),
    [
        ("historical", "es", {}, arkansas),
        ("regional", "en", {"site": "g3"}, lambda: regional.EXAMPLE.inputs),
        ("pot", "en", {"replicates": 100}, lambda: peaks_over_threshold.EXAMPLE.inputs),
    ],
)
def test_the_model_of_each_study_reads_back_as_a_peak_model(study, language, settings, inputs, tmp_path):
    outputs = {f"{study}_model": "A1", f"{study}_quantiles.flow": "E1:E1"}
    given = inputs() | {"return_periods": [1000]}
    book = own_workbook(tmp_path / "b.xlsx", {"study": study, "language": language, **settings}, outputs, **given)
    run = riada("run", book)
    assert run.exit_code == 0, run.output
    assert udfs.FLOOD_QUANTILE(1000, cells(book, "Out", "A1:B14")) == approx(cells(book, "Out", "E1")[0][0])


def test_the_historical_study_gives_the_bulletins_example(tmp_path):
    findings = findings_of(own_workbook(tmp_path / "b.xlsx", {"units": "US"}, **arkansas()), "historical")
    assert findings.tables["historical_model"]["value"][1:4] == published("arkansas_pueblo")
    assert findings.tables["historical_positions"]["year"][:2] == [1921, 1864]
    assert "from 81 to 840 years" in said(findings.verdicts)


def test_the_regional_study_from_summaries(tmp_path):
    table = reference("regional/cascades.csv")[["name", "n", "mean", "t", "t_3", "t_4"]]
    book = own_workbook(tmp_path / "b.xlsx", {"ungauged_mean": 50}, site_moments=[table.columns, *table.to_numpy()])
    findings = findings_of(book)
    expected = reference("regional/ref_growth_curves.csv").query("region == 'cascades' and distribution == 'gno'")
    assert findings.tables["regional_quantiles"]["flow"][-1] == approx(50 * expected.T10000.item(), rel=1e-5)
    assert findings.tables["regional_heterogeneity"]["h1"] == approx([0.57], abs=0.1)
    assert "acceptably homogeneous" in said(findings.verdicts)


def test_an_odd_site_is_warned_of_and_a_gap_is_listed(tmp_path):
    inputs = {key: np.array(regional.EXAMPLE.inputs[key][1:])[:, -1] for key in ("sites", "peaks", "volumes")}
    odd = inputs["sites"] == "G6"
    inputs["peaks"][odd], inputs["peaks"][3] = inputs["peaks"][odd] ** 2.5, np.nan
    warnings = said(findings_of(own_workbook(tmp_path / "b.xlsx", **inputs), "regional").warnings)
    for words in ("more than sampling error", "rest of the region: G6", "regional regression: ", "peaks!B6"):
        assert words in warnings


@pytest.mark.parametrize(
    ("study", "settings", "inputs", "words"),
    [
        (
            "regional",
            {},
            {"peaks": range(1, 13), "sites": ["A"] * 6 + ["B"] * 5 + ["b2"]},
            "sites!B14: The site b2 has 1",
        ),
        (
            "regional",
            {},
            {"site_moments": [["A", 20, 90, 0.3, 0.2, 0.1], ["B", 20, 80, 24, 0.2, 0.1]]},
            "site_moments!E4",
        ),
        ("regional", {"site": "G9"}, regional.EXAMPLE.inputs, "settings!C3: “G9” is not known"),
        ("pot", {"flow_threshold": 5000}, peaks_over_threshold.EXAMPLE.inputs, "settings!C3: 0 floods exceed"),
        ("pot", {"floods_per_year": 90}, peaks_over_threshold.EXAMPLE.inputs, "settings!C3: 90 floods a year"),
    ],
)
def test_bad_input_to_a_study_names_its_cell(study, settings, inputs, words, tmp_path):
    with pytest.raises(InputError) as caught:
        findings_of(own_workbook(tmp_path / "b.xlsx", settings, **inputs), study)
    assert words in str(caught.value)
