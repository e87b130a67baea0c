"""Shapes scaled to a mean flow over a critical duration, with no stretching in time."""

import numpy as np

from calc.arrays import Floats, positive
from calc.floods.hydrograph import Hydrograph
from calc.messages import InputError

_LEAST_VOLUME_KEPT = 0.98


def unit_flood(shape: Hydrograph, hours: float, step: float | None = None, least_hours: float = 0) -> Hydrograph:
    """The shape with a largest mean flow of 1 over the critical duration D.

        u(t) = q(t)/(the greatest mean of q over any D hours)

    Parameters
    ----------
    shape
        q, in any unit, against hours.
    hours
        D; above 0.
    step
        In hours. With it, the shape is prepared as rfaR does it: its mean is that of consecutive ordinates, and the
        ordinates of a finer shape are averaged in groups, dropping any that are left over.
    least_hours
        A shorter shape is followed by no flow until then.

    References
    ----------
    US Army Corps of Engineers, Risk Management Center, rfaR 0.5.1 (the R port of RMC-RFA), ``scale_hydrograph``.

    Examples
    --------
    A closed form: over half of its base, a triangle's greatest mean is 3/4 of its peak.

    >>> round(unit_flood(Hydrograph([0, 24, 96], [0, 500, 0]), hours=48).peak, 4)
    1.3333
    """
    shape.check_has_flow()
    time = shape.time - shape.time[0]
    if step is None:
        shape_mean = _largest_mean(shape, float(positive(hours, "critical_duration")))
        return Hydrograph(*_padded(time, shape.flow / shape_mean, least_hours))

    shape_step = shape.duration / (time.size - 1)
    group, window = step / shape_step, hours / shape_step
    if not (
        np.allclose(np.diff(time), shape_step) and _is_whole(window) and (_is_whole(group) or _is_whole(1 / group))
    ):
        raise InputError(
            "With a fixed step of {step} hours, each hydrograph shape needs evenly spaced times that are compatible "
            "with that step and with the critical duration. Leave the step blank to have a suitable one chosen for "
            "each flood.",
            step=step,
        ).about("step")
    shape_mean = np.convolve(shape.flow, np.ones(round(window))).max() / round(window)
    time, flow = _padded(time, shape.flow / shape_mean, least_hours)
    if group > 1.5:
        flow = flow[: flow.size - flow.size % round(group)].reshape(-1, round(group)).mean(axis=1)
        if np.trapezoid(flow, dx=step) * shape_mean < _LEAST_VOLUME_KEPT * shape.flow_hours:
            raise InputError(
                "A routing step of {step} hours is too long to conserve the volume of a hydrograph shape. Give a "
                "shorter step.",
                step=step,
            ).about("step")
        return Hydrograph(step * np.arange(flow.size), flow)
    fine = np.linspace(0, time[-1], round(time[-1] / step) + 1)
    return Hydrograph(fine, np.interp(fine, time, flow))


def _is_whole(value: float) -> bool:
    return value > 0.5 and abs(value - round(value)) < 1e-6


def _largest_mean(shape: Hydrograph, hours: float) -> float:
    """Between these starts the volume in the window is a parabola, with its top where both ends flow alike."""
    starts = np.union1d(shape.time, shape.time - hours)
    inner = starts[:-1] + np.diff(starts) * np.array([[0.25], [0.75]])
    early, late = (np.interp(inner + offset, shape.time, shape.flow, left=0, right=0) for offset in (0, hours))
    gain = late - early
    slowing = gain[0] > gain[1]
    tops = inner[0, slowing] + np.diff(inner, axis=0)[0, slowing] * gain[0, slowing] / (gain[0] - gain[1])[slowing]
    starts = np.append(starts, tops)
    return float((shape.flow_hours_until(starts + hours) - shape.flow_hours_until(starts)).max() / hours)


def _padded(time: Floats, flow: Floats, least_hours: float) -> tuple[Floats, Floats]:
    last_step = time[-1] - time[-2]
    added = np.arange(1, int((least_hours - time[-1]) / last_step + 1e-6) + 1)
    return np.append(time, time[-1] + last_step * added), np.append(flow, np.zeros(added.size))
