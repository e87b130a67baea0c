"""The audit of a table of design floods."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from calc.arrays import Floats
from calc.audit import comparisons, order
from calc.audit.comparisons import Band
from calc.audit.slips import PLAIN_DEPARTURE, Account, Slip, account_for
from calc.audit.table import Finding, FloodTable, unit_mix_up
from calc.frequency.distribution import Distribution
from calc.messages import InputError, Text, renaming
from calc.return_periods import exceedance_of
from calc.work import Progress, part, unwatched

MOST_ROWS = 500


@dataclass(frozen=True, eq=False)
class TableCheck:
    """``account`` is of the flows, by the table's rows; None if too few are above zero."""

    table: FloodTable
    findings: list[Finding]
    account: Account | None
    band: Band | None


def check_table(
    table: FloodTable,
    peaks: Floats | None = None,
    area: float | None = None,
    model: Distribution | None = None,
    *,
    replicates: int = 1000,
    seed: int = 1,
    progress: Progress = unwatched,
) -> TableCheck:
    """``peaks``, ``area`` and the stated ``model`` are in the table's ``units``."""
    _refuse_unusable(table)
    findings = list(order.period_findings(table))
    if unusable := order.never_rising(table):
        return TableCheck(table, [*findings, unusable], None, None)
    dry_years = peaks is not None and bool((peaks == 0).any())
    account = _account(table, "flow", dry_years)
    progress(0.5)
    if account:
        findings += _slip_findings(table, account, "flow") if account.match.reproduces else [_misfit(table, account)]
    for column in table.columns:
        findings += order.value_findings(table, column)
    if "volume" in table.columns:
        findings += order.odd_duration(table)
        # Volumes often come from hydrographs, not from a distribution, so only a clear slip counts.
        if volumes := _account(table, "volume", dry_years):
            slips = _slip_findings(table, volumes, "volume")
            findings += [slip for slip in slips if abs(slip.expected / slip.value - 1) > PLAIN_DEPARTURE]
    if "level" in table.columns:
        findings += order.stray_levels(table)

    named, band = {slip.row for slip in account.slips} if account else set(), None
    if model is not None:
        findings += comparisons.model_findings(table, model, named)
    if peaks is not None:
        families = [match.distribution.name for match in account.tried if match.reproduces] if account else []
        findings += comparisons.sign_against_record(table, peaks, families)
        with renaming(sample="peaks", method="peaks"):
            band = comparisons.record_band(table, peaks, families, replicates, seed, part(progress, 0.6, 1))
        findings += comparisons.band_findings(table, band, named)
    if area is not None:
        findings += comparisons.envelope_findings(table, area, named)
    return TableCheck(table, findings, account, band)


def _refuse_unusable(table: FloodTable) -> None:
    with renaming(return_period="flood_table"):
        exceedance_of(table.years)
    if not 2 <= table.years.size <= MOST_ROWS:
        raise InputError(
            "A table of design floods has from 2 to {most} rows; this has {count}.",
            most=MOST_ROWS,
            count=table.years.size,
        ).about("flood_table")
    for column, values in (("return_period", table.years), *table.columns.items()):
        for row in np.flatnonzero((np.abs(values) > 1e15) | ((values != 0) & (np.abs(values) < 1e-9))).tolist():
            raise InputError("No flood has a value such as {value}.", value=values[row]).about(
                "flood_table", row, column=column
            )
    if not (table.columns["flow"] > 0).any():
        raise InputError("No flow in the table is above zero.").about("flood_table")


def _account(table: FloodTable, column: str, dry_years: bool) -> Account | None:
    values = table.columns[column]
    rows = np.flatnonzero(values > 0)
    dry_years = dry_years or values[table.rising(column)[0]] == 0
    account = account_for(table.years[rows], values[rows], factor=table.factor(column), dry_years=dry_years)

    def in_table(slip: Slip) -> Slip:
        return replace(slip, row=int(rows[slip.row]))

    return account and replace(
        account, slips=list(map(in_table, account.slips)), rivals=list(map(in_table, account.rivals))
    )


def _slip_findings(table: FloodTable, account: Account, column: str) -> Iterator[Finding]:
    for slip in account.slips:
        value, expected = table.columns[column][slip.row], slip.expected / table.factor(column)
        cause = unit_mix_up(value / expected, 1.05) if column == "flow" and expected > 0 else None
        if cause:
            reason = Text("The other rows give {expected:.7g}: {cause}.", expected=expected, cause=cause)
        elif slip.is_mistyped:
            reason = Text(
                "It looks like a typing slip for {expected:.7g}, which fits the other rows.", expected=expected
            )
        else:
            reason = Text(
                "It departs from the other rows by more than their rounding explains; they give about {expected:.7g}.",
                expected=expected,
            )
        if account.rivals:
            years = [table.years[rival.row] for rival in account.rivals]
            reason = Text("{reason} Or else the fault is at T = {years}.", reason=reason, years=years)
        yield table.finding("units" if cause else "slip", slip.row, reason, column, expected)


def _misfit(table: FloodTable, account: Account) -> Finding:
    flows, rows = table.converted(), table.rising()
    rows = rows[flows[rows] > 0]
    jumps = flows[rows[1:]] / flows[rows[:-1]]
    for row, jump in zip(rows[1:], jumps, strict=True):
        if cause := unit_mix_up(jump / np.median(jumps), 1.6):
            return table.finding(
                "units", row, Text("From this row on the table changes in size: {cause}.", cause=cause)
            )
    expected = account.match.distribution.quantile(table.years)
    row = rows[np.argmax(np.abs(expected[rows] / flows[rows] - 1))]
    reason = Text(
        "No distribution reproduces the table, even within {percent} %. The nearest, {family}, is furthest off here, "
        "with {expected:.4g}.",
        percent=100 * account.allowance,
        family=account.match.distribution.title,
        expected=expected[row] / table.factor(),
    )
    return table.finding("distribution", row, reason, expected=expected[row] / table.factor())
