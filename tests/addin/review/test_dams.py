"""Routing, waves and freeboard, recalculated by LibreOffice after a change, against Riada run on the changed input."""

import numpy as np
import pytest

from tests.support import reviews
from tests.support.annual_maxima import TYPICAL
from tests.support.reviews import RIADA, address, value
from tests.support.workbooks import own_workbook

pytestmark = pytest.mark.slow

CURVE = [("level", "storage"), (90, 0), (100, 60), (104, 95), (108, 140), (114, 230)]
FLOOD = [("time", "flood"), (0, 20), (5, 150), (12, 900), (15, 1100), (22, 600), (40, 120), (60, 20)]
HEADER = (
    "type",
    "crest_level",
    "number",
    "width",
    "weir_coefficient",
    "opening",
    "gate_coefficient",
    "trunnion_height",
)
GATES = [HEADER, ("radial_gate", 96, 3, 6, 2.0, None, None, None)]
HELD = {"normal_level": 102}
DAMS = {
    "free crest": ({}, {"weirs": [("crest", "length", "coefficient"), (100, 30, 2.1)]}),
    "gates that hold a level": (HELD, {"outlets": GATES}),
    "from below that level": (HELD | {"start_level": 100.5}, {"outlets": GATES}),
    "from above that level": (HELD | {"start_level": 103}, {"outlets": GATES}),
    "drawdown": (HELD | {"start_level": 103, "drawdown": "yes"}, {"outlets": GATES}),
    "a gate out": (HELD | {"gates_out": 1}, {"outlets": GATES}),
    "fixed gates": (HELD | {"gate_rule": "fixed"}, {"outlets": GATES}),
    "a greatest release": (HELD | {"max_flood_release": 300, "surcharge_level": 104}, {"outlets": GATES}),
    "a slow rise": (HELD | {"max_release_rise": 25}, {"outlets": GATES}),
    "Girón": (HELD | {"gate_rule": "giron", "surcharge_level": 105}, {"outlets": GATES}),
    "Girón beside a weir": (
        HELD | {"gate_rule": "giron", "surcharge_level": 105, "max_release_rise": 40},
        {"outlets": [*GATES, ("weir", 102.5, 1, 25, 1.9, None, None, None)]},
    ),
    "a schedule": (
        HELD | {"gate_rule": "schedule"},
        {"outlets": GATES, "gate_schedule": [("level", "release"), (102, 100), (104, 400), (106, 900)]},
    ),
    "every equation": (
        HELD,
        {
            "outlets": [
                (*HEADER, "design_head", "pier_coefficient", "abutment_coefficient", "area", "tailwater_level"),
                ("radial_gate", 98, 2, 6, 2.0, 4, 0.7, 3, 5, 0.02, 0.1, None, None),
                ("sluice_gate", 99, 1, 5, 1.9, 3, 0.55, None, None, None, None, None, None),
                ("ogee", 103, 2, 8, 2.1, None, None, None, 3, 0.01, None, None, None),
                ("orifice", 91, 2, None, None, None, 0.6, None, None, None, None, 1.5, 92),
                ("dam_crest", 105, 1, 100, 1.6, None, None, None, None, None, None, None, None),
            ]
        },
    ),
    "a rating that stands for gates": (
        HELD,
        {"ratings": [("level", "outflow"), (97, 0), (100, 200), (104, 600), (104, 700), (114, 2500)]},
    ),
    "an outflow column with a dip": (
        {"start_level": 100},
        {
            "reservoir": [
                ("level", "storage", "outflow"),
                (90, 0, 5),
                (100, 60, 30),
                (102, 75, 500),
                (103, 85, 420),
                (114, 230, 2000),
            ]
        },
    ),
}


def routing_book(path, settings, tables, flood=FLOOD):
    return own_workbook(path, {"study": "routing"} | settings, **{"reservoir": CURVE, "check_floods": flood} | tables)


def assert_follows(calc, sheets, changed_book, sheet_names, level=0.01, share=0.005):
    """Each result is now what Riada gives for the changed workbook, and at least one has moved."""
    now, wanted = (
        reviews.results(found)
        for found in (reviews.recalculated(calc, sheets), reviews.saved(reviews.reviewed(changed_book)))
    )
    now, wanted = ([result for result in results if result[0] in sheet_names] for results in (now, wanted))
    assert [result[:2] for result in now] == [result[:2] for result in wanted]
    for (name, label, found, _), (*_, riada) in zip(now, wanted, strict=True):
        is_level = any(word in label for word in ("level", "Margin", "Freeboard"))
        assert found == (pytest.approx(riada, abs=level) if is_level else pytest.approx(riada, rel=share)), (
            name,
            label,
        )
    assert reviews.verdict(reviews.recalculated(calc, sheets)).startswith("Some results differ")


@pytest.mark.parametrize("dam", DAMS)
def test_a_routing_agrees_and_follows_its_flood(calc, tmp_path, dam):
    sheets = reviews.opened(calc, reviews.reviewed(routing_book(tmp_path / "a.xlsx", *DAMS[dam])))
    calc.enter("Routing", address(sheets["Routing"], "Flow (m³/s)", 4), "1500")
    changed = routing_book(tmp_path / "b.xlsx", *DAMS[dam], [*FLOOD[:4], (15, 1500), *FLOOD[5:]])
    assert_follows(calc, sheets, changed, ["Routing"])


def test_a_routing_follows_the_gates_and_the_storage_in_us_units(calc, tmp_path):
    settings = HELD | {"units": "US", "admissible_level": 108, "crest_level": 110}
    curve, flood = [CURVE[0], *((level, 10 * storage) for level, storage in CURVE[1:])], FLOOD
    book = routing_book(tmp_path / "a.xlsx", settings, {"outlets": GATES, "reservoir": curve}, flood)
    sheets = reviews.opened(calc, reviews.reviewed(book))
    calc.enter("Dam", address(sheets["Dam"], "Width of each"), "7")
    calc.enter("Dam", address(sheets["Dam"], "Storage (acre-ft)", 3), "900")
    calc.enter("Rating", address(sheets["Rating"], "Gates out of service: Outlet 1"), "1")
    tables = {"outlets": [HEADER, ("radial_gate", 96, 3, 7, 2.0)], "reservoir": [*curve[:3], (104, 900), *curve[4:]]}
    assert_follows(
        calc, sheets, routing_book(tmp_path / "b.xlsx", settings | {"gates_out": 1}, tables), ["Routing"], 0.03
    )


def test_water_above_the_table_gives_no_level(calc, tmp_path):
    sheets = reviews.opened(calc, reviews.reviewed(routing_book(tmp_path / "a.xlsx", *DAMS["free crest"])))
    calc.enter("Routing", address(sheets["Routing"], "Factor on the flows, to try a larger flood"), "20")
    now = reviews.recalculated(calc, sheets)
    assert value(now["Routing"], "Highest level").code == "#N/A"
    assert reviews.verdict(now).startswith("Some results differ")


RADIALS = {"radial_fetches": [("bearing", "fetch"), (0, 2), (20, 6), (40, 9), (60, 4), (80, 1)]}


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        ({"fetch": 6, "roughness": 0.6}, {}),
        ({"fetch": 6, "runup_formula": "riprap", "mean_depth": 2}, {}),
        ({"fetch": 4, "runup_formula": "riprap", "units": "US"}, {}),
        ({"wind_direction": 20}, RADIALS),
        ({"wind_direction": 20, "wind_duration": 0.3, "units": "US"}, RADIALS),
    ],
)
def test_waves_and_freeboard_follow_the_wind(calc, tmp_path, settings, tables):
    def book(name, wind):
        wanted = {
            "study": "dam-safety",
            "crest_level": 106.5,
            "wind_speed": wind,
            "mean_depth": 15,
            "upstream_slope": 2.5,
        }
        criteria = [("check", "flood", "limit", "waves"), ("Crest", "flood", "crest_level", "yes")]
        weirs = [("crest", "length", "coefficient"), (100, 60, 2.1)]
        return routing_book(tmp_path / name, wanted | settings, tables | {"criteria": criteria, "weirs": weirs})

    sheets = reviews.opened(calc, reviews.reviewed(book("a.xlsx", 22)))
    calc.enter("Waves", address(sheets["Waves"], "Wind speed"), "45")
    assert_follows(calc, sheets, book("b.xlsx", 45), ["Waves", "Compliance"], share=1e-9)
    rows = reviews.recalculated(calc, sheets)["Compliance"]
    assert rows[-1][0] == ("The criterion is met." if value(rows, "Margin") > 0 else "The criterion is not met.")


_GENERATOR = np.random.default_rng(7)
PEAKS = np.round(TYPICAL["gev"].of(300, 90, -0.1).sample(40, _GENERATOR))
VOLUMES = np.round(0.06 * PEAKS * _GENERATOR.lognormal(0, 0.25, 40), 1)


@pytest.mark.parametrize("pooled", [False, True])
def test_the_regression_and_the_design_level_follow_a_peak(calc, tmp_path, pooled):
    """The flood keeps its probabilities, so its level only estimates that of a new run."""

    def book(name, peaks):
        settings = {"study": "peak-volume", "bands": "no", "design_return_period": 500} | (
            {"site": "A*"} if pooled else {}
        )
        tables = DAMS["free crest"][1] | ({"sites": ["A*"] * 25 + ["AB"] * 15} if pooled else {})
        return own_workbook(
            tmp_path / name, settings, peaks=peaks, volumes=VOLUMES, shape=["gamma 3.7"], reservoir=CURVE, **tables
        )

    sheets = reviews.opened(calc, reviews.reviewed(book("a.xlsx", PEAKS)))
    calc.enter("Peak flows", address(sheets["Peak flows"], "Peak flow (m³/s)", 1, "Data and plotting positions"), "800")
    assert_follows(calc, sheets, changed := book("b.xlsx", [800, *PEAKS[1:]]), ["Peak flows", "Regression"], share=1e-8)
    before, now = (value(found["Routing"], "Highest level") for found in (sheets, reviews.recalculated(calc, sheets)))
    again = value(reviews.saved(reviews.reviewed(changed))["Routing"], "Highest level", RIADA)
    assert again - before > 0.1
    assert now - before == pytest.approx(again - before, rel=0.2)


@pytest.mark.parametrize("settings", [{"distribution": "gumbel", "peak_factor": 1.5}, {"distribution": "sqrt_etmax"}])
def test_the_flood_of_daily_blocks_follows_every_duration(calc, tmp_path, settings):
    """One day far above the rest raises the year's maximum of every duration."""
    days = np.arange("1990-10-01", "2010-10-01", dtype="datetime64[D]")
    flows = np.full(days.size, 5.0)
    for year, peak in enumerate(PEAKS[:20]):
        flows[365 * year + 100 : 365 * year + 103] = 0.5 * peak, peak, 0.7 * peak

    def book(name):
        wanted = {"study": "flow-duration", "flood_days": 3, "first_month": 10} | settings
        record = [("date", "flow"), *zip(days.tolist(), flows.tolist(), strict=True)]
        return own_workbook(tmp_path / name, wanted, daily_flows=record, reservoir=CURVE, **DAMS["free crest"][1])

    sheets = reviews.opened(calc, reviews.reviewed(book("a.xlsx")))
    flows[101] += 300
    for count in (1, 2, 3):
        name, header = f"{count}-day flows", f"Mean flow over {count} day{'s' * (count > 1)} (m³/s)"
        mean = np.convolve(flows[:365], np.ones(count) / count).max()
        calc.enter(name, address(sheets[name], header, 1, "Data and plotting positions"), repr(float(mean)))
    assert_follows(calc, sheets, book("b.xlsx"), ["1-day flows", "3-day flows", "Routing"], share=0.002)


def test_a_simulated_level_follows_the_mean_flows(calc, tmp_path):
    def book(name, flows):
        settings = {"study": "stage-frequency", "critical_duration": 1, "method": "moments", "bands": "no"}
        settings |= {"level_statistic": "best_fit", "design_return_period": 500, "events": 20_000}
        tables = {"mean_flows": flows, "shape": FLOOD, "reservoir": CURVE} | DAMS["free crest"][1]
        return own_workbook(tmp_path / name, settings, **tables)

    sheets = reviews.opened(calc, reviews.reviewed(book("a.xlsx", PEAKS)))
    rows = sheets["1-day flows"]
    calc.enter("1-day flows", address(rows, "Mean flow over 1 day (m³/s)", 1, "Data and plotting positions"), "800")
    # With one shape and one initial level, the level rises with the size alone, so the estimate is exact.
    assert_follows(calc, sheets, book("b.xlsx", [800, *PEAKS[1:]]), ["1-day flows", "Routing"])


def test_a_check_above_the_table_is_told_on_the_first_sheet(tmp_path):
    floods = [("time", "small", "huge"), *((time, flow, 30 * flow) for time, flow in FLOOD[1:])]
    book = routing_book(
        tmp_path / "a.xlsx", {"study": "dam-safety", "admissible_level": 106}, DAMS["free crest"][1], floods
    )
    sheets = reviews.saved(reviews.reviewed(book))
    assert "huge: the water rises above the reservoir table, so the routing is left out." in [
        row[0] for row in sheets["Summary"]
    ]
    assert sheets["Routing"][0][0] == "Routing: small"
