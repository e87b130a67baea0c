"""What the flow-duration study computes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from addin.declaring.inputs import Inputs
from addin.studies.models import daily_pairs, dam, flow_duration, shared, start
from addin.studies.models.daily_pairs import DailyPairs
from addin.studies.models.dam import Name, spillways_of
from addin.studies.models.flow_duration import DurationFloods
from addin.studies.models.start import DamModel
from calc.arrays import floats
from calc.floods.blocks import BlockFlood
from calc.messages import InputError
from calc.reservoir.dam import Dam
from calc.reservoir.routing import Routing
from calc.work import Progress, part


@dataclass(frozen=True, eq=False)
class Analysis:
    """The ``blocks``, and each spillway policy's routings, are by return period: those listed and the design one.

    ``by_month`` is the design level where the months share its probability.
    """

    floods: DurationFloods
    blocks: Mapping[float, BlockFlood]
    spillways: Mapping[Name, DamModel]
    routed: Mapping[Name, Mapping[float, Routing | None]]
    pairs: DailyPairs
    by_month: Mapping[Name, float]


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    periods = np.union1d(shared.return_periods_of(inputs), inputs[shared.DESIGN_RETURN_PERIOD])
    floods = flow_duration.floods_of(inputs, part(progress, 0, 0.7)).checked(inputs, periods)
    dams = spillways_of(inputs) if dam.has_dam(inputs) or shared.POLICIES in inputs else {}
    spillways = {name: _as_found(inputs, name, spillway) for name, spillway in dams.items()}
    routed = {
        name: dict(zip(periods.tolist(), floods.method.routings(spillway.case, periods), strict=True))
        for name, spillway in spillways.items()
    }
    blocks = dict(zip(periods.tolist(), floods.fitted.floods(periods), strict=True))
    design = floats([inputs[shared.DESIGN_RETURN_PERIOD]])
    by_month = {
        name: float(floods.method.levels(spillway.case, design)[0])
        for name, spillway in spillways.items()
        if spillway.case.months and spillway.case.levels.size > 1
    }
    return Analysis(floods, blocks, spillways, routed, daily_pairs.pairs_in(inputs, floods.record), by_month)


def _as_found(inputs: Inputs, name: Name, spillway: Dam) -> DamModel:
    try:
        return start.dam_model(inputs, spillway)
    except InputError as error:
        raise InputError("{name}: {reason}", name=name, reason=error.text).about(error.argument) from None
