"""The ``Book`` that is a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from lxml import etree

from addin.books.appearance import Appearance
from addin.books.area import Area, quoted_sheet
from addin.books.book import Changes, DefinedName, ExcelTable, Formula, Obstacle, Write
from addin.books.closed.graft import graft
from addin.books.closed.package import (
    MAIN,
    RELATIONSHIP_ID,
    RELATIONSHIPS,
    Element,
    Package,
    child_in_order,
    damaged,
    is_strict,
)
from addin.books.closed.values import SavedValues
from addin.books.closed.worksheet import Worksheet, is_on
from addin.books.dependents import UNTRACEABLE, meanings_in, stale_formulas
from addin.books.plan import SheetPlan
from addin.model.grid import NOT_CALCULATED, Cell
from addin.system.saving import check_writable, read_file, save_file
from calc.messages import InputError

_WORKBOOK_ORDER = [
    "fileVersion",
    "fileSharing",
    "workbookPr",
    "AlternateContent",
    "revisionPtr",
    "workbookProtection",
    "bookViews",
    "sheets",
    "functionGroups",
    "externalReferences",
    "definedNames",
    "calcPr",
]
_LIBRARY_CALC_ID = "124519"  # As XlsxWriter and openpyxl write it.
_REDEFINED = Area("?", 0, 0, 0, 0)  # No sheet can have this name. It stands for a name that has changed.
_EMPTY_SHEET = f'<worksheet xmlns="{MAIN[1:-1]}" xmlns:r="{RELATIONSHIPS}"><sheetData/></worksheet>'.encode()


@contextmanager
def _malformed_xml() -> Iterator[None]:
    """An attribute or element that the schema requires may be absent or absurd."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, AttributeError, LookupError) as error:
        raise damaged(error) from error


class BookInMemory:
    """``content`` is the file's bytes, as the last ``apply`` left them."""

    def __init__(self, content: bytes, label: str = "", unpacked: dict[str, bytes] | None = None) -> None:
        self.label = label
        self._load(content, unpacked)

    @_malformed_xml()
    def _load(self, content: bytes, unpacked: dict[str, bytes] | None = None) -> None:
        self.content = content
        self._package = Package(content, unpacked)
        self._used: dict[str, Area | None] = {}
        self._workbook = next(iter(self._package.parts_of_kind("", "officeDocument")), "")
        if is_strict(self._package.parts):
            raise InputError("This workbook was saved as Strict Open XML. Save it as an ordinary .xlsx workbook.")
        if not self._workbook.lower().endswith(".xml") or self._root.tag != MAIN + "workbook":
            raise InputError("This is not a workbook that Riada can write to. Save it as .xlsx or .xlsm.")
        self._values = SavedValues(self._package, self._workbook, dates_from_1904=self.dates_from_1904)
        parts = {link_id: part for link_id, kind, part in self._package.related(self._workbook) if kind == "worksheet"}
        worksheet = partial(Worksheet, self._package, has_placeholders=self._was_never_calculated)
        self._sheets = {
            sheet.get("name"): worksheet(sheet.get("name"), parts[sheet.get(RELATIONSHIP_ID)])
            for sheet in self._root.find(MAIN + "sheets")
            if sheet.get(RELATIONSHIP_ID) in parts
        }

    @property
    def _root(self) -> Element:
        return self._package.xml(self._workbook)

    @property
    def _was_never_calculated(self) -> bool:
        """A program that cannot calculate leaves that to the spreadsheet, which saves its own ``calcId``."""
        return any(
            settings.get("calcId") == _LIBRARY_CALC_ID
            and (is_on(settings.get("fullCalcOnLoad")) or not is_on(settings.get("calcOnSave", "1")))
            for settings in self._root.iterfind(MAIN + "calcPr")
        )

    @property
    def dates_from_1904(self) -> bool:
        return any(is_on(properties.get("date1904")) for properties in self._root.iterfind(MAIN + "workbookPr"))

    def sheet_names(self) -> list[str]:
        return [sheet.get("name") for sheet in self._root.iterfind(f"{MAIN}sheets/{MAIN}sheet")]

    @_malformed_xml()
    def names(self) -> list[DefinedName]:
        sheets = self.sheet_names()
        return [
            DefinedName(
                name.attrib["name"],
                name.text or "",
                sheets[int(name.get("localSheetId"))] if name.get("localSheetId") else None,
            )
            for name in self._root.iter(MAIN + "definedName")
        ]

    @_malformed_xml()
    def tables(self) -> list[ExcelTable]:
        found = []
        for sheet in self._sheets.values():
            for table in map(self._package.xml, self._package.parts_of_kind(sheet.part, "table")):
                area = sheet.area(table.get("ref"))
                area = replace(area, bottom=area.bottom - int(table.get("totalsRowCount", 0)))
                columns = [column.get("name") for column in table.iter(MAIN + "tableColumn")]
                found.append(ExcelTable(table.attrib["displayName"], area, columns, table.get("headerRowCount") != "0"))
        return found

    @_malformed_xml()
    def used_area(self, sheet: str) -> Area | None:
        if sheet not in self._used:
            worksheet = self._sheet(sheet)
            corners = [
                *self._values.of(sheet, worksheet.part),
                *((f.area.bottom, f.area.right) for f in worksheet.formulas),
            ]
            self._used[sheet] = Area(sheet, 0, 0, max(corners)[0], max(c for _, c in corners)) if corners else None
        return self._used[sheet]

    @_malformed_xml()
    def values(self, area: Area) -> list[list[Cell]]:
        formulas = self._sheet(area.sheet).formulas
        saved = self._values.of(area.sheet, self._sheets[area.sheet].part)
        columns = range(area.left, area.right + 1)
        rows = [[saved.get((row, column)) for column in columns] for row in range(area.top, area.bottom + 1)]
        for formula in formulas:
            if not formula.has_value and (common := area.overlap(formula.area)):
                left = common.left - area.left
                for row in rows[common.top - area.top : common.bottom - area.top + 1]:
                    row[left : left + common.width] = [NOT_CALCULATED] * common.width
        return rows

    @_malformed_xml()
    def appearance(self, area: Area) -> Appearance:
        sheet = self._sheet(area.sheet)
        formats = self._values.percent_formats(area.sheet, sheet.part)
        cells = ((Area(area.sheet, *place, *place), code) for place, code in formats.items())
        return Appearance(list(filter(area.overlap, sheet.merged)), [pair for pair in cells if area.overlap(pair[0])])

    @_malformed_xml()
    def obstacles(self, area: Area) -> list[Obstacle]:
        return list(self._sheet(area.sheet).obstacles(area))

    @_malformed_xml()
    def formulas(self) -> list[Formula]:
        return [formula for sheet in self._sheets.values() for formula in sheet.formulas]

    def apply(self, changes: Changes) -> None:
        content, parts = self.content, None
        try:
            self._patch(changes)
            patched = self._package.packed()
            self._save(patched[0])
            content, parts = patched
        finally:
            self._load(content, parts)

    def _save(self, content: bytes) -> None:
        """A book in memory has nowhere to save to."""

    def _sheet(self, name: str) -> Worksheet:
        if name not in self._sheets:
            raise InputError("{sheet} is not a sheet of cells. Choose an ordinary worksheet.", sheet=name)
        self._sheets[name].check_limits()
        return self._sheets[name]

    @_malformed_xml()
    def _patch(self, changes: Changes) -> None:
        writes = changes.writes if any(map(self._alters, changes.writes)) else []
        replaced = [self.used_area(plan.name) for plan in changes.sheets if plan.name in self._sheets]
        changed = [write.area for write in writes] + [area for area in replaced if area]
        before = {name.name.casefold(): name.refers_to for name in self.names()}
        redefined = [
            name.casefold()
            for name, refers_to in changes.names.items()
            if before.get(name.casefold()) != refers_to and not name.startswith("_")
        ]
        for name, refers_to in changes.names.items():
            self._define(name, refers_to)
        if changed or redefined:
            self._forget_stale_results(changed, redefined)
        if any(self._sheet(write.area.sheet).has_constant_formulas for write in writes):
            # Excel reports damage if its calculation order lists a cell that is no longer a formula.
            for link_id, kind, _ in list(self._package.related(self._workbook)):
                if kind == "calcChain":
                    self._package.unlink(self._workbook, link_id)
        for write in writes:
            self._sheet(write.area.sheet).write(write)
        for plan in changes.sheets:
            self._draw(plan)

    def _alters(self, write: Write) -> bool:
        return self.values(write.area) != [list(row) for row in write.rows]

    def _forget_stale_results(self, changed: list[Area], redefined: list[str]) -> None:
        meanings, formulas = meanings_in(self), self.formulas()
        for name in redefined:
            meanings.setdefault(name, []).append(_REDEFINED.reference)
        stale = stale_formulas(formulas, [*changed, _REDEFINED], meanings)
        for area in stale:
            self._sheets[area.sheet].forget_results(area)
        # Only where it is needed: without the add-in, recalculating turns FLOOD_ formulas into #NAME?.
        if stale or (changed and any(UNTRACEABLE.search(formula.text) for formula in formulas)):
            child_in_order(self._package.edit(self._workbook), "calcPr", _WORKBOOK_ORDER).set("fullCalcOnLoad", "1")

    def _draw(self, plan: SheetPlan) -> None:
        if plan.name not in self._sheets:
            if any(is_on(lock.get("lockStructure")) for lock in self._root.iterfind(MAIN + "workbookProtection")):
                raise InputError("The workbook's structure is protected, so no sheet can be added. Unprotect it.")
            link_id, part = self._package.add(
                self._workbook,
                "worksheet",
                "xl/worksheets/sheet{}.xml",
                "spreadsheetml.worksheet",
                _EMPTY_SHEET,
            )
            sheets = self._package.edit(self._workbook).find(MAIN + "sheets")
            sheet_id = str(max(int(sheet.get("sheetId")) for sheet in sheets.iterchildren("*")) + 1)
            etree.SubElement(sheets, MAIN + "sheet", {"name": plan.name, "sheetId": sheet_id, RELATIONSHIP_ID: link_id})
            self._sheets[plan.name] = Worksheet(self._package, plan.name, part)
        graft(plan, self._package, self._workbook, self._sheets[plan.name].part, self.dates_from_1904)
        scope = str(self.sheet_names().index(plan.name))
        printed = Area(plan.name, 0, 0, *plan.printed).reference if plan.printed else None
        self._define("_xlnm.Print_Area", printed, scope)
        titles = f"{quoted_sheet(plan.name)}!$1:${plan.title_rows}" if plan.title_rows else None
        self._define("_xlnm.Print_Titles", titles, scope)

    def _define(self, name: str, refers_to: str | None, scope: str | None = None) -> None:
        root = self._package.edit(self._workbook)
        names = child_in_order(root, "definedNames", _WORKBOOK_ORDER)
        for old in names.findall(MAIN + "definedName"):
            if old.get("name").casefold() == name.casefold() and scope in (None, old.get("localSheetId")):
                names.remove(old)
        if refers_to is not None:
            new = etree.SubElement(names, MAIN + "definedName", name=name)
            new.text = refers_to
            if scope is not None:
                new.set("localSheetId", scope)
            elif name.startswith("_"):
                new.set("hidden", "1")
        if not len(names):
            root.remove(names)


class ClosedBook(BookInMemory):
    """``apply`` saves to ``target``, or else in place. Whatever file it replaces is kept as a backup."""

    def __init__(self, path: Path, target: Path | None = None) -> None:
        self.path = path
        self.target = target or path
        super().__init__(read_file(path), path.name)

    def check_writable(self) -> None:
        """Worth asking before a long run."""
        if self.target.suffix.lower() != self.path.suffix.lower():
            raise InputError("The copy must end in {suffix}, as the workbook does.", suffix=self.path.suffix)
        check_writable(self.target.resolve())

    def _save(self, content: bytes) -> None:
        self.check_writable()
        if self.target.resolve() == self.path.resolve():
            save_file(self.target, content, replacing=self.content)
        else:
            save_file(self.target, content, replacing=read_file(self.target) if self.target.exists() else None)
