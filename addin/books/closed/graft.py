"""Move a sheet that XlsxWriter has drawn into the engineer's workbook, with its formats and charts."""

from copy import deepcopy

from lxml import etree

from addin.books.area import Area
from addin.books.closed.package import (
    MAIN,
    RELATIONSHIP_ID,
    Element,
    Package,
    child_in_order,
    insert_in_order,
)
from addin.books.closed.worksheet import ELEMENT_ORDER
from addin.books.plan import CHART_NAME, SheetPlan
from addin.books.xlsx import workbook_of

_REPLACED = [
    "sheetPr",
    "dimension",
    "sheetFormatPr",
    "cols",
    "sheetData",
    "mergeCells",
    "printOptions",
    "pageMargins",
    "pageSetup",
    "headerFooter",
    "rowBreaks",
    "colBreaks",
]
_STYLE_ORDER = ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"]
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"
_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}chart"
_FIRST_CUSTOM_FORMAT = 164
_STYLES = "xl/styles.xml"  # openpyxl looks for it by this name alone.
_DRAWN_SHEET = "xl/worksheets/sheet1.xml"


def graft(plan: SheetPlan, package: Package, workbook: str, part: str, dates_from_1904: bool) -> None:
    """Comments, pictures and charts that the engineer has put on the sheet stay."""
    drawn = Package(workbook_of([plan], dates_from_1904=dates_from_1904))
    source, target = drawn.xml(_DRAWN_SHEET), package.edit(part)
    if not package.parts_of_kind(workbook, "styles"):
        name = "xl/styles{}.xml" if package.named(_STYLES) in package.parts else _STYLES
        package.add(workbook, "styles", name, "spreadsheetml.styles", drawn.parts[_STYLES])
    styles = _import_styles(drawn.xml(_STYLES), package.edit(package.parts_of_kind(workbook, "styles")[0]))
    strings = list(drawn.xml("xl/sharedStrings.xml")) if "xl/sharedStrings.xml" in drawn.parts else []
    for cell in source.iter(MAIN + "c"):
        if cell.get("s"):
            cell.set("s", styles[int(cell.get("s"))])
        if cell.get("t") == "s":  # Inline, so that the workbook's own strings stay untouched.
            text = deepcopy(strings[int(cell[0].text)])
            text.tag = MAIN + "is"
            cell[:] = [text]
            cell.set("t", "inlineStr")

    if target.find(MAIN + "sheetViews") is None:
        views = insert_in_order(target, source.find(MAIN + "sheetViews"), ELEMENT_ORDER)
        views[0].attrib.pop("tabSelected", None)  # Two selected sheets would be edited together.
    for name in (*_REPLACED, *["dataValidations"] * bool(plan.validations)):
        old, new = target.find(MAIN + name), source.find(MAIN + name)
        if old is not None:
            target.remove(old)
            if old.get(RELATIONSHIP_ID):
                package.unlink(part, old.get(RELATIONSHIP_ID))
        if new is not None:
            if old is not None and old.get("codeName"):
                new.set("codeName", old.get("codeName"))  # A VBA project knows the sheet by it.
            # Moving a large element between trees at once takes lxml quadratic time.
            insert_in_order(target, etree.Element(new.tag, new.attrib), ELEMENT_ORDER).extend(list(new))
    _replace_charts(plan, drawn, package, part)


def _import_styles(source: Element, target: Element) -> list[str]:
    """The target's index for each of the source's cell formats, reusing those it has."""
    known: dict[str, dict[object, int]] = {}

    def index_of(kind: str, entry: Element) -> str:
        entries = child_in_order(target, kind, _STYLE_ORDER)
        if kind not in known:
            existing = list(entries.iterchildren("*"))
            known[kind] = {_identity(old): index for index, old in enumerate(existing)}
        if (identity := _identity(entry)) not in known[kind]:
            known[kind][identity] = len(list(entries.iterchildren("*")))
            entries.append(deepcopy(entry))
            entries.set("count", str(known[kind][identity] + 1))
        return str(known[kind][identity])

    def format_id(code: str) -> str:
        formats = child_in_order(target, "numFmts", _STYLE_ORDER)
        ids = {old.get("formatCode"): old.get("numFmtId") for old in formats.iterchildren("*")}
        if code not in ids:
            taken = (int(old.get("numFmtId")) for old in target.iter(MAIN + "numFmt"))
            ids[code] = str(max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1)
            etree.SubElement(formats, MAIN + "numFmt", numFmtId=ids[code], formatCode=code)
            formats.set("count", str(len(formats)))
        return ids[code]

    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in source.iter(MAIN + "numFmt")}
    indices = ["0"]
    for style in source.find(MAIN + "cellXfs")[1:]:
        for kind in ("font", "fill", "border"):
            entry = source.find(f"{MAIN}{kind}s")[int(style.get(f"{kind}Id"))]
            style.set(f"{kind}Id", index_of(f"{kind}s", entry))
        if style.get("numFmtId") in codes:
            style.set("numFmtId", format_id(codes[style.get("numFmtId")]))
        indices.append(index_of("cellXfs", style))
    return indices


def _identity(element: Element) -> object:
    return element.tag, frozenset(element.items()), tuple(map(_identity, element.iterchildren("*")))


def _plots_our_points(plan: SheetPlan, chart: Element) -> bool:
    """Some programs rename charts when they save. Ours draw only on the points beside the page."""
    rows = {series.row for planned in plan.charts for series in planned.series}
    areas = [Area.parse(reference.text or "") for reference in chart.iter("{*}f")]
    page_edge = plan.printed[1] if plan.printed else 0
    return bool(areas) and all(area and area.top in rows and area.left > page_edge for area in areas)


def _replace_charts(plan: SheetPlan, drawn: Package, package: Package, part: str) -> None:
    sources = drawn.parts_of_kind(_DRAWN_SHEET, "drawing")
    if not package.parts_of_kind(part, "drawing"):
        if not sources:
            return
        empty = drawn.xml(sources[0])
        data = etree.tostring(etree.Element(empty.tag, nsmap=empty.nsmap))
        link_id, _ = package.add(part, "drawing", "xl/drawings/drawing{}.xml", "drawing", data)
        insert_in_order(package.edit(part), etree.Element(MAIN + "drawing", {RELATIONSHIP_ID: link_id}), ELEMENT_ORDER)
    drawing_part = package.parts_of_kind(part, "drawing")[0]
    drawing = package.edit(drawing_part)
    for anchor in list(drawing):
        label, chart = anchor.find(f".//{_DRAWING}cNvPr"), anchor.find(f".//{_CHART}")
        if chart is None or label is None:
            continue
        chart_part = {link_id: target for link_id, _, target in package.related(drawing_part)}[
            chart.get(RELATIONSHIP_ID)
        ]
        if label.get("name", "").startswith(CHART_NAME) or _plots_our_points(plan, package.xml(chart_part)):
            drawing.remove(anchor)
            package.unlink(drawing_part, chart.get(RELATIONSHIP_ID))
    for source in sources:
        charts = {link_id: target for link_id, _, target in drawn.related(source)}
        for anchor in list(drawn.xml(source)):
            chart = anchor.find(f".//{_CHART}")
            data = with_defaults_stated(drawn.parts[charts[chart.get(RELATIONSHIP_ID)]])
            link_id, _ = package.add(drawing_part, "chart", "xl/charts/chart{}.xml", "drawingml.chart", data)
            chart.set(RELATIONSHIP_ID, link_id)
            last = max((int(label.get("id")) for label in drawing.iter(_DRAWING + "cNvPr")), default=1)
            anchor.find(f".//{_DRAWING}cNvPr").set("id", str(last + 1))
            drawing.append(anchor)


# XlsxWriter omits from a chart what Excel 2007 assumed. In a workbook from any other program, the same silence means
# smoothed lines, every label, and hidden rows left out, so these defaults are stated.
_NAMESPACE = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
# Each element's children in the schema's order, from the first that needs a value.
_CHILDREN = {
    "chartSpace": "roundedCorners=0 style chart",
    "chart": "autoTitleDeleted=0 plotArea legend plotVisOnly=0 dispBlanksAs=gap",
    "title": "overlay=0 spPr txPr",
    "legend": "overlay=0 spPr txPr",
    "scatterChart": "varyColors=0 ser axId",
    "ser": "smooth=0",
    "dLbls": "showLegendKey=0 showVal=0 showCatName=0 showSerName=0 showPercent=0 showBubbleSize=0",
    "valAx": "delete=0 axPos majorGridlines title numFmt majorTickMark=out minorTickMark=none tickLblPos spPr "
    "txPr crossAx",
}


def with_defaults_stated(chart: bytes) -> bytes:
    root = etree.fromstring(chart)
    for name, children in _CHILDREN.items():
        for parent in list(root.iter(_NAMESPACE + name)):
            position = len(parent)
            for child, _, value in (pair.partition("=") for pair in reversed(children.split())):
                if (found := parent.find(_NAMESPACE + child)) is not None:
                    position = parent.index(found)
                elif value:
                    parent.insert(position, parent.makeelement(_NAMESPACE + child, val=value))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
