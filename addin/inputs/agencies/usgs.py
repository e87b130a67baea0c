"""The U.S. Geological Survey's tab-delimited tables (RDB), and PeakFQ's WATSTORE cards."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from addin.inputs.agencies.format import Format, Records, Series, headed
from addin.model.grid import Cell, is_blank
from calc.arrays import first
from calc.messages import InputError

PARAMETERS = {
    "00060": ("flow", "cfs"),
    "30208": ("flow", "m³/s"),
    "00065": ("level", "ft"),
    "00062": ("level", "ft"),
    "62614": ("level", "ft"),
    "62615": ("level", "ft"),
    "00054": ("storage", "acre-ft"),
}
STATISTICS = {"": "", "00003": "", "00011": "", "00001": "daily highest ", "00002": "daily lowest "}
"""What each puts before the label: only means and instantaneous readings are taken unasked."""
_FLAGS = {
    "1": "daily mean",
    "3": "dam failure",
    "4": "less than",
    "5": "regulated",
    "6": "regulated",
    "7": "historic",
    "8": "greater than",
    "C": "urbanised",
    "O": "opportunistic",
}


def _table(records: Records) -> list[Series]:
    found: dict[tuple[str, str], Series] = {}
    for block in _blocks(records):
        for (station,), station_records in block.by("site_no").items():
            for series in _peaks(station_records) if "peak_dt" in station_records else _daily(station_records):
                if earlier := found.get((station, series.name)):
                    columns = {key: cells + series.columns[key] for key, cells in earlier.columns.items()}
                    series = replace(earlier, columns=columns, sources=earlier.sources + series.sources)
                found[station, series.name] = replace(series, station=station)
    return list(found.values())


def _blocks(records: Records) -> Iterator[Records]:
    """Each further station may repeat the header, under other series numbers. A line of widths follows each."""
    blocks: dict[int, list[int]] = {(heading := records.heading): []}
    for row, opening in zip(records.rows, records.texts(0), strict=True):
        if opening.lower() == "agency_cd":
            blocks[heading := row] = []
        elif not re.fullmatch(r"\d*s", opening):
            blocks[heading].append(row)
    for heading, rows in blocks.items():
        block = Records(records.grid, heading, rows)
        for position in (position for position, name in enumerate(block.names) if not name):
            if (index := first([not is_blank(cell) for cell in block.cells(position)])) is not None:
                raise InputError("The line has more fields than the header.").at(block.place(index))
        yield block


def _peaks(records: Records) -> list[Series]:
    dated = _dated(records, records.texts("peak_dt"), records.texts(records.first_of("peak_cd")))
    found = [records.series("peak_va", "peak", "cfs", "year", **dated)]
    if "gage_ht" in records:
        found.append(records.series("gage_ht", "peak level", "ft", "year", year=dated["year"], date=dated["date"]))
    return found


def _daily(records: Records) -> Iterator[Series]:
    for name in records.names:
        parts = re.fullmatch(r"\w+?_(\d{5})(?:_(\d{5}))?", name)
        if parts and parts[1] not in PARAMETERS:  # The series number may have five digits too.
            parts = re.fullmatch(r"\w+_(\d{5})()", name)
        if parts and parts[1] in PARAMETERS and (statistic := STATISTICS.get(parts[2] or "")) is not None:
            (label, unit), codes = PARAMETERS[parts[1]], records.cells(records.first_of(f"{name}_cd"))
            series = records.series(name, statistic + label, unit, "day", date=records.cells("datetime"))
            yield replace(series, columns=series.columns | {"code": codes})


def _dated(records: Records, days: Sequence[str], codes: Sequence[str]) -> dict[str, list[Cell]]:
    """A peak from October on belongs to the next water year. With no month, the year given is taken for it."""
    columns: dict[str, list[Cell]] = {"year": [], "date": [], "code": [], "flag": []}
    for index, (text, code) in enumerate(zip(days, codes, strict=True)):
        try:
            if not (found := re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", text, re.ASCII)):
                raise ValueError
            year, month, day = (int(part or 0) for part in found.groups())
            dated: Cell = date(year, month, day) if month and day else f"{year}-{month:02}-{day:02}"
        except ValueError:
            raise InputError("A date is needed; got “{value}”.", value=text).at(records.place(index)) from None
        # A spreadsheet, or a decimal comma, may have made the number 2.7 of the codes 2 and 7.
        code = code.replace(".", ",")
        flags = [_FLAGS[letter] for letter in re.findall(r"B[dm]|\w", code) if letter in _FLAGS]
        flags += [] if month and day else ["day unknown" if month else "month unknown"]
        row = (float(year + (month >= 10)), dated, code or None, ", ".join(dict.fromkeys(flags)) or None)
        for column, cell in zip(columns.values(), row, strict=True):
            column.append(cell)
    return columns


def _is_card(_: Sequence[str], line: Sequence[Cell], following: Sequence[Cell]) -> bool:
    card = r"[ZHNY] ?\d{7}|3[\d ]{15}\d{4}[\d ]{11}"
    return all(map(is_blank, line[1:])) and all(re.match(card, str(cells[0]), re.I) for cells in (line, following))


def _cards(records: Records) -> list[Series]:
    """Fixed columns, where a card of type 3 is a peak (USGS Techniques and Methods 4-B4)."""
    stations: dict[str, list[int]] = {}
    for index, line in enumerate(map(str, records.cells(0))):
        if line.startswith("3"):
            stations.setdefault(line[1:16].strip(), []).append(records.rows[index])
        elif line[0].upper() not in "ZHNYI2*":
            raise InputError("Riada does not recognise this type of WATSTORE record.").at(records.place(index))
    found = []
    for station, rows in stations.items():
        peak_records = Records(records.grid, records.heading, rows, ["peak"])
        cards = list(map(str, peak_records.cells(0)))
        days = [f"{card[16:20]}-{card[20:22].strip().zfill(2)}-{card[22:24].strip().zfill(2)}" for card in cards]
        codes = [",".join(re.findall(r"B[dm]|\w", card[31:43])) for card in cards]
        values = [_number(card[24:31].strip()) for card in cards]
        series = peak_records.series(0, "peak", "cfs", "year", value=values, **_dated(peak_records, days, codes))
        found.append(replace(series, station=station))
    return found


def _number(text: str) -> Cell:
    return float(text) if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", text, re.ASCII) else text or None


TABLE = Format("USGS RDB", headed("agency_cd site_no peak_dt peak_va", "agency_cd site_no datetime"), _table)
WATSTORE = Format("USGS WATSTORE", _is_card, _cards, has_header=False)
