"""Rolling forecasts from a posterior, against the mixture of its members taken one at a time."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sv_core as sv
from support.forecast_cases import PAPER, simulated
from sv_core.data.intake import Observations
from sv_core.forecasting.origins import rolling_forecasts


def forecasts(members, data, first):
    draws = pd.DataFrame([{name: getattr(p, name) for name in ("mu", "y_inf")} for p in members])
    return rolling_forecasts(SimpleNamespace(params=members[0], details={}), data, first, draws=draws)


def test_a_mixture_of_constant_volatilities_has_the_mixtures_tail():
    members = [sv.Params(level, 0, 1, 1, 0, 1e12, mu=mu) for level, mu in ((0.1, 0.5), (0.3, -0.2))]
    laws = [stats.norm(p.mu / 100, p.y_inf / 10) for p in members]
    made = forecasts(members, Observations.of(np.array([0.01, -0.02]), 100), 1)
    limit = made.value_at_risk[0, 1]
    assert np.mean([law.cdf(-limit) for law in laws]) == pytest.approx(0.01, rel=1e-3)
    shortfall = np.mean([law.expect(lambda x: -x, ub=-limit) for law in laws]) / 0.01
    assert made.expected_shortfall[0, 1] == pytest.approx(shortfall, rel=1e-3)
    assert np.exp(made.log_density[0]) == pytest.approx(np.mean([law.pdf(-0.02) for law in laws]), rel=1e-4)


@pytest.mark.parametrize("first", [49, 50, 51, 52, 53])
def test_where_the_forecasts_begin_changes_none_of_them_even_in_a_halt(first):
    returns = simulated(PAPER, 70)
    returns[50:56] = 0
    members, data = [PAPER, replace(PAPER, y_inf=0.2)], Observations.of(returns)
    alone = np.mean([forecasts([p], data, 0).variance for p in members], axis=0)
    np.testing.assert_allclose(forecasts(members, data, first).variance, alone[first:])
