"""A fitted distribution as a method states it: the equation, the values used, and one flood to check by hand."""

from collections.abc import Iterator

import numpy as np

from addin.model.report import Equation, Item
from addin.studies.sections import posterior_items, references
from calc.arrays import Floats
from calc.frequency.distribution import Distribution, equation_values
from calc.frequency.families.logarithmic import Logarithmic
from calc.frequency.families.zeros import WithZeros, flowing_part
from calc.frequency.fitted import Fit
from calc.frequency.fitting import METHODS
from calc.frequency.historical.fitting import HistoricalFit
from calc.frequency.lmoments import sample_lmoments, sample_moments
from calc.messages import Text, in_a_row

REFERENCES = (references.HOSKING_AND_WALLIS, references.RAO_AND_HAMED)
FLOW_GAPS = ("bound", "threshold")
"""The numbers in the notes of a fit that are in the unit of its record."""


def distribution_items(
    model: Distribution, fit: Fit | None, sample: Floats | None, years: float, unit: Text | str, symbol: str = "Q"
) -> list[Item]:
    """``fit`` is None for a typed model. The flood of so many ``years`` is worked out."""
    flowing, flood = flowing_part(model), float(model.quantile(years))
    said: list[Item] = [
        Text(
            "The {family} distribution is adopted. It gives the flow {symbol} whose annual exceedance probability is "
            "1 − F = 1/T, where T is the return period:",
            family=model.title,
            symbol=symbol,
        ),
        Equation(flowing.equation.replace("Q", symbol[0] + f"_{{{symbol[1:]}}}" * (len(symbol) > 1))),
    ]
    if symbols := list(_symbols(flowing, flood)):
        said.append(in_a_row(symbols))
    if isinstance(model, WithZeros):
        said += [
            Text(
                "That distribution describes only the years with flow. A fraction p₀ = {share:.4g} of the years is "
                "dry, so the annual exceedance probability is:",
                share=model.zero_probability,
            ),
            Equation(r"\frac{1}{T} = \left(1 - p_{0}\right)\left(1 - F\right)"),
        ]
    said += (
        _estimation(flowing, fit, sample)
        if fit
        else [Text("Its parameters were specified by the engineer, and were not fitted in this study.")]
    )
    worked = Text(
        "The equation is evaluated with {values}. For example, T = {years} years gives 1 − F = {chance:.4g} and "
        "{symbol} = {flood:.4g} {unit}.",
        values=[_value(name, value) for name, value in equation_values(flowing, flood).items()],
        years=years,
        chance=float(flowing.exceedance(flood)),
        flood=flood,
        symbol=symbol,
        unit=unit,
    )
    return [*said, worked]


def _symbols(model: Distribution, flood: float) -> Iterator[Text]:
    """What the symbols of the model's equation stand for."""
    symbols = set(equation_values(model, flood))
    if "u₁" in symbols:
        yield Text(
            "Here G₁ and G₂ are the Gumbel distributions of the two populations of floods, each with its location "
            "parameter u and its scale parameter α."
        )
    elif symbols >= {"u", "α", "k"}:
        yield Text("Here u, α and k are the location, scale and shape parameters.")
    elif symbols >= {"u", "α"}:
        yield Text("Here u and α are the location and scale parameters.")
    elif "k" in symbols:
        yield Text("Here {scale} and k are the scale and shape parameters.", scale=model.symbols["scale"])
    elif isinstance(model, Logarithmic):
        yield Text("Here μ and σ are the mean and standard deviation of the decimal logarithms.")
    elif "μ" in symbols:
        yield Text("Here μ and σ are the mean and the standard deviation.")
    if "γ" in symbols:
        yield Text("K is the Pearson III frequency factor, which depends on F and on the skew γ.")
    if r"\Phi" in model.equation:
        yield Text("Φ is the standard normal distribution function.")


def _value(symbol: str, value: float) -> Text:
    return Text("{symbol} = {value:.5g}", symbol=symbol, value=value)


def _estimation(model: Distribution, fit: Fit, sample: Floats | None) -> list[Item]:
    method = METHODS[fit.method]
    is_plain = type(fit) is Fit and len(model.values) <= 3  # No history, prior or second population.
    if sample is None or not is_plain or fit.method not in ("lmoments", "moments", "ml"):
        how = Text(
            "Its parameters were estimated from {count} years of data by {method}.", count=fit.size, method=method
        )
        if isinstance(fit, HistoricalFit) and fit.size > fit.gauged_years:
            how = Text(
                "The distribution was fitted by {method} to {gauged} gauged years and {others} years of historical "
                "information.",
                method=method,
                gauged=fit.gauged_years,
                others=fit.size - fit.gauged_years,
            )
        return [how, *posterior_items.choice_items(fit)]
    values = sample[sample > 0] if fit.zero_years else sample
    if fit.method == "ml":
        return [
            Text(
                "Its parameters were estimated from the {count} annual values by maximum likelihood (Rao and Hamed, "
                "2000). The log-likelihood at the maximum is {total:.5g}.",
                count=values.size,
                total=float(model.log_density(values).sum()),
            )
        ]
    is_logarithmic = isinstance(model, Logarithmic)
    values = np.log10(values) if is_logarithmic else values
    if fit.method == "moments":
        symbols, statistics = ("m", "s", "g"), np.array(sample_moments(values))
        how = Text("Its parameters were estimated by the method of moments (Rao and Hamed, 2000).")
    else:
        symbols, statistics = ("l₁", "l₂", "t₃"), sample_lmoments(values, 3)
        how = Text("Its parameters were estimated by the method of L-moments (Hosking and Wallis, 1997).")
    used = [_value(symbol, float(value)) for symbol, value in zip(symbols, statistics, strict=True)]
    sample_values = {"count": values.size, "statistics": used[: len(model.values)]}
    sentence = in_a_row(
        [
            how,
            Text(
                "The sample statistics of the decimal logarithms of the {count} annual values are {statistics}.",
                **sample_values,
            )
            if is_logarithmic
            else Text("The sample statistics of the {count} annual values are {statistics}.", **sample_values),
        ]
    )
    is_stated = fit.method == "lmoments" and model.lmoment_equations
    return [sentence, *([Equation(model.lmoment_equations)] if is_stated else [])]
