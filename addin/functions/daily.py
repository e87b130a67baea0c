"""Daily records, and the peaks and design floods that come from them."""

from typing import Any

import numpy as np

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import ONE_PERIOD, like, worksheet_function
from addin.inputs.kinds import hydrographs, peak_models, series
from addin.inputs.kinds.dated import DatedValues
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.studies.models import daily_record as daily_inputs
from addin.studies.peaks_over_threshold import analysis
from calc.arrays import Floats, floats
from calc.floods.annual import (
    LONGEST_DURATION,
    USUAL_MISSING_DAYS,
    RecordYears,
    annual_maxima,
    annual_pairs,
    record_years,
    whole_days,
)
from calc.floods.blocks import BlockFlood
from calc.floods.daily import daily_record
from calc.floods.flow_duration import FitChoices, faults
from calc.floods.hydrograph import Hydrograph
from calc.floods.independent_peaks import USUAL_SEPARATION_DAYS, independent_peaks
from calc.floods.scaling import unit_flood
from calc.frequency.excesses import fit_excesses
from calc.messages import InputError, Text
from calc.studies.flow_duration import USUAL_LONGEST_DURATION, FlowDurationInputs, flow_duration
from calc.units import Units

_DAYS = scalars.whole_number(1, LONGEST_DURATION)
_THRESHOLD = Argument(scalars.number, Text("The threshold that a peak flow must exceed to count as a flood."))


def checked_years(daily_flows: DatedValues, first_month: int, missing_days: int) -> RecordYears:
    """A formula has nowhere to warn, so entries that a study would set aside are refused."""
    record = daily_record(daily_flows.dates, daily_flows.values, daily_flows.highest)
    for suspect in record.suspects:
        if suspect.problem in ("conflict", "negative"):
            raise InputError(
                "The flow of {date} is negative, or is given twice with different values. Correct it or clear it; "
                "FLOOD_DAILY_SCREENING lists all such days.",
                date=str(suspect.date),
            ).about("daily_flows", *suspect.rows[:2], column="flow")
    return record_years(record, first_month, missing_days)


@worksheet_function(
    Text(
        "Lists the suspect entries of a daily record: conflicting or negative flows, spikes, flows that stay constant, "
        "missing days and repeated dates."
    )
)
def flood_daily_screening(daily_flows: DatedValues) -> Columns:
    suspects = daily_record(daily_flows.dates, daily_flows.values).suspects
    return Columns(
        {key: [getattr(suspect, key) for suspect in suspects] for key in ("problem", "date", "days", "flow")}
    )


@worksheet_function(
    Text("Returns each year's maximum mean flow over the given number of days. An incomplete year gives #N/A."),
    durations=Argument(
        series.column_of(Field("days", Text("Days"))),
        Text("The durations in days. Give one value, or a row or column of values. The default is 1."),
        2,
    ),
)
def flood_annual_maxima(
    daily_flows: DatedValues,
    durations: Floats | None = None,
    first_month: int = 10,
    missing_days: int = USUAL_MISSING_DAYS,
) -> Columns:
    years = checked_years(daily_flows, first_month, missing_days)
    days = whole_days(1 if durations is None else durations)
    maxima = {f"flow_{count}": column for count, column in zip(days, annual_maxima(years, days).T, strict=True)}
    return Columns(year=years.years, **maxima, missing_days=years.missing_days)


@worksheet_function(
    Text("Returns each year's maximum daily flow and the volume of its flood. An incomplete year gives #N/A."),
    volume_days=like(daily_inputs.VOLUME_DAYS, 3),
)
def flood_annual_pairs(
    daily_flows: DatedValues,
    volume_days: int | None = None,
    first_month: int = 10,
    missing_days: int = USUAL_MISSING_DAYS,
    units: Units = Units.SI,
) -> Columns:
    pairs = annual_pairs(checked_years(daily_flows, first_month, missing_days), volume_days, units)
    return Columns(year=pairs.years, peak=pairs.peaks, volume=pairs.volumes, days=pairs.days, date=pairs.dates.tolist())


@worksheet_function(
    Text(
        "Returns the mean flows over 1, 2, 3... days for one return period. Each row names the fitted distribution and "
        "says whether it is consistent with the shorter durations."
    ),
    return_period=ONE_PERIOD,
    flood_days=Argument(
        _DAYS,
        Text("The longest duration, in days. Every duration from 1 day up to this one is fitted. The default is 20."),
        3,
    ),
    distribution=Argument(
        peak_models.distribution_name,
        Text(
            "The distribution to use for all durations. By default, each duration uses the one with the smallest "
            "standard error of fit."
        ),
        "gumbel",
    ),
)
def flood_duration_curve(
    return_period: float,
    daily_flows: DatedValues,
    flood_days: int = USUAL_LONGEST_DURATION,
    distribution: str | None = None,
    method: str | None = None,
    first_month: int = 10,
    missing_days: int = USUAL_MISSING_DAYS,
) -> Columns:
    years = checked_years(daily_flows, first_month, missing_days)
    curves = flow_duration(FlowDurationInputs(years, flood_days, FitChoices(distribution, method))).curves
    means = curves.quantiles(floats([return_period]))[0]
    return Columns(
        days=np.arange(1, flood_days + 1),
        mean_flow=means,
        distribution=[best.fit.distribution.name for best in curves.chosen],
        n=[best.fit.size for best in curves.chosen],
        standard_error=[best.standard_error for best in curves.chosen],
        check=[fault or "consistent" for fault in faults(means)],
    )


@worksheet_function(
    Text(
        "Builds a design hydrograph from daily flows by the alternating block method, and returns time and flow. Route "
        "it with a step of 1 hour."
    ),
    mean_flows=Argument(
        series.column_of(Field("mean_flow", Text("Mean flow"), hydrographs.FLOW_FIELD.quantity)),
        Text("The mean flows over 1, 2, 3... days for one return period, in that order."),
        [[4388], [3700], [3100]],
    ),
    peak_factor=like(daily_inputs.PEAK_FACTOR, 1.347),
)
def flood_blocks(mean_flows: Floats, peak_factor: float = 1.0) -> Columns:
    if "negative" in (found := faults(mean_flows)):
        row = found.index("negative")
        raise InputError(
            "The mean flow of {days} days holds less water than the duration before it, so a day's flow would be "
            "negative. Correct it, or let the flow-duration study adjust the flood.",
            days=row + 1,
        ).about("mean_flows", row)
    return Columns(vars(BlockFlood(mean_flows, peak_factor).hydrograph))


@worksheet_function(
    Text(
        "Scales a hydrograph so that its maximum mean flow over the critical duration has the given value. Returns "
        "time and flow."
    ),
    mean_flow=Argument(
        scalars.positive_number, Text("The maximum mean flow that the scaled hydrograph must have."), 2500
    ),
    critical_duration=Argument(
        scalars.positive_number, Text("The critical duration in days, over which the mean flow is taken."), 2
    ),
    step=Argument(
        scalars.positive_number,
        Text("The time step in hours. Give it only to resample the hydrograph as RMC-RFA does."),
    ),
    routing_days=Argument(
        scalars.whole_number(1, 366),
        Text("The total length in days. A shorter hydrograph is extended to this length with zero flow."),
    ),
)
def flood_scaled_hydrograph(
    hydrograph: Hydrograph, mean_flow: float, critical_duration: float, step: float | None = None, routing_days: int = 0
) -> Columns:
    flood = unit_flood(hydrograph, 24 * critical_duration, step, 24 * routing_days)
    return Columns(time=flood.time, flow=mean_flow * flood.flow)


@worksheet_function(
    Text(
        "Lists the independent peaks that exceed a threshold in the complete years of a daily record. Returns date, "
        "year and peak flow."
    ),
    flow_threshold=_THRESHOLD.showing(200),
    separation_days=Argument(
        scalars.whole_number(1, LONGEST_DURATION),
        Text("The minimum number of days between two independent floods. The default is 7."),
    ),
)
def flood_pot_peaks(
    daily_flows: DatedValues,
    flow_threshold: float,
    separation_days: int = USUAL_SEPARATION_DAYS,
    first_month: int = 10,
    missing_days: int = USUAL_MISSING_DAYS,
) -> Columns:
    years = checked_years(daily_flows, first_month, missing_days)
    peaks = independent_peaks(years, separation_days).above(flow_threshold)
    return Columns(date=peaks.dates, year=peaks.years, peak=peaks.flows)


@worksheet_function(
    Text(
        "Fits a distribution to the peaks over a threshold, and returns the equivalent distribution of annual maxima "
        "as a block."
    ),
    flow_threshold=_THRESHOLD.showing(1100),
    years=Argument(
        scalars.positive_number, Text("The number of complete years of record from which the peaks were taken."), 6
    ),
    excess_distribution=like(analysis.EXCESS_DISTRIBUTION),
    excess_method=like(analysis.EXCESS_METHOD),
)
def flood_pot_fit(
    peaks: Floats,
    flow_threshold: float,
    years: float,
    excess_distribution: str = "gpa",
    excess_method: str = "lmoments",
) -> dict[str, Any]:
    model = fit_excesses(peaks, flow_threshold, years, excess_distribution, excess_method)
    fit = model.annual_fit(peaks, years, excess_method)
    note = Text("Only flows over {threshold} were fitted; below, the model extends them.", threshold=flow_threshold)
    return peak_models.peak_model_block(fit) | {"note": (*fit.notes, note)}
