"""The sheet of the floods over a threshold, and of the annual quantiles that they give."""

from addin.model.quantities import FLOW, NUMBER, PROBABILITY, YEARS
from addin.model.wording import Locale
from addin.review.layout import RATIO, Role, Sheet
from addin.review.records import Record
from addin.review.terms import IF, LN, Term, term_of
from calc.arrays import Floats
from calc.messages import Text
from calc.studies.peaks_over_threshold import OverThreshold


def excess_sheet(sheet: Sheet, found: OverThreshold, periods: Floats, locale: Locale) -> None:
    model, inputs = found.model, found.inputs
    described = sheet.section(Text("Statistics of the record"))
    fitted = sheet.section(
        Text("Parameters"),
        Text(
            "The number of floods in a year follows a Poisson distribution, and their excess over the threshold a "
            "generalised Pareto distribution, which is exponential if its shape is zero."
        ),
    )
    listed, data = sheet.section(Text("Quantiles")), sheet.section(Text("Data"))
    dates = [locale.dated(str(date)) for date in found.floods.dates]
    record = Record(data, described, Text("Peak flow"), found.floods.flows, FLOW, dates, Text("Date"))
    statistics = record.statistics(described, sheet.section(Text("Terms of the L-moments")), of_logarithms=False)
    threshold = fitted.given(Text("Threshold, u"), model.threshold, FLOW)
    years = fitted.datum(Text("Years of record"), round(found.floods.flows.size / model.rate))
    rate = fitted.result(Text("Floods a year, λ"), record.size / years, model.rate)
    excess = fitted.step(Text("Mean excess"), statistics.mean - threshold, FLOW)
    sheet.recomputed.append(Text("The moments and L-moments of the record."))
    sheet.given.append(Text("The threshold, and the independent peaks that Riada took from the daily record."))
    shapes: dict[str, Term] = {
        "lmoments": excess / statistics.l_scale - 2,
        "moments": (excess**2 / statistics.deviation**2 - 1) / 2,
    }
    estimate = term_of(0) if inputs.distribution == "exponential" else shapes.get(inputs.method)
    if estimate is None:
        shape, scale = fitted.given(Text("Shape, k"), model.shape), fitted.given(Text("Scale, α"), model.scale, FLOW)
        sheet.given.append(Text("The parameters, which do not change with the data."))
        sheet.recomputed.append(Text("The quantiles."))
    else:
        shape = fitted.result(Text("Shape, k"), estimate, model.shape, NUMBER, RATIO)
        scale = fitted.result(Text("Scale, α"), (1 + shape) * excess, model.scale, FLOW)
        sheet.recomputed.append(Text("The parameters and the quantiles."))
    table = listed.table(periods.size)
    wanted = table.column(Text("Return period"), YEARS, periods, Role.DATUM)
    shares = table.column(Text("Share of the floods above it"), PROBABILITY, (-LN(1 - 1 / t) / rate for t in wanted))
    flows = (threshold + scale * IF(shape.equals(0), -LN(share), (1 - share**shape) / shape) for share in shares)
    table.compare(table.column(Text("Peak flow"), FLOW, flows, Role.RESULT), model.annual.quantile(periods))
