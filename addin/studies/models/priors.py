"""The priors of the method ``bayes``, in any study that fits."""

from typing import Any

import numpy as np

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.kinds import regions
from addin.inputs.kinds.priors import READERS, REGIONAL
from addin.model.grid import Reading
from addin.model.quantities import FLOW, NUMBER, STATISTIC, YEARS, Quantity
from addin.studies.models import shared
from calc.frequency.bayes.priors import Priors
from calc.frequency.regional.limits import shape_prior
from calc.frequency.regional.region import region_of
from calc.messages import InputError, Text


def _prior(name: str, title: Text, help_: Text, quantity: Quantity = NUMBER) -> Setting[Any]:
    return Setting(name, title, help_, READERS[name], quantity=quantity, is_rare=True)


SHAPE = _prior(
    "prior_shape",
    Text("Prior shape"),
    Text(
        "The expected shape of the GEV. Enter a number (negative for a heavy tail), martins_stedinger, or regional to "
        "take it from the other sites."
    ),
    STATISTIC,
)
SHAPE_DEVIATION = _prior(
    "prior_shape_deviation",
    Text("Deviation of the prior shape"),
    Text("The standard error of the prior shape."),
    STATISTIC,
)
SCALE = _prior(
    "prior_scale",
    Text("Prior of the scale"),
    Text("The prior distribution of the scale parameter: flat_in_logarithm (the default) or flat_in_scale."),
)
FLOOD_INPUTS = (
    _prior(
        "prior_return_period",
        Text("Return period of the prior flood"),
        Text("The return period of the prior flood, which must be at least 5 years."),
        YEARS,
    ),
    _prior(
        "prior_flow",
        Text("Prior flood"),
        Text("An estimate of that flood which is independent of this record, such as one from a rainfall model."),
        FLOW,
    ),
    _prior(
        "prior_deviation", Text("Deviation of the prior flood"), Text("The standard error of the prior flood."), FLOW
    ),
)
SHAPE_INPUTS = (SHAPE, SHAPE_DEVIATION, SCALE)
INPUTS = (*SHAPE_INPUTS, *FLOOD_INPUTS)


def priors_of(inputs: Inputs) -> Priors:
    values = {prior.name: inputs.get(prior) for prior in INPUTS}
    if values[SHAPE.name] == REGIONAL and SHAPE_DEVIATION not in inputs:
        values[SHAPE.name], values[SHAPE_DEVIATION.name] = _regional_shape(inputs)
    return Priors(**values)


def _regional_shape(inputs: Inputs) -> tuple[float, float]:
    """The peaks are read again, since the study may have kept only its own site's."""
    sites = np.array(inputs.get(shared.SITES) or [])
    if shared.PEAKS not in inputs or len(set(sites)) < 3:
        raise InputError(
            "A regional shape needs the peaks of at least two other sites. Give them with riada_sites and name the "
            "dam's site, or enter the shape and deviation that the study “regional” gives."
        ).about(SHAPE.name)
    grid, reading = inputs.sources[shared.PEAKS.name]
    peaks = shared.PEAKS.read(grid, Reading(reading.units, reading.decimal_mark, reading.date_order))
    try:
        region = region_of(peaks[~np.isnan(peaks)], sites[~np.isnan(peaks)].tolist())
    except InputError as error:
        raise InputError("A regional shape cannot be estimated from these sites. {reason}", reason=error.text).about(
            SHAPE.name
        ) from None
    return shape_prior(region, inputs[shared.SEED], regions.row_of(inputs[shared.SITE], region))
