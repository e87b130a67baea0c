"""The sheet of the wind waves: the equations of ``calc.reservoir.waves``, worked in metres and seconds."""

from addin.declaring.inputs import Inputs, Setting
from addin.model.quantities import LEVEL, NUMBER, Quantity
from addin.review.estimators import Working
from addin.review.layout import Section, Sheet
from addin.review.terms import COS, EXP, IF, MEDIAN, MIN, PI, RADIANS, SQRT, TANH, Term, term_of
from addin.studies.dam_safety import waves as wind
from calc.messages import Text
from calc.reservoir.waves import Allowance, restricted_fetch
from calc.units import GRAVITY, MILE, Units

_METRES, _SPEED, _SECONDS = Quantity("m"), Quantity("m/s"), Quantity("s")


def waves_sheet(sheet: Sheet, inputs: Inputs, allowance: Allowance) -> Term:
    """Gives the set-up plus the run-up."""
    waves, runup, is_si = allowance.waves, allowance.runup, sheet.units is Units.SI
    assert waves and runup
    data = sheet.section(Text("Data"))

    def datum(setting: Setting[float]) -> Term:
        return data.datum(setting.title, inputs[setting], setting.quantity)

    def in_metres(length: Term) -> Term:
        return length if is_si else length * sheet.units.metres

    def in_units(metres: Term) -> Term:
        return metres if is_si else metres / sheet.units.metres

    speed, depth, slope, angle = datum(wind.WIND_SPEED), datum(wind.DEPTH), datum(wind.SLOPE), None
    if wind.FETCH in inputs:
        fetch = datum(wind.FETCH)
    else:
        _, length, degrees = restricted_fetch(*inputs[wind.RADIAL_FETCHES], inputs[wind.WIND_DIRECTION])
        fetch = data.given(Text("Fetch along the bearing of the longest waves"), length, wind.DISTANCE)
        angle = data.given(Text("Angle between that bearing and the wind, φ"), degrees, wind.DEGREES)
        sheet.given.append(Text("The fetch and its bearing, which Riada chose from the radial fetches."))
    section = sheet.section(
        Text("Waves"),
        Text("The waves follow the US Army's ACES (1992), and the set-up follows the Zuider Zee formula."),
    )
    g = section.step(Text("Acceleration of gravity, g"), GRAVITY, Quantity("m/s²"))
    u = section.step(Text("Wind speed, U"), speed if is_si else speed * MILE / 3600, _SPEED)
    f = section.step(Text("Fetch, F"), fetch * (1000 if is_si else MILE), _METRES)
    d = section.step(Text("Mean depth, d"), in_metres(depth), _METRES)
    adjusted = waves.adjusted_wind * (1 if is_si else MILE / 3600)
    stress = section.result(
        Text("Adjusted wind, Ua = U √(0.75 + 0.067 U)"), u * SQRT(0.75 + 0.067 * u), adjusted, _SPEED
    )
    along = u
    if angle is not None:
        stress = section.step(Text("Component along the fetch, Ua cos φ"), stress * COS(RADIANS(angle)), _SPEED)
        along = u * COS(RADIANS(angle))
    x = section.step(Text("Dimensionless fetch"), g * f / stress**2)
    if angle is None:
        growth = _shallow(x, section.step(Text("Dimensionless depth"), g * d / stress**2))
    elif wind.WIND_DURATION in inputs:
        time = section.step(Text("Dimensionless duration"), g * 3600 * datum(wind.WIND_DURATION) / stress)
        is_short = time < 51.09 * x**0.72
        growth = (
            IF(is_short, 0.000103 * time**0.69, 0.0015 * SQRT(x)),
            IF(is_short, 0.082 * time**0.39, 0.3704 * x**0.28),
        )
    else:
        growth = 0.0015 * SQRT(x), 0.3704 * x**0.28
    grown = (
        section.step(Text("Dimensionless wave height"), growth[0]),
        section.step(Text("Dimensionless wave period"), growth[1]),
    )
    # No wave exceeds the fully developed one.
    metres = MIN(grown[0] * stress**2, 0.2433 * along**2) / g
    height = section.result(Text("Significant wave height, H"), in_units(metres), waves.height, LEVEL)
    period = section.result(
        Text("Peak wave period, T"), MIN(grown[1] * stress, 8.134 * along) / g, waves.period, _SECONDS
    )
    setup = section.result(Text("Wind set-up"), in_units(u**2 * f / 1000 / (4850 * d)), waves.setup, LEVEL)

    def breaker(section: Section, height: Term, period: Term) -> Term:
        steepness = 2 * PI * in_metres(height) / (g * period**2)
        return section.result(Text("Breaker parameter, ξ"), 1 / slope / SQRT(steepness), runup.breaker)

    section = sheet.section(Text("Run-up"))
    if inputs[wind.RUNUP_FORMULA] == "riprap":
        section.say(Text("The highest run-up on riprap follows ACES, with the wave height at the toe of the dam."))
        deep = (2 * PI / period) ** 2 * d / g
        kd = Working(section, sheet).solve(
            Text("Wave number × depth, kd"), Text("kd tanh kd"), lambda kd: kd * TANH(kd), deep, deep / SQRT(TANH(deep))
        )
        unbroken = height / EXP(0.00089 * (d / (g * period**2)) ** -0.834)
        at_toe = section.step(
            Text("Wave height at the toe"), MIN(unbroken, in_units(0.2 * PI * d / kd * TANH(kd))), LEVEL
        )
        xi = breaker(section, at_toe, period)
        climb = at_toe * 1.286 * xi / (1 + 0.247 * xi)
    else:
        section.say(
            Text("The run-up that 2 % of the waves exceed follows TAW (2002), which holds for ξ from 0.5 to 10.")
        )
        roughness = datum(wind.ROUGHNESS)
        xi = breaker(section, height, section.step(Text("Spectral wave period"), period / 1.1, _SECONDS))
        surging = roughness + (1 - roughness) * MEDIAN(0, (xi - 1.8) / 8.2, 1)
        surging = section.step(Text("Roughness factor for surging waves"), surging, NUMBER)
        climb = height * MIN(1.75 * roughness * xi, surging * (4.3 - 1.6 / SQRT(xi)))
    climb = section.result(Text("Run-up"), climb, runup.height, LEVEL)
    sheet.recomputed.append(Text("The height and period of the waves, the set-up and the run-up."))
    return section.result(Text("Set-up plus run-up"), setup + climb, allowance.height, LEVEL)


def _shallow(fetch: Term, depth: Term) -> tuple[Term, Term]:
    a, b = TANH(0.53 * depth**0.75), TANH(0.833 * depth**0.375)
    return 0.283 * a * TANH(0.00565 * SQRT(fetch) / a), 7.54 * b * TANH(0.0379 * fetch ** (term_of(1) / 3) / b)
