"""How to tell that Windows has blocked Riada, and what to say then."""

import ctypes
import re
import sys
from pathlib import Path

from addin.system.places import home
from calc.messages import Text

PAGE_NAME = "for-it.html"
BLOCKED_FILE = Text(
    "Windows blocked one of Riada's files. The cause is Smart App Control, your firm's policy on programs, or the "
    "antivirus."
)
BLOCKED_PROCESS = Text(
    "Windows did not let Excel start Python, although Python is there. The usual cause is Microsoft Defender's rule "
    "against programs started by Office."
)
BLOCKED_LIBRARY = Text(
    "Excel could not load or call the library that starts Python, although it is there. The usual causes are Smart "
    "App Control, and Microsoft Defender's rule against calls to Windows from macros."
)
# ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION, ERROR_ACCESS_DISABLED_BY_POLICY and ERROR_VIRUS_INFECTED.
_REFUSALS = {4551: "Application Control policy", 1260: "blocked by group policy", 225: "contains a virus"}
_BLOCKED_EXIT = 0xC0E90002  # STATUS_SYSTEM_INTEGRITY_POLICY_VIOLATION, where the DLL of Python itself is refused.


def page_path() -> Path:
    return home() / PAGE_NAME


def advice(cause: Text) -> Text:
    return Text(
        "{cause} Installing Riada again will not help. Give this page to your IT department: {page}",
        cause=cause,
        page=str(page_path()),
    )


def signs() -> list[str]:
    """Of a refusal, in an error's text. A failed import gives no number, only words in the language of Windows."""
    found = [*_REFUSALS.values(), *(f"[WinError {code}]" for code in _REFUSALS), f"exit {_BLOCKED_EXIT}"]
    if sys.platform == "win32":
        sentences = (re.split(r"[.%\r\n]", ctypes.FormatError(code))[0].strip() for code in _REFUSALS)
        found += [sentence for sentence in sentences if len(sentence) > 20]  # Not "<no description>".
    return found


def is_refusal(error: str) -> bool:
    return any(sign in error for sign in signs())
