"""What a study says of an operating policy: its inflow, terms and method."""

from collections.abc import Iterator

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.operation import PENALTY
from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW, LEVEL, VOLUME, Quantity
from addin.model.report import Column, Equation, Findings, Item, Table
from addin.studies.models.months import season_name, stage_names
from addin.studies.models.operation import OperationModel
from addin.studies.sections import daily_items, references
from calc.messages import Text, in_a_row
from calc.operation.inflows import INFLOW_CLASSES
from calc.operation.policy import Penalties
from calc.studies.operation import DEMAND_PRIORITY, OperationInputs, OperationResult

ENERGY = Quantity("GWh")
_METHOD = Topic(Chapter.OPERATION, 10, Text("Constraints and method of optimisation"))


def section(study: OperationInputs, result: OperationResult) -> Findings:
    stages, curve = result.stages, study.curve
    columns = [
        Column("stage", Text("Stage"), stage_names(study.calendar)),
        Column("demand", Text("Demand"), [stage.demand for stage in stages], VOLUME),
        Column("min_release", Text("Minimum release"), [stage.targets.min() for stage in stages], VOLUME),
        Column("max_release", Text("Maximum release"), [stage.targets.max() for stage in stages], VOLUME),
        Column("evaporation", Text("Evaporation"), [s.evaporation for s in stages], Quantity("m", "ft", decimals=3)),
        Column(
            "guide_level", Text("Highest level allowed at the end"), curve.level_at([s.ceiling for s in stages]), LEVEL
        ),
    ]
    intro = Text(
        "For the optimisation, the year is divided into periods called stages. {exhibit} gives the demand, the limits "
        "on the release, the evaporation and the highest level allowed in each stage."
    )
    live = Text(
        "The reservoir is operated between a minimum level of {lowest:.2f} {unit} and a normal level of {full:.2f} "
        "{unit}, which gives a live storage of {storage:.4g} {volume_unit}.",
        lowest=curve.level[0] if study.minimum_level is None else study.minimum_level,
        full=study.normal_level,
        unit=LEVEL.unit(curve.units),
        storage=result.policy.storages[-1] - result.policy.storages[0],
        volume_unit=VOLUME.unit(curve.units),
    )
    terms = Table(None, Text("Operating constraints by stage"), columns, intro=intro)
    findings = Findings(
        data=[live, terms], method=[*_method(study, result)], references=[references.HUERTA_AND_DOMINGUEZ]
    )
    return findings.about(_METHOD)


def _method(study: OperationInputs, result: OperationResult) -> Iterator[Item]:
    yield Text(
        "The operating policy is optimised by stochastic dynamic programming (Huerta-Loera and Domínguez-Mora, 2016). "
        "The live storage is represented by {states} values, and a release is chosen for each of them in each of the "
        "{stages} stages.",
        stages=len(result.stages),
        states=study.states,
    )
    yield from _objective(study, result.penalties)
    yield Text(
        "The release is decided before the inflow of the stage is known, and is limited to the water available above "
        "the minimum level. Water that would raise the reservoir above the highest level allowed is spilled. The "
        "inflows of successive stages are assumed to be independent. Those of each stage are represented by a smoothed "
        "histogram of {classes} classes, which preserves the mean of the record.",
        classes=INFLOW_CLASSES,
    )
    season = season_name(study.season)
    yield in_a_row(
        [
            Text(
                "The reservoir is then simulated under the optimal policy over the {years} years of record, starting "
                "from the highest level allowed.",
                years=result.inflows.years.size,
            ),
            Text(
                "The time step is one month, and the monthly mean levels of the flood season ({season}) form the "
                "distribution of the level at the start of a flood.",
                season=season,
            )
            if study.calendar.steps == 12
            else Text(
                "The time step is half a month, and the half-monthly mean levels of the flood season ({season}) form "
                "the distribution of the level at the start of a flood.",
                season=season,
            ),
        ]
    )


def _objective(study: OperationInputs, penalties: Penalties) -> Iterator[Item]:
    values = {"spill": penalties.spill, "deficit": penalties.deficit, "exponent": penalties.exponent}
    if not (plant := study.plant):
        yield Text(
            "The policy minimises the expected value E of two penalties: one on the spill W, with a weight C1 = "
            "{spill:.3g}, and one on the deficit D in meeting the demand M, with a weight C2 = {deficit:.3g} and an "
            "exponent m = {exponent}.",
            **values,
        )
        yield Equation(r"\min\,\mathrm{E}\left(C_{1} W + C_{2} M \left(\frac{D}{M}\right)^{m}\right)")
        return
    units = study.curve.units
    unit = PENALTY.unit(units)
    yield in_a_row(
        [
            Text(
                "The policy maximises the expected value E of the net benefit, which is the energy generated G less "
                "the penalties on the spill W and on the deficit D in meeting the demand M."
            ),
            Text("The spill is penalised at C1 = {spill:.3g} {unit}.", spill=penalties.spill, unit=unit)
            if penalties.spill
            else Text("In this study the spill is not penalised, so its coefficient C1 is zero."),
            Text(
                "The deficit is penalised at C2 = {deficit:.3g} {unit}, with an exponent m = {exponent}.",
                deficit=penalties.deficit,
                exponent=penalties.exponent,
                unit=unit,
            ),
        ]
    )
    if study.deficit_penalty is None:
        yield Text(
            "C2 is taken as {factor} times the energy that a unit volume of water generates at full head, so that "
            "meeting the demand takes priority over generation.",
            factor=DEMAND_PRIORITY,
        )
    yield Equation(r"\max\,\mathrm{E}\left(G - C_{1} W - C_{2} M \left(\frac{D}{M}\right)^{m}\right)")
    yield Text(
        "The energy follows from the turbined volume R, the reservoir level h at the mean storage of the stage, and "
        "the tailwater level ht = {tailwater:.2f} {unit}; ρ is the density of water and g the acceleration of "
        "gravity. The power plant takes up to {flow:.4g} {flow_unit}, with an efficiency η = {efficiency}.",
        tailwater=plant.tailwater_level,
        unit=LEVEL.unit(units),
        flow=plant.flow,
        flow_unit=FLOW.unit(units),
        efficiency=plant.efficiency,
    )
    yield Equation(r"G = \eta\,\rho\,g\,R\left(h - h_{t}\right)")


def inflow_section(inputs: Inputs, model: OperationModel, result: OperationResult) -> Findings:
    years, annual = result.inflows.years, result.inflows.volumes.sum(axis=1)
    said = Text(
        "The operation study uses {count} complete years of inflows, between {first} and {last}. The annual inflow "
        "has a mean of {mean:.4g} {unit}, and ranges from {least:.4g} to {most:.4g} {unit}.",
        count=years.size,
        first=str(years[0]),
        last=str(years[-1]),
        mean=annual.mean(),
        least=annual.min(),
        most=annual.max(),
        unit=VOLUME.unit(inputs.units),
    )
    return (
        daily_items.log_section(inputs, model.log)
        + daily_items.record_section(inputs, model.record)
        + Findings(data=[said])
    )
