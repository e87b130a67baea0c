"""A region's sites, as summaries of their records, and which of them stand out."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, first, floats, not_negative, paired, positive
from calc.frequency.lmoments import sample_lmoments
from calc.messages import InputError

FEWEST_YEARS = 5
FEWEST_FOR_DISCORDANCY = 5
_LONGEST_RECORD = 5000
RATIOS = ("l_cv", "l_skewness", "l_kurtosis")


@dataclass(frozen=True, eq=False)
class Region:
    """``ratios`` has a row for each site: L-CV, L-skewness and L-kurtosis. ``records`` are their peaks, if known."""

    sites: Sequence[str]
    years: Floats
    means: Floats
    ratios: Floats
    records: Sequence[Floats] = ()

    def __post_init__(self) -> None:
        if len(self.sites) < 2:
            raise InputError("A region needs at least two sites.").about("site_moments")
        if (row := first([site in self.sites[:index] for index, site in enumerate(self.sites)])) is not None:
            raise InputError("The site {site} is listed twice.", site=self.sites[row]).about("site_moments", row)
        years = self.years
        if (row := first(~((years >= FEWEST_YEARS) & (years <= _LONGEST_RECORD) & (years % 1 == 0)))) is not None:
            raise InputError(
                "A whole number from {least} to {most} is needed; got {value}.",
                least=FEWEST_YEARS,
                most=_LONGEST_RECORD,
                value=years[row],
            ).about("site_moments", row, column="n")
        positive(self.means, "site_moments", "mean")
        positive(self.ratios[:, 0], "site_moments", "l_cv")
        for key, ratios in zip(RATIOS, self.ratios.T, strict=True):
            # The L-kurtosis of a very short record can fall to -1.5.
            lowest = -1.5 if key == "l_kurtosis" else -1
            if (row := first((finite(ratios, "site_moments", key) > 1 + 1e-9) | (ratios < lowest - 1e-9))) is not None:
                raise InputError(
                    "An L-moment ratio lies between -1 and 1; got {value}. Give the ratio, not the L-moment.",
                    value=ratios[row],
                ).about("site_moments", row, column=key)

    @property
    def weights(self) -> Floats:
        return self.years / self.years.sum()

    @property
    def average(self) -> Floats:
        """The regional ratios, weighted by record length."""
        return self.weights @ self.ratios

    @property
    def has_discordancy(self) -> bool:
        """It takes five sites, whose ratios do not lie in one plane."""
        offsets = self.ratios - self.ratios.mean(axis=0)
        return len(self.sites) >= FEWEST_FOR_DISCORDANCY and bool(np.linalg.matrix_rank(offsets, 1e-9) == 3)

    @property
    def discordant_sites(self) -> list[str]:
        return list(compress(self.sites, self.discordancy > self.critical_discordancy))

    @property
    def discordancy(self) -> Floats:
        """Each site's discordancy among N sites; NaN unless ``has_discordancy``.

            D = N/3·uᵀ·A⁻¹·u,  A = Σ u·uᵀ

        u holds the site's three ratios less their unweighted means. All are without unit.

        References
        ----------
        Hosking and Wallis (1997), Regional Frequency Analysis, chapter 3.

        Examples
        --------
        In closed form, a site at the centre has D = 0, and six around it in like pairs share the total of N.

        >>> ratios = 0.2 + 0.05 * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
        >>> region = Region(list("ABCDEFG"), np.full(7, 30.0), np.ones(7), ratios)
        >>> np.allclose(region.discordancy, [0] + [7 / 6] * 6)
        True
        """
        if not self.has_discordancy:
            return np.full(len(self.sites), np.nan)
        offsets = self.ratios - self.ratios.mean(axis=0)
        return len(self.sites) / 3 * (offsets * np.linalg.solve(offsets.T @ offsets, offsets.T).T).sum(axis=1)

    @property
    def critical_discordancy(self) -> float:
        """What the largest D of N sites passes one time in ten; NaN below 5 sites, and 3 from 15 on.

            D = (N - 1)·Z/(N - 4 + 3Z)

        Z is exceeded with probability 0.1/N in Fisher's distribution with 3 and N - 4 degrees of freedom.

        References
        ----------
        Hosking and Wallis (1997), Regional Frequency Analysis, table 3.1.

        Examples
        --------
        The table gives 2.140 for 8 sites.

        >>> region = Region(list("ABCDEFGH"), np.full(8, 30.0), np.ones(8), np.full((8, 3), 0.2))
        >>> print(f"{region.critical_discordancy:.3f}")
        2.140
        """
        count = len(self.sites)
        if count < FEWEST_FOR_DISCORDANCY:
            return np.nan
        ratio = scipy.special.fdtri(3, count - 4, 1 - 0.1 / count)
        return min(float((count - 1) * ratio / (count - 4 + 3 * ratio)), 3.0)


def ratios_of(samples: Floats) -> Floats:
    """L-CV, L-skewness and L-kurtosis of the last axis, along the last axis."""
    mean, spread, skewness, kurtosis = sample_lmoments(samples, 4)
    return np.stack([spread / mean, skewness, kurtosis], axis=-1)


def region_of(peaks: ArrayLike, sites: Sequence[str]) -> Region:
    """From annual peaks and the site of each. The sites keep the order in which they first appear."""
    flows, listed = not_negative(peaks, "peaks"), np.array(sites)
    paired(flows, np.ones(listed.size), "sites")
    names = list(dict.fromkeys(sites))
    if len(names) < 2:
        raise InputError("A region needs at least two sites.").about("sites")
    records = [flows[listed == name] for name in names]
    for name, record in zip(names, records, strict=True):
        if record.size < FEWEST_YEARS or np.ptp(record) == 0:
            raise InputError(
                "The site {site} has {count} peaks, and needs at least {fewest} that are not all equal. Check the "
                "spelling of its name, or remove it.",
                site=name,
                count=record.size,
                fewest=FEWEST_YEARS,
            ).about("sites", int((listed == name).argmax()))
    years, means, ratios = zip(*((record.size, record.mean(), ratios_of(record)) for record in records), strict=True)
    return Region(names, floats(years), floats(means), floats(ratios), records)
