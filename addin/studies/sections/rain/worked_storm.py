"""One storm followed from its rain to its level, with the figures that a calculator needs."""

from collections.abc import Iterator

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import BASIN_AREA, FLOW, RAIN, VOLUME, Quantity
from addin.model.report import Chart, Column, Item, Table, under
from addin.studies.models.rainfall import Storms
from addin.studies.sections import worked_flood
from addin.studies.sections.rain.storm_data import CUMULATIVE_RAIN
from calc.arrays import floats
from calc.messages import Text, in_a_row
from calc.rain.depths import ScaledRain, SpanishLaw
from calc.rain.governing import GoverningStorm
from calc.rain.losses import CurveNumber
from calc.rain.storms import AlternatingBlocks
from calc.reservoir.case import Case

_GROUPS = 10
_TIME = Quantity("h", decimals=3)
_WITHOUT_ROUTING = Topic(Chapter.FLOODS, 90, outline.WORKED.title)


def storm_by_hand(inputs: Inputs, storms: Storms, flood: GoverningStorm, case: Case | None) -> list[Item]:
    opening = Text(
        "This example follows {flood} step by step, so that it can be checked by hand. The critical storm lasts "
        "{hours} h.",
        hours=flood.storm.duration,
        flood=flood.name,
    )
    said: list[Item] = [in_a_row([opening, *_rain(inputs, flood)]), in_a_row(_runoff(inputs, storms, flood))]
    if flood.storm.excess.any():
        said += _peak(inputs, storms, flood)
    if case and flood.routing:  # The results have this flood's chart already.
        said += [item for item in worked_flood.routing_items(flood.routing, case.dam) if not isinstance(item, Chart)]
    return said if case else under(_WITHOUT_ROUTING, said)


def _rain(inputs: Inputs, flood: GoverningStorm) -> Iterator[Text]:
    model, storm, sizes, unit = flood.trials.model, flood.storm, flood.trials.sizes, RAIN.unit(inputs.units)
    hours = floats([storm.duration, storm.step])
    points, factors = model.rain.depths(hours, sizes)[0], model.areal_factors(hours)
    if isinstance(model.rain, ScaledRain) and isinstance(law := model.rain.law, SpanishLaw):
        yield Text(
            "With a daily rainfall Pd = {daily:.5g} {unit} and an intensity factor Fa = {factor:.5g}, the point "
            "rainfall is Pt = {daily:.5g} ÷ 24 × {factor:.5g} × {hours} = {depth:.5g} {unit}.",
            daily=sizes[0],
            unit=unit,
            factor=float(law.intensity_factor(storm.duration)),
            hours=storm.duration,
            depth=points[0],
        )
    if factors[0] == 1:
        yield Text("The rainfall over the catchment is P = {depth:.5g} {unit}.", depth=storm.rain.sum(), unit=unit)
    else:
        yield Text(
            "Multiplied by the areal reduction factor, the point rainfall gives a mean over the catchment of P = "
            "{point:.5g} × {factor:.4f} = {depth:.5g} {unit}.",
            point=points[0],
            factor=factors[0],
            depth=storm.rain.sum(),
            unit=unit,
        )
    if isinstance(model.layout, AlternatingBlocks):
        yield Text(
            "Each block lasts {minutes:.4g} min, or {hours:.4g} h. The point rainfall of that duration is {point:.4g} "
            "{unit}, so the most intense block has a depth over the catchment of {point:.4g} × {factor:.4f} = "
            "{depth:.4g} {unit}.",
            minutes=60 * storm.step,
            hours=storm.step,
            point=points[1],
            factor=factors[1],
            depth=points[1] * factors[1],
            unit=unit,
        )


def _runoff(inputs: Inputs, storms: Storms, flood: GoverningStorm) -> list[Text]:
    basin, depth, runoff = storms.basin, flood.storm.rain.sum(), flood.storm.excess.sum()
    values = {"depth": depth, "runoff": runoff, "unit": RAIN.unit(inputs.units)}
    if isinstance(basin.loss, CurveNumber) and runoff > 0:
        said = Text(
            "The runoff is E = ({depth:.5g} − {threshold:.4g})² ÷ ({depth:.5g} + 4 × {threshold:.4g}) = {runoff:.5g} "
            "{unit}.",
            threshold=basin.loss.threshold,
            **values,
        )
    else:
        said = Text(
            "The runoff is the rainfall less the losses: E = {depth:.5g} − {lost:.5g} = {runoff:.5g} {unit}.",
            lost=depth - runoff,
            **values,
        )
    amounts = {
        "area": basin.area,
        "area_unit": BASIN_AREA.unit(inputs.units),
        "volume": runoff * basin.unit_volume,
        "unit": VOLUME.unit(inputs.units),
    }
    if basin.base_flow:
        volume = Text(
            "Over the catchment's {area} {area_unit}, this runoff amounts to {volume:.5g} {unit}, which is the volume "
            "of the flood without base flow.",
            **amounts,
        )
    else:
        volume = Text(
            "Over the catchment's {area} {area_unit}, this runoff amounts to {volume:.5g} {unit}, which is the volume "
            "of the flood.",
            **amounts,
        )
    return [said, volume]


def _peak(inputs: Inputs, storms: Storms, flood: GoverningStorm) -> list[Item]:
    """The blocks whose runoff makes up the peak, in a few groups."""
    storm, unit_flows = flood.storm, flood.trials.model.unit_flows
    top = int(storm.hydrograph.flow.argmax())
    start, end = max(top - unit_flows.size + 2, 0), min(top, storm.rain.size)
    ordinates = unit_flows[top - np.arange(start, end)]
    terms = storm.excess[start:end] * ordinates
    # The groups are shortest where the blocks add most.
    weight = (terms / terms.sum() + 0.5 / terms.size).cumsum()
    cuts = np.unique([0, *np.searchsorted(weight, weight[-1] * np.arange(1, _GROUPS) / _GROUPS)])
    flows, runoffs = np.add.reduceat(terms, cuts), np.add.reduceat(storm.excess[start:end], cuts)
    edges = start + np.append(cuts, terms.size)
    means = np.divide(flows, runoffs, out=np.full(cuts.size, np.nan), where=runoffs > 0)
    columns = [
        Column("time", Text("Time"), storm.step * edges, _TIME),
        Column("rain", CUMULATIVE_RAIN, np.append(0, storm.rain.cumsum())[edges], RAIN),
        Column("runoff", Text("Cumulative runoff"), np.append(0, storm.excess.cumsum())[edges], RAIN),
        Column("gain", Text("Runoff in the interval"), [None, *runoffs], RAIN),
        Column("ordinate", Text("Mean ordinate U"), [None, *means], Quantity("m³/s/mm", "cfs/in")),
        Column("flow", Text("Contribution to the peak"), [None, *flows], FLOW),
    ]
    intro = Text(
        "The inflow peaks {hour:.5g} h after the storm begins. {exhibit} groups into intervals the blocks that "
        "contribute to the flow at that time. The runoff of each interval is multiplied by a mean ordinate of the "
        "unit hydrograph. In that mean, the ordinate of each block is weighted by the block's runoff. {total}",
        hour=storm.step * top,
        total=_sum_in_words(terms.sum(), storm.hydrograph.peak, storms.basin.base_flow, FLOW.unit(inputs.units)),
    )
    return [Table(None, Text("Convolution at the time of the peak"), columns, intro=intro)]


def _sum_in_words(total: float, peak: float, base_flow: float, unit: Text | str) -> Text:
    if not base_flow:
        return Text("The contributions add up to {total:.5g} {unit}, which is the peak inflow.", total=total, unit=unit)
    return Text(
        "The contributions add up to {total:.5g} {unit}. With the base flow, the peak inflow is {peak:.5g} {unit}.",
        total=total,
        peak=peak,
        unit=unit,
    )
