"""The sheet of the regression of volume on peak."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from addin.model.quantities import FLOW, NUMBER, VOLUME
from addin.review.layout import ORDINAL, RATIO, Column, Figure, Line, Role, Section, Sheet, Table
from addin.review.records import FINE, SPARE_ROWS, Record, rows_among
from addin.review.terms import (
    AVERAGE_PAIRED,
    IF,
    INTERCEPT,
    ISNUMBER,
    LOG10,
    MAX,
    MIN,
    RSQ,
    SLOPE,
    STEYX,
    Term,
    where,
)
from calc.arrays import Floats
from calc.joint.regression import VolumeFit, VolumeModel
from calc.messages import Text

_EQUATION = Text(
    "The volume V of a flood with peak Q follows log(V / mean V) = a + b log(Q / mean Q) + σ z, where the logarithms "
    "are decimal and z is a standard normal variate."
)
_X, _Y = Text("log(Q / mean Q)"), Text("log(V / mean V)")
_MEAN_PEAK, _MEAN_VOLUME = Text("Mean peak"), Text("Mean volume")
_INTERCEPT, _SLOPE, _SIGMA = Text("Intercept, a"), Text("Slope, b"), Text("Standard error of the residuals, σ")


@dataclass(frozen=True, eq=False)
class Pairs:
    """``sites`` are given only where several are pooled, and ``site`` is then the dam's, if it has one."""

    peaks: Floats
    volumes: Floats
    years: Sequence[str] = ()
    sites: Sequence[str] = ()
    site: str | None = None


@dataclass(frozen=True, eq=False)
class Regression:
    model: VolumeModel
    mean_peak: Term
    mean_volume: Term
    intercept: Term
    slope: Term
    sigma: Term

    def volume(self, peak: Term, score: Term) -> Term:
        return self.mean_volume * 10 ** (
            self.intercept + self.slope * LOG10(peak / self.mean_peak) + self.sigma * score
        )


def typed_regression(sheet: Sheet, model: VolumeModel) -> Regression:
    assert model.mean_peak and model.mean_volume
    section = sheet.section(
        Text("Parameters"), _EQUATION, Text("The parameters are inputs of the study, and were not fitted to a record.")
    )
    sheet.given.append(Text("The mean peak and the mean volume."))
    means = section.given(_MEAN_PEAK, model.mean_peak, FLOW), section.given(_MEAN_VOLUME, model.mean_volume, VOLUME)
    line = (_INTERCEPT, model.intercept), (_SLOPE, model.slope), (_SIGMA, model.sigma)
    return Regression(model, *means, *(section.datum(title, value) for title, value in line))


def fitted_regression(
    sheet: Sheet, pairs: Pairs, fit: VolumeFit, model: VolumeModel, record: Record | None
) -> Regression:
    """``model`` has the means at the dam. Peaks that the ``record`` holds are read from it, and so typed only once."""
    results, charted = sheet.section(Text("Parameters"), _EQUATION), sheet.section()
    data = sheet.section(Text("Data"), Text("A peak that is not yellow comes from the sheet of the peak flows."))
    count, spare = pairs.peaks.size, SPARE_ROWS * (not pairs.sites)
    table = data.table(count + spare)
    labels = pairs.years or [str(number + 1) for number in range(count)]
    table.column(Text("Year") if pairs.years else Text("No."), contents=[*labels, *[None] * spare], role=Role.LABEL)
    at_dam = np.flatnonzero([site == pairs.site for site in pairs.sites]) if pairs.sites else np.arange(count)
    peaks = _peaks(table, pairs, at_dam, record)
    volumes = table.column(Text("Volume"), VOLUME, [*pairs.volumes, *[None] * spare], Role.DATUM)
    if pairs.sites:
        mean_peaks, mean_volumes = _site_means(table, pairs.sites, peaks, volumes)
        row = int(at_dam[0]) if at_dam.size else 0
        means = [mean_peaks[row], mean_volumes[row]]
    else:
        means = [AVERAGE_PAIRED(peaks.all, volumes.all), AVERAGE_PAIRED(volumes.all, peaks.all)]
    if model.mean_peak and model.mean_volume:
        means[0] = results.result(_MEAN_PEAK, means[0], model.mean_peak, FLOW)
        means[1] = results.result(_MEAN_VOLUME, means[1], model.mean_volume, VOLUME)
    if not pairs.sites:
        mean_peaks, mean_volumes = [means[0]] * table.length, [means[1]] * table.length
    has_flood = [ISNUMBER(peak) * (volume > 0) for peak, volume in zip(peaks, volumes, strict=True)]

    def logarithms(title: Text, values: Column, of_site: list[Term]) -> Column:
        ratios = (LOG10(value / mean) for value, mean in zip(values, of_site, strict=True))
        return table.column(title, FINE, map(where, has_flood, ratios))

    x, y = logarithms(_X, peaks, mean_peaks), logarithms(_Y, volumes, mean_volumes)
    intercept = results.result(_INTERCEPT, INTERCEPT(y.all, x.all), model.intercept, NUMBER, RATIO)
    slope = results.result(_SLOPE, SLOPE(y.all, x.all), model.slope, NUMBER, RATIO)
    sigma = results.result(_SIGMA, STEYX(y.all, x.all), model.sigma, NUMBER, RATIO)
    results.result(Text("Coefficient of determination, R²"), RSQ(y.all, x.all), fit.r_squared, NUMBER, RATIO)
    residuals = (where(used, up - intercept - slope * across) for used, across, up in zip(has_flood, x, y, strict=True))
    table.column(Text("Residual"), FINE, residuals)
    _chart(charted, table.aside, x, y, intercept, slope)
    sheet.recomputed.append(Text("The regression of volume on peak."))
    return Regression(model, means[0], means[1], intercept, slope, sigma)


def _peaks(table: Table, pairs: Pairs, at_dam: np.ndarray, record: Record | None) -> Column:
    sources: dict[int, Term] = {}
    if record and (rows := rows_among(pairs.peaks[at_dam], record.values)) is not None:
        sources = {row: record.data[source] for row, source in zip(at_dam.tolist(), rows, strict=True)}
        sources |= dict(enumerate(record.data.cells[-SPARE_ROWS:], pairs.peaks.size))
    column = table.column(Text("Peak flow"), FLOW)
    for row in range(table.length):
        if row in sources:
            column.append(where(ISNUMBER(sources[row]), sources[row]))
        else:
            column.append(pairs.peaks[row] if row < pairs.peaks.size else None, Role.DATUM)
    return column


def _site_means(table: Table, sites: Sequence[str], peaks: Column, volumes: Column) -> tuple[list[Term], list[Term]]:
    """Sites are told apart by number, since a spreadsheet would take a name for a pattern."""
    numbers = {site: number for number, site in enumerate(dict.fromkeys(sites), 1)}
    table.column(Text("Site"), contents=sites, role=Role.LABEL)
    keys = table.column(Text("No."), ORDINAL, (numbers[site] for site in sites))
    return (
        list(table.column(_MEAN_PEAK, FLOW, (AVERAGE_PAIRED(peaks.all, volumes.all, keys.all, key) for key in keys))),
        list(
            table.column(_MEAN_VOLUME, VOLUME, (AVERAGE_PAIRED(volumes.all, peaks.all, keys.all, key) for key in keys))
        ),
    )


def _chart(section: Section, table: Table, x: Column, y: Column, intercept: Term, slope: Term) -> None:
    # A chart cannot skip a dash, so an unused row repeats the row above, and the first falls on the line.
    across, up = table.column(_X, FINE), table.column(_Y, FINE)
    for row in range(len(x)):
        across.append(IF(ISNUMBER(x[row]), x[row], across[-1] if row else 0))
        up.append(IF(ISNUMBER(y[row]), y[row], up[-1] if row else intercept))
    ends = table.column(_X, FINE, (MIN(x.all), MAX(x.all)))
    line = table.column(Text("Fitted"), FINE, (intercept + slope * end for end in ends))
    lines = [Line(Text("Fitted"), ends, line), Line(Text("Observed"), across, up, is_points=True)]
    section.figure = Figure(Text("Regression of volume on peak"), _X, _Y, lines)
