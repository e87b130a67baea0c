"""Sentences and errors that keep their numbers apart from their words, so that a caller can translate them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from numbers import Integral, Real
from string import Formatter
from typing import Any, Self


def plain_number(value: float, digits: int = 6) -> str:
    """A number to so many significant digits, with an exponent only where it is extreme."""
    if math.isfinite(value) and 10 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


class Rank(IntEnum):
    """How much a warning weighs, the gravest first."""

    BLOCKS = 1
    DECISION = 2
    NOTE = 3


@dataclass(frozen=True)
class Span:
    """Numbers from one to another, as a value in a sentence."""

    least: float
    most: float


class Text:
    """An English sentence with ``{named}`` gaps, and the values that fill them.

    The sentence must be a literal: it is the key to its translations. A value may be another
    ``Text``, or a list, which is joined with commas. ``{x:.3g}`` never gives an exponent for a large number.
    """

    __slots__ = ("_rank", "template", "values")

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values
        self._rank: Rank | None = None

    @property
    def rank(self) -> Rank:
        """As a warning: its own, or that of a warning that it quotes, or else it needs a decision."""
        quoted = (value._rank for value in self.values.values() if isinstance(value, Text) and value._rank)
        return self._rank or min(quoted, default=Rank.DECISION)

    def ranked(self, rank: Rank) -> "Text":
        text = self.holding(self.values)
        text._rank = rank
        return text

    def blocking(self) -> "Text":
        return self.ranked(Rank.BLOCKS)

    def as_note(self) -> "Text":
        """Unless it has been given a rank."""
        return self.ranked(self._rank or Rank.NOTE)

    def holding(self, values: dict[str, Any]) -> "Text":
        text = Text(self.template, **values)
        text._rank = self._rank
        return text

    def fill(
        self, translate: Callable[[str], str] = str, decimal_mark: str = ".", dated: Callable[[str], str] = str
    ) -> str:
        def show(value: Any, spec: str) -> str:
            if isinstance(value, Text):
                return value.fill(translate, decimal_mark, dated)
            if isinstance(value, Span):
                return "–".join(dict.fromkeys(show(end, spec) for end in (value.least, value.most)))
            if isinstance(value, list | tuple):
                return ("; " if decimal_mark == "," else ", ").join(show(item, spec) for item in value)
            if not isinstance(value, Real) or (isinstance(value, Integral) and not spec):
                return dated(str(value))
            if not spec or spec.endswith("g"):
                shown = plain_number(float(value), int(spec[1:-1] or 6))
            else:
                shown = format(value, spec)
            return shown.replace(".", decimal_mark)

        return "".join(
            words + ("" if name is None else show(self.values[name], spec or ""))
            for words, name, spec, _ in Formatter().parse(translate(self.template))
        )

    def __str__(self) -> str:
        return self.fill()

    def __repr__(self) -> str:
        return f"Text({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(self.template)


def in_a_row(sentences: Sequence[Text]) -> Text:
    return reduce(lambda first, second: Text("{first} {second}", first=first, second=second), sentences)


def parts_of(text: Text) -> list[Text]:
    """What ``in_a_row`` joined."""
    return [*parts_of(text.values["first"]), text.values["second"]] if text.template == "{first} {second}" else [text]


@dataclass(frozen=True)
class Formula:
    """The formula that a result used, as a report states it: its ``words``, and then its ``equations`` in LaTeX."""

    name: str
    words: Text | None
    equations: tuple[str, ...] = ()
    source: str | None = None


class InputError(ValueError):
    """Input that cannot be used. The sentence gives the value and the remedy.

    ``about`` tells which argument, row and column are at fault; whoever read them from cells or a
    file turns that into ``place``.
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        super().__init__(template)
        self.text = Text(template, **values)
        self.argument: str | None = None
        self.rows: tuple[int, ...] = ()
        self.column: str | None = None
        self.place: Text | str | None = None

    def about(self, argument: str | None = None, *rows: int, column: str | None = None) -> Self:
        """Blame an argument, and optionally rows of it (from 0) and a column."""
        self.argument = argument
        self.rows = tuple(int(row) for row in rows) or self.rows
        self.column = column or self.column
        return self

    def at(self, place: Text | str) -> Self:
        """Name the cell or line, unless a more exact place is known already."""
        self.place = self.place or place
        return self

    @property
    def message(self) -> Text:
        if self.place is None:
            return self.text
        return Text("{place}: {reason}", place=self.place, reason=self.text)

    def __str__(self) -> str:
        return str(self.message)


@contextmanager
def at_place(place: Text | str) -> Iterator[None]:
    """Give this place to any error that lacks one."""
    try:
        yield
    except InputError as error:
        error.at(place)
        raise


@contextmanager
def renaming(**arguments: str) -> Iterator[None]:
    """Pass errors on under the caller's names: ``renaming(sample="peaks")``."""
    try:
        yield
    except InputError as error:
        error.argument = arguments.get(error.argument or "", error.argument)
        raise
