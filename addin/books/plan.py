"""A whole sheet as plain data, which either kind of workbook can draw. Rows and columns count from 0."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from addin.model.grid import CellError

Content = float | int | str | bool | date | CellError | None
CHART_NAME = "Riada chart"  # With a number; it tells our charts from the engineer's.
WIDE_ZOOM = 70


@dataclass(frozen=True)
class Style:
    """Colours are ``#RRGGBB``. ``rule`` is the colour of a line under the cell, or around it if ``boxed``.

    ``indent`` is in the spreadsheet's own steps, from the side that the cell is aligned to.
    """

    size: float = 10
    bold: bool = False
    italic: bool = False
    colour: str = "#000000"
    fill: str | None = None
    rule: str | None = None
    boxed: bool = False
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    number_format: str = "General"
    indent: int = 0


@dataclass(frozen=True)
class PlannedCell:
    """Text is always text, even if it starts with ``=``. ``span`` columns are merged."""

    row: int
    column: int
    content: Content
    style: Style = Style()
    span: int = 1


@dataclass(frozen=True)
class PlannedFormula:
    """A formula with its saved results; it spills over as many cells as those fill."""

    row: int
    column: int
    formula: str
    results: Sequence[Sequence[Content]]
    styles: Sequence[Sequence[Style]]
    is_array: bool = True


@dataclass(frozen=True)
class Validation:
    """Cells that take one of ``options``, or else numbers within limits. A refusal can be overruled."""

    top: int
    left: int
    bottom: int
    right: int
    message: str
    options: Sequence[str] = ()
    least: int = -(10**14)
    most: int = 10**14
    is_whole: bool = False


@dataclass(frozen=True)
class PlannedAxis:
    title: str
    number_format: str
    logarithmic: bool
    least: float | None
    most: float | None
    has_grid: bool = True


@dataclass(frozen=True)
class PlannedSeries:
    """``count`` points, down this sheet from ``row``: x in ``column`` and y so many columns ``apart``.

    ``label`` is the side of each point on which the name is written. ``sheet`` names another that holds the points.
    """

    name: str
    row: int
    column: int
    count: int
    colour: str
    line: Literal["solid", "dash", "dot"] | None = "solid"
    line_width: float = 0.5
    marker_size: int = 0
    on_right: bool = False
    in_legend: bool = False
    label: Literal["below", "left", "above", "right"] | None = None
    apart: int = 1
    sheet: str | None = None


@dataclass(frozen=True)
class PlannedChart:
    """An XY chart. Its size is in points."""

    title: str
    row: int
    column: int
    width: float
    height: float
    x: PlannedAxis
    y: PlannedAxis
    right: PlannedAxis | None
    series: Sequence[PlannedSeries]


@dataclass
class SheetPlan:
    """Widths are in characters and heights in points. A4 upright, one page wide.

    ``printed`` is the last row and column of the print area. A page starts at each of ``page_breaks``,
    and repeats the first ``title_rows``. With ``column_breaks`` the sheet is a wide one: it prints on its side,
    at ``WIDE_ZOOM``, and a page starts at each of them. The first ``frozen_rows`` stay in view.
    """

    name: str
    cells: list[PlannedCell] = field(default_factory=list)
    formulas: list[PlannedFormula] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    charts: list[PlannedChart] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    printed: tuple[int, int] | None = None
    title_rows: int = 0
    page_breaks: list[int] = field(default_factory=list)
    footer: str = ""
    column_breaks: list[int] = field(default_factory=list)
    frozen_rows: int = 0

    @property
    def extent(self) -> tuple[int, int]:
        """The last row and column that hold a cell."""
        return max(cell.row for cell in self.cells), max(cell.column + cell.span - 1 for cell in self.cells)
