"""The posterior against RMC-BestFit, FLIKE and plain quadrature, and its refusals."""

import csv

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from calc.arrays import floats
from calc.frequency.bayes.fitting import fit_with_priors
from calc.frequency.bayes.priors import MARTINS_STEDINGER, Priors
from calc.frequency.bootstrap import confidence_limits, plausible_models
from calc.frequency.families.gev import GEV
from calc.frequency.fitting import fit
from calc.frequency.historical.fitting import History
from calc.frequency.historical.record import Intervals, Thresholds
from calc.messages import InputError
from tests.support.reference import reference_path

SAMPLE = GEV(100, 40, -0.15).sample(40, np.random.default_rng(3))
RAINFALL = {"prior_return_period": 500, "prior_flow": 480, "prior_deviation": 80}
FLIKE_HISTORIES = {
    "4": History(
        Intervals(floats([1820]), floats([12_525]), floats([np.inf])), Thresholds(*floats([[1820], [1937], [12_525]]))
    ),
    "5": History(regional_skew=0, regional_skew_mse=0.09),
    "6b": History(low_outlier_threshold=54.39),
}


def rows(name):
    return list(csv.DictReader(reference_path(f"bayesian/{name}.csv").read_text().splitlines()))


def columns(name):
    return floats([list(row.values()) for row in rows(name)]).T


def kamp(row):
    years, peaks = columns("kamp_peaks")
    known = History(Intervals(*columns("kamp_historical")), Thresholds(*floats([[1600], [1950], [300]])))
    priors = Priors(prior_scale="flat_in_scale", **RAINFALL if row["quantile_prior"] == "1" else {})
    kept = years <= int(row["last_year"])
    return fit_with_priors(peaks[kept], "gev", priors, known if row["historical"] == "1" else None, years[kept])


def kamp_errors(case):
    """Relative to each source: the two modes, then the four limits."""
    published = [row for row in rows("kamp_expected") if row["case"] == str(case)]
    fitted = kamp(published[0])
    found = np.ravel([fitted.distribution.quantile([100, 1000]), *confidence_limits(fitted, [100, 1000])])
    keys = [f"T{years}_{part}" for part in ("mode", "p05", "p95") for years in (100, 1000)]
    return {row["source"]: found / floats([row[key] for key in keys]) - 1 for row in published}


def flike(example):
    """Ours and theirs: the flood at the mean parameters, which is FLIKE's central one, and the two limits."""
    published = [row for row in rows("flike_expected") if row["example"] == example]
    peaks = columns(f"{published[0]['river']}_peaks")[1]
    fitted = fit_with_priors(peaks, published[0]["distribution"], history=FLIKE_HISTORIES.get(example))
    periods, *expected = floats([list(row.values())[3:] for row in published]).T
    (location, scale, shape), weights = fitted.posterior.stack.values, fitted.posterior.weights
    central = fitted.distribution.of(location @ weights, np.exp(np.log(scale) @ weights), shape @ weights)
    return floats([[central.quantile(periods), *confidence_limits(fitted, periods)], expected])


@pytest.mark.parametrize("case", range(1, 8))
def test_the_kamp_at_zwettl(case):
    errors = kamp_errors(case)
    assert errors["BestFit"][:2] == approx(0, abs=0.008)
    assert errors["BestFit"][2:] == approx(0, abs=0.02)
    assert errors["Skahill"] == approx(0, abs=0.045)  # The two sources differ by as much.


@pytest.mark.parametrize("example", ["3", "4", "5", "6a", "6b"])
def test_flike(example):
    """FLIKE samples at random: a limit from 10,000 draws errs by about 0.8 % of the interval's width, in logarithms."""
    found, published = np.log(flike(example))
    assert (found - published) / (published[2] - published[1]) == approx(0, abs=0.025)


def test_limits_and_the_predictive_curve_agree_with_quadrature_of_scipy_densities():
    location, log_scale, shape = np.meshgrid(
        np.linspace(60, 150, 50), np.linspace(3, 4.6, 50), np.linspace(-0.49, 0.49, 70), indexing="ij"
    )
    law = stats.genextreme(shape.ravel(), location.ravel(), np.exp(log_scale.ravel()))
    height = law.logpdf(SAMPLE[:, None]).sum(axis=0) + stats.beta.logpdf(shape.ravel() + 0.5, 6, 9)
    weights = np.exp(height + stats.norm.logpdf(law.isf(1 / 500), 480, 80))
    weights /= weights.sum()
    fitted = fit(SAMPLE, priors=Priors(MARTINS_STEDINGER, **RAINFALL))
    limits = np.quantile(law.isf(1e-3), [0.05, 0.95], weights=weights, method="inverted_cdf")
    assert np.ravel(confidence_limits(fitted, 1000)) == approx(limits, rel=0.003)
    periods = floats([2, 100, 10_000])
    assert law.sf(fitted.posterior.predictive(periods)[:, None]) @ weights == approx(1 / periods, rel=0.01)
    drawn = plausible_models(fitted, 500).quantiles(1000)
    assert np.quantile(drawn, [0.05, 0.95]) == approx(limits, rel=0.005)


def test_the_mode_with_a_regional_shape_is_scipys_and_a_bootstrap_repeats_it():
    def cost(point):
        return -stats.genextreme.logpdf(SAMPLE, *point).sum() - stats.norm.logpdf(point[0], -0.25, 0.08)

    shape, location, scale = optimize.minimize(cost, [-0.2, 100, 40], method="Nelder-Mead", tol=1e-9).x
    fitted = fit(SAMPLE, "gev", "bayes", priors=Priors(-0.25, 0.08))
    assert fitted.distribution.values == approx((location, scale, shape), rel=1e-5)
    assert fitted.modes_of(3 * SAMPLE[:, None]).member(0).values == approx((3 * location, 3 * scale, shape), rel=1e-4)


@pytest.mark.parametrize("family", ["gev", "gumbel", "lp3"])
def test_flat_priors_give_the_likeliest_fit_and_units_change_nothing(family):
    assert fit(SAMPLE, family, "bayes").distribution.values == approx(
        fit(SAMPLE, family, "ml").distribution.values, rel=1e-4
    )
    periods = [2, 10, 100, 10_000]
    si, us = (
        floats(confidence_limits(fit(k * SAMPLE, family, priors=Priors(None, None, 500, k * 450, k * 60)), periods))
        for k in (1, 35.3)
    )
    assert us == approx(35.3 * si, rel=1e-6)
    assert (np.diff(si) > 0).all()


@pytest.mark.parametrize("family", ["gev", "gumbel", "lp3"])
def test_a_narrow_prior_is_its_own_posterior(family):
    fitted = fit(SAMPLE, family, priors=Priors(None, None, 500, 450, 0.5))
    assert np.ravel(confidence_limits(fitted, 500)) == approx(stats.norm.ppf([0.05, 0.95], 450, 0.5), abs=0.03)


def test_a_conflict_is_said_and_a_prior_that_excludes_the_record_is_refused():
    assert not fit(SAMPLE, priors=Priors(-0.15, 0.1)).notes
    assert "conflict" in str(fit(SAMPLE, priors=Priors(0.1, 0.05)).notes[0])
    with pytest.raises(
        InputError, match=r"incompatible with the record.*500-year flood is 11.*Check the unit"
    ) as error:
        fit(SAMPLE, priors=Priors(None, None, 500, 13.6, 1.5))
    assert error.value.argument == "prior_flow"


@pytest.mark.parametrize(
    ("family", "method", "priors", "argument"),
    [
        ("gev", "ml", {"prior_shape": MARTINS_STEDINGER}, "method"),
        ("lp3", None, {"prior_shape": MARTINS_STEDINGER}, "prior_shape"),
        ("weibull", "bayes", {}, "distribution"),
        ("gev", None, {"prior_shape": -0.1}, "prior_shape"),
        ("gev", None, {"prior_shape_deviation": 0.1}, "prior_shape_deviation"),
        ("gev", None, {"prior_flow": 400}, "prior_flow"),
        ("gev", None, RAINFALL | {"prior_deviation": 0.2}, "prior_deviation"),
        ("gev", None, RAINFALL | {"prior_return_period": 0.002}, "prior_return_period"),
    ],
)
def test_priors_that_cannot_be_meant_are_refused(family, method, priors, argument):
    with pytest.raises(InputError) as error:
        fit(SAMPLE, family, method, priors=Priors(**priors))
    assert error.value.argument == argument
