import numpy as np
import pytest

import udfs
from calc.messages import InputError
from tests.support.dams import DAM_B_INPUTS
from tests.support.reference import reference
from tests.support.workbooks import findings_of, own_workbook, said

HEADER = [
    "type",
    "crest_level",
    "number",
    "width",
    "weir_coefficient",
    "opening",
    "gate_coefficient",
    "trunnion_height",
]
GATES = [HEADER, ["radial_gate", 0, 3, 10, 2.0, None, 0.6, 4]]
FLOODS = {key: DAM_B_INPUTS[key] for key in ("peak_model", "volume_model", "shape")}
CURVE = DAM_B_INPUTS["reservoir"]
FLOOD = [[0, 0], [20, 2000], [70, 0], [120, 0]]


def run(tmp_path, settings, **inputs):
    inputs = FLOODS | {"reservoir": CURVE, "outlets": GATES, "return_periods": [100]} | inputs
    inputs = {name: rows for name, rows in inputs.items() if rows}
    return findings_of(own_workbook(tmp_path / "dam.xlsx", {"events": 2000} | settings, **inputs), "peak-volume")


def design_level(findings):
    return findings.tables["safety"]["design_level"][0]


def test_hec_hms_radial_gates_through_both_functions():
    table, inflow = reference("spillways/reservoir.csv"), reference("spillways/inflow.csv")
    curve, flood = np.c_[table.level_m, table.storage_m3 / 1e6], np.c_[inflow.minute / 60, inflow.inflow_m3s]
    outlets = [HEADER, ["radial_gate", 108, 2, 10, 1.6, 1.5, 0.7, 3]]
    tabled = udfs.FLOOD_ROUTE(flood, udfs.FLOOD_RESERVOIR(curve, None, None, None, outlets), 103)
    direct = udfs.FLOOD_ROUTE(flood, curve, 103, outlets=outlets)
    assert direct[0] == [*tabled[0], "opening"]
    for rows in (tabled, direct):
        assert np.max(rows[1:], axis=0)[2:4] == pytest.approx([179.314094, 110.607761], rel=6e-5)


def test_outlets_read_in_spanish_and_across():
    spanish = [
        ["Tipo", "compuerta radial"],
        ["Umbral", 0],
        ["Número", 3],
        ["Ancho (m)", 10],
        ["Coeficiente de vertido", 2],
    ]
    assert udfs.FLOOD_RESERVOIR(CURVE, outlets=spanish)[-1] == pytest.approx([20, 820, 60 * 20**1.5])


def test_a_ruled_table_routes_as_its_gates_do():
    rules = [["normal_level", 4], ["gates_out", 1]]
    direct = udfs.FLOOD_ROUTE(FLOOD, CURVE, outlets=GATES, gate_rules=rules)
    tabled = udfs.FLOOD_ROUTE(FLOOD, udfs.FLOOD_RESERVOIR(CURVE, outlets=GATES, gate_rules=rules))
    assert direct[1][3] == tabled[1][3] == 4
    assert np.max(direct[1:], axis=0)[:5] == pytest.approx(np.max(tabled[1:], axis=0), rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"outlets": GATES}, "Give normal_level"),
        ({"outlets": [HEADER, ["weir", 0, 1, -5, 2]]}, "outlets, row 2, column 4: The value must be above zero"),
        ({"outlets": [*GATES, ["weir", 25, 1, 5, 2]], "start_level": 1}, "row 3, column 2: The outlet's level"),
        ({"outlets": [HEADER, ["ogee", 0, 1, 5, 2, 1.5]]}, "row 2, column 6: This type of outlet"),
        ({"outlets": [HEADER, ["valve", 0, 1, 5, 2]]}, "row 2, column 1: “valve” is not known"),
        ({"outlets": [[*HEADER[:4], "coef"], ["weir", 0, 1, 5, 2]]}, "row 1, column 5: The header “coef”"),
        ({"outlets": GATES[1:]}, "needs a header"),
        ({"outlets": GATES, "gate_rules": [["normal_level", 4], ["gates_out", 4]]}, "gates_out: The dam has 3 gates"),
        (
            {"outlets": GATES, "start_level": 1, "gate_schedule": [["level", "release"], [1, 0], [4, 500]]},
            "gate_schedule, row 3, column 2: At level 4 the gates can give 480 at most",
        ),
    ],
)
def test_what_cannot_be_is_refused_by_cell(arguments, reason):
    assert reason in udfs.FLOOD_ROUTE(FLOOD, CURVE, **arguments)


def test_gates_with_no_coefficient_hold_the_level_but_tell_no_partial_opening():
    rows = udfs.FLOOD_ROUTE([[0, 0], [10, 100]], CURVE, 4, outlets=[HEADER, ["sluice_gate", 0, 3, 10, 2.0]])
    assert rows[-1][2:] == [pytest.approx(100, rel=1e-3), 4, pytest.approx(164), "#N/A"]


def test_open_gates_from_their_sill_are_dam_bs_weir(tmp_path):
    findings = run(tmp_path, {"normal_level": 0}, outlets=[HEADER, ["sluice_gate", 0, 3, 15, 2.0]])
    weir = run(tmp_path, {}, outlets=None, weirs=DAM_B_INPUTS["weirs"])
    assert design_level(findings) == pytest.approx(design_level(weir), abs=1e-3)


def test_a_gated_dam_starts_full_and_gets_its_tables(tmp_path):
    findings = run(tmp_path, {"normal_level": 4, "admissible_level": 8})
    routed, operation, trials = (findings.tables[key] for key in ("gate_routing", "gate_operation", "gate_trials"))
    assert (routed["level"][0], routed["opening"][0]) == (4, 0)
    ratings = findings.tables["outlet_ratings"]
    assert ratings["outflow"] == pytest.approx(60 * np.array(ratings["level"]) ** 1.5)
    opening = operation["opening"][operation["release"].index(200)]
    assert 0.6 * (2 * 9.80665) ** 0.5 * 30 * 4**0.16 * opening**0.72 * 4**0.62 == pytest.approx(200, rel=1e-3)
    enough = [gates for gates, years in zip(trials["gates"], trials["return_period"], strict=True) if years >= 1000]
    assert findings.tables["safety"]["required_gates"] == enough[:1]


def test_gates_out_and_gates_that_fail_raise_the_level(tmp_path):
    whole, share, certain, chance = (
        design_level(run(tmp_path, {"normal_level": 4} | settings))
        for settings in ({}, {"gates_out_share": 0.25}, {"gates_out": 1}, {"gate_failure_probability": 0.02})
    )
    assert whole < chance < certain == share


def test_any_weir_can_be_sized(tmp_path):
    outlets = [[*HEADER[:5], "name"], ["weir", 0, 1, 20, 2, "Left"], ["ogee", 0, 2, 5, 2, "Right"]]
    left, right = (
        run(tmp_path, {"admissible_level": 7, "sized_outlet": name}, outlets=outlets).tables["safety"]
        for name in ("left", "right")
    )
    assert left["required_length"][0] + 10 == pytest.approx(right["required_length"][0] + 20, rel=1e-3)


def test_ratings_alone_keep_their_start_and_are_warned(tmp_path):
    ratings = [["level", "gates"], [2, 0], [20, 6000]]
    assert "assumed to be 2.00" in said(run(tmp_path, {}, outlets=None, ratings=ratings).warnings)
    with pytest.raises(InputError, match="gates_out needs a sluice_gate"):
        run(tmp_path, {"gates_out": 1}, outlets=None, ratings=ratings)
    with pytest.raises(InputError, match="Give normal_level"):
        run(tmp_path, {})


def test_girons_operator_is_told_the_storage_left(tmp_path):
    table = run(tmp_path, {"normal_level": 4, "gate_rule": "giron", "surcharge_level": 7}).tables["gate_operation"]
    assert table["storage_left"] == pytest.approx(41 * np.maximum(7 - np.array(table["level"]), 0))
