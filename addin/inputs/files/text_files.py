"""The bytes of a text file as lines, and its lines as fields."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import Any

from addin.inputs.tables import dates, numerals
from addin.inputs.tables.layout import Kind, kind_of
from addin.inputs.tables.unit_names import unit_named
from addin.model.grid import ByColumns, Place
from addin.model.limits import MOST_CELLS, MOST_COLUMNS, MOST_LINES, MOST_TEXT_BYTES, MOST_TITLE_ROWS
from calc.messages import InputError, Text

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ERROR = re.compile(r"#(N/[AD]|[¡¿]?[A-Z/0]+[!?]|##+)(?![^\s,;|])")
_ALL_FIGURES = re.compile(r"\d[\d.:/-]*(?:[\t,;|]\d[\d.:/-]*)+")
_SPACES = " "
OPENING_LINES = 400  # They tell how a file is written. The rest of a regular one is read in bulk.
_SAMPLED = 1000  # So much of a line tells what it is.


@dataclass(frozen=True)
class Lines:
    """The origin of a text file's cells: each row's line number, and each column's."""

    numbers: Sequence[int]
    columns: Sequence[int] | None = None

    def place(self, row: int, column: int) -> Place:
        if self.columns is None:
            return at_line(self.numbers[row])
        return Text("line {line}, column {column}", line=self.numbers[row], column=self.columns[column])

    @property
    def whole(self) -> Place:
        return Text("lines {first} to {last}", first=self.numbers[0], last=self.numbers[-1])


@dataclass(frozen=True)
class Fields:
    """``rows`` are equally long, and ``numbers`` are their lines."""

    rows: Sequence[Sequence[Any]]
    numbers: list[int]
    delimiter: str | None
    comments: Sequence[str] = ()


def at_line(number: int) -> Text:
    return Text("line {line}", line=number)


def is_error_text(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def decode(content: bytes, encoding: str | None) -> list[str]:
    """By its byte-order mark; else as UTF-16 if every other byte is zero, as UTF-8, or as Windows-1252."""
    if len(content) > MOST_TEXT_BYTES:
        raise InputError("The file is larger than the limit of {most} MB.", most=MOST_TEXT_BYTES >> 20)
    found = encoding or next((name for mark, name in _MARKED if content.startswith(mark)), None)
    if not found and content[:400].count(0) > len(content[:400]) / 3:
        found = "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
    for name in [found] if found else ["utf-8", "cp1252"]:
        try:
            text = content.decode(name)
            break
        except UnicodeError:
            continue
        except (LookupError, ValueError):
            raise InputError("The encoding {name} is not known. Try utf-8, cp1252 or cp850.", name=name) from None
    else:
        raise InputError(
            "The file is not text in the encoding {name}. Give the right encoding with --encoding.", name=name
        )
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if any(chr(code) in text for code in range(9)) or re.match(r"\s*(%PDF|<[!?a-zA-Z]|\{\\rtf)", text):
        raise InputError("This is neither a table in plain text nor a spreadsheet. Save it as .csv or .xlsx.")
    if len(text) > MOST_LINES and text.count("\n") > MOST_LINES:
        raise InputError("The file has more than the limit of {most} lines.", most=MOST_LINES)
    return text.split("\n")


def split(lines: list[str], decimal_mark: str | None, notes: list[Text]) -> Fields:
    def read(some_lines: list[str]) -> Fields:
        del notes[earlier:]
        return _split(some_lines, decimal_mark, notes)

    earlier = len(notes)
    return in_bulk(lines, read)


def in_bulk(lines: list[str], read: Callable[[list[str]], Fields]) -> Fields:
    """What ``read`` would make of the lines. It gets only the first, if the rest are all records of like length."""
    end = len(lines)
    while end and not lines[end - 1]:
        end -= 1
    if end > 2 * OPENING_LINES:
        with suppress(InputError, csv.Error):  # Then the whole is read, and says what is wrong.
            head = read(lines[:OPENING_LINES])
            if rest := _regular(lines[OPENING_LINES:end], head.delimiter, len(head.rows[0])):
                columns = [[*top, *cells] for top, cells in zip(zip(*head.rows, strict=True), rest, strict=True)]
                numbers = [*head.numbers, *range(OPENING_LINES + 1, end + 1)]
                return replace(head, rows=ByColumns(columns), numbers=numbers)
    return read(lines)


def _regular(lines: list[str], delimiter: str | None, width: int) -> list[list[str]] | None:
    if not delimiter or delimiter == _SPACES or width * (len(lines) + OPENING_LINES) > MOST_CELLS:
        return None
    # Each line's end becomes a field of its own, which shows whether the lines are equally long.
    text = f"{delimiter}\n{delimiter}".join(lines)
    if "#" in text or width < 2:
        return None
    if '"' in text:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        if len(rows) != len(lines) or set(map(len, rows)) != {width}:
            return None
        columns = [[row[position] for row in rows] for position in range(width)]
    else:
        fields, step = text.split(delimiter), width + 1
        if len(fields) + 1 != step * len(lines) or fields[width::step].count("\n") != len(lines) - 1:
            return None
        columns = [fields[position::step] for position in range(width)]
    is_spaced = not text.isascii() or " " in text or (delimiter != "\t" and "\t" in text)
    return [list(map(str.strip, column)) for column in columns] if is_spaced else columns


def _split(lines: list[str], decimal_mark: str | None, notes: list[Text]) -> Fields:
    """Comments are left out, but for one that heads the columns."""
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))
    numbered = list(enumerate(lines, 1))[bool(declared) :]
    comments = [(n, line) for n, line in numbered if line[:1] == "#" and not _ERROR.match(line)]
    if comments:
        numbers = {number for number, _ in comments}
        numbered = [(number, line) for number, line in numbered if number not in numbers]
    filled = [pair for pair in numbered if pair[1].strip()]
    if not filled:
        raise InputError("The file holds no table.")
    sample = [line[:_SAMPLED] for _, line in filled[: 2 * MOST_TITLE_ROWS]]
    records = list(islice(filter(_is_record, sample), MOST_TITLE_ROWS))
    start = sample.index(records[0]) if records else 0
    header = sample[start - 1] if start else None
    delimiter = declared[1] if declared else _delimiter(records or sample[:1], header, decimal_mark, notes)
    if start == 0 and (above := [(n, line[1:]) for n, line in comments if n == filled[0][0] - 1]):
        counts = [len(line.split(None if delimiter == _SPACES else delimiter)) for line in (above[0][1], filled[0][1])]
        if delimiter and counts[0] == counts[1] and not _is_record(above[0][1]):
            numbered, filled = sorted(above + numbered), above + filled
    if hidden := [at_line(n) for n, line in comments if n > filled[0][0] and re.match(r"#\s*\d", line)]:
        notes.append(Text("Lines that start with # were left out: {places}.", places=hidden[:20]))
    remarks = [line.strip('#,;\t "') for _, line in comments[:MOST_TITLE_ROWS]]

    if delimiter is None:  # A blank line is a blank cell here.
        kept = [(number, line) for number, line in numbered if filled[0][0] <= number <= filled[-1][0]]
        if all(number % 2 == filled[0][0] % 2 for number, _ in filled) and len(filled) > 3:
            kept = filled
        return Fields([[_unquoted(line)] for _, line in kept], [number for number, _ in kept], None, remarks)
    if sum(line.count(delimiter) + 1 for _, line in filled) > MOST_CELLS * (8 if delimiter == _SPACES else 1):
        raise _too_many_cells()
    if delimiter == _SPACES:
        rows, line_numbers = _aligned([line for _, line in filled], notes), [number for number, _ in filled]
    else:
        rows, line_numbers = delimited(filled, delimiter)
        if delimiter == "\t":
            _close_up_headings(rows)
        _refuse_spilled_fields(rows, line_numbers, delimiter)
    return Fields(padded(rows), line_numbers, delimiter, remarks)


def padded(rows: list[list[str]]) -> list[list[str]]:
    width = max(map(len, rows))
    if width > MOST_COLUMNS or width * len(rows) > MOST_CELLS:
        raise _too_many_cells()
    return [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]


def _too_many_cells() -> InputError:
    return InputError(
        "The file has more than the limit of {columns} columns or {cells} cells.",
        columns=MOST_COLUMNS,
        cells=MOST_CELLS,
    )


def _unquoted(line: str) -> str:
    text = line.strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text


def _is_record(line: str) -> bool:
    """Whether numbers make up much of the line, whatever parts them."""
    line = line[:_SAMPLED]
    if _ALL_FIGURES.fullmatch(line):
        return True
    words = [word for word in re.split(r'[\s,;|"]+', line) if word]
    values = sum(kind_of(word) is Kind.VALUE for word in words)
    return values > 0 and (2 * values >= len(words) or bool(re.search(r'[\t,;|]\s*"?-?[\d.,]+"?\s*([\t,;|]|$)', line)))


def _delimiter(records: list[str], header: str | None, decimal_mark: str | None, notes: list[Text]) -> str | None:
    bare = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in records]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in bare) > len(bare) or (
            delimiter in (header or "") and delimiter in bare[0]
        ):
            return delimiter
    if all('","' in line for line in records):
        return ","
    values = [line.strip() for line in bare if not numerals.is_missing_mark(line)]
    if 10 * sum(bool(numerals.meanings(line)) for line in values) >= 8 * len(values):
        return _delimiter_within_numbers(values, header, decimal_mark, notes)
    is_stamped = "," in (header or "") and bool(dates.meanings(bare[0].partition(",")[0]))  # 01Feb1990 2400,30
    is_spaced = not is_stamped and 2 * sum(map(_is_spaced, values)) > len(values)
    if 2 * sum("," in line for line in bare) > len(bare) and not is_spaced:
        return ","
    return _SPACES if 2 * sum(len(line.split()) > 1 for line in bare) > len(bare) else None


def _is_spaced(line: str) -> bool:
    """Whether the line's commas are inside numbers that spaces part, as in ``1950  12,5``."""
    first, *others = words = line.split() or [""]
    is_parted = bool(others) and ("," not in first or "  " in line)
    return is_parted and all(numerals.meanings(word) and word[-1] != "," for word in words if "," in word)


def _delimiter_within_numbers(
    values: list[str], header: str | None, decimal_mark: str | None, notes: list[Text]
) -> str | None:
    """A line such as ``1950,1200`` or ``1 708`` is one number, or two."""
    delimiter = "," if any("," in line for line in values) else _SPACES
    parted = [line.split(delimiter) for line in values if delimiter in line]
    if not parted:
        return None
    titles = re.sub(r"\([^)]*\)", "", header or "").split(delimiter)
    is_headed_twice = delimiter == "," and len(titles) > 1 and not unit_named(titles[-1])
    firsts = [int(parts[0]) for parts in parted if parts[0].isascii() and parts[0].isdigit()]
    steps = {later - earlier for earlier, later in pairwise(firsts)}
    are_years = all(1500 <= first <= 2200 for first in firsts) and (min(steps or {0}) >= 0 or max(steps) <= 0)
    is_counted = len(firsts) == len(parted) > 2 and (are_years or (len(steps) == 1 and steps != {0}))
    is_always_parted = len(parted) == len(values)
    # “120 130 190” on every line is likelier a row of numbers than a column of millions.
    is_a_row = all(len(parts[0]) == 3 and (len(parts) > 2 or delimiter == _SPACES) for parts in parted)
    if (is_counted and (are_years or is_always_parted or is_headed_twice)) or (is_a_row and is_always_parted):
        return delimiter
    if delimiter == _SPACES:
        return None
    if is_headed_twice and 10 * len(parted) >= 9 * len(values):
        return delimiter
    if decimal_mark == "." and not all("." in numerals.meanings(line) for line in values):
        return delimiter
    if decimal_mark is None and (is_headed_twice or header is None) and is_always_parted:
        raise InputError(
            "“{value}” may be one number or two. Give --decimal-mark comma for one, or point for two.",
            value=values[0],
        )
    if decimal_mark is None:
        notes.append(
            Text("The file was read as one column, in which “{value}” is one number.", value=",".join(parted[0]))
        )
    return None


def delimited(filled: list[tuple[int, str]], delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The fields of numbered lines, and the number of the line on which each row starts."""
    reader = csv.reader((line + "\n" for _, line in filled), delimiter=delimiter, skipinitialspace=True)
    rows, numbers, consumed = [], [], 0
    try:
        for row in reader:
            if reader.line_num > consumed + 1 and any(
                _is_record(line) for _, line in filled[consumed + 1 : reader.line_num]
            ):
                raise csv.Error
            rows.append([field.strip() for field in row])
            numbers.append(filled[consumed][0])
            consumed = reader.line_num
    except csv.Error:
        raise InputError("A quotation mark is not closed here, or a field is far too long.").at(
            at_line(filled[consumed][0])
        ) from None
    return rows, numbers


def _close_up_headings(rows: list[list[str]]) -> None:
    """Tabs that only line a header up on the screen leave empty fields in it, which its records do not have."""
    start = next((i for i, row in enumerate(rows[:MOST_TITLE_ROWS]) if sum(map(_is_value, row)) > 1), 0)
    width, headings = max(map(len, rows[start:])), rows[max(0, start - 2) : start]
    if header := next((row for row in headings if len(row) > width == sum(map(bool, row)) and row[-1]), None):
        kept = [position for position, text in enumerate(header) if text]
        for row in [row for row in headings if len(row) == len(header)]:
            row[:] = [row[position] for position in kept]


def _refuse_spilled_fields(rows: list[list[str]], numbers: list[int], delimiter: str) -> None:
    """A comma inside a number cuts it in two, and shifts the rest of its line."""
    start = next((i for i, row in enumerate(rows[:MOST_TITLE_ROWS]) if sum(map(_is_value, row)) > 1), None)
    if start is None:
        return
    usual = Counter(map(len, rows[start:])).most_common(1)[0][0]
    headings = [len(row) for row in rows[max(0, start - 2) : start] if len(row) > 1]
    width = max(headings) if headings and (delimiter == "," or max(headings) > usual) else usual
    if max(map(len, rows[start:])) <= width:
        return
    for row, number in zip(rows[start:], numbers[start:], strict=True):
        is_longer = len(row) > width and (len(row) > usual or any(row[width:]))
        if is_longer and sum(map(_is_value, row)) > 1 and (any(row[width:]) or not _is_padded(row, rows[start], width)):
            raise InputError(
                "The line has {count} fields, and not {width}. A number that holds “{delimiter}” needs quotes.",
                count=len(row),
                width=width,
                delimiter=delimiter,
            ).at(at_line(number))


def _is_padded(row: list[str], model: list[str], width: int) -> bool:
    """Whether a line's further fields are only empty ones at its end."""
    return sum(map(_is_value, row)) <= sum(map(_is_value, model[:width]))


def _is_value(field: str) -> bool:
    return kind_of(field) is Kind.VALUE


def _aligned(lines: list[str], notes: list[Text]) -> list[list[str]]:
    """Columns parted by spaces: by wide gaps, by any gap, or else by where every line is blank."""
    lines = [line.expandtabs() for line in lines]
    records = [index for index, line in enumerate(lines) if _is_record(line)] or [0]
    # Titles and notes may hold a number too, but seldom start with one as the records do.
    records = [index for index in records if _is_value(lines[index].split()[0])] or records
    for gap in (r" {2,}", r" +"):
        rows = [[_unquoted(word) for word in re.split(gap, line.strip())] for line in lines]
        widths = {len(rows[index]) for index in records}
        if len(widths) == 1 and (width := widths.pop()) > 1:
            break
    else:
        used = {m for index in records for word in re.finditer(r"\S+", lines[index]) for m in range(*word.span())}
        starts = [0, *sorted(position for position in used if position - 1 not in used)[1:]]
        spans, width = list(pairwise([*starts, max(used) + 1])), len(starts)
        if width > MOST_COLUMNS or width * len(lines) > MOST_CELLS:
            raise _too_many_cells()
        for index in records:
            rows[index] = [lines[index][start:end].strip() for start, end in spans]
    for index in set(range(len(lines))) - set(records):
        ways = (re.split(gap, lines[index].strip()) for gap in (r" {2,}", r" +(?![(\[])", r" +"))
        fitting = (way for way in ways if len(way) == width and ("  " in lines[index] or not any(map(_is_value, way))))
        rows[index] = list(map(_unquoted, next(fitting, [lines[index]])))
        if index == records[0] - 1 and len(rows[index]) < width:
            notes.append(Text("“{value}” does not match the columns, and was taken as a title.", value=rows[index][0]))
    return rows
