"""What a merged cell means for the rows and columns that it covers."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from addin.inputs.tables.fields import Field, side_key
from addin.inputs.tables.layout import Kind, kind_of
from addin.model.grid import MERGED, Cell, Grid, Merge, is_blank


def unmerged(grid: Grid, *, is_list: bool = False, fields: Sequence[Field] = ()) -> Grid:
    """With each merged value in the records that it covers. Titles, headers and notes stay in their first cell.

    Each row of a list is a thing of its own, such as a check or an outlet, and takes any value. The rows of a series
    take a name, a year or a date; a measurement cannot be told to belong to one of them, and is ``MERGED`` in the rest.
    """
    if not grid.merges:
        return grid
    shown, rows = grid.rows, [list(row) for row in grid.rows]
    filled = [{column for column, cell in enumerate(row) if not is_blank(cell)} for row in shown]
    used = set[int]().union(*filled)
    has_values = [Kind.VALUE in map(kind_of, row) for row in shown]
    if is_list:
        header = next((row for row, columns in enumerate(filled) if len(columns) > 1), 0)
        start, is_record = header + (not has_values[header]), list(map(bool, filled))
    else:
        start, is_record = has_values.index(True) if any(has_values) else 1, has_values
    # In a lone column, nothing beside a covered row tells whether it is a record.
    is_lone = len(used) == 1 and sum(map(bool, filled)) > 1
    for merge in grid.merges:
        top, left = merge.rows[0], merge.columns[0]
        value = shown[top][left]
        is_note = len(merge.columns) > 1 and not is_lone and all(filled[row] <= {left} for row in merge.rows)
        if top < start or is_note or is_blank(value) or not (is_lone or any(is_record[row] for row in merge.rows)):
            continue
        is_shared = is_list or _is_key(grid, merge)
        # Across a series, words are a remark, and a number with nothing over it is a header.
        is_across = is_list or (not is_shared and any(merge.columns[-1] in columns for columns in filled[:top]))
        for row in (row for row in merge.rows if row == top or is_lone or is_record[row]):
            # One number cannot be the value of two fields. In a row headed by a field, the columns are records.
            label = str(shown[row][min(filled[row], default=left)])
            spreads = kind_of(value) is Kind.TEXT or any(field.is_titled(label) for field in fields)
            for column in used.intersection(merge.columns if is_across else [left]):
                is_taken = (is_shared or row == top) if column == left else is_shared and spreads
                rows[row][column] = value if is_taken else MERGED
    return replace(grid, rows=rows, merges=())


def _is_key(grid: Grid, merge: Merge) -> bool:
    """Whether it tells which record this is, and not how much."""
    value = grid.rows[merge.rows[0]][merge.columns[0]]
    if isinstance(value, date) or kind_of(value) is not Kind.VALUE:
        return True
    above: list[Cell] = [row[merge.columns[0]] for row in grid.rows[: merge.rows[0]]]
    return bool(side_key(next((str(cell) for cell in reversed(above) if kind_of(cell) is Kind.TEXT), "")))
