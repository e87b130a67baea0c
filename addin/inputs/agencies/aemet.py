"""Spain's AEMET: the daily climatological values of OpenData."""

from addin.inputs.agencies.format import Format, Records, Series, headed
from addin.inputs.agencies.gauges import ACCUMULATED, in_depths, leaving_out


def _series(records: Records) -> list[Series]:
    """“Ip” is under 0.1 mm. The rain of a day marked “Acum” is in the next reading."""
    column = records.first_of("prec") or "precipitacion"
    rain = records.series(column, "rain", "mm", "day", date=records.cells("fecha"))
    rain = in_depths(rain, records.grid, traces=["ip"], gaps=["acum"])
    unread = [text.lower() == "acum" for text in records.texts(column)]
    return [leaving_out(rain, records.grid, ACCUMULATED, [False, *unread[:-1]])]


FORMAT = Format(
    "AEMET", headed("fecha indicativo prec", "fecha indicativo precipitacion"), _series, ["indicativo"], "dmy"
)
