"""Colombia's IDEAM: the export of DHIME, whose rows name their series by its tag or, lately, its description."""

import re
from dataclasses import replace

from addin.inputs.agencies.format import Format, Records, Series, Step, headed
from addin.inputs.agencies.gauges import ACCUMULATED, in_depths, leaving_out
from addin.inputs.tables.cells import as_moment
from addin.model.grid import Cell
from addin.model.wording import normalise
from calc.messages import InputError

_QUANTITIES = {
    r"q_media_d|caudal_(h|horario\w*|medio_diario)": ("flow", "m³/s"),
    r"q_mx_d|caudal_maximo_diario": ("daily highest flow", "m³/s"),
    r"q_mx_[ma]|caudal_maximo_(mensual|anual)": ("peak", "m³/s"),
    r"q_media_m|caudal_medio_mensual": ("monthly mean flow", "m³/s"),
    r"nv_media_d|nvlm_con|nivel_(h|horario\w*|medio_diario)": ("level", "cm"),
    r"nv_mx_[ma]|nivel_maximo_(mensual|anual)": ("peak level", "cm"),
    r"ptpm_con|pt\w+_tt_d|dia_pluviometrico\w*|precipitacion\w*_total_diaria\w*": ("rain", "mm"),
    r"ptp[mg]_mx_tt_[ma]|precipitacion_maxima(?=\w*(mensual|anual))\w*_(24_h|un_dia|diaria)\w*": ("rain peak", "mm"),
    r"pt\w+_tt_[ma]|precipitacion_total_(mensual|anual)\w*": ("rain total", "mm"),
}
_STEPS: dict[str, Step] = {"_m$|mensual": "month", "_a$|anual": "year"}


def _series(records: Records) -> list[Series]:
    kinds = records.by(records.first_of("etiqueta", "parametro"), records.first_of("unidad"))
    return [_one_series(rows, kind, unit) for (kind, unit), rows in kinds.items()]


def _one_series(rows: Records, kind: str, unit: str) -> Series:
    name = normalise(kind).removeprefix("his_")
    label, usual = next((held for tags, held in _QUANTITIES.items() if re.fullmatch(tags, name)), (kind, ""))
    step: Step = next((step for ending, step in _STEPS.items() if re.search(ending, name)), "day")
    columns = {"year": _years(rows)} if step == "year" else {"date": rows.cells("fecha")}
    remarks = rows.first_of("calificador")
    series = rows.series("valor", label, unit.replace("^3", "³") or usual, step, kind, **columns)
    if label == "rain":
        is_total = ("acumulad" in text.lower() for text in rows.texts(remarks))
        return leaving_out(in_depths(series, rows.grid), rows.grid, ACCUMULATED, is_total)
    return (
        replace(series, columns=series.columns | {"code": rows.cells(remarks)}) if any(rows.texts(remarks)) else series
    )


def _years(rows: Records) -> list[Cell]:
    years: list[Cell] = []
    for index, cell in enumerate(rows.cells("fecha")):
        try:
            years.append(float(as_moment(cell, rows.grid.dates_from_1904, "dmy").year))
        except InputError as error:
            raise error.at(rows.place(index, "fecha")) from None
    return years


FORMAT = Format(
    "IDEAM",
    headed("codigoestacion etiqueta fecha valor", "codigoestacion parametro fecha valor"),
    _series,
    ["codigoestacion"],
    "dmy",
)
