"""A level in words, with its margins to the admissible level and the dam crest."""

from addin.quantities import LEVEL
from addin.studies import shared
from addin.study import Inputs
from calc.messages import Text


def level_with_margins(given: Inputs, level: float) -> list[Text]:
    unit = LEVEL.unit(given.units)
    margins = [
        Text("{margin:.2f} {unit} under {limit}", margin=given[setting] - level, unit=unit, limit=limit)
        if level <= given[setting]
        else Text("{margin:.2f} {unit} ABOVE {limit}", margin=level - given[setting], unit=unit, limit=limit)
        for setting, limit in (
            (shared.ADMISSIBLE_LEVEL, Text("the admissible level")),
            (shared.CREST_LEVEL, Text("the dam crest")),
        )
        if setting in given
    ]
    return [Text("{level:.2f} {unit}", level=level, unit=unit), *margins]
