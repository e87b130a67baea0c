"""Names of months, stages and seasons."""

import numpy as np

from calc.messages import Text
from calc.operation.level_histogram import Season
from calc.operation.stages import Calendar

MONTHS = (
    Text("Jan"), Text("Feb"), Text("Mar"), Text("Apr"), Text("May"), Text("Jun"),
    Text("Jul"), Text("Aug"), Text("Sep"), Text("Oct"), Text("Nov"), Text("Dec"),
)  # fmt: skip


def month_name(month: int) -> Text:
    return MONTHS[month - 1]


def season_name(season: Season) -> Text:
    first, last = MONTHS[season.first - 1], MONTHS[season.last - 1]
    return first if first is last else Text("{first}–{last}", first=first, last=last)


def stage_names(calendar: Calendar) -> list[Text]:
    months = calendar.month_of_step.tolist()
    if calendar.steps == 24:
        return [
            Text("{month} {half}", month=MONTHS[month - 1], half="II" if step % 2 else "I")
            for step, month in enumerate(months)
        ]
    groups = np.split(calendar.month_of_step, np.flatnonzero(np.diff(calendar.stage_of_step)) + 1)
    return [season_name(Season(group[0], group[-1])) for group in groups]
