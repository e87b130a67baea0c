"""Checks that need no distribution: order, duplicates, signs and sizes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from calc.audit.table import Finding, FloodTable, Role
from calc.messages import Text

_FLOOD_HOURS = (0.1, 366 * 24)
_SINKING = 0.3  # From one row to the next. A moved decimal mark takes more.


def period_findings(table: FloodTable) -> Iterator[Finding]:
    """A table may run either way, but only one."""
    years = table.years
    direction = 1 if np.sign(np.diff(years)).sum() >= 0 else -1
    for row in range(1, years.size):
        if years[row] in years[:row]:
            yield table.finding("duplicate", row, Text("This return period is listed twice."), "return_period")
        elif direction * (years[row] - years[row - 1]) < 0:
            reason = Text("This return period is out of order: it follows {years}.", years=years[row - 1])
            yield table.finding("order", row, reason, "return_period")


def never_rising(table: FloodTable) -> Finding | None:
    rows = table.rising()
    if np.ptp(table.columns["flow"]) == 0:
        return table.finding("order", rows[-1], Text("Every return period has this same flow."))
    if rows.size < 3 or not (np.diff(table.columns["flow"][rows]) < 0).all():
        return None
    reason = Text(
        "The flows fall as the return period rises throughout the table. A column may be in reverse order, or the "
        "return periods may be probabilities in per cent."
    )
    return table.finding("order", rows[-1], reason)


def value_findings(table: FloodTable, column: str) -> Iterator[Finding]:
    """A lower limit that was taken as so many standard errors may be negative, and may sink at the end of the table."""
    values, rows = table.columns[column], table.rising(column)
    if table.role is Role.LOWER and column == "flow":
        rows = rows[values[rows] >= 0]
        while rows.size > 2 and _SINKING * values[rows[-2]] < values[rows[-1]] < values[rows[-2]]:
            rows = rows[:-1]
    for row in rows[values[rows] < 0] if column != "level" else ():
        yield table.finding("negative", row, Text("A flood cannot be negative."), column)
    for lower, row in pairwise(rows):
        if values[row] < values[lower] and table.years[row] > table.years[lower]:
            reason = Text(
                "This value is out of order: it is lower than the {value:.10g} of a shorter return period, {years} "
                "years.",
                value=values[lower],
                years=table.years[lower],
            )
            yield table.finding("order", row, reason, column)


def stray_levels(table: FloodTable) -> Iterator[Finding]:
    """Gates put kinks in a curve of levels, so only an elevation that is nowhere near the others can be doubted."""
    rows = table.rising("level")
    for row in rows if rows.size > 3 else ():
        others = table.columns["level"][rows[rows != row]]
        middle, spread = np.median(others), np.ptp(others)
        if spread < 0.2 * middle and abs(table.columns["level"][row] - middle) > max(0.6 * middle, 20 * spread):
            reason = Text(
                "This level is far from the other levels, which run from {least:.10g} to {most:.10g}.",
                least=others.min(),
                most=others.max(),
            )
            yield table.finding("slip", row, reason, "level")


def odd_duration(table: FloodTable) -> Iterator[Finding]:
    flows, volumes = table.converted(), table.converted("volume")
    rows = np.flatnonzero((flows > 0) & (volumes > 0))
    if rows.size:
        hours = volumes[rows] / flows[rows] / table.units.flow_hour
        middle = np.argsort(hours)[rows.size // 2]
        if not _FLOOD_HOURS[0] <= hours[middle] <= _FLOOD_HOURS[1]:
            reason = Text(
                "This volume is equivalent to {hours:.3g} hours at the peak flow, which is not a plausible duration. "
                "Check the units of both columns.",
                hours=hours[middle],
            )
            yield table.finding("units", rows[middle], reason, "volume")
