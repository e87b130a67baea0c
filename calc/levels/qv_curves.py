"""The pairs of peak and volume that reach one level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats, not_negative
from calc.cache import memoized
from calc.joint.bivariate import JointModel
from calc.levels.integral import diagonal_events
from calc.messages import InputError
from calc.reservoir.router import Router
from calc.reservoir.storage import just_below

_ACROSS_SEARCHED = np.arange(-5, 5.01, 0.25)
_ACROSS_SHOWN = np.linspace(-2.4, 2.4, 13)
_ALONG = np.arange(-6, 12.01, 0.5)


def _first_reaching(level_at: Callable[[Floats], Floats], level: ArrayLike, trials: Floats) -> Floats:
    """For each row that ``level_at`` answers, the least argument that reaches its level; NaN if none does."""
    target = floats([just_below(aim) for aim in floats(level).flat])[:, None]
    reached = level_at(trials[None, :]) >= target
    index = reached.argmax(axis=1)
    low, high = trials[index - 1], trials[index]
    for _ in range(24):
        middle = (low + high) / 2
        is_reached = (level_at(middle[:, None]) >= target)[:, 0]
        low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
    return np.where(index > 0, high, np.nan)


def volumes_reaching(level: float, peaks: ArrayLike, router: Router, start_level: float) -> Floats:
    """The Q-V curve of a level: for each peak, the least volume that brings the water to it; NaN where none does.

    Parameters
    ----------
    level, start_level
        In m or ft, within the reservoir table; the first above the second.
    peaks
        In m³/s or cfs; 0 or more. The volumes are in hm³ or acre-ft.
    router
        The shape that is scaled to each pair, and the reservoir.

    References
    ----------
    Jiménez Álvarez and Mediero, Tratamiento conjunto del caudal y el volumen para la estimación de hidrogramas de
    diseño de presas, sections 5 and 6.

    Examples
    --------
    At the paper's dam B, reconstructed, it takes 2,217 m³/s with 767 hm³ to the 1,000-year level of about 6.8 m. An
    independent solution by Runge-Kutta puts that flood's level at 6.855 m.

    >>> import calc
    >>> dam = calc.with_outlets(calc.StorageCurve([0, 20], [0, 820]), [calc.Weir(0, 45, 2.0)])
    >>> np.allclose(volumes_reaching(6.855, [2217], Router(calc.gamma_shape(), dam), 0), 767, atol=2)
    True
    """
    reservoir = router.reservoir
    needed = float(reservoir.storage_at(level) - reservoir.storage_at(start_level))
    if needed <= 0:
        raise InputError(
            "The level must lie above the initial level, {start}, but it is {level}.",
            start=start_level,
            level=level,
        ).about("level")
    column = not_negative(peaks, "peaks").reshape(-1, 1)
    trials = np.log(needed) + np.arange(-0.5, 18, 0.5)
    return np.exp(_first_reaching(lambda x: router.route(column, np.exp(x), start_level).level, level, trials))


def factor_reaching(level: float, router: Router, start_level: float) -> float:
    """The least multiple of the shape's flows, at its own times, that brings the water to the level; NaN if none."""
    trials = np.arange(-12, 20, 0.5)
    return float(
        np.exp(_first_reaching(lambda x: router.route_scaled(np.exp(x), 1, start_level).level, level, trials))[0]
    )


@dataclass(frozen=True, eq=False)
class QVCurve:
    """In order of peak, around the most likely pair, which is at ``likeliest``.

    ``volume_share`` is volume's part in the level's response to equal relative changes of peak and volume
    there: 0 for an upright curve, where the peak governs, and 1 for a flat one.
    """

    peaks: Floats
    volumes: Floats
    likeliest: int
    volume_share: float

    def volumes_at(self, peaks: Floats) -> Floats:
        """Straight between its points, and NaN beyond them."""
        return np.interp(peaks, self.peaks, self.volumes, left=np.nan, right=np.nan)


def qv_curve(level: float, model: JointModel, router: Router, start_level: float) -> QVCurve | None:
    return qv_curves([level], model, router, start_level)[0]


@memoized
def qv_curves(levels: ArrayLike, model: JointModel, router: Router, start_level: float) -> list[QVCurve | None]:
    """The stretch of each level's curve where the model's floods lie. None if the water need not rise, or cannot."""
    aims = floats(levels)
    curves: list[QVCurve | None] = [None] * aims.size
    rows = np.flatnonzero((aims > start_level) & (aims <= router.reservoir.top))
    if not rows.size:
        return curves

    def distances(across: Floats) -> Floats:
        """All levels are sought at once, since a call of the router costs more than its few floods."""
        return _first_reaching(
            lambda along: router.route(*diagonal_events(model, along, across.reshape(-1, 1)), start_level).level,
            aims[rows].repeat(across.shape[1]),
            _ALONG,
        ).reshape(across.shape)

    rarity = distances(np.tile(_ACROSS_SEARCHED, (rows.size, 1))) ** 2 + _ACROSS_SEARCHED**2
    across = _ACROSS_SEARCHED[np.nan_to_num(rarity, nan=np.inf).argmin(axis=1), None] + _ACROSS_SHOWN
    for row, searched, line_along, line_across in zip(rows, rarity, distances(across), across, strict=True):
        if not np.isnan(searched).all():
            curves[row] = _curve_through(line_along, line_across, model, router, start_level)
    return curves


def _curve_through(along: Floats, across: Floats, model: JointModel, router: Router, start_level: float) -> QVCurve:
    found = ~np.isnan(along)
    peaks, volumes = diagonal_events(model, along[found], across[found])
    likeliest = int(np.abs(_ACROSS_SHOWN[found]).argmin())
    nudges = np.array([[1.05, 1 / 1.05, 1, 1], [1, 1, 1.05, 1 / 1.05]])
    levels = router.route(peaks[likeliest] * nudges[0], volumes[likeliest] * nudges[1], start_level).level
    by_peak, by_volume = np.maximum(levels[::2] - levels[1::2], 0)
    share = by_volume / (by_peak + by_volume) if by_peak + by_volume > 0 else np.nan
    order = peaks.argsort(kind="stable")
    return QVCurve(peaks[order], volumes[order], int(np.flatnonzero(order == likeliest)[0]), float(share))
