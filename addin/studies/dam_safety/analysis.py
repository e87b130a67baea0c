"""What the dam-safety study reads and computes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.studies.dam_safety import comparison, confidence, criteria, given, methods, rules, waves
from addin.studies.dam_safety.comparison import Comparison
from addin.studies.dam_safety.floods import APPROVED_FLOODS, Flood, floods_of, given_floods
from addin.studies.dam_safety.methods import Built
from addin.studies.dam_safety.standing import Evidence, Standing, standing_of
from addin.studies.models import dam, peak_volume, rainfall, shared, stage_frequency, start, uncertainty
from addin.studies.models.floods import FloodMethod
from addin.studies.models.given_floods import CHECK_FLOODS
from addin.studies.models.rainfall import Storms
from addin.studies.models.start import DamModel
from addin.studies.models.statistic import LEVEL_STATISTIC
from calc.arrays import Floats
from calc.cache import caching
from calc.floods.hydrograph import Hydrograph
from calc.levels.method import LevelMethod, RoutedFlood
from calc.levels.rainfall import RainMethod
from calc.messages import Rank, Text
from calc.rain.governing import GoverningStorm, governing_storm
from calc.reservoir.case import Case
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.waves import Allowance
from calc.return_periods import LONGEST_RETURN_PERIOD
from calc.safety.checks import CheckResult, Doubt, governing, judge, overall
from calc.safety.regulations import Criterion
from calc.safety.remedies import Remedies, Remedy
from calc.safety.sensitivity import Sensitivity
from calc.work import Progress

_BLOCKED = Doubt(Text("A warning prevents a conclusion."))
_LEADING = (
    *criteria.ALL,
    shared.NORMAL_LEVEL,
    shared.CREST_LEVEL,
    shared.ADMISSIBLE_LEVEL,
    shared.DESIGN_RETURN_PERIOD,
)
_UNUSED = (peak_volume.SAMPLING, peak_volume.TRIAL_LENGTHS, stage_frequency.NAMED_LEVELS, shared.POLICIES)
_OF_METHODS = (wanted for method in methods.METHODS for wanted in method.inputs if wanted not in _UNUSED)
_LAST: tuple[Input[Any], ...] = (CHECK_FLOODS, comparison.CLIMATE_SCENARIOS, APPROVED_FLOODS, *rules.INPUTS)
ALL: tuple[Input[Any], ...] = tuple(
    dict.fromkeys([*_LEADING, *waves.ALL, methods.ADOPTED_METHOD, LEVEL_STATISTIC, *_OF_METHODS, *_LAST])
)


@dataclass(frozen=True, eq=False)
class Analysis:
    """``compared`` is the governing check among those with a return period, and ``followed`` a flood that reaches the
    level of the governing one of all. Each check whose flood comes from the ``rain`` has its storm.
    """

    dam: DamModel
    allowance: Allowance
    rows: Sequence[Criterion]
    adopted: Built
    outcomes: Sequence[CheckResult]
    standing: Standing
    remedies: Sequence[Remedy]
    floods: Sequence[Flood]
    compared: CheckResult | None
    comparison: Comparison | None
    sensitivity: Sensitivity | None
    rain: Storms | None
    storms: Mapping[CheckResult, GoverningStorm]
    followed: RoutedFlood | None
    operating_rules: rules.Rules | None


@caching()  # Its trials repeat many fits.
def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    described, allowance = dam.dam_of(inputs), waves.allowance_of(inputs)
    rows = given.default_criteria(inputs) or criteria.criteria_of(inputs, described)
    named = criteria.given_floods(inputs, rows)
    checks = [criteria.check_of(row, inputs, described, allowance, named) for row in rows]
    if given.are_enough(rows, named):
        inputs, kind, others = given.without_defaults(inputs), given.METHOD, list[FloodMethod]()
    else:
        kind, others = methods.adopted_and_others(inputs)
    # The methods judge their own floods at the rarest return period that is checked.
    rarest = max((check.return_period or 0 for check in checks), default=0) or inputs[shared.DESIGN_RETURN_PERIOD]
    aimed = inputs.changed({shared.DESIGN_RETURN_PERIOD: rarest})
    adopted, found = methods.build(kind, aimed), start.dam_model(inputs, described)
    method, base = adopted.floods.method, found.case
    progress(0.15)
    outcomes, recommended = judge(checks, method, base), methods.recommended(adopted)
    restrained = methods.restrained(recommended)
    progress(0.3)
    worst, compared, refits = _compared(outcomes), None, None
    if worst and (years := worst.check.return_period):
        compared = comparison.compare(aimed, adopted, others, worst.check.case(base), years)
        refits = comparison.refits_of(aimed, adopted, restrained)
    evidence = Evidence(
        adopted,
        recommended,
        restrained,
        refits,
        compared.built[1:] if compared else [],
        base,
        methods.unread(kind, inputs) if compared else [],
    )
    standing = standing_of(outcomes, evidence, [note.as_note() for note in inputs.notes if note.rank is Rank.BLOCKS])
    outcomes = [confidence.weighed(outcome, evidence) for outcome in outcomes]
    if standing.is_blocked:
        outcomes = [replace(outcome, doubts=[*outcome.doubts, _BLOCKED]) for outcome in outcomes]
    progress(0.5)
    is_sought = overall(outcomes) == "fail" and standing.is_believed and not standing.is_blocked
    remedies = _remedies(inputs, outcomes, method, base) if is_sought else []
    progress(0.8)
    worst, tried, floods = _compared(outcomes), None, [*given_floods(outcomes, base)]
    if worst and refits:
        tried = comparison.sensitivity_of(aimed, adopted, refits, worst, base) if math.isfinite(worst.level) else None
        floods = [*floods_of(method, worst.check.case(base), _summarised(inputs, outcomes)), *floods]
    rain, storms = _storms(inputs, adopted, outcomes, base)
    progress(0.95)
    first = governing(outcomes)
    followed = _followed(first, method, base) if first and first not in storms else None
    return Analysis(
        found,
        allowance,
        rows,
        adopted,
        outcomes,
        standing,
        remedies,
        floods,
        worst,
        compared,
        tried,
        rain,
        storms,
        followed,
        rules.rules_of(inputs, found, method, rows, outcomes),
    )


def _compared(outcomes: Sequence[CheckResult]) -> CheckResult | None:
    return governing([outcome for outcome in outcomes if outcome.check.return_period])


def _summarised(inputs: Inputs, outcomes: Sequence[CheckResult]) -> Floats:
    """The listed return periods, in their order, and then any other that is checked or was approved."""
    approved = [flood.return_period for flood in inputs.get(APPROVED_FLOODS) or ()]
    others = [*(outcome.check.return_period or math.nan for outcome in outcomes), *approved]
    listed = shared.return_periods_of(inputs)
    return np.r_[listed, np.setdiff1d([years for years in others if 1 < years <= LONGEST_RETURN_PERIOD], listed)]


def _remedies(inputs: Inputs, outcomes: Sequence[CheckResult], method: LevelMethod, base: Case) -> list[Remedy]:
    """The most practical first. A new weir is tried where the present outlets cannot be made large enough."""
    search, place = Remedies(outcomes, method, base), dam.sized_outlet_of(inputs, base.dam)
    outlet = search.outlet(next(iter(base.dam.sizable), None) if place is None else place)
    lowered, season = search.normal_level(), start.season_of(inputs) if method.weighs_starts else None
    found = [
        search.repair(),
        outlet,
        search.outlet(None) if outlet and outlet.kind == "gates" and not outlet.is_feasible else None,
        None if season is None else search.seasonal_level(lowered, season),
        lowered,
        *search.limits(),
    ]
    return sorted(filter(None, found), key=lambda remedy: remedy.effort)


def _storms(
    inputs: Inputs, adopted: Built, outcomes: Sequence[CheckResult], base: Case
) -> tuple[Storms | None, dict[CheckResult, GoverningStorm]]:
    """Only the storm of the governing check is routed step by step."""
    method, rain, found = adopted.floods.method, None, {}
    for outcome in outcomes:
        check, case = outcome.check, outcome.check.case(base) if outcome.check.can_route else base
        if check.can_route and (
            isinstance(check.flood, FloodSet) or (isinstance(method, RainMethod) and check.return_period)
        ):
            rain = rain or rainfall.storms_of(inputs.changed({uncertainty.BANDS: False}))
            if isinstance(method, RainMethod) and check.return_period:
                storm = method.storm_reaching(case, outcome.level, check.return_period)
            else:
                assert rain.maximum
                storm = governing_storm(rain.maximum, rain.known.maximum_size, case, None)
            found[outcome] = storm.routed(case) if outcome is governing(outcomes) else storm
    return rain, found


def _followed(outcome: CheckResult, method: LevelMethod, base: Case) -> RoutedFlood | None:
    check, case = outcome.check, outcome.check.case(base)
    if not case.rises_to(outcome.level):
        return None
    if check.return_period:
        return method.flood_reaching(case, outcome.level, check.return_period)
    routing = case.route(check.flood) if isinstance(check.flood, Hydrograph) else None
    return RoutedFlood(routing) if routing else None
