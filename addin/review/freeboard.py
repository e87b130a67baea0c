"""The sheet of a dam's checks: each level, its waves, its limit and the margin that is left."""

import math
from collections.abc import Mapping, Sequence

from addin.model.quantities import LEVEL
from addin.model.wording import Locale
from addin.review.layout import Role, Sheet
from addin.review.routing import level_tolerance
from addin.review.terms import IF, Term, term_of
from calc.messages import Text
from calc.safety.checks import CheckResult
from calc.safety.regulations import Criterion

_ROUNDING = 1e-9
_NEGLIGIBLE = 0.25
"""The share of the tolerance within which a routed flood stands for a check's level."""


def freeboard_sheet(
    sheet: Sheet,
    checks: Sequence[tuple[Criterion, CheckResult, Term | None, float]],
    limits: Mapping[str, Term],
    waves: Term | float,
    locale: Locale,
) -> None:
    """Each check comes with the level of its routed flood, if it has one, here and in Riada.

    ``waves`` is their cell, or else the height that was typed, or NaN.
    """
    tolerance = level_tolerance(sheet.units)
    if not isinstance(waves, Term) and not math.isnan(waves):
        waves = sheet.section(Text("Data")).datum(Text("Freeboard for waves"), waves, LEVEL)
    for row, outcome, routed, reached in checks:
        check, section = outcome.check, sheet.section(outcome.check.name)
        title = Text("Highest still-water level")
        if not math.isfinite(outcome.level):
            section.say(
                Text("The water rises above the reservoir table, so there is no level to recompute.")
                if math.isinf(outcome.level)
                else Text("Riada could not make this check, so there is no level to recompute.")
            )
            continue
        if routed is None:
            section.say(Text("No single flood stands for this level, so it is a given value."))
            level = section.given(title, outcome.level, LEVEL)
            sheet.given.append(Text("The level of a check for which no flood is routed."))
        else:
            if abs(outcome.level - reached) > _NEGLIGIBLE * tolerance.least:
                routed = section.step(Text("Level of the routed flood"), routed, LEVEL)
                routed = routed + section.given(
                    Text("Level of the frequency curve, less that of this flood"), outcome.level - reached, LEVEL
                )
                sheet.given.append(
                    Text("The difference between the level of the frequency curve and that of the routed flood.")
                )
            level = section.result(title, routed, outcome.level, LEVEL, tolerance)
        if check.limit is None:
            section.say(Text("This check has no limit, so its level is only reported."), Role.NOTE)
            continue
        if isinstance(row.limit, str) and row.limit in limits:
            limit = section.step(Text("Limit"), limits[row.limit], LEVEL)
        else:
            limit = section.datum(Text("Limit"), check.limit, LEVEL)
        margin = limit - level
        if row.waves is True and isinstance(waves, Term):
            margin -= section.step(Text("Freeboard for waves"), waves, LEVEL)
        elif check.waves > 0:
            margin -= section.datum(Text("Freeboard for waves"), check.waves, LEVEL)
        margin = section.result(Text("Margin"), margin, check.highest_allowed - outcome.level, LEVEL, tolerance)
        met, failed = Text("The criterion is met."), Text("The criterion is not met.")
        if check.lacks:
            met = Text("The level is below the limit, but the study lacks data that this check needs.")
        section.say(IF(margin > -_ROUNDING, term_of(locale.say(met)), term_of(locale.say(failed))), Role.CONCLUSION)
        sheet.recomputed.append(Text("The margin of each check, and whether its criterion is met."))
