"""The record of the frequency study: its order in time, its statistics and its screening."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from addin.model import outline
from addin.model.quantities import COUNT, PROBABILITY, STATISTIC, YEAR
from addin.model.report import Axis, Chart, Column, Equation, Facts, Findings, Item, Series, Table, fact
from addin.studies.frequency.analysis import Record
from addin.studies.sections import items, record_items
from calc.frequency.lmoments import sample_lmoments, sample_moments
from calc.frequency.positions import OFFSETS, plotting_positions
from calc.frequency.screening import Screening
from calc.messages import Text
from calc.return_periods import return_period_of
from calc.studies.frequency import FrequencyInputs, FrequencyResult

OUTPUTS = items.Outputs(
    record_tests=Text("Statistical tests of the record"),
    record_statistics=Text("Statistics of the record"),
    ranked_record=Text("Annual peaks in descending order"),
)
_TESTS = {
    "independence": Text("Independence (Wald-Wolfowitz)"),
    "trend": Text("No trend (Mann-Kendall)"),
    "change_point": Text("No change point (Pettitt)"),
    "high_outlier": Text("No high outlier (Grubbs-Beck)"),
    "low_outlier": Text("No low outlier (Grubbs-Beck)"),
}
_MOST_ROWS_IN_ANNEX = 130


def section(record: Record, study: FrequencyInputs, result: FrequencyResult, unit: Text | str) -> Findings:
    labels = [] if record.years is None else [f"{year:.0f}" for year in record.years]
    points = Series(Text("Annual peaks"), record.times, record.peaks, "points")
    axes = Axis(record.time_title, YEAR), Axis(Text("Peak flow"), record.flow)
    data: list[Item] = [
        record_items.description(record.peaks, labels, unit),
        Chart(
            Text("Annual peaks"),
            *axes,
            [points],
            intro=Text("{exhibit} shows the annual peaks in the order of the record."),
        ),
        _statistics(record),
        Text(
            "To plot the record, its n values are sorted in ascending order. The value of rank i is assigned the "
            "following non-exceedance probability F (its plotting position), with a = {offset}:",
            offset=OFFSETS[study.plotted_positions],
        ),
        Equation(r"F_{i} = \frac{i - a}{n + 1 - 2a}"),
        _ranked(record, study, result),
    ]
    warnings = [*_warnings(record, result.screening, unit)]
    return Findings(warnings=warnings, data=data, checks=[_tests(result.screening, is_sorted=_is_sorted(record))])


def _tests(screening: Screening, *, is_sorted: bool) -> Table:
    outcomes = screening.tests.values()
    columns = [
        Column("test", Text("Hypothesis"), [_TESTS[name] for name in screening.tests]),
        Column("statistic", Text("Statistic"), [outcome.statistic for outcome in outcomes], STATISTIC),
        Column("p_value", Text("p-value"), [outcome.p_value for outcome in outcomes], STATISTIC),
        Column("accepted", Text("Accepted at 5 %"), [outcome.accepted for outcome in outcomes]),
    ]
    rejected = sum(not outcome.accepted for outcome in outcomes)
    if is_sorted:
        outcome = Text("The peaks are in order of size rather than time, so only the tests for outliers are valid.")
    elif rejected:
        outcome = Text(
            "The record fails {count} of the tests at the 5 % significance level; the consequences are set out with "
            "the conclusions. No value was removed.",
            count=rejected,
        )
    else:
        outcome = Text("No hypothesis is rejected at the 5 % significance level, so the whole record is used.")
    intro = Text(
        "A frequency analysis assumes that the annual peaks are independent and come from one unchanging population. "
        "{exhibit} gives the results of the tests for independence, trend, an abrupt change (Pettitt, 1979) and "
        "outliers (Grubbs and Beck, 1972), the last applied to the logarithms of the flows. {outcome}",
        outcome=outcome,
    )
    return replace(OUTPUTS.table("record_tests", columns, intro=intro), topic=outline.QUALITY)


def _is_sorted(record: Record) -> bool:
    steps = np.diff(record.peaks)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _warnings(record: Record, screening: Screening, unit: Text | str) -> Iterator[Text]:
    def floods(rows: Iterable[int]) -> list[Text]:
        return [
            Text("{flow} ({when})", flow=items.amount(record.peaks[row], unit), when=record.when(row)) for row in rows
        ]

    yield from _order_warnings(record, screening, unit)
    if screening.high_rows:
        yield Text(
            "The Grubbs-Beck test identifies these values as high outliers: {floods}. They were kept in the fit, and "
            "should be checked against their source.",
            floods=floods(screening.high_rows),
        )
    if screening.low_rows:
        yield Text(
            "The Grubbs-Beck test identifies these values as low outliers: {floods}. They were kept in the fit, and "
            "should be checked against their source.",
            floods=floods(screening.low_rows),
        )


def _order_warnings(record: Record, screening: Screening, unit: Text | str) -> Iterator[Text]:
    change = screening.change
    if _is_sorted(record):
        yield Text(
            "The peaks are listed in order of size, so the tests of independence, trend and change point are not "
            "valid. List them in order of time, or give their years."
        )
        return
    if not screening.independence.accepted:
        yield Text("The peaks of consecutive years are not independent, so the confidence limits may be too narrow.")
    if not screening.trend.accepted:
        yield Text(
            "The annual maxima have a significant trend, of {slope} per year (Sen's slope), whereas the adopted "
            "distribution assumes none.",
            slope=items.amount(float(f"{screening.slope:.3g}"), unit),
        )
    if not screening.change_point.accepted:
        yield Text(
            "The mean of the annual maxima changes abruptly from {before:.4g} to {after}, starting with {when}. Look "
            "for a cause, such as a new dam, a new gauge or a new rating curve.",
            before=record.peaks[:change].mean(),
            after=items.amount(record.peaks[change:].mean(), unit),
            when=record.when(change),
        )


def _statistics(record: Record) -> Facts:
    peaks, flow = record.peaks, record.flow
    (mean, deviation, skew), (_, l_scale, l_skewness, l_kurtosis) = sample_moments(peaks), sample_lmoments(peaks)
    facts = [
        fact("n", Text("Years of record"), peaks.size, COUNT),
        fact("zero_years", Text("Years of zero flow"), np.count_nonzero(peaks == 0), COUNT),
        fact("smallest", Text("Smallest peak"), peaks.min(), flow),
        fact("largest", Text("Largest peak"), peaks.max(), flow),
        fact("mean", Text("Mean"), mean, flow),
        fact("deviation", Text("Standard deviation"), deviation, flow),
        fact("skew", Text("Skew"), skew, STATISTIC),
        fact("l_cv", Text("L-CV"), l_scale / mean, STATISTIC),
        fact("l_skewness", Text("L-skewness"), l_skewness, STATISTIC),
        fact("l_kurtosis", Text("L-kurtosis"), l_kurtosis, STATISTIC),
    ]
    return OUTPUTS.facts(
        "record_statistics",
        facts,
        intro=Text(
            "{exhibit} gives the statistics of the record. L-CV, L-skewness and L-kurtosis are the L-moment ratios, "
            "which measure its variability, its asymmetry and the weight of its tails."
        ),
    )


def _ranked(record: Record, study: FrequencyInputs, result: FrequencyResult) -> Table:
    exceedance = 1 - plotting_positions(record.peaks, study.plotted_positions)
    order, model = np.argsort(exceedance), result.fit.distribution
    columns = [
        Column("rank", Text("Rank"), range(1, order.size + 1), COUNT),
        Column("year", record.time_title, record.times[order], YEAR),
        Column("peak", Text("Peak flow"), record.peaks[order], record.flow),
        Column("probability", Text("Annual exceedance probability"), exceedance[order], PROBABILITY),
        items.period_column(return_period_of(exceedance[order])),
        Column("fitted_peak", Text("Fitted peak"), model.exceeded_with(exceedance[order]), record.flow),
    ]
    note = Text("The probabilities are the {name} plotting positions.", name=study.plotted_positions.title())
    intro = Text(
        "{exhibit} lists each peak with its empirical exceedance probability, 1 − F, and with the flow that the "
        "adopted distribution gives for that probability."
    )
    return OUTPUTS.table("ranked_record", columns, [note], order.size <= _MOST_ROWS_IN_ANNEX, intro=intro)
