"""The level at which the gates hold the reservoir in each month."""

from dataclasses import dataclass, replace

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.inputs.kinds.operation import MONTH_FIELD, months_of
from addin.inputs.kinds.reservoirs import LEVEL_FIELD, STORAGE_FIELD
from addin.inputs.tables.table import InputTable, read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import LEVEL
from addin.studies.models import shared
from addin.studies.models.months import month_name
from calc.arrays import Floats, first
from calc.floods.daily import Whole
from calc.messages import InputError, Text
from calc.reservoir.dam import Dam
from calc.reservoir.storage import StorageCurve, just_above

_FIELDS = (MONTH_FIELD, replace(LEVEL_FIELD, required=False), replace(STORAGE_FIELD, required=False))


@dataclass(frozen=True, eq=False)
class _Listed:
    """A row for each month that is listed; ``key`` tells whether ``values`` are levels or storages."""

    months: Whole
    values: Floats
    key: str


def distinct_months(table: InputTable) -> Whole:
    months = months_of(table)
    if (row := first(np.bincount(months)[months] > 1)) is not None:
        raise InputError("{name} is given twice. Keep one.", name=table["month"][row]).about(None, row, column="month")
    return months


def _read(grid: Grid, reading: Reading) -> _Listed:
    table = read_table(grid, reading, _FIELDS)
    if not (key := next((key for key in ("level", "storage") if key in table), None)):
        raise InputError("Each month needs a level or a storage beside it.")
    months = distinct_months(table)
    if absent := [month_name(month) for month in range(1, 13) if month not in months]:
        raise InputError("All twelve months are needed, and these are missing: {months}.", months=absent)
    return _Listed(months, table[key], key)


MONTHLY_LEVELS = Input(
    "monthly_levels",
    Text("Monthly levels"),
    Text(
        "For each month, the level or the storage at which the gates hold the reservoir, and at which a flood finds it."
    ),
    _read,
    _FIELDS,
    is_rare=True,
)


def follows_months(dam: Dam) -> bool:
    """Whether it has gates that hold the level of the month. A schedule or a fixed opening is the same all year."""
    return dam.is_ruled and not dam.rule.schedule


def notes_on(levels: Floats, dam: Dam) -> list[Text]:
    """``levels`` are from January."""
    if dam.normal_level is None or not (high := np.flatnonzero(levels > just_above(dam.normal_level)).tolist()):
        return []
    return [
        Text(
            "The levels of these months lie above the normal level of {level:.2f} {unit}, and were used as given: "
            "{months}. Check them.",
            level=dam.normal_level,
            unit=LEVEL.unit(dam.units),
            months=[month_name(month + 1) for month in high],
        )
    ]


def levels_of(inputs: Inputs, dam: StorageCurve) -> Floats:
    """From January."""
    listed = inputs[MONTHLY_LEVELS]
    bounds = (dam.level if listed.key == "level" else dam.storage)[[0, -1]]
    if (row := first((listed.values < bounds[0]) | (listed.values >= bounds[1]))) is not None:
        raise InputError(
            "{value} must lie within the reservoir table, which runs from {bottom} to {top}, and leave room above it "
            "for a flood.",
            value=listed.values[row],
            bottom=bounds[0],
            top=bounds[1],
        ).about(MONTHLY_LEVELS.name, row, column=listed.key)
    levels = listed.values if listed.key == "level" else dam.level_at(listed.values)
    crest = inputs.values.get(shared.CREST_LEVEL.name, np.inf)
    if (row := first(levels > crest)) is not None:
        raise InputError("The level {value} lies above the dam crest, {crest}.", value=levels[row], crest=crest).about(
            MONTHLY_LEVELS.name, row, column=listed.key
        )
    return levels[listed.months.argsort()]
