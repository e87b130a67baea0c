"""The peak-volume method's models: typed or fitted, with their alternatives, and checked against the record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting, missing
from addin.inputs.kinds import series
from addin.inputs.tables import scalars
from addin.inputs.tables.annual import year_labels
from addin.inputs.tables.fields import Field
from addin.model.quantities import FLOW, LENGTH, VOLUME
from addin.studies.models import (
    daily_pairs,
    daily_record,
    dam,
    history,
    plausibility,
    pooled,
    shapes,
    shared,
    statistic,
    uncertainty,
)
from addin.studies.models.daily_pairs import DailyPairs
from addin.studies.models.floods import FloodMethod, Floods
from addin.studies.models.joint_model import COPULA, COPULA_INPUTS, JointFloods, fit_joint
from addin.studies.models.uncertainty import Alternatives
from calc.arrays import Floats, floats
from calc.frequency.bootstrap import Ensemble
from calc.frequency.distribution import Distribution
from calc.frequency.goodness import KolmogorovSmirnov, kolmogorov_smirnov
from calc.frequency.screening import Screening
from calc.joint.bivariate import JointModel, PeakFirst, WithPeaks
from calc.joint.regression import RegressionModel, VolumeFit, fit_volumes, regression_model
from calc.joint.uncertainty import plausible_joint_models, plausible_regressions, random_floods
from calc.levels.peak_volume import PeakVolumeMethod
from calc.messages import InputError, Text, renaming

_SHORT_RECORD = 30
_LENGTH = Field("length", Text("Length"), LENGTH)
SAMPLING = Setting(
    "sampling",
    Text("Sampling"),
    Text(
        "How the Monte Carlo floods are drawn: plain needs 10·T floods for a return period T; stratified reaches any "
        "return period."
    ),
    scalars.Choice(("plain", "stratified")),
)
TRIAL_LENGTHS = Input(
    "trial_lengths",
    Text("Trial lengths"),
    Text("The weir lengths to be compared. By default, they run from half to twice the present length."),
    series.column_of(_LENGTH),
    [_LENGTH],
    is_choice=True,
)
_INPUTS: tuple[Input[Any], ...] = (
    shared.ADMISSIBLE_LEVEL,
    shared.CREST_LEVEL,
    shared.DESIGN_RETURN_PERIOD,
    shared.DISTRIBUTION,
    shared.METHOD,
    shared.CYCLONE_YEARS,
    shared.SITE,
    shared.AREA,
    *COPULA_INPUTS,
    *uncertainty.INPUTS,
    shared.EVENTS,
    SAMPLING,
    shared.SEED,
    shared.PEAK_MODEL,
    shared.VOLUME_MODEL,
    shared.PEAKS,
    shared.VOLUMES,
    shared.SITES,
    shared.RETURN_PERIODS,
    shared.START_LEVELS,
    *dam.DAM_INPUTS,
    dam.SIZED_OUTLET,
    TRIAL_LENGTHS,
    shared.SHAPE,
    shared.SHAPE_WEIGHTS,
    *daily_record.PAIR_INPUTS,
    *history.HISTORY_INPUTS,
)


@dataclass(frozen=True, eq=False)
class AnnualFloods:
    """The dam's own record: ``all_peaks``, those of them that have a volume, and the volumes.

    ``listed`` holds the rows that were used, of every site, and ``fit`` their regression if it is needed.
    """

    listed: Inputs
    all_peaks: Floats | None = None
    peaks: Floats | None = None
    volumes: Floats | None = None
    fit: VolumeFit | None = None
    daily: DailyPairs | None = None


@dataclass(frozen=True, eq=False)
class RecordTests:
    """``normality`` is Shapiro and Wilk's statistic and p-value, for the residuals of the regression."""

    peak_test: KolmogorovSmirnov | None
    normality: tuple[float, float] | None
    simulated_volumes: Floats | None
    screening: Screening | None
    notes: Sequence[Text] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class PeakVolumeFloods(Floods):
    """``account`` says how the alternatives were drawn."""

    method: PeakVolumeMethod
    distribution: Distribution
    record: AnnualFloods
    copula: JointFloods | None
    account: Sequence[Text]
    ensemble: Ensemble | None
    tests: RecordTests | None = None

    def checked(self, inputs: Inputs, return_periods: Floats) -> Self:
        tests = record_tests(self, return_periods.max(), inputs[shared.SEED])
        return replace(self, tests=tests, notes=[*self.notes, *tests.notes])


def floods_of(inputs: Inputs) -> PeakVolumeFloods:
    record, peak_fit, copula = _record(inputs), None, None
    if shared.PEAK_MODEL not in inputs:
        assert record.all_peaks is not None
        of_site = inputs.rows_of(shared.PEAKS, _has_peak_at_site(inputs)) if shared.PEAKS in inputs else inputs
        with renaming(peaks=shared.PEAKS.name if shared.PEAKS in inputs else shared.DAILY_FLOWS.name):
            peak_fit = history.fit_record(
                of_site, record.all_peaks, years=floats(record.daily.annual.years) if record.daily else None
            )
    peak = peak_fit.distribution if peak_fit else inputs[shared.PEAK_MODEL]
    joint: PeakFirst
    if COPULA in inputs:
        if shared.VOLUME_MODEL in inputs or record.peaks is None or record.volumes is None:
            raise InputError(
                "A copula is fitted to the record of peaks and volumes, and replaces the volume model. Give that "
                "record and clear the volume model, or else clear the copula."
            ).about(COPULA.name)
        copula = fit_joint(record.listed, record.peaks, record.volumes, is_own_study=False)
        joint = WithPeaks(copula.fit.model, peak)
    else:
        volume = record.fit.model if record.fit else inputs[shared.VOLUME_MODEL]
        is_typed = peak_fit is None and record.fit is None and volume.mean_volume is not None
        if record.peaks is not None and volume.mean_peak is None and not is_typed:
            # A regression holds with the record's means; the distribution's would move it off its own data.
            volume = replace(volume, mean_peak=float(record.peaks.mean()))
        joint = regression_model(peak, volume, None if record.volumes is None else float(record.volumes.mean()))
    shaped, peaks = shapes.shapes_of(inputs), uncertainty.alternatives_of(statistic.drawing(inputs), peak, peak_fit)
    paired = _with_volumes(inputs, record, joint, copula, peaks.models) if peaks.models else Alternatives()
    return PeakVolumeFloods(
        method=PeakVolumeMethod(
            joint,
            shaped.listed,
            paired.models,
            inputs[shared.SEED],
            inputs[uncertainty.BANDS],
            statistic=statistic.statistic_of(inputs, paired.models),
        ),
        distribution=peak,
        shapes=shaped,
        basis=Text("{count} annual peak flows and their volumes", count=history.gauged_years(peak_fit))
        if peak_fit
        else Text("a specified distribution of peak flows and a model of their volumes"),
        notes=[
            *(record.daily.notes if record.daily else ()),
            *shaped.notes,
            *history.unused_notes(inputs, peak_fit),
            *(copula.notes if copula else ()),
            *_duration_notes(inputs, joint),
            *plausibility.flood_notes(
                inputs, float(peak.quantile(inputs[shared.DESIGN_RETURN_PERIOD])), record.all_peaks
            ),
            *peaks.notes,
            *paired.notes,
        ],
        record=record,
        fit=peak_fit,
        has_peaks=not record.daily or daily_record.PEAK_FACTOR in inputs or daily_record.has_true_peaks(inputs),
        copula=copula,
        account=[*peaks.account, *paired.account],
        ensemble=peaks.ensemble,
    )


def _has_peak_at_site(inputs: Inputs) -> np.ndarray:
    sites, site = pooled.sites_of(inputs)
    return (sites == site) & ~np.isnan(inputs[shared.PEAKS])


def _record(inputs: Inputs) -> AnnualFloods:
    is_fitted = not inputs.has_any(shared.VOLUME_MODEL, COPULA)
    if shared.DAILY_FLOWS in inputs and not inputs.has_any(shared.PEAKS, shared.VOLUMES):
        daily = daily_pairs.pairs_of(inputs)
        peaks, volumes = daily.annual.peaks, daily.annual.volumes
        return AnnualFloods(inputs, peaks, peaks, volumes, fit_volumes(peaks, volumes) if is_fitted else None, daily)
    if shared.PEAKS not in inputs and shared.PEAK_MODEL in inputs and not is_fitted:
        listed = inputs.complete_years(shared.VOLUMES) if shared.VOLUMES in inputs else inputs
        return AnnualFloods(listed, volumes=listed.get(shared.VOLUMES))
    all_peaks = inputs[shared.PEAKS][at_site := _has_peak_at_site(inputs)]
    if shared.VOLUMES not in inputs and not is_fitted:
        return AnnualFloods(inputs.complete_years(shared.PEAKS), all_peaks, all_peaks)
    if shared.VOLUMES not in inputs:
        raise missing([shared.VOLUMES])
    listed = inputs.aligned(shared.PEAKS, shared.VOLUMES)
    kept = ~np.isnan(listed[shared.PEAKS] + listed[shared.VOLUMES])
    listed = listed.complete_years(shared.PEAKS, shared.VOLUMES)
    if not at_site[kept].any():
        raise InputError("No year has both a peak and a volume.").about(shared.VOLUMES.name)
    peaks, volumes = listed[shared.PEAKS], listed[shared.VOLUMES]
    with listed.locating(shared.PEAKS, shared.VOLUMES):
        fit = fit_volumes(peaks, volumes, pooled.sites_of(inputs)[0][kept].tolist()) if is_fitted else None
    return AnnualFloods(listed, all_peaks, peaks[at_site[kept]], volumes[at_site[kept]], fit)


def _with_volumes(
    inputs: Inputs, record: AnnualFloods, joint: PeakFirst, copula: JointFloods | None, peaks: Sequence[Distribution]
) -> Alternatives[PeakFirst]:
    """Each alternative of the peaks, paired with one of the volumes."""
    if copula:
        try:
            models, notes = plausible_joint_models(copula.fit, peaks, inputs[shared.SEED])
        except InputError as error:
            return Alternatives(notes=[uncertainty.no_bands(error)])
        account = Text(
            "Each of these distributions is paired with a distribution of volumes and a copula, which are drawn from "
            "their own sampling uncertainty. The errors of the three are correlated as they are in records simulated "
            "from the joint model."
        )
        return Alternatives(models, [account], notes)
    assert isinstance(joint, RegressionModel)
    observed = record.peaks if record.fit and uncertainty.RECORD_LENGTH not in inputs else None
    years = inputs.get(uncertainty.RECORD_LENGTH) or (0 if record.all_peaks is None else record.all_peaks.size)
    pairs = record.fit.residuals.size if record.fit and observed is not None else years
    account = Text(
        "Each of these distributions is paired with its own regression of volume on peak flow. The coefficients are "
        "varied at random, to reflect the uncertainty of a regression fitted to {pairs} floods.",
        pairs=pairs,
    )
    return Alternatives(plausible_regressions(joint, peaks, observed, pairs, inputs[shared.SEED]), [account])


def _duration_notes(inputs: Inputs, joint: JointModel) -> Iterator[Text]:
    """Volume ÷ peak is a time, and a slip of units makes it absurd."""
    peak, volume = joint.events(np.array([1.5]), np.zeros(1))
    if peak[0] > 0 and not 0.05 < (hours := float(volume[0] / peak[0]) / inputs.units.flow_hour) < 366 * 24:
        yield Text(
            "The volume of a typical flood divided by its peak flow is {hours:.3g} hours, which is not realistic for "
            "any river. Check that volumes are in {volume_unit} and peaks in {flow_unit}.",
            hours=hours,
            volume_unit=VOLUME.unit(inputs.units),
            flow_unit=FLOW.unit(inputs.units),
        ).blocking()


def record_tests(floods: PeakVolumeFloods, longest: float, seed: int) -> RecordTests:
    record, peak_test, simulated = floods.record, None, None
    if record.all_peaks is not None and history.is_of_gauged_peaks(floods.fit):
        peak_test = kolmogorov_smirnov(record.all_peaks, floods.distribution)
    if record.peaks is not None and record.volumes is not None:
        simulated = np.sort(random_floods(floods.method.model, 200_000, seed)[1])
    tests = RecordTests(peak_test, record.fit.normality if record.fit else None, simulated, _screening(record))
    return replace(tests, notes=list(_test_notes(floods, tests, longest)))


def _screening(record: AnnualFloods) -> Screening | None:
    if record.peaks is None or shared.SITES in record.listed:
        return None
    labels = record.daily.annual.years if record.daily else year_labels(record.listed.table(shared.PEAKS))
    return plausibility.screening_of(record.peaks, labels)


def _test_notes(floods: PeakVolumeFloods, tests: RecordTests, longest: float) -> Iterator[Text]:
    record, fit = floods.record, floods.fit
    yield from fit.notes if fit else ()
    if fit and fit.size < _SHORT_RECORD:
        yield Text(
            "A record of only {count} years is extrapolated to a return period of {years} years. The confidence limits "
            "cover sampling error alone, and the estimate from a longer record could fall outside them. Consider a "
            "regional analysis or the use of historical floods.",
            count=fit.size,
            years=longest,
        )
    if tests.peak_test and not tests.peak_test.accepted:
        yield Text(
            "The Kolmogorov-Smirnov test rejects the distribution of peak flows at the 5 % significance level. Try "
            "another distribution."
        )
    if record.all_peaks is not None and fit is None:
        yield Text(
            "The specified distribution of peak flows was used, and the record serves only to check it. To fit the "
            "record instead, clear the peak model."
        )
    if record.fit and tests.normality:
        yield from record.fit.notes
        if (p := tests.normality[1]) < 0.05:
            yield Text(
                "The residuals of the volume regression are not normally distributed (Shapiro-Wilk test, p = {p:.2g}), "
                "although the model assumes that they are.",
                p=p,
            ).as_note()
    elif tests.simulated_volumes is not None and not floods.copula:
        yield Text(
            "The specified regression of volume on peak flow was used, and the record serves only to check it. To fit "
            "the record instead, clear the volume model."
        )


METHOD = FloodMethod(
    name="peak-volume",
    title=Text("Peak and volume"),
    in_prose=Text("the peak-volume method"),
    inputs=_INPUTS,
    needs=[
        (shared.PEAKS, shared.PEAK_MODEL, shared.DAILY_FLOWS),
        (shared.VOLUMES, shared.VOLUME_MODEL, shared.DAILY_FLOWS),
        shapes.SOURCES,
        (shared.RESERVOIR,),
    ],
    build=floods_of,
)
