"""The add-in's VBA: the fixed parts in ``vba/``, and what the declarations generate."""

import hashlib
import re
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from addin.declaring.function import NOT_AVAILABLE
from addin.excel import blocking, server
from addin.excel.library import start_files
from addin.excel.macros import BUTTONS
from addin.excel.ribbon import ribbon
from addin.excel.why import NO_REASON, all_help
from addin.functions import all_functions
from addin.model.grid import FAILURE
from addin.model.wording import LANGUAGES, Locale
from addin.system.places import start_log
from addin.templating.quick_check import sheet_title
from calc.messages import Text

_FOLDER = Path(__file__).parent / "vba"
_STATE = """Option Explicit
Private riadaReasons As New Collection
Private riadaLastKey As String
Private riadaLastReason As String
Private riadaStartFailure As String
Private riadaHasRibbon As Boolean
"""
# The reserved identifiers of [MS-VBAL] 3.3.5.2, and the words of its statements that some compilers refuse too.
_RESERVED = re.compile(
    "abs|addressof|and|any|array|as|attribute|base|boolean|byref|byte|byval|call|case|cbool|cbyte|ccur|cdate|cdbl|"
    "cdec|cdecl|cint|circle|clng|close|const|csng|cstr|currency|cvar|cverr|date|debug|decimal|declare|dim|do|"
    "doevents|double|each|else|elseif|empty|end|endif|enum|eqv|erase|error|event|exit|false|fix|for|friend|function|"
    "get|global|gosub|goto|if|imp|implements|in|input|inputb|int|integer|is|lbound|len|lenb|let|like|line|local|lock|"
    "long|loop|lset|me|mod|name|new|next|not|nothing|null|on|open|option|optional|or|paramarray|preserve|print|"
    "private|pset|public|put|raiseevent|redim|rem|resume|return|rset|scale|seek|select|set|sgn|shared|single|spc|"
    "static|step|stop|string|sub|tab|then|to|true|type|typeof|ubound|unlock|until|variant|wend|while|with|"
    "withevents|write|xor"
)
_MAIN_PARTS = ("starting", "functions", "repair", "book", "drawing")
_BORROWED = ("XLPyLoadDLL", "XLPy", "ParentFolder")


def parameter(name: str) -> str:
    """An argument's name as VBA and LibreOffice Basic accept it."""
    return f"{name}_" if _RESERVED.fullmatch(name) else name


def default_draw(names: Sequence[str], is_omitted: str) -> list[str]:
    """A lone cell's place tells equal values apart. The caller's would too, but LibreOffice does not know it."""
    cell = names[0]
    lines = [
        f'    If {is_omitted}(draw) And TypeName({cell}) = "Range" Then',
        f"        If {cell}.Rows.Count = 1 And {cell}.Columns.Count = 1 Then draw = {cell}.Row + {cell}.Column / 16384",
        "    End If",
    ]
    return lines if "draw" in names else []


def literal(text: str) -> str:
    """In ASCII, since a VBA project has one code page, and in pieces, since a line has 1,023 letters at most."""
    pieces = [
        '"' + piece.replace('"', '""') + '"' if piece.isascii() and piece.isprintable() else f"ChrW({ord(piece)})"
        for piece in re.findall(r"[ -~]{1,200}|.", text, re.DOTALL)
    ]
    lines = [" & ".join(pieces[start : start + 4]) for start in range(0, len(pieces), 4)]
    return (" & " if sum(map(len, lines)) < 600 else " & _\n    ").join(lines) or '""'


def main_module(locale: Locale) -> str:
    """For the Python that is running."""
    gaps = _gaps(locale)
    filled = re.sub(r"\{\{(\w+)\}\}", lambda gap: literal(locale.say(gaps[gap[1]])), _fixed(*_MAIN_PARTS))
    return "\n".join([_STATE, filled, *_wrappers(), *_descriptions(locale), *_callbacks()]) + "\n"


@cache
def stamp() -> str:
    """Of all that the add-in and the package must agree on. A button brings the one that it was built with."""
    return hashlib.sha256("".join([_fixed(*_MAIN_PARTS), *_wrappers()]).encode() + ribbon(Locale())).hexdigest()[:12]


def events_module() -> str:
    return _fixed("events")


def loader_module(xlwings_module: str) -> str:
    """Of xlwings's module, only its licence and what loads its DLL.

    The rest takes its settings from the active workbook and its folder, and any cell can call an add-in's
    functions, ``RunPython`` among them.
    """
    source = xlwings_module.replace("\r\n", "\n")
    declarations = source[: source.index("Public Function RunPython")]
    private = re.sub(r"(?m)^(\s*)Declare ", r"\1Private Declare ", declarations)
    procedures = [
        re.findall(rf"(?ms)^(?:Private )?(?:Function|Sub) {name}\(.*?^End (?:Function|Sub)$", source)[0]
        for name in _BORROWED
    ]
    header, _, rest = "\n\n".join([private, *procedures]).replace(" CondaCmd As String,", "").partition("\n")
    return f"{header}\nOption Explicit\n{rest}\n"


def _fixed(*names: str) -> str:
    return "\n".join((_FOLDER / f"{name}.bas").read_text(encoding="ascii") for name in names)


def _gaps(locale: Locale) -> dict[str, Text | str]:
    return {
        "PYTHON": sys.executable,
        "COMMAND": server.command(sys.executable, locale.language, start_log()),
        "START_LOG": str(start_log()),
        "STAMP": stamp(),
        "FAILURE": FAILURE,
        "NOT_AVAILABLE": NOT_AVAILABLE,
        "FUNCTIONS": " ".join(all_help()),
        "QUICK_CHECKS": "|".join(
            Locale(language).say(sheet_title(study)) for language in LANGUAGES for study in (None, "*")
        ),
        "NO_REASON": NO_REASON,
        "NO_ERROR": Text("Select a cell that shows an error, and press this button again."),
        "FILES": "|".join(map(str, start_files())),
        "MISSING_FILE": Text(
            "Excel could not start Python. Install Riada again: this file is missing, and an antivirus may have "
            "removed it:"
        ),
        "NO_PYTHON": Text(
            "Excel could not start Python. Run “riada doctor”. If it finds no fault, or Windows blocks it too, give "
            "this page to your IT department: {page}",
            page=str(blocking.page_path()),
        ),
        "REFUSALS": "|".join(blocking.signs()),
        "BLOCKED_FILE": blocking.advice(blocking.BLOCKED_FILE),
        "BLOCKED_PROCESS": blocking.advice(blocking.BLOCKED_PROCESS),
        "BLOCKED_LIBRARY": blocking.advice(blocking.BLOCKED_LIBRARY),
        "IT_PAGE": str(blocking.page_path()),
        "OPEN_PAGE": Text("Open that page now?"),
        "ONE_RANGE": Text("An argument must be one range of cells, not several."),
        "UNREPAIRED": Text("Some formulas could not be entered again. Unprotect their sheet, or retype them:"),
    }


def _wrappers() -> Iterator[str]:
    """Every parameter is optional, so that a missing one gets a reason and not a bare #VALUE!."""
    for name, function in all_functions().items():
        names = list(map(parameter, function.arguments))
        yield f"Function {name}({', '.join(f'Optional ByVal {argument} As Variant' for argument in names)}) As Variant"
        yield from (f"    If IsMissing({argument}) Then {argument} = Empty" for argument in names)
        yield from default_draw(names, "IsEmpty")
        shown = " ".join(str(index) for index, argument in enumerate(function.arguments.values()) if argument.is_shown)
        yield f'    {name} = RiadaAnswer("{name}", Array({", ".join(names)}), " {shown} ")'
        yield "End Function\n"


def _descriptions(locale: Locale) -> Iterator[str]:
    """A Sub for each function, since VBA limits the size of one."""
    for name, (summary, arguments) in all_help().items():
        yield f"Private Sub RiadaDescribe_{name}()"
        yield f"    Dim helps(1 To {len(arguments)}) As String"
        yield from (f"    helps({i}) = {literal(locale.say(text))}" for i, text in enumerate(arguments.values(), 1))
        yield f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{name}", Category:="Riada", _'
        yield f"        ArgumentDescriptions:=helps, Description:={literal(locale.say(summary))}"
        yield "End Sub\n"
    yield "Sub RiadaDescribe()"
    yield from (f"    RiadaDescribe_{name}" for name in all_help())
    yield "End Sub\n"


def _callbacks() -> Iterator[str]:
    for button in BUTTONS.values():
        yield f"Sub {button.callback}(control As IRibbonControl)"
        yield f"    {button.act}" if isinstance(button.act, str) else f'    RiadaPress "{button.key}", control.Tag'
        yield "End Sub\n"
