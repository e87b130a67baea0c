"""The inflow hydrograph in cells, following the frequency curves as far as the study's method allows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from addin.model.quantities import DAYS, FLOW, HOURS, NUMBER, VOLUME, YEARS, Quantity
from addin.review.frequency import Curve
from addin.review.layout import Column, Role, Section, Sheet, Table, Tolerance
from addin.review.terms import IF, MAX, MEDIAN, MIN, Term, term_of
from addin.review.volumes import Regression
from calc.floods.blocks import BlockFlood, alternating_order
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text

FOLLOWING = Tolerance(1e-4)
"""For what follows a fit, of which one is an approximation."""
_RAREST = 1e-11
"""Beyond it, 1 - p keeps too few digits."""
_RISE_HOURS = 1e-6
_ESTIMATE = Text(
    "Riada finds the level of a return period from many floods, and one flood that reaches it is routed here. After a "
    "change, the level of that flood is an estimate of the level that a new run would give."
)
_ORDINATES = Text("Inflow hydrograph")


@dataclass(frozen=True, eq=False)
class Inflow:
    """``passed`` is the volume up to each time."""

    time: Column
    flow: Column
    passed: Column


Source = Callable[[Sheet, Term], Inflow]
"""It writes a flood at the end of a sheet, given the volume of a unit of flow in an hour."""


def _inflow(table: Table, times: Sequence[Term] | Column, flows: Sequence[Term] | Column, flow_hour: Term) -> Inflow:
    time = times if isinstance(times, Column) else table.column(Text("Time"), HOURS, times)
    flow = flows if isinstance(flows, Column) else table.column(Text("Inflow"), FLOW, flows)
    return Inflow(time, flow, _cumulated(table, Text("Cumulative inflow"), VOLUME, time, flow, flow_hour))


def _cumulated(
    table: Table, title: Text, quantity: Quantity, time: Column, flow: Column, factor: Term | None
) -> Column:
    passed = table.column(title, quantity, [0])
    for row in range(1, len(time)):
        area = (time[row] - time[row - 1]) * (flow[row - 1] + flow[row]) / 2
        passed.append(passed[-1] + (area if factor is None else area * factor))
    return passed


def listed_flood(sheet: Sheet, flow_hour: Term, flood: Hydrograph, *, is_of_rain: bool = False) -> Inflow:
    """One that the engineer typed, or that Riada made from a storm."""
    section, role = sheet.section(_ORDINATES), Role.GIVEN if is_of_rain else Role.DATUM
    if is_of_rain:
        section.say(
            Text(
                "Riada derived this hydrograph from the design storm, the losses and the unit hydrograph. Its "
                "ordinates are given values, and do not change with the rain."
            )
        )
        sheet.given.append(Text("The hydrograph of the storm."))
        sheet.limits.append(
            Text("The hydrograph of a design storm is a given value, so changing the rain does not change the routing.")
        )
    factor = section.datum(Text("Factor on the flows, to try a larger flood"), 1)
    table = section.table(flood.time.size)
    time, listed = (
        table.column(Text("Time"), HOURS, flood.time, role),
        table.column(Text("Flow"), FLOW, flood.flow, role),
    )
    return _inflow(table, time, [factor * flow for flow in listed], flow_hour)


def _on_curve(section: Section, curve: Curve | None, title: Text, value: float, quantity: Quantity) -> Term:
    """A value that Riada found, as the quantile of the return period that it has on its curve."""
    chance = float(curve.variable.model.exceedance(value)) if curve else math.nan
    if not (curve and _RAREST < chance < 1 - _RAREST):
        section.sheet.given.append(Text("The size of the flood, which does not change with the data."))
        return section.given(title, value, quantity)
    table = section.table(1)
    return curve.quantiles(table, table.column(Text("Return period"), YEARS, [1 / chance], Role.GIVEN)).fixed(0)


def scaled_flood(
    sheet: Sheet,
    flow_hour: Term,
    shape: Hydrograph,
    flood: Hydrograph,
    peaks: Curve | None,
    volumes: Regression | Curve | None,
) -> Inflow:
    """A shape, scaled to a peak and stretched to a volume."""
    section = sheet.section(
        Text("Peak and volume of the flood"),
        Text(
            "Riada found this pair of peak and volume by routing many floods, which formulas cannot repeat. The "
            "probabilities of the pair are given values, and the peak and the volume follow from them. After a change, "
            "the level is therefore an estimate of the one that a new run would give."
        ),
    )
    sheet.limits.append(_ESTIMATE)
    sheet.given.append(Text("The probabilities of the flood's peak and volume."))
    peak, size = _on_curve(section, peaks, Text("Peak flow"), flood.peak, FLOW), flood.volume(sheet.units)
    if isinstance(volumes, Regression):
        model = volumes.model
        gap = math.log10(size / float(model.volumes(flood.peak)))
        score = section.given(Text("Standard normal variate of the volume, z"), gap / model.sigma if model.sigma else 0)
        volume = section.result(Text("Volume"), volumes.volume(peak, score), size, VOLUME, FOLLOWING)
    else:
        volume = _on_curve(section, volumes, Text("Volume"), size, VOLUME)
    table = sheet.section(_ORDINATES).table(shape.time.size)
    time, flow = _shape(table, shape, Role.DATUM)
    area = _cumulated(table, Text("Area of the shape"), NUMBER, time, flow, None)
    on_flows = section.step(Text("Factor on the flows of the shape"), peak / MAX(flow.all))
    on_times = section.step(Text("Factor on the times of the shape"), volume / (on_flows * area[-1] * flow_hour))
    return _inflow(table, [(hour - time.fixed(0)) * on_times for hour in time], [q * on_flows for q in flow], flow_hour)


def _shape(table: Table, shape: Hydrograph, role: Role) -> tuple[Column, Column]:
    plain = Quantity()
    return table.column(Text("Time of the shape"), plain, shape.time, role), table.column(
        Text("Flow of the shape"), plain, shape.flow, role
    )


def sized_flood(sheet: Sheet, flow_hour: Term, shape: Hydrograph, size: float, sizes: Curve | None) -> Inflow:
    """A shape whose largest mean flow is 1, multiplied by a mean flow."""
    section = sheet.section(
        Text("Size of the flood"),
        Text(
            "Riada found the level by simulation, which formulas cannot repeat, and this flood reaches it. Its return "
            "period on the fitted curve is a given value, and its size follows from that. After a change, the level "
            "is therefore an estimate of the one that a new run would give."
        ),
    )
    sheet.limits.append(_ESTIMATE)
    sheet.given.append(Text("The return period of the flood's size, and its shape scaled to a mean flow of 1."))
    factor = _on_curve(section, sizes, Text("Mean flow"), size, FLOW)
    table = sheet.section(_ORDINATES).table(shape.time.size)
    time = table.column(Text("Time"), HOURS, shape.time, Role.GIVEN)
    flow = table.column(Text("Flow of the shape"), Quantity(), shape.flow, Role.GIVEN)
    return _inflow(table, time, [factor * ordinate for ordinate in flow], flow_hour)


@dataclass(frozen=True, eq=False)
class Durations:
    """The curves of 1, 2, 3... days. The instantaneous peak has a curve of its own, or a factor, or neither."""

    curves: Sequence[Curve]
    peaks: Curve | None
    peak_factor: float | None


def block_flood(
    sheet: Sheet, flow_hour: Term, durations: Durations, years: float, flood: BlockFlood, scale: float
) -> Inflow:
    """As ``calc.floods.blocks``. ``scale`` takes the flood of the best fit to that of the expected curve."""
    section = sheet.section(
        Text("Daily flows of the flood"),
        Text(
            "Each duration's mean flow is the quantile of its own sheet. The daily flows are the differences between "
            "successive volumes, and are placed in alternating blocks around the largest."
        ),
    )
    chance = 1 / section.datum(Text("Return period"), years, YEARS)
    days = len(durations.curves)
    table = section.table(days)
    lengths = table.column(Text("Duration"), DAYS, range(1, days + 1))
    means = table.column(Text("Mean flow"), FLOW, role=Role.RESULT)
    searches = (
        sheet.section()
        if any(not curve.family.flow for curve in [*durations.curves, durations.peaks] if curve)
        else section
    )

    def quantile(curve: Curve) -> Term:
        return curve.flows_at(table if curve.family.flow else searches.table(1), [chance])[0]

    for curve in durations.curves:
        means.append(quantile(curve))
    table.compare(means, flood.mean_flows, FOLLOWING)
    totals, daily = table.column(Text("Sum of the daily flows"), FLOW), table.column(Text("Daily flow"), FLOW)
    for row, (length, mean) in enumerate(zip(lengths, means, strict=True)):
        totals.append(MAX(length * mean, totals[-1] if row else 0))
        daily.append(totals[-1] - totals[-2] if row else totals[0])
    order = alternating_order(days).tolist()
    corners = [(term_of(hour), daily[row]) for day, row in enumerate(order) for hour in _ends_of(day, days)]
    if durations.peaks or durations.peak_factor:
        title = Text("Instantaneous peak over the largest daily flow")
        if durations.peaks:
            factor = section.result(
                title, MAX(quantile(durations.peaks) / means[0], 1), flood.peak_factor, NUMBER, FOLLOWING
            )
        else:
            factor = section.datum(title, flood.peak_factor)
        middle = order.index(0)
        (first, _), (last, _) = corners[2 * middle : 2 * middle + 2]
        base, *triangle = _triangle(section, daily, factor, 24 * middle + 12)
        corners[2 * middle : 2 * middle + 2] = [(first, base[1]), *[base, *triangle], (last, base[1])]
    flows = [flow for _, flow in corners]
    if not math.isclose(scale, 1):
        sheet.given.append(Text("The factor that allows for the uncertainty of the fit."))
        factor = section.given(Text("Expected curve over the best fit"), scale)
        flows = [factor * flow for flow in flows]
    sheet.recomputed.append(Text("The design flood, from the quantiles of every duration."))
    return _inflow(sheet.section(_ORDINATES).table(len(corners)), [hour for hour, _ in corners], flows, flow_hour)


def _ends_of(day: int, days: int) -> tuple[float, float]:
    """Times must rise, so the flow takes an instant to pass from one block to the next."""
    return 24 * day + _RISE_HOURS * (day > 0), 24 * (day + 1) - _RISE_HOURS * (day < days - 1)


def _triangle(section: Section, daily: Column, factor: Term, noon: float) -> list[tuple[Term, Term]]:
    """The corners of the instantaneous peak, which keeps the volume of its day."""
    highest, following = daily.fixed(0), daily.fixed(1) if len(daily) > 1 else term_of(0)
    peak = section.step(Text("Peak flow"), highest * factor, FLOW)
    natural = IF(following < highest, 48 * (highest - following) / (peak - following), 0)
    width = section.step(
        Text("Duration of the peak"), MEDIAN(MIN(6, 48 / factor), natural, 24 - 4 * _RISE_HOURS), HOURS
    )
    base = section.step(
        Text("Flow from which the peak rises"), MAX((48 * highest - width * peak) / (48 - width), 0), FLOW
    )
    return [(noon - width / 2, base), (term_of(noon), peak), (noon + width / 2, base)]
