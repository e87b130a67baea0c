"""``riada annex`` and ``riada demo``, as an engineer uses them."""

import re
import shutil
from collections import defaultdict

import docx
import numpy as np
import openpyxl
import pytest

from addin.books.closed import ClosedBook
from addin.model.report import Report
from addin.outputs.annex import office
from addin.running.project import Project
from addin.studies import all_studies
from tests.support.reports import captioned_tables, styled
from tests.support.workbooks import riada


@pytest.fixture(autouse=True)
def no_word_processor(monkeypatch):
    monkeypatch.setattr(office, "installed", list)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    book = tmp_path_factory.mktemp("original") / "dam.xlsx"
    assert riada("new", "transposition", book).exit_code == riada("run", book).exit_code == 0
    return book


@pytest.fixture
def book(original, tmp_path):
    return tmp_path / shutil.copy(original, tmp_path)


def numbers_by_caption(sheet):
    numbers, caption = defaultdict(list), None
    for row in sheet[sheet.print_area.rpartition("!")[2].replace("$", "")]:
        if row[0].font.b and row[0].fill.fill_type is None:
            caption = row[0].value.removesuffix(" (continuación)")
        numbers[caption] += [cell.value for cell in row if isinstance(cell.value, int | float)]
    return numbers


@pytest.mark.slow
@pytest.mark.parametrize("study", all_studies())
def test_every_study_has_a_spanish_annex_with_the_numbers_of_its_workbook(study, tmp_path):
    book = tmp_path / "presa.xlsx"
    for command in (["new", study, book, "--language", "es"], ["link", book, "decimal_mark=comma"], ["run", book]):
        assert riada(*command).exit_code == 0
    before = book.read_bytes()
    assert riada("annex", book).exit_code == 0
    assert book.read_bytes() == before

    document, sheet = docx.Document(tmp_path / "presa.docx"), openpyxl.load_workbook(book).worksheets[-1]
    chapters = {"Resumen", "Objeto y alcance", "Conclusiones y recomendaciones", "Apéndice A. Registro del cálculo"}
    assert chapters <= set(styled(document, "Heading 1"))
    words = {cell for row in sheet.values for cell in row if isinstance(cell, str)}
    verdicts = {run.text for paragraph in document.paragraphs for run in paragraph.runs if run.bold}
    sheet_text = " ".join(word for row in sheet.values for cell in row for word in str(cell or "").split())
    assert verdicts
    assert [
        said for said in (*verdicts, *styled(document, "List Bullet")) if " ".join(said.split()) not in sheet_text
    ] == []
    in_workbook, compared = numbers_by_caption(sheet), 0
    for section, caption, rows in captioned_tables(document):
        if section.startswith(("Cumplimiento", "Caudal punta")) or in_workbook.get(caption):
            workbook_numbers = np.array(in_workbook.get(caption) or np.concatenate(list(in_workbook.values())))
            for cell in (cell for row in rows[1:] for cell in row):
                if (shown := re.fullmatch(r"(-?[\d\xa0]+)(?:,(\d+))?(E[+-]\d+)?", cell)) and cell not in words:
                    value = float(cell.replace("\xa0", "").replace(",", "."))
                    last_digit = float(f"1{shown[3] or ''}") / 10 ** len(shown[2] or "")
                    assert np.abs(workbook_numbers - value).min() <= 0.5001 * last_digit, (caption, cell)
                    compared += 1
    assert compared >= 10


@pytest.mark.slow
def test_the_demo_leaves_a_workbook_and_its_annex_and_replaces_nothing(tmp_path):
    (tmp_path / "demo-dam.docx").write_text("mine")
    assert riada("demo", tmp_path).exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["demo-dam-2.docx", "demo-dam-2.xlsx", "demo-dam.docx"]
    assert (tmp_path / "demo-dam.docx").read_text() == "mine"
    assert len(docx.Document(tmp_path / "demo-dam-2.docx").inline_shapes) >= 5


def test_changed_inputs_are_refused_before_any_study_runs(book, monkeypatch):
    workbook = openpyxl.load_workbook(book)
    next(row[1] for row in workbook["Study"] if row[0].value == "Area").value += 1
    workbook.save(book)
    monkeypatch.setattr(Project, "report", None)
    result = riada("annex", book)
    assert result.exit_code == 2
    assert "inputs of transposition have changed" in result.stderr
    assert not book.with_suffix(".docx").exists()


def test_other_numbers_from_the_same_inputs_are_refused(book, monkeypatch):
    monkeypatch.setattr(Report, "fingerprint", property(lambda report: f"{report.digest} other"))
    result = riada("annex", book)
    assert result.exit_code == 2
    assert "no longer gives the numbers" in result.stderr
    assert not book.with_suffix(".docx").exists()


def test_the_title_block_and_language_may_change_without_a_new_run(book):
    assert riada("link", book, "author=<A & B>", "revision=C").exit_code == 0
    assert riada("annex", book, "--language", "es").exit_code == 0
    document = docx.Document(book.with_suffix(".docx"))
    block = {row.cells[0].text: row.cells[1].text for row in document.tables[0].rows}
    assert (block["Autor"], block["Revisión"], document.core_properties.author) == ("<A & B>", "C", "<A & B>")
    digest = Project(ClosedBook(book)).report(all_studies()["transposition"]).digest
    assert ["Código de control de los datos", digest] in [row[:2] for row in list(captioned_tables(document))[-1][2]]


def test_no_earlier_annex_is_ever_lost(book):
    annex = book.with_suffix(".docx")
    for edit in ("first", "second"):
        annex.write_text(edit)
        assert "kept as dam.backup" in riada("annex", book).stdout
    assert [book.with_name(f"dam.{name}.docx").read_text() for name in ("backup", "backup-2")] == ["first", "second"]
    assert styled(docx.Document(annex), "Title") == ["Hydrology annex"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "dam.xlsx"], "must end in .docx or .pdf"),
        (["-o", "a.pdf"], "A PDF needs Word or LibreOffice"),
        (["-o", "nowhere/a.docx"], "does not exist"),
        (["-o", "open.docx"], "is open in another program"),
        (["-o", "firm.docx", "--template", "firm.docx"], "its own template"),
        (["--template", "firm.docx"], "firm.docx: This is not a Word document"),
        (["--template", "dam.xlsx"], "dam.xlsx: This is not a Word document"),
        (["--template", "none.docx"], "none.docx: There is no such file"),
        (["--study", "peak-volume"], "peak-volume has not been run"),
    ],
)
def test_a_refusal_says_why_and_touches_no_file(book, monkeypatch, options, message):
    monkeypatch.chdir(book.parent)
    for name in ("firm.docx", "open.docx", "~$open.docx"):
        book.with_name(name).write_text("text")
    before = {path: path.read_bytes() for path in book.parent.iterdir()}
    result = riada("annex", book, *options)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert {path: path.read_bytes() for path in book.parent.iterdir()} == before


def test_a_workbook_that_was_never_run_is_refused(tmp_path):
    riada("new", "transposition", tmp_path / "new.xlsx")
    result = riada("annex", tmp_path / "new.xlsx")
    assert (result.exit_code, "No study has been run" in result.stderr) == (2, True)


def test_without_a_word_processor_word_is_asked_to_number_the_contents(book):
    assert "answer Yes" in riada("annex", book).stdout
    assert docx.Document(book.with_suffix(".docx")).settings.element.xpath("w:updateFields/@w:val") == ["true"]
