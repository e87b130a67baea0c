"""The levels at which floods find a reservoir."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from calc.arrays import Floats, first, floats
from calc.floods.daily import month_of
from calc.messages import InputError, Text
from calc.reservoir.outlets import Outlet
from calc.reservoir.storage import Reservoir, StorageCurve

_FEW_BELOW, _MOST_BELOW = 0.01, 0.25  # Shares of the observed levels.


@dataclass(frozen=True, eq=False)
class Start:
    """Levels with their probabilities, and what decided them. The last two fields are by month, for a record."""

    source: Literal["typed", "monthly", "record", "normal_level", "no_outflow"]
    levels: Floats
    weights: Floats = field(default_factory=lambda: np.ones(1))
    notes: Sequence[Text] = ()
    season: Floats | None = None
    median_levels: Sequence[float] = ()


def decide_start(
    reservoir: Reservoir,
    outlets: Sequence[Outlet] = (),
    *,
    level: float | None = None,
    levels: tuple[Floats, Floats] | None = None,
    record: tuple[np.ndarray, Floats] | None = None,
    season: Floats | None = None,
    normal_level: float | None = None,
) -> Start:
    """Every study's starting level: the first that is given of these, or else the highest with no outflow.

        P(a day of the record) = (its month's share of the floods)/(the record's days in that month)

    Parameters
    ----------
    level, normal_level
        In m or ft, within the reservoir table, as all the levels are.
    levels
        Several, and their probabilities.
    record
        Dates and levels, which are NaN where they are not known.
    season
        The share of the floods in each month, from January. By default the months are alike.

    References
    ----------
    US Army Corps of Engineers, Risk Management Center, rfaR 0.5.1 (the R port of RMC-RFA), for a record.

    Examples
    --------
    By hand: January has 60 % of the floods and two days of record, and February the rest and one.

    >>> record = np.array(["2001-01-01", "2001-01-02", "2001-02-01"], "datetime64[D]"), floats([3, 4, 5])
    >>> reservoir, season = Reservoir([0, 20], [0, 820], [0, 8000]), floats([0.6, 0.4, *[0] * 10])
    >>> decide_start(reservoir, record=record, season=season).weights.round(9).tolist()
    [0.3, 0.3, 0.4]
    """
    if level is not None and levels is not None:
        raise InputError("Give either start_level or riada_start_levels, not both.").about("start_level")
    if level is not None:
        return Start("typed", reservoir.within([level], "start_level"))
    if levels is not None:
        return Start("typed", reservoir.within(levels[0], "start_levels"), levels[1])
    if record is not None:
        return observed_start(reservoir, *record, season)
    if normal_level is not None:
        return Start("normal_level", reservoir.within([normal_level], "normal_level"))
    if any(outlet.lies_under_water for outlet in outlets):
        raise no_start()
    return Start("no_outflow", floats([Reservoir.starting_level(reservoir)]))


def no_start() -> InputError:
    return InputError(
        "The gates or orifices of this dam can hold water above their sill, so the initial level is not known. Give "
        "normal_level."
    ).about("outlets")


def covered_levels(reservoir: StorageCurve, dates: np.ndarray, levels: Floats) -> tuple[Floats, list[Text]]:
    """Observed levels, with those of a drought raised to the table's first, which errs on the safe side.

    Many under the table, or any over it, are refused: they show another datum or unit, or a table that is too short.
    """
    bottom, notes = reservoir.level[0], []
    share = (is_low := levels < bottom).sum() / max(np.sum(~np.isnan(levels)), 1)
    if is_low.any() and (share <= _MOST_BELOW or is_low.sum() == 1):
        note = Text(
            "The record falls below the reservoir table, down to {lowest} on {date}. Those readings ({count} in all) "
            "were raised to the table's first level, {bottom}, which is on the safe side. Check them, or extend the "
            "table to lower levels.",
            count=int(is_low.sum()),
            lowest=np.nanmin(levels),
            date=str(dates[np.nanargmin(levels)]),
            bottom=bottom,
        )
        levels, notes = np.maximum(levels, bottom), [note if share > _FEW_BELOW else note.as_note()]
    reservoir.within(np.where(np.isnan(levels), reservoir.top, levels), "level_record")
    return levels, notes


def observed_start(reservoir: StorageCurve, dates: np.ndarray, levels: Floats, season: Floats | None) -> Start:
    """A month is drawn by its share of the floods, and then one of its days in the record."""
    is_known, (levels, notes) = ~np.isnan(levels), covered_levels(reservoir, dates, levels)
    if not is_known.all():
        notes.append(Text("{count} dates with no level were left out.", count=int((~is_known).sum())))
    if season is None:
        season = np.full(12, 1 / 12)
        notes.append(Text("No flood season is given, so floods are assumed to be equally likely in every month."))
    levels, months = levels[is_known], month_of(dates[is_known])
    days = np.bincount(months, minlength=12)
    if (month := first((days == 0) & (season > 0))) is not None:
        raise InputError("Floods come in month {month}, but the record has no level in it.", month=month + 1).about(
            "level_record"
        )
    weights = season[months] / days[months]
    medians = [float(np.median(levels[months == month])) if days[month] else np.nan for month in range(12)]
    return Start("record", levels[weights > 0], weights[weights > 0] / weights.sum(), notes, season, medians)
