"""The daily files of the Global Runoff Data Centre."""

import re
from dataclasses import replace

from addin.inputs.agencies.format import Format, Records, Series, headed


def _series(records: Records) -> list[Series]:
    """Older files give an original value, a calculated one, and a flag; the calculated one is the corrected one."""
    stated = records.stated
    unit = re.sub(r"^m\W*3?/s$", "m³/s", stated(r"Unit[^:]*:\s*(\S+)")) or "m³/s"
    is_monthly = "MONTHLY" in stated(r"Data Set Content:\s*(.*)").upper()
    usual, found = records.first_of("calculated", "value", "original"), []
    for name in filter(records.__contains__, ("calculated", "value", "original")):
        label = "monthly mean flow" if is_monthly else "flow" if name == usual else f"{name} flow"
        days, codes = records.cells("yyyy_mm_dd"), records.cells(records.first_of("flag"))
        series = records.series(name, label, unit, "month" if is_monthly else "day", date=days, code=codes)
        found.append(replace(series, station=stated(r"GRDC-No\.?:\s*(\S+)")))
    return found


FORMAT = Format("GRDC", headed("yyyy_mm_dd hh_mm value", "yyyy_mm_dd hh_mm original"), _series)
