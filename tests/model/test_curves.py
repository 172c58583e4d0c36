import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import sv_core as sv
from support.models import GENERAL, THIN_TAILS, models
from sv_core.model.catalogue import TABLE_1
from sv_core.model.exponentials import acf_parts, leverage_parts
from sv_core.model.general_curves import general_acf, general_leverage
from sv_core.model.simulation import simulate_path

REFERENCE = json.loads(Path(__file__).with_name("reference-values.json").read_text())
LAGS = np.array(REFERENCE["lags_in_days"]) / 250


@pytest.mark.parametrize("case", REFERENCE["cases"].values(), ids=REFERENCE["cases"])
def test_reference_values(case):
    p = sv.Params(**case["params"])
    assert_allclose(sv.leverage(p, LAGS), case["leverage_exact"], rtol=1e-8)
    assert_allclose(sv.volatility_acf(p, LAGS), case["volatility_acf"], rtol=1e-8)
    if "leverage_published" in case:
        assert_allclose(sv.leverage(p, LAGS, "published"), case["leverage_published"], rtol=1e-8)
    for key, start in (
        ("return_moments_stationary", None),
        ("return_moments_from_y0_0.2_z0_0.1", (0.2, 0.1)),
    ):
        for order, expected in case[key].items():
            moments = [
                sv.return_moment(p, int(order), days / 250, start) for days in REFERENCE["horizons_in_days"]
            ]
            assert_allclose(moments, expected, rtol=1e-8)


@given(models())
def test_exponential_parts_add_up_to_the_generator_route(p):
    for parts, general in ((leverage_parts, general_leverage), (acf_parts, general_acf)):
        expected = general(p, LAGS)
        assert_allclose(sum(part(LAGS) for part in parts(p)), expected, rtol=1e-7, atol=1e-9)


@given(models())
def test_the_autocorrelation_stays_under_a_third(p):
    assert (np.abs(sv.volatility_acf(p, LAGS)) < 1 / 3).all()


@given(models(general=False))
def test_scaling_the_levels_scales_only_the_leverage(p):
    scaled = replace(p, y_inf=7 * p.y_inf, z_inf=7 * p.z_inf)
    assert_allclose(7 * sv.leverage(scaled, LAGS), sv.leverage(p, LAGS), rtol=1e-8, atol=1e-12)
    assert_allclose(sv.volatility_acf(scaled, LAGS), sv.volatility_acf(p, LAGS), rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize(
    ("at", "near"),
    [
        ({"tau_z": 0.07}, {"tau_z": 0.07 + 1e-12}),
        ({"z_inf": 0}, {"z_inf": 1e-12}),
        ({"nu": 4 + 1e-10}, {"nu": 4 + 1e-13}),
    ],
)
def test_the_curves_are_continuous_at_the_awkward_points(at, near):
    for curve in (sv.leverage, sv.volatility_acf):
        assert_allclose(curve(replace(TABLE_1, **at), LAGS), curve(replace(TABLE_1, **near), LAGS), rtol=1e-6)


@pytest.mark.parametrize("p", [THIN_TAILS, GENERAL], ids=["fitted model", "general model"])
def test_the_curves_agree_with_simulation(p):
    sample = sv.sample_curves(sv.simulate(p, 6_000_000)["return"], 60)
    bands = sample.groupby((sample.index - 1) // 20).mean()
    years = np.arange(1, 61).reshape(3, 20) / 250
    assert_allclose(bands["leverage"], sv.leverage(p, years).mean(axis=1), rtol=0.03, atol=0.08)
    assert_allclose(bands["acf"], sv.volatility_acf(p, years).mean(axis=1), rtol=0.06)
    assert np.abs(bands["reverse_leverage"]).max() < 0.1
    if p is THIN_TAILS:
        assert (bands["leverage"] - sv.leverage(p, years, "published").mean(axis=1) > 0.15).all()


def test_curves_from_a_start_agree_with_simulation():
    start, rng, dt = (0.3, 0.02), np.random.default_rng(0), 1 / 250
    paths = np.array([simulate_path(GENERAL, 16, dt, rng, start) for _ in range(60_000)])
    variance = (paths[:, 1] + paths[:, 2]) ** 2
    now, later = variance[:, 5], variance[:, 15]
    variances = [3 * np.mean(v**2) - v.mean() ** 2 for v in (now, later)]
    acf = np.cov(now, later)[0, 1] / np.sqrt(np.prod(variances))
    leverage = np.cov(paths[:, 0, 5], later)[0, 1] / dt / now.mean() ** 2
    assert acf == pytest.approx(sv.volatility_acf(GENERAL, 10 * dt, start=start, elapsed=5 * dt), rel=0.05)
    # The day's return spans half a day either side of its middle.
    assert leverage == pytest.approx(sv.leverage(GENERAL, 9.5 * dt, start=start, elapsed=5 * dt), rel=0.08)


def test_a_start_is_forgotten_in_the_end():
    for curve in (sv.leverage, sv.volatility_acf):
        assert_allclose(curve(GENERAL, LAGS, start=(0.5, 0), elapsed=30), curve(GENERAL, LAGS), rtol=1e-8)


def test_shapes_and_negative_lags():
    assert isinstance(sv.leverage(TABLE_1, 0.1), float)
    assert sv.leverage(TABLE_1, -0.1) == 0
    assert sv.volatility_acf(TABLE_1, -0.1) == sv.volatility_acf(TABLE_1, 0.1)
    assert sv.volatility_acf(GENERAL, [[0.1, 0.2]]).shape == (1, 2)
    assert sv.leverage(GENERAL, []).shape == (0,)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sv.leverage(replace(TABLE_1, nu=3), 0.1), "nu > 3"),
        (lambda: sv.volatility_acf(replace(TABLE_1, nu=4), 0.1), "nu > 4"),
        (lambda: sv.volatility_acf(replace(TABLE_1, nu_z=3.5), 0.1), "nu_z > 4"),
        (lambda: sv.leverage(TABLE_1, np.nan), "finite"),
        (lambda: sv.leverage(TABLE_1, "soon"), "finite"),
        (lambda: sv.leverage(TABLE_1, 0.1, "printed"), "'exact', 'published'"),
        (lambda: sv.leverage(GENERAL, 0.1, "published"), "rho_xz = rho_yz = 0"),
        (lambda: sv.leverage(TABLE_1, 0.1, start=(0, 0.1)), "y0 > 0"),
        (lambda: replace(TABLE_1, tau_y=0), "tau_y > 0"),
        (lambda: replace(TABLE_1, y_inf=-1), "y_inf > 0"),
        (lambda: replace(TABLE_1, z_inf=-0.1), "z_inf ≥ 0"),
        (lambda: replace(TABLE_1, nu=1), "nu > 1"),
        (lambda: replace(TABLE_1, nu=float("nan")), "nu must be a finite number"),
        (lambda: replace(TABLE_1, mu=None), "mu must be a finite number"),
        (lambda: replace(TABLE_1, rho_xy=-1.2), "rho_xy must be between -1 and 1"),
        (lambda: replace(TABLE_1, rho_xz=-0.9), "rho_yz must lie between 0.415 and 0.971"),
    ],
)
def test_errors_name_the_constraint(call, words):
    with pytest.raises(sv.SVError, match=words):
        call()
