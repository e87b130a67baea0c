"""Given floods, against closed forms, SciPy's solver and HEC-HMS."""

import shutil
from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from addin.books.closed import ClosedBook
from addin.running.project import Project
from calc.messages import InputError
from calc.units import ACRE_FOOT, FOOT
from tests.support.reference import reference, reference_path
from tests.support.workbooks import cells, findings_of, own_workbook, riada, said

# With no outlet, the 36 hm³ of this flood raise the level by 3.6 m.
POND = [("level", "storage", "outflow"), (0, 0, 0), (20, 200, 0)]
FLOOD = [("time", "PMF"), (0, 0), (10, 1000), (20, 0)]
LINEAR = [("level", "storage", "outflow"), (0, 0, 0), (10, 18, 1000)]  # S = K·O, and K is 5 h.


def routed(tmp_path, settings=None, reservoir=POND, check_floods=FLOOD, **more):
    settings = {"start_level": 0} | (settings or {})
    book = own_workbook(tmp_path / "a.xlsx", settings, reservoir=reservoir, check_floods=check_floods, **more)
    return findings_of(book)


def solved(time, inflow, storage, outflow, start):
    """The storage at each hour, by SciPy. Flows are in the storage's unit per second."""

    def gain(hour, held):
        return 3600 * (np.interp(hour, time, inflow) - np.interp(held, storage, outflow))

    return solve_ivp(gain, time[[0, -1]], [start], t_eval=time, rtol=1e-10, max_step=0.25).y[0]


def test_a_linear_reservoir_follows_its_closed_form_at_the_given_times_and_between_them(tmp_path):
    """O = a·(t - K·(1 - exp(-t/K))) under a ramp I = a·t, and a triangle is a sum of ramps."""

    def ramp(time):
        return 100 * (time - 5 * (1 - np.exp(-time / 5))) if time > 0 else 0

    tables = routed(tmp_path, reservoir=LINEAR).tables
    assert tables["routed_hydrographs"]["time"] == [0, 10, 20]
    assert_allclose(tables["routed_hydrographs"]["outflow"], [ramp(t) - 2 * ramp(t - 10) for t in (0, 10, 20)], 1e-5)
    hour = 10 + 5 * np.log(2 - np.exp(-2))  # Where the outflow meets the inflow.
    floods = tables["routed_floods"]
    assert floods["peak_time"] == floods["level_time"] == [pytest.approx(hour, abs=0.01)]
    assert floods["peak_outflow"] == [pytest.approx(100 * (20 - hour), rel=1e-5)]
    assert floods["attenuation"] == [pytest.approx(10 * (hour - 10), rel=1e-4)]
    assert (floods["flood"], floods["volume"], floods["inflow_time"]) == (["PMF"], [pytest.approx(36)], [10])


def test_an_office_sheet_gets_its_results_beside_its_own_times(tmp_path):
    book = shutil.copyfile(reference_path("office_workbooks/routing-sheet.xlsx"), tmp_path / "a.xlsx")
    links = "reservoir=Routing!B7:F23", "start_level=Routing!D5", "check_floods=Routing!B26:C51"
    assert riada("link", book, *links, "routed_hydrographs.outflow=Routing!F27:F51").exit_code == 0
    run = riada("run", book)
    assert "435.35 m" in run.stdout
    assert "300.7 m³/s" in run.stdout
    _, _, storage, _, outflow = np.transpose(cells(book, "Routing", "B8:F23"))
    time, inflow = np.transpose(cells(book, "Routing", "B27:C51"))
    held = solved(time, inflow, storage, outflow, 1238400)
    assert_allclose(np.ravel(cells(book, "Routing", "F27:F51")), np.interp(held, storage, outflow), atol=0.01)


def beside_hms(tmp_path, folder, hms, start):
    """The highest level and outflow. HEC-HMS steps by the hour, so SciPy's solver tells what the converged level is."""
    table, flood = reference(f"{folder}/reservoir.csv").to_numpy(), hms[["time_hr", "inflow_cfs"]].to_numpy()
    tables = routed(tmp_path, {"units": "US", "start_level": start}, table.tolist(), flood.tolist()).tables
    (level, storage, outflow), (time, inflow) = table.T, flood.T
    held = solved(time, inflow, storage * 43_560, outflow, np.interp(start, level, storage) * 43_560) / 43_560
    assert_allclose(tables["routed_hydrographs"]["level"], np.interp(held, storage, level), rtol=0, atol=0.001)
    return *tables["routed_floods"]["level"], *tables["routed_floods"]["peak_outflow"]


def test_cherry_creek_matches_hec_hms(tmp_path):
    hms = reference("cherry_creek_routing/hms_routing.csv")
    level, outflow = beside_hms(tmp_path, "cherry_creek_routing", hms, 5565)
    assert level == pytest.approx(hms.elevation_ft.max(), abs=0.005)
    assert outflow == pytest.approx(hms.outflow_cfs.max(), rel=0.002)


@pytest.mark.parametrize("scale", ["1x", "1.5x", "5x", "12x"])
def test_john_martin_matches_hec_hms(tmp_path, scale):
    """HEC-HMS prints tenths of a foot. At five times the flood, its hourly outflow swings above the peak inflow."""
    hms = reference("john_martin_dam/hms_routing_may1955.csv").query("scale == @scale")
    level, outflow = beside_hms(tmp_path, "john_martin_dam", hms, 3830)
    assert level == pytest.approx(hms.elevation_ft.max(), abs=0.1)
    if scale == "5x":
        assert outflow < hms.inflow_cfs.max() < hms.outflow_cfs.max()
    else:
        assert outflow == pytest.approx(hms.outflow_cfs.max(), rel=0.002)


@pytest.mark.parametrize("seed", range(4))
def test_water_is_conserved_and_units_change_nothing(tmp_path, seed):
    generator = np.random.default_rng(seed)
    time = np.cumsum(generator.uniform(0.2, 4, 20))
    flood = np.c_[time, np.r_[0, generator.uniform(0, 900, 18), 0]]
    table = np.c_[np.arange(12), np.cumsum(generator.uniform(1, 9, 12)), 60 * np.arange(12) ** 1.5]
    si = routed(tmp_path, {}, table.tolist(), flood.tolist()).tables
    in_feet = (table / [FOOT, ACRE_FOOT / 1e6, FOOT**3]).tolist(), (flood / [1, FOOT**3]).tolist()
    us = routed(tmp_path, {"units": "US"}, *in_feet).tables
    [entered], [released], [stored] = (si["water_balance"][key] for key in ("entered", "released", "stored"))
    assert entered == pytest.approx(np.trapezoid(flood[:, 1], time) * 0.0036)
    assert released + stored == pytest.approx(entered, rel=1e-4)
    assert_allclose(np.multiply(us["routed_hydrographs"]["level"], FOOT), si["routed_hydrographs"]["level"], 1e-6)


def test_gates_hold_the_level_until_they_are_stuck(tmp_path):
    dam = {
        "reservoir": [("level", "storage"), (0, 0), (20, 200)],
        "outlets": [("type", "crest_level", "number", "width", "weir_coefficient"), ("sluice_gate", 0, 2, 50, 2)],
    }
    held = routed(tmp_path, {"start_level": 5}, **dam).tables["routed_floods"]
    assert (*held["level"], *held["peak_outflow"]) == pytest.approx((5, 1000), rel=1e-3)
    stuck = routed(tmp_path, {"start_level": 5, "gates_out": 2}, **dam)
    assert stuck.tables["routed_floods"]["level"] == [pytest.approx(8.6)]
    assert "2 of the 2 gates cannot be opened" in said(stuck.verdicts)
    failing = routed(tmp_path, {"start_level": 5, "gate_failure_probability": 0.1}, **dam)
    assert "cannot allow for gate_failure_probability" in said(failing.warnings)


def test_the_headline_is_the_highest_flood_and_says_that_the_dam_is_overtopped(tmp_path):
    floods = [("time", "Small", "Large"), (0, 0, 0), (10, 500, 1000), (20, 0, 0)]
    findings = routed(tmp_path, {"admissible_level": 2, "crest_level": 3}, check_floods=floods)
    assert str(findings.verdicts[0]).startswith("The dam is overtopped.")
    assert "The water rises 0.60 m above the dam crest." in str(findings.verdicts[0])
    assert "overtopped" not in str(findings.verdicts[1])
    assert findings.tables["routed_floods"]["admissible_margin"] == pytest.approx([0.2, -1.6])
    assert findings.tables["routed_floods"]["crest_margin"] == pytest.approx([1.2, -0.6])
    assert findings.tables["routed_hydrographs"]["flood"] == ["Small"] * 3 + ["Large"] * 3


@pytest.mark.parametrize(("crest", "is_overtopped"), [(19, True), (21, False)])
def test_a_flood_above_the_table_gets_no_level(tmp_path, crest, is_overtopped):
    findings = routed(tmp_path, {"start_level": 18, "crest_level": crest})
    assert findings.tables["routed_floods"]["level"] == findings.tables["routed_floods"]["peak_outflow"] == [None]
    assert ("overtopped" in said(findings.verdicts)) == is_overtopped
    assert "Extend the table" in said(findings.warnings)


@pytest.mark.parametrize(("last", "warning"), [(500, "is cut off before it recedes"), (100, "is still rising")])
def test_a_flood_that_ends_too_soon_is_warned_of(tmp_path, last, warning):
    assert warning in said(routed(tmp_path, check_floods=[*FLOOD[:3], (20, last)]).warnings)
    assert warning not in said(routed(tmp_path).warnings)


def test_a_synthetic_shape_is_no_flood(tmp_path):
    with pytest.raises(InputError, match="check_floods!B3: A flood to be routed needs its real times"):
        routed(tmp_path, check_floods=["gamma"])


@pytest.mark.parametrize(
    ("headers", "names"),
    [
        (("time", "T = 100", "T = 1000"), ["T = 100", "T = 1000"]),
        (("t (h)", "T=100 años (m³/s)", "T=500 años (m³/s)"), ["T=100 años", "T=500 años"]),
        (("Elapsed", "T100", "T 500"), ["T100", "T 500"]),
        (("time", "PMF, m3/s", "SDF_cms"), ["PMF", "SDF"]),
        (("time", "PMF (winter)", "PMF (summer) [m3/s]"), ["PMF (winter)", "PMF (summer)"]),
    ],
)
def test_floods_are_named_by_their_headers(tmp_path, headers, names):
    floods = routed(tmp_path, check_floods=[headers, (0, 0, 0), (10, 500, 1000), (20, 0, 0)]).tables["routed_floods"]
    assert (floods["flood"], floods["level"]) == (names, pytest.approx([1.8, 3.6]))


@pytest.mark.parametrize("headers", [("t1", "A", "t2", "B"), ("t", "A", "t 2", "B"), ("T", "T = 10", "T", "T = 50")])
def test_each_flood_may_have_its_own_times(tmp_path, headers):
    tables = routed(tmp_path, check_floods=[headers, (0, 0, 0, 0), (10, 500, 20, 500), (20, 0, 40, 0)]).tables
    assert tables["routed_floods"]["level"] == pytest.approx([1.8, 3.6])
    assert tables["routed_hydrographs"]["time"] == [0, 10, 20, 0, 20, 40]


def test_dated_times_are_hours_from_the_first(tmp_path):
    flood = [FLOOD[0], *((datetime(2020, 1, 1, 6) + timedelta(hours=hour), flow) for hour, flow in FLOOD[1:])]
    assert routed(tmp_path, check_floods=flood).tables["routed_hydrographs"]["level"] == pytest.approx([0, 1.8, 3.6])


@pytest.mark.parametrize(
    ("more", "study"),
    [
        ({}, "routing"),
        ({"outputs": {"routed_floods": "B2"}}, "routing"),
        ({"settings": {"normal_level": 0, "crest_level": 9, "admissible_level": 8, "gates_out": 1}}, "routing"),
        ({"criteria": [("check", "flood"), ("A", "PMF")]}, "dam-safety"),
        ({"peaks": [1], "volumes": [1], "shape": ["gamma"]}, "dam-safety"),
        ({"daily_flows": [1]}, "dam-safety"),
        ({"level_record": [1]}, "routing"),
        ({"peaks": [1], "outputs": {"routed_hydrographs": "B2"}}, "routing"),
    ],
)
def test_a_dam_and_its_floods_choose_this_study(tmp_path, more, study):
    book = own_workbook(tmp_path / "a.xlsx", reservoir=POND, start_level=[0], check_floods=FLOOD, **more)
    assert [chosen.name for chosen in Project(ClosedBook(book)).studies()] == [study]


def test_two_studies_may_not_fill_the_one_name_that_they_share(tmp_path):
    book = own_workbook(tmp_path / "a.xlsx", outputs={"routed_floods": "B2"}, reservoir=POND, check_floods=FLOOD)
    Project(ClosedBook(book)).run()
    assert cells(book, "Out", "B3:C3") == [["PMF", 1000]]
    with pytest.raises(InputError, match="an output of both routing and downstream-risk"):
        Project(ClosedBook(book)).run(["downstream-risk"])
