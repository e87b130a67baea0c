"""Tables whose columns or units are told by their headers, and not by their order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from addin.inputs.tables.cells import as_text
from addin.inputs.tables.columns import measured_column, text_column
from addin.inputs.tables.fields import Field, side_key
from addin.inputs.tables.table import InputTable, UnfilledError
from addin.inputs.tables.unit_names import converted_note, sign_in, split_header
from addin.model.grid import Grid, Reading, is_blank
from addin.model.wording import spellings_of
from calc.arrays import Floats, first
from calc.messages import InputError


def headed_table(grid: Grid, reading: Reading, fields: Sequence[Field]) -> InputTable:
    """Most of these columns may be blank or absent, so only its header can tell which is which."""

    def field_of(cell: Any) -> Field | None:
        label = split_header(cell)[0] if isinstance(cell, str) else ""
        label = "crest_level" if label in spellings_of("crest") else label
        return next((field for field in fields if field.is_headed(label)), None)

    def header_line(lines: Grid) -> int | None:
        return first([sum(field_of(cell) is not None for cell in line) > 1 for line in lines.rows])

    is_horizontal = header_line(grid) is None
    upright = grid.transposed() if is_horizontal else grid
    expected = [field.key for field in fields]
    if (top := header_line(upright)) is None:
        raise InputError("This table needs a header, from these: {keys}.", keys=expected)
    records = [line for line in range(top + 1, len(upright.rows)) if not all(map(is_blank, upright.rows[line]))]
    if not records:
        raise UnfilledError("There is a header, but no values under it.")
    table = InputTable(
        columns={}, extras={}, grid=grid, horizontal=is_horizontal, records=np.array(records), positions={}, headers={}
    )
    for position, header in enumerate(map(as_text, upright.rows[top])):
        field, cells = field_of(header), table.cells(position)
        is_empty = all(map(is_blank, cells))
        if field is None and (is_empty or side_key(header) == "note"):
            continue
        if field is None or field.key in table.positions:
            raise InputError(
                "The header “{header}” is not known, or is repeated. Use each of these once at most: {keys}.",
                header=header,
                keys=expected,
            ).at(upright.origin.place(top, position))
        table.positions[field.key], table.headers[position] = position, header
        try:
            if field.required or not is_empty:
                table.columns[field.key] = _column(cells, header, field, reading)
        except InputError as error:
            raise error.at(upright.origin.place(records[error.rows[0]] if error.rows else top, position)) from None
    if lacking := [field.key for field in fields if field.required and field.key not in table]:
        raise InputError("The table needs a column headed {keys}.", keys=lacking)
    reading.located = table
    return table


def _column(cells: Sequence[Any], header: str, field: Field, reading: Reading) -> np.ndarray:
    if field.kind == "text":
        if sign_in(header) and (row := first([isinstance(cell, float) and cell != 0 for cell in cells])) is not None:
            raise InputError(
                "“{header}” names a percentage, and this cell holds a plain number. Give the cell its % sign, or take "
                "that out of the header.",
                header=header,
            ).about(None, row)
        return text_column(cells, field.gaps)
    return measured_column(cells, header, field, reading)


def check_headed(table: InputTable, fields: Sequence[Field]) -> None:
    """Each optional column must carry its own name, lest a demand be read as an evaporation."""
    for field in fields:
        if not field.required and field.key in table:
            header = table.header(field.key)
            if not field.is_headed(split_header(header)[0]):
                raise InputError(
                    "The header of this column is “{header}”. It must be one of: {titles}.",
                    header=header,
                    titles=[field.title for field in fields if not field.required],
                ).at(table.place(0, field.key))


def converted(table: InputTable, field: Field, reading: Reading, sizes: Mapping[str, float]) -> Floats:
    """A column in its field's unit, from any of those in ``sizes``; a key there lists a unit's spellings."""
    size_of = {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}
    header, wanted = table.header(field.key), field.quantity.unit(reading.system)
    unit = split_header(header)[1] or str(wanted)
    if unit not in size_of:
        raise InputError(
            "The header gives the unit {unit}, but this column must be in {wanted} or a unit that converts to it.",
            unit=unit,
            wanted=wanted,
        ).at(table.place(0, field.key))
    if size_of[unit] != size_of[str(wanted)]:
        reading.notes.append(converted_note(header, wanted))
    return table[field.key] * (size_of[unit] / size_of[str(wanted)])
