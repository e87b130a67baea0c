"""An annual record in words: its extent, its largest value, and what the tests of its quality found."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from addin.model import outline
from addin.model.quantities import YEAR
from addin.model.report import Axis, Chart, Findings, Series
from addin.studies.sections import items
from calc.arrays import Floats
from calc.frequency.screening import Screening
from calc.messages import Text, in_a_row


def description(
    values: Floats, years: Sequence[str], unit: Text | str, of: Literal["peaks", "means", "rain"] = "peaks"
) -> Text:
    """``years`` are labels such as 1965 or 1965-66, and may be blank."""
    said = [
        {
            "peaks": Text("The record consists of {count} annual peak flows.", count=values.size),
            "means": Text("The record consists of {count} annual maxima of the mean flow.", count=values.size),
            "rain": Text("The record consists of {count} annual maxima of the daily rainfall.", count=values.size),
        }[of]
    ]
    sizes = {"mean": items.amount(float(values.mean()), unit), "largest": items.amount(float(values.max()), unit)}
    if (numbers := _numbers(years, values)) is None:
        return in_a_row([*said, Text("Their mean is {mean}, and the largest is {largest}.", **sizes)])
    span = {"first": years[int(numbers.argmin())], "last": years[int(numbers.argmax())]}
    missing = int(np.ptp(numbers)) + 1 - np.unique(numbers).size
    said.append(
        Text("It runs from {first} to {last}, and lacks {count} of those years.", count=missing, **span)
        if missing
        else Text("It runs from {first} to {last}, with no gaps.", **span)
    )
    largest = Text(
        "The mean is {mean}, and the largest value is {largest}, in {year}.", year=years[int(values.argmax())], **sizes
    )
    return in_a_row([*said, largest])


def _numbers(years: Sequence[str], values: Floats) -> Floats | None:
    return np.array([float(year[:4]) for year in years]) if len(years) == values.size and all(years) else None


def charts(values: Floats, years: Sequence[str], axis: Axis) -> list[Chart]:
    """The record through time, if its years are known."""
    if (numbers := _numbers(years, values)) is None:
        return []
    intro = Text("{exhibit} shows the record year by year.")
    series = [Series(axis.title, numbers, values, "points")]
    return [Chart(Text("Annual maxima"), Axis(Text("Year"), YEAR), axis, series, intro=intro)]


def quality_section(screening: Screening | None) -> Findings:
    if screening is None:
        return Findings()
    findings = {
        "independence": Text(
            "Successive years are not independent, so the record holds less information than its length suggests."
        ),
        "trend": Text("The record has a significant trend, which the frequency analysis does not represent."),
        "change_point": Text("The record has an abrupt change, as a new dam or gauge could cause."),
        "high_outlier": Text("The largest value is an outlier, and has been kept."),
        "low_outlier": Text("The smallest value is an outlier."),
    }
    tested = Text(
        "The record was tested at the 5 % significance level for independence (Wald-Wolfowitz), trend (Mann-Kendall), "
        "an abrupt change (Pettitt) and outliers (Grubbs-Beck)."
    )
    found = [findings[name] for name, test in screening.tests.items() if not test.accepted]
    clean = Text("The record passes all of these tests.")
    return Findings(method=[in_a_row([tested, *(found or [clean])])]).about(outline.QUALITY)
