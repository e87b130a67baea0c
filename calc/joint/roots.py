"""Many roots at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, floats


def falls_to(function: Callable[[Floats], Floats], target: ArrayLike, low: ArrayLike, high: ArrayLike) -> Floats:
    """Where a falling function meets the target. Bisection, since probabilities are flat in their far tails."""
    below, above = floats(low), floats(high)
    for _ in range(48):
        middle = (below + above) / 2
        is_short = function(middle) > floats(target)
        below, above = np.where(is_short, middle, below), np.where(is_short, above, middle)
    return (below + above) / 2
