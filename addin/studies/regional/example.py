"""Eight synthetic gauges that share a growth curve and a relation of volume to peak."""

import numpy as np

from addin.declaring.example import Call, Example, Named, Step
from addin.studies.examples import quick_checks
from calc.frequency.families.gev import GEV
from calc.joint.regression import REGIONS, VolumeModel
from calc.messages import Text

# Each site's years of record and mean peak.
_SITES = {
    "G1": (22, 310),
    "G2": (45, 820),
    "G3": (31, 140),
    "G4": (38, 1260),
    "G5": (27, 95),
    "G6": (50, 540),
    "G7": (34, 230),
    "G8": (29, 410),
}


def _records() -> list[tuple[str, int, float, float]]:
    generator = np.random.default_rng(4)
    rows: list[tuple[str, int, float, float]] = []
    for site, (years, mean) in _SITES.items():
        peaks = mean * GEV.from_lmoments(1, 0.27, 0.24).sample(years, generator)
        volumes = VolumeModel(*REGIONS[81], mean, 0.2 * mean).volumes(peaks, generator.standard_normal(years))
        rows += zip([site] * years, range(2024 - years, 2024), peaks.round(), volumes.round(1), strict=True)
    return rows


_RECORDS = _records()
_PERIODS = quick_checks.periods()
_REGION = Call("FLOOD_REGION", Named("peaks"), Named("sites"))

EXAMPLE = Example(
    description=Text(
        "Example: eight synthetic gauges, listed one below another, with the dam at the first. Volumes are optional. "
        "If you have only the L-moment ratios of each site, fill in the site summaries instead."
    ),
    settings={"dam": Text("Synthetic example"), "site": "G1", "design_return_period": 1000},
    inputs={
        "sites": [["site"], *([row[0]] for row in _RECORDS)],
        "peaks": [("year", "peak"), *(row[1:3] for row in _RECORDS)],
        "volumes": [["volume"], *([row[3]] for row in _RECORDS)],
        "return_periods": [["return_period"], *([years] for years in (2, 10, 50, 100, 500, 1000, 10_000))],
    },
    formulas=[
        _PERIODS,
        Step(Text("Growth factor"), Call("FLOOD_QUANTILE", _PERIODS.item, Call("FLOOD_REGION_FIT", _REGION, "gev"))),
        quick_checks.quantile(
            Text("GEV at the site"), _PERIODS, Call("FLOOD_REGION_FIT", _REGION, "gev", Named("site"))
        ),
    ],
    check=Text(
        "This is the index flood method: each flood is the mean annual peak of the site multiplied by the regional "
        "growth factor."
    ),
)
