"""What to heed in the inflows that a reservoir's log gives."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.tables.layout import listed
from addin.model.quantities import FLOW
from addin.studies.models import shared
from addin.studies.models.storage_log import LogInflows, is_unstated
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
        yield Text("The log says row by row when its storage was read, which overrules storage_read_at.")
    if (switches := log.periods.switches).size:
        yield Text(
            "The log passes from readings at the start to readings at the end after {dates}. The two periods between "
            "those readings share their change in storage.",
            dates=listed(log.source.dates[switches].astype(str).tolist()),
        ).as_note()
    if is_unstated(log.source, read_at) and log.periods.at_end.all():
        yield Text("The log's own inflows show that its storage was read at the end, so it was taken so.").as_note()
    elif agreement and agreement.favours_the_other(0.1):
        yield Text(
            "Of the log's own inflows, {count} are met only if the storage was read at the other end of its period. "
            "Check storage_read_at, or the log's column that says so.",
            count=agreement.met_otherwise - agreement.met_by_both,
        )
    elif is_unstated(log.source, read_at) and not (agreement and 2 * agreement.met > agreement.total):
        note = Text("Nothing says when the storage was read, so the start of each period is assumed.")
        negative, otherwise = (int(np.sum(inflow < -log.rounding)) for inflow in (log.raw, log.otherwise))
        if negative >= max(_FEWEST_NEGATIVES, 2 * otherwise):
            yield Text(
                "With the storage read at the start, {negative} inflows are negative, and at the end {otherwise}. That "
                "suggests the end. Set storage_read_at to start or end.",
                negative=negative,
                otherwise=otherwise,
            )
        if not years:
            yield note.as_note()
            return
        changes = floats([np.fmax.reduce(log.otherwise[days]) / log.raw[days].max() - 1 for days in years])
        effect = Text(
            "{assumed} Read at the end, it would change the annual maxima by {least:+.0f} to {most:+.0f} %. Set "
            "storage_read_at to start or end.",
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
            "A spike of inflow beside a like dip under zero shows a wrong reading ({count}): {places}. Both periods "
            "took their mean, which does not depend on it. Correct the reading if you can.",
            count=pairs.size,
            places=named(between(pairs)),
        )
    if (pairs := np.setdiff1d(log.pairs, log.impossible_pairs)).size:
        yield Text(
            "A spike of inflow beside a like dip suggests a wrong reading ({count}): {places}. They were kept, since "
            "they may be real.",
            count=pairs.size,
            places=named(between(pairs)),
        )
    if (rows := np.flatnonzero(log.evened < -max(balance.BEYOND_NOISE * log.noise, float(np.nanmean(log.raw))))).size:
        yield Text(
            "The inflow is negative by far more than its noise ({count}): {places}. Look for a wrong reading, a "
            "release that was not logged, or a new reservoir table.",
            count=rows.size,
            places=named(rows),
        )
    if source.level is not None and (rows := np.flatnonzero(source.level < inputs[shared.RESERVOIR].level[0])).size:
        yield Text(
            "Levels under the reservoir table ({count}) give no storage, so their periods count as missing: {places}.",
            count=rows.size,
            places=named(rows),
        )
    if source.evaporation and not log.has_evaporation:
        yield Text(
            "“{header}” is a depth, and was left out. To count it, give riada_reservoir, which tells the lake's area.",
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
            "Making up for negative inflows lowered some annual maxima ({count}), by up to {percent:.0f} % on {date}. "
            "Check that the log has every release, and the evaporation.",
            count=int(np.sum(losses > _NOTABLE)),
            percent=100 * losses.max(),
            date=str(log.starts[peaks[losses.argmax()]]),
        )
    daily_noise = log.noise * log.periods.usual_days
    if daily_noise > _NOTABLE * (usual := float(np.median(log.flows[peaks]))):
        yield Text(
            "The noise of a day's inflow, {noise:.2g} {unit}, is {percent:.0f} % of the median annual maximum, so the "
            "maxima are too high. Volumes over several days suffer less.",
            noise=daily_noise,
            unit=unit,
            percent=100 * daily_noise / usual,
        )
    if log.published is None:
        return
    published = log.averaged(log.published)[1]
    if (apart := peaks[np.abs(published[peaks] / before[peaks] - 1) > 2 * _NOTABLE]).size:
        yield Text(
            "Some annual maxima differ from the log's own inflow of their day ({count}): on {date} the balance gives "
            "{derived:.4g} {unit}, and the log {published:.4g}. To use the log's, link that column as daily_flows.",
            count=apart.size,
            date=str(log.starts[apart[0]]),
            derived=before[apart[0]],
            unit=unit,
            published=published[apart[0]],
        )
