"""What is left of a template's example is told in the headline, and a coincidence is not."""

import numpy as np
import pytest

from addin.books.book import Changes, Write
from addin.books.closed import BookInMemory
from addin.declaring.example import example_of
from addin.running.example_data import clearing, example_data_notes
from addin.running.leftovers import leftover_cells
from addin.running.links import Links, all_inputs, link_changes
from addin.running.project import Project
from addin.studies import all_studies
from calc.messages import Rank
from tests.support.workbooks import said, template_of

RECORD = [[1969 + index, 301 + 37 * index % 900] for index in range(55)]


def edited(study, settings=None, **tables):
    """Each table is pasted under its header."""
    book = BookInMemory(template_of(study))
    book.apply(link_changes(book, [(name, str(value)) for name, value in (settings or {}).items()]))
    areas = {name: Links(book).area(name).cell(1, 0) for name in tables}
    book.apply(Changes([Write(areas[name].sized(len(rows), len(rows[0])), rows) for name, rows in tables.items()]))
    return book


def notes_of(book):
    project = Project(book)
    return example_data_notes(project.links, study := project.studies()[0], project.inputs(study))


@pytest.mark.parametrize("study", all_studies())
def test_the_example_as_it_comes_needs_no_warning_until_it_is_called_a_dam(study):
    assert notes_of(edited(study)) == []
    assert [note.rank for note in notes_of(edited(study, {"dam": "El Vado"}))] == [Rank.BLOCKS]


def test_the_last_year_under_a_shorter_record_is_in_the_headline():
    project = Project(edited("frequency", {"replicates": 100}, peaks=RECORD[:-1]))
    headline = str(project.report(project.studies()[0]).findings.verdicts[0])
    assert headline.startswith("NOT FIT TO SIGN. The results use data from the template's example")
    assert "Annual peaks!A59:B59" in headline


def test_clearing_the_example_does_not_hide_its_last_year():
    project = Project(book := edited("frequency", peaks=RECORD[:-1]))
    book.apply(Changes(clearing(project.links, project.locale)[1]))
    assert "Annual peaks!A59:B59" in said(notes_of(book))


def test_the_examples_gates_are_found_above_a_weir():
    book = edited("dam-safety")
    area = Links(book).area("outlets")
    book.apply(Changes([Write(area.cell(2, 0).sized(1, 5), [["weir", 641.2, 1, 35, 1.9]])]))
    assert f"Outlets by their geometry ({area.cell(1, 1)}:" in said(notes_of(book))


@pytest.mark.parametrize("settings", [{"crest_level": 650}, {"category": "B"}, {"units": "US"}, {"gates_out": 1}])
def test_changing_only_the_settings_leaves_the_example(settings):
    assert "still in: " in said(notes_of(edited("dam-safety", settings)))


def test_a_value_that_happens_to_be_the_examples_raises_no_alarm():
    example = example_of("frequency").inputs["peaks"][1:]
    record = [example[row] if row in (7, 30) else ours for row, ours in enumerate(RECORD)]
    assert [note.rank for note in notes_of(edited("frequency", peaks=record))] == [Rank.DECISION]  # The design life.
    assert notes_of(edited("frequency", {"design_life": 80}, peaks=record)) == []
    assert not leftover_cells([[320, 85, 2.1]], [[320, 60, 2.1]])


def tables():
    """But for those of names and round numbers, which could be anybody's."""
    for study in all_studies().values():
        for name, rows in example_of(study.key).inputs.items():
            if len(rows) > 4 and not all_inputs()[name].is_choice and name not in ("sites", "target_sites", "reach"):
                yield pytest.param(rows[1:], id=f"{study.key}-{name}")


def others(rows, random):
    """The same years, times or levels, with other values."""
    return [
        [cell if len(row) > 1 and not c else round(cell * random.uniform(1.1, 2), 1) for c, cell in enumerate(row)]
        for row in rows
    ]


@pytest.mark.parametrize("rows", tables())
def test_any_table_is_told_from_its_half_and_not_from_its_keys(rows):
    ours, half = others(rows, np.random.default_rng(1)), len(rows) // 2
    assert not leftover_cells(ours, rows)
    for typed in ([*ours[:half], *rows[half:]], [*rows[:half], *ours[half:]], rows[1:-1]):
        assert leftover_cells(typed, rows)


def test_a_column_that_was_not_pasted_over_is_found():
    rows = example_of("dam_safety").inputs["reservoir"][1:]
    assert {column for _, column in leftover_cells([[level + 211, held] for level, held in rows], rows)} == {1}


def test_records_of_the_same_years_and_size_are_seldom_taken_for_the_example():
    """Only a first or last peak that is the example's, each with a chance of about 1 in 500, can raise an alarm."""
    rows, random = example_of("dam_safety").inputs["peaks"][1:], np.random.default_rng(2)
    records = ([[year, round(random.gumbel(350, 150))] for year, _ in rows] for _ in range(500))
    assert sum(bool(leftover_cells(record, rows)) for record in records) <= 5
