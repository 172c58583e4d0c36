"""What the lessons say is so: each figure and comparison, against the core."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from sv_core.estimation.moments.criterion_map import criterion_map
from sv_core.estimation.options import FitOptions
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1, TABLE_1_AS_PRINTED
from sv_core.model.densities import ReturnLaw
from sv_core.model.exponentials import acf_parts, leverage_parts
from svdash.callbacks.material import LESSONS
from svdash.layouts.figures.guide import volatility_after_a_month
from svdash.layouts.lessons import Move
from svdash.layouts.scales import Scale

YEARS = np.arange(1, 251) / 250
OCTOBER = [(LESSONS["absolute"].steps[0].leave_out,) * 2]


@pytest.fixture(scope="module")
def returns():
    return sv.load_sample("sp500").between(*PAPER_SPAN).returns


@pytest.fixture(scope="module")
def fits(returns):
    return sv.fit(returns), sv.fit(returns, method="bayes")


def before_and_after(key):
    lesson = LESSONS[key]
    before = replace(TABLE_1, **lesson.params)
    return before, replace(before, **{s.name: s.target for s in lesson.steps if isinstance(s, Move)})


def miss(model, data):
    return np.sqrt(np.mean((model - data) ** 2))


@pytest.mark.parametrize("key", LESSONS)
def test_each_target_is_on_its_slider_and_away_from_the_start(key):
    before, _ = before_and_after(key)
    for step in (step for step in LESSONS[key].steps if isinstance(step, Move)):
        (low, high), scale = step.within, Scale(step.name)
        assert low < step.target < high
        assert not low <= getattr(before, step.name) <= high
        assert scale.ends[0] < scale.position(low) < scale.position(high) < scale.ends[1]


def test_start_here(returns):
    fall, _, rise = volatility_after_a_month(returns)
    assert fall > 1.5 * rise
    assert (returns > 0).mean() == pytest.approx(0.5, abs=0.04)


def test_clustering():
    before, after = (sv.simulate(p, 10_348, 0)["return"] for p in before_and_after("clustering"))
    assert before.abs().autocorr(20) < 0.03 < 0.1 < after.abs().autocorr(20)


def test_leverage(returns):
    before, after = before_and_after("leverage")
    data = sv.sample_curves(returns, 250)[:40]
    assert miss(sv.leverage(after, YEARS[:40]), data["leverage"]) < 0.5 * miss(0, data["leverage"])
    assert abs(data["reverse_leverage"].mean()) < 0.5 * abs(data["leverage"].mean())
    assert sv.volatility_acf(before, YEARS) == pytest.approx(sv.volatility_acf(after, YEARS))


def test_tails(returns):
    sizes = (returns - returns.mean()).abs().sort_values(ascending=False)
    before, after = (
        len(sizes) * ReturnLaw.of(p, 1 / 250).beyond(sizes.iloc[[0, 29]].to_numpy())
        for p in before_and_after("tails")
    )
    assert f"{sizes.index[0]:%-d %B %Y}" in LESSONS["tails"].sight
    assert before[1] < 1 and 15 < after[1] < 60  # of the 30 largest
    assert after[0] < 0.3


def test_two_scales(returns):
    before, after = before_and_after("two_scales")
    data = sv.sample_curves(returns, 250)["acf"].to_numpy()[100:].mean()
    assert sv.volatility_acf(before, YEARS[100:]).mean() < data / 20
    assert data / 2 < sv.volatility_acf(after, YEARS[100:]).mean() < 2 * data
    assert sum(part(1.0) for part in acf_parts(after) if part.name in ("Z", "Z²")) > 0.99 * sv.volatility_acf(
        after, 1.0
    )
    assert max(1 / part.rate for part in leverage_parts(after) if part.amplitude) < 0.08


@pytest.mark.slow
def test_gmm(returns, fits):
    axes = {"y_inf": np.arange(0.02, 0.2, 0.005), "z_inf": np.arange(0, 0.2, 0.005)}
    excess = criterion_map(returns.to_numpy(), TABLE_1, axes, FitOptions())
    row, column = np.unravel_index(excess.argmin(), excess.shape)
    _, after = before_and_after("gmm")
    assert (axes["y_inf"][column], axes["z_inf"][row]) == pytest.approx((after.y_inf, after.z_inf))
    gmm, _ = fits
    assert gmm.params.y_inf + gmm.params.z_inf == pytest.approx(after.y_inf + after.z_inf, rel=0.03)
    assert gmm.correlation.loc["y_inf", "z_inf"] < -0.7


@pytest.mark.slow
def test_uncertainty(returns, fits):
    gmm, _ = fits
    targets = [step.target for step in LESSONS["uncertainty"].steps if isinstance(step, Move)]
    rows = sv.profile(gmm, returns, "tau_z", targets, calibrate=True)
    assert rows["allowed"].all() and TABLE_1_AS_PRINTED["tau_z"][1] == 0.02
    assert (rows[["rho_xy", "y_inf", "z_inf"]].pct_change().iloc[1].abs() > 0.1).all()
    fitted = sv.volatility_acf(gmm.params, YEARS)
    for _, row in rows.iterrows():
        refitted = sv.volatility_acf(sv.Params(**row["y_inf":"nu"]), YEARS)
        assert np.sqrt(np.mean((refitted - fitted) ** 2)) < 0.005


def test_absolute(returns):
    fourth = (returns - returns.mean()) ** 4
    assert (
        f"{fourth.idxmax():%-d %B %Y}, supplies {fourth.max() / fourth.sum():.0%}" in LESSONS["absolute"].idea
    )
    whole, without = (
        {power: sv.sample_curves(returns, 250, power, leave_out=dates)["acf"] for power in (1, 2)}
        for dates in ((), OCTOBER)
    )
    assert 2.85 < without[2].mean() / whole[2].mean() < 3.15
    assert f"only {without[1].mean() / whole[1].mean() - 1:.0%}" in LESSONS["absolute"].idea
    assert without[2].iloc[-50:].mean() > 3 * whole[2].iloc[-50:].mean()
    before, after = (sv.volatility_acf(p, YEARS, power=1) for p in before_and_after("absolute"))
    for data in (whole[1], without[1]):
        assert data.iloc[-50:].mean() > 5 * whole[2].iloc[-50:].mean()
        assert miss(after, data) < 0.025 < 0.05 < miss(before, data)
    with pytest.raises(sv.ParameterError):
        sv.volatility_acf(before_and_after("absolute")[1], YEARS)


def test_absolute_without_the_crash(returns):
    whole, without = (
        250 * sv.fit(returns, bootstrap=0, leave_out=dates).params.tau_y for dates in ((), OCTOBER)
    )
    assert f"{whole:.0f} days with that month, becomes {without:.0f}" in LESSONS["absolute"].sight


def test_forecast(returns):
    known = returns[slice(*LESSONS["forecast"].span)]
    models = before_and_after("forecast")
    before, after = (sv.value_at_risk(p, known, [1, 10], [0.99])["value_at_risk"].to_numpy() for p in models)
    day, ten_days = after / before
    assert 1.15 < day < 1.27
    assert 1.5 < ten_days < 1.75
    before, after = (sv.forecast_volatility(p, known, 63)["expected"].iloc[-1] for p in models)
    assert before < 0.2 < 0.45 < after


def test_nu_takes_over_the_kurtosis_and_leaves_the_forecasts_alone(returns):
    before, after = (sv.sensitivity(replace(TABLE_1, nu=nu), returns) for nu in (12, 4.3))
    assert (round(before["nu"]["kurtosis"], 1), round(after["nu"]["kurtosis"])) == (-0.3, -12)
    for table in (before, after):
        forecasts = table.loc[["volatility_month", "value_at_risk_10"]].drop(columns="value").abs()
        assert forecasts["nu"].max() < 0.25
        assert set(forecasts.idxmax(axis=1)) == {"y_inf"}
