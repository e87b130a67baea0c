"""The dam as every study reads it: its reservoir, its outlets, and how its gates are worked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from addin.declaring.inputs import Input, Inputs, Setting
from addin.inputs.kinds import outlets
from addin.inputs.tables import scalars
from addin.inputs.tables.cells import is_percentage
from addin.model.grid import Grid, Reading
from addin.model.quantities import COUNT, FLOW, FRACTION, LEVEL, Quantity
from addin.model.wording import COUNTRIES, LANGUAGES, Locale, normalise
from addin.studies.models import shared
from calc.messages import InputError, Text, renaming
from calc.reservoir.dam import Dam
from calc.reservoir.gates import RULES, GateFailure, GateRule, check_share
from calc.reservoir.outlets import Outlet, Rating, with_outlets
from calc.reservoir.storage import Reservoir, StorageCurve

OUTLETS = Input(
    "outlets",
    Text("Outlets by their geometry"),
    Text(
        "A row for each weir, ogee, sluice_gate, radial_gate, orifice or dam_crest. A blank opening is fully open. "
        "An orifice's crest level is its centre."
    ),
    outlets.outlets,
    outlets.OUTLET_FIELDS,
)
GATE_SCHEDULE = Input(
    "gate_schedule",
    Text("Gate schedule"),
    Text("Level, and either the opening of every gate or the dam's total release."),
    outlets.schedule,
    outlets.SCHEDULE_FIELDS,
)
GATE_RULE = Setting(
    "gate_rule",
    Text("Gate rule"),
    Text(
        "With hold, the default, the gates keep the normal level. With schedule or giron they store part of the flood, "
        "and with fixed they never move."
    ),
    scalars.Choice(RULES),
)
SURCHARGE_LEVEL = Setting(
    "surcharge_level",
    Text("Surcharge level"),
    Text(
        "The level up to which Girón's rule stores a flood. Above it the gates may open fully, whatever their schedule "
        "or greatest release."
    ),
    scalars.number,
    quantity=LEVEL,
)
MAX_RELEASE = Setting(
    "max_flood_release",
    Text("Greatest release in a flood"),
    Text("The gates take the dam's outflow no higher than this."),
    scalars.positive_number,
    quantity=FLOW,
)
MAX_RELEASE_RISE = Setting(
    "max_release_rise",
    Text("Fastest rise of the release"),
    Text("The most that the gates add to the outflow in an hour."),
    scalars.positive_number,
    quantity=Quantity("m³/s/h", "cfs/h", "release_rise"),
)
DRAWDOWN = Setting(
    "drawdown",
    Text("Drawdown"),
    Text(
        "Type yes to let the gates, or a rating, release more than the highest inflow reached so far. The default is "
        "no."
    ),
    scalars.yes_or_no,
)


@dataclass(frozen=True)
class _Share:
    of_one: float


class _GatesOut(scalars.WholeNumber):
    """A percentage is a share of the gates, so that 100 % is all of them and not one."""

    def __call__(self, grid: Grid, reading: Reading) -> Any:
        if not is_percentage(scalars.only_cell(grid)):
            return super().__call__(grid, reading)
        check_share(share := scalars.number(grid, replace(reading, is_ratio=True)), GATES_OUT.name)
        return _Share(share) if share else 0


GATES_OUT = Setting(
    "gates_out",
    Text("Gates out of service"),
    Text("How many gates are stuck shut, the largest first."),
    _GatesOut(0, 1000),
    quantity=COUNT,
)
GATES_OUT_SHARE = Setting(
    "gates_out_share",
    Text("Share of gates out of service"),
    Text("In place of their number: a share, such as 0.25, which is rounded up."),
    scalars.number,
    quantity=FRACTION,
)
GATE_FAILURE_PROBABILITY = Setting(
    "gate_failure_probability",
    Text("Probability that a gate fails"),
    Text("The probability that any one gate fails to open in a flood. The frequency curves allow for it."),
    scalars.number,
    quantity=FRACTION,
)
COMMON_CAUSE_SHARE = Setting(
    "common_cause_share",
    Text("Share of failures with a common cause"),
    Text("The share of that probability in which all the gates fail together. By default, 0."),
    scalars.number,
    quantity=FRACTION,
)

RULE_SETTINGS = (GATE_RULE, SURCHARGE_LEVEL, MAX_RELEASE, MAX_RELEASE_RISE, DRAWDOWN, GATES_OUT, GATES_OUT_SHARE)
_FOR_GATES: tuple[Input[Any], ...] = (*RULE_SETTINGS, GATE_FAILURE_PROBABILITY, COMMON_CAUSE_SHARE, GATE_SCHEDULE)
OUTLET_INPUTS = (shared.WEIRS, shared.RATINGS, OUTLETS)
DAM_INPUTS: tuple[Input[Any], ...] = (
    shared.NORMAL_LEVEL,
    shared.START_LEVEL,
    shared.RESERVOIR,
    *OUTLET_INPUTS,
    *_FOR_GATES,
)
POLICY_INPUTS: tuple[Input[Any], ...] = (*DAM_INPUTS, shared.POLICIES)
OWN_OUTLETS = Text("Own outlets")
Name = Text | str
FINER_NAMES = tuple(setting.name for setting in _FOR_GATES if setting not in (GATE_RULE, GATES_OUT))
"""For a template's ``left_out``, where the gates are not the study's main concern."""


def has_dam(inputs: Inputs) -> bool:
    return inputs.has_any(shared.RESERVOIR, *OUTLET_INPUTS)


_MOST_FREEBOARD = 10.0  # In metres.


def dam_of(inputs: Inputs) -> Dam:
    """From ``DAM_INPUTS``."""
    described = [
        *(inputs.get(shared.WEIRS) or ()),
        *(inputs.get(shared.RATINGS) or {}).values(),
        *(inputs.get(OUTLETS) or ()),
    ]
    _check_datum(inputs)
    settings = {setting.name: inputs[setting] for setting in DAM_INPUTS if setting in inputs}
    return dam_from(inputs[shared.RESERVOIR], described, settings, tables_are_gates=True)


def _check_datum(inputs: Inputs) -> None:
    """A limit may lie a freeboard beyond the table. One far from it would pass, or fail, any flood."""
    bottom, top = inputs[shared.RESERVOIR].level[[0, -1]]
    reach = max(_MOST_FREEBOARD / inputs.units.metres, (top - bottom) / 2)
    for limit in (shared.CREST_LEVEL, shared.ADMISSIBLE_LEVEL):
        if limit in inputs and not bottom - reach <= inputs[limit] <= top + reach:
            raise InputError(
                "Level {level} lies far from the reservoir table, which runs from {bottom} to {top}. Check its datum "
                "and unit, or extend the table.",
                level=inputs[limit],
                bottom=bottom,
                top=top,
            ).about(limit.name)


def check_has_gates(described: list[Outlet], settings: Mapping[str, Any], *, has_tables: bool) -> None:
    """A setting for gates that are not there would be ignored. A table can only be held, fixed or drawn down."""
    idle = [setting for setting in _FOR_GATES if settings.get(setting.name)]
    if has_tables and settings.get(GATE_RULE.name) in (None, "hold", "fixed"):
        idle = [setting for setting in idle if setting not in (GATE_RULE, DRAWDOWN)]
    if idle and not any(outlet.is_gated for outlet in described):
        raise InputError(
            "{name} needs a sluice_gate or a radial_gate among the outlets. A rating has no gates to work.",
            name=idle[0].name,
        ).about(idle[0].name)


def dam_from(
    curve: StorageCurve, described: list[Outlet], settings: Mapping[str, Any], *, tables_are_gates: bool = False
) -> Dam:
    """``settings`` holds, by name, those of ``DAM_INPUTS`` that are given."""

    def value(wanted: Input[Any], default: Any = None) -> Any:
        return settings.get(wanted.name, default)

    has_tables = isinstance(curve, Reservoir) or any(isinstance(outlet, Rating) for outlet in described)
    check_has_gates(described, settings, has_tables=has_tables and tables_are_gates)
    if value(GATES_OUT) and value(GATES_OUT_SHARE):
        raise InputError(
            "Give either {one} or {other}, not both.", one=GATES_OUT.name, other=GATES_OUT_SHARE.name
        ).about(GATES_OUT.name)
    failure = None
    if value(GATE_FAILURE_PROBABILITY) is not None:
        failure = GateFailure(value(GATE_FAILURE_PROBABILITY), value(COMMON_CAUSE_SHARE, 0.0))
    elif value(COMMON_CAUSE_SHARE):
        raise InputError("A common cause needs gate_failure_probability.").about(COMMON_CAUSE_SHARE.name)
    rule = GateRule(
        value(GATE_RULE, "schedule" if value(GATE_SCHEDULE) else "hold"),
        schedule=value(GATE_SCHEDULE),
        surcharge_level=value(SURCHARGE_LEVEL),
        max_release=value(MAX_RELEASE),
        max_release_rise=value(MAX_RELEASE_RISE),
        drawdown=value(DRAWDOWN, False),
    )
    out = value(GATES_OUT, 0)
    dam = Dam(
        curve,
        described,
        rule,
        normal_level=value(shared.NORMAL_LEVEL),
        start_level=value(shared.START_LEVEL),
        gates_out=0 if isinstance(out, _Share) else out,
        share_out=out.of_one if isinstance(out, _Share) else value(GATES_OUT_SHARE, 0.0),
        failure=failure,
        tables_are_gates=tables_are_gates,
    )
    dam.check()
    return dam


SIZED_OUTLET = Setting(
    "sized_outlet",
    Text("Outlet to size"),
    Text("The name of a weir or of gates, such as Weir 2 or Outlet 1. By default, the first weir, or else gates."),
    scalars.text,
)


def sized_outlet_of(inputs: Inputs, dam: Dam) -> int | None:
    """Its place among the dam's outlets."""
    if SIZED_OUTLET not in inputs:
        return None
    names = {place: dam.name_of(place) for place in dam.sizable}
    locales = [*map(Locale, LANGUAGES), *(Locale("es", country=country) for country in COUNTRIES)]
    spelled = {place: {normalise(locale.say(name)) for locale in locales} for place, name in names.items()}
    if len(found := [place for place in names if normalise(inputs[SIZED_OUTLET]) in spelled[place]]) != 1:
        raise InputError(
            "“{name}” must name just one weir or row of gates. The dam has: {names}.",
            name=inputs[SIZED_OUTLET],
            names=list(names.values()),
        ).about(SIZED_OUTLET.name)
    return found[0]


def spillways_of(inputs: Inputs) -> dict[Name, Dam]:
    """From ``POLICY_INPUTS``. A policy is the whole outflow; the reservoir's ``OWN_OUTLETS``, if any, come first."""
    curve, dams = inputs[shared.RESERVOIR], dict[Name, Dam]()
    if isinstance(curve, Reservoir) or inputs.has_any(*OUTLET_INPUTS) or shared.POLICIES not in inputs:
        dams[OWN_OUTLETS] = dam_of(inputs)
    else:
        check_has_gates([], inputs.values, has_tables=True)
    bare = StorageCurve(curve.level, curve.storage, curve.units)
    rule = GateRule("fixed" if inputs.get(GATE_RULE) == "fixed" else "hold", drawdown=bool(inputs.get(DRAWDOWN)))
    with renaming(ratings=shared.POLICIES.name):
        return dams | {
            name: Dam(with_outlets(bare, [policy]), (), rule, inputs.get(shared.NORMAL_LEVEL), tables_are_gates=True)
            for name, policy in (inputs.get(shared.POLICIES) or {}).items()
        }
