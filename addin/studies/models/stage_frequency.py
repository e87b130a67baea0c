"""The stage-frequency method's inputs, and its volume-frequency curve with the alternatives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import series
from addin.inputs.kinds.reservoirs import LEVEL_FIELD
from addin.inputs.tables import scalars
from addin.inputs.tables.annual import year_labels
from addin.inputs.tables.fields import Field
from addin.inputs.tables.table import InputTable, read_table
from addin.model.grid import Grid, Reading, is_blank
from addin.model.quantities import DAYS, FLOW, HOURS
from addin.model.wording import Label
from addin.studies.models import (
    daily_record,
    dam,
    history,
    plausibility,
    priors,
    shapes,
    shared,
    start,
    statistic,
    uncertainty,
)
from addin.studies.models.daily_record import ScreenedRecord
from addin.studies.models.floods import FloodMethod, Floods
from addin.studies.models.uncertainty import Alternatives
from calc.arrays import Floats, floats
from calc.floods.annual import annual_maxima, whole_days
from calc.frequency.distribution import Distribution
from calc.frequency.fitted import Fit
from calc.frequency.fitting import FAMILIES
from calc.frequency.screening import Screening
from calc.levels.reweighting import BINS
from calc.levels.stage_frequency import StageMethod, unit_shapes
from calc.messages import InputError, Text, renaming
from calc.uncertainty import LEVEL_CONFIDENCE, has_limits

_USUAL_FAMILY = "lp3"
_MEAN_FLOW = Field("mean_flow", Text("Mean flow"), FLOW)
_NAMED_FIELDS = (Field("level_name", Text("Name"), kind="text"), LEVEL_FIELD)
_LIKELIHOOD = Field("log_likelihood", Text("Log-likelihood"), required=False)
_POSTERIOR_FIELDS = (*(Field(name, Label(name)) for name in ("mean", "deviation", "skew")), _LIKELIHOOD)


def _named_levels(grid: Grid, reading: Reading) -> list[tuple[Text | str, float]]:
    table = read_table(grid, reading, _NAMED_FIELDS)
    return list(zip(table["level_name"].tolist(), table["level"].tolist(), strict=True))


def _posterior(grid: Grid, reading: Reading) -> Callable[[Sequence[Field]], InputTable]:
    """Its columns are the parameters of a family that is not known yet, so it is read later."""
    if sum(not all(map(is_blank, row)) for row in grid.rows[:50]) < 2:
        read_table(grid, reading, _POSTERIOR_FIELDS)
    return partial(read_table, grid, reading)


def posterior_models(
    read: Callable[[Sequence[Field]], InputTable], family: type[Distribution]
) -> tuple[list[Distribution], Distribution | None]:
    """A model for each row, and the likeliest of them if the rows tell."""
    names = family.labels()
    table = read([*(Field(name, Label(name)) for name in names), _LIKELIHOOD])
    models = []
    for row, values in enumerate(zip(*(table[name].tolist() for name in names), strict=True)):
        try:
            models.append(family.of(*values))
        except InputError as error:
            raise error.at(table.place(row, error.argument)) from None
    return models, models[table[_LIKELIHOOD.key].argmax()] if _LIKELIHOOD.key in table else None


CRITICAL_DURATION = Setting(
    "critical_duration",
    Text("Critical duration"),
    Text("The number of days over which the mean flow, and hence the volume, of each flood is measured."),
    scalars.positive_number,
    quantity=DAYS,
)
STEP = Setting(
    "step",
    Text("Routing step"),
    Text(
        "A fixed time step for modified Puls routing, as in RMC-RFA. By default, a finer step is chosen for each flood."
    ),
    scalars.positive_number,
    quantity=HOURS,
)
ROUTING_DAYS = Setting(
    "routing_days",
    Text("Routing time"),
    Text(
        "Shorter hydrographs are extended to this duration with zero inflow. By default, routing stops at the end of "
        "each hydrograph."
    ),
    scalars.whole_number(1, 366),
    quantity=DAYS,
)
MEAN_FLOW_MODEL = replace(
    shared.PEAK_MODEL,
    name="mean_flow_model",
    title=Text("Volume-frequency curve"),
    help=Text("The distribution of each year's largest mean flow over the critical duration."),
    labels=("distribution", "mean", "deviation", "skew"),
)
MEAN_FLOWS = Input(
    "mean_flows",
    Text("Annual mean flows"),
    Text(
        "Each year's largest mean flow over the critical duration. Give these to have the volume-frequency curve "
        "fitted."
    ),
    series.annual_record(_MEAN_FLOW),
    [_MEAN_FLOW],
)
POSTERIOR = Input(
    "posterior",
    Text("Posterior sample"),
    Text(
        "One row for each set of parameters of the volume-frequency curve, in the same order as in the curve. The "
        "log-likelihood is optional."
    ),
    _posterior,
    _POSTERIOR_FIELDS,
)
NAMED_LEVELS = Input(
    "named_levels",
    Text("Named levels"),
    Text("Other levels whose annual exceedance probability is wanted, such as the spillway crest."),
    _named_levels,
    _NAMED_FIELDS,
)

SIZES = (MEAN_FLOW_MODEL, POSTERIOR, MEAN_FLOWS, shared.DAILY_FLOWS)
_INPUTS: tuple[Input[Any], ...] = (
    CRITICAL_DURATION,
    shared.ADMISSIBLE_LEVEL,
    shared.CREST_LEVEL,
    shared.DESIGN_RETURN_PERIOD,
    shared.DISTRIBUTION,
    shared.METHOD,
    shared.CYCLONE_YEARS,
    *uncertainty.INPUTS,
    STEP,
    ROUTING_DAYS,
    shared.EVENTS,
    shared.SEED,
    MEAN_FLOW_MODEL,
    shared.RETURN_PERIODS,
    start.FLOOD_SEASON,
    NAMED_LEVELS,
    shared.START_LEVELS,
    *dam.DAM_INPUTS,
    shared.SHAPE,
    shared.SHAPE_WEIGHTS,
    MEAN_FLOWS,
    POSTERIOR,
    shared.LEVEL_RECORD,
    *daily_record.RECORD_INPUTS,
    *history.HISTORY_INPUTS,
    daily_record.PEAK_FACTOR,
)


_FEWEST_TO_A_BIN = 10


def _events(inputs: Inputs) -> int:
    events = inputs.get(shared.EVENTS) or StageMethod.events
    if events < _FEWEST_TO_A_BIN * BINS:
        raise InputError(
            "This study needs at least {fewest} simulated floods. Raise the number of events.",
            fewest=_FEWEST_TO_A_BIN * BINS,
        ).about(shared.EVENTS.name)
    return events


@dataclass(frozen=True, eq=False, kw_only=True)
class MeanFlowFloods(Floods):
    """``account`` says how its alternatives were found. ``years`` label the ``sample``, and may be blank."""

    method: StageMethod
    distribution: Distribution
    record: ScreenedRecord | None
    sample: Floats | None
    years: Sequence[str]
    account: Sequence[Text]

    @property
    def screening(self) -> Screening | None:
        return None if self.sample is None else plausibility.screening_of(self.sample, self.years)


def floods_of(inputs: Inputs) -> MeanFlowFloods:
    days, step, events = inputs[CRITICAL_DURATION], inputs.get(STEP), _events(inputs)
    record, sample, years = None, None, None
    if shared.DAILY_FLOWS in inputs:
        record = daily_record.record_of(inputs)
        maxima = annual_maxima(record.years, whole_days(days, CRITICAL_DURATION.name))[:, 0]
        sample, years = maxima[~np.isnan(maxima)], floats(record.years.years[~np.isnan(maxima)])
    labels = [] if years is None else [f"{year:.0f}" for year in years]
    if MEAN_FLOWS in inputs:
        inputs = inputs.complete_years(MEAN_FLOWS)
        sample, years, labels = inputs[MEAN_FLOWS], None, year_labels(inputs.table(MEAN_FLOWS))
    best, fit, alternatives = _curves(statistic.drawing(inputs, "expected"), sample, years)
    shaped = shapes.shapes_of(inputs, days)
    scalable = unit_shapes(shaped.listed, 24 * days, step, 24 * (inputs.get(ROUTING_DAYS) or 0))
    method = StageMethod(
        best,
        scalable,
        alternatives.models,
        step is not None,
        events,
        inputs[shared.SEED],
        has_bands=inputs[uncertainty.BANDS] or POSTERIOR in inputs,
        statistic=statistic.statistic_of(inputs, alternatives.models, "expected"),
    )
    return MeanFlowFloods(
        method=method,
        distribution=best,
        shapes=shaped,
        basis=Text("the largest {days}-day mean flow of each year", days=days),
        notes=[
            *(record.notes if record else ()),
            *shaped.notes,
            *_notes(inputs, best, fit, sample),
            *alternatives.notes,
        ],
        record=record,
        sample=sample,
        years=labels,
        fit=fit,
        has_peaks=shared.SHAPE in inputs or daily_record.PEAK_FACTOR in inputs or daily_record.has_true_peaks(inputs),
        account=alternatives.account,
    )


def _curves(
    inputs: Inputs, sample: Floats | None, years: Floats | None
) -> tuple[Distribution, Fit | None, Alternatives[Distribution]]:
    best, fit, posterior = inputs.get(MEAN_FLOW_MODEL), None, None
    family = inputs.get(shared.DISTRIBUTION) or _USUAL_FAMILY
    if POSTERIOR in inputs:
        posterior, likeliest = posterior_models(inputs[POSTERIOR], FAMILIES[best.name if best else family])
        best = best or likeliest
    if best is None:
        if sample is None:
            raise InputError(
                "The posterior sample has no log-likelihood column, so the best estimate cannot be chosen from it. Add "
                "that column, or give riada_mean_flow_model."
            ).about(POSTERIOR.name)
        with renaming(mean_flows=MEAN_FLOWS.name if MEAN_FLOWS in inputs else shared.DAILY_FLOWS.name):
            fit = history.fit_record(inputs, sample, MEAN_FLOWS, _USUAL_FAMILY, years)
        best = fit.distribution
    if posterior is None:
        return best, fit, uncertainty.alternatives_of(inputs, best, fit)
    count = len(posterior)
    account = Text(
        "The uncertainty of the distribution is represented by the {count} sets of parameters in the given posterior "
        "sample.",
        count=count,
    )
    few = Text(
        "The posterior sample has {count} sets of parameters, which are too few to give 90 % confidence limits.",
        count=count,
    )
    notes = [
        *_agreement_notes(best, posterior, FLOW.unit(inputs.units)),
        *[few] * (not has_limits(count, LEVEL_CONFIDENCE)),
    ]
    return best, fit, Alternatives(posterior, [account], notes)


def _notes(inputs: Inputs, best: Distribution, fit: Fit | None, sample: Floats | None) -> Iterator[Text]:
    yield from fit.notes if fit else ()
    if fit and inputs.has_any(*priors.FLOOD_INPUTS):
        yield Text(
            "The prior estimate of the flood is interpreted as a mean flow over {days} days. Check that it is not a "
            "peak flow.",
            days=inputs[CRITICAL_DURATION],
        )
    if not fit and sample is not None:
        yield Text("The specified volume-frequency curve was used, and the record serves only to check it.")
    yield from history.unused_notes(inputs, fit)
    yield from plausibility.flood_notes(inputs, float(best.quantile(inputs[shared.DESIGN_RETURN_PERIOD])), sample)


def _agreement_notes(best: Distribution, alternatives: Sequence[Distribution], unit: Text | str) -> Iterator[Text]:
    """Columns in another order, or a sample left over from another site, would otherwise pass unseen."""
    floods = floats([model.quantile(100) for model in alternatives[:: 1 + len(alternatives) // 200]])
    if not floods.min() <= (flood := float(best.quantile(100))) <= floods.max():
        yield Text(
            "The volume-frequency curve gives a 100-year mean flow of {flood:.4g} {unit}, which is outside the range "
            "of the posterior sample, {least:.4g} to {most:.4g} {unit}. Check that both come from the same analysis.",
            flood=flood,
            unit=unit,
            least=floods.min(),
            most=floods.max(),
        )


METHOD = FloodMethod(
    name="stage-frequency",
    title=Text("Stage frequency"),
    in_prose=Text("the stage-frequency method"),
    inputs=_INPUTS,
    needs=[SIZES, (CRITICAL_DURATION,), shapes.SOURCES, (shared.RESERVOIR,)],
    build=floods_of,
)
