"""The worksheet functions grouped by the task that they serve, for the reference and the help page."""

from dataclasses import dataclass

from calc.messages import Text


@dataclass(frozen=True)
class Task:
    """``introduction`` is Markdown for the manual, and ``names`` are the functions' without ``FLOOD_``."""

    title: Text
    introduction: str
    names: str

    @property
    def functions(self) -> list[str]:
        return [f"FLOOD_{name}" for name in self.names.split()]


TASKS = (
    Task(
        Text("Find the flood of a return period"),
        "Fit a distribution with `FLOOD_FIT`, and pass the block that it returns to the other functions. "
        "[Flood frequency](studies/frequency.md#distributions) lists the distributions and their parameters.",
        "FIT QUANTILE GEV_QUANTILE LIMITS RETURN_PERIOD RISK",
    ),
    Task(
        Text("Examine a record and test a fit"),
        "[Flood frequency](studies/frequency.md#tests) explains each test.",
        "GRINGORTEN POSITIONS LMOMENTS RECORD_TESTS KS COMPARE",
    ),
    Task(
        Text("Check a table of design floods"),
        "[Checking a table](studies/table-check.md) lists the errors that the check can find.",
        "CHECK",
    ),
    Task(
        Text("Route a flood through a reservoir"),
        "[Spillways and gates](spillways.md#in-formulas) explains how to describe outlets and gate rules.",
        "ROUTE RESERVOIR HYDROGRAPH SCALED_HYDROGRAPH GUIDE_LEVEL DRAWDOWN",
    ),
    Task(
        Text("Calculate waves and run-up"),
        "Pass the height and the spectral period from `FLOOD_WAVE` to `FLOOD_RUNUP`. "
        "[Dam safety](studies/dam-safety.md#waves) names the methods.",
        "WAVE RUNUP",
    ),
    Task(
        Text("Relate flood volume to peak flow"),
        "These functions follow the [peak and volume study](studies/peak-volume.md), in which the volume depends on "
        "the peak flow through a regression.",
        "VOLUME_FIT VOLUME_SAMPLE LEVEL_QUANTILE QV_CURVE",
    ),
    Task(
        Text("Find joint return periods of peak flow and volume"),
        "[Joint return periods](studies/bivariate.md) explains the copulas and the kinds of return period.",
        "JOINT_FIT JOINT_KS JOINT_PROBABILITY JOINT_RETURN_PERIOD ISOLINE ISOLINE_WORST",
    ),
    Task(
        Text("Add historical floods and prior information"),
        "See [historical floods](studies/historical.md) and [priors](priors.md). `FLOOD_FIT` takes the same inputs.",
        "HISTORICAL_LIMITS HISTORICAL_POSITIONS LOW_OUTLIERS POSTERIOR",
    ),
    Task(
        Text("Work with a daily record"),
        "[Daily records](daily-records.md) explains how a record is screened. To stay short, the example record lists "
        "only three days of each year, so the examples allow 363 missing days. Keep the default for a real record.",
        "DAILY_SCREENING ANNUAL_MAXIMA ANNUAL_PAIRS DURATION_CURVE BLOCKS POT_PEAKS POT_FIT",
    ),
    Task(
        Text("Derive a flood from rainfall"),
        "Build a hyetograph with `FLOOD_STORM`, and turn it into a hydrograph with `FLOOD_RUNOFF`. "
        "[Floods from rainfall](studies/rainfall.md) explains the methods.",
        "STORM RUNOFF RAINFALL_EXCESS CONCENTRATION_TIME RATIONAL PMP",
    ),
    Task(
        Text("Use the records of other sites"),
        "See [regional analysis](studies/regional.md) and [ungauged sites](studies/transposition.md).",
        "REGION REGION_TESTS REGION_FIT VOLUME_SITES TRANSPOSE TRANSPOSE_FIT ENVELOPE",
    ),
    Task(
        Text("Allow for a trend in the floods"),
        "[Floods that change with time](trends.md) explains the model and its limits.",
        "TREND TREND_QUANTILE TREND_DESIGN",
    ),
    Task(
        Text("Study the operation of a reservoir"),
        "See [a reservoir's log](reservoir-log.md) and [operating policy](studies/operation.md).",
        "INFLOW RELEASE_POLICY LEVEL_HISTOGRAM",
    ),
    Task(
        Text("Estimate flooding and damage downstream"),
        "[Risk downstream of a dam](studies/downstream-risk.md) explains the methods and the tables of cross-sections.",
        "MUSKINGUM PROFILE FLOODED_AREA EXCEEDANCE TOTAL_PROBABILITY EXPECTED_DAMAGE",
    ),
    Task(Text("Find out why a formula shows an error"), "The ribbon's **Explain this error** does the same.", "WHY"),
)
