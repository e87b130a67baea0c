"""A record of one value a year, with its years, codes and gaps."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from addin.inputs.tables import dates
from addin.inputs.tables.cells import SHORT_YEAR, as_moment, quoted
from addin.inputs.tables.fields import Field, side_key
from addin.inputs.tables.layout import Kind, kind_of, listed
from addin.inputs.tables.releases import check_not_releases
from addin.inputs.tables.survey import refuse_several_stations
from addin.inputs.tables.table import InputTable, read_table
from addin.model.grid import Cell, Grid, Reading, is_blank
from addin.model.quantities import FLOW, YEAR
from addin.model.wording import normalise
from calc.arrays import first, not_negative
from calc.messages import InputError, Rank, Text

PEAK = Field("peak", Text("Peak flow"), FLOW)
_YEAR = Field("year", Text("Year"), YEAR, "text", required=False, gaps=True)
_MOST_CODES = 20
_LONGEST_RECORD = 300  # In years.
_FEWEST_TO_TELL_A_TOTAL = 6
_NOT_GAUGED = {
    "historic": Text("historic, and not part of the gauged record"),
    "rejected": Text("rejected by the agency"),
    "dam_failure": Text("due to a dam's failure"),
    "opportunistic": Text("measured by chance, outside the systematic record"),
}
_FLAGS = {
    **dict.fromkeys(("historical", "historico", "historica"), "historic"),
    **dict.fromkeys(("rechazado", "rechazada"), "rejected"),
    "regulado": "regulated",
}
_IMPORTED_FROM_USGS = {"year", "peak (cfs)", "code"}  # Sheets of format 1 have the code 7, but no flag for it.
ABSENT = -1
"""In ``InputTable.records``: a year that only the record it is paired with has."""


def read_annual(grid: Grid, reading: Reading, field: Field) -> InputTable:
    """A missing value is NaN and keeps its row, except in a worksheet function, which refuses it."""
    is_line = min(len(grid.rows), len(grid.rows[0])) == 1
    fields = [*([] if is_line else [_YEAR]), replace(field, gaps=not grid.is_argument)]
    table = read_table(grid, reading, fields, may_pool=True)
    check_not_releases(table, field.key)
    not_negative(np.nan_to_num(table[field.key]), column=field.key)
    if "year" in table:
        _check_years(table, field.key)
    table = without_total(table, field.key, reading)
    note_codes(table, reading, _set_aside(table, field.key, reading))
    return table


def year_labels(table: InputTable) -> list[str]:
    """``1966``, or ``1965-66`` however a water year was written; empty where the row names no year."""
    if "year" not in table:
        return [""] * len(table)
    return [_year_label(text) for text in table["year"].tolist()]


def _year_label(text: str) -> str:
    if end := dates.water_year(text):
        return f"{end - 1}-{end % 100:02}"
    found = re.fullmatch(r"(?:WY ?)?([12]\d{3})\W{0,3}", text)
    return found[1] if found else ""


def _check_years(table: InputTable, key: str) -> None:
    texts, labels = table["year"].tolist(), year_labels(table)
    has_value = ~np.isnan(table[key])
    is_dated = np.array([bool(label) or kind_of(text) is Kind.VALUE for text, label in zip(texts, labels, strict=True)])
    if 2 * is_dated.sum() > len(texts) and (row := first(has_value & ~is_dated)) is not None:
        if not texts[row]:
            raise InputError("This value has no year. If it is a total, leave it out.").about(None, row, column=key)
        raise InputError("A year is needed; got “{value}”.", value=texts[row]).about(None, row, column="year")
    if not side_key(table.header("year")):
        numbers = [float(text) for text in texts if re.fullmatch(r"\d{1,9}(\.\d+)?", text, re.ASCII)]
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        are_years = all(labels[row] for row in np.flatnonzero(has_value)) and not min(steps, default=0) < 0 < max(steps)
        if numbers and not are_years and steps != {1}:
            raise InputError("In a table of two columns, the first must hold the years in order, or be headed “year”.")


def _flags(table: InputTable) -> list[set[str]]:
    """The words in each row's codes and flags."""
    flags: list[set[str]] = [set() for _ in range(len(table))]
    for position, header in table.headers.items():
        if side_key(header) in ("code", "flag") and position not in table.positions.values():
            for row_flags, cell in zip(flags, table.cells(position), strict=True):
                row_flags |= {_FLAGS.get(word, word) for word in map(normalise, re.split("[,;]", quoted(cell)))}
    if _IMPORTED_FROM_USGS.issubset(table.headers.values()):
        return [row_flags | {"historic"} if "7" in row_flags else row_flags for row_flags in flags]
    return flags


def _set_aside(table: InputTable, key: str, reading: Reading) -> list[int]:
    """Peaks that their flags put outside the gauged record become gaps. Returns their rows."""
    flags, labels, values = _flags(table), year_labels(table), table[key]
    valued, rows = np.flatnonzero(~np.isnan(values)).tolist(), []
    for flag, reason in _NOT_GAUGED.items():
        flagged = [row for row in valued if flag in flags[row] and row not in rows]
        if flagged and table.grid.is_argument:
            error = InputError("This value is {reason}. Leave it out of the range.", reason=reason)
            raise error.about(None, flagged[0], column=key)
        if flagged:
            cells = table.cells(table.positions[key])
            peaks = listed(
                [Text("{year} ({place})", year=labels[row] or "–", place=quoted(cells[row])) for row in flagged]
            )
            reading.notes.append(
                Text("Left out as {reason}: {peaks}.", reason=reason, peaks=peaks).ranked(
                    Rank.DECISION if flag == "historic" else Rank.NOTE
                )
            )
            if flag == "historic":
                reading.notes.append(
                    Text("To use historic floods, give them as riada_intervals, with riada_thresholds.")
                )
        rows += flagged
    values[rows] = np.nan
    kept = [row for row in valued if row not in rows]
    if regulated := [row for row in kept if "regulated" in flags[row]]:
        note = Text(
            "{count} of the {total} peaks are regulated or diverted ({years}). They were kept, but a frequency "
            "analysis is valid only if the flow regime is the same throughout the record.",
            count=len(regulated),
            total=len(kept),
            years=listed([labels[row] for row in regulated]),
        )
        reading.notes.append(note.ranked(Rank.DECISION))
    if kept and all("daily_mean" in flags[row] for row in kept):
        reading.notes.append(
            Text("These peaks are daily mean flows, which are lower than instantaneous peaks.").ranked(Rank.DECISION)
        )
    return rows


def without_total(table: InputTable, key: str, reading: Reading) -> InputTable:
    """A total's label is often outside the range, so the last value is compared with the sum of the rest."""
    values = table[key]
    if len(values) < _FEWEST_TO_TELL_A_TOTAL or year_labels(table)[-1] or np.count_nonzero(values > 0) < 5:
        return table
    with np.errstate(over="ignore"):
        if not abs(np.nansum(values[:-1]) - values[-1]) <= 1e-4 * values[-1]:
            return table
    place = table.place(len(table) - 1, key)
    if table.grid.is_argument:
        raise InputError("This value is the sum of those before it. Leave it out of the range.").at(place)
    reading.notes.append(Text("{place} is the sum of the values before it, and was left out.", place=place))
    return table.select(slice(int(np.flatnonzero(~np.isnan(values[:-1]))[-1]) + 1), reading)


def without_gaps(tables: Sequence[tuple[InputTable, str, Reading]]) -> list[InputTable]:
    """Aligned records, each with the key of its values, without the rows that any of them lacks."""
    gaps = np.isnan([table[key] for table, key, _ in tables])
    # The blanks above every record, as in a whole-column reference, are no years.
    is_written = [
        [
            any(cell is not None for cell in cells)
            for cells in zip(*map(table.cells, table.positions.values()), strict=True)
        ]
        for table, _, _ in tables
    ]
    started = np.maximum.accumulate(np.any(is_written, axis=0))
    for (table, key, reading), is_gap in zip(tables, gaps, strict=True):
        labels = year_labels(table)
        rows = np.flatnonzero(is_gap & started & (table.records != ABSENT))
        cells = table.cells(table.positions[key])
        # A flagged peak has its own note.
        rows = rows[[not (isinstance(cell := cells[row], float) and cell >= 0) for row in rows]]
        if places := [_named(table, row, key, labels[row]) for row in rows.tolist()]:
            note = Text(
                "Years with no value were left out ({count}): {places}.", count=len(places), places=listed(places)
            )
            reading.notes.append(note)
    return [table.select(~gaps.any(axis=0), reading) for table, _, reading in tables]


def _named(table: InputTable, row: int, key: str, year: str) -> Text | str:
    return Text("{year} ({place})", year=year, place=table.place(row, key)) if year else table.place(row, key)


def note_codes(table: InputTable, reading: Reading, but: Collection[int] = ()) -> None:
    """Other codes and flags change no value, but the engineer must know of them."""
    labels = year_labels(table)
    for position, header in table.headers.items():
        if side_key(header) not in ("code", "flag") or position in table.positions.values():
            continue
        cells = table.cells(position)
        for row in but:
            cells[row] = None
        counts = {cell: count for cell, count in Counter(cells).items() if cell != "daily mean" and not is_blank(cell)}
        found = []
        for code, count in list(counts.items())[:_MOST_CODES]:
            years = [year for year, cell in zip(labels, cells, strict=True) if cell == code] if "year" in table else []
            if years and years[0]:
                found.append(Text("“{code}” in {years}", code=quoted(code), years=listed(years)))
            else:
                found.append(Text("“{code}” ({count})", code=quoted(code), count=count))
        if found:
            note = Text(
                "The values were used unchanged, although the column “{header}” marks some of them: {codes}.",
                header=header,
                codes=listed(found),
            )
            reading.notes.append(note)


def has_many_a_year(cells: Sequence[Cell]) -> bool:
    """Whether these years, dates or serial numbers of days are those of a daily or monthly record."""
    cells = [as_moment(cell) if isinstance(cell, float) and 10_000 <= cell < 80_000 else cell for cell in cells]
    years = [cell.year for cell in cells if isinstance(cell, date)]
    found = (re.search(r"[12]\d{3}", quoted(cell)) for cell in cells if not isinstance(cell, date))
    years += [int(year[0]) for year in found if year]
    if not years:  # Of a date with no century, either end may be the year.
        short = [re.findall(r"\d+", cell) for cell in cells if isinstance(cell, str) and SHORT_YEAR.match(cell)]
        years = max(([int(parts[end]) for parts in short] for end in (0, -1)), key=lambda ends: len(set(ends)))
    return len(years) > max(3, 2.5 * len(set(years)))


def check_one_gauge(table: InputTable, key: str, reading: Reading) -> None:
    """As ``check_one_a_year``, and where there are no years to tell by, by the number of values."""
    check_one_a_year(table, key)
    if (count := np.count_nonzero(table[key] >= 0)) > _LONGEST_RECORD and not any(year_labels(table)):
        note = Text(
            "Each of these {count} values was read as one year, but no gauge has so long a record. If they are days "
            "or months, give their dates.",
            count=int(count),
        )
        reading.notes.append(note.ranked(Rank.DECISION))


def check_one_a_year(table: InputTable, key: str, sites: Sequence[str] | None = None) -> None:
    """An annual record is of one station, and has one value a year; or one for each of its ``sites``."""
    for position, header in table.headers.items():
        if side_key(header) == "site" and sites is None:
            refuse_several_stations(table.cells(position))
    names, valued = np.array(sites or [""] * len(table)), ~np.isnan(table[key])
    dated = [p for p, header in table.headers.items() if side_key(header) == "date" or p == table.positions.get("year")]
    labels, months = year_labels(table), _months(table, dated)
    for name in dict.fromkeys(names.tolist()):
        rows = np.flatnonzero(valued & (names == name)).tolist()
        for cells in map(table.cells, dated):
            if has_many_a_year([cells[row] for row in rows]):
                if key == "rainfall":
                    raise InputError(
                        "There are several depths in each year. Give each its full date; in a formula, give only each "
                        "year's wettest day."
                    )
                raise InputError(
                    "There are several values in each year, so these are not annual maxima. "
                    "Link a daily record as daily_flows; in a formula, use FLOOD_ANNUAL_MAXIMA."
                )
        repeated = _repeated({row: labels[row] for row in rows})
        if months and (repeated or not any(labels)) and all(months[row] for row in rows):
            # Two peaks of one calendar year may lie in different water years, whenever those begin.
            repeated = min((_repeated({r: (months[r] - start) // 12 for r in rows}) for start in range(12)), key=len)
        if repeated:
            raise InputError(
                "These values are of the same year, but an annual record has one value a year. Keep the highest, or "
                "correct the year. To pool several stations, give riada_sites."
            ).at(Text("{places}", places=[table.place(row, key) for row in repeated[:2]]))


def _repeated(years: dict[int, Any]) -> list[int]:
    counts = Counter(years.values())
    return sorted((row for row, year in years.items() if year and counts[year] > 1), key=lambda row: years[row])


def _months(table: InputTable, dated: list[int]) -> list[int]:
    """Each row's month, counted from year 0, if the table dates its peaks; 0 where a row does not."""

    def month(cell: Cell) -> int:
        found = [cell] if isinstance(cell, date) else list(dates.meanings(quoted(cell)).values())
        return 12 * found[0].year + found[0].month if found else 0

    for position in dated:
        if any(months := list(map(month, table.cells(position)))):
            return months
    for position in (position for position, header in table.headers.items() if side_key(header) == "month"):
        names = map(quoted, table.cells(position))
        numbers = [int(name) if name.isdecimal() else dates.month_named(name) for name in names]
        years = year_labels(table)
        return [
            12 * int(year) + month if month and year.isdigit() else 0
            for year, month in zip(years, numbers, strict=True)
        ]
    return []
