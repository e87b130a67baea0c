"""Roots and minima of many small problems at once. SciPy takes them one by one, too slowly for a bootstrap."""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calc.arrays import Floats, floats

Indices = NDArray[np.intp]
Objective = Callable[[Floats, Indices], Floats]
"""Takes points (coordinate, ..., problem) and the problems' numbers; gives their values (..., problem)."""
Expansion = Callable[[Floats, Indices], tuple[Floats, Floats, Floats]]
"""Takes points (problem, coordinate) and the problems' numbers; gives values, gradients and Hessians."""

_NODES = 1024
_DIFFERENCE = 5e-5


@cache
def _table(function: Callable[[Floats], Floats], low: float, high: float) -> tuple[Floats, Floats]:
    nodes = np.linspace(low, high, _NODES)
    values = function(nodes)
    return (nodes, values) if values[0] < values[-1] else (nodes[::-1], values[::-1])


def inverse(function: Callable[[Floats], Floats], target: ArrayLike, low: float, high: float) -> Floats:
    """Where a smooth monotonic function takes each target; NaN if it does not between ``low`` and ``high``."""
    nodes, values = _table(function, low, high)
    wanted = floats(target)
    right = np.clip(np.searchsorted(values, wanted), 1, _NODES - 1)
    last, last_value = nodes[right], values[right]
    point = np.interp(wanted, values, nodes, left=np.nan, right=np.nan)
    with np.errstate(all="ignore"):
        for _ in range(3):
            value = function(point)
            step = np.where(np.abs(point - last) > 1e-11, (wanted - value) * (point - last) / (value - last_value), 0)
            last, last_value = point, value
            point = np.clip(point + np.where(np.isfinite(step), step, 0), low, high)
    return point


def falls_to(function: Callable[[Floats], Floats], target: ArrayLike, low: ArrayLike, high: ArrayLike) -> Floats:
    """Where a falling function meets the target. Bisection, since probabilities are flat in their far tails."""
    below, above = floats(low), floats(high)
    for _ in range(48):
        middle = (below + above) / 2
        is_short = function(middle) > floats(target)
        below, above = np.where(is_short, middle, below), np.where(is_short, above, middle)
    return (below + above) / 2


def interpolated(function: Callable[[Floats], Floats], points: Floats) -> Floats:
    """A smooth but costly function at very many points, by cubics through a fine table of it."""
    low, step = points.min(), max(np.ptp(points), 1e-6) / (4 * _NODES)
    table = function(low + step * np.arange(-1, 4 * _NODES + 3))
    position = (points - low) / step
    cell = position.astype(np.intp)
    u = position - cell
    second = np.diff(table, 2)
    left, right = second[cell], second[cell + 1]
    return table[cell + 1] + u * (np.diff(table)[cell + 1] + (u - 1) * ((2 - u) * left + (1 + u) * right) / 6)


@cache
def _stencil(size: int) -> tuple[Floats, Floats]:
    """Offsets around a point, and the matrix that turns the values there into a gradient and a Hessian."""
    axes = np.eye(size)
    pairs = list(combinations(range(size), 2))
    offsets = np.array([np.zeros(size), *axes, *-axes, *(axes[i] + axes[j] for i, j in pairs)])
    gradient, hessian = np.zeros((len(offsets), size)), np.zeros((len(offsets), size, size))
    for i in range(size):
        gradient[[1 + i, 1 + size + i], i] = 0.5, -0.5
        hessian[[0, 1 + i, 1 + size + i], i, i] = -2, 1, 1
    for row, (i, j) in enumerate(pairs, 1 + 2 * size):
        hessian[[0, 1 + i, 1 + j, row], i, j] = hessian[[0, 1 + i, 1 + j, row], j, i] = 1, -1, -1, 1
    weights = np.hstack([gradient / _DIFFERENCE, hessian.reshape(len(offsets), -1) / _DIFFERENCE**2])
    return offsets.T[:, :, None] * _DIFFERENCE, weights


def by_differences(objective: Objective) -> Expansion:
    """For coordinates of order one."""

    def expand(points: Floats, problems: Indices) -> tuple[Floats, Floats, Floats]:
        size = points.shape[1]
        offsets, weights = _stencil(size)
        values = objective(points.T[:, None, :] + offsets, problems)
        derivatives = (values - values[0]).T @ weights
        return values[0], derivatives[:, :size], derivatives[:, size:].reshape(-1, size, size)

    return expand


def minimise(
    expand: Expansion, starts: Floats, tolerance: float = 1e-10, iterations: int = 80
) -> tuple[Floats, Floats]:
    """Newton's method in a trust region, from one start to a row. Gives the minima and their values.

    A search ends when the next step promises less than ``tolerance``. One that does not has an infinite value.
    """
    minima, lowest = np.full_like(starts, np.nan), np.full(len(starts), np.inf)
    problems, point, radius = np.arange(len(starts)), starts, np.full(len(starts), 0.5)
    with np.errstate(all="ignore"):
        value, gradient, hessian = expand(point, problems)
        going = np.isfinite(value + hessian.sum(axis=(1, 2)))
        for _ in range(iterations):
            if not going.all():
                problems, point, radius, value, gradient, hessian = (
                    array[going] for array in (problems, point, radius, value, gradient, hessian)
                )
            curvature, axes = np.linalg.eigh(hessian)
            slope = (gradient[:, None, :] @ axes)[:, 0]
            # A saddle is left downhill, and a flat direction is not followed out of the region.
            along = -slope / np.maximum(np.abs(curvature), np.abs(slope) / radius[:, None] + 1e-300)
            step = (axes @ along[:, :, None])[:, :, 0]
            done = (slope**2 / (np.abs(curvature) + 1e-6)).sum(axis=1) < tolerance
            if done.any():
                minima[problems[done]], lowest[problems[done]] = point[done] + step[done], value[done]
            if done.all():
                break
            trial = point + step
            new_value, new_gradient, new_hessian = expand(trial, problems)
            better = (new_value <= value) & np.isfinite(new_hessian.sum(axis=(1, 2)))
            length = np.abs(along).max(axis=1)
            fair = better & (value - new_value > -0.1 * (slope * along).sum(axis=1))
            radius = np.where(fair, np.minimum(np.maximum(radius, 2 * length), 1), length / 3)
            point, value = np.where(better[:, None], trial, point), np.where(better, new_value, value)
            gradient = np.where(better[:, None], new_gradient, gradient)
            hessian = np.where(better[:, None, None], new_hessian, hessian)
            going = ~done & (radius > 1e-9)
    return minima, lowest
