"""Floods that change with time."""

import math
from typing import Any

from addin.declaring.function import Argument, Columns
from addin.functions import records
from addin.functions.arguments import worksheet_function
from addin.inputs.kinds import trends
from addin.inputs.kinds.history import DatedSample
from addin.inputs.kinds.trends import Covariate
from addin.inputs.tables import scalars
from calc.arrays import Floats
from calc.frequency.trend import Trend, fit_trend
from calc.messages import InputError, Text, renaming

_PEAKS = (520, 610, 480, 750, 560, 690, 940, 590, 720, 660, 830, 640, 1150, 700, 780, 900, 730, 1020, 810, 880)
_MODEL = Argument(
    trends.trend_model,
    Text("The fitted trend, as the block that FLOOD_TREND returns."),
    [
        ["distribution", "gumbel"],
        ["location", 540],
        ["scale", 100],
        ["location_slope", 2],
        ["lowest_covariate", 1960],
        ["highest_covariate", 2020],
    ],
)
_BEYOND = Argument(
    trends.beyond_record,
    Text(
        "What to do outside the record: hold keeps the trend at its last value, and extend extrapolates it. By "
        "default, such a year or value is refused."
    ),
)


@worksheet_function(
    Text(
        "Fits a GEV or Gumbel distribution whose parameters change with the year or with a covariate, and tests "
        "whether the trend is significant."
    ),
    sample=Argument(
        records.dated_sample(),
        Text("The record, in two columns: year and annual maximum."),
        list(map(list, enumerate(_PEAKS, 2001))),
    ),
    distribution=Argument(trends.family_name, Text("The distribution: gev (the default) or gumbel."), "gumbel"),
    trend=Argument(
        trends.trend_kind, Text("The parameters that change: location (the default) or location_and_scale.")
    ),
    covariate=Argument(
        trends.covariate,
        Text(
            "The covariate, such as a climate index, in two columns: year and value. By default, the trend follows the "
            "year."
        ),
    ),
)
def flood_trend(
    sample: DatedSample, distribution: str = "gev", trend: str = "location", covariate: Covariate | None = None
) -> dict[str, Any]:
    along = trends.covariate_for(sample.years, covariate, "sample")
    return trends.trend_block(fit_trend(sample.values, along, distribution, trend, is_in_time=covariate is None))


@worksheet_function(
    Text("Returns the flow of each return period under a trend, for one year or for one value of the covariate."),
    model=_MODEL,
    trend_at=Argument(
        scalars.number, Text("The year, or the value of the covariate, for which you want the flows."), 2020
    ),
    beyond_record=_BEYOND,
)
def flood_trend_quantile(
    return_period: Floats, model: Trend, trend_at: float, beyond_record: str | None = None
) -> Columns:
    flows = model.at(float(model.reached(trend_at, beyond_record))).quantile(return_period)
    note = model.beyond_note(trend_at, trend_at, beyond_record) or ""
    return Columns(return_period=return_period, flow=flows, note=[note, *[""] * (flows.size - 1)])


@worksheet_function(
    Text(
        "Returns the flow that has the given probability of being exceeded during the design life, under a trend in "
        "time."
    ),
    risk=Argument(scalars.positive_number, Text("The probability of at least one exceedance, such as 0.05."), 0.05),
    model=_MODEL,
    first_year=Argument(scalars.number, Text("The first year of the design life."), 2025),
    beyond_record=_BEYOND.showing("extend"),
)
def flood_trend_design(
    risk: float, model: Trend, first_year: float, design_life: float, beyond_record: str | None = None
) -> dict[str, Any]:
    if risk >= 1:
        raise InputError("A risk is a probability below 1, such as 0.05; got {value}.", value=risk).about("risk")
    if not model.is_in_time:
        raise InputError("This trend follows a covariate, not the year. Use FLOOD_TREND_QUANTILE.").about("model")
    years = -1 / math.expm1(math.log1p(-risk) / design_life)
    with renaming(trend_at="first_year", return_period="risk"):
        [flow] = model.life_floods(years, first_year, design_life, beyond_record)
    note = model.beyond_note(first_year, first_year + math.ceil(design_life) - 1, beyond_record)
    return {"flow": flow, "return_period": years, "note": (note,) if note else ()}
