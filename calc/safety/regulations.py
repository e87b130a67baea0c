"""The checks that a dam must pass. A regulation is data: adding one is one entry of ``REGULATIONS``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from calc.messages import Text, in_a_row
from calc.reservoir.dam import Dam


@dataclass(frozen=True)
class Criterion:
    """``flood`` is a return period or a hydrograph's name, and a level may be named, such as ``normal_level``.

    ``place`` is where it was typed.
    """

    check: Text | str
    flood: float | str | None
    start_level: float | str | None = None
    gates_out: float | None = None
    limit: float | str | None = None
    waves: float | bool = False
    clause: Text | str = ""
    place: Text | str | None = None


@dataclass(frozen=True)
class Requirement:
    """A criterion, with its return period by hazard category, the dams to which it applies, and its ``statement``."""

    criterion: Criterion
    periods: Mapping[str, float]
    dam_type: str | None = None
    needs_gates: bool = False
    needs_admissible_level: bool = False
    statement: Text | None = None


@dataclass(frozen=True)
class Regulation:
    """``title`` completes “The dam meets”, and ``caveat`` goes with every verdict.
    An annex states its ``principle``, then each requirement that applies, and then what is ``left_out``.

    The last of ``dam_types`` is the strictest, and stands in until the type is known. ``single_gate`` is the warning
    for a spillway that is one gate and nothing else.
    """

    title: Text
    requirements: Sequence[Requirement]
    dam_types: Sequence[str]
    principle: Text
    reference: str
    left_out: Text | None = None
    caveat: Text | None = None
    single_gate: Text | None = None

    @property
    def categories(self) -> list[str]:
        return list(self.requirements[0].periods)

    def criteria(self, dam: Dam, category: str | None, dam_type: str | None, has_admissible: bool) -> list[Criterion]:
        """The checks of this dam. One whose flood depends on a category or type that is not known has no flood.

        Spain's decree starts both floods at the normal level (6.1), and gives the levels these return periods (8.1):

            category    design (NAP)    extreme (NAE), concrete    extreme, embankment
            A           1,000           5,000                      10,000
            B           500             1,000                      5,000
            C           100             500                        1,000

        Wind waves count at the design level (7.3), and at an embankment's extreme level (7.4). The design flood is
        studied with 25 % of the gates out of service, and no limit (10.7).

        Parameters
        ----------
        category, dam_type
            One of ``categories``, and one of ``dam_types``.
        has_admissible
            Whether the owner sets an admissible level.

        References
        ----------
        Real Decreto 264/2021, normas técnicas de seguridad para las presas y sus embalses, Annex II.

        Examples
        --------
        The return periods of clause 8.1.

        >>> from calc import Reservoir
        >>> spain, dam = REGULATIONS["spain-2021"], Dam(Reservoir([0, 20], [0, 820], [0, 8000]))
        >>> for kind in spain.dam_types:
        ...     print(kind, *([row.flood for row in spain.criteria(dam, category, kind, False)] for category in "ABC"))
        concrete [1000.0, 5000.0] [500.0, 1000.0] [100.0, 500.0]
        embankment [1000.0, 10000.0] [500.0, 5000.0] [100.0, 1000.0]
        """
        return [
            replace(row.criterion, flood=row.periods.get(category or "") if dam_type or not row.dam_type else None)
            for row in self.requirements
            if row.dam_type in (None, dam_type or self.dam_types[-1])
            and (not row.needs_gates or dam.gates or dam.has_ratings)
            and (not row.needs_admissible_level or has_admissible)
        ]

    def stated(self, criteria: Sequence[Criterion]) -> list[Text]:
        names = [criterion.check for criterion in criteria]
        applied = [row.statement for row in self.requirements if row.statement and row.criterion.check in names]
        return [in_a_row([self.principle, *applied]), *filter(None, [self.left_out])]

    def notes(self, dam: Dam) -> list[Text]:
        return [self.single_gate] if self.single_gate and dam.gate_count == len(dam.sizable) == 1 else []


def _annex_2(check: Text, numbers: str, **terms: Any) -> Criterion:
    return Criterion(
        check, None, "normal_level", clause=Text("RD 264/2021, Annex II, {numbers}", numbers=numbers), **terms
    )


_SPANISH_DESIGN = {"A": 1000.0, "B": 500.0, "C": 100.0}
_SPAIN = Regulation(
    title=Text("the flood criteria of Real Decreto 264/2021 that are checked here"),
    requirements=(
        Requirement(
            _annex_2(Text("Design level (NAP) and waves"), "7.3, 8.1", limit="crest_level", waves=True),
            _SPANISH_DESIGN,
            statement=Text("At the design flood level (NAP), wind waves must not overtop the crest (7.3)."),
        ),
        Requirement(
            _annex_2(Text("Extreme level (NAE)"), "7.4, 8.1", limit="crest_level"),
            {"A": 5000.0, "B": 1000.0, "C": 500.0},
            "concrete",
            statement=Text("In a concrete dam, the extreme flood level (NAE) must not exceed the crest (7.4)."),
        ),
        Requirement(
            _annex_2(Text("Extreme level (NAE) and waves"), "7.4, 8.1", limit="crest_level", waves=True),
            {"A": 10_000.0, "B": 5000.0, "C": 1000.0},
            "embankment",
            statement=Text(
                "In an embankment dam, waves must not overtop the crest at the extreme flood level (NAE) either (7.4). "
                "The crest is then the top of the watertight element, after settlement (7.1)."
            ),
        ),
        Requirement(
            _annex_2(Text("Design flood, 25 % of the gates out"), "10.7", gates_out=0.25),
            _SPANISH_DESIGN,
            needs_gates=True,
            statement=Text(
                "The design flood must also be routed with a quarter of the gates, rounded up, out of service, "
                "although the decree sets no limit for the resulting level (10.7)."
            ),
        ),
        Requirement(
            Criterion(
                Text("Design level (NAP)"),
                None,
                "normal_level",
                limit="admissible_level",
                clause=Text("The owner's admissible level"),
            ),
            _SPANISH_DESIGN,
            needs_admissible_level=True,
        ),
    ),
    dam_types=("concrete", "embankment"),
    principle=Text(
        "Annex II of Real Decreto 264/2021 sets the return periods of the design flood and the extreme flood according "
        "to the hazard category and the type of dam (8.1). Both floods are routed from the normal level (6.1)."
    ),
    left_out=Text(
        "Three requirements of the decree are outside the scope of this annex: waves caused by an earthquake (7.2), "
        "the blockage of an ungated flood-control dam (6.2), and damage by waves that spill over a concrete dam "
        "(7.4)."
    ),
    reference=(
        "Real Decreto 264/2021, de 13 de abril, por el que se aprueban las normas técnicas de seguridad para las "
        "presas y sus embalses. Boletín Oficial del Estado, BOE-A-2021-5867."
    ),
    caveat=Text("The decree is binding on new dams. For an existing dam it is a frame of reference (Annex III, 32.2)."),
    single_gate=Text(
        "The spillway has only one gate, but the decree requires a fully gated spillway to have at least two bays "
        "(Annex II, 10.3)."
    ),
)

REGULATIONS = {"spain-2021": _SPAIN}
