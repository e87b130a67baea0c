"""English and Spanish.

English stands in the code, inside ``Text`` and ``InputError``. Each folder's ``es.toml`` holds the Spanish of what
it says, and ``calc_es/`` that of ``calc``, which knows no language. A file has two tables.
``[text]`` gives the Spanish of each sentence. ``[labels]`` gives the other spellings of each label,
name or option that a person may type; the first is the one that Spanish templates show.
This folder's file also has a table for each country, of the terms that its engineers use in place of others.
"""

import difflib
import os
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from numbers import Integral, Real
from pathlib import Path
from string import Formatter
from typing import Any, Self

from addin.model.quantities import group_mark
from calc.messages import InputError, Span, Text, plain_number

LANGUAGES = ("en", "es")
COUNTRIES = {"spain": ",", "mexico": "."}
"""Each with its decimal mark."""
DECIMAL_MARKS = {"point": ".", "comma": ","}
_THOUSANDS = re.compile(r"(?<=\d)(?=(?:\d{3})+$)")
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_BEFORE_LAST_AUTHOR = re.compile(r"(?<=\b[^\W\d]\.),? and ")
_CALENDAR_YEARS = range(1001, 2200)
_ONE_IN_PLURAL = re.compile(r"(?<![\w.,–])(1 (?:hour|day|year|hora|día|año))s\b")


def catalogue_files() -> list[Path]:
    """This folder's comes first, since the first spelling of a label is the one shown."""
    here = Path(__file__).parent
    others = [*here.glob("calc_es/*.toml"), *here.parent.glob("*/es.toml"), *here.parent.glob("studies/*/es.toml")]
    return sorted(others, key=lambda path: (path.parent != here, path.parts))


def _tables(name: str) -> Iterator[dict[str, Any]]:
    """That table of each file. The others are not parsed, so that English need not wait for the sentences."""
    for path in catalogue_files():
        for table in re.split(r"(?m)^(?=\[)", path.read_text(encoding="utf-8")):
            if table.startswith(f"[{name}]"):
                yield tomllib.loads(table)[name]


@cache
def _spanish() -> dict[str, str]:
    return {english: spanish for table in _tables("text") for english, spanish in table.items()}


@cache
def _spellings() -> dict[str, list[str]]:
    spellings: dict[str, list[str]] = {}
    for table in _tables("labels"):
        for label, others in table.items():
            spellings.setdefault(label, []).extend(others)
    return spellings


@cache
def _terms(country: str) -> tuple[re.Pattern[str], dict[str, str]]:
    terms = next(_tables(country))
    terms = {old.capitalize(): new.capitalize() for old, new in terms.items() if old.islower()} | terms
    longest_first = "|".join(map(re.escape, sorted(terms, key=len, reverse=True)))
    return re.compile(rf"(?<![\w#{{])(?:{longest_first})(?!\w)"), terms


class Label(Text):
    """A label or option, such as a parameter's, shown as the reader would type it."""

    def __init__(self, key: str) -> None:
        super().__init__(key)


@dataclass(frozen=True)
class Locale:
    """How things are said to one reader."""

    language: str = "en"
    decimal_mark: str = "."
    country: str | None = None

    def say(self, text: Text | str) -> str:
        """A plain string is the user's own, or a symbol, and stays as it is."""
        return text.fill(self._translate, self.decimal_mark, self.dated) if isinstance(text, Text) else text

    def dated(self, text: str) -> str:
        """A day such as 1965-03-14, as the reader writes it. Any other text stays."""
        found = _ISO_DAY.fullmatch(text) if self.language == "es" else None
        return "/".join(found.groups()[::-1]) if found else text

    @property
    def date_format(self) -> str:
        return "dd/mm/yyyy" if self.language == "es" else "yyyy-mm-dd"

    def cited(self, reference: str) -> str:
        """Titles stay in their own language; what joins the authors does not."""
        return _BEFORE_LAST_AUTHOR.sub(" y ", reference, count=1) if self.language == "es" else reference

    def label(self, key: str) -> str:
        """A label or option as a person would type it."""
        return key if self.language == "en" else _spellings().get(key, [key])[0]

    def _translate(self, template: str) -> str:
        if self.language == "en" or not (spanish := _spanish().get(template)):
            return self.label(template)
        if self.decimal_mark == ".":  # The catalogue writes its decimals with a comma.
            spanish = re.sub(r"(?<=\d),(?=\d)", ".", spanish)
        if self.country is None:
            return spanish
        pattern, terms = _terms(self.country)
        return pattern.sub(lambda found: terms[found[0]], spanish)


def default_locale() -> Locale:
    """For what is said outside any workbook's settings: ``RIADA_LANGUAGE``, or else English."""
    return Locale(match_label(os.environ.get("RIADA_LANGUAGE", "en"), LANGUAGES) or "en")


@lru_cache(4096)
def normalise(label: str) -> str:
    """Without case, accents, or the kind of space or punctuation between words."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", label.casefold()) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "_", letters).strip("_")


def spellings_of(key: str) -> set[str]:
    return {normalise(spelling) for spelling in (key, *_spellings().get(key, ()))}


def match_label(label: str, keys: Iterable[str]) -> str | None:
    """The key that ``label`` spells, in either language."""
    wanted, keys = normalise(label), list(keys)
    exact = next((key for key in keys if normalise(key) == wanted), None)
    return exact or next((key for key in keys if wanted in spellings_of(key)), None)


def choose(label: str, keys: Iterable[str]) -> str:
    """Like ``match_label``, but refuses what it does not know."""
    keys = list(keys)
    if key := match_label(label, keys):
        return key
    if len(keys) > 20 and (near := difflib.get_close_matches(normalise(label), keys, 3, 0.5)):
        raise InputError("“{label}” is not known here. Did you mean {keys}?", label=label, keys=near)
    raise InputError("“{label}” is not known here. Use one of: {keys}.", label=label, keys=keys)


class PrintedLocale(Locale):
    @classmethod
    def of(cls, locale: Locale) -> Self:
        return cls(locale.language, locale.decimal_mark, locale.country)

    def say(self, text: Text | str) -> str:
        if not isinstance(text, Text):
            return text
        if isinstance(text, Label):  # It reads better, and still matches when typed.
            return super().say(text).replace("_", " ")
        said = "".join(
            words.replace(" %", "\u00a0%") + ("" if name is None else self._show(text.values[name], spec or ""))
            for words, name, spec, _ in Formatter().parse(self._translate(text.template))
        )
        return _ONE_IN_PLURAL.sub(r"\1", said)

    def _show(self, value: Any, spec: str) -> str:
        if isinstance(value, list | tuple):
            shown = [self._show(item, spec) for item in value]
            marks = {",", group_mark(",", self.language)} if self.decimal_mark == "," else {","}
            comma = "; " if marks & set("".join(shown)) else ", "
            if len(shown) < 2 or "…" in shown or any(item.endswith(".") for item in shown):
                return comma.join(shown)
            last = " and " if self.language == "en" else " e " if re.match("(?i)h?i(?!e)", shown[-1]) else " y "
            return comma.join(shown[:-1]) + last + shown[-1]
        if isinstance(value, Span):
            return "–".join(dict.fromkeys(self._show(end, spec) for end in (value.least, value.most)))
        if not isinstance(value, Real):
            return self.say(value) if isinstance(value, Text) else self.dated(str(value))
        if spec.endswith("g") or not (spec or isinstance(value, Integral)):
            digits = plain_number(float(value), int(spec[1:-1] or 6))
        else:
            digits = format(value, spec)
        whole, point, fraction = digits.partition(".")
        may_be_a_year = not (point or spec.endswith("g")) and whole.isdigit() and int(whole) in _CALENDAR_YEARS
        if not may_be_a_year:
            whole = _THOUSANDS.sub(group_mark(self.decimal_mark, self.language), whole)
        return whole + (self.decimal_mark if point else "") + fraction


# Codes are typed, and stay in named outputs and JSON. On a page, people read names.
_ABBREVIATIONS = {"log10": "log10", "taw": "TAW"}


def in_words(label: str) -> str:
    """``mean_volume`` as "Mean volume". A symbol such as ``n`` or ``t3`` keeps its case."""
    words = label.replace("_", " ")
    return words[0].upper() + words[1:] if len(words) > 2 else words


@cache
def _names() -> dict[str, Text]:
    from calc.frequency.fitting import FAMILIES, METHODS

    return {code: family.title for code, family in FAMILIES.items()} | dict(METHODS)


def as_read(text: Text | str, locale: Locale) -> str:
    if not isinstance(text, Label):
        return locale.say(text)
    said = locale.say(_names().get(text.template, text))
    return _ABBREVIATIONS.get(text.template) or in_words(said)
