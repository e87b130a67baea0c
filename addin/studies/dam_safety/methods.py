"""The methods that a workbook's inputs allow, and the one that is adopted."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.tables import scalars
from addin.studies.dam_safety import criteria
from addin.studies.models import (
    flow_duration,
    history,
    peak_volume,
    priors,
    rain,
    rainfall,
    shared,
    stage_frequency,
    uncertainty,
)
from addin.studies.models.floods import FloodMethod, Floods
from addin.studies.models.statistic import LEVEL_STATISTIC
from calc.arrays import floats
from calc.frequency.bayes.priors import RECOMMENDED
from calc.frequency.fitted import has_usual_tail, tail_index
from calc.levels.rainfall import RainMethod
from calc.messages import InputError, Rank, Text

METHODS = (peak_volume.METHOD, stage_frequency.METHOD, flow_duration.METHOD, rainfall.METHOD)
"""In the order of preference."""
_TYPED_FLOWS: tuple[Input[Any], ...] = (
    history.INTERVALS,
    history.THRESHOLDS,
    history.LOW_OUTLIER_THRESHOLD,
    *priors.FLOOD_INPUTS,
)
_LEVELS_ONLY: dict[Input[Any], Any] = {uncertainty.BANDS: False, shared.REPLICATES: 20, LEVEL_STATISTIC: "best_fit"}
"""A trial shows neither its bands nor its tests."""
ADOPTED_METHOD = Setting(
    "adopted_method",
    Text("Adopted method"),
    Text("The one that gives the verdict. By default peak-volume, or else the first that the inputs allow."),
    scalars.Choice(method.name for method in METHODS),
    is_choice=True,
)


@dataclass(frozen=True, eq=False)
class Built:
    """A method's floods, with the inputs that they were built from. One that ``is_partial`` lacks some history."""

    kind: FloodMethod
    floods: Floods
    inputs: Inputs
    is_partial: bool

    @property
    def blocking_notes(self) -> list[Text]:
        return [note for note in self.floods.notes if note.rank is Rank.BLOCKS]

    @property
    def is_believable(self) -> bool:
        model = self.floods.distribution
        return not self.blocking_notes and (model is None or has_usual_tail(model))

    @property
    def family_title(self) -> Text:
        return self.floods.distribution.title if self.floods.distribution else Text("none fitted")


def adopted_and_others(inputs: Inputs) -> tuple[FloodMethod, list[FloodMethod]]:
    allowed = [method for method in METHODS if not inputs.lacking(method.needs)]
    # A method that would borrow its shapes from the daily record gives way to one that has all it needs.
    allowed.sort(key=lambda method: shared.SHAPE in method.inputs and shared.SHAPE not in inputs)
    allowed.sort(key=lambda method: method is rainfall.METHOD or bool(unread(method, inputs)))
    wanted = next((method for method in METHODS if method.name == inputs.get(ADOPTED_METHOD)), None)
    adopted = wanted or next(iter(allowed), rainfall.METHOD if inputs.has_any(*rain.SOURCES) else peak_volume.METHOD)
    if error := inputs.lacking(adopted.needs):
        raise InputError("{name}: {reason}", name=adopted.name, reason=error.text)
    return adopted, [method for method in allowed if method is not adopted]


def unread(kind: FloodMethod, inputs: Inputs) -> list[Input[Any]]:
    """What is known of the flows beyond their record, and this method cannot take. Rain has no use for it."""
    known = [wanted for wanted in (*_TYPED_FLOWS, *history.SKEW_INPUTS) if wanted in inputs]
    return [] if kind is rainfall.METHOD else [wanted for wanted in known if wanted not in kind.inputs]


def build(kind: FloodMethod, inputs: Inputs) -> Built:
    """With its floods checked at the design return period."""
    foreign = _foreign(kind, inputs)
    taken = _without_idle_maximum(inputs.changed(dict.fromkeys(foreign)))
    floods = _floods(kind, taken).checked(taken, floats([inputs[shared.DESIGN_RETURN_PERIOD]]))
    if is_partial := bool(unread(kind, inputs)) or any(wanted in kind.inputs for wanted in foreign):
        floods = replace(
            floods, basis=Text("{basis}, without the historical floods or the prior estimate", basis=floods.basis)
        )
    return Built(kind, floods, taken, is_partial)


def alike(kind: FloodMethod, inputs: Inputs, adopted: Built) -> Built:
    """Another method, on the adopted one's kind of curve if its uncertainty is known."""
    changes: dict[Input[Any], Any] = {uncertainty.BANDS: False, LEVEL_STATISTIC: adopted.floods.method.statistic}
    try:
        return build(kind, inputs.changed(changes))
    except InputError as error:
        if error.argument != LEVEL_STATISTIC.name:
            raise
        return build(kind, inputs.changed(changes | {LEVEL_STATISTIC: "best_fit"}))


def recommended(adopted: Built) -> Built:
    """The adopted method under the recommended fit, with its alternatives. A typed distribution keeps its own."""
    inputs, fit = adopted.inputs, adopted.floods.fit
    drawn: dict[Input[Any], Any] = {uncertainty.BANDS: True, LEVEL_STATISTIC: "best_fit"}
    chosen: tuple[Input[Any], ...] = (shared.DISTRIBUTION, shared.CYCLONE_YEARS, rain.DISTRIBUTION, rain.METHOD)
    if fit and (fit.method != RECOMMENDED or inputs.has_any(*chosen)) and uncertainty.RECORD_LENGTH not in inputs:
        with suppress(InputError):
            return build(adopted.kind, inputs.changed(drawn | dict.fromkeys(chosen) | {shared.METHOD: RECOMMENDED}))
    return adopted if inputs[uncertainty.BANDS] else build(adopted.kind, inputs.changed(drawn))


def restrained(built: Built) -> Built:
    """The ``recommended`` floods that tell how sure a result is. A light tail is surest just when the record happens to
    lack large floods, so a log-Pearson III with a lighter one than Gumbel's gives way to the GEV.
    """
    fit, inputs = built.floods.fit, built.inputs
    is_chosen = fit and fit.method == RECOMMENDED and not inputs.has_any(*history.SKEW_INPUTS)
    if fit and is_chosen and built.floods.family == "lp3" and tail_index(fit.distribution) < 0:
        with suppress(InputError):
            return build(built.kind, inputs.changed({priors.SHAPE: RECOMMENDED}))
    return built


def trial(kind: FloodMethod, inputs: Inputs, changes: Mapping[Input[Any], Any]) -> Floods:
    """Under changed inputs: the best fit, unless the changes name another ``LEVEL_STATISTIC``."""
    # Another distribution is the rain's too.
    family: dict[Input[Any], Any] = dict.fromkeys((rain.DISTRIBUTION, rain.METHOD) * (shared.DISTRIBUTION in changes))
    quick: dict[Input[Any], Any] = (
        {uncertainty.BANDS: False} if changes.get(LEVEL_STATISTIC) == "expected" else _LEVELS_ONLY
    )
    changed = inputs.changed({**dict.fromkeys(_foreign(kind, inputs)), **quick, **changes, **family})
    return _floods(kind, _without_idle_maximum(changed))


def _floods(kind: FloodMethod, inputs: Inputs) -> Floods:
    """Criteria give their return periods to the level, so with them the storm and the soil vary too."""
    try:
        floods = kind.build(inputs)
    except InputError as error:
        raise inputs.locate(error) from None
    is_varied = isinstance(floods.method, RainMethod) and criteria.CRITERIA in inputs
    return replace(floods, method=cast("RainMethod", floods.method).varied()) if is_varied else floods


def _foreign(kind: FloodMethod, inputs: Inputs) -> list[Input[Any]]:
    """Typed flows are of the adopted method's kind, peaks or mean flows, and would mislead another."""
    if kind not in METHODS:
        return []
    adopted, others = adopted_and_others(inputs)
    takers = (method for method in (adopted, *others) if history.INTERVALS in method.inputs)
    owner = next(takers, adopted)
    return [] if kind is owner else [wanted for wanted in _TYPED_FLOWS if wanted in inputs]


def _without_idle_maximum(inputs: Inputs) -> Inputs:
    is_idle = not criteria.checks_maximum(inputs) and inputs.has_any(rain.RECORD, rain.DEPTHS)
    return inputs.changed(dict.fromkeys(rain.OF_MAXIMUM * is_idle))
