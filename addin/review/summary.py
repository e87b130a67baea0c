"""The first sheet: whether everything agrees, what is recomputed and what is given."""

from collections.abc import Mapping, Sequence

import numpy as np

from addin.model.quantities import COUNT
from addin.model.report import Report
from addin.review.layout import COLUMNS, Entry, Role, Section, Sheet
from addin.review.review import Review
from addin.review.terms import IF, SUM, term_of
from calc import __version__
from calc.messages import Text, in_a_row


def summary_sheet(
    sheet: Sheet, review: Review, names: Mapping[Sheet, str], reports: Sequence[Report], source: str
) -> None:
    head = sheet.section()
    if subtitle := reports[0].subtitle:
        head.say(subtitle, Role.CONCLUSION)
    head.say(
        Text(
            "This workbook repeats the main calculations of {file} in ordinary formulas, and sets Riada's value beside "
            "each result. It has no macros and needs no add-in. Change a yellow cell, and all that depends on it is "
            "recalculated, while Riada's values stay as they were.",
            file=source,
        )
    )
    if limits := _distinct([limit for other in review.sheets for limit in other.limits]):
        sheet.section(Text("Where a change stops"), *limits)
    _legend(sheet.section(Text("How to read the cells")))
    listed = sheet.section(Text("What each sheet recomputes"))
    labels = [
        Text("{sheet}: {subject}", sheet=names[other], subject=other.subject) if other.subject else names[other]
        for other in review.sheets
    ]
    table = listed.table(len(review.sheets))
    table.column(Text("Sheet"), contents=labels, role=Role.LABEL, span=2)
    for title, span, sentences in (
        (Text("Recomputed by formula"), 4, [other.recomputed for other in review.sheets]),
        (Text("Given values"), 3, [other.given for other in review.sheets]),
    ):
        table.column(title, contents=map(_joined, sentences), role=Role.LABEL, span=span)
    totals = [sum(np.count_nonzero(~np.isnan(flags.value)) for flags in other.agreements) for other in review.sheets]
    compared = table.column(Text("Results compared"), COUNT, map(int, totals))
    differing = table.column(Text("Results that differ"), COUNT, role=Role.RESULT)
    for other, count in zip(review.sheets, compared, strict=True):
        differing.append(count - SUM(*other.agreements) if other.agreements else 0)
    agree = Text("All {count} results agree with Riada's, within their tolerances.", count=int(sum(totals)))
    differ = Text(
        "Some results differ from Riada's, as they should if a cell was changed. The table below tells where."
    )
    say = review.locale.say
    head.say(IF(SUM(differing.all).equals(0), term_of(say(agree)), term_of(say(differ))), Role.VERDICT)
    sheet.section(
        Text("What is not recomputed"),
        Text(
            "Agreement shows that the arithmetic is right. It does not show that the data or the methods suit this "
            "site, so read the warnings in the study too. Only the steps in the table above are repeated here. "
            "Confidence limits, simulations and the extraction of annual maxima from a daily record are not."
        ),
        *_distinct(review.omissions),
    )
    runs = sheet.section(Text("The run under review"))
    for report in reports:
        runs.say(report.study_title, Role.CONCLUSION)
        for verdict in report.findings.verdicts[:1]:
            runs.say(Text("Riada concluded: {verdict}", verdict=verdict))
        runs.say(
            Text("Riada {version}. Digest of the inputs: {digest}.", version=__version__, digest=report.digest),
            Role.NOTE,
        )


def _distinct(sentences: Sequence[Text]) -> list[Text]:
    return list({str(sentence): sentence for sentence in sentences}.values())


def _joined(sentences: Sequence[Text]) -> Text | str:
    return in_a_row(_distinct(sentences)) if sentences else "–"


def _legend(section: Section) -> None:
    for role, name, meaning in (
        (Role.DATUM, Text("Input"), Text("An input of the study. You may change it.")),
        (
            Role.GIVEN,
            Text("Given"),
            Text(
                "A result of Riada's that formulas cannot repeat. It does not change with the data, but the later "
                "steps are computed from it."
            ),
        ),
        (Role.RESULT, Text("Formula"), Text("A formula. Results that are compared with Riada's are in bold.")),
        (Role.RIADA, "Riada", Text("Riada's value for the original data, or the tolerance of a comparison.")),
    ):
        row = section.rows()
        section.put(Entry(row, 0, name, role))
        section.put(Entry(row, 1, meaning, Role.LABEL, span=COLUMNS - 1))
