"""Mexico's SMN: the daily text of a climatological station."""

from collections.abc import Sequence
from dataclasses import replace

from addin.inputs.agencies.format import Format, Records, Series
from addin.inputs.agencies.gauges import in_depths
from addin.model.grid import Cell

_HEADERS = ["precip", "evap", "tmax", "tmin"]


def _opens(names: Sequence[str], _: Sequence[Cell], __: Sequence[Cell]) -> bool:
    """The older layout has “FECHA” on the next line, with the units."""
    return "precip" in names and list(filter(None, names)) in (_HEADERS, ["fecha", *_HEADERS])


def _series(records: Records) -> list[Series]:
    """The headers do not stand over their columns. The rain follows the date; lines with no figure are no records."""
    days = records.where(any(map(str.isdigit, text)) for text in records.texts(0))
    position = 2 if len(records.headers) > len(_HEADERS) + 1 and not any(days.texts(1)) else 1
    days = replace(days, fixed_headers=["FECHA", *[""] * (position - 1), "PRECIP"])
    rain = in_depths(days.series(position, "rain", "mm", "day", date=days.cells(0)), records.grid, gaps=["nulo"])
    return [replace(rain, station=records.stated(r"ESTACI\S+N *: *(\S+)"))]


FORMAT = Format("SMN", _opens, _series, date_order="dmy")
