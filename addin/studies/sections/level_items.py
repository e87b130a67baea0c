"""What the studies of reservoir levels report alike."""

from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL, PROBABILITY, YEARS, Quantity
from addin.model.report import Axis, Chart, Column, Findings, Item, Series, Table, fact, under
from addin.studies.models import shared
from addin.studies.models.months import MONTHS
from addin.studies.models.start import DamModel
from addin.studies.sections import items, season_items
from calc.arrays import Floats
from calc.levels.method import LevelMethod
from calc.messages import Text
from calc.reservoir.site import MOST_START_CASES, Site

SAFETY = Text("The design flood and the admissible level")
LIMITS = ((shared.ADMISSIBLE_LEVEL, Text("the admissible level")), (shared.CREST_LEVEL, Text("the dam crest")))
EXTEND_TABLE = Text("The water rises above the last level of the reservoir table. Extend the table to higher levels.")
ABOVE_TABLE = Text("a level above the reservoir table")
DASH_NOTE = Text("A dash means that the water rises above the last level of the reservoir table.")
STATISTICS = {"best_fit": Text("Best fit"), "expected": Text("Expected")}
RAREST_QUOTED = 1_000_000  # In years. No record can tell rarer levels apart.
LEVEL_ERROR = Quantity("m", "ft", decimals=3)
FLOW_ERROR = Quantity("m³/s", "cfs", digits=2)


def safety_facts(years: float, level: float, outflow: float, admissible: float | None, reached: float) -> list[Column]:
    """``reached`` is the admissible level's return period."""
    freeboard = None if admissible is None else admissible - level
    return [
        fact("design_return_period", Text("Design return period"), years, YEARS),
        fact("design_level", Text("Design level"), level, LEVEL),
        fact("design_outflow", Text("Design outflow"), outflow, FLOW),
        fact("admissible_level", Text("Admissible level"), admissible, LEVEL),
        fact("freeboard", Text("Freeboard to the admissible level"), freeboard, LEVEL),
        fact("return_period", Text("Return period of the admissible level"), reached, YEARS),
    ]


def period_in_words(years: float) -> Text:
    if years <= RAREST_QUOTED:
        return Text("{years:.3g} years", years=float(f"{years:.3g}"))
    return Text("over {years} years", years=RAREST_QUOTED)


def with_rounded_periods(findings: Findings) -> Findings:
    """Pages give computed return periods to three digits, as sentences do; named outputs keep every digit."""
    exact: list[Table] = []

    def rounded(column: Column) -> Column:
        if column.quantity != YEARS:
            return column
        # A whole number of years was specified, not computed.
        values = [
            float(f"{years:.3g}") if isinstance(years, float) and years > 1000 and round(years, 6) % 1 else years
            for years in column.values
        ]
        return column if values == column.values else Column(column.key, column.title, values, YEARS)

    def shown(item: Item) -> Item:
        if not isinstance(item, Table) or (columns := [*map(rounded, item.columns)]) == [*item.columns]:
            return item
        if item.key:
            exact.append(item)
        return replace(item, key=None, columns=columns)

    results, checks = [*map(shown, findings.results)], [*map(shown, findings.checks)]
    outputs = [*findings.outputs, *exact]
    opening = [*map(shown, findings.opening)]
    return replace(findings, results=results, checks=checks, opening=opening, outputs=outputs)


def above_table_verdict(years: float) -> Text:
    return Text("The {years}-year level lies above the reservoir table.", years=years)


def admissible_verdict(level: float, unit: Text | str, reached: float, years: float) -> Text:
    values = {"level": level, "unit": unit, "period": period_in_words(reached), "years": years}
    if reached >= years:
        return Text(
            "The admissible level of {level:.2f} {unit} has a return period of {period}, which meets the {years} "
            "years required.",
            **values,
        )
    return Text(
        "The admissible level of {level:.2f} {unit} has a return period of {period}, which falls short of the {years} "
        "years required.",
        **values,
    )


def level_with_margins(inputs: Inputs, level: float) -> list[Text]:
    unit = LEVEL.unit(inputs.units)
    margins = [
        Text("{margin:.2f} {unit} below {limit}", margin=inputs[setting] - level, unit=unit, limit=limit)
        if level <= inputs[setting]
        else Text("{margin:.2f} {unit} ABOVE {limit}", margin=level - inputs[setting], unit=unit, limit=limit)
        for setting, limit in LIMITS
        if setting in inputs
    ]
    return [Text("{level:.2f} {unit}", level=level, unit=unit), *margins]


def site_items(site: Site) -> list[Item]:
    return [
        *items.reservoir_items(site.reservoir),
        items.shapes_chart(site.shapes),
        *under(outline.ROUTING, [] if site.case.months else [_start_levels(site)]),
    ]


def _start_levels(site: Site) -> Item:
    levels, weights = site.start_levels, site.start_weights
    if levels.size == 1:
        unit = LEVEL.unit(site.reservoir.units)
        return Text(
            "The initial reservoir level is {level:.2f} {unit} for every flood.", level=site.median_start, unit=unit
        )
    if levels.size <= MOST_START_CASES:
        columns = [items.level_column(levels), Column("weight", Text("Probability"), weights, PROBABILITY)]
        return Table(
            None,
            Text("Initial levels"),
            columns,
            intro=Text(
                "{exhibit} gives the levels at which a flood may find the reservoir, and the probability of each."
            ),
        )
    shares = np.linspace(0, 1, 101)
    series = Series(Text("Initial level"), shares, np.interp(1 - shares, weights.cumsum(), levels))
    return Chart(
        Text("Initial levels"),
        Axis(Text("Exceedance probability")),
        items.LEVEL_AXIS,
        [series],
        intro=Text("{exhibit} shows the distribution of the reservoir level at the start of a flood."),
    )


def start_section(model: DamModel, *, is_weighed: bool = True) -> Findings:
    """A method that routes single floods cannot have its starting levels weighed, and takes their median."""
    if model.case.months:
        return season_items.monthly_section(model, is_weighed=is_weighed)
    start, findings = model.start, Findings(warnings=model.start_notes)
    if start.levels.size > 1 and not is_weighed:
        median = Text(
            "This method routes one flood for each return period, so its initial level is the median of the possible "
            "initial levels, {level:.2f} {unit}.",
            level=model.case.median_start,
            unit=LEVEL.unit(model.dam.units),
        )
        findings += Findings(warnings=[median.as_note()], method=[median])
    if start.season is None:
        return findings.about(outline.ROUTING)
    columns = [
        Column("month", Text("Month"), MONTHS),
        Column("weight", Text("Share of floods"), start.season, PROBABILITY),
        Column("level", Text("Median level"), start.median_levels, LEVEL),
    ]
    said = Text(
        "The initial level is taken from the observed reservoir levels. Each observation is weighted by the share of "
        "the floods that occurs in its month."
    )
    intro = Text(
        "{exhibit} gives the share of the floods that occurs in each month, and the median level of that month."
    )
    season = Findings(method=[said, Table(None, Text("Flood season"), columns, intro=intro)])
    return (season + findings).about(outline.ROUTING)


def statistic_in_words(method: LevelMethod) -> Text:
    if method.statistic == "best_fit":
        return Text("The levels are best estimates, and include no allowance for the uncertainty of the record.")
    return Text(
        "The levels are those of the expected-probability curve, which allows for the uncertainty of the record."
    )


def limit_lines(inputs: Inputs, span: Floats) -> list[Series]:
    return [items.reference_line(limit.title, span, inputs[limit]) for limit, _ in LIMITS if limit in inputs]
