"""The study ``routing``."""

import math

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings
from addin.studies.models import shared, start
from addin.studies.models.given_floods import CHECK_FLOODS
from addin.studies.routing import results, verdicts
from addin.studies.routing.analysis import ALL, Analysis, analyse
from addin.studies.sections import dam_items, items, level_items, level_verdicts
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    model, levels = analysis.dam, [passage.level.value for passage in analysis.passages.values()]
    return (
        _purpose(inputs)
        + verdicts.section(inputs, analysis)
        + dam_items.description(inputs, model.dam)
        + Findings(data=items.reservoir_items(model.dam))
        + results.section(inputs, analysis)
        + level_items.start_section(model, is_weighed=False)
        + dam_items.section(model, max(filter(math.isfinite, levels), default=model.dam.top))
    )


def _purpose(inputs: Inputs) -> Findings:
    aim = Text(
        "This annex determines the maximum reservoir level and outflow produced by each given flood hydrograph. The "
        "floods are taken as data, and their derivation is outside its scope."
    )
    return items.purpose(aim, *[level_verdicts.CHECKED] * (shared.ADMISSIBLE_LEVEL in inputs))


STUDY = Study(
    name="routing",
    title=Text("Routing of given floods"),
    summary=Text("The maximum level and outflow of each flood that you give, with its water balance."),
    rank=7,
    inputs=ALL,
    needs=[(shared.RESERVOIR,), (CHECK_FLOODS,)],
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
    implied=start.INPUTS,
    is_narrow=True,
)
