"""The sheet of the check that an engineer would do by hand, in FLOOD_ formulas, with a chart that follows them.

Each formula is a plain one: LibreOffice ignores the saved result of an array formula, even a dynamic one in one cell,
and shows an error. Excel shows a plain one as =@FLOOD_…, so the add-in takes the @ off, on a sheet with such a title.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from addin.books.area import Area
from addin.books.plan import PlannedAxis, PlannedCell, PlannedChart, PlannedFormula, PlannedSeries, Style
from addin.declaring.example import Call, Example, Named, Step, Typed
from addin.functions import all_functions
from addin.model.grid import FAILURE
from addin.model.quantities import YEARS, Precision, Quantity
from addin.model.report import with_unit
from addin.model.wording import Locale
from addin.outputs.sheets import look
from addin.outputs.sheets.charts import PALETTE
from addin.running.links import PREFIX
from addin.studies.models.shared import SHAPE
from addin.templating.sheets import Sheets
from calc.messages import Text

_WIDTH, _LEAST_COLUMNS, _CHART_HEIGHT = 16, 6, 270
_HEADER = replace(look.HEADER, align="right", indent=1)


def sheet_title(study: Text | str | None) -> Text:
    """It names its study unless that is the workbook's only one."""
    return Text("Check, {study}", study=study) if study else Text("Quick check")


def _numbers(cells: Any) -> list[float]:
    if isinstance(cells, list | tuple):
        return [number for part in cells for number in _numbers(part)]
    return [cells] if isinstance(cells, int | float) else []


def _max(*cells: Any) -> float:
    return max(_numbers(cells))


def _count(*cells: Any) -> int:
    return len(_numbers(cells))


def _index(rows: Any, row: float, column: float) -> Any:
    return rows[int(row) - 1][int(column) - 1] if row else [[cells[int(column) - 1]] for cells in rows]


def _average_if(keys: Any, key: float, values: Any) -> float:
    found = [value for [row_key], [value] in zip(keys, values, strict=True) if row_key == key]
    return sum(found) / len(found)


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": lambda left, other: left + other,
    "-": lambda left, other: left - other,
    "*": lambda left, other: left * other,
    ":": lambda first, other: [left + right for left, right in zip(first, other, strict=True)],  # Of adjoining columns.
}
_OF_MANY: dict[str, Callable[..., Any]] = {"MAX": _max, "COUNT": _count}
_SPREADSHEET_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "INDEX": _index,
    "AVERAGE": lambda cells: sum(_numbers(cells)) / len(_numbers(cells)),
    "COUNTA": lambda cell: int(cell is not None),
    "AVERAGEIF": _average_if,
    "VLOOKUP": lambda key, rows, column, _: {row[0]: row[column - 1] for row in rows}[key],
}
_SPREADSHEET_FUNCTIONS.update(_OPERATORS | _OF_MANY)


class Formulas:
    """``references`` gives each input's spelling and cells. A step that is ``placed`` is used by its cells."""

    def __init__(self, references: Mapping[str, tuple[str, Any]]) -> None:
        self._references = references
        self.placed: dict[Call | Typed, Area] = {}
        self._values: dict[tuple[Call, int], Any] = {}

    def varies(self, item: Any) -> bool:
        """From row to row."""
        return isinstance(item, Typed) or (isinstance(item, Call) and any(map(self.varies, item.arguments)))

    def looked_up(self, item: Any) -> set[str]:
        """The tables of which it takes a column by its number."""
        if not isinstance(item, Call):
            return set()
        names = [
            argument.name
            for argument in item.arguments
            if isinstance(argument, Named) and item.function in ("VLOOKUP", "INDEX")
        ]
        return set(names).union(*map(self.looked_up, item.arguments))

    def result(self, item: Any, row: int) -> Any:
        """None where the cells give none, as those of a blank template."""
        try:
            return self._value(item, row)
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return None

    def formula(self, item: Call | Named, row: int) -> str:
        if isinstance(item, Named):  # A blank would be drawn as 0.
            return f"=IF(COUNT({cell}),{cell},NA())" if (cell := self._spelling(item, row)) else "=NA()"
        return "=" + self._call(item, row)

    def _value(self, item: Any, row: int) -> Any:
        if isinstance(item, Named):
            return self._references.get(item.name, ("", None))[1]
        if isinstance(item, Typed):
            return item.values[row]
        if not isinstance(item, Call):
            return item
        if (key := (item, row * self.varies(item))) not in self._values:
            self._values[key] = self._called(item, row)
        return self._values[key]

    def _called(self, call: Call, row: int) -> Any:
        if call.function == "IF":
            return self._value(call.arguments[1 if self._value(call.arguments[0], row) else 2], row)
        function = _SPREADSHEET_FUNCTIONS.get(call.function) or all_functions()[call.function]
        result = function(*(self._value(argument, row) for argument in call.arguments))
        if isinstance(result, str) and result.startswith(FAILURE):
            raise ValueError(result)
        return result

    def _spelling(self, item: Any, row: int) -> str:
        if isinstance(item, Named):
            return self._references.get(item.name, ("", None))[0]
        if isinstance(item, Call | Typed) and item in self.placed:
            return self.placed[item].cell(row * self.varies(item), 0).address
        if isinstance(item, Call):
            return self._call(item, row)
        return "" if item is None else f'"{item}"' if isinstance(item, str) else str(item)

    def _call(self, call: Call, row: int) -> str:
        arguments = [self._spelling(argument, row) for argument in call.arguments]
        if call.function in _OPERATORS:
            return call.function.join(argument or "NA()" for argument in arguments)
        if call.function in _OF_MANY:  # An input that the template lacks is like a blank one.
            arguments = list(filter(None, arguments)) or [""]
        if call.function in (*_SPREADSHEET_FUNCTIONS, "IF"):  # Unlike ours, they take no omitted argument.
            arguments = [argument or "NA()" for argument in arguments]
        return f"{call.function}({','.join(arguments).rstrip(',')})"


class QuickCheck:
    def __init__(self, sheets: Sheets, title: Text, example: Example) -> None:
        self._sheets, self._plan, self._formulas = sheets, sheets.new(title), Formulas(sheets.references)
        # An engineer's own table may have its columns in any order. A function would refuse a misplaced shape.
        unnamed = {name for name in sheets.references if PREFIX + name not in sheets.names} - {SHAPE.name}
        steps = [step for step in example.formulas if not self._formulas.looked_up(step.item) & unnamed]
        columns = [step for step in steps if step.is_plotted or self._formulas.varies(step.item)]
        self._span = max(len(columns), _LEAST_COLUMNS)
        self._plan.widths = dict.fromkeys(range(self._span), _WIDTH)
        note = Text(
            "These formulas update as you change the inputs, and show an error while an input is missing. They need "
            "the Riada add-in or “riada open”; otherwise they show the results last saved. The study does not use this "
            "sheet."
        )
        for row, (text, style) in enumerate(
            ((title, look.HEADING), (example.check or "", look.BODY), (note, look.NOTE))
        ):
            sheets.paragraph(self._plan, row, text, style, 0, self._span)
        singles = [step for step in steps if step not in columns]
        for row, step in enumerate(singles, 4):
            self._single(step, row)
        if len(columns) > 1:
            self._table(columns, 4 + len(singles) + bool(singles))

    def _single(self, step: Step, row: int) -> None:
        self._sheets.paragraph(self._plan, row, step.title, look.TEXT_CELL, 0, 3)
        self._sheets.by_units(self._plan, row, 4, step.quantity.unit, replace(look.TEXT_CELL, indent=1))
        self._fill(step, Area(self._plan.name, row, 3, row, 3))

    def _table(self, steps: Sequence[Step], top: int) -> None:
        count = next(len(step.item.values) for step in steps if isinstance(step.item, Typed))
        for column, step in enumerate(steps):
            self._sheets.by_units(self._plan, top, column, partial(with_unit, step.title, step.quantity), _HEADER)
            self._fill(step, Area(self._plan.name, top + 1, column, top + count, column))
        say = self._sheets.locale.say
        plotted = [(column, step) for column, step in enumerate(steps) if step.is_plotted] or [(1, steps[1])]
        series = [
            PlannedSeries(say(step.title), top + 1, 0, count, colour, "dash", 1, in_legend=True, apart=column)
            for (column, step), colour in zip(plotted, PALETTE, strict=False)
        ]
        for index, (_, step) in enumerate(plotted):
            if self._formulas.varies(step.item):  # The others are limits.
                series[index] = replace(series[index], line="solid", line_width=1.5, marker_size=5)
        x = PlannedAxis(say(steps[0].title), "General", steps[0].quantity is YEARS, None, None)
        y = PlannedAxis(say(plotted[0][1].title) if len(plotted) == 1 else "", "General", False, None, None)
        size = self._span * look.points_across(_WIDTH) - 3, _CHART_HEIGHT
        self._plan.charts.append(PlannedChart(self._plan.name, top + count + 2, 0, *size, x, y, None, series))

    def _fill(self, step: Step, cells: Area) -> None:
        item = step.item
        for index, row in enumerate(range(cells.top, cells.bottom + 1)):
            if isinstance(item, Typed):
                self._plan.cells.append(PlannedCell(row, cells.left, item.values[index], look.INPUT))
                continue
            result = self._formulas.result(item, index)
            # The last digits vary between machines, and a template must not.
            saved = float(f"{result:.9g}") if isinstance(result, int | float) else ""
            formula = self._formulas.formula(item, index)
            self._plan.formulas.append(
                PlannedFormula(row, cells.left, formula, [[saved]], [[_style(step.quantity)]], is_array=False)
            )
        if not isinstance(item, Named):
            self._formulas.placed[item] = cells


def _style(quantity: Quantity) -> Style:
    """By the quantity alone, since the numbers will change."""
    decimals = (
        quantity.decimals if quantity.decimals is not None else 0 if quantity is YEARS else 1 if quantity.si else 3
    )
    return look.showing(look.CELL, 0, Precision(decimals), Locale())
