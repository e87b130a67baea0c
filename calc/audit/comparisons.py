"""A table against what else is known: the model that it claims, the record, and the envelope curves."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from calc.arrays import Floats, floats
from calc.audit.table import Finding, FloodTable, rounding_steps, unit_mix_up
from calc.floods.transposition import highest_envelope
from calc.frequency.bootstrap import plausible_models
from calc.frequency.distribution import Distribution
from calc.frequency.families.shaped import Shaped
from calc.frequency.families.zeros import WithZeros, flowing_part
from calc.frequency.fitted import Fit
from calc.frequency.fitting import FAMILIES, fit
from calc.messages import InputError, Text
from calc.work import Progress

CONFIDENCE = 0.95
_PRINTED_PARAMETERS = 0.02  # What the rounding of a report's parameters may do to a quantile.


@dataclass(frozen=True, eq=False)
class Band:
    fit: Fit
    lower: Floats
    upper: Floats
    notes: Sequence[Text]


def record_band(
    table: FloodTable, peaks: Floats, families: Sequence[str], replicates: int, seed: int, progress: Progress
) -> Band:
    """Around the fit nearest to the table, among ``families`` and their methods: the choice of one is no error.

    ``peaks`` are in the table's own unit, and so is the band.
    """
    fits = [fitted for family in families for fitted in _fits(peaks, family)]
    for nearest in sorted(fits, key=lambda fitted: distance(table, fitted.distribution)):
        with suppress(InputError):
            return _band(table, nearest, replicates, seed, progress)
    return _band(table, fit(peaks), replicates, seed, progress)


def _fits(peaks: Floats, family: str) -> Iterator[Fit]:
    for method in FAMILIES[family].estimators():
        with suppress(InputError):
            yield fit(peaks, family, method)


def _band(table: FloodTable, fitted: Fit, replicates: int, seed: int, progress: Progress) -> Band:
    models = plausible_models(fitted, replicates, seed, progress)
    return Band(fitted, *models.limits(table.years, CONFIDENCE), [*fitted.notes, *models.notes])


def band_findings(table: FloodTable, band: Band, named: set[int]) -> Iterator[Finding]:
    """Rows in ``named`` have their finding already."""
    if mix_up := _wrong_unit(table, band.fit.distribution, Text("the record")):
        yield mix_up
        return
    flows, slack = table.columns["flow"], _half_steps(table)
    lower, upper = band.lower, band.upper
    expected = band.fit.distribution.quantile(table.years)
    for row in np.flatnonzero((flows + slack < lower) | (flows - slack > upper)).tolist():
        if row not in named:
            reason = Text(
                "This value lies outside the {percent} % confidence interval of the record, which runs from "
                "{lower:.4g} to {upper:.4g}.",
                percent=100 * CONFIDENCE,
                lower=lower[row],
                upper=upper[row],
            )
            yield table.finding("band", row, reason, expected=expected[row])


def sign_against_record(table: FloodTable, peaks: Floats, families: Sequence[str]) -> Iterator[Finding]:
    """``families`` are those that reproduce the table."""
    for family in (name for name in families if _signed_parameter(FAMILIES[name])):
        fits = [fitted.distribution for fitted in _fits(peaks, family)]
        nearest = min((distance(table, model) for model in fits), default=0)
        for model in sorted(fits, key=lambda model: distance(table, with_other_sign(model)))[:1]:
            if distance(table, with_other_sign(model)) < min(0.02, nearest / 5) and nearest > 0.02:
                yield _sign_finding(table, model, Text("the fit to the record"))
                return


def model_findings(table: FloodTable, model: Distribution, named: set[int]) -> Iterator[Finding]:
    """Against the distribution and parameters that the table's author states, which are in the study's units."""

    def departing(candidate: Distribution) -> list[int]:
        flows = table.columns["flow"]
        errors = np.abs(candidate.quantile(table.years) / table.factor() - flows)
        out = ~(errors <= _half_steps(table) + _PRINTED_PARAMETERS * np.abs(flows))
        return [row for row in np.flatnonzero(out).tolist() if row not in named]

    if not (rows := departing(model)):
        return
    if not departing(with_other_sign(model)):
        yield _sign_finding(table, model, Text("the stated model"), table.factor())
    elif mix_up := _wrong_unit(table, model, Text("the stated model"), table.factor()):
        yield mix_up
    else:
        for row in rows:
            expected = float(model.quantile(table.years[row])) / table.factor()
            reason = Text("The stated model gives {expected:.4g}.", expected=expected)
            yield table.finding("model", row, reason, expected=expected)


def envelope_findings(table: FloodTable, area: float, named: set[int]) -> Iterator[Finding]:
    """One finding, at the shortest return period that passes the highest envelope."""
    region, highest = highest_envelope(area, table.units)
    flows = table.converted()
    if above := [row for row in table.rising() if row not in named and flows[row] > highest]:
        reason = Text(
            "From this row on, the flows exceed the highest envelope of recorded floods ({envelope}), which gives "
            "{flow:.4g}. Check the units of the flows and of the area.",
            envelope=region,
            flow=highest / table.factor(),
        )
        yield table.finding("envelope", above[0], reason)


def _half_steps(table: FloodTable) -> Floats:
    flows = table.columns["flow"]
    return rounding_steps(np.where(flows == 0, np.abs(flows).max(), flows), flows[flows != 0]) / 2 * (flows != 0)


def _ratios(table: FloodTable, model: Distribution, factor: float) -> Floats:
    """``factor`` turns the table's flows into the model's unit."""
    flows, expected = table.columns["flow"] * factor, model.quantile(table.years)
    both = (flows > 0) & (expected > 0) & np.isfinite(expected)
    return flows[both] / expected[both] if both.any() else floats([1])


def distance(table: FloodTable, model: Distribution, factor: float = 1) -> float:
    """The upper quartile of the relative errors, which one slip does not sway."""
    return float(np.quantile(np.abs(np.log(_ratios(table, model, factor))), 0.75))


def _wrong_unit(table: FloodTable, model: Distribution, source: Text, factor: float = 1) -> Finding | None:
    ratio = float(np.median(_ratios(table, model, factor)))
    if not (cause := unit_mix_up(ratio, 2)):
        return None
    row = table.rising()[-1]
    reason = Text(
        "All the flows are about {ratio:.3g} times those that {source} gives, so {cause}.",
        ratio=ratio,
        source=source,
        cause=cause,
    )
    return table.finding("units", row, reason, expected=float(model.quantile(table.years[row])) / factor)


def _signed_parameter(family: type[Distribution]) -> str | None:
    return "shape" if issubclass(family, Shaped) else "skew" if "skew" in family.labels() else None


def with_other_sign(model: Distribution) -> Distribution:
    if isinstance(model, WithZeros):
        return replace(model, flowing=with_other_sign(model.flowing))
    return model.of(*model.values[:-1], -model.values[-1]) if _signed_parameter(type(model)) else model


def _sign_finding(table: FloodTable, model: Distribution, source: Text, factor: float = 1) -> Finding:
    row = table.rising()[-1]
    expected = float(model.quantile(table.years[row])) / factor
    reason = Text(
        "The table matches {source} ({family}) only if the sign of the shape parameter, {shape:.3g}, is reversed; "
        "programs differ in this sign convention. With the correct sign, the flow would be {expected:.4g}.",
        source=source,
        family=model.title,
        shape=flowing_part(model).values[-1],
        expected=expected,
    )
    return table.finding("shape_sign", row, reason, expected=expected)
