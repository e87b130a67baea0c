"""A table of one value a year, from a known format, a wider table, or a daily or monthly record."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from addin.inputs import agencies
from addin.inputs.agencies import bom, noaa
from addin.inputs.kinds import filled_peaks
from addin.inputs.kinds.dated import DatedRecord, DatedValues
from addin.inputs.kinds.storage_log import refuse_log
from addin.inputs.tables.annual import PEAK, has_many_a_year
from addin.inputs.tables.calendars import highest_of_years, is_grid
from addin.inputs.tables.choosing import annual_columns, names_lesser, outranked
from addin.inputs.tables.fields import Field, names_highest, subject_of
from addin.inputs.tables.layout import listed
from addin.inputs.tables.survey import Columns, NoTableError, one_series, wide_table
from addin.inputs.tables.table import InputTable
from addin.inputs.tables.unit_names import (
    check_unit,
    dimension_of,
    rain_unit_in,
    split_header,
    written,
)
from addin.model.grid import Cell, Grid, Reading, Rearranged, Years, locating
from addin.model.quantities import FLOW, RAIN
from addin.model.wording import normalise
from calc.arrays import Floats
from calc.floods.annual import RecordYears, record_years
from calc.floods.daily import Whole, daily_record, water_year
from calc.messages import InputError, Rank, Text

_FLOW = Field("flow", Text("Flow"), FLOW)
_VALUE = Field("value", Text("Value"))
_RAIN = Field("rainfall", Text("Daily rain"), RAIN)
_OTHER_DEPTH = re.compile(r"evap|snow|nieve|runoff|escorrentia|(^|_)(et[op0]|pet|swe)(_|$)")
_PEAK_LABELS = ("peak", "daily peak", "flow", "daily highest flow")
_RAIN_LABELS = ("rain", "rain peak")
_LABELS = {"flow": _PEAK_LABELS, "rain": _RAIN_LABELS, None: _PEAK_LABELS + _RAIN_LABELS}


def in_cells(grid: Grid, reading: Reading, field: Field) -> Grid:
    """Cells are taken as they stand, unless they are in a known format or hold several quantities.

    Daily flows have an input of their own. Daily rain has none, so a study takes its maxima here.
    """
    is_rain = field.quantity is RAIN and not grid.is_argument
    if found := _of_format(grid, reading, field, takes_days=is_rain):
        return found
    if field is PEAK and not grid.is_argument and (highest := highest_of_years(grid, reading, PEAK)):
        return highest
    with suppress(NoTableError):
        if is_rain and len(grid.rows[0]) > 1 and (finer := _of_plain_finer(Columns(grid), reading, field)):
            return finer
    columns = wide_table(grid)
    if columns and field is PEAK and not grid.is_argument and (filled := filled_peaks.of_table(columns, reading)):
        return filled
    if columns and (rivals := outranked(columns, field)):
        return columns.keeping([position for position in columns.headers if position not in rivals])
    return grid


def in_file(grid: Grid, reading: Reading, field: Field) -> Grid:
    """Year, date, the value that is meant, and its codes."""
    if not reading.column and field.quantity is not RAIN:
        refuse_log(grid)
    if found := _of_format(grid, reading, field, takes_days=True):
        return found
    columns = one_series(Columns(grid), field, reading)
    if field.key != "volume" and (finer := _of_plain_finer(columns, reading, field)):
        return finer
    filled = field.quantity.dimension in ("flow", None) and filled_peaks.of_table(columns, reading)
    return filled or annual_columns(columns, field, reading)


def _of_plain_finer(columns: Columns, reading: Reading, field: Field) -> Grid | None:
    """Each year's highest, if a table in no known format lists days or months."""
    model = _model_for(columns, reading, field)
    if not reading.column and (highest := highest_of_years(columns.grid, reading, PEAK if model is _FLOW else model)):
        if model is _RAIN and not any(map(names_highest, columns.layout.titles)):
            raise _not_maxima()
        return highest
    dated = [
        *columns.beside("year")[:1] * bool(columns.beside("month")),
        *[columns.date] * (columns.date is not None),
    ]
    has_days = is_grid(columns.grid, reading, model) and not (reading.column and len(columns.headers) < 31)
    if not has_days and not any(has_many_a_year(columns.cells(position or 0)) for position in dated):
        return None
    # A month's rain is more often its total, so naming the column is not enough.
    are_maxima = any(map(names_highest, columns.layout.titles)) if model is _RAIN else bool(reading.column)
    return _of_finer(DatedRecord(model).listing(columns.grid, reading), reading, model, are_maxima)


def _model_for(columns: Columns, reading: Reading, field: Field) -> Field:
    """Values that may be anything are flows, unless the table says otherwise or the user has named their column."""
    if field.quantity.dimension:
        return _RAIN if field.quantity is RAIN else _FLOW
    headers = [columns.headers[position] for position in columns.of_values]
    if reading.column:
        with suppress(InputError):  # It may name a set of days.
            headers = [columns.headers[columns.named(reading.column)]]
    subjects = {*map(subject_of, headers)} - {None} or {*map(subject_of, columns.layout.titles)}
    return _RAIN if "rain" in subjects and "flow" not in subjects else _VALUE if reading.column else _FLOW


def _of_format(grid: Grid, reading: Reading, field: Field, *, takes_days: bool) -> Grid | None:
    if not (offered := agencies.offered(grid, reading)):
        if reading.taken.format in (noaa.ATLAS.title, bom.IFD.title):
            raise InputError(
                "This is a table of design rain ({format}), and not a record to fit. Link it to a workbook as "
                "rain_depths, for the study rainfall.",
                format=reading.taken.format,
            )
        return None
    series = agencies.chosen(offered, _LABELS.get(field.quantity.dimension, ()), reading)
    series = series if grid.is_argument else filled_peaks.of_series(series, offered, reading)
    if series.label == "daily peak" and series.step == "year":
        series = replace(series, columns=series.columns | {"flag": ["daily mean"] * len(series.sources)})
    listing = series.grid(grid)
    if series.step == "year" or grid.is_argument or field.key == "volume" or (series.step == "day" and not takes_days):
        return listing  # What is not annual is then refused, with the remedy.
    model = {"flow": _FLOW, "rain": _RAIN}.get(subject_of(series.header) or "", _VALUE)
    are_maxima = model is not _RAIN or series.label == "rain peak"
    return _of_finer(listing, reading, model, are_maxima, series.label in ("daily peak", "flow"))


def _not_maxima() -> InputError:
    return InputError(
        "These depths are monthly, and nothing says that each is the wettest day of its month and not its total. "
        "If it is, put “maximum” in their header or title; if not, give the rain of each day."
    )


def _of_finer(listing: Grid, reading: Reading, field: Field, are_maxima: bool, are_means: bool | None = None) -> Grid:
    """Each year's highest, in the table's own unit. Months count only if they are known to be maxima."""
    listing_reading, years = replace(reading, units=None), reading.years
    with locating(listing, listing_reading):
        listed = DatedRecord(field).of_listing(listing, listing_reading)
        table: InputTable = listing_reading.located
        header = table.header(field.key)
        if field is not _RAIN:
            check_unit(header, FLOW.unit(reading.system))
        elif listed.highest is not None:
            raise InputError("The rain is listed several times a day. Give the total of each day.")
        step = np.median(np.diff(np.unique(listed.dates)).astype(int)) if np.unique(listed.dates).size > 1 else 1
        if field is _RAIN:
            check_is_rain(header)
            _check_each_day(listed, step)
        if step == 1:
            record = record_years(daily_record(listed.dates, listed.values, listed.highest), *vars(years).values())
            all_years, rows, values = record.years, *peak_rows(listed, record)
            reading.notes += _suspect_notes(record, field)
            are_means = listed.highest is None and not names_highest(header) and are_means is not False
        elif 28 <= step <= 31 and (are_maxima or names_highest(header)):
            all_years, rows, values = _of_months(listed, years)
            reading.notes += [_not_said_maxima(header)] * names_lesser(header)
        elif field is _RAIN:
            raise _not_maxima()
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
    if field is _RAIN:
        header = f"rainfall ({unit})" if (unit := rain_unit_in(header)) else "rainfall"
        if (is_dry := values == 0).any():
            reading.notes.append(
                Text("Years with no rain at all were taken as not recorded: {years}.", years=spans(kept[is_dry]))
            )
            all_years, kept, rows, values = (
                np.setdiff1d(all_years, kept[is_dry]),
                *(a[~is_dry] for a in (kept, rows, values)),
            )
    note = Text(
        "The highest value of each year was taken. Each year begins in month {month}, and is named after the calendar "
        "year in which it ends.",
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


def check_is_rain(header: str) -> None:
    """Other things are measured in mm too."""
    if _OTHER_DEPTH.search(label := normalise(header)) and not re.search("rain|precip|lluvia", label):
        raise InputError("“{header}” does not hold rain. Choose the column that does.", header=header)


def _check_each_day(rain: DatedValues, step: float) -> None:
    """Dry days must be there, and each day must count from zero."""
    depths = rain.values[rain.dates.argsort(kind="stable")]
    known, span = depths[depths >= 0], np.ptp(rain.dates).astype(int) + 1
    if step < 28 and known.all() and 2 * known.size < span:
        raise InputError(
            "The record does not give the rain of each day. List each dry day as 0, since a blank or absent one counts "
            "as missing."
        )
    # Of real rain, at most half the days can be wet and no drier than the last, unless the gauge has stuck.
    if step == 1 and np.unique(known).size > 12 and np.mean((known[1:] > 0) & (np.diff(known) >= 0)) > 0.7:
        raise InputError(
            "These depths hardly ever decrease, so they appear to be running totals. Give the rain of each day."
        )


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


def _not_said_maxima(header: str) -> Text:
    return Text(
        "“{header}” does not hold maxima, so its highest value in each year is not a flood peak.", header=header
    ).ranked(Rank.DECISION)


def _suspect_notes(years: RecordYears, field: Field) -> Iterator[Text]:
    """What a study's screening would say of the years in use. Rain comes in spikes, but not right after a gap."""
    record, peak_days = years.record, years.peak_dates[years.is_complete]
    found: dict[str, list[str]] = {}
    for suspect in record.suspects:
        span = suspect.date + np.arange(suspect.days)
        if (
            suspect.problem in ("conflict", "negative")
            or np.isin(span + (suspect.problem == "missing"), peak_days).any()
        ):
            found.setdefault(suspect.problem, []).append(str(span[-1] + 1 if suspect.problem == "missing" else span[0]))
    if days := found.get("conflict", []) + found.get("negative", []):
        yield Text(
            "Days that are negative, or listed twice with different values, were taken as missing: {dates}.",
            dates=listed(sorted(days)),
        )
    if field is not _RAIN and (days := found.get("spike", [])):
        yield Text(
            "The highest flow of the year is an isolated spike on {dates}. Check that it is real, since it enters the "
            "fit.",
            dates=days,
        ).ranked(Rank.DECISION)
    if days := found.get("stuck", []):
        yield Text(
            "A year's highest value is repeated for a week or more from {dates}, as if the gauge had stuck.", dates=days
        ).ranked(Rank.DECISION)
    if field is _RAIN and (days := found.get("missing", [])):
        yield Text(
            "A year's wettest day follows a gap on {dates}. Check that it is not the rain of several days.", dates=days
        )
    if (gapped := years.years[years.is_complete & (years.missing_days > 0)]).size:
        yield gapped_years(gapped)


def gapped_years(years: Whole) -> Text:
    return Text(
        "Some of the years used lack a few days: {years}. Check that no flood occurred on those days.",
        years=spans(years),
    )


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
