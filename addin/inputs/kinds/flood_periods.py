"""The return periods of a printed table, down or across: 100, T=100, Q100, Tr 100, 100 años, 1 in 100 or 1 % AEP."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from addin.inputs.tables import numerals
from addin.inputs.tables.cells import as_text, is_percentage
from addin.inputs.tables.layout import Kind, kind_of, left_out_note, listed
from addin.inputs.tables.unit_names import dimension_of, split_header, unit_named, written
from addin.model.grid import Cell, CellError, Grid, Reading, is_blank
from addin.model.limits import MOST_COLUMNS, MOST_TITLE_ROWS
from addin.model.wording import normalise
from calc.messages import InputError, Text
from calc.studies.table_check import MOST_ROWS

HEADER = "return_period"
_USUAL = {1.25, 1.5, 2.33, 3, 15, 25, 30, 75, 250, 2500, *(m * 10**power for m in (1, 2, 5) for power in range(7))} - {
    1
}
_NUMBER = re.compile(r"(?<![\d.,])(?:1 ?(?:in|en|:|/) ?)?(\d+(?:[.,p ]\d+)*)")
_PERIOD_WORDS = "t tr rp ari pr return recurrence retorno recurrencia periodo period y yr yrs year years a ano anos"
_CHANCE_WORDS = "aep ace pae exceedance excedencia chance"
_LABEL_WORDS = {
    *f"{_PERIOD_WORDS} {_CHANCE_WORDS} q qt qp qtr qmax hq max flow peak flood discharge event storm annual".split(),
    *("caudal", "gasto", "avenida", "crecida", "de", "anual", "p", "prob", "probability", "probabilidad", "percent"),
}
_PERIOD_HEADER = re.compile(
    r"(t|tr|t_r|rp|ari)(_(en_|in_)?(y|yrs?|years?|a|anos?))?$|.*(return_?period|recurren|retorno)|periodo$"
)
_CHANCE_HEADER = re.compile(r"(^|_)(aep|ace|pae|exceed[ae]nce|excedencia|chance)(_|$)")
_NON_EXCEEDANCE = re.compile(r"(^|_)non?_?exce")
_ONE_IN = re.compile(r"\b1[ _]?(in|en|:|/)", re.I)
_PER_CENT = re.compile(r"%|per ?cent|por ?ciento|porcentaje|pct", re.I)
_PROBABLE_MAXIMUM = re.compile(r"(^|_)(pmf|amp|cmp|probable)(_|$)")


def upright(grid: Grid, reading: Reading) -> Grid:
    """The table with its return periods as numbers down a column. Every cell keeps its place."""
    if len(grid.rows) * len(grid.rows[0]) > MOST_ROWS * MOST_COLUMNS:
        return grid  # No table of floods is so large, and the reader will say so.
    if usual := _usual_periods(grid):
        return _turned(grid, *usual, reading)
    if found := _headed_periods(grid, reading):
        return _down(grid, *found, reading)
    for line, cells in enumerate(grid.rows[:MOST_TITLE_ROWS]):
        if len(periods := _periods_along(cells, reading)) > 1:
            return _turned(grid, line, periods, reading)
    for position, cells in enumerate(zip(*grid.rows, strict=True)):
        rows = [row for row, cell in enumerate(cells) if _period(cell, reading)]
        if len(rows) > 1:
            return _down(grid, rows[0] - 1, position, reading)
    return grid


def _period(cell: Cell, reading: Reading, is_chance: bool = False) -> float | None:
    """The years that a label states. One in per cent is a probability of exceedance."""
    if not isinstance(cell, str) or numerals.meanings(cell) or len(cell) > 80:
        return None
    text = re.sub(r"[(\[]([^()\[\]]*)[)\]]", lambda part: " " if unit_named(part[1]) else part[0], cell)
    text = text.casefold().replace("_", " ").replace("\u00a0", " ")
    words = text.split()
    for count in (2, 1):
        if dimension_of(unit_named(" ".join(words[-count:]))) == "flow":
            words = words[:-count]
    text = " ".join(words)
    found = list(_NUMBER.finditer(text))
    if not 1 <= len(found) <= 2 or not set(normalise(_NUMBER.sub(" ", text)).split("_")) <= {"", *_LABEL_WORDS}:
        return None
    years = []
    for number in found:
        is_percent = bool(_PER_CENT.match(text[number.end() :].lstrip(" -")))
        values = numerals.meanings(number[1].replace("p", ".")).values()
        if not values or min(values) <= 0:
            return None
        if is_percent:
            years.append(100 / min(values))
        elif min(values) < 1:
            years.append(1 / min(values))
        elif is_chance or not _CHANCE_HEADER.search(normalise(text)) or _ONE_IN.search(text) or len(found) > 1:
            years.append(max(values) if max(values) % 100 == 0 else min(values))  # 1,000 and 1.000, but 1.111.
    # “100-year (1 %)” says one thing twice.
    return float(f"{years[0]:.12g}") if years and max(years) < 1.3 * min(years) else None


def _heads_periods(cell: Cell) -> bool:
    return isinstance(cell, str) and "1/" not in cell and bool(_PERIOD_HEADER.match(split_header(cell)[0]))


def _heads_chances(cell: Cell) -> bool:
    label = normalise(cell) if isinstance(cell, str) else ""
    return bool(_CHANCE_HEADER.search(label)) and not _NON_EXCEEDANCE.search(label)


def _number(cell: Cell, reading: Reading) -> float | None:
    if isinstance(cell, str):
        found = numerals.meanings(cell)
        return found.get(reading.decimal_mark or "") or (min(found.values()) if len(set(found.values())) == 1 else None)
    return cell if isinstance(cell, float) else None


def _usual_periods(grid: Grid) -> tuple[int, dict[int, Cell]] | None:
    """The first line of numbers, if they are return periods that every report uses, under one title or none."""
    for line, cells in enumerate(grid.rows[:MOST_TITLE_ROWS]):
        numbers = {p: cell for p, cell in enumerate(cells) if isinstance(cell, float)}
        if len(numbers) > 1:
            years = list(numbers.values())
            is_headed = any(sum(not is_blank(row[p]) for p in numbers) > 2 for row in grid.rows[:line])
            is_usual = set(years) <= _USUAL and sorted(set(years)) in (years, years[::-1]) and len(years) > 3
            return (line, dict(numbers)) if is_usual and not is_headed and not any(map(_heads_chances, cells)) else None
    return None


def _headed_periods(grid: Grid, reading: Reading) -> tuple[int, int] | None:
    """The line and position of a header that has the return periods, or else their probabilities, under it."""
    for heads in (_heads_periods, _heads_chances):
        for line in reversed(range(min(MOST_TITLE_ROWS, len(grid.rows)))):
            cells = grid.rows[line]
            for position in (p for p, cell in enumerate(cells) if heads(cell) and not _period(cell, reading)):
                under = [row[position] for row in grid.rows[line + 1 :] if not is_blank(row[position])][:4]
                periods = [cell for cell in under if _number(cell, reading) or _period(cell, reading)]
                is_across = any(len(_periods_along(row, reading)) > 2 for row in grid.rows[line + 1 : line + 3])
                if len(periods) > 1 and not is_across and sum(type(cell) is float for cell in cells) < 3:
                    return line, position
    return None


def _down(grid: Grid, line: int, position: int, reading: Reading) -> Grid:
    """``line`` is that of the header, or -1."""
    maxima = [row for row in range(line + 1, len(grid.rows)) if _is_maximum(grid.rows[row][position])]
    if maxima:
        reading.notes.append(left_out_note(grid, maxima))
        grid = grid.take([row for row in range(len(grid.rows)) if row not in maxima], range(len(grid.rows[0])))
    rows = [list(row) for row in grid.rows]
    header = as_text(rows[line][position]) if line >= 0 else ""
    cells = [row[position] for row in rows[line + 1 :]]
    for row, cell, years in zip(rows[line + 1 :], cells, _in_years(header, cells, reading), strict=True):
        row[position] = years or cell
    if header:
        rows[line][position] = HEADER
    return replace(grid, rows=rows)


def _is_maximum(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_PROBABLE_MAXIMUM.search(normalise(cell)))


def _check_percentages(line: Sequence[Cell], reading: Reading) -> None:
    """Unless the line's header says that they are of exceedance."""
    shares = [1 / years for cell in line if is_percentage(cell) and (years := _period(cell, reading))]
    if shares and median(shares) > 0.5 and not any(map(_heads_chances, line)):
        raise InputError("These look like probabilities of non-exceedance. Give return periods in years.")


def _in_years(header: str, cells: Sequence[Cell], reading: Reading) -> list[float | None]:
    """For each label, and for each number if the header makes it a probability."""
    _check_percentages([header, *cells], reading)
    years = [_period(cell, reading, is_chance=True) for cell in cells]
    numbers = [_number(cell, reading) for cell in cells]
    known = [number for number in numbers if number]
    units = " ".join([header, *(cell for cell in cells[:1] if isinstance(cell, str) and not years[0])])
    if not known or not _heads_chances(header) or _heads_periods(header) or _ONE_IN.search(units):
        if _heads_periods(header) and "%" in header and known:
            raise InputError("“{header}” holds percentages. Give return periods in years.", header=header)
        return years
    if not _PER_CENT.search(units) and min(known) > 1:
        return years
    whole = 100 if _PER_CENT.search(units) or max(known) > 1 else 1
    note = Text(
        "The return periods were given as probabilities of exceedance: {value} was read as {years} years.",
        value=known[-1],
        years=whole / known[-1],
    )
    reading.notes.append(note)
    return [float(f"{whole / n:.12g}") if n else label for n, label in zip(numbers, years, strict=True)]


def _periods_along(cells: Sequence[Cell], reading: Reading) -> dict[int, Cell]:
    """By position: labels such as Q100, or else the numbers that follow a header of return periods."""
    labels: dict[int, Cell] = {p: years for p, cell in enumerate(cells) if (years := _period(cell, reading))}
    if len(set(labels.values())) > 1 and not any(type(cell) is float for cell in cells):
        is_bare = all(re.fullmatch(r"[\d.,\s]+%\s*", str(cells[p])) for p in labels)
        if is_bare and len(labels) < 3:
            return {}  # 5 % and 95 % head limits.
        _check_percentages(cells, reading)
        return labels
    for start, cell in enumerate(cells):
        if (_heads_periods(cell) or _heads_chances(cell)) and not _period(cell, reading):
            filled = [p for p in range(start + 1, len(cells)) if kind_of(cells[p]) is Kind.VALUE]
            if len(filled) > 1 and any(_number(cells[p], reading) for p in filled):
                stated = _in_years(str(cell), [cells[p] for p in filled], replace(reading, notes=[]))
                return {p: found or cells[p] for p, found in zip(filled, stated, strict=True)}
    return {}


def _turned(grid: Grid, line: int, periods: dict[int, Cell], reading: Reading) -> Grid:
    """Each line under the periods becomes a column, headed by what stands to the left of its flows."""
    start, heads = min(periods), grid.rows[line]
    lines = [
        row
        for row in range(len(grid.rows))
        if row != line and _holds_flows(grid.rows[row], periods, row > line) and not _restates(grid.rows[row], reading)
    ]
    if not lines:
        raise InputError("There are return periods here, but no flows under them.").at(grid.origin.place(line, start))
    others = [as_text(cell) for p, cell in enumerate(heads) if p > start and p not in periods and not is_blank(cell)]
    if others:
        reading.notes.append(Text("These columns were not used: {headers}.", headers=listed(others)))
    units = {unit for p in periods if dimension_of(unit := split_header(str(heads[p]))[1]) == "flow"}
    if len(units) > 1:
        raise InputError("The flows of one row are in different units. Keep to one.").at(grid.origin.place(line, start))
    suffix = f" ({written(units.pop())})" if units else ""
    turned = grid.take([line, *lines], [max(start - 1, 0), *periods]).transposed()
    headers = [HEADER]
    for row in lines:
        label = _row_label(grid.rows[row][:start], heads) or ("Q" if len(lines) == 1 else f"Q #{len(headers)}")
        headers.append(label if dimension_of(split_header(label)[1]) else label + suffix)
    body = [[years, *cells[1:]] for years, cells in zip(periods.values(), turned.rows[1:], strict=True)]
    return replace(turned, rows=[headers, *body])


def _holds_flows(cells: Sequence[Cell], periods: dict[int, Cell], is_under: bool) -> bool:
    values = sum(kind_of(cells[position]) is Kind.VALUE for position in periods)
    return values > 0 if is_under else values == len(periods)


def _restates(cells: Sequence[Cell], reading: Reading) -> bool:
    """A second line of headers, such as the probabilities under the return periods."""
    return len(_periods_along(cells, reading)) > 1


def _row_label(cells: Sequence[Cell], heads: Sequence[Cell]) -> str:
    """Its words, or else its first number, which is a station's. Other numbers are areas and the like."""
    filled = [cell for cell in cells if not is_blank(cell) and not isinstance(cell, CellError)]
    words = [as_text(cell) for cell in filled if isinstance(cell, str)]
    if words or not filled:
        return " ".join(words)
    return f"{as_text(heads[cells.index(filled[0])]) or '#'} {as_text(filled[0])}"
