"""What the sheets of a template share, and the first of them: what to do, the settings, and the typed models."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from addin.books.area import Area
from addin.books.plan import Content, PlannedCell, PlannedFormula, SheetPlan, Style
from addin.declaring.inputs import Input, Setting
from addin.declaring.study import Study
from addin.inputs.tables import scalars
from addin.model.report import plain
from addin.model.wording import Locale, in_words
from addin.outputs.sheets import look
from addin.running.links import FORMAT_NAME, FORMAT_VERSION, PREFIX, SETTINGS
from addin.running.placement import unused_sheet_name
from addin.studies.models import general
from addin.templating import limits
from calc import __version__
from calc.messages import Text
from calc.units import Units

Rows = Sequence[Sequence[Any]]
_WIDTHS = (27, 24, 11, 62)
_SPARE_LABELS = 3
_VALUE_INPUT = replace(look.INPUT, align="left")
_TEXT_INPUT = replace(_VALUE_INPUT, number_format="@")  # Or a revision 1.10 would become 1.1.
_PARAGRAPHS_INPUT = replace(_TEXT_INPUT, wrap=True)
_PARAGRAPHS_HEIGHT = 7 * look.ROW_HEIGHT
_RULED_NOTE = replace(look.NOTE, rule=look.CELL.rule)
_UNIT = replace(_RULED_NOTE, align="center", wrap=False)
_GROUP = replace(look.CAPTION, fill="#E8EDF4")
_HOW_TO_WRITE = Text(
    "Every new annex includes what you write here. Press Alt+Enter (Ctrl+Enter in LibreOffice) to start a paragraph. "
    "The annex takes the whole text, even if the cell is too short to show it."
)


@dataclass
class Sheets:
    """``main`` names what comes first; the rest is optional. ``taken`` are the sheets that the workbook has already.

    ``references`` gives each input's spelling in a formula, and its cells.
    """

    locale: Locale
    units: Units
    main: set[str]
    inputs: Mapping[str, Rows] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    taken: Sequence[str] = ()
    references: dict[str, tuple[str, Any]] = field(default_factory=dict)
    plans: list[SheetPlan] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=lambda: {FORMAT_NAME: str(FORMAT_VERSION)})

    def new(self, title: Text | str) -> SheetPlan:
        name = "".join(letter for letter in self.locale.say(title) if letter not in "[]:*?/\\")
        name = unused_sheet_name(name, [*self.taken, *(plan.name for plan in self.plans)])
        self.plans.append(SheetPlan(name, footer=f"Riada {__version__}"))
        return self.plans[-1]

    def name(self, wanted: Input[Any], area: Area, rows: Rows) -> None:
        self.names[PREFIX + wanted.name] = area.reference
        self.references[wanted.name] = PREFIX + wanted.name, rows

    def content(self, value: Any, *, is_label: bool = False) -> Content:
        value = plain(value)
        if isinstance(value, Text):
            return self.locale.say(value)
        return self.locale.label(value) if is_label and isinstance(value, str) else value

    def paragraph(
        self, plan: SheetPlan, row: int, text: Text | str, style: Style, column: int = 0, span: int = 4
    ) -> None:
        plan.cells.append(PlannedCell(row, column, self.locale.say(text), style, span))
        self._make_room(plan, plan.cells[-1])

    def by_units(
        self, plan: SheetPlan, row: int, column: int, text_in: Callable[[Units], Text | str], style: Style
    ) -> None:
        """Words that follow the units setting, so that they never contradict it."""
        si, us, shown = (self.locale.say(text_in(units)) for units in (Units.SI, Units.US, self.units))
        self._make_room(plan, cell := PlannedCell(row, column, shown, style))
        if si == us:
            plan.cells.append(cell)
        else:
            formula = f'=IF(UPPER({self.references["units"][0]})="US","{us}","{si}")'
            plan.formulas.append(PlannedFormula(row, column, formula, [[shown]], [[style]], is_array=False))

    @staticmethod
    def _make_room(plan: SheetPlan, cell: PlannedCell) -> None:
        width = sum(plan.widths[cell.column + offset] + 0.7 for offset in range(cell.span))
        height = look.height_of(str(cell.content) if cell.style.wrap else "", width, cell.style)
        plan.heights[cell.row] = max(plan.heights.get(cell.row, 0), height)


class FrontSheet:
    def __init__(self, sheets: Sheets, title: Text | str, studies: Sequence[Study], note: Text | None) -> None:
        self._sheets, self._plan = sheets, sheets.new(title)
        self._plan.widths = dict(enumerate(_WIDTHS))
        self._row = 0
        self._line(studies[0].title, look.TITLE)
        for study in studies:
            self._line(study.summary, look.BODY)
        self._how_row, self._row = self._row, self._row + 1
        if note:
            self._line(note, look.WARNING)

    def fill(self, wanted: Sequence[Input[Any]], *, has_block: bool) -> None:
        """If the workbook has its block of settings already, each of these gets a name of its own."""
        blocks, main = [declared for declared in wanted if declared.labels], self._sheets.main
        for block in (declared for declared in blocks if declared.name in main):
            self._block(block, block.title)
        if settings := [declared for declared in wanted if isinstance(declared, Setting)]:
            self._settings(settings, has_block)
        for block in (declared for declared in blocks if declared.name not in main):
            self._block(block, Text("{title} (optional)", title=block.title))

    def guide(self, needed: Sequence[SheetPlan], optional: Sequence[tuple[Text, Area]]) -> None:
        """Once the other sheets are laid out."""
        how = Text(
            "Fill in the yellow cells of these sheets: {sheets}. Anything marked as optional may be left blank. Then "
            "press Run on the Riada ribbon, or save the workbook and use “riada run”.",
            sheets=[" · ".join(plan.name for plan in (self._plan, *needed))],
        )
        self._sheets.paragraph(self._plan, self._how_row, how, look.BODY)
        if optional:
            self._row += 1
            self._line(Text("Optional tables"), look.HEADING)
        for title, corner in optional:
            self._sheets.paragraph(self._plan, self._row, title, look.TEXT_CELL, 0, 3)
            self._sheets.paragraph(self._plan, self._row, str(corner), look.TEXT_CELL, 3, 1)
            self._row += 1

    def _line(self, text: Text, style: Style) -> None:
        self._sheets.paragraph(self._plan, self._row, text, style)
        self._row += 1

    def _settings(self, settings: Sequence[Setting[Any]], has_block: bool) -> None:
        """A heading is a row with no value, which a block passes over."""
        first = [setting for setting in settings if setting is general.UNITS or setting.name in self._sheets.main]
        first = [setting for setting in first if setting not in general.TITLE_BLOCK]
        written = [setting for setting in settings if setting in general.ENGINEERS_TEXT.values()]
        others = [setting for setting in settings if setting not in (*first, *written)]
        groups = (
            (None, first),
            (Text("Optional: title block and language"), [setting for setting in others if setting in general.GENERAL]),
            (Text("Optional: advanced settings"), [setting for setting in others if setting not in general.GENERAL]),
            (Text("Optional: your own text for the annex"), written),
        )
        self._row += 1
        self._line(Text("Settings"), look.HEADING)
        top = self._row
        for heading, group in groups:
            if heading and group:
                self._line(heading, _GROUP)
            if group and group is written:
                self._plan.page_breaks.append(self._row - 1)
                self._line(_HOW_TO_WRITE, look.NOTE)
            for setting in group:
                cell = self._setting(setting)
                if has_block:
                    self._sheets.names[PREFIX + setting.name] = cell.reference
        if not has_block:
            self._sheets.names[PREFIX + SETTINGS] = Area(self._plan.name, top, 0, self._row - 1, 1).reference

    def _setting(self, setting: Setting[Any]) -> Area:
        if is_prose := setting.read is scalars.paragraphs:  # Its cell takes the room of the unit and the help.
            self._line(setting.help, look.BODY)
        sheets, plan, row = self._sheets, self._plan, self._row
        is_label = hasattr(setting.read, "options")
        value = sheets.content(sheets.settings.get(setting.name), is_label=is_label)
        sheets.paragraph(plan, row, in_words(sheets.locale.label(setting.name)), look.TEXT_CELL, 0, 1)
        cell = Area(plan.name, row, 1, row, 1)
        sheets.references[setting.name] = cell.reference, value
        if is_prose:
            plan.cells.append(PlannedCell(row, 1, value, _PARAGRAPHS_INPUT, len(_WIDTHS) - 1))
            plan.heights[row] = _PARAGRAPHS_HEIGHT
        else:
            plan.cells.append(PlannedCell(row, 1, value, _TEXT_INPUT if setting.read is scalars.text else _VALUE_INPUT))
            sheets.by_units(plan, row, 2, setting.quantity.unit, _UNIT)
            sheets.paragraph(plan, row, setting.help, _RULED_NOTE, 3, 1)
        plan.validations += limits.of_setting(setting, cell, sheets.locale)
        self._row += 1
        return cell

    def _block(self, wanted: Input[Any], title: Text) -> None:
        sheets, plan = self._sheets, self._plan
        self._row += 1
        self._line(title, look.HEADING)
        self._line(wanted.help, look.NOTE)
        example_values = {row[0]: row[1] for row in sheets.inputs.get(wanted.name, ())}
        pairs = [*(dict.fromkeys(wanted.labels) | example_values).items(), *[("", None)] * _SPARE_LABELS]
        area = Area(plan.name, self._row, 0, self._row + len(pairs) - 1, 1)
        rows = []
        for index, (label, value) in enumerate(pairs):
            rows.append([in_words(sheets.locale.label(label)) or None, sheets.content(value, is_label=True)])
            plan.cells += [PlannedCell(area.top + index, c, cell, _VALUE_INPUT) for c, cell in enumerate(rows[-1])]
            plan.validations += limits.of_label(label, area.cell(index, 1), sheets.locale)
        sheets.name(wanted, area, rows)
        self._row = area.bottom + 1
