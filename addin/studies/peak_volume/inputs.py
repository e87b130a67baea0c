"""What the peak-volume study reads."""

from addin.inputs import scalars, series
from addin.inputs.table import Field
from addin.limits import MOST_EVENTS
from addin.quantities import COUNT, LENGTH
from addin.studies import shared
from addin.study import Input, Setting
from calc.messages import Text

_LENGTH = Field("length", Text("Length"), LENGTH)

EVENTS = Setting(
    "events",
    Text("Events"),
    Text("How many floods to simulate. By default, enough for the longest return period."),
    scalars.whole_number(100, MOST_EVENTS),
    quantity=COUNT,
)
SAMPLING = Setting(
    "sampling",
    Text("Sampling"),
    Text("plain needs 10·T events; stratified reaches any return period with the same number."),
    scalars.Choice(("plain", "stratified")),
)
SITE = Setting("site", Text("Site"), Text("With pooled sites: the one where the dam is."), scalars.text)
TRIAL_LENGTHS = Input(
    "trial_lengths",
    Text("Trial lengths"),
    Text("For the first weir. By default, half to twice its length."),
    series.column_of(_LENGTH),
    [_LENGTH],
)

ALL = (
    shared.ADMISSIBLE_LEVEL,
    shared.CREST_LEVEL,
    shared.DESIGN_RETURN_PERIOD,
    shared.START_LEVEL,
    shared.DISTRIBUTION,
    shared.METHOD,
    SITE,
    EVENTS,
    SAMPLING,
    shared.SEED,
    shared.PEAK_MODEL,
    shared.VOLUME_MODEL,
    shared.PEAKS,
    shared.VOLUMES,
    shared.SITES,
    shared.RETURN_PERIODS,
    shared.START_LEVELS,
    shared.RESERVOIR,
    shared.WEIRS,
    TRIAL_LENGTHS,
    shared.SHAPE,
    shared.SHAPE_WEIGHTS,
    shared.RATINGS,
)
