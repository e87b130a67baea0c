"""The verdict in words: the dam complies, it does not, or the data cannot settle it."""

import math
from collections.abc import Sequence

from addin.declaring.inputs import Inputs
from addin.model.quantities import LEVEL
from addin.studies.dam_safety import criteria
from addin.studies.dam_safety.confidence import chance_in_words
from addin.studies.models import shared
from calc.messages import Text, in_a_row
from calc.safety.checks import CheckResult, deciding, overall
from calc.safety.confidence import is_settled


def sentences(inputs: Inputs, outcomes: Sequence[CheckResult]) -> list[Text]:
    """The first is the headline."""
    result, worst, regulation = overall(outcomes), deciding(outcomes), criteria.regulation_of(inputs)
    rule, caveat = (regulation.title, regulation.caveat) if regulation else (Text("its flood criteria"), None)
    own, elsewhere = _overtopping(inputs, outcomes, worst)
    if result == "not checked" or not worst:
        said = [Text("No verdict can be given, because some of the checks lack data."), *own, *elsewhere]
        return [in_a_row(said), *filter(None, [caveat])]
    said, chance = [_governing(worst, LEVEL.unit(inputs.units)), *own], None
    if advised := [doubt for doubt in worst.doubts if doubt.advice]:
        estimate = (
            Text("On the best estimate, the dam complies.")
            if result == "pass"
            else Text("On the best estimate, the dam does not comply.")
        )
        opening = in_a_row(
            [Text("The data are not sufficient to establish whether the dam meets {rule}.", rule=rule), estimate]
        )
        said += [sentence for doubt in advised for sentence in doubt if sentence]
    elif result == "pass":
        opening = Text("The dam meets {rule}.", rule=rule)
    else:
        opening = Text("The dam does not meet {rule}.", rule=rule)
    if is_settled(result == "pass", worst.restrained_chance):  # Or else a doubt has given it.
        chance = Text(
            "Allowing for the uncertainty of the record, the probability that this criterion is not met is {chance}.",
            chance=chance_in_words(worst.restrained_chance),
        )
    return [in_a_row([opening, *said]), *filter(None, [chance, *elsewhere, caveat])]


def _overtopping(
    inputs: Inputs, outcomes: Sequence[CheckResult], worst: CheckResult | None
) -> tuple[list[Text], list[Text]]:
    """What is said of the deciding check; and, if that is not overtopped, of the highest that is."""
    crest, unit, top = inputs.get(shared.CREST_LEVEL), LEVEL.unit(inputs.units), inputs[shared.RESERVOIR].top
    if crest is None or worst is None:
        return [], []

    def in_words(outcome: CheckResult) -> Text:
        if math.isinf(outcome.level):
            return Text("The dam is overtopped.")
        return Text(
            "The dam is overtopped even without waves, by {depth:.2f} {unit}.",
            depth=outcome.level - crest,
            unit=unit,
        )

    over = [outcome for outcome in outcomes if outcome.level > crest and (outcome.level < math.inf or top >= crest)]
    if worst in over:
        return [in_words(worst)], []
    waves = Text("The still-water level stays below the crest, but the waves overtop it.")
    highest = sorted(over, key=lambda outcome: outcome.level)[-1:]
    is_washed = worst.level <= crest < worst.level + worst.check.waves
    return [waves] * is_washed, [
        in_a_row([Text("Another check, “{name}”, gives a higher level.", name=outcome.check.name), in_words(outcome)])
        for outcome in highest
    ]


def _governing(outcome: CheckResult, unit: Text | str) -> Text:
    check, years = outcome.check, outcome.check.return_period
    named = Text("The governing check is “{name}”.", name=check.name)
    if math.isinf(outcome.level):
        return in_a_row([named, Text("Its level lies above the reservoir table.")])
    level = (
        Text("The {years}-year level is {level:.2f} {unit}.", years=years, level=outcome.level, unit=unit)
        if years
        else Text("Its flood raises the reservoir to {level:.2f} {unit}.", level=outcome.level, unit=unit)
    )
    values = {"limit": check.limit, "margin": abs(outcome.margin), "unit": unit}
    if check.waves > 0:
        margin = (
            Text(
                "With {waves:.2f} {unit} added for waves, it stays {margin:.2f} {unit} below the limit of {limit:.2f} "
                "{unit}.",
                waves=check.waves,
                **values,
            )
            if outcome.result == "pass"
            else Text(
                "With {waves:.2f} {unit} added for waves, the limit of {limit:.2f} {unit} is exceeded by {margin:.2f} "
                "{unit}.",
                waves=check.waves,
                **values,
            )
        )
    elif outcome.result == "pass":
        margin = Text("That is {margin:.2f} {unit} below the limit of {limit:.2f} {unit}.", **values)
    else:
        margin = Text("The limit of {limit:.2f} {unit} is exceeded by {margin:.2f} {unit}.", **values)
    return in_a_row([named, level, margin])
