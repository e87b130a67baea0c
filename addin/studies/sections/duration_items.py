"""What a study says of design floods by flow and duration."""

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW
from addin.model.report import Equation, Findings, Item
from addin.studies.models import shared
from addin.studies.models.flow_duration import DurationFloods
from addin.studies.sections import daily_items, fit_items, posterior_items, record_items
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.fitting import FAMILIES
from calc.messages import Text, in_a_row
from calc.studies.flow_duration import FlowDuration

REFERENCE = (
    "Carrizosa, E. E., Arganis, J. M. L. and Domínguez, M. R. Actualización de avenidas de diseño de la presa "
    "Luis L. León. Instituto de Ingeniería, UNAM."
)


def section(inputs: Inputs, floods: DurationFloods, screening_key: str | None = None) -> Findings:
    daily, fits = floods.fitted.curves.chosen[0].fit, _fits(inputs, floods.fitted)
    if isinstance(daily, BayesFit):
        fits.append(
            Text(
                "The parameters adopted for each duration are the mode of its posterior distribution. {priors}",
                priors=daily.assumptions,
            )
        )
    references = [REFERENCE, *fit_items.REFERENCES, *posterior_items.references(daily)]
    return (
        daily_items.record_section(inputs, floods.record, screening_key)
        + Findings(data=[_largest(inputs, floods)])
        + record_items.quality_section(floods.screening)
        + Findings(method=fits, references=references).about(outline.MEAN_FLOWS)
        + Findings(method=_hydrographs(floods.fitted), checks=floods.remarks).about(outline.SHAPES)
    )


def _largest(inputs: Inputs, floods: DurationFloods) -> Text:
    maxima = floods.fitted.maxima[:, 0]
    return Text(
        "Over the {count} years analysed, the annual maximum daily flow has a mean of {mean:.4g} {unit}, and its "
        "highest value is {largest:.4g} {unit}, in {year}.",
        count=maxima.size,
        mean=maxima.mean(),
        largest=maxima.max(),
        year=floods.years[int(maxima.argmax())],
        unit=FLOW.unit(inputs.units),
    )


def _fits(inputs: Inputs, result: FlowDuration) -> list[Item]:
    years, unit = inputs[shared.DESIGN_RETURN_PERIOD], FLOW.unit(inputs.units)
    daily = result.curves.chosen[0].fit
    family = daily.distribution.name if isinstance(daily, BayesFit) else result.inputs.choices.distribution
    choice = (
        Text(
            "The {family} distribution is fitted separately to the annual maxima of each duration.",
            family=FAMILIES[family].title,
        )
        if family
        else Text(
            "Several distributions are fitted to the annual maxima of each duration, and the one with the smallest "
            "standard error of fit is adopted."
        )
    )
    error = Text(
        "The goodness of fit is measured by the standard error of fit SE. It compares the N ranked maxima x with the "
        "fitted values at their Weibull plotting positions, and allows for the number of parameters p:"
    )
    return [
        Text(
            "The design floods are derived by the method of the Instituto de Ingeniería of UNAM (Carrizosa, Arganis "
            "and Domínguez). For each duration from 1 to {days} days, the largest mean flow of each year is taken from "
            "the daily record. Periods that span a gap in the record or the end of a year are not considered.",
            days=result.inputs.longest_duration,
        ),
        in_a_row([choice, error]),
        Equation(r"SE = \sqrt{\frac{\sum \left(x_{i} - \hat{x}_{i}\right)^{2}}{N - p}}"),
        Text(
            "The fit of the 1-day flows is set out as an example. The {family} distribution gives the flow Q whose "
            "annual exceedance probability is 1 − F = 1/T, where T is the return period:",
            family=daily.distribution.title,
        ),
        *fit_items.distribution_items(daily.distribution, daily, result.maxima[:, 0], years, unit)[1:],
    ]


def _hydrographs(result: FlowDuration) -> list[Item]:
    said = [
        Text(
            "These daily flows are arranged in alternating blocks: the first is placed at the centre of the "
            "hydrograph, the second after it, the third before it, and so on."
        )
    ]
    if result.peak_fit or result.inputs.peak_factor:
        said += [
            Text("The central day is then reshaped to reach the instantaneous peak, without changing its volume."),
            Text(
                "That peak is obtained from the annual peak flows, fitted with the same distribution as the 1-day "
                "flows."
            )
            if result.peak_fit
            else Text(
                "That peak is taken as {factor} times the mean flow of the day.", factor=result.inputs.peak_factor
            ),
        ]
    return [
        Text(
            "Each design hydrograph is built to reproduce, for every duration, the mean flow Q of its return period. "
            "It is built one day at a time. The flow q of the k-th day added is the difference between the total flow "
            "over k days and the total over k − 1 days:"
        ),
        Equation(r"q_{k} = k\,\bar{Q}_{k} - \left(k - 1\right)\bar{Q}_{k-1}"),
        in_a_row(said),
    ]
