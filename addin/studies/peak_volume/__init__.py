"""The study ``peak-volume``."""

import numpy as np

from addin.report import Findings
from addin.studies import shared
from addin.studies.peak_volume import fits, inputs, method, results
from addin.study import Inputs, Study
from calc.arrays import floats
from calc.messages import InputError, Text
from calc.studies.peak_volume import PeakVolumeInputs, peak_volume
from calc.work import Progress


def run(given: Inputs, progress: Progress) -> Findings:
    if shared.START_LEVEL in given and shared.START_LEVELS in given:
        raise InputError("Give either start_level or riada_start_levels, not both.").about(shared.START_LEVEL.name)
    periods = shared.return_periods_of(given)
    longest = max(periods.max(), given[shared.DESIGN_RETURN_PERIOD])
    # Plain sampling, as in the paper, for as long as a million events are enough.
    sampling = given.get(inputs.SAMPLING) or ("plain" if inputs.EVENTS in given or longest <= 1e5 else "stratified")
    usual_events = int(np.clip(100 * longest, 1e5, 1e6)) if sampling == "plain" else 200_000
    models = fits.models_of(given)
    study = PeakVolumeInputs(
        models.joint,
        shared.shapes_of(given),
        given[shared.RESERVOIR],
        floats(periods),
        shared.outlets_of(given),
        given.get(shared.START_LEVEL),
        given.get(shared.START_LEVELS),
        given.get(shared.ADMISSIBLE_LEVEL),
        given[shared.DESIGN_RETURN_PERIOD],
        given.get(inputs.TRIAL_LENGTHS),
        given.get(inputs.EVENTS) or usual_events,
        sampling == "stratified",
        given[shared.SEED],
    )
    result = peak_volume(study, progress)
    findings = Findings(references=list(method.REFERENCES))
    results.report(findings, study, result, models, given)
    fits.report(findings, models, longest, study.seed)
    method.report(findings, study, result, models)
    return findings


STUDY = Study(
    name="peak-volume",
    title=Text("Reservoir levels from peak and volume"),
    summary=Text("Return periods of the highest level and outflow, design hydrographs, and the spillway length."),
    rank=10,
    inputs=inputs.ALL,
    needs=[
        (shared.PEAKS, shared.PEAK_MODEL),
        (shared.VOLUMES, shared.VOLUME_MODEL),
        (shared.SHAPE,),
        (shared.RESERVOIR,),
    ],
    outputs=results.OUTPUTS | fits.OUTPUTS,
    run=run,
)
