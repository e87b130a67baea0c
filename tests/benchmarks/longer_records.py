"""Fits with history, and the search for independent peaks, against the plain ways to do the same."""

import numpy as np
from scipy import stats

from calc.arrays import floats
from calc.floods.annual import record_years
from calc.floods.daily import daily_record
from calc.floods.independent_peaks import independent_peaks
from calc.frequency.bootstrap import plausible_models
from calc.frequency.gev import GEV
from calc.frequency.historical.fitting import History, fit_with_history
from calc.frequency.historical.record import Thresholds
from templates.flow_duration import EXAMPLE
from tests.benchmarks import seconds


def plain_search(flows):
    kept = []
    for day in np.argsort(-flows, kind="stable"):
        sides = (max((d for d in kept if d < day), default=None), min((d for d in kept if d > day), default=None))
        spans = [sorted((day, other)) for other in sides if other is not None]
        if all(end - start >= 7 and flows[start:end].min() < 0.75 * flows[day] for start, end in spans):
            kept.append(day)
    return kept


def measure():
    peaks = GEV(5, 2, -0.15).sample(80, np.random.default_rng(1))
    history = History(thresholds=Thresholds(floats([1200]), floats([1899]), floats([30])))
    data = stats.CensoredData(peaks, left=np.full(700, 30))
    baseline = seconds(lambda: stats.genextreme.fit(data, -0.1, loc=5, scale=2))
    for name in ("gev", "lp3"):
        ours = seconds(lambda name=name: fit_with_history(peaks, name, history=history))
        yield f"{name}, 80 peaks and 700 censored years: {baseline / ours:.1f} times as fast as SciPy's censored GEV"
    fitted = fit_with_history(peaks, "gev", history=history)
    ours = seconds(lambda: plausible_models(fitted, 1000), 1)
    yield f"1,000 plausible GEVs: {1000 * baseline / ours:.0f} times as fast as 1,000 such fits"
    years = record_years(daily_record(*zip(*EXAMPLE.inputs["daily_flows"][1:], strict=True)))
    ratio = seconds(lambda: plain_search(years.record.flow), 1) / seconds(lambda: independent_peaks(years))
    yield f"independent peaks of 30 years: {ratio:.0f} times as fast as a loop over the days"
