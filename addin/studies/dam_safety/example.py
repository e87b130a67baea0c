"""An invented embankment dam with three radial gates, on a synthetic river."""

from typing import Any

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.model.quantities import LEVEL, Quantity
from addin.studies.dam_safety.analysis import ALL
from addin.studies.examples import quick_checks
from calc.frequency.families.gev import GEV
from calc.messages import Text

_YEARS = range(1976, 2024)
_GENERATOR = np.random.default_rng(6)
_PEAKS = GEV(310, 130, -0.08).exceeded_with(_GENERATOR.random(len(_YEARS))).round()
_VOLUMES = (0.085 * _PEAKS * (_PEAKS / 400) ** -0.1 * _GENERATOR.lognormal(0, 0.2, len(_YEARS))).round(1)
_HOURS = np.arange(0, 97, 4)
_FLOWS = (600 * (_HOURS / 22 * np.exp(1 - _HOURS / 22)) ** 5).round()
_MEAN_FLOWS = (_PEAKS / (1 + (_PEAKS * 0.0864 / _VOLUMES) ** 3) ** (1 / 3) * 0.95).round()
_WAVE = Call("FLOOD_WAVE", *map(Named, ("wind_speed", "fetch", "mean_depth", "units")))
_HEIGHT = Step(Text("Significant wave height"), Call("INDEX", _WAVE, 1, 2), LEVEL)
_PERIOD = Step(Text("Spectral period"), Call("INDEX", _WAVE, 3, 2), Quantity("s", decimals=2))
_SETUP = Step(Text("Wind set-up"), Call("INDEX", _WAVE, 4, 2), LEVEL)
_SLOPE = map(Named, ("upstream_slope", "roughness", "units"))
_RUNUP = Step(Text("Run-up"), Call("FLOOD_RUNUP", _HEIGHT.item, _PERIOD.item, *_SLOPE), LEVEL)
_LIMIT = Call("-", Call("-", Named("crest_level"), _SETUP.item), _RUNUP.item)

_SETTINGS = {
    "dam": Text("Synthetic dam"),
    "criteria": "spain-2021",
    "category": "A",
    "dam_type": "embankment",
    "normal_level": 640,
    "crest_level": 645.5,
    "wind_speed": 24,
    "fetch": 2.5,
    "mean_depth": 18,
    "upstream_slope": 2.5,
    "roughness": 0.55,
    "critical_duration": 1,
    "method": "recommended",
}
_INPUTS: dict[str, list[Any]] = {
    "peaks": [("year", "peak"), *zip(_YEARS, _PEAKS, strict=True)],
    "volumes": [["volume"], *([volume] for volume in _VOLUMES)],
    "mean_flows": [("year", "mean_flow"), *zip(_YEARS, _MEAN_FLOWS, strict=True)],
    "reservoir": [("level", "storage"), *((600 + h, round(0.3 * h + 0.045 * h * h, 1)) for h in range(0, 53, 4))],
    "weirs": [("crest", "length", "coefficient")],  # Empty, but most dams have one.
    "outlets": [
        ("type", "crest_level", "number", "width", "weir_coefficient", "gate_coefficient", "trunnion_height"),
        ("radial_gate", 635, 3, 9, 2.1, 0.7, 4),
    ],
    "shape": [("time", "flow"), *zip(_HOURS, _FLOWS, strict=True)],
}
_OFFERED = {
    *("admissible_level", "design_return_period", "wave_freeboard", "adopted_method", "distribution", "method"),
    *("gate_rule", "weirs", "ratings", "daily_flows", "peak_factor", "level_record", "climate_scenarios"),
    *("level_statistic", "approved_floods"),
}

EXAMPLE = Example(
    description=Text(
        "Example: a fictitious dam with three gates, and a synthetic flood record. Replace them with your own data."
    ),
    settings=_SETTINGS,
    inputs=_INPUTS,
    left_out=[wanted.name for wanted in ALL if wanted.name not in {*_SETTINGS, *_INPUTS, *_OFFERED}],
    optional=("mean_flows",),
    formulas=[
        _HEIGHT,
        _PERIOD,
        _SETUP,
        _RUNUP,
        *quick_checks.paired_floods(),
        Step(Text("Dam crest less wave freeboard"), _LIMIT, LEVEL, is_plotted=True),
    ],
    check=quick_checks.PAIRING,
)
