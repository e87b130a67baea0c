"""The flood of each return period in one table, beside those that were approved before."""

import math
from collections.abc import Sequence
from dataclasses import replace

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.quantities import FLOW
from addin.model.report import Column, Findings, Table
from addin.studies.dam_safety.floods import APPROVED_FLOODS, FIELDS, Flood
from addin.studies.sections import items, level_items
from calc.messages import Text
from calc.safety.checks import CheckResult

OUTPUTS = items.Outputs(flood_summary=Text("Floods and maximum reservoir levels"))


def section(inputs: Inputs, floods: Sequence[Flood], outcomes: Sequence[CheckResult]) -> Findings:
    approved = inputs.get(APPROVED_FLOODS) or []
    if not (rows := [*floods, *approved]):
        return Findings()
    columns = [Column(f.key, f.title, [getattr(row, f.key) for row in rows], f.quantity) for f in FIELDS]
    names = Column("name", Text("Flood"), [row.name for row in rows])
    notes = [level_items.DASH_NOTE] * any(math.isinf(row.level) for row in rows)
    if any(flood.is_by_month for flood in floods):
        notes.append(
            Text(
                "The level of each return period takes all the monthly levels into account. The flood beside it is a "
                "typical one of that period, and the outflow is the most that the dam releases at that level."
            )
        )
    intro = Text(
        "{exhibit} gives the peak and the volume of each flood, with the peak outflow and the maximum level that it "
        "produces."
    )
    shown = Table(
        None, OUTPUTS["flood_summary"], columns + [names] * any(names.values), notes, intro=intro, topic=outline.LEVELS
    )
    checked = {outcome.check.return_period for outcome in outcomes} | {100}
    chosen = [row for row, flood in enumerate(floods) if flood.name or flood.return_period in checked]
    opening = replace(
        shown, columns=[Column(c.key, c.title, [c.values[row] for row in chosen], c.quantity) for c in shown.columns]
    )
    by_period = {flood.return_period: flood for flood in floods}
    verdicts = [
        Text(
            "The peak of the {years}-year flood is now {peak:.4g} {unit}, which is {ratio:.2f} times the {before:.4g} "
            "{unit} that was previously approved.",
            years=old.return_period,
            peak=new.peak_inflow,
            unit=FLOW.unit(inputs.units),
            ratio=new.peak_inflow / old.peak_inflow,
            before=old.peak_inflow,
        )
        for old in approved
        if (new := by_period.get(old.return_period)) and math.isfinite(new.peak_inflow + old.peak_inflow)
    ]
    whole = OUTPUTS.table("flood_summary", [*columns, names])
    return Findings(verdicts, results=[shown], opening=[opening] * bool(chosen), outputs=[whole]) + _inflows(floods)


def _inflows(floods: Sequence[Flood]) -> Findings:
    """The floods before they are routed."""
    if not (floods := [flood for flood in floods if math.isfinite(flood.peak_inflow)]):
        return Findings()
    columns = [Column(f.key, f.title, [getattr(row, f.key) for row in floods], f.quantity) for f in FIELDS[:3]]
    columns.append(Column("name", Text("Flood"), [flood.name for flood in floods]))
    intro = Text("{exhibit} gives the peak and the volume of the floods that were specified for the checks.")
    if any(math.isfinite(flood.return_period) for flood in floods):
        intro = Text(
            "{exhibit} gives a representative design flood for each return period. The return period is that of the "
            "reservoir level, which many different floods can produce. The peak and the volume of a design flood may "
            "therefore differ from those of their own frequency curves."
        )
    return Findings(method=[Table(None, Text("Design floods"), columns, intro=intro, topic=outline.FLOODS)])
