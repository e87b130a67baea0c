"""Each fault gives a plain message and leaves the original whole."""

import errno
import io
import os
import random
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from addin.books.closed import ClosedBook, package
from addin.running import project
from addin.running.project import Project
from calc.messages import InputError
from tests.support.dams import DAM_B_INPUTS
from tests.support.reference import ROOT
from tests.support.workbooks import findings_of, own_workbook, parts_of, riada

OLE_HEADER = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504)


@pytest.fixture
def book(tmp_path):
    inputs = DAM_B_INPUTS | {"return_periods": [10]}
    return own_workbook(tmp_path / "dam.xlsx", {"events": 1000}, {"level_frequency": "B2"}, **inputs)


def repack(path, parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    path.write_bytes(buffer.getvalue())


def edit_part(path, name, old, new):
    parts = parts_of(path)
    assert old in parts[name]
    repack(path, parts | {name: parts[name].replace(old, new, 1)})


def assert_refused(book, reason, *options, code=2):
    before = {path: path.read_bytes() for path in book.parent.iterdir()}
    result = riada("run", book, *options)
    assert result.exit_code == code
    assert reason in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert {path: path.read_bytes() for path in book.parent.iterdir()} == before


@pytest.mark.parametrize("lock", ["~$dam.xlsx", ".~lock.dam.xlsx#"])
def test_open_in_a_spreadsheet(book, lock):
    book.with_name(lock).touch()
    assert_refused(book, "is open in another program")
    assert riada("run", book, "-o", book.with_name("copy.xlsx")).exit_code == 0


def test_locked_by_the_system(book, monkeypatch):
    def refuse(self, target):
        raise PermissionError(errno.EACCES, "The process cannot access the file")

    monkeypatch.setattr(Path, "replace", refuse)
    assert_refused(book, "could not be saved (The process cannot access the file)")


def test_read_only(book):
    book.chmod(0o444)
    assert_refused(book, "is read-only")


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda content: OLE_HEADER + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (lambda content: OLE_HEADER, "old .xls"),
        (lambda content: content[: len(content) // 2], "damaged or incomplete"),
        (lambda content: b"year,peak\n1990,12\n", "not an Excel workbook"),
        (lambda content: b"", "not an Excel workbook"),
    ],
)
def test_not_a_sound_workbook(book, spoil, reason):
    book.write_bytes(spoil(book.read_bytes()))
    assert_refused(book, reason)


def test_another_kind_of_zip(book):
    repack(book, {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet"})
    assert_refused(book, "Save it as .xlsx")


def test_a_missing_file_or_folder(book):
    assert_refused(book.with_name("other.xlsx"), "no such file")
    assert_refused(book, "does not exist", "-o", book.parent / "nowhere" / "copy.xlsx")
    assert_refused(book, "must end in .xlsx", "-o", book.with_suffix(".xlsm"))


def test_a_protected_sheet(book):
    edit_part(book, "xl/worksheets/sheet1.xml", b"<pageMargins", b'<sheetProtection sheet="1"/><pageMargins')
    assert_refused(book, "The sheet is protected")


def test_a_protected_structure(book):
    edit_part(book, "xl/workbook.xml", b"<bookViews", b'<workbookProtection lockStructure="1"/><bookViews')
    assert_refused(book, "structure is protected")


def test_a_full_disk(book, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert_refused(book, "The disk is full")


def test_an_interrupt(book, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    assert_refused(book, "Interrupted", code=130)
    monkeypatch.setattr(project, "report_of", interrupt)
    assert_refused(book, "Interrupted", code=130)


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_kill_during_saving(book, call):
    original = book.read_bytes()
    script = f"import os; os.{call} = lambda *_: os._exit(9); from addin.cli import main; main()"
    killed = subprocess.run([sys.executable, "-c", script, "link", book, "seed=2"], cwd=ROOT, check=False)
    assert (killed.returncode, book.read_bytes()) == (9, original)
    assert riada("run", book).exit_code == 0


def test_changed_by_someone_else_during_the_run(book):
    opened = Project(ClosedBook(book))
    with pytest.raises(InputError, match="changed by someone else"):
        opened.run(progress=lambda fraction: book.write_bytes(b"their version"))
    assert [path.read_bytes() for path in book.parent.iterdir()] == [b"their version"]


def test_entities_are_never_expanded(book):
    declaration = b'<!DOCTYPE x [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]><sst'
    edit_part(book, "xl/sharedStrings.xml", b"<sst", declaration)
    assert_refused(book, "declares XML entities")


def test_xml_nested_past_the_limit(book):
    edit_part(book, "xl/workbook.xml", b"<bookViews", b"<a>" * 5000 + b"</a>" * 5000 + b"<bookViews")
    assert_refused(book, "deeper than the limit of 256")


def test_a_size_past_the_limit_is_refused_before_unpacking(book, monkeypatch):
    monkeypatch.setattr(package, "MOST_UNPACKED_BYTES", 2**20)
    repack(book, parts_of(book) | {"xl/media/zeros.bin": bytes(2**21)})
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    assert_refused(book, "more than the limit of 1 MB")


def test_too_many_events(book):
    assert riada("link", book, "events=1e12").exit_code == 2


def test_a_link_to_another_workbook_is_not_followed(book):
    edit_part(book, "xl/workbook.xml", b"'weirs'!", b"[1]weirs!")
    assert_refused(book, "not one range of cells in this workbook")


@pytest.mark.parametrize("seed", range(40))
def test_a_garbled_part_never_gives_a_traceback(book, seed):
    generator, parts = random.Random(seed), parts_of(book)
    name = generator.choice([name for name in parts if "theme" not in name and "docProps" not in name])
    spans = [found.span() for found in re.finditer(rb' \w+="[^"]*"|<\w+ [^<>]*/>|(?<=")[^"= ]+(?=")', parts[name])]
    start, end = generator.choice(spans)
    junk = generator.choice([b"", b"", b"-1", b"x", b"99999999999"])
    repack(book, parts | {name: parts[name][:start] + junk + parts[name][end:]})
    original = book.read_bytes()
    code = riada("run", book).exit_code
    assert code in (0, 2)
    assert (book.read_bytes() == original) == (code == 2)


def in_utf_16(parts, encoding="utf-16"):
    return {name: data.decode().replace("UTF-8", "UTF-16").encode(encoding) for name, data in parts.items()}


@pytest.mark.parametrize(
    "alter",
    [
        lambda parts: {name.replace("/", "\\"): data for name, data in parts.items()},
        lambda parts: {name.upper(): data for name, data in parts.items()},
        lambda parts: {name.lower(): data for name, data in parts.items()},
        in_utf_16,
        lambda parts: in_utf_16(parts, "utf-16-be"),
    ],
    ids=["backslashes", "upper case", "lower case", "UTF-16", "UTF-16 with no mark"],
)
def test_an_unusual_zip_is_no_fault(book, alter):
    expected = findings_of(book).verdicts
    repack(book, alter(parts_of(book)))
    assert riada("run", book).exit_code == riada("run", book).exit_code == 0
    assert findings_of(book).verdicts == expected
    assert len({name.lower() for name in parts_of(book)}) == len(parts_of(book))


def test_entities_are_not_hidden_by_utf_16(book):
    edit_part(book, "xl/sharedStrings.xml", b"<sst", b'<!DOCTYPE x [<!ENTITY a "a">]><sst')
    repack(book, in_utf_16(parts_of(book), "utf-16-be"))
    assert_refused(book, "declares XML entities")


def test_strict_xml_is_read_as_a_file_and_never_saved(tmp_path):
    book = own_workbook(tmp_path / "a.xlsx", peaks=["Peak", 12, 14, 15, 17, 19, 21, 23, 26, 31, 42])
    expected = riada("fit", book).stdout
    usual = re.compile(rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/")
    repack(book, {name: usual.sub(rb"http://purl.oclc.org/ooxml/\1/", data) for name, data in parts_of(book).items()})
    result = riada("fit", book)
    assert (result.exit_code, result.stdout) == (0, expected)
    assert_refused(book, "was saved as Strict Open XML")


def test_new_styles_are_where_openpyxl_looks_for_them(book):
    parts = {name: data for name, data in parts_of(book).items() if "styles" not in name}
    repack(book, {name: re.sub(rb"<[^<>]*styles\.xml[^<>]*>", b"", data) for name, data in parts.items()})
    assert riada("run", book).exit_code == 0
    assert openpyxl.load_workbook(book).worksheets[-1]["A1"].font.bold
