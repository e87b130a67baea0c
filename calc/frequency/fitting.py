"""Fit any family by any of its methods."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import not_negative
from calc.frequency.distribution import Distribution
from calc.frequency.gev import GEV, Gumbel
from calc.messages import InputError, Text

FAMILIES: dict[str, type[Distribution]] = {family.name: family for family in (GEV, Gumbel)}
METHODS = {
    "lmoments": Text("L-moments"),
    "moments": Text("moments"),
    "ml": Text("maximum likelihood"),
}
FEWEST_VALUES = 5


@dataclass(frozen=True)
class Fit:
    """A distribution with how it was obtained. ``notes`` are warnings for whoever uses it."""

    distribution: Distribution
    method: str
    size: int
    notes: tuple[Text, ...] = ()


def fit(sample: ArrayLike, distribution: str = "gev", method: str | None = None) -> Fit:
    """Fit annual maxima, by the family's first method unless another is named."""
    values = not_negative(sample, "sample")
    if values.size < FEWEST_VALUES or np.ptp(values) == 0:
        raise InputError("A fit needs at least {fewest} values that are not all equal.", fewest=FEWEST_VALUES).about(
            "sample"
        )
    estimators = FAMILIES[distribution].estimators()
    method = method or next(iter(estimators))
    if method not in estimators:
        raise InputError(
            "{family} cannot be fitted by {method}. Use one of: {methods}.",
            family=FAMILIES[distribution].title,
            method=method,
            methods=list(estimators),
        ).about("method")
    fitted = estimators[method](values)
    notes = []
    if math.isinf(fitted.mean):
        notes.append(Text("The fitted tail is so heavy that the mean is infinite: do not trust its rare floods."))
    return Fit(fitted, method, values.size, tuple(notes))
