"""The names through which studies find their cells, and the workbook's format version."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from addin.books.area import Area, bounds
from addin.books.book import Book, Changes, DefinedName, Write
from addin.books.references import (
    area_in,
    constant_in,
    constant_of,
    parts_in,
    read_parts,
    reference_to,
    text_constant,
)
from addin.declaring.inputs import Input, Setting
from addin.inputs.tables import scalars
from addin.inputs.tables.block import Block, read_block
from addin.inputs.tables.merges import unmerged
from addin.model.grid import Grid, Reading
from addin.model.wording import choose, match_label, normalise
from addin.studies import all_studies
from addin.studies.models.general import GENERAL
from calc.messages import InputError, Text, at_place

PREFIX = "riada_"
SETTINGS = "settings"
FORMAT_NAME, FORMAT_VERSION = "riada_format_version", 1


@cache
def all_inputs() -> dict[str, Input[Any]]:
    """Inputs and settings of every study."""
    return {found.name: found for found in (*GENERAL, *(i for study in all_studies().values() for i in study.inputs))}


@cache
def all_outputs() -> dict[str, Text]:
    return {key: title for study in all_studies().values() for key, title in study.outputs.items()}


def key_of(name: str) -> str:
    """``peaks`` or ``level_frequency.level``, from any spelling of it, with or without the prefix."""
    if name.casefold().startswith(PREFIX):
        name = name[len(PREFIX) :]
    head, _, column = name.partition(".")
    if column:
        return f"{choose(head, all_outputs())}.{normalise(column)}"
    known, words = [SETTINGS, *all_inputs(), *all_outputs()], head.split("_")
    if not match_label(head, known):  # The format .xls turns a name's points into underscores.
        for cut in range(len(words) - 1, 0, -1):
            if output := match_label("_".join(words[:cut]), all_outputs()):
                return f"{output}.{normalise('_'.join(words[cut:]))}"
    return choose(head, known)


def _pointless(name: str) -> str:
    return name.casefold().replace(".", "_")


class Links:
    """A workbook's ``riada_`` names by key. One that no study knows is refused: it may be a slip."""

    def __init__(self, book: Book, ignoring: Collection[str] = ()) -> None:
        self.book = book
        self.notes: list[Text] = []
        self._all = [name for name in book.names() if name.name not in ignoring]
        version = self.stored(FORMAT_NAME)
        if version is not None and constant_in(version) != FORMAT_VERSION:
            raise InputError(
                "The workbook has format version {version}, from a later Riada. Update Riada to open it.",
                version=version,
            )
        found: dict[str, list[DefinedName]] = {}
        for name in self._all:
            if name.name.casefold().startswith(PREFIX) and name.name.casefold() != FORMAT_NAME:
                with at_place(name.name):
                    found.setdefault(key_of(name.name), []).append(name)
        self._candidates = found

    def __contains__(self, key: str) -> bool:
        return key in self._candidates

    def __iter__(self) -> Iterator[str]:
        return iter(self._candidates)

    def spellings(self, key: str) -> list[str]:
        return [name.name for name in self._candidates.get(key, ())]

    def stored(self, name: str) -> str | None:
        """What a name of Riada's own bookkeeping refers to."""
        return next((found.refers_to for found in self.stored_as(name)), None)

    def stored_as(self, name: str) -> list[DefinedName]:
        """As it was written, and then as a trip through .xls leaves it."""
        found = [
            defined for defined in self._all if defined.sheet is None and _pointless(defined.name) == _pointless(name)
        ]
        return sorted(found, key=lambda defined: defined.name != name)

    def stored_under(self, prefix: str) -> list[str]:
        """The keys of the outputs that have a bookkeeping name with this prefix."""
        keys = []
        for defined in self._all:
            if defined.sheet is None and _pointless(defined.name).startswith(_pointless(prefix)):
                with suppress(InputError):
                    keys.append(key_of(defined.name[len(prefix) :]))
        return list(dict.fromkeys(keys))

    def areas(self, keys: Iterable[str] | None = None) -> list[Area]:
        """Of those links, or of all, that have cells."""
        areas: list[Area] = []
        for key in self if keys is None else filter(self.__contains__, keys):
            with suppress(InputError):  # A broken link is refused by the study that uses it.
                areas += self.parts(key)
        return areas

    def parts(self, key: str) -> list[Area]:
        """Empty for a constant. Only an input may have several."""
        name = self._name(key)
        with at_place(name.name):
            return _parts_of(self.book, key, name.refers_to) if constant_in(name.refers_to) is None else []

    def area(self, key: str) -> Area | None:
        """None for a constant."""
        return bounds(parts) if (parts := self.parts(key)) else None

    def grid(self, key: str) -> Grid:
        name = self._name(key)
        if parts := self.parts(key):
            with at_place(name.name):
                wanted = all_inputs().get(key)
                is_list, fields = (wanted.is_list, wanted.fields) if wanted else (True, ())
                return unmerged(read_parts(self.book, parts), is_list=is_list, fields=fields)
        return Grid.of(constant_in(name.refers_to), name.name)

    def settings(self) -> Block | None:
        names = [name for name, found in all_inputs().items() if found.takes_value]
        return read_block(self.grid(SETTINGS), Reading(), names) if SETTINGS in self else None

    def _name(self, key: str) -> DefinedName:
        """Copying a sheet copies its names with that sheet's scope; the workbook's own still rules."""
        names = self._candidates[key]
        ruling = [name for name in names if name.sheet is None] or names
        if len({name.refers_to for name in ruling}) > 1:
            raise InputError(
                "The name is defined more than once: {places}. Link it again to keep a single definition.",
                places=[name.refers_to for name in ruling],
            ).at(ruling[0].name)
        if others := [name.refers_to for name in names if name.refers_to != ruling[0].refers_to]:
            note = Text(
                "{name} was taken from {used}; its copy on another sheet ({others}) was not used.",
                name=ruling[0].name,
                used=ruling[0].refers_to,
                others=others,
            )
            self.notes += [note] * (note not in self.notes)
        return ruling[0]


def _parts_of(book: Book, key: str, refers_to: str) -> list[Area]:
    """Single cells make one row of a table, so they are no list of values."""
    parts = parts_in(book, refers_to) if key in all_inputs() else []
    is_table = len(parts) > 1 and (parts[0].height > 1 or len(all_inputs()[key].fields) > 1)
    return parts if is_table else [area_in(book, refers_to)]


def is_value(key: str, target: str) -> bool:
    """Whether it is a setting's value, and not its cells. The name of an Excel table is no value of a table's."""
    wanted = all_inputs().get(key)
    if isinstance(wanted, Setting):
        return not Area.parse(target)
    return bool(wanted and wanted.words and match_label(target.partition(" ")[0], wanted.words))


def value_of(key: str, target: str) -> str:
    """As a name holds it, once the setting's reader has accepted it."""
    setting = all_inputs()[key]
    refers_to = text_constant(target) if setting.read is scalars.text else constant_of(target)
    if len(target) > 255:
        raise InputError("A name can hold at most 255 characters. Put the text in a cell, and link that cell.")
    setting.read(Grid.of(constant_in(refers_to), key), Reading())
    return refers_to


def _typed_cell(links: Links, setting: str) -> Area | None:
    """Where the block of settings gives this one already, unless that is by a formula."""
    block = links.settings()
    if block is None or not (found := block.cells.get(setting) or block.blanks.get(setting)):
        return None
    cell = Area.of_place(str(found.origin.whole))
    return cell if cell and not links.book.obstacles(cell) else None


def link_changes(book: Book, targets: Iterable[tuple[str, str]]) -> Changes:
    """Names for pairs such as ("peaks", "Datos!B5:B70"). A setting may be given a value; nothing unlinks."""
    targets, names = list(targets), [name.name for name in book.names()]
    # Even a name that no study knows can be removed.
    spelt = {_pointless(PREFIX + label.removeprefix(PREFIX)): label for label, target in targets if not target}
    removed = {name: spelt[_pointless(name)] for name in names if _pointless(name) in spelt}
    links = Links(book, ignoring=removed)
    changes = Changes(names={**dict.fromkeys(removed), FORMAT_NAME: str(FORMAT_VERSION)})
    for label, target in targets:
        if not target and label in removed.values():
            with suppress(InputError):
                changes.names |= dict.fromkeys(links.spellings(key_of(label)))
            continue
        key = key_of(label)
        changes.names |= dict.fromkeys(links.spellings(key))
        with at_place(label):
            if not target:
                continue
            if is_value(key, target):
                refers_to = value_of(key, target)
                if cell := _typed_cell(links, key):
                    changes.writes.append(Write(cell, [[constant_in(refers_to)]]))
                    continue
            else:
                parts = _parts_of(book, key, target)
                refers_to = reference_to(parts) if "!" in target else target if "[" in target else f"{target}[]"
        for spelling in links.spellings(key):
            if spelling.casefold() == PREFIX + key:
                changes.names.pop(spelling, None)
        changes.names[PREFIX + key] = refers_to
    return changes
