"""A workbook that people keep editing: each run refuses, or gives what a fresh one would."""

import errno
import random
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from addin.books.closed import worksheet
from addin.books.closed.values import SavedValues
from addin.running.annexing import current_reports
from addin.running.links import link_changes
from addin.running.project import Project
from addin.studies import all_studies
from addin.templating.template import template
from calc.frequency.fitting import fit
from calc.messages import InputError
from calc.work import unwatched
from tests.support.either import OnDisk
from tests.support.tutorial import type_the_workbook
from tests.support.workbooks import parts_of, riada, said

PEAKS = [620, 940, 410, 1380, 730, 540, 810, 1090, 660, 480, 870, 700]
RECORD = {"peaks": "Data!B1:B13", "return_periods": "Summary!A1:A4", "replicates": "100", "study": "historical"}
FITTED = {"distribution": "gumbel", "method": "ml"}
DAM = {"volumes": "Data!C1:C13", "shape": "Data!F10", "reservoir": "Data!E1:F5", "weirs": "Data!E7:G8"}
QUICK = {"events": "10000", "bands": "no"}
FLOWS, SHEET = "historical_quantiles.flow", "Riada historical"


def floods(peaks=PEAKS, periods=(10, 100, 1000)):
    return pytest.approx(list(fit(peaks, "gumbel", "ml").distribution.quantile(periods)), rel=1e-4)


def link(either, **targets):
    either.book.apply(link_changes(either.book, targets.items()))


def typing(either, sheet, **cells):
    either.edit(lambda workbook: [workbook[sheet].__setitem__(*cell) for cell in cells.items()])


def run(either, *studies):
    return Project(either.book).run(studies)


def warnings_of(either):
    project = Project(either.book)
    return said(project.report(project.studies()[0]).findings.warnings)


def refused(either, message, *studies):
    before = either.state()
    with pytest.raises(InputError, match=message):
        run(either, *studies)
    assert either.state() == before


def started(either, folder):
    type_the_workbook(folder / "dam.xlsx")
    either.path = folder / "dam.xlsx"
    OnDisk.open(disk := OnDisk(), either.path)
    link(disk, **RECORD, **FITTED)
    disk.edit(lambda workbook: None)
    either.open(either.path)
    return either


@pytest.fixture
def dam(either, tmp_path):
    return started(either, tmp_path)


@pytest.fixture
def on_disk(closed, tmp_path):
    return started(closed, tmp_path)


@pytest.mark.parametrize(
    ("periods", "levels", "output"),
    [
        (["T", 10, 100, 1000], ["Flow", "-", "-", "-"], "B1:B4"),
        (["T", "(years)", 10, 100, 1000], ["Flow", "m³/s", "to do", "to do", "to do"], "B1:B5"),
        ([None, 10, 100, 1000], [None] * 4, "B1:B4"),
        (["T", 10, 100, 1000], ["Flow", None, None, None], "B1"),
        (["p", 0.1, 0.01, 0.001], [None, 0, 0, 0], "B1:B9"),
    ],
)
def test_each_result_stands_beside_its_return_period(on_disk, periods, levels, output):
    typing(
        on_disk,
        "Summary",
        **{f"{c}{r}": v for c, column in (("A", periods), ("B", levels)) for r, v in enumerate(column, 1)},
    )
    link(on_disk, return_periods=f"Summary!A1:A{len(periods)}", **{FLOWS: f"Summary!{output}"})
    for _ in range(2):
        run(on_disk)
        column = list(map(on_disk.cells("Summary").get, (f"B{row}" for row in range(1, len(periods) + 1))))
        assert column[:-3] == levels[:-3]
        assert column[-3:] == floods()


def test_results_follow_keys_that_are_a_copy_or_lie_across(on_disk):
    typing(on_disk, "Summary", E8="Tr", F8="T = 10", G8="T = 100", H8="T = 1,000", E9="Flow", F9="-")
    link(on_disk, **{FLOWS: "Summary!E9:H9"})
    run(on_disk)
    cells = on_disk.cells("Summary")
    assert (cells["E9"], [cells[f"{column}9"] for column in "FGH"]) == ("Flow", floods())


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ({FLOWS: "Summary!B3"}, "beside A2:A4.*link it to Summary!B2:B4"),
        ({FLOWS: "Summary!B1:B3"}, "beside A2:A4"),
        (
            {FLOWS: "Summary!B2", "return_periods": ""},
            "Summary!A2:A11: These return periods differ from those of the study",
        ),
    ],
)
def test_an_output_that_cannot_stand_beside_its_keys_is_refused(on_disk, links, message):
    link(on_disk, **links)
    refused(on_disk, message)


def chained(either):
    link(either, **DAM, **QUICK, historical_model="Summary!E1", peak_model="Summary!E2:F9")


def peak_model_of(report):
    return [column.values[0] for column in report.findings.tables["peak_fit"].columns if column.key == "location"]


def test_a_study_reads_this_runs_result_of_the_one_before_it(on_disk):
    chained(on_disk)
    run(on_disk, "peak-volume", "historical")
    typing(on_disk, "Data", B5=2400)
    reports = run(on_disk, "peak-volume")
    assert [report.study for report in reports] == ["historical", "peak-volume"]
    assert peak_model_of(reports[1]) == pytest.approx(
        [fit([*PEAKS[:3], 2400, *PEAKS[4:]], "gumbel", "ml").distribution.parameters["location"]], rel=1e-4
    )


def test_a_circle_or_a_formula_on_changing_results_is_refused(on_disk):
    link(on_disk, **DAM, **QUICK, **{FLOWS: "Summary!B2:B4"}, crest_level="Data!F12")
    typing(on_disk, "Data", F12="=Summary!B4/20")
    refused(on_disk, "Data!F12: This formula feeds peak-volume from the results of historical", "peak-volume")
    typing(on_disk, "Data", B13="=Summary!B2")
    refused(on_disk, "Data!B13: .* a circular reference: historical → historical")


@pytest.mark.parametrize(
    ("cells", "links", "place", "extended"),
    [
        ({"B14": 900}, {}, "B14", "peaks=Data!B1:B14"),
        ({"B14": "=450*2"}, {}, "B14", "peaks=Data!B1:B14"),
        ({"B14": "900"}, {}, "B14", "peaks=Data!B1:B14"),
        ({"B14": "s/d", "B15": 900, "B16": 800}, {}, "B15:B16", "peaks=Data!B1:B16"),
        ({"B15": 900}, {}, "B15", "peaks=Data!B1:B15"),
        ({}, {"peaks": "Data!B3:B13"}, "B2", "peaks=Data!B2:B13"),
        ({"E9": 103, "F9": 20, "G9": 2}, DAM | QUICK | {"study": "peak-volume"}, "E9:G9", "weirs=Data!E7:G9"),
    ],
)
def test_data_that_adjoins_a_link_is_told_with_the_link_that_takes_it_in(on_disk, cells, links, place, extended):
    link(on_disk, **links)
    on_disk.edit(lambda workbook: workbook["Data"].protection.enable())
    typing(on_disk, "Data", **cells)
    assert f"at Data!{place}, and they were not used" in (told := warnings_of(on_disk))
    assert extended in told


@pytest.mark.parametrize(
    "cells", [{}, {"B14": "=AVERAGE(B2:B13)"}, {"A15": "Mean", "B15": 769}, {"B14": "Source: CHE"}]
)
def test_a_mean_or_a_note_under_a_link_is_not_data(on_disk, cells):
    typing(on_disk, "Data", **cells)
    assert "more data next to" not in warnings_of(on_disk)


def address_of(either, value):
    return next(address for address, cell in either.cells(SHEET).items() if cell == pytest.approx(value, rel=1e-4))


def test_warnings_move_no_result_and_a_formula_whose_cell_must_change_is_named(dam):
    [report] = run(dam)
    address = address_of(dam, floods().expected[1])
    places = {address: cell for address, cell in dam.cells(SHEET).items() if isinstance(cell, float)}
    typing(dam, "Summary", D1=f"='{SHEET}'!{address}")
    typing(dam, "Data", B14=900)
    assert len(run(dam)[0].findings.warnings) > len(report.findings.warnings)
    assert places.items() <= dam.cells(SHEET).items()
    typing(dam, "Summary", A3=200)
    refused(dam, f"Summary!D1: This formula uses {SHEET}!{address}")


def test_results_that_another_run_leaves_behind_are_marked_and_then_replaced(dam):
    link(dam, known_flood="900", area="500", target_sites="Data!E2:E3", **{FLOWS: "Summary!B2:B4"})
    run(dam)
    assert "out of date" not in said(run(dam, "transposition")[0].findings.warnings)
    typing(dam, "Data", B2=650)
    assert "historical are out of date" in said(run(dam, "transposition")[0].findings.warnings)
    assert "OUT OF DATE" in dam.cells(SHEET)["A1"]
    assert [dam.cells("Summary")[f"B{row}"] for row in (2, 3, 4)] == ["#N/A"] * 3
    run(dam)
    assert [dam.cells("Summary")[f"B{row}"] for row in (2, 3, 4)] == floods([650, *PEAKS[1:]])


def test_no_annex_disagrees_with_a_result_that_was_typed_over(on_disk):
    link(on_disk, **{FLOWS: "Summary!B2:B4"})
    run(on_disk)
    assert len(current_reports(Project(on_disk.book), (), unwatched)) == 1
    for sheet, address in ((SHEET, address_of(on_disk, floods().expected[2])), ("Summary", "B3")):
        typing(on_disk, sheet, **{address: 1500})
        with pytest.raises(InputError, match=f"{sheet}!{address}: This result has been changed since the last run"):
            current_reports(Project(on_disk.book), (), unwatched)


def test_a_note_on_the_results_sheet_is_named_though_another_cell_was_cleared(on_disk):
    run(on_disk)
    typing(on_disk, SHEET, **{address_of(on_disk, floods().expected[0]): None, "I2": "Ask the client"})
    refused(on_disk, f"{SHEET}!I2: Each run rewrites this sheet")
    typing(on_disk, SHEET, I2=None)
    assert len(run(on_disk)) == 1


def test_text_of_the_title_block_stays_as_typed(on_disk):
    link(on_disk, revision="1.10", project="007")
    assert run(on_disk)[0].title_block == {"project": "007", "revision": "1.10"}


def test_names_whose_points_became_underscores_run_and_any_name_can_be_removed(on_disk):
    def through_xls(workbook):
        for name in [name for name in workbook.defined_names if "." in name]:
            old = workbook.defined_names.pop(name)
            workbook.defined_names.add(DefinedName(name.replace(".", "_"), attr_text=old.attr_text))

    link(on_disk, **{FLOWS: "Summary!B2:B4"})
    run(on_disk)
    on_disk.edit(through_xls)
    typing(on_disk, "Data", B2=650)
    run(on_disk)
    assert [on_disk.cells("Summary")[f"B{row}"] for row in (2, 3, 4)] == floods([650, *PEAKS[1:]])
    assert on_disk.book.sheet_names() == ["Data", "Summary", SHEET]
    on_disk.edit(lambda workbook: workbook.defined_names.add(DefinedName("riada_slip", attr_text="1")))
    link(on_disk, slip="", **{FLOWS: ""})
    assert [name for name in on_disk.state()[0] if name.startswith(("riada_slip", "riada_hist"))] == []


def test_a_sheet_over_a_limit_is_refused_before_it_is_parsed(on_disk, monkeypatch):
    monkeypatch.setattr(SavedValues, "_read", lambda *_: pytest.fail("parsed"))
    parts = parts_of(on_disk.path)
    parts["xl/worksheets/sheet2.xml"] = parts["xl/worksheets/sheet2.xml"].replace(
        b"</worksheet>", b"<a>" * 256 + b"</a>" * 256 + b"</worksheet>"
    )
    with zipfile.ZipFile(on_disk.path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    with pytest.raises(InputError, match="deeper than the limit of 256 levels"):
        on_disk.book.used_area("Summary")
    monkeypatch.setattr(worksheet, "MOST_CELLS", 50)
    with pytest.raises(InputError, match="Data spans more than the limit"):
        on_disk.book.used_area("Data")


def test_a_read_only_folder_is_found_before_the_run(on_disk, monkeypatch):
    def denied(*_, **__):
        raise OSError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", denied)
    monkeypatch.setattr(Project, "run", lambda *_: pytest.fail("ran"))
    assert "is read-only, and Riada must create a new file" in riada("run", on_disk.path).stderr


def test_only_a_template_is_told_of_its_example(on_disk, tmp_path):
    link(on_disk, **DAM, **QUICK, study="peak-volume", admissible_level="7.146")
    typing(on_disk, "Data", E2=0, E3=5, E4=10, E5=20, E8=0)
    assert "template's example" not in warnings_of(on_disk)
    (tmp_path / "new.xlsx").write_bytes(template(all_studies()["transposition"]))
    area = next(name.refers_to for name in on_disk.open(tmp_path / "new.xlsx").names() if "target" in name.name)
    typing(on_disk, area.partition("!")[0].strip("'"), B5=123)
    assert "use data from the template's example" in warnings_of(on_disk)


def test_a_setting_typed_in_a_blank_template_is_not_taken_for_the_example(tmp_path):
    riada("new", "rainfall", path := tmp_path / "a.xlsx", "--blank")
    book = openpyxl.load_workbook(path)
    typed = {"Intensity ratio": 10, "Area": 18, "Concentration time": 2, "Curve number": 72}
    for label, value in book.worksheets[0].iter_rows(max_col=2):
        if label.value in typed:
            value.value = typed.pop(label.value)
    assert not typed
    book.save(path)
    (tmp_path / "rain.csv").write_text("year,rain\n" + "".join(f"{1990 + i},{q / 10}\n" for i, q in enumerate(PEAKS)))
    assert "The study no longer reads" in riada("link", path, f"rainfall={tmp_path / 'rain.csv'}").stdout
    result = riada("run", path)
    assert (result.exit_code, "example" in result.stdout) == (0, False)


def edits(chance, sheet_names):
    """Each is a sheet and what is typed in it, or links."""
    row = chance.randint(2, 13)
    yield "Data", {f"B{row}": chance.randint(400, 1500)}
    yield "Data", {f"B{row}": str(chance.randint(400, 1500))}
    yield "Data", {"B14": chance.choice([900, None])}
    yield "Summary", {f"A{chance.randint(2, 4)}": chance.choice([5, 25, 50, 200, 500])}
    yield "Summary", {f"B{chance.randint(2, 4)}": chance.choice(["-", 0, None, 1234.5])}
    yield "Summary", {"B1": chance.choice(["Flow", None])}
    yield None, {FLOWS: f"Summary!{chance.choice(['B1:B4', 'B2:B4', 'B2', 'B3', 'B1:B8'])}"}
    yield None, {"return_periods": f"Summary!{chance.choice(['A1:A4', 'A2:A4'])}"}
    yield None, {"peaks": f"Data!B1:B{chance.randint(12, 14)}"}
    if SHEET in sheet_names:
        yield SHEET, {f"I{chance.randint(2, 3)}": chance.choice(["note", None, None])}


@pytest.mark.parametrize("seed", range(2))
def test_after_any_edits_a_run_refuses_or_equals_a_fresh_one(on_disk, tmp_path, seed):
    chance, equal = random.Random(seed), 0
    link(on_disk, **{FLOWS: "Summary!B1:B4"})
    for _ in range(8):
        for sheet, change in chance.sample(list(edits(chance, on_disk.book.sheet_names())), 2):
            typing(on_disk, sheet, **change) if sheet else link(on_disk, **change)
        before = shutil.copy(on_disk.path, tmp_path / "before.xlsx")
        try:
            run(on_disk)
        except InputError:
            assert on_disk.path.read_bytes() == before.read_bytes()
            link(on_disk, **{FLOWS: "Summary!B1:B4"})
            continue
        workbook = openpyxl.load_workbook(on_disk.path)
        linked = workbook["Data"][workbook.defined_names["riada_peaks"].attr_text.partition("!")[2]]
        peaks = [float(cell.value) for (cell,) in linked[1:] if cell.value]
        periods, flows = zip(*workbook["Summary"].iter_rows(2, 4, 1, 2, values_only=True), strict=True)
        assert list(flows) == floods(peaks, periods)
        equal += 1
    assert equal
