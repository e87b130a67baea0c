"""Inputs and settings that several studies share. One name means one thing in every study."""

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import hydrographs, joint_models, peak_models, reservoirs, series, storage_log
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.model.limits import MOST_EVENTS
from addin.model.quantities import BASIN_AREA, COUNT, LEVEL, PROBABILITY, YEAR, YEARS
from calc.arrays import Floats, floats
from calc.messages import Text
from calc.return_periods import DesignPeriods
from calc.uncertainty import confidence_level

_WEIGHT = Field("weight", Text("Probability or count"))
_USUAL_PERIODS = (2, 5, 10, 25, 50, 100, 500, 1000, 5000, 10_000)

PEAKS = Input(
    "peaks",
    Text("Annual peaks"),
    Text("The highest flow of each year."),
    series.annual_record(series.PEAK),
    [series.PEAK],
)
VOLUMES = Input(
    "volumes",
    Text("Annual volumes"),
    Text("The volume of each year's flood, in the same row as its peak."),
    series.annual_record(series.FLOOD_VOLUME),
    [series.FLOOD_VOLUME],
)
SITES = Input(
    "sites",
    Text("Sites"),
    Text("The site of each peak and volume. It is needed only to pool several sites."),
    series.names,
    [Field("site", Text("Site"), kind="text")],
)
PEAK_MODEL = Input(
    "peak_model",
    Text("Peak model"),
    Text("A distribution and its parameters. If given, it is used instead of a fit to the record."),
    peak_models.peak_model,
    labels=("distribution", "location", "scale", "shape"),
)
VOLUME_MODEL = Input(
    "volume_model",
    Text("Volume model"),
    Text(
        "Give mean_volume, and either a region or the intercept, slope and sigma of the regression of volume on peak. "
        "If given, the model is used instead of a fit to the record."
    ),
    joint_models.volume_model,
    labels=("region", "intercept", "slope", "sigma", "mean_peak", "mean_volume"),
)
SHAPE = Input(
    "shape",
    Text("Hydrograph shapes"),
    Text(
        "A column of time, and then a column of flow for each shape. For a standard shape, write only its name: gamma, "
        "gamma 3.7, triangular or scs."
    ),
    hydrographs.shapes,
    hydrographs.HYDROGRAPH_FIELDS,
    spare_columns=5,
    words=tuple(hydrographs.SYNTHETIC),
)
SHAPE_WEIGHTS = Input(
    "shape_weights",
    Text("Shape weights"),
    Text("The probability of each shape, in the order of their columns. By default they are equally likely."),
    series.column_of(_WEIGHT),
    [_WEIGHT],
)
RESERVOIR = Input(
    "reservoir",
    Text("Reservoir"),
    Text("The storage at each level. Fill in the outflow only for outlets that no other table describes."),
    reservoirs.storage_curve,
    reservoirs.RESERVOIR_FIELDS,
)
WEIRS = Input(
    "weirs",
    Text("Weirs"),
    Text("A row for each free weir, which discharges coefficient × length × head^1.5."),
    reservoirs.weirs,
    reservoirs.WEIR_FIELDS,
)
RATINGS = Input(
    "ratings",
    Text("Gated outlets"),
    Text("A column of levels, and then a column of outflow for each outlet. The outflows are added together."),
    reservoirs.outlet_ratings,
    (reservoirs.LEVEL_FIELD, reservoirs.OUTFLOW_FIELD),
    spare_columns=3,
)
POLICIES = Input(
    "policies",
    Text("Spillway policies"),
    Text("A column of levels, and then a column of outflow for each policy to be compared, headed by its name."),
    reservoirs.ratings,
    (reservoirs.LEVEL_FIELD, reservoirs.OUTFLOW_FIELD),
    spare_columns=3,
)
RETURN_PERIODS = Input(
    "return_periods",
    Text("Return periods"),
    Text("By default, 2 to 10,000 years."),
    series.return_periods,
    [series.RETURN_PERIOD],
    is_choice=True,
)
START_LEVELS = Input(
    "start_levels",
    Text("Starting levels"),
    Text(
        "The possible reservoir levels at the start of a flood, each with its probability or the number of times that "
        "it was observed."
    ),
    reservoirs.start_levels,
    reservoirs.START_LEVEL_FIELDS,
)
STORAGE_RECORD = Input(
    "storage_record",
    Text("Storage and releases"),
    Text("The storage on each date, and the mean total outflow until the next date. The inflow is derived from them."),
    storage_log.storage_record,
    storage_log.FIELDS,
)
STORAGE_READ_AT = Setting(
    "storage_read_at",
    Text("Storage read at"),
    Text("Whether the storage was read at the start (the default) or at the end of each row's day or month."),
    scalars.Choice(storage_log.READ_AT),
)
DAILY_FLOWS = Input(
    "daily_flows",
    Text("Daily flows"),
    Text("Date and mean flow of each day."),
    series.dated_values(hydrographs.FLOW_FIELD),
    (series.DAY, hydrographs.FLOW_FIELD),
    derived_from=(STORAGE_RECORD, STORAGE_READ_AT),
)
LEVEL_RECORD = Input(
    "level_record",
    Text("Observed levels"),
    Text("Date and reservoir level."),
    series.dated_values(reservoirs.LEVEL_FIELD),
    (series.DAY, reservoirs.LEVEL_FIELD),
)

SEED = Setting(
    "seed",
    Text("Seed"),
    Text("A whole number that starts the random sampling. The same seed gives the same result. By default, 1."),
    scalars.seed,
    default=1,
    quantity=YEAR,
    is_choice=True,
)
EVENTS = Setting(
    "events",
    Text("Events"),
    Text("How many floods to simulate. By default, enough for the longest return period."),
    scalars.whole_number(100, MOST_EVENTS),
    quantity=COUNT,
    is_choice=True,
)
SITE = Setting("site", Text("Site"), Text("If several sites are pooled, the site of the dam."), scalars.text)
REPLICATES = Setting(
    "replicates",
    Text("Bootstrap replicates"),
    Text("How many records the bootstrap simulates. By default, 1,000."),
    scalars.whole_number(100, 100_000),
    default=1000,
    quantity=COUNT,
    is_choice=True,
)
CONFIDENCE = Setting(
    "confidence",
    Text("Confidence"),
    Text("The probability that the confidence limits enclose the true value. By default, 0.9."),
    lambda grid, reading: confidence_level(scalars.number(grid, reading)),
    default=0.9,
    quantity=PROBABILITY,
)
DISTRIBUTION = Setting(
    "distribution",
    Text("Distribution"),
    Text("The probability distribution that is fitted to the record."),
    peak_models.distribution_name,
)
METHOD = Setting(
    "method",
    Text("Fitting method"),
    Text(
        "How the distribution is fitted. “recommended” keeps its upper tail within the range that is usual for rivers. "
        "By default, the usual method for that distribution."
    ),
    peak_models.method_name,
)
CYCLONE_YEARS = Setting(
    "cyclone_years",
    Text("Cyclone years"),
    Text("For the double Gumbel distribution, the number of years whose flood came from a cyclone."),
    peak_models.cyclone_years,
    quantity=COUNT,
)
NORMAL_LEVEL = Setting(
    "normal_level",
    Text("Normal level"),
    Text("The highest reservoir level in normal operation."),
    scalars.number,
    quantity=LEVEL,
)
START_LEVEL = Setting(
    "start_level",
    Text("Starting level"),
    Text("The reservoir level at the start of the flood. By default, the observed levels, or else normal_level."),
    scalars.number,
    quantity=LEVEL,
)
ADMISSIBLE_LEVEL = Setting(
    "admissible_level",
    Text("Admissible level"),
    Text("The highest level that the reservoir is allowed to reach in the design flood."),
    scalars.number,
    quantity=LEVEL,
)
CREST_LEVEL = Setting(
    "crest_level", Text("Dam crest level"), Text("The level of the dam crest."), scalars.number, quantity=LEVEL
)
DESIGN_RETURN_PERIOD = Setting(
    "design_return_period",
    Text("Design return period"),
    Text("The return period of the flood that the dam must withstand."),
    scalars.return_period,
    default=1000.0,
    quantity=YEARS,
    is_choice=True,
)
FIRST_MONTH = Setting(
    "first_month",
    Text("First month of the year"),
    Text("1 for calendar years; 10, the default, for water years from October."),
    scalars.whole_number(1, 12),
    default=10,
    is_choice=True,
)
AREA = Setting(
    "area",
    Text("Basin area"),
    Text("The area of the catchment that drains to the site."),
    scalars.positive_number,
    quantity=BASIN_AREA,
)


def return_periods_of(inputs: Inputs) -> Floats:
    """In the order given, since outputs fill the rows beside them."""
    return inputs[RETURN_PERIODS] if RETURN_PERIODS in inputs else floats(_USUAL_PERIODS)


def design_periods(inputs: Inputs, record_years: float = 1) -> DesignPeriods:
    return DesignPeriods.of(return_periods_of(inputs), inputs[DESIGN_RETURN_PERIOD], record_years)
