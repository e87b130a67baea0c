"""Hydrographs, reservoirs, routing and wind waves."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from addin.declaring.function import Argument, Columns
from addin.functions.arguments import RESERVOIR, like, worksheet_function
from addin.inputs.kinds import reservoirs
from addin.inputs.kinds.hydrographs import only_shape
from addin.inputs.tables import scalars
from addin.inputs.tables.block import read_block
from addin.model.grid import Grid, Reading
from addin.studies.dam_safety import waves
from addin.studies.models import dam, shared
from calc.floods.hydrograph import Hydrograph, Shape
from calc.messages import InputError, Text
from calc.reservoir.gates import Schedule
from calc.reservoir.outlets import Outlet, Rating, Weir, with_outlets
from calc.reservoir.routing import route
from calc.reservoir.storage import StorageCurve
from calc.reservoir.structures import Structure
from calc.reservoir.waves import taw_runup, wind_waves
from calc.units import Units

_RULE_SETTINGS = {setting.name: setting for setting in (shared.NORMAL_LEVEL, *dam.RULE_SETTINGS)}


def _read_rules(grid: Grid, reading: Reading) -> dict[str, Any]:
    block = read_block(grid, reading, _RULE_SETTINGS)
    return {key: block.read(key, _RULE_SETTINGS[key].read, _RULE_SETTINGS[key].quantity) for key in block.cells}


_GATES = {
    "outlets": replace(like(dam.OUTLETS), is_shown=True),
    "gate_rules": Argument(
        _read_rules,
        Text(
            "The gate settings, as a two-column block of names and values, such as normal_level, gate_rule and "
            "gates_out."
        ),
        is_shown=True,
    ),
    "gate_schedule": replace(like(dam.GATE_SCHEDULE), is_shown=True),
}


@contextmanager
def _settings(rules: dict[str, Any] | None, **others: Any) -> Iterator[dict[str, Any]]:
    """Those that are given. An error about one in the block names the block and the setting."""
    try:
        yield (rules or {}) | {name: value for name, value in others.items() if value is not None}
    except InputError as error:
        if error.argument in _RULE_SETTINGS:
            error.at(Text("{values}", values=["gate_rules", error.argument]))
        raise


@worksheet_function(
    Text(
        "Routes a hydrograph through a reservoir. Returns time, inflow, outflow, level and storage, and the gate "
        "opening if there are gates."
    ),
    reservoir=Argument(
        reservoirs.storage_curve,
        Text(
            "The reservoir table, in three columns: level, storage and outflow. If you give outlets, you may leave out "
            "the outflow."
        ),
        RESERVOIR.example,
    ),
    start_level=like(shared.START_LEVEL),
    step=Argument(
        scalars.positive_number,
        Text(
            "A fixed time step in hours, to reproduce a plain modified Puls calculation. By default, the step is "
            "shortened until the result converges."
        ),
    ),
    **_GATES,
)
def flood_route(
    hydrograph: Hydrograph,
    reservoir: StorageCurve,
    start_level: float | None = None,
    units: Units = Units.SI,
    step: float | None = None,
    outlets: list[Structure] | None = None,
    gate_rules: dict[str, Any] | None = None,
    gate_schedule: Schedule | None = None,
) -> Columns:
    with _settings(gate_rules, start_level=start_level, gate_schedule=gate_schedule) as settings:
        if not outlets and shared.NORMAL_LEVEL.name in settings:
            raise InputError("Gate rules need outlets.").about("gate_rules")
        model = dam.dam_from(reservoir, list(outlets or ()), settings)
        routing = route(hydrograph, model, step=step)
    return Columns(
        vars(routing) | ({"opening": model.opening_for(routing.level, routing.outflow)} if model.gates else {})
    )


@worksheet_function(
    Text(
        "Builds a hydrograph with the given peak flow and volume, by scaling the flows and the times of a shape. "
        "Returns time and flow."
    ),
    peak=Argument(scalars.positive_number, Text("The peak flow that the hydrograph must have."), 2217),
    volume=Argument(scalars.positive_number, Text("The volume that the hydrograph must have, in hm³ or acre-ft."), 767),
)
def flood_hydrograph(shape: list[Shape], peak: float, volume: float, units: Units = Units.SI) -> Columns:
    return Columns(vars(only_shape(shape).scaled(peak, volume, units)))


@worksheet_function(
    Text(
        "Builds a table of level, storage and outflow from a storage curve and the dam's outlets. Gates are taken as "
        "fully open unless you give gate rules."
    ),
    reservoir=like(shared.RESERVOIR, [["level", "storage"], [100, 0], [104, 30], [110, 95]]),
    weirs=Argument(
        reservoirs.weirs, Text("The ungated weirs, one to a row: crest level, length and discharge coefficient.")
    ),
    ratings=like(shared.RATINGS, [["level", "outflow"], [104, 0], [105, 250], [108, 250], [110, 900]]),
    **_GATES,
    normal_level=Argument(
        scalars.number,
        Text("Gates, and ratings that discharge at this level, stay shut below it and are open above it."),
    ),
)
def flood_reservoir(
    reservoir: StorageCurve,
    weirs: list[Weir] | None = None,
    ratings: dict[str, Rating] | None = None,
    units: Units = Units.SI,
    outlets: list[Structure] | None = None,
    gate_rules: dict[str, Any] | None = None,
    gate_schedule: Schedule | None = None,
    normal_level: float | None = None,
) -> Columns:
    all_outlets: list[Outlet] = [*(weirs or ()), *(ratings or {}).values(), *(outlets or ())]
    if gate_rules or gate_schedule or normal_level is not None:
        with _settings(gate_rules, gate_schedule=gate_schedule, normal_level=normal_level) as settings:
            ruled = dam.dam_from(reservoir, all_outlets, settings, tables_are_gates=normal_level is not None)
        if (normal_level is None and not ruled.gates) or ruled.rule.is_gradual:
            raise InputError(
                "A table can hold only gates whose opening follows the level. For Girón's rule or a limit on the "
                "rise, give the outlets and rules to FLOOD_ROUTE."
            ).about("gate_rules")
        return Columns(level=ruled.level, storage=ruled.storage, outflow=ruled.outflow)
    table = with_outlets(reservoir, all_outlets)
    return Columns(level=table.level, storage=table.storage, outflow=table.outflow)


@worksheet_function(
    Text(
        "Returns the significant height and the periods of wind waves, as a block. If you give a depth, it also "
        "returns the wind set-up."
    ),
    wind_speed=like(waves.WIND_SPEED, 24),
    fetch=like(waves.FETCH, 2.5),
    depth=Argument(
        scalars.positive_number,
        Text("The mean water depth along the fetch. By default, the water is taken as deep."),
        18,
    ),
)
def flood_wave(
    wind_speed: float, fetch: float, depth: float | None = None, units: Units = Units.SI
) -> dict[str, float]:
    found = wind_waves(wind_speed, fetch, depth, units)
    block = {"height": found.height, "period": found.period, "spectral_period": found.spectral_period}
    return block if math.isnan(found.setup) else block | {"setup": found.setup}


@worksheet_function(
    Text("Returns the wave run-up that is exceeded by 2 % of the waves on a uniform slope, by TAW (2002)."),
    wave_height=Argument(scalars.positive_number, Text("The significant wave height."), 1),
    wave_period=Argument(
        scalars.positive_number,
        Text("The spectral wave period in seconds, which is the peak period divided by 1.1."),
        3,
    ),
    slope=like(waves.SLOPE, 3),
    roughness=like(waves.ROUGHNESS),
)
def flood_runup(
    wave_height: float, wave_period: float, slope: float, roughness: float = 1.0, units: Units = Units.SI
) -> float:
    return taw_runup(wave_height, wave_period, slope, roughness, units).height
