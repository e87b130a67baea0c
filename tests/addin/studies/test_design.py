"""What holds for every study: the order of its steps, and one description of the dam for all."""

import copy

import numpy as np
import pytest

from addin.books.closed import ClosedBook
from addin.running.project import Project
from addin.studies import all_studies
from addin.studies.dam_safety.methods import METHODS
from addin.studies.models import dam, start
from calc.messages import InputError
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.kernel_table import KernelTable
from calc.uncertainty import limits
from calc.work import unwatched
from tests.snapshots import dams
from tests.support.workbooks import findings_of, own_workbook, said, template_of


def inputs_of(study, path):
    return Project(ClosedBook(path)).inputs(all_studies()[study])


def book(study, folder, outlets="weir", starting="start_level", **changes):
    settings, inputs = dams.workbooks(study, outlets)[starting]
    return own_workbook(folder / "a.xlsx", settings | changes, **inputs)


@pytest.mark.parametrize("name", all_studies())
def test_a_report_routes_fits_and_draws_nothing_and_no_step_changes_the_inputs(name, tmp_path, monkeypatch):
    (path := tmp_path / "a.xlsx").write_bytes(template_of(name))
    study, inputs = all_studies()[name], inputs_of(name, path)
    before = {key: copy.copy(value) for key, value in inputs.values.items() if isinstance(value, np.ndarray | float)}
    names, analysis = list(inputs.values), study.analyse(inputs, unwatched)

    def refuse(*arguments, **named):
        raise AssertionError("A report computed something.")

    for owner, member in ((KernelTable, "of"), (FloodSet, "highest"), (np.random, "default_rng")):
        monkeypatch.setattr(owner, member, refuse)
    monkeypatch.setattr("calc.frequency.fitting.Fit", refuse)
    assert study.report(inputs, analysis).verdicts
    assert list(inputs.values) == names
    np.testing.assert_equal({key: inputs.values[key] for key in before}, before)


@pytest.mark.parametrize("kind", METHODS, ids=lambda kind: kind.name)
def test_each_method_has_rising_levels_within_its_limits_and_a_flood_that_reaches_them(kind, tmp_path):
    inputs = inputs_of(kind.name, book(kind.name, tmp_path, bands="yes"))
    case, periods = start.dam_model(inputs, dam.dam_of(inputs)).case, np.array([10.0, 500])
    method = kind.build(inputs).method
    common, rare = levels = method.levels(case, periods)
    assert 106 < common < rare
    assert method.flood_reaching(case, rare, 500).routing.level.max() == pytest.approx(rare, abs=0.005)
    if kind.name != "flow-duration":  # It has no limits.
        lower, upper = method.limits(case, periods)
        assert np.all((lower < levels) & (levels < upper))


@pytest.mark.parametrize(
    ("name", "table", "column"),
    [
        ("peak-volume", "level_frequency", "level_exact"),
        ("stage-frequency", "stage_frequency", "level_expected"),
        ("flow-duration", "policy_comparison", "level"),
    ],
)
def test_a_method_gives_the_same_levels_alone_and_within_dam_safety(name, table, column, tmp_path):
    path = book(name, tmp_path, admissible_level=119, adopted_method=name)
    within = findings_of(path, "dam-safety").tables["adopted_levels"]["level"]
    assert findings_of(path, name).tables[table][column] == pytest.approx(within, abs=0.002)


@pytest.mark.parametrize(("confidence", "fewest"), [(0.9, 19), (0.95, 39), (0.99, 199)])
def test_the_extremes_of_the_fewest_members_are_the_limits(confidence, fewest):
    """A new draw falls outside the range of n others with probability 2 / (n + 1)."""
    assert limits(np.arange(fewest), confidence, "weibull") == pytest.approx([0, fewest - 1])
    with pytest.raises(InputError, match="too few"):
        limits(np.arange(fewest - 1), confidence, "weibull")


@pytest.mark.parametrize("name", ["rainfall", "dam-safety"])
def test_rain_has_no_limits_that_its_replicates_cannot_give(name, tmp_path):
    with pytest.raises(InputError, match=r"settings!C\d+: 100 replicates are too few for 99 % limits"):
        findings_of(book("rainfall", tmp_path, bands="yes", confidence=0.99, adopted_method="rainfall"), name)


def test_a_small_posterior_sample_gives_an_expected_curve_and_no_limits(tmp_path):
    settings, inputs = dams.workbooks("stage-frequency", "weir")["start_level"]
    sets = [("location", "scale", "log_likelihood"), *((150 + row, 50, -row) for row in range(10))]
    findings = findings_of(own_workbook(tmp_path / "a.xlsx", settings, **inputs, posterior=sets), "stage-frequency")
    table = findings.tables["stage_frequency"]
    assert None not in table["level_expected"] and table["level_upper"] == [None, None]
    assert "10 sets of parameters, which are too few" in said(findings.warnings)
