"""The data and the method of the downstream-risk study, as its annex states them."""

from collections.abc import Iterator

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.operation import PENALTY
from addin.inputs.kinds.river import LAND, REACH_FIELDS
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import LENGTH, LEVEL
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, Table, under
from addin.studies.downstream_risk import exceedance
from addin.studies.downstream_risk.analysis import Analysis
from addin.studies.downstream_risk.chain import Starts
from addin.studies.downstream_risk.comparison import name_of
from addin.studies.models import operation
from addin.studies.models.dam import OWN_OUTLETS
from addin.studies.models.months import season_name
from addin.studies.sections import dam_items, items, operation_items
from calc.messages import Text, in_a_row
from calc.river.profile import Valley
from calc.studies.downstream_risk import RiskInputs, RiskResult

_MOST_CURVES = 5


_VALLEY = Topic(Chapter.DATA, 35, Text("The river downstream"))
_POLICIES = Topic(Chapter.OPERATION, 15, Text("Policies compared"))


def purpose(result: RiskResult) -> Findings:
    if result.costs:
        aim = Text(
            "This annex estimates the frequency of the peak outflows from the dam, and the expected annual damage "
            "downstream."
        )
    else:
        aim = Text(
            "This annex estimates the frequency of the peak outflows from the dam, and of the levels that the "
            "reservoir reaches."
        )
    way = Text(
        "The design floods are routed from each level that the reservoir may have when a flood arrives, and the "
        "results are weighted by the probability of that level. They are compared with those of the usual assumption, "
        "that the reservoir is full."
    )
    if len(names := [name_of(outcome, result) for outcome in result.outcomes]) == 1:
        return items.purpose(aim, way)
    several = Text(
        "The study compares {count} operating scenarios. The detailed results refer to the first, “{name}”.",
        count=len(names),
        name=names[0],
    )
    return items.purpose(aim, way, several)


def starts_section(inputs: Inputs, analysis: Analysis) -> Findings:
    starts = analysis.starts
    findings = Findings(method=dam_items.gated_policies(analysis.spillways)).about(outline.OUTLETS)
    if model := analysis.spillways.get(OWN_OUTLETS):
        findings += dam_items.description(inputs, model.dam)
    if starts.model:
        terms, result = next(iter(starts.operations.values()))
        if not analysis.floods.fitted:  # Else the floods have described the record.
            findings += operation_items.inflow_section(inputs, starts.model, result)
        simulated = Text(
            "The reservoir level at the start of a flood depends on the operating policy. Its distribution is obtained "
            "by simulating the policy, as described in the chapter on reservoir operation."
        )
        findings += operation_items.section(terms, result) + Findings(data=[simulated]).about(outline.ROUTING)
        findings += Findings(data=_policies(starts)).about(_POLICIES)
    if not starts.observed:
        return findings
    observed = Text(
        "The distribution of observed levels is formed from the {count} readings of the flood season ({season}), all "
        "with the same weight.",
        count=int(starts.observed.count.sum()),
        season=season_name(operation.season_of(inputs)),
    )
    weighed = Text(
        "The initial level is taken from the observed reservoir levels. Each observation is weighted by the share of "
        "the floods that occurs in its month."
    )
    return findings + Findings(data=[weighed if starts.weighs_months else observed]).about(outline.ROUTING)


def _policies(starts: Starts) -> list[Item]:
    if len(starts.operations) == 1:
        return []
    terms, results = zip(*starts.operations.values(), strict=True)
    columns = [
        Column("policy", Text("Policy"), starts.operations),
        Column("guide_level", Text("Guide level"), [study.season_level for study in terms], LEVEL),
        Column("spill_penalty", Text("Spill penalty"), [result.penalties.spill for result in results], PENALTY),
        Column("deficit_penalty", Text("Deficit penalty"), [result.penalties.deficit for result in results], PENALTY),
    ]
    intro = Text(
        "{exhibit} defines the operating policies that are compared as scenarios. A guide level is the highest level "
        "allowed during the flood season. The previous section describes the first policy, and the others differ from "
        "it only in these values."
    )
    return [Table(None, Text("Operating policies"), columns, intro=intro)]


def section(inputs: Inputs, study: RiskInputs, result: RiskResult) -> Findings:
    return Findings(
        data=[
            *items.reservoir_items(result.outcomes[0].reservoir),
            *under(_VALLEY, _valley(study.valley) if study.valley else ()),
        ],
        method=[
            *under(outline.ROUTING, _routing(study)),
            *under(exceedance.RIVER, _river(study)),
            *under(exceedance.DAMAGE, _damage(inputs, study, result)),
        ],
        checks=under(outline.FLOODS, [floods_table(inputs, study), _floods_chart(study)]),
    )


def _routing(study: RiskInputs) -> Iterator[Item]:
    routed = Text(
        "Each design flood is routed through the reservoir from each initial level, by solving the continuity equation "
        "with the trapezoidal rule."
    )
    if study.floods_between:
        between = Text(
            "Floods of intermediate return periods T are built in the same way and routed too, at steps of 0.1 in the "
            "Gumbel reduced variate y."
        )
    else:
        between = Text(
            "Floods of intermediate return periods T are interpolated between the design floods and routed too, at "
            "steps of 0.1 in the Gumbel reduced variate y."
        )
    yield in_a_row([routed, between])
    yield Equation(r"y = -\ln\left(-\ln\left(1 - \frac{1}{T}\right)\right)")
    yield Text(
        "The size of the flood is assumed to be independent of the initial level. The probability that the peak "
        "outflow Q exceeds a value q is found for each initial level hk, and multiplied by the probability of that "
        "level. The sum of these products is the total probability. The highest reservoir level is treated in the same "
        "way."
    )
    yield Equation(r"P\left(Q > q\right) = \sum_{k} P\left(Q > q \mid h_{k}\right)\,P\left(h_{k}\right)")


def _river(study: RiskInputs) -> Iterator[Item]:
    if channel := study.channel:
        yield Text(
            "The outflow is routed from the dam to the land at risk by the Muskingum method, which relates the storage "
            "S of a reach to its inflow I and outflow O. The travel time is K = {hours} h, the weighting factor is x "
            "= {weighting}, and the number of subreaches is {count}. The damage is determined by the peak flow that "
            "arrives.",
            hours=channel.travel_time,
            count=channel.subreaches,
            weighting=channel.weighting,
        )
        yield Equation(r"S = K\left(x\,I + \left(1 - x\right) O\right)")
    if valley := study.valley:
        yield Text(
            "Steady water surface profiles are computed by the standard step method, working upstream from the last "
            "cross-section. The energy equation below links an upstream section 1 to a downstream section 2, a "
            "distance L apart. In it, z is the water level, v the mean velocity, α the velocity coefficient, Q the "
            "flow and he the contraction or expansion loss. The conveyance K is the sum of those of the channel and "
            "the overbanks, by Manning's formula."
        )
        yield Equation(
            r"z_{1} + \frac{\alpha_{1} v_{1}^{2}}{2g} = z_{2} + \frac{\alpha_{2} v_{2}^{2}}{2g}"
            r" + L\left(\frac{2Q}{K_{1} + K_{2}}\right)^{2} + h_{e}"
        )
        yield in_a_row(
            [_boundary(valley), Text("The flooded area is the water surface outside the banks of the channel.")]
        )


def _boundary(valley: Valley) -> Text:
    values = {"slope": valley.slope, "level": valley.downstream_level, "unit": LEVEL.unit(valley.units)}
    if valley.downstream_level is None:
        return Text(
            "The boundary condition at the last cross-section is normal depth for a slope of {slope:.3g}.",
            slope=valley.slope,
        )
    if valley.slope is None:
        return Text(
            "The boundary condition at the last cross-section is a water level of {level:.2f} {unit}, or critical "
            "depth if that is higher.",
            level=valley.downstream_level,
            unit=values["unit"],
        )
    return Text(
        "The boundary condition at the last cross-section is the higher of a water level of {level:.2f} {unit} and "
        "normal depth for a slope of {slope:.3g}.",
        **values,
    )


def _damage(inputs: Inputs, study: RiskInputs, result: RiskResult) -> Iterator[Item]:
    if (cost := study.unit_cost) is not None:
        yield Text(
            "The damage is the flooded area multiplied by a unit cost of {cost} currency units per {unit}.",
            unit=LAND.unit(inputs.units),
            cost=cost,
        )
    if result.costs:
        yield Text(
            "The expected annual damage E(C) is the area under the curve of the damage C against its annual exceedance "
            "probability P."
        )
        yield Equation(r"\mathrm{E}\left(C\right) = \int_{0}^{1} C\,dP")


def floods_table(inputs: Inputs, study: RiskInputs) -> Table:
    floods = sorted(study.floods.items())
    columns = [
        items.period_column(years for years, _ in floods),
        items.peak_column(flood.peak for _, flood in floods),
        items.volume_column(flood.volume(inputs.units) for _, flood in floods),
    ]
    intro = Text("{exhibit} gives the peak flow and the volume of the design floods that enter the reservoir.")
    return Table(None, Text("Design floods"), columns, intro=intro)


def _floods_chart(study: RiskInputs) -> Chart:
    shown = items.at_most(_MOST_CURVES, sorted(study.floods.items(), reverse=True))
    series = [Series(items.period_label(years), flood.time, flood.flow) for years, flood in shown]
    intro = Text("{exhibit} shows the inflow hydrographs, each labelled with its return period T in years.")
    return Chart(Text("Design hydrographs"), items.TIME_AXIS, items.FLOW_AXIS, series, intro=intro)


def _valley(valley: Valley) -> list[Item]:
    unit = LENGTH.unit(valley.units)
    series = [
        Series(Text("{distance} {unit}", distance=cross.distance, unit=unit), cross.station, cross.level)
        for cross in items.at_most(_MOST_CURVES, valley.sections)
    ]
    table_intro = Text(
        "The river is described by {count} cross-sections. {exhibit} gives the distance of each from the dam, the "
        "offsets of its banks across the section, its Manning roughness n and its coefficients of contraction and "
        "expansion loss.",
        count=len(valley.sections),
    )
    chart_intro = Text("{exhibit} shows cross-sections along the reach, each labelled with its distance from the dam.")
    return [
        Table(None, Text("Banks and roughness"), items.field_columns(REACH_FIELDS, valley.sections), intro=table_intro),
        Chart(Text("Cross-sections"), Axis(Text("Offset"), LENGTH), items.LEVEL_AXIS, series, intro=chart_intro),
    ]
