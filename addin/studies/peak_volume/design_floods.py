"""Q-V curves, their design hydrographs, and what governs the level."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, HOURS, LEVEL, PERCENT, VOLUME
from addin.model.report import Chart, Column, Findings, Series, Table, under
from addin.studies.models import plausibility
from addin.studies.peak_volume.analysis import CLOUD_EVENTS, Analysis
from addin.studies.sections import (
    dam_items,
    items,
    level_verdicts,
    peak_volume_items,
    worked_flood,
)
from calc.frequency.distribution import Distribution
from calc.levels.qv_curves import QVCurve
from calc.messages import Text, in_a_row
from calc.reservoir.routing import Routing
from calc.studies.peak_volume import PeakVolumeInputs, PeakVolumeResult

OUTPUTS = items.Outputs(
    governing=Text("Influence of the flood volume, and attenuation"),
    design_pairs=Text("Design floods on each Q-V curve"),
    qv_curves=Text("Q-V curves"),
    qv_by_period=Text("Q-V curves, with a column for each return period"),
    design_ordinates=Text("Design hydrographs"),
)
_CURVES = Text(
    "There is no single flood for a given return period, because many combinations of peak flow Q and volume V raise "
    "the reservoir to the same level. Together they form the Q-V curve of that return period. The levels themselves "
    "are derived in the next chapter."
)


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    study, result, site, notes = analysis.study, analysis.result, analysis.result.site, []
    years = study.design_return_period
    if len(site.shapes) > 1 or site.start_levels.size > 1:
        note = Text(
            "These floods have the hydrograph shape “{shape}” and an initial level of {start:.2f} {unit}. The levels "
            "that they reach were obtained with all the shapes and initial levels.",
            shape=site.shapes[site.leading_shape].name,
            start=site.median_start,
            unit=LEVEL.unit(inputs.units),
        )
        notes.append(note)
    return (
        Findings(_flood_verdicts(study, result), method=[_CURVES])
        + _governing(study, result, analysis.floods.distribution).about(outline.LEVELS)
        + Findings(results=[*_qv_charts(analysis), _design_pairs(result, notes)])
        + Findings(
            warnings=plausibility.design_notes(
                inputs, analysis.floods.method, analysis.dam.case, _likeliest(result, years), years
            )
        )
        + _hydrographs(study, result)
        + Findings(results=[_qv_table(study.return_periods.tolist(), result.qv_curves, notes)])
        + Findings(outputs=[_qv_by_period(study.return_periods.tolist(), analysis)])
    ).about(outline.FLOODS)


def _flood_verdicts(study: PeakVolumeInputs, result: PeakVolumeResult) -> list[Text]:
    years, units = study.design_return_period, study.reservoir.units
    if not (curve := result.qv_curves.get(years)):
        return []
    said = Text(
        "The most probable flood that reaches the {years}-year level has a peak flow of {peak:.4g} {flow_unit} and a "
        "volume of {volume:.4g} {volume_unit}.",
        years=years,
        peak=curve.peaks[curve.likeliest],
        flow_unit=FLOW.unit(units),
        volume=curve.volumes[curve.likeliest],
        volume_unit=VOLUME.unit(units),
    )
    return [said]


def summary(analysis: Analysis) -> Table:
    """The floods beside their levels, for the annex's first page."""
    result, years = analysis.result, np.union1d(analysis.study.return_periods, analysis.study.design_return_period)
    curves = [result.qv_curves.get(period) for period in years.tolist()]
    columns = [
        items.period_column(years),
        items.peak_column(analysis.floods.distribution.quantile(years)),
        Column("flood_peak", Text("Peak of the design flood"), [c and c.peaks[c.likeliest] for c in curves], FLOW),
        Column(
            "flood_volume", Text("Volume of the design flood"), [c and c.volumes[c.likeliest] for c in curves], VOLUME
        ),
        items.highest_level_column(result.integrated.level.quantile(years)),
        items.highest_outflow_column(result.integrated.outflow.quantile(years)),
    ]
    intro = Text(
        "{exhibit} summarises the results. The design flood is the most probable of the floods that produce the level "
        "of each return period. Its peak may therefore differ from the peak flow of the same return period, which is "
        "also given."
    )
    return Table(None, level_verdicts.SUMMARY, columns, intro=intro)


def _qv_charts(analysis: Analysis) -> Iterator[Chart]:
    result, years = analysis.result, analysis.study.design_return_period
    if by_period := [(items.period_label(period), curve) for period, curve in result.qv_curves.items()]:
        intro = Text(
            "{exhibit} shows the Q-V curves. A flood above and to the right of a curve exceeds the level of that "
            "return period T."
        )
        yield _qv_chart(Text("Q-V curves by return period"), intro, by_period, analysis)
    shapes = zip(result.site.shapes, result.design_curves_by_shape, strict=False)
    if by_shape := [(shape.name, curve) for shape, curve in shapes if curve]:
        intro = Text("{exhibit} shows how the {years}-year curve depends on the shape of the hydrograph.", years=years)
        yield _qv_chart(Text("The {years}-year Q-V curve of each shape", years=years), intro, by_shape, analysis)


def _design_pairs(result: PeakVolumeResult, notes: Sequence[Text]) -> Table:
    floods = result.design_floods
    columns = [
        items.period_column([flood.return_period for flood in floods]),
        items.peak_column([flood.peak for flood in floods]),
        items.volume_column([flood.volume for flood in floods]),
        Column("duration", Text("Duration"), [flood.routing.time[-1] for flood in floods], HOURS),
        items.highest_level_column([flood.routing.level.max() for flood in floods]),
        items.highest_outflow_column([flood.routing.outflow.max() for flood in floods]),
    ]
    intro = Text("{exhibit} gives three design floods from each curve, which all reach the same level.")
    order = Text(
        "For each return period, the second flood is the most probable. The first has a lower peak and a larger "
        "volume, and the third a higher peak and a smaller volume."
    )
    return OUTPUTS.table("design_pairs", columns, [order, *notes], intro=intro)


def _qv_table(periods: Sequence[float], curves: Mapping[float, QVCurve], notes: Sequence[Text]) -> Table:
    listed = {years: curves[years] for years in periods if years in curves}
    columns = [
        items.period_column([years for years, curve in listed.items() for _ in curve.peaks]),
        items.peak_column([peak for curve in listed.values() for peak in curve.peaks]),
        items.volume_column([volume for curve in listed.values() for volume in curve.volumes]),
    ]
    if lacking := [years for years in periods if years not in curves]:
        note = Text(
            "There is no curve for T = {periods} years, because the reservoir either does not rise above its initial "
            "level or rises above its table.",
            periods=lacking,
        )
        notes = [*notes, note]
    return OUTPUTS.table("qv_curves", columns, notes, in_annex=False)


def _qv_by_period(periods: Sequence[float], analysis: Analysis) -> Table:
    """One column of peaks, as a spreadsheet's chart wants it. A curve has no number beyond the peaks that it spans."""
    curves = [analysis.result.qv_curves.get(years) for years in periods]
    peaks = np.unique(np.concatenate([[], *(curve.peaks for curve in curves if curve)]))
    columns = [
        Column(
            f"volume_{years:.15g}".replace(".", "_"),
            Text("Volume, {period}", period=items.period_label(years)),
            curve.volumes_at(peaks) if curve else np.full(peaks.size, np.nan),
            VOLUME,
        )
        for years, curve in dict(zip(periods, curves, strict=True)).items()
    ]
    return OUTPUTS.table("qv_by_period", [items.peak_column(peaks), *columns])


def _governor(share: float) -> Text | None:
    if math.isnan(share):
        return None
    return Text("peak") if share < 1 / 3 else Text("volume") if share > 2 / 3 else Text("both")


def _governing(study: PeakVolumeInputs, result: PeakVolumeResult, peak: Distribution) -> Findings:
    years = np.append(study.return_periods, study.design_return_period)
    shares = [result.qv_curves[t].volume_share if t in result.qv_curves else math.nan for t in years]
    peaks = peak.quantile(years)
    attenuation = 100 * (1 - result.integrated.outflow.quantile(years) / np.where(peaks > 0, peaks, np.nan))
    columns = [
        items.period_column(years[:-1]),
        Column("governs", Text("Governing variable"), map(_governor, shares[:-1])),
        Column("volume_share", Text("Influence of the volume"), np.multiply(shares[:-1], 100), PERCENT),
        Column("attenuation", Text("Attenuation"), attenuation[:-1], PERCENT),
    ]
    note = Text(
        "The influence of the volume is 0 % if the level responds only to a change in the peak flow, and 100 % if it "
        "responds only to a change in the volume. The attenuation is the reduction from the peak inflow to the maximum "
        "outflow of the same return period."
    )
    governs = (
        Text("The design level depends mainly on the peak flow of the flood.")
        if shares[-1] < 1 / 3
        else Text("The design level depends mainly on the volume of the flood.")
        if shares[-1] > 2 / 3
        else Text("The design level depends on both the peak flow and the volume of the flood.")
    )
    attenuates = Text("The reservoir attenuates the peak flow by {percent:.0f} %.", percent=attenuation[-1])
    verdicts = [in_a_row([governs, attenuates])] if math.isfinite(shares[-1] + attenuation[-1]) else []
    intro = Text(
        "{exhibit} shows whether the peak flow or the volume governs the level, and how much the reservoir attenuates "
        "the floods."
    )
    return Findings(verdicts, results=[OUTPUTS.table("governing", columns, [note], intro=intro)])


def _qv_chart(title: Text, intro: Text, curves: Sequence[tuple[Text | str, QVCurve]], analysis: Analysis) -> Chart:
    """On logarithmic axes, since linear ones crowd the record and the commoner curves into a corner."""
    record = analysis.floods.record
    series = [Series(Text("{count} simulated floods", count=CLOUD_EVENTS), *analysis.cloud, "cloud")]
    series += [Series(name, curve.peaks, curve.volumes) for name, curve in curves]
    if record.peaks is not None and record.volumes is not None:
        series.append(Series(Text("Observed floods"), record.peaks, record.volumes, "points"))
    axes = replace(items.PEAK_AXIS, scale="log"), replace(items.VOLUME_AXIS, scale="log")
    return Chart(title, *axes, series, label_lines=True, intro=intro)


def _likeliest(result: PeakVolumeResult, years: float) -> Routing | None:
    floods = [flood for flood in result.design_floods if flood.return_period == years]
    return floods[len(floods) // 2].routing if floods else None


def _hydrographs(study: PeakVolumeInputs, result: PeakVolumeResult) -> Findings:
    years, units = study.design_return_period, study.reservoir.units
    floods = [flood for flood in result.design_floods if flood.return_period == years]
    if not (likeliest := _likeliest(result, years)):
        return Findings()
    leading = result.site.shapes[result.site.leading_shape]
    flows, levels, columns = [], [], []
    for index, flood in enumerate(floods):
        routing = flood.routing
        name = Text(
            "{peak:.4g} {flow_unit}, {volume:.4g} {volume_unit}",
            peak=flood.peak, flow_unit=FLOW.unit(units), volume=flood.volume, volume_unit=VOLUME.unit(units),
        )  # fmt: skip
        flows.append(Series(name, routing.time, routing.inflow, colour=index))
        flows.append(Series("", routing.time, routing.outflow, "dashed", colour=index))
        levels.append(Series(name, routing.time, routing.level))
        shape = leading.hydrograph.scaled(flood.peak, flood.volume, units)
        columns += [
            Column(f"time_{index + 1}", Text("Time {number}", number=index + 1), shape.time, HOURS),
            Column(f"flow_{index + 1}", Text("Flow {number}", number=index + 1), shape.flow, FLOW),
        ]
    if study.admissible_level is not None:
        longest = max(flood.routing.time[-1] for flood in floods)
        levels.append(items.reference_line(Text("Admissible level"), [0, longest], study.admissible_level))
    gates_title = Text("Gate operation during the {years}-year flood", years=years)
    flows_title = Text("Inflow and outflow of the {years}-year design floods", years=years)
    flows_intro = Text(
        "{exhibit} shows the hydrographs of the {years}-year design floods, with the inflow as a solid line and the "
        "outflow as a dashed one.",
        years=years,
    )
    levels_title = Text("Reservoir level during the {years}-year design floods", years=years)
    levels_intro = Text(
        "{exhibit} shows that the {years}-year design floods reach the same maximum level, although at different "
        "times.",
        years=years,
    )
    table_title = Text("Ordinates of the {years}-year design hydrographs", years=years)
    return Findings(
        warnings=plausibility.duration_notes(np.ptp(likeliest.time[likeliest.inflow >= likeliest.inflow.max() / 10])),
        results=[
            *under(outline.LEVELS, dam_items.routing_items(result.site.reservoir, likeliest, gates_title, keyed=True)),
            Chart(flows_title, items.TIME_AXIS, items.FLOW_AXIS, flows, intro=flows_intro),
            Chart(levels_title, items.TIME_AXIS, items.LEVEL_AXIS, levels, intro=levels_intro, topic=outline.LEVELS),
            Table("design_ordinates", table_title, columns, in_annex=False),
        ],
        worked=[
            Text(
                "The calculation of the {years}-year level is set out below for one flood, so that it can be checked "
                "by hand.",
                years=years,
            ),
            *peak_volume_items.flood_in_words(study.model, leading, likeliest, years, units),
            *worked_flood.routing_items(likeliest, result.site.reservoir),
        ],
    )
