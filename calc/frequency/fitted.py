"""A fitted distribution, and what its user should be warned of."""

import math
from dataclasses import dataclass, field

import numpy as np

from calc.arrays import Floats
from calc.frequency.distribution import Distribution
from calc.frequency.families.zeros import flowing_part
from calc.messages import Rank, Text

FEWEST_VALUES = 5
_SHORT_RECORD = 10
_DOUBTFUL_SHAPE, _INFINITE_VARIANCE = -0.4, -0.5
_LIGHTEST_SHAPE = 0.15
_SURPRISE = 0.01
"""A fit is doubted if fewer records than this would hold a flood as large as the largest observed."""
_NOTABLE_NEGATIVE_SHARE = 0.05
TRY_RECOMMENDED = Text(
    "Set method to recommended and clear the distribution, or add historical floods or a regional shape."
)
TRY_ANOTHER = Text("Check the record, and compare the result with that of another distribution.")
"""For a fit that has no recommended method."""


@dataclass(frozen=True)
class Fit:
    """A distribution with how it was obtained. ``notes`` are warnings for whoever uses it."""

    distribution: Distribution
    method: str
    size: int
    notes: tuple[Text, ...] = ()
    cyclone_years: int | None = None
    zero_years: int = field(default=0, kw_only=True)


@dataclass(frozen=True)
class TwoPopulationFit(Fit):
    """It keeps its years with flow, since its limits come from their likelihood."""

    flowing: Floats = field(kw_only=True, compare=False, repr=False)


def tail_index(model: Distribution) -> float:
    """The power of T by which its rare floods grow. For a GEV it is minus the shape."""
    common, rare, rarest = model.quantile([100, 1000, 10_000])
    return math.log10((rarest - rare) / (rare - common)) if common < rare < rarest < math.inf else 0.0


def has_usual_tail(model: Distribution) -> bool:
    return _DOUBTFUL_SHAPE <= -tail_index(flowing_part(model)) <= _LIGHTEST_SHAPE


def is_degenerate(fit: Fit, sample: Floats) -> bool:
    """Whether its rare floods cannot be believed, however closely it follows the record."""
    model = flowing_part(fit.distribution)
    return (
        any(note.rank is Rank.BLOCKS for note in fit.notes)
        or -tail_index(model) < _DOUBTFUL_SHAPE
        or bool(model.cautions(np.sort(sample[sample > 0])))
    )


def fit_notes(
    fitted: Distribution, flowing: Floats, zeros: int = 0, years: int | None = None, *, remedy: Text = TRY_RECOMMENDED
) -> list[Text]:
    """Warnings about a fit to these floods, in rising order; ``years`` is the time they span, if longer.

    The ``remedy`` is for a tail that cannot be believed.
    """
    notes = fitted.cautions(flowing)
    if math.isinf(fitted.mean):
        notes.append(
            Text(
                "The upper tail of the fit is so heavy that its mean is infinite, so its flows for long return periods "
                "are not reliable."
            ).blocking()
        )
    elif (shape := -tail_index(fitted)) < _DOUBTFUL_SHAPE:
        heavy = Text(
            "The fitted tail is too heavy to be plausible. It is equivalent to a GEV shape of {shape:.2f}, and values "
            "below −0.3 are rare in rivers. {remedy}",
            shape=shape,
            remedy=remedy,
        )
        notes.append(heavy.blocking() if shape < _INFINITE_VARIANCE else heavy)
    elif shape > _LIGHTEST_SHAPE:
        notes.append(
            Text(
                "The fitted tail is too light to be plausible, so rare floods may be greatly underestimated. It is "
                "equivalent to a GEV shape of {shape:.2f}, and values above 0.1 are rare in rivers. {remedy}",
                shape=shape,
                remedy=remedy,
            )
        )
    below_zero, lowest_exceeded, highest_exceeded = fitted.exceedance([0, flowing[0], flowing[-1]])
    if highest_exceeded == 0 and (top := fitted.support[1]) < flowing[-1]:
        notes.append(
            Text(
                "The fit has an upper bound of {bound:.5g}, which is below the observed value of {value}. It must not "
                "be used for design.",
                bound=top,
                value=flowing[-1],
            ).blocking()
        )
    elif highest_exceeded * (years or flowing.size) < _SURPRISE:
        notes.append(
            Text(
                "The fit assigns a return period of over {years} years to the observed value of {value}, so it may "
                "underestimate rare floods.",
                value=flowing[-1],
                years=10 ** math.floor(-math.log10(max(highest_exceeded, 1e-9))),
            )
        )
    if lowest_exceeded == 1 and (bottom := fitted.support[0]) > flowing[0]:
        notes.append(
            Text(
                "The fit has a lower bound of {bound:.5g}, which excludes {count} of the observed values.",
                bound=bottom,
                count=int(np.count_nonzero(flowing < bottom)),
            ).as_note()
        )
    if 1 - below_zero > _NOTABLE_NEGATIVE_SHARE and fitted.support[0] < 0:
        notes.append(
            Text(
                "The fit gives a negative flow in {share:.0f} % of the years, so it does not describe the small "
                "floods.",
                share=100 * (1 - below_zero),
            ).as_note()
        )
    if zeros:
        notes.append(
            Text(
                "The flow was zero in {zeros} of the years. The distribution is fitted to the other {count} years, and "
                "its exceedance probabilities are reduced in proportion.",
                zeros=zeros,
                count=flowing.size,
            ).as_note()
        )
    if flowing.size < _SHORT_RECORD:
        notes.append(
            Text("The fit is based on only {count} years, so the result is very uncertain.", count=flowing.size)
        )
    return notes
