"""``riada demo``."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from addin.commands.annex import annex_of
from addin.commands.new import create
from addin.commands.run import run_one
from addin.saving import backup_of
from addin.terminal import LanguageOption, language_of, plain_failures
from addin.wording import default_voice
from calc.messages import InputError


def register(app: typer.Typer) -> None:
    app.command()(demo)


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to leave the example.")] = Path("riada-demo"),
    language: LanguageOption = None,
) -> None:
    """Run the example, dam B, and leave its workbook and its annex in a folder."""
    from addin.annex import annex_path

    # An earlier demo may have been edited since, so it is never replaced.
    books = (folder / f"dam-b{'' if number == 1 else f'-{number}'}.xlsx" for number in count(1))
    with plain_failures(folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError("The folder cannot be made ({reason}).", reason=error.strerror) from error
        book = next(book for book in books if not any(map(Path.exists, (book, backup_of(book), annex_path(book)))))
        create("peak-volume", book, language_of(language) or default_voice().language)
    run_one(book, (), None, None, as_json=False)
    backup_of(book).unlink()
    annex_of(book)
