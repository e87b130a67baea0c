"""The one column of values that is meant, from a table that holds several."""

import re
from collections.abc import Sequence

from addin.books.area import column_letters
from addin.inputs.tables.annual import PEAK, has_many_a_year
from addin.inputs.tables.fields import (
    Field,
    check_subject,
    dimension_named,
    names_highest,
    side_key,
    subject_of,
)
from addin.inputs.tables.survey import Columns
from addin.inputs.tables.unit_names import split_header
from addin.model.grid import Cell, Grid, Reading, is_blank
from addin.model.wording import normalise
from calc.messages import InputError

_NOT_HIGHEST = re.compile(
    r"(^|_|^q)(mean|average|avg|med(i[ao])?|promedio|min(im[aou]m?)?|low(est)?|total(es)?|suma?)(_|$)"
)


def names_lesser(header: str) -> bool:
    """A mean, a minimum or a total, which is no maximum."""
    return bool(_NOT_HIGHEST.search(normalise(header))) and not names_highest(header)


def chosen_column(columns: Columns, field: Field, reading: Reading, but: Sequence[int] = ()) -> int:
    """That which the user named, or else the only one that can be meant."""
    chosen = columns.named(reading.column) if reading.column else _likeliest(columns, field, but)
    if all(map(is_blank, columns.cells(chosen))):
        raise InputError("The column “{name}” has no values.", name=columns.headers[chosen])
    return chosen


def value_header(columns: Columns, chosen: int, field: Field, reading: Reading) -> str:
    """With the unit that a title gives it."""
    header = columns.headers[chosen]
    reading.taken.column = header or column_letters(chosen)
    titles = columns.layout.titles
    subject = subject_of(header) or next((found for found in map(subject_of, titles) if found == "rain"), None)
    is_any = not field.quantity.dimension and (reading.column or subject == "rain")
    check_subject(header, titles, None if is_any else field.quantity.dimension or "flow")
    dimension = field.quantity.dimension or subject or "flow"
    return columns.layout.header(chosen, dimension, reading.comments) or field.key


def annual_columns(columns: Columns, field: Field, reading: Reading) -> Grid:
    """The chosen values, with their years, dates, codes and flags."""
    chosen = chosen_column(columns, field, reading)
    header = columns.headers[chosen]
    if not reading.column and field.key != "volume" and names_lesser(header):
        raise InputError("“{header}” does not seem to hold maxima. If it does, name it with --column.", header=header)
    headers = {p: columns.headers[p] for p in columns.beside("year")[:1]}
    if not headers and columns.counting is not None:
        headers[columns.counting] = "order" if columns.cells(columns.counting)[0] in (0.0, 1.0) else "year"
    if not headers:  # Under any header, repeated years show that the values are not annual.
        headers = dict.fromkeys(
            [p for p in columns.headers if p != chosen and _repeats_years(columns.cells(p))][:1], "year"
        )
    headers |= {p: columns.headers[p] for p in columns.beside("month") if headers}
    if columns.date is not None:
        headers[columns.date] = columns.headers[columns.date] if columns.date in columns.beside("date") else "date"
    headers.pop(chosen, None)
    headers[chosen] = value_header(columns, chosen, field, reading)
    return columns.listing(
        headers | {p: columns.headers[p] for p in columns.beside("code", "flag") if p != chosen}, reading
    )


def _repeats_years(cells: list[Cell]) -> bool:
    are_years = all(isinstance(cell, float) and cell.is_integer() and 1800 <= cell <= 2200 for cell in cells)
    return are_years and len(set(cells)) > 1 and has_many_a_year(cells)


def outranked(columns: Columns, field: Field) -> list[int]:
    """Columns such as a year's total or its mean, beside the one that holds its maximum."""
    subjects = {position: subject_of(columns.headers[position]) for position in columns.of_values}
    wanted = field.quantity.dimension or ("flow" if "flow" in subjects.values() else "rain")
    alike = [position for position, subject in subjects.items() if subject == wanted and field.key != "mean_flow"]
    highest = [position for position in alike if names_highest(columns.headers[position])]
    return [position for position in alike if position not in highest] if len(highest) == 1 else []


def _likeliest(columns: Columns, field: Field, but: Sequence[int]) -> int:
    model = field if field.quantity.dimension else PEAK
    is_dated = field.key in ("flow", "level")
    but = [*but, *([] if is_dated else outranked(columns, field))]
    headers = {position: header for position, header in columns.headers.items() if position not in but}
    candidates = [position for position in columns.of_values if position in headers]
    told = {p: subject_of(header) for p, header in headers.items() if p in candidates or not side_key(header)}
    fitting = [p for p in told if told[p] == model.quantity.dimension]
    fitting = [p for p in fitting if p in candidates] or fitting
    if not field.quantity.dimension and not fitting:
        fitting = [p for p in candidates if told[p] == "rain"]
    exact = [p for p, header in headers.items() if model.is_headed(split_header(header)[0])]
    if len(exact) == 1:
        return exact[0]
    # A column with no telling header might be the one, so it is not outvoted by a unit alone.
    is_plain = len(fitting) == 1 and (told[fitting[0]] == "rain" or (is_dated and dimension_named(headers[fitting[0]])))
    if len(fitting) == 1 and (is_plain or all(told[p] for p in candidates)):
        return fitting[0]
    if len(candidates) > 1:
        raise columns.which(candidates)
    if not candidates:
        raise InputError("The file has no column of numbers, other than years or codes.")
    return candidates[0]
