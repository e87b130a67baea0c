"""Route one hydrograph through a reservoir, and keep every step."""

from dataclasses import dataclass

import numpy as np

from calc.arrays import Floats, first, positive
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError
from calc.reservoir.kernel_table import KernelTable
from calc.reservoir.storage import Reservoir

MOST_STEPS = 1_000_000
# HEC-HMS prints swings of a tenth at John Martin Dam's spillway; far more than that is no use to anyone.
_MOST_SWING = 1.5


class AboveTableError(InputError):
    """The water rose past the last row of the reservoir table."""


@dataclass(frozen=True, eq=False)
class Routing:
    time: Floats
    inflow: Floats
    outflow: Floats
    level: Floats
    storage: Floats


def route(
    hydrograph: Hydrograph, reservoir: Reservoir, start_level: float | None = None, step: float | None = None
) -> Routing:
    """Modified Puls as HEC-HMS does it, at the hydrograph's own times and also every ``step`` hours.

    A level outside the table is refused, as is a step so long that the outflow swings wildly.
    """
    routing = _route(hydrograph, reservoir, start_level, _times(hydrograph, step), damped=False)
    has_dip = np.any(np.diff(reservoir.outflow) < 0)
    if not has_dip and routing.outflow.max() > _MOST_SWING * max(hydrograph.peak, routing.outflow[0]):
        raise InputError(
            "The time step is too long for this reservoir: the outflow swings up to {outflow:.4g}, "
            "far above the peak inflow. Give a shorter step.",
            outflow=routing.outflow.max(),
        ).about("step")
    if (
        np.any(is_closed := (reservoir.outflow == 0) & (reservoir.level < routing.level.max()))
        and routing.outflow.any()
    ):
        sill, after_peak = reservoir.level[is_closed][-1], routing.level[routing.level.argmax() :]
        if not has_dip and sill - after_peak.min() > (after_peak[0] - sill) / 2 + 1e-9:
            raise InputError(
                "The time step is too long for this reservoir: the level swings down to {level:.6g}, although "
                "nothing flows out below {sill}. Give a shorter step.",
                level=after_peak.min(),
                sill=sill,
            ).about("step")
    return routing


def route_finely(hydrograph: Hydrograph, reservoir: Reservoir, start_level: float | None = None) -> Routing:
    """The routing that studies use: its step suits any reservoir, and a jump in outflow sets off no swings.

    The result keeps the hydrograph's own times, some 200 more, and those of the highest level and outflow.
    """
    shown = _times(hydrograph, hydrograph.duration / 200)
    substeps = 64
    time = np.interp(np.arange((shown.size - 1) * substeps + 1) / substeps, np.arange(shown.size), shown)
    fine = _route(hydrograph, reservoir, start_level, time, damped=True)
    kept = np.union1d(np.arange(0, time.size, substeps), [fine.level.argmax(), fine.outflow.argmax()])
    return Routing(**{name: column[kept] for name, column in vars(fine).items()})


def _times(hydrograph: Hydrograph, step: float | None) -> Floats:
    if step is None:
        return hydrograph.time
    if hydrograph.duration / positive(step, "step") > MOST_STEPS:
        raise InputError(
            "A step of {step} hours makes more than {most} steps. Give a longer one.",
            step=step,
            most=MOST_STEPS,
        ).about("step")
    own = hydrograph.time
    regular = own[0] + np.arange(0, hydrograph.duration, step)
    after = np.clip(np.searchsorted(own, regular), 1, own.size - 1)
    distance = np.minimum(regular - own[after - 1], own[after] - regular)
    return np.union1d(own, regular[distance > 1e-6 * step])


def _route(
    hydrograph: Hydrograph, reservoir: Reservoir, start_level: float | None, time: Floats, *, damped: bool
) -> Routing:
    from calc.reservoir.kernel import route_steps

    start = reservoir.starting_level(start_level)
    table = KernelTable.of(reservoir, floored=damped)
    segment = max(int(np.searchsorted(table.level, start)) - 1, 0)
    rise = table.level[segment + 1] - table.level[segment]
    fraction = max(start - table.level[segment], 0) / rise if rise else float(damped)
    inflow = np.interp(time, hydrograph.time, hydrograph.flow)
    segments, fractions = np.full(time.size, segment, dtype=np.int64), np.full(time.size, fraction)
    route_steps(np.array(time), inflow, table.storage, table.outflow, segments, fractions, damped)
    level, storage, outflow = (
        column[segments] + fractions * np.diff(column)[segments]
        for column in (table.level, table.storage, table.outflow)
    )
    level[0] = start
    if (step := first(storage > table.storage[-2] * (1 + 1e-12))) is not None:
        raise AboveTableError(
            "At hour {time:.4g} the water rises above {top}, the last level of the reservoir table. "
            "Extend the table upwards.",
            time=time[step],
            top=reservoir.top,
        ).about("reservoir")
    if (step := first(fractions < -1e-9)) is not None:
        raise InputError(
            "At hour {time:.4g} the water falls below {bottom}, the first level of the reservoir table. "
            "Extend the table downwards or, if that level has no outflow, give a shorter step.",
            time=time[step],
            bottom=reservoir.level[0],
        ).about("reservoir")
    return Routing(time, inflow, outflow, level, storage * reservoir.units.flow_hour)
