"""What the transposition study reports."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model import outline
from addin.model.outline import Chapter, Topic
from addin.model.quantities import BASIN_AREA, FLOW, NUMBER, STATISTIC, Quantity
from addin.model.report import Axis, Chart, Column, Equation, Facts, Findings, Item, Series, Table, fact, under
from addin.studies.sections import items, references
from calc.arrays import Floats
from calc.floods.transposition import ENVELOPES, envelope_floods, highest_envelope
from calc.messages import Text
from calc.studies.transposition import CLASSIC_EXPONENTS, Transposition

_SPECIFIC_FLOW = Quantity("m³/s/km²", "cfs/mi²", digits=3)
_MOST_VERDICTS = 5
OUTPUTS = items.Outputs(
    transposed_floods=Text("Transposed flood at each site"),
    transposition_fit=Text("Parameters of the transposition curve"),
    fixed_exponents=Text("Floods transposed with fixed exponents"),
    envelopes=Text("Envelopes of the largest floods on record"),
)
_TRANSPOSITION = Topic(Chapter.FLOODS, 61, Text("Transposition of the flood"))
_COMPARISON = Topic(Chapter.FLOODS, 62, Text("Comparison with other methods"))
_METHOD: list[Item] = [
    Text(
        "The flood is transposed by the method of Fernández-Moreno. Within a catchment, or between similar "
        "neighbouring catchments, the peak flow R (m³/s) increases with the area S (km²) by an exponent that decreases "
        "as the area grows. The curve has two parameters, β and n, and the logarithms are decimal:"
    ),
    Equation(r"R = \beta\,S^{1 - \frac{\log S}{n}}"),
    Text("The flood R₂ at an ungauged site of area S₂ therefore follows from the known flood R₁ and its area S₁:"),
    Equation(r"R_{2} = R_{1}\left(\frac{S_{2}}{S_{1}}\right)^{1 - \frac{\log\left(S_{1} S_{2}\right)}{n}}"),
]
_N_FROM_THE_CHART: list[Item] = [
    Text(
        "The parameter n is taken from the curve of Fernández-Moreno's chart that runs through the known flood. The "
        "chart covers areas from 100 to 5,000 km² and values of n from 10 to 14.5, and is represented by:"
    ),
    Equation(r"n = \frac{36.870 - \left(\log S_{1}\right)^{2}}{\log\frac{R_{1}}{S_{1}} + 1.8412}"),
]
_OTHER_METHODS: list[Item] = [
    Text(
        "The results are compared with two other estimates. The first is the classic rule, which multiplies the known "
        "flood by the ratio of the areas raised to a fixed exponent k. The second is given by the envelope curves of "
        "Larivaille and of Creager, which bound the largest floods recorded in their regions and have no return "
        "period. Their equations are, respectively:"
    ),
    Equation(r"R = \frac{10^{b}}{1000}\,S\left(a - \log S\right)^{2.3} \qquad R = 16.5\,S^{S^{-0.05}}"),
    Text(
        "Larivaille's coefficients are a = 5.60 and b = 2.20 for central Europe, and a = 4.92 and b = 3.19 for "
        "Mediterranean Europe."
    ),
]


def section(
    inputs: Inputs, moved: Transposition, names: list[str], areas: Floats, title: Text, *, is_typed: bool
) -> Findings:
    floods = moved.flood(areas)
    sites = [Column("site", Text("Ungauged site"), names), Column("area", Text("Catchment area"), areas, BASIN_AREA)]
    leading = [*sites, Column("flood", Text("Transposed flood"), floods, FLOW)]
    transposed = [
        Column("specific_flow", Text("Flow per unit area"), floods / areas, _SPECIFIC_FLOW),
        Column("exponent", Text("Equivalent exponent"), moved.exponent(areas), STATISTIC),
    ]
    classic = [
        Column(f"exponent_{100 * power:.0f}", Text("k = {k:.2f}", k=power), moved.by_exponent(areas, power), FLOW)
        for power in CLASSIC_EXPONENTS
    ]
    envelopes = [
        Column(region, ENVELOPES[region].title, flows, FLOW)
        for region, flows in envelope_floods(areas, inputs.units).items()
    ]
    dash = [Text("A dash means that the area is outside the range of that envelope.")] * any(
        None in c.values for c in envelopes
    )
    known = _amounts(moved, moved.known_area)
    aim = Text(
        "This annex estimates the flood at sites that have no gauge, by transposing a known flood according to "
        "catchment area. The results are compared with the classic fixed-exponent rule and with envelope curves of "
        "recorded floods."
    )
    advice = Text(
        "The transposition takes account only of catchment area. Before these floods are adopted, it should be "
        "confirmed that the catchments are similar to the gauged one in rainfall, relief and soils."
    )
    data: list[Item] = [
        Text(
            "The known flood has a peak flow of {flood:.4g} {flow_unit}, from a catchment of {area:.5g} {area_unit}.",
            **known,
        ),
        Table(
            None,
            title,
            sites,
            intro=Text("{exhibit} lists the sites to which the flood is transposed, with their catchment areas."),
        ),
    ]
    listed = Text(
        "{exhibit} gives the transposed flood at each site. The transposed flood equals the known flood multiplied by "
        "the ratio of the catchment areas raised to a power, which is listed as the equivalent exponent."
    )
    by_exponent = Text(
        "{exhibit} compares the transposed floods with those of the classic rule, for the usual values of k."
    )
    by_envelope = Text("{exhibit} compares the transposed floods with the envelopes.")
    specified = Text("The value n = {n:.2f} was specified for this study.", n=moved.curve.n)
    transposition = Findings(
        verdicts=[*_verdicts(moved, names, areas), items.recommendation(advice)],
        warnings=[*moved.warnings(areas), *_above_envelopes(moved)],
        results=[
            OUTPUTS.table("transposed_floods", [*leading, *transposed], intro=listed),
            _fit_facts(moved, is_typed=is_typed),
            replace(_chart(moved, areas), topic=_COMPARISON),
        ],
        data=under(outline.BASIN, data),
        method=[*_METHOD, *([specified] if is_typed else _N_FROM_THE_CHART)],
        references=[references.FERNANDEZ_MORENO],
    )
    checks = [
        OUTPUTS.table("fixed_exponents", [*leading, *classic], intro=by_exponent),
        OUTPUTS.table("envelopes", [*leading, *envelopes], dash, intro=by_envelope),
    ]
    comparison = Findings(method=_OTHER_METHODS, checks=[*checks, *_against_envelopes(moved)])
    return items.purpose(aim) + transposition.about(_TRANSPOSITION) + comparison.about(_COMPARISON)


def _amounts(moved: Transposition, area: float) -> dict[str, Any]:
    units = {"flow_unit": FLOW.unit(moved.units), "area_unit": BASIN_AREA.unit(moved.units)}
    return {"flood": float(moved.flood(area)), "area": area, **units}


def _verdicts(moved: Transposition, names: list[str], areas: Floats) -> Iterator[Text]:
    yield Text(
        "The known flood of {flood:.4g} {flow_unit}, from a catchment of {area:.5g} {area_unit}, has been transposed "
        "by the method of Fernández-Moreno, which relates peak flow to catchment area. The parameter that sets the "
        "curvature of that relation is n = {n:.2f}.",
        n=moved.curve.n,
        **_amounts(moved, moved.known_area),
    )
    if len(names) > _MOST_VERDICTS:
        floods = moved.flood(areas)
        yield Text(
            "The transposed floods at the {count} sites range from {least:.4g} to {most:.4g} {unit}.",
            count=len(names),
            least=floods.min(),
            most=floods.max(),
            unit=FLOW.unit(moved.units),
        )
    else:
        for name, area in zip(names, areas, strict=True):
            yield Text(
                "At “{site}”, with a catchment of {area:.5g} {area_unit}, the peak flow is {flood:.4g} {flow_unit}.",
                site=name,
                **_amounts(moved, area),
            )


def _against_envelopes(moved: Transposition) -> Iterator[Text]:
    floods = envelope_floods(moved.known_area, moved.units)
    if exceeded := [ENVELOPES[region].title for region, flood in floods.items() if moved.known_flood > flood]:
        yield Text(
            "The known flood exceeds the following envelope curves: {envelopes}. If the catchment is in the region of "
            "one of them, the flood is exceptional there and its value should be confirmed.",
            envelopes=[Text("“{header}”", header=title) for title in exceeded],
        )


def _above_envelopes(moved: Transposition) -> Iterator[Text]:
    envelope, highest = highest_envelope(moved.known_area, moved.units)
    if moved.known_flood > highest:
        yield Text(
            "The known flood exceeds the highest envelope of recorded floods ({envelope}), which gives {flood:.4g} "
            "{unit} for this area. Check the units of the flood and of the area.",
            envelope=envelope,
            flood=highest,
            unit=FLOW.unit(moved.units),
        )


def _fit_facts(moved: Transposition, *, is_typed: bool) -> Facts:
    facts = [
        fact("n", "n", moved.curve.n, replace(NUMBER, decimals=2)),
        fact("beta", Text("β, for m³/s and km²"), moved.curve.beta),
        fact("method", Text("Source of n"), Text("specified") if is_typed else Text("the known flood")),
    ]
    curve = OUTPUTS.facts(
        "transposition_fit", facts, intro=Text("{exhibit} gives the parameters of the curve that was used.")
    )
    return replace(curve, annex_form=items.retitled(curve, n=Text("Curve parameter, n")))


def _chart(moved: Transposition, areas: Floats) -> Chart:
    ends = np.append(areas, moved.known_area)
    span = np.geomspace(ends.min() / 2, ends.max() * 2, 50)
    series = [
        Series(Text("Transposed flood"), span, moved.flood(span), colour=0),
        Series(Text("Ungauged sites"), areas, moved.flood(areas), "points", colour=0),
        Series(Text("Known flood"), [moved.known_area], [moved.known_flood], "points", colour=1),
    ]
    series += [
        Series(ENVELOPES[region].title, span, flows, "dashed", colour=colour)
        for colour, (region, flows) in enumerate(envelope_floods(span, moved.units).items(), 2)
        if np.isfinite(flows).any()
    ]
    axes = Axis(Text("Catchment area"), BASIN_AREA, "log"), Axis(Text("Peak flow"), FLOW, "log")
    return Chart(
        Text("Peak flow against catchment area"),
        *axes,
        series,
        intro=Text(
            "{exhibit} shows the transposition curve, which runs through the known flood, together with the envelopes."
        ),
    )
