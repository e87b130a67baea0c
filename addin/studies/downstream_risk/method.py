"""The data and the method of the downstream-risk study, as its annex states them."""

from collections.abc import Iterator

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.river import LAND, REACH_FIELDS
from addin.model.quantities import LENGTH
from addin.model.report import Axis, Chart, Equation, Findings, Item, Series, Table
from addin.studies.downstream_risk.analysis import Analysis
from addin.studies.models import operation
from addin.studies.models.months import season_name
from addin.studies.sections import dam_items, items, operation_items
from calc.messages import Text
from calc.river.profile import Valley
from calc.studies.downstream_risk import RiskInputs, RiskResult

_MOST_CURVES = 5


def starts_section(inputs: Inputs, analysis: Analysis) -> Findings:
    starts = analysis.starts
    findings = Findings(method=dam_items.gated_policies(analysis.spillways))
    if starts.model:
        if not analysis.floods.fitted:  # Else the floods have described the record.
            findings += operation_items.inflow_section(inputs, starts.model)
        findings += operation_items.section(*next(iter(starts.operations.values())))
    if not starts.observed:
        return findings
    observed = Text(
        "The observed levels are the {count} readings of {season}, each of the same weight.",
        count=int(starts.observed.count.sum()),
        season=season_name(operation.season_of(inputs)),
    )
    weighed = Text(
        "The initial level is taken from the observed reservoir levels. Each observation is weighted by the share of "
        "the floods that occurs in its month."
    )
    return findings + Findings(data=[weighed if starts.weighs_months else observed])


def section(inputs: Inputs, study: RiskInputs, result: RiskResult) -> Findings:
    return Findings(
        data=[*items.reservoir_items(result.outcomes[0].reservoir), *(_valley(study.valley) if study.valley else ())],
        method=[*_steps(inputs, study, result)],
        checks=_floods(inputs, study),
    )


def _steps(inputs: Inputs, study: RiskInputs, result: RiskResult) -> Iterator[Item]:
    yield Text(
        "Every design flood is routed from every starting level h, by continuity in trapezoidal form. So are "
        "{floods}, at steps of 0.1 in the Gumbel variate y; between those, the highest outflow Q and level are "
        "interpolated. The flood is taken as independent of the level that it finds.",
        floods=Text("the floods of other return periods") if study.floods_between else Text("blends of them"),
    )
    yield Equation(r"y = -\ln\left(-\ln\left(1 - \frac{1}{T}\right)\right)")
    yield Equation(r"P\left(Q > q\right) = \sum_{k} P\left(Q > q \mid h_{k}\right)\,P\left(h_{k}\right)")
    if channel := study.channel:
        yield Text(
            "The outflow travels to the land at risk by Muskingum's method, with K = {hours} h in {count} "
            "subreaches and x = {weighting}. The damage follows the peak that arrives.",
            hours=channel.travel_time,
            count=channel.subreaches,
            weighting=channel.weighting,
        )
        yield Equation(r"S = K\left(x\,I + \left(1 - x\right) O\right)")
    if valley := study.valley:
        boundaries = []
        if valley.slope is not None:
            boundaries.append(Text("normal depth for a slope of {slope:.3g}", slope=valley.slope))
        if valley.downstream_level is not None:
            boundaries.append(Text("a level of at least {level}", level=valley.downstream_level))
        yield Text(
            "Steady profiles are computed upstream by the standard step, from the last cross-section ({boundary}). "
            "The channel and each overbank have their own Manning conveyance K; sections are L apart. The flooded "
            "area is the water surface outside the banks.",
            boundary=boundaries,
        )
        yield Equation(
            r"z_{1} + \frac{\alpha_{1} v_{1}^{2}}{2g} = z_{2} + \frac{\alpha_{2} v_{2}^{2}}{2g}"
            r" + L\left(\frac{2Q}{K_{1} + K_{2}}\right)^{2} + h_{e}"
        )
    if (cost := study.unit_cost) is not None:
        yield Text("The cost is the flooded area, in {unit}, times {cost}.", unit=LAND.unit(inputs.units), cost=cost)
    if result.costs:
        yield Text("The expected annual damage is the area under the cost C against its probability of exceedance P.")
        yield Equation(r"\bar{C} = \int_{0}^{1} C\,dP")


def _floods(inputs: Inputs, study: RiskInputs) -> list[Item]:
    floods = sorted(study.floods.items())
    columns = [
        items.period_column(years for years, _ in floods),
        items.peak_column(flood.peak for _, flood in floods),
        items.volume_column(flood.volume(inputs.units) for _, flood in floods),
    ]
    shown = items.at_most(_MOST_CURVES, floods[::-1])
    series = [Series(items.period_label(years), flood.time, flood.flow) for years, flood in shown]
    chart = Chart(Text("Design hydrographs"), items.TIME_AXIS, items.FLOW_AXIS, series)
    return [Table(None, Text("Design floods"), columns), chart]


def _valley(valley: Valley) -> list[Item]:
    unit = LENGTH.unit(valley.units)
    series = [
        Series(Text("{distance} {unit}", distance=cross.distance, unit=unit), cross.station, cross.level)
        for cross in items.at_most(_MOST_CURVES, valley.sections)
    ]
    return [
        Table(None, Text("Banks and roughness"), items.field_columns(REACH_FIELDS, valley.sections)),
        Chart(Text("Cross-sections"), Axis(Text("Offset"), LENGTH), items.LEVEL_AXIS, series),
    ]
