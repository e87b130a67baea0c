"""A synthetic river with one gauge and four sites."""

from addin.declaring.example import Call, Example, Named, Step, Typed
from addin.model.quantities import Quantity
from calc.messages import Text

_AREAS = Typed([150, 400, 1800, 4200])
_SI_FLOW = Quantity("m³/s")

EXAMPLE = Example(
    description=Text("Example: a synthetic river, whose largest foreseeable flood is known at one gauge."),
    settings={"known_flood": 3000, "area": 1000},
    inputs={
        "target_sites": [
            ("site", "area"),
            *zip((Text("Headwaters"), Text("Dam"), Text("Bridge"), Text("River mouth")), _AREAS.values, strict=True),
        ]
    },
    formulas=[
        Step(Text("Basin area"), _AREAS, Quantity("km²")),
        Step(
            Text("Transposed flood"),
            Call("FLOOD_TRANSPOSE", Named("known_flood"), Named("area"), _AREAS, Named("transposition_n")),
            _SI_FLOW,
            is_plotted=True,
        ),
        Step(Text("Creager, Spain"), Call("FLOOD_ENVELOPE", _AREAS, "spain"), _SI_FLOW, is_plotted=True),
    ],
    check=Text(
        "The transposed flood is compared with an envelope of the largest floods on record. This check is valid only "
        "in SI units."
    ),
)
