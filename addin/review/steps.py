"""Level-pool routing, row by row, by storage indication (modified Puls), with the gate rules of ``calc.reservoir``."""

from dataclasses import dataclass

import numpy as np

from addin.model.quantities import FLOW, HOURS, LEVEL, VOLUME
from addin.review.dam import RatingTable
from addin.review.floods import Inflow
from addin.review.layout import ORDINAL, Column, Sheet, Table
from addin.review.records import FINE
from addin.review.terms import (
    EXP,
    IF,
    IFERROR,
    INDEX,
    MAX,
    MEDIAN,
    MIN,
    SUMPRODUCT,
    Term,
    between,
    interpolated,
    row_in,
    share_in,
)
from calc.messages import Text

_INDICATION = "2S/Δt + O"
_INSTANT = 1e-8
"""In hours. It keeps rounding from deciding the row of a time that the hydrograph lists."""


@dataclass(frozen=True, eq=False)
class Terms:
    """What a routing starts from. ``flow_hour`` is the volume of a unit of flow in an hour.

    ``ramp`` is the most that the release may rise in an hour, and ``surcharge`` the storage of Girón's rule.
    """

    rating: RatingTable
    inflow: Inflow
    start: Term
    flow_hour: Term
    ramp: Term | None = None
    surcharge: Term | None = None

    @property
    def remembers(self) -> bool:
        """Whether the gates depend on the flood so far, and not on the level alone."""
        return bool(self.rating.dam.remembers(self.start.value))


class Steps:
    def __init__(self, sheet: Sheet, terms: Terms, count: int, step: Term) -> None:
        self._terms, self._rating, self._step = terms, terms.rating, step
        self._volume = step * terms.flow_hour  # Of a unit of flow in one step.
        storage, outflow = terms.rating.storage.all.value, terms.rating.outflow.all.value
        # Where the outflow responds faster than half a step, plain steps would swing about the inflow.
        self.is_damped = terms.remembers or bool((2 * np.diff(storage) < self._volume.value * np.diff(outflow)).any())
        section = sheet.section(
            None,
            Text("Each row is one step, and the last two columns are the storage-indication curve for this step."),
        )
        table = section.table(max(count + 1, storage.size))
        self._add_inflow(table, count)
        self._sought = table.column(_INDICATION, FLOW, [None])
        self._balanced, self._kept = (
            [
                table.column(title, FLOW, [None])
                for title in (Text("Value at which O equals the mean inflow"), Text("Value adopted"))
            ]
            if self.is_damped
            else [self._sought] * 2
        )
        self._rows = table.column(Text("Row of the rating"), ORDINAL)
        self._shares = table.column(Text("Fraction to the next row"), FINE)
        gates = _Gates(table, terms, step, self._volume) if terms.remembers else None
        self.storage = table.column(Text("Storage"), VOLUME)
        self.outflow, self.level = table.column(Text("Outflow"), FLOW), table.column(Text("Level"), LEVEL)
        self._curve = self._add_curve(table)
        if gates:
            self._route_with(gates)
        else:
            self._route()

    def _add_inflow(self, table: Table, count: int) -> None:
        """The mean comes from the cumulative volume, so that no step misses a peak between its ends."""
        flood = self._terms.inflow
        hours, flows = flood.time.all, flood.flow.all
        self.time = table.column(Text("Time"), HOURS, [flood.time.fixed(0)])
        for _ in range(count):
            self.time.append(self.time[-1] + self._step)
        rows = table.column(Text("Row of the inflow"), ORDINAL, (row_in(hours, time + _INSTANT) for time in self.time))
        places = list(zip(self.time, rows, strict=True))
        self.inflow = table.column(Text("Inflow"), FLOW, (between(flows, r, share_in(hours, r, t)) for t, r in places))
        passed = table.column(Text("Cumulative inflow"), VOLUME)
        for (time, row), flow in zip(places, self.inflow, strict=True):
            since = (time - INDEX(hours, row)) * (INDEX(flows, row) + flow) / 2 * self._terms.flow_hour
            passed.append(INDEX(flood.passed.all, row) + since)
        means = ((passed[row + 1] - passed[row]) / self._volume for row in range(count))
        self._means = table.column(Text("Mean inflow of the step"), FLOW, [None, *means])

    def _add_curve(self, table: Table) -> Column:
        rating = self._rating
        table.width += 1
        table.column(Text("Level"), LEVEL, rating.level)
        curve = table.column(_INDICATION, FLOW)
        for storage, outflow in zip(rating.storage, rating.outflow, strict=True):
            value = 2 * storage / self._volume + outflow
            # It is searched, so it must not fall where the outflow does.
            curve.append(MAX(curve[-1], value) if len(curve) and rating.highest is not rating.outflow else value)
        return curve

    def _start(self) -> tuple[Term, Term]:
        """At a jump in the outflow, the reservoir starts just below it."""
        levels, start = self._rating.level.all, self._terms.start
        row = self._rows.append(MAX(SUMPRODUCT(1 * (levels < start)), 1))
        return row, self._shares.append(IFERROR(share_in(levels, row, start), 0))

    def _advance(self, storage: Term, outflow: Term, mean: Term) -> tuple[Term, Term]:
        """The place in the rating after one step."""
        curve, held = self._curve.all, 2 * storage / self._volume
        value = self._sought.append(held - outflow + 2 * mean)
        if self.is_damped:
            flows = self._rating.highest.all
            # With more inflow than any outflow, the step is left as it is.
            balanced = IF(mean < self._rating.highest.fixed(-1), interpolated(MAX(mean, 0), flows, curve), value)
            value = self._kept.append(_stopped(held + outflow, self._balanced.append(balanced), value))
        value = MAX(value, self._curve.fixed(0))
        row = self._rows.append(row_in(curve, value))
        return row, self._shares.append(share_in(curve, row, value))

    def _route(self) -> None:
        rating = self._rating
        for step, mean in enumerate(self._means):
            place = self._advance(self.storage[-1], self.outflow[-1], mean) if step else self._start()
            self.storage.append(between(rating.storage.all, *place))
            self.outflow.append(between(rating.outflow.all, *place))
            self.level.append(between(rating.level.all, *place))

    def _route_with(self, gates: "_Gates") -> None:
        """The reservoir keeps whatever the rating or the rule holds back, whichever is more."""
        rating = self._rating
        for step, (mean, inflow) in enumerate(zip(self._means, self.inflow, strict=True)):
            if step:
                place = self._advance(self.storage[-1], gates.most[-1], mean)
                rated, limited, limit = gates.step(self.storage[-1], self.outflow[-1], mean, inflow, place)
                storage = self.storage.append(MAX(rated, limited))
            else:
                storage = self.storage.append(between(rating.storage.all, *self._start()))
            level, least, most = gates.at(storage)
            if step:
                outflow = MAX(least, MIN(limit, IF(rated >= limited, between(rating.outflow.all, *place), most)))
            else:
                outflow = gates.first_outflow(inflow)
            self.outflow.append(outflow)
            self.level.append(level)


def _stopped(before: Term, balanced: Term, after: Term) -> Term:
    return IF((after - balanced) * (balanced - before) > 0, balanced, after)


class _Gates:
    """The columns of a rule with memory, as in ``calc.reservoir.gate_kernel``."""

    def __init__(self, table: Table, terms: Terms, step: Term, volume: Term) -> None:
        self._terms, self._step, self._volume = terms, step, volume
        self._rated = table.column(Text("Storage by the rating"), VOLUME, [None])
        self._peaks = table.column(Text("Highest inflow so far"), FLOW)
        self._filled = None if terms.surcharge is None else table.column(Text("Share of the room filled"), FINE, [None])
        self._means = table.column(Text("Mean release by the rule"), FLOW, [None])
        self._limits = table.column(Text("Final release by the rule"), FLOW, [None])
        self._limited = table.column(Text("Storage by the rule"), VOLUME, [None])
        self._rows = table.column(Text("Row of the storage"), ORDINAL)
        self._shares = table.column(Text("Fraction to the next row"), FINE)
        self.least, self.most = (
            table.column(Text("Gates closed"), FLOW),
            table.column(Text("Outflow by the rating"), FLOW),
        )

    def at(self, storage: Term) -> tuple[Term, Term, Term]:
        """The level, and the least and the most that the dam releases."""
        rating = self._terms.rating
        row = self._rows.append(row_in(rating.storage.all, storage))
        place = row, self._shares.append(share_in(rating.storage.all, row, storage))
        least, most = between(rating.shut.all, *place), between(rating.outflow.all, *place)
        return between(rating.level.all, *place), self.least.append(least), self.most.append(most)

    def first_outflow(self, inflow: Term) -> Term:
        """Gates that open gradually start closed, and others start by passing the inflow."""
        self._peaks.append(inflow)
        is_gradual = self._terms.rating.dam.rule.is_gradual
        return self.least[0] if is_gradual else MEDIAN(self.least[0], inflow, self.most[0])

    def step(
        self, storage: Term, outflow: Term, mean: Term, inflow: Term, place: tuple[Term, Term]
    ) -> tuple[Term, ...]:
        """The storage after the step by the rating and by the rule, and the most that the rule then releases."""
        terms, before = self._terms, self._peaks[-1]
        peak = self._peaks.append(MAX(before, mean, inflow))
        means, ends = ([], []) if terms.rating.dam.rule.drawdown else ([MAX(before, mean)], [peak])
        if terms.ramp is not None:
            means.append(outflow + terms.ramp * self._step / 2)
            ends.append(outflow + terms.ramp * self._step)
        if terms.surcharge is not None and self._filled is not None:
            # Under a steady inflow, its excess over the release and the room left both shrink by exp(-x).
            room, excess = terms.surcharge - storage, mean - outflow
            x = self._filled.append(IF(room > 0, MIN(MAX(excess, 0) * self._volume / room, 100), 0))
            unlimited = terms.rating.highest.fixed(-1)
            means.append(IF(room > 0, IF(x > 1e-6, mean - excess * (1 - EXP(-x)) / x, outflow), unlimited))
            ends.append(IF(room > 0, outflow + excess * (1 - EXP(-x)), unlimited))
        released = self._means.append(MAX(self.least[-1], MIN(*means)))
        limit = self._limits.append(MIN(*ends))
        rated = self._rated.append(between(terms.rating.storage.all, *place))
        return rated, self._limited.append(storage + (mean - released) * self._volume), limit
