"""Spain's gauging yearbook (CEDEX, Anuario de Aforos): daily, monthly and annual tables."""

import re

from addin.inputs.agencies.format import Format, Records, Series, Step, headed, without_marks
from addin.model.grid import Cell, is_blank

_MISSING = -100.0
# “tipo” is 1 where the storage was read at the end of its day or month, and 2 at the start.
_DAILY = {
    "caudal": ("flow", "m³/s"),
    "altura": ("level", "m"),
    "reserva": ("storage", "hm³"),
    "salida": ("outflow", "m³/s"),
    "entrada": ("flow", "m³/s"),
    "tipo": ("read at", ""),
    "tipo_dato_id": ("read at", ""),
}
# Each name ends in “mes” or “ano”: qci is the instantaneous peak, and qc the highest daily mean.
_SUMMARIES = {
    "qci": ("peak", "m³/s"),
    "qc": ("daily peak", "m³/s"),
    "qmed": ("mean flow", "m³/s"),
    "hci": ("peak level", "m"),
    "hc": ("daily peak level", "m"),
    "apor": ("runoff", "hm³"),
    "apormed": ("runoff", "hm³"),
    "aport": ("runoff", "hm³"),
    "res": ("storage", "hm³"),
    "sal": ("outflow", "hm³"),
    "ent": ("runoff", "hm³"),
    "tipo_dato_id": ("read at", ""),
}


def _series(records: Records) -> list[Series]:
    def series(name: str, label: str, unit: str, step: Step, /, **times: list[Cell]) -> Series:
        return records.series(name, label, unit, step, value=without_marks(records.cells(name), _MISSING), **times)

    step: Step
    stems, known = {name: re.sub(r"_?(mes|ano|anual|an|a)$", "", name) for name in records.names}, _SUMMARIES
    if month := records.first_of("anomes", "anomes_ci"):
        step, times = "month", {"date": records.cells(month)}
    elif year := records.first_of("ano_hidr", "anohidr", "ano_hidrologico"):
        step, times = "year", {"year": list(map(_water_year, records.texts(year)))}
    else:
        step, times = "day", {"date": records.cells("fecha")}
        stems, known = {name: name for name in records.names}, _DAILY
    found = [series(name, *known[stem], step, **times) for name, stem in stems.items() if stem in known]
    return [held for held in found if held.name == "caudal" or not all(map(is_blank, held.columns["value"]))]


def _water_year(text: str) -> Cell:
    """The yearbook numbers a year by its first October."""
    found = re.fullmatch(r"([12]\d{3})(\d\d|\d{4})?", text)
    return f"{found[1]}-{(int(found[1]) + 1) % 100:02}" if found else text


_TIMES = ("fecha", "anomes", "anomes_ci", "ano_hidr", "anohidr", "ano_hidrologico")
FORMAT = Format(
    "CEDEX",
    headed(*(f"indroea {time}" for time in _TIMES), "ref_ceh fecha", "ref_ceh anomes"),
    _series,
    ["indroea", "ref_ceh"],
    "dmy",
)
