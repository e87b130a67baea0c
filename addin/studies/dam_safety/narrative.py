"""What the assessment is for, what it rests on, and what follows from it."""

from addin.declaring.inputs import Inputs
from addin.model.quantities import LEVEL
from addin.model.report import Findings
from addin.studies.dam_safety import criteria, given, remedies
from addin.studies.dam_safety.analysis import Analysis
from addin.studies.sections import items, level_items
from calc.messages import Text, in_a_row
from calc.safety.checks import deciding, governing, overall


def purpose(inputs: Inputs, analysis: Analysis) -> Findings:
    regulation, kind = criteria.regulation_of(inputs), analysis.adopted.kind
    aim = Text(
        "This annex assesses whether the dam meets {rule}.",
        rule=regulation.title if regulation else Text("its flood criteria"),
    )
    if kind is given.METHOD:
        return items.purpose(
            aim,
            Text(
                "The specified floods are routed through the reservoir, and each maximum level is compared with its "
                "limit."
            ),
        )
    return items.purpose(
        aim,
        Text(
            "The floods are estimated by {name} and routed through the reservoir, and each maximum level is compared "
            "with its limit. The annex also examines how sensitive the result is to its assumptions.",
            name=kind.in_prose,
        ),
    )


def classification(inputs: Inputs) -> list[Text]:
    category, kind = inputs.values.get(criteria.CATEGORY.name), inputs.values.get(criteria.DAM_TYPE.name)
    said = {
        "concrete": Text("This is a concrete or masonry dam, of hazard category {category}.", category=category),
        "embankment": Text("This is an embankment dam, of hazard category {category}.", category=category),
    }
    return [said[kind]] if category and kind in said else []


def cures(analysis: Analysis, remedied: Findings) -> list[Text]:
    if not (measures := remedied.verdicts):
        none = Text(
            "No single corrective measure is feasible. The dam needs several measures together, or a new spillway."
        )
        return [items.recommendation(none)] * bool(analysis.remedies)
    if not remedies.are_complete(analysis.outcomes):
        lead = Text("The criteria that are not met could be corrected as follows.")
    elif len(measures) > 1:
        lead = Text("On the best estimate, any one of the following measures would make the dam comply:")
    else:
        lead = Text("On the best estimate, the following measure would make the dam comply:")
    return [items.recommendation(lead, *measures)]


def advice(analysis: Analysis) -> list[Text]:
    """For the annex alone, since the headline has said what would settle a doubt."""
    worst = deciding(analysis.outcomes)
    if steps := [doubt.advice for doubt in (worst.doubts if worst else ()) if doubt.advice]:
        lead = Text(
            "The result is inconclusive, so its uncertainty should be reduced before a decision is based on it."
        )
        return [items.recommendation(lead, *steps)]
    again = Text(
        "No corrective measure is needed. The assessment should be repeated after any exceptional flood, and at the "
        "next safety review."
    )
    return [items.recommendation(again)] * (overall(analysis.outcomes) == "pass" and not analysis.standing.is_blocked)


def initial_level(inputs: Inputs, analysis: Analysis) -> Text:
    base, worst = analysis.dam.case, governing(analysis.outcomes)
    case = worst.check.case(base) if worst else base
    if case.levels.size > 1 and worst and worst.check.return_period and analysis.adopted.floods.method.weighs(case):
        return Text("The initial reservoir level varies, and each possible level is weighted by its probability.")
    values = {"level": case.median_start, "unit": LEVEL.unit(inputs.units)}
    if case.median_start == case.all_year_dam.normal_level:
        return Text("The initial reservoir level is {level:.2f} {unit}, the normal level.", **values)
    return Text("The initial reservoir level is {level:.2f} {unit}.", **values)


def grounds(inputs: Inputs, analysis: Analysis) -> Text:
    adopted, worst, initial = analysis.adopted, governing(analysis.outcomes), initial_level(inputs, analysis)
    if adopted.kind is given.METHOD:
        return in_a_row([Text("The verdict rests on the given floods, and not on a frequency analysis."), initial])
    if worst and not worst.check.return_period:
        return in_a_row(
            [Text("The governing check rests on its given flood, and not on a frequency analysis."), initial]
        )
    said = [
        Text("The verdict rests on {name}, which uses {basis}.", name=adopted.kind.in_prose, basis=adopted.floods.basis)
    ]
    if adopted.floods.distribution:
        said.append(Text("The adopted distribution is the {family}.", family=adopted.family_title))
    return in_a_row([*said, level_items.statistic_in_words(adopted.floods.method), initial])
