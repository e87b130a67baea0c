"""The levels at which floods find a reservoir, from its record and the season of its floods."""

import numpy as np

from calc.arrays import Floats, first
from calc.messages import InputError


def month_of(dates: np.ndarray) -> np.ndarray:
    """0 for January."""
    return dates.astype("datetime64[M]").astype(np.int64) % 12


def seasonal_levels(dates: np.ndarray, levels: Floats, month_weights: Floats) -> tuple[Floats, Floats]:
    """Each observed level and its probability: a month is drawn by its weight, and then one of its days."""
    months = month_of(dates)
    days = np.bincount(months, minlength=12)
    if (month := first((days == 0) & (month_weights > 0))) is not None:
        raise InputError("Floods come in month {month}, but the record has no level in it.", month=month + 1).about(
            "level_record"
        )
    weights = month_weights[months] / days[months]
    return levels[weights > 0], weights[weights > 0] / weights.sum()
