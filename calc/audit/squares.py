"""Many small least-squares problems at once. SciPy takes them one by one, and a check solves hundreds."""

from collections.abc import Callable

import numpy as np

from calc.arrays import Floats
from calc.solving import Indices

Residuals = Callable[[Floats, Indices], Floats]
"""Takes points (coordinate, problem) and the problems' numbers; gives residuals (row, problem)."""

_DAMPINGS = np.array([0.01, 0.3, 30])


def least_squares(residuals: Residuals, starts: Floats, problems: Indices, iterations: int = 60) -> Floats:
    """Levenberg and Marquardt's method. Each point ends no worse than it began; the caller judges it."""
    size, points = len(starts), starts.copy()
    damping, going = np.full(problems.size, 1e-3), np.arange(problems.size)

    def at(trials: Floats) -> Floats:
        """From (coordinate, trial, problem) to (problem, trial, row)."""
        found = residuals(trials.reshape(size, -1), np.tile(problems[going], trials.shape[1]))
        return np.clip(np.nan_to_num(found, nan=1e30), -1e30, 1e30).reshape(-1, *trials.shape[1:]).T

    for _ in range(iterations):
        if not going.size:
            break
        point = points[:, going]
        nudge = 1e-7 * (np.abs(point) + 0.1)
        around = at(point[:, None] + np.eye(size, size + 1, 1)[:, :, None] * nudge[:, None])
        here, jacobian = around[:, 0], (around[:, 1:] - around[:, :1]) / nudge.T[:, :, None]
        lengths = np.linalg.norm(jacobian, axis=2)
        lengths += 1e-6 * lengths.max(axis=1, keepdims=True) + 1e-100
        jacobian /= lengths[:, :, None]
        dampings = damping[going, None] * _DAMPINGS
        normal = (jacobian @ jacobian.mT)[:, None] + dampings[:, :, None, None] * np.eye(size)
        steps = np.linalg.solve(normal, -(jacobian @ here[:, :, None])[:, None])[..., 0] / lengths[:, None]
        trials = point[:, None] + steps.T
        before, after = (here**2).sum(axis=1), (at(trials) ** 2).sum(axis=2)
        best = np.arange(going.size), after.argmin(axis=1)
        better = after[best] < before
        points[:, going] = np.where(better, trials[:, best[1], best[0]], point)
        damping[going] = np.where(better, np.maximum(dampings[best], 1e-10), 1000 * damping[going])
        going = going[np.where(better, after[best] < 0.999 * before, damping[going] < 1e4) & (before > 1e-3)]
    return points
