"""Wind waves on a reservoir, and how high they climb the dam.

Each result carries the formulas that gave it, so that a report prints those and no others.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from calc.arrays import Floats, positive
from calc.messages import Formula, InputError, Text, in_a_row
from calc.units import GRAVITY, MILE, Units

RUNUP_FORMULAS = ("taw", "riprap")
_LONGEST_FETCH, _STRONGEST_WIND = 120e3, 80.0
_PEAK_OVER_SPECTRAL = 1.1  # TAW 2002, for a spectrum with one peak.
_SLOPES, _BREAKERS, _ROUGHNESSES = (1, 7), (0.5, 10), (0.35, 1)
_LEAST_TAW_ROUGHNESS = 0.5
_UNCHANGED_AT_THE_TOE = 0.995  # A wave that keeps this share of its height gives the same run-up, as it is printed.

_ACES = "US Army Corps of Engineers (1992). Automated Coastal Engineering System: user's guide."
_TAW = "TAW (2002). Wave run-up and wave overtopping at dikes. Technical Advisory Committee on Flood Defence, Delft."


@dataclass(frozen=True)
class Waves:
    """The significant height, the peak period, and the set-up, which is NaN with no depth.

    ``formulas`` are the wind's adjustment, the law of growth, the limit of a fully developed sea if it governs, and the
    set-up if there is one.
    """

    adjusted_wind: float
    height: float
    period: float
    setup: float
    formulas: tuple[Formula, ...]

    @property
    def spectral_period(self) -> float:
        return self.period / _PEAK_OVER_SPECTRAL


@dataclass(frozen=True)
class Runup:
    """The height over still water that the waves climb, with their breaker parameter ξ."""

    height: float
    breaker: float
    formulas: tuple[Formula, ...]
    warnings: tuple[Text, ...] = ()


@dataclass(frozen=True)
class Allowance:
    """The height over still water that waves distance; NaN with ``lacks``. One that was typed has no other field."""

    height: float
    waves: Waves | None = None
    fetch: float = math.nan
    runup: Runup | None = None
    lacks: Text | None = None


def wave_allowance(
    wind_speed: float,
    fetch: float | tuple[Floats, Floats],
    depth: float,
    slope: float,
    units: Units = Units.SI,
    *,
    hours: float | None = None,
    wind_direction: float = 0.0,
    roughness: float = 1.0,
    formula: str = "taw",
) -> Allowance:
    """The height over still water that waves reach: the set-up of ``wind_waves``, plus their run-up.

    Parameters
    ----------
    wind_speed, depth, hours
        As in ``wind_waves``. The mean depth also stands for the depth at the toe.
    fetch
        In km or miles; or the bearings and lengths that ``restricted_fetch`` takes, with ``wind_direction``.
    slope, roughness
        As in ``taw_runup``.
    formula
        ``taw`` for ``taw_runup``, or ``riprap`` for ``riprap_runup``.
    """
    length, angle = restricted_fetch(*fetch, wind_direction)[1:] if isinstance(fetch, tuple) else (fetch, None)
    waves = wind_waves(wind_speed, length, depth, units, hours=hours, angle=angle)
    if formula == "riprap":
        runup = riprap_runup(waves.height, waves.period, slope, depth, units)
    else:
        runup = taw_runup(waves.height, waves.spectral_period, slope, roughness, units)
    return Allowance(waves.setup + runup.height, waves, length, runup)


def wind_waves(
    wind_speed: float,
    fetch: float,
    depth: float | None = None,
    units: Units = Units.SI,
    *,
    hours: float | None = None,
    angle: float | None = None,
) -> Waves:
    """The waves that a steady wind raises over a fetch, and the set-up that it causes.

        Ua = U·√(0.75 + 0.067·U)      X = g·F/Ua²      τ = g·t/Ua      D = g·d/Ua²

        Water       Limited by  g·H/Ua²                       g·T/Ua
        deep        fetch       0.0016·X^(1/2)                0.2857·X^(1/3)
        deep        duration    0.0000851·τ^(5/7)             0.0702·τ^0.411
        restricted  fetch       0.0015·X^(1/2)                0.3704·X^0.28
        restricted  duration    0.000103·τ^0.69               0.082·τ^0.39
        shallow     fetch       0.283·a·tanh(0.00565·√X/a)    7.54·b·tanh(0.0379·X^(1/3)/b)

    Here a = tanh(0.530·D^0.75) and b = tanh(0.833·D^0.375). Duration limits the waves while τ is under 68.8·X^(2/3) in
    deep water, or 51.09·X^0.72 over a restricted fetch. A fully developed sea has H = 0.2433·U²/g and T = 8.134·U/g,
    which neither passes. The set-up is the Zuider Zee formula's, S = U²·F/(4850·d), in m, m/s and km.

    Parameters
    ----------
    wind_speed
        U, over the water at 10 m, in m/s or mph; up to 80 m/s.
    fetch
        F, in km or miles; up to 120 km.
    depth
        d, the mean along the fetch, in m or ft. Without it the water is deep, and there is no set-up.
    hours
        t, the wind's duration. By default it lasts long enough. The shallow law does not use it.
    angle
        φ, from the wind to the waves, in degrees under 90. With it the fetch is restricted, whatever the depth, and
        the waves grow with Uc = Ua·cos φ in place of Ua, up to the fully developed sea of U·cos φ.

    References
    ----------
    US Army Corps of Engineers (1992), Automated Coastal Engineering System (ACES): user's guide, chapter 1-1.

    Examples
    --------
    The guide's three examples give 4.23 ft and 4.77 s in shallow water; 4.74 ft and 4.65 s for 27.71 knots that last
    three hours, which is met within 0.01; and 7.80 ft and 5.74 s over a restricted fetch.

    >>> def show(waves):
    ...     print(f"{waves.height:.2f} ft, {waves.period:.2f} s: {waves.formulas[1].name}")
    >>> show(wind_waves(46.42, 26, 13, Units.US))
    4.23 ft, 4.77 s: shallow
    >>> show(wind_waves(27.71 * 1852 / MILE, 60, None, Units.US, hours=3))
    4.75 ft, 4.66 s: deep, duration-limited
    >>> show(wind_waves(44, 26.61, None, Units.US, hours=5, angle=125 - 93))
    7.80 ft, 5.74 s: restricted, fetch-limited

    No worked set-up is published. The formula's customary form, U²·F/(1400·d), gives 2.68 ft here.

    >>> round(wind_waves(50, 3, 2, Units.US).setup, 2)
    2.68
    """
    speed, distance = (1, 1000) if units is Units.SI else (MILE / 3600, MILE)
    wind, length = speed * float(positive(wind_speed, "wind_speed")), distance * float(positive(fetch, "fetch"))
    if wind > _STRONGEST_WIND:
        raise InputError(
            "No sustained wind reaches {value}. Give it in {unit}.",
            value=wind_speed,
            unit="m/s" if units is Units.SI else "mph",
        ).about("wind_speed")
    if length > _LONGEST_FETCH:
        raise InputError(
            "The equations hold for a fetch of up to {most:.3g} {unit}; got {value}.",
            most=_LONGEST_FETCH / distance,
            unit="km" if units is Units.SI else "mi",
            value=fetch,
        ).about("fetch")
    mean_depth = None if depth is None else units.metres * float(positive(depth, "depth"))
    adjusted, along = wind * math.sqrt(0.75 + 0.067 * wind), math.cos(math.radians(angle or 0))
    stress = adjusted * along
    fetch_number = GRAVITY * length / stress**2
    time_number = math.inf if hours is None else GRAVITY * 3600 * hours / stress
    if angle is not None:
        law, height, period = _restricted(fetch_number, time_number, hours)
    elif mean_depth is not None:
        law, height, period = _shallow(fetch_number, GRAVITY * mean_depth / stress**2)
    else:
        law, height, period = _deep(fetch_number, time_number, hours)
    limit, height, period = _fully_developed(height * stress**2, period * stress, wind * along, angle is not None)
    formulas, setup = (_wind(angle), law, *limit), math.nan
    if mean_depth is not None:
        formulas, setup = (*formulas, _SETUP), wind**2 * length / 1000 / (4850 * mean_depth) / units.metres
    return Waves(adjusted / speed, height / GRAVITY / units.metres, period / GRAVITY, setup, formulas)


def _wind(angle: float | None) -> Formula:
    words = Text(
        "The waves are calculated with the method of the Automated Coastal Engineering System (ACES) of the US Army "
        "Corps of Engineers. The wind speed U over the water, in m/s, is first converted to an adjusted wind speed Ua. "
        "The significant wave height H and the peak period T then follow from the fetch F and the mean depth of water "
        "d, whose dimensionless forms are X and D:"
    )
    numbers = r"X = \frac{g F}{U_{a}^{2}} \qquad D = \frac{g d}{U_{a}^{2}}"
    if angle is not None:
        component = Text(
            "The reservoir is narrow, so only the component of the wind along the direction of the longest waves is "
            "effective. The angle between the two is φ = {angle}°.",
            angle=angle,
        )
        words, numbers = in_a_row([words, component]), r"U_{c} = U_{a}\,\cos\varphi \qquad X = \frac{g F}{U_{c}^{2}}"
    return Formula("adjusted wind", words, (r"U_{a} = U\sqrt{0.75 + 0.067\,U} \qquad " + numbers,), _ACES)


_SETUP = Formula(
    "set-up",
    Text(
        "The wind also raises the water level at the dam. This set-up S is given by the Zuider Zee formula, with S and "
        "d in m, U in m/s and F in km:"
    ),
    (r"S = \frac{U^{2} F}{4850\,d}",),
)

# Each law takes X with τ or D, and returns itself with gH/Ua² and gT/Ua. ``hours`` is only for its words.


def _deep(fetch: float, time: float, hours: float | None) -> tuple[Formula, float, float]:
    if time < 68.8 * fetch ** (2 / 3):
        equations = r"\tau = \frac{g t}{U_{a}}", _growth("U_{a}", r"0.0000851\,\tau^{5/7}", r"0.0702\,\tau^{0.411}")
        law = Formula("deep, duration-limited", _short_wind(hours), equations)
        return law, 0.0000851 * time ** (5 / 7), 0.0702 * time**0.411
    law = Formula("deep, fetch-limited", None, (_growth("U_{a}", r"0.0016\,X^{1/2}", r"0.2857\,X^{1/3}"),))
    return law, 0.0016 * math.sqrt(fetch), 0.2857 * fetch ** (1 / 3)


def _restricted(fetch: float, time: float, hours: float | None) -> tuple[Formula, float, float]:
    if time < 51.09 * fetch**0.72:
        equations = r"\tau = \frac{g t}{U_{c}}", _growth("U_{c}", r"0.000103\,\tau^{0.69}", r"0.082\,\tau^{0.39}")
        law = Formula("restricted, duration-limited", _short_wind(hours), equations)
        return law, 0.000103 * time**0.69, 0.082 * time**0.39
    law = Formula("restricted, fetch-limited", None, (_growth("U_{c}", r"0.0015\,X^{0.5}", r"0.3704\,X^{0.28}"),))
    return law, 0.0015 * math.sqrt(fetch), 0.3704 * fetch**0.28


def _short_wind(hours: float | None) -> Text:
    return Text(
        "The wind lasts t = {hours} h, which is too short for the waves to grow over the whole fetch. Their size is "
        "therefore limited by that duration, which the equation takes in seconds:",
        hours=hours,
    )


def _growth(wind: str, height: str, period: str) -> str:
    return rf"\frac{{g H}}{{{wind}^{{2}}}} = {height} \qquad \frac{{g T}}{{{wind}}} = {period}"


def _shallow(fetch: float, depth: float) -> tuple[Formula, float, float]:
    equations = (
        r"\frac{g H}{U_{a}^{2}} = 0.283\,a\,\tanh\frac{0.00565\,X^{1/2}}{a} \qquad a = "
        r"\tanh\left(0.530\,D^{0.75}\right)",
        r"\frac{g T}{U_{a}} = 7.54\,b\,\tanh\frac{0.0379\,X^{1/3}}{b} \qquad b = \tanh\left(0.833\,D^{0.375}\right)",
    )
    a, b = math.tanh(0.530 * depth**0.75), math.tanh(0.833 * depth**0.375)
    height = 0.283 * a * math.tanh(0.00565 * math.sqrt(fetch) / a)
    return Formula("shallow", None, equations), height, 7.54 * b * math.tanh(0.0379 * fetch ** (1 / 3) / b)


def _fully_developed(
    height: float, period: float, wind: float, is_restricted: bool
) -> tuple[list[Formula], float, float]:
    """Holds gH and gT, in metres and seconds, to what the wind can raise at all. The formula, if it governs, leads."""
    highest, longest = 0.2433 * wind**2, 8.134 * wind
    speed = r"\left(U\,\cos\varphi\right)" if is_restricted else "U"
    limits = {
        rf"H = 0.2433\,\frac{{{speed}^{{2}}}}{{g}}": height > highest,
        rf"T = 8.134\,\frac{{{speed}}}{{g}}": period > longest,
    }
    equations = tuple(equation for equation, governs in limits.items() if governs)
    words = Text(
        "The waves are fully developed, so their height and period are limited to the greatest that this wind can "
        "produce:"
    )
    return (
        [Formula("fully developed", words, equations)] if equations else [],
        min(height, highest),
        min(period, longest),
    )


def restricted_fetch(bearings: Floats, lengths: Floats, wind_from: float) -> tuple[float, float, float]:
    """The bearing from which the longest waves come, its fetch, and its angle φ to the wind.

    The lengths are interpolated to each degree and averaged over 15°. The bearing is that of the greatest

        F^0.28·(cos φ)^0.44

    Parameters
    ----------
    bearings
        In degrees, turning clockwise through 15° or more.
    lengths
        F, to the shore along each bearing, in any one unit, which the result shares.
    wind_from
        In degrees; less than 90° from some bearing.

    References
    ----------
    US Army Corps of Engineers (1992), Automated Coastal Engineering System (ACES): user's guide, chapter 1-1.

    Examples
    --------
    The guide's third example has waves from 93°, over 26.61 miles. These are its radials around that bearing.

    >>> radials = np.array([[72, 84, 96, 108, 120], [35.6, 28.7, 26.8, 13, 10.4]])
    >>> bearing, fetch, angle = restricted_fetch(*radials, wind_from=125)
    >>> bearing, round(fetch, 2)
    (93.0, 26.61)
    """
    turned = np.degrees(np.unwrap(np.radians(bearings)))
    if bearings.size < 2 or np.any(np.diff(turned) <= 0) or np.ptp(turned) < 15:
        raise InputError("The bearings must turn clockwise from row to row, through 15° or more.").about(
            "radial_fetches"
        )
    degrees = np.arange(math.ceil(turned[0] - 1e-9), math.floor(turned[-1] + 1e-9) + 1)
    fetches = np.convolve(np.interp(degrees, turned, positive(lengths, "radial_fetches")), np.ones(15) / 15, "valid")
    degrees = degrees[7:-7]
    angles = np.abs((degrees - wind_from + 180) % 360 - 180)
    if angles.min() >= 90:
        raise InputError("The wind blows along none of the radial fetches.").about("wind_direction")
    best = int(np.argmax(fetches**0.28 * np.maximum(np.cos(np.radians(angles)), 0) ** 0.44))
    return float(degrees[best] % 360), float(fetches[best]), float(angles[best])


def breaker_parameter(height: float, period: float, slope: float, units: Units) -> float:
    """Iribarren's number: the slope of the face over the root of the waves' steepness in deep water.

        ξ = tan α / √(2π·H/(g·T²))

    Parameters
    ----------
    height, period
        H in m or ft, and T in seconds; above 0.
    slope
        1/tan α, so 3 for 1:3; from 1 to 7.

    References
    ----------
    TAW (2002), Wave run-up and wave overtopping at dikes.

    Examples
    --------
    A closed form: waves of steepness 1/25 on a slope of 1:2 have ξ = 5/2.

    >>> length = 9.80665 * 4**2 / (2 * math.pi)
    >>> round(breaker_parameter(length / 25, 4, 2, Units.SI), 9)
    2.5
    """
    if not _SLOPES[0] <= slope <= _SLOPES[1]:
        raise InputError(
            "Run-up is known for slopes from 1:1 to 1:7, given as 1 to 7; got {value}.", value=slope
        ).about("slope")
    metres = float(positive(height, "wave_height")) * units.metres
    return 1 / slope / math.sqrt(2 * math.pi * metres / (GRAVITY * float(positive(period, "wave_period")) ** 2))


def taw_runup(
    height: float, period: float, slope: float, roughness: float = 1.0, units: Units = Units.SI, *, angle: float = 0
) -> Runup:
    """The run-up that 2 % of the waves pass on a plain slope, with TAW's coefficients for design.

        R = H·γβ·min(1.75·γf·ξ, γs·(4.3 - 1.6/√ξ))      γβ = 1 - 0.0022·min(|β|, 80)

    γs rises in a straight line from γf at ξ = 1.8 to 1 at ξ = 10. The formula holds for ξ from 0.5 to 10.

    Parameters
    ----------
    height
        H, the significant height, in m or ft, which the result shares.
    period
        The spectral period, in seconds: about the peak period over 1.1.
    slope
        3 for 1:3; from 1 to 7.
    roughness
        γf: 1 for a smooth face, and down to 0.5 for rock. From there to 0.35 it is taken with a warning.
    angle
        β, between the waves and the normal to the dam, in degrees.

    References
    ----------
    TAW (2002), Wave run-up and wave overtopping at dikes.

    Examples
    --------
    Deltares's Coastal Structures Toolbox gives 6.515 m; 6.085 m at 30°; and 3.175 m on a rough face.

    >>> [round(taw_runup(2, 8, 3, **case).height, 3) for case in ({}, {"angle": 30}, {"roughness": 0.45})]
    [6.515, 6.085, 3.175]
    """
    breaker = breaker_parameter(height, period, slope, units)
    if not _ROUGHNESSES[0] <= roughness <= _ROUGHNESSES[1]:
        raise InputError(
            "The roughness factor runs from 1 for a smooth face down to about 0.5 for rock; got {value}.",
            value=roughness,
        ).about("roughness")
    if not _BREAKERS[0] <= breaker <= _BREAKERS[1]:
        raise InputError(
            "These waves have a breaker parameter of {value:.2f}, and the formula holds from 0.5 to 10.", value=breaker
        ).about("wave_period")
    surging = float(np.interp(breaker, [1.8, 10], [roughness, 1]))
    obliquity = 1 - 0.0022 * min(abs(angle), 80)
    runup = height * obliquity * min(1.75 * roughness * breaker, surging * (4.3 - 1.6 / math.sqrt(breaker)))
    equation = (
        "R = " + (rf"{obliquity:.4g}\," if angle else "") + r"\gamma\,H\,\min\left(1.75\,\xi; 4.3 - "
        r"\frac{1.6}{\sqrt{\xi}}\right) \qquad \xi = \frac{\tan\alpha}{\sqrt{2\pi H / \left(g T_{m}^{2}\right)}}"
    )
    words = Text(
        "The run-up R that is exceeded by 2 % of the waves is calculated according to TAW (2002). The upstream face "
        "makes an angle α with the horizontal, and its slope is 1V:{slope}H. The spectral period Tm is T/1.1, the "
        "breaker parameter is ξ = {breaker:.2f} and the roughness factor is γ = {roughness}. The equation takes the "
        "smaller of two terms. Roughness has less effect when the second term governs, so γ is then interpolated "
        "linearly between the value above (at ξ = 1.8) and 1 (at ξ = 10).",
        slope=slope,
        breaker=breaker,
        roughness=roughness,
    )
    warning = Text("A roughness under 0.5 lies outside TAW's range, and lowers the run-up.")
    warnings = (warning,) if roughness < _LEAST_TAW_ROUGHNESS else ()
    return Runup(runup, breaker, (Formula("taw", words, (equation,), _TAW),), warnings)


def riprap_runup(
    height: float, period: float, slope: float, depth: float, units: Units = Units.SI, *, conservative: bool = True
) -> Runup:
    """The highest run-up of irregular waves on riprap.

        R = Ht·a·ξ/(1 + 0.247·ξ)      Ht = min(H/exp(0.00089·(d/(g·T²))^-0.834), 0.1·L·tanh(2π·d/L))

    ξ is that of Ht, the height at the toe, and L is the wavelength there by linear theory.

    Parameters
    ----------
    height, depth
        H, the significant height, and d, at the toe; in m or ft, which the result shares.
    period
        T, the peak period, in seconds.
    slope
        3 for 1:3; from 1 to 7.
    conservative
        a is 1.286, or else 1.022 for the expected run-up.

    References
    ----------
    US Army Corps of Engineers (1992), Automated Coastal Engineering System (ACES): user's guide, chapter 4-4.

    Examples
    --------
    The guide's example, whose significant period of 10 s is 0.8 of the peak one, gives 10.96 and 13.79 ft.

    >>> [round(riprap_runup(5, 10 / 0.8, 2, 9, Units.US, conservative=flag).height, 2) for flag in (False, True)]
    [10.96, 13.79]
    """
    toe, frequency = float(positive(depth, "depth")) * units.metres, 2 * math.pi / period
    number = scipy.optimize.brentq(lambda k: GRAVITY * k * math.tanh(k * toe) - frequency**2, 1e-9, 1e3)
    unbroken = height / math.exp(0.00089 * (toe / (GRAVITY * period**2)) ** -0.834)
    at_toe = min(unbroken, 0.2 * math.pi / number * math.tanh(number * toe) / units.metres)
    breaker, coefficient = breaker_parameter(at_toe, period, slope, units), 1.286 if conservative else 1.022
    equation = (
        rf"R = \frac{{{coefficient}\,\xi\,H}}{{1 + 0.247\,\xi}} \qquad "
        r"\xi = \frac{\tan\alpha}{\sqrt{2\pi H / \left(g T^{2}\right)}}"
    )
    words = Text("The maximum run-up R on riprap is calculated with the conservative coefficient of ACES:")
    formulas = [Formula("riprap", words if conservative else None, (equation,))]
    if at_toe < _UNCHANGED_AT_THE_TOE * height:
        formulas.append(_AT_THE_TOE)
    return Runup(at_toe * coefficient * breaker / (1 + 0.247 * breaker), breaker, tuple(formulas))


_AT_THE_TOE = Formula(
    "height at the toe",
    Text(
        "The water at the toe of the dam is shallow for these waves, so their height at the toe replaces H in R and ξ. "
        "L is the wavelength at that depth, by linear wave theory."
    ),
    (
        r"H_{t} = \min\left(H\,\exp\left(-0.00089\,\left(\frac{d}{g T^{2}}\right)^{-0.834}\right); "
        r"0.1\,L\,\tanh\frac{2\pi d}{L}\right)",
    ),
)
