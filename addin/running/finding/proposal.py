"""The links that a workbook's own tables call for: those that are plain, and a question for each that is not."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from addin.books.area import Area
from addin.books.book import Book, Changes
from addin.books.plan import PlannedCell, SheetPlan
from addin.books.references import constant_in, read_parts
from addin.declaring.study import Study
from addin.inputs.tables.cells import as_text
from addin.inputs.tables.fields import side_key
from addin.inputs.tables.meanings import SHAPE, is_derived
from addin.inputs.tables.merges import unmerged
from addin.inputs.tables.unit_names import (
    conversion,
    dimension_of,
    nearest_system,
    split_header,
    system_of,
    written,
)
from addin.model.grid import Grid, Reading, is_blank, locating
from addin.model.quantities import Quantity
from addin.model.wording import Label, Locale, match_label
from addin.outputs.sheets import look
from addin.running.finding.candidates import (
    Candidate,
    are_blocks_of_one,
    family_in,
    of_labels,
    of_results,
    of_tables,
    without_copies,
)
from addin.running.finding.survey import survey
from addin.running.links import PREFIX, SETTINGS, Links, all_inputs, is_value, key_of, link_changes, value_of
from addin.running.placement import unused_sheet_name
from addin.studies import all_studies, study_named
from addin.studies.models import general, shapes, shared
from calc.frequency.bayes.fitting import BAYES_FAMILIES
from calc.frequency.bayes.priors import RECOMMENDED
from calc.frequency.fitting import FAMILIES
from calc.messages import InputError, Text, at_place, in_a_row
from calc.units import Units

_PLAINEST_FIRST = ("peak-volume", "flow-duration", "frequency", "table-check")
_ROUTING = "routing"
_ASKED_FOR = ("dam-safety", "historical")  # They can start on little, but say nothing without criteria or history.
_SHOWN_VALUES = 3
_SETTING_WIDTHS = {0: 22.0, 1: 22.0, 2: 70.0}
NOTHING_FOUND = Text(
    "No table was recognised. Each needs headers such as Year and Peak, Level and Storage, or Time and Inflow. Or name "
    "the cells yourself, as in peaks=Data!B5:B70."
)
Pair = tuple[str, str]


@dataclass(frozen=True)
class Question:
    """Each of its ``answers`` is what to give “riada link”, with what it means."""

    text: Text
    answers: Sequence[tuple[Pair, Text | str]]

    @property
    def lines(self) -> list[Text]:
        answers = (
            Text('{number}. "{name}={target}" {what}', number=number, name=name, target=target, what=what)
            for number, ((name, target), what) in enumerate(self.answers, 1)
        )
        return [self.text, *answers]


@dataclass(frozen=True, eq=False)
class Proposal:
    """``settings`` go on a new sheet. Nothing can be applied while there are ``questions``."""

    links: Sequence[Candidate]
    settings: Mapping[str, str]
    studies: Sequence[Study]
    questions: Sequence[Question]
    notes: Sequence[Text]

    @property
    def lines(self) -> list[Text]:
        lines = [
            Text("{name} = {cells}: {what}", name=PREFIX + link.key, cells=link.target, what=_described(link))
            for link in self.links
        ]
        allowed = Text("These inputs are enough for: {names}.", names=[study.label for study in self.studies])
        return [*lines, *self.notes, *[allowed] * bool(self.studies)]


def _described(candidate: Candidate) -> Text:
    last = candidate.series[0 if candidate.key == "reservoir" else -1]
    headers = [Text("“{header}”", header=each.header) for each in candidate.series]
    if candidate.key not in all_inputs():
        return Text("{headers}: empty cells that will receive results", headers=headers)
    if not candidate.table:
        return Text("{headers}: {values}", headers=headers, values=[each.numbers[0] for each in candidate.series])
    values = [cell for cell in last.cells if not is_blank(cell)]
    first = [*values[:_SHOWN_VALUES], *["…"] * (len(values) > _SHOWN_VALUES)]
    return Text("{headers}, with {count} values: {values}", headers=headers, count=len(values), values=first)


def _titled(candidate: Candidate) -> Text:
    title = candidate.table.title if candidate.table else ""
    return Text("{place}: {reason}", place=title, reason=_described(candidate)) if title else _described(candidate)


def propose(book: Book, given: Sequence[Pair] = ()) -> Proposal:
    """``given`` links and settings come first, and answer the questions that they bear on."""
    return _Proposer(book, {key_of(label): target for label, target in given}).proposal()


def settled(book: Book, given: Sequence[Pair], ask: Callable[[Question], str]) -> tuple[Proposal, list[Pair]]:
    """Once ``ask`` has got the number of an answer to each question; and ``given``, with those answers."""
    links = Links(book)
    if links.areas():
        raise InputError("This workbook has links already. Add the others by name, as in peaks=Data!B5:B70.")
    # Settings that were given before move to the new sheet.
    answered = [*((key, as_text(links.grid(key).rows[0][0])) for key in links), *given]
    while (proposal := propose(book, answered)).questions:
        question = proposal.questions[0]
        answers = {str(number): pair for number, (pair, _) in enumerate(question.answers, 1)}
        if (answer := ask(question).strip()) not in answers:
            raise InputError("Nothing was linked. Answer with a number from 1 to {count}.", count=len(answers))
        answered.append(answers[answer])
    if not proposal.studies:
        raise InputError(
            "{reason}",
            reason=in_a_row(
                [Text("Nothing was linked, because the tables found are not enough for any study."), *proposal.lines]
                if proposal.links or proposal.notes
                else [NOTHING_FOUND]
            ),
        )
    return proposal, answered


class _Proposer:
    def __init__(self, book: Book, given: Mapping[str, str]) -> None:
        self._book, self._given, self._found = book, given, survey(book)
        self._questions, self._notes = list[Question](), list[Text]()
        self._doubted: set[str] = set()

    def proposal(self) -> Proposal:
        readings = without_copies([*of_tables(self._found.tables), *of_labels(self._found.labelled)])
        units = self._units(readings)
        readings = self._in_context(readings)
        forms = [each if each.key in self._given else self._readable(each, units) for each in readings]
        self._doubted = {each.key for each, form in zip(readings, forms, strict=True) if not form}
        chosen = self._chosen(list(filter(None, forms)))
        present = {*chosen, *(key for key, target in self._given.items() if target)}
        studies = self._studies(present)
        results = [
            candidate
            for candidate in of_results(
                self._found.tables, [study.name for study in studies], chosen | self._answered(readings)
            )
            if self._can_hold(candidate, units)
        ]
        results, family = self._of_one_family(results)
        filled = [each.table for each in results if each.key not in all_inputs()]
        chosen |= self._chosen([each for each in results if each.table in filled])
        writing = [
            study for study in all_studies().values() if any(key.partition(".")[0] in study.outputs for key in chosen)
        ]
        run = ", ".join(study.name for study in dict.fromkeys([*studies, *writing]))
        if units is None and chosen:
            self._notes.append(Text("No unit is stated, so SI is assumed. If the flows are in cfs, add units=US."))
        self._notes += self._lacking(studies, chosen, present)
        settings = {
            general.STUDIES.name: run,
            general.UNITS.name: units.value if units else "",
            shared.METHOD.name: RECOMMENDED,
        }
        if family:
            settings |= {
                shared.METHOD.name: RECOMMENDED if family in BAYES_FAMILIES else "",
                shared.DISTRIBUTION.name: family,
            }
        allowed = [study for study in all_studies().values() if study in studies or _is_allowed(study, present)]
        allowed = [study for study in allowed if study in studies or study.name not in _ASKED_FOR]
        return Proposal(list(chosen.values()), settings, allowed, self._questions, self._notes)

    def _answered(self, readings: Sequence[Candidate]) -> dict[str, Candidate]:
        return {each.key: each for each in readings if self._given.get(each.key) == each.target}

    def _units(self, readings: Sequence[Candidate]) -> Units | None:
        """Tables are converted by their headers, so the system matters where a cell's own unit cannot be."""
        if target := self._given.get(general.UNITS.name):
            return (
                general.UNITS.read(Grid.of(target, general.UNITS.name), Reading())
                if is_value("units", target)
                else None
            )
        stated = [each.unit for candidate in readings for each in candidate.series]
        stated = [unit for unit in stated if dimension_of(unit) not in (None, "time")]
        systems = {nearest_system(unit) for unit in stated or (split_header(title)[1] for title in self._found.titles)}
        if len(systems) > 1:
            text = Text("The workbook has both SI and US units. In which should the results be?")
            self._questions.append(Question(text, [((general.UNITS.name, units.value), "") for units in Units]))
        return systems.pop() if len(systems) == 1 else None

    def _readable(self, candidate: Candidate, units: Units | None) -> Candidate | None:
        """As its reader takes it: with its headers or else, if those are understood here, without."""
        is_understood = all(each.unit or each.meaning in ("year", "date") for each in candidate.series)
        errors = []
        for form in (candidate, *[candidate.bare] * bool(candidate.table and is_understood)):
            try:
                self._read(form, Reading(units or Units.SI), has_headers=form is candidate)
            except InputError as error:
                errors.append(error)
            else:
                return form
        said = Text(
            "{cells} looks like {name}, but is not linked. {reason}",
            cells=candidate.target,
            name=Label(candidate.key),
            reason=errors[0].message,
        )
        self._notes.append(said)
        return None

    def _read(self, candidate: Candidate, reading: Reading, *, has_headers: bool) -> None:
        """Only a unit in a column's own header is converted."""
        for each in () if self._questions else candidate.series:
            unit = each.remote_unit if candidate.table and has_headers else each.unit
            if unit and conversion(unit, Quantity(dimension=dimension_of(unit)), reading.units) != 1:
                raise InputError(
                    "“{header}” is in {unit}. Put that unit in its own header, or convert the values.",
                    header=each.header,
                    unit=written(unit),
                )
        wanted = all_inputs()[candidate.key]
        with locating(grid := unmerged(read_parts(self._book, candidate.parts), is_list=wanted.is_list), reading):
            wanted.read(grid, reading)
        if candidate.key == "weirs" and reading.notes:  # Such as a coefficient with no dimension, which is not C.
            raise InputError("{reason}", reason=reading.notes[0])

    def _of_one_family(self, results: Sequence[Candidate]) -> tuple[list[Candidate], str | None]:
        """A column that is headed by a distribution takes only that one's results."""
        named = {each: family_in(each.series[0].header) for each in results}
        families = list(dict.fromkeys(filter(None, named.values())))
        if chosen := self._given.get(shared.DISTRIBUTION.name):
            families = [match_label(chosen, FAMILIES) or chosen]
        if len(families) > 1:
            answers = [((shared.DISTRIBUTION.name, name), FAMILIES[name].title) for name in families]
            text = Text("The tables ask for several distributions, but a run fits only one. Which should be fitted?")
            self._questions.append(Question(text, answers))
        family = next(iter(families), None)
        return [each for each in results if named[each] in (None, family)], None if chosen else family

    def _in_context(self, candidates: list[Candidate]) -> list[Candidate]:
        """What a table is depends on what else there is."""
        keys = {*(each.key for each in candidates), *self._given}
        has_record = bool(keys & {"peaks", "daily_flows"})
        has_outflow = any(each.key == "reservoir" and len(each.series) > 2 for each in candidates)
        idle = {"flood_table"} if has_record else set()
        if "reservoir" not in keys:  # A gauge has levels and ratings too.
            idle |= {"ratings", "level_record"}
        for outlet in (each for each in candidates if each.key in ("weirs", "ratings")):
            if (has_outflow or (outlet.key == "weirs" and "ratings" in keys)) and outlet.key not in self._given:
                idle.add(outlet.key)
                said = Text(
                    "{cells} is not linked, since a table already gives the dam's outflow.", cells=outlet.target
                )
                self._notes.append(said)
        if "peaks" not in self._given and are_blocks_of_one(
            blocks := [each for each in candidates if each.key == "peaks"]
        ):
            idle |= {"peaks", "volumes"}
            said = Text(
                "{cells} look like one record in several blocks. Put them under one another, and try again.",
                cells=[each.target for each in blocks],
            )
            self._notes.append(said)
        kept = [each for each in candidates if each.key not in idle]
        needs_shape = {"peaks", "volumes", "reservoir"} <= keys and "shape" not in keys
        return [self._as_flood_or_shape(each) if each.key == "check_floods" and needs_shape else each for each in kept]

    def _as_flood_or_shape(self, candidate: Candidate) -> Candidate:
        if any(SHAPE.search(split_header(each.header)[0]) for each in candidate.series):
            return replace(candidate, key="shape")
        if "check_floods" not in self._given:
            answers = [((key, candidate.target), all_inputs()[key].title) for key in ("shape", "check_floods")]
            text = Text(
                "Is the hydrograph at {cells} the shape of the floods, or a flood to route?", cells=candidate.target
            )
            self._questions.append(Question(text, answers))
        return candidate

    def _chosen(self, candidates: Sequence[Candidate]) -> dict[str, Candidate]:
        """Those that have no rival, and whose cells the user has not linked as something else."""
        open_ = [each for each in candidates if each.key not in self._given and each.target not in self._given.values()]
        chosen = {}
        for key in dict.fromkeys(each.key for each in open_):
            first, *rivals = alike = [each for each in open_ if each.key == key]
            if rivals or key in self._doubted:  # One that could not be read may still be the one that is meant.
                answers = [((key, each.target), _titled(each)) for each in alike]
                self._questions.append(Question(Text("Which of these is {name}?", name=Label(key)), answers))
            else:
                chosen[key] = first
        return chosen

    def _can_hold(self, result: Candidate, units: Units | None) -> bool:
        """Results are written in the study's own units, and never over a formula."""
        if result.key in all_inputs():
            return True
        unit = result.series[0].unit
        if unit and dimension_of(unit) != "time" and system_of(unit) is not (units or Units.SI):
            said = Text(
                "{cells} is left empty, since results are not given in {unit}.", cells=result.target, unit=written(unit)
            )
            self._notes.append(said)
            return False
        return not self._book.obstacles(result.parts[0])

    def _studies(self, present: Collection[str]) -> list[Study]:
        """Those to run: any that are named, or else the fullest that the inputs nearly allow, and any routing."""
        if named := self._given.get(general.STUDIES.name):
            return [study_named(name) for name in named.replace(";", ",").split(",") if name.strip()]
        studies, has_dam = all_studies(), "reservoir" in present
        if has_dam and any(key in present for key in ("criteria", "category", "adopted_method")):
            return [studies["dam-safety"]]
        names = [name for name in _PLAINEST_FIRST if _is_allowed(studies[name], {*present, "shape"})]
        if "daily_flows" in present and not ("shape" in present and has_dam) and "volumes" not in present:
            names = ["flow-duration" if has_dam else "frequency"]
        routes = _is_allowed(studies[_ROUTING], present)
        return [studies[name] for name in [*names[:1], *[_ROUTING] * routes]]

    def _lacking(
        self, studies: Sequence[Study], chosen: Mapping[str, Candidate], present: Collection[str]
    ) -> Iterator[Text]:
        if any(shapes.SOURCES in study.needs for study in studies) and not {"shape", "daily_flows"} & {*present}:
            yield Text(
                "A hydrograph shape is needed to compute reservoir levels. Link an observed flood as shape, or add "
                "shape=gamma."
            )
        if (
            "reservoir" in chosen
            and len(chosen["reservoir"].series) < 3
            and not {"weirs", "ratings", "outlets"} & {*present}
        ):
            yield Text(
                "No spillway was found. Link the cells of its crest level, length and coefficient, as in "
                "weirs=Data!F2,F3,F4, or describe it in riada_outlets."
            )
        if (floods := chosen.get("check_floods")) and floods.table:
            left = [
                each.header
                for each in floods.table.filled(None, "flow")
                if each not in floods.series and each.numbers and not (is_derived(each.header) or side_key(each.header))
            ]
            if left:
                yield Text("These columns were not read as floods: {headers}.", headers=left)


def _is_allowed(study: Study, present: Collection[str]) -> bool:
    return all(any(wanted.name in present for wanted in group) for group in study.needs)


def changes_for(book: Book, proposal: Proposal, given: Sequence[Pair], locale: Locale) -> Changes:
    """The links, and a sheet on which every setting can be seen and changed."""
    pairs = [(key_of(label), target) for label, target in given]
    values = {key: target for key, target in pairs if target and is_value(key, target)}
    others = [pair for pair in pairs if pair[0] not in values]
    changes = link_changes(book, [*((link.key, link.target) for link in proposal.links), *others])
    changes.names |= {name: None for key in values for name in Links(book).spellings(key)}
    settings = {key: value for key, value in proposal.settings.items() if key not in dict(others)} | values
    plan = SheetPlan(unused_sheet_name(locale.say(Text("Riada settings")), book.sheet_names()), widths=_SETTING_WIDTHS)
    plan.cells.append(PlannedCell(0, 0, locale.say(Text("Settings")), look.TITLE, len(_SETTING_WIDTHS)))
    plan.heights[0] = 2 * look.ROW_HEIGHT
    for row, (key, value) in enumerate(settings.items(), 2):
        with at_place(key):
            content = constant_in(value_of(key, value)) if value else None
        help_ = locale.say(all_inputs()[key].help)
        shown = [(locale.label(key), look.TEXT_CELL), (content, look.INPUT), (help_, look.NOTE)]
        plan.cells += [PlannedCell(row, column, *cell) for column, cell in enumerate(shown)]
        plan.heights[row] = look.height_of(help_, _SETTING_WIDTHS[2], look.NOTE)
    changes.sheets.append(plan)
    changes.names[PREFIX + SETTINGS] = Area(plan.name, 2, 0, len(settings) + 1, 1).reference
    return changes
