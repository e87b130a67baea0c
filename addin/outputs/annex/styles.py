"""The annex's named styles. One that the document has already is the firm's, and is left as it is."""

from dataclasses import dataclass
from typing import cast

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml.ns import qn
from docx.parts.numbering import NumberingPart
from docx.shared import Length, Pt, RGBColor
from docx.styles.style import ParagraphStyle

from addin.model.wording import Locale
from addin.outputs.annex.markup import Element, element
from addin.outputs.sheets import look

TABLE = "Riada Table"
TABLE_POINTS = 9
CELL_MARGIN = Pt(4)
_INK, _GREY = look.INK[1:], "555555"


@dataclass(frozen=True)
class _Look:
    """Sizes and spaces are in points."""

    size: float | None = None
    before: float = 0
    after: float = 0
    bold: bool | None = None
    colour: str | None = None
    align: WD_ALIGN_PARAGRAPH | None = None
    with_next: bool | None = None
    indent: float = 0
    hanging: float = 0
    single_spaced: bool = True


_LOOKS = {
    "Normal": _Look(10.5, after=6, single_spaced=False),
    "Title": _Look(26, 12, 4, bold=True, colour=_INK),
    "Subtitle": _Look(14, after=10, colour=_GREY),
    "Heading 1": _Look(15, 18, 6, bold=True, colour=_INK, with_next=True),
    "Heading 2": _Look(12, 14, 4, bold=True, colour=_INK, with_next=True),
    "Heading 3": _Look(10.5, 9, 3, bold=True, colour=_INK, with_next=True),
    "TOC Heading": _Look(15, 14, 2, bold=True, colour=_INK, with_next=True),
    "toc 1": _Look(10, before=2, bold=True, indent=20, hanging=20),
    "toc 2": _Look(9.5, indent=48, hanging=28),
    "Caption": _Look(9.5, 10, 4, bold=True, colour=_INK),
    "Header": _Look(8.5, colour=_GREY),
    "Footer": _Look(8.5, colour=_GREY),
    "List Bullet": _Look(after=3, single_spaced=False),
    "Bibliography": _Look(9.5, after=3, indent=18, hanging=18),
    "Equation": _Look(before=2, after=8, align=WD_ALIGN_PARAGRAPH.CENTER),
    "Figure": _Look(before=10, align=WD_ALIGN_PARAGRAPH.CENTER, with_next=True),
    "Warning": _Look(after=4, colour="7A3E00", single_spaced=False),
    "Table Text": _Look(TABLE_POINTS, 1, 1, align=WD_ALIGN_PARAGRAPH.LEFT),
    "Table Number": _Look(TABLE_POINTS, 1, 1, align=WD_ALIGN_PARAGRAPH.RIGHT),
    "Table Note": _Look(8.5, 2, 1, colour=_GREY),
    "Title Block": _Look(None, 2, 2, align=WD_ALIGN_PARAGRAPH.LEFT),
}
_CUSTOM_STYLES = {"Equation", "Figure", "Warning", "Table Text", "Table Number", "Table Note", "Title Block"}


def define_styles(document: Document, width: Length) -> None:
    added = {name: _add(document, name, look) for name, look in _LOOKS.items() if name not in document.styles}
    if "Normal" in added:
        added["Normal"].font.name = "Calibri"
        added["Normal"].element.set(qn("w:default"), "1")
    for name in added.keys() & {"toc 1", "toc 2"}:
        stops = added[name].paragraph_format.tab_stops
        stops.add_tab_stop(Pt(_LOOKS[name].indent))
        stops.add_tab_stop(width, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    headings = [document.styles[name] for name in ("Heading 1", "Heading 2")]
    for level, heading in enumerate(headings):
        if heading.name in added:
            heading.element.pPr.append(element("w:outlineLvl", val=level))
            heading.next_paragraph_style = document.styles["Normal"]
    if not headings[0].element.xpath("w:pPr/w:numPr"):
        _number(document, headings, "decimal", ["%1", "%1.%2"], Pt(32))
    for name, mark in (("List Bullet", "•"), ("Warning", "!")):
        if name in added:
            _number(document, [added[name]], "bullet", [mark], Pt(14))
    if TABLE not in document.styles:
        document.styles.add_style(TABLE, WD_STYLE_TYPE.TABLE).element.extend(_table_style())


def set_language(document: Document, locale: Locale) -> None:
    """So that the spelling checker does not underline every word."""
    properties = document.styles["Normal"].element.get_or_add_rPr()
    properties.remove_all("w:lang")
    tag = element(
        "w:lang", val="en-GB" if locale.language == "en" else "es-MX" if locale.country == "mexico" else "es-ES"
    )
    properties.insert_element_before(tag, "w:eastAsianLayout", "w:specVanish", "w:oMath")


def _add(document: Document, name: str, look: _Look) -> ParagraphStyle:
    style = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name not in _CUSTOM_STYLES)
    if name != "Normal":
        style.base_style = document.styles["Normal"]
    style.quick_style = True
    style.font.size, style.font.bold = Pt(look.size) if look.size else None, look.bold
    if look.colour:
        style.font.color.rgb = RGBColor.from_string(look.colour)
    layout = style.paragraph_format
    layout.space_before, layout.space_after = Pt(look.before), Pt(look.after)
    layout.alignment, layout.keep_with_next, layout.widow_control = look.align, look.with_next, True
    layout.line_spacing = 1.0 if look.single_spaced else 1.08
    if look.indent or name.startswith("Table"):
        layout.left_indent, layout.first_line_indent = Pt(look.indent), Pt(-look.hanging)
    return style


def _numbering(document: Document) -> Element:
    try:
        return cast(NumberingPart, document.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING)).element
    except KeyError:
        name = PackURI("/word/numbering.xml")
        part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, element("w:numbering"), document.part.package)
        document.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return part.element


def _number(document: Document, styles: list[ParagraphStyle], kind: str, marks: list[str], indent: Length) -> None:
    """Make the styles the levels of a list, so that Word renumbers them as the engineer edits."""
    numbering = _numbering(document)
    identity = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    levels = [
        element(
            "w:lvl",
            element("w:start", val=1),
            element("w:numFmt", val=kind),
            element("w:pStyle", val=style.style_id),
            element("w:lvlText", val=mark),
            element("w:lvlJc", val="left"),
            element("w:pPr", element("w:ind", left=indent.twips, hanging=indent.twips)),
            ilvl=level,
        )
        for level, (style, mark) in enumerate(zip(styles, marks, strict=True))
    ]
    definition = element(
        "w:abstractNum", element("w:multiLevelType", val="multilevel"), *levels, abstractNumId=identity
    )
    numbering.insert_element_before(definition, "w:num", "w:numIdMacAtCleanup")
    instance = numbering.add_num(identity)
    for level, style in enumerate(styles):
        link = style.element.get_or_add_pPr().get_or_add_numPr()
        link.get_or_add_ilvl().val, link.get_or_add_numId().val = level, instance.numId


def _table_style() -> list[Element]:
    def rule(side: str, eighths: int, colour: str) -> Element:
        return element(f"w:{side}", val="single", sz=eighths, space=0, color=colour)

    margins = (element(f"w:{side}", w=CELL_MARGIN.twips, type="dxa") for side in ("left", "right"))
    rules = element("w:tblBorders", rule("top", 8, _INK), rule("bottom", 8, _INK), rule("insideH", 2, "C8C8C8"))
    shade = element("w:shd", val="clear", color="auto", fill="E4EAF2")
    header = element("w:tcPr", element("w:tcBorders", rule("bottom", 6, _INK)), shade)
    return [
        element("w:tblPr", rules, element("w:tblCellMar", *margins)),
        element("w:tblStylePr", element("w:rPr", element("w:b")), header, type="firstRow"),
    ]
