"""Readers of single values."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from addin.inputs.tables.cells import as_number, as_text
from addin.inputs.tables.percentages import as_share
from addin.model.grid import Cell, Grid, Reading, is_blank
from addin.model.wording import choose
from calc.arrays import first, floats, positive
from calc.messages import InputError
from calc.return_periods import exceedance_of
from calc.units import Units


def only_cell(grid: Grid) -> Cell:
    filled = [cell for row in grid.rows for cell in row if not is_blank(cell)]
    if len(filled) > 1:
        raise InputError("One value is needed, but there are {count}.", count=len(filled))
    return filled[0] if filled else None


def number(grid: Grid, reading: Reading) -> float:
    cell = only_cell(grid)
    return as_number(as_share(cell, reading.decimal_mark) if reading.is_ratio else cell, reading.decimal_mark)


def positive_number(grid: Grid, reading: Reading) -> float:
    return float(positive(number(grid, reading)))


def check_return_periods(years: ArrayLike) -> None:
    periods = floats(years)
    if (row := first((periods > 1e-300) & (periods < 1))) is not None:
        raise InputError(
            "{value} looks like a probability of exceedance. As a return period, enter {years}.",
            value=periods[row],
            years=1 / periods[row],
        ).about("return_period", row)
    exceedance_of(periods)


def return_period(grid: Grid, reading: Reading) -> float:
    years = number(grid, reading)
    check_return_periods([years])
    return years


def text(grid: Grid, reading: Reading) -> str:
    return as_text(only_cell(grid))


def paragraphs(grid: Grid, reading: Reading) -> list[str]:
    """Each cell is one, and so is each line of a cell."""
    lines = (line.strip() for row in grid.rows for cell in row for line in as_text(cell).splitlines())
    return list(filter(None, lines))


@dataclass(frozen=True)
class WholeNumber:
    least: int
    most: int

    def __call__(self, grid: Grid, reading: Reading) -> int:
        value = as_number(only_cell(grid), reading.decimal_mark)
        if not (value.is_integer() and self.least <= value <= self.most):
            raise InputError(
                "A whole number from {least} to {most} is needed; got {value}.",
                least=self.least,
                most=self.most,
                value=value,
            )
        return int(value)


class Choice:
    """One of some options, in either language. A template offers them in a list."""

    def __init__(self, options: Iterable[str]) -> None:
        self.options = tuple(options)

    def __call__(self, grid: Grid, reading: Reading) -> str:
        return choose(text(grid, reading), self.options)


class YesOrNo:
    options = ("yes", "no")

    def __call__(self, grid: Grid, reading: Reading) -> bool:
        cell = only_cell(grid)
        if isinstance(cell, bool | float) and cell in (0, 1):
            return bool(cell)
        return choose(as_text(cell), self.options) == "yes"


class UnitSystem:
    options = tuple(units.value for units in Units)

    def __call__(self, grid: Grid, reading: Reading) -> Units:
        return Units(choose(text(grid, reading), self.options))


whole_number = WholeNumber
seed = whole_number(0, 2**53)
yes_or_no = YesOrNo()
unit_system = UnitSystem()
