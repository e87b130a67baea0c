"""What a reservoir lets out, which must not pass for the river's flow."""

import re

from addin.inputs.tables.table import InputTable
from addin.inputs.tables.unit_names import split_header
from calc.messages import InputError

_RELEASE = re.compile(
    r"(^|_)(out_?flows?|release[sd]?|spill\w*|salidas?|desembals\w+|vertid[oa]s?|derrames?|desfogues?|turbin\w+"
    r"|[de]+fluen(tes?|cia)|extraccion(es)?|q_?(out|sal))(_|\d|$)"
)
# A basin has an outlet too, and a town may be called Salida.
_OF_A_RIVER = re.compile(r"(^|_)((sub)?(basin|cuenca)|catchment|inflows?|entradas?|(at|near|nr)_salida)(_|$)")


def names_release(header: str) -> bool:
    label = split_header(header)[0]
    return bool(_RELEASE.search(label)) and not _OF_A_RIVER.search(label)


def releases_error(header: str) -> InputError:
    return InputError(
        "“{header}” holds a reservoir's releases, which are not its inflows. To derive those, link the storages or "
        "levels and the releases as storage_record. If this is the flow that reaches your site, head it “flow”.",
        header=header,
    )


def check_not_releases(table: InputTable, key: str) -> None:
    """Of a record that is taken for the river's. A formula works on whatever it is given."""
    if key in ("flow", "peak", "volume", "value") and not table.grid.is_argument and names_release(table.header(key)):
        raise releases_error(table.header(key))
