import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.distributions.copula import api as statsmodels

from calc.floods.hydrograph import Shape, gamma_shape
from calc.frequency.families.gev import GEV, Gumbel
from calc.joint.bivariate import ISOLINE_KINDS, BivariateModel, WithPeaks
from calc.joint.copulas import COPULAS, GumbelCopula
from calc.joint.fitting import MODELS, JointChoices, flood_pairs, rank_models
from calc.joint.goodness import bootstrap_p_value, probability_plot
from calc.joint.isolines import isoline
from calc.messages import InputError
from calc.reservoir.case import Case
from calc.reservoir.outlets import Weir, with_outlets
from calc.reservoir.site import Site
from calc.reservoir.storage import StorageCurve
from calc.studies.bivariate import design_rules
from tests.support.reference import reference

PEAK, VOLUME = GEV(610, 150, -0.1), GEV(125, 30, -0.1)


def model_of(name, tau=0.5, flood_share=1.0):
    return BivariateModel(PEAK, VOLUME, COPULAS[name].with_tau(tau), flood_share)


def simulated(model, size, seed=1):
    return model.events(*np.random.default_rng(seed).standard_normal((2, size)))


def fitted(pairs, name, **choices):
    return rank_models(flood_pairs(*pairs), JointChoices(name, **choices)).chosen


def site_of(square_kilometres):
    curve = StorageCurve(np.array([0, 60.0]), np.array([0, 60 * square_kilometres]))
    return Site(Case.of(with_outlets(curve, [Weir(0, 45, 2)]), 0), [Shape("gamma", gamma_shape())])


@pytest.fixture
def madawaska():
    return reference("peak_volume/madawaska.csv")[["peak_m3s", "volume_m3s_day"]].to_numpy(float).T


def test_madawaskas_dependence(madawaska):
    expected = reference("peak_volume/madawaska_dependence.csv")["peak_vs_volume"]
    assert_allclose([madawaska[0].size, *flood_pairs(*madawaska).dependence], expected, rtol=1e-12)


def test_the_logistic_model_is_the_papers(madawaska):
    scales = 0.7797 * madawaska.std(axis=1, ddof=1, keepdims=True)
    x, y = np.exp(-(madawaska - madawaska.mean(axis=1, keepdims=True) + 0.5772 * scales) / scales)
    m = 1 / np.sqrt(1 - np.corrcoef(madawaska)[0, 1])
    joint = np.exp(-((x**m + y**m) ** (1 / m)))
    model = fitted(madawaska, "logistic").model
    assert_allclose(model.non_exceedance(*madawaska), joint, atol=2e-5)
    assert_allclose(model.return_period(*madawaska), 1 / (1 - np.exp(-x) - np.exp(-y) + joint), rtol=1e-4)


def test_the_normal_model_is_scipys_after_box_cox(madawaska):
    transformed = np.array([scipy.stats.boxcox(sample)[0] for sample in madawaska])
    scores = scipy.stats.zscore(transformed, axis=1, ddof=1)
    expected = scipy.stats.multivariate_normal(cov=np.corrcoef(scores)).cdf(scores.T)
    assert_allclose(fitted(madawaska, "normal").model.non_exceedance(*madawaska), expected, atol=1e-6)


@pytest.mark.parametrize("name", MODELS)
def test_units_change_no_probability(madawaska, name):
    scaled = madawaska * [[35.3147], [86_400]]
    assert_allclose(
        fitted(scaled, name).model.return_period(*scaled), fitted(madawaska, name).model.return_period(*madawaska), 1e-5
    )


@pytest.mark.parametrize("method", ["tau", "pseudo_likelihood"])
@pytest.mark.parametrize(
    ("name", "reference_copula", "theta"),
    [
        ("gumbel", statsmodels.GumbelCopula, 2),
        ("clayton", statsmodels.ClaytonCopula, 2),
        ("frank", statsmodels.FrankCopula, 6),
        ("gaussian", statsmodels.GaussianCopula, 0.7),
    ],
)
def test_family_and_parameter_are_recovered_from_pairs_that_statsmodels_draws(name, reference_copula, theta, method):
    u, v = reference_copula(theta).rvs(10_000, rng=np.random.default_rng(3)).T
    fit = fitted((PEAK.exceeded_with(1 - u), VOLUME.exceeded_with(1 - v)), "best", copula_method=method)
    assert fit.name == name
    assert fit.model.copula.theta == pytest.approx(theta, rel=0.04)
    assert fit.model.peak.shape == pytest.approx(PEAK.shape, abs=0.02)


@pytest.mark.parametrize("name", COPULAS)
def test_return_periods_are_the_counts_of_a_large_simulation(name):
    model, size = model_of(name, flood_share=0.8), 400_000
    peaks, volumes = simulated(model, size)
    q, v = 1100, 200
    both = np.count_nonzero((peaks > q) & (volumes > v))
    beyond = model.non_exceedance(peaks, volumes) > model.non_exceedance(q, v)
    counts = {
        "and": (size, both),
        "or": (size, np.count_nonzero((peaks > q) | (volumes > v))),
        "kendall": (size, np.count_nonzero(beyond)),
        "volume_given_peak": (np.count_nonzero(peaks > q), both),
        "peak_given_volume": (np.count_nonzero(volumes > v), both),
    }
    for kind, (trials, count) in counts.items():
        assert model.return_period(q, v, kind) == pytest.approx(trials / count, rel=3 / np.sqrt(count)), kind
    assert np.mean(peaks == 0) == pytest.approx(0.2, abs=0.002)


@given(st.sampled_from(list(COPULAS)), st.floats(0.05, 0.9), st.floats(1.5, 1e4), st.floats(1.5, 1e4))
def test_the_periods_stand_in_their_order(name, tau, peak_years, volume_years):
    model, pair = model_of(name, tau), (PEAK.quantile(peak_years), VOLUME.quantile(volume_years))
    both, either, kendall = (float(model.return_period(*pair, kind)) for kind in ISOLINE_KINDS)
    for order in (
        [either, min(peak_years, volume_years), max(peak_years, volume_years), both],
        [either, kendall, both],
    ):
        assert order == pytest.approx(sorted(order), rel=1e-8)


@pytest.mark.parametrize("kind", ["and", "or"])
def test_the_isoline_of_ten_thousand_years_satisfies_the_closed_form(kind):
    peaks, volumes = isoline(model_of("gumbel"), 10_000, kind).pairs()
    u, v = (scipy.stats.genextreme.cdf(x, -0.1, m.location, m.scale) for x, m in ((peaks, PEAK), (volumes, VOLUME)))
    joint = statsmodels.GumbelCopula(2).cdf(np.column_stack([u, v]))
    assert_allclose(1 / (1 - u - v + joint if kind == "and" else 1 - joint), 10_000, rtol=1e-8)


@pytest.mark.parametrize("kind", ISOLINE_KINDS)
@pytest.mark.parametrize("name", COPULAS)
def test_isolines_have_their_period_and_move_outwards(name, kind):
    model = model_of(name, flood_share=0.9)
    lines = {years: isoline(model, years, kind) for years in (2, 100, 10_000)}
    for years, line in lines.items():
        assert_allclose(model.return_period(*line.pairs(), kind), years, rtol=1e-6)
    assert (np.diff([line.pairs(np.zeros(1)) for line in lines.values()], axis=0) > 0).all()
    assert isoline(model, 1.1, kind) is None


def test_with_like_margins_the_likeliest_pair_is_on_the_diagonal():
    """There, an OR period T has u^(2^(1/θ)) = 1 - 1/T."""
    model = BivariateModel(Gumbel(600, 200), Gumbel(60, 20), GumbelCopula(2))
    reduced = -np.log(-np.log(1 - 1e-4) / np.sqrt(2))
    assert_allclose(isoline(model, 10_000, "or").likeliest, [600 + 200 * reduced, 60 + 20 * reduced], rtol=1e-5)


@pytest.mark.parametrize("name", COPULAS)
def test_the_true_period_of_the_worst_level_is_the_count_of_routed_floods(name):
    model, site = model_of(name, flood_share=0.85), site_of(41)
    line = isoline(model, 100)
    rule = design_rules(model, {100: line}, site)[100]
    dense = site.routers[0].route(*line.pairs(np.linspace(-3, 3, 2001)), 0).level
    assert rule.worst.level == pytest.approx(dense.max(), abs=0.002)
    count = np.count_nonzero(site.routers[0].route(*simulated(model, 200_000), 0).level > rule.worst.level)
    assert rule.true_return_period == pytest.approx(200_000 / count, rel=3 / np.sqrt(count))
    assert (
        rule.true_return_period
        < 100
        < design_rules(model, {100: isoline(model, 100, "or")}, site)[100].true_return_period
    )


def test_in_a_pond_the_worst_flood_is_the_peak_of_that_period():
    model = model_of("gumbel")
    rule = design_rules(model, {10_000: isoline(model, 10_000)}, site_of(1e-3))[10_000]
    assert rule.worst.outflow == pytest.approx(PEAK.quantile(10_000), rel=2e-3)
    assert rule.true_return_period == pytest.approx(10_000, rel=0.01)


def test_another_studys_peaks_are_kept_exactly():
    other = Gumbel(900, 100)
    scores = np.linspace(-5, 11, 9)
    peaks, _ = WithPeaks(model_of("frank"), other).events(scores, scores)
    assert_allclose(peaks, scipy.stats.gumbel_r.isf(scipy.stats.norm.sf(scores), 900, 100), rtol=1e-8)


def test_the_bootstrap_is_uniform_under_the_model_and_rejects_what_the_critical_value_lets_pass():
    model = BivariateModel(Gumbel(600, 100), Gumbel(60, 10), GumbelCopula(2))
    fits = [fitted(simulated(model, 30, seed), "gumbel", distribution="gumbel") for seed in range(30)]
    p_values = [bootstrap_p_value(fit, seed, 39)[0] for seed, fit in enumerate(fits, 100)]
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.13)
    heavy = BivariateModel(GEV(600, 100, -0.25), GEV(60, 10, -0.25), GumbelCopula(2))
    wrong = [fitted(simulated(heavy, 80, seed), "gumbel", distribution="gumbel") for seed in range(10)]
    plots = [probability_plot(fit.model, fit.pairs) for fit in wrong]
    assert plots[0].critical == pytest.approx(1.358 / np.sqrt(80))
    by_both = sum(plot.is_accepted(bootstrap_p_value(fit, 50, 39)[0]) for plot, fit in zip(plots, wrong, strict=True))
    assert by_both <= sum(plot.statistic <= plot.critical for plot in plots) / 2


def test_weak_dependence_loses_no_simulated_record():
    fit = fitted(simulated(model_of("gumbel", 0.1), 40, seed=2), "gumbel")
    assert fit.model.copula.theta < 1.25
    assert bootstrap_p_value(fit, 1, 100)[1] == 100


def test_falling_volumes_leave_only_the_models_that_allow_them():
    pairs = flood_pairs(*simulated(model_of("frank", -0.5), 80))
    assert rank_models(pairs, JointChoices()).refused.keys() == {"gumbel", "clayton", "logistic"}
    with pytest.raises(InputError, match="Gumbel copula cannot describe these peaks"):
        rank_models(pairs, JointChoices("gumbel"))
