"""What is said of why the methods differ, and of what each assumption does to the level of the governing check."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import LEVEL
from addin.model.report import Axis, Chart, Column, Findings, Series, Table
from addin.studies.dam_safety.analysis import Analysis
from addin.studies.dam_safety.comparison import Comparison
from addin.studies.dam_safety.trials import trial_in_words
from addin.studies.models.statistic import LEVEL_STATISTIC
from addin.studies.sections import items, level_items
from calc.messages import Text, in_a_row
from calc.safety.checks import CheckResult, deciding
from calc.safety.sensitivity import Sensitivity

_SENSITIVITY = Topic(Chapter.COMPLIANCE, 40, Text("Sensitivity of the result"))
OUTPUTS = items.Outputs(
    method_levels=Text("Comparison of methods"),
    sensitivity=Text("Sensitivity analysis"),
    adopted_levels=Text("Frequency of the maximum annual level"),
)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    """Its verdicts are the account of the spread, and the sentence on what matters most."""
    if not ((worst := analysis.compared) and (compared := analysis.comparison)):
        return Findings()
    names = [
        Text("{name} (adopted)", name=analysis.adopted.kind.title),
        *(other.kind.title for other in compared.built[1:]),
    ]
    findings = _curves(inputs, compared, names) + _account(compared, names, worst, LEVEL.unit(inputs.units))
    if analysis.sensitivity and analysis.sensitivity.trials:
        findings += _tornado(analysis.sensitivity, worst, analysis.dam.dam.top, LEVEL.unit(inputs.units))
    if worst is not deciding(analysis.outcomes) and findings.verdicts:
        which = Text("The following comparisons refer to the check “{name}”.", name=worst.check.name)
        findings = replace(findings, verdicts=[in_a_row([which, findings.verdicts[0]]), *findings.verdicts[1:]])
    return findings.about(_SENSITIVITY)


def _curves(inputs: Inputs, compared: Comparison, names: Sequence[Text]) -> Findings:
    periods, title = compared.periods, OUTPUTS["adopted_levels"]
    series = [
        Series(name, periods.charted, curve[periods.in_chart], "dashed" if index else "line")
        for index, (name, curve) in enumerate(zip(names, compared.curves, strict=True))
    ]
    series += [items.observed_series(compared.observed)] if compared.observed.size else []
    series += level_items.limit_lines(inputs, periods.charted)
    levels = items.highest_level_column(compared.curves[0, periods.in_table])
    intro = (
        Text("{exhibit} shows the frequency curve of the maximum annual level by each method that the data allow.")
        if len(names) > 1
        else Text("{exhibit} shows the frequency curve of the maximum annual level.")
    )
    chart = Chart(title, items.PERIOD_AXIS, items.LEVEL_AXIS, series, intro=intro, topic=outline.LEVELS)
    # The table of floods gives these levels too.
    table = Table("adopted_levels", title, [items.period_column(periods.listed), levels])
    return Findings(warnings=compared.notes, results=[chart], outputs=[table])


def _account(compared: Comparison, names: Sequence[Text], worst: CheckResult, unit: Text | str) -> Findings:
    built, alike, years = compared.built, compared.alike, compared.periods.design
    levels = compared.curves[:, compared.periods.in_verdict]
    doubts = [next(iter(method.blocking_notes), None) for method in built]
    columns = [
        Column("method", Text("Method"), [method.kind.name for method in built]),
        Column("level", Text("{years}-year level", years=years), levels, LEVEL),
        Column("distribution", Text("Distribution"), [method.family_title for method in built]),
        Column("level_alike", Text("Level with the adopted distribution"), alike, LEVEL),
        Column("basis", Text("Data used"), [method.floods.basis for method in built]),
        Column("level_statistic", LEVEL_STATISTIC.title, [method.floods.method.statistic for method in built]),
    ]
    notes = [
        items.named(method.kind.title, doubt) for method, doubt in zip(built[1:], doubts[1:], strict=True) if doubt
    ]
    whole = OUTPUTS.table("method_levels", columns)
    if len(built) == 1:
        return Findings(outputs=[whole])
    curves = Column(
        "curve", LEVEL_STATISTIC.title, [level_items.STATISTICS[each.floods.method.statistic] for each in built]
    )
    intro = Text(
        "As a cross-check, the {years}-year level was also calculated by the other methods that the data allow. "
        "{exhibit} compares the results. In its last column, every method uses the best fit of the adopted "
        "distribution, so any difference is due to the method alone.",
        years=years,
    )
    shown = Table(
        None,
        whole.title,
        [Column("method", Text("Method"), names), columns[4], columns[2], curves, columns[1], columns[3]],
        notes,
        intro=intro,
    )
    said = [
        Text(
            "As a cross-check, {name} gives a {years}-year level of {level:.2f} {unit}.",
            name=method.kind.in_prose,
            years=years,
            level=level,
            unit=unit,
        )
        if math.isfinite(level)
        else Text("As a cross-check, {name} gives a level above the reservoir table.", name=method.kind.in_prose)
        for method, level in zip(built[1:], levels[1:], strict=True)
    ]
    if np.isfinite(alike).all():
        said.append(
            Text(
                "With the same distribution, the methods agree within {spread:.2f} {unit}.",
                spread=np.ptp(alike),
                unit=unit,
            )
        )
    account = in_a_row(said)
    allowed = worst.check.highest_allowed
    against = [
        method.kind.in_prose
        for method, level in zip(built, levels, strict=True)
        if method.is_believable and level > allowed
    ]
    dissent = Text(
        "The governing criterion is met according to the adopted method, but not according to {names}. The choice of "
        "method should be justified.",
        names=against,
    )
    warnings = [dissent] if worst.result == "pass" and against else []
    return Findings(verdicts=[account], warnings=warnings, results=[shown], outputs=[whole])


def _tornado(tried: Sensitivity, worst: CheckResult, top: float, unit: Text | str) -> Findings:
    trials, level, years = tried.trials, worst.level, worst.check.return_period
    columns = [
        Column("assumption", Text("Assumption"), [trial.assumption for trial in trials]),
        Column("change", Text("Changed to"), [trial.change for trial in trials]),
        Column("level", Text("{years}-year level", years=years), [trial.level for trial in trials], LEVEL),
        Column("difference", Text("Difference"), [trial.level - level for trial in trials], LEVEL),
    ]
    notes = [level_items.DASH_NOTE] * any(math.isinf(trial.level) for trial in trials)
    bars = [
        Series(name, [low, min(high, top)], [-row] * 2, "bar", colour=row)
        for row, (name, (low, high)) in enumerate(tried.ranges.items())
    ]
    across = [0.6, 0.4 - len(bars)]
    bars.append(Series(Text("Adopted"), [level] * 2, across, "reference"))
    if not math.isnan(allowed := worst.check.highest_allowed):
        bars.append(Series(Text("Highest level that complies"), [allowed] * 2, across, "reference", colour=1))
    title = Text("Sensitivity of the {years}-year level", years=years)
    drawn = Text("In {exhibit}, each bar spans the levels obtained by varying one assumption.")
    chart = Chart(title, items.LEVEL_AXIS, Axis("", scale="unmarked"), bars, intro=drawn)
    largest = max(trials, key=lambda trial: abs(trial.level - level))
    said = [
        trial_in_words(largest, unit),
        Text("No other change tested has a greater effect on the {years}-year level.", years=years),
    ]
    if reversing := [trial for trial in trials if worst.is_reversed_by(trial.level)]:
        # The mildest change of each kind shows how little it takes.
        mildest = {t.assumption: t for t in sorted(reversing, key=lambda trial: -abs(trial.level - level))}
        outcome = (
            Text("The criterion would then not be met.")
            if worst.result == "pass"
            else Text("The criterion would then be met.")
        )
        others = [trial for trial in mildest.values() if trial is not largest]
        same = Text("That change would reverse the result of the check.")
        said[1:1] = [same] * (largest in reversing)
        said += [sentence for trial in others for sentence in (trial_in_words(trial, unit), outcome)]
    elif worst.is_judged:
        said.append(Text("No single change of assumption reverses the result of the check."))
    listed = Text(
        "The calculation was repeated with one assumption changed at a time. {exhibit} gives the resulting levels, and "
        "their difference from the adopted level of {level:.2f} {unit}.",
        level=level,
        unit=unit,
    )
    return Findings(
        verdicts=[in_a_row(said)], results=[OUTPUTS.table("sensitivity", columns, notes, intro=listed), chart]
    )
