"""What is reported of the regression of volume on peak that the sites share."""

from dataclasses import replace

import numpy as np

from addin.inputs.kinds.joint_models import volume_model_block
from addin.inputs.kinds.regions import RATIO
from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, FLOW, PROBABILITY, STATISTIC, VOLUME, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Facts, Findings, Series, fact
from addin.studies.regional.results import OUTPUTS
from addin.studies.sections import items, references
from calc.joint.regression import PooledSite, VolumeFit
from calc.messages import Text

_VOLUMES = Topic(Chapter.FREQUENCY, 68, Text("Regional relation between peak and volume"))
_VOLUME_COLUMNS: dict[str, tuple[Text | str, Quantity]] = {
    "site": (Text("Site"), COUNT),
    "n": (Text("Pairs fitted"), COUNT),
    "mean_peak": (Text("Mean peak"), FLOW),
    "mean_volume": (Text("Mean volume"), VOLUME),
    "intercept": (Text("Intercept, a"), RATIO),
    "slope": (Text("Slope, b"), RATIO),
    "sigma": ("σ", RATIO),
    "r_squared": ("R²", STATISTIC),
    "bias": (Text("Mean pooled residual"), RATIO),
    "scatter": (Text("Root mean square pooled residual"), RATIO),
    "p_value": (Text("p-value"), PROBABILITY),
}
_VOLUME_METHOD = (
    Text(
        "A single regression of flood volume V on peak flow Q is fitted to the whole region, after dividing the values "
        "of each site i by their means. In it, a is the intercept, b the slope, σ the standard deviation of the "
        "residuals and z a standard normal variable:"
    ),
    Equation(r"\log\frac{V}{\bar{V}_{i}} = a + b\,\log\frac{Q}{\bar{Q}_{i}} + \sigma z"),
)


def volumes_section(pooled: VolumeFit, sites: list[PooledSite], notes: list[Text], site_name: str | None) -> Findings:
    dam_site = next((site for site in sites if site.site == site_name), None)
    with_mean = replace(pooled.model, mean_peak=None, mean_volume=dam_site.mean_volume if dam_site else None)
    columns = items.block_columns(volume_model_block(replace(pooled, model=with_mean)))
    model = OUTPUTS.table(
        "regional_volume_model", columns, intro=Text("{exhibit} gives the coefficients of the regional regression.")
    )
    coefficients = [
        fact("intercept", Text("Intercept, a"), pooled.model.intercept, RATIO),
        fact("slope", Text("Slope, b"), pooled.model.slope, RATIO),
        fact("sigma", Text("Standard deviation of the residuals, σ"), pooled.model.sigma, RATIO),
        fact("n", Text("Pairs fitted"), pooled.residuals.size, COUNT),
        fact("r_squared", Text("Coefficient of determination, R²"), pooled.r_squared, STATISTIC),
        fact("normality", Text("p-value of the normality of the residuals"), pooled.normality[1], PROBABILITY),
    ]
    model = replace(model, annex_form=Facts(None, model.title, coefficients))
    rows = [site.summary for site in sites]
    columns = [
        Column(key, title, [row[key] for row in rows], quantity) for key, (title, quantity) in _VOLUME_COLUMNS.items()
    ]
    note = Text(
        "The values of a, b, σ and R² are fitted to each site alone. The pooled residuals are the departures of the "
        "site's floods from the regional line. A small p-value means that the slope of the site differs from that of "
        "the others."
    )
    return Findings(
        warnings=notes,
        method=_VOLUME_METHOD,
        checks=[
            model,
            OUTPUTS.table(
                "regional_volume_sites",
                columns,
                [note],
                intro=Text("{exhibit} shows how well each site agrees with the regional regression."),
            ),
            _volumes_chart(pooled, sites, dam_site),
        ],
        references=[references.JIMENEZ_AND_MEDIERO],
    ).about(_VOLUMES)


def _volumes_chart(pooled: VolumeFit, sites: list[PooledSite], dam_site: PooledSite | None) -> Chart:
    peaks = np.concatenate([site.peak_ratios for site in sites])
    ends = np.array([peaks.min(), peaks.max()])
    series = [
        Series(Text("Sites"), peaks, np.concatenate([site.volume_ratios for site in sites]), "cloud"),
        Series(Text("Pooled regression"), ends, 10**pooled.model.intercept * ends**pooled.model.slope),
        *([Series(dam_site.site, dam_site.peak_ratios, dam_site.volume_ratios, "points")] if dam_site else []),
    ]
    axes = Axis(Text("Peak ÷ mean peak"), scale="log"), Axis(Text("Volume ÷ mean volume"), scale="log")
    return Chart(
        Text("Volume against peak in the region"),
        *axes,
        series,
        intro=Text("{exhibit} shows the floods of all the sites, in dimensionless form, and the regression line."),
    )
