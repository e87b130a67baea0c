"""An open workbook that its owner may go on editing while a study runs."""

from collections.abc import Callable
from copy import copy
from typing import Any

from addin.books.appearance import Appearance
from addin.books.area import Area
from addin.books.book import Changes, DefinedName, ExcelTable, Formula, Obstacle
from addin.books.live.book import LiveBook
from addin.model.grid import Cell
from calc.messages import InputError


class WatchedBook:
    """It writes only if all that was read still reads the same: otherwise results could be stale, or land astray.

    ``in_turn`` makes a call while nobody else can touch the workbook.
    """

    def __init__(self, book: LiveBook, in_turn: Callable[[Callable[[], Any]], Any]) -> None:
        self._book, self._in_turn = book, in_turn
        self.label, self.notes = book.label, book.notes
        self._seen: dict[tuple[Any, ...], Any] = {}

    @property
    def dates_from_1904(self) -> bool:
        return self._in_turn(lambda: self._book.dates_from_1904)

    def sheet_names(self) -> list[str]:
        return self._read("sheet_names")

    def names(self) -> list[DefinedName]:
        return self._read("names")

    def tables(self) -> list[ExcelTable]:
        return self._read("tables")

    def used_area(self, sheet: str) -> Area | None:
        return self._read("used_area", sheet)

    def values(self, area: Area) -> list[list[Cell]]:
        return self._read("values", area)

    def appearance(self, area: Area) -> Appearance:
        return self._read("appearance", area)

    def obstacles(self, area: Area) -> list[Obstacle]:
        return self._read("obstacles", area)

    def formulas(self) -> list[Formula]:
        return self._read("formulas")

    def apply(self, changes: Changes) -> None:
        def check_and_apply() -> None:
            for question in list(self._seen):
                self._read(*question)
            self._seen.clear()
            self._book.apply(changes)

        self._in_turn(check_and_apply)

    def _read(self, *question: Any) -> Any:
        method, *arguments = question

        def ask() -> Any:
            if not self._book.is_open:
                raise InputError("{name} was closed or renamed while Riada was working.", name=self.label)
            return getattr(self._book, method)(*arguments)

        answer = self._in_turn(ask)
        first = self._seen.setdefault(question, answer)
        if answer != first:
            error = InputError("The workbook was changed while Riada was working, so nothing was written. Try again.")
            raise error.at(_first_change(arguments[0], first, answer)) if method == "values" else error
        return list(map(copy, answer)) if isinstance(answer, list) else answer


def _first_change(area: Area, before: list[list[Cell]], after: list[list[Cell]]) -> str:
    return next(area.place(r, c) for r, row in enumerate(before) for c, cell in enumerate(row) if cell != after[r][c])
