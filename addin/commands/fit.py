"""``riada fit``."""

from pathlib import Path
from typing import Annotated

import typer

from addin.commands.common import file_options
from addin.commands.common.terminal import (
    JsonOption,
    LanguageOption,
    locale_of,
    plain_failures,
    print_json,
    progress_bar,
)
from addin.model.wording import choose

_HEADLINE_PERIOD = 100.0


def fit(
    file: Annotated[
        Path,
        typer.Argument(
            help="Annual maxima, or a daily record of flow or rain: text, a spreadsheet or an agency's listing."
        ),
    ],
    column: file_options.ColumnOption = None,
    distribution: Annotated[
        str | None, typer.Option(help="Such as gumbel, lp3 or double_gumbel. By default, gev.")
    ] = None,
    method: Annotated[str | None, typer.Option(help="recommended, lmoments, moments, ml or least_squares.")] = None,
    cyclone_years: Annotated[int | None, typer.Option(help="For the double Gumbel.")] = None,
    return_period: Annotated[
        list[float] | None, typer.Option(metavar="YEARS", help="Repeat it for several. By default, 2 to 10,000.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same numbers.")] = 1,
    as_json: JsonOption = False,
    language: LanguageOption = None,
    sheet: file_options.SheetOption = None,
    station: file_options.StationOption = None,
    decimal_mark: file_options.DecimalMarkOption = None,
    date_order: file_options.DateOrderOption = None,
    encoding: file_options.EncodingOption = None,
    first_month: file_options.FirstMonthOption = 10,
    missing_days: file_options.MissingDaysOption = 15,
    everything: Annotated[
        bool, typer.Option("--all", help="Also print the tests of the record and every fit compared.")
    ] = False,
) -> None:
    """Fit a distribution to a file's annual maxima, and give its floods with confidence limits."""
    from addin.commands.common import printing
    from addin.declaring.inputs import Inputs
    from addin.inputs import agencies
    from addin.inputs.opening import FileOptions, annual_series
    from addin.model.grid import Years
    from addin.studies.frequency import findings_of
    from addin.studies.frequency.analysis import record_of
    from addin.studies.models import shared
    from calc.arrays import floats
    from calc.frequency.fitting import FAMILIES, METHODS
    from calc.return_periods import exceedance_of
    from calc.studies.frequency import FrequencyInputs
    from calc.units import Units

    with plain_failures(file):
        locale = locale_of(language)
        family, method = choose(distribution or "gev", FAMILIES), method and choose(method, METHODS)
        periods = floats(return_period) if return_period else shared.return_periods_of(Inputs(Units.SI, locale))
        exceedance_of(periods)
        options = FileOptions(sheet, station, decimal_mark, date_order, encoding)
        series = annual_series(file, column, options, Years(first_month, missing_days))
        peaks, units = record_of(series.values, series.years, series.quantity), series.units
        study = FrequencyInputs(
            peaks.peaks,
            periods,
            peaks.years,
            family,
            method,
            cyclone_years,
            seed=seed,
            with_comparison=not distribution and (everything or as_json),
        )
        headline = max(return_period or [_HEADLINE_PERIOD])
        with series.locating(), progress_bar(file.name) as progress:
            findings = findings_of(peaks, study, headline, units or Units.SI, progress)
    taken = agencies.said(series.reading)
    findings = findings.settled([note for note in series.notes if note != taken])
    if as_json:
        print_json(printing.as_json(findings, series, locale))
    else:
        printing.show(findings, taken, units or Units.SI, locale, everything=everything)
