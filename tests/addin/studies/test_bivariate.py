import numpy as np
import pytest
from numpy.testing import assert_allclose

import udfs
from addin.functions.peak_volume import flood_isoline
from addin.studies.bivariate.example import EXAMPLE
from calc.messages import InputError
from tests.support.reference import reference
from tests.support.workbooks import findings_of, own_workbook, said

PEAKS, VOLUMES = ([row[-1] for row in EXAMPLE.inputs[name][1:]] for name in ("peaks", "volumes"))
RESERVOIR = [(level, 41 * level, 90 * level**1.5) for level in range(31)]


def run(tmp_path, settings=None, **inputs):
    inputs = {"peaks": PEAKS, "volumes": VOLUMES, "return_periods": [1000, 10]} | inputs
    settings = dict(settings or {})
    settings.setdefault("replicates", 100)
    return findings_of(own_workbook(tmp_path / "book.xlsx", settings, **inputs), "bivariate")


def test_the_study_and_the_functions_agree_and_the_hydrograph_is_the_worst_pairs(tmp_path):
    tables = run(tmp_path, {"copula": "gumbel", "replicates": 1000}, reservoir=RESERVOIR, shape=["gamma"]).tables
    model = udfs.FLOOD_JOINT_FIT(PEAKS, VOLUMES, "gumbel")
    worst = dict(udfs.FLOOD_ISOLINE_WORST(1000, model, "gamma", RESERVOIR))
    for key in ("peak", "volume", "level", "outflow", "true_return_period", "true_level"):
        assert tables["worst_floods"][key][0] == pytest.approx(worst[key])
    assert udfs.FLOOD_JOINT_RETURN_PERIOD(worst["peak"], worst["volume"], model) == pytest.approx(1000)
    likeliest = [tables["likeliest_pairs"][key][0] for key in ("peak", "volume")]
    assert udfs.FLOOD_ISOLINE(1000, model)[1] == pytest.approx(likeliest)
    assert dict(udfs.FLOOD_JOINT_KS(PEAKS, VOLUMES, "gumbel"))["p_value"] == tables["joint_test"]["p_value"][0]
    routed = tables["worst_hydrograph"]
    assert np.trapezoid(routed["inflow"], routed["time"]) * 0.0036 == pytest.approx(worst["volume"])
    assert max(routed["level"]) == pytest.approx(worst["level"], abs=0.002)
    assert max(tables["isolines"]["level"]) == pytest.approx(worst["level"], abs=0.02)


def test_dry_years_count_in_the_return_periods(tmp_path):
    record = reference("peak_volume/orestimba_11274500.csv")
    findings = run(tmp_path, peaks=record["peak_cfs"].tolist(), volumes=record["vol7d_cfs_day"].tolist())
    assert "no flood in 13 of the 93 years" in said(findings.warnings)
    wet = record[record["peak_cfs"] > 0]
    periods = [
        udfs.FLOOD_JOINT_RETURN_PERIOD(9000, 9000, udfs.FLOOD_JOINT_FIT(own["peak_cfs"], own["vol7d_cfs_day"]))
        for own in (record, wet)
    ]
    assert periods[0] == pytest.approx(periods[1] * 93 / 80)


def test_the_cut_end_of_an_or_line_and_the_top_of_the_table_are_told(tmp_path):
    findings = run(tmp_path, {"joint_period": "o", "copula": "logístico"}, reservoir=RESERVOIR[:8], shape=["gamma"])
    assert_allclose(findings.tables["likeliest_pairs"]["or"], [1000, 10])
    assert findings.tables["worst_floods"]["level"][0] is None
    assert "at one end of the isoline" in said(findings.warnings)
    assert "1000 years, a level lies above the reservoir table, which ends at 7.00 m" in said(findings.warnings)


@pytest.mark.parametrize(
    ("settings", "inputs", "message"),
    [
        ({}, {"volumes": [0, *VOLUMES[1:]]}, r"volumes!B3.*both must be zero"),
        ({}, {"volumes": PEAKS}, r"volumes!.*almost entirely determined by the peak"),
        ({}, {"peaks": PEAKS[:4], "volumes": VOLUMES[:4]}, r"peaks!.*at least 5 years"),
        ({"copula": "clayton"}, {"volumes": [1e5 / v for v in VOLUMES]}, r"settings!C3.*cannot describe"),
        ({}, {"reservoir": RESERVOIR}, "riada_shape"),
        ({}, {"return_periods": [10, 1e12]}, r"return_periods!B4.*up to"),
    ],
)
def test_bad_input_names_its_cell(tmp_path, settings, inputs, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, settings, **inputs)


@pytest.mark.parametrize("copula", ["normal", "logistic", "frank"])
def test_a_fitted_block_reads_back(copula):
    model = udfs.FLOOD_JOINT_FIT(PEAKS, VOLUMES, copula)
    fitted = np.ravel(udfs.FLOOD_JOINT_PROBABILITY(PEAKS, VOLUMES, model))
    assert_allclose(fitted, np.ravel(udfs.FLOOD_GRINGORTEN(PEAKS, VOLUMES)), atol=1.358 / np.sqrt(60))


def test_a_typed_block_gives_the_closed_form_and_names_a_bad_row():
    model = flood_isoline.example["joint_model"]
    assert udfs.FLOOD_JOINT_PROBABILITY(610, 130, model) == pytest.approx(np.exp(-np.sqrt(2)))
    for row, value in ((1, 0.5), (7, -70)):
        spoilt = [*model[:row], [model[row][0], value], *model[row + 1 :]]
        assert udfs.FLOOD_ISOLINE(100, spoilt).startswith(f"#FLOOD! joint_model, row {row + 1}, column 2")
