"""What a study says of the peak-volume method: its record, models, tests, and one of its floods."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.tables.annual import year_labels
from addin.model import outline
from addin.model.quantities import COUNT, FLOW, LEVEL, PROBABILITY, STATISTIC, VOLUME, YEARS, Quantity
from addin.model.report import Chart, Column, Equation, Facts, Findings, Item, Series, Table, fact, under
from addin.studies.models import shared
from addin.studies.models.peak_volume import AnnualFloods, PeakVolumeFloods, RecordTests
from addin.studies.sections import (
    daily_items,
    fit_items,
    history_items,
    items,
    joint_items,
    level_items,
    record_items,
    references,
    worked_flood,
)
from calc.arrays import Floats
from calc.floods.hydrograph import Shape
from calc.frequency.positions import plotting_positions
from calc.joint.bivariate import JointModel
from calc.joint.regression import RegressionModel, VolumeFit, VolumeModel
from calc.messages import Text, in_a_row
from calc.reservoir.routing import Routing
from calc.return_periods import smooth_periods
from calc.uncertainty import has_limits
from calc.units import Units

OUTPUTS = items.Outputs(
    peak_fit=Text("Distribution of annual peaks"),
    peak_test=Text("Kolmogorov-Smirnov test of the peaks"),
    volume_fit=Text("Regression of volume on peak"),
    record_fit=Text("Observed and modelled values"),
)
_COEFFICIENT = Quantity(decimals=4)
REFERENCES = (
    references.JIMENEZ_AND_MEDIERO,
    "Gringorten, I. I. (1963). A plotting rule for extreme probability paper. "
    "Journal of Geophysical Research, 68(3), 813-814.",
    references.CHOW,
    *fit_items.REFERENCES,
)


def section(inputs: Inputs, floods: PeakVolumeFloods) -> Findings:
    """The record, the models and the method."""
    record, years, unit = floods.record, inputs[shared.DESIGN_RETURN_PERIOD], FLOW.unit(inputs.units)
    peaks = fit_items.distribution_items(floods.distribution, floods.fit, record.all_peaks, years, unit)
    scaling = Text(
        "Each flood hydrograph is obtained from a reference shape, by scaling its flows to the peak and stretching its "
        "time to give the volume."
    )
    routing: list[Item] = [
        worked_flood.LEVEL_POOL,
        worked_flood.CONTINUITY,
        Text(
            "Floods with different peaks Q and volumes V can raise the reservoir to the same level, so the return "
            "period is assigned to the level and not to the inflow (Jiménez Álvarez and Mediero). The annual "
            "probability that the maximum level H exceeds a value h is the integral of the joint density f of peak and "
            "volume over all the floods that exceed it:"
        ),
        Equation(r"\frac{1}{T\left(h\right)} = \int_{H\left(Q,V\right) > h} f\left(Q,V\right)\,dQ\,dV"),
    ]
    if len(floods.shapes.listed) > 1:
        routing.append(Text("Each hydrograph shape is weighted by its probability."))
    volumes = joint_items.section(inputs, floods.copula, is_own_study=False) if floods.copula else Findings()
    return (
        Findings(data=_record(record, unit), method=peaks, references=REFERENCES).about(outline.PEAKS)
        + daily_items.pairs_section(inputs, record.daily)
        + history_items.section(floods.fit).about(outline.PEAKS)
        + (volumes + Findings(method=_regression(floods, inputs.units))).about(outline.VOLUMES)
        + Findings(method=[*under(outline.SHAPES, [scaling, *floods.shapes.account]), *under(outline.ROUTING, routing)])
    )


def peaks_table(inputs: Inputs, floods: PeakVolumeFloods) -> Findings:
    """The peak flow of each return period, with its limits where they are known."""
    periods, confidence = shared.return_periods_of(inputs), inputs[shared.CONFIDENCE]
    columns = [items.period_column(periods), items.peak_column(floods.distribution.quantile(periods))]
    intro = Text("{exhibit} gives the resulting peak flow for each return period.")
    if floods.ensemble and has_limits(len(floods.ensemble), confidence):
        columns += items.limit_columns(*floods.ensemble.limits(periods, confidence), confidence)
        intro = Text(
            "{exhibit} gives the resulting peak flow for each return period, with confidence limits that reflect the "
            "length of the record."
        )
    table = Table(None, Text("Peak flows by return period"), columns, intro=intro)
    return Findings(checks=[table]).about(outline.PEAKS)


def _record(record: AnnualFloods, unit: Text | str) -> list[Item]:
    """The years that were used, unless they came from a daily record, which lists its own."""
    inputs = record.listed
    if shared.PEAKS not in inputs or shared.SITES in inputs:
        return []
    peaks, years = inputs[shared.PEAKS], year_labels(inputs.table(shared.PEAKS))
    columns = [Column("year", Text("Year"), years)] * (len(years) == peaks.size and any(years))
    columns.append(items.typed_column("peak", Text("Peak flow"), peaks, FLOW))
    said = record_items.description(peaks, years, unit)
    intro = Text("{exhibit} lists the annual peaks.")
    if shared.VOLUMES in inputs and inputs[shared.VOLUMES].size == peaks.size:
        columns.append(items.typed_column("volume", Text("Volume"), inputs[shared.VOLUMES], VOLUME))
        intro = Text("{exhibit} lists the peak and the volume of each year's flood.")
    if record.all_peaks is not None and (more := record.all_peaks.size - peaks.size) > 0:
        also = Text("The distribution of peaks also uses {count} years that have no volume.", count=more)
        said = in_a_row([said, also])
    table = Table(None, Text("The annual record"), columns, intro=intro)
    return under(outline.RECORD, [said, table, *record_items.charts(peaks, years, items.PEAK_AXIS)])


def _regression(floods: PeakVolumeFloods, units: Units) -> list[Item]:
    if not isinstance(floods.method.model, RegressionModel):
        return []
    volume = floods.method.model.volume
    values = {"a": volume.intercept, "b": volume.slope, "sigma": volume.sigma}
    fitted = (
        Text(
            "A least-squares fit to {count} floods gives a = {a:.4f}, b = {b:.4f} and σ = {sigma:.4f}.",
            count=floods.record.fit.residuals.size,
            **values,
        )
        if floods.record.fit
        else Text("The specified coefficients are a = {a:.4f}, b = {b:.4f} and σ = {sigma:.4f}.", **values)
    )
    means = Text(
        "The mean peak Qm is {peak:.5g} {flow_unit}, and the mean volume Vm is {volume:.5g} {volume_unit}.",
        peak=volume.mean_peak,
        flow_unit=FLOW.unit(units),
        volume=volume.mean_volume,
        volume_unit=VOLUME.unit(units),
    )
    return [
        Text(
            "The flood volume V is related to the peak Q by a regression of their decimal logarithms. The scatter "
            "about the line has a standard deviation σ, and z is a standard normal variable:"
        ),
        Equation(r"\log\frac{V}{V_{m}} = a + b\,\log\frac{Q}{Q_{m}} + \sigma z"),
        in_a_row([fitted, means]),
    ]


def flood_in_words(model: JointModel, shape: Shape, routing: Routing, years: float, units: Units) -> Iterator[Item]:
    """How the likeliest flood that reaches a level is built from the model and the shape."""
    typed, peak = shape.hydrograph, float(routing.inflow.max())
    stretch = routing.time[-1] / typed.duration
    volume = typed.volume(units) * stretch * peak / typed.peak
    names = {"flow_unit": FLOW.unit(units), "volume_unit": VOLUME.unit(units)}
    yield Text(
        "Many floods raise the reservoir from {start:.2f} {level_unit} to the {years}-year level. The most probable of "
        "them, which is followed here, has a peak of {peak:.5g} {flow_unit} and a volume of {volume:.5g} "
        "{volume_unit}.",
        years=years,
        start=routing.level[0],
        level_unit=LEVEL.unit(units),
        peak=peak,
        volume=volume,
        **names,
    )
    if isinstance(model, RegressionModel) and model.volume.sigma > 0:
        median = float(model.volume.volumes(peak))
        yield Text(
            "Taken alone, that peak has a return period of {period}. The median volume for that peak is "
            "{median:.5g} {unit}, so the volume of this flood corresponds to z = {score:.2f} in the regression.",
            period=level_items.period_in_words(float(model.peak.return_period(peak))),
            median=median,
            unit=VOLUME.unit(units),
            score=math.log10(volume / median) / model.volume.sigma,
        )
    yield Text(
        "The reference hydrograph “{name}” has a peak of {peak:.5g} {flow_unit} and a volume of {volume:.5g} "
        "{volume_unit}. To obtain the flood, its flows are multiplied by {flows:.5g} and its times by {times:.5g}.",
        name=shape.name,
        peak=typed.peak,
        volume=typed.volume(units),
        flows=peak / typed.peak,
        times=stretch,
        **names,
    )
    yield items.shape_table(shape)


def tests_section(floods: PeakVolumeFloods, tests: RecordTests, longest: float) -> Findings:
    record, joint, peak = floods.record, floods.method.model, floods.distribution
    checks: list[Item] = [items.distribution_facts("peak_fit", OUTPUTS["peak_fit"], peak, floods.fit, FLOW)]
    if test := tests.peak_test:
        facts = [
            fact("statistic", Text("Largest difference, D"), test.statistic, STATISTIC),
            fact("critical", Text("Critical value at 5 %"), test.critical, STATISTIC),
            fact("p_value", Text("p-value"), test.p_value, PROBABILITY),
            fact("accepted", Text("Accepted"), test.accepted),
        ]
        intro = (
            Text(
                "{exhibit} gives the Kolmogorov-Smirnov test of goodness of fit, which accepts the distribution at the "
                "5 % significance level."
            )
            if test.accepted
            else Text(
                "{exhibit} gives the Kolmogorov-Smirnov test of goodness of fit, which rejects the distribution at the "
                "5 % significance level."
            )
        )
        checks.append(OUTPUTS.facts("peak_test", facts, intro=intro))
    plot = items.probability_plot(Text("Frequency of annual peaks"), items.PEAK_AXIS, record.all_peaks, peak, longest)
    checks.append(history_items.with_floods(plot, floods.fit))
    checks = under(outline.PEAKS, checks)
    if isinstance(joint, RegressionModel):
        checks.append(_regression_facts(joint.volume, record.fit, tests))
    if record.peaks is not None:
        checks += _record_beside_models(floods, record.peaks, tests.simulated_volumes)
    return Findings(checks=checks).about(outline.VOLUMES) + record_items.quality_section(tests.screening)


def _regression_facts(volume: VolumeModel, fitted: VolumeFit | None, tests: RecordTests) -> Facts:
    facts = [
        fact("intercept", Text("Intercept, a"), volume.intercept, _COEFFICIENT),
        fact("slope", Text("Slope, b"), volume.slope, _COEFFICIENT),
        fact("sigma", Text("Standard deviation of the residuals, σ"), volume.sigma, _COEFFICIENT),
        fact("mean_peak", Text("Mean peak"), volume.mean_peak, FLOW),
        fact("mean_volume", Text("Mean volume"), volume.mean_volume, VOLUME),
    ]
    if fitted and tests.normality:
        statistic, p_value = tests.normality
        facts += [
            fact("n", Text("Pairs fitted"), fitted.residuals.size, COUNT),
            fact("r_squared", "R²", fitted.r_squared, STATISTIC),
            fact("normality_statistic", Text("Normality of the residuals, Shapiro-Wilk W"), statistic, STATISTIC),
            fact("normality_p_value", Text("p-value"), p_value, PROBABILITY),
        ]
    intro = (
        Text(
            "{exhibit} gives the regression, the share of the variance that it explains, and a test of the normality "
            "of its residuals."
        )
        if fitted and tests.normality
        else Text("{exhibit} gives the coefficients of the regression.")
    )
    return OUTPUTS.facts("volume_fit", facts, intro=intro)


def _record_beside_models(floods: PeakVolumeFloods, peaks: Floats, simulated: Floats | None) -> Iterator[Item]:
    order = peaks.argsort(kind="stable")[::-1]
    position = plotting_positions(peaks)[order]
    columns = [
        Column("rank", Text("Rank"), np.arange(1, peaks.size + 1), COUNT),
        Column("position", Text("Non-exceedance probability (Gringorten)"), position, _COEFFICIENT),
        Column("return_period", Text("Return period"), 1 / (1 - position), replace(YEARS, wide=False, decimals=2)),
        Column("peak", Text("Observed peak"), peaks[order], FLOW),
        Column("fitted_peak", Text("Fitted peak"), floods.distribution.exceeded_with(1 - position), FLOW),
    ]
    notes = []
    if floods.record.volumes is not None and simulated is not None:
        observed = np.sort(floods.record.volumes)[::-1]
        columns += [
            Column("volume", Text("Observed volume"), observed, VOLUME),
            Column("simulated_volume", Text("Simulated volume"), np.quantile(simulated, position), VOLUME),
        ]
        notes.append(
            Text("Peaks and volumes are ranked separately, so the two values of a row may belong to different years.")
        )
        years = smooth_periods(max(1000, 2 * peaks.size))
        series = [
            Series(Text("Simulated"), years, np.quantile(simulated, 1 - 1 / years)),
            Series(Text("Observed (Gringorten)"), 1 / (1 - position), observed, "points"),
        ]
        yield Chart(
            Text("Frequency of annual volumes"),
            items.PERIOD_AXIS,
            items.VOLUME_AXIS,
            series,
            intro=Text("{exhibit} compares the volumes that the model generates with those observed."),
        )
    yield OUTPUTS.table(
        "record_fit",
        columns,
        notes,
        intro=Text("{exhibit} compares each observation with the value that the model gives for the same probability."),
    )
