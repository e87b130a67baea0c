"""The rational method of Norma 5.2-IC, which is Témez's."""

from dataclasses import dataclass

import numpy as np

from calc.arrays import Floats
from calc.messages import Formula, Text
from calc.rain.depths import SpanishLaw
from calc.rain.losses import CurveNumber

LARGEST_AREA, SHORTEST_CONCENTRATION, LONGEST_PERIOD = 50.0, 0.25, 500.0
"""Its range, in km², hours and years."""


@dataclass(frozen=True, eq=False)
class Rational:
    intensity: Floats
    coefficient: Floats
    uniformity: float
    peak: Floats

    @property
    def formula(self) -> Formula:
        words = Text(
            "The peak flows are checked against the rational method of Norma 5.2-IC. It gives the peak flow Q in m³/s "
            "from the runoff coefficient C, the rainfall intensity I(tc) in mm/h for a duration equal to the time of "
            "concentration tc, the catchment area A in km² and the uniformity coefficient Kt, which here is "
            "{factor:.3f}. The standard's special procedure for the Levante and south-east of Spain is not applied.",
            factor=self.uniformity,
        )
        equations = (
            r"Q = \frac{C\,I\left(t_{c}\right)\,A\,K_{t}}{3.6} \qquad "
            r"I\left(t_{c}\right) = \frac{P_{d}\,K_{A}}{24}\,F_{a} \qquad "
            r"K_{t} = 1 + \frac{t_{c}^{1.25}}{t_{c}^{1.25} + 14}",
            r"C = \frac{\left(x - 1\right)\left(x + 23\right)}{\left(x + 11\right)^{2}} \qquad "
            r"x = \frac{P_{d}\,K_{A}}{P_{0}}",
        )
        return Formula("rational", words, equations)


def rational(daily: Floats, law: SpanishLaw, loss: CurveNumber, area: float, concentration: float) -> Rational:
    """The peak flow of a small basin, in m³/s from mm and km²:

        Q = C·I·A·Kt/3.6      I = Fa(tc)·Pd/24
        C = (x - 1)·(x + 23)/(x + 11)², with x = Pd/P0, and 0 if x ≤ 1
        Kt = 1 + tc^1.25/(tc^1.25 + 14)

    Parameters
    ----------
    daily
        Pd, the daily depths, already reduced for the area; in mm or inches, and for up to 500 years.
    law, loss
        They give Fa and P0. The units are those of ``loss``.
    area
        A, in km² or mi²; under 50 km².
    concentration
        tc, in hours; over 0.25.

    References
    ----------
    Ministerio de Fomento (2016), Norma 5.2-IC, Drenaje superficial.

    Examples
    --------
    No worked answer was found. By hand, x = 4 gives C = 0.36, and tc = 1 h gives I = 40 mm/h and Kt = 16/15, so 9 km²
    give 38.4 m³/s.

    >>> rational(np.array([96.0]), SpanishLaw(10), CurveNumber(24), area=9, concentration=1).peak.round(6).tolist()
    [38.4]
    """
    units, threshold = loss.units, loss.threshold
    intensity = daily / 24 * law.intensity_factor(concentration)
    coefficient = np.maximum(daily - threshold, 0) * (daily + 23 * threshold) / (daily + 11 * threshold) ** 2
    uniformity = 1 + concentration**1.25 / (concentration**1.25 + 14)
    metric = coefficient * intensity * units.millimetres * area * units.square_kilometres * uniformity / 3.6
    return Rational(intensity, coefficient, uniformity, metric / units.cubic_metres_per_second)
