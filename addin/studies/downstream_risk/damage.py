"""Down the river: water profiles, flooded area, and the curve of damage against probability."""

from collections.abc import Iterator

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.river import DISTANCE, LAND, MONEY, MONEY_A_YEAR
from addin.model.quantities import FLOW, LENGTH, LEVEL, YEARS, Quantity
from addin.model.report import Axis, Chart, Column, Facts, Findings, Item, Series, Table, fact, under
from addin.studies.downstream_risk import exceedance
from addin.studies.downstream_risk.comparison import name_of
from addin.studies.sections import items
from calc.messages import Text
from calc.return_periods import return_period_of
from calc.river.damage import FlowCurve
from calc.river.profile import Profiles
from calc.studies.downstream_risk import RiskResult, Scenario

OUTPUTS = items.Outputs(
    expected_damage=Text("Expected annual damage"),
    damage_curve=Text("Damage and its exceedance probability"),
    water_profiles=Text("Water surface profiles"),
)
_MOST_ROWS, _MOST_NAMED, _PROFILES_SHOWN = 25, 6, 4
_NOTABLE_SHARE = 0.01


def section(inputs: Inputs, result: RiskResult) -> Findings:
    if (curve := result.costs or result.areas) is None:
        return Findings()
    checks = under(exceedance.RIVER, _profile_items(result.profiles) if result.profiles else [])
    results = under(exceedance.DAMAGE if result.costs else exceedance.RIVER, _results(result, curve))
    return Findings(warnings=[*_warnings(inputs, result)], results=results, checks=checks)


def _warnings(inputs: Inputs, result: RiskResult) -> Iterator[Text]:
    for table in filter(None, (result.areas, result.costs)):
        yield from _table_warnings(inputs, table, result)
    if result.costs:
        for outcome in result.outcomes:
            yield from _frequent_flood_warnings(outcome, result.costs, name_of(outcome, result))
    if result.profiles:
        yield from _profile_warnings(result.profiles)


def _results(result: RiskResult, curve: FlowCurve) -> Iterator[Item]:
    outcome = result.outcomes[0]
    if result.costs:
        yield _expected(outcome, result.costs)
    flows = curve.flow if curve.flow.size <= _MOST_ROWS else exceedance.round_flows(outcome.river)

    def within(table: FlowCurve | None) -> np.ndarray:
        return np.where(flows <= table.flow[-1], table.at(flows), np.nan) if table else np.full(flows.size, np.nan)

    columns = [
        items.flow_column(flows),
        Column("flooded_area", Text("Flooded area"), within(result.areas), LAND),
        Column("cost", Text("Damage"), within(result.costs), MONEY),
        *exceedance.probability_columns(outcome, outcome.river, flows),
    ]
    intro = Text(
        "{exhibit} gives the consequences of each peak flow in the river and the probability that the flow is "
        "exceeded, first with a variable initial level and then with a full reservoir."
    )
    yield OUTPUTS.table("damage_curve", columns, intro=intro)
    if result.costs:
        yield _damage_chart(outcome, result.costs)
    if result.areas:
        title = Text("Flooded area")
        series = [Series(title, result.areas.flow, result.areas.value)]
        intro = Text("{exhibit} shows the flooded area against the flow in the river.")
        yield Chart(title, items.FLOW_AXIS, Axis(title, LAND), series, intro=intro, topic=exceedance.RIVER)


def _table_warnings(inputs: Inputs, table: FlowCurve, result: RiskResult) -> Iterator[Text]:
    flows = np.concatenate([outcome.river.highest.ravel() for outcome in result.outcomes])
    unit = FLOW.unit(inputs.units)
    if flows.max() > table.flow[-1] * (1 + 1e-9):
        yield Text(
                "The floods reach {flow:.4g} {unit}, but the table of areas or costs ends at {last} {unit}. Its last "
                "value is used for larger flows, so the expected values are lower bounds. Extend the table.",
                flow=flows.max(), unit=unit, last=table.flow[-1],
            )  # fmt: skip
    if table.value[0] > 0 and flows.min() < table.flow[0] and (result.profiles is None or table is not result.areas):
        yield Text(
                "The first area or cost of the table, at {flow:.4g} {unit}, is not zero. For smaller flows it is "
                "assumed to be proportional to the flow. Add a row for the flow at which damage begins.",
                flow=table.flow[0], unit=unit,
            )  # fmt: skip
    if np.any(np.diff(table.value) < -_NOTABLE_SHARE * table.value.max()):
        yield Text(
            "In part of the table, the flooded area or the cost decreases as the flow increases. Check the table."
        )


def _frequent_flood_warnings(outcome: Scenario, costs: FlowCurve, name: Text | str) -> Iterator[Text]:
    river, shortest = outcome.river, outcome.river.return_periods[0]
    left_out = (1 - 1 / shortest) * outcome.weights @ (costs.at(river.highest[:, 0]) - costs.at(river.at_rest))
    if np.any(left_out > _NOTABLE_SHARE * outcome.expected(costs)):
        yield Text(
                "In the scenario “{name}”, the most frequent flood analysed, of {years} years, already causes damage. "
                "Smaller floods are not counted, and could add up to {variable:.3g} currency units a year, or "
                "{full:.3g} with a full reservoir. Add a shorter return period.",
                name=name, years=shortest, variable=left_out[0], full=left_out[1],
            )  # fmt: skip


def _expected(outcome: Scenario, costs: FlowCurve) -> Facts:
    river, (damage, full) = outcome.river, outcome.expected(costs)
    longest = river.return_periods[-1]
    tail = outcome.weights @ costs.at(river.highest.max(axis=1)) / longest
    facts = [
        fact("damage", Text("With a variable initial level"), damage, MONEY_A_YEAR),
        fact("damage_full", Text("With a full reservoir"), full, MONEY_A_YEAR),
        fact("longest_return_period", Text("Longest return period analysed"), longest, YEARS),
        fact("tail", Text("Part due to rarer floods, variable initial level"), tail[0], MONEY_A_YEAR),
        fact("tail_full", Text("Part due to rarer floods, full reservoir"), tail[1], MONEY_A_YEAR),
    ]
    note = Text(
        "Floods rarer than those analysed are assigned the damage of the largest one analysed. The integral is taken "
        "over the continuous damage curve, so the trapezoidal rule applied to its tabulated points gives a slightly "
        "different value."
    )
    intro = Text(
        "{exhibit} gives the expected annual damage, and the part of it that is due to floods rarer than those "
        "analysed."
    )
    return OUTPUTS.facts("expected_damage", facts, [note], intro=intro)


def _damage_chart(outcome: Scenario, costs: FlowCurve) -> Chart:
    highest, periods = outcome.river.highest, outcome.river.return_periods
    flows = np.union1d(np.linspace(0, highest.max(), 100), np.quantile(highest, np.linspace(0, 1, 50)))
    flows = flows[flows <= costs.flow[-1]]
    series, chances = [], outcome.total(outcome.river, flows)[0]
    for name, chance in zip((exceedance.VARIABLE, exceedance.FULL), chances, strict=True):
        years = return_period_of(chance)
        is_shown = (years > periods[0] * (1 + 1e-9)) & (years <= periods[-1])
        series.append(Series(name, chance[is_shown], costs.at(flows[is_shown])))
    axes = Axis(Text("Annual exceedance probability"), scale="log"), Axis(Text("Damage"), MONEY)
    intro = Text(
        "{exhibit} shows the damage against its annual exceedance probability, under both assumptions about the "
        "initial level."
    )
    return Chart(OUTPUTS["damage_curve"], *axes, series, intro=intro)


def _profile_warnings(profiles: Profiles) -> Iterator[Text]:
    floods_land = profiles.flooded_area > 0
    for flags, problem in (
        (
            profiles.critical,
            Text(
                "The water surface profile falls to critical depth at some cross-sections, where its level is "
                "therefore uncertain."
            ),
        ),
        (
            profiles.overtopped,
            Text(
                "The water rises above an end of some cross-sections, so the flooded area is underestimated. Extend "
                "those sections."
            ),
        ),
        (
            profiles.too_far_apart,
            Text(
                "The conveyance changes by a factor of more than two between some cross-sections and the next. Add "
                "intermediate sections."
            ),
        ),
    ):
        # A trickle that stays in the channel changes no damage, whatever its profile does.
        counted = flags & (floods_land | (not floods_land.any()))[:, None] | flags & profiles.overtopped
        if (sections := np.flatnonzero(counted.any(axis=0))).size:
            places = [
                Text(
                    "{distance} {length_unit} (for flows from {flow:.3g} {unit})",
                    length_unit=LENGTH.unit(profiles.units),
                    distance=profiles.distance[section],
                    flow=profiles.flow[counted[:, section]][0],
                    unit=FLOW.unit(profiles.units),
                )
                for section in sections[:_MOST_NAMED]
            ]
            yield Text(
                "{problem} The sections affected ({count}) are at these distances from the dam: {places}.",
                problem=problem,
                count=sections.size,
                places=places + ["…"] * (sections.size > _MOST_NAMED),
            )


def _profile_items(profiles: Profiles) -> list[Table | Chart]:
    wanted = profiles.flow[-1] / 2.0 ** np.arange(_PROFILES_SHOWN)
    rows = np.unique(np.abs(profiles.flow - wanted[:, None]).argmin(axis=1))
    unit, distance = FLOW.unit(profiles.units), profiles.distance
    columns = [
        items.flow_column(np.repeat(profiles.flow[rows], distance.size)),
        Column("distance", DISTANCE.title, np.tile(distance, rows.size), DISTANCE.quantity),
        items.level_column(profiles.level[rows].ravel()),
        Column("energy", Text("Energy level"), profiles.energy[rows].ravel(), LEVEL),
        Column("velocity", Text("Velocity"), profiles.velocity[rows].ravel(), Quantity("m/s", "ft/s", decimals=2)),
        Column("flooded_width", Text("Flooded width"), profiles.flooded_width[rows].ravel(), LENGTH),
        Column("critical", Text("Critical depth"), profiles.critical[rows].ravel()),
        Column("overtopped", Text("Exceeds the section"), profiles.overtopped[rows].ravel()),
    ]
    series = [
        Series(Text("{flow:.4g} {unit}", flow=profiles.flow[row], unit=unit), distance, profiles.level[row])
        for row in rows[::-1]
    ]
    series.append(Series(Text("Bed"), distance, profiles.bed, "reference"))
    table = OUTPUTS.table("water_profiles", columns, in_annex=False)
    intro = Text("{exhibit} shows the bed of the river and the water surface for a range of flows.")
    return [Chart(table.title, Axis(DISTANCE.title, DISTANCE.quantity), items.LEVEL_AXIS, series, intro=intro), table]
