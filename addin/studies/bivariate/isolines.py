"""The isolines of the joint return period, and the return periods of the record's own floods."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.outline import Chapter, Topic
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
    likeliest_pairs=Text("Most probable flood on each isoline"),
    isolines=Text("Isolines of the joint return period"),
    joint_record=Text("Return periods of the observed floods"),
)
KINDS = {
    "and": Text("AND"),
    "or": Text("OR"),
    "kendall": Text("Kendall"),
    "volume_given_peak": Text("Volume given peak"),
    "peak_given_volume": Text("Peak given volume"),
}
DEFINITIONS = {
    "and": Text(
        "The AND return period is the mean interval between floods that exceed both the peak flow and the volume."
    ),
    "or": Text(
        "The OR return period is the mean interval between floods that exceed the peak flow, the volume or both."
    ),
    "kendall": Text(
        "The Kendall return period is the mean interval between floods that are rarer, judged by peak flow and volume "
        "together."
    ),
}
_MEANINGS = Text(
    "The columns AND, OR and Kendall give the joint return periods of each flood. The last two columns are conditional "
    "return periods, counted in floods rather than years. For the volume given the peak, a value of 2 means that one "
    "in two of the floods that exceed the peak also exceeds the volume. The peak given the volume is read in the same "
    "way, with the two interchanged."
)
_ISOLINES = Topic(Chapter.FLOODS, 10, Text("Floods of equal joint return period"))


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
    verdicts, likeliest = [*_verdicts(inputs, analysis)], _likeliest(analysis, periods)
    return Findings(
        verdicts=verdicts,
        method=_method(kind),
        checks=[_record(fit, analysis.joint.plot)],
        results=[likeliest, _chart(analysis, kind), _listing(analysis, periods)],
        opening=[]
        if analysis.routed
        else [DEFINITIONS[kind], replace(likeliest, columns=likeliest.columns[:3], notes=())],
    ).about(_ISOLINES)


def _verdicts(inputs: Inputs, analysis: Analysis) -> Iterator[Text]:
    fit, kind, design = analysis.joint.fit, inputs[JOINT_PERIOD], inputs[shared.DESIGN_RETURN_PERIOD]
    if design in analysis.lines:
        peak, volume = analysis.lines[design].likeliest
        yield Text(
            "The most probable flood with a joint {kind} return period of {years} years has a peak flow of {peak:.4g} "
            "{flow_unit} and a volume of {volume:.4g} {volume_unit}, according to the {model}.",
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
        Text(
            "A flood has more than one joint return period (Campos Aranda). The AND return period, T∩, is the mean "
            "interval between floods that exceed both its peak and its volume. The OR return period, T∪, is the mean "
            "interval between floods that exceed at least one of the two:"
        ),
        Equation(r"T_{\cap} = \frac{1}{1 - u - v + C(u,v)} \qquad T_{\cup} = \frac{1}{1 - C(u,v)}"),
        Text(
            "For the Kendall return period, all floods are first ranked by their OR return period. It is then the "
            "mean interval between floods that rank higher than the one considered. This study adopts the {kind} "
            "return period.",
            kind=KINDS[kind],
        ),
        Text(
            "An isoline joins the combinations of peak and volume that have the same joint return period. Its most "
            "probable flood is the one with the greatest joint probability density. The combinations near the ends of "
            "the line are very unlikely, so both ends are cut off. Each cut removes only {percent} % of the "
            "probability along the line.",
            percent=100 * END_SHARES[kind],
        ),
    ]


def _likeliest(analysis: Analysis, periods: Sequence[float]) -> Table:
    lines, model = analysis.lines, analysis.joint.fit.model
    peaks, volumes = floats([lines[years].likeliest if years in lines else (np.nan, np.nan) for years in periods]).T
    columns = [items.period_column(periods), items.peak_column(peaks), items.volume_column(volumes)]
    intro = Text("{exhibit} gives the most probable flood for each joint return period.")
    columns += _period_columns(model, peaks, volumes)
    return OUTPUTS.table("likeliest_pairs", columns, [_MEANINGS], intro=intro)


def _chart(analysis: Analysis, kind: str) -> Chart:
    observed = analysis.joint.fit.pairs
    series = [Series(items.period_label(years), *line.pairs()) for years, line in analysis.lines.items()]
    axes = items.peak_volume_axes(max(line.x.max() for line in series), observed.peaks)
    series.append(Series(Text("Observed floods"), observed.peaks, observed.volumes, "points"))
    peaks, volumes = floats([line.likeliest for line in analysis.lines.values()]).T
    series.append(Series(Text("Most probable flood"), peaks, volumes, "points"))
    if routed := analysis.routed:
        peaks, volumes = floats([(rule.worst.peak, rule.worst.volume) for rule in routed.rules.values()]).T
        series.append(Series(Text("Critical flood"), peaks, volumes, "points"))
    title = Text("Isolines of the {kind} return period", kind=KINDS[kind])
    intro = Text("{exhibit} shows the isoline of each return period T, in years, together with the observed floods.")
    return Chart(title, *axes, series, label_lines=True, intro=intro)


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
        Column("position", Text("Observed probability (Gringorten)"), plot.observed, STATISTIC),
        Column("fitted_position", Text("Modelled probability"), plot.fitted, STATISTIC),
        *_period_columns(fit.model, peaks, volumes)[: len(ISOLINE_KINDS)],
    ]
    intro = Text(
        "{exhibit} lists the observed floods, with their joint non-exceedance probabilities and their three joint "
        "return periods."
    )
    return OUTPUTS.table("joint_record", columns, intro=intro)
