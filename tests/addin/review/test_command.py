"""``riada review``: what it writes, and what it refuses."""

import re

import openpyxl
import pytest

from addin.review.studies import REVIEWERS
from addin.review.terms import EXP, term_of
from addin.studies import all_studies
from tests.support import reviews
from tests.support.annual_maxima import TEN_PEAKS
from tests.support.schemas import schema_faults
from tests.support.workbooks import own_workbook, parts_of, riada, template_of

IN_EXCEL_2010 = set(
    """ABS ASINH AVERAGE AVERAGEIFS BETADIST COS COUNT COUNTIF EXP GAMMADIST GAMMAINV GAMMALN IF IFERROR INDEX INTERCEPT
    ISNUMBER LARGE LN LOG10 MATCH MAX MEDIAN MIN NA NORMSDIST NORMSINV PI RADIANS RSQ SIGN SIN SINH SKEW SLOPE SQRT
    STDEV STEYX SUM SUMPRODUCT TANH""".split()  # noqa: SIM905
)


def routing_book(path, name="flood"):
    return own_workbook(
        path,
        {"study": "routing"},
        reservoir=[("level", "storage"), (0, 0), (10, 100)],
        weirs=[("crest", "length", "coefficient"), (0, 30, 2)],
        check_floods=[("time", name), (0, 0), (10, 500), (30, 0)],
    )


@pytest.fixture
def book(tmp_path):
    book = routing_book(tmp_path / "dam.xlsx")
    assert riada("run", book).exit_code == 0
    return book


@pytest.mark.slow
@pytest.mark.parametrize(("study", "language"), [*((study, "en") for study in REVIEWERS), ("dam-safety", "es")])
def test_every_template_agrees_in_ordinary_formulas(calc, tmp_path, study, language):
    (book := tmp_path / "a.xlsx").write_bytes(template_of(study, language))
    reviews.opened(calc, review := reviews.reviewed(book))
    parts = parts_of(review)
    sheets = "".join(content.decode() for name, content in parts.items() if name.startswith("xl/worksheets/sheet"))
    formulas = re.findall(r"<f>(.*?)</f>", sheets)
    assert len(formulas) == len(re.findall("<f[ >]", sheets))  # None is an array formula.
    assert max(map(len, formulas)) < 8192
    assert set(re.findall(r"([\w.]+)\(", " ".join(formulas))) <= IN_EXCEL_2010
    assert not [name for name in parts if re.search("vba|external|metadata", name)]
    assert "<v></v>" not in sheets
    assert 't="e"' not in sheets


def test_only_studies_with_no_fit_and_no_routing_are_left_out():
    assert all_studies().keys() - REVIEWERS.keys() == {"operation", "table-check", "transposition"}


def test_a_study_with_nothing_to_recompute_is_refused(tmp_path):
    (book := tmp_path / "a.xlsx").write_bytes(template_of("transposition"))
    riada("run", book)
    assert "no fit, regression or routing to recompute" in riada("review", book).output
    assert not (tmp_path / "a-review.xlsx").exists()


def test_the_source_is_never_written(book, tmp_path):
    before = book.read_bytes()
    (link := tmp_path / "link.xlsx").hardlink_to(book)
    for output in (book, link, tmp_path / "DAM.xlsx"):
        result = riada("review", book, "-o", output)
        assert (result.exit_code, "needs a name other than" in result.output) == (2, True)
    assert "must end in .xlsx" in riada("review", book, "-o", tmp_path / "a.xlsm").output
    assert riada("review", book).exit_code == 0
    assert book.read_bytes() == before


def test_an_earlier_review_is_kept(book, tmp_path):
    (tmp_path / "dam-review.xlsx").write_bytes(b"with the reviewer's notes")
    assert "kept as dam-review.backup.xlsx" in riada("review", book).output
    assert (tmp_path / "dam-review.backup.xlsx").read_bytes() == b"with the reviewer's notes"


def test_results_must_be_there_and_current(book, tmp_path):
    assert "No study has been run" in riada("review", own_workbook(tmp_path / "new.xlsx", peaks=TEN_PEAKS)).output
    assert riada("link", book, "start_level=1").exit_code == 0
    assert "out of date" in riada("review", book).output
    assert not list(tmp_path.glob("*-review.xlsx"))


def test_the_users_text_stays_text(tmp_path):
    name = '+SUM(A1)&"⟦0 0 0 1⟧'
    review = openpyxl.load_workbook(reviews.reviewed(routing_book(tmp_path / "a.xlsx", name)))
    assert (review["Routing"]["A1"].value, review["Routing"]["A1"].data_type) == (f"Routing: {name}", "s")


def test_the_file_meets_offices_schemas(book):
    assert schema_faults(reviews.reviewed(book)) == []


def test_spanish_names_the_sheets_and_the_verdict(book):
    sheets = reviews.saved(reviews.reviewed(book, "--language", "es"))
    assert list(sheets)[:2] == ["Resumen", "Presa"]
    assert "coinciden" in reviews.verdict(sheets)


def test_formulas_bind_as_a_spreadsheet_reads_them():
    two, three = term_of(2), term_of(3)
    terms = [
        -(two**2),
        (-two) ** 2,
        two ** (three**2),
        two - (three - 1),
        two / (three * 2),
        two**-1,
        EXP(two) * -three,
    ]
    assert [term.text for term in terms] == [
        "-(2^2)",
        "(-2)^2",
        "2^(3^2)",
        "2-(3-1)",
        "2/(3*2)",
        "2^(-1)",
        "EXP(2)*(-3)",
    ]
