"""Transfer to ungauged sites."""

from typing import Any

import numpy as np

from addin.declaring.function import Argument
from addin.functions.arguments import worksheet_function
from addin.inputs.kinds import series
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.model.grid import Grid, Reader, Reading
from addin.studies.transposition import AREA_FIELD
from calc.arrays import Floats, paired, positive
from calc.floods.transposition import ENVELOPES, FloodCurve, envelope_floods, range_warnings
from calc.messages import Text
from calc.units import Units


def _in_si(field: Field) -> Reader[Floats]:
    """These functions have no ``units``, so a header that names another unit must convert its column."""

    def read(grid: Grid, reading: Reading) -> Floats:
        reading.units = Units.SI
        return positive(series.column_of(field)(grid, reading))

    return read


_AREA = Argument(scalars.positive_number, Text("The basin area of the known flood, in km²."), 1000)
_TARGET_AREA = Argument(
    _in_si(AREA_FIELD),
    Text("The basin area of the new site, in km². Give one value, or a row or column of values."),
    400,
)


@worksheet_function(
    Text(
        "Transposes a known flood to a basin of another area, by Fernández-Moreno's method. Use FLOOD_TRANSPOSE_FIT to "
        "check that the method applies."
    ),
    flood=Argument(
        _in_si(series.PEAK), Text("The known peak flow, in m³/s. Give one value, or a row or column of values."), 3000
    ),
    area=_AREA,
    target_area=_TARGET_AREA,
    n=Argument(
        scalars.number,
        Text("The method's parameter n. By default, it is derived from the known flood and its basin area."),
    ),
)
def flood_transpose(flood: Floats, area: float, target_area: Floats, n: float | None = None) -> Floats:
    if min(flood.size, target_area.size) > 1:
        paired(flood, target_area, "target_area")
    pairs = zip(*np.broadcast_arrays(flood, target_area), strict=True)
    return np.array([FloodCurve.through(known, area, n).flood(target) for known, target in pairs])


@worksheet_function(
    Text(
        "Returns the parameters n and beta of the transposition curve through a known flood. A note says if the case "
        "is outside the method's range."
    ),
    flood=Argument(scalars.positive_number, Text("The largest foreseeable flood, in m³/s."), 3000),
    area=_AREA,
    target_area=_TARGET_AREA,
)
def flood_transpose_fit(flood: float, area: float, target_area: Floats | None = None) -> dict[str, Any]:
    curve = FloodCurve.through(flood, area)
    areas = np.append([] if target_area is None else target_area, area)
    return {"n": curve.n, "beta": curve.beta, "note": tuple(range_warnings(curve, areas))}


@worksheet_function(
    Text("Returns the peak flow on the envelope curve of a region's largest recorded floods, for each basin area."),
    area=Argument(
        series.column_of(AREA_FIELD), Text("The basin area. Give one value, or a row or column of values."), 1000
    ),
    region=Argument(
        scalars.Choice(ENVELOPES),
        Text("The envelope curve: central_europe or mediterranean_europe (Larivaille), or spain (Creager)."),
        "spain",
    ),
)
def flood_envelope(area: Floats, region: str, units: Units = Units.SI) -> Floats:
    ENVELOPES[region].require(area * units.square_kilometres)
    return envelope_floods(area, units)[region]
