"""What an annex says, and in what order."""

import io
import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime

from docx.document import Document
from docx.enum.text import WD_COLOR_INDEX
from docx.shared import Cm, Emu, Pt
from docx.text.paragraph import Paragraph

from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.report import Chart, Equation, Heading, Item, Report, Table, topic_of
from addin.model.warning_ranking import ranked, under_rank
from addin.model.wording import Label, PrintedLocale
from addin.outputs.annex import placing, tables
from addin.outputs.annex.base import add_margins, text_width
from addin.outputs.annex.contents import Contents
from addin.outputs.annex.equations import word_equations
from addin.outputs.annex.figures import picture_of
from addin.outputs.annex.markup import add_field, element, legible
from addin.outputs.annex.sections import is_in_its_section, is_repetition, sections_of
from addin.outputs.annex.styles import set_language
from addin.studies.models import general
from calc import __version__
from calc.messages import Rank, Text, in_a_row, parts_of
from calc.work import Progress

_TITLE = Text("Hydrology annex")
_TABLE = Text("Table")
_DATA_APPENDIX = "B"
_WIDEST_FIGURE = Cm(16.5)
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÁÉÍÓÚ])")
_NUMBER_MARK = "\ue000"  # Of private use, so that no sentence holds it.


def _bookmark(number: str) -> str:
    return "_Ref_" + re.sub(r"\W", "_", number)


class Annex:
    """The reports come from one workbook, so they share their title block, units and locale."""

    def __init__(self, document: Document, reports: Sequence[Report], workbook: str, progress: Progress) -> None:
        self._document, self._units, self._locale = document, reports[0].units, PrintedLocale.of(reports[0].locale)
        self._captions: Counter[str] = Counter()
        self._printed: dict[Hashable, str] = {}
        self._introduced: set[tuple[str, str]] = set()
        self._set_aside: list[Table] = []
        self._unprinted: list[Text] = []
        self._follows_table, self._series = False, ""
        set_language(document, self._locale)
        self._cover(reports[0], workbook)
        self._contents = Contents(document, self._locale.say(Text("Contents")))
        sections = sections_of(reports)
        chapters = {Chapter.PURPOSE, Chapter.DAM, *(topic.chapter for topic in sections)} - {Chapter.CONCLUSIONS}
        self._summary(reports, conclusions=len(chapters) + 2)
        for index, chapter in enumerate(chapter for chapter in Chapter if chapter in chapters):
            progress(index / len(chapters))
            self._chapter(chapter, {t: items for t, items in sections.items() if t.chapter is chapter}, reports[0])
        self._conclusions(reports, sections.get(outline.RECOMMENDATIONS, ()))
        self._back_matter(reports)

    def draft(self) -> bytes:
        """For a word processor to lay out, which fills in the pages of the contents."""
        buffer = io.BytesIO()
        self._document.save(buffer)
        return buffer.getvalue()

    def finished(self, pages: Mapping[str, int]) -> bytes:
        self._contents.finish(pages)
        return self.draft()

    def _paragraph(self, text: Text | str, style: str = "Normal") -> Paragraph:
        paragraph = self._document.add_paragraph(legible(self._locale.say(text)), style)
        if self._follows_table and style in ("Normal", "Equation", "Caption"):
            paragraph.paragraph_format.space_before = Pt(10)
        self._follows_table = False
        return paragraph

    def _heading(self, title: Text, level: int, *, on_new_page: bool = False) -> None:
        self._follows_table = False
        self._contents.heading(self._locale.say(title), level).paragraph_format.page_break_before = on_new_page or None

    def _cover(self, report: Report, workbook: str) -> None:
        say, block = self._locale.say, {"date": date.today().isoformat(), **report.title_block}
        block["date"] = self._locale.dated(block["date"])
        self._paragraph(_TITLE, "Title")
        self._paragraph(report.subtitle, "Subtitle")
        pairs = [(say(setting.title), block.get(setting.name, "")) for setting in general.TITLE_BLOCK]
        source = Text("Riada {version}, from the workbook {name}", version=__version__, name=workbook)
        pairs += [(say(Text("Calculated with")), say(source)), (say(Text("Signature")), "\n\n")]
        tables.add_title_block(self._document, pairs)

        title = " · ".join(filter(None, [say(_TITLE), report.subtitle]))
        revision = f"{say(general.REVISION.title)} {block['revision']}" if "revision" in block else ""
        add_margins(self._document, title, " · ".join(filter(None, [block["date"], revision])))
        about = self._document.core_properties
        about.title, about.author = legible(title)[:255], legible(block.get("author", ""))[:255]
        about.last_modified_by, about.comments, about.language = "", f"Riada {__version__}", self._locale.language
        about.created = about.modified = datetime.now(UTC)

    def _summary(self, reports: Sequence[Report], conclusions: int) -> None:
        self._heading(Text("Summary"), 1, on_new_page=True)
        for report in reports:
            findings = report.findings
            if len(reports) > 1:
                self._heading(report.study_title, 2)
            for headline, *details in map(placing.paragraphs_of, findings.verdicts[:1]):
                first, *rest = _SENTENCE_END.split(legible(self._locale.say(headline)), maxsplit=1)
                paragraph = self._paragraph(first, "Warning" if findings.is_blocked else "Normal")
                paragraph.runs[0].bold = True
                paragraph.add_run("".join(f" {words}" for words in rest))
                self._items(details)
            if not findings.opening and (others := [said for said in findings.verdicts[1:] if not topic_of(said)]):
                self._paragraph(in_a_row(others))
            if any(warning.rank is not Rank.NOTE for warning in findings.warnings):
                pointer = Text(
                    "Chapter {chapter} lists what must be settled before these results are adopted.",
                    chapter=conclusions,
                )
                self._paragraph(pointer, "Warning")
            self._items(findings.opening or placing.highlights(findings.results))
        # Its chapter prints a table again, so that the reader need not turn back to it.
        self._printed = {content: number for content, number in self._printed.items() if not self._is_table(number)}

    def _is_table(self, number: str) -> bool:
        return number.startswith(self._locale.say(_TABLE)) and "." not in number

    def _chapter(self, chapter: Chapter, sections: Mapping[Topic, Sequence[Item]], report: Report) -> None:
        is_site = chapter is Chapter.DAM and not sections
        self._heading(Text("The site") if is_site else chapter.value, 1)
        self._engineers_text(chapter, report)
        for topic, items in sections.items():
            if len(sections) > 1:
                self._heading(topic.title, 2)
            self._items(items, is_data=chapter in (Chapter.DAM, Chapter.DATA))
        if chapter is Chapter.PURPOSE:
            self._paragraph(
                Text(
                    "The calculations were made with Riada {version}. Appendix A lists the settings with which a "
                    "reviewer can repeat them.",
                    version=__version__,
                )
            )

    def _engineers_text(self, chapter: Chapter, report: Report) -> None:
        """Their own words from the workbook, or else a marked place for them."""
        if not (setting := general.ENGINEERS_TEXT.get(chapter)):
            return
        for paragraph in report.engineers_text.get(setting.name, ()):
            self._paragraph(paragraph)
        if setting.name not in report.engineers_text:
            prompt = Text(
                "[To be written by the engineer. {what} Type this text in the workbook's setting “{name}”, so that "
                "each new annex keeps it.]",
                what=setting.help,
                name=Label(setting.name),
            )
            self._paragraph(prompt).runs[0].font.highlight_color = WD_COLOR_INDEX.YELLOW

    def _conclusions(self, reports: Sequence[Report], advised: Sequence[Item]) -> None:
        self._heading(Chapter.CONCLUSIONS.value, 1)
        self._heading(Text("Conclusions"), 2)
        for report in reports:
            if len(reports) > 1:
                self._paragraph(report.study_title, "Heading 3")
            for verdict in (said for said in report.findings.verdicts if not topic_of(said)):
                for paragraph in placing.paragraphs_of(verdict):
                    self._paragraph(paragraph, "List Bullet")
        warnings = ranked(w for report in reports for w in report.findings.warnings if not is_in_its_section(w))
        if pending := [warning for warning in warnings if warning.rank is not Rank.NOTE]:
            self._heading(Text("Matters to settle before the results are adopted"), 2)
            for warning in pending:
                self._paragraph(under_rank(warning) if warning.rank is Rank.BLOCKS else warning, "Warning")
        stated = [item for report in reports for item in report.findings.method]
        if notes := [w for w in warnings if w.rank is Rank.NOTE and not is_repetition(w, stated)]:
            self._heading(Text("Assumptions and limitations"), 2)
            for note in notes:
                self._paragraph(note, "List Bullet")
        self._heading(outline.RECOMMENDATIONS.title, 2)
        advice = dict.fromkeys(said for report in reports for said in report.findings.verdicts if topic_of(said))
        self._items([*advice, *advised])
        self._engineers_text(Chapter.CONCLUSIONS, reports[0])

    def _back_matter(self, reports: Sequence[Report]) -> None:
        if references := {reference for report in reports for reference in report.findings.references}:
            self._heading(Text("References"), 1)
            for reference in sorted(references, key=str.casefold):
                self._paragraph(self._locale.cited(reference), "Bibliography")
        self._appendix("A", Text("Record of the calculation"))
        self._paragraph(
            Text(
                "This appendix lists the version of Riada, the settings and the cells of the workbook that were used, "
                "so that the calculation can be reproduced exactly. The checksum is a code that changes whenever an "
                "input changes. It also appears on the result sheet of the workbook, which allows this annex to be "
                "matched to its calculation."
            )
        )
        if titles := [Text("“{name}”", name=title) for title in dict.fromkeys(self._unprinted)]:
            self._paragraph(
                Text(
                    "The following listings are too long to print, and are on the workbook's sheet of results: "
                    "{titles}.",
                    titles=titles,
                )
            )
        for report in reports:
            record = report.exact_record
            title = Text("{place}: {reason}", place=report.study_title, reason=record.title)
            self._table(replace(record, title=title) if len(reports) > 1 else record)
        if self._set_aside:
            self._appendix(_DATA_APPENDIX, Text("Data and long tables"))
            self._paragraph(Text("This appendix holds the longer tables to which the text refers."))
            for table in self._set_aside:
                self._table(table)

    def _appendix(self, letter: str, title: Text) -> None:
        self._follows_table, self._series = False, letter
        self._contents.appendix(self._locale.say(Text("Appendix {letter}. {title}", letter=letter, title=title)))

    def _items(self, items: Sequence[Item], *, is_data: bool = False) -> None:
        for item, following in zip(items, [*items[1:], None], strict=False):
            if isinstance(item, Heading):
                self._paragraph(item, "Heading 3")
            elif isinstance(item, Text) and len(listed := parts_of(item)) > 1 and str(listed[0]).endswith(":"):
                self._paragraph(listed[0]).paragraph_format.keep_with_next = True
                for entry in listed[1:]:
                    self._paragraph(entry, "List Bullet")
            elif isinstance(item, Text):
                self._paragraph(item).paragraph_format.keep_with_next = isinstance(following, Equation) or None
            elif isinstance(item, Equation):
                for line in word_equations(item.latex, self._locale.decimal_mark):
                    self._paragraph("", "Equation")._p.append(line)
            elif isinstance(item, Chart) or (item.in_annex and item.length):
                self._exhibit(item, is_data=is_data)
        self._unprinted += [
            item.title for item in items if isinstance(item, Table) and item.length and not item.in_annex
        ]

    def _exhibit(self, item: Table | Chart, *, is_data: bool) -> None:
        """Its sentence, and then the table or figure, unless that stands elsewhere."""
        content, sentence = placing.content_of(item, self._locale), self._paragraph("")
        if content not in self._printed:
            table = placing.without_dashes(item, self._locale) if isinstance(item, Table) else None
            if table and placing.is_for_appendix(table, is_data=is_data):
                self._set_aside.append(table)
                self._printed[content] = f"{self._locale.say(_TABLE)} {_DATA_APPENDIX}.{len(self._set_aside)}"
            else:
                sentence.paragraph_format.keep_with_next = True
                self._printed[content] = self._figure(item) if isinstance(item, Chart) else self._table(table or item)
        number, intro = self._printed[content], item.intro or Text("See {exhibit}.")
        words = legible(self._locale.say(intro.holding(intro.values | {"exhibit": _NUMBER_MARK})))
        if not number or (words, number) in self._introduced:
            sentence._p.getparent().remove(sentence._p)
            return
        self._introduced.add((words, number))
        before, _, after = words.partition(_NUMBER_MARK)
        sentence.add_run(before)
        add_field(sentence, f"REF {_bookmark(number)} \\h", number)
        sentence.add_run(after)

    def _caption(self, kind: Text, title: Text) -> tuple[Paragraph, str]:
        """Each appendix numbers its own. Returns the caption and its number, such as "Table B.2"."""
        label = self._locale.say(kind)
        sequence, prefix = label + self._series, f"{label} {self._series}{'.' * bool(self._series)}"
        self._captions[sequence] += 1
        number, identity = f"{prefix}{self._captions[sequence]}", self._captions.total()
        caption = self._paragraph("", "Caption")
        caption._p.append(element("w:bookmarkStart", id=identity, name=_bookmark(number)))
        caption.add_run(prefix)
        add_field(caption, f"SEQ {sequence} \\* ARABIC", str(self._captions[sequence]))
        caption._p.append(element("w:bookmarkEnd", id=identity))
        caption.add_run(legible(f". {self._locale.say(title)}"))
        return caption, number

    def _table(self, table: Table) -> str:
        pieces = tables.pieces_of(table, self._units, self._locale, text_width(self._document).pt)
        caption, number = self._caption(_TABLE, table.title)
        for piece in pieces:
            if piece is not pieces[0]:
                caption = self._paragraph(Text("{title} (continued)", title=number), "Caption")
            caption.paragraph_format.keep_with_next = True
            tables.add_table(self._document, piece, has_notes=bool(table.notes) and piece is pieces[-1])
        for note in table.notes:
            self._paragraph(note, "Table Note")
        self._follows_table = True
        return number

    def _figure(self, chart: Chart) -> str:
        """Returns no number for a chart with no point to show."""
        width = Emu(min(text_width(self._document), _WIDEST_FIGURE))
        if not (picture := picture_of(chart, self._units, self._locale, width.inches)):
            return ""
        shape = self._paragraph("", "Figure").add_run().add_picture(io.BytesIO(picture), width)
        shape._inline.attrib.update({"distL": "0", "distR": "0"})  # LibreOffice would add a margin.
        shape._inline.docPr.set("descr", legible(self._locale.say(chart.title)))
        caption, number = self._caption(Text("Figure"), chart.title)
        layout = caption.paragraph_format
        layout.space_before, layout.space_after, layout.keep_with_next = Pt(2), Pt(10), False
        return number
