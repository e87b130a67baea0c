"""Each button, pressed through its own VBA."""

import re
import threading
from pathlib import Path

import docx
import pytest

from addin.books.area import Area
from addin.excel import callbacks, synced
from addin.excel.why import all_help
from addin.running import project
from addin.running.links import Links
from addin.studies import all_studies
from tests.support import reviews
from tests.support.annual_maxima import TEN_PEAKS
from tests.support.excel import Excel
from tests.support.reference import ROOT
from tests.support.workbooks import own_workbook

PEAKS = [1200, 1400, 1500, 1700, 1900, 2100, 2300, 2600, 3100, 4200]


@pytest.fixture
def excel(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    excel = Excel()
    excel.book = excel.open(own_workbook(tmp_path / "dam.xlsx"))
    return excel


def select(excel, address, rows):
    sheet = excel.sheet("Out")
    sheet.api.Activate()
    sheet[address].value = rows
    sheet[address].api.Select()


def link_transposition(excel):
    for key, address, rows in [
        ("known_flood", "A1", 3000),
        ("area", "A2", 1000),
        ("target_sites", "F1:G3", [["site", "area"], ["Same size", 1000], ["Dam", 250]]),
    ]:
        select(excel, address, rows)
        assert excel.press("link", key) == f"riada_{key} now refers to Out!{address}."


def test_unsaved_cells_are_linked_run_and_written_up(excel, tmp_path):
    link_transposition(excel)
    select(excel, "M1", None)
    excel.answers.append(next(iter(all_studies()["transposition"].outputs)))
    excel.press("link")
    excel.app.calculation = "manual"
    assert excel.press("run").startswith("Done.")
    assert excel.sheet("Out")["M2:O2"].value == ["Same size", 1000, pytest.approx(3000)]
    assert (excel.app.calculation, excel.app.screen_updating, excel.app.status_bar) == ("manual", True, False)
    excel.answers.append(str(tmp_path / "annex"))
    assert "annex.docx" in excel.press("annex")
    assert docx.Document(tmp_path / "annex.docx").tables
    excel.answers += [str(tmp_path / "annex.docx"), 7]  # Replace it? No.
    assert excel.press("annex").startswith("Cancelled")


def test_the_reviewers_workbook_is_written_from_unsaved_cells(excel, tmp_path):
    select(excel, "A1:A10", [[peak] for peak in TEN_PEAKS])
    excel.press("link", "peaks")
    assert excel.press("run", "frequency").startswith("Done.")
    excel.answers.append(str(tmp_path / "for the reviewer"))
    assert "agree with Riada's" in excel.press("review")
    assert reviews.value(reviews.saved(tmp_path / "for the reviewer.xlsx")["Peak flows"], "Mean, b₀ = l₁") == 2200


def test_a_bad_cell_is_named_and_nothing_is_written(excel):
    link_transposition(excel)
    sheets = excel.book.sheet_names()
    excel.sheet("Out")["G2"].value = "large"
    assert excel.press("run").startswith("Out!G2: ")
    assert (excel.book.sheet_names(), excel.app.status_bar) == (sheets, False)


@pytest.fixture
def go_on(excel, monkeypatch):
    """Run has been pressed, and is half way through a calculation that lasts until this is called."""
    link_transposition(excel)
    started, finished, report_of = threading.Event(), threading.Event(), project.report_of

    def slowly(study, inputs, progress, *others, **named):
        progress(0.5)
        started.set()
        assert finished.wait(60)
        return report_of(study, inputs, progress, *others, **named)

    monkeypatch.setattr(project, "report_of", slowly)
    excel.click("run")
    while not started.is_set():
        assert excel.tick()
    yield lambda: finished.set() or excel.wait()
    finished.set()


def test_excel_is_free_during_a_run_and_shows_its_progress(excel, go_on):
    assert excel.tick()
    assert excel.app.status_bar == "Riada: 47 %. To stop, press Cancel on the Riada tab."
    excel.click("run")
    assert excel.messages[-1] == "Riada is still working. Wait for it, or press Cancel."
    excel.model.add_workbook()  # Which becomes the active one.
    assert go_on().startswith("Done.")
    assert "Riada transposition" in excel.book.sheet_names()
    assert (excel.app.status_bar, excel.app.display_alerts) == (False, True)


def test_cancel_stops_a_run_and_nothing_is_written(excel, go_on):
    excel.click("cancel")
    assert go_on() == "Cancelled. Nothing was written."
    assert (excel.book.sheet_names(), excel.app.status_bar) == (["Out"], False)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda sheet: setattr(sheet["G3"], "value", 500), "Out!G3: The workbook was changed"),
        (lambda sheet: sheet.api.Range("1:1").Insert(), "The workbook was changed"),
    ],
)
def test_an_edit_during_a_run_stops_it_before_stale_results_are_written(excel, go_on, edit, said):
    edit(excel.sheet("Out"))
    assert said in go_on()
    assert excel.book.sheet_names() == ["Out"]


def test_a_workbook_closed_during_a_run_is_told_of(excel, go_on):
    excel.app.books.active.close()
    assert go_on() == "dam.xlsx was closed or renamed while Riada was working."


def test_a_python_that_dies_during_a_run_is_told_of(excel, go_on):
    excel.server.dispatcher = callbacks.Dispatcher()
    assert excel.wait().startswith("Python stopped before Riada had finished.")
    assert excel.app.status_bar is False


@pytest.mark.parametrize("call", ["press('run','')", "press('run','','0123456789ab')"], ids=["1.0.0", "later"])
def test_an_add_in_of_another_version_says_so(excel, call):
    excel.press("cancel")
    excel.server.Exec(f"import addin.macros;addin.macros.{call}")
    assert excel.messages == ["This add-in is from another version of Riada. Close Excel and run “riada install”."]


def test_a_failure_is_shown_even_if_its_log_cannot_be_written(excel, tmp_path, monkeypatch):
    monkeypatch.setattr(project.Project, "run", lambda *_: 1 / 0)
    assert "error.log" in excel.press("run")
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "dam.xlsx")
    assert excel.press("run") == "Riada failed (ZeroDivisionError('division by zero'))."


def test_an_import_asks_which_column(excel, tmp_path):
    (tmp_path / "flows.csv").write_text("north,south\n" + "".join(f"{peak},{peak + 1}\n" for peak in PEAKS))
    excel.answers += [str(tmp_path / "flows.csv"), "south"]
    assert "as riada_peaks" in excel.press("import", "peaks")
    rows = Links(excel.book).grid("peaks").rows
    assert [row[-1] for row in rows if isinstance(row[-1], float)] == [peak + 1 for peak in PEAKS]


def test_the_selected_table_is_checked_by_its_cells(excel):
    select(excel, "B2:C6", [["T", "Q"], [10, 500], [50, 700], [100, 650], [500, 1000]])
    assert "C5" in excel.press("check")


def test_the_inputs_are_found_and_linked_only_once_that_is_confirmed(excel):
    rows = [["Year", "Peak (m3/s)", "Other gauge (m3/s)"], *([1990 + row, 100 + row**2, 7 + row] for row in range(12))]
    excel.sheet("Out").api.Range("A1:C13").Value = rows
    excel.answers += ["2", 7]  # Which of the two? The second. Link these? No.
    assert excel.press("find").startswith("Cancelled")
    assert "peaks" not in Links(excel.book)
    excel.answers += ["2", 6]
    assert "Riada settings" in excel.press("find")
    assert [part.address for part in Links(excel.book).parts("peaks")] == ["A1:A13", "C1:C13"]
    assert excel.press("run").startswith("Done.")


def test_several_ranges_are_not_linked(excel):
    excel.sheet("Out").api.Activate()
    excel.sheet("Out").api.Range("A1:A3,C1:C3").Select()
    assert excel.press("link", "peaks") == "Select one range of cells, not several."
    assert "peaks" not in Links(excel.book)


def test_new_opens_the_template_and_leaves_no_file(excel, tmp_path):
    opened = []
    excel.refuses = lambda step: step[0] == "new_from" and not opened.append(Excel().open(Path(step[3])).names())
    excel.press("new", "peak-volume")
    assert Area.parse(next(name.refers_to for name in opened[0] if name.name == "riada_reservoir"))
    assert list((tmp_path / ".riada").iterdir()) == []


def test_help_lists_every_function_in_a_page_that_excel_opens(excel, tmp_path):
    excel.press("help")
    page = tmp_path / ".riada/help.html"
    assert excel.pages == [str(page)]
    assert [name for name in all_help() if f"<h4>{name}(" not in page.read_text(encoding="utf-8")] == []


def test_a_page_that_excel_does_not_open_is_named(excel, tmp_path):
    excel.refuses = lambda step: step[0] == "show_page"
    assert excel.press("help") == f"Excel did not open the page. Open it yourself: {tmp_path / '.riada/help.html'}"


def test_no_button_opens_a_document_from_python_whose_children_die_with_excel():
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "addin").rglob("*.py")}
    opening = [path for path, source in sources.items() if re.search("webbrowser|startfile|ShellExecute", source)]
    assert [path for path in opening if "commands" not in path.parts] == []


def test_both_dialogs_take_the_web_address_of_a_synced_folder(excel, tmp_path, monkeypatch):
    library = "https://firm-my.sharepoint.com/personal/ana_firm_com/Documents/"
    monkeypatch.setattr(synced, "synced_folders", lambda: [synced.SyncedFolder(library, tmp_path)])
    link_transposition(excel)
    excel.press("run")
    excel.answers.append(library + "annex.")
    excel.press("annex")
    assert docx.Document(tmp_path / "annex.docx").tables
    (tmp_path / "flows.csv").write_text("peak\n" + "".join(f"{peak}\n" for peak in PEAKS))
    excel.answers.append(library + "flows.csv")
    assert "as riada_peaks" in excel.press("import", "peaks")


def test_a_tag_that_is_not_a_key_starts_nothing(excel):
    assert excel.press("link", "x');print('y") is None
    assert excel.steps == []
