"""A fit claims no more than it has grounds for, and doubts what it should."""

import threading
import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

import sv_core as sv
from support.tools import THIRD_PARTY
from sv_core.data.intake import observe
from sv_core.data.plausibility import smoothing_doubts
from sv_core.errors import caught_doubts
from sv_core.model.catalogue import TABLE_1
from sv_core.model.quantities import FITTED

pytestmark = pytest.mark.filterwarnings("ignore::sv_core.SVWarning")


def windows(count, length, seed=0):
    rng = np.random.default_rng(seed)
    samples = [sv.load_sample(name).returns["1990":].to_numpy() for name in ("sp500", "nasdaq", "wti")]
    return [samples[n % 3][start : start + length] for n, start in enumerate(rng.integers(2400, size=count))]


def doubted(samples, words):
    return np.mean(
        [any(words in doubt for doubt in [*observe(x).doubts, *smoothing_doubts(x)]) for x in samples]
    )


@pytest.mark.parametrize(("length", "memory"), [(60, 0.7), (250, 0.3)])
def test_a_smoothed_or_pinned_price_is_doubted_and_a_real_one_hardly_ever(length, memory):
    real = windows(90, length)
    smoothed = [lfilter([1 - memory], [1, -memory], x) for x in real]
    pinned = [np.r_[x, 0.25, 0.0015, -0.0015, 0.0015, 0.0015, -0.0015] for x in real]
    assert doubted(smoothed, "smoothed") > 0.85 and doubted(pinned, "takeover") > 0.85
    assert doubted(real, "smoothed") + doubted(real, "takeover") <= 0.05
    assert sv.fit(smoothed[0], "bayes").grade != "sound" != sv.fit(pinned[0], "bayes").grade


def test_one_refit_of_five_does_not_say_that_the_answers_stand():
    returns = sv.load_sample("nasdaq").closes_only().between("2018-10-01", "2018-12-27")
    checked = sv.robustness(sv.fit(returns, "bayes"), returns)
    assert len(checked.skipped) == 4
    assert "No answer moves" not in checked.summary


@pytest.mark.parametrize("method", ["gmm", "paper"])
def test_errors_that_are_too_small_give_no_second_time_scale(method):
    for seed in range(4):
        returns = sv.simulate(replace(TABLE_1, y_inf=0.147, z_inf=0), 4000, seed)["return"]
        assert sv.fit(returns, method, bootstrap=0).answers[0].support == "prior"


@pytest.mark.parametrize("options", [{"power": 1}, {}, {"method": "likelihood"}])
def test_a_held_drift_is_checked(paper_returns, options):
    percent, decimal = (
        sv.fit(paper_returns[-2500:], fixed={"mu": mu}, bootstrap=0, **options) for mu in (8, 0.08)
    )
    assert decimal.trustworthy and not percent.trustworthy
    assert any("800% a year" in warning for warning in percent.warnings)


@pytest.mark.parametrize("value", [50, 1024])
def test_a_held_value_is_worded_as_an_assumption(simulated, value):
    fit = sv.fit(simulated, fixed={"nu": value, "tau_y": 0.1, "rho_xy": -0.001}, bootstrap=0)
    assumed = [answer.detail for answer in fit.answers if answer.headline == "Assumed"]
    assert assumed == ["25 trading days", "ρ = 0.00", f"ν = {value}"]


@pytest.mark.parametrize(
    "options", [{}, {"power": 1}, {"method": "paper", "leverage_lags": (1, 40), "acf_lags": (None, 60)}]
)
def test_a_change_of_sign_mirrors_the_fit(options):
    for returns in windows(6, 2500, seed=1):
        one, other = (sv.fit(sign * returns, bootstrap=0, **options) for sign in (1, -1))
        assert one.criterion == pytest.approx(other.criterion, rel=1e-3)
        mirrored = replace(other.params, rho_xy=-other.params.rho_xy, mu=-other.params.mu)
        for name in (name for name in FITTED if one.table["note"][name] != "not identified"):
            assert getattr(mirrored, name) == pytest.approx(getattr(one.params, name), rel=1e-2, abs=1e-3)


@pytest.mark.parametrize("power", [1, 2])
def test_no_held_fit_of_the_same_criterion_beats_the_free_one(power):
    for returns in windows(9, 2500, seed=2):
        free = sv.fit(returns, power=power, bootstrap=0)
        lags = int(free.matched.acf_first_lag), None
        for held in ({"z_inf": 0}, {"rho_xy": -1}, {"rho_xy": 0.5}, {"nu": 8}, {"tau_z": 5}):
            fit = sv.fit(returns, power=power, bootstrap=0, acf_lags=lags, fixed=held)
            assert fit.criterion > free.criterion - 0.01


def test_catching_doubts_in_one_thread_leaves_anothers_warnings_alone(simulated):
    inside, done = threading.Event(), threading.Event()

    def hold():
        with caught_doubts():
            inside.set()
            done.wait()

    threading.Thread(target=hold).start()
    inside.wait()
    with pytest.warns(sv.SVWarning, match="percentages"):
        observe(100 * simulated)
    done.set()


def test_a_fit_never_touches_the_filter_of_its_own_warnings(paper_returns, monkeypatch):
    changed, change = [], warnings.simplefilter
    monkeypatch.setattr(
        warnings, "simplefilter", lambda *a, **k: (changed.append([*a, *k.values()]), change(*a, **k))
    )
    returns = paper_returns["2009":]
    sv.robustness(sv.fit(returns, "bayes", leave_out=[("2010-05", "2010-05")]), returns)
    sv.fit_many([returns], bootstrap=0, processes=1)
    sv.backtest(returns, method="bayes")
    assert not [call for call in changed if sv.SVWarning in call or call[:2] == ["ignore", Warning]]


def test_a_gap_makes_no_lasting_jump():
    data = sv.load_sample("nasdaq").between("2017")
    assert sv.fit(data, "bayes", leave_out=[("2018-02", "2018-04")]).grade == "sound"


@pytest.mark.parametrize(
    ("stock", "span", "grade"),
    [("MSFT", ("2020", "2020"), "sound"), ("KO", ("2018-02-15", "2019-02-15"), "caution")],
)
def test_a_storm_is_no_mistyped_price_and_a_fresh_break_is_a_reservation(stock, span, grade):
    if not (path := THIRD_PARTY / "series" / "stocks" / f"{stock}.csv").exists():
        pytest.skip(f"{stock} is not here")
    assert sv.fit(sv.read_series(path).between(*span), "bayes").grade == grade


def test_an_elasticity_has_no_leap_at_a_correlation_of_one(simulated):
    edge, near = (
        sv.sensitivity(replace(TABLE_1, rho_xy=rho), simulated[-300:])["rho_xy"] for rho in (-1, -0.98)
    )
    assert edge.to_numpy() == pytest.approx(near.to_numpy(), abs=0.2)
