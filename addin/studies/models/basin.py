"""The basin: what it loses, and how fast it responds."""

from collections.abc import Iterator
from typing import Any

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import basins
from addin.inputs.tables import scalars
from addin.model.grid import Grid, Reading
from addin.model.quantities import BASIN_AREA, FLOW, FRACTION, HOURS, RAIN, RAIN_RATE, Quantity
from addin.studies.models import shared
from calc.arrays import not_negative
from calc.messages import InputError, Text
from calc.rain.design import Basin
from calc.rain.losses import CURVE_NUMBERS, ConstantLoss, CurveNumber, Loss
from calc.rain.response import (
    CONCENTRATION_FORMULAS,
    LAG_SHARE,
    ClarkHydrograph,
    ScsHydrograph,
    TypedHydrograph,
    UnitHydrograph,
    concentration_time,
    usual_concentration_time,
)

LARGEST_LUMPED_AREA = 250
"""In km²."""
_VOLUME_ERROR, _AREA_ERROR = 0.05, 0.02
_QUICKEST, _SLOWEST, _USUAL_SLOPE = 0.05, 240, 0.25


def _not_negative(grid: Grid, reading: Reading) -> float:
    return float(not_negative(scalars.number(grid, reading)))


CURVE_NUMBER = Setting(
    "curve_number",
    Text("Curve number"),
    Text("From 30 to 100, for the antecedent moisture assumed in the design storm."),
    basins.curve_number,
)
THRESHOLD = Setting(
    "runoff_threshold",
    Text("Runoff threshold"),
    Text("An alternative to the curve number: the threshold P0 of Norma 5.2-IC."),
    _not_negative,
    quantity=RAIN,
)
THRESHOLD_FACTOR = Setting(
    "threshold_factor",
    Text("Correction factor of the threshold"),
    Text("The regional factor β of Norma 5.2-IC. The same value applies to all return periods. By default, 1."),
    scalars.positive_number,
)
LAND_USES = Input(
    "land_uses",
    Text("Land uses"),
    Text(
        "An alternative to a single curve number: the area or share of each land use, with its curve number or runoff "
        "threshold."
    ),
    basins.land_uses,
    basins.LAND_USE_FIELDS,
)
INITIAL_LOSS = Setting(
    "initial_loss",
    Text("Initial loss"),
    Text("The rainfall that is lost before constant_loss applies. By default, 0."),
    _not_negative,
    quantity=RAIN,
)
CONSTANT_LOSS = Setting(
    "constant_loss",
    Text("Constant loss"),
    Text("An alternative to the curve number: the depth of rainfall lost each hour."),
    _not_negative,
    quantity=RAIN_RATE,
)
CONCENTRATION_TIME = Setting(
    "concentration_time",
    Text("Time of concentration"),
    Text("In hours. It is an alternative to giving the length and slope of the main channel."),
    scalars.positive_number,
    quantity=HOURS,
)
LAG = Setting(
    "lag",
    Text("Lag"),
    Text("In hours. It is an alternative to the time of concentration, and equals 0.6 times that time."),
    scalars.positive_number,
    quantity=HOURS,
)
CHANNEL_LENGTH = Setting(
    "channel_length",
    Text("Length of the main channel"),
    Text("In km or miles. Together with channel_slope, it gives the time of concentration."),
    scalars.positive_number,
    quantity=Quantity("km", "mi", "distance", digits=3),
)
CHANNEL_SLOPE = Setting(
    "channel_slope",
    Text("Slope of the main channel"),
    Text("The fall of the channel divided by its length, such as 0.02."),
    scalars.positive_number,
    quantity=FRACTION,
)
FORMULA = Setting(
    "concentration_formula",
    Text("Formula for the time of concentration"),
    Text("temez (the default) or kirpich."),
    scalars.Choice(CONCENTRATION_FORMULAS),
    default="temez",
)
STORAGE_COEFFICIENT = Setting(
    "storage_coefficient",
    Text("Clark's storage coefficient"),
    Text("The coefficient R, in hours. If it is given, Clark's unit hydrograph is used instead of that of the SCS."),
    scalars.positive_number,
    quantity=HOURS,
)
UNIT_HYDROGRAPH = Input(
    "unit_hydrograph",
    Text("Unit hydrograph"),
    Text("The flow, at equal time steps, produced by one mm or one inch of runoff during the first step."),
    basins.unit_hydrograph,
    basins.UNIT_HYDROGRAPH_FIELDS,
)
BASE_FLOW = Setting(
    "base_flow",
    Text("Base flow"),
    Text("A constant flow that is added to every flood. By default, 0."),
    _not_negative,
    quantity=FLOW,
)

LOSSES: tuple[Input[Any], ...] = (CURVE_NUMBER, THRESHOLD, LAND_USES, CONSTANT_LOSS)
RESPONSES: tuple[Input[Any], ...] = (CONCENTRATION_TIME, LAG, CHANNEL_LENGTH, UNIT_HYDROGRAPH)
ALL: tuple[Input[Any], ...] = (
    *(shared.AREA, CHANNEL_LENGTH, CHANNEL_SLOPE, FORMULA, CONCENTRATION_TIME, LAG, STORAGE_COEFFICIENT),
    *(CURVE_NUMBER, THRESHOLD, THRESHOLD_FACTOR, INITIAL_LOSS, CONSTANT_LOSS, BASE_FLOW, LAND_USES, UNIT_HYDROGRAPH),
)


def basin_of(inputs: Inputs) -> Basin:
    basin = Basin(inputs[shared.AREA], _loss(inputs), _response(inputs), inputs.get(BASE_FLOW) or 0, inputs.units)
    if isinstance(typed := basin.response, TypedHydrograph):
        held = typed.flow.sum() / basin.unit_flows(typed.step).sum()
        if abs(held - 1) > _VOLUME_ERROR:
            raise InputError(
                "The volume of the unit hydrograph is {depth:.3g} {unit} of runoff over the catchment, but it must be "
                "1 {unit}. Check its flows and the catchment area.",
                depth=held,
                unit=RAIN.unit(inputs.units),
            ).about(UNIT_HYDROGRAPH.name)
    return basin


def _loss(inputs: Inputs) -> Loss:
    inputs.only_one(*LOSSES)
    inputs.only_with(INITIAL_LOSS, CONSTANT_LOSS)
    uses = inputs.get(LAND_USES)
    threshold = uses.mean if uses and uses.field.key == THRESHOLD.name else inputs.get(THRESHOLD)
    if threshold is None:
        inputs.only_with(THRESHOLD_FACTOR, THRESHOLD)
        if CONSTANT_LOSS in inputs:
            return ConstantLoss(inputs.get(INITIAL_LOSS) or 0, inputs[CONSTANT_LOSS])
        return CurveNumber.of(min(uses.mean, 100) if uses else inputs[CURVE_NUMBER], inputs.units)
    loss = CurveNumber(threshold * (inputs.get(THRESHOLD_FACTOR) or 1), inputs.units)
    if loss.number < CURVE_NUMBERS[0]:
        raise InputError(
            "A threshold of {depth:.4g} {unit} corresponds to a curve number of {number:.1f}, but curve numbers must "
            "lie between 30 and 100.",
            depth=loss.threshold,
            unit=RAIN.unit(inputs.units),
            number=loss.number,
        ).about(LAND_USES.name if uses else THRESHOLD.name)
    return loss


def _wholes(inputs: Inputs) -> list[float]:
    """What the land uses may add up to: shares, percentages, or the area in any usual unit."""
    area = inputs[shared.AREA]
    return [1, 100, area, 100 * area, 640 * area, 1e6 * area]


def _response(inputs: Inputs) -> UnitHydrograph:
    inputs.only_one(*RESPONSES)
    inputs.only_one(STORAGE_COEFFICIENT, UNIT_HYDROGRAPH)
    inputs.only_with(CHANNEL_SLOPE, CHANNEL_LENGTH)
    inputs.only_with(FORMULA, CHANNEL_LENGTH)
    if UNIT_HYDROGRAPH in inputs:
        return inputs[UNIT_HYDROGRAPH]
    if CHANNEL_LENGTH in inputs:
        hours = concentration_time(inputs[CHANNEL_LENGTH], inputs[CHANNEL_SLOPE], inputs[FORMULA], inputs.units)
    else:
        hours = inputs.get(CONCENTRATION_TIME) or inputs[LAG] / LAG_SHARE
    if not _QUICKEST <= hours <= _SLOWEST:
        raise InputError(
            "A time of concentration of {hours:.3g} h is implausible for a single catchment. Check its unit.",
            hours=hours,
        ).about(next(source.name for source in RESPONSES if source in inputs))
    storage = inputs.get(STORAGE_COEFFICIENT)
    return ClarkHydrograph(LAG_SHARE * hours, storage) if storage else ScsHydrograph(LAG_SHARE * hours)


def basin_notes(inputs: Inputs, basin: Basin) -> Iterator[Text]:
    area, unit, hours = basin.area, BASIN_AREA.unit(inputs.units), basin.response.lag / LAG_SHARE
    if (uses := inputs.get(LAND_USES)) and all(
        abs(uses.areas.sum() / whole - 1) >= _AREA_ERROR for whole in _wholes(inputs)
    ):
        yield Text(
            "The areas of the land uses add up to {total:.5g}, which is neither the catchment area nor 100 %. They "
            "have been taken as proportions.",
            total=uses.areas.sum(),
        )
    if CHANNEL_LENGTH in inputs and inputs[CHANNEL_SLOPE] > _USUAL_SLOPE:
        yield Text(
            "The slope of the main channel, {percent:.0f} %, is unusually steep. Check channel_slope.",
            percent=100 * inputs[CHANNEL_SLOPE],
        )
    usual = usual_concentration_time(area, inputs.units)  # It catches minutes typed as hours.
    if UNIT_HYDROGRAPH not in inputs and not 0.1 < hours / usual < 6:
        yield Text(
            "The time of concentration is {hours:.3g} h, whereas about {usual:.2g} h is usual for a catchment of this "
            "size. Check the time, the area and their units.",
            hours=hours,
            usual=usual,
        )
    if area > (most := LARGEST_LUMPED_AREA / inputs.units.square_kilometres):
        yield Text(
            "The catchment, of {area} {unit}, is modelled as a single unit with uniform rainfall, which is appropriate "
            "only up to about {most:.0f} {unit}. Check the floods against a flow record or a model with "
            "sub-catchments.",
            most=most,
            unit=unit,
            area=area,
        )


def formula_notes(inputs: Inputs, basin: Basin) -> Iterator[Text]:
    if CHANNEL_LENGTH in inputs and inputs[FORMULA] == "temez" and (hours := basin.response.lag / LAG_SHARE) <= 0.25:
        yield Text(
            "Témez's formula gives a time of concentration of {hours:.2f} h, but it is valid only above 0.25 h.",
            hours=hours,
        )
