"""What a study shows of a fit by Bayes: what was assumed, and prior, record and posterior side by side."""

from collections.abc import Iterator

import numpy as np
import scipy

from addin.model import outline
from addin.model.quantities import FLOW, STATISTIC, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, Table, under
from addin.studies.sections import items
from calc.arrays import Floats, floats
from calc.frequency.bayes.fitting import BAYES, CHECKED_PERIOD, PREFERENCE, BayesFit
from calc.frequency.bayes.posterior import Posterior
from calc.frequency.bayes.priors import Belief, FloodBelief, GeophysicalBelief, RiverShapeBelief, RiverSkewBelief
from calc.frequency.fitted import Fit
from calc.frequency.fitting import METHODS
from calc.messages import Text, in_a_row

_VIGLIONE = (
    "Viglione, A., Merz, R., Salinas, J. L. and Blöschl, G. (2013). Flood frequency hydrology: 3. A Bayesian "
    "analysis. Water Resources Research, 49(2), 675-692."
)
_MARTINS = (
    "Martins, E. S. and Stedinger, J. R. (2000). Generalized maximum-likelihood generalized extreme-value quantile "
    "estimators for hydrologic data. Water Resources Research, 36(3), 737-744."
)
_BULLETIN_17B = (
    "Interagency Advisory Committee on Water Data (1982). Guidelines for Determining Flood Flow Frequency: "
    "Bulletin 17B. U.S. Geological Survey."
)
_RECOMMENDED_RULE = (
    Text(
        "A gauged record is too short to define the upper tail of a distribution by itself, so the fit also uses what "
        "is known of rivers in general, in the form of a prior distribution π. Riada recommends one prior for the GEV "
        "and another for log-Pearson III. For the GEV, the prior of the shape parameter k ranges from −0.4 to 0.2, and "
        "has the mean of −0.1 that Martins and Stedinger (2000) propose for floods. For log-Pearson III, the prior of "
        "the skew g is a normal distribution with a mean of 0. Its variance is the mean square error that Bulletin "
        "17B gives for a generalised skew:"
    ),
    Equation(
        r"\pi\left(k\right) = \frac{\left(0.4 + k\right)\left(0.2 - k\right)}{0.09}, \quad "
        r"\pi\left(g\right) = \exp\left(-\frac{g^{2}}{2 \cdot 0.302}\right)"
    ),
    Text(
        "The parameters θ of each distribution are those that maximise the score S, where L is the likelihood of the "
        "record:"
    ),
    Equation(r"S = \ln L\left(\theta\right) + \ln \pi\left(\theta\right)"),
    Text(
        "The GEV is preferred unless log-Pearson III has been specified for the study or scores higher by more than "
        "{margin}. This selection rule and the range of k are not taken from a published guideline; they were "
        "calibrated for Riada on simulated flood records.",
        margin=PREFERENCE,
    ),
)
_TAIL_LIMIT = (
    Text(
        "The log-Pearson III distribution is then refitted with a limit on its upper tail. Let k be the shape of the "
        "GEV whose flows grow at the same rate between 100 and 10,000 years. Where k is below −0.32, the prior is "
        "multiplied by a weight w, which falls to 0 at k = −0.4:"
    ),
    Equation(r"w = 1 - \left(\frac{k + 0.32}{0.08}\right)^{2}"),
)
_PERCENTILES = floats([0.05, 0.5, 0.95])
_BINS, _SMOOTHING = 160, 4


def choice_items(fitted: Fit) -> list[Item]:
    """What the recommended fit chose and why, after its rule if it supplied the prior. Other fits choose nothing."""
    if not isinstance(fitted, BayesFit) or not fitted.choice:
        return []
    rule = _RECOMMENDED_RULE if _has_recommended_prior(fitted) else ()
    is_limited = any(isinstance(belief, RiverSkewBelief) for belief in fitted.beliefs)
    return [*rule, *(_TAIL_LIMIT if is_limited else ()), fitted.choice]


def _has_recommended_prior(fitted: BayesFit) -> bool:
    return any(isinstance(belief, RiverShapeBelief | RiverSkewBelief) for belief in fitted.beliefs)


def references(fitted: Fit | None) -> list[str]:
    if not isinstance(fitted, BayesFit):
        return []
    if _has_recommended_prior(fitted):
        return [_VIGLIONE, _MARTINS, _BULLETIN_17B]
    return [_VIGLIONE, *(_MARTINS for belief in fitted.beliefs if isinstance(belief, GeophysicalBelief))]


def predictive_column(fitted: BayesFit, periods: Floats, flow: Quantity = FLOW) -> Column:
    return Column("predictive", Text("Predictive flow"), fitted.posterior.predictive(periods), flow)


def predictive_verdict(fitted: BayesFit, years: float, unit: Text | str) -> Text:
    [flow] = fitted.posterior.predictive(years)
    return Text(
        "Averaging over the uncertainty of the parameters, instead of using their best estimates, gives a "
        "{years}-year value of {flow} (the predictive estimate).",
        years=years,
        flow=items.amount(flow, unit),
    )


def series(fitted: BayesFit, years: Floats, confidence: float) -> list[Series]:
    """For a frequency chart, beside the mode and its limits."""
    years = years[np.linspace(0, years.size - 1, 16).round().astype(int)]
    found = [Series(Text("Predictive flow"), years, fitted.posterior.predictive(years), "dashed", colour=3)]
    if fitted.beliefs and fitted.alone:
        lower, upper = fitted.alone.limits(years, confidence)
        periods, limits = np.r_[years, years[-1], years], np.r_[lower, np.nan, upper]
        found.append(Series(Text("Limits from the record alone"), periods, limits, "dashed", colour=4))
    for belief in fitted.beliefs:
        if isinstance(belief, FloodBelief):
            ends = belief.percentiles(floats([1 - confidence, 1 + confidence]) / 2)
            found.append(Series(Text("Prior flood"), [belief.return_period] * 2, ends, colour=5))
    return found


def method_of(fitted: Fit) -> Text:
    """How a fit was made, in words for a summary, which has not yet said what the recommended priors are."""
    if not isinstance(fitted, BayesFit):
        return METHODS[fitted.method]
    if _has_recommended_prior(fitted):
        return Text(
            "Bayesian inference, which combines the record with what is known of the floods of rivers in general"
        )
    return METHODS[BAYES]


def _method(fitted: BayesFit, *, has_limits: bool) -> Iterator[Item]:
    posterior = Text(
        "The uncertainty of the parameters θ is described by their posterior distribution p, which is proportional to "
        "the prior π times the likelihood of the data."
    )
    product = r"p\left(\theta\right) \propto \pi\left(\theta\right) \prod f\left(x\right)"
    if fitted.observed.censored_below(fitted.low_threshold).is_exact.all():
        terms = Text("Each flood x of the record contributes its probability density f(x):")
    else:
        terms = Text(
            "A measured flood x contributes its probability density f(x). A year whose flood is known only to lie "
            "between two flows a and b contributes the probability of that interval, where F is the distribution "
            "function:"
        )
        product += r" \prod \left[F\left(b\right) - F\left(a\right)\right]"
    yield in_a_row([posterior, terms])
    yield Equation(product)
    mode = Text("The best estimate uses the most probable parameters, that is, the mode of the posterior distribution.")
    limits = Text(
        "The confidence limits are percentiles of the posterior, computed by importance sampling. The predictive flow "
        "includes the uncertainty of the parameters: it is the flow whose annual exceedance probability, averaged over "
        "the posterior, is 1/T."
    )
    yield in_a_row([mode, limits]) if has_limits else mode


def section(fitted: BayesFit, flow: Quantity = FLOW, *, has_limits: bool = True) -> Findings:
    """``has_limits`` is whether the study shows the posterior's confidence limits and predictive flows."""
    precision = Text(
        "The sample of the posterior is equivalent to {count} independent draws, which leaves a numerical error of "
        "{percent:.2g} % in the confidence limits of the {years}-year flood.",
        count=int(round(fitted.posterior.effective_draws, -2)),
        years=CHECKED_PERIOD,
        percent=100 * fitted.numerical_error,
    )
    compared: list[Item] = [_table(fitted)] if fitted.beliefs else []
    compared += [_densities(fitted, belief, flow) for belief in fitted.beliefs]
    checks = under(outline.UNCERTAINTY, [in_a_row([fitted.assumptions, *[precision] * has_limits]), *compared])
    method = under(outline.UNCERTAINTY, _method(fitted, has_limits=has_limits))
    return Findings(method=method, checks=checks, references=references(fitted))


def _table(fitted: BayesFit) -> Table:
    rows = [
        (source, *values)
        for belief in fitted.beliefs
        for source, values in (
            (Text("Prior estimate of {name}", name=belief.title), belief.percentiles(_PERCENTILES)),
            *(
                [(Text("From the record alone"), fitted.alone.percentiles_of(belief, _PERCENTILES))]
                if fitted.alone
                else []
            ),
            (
                Text("Posterior estimate, from the prior and the record"),
                fitted.posterior.percentiles_of(belief, _PERCENTILES),
            ),
        )
    ]
    names, lower, median, upper = zip(*rows, strict=True)
    digits = Quantity(digits=3, wide=True)
    columns = [
        Column("source", Text("Estimate"), names),
        Column("lower", Text("5th percentile"), lower, digits),
        Column("median", Text("Median"), median, digits),
        Column("upper", Text("95th percentile"), upper, digits),
    ]
    intro = Text(
        "{exhibit} compares the prior information with the posterior estimate, which combines it with the record."
    )
    return Table(None, Text("Effect of the prior information"), columns, intro=intro)


def _densities(fitted: BayesFit, belief: Belief, flow: Quantity) -> Chart:
    is_flood = isinstance(belief, FloodBelief)

    def curve(name: Text, posterior: Posterior, highest: float) -> Series:
        low, high = posterior.percentiles_of(belief, [5e-4, highest])
        values = belief.values_in(posterior.stack)
        heights, edges = np.histogram(values, _BINS, (low, high), weights=posterior.weights)
        smooth = scipy.ndimage.gaussian_filter1d(heights, _SMOOTHING, mode="nearest")
        return Series(name, (edges[:-1] + edges[1:]) / 2, smooth / smooth.max())

    least, most = belief.percentiles(floats([5e-4, 1 - 5e-4])).tolist()
    values = np.linspace(least, most, 80)
    values = values[values > 0] if is_flood else values
    heights = belief.log_density(values)
    curves = [
        curve(Text("Posterior"), fitted.posterior, 0.995 if is_flood else 0.9995),
        Series(Text("Prior"), values, np.exp(heights - heights.max()), "dashed"),
        *([curve(Text("Record alone"), fitted.alone, 0.9 if is_flood else 0.9995)] if fitted.alone else []),
    ]
    return Chart(
        Text("Prior and posterior distributions of {name}", name=belief.title),
        Axis(Text("Flow"), flow) if is_flood else Axis(Text("Value of the parameter"), STATISTIC),
        Axis(Text("Relative probability density")),
        curves,
        intro=Text(
            "{exhibit} shows the probability distribution of {name} before and after the record is taken into account. "
            "The narrower the curve, the better the value is known.",
            name=belief.title,
        ),
    )
