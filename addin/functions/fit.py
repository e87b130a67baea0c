"""Fitting a distribution to a record."""

from typing import Any

from addin.function import Argument, worksheet_function
from addin.functions.arguments import SAMPLE
from addin.inputs import peak_models
from calc.arrays import Floats
from calc.frequency.fitting import fit
from calc.messages import Text


@worksheet_function(
    Text("Fits a distribution to annual maxima, and returns it as a two-column block."),
    sample=SAMPLE,
    distribution=Argument(peak_models.distribution_name, Text("gev (the default), gumbel, lp3..."), "gev"),
    method=Argument(peak_models.method_name, Text("lmoments (the default), moments or ml.")),
)
def flood_fit(sample: Floats, distribution: str = "gev", method: str | None = None) -> dict[str, Any]:
    return peak_models.peak_model_block(fit(sample, distribution, method))
