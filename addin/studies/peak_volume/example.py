"""A synthetic record, drawn from the models of dam B of Jiménez Álvarez and Mediero, at its reconstructed reservoir."""

import numpy as np

from addin.declaring.example import Example
from addin.studies.examples import quick_checks, synthetic
from calc.floods.hydrograph import gamma_shape
from calc.frequency.families.gev import GEV
from calc.joint.regression import VolumeModel
from calc.messages import Text

_YEARS = range(1974, 2024)
_GENERATOR = np.random.default_rng(22)
_PEAKS = GEV(610, 250, -0.04).exceeded_with(_GENERATOR.random(len(_YEARS))).round()
_VOLUMES = VolumeModel(-0.0221, 0.9054, 0.1717, 764.6, 170).volumes(_PEAKS, _GENERATOR.standard_normal(len(_YEARS)))
_GAMMA = gamma_shape(3.7)

EXAMPLE = Example(
    description=Text(
        "Example: 50 synthetic annual floods, and a reconstruction of the reservoir of dam B in Jiménez Álvarez and "
        "Mediero (CEDEX). Levels are measured from the spillway crest. If you have no record, fill in the peak model "
        "and the volume model below."
    ),
    settings={
        "dam": Text("Synthetic example"),
        "method": "recommended",
        "admissible_level": 7.15,
        "design_return_period": 1000,
        "events": 100_000,
    },
    inputs={
        "peaks": [("year", "peak"), *zip(_YEARS, _PEAKS.tolist(), strict=True)],
        "volumes": [["volume"], *([volume] for volume in _VOLUMES.round(1).tolist())],
        "return_periods": [["return_period"], *([years] for years in (2, 5, 10, 25, 100, 500, 1000, 10_000))],
        **synthetic.DAM_B,
        "trial_lengths": [["length"], [35], [40], [45], [55]],
    },
    left_out=(
        *("daily_flows", "first_month", "missing_days", "volume_days", "peak_factor"),
        *("copula", "copula_method", "volume_distribution"),
        *("cyclone_years", "low_outlier_threshold", "regional_skew", "regional_skew_mse", "intervals", "thresholds"),
    ),
    formulas=[*quick_checks.paired_floods(), quick_checks.ADMISSIBLE],
    check=quick_checks.PAIRING,
    earlier={
        "dam": [["Dam B (reconstructed)"]],
        "admissible_level": [[7.146]],
        "peak_model": [("location", 610), ("scale", 250), ("shape", -0.04)],
        "volume_model": [("intercept", -0.0221), ("slope", 0.9054), ("sigma", 0.1717), ("mean_volume", 170)],
        "shape": list(zip(_GAMMA.time.round(2), _GAMMA.flow.round(6), strict=True)),
    },
)
