"""The study ``table-check``."""

from addin.declaring.inputs import Input, Inputs, Setting
from addin.declaring.study import Study
from addin.inputs.kinds import flood_tables
from addin.inputs.tables import scalars
from addin.model.grid import Grid, Reading, locating
from addin.model.report import Findings
from addin.model.wording import Locale
from addin.studies.models import daily_record, shared
from addin.studies.models.daily_record import AnnualPeaks
from addin.studies.sections import daily_items
from addin.studies.table_check import results
from calc.messages import Text
from calc.studies.table_check import TableCheck, check_columns
from calc.units import Units
from calc.work import Progress

FLOOD_TABLE = Input(
    "flood_table",
    Text("Table to check"),
    Text(
        "The return periods and flows, with the digits exactly as printed. Add the volumes and levels if the table has "
        "them."
    ),
    flood_tables.flood_table,
    flood_tables.FIELDS,
)
TABLE_COLUMN = Setting(
    "table_column",
    Text("Column to check"),
    Text("The header of the one column of flows to check. By default, all are checked."),
    scalars.text,
    is_rare=True,
)

ALL = (
    shared.AREA,
    shared.REPLICATES,
    shared.SEED,
    FLOOD_TABLE,
    shared.PEAK_MODEL,
    shared.PEAKS,
    *daily_record.PEAK_INPUTS,
    TABLE_COLUMN,
)
Analysis = tuple[AnnualPeaks, list[TableCheck], list[Text]]


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    inputs = (peaks := daily_record.peaks_of(inputs)).inputs
    tables, notes = inputs[FLOOD_TABLE].curves(inputs.get(TABLE_COLUMN))
    with inputs.locating(shared.PEAKS):
        checks = check_columns(
            tables,
            inputs.get(shared.PEAKS),
            inputs.get(shared.AREA),
            inputs.get(shared.PEAK_MODEL),
            replicates=inputs[shared.REPLICATES],
            seed=inputs[shared.SEED],
            progress=progress,
        )
    return peaks, checks, notes


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    peaks, checks, notes = analysis
    found = results.section(checks, inputs[FLOOD_TABLE], peaks.inputs.get(shared.PEAKS), inputs.get(shared.AREA))
    return daily_items.peaks_section(peaks) + found + Findings(warnings=[note.as_note() for note in notes])


def check_grid(grid: Grid, units: Units = Units.SI, decimal_mark: str | None = None) -> Findings:
    """Check some cells by themselves. The ``verdicts`` give the count, and then each finding with its cell."""
    reading = Reading(units, decimal_mark)
    with locating(grid, reading):
        table = FLOOD_TABLE.read(grid, reading)
    inputs = Inputs(units, Locale()).adding(FLOOD_TABLE, table, grid, reading)
    return STUDY.run(inputs) + Findings(warnings=inputs.notes)


STUDY = Study(
    name="table-check",
    title=Text("Check of a design flood table"),
    summary=Text(
        "Looks for errors in an existing table of flows by return period, and identifies the distribution from which "
        "it was computed."
    ),
    rank=40,
    inputs=ALL,
    needs=[(FLOOD_TABLE,)],
    stand_ins=daily_record.PEAK_INPUTS,
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
)
