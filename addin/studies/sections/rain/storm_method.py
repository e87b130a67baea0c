"""The rainfall method as an annex states it. Each step's equation and source come from what computes it."""

from collections.abc import Iterable, Iterator

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW, RAIN, RAIN_RATE
from addin.model.report import Equation, Findings, Item, under
from addin.studies.models import basin, rain, shared
from addin.studies.models.rainfall import PATTERN, RationalCheck, Storms
from addin.studies.sections import fit_items, posterior_items, worked_flood
from addin.studies.sections.rain import storm_data
from calc.frequency.bayes.fitting import BayesFit
from calc.levels.rainfall import PEAK_POSITIONS, Variation
from calc.messages import Formula, Text
from calc.rain.depths import DepthTable, DurationCurve, hershfield_formula, spanish_areal_formula
from calc.rain.response import LAG_SHARE, concentration_formula

JOINT_PROBABILITY = Topic(Chapter.ROUTING, 30, Text("Joint probability analysis"))


def section(inputs: Inputs, storms: Storms, rational: RationalCheck | None, *, has_dam: bool) -> Findings:
    steps: dict[Topic, list[Item | Formula]] = {
        outline.RAIN: [*_frequency(inputs, storms.known)],
        outline.STORMS: [*_storms(inputs, storms), _durations(storms, has_dam)],
        outline.RUNOFF: [*_runoff(inputs, storms)],
        storm_data.RATIONAL: [rational.found.formula] if rational and rational.found else [],
        outline.ROUTING: _routing() if has_dam else [],
    }
    sources = [step.source for part in steps.values() for step in part if isinstance(step, Formula) and step.source]
    return Findings(
        method=[item for topic, part in steps.items() for item in under(topic, _printed(part))],
        references=[
            *(fit_items.REFERENCES if storms.known.fit else ()),
            *posterior_items.references(storms.known.fit),
            *sources,
        ],
    )


def variation_section(inputs: Inputs, storms: Storms, variation: Variation) -> Findings:
    return Findings(method=list(_variation(inputs, storms, variation))).about(JOINT_PROBABILITY)


def _printed(steps: Iterable[Item | Formula]) -> Iterator[Item]:
    for step in steps:
        if isinstance(step, Formula):
            yield from filter(None, [step.words, *map(Equation, step.equations)])
        else:
            yield step


def _storms(inputs: Inputs, storms: Storms) -> Iterator[Item | Formula]:
    known, model = storms.known, storms.leading
    yield from model.rain.formulas(model.durations[-1])
    if rain.HERSHFIELD_K in inputs:
        assert known.record is not None
        yield hershfield_formula(known.record, inputs[rain.HERSHFIELD_K], RAIN.unit(inputs.units))
    elif rain.PMP_DEPTHS in inputs:
        yield Text(
            "The probable maximum precipitation of each duration is specified as input data, and is not estimated in "
            "this study."
        )
    yield _area(inputs, model.areal)
    yield model.layout.formula(model.step)


def _frequency(inputs: Inputs, known: rain.KnownRain) -> Iterator[Item]:
    if known.fit:
        model, years, unit = known.fit.distribution, inputs[shared.DESIGN_RETURN_PERIOD], RAIN.unit(inputs.units)
        yield Text(
            "The {family} distribution is adopted for the annual maximum daily rainfall Pd. In its equation, F is the "
            "non-exceedance probability, so the rainfall with a return period of T years has an annual exceedance "
            "probability of 1 − F = 1/T.",
            family=model.title,
        )
        yield from fit_items.distribution_items(model, known.fit, known.record, years, unit, "Pd")[1:]
        if isinstance(known.fit, BayesFit):
            yield (
                Text(
                    "The prior distributions used in this fit were chosen for river floods, and have not been "
                    "validated for rainfall."
                )
                if known.fit.beliefs
                else Text(
                    "No prior information is used, and the adopted parameters are the mode of the posterior "
                    "distribution."
                )
            )
        yield from known.account
    elif known.frequency:
        yield Text(
            "The point rainfall of each return period is specified as input data, so no distribution is fitted. "
            "Intermediate return periods are interpolated linearly on Gumbel probability paper, and no design storm is "
            "built outside the range given."
        )


def _area(inputs: Inputs, factor: float | DurationCurve) -> Text | Formula:
    if isinstance(factor, DurationCurve):
        return Text(
            "The point rainfall is converted to the mean over the catchment with the areal reduction factor specified "
            "for each duration."
        )
    if rain.areal_rule(inputs) == rain.NORMA:
        return spanish_areal_formula(factor)
    if factor == 1:
        return Text("No areal reduction is applied to the rainfall.")
    return Text(
        "The point rainfall is converted to the mean over the catchment with a specified areal reduction factor of "
        "{factor}.",
        factor=factor,
    )


def _runoff(inputs: Inputs, storms: Storms) -> Iterator[Item | Formula]:
    units, unit = inputs.units, RAIN.unit(inputs.units)
    yield storms.basin.loss.formula(unit, RAIN_RATE.unit(units))
    if (uses := inputs.get(basin.LAND_USES)) and uses.field.quantity is RAIN:
        yield Text(
            "The area-weighted mean of the runoff thresholds of the land uses is {value:.4g} {unit}.",
            value=uses.mean,
            unit=unit,
        )
    elif uses:
        yield Text("The area-weighted mean of the curve numbers of the land uses is {value:.4g}.", value=uses.mean)
    if basin.THRESHOLD_FACTOR in inputs:
        yield Text(
            "The threshold P0 includes a correction factor β = {factor}, which is the same for all return periods.",
            factor=inputs[basin.THRESHOLD_FACTOR],
        )
    if length := inputs.get(basin.CHANNEL_LENGTH):
        yield concentration_formula(length, inputs[basin.CHANNEL_SLOPE], inputs[basin.FORMULA], units)
    elif basin.UNIT_HYDROGRAPH not in inputs:
        yield Text(
            "A time of concentration tc = {hours:.4g} h is adopted.", hours=storms.basin.response.lag / LAG_SHARE
        )
    yield from storms.basin.flow_formulas(storms.leading.step, unit, FLOW.unit(units))


def _durations(storms: Storms, has_dam: bool) -> Text:
    hours = list(storms.leading.durations)
    if len(hours) == 1:
        return Text("A single storm duration, of {hours} h, is analysed.", hours=hours[0])
    if has_dam:
        return Text(
            "Storm durations of {hours} h are analysed. The critical storm is the one that produces the highest "
            "reservoir level.",
            hours=hours,
        )
    return Text(
        "Storm durations of {hours} h are analysed. The critical storm is the one that produces the highest peak flow.",
        hours=hours,
    )


def _routing() -> list[Item | Formula]:
    said = Text(
        "The flood of each storm is routed through the reservoir by the modified Puls method. It solves the continuity "
        "equation in each time step Δt, where S is the storage, I the inflow and O the outflow."
    )
    return [said, worked_flood.CONTINUITY]


def _variation(inputs: Inputs, storms: Storms, variation: Variation) -> Iterator[Item]:
    yield Text(
        "The design storm method assigns to a reservoir level the return period of the rainfall that causes it. The "
        "joint probability analysis also treats as random the conditions in which the rain falls, such as the storm "
        "pattern, and assumes that they are independent of the rainfall. Each combination i of those conditions has a "
        "probability wi, and requires rainfall of return period Ti for the reservoir to exceed a level z. The return "
        "period T of that level follows from the sum over all the combinations."
    )
    yield Equation(r"\frac{1}{T\left(z\right)} = \sum_{i} \frac{w_{i}}{T_{i}\left(z\right)}")
    if PATTERN in inputs:
        yield Text("All the specified storm patterns are taken as equally probable.")
    else:
        yield Text(
            "Hyetographs with their peak at {percents} % of the duration are taken as equally probable.",
            percents=[100 * position for position in PEAK_POSITIONS],
        )
    if variation.wetness_spread > 1:
        yield Text(
            "The antecedent moisture is represented by a lognormal distribution of the rainfall lost before runoff "
            "begins, whose median is the adopted value. In 10 % of storms the loss exceeds the median multiplied by "
            "{factor}, and in another 10 % it is less than the median divided by {factor}. That factor is an "
            "assumption, and has not been calibrated. The dry, average and wet conditions of the NRCS correspond to a "
            "factor of about 2.3.",
            factor=variation.wetness_spread,
        )
    if storms.known.frequency and isinstance(storms.known.frequency.source, DepthTable):
        yield Text(
            "For this sum only, the specified rainfall depths are extrapolated linearly on Gumbel probability paper."
        )
