"""Rain gauges and reservoir tables in the layouts of real downloads, against the values of their ``cases.json``.

Those come from pandas and from another fit. The reservoir logs and the tables of depths are tested with their readers.
"""

import csv
import json

import numpy as np
import pytest

import udfs
from addin.books.closed import ClosedBook
from addin.model.grid import Reading
from addin.running.links import all_inputs
from addin.running.project import Project
from addin.studies.models import rain
from calc.units import Units
from tests.support.reference import reference_path
from tests.support.workbooks import own_workbook, riada

FOLDER = "rain_and_reservoir_files"


def case_of(name, verb=None):
    cases = json.loads(reference_path(f"{FOLDER}/cases.json").read_text(encoding="utf-8"))
    return next(case for case in cases if case["file"] == name and (not verb or case["command"][0] == verb))


def run(case, book=None, *more):
    path = reference_path(f"{FOLDER}/{case['file']}")
    words = [book if word == "BOOK.xlsx" else word.replace(case["file"], str(path)) for word in case["command"]]
    return riada(*words, *more)


def linked(case, tmp_path, name, *more):
    """What a study in SI units reads from the workbook, once the file is in it."""
    book = own_workbook(tmp_path / "book.xlsx", {"units": "SI"})
    result = run(case, book, *more)
    assert result.exit_code == 0, result.output
    return all_inputs()[name].read(Project(ClosedBook(book)).links.grid(name), Reading(Units.SI))


def called(case, change=lambda rows: rows):
    def number(text):
        try:
            return float(text)
        except ValueError:
            return text

    with reference_path(f"{FOLDER}/{case['file']}").open(encoding="utf-8") as file:
        rows = change([list(map(number, row)) for row in csv.reader(file)])
    command = case["command"]
    return getattr(udfs, command["udf"])(*(rows if argument == "FILE" else argument for argument in command["args"]))


@pytest.mark.parametrize(
    "name",
    [
        "rain-monthly-maxima.csv",
        "rain-unit-in-title.csv",
        "smn-daily.txt",
        "ecad-rr.txt",
        "aemet-daily.csv",
        "bom-daily-rain.csv",
        "ghcn-daily.dly",
        "senamhi-daily.csv",
        "hidroweb-rain.csv",
    ],
)
def test_a_rain_gauge_gives_the_wettest_day_of_each_complete_year(name, tmp_path):
    case = case_of(name, "link")
    assert linked(case, tmp_path, rain.RECORD.name) == pytest.approx(case["right"]["annual_maxima_mm"], abs=0.006)


def test_two_gauges_are_not_pooled(tmp_path):
    case = case_of("rain-two-gauges.csv")
    refused = run(case, own_workbook(tmp_path / "other.xlsx"))
    assert refused.exit_code == 2
    assert "several stations" in refused.output
    right = case["right"]["first_station"]["annual_maxima_mm"]
    assert linked(case, tmp_path, rain.RECORD.name, "--station", "9901") == pytest.approx(right)


@pytest.mark.parametrize("name", ["rain-unit-column.csv", "rain-total-and-maximum.csv"])
def test_a_formula_takes_the_wettest_days_in_their_own_unit(name):
    case = case_of(name)
    assert called(case) == pytest.approx(case["right"]["pmp_mm"], abs=0.006)


@pytest.mark.parametrize(
    ("name", "more", "years", "flood"),
    [
        ("smn-daily.txt", (), 5, 86.357),
        ("hydromet-998877.txt", (), 7, 15686.479),
        ("ideam-monthly.csv", ("--station", "99017010"), 10, 78.997),
        ("cedex-afliqi.csv", (), 12, 275.422),
    ],
)
def test_a_download_is_fitted(name, more, years, flood):
    result = run(case_of(name, "fit"), None, *more)
    assert result.exit_code == 0, result.output
    answer = json.loads(result.stdout)
    assert answer["model"]["n"] == years
    assert answer["tables"]["flood_frequency"][0]["flow"] == pytest.approx(flood, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two-digit-years.csv", "The century of the date"),
        ("ideam-monthly.csv", "several stations"),
        ("cdec-all-missing.csv", "has no values"),
    ],
)
def test_a_refusal_names_the_true_cause(name, cause, tmp_path):
    result = run(case_of(name), own_workbook(tmp_path / "book.xlsx"))
    assert result.exit_code == 2
    assert cause in " ".join(result.output.split())


def test_storages_are_not_passed_off_as_floods():
    warnings = json.loads(run(case_of("rise-storage.csv")).stdout)["warnings"]
    assert any("holds no flows" in str(warning) for warning in warnings)


@pytest.mark.parametrize("name", ["capacity-riverware.txt", "capacity-hydromet.txt"])
def test_a_capacity_table_keeps_the_units_of_its_file(name, tmp_path):
    curve = linked(case_of(name), tmp_path, "reservoir")
    assert (curve.level.size, curve.level[-1], curve.storage[-1]) == pytest.approx((21, 201.168, 6.4141), abs=1e-4)


def test_acre_feet_in_another_spelling_are_converted():
    assert called(case_of("capacity-acre-foot.csv"))[-1][1] == pytest.approx(6.4141, abs=1e-4)


def test_a_third_column_is_not_the_outflow():
    case = case_of("capacity-third-column.csv")
    assert "BG do not tell which column is which" in called(case)
    table = np.array(called(case, lambda rows: [row[:2] for row in rows])[1:])
    assert table[-1, [0, 2]] == pytest.approx([660, 84.853], abs=1e-3)


def test_an_opening_typed_as_a_level_is_refused():
    case = case_of("outlet-opening-as-level.csv")
    assert "105 m is not plausible here" in called(case)
    meant = called(case, lambda rows: [rows[0], [*rows[1][:4], 1.0, rows[1][5]]])
    assert meant[-1][2] == pytest.approx(15.03, abs=0.005)
