"""The rain: its record or its table, its law of durations, its reduction for area and its probable maximum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import peak_models
from addin.inputs.kinds.depth_tables import DEPTH_FIELDS, depth_table
from addin.inputs.kinds.rain import DAILY_RAIN, DEPTH, DURATION, annual_rain, by_duration
from addin.inputs.tables import scalars
from addin.inputs.tables.annual import year_labels
from addin.inputs.tables.fields import Field
from addin.inputs.tables.numerals import meanings
from addin.model.grid import Grid, Reading, is_blank
from addin.model.quantities import RAIN
from addin.model.wording import choose
from addin.studies.models import history, shared, uncertainty
from calc.arrays import Floats, first, floats
from calc.frequency.bayes.fitting import BAYES
from calc.frequency.bayes.priors import RECOMMENDED
from calc.frequency.fitted import Fit
from calc.messages import InputError, Text, renaming
from calc.rain.depths import DurationCurve, Law, RainFrequency, SpanishLaw, hershfield, spanish_areal_factor

NORMA = "5.2-ic"
_USUAL_FAMILY = "sqrt_etmax"
_USUAL_WETTEST_DAYS = (8, 350)  # The mean of a station's annual maxima, in mm.
_DAY_RATIOS = (0.95, 1.3)
_RATIO = Field("ratio", Text("Depth ÷ daily depth"))
_FACTOR = Field("factor", Text("Factor"))
_FITTING: tuple[Input[Any], ...] = (shared.DISTRIBUTION, shared.METHOD, shared.CYCLONE_YEARS)
_DRAWING: tuple[Input[Any], ...] = (*uncertainty.INPUTS, shared.CONFIDENCE, shared.SEED, shared.DESIGN_RETURN_PERIOD)

RECORD = Input(
    "rainfall",
    Text("Annual maximum daily rain"),
    Text(
        "The largest daily rainfall of each year, in mm or inches; or a daily record, with the date and rainfall of "
        "each day."
    ),
    annual_rain,
    [DAILY_RAIN],
)
DEPTHS = Input(
    "rain_depths",
    Text("Depths by duration and return period"),
    Text(
        "An alternative to the record: point rainfall by duration and return period, as a rainfall atlas gives it. "
        "Depths with no duration are taken as daily."
    ),
    depth_table,
    DEPTH_FIELDS,
)
DISTRIBUTION = Setting(
    "rain_distribution",
    Text("Distribution of the rain"),
    Text(
        "Use it when the rainfall needs a different distribution from the flows. If neither is given, sqrt_etmax is "
        "used."
    ),
    peak_models.distribution_name,
)
METHOD = Setting(
    "rain_method",
    Text("Fitting method of the rain"),
    Text("The method by which rain_distribution is fitted."),
    peak_models.method_name,
)
INTENSITY_RATIO = Setting(
    "intensity_ratio",
    Text("Intensity ratio, I1/Id"),
    Text(
        "The ratio of the hourly to the mean daily intensity, from the map of Norma 5.2-IC. It converts daily rainfall "
        "to any other duration."
    ),
    lambda grid, reading: SpanishLaw(scalars.number(grid, reading)).ratio,
)
RATIOS = Input(
    "duration_ratios",
    Text("Ratios to the daily rain"),
    Text(
        "An alternative to intensity_ratio: the rainfall of each duration divided by the daily rainfall. At 24 h the "
        "ratio is about 1.13."
    ),
    by_duration(_RATIO),
    (DURATION, _RATIO),
)
HERSHFIELD_K = Setting(
    "hershfield_k",
    Text("Hershfield's K"),
    Text(
        "The frequency factor of Hershfield's method, usually 15. If it is given, the probable maximum flood is "
        "estimated from the record."
    ),
    scalars.positive_number,
)
PMP_DEPTHS = Input(
    "pmp_depths",
    Text("Probable maximum precipitation"),
    Text("An alternative to Hershfield's method: the probable maximum precipitation of each duration."),
    by_duration(DEPTH),
    (DURATION, DEPTH),
)


class _Reduction:
    """One cell names a rule or gives a factor, and a table gives one for each duration."""

    options = (NORMA, "none")

    def __call__(self, grid: Grid, reading: Reading) -> str | float | DurationCurve:
        if sum(not is_blank(cell) for row in grid.rows for cell in row) > 1:
            curve = by_duration(_FACTOR)(grid, reading)
            self._check(curve.values)
            return curve
        if isinstance(cell := scalars.only_cell(grid), str) and not meanings(cell.strip().removesuffix("%")):
            return choose(cell, self.options)
        self._check(floats([factor := scalars.number(grid, reading)]))
        return factor

    @staticmethod
    def _check(factors: Floats) -> None:
        if (row := first((factors < 0.3) | (factors > 1))) is not None:
            raise InputError(
                "An areal reduction factor multiplies the rainfall, and must lie between 0.3 and 1; got {value}.",
                value=factors[row],
            ).about(None, row, column="value")


AREAL_REDUCTION = Setting(
    "areal_reduction",
    Text("Areal reduction"),
    Text(
        "Give 5.2-ic, none, a factor, or a table of durations and factors. The default is 5.2-ic if intensity_ratio is "
        "given, and otherwise none."
    ),
    _Reduction(),
    (DURATION, _FACTOR),
)

OF_MAXIMUM: tuple[Input[Any], ...] = (HERSHFIELD_K, PMP_DEPTHS)
SOURCES: tuple[Input[Any], ...] = (RECORD, DEPTHS, PMP_DEPTHS)
ALL: tuple[Input[Any], ...] = (DISTRIBUTION, METHOD, INTENSITY_RATIO, AREAL_REDUCTION, HERSHFIELD_K, *SOURCES, RATIOS)


@dataclass(frozen=True, eq=False)
class KnownRain:
    """The probable maximum is ``maximum_size`` times its law.

    ``years`` are those of the record, and ``account`` says how the alternatives of its fit were drawn.
    """

    frequency: RainFrequency | None
    record: Floats | None
    fit: Fit | None
    maximum_law: Law | None
    maximum_size: float
    years: Sequence[str] = ()
    account: Sequence[Text] = ()
    notes: Sequence[Text] = ()


def rain_of(inputs: Inputs) -> KnownRain:
    inputs.only_one(RECORD, DEPTHS)
    inputs.only_one(INTENSITY_RATIO, RATIOS)
    inputs.only_one(HERSHFIELD_K, PMP_DEPTHS)
    inputs.only_with(HERSHFIELD_K, RECORD)
    inputs.only_with(METHOD, DISTRIBUTION)
    law, maximum = _law(inputs), inputs.get(PMP_DEPTHS)
    if RECORD not in inputs:
        return KnownRain(RainFrequency(inputs[DEPTHS], law) if DEPTHS in inputs else None, None, None, maximum, 1.0)
    if shared.PEAKS in inputs and np.array_equal(inputs[shared.PEAKS], inputs[RECORD], equal_nan=True):
        raise InputError(
            "The same values are linked as rainfall and as peak flows. Remove one of the two links."
        ).about(RECORD.name)
    fitting = fitting_inputs(inputs.complete_years(RECORD), RECORD)
    record, usual = fitting[RECORD], "gev" if fitting.get(shared.METHOD) in (BAYES, RECOMMENDED) else _USUAL_FAMILY
    with renaming(**{"distribution": DISTRIBUTION.name, "method": METHOD.name} if DISTRIBUTION in inputs else {}):
        fit = history.fit_record(fitting, record, RECORD, usual)
    alternatives = uncertainty.alternatives_of(fitting, fit.distribution, fit)
    return KnownRain(
        RainFrequency(fit.distribution, law, alternatives.models),
        record,
        fit,
        law if HERSHFIELD_K in inputs else maximum,
        hershfield(record, inputs[HERSHFIELD_K]) if HERSHFIELD_K in inputs else 1.0,
        year_labels(fitting.table(RECORD)),
        alternatives.account,
        [*_record_notes(inputs, record), *fit.notes, *alternatives.notes],
    )


def fitting_inputs(inputs: Inputs, record: Input[Floats]) -> Inputs:
    """For the shared helpers. Rain takes none of what is known of the flows, such as their history or priors."""
    if record is RECORD and DISTRIBUTION in inputs:
        inputs = inputs.changed(dict(zip(_FITTING, (inputs[DISTRIBUTION], inputs.get(METHOD), None), strict=True)))
    kept = {wanted.name for wanted in (record, *_FITTING, *_DRAWING)}
    return replace(inputs, values={name: value for name, value in inputs.values.items() if name in kept})


def _record_notes(inputs: Inputs, record: Floats) -> Iterator[Text]:
    least, most = _USUAL_WETTEST_DAYS
    if record.size and not least <= record.mean() * inputs.units.millimetres <= most:
        doubt = Text(
            "The mean of the annual maximum daily rainfall is {depth:.3g} {unit}, which is implausible. Check that the "
            "values are rainfall depths in {unit}.",
            depth=record.mean(),
            unit=RAIN.unit(inputs.units),
        )
        yield (doubt if record.mean() * inputs.units.millimetres < least else doubt.blocking())


def _law(inputs: Inputs) -> Law | None:
    """That which turns daily rain into any other."""
    law: Law | None = SpanishLaw(inputs[INTENSITY_RATIO]) if INTENSITY_RATIO in inputs else inputs.get(RATIOS)
    name = INTENSITY_RATIO.name if INTENSITY_RATIO in inputs else RATIOS.name
    is_daily = RECORD in inputs or (DEPTHS in inputs and inputs[DEPTHS].span == (24, 24))
    if law and not is_daily:
        raise InputError(
            "{name} applies only to daily rainfall, but the depths are given for other durations. Remove it.", name=name
        ).about(name)
    if law is None and (RECORD in inputs or (DEPTHS in inputs and inputs[DEPTHS].is_daily)):
        raise InputError(
            "Daily rainfall must be converted to other durations. Give intensity_ratio or riada_duration_ratios."
        ).about(RECORD.name if RECORD in inputs else DEPTHS.name)
    if isinstance(law, DurationCurve):
        day, (least, most) = float(law([24])[0]), _DAY_RATIOS
        if not least <= day <= most and (law.span[0] <= 24 <= law.span[1] or law.values.max() > 10):
            raise InputError(
                "The ratio at 24 h is {value:.3g}, but it should be close to 1.13. Give the rainfall depth of each "
                "duration divided by the daily depth.",
                value=day,
            ).about(name)
    return law


def areal_rule(inputs: Inputs) -> str | float | DurationCurve:
    return inputs.get(AREAL_REDUCTION) or (NORMA if INTENSITY_RATIO in inputs else "none")


def areal_of(inputs: Inputs) -> float | DurationCurve:
    if not isinstance(rule := areal_rule(inputs), str):
        return rule
    return spanish_areal_factor(inputs[shared.AREA], inputs.units) if rule == NORMA else 1.0
