"""The other fits beside the adopted one: the ranked table, the best curves and the L-moment diagram."""

from collections.abc import Iterator

import numpy as np

from addin.model.outline import Chapter, Topic
from addin.model.quantities import COUNT, STATISTIC, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Findings, Item, Series, Table
from addin.model.wording import Label
from addin.studies.frequency.results import observed_series
from addin.studies.sections import fit_items, items
from calc.arrays import Floats
from calc.frequency.comparison import TEST_REPLICATES, Candidate, kurtosis_curves, model_lmoments
from calc.frequency.families.gev import Gumbel
from calc.frequency.fitted import Fit
from calc.frequency.fitting import METHODS
from calc.frequency.lmoments import sample_lmoments
from calc.frequency.screening import SIGNIFICANCE
from calc.messages import Text
from calc.return_periods import smooth_periods
from calc.studies.frequency import FrequencyInputs, FrequencyResult

OUTPUTS = items.Outputs(fit_comparison=Text("All fits, ranked by standard error"))
BEST_FITS = Text("Best fit of each distribution")
_TOPIC = Topic(Chapter.FREQUENCY, 47, Text("Goodness of fit and other distributions"))
_CURVES_DRAWN = 5


def section(
    study: FrequencyInputs, result: FrequencyResult, years: float, flow: Quantity, unit: Text | str
) -> Findings:
    fits = [row.fit for row in result.comparison if row.fit]
    leaders = _leaders(result.comparison)
    every = _table(result.comparison, study, years, flow, unit)
    return Findings(
        verdicts=[*_verdicts(result.fit, fits, leaders, years, unit)],
        warnings=[]
        if leaders
        else [
            Text(
                "Every distribution compared is rejected by a goodness-of-fit test or has an implausible tail. The "
                "record may mix floods of different origins."
            )
        ],
        checks=[
            *_best_and_rest(every),
            _curves(study, leaders or fits[:1], flow),
            _diagram(study.peaks[study.peaks > 0]),
        ],
        method=[*_method(result.assessment)],
        outputs=[every],
    ).about(_TOPIC)


def _method(adopted: Candidate) -> Iterator[Item]:
    yield Text(
        "The goodness of fit is checked with the Kolmogorov-Smirnov and Anderson-Darling tests. The standard tables "
        "of these tests are too lenient when the parameters come from the same record. The p-values are therefore "
        "obtained by simulating {count} samples from each fitted distribution, and repeating the fit and the tests on "
        "each sample.",
        count=TEST_REPLICATES,
    )
    p_values = {"ks": adopted.ks_p_value, "ad": adopted.ad_p_value}
    if all(p_value >= SIGNIFICANCE for p_value in p_values.values()):
        yield Text(
            "Neither test rejects the adopted distribution at the 5 % level: their p-values are {ks:.3f} and {ad:.3f} "
            "respectively.",
            **p_values,
        )
    elif any(p_value < SIGNIFICANCE for p_value in p_values.values()):
        yield Text("At least one of the two tests rejects the adopted distribution at the 5 % level.")
    yield Text(
        "For comparison, other distributions are fitted by several methods and ranked by their standard error SE, with "
        "any fit whose tail is implausible placed last. SE is computed from the differences between the n observed "
        "peaks and the fitted ones, where m is the number of parameters:"
    )
    yield Equation(r"SE = \sqrt{\frac{\sum \left(Q_{i} - \hat{Q}_{i}\right)^{2}}{n - m}}")


def _verdicts(adopted: Fit, fits: list[Fit], leaders: list[Fit], years: float, unit: Text | str) -> Iterator[Text]:
    if adopted in fits:
        yield Text(
            "By standard error, the adopted fit ranks {rank} of the {count} fits compared. The smallest error is that "
            "of {best}.",
            rank=fits.index(adopted) + 1,
            count=len(fits),
            best=_name(fits[0]),
        )
    if flows := [float(fit.distribution.quantile(years)) for fit in leaders]:
        yield Text(
            "For comparison, the distributions with the smallest standard errors, among those that pass the "
            "goodness-of-fit tests, give {years}-year values from {least:.4g} to {most}.",
            years=years,
            least=min(flows),
            most=items.amount(max(flows), unit),
        )


def _leaders(rows: list[Candidate]) -> list[Fit]:
    """The best fit of each of the first families, among the sound ones that no test rejects."""
    best: dict[str, Fit] = {}
    for row in rows:
        if row.fit and not row.is_degenerate and row.ks_p_value >= SIGNIFICANCE and row.ad_p_value >= SIGNIFICANCE:
            best.setdefault(row.distribution, row.fit)
    return list(best.values())[:_CURVES_DRAWN]


def _name(fit: Fit) -> Text:
    return Text("{family} by {method}", family=fit.distribution.title, method=METHODS[fit.method])


def _table(rows: list[Candidate], study: FrequencyInputs, years: float, flow: Quantity, unit: Text | str) -> Table:
    """Remarks are numbered and stand under the table. Those that differ only in their figures share a number."""
    kinds: dict[str, dict[Text, int]] = {}
    marks = []
    for rank, row in enumerate(rows, 1):
        keys = [note.template if row.fit else str(note) for note in row.notes]
        for key, note in zip(keys, row.notes, strict=True):
            kinds.setdefault(key, {}).setdefault(
                items.with_units(_without_remedy(note), fit_items.FLOW_GAPS, unit), rank
            )
        marks.append(" ".join(f"[{list(kinds).index(key) + 1}]" for key in keys))
    remarks = [
        Text(
            "{remark} The numbers in this note refer to the fit ranked {rank}; other fits that carry the note have "
            "different ones.",
            rank=rank,
            remark=remark,
        )
        if len(kind) > 1
        else remark
        for kind in kinds.values()
        for remark, rank in list(kind.items())[:1]
    ]
    floods = [row.fit.distribution.quantile(years) if row.fit else None for row in rows]
    tenths = Quantity(decimals=1)
    columns = [
        Column("rank", Text("Rank"), [rank if row.fit else None for rank, row in enumerate(rows, 1)], COUNT),
        Column("distribution", Text("Distribution"), [Label(row.distribution) for row in rows]),
        Column("method", Text("Fitting method"), [Label(row.method) for row in rows]),
        Column("flow", Text("{years}-year value", years=years), floods, flow),
        *(
            Column(key, title, [getattr(row, key) for row in rows], quantity)
            for key, title, quantity in (
                ("standard_error", Text("Standard error"), flow),
                ("mean_absolute_error", Text("Mean absolute error"), flow),
                ("ks", Text("KS D"), STATISTIC),
                ("ks_p_value", Text("KS p-value"), STATISTIC),
                ("ad", Text("AD A²"), STATISTIC),
                ("ad_p_value", Text("AD p-value"), STATISTIC),
                ("aic", Text("AIC"), tenths),
            )
        ),
        Column("note", Text("Notes"), marks),
    ]
    notes = [
        Text(
            "KS is the Kolmogorov-Smirnov test and AD the Anderson-Darling test; a p-value below 0.05 rejects the "
            "fit. To compute the standard error, each observed peak is compared with the fitted flow of the same "
            "probability, using the {name} plotting position.",
            name=study.error_positions.title(),
        ),
        *(Text("[{number}] {remark}", number=number, remark=remark) for number, remark in enumerate(remarks, 1)),
        Text("AIC is Akaike's information criterion, for which a lower value is better."),
    ]
    return OUTPUTS.table("fit_comparison", columns, notes)


def _without_remedy(note: Text) -> Text:
    """A fit that is only compared needs none."""
    return (
        note.holding(note.values | {"remedy": Text("It is shown only for comparison.")})
        if "remedy" in note.values
        else note
    )


def _best_and_rest(every: Table) -> list[Table]:
    """What pages show: the best fit of each family, and the others as a listing."""
    families = list(map(str, every["distribution"]))
    best = [row for row, family in enumerate(families) if families.index(family) == row]
    rest = [row for row in range(every.length) if row not in best]
    intro = Text(
        "{exhibit} gives the best fit of each distribution, with its rank among all the fits compared and its flow for "
        "the design return period."
    )

    def part(title: Text, rows: list[int], *, in_annex: bool) -> Table:
        columns = [
            Column(column.key, column.title, [column.values[row] for row in rows], column.quantity)
            for column in every.columns
            if column.key not in ("mean_absolute_error", "ks", "ad", "aic")
        ]
        marks = " ".join(str(every["note"][row]) for row in rows)
        remarks = [note for number, note in enumerate(every.notes[1:-1], 1) if f"[{number}]" in marks]
        return Table(None, title, columns, [every.notes[0], *remarks], in_annex, intro=intro if in_annex else None)

    return [part(BEST_FITS, best, in_annex=True), part(Text("Other fits"), rest, in_annex=False)]


def _curves(study: FrequencyInputs, leaders: list[Fit], flow: Quantity) -> Chart:
    years = smooth_periods(max(study.return_periods.max(), 2 * study.peaks.size))
    series = [*(Series(_name(fit), years, fit.distribution.quantile(years)) for fit in leaders), observed_series(study)]
    intro = Text(
        "{exhibit} plots the best of these fits against the observations. The spread between the curves at long return "
        "periods shows the uncertainty that is due to the choice of distribution."
    )
    return Chart(
        Text("Comparison of the best-fitting distributions"),
        items.PERIOD_AXIS,
        Axis(Text("Peak flow"), flow),
        series,
        intro=intro,
    )


def _diagram(peaks: Floats) -> Chart:
    skewness, kurtosis = sample_lmoments(peaks)[2:]
    span = np.linspace(np.clip(skewness - 0.1, -0.7, 0), np.clip(skewness + 0.1, 0.5, 0.8), 26)
    gumbel = model_lmoments(Gumbel(0, 1))
    series = [
        *(Series(family.title, span, curve) for family, curve in kurtosis_curves(span).items()),
        Series(Text("The record"), [skewness], [kurtosis], "points"),
        Series(Gumbel.title, gumbel[2], gumbel[3], "points"),
    ]
    axes = Axis(Text("L-skewness"), STATISTIC), Axis(Text("L-kurtosis"), STATISTIC)
    intro = Text(
        "{exhibit} places the record on the L-moment ratio diagram. The distributions whose curves lie nearest to the "
        "record's point are those that suit it best."
    )
    return Chart(Text("L-moment ratio diagram"), *axes, series, intro=intro)
