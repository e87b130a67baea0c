"""The items of several reports, sorted into the sections of one annex."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.report import Equation, Findings, Heading, Item, Report, Table, for_annex, topic_of, under
from calc.messages import Rank, Text

_RESULTS = Topic(Chapter.FLOODS, 99, Text("Results"))


def sections_of(reports: Sequence[Report]) -> dict[Topic, list[Item]]:
    """In the order of the outline. A passage that several studies share is stated once."""
    by_study: dict[Topic, list[tuple[Text, list[Item]]]] = {}
    for report in reports:
        sorted_items: dict[Topic, list[Item]] = {}
        for item in _items(report.findings):
            sorted_items.setdefault(topic_of(item) or _RESULTS, []).append(item)
        for topic, items in sorted_items.items():
            by_study.setdefault(topic, []).append((report.study_title, items))
    order = sorted(by_study, key=lambda topic: (list(Chapter).index(topic.chapter), topic.rank))
    return {topic: items for topic in order if (items := _joined(by_study[topic], topic))}


def _items(findings: Findings) -> Iterator[Item]:
    yield from under(outline.RECORD, findings.data)
    yield from map(for_annex, (*findings.method, *findings.checks, *findings.results))
    yield from under(outline.WORKED, findings.worked)
    yield from filter(is_in_its_section, findings.warnings)


def is_in_its_section(warning: Text) -> bool:
    """The others stand among the conclusions."""
    return warning.rank is Rank.NOTE and topic_of(warning) is not None


def is_repetition(note: Text, stated: Sequence[Item]) -> bool:
    """Whether a note, apart from any label before it, only repeats one of these sentences."""
    return any(f": {note}".endswith(f": {item}") for item in stated if isinstance(item, Text))


def _joined(studies: Sequence[tuple[Text, list[Item]]], topic: Topic) -> list[Item]:
    """Where studies differ, each speaks under its own title, and a later one says only what is new."""
    said: list[list[Item]] = []
    parts = []
    for title, items in studies:
        others = [item for other, listed in studies if other != title for item in listed]
        passages = list(_passages([item for item in items if not any(_is_part(item, other) for other in others)]))
        new = [passage for index, passage in enumerate(passages) if passage not in (*said, *passages[:index])]
        is_partial = bool(said) and any(isinstance(p[0], Text) and p in said for p in passages)
        said += [passage for passage in new if not isinstance(passage[0], Heading)]
        if not all(isinstance(passage[0], Heading) for passage in new):
            # A worked example is one argument, of which no step can be left out.
            is_whole = topic == outline.WORKED
            kept = items if is_whole else [item for passage in new for item in passage]
            parts.append((title, is_partial and not is_whole, kept))
    if len(parts) == 1 or topic.chapter in (Chapter.PURPOSE, Chapter.DAM):
        return _without_lone_heading([item for *_, items in parts for item in items])
    rest = Text("What this study shares with the one above is not repeated.")
    return [
        item
        for title, is_partial, items in parts
        for item in (Heading(title), *[rest] * is_partial, *(i for i in items if not isinstance(i, Heading)))
    ]


def _is_part(item: Item, other: Item) -> bool:
    """Whether a table only repeats some columns of another."""
    if not (isinstance(item, Table) and isinstance(other, Table) and other.in_annex):
        return False
    columns = [column.values for column in other.columns]
    return len(item.columns) < len(columns) and all(column.values in columns for column in item.columns)


def _passages(items: Sequence[Item]) -> Iterator[list[Item]]:
    """A sentence with the equations that follow it; or a heading, a table or a chart."""
    passage: list[Item] = []
    for item in items:
        if passage and not isinstance(item, Equation):
            yield passage
            passage = []
        passage.append(item)
    yield from [passage] * bool(passage)


def _without_lone_heading(items: Sequence[Item]) -> list[Item]:
    """Nor one that has nothing under it."""
    runs = [(is_heading, list(run)) for is_heading, run in groupby(items, lambda item: isinstance(item, Heading))]
    runs = runs[:-1] if runs and runs[-1][0] else runs
    has_several = sum(is_heading for is_heading, _ in runs) > 1
    return [item for is_heading, run in runs for item in (run[-1:] * has_several if is_heading else run)]
