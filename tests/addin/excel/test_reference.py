"""The function reference: it is current and complete, and its recipes give what other methods give."""

import re

import numpy as np
import openpyxl
import pytest
import scipy
from numpy.testing import assert_allclose
from openpyxl.worksheet.formula import ArrayFormula

from addin.books.area import Area
from addin.excel import it_page
from addin.excel.recipes import RECIPES, recipe_sheet
from addin.excel.reference import IT_PAGE, PAGE, markdown
from addin.excel.tasks import TASKS
from addin.excel.why import WHY, all_help
from addin.libreoffice.calc import opened_in_calc
from tests.support.reference import ROOT
from tests.support.reports import libreoffice

SHEET = recipe_sheet()
NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]\d+)?")


def column(address):
    return np.ravel(SHEET.rows(Area.parse(f"Sheet!{address}"))).astype(float)


PEAKS, VOLUMES = column("B2:B13"), column("C2:C13")


def results(title):
    [recipe] = [recipe for recipe in RECIPES if title in recipe.title]
    return [SHEET.calculate(step) for step in recipe.steps if step.startswith("=")]


def gev_by_lmoments():
    """Hosking, Wallis and Wood (1985), from probability-weighted moments. SciPy's shape has Hosking's sign."""
    ordered, below, n = np.sort(PEAKS), np.arange(PEAKS.size), PEAKS.size
    b0, b1, b2 = (np.mean(ordered * scipy.special.comb(below, r) / scipy.special.comb(n - 1, r)) for r in range(3))
    k = scipy.optimize.brentq(lambda k: (1 - 3**-k) / (1 - 2**-k) - (3 * b2 - b0) / (2 * b1 - b0), -0.9, 1)
    scale = (2 * b1 - b0) * k / (scipy.special.gamma(1 + k) * (1 - 2**-k))
    return k, b0 + scale * (scipy.special.gamma(1 + k) - 1) / k, scale


def words(text, number=float):
    return [number(word) if NUMBER.fullmatch(word) else word for word in text.split()]


def test_the_generated_pages_are_current():
    """The last digit of a fit may differ between computers."""
    advice = "Run: python -m addin.excel.reference"
    fresh = words(markdown(), lambda word: pytest.approx(float(word), rel=2e-4))
    assert words(PAGE.read_text(encoding="utf-8")) == fresh, advice
    assert IT_PAGE.read_text(encoding="utf-8") == it_page.markdown(), advice


def test_every_function_stands_under_one_task():
    assert sorted(name for task in TASKS for name in task.functions) == sorted(all_help())


def test_the_gev_recipe_agrees_with_probability_weighted_moments_and_scipy():
    block, floods, flood = results("GEV")
    parameters = gev_by_lmoments()
    assert_allclose([dict(block)[key] for key in ("shape", "location", "scale")], parameters, rtol=1e-6)
    assert_allclose(np.ravel(floods), scipy.stats.genextreme.isf([0.1, 0.01, 0.001], *parameters), rtol=1e-6)
    assert_allclose(flood, scipy.stats.genextreme.isf(0.01, -0.04, 610, 250))


def test_the_gringorten_recipe_agrees_with_scipy():
    [positions] = results("Gringorten")
    assert_allclose(np.ravel(positions), scipy.stats.mstats.plotting_positions(PEAKS, 0.44, 0.44))


def test_the_kolmogorov_smirnov_recipe_agrees_with_scipy_and_millers_table():
    [block] = map(dict, results("Kolmogorov"))
    test = scipy.stats.kstest(PEAKS, scipy.stats.genextreme(*gev_by_lmoments()).cdf)
    assert_allclose([block["statistic"], block["p_value"]], [test.statistic, test.pvalue], rtol=1e-6)
    assert block["critical"] == pytest.approx(0.37543, abs=5e-6)  # Miller (1956): 12 values, at 5 %.
    assert block["accepted"] is True


def test_the_routing_recipe_agrees_with_the_differential_equation():
    [[header, *rows]] = results("Routing")
    routed = dict(zip(header, np.transpose(rows), strict=True))
    time, inflow, level, storage, outflow = map(column, ("G2:G13", "H2:H13", "J2:J7", "K2:K7", "L2:L7"))

    def rise(hour, stored):
        return (np.interp(hour, time, inflow) - np.interp(stored, storage, outflow)) * 3600 / 1e6

    [stored] = scipy.integrate.solve_ivp(rise, (0, time[-1]), [300], t_eval=time, max_step=0.1).y
    assert_allclose(routed["time"], time)
    # The manual's promise: 0.5 % of the peak outflow, and 0.25 % of the rise in level.
    assert routed["outflow"].max() == pytest.approx(np.interp(stored.max(), storage, outflow), rel=0.005)
    assert routed["level"].max() - 100 == pytest.approx(np.interp(stored.max(), storage, level) - 100, rel=0.0025)
    assert_allclose(routed["level"], np.interp(stored, storage, level), atol=0.01)


def test_the_volume_recipe_agrees_with_least_squares_and_normal_deviates():
    block, sample = results("volume")
    x, y = np.log10(PEAKS / PEAKS.mean()), np.log10(VOLUMES / VOLUMES.mean())
    slope, intercept = np.polyfit(x, y, 1)
    sigma = np.std(y - intercept - slope * x, ddof=2)
    assert_allclose([dict(block)[key] for key in ("intercept", "slope", "sigma")], [intercept, slope, sigma])
    deviates = np.random.default_rng(1).standard_normal(PEAKS.size)
    assert_allclose(np.ravel(sample), VOLUMES.mean() * 10 ** (intercept + slope * x + sigma * deviates))


def test_the_readme_shows_a_formula_of_each_recipe():
    shown = set(re.findall(r"`(=FLOOD_.*?)`", (ROOT / "README.md").read_text(encoding="utf-8")))
    assert [len(shown & set(recipe.steps)) for recipe in RECIPES] == [1] * len(shown)


def typed_from(page):
    """A workbook of the page's tables and formulas, and where each formula's printed rows should appear."""
    book, places = openpyxl.Workbook(), {}
    for table in re.findall(r"^\|  \| A .*?\n(?=\n|\Z)", page, re.MULTILINE | re.DOTALL):
        for line in table.splitlines()[2:]:
            row, *cells = (cell.strip() for cell in line.split("|")[1:-1])
            for number, cell in enumerate(cells, 1):
                book.active.cell(int(row), number, float(cell) if NUMBER.fullmatch(cell) else cell or None)
    for index, (formula, result) in enumerate(re.findall(r"```\n(=.*?)\n\n(.*?)\n```", page, re.DOTALL)):
        if WHY not in formula:
            rows = [re.split(r"  +", line) for line in result.splitlines() if not line.startswith("…")]
            area = Area("Sheet", 20 * index, 20, 20 * index + len(rows) - 1, 19 + len(rows[0]))
            book.active.cell(area.top + 1, area.left + 1, ArrayFormula(area.address, formula))
            places[formula] = area.address, rows
    return book, places


@pytest.mark.slow
@pytest.mark.parametrize("part", ["recipes", "functions"])
def test_the_pages_formulas_give_its_numbers_in_libreoffice(part, tmp_path):
    libreoffice()
    recipes, functions = PAGE.read_text(encoding="utf-8").split("\n## Functions by task")
    book, places = typed_from(recipes if part == "recipes" else functions)
    assert len(places) >= (len(RECIPES) if part == "recipes" else len(all_help()) - 1)
    book.save(tmp_path / "page.xlsx")
    with opened_in_calc(tmp_path / "page.xlsx") as calc:
        for formula, (address, rows) in places.items():
            for printed, cells in zip(rows, calc.values("Sheet", address), strict=True):
                pairs = [(float(a), b) for a, b in zip(printed, cells, strict=False) if NUMBER.fullmatch(a)]
                assert [b for _, b in pairs] == pytest.approx([a for a, _ in pairs], rel=2e-4, abs=1e-9), formula
