"""A report is plain data. Workbooks, annexes, the terminal and JSON are all drawn from it.

Wherever a value is shown, NaN, infinity and ``None`` mean "no number": a dash on Riada's own pages,
``#N/A`` in the engineer's cells, ``null`` in JSON. A ``Text`` is translated; a ``str`` is shown as it is.
"""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import takewhile
from typing import Any, Literal, TypeVar

import numpy as np

from addin.model import outline
from addin.model.outline import Topic
from addin.model.quantities import NUMBER, Precision, Quantity
from addin.model.warning_ranking import ranked, under_rank
from addin.model.wording import Locale, as_read
from calc.messages import Rank, Text
from calc.units import Units

Value = float | int | str | Text | date | None
NO_NUMBER = "–"


def plain(value: Any) -> Value:
    """A NumPy or Python value as a report holds it."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if isinstance(value, bool):
        return Text("yes") if value else Text("no")
    return None if isinstance(value, float) and not math.isfinite(value) else value


def with_unit(title: Text | str, quantity: Quantity, units: Units) -> Text | str:
    unit = quantity.unit(units)
    return Text("{title} ({unit})", title=title, unit=unit) if unit else title


class Column:
    """``key`` is permanent: ``riada_<table>.<key>`` names this column, and JSON uses it."""

    def __init__(self, key: str, title: Text | str, values: Iterable[Any], quantity: Quantity = NUMBER) -> None:
        self.key, self.title, self.quantity = key, title, quantity
        self.values = [plain(value) for value in values]

    @property
    def precisions(self) -> list[Precision]:
        return self.quantity.precisions(self.values)

    @property
    def is_text(self) -> bool:
        return any(self.values) and all(isinstance(value, Text | str | None) for value in self.values)

    def shown(self, locale: Locale) -> list[str]:
        """Each value as the workbook shows it."""
        return [
            precision.show(value, locale.decimal_mark, locale.language)
            if isinstance(value, int | float)
            else NO_NUMBER
            if value is None
            else locale.dated(str(value))
            if isinstance(value, date)
            else as_read(value, locale)
            for value, precision in zip(self.values, self.precisions, strict=True)
        ]


def title_of(column: Column, locale: Locale) -> str:
    return as_read(column.title, locale)


@dataclass(frozen=True)
class Table:
    """``key`` is one of the study's outputs, or None for a table that only describes the inputs.

    In an annex, ``intro`` stands before it and says what it shows, with ``{exhibit}`` where its number goes.
    An annex prints the ``annex_form`` of a table that is laid out for formulas rather than for a reader.
    """

    key: str | None
    title: Text
    columns: Sequence[Column]
    notes: Sequence[Text] = ()
    in_annex: bool = True  # False for a long listing, which only the workbook holds.
    intro: Text | None = field(default=None, kw_only=True, compare=False, repr=False)
    topic: Topic | None = field(default=None, kw_only=True, compare=False)
    annex_form: "Table | None" = field(default=None, kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) != 1:
            raise ValueError(f"The columns of {self.title} differ in length.")

    def __getitem__(self, key: str) -> list[Value]:
        return {column.key: column.values for column in self.columns}[key]

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    @property
    def leading(self) -> int:
        """How many columns name a row, and so lead each piece of a wide table: the first, and text right after it."""
        return 1 + len(list(takewhile(lambda column: column.is_text, self.columns[1:3])))

    @property
    def absence(self) -> Text:
        """What a page says in place of a table with no rows."""
        return Text("{title}: none.", title=self.title)


def fact(key: str, title: Text | str, value: Any, quantity: Quantity = NUMBER) -> Column:
    return Column(key, title, [value], quantity)


class Facts(Table):
    """A table of one row, made of ``fact`` columns, and shown down the page as label, value and unit."""


@dataclass(frozen=True)
class Axis:
    """``return_period`` is probability paper, on which Gumbel's distribution is straight."""

    title: Text | str
    quantity: Quantity = NUMBER
    scale: Literal["linear", "log", "return_period", "date", "unmarked"] = "linear"


@dataclass(frozen=True, eq=False)
class Series:
    """Points without a number are left out, and break a line.

    ``cloud`` is many faint points, ``reference`` a fixed level, and ``band`` runs from ``y`` to ``upper``.
    ``bar`` is one thick stroke, named beside the plot, and ``shape`` a filled outline.
    Series that share a ``colour`` (0, 1, 2...) belong together; otherwise each takes the next.
    """

    name: Text | str
    x: Any
    y: Any
    style: Literal["line", "dashed", "points", "cloud", "reference", "band", "bar", "shape"] = "line"
    upper: Any = None
    colour: int | None = None
    on_right: bool = False


@dataclass(frozen=True)
class Chart:
    """With ``label_lines``, each line's name is written beside it, where there is room, instead of in the legend.

    ``intro`` is as in ``Table``.
    """

    title: Text
    x: Axis
    y: Axis
    series: Sequence[Series]
    right: Axis | None = None
    label_lines: bool = False
    intro: Text | None = field(default=None, kw_only=True, compare=False, repr=False)
    topic: Topic | None = field(default=None, kw_only=True, compare=False)


@dataclass(frozen=True)
class Equation:
    """Ordinary LaTeX mathematics. It is not translated, so it holds symbols and no words."""

    latex: str
    topic: Topic | None = field(default=None, kw_only=True, compare=False)


class Statement(Text):
    """A sentence or a paragraph that knows its section of an annex."""

    def __init__(self, text: Text, topic: Topic | None = None) -> None:
        super().__init__(text.template, **text.values)
        self._rank, self.topic = text._rank, topic

    def holding(self, values: dict[str, Any]) -> Text:
        return type(self)(super().holding(values), self.topic)


class Heading(Statement):
    """The title of a step. An annex prints it only beside another in the same section."""


Item = Table | Chart | Equation | Text

AnItem = TypeVar("AnItem", bound=Item)


def topic_of(item: Item) -> Topic | None:
    return getattr(item, "topic", None)


def for_annex(item: Item) -> Item:
    if isinstance(item, Table) and item.annex_form is not None:
        return replace(item.annex_form, title=item.title, intro=item.intro, topic=item.topic)
    return item


def under(topic: Topic, items: Iterable[AnItem]) -> list[AnItem]:
    """The items, with this topic wherever they have none yet."""

    def placed(item: Any) -> Any:
        if isinstance(item, Text):
            return (Heading if isinstance(item, Heading) else Statement)(item, topic)
        return replace(item, topic=topic)

    return [item if topic_of(item) else placed(item) for item in items]


@dataclass(frozen=True)
class Findings:
    """What a study, or a section of it, has to say; ``+`` joins them part by part.

    The workbook shows all but ``data``, ``method``, ``worked`` and ``references``. An annex sorts the items into its
    sections by their topics, and within each has data, method, checks and results in that order. It starts with the
    first verdict and ``opening``, and ends with all the verdicts. ``outputs`` are tables that only named outputs and
    JSON hold, since pages show their content in another form. ``worked`` follows one flood through by hand.
    """

    verdicts: Sequence[Text] = field(default_factory=list)
    warnings: Sequence[Text] = field(default_factory=list)
    data: Sequence[Item] = field(default_factory=list)
    method: Sequence[Item] = field(default_factory=list)
    checks: Sequence[Item] = field(default_factory=list)
    results: Sequence[Item] = field(default_factory=list)
    references: Sequence[str] = field(default_factory=list)
    opening: Sequence[Item] = field(default_factory=list)
    outputs: Sequence[Table] = field(default_factory=list)
    worked: Sequence[Item] = field(default_factory=list)

    @property
    def is_blocked(self) -> bool:
        return any(warning.rank is Rank.BLOCKS for warning in self.warnings)

    @property
    def ranked_warnings(self) -> list[Text]:
        return list(map(under_rank, self.warnings))

    def __add__(self, later: "Findings") -> "Findings":
        return Findings(**{part: [*earlier, *vars(later)[part]] for part, earlier in vars(self).items()})

    def about(self, topic: Topic) -> "Findings":
        """With this topic for every item that has none yet. A mere note is then printed in that section too."""
        parts = {part: under(topic, vars(self)[part]) for part in ("data", "method", "checks", "results", "warnings")}
        return replace(self, **parts)

    def settled(self, notes: Iterable[Text] = ()) -> "Findings":
        """Once all is said: with the warnings and these notes ranked, and a headline that tells of one that blocks."""
        warnings = ranked([*self.warnings, *(note.as_note() for note in under(outline.QUALITY, notes))])
        findings = replace(self, warnings=warnings, references=list(dict.fromkeys(self.references)))
        if not (findings.is_blocked and self.verdicts):
            return findings
        headline = Text(
            "NOT FIT TO SIGN. {reason} The provisional result follows. {verdict}",
            reason=findings.warnings[0],
            verdict=self.verdicts[0],
        )
        return replace(findings, verdicts=[headline, *self.verdicts[1:]])

    @property
    def items(self) -> Iterator[Item]:
        for part in (self.results, self.checks, self.data, self.method):
            yield from part

    @property
    def tables(self) -> dict[str, Table]:
        return {item.key: item for item in (*self.items, *self.outputs) if isinstance(item, Table) and item.key}


@dataclass(frozen=True)
class Report:
    """One run of one study. ``title_block`` and the ``engineers_text`` are by setting name.

    ``record`` lets a reviewer repeat the run.
    """

    study: str
    study_title: Text
    findings: Findings
    units: Units
    locale: Locale
    title_block: Mapping[str, str]
    record: Facts
    digest: str
    engineers_text: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def subtitle(self) -> str:
        return " · ".join(self.title_block[name] for name in ("project", "dam") if name in self.title_block)

    @property
    def exact_record(self) -> Facts:
        """The record with each setting as it was typed: a rounded one would not repeat the run."""
        facts = [
            fact(c.key, c.title, c.values[0], replace(c.quantity, decimals=None, digits=12, wide=True))
            if isinstance(c.values[0], int | float) and abs(c.values[0]) < 1e11
            else fact(c.key, c.title, str(c.values[0]), c.quantity)
            if isinstance(c.values[0], int | float)
            else c
            for c in self.record.columns
        ]
        return replace(self.record, columns=facts)

    @property
    def fingerprint(self) -> str:
        """The same for two runs only if they had the same inputs and gave the same numbers."""
        numbers = [
            [f"{value:.5g}" for value in column.values if isinstance(value, int | float) and abs(value) > 1e-9]
            for table in self.findings.tables.values()
            for column in table.columns
        ]
        return f"{self.digest} {hashlib.sha256(repr(numbers).encode()).hexdigest()[:16]}"

    def as_json(self) -> dict[str, Any]:
        def shown(value: Value) -> Any:
            return (
                self.locale.say(value) if isinstance(value, Text) else str(value) if isinstance(value, date) else value
            )

        def content(table: Table) -> Any:
            rows = zip(*(column.values for column in table.columns), strict=True)
            records = [{c.key: shown(v) for c, v in zip(table.columns, row, strict=True)} for row in rows]
            return records[0] if isinstance(table, Facts) else records

        return {
            "study": self.study,
            "units": self.units.value,
            "verdicts": list(map(self.locale.say, self.findings.verdicts)),
            "warnings": list(map(self.locale.say, self.findings.warnings)),
            "tables": {key: content(table) for key, table in self.findings.tables.items()},
            "record": content(self.record),
            "findings": [
                {"rank": warning.rank.name.lower(), "text": self.locale.say(warning)}
                for warning in self.findings.warnings
            ],
        }
