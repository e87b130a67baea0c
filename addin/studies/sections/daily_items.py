"""A daily record, its screening, and the annual values that were taken from it."""

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import COUNT, DATE, DAYS, FLOW
from addin.model.report import Axis, Chart, Column, Equation, Findings, Series, Table, under
from addin.studies.models import shared
from addin.studies.models.daily_pairs import DailyPairs
from addin.studies.models.daily_record import PROBLEMS, AnnualPeaks, ScreenedRecord
from addin.studies.models.storage_log import LogInflows, is_start_assumed
from addin.studies.sections import items
from calc.floods.annual import RecordYears
from calc.floods.daily import SPIKE_RATIO
from calc.messages import Text, in_a_row

SCREENING = Text("Doubtful entries in the daily record")
PAIRS = Text("Annual peaks and volumes")
_MOST_ROWS_IN_ANNEX = 30


def record_section(inputs: Inputs, screened: ScreenedRecord | None, key: str | None = None) -> Findings:
    """With a ``key``, the screening is an output."""
    if screened is None:
        return Findings()
    years, suspects = screened.years, screened.years.record.suspects
    span = Text(
        "The daily flow record runs from {start} to {end}, and contains {count} complete years.",
        start=str(years.record.first_day),
        end=str(years.record.dates[-1]),
        count=int(years.is_complete.sum()),
    )
    columns = [
        Column("problem", Text("Problem"), [PROBLEMS[suspect.problem] for suspect in suspects]),
        Column("date", Text("Date"), [suspect.date for suspect in suspects], DATE),
        Column("days", Text("Days"), [suspect.days for suspect in suspects], COUNT),
        items.flow_column([suspect.flow for suspect in suspects]),
        Column("cells", Text("Cells"), screened.cells),
    ]
    note = Text(
        "A spike is a daily flow that is more than {ratio} times higher, or lower, than those of both adjacent days.",
        ratio=SPIKE_RATIO,
    )
    clean = Text(
        "The daily record was screened for missing or repeated dates, negative flows, isolated spikes and long runs of "
        "one value. None was found."
    )
    intro = Text("The daily record was screened for gaps and anomalies. {exhibit} lists the entries that are in doubt.")
    notes = [note] * any(suspect.problem == "spike" for suspect in suspects)
    table = Table(key, SCREENING, columns, notes, 0 < len(suspects) <= _MOST_ROWS_IN_ANNEX, intro=intro)
    described = Findings(data=[in_a_row([span, _year_rule(inputs[shared.FIRST_MONTH])]), _record_chart(years)])
    quality = Findings(data=[clean] * (not suspects), checks=[table] * bool(suspects or key))
    return log_section(inputs, screened.log) + described.about(outline.RECORD) + quality.about(outline.QUALITY)


def _year_rule(first_month: int) -> Text:
    if first_month == 1:
        return Text("The analysis uses calendar years.")
    if first_month == 10:
        return Text(
            "The analysis uses water years, from October to September, each named after the year in which it ends."
        )
    return Text(
        "The analysis uses water years that begin in month {month} of the calendar, each named after the year in which "
        "it ends.",
        month=first_month,
    )


def log_section(inputs: Inputs, log: LogInflows | None) -> Findings:
    """How the inflows were derived, and how far they can be trusted."""
    if log is None:
        return Findings()
    unit, at_end = FLOW.unit(inputs.units), log.periods.at_end
    said = [
        Text(
            "The inflows are derived from the operating record of the reservoir by a water balance of the change in "
            "storage, the releases and the evaporation."
        )
        if log.has_evaporation
        else Text(
            "The inflows are derived from the operating record of the reservoir by a water balance of the change in "
            "storage and the releases."
        )
    ]
    if log.source.storage is None:
        said.append(Text("The storages are obtained from the recorded levels with the level–storage curve."))
    if log.periods.are_instants:
        said.append(
            Text(
                "The record consists of instantaneous readings, so the release between two readings is taken as their "
                "mean."
            )
        )
    elif at_end.all():
        said.append(Text("Each storage is taken as that at the end of its time interval."))
    elif at_end.any():
        said.append(
            Text(
                "The storage is taken as that at the start of its time interval in {starts} entries, and at the end in "
                "{ends}.",
                starts=int(np.sum(~at_end)),
                ends=int(at_end.sum()),
            )
        )
    elif is_start_assumed(log, inputs.get(shared.STORAGE_READ_AT)):
        said.append(Text("Where the time of a reading is not recorded, it is assumed to be the start of its interval."))
    else:
        said.append(Text("Each storage is taken as that at the start of its time interval."))
    if log.agreement:
        said.append(
            Text(
                "The operating record also lists {total} inflows, of which the balance reproduces {met} within 1 %. If "
                "the storages were taken at the other end of each interval, it would reproduce {other}.",
                total=log.agreement.total,
                met=log.agreement.met,
                other=log.agreement.met_otherwise,
            )
        )
    said.append(
        Text(
            "The random error of a single derived inflow has a standard deviation of about {noise:.2g} {unit}. It "
            "cancels out in the volumes, but tends to increase the maxima.",
            noise=log.noise,
            unit=unit,
        )
    )
    if count := int(np.sum(log.raw < 0)):
        said.append(
            Text(
                "The balance gives a negative inflow in {count} of the {total} intervals. These inflows are set to "
                "zero, and the deficit is subtracted from the following ones so that the total volume is conserved.",
                count=count,
                total=int(np.sum(~np.isnan(log.raw))),
            )
        )
    method = Text(
        "The mean inflow I in an interval of length Δt is obtained from the storages S₁ and S₂ at its start and end, "
        "the release O and the evaporation E, where this is known:"
    )
    balance = Equation(r"I = \frac{S_{2} - S_{1}}{\Delta t} + O + E")
    return Findings(data=[in_a_row(said), method, balance]).about(outline.RECORD)


def peaks_section(peaks: AnnualPeaks) -> Findings:
    rule = [peaks.rule] if peaks.rule else []
    return record_section(peaks.inputs, peaks.record) + Findings(warnings=peaks.notes, data=under(outline.RECORD, rule))


def pairs_section(inputs: Inputs, pairs: DailyPairs | None) -> Findings:
    return record_section(inputs, pairs.record) + Findings(data=[pairs_table(pairs)]) if pairs else Findings()


def pairs_table(pairs: DailyPairs, key: str | None = None) -> Table:
    """With a ``key`` they are an output, which can be linked as another study's input."""
    annual = pairs.annual
    columns = [
        items.year_column(annual.years),
        Column("date", Text("Date of the peak"), annual.dates, DATE),
        items.peak_column(annual.peaks),
        items.volume_column(annual.volumes),
        Column("days", Text("Duration"), annual.days, DAYS),
    ]
    intro = Text(
        "{exhibit} lists the peak flow and flood volume of each year, as extracted from the daily record. {rules}",
        rules=in_a_row(pairs.rules),
    )
    return Table(key, PAIRS, columns, pairs.rules if key else (), key is None, intro=intro, topic=outline.RECORD)


def _record_chart(years: RecordYears) -> Chart:
    """Each month's highest day stands for it: a century of days would be more than a page can show."""
    record = years.record
    months, starts = np.unique(record.dates.astype("datetime64[M]"), return_index=True)
    series = Series(Text("Flow"), months.astype("datetime64[D]"), np.fmax.reduceat(record.flow, starts))
    intro = Text("{exhibit} shows the highest daily flow of each month of the record.")
    axis = Axis(Text("Date"), DATE, "date")
    return Chart(Text("Highest daily flow of each month"), axis, items.FLOW_AXIS, [series], intro=intro)
