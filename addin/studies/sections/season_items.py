"""The monthly levels, and the seasons of the floods that weigh them."""

import numpy as np

from addin.model import outline
from addin.model.quantities import COUNT, LEVEL, VOLUME, Quantity
from addin.model.report import Axis, Chart, Column, Findings, Series, Table
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from addin.studies.models.months import month_name
from addin.studies.models.start import DamModel
from addin.studies.sections import items
from calc.arrays import Floats
from calc.floods.seasons import FloodSeasons
from calc.messages import Text

MONTH_AXIS = Axis(Text("Month of the year, from 1 for January"), COUNT)
_SHARE = Quantity("%", decimals=1)


def month_column() -> Column:
    return Column("month", Text("Month"), map(month_name, range(1, 13)))


def steps(name: Text, values: Floats, colour: int | None = None) -> Series:
    """A value for each month, drawn across the whole of it."""
    return Series(name, np.repeat(np.arange(13) + 0.5, 2)[1:-1], np.repeat(values, 2), colour=colour)


def seasons_section(seasons: FloodSeasons) -> Findings:
    if not (floods := seasons.floods):
        if np.ptp(seasons.frequency) == 0:
            unknown = Text(
                "Nothing is known of the season of the floods, so they are assumed to be equally likely, and equally "
                "large, in every month. Give flood_season or a daily record."
            )
            return Findings(warnings=[unknown])
        intro = Text(
            "Floods are assumed to be equally large in every month, since no daily record shows otherwise. {exhibit} "
            "gives the specified share of the floods that occurs in each month."
        )
        shares = [month_column(), Column("share", Text("Share of floods"), 100 * seasons.frequency, _SHARE)]
        return Findings(method=[Table(None, Text("Flood season"), shares, intro=intro)])
    month = floods.dates.astype("datetime64[M]")
    when = month.astype(int) % 12 + 0.5 + (floods.dates - month).astype(int) / 31
    evidence = Text(
        "{exhibit} shows the {count} largest floods of the daily record, by their date within the year.",
        count=floods.flows.size,
    )
    points = [Series(Text("Observed floods"), when, floods.flows, "points")]
    columns = [
        month_column(),
        Column("share", Text("Share of floods"), 100 * seasons.frequency, _SHARE),
        Column("rare_share", Text("Share of rare floods"), 100 * seasons.rare, _SHARE),
    ]
    intro = Text(
        "A logistic regression relates the month of a flood to its size, and leaves the annual frequency curve "
        "unchanged. {exhibit} gives each month's share of all the floods, and its share of the floods as large as the "
        "largest on record. The second is the probability that a rare flood occurs in that month, and is the one used."
    )
    chart = Chart(Text("Season and size of the observed floods"), MONTH_AXIS, items.FLOW_AXIS, points, intro=evidence)
    return Findings(checks=[chart, Table(None, Text("Flood season"), columns, intro=intro)])


def monthly_section(model: DamModel, *, is_weighed: bool) -> Findings:
    assert model.case.months and model.seasons
    dam, levels = model.dam, model.case.months.levels
    said = Text(
        "The initial level depends on the month in which the flood occurs. Each month is weighted by its share of the "
        "floods."
    )
    single = Text(
        "A single flood could occur in any month that has floods, so it is routed from the highest level of those "
        "months, {level:.2f} {unit}.",
        level=model.case.median_start,
        unit=LEVEL.unit(dam.units),
    )
    columns = [
        month_column(),
        items.level_column(levels),
        Column("storage", Text("Storage"), dam.storage_at(levels), VOLUME),
    ]
    table = Table(None, MONTHLY_LEVELS.title, columns, intro=Text("{exhibit} gives the level of each month."))
    findings = Findings(warnings=model.start_notes, method=[*[said] * is_weighed, single, table])
    return (findings + (seasons_section(model.seasons) if is_weighed else Findings())).about(outline.ROUTING)
