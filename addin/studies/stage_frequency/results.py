"""What the stage-frequency study reports."""

import math
from collections.abc import Sequence

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, FLOW, LEVEL, PROBABILITY, Quantity
from addin.model.report import Axis, Chart, Column, Findings, Series, Table
from addin.studies.models import shared
from addin.studies.sections import (
    items,
    level_items,
    level_verdicts,
    stage_items,
)
from addin.studies.stage_frequency.analysis import Analysis
from calc.arrays import Floats
from calc.levels.stage_frequency import StageCurves
from calc.messages import Text, in_a_row
from calc.return_periods import LONGEST_RETURN_PERIOD, return_period_of
from calc.uncertainty import Estimates

OUTPUTS = items.Outputs(
    stage_safety=level_items.SAFETY,
    stage_frequency=level_verdicts.LEVEL_CURVE,
    stage_outflows=level_verdicts.OUTFLOW_CURVE,
    named_level_frequency=Text("Annual exceedance probability of the reference levels"),
    stage_convergence=Text("Convergence at the design return period"),
)
RAREST = 1 / LONGEST_RETURN_PERIOD
_CURVES = {
    "expected": Text("Expected curve"),
    "median": Text("Median"),
    "lower": Text("Lower limit, 5 %"),
    "upper": Text("Upper limit, 95 %"),
}
_BEST = Text("Best estimate")
_INTROS = {
    "level": (
        Text("{exhibit} gives the maximum level for each return period."),
        Text("{exhibit} shows the frequency curve of the maximum level."),
        Text(
            "{exhibit} compares the estimates of the maximum level, and gives the error due to the simulation itself."
        ),
    ),
    "outflow": (
        Text("{exhibit} gives the maximum outflow for each return period."),
        Text("{exhibit} shows the frequency curve of the maximum outflow."),
        Text("{exhibit} makes the same comparison for the maximum outflow."),
    ),
}
_UNCERTAINTY = Topic(Chapter.ROUTING, 30, Text("Uncertainty of the results"))
_CONVERGENCE = Topic(Chapter.ROUTING, 40, Text("Convergence of the simulation"))


def _every_curve(title: Text) -> Text:
    return Text("{title}: comparison of the estimates", title=title)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    is_checked = shared.ADMISSIBLE_LEVEL in inputs
    return level_items.with_rounded_periods(
        _safety(inputs, analysis).about(outline.CHECKS if is_checked else outline.LEVELS)
        + (_curves(analysis) + _named_levels(analysis)).about(outline.LEVELS)
        + _convergence(analysis).about(_CONVERGENCE)
        + Findings(opening=[_summary(inputs, analysis)])
    )


def _has_limits(analysis: Analysis) -> bool:
    return bool(analysis.floods.method.alternatives and analysis.floods.method.has_limits)


def _source(analysis: Analysis) -> Text:
    if analysis.floods.method.is_expected:
        return Text(
            "The results are those of the expected curve, which allows for the uncertainty of the flood frequency."
        )
    return Text("The results are the best estimate, with no allowance for the uncertainty of the flood frequency.")


def _summary(inputs: Inputs, analysis: Analysis) -> Table:
    """Far beyond the design return period, the floods are too speculative for a first page."""
    periods, result = analysis.periods, analysis.result
    years, rows = np.unique(periods.all[: periods.in_chart.start], return_index=True)
    rows = rows[years <= 10 * periods.design]
    columns = [
        *stage_items.flood_columns(inputs, analysis.floods, periods.all[rows]),
        items.highest_level_column(_adopted(analysis, result.level.values)[rows]),
        items.highest_outflow_column(_adopted(analysis, result.outflow.values)[rows]),
    ]
    intro = Text("{exhibit} summarises the floods, the levels and the outflows for each return period.")
    mixed = Text(
        "The mean flows and volumes are best estimates. The levels and outflows are those of the expected curve, which "
        "allows for uncertainty by averaging the exceedance probabilities of many plausible frequency curves."
    )
    return Table(None, level_verdicts.SUMMARY, columns, [mixed] * analysis.floods.method.is_expected, intro=intro)


def _variants(estimates: Estimates) -> list[tuple[str, Text, Floats]]:
    return [(key, title, getattr(estimates, key)) for key, title in _CURVES.items()]


def _adopted(analysis: Analysis, estimates: Estimates) -> Floats:
    return estimates.expected if analysis.floods.method.is_expected else estimates.best


def _safety(inputs: Inputs, analysis: Analysis) -> Findings:
    result, years, row = analysis.result, analysis.periods.design, analysis.periods.in_verdict
    level, outflow = (_adopted(analysis, curves.values)[row] for curves in (result.level, result.outflow))
    verdicts, advice = [level_verdicts.design_verdict(inputs, level, outflow)], level_verdicts.advice(inputs, level)
    admissible, reached = inputs.get(shared.ADMISSIBLE_LEVEL), math.nan
    if admissible is not None:
        probability = _adopted(analysis, result.level.exceedance)[0]
        reached = 1 / probability if probability >= RAREST else math.inf
        verdicts.append(level_items.admissible_verdict(admissible, LEVEL.unit(inputs.units), reached, years))
    facts = level_items.safety_facts(years, level, outflow, admissible, reached)
    if _has_limits(analysis):
        lower, upper = result.level.values.lower[row], result.level.values.upper[row]
        verdicts += level_verdicts.limits_in_words(years, lower, upper, LEVEL.unit(inputs.units))
        advice += [level_verdicts.NARROW_THE_LIMITS] * bool(admissible is not None and level <= admissible < upper)
    table = OUTPUTS.facts("stage_safety", facts, [_source(analysis)], intro=level_verdicts.safety_intro(admissible))
    opening = [in_a_row(verdicts[1:])] if verdicts[1:] else []
    return Findings([*verdicts, _source(analysis), *advice], results=[table], opening=opening)


def _curves(analysis: Analysis) -> Findings:
    result, periods, warnings = analysis.result, analysis.periods, [*analysis.notes]
    top, level = result.site.reservoir.top, result.level.values
    extras = [items.observed_series(analysis.observed)] if analysis.observed.size else []
    is_above = np.isinf(np.fmax(level.upper, np.fmax(level.best, level.expected)))
    if is_above.any():
        extras.append(items.reference_line(Text("Top of the reservoir table"), periods.charted, top))
    if (decided := periods.listed[is_above[periods.in_table]]).size:
        note = Text(
            "For return periods of {years} years or more, some of the estimates lie above the reservoir table, which "
            "ends at {top:.2f} {unit}. They are not given, since the table would have to be extended to calculate "
            "them.",
            years=decided.min(),
            top=top,
            unit=LEVEL.unit(result.site.reservoir.units),
        )
        warnings.append(note.as_note())
    outflow_axis = Axis(Text("Outflow"), FLOW, "log")
    return (
        Findings(warnings=warnings)
        + _curve(analysis, "stage_frequency", "level", result.level, items.LEVEL_AXIS, level_items.LEVEL_ERROR, extras)
        + _curve(analysis, "stage_outflows", "outflow", result.outflow, outflow_axis, level_items.FLOW_ERROR, [])
    )


def _curve(
    analysis: Analysis, key: str, name: str, curves: StageCurves, axis: Axis, error: Quantity, extras: Sequence[Series]
) -> Findings:
    values, rows, years = curves.values, analysis.periods.in_table, analysis.periods.all
    every = [(name, _BEST, values.best), *((f"{name}_{k}", title, curve) for k, title, curve in _variants(values))]
    is_above = np.logical_or.reduce([np.isinf(curve[rows]) for _, _, curve in every])
    columns = [
        items.period_column(years[rows]),
        *(Column(column_key, title, curve[rows], axis.quantity) for column_key, title, curve in every),
        Column(f"{name}_error", Text("Sampling error"), curves.error[rows], error),
        Column("above_table", Text("Above the reservoir table"), is_above),
    ]
    listed, drawn, compared = _INTROS[name]
    if name == "level" and analysis.observed.size:
        drawn = Text("{exhibit} compares the computed frequency curve with the observed annual maximum levels.")
    note = Text(
        "The sampling error is one standard deviation of the best estimate, with {events} simulated floods. An "
        "estimate that lies above the reservoir table is not given.",
        events=analysis.result.events,
    )
    x, shown = years[analysis.periods.in_chart], analysis.periods.in_chart
    adopted = _adopted(analysis, values)
    series = [Series(_CURVES["expected"] if analysis.floods.method.is_expected else _BEST, x, adopted[shown])]
    main = [columns[0], Column(name, axis.title, adopted[rows], axis.quantity)]
    if _has_limits(analysis):
        series.append(
            Series(Text("90 % confidence interval"), x, values.lower[shown], "band", values.upper[shown], colour=0)
        )
        main += [column for column in columns if column.key.endswith(("_lower", "_upper"))]
    return Findings(
        checks=[Table(key, _every_curve(OUTPUTS[key]), columns, [note], intro=compared, topic=_UNCERTAINTY)],
        results=[
            Table(None, OUTPUTS[key], main, [_source(analysis)] * (name == "level"), intro=listed),
            Chart(OUTPUTS[key], items.PERIOD_AXIS, axis, [*series, *extras], intro=drawn),
        ],
    )


def _named_levels(analysis: Analysis) -> Findings:
    if not (named := analysis.named):
        return Findings()

    def resolved(probability: Floats) -> Floats:
        return np.where(probability >= RAREST, probability, np.nan)

    estimates = analysis.result.level.exceedance
    probability = resolved(_adopted(analysis, estimates))
    columns = [
        Column("level_name", Text("Reference level"), [name for name, _ in named]),
        items.level_column([level for _, level in named]),
        items.period_column(return_period_of(probability)),
        Column("probability", _BEST, resolved(estimates.best), PROBABILITY),
        *(Column(f"probability_{k}", title, resolved(curve), PROBABILITY) for k, title, curve in _variants(estimates)),
    ]
    note = Text("Probabilities smaller than 1 in {years} are not given.", years=LONGEST_RETURN_PERIOD)
    intro = Text(
        "{exhibit} gives the return period and the annual exceedance probability of each reference level, read from "
        "the same frequency curve as the levels above."
    )
    compared = Text("{exhibit} compares the estimates of the annual exceedance probability of each reference level.")
    title = OUTPUTS["named_level_frequency"]
    adopted = Column("probability", Text("Annual exceedance probability"), probability, PROBABILITY)
    notes = [note, *[Text("The return period is that of the expected curve.")] * analysis.floods.method.is_expected]
    return Findings(
        results=[Table(None, title, [*columns[:3], adopted], intro=intro)],
        checks=[
            Table("named_level_frequency", _every_curve(title), columns, notes, intro=compared, topic=_UNCERTAINTY)
        ],
    )


def _convergence(analysis: Analysis) -> Findings:
    events, sets, rows = zip(*analysis.result.level.convergence, strict=True)

    def at_design(curve: str) -> list[float]:
        return [getattr(estimates, curve)[analysis.periods.in_verdict] for estimates in rows]

    columns = [
        Column("events", Text("Simulated floods"), events, COUNT),
        Column("sets", Text("Parameter sets"), sets, COUNT),
        Column("level", _BEST, at_design("best"), LEVEL),
        *(Column(f"level_{key}", title, at_design(key), LEVEL) for key, title in _CURVES.items()),
    ]
    intro = Text(
        "{exhibit} shows how the {years}-year level changes as the size of the simulation is doubled. The differences "
        "between its last rows indicate the numerical precision of each estimate.",
        years=analysis.periods.design,
    )
    return Findings(checks=[OUTPUTS.table("stage_convergence", columns, intro=intro)])
