"""Someone else's table of return periods and flows, as it was printed: which columns are flows, and of what kind."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from addin.inputs.kinds.flood_periods import upright
from addin.inputs.kinds.series import FLOOD_VOLUME, RETURN_PERIOD, as_return_periods
from addin.inputs.tables.annual import PEAK
from addin.inputs.tables.cells import quoted
from addin.inputs.tables.fields import Field, dimension_named, names_flow, names_level, names_rain, side_key
from addin.inputs.tables.layout import listed
from addin.inputs.tables.table import InputTable, read_table
from addin.inputs.tables.unit_names import conversion, dimension_of, split_header, written
from addin.model.grid import Grid, Reading
from addin.model.quantities import FLOW, LEVEL
from addin.model.wording import normalise
from calc.arrays import Floats, first
from calc.audit.table import FloodTable, Role
from calc.messages import InputError, Text, at_place
from calc.return_periods import gumbel_exceeded_with
from calc.units import Units

_FLOW = Field("flow", Text("Flow"), FLOW)
_VOLUME = Field("volume", FLOOD_VOLUME.title, FLOOD_VOLUME.quantity, required=False)
_LEVEL = Field("level", Text("Level"), LEVEL, required=False)
FIELDS = (RETURN_PERIOD, _FLOW, _VOLUME, _LEVEL)
_ANY = Field("flow", Text("Flow"), gaps=True)


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(^|_)({'|'.join(words.split())})(_|\d|$)")


_LOWER = _any_word("lower low inferior inf lcl ll li lwr lb pil")
_UPPER = _any_word("upper high superior sup ucl ul ls upr ub piu")
_LIMIT = _any_word(r"ci ic cl lim limits? limites? bounds? confidence confianza banda? intervalo? percentile?")
_PERCENTILE = re.compile(r"(?<![\d.,])(0?5|2[.,]5|10|90|95|97[.,]5) ?%|(?<![a-z])p_?(0?5|10|90|95)(?!\d)", re.I)
_OUTFLOW = _any_word(r"outflows? releases? routed regulated salida laminad[oa] regulad[oa] vertido evacuado efluente")
_FIT = _any_word(
    r"gumbel gev \w*normal \w*pearson lp pe ln glo gno gpa pareto gamma weibull \w*exponen\w+ sqrt\w* tcev ev nash "
    r"lebediev frechet logistic\w* ra[ct]ional estimate\w* estimad\w+ expected esperad\w+"
)
_STATISTIC = _any_word(
    r"varian\w+ errore?s? se sd std\w* desv\w* deviation diff\w* diferencia ratio razon factor coef\w* variate "
    r"intensi\w+ prob\w* aep exceed\w+ excedencia risk riesgo specific especifico unitario km2 velo\w+ log\d* change "
    r"reducida sep asep storage area width ancho"
)
_SYMBOL = re.compile(r"[ip]|cn|tc|ln_\w+")
_COEFFICIENT = re.compile(r"[kzyw]_?(t|tr)?|[cfn]|cf|f_x")
_LARGEST_COEFFICIENT = 15  # A column “C” of larger values is a third site.
_ALIKE_SIZE = 4


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """``cells.extras`` are the columns beside the ``years``. ``unit`` is that of flows whose header names none.

    ``notes`` are the reader's, for a worksheet function, which has no other way to them.
    """

    cells: InputTable
    years: Floats
    units: Units
    unit: str | None
    notes: Sequence[Text]

    def curves(self, column: str | None = None) -> tuple[list[FloodTable], list[Text]]:
        """Each column of flows, or only the one headed ``column``; and notes of what was left out."""
        with at_place(self.cells.grid.origin.whole):
            flows, others = self._choose(column)
            roles = {name: self._role(name, flows) for name in flows}
            main = next((name for name in flows if roles[name] is Role.ESTIMATE), flows[0])
            notes = list(self._notes(flows, others))
            return [
                self._curve({_FLOW: name} | (others if name == main else {}), roles[name], label, rows)
                for label, part in self._parts()
                for name in flows
                if len(rows := part[~np.isnan(self.cells.extras[name][part])]) > 1 or len(flows) == 1
            ], notes

    @property
    def has_choice(self) -> bool:
        """Whether a finding must say which column it is in."""
        return len(self._flows_among(self._free())) > 1 or len(self._parts()) > 1

    def unit_of(self, name: str, field: Field = _FLOW) -> str | None:
        unit = split_header(name)[1]
        return self.unit if field is _FLOW and self.unit and not dimension_of(unit) else unit

    def _curve(self, names: dict[Field, str], role: Role, label: str, rows: np.ndarray) -> FloodTable:
        names = {f: name for f, name in names.items() if f is _FLOW or np.isfinite(self.cells.extras[name][rows]).any()}
        units = {field: self.unit_of(name, field) for field, name in names.items()}
        factors = {field.key: conversion(unit, field.quantity, self.units) for field, unit in units.items()}
        return FloodTable(
            self.years[rows],
            {field.key: self.cells.extras[name][rows] for field, name in names.items()},
            self.units,
            factors,
            role=role,
            headers={field.key: name for field, name in names.items()},
            printed_units={f.key: _as_printed(unit) for f, unit in units.items() if abs(factors[f.key] - 1) > 1e-12},
            part=label,
            source_rows=rows.tolist(),
        )

    def _choose(self, column: str | None) -> tuple[list[str], dict[Field, str]]:
        """By header; with none, in the order flow, volume, level. Confidence limits must not pass for volumes."""
        names = list(self.cells.extras)
        if not any(self.cells.headers.values()) and not column:
            return names[:1], dict(zip(FIELDS[2:], names[1:], strict=False))
        plain = [name for name in names if dimension_of(split_header(name)[1]) != "flow" and not names_rain(name)]
        others = {field: found[0] for field in (_VOLUME, _LEVEL) if (found := _claims(plain, field))}
        if column:
            flows = [name for name in names if normalise(column) == normalise(name)]
            flows = flows or [name for name in names if normalise(column) == split_header(name)[0]]
            if not flows:
                raise InputError("“{label}” is not known here. Use one of: {keys}.", label=column, keys=names)
            flows = flows[:1]
        else:
            free = [name for name in self._free() if name not in others.values()]
            flows = self._flows_among(free) or (_claims(free, _FLOW, PEAK) or free)[:1]
            if not flows:
                raise InputError("The table has no column of flows. Head one “flow”.")
        return flows, {field: name for field, name in others.items() if name not in flows}

    def _free(self) -> list[str]:
        if not any(self.cells.headers.values()):
            return []
        return [name for name, values in self.cells.extras.items() if not _restates(self.years, values)]

    def _flows_among(self, names: list[str]) -> list[str]:
        """Those whose header says so, and any other that may be flows and rises, or is of their size."""
        extras = self.cells.extras
        names = [name for name in names if (extras[name] > 0).sum() > 1 and not _names_something_else(name)]
        sizes = {name: np.median(extras[name][extras[name] > 0]) for name in names}
        names = [n for n in names if sizes[n] > _LARGEST_COEFFICIENT or not _COEFFICIENT.fullmatch(split_header(n)[0])]
        told = _claims(names, _FLOW, PEAK) + [n for n in names if names_flow(n) or _FIT.search(normalise(n))]
        least = min((sizes[name] for name in told), default=0) / _ALIKE_SIZE
        flows = [name for name in names if name in told or _is_limit(name) or sizes[name] >= least or self._rises(name)]
        plainest = [name for name in _claims(flows, _FLOW, PEAK) if not _is_limit(name)][:1]
        return plainest + [name for name in flows if name not in plainest]

    def _rises(self, name: str) -> bool:
        values = self.cells.extras[name][np.argsort(self.years)]
        return bool(np.sign(np.diff(values[~np.isnan(values)])).mean() > 0.5)

    def _role(self, name: str, flows: list[str]) -> Role:
        """A limit that does not name its side has that of its values. “Upper basin” is no limit."""
        label, extras = normalise(name), self.cells.extras
        if not _is_limit(name):
            return Role.OUTFLOW if _OUTFLOW.search(label) else Role.ESTIMATE
        if bool(_LOWER.search(label)) != bool(_UPPER.search(label)):
            return Role.LOWER if _LOWER.search(label) else Role.UPPER
        estimates = [other for other in flows if not _is_limit(other)]
        if not estimates:
            return Role.ESTIMATE
        nearest = min(estimates, key=lambda other: abs(self.cells.positions[other] + 0.9 - self.cells.positions[name]))
        below, above = (extras[name] < extras[nearest]).sum(), (extras[name] > extras[nearest]).sum()
        return Role.LOWER if below > above else Role.UPPER

    def _notes(self, flows: list[str], others: dict[Field, str]) -> Iterator[Text]:
        extras = self.cells.extras
        left = [name for name in extras if name not in (*flows, *others.values())]
        if unused := [name for name in left if not _restates(self.years, extras[name])]:
            yield Text("These columns were not checked: {headers}.", headers=listed(unused))
        order = np.argsort(self.years, kind="stable")
        for name in flows:
            blank = np.isnan(extras[name][order])
            late = blank & np.maximum.accumulate(~blank)
            inner = late & np.maximum.accumulate(~blank[::-1])[::-1]
            if len(flows) == 1 and (row := first(blank if blank.all() else inner)) is not None:
                place = self.cells.place(order[row], name)
                raise InputError("This row has no flow. Give one, or remove the row.").at(place)
            if late.any():
                years = listed(np.unique(self.years[order][late]).tolist())
                yield Text("“{header}” has no flow at T = {years}.", header=name, years=years)

    def _parts(self) -> list[tuple[str, np.ndarray]]:
        """Tables that stand one under another, each with its site or method in a column; or else the whole."""
        cells, rows = self.cells, np.arange(self.years.size)
        positions = [p for p, h in cells.headers.items() if p not in cells.positions.values() or side_key(h) == "site"]
        labels: list[str] = []
        for row in zip(*map(cells.cells, positions), strict=True):
            labels.append(" ".join(map(quoted, row)).strip() or "".join(labels[-1:]))
        parts = [(label, np.array(list(run))) for label, run in groupby(range(len(labels)), key=labels.__getitem__)]
        is_stacked = np.unique(self.years).size < rows.size and all(run.size > 2 for _, run in parts)
        return parts if len(parts) > 1 and is_stacked else [("", rows)]


def flood_table(grid: Grid, reading: Reading) -> PrintedTable:
    cells = read_table(upright(grid, reading), reading, [RETURN_PERIOD], _ANY, may_pool=True)
    years = as_return_periods(cells[RETURN_PERIOD.key], cells.header(RETURN_PERIOD.key), grid, reading)
    texts = {cell for row in grid.rows for cell in row if isinstance(cell, str)} | set(reading.comments)
    units = {unit for text in texts if dimension_of(unit := split_header(text)[1]) == "flow"}
    extras = {name: values for name, values in cells.extras.items() if side_key(name) != "site"} or cells.extras
    unit = units.pop() if len(units) == 1 else None
    return PrintedTable(replace(cells, extras=extras), years, reading.system, unit, reading.notes)


def _as_printed(unit: str | None) -> str:
    return re.sub(r"^l/", "L/", written(unit)).replace("3", "³" if "103" not in (unit or "") else "3")


def _is_limit(name: str) -> bool:
    """By a word for one, or a percentile, or a side with nothing beside it but a fit or a flow."""
    label = split_header(name)[0]
    is_sided = bool(_LOWER.search(normalise(name)) or _UPPER.search(normalise(name)))
    rest = [word for word in label.split("_") if not (_LOWER.match(word) or _UPPER.match(word) or word.isdigit())]
    is_bare = all(names_flow(word) or _FIT.match(word) or word in ("", "log") for word in rest)
    is_percentile = bool(_PERCENTILE.search(name)) and "+" not in name
    return bool(_LIMIT.search(normalise(name))) or (is_bare and is_sided) or (is_percentile and len(rest) < 3)


def _names_something_else(name: str) -> bool:
    """Rain, a level, a coefficient, a standard error and the like."""
    label, unit = split_header(name)
    is_statistic = bool(_STATISTIC.search(normalise(name))) and not _FIT.search(label)
    if dimension_of(unit) == "flow":
        return is_statistic and "prob" not in label
    is_other_unit = dimension_named(name) not in (None, "flow") or unit in (
        "mm_h",
        "mm_hr",
        "in_h",
        "in_hr",
        "m_s",
        "ft_s",
        "in",
    )
    if is_other_unit or names_rain(name) or names_level(name) or _claims([name], _VOLUME):
        return True
    return not _is_limit(name) and (is_statistic or unit == "%" or bool(_SYMBOL.fullmatch(label) or side_key(name)))


def _claims(names: list[str], *fields: Field) -> list[str]:
    """The headers that name a field, the plainest first."""
    labels = {name: split_header(name)[0] for name in names}
    exact = [name for name in names if any(field.is_headed(labels[name]) for field in fields)]
    by_unit = [name for name in names if dimension_named(name) == fields[0].quantity.dimension]
    return exact + by_unit + [name for name in names if any(field.is_named_in(labels[name]) for field in fields)]


def _restates(years: Floats, column: Floats) -> bool:
    """Whether the column is only the return period again, or its probability or Gumbel variate."""
    shares = [1 / years, 1 - 1 / years]
    restated = [(column, restatement) for restatement in (years, *shares, gumbel_exceeded_with(1 / years))]
    restated += [(column / 100, share) for share in shares]
    return any(np.allclose(typed, restatement, rtol=0.001, atol=0.0051) for typed, restatement in restated)
