"""How firm each check's result is, and what would settle one that is not."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from addin.studies.dam_safety import methods
from addin.studies.dam_safety.methods import Built
from addin.studies.dam_safety.standing import Evidence, filling_notes
from addin.studies.dam_safety.trials import trial_in_words
from addin.studies.models import daily_record, history, priors, shared, uncertainty
from addin.studies.models.rainfall import RainFloods
from addin.studies.models.statistic import LEVEL_STATISTIC
from calc.arrays import floats
from calc.floods.credibility import is_cut_off
from calc.floods.hydrograph import Hydrograph
from calc.levels.method import Variant
from calc.messages import InputError, Text, in_a_row
from calc.reservoir.case import Case
from calc.safety.checks import CheckResult, Doubt
from calc.safety.confidence import HISTORICAL_YEARS, Prospects, is_settled, prospects
from calc.safety.sensitivity import Trial, tried

_HIGH_START = 0.9
_LIKELY_TO_SETTLE = 0.2
_PEAK_FACTORS = (1.1, 1.25, 1.5, 2.0, 3.0)


def weighed(outcome: CheckResult, evidence: Evidence) -> CheckResult:
    """With its chances of failing and its doubts."""
    if not outcome.is_judged:
        return outcome
    case, years = outcome.check.case(evidence.base), outcome.check.return_period
    if not years:
        return replace(outcome, doubts=[*_of_single_flood(outcome, case, evidence)])
    allowed = min(outcome.check.highest_allowed, case.dam.top)
    fails = evidence.restrained.floods.method.lies_above(case, allowed, years)
    is_same = evidence.restrained is evidence.adopted
    by_adopted = fails if is_same else evidence.adopted.floods.method.lies_above(case, allowed, years)
    doubts = [
        *_of_record(outcome, fails, evidence),
        *_of_daily_means(outcome, evidence),
        *_of_single_flood(outcome, case, evidence),
    ]
    chance, restrained = (float(each.mean()) if each.size else math.nan for each in (by_adopted, fails))
    doubts = doubts or [*_of_rivals(outcome, case, evidence)]
    return replace(outcome, chance_of_failing=chance, restrained_chance=restrained, doubts=doubts)


def chance_in_words(chance: float) -> Text:
    if not 0.01 < chance < 0.99:
        return Text("1 % or less") if chance < 0.5 else Text("99 % or more")
    return Text("{percent:.0f} %", percent=100 * chance)


def _of_record(outcome: CheckResult, fails: NDArray[np.bool_], evidence: Evidence) -> Iterator[Doubt]:
    floods = evidence.restrained.floods
    if not fails.size:
        yield Doubt(
            Text(
                "The uncertainty of the floods is not known, so the probability of non-compliance cannot be calculated."
            ),
            Text("Give the record itself or, for a specified distribution, its record_length."),
        )
    elif not is_settled(outcome.result == "pass", fails.mean()):
        record = history.span_of(floods.fit) if floods.fit else None
        if years := evidence.adopted.inputs.get(uncertainty.RECORD_LENGTH):
            record = Text("{count} years of record", count=years)
        why = (
            Text("The flood estimates are uncertain, because they rest on {record}.", record=record)
            if record
            else Text("The flood estimates are uncertain.")
        )
        chance = Text(
            "Given this uncertainty, the probability that this criterion is not met is {chance}.",
            chance=chance_in_words(float(fails.mean())),
        )
        reason = in_a_row([why, chance])
        level = outcome.check.level(evidence.recommended.floods.method, outcome.check.case(evidence.base))
        if (
            floods.fit
            and evidence.adopted.floods.distribution != evidence.recommended.floods.distribution
            and math.isfinite(level)
            and outcome.is_reversed_by(level)
        ):
            other = Text(
                "The recommended fit, which limits the tail of the distribution, gives a level of {level:.2f} {unit} "
                "and the opposite result.",
                level=level,
                unit=evidence.unit,
            )
            reason = in_a_row([reason, other])
        found = prospects(floods.method.possible_sizes, fails, evidence.adopted.inputs[shared.SEED])
        yield Doubt(reason, _what_would_settle(found, evidence.adopted))


def _what_would_settle(found: Prospects, adopted: Built) -> Text:
    inputs, is_rain = adopted.inputs, isinstance(adopted.floods, RainFloods)
    if is_rain:  # Its fit takes neither history nor priors.
        return Text("A longer rainfall record, or depths from a regional study, would reduce the uncertainty.")
    offers = {}
    if not inputs.has_any(history.INTERVALS, history.THRESHOLDS):
        said = Text(
            "There is a {percent:.0f} % probability that a study of the historical floods of the last {years} years "
            "would make the result conclusive.",
            years=HISTORICAL_YEARS,
            percent=100 * found.historical_floods,
        )
        offers[said] = found.historical_floods
    if not inputs.has_any(priors.SHAPE, *history.SKEW_INPUTS):
        said = Text(
            "There is a {percent:.0f} % probability that a regional estimate of the shape of the frequency curve "
            "would make the result conclusive.",
            percent=100 * found.regional_shape,
        )
        offers[said] = found.regional_shape
    if max(offers.values(), default=0) < _LIKELY_TO_SETTLE:
        return Text(
            "Further historical or regional information is unlikely to make the result conclusive; a larger spillway "
            "or more freeboard would."
        )
    return in_a_row(sorted(offers, key=offers.__getitem__, reverse=True))


def _of_daily_means(outcome: CheckResult, evidence: Evidence) -> Iterator[Doubt]:
    """True peaks can only raise the level, so a failure stands without them."""
    adopted, statistic = evidence.adopted, evidence.adopted.floods.method.statistic
    if outcome.result == "fail" or adopted.floods.has_peaks:
        return

    def variants() -> Iterator[Variant]:
        for factor in _PEAK_FACTORS:
            with suppress(InputError):
                method = methods.trial(
                    adopted.kind, adopted.inputs, {daily_record.PEAK_FACTOR: factor, LEVEL_STATISTIC: statistic}
                ).method
                yield Variant(daily_record.PEAK_FACTOR.title, Text("{value}", value=factor), method)

    trials = tried(outcome, evidence.base, adopted.floods.method, variants())
    if reversing := next((trial for trial in trials if outcome.is_reversed_by(trial.level)), None):
        effect = Text(
            "If the true peaks were {factor} times as high, the criterion would not be met.", factor=reversing.change
        )
    else:
        effect = Text(
            "The best estimate would still comply if the true peaks were {factor} times as high.",
            factor=_PEAK_FACTORS[-1],
        )
    yield Doubt(
        in_a_row([Text("Daily means were used in place of the instantaneous peaks, which are higher."), effect]),
        Text("Give the instantaneous peaks, or a peak_factor."),
    )


def _of_single_flood(outcome: CheckResult, case: Case, evidence: Evidence) -> Iterator[Doubt]:
    """What one routed flood leaves out. Each can only raise the level."""
    check, method = outcome.check, evidence.adopted.floods.method
    if outcome.result == "fail":
        return
    if isinstance(check.flood, Hydrograph) and (is_cut_off(check.flood) or filling_notes(outcome, evidence.base)):
        yield Doubt(
            Text("The hydrograph of this flood is cut off before it recedes, so the level could rise further."),
            Text("Give the whole hydrograph."),
        )
    if case.levels.size > 1 and not (case.months or (check.return_period and method.weighs_starts)):
        high = float(case.start_quantiles(_HIGH_START))
        fits = method, evidence.restrained.floods.method
        if outcome.is_reversed_by(max(check.level(each, Case(case.dam, floats([high]))) for each in fits)):
            reason = Text(
                "This flood was routed from the median reservoir level. From {level:.2f} {unit}, a level that one "
                "flood in ten finds or exceeds, the criterion might not be met.",
                level=high,
                unit=evidence.unit,
            )
            yield Doubt(reason, Text("Specify the initial level that this check requires."))


def _of_rivals(outcome: CheckResult, case: Case, evidence: Evidence) -> Iterator[Doubt]:
    method, years, refits = evidence.adopted.floods.method, outcome.check.return_period, evidence.refits
    assert years and refits
    trials = [
        *tried(outcome, evidence.base, method, [*refits.fits, *method.variants()]),
        *(
            Trial(Text("Method"), other.kind.in_prose, other.floods.method.rough_level(case, years))
            for other in evidence.others
            if other.is_believable
            and not other.floods.method.lacks(years)
            and (outcome.result == "pass" or not (other.is_partial or other.floods.method.leaves_out(case)))
        ),
    ]
    reversing = [trial for trial in trials if outcome.is_reversed_by(trial.level)]
    if reversing:
        yield Doubt(
            in_a_row(
                [
                    Text("Another reasonable assumption reverses the result."),
                    *(trial_in_words(trial, evidence.unit) for trial in reversing),
                ]
            ),
            Text("Justify why the adopted assumption suits this river better, or design for the less favourable one."),
        )
