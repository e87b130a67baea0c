"""Results that follow from the data and the method, and that an engineer should still doubt."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.quantities import BASIN_AREA, FLOW, LEVEL, RAIN, VOLUME
from addin.studies.models import daily_record, shared
from calc.arrays import Floats, floats
from calc.floods import credibility
from calc.floods.annual import RecordYears, binomial_test
from calc.floods.hydrograph import Hydrograph
from calc.floods.transposition import highest_envelope
from calc.frequency.screening import Screening, screen
from calc.levels.method import LevelMethod
from calc.messages import InputError, Rank, Text
from calc.reservoir.case import Case
from calc.reservoir.dam import Dam
from calc.reservoir.routing import Routing
from calc.units import Units

_FAR_BEYOND_THE_RECORD = 10
_FAR_BEYOND_THE_WETTEST_YEAR = 3
# On a dry river one flood is most of a wet year: John Martin Dam's spillway design flood holds 1.6 times its wettest,
# and 4.3 times its largest ten days.
_GROWTH_OF_A_FLOOD, _DAYS_OF_A_FLOOD = 5, 10
_CHANCE_OF_A_CONTRADICTION = 0.001
COMPARED_PERIODS = np.array([2.0, 5, 10, 25, 100])


def screening_of(values: Floats, labels: Iterable[object]) -> Screening | None:
    """The tests of an annual record in order of time, where the labels of its years tell that order."""
    years = floats([int(str(label)[:4]) for label in labels if label])
    with suppress(InputError):  # Too few years have a flood.
        if np.unique(years).size == values.size:
            return screen(values[years.argsort()], np.sort(years))
    return None


def flood_notes(inputs: Inputs, flood: float, record: Floats | None, unit: Text | str | None = None) -> list[Text]:
    """``flood`` is the flow of the design return period, and ``record`` the observed ones of its kind."""
    notes, years = [], inputs[shared.DESIGN_RETURN_PERIOD]
    unit = FLOW.unit(inputs.units) if unit is None else unit
    if record is not None and flood > _FAR_BEYOND_THE_RECORD * (largest := np.nanmax(record)) > 0:
        notes.append(
            Text(
                "The {years}-year flow, {flood:.3g} {unit}, is {ratio:.0f} times the largest on record. Check it "
                "against historical floods, regional estimates or the probable maximum flood.",
                years=years,
                flood=flood,
                unit=unit,
                ratio=flood / largest,
            )
        )
    if shared.AREA in inputs:
        name, envelope = highest_envelope(inputs[shared.AREA], inputs.units)
        if flood > envelope:
            notes.append(
                Text(
                    "The {years}-year flow, {flood:.3g} {unit}, exceeds the highest envelope curve of recorded floods, "
                    "which gives {envelope:.3g} {unit} for a catchment of this size ({name}).",
                    years=years,
                    flood=flood,
                    unit=unit,
                    name=name,
                    envelope=envelope,
                )
            )
    return notes


def design_notes(inputs: Inputs, method: LevelMethod, case: Case, routed: Routing | None, years: float) -> list[Text]:
    """``volume_notes`` of the flood that was ``routed`` to the design level, or else of the method's typical one."""
    flood = Hydrograph(routed.time, routed.inflow) if routed else method.typical_flood(case, years)
    return volume_notes(inputs, flood, years) if flood else []


def volume_notes(inputs: Inputs, flood: Hydrograph, return_period: float) -> list[Text]:
    """A design flood's volume against the daily record, the annual volumes and the basin, whichever are given."""
    volume = flood.volume(inputs.units)
    holds = Text(
        "The {years}-year design flood has a volume of {volume:.3g} {unit}.",
        years=return_period,
        volume=_rounded(volume),
        unit=VOLUME.unit(inputs.units),
    )
    doubts = [*_against_the_record(inputs, volume), *_against_the_basin(inputs, volume, flood.duration)]
    return [Text("{first} {second}", first=holds, second=doubt) for doubt in doubts]


def _against_the_record(inputs: Inputs, volume: float) -> Iterator[Text]:
    years = daily_record.years_of(inputs) if shared.DAILY_FLOWS in inputs else None
    if years and years.is_complete.any():
        yield from _against_the_wettest_year(years, volume, inputs.units)
    elif shared.VOLUMES in inputs and volume > _FAR_BEYOND_THE_RECORD * (most := np.nanmax(inputs[shared.VOLUMES])) > 0:
        yield Text(
            "That is {ratio:.0f} times the largest flood volume on record. Check the distribution, and the relation "
            "between peak and volume.",
            ratio=volume / most,
        )


def _against_the_wettest_year(years: RecordYears, volume: float, units: Units) -> Iterator[Text]:
    year, wettest = credibility.wettest_year(years, units)
    if not volume > wettest > 0:
        return
    largest = credibility.largest_volume(years, _DAYS_OF_A_FLOOD, units)
    credible = max(wettest, _GROWTH_OF_A_FLOOD * largest)
    figures = {"ratio": volume / wettest, "year": str(year), "wettest": _rounded(wettest), "unit": VOLUME.unit(units)}
    if volume <= credible:
        yield Text(
            "That is {ratio:.1f} times the total inflow of the wettest year on record ({wettest:.3g} {unit} in "
            "{year}). Such a flood is nevertheless credible on this river, where {largest:.3g} {unit} has been "
            "recorded in {days} days.",
            largest=_rounded(largest),
            days=_DAYS_OF_A_FLOOD,
            **figures,
        ).as_note()
    else:
        yield Text(
            "That is {ratio:.1f} times the total inflow of the wettest year on record ({wettest:.3g} {unit} in "
            "{year}), which is hardly credible for a single flood. Check the distribution, and the number of days over "
            "which the volume is measured.",
            **figures,
        ).ranked(Rank.BLOCKS if volume > _FAR_BEYOND_THE_WETTEST_YEAR * credible else Rank.DECISION)


def _against_the_basin(inputs: Inputs, volume: float, hours: float) -> Iterator[Text]:
    if shared.AREA not in inputs:
        return
    area, units = inputs[shared.AREA], inputs.units
    if (depth := credibility.runoff_depth(volume, area, units)) > (rain := credibility.greatest_rain(hours, units)):
        yield Text(
            "Over the catchment's {area} {area_unit}, that is {depth:.3g} {unit} of runoff in {hours:.3g} hours, which "
            "exceeds the envelope of the world's greatest rainfalls ({rain:.3g} {unit}). Check the area, the units "
            "and the distribution.",
            area=area,
            area_unit=BASIN_AREA.unit(units),
            depth=_rounded(depth),
            unit=RAIN.unit(units),
            hours=hours,
            rain=_rounded(rain),
        ).blocking()


def _rounded(value: float) -> float:
    """To three digits, which is all that is known of it."""
    return float(f"{value:.3g}")


def filling_notes(name: Text | str, routing: Routing) -> list[Text]:
    """For a given flood once it is routed. Its reader has already warned of one that ends before it recedes."""
    warning = Text(
        "The reservoir is still rising when the flood “{name}” ends, at hour {hour:.4g}, so the highest level is "
        "underestimated. Extend the hydrograph until the level falls.",
        name=name,
        hour=routing.time[-1],
    )
    return [warning] * credibility.is_still_filling(routing.inflow, routing.outflow, routing.level)


def duration_notes(hours: float) -> list[Text]:
    """``hours`` is how long the design hydrograph stays above a tenth of its peak."""
    warning = Text(
        "The design hydrograph lasts {days:.0f} days, which is more like a wet season than a single flood. Check the "
        "volumes, and the number of days over which they are measured.",
        days=hours / 24,
    )
    return [warning] if hours > 24 * credibility.LONGEST_FLOOD_DAYS else []


def level_notes(modelled: Floats, observed: Floats, units: Units, *, starts_full: bool = False) -> list[Text]:
    """``modelled`` are the levels of ``COMPARED_PERIODS``. A curve that starts full may lie above the record."""
    counts, chances = binomial_test(observed, modelled, COMPARED_PERIODS, only_too_many=starts_full)
    worst = int(chances.argmin())
    if not observed.size or chances[worst] > _CHANCE_OF_A_CONTRADICTION:
        return []
    return [
        Text(
            "The computed frequency curve contradicts the observed levels: its {years}-year level, {level:.2f} {unit}, "
            "was exceeded in {count} of {size} years. Check the initial level and the outlets.",
            years=COMPARED_PERIODS[worst],
            level=modelled[worst],
            unit=LEVEL.unit(units),
            count=int(counts[worst]),
            size=observed.size,
        )
    ]


def failures_left_out(dam: Dam) -> list[Text]:
    """For a method that routes single floods."""
    note = Text(
        "This method routes one flood for each return period, so it cannot allow for gate_failure_probability, and its "
        "levels are too low. Use the peak-volume or the stage-frequency method, or give gates_out in place of the "
        "probability."
    )
    return [note.blocking()] * bool(dam.failures())
