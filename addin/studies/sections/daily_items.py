"""A daily record, its screening, and the annual values that were taken from it."""

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.quantities import COUNT, DATE, DAYS, FLOW
from addin.model.report import Axis, Chart, Column, Equation, Findings, Series, Table
from addin.studies.models import shared
from addin.studies.models.daily_pairs import DailyPairs
from addin.studies.models.daily_record import PROBLEMS, AnnualPeaks, ScreenedRecord
from addin.studies.models.storage_log import LogInflows
from addin.studies.sections import items
from calc.floods.annual import RecordYears
from calc.floods.daily import SPIKE_RATIO
from calc.messages import Text, in_a_row

SCREENING = Text("Entries of the daily record to check")
PAIRS = Text("Annual peaks and volumes")
_MOST_ROWS_IN_ANNEX = 30


def record_section(inputs: Inputs, screened: ScreenedRecord | None, key: str | None = None) -> Findings:
    """With a ``key``, the screening is an output."""
    if screened is None:
        return Findings()
    years, suspects = screened.years, screened.years.record.suspects
    span = Text(
        "The daily record runs from {start} to {end}. Years begin in month {month} and carry the year in which "
        "they end; {count} of them are complete.",
        start=str(years.record.first_day),
        end=str(years.record.dates[-1]),
        month=inputs[shared.FIRST_MONTH],
        count=int(years.is_complete.sum()),
    )
    columns = [
        Column("problem", Text("Problem"), [PROBLEMS[suspect.problem] for suspect in suspects]),
        Column("date", Text("Date"), [suspect.date for suspect in suspects], DATE),
        Column("days", Text("Days"), [suspect.days for suspect in suspects], COUNT),
        items.flow_column([suspect.flow for suspect in suspects]),
        Column("cells", Text("Cells"), screened.cells),
    ]
    note = Text("A spike is a day over {ratio} times higher, or lower, than both its neighbours.", ratio=SPIKE_RATIO)
    clean = Text("Screening found no missing or repeated date, negative flow, spike or stuck value.")
    table = Table(key, SCREENING, columns, [note], 0 < len(suspects) <= _MOST_ROWS_IN_ANNEX)
    return log_section(inputs, screened.log) + Findings(
        data=[span, _record_chart(years), *[clean] * (not suspects)], checks=[table] * bool(suspects or key)
    )


def log_section(inputs: Inputs, log: LogInflows | None) -> Findings:
    """How the inflows were derived, and how far they can be trusted."""
    if log is None:
        return Findings()
    unit, at_end = FLOW.unit(inputs.units), log.periods.at_end
    terms = [Text("the change in storage"), Text("the releases"), *[Text("the evaporation")] * log.has_evaporation]
    said = [Text("The inflows are derived from the reservoir's log, as the sum of: {terms}.", terms=terms)]
    if log.source.storage is None:
        said.append(Text("Its levels give the storages, by the reservoir table."))
    if log.periods.are_instants:
        said.append(Text("Its rows are readings at their times, so the release between two is the mean of both."))
    elif at_end.all():
        said.append(Text("Each storage was read at the end of its row's period."))
    elif at_end.any():
        said.append(
            Text(
                "The storage was read at the start of its period in {starts} rows, and at the end in {ends}.",
                starts=int(np.sum(~at_end)),
                ends=int(at_end.sum()),
            )
        )
    else:
        said.append(Text("Each storage was read at the start of its row's period."))
    if log.agreement:
        said.append(
            Text(
                "Of the {total} inflows that the log itself gives, the balance meets {met} within 1 %; with storage "
                "read at the other end of each period it would meet {other}.",
                total=log.agreement.total,
                met=log.agreement.met,
                other=log.agreement.met_otherwise,
            )
        )
    said.append(
        Text(
            "The noise of one inflow is about {noise:.2g} {unit}, as a standard deviation. It leaves volumes right, "
            "and tends to raise maxima.",
            noise=log.noise,
            unit=unit,
        )
    )
    if count := int(np.sum(log.raw < 0)):
        said.append(
            Text(
                "The balance is negative in {count} of its {total} periods. These count as dry, and their deficit is "
                "taken from the inflows that follow, so no water is added.",
                count=count,
                total=int(np.sum(~np.isnan(log.raw))),
            )
        )
    method = Text("A period's mean inflow I comes from its storages S, its release O and any evaporation E.")
    return Findings(data=[in_a_row(said)], method=[method, Equation(r"I = \frac{S_{2} - S_{1}}{\Delta t} + O + E")])


def peaks_section(peaks: AnnualPeaks) -> Findings:
    rule = [peaks.rule] if peaks.rule else []
    return record_section(peaks.inputs, peaks.record) + Findings(warnings=peaks.notes, data=rule)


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
    return Table(key, PAIRS, columns, pairs.rules, in_annex=key is None)


def _record_chart(years: RecordYears) -> Chart:
    """Each month's highest day stands for it: a century of days would be more than a page can show."""
    record = years.record
    months, starts = np.unique(record.dates.astype("datetime64[M]"), return_index=True)
    series = Series(Text("Flow"), months.astype("datetime64[D]"), np.fmax.reduceat(record.flow, starts))
    return Chart(Text("Highest daily flow of each month"), Axis(Text("Date"), DATE, "date"), items.FLOW_AXIS, [series])
