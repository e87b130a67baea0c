"""Design floods from the daily record, by flow and duration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.tables import scalars
from addin.model.quantities import DAYS
from addin.studies.models import daily_record, plausibility, priors, shared, statistic, uncertainty
from addin.studies.models.daily_record import ScreenedRecord
from addin.studies.models.dam import POLICY_INPUTS
from addin.studies.models.floods import FloodMethod, Floods
from calc.arrays import Floats
from calc.floods.annual import LONGEST_DURATION
from calc.floods.blocks import check_peak_factor
from calc.floods.flow_duration import Fault, FitChoices, faults
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.distribution import Distribution
from calc.frequency.fitting import FAMILIES
from calc.frequency.screening import Screening
from calc.levels.flow_duration import DesignFloodMethod
from calc.messages import Rank, Text
from calc.studies.flow_duration import (
    USUAL_LONGEST_DURATION,
    FlowDuration,
    FlowDurationInputs,
    flow_duration,
)
from calc.work import Progress, unwatched

FAULTS: dict[Fault, Text] = {
    "negative": Text("negative daily flow"),
    "crossing": Text("crossing curves"),
    "rising": Text("rising daily flow"),
}
_SLIGHT_EXCESS = 0.02
_NOTABLE_EXCESS = 0.05


FLOOD_DAYS = Setting(
    "flood_days",
    Text("Duration of the design flood"),
    Text(
        "A distribution is fitted to the mean flow of every duration from 1 day up to this one. The default is 20 days."
    ),
    scalars.whole_number(1, LONGEST_DURATION),
    default=USUAL_LONGEST_DURATION,
    quantity=DAYS,
)
FLOOD_INPUTS = (
    FLOOD_DAYS,
    shared.DISTRIBUTION,
    shared.METHOD,
    shared.CYCLONE_YEARS,
    *priors.SHAPE_INPUTS,
    daily_record.PEAK_FACTOR,
    *daily_record.RECORD_INPUTS,
    shared.PEAKS,
)
_SETTINGS = (shared.ADMISSIBLE_LEVEL, shared.CREST_LEVEL, shared.DESIGN_RETURN_PERIOD)
_INPUTS: tuple[Input[Any], ...] = (
    *_SETTINGS,
    *FLOOD_INPUTS,
    daily_record.VOLUME_DAYS,
    shared.RETURN_PERIODS,
    *POLICY_INPUTS,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class DurationFloods(Floods):
    """``remarks`` are on inconsistencies too slight to warn of."""

    method: DesignFloodMethod
    record: ScreenedRecord
    fitted: FlowDuration
    remarks: Sequence[Text] = ()

    @property
    def years(self) -> list[str]:
        return [str(year) for year in self.fitted.inputs.years.years[self.fitted.is_used]]

    @property
    def screening(self) -> Screening | None:
        """Of the 1-day maxima."""
        return plausibility.screening_of(self.fitted.maxima[:, 0], self.years)

    def checked(self, inputs: Inputs, return_periods: Floats) -> Self:
        fitted, periods, design = self.fitted, np.unique(return_periods), inputs[shared.DESIGN_RETURN_PERIOD]
        found = list(_faults(fitted, periods, design))
        [daily_flow] = fitted.curves.chosen[0].fit.distribution.quantile([design])
        notes = [
            *self.notes,
            *(fault for fault in found if fault.rank is not Rank.NOTE),
            *_peak_notes(fitted, periods),
            *plausibility.flood_notes(inputs, daily_flow, fitted.maxima[:, 0]),
            *plausibility.volume_notes(inputs, fitted.hydrographs(np.array([design]))[0], design),
        ]
        return replace(self, notes=notes, remarks=[fault for fault in found if fault.rank is Rank.NOTE])


def floods_of(inputs: Inputs, progress: Progress = unwatched) -> DurationFloods:
    """From ``FLOOD_INPUTS``."""
    if (factor := inputs.get(daily_record.PEAK_FACTOR)) is not None:
        check_peak_factor(factor)
    record, peaks = daily_record.record_of(inputs), None
    years, days = record.years, inputs[FLOOD_DAYS]
    if shared.PEAKS in inputs and factor is None:
        inputs = inputs.complete_years(shared.PEAKS)
        peaks = inputs[shared.PEAKS]
    elif daily_record.has_true_peaks(inputs):
        peaks = years.peaks()[1][years.is_complete]
    choices = FitChoices(
        inputs.get(shared.DISTRIBUTION),
        inputs.get(shared.METHOD),
        inputs.get(shared.CYCLONE_YEARS),
        priors.priors_of(inputs).without_flood(),
    )
    with inputs.locating(shared.PEAKS):
        fitted = flow_duration(FlowDurationInputs(years, days, choices, factor, peaks), progress)
    broken = years.years[years.is_complete & ~fitted.is_used].tolist()
    left_out = Text(
        "The following years were left out because they have no {days} consecutive days of data: {years}.",
        days=days,
        years=broken,
    )
    daily, drawn = fitted.curves.chosen[0].fit, uncertainty.Alternatives[Distribution]()
    if (
        isinstance(daily, BayesFit) or inputs.get(statistic.LEVEL_STATISTIC) == "expected"
    ):  # It has no bands of its own.
        drawn = uncertainty.alternatives_of(statistic.drawing(inputs), daily.distribution, daily)
    judged = statistic.statistic_of(inputs, drawn.models)
    return DurationFloods(
        method=DesignFloodMethod(fitted.hydrographs, daily.distribution, drawn.models, statistic=judged),
        distribution=daily.distribution,
        basis=Text(
            "a design flood whose mean flow has the same return period for every duration up to {days} days", days=days
        ),
        notes=[*record.notes, *[left_out.as_note()] * bool(broken), *_fit_notes(fitted)],
        fit=daily,
        has_peaks=factor is not None or peaks is not None,
        record=record,
        fitted=fitted,
    )


def _fit_notes(result: FlowDuration) -> Iterator[Text]:
    durations: dict[Text, list[int]] = {}
    for days, best in enumerate(result.curves.chosen, 1):
        for note in best.fit.notes:
            durations.setdefault(note, []).append(days)
    for note, affected in durations.items():
        if len(affected) == len(result.curves.chosen):
            yield note
        elif len(affected) == 1:
            yield Text("Fit of the {days}-day mean flows: {note}", days=affected[0], note=note)
        else:
            yield Text("Fits of the mean flows over {days} days: {note}", days=affected, note=note)
    if result.peak_fit:
        yield from [Text("Fit of the annual peaks: {note}", note=note) for note in result.peak_fit.notes]


def _faults(result: FlowDuration, periods: Floats, design: float) -> Iterator[Text]:
    quantiles = result.curves.quantiles(periods)
    found = list(map(faults, quantiles))
    largest = np.array([flood.largest_means for flood in result.floods(periods)])
    excess = np.max(largest[quantiles > 0] / quantiles[quantiles > 0] - 1, initial=0)
    for fault in FAULTS:
        if affected := [
            years for years, its_faults in zip(periods.tolist(), found, strict=True) if fault in its_faults
        ]:
            is_slight = fault == "rising" and excess < _SLIGHT_EXCESS  # Nearly every real record has some.
            yield _fault_in_words(fault, affected, excess).ranked(Rank.NOTE if is_slight else Rank.DECISION)
    families = {best.fit.distribution.name for best in result.curves.chosen}
    if len(families) > 1 and excess >= _SLIGHT_EXCESS and (common := result.curves.best_for_all):
        yield Text(
            "Different distributions were adopted for different durations. A single distribution for all of them "
            "usually gives smoother hydrographs, and the one that fits best overall is {family}. To use it, set "
            "distribution to {name}.",
            family=FAMILIES[common].title,
            name=common,
        )
    if (distorted := periods[largest[:, 0] > (1 + _NOTABLE_EXCESS) * np.maximum(quantiles[:, 0], 0)]).size:
        yield Text(
            "For T = {periods} years, the largest daily flow of the design flood is well above the 1-day flow of the "
            "same return period. Do not design with these floods; choose another distribution.",
            periods=distorted.tolist(),
        ).ranked(Rank.BLOCKS if design in distorted else Rank.DECISION)


def _fault_in_words(fault: Fault, periods: Sequence[float], excess: float) -> Text:
    if fault == "negative":
        return Text(
            "For T = {periods} years, the separate fits of the durations imply a negative daily flow. The flow of such "
            "a day is set to zero, and that of the following days is reduced until the volumes agree.",
            periods=periods,
        )
    if fault == "crossing":
        return Text(
            "For T = {periods} years, the frequency curves of different durations cross, so that a longer duration has "
            "a higher mean flow than a shorter one.",
            periods=periods,
        )
    if len(periods) > 2:
        return Text(
            "Because each duration is fitted separately, the daily flows do not decrease steadily away from the peak "
            "in {count} hydrographs, with return periods between {shortest} and {longest} years. As a result, the "
            "largest mean flows of those hydrographs exceed the fitted ones by up to {percent:.1f} %.",
            count=len(periods),
            shortest=min(periods),
            longest=max(periods),
            percent=100 * excess,
        )
    return Text(
        "Because each duration is fitted separately, the daily flows do not decrease steadily away from the peak for "
        "return periods of {periods} years. As a result, the largest mean flows of those hydrographs exceed the "
        "fitted ones by up to {percent:.1f} %.",
        periods=periods,
        percent=100 * excess,
    )


def _peak_notes(result: FlowDuration, periods: Floats) -> Iterator[Text]:
    if result.peak_fit is None and result.inputs.peak_factor is None:
        yield Text(
            "The design floods consist of daily mean flows, so their peaks are lower than the instantaneous ones. To "
            "allow for this, give a peak_factor or the annual peak flows."
        ).as_note()
    elif (low := periods[result.peak_ratios(periods) < 1 - 1e-9]).size:
        yield Text(
            "For T = {periods} years, the fitted instantaneous peak is lower than the daily mean flow, so no peak was "
            "added to the hydrograph. Give a peak_factor.",
            periods=low.tolist(),
        )


METHOD = FloodMethod(
    name="flow-duration",
    title=Text("Flow and duration"),
    in_prose=Text("the flow-duration method"),
    inputs=_INPUTS,
    needs=[(shared.DAILY_FLOWS,)],
    build=floods_of,
)
