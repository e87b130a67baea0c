"""The alternatives to a fitted or typed distribution that a record of its length leaves open."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from addin.declaring.inputs import Inputs, Setting
from addin.inputs.tables import scalars
from addin.model.quantities import YEARS
from addin.studies.models import shared
from calc.frequency.bayes.fitting import BAYES
from calc.frequency.bayes.priors import RECOMMENDED
from calc.frequency.bootstrap import Ensemble, plausible_models
from calc.frequency.distribution import Distribution
from calc.frequency.families.two_populations import TwoPopulations
from calc.frequency.families.zeros import flowing_part
from calc.frequency.fitted import Fit
from calc.frequency.fitting import FAMILIES
from calc.frequency.historical.fitting import HistoricalFit
from calc.messages import InputError, Text

RECORD_LENGTH = Setting(
    "record_length",
    Text("Effective record length"),
    Text(
        "The number of years of record on which a specified distribution is based. It is needed for that "
        "distribution's "
        "confidence limits."
    ),
    scalars.whole_number(10, 10_000),
    quantity=YEARS,
)
BANDS = Setting(
    "bands",
    Text("Confidence bands"),
    Text("Whether to compute confidence limits. The default is yes."),
    scalars.yes_or_no,
    default=True,
)
INPUTS = (BANDS, RECORD_LENGTH, shared.REPLICATES)
Model = TypeVar("Model")


@dataclass(frozen=True, eq=False)
class Alternatives(Generic[Model]):
    """Equally likely models. ``account`` says how they were drawn, or why there are none."""

    models: Sequence[Model] = ()
    account: Sequence[Text] = ()
    notes: Sequence[Text] = ()
    ensemble: Ensemble | None = None


def no_bands(error: InputError) -> Text:
    """The results stand without them."""
    return Text("No confidence limits are given. {reason}", reason=error.text)


def alternatives_of(inputs: Inputs, model: Distribution, fit: Fit | None) -> Alternatives[Distribution]:
    """A typed model has none unless its record length is given."""
    if fit is None and RECORD_LENGTH not in inputs:
        return Alternatives(
            account=[
                Text(
                    "No confidence limits are given, because the distribution was specified without the length of the "
                    "record on which it is based."
                )
            ]
        )
    if not inputs[BANDS]:
        return Alternatives()
    if RECORD_LENGTH in inputs:
        if isinstance(fit, HistoricalFit):
            raise InputError(
                "The effective record length cannot be set for a fit that uses historical information, bayes or the "
                "recommended method, since such a fit determines its own uncertainty. Clear this setting."
            ).about(RECORD_LENGTH.name)
        method = fit.method if fit else inputs.get(shared.METHOD) or next(iter(FAMILIES[model.name].estimators()))
        method, years = "ml" if method in (BAYES, RECOMMENDED) else method, inputs[RECORD_LENGTH]
        dry_years = round(years * model.parameters.get("zero_probability", 0))
        fit = replace(fit or Fit(model, method, years), size=years, zero_years=dry_years)
    assert fit is not None
    try:
        ensemble = plausible_models(fit, inputs[shared.REPLICATES], inputs[shared.SEED])
    except InputError as error:
        return Alternatives(notes=[no_bands(error)])
    return Alternatives(list(ensemble), [_account(ensemble, fit)], ensemble.notes, ensemble)


def _account(ensemble: Ensemble, fit: Fit) -> Text:
    count = len(ensemble)
    if ensemble.posterior:
        return Text(
            "The uncertainty of the fit is represented by {count} equally probable distributions, whose parameters are "
            "drawn from the Bayesian posterior distribution.",
            count=count,
        )
    if isinstance(flowing_part(fit.distribution), TwoPopulations):
        return Text(
            "The uncertainty of the fit is represented by {count} equally probable distributions. Most of them are "
            "drawn according to their likelihood for a record of {years} years.",
            count=count,
            years=fit.size,
        )
    return Text(
        "The uncertainty of the parameters is represented by {count} equally probable distributions, obtained by "
        "bootstrap from simulated records of {years} years.",
        count=count,
        years=fit.size,
    )
