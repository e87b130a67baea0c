"""A case with the shapes that its floods take, ready to route many of them."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from calc.arrays import Floats, floats
from calc.floods.hydrograph import Shape
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.router import Highest, Router

MOST_START_CASES = 32
_MOST_FAILED_STARTS = 10


class Site:
    """Shape, starting level and failed gates are independent of each other and of the flood's size.

        P(case) = P(shape)·P(starting level)·P(failed gates)

    ``routers`` has one for each shape, through the dam with no gate failed by chance.

    Parameters
    ----------
    shapes
        Their weights are not negative, and in any scale.
    own_step
        Whether each is routed by plain modified Puls, at its own step.
    """

    def __init__(self, case: Case, shapes: Sequence[Shape], *, own_step: bool = False) -> None:
        self.case, self.shapes = case.distinct(), shapes
        self.shape_weights = floats([shape.weight for shape in shapes]) / sum(shape.weight for shape in shapes)
        # For each part of the case, a router for each set of failed gates and each shape.
        self._chance_routers = [
            [
                Router(shape.hydrograph, state, own_step=own_step)
                for state in (part.dam, *(failed for failed, _ in part.dam.failures()))
                for shape in shapes
            ]
            for part in self.case.parts()
        ]
        self.routers = self._chance_routers[-1][: len(shapes)]
        chances = [chance for _, chance in case.dam.failures()]
        self._chances = np.outer([max(1 - sum(chances), 0), *chances], self.shape_weights).ravel()

    @property
    def reservoir(self) -> Dam:
        return self.case.dam

    @property
    def start_levels(self) -> Floats:
        return self.case.levels

    @property
    def start_weights(self) -> Floats:
        return self.case.weights

    @property
    def leading_shape(self) -> int:
        """The likeliest, or the first of several equally likely."""
        return int(self.shape_weights.argmax())

    @property
    def median_start(self) -> float:
        return self.case.median_start

    def cases(self) -> Iterator[tuple[Router, float, float]]:
        """Each router and starting level, with its probability. The many sets of failed gates get fewer levels."""
        if self.case.months:
            for routers, level, weight in zip(self._chance_routers, self.start_levels, self.start_weights, strict=True):
                chances = zip(routers, self._chances * weight, strict=True)
                yield from ((router, float(level), float(chance)) for router, chance in chances if chance > 0)
            return
        whole, failed = self.case.fewer_starts(MOST_START_CASES, 12), self.case.fewer_starts(_MOST_FAILED_STARTS, 4)
        for place, (router, chance) in enumerate(zip(self._chance_routers[0], self._chances, strict=True)):
            case = whole if place < len(self.routers) else failed
            for level, weight in zip(case.levels, case.weights, strict=True):
                if chance * weight > 0:
                    yield router, float(level), float(chance * weight)

    @property
    def lowest_routers(self) -> list[Router]:
        """As ``routers``, for the lowest starting level."""
        return self._chance_routers[0][: len(self.shapes)]

    def route_at_random(self, peaks: Floats, volumes: Floats, generator: np.random.Generator) -> Highest:
        """Each flood with a shape, a starting level and failed gates drawn for it."""
        return self._at_random(Router.route, peaks, volumes, generator)

    def scale_at_random(self, flow_factors: Floats, generator: np.random.Generator) -> Highest:
        """Likewise, for shapes whose flows are multiplied and whose times stay."""
        return self._at_random(Router.route_scaled, flow_factors, np.ones(flow_factors.size), generator)

    def _at_random(
        self, route: Callable[..., Highest], first: Floats, second: Floats, generator: np.random.Generator
    ) -> Highest:
        starts: Floats = self.start_levels
        if starts.size > 1:
            starts = generator.choice(starts, first.size, p=self.start_weights)
        routers = [router for of_part in self._chance_routers for router in of_part]
        if len(routers) == 1:
            return route(routers[0], first, second, starts)
        drawn = generator.choice(self._chances.size, first.size, p=self._chances)
        if len(self._chance_routers) > 1:
            drawn += self._chances.size * np.searchsorted(self.start_levels, starts)
        highest = Highest(np.empty(first.size), np.empty(first.size))
        for index, router in enumerate(routers):
            rows = np.flatnonzero(drawn == index)
            row_starts = starts[rows] if self.start_levels.size > 1 else starts
            highest.level[rows], highest.outflow[rows] = route(router, first[rows], second[rows], row_starts)
        return highest
