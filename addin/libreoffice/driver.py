"""Runs under LibreOffice's own Python, which has UNO but not Riada: it may import nothing of ours.

It starts Calc, and exchanges lines of JSON with its parent (calc.py), which sends orders and answers calls.
When its input ends, as it does if the parent dies, it ends Calc.
"""

from __future__ import annotations

import contextlib
import json
import math
import os
import queue
import signal
import struct
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

SERVICE = "org.riada.Functions"
_FORMULA_CELLS = 16  # CellFlags
_DATE_FORMAT, _TIME_FORMAT, _PERCENT_FORMAT = 2, 4, 128  # NumberFormat
_NOT_AVAILABLE = 0x7FFF
_SECONDS_TO_START = 120


def _error(code: int) -> float:
    """Calc keeps an error as a NaN that carries its code."""
    return struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_0000 | code))[0]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and math.isnan(value):
        return {"error": struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF}
    return value


class Parent:
    def __init__(self) -> None:
        self.orders: queue.Queue[Any] = queue.Queue()
        self._answers: queue.Queue[Any] = queue.Queue()
        self._speaking = threading.Lock()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with open(0, "rb", closefd=False) as stream, contextlib.suppress(ValueError):  # A line may be cut short.
            for message in map(json.loads, stream):
                (self._answers if "answer" in message else self.orders).put(message)
        self._answers.put(None)
        self.orders.put(None)

    def tell(self, **message: Any) -> None:
        with contextlib.suppress(OSError):
            print(json.dumps(message), flush=True)

    def ask(self, **call: Any) -> Any:
        with self._speaking:
            self.tell(**call)
            if (reply := self._answers.get()) is not None:
                return reply["answer"]
            self._answers.put(None)  # The parent has gone, and every call still to come must learn it too.
            return [[{"error": _NOT_AVAILABLE}]]


def _read(block: Any) -> list[list[Any]]:
    """With its errors, dates, times and percentages, as far as its sheet is used."""
    place, sheet = block.getRangeAddress(), block.getSpreadsheet()
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.getRangeAddress()
    top, left = place.StartRow, place.StartColumn
    bottom = min(place.EndRow, max(top, end.EndRow) + 1)
    right = min(place.EndColumn, max(left, end.EndColumn) + 1)
    block = sheet.getCellRangeByPosition(left, top, right, bottom)
    rows = [list(row) for row in block.getDataArray()]
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value is None:  # A blank is "", so this is an error.
                row[c] = {"error": block.getCellByPosition(c, r).getError()}
    for dated, origin, kind in _formatted(block):
        for r in range(dated.StartRow - top, dated.EndRow - top + 1):
            for c in range(dated.StartColumn - left, dated.EndColumn - left + 1):
                if isinstance(rows[r][c], float) and kind & _PERCENT_FORMAT:
                    rows[r][c] = {"share": rows[r][c]}
                elif isinstance(rows[r][c], float) and abs(rows[r][c]) < 600_000:
                    seconds = round(rows[r][c] * 86400)
                    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
                    is_clock = not kind & _DATE_FORMAT and 0 <= rows[r][c] <= 400
                    rows[r][c] = clock if is_clock else {"date": (origin + timedelta(seconds=seconds)).isoformat()}
    return rows


def _formatted(block: Any) -> list[tuple[Any, datetime, int]]:
    document = block.getSpreadsheet().getDrawPage().getForms().getParent()  # A sheet has no shorter way to it.
    origin = datetime(document.NullDate.Year, document.NullDate.Month, document.NullDate.Day)
    formats, alike = document.getNumberFormats(), block.getUniqueCellFormatRanges()
    groups = [alike.getByIndex(index) for index in range(alike.getCount())]
    return [
        (address, origin, kind)
        for group in groups
        if (kind := formats.getByKey(group.NumberFormat).Type) & (_DATE_FORMAT | _TIME_FORMAT | _PERCENT_FORMAT)
        for address in group.getRangeAddresses()
    ]


def _formulas_with(name: str, desktop: Any) -> list[str]:
    formulas: set[str] = set()
    for document in (found for found in desktop.getComponents() if hasattr(found, "Sheets")):
        for sheet in document.Sheets:
            for block in sheet.queryContentCells(_FORMULA_CELLS):
                formulas.update(formula for row in block.getFormulaArray() for formula in row)
        formulas.update(defined.getContent() for defined in document.NamedRanges.createEnumeration())
    return [formula for formula in formulas if name in formula.upper()]


def _offer_functions(context: Any, desktop: Any, parent: Parent, basic: str) -> None:
    import unohelper
    from com.sun.star.lang import XServiceInfo, XSingleComponentFactory
    from com.sun.star.task import XJob

    class Functions(unohelper.Base, XJob, XSingleComponentFactory, XServiceInfo):
        def execute(self, named_values: Any) -> Any:
            name, *values = (item.Value for item in named_values)
            arguments = [_read(v) if hasattr(v, "getDataArray") else _plain(v) for v in values]
            formulas = _formulas_with(name, desktop) if 0 in arguments else []  # See basic.py.
            rows = parent.ask(call=name, arguments=arguments, formulas=formulas)
            return tuple(tuple(_error(c["error"]) if isinstance(c, dict) else c for c in row) for row in rows)

        def createInstanceWithContext(self, context: Any) -> Any:
            return self

        def getImplementationName(self) -> str:
            return SERVICE

        def getSupportedServiceNames(self) -> tuple[str]:
            return (SERVICE,)

    context.ServiceManager.insert(Functions())
    libraries = context.ServiceManager.createInstanceWithContext(
        "com.sun.star.script.ApplicationScriptLibraryContainer", context
    )
    libraries.loadLibrary("Standard")
    libraries.getByName("Standard").insertByName("Riada", basic)


def _connect(pipe: str, office: subprocess.Popen[bytes]) -> Any:
    import uno
    from com.sun.star.connection import NoConnectException

    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    deadline = time.monotonic() + _SECONDS_TO_START
    while office.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(NoConnectException):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.1)
    raise RuntimeError("LibreOffice did not start")


def _load(context: Any, desktop: Any, url: str, visible: bool) -> Any:
    from com.sun.star.beans import PropertyValue

    # A received workbook runs none of its macros, and fetches none of its links.
    options = {"Hidden": not visible, "MacroExecutionMode": 0, "UpdateDocMode": 0}
    if visible:  # Calc may then ask for a password, or what to do about a lock.
        options["InteractionHandler"] = context.ServiceManager.createInstance("com.sun.star.task.InteractionHandler")
    document = desktop.loadComponentFromURL(
        url, "_blank", 0, [PropertyValue(Name=k, Value=v) for k, v in options.items()]
    )
    if not hasattr(document, "calculateAll"):
        raise RuntimeError("locked, or not a spreadsheet")
    document.calculateAll()  # Loading keeps the saved results.
    document.setModified(False)
    return document


def _obey(parent: Parent, office: subprocess.Popen[bytes], context: Any, desktop: Any, visible: bool) -> None:
    document: Any = None
    while office.poll() is None:
        try:
            order = parent.orders.get(timeout=0.2)
        except queue.Empty:
            continue
        if order is None:
            return
        if "open" in order:
            if document is not None:
                document.close(True)
            document = _load(context, desktop, order["open"], visible)
            parent.tell(done=None)
            continue
        block = document.Sheets.getByName(order["sheet"]).getCellRangeByName(order["address"])
        if "enter" in order:
            block.setFormula(order["enter"])
        parent.tell(done=_read(block))


def _end(office: subprocess.Popen[bytes], desktop: Any) -> None:
    def ask_to_end() -> None:
        with contextlib.suppress(Exception):  # It may be gone already.
            for document in list(desktop.getComponents()):
                document.close(True)  # Or its lock file would stay.
            desktop.terminate()

    if desktop is not None:
        threading.Thread(target=ask_to_end, daemon=True).start()
        with contextlib.suppress(subprocess.TimeoutExpired):
            office.wait(10)
    if office.poll() is None:  # soffice is only a launcher, so its children must go too.
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(office.pid)], capture_output=True)
        else:
            os.killpg(office.pid, signal.SIGKILL)
        office.wait()


def main() -> None:
    parent = Parent()
    setup = parent.orders.get()
    pipe, desktop = f"riada-{uuid.uuid4().hex}", None
    with tempfile.TemporaryDirectory(prefix="riada-") as profile:
        command = [
            setup["office"],
            f"-env:UserInstallation={Path(profile).as_uri()}",
            f"--accept=pipe,name={pipe};urp;",
        ]
        command += ["--norestore", "--nologo", "--nodefault", *["--headless"] * (not setup["visible"])]
        silent = subprocess.DEVNULL
        office = subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent, start_new_session=True)
        try:
            context = _connect(pipe, office)
            desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
            _offer_functions(context, desktop, parent, setup["basic"])
            _obey(parent, office, context, desktop, setup["visible"])
        except Exception as error:
            parent.tell(failure=str(error))
        finally:
            _end(office, desktop)


if __name__ == "__main__":
    main()
