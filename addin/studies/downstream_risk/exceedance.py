"""Tables and charts of how often a routed value is exceeded, under both assumptions."""

import math

import numpy as np

from addin.model.outline import Chapter, Topic
from addin.model.quantities import LEVEL, PROBABILITY, YEARS
from addin.model.report import Axis, Chart, Column, Series
from addin.studies.sections import items
from calc.arrays import Floats, floats
from calc.messages import Text
from calc.return_periods import return_period_of
from calc.river.exceedance import RoutedCurves
from calc.studies.downstream_risk import Scenario

VARIABLE, FULL = Text("Variable initial level"), Text("Full reservoir")
BOUNDS_NOTE = Text(
    "In all the tables of exceedance, the probabilities are annual, and are not extrapolated beyond the floods "
    "analysed. The upper bound is the highest probability that floods outside that range could give. A dash marks a "
    "value that the floods analysed do not determine. For example, no return period is given where the probability is "
    "well below its upper bound."
)
RIVER = Topic(Chapter.DOWNSTREAM, 10, Text("Flow in the river and flooded area"))
DAMAGE = Topic(Chapter.DOWNSTREAM, 20, Text("Flood damage"))
_ROWS, _CHART_POINTS, _MOST_LEVELS_DRAWN = 14, 120, 4
_CLOSE = 1.1  # Bounds further apart than this give no single return period.


def round_values(low: float, high: float) -> Floats:
    """A dozen or so round numbers between the two."""
    if high <= low:
        return np.array([high])
    power = 10.0 ** math.floor(math.log10((high - low) / _ROWS))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if size * power * _ROWS >= high - low)
    return floats(step * np.arange(math.floor(low / step) + 1, math.floor(high / step + 1e-9) + 1))


def round_flows(curves: RoutedCurves) -> Floats:
    """In even steps, or by 1, 2, 5 where the largest flood dwarfs the usual ones."""
    highest = curves.highest.max()
    usual = np.percentile(curves.highest[curves.highest > 0], 25) if highest > 0 else 0
    if highest <= 30 * usual:
        return round_values(0, highest)
    flows = np.outer(10.0 ** np.arange(math.floor(math.log10(usual)), math.log10(highest)), [1, 2, 5]).ravel()
    return flows[flows <= highest]


def probability_columns(outcome: Scenario, curves: RoutedCurves, values: Floats) -> list[Column]:
    (least, least_full), (most, most_full) = outcome.total(curves, values)
    least = np.where((least == 0) | (most > 1 - 1e-9) & (least < 1 - 1e-9), np.nan, least)
    full = np.where(np.isclose(least_full, most_full, atol=0), least_full, np.nan)
    return [
        Column("probability", Text("Exceedance probability"), least, PROBABILITY),
        Column("probability_upper", Text("Probability, upper bound"), most, PROBABILITY),
        items.period_column(return_period_of(np.where(most > _CLOSE * least, np.nan, least))),
        Column("probability_full", Text("Probability, full reservoir"), full, PROBABILITY),
        Column("return_period_full", Text("Return period, full reservoir"), return_period_of(full), YEARS),
    ]


def is_determined(least: float, most: float) -> bool:
    """Whether the two bounds of a probability give the same return period."""
    return most <= least * 1.001


def period_between(least: float, most: float) -> Text:
    """The return period of a probability that is known only between two bounds."""
    if is_determined(least, most):
        return Text("{years:.3g} years", years=1 / least)
    if least == 0:
        return Text("over {years} years", years=float(f"{1 / most:.3g}"))
    return Text("{shortest:.3g} to {longest:.3g} years", shortest=1 / most, longest=1 / least)


def frequency_chart(
    title: Text, axis: Axis, outcome: Scenario, curves: RoutedCurves, limits: list[Series], intro: Text
) -> Chart:
    periods, known = curves.return_periods, curves.within_table
    values = np.unique(np.quantile(curves.highest, np.linspace(0, 1, _CHART_POINTS)))
    years = return_period_of(outcome.total(curves, values)[0][0])
    is_shown = (years >= periods[0]) & (years <= periods[-1]) & (values <= np.nanmax(known, initial=-np.inf))
    series = [Series(VARIABLE, years[is_shown], values[is_shown]), Series(FULL, periods, known[-1])]
    for row in np.unique(np.linspace(0, outcome.start_levels.size - 2, _MOST_LEVELS_DRAWN)[:-1].astype(int)):
        name = Text(
            "From {level:.2f} {unit}", level=outcome.start_levels[row], unit=LEVEL.unit(outcome.reservoir.units)
        )
        series.append(Series(name, periods, known[row], "dashed"))
    return Chart(title, items.PERIOD_AXIS, axis, [*series, *limits], intro=intro)
