"""The data of the rainfall and of the catchment, and the check by the rational method."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import BASIN_AREA, FLOW, HOURS, NUMBER, PERCENT, RAIN, RAIN_RATE, STATISTIC, Quantity
from addin.model.report import Axis, Chart, Column, Facts, Findings, Item, Series, Table, fact
from addin.studies.models import basin, rain, shared
from addin.studies.models.rainfall import FAR_APART, PATTERN, RationalCheck, Storms, periods_of
from addin.studies.sections import items, record_items
from calc.arrays import Floats
from calc.messages import Text
from calc.rain.depths import DurationCurve
from calc.rain.losses import CurveNumber
from calc.rain.response import LAG_SHARE, TypedHydrograph

OUTPUTS = items.Outputs(
    basin=Text("Parameters of the catchment"),
    rain_fit=Text("Distribution of the annual maximum daily rainfall"),
    rain_quantiles=Text("Daily rainfall by return period"),
)
RATIONAL_PEAKS = Text("Peak flows by the rational method")
RATIO = Quantity(decimals=2)
CURVE_NUMBER = Quantity(decimals=1)
DURATION = Quantity("h", digits=3, wide=True)
RATIONAL = Topic(Chapter.FLOODS, 50, Text("Check by the rational method"))
CUMULATIVE_RAIN = Text("Cumulative rainfall")
_RAIN_DATA = Topic(Chapter.DATA, 25, Text("The rainfall data"))
_DAILY_AXIS = Axis(Text("Daily rainfall"), RAIN)
_BY_DURATION = (
    (rain.RATIOS, STATISTIC, Text("{exhibit} gives the ratio of the rainfall of each duration to the daily rainfall.")),
    (rain.PMP_DEPTHS, RAIN, Text("{exhibit} gives the probable maximum precipitation adopted for each duration.")),
    (rain.AREAL_REDUCTION, STATISTIC, Text("{exhibit} gives the areal reduction factor adopted for each duration.")),
)


def duration_column(hours: Floats) -> Column:
    return Column("duration", Text("Duration"), hours, DURATION)


def section(inputs: Inputs, storms: Storms, limits: Floats | None) -> Findings:
    """``limits`` are those of the daily rain."""
    return (
        Findings(data=[*_catchment(inputs, storms)]).about(outline.BASIN)
        + Findings(data=[*_rainfall(inputs, storms)]).about(_RAIN_DATA)
        + Findings(checks=[_basin(inputs, storms)]).about(outline.RUNOFF)
        + Findings(checks=_fit(inputs, storms, limits)).about(outline.RAIN)
    )


def _catchment(inputs: Inputs, storms: Storms) -> Iterator[Item]:
    yield Text(
        "The catchment, of {area} {unit}, is modelled as a single unit, with rainfall uniform over its area and no "
        "snowmelt.",
        area=storms.basin.area,
        unit=BASIN_AREA.unit(inputs.units),
    )
    if uses := inputs.get(basin.LAND_USES):
        columns = [
            Column("land_use", Text("Land use"), uses.names),
            Column("share", Text("Share of the area"), 100 * uses.areas / uses.areas.sum(), PERCENT),
            Column("value", uses.field.title, uses.values, uses.field.quantity),
        ]
        intro = Text("{exhibit} lists the land uses from which the losses are estimated.")
        yield Table(None, basin.LAND_USES.title, columns, intro=intro)
    if isinstance(typed := storms.basin.response, TypedHydrograph):
        series = [Series(basin.UNIT_HYDROGRAPH.title, typed.step * np.arange(typed.flow.size), typed.flow)]
        intro = Text("{exhibit} shows the unit hydrograph specified for the catchment.")
        yield Chart(basin.UNIT_HYDROGRAPH.title, items.TIME_AXIS, items.FLOW_AXIS, series, intro=intro)


def _rainfall(inputs: Inputs, storms: Storms) -> Iterator[Item]:
    if (record := storms.known.record) is not None:
        yield from _record(record, storms.known.years, RAIN.unit(inputs.units))
    if table := inputs.get(rain.DEPTHS):
        by_period = zip(table.periods, table.values.T, strict=True)
        columns = [Column(f"{years:g}", items.period_label(years), depths, RAIN) for years, depths in by_period]
        intro = Text("{exhibit} gives the point rainfall adopted for each duration and return period T, in years.")
        yield Table(None, rain.DEPTHS.title, [duration_column(table.hours), *columns], intro=intro)
    for source, quantity, intro in _BY_DURATION:
        if isinstance(curve := inputs.values.get(source.name), DurationCurve):
            values = Column("value", source.fields[1].title, curve.values, quantity)
            yield Table(None, source.title, [duration_column(curve.hours), values], intro=intro)
    if patterns := inputs.get(PATTERN):
        series = [
            Series(storm.name, storm.time / storm.time[-1], storm.fallen / storm.fallen[-1]) for storm in patterns
        ]
        axes = Axis(Text("Fraction of the duration")), Axis(Text("Fraction of the total rainfall"))
        intro = Text("{exhibit} shows how the rainfall accumulates during a storm, in each pattern specified.")
        yield Chart(PATTERN.title, *axes, series, intro=intro)


def _record(record: Floats, years: Sequence[str], unit: Text | str) -> list[Item]:
    columns = [Column("year", Text("Year"), years)] if any(years) else []
    columns.append(Column("rain", _DAILY_AXIS.title, record, RAIN))
    intro = Text("{exhibit} lists the annual maxima of daily rainfall.")
    return [
        record_items.description(record, years, unit, "rain"),
        Table(None, Text("Annual maximum daily rainfall"), columns, intro=intro),
        *record_items.charts(record, years, _DAILY_AXIS),
    ]


def _basin(inputs: Inputs, storms: Storms) -> Facts:
    catchment, model = storms.basin, storms.leading
    facts = [
        fact("area", Text("Catchment area"), catchment.area, BASIN_AREA),
        fact("concentration_time", basin.CONCENTRATION_TIME.title, catchment.response.lag / LAG_SHARE, HOURS),
        fact("lag", basin.LAG.title, catchment.response.lag, HOURS),
        fact("step", Text("Time step of the storms"), model.step, Quantity("h", wide=True)),
    ]
    if isinstance(catchment.loss, CurveNumber):
        facts += [
            fact("curve_number", basin.CURVE_NUMBER.title, catchment.loss.number, CURVE_NUMBER),
            fact("runoff_threshold", basin.THRESHOLD.title, catchment.loss.threshold, RAIN),
        ]
    else:
        facts += [
            fact("initial_loss", basin.INITIAL_LOSS.title, catchment.loss.initial, RAIN),
            fact("constant_loss", basin.CONSTANT_LOSS.title, catchment.loss.rate, RAIN_RATE),
        ]
    if not isinstance(model.areal, DurationCurve):
        facts.append(fact("areal_factor", Text("Areal reduction factor"), model.areal, NUMBER))
    facts += [fact("base_flow", basin.BASE_FLOW.title, catchment.base_flow, FLOW)] * (basin.BASE_FLOW in inputs)
    intro = Text("{exhibit} summarises the parameters of the catchment's rainfall-runoff model.")
    note = Text("The lag is taken as {share} times the time of concentration.", share=LAG_SHARE)
    return OUTPUTS.facts("basin", facts, [note], intro=intro)


def _fit(inputs: Inputs, storms: Storms, limits: Floats | None) -> list[Item]:
    fit, record = storms.known.fit, storms.known.record
    if fit is None or record is None:
        return []
    (periods, design), model = periods_of(inputs, storms), fit.distribution
    columns = [items.period_column(periods), Column("rain", _DAILY_AXIS.title, model.quantile(periods), RAIN)]
    if limits is not None:
        columns += items.limit_columns(limits[0], limits[1], inputs[shared.CONFIDENCE], RAIN)
    table = Text("{exhibit} gives the daily point rainfall of each return period, before any areal reduction.")
    figure = Text(
        "{exhibit} compares the fitted distribution with the observed annual maxima, on Gumbel probability paper."
    )
    plot = items.probability_plot(OUTPUTS["rain_fit"], _DAILY_AXIS, record, model, max(periods.max(), design))
    return [
        items.distribution_facts("rain_fit", OUTPUTS["rain_fit"], model, fit, RAIN),
        OUTPUTS.table("rain_quantiles", columns, intro=table),
        replace(plot, intro=figure),
    ]


def rational_section(check: RationalCheck | None) -> Findings:
    if check is None:
        return Findings()
    if (found := check.found) is None:
        said = Text(
            "The peak flows are not checked against the rational method of Norma 5.2-IC, because this study lies "
            "outside its range: a catchment under 50 km², a time of concentration over 0.25 h and return periods of up "
            "to 500 years."
        )
        return Findings(method=[said]).about(outline.RUNOFF)
    columns = [
        items.period_column(check.periods),
        Column("intensity", Text("Intensity"), found.intensity, RAIN_RATE),
        Column("coefficient", Text("Runoff coefficient"), found.coefficient, STATISTIC),
        Column("rational", Text("Peak by the rational method"), found.peak, FLOW),
        Column("peak", Text("Peak by the unit hydrograph"), check.peaks, FLOW),
        Column("ratio", Text("Ratio"), check.ratios, RATIO),
    ]
    intro = Text(
        "{exhibit} compares the two methods. Its last column is the highest peak flow that the unit hydrograph gives "
        "for any storm duration, divided by that of the rational method."
    )
    table = Table("rational_peaks", RATIONAL_PEAKS, columns, intro=intro)
    return Findings(checks=[table, _rational_conclusion(check)]).about(RATIONAL)


def _rational_conclusion(check: RationalCheck) -> Text:
    if not (is_compared := np.isfinite(check.ratios)).any():
        return Text("The rational method gives no runoff for these return periods, so the check is inconclusive.")
    periods, ratios = check.periods[is_compared], check.ratios[is_compared]
    if (apart := periods[(ratios < 1 / FAR_APART) | (ratios > FAR_APART)]).size:
        return Text(
            "For return periods of {periods} years, the two methods differ by more than a factor of {factor}, so the "
            "check does not confirm those peak flows. The peaks of the unit hydrograph are the ones adopted.",
            periods=apart.tolist(),
            factor=FAR_APART,
        )
    return Text(
        "The peaks of the unit hydrograph differ from those of the rational method by up to {percent:.0f} %. A "
        "difference of up to a factor of {factor} is considered acceptable, so the check supports the peak flows "
        "adopted.",
        percent=100 * np.abs(ratios - 1).max(),
        factor=FAR_APART,
    )
