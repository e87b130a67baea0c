"""Page numbers and PDF, through LibreOffice itself and through a stand-in for Word."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import docx
import pytest

from addin.model.quantities import FLOW
from addin.model.report import Column, Equation, Table
from addin.outputs.annex import office
from calc.messages import InputError, Text
from tests.support.reports import annex_of, libreoffice, pdf_pages, printed_pages, report_of

LONG = Table(None, Text("Long"), [Column(str(c), f"Flow {c}", range(90), FLOW) for c in range(6)])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["pdf", "docx"])
def test_the_contents_give_the_pages_where_the_headings_are_printed(suffix, tmp_path):
    libreoffice()
    report, path = report_of(data=[LONG], checks=[LONG]), tmp_path / f"annex.{suffix}"
    docx.Document().save(tmp_path / "firm.docx")  # As in Word's own, its contents' title is based on Heading 1.
    annex = annex_of(report, report, template=tmp_path / "firm.docx" if suffix == "pdf" else None)
    path.write_bytes(
        office.pdf_of(annex.draft()) if suffix == "pdf" else annex.finished(office.pages_of(annex.draft()))
    )
    pages = pdf_pages(path) if suffix == "pdf" else printed_pages(path)
    listed = re.findall(r"^ *([\d.]+) +(\w[\w ]+?)\.{4,} *(\d+)$", pages[0], re.MULTILINE)
    assert len(listed) == 10
    for number, title, page in listed:
        assert re.search(rf"^ *{re.escape(number)} +{title}$", pages[int(page) - 1], re.MULTILINE), (number, page)
    with_rows = [page for page in pages if re.search(r"(\d\d\.\d\d +){5}", page)]
    assert len(with_rows) >= 2
    assert all("Flow 5" in page for page in with_rows)


def test_a_libreoffice_that_drops_the_equations_makes_no_pdf(monkeypatch):
    stripped = annex_of(report_of()).draft()
    monkeypatch.setattr(office, "find_office", lambda: Path("soffice"))
    monkeypatch.setattr(office._Word, "is_installed", lambda: False)
    monkeypatch.setattr(office._LibreOffice, "_converted", lambda *_: stripped)
    annex = annex_of(report_of(method=[Equation("Q = C L H^{1.5}")])).draft()
    with pytest.raises(InputError, match="lacks Math"):
        office.pdf_of(annex)
    assert office.pages_of(annex) == {}


@pytest.fixture
def word(monkeypatch):
    application = MagicMock(**{"Documents.Count": 0})
    monkeypatch.setitem(sys.modules, "win32com.client", SimpleNamespace(DispatchEx=lambda name: application))
    monkeypatch.setattr(office._Word, "is_installed", lambda: True)
    monkeypatch.setattr(office, "find_office", lambda: None)
    return application


def test_word_gives_the_pages_and_the_pdf_and_is_closed_each_time(word):
    opened = word.Documents.Open.return_value
    opened.Bookmarks.__iter__.return_value = [
        SimpleNamespace(Name="_Toc1", Range=SimpleNamespace(Information={1: 7}.get))
    ]
    opened.ExportAsFixedFormat.side_effect = lambda name, kind: Path(name).write_bytes(b"%PDF" * (kind == 17))
    assert (office.pages_of(b""), office.pdf_of(b"")) == ({"_Toc1": 7}, b"%PDF")
    assert word.Quit.call_count == 2


def test_a_word_that_fails_costs_a_docx_only_its_page_numbers(word):
    word.Documents.Open.side_effect = RuntimeError
    assert office.pages_of(b"") == {}
    with pytest.raises(InputError, match=r"could not be converted to PDF \(Word"):
        office.pdf_of(b"")
    assert word.Quit.call_count == 2


def test_a_word_in_which_the_engineer_has_opened_a_document_is_left_to_them(word):
    word.Documents.Count = 1
    office.pages_of(b"")
    assert (word.Documents.Open.return_value.Close.call_count, word.Quit.call_count, word.Visible) == (1, 0, True)
