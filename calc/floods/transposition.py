"""Moving a flood to a basin of another area (Fernández-Moreno), and envelopes of the largest floods on record.

The formulas are empirical, and hold only in m³/s and km². Logarithms are decimal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, first, floats, positive
from calc.messages import InputError, Text
from calc.units import Units

CHART_AREAS = (100, 5000)
CHART_N = (10, 14.5)


@dataclass(frozen=True)
class FloodCurve:
    """The flood R of a basin of area S, in m³/s and km², for areas of 100 to 5,000 km².

        R = β·S^(1 - log S/n)

    Parameters
    ----------
    beta
        β, the flood of 1 km².
    n
        From 10 to 14.5 on the paper's chart.

    References
    ----------
    Fernández-Moreno, Correlación entre riadas en distintos puntos de una cuenca.

    Examples
    --------
    The paper's table for central Europe gives 3.211, 1.411 and 0.653 m³/s from each km².

    >>> areas = floats([100, 1000, 5000])
    >>> (FloodCurve(beta=6.2, n=14).flood(areas) / areas).round(3).tolist()
    [3.211, 1.411, 0.653]
    """

    beta: float
    n: float

    @classmethod
    def through(cls, flood: float, area: float, n: float | None = None) -> "FloodCurve":
        """The curve that passes through a known flood: with this n, or else the one on the paper's chart.

        The chart is a pencil of curves through the point where (β, n) = (6.2, 14) and (46.8, 10.5) meet, so

            n = (36.870 - (log S)²)/(log(R/S) + 1.8412)

        Parameters
        ----------
        flood, area
            R in m³/s and S in km²; above 0. The chart is meant for the largest foreseeable flood.
        n
            1 or more.

        References
        ----------
        Fernández-Moreno, Correlación entre riadas en distintos puntos de una cuenca, figure 2.

        Examples
        --------
        The paper's Mediterranean curve, of n = 10.5, has 6.503 m³/s from each km² at 1,000 km².

        >>> round(FloodCurve.through(6503, 1000).n, 2)
        10.5
        """
        log_area = math.log10(float(positive(area, "area")))
        log_specific = math.log10(float(positive(flood, "flood"))) - log_area
        if n is None:
            run, rise = _FOCUS_LOG_AREA_SQUARED - log_area**2, log_specific - _FOCUS_LOG_SPECIFIC
            if run <= 0 or rise <= 0:
                raise InputError(
                    "No value of the parameter n gives a flood of {flood:.4g} m³/s for a catchment of {area:.4g} km². "
                    "Check both values and their units, or give n.",
                    flood=flood,
                    area=area,
                ).about("flood")
            n = run / rise
        elif not n >= 1:
            raise InputError(
                "The parameter n must be at least 1, and usually lies between 10 and 14.5, but it is {value}.", value=n
            ).about("n")
        return cls(10 ** (log_specific + log_area**2 / n), n)

    def flood(self, area: ArrayLike) -> Floats:
        areas = positive(area, "target_area")
        return self.beta * areas ** (1 - np.log10(areas) / self.n)

    @property
    def log_turning_area(self) -> float:
        """Beyond this, a larger basin has a smaller flood."""
        return self.n / 2


_CENTRAL, _MEDITERRANEAN = FloodCurve(6.2, 14), FloodCurve(46.8, 10.5)
# Every curve of the chart passes through the point where these two meet: 36.870 and -1.8412.
_FOCUS_LOG_AREA_SQUARED = math.log10(_MEDITERRANEAN.beta / _CENTRAL.beta) / (1 / _MEDITERRANEAN.n - 1 / _CENTRAL.n)
_FOCUS_LOG_SPECIFIC = math.log10(_CENTRAL.beta) - _FOCUS_LOG_AREA_SQUARED / _CENTRAL.n


def range_warnings(curve: FloodCurve, areas: ArrayLike) -> list[Text]:
    """Where the method is being used beyond its chart."""
    areas, warnings = np.unique(floats(areas)), []
    # The paper's own outer curves must not be warned of for their last digit.
    if not CHART_N[0] <= round(curve.n, 2) <= CHART_N[1]:
        warnings.append(
            Text(
                "The parameter n = {n:.2f} lies outside the range of the method, which is 10 to 14.5. Check the flood "
                "and the catchment area, since n should be derived from the largest foreseeable flood.",
                n=curve.n,
            )
        )
    if outside := [area for area in areas if not CHART_AREAS[0] <= area <= CHART_AREAS[1]]:
        warnings.append(
            Text(
                "The method is valid for catchments of 100 to 5000 km², and has been applied outside that range, to "
                "{areas:.5g} km².",
                areas=outside,
            )
        )
    if math.log10(areas[-1]) > curve.log_turning_area:
        warnings.append(
            Text(
                "Above {area:.4g} km², the formula gives a smaller flood for a larger catchment, which is not "
                "realistic.",
                area=10**curve.log_turning_area,
            )
        )
    return warnings


@dataclass(frozen=True)
class Envelope:
    """``areas`` is the range over which Fernández-Moreno tabulates or draws it."""

    title: Text
    specific_flow: Callable[[Floats], Floats]
    areas: tuple[float, float]

    def flood(self, area: ArrayLike) -> Floats:
        """NaN outside ``areas``."""
        areas = positive(area, "area")
        inside = np.clip(areas, *self.areas)
        return np.where(np.isclose(areas, inside), inside * self.specific_flow(inside), np.nan)

    def require(self, area: Floats) -> None:
        if (row := first(np.isnan(self.flood(area)))) is not None:
            raise InputError(
                "This envelope curve is valid for catchments of {least} to {most} km², but the area is {value:.5g} "
                "km².",
                least=self.areas[0],
                most=self.areas[1],
                value=area[row],
            ).about("area", row)


def _larivaille(log_a: float, log_b: float) -> Callable[[Floats], Floats]:
    return lambda area: 10**log_b / 1000 * (log_a - np.log10(area)) ** 2.3


ENVELOPES = {
    "central_europe": Envelope(Text("Larivaille, central Europe"), _larivaille(5.60, 2.20), (50, 25_000)),
    "spain": Envelope(Text("Creager, Spain"), lambda area: 16.5 * area ** (area**-0.05 - 1), (50, 15_000)),
    "mediterranean_europe": Envelope(Text("Larivaille, Mediterranean Europe"), _larivaille(4.92, 3.19), (10, 10_000)),
}


def envelope_floods(area: ArrayLike, units: Units) -> dict[str, Floats]:
    """The largest floods on record, by region, from the lowest to the highest; NaN where an envelope does not reach.

    For S km², the flood from each km² is, in m³/s:

        Larivaille, central Europe          10^2.20/1000·(5.60 - log S)^2.3      50 to 25,000 km²
        Creager, adapted to Spain           16.5·S^(S^-0.05 - 1)                 50 to 15,000 km²
        Larivaille, Mediterranean Europe    10^3.19/1000·(4.92 - log S)^2.3      10 to 10,000 km²

    Parameters
    ----------
    area
        In km² or mi². The floods are in m³/s or cfs.

    References
    ----------
    Fernández-Moreno, Correlación entre riadas en distintos puntos de una cuenca, who quotes Larivaille (1962).

    Examples
    --------
    The paper's tables give 1.427, 2.195 and 6.944 m³/s from each km² at 1,000 km².

    >>> [round(float(flood) / 1000, 2) for flood in envelope_floods(1000, Units.SI).values()]
    [1.43, 2.19, 6.94]
    """
    return {
        region: envelope.flood(floats(area) * units.square_kilometres) / units.cubic_metres_per_second
        for region, envelope in ENVELOPES.items()
    }


def highest_envelope(area: float, units: Units) -> tuple[Text, float]:
    """Its title and flood; NaN beyond its areas, where the lower envelopes cannot stand in for it."""
    region, flood = envelope_floods(area, units).popitem()
    return ENVELOPES[region].title, float(flood)
