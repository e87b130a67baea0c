"""A review as it grows. What several studies share, such as a record or the dam, gets one sheet."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from addin.declaring.inputs import Inputs
from addin.model.wording import Locale
from addin.review.dam import Works, rating_sheet, works_sheet
from addin.review.floods import Source
from addin.review.frequency import Curve, Variable, frequency_sheet, has_formulas
from addin.review.layout import Sheet, Words
from addin.review.routing import flood_sheet, routing_sheets
from addin.review.terms import Term
from addin.studies.models import shared
from calc.arrays import Floats
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.reservoir.dam import Dam
from calc.reservoir.routing import Routing
from calc.units import Units

T = TypeVar("T")


class Review:
    """``omissions`` tell the first sheet what a reviewer would look for and not find."""

    def __init__(self, units: Units, locale: Locale) -> None:
        self.units, self.locale = units, locale
        self.sheets: list[Sheet] = []
        self.omissions: list[Text] = []
        self._made: dict[Hashable, Any] = {}

    def sheet(self, name: Text, title: Words, *, is_listing: bool = False) -> Sheet:
        self.sheets.append(Sheet(name, title, self.units, is_listing))
        return self.sheets[-1]

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def curve(self, variable: Variable, periods: Floats) -> Curve | None:
        if not has_formulas(variable.model):
            self.omissions.append(
                Text("This distribution has no formulas here, and is left out: {family}.", family=variable.model.title)
            )
            return None
        sample = None if variable.sample is None else tuple(sorted(variable.sample.tolist()))
        title = Text("Frequency analysis: {variable}", variable=variable.title)
        key = str(variable.title), repr(variable.model), sample
        return self.once(key, lambda: frequency_sheet(self.sheet(variable.name, title), variable, periods))

    def works(self, inputs: Inputs, dam: Dam) -> Works:
        settings = (shared.ADMISSIBLE_LEVEL, shared.CREST_LEVEL)
        limits = {setting.name: (setting.title, inputs[setting]) for setting in settings if setting in inputs}
        title = Text("The reservoir and its outlets")
        return self.once((_key_of(dam), *limits), lambda: works_sheet(self.sheet(Text("Dam"), title), dam, limits))

    def leaves_table(self, name: Words) -> None:
        omission = Text("{name}: the water rises above the reservoir table, so the routing is left out.", name=name)
        self.omissions.append(omission)

    def flood(self, name: Words, source: Source, flood: Hydrograph) -> None:
        """One with no dam to route it through."""
        flood_sheet(self.sheet(Text("Design flood"), Text("Inflow: {name}", name=name)), source, flood)

    def route(self, inputs: Inputs, dam: Dam, name: Words, source: Source, routing: Routing | None) -> Term | None:
        """Gives the highest level, unless the flood leaves the reservoir table."""
        if routing is None:
            self.leaves_table(name)
            return None
        works, title = self.works(inputs, dam), Text("Rating of the dam")
        rating = self.once(
            (works, dam.level.tobytes(), dam.outflow.tobytes(), dam.working, repr(dam.rule)),
            lambda: rating_sheet(self.sheet(Text("Rating"), title, is_listing=True), works, dam),
        )
        sheet = self.sheet(Text("Routing"), Text("Routing: {name}", name=name))
        listing = self.sheet(Text("Routing steps"), Text("Steps of the routing: {name}", name=name), is_listing=True)
        sheet.subject = name
        return routing_sheets(sheet, listing, works, rating, source, routing)


def _key_of(dam: Dam) -> Hashable:
    """Of what was typed, whatever the state of the gates."""
    parts = (value for part in (dam.curve, *dam.outlets) for value in vars(part).values())
    return tuple(value.tobytes() if hasattr(value, "tobytes") else repr(value) for value in parts)
