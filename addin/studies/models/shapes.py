"""The shapes of the floods: typed, or else those of the largest floods in the daily record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.declaring.inputs import Inputs, missing
from addin.model.wording import match_label
from addin.studies.models import daily_record, shared
from calc.arrays import normalised, paired
from calc.floods.annual import LONGEST_DURATION
from calc.floods.hydrograph import Shape
from calc.floods.observed import daily_hydrograph, largest_floods
from calc.messages import InputError, Text, in_a_row

SOURCES = (shared.SHAPE, shared.DAILY_FLOWS)


@dataclass(frozen=True, eq=False)
class FloodShapes:
    """For shapes from the record, ``notes`` say so, and ``account`` says how they were taken."""

    listed: Sequence[Shape] = ()
    notes: Sequence[Text] = ()
    account: Sequence[Text] = ()


def shapes_of(inputs: Inputs, critical_days: float | None = None) -> FloodShapes:
    """With ``critical_days``, they are to be scaled to a mean flow over so many days, and not to a peak."""
    if not inputs.has_any(*SOURCES):
        raise missing(SOURCES)
    if shared.SHAPE not in inputs:
        return _observed(inputs, critical_days)
    shapes = inputs[shared.SHAPE]
    if len(shapes) == 1 and match_label(str(shapes[0].name).partition("(")[0], ["flow"]):
        shapes = [replace(shapes[0], name=Text("No. 1"))]  # Its header names the quantity, and not the flood.
    if shared.SHAPE_WEIGHTS not in inputs:
        return FloodShapes(shapes)
    paired(np.ones(len(shapes)), inputs[shared.SHAPE_WEIGHTS], shared.SHAPE_WEIGHTS.name)
    weights = normalised(inputs[shared.SHAPE_WEIGHTS], shared.SHAPE_WEIGHTS.name)
    return FloodShapes([replace(shape, weight=weight) for shape, weight in zip(shapes, weights, strict=True)])


def _observed(inputs: Inputs, critical_days: float | None) -> FloodShapes:
    days = int(np.clip(round(critical_days or 1), 1, LONGEST_DURATION))
    inputs.only_with(shared.SHAPE_WEIGHTS, shared.SHAPE)
    if not (floods := largest_floods(daily_record.years_of(inputs), days)):
        raise InputError(
            "No hydrograph shape can be taken from the daily record, because none of its complete years contains a "
            "whole flood. Give riada_shape."
        ).about(shared.DAILY_FLOWS.name)
    has_readings, factor = daily_record.has_true_peaks(inputs), daily_record.peak_rule(inputs)[0]
    shapes = [
        Shape(
            str(flood.date), daily_hydrograph(flood.wave, flood.peak_ratio if has_readings else factor), 1 / len(floods)
        )
        for flood in floods
    ]
    note = Text(
        "No hydrograph shape is given, so the shapes are those of the largest floods in the daily record, which "
        "peaked on {dates}. To use others, give riada_shape.",
        dates=[shape.name for shape in shapes],
    )
    account = [
        Text(
            "The hydrograph shapes are taken from the largest floods in the daily record, at most one from each year, "
            "and are treated as equally probable. Each is identified by the date of its peak. It ends when "
            "the flow has "
            "fallen to a tenth of the peak, or to the flow that is exceeded on 10 % of days."
        ),
        *[Text("The largest floods are selected by their {days}-day volume.", days=days)] * (days > 1),
    ]
    if is_sharp := has_readings or daily_record.PEAK_FACTOR in inputs:
        account.append(
            Text(
                "In each shape, the day of highest flow is reshaped to reach the instantaneous peak without changing "
                "the volume."
            )
        )
    daily = Text(
        "The shapes are made of daily mean flows, which flatten the peak of a flood. Give a peak_factor, or shapes "
        "with a shorter time step."
    )
    return FloodShapes(shapes, [note.as_note(), *[daily] * bool(critical_days and not is_sharp)], [in_a_row(account)])
