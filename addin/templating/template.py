"""Marked, named input cells for some studies: as a template with its example, or added to a workbook that exists."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from addin.books.area import Area
from addin.books.book import Book, Changes, Write
from addin.books.xlsx import workbook_of
from addin.declaring.example import METHOD, Example, example_of
from addin.declaring.inputs import Input, Setting
from addin.declaring.study import Study
from addin.inputs.tables.unit_names import split_header
from addin.model.wording import Locale, match_label
from addin.running.links import SETTINGS, Links, all_inputs, link_changes
from addin.running.project import Project
from addin.studies.models import general
from addin.templating import table_sheets
from addin.templating.quick_check import QuickCheck, sheet_title
from addin.templating.sheets import FrontSheet, Sheets
from addin.templating.table_sheets import offered_tables
from calc.messages import InputError, Text
from calc.units import Units


def template(studies: Study | Sequence[Study], language: str = "en", *, is_blank: bool = False) -> bytes:
    """Several studies share their inputs. Their examples are of different dams, and are never mixed."""
    studies, locale = [studies] if isinstance(studies, Study) else studies, Locale(language)
    example = shared_example(studies)
    sheets = Sheets(locale, Units.SI, main_names(studies))
    sheets.settings = {
        "study": ", ".join(locale.label(study.name) for study in studies),
        "units": "SI",
        "language": language,
    }
    if example and not is_blank:
        sheets.inputs, sheets.settings = example.inputs, {**sheets.settings, **example.settings}
        sheets.units = Units(sheets.settings["units"])
    sheets.settings = {**sheets.settings, METHOD: _shared_method(studies)}
    note = example.description if example and not is_blank else None
    front = FrontSheet(sheets, Text("Study"), studies, note)
    lay_out(sheets, front, studies, [*general.GENERAL, *offered(studies)], has_block=False)
    return workbook_of(sheets.plans, sheets.names)


def _shared_method(studies: Sequence[Study]) -> str | None:
    """Studies share the setting, so it is named only if all of those that fit would name it."""
    fitting = (study for study in studies if any(item.name == METHOD for item in study.inputs))
    methods = {example_of(study.key).settings.get(METHOD) for study in fitting}
    return methods.pop() if len(methods) == 1 else None


def shared_example(studies: Sequence[Study]) -> Example | None:
    """The first of theirs that gives all of them what they need."""
    needs = [group for study in studies for group in study.needs]
    for example in (example_of(study.key) for study in studies):
        if all(any(item.name in {*example.inputs, *example.settings} for item in group) for group in needs):
            return example
    return None


def main_names(studies: Sequence[Study]) -> set[str]:
    examples = [shared] if (shared := shared_example(studies)) else [example_of(study.key) for study in studies]
    filled = {name for example in examples for name in (*example.inputs, *example.settings)}
    choices = {item.name for item in offered(studies) if item.is_choice and not isinstance(item, Setting)}
    return filled - choices - {"events", "seed"}


def offered(studies: Sequence[Study]) -> list[Input[Any]]:
    usual = (
        item
        for study in studies
        for item in study.inputs
        if item not in study.implied and item.name not in example_of(study.key).left_out
    )
    return [item for item in dict.fromkeys(usual) if not item.is_rare]


def lay_out(
    sheets: Sheets, front: FrontSheet, studies: Sequence[Study], wanted: Sequence[Input[Any]], *, has_block: bool
) -> None:
    front.fill(wanted, has_block=has_block)
    tables = offered_tables([item for item in wanted if item.fields and not isinstance(item, Setting)], sheets.inputs)
    first = [table for table in tables if any(item.name in sheets.main for item in table.holds)]
    spared = set.intersection(*(set(example_of(study.key).optional) for study in studies))
    for table in tables:
        if table not in first or spared.issuperset(item.name for item in table.holds):
            table.is_optional = True
    needed = table_sheets.needed_sheets(sheets, sorted(first, key=lambda table: table.is_optional))
    front.guide(needed, table_sheets.optional_sheet(sheets, [table for table in tables if table not in first]))
    for study in studies:
        if (example := example_of(study.key)).formulas:
            is_alone = len(studies) == 1 and not sheets.taken
            QuickCheck(sheets, sheet_title(None if is_alone else study.label), example)


def add_studies(book: Book, studies: Sequence[Study]) -> list[Text]:
    """Returns what the user should be told. Of the cells that are there, only the list of studies changes."""
    project = Project(book)
    present, locale = _studies_in(project), project.locale
    if repeated := [study.label for study in studies if study in present]:
        raise InputError("The workbook already includes {studies}.", studies=repeated)
    sheets = Sheets(locale, project.units, main_names(studies), taken=book.sheet_names())
    sheets.references = _references(project.links)
    wanted = [declared for declared in (general.UNITS, *offered(studies)) if declared.name not in sheets.references]
    wanted = [declared for declared in wanted if declared.name not in project.links]
    front = FrontSheet(sheets, Text("Inputs, {study}", study=studies[0].label), studies, None)
    lay_out(sheets, front, studies, wanted, has_block=SETTINGS in project.links)

    changes = _listing(project.links, ", ".join(locale.label(study.name) for study in (*present, *studies)))
    changes.sheets += sheets.plans
    changes.names |= sheets.names
    book.apply(changes)
    told = [
        Text(
            "Added {studies}. The inputs that the workbook already has are shared, and these sheets are new: {sheets}.",
            studies=[study.label for study in studies],
            sheets=[" · ".join(plan.name for plan in sheets.plans)],
        )
    ]
    for study in studies:
        try:
            Project(book).inputs(study)
        except InputError as error:
            told.append(error.message)
    return told


def _studies_in(project: Project) -> list[Study]:
    """Those that it runs today. One that is only guessed from its names must be able to run."""
    block = project.links.settings()
    if general.STUDIES.name in project.links or (block and general.STUDIES.name in block):
        return project.studies()
    with suppress(InputError):
        return [study for study in project.studies() if project.has_run(study) or project.inputs(study)]
    return []


def _references(links: Links) -> dict[str, tuple[str, Any]]:
    """Each input that the workbook has a place for, even a blank row of its settings."""
    found: dict[str, tuple[str, Any]] = {}
    block = links.settings()
    if block and (area := links.area(SETTINGS)):
        for row, cells in enumerate(block.grid.rows if area.width == 2 else ()):
            if key := isinstance(cells[0], str) and match_label(split_header(cells[0])[0], all_inputs()):
                found[key] = area.cell(row, 1).reference, None
        for key, grid in block.cells.items():
            if cell := Area.of_place(str(grid.origin.whole)):
                found[key] = cell.reference, grid.rows[0][0]
    for key in filter(all_inputs().__contains__, links):
        with suppress(InputError):  # A broken link is refused by the study that uses it.
            if not (grid := links.grid(key)).is_blank or key not in found:
                rows = [list(row) for row in grid.rows]
                found[key] = links.spellings(key)[0], rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
    return found


def _listing(links: Links, names: str) -> Changes:
    """The setting ``study``, in the cell where it is typed."""
    key = general.STUDIES.name
    if key in links and (cell := links.area(key)) and not links.book.obstacles(cell):
        return Changes([Write(cell.sized(1, 1), [[names]])])
    return link_changes(links.book, [(key, names)])
