"""The elasticities against closed forms and against finite differences of the public functions."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from sv_core.exploration.elasticities import PARAMETERS
from sv_core.model.catalogue import TABLE_1

P = replace(TABLE_1, nu=6, shock_dof=9)


@pytest.fixture(scope="module")
def returns():
    return sv.simulate(P, 600, seed=3)["return"]


def difference(output, p, name, step):
    up, down = (output(replace(p, **{name: getattr(p, name) * factor})) for factor in (1 + step, 1 - step))
    return np.log(np.divide(up, down)) / np.log((1 + step) / (1 - step))


def test_one_factor_has_closed_forms():
    nu, tau = 7, 0.2
    table = sv.sensitivity(replace(TABLE_1, z_inf=0, nu=nu, tau_y=tau), power=1, lags=50)
    assert table.loc["volatility", "nu"] == pytest.approx(nu / 2 * (1 / (nu - 1) - 1 / (nu - 2)), rel=1e-4)
    kurtosis = nu * (1 / (nu - 1) + 1 / (nu - 2) - 1 / (nu - 3) - 1 / (nu - 4))
    assert table.loc["kurtosis", "nu"] == pytest.approx(kurtosis, rel=1e-4)
    assert table.loc["acf_50", "tau_y"] == pytest.approx(50 / 250 / tau, rel=1e-4)
    assert table.loc["leverage_50", ["rho_xy", "y_inf"]].tolist() == pytest.approx([1, -1], rel=1e-4)
    assert (table[["tau_z", "z_inf"]] == 0).all(axis=None)


@pytest.mark.parametrize("p", [P, replace(P, nu_z=9, rho_xz=-0.2, rho_yz=0.3)])
def test_exact_rows_agree_with_the_moment_equations(p):
    def outputs(q):
        second, fourth = (sv.return_moment(q, k, 1e-7, periods_per_year=1e6) for k in (2, 4))
        return [(second / 1e-7) ** 0.5, fourth / second**2, sv.leverage(q, 0.08), sv.volatility_acf(q, 0.4)]

    rows = sv.sensitivity(p).loc[["volatility", "kurtosis", "leverage_20", "acf_100"]]
    assert rows["value"].tolist() == pytest.approx(outputs(p), rel=1e-3)
    for name in PARAMETERS:
        assert rows[name].to_numpy() == pytest.approx(difference(outputs, p, name, 1e-3), abs=2e-3)


@pytest.mark.slow
def test_forecasts_agree_with_large_steps_on_other_random_numbers(returns):
    def outputs(q):
        month = [sv.volatility_outlook(q, returns, seed=seed)["median"]["month"] for seed in (5, 6)]
        return [np.mean(month), sv.value_at_risk(q, returns, 10, 0.99, seed=5)["value_at_risk"].item()]

    rows = sv.sensitivity(P, returns).loc[["volatility_month", "value_at_risk_10"]]
    assert rows["value"].tolist() == [
        sv.volatility_outlook(P, returns)["median"]["month"],
        sv.value_at_risk(P, returns, 10, 0.99)["value_at_risk"].item(),
    ]
    for name in PARAMETERS:
        assert rows[name].to_numpy() == pytest.approx(difference(outputs, P, name, 0.1), abs=0.04)


def test_what_does_not_exist_is_nan_and_bounds_are_no_obstacle():
    squares, sizes = (sv.sensitivity(replace(P, nu=2.9, rho_xy=-1), power=power) for power in (2, 1))
    assert squares.dropna(how="all").index.tolist() == ["volatility"]
    assert sizes.index[sizes.isna().any(axis=1)].tolist() == ["kurtosis"]
    assert sizes.loc["leverage_20", "rho_xy"] == pytest.approx(1)


@pytest.mark.parametrize("bad", [{"lags": 0}, {"lags": []}, {"lags": [1.5]}, {"power": 3}, {"p": "fit"}])
def test_bad_arguments_are_refused(bad):
    with pytest.raises(sv.ParameterError):
        sv.sensitivity(**{"p": P} | bad)
