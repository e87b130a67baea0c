"""A template's sheet of FLOOD_ formulas, saved with their results."""

from collections.abc import Mapping
from typing import Any

from addin.books.area import Area
from addin.function import FAILURE
from addin.functions import all_functions
from addin.quantities import NUMBER, Quantity
from addin.sheets import look
from addin.sheets.plan import PlannedCell, PlannedFormula, SheetPlan
from addin.wording import Voice
from calc.messages import Text
from templates import Call, Example, Named, Typed

_WIDTH, _FIRST_ROW = 16, 4


def live_checks_sheet(
    plan: SheetPlan, example: Example, references: Mapping[str, tuple[str, Any]], voice: Voice
) -> SheetPlan:
    """``references`` gives each input's name in a formula, and its cells."""
    typed: dict[Typed, str] = {}

    def worked(argument: Any) -> tuple[str, Any]:
        """An argument as a formula spells it, and its value."""
        if isinstance(argument, Named):
            return references[argument.name]
        if isinstance(argument, Typed):
            return typed[argument], [[value] for value in argument.values]
        if not isinstance(argument, Call):
            return "" if argument is None else f'"{argument}"' if isinstance(argument, str) else str(argument), argument
        spellings, values = zip(*map(worked, argument.arguments), strict=True)
        result = all_functions()[argument.function](*values)
        if isinstance(result, str) and result.startswith(FAILURE):
            raise ValueError(f"{argument.function} fails on the example: {result}")
        return f"{argument.function}({','.join(spellings)})", result

    column = 0
    for title, item in example.formulas:
        if isinstance(item, Typed):
            rows = [[value] for value in item.values]
            typed[item] = Area(plan.name, _FIRST_ROW, column, _FIRST_ROW + len(rows) - 1, column).address
            plan.cells += [
                PlannedCell(row, column, value, look.INPUT) for row, value in enumerate(item.values, _FIRST_ROW)
            ]
        else:
            formula, result = worked(item)
            rows = result if isinstance(result, list) else [[result]]
            quantity = NUMBER if len(rows[0]) > 1 else Quantity()
            styles = [
                [look.showing(look.CELL, *shown) for shown in zip(own, quantity.precisions(own), strict=True)]
                for own in zip(*rows, strict=True)
            ]
            plan.formulas.append(
                PlannedFormula(_FIRST_ROW, column, f"={formula}", rows, list(zip(*styles, strict=True)))
            )
        width, said = len(rows[0]), voice.say(title)
        plan.cells.append(PlannedCell(_FIRST_ROW - 1, column, said, look.HEADER, width))
        height = look.height_of(said, width * _WIDTH, look.HEADER)
        plan.heights[_FIRST_ROW - 1] = max(height, plan.heights.get(_FIRST_ROW - 1, 0))
        column += width

    span = max(column, 5)
    plan.widths = dict.fromkeys(range(span), _WIDTH)
    note = voice.say(
        Text(
            "These formulas follow the inputs as you type, in the study's units. They need the add-in, or "
            "“riada open”; without it they show the example's results. The study does not use them."
        )
    )
    plan.cells += [
        PlannedCell(0, 0, plan.name, look.HEADING, span),
        PlannedCell(1, 0, note, look.NOTE, span),
    ]
    plan.heights[1] = look.height_of(note, span * _WIDTH, look.NOTE)
    return plan
