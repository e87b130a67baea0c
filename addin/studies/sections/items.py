"""Columns, axes and tables that several studies report."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from string import Formatter
from typing import Any, Literal, TypeVar

import numpy as np

from addin.inputs.kinds.peak_models import peak_model_block
from addin.inputs.tables.fields import Field
from addin.model import outline
from addin.model.quantities import COUNT, FLOW, HOURS, LEVEL, NUMBER, VOLUME, YEAR, YEARS, Quantity
from addin.model.report import Axis, Chart, Column, Facts, Findings, Series, Statement, Table, fact, under
from addin.model.wording import Label
from calc.arrays import Floats
from calc.floods.hydrograph import Shape
from calc.frequency.distribution import Distribution
from calc.frequency.families.logarithmic import Logarithmic
from calc.frequency.families.zeros import flowing_part
from calc.frequency.fitted import Fit
from calc.frequency.fitting import METHODS
from calc.frequency.likelihood import LOCATIONS, SCALES
from calc.frequency.positions import plotting_positions
from calc.messages import Text, in_a_row
from calc.reservoir.dam import Dam
from calc.reservoir.routing import Routing
from calc.reservoir.storage import Reservoir, StorageCurve
from calc.return_periods import smooth_periods

T = TypeVar("T")
PERIOD_AXIS = Axis(Text("Return period"), YEARS, "return_period")
TIME_AXIS = Axis(Text("Time"), HOURS)
FLOW_AXIS = Axis(Text("Flow"), FLOW)
LEVEL_AXIS = Axis(Text("Level"), LEVEL)
PEAK_AXIS = Axis(Text("Peak flow"), FLOW)
VOLUME_AXIS = Axis(Text("Volume"), VOLUME)


period_column = partial(Column, "return_period", Text("Return period"), quantity=YEARS)
year_column = partial(Column, "year", Text("Year"), quantity=YEAR)
time_column = partial(Column, "time", Text("Time"), quantity=HOURS)
flow_column = partial(Column, "flow", Text("Flow"), quantity=FLOW)
peak_column = partial(Column, "peak", Text("Peak flow"), quantity=FLOW)
volume_column = partial(Column, "volume", Text("Volume"), quantity=VOLUME)
inflow_column = partial(Column, "inflow", Text("Inflow"), quantity=FLOW)
outflow_column = partial(Column, "outflow", Text("Outflow"), quantity=FLOW)
level_column = partial(Column, "level", Text("Level"), quantity=LEVEL)
highest_level_column = partial(Column, "level", Text("Maximum level"), quantity=LEVEL)
highest_outflow_column = partial(Column, "outflow", Text("Maximum outflow"), quantity=FLOW)


_PARAMETERS = Text("{exhibit} gives the parameters of the adopted distribution.")


def purpose(*sentences: Text) -> Findings:
    """What the annex is for, and how this run went about it."""
    return Findings(method=[in_a_row(sentences)]).about(outline.PURPOSE)


def recommendation(*sentences: Text) -> Text:
    """A verdict that says what to do next."""
    return Statement(in_a_row(sentences), outline.RECOMMENDATIONS)


class Outputs(dict[str, Text]):
    """The titles of a study's named tables, by key."""

    def table(
        self,
        key: str,
        columns: Sequence[Column],
        notes: Sequence[Text] = (),
        in_annex: bool = True,
        *,
        intro: Text | None = None,
    ) -> Table:
        return Table(key, self[key], columns, notes, in_annex, intro=intro)

    def facts(
        self, key: str, facts: Sequence[Column], notes: Sequence[Text] = (), *, intro: Text | None = None
    ) -> Facts:
        return Facts(key, self[key], facts, notes, intro=intro)

    def model(self, key: str, fit: Fit, quantity: Quantity = NUMBER, *, is_derived: bool = False) -> Table:
        """The fit as a two-column block, which reads back as ``riada_peak_model`` in either language.

        An annex gives its parameters with their units, and its method and years unless it ``is_derived`` from another.
        """
        facts: Table = distribution_facts(None, self[key], fit.distribution, fit, quantity)
        if is_derived:
            facts = replace(facts, columns=[column for column in facts.columns if column.key not in ("method", "n")])
        facts = retitled(facts, deviation=Text("Standard deviation"))
        block = self.table(key, block_columns(peak_model_block(fit)), facts.notes, intro=_PARAMETERS)
        return replace(block, annex_form=facts)


def retitled(table: Table, **titles: Text) -> Table:
    """With other titles for the columns of these keys. A named output keeps its own, which formulas may look up."""
    return replace(
        table, columns=[Column(c.key, titles.get(c.key, c.title), c.values, c.quantity) for c in table.columns]
    )


def named(name: object, remark: Text) -> Text:
    return Text("{name}: {reason}", name=name, reason=remark)


def amount(flow: float, unit: Text | str) -> Text:
    """``unit`` is empty where it is not known."""
    return Text("{flow:.4g} {unit}", flow=flow, unit=unit) if unit else Text("{flow:.4g}", flow=flow)


def with_units(text: Text, gaps: Sequence[str], unit: Text | str) -> Text:
    """A sentence of ``calc``, which knows no units, with the unit after the numbers in these ``gaps``."""
    values = dict(text.values)
    for _, name, spec, _ in Formatter().parse(text.template):
        if name is None:
            continue
        if isinstance(value := text.values[name], Text):
            values[name] = with_units(value, gaps, unit) if type(value) is Text else value
        elif unit and name in gaps and isinstance(value, float):
            values[name] = Text("{value:.10g} {unit}", value=float(format(value, spec or ".6g")), unit=unit)
    return text.holding(values)


def at_most(count: int, things: Sequence[T]) -> Sequence[T]:
    """As many as a chart has room for, evenly spaced from the first."""
    return things[:: math.ceil(len(things) / count)]


def peaks_chart(series: Sequence[Series], scale: Literal["linear", "log"] = "linear") -> Chart:
    intro = Text("{exhibit} shows the frequency curve of the annual peak flows.")
    return Chart(Text("Frequency of annual peaks"), PERIOD_AXIS, replace(PEAK_AXIS, scale=scale), series, intro=intro)


def field_columns(fields: Sequence[Field], rows: Sequence[Any]) -> list[Column]:
    """An input's table, from the objects that it was read into."""
    return [Column(f.key, f.title, [getattr(row, f.key) for row in rows], f.quantity) for f in fields]


def flow_series(routing: Routing) -> list[Series]:
    time = routing.time
    return [Series(Text("Inflow"), time, routing.inflow), Series(Text("Outflow"), time, routing.outflow)]


def routing_chart(title: Text, routing: Routing) -> Chart:
    level = Series(Text("Level"), routing.time, routing.level, "dashed", on_right=True)
    return Chart(
        title,
        TIME_AXIS,
        FLOW_AXIS,
        [*flow_series(routing), level],
        LEVEL_AXIS,
        intro=Text("{exhibit} shows the inflow, the outflow and the reservoir level during the flood."),
    )


def peak_volume_axes(highest_peak: float, usual_peaks: Floats) -> tuple[Axis, Axis]:
    """Logarithmic where a heavy tail would crowd all but the rarest curve into a corner."""
    if highest_peak > 15 * np.median(usual_peaks):
        return replace(PEAK_AXIS, scale="log"), replace(VOLUME_AXIS, scale="log")
    return PEAK_AXIS, VOLUME_AXIS


def period_label(years: float) -> Text:
    return Text("T = {years}", years=years)


def reference_line(name: Text, x: Any, level: float) -> Series:
    return Series(name, [np.min(x), np.max(x)], [level, level], "reference")


def has_unit(model: Distribution, parameter: str) -> bool:
    """Whether a parameter is in the unit of what the distribution describes."""
    return not isinstance(flowing_part(model), Logarithmic) and parameter.rstrip("12") in LOCATIONS + SCALES


def distribution_facts(
    key: str | None, title: Text, model: Distribution, fit: Fit | None = None, quantity: Quantity = NUMBER
) -> Facts:
    """A distribution's parameters, with how it was fitted if it was. ``quantity`` is what it describes."""
    facts = [
        fact("distribution", Text("Distribution"), model.title),
        fact("method", Text("Fitting method"), METHODS[fit.method] if fit else Text("given parameters")),
        *([fact("n", Text("Years of record"), fit.size, COUNT)] if fit else []),
        *(
            fact(name, Label(name), value, quantity if has_unit(model, name) else NUMBER)
            for name, value in model.parameters.items()
        ),
    ]
    return Facts(key, title, facts, [model.convention] if model.convention else [], intro=_PARAMETERS)


def block_columns(block: Mapping[str, Any]) -> list[Column]:
    """A model's labels and values, without its notes."""
    rows = {label: value for label, value in block.items() if label != "note"}
    values = [Label(value) if isinstance(value, str) else value for value in rows.values()]
    return [Column("parameter", Text("Parameter"), map(Label, rows)), Column("value", Text("Value"), values)]


def observed_series(sample: Floats) -> Series:
    return Series(Text("Observed (Gringorten)"), 1 / (1 - plotting_positions(sample)), sample, "points")


def limit_columns(lower: Floats, upper: Floats, confidence: float, quantity: Quantity = FLOW) -> list[Column]:
    return [
        Column("lower", Text("Lower {percent} % limit", percent=100 * confidence), lower, quantity),
        Column("upper", Text("Upper {percent} % limit", percent=100 * confidence), upper, quantity),
    ]


def probability_plot(title: Text, axis: Axis, sample: Floats | None, model: Distribution, longest: float) -> Chart:
    years = smooth_periods(max(longest, 0 if sample is None else 2 * sample.size))
    series = [Series(model.title, years, model.quantile(years))]
    if sample is not None:
        series.append(observed_series(sample))
    intro = (
        Text("{exhibit} shows the adopted distribution on Gumbel probability paper.")
        if sample is None
        else Text("{exhibit} compares the adopted distribution with the observations, on Gumbel probability paper.")
    )
    return Chart(title, PERIOD_AXIS, axis, series, intro=intro)


def round_levels(lowest: float, highest: float, most: int = 25) -> Floats:
    """The two ends, and at most so many round values between them."""
    least = (highest - lowest) / most
    step = next(size for size in 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10]) if size >= least)
    inner = step * np.arange(np.ceil(lowest / step + 0.1), highest / step - 0.1)
    return np.concatenate([[lowest], inner, [highest]])


def typed_column(key: str, title: Text, values: Floats, quantity: Quantity) -> Column:
    """With the decimals that the values have, up to seven digits."""
    known = values[np.isfinite(values)]
    most = max(0, 7 - len(f"{np.abs(known).max(initial=0):.0f}"))
    decimals = next((count for count in range(most) if np.allclose(known.round(count), known, 1e-12, 0)), most)
    return Column(key, title, values, replace(quantity, decimals=max(decimals, quantity.decimals or 0)))


def reservoir_items(reservoir: StorageCurve) -> list[Table | Chart]:
    """The table as it was typed, and a chart of it with all the outlets."""
    typed = reservoir.curve if isinstance(reservoir, Dam) else reservoir
    columns = [
        typed_column("level", Text("Level"), typed.level, LEVEL),
        typed_column("storage", Text("Storage"), typed.storage, VOLUME),
    ]
    if isinstance(typed, Reservoir):
        columns.append(typed_column("outflow", Text("Outflow"), typed.outflow, FLOW))
    series, right = [Series(Text("Storage"), reservoir.level, reservoir.storage)], None
    if isinstance(reservoir, Reservoir):
        series.append(Series(Text("Outflow"), reservoir.level, reservoir.outflow, "dashed", on_right=True))
        right = Axis(Text("Outflow"), FLOW)
    drawn = (
        Text("{exhibit} shows the storage and the outflow of the reservoir against its level.")
        if right
        else Text("{exhibit} shows the storage of the reservoir against its level.")
    )
    listed = Text(
        "{exhibit} gives the storage of the reservoir at each level. Intermediate values are interpolated linearly."
    )
    title = Text("Storage and outflow curves") if right else Text("Storage curve")
    chart = Chart(title, LEVEL_AXIS, Axis(Text("Storage"), VOLUME), series, right, intro=drawn)
    return under(outline.RESERVOIR, [Table(None, Text("Capacity table"), columns, intro=listed), chart])


def shape_table(shape: Shape) -> Table:
    time, flow = shape.hydrograph.time, shape.hydrograph.flow
    columns = [typed_column("time", Text("Time"), time, HOURS), typed_column("flow", Text("Flow"), flow, FLOW)]
    return Table(
        None,
        Text("Hydrograph shape: {name}", name=shape.name),
        columns,
        intro=Text("{exhibit} lists the ordinates of that hydrograph before scaling."),
    )


def shapes_chart(shapes: Sequence[Shape]) -> Chart:
    """Each shape with a peak of 1 and a volume of 1, which is all that matters of it."""
    series = []
    for shape in shapes:
        flood = shape.hydrograph
        name = Text("{name} ({weight:.3g})", name=shape.name, weight=shape.weight) if len(shapes) > 1 else shape.name
        series.append(
            Series(name, (flood.time - flood.time[0]) * flood.peak / flood.flow_hours, flood.flow / flood.peak)
        )
    intro = (
        Text(
            "{exhibit} shows the hydrograph shapes in dimensionless form. The legend gives the probability assigned to "
            "each."
        )
        if len(shapes) > 1
        else Text("{exhibit} shows, in dimensionless form, the hydrograph shape that is scaled to each flood.")
    )
    axes = Axis(Text("Time × peak ÷ volume")), Axis(Text("Flow ÷ peak"))
    title = Text("Hydrograph shapes") if len(shapes) > 1 else Text("Hydrograph shape")
    return Chart(title, *axes, series, intro=intro, topic=outline.SHAPES)
