"""The frequency sheets, recalculated by LibreOffice before and after a change, against Riada on the changed data."""

import numpy as np
import pytest

from addin.books.xlsx import workbook_of
from addin.model.wording import Locale
from addin.review.estimators import ESTIMATORS
from addin.review.methods import peaks_of
from addin.review.plans import Planner, names_of
from addin.review.review import Review
from calc import fit
from calc.frequency.goodness import kolmogorov_smirnov
from calc.messages import InputError
from calc.units import Units
from tests.support import reviews
from tests.support.annual_maxima import TYPICAL, WAYS
from tests.support.reviews import address, column, value
from tests.support.workbooks import own_workbook

PERIODS = np.array([2.0, 10, 100, 10_000, 1e6])
PEAKS = np.round(TYPICAL["gev"].sample(30, np.random.default_rng(3)))
LIVE = [(name, method) for name, methods in ESTIMATORS.items() for method in methods]


def review_of(sample, name, method):
    fitted, review = fit(sample, name, method), Review(Units.SI, Locale())
    with np.errstate(all="ignore"):
        review.curve(peaks_of(fitted.distribution, fitted, sample), PERIODS)
    return review


def agrees(review):
    return not any(np.any(flags.value == 0) for flags in review.sheets[0].agreements)


def open_sheet(calc, path, sample, name, method):
    review = review_of(sample, name, method)
    assert agrees(review)
    path.write_bytes(workbook_of([Planner(names_of(review.sheets, Locale()), Locale(), "").plan(review.sheets[0])]))
    sheets = reviews.saved(path)
    calc.open(path)
    assert reviews.gaps(sheets, reviews.recalculated(calc, sheets)) == []
    return sheets


@pytest.mark.parametrize(("name", "method"), LIVE)
def test_a_fit_follows_values_that_are_changed_cleared_added_or_zero(calc, tmp_path, name, method):
    sheets = open_sheet(calc, tmp_path / "a.xlsx", PEAKS, name, method)
    for row, typed in ((1, "2900"), (2, ""), (3, "0"), (31, "1234"), (32, "870")):
        calc.enter(
            "Peak flows", address(sheets["Peak flows"], "Peak flow (m³/s)", row, "Data and plotting positions"), typed
        )
    rows, changed = reviews.recalculated(calc, sheets)["Peak flows"], [2900, 0, *PEAKS[3:], 1234, 870]
    model, tolerance = fit(changed, name, method).distribution, 2e-5 if name == "lognormal3" else 1e-7
    assert column(rows, "Peak flow (m³/s)") == pytest.approx(model.quantile(PERIODS), rel=tolerance)
    assert value(rows, "Statistic, D") == pytest.approx(kolmogorov_smirnov(changed, model).statistic, rel=tolerance)
    assert column(rows, "Plotting position") == pytest.approx((np.arange(31, 0, -1) - 0.44) / 31.12)


@pytest.mark.parametrize(("name", "method"), [way for way in WAYS if way not in LIVE])
def test_quantiles_follow_given_parameters(calc, tmp_path, name, method):
    sample = np.round(TYPICAL[name].sample(80, np.random.default_rng(5)))
    rows = (sheets := open_sheet(calc, tmp_path / "a.xlsx", sample, name, method))["Peak flows"]
    model = fit(sample, name, method).distribution
    first = next(number for number, row in enumerate(rows) if "They are given values" in str(row[0])) + 3
    calc.enter("Peak flows", f"F{first + 1}", repr(1.1 * model.values[1]))
    changed = model.of(model.values[0], 1.1 * model.values[1], *model.values[2:])
    quantiles = column(reviews.recalculated(calc, sheets)["Peak flows"], "Peak flow (m³/s)")
    assert quantiles == pytest.approx(changed.quantile(PERIODS), rel=1e-7)


@pytest.mark.parametrize(("name", "method"), LIVE)
def test_the_steps_converge_on_mild_and_wild_records(name, method):
    generator, failed = np.random.default_rng(11), []
    for size, spread, shape in [(n, s, k) for n in (12, 40) for s in (0.1, 0.5, 1.2) for k in (-0.5, -0.1, 0.2, 0.5)]:
        sample = np.abs(TYPICAL["gev"].of(1000, 1000 * spread, shape).sample(size, generator))
        try:
            failed += [(size, spread, shape)] * (not agrees(review_of(sample, name, method)))
        except InputError:  # Riada has no fit either.
            continue
    assert failed == []


def test_a_skew_near_zero_takes_the_series(calc, tmp_path):
    sample = 10 ** np.r_[np.linspace(2, 4, 20), 3.01]
    for method in ("moments", "lmoments"):
        assert (
            abs(value(open_sheet(calc, tmp_path / f"{method}.xlsx", sample, "lp3", method)["Peak flows"], "Skew, γ"))
            < 0.01
        )


@pytest.mark.parametrize(
    "settings", [{"method": "recommended"}, {"distribution": "lp3", "method": "moments", "positions": "weibull"}]
)
def test_a_study_with_dry_years_agrees(calc, tmp_path, settings):
    book = own_workbook(tmp_path / "a.xlsx", {"study": "frequency", "replicates": 100} | settings, peaks=[0, *PEAKS, 0])
    rows = reviews.opened(calc, reviews.reviewed(book))["Peak flows"]
    assert (value(rows, "Number of values, N"), value(rows, "Values above zero, n")) == (32, 30)
