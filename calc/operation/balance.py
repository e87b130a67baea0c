"""A reservoir's inflow from its own log: the water balance, its noise, and what a wrong reading does to it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calc.arrays import Floats, floats, not_negative
from calc.floods.daily import Days, Whole, runs
from calc.messages import InputError
from calc.operation.inflows import check_in_order
from calc.units import Units

_DAY = np.timedelta64(1, "D")
_LONGEST_STEP = 1.25  # Times the usual one: months and fortnights vary less, and a missing row doubles it.
_OPENING_DAYS = (1, 11, 16, 21)  # Of a month, a fortnight or ten days.
_NORMAL_MAD = 0.6745
BEYOND_NOISE = 6  # Standard deviations.


@dataclass(frozen=True, eq=False)
class Periods:
    """The time that each row of a log stands for: so many ``days`` from its entry in ``starts``.

    A row's storage was read at its start, unless it is marked ``at_end``. ``is_joined`` says of each row but the last
    that no row is missing before the next.
    """

    starts: Days
    days: Floats
    at_end: NDArray[np.bool_]
    is_joined: NDArray[np.bool_]

    @property
    def usual_days(self) -> float:
        return float(np.median(self.days))

    @property
    def are_instants(self) -> bool:
        return _has_times(self.starts)

    @property
    def switches(self) -> Whole:
        """The rows read at their start whose next is read at its end, so that no reading lies between the two."""
        return np.flatnonzero(~self.at_end[:-1] & self.at_end[1:] & self.is_joined)


def _has_times(dates: Days) -> bool:
    return bool(dates.dtype != "datetime64[D]")


def periods_of(dates: Days, at_end: ArrayLike = False) -> Periods:
    """A date opens its period. Where storage is read at the end, one such as 31 January closes it instead.

    Dates with times of day are instants, and each stands for the time until the next.
    """
    if dates.size < 2:
        raise InputError("At least two rows are needed to compute a change in storage.").about("storage_record")
    check_in_order(dates, "storage_record", "date")
    steps = np.diff(dates) / _DAY
    usual, at_end = float(np.sort(steps)[(steps.size - 1) // 2]), np.broadcast_to(np.asarray(at_end, bool), dates.shape)
    if _has_times(dates):  # Such a log is often read only daily between floods.
        return Periods(dates, np.append(steps, usual), np.zeros(dates.size, bool), steps <= _LONGEST_STEP)
    is_joined, months = steps <= _LONGEST_STEP * np.median(steps), dates.astype("datetime64[M]")
    alone = np.full(dates.size, usual)
    if 28 <= usual <= 31:
        alone = ((months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")) / _DAY
    if at_end.all() and not np.isin((dates - months) // _DAY + 1, _OPENING_DAYS).all():
        days = np.append(alone[0], np.where(is_joined, steps, alone[1:]))
        return Periods(dates + 1 - days.astype(int), days, at_end, is_joined)
    return Periods(dates, np.append(np.where(is_joined, steps, alone[:-1]), alone[-1]), at_end, is_joined)


def balance_inflows(periods: Periods, storage: Floats, outflow: Floats, units: Units) -> Floats:
    """The mean inflow in each row's period, by the reservoir's water balance.

        I(d) = (S(d + 1) - S(d))/Δt + O(d), where storage is read at the start
        I(d) = (S(d) - S(d - 1))/Δt + O(d), where it is read at the end

    Two rows that lie between one pair of readings share its change in storage. The inflow is NaN where a reading is
    blank or missing. Errors of reading can make it negative.

    Parameters
    ----------
    storage
        S, in hm³ or acre-ft; 0 or more.
    outflow
        O, the mean of the releases and the evaporation, in m³/s or cfs.

    References
    ----------
    Real Decreto 264/2021, Annex III, 16, which asks for this balance each day. CEDEX, Anuario de Aforos, whose types 2
    and 1 are these two rules.

    Examples
    --------
    The California Data Exchange Center gives 61,704 and 93,775 cfs into Folsom Lake on 8 and 9 January 2017, from the
    storage at the end of each day. Both are met within 1.5 cfs.

    >>> periods = periods_of(np.datetime64("2017-01-07") + np.arange(3), at_end=True)
    >>> inflows = balance_inflows(periods, floats([439922, 502403, 620912]), floats([0, 30204, 34028]), Units.US)
    >>> np.allclose(inflows[1:], [61704, 93775], rtol=0, atol=1.5)
    True
    """
    not_negative(np.nan_to_num(storage), "storage_record", "storage")
    changes = np.pad(np.where(periods.is_joined, np.diff(storage), np.nan), 1, constant_values=np.nan)
    days, switches = periods.days.copy(), periods.switches
    days[switches] = days[switches + 1] = days[switches] + days[switches + 1]
    return np.where(periods.at_end, changes[:-1], changes[1:]) / (24 * days * units.flow_hour) + outflow


def daily_inflows(periods: Periods, inflow: Floats) -> tuple[Whole, Floats]:
    """Of readings finer than a day: each day's first row, and its mean, which is NaN unless the whole day is known."""
    days, rows = np.unique(periods.starts.astype("datetime64[D]"), return_index=True)
    times, midnights = (periods.starts - days[0]) / _DAY, (days - days[0]) / _DAY

    def by_day(rates: Floats) -> Floats:
        totals = np.append(0, np.cumsum((rates * periods.days)[:-1]))
        return np.interp(midnights + 1, times, totals) - np.interp(midnights, times, totals)

    return rows, np.where(by_day(floats(~np.isnan(inflow))) > 1 - 1e-6, by_day(np.nan_to_num(inflow)), np.nan)


def carried_forward(inflow: Floats, days: ArrayLike = 1.0) -> Floats:
    """Without negative values, and with the same volume. Each deficit comes out of the next run of positive values:

        I' = I·max(0, 1 - deficit/the run's volume)

    What that run cannot give passes on, and what is left at the end comes out of the last runs. Distant floods keep
    their size.

    Parameters
    ----------
    inflow
        In any one unit, with NaN where it is unknown. Its volume must not be negative.
    days
        The length of each period.

    References
    ----------
    Queensland Government, Negflo, method sm2.

    Examples
    --------
    Oroville from 11 to 15 October 2008, in cfs. Negflo, in the package bulum 0.3.4, gives 1596.028 for the second day.

    >>> round(float(carried_forward(floats([-894, 1870, 1647, 1099, 1486]))[1]), 3)
    1596.028
    """
    _check_volume(volumes := inflow * floats(days))
    starts, lengths = runs(volumes >= 0)
    stretches = [slice(start, start + length) for start, length in zip(starts, lengths, strict=True)]
    owed = np.cumsum(np.where(volumes < 0, -volumes, 0))
    cured, repaid = np.maximum(volumes, 0), 0.0
    for run, due in [*zip(stretches, owed[starts], strict=True), *((run, owed[-1]) for run in stretches[::-1])]:
        if (taken := min(due - repaid, volume := cured[run].sum())) > 0:
            cured[run] *= 1 - taken / volume
            repaid += taken
    return cured / floats(days)


def scaled(inflow: Floats, days: ArrayLike = 1.0) -> Floats:
    """Without negative values, and with the same volume. Every flood is lowered alike:

        I' = max(I, 0)·(the volume of all)/(the volume of the positive values)

    Parameters
    ----------
    inflow, days
        As for ``carried_forward``.

    References
    ----------
    Queensland Government, Negflo, method sm1.

    Examples
    --------
    By hand, 8 of the 10 units are left.

    >>> scaled(floats([5, -2, 5])).tolist()
    [4.0, 0.0, 4.0]
    """
    _check_volume(volumes := inflow * floats(days))
    return np.maximum(inflow, 0) * np.nansum(volumes) / (np.nansum(np.maximum(volumes, 0)) or 1)


def _check_volume(volumes: Floats) -> None:
    if np.nansum(volumes) < -1e-9 * np.nansum(np.abs(volumes)):
        raise InputError(
            "The reservoir loses more water than the log accounts for, so the total inflow is negative. Check the "
            "units, and that the log includes all the releases and the evaporation."
        ).about("storage_record")


def centred_means(inflow: Floats, window: int) -> Floats:
    """Over an odd number of periods, which divides the noise by that number. The ends are repeated."""
    padded = np.pad(inflow, window // 2, mode="edge")
    return np.lib.stride_tricks.sliding_window_view(padded, window).mean(axis=1)


def reading_noise(storage_error: float, days: float, units: Units) -> float:
    """The standard deviation that independent errors of reading put in an inflow.

        √2·A·σ/Δt

    Parameters
    ----------
    storage_error
        A·σ, the lake's area times the error of a level, in hm³ or acre-ft. Rounding to a step δ has σ = δ/√12.
    days
        Δt, between readings.

    References
    ----------
    The variance of a difference of two independent errors is the sum of theirs.

    Examples
    --------
    By hand, a centimetre on 20 km² is 0.2 hm³, and √2·200,000/3600 = 78.6 m³/s in an hour.

    >>> round(reading_noise(0.2, 1 / 24, Units.SI), 1)
    78.6
    """
    return 2**0.5 * storage_error / (24 * days * units.flow_hour)


def scatter(inflow: Floats) -> float:
    """The noise that the inflows themselves show, as a standard deviation.

        median|I(d - 1) - 2·I(d) + I(d + 1)|/(0.6745·√10)

    That second difference takes out the river's own rise and fall, and the median takes out floods. It is the third
    difference of the errors of reading, with 20 times their variance, where an inflow has twice.

    Parameters
    ----------
    inflow
        In any one unit, with NaN where it is unknown.

    References
    ----------
    Hampel (1974), The influence curve and its role in robust estimation, for the median absolute deviation.

    Examples
    --------
    In closed form, errors with a deviation of 1 give √2.

    >>> round(scatter(np.diff(np.random.default_rng(1).normal(size=100_000))), 1)
    1.4
    """
    bends = np.abs(np.diff(inflow, 2))
    bends = bends[~np.isnan(bends)]
    return float(np.median(bends)) / (_NORMAL_MAD * 10**0.5) if bends.size else 0.0


def wrong_readings(inflow: Floats, noise: float) -> Whole:
    """The first of each two periods that hold a spike and a like dip, as one wrong storage between them gives.

    One lies above both of the pair's neighbours and the other below, each by more than the mean inflow and six times
    the noise, and neither by over twice as much as the other. Two storms in a row look alike, so a dip that stays above
    zero must also be over half the higher neighbour.
    """
    padded = np.pad(inflow, 1, constant_values=np.nan)
    before, first, second, after = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    spike = np.maximum(first, second) - np.fmax(before, after)
    dip = np.fmin(before, after) - np.minimum(first, second)
    least = np.minimum(spike, dip)
    is_large = least > max(BEYOND_NOISE * noise, float(np.nanmean(inflow)))
    is_large &= (2 * least > np.fmax(before, after)) | (np.minimum(first, second) < 0)
    return np.flatnonzero(is_large & (np.maximum(spike, dip) < 2 * least))


def evened(inflow: Floats, days: Floats, pairs: Whole) -> Floats:
    """Each of these periods and the next take their mean, which does not depend on the reading between them."""
    inflow = inflow.copy()
    for row in pairs:
        inflow[row : row + 2] = np.average(inflow[row : row + 2], weights=days[row : row + 2])
    return inflow


def closes(inflow: Floats, published: Floats) -> NDArray[np.bool_]:
    """Where a published inflow is met: within 1 % of itself, or of the mean if that is larger."""
    return np.abs(inflow - published) <= 0.01 * np.maximum(np.abs(published), np.nanmean(np.abs(published)))
