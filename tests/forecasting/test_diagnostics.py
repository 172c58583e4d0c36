import numpy as np
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

import sv_core as sv
from support.forecast_cases import PAPER, simulated
from sv_core.forecasting.diagnostics import residual_diagnostics

NORMAL = np.random.default_rng(0).standard_normal(10_000)


def test_independent_normals_pass():
    result = residual_diagnostics(NORMAL)
    np.testing.assert_allclose(result.squared_acf, acf(NORMAL**2, nlags=50)[1:], atol=1e-12)
    assert result.acf_band == pytest.approx(0.0196, rel=1e-3)
    size, tails, memory = result.reading
    assert "is right" in size
    assert "the tails fit" in tails
    assert f"p = {acorr_ljungbox(NORMAL**2, [50])['lb_pvalue'].item():.2g}" in memory


def test_the_qq_plot_is_thinned_but_keeps_its_tails():
    result = residual_diagnostics(NORMAL)
    assert len(result.sample_quantiles) < 400
    np.testing.assert_array_equal(result.sample_quantiles[:30], np.sort(NORMAL)[:30])
    np.testing.assert_array_equal(result.sample_quantiles[-30:], np.sort(NORMAL)[-30:])
    assert np.median(np.abs(result.sample_quantiles - result.normal_quantiles)) < 0.03


def test_unfiltered_returns_show_their_tails_and_clustering():
    returns = simulated(PAPER, 10_000)
    _, tails, memory = residual_diagnostics(returns / returns.std()).reading
    assert "more large falls and more large rises" in tails
    assert "are autocorrelated" in memory


@pytest.mark.parametrize(
    ("scale", "words"), [(1.2, "too low"), (0.7, "too high"), (0.7, "fewer large falls")]
)
def test_a_wrong_level_is_named(scale, words):
    assert words in " ".join(residual_diagnostics(scale * NORMAL).reading)


def test_a_short_series_gets_fewer_lags():
    assert residual_diagnostics(NORMAL[:40]).lags.tolist() == list(range(1, 11))


@pytest.mark.parametrize(("residuals", "words"), [(NORMAL[:10], "at least 30"), ([1, -1] * 50, "one size")])
def test_refuses_what_it_cannot_read(residuals, words):
    with pytest.raises(sv.DataError, match=words):
        residual_diagnostics(residuals)


def test_the_memory_is_worded_on_the_scale_of_other_p_values():
    for sample in np.random.default_rng(0).standard_normal((200, 400)):
        p_value = acorr_ljungbox(sample**2, [50])["lb_pvalue"].item()
        words = "are autocorrelated" if p_value < 0.01 else "probably" if p_value < 0.05 else "no sign"
        assert words in residual_diagnostics(sample).reading[2]
