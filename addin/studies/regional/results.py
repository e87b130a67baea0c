"""What the regional study reports: the growth curve and its floods, the tests of the region, and its volumes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.kinds import regions
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, FLOW, STATISTIC, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Facts, Findings, Item, Series, Table, fact, under
from addin.studies.models import plausibility, priors
from addin.studies.regional.analysis import UNGAUGED_MEAN, Analysis
from addin.studies.sections import items
from addin.studies.sections.design_peaks import DESIGN_PEAKS, QUANTILES, DesignPeaks, frequency_chart_intro
from calc.frequency.fitted import TRY_ANOTHER, Fit, fit_notes
from calc.frequency.regional.growth import l_kurtosis, with_lmoments
from calc.frequency.regional.heterogeneity import ACCEPTABLE_Z, HETEROGENEOUS, HOMOGENEOUS
from calc.frequency.regional.region import Region
from calc.messages import Text, in_a_row
from calc.return_periods import DesignPeriods
from calc.studies.regional import RegionalInputs, RegionalResult

OUTPUTS = items.Outputs(
    regional_quantiles=DESIGN_PEAKS,
    regional_model=Text("Distribution of annual peaks"),
    growth_curve=Text("Growth curve"),
    growth_model=Text("Parameters of the growth curve"),
    site_quantiles=Text("Peak flows at each site"),
    regional_prior=Text("Regional estimate of the GEV shape parameter"),
    regional_sites=Text("Statistics and discordancy of the sites"),
    regional_heterogeneity=Text("Heterogeneity of the region"),
    regional_families=Text("Choice of the regional distribution"),
    regional_volume_model=Text("Pooled regression of volume on peak"),
    regional_volume_sites=Text("Regression of volume on peak at each site"),
)
_HOMOGENEITY = Topic(Chapter.FREQUENCY, 23, Text("Homogeneity of the region"))
_CHOICE = Topic(Chapter.FREQUENCY, 24, OUTPUTS["regional_families"])
_GROWTH = Topic(Chapter.FREQUENCY, 25, Text("Regional growth curve"))
_MOST_ROWS_IN_ANNEX = 60
_MEASURE = Quantity(decimals=2)


def purpose(analysis: Analysis) -> Findings:
    aim = Text(
        "This annex estimates peak flows by return period from the pooled records of {count} gauging sites, by "
        "regional frequency analysis with L-moments (Hosking and Wallis, 1997). Pooling similar sites gives better "
        "estimates of rare floods than a single record can. The homogeneity of the region is tested first, and a "
        "dimensionless growth curve is then fitted to it.",
        count=len(analysis.study.region.sites),
    )
    volumes = Text("A regional relation between flood volume and peak flow is also derived.")
    return items.purpose(aim, *[volumes] * bool(analysis.volumes))


def growth_section(inputs: Inputs, analysis: Analysis) -> Findings:
    study, result, sites, listed = analysis.study, analysis.result, analysis.study.region.sites, analysis.periods.listed
    columns = [
        Column("site", Text("Site"), [site for site in sites for _ in listed]),
        items.period_column(np.tile(listed, len(sites))),
        Column("flow", Text("Peak flow"), np.ravel([model.quantile(listed) for model in result.models]), FLOW),
    ]
    is_short = len(sites) * listed.size <= _MOST_ROWS_IN_ANNEX
    prior = zip((priors.SHAPE, priors.SHAPE_DEVIATION), analysis.prior, strict=True)
    facts = [fact(setting.name, setting.title, value, STATISTIC) for setting, value in prior]
    left_out = Text(
        "The site under study is left out of this estimate, so that a Bayesian analysis of that site does not count "
        "its record twice."
    )
    by_site = Text("{exhibit} gives the peak flows that the regional analysis yields at every site.")
    shape = Text(
        "{exhibit} gives a separate estimate of the GEV shape parameter for this region, with its standard error. It "
        "is not used in this annex, but can serve as prior information in a Bayesian analysis of a single site."
    )
    estimate = OUTPUTS.facts(
        "regional_prior", facts, [left_out] if analysis.row is not None and len(sites) > 2 else [], intro=shape
    )
    titles = (Text("Shape parameter, k"), Text("Standard error"))
    named = [Column(c.key, title, c.values, c.quantity) for c, title in zip(facts, titles, strict=True)]
    results = [
        replace(OUTPUTS.table("site_quantiles", columns, in_annex=is_short, intro=by_site), topic=QUANTILES),
        replace(estimate, annex_form=replace(estimate, columns=named)),
    ]
    advice = Text(
        "To obtain the design peak flows at the dam, specify its gauge (site) or its mean annual peak (ungauged_mean)."
    )
    comparable = Text(
        "Before these flows are adopted, it should be confirmed that the dam's catchment is similar to the others of "
        "the region in climate, relief and regulation."
    )
    rest = Findings(
        [items.recommendation(advice if analysis.model is None else comparable)],
        results=results,
        method=[*_growth_method(study)],
    )
    return (_curve(inputs, study, result, analysis.periods) + rest).about(_GROWTH)


def dam_section(inputs: Inputs, analysis: Analysis) -> Findings:
    region, curve, periods, row = analysis.study.region, analysis.result.chosen.curve, analysis.periods, analysis.row
    if (model := analysis.model) is None:
        return Findings()
    ungauged = Text(
        "The confidence limits do not include the error in the mean peak flow of the ungauged site, which may be large."
    )
    warnings = [ungauged] if row is None else []
    peaks = DesignPeaks(inputs, periods, model.quantile(periods.all), *analysis.limits)
    series = peaks.series(curve.title)
    observed = region.records[row] if row is not None and region.records else None
    if observed is not None:
        series.append(items.observed_series(observed))
        warnings += fit_notes(model, np.sort(observed), remedy=TRY_ANOTHER)
    warnings += plausibility.flood_notes(inputs, peaks.flows[periods.in_verdict], observed)
    site = (
        Text("The flows are estimated for the ungauged site of the dam.")
        if row is None
        else Text("The flows are estimated for the site “{site}”.", site=region.sites[row])
    )
    table, chart = OUTPUTS.table("regional_quantiles", peaks.columns, intro=peaks.intro), items.peaks_chart(series)
    if observed is not None:
        chart = replace(chart, intro=frequency_chart_intro(analysis.study.confidence))
    block = OUTPUTS.model("regional_model", Fit(model, "lmoments", int(region.years.sum())), FLOW, is_derived=True)
    block = replace(
        block, intro=Text("{exhibit} gives the parameters of the distribution at this site, in units of flow.")
    )
    mean = region.means[row] if row is not None else inputs[UNGAUGED_MEAN]
    index = Text("Its mean annual peak is {mean}.", mean=items.amount(float(mean), FLOW.unit(inputs.units)))
    return Findings(
        [in_a_row([peaks.verdict, site])], warnings, method=[in_a_row([site, index])], results=[table, chart, block]
    ).about(QUANTILES)


def _curve(inputs: Inputs, study: RegionalInputs, result: RegionalResult, periods: DesignPeriods) -> Findings:
    curve, title = result.chosen.curve, Text("Growth factor")
    growth = DesignPeaks(inputs, periods, curve.quantile(periods.all), *result.bounds)
    period, factor, *limits = growth.columns
    tried = [candidate.curve for candidate in result.candidates]
    others = [other for other in tried if other is not curve]
    columns = [
        period,
        Column("factor", title, factor.values, STATISTIC),
        *(Column(limit.key, limit.title, limit.values, STATISTIC) for limit in limits),
        *(Column(family.name, family.title, family.quantile(periods.listed), STATISTIC) for family in tried),
    ]
    years = periods.charted
    series = [
        *growth.series(curve.title),
        *(Series(other.title, years, other.quantile(years), "dashed", colour=n) for n, other in enumerate(others, 1)),
    ]
    bounded = Text(
        "The growth curve has an upper bound of {factor:.3g} times the mean annual peak, so it may underestimate rare "
        "floods.",
        factor=curve.support[1],
    )
    listed = Text(
        "{exhibit} gives the growth factor, which is the ratio of the peak flow of each return period to the mean "
        "annual peak. It also gives its confidence limits, and the factors of every candidate distribution for "
        "comparison."
    )
    drawn = Text(
        "{exhibit} shows the adopted growth curve with its confidence interval. The dashed lines are the other "
        "candidate distributions."
    )
    table = OUTPUTS.table("growth_curve", columns, intro=listed)
    block = OUTPUTS.model("growth_model", Fit(curve, "lmoments", int(study.region.years.sum())), is_derived=True)
    block = replace(block, intro=Text("{exhibit} gives the parameters of the growth curve."))
    results: list[Item] = [table, Chart(table.title, items.PERIOD_AXIS, Axis(title), series, intro=drawn), block]
    return Findings(warnings=[bounded] if np.isfinite(curve.support[1]) else [], results=results)


def _growth_method(study: RegionalInputs) -> Iterator[Item]:
    if study.pooling == "index_flood":
        yield Text(
            "In the index flood method, the peak flow Q of return period T at a site i is the mean annual peak of that "
            "site (its index flood) multiplied by the regional growth factor q:"
        )
        yield Equation(r"Q_{i}\left(T\right) = \bar{Q}_{i}\,q\left(T\right)")
    else:
        yield Text(
            "The distribution of each site is fitted with its own mean and L-CV, and with the regional L-skewness."
        )
    yield Text(
        "The confidence limits are obtained by simulation. In each simulation, a synthetic region is generated, and "
        "its growth curve is adjusted until its records give the observed L-moment ratios. The limits are percentiles "
        "of the curves so obtained. The simulated sites are homogeneous and independent, so the true uncertainty is "
        "greater if the real sites differ or are affected by the same storms."
    )


def screening_section(study: RegionalInputs, result: RegionalResult) -> Findings:
    region = study.region
    lengths = Text(
        "The region comprises {count} sites, whose records have from {shortest} to {longest} annual peaks and total "
        "{years} station-years.",
        count=len(region.sites),
        years=int(region.years.sum()),
        shortest=int(region.years.min()),
        longest=int(region.years.max()),
    )
    homogeneity, adopted = _verdicts(region, result)
    closest = Text(
        "The {family} distribution has the smallest absolute value of Z, and is adopted.",
        family=result.chosen.curve.title,
    )
    is_closest = abs(result.chosen.z) <= min(abs(candidate.z) for candidate in result.candidates)
    choice = under(_CHOICE, [*_families(region, result), closest if is_closest else adopted])
    return Findings(
        verdicts=[homogeneity, adopted],
        warnings=[*_warnings(region, result)],
        data=under(outline.RECORD, [lengths]),
        method=_screening_method(study),
        checks=[_heterogeneity(region, result), homogeneity, *choice, _sites(region)],
    ).about(_HOMOGENEITY)


def _verdicts(region: Region, result: RegionalResult) -> list[Text]:
    measure, chosen = result.test.measures[0], result.chosen
    values = {"count": len(region.sites), "measure": measure}
    if measure < HOMOGENEOUS:
        homogeneity = Text(
            "The region of {count} sites is acceptably homogeneous (heterogeneity measure H = {measure:.2f}, which is "
            "below 1).",
            **values,
        )
    elif measure < HETEROGENEOUS:
        homogeneity = Text(
            "The region of {count} sites is possibly heterogeneous (heterogeneity measure H = {measure:.2f}, which is "
            "between 1 and 2).",
            **values,
        )
    else:
        homogeneity = Text(
            "The region of {count} sites is definitely heterogeneous (heterogeneity measure H = {measure:.2f}, which "
            "is 2 or more).",
            **values,
        )
    return [
        homogeneity,
        Text(
            "The {family} distribution is adopted for the regional growth curve. Its goodness-of-fit measure Z is "
            "{z:.2f}, where 0 is a perfect fit.",
            family=chosen.curve.title,
            z=chosen.z,
        ),
    ]


def _warnings(region: Region, result: RegionalResult) -> Iterator[Text]:
    if not (measure := result.test.measures[0]) < HOMOGENEOUS:
        yield Text(
            "The L-CV varies between sites more than sampling error explains (H = {measure:.2f}), so the confidence "
            "limits are too narrow. Divide the region, or set pooling to regional_shape.",
            measure=measure,
        )
    if measure < -HETEROGENEOUS:
        yield Text(
            "The sites are more alike than independent sites would be. Check for duplicated or correlated records."
        )
    if not result.chosen.is_accepted:
        yield Text(
            "The adopted distribution does not match the regional L-kurtosis, since the absolute value of Z exceeds "
            "{limit}. Compare its growth curve with those of the other distributions before relying on it.",
            limit=ACCEPTABLE_Z,
        )
    if sites := region.discordant_sites:
        yield Text(
            "These sites are discordant with the rest of the region: {sites}. They were kept in the analysis, and "
            "their records should be checked.",
            sites=sites,
        )


def _heterogeneity(region: Region, result: RegionalResult) -> Facts:
    titles = (Text("H1, by L-CV"), Text("H2, by L-CV and L-skewness"), Text("H3, by L-skewness and L-kurtosis"))
    averages = zip(regions.SITE_FIELDS[3:], region.average, strict=True)
    facts = [
        fact("n", Text("Station-years"), region.years.sum(), COUNT),
        *(fact(field.key, field.title, mean, field.quantity) for field, mean in averages),
        *(fact(f"h{row + 1}", title, result.test.measures[row], _MEASURE) for row, title in enumerate(titles)),
    ]
    note = Text(
        "The region is judged by H1, which the text calls H. It is acceptably homogeneous below 1, possibly "
        "heterogeneous from 1 to 2, and definitely heterogeneous above 2."
    )
    return OUTPUTS.facts(
        "regional_heterogeneity",
        facts,
        [note],
        intro=Text("{exhibit} gives the regional L-moment ratios and three variants of the heterogeneity measure."),
    )


def _families(region: Region, result: RegionalResult) -> list[Item]:
    tried = result.candidates
    columns = [
        Column("distribution", Text("Distribution"), [family.curve.title for family in tried]),
        Column("l_kurtosis", Text("L-kurtosis"), [family.kurtosis for family in tried], regions.RATIO),
        Column("z", "Z", [family.z for family in tried], _MEASURE),
        Column("accepted", Text("Accepted"), [family.is_accepted for family in tried]),
    ]
    skews = region.ratios[:, 1]
    span = np.linspace(max(skews.min() - 0.05, -0.8), min(skews.max() + 0.05, 0.8), 25).clip(-0.8, 0.8)
    series = [
        Series(family.curve.title, span, [l_kurtosis(with_lmoments(family.curve.name, 1, 0.3, skew)) for skew in span])
        for family in tried
    ]
    series += [
        Series(Text("Sites"), skews, region.ratios[:, 2], "points"),
        Series(Text("Regional average"), region.average[1:2], region.average[2:], "points"),
    ]
    axes = Axis(Text("L-skewness"), _MEASURE), Axis(Text("L-kurtosis"), _MEASURE)
    listed = Text(
        "{exhibit} gives Z for each candidate distribution. A distribution is acceptable if the absolute value of Z "
        "does not exceed {limit}.",
        limit=ACCEPTABLE_Z,
    )
    drawn = Text(
        "{exhibit} shows the same comparison graphically: the curve of a suitable distribution lies close to the "
        "regional average."
    )
    return [
        OUTPUTS.table("regional_families", columns, intro=listed),
        Chart(Text("L-moment ratio diagram"), *axes, series, intro=drawn),
    ]


def _sites(region: Region) -> Table:
    values = regions.site_columns(region) | {"discordancy": region.discordancy}
    columns = [Column(f.key, f.title, values[f.key], f.quantity) for f in (*regions.SITE_FIELDS, regions.DISCORDANCY)]
    note = (
        Text(
            "A site is considered discordant if its discordancy exceeds {limit:.2f}.", limit=region.critical_discordancy
        )
        if region.has_discordancy
        else Text(
            "The discordancy cannot be computed, since it needs at least five sites whose L-moment ratios do not lie "
            "in one plane."
        )
    )
    if region.has_discordancy and not region.discordant_sites:
        note = in_a_row([note, Text("No site exceeds that value.")])
    intro = Text(
        "{exhibit} gives the record length, mean and L-moment ratios of each site. The discordancy measures how far "
        "the ratios of a site lie from those of the group, and so points to records that may be in error."
    )
    return replace(OUTPUTS.table("regional_sites", columns, [note], intro=intro), topic=outline.RECORD)


def _screening_method(study: RegionalInputs) -> list[Item]:
    choice: list[Item] = [
        Text(
            "The regional distribution is assessed with the goodness-of-fit measure Z, which compares the L-kurtosis "
            "τ₄ of each candidate with the regional L-kurtosis t₄. The bias B₄ and the standard deviation σ₄ of the "
            "latter come from the simulated regions:"
        ),
        Equation(r"Z = \frac{\tau_{4} - t_{4}^{R} + B_{4}}{\sigma_{4}}"),
    ]
    return [
        Text(
            "A region is homogeneous if the peaks of all its sites follow the same distribution, apart from a scale "
            "factor. The regional L-moment ratios are then the averages of those of the sites, weighted by record "
            "length."
        ),
        Text(
            "The heterogeneity measure H is based on the dispersion V of the L-moment ratios among the sites. For "
            "comparison, {count} homogeneous regions are simulated from a flexible four-parameter distribution "
            "(kappa) fitted to the regional ratios. H compares the observed V with the mean μ and standard deviation "
            "σ of the simulated values:",
            count=study.simulated_regions,
        ),
        Equation(r"H = \frac{V - \mu_{V}}{\sigma_{V}}"),
        *under(_CHOICE, choice),
    ]
