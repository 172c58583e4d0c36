import numpy as np
import pytest

import sv_core as sv
from support.forecast_cases import PAPER, simulated
from sv_core.forecasting.calibration import WINDOW, factors

RETURNS = simulated(PAPER, 1500)


def test_the_next_loss_passes_the_factor_at_the_right_rate():
    ratios = np.random.default_rng(0).exponential(size=(400, 300, 1))
    chances = [np.exp(-factors(record, [0.99])[0]) for record in ratios]
    assert np.mean(chances) == pytest.approx(0.01, rel=0.08)


def test_only_the_last_thousand_periods_count():
    ratios = np.random.default_rng(0).exponential(size=(WINDOW, 1))
    assert factors(np.r_[np.full((50, 1), 99.0), ratios], [0.99]) == factors(ratios, [0.99])


def test_a_true_model_is_left_nearly_alone_and_a_heavier_lower_tail_is_not():
    calibrated, plain = sv.calibrated_risk(PAPER, RETURNS), sv.value_at_risk(PAPER, RETURNS, 1)
    np.testing.assert_allclose(calibrated["factor"], 1, atol=0.12)
    for name in ("value_at_risk", "expected_shortfall"):
        np.testing.assert_allclose(calibrated[name], calibrated["factor"] * plain[name])
    skewed = np.where(RETURNS < 0, 1.3, 0.5) * RETURNS
    assert (sv.calibrated_risk(PAPER, skewed - skewed.mean())["factor"] > calibrated["factor"] + 0.1).all()


def test_a_short_record_changes_nothing_and_far_levels_borrow_a_factor():
    assert (sv.calibrated_risk(PAPER, RETURNS[:200])["factor"] == 1).all()
    found = sv.calibrated_risk(PAPER, RETURNS, (0.5, 0.9, 0.99, 0.999))["factor"]
    assert (found[0], found[3]) == (found[1], found[2])
