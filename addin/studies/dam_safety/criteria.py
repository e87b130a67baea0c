"""The checks that a dam must pass: a table of the engineer's own, or a built-in one of the same form."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeGuard

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.kinds.hydrographs import flood_named
from addin.inputs.tables import scalars
from addin.inputs.tables.cells import as_number, is_percentage
from addin.inputs.tables.fields import Field
from addin.inputs.tables.headed import headed_table
from addin.inputs.tables.numerals import meanings
from addin.inputs.tables.percentages import as_share
from addin.inputs.tables.unit_names import check_label_unit, split_header
from addin.model.grid import Grid, Reading, is_blank
from addin.model.quantities import LEVEL
from addin.model.wording import Label, choose, match_label
from addin.studies.models import rain, rainfall, shared, uncertainty
from addin.studies.models.given_floods import CHECK_FLOODS
from calc.arrays import floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError, Text
from calc.reservoir.dam import Dam
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.waves import Allowance
from calc.return_periods import check_reach
from calc.safety.checks import Check
from calc.safety.regulations import REGULATIONS, Criterion, Regulation

_ALL_GATES = math.inf  # A plain 1 is one gate.
_LEVELS = {setting.name: setting for setting in (shared.NORMAL_LEVEL, shared.ADMISSIBLE_LEVEL, shared.CREST_LEVEL)}


def _column(key: str, title: Text, *, required: bool = False) -> Field:
    return Field(key, title, kind="text", required=required, gaps=not required)


FIELDS = (
    _column("check", Text("Check"), required=True),
    _column("flood", Text("Flood"), required=True),
    _column("start_level", Text("Starting level")),
    _column("gates_out", Text("Gates out")),
    _column("limit", Text("Limit")),
    _column("waves", Text("Waves")),
    _column("clause", Text("Clause")),
)


def _criteria(grid: Grid, reading: Reading) -> list[Criterion]:
    table = headed_table(grid, reading, FIELDS)
    for key in filter(table.__contains__, ("start_level", "limit", "waves")):
        check_label_unit(split_header(table.headers[table.positions[key]])[1], reading.units, LEVEL)
    rows = []
    for row in range(len(table)):
        values: dict[str, Any] = {}
        for key in table.columns:
            if not is_blank(cell := table.cells(table.positions[key])[row]):
                try:
                    values[key] = str(table[key][row]) if key in ("check", "clause") else _value(key, cell, reading)
                except InputError as error:
                    raise error.at(table.place(row, key)) from None
        rows.append(Criterion(**values, place=table.place(row)))
    return rows


def _value(key: str, cell: Any, reading: Reading) -> float | str | bool:
    if key == "gates_out" and is_percentage(cell):
        if not 0 <= (share := as_number(as_share(cell, reading.decimal_mark))) <= 1:
            raise InputError("Give gates out as a whole number, or as a share up to 100 %, such as 25 %.")
        return _ALL_GATES if share == 1 else share
    if isinstance(cell, bool) and key == "waves":
        return cell
    if isinstance(cell, str) and not meanings(cell) and not is_percentage(cell) and key != "gates_out":
        if key == "flood":
            return cell.strip()
        return choose(cell, ("yes", "no")) == "yes" if key == "waves" else choose(cell, _LEVELS)
    number = as_number(cell, reading.decimal_mark)
    if key == "flood":
        scalars.check_return_periods([number])
        check_reach(number)
    elif key == "gates_out" and (number < 0 or (number > 1 and not number.is_integer())):
        raise InputError("Give gates out as a whole number, or as a share up to 100 %, such as 25 %.")
    elif key == "waves" and number < 0:
        raise InputError("Give waves as yes, no, or the height that they add.")
    return number


class _Rule:
    """``criteria`` names a built-in rule in one cell, or else is the table."""

    options = tuple(REGULATIONS)

    def __call__(self, grid: Grid, reading: Reading) -> str | list[Criterion]:
        if sum(not is_blank(cell) for row in grid.rows for cell in row) == 1:
            return choose(scalars.text(grid, reading), self.options)
        return _criteria(grid, reading)


CRITERIA = Setting(
    "criteria",
    Text("Criteria"),
    Text(
        "spain-2021, or a table with a row for each check. By default, the admissible level at the design return "
        "period."
    ),
    _Rule(),
    FIELDS,
    is_choice=True,
    is_binding=True,
)
CATEGORY = Setting(
    "category",
    Text("Hazard category"),
    Text("For spain-2021: A, B or C."),
    scalars.Choice(dict.fromkeys(name for rule in REGULATIONS.values() for name in rule.categories)),
)
DAM_TYPE = Setting(
    "dam_type",
    Text("Type of dam"),
    Text("For spain-2021: concrete, which includes masonry, or embankment."),
    scalars.Choice(dict.fromkeys(name for rule in REGULATIONS.values() for name in rule.dam_types)),
)
ALL = (CRITERIA, CATEGORY, DAM_TYPE)


def regulation_of(inputs: Inputs) -> Regulation | None:
    return REGULATIONS[rule] if isinstance(rule := inputs.get(CRITERIA), str) else None


def criteria_of(inputs: Inputs, dam: Dam) -> list[Criterion]:
    if regulation := regulation_of(inputs):
        return regulation.criteria(dam, inputs.get(CATEGORY), inputs.get(DAM_TYPE), shared.ADMISSIBLE_LEVEL in inputs)
    if isinstance(rows := inputs.get(CRITERIA), list):
        return rows
    return [Criterion(Text("Design flood"), inputs[shared.DESIGN_RETURN_PERIOD], limit=shared.ADMISSIBLE_LEVEL.name)]


def given_floods(inputs: Inputs, rows: Sequence[Criterion]) -> dict[str, Hydrograph | FloodSet]:
    """By the rows' names: the typed ones and, where none is typed, the probable maximum from the rain."""
    named, floods = [row.flood for row in rows if isinstance(row.flood, str)], inputs.get(CHECK_FLOODS) or {}
    typed: dict[str, Hydrograph | FloodSet] = {name: flood for name in named if (flood := flood_named(name, floods))}
    names = set(filter(_names_maximum, named)) - typed.keys()
    if not names or not inputs.has_any(*rain.OF_MAXIMUM):
        return typed
    if error := inputs.lacking(rainfall.METHOD.needs):
        raise error
    storms = rainfall.storms_of(inputs.changed({uncertainty.BANDS: False}))
    assert storms.maximum
    return typed | dict.fromkeys(names, storms.maximum.floods(floats([storms.known.maximum_size])))


def checks_maximum(inputs: Inputs) -> bool:
    return isinstance(rows := inputs.get(CRITERIA), list) and any(_names_maximum(row.flood) for row in rows)


def _names_maximum(flood: object) -> TypeGuard[str]:
    return isinstance(flood, str) and bool(match_label(flood, ["probable_maximum_flood"]))


def check_of(
    row: Criterion, inputs: Inputs, dam: Dam, allowance: Allowance, floods: Mapping[str, Hydrograph | FloodSet]
) -> Check:
    """What the workbook does not give goes into the check's ``lacks``."""
    lacks: list[Text] = []

    def level(value: float | str | None) -> float | None:
        if isinstance(value, str) and _LEVELS[value] not in inputs:
            lacks.append(Text("Give {names}.", names=[Label(value)]))
        return inputs.get(_LEVELS[value]) if isinstance(value, str) else value

    flood = floods.get(row.flood) if isinstance(row.flood, str) else row.flood
    if row.flood is None:
        names = [Label(setting.name) for setting in (CATEGORY, DAM_TYPE) if setting not in inputs]
        lacks.append(Text("Give {names}.", names=names))
    elif flood is None and _names_maximum(row.flood):
        lacks.append(
            Text(
                "Give hershfield_k or riada_pmp_depths, or the flood “{name}” as a column of riada_check_floods.",
                name=row.flood,
            )
        )
    elif flood is None:
        lacks.append(Text("Give the flood “{name}” as a column of riada_check_floods.", name=row.flood))
    start = level(row.start_level)
    if row.gates_out and not dam.gates:
        lacks.append(Text("Describe the gates in riada_outlets."))
    gates_out = dam.gate_count if row.gates_out == _ALL_GATES else row.gates_out
    try:
        if start is not None:
            dam.within(start, row.start_level if isinstance(row.start_level, str) else CRITERIA.name)
        if gates_out and gates_out >= 1 and dam.gates:
            dam.with_gates_out(int(gates_out))
    except InputError as error:
        raise (error.at(row.place) if row.place else error) from None
    can_route, limit = not lacks, level(row.limit)
    waves = allowance.height if row.waves is True else float(row.waves)
    if row.limit is not None and math.isnan(waves) and allowance.lacks:
        lacks.append(allowance.lacks)
    return Check(
        name=row.check,
        clause=row.clause,
        flood=flood,
        limit=limit,
        waves=waves,
        start=start,
        gates_out=gates_out,
        lacks=lacks,
        can_route=can_route,
        has_limit=row.limit is not None,
    )
