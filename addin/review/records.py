"""A record in cells: its data, sorted by formula, with its moments and L-moments."""

from collections.abc import Iterator, Sequence

import numpy as np

from addin.model.quantities import COUNT as WHOLE
from addin.model.quantities import NUMBER, Quantity
from addin.review.estimators import Statistics
from addin.review.layout import ORDINAL, RATIO, Role, Section, Words
from addin.review.terms import (
    AVERAGE,
    COUNT,
    COUNT_POSITIVE,
    LARGE,
    LOG10,
    MIN,
    SKEW,
    STDEV,
    SUM,
    Term,
    where,
)
from calc.arrays import Floats
from calc.frequency.lmoments import sample_lmoments, sample_moments
from calc.messages import Text

SPARE_ROWS = 3
FINE = Quantity(decimals=5)


def rows_among(values: Floats, listed: Floats) -> list[int] | None:
    """The row of each value in a longer list that holds them in the same order, if it does."""
    remaining: Iterator[tuple[int, float]] = enumerate(listed.tolist())
    rows = [next((row for row, other in remaining if other == value), -1) for value in values.tolist()]
    return None if -1 in rows else rows


class Record:
    """The data as listed, and from the largest down. ``counted`` is the section that shows how many there are."""

    def __init__(
        self,
        section: Section,
        counted: Section,
        title: Words,
        values: Floats,
        quantity: Quantity,
        labels: Sequence[str],
        label_title: Text,
    ) -> None:
        section.say(
            Text(
                "Change, clear or add a value in the yellow cells. The columns from the rank onwards sort the values "
                "by formula, so they are not in the order of the first column."
            )
        )
        self.values, self.quantity = values, quantity
        self.table = table = section.table(length := values.size + SPARE_ROWS)
        names = labels or [str(number + 1) for number in range(values.size)]
        table.column(label_title if labels else Text("No."), contents=[*names, *[None] * SPARE_ROWS], role=Role.LABEL)
        self.data = table.column(title, quantity, [*values, *[None] * SPARE_ROWS], Role.DATUM)
        self.size = counted.result(Text("Number of values, N"), COUNT(self.data.all), values.size, WHOLE)
        self.ranks = table.column(Text("Rank"), ORDINAL, range(1, length + 1))
        self.sorted = table.column(
            Text("Sorted value"),
            quantity,
            (where(rank <= self.size, LARGE(self.data.all, rank)) for rank in self.ranks),
        )

    def rows(self) -> Iterator[tuple[Term, Term, Term]]:
        """Whether each sorted row is in use, its rank and its value."""
        return ((rank <= self.size, rank, value) for rank, value in zip(self.ranks, self.sorted, strict=True))

    def statistics(self, results: Section, working: Section, *, of_logarithms: bool) -> Statistics:
        """Of the values above zero."""
        flowing = self.values[self.values > 0]
        fitted, unit = (np.log10(flowing), NUMBER) if of_logarithms else (flowing, self.quantity)
        n = results.result(Text("Values above zero, n"), COUNT_POSITIVE(self.data.all), flowing.size, WHOLE)
        working.say(
            Text(
                "The values above zero are ranked j = 1 to n from the smallest. Each probability-weighted moment is "
                "the mean of its column: x (j − 1)/(n − 1) for b₁, that times (j − 2)/(n − 2) for b₂, and that times "
                "(j − 3)/(n − 3) for b₃ (Hosking and Wallis, 1997)."
            )
        )
        table = working.table(self.table.length)
        order = table.column("j", ORDINAL, (where(rank <= n, n + 1 - rank) for rank in self.ranks))
        is_used = [rank <= n for rank in self.ranks]
        x = terms = table.column(
            Text("Logarithm, x") if of_logarithms else Text("Value, x"),
            FINE if of_logarithms else unit,
            map(where, is_used, map(LOG10, self.sorted) if of_logarithms else self.sorted),
        )
        weighted = []
        for power, name in enumerate(("b₁", "b₂", "b₃"), 1):
            products = (term * (j - power) / (n - power) for term, j in zip(terms, order, strict=True))
            terms = table.column(Text("Term of {name}", name=name), x.quantity, map(where, is_used, products))
            weighted.append((name, SUM(terms.all) / n))
        mean, deviation, skew = map(float, sample_moments(fitted))
        _, l_scale, l_skewness, l_kurtosis = sample_lmoments(fitted)
        b0 = results.result(Text("Mean, b₀ = l₁"), AVERAGE(x.all), mean, unit, RATIO)
        spread = results.result(Text("Standard deviation"), STDEV(x.all), deviation, unit)
        lean = results.result(Text("Skew"), SKEW(x.all), skew, NUMBER, RATIO)
        b1, b2, b3 = (
            results.step(Text("Probability-weighted moment, {name}", name=name), term, unit) for name, term in weighted
        )
        l2 = results.result(Text("L-scale, l₂"), 2 * b1 - b0, l_scale, unit)
        t3 = results.result(Text("L-skewness, t₃"), (6 * b2 - 6 * b1 + b0) / l2, l_skewness, NUMBER, RATIO)
        results.result(Text("L-kurtosis, t₄"), (20 * b3 - 30 * b2 + 12 * b1 - b0) / l2, l_kurtosis, NUMBER, RATIO)
        return Statistics(n, MIN(x.all), b0, spread, lean, l2, t3)
