"""Which tables an annex prints, where, and with which of their rows."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from addin.model.report import Chart, Column, Facts, Item, Table, for_annex
from addin.model.wording import Locale
from calc.messages import Text, in_a_row, parts_of

_MOST_SUMMARY_ROWS = 14
_LONGEST_PARAGRAPH = 320  # In characters.
_MOST_DATA_ROWS, _MOST_RESULT_ROWS = 12, 24


def highlights(results: Sequence[Item]) -> list[Item]:
    """For a study that does not choose its own summary: its first table, if that is short."""
    tables = [item for item in map(for_annex, results) if isinstance(item, Table) and not isinstance(item, Facts)][:1]
    return [table for table in tables if table.in_annex and 0 < table.length <= _MOST_SUMMARY_ROWS]


def is_for_appendix(table: Table, *, is_data: bool) -> bool:
    return table.length > (_MOST_DATA_ROWS if is_data else _MOST_RESULT_ROWS)


def content_of(item: Table | Chart, locale: Locale) -> Hashable:
    """The same for two items that would print alike."""
    if isinstance(item, Table):
        return locale.say(item.title), *((locale.say(c.title), *c.shown(locale)) for c in item.columns)
    points = (np.asarray(values).astype(float).tobytes() for series in item.series for values in (series.x, series.y))
    return locale.say(item.title), *(locale.say(series.name) for series in item.series), *points


def without_dashes(table: Table, locale: Locale) -> Table:
    """Without the columns and rows that hold no value. A note names the rows, since a lack is a result too."""
    columns = [column for column in table.columns if any(value not in (None, "") for value in column.values)]
    if isinstance(table, Facts):
        return replace(table, columns=columns or table.columns)
    if len(columns) <= table.leading or columns[0] is not table.columns[0]:
        return table
    is_kept = [any(column.values[row] is not None for column in columns[1:]) for row in range(table.length)]
    if all(is_kept):
        return replace(table, columns=columns)
    lacking = [name for name, kept in zip(columns[0].shown(locale), is_kept, strict=True) if not kept]
    note = Text(
        "The rows in which “{column}” is {rows} have no value, and are left out.", column=columns[0].title, rows=lacking
    )
    kept = [
        Column(c.key, c.title, [value for value, keep in zip(c.values, is_kept, strict=True) if keep], c.quantity)
        for c in columns
    ]
    return replace(table, columns=kept, notes=[note, *table.notes])


def paragraphs_of(text: Text) -> list[Text]:
    """A long verdict in several paragraphs, parted only between the statements that it was made of."""
    groups: list[list[Text]] = []
    for part in parts_of(text):
        if groups and sum(len(str(said)) for said in (*groups[-1], part)) <= _LONGEST_PARAGRAPH:
            groups[-1].append(part)
        else:
            groups.append([part])
    return list(map(in_a_row, groups))
