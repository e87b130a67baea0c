"""A private LibreOffice Calc, whose FLOOD_ formulas this process answers."""

import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from addin.declaring.function import NOT_AVAILABLE
from addin.excel.why import NO_REASON, WHY, flood_why
from addin.functions import all_functions
from addin.libreoffice import basic, driver
from addin.libreoffice.basic import without_omitted
from addin.model.grid import FAILURE, CellError
from addin.model.wording import default_locale
from addin.system.places import find_programs
from addin.system.saving import read_file
from calc.messages import InputError

_ERRORS = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 0x7FFF: NOT_AVAILABLE}
_CODES = {name: code for code, name in _ERRORS.items()}
_FREE_CODES = range(1000, 30_000)  # Calc has no use for these.


class Reasons:
    """Each reason gets an error code of its own, which Calc shows as Err:1000 and passes on like any other.

    Basic cannot tell which cell called it, so the code is what leads FLOOD_WHY to the reason.
    """

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}
        self._reasons: dict[int, str] = {}

    def code_of(self, reason: str) -> int:
        if reason not in self._codes and len(self._codes) < len(_FREE_CODES):
            self._codes[reason] = code = _FREE_CODES[len(self._codes)]
            self._reasons[code] = reason
        return self._codes.get(reason, _CODES["#VALUE!"])

    def of(self, code: int) -> str:
        return self._reasons.get(code) or default_locale().say(NO_REASON)


class Calc:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin and process.stdout
        self._orders, self._messages = process.stdin, process.stdout
        self._reasons = Reasons()

    def open(self, path: Path) -> None:
        """In place of the last one, unsaved."""
        self._order(open=path.resolve().as_uri())

    def values(self, sheet: str, address: str) -> list[list[Any]]:
        return _from_calc(self._order(sheet=sheet, address=address))

    def enter(self, sheet: str, address: str, typed: str) -> Any:
        """As if typed into the cell, with ; between arguments. Returns what the cell then holds."""
        return _from_calc(self._order(sheet=sheet, address=address, enter=typed))[0][0]

    def serve_until_closed(self) -> None:
        self._serve()

    def send(self, **message: Any) -> None:
        with contextlib.suppress(OSError):  # If Calc has gone, the next read tells.
            print(json.dumps(message), file=self._orders, flush=True)

    def _order(self, **order: Any) -> Any:
        self.send(**order)
        reply = self._serve() or {"failure": "–"}
        if "failure" in reply:
            raise InputError("LibreOffice could not open the workbook ({reason}).", reason=reply["failure"])
        return reply["done"]

    def _serve(self) -> dict[str, Any] | None:
        """Answer calls until something else comes, or Calc ends."""
        for message in map(json.loads, self._messages):
            if "call" not in message:
                return message
            self.send(answer=self._answer(message["call"], message["arguments"], message["formulas"]))
        return None

    def _answer(self, name: str, arguments: list[Any], formulas: list[str]) -> list[list[Any]]:
        codes = list(_codes_in(arguments))
        if name == WHY:
            return [[self._reasons.of(codes[0]) if codes else ""]]
        try:
            function = all_functions()[name]
            declared = function.arguments.values()
            passed = [_from_calc(value, argument.is_shown) for value, argument in zip(arguments, declared, strict=True)]
            result = function(*without_omitted(name, list(function.arguments), passed, formulas))
        except InputError as error:
            result = FAILURE + default_locale().say(error.message)
        except Exception as error:  # A fault in one function must not cost the engineer an unsaved workbook.
            result = f"{FAILURE}{error!r}"
        if reason := flood_why(result):
            # Where a call that this one uses failed first, its reason is the one that helps.
            return [[{"error": next((code for code in codes if code in _FREE_CODES), self._reasons.code_of(reason))}]]
        rows = result if isinstance(result, list) else [[result]]
        gap = {"error": _CODES[NOT_AVAILABLE]}
        return [[gap if c == NOT_AVAILABLE else float(c) if isinstance(c, bool) else c for c in row] for row in rows]


@contextlib.contextmanager
def opened_in_calc(path: Path, *, visible: bool = False) -> Iterator[Calc]:
    """Calc has a profile and a pipe of its own, and ends with the block."""
    read_file(path)
    programs = find_programs()
    if visible and sys.platform == "linux" and not os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
        raise InputError(
            "LibreOffice cannot be shown, because this session has no screen. Use “riada run”, which needs none."
        )
    # In a session of its own, so that Ctrl+C reaches only this process, which then ends Calc in order.
    with subprocess.Popen(
        [programs.python, driver.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=programs.office.parent,
        encoding="utf-8",
        start_new_session=True,
    ) as process:
        calc = Calc(process)
        try:
            calc.send(office=str(programs.office), visible=visible, basic=basic.module())
            calc.open(path)
            yield calc
        finally:
            process.communicate()


def _codes_in(value: Any) -> Iterator[int]:
    if isinstance(value, list):
        for item in value:
            yield from _codes_in(item)
    elif isinstance(value, dict) and "error" in value:
        yield value["error"]


def _from_calc(value: Any, is_shown: bool = False) -> Any:
    if isinstance(value, list):
        return [_from_calc(item, is_shown) for item in value]
    if not isinstance(value, dict):
        return None if value == "" else value
    if "share" in value:
        return f"{100 * value['share']:.15g}%" if is_shown else value["share"]
    if "date" in value:
        return datetime.fromisoformat(value["date"])
    return CellError(_ERRORS.get(value["error"], f"Err:{value['error']}"))
