"""The isolines of the joint return period, and the return periods of the record's own floods."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.quantities import FLOW, STATISTIC, VOLUME, YEARS
from addin.model.report import Chart, Column, Equation, Findings, Item, Series, Table
from addin.studies.bivariate.analysis import JOINT_PERIOD, Analysis
from addin.studies.models import shared
from addin.studies.sections import items
from calc.arrays import Floats, floats
from calc.joint.bivariate import ISOLINE_KINDS, BivariateModel
from calc.joint.fitting import MODELS, JointFit
from calc.joint.goodness import ProbabilityPlot
from calc.joint.isolines import END_SHARES, POINTS
from calc.messages import Text

OUTPUTS = items.Outputs(
    likeliest_pairs=Text("The most likely pair on each isoline"),
    isolines=Text("Isolines of the joint return period"),
    joint_record=Text("Return periods of the observed floods"),
)
KINDS = {
    "and": Text("AND"),
    "or": Text("OR"),
    "kendall": Text("Kendall"),
    "volume_given_peak": Text("Regression of volume on peak"),
    "peak_given_volume": Text("Peak given volume"),
}
_MEANINGS = Text(
    "AND: years between floods that exceed both values. OR: either. Kendall: years between floods beyond the pair's "
    "OR line. Volume given peak: of the floods that exceed the peak, one in so many exceeds the volume too."
)


def _period_columns(model: BivariateModel, peaks: Floats, volumes: Floats) -> list[Column]:
    """No number for a row with no pair."""
    has_pair = ~np.isnan(peaks)
    columns = []
    for kind, title in KINDS.items():
        periods = np.full(peaks.size, np.nan)
        periods[has_pair] = model.return_period(peaks[has_pair], volumes[has_pair], kind)
        columns.append(Column(kind, title, periods, YEARS if kind in ISOLINE_KINDS else replace(YEARS, si="")))
    return columns


def section(inputs: Inputs, analysis: Analysis) -> Findings:
    fit, kind, periods = analysis.joint.fit, inputs[JOINT_PERIOD], shared.return_periods_of(inputs).tolist()
    return Findings(
        verdicts=[*_verdicts(inputs, analysis)],
        method=_method(kind),
        checks=[_record(fit, analysis.joint.plot)],
        results=[_likeliest(analysis, periods), _chart(analysis, kind), _listing(analysis, periods)],
    )


def _verdicts(inputs: Inputs, analysis: Analysis) -> Iterator[Text]:
    fit, kind, design = analysis.joint.fit, inputs[JOINT_PERIOD], inputs[shared.DESIGN_RETURN_PERIOD]
    if design in analysis.lines:
        peak, volume = analysis.lines[design].likeliest
        yield Text(
            "{model}: the most likely pair on the {years}-year {kind} isoline is {peak:.4g} {flow_unit} and "
            "{volume:.4g} {volume_unit}.",
            model=MODELS[fit.name],
            years=design,
            kind=KINDS[kind],
            peak=peak,
            flow_unit=FLOW.unit(inputs.units),
            volume=volume,
            volume_unit=VOLUME.unit(inputs.units),
        )


def _method(kind: str) -> list[Item]:
    return [
        Text("The return periods of a pair, for both values exceeded and for either, are (Campos Aranda):"),
        Equation(r"T_{\cap} = \frac{1}{1 - u - v + C(u,v)} \qquad T_{\cup} = \frac{1}{1 - C(u,v)}"),
        Text(
            "The isolines join the pairs of equal {kind} return period, and are drawn over the stretch that holds "
            "{percent} % of their likelihood. The most likely pair has the greatest joint density.",
            kind=KINDS[kind],
            percent=100 - 200 * END_SHARES[kind],
        ),
    ]


def _likeliest(analysis: Analysis, periods: Sequence[float]) -> Table:
    lines, model = analysis.lines, analysis.joint.fit.model
    peaks, volumes = floats([lines[years].likeliest if years in lines else (np.nan, np.nan) for years in periods]).T
    columns = [items.period_column(periods), items.peak_column(peaks), items.volume_column(volumes)]
    return OUTPUTS.table("likeliest_pairs", [*columns, *_period_columns(model, peaks, volumes)], [_MEANINGS])


def _chart(analysis: Analysis, kind: str) -> Chart:
    observed = analysis.joint.fit.pairs
    series = [Series(items.period_label(years), *line.pairs()) for years, line in analysis.lines.items()]
    axes = items.peak_volume_axes(max(line.x.max() for line in series), observed.peaks)
    series.append(Series(Text("Observed"), observed.peaks, observed.volumes, "points"))
    peaks, volumes = floats([line.likeliest for line in analysis.lines.values()]).T
    series.append(Series(Text("Most likely"), peaks, volumes, "points"))
    if routed := analysis.routed:
        peaks, volumes = floats([(rule.worst.peak, rule.worst.volume) for rule in routed.rules.values()]).T
        series.append(Series(Text("Worst"), peaks, volumes, "points"))
    return Chart(Text("Isolines of the {kind} return period", kind=KINDS[kind]), *axes, series, label_lines=True)


def _listing(analysis: Analysis, periods: Sequence[float]) -> Table:
    pairs = {years: analysis.lines[years].pairs() for years in periods if years in analysis.lines}
    peaks, volumes = (floats([pair[side] for pair in pairs.values()]).ravel() for side in (0, 1))
    columns = [items.period_column(np.repeat([*pairs], POINTS)), items.peak_column(peaks), items.volume_column(volumes)]
    if analysis.routed and pairs:
        columns.append(items.highest_level_column(np.concatenate([analysis.routed.levels[years] for years in pairs])))
    return OUTPUTS.table("isolines", columns, in_annex=False)


def _record(fit: JointFit, plot: ProbabilityPlot) -> Table:
    peaks, volumes = fit.pairs.peaks, fit.pairs.volumes
    columns = [
        items.peak_column(peaks),
        items.volume_column(volumes),
        Column("position", Text("Non-exceedance probability (Gringorten)"), plot.observed, STATISTIC),
        Column("fitted_position", Text("Model's non-exceedance"), plot.fitted, STATISTIC),
        *_period_columns(fit.model, peaks, volumes)[: len(ISOLINE_KINDS)],
    ]
    return OUTPUTS.table("joint_record", columns)
