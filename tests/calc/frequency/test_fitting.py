"""Fits against lmom, evd, two textbooks and a Mexican program; recovery where there is no reference."""

import numpy as np
import pytest
from scipy import optimize, stats

from calc.frequency.fitting import FAMILIES, fit
from calc.frequency.lmoments import sample_lmoments
from calc.frequency.positions import position_of_rank
from calc.messages import InputError
from tests.support.annual_maxima import SERIES, TEN_PEAKS, TYPICAL, WAYS, series
from tests.support.reference import reference
from tests.support.workbooks import said

NAMES = {"ln3": "lognormal3", "gno": "lognormal3", "pe3": "pearson3", "lmom": "lmoments", "log_moments": "moments"}
# lmom solves for these shapes by rational approximations, good to about 5e-5; we solve exactly.
TOLERANCES = {"pe3": 2e-5, "lp3": 2e-5, "gamma": 2e-5, "ln3": 1e-5, "gno": 1e-5}
# The books carry rounded constants and parameters into these answers; all others agree to their last digit.
BOOK_SLACK = {
    ("sugar_creek", "moments", "xi"): 5e-5,
    ("sugar_creek", "ml", "xi"): 5e-5,
    ("sugar_creek", "ml", "q100_se"): 5e-5,
    ("white_river_nora", "ml", "q100"): 5e-5,
    ("white_river_nora", "ml", "q100_se"): 1.5e-3,
    ("harricana", "log_moments", "q100"): 2.5e-3,  # Its own printed parameters give 326.95, not 326.25.
}


def fitted(row):
    return fit(series(row.series), NAMES.get(row.distribution, row.distribution), NAMES.get(row.method, row.method))


def test_l_moments_agree_with_lmom():
    rows = reference("annual_maxima/ref_lmoments.csv")
    assert len(rows) == 2 * len(SERIES)
    for row in rows.itertuples():
        values = series(row.series) if row.space == "real" else np.log10(series(row.series))
        assert sample_lmoments(values, 5) == pytest.approx(row[-5:], rel=1e-9)


def test_every_reference_quantile():
    rows = reference("annual_maxima/ref_quantiles.csv")
    periods = [float(column[1:]) for column in rows.columns[3:]]
    assert len(rows) == 72
    for row in rows.itertuples(index=False):
        tolerance = 1e-5 if row.method == "ml" else TOLERANCES.get(row.distribution, 2e-6)
        assert fitted(row).distribution.quantile(periods) == pytest.approx(row[3:], rel=tolerance), row[:3]


def test_likelihoods_agree_with_evd():
    rows = reference("annual_maxima/ref_parameters.csv").query("method == 'ml'")
    found = [fitted(row).distribution.log_density(series(row.series)).sum() for row in rows.itertuples()]
    assert found == pytest.approx(rows.loglik.tolist(), abs=1e-7)


def delta_method_error(model, size, period):
    """The books' standard error of a likelihood quantile, from the expected information of our density."""
    scores = np.linspace(-6, 7, 1301)
    weights, flows = stats.norm.pdf(scores) * 0.01, model.at_score(scores)
    steps = 1e-6 * np.diag([model.scale, model.scale, 1][: len(model.values)])
    above, below = (model.of(*(np.array(model.values)[:, None] + side * steps)) for side in (1, -1))
    slopes = above.log_density(flows[:, None]) - below.log_density(flows[:, None])
    change = above.quantile(period) - below.quantile(period)
    return np.sqrt(change @ np.linalg.solve(size * (slopes.T * weights) @ slopes, change))


def test_every_textbook_answer():
    rows = reference("annual_maxima/textbook_fits.csv", dtype={"value": str})
    labels = {"xi": "location", "alpha": "scale", "k": "shape", "mean_log10": "mean", "sd_log10": "deviation"}
    for row in rows.itertuples():
        result = fitted(row)
        model = result.distribution
        if row.quantity == "q100_se":
            found = delta_method_error(model, result.size, 100)
        else:
            found = {**model.parameters, "q100": model.quantile(100)}[labels.get(row.quantity, row.quantity)]
        printed = 0.51 * 10.0 ** -len(row.value.partition(".")[2])
        slack = BOOK_SLACK.get((row.series, row.method, row.quantity), 0)
        assert found == pytest.approx(float(row.value), abs=printed, rel=slack), row
    assert len(rows) == 21


def test_the_harricana_flood_is_that_of_the_books_own_parameters():
    expected = 10 ** stats.pearson3(-0.04061, 2.26878, 0.10699).isf(0.01)
    assert fit(series("harricana"), "lp3", "moments").distribution.quantile(100) == pytest.approx(expected, rel=3e-5)


def test_double_gumbel_by_moments_agrees_with_the_mexican_program():
    model = fit(series("mexico_datos2014_62"), "double_gumbel", "moments", cyclone_years=2).distribution
    expected = reference("mexico/datos2014_62_double_gumbel.csv").iloc[0, 1:6]
    assert model.values == pytest.approx(expected.tolist(), rel=1e-5)  # It rounds Euler's constant to 0.5772.
    floods = reference("mexico/datos2014_62_double_gumbel_quantiles.csv")
    assert model.quantile(floods["T"]) == pytest.approx(floods.moments_fit_m3s.to_numpy(), rel=1e-5)


def test_double_gumbel_by_least_squares_reaches_the_best_minimum_and_warns_of_what_it_ignores():
    peaks = np.sort(series("mexico_datos2014_62"))
    result = fit(peaks, "double_gumbel")
    errors = result.distribution.non_exceedance(peaks) - np.arange(1, 63) / 63
    assert (errors**2).sum() == pytest.approx(0.0091, abs=5e-5)
    assert "may underestimate rare floods" in said(result.notes)
    assert fit(peaks, "double_gumbel", cyclone_years=2).distribution.p == pytest.approx(60 / 62)


def test_the_cyclone_population_does_not_close_around_one_flood():
    result = fit([*series("moose"), 20_000], "double_gumbel", "ml")
    assert result.distribution.scale2 >= result.distribution.scale1
    assert "limit of its search" in said(result.notes)


def test_likelihood_fit_of_ten_peaks():
    assert fit(TEN_PEAKS, "gev", "ml").distribution.quantile(100) == pytest.approx(6492, abs=0.5)


@pytest.mark.parametrize(("name", "method"), WAYS)
def test_parameters_are_recovered_from_a_long_ideal_sample(name, method):
    truth, size = TYPICAL[name], 3000 if len(TYPICAL[name].values) > 3 else 50_000
    sample = truth.exceeded_with(position_of_rank(np.arange(1, size + 1), size, "hazen"))
    model = fit(sample, name, method).distribution
    assert model.quantile([2, 100]) == pytest.approx(truth.quantile([2, 100]), rel=0.01)
    assert model.values == pytest.approx(truth.values, rel=0.04)


@pytest.mark.parametrize(("name", "method"), WAYS)
def test_units_change_nothing(name, method):
    peaks = TYPICAL[name].sample(70, np.random.default_rng(4))
    floods = fit(peaks, name, method).distribution.quantile([2, 1000])
    for factor in (1e-6, 35.3147, 1e6):
        assert fit(factor * peaks, name, method).distribution.quantile([2, 1000]) == pytest.approx(factor * floods)


@pytest.mark.parametrize("name", [name for name in FAMILIES if len(TYPICAL[name].values) < 4])
def test_scipy_finds_no_higher_likelihood_nearby(name):
    peaks = TYPICAL[name].sample(70, np.random.default_rng(4))
    model = fit(peaks, name, "ml").distribution

    def deviance(factors):
        return -model.of(*(factors * model.values)).log_density(peaks).sum()

    start = np.ones(len(model.values))
    assert optimize.minimize(deviance, start, method="Nelder-Mead").fun == pytest.approx(deviance(start), abs=1e-7)


def test_zero_years_are_conditional():
    peaks = reference("peak_volume/orestimba_11274500.csv").filter(like="peak").select_dtypes("number").iloc[:, 0]
    result = fit(peaks, "lp3", "moments")
    logarithms, share = np.log10(peaks[peaks > 0]), 13 / len(peaks)
    law = stats.pearson3(stats.skew(logarithms, bias=False), logarithms.mean(), logarithms.std())
    assert result.distribution.quantile(100) == pytest.approx(10 ** law.isf(0.01 / (1 - share)))
    assert result.distribution.parameters["zero_probability"] == share
    assert "was zero in 13 of the years" in said(result.notes)


@pytest.mark.parametrize(
    ("sample", "name", "method", "cause"),
    [
        ([0] * 7 + [90], "gev", None, "7 of the 8 values are zero"),
        ([10] * 7 + [90], "gev", None, "7 of the 8 years with flow have the same value, 10"),
        ([5, 6, 3.4e38, 8, 9], "gev", None, "cannot be a flow"),
        ([1, 2, 3], "gumbel", None, "at least 5 values, and has 3"),
        ([5, 6, -7, 8, 9], "gev", None, "cannot be negative; got -7"),
        ([10, 60, 85, 95, 98, 99, 99.5, 100], "gev", "ml", "does not converge"),
        ([10, 60, 85, 95, 98, 99, 99.5, 100], "weibull", None, "Weibull distribution cannot reproduce the L-moments"),
        (TEN_PEAKS, "gev", "least_squares", "Use one of: lmoments, moments, ml"),
        (TEN_PEAKS, "double_gumbel", "moments", "needs the number of cyclone years"),
    ],
)
def test_what_cannot_be_fitted_names_its_cause(sample, name, method, cause):
    with pytest.raises(InputError, match=cause):
        fit(sample, name, method)


@pytest.mark.parametrize(
    ("sample", "name", "method", "warning"),
    [
        ([10, 11, 12, 14, 17, 22, 35, 70, 300, 5000], "gev", "ml", "mean is infinite"),
        ([20, 70, 80, 84, 86, 88, 89, 90, 91, 110], "gev", "lmoments", "below the observed value of 110"),
        ([1, 50, 52, 54, 56, 58, 60, 65, 70, 80], "exponential", "lmoments", "excludes 1 of the observed"),
        ([10, 11, 12, 14, 17, 22, 35, 70, 300, 5000], "gumbel", "moments", "negative flow in"),
        (TEN_PEAKS[:6], "gumbel", None, "only 6 years"),
    ],
)
def test_a_doubtful_fit_carries_a_warning(sample, name, method, warning):
    assert warning in said(fit(sample, name, method).notes)


def test_a_sound_fit_carries_none():
    assert fit(series("moose")).notes == ()
