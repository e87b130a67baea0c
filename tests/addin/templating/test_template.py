"""Templates as an engineer meets them: new, blank, shared by several studies, added to and cleared."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from addin.books.book import Changes, Write
from addin.books.closed import ClosedBook
from addin.declaring.example import example_of
from addin.running.example_data import clearing, example_data_notes
from addin.running.links import Links
from addin.running.project import Project
from addin.studies import all_studies
from addin.studies.examples.quick_checks import paired_floods
from addin.templating.quick_check import Formulas
from tests.support.dams import DAM_B_INPUTS
from tests.support.excel import Excel
from tests.support.reference import ROOT
from tests.support.reports import printed_pages
from tests.support.schemas import schema_faults
from tests.support.workbooks import findings_of, own_workbook, parts_of, riada, said, template_of

PEAKS = [1200, 1400, 1500, 1700, 1900, 2100, 2300, 2600, 3100, 4200]


def paste(path, name, rows):
    book = ClosedBook(path)
    area = Links(book).area(name).cell(1, 0).sized(len(rows), len(rows[0]))
    book.apply(Changes([Write(area, rows)]))


def given(path, study):
    """The inputs that hold something."""
    return set(Project(ClosedBook(path)).inputs(replace(all_studies()[study], needs=())).values)


@pytest.mark.parametrize("study", all_studies())
def test_every_formula_of_the_quick_check_has_its_result_and_each_template_few_sheets(study):
    content = template_of(study)
    formulas, results = (
        openpyxl.load_workbook(io.BytesIO(content), data_only=data_only) for data_only in (False, True)
    )
    sheet = formulas["Quick check"]
    calls = [
        cell.coordinate for row in sheet.rows for cell in row if "FLOOD_" in str(cell.value) and cell.data_type == "f"
    ]
    assert calls
    assert all(isinstance(results[sheet.title][at].value, int | float) for at in calls)
    assert len(sheet._charts) == 1
    assert len(formulas.sheetnames) <= 9


def test_a_daily_record_prints_one_page_and_the_check_shows_its_results_without_the_add_in(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(template_of("downstream-risk"))
    pages = printed_pages(tmp_path / "a.xlsx")
    assert len(pages) <= 13
    assert "#" not in "".join(pages)
    assert "Flooded area" in pages[-1]


def _checked_floods(study, **changes):
    """Peak inflow, peak outflow and highest level in the quick check of an example with these changes."""
    example = example_of(study)
    cells = {name: list(map(list, rows)) for name, rows in example.inputs.items()} | example.settings | changes
    formulas = Formulas({name: (name, value) for name, value in cells.items()})
    _, peak, _, outflow, level = paired_floods()
    return [[formulas.result(step.item, row) for step in (peak, outflow, level)] for row in range(5)]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"start_level": 641},
        {"start_level": 636},
        {"normal_level": None, "start_level": 640},
        {"outlets": None, "ratings": [["level", "outflow"], [635, 0], [640, 634], [652, 3974]]},
    ],
    ids=["demo", "above normal", "below normal", "no normal level", "gates as a rating"],
)
def test_the_checks_gates_never_release_more_than_the_flood_brings(changes):
    floods = _checked_floods("dam_safety", **changes)
    assert all(outflow <= peak * (1 + 1e-9) for peak, outflow, _ in floods)
    # Fully open, the gates pass 2.1 · 27 · 5^1.5 = 634 m³/s at 640 m, so they hold the 2-year flood.
    assert floods[0][2] == pytest.approx(max(640, changes.get("start_level", 0)))


def test_the_engineers_paragraphs_have_roomy_cells_that_the_study_reads(tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(template_of("routing", "es"))
    workbook = openpyxl.load_workbook(path)
    sheet = workbook.worksheets[0]
    row = next(cell.row for cell in sheet["A"] if cell.value == "Descripción del emplazamiento")
    assert f"B{row}:D{row}" in map(str, sheet.merged_cells.ranges)
    assert sheet.cell(row, 2).alignment.wrap_text
    assert sheet.row_dimensions[row].height >= 100
    sheet.cell(row, 2).value = "Uno.\nDos."
    workbook.save(path)
    values = Project(ClosedBook(path)).inputs(all_studies()["routing"]).values
    assert {name: text for name, text in values.items() if "annex" in name} == {"annex_site": ["Uno.", "Dos."]}


def test_no_empty_chart_is_dated_and_long_listings_are_named_and_not_printed(tmp_path):
    (blank := tmp_path / "a.xlsx").write_bytes(template_of("dam-safety"))
    assert not re.search("1899|1900", "".join(printed_pages(blank)))
    riada("new", "rainfall", book := tmp_path / "b.xlsx")
    riada("link", book, "bands=no")
    riada("run", book)
    pages = printed_pages(book)
    assert len(pages) <= 15
    assert "too long to print" in pages[-1]
    sheet = openpyxl.load_workbook(book).worksheets[-1]
    last_printed = int(sheet.print_area.rpartition("$")[2])
    assert sum(isinstance(cell.value, int | float) for cell in sheet["A"][last_printed:]) > 200


def test_an_imported_daily_record_prints_one_page_with_the_dates_of_its_language(tmp_path):
    riada("new", "peaks-over-threshold", book := tmp_path / "a.xlsx", "--blank", "--language", "es")
    before = len(printed_pages(book))
    days = np.arange("2001-03-14", "2011-01-01", dtype="datetime64[D]")
    (tmp_path / "q.csv").write_text("date,flow (m3/s)\n" + "".join(f"{d},{9 + i % 7}\n" for i, d in enumerate(days)))
    riada("link", book, f"daily_flows={tmp_path / 'q.csv'}")
    (page,) = printed_pages(book)[before:]
    assert "14/03/2001" in page
    assert "Solo se imprimen las primeras 36 filas." in page


def test_the_check_by_gumbels_moments_is_the_closed_form():
    workbook = openpyxl.load_workbook(io.BytesIO(template_of("frequency")), data_only=True)
    peaks = [peak for (peak,) in workbook["Annual peaks"].iter_rows(5, 59, 2, 2, values_only=True)]
    assert workbook["Quick check"]["A8"].value == 100
    assert workbook["Quick check"]["C8"].value == pytest.approx(
        np.mean(peaks) + 3.1367 * np.std(peaks, ddof=1), rel=1e-4
    )


def test_a_pasted_record_is_the_one_that_is_used_and_the_examples_tail_is_noticed(tmp_path):
    riada("new", "frequency", book := tmp_path / "a.xlsx")
    riada("link", book, "replicates=100")
    paste(book, "peaks", [[1900 + index, peak] for index, peak in enumerate(PEAKS)])
    assert "still in: Annual peaks (Annual peaks!A15:B59)" in said(findings_of(book).verdicts[:1])


@pytest.mark.parametrize("years", [range(2001, 2011), [None] * 10], ids=["years", "no years"])
def test_a_blank_template_holds_nothing_and_takes_a_record(years, tmp_path):
    riada("new", "bivariate", book := tmp_path / "a.xlsx", "--blank")
    assert given(book, "bivariate") == {"study", "units", "language", "method"}
    paste(book, "peaks", [[year, peak, peak / 7 + peak % 300] for year, peak in zip(years, PEAKS, strict=True)])
    inputs = Project(ClosedBook(book)).inputs(all_studies()["bivariate"])
    assert inputs.values["peaks"].tolist() == PEAKS
    assert inputs.values["volumes"][0] == pytest.approx(1200 / 7)


@pytest.mark.parametrize(("study", "language"), [("dam-safety", "es"), ("stage-frequency", "en"), ("regional", "en")])
def test_clearing_leaves_what_a_blank_template_has(study, language, tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(template_of(study, language))
    project = Project(book := ClosedBook(path))
    book.apply(Changes(clearing(project.links, project.locale)[1]))
    assert given(path, study) == {"study", "units", "language", *["method"] * (study == "dam-safety")}


def test_the_ribbon_clears_the_example_and_not_the_engineers_data(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr("addin.excel.session.Session.confirm", lambda *_: None)
    (path := tmp_path / "a.xlsx").write_bytes(template_of("peak-volume"))
    paste(path, "weirs", [[0, 60, 2.1]])
    (excel := Excel()).open(path)
    assert excel.press("clear") == "The example was cleared."
    assert excel.press("clear").startswith("No input")
    excel.model.save(path)
    assert given(path, "peak-volume") == {"study", "units", "language", "method", "weirs"}


def test_several_studies_share_one_example_or_start_blank(tmp_path):
    riada("new", "frequency", "table-check", book := tmp_path / "a.xlsx")
    riada("link", book, "replicates=100")
    result = riada("run", book, "--json")
    assert [study["study"] for study in json.loads(result.stdout)["studies"]] == ["frequency", "table-check"]
    assert "example" not in result.stdout
    other = tmp_path / "b.xlsx"
    assert "blank" in riada("new", "regional,operation", other).stdout
    assert "peaks" not in given(other, "regional")


def test_a_study_is_added_to_ones_own_workbook_and_its_sheets_stay(tmp_path):
    book = own_workbook(tmp_path / "a.xlsx", {"events": 2000}, return_periods=[10, 100], **DAM_B_INPUTS)
    before, level = parts_of(book), findings_of(book).tables["safety"]["design_level"]
    assert "needs riada_peaks" in riada("add", "frequency", book).stdout
    assert all(parts_of(book)[name] == part for name, part in before.items() if "worksheets/" in name)
    assert [study.name for study in Project(ClosedBook(book)).studies()] == ["peak-volume", "frequency"]
    assert findings_of(book).tables["safety"]["design_level"] == level
    assert schema_faults(book) == []
    assert openpyxl.load_workbook(book)["Annual peaks"].data_validations.count == 1
    assert "already" in riada("add", "frequency", book).stderr
    paste(book, "peaks", [[2001 + index, peak] for index, peak in enumerate(PEAKS)])
    assert "fitted to 10 years of record" in said(findings_of(book, "frequency").verdicts)


def test_the_ribbon_adds_a_study_to_a_template_with_its_inputs_shared(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (path := tmp_path / "a.xlsx").write_bytes(template_of("table-check"))
    (excel := Excel()).open(path)
    assert excel.press("add", "transposition").startswith("Added transposition")
    excel.model.save(path)
    links = Links(book := ClosedBook(path))
    assert "known_flood" in links
    assert "area" not in links  # It has its row among the settings.
    assert [study.name for study in Project(book).studies()] == ["table-check", "transposition"]


def test_the_help_lists_the_studies_with_dam_safety_first():
    listed = riada("new", "--help").stdout.partition("Studies:")[2]
    assert listed.split()[0] == "dam-safety"
    assert all(name in listed for name in all_studies())
    for command in ("run", "new", "link", "fit"):
        assert " <" not in riada(command, "--help").stdout


def test_the_example_of_a_released_template_is_still_known():
    project = Project(ClosedBook(ROOT / "tests/format_1/peak-volume.xlsx"))
    study = all_studies()["peak-volume"]
    assert example_data_notes(project.links, study, project.inputs(study)) == []
    assert "Peak model" in said(clearing(project.links, project.locale)[0])
