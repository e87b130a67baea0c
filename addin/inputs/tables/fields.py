"""Which column is which."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from addin.inputs.tables.unit_names import RAIN_UNITS, dimension_of, sign_in, split_header
from addin.model.grid import Place
from addin.model.quantities import NUMBER, Quantity
from addin.model.wording import COUNTRIES, LANGUAGES, Locale, normalise, spellings_of
from calc.messages import InputError, Text, at_place

_SIDE_KEYS = ("year", "date", "month", "day", "site", "code", "flag", "note", "order", "parameter", "unit")
# Headers that agencies and loggers use, in languages that Riada does not otherwise speak too.
_FOREIGN = {
    "year": "agno annee jahr ano_hidr year_of_peak year_of_peak_flow year_of_flood ano_de_la_avenida",
    "month": "mo mois monat",
    "day": "dy jour",
    "date": "timestamp",
    "code": "qcode symbol sym status estado grade",
    "order": "ordinate ordenada timestep time_step step paso row fila idx nr item unnamed_0",
    "parameter": "param variable parametro parametre parameter_code parameter_name data_type",
    "unit": "units unidad unidades unite unit_of_measure",
}
# Saved workbooks have these. They head columns, and label no parameter.
_FORMER_TITLES = {"mean": "punta_media"}
# A letter says less than a word, since one may stand for several things.
_SYMBOLS = {
    "level": "h z n y",
    "storage": "s v w",
    "outflow": "o q",
    "flow": "q i",
    "time": "t elapsed",
    "duration": "d t",
    "return_period": "t tr",
    "depth": "p",
    "length": "l b",
    "crest": "z h",
    "coefficient": "c cd k",
}
_STATION = re.compile(
    r"((cod(igo|e)?|id|n|no|num(ero)?|nombre)_?(de_)?)?(station|stn|site|gauge|gage|estacion|estacao|posto)"
    r"(_?(id|no|num|number|code|codigo|name|ref))?|indicativo|staid|ref_ceh"
)
_LEVEL = re.compile(
    r"(^|_)(levels?|stages?|heights?|ht|elev(ation|acion)?|nivel(es)?|cotas?|alturas?|niveau|hauteur|wasserstand"
    r"|depth|calado|tirante|escala)(_|\d|$)|^h(_?(max|med|mean))?$"
)
_FLOW = re.compile(r"flow|discharge|caudal|gasto|debit|vazao|vazoes|abfluss|portata|release|salida|descarga|(^|_)q")
_RAIN = re.compile(
    r"(^|_)(rain(fall)?|precip\w*|prcp|prec|ppt|lluvias?|pluvi\w+|chuvas?|pluies?|niederschlag|p_?(max_?)?24h?|pd|emxp)(_|$)"
)
_WORDS = {
    dimension: re.compile(rf"(^|_)({words})(_|$)")
    for dimension, words in {
        "volume": r"vol|volumen?|storage|cap|capacity|capacidad|almacen\w+|contents?|reserva|embalsad[oa]",
        "area": r"area|surf(ace)?|sup(erficie)?",
        "flow": r"spill\w*|outlets?|vert(ido|ed\w+)|aliviadero|desag\w+|evacua\w+|rating",
    }.items()
}
_HIGHEST = re.compile(r"max|peak|punta|pico|highest|crecida|avenida|flood|inst|wettest|emxp|(^|_)mx(_|$)")
# A column with the right unit and such a word holds something else than the field.
_CONTRARY = {
    key: re.compile(rf"(^|_)({words})(_|$)")
    for key, words in {
        "storage": r"increment\w*|partial|parcial|change|delta|variacion|cambio",
        "outflow": r"inflows?|entradas?|entrante|afluente",
        # A “minimum flow” is water that is let out.
        "release": r"max(im\w+)?|(?<!caudal_)min(imum|im[oa])?(?!_flow)|peak|punta|a?c?cumul\w+",
    }.items()
}
_FLOOD = re.compile(r"flood|avenida|crecida|hydrograph|hidrograma")
_DIMENSIONS = {
    "flow": ("flow", "peak", "outflow"),
    "volume": ("volume", "storage"),
    "length": ("level",),
    "area": ("area",),
    "time": ("time", "duration"),
}


@dataclass(frozen=True)
class Field:
    """A column that a table should have. With ``gaps``, a missing number is NaN instead of an error.

    No real one holds more than ``most``, in the quantity's SI unit.
    """

    key: str
    title: Text
    quantity: Quantity = NUMBER
    kind: Literal["number", "text", "date"] = "number"
    required: bool = True
    gaps: bool = False
    most: float = math.inf

    def is_headed(self, label: str) -> bool:
        return label in _labels(self.key, self.title)

    def is_titled(self, header: str) -> bool:
        return self.is_headed(split_header(header)[0])

    def is_named_in(self, label: str) -> bool:
        """By one word of a longer label, or by the start of one, as “coef” is."""
        words = [word for word in label.split("_") if len(word) > 2]
        names = [name for name in _labels(self.key, self.title) if "_" not in name]
        return any(map(self.is_headed, words)) or any(name.startswith(w) for w in words if len(w) > 3 for name in names)


@cache
def _labels(key: str, title: Text | None = None) -> frozenset[str]:
    locales = [*map(Locale, LANGUAGES), *(Locale("es", country=country) for country in COUNTRIES)]
    titles = [normalise(locale.say(title)) for locale in locales] if title else []
    others = f"{_FOREIGN.get(key, '')} {_FORMER_TITLES.get(key, '')}".split()
    return frozenset([key, *spellings_of(key), *titles, *others])


def side_key(header: str) -> str | None:
    """What a column is, if it only accompanies the values: their year, date, code and the like."""
    label = split_header(header)[0]
    exact = next((key for key in _SIDE_KEYS if label in _labels(key)), None)
    if _STATION.fullmatch(label):
        return "site"
    if header.strip() == "#":
        return "order"
    return exact or next(
        (key for key in ("code", "flag", "date") if label.split("_")[-1] in _labels(key) - {"dia"}), None
    )


def date_part(header: str) -> str | None:
    """Year, month or day. Here “día” is a day, though alone it heads dates."""
    return next((key for key in ("year", "month", "day") if split_header(header)[0] in _labels(key)), None)


def names_highest(header: str) -> bool:
    return bool(_HIGHEST.search(normalise(header)))


def contradicts(header: str, key: str) -> bool:
    """As “Change in storage” does a storage."""
    return key in _CONTRARY and bool(_CONTRARY[key].search(split_header(header)[0]))


def names_flow(header: str) -> bool:
    label, unit = split_header(header)
    return dimension_of(unit) == "flow" or bool(_FLOW.search(label))


def names_level(header: str) -> bool:
    """By a word of its label, or by a unit in which levels are read."""
    label, unit = split_header(header)
    return (dimension_of(unit) == "length" and unit != "mm") or (bool(_LEVEL.search(label)) and not names_flow(header))


def names_rain(header: str) -> bool:
    is_depth = RAIN_UNITS.get(split_header(header)[1] or "") in (1, 25.4) or bool(_RAIN.search(normalise(header)))
    return is_depth and not names_flow(header)


def subject_of(text: str) -> str | None:
    """The dimension of what a header or a title speaks of: by its unit, or else by its words."""
    label, unit = split_header(text)
    if names_rain(text) and not _FLOOD.search(label) and (unit != "in" or not dimension_named(text)):
        return "rain"
    worded = ["length"] * names_level(text) + ["flow"] * names_flow(text) + ["fraction"] * bool(sign_in(text))
    worded += [dimension for dimension, words in _WORDS.items() if words.search(label)]
    return dimension_named(text) or next(iter(worded), None)


def check_subject(header: str, titles: Sequence[str], dimension: str | None) -> None:
    """Refuse values that are said to be something else than flows, or than rain, where those are needed.

    Titles speak only for a column that does not itself say what it holds. One with a figure may give an altitude.
    """
    said = [title for title in titles if not (subject_of(title) == "length" and re.search(r"\d", title))]
    said = [header] if subject_of(header) else said
    if dimension in map(subject_of, said) or (dimension == "flow" and _FLOOD.search(normalise(" ".join(said)))):
        said = [header] * names_level(header)
    for text in said:
        match dimension, subject_of(text):
            case "flow", "length":
                raise InputError(
                    "“{header}” names a level, and flows are needed here. Give the flows; in a file, with --column.",
                    header=text.strip()[:60],
                )
            case "flow", "rain":
                raise InputError(
                    "“{header}” names rain, and flows are needed here. For floods from rain, link it as rainfall.",
                    header=text.strip()[:60],
                )
            case "rain", "flow" | "volume":
                raise InputError(
                    "“{header}” names a flow or a volume, and depths of rain are needed here.", header=text.strip()[:60]
                )


def dimension_named(header: str) -> str | None:
    """By its unit, or else by the whole of its label."""
    label, unit = split_header(header)
    named = (dimension for dimension, keys in _DIMENSIONS.items() if any(label in _labels(key) for key in keys))
    return dimension_of(unit) or (next(named, None) if len(label) > 1 else None)


@dataclass(frozen=True)
class Assignment:
    """Positions: of each field, of the further columns, of those not used, and of fields placed only by order."""

    positions: dict[str, int]
    further: list[int]
    unused: list[int]
    by_order: dict[int, Field]


def assign(
    headers: dict[int, str],
    worded: Collection[int],
    fields: Sequence[Field],
    extra: Field | None,
    header_place: Callable[[int], Place],
) -> Assignment:
    """By header, then by unit, then by a word or a symbol. ``worded`` columns hold no number or date.

    Only columns with no header are taken in order. One whose header says nothing may still be the last one left, for
    the last field that is needed; or the key that stands before any number of ``extra`` ones.
    """
    labels = {position: split_header(header)[0] for position, header in headers.items()}
    positions = _by_exact_header(headers, labels, fields)
    certain = set(positions)

    def free() -> list[int]:
        return [position for position in headers if position not in positions.values()]

    def place_where(matches: Callable[[Field, int], bool]) -> None:
        for field in fields:
            fitting = [p for p in free() if field.kind == "text" or p not in worded]
            fitting = [p for p in fitting if not contradicts(headers[p], field.key)]
            claims = [p for p in fitting if matches(field, p) and (field.kind != "number" or not side_key(headers[p]))]
            others = [other for other in fields if other is not field and other.key not in positions]
            rivals = [other for other in others if claims and matches(other, claims[0])]
            if field.key not in positions and len(claims) == 1 and not rivals:
                positions[field.key] = claims[0]

    if not extra:  # The further columns' headers are the user's own names, and may be anything.
        place_where(lambda field, p: dimension_named(headers[p]) == (field.quantity.dimension or ""))
        certain = set(positions)
        place_where(lambda field, p: field.is_named_in(labels[p]))
        place_where(lambda field, p: subject_of(headers[p]) == (field.quantity.dimension or ""))
        place_where(lambda field, p: labels[p] in _SYMBOLS.get(field.key, "").split())

    unplaced = [field for field in fields if field.key not in positions]
    needed = sum(field.required for field in unplaced) + bool(extra and extra.required)
    spare = [p for p in free() if _is_spare(headers[p], p in worded, unplaced, extra)]
    spare += [p for p in free() if any(contradicts(headers[p], field.key) for field in fields) and p not in spare]
    if not extra and (values := _record_column(headers, fields, positions)) is not None:
        spare += [p for p in free() if headers[p] and (p > values or not unplaced) and p not in spare]
    unused = spare if len(free()) - len(spare) >= needed else []
    others = [position for position in free() if position not in unused]
    if len(others) < needed or (not extra and len(others) > len(unplaced)):
        raise InputError(
            "Found {count} columns, where these are expected: {titles}.",
            count=len(headers),
            titles=[field.title for field in (*fields, *([extra] if extra else []))],
        )
    optional, by_order = len(others) - needed, {}
    for field in unplaced:
        if field.required or (optional > 0 and not extra):
            optional -= not field.required
            positions[field.key] = others.pop(0)
            by_order[positions[field.key]] = field
            with at_place(header_place(positions[field.key])):
                check_subject(headers[positions[field.key]], (), field.quantity.dimension)
            _check_suits(headers[positions[field.key]], field)
    are_certain = len(certain) == len(positions) - 1
    order = [positions[field.key] for field in fields if field.key in positions]
    numbers = {position: field for position, field in by_order.items() if field.kind == "number"}
    is_last_left = len(numbers) == 1 and all(field.required for field in numbers.values())
    is_guessed = not is_last_left and any(headers[position] for position in numbers)
    if is_guessed or (by_order and order != sorted(order) and not (len(by_order) == 1 and are_certain)):
        raise InputError(
            "The headers {headers} do not tell which column is which. Head them {titles}, and leave out any other.",
            headers=list(headers.values()),
            titles=[field.title for field in fields],
        )
    return Assignment(positions, others, unused, by_order)


def _record_column(headers: dict[int, str], fields: Sequence[Field], positions: dict[str, int]) -> int | None:
    """The values of an annual record, if so plainly headed that no column which says less can be meant."""
    numbers = [field for field in fields if field.kind == "number"]
    if [field.key for field in fields if field not in numbers] != ["year"] or len(numbers) != 1:
        return None
    if (position := positions.get(numbers[0].key)) is None:
        return None
    rivals = [
        header
        for p, header in headers.items()
        if p != position and (names_highest(header) or subject_of(header) == numbers[0].quantity.dimension)
    ]
    return (
        position
        if (numbers[0].is_titled(headers[position]) or names_highest(headers[position])) and not rivals
        else None
    )


def _by_exact_header(headers: dict[int, str], labels: dict[int, str], fields: Sequence[Field]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, label in labels.items():
        matching = [field for field in fields if label and field.is_headed(label)]
        matching = [field for field in matching if field.key == label] or matching
        if field := next((field for field in matching if field.key not in positions), None):
            positions[field.key] = position
        elif matching and matching[0].kind == "number":
            raise InputError(
                "Both “{one}” and “{other}” may be the column {title}. Keep one, or head the other differently.",
                one=headers[positions[matching[0].key]],
                other=headers[position],
                title=matching[0].title,
            )
    return positions


def _is_spare(header: str, is_worded: bool, unplaced: Sequence[Field], extra: Field | None) -> bool:
    """Whether the column is plainly none of those that are still wanted."""
    if extra:
        return is_worded and extra.kind == "number" and all(field.kind != "text" for field in unplaced)
    if is_worded or side_key(header):
        is_date = side_key(header) == "date"
        return not any(
            (field.kind == "text" and field.key != "year") or (is_date and field.quantity.dimension == "time")
            for field in unplaced
        )
    dimension = subject_of(header)
    wanted = [field.quantity.dimension for field in unplaced if field.kind == "number"]
    wanted += ["length"] * ("rain" in wanted)  # Both are called depths.
    if dimension == "flow" and not wanted and split_header(header)[0] not in _labels("outflow") | _labels("peak"):
        return False  # Perhaps one more outlet, which must not be passed over.
    return dimension is not None and dimension not in wanted and None not in wanted


def _check_suits(header: str, field: Field) -> None:
    wanted = field.quantity.dimension
    is_other = dimension_of(split_header(header)[1]) is None and dimension_named(header) not in (None, wanted)
    is_side = side_key(header) == "date" or (wanted and side_key(header))
    is_time = wanted == "time" and side_key(header) in ("date", "day")
    if wanted == "time" and side_key(header) == "order":
        raise InputError(
            "“{header}” numbers the rows, and is not a time. Give hours, or dates and times.", header=header
        )
    if field.kind == "number" and (
        (wanted and is_other) or (is_side and not is_time) or contradicts(header, field.key)
    ):
        raise InputError(
            "The column is headed “{header}”, but {title} is needed here. Choose another, or correct its header.",
            header=header,
            title=field.title,
        )
