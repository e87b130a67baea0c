"""What a button works with: Excel, its active workbook and selection, and the person at the keyboard."""

import contextlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from addin.books.area import Area
from addin.books.live import LiveBook
from addin.books.live.book import area_at
from addin.books.live.helper import Helper
from addin.books.live.watched import WatchedBook
from addin.excel.job import Job
from addin.excel.synced import local_path
from addin.model.wording import Locale, default_locale
from addin.running.project import Project
from addin.system.places import home
from addin.system.saving import make_folder, save_file
from calc.messages import InputError, Text
from calc.work import Progress

if TYPE_CHECKING:
    import xlwings as xw

_LONGEST_MESSAGE = 1500  # A message box has no scroll bar.


class CancelledError(Exception):
    """Cancel, on the ribbon or in a dialog."""


class Session:
    """Make it in the turn of the press: by the next, another workbook may be the active one."""

    def __init__(self, app: "xw.App", job: Job) -> None:
        self.app, self.job = app, job
        self._helper = Helper(app)
        name = self._helper("active_book")
        self._book = LiveBook(app.books[name]) if name else None
        self._selected = self._helper.listing("selection")

    @cached_property
    def book(self) -> WatchedBook:
        return self._watched()

    @property
    def locale(self) -> Locale:
        """The workbook's, if that can be read."""
        with contextlib.suppress(InputError):
            return Project(self._watched()).locale
        return default_locale()

    @property
    def selection(self) -> Area:
        for sheet, address in self._selected:
            return area_at(sheet, address)
        raise InputError("Select some cells first.")

    def new_from(self, template: Path) -> None:
        self.job.in_turn(lambda: self._helper("new_from", str(template)))

    def show_page(self, page: Path) -> None:
        """Excel opens it. A browser that Python started would be in the job that xlwings's DLL kills with Excel."""
        try:
            self.job.in_turn(lambda: self._helper("show_page", str(page)))
        except InputError as error:
            raise InputError("Excel did not open the page. Open it yourself: {path}", path=str(page)) from error

    def recalculate(self) -> None:
        """Under manual calculation, an input's formula may still show an old result."""
        if self.job.in_turn(lambda: self.app.calculation) == "manual":
            self.job.in_turn(self.app.calculate)

    def tell(self, *lines: Text | str, is_failure: bool = False) -> None:
        self.show("\n\n".join(map(self.locale.say, lines)), is_failure=is_failure)

    def show(self, message: str, *, is_failure: bool) -> None:
        """The box is Python's own and needs no turn, so Excel does not wait for its reader."""
        shown = message if len(message) <= _LONGEST_MESSAGE else message[:_LONGEST_MESSAGE] + "…"
        self.app.alert(shown, "Riada", mode="critical" if is_failure else "info")

    def confirm(self, question: Text) -> None:
        if self.app.alert(self.locale.say(question), "Riada", buttons="yes_no") != "yes":
            raise CancelledError

    def ask_text(self, question: Text) -> str:
        return self._ask("ask_text", question).strip()

    def ask_file(self, title: Text) -> Path:
        return local_path(self._ask("ask_file", title), Path.is_file)

    def ask_target(self, title: Text, name: str) -> Path:
        suffix = Path(name).suffix
        path = local_path(self._ask("ask_target", title, name).rstrip("."), lambda place: place.parent.is_dir())
        path = path if path.suffix.lower() == suffix else path.with_name(path.name + suffix)
        if path.exists():  # Excel's dialog does not ask.
            self.confirm(Text("{name} exists already. Replace it?", name=path.name))
        return path

    @contextlib.contextmanager
    def progress(self) -> Iterator[Progress]:
        """In the status bar. Cancel takes effect at the next step."""
        locale = self.locale

        def show(fraction: float) -> None:
            if self.job.is_cancelled:
                raise CancelledError
            self.job.status = locale.say(
                Text("Riada: {done} %. To stop, press Cancel on the Riada tab.", done=int(100 * fraction))
            )

        try:
            show(0)
            yield show
        finally:
            self.job.status = ""

    def _watched(self) -> WatchedBook:
        if self._book is None:
            raise InputError("Open a workbook first, and press Enable Editing if Excel offers it.")
        return WatchedBook(self._book, self.job.in_turn)

    def _ask(self, dialog: str, *prompts: Text | str) -> str:
        said = list(map(self.locale.say, prompts))
        answer = self.job.in_turn(lambda: self._helper(dialog, *said))
        if not isinstance(answer, str) or not answer.strip():
            raise CancelledError
        return answer


class UnattendedSession(Session):
    """Its message goes to a file, which is empty if all went well."""

    @staticmethod
    def outcome() -> Path:
        return home() / "rehearsal.txt"

    def show(self, message: str, *, is_failure: bool) -> None:
        make_folder(home())
        save_file(self.outcome(), message.encode() * is_failure)
