"""A grid as typed columns: in rows or columns, with or without a header and trailing blanks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from addin.inputs.cells import as_date, as_number, as_text
from addin.inputs.grid import Cell, Grid, Place, Reading, is_blank
from addin.inputs.unit_names import conversion, split_header
from addin.quantities import NUMBER, Quantity
from addin.wording import LANGUAGES, Voice, normalise, spellings_of
from calc.messages import InputError, Text


class UnfilledError(InputError):
    """Only the header that a template offers: an optional input like this was not given."""


@dataclass(frozen=True)
class Field:
    """A column that a table should have. With ``gaps``, a missing number is NaN instead of an error."""

    key: str
    title: Text
    quantity: Quantity = NUMBER
    kind: Literal["number", "text", "date"] = "number"
    required: bool = True
    gaps: bool = False

    def is_headed(self, label: str) -> bool:
        titles = (normalise(Voice(language).say(self.title)) for language in LANGUAGES)
        return label == self.key or label in spellings_of(self.key) or label in titles


@dataclass(frozen=True)
class InputTable:
    """``columns`` by field key, ``extras`` by their own headers. Dates are ``datetime64[D]``."""

    columns: dict[str, np.ndarray]
    extras: dict[str, np.ndarray]
    grid: Grid
    horizontal: bool
    records: np.ndarray
    positions: dict[str, int]

    def __getitem__(self, key: str) -> np.ndarray:
        return self.columns[key]

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def __len__(self) -> int:
        return len(self.records)

    def select(self, rows: Any, reading: Reading) -> "InputTable":
        """Some of the rows, or all in another order. Later errors still name the right cells."""
        reading.located = replace(
            self,
            columns={key: column[rows] for key, column in self.columns.items()},
            extras={key: column[rows] for key, column in self.extras.items()},
            records=self.records[rows],
        )
        return reading.located

    def place(self, row: int, key: str | None = None) -> Place:
        position = self.positions.get(key or "", next(iter(self.positions.values())))
        return _place(self.grid, self.horizontal, int(self.records[row]), position)

    def place_of(self, error: InputError) -> Place:
        places = [self.place(row, error.column) for row in error.rows if row < len(self)]
        return Text("{places}", places=places) if places else self.grid.origin.whole


def read_table(grid: Grid, reading: Reading, fields: Sequence[Field], extra: Field | None = None) -> InputTable:
    """Columns go to ``fields`` by header, or else in order. ``extra`` describes any number of further ones."""
    horizontal = _is_horizontal(grid, fields, extra)
    lines: Sequence[Sequence[Cell]] = list(zip(*grid.rows, strict=True)) if horizontal else grid.rows
    filled = [index for index, line in enumerate(lines) if not all(map(is_blank, line))]
    if not filled:
        raise InputError("The cells are empty.").at(grid.origin.whole)
    present = [p for p in range(len(lines[0])) if any(not is_blank(lines[index][p]) for index in filled)]
    headed = _is_header(lines[filled[0]], fields)
    headers = {p: as_text(lines[filled[0]][p]) if headed else "" for p in present}
    start = filled[0] + 1 if headed else 0 if fields[-1].gaps and len(present) == 1 else filled[0]
    records = range(start, filled[-1] + 1)
    if not records:
        is_ours = any(field.is_headed(split_header(headers[present[0]])[0]) for field in fields)
        if is_ours:
            raise UnfilledError("There is a header, but no values under it.").at(grid.origin.whole)
        raise InputError("A number is needed; got “{value}”.", value=headers[present[0]]).at(grid.origin.whole)
    headers = {p: header for p, header in headers.items() if any(not is_blank(lines[r][p]) for r in records)}

    def column(position: int, field: Field) -> np.ndarray:
        values, record = [], filled[0]
        try:
            unit = split_header(headers[position])[1]
            factor = conversion(unit, field.quantity, reading.units)
            for record in records:
                values.append(_value(lines[record][position], field, grid))
        except InputError as error:
            raise error.at(_place(grid, horizontal, record, position)) from None
        if field.kind != "number":
            return np.array(values, dtype="datetime64[D]" if field.kind == "date" else str)
        if abs(factor - 1) > 1e-12:
            reading.notes.append(
                Text(
                    "The column “{header}” was converted to {unit}.",
                    header=headers[position],
                    unit=field.quantity.unit(reading.system),
                )
            )
        return np.array(values) * factor

    positions, others = _assign(headers, fields, extra, grid)
    columns = {field.key: column(positions[field.key], field) for field in fields if field.key in positions}
    extras = {}
    for count, position in enumerate(others, 1):
        assert extra is not None
        name = headers[position] or str(count)
        name = f"{name} ({count})" if name in extras else name
        extras[name], positions[name] = column(position, extra), position
    reading.horizontal = horizontal
    reading.located = InputTable(columns, extras, grid, horizontal, np.array(records), positions)
    return reading.located


def _place(grid: Grid, horizontal: bool, record: int, position: int) -> Place:
    return grid.origin.place(position, record) if horizontal else grid.origin.place(record, position)


def _value(cell: Cell, field: Field, grid: Grid) -> Any:
    if field.kind == "date":
        return as_date(cell, grid.dates_from_1904)
    if field.kind == "text":
        if is_blank(cell) and not field.gaps:
            raise InputError("The cell is blank, and a name is needed.")
        return as_text(cell)
    return np.nan if field.gaps and is_blank(cell) else as_number(cell)


def _is_header(line: Sequence[Cell], fields: Sequence[Field]) -> bool:
    cells = [cell for cell in line if not is_blank(cell)]
    if not isinstance(cells[0], str) or cells[0][0].isdigit():
        return False
    if any(field.is_headed(split_header(cells[0])[0]) for field in fields):
        return True
    return all(isinstance(cell, str) for cell in cells) and any(field.kind != "text" for field in fields)


def _is_horizontal(grid: Grid, fields: Sequence[Field], extra: Field | None) -> bool:
    rows = [row for row in grid.rows if not all(map(is_blank, row))]
    if not rows:
        return False
    columns = [column for column in zip(*rows, strict=True) if not all(map(is_blank, column))]
    height, width = len(rows), len(columns)
    if len(fields) == 1 and not extra:
        return height == 1 and width > 1
    if all(isinstance(cell, str) or cell is None for cell in rows[0]):
        return False
    if fields[0].kind == "number" and all(isinstance(cell, str) for cell in columns[0]):
        return True
    fewest = sum(field.required for field in fields) + bool(extra and extra.required)
    if extra:
        heads = [column[0] for column in columns]
        return width > height >= fewest and not isinstance(heads[0], str) and len(set(heads)) == width
    return fewest <= height <= len(fields) and not fewest <= width <= len(fields)


def _assign(
    headers: dict[int, str], fields: Sequence[Field], extra: Field | None, grid: Grid
) -> tuple[dict[str, int], list[int]]:
    positions: dict[str, int] = {}
    for position, header in headers.items():
        label = split_header(header)[0]
        field = next((field for field in fields if label and field.is_headed(label)), None)
        if field and field.key not in positions:
            positions[field.key] = position
    others = [position for position in headers if position not in positions.values()]
    unplaced = [field for field in fields if field.key not in positions]
    spare = len(others) - sum(field.required for field in unplaced) - bool(extra and extra.required)
    if spare < 0 or (not extra and len(others) > len(unplaced)):
        raise InputError(
            "Found {count} columns, where these are expected: {titles}.",
            count=len(headers),
            titles=[field.title for field in (*fields, *([extra] if extra else []))],
        ).at(grid.origin.whole)
    for field in unplaced:
        if field.required or (spare > 0 and not extra):
            spare -= not field.required
            positions[field.key] = others.pop(0)
    return positions, others
