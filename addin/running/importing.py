"""A data file into a new sheet of a workbook, linked as one input."""

import re
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from addin.books.area import LAST_ROW, Area
from addin.books.book import Book, Changes
from addin.books.plan import Content, PlannedCell, SheetPlan, Style
from addin.declaring.inputs import Input, Setting
from addin.inputs import agencies
from addin.inputs.kinds import hydrographs, maxima
from addin.inputs.kinds.dated import DatedRecord, DatedValues, Listed
from addin.inputs.kinds.series import AnnualRecord
from addin.inputs.opening import FileOptions, note_unit, read_grid
from addin.inputs.tables.annual import check_one_gauge, without_gaps
from addin.inputs.tables.fields import Field, names_flow, side_key
from addin.inputs.tables.layout import Kind, filled_lines, kind_of
from addin.inputs.tables.stamps import stamps_of
from addin.inputs.tables.survey import Columns, one_series
from addin.inputs.tables.table import InputTable
from addin.inputs.tables.unit_names import (
    dimension_of,
    factor_of,
    is_unit_of,
    split_header,
    unit_in,
    written,
)
from addin.model.grid import Cell, CellError, Grid, Reading, locating
from addin.model.wording import Locale
from addin.outputs.sheets import look
from addin.running.links import FORMAT_NAME, FORMAT_VERSION, PREFIX, Links, all_inputs, key_of
from addin.running.placement import unused_sheet_name
from addin.running.project import Project
from calc.messages import InputError, Text
from calc.units import Units

_COLUMN_WIDTH, _LEAST_COLUMNS = 16, 5
_CELL = replace(look.INPUT, align="right")
_MOST_ROWS_PRINTED = 150  # So that an annual record prints whole.


def import_file(
    book: Book, key: str, path: Path, column: str | None = None, options: FileOptions | None = None
) -> list[Text]:
    """Returns what the user should be told. No sheet that is already there is changed."""
    changes = Changes()
    notes = plan_import(book, changes, key, path, column, options)
    book.apply(changes)
    return notes


def plan_import(
    book: Book, changes: Changes, key: str, path: Path, column: str | None = None, options: FileOptions | None = None
) -> list[Text]:
    """Add the sheet and its name to ``changes``, once the input's own reader has accepted the file."""
    wanted = all_inputs().get(key_of(key))
    if wanted is None or (isinstance(wanted, Setting) and not wanted.fields):
        raise InputError("{name} cannot be imported from a file; only a study's data can.", name=key)
    project = Project(book)
    try:
        grid, reading = read_grid(path, options)
        reading.column, reading.years = column, project.years
        rows = _rows_for(wanted, grid, reading)
    except InputError as error:
        error.place = Text("{file}, {place}", file=path.name, place=error.place) if error.place else path.name
        raise
    locale, taken = project.locale, agencies.said(reading)
    notes = [note for note in dict.fromkeys(reading.notes) if note != taken]
    said = [taken] if reading.taken.format or reading.taken.column else []
    source = Text("Imported from {file}.", file=path.name)
    if said:
        source = Text("{source} {how}", source=source, how=taken)
    elif options and options.station:
        source = Text("Imported from {file}, station {station}.", file=path.name, station=options.station)
    name = unused_sheet_name(
        re.sub(r"[][:*?/\\]", " ", locale.say(wanted.title)),
        [*book.sheet_names(), *(plan.name for plan in changes.sheets)],
    )
    plan, area = _data_sheet(name, [wanted.title, source, *notes], rows, locale)
    changes.sheets.append(plan)
    full_name = PREFIX + wanted.name
    changes.names |= {name: None for name in Links(book).spellings(wanted.name) if name.casefold() != full_name}
    changes.names |= {FORMAT_NAME: str(FORMAT_VERSION), full_name: area.reference}
    copied = Text("{file} was copied to {cells}, as {name}.", file=path.name, cells=str(area), name=full_name)
    for former in project.links.areas([wanted.name]):
        notes.append(Text("The study no longer reads {cells}, which stays as it was.", cells=str(former)))
    return [copied, *said, *notes]


def _chosen_columns(wanted: Input[Any], grid: Grid, reading: Reading) -> Grid:
    """Of a table that is no annual or dated record. A hydrograph keeps its date and time, named or not."""
    is_hydrograph = hydrographs.TIME_FIELD in wanted.fields
    grid = agencies.side_by_side(grid, reading, "flow" if is_hydrograph else None)
    if reading.column:
        columns = one_series(Columns(grid), wanted.fields[-1], reading)
    if reading.column:
        chosen = [columns.named(name) for name in reading.column.split(",")]
        if is_hydrograph and (stamps := stamps_of(columns, reading)):
            is_timed = len(chosen) > 1 and chosen[0] not in (*stamps.positions, *columns.beside("order"))
            chosen = chosen if is_timed else list(dict.fromkeys([*stamps.positions, *chosen]))
        elif not is_hydrograph and {field.key for field in wanted.fields} & {"date", "year", "month"}:
            dated = [columns.date] if columns.date is not None else columns.beside("year", "month")
            chosen = chosen if len(chosen) > 1 else list(dict.fromkeys([*dated, *chosen]))
        grid, reading.column = columns.keeping(chosen), None
    return grid


def _rows_for(wanted: Input[Any], grid: Grid, reading: Reading) -> list[list[Cell]]:
    """Values keep the file's units, which their headers name; each run converts them."""
    read = wanted.read
    if isinstance(read, AnnualRecord):
        grid, reading.column = maxima.in_file(grid, reading, read.field), None
    elif isinstance(read, Listed):
        grid = read.listing(grid, reading)
    elif not isinstance(read, DatedRecord):
        grid = _chosen_columns(wanted, grid, reading)
    with locating(grid, reading):
        found, table = read(grid, reading), reading.located
        if isinstance(read, AnnualRecord):
            check_one_gauge(table, read.field.key, reading)
            without_gaps([(table, read.field.key, reading)])
        if isinstance(table, InputTable):
            _check_units(table, wanted, reading)
    if isinstance(read, AnnualRecord | DatedRecord):
        note_unit(table.header(read.field.key), reading)
        return (
            _daily_rows(found, table, read.field)
            if isinstance(read, DatedRecord) and found.highest is not None
            else _record_rows(table, read.field)
        )
    if hydrographs.TIME_FIELD in wanted.fields and (
        heading := [cell for cell in Columns(grid).headers.values() if names_flow(cell)]
    ):
        note_unit(heading[0], reading)
    rows = [list(row) for row in grid.rows]
    if isinstance(table, InputTable) and table.grid is grid and not table.horizontal:
        for key in (field.key for field in wanted.fields if field.kind == "date" and field.key in table):
            for record, day in zip(table.records, table[key].tolist(), strict=True):
                rows[record][table.positions[key]] = day
    filled = filled_lines(rows)
    rows = rows[filled[0] : filled[-1] + 1]
    if reading.comments and isinstance(table, InputTable):  # Comments are not copied, and may have named the units.
        headers: list[Cell] = [table.headers.get(position) for position in range(len(rows[0]))]
        if table.grid is grid and not table.horizontal and any(headers):
            return [headers, *rows[table.records[0] - filled[0] :]]
    return rows


def _check_units(table: InputTable, wanted: Input[Any], reading: Reading) -> None:
    """A unit that every run would refuse is refused now."""
    measured = [field for field in wanted.fields if field.key in table and field.quantity.dimension]
    if isinstance(wanted.read, Listed):  # It has checked the units that it knows, and takes a release as a volume too.
        measured = [field for field in measured if not dimension_of(split_header(table.header(field.key))[1])]
    for field in measured:
        factor_of(table.header(field.key), field.quantity, Units.SI)
    if bare := [field.title for field in measured if not _names_unit(table.header(field.key), field)]:
        note = Text(
            "The file names no unit for {titles}, so the workbook's unit is assumed. Check that this is right.",
            titles=bare,
        )
        reading.notes.append(note)


def _names_unit(header: str, field: Field) -> bool:
    return is_unit_of(split_header(header)[1], field.quantity) or bool(unit_in(header, field.quantity.dimension))


def _daily_rows(record: DatedValues, table: InputTable, field: Field) -> list[list[Cell]]:
    """Of readings finer than a day, each day's mean and highest."""
    assert record.highest is not None
    header = table.header(field.key)
    unit = split_header(header)[1]
    numbers = [
        [value if value == value else "NA" for value in column.tolist()] for column in (record.values, record.highest)
    ]
    heading: list[Cell] = [
        "date",
        header or field.key,
        "highest reading" + f" ({written(unit)})" * bool(dimension_of(unit)),
    ]
    return [heading, *map(list, zip(record.dates.tolist(), *numbers, strict=True))]


def _record_rows(table: InputTable, field: Field) -> list[list[Cell]]:
    """Years, dates, values, codes and flags, under one header."""
    columns: list[list[Cell]] = []
    keys = {position: key for key, position in table.positions.items()}
    for position, header in table.headers.items():
        if keys.get(position) == "date":
            columns.append([header or "date", *table["date"].tolist()])
        elif keys.get(position) == field.key:
            # A missing value keeps its mark, lest the record seem to end early.
            values = zip(table[field.key].tolist(), table.cells(position), strict=True)
            columns.append([header or field.key, *(value if value == value else cell for value, cell in values)])
        elif position in keys or side_key(header) in ("month", "date", "code", "flag"):
            columns.append([header or keys[position], *table.cells(position)])
    return [list(row) for row in zip(*columns, strict=True)]


def _data_sheet(name: str, paragraphs: list[Text], rows: list[list[Cell]], locale: Locale) -> tuple[SheetPlan, Area]:
    span, top = max(_LEAST_COLUMNS, len(rows[0])), len(paragraphs) + 1
    if top + len(rows) > LAST_ROW:
        raise InputError("The file has more than the limit of {most} lines.", most=LAST_ROW - top)
    plan = SheetPlan(name, widths=dict.fromkeys(range(span), _COLUMN_WIDTH))
    for row, paragraph in enumerate(map(locale.say, paragraphs)):
        style = (look.TITLE, look.NOTE)[row] if row < 2 else look.WARNING
        plan.cells.append(PlannedCell(row, 0, paragraph, style, span))
        plan.heights[row] = look.height_of(paragraph, span * _COLUMN_WIDTH, style)
    if len(rows) > _MOST_ROWS_PRINTED:
        look.print_first_rows(plan, top, span - 1, locale)
    day, moment = (replace(_CELL, number_format=locale.date_format + time) for time in ("", " hh:mm"))
    for row, cells in enumerate(rows, top):
        is_header = row == top and Kind.VALUE not in map(kind_of, cells)
        for column, cell in enumerate(cells):
            content, style = _shown(cell, day, moment)
            plan.cells.append(PlannedCell(row, column, content, look.HEADER if is_header else style))
    return plan, Area(name, top, 0, top + len(rows) - 1, len(rows[0]) - 1)


def _shown(cell: Cell, day: Style, moment: Style) -> tuple[Content, Style]:
    if not isinstance(cell, date):
        return str(cell) if isinstance(cell, CellError) else cell, _CELL
    return cell, moment if isinstance(cell, datetime) and cell.time() != datetime.min.time() else day
