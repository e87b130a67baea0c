"""The inputs of the check, from the files and options of ``riada check``."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from addin.books.closed import ClosedBook
from addin.declaring.inputs import Inputs
from addin.inputs import agencies
from addin.inputs.kinds.flood_tables import flood_table
from addin.inputs.opening import FileOptions, annual_series, read_grid
from addin.inputs.tables import scalars
from addin.inputs.tables.annual import PEAK
from addin.inputs.tables.unit_names import system_of
from addin.model.grid import Grid, Reader, Reading, T, locating
from addin.model.wording import Locale, default_locale
from addin.running.project import Project
from addin.studies.models import shared
from addin.studies.table_check import FLOOD_TABLE, STUDY, TABLE_COLUMN
from calc.messages import InputError
from calc.units import Units


def table_inputs(
    path: Path, options: FileOptions, sheet: str | None, column: str | None, units: str | None, language: str | None
) -> Inputs:
    """A workbook whose table is linked brings all of its inputs and settings."""
    if not sheet and (project := _linked(path, language)):
        if column or units:
            raise InputError(
                "The table of this workbook is already linked and has its own settings. Leave out --column and --units."
            )
        return project.inputs(STUDY)
    grid, reading = read_grid(path, replace(options, sheet=sheet))
    if units:
        reading.units = _typed(Grid.of(units, "--units"), Reading(), scalars.unit_system)
    else:
        printed = _typed(grid, replace(reading, notes=[]), flood_table)
        reading.units = system_of(printed.unit_of(printed.curves(column)[0][0].headers["flow"])) or Units.SI
    inputs = Inputs(reading.system, Locale(language) if language else default_locale())
    if column:
        inputs = inputs.adding(TABLE_COLUMN, column, Grid.of(column, "--column"), Reading())
    return inputs.adding(FLOOD_TABLE, _typed(grid, reading, flood_table), grid, reading)


def with_area(inputs: Inputs, area: float) -> Inputs:
    grid, reading = Grid.of(area, "--area"), Reading()
    return inputs.adding(shared.AREA, _typed(grid, reading, shared.AREA.read), grid, reading)


def with_record(inputs: Inputs, path: Path, options: FileOptions, column: str | None) -> Inputs:
    series = annual_series(path, column, options, units=inputs.units)
    if (taken := agencies.said(series.reading)) not in series.notes:
        series.notes.insert(0, taken)
    table, peaks = series.reading.located, series.values
    series.reading.located = replace(table, columns={PEAK.key: peaks}, positions={PEAK.key: table.positions["value"]})
    return inputs.adding(shared.PEAKS, peaks, series.grid, series.reading)


def with_model(inputs: Inputs, path: Path, options: FileOptions) -> Inputs:
    grid, reading = read_grid(path, options, inputs.units)
    return inputs.adding(shared.PEAK_MODEL, _typed(grid, reading, shared.PEAK_MODEL.read), grid, reading)


def _linked(path: Path, language: str | None) -> Project | None:
    book = None
    with suppress(InputError):  # Whatever else it is, the reader of files will say.
        book = ClosedBook(path)
    project = book and Project(book, language)
    return project if project and FLOOD_TABLE.name in project.links else None


def _typed(grid: Grid, reading: Reading, read: Reader[T]) -> T:
    with locating(grid, reading):
        return read(grid, reading)
