"""The study ``transposition``."""

from addin.declaring.inputs import Input, Inputs, Setting
from addin.declaring.study import Study
from addin.inputs.tables import scalars
from addin.inputs.tables.fields import Field
from addin.inputs.tables.table import read_table
from addin.model.grid import Grid, Reading
from addin.model.quantities import BASIN_AREA, FLOW
from addin.model.report import Findings
from addin.studies.models import shared
from addin.studies.transposition import results
from calc.arrays import Floats, positive
from calc.messages import Text, renaming
from calc.studies.transposition import Transposition, transposition
from calc.work import Progress

AREA_FIELD = Field("area", Text("Basin area"), BASIN_AREA)
_SITE_FIELDS = (Field("site", Text("Site"), kind="text", required=False), AREA_FIELD)


def _target_sites(grid: Grid, reading: Reading) -> tuple[list[str], Floats]:
    is_line = min(len(grid.rows), len(grid.rows[0])) == 1 and not any(isinstance(c, str) for c in grid.rows[0][:-1])
    table = read_table(grid, reading, _SITE_FIELDS[is_line:])
    names = table["site"].tolist() if "site" in table else [str(row + 1) for row in range(len(table))]
    return names, positive(table["area"], column="area")


KNOWN_FLOOD = Setting(
    "known_flood",
    Text("Known flood"),
    Text("The peak flow at the gauged site. Unless n is given, it must be the largest foreseeable flood."),
    scalars.positive_number,
    quantity=FLOW,
)
N = Setting(
    "transposition_n",
    Text("n of the transposition"),
    Text(
        "The parameter n of the transposition curve, from 10 to 14.5. By default, it is derived from the known flood "
        "and its catchment area."
    ),
    scalars.number,
)
TARGET_SITES = Input(
    "target_sites",
    Text("Ungauged sites"),
    Text("The name and catchment area of each site to which the flood is transposed."),
    _target_sites,
    _SITE_FIELDS,
)

ALL = (KNOWN_FLOOD, shared.AREA, N, TARGET_SITES)


def analyse(inputs: Inputs, progress: Progress) -> Transposition:
    with renaming(flood=KNOWN_FLOOD.name, n=N.name):
        return transposition(inputs[KNOWN_FLOOD], inputs[shared.AREA], inputs.get(N), inputs.units)


def report(inputs: Inputs, moved: Transposition) -> Findings:
    return results.section(inputs, moved, *inputs[TARGET_SITES], TARGET_SITES.title, is_typed=N in inputs)


STUDY = Study(
    name="transposition",
    title=Text("Flood at ungauged sites"),
    summary=Text(
        "Transposes a known flood to catchments of other areas, and compares the results with envelope curves."
    ),
    rank=50,
    inputs=ALL,
    needs=[(KNOWN_FLOOD,), (shared.AREA,), (TARGET_SITES,)],
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
)
