"""A reservoir's log, and Spain's yearbook, from files and in FLOOD_INFLOW."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest
import scipy

import udfs
from addin.books.closed import ClosedBook
from addin.inputs.opening import annual_series
from addin.running.links import Links
from calc.messages import InputError
from tests.support.reference import reference, reference_path
from tests.support.workbooks import findings_of, own_workbook, riada, said

FILES = "rain_and_reservoir_files/"
DAYS = ["2020-03-01", "2020-03-02", "2020-03-03"]
STORAGE = [100, 100.864, 102.592]  # Gains of 10 and 20 m³/s.
CURVE = [["level", "storage"], [0, 0], [20, 200]]


def case(name):
    return next(c for c in json.loads(reference_path(f"{FILES}cases.json").read_text()) if c["file"] == name)["right"]


def linked(tmp_path, name, path, *options):
    book = own_workbook(tmp_path / "book.xlsx")
    result = riada("link", book, f"{name}={path}", *options)
    assert result.exit_code == 0, result.output
    return [list(row) for row in Links(ClosedBook(book)).grid(name).rows]


def inflow(rows, *arguments, **named):
    result = udfs.FLOOD_INFLOW(rows, *arguments, **named)
    assert isinstance(result, list), result
    return dict(result[1:])


def log(**columns):
    headers = [name.replace("_", " ") for name in columns]
    return [["date", *headers], *map(list, zip(DAYS, *columns.values(), strict=True))]


def rows_of(frame):
    return [list(frame), *frame.to_numpy().tolist()]


@pytest.mark.parametrize("name", ["folsom", "shasta"])
@pytest.mark.parametrize("is_stated", [True, False])
def test_californias_inflows_are_met_by_the_setting_or_by_the_inflows_themselves(tmp_path, name, is_stated):
    days = reference(path := f"inflows/{name}_2017.csv")
    if is_stated:
        found = inflow(rows_of(days.drop(columns="inflow_cfs")), "US", "end")
    else:
        found = inflow(linked(tmp_path, "storage_record", reference_path(path)), "US")
    assert found == pytest.approx(dict(zip(days.date[1:], days.inflow_cfs[1:], strict=True)), abs=2)


def test_read_at_the_start_folsoms_peak_is_nine_per_cent_low_and_a_day_early():
    days = reference("inflows/folsom_2017.csv")
    for found in (inflow(rows_of(days.drop(columns="inflow_cfs")), "US"), inflow(rows_of(days), "US", "start")):
        assert max(found.values()) / days.inflow_cfs.max() == pytest.approx(0.91, abs=0.005)
        assert max(found, key=found.get) == days.date[days.inflow_cfs.idxmax() - 1]


@pytest.mark.parametrize("station", [2001, 2031])
def test_the_yearbooks_months_close_by_their_own_type(tmp_path, station):
    months = reference(path := "inflows/cedex_monthly.csv").query(f"ref_ceh == {station}")
    found = inflow(linked(tmp_path, "storage_record", reference_path(path), "--station", station))
    volumes = {
        int(day[:4] + day[5:7]): flow * 0.0864 * ((np.datetime64(day[:7]) + 1) - np.datetime64(day)).astype(int)
        for day, flow in found.items()
    }
    assert len(volumes) == 24
    assert volumes == pytest.approx(months.set_index("anomes").entmes[list(volumes)].to_dict(), abs=1e-6)


@pytest.mark.parametrize("scale", ["1x", "1.5x", "5x", "12x"])
def test_hourly_readings_recover_john_martins_flood_with_the_known_errors(scale):
    hours = reference("john_martin_dam/hms_routing_may1955.csv").query("scale == @scale")
    curve = reference("john_martin_dam/reservoir.csv").to_numpy()[:, :2].tolist()
    times = [datetime(1955, 5, 19) + timedelta(hours=hour) for hour in hours.time_hr]

    def recovered(header, column, window=1):
        rows = [["date", header, "outflow"], *zip(times, hours[column], hours.outflow_cfs, strict=True)]
        return np.array(list(inflow(rows, "US", reservoir=curve, window=window).values()))

    means = recovered("level", "elevation_ft")
    found = {
        "storage column": recovered("storage", "storage_acft"),
        "level, interval mean": means,
        "level, quadratic over 9 intervals": scipy.signal.savgol_filter(means, 9, 2),
    } | {f"level, mean of {n} intervals": recovered("level", "elevation_ft", n) for n in (3, 7, 25)}
    true = np.convolve(hours.inflow_cfs, [0.5, 0.5], "valid")
    known = reference("inflows/noise_john_martin.csv").query("scale == @scale").set_index("method")
    for method, flow in found.items():
        assert 100 * (flow.max() / true.max() - 1) == pytest.approx(known.peak_error_pct[method], abs=0.0051)
        assert np.sqrt(np.mean((flow - true) ** 2)) == pytest.approx(known.rms_error_cfs[method], abs=0.051)
        assert np.sum(flow < -2) == known.negative_values[method]


@pytest.mark.parametrize("options", [(), ("--column", "reserva,salida"), ("--column", "fecha,reserva,salida")])
def test_the_type_of_each_row_survives_an_import(tmp_path, options):
    name = "cedex-afliqe-type-1.csv"
    rows = linked(tmp_path, "storage_record", reference_path(FILES + name), *options)
    assert list(inflow(rows).values()) == pytest.approx(case(name)["inflows"], abs=0.0051)
    assert max(inflow(rows, "US", "start").values()) == pytest.approx(610 / 0.3048**3)


def test_a_real_table_of_type_2_gives_its_flood_linked_or_pasted(tmp_path):
    path = FILES + "real-cedex-afliqe.csv"
    for rows in (linked(tmp_path, "storage_record", reference_path(path)), rows_of(reference(path, sep=";"))):
        found = inflow(rows)
        assert (max(found, key=found.get), round(max(found.values()), 1)) == ("1964-02-28", 538.6)


@pytest.mark.parametrize("options", [(), ("--column", "salida")])
def test_the_yearbooks_releases_are_never_taken_for_inflows(tmp_path, options):
    path, book = reference_path(FILES + "real-cedex-afliqe.csv"), own_workbook(tmp_path / "book.xlsx")
    for command in (("link", book, f"daily_flows={path}"), ("link", book, f"peaks={path}"), ("fit", path)):
        result = riada(*command, *options)
        assert result.exit_code
        assert "releases, which are not its inflows" in " ".join(result.output.split())


@pytest.mark.parametrize("header", ["Outflow", "Release (m3/s)", "Salida", "Caudal de salida", "FOL_OUTFLOW_CFS"])
def test_a_column_of_releases_is_no_record_of_the_river(tmp_path, header):
    days = np.arange("2000-10-01", "2012-10-01", dtype="datetime64[D]").tolist()
    daily = [("date", header), *((day, 5 + index % 97) for index, day in enumerate(days))]
    annual = [("year", header), *((2000 + index, 50 + index**2) for index in range(12))]
    for name, rows in (("daily_flows", daily), ("peaks", annual)):
        with pytest.raises(InputError, match="not its inflows"):
            findings_of(own_workbook(tmp_path / "book.xlsx", **{name: rows}), "frequency")
        (path := tmp_path / "record.csv").write_text("\n".join(f"{when},{value}" for when, value in rows))
        for column in (None, "B"):
            with pytest.raises(InputError, match="not its inflows"):
                annual_series(path, column)


@pytest.mark.parametrize("header", ["Discharge at Salida", "Caudal a la salida de la cuenca"])
def test_a_rivers_flow_may_still_name_an_outlet(tmp_path, header):
    (path := tmp_path / "record.csv").write_text(f"year,{header}\n2000,5\n2001,7\n2002,6\n")
    assert annual_series(path).values.tolist() == [5, 7, 6]


@pytest.mark.parametrize(
    "rows",
    [
        log(Salida=[5] * 3, Volumen_embalsado=STORAGE),
        log(Cota=[storage / 10 for storage in STORAGE], Desembalse=[5] * 3),
        log(Storage=STORAGE, Level=[1, 2, 3], Outflow=[3] * 3, Evaporation=[2] * 3, Rain_mm=[0, 9, 0]),
        log(Storage=STORAGE, Release_hm3=[0.432] * 3),
        log(Storage=STORAGE, Release=[4] * 3, Evaporation_mm=[8.64] * 3),
        log(Storage=STORAGE, Spill=[1] * 3, Turbines=[4] * 3, Outflow=[5] * 3),
        log(Storage=STORAGE, Spill=[1] * 3, Total_release=[5] * 3),
        log(Storage=STORAGE, Storage_change=[0, 0.864, 1.728], Release=[5] * 3),
        [["date", "storage", "release"], *log(S=STORAGE, R=[5] * 3)[:0:-1]],
        [*log(Storage=STORAGE, Release=[5] * 3), [DAYS[-1], STORAGE[-1], 5]],
        log(S=STORAGE, R=[5] * 3)[1:],
    ],
)
def test_a_log_is_read_by_its_headers(rows):
    assert inflow(rows, reservoir=CURVE) == pytest.approx({DAYS[0]: 15, DAYS[1]: 25})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([*log(Storage=STORAGE, Release=[5] * 3), [DAYS[1], 7, 5]], "listed again with other values"),
        (log(Storage=STORAGE, Inflow=[5] * 3), "needs columns headed"),
        (log(Level=[1, 2, 3], Release=[5] * 3), "needs the reservoir's table"),
        (log(Storage=STORAGE, Release=[5] * 3, Canal_cfs=[1] * 3), "an inflow or another release"),
        (log(Storage=STORAGE, Spill=[5] * 3, Turbines=[1] * 3), "with their total"),
        (log(Storage=STORAGE, Release=[5] * 3, tipo=[1, 3, 1]), "row 3, column 4: This column says when"),
        (log(Storage=STORAGE, Release=[5, -5, 5]), "row 3, column 3: The value cannot be negative"),
    ],
)
def test_a_log_that_cannot_be_read_rightly_is_refused(rows, cause):
    assert cause in udfs.FLOOD_INFLOW(rows)


@pytest.mark.parametrize(("negatives", "flows"), [("keep", [10, -4]), ("carry", [6, 0]), ("spread", [6, 0])])
def test_a_formula_adds_no_water(negatives, flows):
    rows = log(Storage=[100, 100.864, 100.5184], Release=[0] * 3)
    assert list(inflow(rows, negatives=negatives).values()) == pytest.approx(flows)


def test_the_yearbooks_monthly_peaks_are_fitted():
    right = case(name := "cedex-afliqi.csv")
    series = annual_series(reference_path(FILES + name))
    assert (series.values.size, series.reading.taken.unit) == (right["n"], "m³/s")
    model = udfs.FLOOD_FIT(series.values, "gev")
    assert udfs.FLOOD_QUANTILE(100, model) == pytest.approx(right["q100"], rel=1e-3)


def test_one_reservoirs_monthly_inflows_are_taken_from_the_yearbook(tmp_path):
    right = case(name := "cedex-reservoir-table.csv")
    rows = linked(tmp_path, "monthly_inflows", path := reference_path(FILES + name), "--station", 9901)
    assert (rows[1][:2], len(rows) - 1) == ([2002, 10], right["months"])
    assert sum(row[2] for row in rows[1:]) == pytest.approx(right["total_hm3"])
    for options, cause in (((), "several stations"), (("--station", 9901, "--column", "salmes"), "not its inflows")):
        assert cause in " ".join(
            riada("link", tmp_path / "book.xlsx", f"monthly_inflows={path}", *options).output.split()
        )


@pytest.mark.parametrize("is_plain", [False, True])
def test_a_year_without_its_peak_is_filled_from_the_sites_ratio(tmp_path, is_plain):
    years, path = reference(name := FILES + "real-cedex-anual-a.csv", sep=";"), reference_path(name)
    expected = years.qci.fillna(years.qc * (years.qci / years.qc).mean()).to_numpy()
    if is_plain:
        plain = years[["ano_hidr", "qc", "qci"]].set_axis(["Año", "Máximo diario", "Máximo instantáneo"], axis=1)
        plain.to_csv(path := tmp_path / "plain.csv", index=False)
    series = annual_series(path)
    assert series.values == pytest.approx(expected)
    assert "no instantaneous peak (8)" in said(series.notes)
    assert [row[1] for row in linked(tmp_path, "peaks", path)[1:]] == pytest.approx(expected)
    assert f"× {(years.qci / years.qc).mean():.3f}" in said(findings_of(tmp_path / "book.xlsx", "frequency").warnings)
