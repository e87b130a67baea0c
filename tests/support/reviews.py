"""Reading a reviewer's workbook, as it was saved and as LibreOffice recalculates it."""

import math

import openpyxl
from openpyxl.utils import get_column_letter

from tests.support.workbooks import riada

VALUE, RIADA = 5, 7
"""The columns of a labelled result, from 0."""


def saved(path):
    """Each sheet's rows, as a preview shows them."""
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path, data_only=True)}


def recalculated(calc, like):
    """The same cells of the workbook that is open."""
    sheets = {}
    for name, rows in like.items():
        width = len(rows[0])
        found = calc.values(name, f"A1:{get_column_letter(width)}{len(rows)}")
        sheets[name] = [row + [None] * (width - len(row)) for row in found]
    return sheets


def address(rows, label, down=0, after=None):
    """The value of a labelled row or, with ``down``, the cell so far under a header."""
    row, column = _find(rows, label, _find(rows, after)[0] if after else 0)
    return f"{get_column_letter((column if down else VALUE) + 1)}{row + down + 1}"


def value(rows, label, column=VALUE, after=None):
    return rows[_find(rows, label, _find(rows, after)[0] if after else 0)[0]][column]


def column(rows, header, after=None):
    """The numbers under a header."""
    top, index = _find(rows, header, _find(rows, after)[0] if after else 0)
    cells = [row[index] for row in rows[top + 1 :]]
    return cells[: next((n for n, cell in enumerate(cells) if not isinstance(cell, int | float)), None)]


def _find(rows, label, start=0):
    return next((number, row.index(label)) for number, row in enumerate(rows) if number >= start and label in row)


def results(sheets):
    """Each labelled result, as its sheet, its label, its value and Riada's."""
    return [
        (name, row[0], row[VALUE], row[RIADA])
        for name, rows in sheets.items()
        for row in rows
        if isinstance(row[0], str) and row[1:VALUE] == [None] * 4 and isinstance(row[RIADA], int | float)
    ]


def gaps(first, second):
    """The cells that differ. A difference or a remainder is judged against the largest number of its row."""
    found = []
    for name, rows in first.items():
        for number, (row, other) in enumerate(zip(rows, second[name], strict=True), 1):
            noise = 1e-9 * max([10, *(abs(cell) for cell in row if isinstance(cell, int | float))])
            for index, (cell, again) in enumerate(zip(row, other, strict=True), 1):
                are_numbers = isinstance(cell, int | float) and isinstance(again, int | float)
                if not (math.isclose(cell, again, rel_tol=1e-7, abs_tol=noise) if are_numbers else cell == again):
                    found.append((name, f"{get_column_letter(index)}{number}", cell, again))
    return found


def reviewed(book, *options):
    """Run a workbook, and write its review."""
    ran = riada("run", book)
    assert ran.exit_code == 0, ran.output
    written = riada("review", book, "-o", review := book.with_stem(f"review of {book.stem}"), *options)
    assert written.exit_code == 0, written.output
    return review


def verdict(sheets):
    return next(row[0] for row in next(iter(sheets.values())) if str(row[0]).startswith(("All ", "Some ", "Los ")))


def opened(calc, review):
    """Its saved cells, once LibreOffice has found the same values for all of them, and all agree with Riada's."""
    sheets = saved(review)
    assert verdict(sheets).startswith(("All ", "Los ")), results(sheets)
    calc.open(review)
    assert gaps(sheets, recalculated(calc, sheets)) == []
    return sheets
