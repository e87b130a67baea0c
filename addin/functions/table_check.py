"""Checks of a design flood table."""

from typing import Any

from addin.declaring.function import Argument
from addin.functions import records
from addin.functions.arguments import MODEL, like, worksheet_function
from addin.inputs.kinds import flood_tables, series
from addin.inputs.kinds.peak_models import conventions_of
from addin.inputs.tables import scalars
from addin.studies.table_check import TABLE_COLUMN, wording
from calc.arrays import Floats
from calc.frequency.distribution import Distribution
from calc.messages import Text
from calc.studies.table_check import check_columns, main_check
from calc.units import Units


@worksheet_function(
    Text(
        "Checks a table of design floods for errors. Returns a block with the number of findings, the text of each "
        "one, and the distribution that the table follows."
    ),
    flood_table=Argument(
        flood_tables.flood_table,
        Text(
            "The table to check, with its digits as printed: columns of return period and flow, and optionally of "
            "volume and level."
        ),
        [["return_period", "flow"], [2, 702], [5, 996], [10, 1199], [25, 1643], [100, 1873], [500, 2374]],
    ),
    peaks=Argument(
        records.column(series.PEAK),
        Text("The record of annual peaks from which the table was derived, if you have it."),
    ),
    area=Argument(
        scalars.positive_number, Text("The basin area, to compare the table with the envelope curves of record floods.")
    ),
    model=Argument(MODEL.read, Text("The distribution and parameters that the table's author states.")),
    column=like(TABLE_COLUMN),
)
def flood_check(
    flood_table: flood_tables.PrintedTable,
    peaks: Floats | None = None,
    area: float | None = None,
    model: Distribution | None = None,
    units: Units = Units.SI,
    column: str | None = None,
) -> dict[str, Any]:
    tables, notes = flood_table.curves(column)
    checks = check_columns(tables, peaks, area, model)
    statements = [wording.statement(c.table, f, flood_table.has_choice) for c in checks for f in c.findings]
    block: dict[str, Any] = {"findings": len(statements), "finding": tuple(statements)}
    if found := main_check(checks).model:
        block |= {"distribution": found.name, **found.parameters, **conventions_of(found)}
    return block | {"note": (*wording.verdicts(checks), *wording.remarks(checks, area), *flood_table.notes, *notes)}
