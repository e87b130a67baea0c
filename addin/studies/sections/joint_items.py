"""The joint model of peak and volume, with its checks."""

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, PROBABILITY, STATISTIC
from addin.model.report import Axis, Chart, Column, Equation, Facts, Findings, Item, Series, Table, fact
from addin.studies.models import shared
from addin.studies.models.joint_model import JointFloods
from addin.studies.sections import fit_items, items, posterior_items
from calc.frequency.bayes.fitting import BayesFit
from calc.frequency.families.zeros import flowing_part
from calc.joint.copulas import COPULAS
from calc.joint.fitting import MODELS, JointFit
from calc.messages import Text, in_a_row

OUTPUTS = {
    "dependence": Text("Dependence between peak and volume"),
    "joint_ranking": Text("Comparison of joint models"),
    "joint_test": Text("Joint Kolmogorov-Smirnov test"),
    "peak_margin": Text("Marginal distribution of the peaks"),
    "volume_margin": Text("Marginal distribution of the volumes"),
}
JOINT = Topic(Chapter.FREQUENCY, 45, Text("Joint distribution of peak and volume"))
_CORRELATION = Text("Correlation with the observed probabilities")


def section(inputs: Inputs, joint: JointFloods, *, is_own_study: bool) -> Findings:
    """Another study has fitted the peaks itself, and has outputs of its own."""
    fit, keys = joint.fit, {key: key if is_own_study else None for key in OUTPUTS}
    checks = [_dependence(keys["dependence"], fit, joint.years), _ranking(keys["joint_ranking"], joint)]
    findings = Findings(method=_method(fit, joint.is_best), checks=checks).about(JOINT)
    if is_own_study:
        findings += _margin(inputs, fit, keys["peak_margin"], is_of_peaks=True).about(outline.PEAKS)
    findings += _margin(inputs, fit, keys["volume_margin"], is_of_peaks=False).about(outline.VOLUMES)
    if is_own_study and isinstance(fit.peak_fit, BayesFit):
        findings += posterior_items.section(fit.peak_fit, has_limits=False).about(outline.PEAKS)
    return findings + Findings(checks=_test(keys["joint_test"], joint, inputs[shared.REPLICATES])).about(JOINT)


def _margin(inputs: Inputs, fit: JointFit, key: str | None, *, is_of_peaks: bool) -> Findings:
    margin, sample, axis, title = (
        (fit.peak_fit, fit.pairs.peaks, items.PEAK_AXIS, OUTPUTS["peak_margin"])
        if is_of_peaks
        else (fit.volume_fit, fit.pairs.volumes, items.VOLUME_AXIS, OUTPUTS["volume_margin"])
    )
    model, periods, is_annual = margin.distribution, shared.return_periods_of(inputs), bool(fit.pairs.flood_share == 1)
    plotted = title if is_annual else Text("{title}, counting only the years with a flood", title=title)
    checks: list[Item] = [
        items.distribution_facts(key, title, model, margin, axis.quantity),
        items.probability_plot(plotted, axis, sample, model, periods.max()),
    ]
    chance = 1 / (periods * fit.pairs.flood_share)  # Among the years with a flood.
    values = np.where(chance < 1, model.exceeded_with(np.where(chance < 1, chance, 0.5)), np.nan)
    checks.append(
        Table(
            None,
            Text("Peak flows by return period") if is_of_peaks else Text("Flood volumes by return period"),
            [items.period_column(periods), Column("value", axis.title, values, axis.quantity)],
            intro=Text("{exhibit} gives the peak flow for each return period, regardless of the volume.")
            if is_of_peaks
            else Text("{exhibit} gives the flood volume for each return period, regardless of the peak flow."),
        )
    )
    named = (
        Text("The peak flows Q are described by the {family} distribution.", family=model.title)
        if is_of_peaks
        else Text("The flood volumes V are described by the {family} distribution.", family=model.title)
    )
    if not flowing_part(model).equation:
        return Findings(method=[named], checks=checks)
    symbol, unit = "Q" if is_of_peaks else "V", axis.quantity.unit(inputs.units)
    _, *steps, worked = fit_items.distribution_items(model, margin, sample, periods.max(), unit, symbol)
    quantile = (
        Text("The value whose annual exceedance probability is 1 − F = 1/T, where T is the return period, is:")
        if is_annual
        else Text("Among the years with a flood, the value whose non-exceedance probability is F is:")
    )
    rule = [] if is_of_peaks else posterior_items.choice_items(fit.peak_fit)[:-1]  # Said already of the peaks.
    steps = [step for step in steps if step not in rule]
    method = [in_a_row([named, quantile]), *steps, *[worked] * is_annual]
    return Findings(method=method, checks=checks, references=fit_items.REFERENCES)


def _test(key: str | None, joint: JointFloods, wanted: int) -> list[Item]:
    plot, p_value, replicates = joint.plot, joint.p_value, joint.replicates
    facts = [
        fact("correlation", _CORRELATION, plot.correlation, STATISTIC),
        fact("statistic", Text("Largest difference, D"), plot.statistic, STATISTIC),
        fact("critical", Text("Critical value at 5 %"), plot.critical, STATISTIC),
        fact("p_value", Text("p-value, by bootstrap"), p_value, PROBABILITY),
        fact("replicates", Text("Simulated records"), replicates, COUNT),
        fact("accepted", Text("Accepted"), plot.is_accepted(p_value)),
    ]
    notes = [
        Text(
            "The critical value is 1.358/√n, for n floods. It is lenient, because the model was fitted to the same "
            "floods. The p-value corrects for this by refitting the model to records simulated from it. The model is "
            "accepted only if it meets both criteria."
        ),
        Text(
            "Acceptance is only weak evidence that the model is right, and says nothing about floods larger than those "
            "recorded."
        ),
    ]
    if replicates < wanted:
        notes.append(
            Text(
                "The model could not be refitted to {count} of the simulated records, which were discarded.",
                count=wanted - replicates,
            )
        )
    series = [
        Series(Text("Observed floods"), plot.observed, plot.fitted, "points"),
        Series("1:1", [0, 1], [0, 1], "dashed"),
    ]
    outcome = (
        Text(
            "{exhibit} gives the test of goodness of fit, which accepts the joint model at the 5 % significance level."
        )
        if plot.is_accepted(p_value)
        else Text(
            "{exhibit} gives the test of goodness of fit, which rejects the joint model at the 5 % significance level."
        )
    )
    intro = Text(
        "{exhibit} compares the observed and the modelled joint non-exceedance probability of each flood. The closer "
        "the points lie to the diagonal, the better the fit."
    )
    axes = Axis(Text("Observed probability (Gringorten)")), Axis(Text("Modelled probability"))
    return [
        Facts(key, OUTPUTS["joint_test"], facts, notes, intro=outcome),
        Chart(Text("Joint probability plot"), *axes, series, intro=intro),
    ]


def _dependence(key: str | None, fit: JointFit, years: int) -> Facts:
    dependence = fit.pairs.dependence
    facts = [
        fact("years", Text("Years of record"), years, COUNT),
        fact("n", Text("Pairs fitted"), fit.pairs.peaks.size, COUNT),
        fact("kendall_tau", Text("Kendall's tau"), dependence.kendall_tau, STATISTIC),
        fact("spearman_rho", Text("Spearman's rho"), dependence.spearman_rho, STATISTIC),
        fact("pearson_r", Text("Pearson's r"), dependence.pearson_r, STATISTIC),
    ]
    intro = Text(
        "{exhibit} gives three measures of the correlation between the observed peaks and volumes. Each would be 0 if "
        "they were independent, and 1 if they were perfectly correlated."
    )
    return Facts(key, OUTPUTS["dependence"], facts, intro=intro)


def _ranking(key: str | None, joint: JointFloods) -> Table:
    ranking, fits, plots = joint.ranking, joint.ranking.fits, joint.plots
    copulas = [fit.model.copula for fit in fits]
    columns = [
        Column("model", Text("Joint model"), [MODELS[fit.name] for fit in fits]),
        Column("theta", "θ", [copula.theta for copula in copulas], STATISTIC),
        Column("log_likelihood", Text("Log pseudo-likelihood"), [f.pseudo_log_likelihood for f in fits], STATISTIC),
        Column("tail_dependence", Text("Upper tail dependence"), [c.tail_dependence for c in copulas], STATISTIC),
        Column("correlation", _CORRELATION, [plot.correlation for plot in plots], STATISTIC),
        Column("statistic", Text("Largest difference, D"), [plot.statistic for plot in plots], STATISTIC),
        Column("used", Text("Adopted"), [fit is ranking.chosen for fit in fits]),
    ]
    notes = [
        Text(
            "The copulas are listed in order of pseudo-likelihood; a higher value means a better fit to the ranks of "
            "the observations. The upper tail dependence is the probability that an extreme peak comes with an equally "
            "extreme volume. The logistic and normal models have marginal distributions of their own. In the logistic "
            "model θ is the association parameter, and in the normal model it is the correlation coefficient."
        ),
        *(
            Text("The {model} could not be fitted. {reason}", model=MODELS[name], reason=reason)
            for name, reason in ranking.refused.items()
        ),
    ]
    intro = Text("{exhibit} compares the joint models that were fitted, and marks the one adopted.")
    return Table(key, OUTPUTS["joint_ranking"], columns, notes, intro=intro)


def _method(fit: JointFit, is_best: bool) -> list[Item]:
    name = MODELS[fit.name]
    adopted = (
        Text("Of the copulas compared, the {model} has the highest pseudo-likelihood, and is adopted:", model=name)
        if is_best
        else Text("The {model} was specified for this study:", model=name)
    )
    if fit.name == "logistic":
        how = Text(
            "Both marginal distributions are Gumbel distributions fitted by moments. The parameter θ is 1/√(1 − r), "
            "where r is the correlation between peak and volume."
        )
    elif fit.name not in COPULAS:
        how = Text(
            "Peak and volume are each normalised by a Box-Cox transformation, fitted by maximum likelihood. The "
            "parameter θ is the correlation between the transformed values."
        )
    elif fit.copula_method == "pseudo_likelihood":
        how = Text(
            "The parameter θ measures the strength of the dependence, and is estimated by maximum pseudo-likelihood."
        )
    else:
        how = Text("The parameter θ measures the strength of the dependence, and is estimated from Kendall's tau.")
    copula = Text(
        "The dependence between peak and volume is described by a copula C, which gives the probability that neither "
        "is exceeded. From here on, u denotes the non-exceedance probability of the peak, and v that of the volume."
    )
    return [in_a_row([copula, adopted]), Equation(fit.model.copula.equation), how]
