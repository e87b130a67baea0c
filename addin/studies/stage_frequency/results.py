"""What the stage-frequency study reports."""

import math
from collections.abc import Sequence

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.quantities import COUNT, FLOW, LEVEL, PROBABILITY, Quantity
from addin.model.report import Axis, Chart, Column, Findings, Series, Table
from addin.studies.models import shared
from addin.studies.sections import items, level_items
from addin.studies.stage_frequency.analysis import Analysis
from calc.arrays import Floats
from calc.levels.stage_frequency import StageCurves
from calc.messages import Text
from calc.return_periods import LONGEST_RETURN_PERIOD, return_period_of
from calc.uncertainty import Estimates

OUTPUTS = items.Outputs(
    stage_safety=level_items.SAFETY,
    stage_frequency=Text("Frequency of the maximum annual level"),
    stage_outflows=Text("Frequency of the highest outflow"),
    named_level_frequency=Text("Annual probability of passing each named level"),
    stage_convergence=Text("Convergence at the design return period"),
)
RAREST = 1 / LONGEST_RETURN_PERIOD
_CURVES = {
    "expected": Text("Expected"),
    "median": Text("Median"),
    "lower": Text("Lower limit, 5 %"),
    "upper": Text("Upper limit, 95 %"),
}
_BEST = Text("Best estimate")


def _every_curve(title: Text) -> Text:
    return Text("{title}: every curve", title=title)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    return _safety(inputs, analysis) + _curves(analysis) + _named_levels(analysis) + _convergence(analysis)


def _curve_name(analysis: Analysis) -> Text:
    return Text("expected curve") if analysis.floods.method.is_expected else Text("best estimate")


def _source(analysis: Analysis) -> Text:
    return Text("From the {curve}.", curve=_curve_name(analysis))


def _variants(estimates: Estimates) -> list[tuple[str, Text, Floats]]:
    return [(key, title, getattr(estimates, key)) for key, title in _CURVES.items()]


def _adopted(analysis: Analysis, estimates: Estimates) -> Floats:
    return estimates.expected if analysis.floods.method.is_expected else estimates.best


def _safety(inputs: Inputs, analysis: Analysis) -> Findings:
    result, years, row = analysis.result, analysis.periods.design, analysis.periods.in_verdict
    level, outflow = (_adopted(analysis, curves.values)[row] for curves in (result.level, result.outflow))
    if math.isfinite(level):
        curve, margins = _curve_name(analysis), level_items.level_with_margins(inputs, level)
        verdicts = [Text("On the {curve}, the {years}-year level is {level}.", curve=curve, years=years, level=margins)]
    else:
        verdicts = [level_items.above_table_verdict(years)]
    admissible, reached = inputs.get(shared.ADMISSIBLE_LEVEL), math.nan
    if admissible is not None:
        probability = _adopted(analysis, result.level.exceedance)[0]
        reached = 1 / probability if probability >= RAREST else math.inf
        verdicts.append(level_items.admissible_verdict(admissible, LEVEL.unit(inputs.units), reached, years))
    facts = level_items.safety_facts(years, level, outflow, admissible, reached)
    return Findings(verdicts, results=[OUTPUTS.facts("stage_safety", facts, [_source(analysis)])])


def _curves(analysis: Analysis) -> Findings:
    result, periods, warnings = analysis.result, analysis.periods, [*analysis.notes]
    top, level = result.site.reservoir.top, result.level.values
    extras = [items.observed_series(analysis.observed)] if analysis.observed.size else []
    is_above = np.isinf(np.fmax(level.upper, np.fmax(level.best, level.expected)))
    if is_above.any():
        extras.append(items.reference_line(Text("Top of the table"), periods.charted, top))
    if (decided := periods.listed[is_above[periods.in_table]]).size:
        note = Text(
            "From T = {years} on, the top of the reservoir table ({top}) decides some of the curves, and no "
            "number is given for those. Extend the table upwards.",
            years=decided.min(),
            top=top,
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
        Column("above_table", Text("Above the table"), is_above),
    ]
    note = Text(
        "{events} events. The sampling error is one standard deviation of the best estimate. Where the table's top "
        "decides a curve, it has no number.",
        events=analysis.result.events,
    )
    x, shown = years[analysis.periods.in_chart], analysis.periods.in_chart
    adopted = _adopted(analysis, values)
    series = [Series(_CURVES["expected"] if analysis.floods.method.is_expected else _BEST, x, adopted[shown])]
    main = [columns[0], Column(name, axis.title, adopted[rows], axis.quantity)]
    if analysis.floods.method.alternatives and analysis.floods.method.has_limits:
        series.append(Series(Text("90 % band"), x, values.lower[shown], "band", values.upper[shown], colour=0))
        main += [column for column in columns if column.key.endswith(("_lower", "_upper"))]
    return Findings(
        checks=[Table(key, _every_curve(OUTPUTS[key]), columns, [note])],
        results=[
            Table(None, OUTPUTS[key], main, [_source(analysis)]),
            Chart(OUTPUTS[key], items.PERIOD_AXIS, axis, [*series, *extras]),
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
        Column("level_name", Text("Name"), [name for name, _ in named]),
        items.level_column([level for _, level in named]),
        items.period_column(return_period_of(probability)),
        Column("probability", _BEST, resolved(estimates.best), PROBABILITY),
        *(Column(f"probability_{k}", title, resolved(curve), PROBABILITY) for k, title, curve in _variants(estimates)),
    ]
    note = Text(
        "The return period is that of the {curve}. A probability below {least} is not given.",
        curve=_curve_name(analysis),
        least=RAREST,
    )
    title = OUTPUTS["named_level_frequency"]
    adopted = Column("probability", Text("Annual exceedance probability"), probability, PROBABILITY)
    return Findings(
        results=[Table(None, title, [*columns[:3], adopted], [_source(analysis)])],
        checks=[Table("named_level_frequency", _every_curve(title), columns, [note])],
    )


def _convergence(analysis: Analysis) -> Findings:
    events, sets, rows = zip(*analysis.result.level.convergence, strict=True)

    def at_design(curve: str) -> list[float]:
        return [getattr(estimates, curve)[analysis.periods.in_verdict] for estimates in rows]

    columns = [
        Column("events", Text("Events"), events, COUNT),
        Column("sets", Text("Parameter sets"), sets, COUNT),
        Column("level", _BEST, at_design("best"), LEVEL),
        *(Column(f"level_{key}", title, at_design(key), LEVEL) for key, title in _CURVES.items()),
    ]
    note = Text("Each row uses twice the events and parameter sets of the one before. The levels should settle.")
    return Findings(checks=[OUTPUTS.table("stage_convergence", columns, [note])])
