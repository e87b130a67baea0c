"""Readers of hydrographs and shapes."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from addin.inputs import agencies
from addin.inputs.kinds.reservoirs import filled_span
from addin.inputs.tables import dates
from addin.inputs.tables.cells import as_number
from addin.inputs.tables.clocks import is_clock
from addin.inputs.tables.fields import Field
from addin.inputs.tables.layout import find_layout
from addin.inputs.tables.numerals import meanings
from addin.inputs.tables.percentages import with_shares
from addin.inputs.tables.stamps import timed
from addin.inputs.tables.table import InputTable, read_table
from addin.inputs.tables.unit_names import dimension_of, unit_named
from addin.model.grid import Cell, Grid, Reading, column_at, is_blank
from addin.model.quantities import FLOW, HOURS
from addin.model.wording import choose, match_label, normalise
from calc.floods.credibility import is_cut_off
from calc.floods.hydrograph import Hydrograph, Shape, gamma_shape, scs_shape, triangular_shape
from calc.messages import InputError, Rank, Text

TIME_FIELD = Field("time", Text("Time"), HOURS)
FLOW_FIELD = Field("flow", Text("Flow"), FLOW)
HYDROGRAPH_FIELDS = (TIME_FIELD, FLOW_FIELD)
_NUMBERED_T = re.compile(r"\s*t[\W_]*\d", re.I)
SYNTHETIC: dict[str, Callable[..., Hydrograph]] = {
    "gamma": gamma_shape,
    "triangular": triangular_shape,
    "scs": scs_shape,
}


def with_one_time(grid: Grid, reading: Reading) -> Grid:
    """From a known format, or with a date and a time in one column."""
    return timed(agencies.side_by_side(grid, reading, "flow"), reading)


def hydrograph(grid: Grid, reading: Reading) -> Hydrograph:
    table = read_table(with_one_time(grid, reading), reading, HYDROGRAPH_FIELDS, unbroken=True)
    table = _in_order(table, reading)
    return Hydrograph(table["time"], table["flow"])


def _in_order(table: InputTable, reading: Reading) -> InputTable:
    """Dates and times may be listed in any order; hours that go back are a slip."""
    first = table.cells(table.positions["time"])[0]
    is_dated = isinstance(first, date) or (isinstance(first, str) and not first.isdigit() and dates.meanings(first))
    if not is_dated or is_clock(first):
        return table
    table = table.select(table["time"].argsort(kind="stable"), reading)
    table.columns["time"] = table["time"] - table["time"][0]
    return table


def synthetic_shape(name: str, parameter: float | None = None) -> Hydrograph:
    kind = choose(name, SYNTHETIC)
    if kind == "scs" and parameter is not None:
        raise InputError("The SCS shape takes no parameter.")
    return SYNTHETIC[kind](*([] if parameter is None else [parameter]))


def shapes(grid: Grid, reading: Reading) -> list[Shape]:
    """Equally likely shapes: time and then a column of flow for each, or a pair of columns for each.

    One cell may name a synthetic shape instead: ``gamma 3.7``, ``triangular 1.67`` or ``scs``.
    """
    return _floods(with_shares(grid, reading), reading)


def _floods(grid: Grid, reading: Reading) -> list[Shape]:
    filled = (cell for row in grid.rows for cell in row if not (is_blank(cell) or _is_header(cell)))
    cell, another = next(filled, None), next(filled, None)
    if another is None and isinstance(cell, str):
        name, _, parameter = cell.strip().partition(" ")
        is_number = re.fullmatch(r"\s*\d+([.,]\d+)?", parameter)
        value = float(parameter.replace(",", ".")) if is_number else as_number(parameter) if parameter else None
        return [Shape(cell.strip(), synthetic_shape(name, value), is_synthetic=True)]

    found = []
    parts = _split_at_time_columns(grid)
    for part in parts if len(parts) > 1 else [with_one_time(grid, reading)]:
        table = read_table(part, reading, [TIME_FIELD], replace(FLOW_FIELD, gaps=True), unbroken=True)
        table = _in_order(table, reading)
        for name in table.extras:
            rows = filled_span(table, name, reading)
            try:
                if len(table.extras) > 1 and np.all(np.diff(rows.extras[name]) > 0):
                    raise InputError(
                        "The column “{name}” only rises, as a column of times would. If it is one, head it “time”.",
                        name=name,
                    )
                found.append((name, Hydrograph(rows["time"], rows.extras[name])))
                check_whole_flood(name, found[-1][1], reading)
            except InputError as error:
                raise error.about(None, column=name if error.column == "flow" else None) from None
    reading.located = None
    names = [name for name, _ in found]
    return [
        Shape(name if names.count(name) == 1 else str(index), shape, 1 / len(found))
        for index, (name, shape) in enumerate(found, 1)
    ]


def named_floods(grid: Grid, reading: Reading) -> dict[str, Hydrograph]:
    """Laid out as ``shapes`` are. Each is named by its header, without the unit if that still tells them apart."""
    found = _floods(grid, reading)
    if any(shape.is_synthetic for shape in found):
        raise InputError("A flood to be routed needs its real times and flows, and cannot be a standard shape.")
    names = [_without_unit(str(shape.name)) for shape in found]
    return {
        name if names.count(name) == 1 else str(shape.name): shape.hydrograph
        for name, shape in zip(names, found, strict=True)
    }


def flood_named(name: str, floods: Mapping[str, Hydrograph]) -> Hydrograph | None:
    """Whatever its case and punctuation, and with or without its unit."""
    for spell in (str, normalise, lambda text: normalise(_without_unit(text))):
        if len(matching := [flood for known, flood in floods.items() if spell(known) == spell(name)]) == 1:
            return matching[0]
    return None


def _without_unit(header: str) -> str:
    """``PMF`` of ``PMF (cfs)``, ``PMF, m³/s`` or ``PMF_cfs``."""

    def is_unit(text: str) -> bool:
        return dimension_of(unit_named(text)) == "flow"

    name = re.sub(r"\s*[(\[]([^()\[\]]*)[)\]]", lambda found: "" if is_unit(found[1]) else found[0], header)
    cuts = (gap.start() for gap in re.finditer(r"[\s,_]+", name) if is_unit(name[gap.end() :]))
    return name[: next(cuts, None)].strip() or header


def check_whole_flood(name: str, flood: Hydrograph, reading: Reading) -> None:
    """One with no flow is refused, and one that ends before it recedes is warned of."""
    flood.check_has_flow()
    if is_cut_off(flood):
        warning = Text(
            "The hydrograph “{name}” is cut off before it recedes: it ends at hour {hour:.4g} with {percent:.0f} % of "
            "its peak flow. The missing volume may raise the level, so extend it to the end of the recession.",
            name=name,
            hour=flood.time[-1],
            percent=100 * flood.flow[-1] / flood.peak,
        )
        reading.notes.append(warning.ranked(Rank.DECISION))


def _is_header(cell: Cell) -> bool:
    return isinstance(cell, str) and any(field.is_titled(cell) for field in HYDROGRAPH_FIELDS)


def _names_time(header: str) -> bool:
    return bool(match_label(re.split(r"[\W_\d]+", header.strip())[0], ["time"]))


def _is_return_period(header: str, first_header: str, cells: Sequence[Cell]) -> bool:
    """``T = 100`` heads a flood. So does ``T100``, unless the times are numbered, as t1 and t2, or it ends highest."""
    if not (found := _NUMBERED_T.match(header)):
        return False
    if "=" in found[0]:
        return True
    values = [max(meanings(cell).values(), default=0) if isinstance(cell, str) else cell for cell in cells]
    numbers = [value for value in values if isinstance(value, float)]
    return not _NUMBERED_T.match(first_header) and bool(numbers) and numbers[-1] < max(numbers)


def _split_at_time_columns(grid: Grid) -> list[Grid]:
    """The grid, cut before each column that is headed as time."""
    layout = find_layout(grid.rows, _names_time)
    header = layout.headers
    first = next(filter(None, header), "")
    starts = [
        column
        for column, cell in enumerate(header)
        if _names_time(cell) and not _is_return_period(cell, first, column_at(grid.rows, column, layout.filled))
    ]
    if len(starts) < 2:
        return [grid]
    return [grid.columns(start, end) for start, end in zip([0, *starts[1:]], [*starts[1:], len(header)], strict=True)]


def only_shape(found: list[Shape]) -> Hydrograph:
    if len(found) > 1:
        raise InputError("One shape is needed here, but there are {count}.", count=len(found)).about("shape")
    return found[0].hydrograph
