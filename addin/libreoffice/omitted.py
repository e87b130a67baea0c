"""Calc hands Basic an omitted argument, as in ``F(a;;c)``, as the number 0. Only the formula tells them apart."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from calc.messages import InputError

_TOKEN = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\{[^}]*\}|[\w.]*\(|.""", re.DOTALL)
# Text, a number above zero, or cells, which arrive as cells.
_NEVER_ZERO = re.compile(r'"[^"]*"|[\d.]*[1-9][\d.]*|(\$?(\w+|\'[^\']+\')\.)?\$?[A-Z]+\$?\d+(:\$?[A-Z]+\$?\d+)?')


def without_omitted(name: str, keys: Sequence[str], given: Sequence[Any], formulas: Iterable[str]) -> list[Any]:
    """Basic cannot tell which cell called, so every call of the function in the open workbooks must agree."""
    calls = [call for formula in formulas for call in _calls(name, formula)]
    values = list(given)
    for index, key in enumerate(keys):
        spellings = {call[index] for call in calls if index < len(call) and not _NEVER_ZERO.fullmatch(call[index])}
        if given[index] != 0 or (spellings and "" not in spellings):
            continue
        if spellings != {""}:
            raise InputError(
                "LibreOffice cannot tell an omitted argument from 0, and the {name} formulas here may have both. "
                'Type "" in place of each omitted one.',
                name=name,
            ).at(key)
        values[index] = None
    return values


def _calls(name: str, formula: str) -> Iterator[list[str]]:
    """The arguments, as written, of each call."""
    tokens = _TOKEN.findall(formula.removeprefix("{"))  # An array formula is in braces.
    for start in (index for index, token in enumerate(tokens) if token.upper().endswith(f"{name}(")):
        arguments, depth = [""], 0
        for token in tokens[start + 1 :]:
            depth += token.endswith("(") - (token == ")")
            if depth < 0:
                break
            if token == ";" and depth == 0:
                arguments.append("")
            else:
                arguments[-1] += token
        yield [argument.strip() for argument in arguments]
