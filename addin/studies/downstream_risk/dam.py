"""At the dam: how often each outflow and level is exceeded, what passes its limits, and the guide curve."""

import numpy as np

from addin.quantities import FLOW, LEVEL, PROBABILITY, YEARS
from addin.report import Axis, Chart, Column, Findings, Series, Table
from addin.studies import items, shared
from addin.studies.downstream_risk import exceedance
from addin.studies.downstream_risk.comparison import name_of
from addin.study import Inputs
from calc.arrays import Floats, first
from calc.messages import Text
from calc.river.exceedance import RoutedCurves, gumbel_variate
from calc.studies.downstream_risk import Outcome, RiskInputs, RiskResult

OUTPUTS = {
    "outflow_exceedance": Text("Exceedance of the highest outflow"),
    "level_exceedance": Text("Exceedance of the highest level"),
    "starting_levels": Text("The design flood from each starting level"),
    "guide_curve": Text("Guide curve"),
    "routed_floods": Text("Every flood from every starting level"),
    "conditional_outflows": Text("Exceedance of outflow from each starting level"),
    "conditional_levels": Text("Exceedance of level from each starting level"),
}
_LIMITS = ((shared.ADMISSIBLE_LEVEL, Text("the admissible level")), (shared.CREST_LEVEL, Text("the dam crest")))


def report(findings: Findings, given: Inputs, study: RiskInputs, result: RiskResult) -> None:
    outcome = result.outcomes[0]
    periods, design = outcome.level.return_periods, given[shared.DESIGN_RETURN_PERIOD]
    if not periods[0] <= design <= periods[-1]:
        findings.warnings.append(
            Text("The floods do not span the design return period, {years} years, so it has no results.", years=design)
        )
    for one in result.outcomes:
        _warn(findings, one, name_of(one, result))
        findings.verdicts += _limit_verdicts(given, one, name_of(one, result))

    limits = [items.reference_line(limit.title, periods, given[limit]) for limit, _ in _LIMITS if limit in given]
    flows = exceedance.round_flows(outcome.outflow)
    levels = exceedance.round_values(outcome.level.highest[:, 0].max(), outcome.level.highest.max())
    levels = np.union1d(levels.round(6), [given[limit] for limit, _ in _LIMITS if limit in given])
    listings = []
    for key, curves, column, lines in (
        ("outflow", outcome.outflow, Column("outflow", Text("Outflow"), flows, FLOW), []),
        ("level", outcome.level, Column("level", Text("Level"), levels, LEVEL), limits),
    ):
        values, title = np.array(column.values), OUTPUTS[f"{key}_exceedance"]
        columns = [column, *exceedance.probability_columns(outcome, curves, values)]
        findings.results += [
            Table(f"{key}_exceedance", title, columns, [exceedance.BOUNDS_NOTE]),
            exceedance.frequency_chart(title, Axis(column.title, column.quantity), outcome, curves, lines),
        ]
        listings.append(_conditional(f"conditional_{key}s", outcome, curves, column))
    findings.results.append(_by_start(given, outcome))
    _guide_curve(findings, given, result)
    findings.results += [_routed(given, study, result), *listings]


def _warn(findings: Findings, outcome: Outcome, name: Text | str) -> None:
    findings.warnings += outcome.reservoir.notes
    periods = outcome.level.return_periods
    if (above := outcome.level.above_table).any():
        findings.warnings.append(
            Text(
                "{name}: for T = {periods}, from {level:.2f} upwards or from higher levels, the water rises above "
                "{top}, where the reservoir table or the policy ends. Probabilities and damages are lower bounds. "
                "Extend it upwards.",
                name=name,
                periods=periods[above.any(axis=0)].tolist(),
                level=outcome.start_levels[above.any(axis=1)].min(),
                top=outcome.reservoir.top,
            )
        )
    rise = outcome.level.highest - outcome.start_levels[:, None]
    if (falling := periods[1:][np.any(np.diff(rise) < -1e-3 * rise.max(), axis=0)]).size:
        findings.warnings.append(
            Text(
                "For T = {periods} the flood reaches a lower level than a more frequent one. The probabilities use "
                "the higher of the two. Check the floods.",
                periods=falling.tolist(),
            )
        )


def _limit_verdicts(given: Inputs, outcome: Outcome, name: Text | str) -> list[Text]:
    verdicts = []
    for setting, limit in _LIMITS:
        if setting in given and (given[setting] <= outcome.reservoir.top or not outcome.level.above_table.any()):
            least, most = outcome.total(outcome.level, given[setting])
            verdicts.append(
                Text(
                    "{name}: the return period of {limit} is {variable}, against {full} from a full reservoir.",
                    name=name,
                    limit=limit,
                    variable=exceedance.period_between(least[0, 0], most[0, 0]),
                    full=exceedance.period_between(least[1, 0], most[1, 0]),
                )
            )
    return verdicts[:1] + verdicts[1:] * bool(_passes(given, outcome, shared.CREST_LEVEL.name).any())


def _passes(given: Inputs, outcome: Outcome, limit: str) -> np.ndarray:
    """By starting level and flood. One that leaves the table may pass a limit above it, and counts as doing so."""
    return (outcome.level.highest > given.values.get(limit, np.inf)) | outcome.level.above_table & (
        limit in given.values
    )


def _known(curves: RoutedCurves) -> Floats:
    return np.where(curves.above_table, np.nan, curves.highest)


def _at_design(given: Inputs, periods: Floats, by_period: Floats) -> float:
    """Between typed floods, linear in the Gumbel variate."""
    design = gumbel_variate(given[shared.DESIGN_RETURN_PERIOD])
    return float(np.interp(design, gumbel_variate(periods), by_period, left=np.nan, right=np.nan))


def _by_start(given: Inputs, outcome: Outcome) -> Table:
    periods = outcome.level.return_periods
    levels, outflows = (
        [_at_design(given, periods, row) for row in _known(c)] for c in (outcome.level, outcome.outflow)
    )
    columns = [
        Column("start_level", Text("Starting level"), outcome.start_levels, LEVEL),
        Column("probability", Text("Probability"), [*outcome.weights[0, :-1], None], PROBABILITY),
        Column("level", Text("Highest level"), levels, LEVEL),
        Column("outflow", Text("Highest outflow"), outflows, FLOW),
    ]
    for key, title, setting in (
        ("passes_admissible", Text("First flood over the admissible level"), shared.ADMISSIBLE_LEVEL),
        ("passes_crest", Text("First flood over the crest"), shared.CREST_LEVEL),
    ):
        if setting in given:
            firsts = map(first, _passes(given, outcome, setting.name))
            columns.append(Column(key, title, [None if index is None else periods[index] for index in firsts], YEARS))
    note = Text(
        "The design flood is that of {years} years. The last row is the full reservoir.",
        years=given[shared.DESIGN_RETURN_PERIOD],
    )
    return Table("starting_levels", OUTPUTS["starting_levels"], columns, [note])


def _guide_curve(findings: Findings, given: Inputs, result: RiskResult) -> None:
    if shared.ADMISSIBLE_LEVEL not in given:
        return
    design, unit = given[shared.DESIGN_RETURN_PERIOD], LEVEL.unit(given.units)
    periods = result.outcomes[0].level.return_periods
    guides = {}
    for name, outcome in {outcome.spillway: outcome for outcome in result.outcomes}.items():
        if outcome.guide_levels is None:
            findings.warnings.append(
                Text("{name}: the table ends under the admissible level, so there is no guide curve.", name=name)
            )
            continue
        guides[name], level = outcome.guide_levels, _at_design(given, periods, outcome.guide_levels)
        if np.isfinite(level):
            findings.verdicts.append(
                Text(
                    "{name}: the {years}-year flood stays under the admissible level from any level up to "
                    "{level:.2f} {unit}.",
                    name=name, years=design, level=np.floor(level * 100 + 1e-6) / 100, unit=unit,
                )
            )  # fmt: skip
        elif np.isnan(outcome.guide_levels[periods <= design]).any():
            findings.verdicts.append(
                Text(
                    "{name}: the {years}-year flood passes the admissible level even from the bottom of the table.",
                    name=name, years=design,
                )
            )  # fmt: skip
    if not guides:
        return
    columns = [
        items.period_column(np.tile(periods, len(guides))),
        Column("level", Text("Guide level"), np.floor(np.concatenate([*guides.values()]) * 100 + 1e-6) / 100, LEVEL),
        Column("policy", Text("Policy"), [name for name in guides for _ in periods]),
    ]
    note = Text(
        "The highest starting level from which each flood stays under the admissible level, rounded down; "
        "a dash where none does."
    )
    series = [Series(name, periods, levels) for name, levels in guides.items()]
    series.append(items.reference_line(exceedance.FULL, periods, result.outcomes[0].start_levels[-1]))
    findings.results += [
        Table("guide_curve", OUTPUTS["guide_curve"], columns, [note]),
        Chart(OUTPUTS["guide_curve"], items.PERIOD_AXIS, Axis(Text("Starting level"), LEVEL), series),
    ]


def _routed(given: Inputs, study: RiskInputs, result: RiskResult) -> Table:
    rows = []
    for outcome in result.outcomes:
        levels, outflows, name = _known(outcome.level), _known(outcome.outflow), name_of(outcome, result)
        for (start, flood), level in np.ndenumerate(levels):
            years = outcome.level.return_periods[flood]
            reached = outcome.level.highest[start, flood]
            passed = [limit for setting, limit in _LIMITS if setting in given and reached > given[setting]]
            passed += [Text("the table's top")] * bool(np.isnan(level))
            shown = Text("{values}", values=passed) if passed else None
            rows.append(
                (
                    name,
                    outcome.start_levels[start],
                    years,
                    study.floods[years].peak,
                    outflows[start, flood],
                    level,
                    shown,
                )
            )
    names, starts, periods, peaks, highest_outflows, highest_levels, limits = zip(*rows, strict=True)
    columns = [
        Column("policy", Text("Policy"), names),
        Column("start_level", Text("Starting level"), starts, LEVEL),
        items.period_column(periods),
        Column("peak", Text("Peak inflow"), peaks, FLOW),
        Column("outflow", Text("Highest outflow"), highest_outflows, FLOW),
        Column("level", Text("Highest level"), highest_levels, LEVEL),
        Column("passes", Text("Passes"), limits),
    ]
    return Table("routed_floods", OUTPUTS["routed_floods"], columns, in_annex=False)


def _conditional(key: str, outcome: Outcome, curves: RoutedCurves, column: Column) -> Table:
    least, most = (bound[:-1].ravel() for bound in curves.exceedance(np.array(column.values)))
    starts, count = outcome.start_levels[:-1], len(column.values)
    columns = [
        Column("start_level", Text("Starting level"), np.repeat(starts, count), LEVEL),
        Column("weight", Text("Its probability"), np.repeat(outcome.weights[0, :-1], count), PROBABILITY),
        Column(column.key, column.title, column.values * starts.size, column.quantity),
        Column("probability", Text("Annual probability"), least, PROBABILITY),
        Column("probability_most", Text("At most"), most, PROBABILITY),
    ]
    return Table(key, OUTPUTS[key], columns, in_annex=False)
