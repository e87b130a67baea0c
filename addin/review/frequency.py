"""The sheet of a frequency curve: statistics, parameters, quantiles, plotting positions and the test of fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from addin.model.quantities import NUMBER, PROBABILITY, YEARS, Quantity
from addin.model.report import with_unit
from addin.review.estimators import ESTIMATORS, Estimator, Statistics, Working, tolerance_of
from addin.review.families import FAMILIES, Family
from addin.review.layout import RATIO, Column, Figure, Line, Role, Section, Sheet, Table, Tolerance
from addin.review.records import FINE, Record
from addin.review.terms import IF, INDEX, MAX, MIN, SIGN, Term, term_of, where
from addin.studies.models.history import is_of_gauged_peaks
from calc.arrays import Floats
from calc.frequency.distribution import Distribution
from calc.frequency.families.logarithmic import Logarithmic
from calc.frequency.families.zeros import WithZeros, flowing_part
from calc.frequency.fitted import Fit
from calc.frequency.fitting import METHODS, fit
from calc.frequency.goodness import kolmogorov_smirnov
from calc.frequency.historical.fitting import HistoricalFit
from calc.frequency.positions import OFFSETS, plotting_positions
from calc.messages import InputError, Text

_HALVINGS = 42
_PLAIN_METHODS = ("lmoments", "moments", "ml", "least_squares")
_PARAMETERS = {
    "location": Text("Location"),
    "scale": Text("Scale"),
    "shape": Text("Shape"),
    "mean": Text("Mean"),
    "deviation": Text("Standard deviation"),
    "skew": Text("Skew"),
    "p": Text("Share of ordinary years"),
    "location1": Text("Location of the first population"),
    "scale1": Text("Scale of the first population"),
    "location2": Text("Location of the second population"),
    "scale2": Text("Scale of the second population"),
}
_DRY_SHARE = Text("Share of years with a value of zero, p₀")


@dataclass(frozen=True, eq=False)
class Variable:
    """What a study fitted. ``fit`` is None for a model that was typed or, if it ``is_derived``, found otherwise."""

    name: Text
    title: Text
    quantity: Quantity
    model: Distribution
    fit: Fit | None
    sample: Floats | None
    years: Sequence[str] = ()
    positions: str = "gringorten"
    is_derived: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether the fit rests on the sample alone."""
        if self.fit is None or self.sample is None or isinstance(self.fit, HistoricalFit):
            return False
        return self.fit.method in _PLAIN_METHODS

    @property
    def estimator(self) -> Estimator | None:
        return ESTIMATORS.get(self.model.name, {}).get(self.fit.method) if self.fit and self.is_plain else None


@dataclass(frozen=True, eq=False)
class Curve:
    """A distribution in cells. ``dry`` is the share of years with no flow."""

    variable: Variable
    family: Family
    parameters: Sequence[Term]
    dry: Term | None
    record: Record | None

    @property
    def tolerance(self) -> Tolerance:
        return tolerance_of(self.variable.estimator)

    def below(self, flow: Term) -> Term:
        share = self.family.below(flow, *self.parameters)
        return share if self.dry is None else self.dry + (1 - self.dry) * share

    def quantiles(self, table: Table, periods: Column) -> Column:
        """Adds them to a table, beside Riada's."""
        chances = table.column(Text("Exceedance probability"), PROBABILITY, (1 / years for years in periods))
        flows = table.column(self.variable.title, self.variable.quantity, role=Role.RESULT)
        for flow in self.flows_at(table, list(chances)):
            flows.append(flow)
        table.compare(flows, self.variable.model.quantile(periods.all.value), self.tolerance)
        return flows

    def flows_at(self, table: Table, chances: Sequence[Term]) -> list[Term]:
        """At these probabilities of exceedance, one to a row of the table."""
        if self.dry is not None:
            chances = [chance / (1 - self.dry) for chance in chances]
        if self.family.flow:
            flows = [self.family.flow(chance, *self.parameters) for chance in chances]
        else:
            flows = self._bisected(table, chances)
        if not isinstance(self.variable.model, WithZeros):
            return flows
        return [IF(chance < 1, MAX(flow, 0), 0) for chance, flow in zip(chances, flows, strict=True)]

    def _bisected(self, table: Table, chances: Sequence[Term]) -> list[Term]:
        assert self.family.bounds
        lower, upper = self.family.bounds(*self.parameters)
        table = table.aside
        widths = table.column(Text("Range of the bisection"), NUMBER, [upper - lower] * len(chances))
        trials = table.column(Text("Bisection {number}", number=1), NUMBER, [(lower + upper) / 2] * len(chances))
        for number in range(2, _HALVINGS + 1):
            moved = [
                trial + SIGN(1 - self.family.below(trial, *self.parameters) - chance) * width / term_of(2) ** number
                for trial, chance, width in zip(trials, chances, widths, strict=True)
            ]
            trials = table.column(Text("Bisection {number}", number=number), NUMBER, moved)
        return list(trials)


def has_formulas(model: Distribution) -> bool:
    return model.name in FAMILIES


def frequency_sheet(sheet: Sheet, variable: Variable, periods: Floats) -> Curve:
    model, sample = flowing_part(variable.model), variable.sample
    is_logarithmic, is_tested = isinstance(model, Logarithmic), sample is not None and is_of_gauged_peaks(variable.fit)
    of_record = Text("Statistics of the decimal logarithms") if is_logarithmic else Text("Statistics of the record")
    described = sheet.section(of_record) if sample is not None else None
    fitted = sheet.section(Text("Parameters: {family}", family=model.title), _origin(variable))
    listed = sheet.section(Text("Quantiles"))
    tested = sheet.section(Text("Kolmogorov-Smirnov test")) if is_tested else None
    charted, record, estimates, dry = sheet.section() if is_tested else None, None, None, None
    other = _by_simpler_method(variable) if is_tested else None
    compared = sheet.section(Text("The same distribution by a simpler method")) if other else None
    if described and sample is not None:
        data = sheet.section(Text("Data and plotting positions") if is_tested else Text("Data"))
        record = Record(data, described, variable.title, sample, variable.quantity, variable.years, Text("Year"))
        working = sheet.section(Text("Terms of the L-moments"))
        statistics = record.statistics(described, working, of_logarithms=is_logarithmic)
        sheet.recomputed.append(Text("The moments and L-moments of the record."))
        estimates = variable.estimator(statistics, Working(fitted, sheet)) if variable.estimator else None
        observed_dry = 1 - statistics.count / record.size
        dry = observed_dry if variable.is_plain else None
        if other and compared:
            _cross_check(compared, other, statistics, observed_dry, periods)
    parameters = _parameters(fitted, variable, estimates)
    dry_share = variable.model.parameters.get("zero_probability", 0.0)
    if dry is not None:
        dry = fitted.result(_DRY_SHARE, dry, dry_share, NUMBER, RATIO)
    elif dry_share:
        dry = fitted.given(_DRY_SHARE, dry_share)
    if model.convention:
        fitted.say(model.convention, Role.NOTE)
    curve = Curve(variable, FAMILIES[model.name], parameters, dry, record)
    table = listed.table(periods.size)
    years = table.column(Text("Return period"), YEARS, periods, Role.DATUM)
    flows = curve.quantiles(table, years)
    if not curve.family.flow:
        listed.say(Text("This distribution has no inverse, so the columns to the right bisect for it."), Role.NOTE)
    sheet.recomputed.append(Text("The parameters and the quantiles.") if estimates else Text("The quantiles."))
    if record and tested and charted:
        observed = _positions(record, variable.positions, tested, curve)
        y = with_unit(variable.title, variable.quantity, sheet.units)
        lines = [Line(Text("Fitted"), years, flows), observed]
        charted.figure = Figure(
            Text("Frequency curve"), with_unit(Text("Return period"), YEARS, sheet.units), y, lines, True
        )
    elif record:
        listed.say(
            Text(
                "The fit also uses historical floods, censored values or a prior, so the plotting positions and the "
                "Kolmogorov-Smirnov test of a plain record are left out."
            ),
            Role.NOTE,
        )
    return curve


def _by_simpler_method(variable: Variable) -> Variable | None:
    """For a fit that formulas cannot repeat, one of the same family that they can."""
    name = variable.model.name
    if variable.fit is None or variable.sample is None or variable.estimator or name not in ESTIMATORS:
        return None
    try:
        simpler = fit(variable.sample, name, "moments" if name == "lp3" else "lmoments")
    except InputError:
        return None
    return replace(variable, model=simpler.distribution, fit=simpler)


def _cross_check(section: Section, variable: Variable, statistics: Statistics, dry: Term, periods: Floats) -> None:
    assert variable.fit and variable.estimator
    section.say(
        Text(
            "As a check on the given parameters, the distribution is also fitted here by {method}. This fit changes "
            "with the data, and Riada's values are for the same method. The study did not adopt it, and no later step "
            "uses it.",
            method=METHODS[variable.fit.method],
        )
    )
    parameters = _parameters(section, variable, variable.estimator(statistics, Working(section, section.sheet)))
    table = section.table(periods.size)
    years = table.column(Text("Return period"), YEARS, periods, Role.DATUM)
    Curve(variable, FAMILIES[variable.model.name], parameters, dry, None).quantiles(table, years)
    section.sheet.recomputed.append(Text("A fit by a simpler method, for comparison."))


def _origin(variable: Variable) -> Text:
    if variable.fit and variable.estimator:
        return Text(
            "The parameters are fitted by {method}, and change with the data.", method=METHODS[variable.fit.method]
        )
    if variable.fit:
        return Text(
            "Riada fitted the parameters by {method}, which formulas cannot repeat. They are given values and do not "
            "change with the data, but all later steps are computed from them.",
            method=METHODS[variable.fit.method],
        )
    if variable.is_derived:
        return Text("Riada derived the parameters from the whole region. They are given values.")
    return Text("The parameters are inputs of the study, and were not fitted to a record.")


def _parameters(section: Section, variable: Variable, estimates: Sequence[Term] | None) -> list[Term]:
    model, cells = flowing_part(variable.model), []
    is_given = estimates is None and (variable.fit is not None or variable.is_derived)
    if is_given:
        section.sheet.given.append(Text("The parameters, which do not change with the data."))
    if is_given and variable.sample is not None:
        section.sheet.limits.append(
            Text(
                "Where the table below lists the parameters of a distribution as given values, changing its record "
                "changes the statistics, but not the quantiles or the peak of the flood. To try another curve, change "
                "the parameters."
            )
        )
    tolerance = tolerance_of(variable.estimator)
    for index, (label, value) in enumerate(model.parameters.items()):
        has_unit = not (label in ("shape", "skew", "p") or isinstance(model, Logarithmic))
        title, quantity = _PARAMETERS[label], variable.quantity if has_unit else NUMBER
        if symbol := model.symbols.get(label):
            title = Text("{title}, {symbol}", title=title, symbol=symbol)
        if estimates is None:
            cells.append((section.given if is_given else section.datum)(title, value, quantity))
        else:
            # A location may lie near zero, so it is judged against the scale.
            least = tolerance.share * model.values[1] if label == "location" else tolerance.least
            cells.append(section.result(title, estimates[index], value, quantity, replace(tolerance, least=least)))
    return cells


def _positions(record: Record, formula: str, section: Section, curve: Curve) -> Line:
    """Adds them to the record's table, with the test. Gives the points of the chart."""
    table, size, rows = record.table, record.size, list(record.rows())
    section.say(
        Text(
            "D is the largest distance between the fitted probability and the steps of the record, in the last "
            "column of the data. The test is lenient where the distribution was fitted to the same record."
        )
    )
    title = Text("Constant a of the plotting position ({name})", name=formula.title())
    table.section.say(
        Text("The plotting position is F = (i − a)/(N + 1 − 2a), where i = 1 for the smallest value."), Role.NOTE
    )
    offset = table.section.datum(title, OFFSETS[formula])
    shares = (where(is_used, (size + 1 - rank - offset) / (size + 1 - 2 * offset)) for is_used, rank, _ in rows)
    positions = table.column(Text("Plotting position"), FINE, shares, Role.RESULT)
    table.compare(positions, np.sort(plotting_positions(record.values, formula))[::-1])
    fitted = table.column(Text("Fitted probability"), FINE, (where(used, curve.below(x)) for used, _, x in rows))
    distances = table.column(Text("Distance"), FINE)
    for (is_used, rank, value), below in zip(rows, fitted, strict=True):
        before = below if curve.dry is None else IF(value > 0, below, 0)  # F jumps at zero.
        distances.append(where(is_used, MAX((size + 1 - rank) / size - below, before - (size - rank) / size)))
    test = kolmogorov_smirnov(record.values, curve.variable.model)
    statistic = section.result(Text("Statistic, D"), MAX(distances.all), test.statistic, NUMBER, curve.tolerance)
    critical = section.given(
        Text("Exact critical value at 5 %, for N = {count}", count=record.values.size), test.critical
    )
    section.step(Text("Critical value less D; the fit is rejected if negative"), critical - statistic)
    section.sheet.recomputed.append(Text("The plotting positions and the Kolmogorov-Smirnov statistic."))
    section.sheet.given.append(Text("The critical value of the test."))
    table = table.aside
    # A chart cannot skip a dash, so spare rows repeat the last point.
    shown = [MIN(rank, size) for rank in record.ranks]
    years = table.column(Text("Return period"), YEARS, (1 / (1 - INDEX(positions.all, rank)) for rank in shown))
    flows = table.column(Text("Observed"), record.quantity, (INDEX(record.sorted.all, rank) for rank in shown))
    return Line(Text("Observed"), years, flows, is_points=True)
