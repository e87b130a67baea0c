"""The sheets of a review: sections of values and tables, which may be filled in any order.

A formula names a cell by its section and its row there. ``plans`` turns those into addresses once all is written.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from itertools import count

import numpy as np

from addin.model.quantities import NUMBER, Quantity
from addin.model.report import with_unit
from addin.review.terms import ABS, IF, IFERROR, Operand, Term, term_of
from calc.messages import Text
from calc.units import Units

COLUMNS = 11
"""Of a page. What only helps a chart or a search stands to their right."""
_LABEL_SPAN, _VALUE, _UNIT, _COMPARED = 5, 5, 6, 7
DIFFERENCE = Quantity(digits=2)
_COARSE = 1e-3
"""From this tolerance on, a difference is shown without an exponent."""
ORDINAL = Quantity(decimals=0, grouped=False)
_section_numbers = count()

Words = Text | str
Content = Term | Words | float | None


class Role(Enum):
    """What a cell is, which decides its look."""

    TITLE = auto()
    HEADING = auto()
    PROSE = auto()
    NOTE = auto()
    VERDICT = auto()
    CONCLUSION = auto()
    HEADER = auto()
    LABEL = auto()
    DATUM = auto()
    GIVEN = auto()
    FORMULA = auto()
    RESULT = auto()
    RIADA = auto()
    AGREEMENT = auto()


@dataclass(frozen=True)
class Tolerance:
    """A share of Riada's value, or the least difference that counts, whichever is more."""

    share: float = 1e-6
    least: float = 1e-12

    def of(self, value: float) -> float:
        return float(f"{max(self.share * abs(value), self.least):.1g}")


EXACT = Tolerance()
RATIO = Tolerance(least=1e-6)
"""For a number with no unit that may lie near zero, such as a skew."""


@dataclass(frozen=True)
class Entry:
    """Those of one ``group`` share their decimals."""

    row: int
    column: int
    content: Content
    role: Role
    quantity: Quantity = NUMBER
    span: int = 1
    group: int | None = None


@dataclass(frozen=True)
class Line:
    """Of a chart. Both columns are of one table."""

    name: Text
    x: "Column"
    y: "Column"
    is_points: bool = False
    on_right: bool = False


@dataclass(frozen=True)
class Figure:
    title: Text
    x: Words
    y: Words
    lines: Sequence[Line]
    is_logarithmic: bool = False
    right: Words | None = None


@dataclass(eq=False)
class Sheet:
    """``recomputed``, ``given`` and the ``limits`` to a change are its sentences on the first sheet.

    There ``subject`` tells it from its namesakes. A listing is one long table.
    """

    name: Text
    title: Words
    units: Units
    is_listing: bool = False
    subject: Words = ""
    sections: list["Section"] = field(default_factory=list)
    recomputed: list[Text] = field(default_factory=list)
    given: list[Text] = field(default_factory=list)
    limits: list[Text] = field(default_factory=list)
    agreements: list[Term] = field(default_factory=list)

    def section(self, heading: Words | None = None, *introduction: Text) -> "Section":
        self.sections.append(section := Section(self))
        if heading:
            section.say(heading, Role.HEADING)
        for paragraph in introduction:
            section.say(paragraph)
        return section


class Section:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.number, self.height = sheet, next(_section_numbers), 0
        self.entries: list[Entry] = []
        self.figure: Figure | None = None
        self._header: int | None = None  # The row that heads the values being listed.
        self._is_comparing = False

    def rows(self, wanted: int = 1) -> int:
        """Takes so many, and gives the first."""
        self.height += wanted
        return self.height - wanted

    def put(self, entry: Entry, *, is_fixed: bool = True) -> Term:
        """Gives the reference to the cell."""
        self.entries.append(entry)
        value = entry.content.value if isinstance(entry.content, Term) else entry.content
        return Term(f"⟦{self.number} {entry.row} {entry.column} {int(is_fixed)}⟧", value)

    def say(self, words: Words | Term, role: Role = Role.PROSE) -> None:
        self._header = None
        self.put(Entry(self.rows(), 0, words, role, span=COLUMNS))

    def datum(self, label: Words, value: float, quantity: Quantity = NUMBER) -> Term:
        """An input of the study."""
        return self._value(label, float(value), quantity, Role.DATUM)

    def given(self, label: Words, value: float, quantity: Quantity = NUMBER) -> Term:
        """A result of Riada's that no formula can repeat."""
        return self._value(label, float(value), quantity, Role.GIVEN)

    def step(self, label: Words, term: Operand, quantity: Quantity = NUMBER) -> Term:
        return self._value(label, term_of(term), quantity, Role.FORMULA)

    def result(
        self, label: Words, term: Term, riada: float, quantity: Quantity = NUMBER, tolerance: Tolerance = EXACT
    ) -> Term:
        """With Riada's value beside it."""
        cell = self._value(label, term, quantity, Role.RESULT)
        if not self._is_comparing and self._header is not None:
            self._is_comparing = True
            for column, title in enumerate(_comparison_titles(), _COMPARED):
                self.put(Entry(self._header, column, title, Role.HEADER))
        reported = Entry(self.height - 1, _COMPARED, float(riada), Role.RIADA, quantity)
        self.sheet.agreements.append(self.compare(reported, cell, tolerance.of(riada)))
        return cell

    def compare(self, riada: Entry, cell: Term, tolerance: float) -> Term:
        """Writes Riada's value, the difference, its tolerance, and 1 if it is within that. Gives the last."""
        row, column, reported = riada.row, riada.column, self.put(riada, is_fixed=False)
        is_coarse = tolerance >= _COARSE and tolerance > 2e-6 * abs(reported.value)
        shown = Quantity(decimals=max(1, 1 - math.floor(math.log10(tolerance)))) if is_coarse else DIFFERENCE
        gap = self.put(Entry(row, column + 1, cell - reported, Role.FORMULA, shown), is_fixed=False)
        most = self.put(Entry(row, column + 2, tolerance, Role.RIADA, shown), is_fixed=False)
        return self.put(Entry(row, column + 3, IFERROR(IF(ABS(gap) <= most, 1, 0), 0), Role.AGREEMENT))

    def table(self, length: int) -> "Table":
        if self._header is not None:
            self.rows()
        self._header = None
        return Table(self, self.rows(length + 1), length)

    def _value(self, label: Words, content: Content, quantity: Quantity, role: Role) -> Term:
        if self._header is None:
            self.rows(bool(self.entries) and self.entries[-1].span == 1)  # Apart from a table above.
            self._header, self._is_comparing = self.rows(), False
            self.put(Entry(self._header, 0, None, Role.HEADER, span=_LABEL_SPAN))
            self.put(Entry(self._header, _VALUE, Text("Value"), Role.HEADER))
            self.put(Entry(self._header, _UNIT, Text("Unit"), Role.HEADER))
        row = self.rows()
        self.put(Entry(row, 0, label, Role.LABEL, span=_LABEL_SPAN))
        self.put(Entry(row, _UNIT, quantity.unit(self.sheet.units), Role.LABEL))
        return self.put(Entry(row, _VALUE, content, role, quantity))


def _comparison_titles() -> list[Words]:
    return ["Riada", Text("Difference"), Text("Tolerance"), Text("Agrees")]


class Table:
    """Columns are added from left to right."""

    def __init__(self, section: Section, top: int, length: int) -> None:
        self.section, self.top, self.length, self.width = section, top, length, 0

    def column(
        self,
        title: Words,
        quantity: Quantity = NUMBER,
        contents: Iterable[Content] = (),
        role: Role = Role.FORMULA,
        span: int = 1,
    ) -> "Column":
        header = with_unit(title, quantity, self.section.sheet.units)
        self.section.put(Entry(self.top, self.width, header, Role.HEADER, span=span))
        column = Column(self, self.width, quantity, role, span)
        self.width += span
        for content in contents:
            column.append(content)
        return column

    def compare(self, column: "Column", riada: Iterable[float], tolerance: Tolerance = EXACT) -> None:
        """Adds Riada's values for the first rows of a column. NaN leaves a row out."""
        first, *_, agreement = (self.column(title) for title in _comparison_titles())
        flags = [
            self.section.compare(
                Entry(row, first.index, float(value), Role.RIADA, column.quantity, group=column.group),
                cell,
                tolerance.of(value),
            )
            if math.isfinite(value)
            else None
            for row, cell, value in zip(count(self.top + 1), column, riada, strict=False)
        ]
        agreement.cells = [Term("", None) if flag is None else flag for flag in flags]
        self.section.sheet.agreements.append(agreement.all)

    @cached_property
    def aside(self) -> "Table":
        """The same rows, to the right of the page."""
        table = Table(self.section, self.top, self.length)
        table.width = COLUMNS + 1
        return table


class Column:
    def __init__(self, table: Table, index: int, quantity: Quantity, role: Role, span: int) -> None:
        self.table, self.index, self.quantity, self.role, self.span = table, index, quantity, role, span
        self.group = table.top * 1000 + index
        self.cells: list[Term] = []

    def append(self, content: Content, role: Role | None = None) -> Term:
        content = float(content) if isinstance(content, np.number) else content
        row = self.table.top + 1 + len(self.cells)
        entry = Entry(row, self.index, content, role or self.role, self.quantity, self.span, self.group)
        self.cells.append(self.table.section.put(entry, is_fixed=False))
        return self.cells[-1]

    def __getitem__(self, row: int) -> Term:
        return self.cells[row]

    def __iter__(self) -> Iterator[Term]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    def fixed(self, row: int) -> Term:
        """A cell that many rows refer to."""
        return Term(self.cells[row].text.replace(" 0⟧", " 1⟧"), self.cells[row].value)

    @cached_property
    def all(self) -> Term:
        """The range, once the column is full."""
        values = np.array([math.nan if cell.value is None else cell.number for cell in self.cells], dtype=float)
        top = self.table.top
        return Term(f"⟦{self.table.section.number} {top + 1} {self.index} 1 {top + len(values)}⟧", values)


def finer(quantity: Quantity) -> Quantity:
    """With the digits that a comparison needs."""
    if quantity.decimals is None:
        return replace(quantity, digits=max(quantity.digits, 6))
    return replace(quantity, decimals=quantity.decimals + bool(quantity.decimals))
