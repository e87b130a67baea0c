"""Which curve a level is read from: the best fit, or the mean of all that the record leaves possible."""

from collections.abc import Sized
from typing import cast, get_args

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.tables import scalars
from addin.studies.models import shared, uncertainty
from calc.levels.method import Statistic
from calc.messages import InputError, Text

LEVEL_STATISTIC = Setting(
    "level_statistic",
    Text("Frequency curve used"),
    Text(
        "Choose best_fit, or expected to allow for the uncertainty of the record. The default is expected for "
        "stage-frequency, and best_fit for the other methods."
    ),
    scalars.Choice(get_args(Statistic)),
    is_choice=True,
)
INPUTS = (LEVEL_STATISTIC, *uncertainty.INPUTS, shared.SEED)


def drawing(inputs: Inputs, usual: Statistic = "best_fit") -> Inputs:
    """For drawing the alternatives. The expected curve needs them, whether their bands are wanted or not."""
    is_expected = (inputs.get(LEVEL_STATISTIC) or usual) == "expected"
    return inputs.changed({uncertainty.BANDS: True}) if is_expected else inputs


def statistic_of(inputs: Inputs, alternatives: Sized, usual: Statistic = "best_fit") -> Statistic:
    if not alternatives and inputs.get(LEVEL_STATISTIC) == "expected":
        raise InputError(
            "The expected curve needs the uncertainty of the floods, which is not known. Fit a record, give a typed "
            "distribution its record_length, or choose best_fit."
        ).about(LEVEL_STATISTIC.name)
    return cast("Statistic", inputs.get(LEVEL_STATISTIC) or usual) if alternatives else "best_fit"
