"""Sixty synthetic floods, at the reconstructed dam B of Jiménez Álvarez and Mediero."""

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import YEARS
from addin.studies.examples import quick_checks, synthetic
from addin.studies.models.dam import FINER_NAMES
from calc.frequency.families.gev import GEV
from calc.joint.bivariate import BivariateModel
from calc.joint.copulas import GumbelCopula
from calc.messages import Text

_RIVER = BivariateModel(GEV(610, 250, -0.04), GEV(125, 65, -0.1), GumbelCopula(2))
_PEAKS, _VOLUMES = _RIVER.events(*np.random.default_rng(4).standard_normal((2, 60)))
_MODEL = Call(
    "FLOOD_JOINT_FIT",
    *map(Named, ("peaks", "volumes", "copula", "distribution", "volume_distribution", "method", "copula_method")),
)
_OWN_FAMILY = Call("FLOOD_FIT", Named("volumes"), Named("volume_distribution"))
_VOLUME_FIT = Call("IF", Call("COUNTA", Named("volume_distribution")), _OWN_FAMILY, quick_checks.VOLUME_FIT)
_STEPS = quick_checks.paired_floods(volume_fit=_VOLUME_FIT)
_JOINT_PERIOD = Call("FLOOD_JOINT_RETURN_PERIOD", _STEPS[1].item, _STEPS[2].item, _MODEL, Named("joint_period"))

EXAMPLE = Example(
    description=Text(
        "Example: 60 synthetic floods, and a reconstruction of the reservoir of dam B in Jiménez Álvarez and Mediero "
        "(CEDEX). Levels are measured from the spillway crest. To start from daily flows, clear the peaks and volumes."
    ),
    settings={
        "dam": Text("Synthetic example"),
        "copula": "gumbel",
        "method": "recommended",
        "admissible_level": 7.5,
        "design_return_period": 1000,
    },
    inputs={
        "peaks": [("year", "peak"), *enumerate(_PEAKS.round().tolist(), 1964)],
        "volumes": [["volume"], *([volume] for volume in _VOLUMES.round(1).tolist())],
        "return_periods": [["return_period"], [10], [100], [1000], [10_000]],
        **synthetic.DAM_B,
    },
    left_out=FINER_NAMES,
    formulas=[
        *_STEPS[:3],
        Step(Text("Joint return period"), _JOINT_PERIOD, YEARS),
        *_STEPS[3:],
        quick_checks.ADMISSIBLE,
    ],
    check=quick_checks.PAIRING,
)
