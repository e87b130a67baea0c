"""Invented records of rain, and tables of depths, in each agency's layout."""

from datetime import date

import numpy as np
import pytest

from addin.inputs import agencies
from addin.inputs.kinds.depth_tables import depth_table
from addin.inputs.opening import FileOptions, annual_series, read_grid
from addin.inputs.tables.cells import as_moment
from addin.model.grid import Reading, locating
from calc.units import Units
from tests.support.grids import read, refusal, sheet, written

GAUGE = "ZZC00990001"
BUREAU = (
    "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),"
    "Period over which rainfall was measured (days),Quality\n"
)
CHUVAS = "EstacaoCodigo;NivelConsistencia;Data;Maxima;" + ";".join(
    f"Chuva{day:02}{status}" for status in ("", "Status") for day in range(1, 32)
)
MONTHS = "ENERO,FEBRERO,MARZO,ABRIL,MAYO,JUNIO,JULIO,AGOSTO,SETIEMBRE,OCTUBRE,NOVIEMBRE,DICIEMBRE"
TAGGED = "CodigoEstacion,IdParametro,Etiqueta,Fecha,Valor,Calificador\n"
DESCRIBED = "CodigoEstacion,NombreEstacion,Variable,Parametro,Fecha,Unidad,Valor,NivelAprobacion\n"


def days(form, *values):
    return "".join(form.format(d=day, v=value) + "\n" for day, value in enumerate(values, 1))


def chuvas(level, depths, statuses):
    return f"\n9;{level};01/01/1990;99;" + ";".join(cell for row in (depths, statuses) for cell in [*row, *[""] * 27])


def fixed(element, *entries, station=GAUGE):
    return f"{station}199001{element}" + "".join(entries) + "-9999   " * (31 - len(entries)) + "\n"


def offered(tmp_path, text, **options):
    return agencies.offered(*read_grid(written(tmp_path, text), FileOptions(**options)))


def january(series):
    """Its first four days."""
    by_day = dict(zip((as_moment(day).date() for day in series.columns["date"]), series.columns["value"], strict=True))
    return [by_day[date(1990, 1, day)] for day in range(1, 5)]


# Each holds 12.5 mm, a trace or a dry day, a gap, and 3 mm.
DAILY = {
    "AEMET": "fecha;indicativo;prec\n" + days("1990-01-0{d};9X;{v}", "12,5", "Ip", "", "3,0"),
    "AEMET in full": "FECHA;INDICATIVO;PRECIPITACION\n" + days("1990-01-0{d};9X;{v}", 12.5, "Ip", "", 3),
    "SMN": " ESTACIÓN  : 9 \n\nFECHA\t\tPRECIP\tEVAP\tTMAX\tTMIN\n\t\t(mm)\t(mm)\t(°C )\t(°C)\n"
    + days("1990-01-0{d}\t{v}\t7\t30\t9", 12.5, 0, "NULO", 3),
    "SMN with its columns aligned": "FECHA\t\tPRECIP\tEVAP\tTMAX\tTMIN\n"
    + days("1990-01-0{d}\t\t{v}\t7\t30\t9", 12.5, 0, "NULO", 3),
    "SMN of old": "ESTACION  : 9\nALTITUD   : 1,890 msnm\n\n           PRECIP  EVAP   TMAX   TMIN\n"
    "  FECHA     (MM)   (MM)   (°C)   (°C)\n" + days("0{d}/01/1990  {v}  7  Nulo  9", 12.5, 0, "Nulo", 3) + "-" * 38,
    "GHCN fixed": fixed("TMAX", "  300  7") + fixed("PRCP", "  125  7", "    0T 7", "-9999   ", "   30  7"),
    "GHCN by station": f"{GAUGE},19900101,TMAX,300,,,7,\n"
    + days(GAUGE + ",1990010{d},PRCP,{v},,,7,0700", 125, 0, -9999, 30),
    "GHCN by station, headed": "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"
    + days(GAUGE + ",1990010{d},PRCP,{v},,,7,", 125, 0, -9999, 30),
    "GHCN access": '"STATION","DATE","NAME","PRCP","PRCP_ATTRIBUTES"\n'
    + days(f'"{GAUGE}"' + ',"1990-01-0{d}","A, ZZ","{v:>5}",",,7"', 125, 0, "", 30),
    "Climate Data Online": "STATION,NAME,DATE,PRCP\n" + days(GAUGE + ",A,1990-01-0{d},{v}", 12.5, "0.0", "", "3.0"),
    "ECA&D": "Someone, A. and others, 2002. A title, 22, 1441-1453.\n\n SOUID,    DATE,   RR, Q_RR\n"
    + days("   7,1990010{d},{v}", "  125,    0", "    0,    0", "-9999,    9", "   30,    0"),
    "Bureau": BUREAU + days("IDCJAC0009,009901,1990,01,0{d},{v}", "12.5,1,Y", "0.0,,Y", ",,", "3.0,1,N"),
    "Hidroweb": CHUVAS + chuvas(1, ["7"] * 4, "1111") + chuvas(2, ["12,5", "0,0", "", "3,0"], "1101"),
    "SENAMHI grid": f"YEAR,DIA,{MONTHS}\n" + days("1990,{d},{v}" + ",0" * 11, 12.5, "T", "S/D", 3),
    "SENAMHI text": days("1990 1 {d} {v} 21.4 -99.9", 12.5, -888, -99.9, 3),
    "SENAMHI page": "Estación : A\nAÑO / MES / DÍA,TEMPERATURA (°C),HUMEDAD RELATIVA (%),PRECIPITACIÓN (mm/día)\n"
    "MAX,MIN,TOTAL\n" + days("1990-01-0{d},25,17,80.1,{v}", 12.5, "T", "S/D", 3),
    "IDEAM by tag": TAGGED + days("9,PRECIPITACION,PTPM_CON,1990-01-0{d} 07:00,{v},", 12.5, 0, "", 3),
    "IDEAM by description": DESCRIBED
    + days("9,A,PRECIPITACION,Día pluviométrico (convencional),0{d}/01/1990 00:00,mm,{v},Definitivo", 12.5, 0, "", 3),
}


@pytest.mark.parametrize("form", DAILY)
def test_daily_rain(tmp_path, form):
    (rain,) = offered(tmp_path, DAILY[form])
    assert (rain.label, rain.unit, rain.step) == ("rain", "mm", "day")
    assert january(rain) == [12.5, 0, None, 3]


@pytest.mark.parametrize(
    ("form", "mark", "line"), [("AEMET", "Ip", 3), ("SMN", "NULO", 7), ("GHCN fixed", "  30 ", 2), ("ECA&D", "125", 4)]
)
def test_an_unknown_mark_is_refused_at_its_line(tmp_path, form, mark, line):
    spoilt = DAILY[form].replace(mark, "bad".rjust(len(mark)))
    assert f"line {line}: A number is needed" in refusal(offered, tmp_path, spoilt)


# The 88 mm of the third day are no day's rain.
LEFT_OUT = {
    "AEMET": ("fecha;indicativo;prec\n" + days("1990-01-0{d};9X;{v}", 5, "Acum", 88, 3), "Totals"),
    "Bureau": (BUREAU + days("IDCJAC0009,9,1990,1,{d},{v},Y", "5,1", ",", "88,2", "3,1"), "Totals"),
    "Hidroweb": (CHUVAS + chuvas(2, ["5", "", "88", "3"], "1041"), "Totals"),
    "IDEAM": (TAGGED + days("9,P,PTPM_CON,1990-01-0{d},{v}", "5,", ",", "88,ACUMULADO", "3,"), "Totals"),
    "GHCN totals": (
        fixed("PRCP", "   50  7", *["-9999   "] * 2, "   30  7") + fixed("MDPR", *["-9999   "] * 2, "  880  7"),
        "Totals",
    ),
    "GHCN fixed": (fixed("PRCP", "   50  7", "-9999   ", "  880 X7", "   30  7"), "Values that failed"),
    "GHCN by station": (days(GAUGE + ",1990010{d},PRCP,{v},7,", "50,,", "-9999,,", "880,,O", "30,,"), "Values that"),
    "GHCN access": (
        "STATION,DATE,PRCP,PRCP_ATTRIBUTES\n"
        + days(GAUGE + ",1990-01-0{d},{v}", "50,", ",", '880,",G,7"', '30,"B,,7"'),
        "Values that failed",
    ),
    "ECA&D": ("STAID,DATE,RR,Q_RR\n" + days("9,1990010{d},{v}", "50,0", "-9999,9", "880,1", "30,0"), "Values that"),
}


@pytest.mark.parametrize("form", LEFT_OUT)
def test_totals_and_failed_values_are_gaps_and_the_largest_is_named(tmp_path, form):
    text, what = LEFT_OUT[form]
    (rain,) = offered(tmp_path, text)
    assert january(rain) == [5, None, None, 3]
    (note,) = map(str, rain.notes[-1:])
    assert note.startswith(what) and "(1) were treated as missing. The largest is 88 mm, at line" in note


@pytest.mark.parametrize(
    ("header", "form", "values", "unit", "first"),
    [
        ("STATION,DATE,PRCP", "1990-01-0{d},{v}", (130, 0, 20), "mm", 13),
        ("STATION,DATE,PRCP", "1990-01-0{d},{v}", (1.3, 0, 0.25), "in", 1.3),
        ("STATION,NAME,DATE,PRCP", "A,1990-01-0{d},{v}", ("13.0", "0.0", "2.0"), "mm", 13),
        ("STATION,DATE,EMXP", "1990-0{d},{v}", (13, 40, 2), "mm", 13),
    ],
)
def test_the_unit_of_noaa_is_told_by_its_decimals_and_said(tmp_path, header, form, values, unit, first):
    (rain,) = offered(tmp_path, f"{header}\n" + days(f"{GAUGE},{form}", *values))
    assert (rain.unit, rain.columns["value"][0]) == (unit, first)
    assert "names no unit" in str(rain.notes[0])


@pytest.mark.parametrize(("stamp", "step"), [("1990-0{d}", "month"), ("1990-0{d}-01", "month"), ("199{d}", "year")])
def test_a_summary_keeps_totals_apart_from_maxima(tmp_path, stamp, step):
    found = offered(tmp_path, "STATION,DATE,EMXP,PRCP\n" + days(f"{GAUGE},{stamp},{{v}}", "20.5,90.1", "31.0,75.2"))
    assert [(series.label, series.step, series.columns["value"]) for series in found] == [
        ("rain peak", step, [20.5, 31]),
        ("rain total", step, [90.1, 75.2]),
    ]


@pytest.mark.parametrize(
    ("tag", "description", "label", "unit", "step"),
    [
        ("Q_MEDIA_D", "Caudal medio diario", "flow", "m³/s", "day"),
        ("HIS_Q_MX_M", "Caudal máximo mensual", "peak", "m³/s", "month"),
        ("Q_MX_A", "Caudal máximo anual", "peak", "m³/s", "year"),
        ("Q_MEDIA_M", "Caudal medio mensual", "monthly mean flow", "m³/s", "month"),
        ("NV_MEDIA_D", "Nivel medio diario", "level", "cm", "day"),
        ("PTPM_TT_M", "Precipitación total mensual", "rain total", "mm", "month"),
        ("PTPG_MX_TT_A", "Precipitación máxima anual en un día", "rain peak", "mm", "year"),
    ],
)
def test_ideam_says_what_each_row_holds(tmp_path, tag, description, label, unit, step):
    described = f"9,A,X,{description},1990-01-01 00:00,{unit.replace('³', '^3')},7,Definitivo"
    for text in (f"{TAGGED}9,X,{tag},1990-01-01 00:00,7,", DESCRIBED + described):
        assert [(s.label, s.unit, s.step) for s in offered(tmp_path, text)] == [(label, unit, step)]


def test_ideam_gives_the_peaks_of_one_station_and_never_its_lowest_flows(tmp_path):
    rows = [("9", "Q_MN_A", 1), ("9", "Q_MX_A", 30), ("8", "Q_MX_A", 500)]
    text = TAGGED + "".join(days(f"{at},CAUDAL,{tag}," + "199{d}-01-01 00:00,{v},", q, q + 10) for at, tag, q in rows)
    assert "several stations" in refusal(annual_series, written(tmp_path, text))
    peaks = annual_series(written(tmp_path, text), options=FileOptions(station="9"))
    assert (peaks.years, peaks.values.tolist()) == (["1991", "1992"], [30, 40])


def test_totals_are_no_daily_rain(tmp_path):
    totals = offered(tmp_path, TAGGED + "9,P,PTPM_TT_M,1990-01-01,250,")
    assert "has no daily rain" in refusal(agencies.chosen, totals, ["rain", "rain peak"], Reading())


def test_the_stations_of_ghcn_are_not_pooled(tmp_path):
    text = fixed("PRCP", "  125  7") + fixed("PRCP", "  990  7", station="ZZC00990002")
    assert "several stations" in refusal(offered, tmp_path, text)
    assert january(offered(tmp_path, text, station="ZZC00990002")[0])[0] == 99


def test_the_monthly_totals_of_the_bureau_are_refused(tmp_path):
    text = "Product code,Station Number,Year,Jan,Feb\nIDCJAC0001,9,1990,80.1,90.2\n"
    assert "holds no daily rain" in refusal(offered, tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "station,date,prcp\n" + days("Montellanos,1990-01-0{d},{v}", 12, 0, 3),
        "year month day upper middle lower\n" + days("1990 1 {d} {v} 21.4 12.0", 12.5, 8, 3),
        f"YEAR,DIA,{MONTHS}\n" + days("1990,{d}" + ",{v}" * 12, 12.5, 8, 3),
    ],
)
def test_a_table_that_only_resembles_a_format_is_plain(tmp_path, text):
    assert offered(tmp_path, text) is None


def test_text_in_cells_is_scaled_too():
    rows = [
        ["STAID", "DATE", "RR", "Q_RR"],
        *([9, 19900100 + d, v, 0] for d, v in enumerate([" 125", 0, "-9999", 30], 1)),
    ]
    assert january(agencies.offered(sheet(rows), Reading())[0]) == [12.5, 0, None, 3]


def atlas(unit="inches", series="Partial duration", block=""):
    return (
        f"Point precipitation frequency estimates ({unit})\nTime series type: {series}\n"
        f"Location name (ESRI Maps): Flow Creek, IN\n\nPRECIPITATION FREQUENCY ESTIMATES{block}\n"
    )


INTERVALS = "by duration for ARI (years):, 1,2,10\n"
UPPER = " AT UPPER BOUND OF 90% CONFIDENCE INTERVAL"
IFD = (
    "All Design Rainfall {}\nRequested coordinate:,Latitude,-30.1,Longitude,150.1\n\n,,Annual Exceedance Probability\n"
)


def depths_in(tmp_path, text):
    grid, reading = read_grid(written(tmp_path, text), units=Units.SI)
    with locating(grid, reading):
        return depth_table(grid, reading), "\n".join(map(str, reading.notes))


def test_atlas_14_gives_annual_return_periods_and_leaves_out_its_bounds(tmp_path):
    bounds = f"\nPRECIPITATION FREQUENCY ESTIMATES{UPPER}\n{INTERVALS}30-min:, 7,8,9\n\npyRunTime:  0.01\n"
    table, notes = depths_in(tmp_path, atlas() + INTERVALS + "30-min:, 1,1.5,2\n2-day:, 3,4,5\n" + bounds)
    assert table.periods == pytest.approx([1.582, 2.541, 10.508], abs=5e-4)
    assert table.hours.tolist() == [0.5, 48]
    assert table.values == pytest.approx(25.4 * np.array([[1, 1.5, 2], [3, 4, 5]]))
    assert "converted to annual return periods" in notes and "from line 11 on" in notes


def test_the_annual_series_of_atlas_14_is_headed_by_probabilities(tmp_path):
    text = atlas("millimeters", "Annual maximum") + "by duration for AEP:, '1/2,'1/10,'1/1000\n24-hr:, 40,70,150\n"
    table, notes = depths_in(tmp_path, text)
    assert (table.periods.tolist(), table.values.tolist()) == ([2, 10, 1000], [[40, 70, 150]])
    assert "1/p" in notes and "Partial" not in notes


def test_intensities_become_depths_while_their_digits_allow(tmp_path):
    rows = (
        "30-min:, 2.00,3.00,4.00\n24-hr:, 0.125,0.150,0.200\n45-day:, 0.002,0.002,0.003\n60-day:, 0.001,0.002,0.002\n"
    )
    table, notes = depths_in(tmp_path, atlas("inches/hour") + INTERVALS + rows)
    assert table.values == pytest.approx(25.4 * np.array([[1, 1.5, 2], [3, 3.6, 4.8]]))
    assert "for 1080 h and longer" in notes


def test_a_bound_or_a_missing_unit_is_questioned(tmp_path):
    assert "are a confidence bound" in depths_in(tmp_path, atlas(block=UPPER) + INTERVALS + "24-hr:, 3,4,5\n")[1]
    assert "unit is missing" in depths_in(tmp_path, INTERVALS + "24-hr:, 3,4,5\n")[1]


def test_a_gap_in_an_atlas_is_refused_at_its_line(tmp_path):
    assert "line 8" in refusal(depths_in, tmp_path, atlas() + INTERVALS + "1-hr:, 1,2,3\n2-hr:\n24-hr:, 3,4,5\n")


@pytest.mark.parametrize(("title", "scale"), [("Depth (mm)", 1), ("Intensity (mm/h)", 2)])
def test_the_design_rainfalls_of_australia(tmp_path, title, scale):
    """The Bureau equates 2EY with 86.47 %, and 0.2EY with 18.13 %."""
    text = IFD.format(title) + "Duration,Duration in min,2EY,50%,0.2EY,1%,1 in 2000\n2 hour,120,10.5,20,30,40,50\n"
    table, _ = depths_in(tmp_path, text)
    assert 100 / table.periods == pytest.approx([86.47, 50, 18.13, 1, 0.05], abs=5e-3)
    assert table.values[0] == pytest.approx(scale * np.array([10.5, 20, 30, 40, 50]))


def test_percentages_that_a_spreadsheet_made_numbers():
    table, _ = read(depth_table, [["Duration", "Duration in min", 0.5, 0.01, "1 in 200"], ["1 hour", 60, 20, 40, 50]])
    assert table.periods == pytest.approx([2, 100, 200])
