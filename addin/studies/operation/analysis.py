"""What the operation study computes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from addin.declaring.inputs import Inputs
from addin.studies.models import shared
from addin.studies.models.operation import (
    OperationModel,
    inflow_source,
    input_names,
    model_of,
    policy_notes,
)
from calc.arrays import Floats
from calc.messages import Text
from calc.operation.inflows import step_means
from calc.studies.operation import OperationInputs, OperationResult, operation
from calc.work import Progress


@dataclass(frozen=True, eq=False)
class Analysis:
    """``observed`` is the mean observed level of each simulated step, or NaN."""

    model: OperationModel
    result: OperationResult
    observed: Floats
    notes: Sequence[Text]


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    model = model_of(inputs)
    with input_names(inflow_source(inputs)):
        result = operation(model.terms, progress)
    observed, notes = _observed_levels(inputs, model.terms, result)
    return Analysis(model, result, observed, [*model.notes, *notes, *policy_notes(model.terms, result)])


def _observed_levels(inputs: Inputs, study: OperationInputs, result: OperationResult) -> tuple[Floats, list[Text]]:
    notes, log = [], inputs.get(shared.STORAGE_RECORD)
    if shared.LEVEL_RECORD in inputs:
        dates, levels = inputs[shared.LEVEL_RECORD].dates, inputs[shared.LEVEL_RECORD].values
    elif log and log.level is not None:
        dates, levels = log.dates.astype("datetime64[D]"), log.level
    elif log and log.storage is not None:
        dates, storage, curve = log.dates.astype("datetime64[D]"), log.storage, study.curve
        outside = (storage < curve.storage[0]) | (storage > curve.storage[-1])
        levels = np.where(outside, np.nan, curve.level_at(storage))
        if outside.any():
            notes.append(
                Text(
                    "Some recorded storages ({count}) lie outside the reservoir table, and are left out of the "
                    "observed levels.",
                    count=int(outside.sum()),
                )
            )
    else:
        return np.full(result.inflows.volumes.shape, np.nan), []
    means = step_means(dates, levels, result.inflows.edges)[0]
    if np.isnan(means).all():
        notes.append(
            Text(
                "None of the observed levels falls within the simulated years, so the simulation cannot be compared "
                "with them."
            )
        )
    return means, notes
