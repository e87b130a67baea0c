"""What to heed in the inflows that a reservoir's log gives."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.tables.layout import listed
from addin.model.quantities import FLOW
from addin.studies.models import shared
from addin.studies.models.storage_log import LogInflows, is_start_assumed, is_unstated
from calc.arrays import floats
from calc.floods.daily import Whole, water_year
from calc.messages import Text
from calc.operation import balance

_NOTABLE = 0.05  # Of an annual maximum.
_FEWEST_NEGATIVES = 5  # That can tell when the storage was read.
_MOST_OF_A_YEAR = 300  # Days.


def notes_on(inputs: Inputs, log: LogInflows) -> list[Text]:
    maxima = _maxima(inputs, log)
    return [*_timing_notes(inputs, log, maxima), *_reading_notes(inputs, log), *_maxima_notes(inputs, log, maxima)]


def _maxima(inputs: Inputs, log: LogInflows) -> list[Whole]:
    """Of a daily log, the ``flows`` of each year that it mostly covers."""
    if np.median(log.days) > 1:
        return []
    years, is_known = water_year(log.starts, inputs[shared.FIRST_MONTH]), ~np.isnan(log.flows)
    found = (np.flatnonzero(is_known & (years == year)) for year in np.unique(years))
    return [days for days in found if days.size >= _MOST_OF_A_YEAR and log.flows[days].max() > 0]


def _timing_notes(inputs: Inputs, log: LogInflows, years: list[Whole]) -> Iterator[Text]:
    read_at, agreement, stated = inputs.get(shared.STORAGE_READ_AT), log.agreement, log.source.read_at
    if log.periods.are_instants:
        return
    if read_at and np.any((stated != "") & (stated != read_at)):
        yield Text(
            "The operating record states in each row when the storage was read, and this takes precedence over the "
            "setting storage_read_at."
        )
    if (switches := log.periods.switches).size:
        yield Text(
            "After {dates}, the operating record changes from readings at the start of each interval to readings at "
            "the end. The change in storage between the two readings is shared between the two intervals that they "
            "span.",
            dates=listed(log.source.dates[switches].astype(str).tolist()),
        ).as_note()
    if is_unstated(log.source, read_at) and log.periods.at_end.all():
        yield Text(
            "The inflows listed in the operating record show that the storage was read at the end of each interval, so "
            "that timing is adopted."
        ).as_note()
    elif agreement and agreement.favours_the_other(0.1):
        yield Text(
            "Of the inflows listed in the operating record, {count} are reproduced only if the storage was read at "
            "the other end of its interval. Check storage_read_at, or the column that states when the storage was "
            "read.",
            count=agreement.met_otherwise - agreement.met_by_both,
        )
    elif is_unstated(log.source, read_at) and is_start_assumed(log, read_at):
        note = Text(
            "The operating record does not state when the storage was read, so it is assumed to have been read at the "
            "start of each interval."
        )
        negative, otherwise = (int(np.sum(inflow < -log.rounding)) for inflow in (log.raw, log.otherwise))
        if negative >= max(_FEWEST_NEGATIVES, 2 * otherwise):
            yield Text(
                "If the storage was read at the start of each interval, {negative} inflows are negative, against "
                "{otherwise} if it was read at the end. This suggests that it was read at the end. Set "
                "storage_read_at to start or end.",
                negative=negative,
                otherwise=otherwise,
            )
        if not years:
            yield note.as_note()
            return
        changes = floats([np.fmax.reduce(log.otherwise[days]) / log.raw[days].max() - 1 for days in years])
        effect = Text(
            "{assumed} If it was read at the end, the annual maxima would change by between {least:+.0f} and "
            "{most:+.0f} %. Set storage_read_at to start or end.",
            assumed=note,
            least=round(100 * np.nanmin(changes)),
            most=round(100 * np.nanmax(changes)),
        )
        yield effect if np.nanmax(np.abs(changes)) > _NOTABLE else effect.as_note()


def _reading_notes(inputs: Inputs, log: LogInflows) -> Iterator[Text]:
    table, source = inputs.table(shared.STORAGE_RECORD), log.source

    def named(rows: Whole) -> list[Any]:
        places = [table.place(row, log.reading_key) for row in rows[:20]]
        days = source.dates[rows[:20]].astype("datetime64[D]").astype(str).tolist()
        return listed([Text("{date} ({cells})", date=day, cells=at) for day, at in zip(days, places, strict=True)])

    def between(pairs: Whole) -> Whole:
        return pairs + ~log.periods.at_end[pairs]

    if (pairs := log.impossible_pairs).size:
        yield Text(
            "Some readings ({count}) must be wrong, because each produces a spike of inflow next to a similar drop "
            "below zero: {places}. The two inflows affected have been replaced by their mean, which does not depend "
            "on the wrong reading. Correct the readings if possible.",
            count=pairs.size,
            places=named(between(pairs)),
        )
    if (pairs := np.setdiff1d(log.pairs, log.impossible_pairs)).size:
        yield Text(
            "Some readings ({count}) may be wrong, because each produces a spike of inflow next to a similar drop: "
            "{places}. They have been kept, since these inflows may be real. Check the readings.",
            count=pairs.size,
            places=named(between(pairs)),
        )
    if (rows := np.flatnonzero(log.evened < -max(balance.BEYOND_NOISE * log.noise, float(np.nanmean(log.raw))))).size:
        yield Text(
            "Some derived inflows ({count}) are negative by far more than their random error explains: {places}. Look "
            "for a wrong reading, an unrecorded release or a change in the level–storage curve.",
            count=rows.size,
            places=named(rows),
        )
    if source.level is not None and (rows := np.flatnonzero(source.level < inputs[shared.RESERVOIR].level[0])).size:
        yield Text(
            "Some levels ({count}) lie below the reservoir table and cannot be converted to storage, so their "
            "intervals are treated as missing: {places}.",
            count=rows.size,
            places=named(rows),
        )
    if source.evaporation and not log.has_evaporation:
        yield Text(
            "The evaporation in “{header}” is a depth, and has been left out because the area of the reservoir is not "
            "known. To include it, give riada_reservoir.",
            header=source.evaporation.header,
        )


def _maxima_notes(inputs: Inputs, log: LogInflows, years: list[Whole]) -> Iterator[Text]:
    if not years:
        return
    unit, before = FLOW.unit(inputs.units), log.averaged(log.evened)[1]
    peaks = np.array([days[log.flows[days].argmax()] for days in years])
    losses = 1 - log.flows[peaks] / floats([before[days].max() for days in years])
    if losses.max() > _NOTABLE:
        yield Text(
            "The correction of negative inflows has lowered some annual maxima ({count}). The largest reduction is "
            "{percent:.0f} %, on {date}. Check that the operating record includes all the releases and the "
            "evaporation.",
            count=int(np.sum(losses > _NOTABLE)),
            percent=100 * losses.max(),
            date=str(log.starts[peaks[losses.argmax()]]),
        )
    daily_noise = log.noise * log.periods.usual_days
    if daily_noise > _NOTABLE * (usual := float(np.median(log.flows[peaks]))):
        yield Text(
            "The random error of a daily inflow, {noise:.2g} {unit}, is {percent:.0f} % of the median annual maximum, "
            "so the maxima are overestimated. Volumes over several days are less affected.",
            noise=daily_noise,
            unit=unit,
            percent=100 * daily_noise / usual,
        )
    if log.published is None:
        return
    published = log.averaged(log.published)[1]
    if (apart := peaks[np.abs(published[peaks] / before[peaks] - 1) > 2 * _NOTABLE]).size:
        yield Text(
            "Some annual maxima ({count}) differ from the inflow that the operating record lists for the same day. On "
            "{date}, the water balance gives {derived:.4g} {unit} and the record {published:.4g} {unit}. To use the "
            "listed inflows, link their column as daily_flows.",
            count=apart.size,
            date=str(log.starts[apart[0]]),
            derived=before[apart[0]],
            unit=unit,
            published=published[apart[0]],
        )
