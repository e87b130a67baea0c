"""The governing check by the other methods, and with each assumption changed."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs
from addin.inputs.tables.fields import Field
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import LEVEL
from addin.studies.dam_safety import methods
from addin.studies.dam_safety.methods import Built
from addin.studies.models import history, peak_volume, plausibility, priors, shared, stage_frequency, start
from addin.studies.models.floods import FloodMethod
from addin.studies.models.statistic import LEVEL_STATISTIC
from calc.arrays import Floats, first, floats, positive
from calc.floods.hydrograph import Shape, gamma_shape, triangular_shape
from calc.frequency.bayes.fitting import BAYES
from calc.frequency.bayes.priors import RECOMMENDED
from calc.frequency.fitting import FAMILIES
from calc.levels.method import Scaling, Variant
from calc.messages import InputError, Text
from calc.reservoir.case import Case
from calc.return_periods import DesignPeriods
from calc.safety.checks import CheckResult
from calc.safety.confidence import is_credible
from calc.safety.sensitivity import Sensitivity, sensitivity

_FAMILIES_TRIED = ("gumbel", "gev", "lp3")
_MOST_SHAPES_TRIED = 8
_DISTRIBUTION = Text("Distribution")
_SCENARIO_FIELDS = (
    Field("scenario", Text("Scenario"), kind="text"),
    Field("peak_change", Text("Factor on peaks")),
    Field("volume_change", Text("Factor on volumes")),
)


def _scenarios(grid: Grid, reading: Reading) -> list[tuple[str, Scaling]]:
    table = read_table(grid, reading, _SCENARIO_FIELDS)
    factors = [positive(table[field.key], column=field.key) for field in _SCENARIO_FIELDS[1:]]
    if (row := first((np.minimum(*factors) < 0.5) | (np.maximum(*factors) > 3))) is not None:
        raise InputError("Give factors from 0.5 to 3, such as 1.2 for a rise of 20 %.").about(None, row)
    return [(name, Scaling(*pair)) for name, *pair in zip(table["scenario"].tolist(), *factors, strict=True)]


CLIMATE_SCENARIOS = Input(
    "climate_scenarios",
    Text("Climate scenarios"),
    Text(
        "For each scenario, its name and the factors by which it multiplies the peak and the volume of every flood. "
        "Each appears in the sensitivity analysis."
    ),
    _scenarios,
    _SCENARIO_FIELDS,
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """For the adopted method and then each other: its levels at ``periods.all``, where the design one is the check's.

    ``alike`` is each one's level of that check with the best fit of the adopted distribution.
    """

    built: Sequence[Built]
    periods: DesignPeriods
    curves: Floats
    alike: Floats
    observed: Floats
    notes: Sequence[Text]


def compare(inputs: Inputs, adopted: Built, others: Sequence[FloodMethod], case: Case, years: float) -> Comparison:
    built, notes = [adopted], []
    for kind in others:
        try:
            reason = (other := methods.alike(kind, inputs, adopted)).floods.method.lacks(years)
        except InputError as error:
            reason = error.message
        if reason:
            notes.append(
                Text("The comparison leaves out {name}. {reason}", name=kind.in_prose, reason=reason).as_note()
            )
        else:
            built.append(other)
    periods = DesignPeriods.of(shared.return_periods_of(inputs), years, charted=30)
    observed, wanted = start.observed_levels(inputs), np.r_[periods.all, plausibility.COMPARED_PERIODS]
    curves = floats([method.floods.method.levels(case, wanted) for method in built])
    curves, (compared, *_) = np.hsplit(curves, [periods.all.size])
    is_full = case.levels.size == 1 or bool(np.isnan(compared).any())
    notes += plausibility.level_notes(compared, observed, inputs.units, starts_full=is_full)
    alike = curves[:, periods.in_verdict]
    if len(built) > 1:
        alike = floats([_with_family(adopted.floods.family, each.kind, inputs, case, years) for each in built])
    return Comparison(built, periods, curves, alike, observed, notes)


def _with_family(family: str | None, kind: FloodMethod, inputs: Inputs, case: Case, years: float) -> float:
    with suppress(InputError):
        if family and (floods := methods.trial(kind, inputs, {shared.DISTRIBUTION: family})).family == family:
            return floods.method.rough_level(case, years)
    return math.nan


@dataclass(frozen=True, eq=False)
class Refits:
    """The adopted method with credible other ``fits``, and with ``other`` inputs changed."""

    fits: Sequence[Variant]
    other: Sequence[Variant]


def refits_of(inputs: Inputs, adopted: Built, restrained: Built) -> Refits:
    fits, other, years = [], [], inputs[shared.DESIGN_RETURN_PERIOD]
    same_curve: dict[Input[Any], Any] = {LEVEL_STATISTIC: adopted.floods.method.statistic}
    for name, change, changes in _other_inputs(inputs, adopted):
        with suppress(InputError):  # Such as a family that has no fit to this record, or none with history.
            floods = methods.trial(adopted.kind, inputs, changes | same_curve)
            if name != _DISTRIBUTION:
                other.append(Variant(name, change, floods.method))
            elif floods.distribution and is_credible(
                floods.distribution, restrained.floods.method.possible_sizes, years
            ):
                fits.append(Variant(name, change, floods.method))
    if adopted.floods.fit and restrained.floods.fit and adopted.floods.fit.method != restrained.floods.fit.method:
        with suppress(InputError):
            floods = methods.trial(adopted.kind, restrained.inputs, same_curve)
            name = Text("{family}, with the recommended prior", family=restrained.family_title)
            fits.append(Variant(_DISTRIBUTION, name, floods.method))
    return Refits(fits, other)


def sensitivity_of(inputs: Inputs, adopted: Built, refits: Refits, judged: CheckResult, base: Case) -> Sensitivity:
    scenarios, variants = inputs.get(CLIMATE_SCENARIOS) or (), [*refits.fits, *refits.other]
    return sensitivity(judged, base, adopted.floods.method, scenarios, variants, LEVEL.unit(inputs.units))


def _other_inputs(inputs: Inputs, adopted: Built) -> Iterator[tuple[Text, Text | str, dict[Input[Any], Any]]]:
    kind, adopted_family = adopted.kind, adopted.floods.family

    def used(*listed: Input[Any]) -> list[Input[Any]]:
        return [wanted for wanted in listed if wanted in inputs and wanted in kind.inputs]

    if adopted_family and not used(shared.PEAK_MODEL, stage_frequency.MEAN_FLOW_MODEL, stage_frequency.POSTERIOR):
        assumed = used(*priors.INPUTS)
        by_bayes = bool(assumed) or inputs.get(shared.METHOD) == BAYES
        if by_bayes and (assumed := assumed + [skew for skew in history.SKEW_INPUTS if skew in inputs]):
            flat: dict[Input[Any], Any] = {shared.METHOD: BAYES, shared.DISTRIBUTION: adopted_family}
            yield Text("Priors"), Text("Left out"), flat | dict.fromkeys(assumed)
        is_recommended = inputs.get(shared.METHOD) == RECOMMENDED
        for family in _FAMILIES_TRIED:
            if family != adopted_family:
                changes: dict[Input[Any], Any] = {
                    shared.DISTRIBUTION: family,
                    shared.METHOD: RECOMMENDED if is_recommended else BAYES if by_bayes else None,
                    shared.CYCLONE_YEARS: None,
                    # A shape or a skew belongs to its own family.
                    **dict.fromkeys((priors.SHAPE, priors.SHAPE_DEVIATION, *history.SKEW_INPUTS) * by_bayes),
                }
                if is_recommended and family == "gev":  # Or else it would be free to choose the other again.
                    changes[priors.SHAPE] = RECOMMENDED
                yield _DISTRIBUTION, FAMILIES[family].title, changes
        if used(history.INTERVALS, history.THRESHOLDS):
            yield Text("Historical floods"), Text("Left out"), dict.fromkeys((history.INTERVALS, history.THRESHOLDS))
    if shared.SHAPE in kind.inputs:
        shapes = adopted.floods.shapes.listed[:_MOST_SHAPES_TRIED]
        if len(shapes) == 1:
            stretched = [Shape(Text("Gamma"), gamma_shape()), Shape(Text("Triangular"), triangular_shape())]
            shapes = stretched if kind is peak_volume.METHOD else []
        for shape in shapes:
            changes = {shared.SHAPE: [replace(shape, weight=1.0)], shared.SHAPE_WEIGHTS: None}
            yield Text("Hydrograph shape"), shape.name, changes
