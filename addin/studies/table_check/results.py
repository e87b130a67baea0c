"""What the check of a table reports."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from addin.inputs.kinds.flood_tables import FIELDS, PrintedTable
from addin.inputs.tables.unit_names import dimension_of, split_header
from addin.model.outline import Chapter, Topic
from addin.model.quantities import BASIN_AREA, COUNT, NUMBER, PERCENT, STATISTIC, Quantity
from addin.model.report import Chart, Column, Findings, Item, Series, Table, under
from addin.model.wording import Label
from addin.studies.sections import items, references
from addin.studies.table_check import wording
from calc.arrays import Floats
from calc.audit.comparisons import CONFIDENCE
from calc.audit.slips import ARITHMETIC, Account
from calc.audit.table import Finding, FloodTable, Role
from calc.floods.transposition import ENVELOPES, envelope_floods
from calc.messages import Text
from calc.studies.table_check import TableCheck, main_check

OUTPUTS = items.Outputs(
    table_findings=Text("Findings"),
    table_rows=Text("Check of each row"),
    table_model=Text("Distribution closest to the table"),
    table_matches=Text("Agreement of each distribution with the table"),
    table_envelopes=Text("Comparison with the envelopes of recorded floods"),
    table_columns=Text("Columns checked"),
)
_TABLE = Topic(Chapter.DATA, 15, Text("The table under review"))
_METHOD = Topic(Chapter.FREQUENCY, 81, Text("Method of the check"))
_RESULTS = Topic(Chapter.FREQUENCY, 82, Text("Consistency of the table"))
_DETAILS = Topic(Chapter.FREQUENCY, 83, Text("Supporting comparisons"))

METHOD = (
    Text(
        "The check first seeks the distribution from which the table was computed. The rounding of the flows is "
        "inferred from their digits. A distribution is said to reproduce the table if, with suitable parameters, it "
        "gives every flow to within that rounding. If several do, the one with the fewest parameters is reported."
    ),
    Text(
        "If no distribution reproduces the table, each row is left out in turn. If a distribution then reproduces the "
        "remaining rows, the omitted row is reported as a probable error. That distribution gives the value that the "
        "row should have."
    ),
    Text(
        "A distribution is identified only if its number of parameters is less than two thirds of the number of rows, "
        "since otherwise the agreement could be a coincidence. A table need not follow any distribution, provided that "
        "its flows rise steadily. An anomaly is reported if the flows stop rising, or rise almost in proportion to "
        "the return period T."
    ),
)
_LOOSER = Text(
    "Where no distribution reproduces the rows to within their rounding, the search is repeated with tolerances of 1 % "
    "and 3 %."
)
BAND_METHOD = Text(
    "The table is also compared with the gauged record. The candidate distributions are fitted to the record, and the "
    "fit that comes closest to the table is selected. Its {percent} % confidence interval is obtained from records "
    "simulated with that fit (parametric bootstrap).",
    percent=100 * CONFIDENCE,
)
_PLOTTED = Text(
    "{exhibit} plots the flows of the table on Gumbel probability paper, where a large error appears as a break in the "
    "curve."
)
_AS_PRINTED = Quantity(digits=7, wide=True)
_CURVES_IN_A_CHART = 7


def section(checks: Sequence[TableCheck], printed: PrintedTable, peaks: Floats | None, area: float | None) -> Findings:
    """The outputs that describe one curve are those of the first estimate."""
    main, is_single = main_check(checks), len(checks) == 1
    found = [(checked.table, finding) for checked in checks for finding in checked.findings]
    places = [printed.cells.place(table.rows[f.row], table.headers.get(f.column, f.column)) for table, f in found]
    stated = [
        wording.verdict_on(table, finding, printed.has_choice, _unit(table, finding), place)
        for place, (table, finding) in zip(places, found, strict=True)
    ]
    findings = (
        [_findings_table(found, places, any(printed.cells.headers.values()), printed.has_choice)] if found else []
    )
    columns = _columns(checks)
    rows, chart = _rows(main), _chart(main, peaks)
    details: list[Table | Chart] = [*_checks(main, area)]
    outputs = [columns] if is_single else []
    if not _shown_account(main):  # The named columns stay, though a page has no use for their dashes.
        outputs.append(rows)
        rows = replace(rows, key=None, columns=[c for c in rows.columns if any(v is not None for v in c.values)])
    if is_single:
        results: list[Item] = [rows, *findings, chart]
    else:
        results = [*findings, columns, *_overviews(checks)]
        details = [rows, chart, *details] if main.band else [rows, *details]
        details = [_of_column(item, main) for item in details]
    is_loose = any(c.account and (not c.model or c.account.allowance > ARITHMETIC) for c in checks)
    advice = Text(
        "Each anomaly should be checked against the original calculation before the table is used for design."
    )
    return _purpose(has_record=bool(main.band), has_area=area is not None) + Findings(
        verdicts=[
            _headline(len(found)),
            *stated,
            *wording.verdicts(checks),
            *[items.recommendation(advice)] * bool(found),
        ],
        warnings=[*wording.remarks(checks, area)],
        data=[_as_printed(checks, printed.years)],
        method=under(_METHOD, [*METHOD, *[_LOOSER] * is_loose, *[BAND_METHOD] * bool(main.band)]),
        checks=under(_DETAILS, details),
        results=under(_RESULTS, results),
        outputs=outputs,
        references=[] if area is None else [references.FERNANDEZ_MORENO],
    )


def _purpose(*, has_record: bool, has_area: bool) -> Findings:
    aim = Text(
        "This annex reviews an existing table of design floods. It checks that the values are consistent with one "
        "another, looks for misprints and errors of units, and seeks the distribution from which the table was "
        "computed."
    )
    record = Text("The flows are compared with a frequency analysis of the gauged record.")
    area = Text("Their magnitude is checked against envelope curves of the largest recorded floods.")
    return items.purpose(aim, *[record] * has_record, *[area] * has_area)


def _headline(count: int) -> Text:
    if count > 1:
        return Text("The check found {count} anomalies in the table.", count=count)
    return Text("The check found 1 anomaly in the table.") if count else Text("The check found no errors in the table.")


def _quantity(table: FloodTable, column: str = "flow") -> Quantity:
    """In the table's own unit."""
    quantity = next(field.quantity for field in FIELDS if field.key == column)
    return replace(quantity, si=unit, us=None) if (unit := table.printed_units.get(column)) else quantity


def _unit(table: FloodTable, finding: Finding) -> Text | str:
    return _quantity(table, finding.column).unit(table.units) if finding.column in table.columns else ""


def _of_column(item: Table | Chart, checked: TableCheck) -> Table | Chart:
    return replace(item, title=Text("{title}: “{header}”", title=item.title, header=checked.table.header))


def _as_printed(checks: Sequence[TableCheck], years: Floats) -> Table:
    columns = [items.period_column(years)]
    for table in (checked.table for checked in checks):
        for field in (field for field in FIELDS if field.key in table.columns):
            values, quantity = np.full(years.size, np.nan), _quantity(table, field.key)
            values[table.rows] = table.columns[field.key]
            if len(checks) == 1:
                columns.append(Column(field.key, field.title, values, quantity))
            else:
                header = table.header_of(field.key)
                quantity = replace(quantity, si="", us=None) if dimension_of(split_header(header)[1]) else quantity
                columns.append(Column(f"{field.key}_{len(columns)}", header, values, quantity))
    return Table(
        None,
        _TABLE.title,
        columns,
        intro=Text("{exhibit} reproduces the table that was checked."),
        topic=_TABLE,
    )


def _findings_table(
    found: Sequence[tuple[FloodTable, Finding]], places: Sequence[Text | str], is_headed: bool, names_column: bool
) -> Table:
    findings = [finding for _, finding in found]
    headers = [table.header_of(f.column) if is_headed and f.column in table.columns else None for table, f in found]
    columns = [
        Column("place", Text("Place"), places),
        Column("check", Text("Check"), [Label(finding.check) for finding in findings]),
        items.period_column([finding.years for finding in findings]),
        Column("column", Text("Column"), [Label(finding.column) for finding in findings]),
        Column("value", Text("Value"), [finding.value for finding in findings], _AS_PRINTED),
        Column("expected", Text("Expected value"), [finding.expected for finding in findings], NUMBER),
        Column("header", Text("Header"), headers),
    ]
    _, _, period, _, value, expected, header = columns
    printed = [
        period,
        *[header] * names_column,
        value,
        expected,
        Column("unit", Text("Unit"), [_unit(table, finding) for table, finding in found]),
        Column("reason", Text("Explanation"), [finding.reason for finding in findings]),
    ]
    listed = OUTPUTS.table(
        "table_findings",
        columns,
        intro=Text(
            "{exhibit} lists the anomalies found, with the value that would be expected where one can be estimated."
        ),
    )
    return replace(listed, annex_form=replace(listed, columns=printed))


def _columns(checks: Sequence[TableCheck]) -> Table:
    tables = [checked.table for checked in checks]
    columns = [
        Column("header", Text("Header"), [table.header for table in tables]),
        Column("kind", Text("Read as"), [wording.ROLES[table.role] for table in tables]),
        Column("unit", Text("Unit"), [_quantity(table).unit(table.units) for table in tables]),
        Column("rows", Text("Rows"), [table.years.size for table in tables], COUNT),
        Column("findings", Text("Findings"), [len(checked.findings) for checked in checks], COUNT),
        Column("distribution", Text("Distribution"), [checked.model and checked.model.title for checked in checks]),
    ]
    return OUTPUTS.table(
        "table_columns",
        columns,
        intro=Text("{exhibit} shows how each column was interpreted, and the outcome of its check."),
    )


def _checks(checked: TableCheck, area: float | None) -> Iterator[Table]:
    if account := _shown_account(checked):
        yield from _distributions(checked.table, account)
    if band := checked.band:
        title = Text("Distribution fitted to the record")
        unit = _quantity(checked.table)
        intro = Text("{exhibit} gives the distribution that was fitted to the gauged record for comparison.")
        yield replace(items.distribution_facts(None, title, band.fit.distribution, band.fit, unit), intro=intro)
    if area is not None:
        yield _envelopes(checked, area)


def _shown_account(checked: TableCheck) -> Account | None:
    """That of the distribution which is named, or which a finding quotes as the nearest."""
    is_quoted = any(finding.check == "distribution" for finding in checked.findings)
    return checked.account if checked.model or is_quoted else None


def _rows(checked: TableCheck) -> Table:
    years, flows, flow = checked.table.years, checked.table.columns["flow"], _quantity(checked.table)
    account = _shown_account(checked)
    expected = account.match.distribution.quantile(years) if account else np.full(years.size, np.nan)
    departure = 100 * (flows / np.where(expected > 0, expected, np.nan) - 1)
    columns = [items.period_column(years), items.flow_column(flows, quantity=flow)]
    if checked.account:
        columns += [
            Column("expected", Text("From the closest distribution"), expected, flow),
            Column("departure", Text("Departure"), departure, PERCENT),
        ]
    if band := checked.band:
        columns += [
            Column("record_flow", Text("From the record"), band.fit.distribution.quantile(years), flow),
            Column("lower", Text("Lower limit"), band.lower, flow),
            Column("upper", Text("Upper limit"), band.upper, flow),
            Column(
                "record_lengths",
                Text("Return period as a multiple of the record length"),
                years / band.fit.size,
                Quantity(digits=2, wide=True),
            ),
        ]
    intro = (
        Text(
            "{exhibit} compares each flow under review with the flow given by the closest distribution, that is, the "
            "distribution that best reproduces those flows."
        )
        if account
        else Text("{exhibit} lists the flows that were checked.")
    )
    limits = Text(
        "The lower and upper limits are the {percent} % confidence limits of the fit to the gauged record.",
        percent=100 * CONFIDENCE,
    )
    return OUTPUTS.table("table_rows", columns, [limits] * bool(band), intro=intro)


def _chart(checked: TableCheck, peaks: Floats | None) -> Chart:
    table, rows, series = checked.table, checked.table.rising(), []
    years, flows = table.years[rows], table.columns["flow"][rows]
    if checked.band and peaks is not None:
        name = Text("{percent} % confidence interval of the record", percent=100 * CONFIDENCE)
        series += [
            Series(name, years, checked.band.lower[rows], "band", checked.band.upper[rows], colour=2),
            replace(items.observed_series(peaks / table.factor()), colour=2),
        ]
    if account := _shown_account(checked):
        model, span = account.match.distribution, np.geomspace(years[0], years[-1], 60)
        series.append(Series(model.title, span, model.quantile(span), colour=0))
    doubted = np.isin(rows, _doubted(checked))
    for name, chosen, colour in ((Text("Rows of the table"), ~doubted, 0), (Text("Rows with an anomaly"), doubted, 1)):
        if chosen.any():
            series.append(Series(name, years[chosen], flows[chosen], "points", colour=colour))
    axis = replace(items.FLOW_AXIS, quantity=_quantity(table))
    return Chart(Text("Frequency curve of the table"), items.PERIOD_AXIS, axis, series, intro=_PLOTTED)


def _doubted(checked: TableCheck) -> list[int]:
    return [finding.row for finding in checked.findings if finding.column == "flow"]


def _overviews(checks: Sequence[TableCheck]) -> Iterator[Chart]:
    """The columns that share a unit, a few to a chart."""
    for quantity in dict.fromkeys(_quantity(checked.table) for checked in checks):
        alike = [checked for checked in checks if _quantity(checked.table) == quantity]
        for start in range(0, len(alike), _CURVES_IN_A_CHART):
            series, doubted = [], []
            for checked in alike[start : start + _CURVES_IN_A_CHART]:
                table, rows = checked.table, checked.table.rising()
                style: Literal["dashed", "line"] = "dashed" if table.role in (Role.LOWER, Role.UPPER) else "line"
                series.append(Series(table.header, table.years[rows], table.columns["flow"][rows], style))
                doubted += [(table.years[row], table.columns["flow"][row]) for row in _doubted(checked)]
            if doubted:
                years, flows = np.transpose(doubted)
                series.append(Series(Text("Rows with an anomaly"), years, flows, "points"))
            axis = replace(items.FLOW_AXIS, quantity=quantity)
            yield Chart(
                Text("Frequency curves of the table's columns"), items.PERIOD_AXIS, axis, series, intro=_PLOTTED
            )


def _distributions(table: FloodTable, account: Account) -> list[Table]:
    model = account.match.distribution
    described = items.distribution_facts(None, OUTPUTS["table_model"], model, None, _quantity(table))
    with_units = [column for column in described.columns if column.key != "method"]
    facts = [Column(column.key, column.title, column.values) for column in with_units]
    tried = sorted(account.tried, key=lambda match: (not match.reproduces, match.reproduces * match.size, match.misfit))
    columns = [
        Column("distribution", Text("Distribution"), [match.distribution.title for match in tried]),
        Column("parameters", Text("Parameters"), [match.size for match in tried], COUNT),
        Column(
            "misfit",
            Text("Largest error, as a multiple of the tolerance"),
            [match.misfit for match in tried],
            STATISTIC,
        ),
        Column("reproduces", Text("Reproduces the table"), [match.reproduces for match in tried]),
    ]
    note = Text(
        "Probable errors are corrected or left out before this comparison. Distributions that mix two populations of "
        "floods are tried only if no simpler one reproduces the table."
    )
    notes = [model.convention] if model.convention else []
    if unit := table.printed_units.get("flow"):
        notes.append(Text("The parameters are for flows in {unit}.", unit=unit))
    intro = Text("{exhibit} gives the parameters of the distribution that comes closest to the table.")
    closest = OUTPUTS.facts("table_model", facts, notes, intro=intro)
    return [
        replace(closest, annex_form=replace(closest, columns=with_units)),
        OUTPUTS.table(
            "table_matches",
            columns,
            [note],
            intro=Text(
                "{exhibit} lists the distributions that were tried. A distribution reproduces the table if its largest "
                "error does not exceed the tolerance, which is the margin allowed for the rounding of the flows."
            ),
        ),
    ]


def _envelopes(checked: TableCheck, area: float) -> Table:
    floods = envelope_floods(area, checked.table.units)
    years, flows = checked.table.years, checked.table.converted()
    passing = [years[flows > flood].min() if (flows > flood).any() else None for flood in floods.values()]
    columns = [
        Column("envelope", Text("Envelope"), [ENVELOPES[region].title for region in floods]),
        items.flow_column(
            [flood / checked.table.factor() for flood in floods.values()], quantity=_quantity(checked.table)
        ),
        Column("return_period", Text("First return period that exceeds it"), passing, items.PERIOD_AXIS.quantity),
    ]
    return OUTPUTS.table(
        "table_envelopes",
        columns,
        intro=Text(
            "{exhibit} gives the flow of each envelope for the catchment area of {area:.5g} {unit}, and the first "
            "return period, if any, at which the table exceeds it. An envelope bounds the floods recorded in its own "
            "region, so a very rare flood may exceed it.",
            area=area,
            unit=BASIN_AREA.unit(checked.table.units),
        ),
    )
