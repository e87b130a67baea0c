"""An input, declared once for every study, and what a workbook gave for each."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np

from addin.inputs.tables.annual import check_one_gauge, without_gaps
from addin.inputs.tables.fields import Field
from addin.inputs.tables.pairing import paired_with
from addin.inputs.tables.table import InputTable
from addin.model.grid import Grid, Place, Reader, Reading, locating
from addin.model.quantities import NUMBER, Quantity
from addin.model.wording import Locale
from calc.arrays import Floats
from calc.messages import InputError, Text, in_a_row
from calc.units import Units

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Input(Generic[T]):
    """The cells named ``riada_<name>``. A template shows ``fields`` as columns or, for a block, ``labels``.

    ``spare_columns`` are for an input whose last field may repeat. ``is_choice`` marks one that is no fact about the
    dam, so that anyone may keep a template's value. One that ``is_rare`` stands in no template; “riada link” adds it.
    One of its ``words`` may stand for the whole table, and be given as a setting is. Each row of one that
    ``is_binding`` could overturn the verdict, which is therefore blocked if a link leaves one out. Every study that
    reads it also reads those that it may be ``derived_from``: a table, and then its settings.
    """

    name: str
    title: Text
    help: Text
    read: Reader[T]
    fields: Sequence[Field] = ()
    labels: Sequence[str] = ()
    spare_columns: int = 0
    is_choice: bool = field(default=False, kw_only=True)
    is_rare: bool = field(default=False, kw_only=True)
    is_binding: bool = field(default=False, kw_only=True)
    words: Sequence[str] = field(default=(), kw_only=True)
    derived_from: Sequence["Input[Any]"] = field(default=(), kw_only=True)

    @property
    def takes_value(self) -> bool:
        return isinstance(self, Setting) or bool(self.words)

    @property
    def is_list(self) -> bool:
        """Whether each row is a thing with a name, such as a check or an outlet, and no step of a series."""
        has_names = any(column.kind == "text" and column.key != "month" for column in self.fields)
        return bool(self.labels) or (has_names and len(self.fields) > 1)


@dataclass(frozen=True, eq=False)
class Setting(Input[T]):
    """One value: a row of ``riada_settings``, or a cell or constant named ``riada_<name>``.

    One that is not given is “yes” in a workbook that links one of the outputs that it is ``asked_by``.
    """

    default: T | None = None
    quantity: Quantity = NUMBER
    asked_by: Sequence[str] = field(default=(), kw_only=True)


Needs = Sequence[Sequence[Input[Any]]]
"""Groups of inputs, one of each of which must be there."""


@dataclass(frozen=True)
class Inputs:
    """What a workbook gave one study, read and typed. Its values never change: a step that needs others makes a copy.

    Copies share the log from which the run's record is written: each source's notes, the defaults that were ``asked``
    for, and the cells from which an input was ``derived``.
    """

    units: Units
    locale: Locale
    values: Mapping[str, Any] = field(default_factory=dict)
    sources: Mapping[str, tuple[Grid, Reading]] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set)
    derived: dict[str, Place] = field(default_factory=dict)
    objections: Sequence[Text] = ()  # What blocks the conclusion, whatever the study finds.

    def __contains__(self, wanted: Input[Any]) -> bool:
        return wanted.name in self.values

    def get(self, wanted: Input[T]) -> T | None:
        """The value, or else a setting's default, or else None."""
        if wanted not in self:  # The run's record lists the defaults that were used, and a changed copy uses none.
            self.asked.add(wanted.name)
        return self.values.get(wanted.name, wanted.default if isinstance(wanted, Setting) else None)

    def __getitem__(self, wanted: Input[T]) -> T:
        value = self.get(wanted)
        if value is None:
            raise missing([wanted])
        return value

    def has_any(self, *wanted: Input[Any]) -> bool:
        return any(map(self.__contains__, wanted))

    def lacking(self, needs: Needs) -> InputError | None:
        """The first need that is not met."""
        return next((missing(group) for group in needs if not self.has_any(*group)), None)

    def only_one(self, *alternatives: Input[Any]) -> None:
        if len(both := [wanted.name for wanted in alternatives if wanted in self]) > 1:
            raise InputError("Give either {one} or {other}, not both.", one=both[0], other=both[1]).about(both[0])

    def only_with(self, idle: Input[Any], needed: Input[Any]) -> None:
        """A setting that would be ignored is refused."""
        if idle in self and needed not in self:
            error = InputError(
                "{name} is used only together with {other}. Give both, or clear the first.",
                name=idle.name,
                other=needed.name,
            )
            raise error.about(idle.name)

    def table(self, wanted: Input[Any]) -> InputTable:
        """The rows that are in use, with their cells."""
        return self.sources[wanted.name][1].located

    def adding(self, wanted: Input[T], value: T, grid: Grid, reading: Reading) -> "Inputs":
        values, sources = {**self.values, wanted.name: value}, {**self.sources, wanted.name: (grid, reading)}
        return replace(self, values=values, sources=sources)

    def changed(self, changes: Mapping[Input[Any], Any]) -> "Inputs":
        """With other values; None takes an input away."""
        values = {**self.values, **{wanted.name: value for wanted, value in changes.items()}}
        return replace(self, values={name: value for name, value in values.items() if value is not None})

    def _with_table(self, record: Input[Floats], make: Callable[[InputTable, Reading], InputTable]) -> "Inputs":
        grid, reading = self.sources[record.name]
        table = make(reading.located, copy := replace(reading))
        return self.adding(record, table[record.fields[-1].key], grid, replace(copy, located=table))

    def rows_of(self, record: Input[Floats], rows: np.ndarray) -> "Inputs":
        return self._with_table(record, lambda table, reading: table.select(rows, reading))

    def aligned(self, first: Input[Floats], second: Input[Floats]) -> "Inputs":
        """With one annual record on the rows of another: by year where both have years, and else row by row."""
        frame, key = self.table(first), second.fields[-1].key
        try:
            return self._with_table(second, lambda table, reading: paired_with(frame, table, key, reading))
        except InputError as error:
            raise self.locate(error.about(second.name)) from None

    def complete_years(self, *records: Input[Floats]) -> "Inputs":
        """With one or two annual records, aligned, and without the years that either lacks; a note lists those."""
        inputs = self.aligned(*records) if len(records) > 1 else self
        readings = [(replace(inputs.sources[record.name][1]), record.fields[-1].key) for record in records]
        if len(set(self.values.get("sites", ()))) < 2:  # Pooled sites are checked one by one.
            for reading, key in readings:
                with locating(reading.located.grid, reading):
                    check_one_gauge(reading.located, key, reading)
        tables = without_gaps([(reading.located, key, reading) for reading, key in readings])
        for record, table, (reading, key) in zip(records, tables, readings, strict=True):
            inputs = inputs.adding(record, table[key], inputs.sources[record.name][0], reading)
        return inputs

    @contextmanager
    def locating(self, *records: Input[Any]) -> Iterator[None]:
        """Place errors about these records while their rows are still those of this copy."""
        try:
            yield
        except InputError as error:
            raise (self.locate(error) if error.argument in [record.name for record in records] else error) from None

    def locate(self, error: InputError) -> InputError:
        """Name the cells of the input that the error is about."""
        if error.argument and error.argument in self.sources:
            grid, reading = self.sources[error.argument]
            reading.locate(error, grid)
        return error

    @property
    def notes(self) -> list[Text]:
        return [*self.objections, *(note for _, reading in self.sources.values() for note in reading.notes)]

    def digest(self, leaving_out: Sequence[Input[Any]] = ()) -> str:
        """Of the cells' contents, not their addresses, and to 13 digits, which any spreadsheet keeps."""
        digest = hashlib.sha256()
        for name in sorted(self.sources.keys() - {left.name for left in leaving_out}):
            rows = (
                "\t".join("" if c is None else f"{c:.13g}" if isinstance(c, float) else str(c) for c in row).rstrip()
                for row in self.sources[name][0].rows
            )
            digest.update("\n".join([name, *rows]).rstrip().encode(errors="replace") + b"\0")
        return digest.hexdigest()[:16]


def missing(alternatives: Sequence[Input[Any]]) -> InputError:
    wanted = alternatives[0]
    if isinstance(wanted, Setting):
        return InputError("The study needs the setting {name}. {help}", name=wanted.name, help=wanted.help)
    hints = [
        Text("Instead, you may give riada_{source} with a row for each day.", source=alternative.derived_from[0].name)
        for alternative in alternatives
        if alternative.derived_from and alternative.derived_from[0] not in alternatives
    ]
    return InputError(
        "The study needs {names}, which is missing or empty. {help} Link its cells with “riada link”, or with Link "
        "selection on the ribbon.",
        names=" / ".join(f"riada_{alternative.name}" for alternative in alternatives),
        help=in_a_row([wanted.help, *hints]),
    )
