"""Flood frequency."""

from typing import Any

import numpy as np

from addin.function import Argument, worksheet_function
from addin.functions.arguments import EXAMPLE_VOLUMES, MODEL, RETURN_PERIOD, SAMPLE
from addin.inputs import scalars, series
from calc.arrays import Floats, first
from calc.frequency.distribution import Distribution
from calc.frequency.gev import GEV
from calc.frequency.goodness import kolmogorov_smirnov
from calc.frequency.positions import joint_positions, plotting_positions
from calc.messages import InputError, Text


@worksheet_function(
    Text("The flow of a return period, from the parameters of a GEV distribution."),
    return_period=RETURN_PERIOD,
    location=Argument(scalars.number, Text("The location, in the unit of flow."), 610),
    scale=Argument(scalars.number, Text("The scale, above zero, in the unit of flow."), 250),
    shape=Argument(scalars.number, Text("The shape in Hosking's sign: negative is a heavy tail, 0 is Gumbel."), -0.04),
)
def flood_gev_quantile(return_period: Floats, location: float, scale: float, shape: float) -> Floats:
    return GEV(location, scale, shape).quantile(return_period)


@worksheet_function(Text("The flow of a return period."), return_period=RETURN_PERIOD, model=MODEL)
def flood_quantile(return_period: Floats, model: Distribution) -> Floats:
    return model.quantile(return_period)


@worksheet_function(
    Text("The return period of a flow, in years."),
    flow=Argument(series.numbers, Text("One flow, or a row or column."), 2000),
    model=MODEL,
)
def flood_return_period(flow: Floats, model: Distribution) -> Floats:
    years = model.return_period(flow)
    if (row := first(np.isinf(years))) is not None:
        raise InputError("This model never reaches {value}: it lies beyond its upper end.", value=flow[row]).about(
            "flow", row
        )
    return years


@worksheet_function(
    Text("Gringorten's non-exceedance probability of each value, or of each pair, in input order."),
    sample=SAMPLE,
    second_sample=Argument(series.numbers, Text("A second value for each year, such as its volume."), EXAMPLE_VOLUMES),
)
def flood_gringorten(sample: Floats, second_sample: Floats | None = None) -> Floats:
    return plotting_positions(sample) if second_sample is None else joint_positions(sample, second_sample)


@worksheet_function(
    Text("The Kolmogorov-Smirnov test of a model against a sample. It is lenient if the model was fitted to it."),
    sample=SAMPLE,
    model=MODEL.showing([["distribution", "gumbel"], ["location", 1770], ["scale", 740]]),
    alpha=Argument(scalars.number, Text("The significance level. By default, 0.05.")),
)
def flood_ks(sample: Floats, model: Distribution, alpha: float = 0.05) -> dict[str, Any]:
    test = kolmogorov_smirnov(sample, model, alpha)
    return {
        "statistic": test.statistic,
        "critical": test.critical,
        "p_value": test.p_value,
        "accepted": test.accepted,
    }
