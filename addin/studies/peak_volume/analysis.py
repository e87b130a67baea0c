"""What the peak-volume study computes."""

import math
from dataclasses import dataclass

import numpy as np

from addin.declaring.inputs import Inputs
from addin.studies.models import dam, shared, start
from addin.studies.models.peak_volume import (
    SAMPLING,
    TRIAL_LENGTHS,
    PeakVolumeFloods,
    RecordTests,
    floods_of,
    record_tests,
)
from addin.studies.models.start import DamModel
from calc.arrays import Floats, floats
from calc.joint.uncertainty import random_floods
from calc.levels.bands import Bands
from calc.return_periods import smooth_periods
from calc.studies.peak_volume import PeakVolumeInputs, PeakVolumeResult, peak_volume
from calc.work import Progress, part

CLOUD_EVENTS = 300  # More would hide the observed floods among them.


@dataclass(frozen=True, eq=False)
class Analysis:
    """The ``bands`` are at the study's return periods, then the design one, then the ``charted`` ones."""

    dam: DamModel
    floods: PeakVolumeFloods
    tests: RecordTests
    study: PeakVolumeInputs
    result: PeakVolumeResult
    charted: Floats
    bands: Bands | None
    cloud: tuple[Floats, Floats]


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    periods, design = floats(shared.return_periods_of(inputs)), inputs[shared.DESIGN_RETURN_PERIOD]
    longest = max(periods.max(), design)
    # Plain sampling, as in the paper, for as long as a million events are enough.
    sampling = inputs.get(SAMPLING) or ("plain" if shared.EVENTS in inputs or longest <= 1e5 else "stratified")
    usual_events = int(np.clip(100 * longest, 1e5, 1e6)) if sampling == "plain" else 200_000
    found, floods = start.dam_model(inputs, dam.dam_of(inputs)), floods_of(inputs)
    method = floods.method
    study = PeakVolumeInputs(
        model=method.judged,
        shapes=method.shapes,
        reservoir=found.dam,
        return_periods=periods,
        start_levels=(found.case.levels, found.case.weights),
        monthly_levels=(months.levels, months.shares) if (months := found.case.months) else None,
        admissible_level=inputs.get(shared.ADMISSIBLE_LEVEL),
        design_return_period=design,
        trial_lengths=inputs.get(TRIAL_LENGTHS),
        events=inputs.get(shared.EVENTS) or usual_events,
        stratified=sampling == "stratified",
        seed=method.seed,
        sized_outlet=dam.sized_outlet_of(inputs, found.dam),
    )
    result, charted, sizing = peak_volume(study, part(progress, 0, 0.8)), smooth_periods(longest, 40), None
    if result.sizing and not result.sizing.trials.counts_gates:
        needed, trials = result.sizing.required_length, result.sizing.trials
        sizing = trials, needed if 0 < needed < math.inf else trials.present, design
    years = np.concatenate([periods, [design], charted])
    bands = method.bands(found.case, years, study.admissible_level, sizing, part(progress, 0.8, 1))
    tests, cloud = record_tests(floods, longest, method.seed), random_floods(method.model, CLOUD_EVENTS, method.seed)
    return Analysis(found, floods, tests, study, result, charted, bands, cloud)
