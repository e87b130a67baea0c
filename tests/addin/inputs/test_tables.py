from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import udfs
from addin.inputs.kinds import hydrographs, reservoirs, series
from calc.units import Units
from tests.support.grids import read, refusal

PEAKS = series.annual_record(series.PEAK)
DAILY = series.dated_values(hydrographs.FLOW_FIELD)
TABLE = [[100, 0, 0], [102, 15, 40], [104, 36, 130], [106, 62, 260]]
HEADER = ["Level", "Storage", "Outflow"]
SAMPLE = [1200, 1400, 1500, 1750, 1900, 2100, 2300]
GEV = [["distribution", "gev"], ["location", 610], ["scale", 250], ["shape", -0.04]]
MONTHS = ["Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Sep", "Oct", "Nov", "Dic"]


def reservoir_in(rows, units=Units.SI):
    found, notes = read(reservoirs.storage_curve, rows, units=units)
    return np.column_stack([found.level, found.storage, found.outflow]).tolist(), notes


def reordered(rows, order):
    return [[row[index] for index in order] for row in rows]


RESERVOIRS = {
    "bare": TABLE,
    "top down": [HEADER, *TABLE[::-1]],
    "across": list(zip(HEADER, *TABLE, strict=True)),
    "titles": [["Presa del Ejemplo"], ["Survey of", 2019], [], HEADER, *TABLE],
    "units row": [HEADER, ["m", "hm³", "(m3/s)"], *TABLE],
    "dashes for units": [HEADER, ["-", None, "-"], *TABLE],
    "two header rows": [["Water", "Gross", "Spillway"], ["level", "storage", "outflow"], *TABLE],
    "notes": [HEADER, *TABLE, [], ["Source: the operating rules"], ["Checked"]],
    "total": [HEADER, *TABLE, ["Total", 113, 430]],
    "empty rows and columns": [
        [],
        *([None, a, None, b, c] for a, b, c in [HEADER, *TABLE[:2]]),
        [],
        *([None, a, None, b, c] for a, b, c in TABLE[2:]),
        [],
    ],
    "spanish, reordered": reordered([["ELEVACIÓN ", "Volumen", " desagüe"], *TABLE], [2, 0, 1]),
    "longer headers, reordered": reordered(
        [["Cota del agua", "Volumen embalsado", "Descarga total"], *TABLE], [1, 2, 0]
    ),
    "told by units": reordered([["a (m)", "b (hm3)", "c (m3/s)"], *TABLE], [2, 1, 0]),
    "an area beside": [["Cota", "Área", "Volumen", "Salida", "Notas"], *([a, 7, b, c, "ok"] for a, b, c in TABLE)],
    "text numbers": [HEADER, *([f"{cell},0" for cell in row] for row in TABLE)],
}


@pytest.mark.parametrize("form", RESERVOIRS)
def test_an_ordinary_table_gives_what_a_clean_one_does(form):
    assert reservoir_in(RESERVOIRS[form])[0] == TABLE


def test_what_is_left_out_is_told():
    assert "Data!A2 “Survey of”" in reservoir_in(RESERVOIRS["titles"])[1]
    assert "Data!A6 “Total”" in reservoir_in(RESERVOIRS["total"])[1]
    assert "not used: Área" in reservoir_in(RESERVOIRS["an area beside"])[1]
    assert reservoir_in(RESERVOIRS["units row"])[1] == ""


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([HEADER, *TABLE[:2], [104, 12, 130]], "Data!B4"),
        ([HEADER, TABLE[0], [102, None, 40], *TABLE[2:]], "Data!B3: The cell is blank"),
        ([HEADER, ["abc", 0, 0], *TABLE[1:]], "Data!A2: A number is needed"),
        ([[100, "abc", 0], *TABLE[1:]], "Data!B1: A number is needed"),
        ([HEADER, *TABLE, ["1o8", 90, 400]], "Data!A6: A number is needed"),
        (reordered([["Level", "x", "y"], *TABLE], [1, 2, 0]), "do not tell which column is which"),
        ([["Level", "Volume", "Storage"], *TABLE], "Both “Volume” and “Storage”"),
        ([["Level", "Area"], *reordered(TABLE, [0, 1])], "headed “Area”"),
        ([["Level", "Storage (m3/s)", "Outflow"], *TABLE], "must be in hm³"),
        ([["Level", "Storage (100 m3)", "Outflow"], *TABLE], "is not known"),
        ([[*HEADER, "Bottom outlet (m3/s)"], *([*row, 5] for row in TABLE)], "Found 4 columns"),
        ([[*HEADER, "Gates"], *([*row, 5] for row in TABLE)], "Found 4 columns"),
    ],
)
def test_a_doubtful_table_is_refused(rows, words):
    assert words in refusal(reservoir_in, rows)


def test_an_area_is_never_taken_for_the_outflow():
    curve, _ = read(reservoirs.storage_curve, [["Level", "Storage", "Area"], *TABLE])
    assert not hasattr(curve, "outflow")


@pytest.mark.parametrize(
    ("unit", "size"),
    [("m³", 1e-6), ("miles de m3", 1e-3), ("10^6 m^3", 1), ("acre-ft", 1233.48184e-6), ("m3/s·day", 0.0864)],
)
def test_units_in_a_header_or_under_it_are_converted(unit, size):
    for top in ([["Level", f"Storage ({unit})", "Outflow"]], [HEADER, [None, unit, None]]):
        assert reservoir_in([*top, *TABLE])[0][-1] == pytest.approx([106, 62 * size, 260], rel=1e-8)


@given(
    st.lists(st.tuples(*[st.integers(1, 10**5)] * 3), min_size=4, max_size=9),
    st.permutations(range(3)),
    st.sampled_from([HEADER, ["cota (m)", "VOLUMEN", "Salida"], ["elev_m", "stor_hm3", "discharge_m3s"]]),
    st.lists(st.sampled_from([[], ["Dam"], ["Revised in", 2020]]), max_size=3),
    st.lists(st.sampled_from([[], ["Source: survey"], ["Total", 1, 2]]), max_size=3),
    st.booleans(),
    st.booleans(),
)
def test_no_layout_changes_a_number(steps, order, header, above, below, as_text, top_down):
    table = (np.cumsum(steps, axis=0) / 100).tolist()
    cells = [[f"{cell:.2f}".replace(".", ",") if as_text else cell for cell in row] for row in table]
    rows = reordered([header, *cells[:: -1 if top_down else 1]], order)
    assert reservoir_in([*above, *rows, *below])[0] == table


@pytest.mark.parametrize(
    "times",
    [
        range(5),
        [f"{hour}:00" for hour in range(5)],
        [datetime(1965, 3, 14, 22) + timedelta(hours=hour) for hour in range(5)],
    ],
)
def test_an_hourly_hydrograph_before_blank_rows_holds_its_volume(times):
    found, _ = read(hydrographs.hydrograph, [["Time", "Flow"], *zip(times, [0, 10, 30, 10, 0], strict=True), [], []])
    assert np.trapezoid(found.flow, found.time) * 3600 == 180_000


@pytest.mark.parametrize(("row", "cell"), [([2, None], "B3"), ([None, None], "A3")])
@pytest.mark.parametrize("reader", [hydrographs.hydrograph, hydrographs.shapes])
def test_a_blank_inside_a_hydrograph_is_refused_by_cell(row, cell, reader):
    assert refusal(read, reader, [[0, 0], [1, 10], row, [3, 10], [4, 0]]).startswith(f"Data!{cell}: The cell is blank")


def test_days_are_not_taken_for_hours():
    assert read(hydrographs.hydrograph, [["Day", "Flow"], [0, 0], [1, 9], [2, 0]])[0].time.tolist() == [0, 24, 48]
    serials = [[36526, 0], [36526.25, 9], [36527, 0]]
    assert read(hydrographs.hydrograph, [["Fecha", "Q"], *serials])[0].time.tolist() == [0, 6, 24]
    assert "look like dates" in refusal(read, hydrographs.hydrograph, serials)


@pytest.mark.parametrize("stray", ["12o0", "l200", ">1200", "1200 m3/s", "approx 1200", "s/d", -999])
def test_a_function_refuses_a_stray_cell_at_the_top_of_a_sample(stray):
    assert udfs.FLOOD_FIT([[cell] for cell in [stray, *SAMPLE]]).startswith("#FLOOD! sample, row 1, column 1:")


@pytest.mark.parametrize("gap", [None, "NA", -999, "abc"])
def test_a_function_refuses_a_gap_in_a_sample(gap):
    assert udfs.FLOOD_FIT([[cell] for cell in [*SAMPLE, gap, 900]]).startswith("#FLOOD! sample, row 8, column 1:")


@pytest.mark.parametrize(
    "cells",
    [
        ["Río Ejemplo", None, "Caudal", "m³/s", *SAMPLE, None],
        ["Peak flow", *map(str, SAMPLE), None, "Source: yearbook"],
    ],
)
def test_a_function_passes_over_words_that_hide_no_number(cells):
    assert udfs.FLOOD_FIT([[cell] for cell in cells]) == udfs.FLOOD_FIT(SAMPLE)


def test_a_stray_cell_is_no_header_in_a_study_either():
    assert refusal(read, PEAKS, ["12o0", *SAMPLE]).startswith("Data!A1: A number is needed")
    assert refusal(read, PEAKS, [*SAMPLE, "abc"]).startswith("Data!A8: A number is needed")
    assert "Data!A1 “approx 1200”" in read(PEAKS, ["approx 1200", *SAMPLE])[1]


def test_a_total_is_never_a_flood():
    values, notes = read(PEAKS, [*SAMPLE, None, sum(SAMPLE)])
    assert values.tolist() == SAMPLE and "Data!A9 is the sum" in notes
    years = [[1950 + index, peak] for index, peak in enumerate(SAMPLE)]
    assert read(PEAKS, [*years, ["Media", 1735.7], ["Máximo", 2300]])[0].tolist() == SAMPLE
    assert "Data!A4: A year is needed" in refusal(read, PEAKS, [*years[:3], ["Subtotal", 4100], *years[3:]])


def test_a_record_is_not_read_from_the_wrong_column():
    assert "headed “Volumen”" in refusal(read, PEAKS, ["Volumen", *SAMPLE])
    assert "headed “Año”" in refusal(read, PEAKS, ["Año", 1950, 1951])
    assert "must hold the years" in refusal(read, PEAKS, [[1900, 1950], [1200, 1951], [2100, 1952]])
    assert read(PEAKS, [["Peak", "Year"], [1900, 1950], [1200, 1951], [2100, 1952]])[0].tolist() == [1900, 1200, 2100]


def test_a_return_period_below_one_is_a_probability():
    message = udfs.FLOOD_QUANTILE(0.01, GEV)
    assert "probability" in message and "enter 100." in message
    years, notes = read(series.return_periods, ["T", 0.5, 0.1, 0.01])
    assert years.tolist() == [2, 10, 100] and "0.01 was read as 100 years" in notes
    assert refusal(read, series.return_periods, [10, 0.01]).startswith("Data!A2: 0.01 looks like a probability")
    assert "non-exceedance" in refusal(read, series.return_periods, [0.9, 0.99])
    assert "percentages" in refusal(read, series.return_periods, ["AEP (%)", 0.5, 0.2])


def flow_on(day):
    return day.year % 100 * 10_000 + day.month * 100 + day.day


def cell_for(year, month, day):
    try:
        return flow_on(date(year, month, day))
    except ValueError:
        return "--"


def yearbook_page(title, months):
    rows = [[day, *(cell_for(year, month, day) for year, month in months)] for day in range(1, 32)]
    return [[title], ["Día", *(MONTHS[month - 1] for _, month in months)], *rows, ["Media", *[1] * 12], []]


CALENDAR = [(year, month) for year in (1967, 1968) for month in range(1, 13)]
DAYS = [date(1967, 1, 1) + timedelta(offset) for offset in range(731)]
CALENDARS = {
    "three columns": ([["Año", "Mes", "Día", "Caudal"], *([d.year, d.month, d.day, flow_on(d)] for d in DAYS)], DAYS),
    "month names": ([["Day", "Month", "Year", "Q"], *([d.day, f"{d:%B}", d.year, flow_on(d)] for d in DAYS)], DAYS),
    "a page a year": (yearbook_page("Año 1967", CALENDAR[:12]) + yearbook_page(1968, CALENDAR[12:]), DAYS),
    "a water year": (yearbook_page("Estación 2011, 1967-68".replace("2011", "E7"), CALENDAR[9:21]), DAYS[273:639]),
    "a row a month": (
        [["Year", "Month", *range(1, 32)], *([y, m, *(cell_for(y, m, d) for d in range(1, 32))] for y, m in CALENDAR)],
        DAYS,
    ),
    "year by month": (
        [["Año", *MONTHS[9:], *MONTHS[:9], "Total"], ["1967-68", *(cell_for(y, m, 1) for y, m in CALENDAR[9:21]), 9]],
        [date(year, month, 1) for year, month in CALENDAR[9:21]],
    ),
}


@pytest.mark.parametrize("form", CALENDARS)
def test_a_yearbooks_grid_puts_each_value_on_its_day(form):
    rows, days = CALENDARS[form]
    found, _ = read(DAILY, rows)
    assert found.dates.tolist() == days and found.values.tolist() == list(map(flow_on, days))


def test_a_yearbooks_faults_are_refused_by_cell():
    page = yearbook_page("1967", CALENDAR[:12])
    assert "have no year" in refusal(read, DAILY, page[1:])
    assert "does not tell the year" in refusal(read, DAILY, yearbook_page("1967", CALENDAR[9:21]))
    page[6][3] = "12o0"
    assert refusal(read, DAILY, page).startswith("Data!D7: A number is needed")
    page[31][2] = 5
    assert refusal(read, DAILY, page).startswith("Data!C32: There is no day 30")


def test_a_yearbooks_title_gives_its_unit():
    found, _ = read(DAILY, yearbook_page("Caudales de 1967 (l/s)", CALENDAR[:12]), units=Units.SI)
    assert found.values[0] == pytest.approx(670.101)


def test_monthly_maxima_give_annual_ones():
    values, notes = read(PEAKS, [["Año", *MONTHS], [1967, *range(12)], [1968, 40, "s/d", *range(10)]])
    assert values.tolist() == [11, 40] and "highest of its months" in notes and "were kept: 1968" in notes


def test_a_unit_in_a_title_is_not_ignored():
    values, notes = read(PEAKS, [["Annual peaks, in cfs"], ["Year", "Q"], [1950, 1000], [1951, 2000]], units=Units.SI)
    assert values == pytest.approx([28.316846592, 56.633693184]) and "converted" in notes


def test_readings_that_could_be_wrong_are_told():
    assert "nines was used as a real value: Data!A2" in read(PEAKS, [120, 9999, 80])[1]
    assert "“1.234” was read as 1234" in read(PEAKS, ["980", "1.234"], decimal_mark=",")[1]
