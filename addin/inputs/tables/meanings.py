"""What a header says that its column holds, in English and in Spanish, where no input is yet known to be there."""

import re
from typing import Literal

from addin.inputs.tables.fields import names_flow, names_level, names_rain, side_key
from addin.inputs.tables.unit_names import dimension_of, split_header, unit_named

Meaning = Literal[
    "year", "date", "time", "period", "rank", "level", "volume", "flow", "inflow", "outflow", "fitted", "rain"
]  # fmt: skip


def _any_of(words: str) -> re.Pattern[str]:
    """Whole words of a normalised label."""
    return re.compile(rf"(^|_)({'|'.join(words.split())})(_|$)")


_YEAR = _any_of("years? yr wy anos? anio ano_hidr\\w*")
_TIME = _any_of("time tiempo hours? horas? minutes? minutos?")
_PERIOD = _any_of("t tr ari rp return retorno recurrenc\\w+")
_RANK = _any_of("rank rango orden order")
_VOLUME = _any_of("vol volumen? volumes storage capacity capacidad almacenamiento contents?")
_PEAK = _any_of("peaks? puntas? picos? max\\w* q_?(p|i|ci|c|max|inst\\w*) inst\\w* floods? avenidas?")
_LESSER = _any_of("mean average avg medi[oa] min\\w* low base q_?(med|min)")
_OUTFLOW = _any_of(
    "out(flows?)? o oi q_?(out|o|s|sal) salida desag\\w+ vertido releases? spill\\w* laminad[oa] efluente evacuado"
)
_INFLOW = _any_of("inflows? i ii q_?(in|e|ent) entradas? entrante afluente pmf amp hydrograph hidrograma")
_FITTED = _any_of("fit(ted)? ajust\\w+ teoric[oa] theoretical predicted calculad[oa] calculated")
_DEPTH = _any_of("depth head calado carga tirante profundidad lamina freeboard resguardo")
_YIELD = _any_of("runoff yield aportacion(es)? escurrimiento")
_ARITHMETIC = re.compile(r"[/+*^²³=Σ∑]|(?<![a-z])(log|ln|sqrt)|\s[-−]\s*\w{1,5}\s*$|^\(.*[-−].*\)", re.IGNORECASE)
_OF_A_PERIOD = re.compile(r"(^|\s)((Tr?|Q)\s*[=_-]?\s*\d{2}|Tr?\s*=\s*\d)|\d[-\s]?(yr|year|años)", re.IGNORECASE)
_LIMIT = _any_of("lower upper limits? inferior superior limites? error")
STORAGE = _any_of("storage stored contents? almacen\\w+ embals\\w+ reservoir vaso")
INSTANTANEOUS, DAILY = _any_of("inst\\w* q_?c?i"), _any_of("daily diario mean medio q_?c")
TOTAL = _any_of("total suma? combined all")
CUMULATIVE = _any_of("cumul\\w* acum\\w* accum\\w* total storage capacity capacidad embalsado")
SHAPE = _any_of("shape tipo dimensionless adimensional unit(ario)? patron pattern forma")


def meaning_of(header: str) -> Meaning | None:
    """Of a column. One that is worked out from others, such as ``2S/DT + O`` or ``log Q``, has none."""
    label, unit = split_header(header)
    dimension = dimension_of(unit)
    if _OF_A_PERIOD.search(header) and dimension in (None, "flow") and not _OUTFLOW.search(label):
        return "inflow"
    if _LIMIT.search(label) and not re.search("gauge|station|estacion", label):
        return None
    if is_derived(header):
        return None
    is_flow = names_flow(header) and dimension in (None, "flow")
    tests: list[tuple[object, Meaning]] = [
        (side_key(header) == "year" and "_" in label, "year"),
        (_RANK.match(label), "rank"),
        (dimension == "time" and not _PERIOD.search(label.removeprefix("t")), "time"),
        (names_rain(header), "rain"),
        (dimension == "volume" or (_VOLUME.search(label) and dimension is None), "volume"),
        (is_flow and _FITTED.search(label), "fitted"),
        (dimension in (None, "flow") and _OUTFLOW.search(label) and not names_level(header), "outflow"),
        (dimension in (None, "flow") and _INFLOW.search(label), "inflow"),
        (is_flow, "flow"),
        (names_level(header) and not _DEPTH.search(label), "level"),
        (dimension is None and _PERIOD.search(label), "period"),
        (side_key(header) == "date", "date"),
        (dimension is None and _PEAK.search(label), "flow"),
        (side_key(header) == "year" or _YEAR.search(label), "year"),
        (_TIME.search(label), "time"),
        (_RANK.search(label), "rank"),
    ]
    meaning = next((meaning for holds, meaning in tests if holds), None)
    return None if meaning == "volume" and _YIELD.search(label) else meaning


def is_lesser(header: str) -> bool:
    """A mean or a minimum, which is no flood."""
    label = split_header(header)[0]
    return bool(_LESSER.search(label)) and not _PEAK.search(label)


def is_derived(header: str) -> bool:
    """Whether it is a formula, apart from its unit."""
    return bool(
        _ARITHMETIC.search(
            " ".join(word for word in re.sub(r"(?<=\w)([(\[])", r" \1", header).split() if not unit_named(word))
        )
    )
