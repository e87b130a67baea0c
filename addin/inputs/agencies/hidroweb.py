"""Brazil's Hidroweb (ANA): a row for each month, of flows (Vazao01…), levels (Cota01…) or rain (Chuva01…)."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from addin.inputs.agencies.format import Format, Records, Series, headed
from addin.inputs.agencies.gauges import ACCUMULATED, in_depths, leaving_out
from addin.inputs.tables import dates
from addin.inputs.tables.cells import as_moment, quoted
from addin.inputs.tables.clocks import times_of_day
from addin.model.grid import Cell
from calc.messages import InputError, Text

_QUANTITIES = {
    "vazao": ("flow", "daily peak", "m³/s"),
    "cota": ("level", "daily peak level", "cm"),
    "chuva": ("rain", "", "mm"),
}
_DOUBTFUL, _ACCUMULATED = "3", "4"


def _series(records: Records) -> list[Series]:
    """A month may be listed raw and reviewed, and as daily means and readings. Reviewed daily means come first."""
    prefix = next((prefix for prefix in _QUANTITIES if f"{prefix}01" in records), None)
    if prefix is None:
        return []
    ranks = list(zip(records.texts(records.first_of("mediadiaria")), records.texts("nivelconsistencia"), strict=True))
    months = [month.date() for month in _months(records)]
    best: dict[date, tuple[str, str]] = {}
    for month, rank in zip(months, ranks, strict=True):
        best[month] = max(rank, best.get(month, rank))
    kept = records.where(rank == best[month] for month, rank in zip(months, ranks, strict=True))
    notes = []
    if raw := sum(rank[1] != "2" for rank in best.values()):
        notes.append(Text("{count} of the {total} months are raw, not reviewed.", count=raw, total=len(best)))
    label, highest, unit = _QUANTITIES[prefix]
    found = [kept.day_series(prefix, label, unit, _months(kept))]
    if label == "rain":  # A month's “Maxima” may be a total of several days.
        found = [_rain(found[0], kept)]
    elif "maxima" in kept and len(kept.rows) == len(best):
        found.append(kept.series("maxima", highest, unit, "month", date=list(_months(kept))))
    return [replace(series, notes=[*notes, *series.notes]) for series in found]


def _rain(days: Series, records: Records) -> Series:
    """Each day has a column for its status."""
    names, lines = records.names, records.grid.rows
    beside = {p: names.index(f"{name}status") for p, name in enumerate(names) if f"{name}status" in names}
    statuses = [quoted(lines[row][beside[p]]) if p in beside else "" for row, p in days.sources]
    if _DOUBTFUL in statuses:
        days.columns["code"] = ["duvidoso" if status == _DOUBTFUL else None for status in statuses]
    return leaving_out(in_depths(days, records.grid), records.grid, ACCUMULATED, map(_ACCUMULATED.__eq__, statuses))


def _months(records: Records) -> list[datetime]:
    """With the hour of the row's readings. Its day is always the first, whichever way the date is written."""
    column, months = records.first_of("data", "datahora") or "data", []
    hours = records.cells(records.first_of("hora"))
    for index, cell in enumerate(records.cells(column)):
        try:
            month = as_moment(cell, records.grid.dates_from_1904, "dmy")
            month = month if month.day == 1 else as_moment(cell, records.grid.dates_from_1904, "mdy")
            if month.day != 1:
                raise InputError(
                    "A month's row must be dated on its first day; check that day and month are not swapped."
                )
            months.append(month + _hour(hours[index]))
        except InputError as error:
            raise error.at(records.place(index, column)) from None
    return months


def _hour(cell: Cell) -> timedelta:
    """It is written 07:00, or 01/01/1900 07:00."""
    dated = dates.meanings(cell).get("dmy") if isinstance(cell, str) else cell
    return dates.time_of_day(dated.hour, dated.minute) if isinstance(dated, datetime) else times_of_day([cell])[0]


FORMAT = Format("Hidroweb", headed("estacaocodigo nivelconsistencia"), _series, ["estacaocodigo"], "dmy")
