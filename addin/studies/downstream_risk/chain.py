"""The design floods and the starting levels: typed, observed, or from the studies before this one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.inputs.kinds import hydrographs, river
from addin.inputs.kinds.operation import VARIANT_FIELDS, variants
from addin.studies.models import flow_duration, monthly_levels, plausibility, shared, start
from addin.studies.models.dam import Name
from addin.studies.models.flow_duration import DurationFloods
from addin.studies.models.monthly_levels import MONTHLY_LEVELS
from addin.studies.models.operation import (
    CLASS_COUNT,
    MONTHLY_PLAN,
    SEASON_END,
    SEASON_START,
    TAILWATER_LEVEL,
    TURBINE_FLOW,
    OperationModel,
    inflow_source,
    input_names,
    model_of,
    policy_notes,
    season_notes,
    season_of,
)
from calc.arrays import Floats, first, floats
from calc.floods.between import flood_between, periods_between
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError, Text
from calc.operation.level_histogram import LevelHistogram, level_histogram, observed_histogram
from calc.reservoir.start import covered_levels, observed_start
from calc.studies.downstream_risk import StartLevels
from calc.studies.operation import OperationInputs, OperationResult, operation
from calc.work import Progress, part

INFLOW_FLOODS = Input(
    "inflow_floods",
    Text("Specified floods"),
    Text(
        "The time, and then a column of flows for each flood, headed T = 2, T = 10 and so on. These floods are used "
        "instead of the record."
    ),
    river.floods_by_period,
    hydrographs.HYDROGRAPH_FIELDS,
    spare_columns=6,
)
OPERATING_POLICIES = Input(
    "operating_policies",
    Text("Operating policies"),
    Text(
        "One row for each policy to compare, with its guide level for the flood season and its penalties. A blank "
        "penalty takes the value of the setting."
    ),
    variants,
    VARIANT_FIELDS,
)
_ASK_FOR_OPERATION = (OPERATING_POLICIES, MONTHLY_PLAN, TAILWATER_LEVEL, TURBINE_FLOW)


@dataclass(frozen=True, eq=False)
class DesignFloods:
    """By return period. Those that are ``fitted`` to a record have many more ``between`` them."""

    floods: Mapping[float, Hydrograph]
    notes: Sequence[Text]
    between: Mapping[float, Hydrograph] = field(default_factory=dict)
    fitted: DurationFloods | None = None


def floods_of(inputs: Inputs, progress: Progress) -> DesignFloods:
    if INFLOW_FLOODS in inputs:
        typed, design = _typed_floods(inputs), inputs[shared.DESIGN_RETURN_PERIOD]
        years = design if design in typed.floods else max(typed.floods)
        return replace(typed, notes=[*typed.notes, *plausibility.volume_notes(inputs, typed.floods[years], years)])
    periods = np.union1d(shared.return_periods_of(inputs), inputs[shared.DESIGN_RETURN_PERIOD])
    if periods.size < 2:
        raise InputError("Floods of two return periods or more are needed.").about(shared.RETURN_PERIODS.name)
    if shared.DAILY_FLOWS not in inputs and shared.STORAGE_RECORD in inputs:
        error = InputError("Design floods need a daily record. Give one, or riada_inflow_floods.")
        raise error.about(shared.STORAGE_RECORD.name)
    fitted = flow_duration.floods_of(inputs, progress).checked(inputs, periods)

    def floods(wanted: Floats) -> dict[float, Hydrograph]:
        return dict(zip(wanted.tolist(), fitted.method.floods(wanted), strict=True)) if wanted.size else {}

    return DesignFloods(floods(periods), fitted.notes, floods(periods_between(periods)), fitted)


def _typed_floods(inputs: Inputs) -> DesignFloods:
    floods = dict(sorted(inputs[INFLOW_FLOODS].items()))
    periods = list(floods)
    if (row := first(np.diff([flood.peak for flood in floods.values()]) < 0)) is not None:
        raise InputError(
            "The flood of {longer} years has a lower peak than that of {shorter} years. Check their headers.",
            longer=periods[row + 1],
            shorter=periods[row],
        ).about(INFLOW_FLOODS.name)
    if periods[0] < (design := inputs[shared.DESIGN_RETURN_PERIOD]) < periods[-1] and design not in floods:
        note = Text(
            "The {years}-year design flood is not among the floods specified, so it has been interpolated between the "
            "two nearest.",
            years=design,
        )
        return DesignFloods(floods | {design: flood_between(floods, design)}, [note])
    return DesignFloods(floods, [])


@dataclass(frozen=True, eq=False)
class Starts:
    """Every histogram that the inputs give, by name. The study details the first."""

    histograms: Mapping[Name, StartLevels]
    model: OperationModel | None
    operations: Mapping[Name, tuple[OperationInputs, OperationResult]]
    observed: LevelHistogram | None
    weighs_months: bool
    notes: Sequence[Text]


def starts_of(inputs: Inputs, progress: Progress) -> Starts:
    histograms, curve, observed, weighs_months = dict[Name, StartLevels](), inputs[shared.RESERVOIR], None, False
    if shared.START_LEVELS in inputs:
        levels, weights = inputs[shared.START_LEVELS]
        distinct, index = np.unique(curve.within(levels, shared.START_LEVELS.name), return_inverse=True)
        shares = floats(np.bincount(index, weights))
        # Formulas look this name up in the outputs' ``policy`` column.
        histograms[Text("Typed levels")] = StartLevels(distinct[shares > 0], shares[shares > 0])
    model = model_of(inputs) if inputs.has_any(*_ASK_FOR_OPERATION) else None
    operations, notes = (_operate(inputs, model.terms, progress), [*model.notes]) if model else ({}, [])
    for name, (terms, result) in operations.items():
        histograms[name] = StartLevels(result.season_levels.level, result.season_levels.probability)
        notes += policy_notes(terms, result)
    if MONTHLY_LEVELS in inputs:
        seasons = start.seasons_of(inputs).rare
        distinct, index = np.unique(monthly_levels.levels_of(inputs, curve)[seasons > 0], return_inverse=True)
        histograms[MONTHLY_LEVELS.title] = StartLevels(distinct, floats(np.bincount(index, seasons[seasons > 0])))
        notes.append(
            Text(
                "The monthly levels serve here as initial levels only. Any gates open as their spillway policy says, "
                "whatever the month."
            ).as_note()
        )
    if shared.LEVEL_RECORD in inputs:
        record = inputs[shared.LEVEL_RECORD]
        levels, raised = covered_levels(curve, record.dates, record.values)
        observed, weighs_months = _observed(inputs, levels), _weighs_months(inputs)
        notes += raised
        histograms[Text("Observed levels")] = StartLevels(observed.level, observed.probability)
        notes += season_notes(inputs) * (not weighs_months)
    if not histograms:
        raise InputError(
            "The study needs initial levels. Give riada_start_levels or riada_level_record, or else a demand or a "
            "power plant from which to derive an operating policy."
        )
    return Starts(histograms, model, operations, observed, weighs_months, notes)


def _weighs_months(inputs: Inputs) -> bool:
    """Whether the observed levels are weighed by each month's share of the floods, and not kept or dropped whole."""
    is_spanned = inputs.has_any(SEASON_START, SEASON_END)
    return start.FLOOD_SEASON in inputs or (not is_spanned and start.season_of(inputs) is not None)


def _observed(inputs: Inputs, levels: Floats) -> LevelHistogram:
    dates = inputs[shared.LEVEL_RECORD].dates
    if _weighs_months(inputs):
        found = observed_start(inputs[shared.RESERVOIR], dates, levels, start.season_of(inputs))
        return level_histogram(found.levels, inputs[CLASS_COUNT], found.weights)
    return observed_histogram(dates, levels, season_of(inputs), inputs[CLASS_COUNT])


def _operate(
    inputs: Inputs, base: OperationInputs, progress: Progress
) -> dict[Name, tuple[OperationInputs, OperationResult]]:
    operations = {}
    studies: dict[Text | str, OperationInputs] = {
        name: replace(
            base,
            season_level=variant.guide_level,
            spill_penalty=base.spill_penalty if variant.spill_penalty is None else variant.spill_penalty,
            deficit_penalty=base.deficit_penalty if variant.deficit_penalty is None else variant.deficit_penalty,
        )
        for name, variant in (inputs.get(OPERATING_POLICIES) or {}).items()
    } or {Text("Optimal policy"): base}
    for row, (name, study) in enumerate(studies.items()):
        try:
            with input_names(inflow_source(inputs)):
                result = operation(study, part(progress, row / len(studies), (row + 1) / len(studies)))
        except InputError as error:
            is_variant = error.argument == "season_level"
            raise (error.about(OPERATING_POLICIES.name, row, column="guide_level") if is_variant else error) from None
        operations[name] = study, result
    return operations
