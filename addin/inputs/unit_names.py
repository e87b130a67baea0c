"""Units named in headers."""

import re

from addin.quantities import Quantity
from addin.wording import normalise
from calc.messages import InputError
from calc.units import ACRE_FOOT, FOOT, Units

# Each spelling's size in metres, m³, m³/s, km² or hours.
_SIZES = {
    "length": {"m metres meters metros msnm": 1.0, "ft feet pies": FOOT},
    "volume": {"hm3 mm3 mcm": 1e6, "m3": 1.0, "acre_ft acft ac_ft af acre_feet": ACRE_FOOT},
    "flow": {"m3_s m3s cms cumecs": 1.0, "l_s": 1e-3, "cfs ft3_s": FOOT**3},
    "area": {"km2": 1.0, "ha": 0.01, "mi2": Units.US.square_kilometres},
    "time": {"h hr hrs hours horas": 1.0, "min minutes minutos": 1 / 60, "s": 1 / 3600, "d days dias": 24.0},
}
_UNITS = {
    spelling: (dimension, size)
    for dimension, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}


def split_header(header: str) -> tuple[str, str | None]:
    """A header's label and its unit: ``Level (ft)`` or ``level_ft``."""
    if bracketed := re.fullmatch(r"(.*?)[(\[](.*)[)\]]\s*", header, re.DOTALL):
        return normalise(bracketed[1]), normalise(bracketed[2])
    words = normalise(header).split("_")
    for count in (2, 1):
        if len(words) > count and (unit := "_".join(words[-count:])) in _UNITS:
            return "_".join(words[:-count]), unit
    return "_".join(words), None


def conversion(unit: str | None, quantity: Quantity, units: Units | None) -> float:
    """What values in the named unit must be multiplied by."""
    if unit not in _UNITS or quantity.dimension is None or (units is None and quantity.dimension != "time"):
        return 1.0
    dimension, size = _UNITS[unit]
    if dimension != quantity.dimension:
        raise InputError(
            "The header gives the unit {unit}, but this column must be in {wanted} or the like.",
            unit=unit,
            wanted=quantity.unit(units or Units.SI),
        )
    system = units or Units.SI
    wanted = {
        "length": system.metres,
        "volume": system.cubic_metres,
        "flow": system.cubic_metres_per_second,
        "area": system.square_kilometres,
        "time": 1.0,
    }
    return size / wanted[dimension]
