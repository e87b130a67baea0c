"""A report's chart as a native one, with its points in cells beside the printed page."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Literal

import numpy as np

from addin.books.plan import PlannedCell, PlannedChart, PlannedSeries, SheetPlan, Style
from addin.model.report import Axis, Chart, Series
from addin.model.wording import Locale
from addin.outputs.sheets.look import NOTE
from addin.outputs.sheets.rulers import Ruler, positions, ruler_of
from calc.arrays import Floats
from calc.units import Units

PALETTE = (
    "#1F4E8C",
    "#C8501E",
    "#2E7D4F",
    "#7B4B9C",
    "#B58900",
    "#1B8A9A",
    "#A8325E",
    "#5A5A5A",
    "#6B8E23",
    "#8B5A2B",
)
_CLOUD, _REFERENCE, _OBSERVED, _GRID = "#B9C2CC", "#333333", "#1A1A1A", "#E2E2E2"
_MARKS: dict[str, tuple[Literal["solid", "dash", "dot"] | None, float, int]] = {
    "line": ("solid", 1.5, 0),
    "dashed": ("dash", 1.25, 0),
    "band": ("dot", 1.0, 0),
    "reference": ("dash", 1.0, 0),
    "second reference": ("dot", 1.25, 0),
    "third reference": ("solid", 0.75, 0),
    "bar": ("solid", 12, 0),
    "shape": ("solid", 2.25, 0),
    "points": (None, 0, 5),
    "cloud": (None, 0, 2),
}
_DATA = Style(size=8, colour="#808080")
_DATA_ROW = 4
_LABEL_WIDTH, _LABEL_HEIGHT = 0.11, 0.075  # As shares of the plot.


def colours_of(chart: Chart) -> list[str]:
    """One for each series."""
    colours, following = [], 0
    for series in chart.series:
        if series.colour is None and series.style in ("cloud", "reference"):
            colours.append(_CLOUD if series.style == "cloud" else _REFERENCE)
            continue
        if series.colour is None and series.style == "points" and _OBSERVED not in colours:
            colours.append(_OBSERVED)
            continue
        index = following if series.colour is None else series.colour
        following = max(following, index + 1)
        colours.append(PALETTE[index % len(PALETTE)])
    return colours


class ChartPlanner:
    def __init__(self, plan: SheetPlan, first_data_column: int, units: Units, locale: Locale) -> None:
        self._plan, self._column, self._units, self._locale = plan, first_data_column, units, locale

    def add(self, chart: Chart, row: int, width: float, height: float) -> bool:
        """False for a chart with no point to show."""
        planned, drawn = [], []
        ends: dict[int, tuple[float, float]] = {}
        references = cycle(("reference", "second reference", "third reference"))
        for series, colour in zip(chart.series, colours_of(chart), strict=True):
            if series.style == "cloud" and chart.label_lines and any(s.style == "points" for s in chart.series):
                continue  # Calc draws the first series on top, where it would cover the observations.
            axis = chart.right if series.on_right and chart.right else chart.y
            for edge, (x, y) in enumerate(_lines(series, chart.x, axis)):
                name = self._locale.say(series.name)
                line, line_width, marker_size = _MARKS[
                    next(references) if series.style == "reference" else series.style
                ]
                planned.append(
                    PlannedSeries(
                        name=name,
                        row=_DATA_ROW,
                        column=self._store(name, x, y),
                        count=x.size,
                        colour=colour,
                        line=line,
                        line_width=line_width,
                        marker_size=marker_size,
                        on_right=series.on_right,
                        in_legend=bool(name) and edge == 0,
                    )
                )
                drawn.append((x, y, series.on_right))
                if chart.label_lines and series.style == "line" and name:
                    ends[len(planned) - 1] = x[np.nanargmax(y)], np.nanmax(y)
        left, right = ([y for _, y, on_right in drawn if on_right == side] for side in (False, True))
        if not left:
            return False
        across = ruler_of(chart.x, [x for x, _, _ in drawn], self._units, self._locale)
        up = ruler_of(chart.y, left, self._units, self._locale, margin=0.06 * bool(ends))
        second = None
        if chart.right and right:
            second = ruler_of(chart.right, right, self._units, self._locale, is_marked_by_excel=True).axis
        planned += self._names_beside(planned, ends, across, up)
        title, lines = self._locale.say(chart.title), [*self._paper(across, up), *planned]
        self._plan.charts.append(PlannedChart(title, row, 0, width, height, across.axis, up.axis, second, lines))
        return True

    def _paper(self, across: Ruler, up: Ruler) -> Iterator[PlannedSeries]:
        """The grid lines and numbers that a spreadsheet's own axes cannot give."""
        for ruler, other in ((across, up), (up, across)):
            if not ruler.marks:
                continue
            order = slice(None, None, 1 if ruler is across else -1)
            along = np.repeat(list(ruler.marks.values()), 3)[:-1]
            span = np.resize(np.array([other.axis.least, other.axis.most, None], float), along.size)
            column = self._store("", *(np.where(np.isnan(span), np.nan, along), span)[order])
            yield PlannedSeries("", _DATA_ROW, column, along.size, _GRID)
            for index, label in enumerate(ruler.marks):
                yield _label(label, _DATA_ROW + 3 * index, column, _OBSERVED, "below" if ruler is across else "left")

    def _names_beside(
        self, planned: list[PlannedSeries], ends: dict[int, tuple[float, float]], across: Ruler, up: Ruler
    ) -> list[PlannedSeries]:
        """Over the top of each line. One that would cover another stays in the legend."""
        labels: list[PlannedSeries] = []
        taken: list[tuple[float, float]] = []
        for index, (x, y) in reversed(ends.items()):
            place = across.share(x), up.share(y)
            if all(abs(place[0] - a) > _LABEL_WIDTH or abs(place[1] - b) > _LABEL_HEIGHT for a, b in taken):
                taken.append(place)
                line = planned[index] = replace(planned[index], in_legend=False)
                column = self._store(line.name, np.array([x]), np.array([y]))
                labels.append(_label(line.name, _DATA_ROW, column, line.colour, "above"))
        return labels

    def _store(self, name: str, x: Floats, y: Floats) -> int:
        column, self._column = self._column, self._column + 2
        self._plan.cells.append(PlannedCell(_DATA_ROW - 1, column, name, replace(NOTE, wrap=False)))
        self._plan.cells += [
            PlannedCell(_DATA_ROW + row, column + offset, float(f"{value:.8g}"), _DATA)
            for row, pair in enumerate(zip(x.tolist(), y.tolist(), strict=True))
            for offset, value in enumerate(pair)
            if not math.isnan(value)
        ]
        return column


def _label(name: str, row: int, column: int, colour: str, side: Literal["below", "left", "above"]) -> PlannedSeries:
    """A point that shows only its name. With no line at all, Excel would give it a marker."""
    return PlannedSeries(name, row, column, 1, colour, label=side)


def _lines(series: Series, x_axis: Axis, y_axis: Axis) -> Iterator[tuple[Floats, Floats]]:
    for values in (series.y, series.upper) if series.style == "band" else (series.y,):
        x, y = positions(series.x, x_axis), positions(values, y_axis)
        shown = ~np.isnan(x + y)
        if shown.any():
            # One empty row is enough to break a line.
            kept = shown | (np.append(False, shown[:-1]) & (np.arange(shown.size) < np.flatnonzero(shown)[-1]))
            yield np.where(shown, x, np.nan)[kept], np.where(shown, y, np.nan)[kept]
