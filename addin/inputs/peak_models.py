"""A distribution of annual maxima as a block of cells, both ways."""

from dataclasses import fields
from typing import Any

from addin.inputs.block import read_block
from addin.inputs.grid import Grid, Reading
from addin.inputs.scalars import Choice
from calc.frequency.distribution import Distribution
from calc.frequency.fitting import FAMILIES, METHODS, Fit
from calc.messages import InputError

distribution_name = Choice(FAMILIES)
method_name = Choice(METHODS)
_DESCRIPTIONS = ("method", "n", "note", "shape_sign")


def peak_model(grid: Grid, reading: Reading) -> Distribution:
    parameters = {field.name for family in FAMILIES.values() for field in fields(family)}
    block = read_block(grid, reading, ["distribution", *sorted(parameters)], _DESCRIPTIONS)
    family = FAMILIES[block.read("distribution", distribution_name)]
    own = [field.name for field in fields(family)]
    for key in block.cells.keys() - {"distribution", *own}:
        raise InputError(
            "{family} has no parameter {name}; its parameters are {names}.",
            family=family.title,
            name=key,
            names=own,
        ).about(key)
    return family(**{name: block.number(name) for name in own})


def peak_model_block(fit: Fit) -> dict[str, Any]:
    distribution = fit.distribution
    block = {
        "distribution": distribution.name,
        **distribution.parameters,
        "method": fit.method,
        "n": fit.size,
    }
    if distribution.name == "gev":
        block["shape_sign"] = "Hosking"
    return block | {"note": fit.notes}
