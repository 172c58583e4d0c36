"""What today's risk takes from a fit: little of a short sample's drift, and all that really happened."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from sv_core.data.intake import observe
from sv_core.forecasting.origins import rolling_forecasts


def risk(p, returns, horizon=1, **more):
    return sv.value_at_risk(p, returns, horizon, 0.99, **more)["value_at_risk"].item()


@pytest.mark.parametrize(("count", "kept"), [(60, (0, 0.1)), (10_000, (0.9, 1))])
def test_a_fit_carries_forward_a_share_of_its_drift_that_grows_with_its_sample(paper_returns, count, kept):
    returns = paper_returns[-count:] - 0.002 * (count == 60)
    fit = sv.fit(returns, "bayes" if count == 60 else "gmm", bootstrap=0)
    fit = replace(fit, draws=None)
    given_up = (risk(fit, returns, 10) - risk(fit.params, returns, 10)) / (fit.params.mu * 10 / 250)
    assert kept[0] < 1 - given_up < kept[1]
    assert (fit.support["mu"] == "data") == (count > 60)
    held = replace(fit, options=replace(fit.options, fixed={"mu": fit.params.mu}))
    assert risk(held, returns, 10) == risk(fit.params, returns, 10)
    tested = rolling_forecasts(fit, observe(returns), count - 1).value_at_risk[0, 1]
    assert tested == pytest.approx(risk(fit, returns[:-1]), rel=0.025)


def test_dates_left_out_of_the_estimate_still_count_for_today(paper_returns):
    returns = paper_returns["2006":"2008-10-20"]
    fit = sv.fit(returns, "bayes", leave_out=[("2008-09", "2008-10")])
    assert risk(fit, returns) > 2 * risk(fit, returns[:"2008-08"])
    assert risk(fit, returns, after=[-0.1]) > risk(fit, returns)
    assert fit.volatility_now.volatility_now > 0.4
    with pytest.warns(sv.SVWarning, match="these returns have none"):
        risk(fit, returns.to_numpy())


@pytest.mark.filterwarnings("ignore:Likely false prints")
def test_a_false_print_that_is_left_out_does_not_count(paper_returns):
    clean = paper_returns["2004":"2005-11-10"]
    printed = clean + np.r_[np.zeros(len(clean) - 9), 0.3, -0.3, np.zeros(7)]
    fit = sv.fit(printed, "bayes", leave_out=[(clean.index[-9], clean.index[-8])])
    assert risk(fit, printed) == pytest.approx(risk(fit, clean), rel=0.1)
