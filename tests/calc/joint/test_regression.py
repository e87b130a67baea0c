import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from calc.joint.regression import REGIONS, VolumeModel, fit_volumes
from calc.messages import InputError
from tests.support.reference import published, reference


def test_the_regions_are_the_published_ones():
    assert {row[0]: tuple(row[1:]) for row in published("jimenez_regressions.csv").to_numpy().tolist()} == REGIONS


def test_the_regression_matches_statsmodels():
    peaks, volumes = reference("peak_volume/madawaska.csv").iloc[:, 1:3].to_numpy().T
    expected = sm.OLS(np.log10(volumes / volumes.mean()), sm.add_constant(np.log10(peaks / peaks.mean()))).fit()
    fit = fit_volumes(peaks, volumes)
    found = [fit.model.intercept, fit.model.slope, fit.model.sigma, fit.r_squared]
    assert_allclose(found, [*expected.params, np.sqrt(expected.scale), expected.rsquared], rtol=1e-10)


def test_pooling_scales_each_site_by_its_own_means():
    peaks = np.random.default_rng(1).lognormal(5, 0.6, 3000)
    volumes = VolumeModel(0, 0.9, 0.17, 100, 30).sample(peaks, 2)
    sizes = np.repeat([1, 50, 3000], 1000)
    model = fit_volumes(peaks * sizes, volumes * sizes**1.4, sizes.astype(str).tolist()).model
    assert_allclose([model.slope, model.sigma], [0.9, 0.17], rtol=0.04)
    assert model.mean_volume is None


def test_dry_years_are_left_out_of_the_regression_with_a_note():
    fit = fit_volumes([0, 10, 20, 40, 80], [0, 1, 2, 4, 8])
    assert (fit.model.slope, fit.model.mean_peak) == (pytest.approx(1), 30)
    assert "volume is zero in 1 year" in str(fit.notes[0])


def test_records_of_different_length_are_refused():
    with pytest.raises(InputError, match="one has 5 values and the other 4"):
        fit_volumes([1, 2, 3, 4, 5], [1, 2, 3, 4])
