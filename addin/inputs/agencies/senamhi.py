"""Peru's SENAMHI: daily rain as a grid of days by months, as bare text, or as the table of a station's page."""

import re
from collections.abc import Sequence
from dataclasses import replace

from addin.inputs.agencies.format import Format, Records, Series
from addin.inputs.agencies.gauges import in_depths
from addin.inputs.tables.calendars import unfolded
from addin.inputs.tables.cells import quoted
from addin.inputs.tables.fields import Field
from addin.model.grid import Cell, Reading, Rearranged
from calc.messages import Text

_TRACES = ("t", -888.0)
_DRY = {"0", "0.0", "0,0", "T", "-888", "-888.0"}
_BARE_HEADERS = ["year", "month", "day", "rain", "tmax", "tmin"]
_BARE_RECORD = re.compile(r"[12]\d{3} \d\d? \d\d? (T|S/D|-?[\d.]+)( (S/D|-?\d\d?(\.\d+)?)){2}", re.ASCII)
_UNNAMED = Text("The file does not say what it holds. It was taken as SENAMHI's daily rain, in mm; check that.")


def _is_grid(names: Sequence[str], _: Sequence[Cell], following: Sequence[Cell]) -> bool:
    """Flows come in the same grid, and are read as any yearbook's. Rain shows a dry day or a trace at once."""
    is_headed = list(names[:3]) == ["year", "dia", "enero"] and "setiembre" in names
    return is_headed and not _DRY.isdisjoint(map(quoted, following[2:]))


def _grid(records: Records) -> list[Series]:
    listing = unfolded(records.grid, reading := Reading(), Field("rain", Text("Rain")))
    if listing is None or not isinstance(listing.origin, Rearranged):
        return []
    days, values = map(list, zip(*listing.rows[1:], strict=True))
    sources = [listing.origin.source(row, 1) for row in range(1, len(listing.rows))]
    rain = Series("ENERO…DICIEMBRE", "rain", "mm", "day", {"date": days, "value": values}, sources, ("rain",))
    return [replace(in_depths(rain, records.grid, traces=_TRACES), notes=[_UNNAMED, *reading.notes])]


def _is_bare(_: Sequence[str], line: Sequence[Cell], following: Sequence[Cell]) -> bool:
    texts = (" ".join(map(quoted, cells[:7])).rstrip() for cells in (line, following))
    return len(line) >= len(_BARE_HEADERS) and all(map(_BARE_RECORD.fullmatch, texts))


def _bare(records: Records) -> list[Series]:
    days = replace(records, fixed_headers=_BARE_HEADERS)
    rain = days.series("rain", "rain", "mm", "day", date=days.days("year", "month", "day"))
    return [replace(in_depths(rain, records.grid, traces=_TRACES), notes=[_UNNAMED])]


def _is_page(names: Sequence[str], _: Sequence[Cell], __: Sequence[Cell]) -> bool:
    return names[0] == "ano_mes_dia" and list(filter(None, names))[-1] == "precipitacion_mm_dia"


def _page(records: Records) -> list[Series]:
    """The rain comes last. Its header may stand elsewhere, since that of the temperatures spans two columns."""
    days = records.where(text[:1].isdigit() for text in records.texts(0))
    position = max((p for p in range(len(records.headers)) if any(days.texts(p))), default=0)
    if not position or position < records.position("precipitacion_mm_dia"):
        return []
    days = replace(days, fixed_headers=[*[""] * position, "PRECIPITACIÓN"])
    rain = days.series(position, "rain", "mm", "day", date=days.cells(0))
    return [in_depths(rain, records.grid, traces=_TRACES)]


GRID = Format("SENAMHI", _is_grid, _grid)
BARE = Format("SENAMHI", _is_bare, _bare, has_header=False, is_bare=True)
PAGE = Format("SENAMHI", _is_page, _page, date_order="dmy")
