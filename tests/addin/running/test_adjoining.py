"""A row next to a link is reported however many words it has, and a check that is left out blocks the conclusion."""

import openpyxl
import pytest

from addin.books.closed import ClosedBook
from addin.running.adjoining import adjoining_notes
from addin.running.links import Links, all_inputs
from calc.messages import Rank
from tests.support.workbooks import own_workbook

CRITERIA = [["check", "flood", "start_level", "limit"], ["Design", 1000, "normal_level", "crest_level"]]
PEAKS = [["year", "peak", "flag", "note"], [1990, 120], [1991, 340]]


def notes_of(tmp_path, name, rows, corner, beside):
    """The link starts at B3."""
    book = openpyxl.load_workbook(path := own_workbook(tmp_path / "a.xlsx", **{name: rows}))
    for down, line in enumerate(beside):
        for across, cell in enumerate(line):
            book[name][corner].offset(down, across).value = cell
    book.save(path)
    return list(adjoining_notes(Links(ClosedBook(path)), [all_inputs()[name]]))


@pytest.mark.parametrize(
    ("rows", "corner", "beside", "place"),
    [
        (CRITERIA, "B5", [["Extreme", "PMF", None, "admissible_level"]], "B5:E5"),
        (CRITERIA, "B5", [["Maximum", "PMF", "normal_level", "crest_level"]], "B5:E5"),
        (CRITERIA, "B7", [["Extreme", "PMF", "normal_level", "crest_level"]], "B7:E7"),
        (CRITERIA, "B5", [["Added after the review"], ["Extreme", 10000, None, 645]], "B6:E6"),
        (CRITERIA[:1], "B4", CRITERIA[1:], "B4:E4"),
        (list(zip(*CRITERIA, strict=True)), "D3", [["Extreme"], ["PMF"], [None], ["crest_level"]], "D3:D6"),
        ([row[:3] for row in CRITERIA], "E3", [["Limit"], ["crest_level"]], "E3:E4"),
    ],
)
def test_criteria_that_are_left_out_block(tmp_path, rows, corner, beside, place):
    [note] = notes_of(tmp_path, "criteria", rows, corner, beside)
    assert (note.values["place"], note.rank) == ([f"criteria!{place}"], Rank.BLOCKS)


@pytest.mark.parametrize(
    ("name", "rows", "line"),
    [
        ("peaks", PEAKS, [1992, 900, "estimated", "from flood marks"]),
        ("peaks", PEAKS, [1992, "about 900", "estimated"]),
        ("peaks", PEAKS, ["Great flood", 2400, "historic"]),
        ("outlets", [["type", "crest_level", "name"], *[["weir", 100, "Left"]] * 2], ["dam_crest", 104, "Top"]),
    ],
)
def test_a_row_that_is_mostly_words_is_reported(tmp_path, name, rows, line):
    assert [note.rank for note in notes_of(tmp_path, name, rows, "B6", [line])] == [Rank.DECISION]


@pytest.mark.parametrize(
    ("name", "rows", "beside"),
    [
        ("criteria", CRITERIA, [["As agreed with the owner."]]),
        ("criteria", CRITERIA, [["Source:", "Annex 2"]]),
        ("criteria", CRITERIA, [[], ["Prepared by", "Checked by"]]),
        ("peaks", PEAKS, [["Mean", 230]]),
        ("peaks", PEAKS, [[], ["Basin area", 230]]),
    ],
)
def test_notes_and_totals_are_not(tmp_path, name, rows, beside):
    assert notes_of(tmp_path, name, rows, f"B{3 + len(rows)}", beside) == []
