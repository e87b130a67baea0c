"""A trend beside the adopted fit: its test, the floods of one year, and those of the design life."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.kinds import trends
from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW, NUMBER, PERCENT, YEAR
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series
from addin.studies.frequency.analysis import Trend
from addin.studies.sections import items
from calc.arrays import floats
from calc.frequency.fitted import Fit
from calc.frequency.screening import SIGNIFICANCE
from calc.frequency.trend import TrendFit
from calc.messages import Text, in_a_row
from calc.studies.frequency import FrequencyInputs, design_life_risk

OUTPUTS = items.Outputs(
    trend_floods=Text("Floods allowing for the trend"),
    trend_fit=Text("Parameters and significance of the trend"),
    trend_model=Text("Distribution at the chosen point of the trend"),
)
_COLES = "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. Springer."
_TOPIC = Topic(Chapter.FREQUENCY, 67, Text("Analysis of the trend"))
_DRAWN_PERIODS = (2, 10, 100)


def section(inputs: Inputs, found: Trend, study: FrequencyInputs) -> Findings:
    fitted, asked, last, periods, (lower, upper) = found.fitted, found.asked, found.last, found.periods, found.limits
    model, is_in_time = fitted.model.at(found.at), fitted.is_in_time
    flows = model.quantile(periods)
    title = (
        Text("Peak flow in {year}", year=asked)
        if is_in_time
        else Text("Peak flow for a covariate of {value:.4g}", value=asked)
    )
    columns = [
        items.period_column(study.return_periods),
        Column("flow", title, flows[:-1], FLOW),
        *items.limit_columns(lower[:-1], upper[:-1], study.confidence),
    ]
    verdicts = [_verdict(found, flows[-1], FLOW.unit(inputs.units))]
    if (floods := found.life_floods) is not None:
        risks = 100 * design_life_risk(periods, study.design_life)
        columns += [
            Column("risk", Text("Risk in {life} years", life=study.design_life), risks[:-1], PERCENT),
            Column(
                "life_flow", Text("Flow with that risk in {first}–{last}", first=asked, last=last), floods[:-1], FLOW
            ),
        ]
        verdicts.append(
            Text(
                "Allowing for the trend, the flow that has a probability of {risk:.3g} % of being exceeded between "
                "{first} and {last} is {flow:.4g} {unit}.",
                risk=risks[-1],
                first=asked,
                last=last,
                flow=floods[-1],
                unit=FLOW.unit(inputs.units),
            )
        )
    note = Text(
        "The trend is fitted by maximum likelihood, without prior information. It is given for comparison; the adopted "
        "distribution has no trend."
    )
    base = Text(
        "The location and scale are those at the lowest value of the covariate, and the slopes are per unit of the "
        "covariate."
    )
    labels, values = items.block_columns(trends.trend_block(fitted))
    values.quantity = replace(values.quantity, grouped=False)  # It holds years.
    results: list[Item] = [
        OUTPUTS.table(
            "trend_floods",
            columns,
            [note],
            intro=Text("{exhibit} gives the peak flows by return period when the trend is taken into account."),
        ),
        _chart(fitted, Axis(Text("Year"), YEAR) if is_in_time else Axis(Text("Covariate"), NUMBER)),
        OUTPUTS.table(
            "trend_fit",
            [labels, values],
            [base],
            intro=Text("{exhibit} gives the parameters of the trend and the result of its test."),
        ),
        replace(
            OUTPUTS.model("trend_model", Fit(model, "ml", fitted.values.size)),
            intro=Text("{exhibit} gives the parameters of the distribution from which those flows are computed."),
        ),
    ]
    return Findings(verdicts, found.notes, method=[*_method(fitted)], results=results, references=[_COLES]).about(
        _TOPIC
    )


def _verdict(found: Trend, flow: float, unit: Text | str) -> Text:
    p_value, values = found.fitted.p_value, {"years": found.periods[-1], "at": found.asked, "flow": flow, "unit": unit}
    tested = (
        Text("The fitted trend is significant (p = {p:.2g}).", p=p_value)
        if p_value < SIGNIFICANCE
        else Text("The fitted trend is not significant (p = {p:.2g}).", p=p_value)
    )
    flood = (
        Text("With this trend, the {years}-year flood in {at} is {flow:.4g} {unit}.", **values)
        if found.fitted.is_in_time
        else Text("With this trend, the {years}-year flood for a covariate of {at:.4g} is {flow:.4g} {unit}.", **values)
    )
    return in_a_row([tested, flood])


def _chart(fitted: TrendFit, axis: Axis) -> Chart:
    trend = fitted.model
    span = floats(np.linspace(trend.lowest, trend.highest, 12))
    series = [
        *(Series(items.period_label(years), span, trend.at(span).quantile(years)) for years in _DRAWN_PERIODS),
        Series(Text("Annual peaks"), fitted.covariate, fitted.values, "points"),
    ]
    intro = Text(
        "{exhibit} shows how the floods of three return periods vary along the trend, together with the observed peaks."
    )
    return Chart(OUTPUTS["trend_floods"], axis, items.PEAK_AXIS, series, intro=intro)


def _method(fitted: TrendFit) -> Iterator[Item]:
    covariate = (
        Text("A second fit allows the distribution to vary with the year t (Coles, 2001).")
        if fitted.is_in_time
        else Text("A second fit allows the distribution to vary with a covariate t (Coles, 2001).")
    )
    moving = (
        Text(
            "Its location parameter u and the logarithm of its scale parameter α change linearly from their values at "
            "t₀, the lowest value of t:"
        )
        if fitted.slopes > 1
        else Text("Its location parameter u changes linearly from its value at t₀, the lowest value of t:")
    )
    yield in_a_row([covariate, moving])
    moving_scale = r",\qquad \ln\alpha = \ln\alpha_{0} + \alpha_{1}\left(t - t_{0}\right)"
    yield Equation(r"u = u_{0} + u_{1}\left(t - t_{0}\right)" + moving_scale * (fitted.slopes > 1))
    yield Text(
        "The significance of the trend is assessed with the likelihood ratio test: the deviance, which is twice the "
        "gain in log-likelihood, is compared with a chi-square distribution with one degree of freedom for each slope. "
        "The confidence limits are percentiles of the flows given by sets of parameters weighted by their likelihood."
    )
    if fitted.is_in_time:
        yield Text(
            "The risk R that a flow Q is exceeded during the design life follows from the distribution function F of "
            "each year t in that period:"
        )
        yield Equation(r"R = 1 - \prod F_{t}\left(Q\right)")
