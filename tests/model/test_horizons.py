from dataclasses import replace

import numpy as np
import pytest

from sv_core.model.catalogue import TABLE_1
from sv_core.model.horizons import shape_by_horizon
from sv_core.model.shape import model_shape


@pytest.mark.parametrize("start", [None, (0.3, 0.02)])
@pytest.mark.parametrize(
    "changes",
    [{}, {"nu": 3.5}, {"nu": 2.5}, {"z_inf": 0}, {"shock_dof": 7}, {"shock_dof": 3.5, "rho_xz": -0.3}],
)
def test_all_horizons_at_once_equal_each_alone(changes, start):
    p, periods = replace(TABLE_1, **changes), np.array([1, 7, 52])
    alone = np.array([model_shape(p, count / 52, start, 52) for count in periods]).T
    assert np.allclose(shape_by_horizon(p, periods, 1 / 52, start), alone, rtol=1e-8)
