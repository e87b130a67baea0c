"""A verdict on given floods alone."""

import pytest

from addin.books.closed import ClosedBook
from addin.running.project import Project
from tests.support.reference import reference_path
from tests.support.workbooks import findings_of, own_workbook, riada, said

# With no outlet, the 36 hm³ of this flood raise the level by 3.6 m.
POND = [("level", "storage", "outflow"), (0, 0, 0), (20, 200, 0)]
RECORD = {
    "peaks": [110, 95, 140, 88, 123, 101, 160, 92, 131, 106, 99, 118],
    "volumes": [11, 9, 15, 9, 12, 11, 15, 8, 14, 10, 10, 11],
    "shape": ["triangular"],
}


def book(tmp_path, name="PMF", header="PMF", limit=4, **more):
    floods, criteria = (
        [("time", header), (0, 0), (10, 1000), (20, 0)],
        [("check", "flood", "limit"), ("A", name, limit)],
    )
    settings = {"normal_level": 0}
    return own_workbook(tmp_path / "a.xlsx", settings, reservoir=POND, check_floods=floods, criteria=criteria, **more)


@pytest.mark.parametrize(
    ("name", "header"),
    [("PMF", "PMF (m³/s)"), ("pmf (m3/s)", "PMF"), ("PMF (cms)", "PMF [m3/s]"), ("T=100", "T = 100 (m3/s)")],
)
def test_a_name_matches_with_or_without_its_unit(tmp_path, name, header):
    summary = findings_of(book(tmp_path, name, header)).tables["verdict_summary"]
    assert (summary["result"], summary["level"]) == (["pass"], [pytest.approx(3.6)])


def test_a_remark_is_no_unit(tmp_path):
    assert findings_of(book(tmp_path, "PMF (winter)", "PMF (summer)")).tables["verdict"]["result"] == ["not checked"]


@pytest.mark.parametrize("limit", [4, 3])
def test_a_linked_record_changes_nothing_but_a_note(tmp_path, limit):
    reports = []
    for more in ({}, RECORD):
        project = Project(ClosedBook(book(tmp_path, limit=limit, **more)))
        reports.append(project.report(*project.studies()))
    alone, linked = (report.as_json() for report in reports)
    assert (alone["verdicts"], alone["tables"]) == (linked["verdicts"], linked["tables"])
    assert [str(getattr(item, "title", item)) for item in reports[0].findings.items] == [
        str(getattr(item, "title", item)) for item in reports[1].findings.items
    ]
    assert "rests on the given floods" in said(linked["verdicts"])
    assert "inputs were not used: peaks" in said(linked["warnings"])
    assert linked["tables"]["verdict_summary"]["method"] == "given-floods"
    assert not {"design_return_period", "bands", "distribution"} & linked["record"].keys()


def test_with_no_criteria_each_flood_is_held_to_the_admissible_level(tmp_path):
    floods = [("time", "Small", "Large"), (0, 0, 0), (10, 500, 1000), (20, 0, 0)]
    settings = {"study": "dam-safety", "normal_level": 0, "admissible_level": 2}
    verdict = findings_of(own_workbook(tmp_path / "a.xlsx", settings, reservoir=POND, check_floods=floods)).tables[
        "verdict"
    ]
    assert (verdict["result"], verdict["margin"]) == (["pass", "fail"], pytest.approx([0.2, -1.6]))


def test_folsom_needs_no_record_and_agrees_with_routing(tmp_path):
    settings = {"units": "US", "normal_level": 466, "start_level": 428, "admissible_level": 477.5, "crest_level": 480.5}
    path, names = own_workbook(tmp_path / "a.xlsx", settings), ("reservoir", "outlets", "check_floods", "criteria")
    assert riada("link", path, *(f"{n}={reference_path(f'real_dams/folsom/{n}.csv')}" for n in names)).exit_code == 0
    free, one_gate_out = findings_of(path).tables["verdict"]["level"]
    assert free == pytest.approx(*findings_of(path, "routing").tables["routed_floods"]["level"], abs=0.01)
    assert one_gate_out > free
