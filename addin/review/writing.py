"""Write the reviewer's workbook of the studies that have been run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from addin.books.book import Book
from addin.books.xlsx import workbook_of
from addin.declaring.study import Study
from addin.model.report import Report
from addin.model.wording import PrintedLocale
from addin.review.layout import Sheet
from addin.review.plans import Planner, names_of
from addin.review.review import Review
from addin.review.studies import REVIEWERS
from addin.review.summary import summary_sheet
from addin.running.project import Project
from addin.running.stored import last_fingerprint
from addin.studies import all_studies, study_named
from addin.system.saving import check_writable, keep_backup, save_file
from calc.messages import InputError, Text
from calc.work import Progress, part, unwatched


def review_path(workbook: Path) -> Path:
    """Where a workbook's review goes by default."""
    return workbook.with_name(f"{workbook.stem}-review.xlsx")


def write_review(
    book: Book,
    output: Path,
    *,
    language: str | None = None,
    studies: Sequence[str] = (),
    progress: Progress = unwatched,
) -> str:
    """The workbook is only read. Returns what to tell the engineer."""
    _check_output(book, output)
    project = Project(book, language)
    locale, chosen = PrintedLocale.of(project.locale), _studies(project, studies)
    review, reports = Review(project.units, locale), []
    for index, study in enumerate(chosen):
        if study.name in REVIEWERS:
            share = part(progress, 0.9 * index / len(chosen), 0.9 * (index + 1) / len(chosen))
            reports.append(_add_study(review, project, study, share))
        else:
            review.omissions.append(Text("This study has no step that is recomputed here: {title}.", title=study.title))
    if not any(sheet.agreements for sheet in review.sheets):
        raise InputError(
            "These studies have no fit, regression or routing to recompute, so no review was written: {studies}.",
            studies=[study.label for study in chosen],
        )
    first = Sheet(Text("Summary"), Text("Reviewer's workbook"), project.units)
    names = names_of([first, *review.sheets], locale)
    summary_sheet(first, review, names, reports, book.label)
    planner = Planner(names, locale, locale.say(first.title))
    content = workbook_of([planner.plan(sheet) for sheet in names])
    progress(0.99)
    said = [Text("Reviewer's workbook written to {file}.", file=str(output)), _agreement(review)]
    if backup := keep_backup(output):
        said.append(Text("The earlier file was kept as {file}.", file=backup.name))
    save_file(output, content)
    return "\n".join(map(locale.say, said))


def _check_output(book: Book, output: Path) -> None:
    if output.suffix.lower() != ".xlsx":
        raise InputError("The name of the reviewer's workbook must end in .xlsx; got {name}.", name=output.name)
    # An open workbook is known only by its name, and Excel cannot open two of one name.
    source = getattr(book, "path", None)
    is_source = source and output.exists() and output.samefile(source)
    if is_source or output.resolve().name.casefold() == Path(book.label).name.casefold():
        raise InputError("The reviewer's workbook needs a name other than that of the study, {name}.", name=book.label)
    check_writable(output.resolve())


def _studies(project: Project, names: Sequence[str]) -> list[Study]:
    studies = list(dict.fromkeys(map(study_named, names))) or list(filter(project.has_run, all_studies().values()))
    if not studies:
        raise InputError("No study has been run in this workbook. Press Run, or use “riada run”, and then try again.")
    for study in studies:
        if not project.has_run(study):
            raise InputError("The study {study} has not been run in this workbook. Run it first.", study=study.name)
        if not project.is_current(study):
            raise _out_of_date(study)
    return studies


def _out_of_date(study: Study) -> InputError:
    return InputError(
        "The results of {study} in this workbook are out of date, because its inputs or Riada have changed since it "
        "was run. No review was written. Run the study again.",
        study=study.name,
    )


def _add_study(review: Review, project: Project, study: Study, progress: Progress) -> Report:
    """Riada's values are those of the last run, which the report's fingerprint proves."""
    inputs = project.inputs(study)
    analysis: Any = study.analyse(inputs, part(progress, 0, 0.8))
    report = project.report(replace(study, analyse=lambda *_: analysis))
    if report.fingerprint != last_fingerprint(project.links, study):
        raise _out_of_date(study)
    with np.errstate(all="ignore"):  # A branch of IF that is not taken is computed too.
        REVIEWERS[study.name](review, inputs, analysis)
    return report


def _agreement(review: Review) -> Text:
    flags = np.hstack([flags.value for sheet in review.sheets for flags in sheet.agreements])
    if differing := int((flags == 0).sum()):
        return Text(
            "Results that differ from Riada's by more than their tolerance: {count}. The first sheet tells where.",
            count=differing,
        )
    return Text("All {count} results agree with Riada's, within their tolerances.", count=int((flags == 1).sum()))
