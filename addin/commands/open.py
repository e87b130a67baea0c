"""``riada open``."""

import os
from pathlib import Path
from typing import Annotated

import typer

from addin.commands.common.terminal import LanguageOption, locale_of, plain_failures
from addin.model.wording import default_locale
from calc.messages import Text


def open_book(
    book: Annotated[Path, typer.Argument(help="An .xlsx, .xlsm or .ods workbook.")], language: LanguageOption = None
) -> None:
    """Open a workbook in LibreOffice Calc, with the FLOOD_ functions live."""
    from addin.libreoffice.calc import opened_in_calc

    with plain_failures(book):
        os.environ["RIADA_LANGUAGE"] = locale_of(language).language
        with opened_in_calc(book, visible=True) as calc:
            notice = Text(
                "The FLOOD_ functions work until you close LibreOffice. If you stop this command, LibreOffice closes "
                "without saving."
            )
            print(default_locale().say(notice), flush=True)
            calc.serve_until_closed()
