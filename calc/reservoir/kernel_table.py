"""A reservoir table as the routing kernel wants it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from calc.arrays import Floats
from calc.reservoir.storage import Reservoir

_ENDLESS = 2.0**100
_TRACE = 1e-12


@dataclass(frozen=True, eq=False)
class KernelTable:
    """Storage in flow-hours. Rows that add nothing are gone, and the top goes on with upright banks.

    That continuation only keeps the arithmetic finite; whatever reaches it is reported as above the table.
    """

    level: Floats
    storage: Floats
    outflow: Floats

    @classmethod
    def of(cls, reservoir: Reservoir, *, floored: bool) -> Self:
        """``floored`` holds the water at the first row, even if that row has an outflow."""
        rows = np.column_stack([reservoir.level, reservoir.storage / reservoir.units.flow_hour, reservoir.outflow])
        if floored:
            rows = np.vstack([rows[0] * [1, 1, 0], rows])
        rows = rows[np.append(np.diff(rows, axis=0).any(axis=1), True)]
        # Rounding can leave two levels with one storage. A trace between them lets storage tell the level.
        is_flat = (np.diff(rows[:, 0]) > 0) & (np.diff(rows[:, 1]) == 0)
        rows[1:, 1] += _TRACE * rows[-1, 1] * is_flat.cumsum()
        rise_per_storage = np.ptp(rows[:, 0]) / np.ptp(rows[:, 1])
        rows = np.vstack([rows, rows[-1] + [_ENDLESS * rise_per_storage, _ENDLESS, 0]])
        return cls(*np.ascontiguousarray(rows.T))

    @property
    def bends(self) -> tuple[Floats, Floats]:
        """Storage and outflow at only those rows where one's slope against the other changes."""
        width, climb = np.diff(self.storage), np.diff(self.outflow)
        turn, other_turn = climb[1:] * width[:-1], climb[:-1] * width[1:]
        straight = np.isclose(turn, other_turn, rtol=1e-12, atol=0) & (climb[1:] * climb[:-1] >= 0)
        kept = np.concatenate([[True], ~straight, [True]])
        return self.storage[kept], self.outflow[kept]
