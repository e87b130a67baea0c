"""What the operation study concludes: the policy, the simulated record, and the flood season's levels."""

from collections.abc import Iterator

import numpy as np

from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, DATE, LEVEL, PERCENT, PROBABILITY, VOLUME, YEAR, Quantity
from addin.model.report import Axis, Chart, Column, Facts, Findings, Series, Table, fact, under
from addin.studies.models.months import season_name, stage_names
from addin.studies.sections import items
from addin.studies.sections.operation_items import ENERGY
from calc.arrays import Floats
from calc.messages import Text, in_a_row
from calc.operation.level_histogram import LevelHistogram
from calc.studies.operation import OperationInputs, OperationResult

OUTPUTS = items.Outputs(
    operation_summary=Text("Mean annual results of the simulation"),
    operation_stages=Text("Mean results by stage"),
    season_levels=Text("Distribution of the levels in the flood season"),
    release_policy=Text("Target release by stage and storage"),
    operation_record=Text("Results of the simulation, step by step"),
    operation_checks=Text("Convergence and water balance"),
    inflow_histograms=Text("Smoothed histograms of inflow"),
)
_VOLUMES = {
    "inflow": Text("Inflow volume"),
    "release": Text("Release"),
    "spill": Text("Spill"),
    "evaporation": Text("Evaporation"),
    "deficit": Text("Deficit"),
}
_FULLNESS = (0, 20, 40, 60, 80, 100)
_MOST_CURVES, _MOST_HISTOGRAMS = 6, 3
_POLICY = Topic(Chapter.OPERATION, 20, Text("The optimal policy"))
_SIMULATION = Topic(Chapter.OPERATION, 30, Text("Simulation of the record"))
_SEASON = Topic(Chapter.OPERATION, 40, Text("Levels in the flood season"))
_CHECKS = Topic(Chapter.OPERATION, 50, Text("Checks of the calculation"))


def purpose(study: OperationInputs) -> Findings:
    if not study.plant:
        aim = Text("This annex determines the operating policy of the reservoir that best meets the demand for water.")
    elif study.plan.demand.any():
        aim = Text(
            "This annex determines the operating policy of the reservoir that best combines power generation with "
            "meeting the demand for water."
        )
    else:
        aim = Text("This annex determines the optimal operating policy of the reservoir for power generation.")
    way = Text(
        "The policy is optimised by stochastic dynamic programming and then simulated over the record of inflows. The "
        "simulation shows how the policy performs, and which reservoir levels are to be expected in the flood season."
    )
    return items.purpose(aim, way)


def section(study: OperationInputs, result: OperationResult, observed: Floats) -> Findings:
    verdicts, summary = [*_verdicts(study, result)], _summary(study, result)
    return Findings(
        verdicts=verdicts,
        opening=[in_a_row(verdicts[1:]), summary],
        results=[
            summary,
            *under(_POLICY, _policy(study, result)),
            _stage_means(study, result, observed),
            _level_chart(study, result, observed),
            *under(_SEASON, _season(study, result.season_levels)),
            _record(study, result, observed),
        ],
    ).about(_SIMULATION)


def _verdicts(study: OperationInputs, result: OperationResult) -> Iterator[Text]:
    run, units, levels = result.simulation, study.curve.units, result.season_levels
    if study.plant:
        yield Text(
            "The optimal operating policy generates a mean of {energy:.4g} GWh a year.", energy=run.annual("energy")
        )
    if run.demand.any() and not run.deficit.any():
        yield Text("Under the optimal policy the demand is met in full throughout the simulation.")
    elif run.demand.any():
        yield Text(
            "Under the optimal policy the demand is met in full {time:.1f} % of the time, and {volume:.1f} % of the "
            "volume demanded is supplied.",
            time=100 * run.time_reliability,
            volume=100 * run.volume_reliability,
        )
    yield Text(
        "The mean annual inflow is {inflow:.4g} {unit}, of which {spill:.4g} {unit} is spilled.",
        inflow=run.annual("inflow"),
        spill=run.annual("spill"),
        unit=VOLUME.unit(units),
    )
    yield Text(
        "The mean reservoir level in the flood season ({season}) is {level:.2f} {unit}, compared with a normal level "
        "of {full:.2f} {unit}.",
        season=season_name(study.season),
        level=levels.level @ levels.probability,
        unit=LEVEL.unit(units),
        full=study.normal_level,
    )


def _summary(study: OperationInputs, result: OperationResult) -> Facts:
    run = result.simulation
    facts = [
        fact("years", Text("Years simulated"), result.inflows.years.size, COUNT),
        fact("energy", Text("Energy"), run.annual("energy") if study.plant else None, ENERGY),
        *(fact(name, title, run.annual(name), VOLUME) for name, title in _VOLUMES.items()),
        fact("time_reliability", Text("Time reliability"), 100 * run.time_reliability, PERCENT),
        fact("volume_reliability", Text("Volumetric reliability"), 100 * run.volume_reliability, PERCENT),
    ]
    change = run.annual("inflow") - sum(map(run.annual, ("release", "spill", "evaporation")))
    note = Text(
        "The inflow less the release, spill and evaporation is {change:.1f} {unit} a year, which is the mean annual "
        "change in storage over the simulation.",
        change=round(change, 1) + 0.0,
        unit=VOLUME.unit(study.curve.units),
    )
    intro = Text("{exhibit} gives the mean annual results of operating the reservoir under the optimal policy.")
    return OUTPUTS.facts("operation_summary", facts, [note], intro=intro)


def _policy(study: OperationInputs, result: OperationResult) -> list[Table | Chart]:
    policy, names = result.policy, stage_names(study.calendar)
    storages = np.interp(_FULLNESS, [0, 100], policy.storages[[0, -1]])
    brief = np.transpose([np.interp(storages, policy.storages, releases) for releases in policy.releases])
    by_fullness = [
        Column(f"full_{share}", Text("{share} % full", share=share), releases, VOLUME)
        for share, releases in zip(_FULLNESS, brief, strict=True)
    ]
    note = Text(
        "The target depends on the storage at the start of the stage. The actual release is smaller if there is not "
        "enough water."
    )
    columns = [
        items.level_column(study.curve.level_at(policy.storages)),
        Column("storage", Text("Storage"), policy.storages, VOLUME),
        *(Column(f"stage_{k + 1}", name, policy.releases[k], VOLUME) for k, name in enumerate(names)),
    ]
    shown = items.at_most(_MOST_CURVES, range(len(names)))
    series = [Series(names[k], policy.storages, policy.releases[k]) for k in shown]
    table_intro = Text(
        "{exhibit} gives the target release of each stage. Each column corresponds to a storage, expressed as a "
        "percentage of the live storage."
    )
    chart_intro = Text("{exhibit} shows how the target release varies with the storage, for a selection of the stages.")
    by_stage = [Column("stage", Text("Stage"), names), *by_fullness]
    axes = Axis(Text("Storage"), VOLUME), Axis(Text("Release"), VOLUME)
    return [
        Table(None, Text("Summary of the operating policy"), by_stage, [note], intro=table_intro),
        Chart(OUTPUTS["release_policy"], *axes, series, intro=chart_intro),
        OUTPUTS.table("release_policy", columns, [note], in_annex=False),
    ]


def _stage_means(study: OperationInputs, result: OperationResult, observed: Floats) -> Table:
    calendar, run = study.calendar, result.simulation
    counts = calendar.by_stage(np.sum(~np.isnan(observed), axis=0))
    observed_means = calendar.by_stage(np.nansum(observed, axis=0)) / np.where(counts > 0, counts, np.nan)
    columns = [
        Column("stage", Text("Stage"), stage_names(calendar)),
        *(
            Column(name, title, calendar.by_stage(getattr(run, name).mean(axis=0)), VOLUME)
            for name, title in _VOLUMES.items()
            if name != "evaporation"
        ),
        Column("energy", Text("Energy"), calendar.by_stage(_energy(study, result).mean(axis=0)), ENERGY),
        items.level_column(calendar.by_stage(run.level.mean(axis=0)) / np.bincount(calendar.stage_of_step)),
        *_observed_column(observed_means),
    ]
    intro = Text(
        "{exhibit} gives the results of each stage, averaged over the simulated years. The level is the mean during "
        "the stage."
    )
    return OUTPUTS.table("operation_stages", columns, intro=intro)


def _observed_column(levels: Floats) -> list[Column]:
    return [Column("observed_level", Text("Observed level"), levels, LEVEL)] if np.isfinite(levels).any() else []


def _energy(study: OperationInputs, result: OperationResult) -> Floats:
    return result.simulation.energy * (1 if study.plant else np.nan)


def _level_chart(study: OperationInputs, result: OperationResult, observed: Floats) -> Chart:
    edges = result.inflows.edges
    middles = (edges[:, :-1] + np.diff(edges) // 2).ravel()
    breaks = (np.flatnonzero(np.diff(result.inflows.years) > 1) + 1) * study.calendar.steps
    dates = np.insert(middles, breaks, middles[breaks])
    series = [
        Series(Text("Simulated level"), dates, np.insert(result.simulation.level, breaks, np.nan)),
        Series(Text("Observed level"), dates, np.insert(observed, breaks, np.nan), "dashed"),
        items.reference_line(Text("Normal level"), dates, study.normal_level),
    ]
    if np.isfinite(observed).any():
        intro = Text("{exhibit} compares the simulated reservoir level with the observed one.")
    else:
        series, intro = series[::2], Text("{exhibit} shows the simulated reservoir level throughout the record.")
    axes = Axis(Text("Year"), YEAR, "date"), items.LEVEL_AXIS
    return Chart(Text("Simulated reservoir levels"), *axes, series, intro=intro)


def _season(study: OperationInputs, histogram: LevelHistogram) -> list[Table | Chart]:
    columns = [
        items.level_column(histogram.level),
        Column("weight", Text("Probability"), histogram.probability, PROBABILITY),
        Column("count", Text("Number of time steps"), histogram.count, COUNT),
        Column("lower", Text("Lower limit of the class"), histogram.lower, LEVEL),
        Column("upper", Text("Upper limit of the class"), histogram.upper, LEVEL),
    ]
    note = Text(
        "Each class is represented by the mean of its levels. Its probability is its share of the simulated time "
        "steps of the flood season ({season}).",
        season=season_name(study.season),
    )
    corners = np.repeat(np.column_stack([histogram.lower, histogram.upper]), 2)
    bars = Series(Text("Probability"), corners, np.outer(histogram.probability, [0, 1, 1, 0]).ravel())
    intro = Text(
        "{exhibit} groups the simulated levels of the flood season into classes. It can serve as the distribution of "
        "the initial level in flood routing."
    )
    table = OUTPUTS.table("season_levels", columns, [note], intro=intro)
    shown = Text("{exhibit} shows the same distribution as a histogram.")
    return [table, Chart(table.title, items.LEVEL_AXIS, Axis(Text("Probability")), [bars], intro=shown)]


def _record(study: OperationInputs, result: OperationResult, observed: Floats) -> Table:
    run = result.simulation
    columns = [
        Column("date", Text("Date"), result.inflows.edges[:, :-1].ravel(), DATE),
        *(Column(name, title, getattr(run, name).ravel(), VOLUME) for name, title in _VOLUMES.items()),
        Column("storage", Text("Storage"), run.storage.ravel(), VOLUME),
        Column("energy", Text("Energy"), _energy(study, result).ravel(), ENERGY),
        items.level_column(run.level.ravel()),
        *_observed_column(observed.ravel()),
    ]
    note = Text(
        "The date is the first day of each time step, the storage is that at its end, and the levels are means over "
        "the step."
    )
    return OUTPUTS.table("operation_record", columns, [note], in_annex=False)


def checks_section(study: OperationInputs, result: OperationResult) -> Findings:
    policy, benefit = result.policy, Quantity("GWh" if study.plant else "")
    facts = [
        fact("converged", Text("The optimisation converged"), policy.converged),
        fact("iterations", Text("Annual cycles of iteration"), policy.years, COUNT),
        fact("expected_benefit", Text("Expected annual benefit, net of penalties"), policy.annual_benefit, benefit),
        fact(
            "simulated_benefit", Text("Simulated annual benefit, net of penalties"), result.simulated_benefit, benefit
        ),
        fact(
            "imbalance",
            Text("Water balance error, as a fraction of the inflow"),
            round(result.simulation.imbalance, 10),
        ),
    ]
    note = Text(
        "The expected and simulated benefits may differ, because the optimisation ignores wet and dry spells that last "
        "longer than one stage."
    )
    cycles = Text("Each annual cycle is one pass of the optimisation through all the stages of the year.")
    names, stages = stage_names(study.calendar), result.stages
    columns = [
        Column("stage", Text("Stage"), [name for name, s in zip(names, stages, strict=True) for _ in s.inflows]),
        Column("inflow", Text("Inflow volume"), np.concatenate([stage.inflows for stage in stages]), VOLUME),
        Column("weight", Text("Probability"), np.concatenate([s.probabilities for s in stages]), PROBABILITY),
    ]
    series = []
    for colour, index in enumerate(items.at_most(_MOST_HISTOGRAMS, range(len(stages)))):
        observed = np.sort(study.calendar.by_stage(result.inflows.volumes)[:, index])
        below = stages[index].probabilities.cumsum() - stages[index].probabilities / 2
        series += [
            Series(names[index], stages[index].inflows, below, colour=colour),
            Series("", observed, (np.arange(observed.size) + 0.5) / observed.size, "points", colour=colour),
        ]
    title = Text("Smoothed and observed distributions of inflow")
    facts_intro = Text(
        "{exhibit} reports the convergence of the optimisation and the water balance of the simulation, and compares "
        "the expected benefit with the simulated one."
    )
    chart_intro = Text(
        "{exhibit} compares, for selected stages, the smoothed distribution of inflow that the optimisation uses "
        "(lines) with the recorded inflows (points)."
    )
    return Findings(
        checks=[
            OUTPUTS.facts("operation_checks", facts, [cycles, note], intro=facts_intro),
            Chart(title, items.VOLUME_AXIS, Axis(Text("Non-exceedance probability")), series, intro=chart_intro),
            OUTPUTS.table("inflow_histograms", columns, in_annex=False),
        ]
    ).about(_CHECKS)
