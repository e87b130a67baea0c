"""The daily record in any study: its screening, its years, and their peaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.kinds import maxima
from addin.inputs.tables import scalars
from addin.model.grid import Reading
from addin.model.quantities import DAYS
from addin.studies.models import log_notes, shared, storage_log
from calc.floods.annual import (
    LONGEST_DURATION,
    USUAL_MISSING_DAYS,
    RecordYears,
    check_enough_years,
    record_years,
)
from calc.floods.blocks import check_peak_factor
from calc.floods.daily import Problem, daily_record
from calc.messages import Text

MISSING_DAYS = Setting(
    "missing_days",
    Text("Missing days allowed"),
    Text("A year with more missing days than this is left out. The default is 15."),
    scalars.whole_number(0, LONGEST_DURATION),
    default=USUAL_MISSING_DAYS,
    quantity=DAYS,
)
VOLUME_DAYS = Setting(
    "volume_days",
    Text("Duration of the annual volume"),
    Text(
        "The number of days over which each year's largest volume is taken. By default, the volume is that of the "
        "flood around the annual peak."
    ),
    scalars.whole_number(1, LONGEST_DURATION),
    quantity=DAYS,
)
PEAK_FACTOR = Setting(
    "peak_factor",
    Text("Peak factor"),
    Text("The instantaneous peak divided by the mean flow of its day."),
    scalars.number,
)
RECORD_INPUTS = (shared.FIRST_MONTH, MISSING_DAYS, shared.DAILY_FLOWS)
PEAK_INPUTS = (PEAK_FACTOR, *RECORD_INPUTS)
PAIR_INPUTS = (VOLUME_DAYS, *PEAK_INPUTS)

PROBLEMS: dict[Problem, Text] = {
    "conflict": Text("different flows for one date"),
    "negative": Text("negative flow"),
    "spike": Text("spike"),
    "stuck": Text("stuck value"),
    "missing": Text("no flow given"),
    "repeated": Text("repeated row"),
}
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class ScreenedRecord:
    """``cells`` are those of each suspect entry, if it has any. ``log`` is that which the flows were derived from."""

    years: RecordYears
    cells: Sequence[Text | None]
    notes: Sequence[Text]
    log: storage_log.LogInflows | None = None


@dataclass(frozen=True, eq=False)
class AnnualPeaks:
    """``inputs`` hold the complete years of any peaks. Those from a ``record`` were taken by ``rule``."""

    inputs: Inputs
    notes: Sequence[Text] = ()
    record: ScreenedRecord | None = None
    rule: Text | None = None


def years_of(inputs: Inputs) -> RecordYears:
    """From ``RECORD_INPUTS``."""
    listed = inputs[shared.DAILY_FLOWS]
    record = daily_record(listed.dates, listed.values, listed.highest)
    return record_years(record, inputs[shared.FIRST_MONTH], inputs[MISSING_DAYS])


def record_of(inputs: Inputs) -> ScreenedRecord:
    years, table = years_of(inputs), inputs.table(shared.DAILY_FLOWS)
    cells = [
        Text("{places}", places=[table.place(row, "flow") for row in suspect.rows[:_MOST_NAMED]])
        if suspect.rows
        else None
        for suspect in years.record.suspects
    ]
    notes, listed = list(_record_notes(years, cells, inputs[MISSING_DAYS])), inputs[shared.DAILY_FLOWS]
    if isinstance(listed, storage_log.DerivedFlows):
        return ScreenedRecord(years, cells, [*log_notes.notes_on(inputs, listed.log), *notes], listed.log)
    unused = Text(
        "The inflows were taken from riada_daily_flows. To derive them from riada_storage_record instead, clear the "
        "daily flows."
    )
    return ScreenedRecord(years, cells, [unused] * (shared.STORAGE_RECORD in inputs) + notes)


def _record_notes(years: RecordYears, cells: Sequence[Text | None], missing_days: int) -> Iterator[Text]:
    suspects = years.record.suspects
    for problem in PROBLEMS:
        if named := [
            Text("{date} ({cells})", date=str(suspect.date), cells=places) if places else str(suspect.date)
            for suspect, places in zip(suspects, cells, strict=True)
            if suspect.problem == problem
        ]:
            yield _problem_note(problem, named)
    peak_days = set(years.peak_dates[years.is_complete].tolist())
    spikes = [suspect.date for suspect in suspects if suspect.problem == "spike"]
    if deciding := [str(day) for day in spikes if day.item() in peak_days]:
        yield Text(
            "The highest flow of the year is an isolated spike on {dates}. Check that it is real, since it enters the "
            "fit.",
            dates=deciding,
        )
    if (left_out := years.years[~years.is_complete]).size:
        yield maxima.left_out_years(left_out, missing_days)
    if (gapped := years.years[years.is_complete & (years.missing_days > 0)]).size:
        yield maxima.gapped_years(gapped)


def _problem_note(problem: Problem, named: Sequence[Text | str]) -> Text:
    found = {"count": len(named), "places": [*named[:_MOST_NAMED], *["…"] * (len(named) > _MOST_NAMED)]}
    return {
        "conflict": Text(
            "The daily record gives different flows for the same date on {places} ({count} in all). These days are "
            "treated as missing.",
            **found,
        ),
        "negative": Text(
            "The daily record has negative flows on {places} ({count} in all). These days are treated as missing.",
            **found,
        ),
        "spike": Text(
            "The daily record has isolated spikes on {places} ({count} in all). They were kept, since they may be "
            "real.",
            **found,
        ),
        "stuck": Text(
            "The daily record has long runs of one value, starting on {places} ({count} in all). They were kept, since "
            "they may be real.",
            **found,
        ),
        "missing": Text(
            "The daily record has gaps, starting on {places} ({count} in all). These days are treated as missing.",
            **found,
        ),
        "repeated": Text(
            "The daily record has repeated entries on {places} ({count} in all). Each day is counted once.", **found
        ),
    }[problem]


def peaks_of(inputs: Inputs) -> AnnualPeaks:
    """With no ``riada_peaks``, they come from ``PEAK_INPUTS``, as if they had been linked with their years."""
    if shared.PEAKS in inputs:
        note = Text(
            "Both annual peaks and a daily record were given, and the annual peaks were used. To use the daily record, "
            "clear the annual peaks."
        )
        return AnnualPeaks(inputs.complete_years(shared.PEAKS), [note] * (shared.DAILY_FLOWS in inputs))
    if shared.DAILY_FLOWS not in inputs:
        return AnnualPeaks(inputs)
    record, (factor, rule) = record_of(inputs), peak_rule(inputs)
    years = record.years
    check_enough_years(int(years.is_complete.sum()))
    rows, peaks = maxima.peak_rows(inputs[shared.DAILY_FLOWS], years, has_true_peaks(inputs))
    columns = {"year": years.years[years.is_complete].astype(float).tolist(), "peak": (factor * peaks).tolist()}
    grid = maxima.annual_listing(inputs.table(shared.DAILY_FLOWS), "flow", rows, columns)
    reading = Reading(inputs.units, notes=inputs.sources[shared.DAILY_FLOWS.name][1].notes)
    inputs.derived[shared.PEAKS.name] = grid.origin.whole
    with_peaks = inputs.adding(shared.PEAKS, shared.PEAKS.read(grid, reading), grid, reading)
    notes = [*record.notes, *([] if has_true_peaks(inputs) else daily_peak_notes(inputs))]
    return AnnualPeaks(with_peaks.complete_years(shared.PEAKS), notes, record, rule)


def has_true_peaks(inputs: Inputs) -> bool:
    """Whether the peaks are the highest of readings finer than a day. A peak factor asks for daily means instead."""
    return inputs[shared.DAILY_FLOWS].highest is not None and PEAK_FACTOR not in inputs


def peak_rule(inputs: Inputs) -> tuple[float, Text]:
    factor = inputs.values.get(PEAK_FACTOR.name, 1.0)
    check_peak_factor(factor)
    if has_true_peaks(inputs):
        return factor, Text("The annual peak is taken as the highest reading of each year.")
    if factor == 1:
        return factor, Text("The annual peak is taken as the highest daily mean flow of each year.")
    return factor, Text(
        "The annual peak is taken as the highest daily mean flow of each year, multiplied by a peak factor of "
        "{factor}.",
        factor=factor,
    )


def daily_peak_notes(inputs: Inputs) -> list[Text]:
    note = Text(
        "The peaks are daily mean flows, which are lower than the instantaneous peaks. Give a peak_factor to convert "
        "them."
    )
    return [note] * (PEAK_FACTOR not in inputs)
