"""What the peak-volume study concludes: frequency curves, the admissible level and the weir."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.model.quantities import COUNT, FLOW, LENGTH, LEVEL, PROBABILITY, YEARS
from addin.model.report import Axis, Chart, Column, Facts, Findings, Series, Table, fact
from addin.studies.peak_volume.analysis import Analysis
from addin.studies.sections import items, level_items
from calc.arrays import Floats
from calc.levels.sizing import LENGTH_RANGE, MOST_GATES
from calc.messages import Text
from calc.return_periods import return_period_of
from calc.studies.peak_volume import PeakVolumeInputs, PeakVolumeResult, Sizing

OUTPUTS = items.Outputs(
    level_frequency=Text("Frequency of the highest level and outflow"),
    safety=level_items.SAFETY,
    spillway_trials=Text("Trial lengths of the weir"),
    gate_trials=Text("Trial numbers of gates"),
)


def section(analysis: Analysis, crest: float | None) -> Findings:
    study, result = analysis.study, analysis.result
    frequency, safety = _frequency(analysis), _safety(study, result, crest)
    verdicts = [*_verdicts(study, result, crest)]
    # The design level is the answer, so it is shown before the curves.
    findings = replace(frequency + safety, verdicts=verdicts, results=[*safety.results, *frequency.results])
    if result.sizing:
        findings += _sizing(study, result.sizing)
    is_idle = study.trial_lengths is not None and (not result.sizing or result.sizing.trials.counts_gates)
    idle = Text("The trial lengths were not used: sizing needs a weir and an admissible level.")
    return findings + Findings(warnings=[idle] * is_idle)


def _frequency(analysis: Analysis) -> Findings:
    result, years = analysis.result, analysis.study.return_periods
    simulation, integrated = result.simulation, result.integrated
    level, level_error = simulation.level.quantile(years)
    outflow, outflow_error = simulation.outflow.quantile(years)
    exact_level, exact_outflow = integrated.level.quantile(years), integrated.outflow.quantile(years)
    columns = [
        items.period_column(years),
        items.highest_level_column(exact_level),
        items.highest_outflow_column(exact_outflow),
        Column("level_error", Text("Sampling error of level"), level_error, level_items.LEVEL_ERROR),
        Column("outflow_error", Text("Sampling error of outflow"), outflow_error, level_items.FLOW_ERROR),
        Column("level_exact", Text("Level, without sampling"), exact_level, LEVEL),
        Column("outflow_exact", Text("Outflow, without sampling"), exact_outflow, FLOW),
        Column("peak", Text("Peak inflow"), analysis.floods.distribution.quantile(years), FLOW),
        Column("level_sampled", Text("Level, Monte Carlo"), level, LEVEL),
        Column("outflow_sampled", Text("Outflow, Monte Carlo"), outflow, FLOW),
    ]
    note = Text(
        "{events} events, by {sampling} sampling. The sampling error is one standard deviation; "
        "it leaves out the uncertainty of the models.",
        events=simulation.events,
        sampling=Text("stratified") if simulation.stratified else Text("plain"),
    )
    whole = OUTPUTS.table("level_frequency", columns)
    checked = [columns[index] for index in (0, 5, 8, 3, 6, 9, 4)]
    return Findings(
        warnings=[*_sampling_warnings(result, years)],
        results=[Table(None, whole.title, [columns[0], columns[7], *columns[1:3]]), *_frequency_charts(analysis)],
        checks=[Table(None, Text("Check of the levels by Monte Carlo"), checked, [note])],
        outputs=[whole],
    )


def _sampling_warnings(result: PeakVolumeResult, years: Floats) -> Iterator[Text]:
    simulation, integrated = result.simulation, result.integrated
    (level, level_error), (outflow, _) = simulation.level.quantile(years), simulation.outflow.quantile(years)
    exact_level = integrated.level.quantile(years)
    if (starved := years[np.isnan(level) | np.isnan(outflow)]).size:
        yield Text(
            "{events} events are too few for T = {periods}, so no Monte Carlo value is given there. Plain "
            "sampling needs 10·T events; add events, or use stratified sampling.",
            events=simulation.events,
            periods=starved.tolist(),
        ).as_note()
    with np.errstate(invalid="ignore"):
        slack = 5 * level_error + 0.01 * np.abs(exact_level - result.site.median_start) + 1e-3
        differing = years[np.isfinite(level + exact_level) & (np.abs(level - exact_level) > slack)]
    if differing.size:
        yield Text(
            "For T = {periods}, the levels with and without sampling differ by more than the sampling error "
            "explains. Run more events, and rely on the Monte Carlo value if they still do.",
            periods=differing.tolist(),
        )
    top = result.site.reservoir.top
    decided = years[np.isinf(level) | np.isinf(exact_level)]
    if decided.size or (simulation.above_table and not simulation.stratified):
        yield Text(
            "{count} of the {events} events rise above the reservoir table, which ends at level {top} "
            "(a return period of {years:.3g} years). They count as exceeding every level in it.",
            count=simulation.above_table,
            events=simulation.events,
            top=top,
            years=float(return_period_of(integrated.level.exceedance(top))),
        ).as_note()
    if decided.size:
        yield Text(
            "Events above the table decide T = {periods}, so no number is given. Extend the table upwards.",
            periods=decided.tolist(),
        )


def _frequency_charts(analysis: Analysis) -> list[Chart]:
    study, integrated, years = analysis.study, analysis.result.integrated, analysis.charted
    levels = [Series(Text("Highest level"), years, integrated.level.quantile(years))]
    outflows = [Series(Text("Highest outflow"), years, integrated.outflow.quantile(years))]
    if bands := analysis.bands:
        for series, limits in ((levels, bands.level), (outflows, bands.outflow)):
            lower, upper = limits[:, study.return_periods.size + 1 :]
            series.append(Series(Text("90 % band"), years, lower, "band", upper, colour=0))
    if study.admissible_level is not None:
        levels.append(items.reference_line(Text("Admissible level"), years, study.admissible_level))
    outflows.append(Series(Text("Peak inflow"), years, analysis.floods.distribution.quantile(years), "dashed"))
    return [
        Chart(Text("Frequency of the maximum annual level"), items.PERIOD_AXIS, items.LEVEL_AXIS, levels),
        Chart(Text("Frequency of the highest outflow"), items.PERIOD_AXIS, items.FLOW_AXIS, outflows),
    ]


def _verdicts(study: PeakVolumeInputs, result: PeakVolumeResult, crest: float | None) -> Iterator[Text]:
    years, admissible, units = study.design_return_period, study.admissible_level, study.reservoir.units
    level, outflow = (float(curve.quantile(years)) for curve in result.integrated)
    unit = LEVEL.unit(units)
    if math.isfinite(level):
        yield Text(
            "The {years}-year level is {level:.2f} {unit}, and the {years}-year outflow {outflow:.4g} {flow_unit}.",
            years=years, level=level, unit=unit, outflow=outflow, flow_unit=FLOW.unit(units),
        )  # fmt: skip
    else:
        yield level_items.above_table_verdict(years)
    if admissible is not None:
        yield level_items.admissible_verdict(admissible, unit, result.integrated.level.return_period(admissible), years)
    if crest is None or not math.isfinite(level):
        return
    if crest >= level:
        yield Text("The dam crest stands {margin:.2f} {unit} above that design level.", margin=crest - level, unit=unit)
    else:
        yield Text("The design level overtops the dam crest by {margin:.2f} {unit}.", margin=level - crest, unit=unit)


def _safety(study: PeakVolumeInputs, result: PeakVolumeResult, crest: float | None) -> Findings:
    years, admissible = study.design_return_period, study.admissible_level
    level, outflow = (float(curve.quantile(years)) for curve in result.integrated)
    reached, sampled = math.nan, math.nan
    if admissible is not None:
        reached = result.integrated.level.return_period(admissible)
        probability, error = result.simulation.level.exceedance(admissible)
        sampled = 1 / probability if probability > 3 * error else math.nan
    required = result.sizing.required_length if result.sizing else None
    counts_gates = bool(result.sizing and result.sizing.trials.counts_gates)
    length = None if counts_gates else required
    facts = [
        *level_items.safety_facts(years, level, outflow, admissible, reached),
        fact("return_period_sampled", Text("The same, by Monte Carlo"), sampled, YEARS),
        fact("probability", Text("Its annual exceedance probability"), 1 / reached or None, PROBABILITY),
        fact("crest_freeboard", Text("Freeboard to the dam crest"), None if crest is None else crest - level, LEVEL),
        fact("required_length", Text("Weir length that meets the design return period"), length, LENGTH),
    ]
    if counts_gates:
        facts.append(fact("required_gates", Text("Gates that meet the design return period"), required, COUNT))
    shown = [
        fact(row.key, row.title, _long_enough(length), LENGTH) if row.key == "required_length" and length else row
        for row in facts
        if row.key != "return_period_sampled" and row.values != [None]
    ]
    return Findings(results=[Facts(None, OUTPUTS["safety"], shown)], outputs=[OUTPUTS.facts("safety", facts)])


def _long_enough(length: float) -> float:
    """Rounded up to the digit that is printed, since a shorter weir would fall short of the return period."""
    return math.ceil(10 * length) / 10 if math.isfinite(length) else length


def _sizing(study: PeakVolumeInputs, sizing: Sizing) -> Findings:
    assert study.admissible_level is not None
    needed, present = sizing.required_length, sizing.trials.present
    unit, years = LENGTH.unit(study.reservoir.units), study.design_return_period
    key, size = "spillway_trials", Column("length", Text("Length"), sizing.lengths, LENGTH)
    title = Text("Return period against weir length")
    if sizing.trials.counts_gates:
        key, size = "gate_trials", Column("gates", Text("Gates"), sizing.lengths, COUNT)
        title = Text("Return period against the number of gates")
        verdict = (
            Text("Not even {most} such gates give the admissible level {years} years.", most=MOST_GATES, years=years)
            if math.isinf(needed)
            else Text(
                "The fewest such gates that give the admissible level {years} years: {needed}. There are {present}.",
                years=years, needed=needed, present=present,
            )
        )  # fmt: skip
    elif needed == 0:
        verdict = Text("The admissible level meets {years} years with next to no weir.", years=years)
    elif math.isinf(needed):
        verdict = Text(
            "No weir up to {length:.4g} {unit} long gives the admissible level {years} years.",
            length=present * LENGTH_RANGE, unit=unit, years=years,
        )  # fmt: skip
    else:
        verdict = Text(
            "A weir {needed:.1f} {unit} long gives the admissible level {years} years; "
            "the present one is {present:.1f} {unit}.",
            needed=_long_enough(needed), unit=unit, years=years, present=present,
        )  # fmt: skip
    if len((dam := sizing.trials.dam).sizable) > 1:
        verdict = items.named(dam.name_of(sizing.trials.outlet), verdict)
    columns = [
        size,
        Column("return_period", Text("Return period of the admissible level"), sizing.return_periods, YEARS),
        Column("design_level", Text("Design level"), sizing.design_levels, LEVEL),
        Column("freeboard", Text("Freeboard"), study.admissible_level - sizing.design_levels, LEVEL),
    ]
    order = sizing.lengths.argsort()
    series = [
        Series(Text("Admissible level"), sizing.lengths[order], sizing.return_periods[order]),
        items.reference_line(Text("Design return period"), sizing.lengths, years),
    ]
    axes = Axis(size.title, size.quantity), Axis(Text("Return period"), YEARS, "log")
    return Findings([verdict], results=[OUTPUTS.table(key, columns), Chart(title, *axes, series)])
