"""Trends against Coles's Fremantle, closed forms and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from calc.frequency.families.gev import GEV, Gumbel
from calc.frequency.trend import Regression, Trend, fit_trend
from calc.messages import InputError
from tests.support.reference import reference

RISING = Trend(Gumbel(500, 100), 2, 0, 1960, 2020)


def test_fremantle_to_its_printed_digits():
    record = reference("trends/fremantle.csv")
    fitted = fit_trend(record.sea_level_m, record.year)
    location, scale, shape = fitted.model.at(1896).values
    errors = fitted.standard_errors
    found = [location, fitted.model.location_slope, scale, -shape]
    found_errors = [errors[name] for name in ("location", "location_slope", "scale", "shape")]
    printed = reference("trends/fremantle_linear.csv")
    assert list(map(round, found, (2, 5, 3, 3))) == printed.estimate.tolist()
    assert list(map(round, map(float, found_errors), (2, 5, 3, 3))) == printed.standard_error.tolist()
    assert (fitted.deviance, fitted.p_value) == approx((12.69, stats.chi2.sf(12.69, 1)), rel=2e-3)


def test_fremantles_five_likelihoods():
    year, level, soi = reference("trends/fremantle.csv").to_numpy().T
    terms = [([year], []), ([year, (year - 1940) ** 2], []), ([year], [year]), ([soi], []), ([year, soi], [])]
    found = [Regression(level, GEV, *covariates).highest for covariates in terms]
    assert found == approx(reference("trends/fremantle_fits.csv").log_likelihood.tolist(), abs=0.06)


def test_the_parameters_give_scipy_the_same_likelihood_in_any_units():
    years = np.arange(1950.0, 2010)
    flows = GEV(300 + 2 * (years - 1950), 60 * np.exp(0.01 * (years - 1950)), -0.1).sample(60, np.random.default_rng(1))
    fitted, other = (fit_trend(k * flows, years - shift, trend="location_and_scale") for k, shift in ((1, 0), (35, 99)))
    location, scale, shape = fitted.model.at(years).values
    assert stats.genextreme.logpdf(flows, shape, location, scale).sum() == approx(fitted.regression.highest)
    assert other.p_value == approx(stats.chi2.sf(fitted.deviance, 2), rel=1e-5)
    limits = np.ravel(fitted.posterior_at(2000).limits(100, 0.9))
    assert np.ravel(other.posterior_at(1901).limits(100, 0.9)) == approx(35 * limits, rel=1e-3)


def test_the_flood_of_a_life_has_gumbels_closed_form():
    """The largest of Gumbel years with one scale is Gumbel, at scale · ln Σ exp(location / scale)."""
    for beyond, years in (("extend", np.arange(2010, 2060)), ("hold", np.minimum(np.arange(2010, 2060), 2020))):
        law = stats.gumbel_r(100 * np.log(np.exp((500 + 2 * (years - 1960)) / 100).sum()), 100)
        assert RISING.life_floods([10, 1000], 2010, 50, beyond) == approx(law.ppf([0.9**50, 0.999**50]))


def test_a_trend_leaves_the_record_only_when_asked():
    with pytest.raises(InputError, match="2021 lies outside the record"):
        RISING.life_floods(100, 2010, 50, None)
    with pytest.raises(InputError, match="impossible flows"):
        RISING.reached(1600, "extend")
    assert "extrapolated to 2059" in str(RISING.beyond_note(2010, 2059, "extend"))
    assert RISING.beyond_note(1990, 2020, "extend") is None
