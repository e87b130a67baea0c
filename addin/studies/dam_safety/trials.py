"""One changed assumption and its level, as a sentence."""

import math

from calc.messages import Text
from calc.safety.sensitivity import Trial


def trial_in_words(trial: Trial, unit: Text | str) -> Text:
    change, values = trial.change, {"level": trial.level, "unit": unit}
    named = change.values if isinstance(change, Text) else {}
    if not math.isfinite(trial.level):
        return Text(
            "If the assumption “{name}” is changed to “{change}”, the level rises above the reservoir table.",
            name=trial.assumption,
            change=change,
        )
    if trial.assumption == Text("Gates") and not named["out"]:
        return Text("With all the gates in service, the level would be {level:.2f} {unit}.", **values)
    if trial.assumption == Text("Starting level") and "level" in named:
        return Text(
            "With an initial level of {start:.2f} {unit}, the maximum level would be {level:.2f} {unit}.",
            start=named["level"],
            **values,
        )
    sentences = {
        Text("Gates"): Text(
            "With {out} of the {count} gates out of service, the level would be {level:.2f} {unit}.", **named | values
        ),
        Text("Distribution"): Text(
            "With the {change} distribution, the level would be {level:.2f} {unit}.", change=change, **values
        ),
        Text("Method"): Text("According to {change}, the level would be {level:.2f} {unit}.", change=change, **values),
        Text("Hydrograph shape"): Text(
            "With the hydrograph shape “{change}”, the level would be {level:.2f} {unit}.", change=change, **values
        ),
        Text("Climate"): Text(
            "In the climate scenario “{change}”, the level would be {level:.2f} {unit}.", change=change, **values
        ),
    }
    return sentences.get(trial.assumption) or Text(
        "If the assumption “{name}” is changed to “{change}”, the level becomes {level:.2f} {unit}.",
        name=trial.assumption,
        change=change,
        **values,
    )
