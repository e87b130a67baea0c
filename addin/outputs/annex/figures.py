"""A report's chart as a picture for print. Lines differ in marks or dashes as well as colour, to be legible in grey."""

import io
import warnings
from collections.abc import Sequence
from functools import cache
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import dates, font_manager, patheffects, style, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from addin.model.quantities import Quantity
from addin.model.report import Axis, Chart, Series, with_unit
from addin.model.wording import Locale
from addin.outputs.annex.markup import legible
from addin.outputs.sheets import rulers
from addin.outputs.sheets.charts import PALETTE, colours_of
from calc.arrays import Floats
from calc.units import Units

_DOTS_PER_INCH, _PLOT_INCHES, _LEGEND_ROW_INCHES = 220, 2.8, 0.19
_MARKERS = "osD^vP<>Xp"
_REFERENCE_DASHES = ((7, 2, 1, 2), (1, 1.5), (10, 3), (4, 1.5, 1, 1.5, 1, 1.5))
_LINES = ("line", "dashed")
_LETTERS_ALONG = {"x": 90, "y": 38}


@cache
def _settings() -> dict[str, Any]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    typefaces = [name for name in ("Calibri", "Carlito") if name in installed]
    return {
        "font.family": [*typefaces, "DejaVu Sans"],
        "font.size": 9.5 if typefaces else 8,
        "text.parse_math": False,  # A name with dollar signs stays a name.
        "axes.linewidth": 0.6,
        "axes.axisbelow": True,
        "axes.xmargin": 0.02,
        "grid.color": "#DDDDDD",
        "grid.linewidth": 0.5,
    }


def picture_of(chart: Chart, units: Units, locale: Locale, inches: float) -> bytes | None:
    """A PNG so many inches wide; None for a chart with no point to show."""
    with style.context(["default", _settings()]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # It prints as a box, and the tables have the name.
        figure = figure_of(chart, units, locale, inches)
        if figure is None:
            return None
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    return buffer.getvalue()


def figure_of(chart: Chart, units: Units, locale: Locale, inches: float, crowded: Sequence[str] = ()) -> Figure | None:
    """``crowded`` are the lines whose names found no room beside them, and go to the legend."""
    is_sketch = chart.x.scale == "unmarked"  # It needs no width, and shares the director's one page.
    figure = Figure(
        (inches, _PLOT_INCHES * (1.4 if chart.label_lines else 0.62 if is_sketch else 1)), layout="constrained"
    )
    FigureCanvasAgg(figure)
    plot = figure.add_subplot()
    sides = {False: (plot, chart.y)}
    if chart.right and any(series.on_right for series in chart.series):
        sides[True] = plot.twinx(), chart.right
    plot.set_xscale("log" if chart.x.scale == "log" else "linear")
    for side, axis in sides.values():
        side.set_yscale("log" if axis.scale == "log" else "linear")

    named = _draw_all(chart, sides, locale)
    if named is None:
        return None
    if chart.label_lines:
        plot.margins(x=0.12, y=0.07)
    for side, axis in sides.values():
        _start_at_zero(side, "y", axis)
        dress(side, "y", axis, units, locale)
    beside = [entry for entry in named if chart.label_lines and entry[2].style == "line" and entry[0] not in crowded]
    _start_at_zero(plot, "x", chart.x)
    dress(plot, "x", chart.x, units, locale)
    plot.grid(True)
    if bars := [series for series in chart.series if series.style == "bar"]:
        plot.set_yticks([bar.y[0] for bar in bars], [legible(locale.say(bar.name)) for bar in bars])
        plot.yaxis.grid(False)
        plot.use_sticky_edges = False
    if len(chart.series) > 1:
        listed = [(name, drawn) for name, drawn, _ in named if not any(drawn is b[1] for b in beside)]
        _legend(figure, listed, inches, is_beside=is_sketch)
    if covering := _label_lines(figure, [(name, line) for name, line, _ in beside]):
        return figure_of(chart, units, locale, inches, [*crowded, *covering])
    return figure


def _draw_all(
    chart: Chart, sides: dict[bool, tuple[Axes, Axis]], locale: Locale
) -> list[tuple[str, Any, Series]] | None:
    """Each named series with what was drawn for it."""
    pairs = list(zip(chart.series, colours_of(chart), strict=True))
    alike = [{colour for series, colour in pairs if series.style == kind} for kind in _LINES]
    needs_marks = max(map(len, alike)) > 1 and not chart.label_lines and chart.x.scale != "unmarked"
    marked = [c for s, c in pairs if s.style == "points"] + [c for s, c in pairs if s.style in _LINES]
    markers = {colour: _MARKERS[index % len(_MARKERS)] for index, colour in enumerate(dict.fromkeys(marked))}
    if needs_marks:  # By colour alone, so that a series keeps its mark from one figure to the next.
        markers = dict(zip(PALETTE, _MARKERS, strict=True))
    named, references, is_empty = [], 0, True
    for index, (series, colour) in enumerate(pairs):
        plot, axis = sides.get(series.on_right, sides[False])
        x, y = positions(series.x, chart.x), positions(series.y, axis)
        if np.isnan(x + y).all():
            continue
        drawn: Any
        if series.style == "band":
            upper = positions(series.upper, axis)
            drawn = plot.fill_between(x, y, upper, color=colour, alpha=0.18, linewidth=0)
            plot.plot(x, y, x, upper, color=colour, linewidth=0.5)  # One limit may go on where the other ends.
        elif series.style == "shape":
            (drawn,) = plot.fill(x, y, facecolor=to_rgba(colour, 0.3), edgecolor=colour, linewidth=1, zorder=2)
        elif series.style == "bar":
            plot.barh(y[0], np.ptp(x), 0.55, x.min(), color=colour, edgecolor=colour)
            is_empty = False
            continue
        elif series.style == "cloud":
            drawn = plot.scatter(x, y, s=4, color=colour, alpha=0.7 if series.colour is None else 0.35, linewidths=0)
        elif series.style == "points":
            size = 6 if x.size < 15 else 4.2 if x.size < 150 else 2.5
            (drawn,) = plot.plot(x, y, markers.get(colour, "o"), color=colour, ms=size, mec="white", mew=0.4, zorder=4)
        elif series.style == "reference":
            dashes = _REFERENCE_DASHES[references % len(_REFERENCE_DASHES)]
            (drawn,) = plot.plot(x, y, color=colour, linewidth=1, dashes=dashes)
            references += 1
        else:
            (drawn,) = plot.plot(x, y, "-" if series.style == "line" else "--", color=colour, linewidth=1.3, zorder=3)
            if needs_marks or np.count_nonzero(~np.isnan(x + y)) == 1:
                _mark(drawn, markers[colour], index / len(pairs), x + y)
        is_empty = False
        if name := legible(locale.say(series.name)):
            named.append((name, drawn, series))
    return None if is_empty else named


def _mark(line: Line2D, marker: str, phase: float, values: Floats) -> None:
    """Open marks, unlike those of observations, and staggered so that close lines do not hide each other's."""
    shown = np.flatnonzero(~np.isnan(values))
    step = max(1, shown.size // 7)
    line.set(marker=marker, ms=3.8, mfc="white", mew=0.8, markevery=shown[int(phase * step) :: step].tolist())


def _start_at_zero(plot: Axes, side: str, axis: Axis) -> None:
    least, most = getattr(plot.dataLim, f"interval{side}")
    if axis.scale == "linear" and 0 <= least < 0.2 * most < np.inf:
        getattr(plot, f"set_{side}lim")(0, None)


def _legend(figure: Figure, entries: Sequence[tuple[str, Any]], inches: float, *, is_beside: bool) -> None:
    if not entries:
        return
    names = [fill(name, 55 if is_beside else 80) for name, _ in entries]
    columns = 1 if is_beside else int(np.clip(inches * 15 // (max(map(len, names)) + 8), 1, len(names)))
    rows = -(-len(names) // columns)
    height, plot_height = _LEGEND_ROW_INCHES * (rows + sum(name.count("\n") for name in names)), figure.get_figheight()
    figure.set_figheight(max(plot_height, height) if is_beside else plot_height + height)
    legend = figure.legend(
        [drawn for _, drawn in entries], [""] * len(names), ncols=-(-len(names) // rows),
        loc="outside right center" if is_beside else "outside lower center",
        frameon=False, handlelength=2.8, columnspacing=1.4, labelspacing=0.3, borderpad=0,
    )  # fmt: skip
    # Set afterwards, since a legend leaves out a name that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([14])


def _label_lines(figure: Figure, lines: Sequence[tuple[str, Any]]) -> list[str]:
    """Each name goes at an end of its line, or along it, wherever it covers least. Returns those that cover another."""
    covering: list[str] = []
    if not lines:
        return covering
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
    paths = [line.get_transform().transform_path(line.get_path()) for _, line in lines]
    points_drawn = [line for line in figure.axes[0].lines if line.get_linestyle() == "None"]
    marks = np.concatenate(
        [np.empty((0, 2)), *(line.get_transform().transform(line.get_xydata()) for line in points_drawn)]
    )
    taken: list[Any] = []
    for name, line in reversed(lines):
        points = line.get_xydata()[~np.isnan(line.get_xydata()).any(axis=1)]
        label = line.axes.annotate(
            name, points[0], (0, 0), textcoords="offset points", color=line.get_color(), path_effects=halo, zorder=5
        )
        label.set_fontsize(0.92 * label.get_fontsize())
        frame, first, last = line.axes.get_window_extent(), points[0], points[-1]
        places = [(last, (3, 0), "left", "center"), (last, (2, 1), "left", "top"), (first, (0, 2), "center", "bottom")]
        places += [(last, (0, 2), "right", "bottom"), (first, (-3, 0), "right", "center")]
        places += [(points[len(points) * tenth // 10], (0, 0), "center", "center") for tenth in (8, 2, 6, 4, 9, 1)]
        scored: list[tuple[int, int, Any]] = []
        for place in places:
            _move(label, *place)
            box = label.get_window_extent()
            is_inside = frame.contains(*box.p0) and frame.contains(*box.p1)
            crossed = sum(
                path.intersects_bbox(box, filled=False)
                for path, (_, other) in zip(paths, lines, strict=True)
                if other is not line
            )
            crossed += box.padded(2).count_contains(marks)
            scored.append((10 * (not is_inside) + 100 * box.count_overlaps(taken) + crossed, len(scored), box))
        _, best, box = min(scored)
        _move(label, *places[best])
        if box.count_overlaps(taken):
            covering.append(name)
        else:
            taken.append(box)
    return covering


def _move(label: Any, point: Floats, offset: tuple[int, int], across: str, upright: str) -> None:
    label.xy, label.xyann = tuple(point), offset
    label.set(ha=across, va=upright)


def positions(values: Any, axis: Axis) -> Floats:
    """Where values lie along an axis; NaN for those that have no place on it."""
    if axis.scale == "date":
        return np.asarray(dates.date2num(np.asarray(values, dtype="datetime64[D]")), dtype=float)
    return rulers.positions(values, axis)


def dress(plot: Axes, side: str, axis: Axis, units: Units, locale: Locale) -> None:
    """Title and ticks of the "x" or "y" side, once its points are drawn."""
    ruler = getattr(plot, f"{side}axis")
    ruler.set_label_text(fill(locale.say(with_unit(axis.title, axis.quantity, units)), _LETTERS_ALONG[side]))
    low, high = ruler.get_view_interval()
    shape = Quantity(digits=9, wide=True, grouped=axis.quantity.grouped)
    first_power = 1e5 if axis.scale in ("log", "return_period") and high > positions(1e7, axis) else 1e7

    def label(value: float, _: object = None) -> str:
        value = 0.0 if axis.scale == "linear" and abs(value) < 1e-9 * (high - low) else value
        if axis.scale != "linear" and not 1e-4 <= value < first_power:
            mantissa, exponent = f"{value:.0e}".split("e")
            power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
            return power if mantissa == "1" else f"{mantissa}×{power}"
        return shape.precisions([value])[0].show(value, locale.decimal_mark, locale.language).replace("-", "−")

    if axis.scale == "unmarked":
        ruler.set_ticks([])
    elif axis.scale == "date":
        pattern = "%Y" if high - low > 1500 else "%Y-%m" if high - low > 150 else "%Y-%m-%d"
        ruler.set_major_locator(dates.AutoDateLocator(minticks=4, maxticks=9))
        ruler.set_major_formatter(dates.DateFormatter(pattern))
    elif axis.scale == "return_period":
        years = list(rulers.periods_between(low, high))
        ruler.set_ticks(positions(years, axis), list(map(label, years)))
    else:
        if axis.scale == "log":
            decades = np.log10(high / low)
            steps = (1,) if decades > 3 else (1, 2, 5) if decades > 0.8 else range(1, 10)
            ruler.set_major_locator(ticker.LogLocator(subs=steps, numticks=12))
            ruler.set_minor_formatter(ticker.NullFormatter())
        else:
            is_whole = axis.quantity.decimals == 0
            ruler.set_major_locator(ticker.MaxNLocator(8, steps=[1, 2, 5, 10], integer=is_whole))
        ruler.set_major_formatter(ticker.FuncFormatter(label))
