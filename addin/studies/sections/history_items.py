"""What a study shows of a fit with historical floods, low outliers or priors."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.model import outline
from addin.model.report import Chart, Column, Equation, Findings, Item, Series, Table, under
from addin.studies.models.history import INTERVALS, THRESHOLDS, is_of_gauged_peaks
from addin.studies.sections import posterior_items
from calc.arrays import Floats
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.fitted import Fit
from calc.frequency.historical.fitting import HistoricalFit
from calc.frequency.historical.record import threshold_exceedances
from calc.messages import Text

_BULLETIN = (
    "England, J. F. et al. (2019). Guidelines for Determining Flood Flow Frequency: Bulletin 17C. "
    "U.S. Geological Survey Techniques and Methods 4-B5."
)
_LIKELIHOOD = (
    "Stedinger, J. R. and Cohn, T. A. (1986). Flood frequency analysis with historical and paleoflood information. "
    "Water Resources Research, 22(5), 785-793."
)


def flood_series(fitted: HistoricalFit) -> list[Series]:
    """The floods for a frequency chart, at the return periods that the thresholds give them."""
    record, periods = fitted.observed, 1 / threshold_exceedances(fitted.observed)
    is_historical = np.arange(periods.size) >= fitted.gauged_years
    series = []
    groups = (
        (Text("Gauged peaks"), ~is_historical & ~fitted.is_low),
        (Text("Historical floods"), is_historical & ~fitted.is_low),
        (Text("Low outliers"), fitted.is_low),
    )
    for colour, (name, rows) in enumerate(groups, 1):
        if (shown := rows & (record.lower > 0)).any():
            series.append(Series(name, periods[shown], record.central[shown], "points", colour=colour))
    return [*series, *range_series(fitted, periods)]


def range_series(fitted: HistoricalFit, positions: Floats) -> list[Series]:
    """A bar between the bounds of each historical flood. ``positions`` has an abscissa for each row of the record."""
    record = fitted.observed
    is_historical = np.arange(positions.size) >= fitted.gauged_years
    ranged = np.flatnonzero(is_historical & record.is_flood & ~record.is_exact & np.isfinite(record.upper))
    if not ranged.size:
        return []
    ends = np.column_stack([record.lower[ranged], record.upper[ranged], np.full(ranged.size, np.nan)]).ravel()
    return [Series(Text("Range of each historical flood"), positions[ranged].repeat(3), ends, colour=2)]


def with_floods(plot: Chart, fitted: Fit | None) -> Chart:
    """A probability plot, with a historical fit's own points in place of the plain ones."""
    if not isinstance(fitted, HistoricalFit):
        return plot
    series = [*(line for line in plot.series if line.style != "points"), *flood_series(fitted)]
    if not isinstance(fitted, BayesFit):
        return replace(plot, series=series)
    years = series[0].x
    lower, upper = fitted.posterior.limits(years, 0.9)
    band = Series(Text("{percent} % confidence interval", percent=90), years, lower, "band", upper, colour=0)
    series = [replace(series[0], colour=0), band, *series[1:], *posterior_items.series(fitted, years, 0.9)]
    return replace(plot, y=replace(plot.y, scale="log"), series=series)


def section(fitted: Fit | None) -> Findings:
    """What a fit took from the history. A plain fit has nothing to say."""
    if not isinstance(fitted, HistoricalFit):
        return Findings()
    data = [] if is_of_gauged_peaks(fitted) else under(outline.HISTORY, _history(fitted))
    if isinstance(fitted, BayesFit):
        return Findings(data=data) + posterior_items.section(fitted)
    if fitted.method == "ema":
        return Findings(data=data, method=[*_expected_moments(fitted)], references=[_BULLETIN])
    likelihood = Text(
        "The parameters are those that maximise the likelihood L of the gauged and historical data together (Stedinger "
        "and Cohn, 1986). A measured flood x contributes its probability density f(x). A year whose flood is known "
        "only to lie between two flows a and b contributes the probability of that interval, where F is the "
        "distribution function:"
    )
    equation = Equation(r"\ln L = \sum \ln f\left(x\right) + \sum \ln\left[F\left(b\right) - F\left(a\right)\right]")
    return Findings(data=data, method=[likelihood, equation], references=[_LIKELIHOOD])


def _history(fitted: HistoricalFit) -> Iterator[Item]:
    if fitted.size > fitted.gauged_years:
        yield Text(
            "Historical information extends the {gauged} years of gauged record to a total of {years} years.",
            years=fitted.size,
            gauged=fitted.gauged_years,
        )
    floods = Text(
        "{exhibit} lists the historical floods, each with the lower and upper bounds of its flow. The two are equal "
        "where the flow is known exactly."
    )
    periods = Text(
        "{exhibit} gives the perception thresholds. Any flood above the threshold would have been recorded in that "
        "period, so the years with no recorded flood are known to have stayed below it."
    )
    known = fitted.history
    for source, rows, intro in ((INTERVALS, known.intervals, floods), (THRESHOLDS, known.thresholds, periods)):
        columns = [Column(f.key, f.title, getattr(rows, f.key), f.quantity) for f in source.fields]
        if columns[0].values:
            yield Table(None, source.title, columns, intro=intro)


def _expected_moments(fitted: HistoricalFit) -> Iterator[Item]:
    known = fitted.history
    yield Text(
        "The fit uses the expected moments algorithm (EMA) of Bulletin 17C (England and others, 2019). The decimal "
        "logarithm X of the flow of each of the n years is known to lie between two bounds a and b, which coincide for "
        "a measured flood. The moments m of order k about the mean μ are computed from the values expected within "
        "those bounds under the current fit. The fit is then updated, and the step is repeated until the mean, "
        "standard deviation and skew converge:"
    )
    yield Equation(
        r"m_{k} = \frac{1}{n}\sum_{i=1}^{n} E\left[\left(X - \mu\right)^{k} \mid a_{i} \leq X \leq b_{i}\right]"
    )
    if fitted.low_test:
        screening = Text(
            "Unusually small annual peaks (low outliers) can distort the upper tail of the fit. The gauged peaks were "
            "therefore screened with the multiple Grubbs-Beck test of Bulletin 17C. The peaks are tested one by one, "
            "first in descending order from the median, at a significance level of 0.5 %. They are then tested in "
            "ascending order from the smallest, at a level of 10 %. The largest peak that the test rejects, and all "
            "those below it, are low outliers."
        )
        yield from under(outline.QUALITY, [screening])
    if known.regional_skew is not None:
        yield Text(
            "The station skew, {station:.3f}, and the regional skew, {regional}, are weighted in inverse proportion "
            "to their mean square errors, which are {station_error:.3g} and {regional_error} respectively. The final "
            "skew may differ from the weighted mean of these two values. This is because the weighting is repeated at "
            "every iteration, and each time it changes the expected values of the flows that are known only within "
            "bounds.",
            station=fitted.station_skew,
            regional=known.regional_skew,
            station_error=fitted.station_skew_mse,
            regional_error=known.regional_skew_mse,
        )
