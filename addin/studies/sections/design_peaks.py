"""The verdict and the table of design peaks with their limits, for the studies that end in a peak model."""

from dataclasses import dataclass

import numpy as np

from addin.declaring.inputs import Inputs
from addin.model.outline import Chapter, Topic
from addin.model.quantities import FLOW
from addin.model.report import Column, Series
from addin.studies.models import shared
from addin.studies.sections import items
from calc.arrays import Floats
from calc.messages import Text
from calc.return_periods import DesignPeriods

DESIGN_PEAKS = Text("Peak flows by return period, with confidence limits")
QUANTILES = Topic(Chapter.FREQUENCY, 57, Text("Flows by return period"))
RECORD_LENGTHS = 4
"""A return period of more record lengths than this is called an extrapolation."""


def frequency_chart_intro(confidence: float) -> Text:
    return Text(
        "{exhibit} compares the fitted curve with the observed floods, with the return period on a Gumbel scale. The "
        "shaded band is the {percent} % confidence interval.",
        percent=100 * confidence,
    )


def extrapolation_advice(years: float, record_years: int) -> list[Text]:
    advice = Text(
        "The return period of {years} years is far longer than the {count} years of data. Before this flow is adopted, "
        "it should be compared with an independent estimate, such as one from a regional analysis or a "
        "rainfall–runoff model.",
        years=years,
        count=record_years,
    )
    return [items.recommendation(advice)] * (years > RECORD_LENGTHS * record_years)


@dataclass(frozen=True, eq=False)
class DesignPeaks:
    """Flows and limits at ``periods.all``. A negative one, from a model's far lower tail, is shown as no number."""

    inputs: Inputs
    periods: DesignPeriods
    flows: Floats
    lower: Floats
    upper: Floats

    def __post_init__(self) -> None:
        for name in ("flows", "lower", "upper"):
            object.__setattr__(self, name, np.where(getattr(self, name) < 0, np.nan, getattr(self, name)))

    @property
    def _percent(self) -> float:
        return 100 * self.inputs[shared.CONFIDENCE]

    @property
    def verdict(self) -> Text:
        row = self.periods.in_verdict
        return Text(
            "The {years}-year peak flow is {flow:.4g} {unit}, with {percent} % confidence limits of {lower:.4g} and "
            "{upper:.4g} {unit}.",
            years=self.periods.all[row],
            flow=self.flows[row],
            unit=FLOW.unit(self.inputs.units),
            percent=self._percent,
            lower=self.lower[row],
            upper=self.upper[row],
        )

    @property
    def intro(self) -> Text:
        return Text(
            "{exhibit} gives the peak flow for each return period, with its {percent} % confidence limits.",
            percent=self._percent,
        )

    @property
    def columns(self) -> list[Column]:
        rows = self.periods.in_table
        return [
            items.period_column(self.periods.listed),
            Column("flow", Text("Peak flow"), self.flows[rows], FLOW),
            *items.limit_columns(self.lower[rows], self.upper[rows], self.inputs[shared.CONFIDENCE]),
        ]

    def series(self, name: Text) -> list[Series]:
        rows = self.periods.in_chart
        years, limits = self.periods.all[rows], Text("{percent} % confidence interval", percent=self._percent)
        return [
            Series(name, years, self.flows[rows], colour=0),
            Series(limits, years, self.lower[rows], "band", self.upper[rows], colour=0),
        ]

    def warnings_below(self, threshold: float) -> list[Text]:
        unfitted = list(self.periods.listed[~(self.flows[self.periods.in_table] >= threshold)])
        warning = Text(
            "For return periods of {periods} years the flow is below the threshold of the fit, so the distribution "
            "does not apply to them.",
            periods=unfitted,
        )
        return [warning] if unfitted else []
