"""What an annex prints can be followed with a calculator: its equations, with its values, give its results."""

import math
import re

import numpy as np
import pytest
import scipy

from addin.model.report import Equation, Table
from addin.model.wording import Locale
from addin.studies.sections import fit_items, items, worked_flood
from calc.floods.hydrograph import Hydrograph
from calc.frequency.fitting import FAMILIES, fit
from calc.messages import Text
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import Weir
from calc.reservoir.routing import route_within_table
from calc.reservoir.storage import StorageCurve

SAMPLE = np.round(300 + 140 * np.random.default_rng(3).gumbel(size=60) + np.append(np.zeros(54), [900] * 6))
CURVE = StorageCurve(np.array([100, 102.125, 110]), np.array([0, 4.25, 40.001]))
CALCULATOR = {"ln": math.log, "exp": math.exp, "sqrt": math.sqrt, "Gamma": math.gamma, "Phi": scipy.stats.norm.ppf}


def keyed_in(latex):
    """LaTeX as Python."""
    text = latex.replace(r"\left", "").replace(r"\right", "").replace(r"\Phi^{-1}", r"\Phi")
    text = re.sub(r"_\{(\w)\}", r"\1", text).replace(r"\ln F", r"\ln(F)").replace(r"\ln 2", r"\ln(2)")
    text = text.replace(r"\,", "*").replace(r"\times", "*").replace(r"\frac", "").replace("}{", ")/(")
    text = text.replace("{", "(").replace("}", ")").replace("^", "**").replace("\\", "")
    return re.sub(r"(\)|\b(?:k|alpha|G1))(?=[(a-zG])(?<!\bk(?=[a-z]))", r"\1*", text)


def values_in(sentence):
    names = str.maketrans(
        {"α": "alpha", "μ": "mu", "σ": "sigma", "γ": "gamma", "θ": "theta", "₁": "1", "₂": "2", "₃": "3"}
    )
    return {
        name: float(value)
        for name, value in re.findall(r"(\w+) = (-?\d+(?:\.\d+)?(?:e.\d+)?)", str(sentence).translate(names))
    }


@pytest.mark.parametrize("family", sorted(FAMILIES.keys() - {"gamma"}))
def test_the_printed_equation_and_values_give_the_printed_flood(family):
    fitted = fit(SAMPLE, family)
    said = fit_items.distribution_items(fitted.distribution, fitted, SAMPLE, 1000, "m³/s")
    known = CALCULATOR | values_in(str(said[-1]).rstrip(".")) | {"F": 0.999}
    main, _, gumbels = said[1].latex.partition(r",\qquad")
    for i in "12" if gumbels else "":
        known[f"G{i}"] = eval(keyed_in(gumbels.replace("_{i}", f"_{{{i}}}")).split("=")[1], known)
    if "K" in known:
        assert known["K"] == pytest.approx(scipy.stats.pearson3.ppf(0.999, known["gamma"]), abs=2e-4)
        main = main.replace(r"K\left(F, \gamma\right)", "K")
    left, right = main.split("=")
    found = eval(keyed_in(right), known)
    expected = {"Q": known["Q"], r"\log Q": math.log10(known["Q"]), "F": 0.999}[left.strip()]
    assert found == pytest.approx(expected, rel=5e-6 if left.strip() == "F" else 5e-4)


@pytest.mark.parametrize("family", ["gev", "gumbel"])
def test_the_printed_l_moments_give_the_printed_parameters(family):
    fitted = fit(SAMPLE, family)
    *_, moments, equations, worked = fit_items.distribution_items(fitted.distribution, fitted, SAMPLE, 100, "")
    known = CALCULATOR | values_in(str(moments).rstrip(".")) | values_in(worked)
    for left, right in (keyed_in(one).split("=") for one in equations.latex.split(r"\qquad")):
        assert eval(right, known) == pytest.approx(known[left.strip()], rel=2e-4)


def test_the_worked_flood_conserves_water_and_its_arithmetic_holds():
    dam = Dam(CURVE, [Weir(102, 30, 2.1)])
    routing = route_within_table(Hydrograph(np.array([0, 10, 30]), np.array([0, 800, 0])), dam, 102)
    said = worked_flood.routing_items(routing, dam)
    [balance] = [item for item in said if isinstance(item, Table)]
    time, entered = np.array(balance["time"]), np.cumsum(balance["entered"])
    triangle = np.where(time < 10, 40 * time**2, 12_000 - 20 * (30 - time) ** 2) * 0.0036
    assert entered == pytest.approx(triangle, rel=1e-6)
    outflow = np.array(balance["outflow"])
    assert outflow == pytest.approx(63 * (np.array(balance["level"]) - 102) ** 1.5, abs=0.3)
    assert sum(balance["left"]) == pytest.approx(np.trapezoid(outflow, time) * 0.0036, rel=0.01)
    assert balance["inflow"][-1] == pytest.approx(outflow[-1], rel=1e-3)
    sums = [item.latex.split("=")[1:] for item in said if isinstance(item, Equation)]
    assert len(sums) == 2
    for arithmetic, result in sums:
        assert eval(keyed_in(arithmetic)) == pytest.approx(float(result), rel=3e-4)


def test_the_reservoir_is_printed_as_it_was_typed():
    table = items.reservoir_items(Dam(CURVE, [Weir(102, 30, 2.1)]))[0]
    assert table.title == Text("Capacity table")
    assert [c.shown(Locale()) for c in table.columns] == [
        ["100.000", "102.125", "110.000"],
        ["0.000", "4.250", "40.001"],
    ]
