"""Tables as reports print them. Their flows are SciPy's quantiles, or published ones."""

import json

import numpy as np
import pytest
from scipy import stats

import udfs
from addin.model.grid import Given, Grid
from addin.studies.table_check import check_grid
from tests.support.reference import reference_path
from tests.support.workbooks import findings_of, own_workbook, riada, said

YEARS = np.array([2, 5, 10, 25, 50, 100.0])
FLOWS = stats.gumbel_r(1240, 610).isf(1 / YEARS).round()
SLIPPED = np.where(YEARS == 25, 3119, FLOWS)  # For 3191.
LOWER, UPPER = (FLOWS - 9 * FLOWS**0.5).round(), (FLOWS + 11 * FLOWS**0.5).round()


def line(*cells):
    return ";".join(cell if isinstance(cell, str) else "" if np.isnan(cell) else f"{cell:.10g}" for cell in cells)


def down(header, *columns, years=YEARS):
    return [header, *(line(*row) for row in zip(years, *columns, strict=True))]


def report_of(path, *options):
    run = riada("check", path, "--json", *options)
    report = json.loads(run.stdout)
    found = report["tables"].get("table_findings", [])
    assert run.exit_code == (1 if found else 0)
    return [(row["check"], row["return_period"], row["header"]) for row in found], report


@pytest.fixture
def check(tmp_path):
    def run(lines, *options):
        (tmp_path / "table.csv").write_text("\n".join(lines), encoding="utf-8")
        return report_of(tmp_path / "table.csv", *options)

    return run


def kinds(report):
    return {row["header"]: row["kind"].split()[0] for row in report["tables"]["table_columns"]}


@pytest.mark.parametrize(
    ("name", "findings", "distribution"),
    [
        ("several-fits", [("plateau", 10, "GEV")], "Gumbel"),
        ("across-t", [], "Gumbel"),
        ("across-q", [], "Log-normal"),
        ("tail-too-heavy", [("tail", 100, "Q (m3/s)")], "Generalised Pareto"),
        ("rational-method", [], None),
    ],
)
def test_the_printed_tables(name, findings, distribution):
    found, report = report_of(reference_path(f"printed_tables/{name}.csv"))
    assert found == findings
    assert report["tables"].get("table_model", {}).get("distribution") == distribution


@pytest.mark.parametrize(
    ("path", "columns"),
    [
        ("bulletin17c/presque_isle_peakfq71_quantiles.csv", ["design", "lower", "upper"]),
        ("bulletin17c/published_quantiles.csv", ["design", "design"]),
        ("../published/huerta_routed_floods.csv", ["design", "regulated"]),
    ],
)
def test_published_tables_are_clean_as_they_stand(path, columns):
    found, report = report_of(reference_path(path))
    assert (found, list(kinds(report).values())) == ([], columns)


@pytest.mark.parametrize("label", ["T={}", "Q{}", "Tr {}", "{} años", "{}-yr", "Q (T = {} años)", "1 in {}", "{}"])
def test_a_table_that_runs_across_names_its_own_cells(check, label):
    found, report = check([line("Río", *(label.format(int(t)) for t in YEARS)), line("Norte", *SLIPPED)])
    assert found == [("slip", 25, "Norte")]
    assert report["tables"]["table_findings"][0]["place"] == "line 2, column 5"


@pytest.mark.parametrize(
    "lines",
    [
        [line(*(f"{100 / t:g} % AEP" for t in YEARS)), line(*FLOWS)],
        [line("AEP (%)", *100 / YEARS), line("Flow", *FLOWS)],
        [line("Return period", *YEARS), line("AEP", *(f"{100 / t:g}%" for t in YEARS)), line("Flow", *FLOWS)],
        ["Método;Periodo de retorno (años)", line("", *YEARS), line("Gumbel", *FLOWS)],
        [line("Tr", *YEARS), line("P24 (mm)", *FLOWS / 20), line("C", *[0.4] * 6), line("Q", *FLOWS)],
        [line(f"Q{t:g}", flow) for t, flow in zip(YEARS, FLOWS, strict=True)],
        down("Statistic;Value", FLOWS, years=[f"{100 / t:g}-percent AEP flood" for t in YEARS]),
        [*down("Probabilidad de excedencia (%);Gasto", FLOWS, years=100 / YEARS), "AMP;15000"],
        down("T;Kt;Área;Q;Error estándar", (FLOWS - 1592) / 782, [1500] * 6, FLOWS, FLOWS / 10),
    ],
)
def test_layouts_of_one_curve(check, lines):
    found, report = check(lines)
    assert (found, len(kinds(report))) == ([], 1)
    rows = [(row["return_period"], row["flow"]) for row in report["tables"]["table_rows"]]
    assert rows == list(zip(YEARS, FLOWS, strict=True))


@pytest.mark.parametrize("header", ["Lower 95%;Upper 95%", "Límite inferior;Límite superior", "5%;95%", "LCL;UCL"])
def test_confidence_limits_must_enclose_their_estimate(check, header):
    found, report = check(down(f"T;Q;{header}", FLOWS, LOWER, UPPER))
    assert (found, list(kinds(report).values())) == ([], ["design", "lower", "upper"])
    crossing = (FLOWS * np.linspace(0.9, 1.01, 6)).round()
    assert check(down(f"T;Q;{header}", FLOWS, crossing, UPPER))[0] == [("limits", 100, header.split(";")[0])]


def test_swapped_limits_a_sinking_one_and_basins_that_are_none(check):
    assert [name for name, *_ in check(down("T;Q;Lower;Upper", FLOWS, UPPER, LOWER))[0]] == ["limits"] * 2
    assert check(down("T;Q;Lower", FLOWS, [-20, 900, 1300, 1500, 1480, 1350]))[0] == []
    assert set(kinds(check(down("T;Upper basin;Lower basin", FLOWS, 2 * FLOWS))[1]).values()) == {"design"}


def test_blanks_at_short_return_periods_are_no_fault_and_others_are_told(check):
    found, report = check(
        down("T;A;B;C", FLOWS, np.where(YEARS < 10, np.nan, FLOWS), np.where(YEARS == 10, np.nan, FLOWS))
    )
    assert (found, report["warnings"]) == ([], ["“C” has no flow at T = 10."])
    assert check(down("T;Q", ["-", *SLIPPED[1:]]))[0] == [("slip", 25, "Q")]


@pytest.mark.parametrize(
    ("flows", "start"),
    [
        (np.minimum(FLOWS, 3000), 25),
        ([694, 8607, 11_950, 11_990, 11_998, 12_001], 10),
        ([800, *[1500] * 3, 2900, 3300], 5),
    ],
)
def test_a_plateau_is_a_finding_unless_gates_may_hold_it(check, flows, start):
    assert check(down("T;Q", flows))[0] == [("plateau", start, "Q")]
    assert check(down("T;Outflow", flows))[0] == []


def test_rounding_makes_no_plateau(check):
    assert check(down("T;Q", stats.gumbel_r(1.1, 0.05).isf(1 / YEARS).round(1)))[0] == []


@pytest.mark.parametrize(
    ("shape", "findings", "is_warned"), [(1.2, ["tail"], False), (0.8, [], True), (0.4, [], False)]
)
def test_a_heavy_tail(check, shape, findings, is_warned):
    found, report = check(down("T;Q", stats.genextreme(-shape, 100, 60).isf(1 / YEARS).round(1)))
    assert [name for name, *_ in found] == findings
    assert ("so heavy a tail" in said(report["warnings"])) == is_warned


@pytest.mark.parametrize("rows", [4, 5, 6])
@pytest.mark.parametrize("factors", [(1, 1, 1, 1.1, 1.2, 1.25), (0.73, 0.77, 0.81, 0.86, 0.9, 0.95)])
def test_the_rational_method_has_no_slip_and_no_model_of_many_parameters(check, factors, rows):
    found, report = check(down("T;Q (L/s)", (FLOWS * factors / 7).round(2)[:rows], years=YEARS[:rows]))
    assert found == []
    assert len(report["tables"].get("table_model", {})) - 1 <= rows / 2
    assert "misprint for" not in said(report["warnings"])


def test_all_is_quoted_in_the_unit_of_the_table(check, tmp_path):
    record = stats.gumbel_r(1.24, 0.61).isf(np.arange(0.5, 40) / 40).round(3)
    (tmp_path / "peaks.csv").write_text("\n".join(["peak (m3/s)", *map(str, record)]))
    found, report = check(["Caudales (L/s)", *down("T;Q", FLOWS)], "--peaks", tmp_path / "peaks.csv")
    model, last = report["tables"]["table_model"], report["tables"]["table_rows"][-1]
    assert found == []
    assert [model["location"], model["scale"]] == pytest.approx([1240, 610], abs=1)
    assert [last["flow"], last["expected"], last["record_flow"]] == pytest.approx([FLOWS[-1]] * 3, rel=0.02)
    assert "for flows in L/s" in said(report["verdicts"])


def test_every_way_in_names_the_column(tmp_path):
    rows = [["Fit", *(f"Q{t:g}" for t in YEARS)], ["A", *FLOWS.tolist()], ["B", *SLIPPED.tolist()]]
    finding = "“B”, T = 25 years, flow 3119"
    assert finding in dict(udfs.FLOOD_CHECK(rows))["finding"]
    assert dict(udfs.FLOOD_CHECK(rows, column="A"))["findings"] == 0
    stated = "In “B”, the flow for T = 25 years is given as 3119 m³/s"
    assert f"{stated} (cells, row 3, column 5)" in said(check_grid(Grid(rows, Given("cells"))).verdicts)
    assert f"{stated} (flood_table!F5)" in said(
        findings_of(own_workbook(tmp_path / "a.xlsx", flood_table=rows)).verdicts
    )
