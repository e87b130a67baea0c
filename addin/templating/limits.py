"""What a template's cells accept as they are typed in. The readers have the last word."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from addin.books.area import Area
from addin.books.plan import Validation
from addin.declaring.inputs import Setting
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.model.quantities import PROBABILITY
from addin.model.wording import Locale
from calc.frequency.fitting import FAMILIES
from calc.messages import Text
from calc.reservoir.structures import TYPES

_LONGEST_LIST = 255
_OPTIONS: dict[str, Iterable[str]] = {"type": TYPES, "distribution": FAMILIES}
_NEVER_NEGATIVE = ("flow", "volume", "area")


def _anything(area: Area, message: Text, locale: Locale) -> Validation:
    return Validation(area.top, area.left, area.bottom, area.right, locale.say(message))


def _listed(rule: Validation, options: Iterable[str], locale: Locale) -> list[Validation]:
    """By their codes, where their Spanish is more than a list can hold."""
    spellings = (list(map(locale.label, options)), list(options))
    return [replace(rule, options=options) for options in spellings if len(",".join(options)) <= _LONGEST_LIST][:1]


def of_setting(setting: Setting[Any], cell: Area, locale: Locale) -> list[Validation]:
    rule, read = _anything(cell, setting.help, locale), setting.read
    if options := getattr(read, "options", ()):
        return _listed(rule, options, locale)
    if isinstance(read, scalars.WholeNumber):
        return [replace(rule, least=read.least, most=min(read.most, rule.most), is_whole=True)]
    if setting.quantity is PROBABILITY:
        return [replace(rule, least=0, most=1)]
    if read in (scalars.positive_number, scalars.return_period):
        return [replace(rule, least=int(read is scalars.return_period))]
    return [rule] if read is scalars.number or setting.quantity.si else []


def of_label(key: str, cells: Area, locale: Locale) -> list[Validation]:
    """Of a block's row or a table's column that has options."""
    if key not in _OPTIONS:
        return []
    return _listed(_anything(cells, Text("Choose from the list."), locale), _OPTIONS[key], locale)


def of_column(field: Field, cells: Area, locale: Locale) -> list[Validation]:
    if field.kind != "number":
        return of_label(field.key, cells, locale)
    if field.key == "return_period" or field.quantity.dimension in _NEVER_NEGATIVE:
        least = int(field.key == "return_period")
        message = Text("Enter a number of at least {least} in this column.", least=least)
        return [replace(_anything(cells, message, locale), least=least)]
    return [_anything(cells, Text("Enter a number in this column."), locale)]
