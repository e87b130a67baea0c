"""The floods, and the levels that they reach."""

import math
from collections.abc import Sequence

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW, LEVEL, RAIN
from addin.model.report import Axis, Chart, Column, Item, Series, Table
from addin.studies.sections import items
from addin.studies.sections.rain.storm_data import CUMULATIVE_RAIN, duration_column
from calc.arrays import Floats, floats
from calc.messages import Text, in_a_row
from calc.rain.depths import ScaledRain, SpanishLaw
from calc.rain.design import Trials
from calc.rain.governing import GoverningStorm
from calc.reservoir.case import Case

_ROWS_LISTED = 200
_SETTLED = 0.05  # Of the rise: what the longest storm may add to the one before it, and still be long enough.
_EXTRAPOLATED = 0.15  # Of the rise: what may rest on the Norma's law beyond a day.
_STEP_ERROR = 0.01
_RAINFALL = Text("Rainfall")


def storm_notes(inputs: Inputs, flood: GoverningStorm, case: Case | None) -> list[Text]:
    return [*_duration_notes(inputs, flood, case), *_step_notes(flood)]


def _duration_notes(inputs: Inputs, flood: GoverningStorm, case: Case | None) -> list[Text]:
    """Whether a longer or a shorter storm than those tried might be worse."""
    trials, hours = flood.trials, flood.trials.model.durations
    values, column = (trials.level[0] - case.median_start if case else trials.peak[0]), int(trials.governing[0])
    if hours.size == 1:
        return [
            Text(
                "Only a storm duration of {hours} h was analysed. Another duration may be more severe, so add others "
                "to riada_storm_durations.",
                hours=hours[0],
            )
        ]
    if column == 0 and values[0] > values[1] + 1e-9:
        shortest = Text(
            "For {flood}, the critical duration is the shortest one analysed, {hours} h. A shorter storm may be more "
            "severe, so add shorter durations to riada_storm_durations.",
            hours=hours[0],
            flood=flood.name,
        )
        return [shortest]
    if column < hours.size - 1 or not math.isfinite(values[-1]):
        return []
    # Against a storm a third shorter, so that two durations close together do not pass for convergence.
    other = max(int(np.searchsorted(hours, hours[-1] / 1.3)) - 1, 0)
    gain = values[-1] - values[other]
    if gain < 1e-6:  # As where gates hold the level.
        return []
    numbers = {"hours": hours[-1], "flood": flood.name, "gain": gain, "other": hours[other]}
    if case:
        said = Text(
            "For {flood}, the critical duration is the longest one analysed, {hours} h. The reservoir rises {gain:.2f} "
            "{unit} higher than with a duration of {other} h.",
            unit=LEVEL.unit(inputs.units),
            **numbers,
        )
    else:
        said = Text(
            "For {flood}, the critical duration is the longest one analysed, {hours} h. The peak flow is {gain:.2f} "
            "{unit} higher than with a duration of {other} h.",
            unit=FLOW.unit(inputs.units),
            **numbers,
        )
    rain = trials.model.rain
    beyond_a_day = values[-1] - np.interp(24, hours, values)
    if isinstance(rain, ScaledRain) and isinstance(rain.law, SpanishLaw) and beyond_a_day > _EXTRAPOLATED * values[-1]:
        doubt = Text(
            "Much of the effect of that flood is due to rainfall beyond the first 24 h of duration, which the law of "
            "Norma 5.2-IC may underestimate. Give the gauge's ratios of multi-day to daily rainfall in "
            "riada_duration_ratios."
        )
        return [in_a_row([said, doubt])]
    if gain <= _SETTLED * values[-1]:
        return [in_a_row([said, Text("The difference is too small to call for longer storms.")]).as_note()]
    return [
        in_a_row(
            [
                said,
                Text(
                    "A longer storm may be more severe. Give the rainfall of longer durations, and add them to "
                    "riada_storm_durations."
                ),
            ]
        )
    ]


def _step_notes(flood: GoverningStorm) -> list[Text]:
    """For a typed step."""
    if not (fine := flood.finer_peak) > flood.storm.hydrograph.peak * (1 + _STEP_ERROR):
        return []
    return [
        Text(
            "With a shorter time step, the peak of {flood} is {percent:.1f} % higher. Clear the setting storm_step, or "
            "justify its value.",
            flood=flood.name,
            percent=100 * (fine / max(flood.storm.hydrograph.peak, 1e-30) - 1),
        )
    ]


def duration_table(flood: GoverningStorm, case: Case | None) -> Table:
    trials, hours = flood.trials, flood.trials.model.durations
    columns = [
        duration_column(hours),
        Column("rain", _RAINFALL, trials.model.depths(hours, trials.sizes)[0], RAIN),
        *peak_columns(trials.peak[0], trials.outflow[0], trials.level[0])[: 3 if case else 1],
    ]
    intro = Text(
        "{exhibit} compares the storm durations for {flood}. The critical duration is {hours} h.",
        flood=flood.name,
        hours=flood.storm.duration,
    )
    title = Text("Effect of the storm duration on {flood}", flood=flood.name)
    return Table(None, title, columns, intro=intro, topic=outline.LEVELS if case else outline.FLOODS)


def peak_columns(peak: Floats, outflow: Floats, level: Floats) -> list[Column]:
    return [
        Column("peak", Text("Peak inflow"), peak, FLOW),
        Column("outflow", Text("Peak outflow"), outflow, FLOW),
        items.highest_level_column(level),
    ]


def storm_columns(tried: Sequence[Trials], inputs: Inputs) -> list[Column]:
    """A row for each governing storm; with no dam, without outflow and level."""
    storms = [trials.storm(row) for trials in tried for row in range(trials.sizes.size)]
    kept = np.hstack([[*map(trials.kept, (trials.peak, trials.outflow, trials.level))] for trials in tried])
    return [
        duration_column(floats([storm.duration for storm in storms])),
        Column("rain", _RAINFALL, [storm.rain.sum() for storm in storms], RAIN),
        Column("runoff", Text("Runoff"), [storm.excess.sum() for storm in storms], RAIN),
        items.volume_column([storm.hydrograph.volume(inputs.units) for storm in storms]),
        *peak_columns(*kept)[: 1 if np.isnan(kept).any() else 3],
    ]


def storm_table(names: Sequence[Text | str], found: Sequence[GoverningStorm], inputs: Inputs) -> Table:
    columns = storm_columns([flood.trials for flood in found], inputs)[:-1]
    columns.insert(0, Column("check", Text("Check"), names))
    intro = Text("{exhibit} gives the critical storm of each check, with the volume and the peak flows of its flood.")
    return Table(None, Text("Critical storm and flood of each check"), columns, intro=intro, topic=outline.FLOODS)


def hydrograph_items(flood: GoverningStorm) -> list[Item]:
    """A chart and a listing, at enough of the times to keep the flood's shape and its peaks."""
    storm, inflow, routing = flood.storm, flood.storm.hydrograph, flood.routing
    travelled = np.abs(np.diff(inflow.flow, prepend=inflow.flow[0])).cumsum()
    path = inflow.time / inflow.duration + travelled / max(inflow.peak, 1e-30)
    rows = np.searchsorted(path, np.linspace(0, path[-1], _ROWS_LISTED)).clip(max=path.size - 1)
    time = np.union1d(inflow.time[rows], [inflow.time[inflow.flow.argmax()]])
    if routing and np.abs(time - (crest := routing.time[routing.level.argmax()])).min() > 1e-6:
        time = np.union1d(time, [crest])
    columns = [items.time_column(time), items.inflow_column(np.interp(time, inflow.time, inflow.flow))]
    if routing:
        columns += [
            items.outflow_column(np.interp(time, routing.time, routing.outflow)),
            items.level_column(np.interp(time, routing.time, routing.level)),
        ]
    series = [Series(column.title, time, column.values) for column in columns[1:3]]
    fallen = np.interp(time, storm.step * np.arange(storm.rain.size + 1), np.append(0, storm.rain.cumsum()))
    columns.append(Column("rain", CUMULATIVE_RAIN, fallen, RAIN))
    series.append(Series(CUMULATIVE_RAIN, time, fallen, "dashed", on_right=True))
    key = "storm_hydrograph" if flood.years else "pmf_hydrograph"
    title = Text("Hydrograph of {flood}", flood=flood.name)
    topic, intro = (outline.LEVELS if routing else outline.FLOODS), _hydrograph_intro(flood)
    return [
        Chart(title, items.TIME_AXIS, items.FLOW_AXIS, series, Axis(CUMULATIVE_RAIN, RAIN), intro=intro, topic=topic),
        Table(key, title, columns, in_annex=False, topic=topic),
    ]


def _hydrograph_intro(flood: GoverningStorm) -> Text:
    inflow = flood.storm.hydrograph
    if not (flood.routing and inflow.peak > 0):
        return Text("{exhibit} shows the hydrograph of {flood}, with the cumulative rainfall.", flood=flood.name)
    return Text(
        "{exhibit} shows the inflow and outflow hydrographs of {flood}, with the cumulative rainfall. The peak outflow "
        "is {percent:.0f} % of the peak inflow.",
        flood=flood.name,
        percent=100 * flood.routing.outflow.max() / inflow.peak,
    )
