import numpy as np
import pytest

from calc.messages import InputError
from tests.support.workbooks import findings_of, own_workbook, said

OWN = np.random.default_rng(1).gumbel(500, 120, 25).round()
POOLED = {"peaks": [*OWN * 30, *OWN], "sites": ["Big"] * 25 + ["Dam"] * 25}


@pytest.mark.parametrize(("study", "table"), [("frequency", "fitted_model"), ("historical", "historical_model")])
def test_a_study_of_one_river_takes_only_its_own_site(tmp_path, study, table):
    settings = {"replicates": 100}
    alone = findings_of(own_workbook(tmp_path / "alone.xlsx", settings, peaks=OWN), study)
    pooled = findings_of(own_workbook(tmp_path / "pooled.xlsx", settings | {"site": "dam"}, **POOLED), study)
    assert pooled.tables[table]["value"] == alone.tables[table]["value"]
    assert "only the record of “Dam” was used" in said(pooled.warnings)
    with pytest.raises(InputError, match="needs the setting site"):
        findings_of(own_workbook(tmp_path / "pooled.xlsx", settings, **POOLED), study)
