"""Confidence limits against the estimate that they should enclose."""

from collections.abc import Iterator, Sequence

import numpy as np

from calc.audit.table import Finding, FloodTable, Role, rounding_steps
from calc.messages import Text


def limit_findings(limit: FloodTable, tables: Sequence[FloodTable]) -> Iterator[Finding]:
    """With a limit for each estimate they pair in order. Otherwise it is that of the estimate which it suits best."""
    beside = [table for table in tables if set(table.rows) & set(limit.rows)]
    estimates = [table for table in beside if table.role is Role.ESTIMATE]
    alike = [table for table in beside if table.role is limit.role]
    if len(alike) == len(estimates):
        estimates = [estimates[alike.index(limit)]]
    if not estimates:
        return
    estimate = min(estimates, key=lambda table: len(_crossings(limit, table)))
    crossings = _crossings(limit, estimate)
    is_throughout = len(crossings) == len(set(limit.rows) & set(estimate.rows)) > 1
    for row, flow in crossings[:1] if is_throughout else crossings:
        if limit.role is Role.LOWER:
            reason = Text(
                "This lower limit is above the value of {flow:.7g} in “{header}”.", flow=flow, header=estimate.header
            )
        else:
            reason = Text(
                "This upper limit is below the value of {flow:.7g} in “{header}”.", flow=flow, header=estimate.header
            )
        if is_throughout:
            reason = Text("{reason} The same happens in every row, so the columns may be swapped.", reason=reason)
        yield limit.finding("limits", row, reason)


def _crossings(limit: FloodTable, estimate: FloodTable) -> list[tuple[int, float]]:
    """The limit's rows that lie on the wrong side by more than their rounding, each with the estimate in its unit."""
    by_row = dict(zip(estimate.rows, estimate.converted() / limit.factor(), strict=True))
    flows, side = limit.columns["flow"], 1 if limit.role is Role.LOWER else -1
    slack = np.zeros(flows.size)
    slack[flows != 0] = rounding_steps(flows[flows != 0], flows[flows != 0]) / 2
    return [
        (row, float(by_row[source]))
        for row, source in enumerate(limit.rows)
        if source in by_row and side * (flows[row] - by_row[source]) > slack[row]
    ]
