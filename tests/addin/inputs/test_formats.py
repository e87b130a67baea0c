"""Invented records in each known layout, and plain tables that keep or break an invariant."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

import udfs
from addin.inputs.kinds import hydrographs
from addin.inputs.opening import FileOptions, annual_series, read_grid
from addin.model.grid import locating
from addin.studies.models.shared import DAILY_FLOWS, LEVEL_RECORD, PEAKS, SHAPE
from calc.floods.daily import daily_means
from calc.units import Units
from tests.support.grids import read, refusal, written
from tests.support.workbooks import findings_of, own_workbook, said

CFS = 0.3048**3
RDB = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
API = "x,y,monitoring_location_id,parameter_code,unit_of_measure,value,time,water_year,year,month,day,qualifier\n"
HIDROWEB = "EstacaoCodigo;NivelConsistencia;Data;Hora;MediaDiaria;" + "".join(f"Vazao{d:02};" for d in range(1, 32))
DSS = "A,,RIO,RIO\nB,,DAM,DAM\nC,,FLOW,ELEV\nE,,,\nF,,OBS,OBS\nUnits,,CMS,m\nType,,PER-AVER,INST-VAL\n"


def months(form, years=(1990, 1991)):
    """Two water years, whose highest months are 30 and 40."""
    listed = [(year + (month < 10), month) for year in years for month in (10, 11, 12, *range(1, 10))]
    return "".join(form.format(y=y, m=m, q={(1990, 11): 30, (1992, 2): 40}.get((y, m), 5)) + "\n" for y, m in listed)


ANNUAL = {
    "NRFA with times, a range of rejected years and no stage": (
        "[STATION NUMBER]\n7\n[END]\n[AM Rejected]\n1970,1971\n[END]\n[AM Values]\n1970-10-01 08:00:00Z,30.000\n"
        "1970-10-02 00:00:00Z,91.000\n1972-02-03 10:00:00Z,92.000\n1972-12-03 10:00:00Z,40.000\n[END]\n"
    ),
    "USGS historic peaks": RDB + "USGS\t07\t1869-07\t900\t7\nUSGS\t07\t1950-03-02\t30\t\nUSGS\t07\t1950-10-02\t40\t6\n",
    "WATSTORE historic peaks": "Z00000007\n300000007       1869        9007\n"
    "300000007       19450327     30\n300000007       19460626     40\n",
    "USGS API historic peaks": API + '-9,3,USGS-07,00060,ft^3/s,900,1869-01-01,1869,1869,,,"HISTORIC,MONTHUNKNOWN"\n'
    "-9,3,USGS-07,00060,ft^3/s,30,1950-03-02,1950,1950,3,2,\n-9,3,USGS-07,00060,ft^3/s,40,1950-10-02,1951,1950,10,2,\n",
    "HYDAT with the lowest flows too": "STATION_NUMBER,DATA_TYPE,YEAR,PEAK_CODE,PEAK\n"
    "A1,Q,1990,H,30\nA1,Q,1990,L,1\nA1,H,1990,H,2.345\nA1,Q,1991,H,40\n",
    "HYDAT annual statistics": "STATION_NUMBER,DATA_TYPE,YEAR,MEAN,MIN,MAX\nA1,Q,1990,3,1,30\nA1,Q,1991,4,1,40\n",
    "Water Office peaks": "Annual Peaks (m3/s) (PARAM = 1)\n ID,PARAM,Year,TIMEZONE,HH:MM,MM--DD,MAX,SYM,HH:MM,MM--DD,"
    "MIN,SYM\nA1,1,1990,MST,03:30,06--02,30,,,,,\nA1,1,1991,MST,,06--12,40,B,,,,\nA1,2,1991,MST,,06--12,2.5,,,,,\n",
    "CEDEX annual": "indroea;ano_hidr;qmedano;qcano;qciano\n9;1990;2.5;20;30\n9;1991;3.5;25;40\n9;1992;3.5;25;-100\n",
    "CEDEX with a broken year": "indroea;anomes;qmedmes;qcmes\n" + months("9;{y}{m:02};1;{q}") + "9;199210;1;99\n",
    "monthly maxima": "Año,Mes,Q medio,Q máximo\n" + months("{y},{m},1,{q}").replace("Q", ""),
    "months as numbers": "period,peak\n" + months("{y}{m:02},{q}"),
    "two peaks of one calendar year": "date,peak\n1950-03-02,30\n1950-10-02,40\n",
    "a column of parameters": "year,variable,value,unit\n1950,stage,2.5,m\n"
    "1950,discharge,30,m3/s\n1951,discharge,40,m3/s\n",
    "a stage beside": "Year,Max gage height,Max flow\n1950,2.5,30\n1951,2.7,40\n",
    "a flag": "year,peak,flag\n1870,900,histórico\n1950,30,\n1951,40,\n",
}


@pytest.mark.parametrize("form", ANNUAL)
def test_annual_peaks(tmp_path, form):
    column = "Q máximo" if form == "monthly maxima" else None
    assert annual_series(written(tmp_path, ANNUAL[form]), column).values.tolist() == [30, 40]


def test_what_a_format_means_is_told(tmp_path):
    notes = said(annual_series(written(tmp_path, ANNUAL["USGS historic peaks"])).notes)
    assert "USGS RDB: column “peak_va”, station 07, in cfs" in notes
    assert "gauged record: 1869 (900)" in notes and "1 of the 2 peaks are regulated or diverted (1951)" in notes
    notes = said(annual_series(written(tmp_path, ANNUAL["CEDEX with a broken year"])).notes)
    assert "left out: 1993" in notes and "daily mean flows" in notes


def test_a_historic_peak_on_a_sheet_of_the_first_format_is_left_out():
    rows = [["year", "date", "peak (cfs)", "code", "flag"], [1869, None, 900, "2,7"], [1950, None, 30, 2]]
    assert np.array_equal(read(PEAKS.read, rows)[0], [np.nan, 30], equal_nan=True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("year,peak\n1950,30\n1951,40\n1951,45\n1952,50", "line 3, column 2, line 4, column 2: These values are of"),
        ("date,peak\n1950-03-02,30\n1950-03-22,40\n1952-03-02,50", "of the same year"),
        ("year,month,flow\n" + months("{y},{m},{q}"), "highest of its month"),
        ("year,Peak stage\n1950,2.5\n1951,2.7", "names a level"),
        ("year,value (ft)\n1950,2.5\n1951,2.7", "names a level"),
        ("Annual highest water levels\nyear,value\n1950,2.5\n1951,2.7", "names a level"),
        ("year,parameter,value\n1950,stage,2.5\n1951,stage,2.7", "names a level"),
        ("year,param,value\n1950,7,2.5\n1951,8,27", "several kinds"),
        ("year,flow,units\n1950,30,cfs\n1951,40,cms", "several kinds"),
        ("year,Mean flow,level\n1950,30,2.5\n1951,40,2.7", "does not seem to hold maxima"),
        ("Station Number,year,peak\nA,1950,30\nB,1951,40", "several stations"),
        ("ID,year,peak\nA,1950,30\nA,1951,40\nB,1952,30\nB,1953,40", "several stations"),
        *((f"year,{header}\n1950,30\n1951,40", "is not known") for header in ("Q (MGD)", "Q (mm/day)", "Q (furlongs)")),
        *((f"year,{header}\n1950,30\n1951,40", "is not known") for header in ("Q (cfs) (x1000)", "Q in thousand cfs")),
        ("year,Flow (ML)\n1950,30\n1951,40", "must be in"),
        (HIDROWEB.replace("Vazao", "Clima") + "\n7;2;01/02/1990;;1;" + "1;" * 31, "holds no flows"),
    ],
)
def test_a_table_that_breaks_an_invariant_is_refused(tmp_path, content, words):
    assert words in refusal(annual_series, written(tmp_path, content))


@pytest.mark.parametrize(
    ("header", "size"),
    [
        ("Q (ML/d)", 1 / 86.4),
        ("flow_ML_day", 1 / 86.4),
        ("Flow (megalitres per day)", 1 / 86.4),
        ("Q [GL/day]", 1000 / 86.4),
        ("Discharge, cubic feet per second", CFS),
        ("Q (acre-ft/day)", 43_560 * CFS / 86_400),
        ("Débit (l s-1)", 0.001),
        *((header, 1) for header in ("Caudal (Riaño)", "Flow (observed)", "Q (1965 rating)", "Peak (m3/s) (QA)")),
    ],
)
def test_a_unit_is_understood(header, size):
    assert read(PEAKS.read, [header, 30, 40], units=Units.SI)[0] == pytest.approx([30 * size, 40 * size])


def test_a_comment_may_name_the_unit(tmp_path):
    assert annual_series(written(tmp_path, "# Flows in cfs\n#\nyear,peak\n1950,30\n1951,40")).units is Units.US


def test_column_settles_the_matter(tmp_path):
    content = "year,flow,flow2,stage,note (m/s)\n1950,x,30,2.5,1\n1951,#N/A,40,2.7,2\n"
    assert annual_series(written(tmp_path, content), "flow2").values.tolist() == [30, 40]
    assert annual_series(written(tmp_path, content), "stage").values.tolist() == [2.5, 2.7]
    assert annual_series(written(tmp_path, ANNUAL["CEDEX annual"]), "qcano").values.tolist() == [20, 25, 25]


def test_linked_cells_and_formulas_keep_one_value_a_year(tmp_path):
    rows = [["year", "peak"], *([1950 + min(index, 10), 100 + 7 * index] for index in range(12))]
    assert "peaks!C14, peaks!C15: These values" in refusal(
        findings_of, own_workbook(tmp_path / "a.xlsx", peaks=rows), "frequency"
    )
    assert "of the same year" in udfs.FLOOD_FIT(rows)
    rows = [["station", "year", "peak"], *(["AB"[index // 6], 1950 + index, 100 + 7 * index] for index in range(12))]
    assert "several stations" in refusal(findings_of, own_workbook(tmp_path / "b.xlsx", peaks=rows), "frequency")
    assert "several stations" in udfs.FLOOD_FIT(rows)


DAYS = "".join(f"FLOW{day},FLOW_SYMBOL{day}," for day in range(1, 32))
DAILY = {
    "Water Office": " ID,PARAM,Date,Value,SYM\nA1,1,1990/02/01,30,\nA1,1,1990/02/02,40,B\nA1,2,1990/02/01,2.345,\n",
    "Water Office by months": " ID,PARAM,TYPE,YEAR,DD,Jan,SYM,Feb,SYM\nA1,1,1,1990,1,,,30,\nA1,1,1,1990,2,,,40,B\n",
    "Water Office by day of the year": " ID,PARAM,YEAR,DD,Value,SYM\nA1,1,1990,32,30,\n"
    "A1,1,1990,33,40,\nA1,1,1990,366,,\n",
    "HYDAT": f"STATION_NUMBER,YEAR,MONTH,MAX,{DAYS}\nA1,1990,2,40,30,,40,B\n",
    "Hidroweb, raw and reviewed": HIDROWEB + '\n7;1;01/02/1990;;1;"3,5";"4,5"\n7;2;01/02/1990;;1;"30,0";"40,0"\n',
    "Hub'Eau, with means of months": "code_station;date_obs_elab;resultat_obs_elab;grandeur_hydro_elab\n"
    "Z1;1990-02-01;30000.0;QmnJ\nZ1;1990-02-02;40000.0;QmnJ\nZ1;1990-02-01;35000.0;QmM\nZ1;1990-02-01;900.0;HIXnJ\n",
    "USGS API, with highest flows": "monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure\n"
    "U,00060,00003,1990-02-02,40,m^3/s\nU,00060,00001,1990-02-02,99,m^3/s\nU,00060,00003,1990-02-01,30,m^3/s\n",
    "CR2's explorer": "agno, mes, dia, valor\n1990, 2, 1, 30\n1990, 2, 2, 40\n",
    "CR2's matrix": "codigo_estacion,0901\ninstitucion,DGA\naltura,240\n"
    "1990-01-31,-9999\n1990-02-01,30\n1990-02-02,40\n",
    "CAMELS-GB": "date,precipitation,discharge_spec,discharge_vol\n1990-02-01,3,1.5,30\n1990-02-02,4,2.5,40\n",
    "HEC-DSSVue": DSS + '1,"01 Feb 1990, 24:00",30,7\n2,"02 Feb 1990, 24:00",40,8\n3,"03 Feb 1990, 24:00",-901,8\n',
    "2400": "Date,Time,Flow\n01Feb1990,2400,30\n02Feb1990,2400,40\n",
    "2400 in the date": "Date,Flow\n01FEB1990 2400,30\n02FEB1990 2400,40\n",
    "newest first": "Data;Vazão (m3/s);Cota (cm)\n1990-02-02;40;120\n1990-02-01;30;110\n",
    "no header": "1990-02-01,06:00,20\n1990-02-01,18:00,40\n1990-02-02,06:00,40\n1990-02-02,18:00,40\n",
    "hours in a column": "year,month,day,hour,flow\n1990,2,1,12,20\n1990,2,1,24,40\n1990,2,2,12,30\n1990,2,2,24,50\n",
    "days under any prefix": "Fecha," + ",".join(f"Dia {day:02}" for day in range(1, 32)) + "\n01/02/1990,30,40\n",
    "days beside their flags": f"Year,Month,{DAYS}\n1990,2,30,,40,B\n",
}


def dated(folder, content, wanted=DAILY_FLOWS, column=None, **options):
    grid, reading = read_grid(written(folder, content), FileOptions(**options), Units.SI)
    reading.column = column
    with locating(grid, reading):
        found = wanted.read(grid, reading)
    return {day: value for day, value in zip(found.dates.tolist(), found.values, strict=True) if value == value}


@pytest.mark.parametrize("form", DAILY)
def test_daily_flows(tmp_path, form):
    assert dated(tmp_path, DAILY[form]) == pytest.approx({date(1990, 2, 1): 30, date(1990, 2, 2): 40})


def test_the_same_file_gives_its_levels_and_other_stations(tmp_path):
    assert dated(tmp_path, DAILY["Water Office"], LEVEL_RECORD) == {date(1990, 2, 1): 2.345}
    matrix = "codigo_estacion,0901,0902\ninstitucion,DGA,DGA\n1990-02-01,30,7\n"
    assert "0901, 0902" in refusal(dated, tmp_path, matrix)
    assert dated(tmp_path, matrix, station="902") == {date(1990, 2, 1): 7}
    assert "names a level" in refusal(dated, tmp_path, DAILY["Water Office"], column="2")


def test_two_series_under_no_telling_header_are_not_pooled(tmp_path):
    days = [date(1990, 1, 1) + timedelta(day) for day in range(50)]
    content = "river,date,flow\n" + "".join(f"{river},{day},{flow}\n" for river, flow in ("A1", "B2") for day in days)
    assert "50 dates are listed again" in refusal(dated, tmp_path, content)


def test_a_volume_is_a_flow_only_for_one_day(tmp_path):
    assert "not of one day each" in refusal(dated, tmp_path, "date,Flow (ML)\n1990-01-01,5\n1990-02-01,6\n")


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["No", "Date", "Time", "Flow"],
            [1, "1990-02-01", "23:00", 0],
            [2, "1990-02-01", "24:00", 9],
            [3, "1990-02-02", "1:00", 0],
        ],
        [["Date", "Time", "Flow"], ["01Feb1990", 2300, 0], ["01Feb1990", 2400, 9], ["02Feb1990", 100, 0]],
        [["Fecha", "Hora", "Q"], [32905, 23 / 24, 0], [32906, 0, 9], [32906, 1 / 24, 0]],
        [["Date", "Hours", "Flow"], ["1990-02-01", 0, 0], ["1990-02-02", 1, 9], ["1990-02-02", 2, 0]],
        [["Step", "Time (min)", "Flow"], [1, 0, 0], [2, 60, 9], [3, 120, 0]],
        [["Date", "Flow"], ["1990-02-01 02:00", 0], ["1990-02-01 00:00", 0], ["1990-02-01 01:00", 9]],
        [["Time", "Flow"], ["0000", 0], ["0100", 9], ["0200", 0]],
        [["Time", "Flow"], ["23:00:00", 0], [datetime(1900, 1, 1), 9], [datetime(1900, 1, 1, 1), 0]],
        [["Time", "Flow"], [0, 0], [1 / 24, 9], [2 / 24, 0]],
    ],
)
def test_three_hourly_ordinates(rows):
    for found in (read(hydrographs.hydrograph, rows)[0], read(SHAPE.read, rows)[0][0].hydrograph):
        assert np.diff(found.time) == pytest.approx([1, 1]) and found.flow.tolist() == [0, 9, 0]


def test_daily_means_conserve_water_in_any_order():
    """A flood inside a day, logged more often as it rises: the mean is the trapezoid rule's."""
    draw = np.random.default_rng(3)
    hours = np.r_[0, np.sort(draw.uniform(1, 23, 40))]
    flows = np.r_[5, draw.uniform(5, 90, 40)]
    order = draw.permutation(41)
    found = daily_means(np.full(41, np.datetime64("1990-02-01")), 3600 * hours[order], flows[order])
    assert found.means[0] == pytest.approx(np.trapezoid([*flows, 5], [*hours, 24]) / 24)
    assert found.highest[0] == flows[order][found.rows[0]] == flows.max()
    mostly_blank = daily_means(np.full(4, np.datetime64("1990-02-01")), np.arange(4) * 21_600.0, np.r_[9, [np.nan] * 3])
    assert np.isnan(mostly_blank.means[0])


def test_rows_of_an_unknown_kind_are_told(tmp_path):
    content = ANNUAL["HYDAT annual statistics"] + "A1,S,1991,4,1,40\n"
    assert "left out (1), the first at line 4" in said(annual_series(written(tmp_path, content)).notes)


def test_months_under_unknown_headers_are_not_taken_for_years(tmp_path):
    assert "not annual maxima" in refusal(
        annual_series, written(tmp_path, "c,aa,mo,qx\n" + months("7,{y},{m},{q}")), "qx"
    )


@pytest.mark.parametrize("form", ["{0},{1}", "{0:%d/%m/%Y}; {2}", '"{0:%m/%d/%Y}","{2}"', "{0} 06:00\t{1}"])
def test_a_long_file_is_read_as_a_short_one_is(tmp_path, form):
    flows = np.random.default_rng(2).lognormal(3, 2, 1200).round(3).tolist()
    expected = {date(1990, 1, 1) + timedelta(day): flow for day, flow in enumerate(flows)}
    lines = [form.format(day, flow, str(flow).replace(".", ",")) for day, flow in expected.items()]
    assert dated(tmp_path, "\n".join(lines)) == expected
    lines[1000] = form.format(date(1989, 1, 1), "12o0", "12o0")
    assert refusal(dated, tmp_path, "\n".join(lines)).startswith("line 1001, column 2: A number is needed")


def test_a_field_that_spills_late_in_a_long_file_is_refused(tmp_path):
    lines = [f"{date(1990, 1, 1) + timedelta(day)},{day}.5" for day in range(1200)]
    lines[900], lines[901] = lines[900].replace(".", ","), lines[901].partition(",")[0]
    assert refusal(dated, tmp_path, "date,flow\n" + "\n".join(lines)).startswith("line 902: The line has 3 fields")
