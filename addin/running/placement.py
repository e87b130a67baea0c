"""Where a report goes in the engineer's workbook, and the guard on every cell that it would write."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import count

from addin.books.area import LAST_COLUMN, LAST_ROW, Area
from addin.books.book import Changes, Write, after
from addin.books.plan import Content
from addin.books.references import constant_in, constant_of, read_area
from addin.declaring.study import Study
from addin.model.grid import CellError, is_blank
from addin.model.report import Column, Facts, Report, Table, with_unit
from addin.model.wording import Locale, choose
from addin.outputs.sheets.results import results_sheet
from addin.running import written_sheet
from addin.running.key_rows import Lane, is_placeholder, places_of
from addin.running.links import FORMAT_NAME, FORMAT_VERSION, PREFIX, SETTINGS, Links, all_inputs
from addin.running.matching import keys_of
from addin.running.stored import (
    CHECKSUM,
    COUNT,
    OUT_OF_DATE,
    RUN,
    SHEET,
    WROTE,
    checksum_of,
    is_unchanged,
    stored_area,
    written_keys,
)
from addin.studies import all_studies
from addin.studies.models import shared
from addin.studies.models.general import GENERAL
from calc.messages import InputError, Text, at_place

_NOT_AVAILABLE = CellError("#N/A")
_FIRST_COLUMNS = {"level_frequency": 8, "method_levels": 5, "table_findings": 6, "verdict": 10, "verdict_summary": 9}
"""Of the outputs that have grown since they were released. A place made for those columns still takes them."""


def unused_sheet_name(wanted: str, taken: Sequence[str]) -> str:
    candidates = (wanted[:31] if n == 1 else f"{wanted[:26]} ({n})" for n in count(1))
    return next(name for name in candidates if name.casefold() not in map(str.casefold, taken))


class Placement:
    """Gathers the changes that put reports in a workbook. Nothing is written until all of them are safe."""

    def __init__(self, links: Links) -> None:
        self._links, self._book = links, links.book
        self._changes = Changes(names={FORMAT_NAME: str(FORMAT_VERSION)})
        self._claimed: dict[str, Area] = {}
        self._released: list[Area] = []
        self._inputs: set[str] = set()
        self._clearings: list[Write] = []

    @property
    def changes(self) -> Changes:
        return replace(self._changes, writes=[*self._clearings, *self._changes.writes])

    def add(self, report: Report) -> list[Area]:
        """Returns the engineer's cells that it fills."""
        study = all_studies()[report.study]
        self._inputs = {SETTINGS, *(wanted.name for wanted in (*GENERAL, *study.inputs))}
        for key in written_keys(self._links, study):
            self._release(key)
        keys = [key for key in self._links if key.partition(".")[0] in study.outputs]
        # A column of keys goes first, since the other columns find their rows by it.
        leading = {f"{key}.{table.columns[0].key}" for key, table in report.findings.tables.items()}
        for key in sorted(keys, key=lambda key: "." in key and key not in leading):
            with at_place(PREFIX + key):
                self._fill_what_fits(key, report)
        self._replace_sheet(report, study.key)
        self._store(RUN + study.key, constant_of(report.fingerprint))
        return [self._claimed[key] for key in keys]

    def mark_out_of_date(self, study: Study, locale: Locale) -> Text:
        """Say so on its sheet, and take its numbers out of the engineer's cells. Returns what was done."""
        marks = []
        for key in written_keys(self._links, study):
            if area := stored_area(self._links, WROTE + key):
                rows = [list(row) for row in self._book.values(area)]
                for cell in intact_cells(self._links, key, area):
                    row, column = cell.top - area.top, cell.left - area.left
                    if isinstance(rows[row][column], float):
                        marks.append(Write(cell, [[_NOT_AVAILABLE]]))
                        rows[row][column] = _NOT_AVAILABLE
                if self._book.obstacles(area):
                    return Text("The results of {study} are out of date. Run it again.", study=study.name)
                if len(intact_cells(self._links, key, area)) == len(self._filled_cells(area)):
                    self._store(CHECKSUM + key, f'"{checksum_of(rows)}"')
        if last := stored_area(self._links, SHEET + study.key):
            title = last.cell(0, 0)
            if any(found.kind != "merged" for found in self._book.obstacles(title)):
                return Text("The results of {study} are out of date. Run it again.", study=study.name)
            banner = Text("OUT OF DATE: the inputs have changed. Run this study again.")
            marks.append(Write(title, [[f"{written_sheet.WARNING_SIGN} {locale.say(banner)}"]]))
        self._changes.writes += marks
        self._store(RUN + study.key, constant_of(OUT_OF_DATE))
        return Text(
            "The results of {study} are out of date: its sheet now says so, and its linked outputs show #N/A. "
            "Run it again.",
            study=study.name,
        )

    def _store(self, name: str, refers_to: str | None) -> None:
        self._changes.names |= dict.fromkeys(defined.name for defined in self._links.stored_as(name))
        self._changes.names[name] = refers_to

    def _filled_cells(self, area: Area) -> list[Area]:
        rows = read_area(self._book, area).rows
        return [area.cell(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if not is_blank(cell)]

    def _foreign_cells(self, area: Area) -> list[Area]:
        return [cell for cell in self._filled_cells(area) if not any(map(cell.overlap, self._released))]

    def _release(self, key: str) -> None:
        """Clear what the last run wrote for this output."""
        for prefix in (WROTE, COUNT, CHECKSUM):
            self._store(prefix + key, None)
        if not (area := stored_area(self._links, WROTE + key)):
            return
        filled, written = self._filled_cells(area), constant_in(self._links.stored(COUNT + key) or "0")
        named = self._links.area(key) if key in self._links else None
        in_place = bool(area.cell(0, 0).overlap(named))
        if in_place and isinstance(written, float) and len(filled) > written and area.overlap(named) != area:
            raise InputError(
                "Something has been inserted among the last run's results, and would be lost. Move it elsewhere."
            ).at(str(area))
        # If the output has moved away, whatever has been typed there since is the engineer's.
        intact = filled if in_place else intact_cells(self._links, key, area)
        self._released += [area] if len(intact) == len(filled) else intact
        formulas = [found.area for found in self._book.obstacles(area) if found.kind == "formula"]
        inputs = self._inputs if named else all_inputs().keys() | self._inputs
        linked = [self._links.area(other) for other in self._links if other in inputs]
        # A formula typed there since, or cells that have become an input, are the engineer's now.
        clearable = [cell for cell in intact if not any(map(cell.overlap, formulas + linked))]
        if clearable:
            self._check_obstacles(area, ("protected",))
        if len(clearable) == len(filled):
            self._clearings.append(Write(area, [[None] * area.width] * area.height))
        else:
            self._clearings += [Write(cell, [[None]]) for cell in clearable]

    def _fill_what_fits(self, key: str, report: Report) -> None:
        table = report.findings.tables.get(key.partition(".")[0])
        try:
            self._fill(key, table, report)
        except InputError:
            if not (table and key in _FIRST_COLUMNS):
                raise
            self._fill(key, replace(table, columns=table.columns[: _FIRST_COLUMNS[key]]), report)

    def _fill(self, key: str, table: Table | None, report: Report) -> None:
        named = self._links.area(key)
        if named is None or named.height > LAST_ROW or named.width > LAST_COLUMN:
            raise InputError("An output needs one cell or a range of cells, not a constant or a whole column.")
        column_key = key.partition(".")[2]
        rows: list[list[Content]] = _rows(table, column_key, report) if table else [[_NOT_AVAILABLE]]
        if table and column_key and table.length and not isinstance(table, Facts):
            area, rows = self._beside_keys(named, table, column_key, report)
        else:
            area = named.sized(len(rows), len(rows[0]))
        if named.height * named.width > 1:
            if area.overlap(named) != area:
                raise InputError(
                    "The output needs {rows} rows by {columns} columns, and {area} is smaller. "
                    "Name a larger range, or its first cell alone.",
                    rows=area.bottom - named.top + 1,
                    columns=area.right - named.left + 1,
                    area=str(named),
                )
            area = self._with_spare_cells(area, named) if column_key else named
        self._guard(key, area, named)
        padded = [[*row, *[None] * (area.width - len(row))] for row in rows]
        self._changes.writes.append(Write(area, padded + [[None] * area.width] * (area.height - len(rows))))
        self._store(WROTE + key, area.reference)
        self._store(CHECKSUM + key, f'"{checksum_of(rows)}"')
        self._store(COUNT + key, str(sum(cell is not None for row in rows for cell in row)))

    def _beside_keys(self, named: Area, table: Table, key: str, report: Report) -> tuple[Area, list[list[Content]]]:
        lane, book = (
            Lane(named if named.height == 1 else named.sized(named.height, 1)),
            after(self._book, self.changes.writes),
        )
        contents = {column.key: [cell for (cell,) in _rows(table, column.key, report)] for column in table.columns}
        column = contents[key := choose(key, contents)]
        places = places_of(
            book,
            lane,
            keys_of(table, contents, report.units, key, is_chosen=shared.RETURN_PERIODS.name in self._links),
            column,
        )
        results = {place: [_NOT_AVAILABLE if row is None else column[row]] for place, row in places.items()}
        span = range(min(places), max(places) + 1)
        for between in (lane.part(place, place) for place in span if place not in results):
            if not is_placeholder(book.values(between)[0][0]):
                raise InputError(
                    "This cell lies within the output, but the study has no result for its row. Nothing was written; "
                    "clear the cell, or remove its row."
                ).at(str(between))
        cells = [results.get(place, [None])[0] for place in span]
        return lane.part(span[0], span[-1]), [cells] if lane.is_across else [[cell] for cell in cells]

    def _with_spare_cells(self, area: Area, named: Area) -> Area:
        """The rest of the range is cleared too, lest old numbers pass for results; but never the engineer's words."""
        rest = replace(area, bottom=named.bottom, right=named.right)
        spare = [cell for cell in self._foreign_cells(rest) if not cell.overlap(area)]
        contents = (self._book.values(cell)[0][0] for cell in spare)
        return area if any(isinstance(cell, str) and not is_placeholder(cell) for cell in contents) else rest

    def _guard(self, key: str, area: Area, named: Area) -> None:
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            raise InputError("The output would run off the edge of the sheet. Link it to a cell with more room.")
        for other in self._links:
            if other in all_inputs() and other not in self._inputs and not self._foreign_cells(area):
                continue  # One study's output may be another's input.
            parts = [self._claimed[other]] if other in self._claimed else self._links.parts(other)
            if other != key and (common := next(filter(None, map(area.overlap, parts)), None)):
                raise InputError(
                    "The output {name} would overwrite {other}. Nothing was written; move one of them.",
                    name=PREFIX + key,
                    other=PREFIX + other,
                ).at(str(common))
        self._check_obstacles(area, ("formula", "merged", "protected"))
        headers = [t.area.sized(1, t.area.width) for t in self._book.tables() if t.has_header]
        foreign = [cell for cell in self._foreign_cells(area) if not cell.overlap(named)]
        for cell in [*foreign, *filter(None, map(area.overlap, headers))]:
            raise InputError(
                "The output {name} needs {area}, and would overwrite this cell. Nothing was written; "
                "clear the cell or move the output.",
                name=PREFIX + key,
                area=area.address,
            ).at(str(cell))
        self._claimed[key] = area

    def _check_obstacles(self, area: Area, kinds: Sequence[str]) -> None:
        for obstacle in self._book.obstacles(area):
            if obstacle.kind not in kinds:
                continue
            if obstacle.kind == "formula":
                error = InputError("A result would overwrite this formula. Nothing was written; move one of them.")
            elif obstacle.kind == "merged":
                error = InputError("A result cannot go into merged cells. Nothing was written; unmerge them.")
            else:
                error = InputError("The sheet is protected. Nothing was written; unprotect it and run again.")
            raise error.at(str(obstacle.area))

    def _replace_sheet(self, report: Report, key: str) -> None:
        last = stored_area(self._links, SHEET + key)
        taken = [*self._book.sheet_names(), *(plan.name for plan in self._changes.sheets)]
        name = last.sheet if last else unused_sheet_name(f"Riada {report.locale.label(report.study)}", taken)
        plan = results_sheet(report, name)
        if last:
            sheet = written_sheet.WrittenSheet(self._links, last, key)
            self._check_obstacles(sheet.whole, ("formula", "protected"))
            if place := sheet.foreign_place():
                raise InputError(
                    "Each run rewrites this sheet, and something has been added to it. Nothing was written; move the "
                    "addition to another sheet, or delete this sheet."
                ).at(place)
            sheet.check_formulas(plan, report)
        written_sheet.add_checksums(plan)
        self._changes.sheets.append(plan)
        self._store(SHEET + key, Area(name, 0, 0, *plan.extent).reference)
        self._store(f"{COUNT}sheet.{key}", str(sum(cell.content not in (None, "") for cell in plan.cells)))


def intact_cells(links: Links, key: str, area: Area) -> list[Area]:
    """Those of a named output that still hold what the last run wrote."""
    rows = read_area(links.book, area).rows
    then, now = str(constant_in(links.stored(CHECKSUM + key) or "")), checksum_of(rows)
    return [
        area.cell(r, c)
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
        if not is_blank(cell) and is_unchanged(r, c, then, now)
    ]


def typed_over(links: Links, study: Study) -> str | None:
    """The place of a result that no longer holds what the last run wrote."""
    for key in written_keys(links, study):
        if area := stored_area(links, WROTE + key):
            intact = set(intact_cells(links, key, area))
            for r, row in enumerate(read_area(links.book, area).rows):
                for c, cell in enumerate(row):
                    if not is_blank(cell) and area.cell(r, c) not in intact:
                        return area.place(r, c)
    last = stored_area(links, SHEET + study.key)
    return written_sheet.WrittenSheet(links, last, study.key).typed_place() if last else None


def _rows(table: Table, column_key: str, report: Report) -> list[list[Content]]:
    """A table with no rows gives one of ``#N/A``."""
    locale = report.locale

    def content(value: Text | Content) -> Content:
        if value is None:
            return _NOT_AVAILABLE
        said = locale.say(value) if isinstance(value, Text) else str(value) if isinstance(value, date) else value
        return None if said == "" else said  # Excel leaves such a cell blank, and so must a file.

    def contents(column: Column) -> list[Content]:
        return list(map(content, column.values or [None]))

    def header(column: Column) -> str:
        is_english = locale.language == "en"
        return column.key if is_english else locale.say(with_unit(column.title, column.quantity, report.units))

    columns = {column.key: column for column in table.columns}
    if column_key:
        return [[content] for content in contents(columns[choose(column_key, columns)])]
    lines = [[header(column), *contents(column)] for column in table.columns]
    return lines if isinstance(table, Facts) else [list(row) for row in zip(*lines, strict=True)]
