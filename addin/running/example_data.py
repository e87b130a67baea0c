"""Example data that has stayed in a template beside the engineer's own, and clearing it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from numbers import Real
from typing import Any

import numpy as np

from addin.books.area import Area
from addin.books.book import Write
from addin.declaring.example import METHOD, Example, example_of, is_annual
from addin.declaring.inputs import Input, Inputs, Setting
from addin.declaring.study import Study
from addin.inputs.tables.layout import listed
from addin.model.grid import Grid, is_blank
from addin.model.wording import LANGUAGES, Locale
from addin.running.leftovers import Rows, digits_in, leftover_cells
from addin.running.links import SETTINGS, Links, all_inputs
from addin.studies import all_studies
from addin.studies.models import general
from calc.messages import Text
from calc.units import Units

_CLEARED = Text("The example was cleared.")
_TELLING_SETTINGS = 4
"""The digits at which settings that equal the example's are no coincidence."""
_BEYOND_DOUBT = 12
"""The digits at which a table is the example's, even where the first sheet no longer speaks of one."""
_OF_THE_RUN = {"study", "language", "country", "decimal_mark", "date_order", "bands", "replicates", "events", "seed"}
"""Changing these does not make the example anyone's own dam."""


def example_data_notes(links: Links, study: Study, inputs: Inputs) -> list[Text]:
    """None for the example as it comes, or for a workbook that did not start as a template."""
    if not (examples := _examples_in(links)):
        return []
    above = {content for _, content in _above_settings(links)}
    # In a blank or cleared template, a setting of the engineer's own may well equal the example's.
    is_described = any(map(_is_description, above))
    least_digits = 0 if is_described or above & _in_each_language(_CLEARED) else _BEYOND_DOUBT
    tables, settings, is_changed = [], dict[Text, list[float]](), False
    for wanted in dict.fromkeys((*general.GENERAL, *study.inputs)):
        is_typed = wanted in inputs and wanted.name in inputs.sources  # A linked output may switch a setting on.
        if not is_typed or wanted.name in {*_OF_THE_RUN, METHOD}:
            continue
        grid, shown = inputs.sources[wanted.name][0], list(_shown(wanted, examples))
        is_same = any(_is_same(wanted, grid.rows, rows) for rows in shown)
        is_changed |= not is_same and not (wanted is general.UNITS and not shown and inputs.units is Units.SI)
        if wanted.is_choice or wanted in general.GENERAL:
            continue
        if isinstance(wanted, Setting):
            settings |= {wanted.title: _numbers(wanted, grid.rows)} if is_same and is_described else {}
        elif is_same and digits_in(_numbers(wanted, grid.rows)) >= least_digits:
            tables.append(wanted.title)
        elif cells := {cell for rows in shown for cell in leftover_cells(grid.rows, rows, least_digits)}:
            tables.append(Text("{title} ({unit})", title=wanted.title, unit=_places(grid, cells)))
    numbers = [number for values in settings.values() for number in values]
    if not is_changed or not (tables or numbers):
        return []
    if not tables and digits_in(numbers) < _TELLING_SETTINGS:
        return [
            Text(
                "These settings still hold the template's example: {names}. Check that they apply to your dam.",
                names=[*settings],
            )
        ]
    note = Text(
        "The results use data from the template's example, which is still in: {names}. Replace or delete those data. "
        "If they are your own, delete the sentence about the example on the first sheet.",
        names=[*tables, *settings],
    )
    return [note.blocking()]


def _places(grid: Grid, cells: set[tuple[int, int]]) -> list[str]:
    """An address for each run of rows."""
    runs = groupby(enumerate(sorted({row for row, _ in cells})), lambda pair: pair[1] - pair[0])
    columns, places = sorted(column for _, column in cells), []
    for rows in ([row for _, row in run] for _, run in runs):
        first, last = str(grid.origin.place(rows[0], columns[0])), str(grid.origin.place(rows[-1], columns[-1]))
        places.append(first if first == last else f"{first}:{last.rpartition('!')[2]}")
    return listed(places)


def clearing(links: Links, locale: Locale) -> tuple[list[Text], list[Write]]:
    """The inputs that still hold the example, and the writes that empty them. No other is touched."""
    examples, titles, writes = _examples_in(links), [], []
    block = links.settings()
    for wanted in all_inputs().values():
        shown = list(_shown(wanted, examples))
        grid = block.cells.get(wanted.name) if block and isinstance(wanted, Setting) else None
        grid = links.grid(wanted.name) if shown and not grid and wanted.name in links else grid
        if grid and any(_is_same(wanted, grid.rows, example_rows) for example_rows in shown):
            emptying = _emptying(wanted, grid, locale)
            if emptying and not any(links.book.obstacles(write.area) for write in emptying):
                titles.append(wanted.title)
                writes += emptying
    for cell, content in _above_settings(links) if writes else ():
        if _is_description(content):
            writes.append(Write(cell, [[locale.say(_CLEARED)]]))
    return titles, writes


def _is_description(content: Any) -> bool:
    """By its first word, since each release may word the rest in its own way."""
    return str(content).startswith(("Example: ", "Ejemplo: "))


def _in_each_language(*texts: Text) -> set[str]:
    return {Locale(language).say(text) for text in texts for language in LANGUAGES}


def _emptying(wanted: Input[Any], grid: Grid, locale: Locale) -> list[Write]:
    """A table keeps its header, and a block its labels."""
    if not (area := Area.of_place(str(grid.origin.whole))):
        return []
    area, writes = area.sized(len(grid.rows), len(grid.rows[0])), []
    if wanted.labels:
        area = replace(area, left=area.right)
    elif not isinstance(wanted, Setting):
        if wanted.spare_columns:  # The example may have named its columns.
            titles = [locale.say(field.title) for field in wanted.fields]
            writes.append(Write(area.sized(1, area.width), [[*titles, *[None] * area.width][: area.width]]))
        area = replace(area, top=area.top + 1)
    return [*writes, Write(area, [[None] * area.width] * area.height)]


def _above_settings(links: Links) -> list[tuple[Area, Any]]:
    if SETTINGS not in links or not (block := links.area(SETTINGS)) or not block.top:
        return []
    area = Area(block.sheet, 0, 0, min(block.top, 20) - 1, 0)
    return [(area.cell(row, 0), cells[0]) for row, cells in enumerate(links.book.values(area))]


def _examples_in(links: Links) -> list[Example]:
    """By the title or summary of each study, which a template has above its settings."""
    above = {content for _, content in _above_settings(links)}
    return [
        example_of(study.key)
        for study in all_studies().values()
        if above & _in_each_language(study.title, study.summary)
    ]


def _shown(wanted: Input[Any], examples: Sequence[Example]) -> Iterator[Rows]:
    for example in examples:
        if wanted.name in example.earlier:
            yield example.earlier[wanted.name]
        if wanted.name in example.inputs:
            yield example.inputs[wanted.name]
        elif wanted.name in example.settings and wanted.name != METHOD:
            yield [[example.settings[wanted.name]]]


def _is_same(wanted: Input[Any], rows: Rows, example: Rows) -> bool:
    typed, shown = _numbers(wanted, rows), _numbers(wanted, example)
    if shown:
        return len(typed) == len(shown) and bool(np.allclose(typed, shown, rtol=1e-12, atol=0))
    start = int(not isinstance(wanted, Setting))
    words = [cell for row in rows[start:] for cell in row if not is_blank(cell)]
    return bool(words) and any(
        words == [locale.say(c) if isinstance(c, Text) else locale.label(c) for row in example[start:] for c in row]
        for locale in map(Locale, LANGUAGES)
    )


def _numbers(wanted: Input[Any], rows: Iterable[Sequence[Any]]) -> list[float]:
    """Of an annual record, without its years."""
    start = -1 if is_annual(wanted) else 0
    return sorted(float(cell) for row in rows for cell in row[start:] if isinstance(cell, Real))
