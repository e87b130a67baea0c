"""NOAA's rain: GHCN-Daily in its three layouts, the monthly and yearly summaries, and the tables of Atlas 14."""

import re
from calendar import monthrange
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from addin.inputs.agencies.format import Format, Records, Series, Step, headed
from addin.inputs.agencies.gauges import ACCUMULATED, FAILED, in_depths, leaving_out
from addin.inputs.tables.cells import quoted
from addin.model.grid import Cell
from calc.messages import InputError, Text

_STATION = r"[A-Z]{2}[A-Z0-9][-\w]{8}"
_FIXED = re.compile(rf"({_STATION})([12]\d{{3}})(0[1-9]|1[0-2])([A-Z][A-Z\d]{{3}})[ \d-]{{4}}\d", re.ASCII)
_FIRST_DAY, _DAY_WIDTH = 21, 8  # Each day has five places for its value, and then its three flags.
_LISTED = re.compile(rf"{_STATION},[12][\d-]{{7,9}},[A-Z][A-Z\d]{{3}},-?\d+", re.ASCII)
_LISTED_HEADERS = ["station", "date", "element", "value", "measurement", "quality"]


def _daily(records: Records, element: Callable[[str], tuple[Series, list[str]]]) -> Series:
    """``element`` gives the depths of one and their quality flags. MDPR has the totals of several days."""
    (rain, flags), (totals, _) = element("PRCP"), element("MDPR")
    rain = leaving_out(rain, records.grid, FAILED, map(bool, flags))
    totals = leaving_out(totals, records.grid, ACCUMULATED, [True] * len(totals.sources))
    return replace(rain, notes=[*rain.notes, *totals.notes])


def _fixed(records: Records) -> list[Series]:
    """A line for each station, month and element."""
    lines: dict[str, list[tuple[int, re.Match[str]]]] = {}
    for index, cell in enumerate(records.cells(0)):
        if not (found := _FIXED.match(str(cell))):
            raise InputError("This line is not in the layout of GHCN-Daily.").at(records.place(index))
        lines.setdefault(found[1], []).append((records.rows[index], found))

    def element(station: str, name: str) -> tuple[Series, list[str]]:
        days = [
            (row, date(int(line[2]), int(line[3]), day + 1), line.string[_FIRST_DAY + _DAY_WIDTH * day :][:_DAY_WIDTH])
            for row, line in lines[station]
            if line[4] == name
            for day in range(monthrange(int(line[2]), int(line[3]))[1])
        ]
        columns: dict[str, list[Cell]] = {"date": [d for _, d, _ in days], "value": [text[:5] for *_, text in days]}
        series = Series(name, "rain", "mm", "day", columns, [(row, 0) for row, *_ in days], (name,), station)
        return in_depths(series, records.grid, tenths=True), [text[6:7].strip() for *_, text in days]

    return [_daily(records, partial(element, station)) for station in lines]


def _listed(records: Records) -> list[Series]:
    """A row for each station, day and element."""

    def element(station: str, rows: Records, name: str) -> tuple[Series, list[str]]:
        rows = rows.where(map(name.__eq__, rows.texts("element")))
        series = replace(rows.series("value", "rain", "mm", "day", date=rows.cells("date")), name=name, station=station)
        return in_depths(series, records.grid, tenths=True), rows.texts(rows.first_of("quality"))

    stations = replace(records, fixed_headers=_LISTED_HEADERS[: len(records.headers)]).by("station")
    return [_daily(records, partial(element, station, rows)) for (station,), rows in stations.items()]


def _is_wide(names: Sequence[str], _: Sequence[Cell], following: Sequence[Cell]) -> bool:
    """Anyone may use these headers, so the station must be one of the network's."""
    if "station" not in names or "date" not in names or not {"prcp", "emxp"}.intersection(names):
        return False
    station = "".join(map(quoted, following[names.index("station") :][:1]))
    return bool(re.fullmatch(rf"(GHCND:)?{_STATION}", station)) and not station[-11:].isalpha()


def _wide(records: Records) -> list[Series]:
    """A column for each element. In a summary, EMXP is the wettest day, and PRCP the total."""
    days, step = records.cells("date"), _step(records.texts("date"))
    column = "emxp" if "emxp" in records else "prcp"
    written = in_depths(records.series(column, "", "", step), records.grid).columns["value"]
    unit, tenths, how = _unit(records, [value for value in set(written) if isinstance(value, float)], step)

    def depths(name: str, label: str) -> Series:
        series = records.series(name, label, unit, step, **{"year" if step == "year" else "date": days})
        return in_depths(series, records.grid, tenths=tenths)

    def element(name: str) -> tuple[Series, list[str]]:
        if (name := name.lower()) not in records:
            return Series(name, "", unit, step, {"value": []}, []), []
        attributes = records.texts(records.first_of(f"{name}_attributes"))
        return depths(name, "rain"), [f"{text},".split(",")[1] for text in attributes]

    labels = {"emxp": "rain peak", "prcp": "rain total"}
    is_daily = step == "day" and column == "prcp"
    found = [_daily(records, element)] if is_daily else [depths(*pair) for pair in labels.items() if pair[0] in records]
    note = Text(
        "NOAA's file names no unit. Judging by their decimals, its values were read as {unit}; check that this is "
        "right.",
        unit=how,
    )
    return [replace(series, notes=[note, *series.notes]) for series in found]


def _step(days: list[str]) -> Step:
    """A spreadsheet turns 1990-03 into the first of that month."""
    if all(len(day) == 4 for day in days):
        return "year"
    return "month" if all(re.fullmatch(r"\d{4}-?\d\d(-?01)?", day) for day in days) else "day"


def _unit(records: Records, values: list[float], step: Step) -> tuple[str, bool, Text]:
    """Inches have two decimals, and millimetres one. Only daily values come in tenths, and never in the layout of
    Climate Data Online, which has the name before the date."""
    if any(abs(value - round(value, 1)) > 1e-6 for value in values):
        return "in", False, Text("inches")
    is_ordered = "name" in records and records.position("name") < records.position("date")
    if step == "day" and not is_ordered and all(value.is_integer() for value in values):
        return "mm", True, Text("tenths of a millimetre")
    return "mm", False, Text("millimetres")


FIXED = Format("GHCN-Daily", lambda _, line, __: bool(_FIXED.match(str(line[0]))), _fixed, has_header=False)
LISTED = Format(
    "GHCN-Daily",
    lambda _, line, __: bool(_LISTED.fullmatch(",".join(map(quoted, line[:4])))),
    _listed,
    has_header=False,
)
WIDE = Format("NOAA NCEI", _is_wide, _wide, ["station"])
ATLAS = Format("NOAA Atlas 14", headed("by_duration_for_ari_years", "by_duration_for_aep"), is_ragged=True)
