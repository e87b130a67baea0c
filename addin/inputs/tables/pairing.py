"""Two annual records side by side, so that neither can slip against the other unseen."""

from dataclasses import replace

import numpy as np

from addin.books.area import Area
from addin.inputs.tables.annual import ABSENT, year_labels
from addin.inputs.tables.layout import listed
from addin.inputs.tables.table import InputTable
from addin.model.grid import Reading
from calc.arrays import paired
from calc.messages import InputError, Text


def paired_with(frame: InputTable, table: InputTable, key: str, reading: Reading) -> InputTable:
    """``table`` on the rows of ``frame``, with NaN where it has no value for one."""
    if table.is_paired:
        return table
    wanted, present = year_labels(frame), year_labels(table)
    if any(wanted) and any(present) and wanted != present:
        rows = _by_year(frame, table, wanted, present, reading)
    else:
        rows = np.arange(len(table)) if any(present) and wanted == present else _by_row(frame, table, key)
    aligned = table.select(rows, reading)
    aligned[key][rows == ABSENT] = np.nan
    aligned.records[rows == ABSENT] = ABSENT
    reading.located = replace(aligned, is_paired=True)
    return reading.located


def _by_year(
    frame: InputTable, table: InputTable, wanted: list[str], present: list[str], reading: Reading
) -> np.ndarray:
    for record, years in ((frame, wanted), (table, present)):
        seen: set[str] = set()
        for row in np.flatnonzero(_has_value(record)).tolist():
            if not years[row] or years[row] in seen:
                raise InputError(
                    "The two records list different years and cannot be paired, because this year is repeated or is "
                    "not valid. Correct it."
                ).at(record.place(row, "year"))
            seen.add(years[row])
    rows = {present[row]: int(row) for row in np.flatnonzero(_has_value(table))}
    if not rows.keys() & set(wanted):
        raise InputError(
            "The two records have no year in common: one starts with {one} and the other with {other}.",
            one=next(filter(None, wanted)),
            other=next(filter(None, present)),
        )
    valued = {wanted[row] for row in np.flatnonzero(_has_value(frame))}
    if lone := sorted(valued ^ rows.keys()):
        reading.notes.append(
            Text("The records were paired by year. Only one of them has a value in {years}.", years=listed(lone))
        )
    return np.array([rows.get(year, ABSENT) for year in wanted])


def _by_row(frame: InputTable, table: InputTable, key: str) -> np.ndarray:
    """Rows pair by their place in the two ranges or, where the headings above them differ, from the first value on."""
    ends = frame.records[-1], table.records[-1]
    firsts = [int(np.argmax(_has_value(record))) for record in (frame, table)]
    if ends[0] == ends[1]:
        start = max(frame.records[0], table.records[0])
        if min(frame.records[firsts[0]], table.records[firsts[1]]) >= start:
            rows = {record: row for row, record in enumerate(table.records.tolist())}
            return np.array([rows.get(record, ABSENT) for record in frame.records.tolist()])
    paired(frame.records[firsts[0] :], table.records[firsts[1] :])
    has_gap_first = any(first and record.records[0] for first, record in zip(firsts, (frame, table), strict=True))
    if _share_rows(frame, table) or has_gap_first or all(not r.records[0] for r in (frame, table)):
        raise InputError(
            "The two records must pair up row by row, but one starts at {one} and the other at {other}. "
            "Link the same rows of both, or give each its column of years.",
            one=frame.place(firsts[0], [*frame.columns][-1]),
            other=table.place(firsts[1], key),
        )
    return np.concatenate([np.full(firsts[0], ABSENT), np.arange(firsts[1], len(table))])


def _has_value(table: InputTable) -> np.ndarray:
    return ~np.isnan([*table.columns.values()][-1])


def _share_rows(table: InputTable, other: InputTable) -> bool:
    first, second = table.grid.origin, other.grid.origin
    if not (isinstance(first, Area) and isinstance(second, Area)) or first.sheet != second.sheet:
        return False
    return first.left == second.left if table.horizontal else first.top == second.top
