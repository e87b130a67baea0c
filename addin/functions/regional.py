"""Regional frequency analysis. The examples are synthetic."""

from typing import Any

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import like, worksheet_function
from addin.inputs.kinds import peak_models, regions, series
from addin.inputs.tables import scalars
from addin.studies.regional import analysis
from calc.arrays import Floats
from calc.frequency.fitted import Fit
from calc.frequency.regional.growth import CANDIDATES, candidates, growth_curve, site_model
from calc.frequency.regional.heterogeneity import heterogeneity
from calc.frequency.regional.region import Region, region_of
from calc.joint.regression import pooled_sites
from calc.messages import Text

SITES = Argument(series.names, Text("The name of the gauging site of each peak flow."), [["A"], ["B"]] * 5)
SITE_MOMENTS = like(
    analysis.SITE_MOMENTS,
    [
        [field.key for field in regions.SITE_FIELDS],
        ["A", 32, 410, 0.29, 0.24, 0.17],
        ["B", 25, 1250, 0.33, 0.29, 0.21],
        ["C", 41, 95, 0.27, 0.18, 0.16],
    ],
)


@worksheet_function(
    Text(
        "Summarises the annual peaks of several sites. Returns each site's record length, mean and L-moment ratios, "
        "and its discordancy if there are at least five sites."
    ),
    sites=SITES,
)
def flood_region(peaks: Floats, sites: list[str]) -> Columns:
    region = region_of(peaks, sites)
    discordancy = {"discordancy": region.discordancy} if region.has_discordancy else {}
    return Columns(regions.site_columns(region) | discordancy)


@worksheet_function(
    Text(
        "Applies Hosking and Wallis's tests to a region. Returns the heterogeneity measures H, the goodness-of-fit "
        "measure Z of each distribution, and any discordant sites."
    ),
    site_moments=SITE_MOMENTS,
)
def flood_region_tests(site_moments: Region, seed: int = 1) -> dict[str, Any]:
    test = heterogeneity(site_moments, seed)
    tried = candidates(site_moments, test)
    return {
        **{f"h{number}": measure for number, measure in enumerate(test.measures, 1)},
        **{f"z_{trial.curve.name}": trial.z for trial in tried},
        "distribution": min(tried, key=lambda trial: abs(trial.z)).curve.name,
        "discordant": tuple(site_moments.discordant_sites),
    }


@worksheet_function(
    Text(
        "Returns, as a block, the regional growth curve, whose mean is 1. If you name a site, it returns the "
        "distribution of that site's peak flows instead."
    ),
    site_moments=SITE_MOMENTS,
    distribution=Argument(
        scalars.Choice(CANDIDATES), Text("The distribution: gev (the default), glo, lognormal3, pearson3 or gpa.")
    ),
    site=Argument(
        scalars.text, Text("The site whose distribution you want. Leave it out to obtain the growth curve."), "B"
    ),
    pooling=like(analysis.POOLING),
)
def flood_region_fit(
    site_moments: Region, distribution: str = "gev", site: str | None = None, pooling: str = "index_flood"
) -> dict[str, Any]:
    if site is None:
        model = growth_curve(site_moments, distribution)
    else:
        model = site_model(site_moments, distribution, regions.row_of(site, site_moments), pooling)
    return peak_models.peak_model_block(Fit(model, "lmoments", int(site_moments.years.sum())))


@worksheet_function(
    Text(
        "Returns each site's own regression of volume on peak flow, and how well the regional regression fits that "
        "site."
    ),
    sites=SITES,
)
def flood_volume_sites(peaks: Floats, volumes: Floats, sites: list[str]) -> Columns:
    rows = [site.summary for site in pooled_sites(peaks, volumes, sites)[1]]
    return Columns({key: [row[key] for row in rows] for key in rows[0]})
