"""The hydrology annex of a dam report, in Word or PDF, built from the reports of a workbook's studies."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from addin.books.book import Book
from addin.declaring.study import Study
from addin.model.report import Report
from addin.outputs.annex import office
from addin.running.placement import typed_over
from addin.running.project import Project
from addin.running.stored import last_fingerprint
from addin.studies import all_studies, study_named
from addin.studies.models import general
from addin.system.saving import check_writable, keep_backup, save_file
from calc.messages import InputError, Text
from calc.work import Progress, part, unwatched


@dataclass(frozen=True)
class Written:
    """``message`` tells the engineer what was done, in the annex's language."""

    path: Path
    message: str


def annex_path(workbook: Path) -> Path:
    """Where a workbook's annex goes by default."""
    return workbook.with_suffix(".docx")


def write_annex(
    book: Book,
    output: Path,
    *,
    template: Path | None = None,
    language: str | None = None,
    studies: Sequence[str] = (),
    progress: Progress = unwatched,
) -> Written:
    """Write the annex of the studies that have been run, or of those named. The workbook is only read."""
    from addin.outputs.annex.base import base_document
    from addin.outputs.annex.document import Annex

    _check_output(output, template)
    document = base_document(template)
    reports = current_reports(Project(book, language), studies, part(progress, 0, 0.6))
    annex = Annex(document, reports, book.label, part(progress, 0.6, 0.9))
    notes = []
    if output.suffix.lower() == ".pdf":
        content = office.pdf_of(annex.draft())
    else:
        pages = office.pages_of(annex.draft())
        content = annex.finished(pages)
        if not pages:
            notes.append(
                Text(
                    "The page numbers of the table of contents could not be filled in with Word or LibreOffice. Word "
                    "will offer to update them when it opens the annex: answer Yes."
                )
            )
    progress(0.99)
    if backup := keep_backup(output):
        notes.append(Text("The earlier annex was kept as {file}.", file=backup.name))
    save_file(output, content)
    return Written(output, _message(reports, output, notes))


def _check_output(output: Path, template: Path | None) -> None:
    if output.suffix.lower() not in (".docx", ".pdf"):
        raise InputError("The annex's name must end in .docx or .pdf; got {name}.", name=output.name)
    if template and template.resolve() == output.resolve():
        raise InputError("The annex would replace its own template, {name}. Choose another name.", name=output.name)
    check_writable(output.resolve())
    if output.suffix.lower() == ".pdf" and not office.installed():
        raise InputError(
            "A PDF needs Word or LibreOffice, and neither was found. Install one, or write the annex as .docx."
        )


def _message(reports: Sequence[Report], output: Path, notes: Sequence[Text]) -> str:
    done = Text("Annex written to {file} ({studies}).", file=str(output), studies=[r.study for r in reports])
    return "\n".join(map(reports[0].locale.say, [done, *notes]))


def current_reports(project: Project, names: Sequence[str], progress: Progress) -> list[Report]:
    studies = list(dict.fromkeys(map(study_named, names))) or list(filter(project.has_run, all_studies().values()))
    if not studies:
        raise InputError("No study has been run in this workbook. Press Run, or use “riada run”, and then try again.")
    # Every digest first: it takes a moment, and a study may take minutes.
    fingerprints = [_fingerprint_if_current(project, study) for study in studies]
    reports = []
    for index, (study, fingerprint) in enumerate(zip(studies, fingerprints, strict=True)):
        reports.append(project.report(study, part(progress, index / len(studies), (index + 1) / len(studies))))
        if reports[-1].fingerprint != fingerprint:
            raise InputError(
                "The study {study} no longer gives the numbers that the workbook shows, as can happen after updating "
                "Riada. No annex was written. Run the study again.",
                study=study.name,
            )
    return reports


def _fingerprint_if_current(project: Project, study: Study) -> str:
    fingerprint = last_fingerprint(project.links, study)
    if fingerprint is None:
        raise InputError("The study {study} has not been run in this workbook. Run it first.", study=study.name)
    if project.inputs(study).digest(general.PRESENTATION) != fingerprint.partition(" ")[0]:
        raise InputError(
            "The inputs of {study} have changed since its last run, so the workbook's results are out of date. "
            "No annex was written. Run the study again.",
            study=study.name,
        )
    if place := typed_over(project.links, study):
        raise InputError(
            "This result has been changed since the last run, so the workbook and the annex would disagree. No annex "
            "was written. Clear it, and run the study again."
        ).at(place)
    return fingerprint
