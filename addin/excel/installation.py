"""Put the add-in where Excel loads it, and take it away. It is one file, which names its Python."""

import contextlib
import locale
import sys
from pathlib import Path

from addin.excel import blocking, it_page
from addin.excel.build import add_in
from addin.model.wording import Locale
from addin.system import places
from addin.system.saving import make_folder, save_file
from calc.messages import InputError

_HOME_FILES = ("riada.conf", "help.html", "error.log", "start.log", "rehearsal.txt", blocking.PAGE_NAME)
# Version 1.0.0 put these on a Mac, under the home folder.
_ON_A_MAC = (
    "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/riada.xlam",
    "Library/Containers/com.microsoft.Excel/Data/.riada/riada.conf",
)


def build(folder: Path, locale: Locale) -> Path:
    """As a new file, which has no download mark to block its macros."""
    make_folder(folder)
    save_file(path := folder / places.ADD_IN, add_in(locale))
    return path


def install(locale: Locale) -> Path:
    if not places.has_excel():
        raise InputError(
            "The add-in needs Excel for Windows. Here, use “riada run” on the closed workbook, or “riada open”."
        )
    check_python()
    make_folder(places.home())
    save_file(blocking.page_path(), it_page.page(locale))  # Now, since Windows may block Python later.
    return build(places.add_in().parent, locale)


def check_python() -> None:
    """Refuse a Python that Excel could not use."""
    if "windowsapps" in sys.base_prefix.casefold():
        raise InputError(
            "This Python is from the Microsoft Store, which hides its files from Excel. "
            "Uninstall it, or use one from python.org."
        )
    # xlwings's DLL takes the command in the system's code page, and expands $( ).
    with contextlib.suppress(UnicodeEncodeError):
        if b"$(" not in sys.executable.encode(locale.getencoding()):
            return
    raise InputError(
        "Excel cannot start Python from {path}. Install Riada in a folder whose path has only unaccented letters and "
        "digits.",
        path=sys.executable,
    )


def uninstall() -> list[Path]:
    files = [places.add_in(), *(places.home() / name for name in _HOME_FILES), *(Path.home() / p for p in _ON_A_MAC)]
    found = [path for path in files if path.exists()]
    for path in found:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(
                "{name} could not be removed ({reason}). Close Excel and try again.",
                name=str(path),
                reason=error.strerror,
            ) from error
    with contextlib.suppress(OSError):
        places.home().rmdir()
    return found
