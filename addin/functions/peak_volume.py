"""Peak and volume together: by a regression, or by a joint distribution."""

import hashlib
from typing import Any

import numpy as np

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import ONE_PERIOD, PEAKS, VOLUMES, like, worksheet_function
from addin.inputs.kinds import joint_models, peak_models, series
from addin.inputs.kinds.hydrographs import only_shape
from addin.inputs.tables import scalars
from addin.studies.models import joint_model
from calc.arrays import Floats, first, not_negative, paired
from calc.floods.hydrograph import Shape
from calc.frequency.distribution import Distribution
from calc.joint.bivariate import PERIOD_KINDS, BivariateModel
from calc.joint.fitting import BEST, JointChoices, flood_pairs, rank_models
from calc.joint.goodness import bootstrap_p_value, probability_plot
from calc.joint.isolines import Isoline, isoline
from calc.joint.regression import VolumeModel, fit_volumes, regression_model
from calc.levels.integral import Integrator
from calc.levels.qv_curves import volumes_reaching
from calc.messages import InputError, Text
from calc.reservoir.case import Case
from calc.reservoir.router import Router
from calc.reservoir.site import Site
from calc.reservoir.storage import Reservoir
from calc.studies.bivariate import design_rules
from calc.units import Units

_FITTING = {
    "copula": like(joint_model.COPULA, "gumbel"),
    "distribution": Argument(
        peak_models.distribution_name, Text("The distribution of the peak flows. The default is gev.")
    ),
    "volume_distribution": like(joint_model.VOLUME_DISTRIBUTION),
    "copula_method": like(joint_model.COPULA_METHOD),
}


@worksheet_function(
    Text(
        "Fits the regression of the logarithm of volume on the logarithm of peak flow, after dividing each by its "
        "mean. Returns the regression as a block."
    ),
    sites=Argument(
        series.names,
        Text(
            "The gauging site of each pair, to fit one regression to a whole region. The block then leaves out the "
            "means."
        ),
    ),
)
def flood_volume_fit(peaks: Floats, volumes: Floats, sites: list[str] | None = None) -> dict[str, Any]:
    return joint_models.volume_model_block(fit_volumes(peaks, volumes, sites))


@worksheet_function(
    Text(
        "Draws a random flood volume for each peak flow, from the regression and its scatter. Give it a column of "
        "peaks, or fill the formula down beside them."
    ),
    draw=Argument(
        scalars.number,
        Text(
            "A number, such as ROW(), that makes this formula draw differently from other formulas with the same peaks."
        ),
    ),
)
def flood_volume_sample(peaks: Floats, volume_model: VolumeModel, seed: int = 1, draw: float | None = None) -> Floats:
    if peaks.size > 1 and draw is None:
        return volume_model.sample(peaks, seed)
    # Each formula needs a stream of its own, and the same one at every recalculation. Spreadsheets agree to 12 digits.
    key = f"{seed} {draw!r} {peaks[0]:.12g}"
    return volume_model.sample(peaks, int.from_bytes(hashlib.sha256(key.encode()).digest()))


@worksheet_function(
    Text(
        "Returns the maximum reservoir level of each return period, allowing for both peak flow and volume. It "
        "integrates numerically, so it has no sampling error."
    )
)
def flood_level_quantile(
    return_period: Floats,
    peak_model: Distribution,
    volume_model: VolumeModel,
    shape: list[Shape],
    reservoir: Reservoir,
    start_level: float | None = None,
    units: Units = Units.SI,
) -> Floats:
    site = Site(Case.of(reservoir, reservoir.starting_level(start_level)), shape)
    levels = Integrator(regression_model(peak_model, volume_model)).curves(site).level.quantile(return_period)
    if (row := first(np.isinf(levels))) is not None:
        raise InputError(
            "The {years}-year level lies above {top}, the last level of the reservoir table. Extend the table upwards.",
            years=return_period[row],
            top=reservoir.top,
        ).about("return_period", row)
    return levels


@worksheet_function(
    Text(
        "Returns, for each peak flow, the flood volume that raises the reservoir to the given level, or #N/A if no "
        "volume does."
    ),
    level=Argument(scalars.number, Text("The reservoir level that the floods must reach."), 5),
    peaks=PEAKS.showing([[1400], [2000], [3000]]),
)
def flood_qv_curve(
    level: float,
    peaks: Floats,
    shape: list[Shape],
    reservoir: Reservoir,
    start_level: float | None = None,
    units: Units = Units.SI,
) -> Floats:
    return volumes_reaching(level, peaks, Router(only_shape(shape), reservoir), reservoir.starting_level(start_level))


@worksheet_function(
    Text("Fits a joint distribution to annual peak flows and volumes, and returns it as a block."), **_FITTING
)
def flood_joint_fit(
    peaks: Floats,
    volumes: Floats,
    copula: str = BEST,
    distribution: str = "gev",
    volume_distribution: str | None = None,
    method: str | None = None,
    copula_method: str = "tau",
) -> dict[str, Any]:
    choices = JointChoices(copula, distribution, volume_distribution, method, copula_method)
    return joint_models.joint_model_block(rank_models(flood_pairs(peaks, volumes), choices).chosen)


@worksheet_function(
    Text(
        "Tests the goodness of fit of the distribution that FLOOD_JOINT_FIT gives, with a joint Kolmogorov-Smirnov "
        "test and a bootstrap p-value."
    ),
    **_FITTING,
)
def flood_joint_ks(
    peaks: Floats,
    volumes: Floats,
    copula: str = BEST,
    distribution: str = "gev",
    volume_distribution: str | None = None,
    method: str | None = None,
    copula_method: str = "tau",
    seed: int = 1,
) -> dict[str, Any]:
    choices = JointChoices(copula, distribution, volume_distribution, method, copula_method)
    fit = rank_models(flood_pairs(peaks, volumes), choices).chosen
    plot = probability_plot(fit.model, fit.pairs)
    p_value, replicates = bootstrap_p_value(fit, seed)
    return {
        "statistic": plot.statistic,
        "critical": plot.critical,
        "p_value": p_value,
        "accepted": plot.is_accepted(p_value),
        "correlation": plot.correlation,
        "replicates": replicates,
    }


def _check_pairs(peaks: Floats, volumes: Floats) -> None:
    paired(not_negative(peaks, "peaks"), not_negative(volumes, "volumes"), "volumes")


@worksheet_function(
    Text("Returns the annual probability that neither the peak flow nor the volume of each pair is exceeded."),
    peaks=PEAKS.showing(1500),
    volumes=VOLUMES.showing(400),
)
def flood_joint_probability(peaks: Floats, volumes: Floats, joint_model: BivariateModel) -> Floats:
    _check_pairs(peaks, volumes)
    return joint_model.non_exceedance(peaks, volumes)


@worksheet_function(
    Text(
        "Returns the joint return period of each pair of peak flow and volume. A pair beyond the range of the "
        "distribution gives #N/A."
    ),
    peaks=PEAKS.showing(1500),
    volumes=VOLUMES.showing(400),
    joint_period=Argument(
        scalars.Choice(PERIOD_KINDS),
        Text(
            "The kind of joint return period: and (both are exceeded; the default), or (either is exceeded), kendall, "
            "volume_given_peak, which is 1/P(V > v | Q > q), or peak_given_volume."
        ),
    ),
)
def flood_joint_return_period(
    peaks: Floats, volumes: Floats, joint_model: BivariateModel, joint_period: str = "and"
) -> Floats:
    _check_pairs(peaks, volumes)
    return joint_model.return_period(peaks, volumes, joint_period)


def _isoline(model: BivariateModel, return_period: float, kind: str) -> Isoline:
    if (line := isoline(model, return_period, kind)) is None:
        raise InputError(
            "T = {periods} has no isoline: floods are rarer than that, or the model's values are negative or infinite.",
            periods=return_period,
        ).about("return_period")
    return line


@worksheet_function(
    Text(
        "Returns pairs of peak flow and volume that have the same joint return period. The first pair is the most "
        "likely one."
    ),
    return_period=ONE_PERIOD,
)
def flood_isoline(return_period: float, joint_model: BivariateModel, joint_period: str = "and") -> Columns:
    line = _isoline(joint_model, return_period, joint_period)
    peaks, volumes = np.column_stack([line.likeliest, line.pairs()])
    return Columns(peak=peaks, volume=volumes)


@worksheet_function(
    Text(
        "Finds the pair of peak flow and volume that gives the highest reservoir level among those of one joint return "
        "period. It also returns the return period of that level."
    ),
    return_period=ONE_PERIOD,
)
def flood_isoline_worst(
    return_period: float,
    joint_model: BivariateModel,
    shape: list[Shape],
    reservoir: Reservoir,
    start_level: float | None = None,
    units: Units = Units.SI,
    joint_period: str = "and",
) -> dict[str, Any]:
    site = Site(Case.of(reservoir, reservoir.starting_level(start_level)), shape)
    lines = {return_period: _isoline(joint_model, return_period, joint_period)}
    rule = design_rules(joint_model, lines, site)[return_period]
    worst = rule.worst
    if np.isinf(worst.level):
        raise InputError(
            "For T = {periods} the worst flood rises above {top}, the last level of the reservoir table. "
            "Extend the table upwards.",
            periods=return_period,
            top=reservoir.top,
        ).about("reservoir")
    return {
        "peak": worst.peak,
        "volume": worst.volume,
        "level": worst.level,
        "outflow": worst.outflow,
        "true_return_period": rule.true_return_period,
        "true_level": rule.true_level,
        "at_end_of_line": worst.is_at_end,
    }
