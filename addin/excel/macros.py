"""The ribbon's buttons, each declared once: its place on the ribbon and its VBA Sub come from here."""

import re
import tempfile
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from addin.books.book import Changes
from addin.books.references import read_shown
from addin.declaring.inputs import Input, Setting
from addin.declaring.study import Study
from addin.excel import blocking
from addin.excel.session import CancelledError, Session
from addin.inputs.tables.merges import unmerged
from addin.model.wording import default_locale
from addin.running.example_data import clearing
from addin.running.links import PREFIX, SETTINGS, key_of, link_changes
from addin.running.project import Project
from addin.studies import all_studies, study_named
from addin.studies.models import general
from addin.system.places import home
from addin.system.saving import save_file
from calc.messages import InputError, Text

Act = Callable[[Session, str], None]
"""It gets the key of the menu item that was chosen, or nothing."""
CANCEL = "cancel"
_OPTION = re.compile(r"--(column|sheet|station|decimal-mark|date-order|encoding)")


@dataclass(frozen=True)
class Choice:
    """An item of a menu, or a submenu if it has ``choices``."""

    key: str
    label: Text | str
    tip: Text | str = ""
    choices: Sequence["Choice"] = ()


@dataclass(frozen=True)
class Button:
    """``image`` is one of Office's own. ``act`` may be the name of a VBA Sub. With ``choices`` it is a menu."""

    key: str
    group: Text
    label: Text
    tip: Text
    image: str
    act: Act | str
    choices: Callable[[], Sequence[Choice]] | None = None

    @property
    def callback(self) -> str:
        return "RiadaOn" + self.key.title().replace("_", "")


def act_on(session: Session, key: str, choice: str = "") -> None:
    try:
        act = BUTTONS[key].act
        assert callable(act)
        act(session, choice)
    except CancelledError:
        session.tell(Text("Cancelled. Nothing was written."))
    except InputError as error:
        session.tell(error.message, is_failure=True)
    except Exception as error:
        try:
            (log := _scratch_folder() / "error.log").write_text(traceback.format_exc(), "utf-8", "replace")
            failure = Text("Riada failed ({reason}). The details are in {log}.", reason=repr(error), log=str(log))
        except OSError:
            failure = Text("Riada failed ({reason}).", reason=repr(error))
        causes = [blocking.advice(blocking.BLOCKED_FILE)] if blocking.is_refusal(traceback.format_exc()) else []
        session.show("\n\n".join(map(default_locale().say, [*causes, failure])), is_failure=True)


def _scratch_folder() -> Path:
    home().mkdir(parents=True, exist_ok=True)
    return home()


def _new(session: Session, study: str) -> None:
    """Unsaved, as Excel's own New is."""
    from addin.templating.template import template

    chosen, locale = study_named(study), default_locale()
    with tempfile.TemporaryDirectory(dir=_scratch_folder(), ignore_cleanup_errors=True) as folder:
        save_file(path := Path(folder) / f"{locale.label(chosen.name)}.xlsx", template(chosen, locale.language))
        session.new_from(path)


def _add(session: Session, study: str) -> None:
    from addin.templating.template import add_studies

    book = session.book
    session.tell(*add_studies(book, [study_named(study)]), *book.notes)


def _clear(session: Session, choice: str) -> None:
    book = session.book
    project = Project(book)
    titles, writes = clearing(project.links, project.locale)
    if not writes:
        raise InputError("No input of this workbook still holds a template's example, so there is nothing to clear.")
    session.confirm(Text("These inputs still hold the example: {names}. Clear them?", names=titles))
    book.apply(Changes(writes))
    session.tell(Text("The example was cleared."))


def _link(session: Session, key: str) -> None:
    book, area = session.book, session.selection
    key = key_of(key or session.ask_text(Text("Name for the selection, such as level_frequency.level:")))
    book.apply(link_changes(book, [(key, area.reference)]))
    session.tell(Text("{name} now refers to {area}.", name=PREFIX + key, area=str(area)))


def _find(session: Session, choice: str) -> None:
    from addin.running.finding.proposal import Question, changes_for, settled

    def ask(question: Question) -> str:
        return session.ask_text(_in_lines([*question.lines, Text("Type the number of your answer:")]))

    book = session.book
    proposal, answers = settled(book, (), ask)
    session.confirm(_in_lines([*proposal.lines, Text("Link these?")]))
    book.apply(changes := changes_for(book, proposal, answers, Project(book).locale))
    session.tell(Text("They are linked, and the settings are on the sheet “{name}”.", name=changes.sheets[0].name))


def _in_lines(lines: Sequence[Text]) -> Text:
    return reduce(lambda first, second: Text("{first}\n{second}", first=first, second=second), lines)


def _run(session: Session, study: str) -> None:
    book = session.book
    session.recalculate()
    with session.progress() as progress:
        reports = Project(book).run([study] if study else [], progress)
    warnings = sum(len(report.findings.warnings) for report in reports)
    session.tell(
        Text("Done. The results are on the Riada sheets. Number of warnings to read there: {count}.", count=warnings),
        *book.notes,
        *(verdict for report in reports for verdict in report.findings.verdicts),
    )


def _import(session: Session, key: str) -> None:
    """Where the command would ask for an option, such as --column, a dialog asks for it."""
    from addin.inputs.opening import FileOptions
    from addin.running.importing import import_file

    book, path = session.book, session.ask_file(Text("Import a file"))
    answers: dict[str, str] = {}
    while True:
        try:
            options = FileOptions(**{name: answer for name, answer in answers.items() if name != "column"})
            notes = import_file(book, key, path, answers.get("column"), options)
        except InputError as error:
            if not (option := _OPTION.search(error.text.template)) or (name := option[1].replace("-", "_")) in answers:
                raise
            answers[name] = session.ask_text(Text("{reason} Type it here:", reason=error.message))
        else:
            return session.tell(*notes, *book.notes)


def _annex(session: Session, choice: str) -> None:
    from addin.running.annexing import annex_path, write_annex

    book = session.book
    target = session.ask_target(Text("Write the annex"), annex_path(Path(book.label)).name)
    session.recalculate()
    with session.progress() as progress:
        written = write_annex(book, target, progress=progress)
    session.tell(written.message)


def _review(session: Session, choice: str) -> None:
    from addin.review.writing import review_path, write_review

    book = session.book
    target = session.ask_target(Text("Reviewer's workbook"), review_path(Path(book.label)).name)
    session.recalculate()
    with session.progress() as progress:
        message = write_review(book, target, progress=progress)
    session.tell(message)


def _check(session: Session, choice: str) -> None:
    from addin.studies.table_check import check_grid

    session.recalculate()
    findings = check_grid(unmerged(read_shown(session.book, session.selection)), Project(session.book).units)
    session.tell(*findings.verdicts, *findings.warnings)


def _help(session: Session, choice: str) -> None:
    from addin.excel.reference import help_page

    save_file(page := _scratch_folder() / "help.html", help_page(default_locale()).encode())
    session.show_page(page)


def _studies() -> list[Choice]:
    return [Choice(study.name, study.title, study.summary) for study in all_studies().values()]


def _choices_of(inputs: Sequence[Input[object]]) -> list[Choice]:
    return [Choice(wanted.name, wanted.title, wanted.help) for wanted in inputs]


def _by_study(choices_of: Callable[[Study], list[Choice]]) -> list[Choice]:
    menus = (Choice(study.name, study.title, study.summary, choices_of(study)) for study in all_studies().values())
    return [menu for menu in menus if menu.choices]


def _ranges(study: Study) -> list[Choice]:
    return _choices_of([wanted for wanted in study.inputs if not isinstance(wanted, Setting)])


def _linkable() -> list[Choice]:
    def of(study: Study) -> list[Choice]:
        settings = _choices_of([*general.GENERAL, *(wanted for wanted in study.inputs if isinstance(wanted, Setting))])
        return [
            *_ranges(study),
            Choice("", Text("Settings"), choices=[Choice(SETTINGS, Text("A block of settings")), *settings]),
            Choice("", Text("Results"), choices=[Choice(key, title) for key, title in study.outputs.items()]),
        ]

    return [*_by_study(of), Choice("", Text("One column of a result, or another name…"))]


_WORKBOOK, _STUDY, _HELP = Text("Workbook"), Text("Study"), Text("Help")
_DECLARED = (
    Button("new", _WORKBOOK, Text("New"), Text("Start a workbook from a study's template."), "FileNew", _new, _studies),
    Button(
        "add", _WORKBOOK, Text("Add a study"), Text("Add a study to this workbook, with cells for its inputs."),
        "SheetInsert", _add, _studies,
    ),
    Button(
        "clear", _WORKBOOK, Text("Clear the example"), Text("Empty the inputs that still hold the template's example."),
        "Clear", _clear,
    ),
    Button(
        "find", _WORKBOOK, Text("Find the inputs"), Text("Find this workbook's tables, and link them once you agree."),
        "FindDialog", _find,
    ),
    Button(
        "link", _WORKBOOK, Text("Link selection"), Text("Make the selected cells an input or a result of a study."),
        "NameDefine", _link, _linkable,
    ),
    Button(
        "import", _WORKBOOK, Text("Import a file"), Text("Copy a file's data to a new sheet, as an input of a study."),
        "ImportTextFile", _import, lambda: _by_study(_ranges),
    ),
    Button("run", _STUDY, Text("Run"), Text("Run this workbook's studies."), "MacroPlay", _run),
    Button("run_study", _STUDY, Text("Run one study"), Text("Choose the study to run."), "Calculator", _run, _studies),
    Button(CANCEL, _STUDY, Text("Cancel"), Text("Stop the run, and write nothing."), "CancelRequest", lambda *_: None),
    Button(
        "check", _STUDY, Text("Check this table"), Text("Look for errors in the selected table of floods."),
        "ReviewAcceptChange", _check,
    ),
    Button("annex", _STUDY, Text("Write the annex"), Text("Write the annex in Word."), "ExportWord", _annex),
    Button(
        "review", _STUDY, Text("Reviewer's workbook"),
        Text("Write a workbook that recomputes the results in ordinary formulas, for a reviewer without Riada."),
        "ShowFormulas", _review,
    ),
    Button(
        "explain", _HELP, Text("Explain this error"), Text("Explain why the selected FLOOD_ formula shows an error."),
        "ErrorChecking", "RiadaExplain",
    ),
    Button(
        "repair", _HELP, Text("Repair formulas"), Text("Reconnect FLOOD_ formulas that show #NAME? to this add-in."),
        "Refresh", "RiadaRepairActive",
    ),
    Button("help", _HELP, Text("Help"), Text("Open the guide to the studies and functions."), "Help", _help),
)  # fmt: skip
BUTTONS = {button.key: button for button in _DECLARED}
