"""The dam as floods find it, in every study; and the levels that were observed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.inputs.kinds.operation import MONTH_FIELD
from addin.inputs.tables.fields import Field
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import FLOW, PROBABILITY
from addin.studies.models import daily_record, monthly_levels, operation, shared
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from calc.arrays import Floats, floats, normalised
from calc.floods.annual import annual_maxima
from calc.floods.daily import month_of, water_year
from calc.floods.independent_peaks import independent_peaks
from calc.floods.seasons import FloodSeasons, flood_seasons
from calc.messages import InputError, Text
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.start import Start, decide_start

_DAYS_OF_A_FULL_YEAR = 350
_NOTABLE_FALL = 0.05  # In metres.
_NOTABLE_RELEASE = 0.01  # Of the largest. A flood soon passes what a bottom outlet releases.
_FEWEST_FLOODS = 30  # Fewer say nothing of their season.
_SEASON_FIELDS = (MONTH_FIELD, Field("weight", Text("Probability or count"), PROBABILITY))


def _season(grid: Grid, reading: Reading) -> Floats:
    """Twelve probabilities, from January. A month that is not listed has no floods."""
    table = read_table(grid, reading, _SEASON_FIELDS)
    return floats(
        np.bincount(monthly_levels.distinct_months(table) - 1, normalised(table["weight"], column="weight"), 12)
    )


FLOOD_SEASON = Input(
    "flood_season",
    Text("Flood season"),
    Text("How often floods come in each month."),
    _season,
    _SEASON_FIELDS,
)


@dataclass(frozen=True, eq=False)
class DamModel:
    """``start_notes`` are on how the starting levels were found, and ``notes`` on the dam.

    ``seasons`` weigh the monthly levels, if there are any.
    """

    case: Case
    start: Start
    start_notes: Sequence[Text]
    notes: Sequence[Text]
    seasons: FloodSeasons | None = None

    @property
    def dam(self) -> Dam:
        return self.case.all_year_dam


INPUTS: tuple[Input[Any], ...] = (
    shared.START_LEVELS,
    shared.LEVEL_RECORD,
    MONTHLY_LEVELS,
    FLOOD_SEASON,
    operation.SEASON_START,
    operation.SEASON_END,
    *daily_record.RECORD_INPUTS,
)
"""Every study that routes reads these beside the dam's own, whether its template offers them or not."""


def dam_model(inputs: Inputs, dam: Dam) -> DamModel:
    if MONTHLY_LEVELS in inputs:
        return _by_month(inputs, dam)
    typed = [wanted.name for wanted in (shared.START_LEVEL, shared.START_LEVELS) if wanted in inputs]
    record = None if typed else inputs.get(shared.LEVEL_RECORD)
    start = decide_start(
        dam,
        dam.outlets,
        level=inputs.get(shared.START_LEVEL),
        levels=inputs.get(shared.START_LEVELS),
        record=(record.dates, record.values) if record else None,
        season=season_of(inputs) if record else None,
        normal_level=inputs.get(shared.NORMAL_LEVEL),
    )
    case, notes = Case(dam, start.levels, start.weights), [*start.notes]
    is_sealed = start.source == "no_outflow" and not dam.outlets  # Each check may still give its own start.
    if max(case.median_start, dam.normal_level or -np.inf) >= dam.top and not is_sealed:
        raise InputError(
            "The reservoir table, or a rating, ends at {top}, which leaves no room for a flood above the normal or "
            "starting level. Extend it upwards, past the dam's crest.",
            top=dam.top,
        ).about(shared.RESERVOIR.name)
    if typed and shared.LEVEL_RECORD in inputs:
        notes.append(
            Text(
                "The initial level is taken from {name}, and not from the observed levels. To use the observed levels, "
                "clear {name}.",
                name=typed[0],
            )
        )
    if typed and FLOOD_SEASON in inputs:
        notes.append(Text("The flood season was not used, since it serves only to weight a record of observed levels."))
    return DamModel(case, start, notes, [*dam.notes, *_notes(case, start)])


def _by_month(inputs: Inputs, dam: Dam) -> DamModel:
    for typed in (shared.START_LEVEL, shared.START_LEVELS):
        inputs.only_one(MONTHLY_LEVELS, typed)
    seasons = seasons_of(inputs)
    levels = monthly_levels.levels_of(inputs, dam)
    case = Case.by_month(dam, levels, seasons.rare)
    notes = [Text("The initial level is taken from the monthly levels, and not from the observed ones.").as_note()] * (
        shared.LEVEL_RECORD in inputs
    )
    notes += monthly_levels.notes_on(levels, dam)
    start = Start("monthly", case.levels, case.weights)
    return DamModel(case, start, notes, [*dam.notes, *_notes(case.parts()[-1], start)], seasons)


def seasons_of(inputs: Inputs) -> FloodSeasons:
    """A daily record tells how large each month's floods are, and how frequent unless that is typed."""
    is_typed = inputs.has_any(FLOOD_SEASON, operation.SEASON_START, operation.SEASON_END)
    typed = season_of(inputs) if is_typed else None
    peaks = independent_peaks(daily_record.record_of(inputs).years) if shared.DAILY_FLOWS in inputs else None
    if peaks is None or peaks.flows.size < _FEWEST_FLOODS:
        return FloodSeasons.of_one_size(np.full(12, 1 / 12) if typed is None else typed)
    return flood_seasons(peaks, typed)


def season_of(inputs: Inputs) -> Floats | None:
    """The share of the floods in each month: as typed, or else from the daily record."""
    if FLOOD_SEASON in inputs:
        return inputs[FLOOD_SEASON]
    if inputs.has_any(operation.SEASON_START, operation.SEASON_END):
        is_held = operation.season_of(inputs).holds(np.arange(1, 13))
        return floats(is_held / is_held.sum())
    if shared.DAILY_FLOWS not in inputs:
        return None
    years = daily_record.record_of(inputs).years
    floods = years.peak_dates[years.is_complete & (annual_maxima(years, 1)[:, 0] > 0)]
    return np.bincount(month_of(floods), minlength=12) / floods.size if floods.size else None


def assumed_start(case: Case) -> Text:
    return Text(
        "The initial level is assumed to be {start:.2f}, the highest level with no outflow. If gates keep the "
        "reservoir higher, the results are on the unsafe side; in that case give normal_level.",
        start=case.median_start,
    )


def _notes(case: Case, found: Start) -> Iterator[Text]:
    dam, high = case.dam, float(case.start_quantiles(0.75))
    if dam.is_ruled and dam.normal_level is None and not dam.rule.schedule:
        yield Text("No normal_level is given, so the gates are assumed to hold the reservoir at its initial level.")
    if found.source == "no_outflow" and dam.has_ratings:
        yield assumed_start(case)
    release = float(dam.resting_outflow(high))
    is_notable = release > _NOTABLE_RELEASE * dam.most_outflow
    if is_notable and dam.fall_in_a_day(high) * dam.units.metres > _NOTABLE_FALL and not dam.rule.is_unrestrained:
        yield Text(
            "At the initial level of {level:.2f} the dam already releases {outflow:.4g} {unit}, so the reservoir falls "
            "before the flood arrives, which is on the unsafe side. If gates keep the reservoir full, give "
            "normal_level and describe them as a rating or in riada_outlets.",
            level=high,
            outflow=release,
            unit=FLOW.unit(dam.units),
        )


def observed_levels(inputs: Inputs) -> Floats:
    """The highest level of each year that the record covers nearly whole."""
    if shared.LEVEL_RECORD not in inputs:
        return floats([])
    record = inputs[shared.LEVEL_RECORD]
    is_known = ~np.isnan(record.values)
    years = water_year(record.dates[is_known], inputs[shared.FIRST_MONTH])
    distinct, counts = np.unique(years, return_counts=True)
    return floats([record.values[is_known][years == year].max() for year in distinct[counts >= _DAYS_OF_A_FULL_YEAR]])
