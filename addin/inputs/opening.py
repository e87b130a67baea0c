"""A file as a grid whose places name the line or cell, and one annual series from it."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from addin.inputs import agencies
from addin.inputs.files.sheet_files import is_spreadsheet, read_sheet
from addin.inputs.files.text_files import Lines, decode, split
from addin.inputs.files.typed import typed
from addin.inputs.kinds import maxima
from addin.inputs.tables.annual import check_one_gauge, read_annual, without_gaps, year_labels
from addin.inputs.tables.fields import Field, names_flow, subject_of
from addin.inputs.tables.survey import at_station
from addin.inputs.tables.unit_names import (
    check_unit,
    conversion,
    converted_note,
    dimension_of,
    factor_of,
    nearest_system,
    rain_unit_in,
    split_header,
    written,
)
from addin.model.grid import Grid, Reading, Years, locating
from addin.model.quantities import FLOW, RAIN, Quantity
from addin.model.wording import DECIMAL_MARKS, choose
from addin.system.saving import read_file
from calc.arrays import Floats
from calc.messages import InputError, Rank, Text
from calc.units import Units


@dataclass(frozen=True)
class FileOptions:
    """What settles an ambiguity, as the user typed it."""

    sheet: str | None = None
    station: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    encoding: str | None = None


def read_grid(path: Path, options: FileOptions | None = None, units: Units | None = None) -> tuple[Grid, Reading]:
    """The kind of file is told by its content. Text becomes numbers and dates wherever it is unambiguous."""
    options = options or FileOptions()
    mark = options.decimal_mark
    mark = mark if mark in (None, *DECIMAL_MARKS.values()) else DECIMAL_MARKS[choose(mark or "", DECIMAL_MARKS)]
    reading = Reading(units, mark, options.date_order and choose(options.date_order, ("dmy", "mdy")))
    content, commas = read_file(Path(path)), False
    if is_spreadsheet(content):
        grid = read_sheet(Path(path), content, options.sheet)
    elif options.sheet:
        raise InputError("A text file has no sheets. Leave out --sheet.")
    elif agency_grid := agencies.cut(lines := decode(content, options.encoding)):
        grid = agency_grid
    else:
        fields = split(lines, mark, reading.notes)
        columns = range(1, len(fields.rows[0]) + 1) if fields.delimiter else None
        grid, commas = Grid(fields.rows, Lines(fields.numbers, columns)), fields.delimiter == ","
        reading.comments = fields.comments
    known = (agencies.recognised(grid.rows) or [None])[0]
    if known:
        reading.taken.format, reading.date_order = known.title, reading.date_order or known.date_order
    if known and known.series:
        reading.station = options.station
    elif options.station:
        grid, reading.taken.station = at_station(grid, options.station), options.station
    rows = typed(grid.rows, mark, reading.date_order, commas, is_ungrouped=bool(known and known.series))
    return replace(grid, rows=rows), reading


def note_unit(header: str, reading: Reading) -> None:
    """Complete what was taken from a file with its values' column and unit."""
    unit = split_header(header)[1]
    named = written(unit).replace("m3", "m³") if dimension_of(unit) else rain_unit_in(header) or ""
    reading.taken.column, reading.taken.unit = reading.taken.column or header, reading.taken.unit or named


@dataclass(frozen=True, eq=False)
class AnnualSeries:
    """``values`` have no gaps. Flows in a named unit are in that of ``units``; other values are as they were."""

    values: Floats
    years: list[str]
    header: str
    units: Units | None
    grid: Grid
    reading: Reading

    @property
    def notes(self) -> list[Text]:
        return self.reading.notes

    @property
    def quantity(self) -> Quantity:
        """It has a unit only if the file names one."""
        if subject_of(self.header) == "rain":
            return Quantity(rain_unit_in(self.header) or "", dimension="rain")
        return FLOW if self.units else Quantity()

    def locating(self) -> AbstractContextManager[None]:
        """Gives an error about a row of ``values`` its line or cell."""
        return locating(self.grid, self.reading)


def annual_series(
    path: Path,
    column: str | None = None,
    options: FileOptions | None = None,
    years: Years | None = None,
    units: Units | None = None,
) -> AnnualSeries:
    """``column`` is a header, a letter or a number; by default, the only column that can be meant.

    With ``units`` the values must be flows. Without, flows go to the system that is nearest to their unit.
    """
    grid, reading = read_grid(path, options)
    field, reading.column = Field("value", Text("Value")), column
    reading.years = years or Years()
    grid = maxima.in_file(grid, reading, replace(field, quantity=FLOW) if units else field)
    with locating(grid, reading):
        table = read_annual(grid, reading, field)
        check_one_gauge(table, field.key, reading)
        header = table.header(field.key)
        subject = subject_of(header)
        if subject == "rain":
            factor_of(header, RAIN, None)
        else:
            check_unit(header, FLOW.unit(units or Units.SI))
        (table,) = without_gaps([(table, field.key, reading)])
        if not len(table):
            raise InputError("The column “{name}” has no values.", name=header)
        note_unit(header, reading)
        if subject == "rain":
            note = Text(
                "“{header}” seems to be rain, so these results are depths and not flows. For floods, use the study "
                "rainfall.",
                header=header,
            )
            reading.notes.append(note.ranked(Rank.DECISION))
        elif subject not in (None, "flow") and not column:
            note = Text("“{header}” holds no flows, so these results are not flood peaks.", header=header)
            reading.notes.append(note.ranked(Rank.DECISION))
        unit = split_header(header)[1]
        units = units or (nearest_system(unit) if names_flow(header) and dimension_of(unit) else None)
        if abs((factor := conversion(unit, FLOW, units)) - 1) > 1e-12:
            reading.notes.append(converted_note(header, FLOW.unit(units or Units.SI)))
    return AnnualSeries(table[field.key] * factor, year_labels(table), header, units, grid, reading)
