"""A verdict on given floods alone, which adopts no method and rests on no record."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from addin.declaring.inputs import Input, Inputs
from addin.model.wording import Label
from addin.studies.dam_safety import criteria, methods
from addin.studies.models import shared, uncertainty
from addin.studies.models.floods import FloodMethod, Floods
from addin.studies.models.given_floods import CHECK_FLOODS
from calc.levels.flow_duration import DesignFloodMethod
from calc.messages import Text
from calc.reservoir.case import Case
from calc.reservoir.flood_set import FloodSet
from calc.safety.regulations import Criterion

_TITLE = CHECK_FLOODS.title


class _NoFrequency(DesignFloodMethod):
    def exceedance(self, case: Case, level: float) -> float:
        return math.nan

    def lacks(self, return_period: float) -> Text:
        return Text("Given floods have no return period. Link a flow record, and give a check a return period.")


_NO_FLOODS = Floods(method=_NoFrequency(lambda periods: []), distribution=None, basis=_TITLE, notes=(), fit=None)
METHOD = FloodMethod("given-floods", _TITLE, _TITLE, (CHECK_FLOODS,), (), lambda inputs: _NO_FLOODS)
"""It stands in for the adopted method, and no check asks it for a level."""


def default_criteria(inputs: Inputs) -> list[Criterion]:
    """With no criteria and no source of return periods, each given flood is held to the admissible level."""
    if criteria.CRITERIA in inputs or CHECK_FLOODS not in inputs or _sources(inputs):
        return []
    return [Criterion(name, name, limit=shared.ADMISSIBLE_LEVEL.name) for name in inputs[CHECK_FLOODS]]


def are_enough(rows: Sequence[Criterion], floods: Mapping[str, object]) -> bool:
    """Whether no check has a return period, or takes its flood from the rain."""
    is_of_rain = any(isinstance(flood, FloodSet) for flood in floods.values())
    return all(isinstance(row.flood, str) for row in rows) and not is_of_rain


def without_defaults(inputs: Inputs) -> Inputs:
    """The run's record lists each default that is asked for, and these two decide nothing here."""
    return inputs.changed({setting: setting.default for setting in (shared.DESIGN_RETURN_PERIOD, uncertainty.BANDS)})


def idle_notes(inputs: Inputs) -> list[Text]:
    names = [Label(wanted.name) for wanted in _sources(inputs)]
    note = Text("Every check uses a given flood, so the following inputs were not used: {names}.", names=names)
    return [note.as_note()] * bool(names)


def _sources(inputs: Inputs) -> list[Input[Any]]:
    """The records and curves from which some method would take its floods."""
    sources = dict.fromkeys(wanted for method in methods.METHODS for wanted in method.needs[0])
    return [wanted for wanted in sources if wanted in inputs]
