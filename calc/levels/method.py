"""The interface of every way to a level's return period, by which a study alone and a dam's checks both use it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from calc.arrays import Floats, floats
from calc.floods.hydrograph import Hydrograph, Shape
from calc.frequency.distribution import Distribution
from calc.levels.mixture import variates_to
from calc.messages import Text
from calc.reservoir.case import Case
from calc.reservoir.routing import Routing
from calc.reservoir.storage import just_above
from calc.return_periods import gumbel_exceedance, gumbel_variate

_RAREST_READ = 5000  # In years. The variates reach a thousand times as far.
Statistic = Literal["best_fit", "expected"]
"""The curve of the best fit, or that of the mean probability over the alternatives."""


@dataclass(frozen=True)
class Scaling:
    """What every flood's peak and volume are multiplied by."""

    peak: float = 1.0
    volume: float = 1.0

    def applied_to(self, flood: Hydrograph) -> Hydrograph:
        return Hydrograph(flood.time * self.volume / self.peak, flood.flow * self.peak)


@dataclass(frozen=True, eq=False)
class RoutedFlood:
    """One flood, step by step. ``shape`` is what it was scaled from, and ``size`` the factor on its flows."""

    routing: Routing
    shape: Shape | None = None
    size: float = math.nan


class Variant(NamedTuple):
    """A method with one of its assumptions changed."""

    assumption: Text
    change: Text | str
    method: "LevelMethod"


@dataclass(frozen=True, eq=False)
class LevelMethod(ABC):
    """One that ``weighs_starts`` gives each starting level its probability; the others start from the median."""

    weighs_starts: ClassVar[bool] = True
    scaling: Scaling = field(default=Scaling(), kw_only=True)
    statistic: Statistic = field(default="best_fit", kw_only=True)

    @property
    def weighs_failures(self) -> bool:
        """Whether gates that fail by chance enter its levels."""
        return self.weighs_starts

    @property
    def possible_sizes(self) -> Sequence[Distribution]:
        """The equally likely distributions of a flood's size, or of the rain, that the record leaves open."""
        return ()

    def weighs(self, case: Case) -> bool:
        """Whether each of these starting levels counts by its probability. Those of the months always do."""
        return self.weighs_starts or case.months is not None

    def leaves_out(self, case: Case) -> bool:
        """Whether it passes over high starting levels or failing gates, so that its levels may be too low."""
        return (case.levels.size > 1 and not self.weighs(case)) or bool(
            case.dam.failures() and not self.weighs_failures
        )

    @abstractmethod
    def levels(self, case: Case, return_periods: Floats) -> Floats:
        """Infinite where the top of the reservoir table decides."""

    def exceedance(self, case: Case, level: float) -> float:
        """The annual probability of a higher level. Beyond the method's reach, it is that of its rarest level."""
        variates = variates_to(_RAREST_READ)
        periods = floats([years for years in 1 / gumbel_exceedance(variates) if not self.lacks(years)])
        if not periods.size or just_above(level) < case.levels.min():
            return 1.0
        curve = np.maximum.accumulate(np.minimum(self.levels(case, periods), case.dam.top))
        return float(gumbel_exceedance(floats(np.interp(just_above(level), curve, gumbel_variate(periods), left=-5))))

    def limits(self, case: Case, return_periods: Floats) -> Floats | None:
        """A row of lower and one of upper confidence limits of the levels, if the record's uncertainty is known."""
        return None

    def lacks(self, return_period: float) -> Text | None:
        """What to supply, if it has no level for this return period."""
        return None

    def lies_above(self, case: Case, level: float, return_period: float) -> NDArray[np.bool_]:
        """For each of ``possible_sizes``, whether the level of this return period lies above ``level``."""
        return np.zeros(0, bool)

    def rough_level(self, case: Case, return_period: float) -> float:
        """Quicker, for searches and comparisons, where the same small error stands on both sides."""
        return float(self.levels(case.coarser() if self.weighs_starts else case, floats([return_period]))[0])

    def flood_reaching(self, case: Case, level: float, return_period: float) -> RoutedFlood | None:
        """A flood that takes the median start to the level of this return period, for a reviewer to follow."""
        return None

    def typical_flood(self, case: Case, return_period: float) -> Hydrograph | None:
        """The one whose own size has this return period."""
        return None

    def representative_flood(self, case: Case, level: float, return_period: float) -> Hydrograph | None:
        """One that reaches the level of this return period, where just one start and one set of gates lead to it.

        Otherwise, or where gates hold that level against floods of many sizes, a typical one.
        """
        is_single = case.levels.size == 1 and not (case.dam.failures() or case.dam.holds(level))
        if is_single and case.rises_to(level) and (flood := self.flood_reaching(case, level, return_period)):
            return Hydrograph(flood.routing.time, flood.routing.inflow)
        return self.typical_flood(case, return_period)

    def variants(self) -> list[Variant]:
        """With each assumption changed that only this method makes."""
        return []

    def scaled(self, scaling: Scaling) -> Self:
        return replace(self, scaling=scaling)
