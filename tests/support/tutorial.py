"""The workbook of the tutorial, typed from its page."""

import re
from pathlib import Path

import openpyxl

from tests.support.reference import ROOT

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def steps(first, last):
    """The text of those numbered steps."""
    return "\n".join(PAGE.split("\n## ")[first : last + 1])


def type_the_tables(text, path):
    """Each table goes to the cells that its edges name, in the workbook if there is one already."""
    if Path(path).exists():
        workbook = openpyxl.load_workbook(path)
    else:
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
    for name, table in re.findall(r"sheet named `(\w+)`.*?\n\n(\|.*?)\n\n", text, re.DOTALL):
        sheet = workbook[name] if name in workbook else workbook.create_sheet(name)
        (_, *letters), _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        for row, *typed in rows:
            for letter, cell in zip(letters, typed, strict=True):
                if cell:
                    sheet[letter + row] = int(cell) if cell.isdigit() else cell
    workbook.save(path)


def type_the_workbook(path):
    """The record and the dam, with no links. The column of levels is left out, so that B is the summary's last."""
    Path(path).unlink(missing_ok=True)
    type_the_tables(PAGE.partition("On the sheet named `Summary`, add")[0], path)
