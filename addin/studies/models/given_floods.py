"""The floods that the engineer gives whole, to be routed as they are."""

from addin.declaring.inputs import Input
from addin.inputs.kinds import hydrographs
from calc.messages import Text

CHECK_FLOODS = Input(
    "check_floods",
    Text("Given floods"),
    Text(
        "A column of times, then a column of flows for each flood, such as the probable maximum flood, headed by its "
        "name."
    ),
    hydrographs.named_floods,
    hydrographs.HYDROGRAPH_FIELDS,
    spare_columns=2,
)
