"""The tutorial, followed to the letter."""

import json
import re
import shlex
from pathlib import Path

import docx
import openpyxl
import pytest

from addin.outputs.annex import office
from tests.support.reports import captioned_tables, libreoffice, pdf_pages
from tests.support.tutorial import steps, type_the_tables
from tests.support.workbooks import cells, riada


def follow(text):
    type_the_tables(text, "dam.xlsx")
    for command in re.findall(r"^    riada (.*)$", text, re.MULTILINE):
        result = riada(*shlex.split(command))
        assert result.exit_code == 0, result.output


def levels_in(annex):
    """From the last table of floods and levels, since the summary's has only some of the return periods."""
    *_, rows = (rows for _, caption, rows in captioned_tables(docx.Document(annex)) if "reservoir levels" in caption)
    by_period = {row[0]: row[-1] for row in rows}
    return [by_period[years] for years in ("10", "100", "1,000")]


def test_the_first_steps_fill_the_engineers_table_with_the_floods_that_the_page_quotes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(steps(1, 3))
    floods, limits = (re.findall(r"\d,\d+", bold) for bold in re.findall(r"\*\*(.*?)\*\*", steps(3, 3)))
    assert [f"{flow:,.0f}" for (flow,) in cells("dam.xlsx", "Summary", "B2:B4")] == floods
    [study] = json.loads(riada("run", "dam.xlsx", "--json").stdout)["studies"]
    assert [f"{study['tables']['flood_frequency'][-1][key]:,.0f}" for key in ("lower", "upper")] == limits


@pytest.mark.slow
def test_the_tutorial_leads_from_a_record_to_an_annex_with_the_workbooks_levels(tmp_path, monkeypatch):
    libreoffice()
    monkeypatch.setattr(office, "pages_of", lambda draft: {})  # Slow, and tested on its own.
    monkeypatch.chdir(tmp_path)
    follow(steps(1, 3))
    follow(steps(4, 6))
    levels = [f"{level:.2f}" for (level,) in cells("dam.xlsx", "Summary", "C2:C4")]
    assert levels_in("dam.docx") == levels
    assert levels[-1].replace(".", ",") in "".join(pdf_pages(Path("anejo.pdf"))[:3])

    workbook = openpyxl.load_workbook("dam.xlsx")
    workbook["Data"]["F8"] = 55
    workbook.save("dam.xlsx")
    assert "have changed" in riada("annex", "dam.xlsx").stderr
    follow(steps(7, 7))
    assert levels_in("dam.backup.docx") == levels
    assert float(levels_in("dam.docx")[-1]) < float(levels[-1])
