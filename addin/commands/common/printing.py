"""The frequency study on a terminal, for ``riada fit``."""

from typing import Any

from addin.commands.common.terminal import print_table, print_warnings
from addin.inputs.opening import AnnualSeries
from addin.model.report import Facts, Findings, Report, fact
from addin.model.wording import Locale
from addin.studies.frequency import STUDY
from calc.messages import Text
from calc.units import Units

_ANSWER, _CHECKS = ("fitted_model", "flood_frequency"), ("record_tests", "fit_comparison")


def show(findings: Findings, taken: Text, units: Units, locale: Locale, *, everything: bool) -> None:
    """The conclusions and warnings come last, where they stay on the screen."""
    for table in filter(None, map(findings.tables.get, _ANSWER + _CHECKS * everything)):
        print(locale.say(table.title))
        print_table(table, units, locale)
        notes = table.notes if everything or table.key == "fitted_model" else ()
        for note in notes:
            print(f"  {locale.say(note)}")
        print(end="\n" * bool(notes))
    for verdict in (taken, *findings.verdicts):
        print(locale.say(verdict))
    print_warnings(findings.warnings, locale)
    if not everything:
        print(
            locale.say(Text("Add --all to see the tests of the record, the comparison of all the fits, and the notes."))
        )


def as_json(findings: Findings, series: AnnualSeries, locale: Locale) -> dict[str, Any]:
    """As ``riada run`` gives a study, with the model as one object in front. ``units`` is None if unknown."""
    units, taken = series.units, series.reading.taken
    source = {
        "column": series.header,
        "format": taken.format or Text("a plain table"),
        "file_column": taken.column,
        "station": taken.station or None,
        "unit": taken.unit or None,
    }
    record = Facts(None, STUDY.title, [fact(key, Text("Value"), value) for key, value in source.items()])
    content = Report(
        study=STUDY.name,
        study_title=STUDY.title,
        findings=findings,
        units=units or Units.SI,
        locale=locale,
        title_block={},
        record=record,
        digest="",
    ).as_json()
    model = findings.tables["fitted_model"]
    values = [str(value) if isinstance(value, Text) else value for value in model["value"]]
    block = dict(zip(map(str, model["parameter"]), values, strict=True))
    return {"model": block} | content | {"units": units and units.value}
