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
    Text("A year that lacks more days than this is left out. By default, 15."),
    scalars.whole_number(0, LONGEST_DURATION),
    default=USUAL_MISSING_DAYS,
    quantity=DAYS,
)
VOLUME_DAYS = Setting(
    "volume_days",
    Text("Duration of the annual volume"),
    Text("Take each year's largest volume in so many days. By default, that of the flood around the year's peak."),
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


_OUTCOMES: dict[Problem, Text] = {
    **dict.fromkeys(("conflict", "negative", "missing"), Text("These days count as missing.")),
    **dict.fromkeys(("spike", "stuck"), Text("They were kept, since they may be real.")),
    "repeated": Text("Each day counts once."),
}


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
    unused = Text("The inflows are those of riada_daily_flows. Clear it to derive them from riada_storage_record.")
    return ScreenedRecord(years, cells, [unused] * (shared.STORAGE_RECORD in inputs) + notes)


def _record_notes(years: RecordYears, cells: Sequence[Text | None], missing_days: int) -> Iterator[Text]:
    suspects = years.record.suspects
    for problem, title in PROBLEMS.items():
        if named := [
            Text("{date} ({cells})", date=str(suspect.date), cells=places) if places else str(suspect.date)
            for suspect, places in zip(suspects, cells, strict=True)
            if suspect.problem == problem
        ]:
            yield Text(
                "Daily record, {problem} ({count}): {places}. {outcome}",
                problem=title,
                count=len(named),
                places=named[:_MOST_NAMED] + ["…"] * (len(named) > _MOST_NAMED),
                outcome=_OUTCOMES[problem],
            )
    peak_days = set(years.peak_dates[years.is_complete].tolist())
    spikes = [suspect.date for suspect in suspects if suspect.problem == "spike"]
    if deciding := [str(day) for day in spikes if day.item() in peak_days]:
        yield Text("A spike is its year's highest flow on {dates}. Check it.", dates=deciding)
    if (left_out := years.years[~years.is_complete]).size:
        yield maxima.left_out_years(left_out, missing_days)
    if (gapped := years.years[years.is_complete & (years.missing_days > 0)]).size:
        yield maxima.gapped_years(gapped)


def peaks_of(inputs: Inputs) -> AnnualPeaks:
    """With no ``riada_peaks``, they come from ``PEAK_INPUTS``, as if they had been linked with their years."""
    if shared.PEAKS in inputs:
        note = Text("The annual peaks were used, and not the daily record. Clear them to use it.")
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
        return factor, Text("The peak is the year's highest reading.")
    return factor, Text("The peak is the year's highest daily flow times {factor}.", factor=factor)


def daily_peak_notes(inputs: Inputs) -> list[Text]:
    note = Text("The peaks are daily mean flows, which are lower than instantaneous peaks. Give a peak_factor.")
    return [note] * (PEAK_FACTOR not in inputs)
