"""The dams of a portfolio, ranked by their verdict, and then by the return period of their admissible level."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from addin.books.xlsx import workbook_of
from addin.model.quantities import COUNT, LEVEL, YEARS, Quantity
from addin.model.report import Column, Table
from addin.model.wording import Locale
from addin.outputs.sheets import look
from addin.outputs.sheets.results import Page
from addin.portfolio.files import SUMMARY_MARK
from addin.portfolio.job import JobResult
from addin.studies import all_studies
from addin.system.saving import read_file, save_file
from calc.messages import Text
from calc.units import Units

_SAFETY_TABLES = ("safety", "stage_safety")
_LEVEL_WITHOUT_UNIT = Quantity(decimals=LEVEL.decimals)
_CONFIDENCES: dict[str | None, Text | str] = {"firm": Text("Conclusive"), "uncertain": Text("Inconclusive"), None: ""}


@dataclass(frozen=True)
class Standing:
    """One dam by one study. ``return_period`` is None where the level lies beyond the study's rarest flood.

    The study ``dam-safety`` gives a ``verdict`` in its place, and the levels and ``margin`` of its governing check.
    """

    book: str
    dam: str
    study: str
    units: str
    admissible_level: float | None
    return_period: float | None
    design_return_period: float | None
    design_level: float | None
    warnings: int
    verdict: str | None = None
    margin: float | None = None
    blocked: bool = False
    confidence: str | None = None

    @property
    def years(self) -> float:
        return math.inf if self.return_period is None else self.return_period

    @property
    def meets(self) -> bool | None:
        if self.verdict:
            return {"pass": True, "fail": False}.get(self.verdict)
        return None if self.design_return_period is None else self.years >= self.design_return_period

    @property
    def exposure(self) -> tuple[int, bool, float]:
        """The least is the most exposed. Verdicts go by their margin, and the others by their return period."""
        dam = 0 if self.meets is False else 1 if self.blocked or self.meets is None else 2
        if not self.verdict:
            return dam, True, self.years
        return dam, False, -math.inf if self.margin is None else self.margin * Units(self.units).metres


def ranking(outcomes: Mapping[str, JobResult]) -> list[Standing]:
    """The most exposed dam first. A workbook's verdict counts, or else the less favourable of its studies."""
    by_book = [list(_standings(book, outcome)) for book, outcome in outcomes.items()]
    counted = (min(book, key=lambda dam: (not dam.verdict, dam.exposure)) for book in by_book if book)
    return sorted(counted, key=lambda dam: dam.exposure)


def _standings(book: str, outcome: JobResult) -> Iterator[Standing]:
    for report in outcome.studies:
        dam = partial(
            Standing,
            book,
            outcome.dam or Path(book).stem,
            report["study"],
            report["units"],
            warnings=len(_warnings(outcome)),
            blocked=any(finding["rank"] == "blocks" for finding in report["findings"]),
        )
        if check := report["tables"].get("verdict_summary"):
            yield dam(
                admissible_level=check["limit"],
                return_period=None,
                design_return_period=check["return_period"],
                design_level=check["level"],
                verdict=check["result"],
                margin=check["margin"],
                confidence=check["confidence"],
            )
        for safety in filter(None, map(report["tables"].get, _SAFETY_TABLES)):
            if safety.get("admissible_level") is not None:
                yield dam(
                    admissible_level=safety["admissible_level"],
                    return_period=safety["return_period"],
                    design_return_period=safety.get("design_return_period"),
                    design_level=safety.get("design_level"),
                )


def _warnings(outcome: JobResult) -> list[str]:
    return list(dict.fromkeys(warning for report in outcome.studies for warning in report["warnings"]))


def verdicts(outcomes: Mapping[str, JobResult], ranked: Sequence[Standing]) -> list[Text]:
    failures = sum(outcome.error is not None for outcome in outcomes.values())
    counts = Text(
        "Workbooks: {count}. Ranked: {ranked}. Not ranked, for lack of an admissible level: {others}. Could not be "
        "run: {failures}.",
        count=len(outcomes),
        ranked=len(ranked),
        others=len(outcomes) - len(ranked) - failures,
        failures=failures,
    )
    short = sum(dam.meets is False for dam in ranked)
    unsettled = sum(dam.confidence == "uncertain" and dam.meets is not None and not dam.blocked for dam in ranked)
    return [
        counts,
        *[Text("Dams that do not comply at their design return period: {count}.", count=short)] * bool(ranked),
        *[Text("Dams whose result is inconclusive with the available data: {count}.", count=unsettled)]
        * bool(unsettled),
    ]


def ranking_table(ranked: Sequence[Standing]) -> Table:
    beyond = Text("not reached")
    columns = [
        *_leading_columns(ranked),
        Column(
            "return_period",
            Text("Return period"),
            [None if dam.verdict else dam.return_period or beyond for dam in ranked],
            YEARS,
        ),
        Column("design_return_period", Text("Design return period"), _each(ranked, "design_return_period"), YEARS),
        Column("meets", Text("Complies"), [Text("not fit to sign") if dam.blocked else dam.meets for dam in ranked]),
        Column("warnings", Text("Warnings"), _each(ranked, "warnings"), COUNT),
        Column("book", Text("Workbook"), _each(ranked, "book")),
    ]
    if any(dam.verdict for dam in ranked):
        margins = [None if dam.margin is None else dam.margin * Units(dam.units).metres for dam in ranked]
        columns.insert(-2, Column("margin", Text("Margin"), margins, LEVEL))
        columns.append(Column("confidence", Text("Result"), [_CONFIDENCES[dam.confidence] for dam in ranked]))
    note = Text("“Not reached” means that even the rarest flood of the study does not reach the admissible level.")
    notes = [note] * any(dam.return_period is None and not dam.verdict for dam in ranked)
    return Table(None, Text("Ranking of the dams, with the most exposed first"), columns, notes)


def _levels_table(ranked: Sequence[Standing]) -> Table:
    columns = [
        *_leading_columns(ranked),
        Column("admissible_level", Text("Admissible level"), _each(ranked, "admissible_level"), _LEVEL_WITHOUT_UNIT),
        Column("design_level", Text("Design level"), _each(ranked, "design_level"), _LEVEL_WITHOUT_UNIT),
        Column("unit", Text("Unit"), [LEVEL.unit(Units(dam.units)) for dam in ranked]),
        Column("study", Text("Study"), [all_studies()[dam.study].title for dam in ranked]),
    ]
    return Table(None, Text("Levels of each dam"), columns)


def _leading_columns(ranked: Sequence[Standing]) -> list[Column]:
    return [
        Column("rank", Text("Rank"), range(1, len(ranked) + 1), COUNT),
        Column("dam", Text("Dam"), _each(ranked, "dam")),
    ]


def _each(ranked: Sequence[Standing], name: str) -> list[Any]:
    return [getattr(dam, name) for dam in ranked]


def write_summary(path: Path, outcomes: Mapping[str, JobResult], notes: Sequence[Text], locale: Locale) -> None:
    """The last summary is kept as a backup, since someone may have written on it."""

    def about(book: str, sentence: str) -> Text:
        return Text("{place}: {reason}", place=book, reason=sentence)

    ranked = ranking(outcomes)
    placed = {dam.book for dam in ranked}
    page = Page(locale.say(Text("Summary")), Text("Portfolio of dams"), "", Units.SI, locale)
    page.section(Text("Conclusions"), [*verdicts(outcomes, ranked), *notes])
    failures = [about(book, outcome.error) for book, outcome in outcomes.items() if outcome.error]
    page.section(Text("Workbooks that could not be run"), failures, look.WARNING)
    page.section(Text("Results"), [ranking_table(ranked), _levels_table(ranked)] if ranked else [])
    unranked = [
        about(book, " ".join(verdict for report in outcome.studies for verdict in report["verdicts"][:1]))
        for book, outcome in outcomes.items()
        if book not in placed and not outcome.error
    ]
    page.section(Text("Workbooks not ranked, for lack of an admissible level"), unranked)
    page.section(Text("Warnings"), [about(book, w) for book, outcome in outcomes.items() for w in _warnings(outcome)])
    content = workbook_of([page.finished()], {SUMMARY_MARK: "1"})
    save_file(path, content, replacing=read_file(path) if path.exists() else None)
