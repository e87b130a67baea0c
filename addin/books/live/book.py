"""The ``Book`` that is open in Excel."""

import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from addin.books.appearance import Appearance
from addin.books.area import Area
from addin.books.book import Changes, DefinedName, ExcelTable, Formula, Obstacle, Write
from addin.books.live import cells, drawing
from addin.books.live.helper import Helper
from addin.books.plan import CHART_NAME, SheetPlan
from addin.model.grid import Cell
from calc.messages import InputError, Text

if TYPE_CHECKING:
    import xlwings as xw


class LiveBook:
    """It needs the add-in to be loaded. ``notes`` tell of what ``apply`` could not finish but does no harm."""

    def __init__(self, book: "xw.Book") -> None:
        self._book = book
        self.label = book.name
        self.notes: list[Text] = []
        self._app = book.app
        self._helper = Helper(self._app, book.name)

    @property
    def is_open(self) -> bool:
        """Under the name that it had."""
        return self.label in [book.name for book in self._app.books]

    @cached_property
    def dates_from_1904(self) -> bool:
        return bool(self._helper("dates_from_1904"))

    def sheet_names(self) -> list[str]:
        return [name for name, _ in self._helper.listing("sheets")]

    def names(self) -> list[DefinedName]:
        found = []
        for full_name, refers_to, _ in self._helper.listing("names"):
            scope, _, name = full_name.rpartition("!")
            sheet = scope[1:-1].replace("''", "'") if scope.startswith("'") else scope
            found.append(DefinedName(name, refers_to.removeprefix("="), sheet or None))
        return found

    def tables(self) -> list[ExcelTable]:
        return [
            ExcelTable(name, area_at(sheet, address), columns, bool(header))
            for name, sheet, address, header, *columns in self._helper.listing("tables")
        ]

    def used_area(self, sheet: str) -> Area | None:
        return replace(area_at(sheet, self._sheet(sheet).used_range.address), top=0, left=0)

    def values(self, area: Area) -> list[list[Cell]]:
        return cells.read(self._sheet(area.sheet), area)

    def appearance(self, area: Area) -> Appearance:
        listed = dict.fromkeys(map(tuple, self._helper.on(area.sheet).listing("appearance", area.address)))
        found = [(area_at(area.sheet, address), kind) for kind, address in listed]
        return Appearance(
            [cells for cells, kind in found if kind == "merged"], [pair for pair in found if pair[1] != "merged"]
        )

    def obstacles(self, area: Area) -> list[Obstacle]:
        listed = dict.fromkeys(map(tuple, self._helper.on(area.sheet).listing("obstacles", area.address)))
        return [Obstacle(area_at(area.sheet, address), cast(Any, kind)) for kind, address in listed]

    def formulas(self) -> list[Formula]:
        found = []
        for name in [name for name, kind in self._helper.listing("sheets") if kind == "Worksheet"]:
            used = self._book.sheets[name].used_range
            area, texts = area_at(name, used.address), used.formula
            for row, line in enumerate([[texts]] if isinstance(texts, str) else texts):
                for column, text in enumerate(line):
                    if isinstance(text, str) and text.startswith("="):
                        found.append(Formula(area.cell(row, column), area.cell(row, column), text[1:], has_value=True))
        return found

    def apply(self, changes: Changes) -> None:
        """Excel cannot undo a macro, so each step first says how to take it back."""
        if changes.sheets and self._helper("is_structure_protected"):
            raise InputError("The workbook's structure is protected, so no sheet can be added. Unprotect it.")
        self._refuse_filters({write.area.sheet for write in changes.writes} | {plan.name for plan in changes.sheets})
        self._refuse_growing_tables(changes.writes)
        with self._undisturbed(), ExitStack() as tidying:
            with ExitStack() as undoing:
                for write in changes.writes:
                    self._write(write, undoing)
                charts = [self._draw(plan, undoing, tidying) for plan in changes.sheets]
                self._define(changes.names, undoing)
                undoing.pop_all()
            for plan, drawn in zip(changes.sheets, charts, strict=True):
                self._finish(plan, drawn)

    def _refuse_filters(self, sheets: set[str]) -> None:
        """Under a filter, Excel writes, clears and copies only what shows, and starts an array again after each gap."""
        for name, kind in self._helper.listing("sheets"):
            if name in sheets and kind == "Worksheet" and self._helper.on(name)("is_filtered"):
                raise InputError(
                    "This sheet is filtered, so results would land in the wrong rows. Nothing was written; "
                    "clear the filter (Data, Clear) and run again."
                ).at(name)

    def _refuse_growing_tables(self, writes: list[Write]) -> None:
        """Excel adds to a table what is written just below it or to its right, and a run would read that as data."""
        for table in self.tables() if writes else ():
            area = table.area
            edges = area.cell(area.height, 0).sized(1, area.width), area.cell(0, area.width).sized(area.height, 1)
            for write in writes:
                is_filled = any(cell is not None for row in write.rows for cell in row)
                for common in filter(None, map(write.area.overlap, edges if is_filled else ())):
                    raise InputError(
                        "Excel would add this result to the table {name}. Nothing was written; "
                        "leave an empty row or column between them.",
                        name=table.name,
                    ).at(str(common))

    @contextmanager
    def _undisturbed(self) -> Iterator[None]:
        quiet = {"screen_updating": False, "calculation": "manual", "enable_events": False, "display_alerts": False}
        with ExitStack() as restoring:
            for setting, value in quiet.items():  # One by one, so that a refusal leaves none of the others set.
                restoring.enter_context(self._app.properties(**{setting: value}))
            # xlwings's own activate fails when another Excel is in front.
            restoring.callback(self._helper, "activate", self._book.sheets.active.name)
            yield

    def _sheet(self, name: str) -> "xw.Sheet":
        if [name, "Worksheet"] not in self._helper.listing("sheets"):
            raise InputError("{sheet} is not a sheet of cells. Choose an ordinary worksheet.", sheet=name)
        return self._book.sheets[name]

    def _write(self, write: Write, undoing: ExitStack) -> None:
        sheet, helper = self._sheet(write.area.sheet), self._helper.on(write.area.sheet)
        before = cells.stored(sheet, write.area)

        def restore() -> None:
            if cells.stored(sheet, write.area) != before:
                cells.write(sheet, helper, write.area, before)
            for cell, content in cells.astray(sheet, write.area, before):  # Whatever upset the write may upset this.
                cells.write(sheet, helper, cell, [[content]])

        undoing.callback(restore)
        rows = [[str(cell) if isinstance(cell, date) else cell for cell in row] for row in write.rows]
        try:
            cells.write(sheet, helper, write.area, rows)
            cells.read_back(sheet, write.area, rows)
        except InputError:
            raise
        except Exception as error:  # COM's errors cannot be named without pywin32.
            raise InputError("Excel refused a step ({reason}).", reason=str(error)).at(str(write.area)) from error

    def _draw(self, plan: SheetPlan, undoing: ExitStack, tidying: ExitStack) -> list[str]:
        """A sheet that is there is kept, so that formulas which refer to it stay whole. Returns the charts' names."""
        helper = self._helper.on(plan.name)
        if plan.name in self.sheet_names():
            spare = f"Riada {uuid.uuid4().hex[:12]}"
            self._add_sheet(spare, tidying)
            helper("copy_cells", spare)
            undoing.callback(self._helper.on(spare), "copy_cells", plan.name)
            undoing.callback(helper, "clear")
            helper("clear")
        else:
            self._add_sheet(plan.name, undoing)
        sheet = self._sheet(plan.name)
        drawing.draw_cells(sheet, helper, plan, self.dates_from_1904)
        # The last run's charts stay until nothing more can fail.
        names = [f"Riada {uuid.uuid4().hex[:12]}" for _ in plan.charts]
        undoing.callback(_delete_charts, sheet, tuple(names))
        for chart, name in zip(plan.charts, names, strict=True):
            drawing.draw_chart(helper, chart, name)
        return names

    def _add_sheet(self, name: str, removal: ExitStack) -> None:
        """By what is new and not by name, since Excel adds a sheet first and may then refuse its name."""
        before = self.sheet_names()
        try:
            self._helper("add_sheet", name)
        finally:
            for added in set(self.sheet_names()) - set(before):
                removal.callback(self._book.sheets[added].delete)

    def _finish(self, plan: SheetPlan, drawn: list[str]) -> None:
        sheet = self._sheet(plan.name)
        _delete_charts(sheet, (CHART_NAME,))
        for number, name in enumerate(drawn, 1):
            sheet.charts[name].name = f"{CHART_NAME} {number}"
        try:
            drawing.set_up_pages(self._helper.on(plan.name), plan)
        except InputError:
            self.notes.append(
                Text("Excel could not set up the pages of {sheet}; it needs a printer for that.", sheet=plan.name)
            )

    def _define(self, names: dict[str, str | None], undoing: ExitStack) -> None:
        existing = self._helper.listing("names")
        for name, refers_to in names.items():
            namesakes = [old for old in existing if old[0].rpartition("!")[2].casefold() == name.casefold()]
            # Those of a sheet come first, and so go back last: Excel would let one stand in for the workbook's.
            for full_name, old_meaning, visible in sorted(namesakes, key=lambda old: "!" not in old[0]):
                undoing.callback(self._helper, "define", full_name, old_meaning, bool(visible))
                if "!" in full_name or refers_to is None:
                    self._helper("undefine", full_name)
            if refers_to is not None:
                if all("!" in old[0] for old in namesakes):
                    undoing.callback(self._helper, "undefine", name)
                # A whole table is Table[] in a file, and Table in Excel.
                self._helper("define", name, "=" + refers_to.removesuffix("[]"), not name.startswith("_"))


def _delete_charts(sheet: "xw.Sheet", prefixes: tuple[str, ...]) -> None:
    for name in [chart.name for chart in sheet.charts if chart.name.startswith(prefixes)]:
        sheet.charts[name].delete()


def area_at(sheet: str, address: str) -> Area:
    if not (area := Area.parse(f"x!{address}")):
        raise InputError("Select one range of cells, not several.")
    return replace(area, sheet=sheet)
