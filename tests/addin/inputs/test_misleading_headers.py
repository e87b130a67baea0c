"""Columns with the right unit and the wrong content, and plain ones that must pass. Expected values are those typed."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import udfs
from addin.inputs.kinds import reservoirs, series
from addin.inputs.kinds.rain import annual_rain
from addin.inputs.kinds.storage_log import storage_record
from addin.inputs.opening import annual_series
from addin.studies.dam_safety.criteria import CRITERIA
from calc.units import Units
from tests.support.grids import read, refusal, written
from tests.support.workbooks import riada

DAYS = pd.date_range("2000-10-01", "2006-09-30")
RANDOM = np.random.default_rng(2)
RAIN = pd.Series(np.round(RANDOM.gamma(0.4, 14, DAYS.size) * (RANDOM.random(DAYS.size) < 0.3), 1), DAYS)
WATER_YEARS = RAIN.groupby(DAYS.year + (DAYS.month >= 10))
WETTEST = WATER_YEARS.max()
LEVELS, STORAGES, FLOWS = [100, 104, 108], [0, 25, 70], [0, 50, 150]


def table(headers, *columns):
    return [headers.split("|"), *zip(*(list(column) for column in columns), strict=True)]


def in_si(reader, rows):
    return read(reader, rows, units=Units.SI)


def yearly(header, values=WETTEST):
    return table(f"Year|{header}", WETTEST.index, values)


def daily(header, values=RAIN):
    return table(f"Date|{header}", values.index.date, values)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        *((daily(f"Rain ({unit})", RAIN * 10), "is not mm or inches") for unit in ("mm x 10", "mm/10", "mm*10")),
        (daily("Rain (mm)", WATER_YEARS.cumsum()), "running totals"),
        (daily("Rain (mm)", RAIN[RAIN > 0]), "each dry day as 0"),
        (daily("Evaporation (mm)"), "does not hold rain"),
        (yearly("Snow (mm)"), "does not hold rain"),
        (yearly("Precipitación anual (mm)", WATER_YEARS.sum()), "totals or means"),
        *((yearly(header), "another duration") for header in ("Max 1-hour rain", "Max 5-day rain", "Pmax 30 min")),
    ],
)
def test_what_is_not_the_rain_of_a_day_is_refused(rows, cause):
    assert cause in refusal(in_si, annual_rain, rows)


@pytest.mark.parametrize(
    "header", ["Annual max (mm)", "Rx1day", "P (mm/24h)", "Pmax 7-7 h (mm)", "Lluvia 9h a 9h", "Pmax 1 día"]
)
def test_the_wettest_day_passes_under_its_usual_names(header):
    depths, notes = in_si(annual_rain, yearly(header))
    assert depths == pytest.approx(WETTEST.to_numpy())
    assert "longer time" not in notes


@pytest.mark.parametrize("rows", [yearly("Rain", WETTEST * 10), yearly("Max monthly rain (mm)")])
def test_a_doubtful_wettest_day_is_questioned(rows):
    assert "longer time, or in a smaller unit" in in_si(annual_rain, rows)[1]


def test_serial_dates_short_date_headers_and_a_mark_of_inches_are_understood(tmp_path):
    serials = (DAYS - pd.Timestamp("1899-12-30")).days
    assert in_si(annual_rain, table("Date|Rain (mm)", serials, RAIN))[0] == pytest.approx(WETTEST.to_numpy())
    parts = table("YEAR|MO|DY|Rain (mm)", DAYS.year, DAYS.month, DAYS.day, RAIN)
    assert in_si(annual_rain, parts)[0] == pytest.approx(WETTEST.to_numpy())
    inches = (RAIN / 25.4).mask(RAIN.index == RAIN.idxmin(), 99.99)
    path = written(tmp_path, inches.rename("PRCP (in)").rename_axis("DATE").to_csv())
    assert annual_series(path).values == pytest.approx(WETTEST.to_numpy() / 25.4)


def test_increments_are_no_storages_and_an_inflow_is_no_outflow():
    parts = np.diff([0, *STORAGES]).tolist()
    rows = table("Cota|Volumen parcial (hm3)|Volumen acumulado (hm3)", LEVELS, parts, STORAGES)
    assert in_si(reservoirs.storage_curve, rows)[0].storage.tolist() == STORAGES
    rows = table("Level|Incremental volume (hm3)", LEVELS, parts)
    assert "but Storage is needed" in refusal(in_si, reservoirs.storage_curve, rows)
    rows = table("Level|Storage|Inflow (m3/s)", LEVELS, STORAGES, FLOWS)
    assert "not used: Inflow" in in_si(reservoirs.storage_curve, rows)[1]


@pytest.mark.parametrize(
    "headers",
    [
        "Cota (IGN)|Agua embalsada|Evacuación",
        "Level (mOD)|Storage|Rating",
        "Level|Storage|Outflow (gates open)",
        "Level|Storage|Outflow (100% open)",
    ],
)
def test_a_remark_or_a_datum_is_no_unit(headers):
    found = in_si(reservoirs.reservoir, table(headers, LEVELS, STORAGES, FLOWS))[0]
    assert (found.level.tolist(), found.storage.tolist(), found.outflow.tolist()) == (LEVELS, STORAGES, FLOWS)


@pytest.mark.parametrize("headers", ["Level|Storage (0-100%)", "Level|Storage MG", "Level (m x 100)|Storage"])
def test_a_scale_or_an_unknown_unit_is_still_refused(headers):
    assert "is not known" in refusal(in_si, reservoirs.storage_curve, table(headers, LEVELS, STORAGES))


def test_the_total_of_ratings_is_not_added_to_them():
    def top_outflow(headers, *columns):
        found = udfs.FLOOD_RESERVOIR(table("Level|Storage", LEVELS, STORAGES), None, table(headers, LEVELS, *columns))
        return found if isinstance(found, str) else found[-1][2]

    assert top_outflow("Level|Spillway|Outlet|Total", FLOWS, [0, 8, 10], [0, 58, 160]) == 160
    assert top_outflow("Level|Spillway total|Outlet", FLOWS, [0, 8, 10]) == 160
    assert top_outflow("Level|Left|Right|Centre", FLOWS, FLOWS, [0, 100, 300]) == 600
    assert "not their sum" in top_outflow("Level|Spillway|Total", FLOWS, [0, 58, 160])


@pytest.mark.parametrize("other", ["Frequency", "Weibull", "F (x)"])
def test_a_plainly_headed_peak_is_taken_from_beside_a_column_that_says_less(other):
    peaks, shares, reader = [310, 120, 540], [0.5, 0.25, 0.75], series.AnnualRecord(series.PEAK)
    found, notes = in_si(reader, table(f"Year|Peak (m3/s)|{other}", [1990, 1991, 1992], peaks, shares))
    assert (found.tolist(), f"not used: {other}" in notes) == (peaks, True)
    assert "Found 3 columns" in refusal(in_si, reader, table(f"Year|Río|{other}", [1990, 1991, 1992], peaks, shares))


def test_a_plain_number_under_a_header_of_percentages_is_not_a_count_of_gates():
    rows = [["check", "flood", "gates_out (%)"], ["Design", 1000, 2]]
    assert "names a percentage" in refusal(in_si, CRITERIA.read, rows)
    assert in_si(CRITERIA.read, [rows[0], ["Design", 1000, "25%"]])[0][0].gates_out == 0.25


@pytest.mark.parametrize("other", ["Max outflow (m3/s)", "Cumulative release (hm3)", "Turbine output (MWh)"])
def test_a_log_adds_only_what_was_let_out(other):
    rows = table(f"Date|Storage|Outflow (m3/s)|{other}", DAYS.date[:3], STORAGES, FLOWS, [9, 90, 900])
    assert [release.values.tolist() for release in in_si(storage_record, rows)[0].releases] == [FLOWS]


def test_a_logs_columns_go_by_all_that_their_headers_say():
    days = DAYS.date[:3]
    log = in_si(storage_record, table("Date|Level|Release volume|Tailwater level", days, LEVELS, FLOWS, FLOWS))[0]
    assert (log.level.tolist(), log.releases[0].dimension) == (LEVELS, "volume")
    rows = table("Date|Storage|Spillway|Minimum flow release", days, STORAGES, FLOWS, [1, 1, 1])
    assert len(in_si(storage_record, rows)[0].releases) == 2
    rows = table("Date|Change in storage (hm3)|Release", days, STORAGES, FLOWS)
    assert "but Storage is needed" in refusal(in_si, storage_record, rows)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("by duration for ARI (years):, 1,2,5\n60-min:, 1.1,1.4,1.8\n24-hr:, 2.8,3.4,4.4\n", "rain_depths"),
        (
            "Duration,Duration in min,50%,10%,1%\n1 hour,60,20.1,31.5,48.2\n24 hour,1440,60.3,95.1,147.7\n",
            "rain_depths",
        ),
        ("Date,Level (m),Spill,Turbines\n2001-01-01,101.5,3,4\n2001-01-02,101.7,5,4\n", "storage_record"),
    ],
)
def test_fit_says_which_input_takes_a_file_that_is_no_record(tmp_path, content, named):
    said = refusal(annual_series, written(tmp_path, content))
    assert "This is a" in said
    assert named in said


def test_settings_hold_for_the_file_that_comes_with_them(tmp_path):
    openpyxl.Workbook().save(book := tmp_path / "dam.xlsx")
    path = written(tmp_path, RAIN.rename("Rain (mm)").rename_axis("Date").to_csv())
    assert riada("link", book, f"rainfall={path}", "language=es", "first_month=1").exit_code == 0
    workbook = openpyxl.load_workbook(book)
    ((name, cells),) = workbook.defined_names["riada_rainfall"].destinations
    assert "diaria" in name
    assert [row[-1].value for row in workbook[name][cells][1:]] == RAIN["2001":"2005"].resample("YS").max().tolist()
