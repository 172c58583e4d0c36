import numba
import numpy as np
import pytest

import sv_core as sv
from sv_core.filtering import break_update, kernel, measure_update, nodes
from sv_core.filtering.discrete import discretise
from sv_core.filtering.simd import WIDTH, exp, load, log, maximum, minimum, sqrt, store


def compiled(function, values):
    inner = numba.njit(function)

    @numba.njit
    def apply(rows):
        for row in range(len(rows)):
            store(rows, row, inner(load(rows, row)))

    rows = values.reshape(-1, WIDTH).copy()
    apply(rows)
    return rows.ravel()


def test_exp_matches_numpy_and_saturates():
    x = np.r_[np.linspace(-700, 700, 8000), np.linspace(-1, 1, 796), -1e300, -800, 800, 1e300]
    np.testing.assert_allclose(compiled(lambda v: exp(v), x), np.exp(np.clip(x, -700, 700)), rtol=1e-13)


def test_log_matches_numpy():
    x = np.r_[np.geomspace(1e-300, 1e300, 8000), np.linspace(0.5, 2, 800)]
    np.testing.assert_allclose(compiled(lambda v: log(v), x), np.log(x), rtol=1e-13)


def test_arithmetic_mixes_lanes_and_numbers():
    def formula(v):
        return (2 - v) / sqrt(v + 3.0) * minimum(v, 0.5) - maximum(-1, v * v) / 4

    x = np.linspace(-2, 2, 80)
    np.testing.assert_allclose(compiled(formula, x), formula(x), rtol=1e-13)


@pytest.mark.parametrize(("shock_dof", "measured"), [(None, False), (6.0, True)])
def test_the_compiled_kernel_matches_its_own_source_on_plain_arrays(monkeypatch, shock_dof, measured):
    p = sv.Params(0.095, 0.052, 0.07, 0.4, -0.77, 4.15, shock_dof=shock_dof)
    returns = sv.simulate(p, 60, seed=3)["return"].to_numpy().copy()
    returns[[20, 30]] = np.nan, -0.3
    measures = np.log(np.abs(np.roll(returns, 1)) + 0.005) if measured else kernel.NO_MEASURES
    model = discretise(1 / 250, **p.as_dict() | {"rho_xy": np.linspace(-1, 1, WIDTH)})

    def run():
        state = model.stationary.copy()
        alone = np.empty((len(returns), WIDTH))
        joint = kernel.run(returns, measures, model.rows, state, model.student, 5.0, kernel.NO_HISTORY, alone)
        return np.vstack([alone, joint])

    fast = run()
    for module in (kernel, nodes, measure_update, break_update):
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)
    np.testing.assert_allclose(fast, run(), atol=1e-9)
    assert np.ptp(fast[-1]) > 1e-3
