"""The rainfall method's inputs, put together as storms on a basin."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds.hydrographs import TIME_FIELD
from addin.inputs.kinds.rain import DURATION, FALLEN, durations, patterns
from addin.inputs.tables import scalars
from addin.model.grid import Grid, Reading
from addin.model.quantities import HOURS
from addin.studies.models import basin, daily_record, dam, plausibility, rain, shared, start, statistic, uncertainty
from addin.studies.models.floods import FloodMethod, Floods
from calc.arrays import Floats, floats
from calc.frequency.expected import Expected, expected_curve
from calc.levels.rainfall import PEAK_POSITIONS, NoFrequency, RainMethod, Variation, rain_limits
from calc.messages import InputError, Text, renaming
from calc.rain import rational
from calc.rain.depths import DepthTable, Rain, RainFrequency, ScaledRain, SpanishLaw, spanish_areal_factor
from calc.rain.design import Basin, StormModel
from calc.rain.governing import highest_peaks
from calc.rain.losses import CurveNumber
from calc.rain.response import LAG_SHARE, TypedHydrograph
from calc.rain.storms import AlternatingBlocks, Layout

_SHARES_OF_TIME = (1, 100)
FAR_APART = 1.5
"""The ratio between two estimates of a peak from which they disagree."""

DURATIONS = Input(
    "storm_durations",
    Text("Storm durations"),
    Text(
        "The durations to analyse, in hours. By default, about a dozen, up to 72 hours or to the longest in the table "
        "of depths."
    ),
    durations,
    [DURATION],
    is_choice=True,
)
PATTERN = Input(
    "storm_pattern",
    Text("Storm patterns"),
    Text(
        "An alternative to alternating blocks. Give the time, in hours or as a fraction or percentage of the duration, "
        "and then a column of cumulative rainfall for each pattern. The design storm uses the first pattern."
    ),
    patterns,
    (TIME_FIELD, FALLEN),
    spare_columns=3,
)
PEAK_POSITION = Setting(
    "peak_position",
    Text("Position of the storm's peak"),
    Text("The position of the most intense of the alternating blocks, as a fraction of the duration. By default, 0.5."),
    lambda grid, reading: AlternatingBlocks(scalars.number(grid, reading)).peak_position,
    default=0.5,
)
STEP = Setting(
    "storm_step",
    Text("Time step of the storms"),
    Text("In hours. The default is short enough that a shorter step would change no peak flow by as much as 1 %."),
    scalars.positive_number,
    quantity=HOURS,
)


def _spread(grid: Grid, reading: Reading) -> float:
    if not 1 <= (factor := scalars.number(grid, reading)) <= 5:
        raise InputError("Give a factor from 1 to 5; got {value}.", value=factor)
    return factor


WETNESS_SPREAD = Setting(
    "wetness_spread",
    Text("Variability of the antecedent moisture"),
    Text(
        "The ratio between the retention of a dry soil and an average one, and between an average soil and a wet one. "
        "By default, 2.3; give 1 for no variation."
    ),
    _spread,
    default=2.3,
)

OWN: tuple[Input[Any], ...] = (*rain.ALL, *basin.ALL, PEAK_POSITION, STEP, WETNESS_SPREAD, DURATIONS, PATTERN)
_INPUTS: tuple[Input[Any], ...] = (
    shared.DESIGN_RETURN_PERIOD,
    shared.ADMISSIBLE_LEVEL,
    shared.CREST_LEVEL,
    shared.DISTRIBUTION,
    shared.METHOD,
    shared.CYCLONE_YEARS,
    *OWN,
    shared.RETURN_PERIODS,
    *dam.DAM_INPUTS,
    shared.START_LEVELS,
    shared.LEVEL_RECORD,
    start.FLOOD_SEASON,
    shared.FIRST_MONTH,
    daily_record.MISSING_DAYS,
    shared.PEAKS,
    *uncertainty.INPUTS,
    shared.CONFIDENCE,
    shared.SEED,
)


@dataclass(frozen=True, eq=False)
class Storms:
    """``model`` is that of the storms with a return period, and ``maximum`` that of the probable maximum."""

    basin: Basin
    known: rain.KnownRain
    model: StormModel | None
    maximum: StormModel | None
    notes: Sequence[Text]

    @property
    def leading(self) -> StormModel:
        model = self.model or self.maximum
        assert model
        return model

    def only_maximum(self) -> "Storms":
        return replace(self, known=replace(self.known, frequency=None, fit=None), model=None)


def storms_of(inputs: Inputs) -> Storms:
    catchment, known = basin.basin_of(inputs), _judged_rain(inputs)
    source = next((wanted.name for wanted in (rain.RATIOS, rain.DEPTHS, rain.RECORD) if wanted in inputs), "")
    model = _model(inputs, catchment, known.frequency.rain, source) if known.frequency else None
    source = rain.PMP_DEPTHS.name if rain.PMP_DEPTHS in inputs else source
    maximum = _model(inputs, catchment, ScaledRain(known.maximum_law), source) if known.maximum_law else None
    notes = [*basin.basin_notes(inputs, catchment), *known.notes, *basin.formula_notes(inputs, catchment)]
    return Storms(catchment, known, model, maximum, notes)


def _judged_rain(inputs: Inputs) -> rain.KnownRain:
    known = rain.rain_of(statistic.drawing(inputs))
    if not (frequency := known.frequency) or statistic.statistic_of(inputs, frequency.alternatives) == "best_fit":
        return known
    shown = frequency.alternatives if inputs[uncertainty.BANDS] else ()
    return replace(known, frequency=RainFrequency(expected_curve(frequency.alternatives), frequency.law, shown))


def _model(inputs: Inputs, catchment: Basin, depths: Rain, source: str) -> StormModel:
    inputs.only_one(PATTERN, PEAK_POSITION)
    layout: Layout = inputs[PATTERN][0] if PATTERN in inputs else AlternatingBlocks(inputs[PEAK_POSITION])
    step, areal = inputs.get(STEP) or catchment.response.usual_step, rain.areal_of(inputs)
    timing = PATTERN if DURATIONS not in inputs else DURATIONS
    try:
        with renaming(rain=source, step=STEP.name, storm_durations=timing.name):
            model = StormModel(catchment, depths, step, areal, layout, _durations(inputs))
            model.storm(1, model.durations[-1])  # So that too many steps are refused here, by their cell.
    except InputError as error:
        if error.argument == PATTERN.name:
            error.rows = ()
        raise
    return model


def _durations(inputs: Inputs) -> Floats | None:
    """A pattern in real hours keeps its own duration, unless others are asked for."""
    if DURATIONS not in inputs and PATTERN in inputs:
        end = inputs[PATTERN][0].time[-1]
        return None if np.isclose(end, _SHARES_OF_TIME).any() else floats([end])
    return inputs.get(DURATIONS)


def periods_of(inputs: Inputs, storms: Storms) -> tuple[Floats, float]:
    """Those of the tables, and that of the design. With a table of depths, the defaults are its own."""
    assert storms.known.frequency
    source, design = storms.known.frequency.source, inputs[shared.DESIGN_RETURN_PERIOD]
    if not isinstance(source, DepthTable):
        return shared.return_periods_of(inputs), design
    if shared.DESIGN_RETURN_PERIOD not in inputs:
        design = float(np.clip(design, source.periods[0], source.periods[-1]))
    return inputs.values.get(shared.RETURN_PERIODS.name, source.periods), design


def method_of(inputs: Inputs, storms: Storms) -> RainMethod | NoFrequency:
    model, frequency = storms.model, storms.known.frequency
    if not (model and frequency):
        return NoFrequency()
    method = RainMethod(
        model, frequency, statistic="expected" if isinstance(frequency.source, Expected) else "best_fit"
    )
    blocks = [AlternatingBlocks(position) for position in PEAK_POSITIONS]
    variation = Variation(inputs.values.get(PATTERN.name, blocks), inputs[WETNESS_SPREAD])
    return replace(method, other_variation=variation) if method.weighs_failures else method


def daily_limits(inputs: Inputs, storms: Storms) -> Floats | None:
    """Of the fitted daily rain, at the return periods of the tables."""
    if not (storms.known.frequency and storms.known.fit):
        return None
    return rain_limits(storms.known.frequency, periods_of(inputs, storms)[0], inputs[shared.CONFIDENCE])


@dataclass(frozen=True, eq=False)
class RationalCheck:
    """The storms' highest ``peaks`` beside the rational method's. ``found`` is None where that does not suit."""

    periods: Floats
    found: rational.Rational | None = None
    peaks: Floats = field(default_factory=lambda: np.empty(0))
    ratios: Floats = field(default_factory=lambda: np.empty(0))
    notes: Sequence[Text] = ()


def rational_check(inputs: Inputs, storms: Storms) -> RationalCheck | None:
    """Only with the Norma's law of intensities, a curve number and a concentration time, which the storms share."""
    catchment, model, frequency = storms.basin, storms.model, storms.known.frequency
    if not (model and frequency and isinstance(frequency.law, SpanishLaw) and isinstance(catchment.loss, CurveNumber)):
        return None
    if isinstance(catchment.response, TypedHydrograph):
        return None
    periods, hours = periods_of(inputs, storms)[0], catchment.response.lag / LAG_SHARE
    periods = periods[(periods >= frequency.reach[0]) & (periods <= min(frequency.reach[1], rational.LONGEST_PERIOD))]
    is_suited = (
        catchment.area * inputs.units.square_kilometres < rational.LARGEST_AREA
        and hours > rational.SHORTEST_CONCENTRATION
    )
    if not (periods.size and is_suited):
        return RationalCheck(periods)
    sizes = frequency.sizes(periods)
    daily = sizes * spanish_areal_factor(catchment.area, inputs.units)
    found, peaks = (
        rational.rational(daily, frequency.law, catchment.loss, catchment.area, hours),
        highest_peaks(model, sizes),
    )
    ratios = np.divide(peaks, found.peak, out=np.full(peaks.size, np.nan), where=found.peak > 0)
    low = Text(
        "For a return period of {years} years, the peak flow by the unit hydrograph is only {ratio:.2f} times that of "
        "the rational method. Check the storm pattern and the unit hydrograph.",
        years=periods.max(),
        ratio=(ratio := ratios[periods.argmax()]),
    )
    return RationalCheck(periods, found, peaks, ratios, [low] * bool(ratio < 1 / FAR_APART))


@dataclass(frozen=True, eq=False, kw_only=True)
class RainFloods(Floods):
    storms: Storms
    limits: Floats | None = None
    rational: RationalCheck | None = None

    def checked(self, inputs: Inputs, return_periods: Floats) -> Self:
        floods, years = replace(self, limits=daily_limits(inputs, self.storms)), return_periods.max()
        if not isinstance(self.method, RainMethod) or self.method.lacks(years):
            return floods
        [peak] = highest_peaks(self.method.model, self.method.frequency.sizes(years))
        check = rational_check(inputs, self.storms)
        notes = [*self.notes, *plausibility.flood_notes(inputs, peak, None), *(check.notes if check else ())]
        return replace(floods, rational=check, notes=notes)


def floods_of(inputs: Inputs) -> RainFloods:
    storms = storms_of(inputs)
    fit, basis = storms.known.fit, Text("the probable maximum precipitation")
    if fit:
        basis = Text("design storms from {count} years of daily rainfall", count=fit.size)
    elif storms.model:
        basis = Text("design storms from specified rainfall depths")
    distribution = fit.distribution if fit else None
    return RainFloods(
        method=method_of(inputs, storms),
        distribution=distribution,
        basis=basis,
        notes=storms.notes,
        fit=fit,
        storms=storms,
    )


METHOD = FloodMethod(
    name="rainfall",
    title=Text("Rainfall and runoff"),
    in_prose=Text("the rainfall method"),
    inputs=_INPUTS,
    needs=[rain.SOURCES, (shared.AREA,), basin.LOSSES, basin.RESPONSES],
    build=floods_of,
)
