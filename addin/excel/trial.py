"""``riada doctor --excel``: the five-minute check, made in a real Excel of its own, on examples only."""

import contextlib
import getpass
import math
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from addin.books.closed import ClosedBook
from addin.books.live.helper import Helper
from addin.excel import doctor
from addin.excel.callbacks import REHEARSE
from addin.excel.doctor import Check
from addin.excel.library import load_xlwings
from addin.excel.self_test import FIRST_ROW, PASSED, SUMMARY, self_test
from addin.excel.session import UnattendedSession
from addin.model.wording import Locale
from addin.running.project import Project
from addin.studies import study_named
from addin.system import places
from addin.system.saving import save_file
from addin.templating.template import template
from calc import __version__
from calc.messages import InputError, Text

if TYPE_CHECKING:
    import xlwings as xw

T = TypeVar("T")
_SEND = Text("Send us the report.")
_PATIENCE = 300  # Seconds.


def report_path() -> Path:
    return Path.home() / "Riada check.txt"


def reported(locale: Locale) -> Iterator[Check]:
    """The report is saved after each check, so that one which hangs still leaves those before it."""
    if not places.has_excel():
        raise InputError("This check needs Excel for Windows.")
    lines = [f"Riada {__version__}, {platform.system()} {platform.version()} {platform.machine()}"]
    for checks in (doctor.checks(), _in_excel(locale)):
        for check in checks:
            lines.append(anonymous(check.line(Locale())))
            save_file(report_path(), "\r\n".join([*lines, ""]).encode("utf-8-sig"))
            yield check


def anonymous(line: str) -> str:
    """Of a path, only the file's name, and no name of the user or the computer."""
    line = re.sub(r"(?:\b[A-Za-z]:|\\|(?<!\S))[\\/]+(?:[^\\/:*?\"<>|\n]+[\\/]+)+", "…/", line)
    for name in filter(None, (Path.home().name, getpass.getuser(), platform.node())):
        line = re.sub(rf"(?i)(?<!\w){re.escape(name)}(?!\w)", "…", line)
    return line


def _in_excel(locale: Locale) -> Iterator[Check]:
    with tempfile.TemporaryDirectory(prefix="riada-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch).resolve()
        save_file(first := folder / "self-test.xlsx", self_test(locale))
        try:
            trial = Trial(start_excel(first), first, locale)
            steps = trial.steps()
        except Exception as error:  # COM's errors cannot be named without pywin32.
            yield Check(f"Excel: {error!r}", _SEND)
            return
        try:
            for subject, step in steps:
                try:
                    fault = step()
                except Exception as error:
                    fault = repr(error)
                said = Text("{subject}: {fault}", subject=subject, fault=fault)
                yield Check(said, _SEND) if fault else Check(subject)
        finally:
            with contextlib.suppress(Exception):
                trial.leave()


def start_excel(book: Path) -> "xw.App":
    """As a person would: an Excel that COM starts loads no add-ins."""
    program = "excel.exe"
    if sys.platform == "win32":
        import winreg

        known = rf"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\{program}"
        program = winreg.QueryValue(winreg.HKEY_LOCAL_MACHINE, known).strip('"')
    apps = load_xlwings().apps
    process = subprocess.Popen([program, "/x", book])
    return _awaited(lambda: apps[process.pid].books[book.name].app)


def _awaited(attempt: Callable[[], T]) -> T:
    ends = time.monotonic() + _PATIENCE
    while True:
        try:
            return attempt()
        except Exception:
            if time.monotonic() > ends:
                raise
            _pause()


def _pause() -> None:
    time.sleep(2.5)


class Trial:
    """Each step returns its fault, or nothing."""

    def __init__(self, app: "xw.App", first: Path, locale: Locale) -> None:
        self._app, self._first, self._locale = app, first, locale
        self._study = first.with_name("study.xlsx")

    def steps(self) -> list[tuple[Text | str, Callable[[], str]]]:
        excel = self._app.api
        return [
            (f"Excel {excel.Version} ({excel.Build}), {excel.OperatingSystem}", str),
            (Text("The add-in and its ribbon are loaded"), self._ribbon),
            (Text("Every function gives Python's answer"), self._functions),
            (Text("A typed formula gives its result, or the reason for its error"), self._formula),
            (Text("The peak-volume template opens with its formulas working"), self._template),
            (Text("Run writes its results"), self._run),
            (Text("Run writes them again"), self._run),
            (Text("The saved workbook gives the same tables when closed"), self._closed),
        ]

    def leave(self) -> None:
        """Excel asks about any other workbook that has been opened in it since."""
        for book in list(self._app.books):
            if book.name in (self._first.name, self._study.name):
                book.close()
        self._app.api.Quit()

    def _ribbon(self) -> str:
        return "" if Helper(self._app)("has_ribbon") else "onLoad"

    def _functions(self) -> str:
        self._app.api.CalculateFull()
        rows = self._app.books[self._first.name].sheets[SUMMARY].used_range.value[FIRST_ROW:]
        return ", ".join(str(name) for name, outcome, *_ in rows if outcome != PASSED)

    def _formula(self) -> str:
        sheet = self._app.books[self._first.name].sheets[SUMMARY]
        sheet["E1"].formula = "=FLOOD_GEV_QUANTILE({},{},{},{})".format(*doctor.GEV)
        sheet["E2"].formula = "=FLOOD_GEV_QUANTILE(0.5,610,250,0)"
        sheet["E3"].formula = "=FLOOD_WHY(E2)"
        flood, error, reason = found = sheet["E1:E3"].options(err_to_str=True).value
        is_right = isinstance(flood, float) and round(flood, 2) == doctor.QUANTILE
        return "" if is_right and error == "#VALUE!" and "return_period" in str(reason) else repr(found)

    def _template(self) -> str:
        save_file(self._study, template(study_named("peak-volume"), self._locale.language))
        self._app.api.Workbooks.Open(str(self._study))
        sheets = self._app.books[self._study.name].sheets
        shown = str([sheet.used_range.options(err_to_str=True).value for sheet in sheets])
        return ", ".join(error for error in ("#NAME?", "#VALUE!") if error in shown)

    def _run(self) -> str:
        (outcome := UnattendedSession.outcome()).unlink(missing_ok=True)
        self._app.books[self._study.name].api.Activate()
        self._app.macro(f"'{places.ADD_IN}'!RiadaPress")(REHEARSE, "")
        fault = _awaited(lambda: outcome.read_text(encoding="utf-8"))
        _pause()  # For its last turn, during which Excel would refuse our calls.
        return fault

    def _closed(self) -> str:
        book = self._app.books[self._study.name]
        book.api.Save()
        book.close()
        again = Path(shutil.copy(self._study, self._study.with_name("again.xlsx")))
        Project(ClosedBook(again)).run()
        return ", ".join(differences(ClosedBook(self._study), ClosedBook(again))[:5])


def differences(first: ClosedBook, other: ClosedBook) -> list[str]:
    """The sheets that only one has, and the cells of the Riada sheets whose values differ."""
    found = sorted(set(first.sheet_names()) ^ set(other.sheet_names()))
    for sheet in [name for name in first.sheet_names() if name.startswith("Riada ") and name not in found]:
        if areas := [area for book in (first, other) if (area := book.used_area(sheet))]:
            area = areas[0].sized(max(a.height for a in areas), max(a.width for a in areas))
            for r, rows in enumerate(zip(first.values(area), other.values(area), strict=True)):
                found += [area.place(r, c) for c, pair in enumerate(zip(*rows, strict=True)) if not _agree(*pair)]
    return found


def _agree(first: Any, other: Any) -> bool:
    if isinstance(first, float) and isinstance(other, float):
        return math.isclose(first, other, rel_tol=1e-12)
    return bool(first == other)
