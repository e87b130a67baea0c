"""A workbook that calls every function on its example, and compares the answer with Python's."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from addin.books.area import Area
from addin.books.plan import PlannedCell, PlannedFormula, SheetPlan, Style
from addin.books.xlsx import workbook_of
from addin.declaring.function import NOT_AVAILABLE, Function
from addin.excel.why import WHY
from addin.functions import all_functions
from addin.model.wording import Locale
from addin.outputs.sheets import look
from calc.messages import Text

PASSED, FAILED = "OK", "FAULT"
SUMMARY, CALLS = "Riada", "FLOOD"
_PENDING = "?"  # Saved in place of each result, so that a spreadsheet which calculates nothing cannot pass.
FIRST_ROW = 4


def self_test(locale: Locale) -> bytes:
    calls = _Calls()
    conditions: list[tuple[Text | str, str]] = [
        (name, calls.agrees(function)) for name, function in all_functions().items()
    ]
    refused = calls.formula("FLOOD_GEV_QUANTILE(0.5,610,250,0)", [[None]]).reference
    conditions += [
        (Text("Bad input gives an error value"), f"ISERROR({refused})*ISNUMBER(FLOOD_GEV_QUANTILE(2,610,250,0))"),
        (WHY, f'ISNUMBER(SEARCH("return_period",{WHY}({refused})))'),
    ]
    results = Area(SUMMARY, FIRST_ROW + 1, 1, FIRST_ROW + len(conditions), 1).address
    conditions.insert(0, (Text("All of them"), f'COUNTIF({results},"{PASSED}")={len(conditions)}'))

    summary = SheetPlan(SUMMARY, widths={0: 38, 1: 12}, heights={0: 24, 1: 58})
    note = Text(
        "On a sound installation every row reads OK. If one reads ?, press Ctrl+Alt+F9 (in LibreOffice, "
        "Ctrl+Shift+F9). If one reads FAULT, find its formula on the next sheet and run “riada doctor”."
    )
    summary.cells += [
        PlannedCell(0, 0, locale.say(Text("Self-test")), look.TITLE, 2),
        PlannedCell(1, 0, locale.say(note), look.NOTE, 2),
    ]
    for row, (label, condition) in enumerate(conditions, FIRST_ROW):
        summary.cells.append(
            PlannedCell(row, 0, locale.say(label), look.CAPTION if row == FIRST_ROW else look.TEXT_CELL)
        )
        formula = f'=IFERROR(IF({condition},"{PASSED}","{FAILED}"),"{FAILED}")'
        summary.formulas.append(PlannedFormula(row, 1, formula, [[_PENDING]], [[look.CELL]]))
    return workbook_of([summary, calls.plan])


def as_rows(value: Any) -> list[list[Any]]:
    if not isinstance(value, list | tuple):
        return as_rows(value.tolist()) if hasattr(value, "tolist") else [[value]]
    return [list(row) for row in value] if isinstance(value[0], list | tuple) else [list(value)]


class _Calls:
    """Blocks down a sheet, each under its title."""

    def __init__(self) -> None:
        self.plan = SheetPlan(CALLS, widths=dict.fromkeys(range(8), 16))
        self._row = 0

    def agrees(self, function: Function) -> str:
        """The condition that every cell of the call's result is as Python's."""
        argument_cells = {
            name: self._values(f"{function.name}: {name}", as_rows(v), look.INPUT)
            for name, v in function.example.items()
        }
        arguments = ",".join(
            argument_cells[name].address if name in argument_cells else "" for name in function.arguments
        ).rstrip(",")
        rows = as_rows(function(**function.example))
        wanted = self._values(f"{function.name}: Python", rows, look.CELL).reference
        found = self.formula(f"{function.name}({arguments})", rows).reference
        close = f"ABS({found}-{wanted})<=1E-6*ABS({wanted})+1E-9"
        same = f'IFERROR({close},IFERROR({found}={wanted},ISNA({found})*({wanted}="{NOT_AVAILABLE}")))'
        return f"SUM(1*{same})={len(rows) * len(rows[0])}"

    def formula(self, call: str, rows: Sequence[Sequence[Any]]) -> Area:
        area = self._block(call, rows)
        pending, styles = ([[each] * area.width] * area.height for each in (_PENDING, look.CELL))
        self.plan.formulas.append(PlannedFormula(area.top, 0, f"={call}", pending, styles))  # type: ignore[arg-type]
        return area

    def _values(self, title: str, rows: Sequence[Sequence[Any]], style: Style) -> Area:
        area, dated = self._block(title, rows), replace(style, number_format=Locale().date_format)
        self.plan.cells += [
            PlannedCell(r, c, cell, dated if isinstance(cell, date) else style)
            for r, row in enumerate(rows, area.top)
            for c, cell in enumerate(row)
        ]
        return area

    def _block(self, title: str, rows: Sequence[Sequence[Any]]) -> Area:
        self.plan.cells.append(PlannedCell(self._row, 0, title, Style(bold=True)))
        area = Area(CALLS, self._row + 1, 0, self._row + len(rows), max(map(len, rows)) - 1)
        self._row = area.bottom + 2
        return area
