"""The recommended fit, the warnings of a tail, and the limits of two populations."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from calc.floods.flow_duration import FitChoices, fit_durations
from calc.frequency.bayes.priors import Priors
from calc.frequency.bootstrap import confidence_limits
from calc.frequency.families.gev import GEV
from calc.frequency.fitting import fit
from calc.messages import InputError
from tests.support.annual_maxima import TEN_PEAKS
from tests.support.dams import john_martin_pairs
from tests.support.rivers import PERIOD, TUNED_ON, fits, log_error, ratios, records
from tests.support.workbooks import said

PERIODS = [1.5, 2, 10, 100, 1000, 10_000, 1e6]
ARID, TWO = TUNED_ON["arid log-Pearson III, skew 0.4"], TUNED_ON["two populations"]


def ideal(river, years=60):
    return river.exceeded_with((np.arange(years) + 0.5) / years)


def test_the_gev_is_the_mode_of_scipys_density_under_the_parabola():
    peaks = ideal(GEV(310, 120, -0.2))

    def cost(point):
        location, scale, shape = point
        return -stats.genextreme.logpdf(peaks, shape, location, scale).sum() - stats.beta.logpdf(shape, 2, 2, -0.4, 0.6)

    fitted = fit(peaks, method="recommended")
    expected = optimize.minimize(cost, [300, 100, -0.1], method="Nelder-Mead", options={"xatol": 1e-7}).x
    assert fitted.distribution.values == approx(expected, rel=1e-3)
    assert "The GEV distribution is adopted" in said(fitted.notes)


def test_log_pearson_is_the_mode_of_scipys_density_under_bulletin_17bs_skew():
    peaks = ideal(TUNED_ON["log-Pearson III, skew -0.3"])

    def cost(point):
        mean, deviation, skew = point
        return -stats.pearson3.logpdf(np.log10(peaks), skew, mean, deviation).sum() + skew**2 / (2 * 0.302)

    expected = optimize.minimize(cost, [2, 0.2, -0.1], method="Nelder-Mead", options={"xatol": 1e-7}).x
    assert fit(peaks, "lp3", "recommended").distribution.values == approx(expected, rel=1e-3)


@pytest.mark.parametrize("river", TUNED_ON.values(), ids=TUNED_ON)
def test_units_change_nothing_and_floods_rise_with_the_return_period(river):
    [peaks] = records(river, 40, 1, seed=3)
    fitted, in_cfs = (fit(peaks * factor, method="recommended") for factor in (1, 35.3147))
    flows, (lower, upper) = fitted.distribution.quantile(PERIODS), confidence_limits(fitted, PERIODS)
    assert in_cfs.distribution.name == fitted.distribution.name
    assert in_cfs.distribution.quantile(PERIODS) == approx(35.3147 * flows, rel=1e-4)
    assert np.array(confidence_limits(in_cfs, PERIODS)) == approx(35.3147 * np.array([lower, upper]), rel=1e-3)
    assert (np.diff([lower, flows, upper]) > 0).all()
    assert (np.diff([lower, flows, upper], axis=0) > 0).all()


def test_john_martins_record_contradicts_the_gevs_prior_and_gets_log_pearson():
    peaks = john_martin_pairs()[0]
    with pytest.raises(InputError, match="incompatible with the record"):
        fit(peaks, priors=Priors("martins_stedinger"))
    fitted = fit(peaks, method="recommended")
    assert (fitted.distribution.name, fitted.notes) == ("lp3", (fitted.choice,))
    assert "log-Pearson III distribution is adopted because" in str(fitted.choice)


@pytest.mark.parametrize(
    ("family", "priors"),
    [("gumbel", None), ("gev", Priors(-0.2, 0.1)), ("lp3", Priors(regional_skew=0.3, regional_skew_mse=0.1))],
)
def test_what_the_engineer_says_of_the_tail_is_kept(family, priors):
    fitted, by_bayes = (fit(ideal(ARID), family, method, priors=priors) for method in ("recommended", "bayes"))
    assert fitted.distribution == by_bayes.distribution
    assert "as specified" in str(fitted.choice)


def test_another_family_is_refused_with_the_remedy():
    with pytest.raises(
        InputError, match=r"recommended can fit only these distributions: gev, gumbel, lp3\. Clear the distribution"
    ):
        fit(TEN_PEAKS, "double_gumbel", "recommended")


def test_every_duration_takes_the_family_of_the_first():
    maxima = np.column_stack([ideal(ARID), ideal(GEV(30, 10, -0.1))])
    assert fit(maxima[:, 1], method="recommended").distribution.name == "gev"
    chosen = fit_durations(maxima, FitChoices(method="recommended")).chosen
    assert [best.fit.distribution.name for best in chosen] == ["lp3", "lp3"]


@pytest.mark.parametrize(("shape", "word"), [(0.3, "too light"), (0.1, None), (-0.3, None), (-0.47, "too heavy")])
def test_a_tail_is_doubted_at_either_end(shape, word):
    notes = said(fit(ideal(GEV(300, 100, shape), 500)).notes)
    assert [doubt for doubt in ("too light", "too heavy") if doubt in notes] == [word] * bool(word)
    assert ("Set method to recommended" in notes) == bool(word)


def test_the_recommended_fit_never_advises_itself():
    notes = said(fit(ideal(GEV(300, 100, 0.4), 200), method="recommended").notes)
    assert "too light" in notes
    assert "Set method" not in notes


@pytest.mark.parametrize(("family", "method"), [("double_gumbel", "least_squares"), ("tcev", "ml")])
def test_two_populations_limits_follow_the_unit_and_allow_for_floods_that_the_record_lacks(family, method):
    """In one record of 50 years in nine, the second population brings at most two floods."""
    peaks = np.r_[stats.gumbel_r.isf((np.arange(48) + 0.5) / 48, 100, 35), 260, 340]
    limits, doubled = (confidence_limits(fit(peaks * k, family, method), [100, PERIOD], 0.9, 200) for k in (1, 2))
    assert np.array(doubled) == approx(2 * np.array(limits), rel=1e-3)
    assert limits[0][1] < TWO.quantile(PERIOD) < limits[1][1]


@pytest.mark.slow
def test_over_the_seven_rivers_it_beats_the_default():
    """The benchmark ``recommended`` has enough records to compare them river by river."""
    recommended, default = (
        np.concatenate([ratios(river, fits(records(river, 60, 30, 1), method)) for river in TUNED_ON.values()])
        for method in ("recommended", None)
    )
    assert recommended.size == 210
    assert log_error(recommended) < log_error(default)
    assert 0.7 < np.median(recommended) < 1 / 0.7
    assert 1 < np.percentile(recommended, 95) < 2.5


@pytest.mark.slow
def test_the_truth_seldom_lies_above_the_limits_of_two_populations():
    """5 % of 100 records, give or take chance."""
    fitted = (fit(peaks, "double_gumbel") for peaks in records(TWO, 50, 100, 1))
    upper = np.array([confidence_limits(each, [100, PERIOD], 0.9, 99)[1] for each in fitted])
    above = (upper < TWO.quantile([100, PERIOD])).sum(axis=0)
    assert 1 <= above[0] <= 12
    assert above[1] <= 12
