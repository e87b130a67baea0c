"""The studies in a workbook: read their inputs, run them in the order of those, and write the reports back."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from functools import cached_property
from typing import Any

from addin.books.area import LAST_COLUMN, LAST_ROW, Area
from addin.books.book import Book, Write, after
from addin.declaring.inputs import Input, Inputs, Setting
from addin.declaring.study import Study
from addin.inputs.kinds.series import AnnualRecord
from addin.inputs.tables.cells import is_percentage
from addin.inputs.tables.table import UnfilledError
from addin.inputs.tables.unit_names import check_label_unit
from addin.model.grid import Grid, Reading, Years, is_blank, locating
from addin.model.report import Facts, Findings, Report, fact
from addin.model.wording import COUNTRIES, DECIMAL_MARKS, Label, Locale, default_locale
from addin.running.adjoining import adjoining_notes, check_units_beside
from addin.running.chaining import Chain
from addin.running.example_data import example_data_notes
from addin.running.links import PREFIX, SETTINGS, Links
from addin.running.placement import Placement, typed_over
from addin.running.stored import SHEET, last_fingerprint, output_areas, stored_area
from addin.studies import all_studies, study_named
from addin.studies.models import daily_record, general, pooled, shared, storage_log
from calc import __version__
from calc.messages import InputError, Rank, Text, in_a_row
from calc.units import Units
from calc.work import Progress, part, unwatched

_SHARE_OF_STUDIES = 0.95
_ASSUMED = Text("No units are set, so SI was assumed: m³/s, hm³ and m. If the data are in cfs, set units to US.")


class Project:
    """``language`` overrules the workbook's setting."""

    def __init__(self, book: Book, language: str | None = None) -> None:
        self.book = book
        self.links = Links(book)
        self._language = language
        block = self.links.settings()
        self._settings, self._setting_units = (block.cells, block.units) if block else ({}, {})
        self._are_units_blank = bool(block and general.UNITS.name in block.blanks)

    @property
    def language_setting(self) -> str | None:
        """The workbook's setting."""
        return self._general(general.LANGUAGE).get(general.LANGUAGE)

    @property
    def locale(self) -> Locale:
        settings = self._general(general.DECIMAL_MARK, general.COUNTRY)
        language = self._language or self.language_setting or default_locale().language
        country = settings.get(general.COUNTRY) if language == "es" else None
        mark = DECIMAL_MARKS.get(settings.get(general.DECIMAL_MARK) or "") or COUNTRIES.get(country or "", ".")
        return Locale(language, mark, country)

    @property
    def units(self) -> Units:
        return self._general(general.UNITS)[general.UNITS]

    @cached_property
    def years(self) -> Years:
        settings = self._general(shared.FIRST_MONTH, daily_record.MISSING_DAYS)
        return Years(settings[shared.FIRST_MONTH], settings[daily_record.MISSING_DAYS])

    def has_run(self, study: Study) -> bool:
        return last_fingerprint(self.links, study) is not None

    def studies(self, names: Sequence[str] = ()) -> list[Study]:
        """Those named; or else those in the settings, those run before, or the one that the names suit best."""
        settings = self._general(general.STUDIES)
        try:
            chosen = names or settings.values.get(general.STUDIES.name, "").replace(";", ",").split(",")
            studies = [study_named(name) for name in chosen if name.strip()]
        except InputError as error:
            raise (error if names else settings.locate(error.about(general.STUDIES.name))) from None
        return (
            list(dict.fromkeys(studies)) or list(filter(self.has_run, all_studies().values())) or [self._best_suited()]
        )

    def inputs(self, study: Study) -> Inputs:
        inputs = self._read([*general.GENERAL, *study.inputs], Inputs(self.units, self.locale))
        if shared.STORAGE_RECORD in inputs:
            inputs = storage_log.with_inflows(self._read(storage_log.also_needed(inputs), inputs))
        if error := inputs.lacking(study.needs):
            raise error
        linked = {key.partition(".")[0] for key in self.links}
        if asked := [s for s in study.inputs if isinstance(s, Setting) and s not in inputs and linked & {*s.asked_by}]:
            inputs = inputs.changed(dict.fromkeys(asked, True))
        if shared.PEAKS in inputs and shared.SITES not in study.inputs:
            return pooled.own_site(self._read(pooled.INPUTS, inputs))
        return inputs

    def report(self, study: Study, progress: Progress = unwatched) -> Report:
        """Run a study without writing anything."""
        inputs = self.inputs(study)
        left_out = list(adjoining_notes(self.links, study.inputs))
        notes = [*example_data_notes(self.links, study, inputs), *self.links.notes, *left_out]
        inputs = replace(inputs, objections=[note for note in left_out if note.rank is Rank.BLOCKS])
        report = report_of(study, inputs, progress, notes)
        if not self._are_units_blank or general.UNITS in inputs:
            return report
        headline, *others = report.findings.verdicts
        return replace(report, findings=replace(report.findings, verdicts=[in_a_row([headline, _ASSUMED]), *others]))

    def run(self, names: Sequence[str] = (), progress: Progress = unwatched) -> list[Report]:
        """Run studies and write their reports: all of them, or nothing."""
        return run_studies(self, self.studies(names), progress)

    def after(self, writes: Sequence[Write]) -> "Project":
        """As it will read once these are written."""
        return Project(after(self.book, writes), self._language) if writes else self

    def is_current(self, study: Study) -> bool:
        """Whether the results that it shows came from the inputs as they stand."""
        try:
            digest = self.inputs(study).digest(general.PRESENTATION)
        except InputError:
            return False
        return digest == (last_fingerprint(self.links, study) or "").partition(" ")[0]

    def cells_read(self, study: Study) -> list[Area]:
        names = [wanted.name for wanted in study.inputs]
        settings = (Area.of_place(str(self._settings[name].origin.whole)) for name in names if name in self._settings)
        return [*self.links.areas(names), *filter(None, settings)]

    def _best_suited(self) -> Study:
        present = {key.partition(".")[0] for key in self.links} | self._settings.keys()
        if not present - {SETTINGS}:
            raise InputError(
                "No cells are linked to a study. Link them with “riada link”, or start from a template with “riada "
                "new”."
            )
        if shared.STORAGE_RECORD.name in present:  # It suits the studies that a daily record does.
            present = present - {shared.STORAGE_RECORD.name} | {shared.DAILY_FLOWS.name}

        used = {
            study: present & {*study.outputs, *(item.name for item in study.inputs if item not in study.stand_ins)}
            for study in all_studies().values()
        }

        for narrow in [study for study in used if study.is_narrow]:
            taken, by_others = used.pop(narrow), set[str]().union(*used.values())
            if taken - by_others or (by_others <= taken and all(taken & {i.name for i in g} for g in narrow.needs)):
                return narrow

        def is_meant(study: Study) -> bool:
            plainer = [used[other] for other in used if not other.gathers or len(other.inputs) < len(study.inputs)]
            return not study.gathers or bool(used[study].difference(*plainer))

        def suitability(study: Study) -> tuple[int, bool]:
            return len(used[study]), all(any(wanted.name in present for wanted in group) for group in study.needs)

        return max(filter(is_meant, used), key=suitability)

    def _grid(self, name: str) -> Grid | None:
        linked = self.links.grid(name) if name in self.links else None
        if linked is None or linked.is_blank or (name in self._settings and _is_only_header(linked)):
            return self._settings.get(name)
        if name in self._settings and self._settings[name].origin.whole != linked.origin.whole:
            raise InputError("{name} is given both here and as {other}. Keep one.", name=name, other=PREFIX + name).at(
                self._settings[name].origin.whole
            )
        return linked

    def _general(self, *settings: Setting[Any]) -> Inputs:
        """Those that are read before the units and the locale are known."""
        return self._read(settings, Inputs(Units.SI, Locale()))

    def _read(self, declared: Sequence[Input[Any]], inputs: Inputs) -> Inputs:
        for wanted in declared:
            grid = self._grid(wanted.name)
            if grid is None or (wanted.labels and _is_unfilled_block(grid)):
                continue
            mark = DECIMAL_MARKS.get(inputs.get(general.DECIMAL_MARK) or "")
            reading = Reading(inputs.units, mark, inputs.get(general.DATE_ORDER))
            reading.is_ratio = isinstance(wanted, Setting) and wanted.quantity.is_ratio
            if isinstance(wanted.read, AnnualRecord):
                reading.years = self.years
            with contextlib.suppress(UnfilledError), locating(grid, reading):
                if not (reading.is_ratio and is_percentage(grid.rows[0][0])):  # That states its own unit.
                    if isinstance(wanted, Setting):
                        check_label_unit(self._setting_units.get(wanted.name), inputs.units, wanted.quantity)
                    check_units_beside(self.links, wanted, grid, inputs.units)
                inputs = inputs.adding(wanted, wanted.read(grid, reading), grid, reading)
        return inputs


def _is_only_header(grid: Grid) -> bool:
    return len(grid.rows[0]) > 1 and len(grid.rows) > 1 and all(is_blank(cell) for row in grid.rows[1:] for cell in row)


def _is_unfilled_block(grid: Grid) -> bool:
    """Whether it holds only the labels that a template offers."""
    return len(grid.rows[0]) == 2 and all(isinstance(label, str | None) and is_blank(v) for label, v in grid.rows)


def report_of(study: Study, inputs: Inputs, progress: Progress = unwatched, notes: Sequence[Text] = ()) -> Report:
    digest = inputs.digest(general.PRESENTATION)
    # The headline quotes the first that blocks, and a fault in the inputs comes before what follows from it.
    first = Findings(warnings=[note for note in notes if note.rank is Rank.BLOCKS])
    findings = (first + study.run(inputs, progress) + Findings(warnings=notes)).settled(inputs.notes)
    title_block = {setting.name: inputs[setting] for setting in general.TITLE_BLOCK if setting in inputs}
    written = {setting.name: inputs[setting] for setting in general.ENGINEERS_TEXT.values() if setting in inputs}
    record = _record(study, inputs, digest)
    return Report(study.name, study.title, findings, inputs.units, inputs.locale, title_block, record, digest, written)


def _record(study: Study, inputs: Inputs, digest: str) -> Facts:
    facts = [
        fact("version", Text("Version of Riada"), __version__),
        fact("digest", Text("Checksum of the inputs"), digest),
    ]
    used = {*inputs.values, *inputs.asked, *inputs.derived}
    for wanted in (general.UNITS, *(declared for declared in study.inputs if declared.name in used)):
        value = inputs.get(wanted)
        if isinstance(wanted, Setting) and value is not None and not (wanted.fields and isinstance(value, list)):
            value = value.value if isinstance(value, Enum) else value
            shown = inputs.locale.label(value) if isinstance(value, str) else value
            if isinstance(value, str) and hasattr(wanted.read, "options"):
                shown = Label(value)
            if not isinstance(shown, int | float | str | Label):
                shown = str(inputs.sources[wanted.name][0].rows[0][0])
            facts.append(fact(wanted.name, wanted.title, shown, wanted.quantity))
        elif value is not None or wanted.name in inputs.derived:
            place = inputs.derived.get(wanted.name) or inputs.sources[wanted.name][0].origin.whole
            facts.append(fact(wanted.name, wanted.title, place))
    return Facts(None, Text("Version, settings and cells"), facts)


def explain(error: InputError, book: Book | None, label: str = "") -> str:
    """The error as one message, in the workbook's language if that can be read."""
    locale = default_locale()
    if book is not None:
        with contextlib.suppress(InputError):
            locale = Project(book).locale
    label = label or (book.label if book else "")
    return f"{label}: {locale.say(error.message)}" if label else locale.say(error.message)


def run_studies(project: Project, wanted: Sequence[Study], progress: Progress) -> list[Report]:
    """Compute the studies and write their reports."""
    reports, placement = compute_studies(project, wanted, progress)
    pending, (last, report) = project.after(placement.changes.writes), [*reports.items()][-1]
    stale = [
        placement.mark_out_of_date(study, project.locale)
        for study in all_studies().values()
        if study not in reports and last_fingerprint(project.links, study) and not pending.is_current(study)
    ]
    reports[last] = replace(report, findings=report.findings + Findings(warnings=stale))
    progress(_SHARE_OF_STUDIES)
    project.book.apply(placement.changes)
    return list(reports.values())


def compute_studies(
    project: Project, wanted: Sequence[Study], progress: Progress
) -> tuple[dict[Study, Report], Placement]:
    """Nothing is written yet. A study that they draw on runs too, unless its results are current."""
    links, everything = project.links, list(all_studies().values())
    _check_shared_outputs(project, wanted)
    reads = {study: project.cells_read(study) for study in everything}
    writes = {study: _cells_written(links, study) for study in everything}
    while True:
        chain = Chain(project.book, reads, writes)
        order = chain.ordered(wanted)
        placement, reports = Placement(links), dict[Study, Report]()
        for index, study in enumerate(order):
            pending = project.after(placement.changes.writes)
            if study in wanted or not pending.is_current(study) or typed_over(links, study):
                _check_formulas(chain, links, study, reports)
                shares = (_SHARE_OF_STUDIES * step / len(order) for step in (index, index + 1))
                reports[study] = pending.report(study, part(progress, *shares))
                writes[study] = [*writes[study], *placement.add(reports[study])]
        # An output that is named by its first cell shows its extent only now, and may reach another's input.
        if Chain(project.book, reads, writes).ordered(wanted) == order:
            return reports, placement


def _check_shared_outputs(project: Project, wanted: Sequence[Study]) -> None:
    """One name must not hold now one study's table and now another's."""
    active = [study for study in all_studies().values() if study in wanted or project.has_run(study)]
    for key in project.links:
        writers = [study for study in active if key.partition(".")[0] in study.outputs]
        if len(writers) > 1 and any(study in wanted for study in writers):
            raise InputError(
                "{name} is an output of both {one} and {other}. Unlink it, or run them in separate workbooks.",
                name=PREFIX + key,
                one=writers[0].name,
                other=writers[1].name,
            )


def _cells_written(links: Links, study: Study) -> list[Area]:
    sheet_area = stored_area(links, SHEET + study.key)
    return [*output_areas(links, study), *([Area(sheet_area.sheet, 0, 0, LAST_ROW, LAST_COLUMN)] if sheet_area else [])]


def _check_formulas(chain: Chain, links: Links, study: Study, reports: dict[Study, Report]) -> None:
    for source, report in reports.items():
        if (cell := chain.through_formulas.get((source, study))) and report.fingerprint != last_fingerprint(
            links, source
        ):
            raise InputError(
                "This formula feeds {study} from the results of {source}, which are changing. Nothing was written. "
                "Run {source} alone and let the spreadsheet recalculate, or link the result itself as the input.",
                study=study.name,
                source=source.name,
            ).at(str(cell))
