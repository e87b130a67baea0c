"""What the frequency study reads."""

from addin.inputs import peak_models, scalars
from addin.quantities import COUNT, YEARS
from addin.studies import shared
from addin.study import Setting
from calc.frequency.positions import OFFSETS
from calc.messages import Text
from calc.studies.frequency import FrequencyInputs

CYCLONE_YEARS = Setting(
    "cyclone_years",
    Text("Cyclone years"),
    Text("For the double Gumbel: how many years had a cyclone."),
    peak_models.cyclone_years,
    quantity=COUNT,
)
POSITIONS = Setting(
    "positions",
    Text("Plotting positions"),
    Text("By default, Gringorten's for the plot and Weibull's for the errors of fit."),
    scalars.Choice(OFFSETS),
)
DESIGN_LIFE = Setting(
    "design_life",
    Text("Design life"),
    Text("The years that the works will stand."),
    scalars.positive_number,
    default=FrequencyInputs.design_life,
    quantity=YEARS,
)

ALL = (
    shared.PEAKS,
    shared.RETURN_PERIODS,
    shared.DISTRIBUTION,
    shared.METHOD,
    CYCLONE_YEARS,
    shared.DESIGN_RETURN_PERIOD,
    DESIGN_LIFE,
    shared.CONFIDENCE,
    POSITIONS,
    shared.REPLICATES,
    shared.SEED,
)
