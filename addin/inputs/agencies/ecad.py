"""The European Climate Assessment & Dataset: daily rain, in tenths of a millimetre."""

from dataclasses import replace

from addin.inputs.agencies.format import Format, Records, Series, headed
from addin.inputs.agencies.gauges import FAILED, in_depths, leaving_out


def _series(records: Records) -> list[Series]:
    """The quality code is 0 for a valid value, 1 for a suspect one and 9 for a missing one."""
    rain = in_depths(records.series("rr", "rain", "mm", "day", date=records.cells("date")), records.grid, tenths=True)
    rain = leaving_out(rain, records.grid, FAILED, (code in ("1", "9") for code in records.texts("q_rr")))
    return [replace(rain, station="" if "staid" in records else records.stated(r"STAID: *(\d+)"))]


FORMAT = Format("ECA&D", headed("date rr q_rr"), _series, ["staid"])
