"""What the bivariate study reads and computes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import joint_models
from addin.inputs.tables.annual import year_labels
from addin.studies.models import (
    daily_pairs,
    daily_record,
    dam,
    joint_model,
    plausibility,
    priors,
    shapes,
    shared,
    start,
)
from addin.studies.models.daily_pairs import DailyPairs
from addin.studies.models.joint_model import JointFloods
from addin.studies.models.shapes import FloodShapes
from addin.studies.models.start import DamModel
from calc.arrays import Floats
from calc.frequency.screening import Screening
from calc.joint.isolines import Isoline, isoline
from calc.messages import InputError, Text, renaming
from calc.reservoir.routing import Routing
from calc.reservoir.site import Site
from calc.return_periods import check_reach
from calc.studies.bivariate import DesignRule, WorstFlood, design_rules, highest_levels, worst_flood
from calc.work import Progress, part

JOINT_PERIOD = Setting(
    "joint_period",
    Text("Joint return period"),
    Text(
        "Which floods count as exceeding a peak and volume: and (both are exceeded; the default), or (either is), or "
        "kendall."
    ),
    joint_models.isoline_kind,
    default="and",
)


ALL: tuple[Input[Any], ...] = (
    shared.ADMISSIBLE_LEVEL,
    shared.CREST_LEVEL,
    shared.DESIGN_RETURN_PERIOD,
    JOINT_PERIOD,
    shared.DISTRIBUTION,
    shared.METHOD,
    *joint_model.COPULA_INPUTS,
    shared.CYCLONE_YEARS,
    *priors.INPUTS,
    shared.REPLICATES,
    shared.SEED,
    shared.PEAKS,
    shared.VOLUMES,
    shared.RETURN_PERIODS,
    *dam.DAM_INPUTS,
    shared.SHAPE,
    shared.SHAPE_WEIGHTS,
    *daily_record.PAIR_INPUTS,
)


@dataclass(frozen=True, eq=False)
class Routed:
    """The isolines at a dam. ``levels`` are along each line, and ``by_model`` is each ranked fit's worst flood."""

    dam: DamModel
    site: Site
    rules: Mapping[float, DesignRule]
    levels: Mapping[float, Floats]
    by_model: Sequence[WorstFlood | None]
    design: Routing | None
    shapes: FloodShapes


@dataclass(frozen=True, eq=False)
class Analysis:
    peaks: Floats
    volumes: Floats
    years: Sequence[str]
    daily: DailyPairs | None
    joint: JointFloods
    lines: Mapping[float, Isoline]
    routed: Routed | None
    notes: Sequence[Text]

    @property
    def screening(self) -> Screening | None:
        return plausibility.screening_of(self.peaks, self.years)


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    # A shape alone, which another study may use, asks for no routing.
    found = start.dam_model(inputs, dam.dam_of(inputs)) if dam.has_dam(inputs) else None
    shaped = shapes.shapes_of(inputs) if found else FloodShapes()
    site, kind, daily, notes = found and Site(found.case, shaped.listed), inputs[JOINT_PERIOD], None, []
    if shared.PEAKS in inputs and shared.VOLUMES in inputs:
        inputs = inputs.complete_years(shared.PEAKS, shared.VOLUMES)
        peaks, volumes, source = inputs[shared.PEAKS], inputs[shared.VOLUMES], inputs
        labels = year_labels(inputs.table(shared.PEAKS))
    else:
        daily, source = daily_pairs.pairs_of(inputs), replace(inputs, sources={})
        unpaired = Text(
            "Only one of the annual peaks and the annual volumes was given. Since they must come in pairs, both were "
            "taken from the daily record."
        )
        notes = [*[unpaired] * inputs.has_any(shared.PEAKS, shared.VOLUMES), *daily.notes]
        peaks, volumes, labels = daily.annual.peaks, daily.annual.volumes, list(map(str, daily.annual.years))
    with renaming(**dict.fromkeys(("peaks", "volumes") * bool(daily), shared.DAILY_FLOWS.name)):
        joint = joint_model.fit_joint(source, peaks, volumes, part(progress, 0, 0.7))
    fit, notes = joint.fit, [*notes, *shaped.notes, *joint.notes]
    periods, design = shared.return_periods_of(inputs), inputs[shared.DESIGN_RETURN_PERIOD]
    for wanted, years in ((shared.RETURN_PERIODS, periods), (shared.DESIGN_RETURN_PERIOD, design)):
        with renaming(return_period=wanted.name):
            check_reach(years)
    every = np.union1d(periods, design).tolist()
    lines = {years: line for years in every if (line := isoline(fit.model, years, kind))}
    if lacking := [years for years in every if years not in lines]:
        reason = Text(
            "There is no isoline for T = {periods} years. Either floods occur less often than that, or the model "
            "gives negative or infinite values for that return period.",
            periods=lacking,
        )
        if not lines:
            raise InputError("{reason}", reason=reason).about(shared.RETURN_PERIODS.name)
        notes.append(reason)
    if not (found and site):
        return Analysis(peaks, volumes, labels, daily, joint, lines, None, notes)
    rules, routing = design_rules(fit.model, lines, site, part(progress, 0.7, 1)), None
    if design in rules and (worst := rules[design].worst).peak * worst.volume > 0:
        flood = worst.shape.hydrograph.scaled(worst.peak, worst.volume, inputs.units)
        routing = found.case.route(flood) if math.isfinite(worst.level) else None
        notes += plausibility.volume_notes(inputs, flood, design)
    levels = {years: highest_levels(site, *line.pairs()) for years, line in lines.items()}
    others = [isoline(other.model, design, kind) for other in joint.ranking.fits]
    routed = Routed(
        found, site, rules, levels, [worst_flood(line, site) if line else None for line in others], routing, shaped
    )
    return Analysis(peaks, volumes, labels, daily, joint, lines, routed, notes)
