"""``riada install``, ``riada uninstall`` and ``riada doctor``."""

from pathlib import Path
from typing import Annotated

import typer

from addin.commands.common.terminal import LanguageOption, locale_of, plain_failures
from addin.model.wording import default_locale
from addin.system.saving import save_file
from calc.messages import InputError, Text


def install(
    to: Annotated[Path | None, typer.Option(help="Only build riada.xlam, in this folder.")] = None,
    language: LanguageOption = None,
) -> None:
    """Add Riada's ribbon and functions to Excel, for this user."""
    from addin.excel import installation

    with plain_failures():
        locale = locale_of(language)
        written = installation.build(to, locale) if to else installation.install(locale)
    print(locale.say(Text("Wrote {file}.", file=str(written))))
    if not to:
        print(locale.say(Text("Restart Excel to see the Riada tab. “riada doctor” checks the installation.")))


def uninstall() -> None:
    """Take Riada out of Excel. Workbooks are not touched."""
    from addin.excel import installation

    with plain_failures():
        removed = [Text("Removed {file}.", file=str(path)) for path in installation.uninstall()]
    for line in removed or [Text("The add-in was not installed.")]:
        print(default_locale().say(line))


def doctor(
    self_test: Annotated[
        Path | None, typer.Option(help="Write a new .xlsx workbook whose cells all read OK on a sound installation.")
    ] = None,
    language: LanguageOption = None,
    excel: Annotated[bool, typer.Option("--excel", help="Try Riada in Excel itself, and write a report.")] = False,
) -> None:
    """Check the installation, and name the remedy for each fault."""
    from addin.excel import trial
    from addin.excel.doctor import checks

    with plain_failures(self_test or ""):
        locale = locale_of(language)
        if self_test and (self_test.suffix.lower() != ".xlsx" or self_test.exists()):
            raise InputError("The self-test needs the name of a new file, ending in .xlsx.")
        faults = 0
        for check in trial.reported(locale) if excel else checks():
            faults += check.remedy is not None
            print(check.line(locale), flush=True)
        if excel:
            print(locale.say(Text("Send us {file}. It holds no private data.", file=str(trial.report_path()))))
        if self_test:
            from addin.excel.self_test import self_test as workbook

            save_file(self_test, workbook(locale))
            print(locale.say(Text("Wrote {file}.", file=str(self_test))))
    raise typer.Exit(1 if faults else 0)
