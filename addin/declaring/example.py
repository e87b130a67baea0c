"""The example that fills each study's template: its folder's ``example.py`` has an ``EXAMPLE``.

Figures come from the papers or are synthetic, and each description says which.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from addin.declaring.inputs import Input
from addin.inputs.kinds.series import AnnualRecord
from addin.model.quantities import NUMBER, Quantity
from calc.messages import Text

METHOD = "method"
"""The one setting of an example that is advice and not data, so that a blank or cleared template keeps it."""


@dataclass(frozen=True)
class Named:
    """A formula's argument that is one of the template's inputs or settings."""

    name: str


@dataclass(frozen=True, eq=False)
class Typed:
    """A column of values that stands in the quick check, for its formulas to use."""

    values: Sequence[float]


class Call:
    """A worksheet function and its arguments: constants, ``Named`` or ``Typed`` cells, calls; None omits one.

    It may also be one of the spreadsheet's own, or an operator, that addin/templating/quick_check.py knows.
    """

    def __init__(self, function: str, *arguments: Any) -> None:
        self.function, self.arguments = function, arguments


class Step(NamedTuple):
    """A step of the quick check: a column if it depends on ``Typed`` cells or is plotted, and else one value.

    The chart draws the plotted steps against the first column.
    """

    title: Text
    item: Call | Typed | Named
    quantity: Quantity = NUMBER
    is_plotted: bool = False


@dataclass(frozen=True)
class Example:
    """``inputs`` are rows by input name; inputs that it leaves out get empty cells.

    A table's first row is its header, of field keys or ``Text``. A block's rows are label and value.
    What the example fills comes first in the template, and the rest is marked as optional, as are the tables named in
    ``optional``. ``formulas`` are the steps of the quick check, and ``check`` says how it differs from the study.
    ``left_out`` names the inputs that the study takes but few users need; “riada link” adds them.
    """

    description: Text
    inputs: Mapping[str, Sequence[Sequence[Any]]]
    settings: Mapping[str, Any] = field(default_factory=dict)
    left_out: Collection[str] = ()
    formulas: Sequence[Step] = ()
    check: Text | None = None
    optional: Collection[str] = ()
    earlier: Mapping[str, Sequence[Sequence[Any]]] = field(default_factory=dict)
    """What a released template held instead, which saved workbooks may still hold."""


def is_annual(wanted: Input[Any]) -> bool:
    """Whether its table has a column of years before its one field."""
    return isinstance(wanted.read, AnnualRecord)


def example_of(study_key: str) -> Example:
    return import_module(f"addin.studies.{study_key}.example").EXAMPLE
