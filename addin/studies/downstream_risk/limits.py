"""What passes the admissible level or the crest, how often, and the guide curve that avoids it."""

from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import LEVEL, PROBABILITY, YEARS
from addin.model.report import Axis, Chart, Column, Findings, Series, Table
from addin.studies.downstream_risk import exceedance
from addin.studies.downstream_risk.comparison import SCENARIO, name_of
from addin.studies.models import shared
from addin.studies.sections import items
from addin.studies.sections.level_items import LIMITS
from calc.arrays import Floats, first
from calc.messages import Text, in_a_row
from calc.studies.downstream_risk import RiskResult, Scenario

OUTPUTS = items.Outputs(
    limit_exceedance=Text("Exceedance of the admissible level and the crest"),
    design_by_start=Text("The design flood routed from each initial level"),
    guide_curve=Text("Guide curve"),
)


_GUIDE = Topic(Chapter.ROUTING, 40, Text("Initial level and the design flood"))


def section(inputs: Inputs, result: RiskResult) -> Findings:
    outcome = result.outcomes[0]
    periods, design = outcome.return_periods, inputs[shared.DESIGN_RETURN_PERIOD]
    unspanned = Text(
        "The design return period, {years} years, lies outside the range of the floods analysed, so there are no "
        "results for it.",
        years=design,
    )
    findings = Findings(warnings=[] if periods[0] <= design <= periods[-1] else [unspanned])
    findings += _exceedance(inputs, result).about(outline.LEVELS) + Findings(results=[_by_start(inputs, outcome)])
    if shared.ADMISSIBLE_LEVEL in inputs:
        findings += _guide_curve(inputs, result)
    return findings.about(_GUIDE)


def _exceedance(inputs: Inputs, result: RiskResult) -> Findings:
    limits = [(setting, words) for setting, words in LIMITS if setting in inputs]
    if not limits:
        return Findings()
    levels, outcomes = np.array([inputs[setting] for setting, _ in limits]), result.outcomes
    parts = [exceedance.probability_columns(outcome, outcome.level, levels) for outcome in outcomes]
    columns = [
        Column("policy", SCENARIO, [name_of(outcome, result) for outcome in outcomes for _ in limits]),
        items.level_column(np.tile(levels, len(parts))),
        *(
            Column(same[0].key, same[0].title, [value for column in same for value in column.values], same[0].quantity)
            for same in zip(*parts, strict=True)
        ),
    ]
    named = [
        Text("{limit} ({level:.2f} {unit})", limit=words, level=inputs[setting], unit=LEVEL.unit(inputs.units))
        for setting, words in limits
    ]
    intro = Text(
        "{exhibit} gives, for each scenario, the probability that the reservoir rises above {limits}.", limits=named
    )
    overtops = shared.CREST_LEVEL in inputs and any(outcome.level.highest.max() > levels[-1] for outcome in outcomes)
    return Findings(
        verdicts=[_limit_verdict(result, inputs[setting], words) for setting, words in limits],
        warnings=[
            Text("Some of the floods overtop the dam. The damage does not include the consequences of a dam failure.")
        ]
        if overtops
        else [],
        results=[OUTPUTS.table("limit_exceedance", columns, intro=intro)],
    )


def _limit_verdict(result: RiskResult, level: float, limit: Text) -> Text:
    outcome = result.outcomes[0]
    if level >= outcome.reservoir.top and outcome.level.above_table.any():
        return Text(
            "The reservoir table does not extend high enough to determine how often {limit} is exceeded.", limit=limit
        )
    least, most = outcome.total(outcome.level, np.array([level]))
    if not any(o.total(o.level, level)[0].any() or o.level.above_table.any() for o in result.outcomes):
        return Text(
            "None of the floods analysed, up to a return period of {years} years, exceeds {limit}.",
            years=outcome.return_periods[-1],
            limit=limit,
        )
    variable, full = map(exceedance.period_between, least[:, 0], most[:, 0])
    values = {"limit": limit, "variable": variable, "full": full}
    if len(result.outcomes) == 1:
        said = Text(
            "With a variable initial level, {limit} is exceeded with a return period of {variable}, compared with "
            "{full} if the reservoir is full at the start of every flood.",
            **values,
        )
    else:
        said = Text(
            "In the scenario “{name}”, {limit} is exceeded with a return period of {variable}, compared with {full} if "
            "the reservoir is full at the start of every flood.",
            name=name_of(outcome, result),
            **values,
        )
    if all(map(exceedance.is_determined, least[:, 0], most[:, 0])):
        return said
    return in_a_row(
        [
            said,
            Text("Only bounds can be given, because floods outside the range analysed could add to the probability."),
        ]
    )


def _at_design(inputs: Inputs, periods: Floats, by_period: Floats) -> float:
    return dict(zip(periods, by_period, strict=True)).get(inputs[shared.DESIGN_RETURN_PERIOD], np.nan)


def _by_start(inputs: Inputs, outcome: Scenario) -> Table:
    periods = outcome.return_periods
    level, outflow = outcome.level.only(periods), outcome.outflow.only(periods)
    columns = [
        Column("start_level", Text("Initial level"), outcome.start_levels, LEVEL),
        Column("weight", Text("Probability"), [*outcome.weights[0, :-1], None], PROBABILITY),
        items.highest_level_column(_at_design(inputs, periods, row) for row in level.within_table),
        items.highest_outflow_column(_at_design(inputs, periods, row) for row in outflow.within_table),
    ]
    for key, title, setting in (
        (
            "passes_admissible",
            Text("Shortest return period that exceeds the admissible level"),
            shared.ADMISSIBLE_LEVEL,
        ),
        ("passes_crest", Text("Shortest return period that overtops the dam"), shared.CREST_LEVEL),
    ):
        if setting in inputs:
            firsts = map(first, (level.highest > inputs[setting]) | level.above_table)
            columns.append(Column(key, title, [None if index is None else periods[index] for index in firsts], YEARS))
    design = inputs[shared.DESIGN_RETURN_PERIOD]
    notes = [Text("The last row corresponds to the full reservoir.")]
    if any(None in column.values and any(column.values) for column in columns[4:]):
        notes.append(Text("A dash in place of a return period means that no design flood exceeds that limit."))
    if level.above_table.any():
        notes.append(
            Text(
                "A flood that rises above the top of the reservoir table is taken to exceed both the admissible level "
                "and the crest."
            )
        )
    intro = Text(
        "{exhibit} lists the initial levels with their probabilities, and the result of routing the {years}-year "
        "design flood from each.",
        years=design,
    )
    return OUTPUTS.table("design_by_start", columns, notes, intro=intro)


def _rounded_down(level: Floats | float) -> Floats:
    return np.floor(np.multiply(level, 100) + 1e-6) / 100


def _guide_curve(inputs: Inputs, result: RiskResult) -> Findings:
    design, periods = inputs[shared.DESIGN_RETURN_PERIOD], result.outcomes[0].return_periods
    spillways = {outcome.spillway: outcome.guide_levels for outcome in result.outcomes}
    guides = {name: levels for name, levels in spillways.items() if levels is not None}
    warnings = [
        Text(
            "{name}: the table ends below the admissible level, so the guide curve cannot be computed. Extend the "
            "table upwards.",
            name=name,
        )
        for name in spillways
        if name not in guides
    ]
    if not guides:
        return Findings(warnings=warnings)
    verdicts = []
    for name, levels in guides.items():
        if np.isfinite(level := _at_design(inputs, periods, levels)):
            verdict = Text(
                "The {years}-year flood does not exceed the admissible level, provided that the initial level is no "
                "higher than {level:.2f} {unit}.",
                years=design,
                level=float(_rounded_down(level)),
                unit=LEVEL.unit(inputs.units),
            )
        elif np.isnan(levels[periods <= design]).any():
            verdict = Text(
                "The {years}-year flood exceeds the admissible level even if it starts from the lowest level of the "
                "reservoir table.",
                years=design,
            )
        else:
            continue
        verdicts.append(items.named(name, verdict) if len(spillways) > 1 else verdict)
        if len(spillways) == 1 and level < result.outcomes[0].start_levels[-1]:
            advice = Text(
                "For the {years}-year flood not to exceed the admissible level, the reservoir should be kept at or "
                "below {level:.2f} {unit} during the flood season, unless the capacity of the spillway is increased.",
                **verdict.values,
            )
            verdicts.append(items.recommendation(advice))
    columns = [
        items.period_column(np.tile(periods, len(guides))),
        Column("level", Text("Guide level"), _rounded_down(np.concatenate([*guides.values()])), LEVEL),
        Column("policy", Text("Spillway policy"), [name for name in guides for _ in periods]),
    ]
    note = Text(
        "The levels are rounded down. Where the guide level is above that of the full reservoir, the flood can be "
        "passed with the reservoir full, and places no restriction on operation."
    )
    series = [
        Series(name if len(spillways) > 1 else columns[1].title, periods, levels) for name, levels in guides.items()
    ]
    series.append(items.reference_line(exceedance.FULL, periods, result.outcomes[0].start_levels[-1]))
    table_intro = Text(
        "{exhibit} gives, for each return period, the highest initial level from which the flood does not exceed the "
        "admissible level. This is the guide level that the flood requires, that is, the highest level to be allowed "
        "in the flood season."
    )
    chart_intro = Text("{exhibit} compares the guide levels with the level of the full reservoir.")
    notes = [note]
    if any(np.isnan(levels).any() for levels in guides.values()):
        notes.append(Text("Where no level is given, the flood exceeds the admissible level from any initial level."))
    axes = items.PERIOD_AXIS, Axis(Text("Initial level"), LEVEL)
    chart = Chart(OUTPUTS["guide_curve"], *axes, series, intro=chart_intro)
    table = OUTPUTS.table("guide_curve", columns, notes, intro=table_intro)
    if len(spillways) > 1:
        return Findings(verdicts, warnings, results=[table, chart])
    # Pages need not name the only spillway, but formulas may refer to its column.
    return Findings(
        verdicts, warnings, results=[replace(table, key=None, columns=columns[:-1]), chart], outputs=[table]
    )
