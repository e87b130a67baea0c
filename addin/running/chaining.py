"""The order of studies whose inputs are each other's results."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from addin.books.area import Area
from addin.books.book import Book
from addin.books.dependents import dependents_of
from addin.declaring.study import Study
from calc.messages import InputError


class Chain:
    """``reads`` and ``writes`` hold the cells of each study. An input may be a result itself, or a formula on one."""

    def __init__(
        self, book: Book, reads: Mapping[Study, Sequence[Area]], writes: Mapping[Study, Sequence[Area]]
    ) -> None:
        self._sources: dict[Study, dict[Study, Area]] = {study: {} for study in reads}
        self.through_formulas: dict[tuple[Study, Study], Area] = {}
        """By source and reader, a formula among the reader's inputs."""
        for source, written in writes.items():
            following = dependents_of(book, written) if written else []
            for reader, read in reads.items():
                if reader is not source and (common := _first_overlap(written, read)):
                    self._sources[reader][source] = common
                if common := _first_overlap(following, read):
                    self._sources[reader][source] = self.through_formulas[source, reader] = common

    def sources(self, study: Study) -> list[Study]:
        return list(self._sources[study])

    def ordered(self, studies: Sequence[Study]) -> list[Study]:
        """These and all that they draw on, sources first, and otherwise in the order given."""
        order: dict[Study, None] = {}
        for study in studies:
            graph, waiting = {}, [study]
            while waiting:
                if (reader := waiting.pop()) not in graph:
                    graph[reader] = self.sources(reader)
                    waiting += graph[reader]
            try:
                order |= dict.fromkeys(TopologicalSorter(graph).static_order())
            except CycleError as error:
                circle = error.args[1]
                raise InputError(
                    "This input depends on the study's own results, which makes a circular reference: {circle}. "
                    "Nothing was written; type a value here, or link other cells.",
                    circle=" → ".join(member.name for member in circle),
                ).at(str(self._sources[circle[1]][circle[0]])) from None
        return list(order)


def _first_overlap(some: Iterable[Area], others: Sequence[Area]) -> Area | None:
    return next(filter(None, (area.overlap(other) for area in some for other in others)), None)
