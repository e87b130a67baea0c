"""The sheet of one routed flood: its results beside Riada's, its chart, and the hydrograph that enters."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.model.quantities import FLOW, HOURS, LEVEL, VOLUME, Quantity
from addin.model.report import with_unit
from addin.review.dam import RatingTable, Works
from addin.review.floods import FOLLOWING, Inflow, Source
from addin.review.layout import Figure, Line, Section, Sheet, Tolerance
from addin.review.steps import Steps, Terms
from addin.review.terms import IF, MAX, NA, Term, interpolated, term_of
from addin.studies.models import shared
from calc.arrays import Floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.reservoir.routing import Routing
from calc.units import Units

_FEWEST_STEPS, _MOST_STEPS = 200, 6400
_OUTFLOW = Tolerance(0.005, 1e-6)
_RESERVE = 0.25
"""The share of each tolerance that the step may use up."""
_RISE = Quantity("m³/s/h", "cfs/h")


def level_tolerance(units: Units) -> Tolerance:
    return Tolerance(0, 0.01 if units is Units.SI else 0.03)


def _flow_hour(section: Section) -> Term:
    title = Text("Volume of a unit of flow in one hour")
    return section.step(title, section.sheet.units.flow_hour, replace(VOLUME, wide=True))


def _compare_inflow(section: Section, inflow: Inflow, flood: Hydrograph) -> None:
    volume = flood.volume(section.sheet.units)
    section.result(Text("Peak inflow"), MAX(inflow.flow.all), flood.peak, FLOW, FOLLOWING)
    section.result(Text("Volume of the flood"), inflow.passed.fixed(-1), volume, VOLUME, FOLLOWING)


def flood_sheet(sheet: Sheet, source: Source, flood: Hydrograph) -> None:
    results = sheet.section(Text("Results"))
    _compare_inflow(results, source(sheet, _flow_hour(results)), flood)


def routing_sheets(
    sheet: Sheet, listing: Sheet, works: Works, rating: RatingTable, source: Source, routing: Routing
) -> Term:
    """``routing`` is Riada's, and ``listing`` takes the steps. Gives the highest level."""
    units, rule = sheet.units, rating.dam.rule
    results = sheet.section(
        Text("Results"),
        Text(
            "Riada routes with much shorter steps than a sheet can hold, so small differences are to be expected. If a "
            "change takes the water above the last level of the rating, the highest level shows #N/A."
        ),
    )
    charted, method = sheet.section(), sheet.section(Text("Routing"))
    method.say(
        Text(
            "The flood is routed by the storage-indication (modified Puls) method. In each step, 2S/Δt + O at the end "
            "equals 2S/Δt − O at the start plus twice the mean inflow, where S is the storage and O the outflow. The "
            "rating then gives the storage, the outflow and the level."
        )
    )
    start = method.datum(Text("Initial level"), routing.level[0], LEVEL)
    flow_hour = _flow_hour(method)
    terms = Terms(rating, source(sheet, flow_hour), start, flow_hour)
    if terms.remembers and rule.max_release_rise:
        terms = replace(terms, ramp=method.datum(Text("Fastest rise of the release"), rule.max_release_rise, _RISE))
    if terms.remembers and rule.kind == "giron":
        level = method.given(Text("Surcharge level"), rule.surcharge_level or 0, LEVEL)
        storage = interpolated(level, works.level.all, works.storage.all)
        terms = replace(terms, surcharge=method.step(Text("Storage at the surcharge level"), storage, VOLUME))
    inflow, count = terms.inflow, _enough_steps(terms, routing, listing)
    duration = inflow.time.fixed(-1) - inflow.time.fixed(0)
    step = method.step(Text("Time step, Δt, for {count} steps", count=count), duration / count, HOURS)
    steps = Steps(listing, terms, count, step)
    for sentence in _rules(terms, steps):
        method.say(sentence)
    _compare_inflow(results, inflow, Hydrograph(routing.time, routing.inflow))
    is_within = MAX(steps.level.all) <= rating.level.fixed(-1)
    results.result(
        Text("Peak outflow"), IF(is_within, MAX(steps.outflow.all), NA), routing.outflow.max(), FLOW, _OUTFLOW
    )
    reached, tolerance = float(routing.level.max()), level_tolerance(units)
    highest = results.result(Text("Highest level"), IF(is_within, MAX(steps.level.all), NA), reached, LEVEL, tolerance)
    for setting, title in (
        (shared.ADMISSIBLE_LEVEL, Text("Margin below the admissible level")),
        (shared.CREST_LEVEL, Text("Freeboard below the dam crest, in still water")),
    ):
        if (limit := works.levels.get(setting.name)) is not None:
            results.result(title, limit - highest, limit.value - reached, LEVEL, tolerance)
    lines = [
        Line(Text("Inflow"), inflow.time, inflow.flow),
        Line(Text("Outflow"), steps.time, steps.outflow),
        Line(Text("Level"), steps.time, steps.level, on_right=True),
    ]
    x, y, right = (
        with_unit(*axis, units) for axis in ((Text("Time"), HOURS), (Text("Flow"), FLOW), (Text("Level"), LEVEL))
    )
    charted.figure = Figure(Text("The flood through the reservoir"), x, y, lines, right=right)
    sheet.recomputed.append(Text("The peak outflow and the highest level."))
    listing.recomputed.append(Text("The routing, row by row."))
    return highest


def _rules(terms: Terms, steps: Steps) -> Iterator[Text]:
    dam = terms.rating.dam
    if steps.is_damped:
        yield Text(
            "Where the outflow responds faster than the step, as when gates hold a level, a step stops at the point of "
            "the rating where the outflow equals the mean inflow. This prevents oscillation."
        )
    if not terms.remembers:
        if dam.is_ruled:
            yield Text(
                "The gates follow the rating. If you raise the initial level above the one at which they open, they "
                "will lower the reservoir before the flood arrives."
            )
        return
    yield Text(
        "The gate rule limits the release too. Each step finds the storage by the rating and the storage by the rule, "
        "and adopts the larger."
    )
    if not dam.rule.drawdown:
        yield Text("The gates never release more than the highest inflow so far.")
    if terms.surcharge is not None:
        yield Text(
            "By Girón's rule, the release rises so that it would equal the inflow just as the reservoir reached the "
            "surcharge level."
        )


def _enough_steps(terms: Terms, routing: Routing, listing: Sheet) -> int:
    """The fewest that leave most of each tolerance unused. If none does, the most, and the sheet shows the gap."""
    time, level, outflow = terms.inflow.time.all.value, routing.level.max(), routing.outflow.max()
    *fewer, most = _counts(time, _FEWEST_STEPS * (4 if terms.remembers else 1))  # A rule with memory converges slowly.
    for count in fewer:
        trial = Steps(replace(listing, sections=[]), terms, count, term_of(np.ptp(time) / count))
        level_gap, outflow_gap = abs(trial.level.all.value.max() - level), abs(trial.outflow.all.value.max() - outflow)
        if max(level_gap / level_tolerance(listing.units).of(level), outflow_gap / _OUTFLOW.of(outflow)) <= _RESERVE:
            return count
    return most


def _counts(time: Floats, fewest: int) -> list[int]:
    """Steps end on the hydrograph's own times where those are even, and on whole days where it lasts such."""
    intervals, days = time.size - 1, np.ptp(time) / 24
    is_even = np.allclose(np.diff(time), np.ptp(time) / intervals) and intervals <= 2 * _FEWEST_STEPS
    whole = intervals if is_even else 24 * round(days) if days.is_integer() and 24 * days <= 4 * _FEWEST_STEPS else 1
    first = whole * math.ceil(fewest / whole)
    return [first << doublings for doublings in range(6) if first << doublings <= _MOST_STEPS]
