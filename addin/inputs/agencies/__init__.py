"""The formats of gauging agencies and programs, each known by its signature and read by its own rules.

They are recognised in a grid, so a download reads the same from a file, from cells and in a formula.
"""

import csv
import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

from addin.inputs.agencies import (
    aemet,
    bom,
    camels,
    cedex,
    cr2,
    ecad,
    grdc,
    hec,
    hidroweb,
    hubeau,
    hydat,
    ideam,
    noaa,
    nrfa,
    senamhi,
    smn,
    usgs,
    usgs_api,
    water_office,
)
from addin.inputs.agencies.format import Format, Records, Series, is_comment
from addin.inputs.files.text_files import Fields, Lines, delimited, in_bulk, padded
from addin.inputs.tables.cells import quoted
from addin.inputs.tables.layout import filled_lines, listed
from addin.inputs.tables.releases import releases_error
from addin.inputs.tables.survey import (
    is_station,
    no_column,
    no_station,
    position_named,
    refuse_several_stations,
    which_column,
)
from addin.model.grid import Cell, Grid, Reading, column_at, is_blank
from addin.model.limits import MOST_COLUMNS, MOST_TITLE_ROWS
from addin.model.wording import normalise, spellings_of
from calc.messages import InputError, Text

FORMATS = (
    usgs.TABLE,
    usgs.WATSTORE,
    usgs_api.FORMAT,
    grdc.FORMAT,
    cedex.FORMAT,
    nrfa.FORMAT,
    hidroweb.FORMAT,
    hydat.FORMAT,
    water_office.FORMAT,
    hubeau.FORMAT,
    cr2.FORMAT,
    camels.UNITED_STATES,
    camels.ELSEWHERE,
    hec.DSS,
    hec.RFA,
    hec.STAMPED,
    ideam.FORMAT,
    aemet.FORMAT,
    smn.FORMAT,
    ecad.FORMAT,
    bom.DAILY,
    bom.IFD,
    noaa.FIXED,
    noaa.LISTED,
    noaa.WIDE,
    noaa.ATLAS,
    senamhi.GRID,
    senamhi.BARE,
    senamhi.PAGE,
)
_LONGEST_HEADING = 20_000
_DATE_OR_DECIMAL = re.compile(r"\d[-/]\d\d?[-/]\d|\d\.\d")
_RECORDS_SEEN = 8  # No signature lies under so many rows of numbers.


def recognised(rows: Sequence[Sequence[Cell]]) -> tuple[Format, int] | None:
    """The format, and the row that bears its signature."""
    lines = ((i, line) for i, line in enumerate(rows[: 10 * MOST_TITLE_ROWS]) if not is_comment(line))
    filled = list(islice(((i, line) for i, line in lines if not all(map(is_blank, line))), MOST_TITLE_ROWS // 4))
    records = 0
    for (index, line), (_, following) in pairwise([*filled, (0, [None])]):
        names = [normalise(cell[:60]) if isinstance(cell, str) else "" for cell in line[:MOST_COLUMNS]]
        for known in FORMATS:
            if (index == filled[0][0] or not known.is_bare) and known.signature(names, line, following):
                return known, index
        records += _is_figures(line) and _is_figures(following)
        if records > _RECORDS_SEEN:
            break
    return None


def _is_figures(line: Sequence[Cell]) -> bool:
    """Whether it holds a date or a decimal, or opens with a number, as a record does and a title seldom."""
    texts = [str(cell)[:200] for cell in line[:8]]
    return texts[0][:1].isdigit() or any(map(_DATE_OR_DECIMAL.search, texts))


def cut(lines: list[str]) -> Grid | None:
    """A text file in a format with rules of its own, whose lines need not make one table; otherwise None."""
    opening = [line for line in islice(filter(str.strip, lines), 10 * MOST_TITLE_ROWS) if line[0] != "#"]
    for delimiter in ("\t", ";", ",", "|", "", " "):
        if not any(delimiter in line for line in opening[:MOST_TITLE_ROWS]):
            continue
        top = [_fields(line, delimiter) for line in opening[: MOST_TITLE_ROWS // 4]]
        if (found := recognised(top)) and (found[0].series or found[0].is_ragged):
            fields = in_bulk(lines, partial(_cut, signature=opening[found[1]], delimiter=delimiter))
            return Grid(fields.rows, Lines(fields.numbers))
    return None


def _cut(lines: list[str], signature: str, delimiter: str) -> Fields:
    """What precedes the signature is prose, in which a quotation mark may stand alone."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    start = next((index for index, (_, line) in enumerate(filled) if line == signature), None)
    if start is None:
        raise InputError("The file holds no table.")
    body = [pair for pair in filled[start:] if not is_comment(pair[1:])]
    if delimiter in ("", " "):
        rows, numbers = [_fields(line, delimiter) for _, line in body], [number for number, _ in body]
    else:
        rows, numbers = delimited(body, delimiter)
    titles = [[line] if line[0] == "#" or delimiter == " " else _fields(line, delimiter) for _, line in filled[:start]]
    return Fields(padded(titles + rows), [number for number, _ in filled[:start]] + numbers, delimiter)


def _fields(line: str, delimiter: str) -> list[str]:
    if delimiter in ("", " "):
        return line.split() if delimiter else [line]
    return [
        field.strip()
        for field in next(csv.reader([line[:_LONGEST_HEADING]], delimiter=delimiter, skipinitialspace=True))
    ]


def offered(grid: Grid, reading: Reading) -> list[Series] | None:
    """The series of the one station meant; None for a table that is read as any other is."""
    if not (found := recognised(grid.rows)):
        return None
    known, heading = found
    reading.taken.format, reading.date_order = known.title, reading.date_order or known.date_order
    if known.series is None:
        return None
    records = _records(grid, known, heading)
    if column := records.first_of(*known.station):
        stations = records.texts(column)
        station = _station_meant(stations, reading)
        records = records.where(map(station.__eq__, stations)) if reading.station else records
    series = [held for held in known.series(records) if held.sources] if records.rows else []
    if any(held.station for held in series):
        station = _station_meant([held.station for held in series], reading)
        series = [held for held in series if held.station == station]
    elif reading.station and not column:
        raise InputError("The file has no column headed “station”. Leave out --station.")
    if not series:
        raise InputError("This {format} table holds no flows, levels or storages that Riada reads.", format=known.title)
    if known.mixes_kinds and (len(series) > 1 or len(series[0].sources) != len(records.rows)):
        read = {row for held in series for row, _ in held.sources}
        if unread := [row for row in records.rows if row not in read]:
            note = Text(
                "Rows of a kind that Riada does not read were left out ({count}), the first at {place}.",
                count=len(unread),
                place=grid.origin.place(unread[0], 0),
            )
            reading.notes.append(note)
    return series


def _records(grid: Grid, known: Format, heading: int) -> Records:
    """Without comments, the notes under a table, or its header where downloads were joined."""
    lines, start = grid.rows, heading + known.has_header
    rows = (filled := filled_lines(lines))[bisect_left(filled, start) :]
    width = max(position for position, cell in enumerate(lines[heading]) if not is_blank(cell)) + 1
    is_table = bool(known.station)
    # A row that is no record opens with something unusual.
    openings = set(column_at(lines, 0, rows))
    if not is_table or len(openings) > 1 or lines[heading][0] in openings:
        rows = [
            row
            for row in rows
            if not is_comment(line := lines[row]) and (not is_table or _is_record(line, lines[heading]))
        ]
    for position in range(width, len(lines[heading])) if is_table else ():
        if spilled := [
            row for row, cell in zip(rows, column_at(lines, position, rows), strict=True) if not is_blank(cell)
        ]:
            raise InputError("The line has more fields than the header.").at(grid.origin.place(spilled[0], 0))
    return Records(grid, heading, rows)


def _is_record(line: Sequence[Cell], header: Sequence[Cell]) -> bool:
    return line != header and not all(map(is_blank, line[1:]))


def _station_meant(stations: list[str], reading: Reading) -> str:
    distinct = [
        station for station in dict.fromkeys(stations) if not reading.station or is_station(station, reading.station)
    ]
    if reading.station and not distinct:
        raise no_station(reading.station, stations)
    refuse_several_stations([station or "–" for station in distinct])
    reading.taken.station = next(iter(distinct), "")
    return reading.taken.station


def chosen(series: list[Series], labels: Sequence[str], reading: Reading, *, is_dated: bool = False) -> Series:
    """That which --column names, or else that of the first of the ``labels`` that the table has."""
    usable = [held for held in series if held.step == "day" or not is_dated]
    if reading.column:
        named = _named(series, reading.column)
        # Where one column holds several quantities, naming it does not choose among them.
        is_shared = any(
            held.aliases[1:] and held.aliases[1] and _spells(reading.column, held.aliases[0]) for held in named
        )
        usable = [held for held in named if held in usable]
        if len(usable) == 1 and not is_shared:
            return _taken(usable[0], reading)
    for label in labels:
        if len(found := [held for held in usable if held.label == label]) > 1:
            raise which_column(listed([held.name for held in found]))
        if found:
            return _taken(found[0], reading)
    if "flow" in labels and (releases := [held.name for held in usable if held.label == "outflow"]):
        raise releases_error(releases[0])
    raise InputError(
        "This {format} table has no {wanted}. It holds: {held}.",
        format=reading.taken.format,
        wanted=_WANTED.get(labels[0] if labels else "", Text("such series; name one with --column")),
        held=listed([f"{held.name} [{held.header}]" if held.unit else held.name for held in series]),
    )


_WANTED = {
    "peak": Text("peak or daily flows"),
    "flow": Text("daily flows"),
    "level": Text("daily levels"),
    "rain": Text("daily rain"),
}


def _spells(column: str, name: str) -> bool:
    return normalise(column) == normalise(name)


def _named(series: list[Series], column: str) -> list[Series]:
    """By the file's own name for it, by what it is, or by its column's letter or number."""
    found = (
        [held for held in series if any(_spells(column, name) for name in (held.name, *held.aliases))]
        or [held for held in series if normalise(column) in {*spellings_of(held.label), normalise(held.header)}]
        or [held for held in series if held.sources[0][1] == position_named(column)]
    )
    if not found:
        raise no_column(column, listed([held.name for held in series]))
    return found


def _taken(series: Series, reading: Reading) -> Series:
    reading.taken.column, reading.taken.unit = series.name, series.unit
    reading.notes += [said(reading), *series.notes]
    reading.column, reading.station, reading.comments = None, None, ()
    return series


def side_by_side(grid: Grid, reading: Reading, label: str | None = None) -> Grid:
    """The dated series of a format as one plain table: those that --column lists, or else all, or all of a label."""
    if (series := offered(grid, reading)) is None:
        return grid
    dated = [held for held in series if held.step == "day"]
    if reading.column:
        names = [name for name in reading.column.split(",") if normalise(name) not in _TIME_COLUMNS]
        dated = [held for name in names for held in _named(dated, name)]
    if label:
        dated = [held for held in dated if held.label == label]
    first = dated[0] if dated else chosen(series, [label or ""], replace(reading, column=None), is_dated=True)
    beside = [held for held in dated if held.columns["date"] == first.columns["date"]]
    _taken(replace(first, name=", ".join(held.name for held in beside)), reading)
    return first.grid(grid, beside)


_TIME_COLUMNS = {*spellings_of("date"), *spellings_of("time")}


def said(reading: Reading) -> Text:
    """Which format was seen, and which column, station and unit were taken."""
    taken = reading.taken
    parts = [Text("column “{name}”", name=quoted(taken.column))] if taken.column else []
    parts += [Text("station {name}", name=taken.station)] if taken.station else []
    unit = Text("inches") if taken.unit == "in" else taken.unit
    parts.append(Text("in {unit}", unit=unit) if taken.unit else Text("no unit named"))
    return Text("Read as {format}: {parts}.", format=taken.format or Text("a plain table"), parts=parts)
