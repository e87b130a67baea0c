"""What one page of an annex says does not contradict another, and each number says what it belongs to."""

import re

import numpy as np
import pytest

from addin.books.closed.book import ClosedBook
from addin.model.report import Facts
from addin.model.wording import Label, Locale, as_read
from addin.running.project import Project
from addin.studies.sections import worked_flood
from calc.floods.hydrograph import Hydrograph
from calc.messages import Text
from calc.reservoir.dam import Dam
from calc.reservoir.outlets import Weir
from calc.reservoir.routing import route_within_table
from calc.reservoir.storage import Reservoir, StorageCurve
from tests.support.workbooks import findings_of, own_workbook, riada, said

FLOODS = {
    "peaks": [620, 940, 410, 1380, 730, 540, 810, 1090, 660, 480, 870, 700],
    "volumes": [131, 236, 102, 270, 188, 96, 149, 291, 172, 118, 165, 140],
    "reservoir": [(100, 300), (105, 490), (110, 710), (120, 1240)],
    "shape": [("Time (h)", "Flow (m³/s)"), (0, 0), (12, 500), (48, 0)],
}
QUICK = {"bands": "no", "events": 10_000, "admissible_level": 107}


def sentences(items):
    return said(item for item in items if isinstance(item, Text))


def worked(dam, peak):
    routing = route_within_table(Hydrograph(np.array([0, 10, 30]), np.array([0, peak, 0])), dam, 102)
    text = sentences(worked_flood.routing_items(routing, dam))
    return text, [float(flow.replace(",", "")) for flow in re.findall(r"([\d.,]+)\sm³/s", text)]


def test_the_worked_outflows_add_up_with_that_of_the_reservoirs_table():
    curve = Reservoir(level=np.array([100, 102, 110]), storage=np.array([0, 4, 40]), outflow=np.array([0, 20, 20]))
    _, (weir, table, released) = worked(Dam(curve, [Weir(102, 30, 2.1)]), 800)
    assert table == 20
    assert weir + table == pytest.approx(released, abs=0.2)


def test_a_last_digit_that_differs_is_explained():
    dam = Dam(StorageCurve(np.array([100, 110]), np.array([0, 40])), [Weir(102, 30, 2.1)])
    floods = [worked(dam, peak) for peak in range(150, 250, 5)]
    differs = [capacity != released for _, (capacity, released) in floods]
    assert any(differs)
    assert ["last digit" in text for text, _ in floods] == differs


def test_the_printed_weir_is_long_enough_and_a_lone_shape_is_not_called_flow(tmp_path):
    settings = QUICK | {"study": "peak-volume"}
    findings = findings_of(own_workbook(tmp_path / "dam.xlsx", settings, weirs=[(100, 45, 2)], **FLOODS))
    printed = float(re.search(r"weir must be at least ([\d.]+)", said(findings.verdicts))[1])
    [exact] = next(table for table in findings.outputs if table.key == "safety")["required_length"]
    assert exact <= printed < exact + 0.1
    assert next(table for table in findings.results if isinstance(table, Facts))["required_length"] == [printed]
    assert "hydrograph “No. 1”" in sentences(findings.worked).replace("\xa0", " ")


@pytest.mark.parametrize("has_criteria", [True, False])
def test_the_record_gives_the_default_design_period_only_if_it_was_used(tmp_path, has_criteria):
    settings = QUICK | {"study": "dam-safety", "normal_level": 100, "crest_level": 112, "wave_freeboard": 1}
    if has_criteria:
        settings |= {"criteria": "spain-2021", "category": "C", "dam_type": "concrete"}
    project = Project(ClosedBook(own_workbook(tmp_path / "dam.xlsx", settings, weirs=[(100, 45, 2)], **FLOODS)))
    record = project.report(project.studies([])[0]).record
    assert ("design_return_period" not in [column.key for column in record.columns]) == has_criteria


def test_the_worked_flood_of_stage_frequency_says_which_curve_it_follows(tmp_path):
    riada("new", "stage-frequency", tmp_path / "dam.xlsx")
    findings = findings_of(tmp_path / "dam.xlsx")
    text = sentences(findings.worked)
    [balance] = [item for item in findings.worked if getattr(item, "columns", None)]
    assert text.startswith("This example uses the best estimate")
    assert f"level of {balance['level'][-1]:.2f}" in text


def test_the_regional_peak_names_its_site(tmp_path):
    riada("new", "regional", tmp_path / "region.xlsx")
    assert "for the site “G1”" in said(findings_of(tmp_path / "region.xlsx").verdicts[:1])


def test_the_runup_formula_is_named_as_its_authors_write_it():
    assert as_read(Label("taw"), Locale()) == "TAW"
