"""Numbers written as text, and the marks that stand for a missing one."""

import math
import re

from addin.model.wording import normalise

MISSING_NUMBERS = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -999.999, -9999.0, -9999.9, -9999.99, -99999.0)
DOUBTFUL = frozenset([9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 999999.0, 998877.0])
MARKS = DOUBTFUL | {
    99.99,
    999.0,
    999.9,
    999.99,
    8888.0,
    32767.0,
    65535.0,
    9999999.0,
    -888.0,
    -8888.0,
    -9998.0,
    -999999.0,
}
"""Some agencies' marks for a missing value. One may also be real, unless it lies far beyond the other values."""
_TRACES = {"t", "tr", "trace", "traza", "trazas", "tz", "ip", "inap", "inapreciable"}
_MISSING_WORDS = re.compile(
    r"[sn]_?[dai]|s_r|nan|null|none|missing|no_data|sin_datos?|sin_registro|no_disponible|ice|eqp"
)
_PLAIN = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f'’", " ") | dict.fromkeys("−–", "-"))
_LONGEST = 60


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?P<group>[ {thousands}])\d{{3}}(?:(?P=group)\d{{3}})*(?![\d.,]*[eE])|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NOTATIONS = {".": (_pattern(".", ","), ","), ",": (_pattern(",", "."), ".")}


def meanings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that can read it: ``1.234`` has two meanings."""
    if len(text := text.strip()) > _LONGEST:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_NOTATIONS, float(text))
    text = text.translate(_PLAIN).strip()
    found = {}
    for mark, (pattern, thousands) in _NOTATIONS.items():
        if pattern.fullmatch(text):
            number = float(text.replace(" ", "").replace(thousands, "").replace(mark, "."))
            if math.isfinite(number):
                found[mark] = number
    return found


def is_missing_mark(text: str) -> bool:
    """Such as ``s/d``, ``NA`` or ``--``."""
    if len(text) > _LONGEST or "#" in text or text[-1:].isdigit():
        return False
    return not text.strip("-–—−_.?*/ \u00a0") or bool(_MISSING_WORDS.fullmatch(normalise(text)))


def is_trace(text: str) -> bool:
    """Rain too slight to measure."""
    return normalise(text[:_LONGEST]) in _TRACES
