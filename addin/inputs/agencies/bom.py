"""Australia's Bureau of Meteorology: daily rain from Climate Data Online, and tables of design rainfall."""

from addin.inputs.agencies.format import Format, Records, Series, headed
from addin.inputs.agencies.gauges import ACCUMULATED, in_depths, leaving_out
from calc.messages import InputError

_RAIN, _STATION = "rainfall_amount_millimetres", "bureau_of_meteorology_station_number"


def _series(records: Records) -> list[Series]:
    if _RAIN not in records:  # Its grid of monthly totals would pass for one of monthly maxima.
        raise InputError("This table of the Bureau holds no daily rain. Download the daily rainfall, IDCJAC0009.")
    rain = records.series(_RAIN, "rain", "mm", "day", date=records.days("year", "month", "day"))
    periods = records.texts(records.first_of("period_over_which_rainfall_was_measured_days"))
    is_total = (days.isdecimal() and int(days) > 1 for days in periods)
    return [leaving_out(in_depths(rain, records.grid), records.grid, ACCUMULATED, is_total)]


DAILY = Format(
    "Bureau of Meteorology",
    headed(f"year month day {_RAIN}", "product_code station_number year"),
    _series,
    [_STATION, "station_number"],
)
IFD = Format("Bureau of Meteorology IFD", headed("duration duration_in_min"), is_ragged=True)
