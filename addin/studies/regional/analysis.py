"""What the regional study reads and computes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import regions
from addin.inputs.tables import scalars
from addin.model.quantities import FLOW
from addin.studies.models import pooled, shared
from calc.arrays import Floats, floats, paired
from calc.frequency.distribution import Distribution
from calc.frequency.regional.growth import CANDIDATES, POOLINGS, with_lmoments
from calc.frequency.regional.limits import shape_prior
from calc.frequency.regional.region import Region, region_of
from calc.joint.regression import PooledSite, VolumeFit, pooled_sites
from calc.messages import InputError, Text
from calc.return_periods import DesignPeriods
from calc.studies.regional import RegionalInputs, RegionalResult, regional
from calc.work import Progress

SITE_MOMENTS = Input(
    "site_moments",
    Text("Site summaries"),
    Text(
        "Each site's record length, mean and L-moment ratios, as FLOOD_REGION gives them. If they are given, any peaks "
        "are ignored."
    ),
    regions.region,
    regions.SITE_FIELDS,
)
REGIONAL_DISTRIBUTION = Setting(
    "regional_distribution",
    Text("Regional distribution"),
    Text("By default, the distribution that best matches the regional L-kurtosis."),
    scalars.Choice(CANDIDATES),
)
POOLING = Setting(
    "pooling",
    Text("Pooling"),
    Text(
        "With index_flood (the default), only the mean comes from the site itself; with regional_shape, its L-CV does "
        "too."
    ),
    scalars.Choice(POOLINGS),
    default="index_flood",
)
UNGAUGED_MEAN = Setting(
    "ungauged_mean",
    Text("Mean peak of an ungauged site"),
    Text("For a dam with no gauge: its mean annual peak flow, estimated by other means."),
    scalars.positive_number,
    quantity=FLOW,
)
ALL = (
    shared.SITE,
    UNGAUGED_MEAN,
    REGIONAL_DISTRIBUTION,
    POOLING,
    shared.DESIGN_RETURN_PERIOD,
    shared.CONFIDENCE,
    shared.SEED,
    shared.AREA,
    shared.SITES,
    shared.PEAKS,
    shared.VOLUMES,
    shared.RETURN_PERIODS,
    SITE_MOMENTS,
)


@dataclass(frozen=True, eq=False)
class Analysis:
    """``row`` is that of the dam's site, if it is gauged. Its ``model`` has ``limits`` at ``periods.all``."""

    study: RegionalInputs
    result: RegionalResult
    periods: DesignPeriods
    row: int | None
    model: Distribution | None
    limits: Floats
    prior: tuple[float, float]
    volumes: tuple[VolumeFit, list[PooledSite], list[Text]] | None


def analyse(inputs: Inputs, progress: Progress) -> Analysis:
    periods, region = shared.design_periods(inputs), inputs.get(SITE_MOMENTS) or _region(inputs)
    volumes, row = _volumes(inputs) if shared.VOLUMES in inputs else None, _site_row(inputs, region)
    family, confidence = inputs.get(REGIONAL_DISTRIBUTION), inputs[shared.CONFIDENCE]
    study = RegionalInputs(region, periods.all, family, inputs[POOLING], confidence, inputs[shared.SEED])
    result = regional(study, progress)
    model, limits = None, result.bounds
    if row is not None:
        model = result.models[row]
        limits = floats(result.matched.site_models(row, study.pooling).limits(periods.all, study.confidence))
    elif mean := inputs.get(UNGAUGED_MEAN):
        model, limits = with_lmoments(result.chosen.curve.name, mean, *region.average[:2]), mean * limits
    return Analysis(study, result, periods, row, model, limits, shape_prior(region, study.seed, row), volumes)


def _region(inputs: Inputs) -> Region:
    peaks, sites = _listed(inputs)
    is_known = ~np.isnan(peaks)
    try:
        region = region_of(peaks[is_known], sites[is_known].tolist())
    except InputError as error:
        raise error.about(error.argument, *np.flatnonzero(is_known)[list(error.rows)]) from None
    if shared.VOLUMES not in inputs:
        inputs.complete_years(shared.PEAKS)  # For its note of the gaps.
    return region


def _volumes(inputs: Inputs) -> tuple[VolumeFit, list[PooledSite], list[Text]]:
    (peaks, sites), inputs = _listed(inputs), inputs.aligned(shared.PEAKS, shared.VOLUMES)
    sites = sites[~np.isnan(peaks + inputs[shared.VOLUMES])]
    inputs = inputs.complete_years(shared.PEAKS, shared.VOLUMES)
    with inputs.locating(shared.PEAKS, shared.VOLUMES):
        fit, by_site = pooled_sites(inputs[shared.PEAKS], inputs[shared.VOLUMES], sites.tolist())
    return fit, by_site, [*fit.notes, *_volume_notes(fit, by_site)]


def _volume_notes(fit: VolumeFit, sites: list[PooledSite]) -> Iterator[Text]:
    # With many sites, some would fail by chance at 5 % each.
    if apart := [site.site for site in sites if site.p_value < 0.05 / len(sites)]:
        yield Text("The flood volumes of these sites do not follow the regional regression: {sites}.", sites=apart)
    if (p_value := fit.normality[1]) < 0.05:
        yield Text(
            "The residuals of the volume regression are not normally distributed (Shapiro-Wilk test, p = {p:.2g}), "
            "although the model assumes that they are.",
            p=p_value,
        )


def _listed(inputs: Inputs) -> tuple[Floats, np.ndarray]:
    peaks, sites = inputs[shared.PEAKS], np.array(inputs[shared.SITES])
    paired(peaks, np.ones(sites.size), shared.SITES.name)
    pooled.check_sites(inputs, sites)
    return peaks, sites


def _site_row(inputs: Inputs, region: Region) -> int | None:
    if shared.SITE in inputs and UNGAUGED_MEAN in inputs:
        raise InputError("Give either site or ungauged_mean, not both.").about(UNGAUGED_MEAN.name)
    if UNGAUGED_MEAN in inputs and inputs[POOLING] != "index_flood":
        raise InputError("An ungauged site has no L-CV of its own. Use index_flood.").about(POOLING.name)
    return regions.row_of(inputs[shared.SITE], region) if shared.SITE in inputs else None
