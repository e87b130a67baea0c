"""Reservoir operation: inflow, the release policy, and the levels that floods find."""

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import like, worksheet_function
from addin.inputs.kinds import reservoirs
from addin.inputs.kinds.dated import DatedValues
from addin.inputs.kinds.storage_log import StorageLog
from addin.inputs.tables import scalars
from addin.studies.models import operation, shared, storage_log
from calc.arrays import floats
from calc.floods.hydrograph import Hydrograph
from calc.levels.sizing import guide_level
from calc.messages import InputError, Text, renaming
from calc.operation.balance import carried_forward, centred_means, scaled
from calc.operation.inflows import DailyInflow
from calc.operation.level_histogram import LEVEL_CLASSES, Season, observed_histogram
from calc.operation.policy import Plant
from calc.operation.stages import Calendar, MonthlyPlan
from calc.reservoir.drawdown import drawdown_hours
from calc.reservoir.router import Router
from calc.reservoir.storage import Reservoir, StorageCurve
from calc.studies import operation as operating
from calc.units import Units

_MONTH = scalars.whole_number(1, 12)


@worksheet_function(
    Text(
        "Derives the mean inflow for each row of a reservoir's log, as the change in storage plus the release and the "
        "evaporation."
    ),
    storage_record=Argument(
        shared.STORAGE_RECORD.read,
        Text(
            "The reservoir's log: date, storage or level, and mean release. Columns of evaporation, inflow and tipo "
            "are also read if they have those headers."
        ),
        [["date", "storage", "release"], ["2020-03-01", 100, 10], ["2020-03-02", 101.2, 10], ["2020-03-03", 104, 12]],
    ),
    storage_read_at=like(shared.STORAGE_READ_AT),
    reservoir=Argument(
        reservoirs.storage_curve,
        Text(
            "The storage curve: level and storage. It is needed if the log gives levels, or gives evaporation as a "
            "depth."
        ),
    ),
    negatives=Argument(
        scalars.Choice(("keep", "carry", "spread")),
        Text(
            "What to do with negative inflows: keep them (the default), carry them into the following inflows, or "
            "spread them over all inflows. No option adds water."
        ),
    ),
    window=Argument(
        scalars.whole_number(1, 999),
        Text(
            "The number of rows in a centred moving average that smooths the inflows. It must be odd. The default is "
            "1, which does not smooth."
        ),
    ),
)
def flood_inflow(
    storage_record: StorageLog,
    units: Units = Units.SI,
    storage_read_at: str | None = None,
    reservoir: StorageCurve | None = None,
    negatives: str = "keep",
    window: int = 1,
) -> Columns:
    if window % 2 == 0:
        raise InputError("A centred mean needs an odd number of rows; got {value}.", value=window).about("window")
    log = storage_log.derive(storage_record, units, storage_read_at, reservoir)
    periods, dates = log.periods, storage_record.dates
    rows = slice(int(periods.at_end[0]), None if periods.at_end[-1] else -1)  # One end has no change in storage.
    flow = centred_means(log.raw[rows], window) if log.raw[rows].size else log.raw[rows]
    if negatives != "keep":
        flow = (carried_forward if negatives == "carry" else scaled)(flow, periods.days[rows])
    labels = [str(moment).replace("T", " ") for moment in dates[rows]]
    return Columns(date=labels, flow=flow)


@worksheet_function(
    Text(
        "Returns the optimal release for each storage and each stage of the year, starting in January. The operation "
        "study offers more options."
    ),
    monthly_inflows=like(
        operation.MONTHLY_INFLOWS,
        [[2001 + k // 12, k % 12 + 1, 10 + k * 7 % 23 + 30 * (k % 12 < 4)] for k in range(60)],
    ),
    reservoir=Argument(
        reservoirs.storage_curve,
        Text("The storage curve, in two columns: level and storage."),
        [["level", "storage"], [100, 0], [110, 40], [120, 120]],
    ),
    normal_level=like(shared.NORMAL_LEVEL, 120),
    minimum_level=like(operation.MINIMUM_LEVEL),
    monthly_plan=like(operation.MONTHLY_PLAN),
    tailwater_level=like(operation.TAILWATER_LEVEL, 80),
    turbine_flow=like(operation.TURBINE_FLOW, 20),
)
def flood_release_policy(
    monthly_inflows: DailyInflow,
    reservoir: StorageCurve,
    normal_level: float,
    minimum_level: float | None = None,
    monthly_plan: MonthlyPlan | None = None,
    tailwater_level: float | None = None,
    turbine_flow: float | None = None,
    units: Units = Units.SI,
) -> Columns:
    plant, plan = None, monthly_plan or MonthlyPlan()
    if tailwater_level is not None and turbine_flow is not None:
        plant = Plant(tailwater_level, turbine_flow)
    elif tailwater_level is not None or turbine_flow is not None:
        raise InputError("A plant needs both tailwater_level and turbine_flow.")
    calendar = Calendar.groups(plan.group, 1) if plan.group else Calendar.months(1)
    study = operating.OperationInputs(monthly_inflows, reservoir, normal_level, minimum_level, plant, plan, calendar)
    with operation.input_names(operation.MONTHLY_INFLOWS):
        policy = operating.operation(study).policy
    if not policy.converged:
        raise InputError("The policy does not settle. Check the units of inflow and storage.")
    stages = {f"stage_{index}": releases for index, releases in enumerate(policy.releases, 1)}
    return Columns(level=reservoir.level_at(policy.storages), storage=policy.storages, **stages)


@worksheet_function(
    Text("Returns a histogram of the observed reservoir levels: the mean level of each class and its probability."),
    level_record=like(
        shared.LEVEL_RECORD,
        [["date", "level"], *([f"2020-{month:02}-01", 100 + month * 5 % 7] for month in range(1, 13))],
    ),
    season_start=Argument(_MONTH, Text("The first month of the flood season, from 1 to 12. The default is 1."), 6),
    season_end=Argument(_MONTH, Text("The last month of the flood season, from 1 to 12. The default is 12."), 10),
    level_classes=like(operation.CLASS_COUNT, 3),
)
def flood_level_histogram(
    level_record: DatedValues, season_start: int = 1, season_end: int = 12, level_classes: int = LEVEL_CLASSES
) -> Columns:
    season = Season(season_start, season_end)
    histogram = observed_histogram(level_record.dates, level_record.values, season, level_classes)
    return Columns(level=histogram.level, weight=histogram.probability)


@worksheet_function(
    Text(
        "Returns the highest initial level from which a flood does not exceed the admissible level, or #N/A if there "
        "is none."
    ),
    admissible_level=like(shared.ADMISSIBLE_LEVEL, 5),
)
def flood_guide_level(
    hydrograph: Hydrograph, reservoir: Reservoir, admissible_level: float, units: Units = Units.SI
) -> float:
    with renaming(shape="hydrograph"):
        return guide_level(Router(hydrograph, reservoir), admissible_level)


@worksheet_function(
    Text(
        "Returns the hours that the outlets need to lower the reservoir from one level to another, against a steady "
        "inflow."
    ),
    start_level=Argument(scalars.number, Text("The level at which the drawdown begins."), 5),
    end_level=Argument(scalars.number, Text("The level to which the reservoir is lowered."), 2),
    inflow=Argument(scalars.number, Text("The steady inflow, in m³/s or cfs. By default, there is none.")),
)
def flood_drawdown(
    reservoir: Reservoir, start_level: float, end_level: float, inflow: float = 0.0, units: Units = Units.SI
) -> float:
    return float(drawdown_hours(reservoir, start_level, floats([end_level]), inflow)[0])
