"""At the dam: every routed flood, and how often each outflow and level is exceeded."""

from collections.abc import Iterator

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL, PROBABILITY
from addin.model.report import Axis, Column, Findings, Item, Table, under
from addin.studies.downstream_risk import exceedance, limits
from addin.studies.downstream_risk.analysis import Analysis
from addin.studies.downstream_risk.comparison import SCENARIO, name_of
from addin.studies.models import shared
from addin.studies.models.dam import OWN_OUTLETS
from addin.studies.sections import dam_items, items, level_items
from calc.messages import Text
from calc.river.exceedance import RoutedCurves
from calc.studies.downstream_risk import RiskInputs, RiskResult, Scenario

OUTPUTS = items.Outputs(
    outflow_exceedance=Text("Exceedance probability of the peak outflow"),
    level_exceedance=Text("Exceedance probability of the highest level"),
    routed_floods=Text("Each flood routed from each initial level"),
    conditional_outflows=Text("Exceedance probability of the outflow, by initial level"),
    conditional_levels=Text("Exceedance probability of the level, by initial level"),
)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    study, result = analysis.study, analysis.result
    outcome = result.outcomes[0]
    periods = outcome.level.return_periods
    warnings = [warning for policy in result.outcomes for warning in _warnings(policy, name_of(policy, result))]
    references = level_items.limit_lines(inputs, periods)
    flows = exceedance.round_flows(outcome.outflow)
    levels = exceedance.round_values(outcome.level.highest[:, 0].max(), outcome.level.highest.max())
    levels = np.union1d(levels.round(6), [inputs[limit] for limit, _ in level_items.LIMITS if limit in inputs])
    results, listings = list[Item](), []
    of_outflow = Text(
        "{exhibit} gives the probability that each outflow is exceeded, first with a variable initial level and then "
        "with a full reservoir."
    )
    of_level = Text(
        "{exhibit} gives the probability that each reservoir level is exceeded, under the same two assumptions."
    )
    outflow_chart = Text(
        "{exhibit} shows the frequency curve of the peak outflow under both assumptions. Each dashed line is the curve "
        "for a single initial level."
    )
    level_chart = Text("{exhibit} shows the same curves for the highest reservoir level.")
    for key, curves, column, lines, intro, shown in (
        ("outflow", outcome.outflow, items.outflow_column(flows), [], of_outflow, outflow_chart),
        ("level", outcome.level, items.level_column(levels), references, of_level, level_chart),
    ):
        values, title = np.array(column.values), OUTPUTS[f"{key}_exceedance"]
        columns = [column, *exceedance.probability_columns(outcome, curves, values)]
        chart = exceedance.frequency_chart(title, Axis(column.title, column.quantity), outcome, curves, lines, shown)
        notes = [] if results else [exceedance.BOUNDS_NOTE]
        results += [OUTPUTS.table(f"{key}_exceedance", columns, notes, intro=intro), chart]
        listings.append(_conditional(f"conditional_{key}s", outcome, curves, column))
    findings = Findings(warnings=warnings, results=under(outline.LEVELS, results)) + limits.section(inputs, result)
    if model := analysis.spillways.get(OWN_OUTLETS):
        title = Text("The {years}-year flood through the gates", years=inputs[shared.DESIGN_RETURN_PERIOD])
        findings += Findings(results=dam_items.routing_items(model.dam, analysis.gated, title)).about(outline.LEVELS)
        findings += dam_items.section(model, outcome.level.highest.max())
    return findings + Findings(results=[_routed(inputs, study, result), *listings]).about(outline.LEVELS)


def _warnings(outcome: Scenario, name: Text | str) -> Iterator[Text]:
    yield from outcome.reservoir.notes
    periods, level = outcome.return_periods, outcome.level.only(outcome.return_periods)
    if (above := level.above_table).any():
        yield Text(
            "In the scenario “{name}”, for return periods of {periods} years the water can rise above {top}, the "
            "highest level for which the storage and the outflow are given. The probabilities and damages are "
            "therefore lower bounds. Extend the tables upwards.",
            name=name,
            periods=periods[above.any(axis=0)].tolist(),
            top=outcome.reservoir.top,
        )
    rise = level.highest - outcome.start_levels[:, None]
    if (falling := periods[1:][np.any(np.diff(rise) < -1e-3 * rise.max(), axis=0)]).size:
        yield Text(
            "For return periods of {periods} years, the flood reaches a lower level than a more frequent flood does. "
            "The probabilities are computed with the higher of the two levels. Check the hydrographs.",
            periods=falling.tolist(),
        )


def _routed(inputs: Inputs, study: RiskInputs, result: RiskResult) -> Table:
    rows = []
    for outcome in result.outcomes:
        levels, name = outcome.level.only(outcome.return_periods), name_of(outcome, result)
        outflows = outcome.outflow.only(outcome.return_periods).within_table
        for (start, flood), level in np.ndenumerate(levels.within_table):
            years, reached = float(outcome.return_periods[flood]), levels.highest[start, flood]
            passed = [limit for setting, limit in level_items.LIMITS if setting in inputs and reached > inputs[setting]]
            passed += [Text("the top of the table")] * bool(np.isnan(level))
            shown = Text("{values}", values=passed) if passed else None
            peak, outflow = study.floods[years].peak, outflows[start, flood]
            rows.append((name, outcome.start_levels[start], years, peak, outflow, level, shown))
    names, starts, periods, peaks, highest_outflows, highest_levels, passes = zip(*rows, strict=True)
    columns = [
        Column("policy", SCENARIO, names),
        Column("start_level", Text("Initial level"), starts, LEVEL),
        items.period_column(periods),
        Column("peak", Text("Peak inflow"), peaks, FLOW),
        items.highest_outflow_column(highest_outflows),
        items.highest_level_column(highest_levels),
        Column("passes", Text("Limits exceeded"), passes),
    ]
    return OUTPUTS.table("routed_floods", columns, in_annex=False)


def _conditional(key: str, outcome: Scenario, curves: RoutedCurves, column: Column) -> Table:
    least, most = (bound[:-1].ravel() for bound in curves.exceedance(np.array(column.values)))
    starts, count = outcome.start_levels[:-1], len(column.values)
    columns = [
        Column("start_level", Text("Initial level"), np.repeat(starts, count), LEVEL),
        Column("weight", Text("Probability of the level"), np.repeat(outcome.weights[0, :-1], count), PROBABILITY),
        Column(column.key, column.title, column.values * starts.size, column.quantity),
        Column("probability", Text("Exceedance probability"), least, PROBABILITY),
        Column("probability_upper", Text("Probability, upper bound"), most, PROBABILITY),
    ]
    return OUTPUTS.table(key, columns, in_annex=False)
