"""Flood frequency."""

from typing import Any

import numpy as np

from addin.declaring.function import Argument, Columns
from addin.functions import records
from addin.functions.arguments import EXAMPLE_VOLUMES, MODEL, SAMPLE, in_one_cell, worksheet_function
from addin.inputs.kinds import peak_models, series
from addin.inputs.tables import scalars
from calc.arrays import Floats, finite, first
from calc.frequency.bootstrap import plausible_models
from calc.frequency.comparison import MEASURES, compare
from calc.frequency.distribution import Distribution
from calc.frequency.families.gev import GEV
from calc.frequency.fitting import fit
from calc.frequency.goodness import kolmogorov_smirnov
from calc.frequency.lmoments import sample_lmoments
from calc.frequency.positions import OFFSETS, joint_positions, plotting_positions
from calc.frequency.screening import screen
from calc.messages import InputError, Text
from calc.studies.frequency import FrequencyInputs, design_life_risk


@worksheet_function(
    Text("Returns the flow of each return period, from the three parameters of a GEV distribution."),
    location=Argument(scalars.number, Text("The location parameter, in the unit of the flow."), 610),
    scale=Argument(
        scalars.number, Text("The scale parameter, in the unit of the flow. It must be greater than zero."), 250
    ),
    shape=Argument(
        scalars.number,
        Text(
            "The shape parameter, with Hosking's sign: a negative value gives a heavy tail, and 0 gives the Gumbel "
            "distribution."
        ),
        -0.04,
    ),
)
def flood_gev_quantile(return_period: Floats, location: float, scale: float, shape: float) -> Floats:
    return GEV(location, scale, shape).quantile(return_period)


@worksheet_function(Text("Returns the flow of each return period (the quantile) from a distribution."))
def flood_quantile(return_period: Floats, model: Distribution) -> Floats:
    return model.quantile(return_period)


@worksheet_function(
    Text("Returns the return period of each flow, in years, from a distribution."),
    flow=Argument(series.numbers, Text("The flow. Give one value, or a row or column of values."), 2000),
)
def flood_return_period(flow: Floats, model: Distribution) -> Floats:
    years = model.return_period(flow)
    if (row := first(np.isinf(years))) is not None:
        raise InputError("This model never reaches {value}: it lies beyond its upper end.", value=flow[row]).about(
            "flow", row
        )
    return years


@worksheet_function(
    Text(
        "Returns the Gringorten plotting position of each value, as a non-exceedance probability, in the order of the "
        "input. With a second sample, it returns the joint position of each pair."
    ),
    second_sample=Argument(
        records.sample(series.numbers, series.FLOOD_VOLUME),
        Text("A second value for each year, such as the flood volume, to obtain joint positions."),
        EXAMPLE_VOLUMES,
    ),
)
def flood_gringorten(sample: Floats, second_sample: Floats | None = None) -> Floats:
    return plotting_positions(sample) if second_sample is None else joint_positions(sample, second_sample)


@worksheet_function(
    Text(
        "Tests the goodness of fit of a distribution with the Kolmogorov-Smirnov test. The test is lenient if the "
        "distribution was fitted to the same sample."
    ),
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


@worksheet_function(
    Text(
        "Fits a distribution, and returns the flow of each return period with its bootstrap confidence limits and any "
        "warnings."
    ),
    distribution=Argument(
        peak_models.distribution_name, Text("The distribution, named as in FLOOD_FIT. The default is gev."), "gumbel"
    ),
)
def flood_limits(
    return_period: Floats,
    sample: Floats,
    distribution: str = "gev",
    method: str | None = None,
    confidence: float = 0.9,
    seed: int = 1,
    cyclone_years: int | None = None,
) -> Columns:
    fitted = fit(sample, distribution, method, cyclone_years=cyclone_years)
    ensemble = plausible_models(fitted, FrequencyInputs.replicates, seed)
    lower, upper = ensemble.limits(return_period, confidence)
    flow = fitted.distribution.quantile(return_period)
    note = [in_one_cell(fitted.notes + ensemble.notes), *[""] * (flow.size - 1)]
    return Columns(return_period=return_period, flow=flow, lower=lower, upper=upper, note=note)


@worksheet_function(
    Text(
        "Fits every distribution by every method, ranks the fits by their standard error, and gives their "
        "goodness-of-fit tests. It takes a few seconds."
    )
)
def flood_compare(sample: Floats, seed: int = 1, cyclone_years: int | None = None) -> Columns:
    rows = compare(sample, cyclone_years=cyclone_years, seed=seed)
    columns = {key: [getattr(row, key) for row in rows] for key in ("distribution", "method", *MEASURES)}
    return Columns(columns, note=[in_one_cell(row.notes) for row in rows])


@worksheet_function(
    Text("Tests a record for independence, trend, a change point and outliers, each at the 5 % significance level."),
    sample=Argument(
        records.in_order_of_time,
        Text("The annual maxima in chronological order, in a row or a column."),
        SAMPLE.example,
    ),
)
def flood_record_tests(sample: Floats) -> Columns:
    tests = screen(sample).tests
    columns = {key: [getattr(test, key) for test in tests.values()] for key in ("statistic", "p_value", "accepted")}
    return Columns(test=list(tests), **columns)


@worksheet_function(
    Text("Returns the plotting position of each value, as a non-exceedance probability, in the order of the input."),
    positions=Argument(
        scalars.Choice(OFFSETS),
        Text("The plotting position formula: gringorten (the default), weibull, cunnane or hazen."),
        "weibull",
    ),
)
def flood_positions(sample: Floats, positions: str = "gringorten") -> Floats:
    return plotting_positions(sample, positions)


@worksheet_function(
    Text("Returns the probability that the flood of a return period is exceeded at least once during the design life.")
)
def flood_risk(return_period: Floats, design_life: float) -> Floats:
    return design_life_risk(return_period, design_life)


@worksheet_function(
    Text(
        "Returns the unbiased L-moments l1 and l2 of a sample, and the L-moment ratios t3 (L-skewness), t4 "
        "(L-kurtosis) and t5."
    )
)
def flood_lmoments(sample: Floats) -> dict[str, Any]:
    if finite(sample, "sample").size < 5 or np.ptp(sample) == 0:
        raise InputError("L-moments need at least 5 values that are not all equal.").about("sample")
    return dict(zip(("l1", "l2", "t3", "t4", "t5"), sample_lmoments(sample, 5), strict=True))
