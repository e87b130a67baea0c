"""What an annex holds, read back from the document."""

import io
import re
import zipfile
from collections import Counter
from dataclasses import replace
from datetime import date

import docx
import numpy as np
import pytest
from docx.shared import Cm, Pt
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from addin.model import outline
from addin.model.quantities import COUNT, FLOW, LEVEL, YEAR, YEARS
from addin.model.report import Axis, Chart, Column, Equation, Heading, Series, Table, fact, under
from addin.model.wording import Locale
from addin.outputs.annex.figures import figure_of
from addin.outputs.annex.tables import pieces_of
from calc.messages import Text
from calc.units import Units
from tests.support.reports import AWKWARD_NAMES, captioned_tables, document_of, report_of, styled

TABLE = Table("t", Text("Levels"), [Column("t", "T", [10, 1000], YEARS), Column("q", "Q", [999.5, np.nan], FLOW)])


def chart_of(*series, x=None, **options):
    return Chart(Text("Chart"), x or Axis("x"), Axis("Flow", FLOW), series, **options)


def test_tables_and_figures_are_numbered_across_studies_and_carry_their_units():
    report = report_of(checks=[TABLE, chart_of(Series("a", [1, 2], [3, 4]))], warnings=[Text("Mind this.")])
    other = report_of(
        checks=[replace(TABLE, title=Text("Flows")), chart_of(Series("a", [1, 2], [3, 5]))],
        warnings=[Text("Mind this.")],
    )
    document = document_of(report, other)
    assert styled(document, "Caption")[:4] == [
        "Table 1. Levels",
        "Figure 1. Chart",
        "Table 2. Flows",
        "Figure 2. Chart",
    ]
    assert [caption[:9] for caption in styled(document, "Caption")[4:]] == ["Table A.1", "Table A.2"]
    assert next(captioned_tables(document))[2] == [["T (years)", "Q (m³/s)"], ["10", "999.5"]]
    assert styled(document, "Table Note")[0] == "The rows in which “T” is 1,000 have no value, and are left out."
    assert styled(document, "Warning").count("Mind this.") == 1
    assert all(table._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for table in document.tables[1:])
    assert {table.style.name for table in document.tables} == {"Riada Table"}
    listed = [line.split("\t")[-2] for line in _contents(document)]
    assert listed == [p.text for p in document.paragraphs if p.style.name in ("Heading 1", "Heading 2")]


def test_items_go_to_their_chapters_in_the_order_of_the_outline():
    method = [
        *under(outline.LEVELS, [Heading(Text("Alone")), Text("It is routed.")]),
        *under(outline.VOLUMES, [Text("It has a volume.")]),
        *under(outline.PEAKS, [Text("It has a peak.")]),
    ]
    document = document_of(report_of(method=method))
    assert styled(document, "Heading 1")[:6] == [
        "Summary",
        "Purpose and scope",
        "The site",
        "Frequency analysis",
        "Flood routing",
        "Conclusions and recommendations",
    ]
    # A chapter of one section has no heading for it, nor a section of one step.
    assert styled(document, "Heading 2") == ["Peak flows", "Flood volumes", "Conclusions", "Recommendations"]
    assert not styled(document, "Heading 3")
    assert said_in(document) == ["It has a peak.", "It has a volume.", "It is routed."]


def said_in(document):
    return [line for line in styled(document, "Normal") if line.startswith(("It ", "What this"))]


def test_a_sentence_introduces_each_table_and_figure_by_a_reference_to_its_caption():
    long = Table(None, Text("Long"), [Column("n", "n", range(40), COUNT)], intro=Text("It is in {exhibit}."))
    chart = chart_of(Series("a", [1, 2], [3, 4]), intro=Text("It is drawn in {exhibit}, too."))
    document = document_of(*[report_of(data=[long], checks=[chart])] * 2)
    assert [caption for caption in styled(document, "Caption") if "Record" not in caption] == [
        "Figure 1. Chart",
        "Table B.1. Long",
    ]
    assert said_in(document) == ["It is in Table B.1.", "It is drawn in Figure 1, too."]
    fields = document.element.xpath(".//w:instrText[starts-with(., ' REF')]/text()")
    assert {field.split()[1] for field in fields} <= set(document.element.xpath(".//w:bookmarkStart/@w:name"))


def test_what_two_studies_share_is_stated_once():
    def report(years):
        flood = Text("It gives {years} years.", years=years)
        return report_of(method=under(outline.ROUTING, [Text("It is routed."), Equation("Q = 1"), flood]))

    same, other = document_of(report(100), report(100)), document_of(report(100), report(500))
    assert said_in(same) == ["It is routed.", "It gives 100 years."]
    assert said_in(other)[2:] == ["What this study shares with the one above is not repeated.", "It gives 500 years."]
    assert len(styled(same, "Equation")) == len(styled(other, "Equation")) == 1


def test_a_table_that_another_study_gives_in_full_is_left_out():
    part = replace(TABLE, title=Text("Part"), columns=TABLE.columns[:1])
    reports = report_of(checks=[part]), replace(report_of(checks=[TABLE]), study_title=Text("Other"))
    assert styled(document_of(*reports), "Caption")[:2] == ["Table 1. Levels", "Table A.1. Study: Record"]


def test_a_flood_is_worked_once_and_whole():
    reports = [report_of(worked=[Text("It peaks."), Text("It falls."), Equation(f"Q = {peak}")]) for peak in (1, 1, 2)]
    assert said_in(document_of(*reports)) == ["It peaks.", "It falls."] * 2


def test_the_engineers_own_text_takes_the_place_that_is_marked_for_it():
    def prompts(document):
        return [p.text for p in document.paragraphs if p.runs and p.runs[0].font.highlight_color]

    assert [prompt.split("“")[1][:10] for prompt in prompts(document_of(report_of()))] == [
        "annex purp",
        "annex site",
        "annex conc",
    ]
    written = document_of(replace(report_of(), engineers_text={"annex_site": ["It is {steep}.", "It is =wet."]}))
    assert (len(prompts(written)), said_in(written)) == (2, ["It is {steep}.", "It is =wet."])


def test_spanish_has_its_own_dates_and_conjunctions():
    said = Text("It fell on {days}.", days=["1965-03-14", "1970-01-02"])
    report = report_of(Locale("es"), method=[said], references=["Rao, A. R. and Hamed, K. H. (2000). Floods and rain."])
    assert said_in(document := document_of(report)) == ["It fell on 14/03/1965 y 02/01/1970."]
    assert styled(document, "Bibliography") == ["Rao, A. R. y Hamed, K. H. (2000). Floods and rain."]
    assert document.tables[0].cell(3, 1).text == f"{date.today():%d/%m/%Y}"


def _contents(document):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name.startswith("toc")]


def test_the_record_gives_settings_unrounded():
    record = [fact("level", "Level", 1107.146, LEVEL), fact("seed", "Seed", 2**53, YEAR)]
    rows = list(captioned_tables(document_of(report_of(record=record))))[-1][2]
    assert [row[1] for row in rows[2:]] == ["1,107.146", "9007199254740992"]


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "x" * 300])
def test_the_users_text_stays_text(name):
    table = Table(None, Text("Names"), [Column("name", name, [name])])
    chart = chart_of(Series(name, [1, 2], [1, 2]), Series("b", [1, 2], [2, 1]))
    document = document_of(report_of(dam=name, data=[table, chart], verdicts=[Text("{name}", name=name)]))
    assert styled(document, "Subtitle") == styled(document, "List Bullet") == [name]
    assert next(captioned_tables(document))[2] == [[name], [name]]
    assert document.tables[0].cell(1, 1).text == name


def test_a_character_that_xml_cannot_hold_is_marked():
    assert styled(document_of(report_of(dam="a\x01b")), "Subtitle") == ["a\ufffdb"]


@given(st.integers(1, 25), st.integers(1, 70))
def test_folding_and_splitting_a_table_loses_no_cell(width, length):
    columns = [Column(str(c), f"c{c}", range(100 * c, 100 * c + length), YEAR) for c in range(width)]
    pieces = pieces_of(Table(None, Text("Any"), columns), Units.SI, Locale(), 460)
    printed = {}
    for piece in pieces:
        assert sum(strip.least for strip in piece) <= 460
        by_header = {}
        for strip in piece:
            by_header.setdefault(strip.header, []).extend(int(cell) for cell in strip.cells if cell)
        assert "c0" in by_header
        printed |= by_header
    assert printed == {column.title: column.values for column in columns}


def test_a_gumbel_distribution_is_straight_on_the_probability_paper():
    years = np.array([1.1, 2, 10, 100, 10_000])
    flows = 100 - 30 * np.log(-np.log(1 - 1 / years))
    chart = chart_of(Series("", years, flows), x=Axis("T", YEARS, "return_period"))
    plot = figure_of(chart, Units.US, Locale("es", ","), 6).axes[0]
    x, y = plot.lines[0].get_data()
    assert np.diff(y) / np.diff(x) == pytest.approx(30)
    ticks = {label.get_text(): label.get_position()[0] for label in plot.get_xticklabels()}
    assert [ticks["100"], ticks["10\xa0000"]] == pytest.approx(x[-2:])
    assert (plot.get_xlabel(), plot.get_ylabel()) == ("T (años)", "Flow (cfs)")


def test_lines_differ_without_colour_or_are_labelled():
    series = [Series(f"T = {n}", [1, 2, 3], [n, n + 1, n + 1.5]) for n in range(6)]
    lines = figure_of(chart_of(*series), Units.SI, Locale(), 6).axes[0].lines
    assert max(Counter((line.get_marker(), line.get_linestyle()) for line in lines).values()) == 1
    labels = figure_of(chart_of(*series, label_lines=True), Units.SI, Locale(), 6).axes[0].texts
    assert sorted(label.get_text() for label in labels) == [line.name for line in series]
    boxes = [label.get_window_extent() for label in labels]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 6


def test_empty_charts_and_tables_take_no_number():
    empty = Table(None, Text("Empty"), [Column("n", "n", [], COUNT)])
    document = document_of(report_of(results=[empty, chart_of(Series("a", [1], [np.nan]))]))
    assert styled(document, "Caption") == ["Table A.1. Record"]
    assert not [line for line in styled(document, "Normal") if line.startswith("See")]


@pytest.mark.parametrize("kind", ["document", "template"])
def test_a_firms_styles_header_and_logo_are_kept_and_its_sample_text_is_not(kind, tmp_path):
    firm, logo = docx.Document(), io.BytesIO()
    Image.new("RGB", (8, 8)).save(logo, "png")
    firm.styles["Heading 1"].font.name, firm.styles["Heading 1"].font.size = "Georgia", Pt(21)
    firm.styles["Caption"].delete()
    firm.sections[0].header.paragraphs[0].add_run("Presas S.A.").add_picture(logo)
    firm.add_picture(logo)
    firm.add_paragraph("Sample text")
    firm.add_section().left_margin = Cm(6)
    firm.part.drop_rel(next(key for key, link in firm.part.rels.items() if link.reltype.endswith("numbering")))
    firm.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(tmp_path / "firm", "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"document(?=\.main\+)", kind.encode(), source.read(name)))

    report = report_of(data=[TABLE, chart_of(Series("a", [1, 2], [3, 4]))])
    document = document_of(report, template=tmp_path / "firm")
    (page,) = document.sections
    assert (document.styles["Heading 1"].font.name, document.styles["Heading 1"].font.size) == ("Georgia", Pt(21))
    assert page.header.paragraphs[0].text == "Presas S.A."
    assert page.header._element.xpath(".//pic:pic")
    assert "Sample text" not in styled(document, "Normal")
    assert "Table 1. Levels" in styled(document, "Caption")
    width = page.page_width - page.left_margin - page.right_margin
    assert [shape.width for shape in document.inline_shapes][1:] == [width]
