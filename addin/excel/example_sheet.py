"""A sheet of example data, on which the reference calculates the very formulas that it prints."""

import ast
import re
from dataclasses import dataclass, field
from typing import Any

from addin.books.area import Area
from addin.declaring.function import Function
from addin.excel.self_test import as_rows
from addin.functions import all_functions

Rows = list[list[Any]]
_RANGE = re.compile(r"[A-Z]+\d+:[A-Z]+\d+")


@dataclass
class ExampleSheet:
    """``cells`` are keyed by row and column, from 0. ``ranges`` lists what ``place`` has added."""

    cells: dict[tuple[int, int], Any] = field(default_factory=dict)
    ranges: list[Area] = field(default_factory=list)

    def place(self, rows: Rows) -> Area:
        """Under the last range, unless the sheet has these rows already."""
        for area in self.ranges:
            if self.rows(area) == rows:
                return area
        top = self.ranges[-1].bottom + 2 if self.ranges else 0
        self.cells |= {(r, c): cell for r, row in enumerate(rows, top) for c, cell in enumerate(row)}
        self.ranges.append(Area("", top, 0, top + len(rows) - 1, len(rows[0]) - 1))
        return self.ranges[-1]

    def rows(self, area: Area) -> Rows:
        columns = range(area.left, area.right + 1)
        return [[self.cells.get((row, column)) for column in columns] for row in range(area.top, area.bottom + 1)]

    def arguments(self, function: Function) -> dict[str, str]:
        """The function's example as it is typed in a formula, with its ranges placed on this sheet."""
        return {name: self._typed(as_rows(value)) for name, value in function.example.items()}

    def calculate(self, formula: str) -> Rows:
        """Of a formula that holds only ``FLOOD_`` calls, ranges and constants."""
        call = _RANGE.sub(r'CELLS("\g<0>")', formula.removeprefix("="))
        return as_rows(self._value(ast.parse(call, mode="eval").body))

    def _typed(self, rows: Rows) -> str:
        if len(rows) * len(rows[0]) > 1:
            return self.place(rows).address
        return f'"{rows[0][0]}"' if isinstance(rows[0][0], str) else str(rows[0][0])

    def _value(self, node: ast.expr) -> Any:
        if not isinstance(node, ast.Call):
            return ast.literal_eval(node)
        name, arguments = ast.unparse(node.func), [self._value(argument) for argument in node.args]
        if name == "CELLS":
            area = Area.parse(f"Sheet!{arguments[0]}")
            assert area is not None
            return self.rows(area)
        return all_functions()[name](*arguments)
