"""The tables and the labelled numbers of a workbook, wherever they lie and whichever way they run."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import count, groupby, takewhile

from addin.books.area import Area
from addin.books.book import Book
from addin.books.references import read_area
from addin.inputs.kinds.series import period_in
from addin.inputs.tables.cells import as_text
from addin.inputs.tables.fields import names_flow, names_rain
from addin.inputs.tables.layout import Kind, is_summary, kind_of
from addin.inputs.tables.meanings import Meaning, meaning_of
from addin.inputs.tables.unit_names import dimension_of, split_header, unit_named, units_in
from addin.model.grid import Cell, is_blank
from addin.running.key_rows import is_placeholder

_KEYS = ("year", "date", "period", "time", "level")
"""A table is led by the first of these that it has."""
_DIMENSIONS = {"time": "time", "level": "length", "volume": "volume"} | dict.fromkeys(
    ("flow", "inflow", "outflow"), "flow"
)
_TITLE_LINES = 3
_MOST_BETWEEN = 3  # Blank cells or units, between a header and its first value.
_LEAST_ROWS = {"period": 2}
_USUAL_LEAST_ROWS = 3
Lines = Sequence[Sequence[Cell]]


@dataclass(frozen=True, eq=False)
class Series:
    """A column, or a row. ``area`` is that of its ``cells``, and ``headed`` takes in its header too.

    ``remote_unit`` is one that only a title, or a merged header over other columns, gives it.
    """

    header: str
    meaning: Meaning | None
    cells: Sequence[Cell]
    area: Area
    headed: Area
    remote_unit: str | None = None

    @cached_property
    def numbers(self) -> list[float]:
        return [cell for cell in self.cells if isinstance(cell, float)]

    @property
    def is_empty(self) -> bool:
        return all(map(is_placeholder, self.cells))

    @property
    def unit(self) -> str | None:
        return unit if dimension_of(unit := split_header(self.header)[1]) else self.remote_unit


@dataclass(frozen=True, eq=False)
class FoundTable:
    """``key`` leads it, and is among its ``series``. A table with no key is led by its flows."""

    key: Series
    series: Sequence[Series]
    title: str = ""

    def filled(self, *meanings: Meaning | None) -> list[Series]:
        return [each for each in self.series if each.meaning in meanings and not each.is_empty]

    def empty(self, *meanings: Meaning) -> list[Series]:
        return [each for each in self.series if each.meaning in meanings and each.is_empty]


@dataclass(frozen=True)
class Survey:
    """``titles`` are the texts that name a unit of flow."""

    tables: Sequence[FoundTable]
    labelled: Sequence[Series]
    titles: Sequence[str]


def survey(book: Book) -> Survey:
    tables, labelled, titles = list[FoundTable](), list[Series](), list[str]()
    for name in book.sheet_names():
        if not (used := book.used_area(name)):
            continue
        rows = read_area(book, used).rows
        taken: list[Area] = []
        merged = [found.area for found in book.obstacles(used) if found.kind == "merged"]
        sides = [
            _Side(name, rows, merged, is_across=False),
            _Side(name, list(zip(*rows, strict=True)), (), is_across=True),
        ]
        for side in sides:
            for table in (*side.tables(), *side.tables_by_period()):
                if not any(map(table.key.area.overlap, taken)):
                    tables.append(table)
                    taken += [each.headed for each in table.series]
        labelled += [cell for side in sides for cell in side.labelled() if not any(map(cell.headed.overlap, taken))]
        texts = (cell for row in rows for cell in row if isinstance(cell, str))
        titles += [text for text in texts if dimension_of(split_header(text)[1]) == "flow"]
    return Survey(tables, labelled, titles)


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(unit_named(cell) or re.fullmatch(r"\s*[(\[][^()\[\]]*[)\]]\s*", cell))


def _is_flood_name(cell: Cell) -> bool:
    """Such as “100 yr”, which starts as a number does."""
    return isinstance(cell, str) and meaning_of(cell) == "inflow"


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and kind_of(cell) is Kind.TEXT and not _is_unit(cell)


class _Side:
    """A sheet read downwards or, with its lines turned, across."""

    def __init__(self, sheet: str, lines: Lines, merged: Sequence[Area], *, is_across: bool) -> None:
        self._sheet, self._lines, self._is_across = sheet, lines, is_across
        self._merged = {(area.top, position): area for area in merged for position in range(area.left, area.right + 1)}

    def _cell(self, line: int, position: int) -> Cell:
        is_inside = 0 <= line < len(self._lines) and 0 <= position < len(self._lines[0])
        return self._lines[line][position] if is_inside else None

    def _area(self, first: int, last: int, position: int) -> Area:
        corners = (position, first, position, last) if self._is_across else (first, position, last, position)
        return Area(self._sheet, *corners)

    def _is_value(self, line: int, position: int) -> bool:
        return kind_of(self._cell(line, position)) is Kind.VALUE

    @cached_property
    def _runs(self) -> dict[tuple[int, int], range]:
        """By its header's line and position, each run of values."""
        runs = {}
        for line, cells in enumerate(self._lines):
            for position in (
                position for position, cell in enumerate(cells) if _is_label(cell) or _is_flood_name(cell)
            ):
                start = line + 1
                while start <= line + _MOST_BETWEEN and _is_passed_over(self._cell(start, position)):
                    start += 1
                end = start
                while self._is_value(end, position) or (
                    end > start and self._is_gap(end, position, is_early=end == start + 1)
                ):
                    end += 1
                if end > start:
                    runs[line, position] = range(start, end)
        return runs

    def _is_gap(self, line: int, position: int, *, is_early: bool) -> bool:
        """A missing value, or one blank line, with more values under it and no label of a total beside those."""
        if is_early and not all(self._is_value(line + step, position) for step in range(1, 5)):
            return False  # A labelled number, with others under it.
        is_missing = kind_of(self._cell(line, position)) in (Kind.BLANK, Kind.MISSING)
        return is_missing and self._is_value(line + 1, position) and not self._has_label_beside(line + 1, position)

    def _has_label_beside(self, line: int, position: int) -> bool:
        return any(is_summary(self._cell(line, position + aside)) for aside in (-2, -1, 1))

    def _text(self, line: int, position: int) -> Cell:
        """A merged header stands over each of its columns."""
        area = self._merged.get((line, position))
        return self._cell(line, area.left if area else position)

    def _series(self, top: int, position: int, run: range, titles: Sequence[str] = ()) -> Series:
        """Its header is all that stands from the line ``top`` down to its values."""
        stack = [self._text(line, position) for line in range(top, run.start)]
        words = [f"({str(cell).strip().strip('()[]')})" if _is_unit(cell) else as_text(cell) for cell in stack]
        header, cells = " ".join(filter(None, words)), [self._cell(place, position) for place in run]
        meaning = meaning_of(header)
        if meaning == "flow" and not names_flow(header) and any(map(names_rain, titles)):
            meaning = "rain"
        own = " ".join(as_text(self._cell(line, position)) for line in range(top, run.start))
        named = [*map(units_in, (header, *titles))]
        remote = next(
            (units[dimension] for units in named if (dimension := _DIMENSIONS.get(meaning or "", "")) in units), None
        )
        area, headed = (self._area(first, run[-1], position) for first in (run.start, top))
        return Series(
            header, meaning, cells, area, headed, None if units_in(own) or any(map(_is_unit, stack)) else remote
        )

    def labelled(self) -> Iterator[Series]:
        for (line, position), run in self._runs.items():
            if len(run) == 1 and isinstance(self._cell(run.start, position), float):
                series, after = self._series(line, position, run), self._cell(run.stop, position)
                unit = f" ({str(after).strip('()[] ')})" if _is_unit(after) else ""
                yield replace(series, header=series.header + unit)

    def tables(self) -> Iterator[FoundTable]:
        by_start: dict[int, dict[int, tuple[int, range]]] = {}
        for (line, position), run in self._runs.items():
            if len(run) > 1:
                by_start.setdefault(run.start, {})[position] = line, run
        for start, runs in sorted(by_start.items()):
            band = range(min(line for line, _ in runs.values()), start)
            headed = [any(_has_letters(self._text(line, p)) for line in band) for p in range(len(self._lines[0]))]
            for is_headed, group in groupby(range(len(headed)), headed.__getitem__):
                positions = list(group)
                if is_headed and (found := {position: runs[position] for position in positions if position in runs}):
                    yield from self._tables(positions, found)

    def tables_by_period(self) -> Iterator[FoundTable]:
        """Empty ones whose keys are labels, such as ``T = 100``. Under ``Q100``, the one line is for flows."""
        for position, cells in enumerate(zip(*self._lines, strict=True)):
            for is_key, group in groupby(enumerate(cells), lambda pair: bool(period_in(pair[1]))):
                lines = [line for line, _ in group]
                if is_key and len(lines) > 1 and (table := self._by_period(position, range(lines[0], lines[-1] + 1))):
                    yield table

    def _by_period(self, position: int, run: range) -> FoundTable | None:
        top = max(run.start - 1, 0)
        key = replace(self._series(top, position, run), meaning="period")
        beside = takewhile(lambda aside: _is_label(self._cell(top, aside)), count(position + 1))
        series = [self._series(top, aside, run) for aside in beside]
        if str(key.cells[0])[0] in "Qq" and len(series) < 2 and not any(each.meaning for each in series):
            is_last = self._series(top, position + 2, run).is_empty  # Or else the line only sets a header apart.
            series = [replace(self._series(top, position + 1, run), meaning="flow")] * is_last
        return FoundTable(key, [key, *series]) if series and all(each.is_empty for each in series) else None

    def _top(self, positions: Sequence[int], line: int) -> int:
        """The line above is part of the header if it speaks of some columns, and is no title of them all."""
        above = [self._text(line - 1, position) for position in positions]
        is_over_some = any((line - 1, position) in self._merged for position in positions) and is_blank(above[0])
        return line - (is_over_some or len({cell for cell in above if _is_label(cell)}) > 1)

    def _titles(self, top: int, positions: Sequence[int]) -> list[str]:
        """The nearest first, and last those of the whole sheet."""
        near = [self._text(top - step, position) for step in range(1, _TITLE_LINES + 1) for position in positions]
        first = [line[0] for line in self._lines[: min(top, _TITLE_LINES)] if all(map(is_blank, line[1:]))]
        return [] if self._is_across else [str(cell) for cell in dict.fromkeys([*near, *first]) if _is_label(cell)]

    def _tables(self, positions: list[int], runs: Mapping[int, tuple[int, range]]) -> Iterator[FoundTable]:
        top = self._top(positions, min(line for line, _ in runs.values()))
        titles = self._titles(top, positions)
        led = {position: self._leading(top, position, run, titles) for position, (_, run) in runs.items()}
        keys = {position: found for position, found in led.items() if found}
        for part in _split(positions, keys):
            leading = (
                place
                for wanted in (*_KEYS, "flow", "inflow")
                for place in part
                if place in keys and keys[place][0] == wanted
            )
            if (key := next(leading, None)) is not None:
                meaning, run = keys[key]
                series = {position: self._series(top, position, run, titles) for position in part}
                series[key] = replace(series[key], meaning=meaning)
                yield FoundTable(series[key], list(series.values()), next(iter(self._titles(top, part)), ""))

    def _leading(self, top: int, position: int, run: range, titles: Sequence[str]) -> tuple[Meaning, range] | None:
        """What a column is, and its lines without any totals, if they are enough to lead a table."""
        while run and self._has_label_beside(run[-1], position):
            run = run[:-1]
        series = self._series(top, position, run, titles) if run else None
        if not series or len(run) < _LEAST_ROWS.get(series.meaning or "", _USUAL_LEAST_ROWS):
            return None
        meaning = "date" if isinstance(series.cells[0], date) and series.meaning != "time" else series.meaning
        return (meaning, run) if meaning else None


def _split(positions: list[int], columns: Mapping[int, tuple[Meaning, range]]) -> Iterator[list[int]]:
    """Tables that touch part where a key comes again, or one with other rows."""
    keys, rows, start = list[str](), range(0), 0
    for place, position in enumerate(positions):
        meaning, run = columns.get(position, ("", rows))
        if meaning in _KEYS:
            if keys and ((meaning in keys and meaning != "level") or abs(len(run) - len(rows)) > _USUAL_LEAST_ROWS):
                yield positions[start:place]
                keys, start = [], place
            keys, rows = [*keys, meaning], rows if keys else run
    yield positions[start:]


def _is_passed_over(cell: Cell) -> bool:
    return is_blank(cell) or _is_unit(cell)


def _has_letters(cell: Cell) -> bool:
    """A header may start as a number does, as ``2S/DT + O``."""
    return isinstance(cell, str) and any(map(str.isalpha, cell)) and kind_of(cell) is not Kind.MISSING
