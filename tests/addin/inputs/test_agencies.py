"""Agency files, against the plain tables that were made of them by other means."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from addin.inputs.opening import FileOptions, annual_series, read_grid
from addin.studies.models.shared import DAILY_FLOWS, LEVEL_RECORD
from calc.units import Units
from tests.support.grids import refusal, written
from tests.support.reference import reference, reference_path
from tests.support.workbooks import said

PEAK_HEADER = "# USGS\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\n5s\t15s\t10d\t6s\t8s\t33s\n"


def dated(path, wanted=DAILY_FLOWS, units=Units.SI, **options):
    grid, reading = read_grid(path, FileOptions(**options), units)
    return wanted.read(grid, reading), said(reading.notes)


@pytest.mark.parametrize(
    ("raw", "plain", "column"),
    [
        ("usgs_peaks_01134500.rdb", "daily_flows/moose_01134500_peaks.csv", "peak_cfs"),
        ("watstore_04031500.txt", "bulletin17c/presque_isle_peaks.csv", "lower_cfs"),
    ],
)
def test_peaks_and_their_water_years(raw, plain, column):
    found, expected = annual_series(reference_path(f"raw/{raw}")), reference(plain)
    assert found.values.tolist() == expected[column].tolist()
    assert list(map(int, found.years)) == expected["water_year"].tolist()
    assert found.units is Units.US and "“code” marks" in said(found.notes)


def test_historic_rows_without_a_flow_are_named():
    path = reference_path("raw/usgs_peaks_08167000.rdb")
    found, expected = annual_series(path), pd.read_csv(path, sep="\t", comment="#")["peak_va"].dropna()
    assert found.values.tolist() == expected.tolist()
    assert "“7” in 1869, 1900, 1932" in said(found.notes) and "left out (3): 1869 (line 69)" in said(found.notes)


def test_a_peak_with_no_month_is_kept_and_flagged(tmp_path):
    rows = ["07\t1913-00-00\t\t9000\t2,Bm", "07\t1930-11-02\t\t400\t", "08\t1931-02-03\t\t55\t"]
    path = written(tmp_path, PEAK_HEADER + "".join(f"USGS\t{row}\n" for row in rows))
    assert "07, 08" in refusal(annual_series, path)
    found = annual_series(path, options=FileOptions(station="07"))
    assert (found.values.tolist(), found.years) == ([9000, 400], ["1913", "1931"])
    assert "“month unknown” in 1913" in said(found.notes) and "“2,Bm” in 1913" in said(found.notes)


def test_usgs_daily_flows():
    path = reference_path("raw/usgs_daily_02177000.rdb")
    expected = pd.read_csv(path, sep="\t", comment="#")[1:]
    found, notes = dated(path)
    assert found.dates.astype(str).tolist() == expected["datetime"].tolist()
    assert found.values == pytest.approx(expected["01_00060_00003"].astype(float) * 0.028316846592, rel=1e-12)
    assert "“P” (1)" in notes


def test_a_usgs_table_with_several_stations_and_statistics(tmp_path):
    block = "agency_cd\tsite_no\tdatetime\t{0}_00060_00001\t{0}_00060_00003\n5s\t15s\t20d\t14n\t14n\n"
    block += "USGS\t{0}\t2001-01-01\t99\t{0}\nUSGS\t{0}\t2001-01-02\t99\tIce\n"
    found, _ = dated(written(tmp_path, block.format(11) + "#\n" + block.format(22)), units=Units.US, station="22")
    assert np.array_equal(found.values, [22, np.nan], equal_nan=True)


def test_grdc(tmp_path):
    found, _ = dated(reference_path("raw/grdc_current_format_SYNTHETIC_Q_Day.Cmd.txt"))
    assert found.dates[0] == date(1942, 12, 30) and found.values.tolist() == list(range(1, 34))
    older = "# GRDC\n# Unit of measure: m³/s\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
    older += "1950-01-01;--:--;  1.000;  1.250;   1\n1950-01-02;--:--; -999.000; -999.000; -999\n"
    assert np.array_equal(dated(written(tmp_path, older, encoding="cp1252"))[0].values, [1.25, np.nan], equal_nan=True)


def test_spains_yearbook():
    path = reference_path("raw/cedex_afliq_FORMAT_SAMPLE.csv")
    assert "1033, 1034" in refusal(dated, path) and "1033, 1034" in refusal(dated, path, station="9")
    flows, _ = dated(path, station="1033")
    assert flows.values[0] == 6.342 and np.isnan(flows.values[1:]).all()
    levels, _ = dated(path, LEVEL_RECORD, station="1034")
    assert levels.dates.tolist() == [date(1912, 1, 1), date(1912, 1, 2)] and levels.values.tolist() == [0.5, 0.5]
