"""The annual pairs of peak and volume from a daily record, and the days over which the volume is taken."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.kinds import maxima
from addin.model.quantities import FLOW
from addin.studies.models import daily_record, dam, shared, start
from addin.studies.models.daily_record import VOLUME_DAYS, ScreenedRecord
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from calc.floods.annual import (
    FLOOD_DAYS_SHARE,
    AnnualPairs,
    RecordYears,
    annual_pairs,
    check_enough_years,
    flood_threshold,
)
from calc.floods.credibility import runs_into_seasons
from calc.messages import Text
from calc.reservoir.response import RISE_SHARE, TRIAL_DAYS, volume_duration


@dataclass(frozen=True, eq=False)
class DailyPairs:
    """The years with both a peak and a volume. ``rules`` say how each was taken."""

    record: ScreenedRecord
    annual: AnnualPairs
    rules: Sequence[Text]
    notes: Sequence[Text]


def pairs_of(inputs: Inputs) -> DailyPairs:
    """From ``PAIR_INPUTS``, in place of ``riada_peaks`` and ``riada_volumes``, with the notes of their record."""
    pairs = pairs_in(inputs, daily_record.record_of(inputs))
    check_enough_years(pairs.annual.peaks.size)
    daily = [] if daily_record.has_true_peaks(inputs) else daily_record.daily_peak_notes(inputs)
    return replace(pairs, notes=[*pairs.record.notes, *pairs.notes, *daily])


def pairs_in(inputs: Inputs, record: ScreenedRecord) -> DailyPairs:
    years, days, (factor, peak_rule) = record.years, inputs.get(VOLUME_DAYS), daily_record.peak_rule(inputs)
    has_readings, reasons, notes = daily_record.has_true_peaks(inputs), [], []
    pairs = annual_pairs(years, days, inputs.units, has_readings)
    if days is None and runs_into_seasons(pairs):
        days = _reservoirs_duration(inputs, years)
        notes.append(_seasons_note(float(np.nanmax(pairs.days)), days))
        if days:
            pairs, reasons = annual_pairs(years, days, inputs.units, has_readings), [_reason()]
    is_known = ~np.isnan(pairs.peaks)
    if (cut := pairs.years[years.is_complete & ~is_known]).size:
        notes.append(
            Text(
                "The following years were left out because a gap in the record interrupts their flood, so that its "
                "volume is unknown: {years}.",
                years=maxima.spans(cut),
            )
        )
    volume_rule = (
        Text("The annual volume is the largest inflow volume of each year in {days} consecutive days.", days=days)
        if days
        else Text(
            "The flood volume is summed over the consecutive days around the peak on which the flow is above "
            "{flow:.4g} {unit}, a flow that is exceeded on {percent} % of all days. It includes the base flow.",
            flow=flood_threshold(years.record),
            unit=FLOW.unit(inputs.units),
            percent=100 * FLOOD_DAYS_SHARE,
        )
    )
    known = AnnualPairs(**{name: column[is_known] for name, column in vars(pairs).items()})
    return DailyPairs(record, replace(known, peaks=known.peaks * factor), [peak_rule, volume_rule, *reasons], notes)


def _reservoirs_duration(inputs: Inputs, years: RecordYears) -> int | None:
    """Of the full reservoir with every gate in service, so that all checks and trials judge the same floods."""
    if shared.RESERVOIR not in inputs:
        return None
    sound = next(iter(dam.spillways_of(inputs).values())).with_gates_out()
    if (level := inputs.get(shared.NORMAL_LEVEL)) is None:
        # The floods must not change with the levels that are tried against them.
        level = start.dam_model(inputs.changed({MONTHLY_LEVELS: None}), sound).case.median_start
    return volume_duration(years, sound.with_start_level(level), float(sound.within(level, shared.NORMAL_LEVEL.name)))


def _seasons_note(longest: float, days: int | None) -> Text:
    if days is None:
        return Text(
            "The floods separated from the daily record last up to {longest} days. Such events are wet seasons rather "
            "than floods, so their volumes may be far too large. Give the duration of the design floods in "
            "volume_days.",
            longest=longest,
        )
    return Text(
        "The floods separated from the daily record last up to {longest} days, and so are wet seasons rather than "
        "floods. The annual volume is therefore taken over {days} days, the shortest duration that reproduces nearly "
        "all of the rise in reservoir level in the largest observed floods. Another duration can be given in "
        "volume_days.",
        longest=longest,
        days=days,
    ).as_note()


def _reason() -> Text:
    return Text(
        "This duration was chosen from the response of the reservoir. The largest observed floods were scaled to "
        "several sizes and routed, first complete and then limited to each duration from {least} to {most} days. The "
        "adopted duration is the shortest that gives {percent} % of the full rise in level.",
        least=TRIAL_DAYS[0],
        most=TRIAL_DAYS[-1],
        percent=100 * RISE_SHARE,
    )
