"""How the checks were made, as the annex states it, and the governing one followed by hand."""

import math
from collections.abc import Sequence
from dataclasses import replace

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import LEVEL, Quantity
from addin.model.report import Equation, Facts, Findings, Item, Table, fact
from addin.studies.dam_safety import given, waves
from addin.studies.dam_safety.analysis import Analysis
from addin.studies.dam_safety.methods import Built
from addin.studies.models import shared
from addin.studies.models.floods import Floods
from addin.studies.models.flow_duration import DurationFloods
from addin.studies.models.peak_volume import PeakVolumeFloods, RecordTests
from addin.studies.models.rainfall import RainFloods
from addin.studies.models.stage_frequency import MeanFlowFloods
from addin.studies.sections import duration_items, peak_volume_items, stage_items, worked_flood
from addin.studies.sections.rain import storm_data, storm_floods, storm_method, worked_storm
from calc.levels.rainfall import RainMethod
from calc.messages import Text, in_a_row
from calc.reservoir.case import Case
from calc.reservoir.waves import Allowance
from calc.safety.checks import CheckResult, governing
from calc.safety.confidence import FIRM_CHANCE

_WAVES = Topic(Chapter.COMPLIANCE, 20, Text("Freeboard for waves"))
_HOW_CHECKED = Text(
    "A criterion is met if the maximum reservoir level, plus the waves where the criterion includes them, does not "
    "exceed its limit."
)
_HOW_FIRM = Text(
    "A record of limited length is consistent with many flood frequency curves. The probability of non-compliance is "
    "the share of those curves for which the criterion is not met. A result is called conclusive if the opposite "
    "result has a probability of less than {percent:.0f} %, and no other credible distribution or method reverses it.",
    percent=100 * FIRM_CHANCE,
)


def how_checked(analysis: Analysis) -> list[Text]:
    if not analysis.compared:
        return [_HOW_CHECKED]
    method, case = analysis.adopted.floods.method, analysis.compared.check.case(analysis.dam.case)
    is_of_flood = not method.weighs(case) or (isinstance(method, RainMethod) and method.is_plain(case))
    period = (
        Text("Each level is assigned the return period of the design flood that causes it.")
        if is_of_flood
        else Text("The return period of a check refers to the reservoir level, and not to the inflow.")
    )
    return [in_a_row([_HOW_CHECKED, period]), _HOW_FIRM]


def floods_section(adopted: Built) -> Findings:
    """What the adopted method says of its floods, without the output names, which belong to its own study."""
    if adopted.kind is given.METHOD:
        stated = Findings(method=[worked_flood.LEVEL_POOL, worked_flood.CONTINUITY]).about(outline.ROUTING)
        return stated + Findings(warnings=given.idle_notes(adopted.inputs))
    said = _floods_section(adopted.floods, adopted.inputs)

    def keyless(listed: Sequence[Item]) -> list[Item]:
        return [replace(item, key=None) if isinstance(item, Table) else item for item in listed]

    return replace(said, warnings=(), data=keyless(said.data), checks=keyless(said.checks))


def _floods_section(floods: Floods, inputs: Inputs) -> Findings:
    years = inputs[shared.DESIGN_RETURN_PERIOD]
    match floods:
        case PeakVolumeFloods(tests=RecordTests() as tests):
            tested = peak_volume_items.tests_section(floods, tests, years)
            uncertain = Findings(method=[in_a_row(floods.account)] if floods.account else []).about(outline.UNCERTAINTY)
            return (
                peak_volume_items.section(inputs, floods)
                + tested
                + peak_volume_items.peaks_table(inputs, floods)
                + uncertain
            )
        case MeanFlowFloods():
            return stage_items.section(inputs, floods, years)
        case DurationFloods():
            return duration_items.section(inputs, floods)
    assert isinstance(floods, RainFloods)
    stated = storm_method.section(inputs, floods.storms, floods.rational, has_dam=True)
    data = storm_data.section(inputs, floods.storms, floods.limits)
    if isinstance(floods.method, RainMethod) and floods.method.variation:
        stated += storm_method.variation_section(inputs, floods.storms, floods.method.variation)
    return stated + data + storm_data.rational_section(floods.rational)


def storms_section(inputs: Inputs, analysis: Analysis) -> Findings:
    """The storms behind the checks whose floods come from rain."""
    if not (rain := analysis.rain):
        return Findings()
    findings = Findings()
    if not isinstance(analysis.adopted.floods, RainFloods):  # Then the rain gives only the probable maximum flood.
        rain = rain.only_maximum()
        stated = storm_method.section(inputs, rain, None, has_dam=True)
        findings += Findings(
            method=stated.method,
            warnings=rain.notes,
            data=storm_data.section(inputs, rain, None).data,
            references=stated.references,
        )
    names = [outcome.check.name for outcome in analysis.storms]
    results: list[Item] = [storm_floods.storm_table(names, list(analysis.storms.values()), inputs)]
    warnings = []
    for outcome, storm in analysis.storms.items():
        case = outcome.check.case(analysis.dam.case)
        warnings += storm_floods.storm_notes(inputs, storm, case)
        if outcome is governing(analysis.outcomes):
            results += [storm_floods.duration_table(storm, case), storm_floods.hydrograph_items(storm)[0]]
    return findings + Findings(warnings=warnings, results=results).about(outline.LEVELS)


def worked_items(inputs: Inputs, analysis: Analysis) -> list[Item]:
    """A flood that reaches the level of the governing check, and then its margin."""
    if not (outcome := governing(analysis.outcomes)):
        return []
    check, level, case = outcome.check, outcome.level, outcome.check.case(analysis.dam.case)
    if not case.rises_to(level) or not (said := _flood_items(inputs, analysis, outcome, case)):
        return []
    said.insert(
        0,
        Text(
            "This section follows one flood through the reservoir, so that the result of the governing check, "
            "“{name}”, can be verified by hand.",
            name=check.name,
        ),
    )
    if math.isfinite(outcome.margin) and not math.isnan(check.waves):
        terms = " - ".join(f"{value:.2f}" for value in (check.limit or 0, level, check.waves))
        said += [
            Text(
                "The margin is the limit minus the level and the freeboard for waves. It is calculated before "
                "rounding, so its last digit may differ from that of the sum shown:"
            ),
            Equation(f"{terms} = {outcome.margin:z.2f}"),
        ]
    return said


def _flood_items(inputs: Inputs, analysis: Analysis, outcome: CheckResult, case: Case) -> list[Item]:
    if analysis.rain and (storm := analysis.storms.get(outcome)):
        reaching = Text(
            "The level of the check allows for the variability of the storm, the soil moisture and the initial level. "
            "The storm followed here has the usual time pattern and soil moisture, and is just large enough to reach "
            "that level from the median initial level."
        )
        if case.months:
            reaching = Text(
                "The level of the check allows for the variability of the storm, the soil moisture and the initial "
                "level. The storm followed here has the usual time pattern and soil moisture, and is just large enough "
                "to reach that level from the highest level of the months with floods."
            )
        is_weighed = bool(storm.years and storm.years != outcome.check.return_period)
        return [*[reaching] * is_weighed, *worked_storm.storm_by_hand(inputs, analysis.rain, storm, case)]
    if not (flood := analysis.followed):
        return []
    floods, years, said = analysis.adopted.floods, outcome.check.return_period, list[Item]()
    if years and isinstance(floods, MeanFlowFloods):
        said = [stage_items.flood_in_words(floods.distribution, flood, outcome.level, years, inputs.units)]
    elif years and flood.shape and isinstance(floods, PeakVolumeFloods):
        said += peak_volume_items.flood_in_words(floods.method.model, flood.shape, flood.routing, years, inputs.units)
    return [*said, *worked_flood.routing_items(flood.routing, case.dam)]


def waves_section(inputs: Inputs, allowance: Allowance, *, is_used: bool) -> Findings:
    """Nothing is said of waves that no check counts, though their named output stays."""
    facts = _wave_facts(inputs, allowance)
    if not is_used:
        return Findings(outputs=facts)
    if not (allowance.waves and allowance.runup):
        typed = Text(
            "The freeboard for waves, {height:.2f} {unit}, was specified by the engineer.",
            height=allowance.height,
            unit=LEVEL.unit(inputs.units),
        )
        return Findings(method=[typed] * (waves.WAVE_FREEBOARD in inputs)).about(_WAVES)
    formulas, method = (*allowance.waves.formulas, *allowance.runup.formulas), list[Item]()
    for formula in formulas:
        method += [*([formula.words] if formula.words else []), *map(Equation, formula.equations)]
    sources = [formula.source for formula in formulas if formula.source]
    return Findings(warnings=allowance.runup.warnings, method=method, checks=facts, references=sources).about(_WAVES)


def _wave_facts(inputs: Inputs, allowance: Allowance) -> list[Facts]:
    if not (allowance.waves and allowance.runup):
        return []
    found, seconds = allowance.waves, Quantity("s", decimals=2)
    facts = [
        fact("wind_speed", waves.WIND_SPEED.title, inputs[waves.WIND_SPEED], waves.SPEED),
        fact("adjusted_wind", Text("Adjusted wind speed"), found.adjusted_wind, waves.SPEED),
        fact("fetch", waves.FETCH.title, allowance.fetch, waves.DISTANCE),
        fact("mean_depth", waves.DEPTH.title, inputs.get(waves.DEPTH), LEVEL),
        fact("wave_height", Text("Significant wave height"), found.height, LEVEL),
        fact("peak_period", Text("Peak period"), found.period, seconds),
        fact("spectral_period", Text("Spectral period"), found.spectral_period, seconds),
        fact("setup", Text("Wind set-up"), found.setup, LEVEL),
        fact("runup", Text("Run-up"), allowance.runup.height, LEVEL),
        fact("wave_freeboard", waves.WAVE_FREEBOARD.title, allowance.height, LEVEL),
    ]
    return [
        Facts(
            "wave_allowance",
            Text("Waves"),
            facts,
            intro=Text(
                "{exhibit} gives the data and the results. The freeboard for waves is the sum of the set-up and the "
                "run-up."
            ),
        )
    ]
