"""Outlets whose flow follows from their geometry. Outflow is free, and weirs, gates and orifices are HEC-HMS's.

A type is one subclass of ``Structure``, listed in ``TYPES``. Lengths are in m or ft, and flows in m³/s or cfs.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, fields, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from calc.arrays import Floats, finite, floats, not_negative, positive
from calc.messages import InputError, Text
from calc.reservoir.outlets import Crest
from calc.reservoir.storage import StorageCurve
from calc.units import Units

_GRAVITY = 9.80665
_OGEE_EXPONENT = 0.12
_DROWNED_LIP = 1.25  # Head ÷ opening, from which the gate alone controls the flow.
_HEADS = np.linspace(0, 1, 320, endpoint=False) ** 2
_TRANSITION = np.linspace(1, _DROWNED_LIP, 49)
_OGEE = ("design_head", "piers", "pier_coefficient", "abutment_coefficient")
_MAY_BE_ZERO = ("piers", "pier_coefficient", "abutment_coefficient")


@dataclass(frozen=True)
class Structure(Crest):
    """``number`` like bays, gates or orifices, each ``width`` wide. Its flow is by default a free overflow.

        Q = C (H / Hd)^0.12 (L - 2 (N Kp + Ka) H) H^1.5

    Parameters
    ----------
    crest_level
        H is the reservoir's level less this one, which takes in the head of the approach velocity.
    number, width
        Their product is the net length L.
    weir_coefficient
        C, in m^0.5/s or ft^0.5/s. With a ``design_head`` Hd it is the value at that head; with none it is constant.
    piers, pier_coefficient, abutment_coefficient
        N, by default one fewer than the bays; and Kp and Ka, by default 0. The equation holds while the flow grows
        with the head, which ``check_open`` tests.

    References
    ----------
    US Bureau of Reclamation (1987), Design of Small Dams, for the effective length. The exponent 0.12 is an empirical
    one, for which no source or worked answer was checked.

    Examples
    --------
    Five bays of 9 m under a head of 17.58 m, for 6,500 m³/s (Punmia, Irrigation and Water Power Engineering, 11.5).

    >>> ogee = Ogee(0, 5, 9, 2.2, pier_coefficient=0.01, abutment_coefficient=0.1)
    >>> round(float(ogee.flow(17.58, Units.SI)), -1)
    6500.0
    """

    argument, title = "outlets", Text("Outlet {number}", number=1)
    type: ClassVar[str]
    needed: ClassVar[tuple[str, ...]] = ("width", "weir_coefficient")
    optional: ClassVar[tuple[str, ...]] = ()

    crest_level: float
    number: int = 1
    width: float | None = None
    weir_coefficient: float | None = None
    opening: float | None = None
    gate_coefficient: float | None = None
    trunnion_height: float | None = None
    design_head: float | None = None
    piers: int | None = None
    pier_coefficient: float | None = None
    abutment_coefficient: float | None = None
    area: float | None = None
    tailwater_level: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        finite(self.crest_level, "outlets", "crest_level")
        for key in (field.name for field in fields(self)[2:-1]):
            if (value := getattr(self, key)) is None:
                continue
            if key not in self.needed + self.optional and value == 0:
                object.__setattr__(self, key, None)
                continue
            if key not in self.needed + self.optional:
                raise InputError("This type of outlet does not use this value. Clear it, or change the type.").about(
                    "outlets", column=key
                )
            check = finite if key == "tailwater_level" else not_negative if key in _MAY_BE_ZERO else positive
            check(value, "outlets", key)
        self._require(*self.needed)
        positive(self.number, "outlets", "number")
        for key in ("number", "piers"):
            if (count := getattr(self, key)) is not None and count % 1:
                raise InputError("A whole number is needed; got {value}.", value=count).about("outlets", column=key)
        if (self.gate_coefficient or 0) > 1:
            raise InputError(
                "The coefficient of a gate or orifice has no unit and cannot exceed 1; got {value}.",
                value=self.gate_coefficient,
            ).about("outlets", column="gate_coefficient")

    def _require(self, *keys: str) -> None:
        for key in keys:
            if getattr(self, key) is None:
                raise InputError("This outlet needs a value for {column}.", column=key).about("outlets", column=key)

    @property
    def crest(self) -> float:  # type: ignore[override]
        return self.crest_level

    @property
    def coefficient(self) -> float:  # type: ignore[override]
        return self.weir_coefficient or 0

    @property
    def length(self) -> float:  # type: ignore[override]
        """Net of piers."""
        return self.number * (self.width or 0)

    def with_size(self, size: float) -> Self:
        return replace(self, width=size / self.number)

    def flow(self, level: ArrayLike, units: Units) -> Floats:
        """Of all ``number`` together."""
        return self._free_flow(self._head(level))

    def flows_around(self, level: Floats, units: Units) -> Floats:
        return floats([self.flow(level, units)] * 2)

    @property
    def equations(self) -> tuple[str, ...]:
        """In LaTeX, with only the terms that its flow has."""
        efficiency = rf" \left(\frac{{H}}{{H_{{d}}}}\right)^{{{_OGEE_EXPONENT}}}" * bool(self.design_head)
        length = r" \left(L - 2\left(N K_{p} + K_{a}\right) H\right) " if self._contraction else r"\,L\,"
        return (f"Q = C{efficiency}{length}H^{{1.5}}",)

    def _head(self, level: ArrayLike) -> Floats:
        return np.maximum(floats(level) - self.sill, 0)

    @property
    def _contraction(self) -> float:
        """The length that piers and abutments take for each unit of head."""
        piers = self.number - 1 if self.piers is None else self.piers
        return 2 * (piers * (self.pier_coefficient or 0) + (self.abutment_coefficient or 0))

    @property
    def _choking_head(self) -> float:
        """Above it the contractions would make the flow fall."""
        power = 1.5 + _OGEE_EXPONENT * bool(self.design_head)
        return power / (power + 1) * self.length / self._contraction if self._contraction else np.inf

    def _free_flow(self, head: Floats) -> Floats:
        head = np.minimum(head, self._choking_head)  # Sizing tries crests so short; ``check_open`` refuses a real one.
        efficiency = (head / self.design_head) ** _OGEE_EXPONENT if self.design_head else 1
        return self.coefficient * efficiency * (self.length - self._contraction * head) * head**1.5

    @property
    def sill(self) -> float:
        """The highest level with no flow."""
        return self.crest_level if self.tailwater_level is None else max(self.crest_level, self.tailwater_level)

    def knots(self, curve: StorageCurve) -> Floats:
        return self.sill + (curve.top - self.sill) * _HEADS

    def check_fits(self, curve: StorageCurve) -> None:
        if self.crest_level >= curve.top or (self.crest_level < curve.level[0] and self.coefficient):
            raise InputError(
                "The outlet's level, {level}, must lie within the reservoir table, which runs from {bottom} to {top}.",
                level=self.crest_level,
                bottom=curve.level[0],
                top=curve.top,
            ).about("outlets", column="crest_level")
        if max(self.crest_level, curve.top - curve.level[0]) < (self.opening or 0) <= curve.top:
            raise InputError(
                "An opening of {opening} is higher than the whole reservoir table, and looks like a level. Give its "
                "height above the crest.",
                opening=self.opening,
            ).about("outlets", column="opening")
        if self.sill >= curve.top:
            raise InputError("The tailwater stands above the whole reservoir table. Check its datum.").about(
                "outlets", column="tailwater_level"
            )

    def check_open(self, top: float) -> None:
        """Refuse a crest whose contractions would choke it under this level."""
        if min(top - self.crest_level, _DROWNED_LIP * (self.opening or np.inf)) > self._choking_head:
            raise InputError(
                "Above level {level:.2f}, piers and abutments would take so much of this crest that its flow falls. "
                "Check the width and their coefficients, or end the reservoir table below that level.",
                level=self.crest_level + self._choking_head,
            ).about("outlets", column="width")

    def range_notes(self, name: Text | str, highest: float, units: Units) -> list[Text]:
        head = highest - self.crest_level
        if not (self.design_head and min(head, self.opening or np.inf) > self.design_head):
            return []
        note = Text(
            "The head over “{name}” reaches {ratio:.2f} times its design head. The discharge coefficient is "
            "extrapolated in that range, and the pressure on the crest is below atmospheric, so the crest should be "
            "checked for cavitation.",
            name=name,
            ratio=head / self.design_head,
        )
        return [note]


class BroadCrest(Structure):
    type, is_sizable = "weir", True


class Ogee(Structure):
    type, optional, is_sizable = "ogee", _OGEE, True


class DamCrest(Structure):
    type, is_dam_crest = "dam_crest", True

    def range_notes(self, name: Text | str, highest: float, units: Units) -> list[Text]:
        note = Text(
            "Water flows over “{name}” to a depth of {depth:.2f}. The calculation assumes that the dam withstands this "
            "overtopping.",
            name=name,
            depth=highest - self.crest_level,
        )
        return [note] * bool(highest > self.crest_level)


class Orifice(Structure):
    """An opening under water.

        Q = Cg A sqrt(2 g H)

    Parameters
    ----------
    crest_level, tailwater_level
        H is the reservoir's level less the higher of these; the first is the orifice's centre. The equation holds
        once the water covers the orifice.
    area, width, opening
        A of each of the ``number``, in m² or ft², or else its two sides.
    gate_coefficient
        Cg, up to 1.

    References
    ----------
    US Army Corps of Engineers, HEC-HMS technical reference manual, orifice outlet.

    Examples
    --------
    HEC-HMS 4.12 gives 236.351 m³/s at level 109.70027 for two orifices beside a weir (run by Wadi2D).

    >>> outlets = Orifice(101, 2, gate_coefficient=0.6, area=1.5), BroadCrest(108, 1, 60, 1.6)
    >>> round(float(sum(outlet.flow(109.70027, Units.SI) for outlet in outlets)), 2)
    236.35
    """

    type, lies_under_water = "orifice", True
    needed, optional = ("gate_coefficient",), ("area", "width", "opening", "tailwater_level")

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.area is None) == (self.width is None or self.opening is None):
            raise InputError("An orifice needs either its area, or its width and opening.").about(
                "outlets", column="area"
            )

    @property
    def equations(self) -> tuple[str, ...]:
        return (r"Q = C_{g}\,A\,\sqrt{2 g H}",)

    def flow(self, level: ArrayLike, units: Units) -> Floats:
        area = self.area or (self.width or 0) * (self.opening or 0)
        return self.number * (self.gate_coefficient or 0) * area * _root_of_2g(units) * np.sqrt(self._head(level))

    def range_notes(self, name: Text | str, highest: float, units: Units) -> list[Text]:
        note = Text("The orifice “{name}” is not fully submerged, although its equation assumes that it is.", name=name)
        return [note] * bool(0 < highest - self.crest_level < (self.opening or np.sqrt(self.area or 0)) / 2)


class Gate(Structure):
    """Gates on a crest. ``opening`` B is the most that they open; with none, their lip clears the water.

    They pass the crest's free flow up to H = B, and their own from H = 1.25 B, with a straight blend between.
    """

    is_gated = is_sizable = lies_under_water = True
    throttling: ClassVar[tuple[str, ...]]
    """What the flow under a partly open gate needs."""
    equation: ClassVar[str]

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.opening is not None:
            self.check_can_throttle()

    @abstractmethod
    def _law(self, gap: Floats, head: Floats) -> Floats:
        """The flow under the gate, over Cg L sqrt(2 g)."""

    @property
    def can_throttle(self) -> bool:
        return all(getattr(self, key) is not None for key in self.throttling)

    def check_can_throttle(self) -> None:
        self._require(*self.throttling)

    @property
    def equations(self) -> tuple[str, ...]:
        return *super().equations, *[self.equation] * self.can_throttle

    @property
    def size(self) -> float:
        return self.number

    def with_size(self, size: float) -> Self:
        """Each bay more or less brings or takes a pier."""
        piers = None if self.piers is None else max(self.piers + int(size) - self.number, 0)
        return replace(self, number=int(size), piers=piers)

    def flow(self, level: ArrayLike, units: Units, opening: ArrayLike = np.inf) -> Floats:
        """Of all ``number`` together, at ``opening`` or at their own, whichever is less."""
        free = self._free_flow(head := self._head(level))
        if not self.can_throttle:
            return free
        gap = np.minimum(np.minimum(opening, self.opening or np.inf), head)
        share = np.clip((head / np.maximum(gap, 1e-12) - 1) / (_DROWNED_LIP - 1), 0, 1)
        throttled = (self.gate_coefficient or 0) * self.length * _root_of_2g(units) * self._law(gap, head)
        return free + share * (throttled - free)

    def knots(self, curve: StorageCurve) -> Floats:
        return np.append(super().knots(curve), self.crest_level + self.opening * _TRANSITION if self.opening else [])

    def range_notes(self, name: Text | str, highest: float, units: Units) -> list[Text]:
        head, notes = highest - self.crest_level, super().range_notes(name, highest, units)
        if self.opening and head > self.opening:
            heads = np.minimum(self.opening * _TRANSITION, head)
            flow = self.flow(self.crest_level + heads, units)
            if (excess := (flow / self._free_flow(heads)).max() - 1) > 0.05:
                notes.append(
                    Text(
                        "When the water reaches the lip of the gates of “{name}”, their equation gives up to "
                        "{percent:.0f} % more flow than the crest would discharge with no gates, which is impossible. "
                        "Check the weir coefficient and the gate coefficient.",
                        name=name,
                        percent=100 * excess,
                    )
                )
            if np.any(np.diff(flow) < 0):
                notes.append(
                    Text(
                        "The discharge of “{name}” falls when the water reaches the lip of its gates. Check the weir "
                        "coefficient and the gate coefficient.",
                        name=name,
                    )
                )
        return notes


class SluiceGate(Gate):
    """A vertical gate.

        Q = Cg L B sqrt(2 g H)

    Parameters
    ----------
    gate_coefficient
        Cg, up to 1 and usually 0.5 to 0.7. The rest are those of ``Gate`` and ``Structure``: H is measured from the
        crest, and not from the opening's centre.

    References
    ----------
    US Army Corps of Engineers, HEC-HMS technical reference manual, sluice gate.

    Examples
    --------
    By the equation, 0.6 × 20 × 1.5 × sqrt(2 × 9.80665 × 4) = 159.43 m³/s.

    >>> round(float(SluiceGate(108, 2, 10, 1.6, 1.5, 0.6).flow(112, Units.SI)), 2)
    159.43
    """

    type, throttling, equation = "sluice_gate", ("gate_coefficient",), r"Q = C_{g}\,L\,B\,\sqrt{2 g H}"
    optional = ("opening", *throttling, *_OGEE)

    def _law(self, gap: Floats, head: Floats) -> Floats:
        return gap * head**0.5


class RadialGate(Gate):
    """A Tainter gate.

        Q = Cg sqrt(2 g) L T^0.16 B^0.72 H^0.62

    Parameters
    ----------
    gate_coefficient
        Cg, up to 1 and usually 0.6 to 0.8.
    trunnion_height
        T, over the crest; positive. The rest are those of ``Gate`` and ``Structure``.

    References
    ----------
    US Army Corps of Engineers, HEC-HMS technical reference manual, radial gate, with its usual exponents.

    Examples
    --------
    HEC-HMS 4.12 gives 179.314 m³/s at level 110.607761 for these gates (run by Wadi2D).

    >>> round(float(RadialGate(108, 2, 10, 1.6, 1.5, 0.7, 3).flow(110.607761, Units.SI)), 2)
    179.31
    """

    type, throttling = "radial_gate", ("gate_coefficient", "trunnion_height")
    optional, equation = ("opening", *throttling, *_OGEE), r"Q = C_{g}\,\sqrt{2 g}\,L\,T^{0.16}\,B^{0.72}\,H^{0.62}"

    def _law(self, gap: Floats, head: Floats) -> Floats:
        return (self.trunnion_height or 0) ** 0.16 * gap**0.72 * head**0.62


TYPES = {kind.type: kind for kind in (BroadCrest, Ogee, SluiceGate, RadialGate, Orifice, DamCrest)}


def _root_of_2g(units: Units) -> float:
    return math.sqrt(2 * _GRAVITY / units.metres)
