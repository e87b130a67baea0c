"""Any distribution can drive the reservoir's Monte Carlo and its integral."""

import pytest

from calc.frequency.zeros import WithZeros
from calc.joint.regression import REGIONS, VolumeModel, regression_model
from calc.reservoir.integral import Integrator
from calc.reservoir.simulation import simulate
from tests.annual_maxima import TYPICAL
from tests.dams import dam_b

MODELS = TYPICAL | {"dry_years": WithZeros(TYPICAL["lp3"], 0.3)}


@pytest.mark.parametrize("name", MODELS)
def test_sampling_and_the_integral_agree(name):
    model, site = regression_model(MODELS[name], VolumeModel(*REGIONS[81]), 170), dam_b()
    (level,), (error,) = simulate(model, site, 20_000, 1).level.quantile([50])
    assert level == pytest.approx(Integrator(model).curves(site).level.quantile(50), abs=3.5 * error)
