"""The audit of a table of design floods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.arrays import Floats
from calc.audit import comparisons, growth, limits, order
from calc.audit.comparisons import Band
from calc.audit.slips import PLAIN_DEPARTURE, Account, Slip, account_for
from calc.audit.table import Finding, FloodTable, Role, unit_mix_up
from calc.frequency.distribution import Distribution
from calc.messages import InputError, Text, renaming
from calc.return_periods import exceedance_of
from calc.work import Progress, part, unwatched

MOST_ROWS = 500
_LIMIT_DEPARTURE = 0.1


@dataclass(frozen=True, eq=False)
class TableCheck:
    """``account`` is of the flows, by the table's rows; None if too few are above zero.

    It and the ``band`` are in the table's own unit.
    """

    table: FloodTable
    findings: list[Finding]
    account: Account | None
    band: Band | None

    @property
    def model(self) -> Distribution | None:
        """The distribution that can be said to give the table."""
        account = self.account
        is_named = account and account.has_model and account.match.reproduces and self.table.role is Role.ESTIMATE
        return account.match.distribution if account and is_named else None


def check_columns(
    tables: Sequence[FloodTable],
    peaks: Floats | None = None,
    area: float | None = None,
    model: Distribution | None = None,
    *,
    replicates: int = 1000,
    seed: int = 1,
    progress: Progress = unwatched,
) -> list[TableCheck]:
    """Every curve of one printed table. The record and the area test each estimate, and the model the nearest one."""
    estimates = [table for table in tables if table.role is Role.ESTIMATE] or tables
    modelled = model and min(estimates, key=lambda table: comparisons.distance(table, model, table.factor()))
    checks, seen = [], set()
    for index, table in enumerate(tables):
        known = (peaks, area, model if table is modelled else None) if table in estimates else ()
        share = part(progress, index / len(tables), (index + 1) / len(tables))
        checked = check_table(table, *known, replicates=replicates, seed=seed, progress=share)
        findings = [f for f in checked.findings if f.column != "return_period" or table.rows[f.row] not in seen]
        seen |= {table.rows[finding.row] for finding in findings if finding.column == "return_period"}
        checks.append(replace(checked, findings=findings))
    return [_with_limits(checked, checks) for checked in checks]


def main_check(checks: Sequence[TableCheck]) -> TableCheck:
    """That of the first estimate, for the results that describe one curve."""
    return next((checked for checked in checks if checked.table.role is Role.ESTIMATE), checks[0])


def _with_limits(checked: TableCheck, checks: Sequence[TableCheck]) -> TableCheck:
    """A slip that crosses a limit has its finding already."""
    if checked.table.role not in (Role.LOWER, Role.UPPER):
        return checked
    slipped = {c.table.rows[f.row] for c in checks for f in c.findings if f.check in ("slip", "units")}
    crossed = limits.limit_findings(checked.table, [other.table for other in checks])
    return replace(
        checked, findings=checked.findings + [f for f in crossed if checked.table.rows[f.row] not in slipped]
    )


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
    if table.role is not Role.OUTFLOW and (unusable := order.never_rising(table)):
        return TableCheck(table, [*findings, unusable], None, None)
    dry_years = peaks is not None and bool((peaks == 0).any())
    account, of_flows = _flow_findings(table, dry_years)
    findings += of_flows
    progress(0.5)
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
        peaks = peaks / table.factor()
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
            raise InputError("The value {value} is not plausible in a table of floods.", value=values[row]).about(
                "flood_table", table.rows[row], column=table.headers.get(column, column)
            )
    if not (table.columns["flow"] > 0).any():
        raise InputError("No flow in the table is above zero.").about("flood_table")


def _flow_findings(table: FloodTable, dry_years: bool) -> tuple[Account | None, list[Finding]]:
    """Gates may hold an outflow level. Two equal rows are a plateau only if nothing exact explains them."""
    flat = growth.plateau(table) if table.role in (Role.ESTIMATE, Role.UPPER) else []
    account = _account(table, "flow", dry_years, left_out=flat if len(flat) > 2 else [])
    if account and table.role is not Role.ESTIMATE:
        account = replace(account, slips=[slip for slip in account.slips if _is_clear(table, account, slip)])
    slipped = {slip.row for slip in account.slips} if account else set()
    findings = list(_slip_findings(table, account, "flow")) if account else []
    is_exact = bool(account and account.is_exact)
    if len(flat) > 2 or (flat and not is_exact):
        return None, [*(findings if is_exact else []), growth.plateau_finding(table, flat)]
    if account and not account.match.reproduces:
        findings += _misfit(table, account)
    exponent, tail = growth.tail_exponent(table, slipped)
    if table.role is Role.ESTIMATE and exponent > growth.IMPOSSIBLE_TAIL:
        findings.append(growth.tail_finding(table, tail))
    return account, findings


def _is_clear(table: FloodTable, account: Account, slip: Slip) -> bool:
    """Limits and outflows follow no distribution, so a slight departure from one is no fault."""
    departure = abs(slip.expected / table.columns["flow"][slip.row] - 1)
    if slip.is_mistyped or (account.is_exact and account.match.spare_rows > 2):
        return bool(departure > PLAIN_DEPARTURE)
    is_inner = table.years.min() < table.years[slip.row] < table.years.max()
    return bool(table.role is not Role.OUTFLOW and departure > (_LIMIT_DEPARTURE if is_inner else 5 * _LIMIT_DEPARTURE))


def _account(table: FloodTable, column: str, dry_years: bool, left_out: Sequence[int] = ()) -> Account | None:
    values = table.columns[column]
    rows = np.setdiff1d(np.flatnonzero(values > 0), left_out).astype(int)
    dry_years = dry_years or values[table.rising(column)[0]] == 0
    account = account_for(table.years[rows], values[rows], dry_years=dry_years)

    def in_table(slip: Slip) -> Slip:
        return replace(slip, row=int(rows[slip.row]))

    return account and replace(
        account, slips=list(map(in_table, account.slips)), rivals=list(map(in_table, account.rivals))
    )


def _slip_findings(table: FloodTable, account: Account, column: str) -> Iterator[Finding]:
    for slip in account.slips:
        value, expected = table.columns[column][slip.row], slip.expected
        cause = unit_mix_up(value / expected, 1.05) if column == "flow" and expected > 0 else None
        if cause:
            reason = Text(
                "The other rows give {expected:.7g} for this return period, so {cause}.", expected=expected, cause=cause
            )
        elif slip.is_mistyped:
            reason = Text(
                "This is probably a misprint for {expected:.7g}, which agrees with the other rows.", expected=expected
            )
        else:
            reason = Text(
                "This value departs from the curve of the other rows by more than rounding explains; that curve gives "
                "about {expected:.7g}.",
                expected=expected,
            )
        if account.rivals:
            years = [table.years[rival.row] for rival in account.rivals]
            reason = Text("{reason} Alternatively, the error may be at T = {years} years.", reason=reason, years=years)
        yield table.finding("units" if cause else "slip", slip.row, reason, column, expected)


def _misfit(table: FloodTable, account: Account) -> list[Finding]:
    """A steady curve that no distribution gives is no fault: a rainfall model's is such."""
    flows, rows = table.columns["flow"], table.rising()
    rows = rows[flows[rows] > 0]
    if growth.is_steady(table.years[rows], flows[rows]):
        return []
    jumps = flows[rows[1:]] / flows[rows[:-1]]
    for row, jump in zip(rows[1:], jumps, strict=True):
        if cause := unit_mix_up(jump / np.median(jumps), 1.6):
            reason = Text("The flows change abruptly in magnitude from this row on, so {cause}.", cause=cause)
            return [table.finding("units", row, reason)]
    if table.role is not Role.ESTIMATE:
        return []
    expected = account.match.distribution.quantile(table.years)
    row = rows[np.argmax(np.abs(expected[rows] / flows[rows] - 1))]
    reason = Text(
        "No distribution reproduces the table, even within {percent} %. The closest, {family}, departs most at this "
        "row, where it gives {expected:.4g}.",
        percent=100 * account.allowance,
        family=account.match.distribution.title,
        expected=expected[row],
    )
    return [table.finding("distribution", row, reason, expected=expected[row])]
