"""The cells that a column of results takes: those beside its keys, such as the years or the return periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from addin.books.area import LAST_COLUMN, LAST_ROW, Area
from addin.books.book import Book
from addin.books.plan import Content
from addin.inputs.tables.numerals import is_missing_mark
from addin.model.grid import Cell, is_blank
from addin.running.matching import PERIOD, RANK, Beside, Key, rows_beside
from calc.messages import InputError

_REACH = 30
_MOST_HEADER_ROWS = 3


@dataclass(frozen=True)
class Lane:
    """A named row or column, whose cells are counted along it from the sheet's edge."""

    named: Area

    @property
    def is_across(self) -> bool:
        return self.named.height == 1 and self.named.width > 1

    @property
    def start(self) -> int:
        return self.named.left if self.is_across else self.named.top

    @property
    def length(self) -> int:
        return self.named.width if self.is_across else self.named.height

    def part(self, first: int, last: int, aside: int = 0) -> Area:
        """Cells of this lane, or of one so many to its right or below it."""
        sheet, top, left = self.named.sheet, self.named.top + aside, self.named.left + aside
        return Area(sheet, top, first, top, last) if self.is_across else Area(sheet, first, left, last, left)


def places_of(book: Book, lane: Lane, keys: Sequence[Key], results: Sequence[Content]) -> dict[int, int | None]:
    """By place along the lane, the row of the results that goes there, or None for a year that has none.

    ``keys`` are the table's columns, and ``book`` must show this run's changes so far.
    """
    leading, count, is_anchor = keys[0], len(results), lane.length == 1
    end = lane.start + (count if is_anchor else lane.length) - 1
    first = max(0, lane.start - max(count, _MOST_HEADER_ROWS))
    last = min(LAST_COLUMN if lane.is_across else LAST_ROW, end + count + _MOST_HEADER_ROWS)
    lanes = _lanes(book, lane, first, last)
    counted = _counted(lanes[0][lane.start - first : end - first + 1], count, lane)
    if count == 1 and is_anchor:
        return {counted[0]: 0}
    neighbours = list(_neighbours(lanes, slice(lane.start - first, end - first + 1)))
    near = [
        Beside(
            aside,
            lanes[aside][: lane.start - first],
            lanes[aside][lane.start - first : (last if is_anchor else end) - first + 1],
        )
        for aside in sorted((aside for aside, is_near in neighbours if is_near), key=abs)
    ]
    matched = rows_beside(near, keys, results, is_open_ended=is_anchor)
    # An engineer's ranks may run either way, so the record itself comes before them.
    if leading.name != RANK or not (matched.rows or matched.stranger):
        for aside, is_near in neighbours:
            runs = [[first + place for place in run] for run in _runs(lanes[aside], leading)]
            runs = [run for run in runs if run[0] <= end and run[-1] >= lane.start]
            for run in runs:
                if run[0] >= lane.start and (is_near or run[0] == lane.start if is_anchor else run[-1] <= end):
                    return {place: row for row, place in enumerate(run)}
            if runs and is_near:
                raise InputError(
                    "The results belong beside {keys}, but the output is linked to other cells. Nothing was written; "
                    "link it to {area}.",
                    keys=lane.part(runs[0][0], runs[0][-1], aside).address,
                    area=str(lane.part(runs[0][0], runs[0][-1])),
                ).at(str(lane.named))
    if matched.rows:
        return {lane.start + place: row for place, row in matched.rows.items()}
    if matched.stranger:
        beside, key = matched.stranger
        raise _refusal(key).at(str(lane.part(counted[0], min(end, counted[-1]), beside.aside)))
    return {place: row for row, place in enumerate(counted)}


def _refusal(key: Key) -> InputError:
    if key.name == PERIOD and len(set(key.values)) == len(key.values):
        return InputError(
            "These return periods differ from those of the study ({periods}), so the results would appear beside the "
            "wrong ones. Nothing was written; link these cells as return_periods, or move the output.",
            periods=list(key.values),
        )
    return InputError(
        "These cells look like the column {name} of the results, but their values do not match its rows one to one, "
        "so results could appear in the wrong rows. Nothing was written; move the output two columns away, or link "
        "the whole table.",
        name=key.name,
    )


def is_placeholder(cell: Cell) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and is_missing_mark(cell))


def _lanes(book: Book, lane: Lane, first: int, last: int) -> dict[int, Sequence[Cell]]:
    """The cells of the lane and of those around it, by how far aside they lie."""
    position, edge = (lane.named.top, LAST_ROW) if lane.is_across else (lane.named.left, LAST_COLUMN)
    before, beyond = -min(_REACH, position), min(_REACH, edge - position)
    corner, far = lane.part(first, last, before), lane.part(first, last, beyond)
    rows = book.values(Area(corner.sheet, corner.top, corner.left, far.bottom, far.right))
    return dict(enumerate(rows if lane.is_across else zip(*rows, strict=True), before))


def _neighbours(lanes: dict[int, Sequence[Cell]], beside: slice) -> Iterator[tuple[int, bool]]:
    """Those of the same table come first, and are near: no two empty ones lie between."""
    found = []
    for direction in (-1, 1):
        empty, is_near = 0, True
        for aside in range(direction, direction * (_REACH + 1), direction):
            if all(map(is_blank, lanes.get(aside, ())[beside])):
                empty += 1
                is_near = is_near and empty < (2 if direction < 0 else 1)
            else:
                empty = 0
                found.append((aside, is_near))
    return iter(sorted(found, key=lambda pair: not pair[1]))


def _runs(cells: Sequence[Cell], key: Key) -> Iterator[list[int]]:
    """Places that hold the keys in their order, with no other number among them."""
    for start in range(len(cells) - len(key.values) + 1):
        run: list[int] = []
        for place in range(start, len(cells)):
            if len(run) in key.rows_shown_by(cells[place]):
                run.append(place)
                if len(run) == len(key.values):
                    yield run
                    break
            elif not run or isinstance(cells[place], float):
                break


def _counted(cells: Sequence[Cell], count: int, lane: Lane) -> list[int]:
    """With no keys to go by: from the top, under a header and units. Text that also ends the range is a filler."""
    header = 0
    if lane.length > 1:
        for place, cell in enumerate(cells[:_MOST_HEADER_ROWS], 1):
            if isinstance(cell, str) and not is_placeholder(cell) and cell != cells[-1]:
                header = place
            elif not is_blank(cell):
                break
    return list(range(lane.start + header, lane.start + header + count))
