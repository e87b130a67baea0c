"""Steps that the quick checks of several templates share."""

from addin.declaring.example import Call, Named, Step, Typed
from addin.model.quantities import FLOW, LEVEL, VOLUME, YEARS
from calc.messages import Text

UNITS = Named("units")
FIRST_SHAPE = Call(":", Call("INDEX", Named("shape"), 0, 1), Call("INDEX", Named("shape"), 0, 2))
_LEVELS = Named("start_level"), Named("normal_level")
_DAM = tuple(map(Named, ("reservoir", "weirs", "ratings", "units", "outlets")))
# Gates that stood open from the start would release more than the inflow, and lower the reservoir before the peak.
_HELD = Call("IF", Call("COUNT", *_LEVELS), Call("MAX", *_LEVELS), "")
RESERVOIR = Call("FLOOD_RESERVOIR", *_DAM, "", "", _HELD)
START = Call("IF", Call("COUNT", _LEVELS[0]), _LEVELS[0], _HELD)
PEAK_FIT = Call("FLOOD_FIT", *map(Named, ("peaks", "distribution", "method")))
VOLUME_FIT = Call("FLOOD_FIT", *map(Named, ("volumes", "distribution", "method")))
YEARS_OF_DAYS = Named("first_month"), Named("missing_days")
ADMISSIBLE = Step(Text("Admissible level"), Named("admissible_level"), LEVEL, is_plotted=True)
PAIRING = Text(
    "This is the classical check. The first hydrograph shape is scaled to the peak and the volume of the same return "
    "period, and routed. Any gates hold the normal level until they are fully open. The study gives other levels, "
    "because it considers every combination of peak and volume and applies the gate rule."
)
_OUTFLOW_COLUMN, _LEVEL_COLUMN = 3, 4


def periods(*years: float) -> Step:
    return Step(Text("Return period"), Typed(years or (2, 10, 100, 1000, 10_000)), YEARS)


def quantile(title: Text, years: Step, model: Call | Named, *, is_plotted: bool = True) -> Step:
    return Step(title, Call("FLOOD_QUANTILE", years.item, model), FLOW, is_plotted)


def routed(hydrograph: Call, start: Call = START) -> list[Step]:
    routing = Call("FLOOD_ROUTE", hydrograph, RESERVOIR, start, UNITS)
    return [
        Step(Text("Highest outflow"), Call("MAX", Call("INDEX", routing, 0, _OUTFLOW_COLUMN)), FLOW),
        Step(Text("Highest level"), Call("MAX", Call("INDEX", routing, 0, _LEVEL_COLUMN)), LEVEL, is_plotted=True),
    ]


def paired_floods(volume_fit: Call = VOLUME_FIT) -> list[Step]:
    """As ``PAIRING`` says."""
    years = periods()
    peak = quantile(Text("Peak flow, fitted to the record"), years, PEAK_FIT, is_plotted=False)
    volume = Step(Text("Volume, fitted to the record"), Call("FLOOD_QUANTILE", years.item, volume_fit), VOLUME)
    flood = Call("FLOOD_HYDROGRAPH", FIRST_SHAPE, peak.item, volume.item, UNITS)
    return [years, peak, volume, *routed(flood)]
