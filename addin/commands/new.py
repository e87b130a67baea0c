"""``riada new`` and ``riada add``."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from addin.commands.common.terminal import LanguageOption, PlainCommand, locale_of, plain_failures
from addin.model.wording import default_locale
from addin.system.saving import save_file
from calc.messages import InputError, Text

if TYPE_CHECKING:
    from addin.declaring.study import Study

StudiesArgument = Annotated[
    list[str], typer.Argument(metavar="study", help="One or more of those below. They share their inputs.")
]


class ListingStudies(PlainCommand):
    """The studies load only when the help is asked for."""

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        from addin.studies import all_studies

        locale = default_locale()
        with formatter.section(locale.say(Text("Studies"))):
            formatter.write_dl(
                [(locale.label(name), locale.say(study.summary)) for name, study in all_studies().items()]
            )


def new(
    studies: StudiesArgument,
    file: Annotated[Path, typer.Argument(help="The workbook to create, ending in .xlsx.")],
    language: LanguageOption = None,
    blank: Annotated[bool, typer.Option("--blank", help="Clear the example, to start with your own data.")] = False,
) -> None:
    """Start a workbook from the template of one study, or of several."""
    from addin.templating.template import shared_example

    with plain_failures(file):
        locale = locale_of(language)
        create(",".join(studies), file, locale.language, is_blank=blank)
    if not blank and not shared_example(_named(studies)):
        print(locale.say(Text("These studies have no example in common, so the workbook is blank.")))
    print(locale.say(Text("Created {file}. Fill in its yellow cells, and then use: riada run {file}", file=str(file))))


def add(studies: StudiesArgument, book: Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook.")]) -> None:
    """Add studies to a workbook that you have, with blank cells for the inputs that it lacks."""
    from addin.books.closed import ClosedBook
    from addin.running.project import Project
    from addin.templating.template import add_studies

    with plain_failures(book) as subject:
        subject.book = workbook = ClosedBook(book)
        for line in add_studies(workbook, _named(studies)):
            print(Project(workbook).locale.say(line))


def create(studies: str, file: Path, language: str, *, is_blank: bool = False) -> None:
    from addin.templating.template import template

    chosen = _named([studies])
    if file.suffix.lower() != ".xlsx":
        raise InputError("The name of a new workbook must end in .xlsx.")
    if file.exists():
        raise InputError("The file exists already, and was left as it is. Choose another name.")
    save_file(file, template(chosen, language, is_blank=is_blank))


def _named(arguments: Sequence[str]) -> "list[Study]":
    """Commas part them too, as in the setting ``study``."""
    from addin.studies import study_named

    names = [name for argument in arguments for name in argument.split(",") if name.strip()] or [""]
    return list(dict.fromkeys(map(study_named, names)))
