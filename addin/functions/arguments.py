"""How a function is declared, and the arguments that several take. Their examples are dam B's, or synthetic."""

import textwrap
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from addin.declaring.function import Argument, Function
from addin.declaring.inputs import Input
from addin.functions import records
from addin.inputs.kinds import hydrographs, joint_models, peak_models, reservoirs, series
from addin.inputs.tables import scalars
from addin.model.wording import default_locale
from addin.studies.bivariate.analysis import JOINT_PERIOD
from addin.studies.models import basin, daily_record, general, rain, shared
from calc.messages import Text


def like(study_input: Input[Any], example: Any = None) -> Argument:
    """An argument that is read and explained as a study's input is."""
    return Argument(study_input.read, study_input.help, example)


EXAMPLE_PEAKS = [[flow] for flow in (1200, 1400, 1500, 1700, 1900, 2100, 2300, 2600, 3100, 4200)]
EXAMPLE_VOLUMES = [[volume] for volume in (210, 330, 270, 420, 350, 520, 440, 610, 580, 930)]

SAMPLE = Argument(records.sample(series.sample), Text("The annual maxima, in a row or a column."), EXAMPLE_PEAKS)
PEAKS = Argument(records.column(series.PEAK), Text("The peak flows, in a row or a column."), EXAMPLE_PEAKS)
VOLUMES = Argument(
    records.column(series.FLOOD_VOLUME),
    Text("The flood volumes, one for each peak flow and in the same order."),
    EXAMPLE_VOLUMES,
)
ONE_PERIOD = Argument(scalars.return_period, Text("The return period in years, which must be greater than 1."), 100)
MODEL = Argument(
    peak_models.peak_model,
    Text(
        "The distribution, as the two-column block of labels and values that FLOOD_FIT returns. You can also type the "
        "block."
    ),
    [["distribution", "gev"], ["location", 610], ["scale", 250], ["shape", -0.04]],
)
HYDROGRAPH = Argument(
    hydrographs.hydrograph,
    Text("The hydrograph, in two columns: time in hours, and flow."),
    [["time", "flow"], [0, 0], [12, 900], [24, 2000], [48, 700], [72, 0]],
)
RESERVOIR = Argument(
    reservoirs.reservoir,
    Text("The reservoir table, in three columns: level, storage and outflow."),
    [["level", "storage", "outflow"], *([h, 41 * h, round(90 * h**1.5)] for h in (0, 1, 2, 4, 6, 9, 12, 16))],
)
# Six years, of which only the wettest days are listed, so that the example stays short.
_EXAMPLE_FLOODS = {2018: 310, 2019: 180, 2020: 540, 2021: 260, 2022: 220, 2023: 400}
_USUAL = {
    "return_period": Argument(
        series.return_periods,
        Text("The return period in years, greater than 1. Give one value, or a row or column of values."),
        100,
    ),
    "sample": SAMPLE,
    "peaks": PEAKS,
    "volumes": VOLUMES,
    "model": MODEL,
    "hydrograph": HYDROGRAPH,
    "shape": Argument(
        hydrographs.shapes,
        Text(
            "The hydrograph shape, as columns of time and flow in any units. For a standard shape, type gamma, "
            "triangular or scs."
        ),
        HYDROGRAPH.example,
    ),
    "reservoir": RESERVOIR,
    "start_level": Argument(
        scalars.number,
        Text("The initial reservoir level. By default, it is the highest level at which there is no outflow."),
    ),
    "units": like(general.UNITS),
    "method": like(shared.METHOD),
    "confidence": like(shared.CONFIDENCE),
    "seed": like(shared.SEED),
    "daily_flows": Argument(
        series.dated_values(hydrographs.FLOW_FIELD),
        Text("The daily record, in two columns: date and mean daily flow."),
        [
            ["date", "flow"],
            *(
                [str(date(year, 2, 10) + timedelta(day)), peak * share]
                for year, peak in _EXAMPLE_FLOODS.items()
                for day, share in enumerate((0.5, 1, 0.75))
            ),
        ],
    ),
    "first_month": like(shared.FIRST_MONTH),
    "missing_days": like(daily_record.MISSING_DAYS, 363),
    "joint_model": Argument(
        joint_models.joint_model,
        Text("The joint distribution, as the block that FLOOD_JOINT_FIT returns. You can also type the block."),
        [
            ["copula", "gumbel"],
            ["theta", 2],
            ["peak_distribution", "gumbel"],
            ["peak_location", 610],
            ["peak_scale", 250],
            ["volume_distribution", "gumbel"],
            ["volume_location", 130],
            ["volume_scale", 70],
        ],
    ),
    "joint_period": like(JOINT_PERIOD),
    "cyclone_years": like(shared.CYCLONE_YEARS),
    "curve_number": like(basin.CURVE_NUMBER, 80),
    "area": like(shared.AREA, 18),
    "intensity_ratio": like(rain.INTENSITY_RATIO, 10),
    "design_life": Argument(scalars.positive_number, Text("The design life of the works, in years."), 50),
    "volume_model": Argument(
        joint_models.volume_model,
        Text(
            "The regression of volume on peak, as the block that FLOOD_VOLUME_FIT returns. In a typed block, a CEDEX "
            "region number can replace the coefficients."
        ),
        [["region", 81], ["mean_peak", 764.57], ["mean_volume", 170]],
    ),
    "peak_model": MODEL,
}


def worksheet_function(summary: Text, **arguments: Argument) -> Callable[[Callable[..., Any]], Function]:
    """Declare ``def flood_x(...)`` as FLOOD_X. A parameter with a default is optional.

    A parameter that is not among the ``arguments`` is the usual one of its name.
    """
    return lambda calculate: Function(calculate, summary, _USUAL | arguments)


def in_one_cell(notes: tuple[Text, ...]) -> str:
    """In one cell, which a formula can fill with 255 letters."""
    return textwrap.shorten(" ".join(map(default_locale().say, notes)), 255, placeholder="…")
