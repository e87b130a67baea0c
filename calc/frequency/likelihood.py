"""Maximum likelihood for any family. The search moves relative to its start, so no unit changes its course."""

from typing import TypeVar

import numpy as np

from calc.arrays import Floats
from calc.frequency.distribution import Distribution
from calc.solving import Indices, by_differences, minimise

Family = TypeVar("Family", bound=Distribution)
LOCATIONS = ("location", "mean")
SCALES = ("scale", "deviation")


def row_of_scale(labels: tuple[str, ...]) -> int:
    return next(row for row, label in enumerate(labels) if label in SCALES)


def most_likely(samples: Floats, start: Family, *fallbacks: Family, fixed: int = 0) -> Family:
    """The local maximum reached from ``start``, or else from a fallback. The first ``fixed`` parameters stay."""
    found = _climb(samples, start, fixed)
    for fallback in fallbacks:
        failed = np.flatnonzero(np.isnan(found[-1]))
        if failed.size:
            found[:, failed] = _climb(samples[:, failed], fallback.member(failed), fixed)
    return start.of(*found)


def _climb(samples: Floats, start: Distribution, fixed: int) -> Floats:
    labels, origin = start.labels(), np.array(start.values)
    scale_row = row_of_scale(labels)

    def moved(steps: Floats, problems: Indices) -> list[Floats]:
        values = list(origin[:, problems])
        scale = values[scale_row]
        for row, step in enumerate(steps, fixed):
            if labels[row] in start.positive_parameters:
                values[row] = values[row] * np.exp(step)
            else:
                values[row] = values[row] + (step * scale if labels[row] in LOCATIONS else step)
        return values

    def objective(steps: Floats, problems: Indices) -> Floats:
        density = start.of(*moved(steps, problems)).log_density(samples[:, None, problems])
        return -density.mean(axis=0) - np.log(origin[scale_row, problems])

    count = samples.shape[1]
    steps, _ = minimise(by_differences(objective), np.zeros((count, len(labels) - fixed)))
    return np.array(moved(steps.T, np.arange(count)))
