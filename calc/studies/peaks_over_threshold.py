"""Annual floods from every independent peak over a threshold in a daily record."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import scipy

from calc.arrays import Floats, floats
from calc.floods.annual import RecordYears, check_enough_years
from calc.floods.blocks import check_peak_factor
from calc.floods.independent_peaks import USUAL_SEPARATION_DAYS, Peaks, independent_peaks
from calc.frequency.excesses import FEWEST_EXCESSES, ExcessModel, fit_excesses
from calc.messages import InputError

USUAL_FLOODS_PER_YEAR = 2.0
REFITS = 1000
_TRIAL_RATES = (0.5, 0.75, 1, 1.5, 2, 3, 4, 5)


@dataclass(frozen=True, eq=False)
class OverThresholdInputs:
    """``threshold`` is a daily mean flow; without it, ``floods_per_year`` sets it. The factor scales every result."""

    years: RecordYears
    threshold: float | None = None
    floods_per_year: float = USUAL_FLOODS_PER_YEAR
    separation_days: int = USUAL_SEPARATION_DAYS
    distribution: str = "gpa"
    method: str = "lmoments"
    peak_factor: float = 1.0


@dataclass(frozen=True, eq=False)
class OverThreshold:
    """``independent`` holds every peak, and ``floods`` those that ``model`` was fitted to; all are scaled."""

    inputs: OverThresholdInputs
    independent: Peaks
    floods: Peaks
    model: ExcessModel

    @property
    def dispersion(self) -> tuple[float, float]:
        """Variance ÷ mean of the yearly counts, which is 1 for Poisson's law, and its two-sided p-value (Cunnane)."""
        counts = self.floods.yearly_counts
        index, freedom = float(counts.var(ddof=1) / counts.mean()), counts.size - 1
        below = float(scipy.special.chdtr(freedom, freedom * index))
        return index, 2 * min(below, 1 - below)

    def trials(self) -> list[ExcessModel]:
        """The fit at other thresholds, rising, wherever the record allows one."""
        thresholds, models = {self.model.threshold}, []
        for rate in _TRIAL_RATES:
            with suppress(InputError):
                thresholds.add(threshold_for(self.independent, rate))
        for threshold in sorted(thresholds):
            with suppress(InputError):
                models.append(_fitted(self.inputs, self.independent.above(threshold).flows, threshold))
        return models

    def refits(self, count: int = REFITS, seed: int = 1) -> list[ExcessModel]:
        """Fits to records of this length drawn from the model. Any that has no fit is left out."""
        generator, model, models = np.random.default_rng(seed), self.model, []
        for size in generator.poisson(self.floods.flows.size, count):
            flows = model.flow_at_rate(model.rate * generator.uniform(1e-15, 1, size))
            with suppress(InputError):
                models.append(_fitted(self.inputs, flows, model.threshold))
        return models


def threshold_for(peaks: Peaks, floods_per_year: float) -> float:
    """The highest peak that is left out when so many a year are kept."""
    falling = floats(np.sort(peaks.flows)[::-1])
    wanted = math.floor(floods_per_year * peaks.record_years.size + 0.5)
    if not FEWEST_EXCESSES <= wanted < falling.size:
        raise InputError(
            "{rate} floods a year are {wanted} in all. A fit needs {fewest}, and the record has {count} independent "
            "peaks, of which one sets the threshold. Change floods_per_year, or give flow_threshold.",
            rate=floods_per_year,
            wanted=wanted,
            fewest=FEWEST_EXCESSES,
            count=falling.size,
        ).about("floods_per_year")
    return float(falling[wanted])


def peaks_and_threshold(inputs: OverThresholdInputs) -> tuple[Peaks, float]:
    """Every independent peak, and the threshold; both times the peak factor."""
    check_peak_factor(inputs.peak_factor)
    peaks = independent_peaks(inputs.years, inputs.separation_days)
    threshold = threshold_for(peaks, inputs.floods_per_year) if inputs.threshold is None else inputs.threshold
    return replace(peaks, flows=peaks.flows * inputs.peak_factor), threshold * inputs.peak_factor


def peaks_over_threshold(inputs: OverThresholdInputs) -> OverThreshold:
    check_enough_years(int(inputs.years.is_complete.sum()))
    peaks, threshold = peaks_and_threshold(inputs)
    floods = peaks.above(threshold)
    return OverThreshold(inputs, peaks, floods, _fitted(inputs, floods.flows, threshold))


def _fitted(inputs: OverThresholdInputs, flows: Floats, threshold: float) -> ExcessModel:
    return fit_excesses(flows, threshold, int(inputs.years.is_complete.sum()), inputs.distribution, inputs.method)
