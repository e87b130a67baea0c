"""A table of one value a year, from a known format, a wider table, or a daily or monthly record."""

from dataclasses import dataclass, replace

import numpy as np

from addin.inputs import agencies
from addin.inputs.kinds import filled_peaks
from addin.inputs.kinds.dated import DatedRecord, DatedValues
from addin.inputs.tables.annual import PEAK, has_many_a_year
from addin.inputs.tables.calendars import highest_of_years, is_grid
from addin.inputs.tables.choosing import annual_columns, names_highest
from addin.inputs.tables.fields import Field, names_level
from addin.inputs.tables.survey import Columns, one_series, wide_table
from addin.inputs.tables.table import InputTable
from addin.inputs.tables.unit_names import check_unit, dimension_of, split_header, written
from addin.model.grid import Cell, Grid, Reading, Rearranged, locating
from addin.model.quantities import FLOW
from calc.arrays import Floats
from calc.floods.annual import USUAL_MISSING_DAYS, RecordYears, record_years
from calc.floods.daily import Whole, daily_record, water_year
from calc.messages import InputError, Rank, Text

_FLOW = Field("flow", Text("Flow"), FLOW)
_VALUE = Field("value", Text("Value"))
_PEAK_LABELS = ("peak", "daily peak", "flow", "daily highest flow")


@dataclass(frozen=True)
class Years:
    """How a finer record is cut into years."""

    first_month: int = 10
    missing_days: int = USUAL_MISSING_DAYS


def in_cells(grid: Grid, reading: Reading, field: Field) -> Grid:
    """Cells are taken as they stand, unless they are in a known format or mix kinds of row."""
    if found := _of_format(grid, reading, field, None):
        return found
    if field is PEAK and not grid.is_argument and (highest := highest_of_years(grid, reading, PEAK)):
        return highest
    if (columns := wide_table(grid)) and columns.beside("parameter", "unit"):
        return one_series(columns, field, reading, may_pool=True).grid
    if columns and field is PEAK and not grid.is_argument:
        return filled_peaks.of_table(columns, reading) or grid
    return grid


def in_file(grid: Grid, reading: Reading, field: Field, years: Years) -> Grid:
    """Year, date, the value that is meant, and its codes."""
    if found := _of_format(grid, reading, field, years):
        return found
    columns = one_series(Columns(grid), field, reading)
    if field.key != "volume":
        model = _FLOW if field.quantity.dimension or not reading.column else _VALUE
        if not reading.column and (highest := highest_of_years(columns.grid, reading, PEAK)):
            return highest
        dated = [
            *columns.beside("year")[:1] * bool(columns.beside("month")),
            *[columns.date] * (columns.date is not None),
        ]
        has_days = is_grid(columns.grid, reading, model) and not (reading.column and len(columns.headers) < 31)
        if has_days or any(has_many_a_year(columns.cells(position or 0)) for position in dated):
            is_named = bool(reading.column)
            listing = DatedRecord(model).listing(columns.grid, reading)
            return _of_finer(listing, reading, model, years, is_named)
        if filled := filled_peaks.of_table(columns, reading):
            return filled
    return annual_columns(columns, field, reading)


def _of_format(grid: Grid, reading: Reading, field: Field, years: Years | None) -> Grid | None:
    if not (offered := agencies.offered(grid, reading)):
        return None
    series = agencies.chosen(offered, () if field.key == "volume" else _PEAK_LABELS, reading)
    series = series if grid.is_argument else filled_peaks.of_series(series, offered, reading)
    if series.label == "daily peak" and series.step == "year":
        series = replace(series, columns=series.columns | {"flag": ["daily mean"] * len(series.sources)})
    listing = series.grid(grid)
    if series.step == "year" or grid.is_argument or field.key == "volume" or (series.step == "day" and not years):
        return listing  # What is not annual is then refused, with the remedy.
    model = _VALUE if names_level(series.header) or dimension_of(split_header(series.header)[1]) != "flow" else _FLOW
    return _of_finer(listing, reading, model, years or Years(), True, series.label in ("daily peak", "flow"))


def _of_finer(
    listing: Grid, reading: Reading, field: Field, years: Years, is_named: bool, are_means: bool | None = None
) -> Grid:
    """Each year's highest, in the table's own unit. Months count only if they are known to be maxima."""
    listing_reading = replace(reading, units=None)
    with locating(listing, listing_reading):
        listed = DatedRecord(field).of_listing(listing, listing_reading)
        table: InputTable = listing_reading.located
        header = table.header(field.key)
        check_unit(header, FLOW.unit(reading.system))
        step = np.median(np.diff(np.unique(listed.dates)).astype(int)) if np.unique(listed.dates).size > 1 else 1
        if step == 1:
            record = record_years(daily_record(listed.dates, listed.values, listed.highest), *vars(years).values())
            all_years, rows, values = record.years, *peak_rows(listed, record)
            _note_suspects(record, reading)
            are_means = listed.highest is None and not names_highest(header) and are_means is not False
        elif 28 <= step <= 31 and (is_named or names_highest(header)):
            all_years, rows, values = _of_months(listed, years)
        else:
            raise InputError(
                "There are several values in each year, so these are not annual maxima, nor are they daily. "
                "If each is the highest of its month, name their column with --column."
            )
        kept = water_year(listed.dates[rows], years.first_month)
        if not rows.size:
            raise InputError(
                "These are not annual maxima, and no year of them is complete. Lengthen the record, or allow more "
                "missing_days."
            )
    reading.taken.column = reading.taken.column or header
    note = Text(
        "Each year's highest value was taken. Years begin in month {month} and carry the year in which they end.",
        month=years.first_month,
    )
    reading.notes.append(note)
    if (left_out := np.setdiff1d(all_years, kept)).size:
        reading.notes.append(left_out_years(left_out, years.missing_days))
    unit = split_header(header)[1]
    title = f"peak ({written(unit)})" if dimension_of(unit) == "flow" else header
    columns: dict[str, list[Cell]] = {"year": kept.astype(float).tolist()}
    columns |= {"date": listed.dates[rows].tolist()} if step == 1 else {}
    columns |= {title: values.tolist()} | ({"flag": ["daily mean"] * rows.size} if are_means and field is _FLOW else {})
    return annual_listing(table, field.key, rows, columns)


def peak_rows(listed: DatedValues, years: RecordYears, of_readings: bool = True) -> tuple[Whole, Floats]:
    """Where the peak of each complete year was listed, and its size."""
    days, peaks = years.peaks(of_readings)
    rows = {day: row for row, day in enumerate(listed.dates.tolist())}
    return np.array([rows[day] for day in days[years.is_complete].tolist()], dtype=int), peaks[years.is_complete]


def annual_listing(table: InputTable, key: str, rows: Whole, columns: dict[str, list[Cell]]) -> Grid:
    """A table of annual values, whose places are those of the ``rows`` of a finer one."""
    records, position = table.records[np.r_[rows[:1], rows]].tolist(), table.positions[key]
    origin = Rearranged(
        table.grid.origin, lambda r, _: (position, records[r]) if table.horizontal else (records[r], position)
    )
    return Grid([list(columns), *zip(*columns.values(), strict=True)], origin)


def left_out_years(years: Whole, missing_days: int) -> Text:
    return Text("Years that lack more than {days} days were left out: {years}.", days=missing_days, years=spans(years))


def spans(years: np.ndarray) -> list[str]:
    stretches = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return [f"{stretch[0]}–{stretch[-1]}" if stretch.size > 1 else str(stretch[0]) for stretch in stretches]


def _note_suspects(years: RecordYears, reading: Reading) -> None:
    """What a study's screening would say of the years in use."""
    peak_days = set(years.peak_dates[years.is_complete].tolist())
    spikes = [
        suspect.date
        for suspect in years.record.suspects
        if suspect.problem == "spike" and suspect.date.item() in peak_days
    ]
    if spikes:
        reading.notes.append(
            Text("A spike is its year's highest flow on {dates}. Check it.", dates=list(map(str, spikes))).ranked(
                Rank.DECISION
            )
        )
    if (gapped := years.years[years.is_complete & (years.missing_days > 0)]).size:
        reading.notes.append(gapped_years(gapped))


def gapped_years(years: Whole) -> Text:
    return Text("Some years in use lack a few days; check that no flood fell in them: {years}.", years=spans(years))


def _of_months(listed: DatedValues, years: Years) -> tuple[Whole, Whole, Floats]:
    """All the years; and the row and size of the highest month in each that is complete."""
    months, water_years = listed.dates.astype("datetime64[M]"), water_year(listed.dates, years.first_month)
    known = np.flatnonzero(listed.values >= 0)
    first_rows: dict[object, int] = {}
    for row, month in zip(known.tolist(), months[known].tolist(), strict=True):
        if listed.values[earlier := first_rows.setdefault(month, row)] != listed.values[row]:
            raise InputError("This month is listed twice, with different values. Keep one.").about(None, earlier, row)
    found = []
    for year in np.unique(water_years[known]):
        rows = known[water_years[known] == year]
        if 30 * (12 - np.unique(months[rows]).size) <= years.missing_days:
            found.append(rows[listed.values[rows].argmax()])
    highest = np.array(found, dtype=int)
    return np.arange(water_years.min(), water_years.max() + 1), highest, listed.values[highest]
