"""Levels from rain."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.arrays import Floats, floats
from calc.cache import memoized
from calc.floods.hydrograph import Hydrograph
from calc.frequency.distribution import Distribution
from calc.frequency.expected import of_each
from calc.levels.method import LevelMethod, RoutedFlood, Variant
from calc.levels.mixture import VARIATE_STEP, exceeded_with, variates_to
from calc.messages import InputError, Text
from calc.rain.depths import RainFrequency
from calc.rain.design import StormModel, try_storms
from calc.rain.governing import GoverningStorm, governing_storm, storms_on
from calc.rain.losses import CURVE_NUMBERS, CurveNumber
from calc.rain.response import LAG_SHARE, ClarkHydrograph, ScsHydrograph
from calc.rain.storms import Layout
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.flood_set import FloodSet
from calc.reservoir.storage import infinite_above, just_above
from calc.return_periods import exceedance_of, gumbel_exceedance
from calc.uncertainty import LEVEL_CONFIDENCE, PERCENTILE_OF_RAIN, limits

PEAK_POSITIONS = (0.25, 0.5, 0.75)
"""Of alternating blocks, when the pattern varies."""
_WETNESS_SCORES = np.arange(-3.0, 4)
_DRY_SCORE = 1.2816  # The dry and the wet condition are each passed by one storm in ten.
_MOST_STARTS, _EVEN_STARTS = 16, 6
_NUMBER_CHANGES, _LOSS_FACTORS, _TIME_FACTORS = (-5, 5), (0.5, 1.5), (0.75, 1.25)


@dataclass(frozen=True, eq=False)
class Variation:
    """How the storm's pattern and the soil's wetness vary. What the soil holds, S, is lognormal about its given value.

        S = S(median)·spread^(z/1.2816), for a standard normal z from -3 to 3

    Parameters
    ----------
    layouts
        Equally likely.
    wetness_spread
        1 or more. One storm in ten finds the soil holding over so many times more, and one in ten as many times less.
    """

    layouts: Sequence[Layout]
    wetness_spread: float = 1.0

    def models(self, model: StormModel) -> list[tuple[StormModel, float]]:
        """Each with its probability. What the soil holds is lognormal."""
        scores = _WETNESS_SCORES if self.wetness_spread > 1 else floats([0])
        weights = np.exp(-(scores**2) / 2)
        losses = [model.basin.loss.drier(self.wetness_spread ** (score / _DRY_SCORE)) for score in scores]
        return [
            (replace(model, layout=layout).with_loss(loss), weight / len(self.layouts))
            for layout in self.layouts
            for loss, weight in zip(losses, weights / weights.sum(), strict=True)
        ]


@dataclass(frozen=True, eq=False)
class RainMethod(LevelMethod):
    """From one starting level, and with no ``variation``, a level has the return period of its design storm.

    Otherwise its probability is summed over every pattern, wetness, starting level and set of failed gates. Each such
    state has a probability w, and needs rain of a return period Ti to pass the level z:

        1/T(z) = Σ w/Ti(z)

    Parameters
    ----------
    model, frequency
        The basin with its storms, and the size of each return period's storm; in the dam's system of units.
    other_variation
        One that it leaves to a variant.
    confidence
        Of its limits; at least 0.5 and below 1.

    Examples
    --------
    No published value was found. In closed form, 1,000 km² with no losses raise 100 km² with no outlet by 1 m for each
    100 mm, and the 100-year rain is 60 + 20·4.600 mm.

    >>> import calc
    >>> sealed = calc.Reservoir([0, 20], [0, 2000], [0, 0])
    >>> from calc.rain.depths import DurationCurve
    >>> from calc.rain.design import Basin
    >>> rain = RainFrequency(calc.Gumbel(60, 20), DurationCurve(floats([1, 24]), floats([0.4, 1])))
    >>> model = StormModel(Basin(1000, CurveNumber(0), ScsHydrograph(lag=6)), rain.rain, step=1)
    >>> RainMethod(model, rain).levels(Case.of(sealed, 0), floats([100])).round(2).tolist()
    [1.52]
    """

    model: StormModel
    frequency: RainFrequency
    variation: Variation | None = None
    other_variation: Variation | None = None
    confidence: float = LEVEL_CONFIDENCE

    @cached_property
    def _floods(self) -> dict[bytes, FloodSet]:
        return {}

    @property
    def weighs_failures(self) -> bool:
        return self.frequency.reach[0] < self.frequency.reach[1]

    @property
    def possible_sizes(self) -> Sequence[Distribution]:
        return self.frequency.alternatives

    def is_plain(self, case: Case) -> bool:
        """Whether nothing varies but the rain."""
        return self.variation is None and case.levels.size == 1 and not case.dam.failures()

    def lacks(self, return_period: float) -> Text | None:
        try:
            self.frequency.sizes(return_period)
        except InputError as error:
            return error.text
        return None

    @memoized
    def levels(self, case: Case, return_periods: Floats) -> Floats:
        """NaN for a return period that a table of depths does not reach."""
        least, most = self.frequency.reach
        is_known = (return_periods >= least * (1 - 1e-9)) & (return_periods <= most * (1 + 1e-9))
        levels, periods = np.full(return_periods.size, np.nan), return_periods[is_known]
        if not periods.size:
            return levels
        if self.is_plain(case) or (least == most and self.variation is None):
            floods = self._design_floods(self.frequency.sizes(periods))
            # One return period gives no curve to weigh the starts on, so the highest is taken.
            levels[is_known] = self._highest(floods, case.dam, case.levels.max(keepdims=True))[0]
        elif least < most:
            variates = variates_to(periods.max())
            curves, weights = self._curves(case, self.frequency.sizes_at(variates))
            levels[is_known] = exceeded_with(exceedance_of(periods), variates, curves, weights)
        return infinite_above(levels, case.dam.top)

    @memoized
    def lies_above(self, case: Case, level: float, return_period: float) -> NDArray[np.bool_]:
        if not (alternatives := self.frequency.alternatives):
            return super().lies_above(case, level, return_period)
        possible = self.frequency.possible_sizes([return_period])[:, 0]
        sizes = np.union1d(
            self.frequency.sizes_at(variates_to(return_period)), np.quantile(possible, np.arange(11) / 10)
        )
        curves, weights = self._curves(case, sizes)
        needed = floats([np.interp(just_above(level), curve, sizes, left=0, right=1e30) for curve in curves])
        return of_each(alternatives, lambda model: model.exceedance(needed[:, None])) @ weights > 1 / return_period

    def limits(self, case: Case, return_periods: Floats) -> Floats | None:
        """The design storm's, from the limits of its rain."""
        if (sizes := rain_limits(self.frequency, return_periods, self.confidence)) is None:
            return None
        return floats([storms_on(case, self.model, row).level.max(axis=1) for row in sizes])

    def design_storm(self, case: Case, return_period: float) -> GoverningStorm:
        return governing_storm(self.model, self.frequency.sizes(return_period)[0], case, return_period)

    def storm_reaching(self, case: Case, level: float, return_period: float) -> GoverningStorm:
        """The design storm, made so much larger or smaller that it takes the median start to this level."""
        if self.is_plain(case) or not (self.weighs_failures and case.rises_to(level)):
            return self.design_storm(case, return_period)
        variates = variates_to(return_period)
        for _ in range(2):
            [levels] = self._highest(
                self.model.floods(self.frequency.sizes_at(variates)), case.dam, floats([case.median_start])
            )
            variate = float(np.interp(level, np.maximum.accumulate(levels), variates))
            variates = variate + VARIATE_STEP * np.linspace(-0.5, 0.5, 5)
        years = float(f"{1 / gumbel_exceedance(floats(variate)):.3g}")
        return governing_storm(self.model, self.frequency.sizes_at(floats([variate]))[0], case, years)

    def flood_reaching(self, case: Case, level: float, return_period: float) -> RoutedFlood | None:
        routing = self.storm_reaching(case, level, return_period).routed(case).routing
        return RoutedFlood(routing) if routing else None

    def typical_flood(self, case: Case, return_period: float) -> Hydrograph:
        return self.design_storm(case, return_period).storm.hydrograph

    def varied(self) -> "RainMethod":
        return replace(self, variation=self.variation or self.other_variation, other_variation=None)

    def variants(self) -> list[Variant]:
        """What is least sure about an ungauged basin, each changed both ways."""
        found = [Variant(name, change, replace(self, model=model)) for name, change, model in _basins(self.model)]
        return found + [
            Variant(Text("Storm pattern and antecedent moisture"), Text("Treated as random"), self.varied())
        ] * bool(self.other_variation)

    def _design_floods(self, sizes: Floats) -> FloodSet:
        """The last are kept, since a search for a remedy routes them again and again."""
        if (key := sizes.tobytes()) not in self._floods:
            if len(self._floods) > 2:
                self._floods.clear()
            self._floods[key] = self.model.floods(sizes)
        return self._floods[key]

    def _highest(self, floods: FloodSet, dam: Dam, starts: Floats, durations: int | None = None) -> Floats:
        """Over the durations: a row for each start, and a column for each size."""
        level = floods.highest(dam, starts, self.scaling.peak, self.scaling.volume / self.scaling.peak).level
        return level.reshape(durations or self.model.durations.size, -1, starts.size).max(axis=0).T

    def _curves(self, case: Case, sizes: Floats) -> tuple[Floats, Floats]:
        """Level against size for each state of storm, soil and dam, and the states' probabilities."""
        starts = case.distinct().fewer_starts(_MOST_STARTS, _EVEN_STARTS)
        states = []
        for part in starts.parts():
            failures = [(Dam.of(dam), chance) for dam, chance in part.dam.failures()]
            sound = part.dam, max(1 - sum(chance for _, chance in failures), 0)
            states += [(dam, part.levels, chance * part.weights) for dam, chance in (sound, *failures)]
        models = self.variation.models(self._governing(case, sizes)) if self.variation else [(self.model, 1.0)]
        curves, weights = [], []
        for model, weight in models:
            floods = model.floods(sizes) if self.variation else self._design_floods(sizes)
            for dam, levels, chances in states:
                curves.append(self._highest(floods, dam, levels, model.durations.size))
                weights.append(weight * chances)
        return np.maximum.accumulate(np.concatenate(curves), axis=1), np.concatenate(weights)

    def _governing(self, case: Case, sizes: Floats) -> StormModel:
        """With only the durations that govern some storm, from the lowest or the highest start."""
        assert self.variation
        kept = [
            try_storms(replace(self.model, layout=layout), sizes[::4], case.dam, start).governing
            for layout in self.variation.layouts
            for start in {case.levels.min(), case.levels.max()}
        ]
        return replace(self.model, typed_durations=self.model.durations[np.unique(kept)])


class NoFrequency(LevelMethod):
    """Where only the probable maximum is known."""

    def lacks(self, return_period: float) -> Text:
        return Text(
            "The probable maximum precipitation has no return period. For floods with a return period, give "
            "riada_rainfall or riada_rain_depths."
        )

    def levels(self, case: Case, return_periods: Floats) -> Floats:
        return np.full(return_periods.size, np.nan)


def rain_limits(frequency: RainFrequency, return_periods: Floats, confidence: float) -> Floats | None:
    """The lower and the upper daily depth, if the record gives them."""
    if not frequency.alternatives:
        return None
    return limits(frequency.possible_sizes(return_periods), confidence, PERCENTILE_OF_RAIN)


def _basins(model: StormModel) -> Iterator[tuple[Text, Text, StormModel]]:
    basin = model.basin
    if isinstance(loss := basin.loss, CurveNumber):
        for change in _NUMBER_CHANGES:
            number = min(max(loss.number + change, CURVE_NUMBERS[0]), CURVE_NUMBERS[1])
            changed = model.with_loss(CurveNumber.of(number, basin.units))
            yield Text("Curve number"), Text("{value:.1f}", value=number), changed
    else:
        for factor in _LOSS_FACTORS:
            changed = model.with_loss(replace(loss.drier(factor), rate=loss.rate * factor))
            yield Text("Losses"), Text("× {factor}", factor=factor), changed
    if isinstance(response := basin.response, ScsHydrograph | ClarkHydrograph):
        for factor in _TIME_FACTORS:
            with suppress(InputError):  # A typed step or table may be too coarse for a quicker basin.
                changed = replace(model, basin=replace(basin, response=replace(response, lag=factor * response.lag)))
                yield (
                    Text("Time of concentration"),
                    Text("{hours:.3g} h", hours=factor * response.lag / LAG_SHARE),
                    changed,
                )
