"""Units named in headers."""

import math
import re
from functools import lru_cache

from addin.model.quantities import DAYS, HOURS, RAIN, YEARS, Quantity
from addin.model.wording import normalise
from calc.messages import InputError, Text
from calc.units import ACRE_FOOT, FOOT, Units

_DAY = 86_400
_GALLON = 231 * (FOOT / 12) ** 3
_VOLUMES = {
    "hm3 mm3 mcm 106_m3 10_6_m3 1e6_m3 million_m3 millones_m3 millones_de_m3 mill_m3 gl gigalitres gigaliters": 1e6,
    "km3": 1e9,
    "dam3 103_m3 10_3_m3 1000_m3 thousand_m3 miles_m3 miles_de_m3 ml megalitres megaliters megalitre megalitros": 1e3,
    "m3 kl kilolitres cubic_metres cubic_meters cubic_metre cubic_meter metros_cubicos": 1.0,
    "litres liters litros": 1e-3,
    "ft3 cubic_feet cu_ft pies3 pies_cubicos": FOOT**3,
    "acre_ft acft ac_ft af acre_feet acre_foot ac_feet acreft acre_pies acre_pie": ACRE_FOOT,
    "kaf taf 103_acre_ft 103_ac_ft 103_af 1000_acre_feet 1000_acre_ft 1000_af 1000_ac_ft": 1000 * ACRE_FOOT,
}
_SECONDS = {"s sec seg second segundo": 1, "min minute minuto": 60, "h hr hour hora": 3600, "d day dia": _DAY}
_RATES = {
    " ".join(
        form.format(volume, time)
        for volume in volumes.split()
        for time in times.split()
        for form in ("{}_{}", "{}_per_{}", "{}_por_{}", "{}_{}_1")
    ): size / seconds
    for volumes, size in (_VOLUMES | {"l lt lts": 1e-3}).items()
    for times, seconds in _SECONDS.items()
}
# Each spelling's size in metres, m³, m³/s, km² or hours.
_SIZES = {
    "length": {
        "m metre meter metres meters metros msnm m_s_n_m masl m_a_s_l m_asl mamsl maod mahd": 1.0,
        "cm centimetres centimeters centimetros": 0.01,
        "mm": 0.001,
        "km kilometres kilometers kilometros": 1000.0,
        "mi millas": 5280 * FOOT,
        "ft feet foot pies": FOOT,
    },
    "volume": _VOLUMES | {"m3s_day m3_s_day m3_s_d m3_s_dia": _DAY, "cfs_day cfs_days cfs_d sfd": _DAY * FOOT**3},
    "flow": {
        **_RATES,
        "m3s m3s_1 cms cumec cumecs": 1.0,
        "lps": 1e-3,
        "mld": 1e3 / _DAY,
        "cfs ft3s cusec cusecs": FOOT**3,
        "kcfs 1000_cfs": 1000 * FOOT**3,
        "gpm": _GALLON / 60,
    },
    "area": {
        "km2 sq_km": 1.0,
        "ha hectares hectareas": 0.01,
        "m2": 1e-6,
        "mi2 sq_mi sqmi": Units.US.square_kilometres,
        "acres acre ac": Units.US.square_kilometres / 640,
    },
    "time": {
        "h hr hrs hour hours hora horas": 1.0,
        "min mins minutes minutos": 1 / 60,
        "s sec seg seconds segundos": 1 / 3600,
        "d day days dia dias": 24.0,
    },
}
_UNITS = {
    spelling: (dimension, size)
    for dimension, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_DEPTHS = {"mm millimetres millimeters milimetros l_m2": 1.0, "cm": 10.0, "in inch inches pulg pulgadas": 25.4}
RAIN_UNITS = {spelling: size for spellings, size in _DEPTHS.items() for spelling in spellings.split()}


def _spelt(sizes: dict[str, float], times: float = 1.0) -> dict[str, float]:
    return {spelling: size * times for spellings, size in sizes.items() for spelling in spellings.split()}


_SPEEDS = {
    "m_s ms m_s_1 m_seg mps": 1.0,
    "km_h kmh km_h_1 km_hr km_hora kph": 1 / 3.6,
    "mph mi_h": 5280 * FOOT / 3600,
    "kn kt kts knots nudos": 1852 / 3600,
    "ft_s fps": FOOT,
}
_SURFACES = {"m2": 1.0, "dm2": 1e-2, "cm2": 1e-4, "mm2": 1e-6, "ft2 sq_ft pies2": FOOT**2, "in2 sq_in": FOOT**2 / 144}
_RISES = {
    f"{flow}{time}": size * in_an_hour
    for flow, size in _spelt({"m3_s m3s cms": 1.0, "l_s": 1e-3, "cfs ft3_s": FOOT**3}).items()
    for time, in_an_hour in ({"": 1.0} | _spelt({"_h _hr _hora _per_hour _por_hora": 1, "_min": 60})).items()
}
_ANGLES = {"deg degrees grados o sexagesimales": 1.0, "gon g centesimales": 0.9, "rad radianes": math.degrees(1)}
_PENALTIES = {"gwh_hm3 kwh_m3": 1.0, "mwh_hm3": 1e-3, "gwh_acre_ft": 1e6 / ACRE_FOOT, "mwh_acre_ft": 1e3 / ACRE_FOOT}
# These share spellings with other dimensions, so only the quantity tells which is meant. Each has its US unit.
_TOLD_BY_QUANTITY = {
    "rain": (RAIN_UNITS, "in"),
    "rain_rate": ({f"{unit}_{h}": size for unit, size in RAIN_UNITS.items() for h in ("h", "hr", "hora")}, "in_h"),
    "distance": (_spelt(_SIZES["length"] | {"miles": 5280 * FOOT}, 1e-3), "mi"),
    "speed": (_spelt(_SPEEDS), "mph"),
    "surface": (_spelt(_SURFACES), "ft2"),
    "release_rise": (_RISES, "cfs_h"),
    "angle": (_spelt(_ANGLES), "deg"),
    "penalty": (_spelt(_PENALTIES), "gwh_acre_ft"),
    "fraction": (_spelt({"m_m ft_ft 0_1 tanto_por_uno": 1.0, "% percent": 0.01, "‰ m_km": 1e-3}), "m_m"),
}
# A bracket that holds one of these is no remark. A lone letter or a sign may be, and “in” is also an inflow.
_OTHER_UNITS = {
    *(unit for sizes, _ in _TOLD_BY_QUANTITY.values() for unit in sizes if len(unit) > 1 and unit not in ("in", "0_1")),
    *("dm", "yd", "weeks", "semanas", "months", "meses"),
}
_LONGEST = 300
_DATUM = re.compile(
    r"^(m|ft|feet|metres|meters|metros)_(?!(s|sec|seg|h|hr|d|day|dia|m|km|ft|per|por|x\d*)(_|$))[a-z]\w*"
)
"""A datum may follow a unit of length, as in “ft NAVD88”."""
# Beside a distribution, ML is maximum likelihood.
_FITTED = re.compile(r"\b(gev|gumbel|lp3|pe3|ln[23]|glo|pearson|(log)?normal|gamma|weibull|fit)\b", re.I)
_UNIT_WORDS = re.compile(
    r"(^|_)(gal(lon|on)?(e?s)?|mgd?|mgal|tmc|mcft?|bcm|maf|cubic\w*|acres?|lit(re|er|ro)s?|thousands?|hundreds?|millions?"
    r"|millones|miles|x_?10+|(?<!\d_)000s?|log(10)?|ln|(mm|cm|in|m)_(per_)?(d|day|dia|s|h|hr|yr|year|month))(_|$)"
)
_INTENSITY = re.compile(r"intensi|(^|_)(mm|cm|in|inch(es)?|pulg\w*)_(p[eo]r_)?(h|hr|hour|hora|min)(_|$)")
_SCALED_RAIN = re.compile(r"tenth|hundredth|decima|centesima|(^|_)(0_0?1|1_100?|x_?100?)_?(mm|in)")
_SCALED_AFTER = re.compile(r"(?<![a-z])(mm|in|inches)\s*[x×*/]\s*(10+|0[.,]0*1)\b(?![ -]*(min|h|d|y))", re.I)
_REMARKS = (
    " max min mean avg med peak obs sim est calc old new net raw in out pmf sdf idf pmp amp cmp usgs nrfa amax am wy"
    " observed simulated estimated calculated measured computed recorded gauged adjusted corrected natural regulated"
    " unregulated maximum minimum average annual daily hourly monthly instantaneous inst total gross live design"
    " inflow outflow spillway gated free optional provisional approved final approx synthetic example observado"
    " simulado estimado calculado medido aforado corregido regulado maximo minimo medio anual diario mensual"
    " instantaneo punta pico bruto util entrada salida opcional effective efectivo sustained sostenida"
    " msl amsl asl aod od mod ign ahd ngvd navd snm datum local elapsed each point punto areal cumulative"
    " acumulado acumulada"
    " normal active dead start end inicio fin above below over sobre level nivel sea mar of de del the la el"
)


def unit_named(text: str) -> str | None:
    """The unit that the text is, in a normal spelling: ``m³/s``, ``m^3/s`` and ``[m3 s-1]`` are units."""
    unit = normalise(re.sub(r"(?<=[a-zA-Z])(\^|\*\*)", "", text[:_LONGEST])).removeprefix("en_").removeprefix("in_")
    unit = re.sub(r"^x_?(?=\d)|^1_(?=\D)", "", unit)
    unit = _DATUM.sub(r"\1", unit)
    return unit if unit in _UNITS and not text.strip().casefold().startswith("in/") else None


def sign_in(label: str) -> str | None:
    """A unit that has no letters, and so no normal spelling. After a figure, as in “1% flood”, it is no unit."""
    label = re.sub(r"(?<![\d.,–-])(?<!0 [a-] )(?<!0 to )\d[\d.,]* ?[%‰]", "", label)
    return next((sign for sign in "%‰" if sign in label), None)


@lru_cache(1024)
def split_header(header: str) -> tuple[str, str | None]:
    """A header's label and its unit: ``Level (ft)`` or ``level_ft``. What brackets hold may be no known unit."""
    header = header[:_LONGEST]
    if _FITTED.search(header.replace("_", " ")):
        header = re.sub(r"(?i)(?<![a-z])ml(?![a-z/]|[_ ]d)", "likelihood", header)
    if brackets := re.findall(r"[(\[]([^()\[\]]*)[)\]]", header):
        label, unit = split_header(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", header))
        if known := next(filter(None, map(unit_named, brackets)), None):
            return "_".join(filter(None, (label, unit))), known
        spelt = [sign_in(text) or normalise(text) for text in brackets]
        return label, unit or next((text for text in spelt if text in _OTHER_UNITS), spelt[-1])
    words = normalise(re.sub(r"(?<=[a-zA-Z])\^", "", header)).split("_")
    for count in range(min(5, len(words)), 0, -1):
        is_label = count == len(words) and len(header.strip()) < 2  # H and S are level and storage, too.
        if (unit := "_".join(words[-count:])) in _UNITS and not is_label:
            if _UNITS[unit][0] == "time" and words[:-count] and words[-count - 1].isdigit():
                break  # “Volume 3 days” is not in days.
            if count == len(words):  # “hours” is a label too.
                return unit, unit
            return "_".join(words[:-count]).removesuffix("_en").removesuffix("_in"), unit
    return "_".join(words), None


def written(unit: str | None) -> str:
    """A unit's normal spelling as people write it."""
    text = unit or ""
    if unit in _OTHER_UNITS and not dimension_of(unit):
        return text.replace("_", "/")
    if dimension_of(unit) == "flow":
        text = re.sub(r"_(?:p[eo]r_)?(s|sec|seg|min|h|hr|d|day|dia)$", r"/\1", text)
    return re.sub(r"^[mg]l\b", lambda found: found[0].upper(), text.replace("_", " "))


def factor_of(header: str, quantity: Quantity, units: Units | None, *, is_name: bool = False) -> float:
    """What a column's values must be multiplied by. A unit that it states, and that is not known, is refused."""
    if quantity.dimension == "rain":
        return _rain_factor(header, units)
    if quantity.dimension in _SIZES and (units or quantity.dimension == "time"):
        check_unit(header, quantity.unit(units or Units.SI), is_name=is_name)
    elif quantity.dimension in _TOLD_BY_QUANTITY and sign_in(header):
        return conversion(sign_in(header), quantity, units)
    return conversion(split_header(header)[1], quantity, units)


def check_unit(header: str, wanted: Text | str, *, is_name: bool = False) -> None:
    """Refuse a header that seems to name a unit which is not known, or to scale a known one.

    One that ``is_name`` was chosen by the user, as “PMF (summer)” is, and may hold any word that is not a unit's.
    """
    label, unit = split_header(header)
    brackets = [text.strip() for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", header[:_LONGEST])]
    strays = [found[0].strip("_")] if label != unit and (found := _UNIT_WORDS.search(label)) else []
    for text in brackets:
        is_scale = _UNIT_WORDS.search(normalise(text)) or re.fullmatch(r"[x×*]? ?(10+|10\^?[2-9²³⁶]|1e\d)", text, re.I)
        if not unit_named(text) and (is_scale or (not dimension_of(unit) and _may_be_unit(text, is_name))):
            strays.insert(0, text)
    if not dimension_of(unit):
        strays += re.findall(r"(?<!\S)[^\W\d]\w{0,3}/(?:s|sec|h|hr|d|day|yr)\b|(?<!\d)%$", header[:_LONGEST])
    if strays:
        raise _unknown(strays[0], wanted)


def _may_be_unit(text: str, is_name: bool) -> bool:
    """Whatever brackets hold, but a name such as “Riaño”, a figure, a letter, a phrase or a usual remark."""
    if sign_in(text) or re.search(r"[^\W\d][\d²³]?\s*(/|\bp[eo]r\b)\s*[^\W\d]", text):
        return True
    words = re.findall(r"[^\W\d_]{2,}", text)
    if any(dimension_of(word) not in (None, "time") for word in normalise(text).split("_") if len(word) > 1):
        return True
    is_name = is_name or any(word.istitle() and len(word) > 3 for word in words)
    is_remark = any(normalise(word) in _REMARKS.split() for word in words) or _FITTED.search(text)
    is_phrase = len(words) > 2 or sum(len(word) > 3 for word in words) > 1
    return bool(words) and not (is_phrase or is_name or is_remark or re.search(r"(?<![^\W\d])\d|\d\d", text))


def rain_unit_in(text: str) -> str | None:
    """The unit of rain that a header or a title names. “In” is one only at the end, or in brackets."""
    if scaled := _SCALED_RAIN.search(spelt := normalise(text)):
        share = "hundredths" if re.search("hundredth|centesima|0_01|100", scaled[0]) else "tenths"
        return "0.1 mm" if "mm" in spelt and share == "tenths" and "tenth" not in scaled[0] else share
    if scaled := _SCALED_AFTER.search(text):
        return scaled[0]
    words = normalise(re.sub(r"(?i)[(\[]\s*in\.?\s*[)\]]|\bin/", " inches ", text)).replace("l_m2", "mm").split("_")
    return next((word for word in reversed(words) if word in RAIN_UNITS and (word != "in" or word == words[-1])), None)


def names_intensity(text: str) -> bool:
    return bool(_INTENSITY.search(normalise(text)))


def _rain_factor(header: str, units: Units | None) -> float:
    wanted, unit = RAIN.unit(units or Units.SI), rain_unit_in(header)
    if names_intensity(header):
        raise InputError("“{header}” names an intensity. Give depths, in {unit}.", header=header, unit=wanted)
    if unit not in RAIN_UNITS and (unit or dimension_of(split_header(header)[1]) not in (None, "time")):
        raise InputError(
            "The unit of “{header}” is not mm or inches. Convert the values to {unit}, and correct the header.",
            header=header,
            unit=wanted,
        )
    if not unit:
        check_unit(header, wanted)
    return RAIN_UNITS[unit] / units.millimetres if unit and units else 1.0


def unit_in(text: str, dimension: str | None) -> str | None:
    """The unit of that dimension which a header or a title names, as people write it."""
    if dimension == "rain":
        return rain_unit_in(text)
    return written(units_in(text).get(dimension or "?")) or None


def _unknown(unit: str, wanted: Text | str) -> InputError:
    return InputError(
        "The unit {unit} in the header is not known. Convert the values to {wanted}, and correct the header.",
        unit=written(unit),
        wanted=wanted,
    )


def is_unit_of(unit: str | None, quantity: Quantity) -> bool:
    if quantity.dimension in _TOLD_BY_QUANTITY:
        return unit in _TOLD_BY_QUANTITY[quantity.dimension][0]
    if quantity.dimension == "length" and unit in RAIN_UNITS:
        return True
    return unit in _UNITS and dimension_of(unit) == ("time" if quantity is DAYS else quantity.dimension)


def dimension_of(unit: str | None) -> str | None:
    return _UNITS[unit][0] if unit in _UNITS else None


def system_of(unit: str | None) -> Units | None:
    """The system whose own unit this is."""
    dimension = dimension_of(unit)
    systems = (units for units in Units if abs(conversion(unit, Quantity(dimension=dimension), units) - 1) < 1e-12)
    return None if dimension in (None, "time") else next(systems, None)


def nearest_system(unit: str | None) -> Units:
    """The system to which a flow in this unit is converted, where no workbook says."""
    return Units.US if re.search(r"cfs|cusec|ft|feet|pies|af|gpm", unit or "") else Units.SI


def converted_note(header: str, unit: Text | str) -> Text:
    return Text("The column “{header}” was converted to {unit}.", header=header, unit=unit)


def conversion(unit: str | None, quantity: Quantity, units: Units | None) -> float:
    """What values in the named unit must be multiplied by."""
    system = units or Units.SI
    if not unit or quantity.dimension is None:
        return 1.0
    if quantity.dimension in _TOLD_BY_QUANTITY:
        return _told_by_quantity(unit, quantity, units)
    if units is None and quantity.dimension != "time":
        return 1.0
    if unit not in _UNITS:
        if unit in _OTHER_UNITS or (unit, quantity.dimension) == ("in", "length"):
            raise _unknown(unit, quantity.unit(system))
        # Whatever is built on a unit is another unit.
        if any(dimension_of(word) in ("volume", "flow") for word in unit.split("_")):
            raise _unknown(unit, quantity.unit(system))
        return 1.0
    dimension, size = _UNITS[unit]
    if dimension != quantity.dimension:
        raise InputError(
            "The header gives the unit {unit}, but this column must be in {wanted} or a unit that converts to it.",
            unit=unit,
            wanted=quantity.unit(system),
        )
    wanted = {
        "length": system.metres,
        "volume": system.cubic_metres,
        "flow": system.cubic_metres_per_second,
        "area": system.square_kilometres,
        "time": 1.0,
    }
    return size / wanted[dimension]


def _told_by_quantity(unit: str, quantity: Quantity, units: Units | None) -> float:
    """With no system given, either system's own unit stays as it is."""
    sizes, us_unit = _TOLD_BY_QUANTITY[quantity.dimension or ""]
    if unit not in sizes:
        is_remark = unit in _REMARKS.split() and unit not in {"in", *_UNITS}
        if is_remark or (quantity.dimension == "fraction" and unit not in _OTHER_UNITS):
            return 1.0
        raise _unknown(unit, _wanted(quantity, units))
    is_us = units is Units.US or (units is None and sizes[unit] == sizes[us_unit])
    return sizes[unit] / (sizes[us_unit] if is_us else 1)


def is_system_unit(unit: str | None, quantity: Quantity, units: Units) -> bool:
    try:
        check_label_unit(unit, units, quantity)
    except InputError:
        return False
    return True


def _wanted(quantity: Quantity, units: Units | None) -> Text | str:
    system = units or Units.SI
    return Text("fractions of 1") if quantity.dimension == "fraction" else quantity.unit(system) or system.value


def check_label_unit(unit: str | None, units: Units | None, quantity: Quantity | None = None) -> None:
    """Refuse a unit in the label of one value, unless it is the one that the value is taken in."""
    quantity = quantity or Quantity(dimension=dimension_of(unit))
    if quantity is DAYS and dimension_of(unit) == "time":
        factor = conversion(unit, HOURS, units) / 24
    else:
        factor = conversion(unit, quantity, units)
    is_other_time = quantity in (DAYS, YEARS) and (unit in _OTHER_UNITS or (quantity is YEARS and unit in _UNITS))
    if is_other_time or abs(factor - 1) > 1e-12:
        raise InputError(
            "The label gives the unit {unit}, but the study works in {wanted}. Convert the value, and correct the "
            "label.",
            unit=written(unit),
            wanted=_wanted(quantity, units),
        )


def units_in(title: str) -> dict[str, str]:
    """By dimension, the units that a sentence names, as in “flows in cfs and time in minutes”."""
    found: dict[str, str] = {}
    for phrase in re.finditer(r"(?=(?:\b(?:in|en)\s+|[(\[])([^,;()\[\]]+))", title, re.IGNORECASE):
        words = phrase[1].split()[:4]
        if unit := next(
            filter(None, (unit_named(" ".join(words[:count])) for count in range(len(words), 0, -1))), None
        ):
            found.setdefault(dimension_of(unit) or "", unit)
    if dimension := dimension_of(unit := split_header(title)[1]):
        found.setdefault(dimension, unit or "")
    return found
