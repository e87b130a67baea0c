"""The outcome of a table's check, in sentences."""

import math
from collections.abc import Callable, Iterator, Sequence

from addin.model.wording import Label
from addin.studies.sections import items
from calc.audit import growth
from calc.audit.comparisons import with_other_sign
from calc.audit.slips import ARITHMETIC, Account
from calc.audit.table import Finding, FloodTable, Role
from calc.floods.transposition import highest_envelope
from calc.frequency.families.two_populations import TwoPopulations
from calc.frequency.families.zeros import flowing_part
from calc.frequency.fitting import METHODS
from calc.messages import Text, in_a_row
from calc.studies.table_check import TableCheck

_NOTABLE_BOUND = 0.02
_SAFE_EXTRAPOLATION = 2  # In record lengths.
ROLES = {
    Role.ESTIMATE: Text("design floods"),
    Role.LOWER: Text("lower confidence limit"),
    Role.UPPER: Text("upper confidence limit"),
    Role.OUTFLOW: Text("regulated outflow"),
}


def statement(table: FloodTable, finding: Finding, names_column: bool) -> Text:
    """A finding in brief, for a cell."""
    if finding.column == "return_period":
        return Text("T = {years} years. {reason}", years=finding.years, reason=finding.reason)
    stated = Text(
        "T = {years} years, {column} {value}. {reason}",
        years=finding.years,
        column=Label(finding.column),
        value=_amount(finding.value, ""),
        reason=finding.reason,
    )
    if not names_column:
        return stated
    return Text("“{header}”, {statement}", header=table.header_of(finding.column), statement=stated)


def verdict_on(table: FloodTable, finding: Finding, names_column: bool, unit: Text | str, place: Text | str) -> Text:
    """A finding in whole sentences, for a report."""
    reason = items.with_units(finding.reason, ["expected"], unit)
    values: dict[str, object] = {"years": finding.years, "place": place, "reason": reason}
    if finding.column == "return_period":
        return Text("The row for T = {years} years is in doubt ({place}). {reason}", **values)
    values |= {"column": Label(finding.column), "value": _amount(finding.value, unit)}
    if names_column:
        return Text(
            "In “{header}”, the {column} for T = {years} years is given as {value} ({place}). {reason}",
            header=table.header_of(finding.column),
            **values,
        )
    return Text("The {column} for T = {years} years is given as {value} ({place}). {reason}", **values)


def _amount(value: float, unit: Text | str) -> Text:
    return Text("{value:.10g} {unit}", value=value, unit=unit) if unit else Text("{value:.10g}", value=value)


def verdicts(checks: Sequence[TableCheck]) -> Iterator[Text]:
    return _by_column(checks, _verdicts)


def remarks(checks: Sequence[TableCheck], area: float | None) -> Iterator[Text]:
    """What a reviewer should know, though it is no fault of the table."""
    return _by_column(checks, lambda checked: _remarks(checked, area))


def _by_column(checks: Sequence[TableCheck], say: Callable[[TableCheck], Iterator[Text]]) -> Iterator[Text]:
    """Each sentence once, after the headers of the columns of which it is true."""
    headers: dict[Text, list[Text]] = {}
    for checked in checks:
        for sentence in say(checked):
            headers.setdefault(sentence, []).append(Text("“{header}”", header=checked.table.header))
    for sentence, named in headers.items():
        yield Text("{place}: {reason}", place=named, reason=sentence) if len(checks) > 1 else sentence


def _verdicts(checked: TableCheck) -> Iterator[Text]:
    table, account = checked.table, checked.account
    if table.role is Role.OUTFLOW:
        yield Text(
            "A regulated outflow follows no distribution, so it was checked only for its order and for obvious errors."
        )
    elif table.role is not Role.ESTIMATE:
        yield Text(
            "Confidence limits were checked for their order, for obvious errors, and for lying on the correct side of "
            "the estimate."
        )
    elif account and checked.model:
        yield from _distribution_verdicts(checked, account)
    elif account and account.is_rational and account.match.is_tested:
        yield Text(
            "The flows are consistent with the rational method, with a runoff coefficient that is increased by 10 % at "
            "25 years, 20 % at 50 years and 25 % at 100 years."
        )
    elif account and table.years.size > 4 and not checked.findings:
        yield Text(
            "No distribution could be identified, since none reproduces the table with clearly fewer parameters than "
            "the table has rows. The flows may come from a rainfall model or from regional equations."
        )
    if checked.band:
        fit = checked.band.fit
        values = {"family": fit.distribution.title, "method": METHODS[fit.method], "count": fit.size}
        flows = table.columns["flow"]
        if ((checked.band.lower <= flows) & (flows <= checked.band.upper)).all():
            yield Text(
                "Every flow of the table lies within the confidence interval of the {family} distribution, fitted to "
                "the {count} years of record by {method}.",
                **values,
            )
        else:
            yield Text(
                "Not every flow of the table lies within the confidence interval of the {family} distribution, fitted "
                "to the {count} years of record by {method}.",
                **values,
            )


def parameters_of(checked: TableCheck) -> Text | None:
    if not (model := checked.model):
        return None
    values = [Text("{name} {value:.4g}", name=Label(name), value=value) for name, value in model.parameters.items()]
    if unit := checked.table.printed_units.get("flow"):
        return Text("{parameters}, for flows in {unit}", parameters=values, unit=unit)
    return Text("{parameters}", parameters=values)


def _distribution_verdicts(checked: TableCheck, account: Account) -> Iterator[Text]:
    model = account.match.distribution
    values: dict[str, object] = {"family": model.title, "parameters": parameters_of(checked)}
    if account.allowance > ARITHMETIC:
        values["percent"] = 100 * account.allowance
        closest = (
            Text(
                "The {family} distribution ({parameters}) reproduces the other rows within {percent} %, but none does "
                "so to within their rounding.",
                **values,
            )
            if account.slips
            else Text(
                "The {family} distribution ({parameters}) reproduces the table within {percent} %, but none does so "
                "to within its rounding.",
                **values,
            )
        )
        yield in_a_row([closest, Text("The table may come from a rainfall model, a chart or a conversion of units.")])
        return
    yield (
        Text("The {family} distribution ({parameters}) reproduces the other rows to within their rounding.", **values)
        if account.slips
        else Text("The {family} distribution ({parameters}) reproduces the table to within its rounding.", **values)
    )
    alike = [m for m in account.tried if m.reproduces and m.size == account.match.size]
    if others := [match.distribution.title for match in alike if match.distribution.name != model.name]:
        yield Text(
            "These distributions reproduce the same rows with the same number of parameters: {families}.",
            families=others,
        )


def _remarks(checked: TableCheck, area: float | None) -> Iterator[Text]:
    table, account = checked.table, checked.account
    is_estimate, checks = table.role is Role.ESTIMATE, {finding.check for finding in checked.findings}
    if is_estimate and "plateau" not in checks and not checked.model and (not account or account.match.rows < 5):
        yield Text("The table has too few usable rows to identify its distribution or to detect an error reliably.")
    if account and is_estimate:
        yield from _account_remarks(checked, account)
        exponent, tail = growth.tail_exponent(table, {slip.row for slip in account.slips})
        if exponent > growth.HEAVY_TAIL and "tail" not in checks:
            yield Text("{growth} Few rivers have so heavy a tail.", growth=growth.tail_growth(table, tail))
    if checked.band:
        fit = checked.band.fit
        yield from checked.band.notes
        if (beyond := table.years[table.years > _SAFE_EXTRAPOLATION * fit.size]).size:
            yield Text(
                "The return periods from {years} years upwards are more than twice the length of the record, so their "
                "flows are extrapolations. The longest, {longest} years, is {times:.3g} times the length of the "
                "record.",
                years=beyond.min(),
                longest=beyond.max(),
                times=beyond.max() / fit.size,
            )
    if area is not None and math.isnan(highest_envelope(area, table.units)[1]):
        yield Text(
            "The catchment area is outside the range of the highest envelope, so the flows were not compared with it."
        )


def _account_remarks(checked: TableCheck, account: Account) -> Iterator[Text]:
    table, model = checked.table, flowing_part(account.match.distribution)
    if account.rivals and not account.slips:
        row, expected = account.rivals[0].row, account.rivals[0].expected
        values = {"value": table.columns["flow"][row], "years": table.years[row], "expected": expected}
        if checked.model and isinstance(model, TwoPopulations):
            yield Text(
                "The value of {value:.10g} at T = {years} years can be explained only by a two-population "
                "distribution. If the author used a single population, it is an error and should be about "
                "{expected:.7g}.",
                **values,
            )
        else:
            yield Text(
                "If the value of {value:.10g} at T = {years} years were about {expected:.7g}, a single distribution "
                "would reproduce every row. This may be a coincidence, but the row should be checked if the author "
                "fitted a distribution.",
                **values,
            )
    is_named = any(finding.check == "shape_sign" for finding in checked.findings)
    if checked.model and model.name == "gev" and model.values[-1] > _NOTABLE_BOUND and not is_named:
        reversed_sign = with_other_sign(model)
        yield Text(
            "The GEV that reproduces the table has an upper bound, which is unusual for floods. If its shape "
            "parameter was taken from a program with the opposite sign convention, the flow for T = {years} years "
            "should be {expected:.4g}.",
            years=table.years.max(),
            expected=float(reversed_sign.quantile(table.years.max())),
        )
