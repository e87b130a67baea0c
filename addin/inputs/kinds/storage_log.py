"""A reservoir's own log: its storages or levels, what it let out, and when it was read."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.inputs import agencies
from addin.inputs.kinds.dated import DAY, Listed
from addin.inputs.kinds.reservoirs import LEVEL_FIELD, STORAGE_FIELD
from addin.inputs.tables.clocks import seconds_of_day
from addin.inputs.tables.columns import moment_column
from addin.inputs.tables.fields import (
    Field,
    contradicts,
    dimension_named,
    names_flow,
    names_level,
    names_rain,
    side_key,
)
from addin.inputs.tables.layout import listed
from addin.inputs.tables.meanings import TOTAL, meaning_of
from addin.inputs.tables.releases import names_release
from addin.inputs.tables.stamps import stamps_of
from addin.inputs.tables.survey import Columns, one_series, wide_table
from addin.inputs.tables.table import InputTable, read_table
from addin.inputs.tables.unit_names import RAIN_UNITS, dimension_of, split_header
from addin.model.grid import Grid, Reading, is_blank
from addin.model.quantities import FLOW, RAIN, VOLUME
from addin.model.wording import match_label, normalise
from calc.arrays import Floats, first, not_negative
from calc.floods.daily import Days
from calc.messages import InputError, Rank, Text
from calc.units import FOOT

_RELEASE = Field("release", Text("Release"), FLOW, gaps=True)
_EVAPORATION = Field("evaporation", Text("Evaporation"), FLOW, gaps=True)
_INFLOW = Field("inflow", Text("Inflow"), FLOW, gaps=True)
_READ_AT = Field("read_at", Text("Storage read at"), kind="text", gaps=True)
FIELDS = (DAY, replace(STORAGE_FIELD, gaps=True), _RELEASE)
READ_AT = ("start", "end")
_CEDEX_TYPES = {"2": "start", "1": "end"}
_WORDS = {
    "read_at": r"^(tipo(_dato(_id)?)?|(storage_)?read_at|lectura(_del_volumen)?)$",
    "evaporation": r"(^|_)evap",
    "inflow": r"(^|_)(inflows?|entradas?|entmes|entrante|afluen\w+|aport\w+|q_?(in|ent))(_|$)",
    "release": r"(^|_)(outlets?|salmes|tomas?|diversions?|withdrawals?|riego|abastec\w+|seepage|filtrac\w+|loss(es)?"
    r"|perdidas|descargas?|desag\w+|aliviad\w+|vertedor)(_|$)",
    "storage": r"(^|_)(storage|stored|contents?|almacen\w+|embalsad[oa]|reserva|resmes)(_|$)",
    "level": r"(^|_)ele(_|$)",
    "other": r"(^|_)(tail_?water|aguas_abajo|[kmg]wh?)(_|$)",
}
_METRES = {unit: size / 1000 for unit, size in RAIN_UNITS.items()} | {"m": 1.0, "ft": FOOT}
_METRES |= {f"{unit}_{day}": size for unit, size in _METRES.items() for day in ("d", "day", "dia")}


@dataclass(frozen=True, eq=False)
class Amounts:
    """A column of mean flows; or of each row's ``volume``; or of its ``depth``, in m or ft."""

    header: str
    values: Floats
    dimension: str = "flow"


@dataclass(frozen=True, eq=False)
class StorageLog:
    """In order of time, with ``storage`` or else ``level``. ``read_at`` is empty in a row that does not say.

    ``dates`` have their times of day only where there are several readings a day. ``inflow`` is the log's own.
    """

    dates: Days
    storage: Floats | None
    level: Floats | None
    releases: list[Amounts]
    evaporation: Amounts | None
    inflow: Amounts | None
    read_at: np.ndarray


@dataclass(frozen=True)
class _Headed(Field):
    """A field whose column has already been told, by this label."""

    label: str = ""

    def is_headed(self, label: str) -> bool:
        return label == self.label


def _log_in(grid: Grid, reading: Reading) -> StorageLog:
    """Columns go by their headers. With none, they are date, storage and release."""
    grid, fields = _chosen(grid, reading)
    table, dates = _in_order(read_table(grid, reading, fields), reading)
    amounts = {
        field.key: _amounts(table, field, reading)
        for field in fields
        if field.key.startswith((_RELEASE.key, _EVAPORATION.key, _INFLOW.key))
    }
    releases = {key: column for key, column in amounts.items() if key.startswith(_RELEASE.key)}
    for key, release in releases.items():
        not_negative(np.nan_to_num(release.values), column=key)
    return StorageLog(
        dates,
        table.columns.get("storage"),
        table.columns.get("level"),
        _to_add(list(releases.values()), grid, reading),
        amounts.get(_EVAPORATION.key),
        amounts.get(_INFLOW.key),
        _read_at(table),
    )


storage_record = Listed(lambda grid, reading: _chosen(grid, reading)[0], _log_in)


def _chosen(grid: Grid, reading: Reading) -> tuple[Grid, Sequence[Field]]:
    """The columns of the balance, and a field for each."""
    grid = _of_format(grid, reading)
    if (columns := wide_table(grid)) is None or not any(columns.headers.values()):
        if reading.column:
            return Columns(grid).keeping(_named(Columns(grid), reading)), FIELDS
        return grid, FIELDS
    whole, columns = columns, one_series(columns, _RELEASE, replace(reading, column=None))
    stamps, named = stamps_of(columns, reading), _named(columns, reading)
    roles = defaultdict(list)
    for position, header in columns.headers.items():
        role = "blank" if all(map(is_blank, columns.cells(position))) else _role(header)
        is_wanted = (not named or position in named) and not side_key(header)
        if role == _READ_AT.key or (is_wanted and position not in (stamps.positions if stamps else ())):
            roles[role].append(position)
    fields = _fields(columns, roles, reading) if stamps else {}
    if not (fields and stamps):
        if len(named or columns.headers) == len(FIELDS) and not roles.keys() & {"inflow", "evaporation", "level"}:
            return columns.keeping(named) if named else grid, FIELDS
        raise InputError(
            "A reservoir's log needs columns headed date, storage or level, and release. These were found: {headers}.",
            headers=listed(list(columns.headers.values())),
        )
    others = [p for role, found in roles.items() if role != "blank" for p in found if p not in fields]
    if unused := [columns.headers[p] for p in sorted(others)]:
        reading.notes.append(Text("These columns were not used: {headers}.", headers=listed(unused)))
    if columns is whole and len(columns.headers) == len(fields) + 1:
        return grid, [_headed(DAY, columns.headers[stamps.positions[0]]), *fields.values()]
    headers = {p: columns.layout.header(p, field.quantity.dimension, reading.comments) for p, field in fields.items()}
    return columns.listing({stamps.positions[0]: "date"} | headers, reading, stamps.cells), [DAY, *fields.values()]


def _of_format(grid: Grid, reading: Reading) -> Grid:
    """An agency's table of a reservoir keeps the agency's own headers, with their units."""
    if not (series := agencies.offered(grid, reading)):
        return grid
    if not any(held.label == "outflow" for held in series):
        return agencies.side_by_side(grid, reading)
    titled = [replace(held, label=held.name) for held in series]
    reading.taken.column = ", ".join(held.name for held in series)
    reading.taken.unit = ", ".join(dict.fromkeys(held.unit for held in series if held.unit))
    reading.notes.append(agencies.said(reading))
    reading.station = None
    return series[0].grid(grid, titled)


def _named(columns: Columns, reading: Reading) -> list[int]:
    names, reading.column = reading.column, None
    wanted = [name for name in names.split(",") if side_key(name) != "date"] if names else []
    return [*columns.beside("date")[: bool(wanted)], *map(columns.named, wanted)]


def _role(header: str) -> str:
    """``flow`` and ``volume`` are columns that say no more than that."""
    label, unit = split_header(header)
    said = {role for role, words in _WORDS.items() if re.search(words, label)}
    is_other = bool(re.search(_WORDS["other"], normalise(header))) or unit == "%" or names_rain(header)
    is_amount = dimension_of(unit) in (None, "flow", "volume") and unit != "%" and not names_level(header)
    tests = {
        "read_at": "read_at" in said,
        "evaporation": "evaporation" in said,
        "other": is_other or contradicts(header, "storage"),
        "inflow": is_amount and "inflow" in said,
        "release": is_amount and ("release" in said or names_release(header)),
        "storage": is_amount and "storage" in said,
        "level": "level" in said or names_level(header),
        "volume": dimension_named(header) == "volume" or meaning_of(header) == "volume",
        "flow": names_flow(header),
    }
    role = next((role for role, holds in tests.items() if holds), "other")
    return "other" if role in ("release", "inflow") and contradicts(header, "release") else role


def refuse_log(grid: Grid) -> None:
    """Where a river's record is wanted. A log that gives its own inflows may serve."""
    columns = wide_table(grid)
    roles = set(map(_role, columns.headers.values())) if columns and columns.date is not None else set()
    if "release" in roles and roles & {"storage", "volume", "level"} and not roles & {"inflow", "flow"}:
        raise InputError(
            "This is a reservoir's log of storages or levels and releases, which are not its inflows. To derive "
            "those, link it to a workbook as storage_record."
        )


def _fields(columns: Columns, roles: dict[str, list[int]], reading: Reading) -> dict[int, Field]:
    """By position; none, if the storage or the release is not found."""
    headers, flows = columns.headers, roles.get("flow", [])
    storages, releases = roles.get("storage") or roles.get("volume"), roles.get("release", [])
    if flows and (releases or len(flows) > 1):
        raise InputError(
            "“{header}” may be an inflow or another release. Say which in its header, or leave the column out.",
            header=headers[flows[0]],
        )
    if not (storages or roles.get("level")) or not (releases or flows):
        return {}
    for position in flows:
        note = Text("The column “{header}” was read as {title}.", header=headers[position], title=_RELEASE.title)
        reading.notes.append(note.ranked(Rank.DECISION))
    single = {FIELDS[1]: storages} if storages else {replace(LEVEL_FIELD, gaps=True): roles["level"]}
    single |= {field: roles.get(field.key, []) for field in (_EVAPORATION, _INFLOW, _READ_AT)}
    fields: dict[int, Field] = {}
    for field, found in single.items():
        if len(found := _once_each(found, headers)) > 1:
            raise columns.which(found)
        fields |= dict.fromkeys(found, field)
    for count, position in enumerate(_once_each(releases or flows, headers)):
        fields[position] = replace(_RELEASE, key=f"release {count + 1}") if count else _RELEASE
    return {position: _headed(fields[position], headers[position]) for position in sorted(fields)}


def _once_each(positions: list[int], headers: dict[int, str]) -> list[int]:
    """One quantity may be given in two units."""
    found: dict[str, int] = {}
    for position in positions:
        earlier = found.setdefault(split_header(headers[position])[0], position)
        if earlier != position and split_header(headers[earlier]) == split_header(headers[position]):
            raise InputError("Two columns are headed “{header}”. Head them differently.", header=headers[position])
    return list(found.values())


def _headed(field: Field, header: str) -> Field:
    """What flows may also be given as a volume, and evaporation as a depth."""
    label, unit = split_header(header)
    if field.quantity is FLOW and "volume" in (dimension_of(unit), meaning_of(header)):
        field = replace(field, quantity=VOLUME)
    elif field.key == _EVAPORATION.key and unit in _METRES:
        field = replace(field, quantity=RAIN)
    return _Headed(**vars(field), label=label)


def _amounts(table: InputTable, field: Field, reading: Reading) -> Amounts:
    header = table.header(field.key)
    if field.quantity is RAIN:
        metres = table[field.key] * _METRES[split_header(header)[1] or ""]
        return Amounts(header, metres / reading.system.metres, "depth")
    if field.key == _EVAPORATION.key and not dimension_of(split_header(header)[1]):
        note = Text(
            "“{header}” names no unit, and was taken as a mean flow in {unit}. If it is a depth or a volume, give its "
            "unit in the header.",
            header=header,
            unit=FLOW.unit(reading.system),
        )
        reading.notes.append(note.ranked(Rank.DECISION))
    return Amounts(header, table[field.key], field.quantity.dimension or "flow")


def _in_order(table: InputTable, reading: Reading) -> tuple[InputTable, Days]:
    """A repeated date counts once. Where its rows disagree it is blank, or in a formula refused."""
    dates = table["date"]
    if np.unique(dates).size < dates.size:
        moments = moment_column(table.cells(table.positions["date"]), table.grid.dates_from_1904, reading.date_order)
        timed = dates + seconds_of_day(moments).round().astype("timedelta64[s]")
        dates = timed if np.unique(timed).size > np.unique(dates).size else dates
    rows = dates.argsort(kind="stable")
    table, dates = table.select(rows, reading), dates[rows]
    firsts, inverse = np.unique(dates, return_index=True, return_inverse=True)[1:]
    conflicts: set[int] = set()
    for column in (column for column in table.columns.values() if column.dtype == float):
        differing = firsts[inverse][~np.isclose(column, column[firsts[inverse]], rtol=1e-9, equal_nan=True)]
        column[differing] = np.nan
        conflicts.update(differing.tolist())
    if conflicts and (table.grid.is_argument or len(conflicts) > firsts.size / 10):
        error = InputError("This date is listed again with other values. Keep one row, or give each its time.")
        raise error.about(None, min(conflicts), min(conflicts) + 1, column="date")
    if conflicts:
        note = Text(
            "The log lists some dates again with other values, which count as missing ({count}): {places}.",
            count=len(conflicts),
            places=listed([table.place(row, "date") for row in sorted(conflicts)]),
        )
        reading.notes.append(note.ranked(Rank.DECISION))
    return table.select(firsts, reading), dates[firsts]


def _to_add(releases: list[Amounts], grid: Grid, reading: Reading) -> list[Amounts]:
    """A total stands for the others: by its header, or because it is their sum."""
    if len(releases) == 1:
        return releases
    whole = np.nansum([release.values for release in releases], axis=0)
    totals = [release for release in releases if TOTAL.search(split_header(release.header)[0])] or [
        release
        for release in releases
        if np.mean(np.isclose(2 * release.values, whole, rtol=0.01)[whole > 0].tolist() or 0) > 0.9
        and (len(releases) > 2 or _RELEASE.is_titled(release.header))
    ]
    headers = [release.header for release in releases]
    if totals:
        note = Text("Of the releases {headers}, “{total}” is the total.", headers=headers, total=totals[0].header)
        reading.notes.append(note)
        return totals[:1]
    if grid.is_argument:
        raise InputError("Several columns hold releases: {headers}. Give one, with their total.", headers=headers)
    note = Text("These releases were added up: {headers}. Check that none includes another.", headers=headers)
    reading.notes.append(note.ranked(Rank.DECISION))
    return releases


def _read_at(table: InputTable) -> np.ndarray:
    if _READ_AT.key not in table:
        return np.full(len(table), "")
    texts = table[_READ_AT.key].tolist()
    meant = {text: text and (_CEDEX_TYPES.get(text) or match_label(text, READ_AT)) for text in set(texts)}
    if (row := first([meant[text] is None for text in texts])) is not None:
        raise InputError(
            "This column says when the storage was read: start, end, or CEDEX's 2 and 1. It has “{value}”.",
            value=texts[row],
        ).about(None, row, column=_READ_AT.key)
    return np.array([meant[text] for text in texts])
