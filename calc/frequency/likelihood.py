"""Maximum likelihood for any family. The search moves relative to its start, so no unit changes its course."""

from typing import TypeVar

import numpy as np

from calc.arrays import Floats
from calc.frequency.distribution import Distribution
from calc.frequency.solving import Indices, by_differences, minimise

Family = TypeVar("Family", bound=Distribution)
LOCATIONS = ("location", "mean")
SCALES = ("scale", "deviation")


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
    scale_row = next(row for row, label in enumerate(labels) if label in SCALES)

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


def quantile_standard_error(model: Distribution, sample: Floats, return_periods: Floats) -> Floats:
    """The delta method on the expected information, for a regular likelihood fit to ``sample``."""
    scores = np.linspace(-7, 7, 701)
    weights, flows = np.exp(-(scores**2) / 2), model.at_score(scores)
    scale = next(value for label, value in model.parameters.items() if label in SCALES)
    steps = np.diag([1e-7 * (scale if label in LOCATIONS + SCALES else 1) for label in model.labels()])
    above, below = (model.of(*(np.array(model.values)[:, None] + side * steps)) for side in (1, -1))
    with np.errstate(invalid="ignore"):
        slopes = np.nan_to_num(
            above.log_density(flows[:, None]) - below.log_density(flows[:, None]), posinf=0, neginf=0
        )
    information = sample.size * (slopes.T * weights / weights.sum()) @ slopes
    change = above.quantile(return_periods[:, None]) - below.quantile(return_periods[:, None])
    return np.sqrt((change * np.linalg.solve(information, change.T).T).sum(axis=1))
