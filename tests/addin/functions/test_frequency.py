"""The frequency functions, called as a sheet calls them."""

import numpy as np
import pytest
from scipy import stats

import udfs
from tests.support.annual_maxima import TEN_PEAKS, TYPICAL

PEAKS = [[peak] for peak in TEN_PEAKS]
GEV = [["distribution", "gev"], ["location", 610], ["scale", 250], ["shape", -0.04]]
LAW = stats.genextreme(-0.04, 610, 250)


def test_quantile_and_return_period_agree_with_scipy_and_keep_their_orientation():
    assert udfs.FLOOD_GEV_QUANTILE(100, 610, 250, -0.04) == pytest.approx(LAW.isf(0.01))
    assert udfs.FLOOD_GEV_QUANTILE(100, 610, 250, 0) == pytest.approx(stats.gumbel_r(610, 250).isf(0.01))
    assert np.array(udfs.FLOOD_QUANTILE([[10, 1e12]], GEV[::-1])) == pytest.approx(LAW.isf([[0.1, 1e-12]]))
    assert np.array(udfs.FLOOD_RETURN_PERIOD([[900], [9000]], GEV)) == pytest.approx(1 / LAW.sf([[900], [9000]]))


def test_the_likelihood_fit_of_ten_peaks():
    assert udfs.FLOOD_QUANTILE(100, udfs.FLOOD_FIT(PEAKS, "gev", "ml")) == pytest.approx(6492, abs=0.5)


@pytest.mark.parametrize("name", TYPICAL)
def test_a_typed_block_is_its_distribution(name):
    block = [["distribution", name], *map(list, TYPICAL[name].parameters.items()), ["zero_probability", 0.5]]
    assert udfs.FLOOD_QUANTILE(100, block) == pytest.approx(TYPICAL[name].quantile(50))


def test_a_spanish_block_with_an_alias():
    block = [["Distribución", "Log-Pearson III"], ["Media", 3], ["Desviación", 0.25], ["Asimetría", -0.5]]
    assert udfs.FLOOD_QUANTILE(100, block) == pytest.approx(3081, abs=0.5)


def test_plotting_positions_and_risk():
    assert np.ravel(udfs.FLOOD_GRINGORTEN([30, 10, 20])) == pytest.approx(np.array([2.56, 0.56, 1.56]) / 3.12)
    assert np.ravel(udfs.FLOOD_GRINGORTEN([30, 10, 20], [2, 1, 3])) == pytest.approx(
        np.array([1.56, 0.56, 1.56]) / 3.12
    )
    for formula, smallest in {"weibull": 1 / 11, "cunnane": 0.6 / 10.2, "hazen": 0.05}.items():
        assert udfs.FLOOD_POSITIONS(PEAKS, formula)[0] == pytest.approx([smallest])
    assert udfs.FLOOD_RISK(100, 50) == pytest.approx(1 - 0.99**50)


def test_kolmogorov_smirnov_agrees_with_scipy_and_masseys_table():
    test, expected = dict(udfs.FLOOD_KS(PEAKS, GEV)), stats.kstest(TEN_PEAKS, LAW.cdf)
    assert [test["statistic"], test["p_value"]] == pytest.approx([expected.statistic, expected.pvalue])
    assert test["critical"] == pytest.approx(0.409, abs=5e-4)
    assert test["accepted"] is False


def test_l_moments_and_record_tests():
    assert [value for _, value in udfs.FLOOD_LMOMENTS([1, 2, 3, 4, 5])] == pytest.approx([3, 1, 0, 0, 0], abs=1e-12)
    accepted = {row[0]: row[3] for row in udfs.FLOOD_RECORD_TESTS(PEAKS)[1:]}
    assert (accepted["trend"], accepted["high_outlier"]) == (False, True)


def test_confidence_limits_come_with_the_fits_warnings():
    header, row = udfs.FLOOD_LIMITS(100, [[0], *PEAKS], "gumbel")
    result = dict(zip(header, row, strict=True))
    assert result["lower"] < result["flow"] < result["upper"]
    assert "was zero in 1 of the years" in result["note"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: udfs.FLOOD_QUANTILE(1, GEV), "must exceed 1 year"),
        (lambda: udfs.FLOOD_GEV_QUANTILE(100, 610, -250, 0), "scale cannot be -250"),
        (lambda: udfs.FLOOD_QUANTILE(100, [*GEV, ["skew", 1]]), "has no parameter skew"),
        (lambda: udfs.FLOOD_QUANTILE(100, [*GEV, ["shape_sign", "Coles"]]), "Hosking"),
        (lambda: udfs.FLOOD_QUANTILE(100, GEV[:3]), "needs a row for shape"),
        (lambda: udfs.FLOOD_RETURN_PERIOD(9000, [*GEV[:3], ["shape", 0.3]]), "never reaches 9000"),
        (lambda: udfs.FLOOD_FIT([0] * 7 + [90]), "7 of the 8 values are zero"),
        (lambda: udfs.FLOOD_LIMITS(100, PEAKS, "gev", None, 90), "such as 0.9"),
        (lambda: udfs.FLOOD_KS(PEAKS, GEV, 5), "between 0 and 1"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    assert call().startswith("#FLOOD! ")
    assert cause in call()
