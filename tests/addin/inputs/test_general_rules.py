"""The rules that every kind of input passes through. Expected values come from pandas, or are the figures typed."""

import numpy as np
import pandas as pd
import pytest

import udfs
from addin.books.closed.book import ClosedBook
from addin.inputs.kinds import outlets, reservoirs
from addin.inputs.kinds.rain import annual_rain
from addin.inputs.opening import annual_series
from addin.model.grid import Years
from addin.running.project import Project
from calc.units import Units
from tests.support.grids import read, refusal, written
from tests.support.workbooks import own_workbook, riada

DAYS = pd.date_range("2000-10-01", "2008-09-30")
RANDOM = np.random.default_rng(1)
RAIN = pd.Series(np.round(RANDOM.gamma(0.3, 12, DAYS.size) * (RANDOM.random(DAYS.size) < 0.35), 1), DAYS)
WETTEST = RAIN.groupby(DAYS.year + (DAYS.month >= 10)).max().to_numpy()
MONTHS = RAIN.resample("MS")
LEVELS, STORAGES, AREAS = [640, 650, 660], [0, 1500, 5200], [40, 260, 480]


def daily(values=RAIN, header="rain (mm)"):
    return [["date", header], *([day.date(), value] for day, value in zip(DAYS, values, strict=True))]


def rain_in(rows, **settings):
    return read(annual_rain, rows, units=Units.SI, **settings)


def curve_in(headers, *columns):
    return read(reservoirs.storage_curve, [*headers, *zip(*columns, strict=True)], units=Units.SI)[0]


def test_daily_rain_in_cells_gives_each_complete_year_its_wettest_day():
    assert rain_in(daily(["Ip" if value == 0.1 else value for value in RAIN]))[0] == pytest.approx(WETTEST)
    by_calendar, notes = rain_in(daily(), years=Years(first_month=1))
    assert by_calendar == pytest.approx(RAIN["2001":"2007"].resample("YS").max().to_numpy())
    assert "left out: 2000, 2008" in notes


@pytest.mark.parametrize(("header", "size"), [("rain (in)", 25.4), ("Precipitación (cm)", 10), ("P (l/m2)", 1)])
def test_the_unit_of_daily_rain_changes_nothing(header, size):
    assert rain_in(daily(RAIN / size, header))[0] == pytest.approx(WETTEST)


def test_daily_rain_is_screened():
    rain = RAIN.copy()
    rain["2003-10-01":"2004-09-30"] = 0
    rain["2002-01-09"], rain["2002-01-10"], rain["2006-02-02"] = np.nan, 150, 999.9
    depths, notes = rain_in(daily([None if value != value else value for value in rain]))
    assert depths == pytest.approx([WETTEST[0], 150, WETTEST[2], *WETTEST[4:]])
    for words in ("not recorded: 2004", "follows a gap on 2002-01-10", "999.9 lies far beyond"):
        assert words in notes


def test_monthly_rain_counts_only_where_it_is_said_to_be_a_maximum():
    both = zip(MONTHS.sum().items(), MONTHS.max(), strict=True)
    rows = [["Año", "Mes", "Total (mm)", "Pmax 24h (mm)"], *([d.year, d.month, total, p] for (d, total), p in both)]
    assert rain_in(rows)[0] == pytest.approx(WETTEST)
    assert "not its total" in refusal(rain_in, [["Año", "Mes", "Lluvia"], *(row[:3] for row in rows[1:])])


def test_rain_by_the_hour_is_not_averaged():
    rows = [["time", "rain"], *([day + pd.Timedelta(hours=h), 1.0] for day in DAYS[:800] for h in (0, 12))]
    rows = [[cell.to_pydatetime() if isinstance(cell, pd.Timestamp) else cell for cell in row] for row in rows]
    assert "several times a day" in refusal(rain_in, rows)


@pytest.mark.parametrize("form", ["%d/%m/%y", "%d-%b-%y", "%y.%m.%d", "%b-%y"])
def test_dates_with_no_century_never_make_days_into_years(form, tmp_path):
    path = written(tmp_path, "when,flow\n" + "".join(f"{day:{form}},{1 + q}\n" for day, q in RAIN.items()))
    assert "century" in (why := refusal(annual_series, path, "flow")) or "several values in each year" in why


def test_more_values_than_any_gauge_has_years_are_questioned(tmp_path):
    series = annual_series(written(tmp_path, "flow\n" + "".join(f"{1 + q}\n" for q in RAIN)))
    assert any("no gauge has so long a record" in str(note) for note in series.notes)


@pytest.mark.parametrize(
    "headers",
    [
        ("Cota", "Superficie", "Volumen"),
        ("Elev", "Surf. Area", "Cap."),
        ("Water Surface Elevation", "Surface Area", "Total Storage"),
        ("Cota (m.s.n.m.)", "% llenado", "Vol. (Hm³)"),
    ],
)
def test_a_column_is_told_by_its_header_in_any_position(headers):
    for order in ([0, 1, 2], [0, 2, 1], [2, 1, 0]):
        curve = curve_in([[headers[i] for i in order]], *([LEVELS, AREAS, STORAGES][i] for i in order))
        assert (curve.level.tolist(), curve.storage.tolist(), hasattr(curve, "outflow")) == (LEVELS, STORAGES, False)


@pytest.mark.parametrize("headers", [("H", "V", "Q"), ("Level", "Storage", "Spillway"), (None, None, None)])
def test_symbols_words_or_the_order_of_bare_columns_tell_the_outflow(headers):
    assert curve_in([headers], LEVELS, STORAGES, AREAS).outflow.tolist() == AREAS


@pytest.mark.parametrize("headers", [("Level", "Storage", "BG"), ("a", "b", "c")])
def test_a_header_that_says_nothing_is_not_placed_by_its_position(headers):
    assert "do not tell which column is which" in refusal(curve_in, [headers], LEVELS, STORAGES, AREAS)


@pytest.mark.parametrize(
    "headers",
    [
        [("Level (fathoms)", "Storage")],
        [("Level", "Storage (Mgal)")],
        [("Level", "Storage (10^4 ac-ft)")],
        [("Level", "Storage (%)")],
        [("Level", "Storage"), ("feet", "TMCft")],
    ],
)
def test_a_unit_that_is_not_known_is_refused_in_studies_and_formulas(headers):
    assert "in the header is not known" in refusal(curve_in, headers, LEVELS, STORAGES)
    rows = [*map(list, headers), *map(list, zip(LEVELS, STORAGES, strict=True))]
    assert "in the header is not known" in udfs.FLOOD_RESERVOIR(rows, [[655, 10, 2]])


def test_any_table_honours_its_columns_of_units_and_stations():
    in_acre_feet = curve_in([("Level", "Volume", "Units")], LEVELS, STORAGES, ["acre-ft"] * 3)
    assert in_acre_feet.storage[-1] == pytest.approx(5200 * 1233.48184e-6)
    assert "several stations" in refusal(curve_in, [("Level", "Volume", "Station")], LEVELS, STORAGES, "AAB")


def test_choosing_columns_keeps_the_units_of_the_title(tmp_path):
    lines = ["Levels in feet and storage in acre-feet", "Area,Elev,Storage", "40,640,0", "480,660,5200"]
    book = own_workbook(tmp_path / "a.xlsx", {"units": "SI"})
    riada("link", book, f"reservoir={written(tmp_path, chr(10).join(lines))}", "--column", "Elev,Storage")
    rows = Project(ClosedBook(book)).links.grid("reservoir")
    assert read(reservoirs.storage_curve, rows, units=Units.SI)[0].top == pytest.approx(660 * 0.3048)


@pytest.mark.parametrize(("units", "opening"), [(Units.SI, 50), (Units.US, 140)])
def test_an_opening_that_no_gate_has_is_refused_by_its_cell(units, opening):
    rows = [["level", "opening"], [100, 0], [101, opening]]
    assert refusal(read, outlets.schedule, rows, units=units).startswith(f"Data!B3: {opening} ")
    assert read(outlets.schedule, [*rows[:2], [101, opening / 2]], units=units)[0].of == "opening"


def test_an_opening_typed_as_a_level_on_a_local_datum_is_refused():
    outlet = [["type", "crest_level", "width", "opening", "gate_coefficient"], ["orifice", 14, 2, 15, 0.6]]
    assert "looks like a level" in udfs.FLOOD_RESERVOIR([[10, 0], [14, 30], [22, 95]], None, None, None, outlet)
