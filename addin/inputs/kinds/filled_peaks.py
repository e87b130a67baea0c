"""Years that have a highest daily mean and no instantaneous peak, filled from the site's own ratio."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from addin.inputs.agencies.format import Series
from addin.inputs.tables.cells import quoted
from addin.inputs.tables.fields import names_highest, names_level
from addin.inputs.tables.layout import Kind, kind_of, listed
from addin.inputs.tables.meanings import DAILY, INSTANTANEOUS
from addin.inputs.tables.survey import Columns
from addin.inputs.tables.unit_names import split_header
from addin.model.grid import Cell, Grid, Reading
from calc.arrays import floats
from calc.floods.annual import FEWEST_RATIOS, peak_ratios
from calc.messages import Rank, Text


def of_series(peaks: Series, offered: Sequence[Series], reading: Reading) -> Series:
    """The annual peaks of a known format, whose other series are ``offered``."""
    others = [held for held in offered if (held.label, held.step, held.unit) == ("daily peak", "year", peaks.unit)]
    if (peaks.label, peaks.step) != ("peak", "year") or len(others) != 1:
        return peaks
    years, daily = peaks.columns["year"], others[0]
    by_year = dict(zip(daily.columns["year"], daily.columns["value"], strict=True))
    found = _filled(years, peaks.columns["value"], list(map(by_year.get, years)), daily.name, reading)
    if found is None:
        return peaks
    flags = [new or old for new, old in zip(found[1], peaks.columns.get("flag", found[1]), strict=True)]
    return replace(peaks, columns=peaks.columns | {"value": found[0], "flag": flags})


def of_table(columns: Columns, reading: Reading) -> Grid | None:
    """Year, peak and flag, from a plain table whose headers tell both columns; None if there is nothing to fill."""
    labels = {p: split_header(header)[0] for p, header in columns.headers.items() if not names_level(header)}
    labels = {p: label for p, label in labels.items() if p in columns.of_values}
    peaks = [p for p, label in labels.items() if INSTANTANEOUS.search(label)]
    means = [p for p, label in labels.items() if DAILY.search(label) and (names_highest(label) or label == "qc")]
    means, years = [p for p in means if p not in peaks], columns.beside("year")
    if not (len(peaks) == len(means) == len(years) == 1) or columns.beside("month", "code", "flag", "site"):
        return None
    (peak,), (mean,), (year,), headers = peaks, means, years, columns.headers
    is_other = reading.column and columns.named(reading.column) != peak
    if is_other or split_header(headers[peak])[1] != split_header(headers[mean])[1]:
        return None
    if (
        found := _filled(columns.cells(year), columns.cells(peak), columns.cells(mean), headers[mean], reading)
    ) is None:
        return None
    reading.taken.column, reading.column = headers[peak], None
    header = columns.layout.header(peak, "flow", reading.comments)
    listing = columns.listing({year: headers[year], peak: header, mean: "flag"}, reading)
    cells = dict(zip(columns.layout.filled, zip(columns.cells(year), *found, strict=True), strict=True))
    body = range(columns.layout.filled[0], columns.layout.body.stop)
    return replace(listing, rows=[listing.rows[0], *(cells.get(row, (None,) * 3) for row in body)])


def _filled(
    years: list[Cell], peaks: list[Cell], means: list[Cell], name: str, reading: Reading
) -> tuple[list[Cell], list[Cell]] | None:
    """The peaks, and a flag on each that was filled, which an import keeps."""
    peak, mean = (floats([c if isinstance(c, float) else np.nan for c in cells]) for cells in (peaks, means))
    lacking = [row for row, cell in enumerate(peaks) if kind_of(cell) in (Kind.BLANK, Kind.MISSING) and mean[row] > 0]
    if not lacking:
        return None
    named, ratios = listed([quoted(years[row]) for row in lacking]), peak_ratios(peak, mean)
    if ratios.size < FEWEST_RATIOS:
        note = Text(
            "Some years have a daily maximum but no instantaneous peak ({years}), and too few years have both to "
            "estimate the missing peaks. Those years may hold the largest floods, so consider fitting “{name}” "
            "multiplied by a peak factor.",
            years=named,
            name=name,
        )
        reading.notes.append(note.ranked(Rank.DECISION))
        return None
    ratio, filled, flags = float(ratios.mean()), list(peaks), list[Cell]([None] * len(peaks))
    for row in lacking:
        filled[row], flags[row] = float(mean[row]) * ratio, f"{split_header(name)[0]} × {ratio:.3f}"
    note = Text(
        "In the years with a daily maximum but no instantaneous peak ({count}), the peak was estimated as that "
        "maximum times {ratio:.3f}: {years}. This factor is the mean ratio in the {pairs} years that have both, in "
        "which it ranges from {least:.2f} to {most:.2f}.",
        count=len(lacking),
        ratio=ratio,
        years=named,
        pairs=ratios.size,
        least=ratios.min(),
        most=ratios.max(),
    )
    reading.notes.append(note.ranked(Rank.DECISION if mean[lacking].max() * ratio > np.nanmax(peak) else Rank.NOTE))
    return filled, flags
