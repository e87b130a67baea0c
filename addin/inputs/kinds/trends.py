"""A covariate beside a record, and a trend as a block of cells, both ways."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from addin.inputs.kinds.peak_models import conventions_of
from addin.inputs.tables.block import read_block
from addin.inputs.tables.fields import Field
from addin.inputs.tables.scalars import Choice
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import YEAR
from calc.arrays import Floats, first
from calc.frequency.historical.record import whole_years
from calc.frequency.trend import BEYOND_RECORD, TREND_FAMILIES, TRENDS, Trend, TrendFit
from calc.messages import InputError, Text

COVARIATE_FIELDS = (Field("year", Text("Year"), YEAR), Field("covariate", Text("Covariate"), gaps=True))
family_name, trend_kind, beyond_record = Choice(TREND_FAMILIES), Choice(TRENDS), Choice(BEYOND_RECORD)
_SLOPES, _ENDS = ("location_slope", "log_scale_slope"), ("lowest_covariate", "highest_covariate")
_DESCRIPTIONS = ("n", "log_likelihood", "deviance", "p_value", "note", *(f"{slope}_error" for slope in _SLOPES))
_MOST_YEARS_NAMED = 8


@dataclass(frozen=True, eq=False)
class Covariate:
    years: Floats
    values: Floats

    def beside(self, years: Floats) -> Floats:
        known = dict(zip(self.years.tolist(), self.values.tolist(), strict=True))
        values = np.array([known.get(year, np.nan) for year in years.tolist()])
        if (gaps := years[np.isnan(values)]).size:
            raise InputError(
                "The covariate lacks {count} of the record's years, starting with {years}. Fill them in, or take "
                "those years out of the record.",
                count=gaps.size,
                years=gaps[:_MOST_YEARS_NAMED].tolist(),
            ).about("covariate")
        return values


def covariate(grid: Grid, reading: Reading) -> Covariate:
    table = read_table(grid, reading, COVARIATE_FIELDS)
    years = whole_years(table["year"], column="year")
    if (row := first([year in years[:index] for index, year in enumerate(years)])) is not None:
        raise InputError("{name} is given twice. Keep one.", name=years[row]).about(None, row, column="year")
    return Covariate(years, table["covariate"])


def covariate_for(years: Floats | None, covariate: Covariate | None, record: str) -> Floats:
    """Calendar years, and never row numbers, which would close a record's gaps."""
    if years is None:
        raise InputError("A trend needs the year of every peak. Put a column of years before the peaks.").about(record)
    return years if covariate is None else covariate.beside(years)


def trend_block(fit: TrendFit) -> dict[str, Any]:
    model = fit.model
    return {
        "distribution": model.base.name,
        **fit.parameters,
        "follows": "year" if model.is_in_time else "covariate",
        **dict(zip(_ENDS, (model.lowest, model.highest), strict=True)),
        **{f"{name}_error": error for name, error in fit.standard_errors.items() if name in _SLOPES},
        "n": fit.values.size,
        "log_likelihood": fit.regression.highest,
        "deviance": fit.deviance,
        "p_value": fit.p_value,
        **conventions_of(model.base),
        "note": tuple(fit.notes),
    }


def trend_model(grid: Grid, reading: Reading) -> Trend:
    keys = ["distribution", "location", "scale", "shape", *_SLOPES, *_ENDS, "follows", "shape_sign"]
    block = read_block(grid, reading, keys, _DESCRIPTIONS)
    family = TREND_FAMILIES[block.read("distribution", family_name)]
    if "shape_sign" in block:
        block.read("shape_sign", Choice(["Hosking"]))
    if "shape" in block and "shape" not in family.labels():
        raise InputError("The Gumbel distribution has no shape parameter. Clear the shape, or use gev.").about("shape")
    lowest, highest = map(block.number, _ENDS)
    if highest <= lowest:
        raise InputError("The highest covariate must lie above the lowest.").about(_ENDS[1])
    growth = block.number(_SLOPES[1]) if _SLOPES[1] in block else 0.0
    is_in_time = "follows" not in block or block.read("follows", Choice(["year", "covariate"])) == "year"
    return Trend(
        family.of(*map(block.number, family.labels())), block.number(_SLOPES[0]), growth, lowest, highest, is_in_time
    )
