"""What a study says of an operating policy: its inflow, terms and method."""

from collections.abc import Iterator

from addin.declaring.inputs import Inputs
from addin.inputs.kinds.operation import PENALTY
from addin.model.quantities import LEVEL, VOLUME, Quantity
from addin.model.report import Column, Equation, Findings, Item, Table
from addin.studies.models.months import season_name, stage_names
from addin.studies.models.operation import OperationModel
from addin.studies.sections import daily_items, references
from calc.messages import Text
from calc.operation.inflows import INFLOW_CLASSES
from calc.studies.operation import OperationInputs, OperationResult

ENERGY = Quantity("GWh")


def section(study: OperationInputs, result: OperationResult) -> Findings:
    stages, curve = result.stages, study.curve
    columns = [
        Column("stage", Text("Stage"), stage_names(study.calendar)),
        Column("demand", Text("Demand"), [stage.demand for stage in stages], VOLUME),
        Column("min_release", Text("Least release"), [stage.targets.min() for stage in stages], VOLUME),
        Column("max_release", Text("Greatest release"), [stage.targets.max() for stage in stages], VOLUME),
        Column("evaporation", Text("Evaporation"), [s.evaporation for s in stages], Quantity("m", "ft", decimals=3)),
        Column("guide_level", Text("Highest level at its end"), curve.level_at([s.ceiling for s in stages]), LEVEL),
    ]
    terms = Table(None, Text("Terms of operation"), columns)
    return Findings(data=[terms], method=[*_method(study, result)], references=[references.HUERTA_AND_DOMINGUEZ])


def _method(study: OperationInputs, result: OperationResult) -> Iterator[Item]:
    yield Text(
        "Stochastic dynamic programming chooses a release for each of {stages} stages and {states} storages "
        "(Huerta-Loera and Domínguez-Mora). It maximises the expected energy G less penalties on the spill W "
        "and on the deficit D of a demand M, with C1 = {spill:.3g} and C2 = {deficit:.3g} {unit}, and m = "
        "{exponent}.",
        stages=len(result.stages),
        states=study.states,
        spill=result.penalties.spill,
        deficit=result.penalties.deficit,
        unit=PENALTY.unit(study.curve.units),
        exponent=result.penalties.exponent,
    )
    yield Equation(r"\max\,\mathrm{E}\left(G - C_{1} W - C_{2} M \left(\frac{D}{M}\right)^{m}\right)")
    yield Text(
        "The release is chosen before the stage's inflow is known, and is cut to the water above the minimum "
        "level. What would pass the normal or guide level spills. Inflows are independent between stages; each "
        "stage has a smoothed histogram of {classes} classes with the record's mean.",
        classes=INFLOW_CLASSES,
    )
    if study.plant:
        yield Text(
            "The turbined volume R falls from the level h at the mean storage to the tailwater level, with an "
            "efficiency of {efficiency}.",
            efficiency=study.plant.efficiency,
        )
        yield Equation(r"G = \eta\,\rho\,g\,R\left(h - h_{t}\right)")
    yield Text(
        "The {years} years of record are then simulated under the policy, from a full reservoir. The mean "
        "levels of their steps in {season} make the histogram of the flood season.",
        years=result.inflows.years.size,
        season=season_name(study.season),
    )


def inflow_section(inputs: Inputs, model: OperationModel) -> Findings:
    return daily_items.log_section(inputs, model.log) + daily_items.record_section(inputs, model.record)
