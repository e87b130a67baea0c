"""Each policy's expected damage beside a full reservoir's, and beside the energy that it gives."""

from collections.abc import Iterator

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.river import LAND, MONEY_A_YEAR
from addin.model.outline import Chapter, Topic
from addin.model.quantities import LEVEL, PERCENT
from addin.model.report import Axis, Chart, Column, Findings, Item, Series
from addin.studies.downstream_risk.chain import Starts
from addin.studies.sections import items
from addin.studies.sections.operation_items import ENERGY
from calc.arrays import floats
from calc.messages import Text, in_a_row
from calc.studies.downstream_risk import RiskResult, Scenario

OUTPUTS = items.Outputs(risk_comparison=Text("Expected annual damage of each scenario"))


SCENARIO = Text("Scenario")
_SCENARIOS = Topic(Chapter.DOWNSTREAM, 30, Text("Results by scenario"))


def name_of(outcome: Scenario, result: RiskResult) -> Text | str:
    """The spillway is named only where there are several."""
    if all(other.reservoir is outcome.reservoir for other in result.outcomes):
        return outcome.operation
    return Text("{operation} / {spillway}", operation=outcome.operation, spillway=outcome.spillway)


def section(inputs: Inputs, result: RiskResult, starts: Starts) -> Findings:
    outcomes = result.outcomes
    names = [name_of(outcome, result) for outcome in outcomes]
    damage, full = np.transpose([outcome.expected(result.costs) for outcome in outcomes])
    energy, reliability = np.transpose([_yields(starts, outcome) for outcome in outcomes])
    columns = [
        Column("policy", SCENARIO, names),
        Column("mean_level", Text("Mean initial level"), [o.weights[0] @ o.start_levels for o in outcomes], LEVEL),
        Column("energy", Text("Annual energy"), energy, ENERGY),
        Column("volume_reliability", Text("Volumetric reliability"), reliability, PERCENT),
        Column("flooded_area", Text("Expected flooded area"), [o.expected(result.areas)[0] for o in outcomes], LAND),
        Column("damage", Text("Expected damage"), damage, MONEY_A_YEAR),
        Column("damage_full", Text("Damage, full reservoir"), full, MONEY_A_YEAR),
    ]
    notes = [Text("Tables and figures that name no scenario refer to the first one.")] * (len(outcomes) > 1)
    if np.isfinite(reliability).any():
        notes.append(Text("The volumetric reliability is the percentage of the volume demanded that is supplied."))
    if result.costs:
        intro = Text(
            "{exhibit} gives the expected annual damage of each scenario, and compares it with the damage if the "
            "reservoir were full at the start of every flood."
        )
    else:
        intro = Text("{exhibit} summarises the scenarios analysed. No damage has been computed for them.")
    results: list[Item] = [OUTPUTS.table("risk_comparison", columns, notes, intro=intro)]
    if result.costs is None:
        warning = Text(
            "No damage is computed. Give riada_damages, or a unit_cost with flooded areas or cross-sections."
        )
        return Findings(warnings=[warning], results=results).about(_SCENARIOS)
    if (rows := np.flatnonzero(np.isfinite(energy))).size > 1:
        series = [Series(names[row], [energy[row]], [damage[row]], "points") for row in rows]
        axes = Axis(Text("Annual energy"), ENERGY), Axis(Text("Expected damage"), MONEY_A_YEAR)
        intro = Text("{exhibit} shows the trade-off between energy and expected damage among the operating policies.")
        results.append(Chart(Text("Expected damage and annual energy of each policy"), *axes, series, intro=intro))
    return Findings([*_verdicts(inputs, result)], results=results).about(_SCENARIOS)


def _verdicts(inputs: Inputs, result: RiskResult) -> Iterator[Text]:
    """The damage from a full reservoir depends on the spillway alone, so it is stated once for each."""
    by_spillway: dict[int, list[Scenario]] = {}
    for outcome in result.outcomes:
        by_spillway.setdefault(id(outcome.reservoir), []).append(outcome)
    for first, *others in by_spillway.values():
        yield _verdict(inputs, result, first)
        if others:
            yield _alternatives(result, others)


def _alternatives(result: RiskResult, outcomes: list[Scenario]) -> Text:
    damages = []
    for outcome in outcomes:
        values = {"damage": outcome.expected(result.costs)[0], "name": name_of(outcome, result)}
        damages.append(
            Text("at least {damage:.4g} currency units in the scenario “{name}”", **values)
            if result.is_lower_bound(outcome)
            else Text("{damage:.4g} currency units in the scenario “{name}”", **values)
        )
    return Text("By comparison, the expected annual damage is {damages}.", damages=damages)


def _verdict(inputs: Inputs, result: RiskResult, outcome: Scenario) -> Text:
    damage, full = outcome.expected(result.costs)
    if len(result.outcomes) == 1:
        said = [Text("The expected annual damage downstream is {damage:.4g} currency units.", damage=damage)]
    else:
        said = [
            Text(
                "In the scenario “{name}”, the expected annual damage is {damage:.4g} currency units.",
                name=name_of(outcome, result),
                damage=damage,
            )
        ]
    said.append(
        Text(
            "If the reservoir were full, at {level:.2f} {unit}, at the start of every flood, the damage would be "
            "{full:.4g} currency units.",
            full=full,
            level=outcome.start_levels[-1],
            unit=LEVEL.unit(inputs.units),
        )
    )
    if result.is_lower_bound(outcome):
        said.append(
            Text("The damage is a lower bound, because some floods exceed the range of the tables or cross-sections.")
        )
    return in_a_row(said)


def _yields(starts: Starts, outcome: Scenario) -> np.ndarray:
    """Annual energy, and the percentage of the demand supplied."""
    if outcome.operation not in starts.operations:
        return np.full(2, np.nan)
    study, result = starts.operations[outcome.operation]
    run = result.simulation
    return floats([run.annual("energy") if study.plant else np.nan, 100 * run.volume_reliability])
