"""Workbooks as an engineer would make them, and ways to run and read them."""

import zipfile
from functools import cache
from pathlib import Path

import openpyxl
import xlsxwriter
from typer.testing import CliRunner

from addin.books.area import Area
from addin.books.closed import ClosedBook
from addin.cli import application
from addin.model.report import Chart, Table, topic_of
from addin.running.project import Project
from addin.studies import all_studies
from addin.templating.template import template


def riada(*arguments):
    """Run the command in this process. A traceback fails the test."""
    return CliRunner().invoke(application(), list(map(str, arguments)), catch_exceptions=False)


@cache
def template_of(study, language="en"):
    return template(all_studies()[study], language)


def own_workbook(path, settings=None, outputs=None, **inputs):
    """Each input on a sheet of its name, from B3; a flat list is a column. ``outputs`` are cells of the sheet Out."""
    if settings:
        inputs["settings"] = list(settings.items())
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        workbook.add_worksheet("Out")
        for name, address in (outputs or {}).items():
            workbook.define_name(f"riada_{name}", f"={Area.parse(f'Out!{address}').reference}")
        for name, values in inputs.items():
            rows = [list(row) if hasattr(row, "__iter__") and not isinstance(row, str) else [row] for row in values]
            sheet = workbook.add_worksheet(name)
            for index, row in enumerate(rows, 2):
                sheet.write_row(index, 1, [None if cell != cell else cell for cell in row])
            area = Area(name, 2, 1, len(rows) + 1, max(map(len, rows)))
            workbook.define_name(f"riada_{name}", f"={area.reference}")
    return path


def findings_of(path, study=None):
    """Run a study without writing to the workbook."""
    project = Project(ClosedBook(Path(path)))
    findings = project.report(project.studies([study] if study else [])[0]).findings
    # Whatever a test makes a study say must have its place in an annex, and each exhibit its sentence.
    assert not [item for item in (*findings.method, *findings.checks, *findings.results) if not _is_placed(item)]
    printed = [item for item in (*findings.items, *findings.opening, *findings.worked) if _is_printed_exhibit(item)]
    assert not [str(item.title) for item in printed if not item.intro]
    return findings


def _is_printed_exhibit(item):
    return isinstance(item, Chart) or (isinstance(item, Table) and item.in_annex and item.length > 0)


def _is_placed(item):
    return topic_of(item) or (isinstance(item, Table) and not item.length)


def said(texts):
    return "\n".join(map(str, texts))


def cells(path, sheet, address):
    """As openpyxl, another program, reads them."""
    block = openpyxl.load_workbook(path, data_only=True)[sheet][address if ":" in address else f"{address}:{address}"]
    return [[cell.value for cell in row] for row in block]


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
