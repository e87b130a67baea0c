"""The study ``stage-frequency``."""

import numpy as np

from addin.report import Equation, Findings
from addin.studies import dam_safety, items, shared
from addin.studies.stage_frequency import inputs, loading, results
from addin.study import Inputs, Study
from calc.arrays import floats
from calc.messages import InputError, Text
from calc.reservoir.reweighting import BINS
from calc.reservoir.storage import Reservoir
from calc.return_periods import check_reach
from calc.studies.stage_frequency import StageFrequencyInputs, stage_frequency
from calc.work import Progress

_USUAL_PERIODS = (2, 5, 10, 50, 100, 500, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8)
_LONGEST = 1e8
_FEWEST_TO_A_BIN = 10
_REFERENCE = (
    "US Army Corps of Engineers, Risk Management Center. RMC-RFA, reservoir frequency analysis software, "
    "and its R port rfaR, version 0.5.1."
)


def run(given: Inputs, progress: Progress) -> Findings:
    findings = Findings(references=[_REFERENCE], method=list(_method()))
    listed = given[shared.RETURN_PERIODS] if shared.RETURN_PERIODS in given else floats(_USUAL_PERIODS)
    design = given[shared.DESIGN_RETURN_PERIOD]
    check_reach(listed, _LONGEST, shared.RETURN_PERIODS.name)
    check_reach(design, _LONGEST, shared.DESIGN_RETURN_PERIOD.name)
    events = given.get(shared.EVENTS) or StageFrequencyInputs.events
    if events < _FEWEST_TO_A_BIN * BINS:
        raise InputError("This study needs at least {fewest} events.", fewest=_FEWEST_TO_A_BIN * BINS).about(
            shared.EVENTS.name
        )
    reservoir = shared.reservoir_of(given)
    named = _named_levels(given, reservoir)
    longest = max(listed.max(), design)
    model, alternatives, season = loading.models_of(given, findings, longest)
    study = StageFrequencyInputs(
        model,
        alternatives,
        24 * given[inputs.CRITICAL_DURATION],
        shared.shapes_of(given),
        reservoir,
        loading.start_levels_of(given, findings, reservoir, season),
        np.concatenate([listed, [design], items.smooth_periods(longest, 80)]),
        [level for _, level in named],
        given.get(inputs.STEP),
        24 * (given.get(inputs.ROUTING_DAYS) or 0),
        events,
        given[shared.SEED],
    )
    result = stage_frequency(study, progress)
    reporter = results.Reporter(findings, study, result, listed.size)
    reporter.safety(given, given.get(shared.ADMISSIBLE_LEVEL))
    reporter.curves(loading.observed_levels(given))
    reporter.named_levels(named)
    reporter.convergence()
    findings.warnings += reservoir.notes
    if short := [shape.name for shape in study.shapes if shape.hydrograph.duration < study.hours]:
        findings.warnings.append(
            Text("These shapes are shorter than the critical duration, which raises their peaks: {names}.", names=short)
        )
    findings.data += dam_safety.site_items(result.site, shared.outlets_of(given))
    return findings


def _named_levels(given: Inputs, reservoir: Reservoir) -> list[tuple[Text | str, float]]:
    named: list[tuple[Text | str, float]] = []
    if shared.ADMISSIBLE_LEVEL in given:
        level = reservoir.within(given[shared.ADMISSIBLE_LEVEL], shared.ADMISSIBLE_LEVEL.name)
        named.append((shared.ADMISSIBLE_LEVEL.title, float(level)))
    if shared.CREST_LEVEL in given and reservoir.level[0] <= given[shared.CREST_LEVEL] <= reservoir.top:
        named.append((shared.CREST_LEVEL.title, given[shared.CREST_LEVEL]))
    own = given.get(inputs.NAMED_LEVELS) or []
    reservoir.within([level for _, level in own], inputs.NAMED_LEVELS.name)
    return named + own


def _method() -> tuple[Text | Equation, ...]:
    return (
        Text(
            "A flood's size is its largest mean flow over the critical duration. Sizes are split into up to {bins} "
            "narrow bins. In each, floods are drawn with a shape and a starting level, scaled to their size, and "
            "routed by continuity. The probability of passing a level h adds up, over the bins k, the probability of "
            "the bin under parameters θ times the share of its floods whose highest level H passes h.",
            bins=BINS,
        ),
        Equation(r"P\left(H > h \mid \theta\right) = \sum_{k} P\left(k \mid \theta\right)\,P\left(H > h \mid k\right)"),
        Text(
            "Routing does not depend on θ, so the floods are routed once and weighed anew for each set of parameters. "
            "The expected curve averages the sets' probabilities at each level; the median and the limits are "
            "percentiles of their levels at each probability."
        ),
    )


STUDY = Study(
    name="stage-frequency",
    title=Text("Stage frequency with uncertainty"),
    summary=Text("Reservoir levels to an annual probability of 1e-8, from a volume-frequency curve, with their bands."),
    rank=75,
    inputs=inputs.ALL,
    needs=[inputs.SIZES, (inputs.CRITICAL_DURATION,), (shared.SHAPE,), (shared.RESERVOIR,)],
    outputs=results.OUTPUTS | loading.OUTPUTS,
    run=run,
)
