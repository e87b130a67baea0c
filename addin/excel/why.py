"""FLOOD_WHY, which takes a cell and not its value, and so is not declared as the other functions are."""

from typing import Any

from addin.functions import all_functions
from addin.model.grid import FAILURE
from calc.messages import Text

WHY = "FLOOD_WHY"
NO_REASON = Text("This error does not come from a FLOOD_ function in this cell. Look at the cells that it uses.")


def flood_why(cell: Any = None) -> str:
    """The reason in a failed call's result; nothing for any other value."""
    return cell.removeprefix(FAILURE) if isinstance(cell, str) and cell.startswith(FAILURE) else ""


def all_help() -> dict[str, tuple[Text, dict[str, Text]]]:
    """The summary, and the help of each argument, of every function that a sheet can call."""
    declared = {
        name: (function.summary, {key: argument.help for key, argument in function.arguments.items()})
        for name, function in all_functions().items()
    }
    summary = Text("Explains why a FLOOD_ formula shows an error, and what to do. It is empty if there is no error.")
    return declared | {WHY: (summary, {"cell": Text("The cell that holds the formula.")})}
